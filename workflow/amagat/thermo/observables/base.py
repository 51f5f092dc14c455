"""What every measured quantity tells a fit: its conditions, its prediction and its own unknowns."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from amagat.core.errors import InputError
from amagat.core.quantities import Quantity, quantity
from amagat.numerics.arrays import Array, Conditions, Mask, Phase, Rows
from amagat.thermo.density.solver import renamed_phase
from amagat.thermo.expansion import is_series
from amagat.thermo.model import Model
from amagat.thermo.observables.nuisance import Nuisance
from amagat.thermo.reference import Reference, find_reference


@dataclass(frozen=True, eq=False)
class Observable:
    """One quantity, as it is measured. A subclass lists its `names` and writes `calculate`.

    The class attributes say what a fit may assume. Their defaults assume nothing.
    """

    name: str  # that of its row in QUANTITIES

    names: ClassVar[tuple[str, ...]] = ()  # the quantities for which the registry takes this class
    is_pvT: ClassVar[bool] = False  # a row gives T, p and ρ without any equation
    is_volumetric: ClassVar[bool] = False  # p-v-T data whose value stands for the density
    is_saturated: ClassVar[bool] = False  # it is of two phases in equilibrium
    is_linear: ClassVar[bool] = False  # it can be written as linear in the virial coefficients
    fixes_volume: ClassVar[bool] = False  # it sees all of v(T, p), and not only some derivatives
    has_ideal_value: ClassVar[bool] = True  # an ideal gas has it, so a fit can start from one
    needs_ideal_cp: ClassVar[bool] = False  # it depends on the heat capacity of the ideal gas
    fixes_ideal_cp: ClassVar[bool] = False  # and gives that, in the limit of zero pressure
    has_composition: ClassVar[bool] = True  # for a mixture, its conditions include mole fractions
    has_row_data: ClassVar[bool] = False  # the object holds arrays over the rows, which `take` cuts
    temperature_order: ClassVar[int] = 1  # the highest derivative of αʳ by T that it holds
    # The relative σ that weighs a set with none stated against the other sets
    nominal_uncertainty: ClassVar[float] = 1e-2

    @property
    def quantity(self) -> Quantity:
        return quantity(self.name)

    @property
    def kind(self) -> str:
        """A name that is the same for all the ways to state one measurement."""
        return self.name

    # Its conditions

    def conditions(self, columns: Collection[str]) -> tuple[str, ...]:
        """Return the columns that locate a measurement, in a table that has these columns."""
        needed = self.quantity.conditions
        return ("T", "rho") if needed == ("T", "p") and "p" not in columns else needed

    def is_measured(self, conditions: Conditions, values: Array) -> Mask:
        """Return whether each row is a measurement that a fit can use."""
        return np.isfinite(values)

    def sizes(self, conditions: Conditions, values: Array) -> Array:
        """Return the size of the effect that was measured, to which a nominal σ is relative."""
        return values

    def check_mixture(self, components: Sequence[str]) -> None:
        """Raise an InputError if the quantity cannot be fitted for a mixture of these."""

    def with_amagat_reference(
        self, state: tuple[float, float] | None, is_ideal: bool = False
    ) -> Self:
        """Return the quantity with its Amagat unit at this T and p. Others have no such unit."""
        return self

    def by_method(self, method: str, terms: int) -> Self:
        """Return the quantity as the method "exact" or "pressure-series" calculates it."""
        if is_series(method):
            raise InputError(
                f"The method {method} gives only T2, cooling, T_inversion, not {self.name}."
            )
        return self

    # Its prediction

    def predict(self, model: Model, conditions: Conditions, phase: Phase = "") -> Array:
        """Return the model's value at each row of the conditions, or NaN where it has none."""
        model = model.under(conditions)
        if not model.formula.is_equation:
            if self.name not in model.formula.quantities:
                known = ", ".join(model.formula.quantities)
                raise InputError(f"{model.formula.name} gives only {known}, not {self.name}.")
            return model.formula.predict(self.name, conditions, phase)
        equation = model.equation.guide or model.equation
        unnamed = equation.default_phase if model.has_liquid else "gas-first"
        return self.calculate(model, conditions, renamed_phase(phase, ("",), unnamed))

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        """Return the values of an equation of state that is already at the rows' composition."""
        raise InputError(
            f"{model.formula.name} does not give {self.name}. Choose another quantity."
        )

    def estimate(self, model: Model, conditions: Conditions, values: Array, phase: Phase) -> Array:
        """Return the prediction, or something quicker that is good enough to rank first guesses."""
        return self.predict(model, conditions, phase)

    def compression_factors(
        self, model: Model, conditions: Conditions, values: Array, ideal_reference: bool = False
    ) -> Array:
        """Return the measured Z of p-v-T data.

        An Amagat unit is the model's or, with `ideal_reference`, that of the ideal gas.
        """
        raise InputError(f"{self.name} gives no compression factor. Use p-v-T data.")

    def reference_values(
        self, fluid: str | None, conditions: Conditions, phase: Phase = ""
    ) -> Array:
        """Return the values by the fluid's reference equation, or NaN where there is none."""
        reference = find_reference(fluid)
        found = None if reference is None else self.look_up(reference, conditions, phase)
        return np.full(np.broadcast(*conditions.values()).shape, np.nan) if found is None else found

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        """Return CoolProp's values, or None if it has no such quantity."""
        return None

    # Its own unknowns

    @property
    def nuisances(self) -> Mapping[str, Nuisance]:
        """The unknowns that a fit must find beside the constants of the equation."""
        return {}

    @property
    def derived_conditions(self) -> Conditions:
        """The conditions that follow from those unknowns, and are not measured."""
        return {}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy with these values for its unknowns."""
        return self

    def nuisance_slopes(self, model: Model | None, conditions: Conditions) -> dict[str, Array]:
        """Return the derivative of the prediction by each unknown; a rough one without a model."""
        return {}

    def take(self, rows: Rows) -> Self:
        """Return the object for some of its rows."""
        return self
