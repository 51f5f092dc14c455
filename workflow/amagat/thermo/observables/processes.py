"""Quantities of two states: the ends of a throttling, or of a change along an isotherm."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from amagat.numerics.arrays import Array, Conditions, Phase
from amagat.thermo.curves import Absent
from amagat.thermo.expansion import expansion_inversion_temperature, is_series
from amagat.thermo.model import Model
from amagat.thermo.observables.base import Observable
from amagat.thermo.observables.state import state_at
from amagat.thermo.pressure_series import SERIES_TERMS, series_cooling
from amagat.thermo.reference import Reference
from amagat.thermo.throttling import outlet_temperature


@dataclass(frozen=True, eq=False)
class Throttling(Observable):
    """An expansion from p1 to p2 at constant enthalpy, exactly or by a series in pressure."""

    method: str = "exact"
    terms: int = SERIES_TERMS

    def by_method(self, method: str, terms: int) -> Self:
        is_series(method)  # refuses an unknown name
        return replace(self, method=method, terms=terms)


class OutletTemperature(Throttling):
    """T2 from the inlet at T1, or the cooling T1 − T2."""

    names = ("T2", "cooling")
    needs_ideal_cp = True

    def sizes(self, conditions: Conditions, values: Array) -> Array:
        """Return the cooling, since T2 is only as large as the zero of its scale makes it."""
        return values - conditions["T1"] if self.name == "T2" else values

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        T1, p1, p2 = conditions["T1"], conditions["p1"], conditions["p2"]
        if is_series(self.method):
            T2 = T1 - series_cooling(model, T1, p1, p2, self.terms)
        else:
            T2 = outlet_temperature(model, T1, p1, p2, phase)
        return T2 if self.name == "T2" else T1 - T2

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        T1 = conditions["T1"]
        T2 = reference.outlet_temperature(T1, conditions["p1"], conditions["p2"], phase)
        return T2 if self.name == "T2" else T1 - T2


class InversionTemperature(Throttling):
    """The inlet temperature at which the expansion neither cools nor warms."""

    names = ("T_inversion",)
    has_ideal_value = False

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        p1, p2 = conditions["p1"], conditions["p2"]
        found = expansion_inversion_temperature(model, p1, p2, self.method, self.terms)
        return np.nan * (p1 + p2) if isinstance(found, Absent) else found

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        return reference.finite_inversion_temperature(conditions["p1"], conditions["p2"])


class EnthalpyChange(Observable):
    """h(T, p) − h(T, p1)"""

    names = ("delta_h",)

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        start = model.state(conditions["T"], conditions["p1"], phase=phase)
        return state_at(model, conditions, phase).enthalpy_departure - start.enthalpy_departure

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        return _change(reference, "Hmolar", conditions, phase)


class EntropyChange(Observable):
    """s(T, p) − s(T, p1), or its negative"""

    names = ("delta_s", "entropy_drop")

    @property
    def sign(self) -> int:
        return 1 if self.name == "delta_s" else -1

    def calculate(self, model: Model, conditions: Conditions, phase: Phase) -> Array:
        p1, p = conditions["p1"], conditions["p"]
        start, end = (model.state(conditions["T"], one, phase=phase) for one in (p1, p))
        ideal: Array = -model.conventions.gas_constant * np.log(p / p1)
        return self.sign * (ideal + end.entropy_departure - start.entropy_departure)

    def look_up(self, reference: Reference, conditions: Conditions, phase: Phase) -> Array | None:
        return self.sign * _change(reference, "Smolar", conditions, phase)


def _change(reference: Reference, output: str, conditions: Conditions, phase: Phase) -> Array:
    start, end = (reference.at(output, conditions["T"], conditions[p], phase) for p in ("p1", "p"))
    return end - start
