"""A formula with its constants and all else that evaluating it takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.core.units import MODERN, Conventions
from amagat.fluids.ideal_gas import HEAT_CAPACITY_UNIT, IdealGas
from amagat.fluids.mixture import SAME_COMPOSITION, Fractions, Mixture, fractions_in
from amagat.fluids.real_fluid import RealFluid
from amagat.models.base import Equation, Formula
from amagat.models.correlations.properties import PropertyCorrelation
from amagat.numerics.arrays import COMPLEX_STEP, Array, Conditions, Mask, Numbers, Phase, imaginary
from amagat.numerics.covariance import Covariance
from amagat.thermo.arguments import taking_units
from amagat.thermo.correlated import CorrelatedState, extrapolations
from amagat.thermo.density.binodal import coexisting_densities
from amagat.thermo.density.solver import Codes, Reason, renamed_phase, solve_density
from amagat.thermo.extrapolation import outside_range
from amagat.thermo.state import State
from amagat.thermo.statistics import Statistics, StatisticsChanges
from amagat.thermo.surrogate.posterior import Surrogate, half_width

_SATURATED = 1e-6  # a density this near a saturated one is that one, rounded


@dataclass(frozen=True, eq=False)
class Model:
    """The physics is in the fields down to `mixture`. What a fit adds to it is in `statistics`."""

    formula: Formula
    conventions: Conventions = MODERN
    ideal_gas: IdealGas | None = None
    fluid: str | None = None
    gas_only: bool = False  # a liquid root is then taken only when asked for by name
    isothermal: bool = False  # it says nothing of how anything changes with temperature
    real_fluid: RealFluid | None = None
    # With the formula of a pure fluid, the model is of the one composition that was measured.
    mixture: Mixture | None = None
    statistics: Statistics = field(default_factory=Statistics)

    def __post_init__(self) -> None:
        R = self.conventions.gas_constant
        if self.formula.gas_constant != R:
            object.__setattr__(self, "formula", self.formula.replace(gas_constant=R))
        if self.mixture and self.formula.is_mixture:
            x = self.fractions
            # It is an array where each state has a composition of its own.
            mass = cast(float | None, self.mixture.molar_mass(x)) if x else None
            object.__setattr__(self, "conventions", replace(self.conventions, molar_mass=mass))
            object.__setattr__(self, "ideal_gas", self.mixture.ideal_gas(x, R) if x else None)

    @property
    def fractions(self) -> Fractions:
        """The mole fractions of a mixture's components. They are empty until it is `at` some."""
        if self.formula.is_mixture:
            return self.equation.fractions if self.equation.has_composition else ()
        return self.mixture.measured[0] if self.mixture else ()

    @property
    def needs_composition(self) -> bool:
        return bool(self.mixture) and not self.fractions

    @property
    def has_states(self) -> bool:
        """Whether it gives states, as neither a correlation nor a series of B12 alone does."""
        return self.formula.is_equation and not self.equation.is_cross_only

    @property
    def has_ideal_gas(self) -> bool:
        if self.mixture and self.needs_composition:
            return self.mixture.has_ideal_gas
        return self.ideal_gas is not None

    @taking_units
    def at(self, x: Mapping[str, ArrayLike] | None) -> Self:
        """Return the model at these mole fractions, which are numbers or arrays by component."""
        if not x:
            return self
        if self.mixture is None:
            raise InputError(
                f"The model is of {self.fluid or 'one fluid'}, which has no composition. "
                "Leave the composition out, or use a model of a mixture like methane+hydrogen."
            )
        fractions = self.mixture.fractions(x)
        if self.formula.is_mixture:
            return replace(self, formula=self.equation.at(fractions))
        pairs = zip(fractions, self.fractions, strict=True)
        if any(np.any(np.abs(given.real - own) > SAME_COMPOSITION) for given, own in pairs):
            raise InputError(
                "The model was fitted to one composition, {own}, and holds for no other. Fit three "
                "or more compositions, of which the pure gases may be two.",
                own=self.mixture.text(self.mixture.measured[0]),
            )
        return self

    def under(self, conditions: Conditions) -> Self:
        """Return the model at the composition in the conditions, or as it is if they have none."""
        return self.at(fractions_in(conditions)) if self.mixture else self

    @property
    def equation(self) -> Equation:
        return self.formula.as_equation()

    @property
    def ideal_constants(self) -> dict[str, Numbers]:
        """The constants of an ideal gas that is fitted together with the formula."""
        return self.ideal_gas.constants if self.ideal_gas else {}

    @property
    def latex(self) -> str:
        return "\n".join([self.formula.latex, *(self.ideal_gas.latex if self.ideal_gas else ())])

    @property
    def units(self) -> dict[str, str]:
        """The SI unit of each constant."""
        return {**self.formula.units, **dict.fromkeys(self.ideal_constants, HEAT_CAPACITY_UNIT)}

    @property
    def constants(self) -> dict[str, float]:
        values = self.formula.constants | self.ideal_constants
        return {name: float(values[name]) for name in self.units}

    @property
    def has_liquid(self) -> bool:
        return self.equation.has_liquid and not self.gas_only

    @property
    def unperturbed(self) -> "Model":
        """The model without its complex step, if it carries one."""
        if (real := self.formula.unperturbed) is None:
            return self
        ideal = self.ideal_constants.items()
        stepped = {name: np.asarray(x).real[0].squeeze() for name, x in ideal if np.iscomplexobj(x)}
        return replace(self.with_constants(stepped) if stepped else self, formula=real)

    def with_constants(self, constants: Mapping[str, Numbers]) -> "Model":
        if not (self.ideal_gas and (ideal := self.ideal_constants)):
            return replace(self, formula=self.formula.with_constants(constants))
        formula = self.formula.with_constants(
            {k: x for k, x in constants.items() if k not in ideal}
        )
        return replace(self, formula=formula, ideal_gas=self.ideal_gas.with_constants(constants))

    def perturbed(self, names: Sequence[str]) -> "Model":
        """Return copies stacked on a new first axis, each with a complex step in one constant."""
        steps = {
            name: value + imaginary(COMPLEX_STEP * (np.array(names) == name))[:, None]
            for name, value in self.ideal_constants.items()
            if name in names
        }
        model = self.with_constants(steps) if steps else self
        return replace(model, formula=self.formula.perturbed(names))

    @taking_units
    def state(
        self,
        T: ArrayLike,
        p: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        phase: Phase = "stable",
        x: Mapping[str, ArrayLike] | None = None,
    ) -> State:
        """Return one state, or an array of them.

        Parameters
        ----------
        T : array_like
            The temperature in K.
        p, rho : array_like, optional
            The pressure in Pa or the density in mol/m³. They broadcast with T.
        phase : {"stable", "gas", "liquid"}, optional
            Which density is taken, where T and p allow several.
        x : mapping of str to array_like, optional
            The mole fractions of a mixture, by component. One may be left out.

        Returns
        -------
        State
            Where the model has no state, each property is NaN and `reason` says why. A state of
            `tait` or `polynomial` has only the properties that those give.

        Examples
        --------
        >>> import amagat
        >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
        >>> print(gas.state(T=300, rho=1000).pressure.round())  # RT/(v − b) − a/v²
        2441296.0
        """
        if x:
            _numbers(T, rho if p is None else p, *x.values())
            return self.at(x).state(T, p, rho, phase)
        if (p is None) == (rho is None):
            raise InputError("A state takes T with either p or rho.")
        T, other = _numbers(T, rho if p is None else p)
        if isinstance(self.formula, PropertyCorrelation):
            if p is None:
                raise InputError(f"{self.formula.name} takes T and p. Give the pressure.")
            return cast(State, CorrelatedState(self.formula, T[()], other[()], phase))
        if p is None:
            rho, reason = self._stable_only(T, other, phase)
        else:
            if not self.has_liquid:
                phase = renamed_phase(phase, ("stable", "gas-first"), "gas")
            rho, reason = solve_density(self.equation, T, other, phase)
        if reason.any():
            T = np.where(T.real > 0, T, np.nan)
        mass, p = self.conventions.molar_mass, None if p is None else other
        names = self.mixture.names if self.mixture else (self.fluid or "",)
        fields = T[()], rho[()], self.ideal_gas, mass, p, reason, self.isothermal, names
        return State(self.equation, *fields, "stable" if self.has_liquid else "gas")

    def _stable_only(self, T: Array, rho: Array, phase: Phase) -> tuple[Array, Codes]:
        with np.errstate(all="ignore"):
            _, stiffness = self.equation.isotherm(T)(rho)
        reason = np.select(
            [
                ~((T.real > 0) & (rho.real >= 0)),
                rho.real > self.equation.density_limit,
                rho.real < self.equation.density_floor,
                ~(np.real(stiffness) > 0),
                self._is_in_two_phases(T.real, rho.real) & np.equal(phase, "stable"),
            ],
            [
                Reason.BAD_INPUT,
                Reason.TOO_DENSE,
                Reason.TOO_DILUTE,
                Reason.UNSTABLE,
                Reason.TWO_PHASES,
            ],
        )
        return np.where(reason == Reason.NONE, rho, np.nan), reason

    @property
    def has_saturation(self) -> bool:
        """Whether it is of a pure fluid, by an equation whose gas and liquid are both meant."""
        is_meant = self.formula.is_equation and self.formula.describes_liquid()
        return is_meant and not (self.gas_only or self.mixture)

    def _is_in_two_phases(self, T: Array, rho: Array) -> Mask:
        equation = self.unperturbed.equation
        if not self.has_saturation or equation.guide:
            return np.zeros((), bool)
        shape = np.broadcast_shapes(T.shape, equation.shape)
        flat = equation.map_arrays(lambda values: np.broadcast_to(values, shape).ravel())
        with np.errstate(all="ignore"):
            both = coexisting_densities(
                flat, np.broadcast_to(np.where(T > 0, T, np.nan), shape).ravel()
            )
        gas, liquid = both.reshape(2, *shape)
        inside: Mask = (gas * (1 + _SATURATED) < rho) & (rho < liquid * (1 - _SATURATED))
        return inside

    def gradient(
        self, function: Callable[["Model"], Numbers], names: Sequence[str]
    ) -> tuple[Array, Array]:
        """Return a function's n values, and its exact derivatives by the constants (names × n)."""
        with np.errstate(all="ignore"):
            stepped = function(self.perturbed(names))
        stack = stepped + np.zeros((len(names), 1))
        values = stack[0].real
        return values, np.where(np.isfinite(values), stack.imag / COMPLEX_STEP, np.nan)

    # What the statistics say of a calculated value

    @property
    def covariance(self) -> Covariance | None:
        return self.statistics.covariance

    @property
    def data_range(self) -> Mapping[str, tuple[float, float]]:
        return self.statistics.data_range

    @property
    def cautions(self) -> tuple[Message, ...]:
        return self.statistics.cautions

    @property
    def source(self) -> str:
        return self.statistics.source

    @property
    def errors(self) -> dict[str, float]:
        return self.statistics.errors

    @property
    def why_no_expanded_uncertainty(self) -> Message | None:
        return self.statistics.why_no_expanded_uncertainty

    def with_statistics(self, **changes: Unpack[StatisticsChanges]) -> Self:
        return replace(self, statistics=replace(self.statistics, **changes))

    def with_cautions(self, *cautions: Message) -> Self:
        return self.with_statistics(cautions=(*self.cautions, *cautions))

    def uncertainty(self, function: Callable[["Model"], Numbers]) -> Array | None:
        """Return the standard uncertainty that the constants' covariance gives a function.

        Parameters
        ----------
        function : callable
            It takes a model, and returns an array that it calculates from that.

        Returns
        -------
        ndarray or None
            It is None if the model has no covariance.

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> u = fit.model.uncertainty(lambda model: model.state(T=[300], p=1e7).cp)
        """
        if self.covariance is None:
            return None
        _, gradient = self.gradient(function, self.covariance.names)
        return self.covariance.spread(gradient)

    def expanded_uncertainty(self, function: Callable[["Model"], Numbers]) -> Array | None:
        """Return U95 of a function: the half-width that holds the real fluid 95 times in 100.

        Parameters
        ----------
        function : callable
            It takes a model, and returns an array that it calculates from that.

        Returns
        -------
        ndarray or None
            It is NaN where the data leave open whether the real fluid has such a value at all, and
            None for the reason in `why_no_expanded_uncertainty`.

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> U95 = fit.model.expanded_uncertainty(lambda model: model.state(T=[300], p=1e7).cp)
        """
        if not isinstance(surrogate := self.statistics.surrogate, Surrogate):
            return None
        bias, gradient = self.error_of(function, surrogate)
        return half_width(bias, surrogate.spread(gradient))

    def error_of(
        self, function: Callable[["Model"], Numbers], surrogate: Surrogate
    ) -> tuple[Array, Array]:
        """Return a function's values less the surrogate's, and the gradient of the latter."""

        def numbers(model: Model) -> Numbers:
            found = np.asarray(function(model))
            return np.nan if found.dtype == object else found  # such as Absent

        other = self.guiding(surrogate.equation).with_constants(surrogate.others)
        values, gradient = other.gradient(numbers, surrogate.names)
        with np.errstate(all="ignore"):
            return numbers(self) - values, gradient

    def guiding(self, equation: Equation) -> "Model":
        """Return the same fluid by another equation, whose states take this model's phases."""
        if equation.is_mixture and self.fractions:
            equation = equation.at(self.fractions)
        return replace(
            self,
            formula=equation.replace(guide=self.equation),
            ideal_gas=self.ideal_gas and self.ideal_gas.loosened,
            gas_only=not self.has_liquid,
            statistics=replace(self.statistics, covariance=None, surrogate=None),
        )

    @taking_units
    def range_warnings(self, **values: ArrayLike) -> list[Message]:
        """Say which of T, p and the composition leave the range of the model's data.

        Parameters
        ----------
        **values : array_like
            T in K and p in Pa.

        Returns
        -------
        list of str

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> [warning.kind for warning in fit.model.range_warnings(T=900, p=1e6)]
        ['extrapolated']
        """
        if isinstance(self.formula, PropertyCorrelation) and self.formula.ranges:
            return list(extrapolations(self.formula, values))
        ranges = [(name, limits, "the fitted data") for name, limits in self.data_range.items()]
        if self.ideal_gas and self.ideal_gas.temperature_range:
            ranges.append(("T", self.ideal_gas.temperature_range, "the ideal-gas heat capacity"))
        # Towards zero pressure every equation becomes the ideal gas, which needs no data.
        warnings = [
            warning
            for name, limits, basis in ranges
            if name in values
            and (warning := outside_range(name, values[name], limits, basis, name != "T"))
        ]
        if self.mixture and np.any(self.mixture.is_unmeasured(self.fractions)):
            warnings.append(self.mixture.extrapolation)
        return warnings


def _numbers(*values: ArrayLike | None) -> list[Array]:
    try:
        if any(value is None for value in values):
            raise TypeError
        arrays = list(map(np.asarray, values))
        np.broadcast(*arrays)
        return [x if x.dtype.kind == "c" else x.astype(float, copy=False) for x in arrays]
    except (ValueError, TypeError):
        raise InputError(
            "A state takes numbers in SI or with units, like T=300, p='50 bar', or arrays that "
            "broadcast."
        ) from None
