"""The properties that a method follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from amagat.errors import InputError
from amagat.quantities import QUANTITIES, header, quantity
from amagat.thermo.model import Covariance, Model
from amagat.thermo.prediction import predict


@dataclass(frozen=True, eq=False)
class Target:
    """A quantity at one state, or at arrays of states where a method maps a field."""

    quantity: str
    conditions: Mapping[str, Any]
    label: str = ""
    phase: str = ""
    amagat_reference: tuple[float, float] | None = None

    def __call__(self, model: Model) -> Any:
        with np.errstate(all="ignore"):
            return predict(model, self.quantity, self.states, self.phase, self.amagat_reference)

    @property
    def states(self) -> dict[str, Any]:
        arrays = np.broadcast_arrays(*self.conditions.values())
        return {
            name: x.astype(float).ravel() for name, x in zip(self.conditions, arrays, strict=True)
        }

    @property
    def state_columns(self) -> dict[str, Any]:
        return {header(name, QUANTITIES[name].unit): x for name, x in self.states.items()}

    @property
    def name(self) -> str:
        return self.label or self.quantity

    @property
    def unit(self) -> str:
        return quantity(self.quantity).unit


def values_of(targets: Sequence[Target], model: Model) -> list[float]:
    return [float(target(model)[0]) for target in targets]


def sampled_values(
    targets: Sequence[Target], model: Model, names: Sequence[str], samples: Any
) -> Any:
    """Targets × samples, for samples × constants; NaN where a sample has no stable state."""
    varied = model.with_constants(dict(zip(names, samples.T, strict=True)))
    values = np.array([np.broadcast_to(target(varied), len(samples)) for target in targets])
    return np.where(np.isfinite(values), values, np.nan)


def covariance_of(model: Model, method: str) -> Covariance:
    if model.covariance is None:
        raise InputError(f"{method} needs the covariance of a fit. Name a fitted model.")
    return model.covariance
