"""The base of the sensitivity methods, and the properties that they follow, called targets."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, TypeAlias

import numpy as np

from amagat.analyses.base import OfModel
from amagat.analyses.display import Display
from amagat.core.errors import InputError
from amagat.core.grids import require_conditions
from amagat.core.messages import Message, Setting
from amagat.core.options.declaration import Bounds, Name, PhaseChoice, Value
from amagat.core.quantities import QUANTITIES, quantity
from amagat.core.units import parse_value
from amagat.fluids.mixture import fraction_name, is_fraction, stated_fractions
from amagat.numerics.arrays import Array, Mask, Numbers
from amagat.numerics.covariance import Covariance
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict


@dataclass(frozen=True, kw_only=True)
class Sensitivity(OfModel):
    """An analysis of the `sensitivity` section of a study file."""

    section = "sensitivity"


@dataclass(frozen=True, kw_only=True)
class Property:
    """A quantity at one state, as the user states it."""

    quantity: str
    name: Name | None = None
    phase: PhaseChoice = "stable"
    T: Value | None = None
    p: Value | None = None
    rho: Value | None = None
    T1: Value | None = None
    p1: Value | None = None
    p2: Value | None = None
    x: Mapping[str, Value] = field(default_factory=dict)  # mole fractions, by component


Properties: TypeAlias = Annotated[Sequence[Property], Bounds(1, 24)]
CONDITIONS = ("T1", "T", "p1", "p", "p2", "rho")


@dataclass(frozen=True, eq=False)
class Target:
    """A quantity at one state, or at arrays of states where a method maps a field.

    The conditions are in SI. So are the values, unless there is a `display`.
    """

    quantity: str
    conditions: Mapping[str, Numbers]
    phase: str = ""
    display: Display | None = None
    label: str = ""  # the user's own name for it

    def __call__(self, model: Model) -> Array:
        with np.errstate(all="ignore"):
            values = predict(model, self.quantity, self.states, self.phase)
        return self.display.convert(self.quantity, values) if self.display else values

    @property
    def states(self) -> dict[str, Array]:
        arrays = np.broadcast_arrays(*self.conditions.values())
        return {
            name: x.astype(float).ravel() for name, x in zip(self.conditions, arrays, strict=True)
        }

    @property
    def unit(self) -> str:
        return self.display.unit(self.quantity) if self.display else quantity(self.quantity).unit

    @property
    def name(self) -> str:
        """Its name in a table, like 'mu_JT at 0 °C and 100 atm'."""
        return self.label or self.quantity + self._place

    @property
    def wording(self) -> str:
        """Its name in a sentence, like 'μ at 0 °C and 100 atm'."""
        return self.label or quantity(self.quantity).symbol + self._place

    @property
    def _place(self) -> str:
        if not self.display:
            return ""
        texts = {key: self.display.text(key, x[0], 6) for key, x in self.states.items()}
        if texts.keys() & {"p1", "p2"}:  # the unit does not tell the pressures apart
            return " at " + ", ".join(f"{quantity(k).symbol} = {x}" for k, x in texts.items())
        return " at " + state_text(texts)

    def uncertainty(self, model: Model) -> Array:
        """Return its standard uncertainty from the model's covariance, or NaN without one."""
        found = model.uncertainty(self)
        return np.nan * self(model) if found is None else found

    def is_extrapolated(self, model: Model) -> Mask:
        """Return which states lie beyond the fitted data. A lower p or ρ does not count."""
        outside, own = [], model.under(self.states)
        for name, x in self.states.items():
            low, high = model.data_range.get(name.rstrip("12"), (0, np.inf))
            outside.append((x > high * (1 + 1e-9)) | (name[0] == "T") & (x < low * (1 - 1e-9)))
        is_new_mixture = own.mixture.is_unmeasured(own.fractions) if own.mixture else False
        return np.any(outside, axis=0) | is_new_mixture


def state_text(texts: Mapping[str, str]) -> str:
    """Join the texts of conditions, like '300 K and 5 MPa, x(hydrogen) = 0.2'."""
    named = [f", {name} = {text}" for name, text in texts.items() if is_fraction(name)]
    plain = [text for name, text in texts.items() if not is_fraction(name)]
    return " and ".join(plain) + "".join(named)


def stated_targets(properties: Sequence[Property], display: Display) -> list[Target]:
    """Return a target for each property that the user stated, with its state in SI."""
    targets: list[Target] = []
    for one in properties:
        state = {
            key: parse_value(value, QUANTITIES[key].unit, display.conventions)
            for key in CONDITIONS
            if (value := getattr(one, key)) is not None
        }
        state |= {fraction_name(name): x for name, x in stated_fractions(one.x).items()}
        require_own_conditions(one.quantity, state)
        target = Target(one.quantity, state, one.phase, display, one.name or "")
        if any(target.name == other.name for other in targets):
            raise InputError(
                "two properties are called '{name}'. Give each its own 'name'.", name=target.name
            )
        targets.append(target)
    return targets


def require_own_conditions(name: str, given: Collection[str]) -> None:
    """Refuse conditions that are too few or too many for the quantity `name`."""
    require_conditions(name, dict.fromkeys(given))
    needed = quantity(name).conditions
    needed = ("T", "rho") if needed == ("T", "p") and "p" not in given else needed
    if spare := [key for key in given if key not in needed and not is_fraction(key)]:
        raise InputError(f"{name} is set by {' and '.join(needed)}. Remove '{spare[0]}'.")


def require_states(model: Model, targets: Sequence[Target]) -> None:
    """Refuse a target at which the model has no value."""
    for one in targets:
        if not np.isfinite(one(model)).all():
            raise InputError(
                "the model has no {name}. Choose another state or {phase}.",
                name=one.wording,
                phase=Setting("phase"),
            )


def extrapolations(model: Model, targets: Sequence[Target]) -> list[Message]:
    """Return the model's warnings on the targets that lie beyond its data, each once."""
    states = [target.states for target in targets]
    found = [text for one in states for text in model.under(one).range_warnings(**one)]
    return list(dict.fromkeys(found))


def values_of(targets: Sequence[Target], model: Model) -> list[float]:
    return [float(target(model)[0]) for target in targets]


def covariance_of(model: Model, method: str) -> Covariance:
    """Return the model's covariance, or refuse the named method for the lack of one."""
    if model.covariance is None:
        raise InputError(f"{method} needs the covariance of a fit. Name a fitted model.")
    return model.covariance
