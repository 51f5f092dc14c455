"""The Boyle temperature and the Joule-Thomson inversion curve."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import update_wrapper
from typing import Concatenate, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from amagat.numerics.arrays import Array, Mask
from amagat.thermo.arguments import taking_units
from amagat.thermo.model import Model
from amagat.thermo.roots import density_grid, rising_root, rising_temperature
from amagat.thermo.state import State
from amagat.thermo.tracing import InversionLine, inversion_lines, inversion_slopes


@dataclass(frozen=True)
class Absent:
    """The answer where a model has no such point or curve.

    A calculation on arrays gives it only if no element has an answer; else those without are NaN.
    """

    reason: str


NO_TEMPERATURE = Absent("the fit has no dependence on temperature")
Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


def across_temperatures(
    calculation: Callable[Concatenate[Model, Arguments], Answer],
) -> Callable[Concatenate[Model, Arguments], Answer | Absent]:
    """Mark a calculation to which an isothermal fit has no answer."""

    def guarded(model: Model, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer | Absent:
        return NO_TEMPERATURE if model.isothermal else calculation(model, *args, **kwargs)

    update_wrapper(guarded, calculation)
    return cast("Callable[Concatenate[Model, Arguments], Answer | Absent]", guarded)


def or_absent(values: Array, reason: str) -> Array | Absent:
    return Absent(reason) if np.isnan(values).all() else values


@dataclass(frozen=True, eq=False)
class InversionCurve:
    """Points with μ = 0, in order along the curve from its end of lowest density."""

    temperature: Array
    pressure: Array
    density: Array
    nose: int | None  # the index of the highest pressure, if the curve turns
    end: str  # why it stops
    # Standard uncertainties, where the model has a covariance
    temperature_uncertainty: Array | None = None  # at the point's pressure; NaN at the nose
    pressure_uncertainty: Array | None = None  # at the point's temperature
    pressure_expanded: Array | None = None  # U95, likewise

    def reduced(self, Tc: float, pc: float) -> tuple[Array, Array]:
        """T/Tc and p/pc"""
        return self.temperature / Tc, self.pressure / pc


@across_temperatures
def boyle_temperature(model: Model) -> Array | Absent:
    """Return the temperature at which B rises through zero."""
    root = rising_temperature(model, lambda model, T: State.dilute(model.equation, T).second_virial)
    return or_absent(root, "B(T) does not rise through zero")


@across_temperatures
def inversion_temperature(model: Model) -> Array | Absent:
    """Return the temperature at which μ at zero pressure falls through zero."""
    root = rising_temperature(model, lambda model, T: _heating(model, np.zeros(()), T))
    return or_absent(root, "μ at zero pressure does not fall through zero")


@across_temperatures
@taking_units
def inversion_pressure(model: Model, T: ArrayLike) -> Array | Absent:
    """Find the pressure at which the Joule-Thomson coefficient falls through zero.

    Parameters
    ----------
    model : Model
    T : array_like
        The temperature in K.

    Returns
    -------
    ndarray
        The pressure in Pa, with NaN at a temperature that has none. It is `Absent`, with the
        reason, if the model has none.

    Examples
    --------
    >>> import amagat
    >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
    >>> print((inversion_pressure(gas, 452.7) / 1e6).round(1))  # 9·pc at 3·Tc
    44.1
    """
    T, grid = 1.0 * np.asarray(T), density_grid(model)
    state = State(model.equation, T, rising_root(model, _heating, grid, grid[1], T))
    with np.errstate(all="ignore"):
        pressure = np.where(is_stable(model, state), state.pressure, np.nan)[()]
    return or_absent(pressure, "μ does not fall through zero in a stable state at this temperature")


@across_temperatures
def inversion_curve(model: Model, points: int = 150) -> InversionCurve | Absent:
    """Trace the Joule-Thomson inversion curve.

    It runs from zero density round the nose, if there is one, to where the model's fluid ends.

    Parameters
    ----------
    model : Model
    points : int, optional
        The number of states on it.

    Returns
    -------
    InversionCurve
        Its states and their uncertainties. It is `Absent`, with the reason, if the model has none.

    Examples
    --------
    >>> import amagat
    >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
    >>> print((inversion_curve(gas).pressure.max() / 1e6).round(1))  # 9·pc
    44.1
    """
    with np.errstate(all="ignore"):
        line = _main_line(model)
        if isinstance(line, Absent):
            return line
        fractions = np.linspace(0, 1, 200)
        stable = is_stable(model, line.at(fractions))
        if stable.sum() < 2:
            return Absent("μ vanishes in no stable state")
        first = int(stable.argmax())
        last = first + int(np.append(stable[first:], False).argmin()) - 1
        start, _ = _edge(model, line, fractions[first], fractions[max(first - 1, 0)])
        stop, beyond = _edge(model, line, fractions[last], fractions[min(last + 1, 199)])
        fractions = np.linspace(start, stop, points)
        nose: int | None = int(line.at(fractions).pressure.argmax())
        if nose and nose < points - 1:
            fractions[nose] = _peak(
                lambda at: line.at(at).pressure, *fractions[[nose - 1, nose + 1]]
            )
        else:
            nose = None
        curve = line.at(fractions)
        return InversionCurve(
            curve.temperature,
            curve.pressure,
            curve.density,
            nose,
            _why_it_ends(model, line.at(beyond)),
            *_uncertainties(model, curve, nose),
            model.expanded_uncertainty(lambda one: _inversion_pressure_near(one, curve)),
        )


def _heating(model: Model, rho: Array, T: Array) -> Array:
    return -State(model.equation, T, rho).inversion_condition


def is_stable(model: Model, state: State) -> Mask:
    """Return whether it is the state that the model has at its own T and p."""
    found = model.unperturbed.state(np.real(state.temperature), np.real(state.pressure))
    return np.isclose(found.density, np.real(state.density), rtol=1e-6, atol=0)


def _main_line(model: Model) -> InversionLine | Absent:
    lines = inversion_lines(model)
    if model.equation.density_floor:
        longest = max(lines, key=lambda line: len(line.density), default=None)
        return longest or Absent("μ does not change sign within the model's limits")
    start = inversion_temperature(model)
    if isinstance(start, Absent):
        return start
    if not lines:
        return Absent("μ vanishes at the same temperature whatever the pressure")
    # A line may have both its ends at zero density.
    lines += [InversionLine(x.equation, x.density[::-1], x.log_temperature[::-1]) for x in lines]
    return min(lines, key=lambda x: (x.density[0] > 0, abs(x.log_temperature[0] - np.log(start))))


def _edge(model: Model, line: InversionLine, inside: float, outside: float) -> tuple[float, float]:
    """Narrow down the place where the line leaves the stable states."""
    for _ in range(5 if inside != outside else 0):
        fractions = np.linspace(inside, outside, 33)
        count = np.append(is_stable(model, line.at(fractions[1:-1])), False).argmin()
        inside, outside = fractions[count : count + 2]
    return inside, outside


def _peak(function: Callable[[Array], Array], low: float, high: float) -> float:
    for _ in range(4):
        places = np.linspace(low, high, 33)
        best = function(places[1:-1]).argmax() + 1
        low, high = places[[best - 1, best + 1]]
    return float(places[best])


def _why_it_ends(model: Model, beyond: State) -> str:
    low, high = model.equation.temperature_limits
    if beyond.temperature < 1.02 * low or beyond.temperature > 0.98 * high:
        return "the model's temperature limit"
    if beyond.density > 0.98 * model.equation.density_limit:
        return "the model's density limit"
    if beyond.density <= 0 or beyond.pressure <= 0:
        return "zero pressure"
    if model.has_liquid and beyond.stiffness > 0:
        return "saturation"
    return "the last stable state" if model.has_liquid else "the model's last state of gas"


def _inversion_pressure_near(model: Model, curve: State) -> Array:
    """Return the inversion pressure at a curve's temperatures, by Newton's method from it.

    Past the end of the model's own curve it runs on to negative pressures, so that the distance
    between two curves is still a measure there.
    """
    T, rho, reach = curve.temperature, curve.density, 0.05 * curve.density.max()
    for _ in range(6):
        condition, _, slope = inversion_slopes(model.unperturbed.equation, T, rho)
        rho = np.maximum(rho - np.clip(condition / slope, -reach, reach), 0)
    _, _, slope = inversion_slopes(model.unperturbed.equation, T, rho)
    state = State(model.equation, T, rho)
    p_rho = model.equation.gas_constant * T * state.stiffness.real
    return state.pressure - p_rho * state.inversion_condition / slope


def _uncertainties(
    model: Model, curve: State, nose: int | None
) -> tuple[Array | None, Array | None]:
    """Return the standard uncertainty of the curve's T at fixed p, and of its p at fixed T."""
    T, rho, R = curve.temperature, curve.density, model.equation.gas_constant
    _, c_log_T, c_rho = inversion_slopes(model.equation, T, rho)
    p_T, p_rho = rho * R * curve.thermal_pressure, R * T * curve.stiffness

    def shift(model: Model) -> Array:
        state = State(model.equation, T, rho)
        return c_rho * state.pressure - p_rho * state.inversion_condition

    if (spread := model.uncertainty(shift)) is None:
        return None, None
    in_temperature = spread / np.abs(p_T * c_rho - p_rho * c_log_T / T)
    if nose is not None:
        in_temperature[nose] = np.nan
    return in_temperature, spread / np.abs(c_rho)
