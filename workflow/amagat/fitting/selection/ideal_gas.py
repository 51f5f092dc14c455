"""Fit the ideal-gas heat capacity with the equation: a constant and Planck-Einstein terms.

The data choose the terms' temperatures θ from a bank. These are then held, so Cp° is linear in what
is fitted. The choice is made beside a virial series, which leaves no misfit for them to take up.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from amagat.core.amounts import amount
from amagat.core.errors import FitError, InputError
from amagat.core.messages import Message, Setting
from amagat.fitting.apparatus.acoustic import apparent_ratio, is_thin_gas
from amagat.fitting.data.measurements import (
    Measurements,
    all_temperatures,
    count_isotherms,
    sources,
)
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.selection.virial_series import fit_virial
from amagat.fluids.ideal_gas import IdealGas
from amagat.models.empirical.virial import Virial
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import Linear, triangular_factor
from amagat.numerics.subsets import Subset, SubsetSearch, bic
from amagat.thermo.model import Model

_MOST_MODES = 6
_BANK, _MOST_FROM_BANK = 14, 4
_UNPHYSICAL = 12.0  # what a negative term adds to BIC; hydrogen's rotation needs one
_WORST_CONDITION = 1e7
_THIN = 2000.0  # mol/m³; the pilot leaves out denser rows, unless they are most of a set
_FINEST = 1e-7  # no term is added to explain less than this fraction of the values
_MONATOMIC = 2.49  # Cp°/R of an atom, less a margin; no gas has less
_VAGUE = 0.02  # a relative error
_FIT = Setting("ideal_cp", "fit")

_CHOSEN = (
    "The ideal-gas heat capacity is fitted from {low} to {high}, as cp0 + Σ cpi·x²·eˣ/(eˣ − 1)² "
    "with x = θi/T and θ = {thetas} K. The data chose these terms."
)
_CONSTANT = "The ideal-gas heat capacity is fitted as the constant cp0: the data show no more."
_TOO_LOW = (
    "The fitted Cp° is {ratio:.4g} R at {T}, and no gas has less than 2.5 R. Check the molar mass "
    "and the purity, or choose an equation that fits better."
)
_TOO_VAGUE = (
    "The data fix Cp° only to {percent:.2g} % at {T}. Add speeds of sound or Cp at low pressure."
)


def with_ideal_gas_to_fit(model: Model, data: Sequence[Measurements], loss: str) -> Model:
    """Give the model an ideal gas with the terms that the data support, near their best values."""
    data = [one.observed() for one in data]
    _require_telling(model, data)
    T = all_temperatures(_caloric(data))
    thin = [rows for one in data if len(rows := _gas_rows(model, one))]
    if not _caloric(thin):
        raise InputError(
            "{fit} needs w, Cp or μ of the gas, and these seem to be of a liquid. Add some at low "
            "pressure, or check the molar mass.",
            fit=_FIT,
        ).at(sources(data))
    gases = _candidates(_caloric(thin), float(T.min()), float(T.max()), _first_guess(model, thin))
    failures = []
    for count in range(len(gases), 0, -1):
        series = Model(Virial({"B": [0]}), model.conventions, gases[count - 1])
        try:
            pilot = fit_virial(series, thin, FitSettings(loss=loss))
        except FitError as failure:
            failures.append(failure)
        else:
            return replace(model, ideal_gas=_chosen(pilot))
    raise FitError(
        "these data cannot separate the ideal gas from the real one ({reason})",
        "Add w or Cp at several pressures on each isotherm, or give {cp}.",
        reason=failures[-1].reason,
        cp=Setting("ideal_cp"),
    ).at(sources(data))


def with_ideal_gas_told(fit: Fit) -> Fit:
    """Add a note on the fitted ideal gas, and a warning if it is impossible or hardly known."""
    gas, warnings = fit.model.ideal_gas, []
    assert gas is not None
    low, high = gas.temperature_range or (0.0, 0.0)
    told = {"low": amount("T", low, 5), "high": amount("T", high, 5)}
    thetas = ", ".join(f"{theta:g}" for _, theta, _ in gas.modes)
    note = Message("ideal-gas-fitted", _CHOSEN if gas.modes else _CONSTANT, thetas=thetas, **told)
    T = np.unique(all_temperatures(_caloric(fit.problem.data)))
    cp = gas.cp(T)
    errors = np.asarray(fit.model.uncertainty(lambda model: (model.ideal_gas or gas).cp(T)))
    most = (cp + 4 * errors) / fit.model.conventions.gas_constant
    if most.min() < _MONATOMIC:
        at, ratio = most.argmin(), cp / fit.model.conventions.gas_constant
        warnings.append(
            Message("below-monatomic", _TOO_LOW, ratio=ratio[at], T=amount("T", T[at], 5))
        )
    elif (relative := errors / np.abs(cp)).max() > _VAGUE:
        where = amount("T", T[relative.argmax()], 5)
        warnings.append(
            Message("vague-ideal-gas", _TOO_VAGUE, percent=100 * max(relative), T=where)
        )
    return replace(fit, notes=(*fit.notes, note), warnings=(*fit.warnings, *warnings))


def _caloric(data: Sequence[Measurements]) -> list[Measurements]:
    return [one for one in data if one.observable.needs_ideal_cp and len(one)]


def _require_telling(model: Model, data: Sequence[Measurements]) -> None:
    measured = dict.fromkeys(one.quantity for one in data if len(one))
    if model.formula.is_mixture:
        fault = "takes a pure gas or one composition. Fit each component's on its own."
    elif not _caloric(data):
        fault = (
            f"is not possible from {' and '.join(measured)} alone, which the ideal gas does not "
            "affect. Add speeds of sound or Cp at low pressure, or Joule-Thomson coefficients."
        )
    elif "mu_cp" not in measured and not any(
        len(one) and (one.observable.fixes_ideal_cp or one.observable.is_pvT or one.quantity == "B")
        for one in data
    ):
        fault = (
            "is not possible from throttling alone, which gives only the ratio of μCp to Cp. Add "
            "densities, B, speeds of sound or Cp."
        )
    elif all(map(_is_isobar, data)):
        fault = (
            "is not possible at one pressure, where the real gas cannot be told from the ideal "
            "one. Add other pressures, or B."
        )
    elif "w" in measured and model.conventions.molar_mass is None:
        fault = "needs the molar mass, to make use of speeds of sound. Give {mass}."
    else:
        return
    raise InputError("{fit} " + fault, fit=_FIT, mass=Setting("molar_mass")).at(sources(data))


def _is_isobar(data: Measurements) -> bool:
    p = data.pressures if len(data) else None
    return data.observable.fixes_ideal_cp and p is not None and bool(np.ptp(p) < 0.02 * p.mean())


def _gas_rows(model: Model, data: Measurements) -> Measurements:
    """Return the rows of gas that are thin enough for a virial series to follow."""
    is_gas = np.full(len(data), not data.observable.is_saturated) & (data.phase != "liquid")
    if data.quantity == "w":
        is_gas &= is_thin_gas(model, data)
    elif data.observable.is_pvT:
        is_gas &= np.abs(np.log(data.compression_factors(model, ideal_reference=True))) < 0.7
    if (p := data.pressures) is not None and is_gas.any():
        ideal = p / (model.conventions.gas_constant * data.temperatures)
        is_gas &= ideal <= max(_THIN, np.median(ideal[is_gas]))
    return data.take(is_gas)


def _first_guess(model: Model, data: Sequence[Measurements]) -> float:
    """Return one Cp° for all temperatures, from a plane through the values at low pressure."""
    R = model.conventions.gas_constant
    direct = [one for one in data if one.observable.fixes_ideal_cp]
    if not direct:
        return 4.5 * R
    one = max(direct, key=len)
    T, p = one.temperatures, one.conditions.get("p", one.conditions.get("rho", np.ones(len(one))))
    y = apparent_ratio(model, one) if one.quantity == "w" else one.values
    low = p <= np.median(p)
    plane = np.column_stack([np.ones(len(p)), T / T.mean() - 1, p / p.max() * (np.ptp(p[low]) > 0)])
    limit = np.linalg.lstsq(plane[low], y[low])[0][0]
    cp = R + R / max(limit - 1, 0.02) if one.quantity == "w" else limit + R * (one.quantity == "cv")
    return float(max(cp, 2.5 * R))


def _candidates(data: Sequence[Measurements], low: float, high: float, cp: float) -> list[IdealGas]:
    """Return ideal gases with 0, 1, … empty modes, as many as the temperatures can tell apart."""
    T = all_temperatures(data)
    most = min(_MOST_MODES, count_isotherms(data) - 1, len(T) // 3 - 1)
    thetas = (np.geomspace(1.5 * low, 8 * high, 2 * n + 1)[1::2] for n in range(max(most, 0) + 1))
    gases = [
        IdealGas(((cp, 0.0),), (), "this fit", (low, high), fitted=True).with_modes(x)
        for x in thetas
    ]
    return [gas for gas in gases if np.linalg.cond(_terms(gas, T)) < _WORST_CONDITION]


def _terms(gas: IdealGas, T: Array) -> Array:
    """∂Cp°/∂constant (temperatures × constants)"""
    units = dict(zip(gas.constants, np.eye(len(gas.constants)), strict=True))
    return gas.with_constants(units).cp(T[:, None])


def _chosen(pilot: Fit) -> IdealGas:
    """Choose the modes by BIC, refitting the pilot to first order with each choice of them."""
    problem, own = pilot.problem, pilot.model.ideal_gas
    assert own is not None
    low, high = own.temperature_range or (0.0, 0.0)
    bank = own.with_modes(np.geomspace(low, 12 * high, _BANK))
    T, jacobian = all_temperatures(problem.data), pilot.jacobian[: problem.points]
    slope = jacobian[:, [problem.names.index("cp0")]]
    others = jacobian[:, [name not in own.constants for name in problem.names]]
    target = slope[:, 0] * own.cp(T) - pilot.residuals[: problem.points]
    # What the other unknowns can match drops out with their rows and columns.
    whole = np.column_stack([others, slope * _terms(bank, T), target])
    triangle = triangular_factor(whole)[others.shape[1] :, others.shape[1] :]
    search = SubsetSearch(Linear(triangle[:, :-1], triangle[:, -1]))
    floor, count = (_FINEST * problem.signal) ** 2, len(own.modes)
    least_cp = _MONATOMIC * pilot.model.conventions.gas_constant

    def score(subset: Subset) -> float:
        constant, *modes = subset.coefficients
        is_unphysical = constant < least_cp or min(modes, default=0) < 0
        cost = max(np.log(len(T)), 2) * len(subset.chosen) + _UNPHYSICAL * is_unphysical
        return bic(subset.score + floor, len(T), cost)

    # The first column is the constant, and the next `count` are the pilot's own modes.
    of_bank = range(count + 1, count + 1 + _BANK)
    sizes = range(min(count, _MOST_FROM_BANK) + 1)
    choices = [range(1, count + 1), *(one for n in sizes for one in combinations(of_bank, n))]
    found = min(filter(None, (search.solve([0, *modes]) for modes in choices)), key=score)
    best = dict(zip(found.chosen, found.coefficients.tolist(), strict=True))
    modes = tuple((n, *bank.modes[index - 1][1:]) for index, n in best.items() if index)
    return replace(own, powers=((best[0], 0.0),), modes=modes)
