"""What each residual is divided by."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from amagat.errors import InputError
from amagat.fitting.measurements import Measurements
from amagat.models.base import COMPLEX_STEP
from amagat.quantities import VOLUMETRIC
from amagat.thermo.model import Model

# Sets without an uncertainty are weighted as if they had these. They matter only between sets.
NOMINAL_VOLUMETRIC = 1e-3
NOMINAL_OTHER = 1e-2

UNSTATED = "has no stated uncertainty"  # reports find such a data set by these words in its note

# The weight that a robust loss leaves to a point, by its squared residual in units of the
# threshold; and that threshold in robust standard deviations, for 95 % efficiency.
_ROBUST = {
    "huber": (lambda z: 1 / np.sqrt(np.maximum(z, 1)), 1.345),
    "soft_l1": (lambda z: 1 / np.sqrt(1 + z), 1.287),
    "cauchy": (lambda z: 1 / (1 + z), 2.385),
}
LOSSES = ("linear", *_ROBUST)


def robust_deviation(residuals: Any) -> float:
    """The standard deviation of normal scatter about zero, from the median of its size."""
    return 1.4826 * float(np.median(np.abs(residuals)))


def robust_threshold(loss: str, residuals: Any, least_deviation: float = 0.0) -> float:
    return _ROBUST[loss][1] * max(robust_deviation(residuals), least_deviation)


def robust_weights(loss: str, residuals: Any) -> Any:
    """Of residuals in units of the threshold."""
    return np.ones(len(residuals)) if loss == "linear" else _ROBUST[loss][0](residuals**2)


def robust_variance(loss: str, residuals: Any, unknowns: int) -> float:
    """What (JᵀWJ)⁻¹ is scaled by: ⟨w⟩·⟨ψ²⟩/⟨ψ′⟩² with ψ = w·r, which is χ²/ν if w = 1."""
    weights, step = robust_weights(loss, residuals), 1e-6
    pull = weights * residuals
    variance = float(pull @ pull) / (len(residuals) - unknowns)
    if loss == "linear":
        return variance
    slope = (robust_weights(loss, residuals + step) * (residuals + step) - pull) / step
    return variance * float(weights.mean() / slope.mean() ** 2)


def has_uncertainty(data: Measurements) -> bool:
    return data.quantity in data.uncertainties


def sigmas(data: Measurements, model: Model | None = None) -> Any:
    """With a model, stated errors in the conditions count too, by effective variance."""
    if has_uncertainty(data):
        sigma = data.uncertainties[data.quantity]
        cure = "has no positive uncertainty. Give every row one, or none"
    else:
        nominal = NOMINAL_VOLUMETRIC if data.quantity in VOLUMETRIC else NOMINAL_OTHER
        # An outlet temperature is as large as its scale's zero makes it; the cooling is not.
        size = data.values - data.conditions["T1"] if data.quantity == "T2" else data.values
        typical = np.sqrt(np.mean(size**2)) or 1.0
        sigma = nominal * (np.abs(data.values) if data.is_relative else np.full(len(data), typical))
        cure = "is zero, so it has no relative residual. Use absolute residuals"
    if not (usable := sigma > 0).all():
        raise InputError(f"{data.place(int(usable.argmin()))}: {data.quantity} {cure}.")
    if model is not None:
        for name in uncertain_conditions(data):
            stepped = data.at(**{name: data.conditions[name] + 1j * COMPLEX_STEP})
            slope = stepped.predict(model).imag / COMPLEX_STEP
            sigma = np.hypot(sigma, np.nan_to_num(slope * data.uncertainties[name]))
    return sigma / np.sqrt(data.weight)


def uncertain_conditions(data: Measurements) -> list[str]:
    if not has_uncertainty(data):
        return []
    return [name for name in data.conditions if name in data.uncertainties]


def weighting_notes(data: Sequence[Measurements]) -> list[str]:
    notes = []
    for one in data:
        if one.quantity.endswith("_amagat") and "scale" in one.systematic:
            notes.append(f"{one.name}: the size of the Amagat unit is fitted, as a scale.")
        if counted := uncertain_conditions(one):
            notes.append(
                f"{one.name}: the errors in {' and '.join(counted)} count, by effective variance."
            )
        elif not has_uncertainty(one):
            kind = "relative" if one.is_relative else "absolute"
            note = f"{one.name}: {one.quantity} {UNSTATED}; its residuals are {kind}"
            if len(data) > 1:
                nominal = NOMINAL_VOLUMETRIC if one.quantity in VOLUMETRIC else NOMINAL_OTHER
                basis = "each value" if one.is_relative else "its rms"
                note += f", and weigh against the other sets as if it were {nominal:.1%} of {basis}"
            if one.uncertainties:
                note += f". The errors in {' and '.join(one.uncertainties)} count only beside one"
            notes.append(note.replace("%", " %") + ".")
    return notes
