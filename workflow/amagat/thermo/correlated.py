"""The states of a correlation of properties, and what to tell whoever leaves its data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.errors import InputError, MissingPropertyError
from amagat.core.formatting import listed
from amagat.core.messages import Message
from amagat.core.quantities import QUANTITIES
from amagat.models.correlations.properties import PropertyCorrelation
from amagat.numerics.arrays import Array, Conditions, Objects, Phase
from amagat.thermo.extrapolation import outside_range
from amagat.thermo.state import State

_NAMES = {one.attribute: name for name, one in QUANTITIES.items() if one.attribute}
_LEVELS = {"T": "temperature", "p": "pressure"}
_AMBIENT = 2e5  # Pa; below it, no liquid differs measurably from what it is at 1 atm


@dataclass(frozen=True, eq=False)
class CorrelatedState:
    """A state with those properties of `State` that a correlation gives. Others are refused."""

    correlation: PropertyCorrelation
    temperature: Array
    pressure: Array
    phase: Phase

    def __getattr__(self, attribute: str) -> Array:
        if attribute.startswith("_") or not (attribute in _NAMES or hasattr(State, attribute)):
            raise AttributeError(f"A state has no attribute '{attribute}'.")
        correlation = self.correlation
        if (name := _NAMES.get(attribute)) not in correlation.quantities:
            raise MissingPropertyError(
                f"{correlation.name} gives only {', '.join(correlation.quantities)}, and no "
                f"{attribute}. For that, fit an equation of state to data that can fix one."
            )
        conditions = {"T": self.temperature, "p": self.pressure}
        return correlation.predict(str(name), conditions, self.phase)[()]

    @property
    def reason(self) -> Objects:
        """Why a property is NaN at a state; empty where none is."""
        conditions = {"T": self.temperature, "p": self.pressure}
        names = [one for one in self.correlation.quantities if QUANTITIES[one].attribute]
        return missing_reasons(self.correlation, names, conditions, self.phase)[()]


def missing_reasons(
    correlation: PropertyCorrelation, names: list[str], conditions: Conditions, phase: Phase
) -> Objects:
    """Return, for each state, why any of these quantities has no value there, or else ""."""
    given = dict(zip(conditions, np.broadcast_arrays(*conditions.values()), strict=True))
    reasons = np.full(given["T"].shape, "", object)
    functions = list(dict.fromkeys(map(correlation.origin, names)))
    for name in functions:
        lost = np.isnan(correlation.predict(name, given, phase))
        reasons[lost] = f"the function for {name} has no value at this state"
    for axis, level in _LEVELS.items():
        lacking = np.full(reasons.shape, "", object)
        for name in functions:
            if limits := correlation.limits(name).get(axis):
                outside = (given[axis].real < limits[0]) | (given[axis].real > limits[1])
                lacking[outside] += f"{name} "
        for text in set(lacking.flat) - {""}:
            reasons[lacking == text] = (
                f"the data of {listed(text.split())} say nothing of another {level} than theirs"
            )
    if "p" in given:
        other = np.broadcast_to(correlation.is_other_phase(phase), reasons.shape)
        reasons[other] = f"the correlation is of the {correlation.phase} only"
    return reasons


def extrapolations(
    correlation: PropertyCorrelation, values: Mapping[str, ArrayLike]
) -> Iterator[Message]:
    """Yield a warning for each range of data that T or p leaves, where a function goes on."""
    users: dict[tuple[str, tuple[float, float]], list[str]] = {}
    for name, axes in correlation.dependences.items():
        for axis, limits in correlation.ranges.get(name, {}).items():
            if axis in axes and axis in values:
                users.setdefault((axis, limits), []).append(name)
    for (axis, limits), names in users.items():
        is_open = axis == "p" and correlation.phase == "liquid" and limits[0] < _AMBIENT
        basis = f"the data of {listed(names)}"
        if warning := outside_range(axis, values[axis], limits, basis, is_open_below=is_open):
            yield warning


def with_pressure(correlation: PropertyCorrelation, conditions: Conditions) -> Conditions:
    """Complete a table of temperatures with the one isobar of the data, if they have one.

    Conditions at which the correlation can give nothing are refused.
    """
    names = [name for name in correlation.dependences if "p" in QUANTITIES[name].conditions]
    if "p" in conditions or not names:
        return conditions
    limits = [correlation.limits(name).get("p") for name in names]
    if all(limits) and "rho" not in conditions:
        p = float(np.mean(correlation.ranges[names[0]]["p"]))
        return {**conditions, "p": np.full(np.shape(conditions["T"]), p)}
    if "rho" in conditions or len(names) == len(correlation.dependences):
        raise InputError(f"{correlation.name} takes T and p. Give the pressure.")
    return conditions
