"""What each residual is divided by."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Message, Setting
from amagat.fitting.data.measurements import Measurements
from amagat.fluids.mixture import is_fraction
from amagat.numerics.arrays import Array
from amagat.numerics.grouped import GroupedErrors
from amagat.numerics.least_squares import rms
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model
from amagat.thermo.observables.volumetric import AmagatUnits

# The weight that a robust loss leaves to a point, by its squared residual in units of the
# threshold; and that threshold in robust standard deviations, for 95 % efficiency.
_ROBUST: dict[str, tuple[Callable[[Array], Array], float]] = {
    "huber": (lambda z: 1 / np.sqrt(np.maximum(z, 1)), 1.345),
    "soft_l1": (lambda z: 1 / np.sqrt(1 + z), 1.287),
    "cauchy": (lambda z: 1 / (1 + z), 2.385),
}
LOSSES = ("linear", *_ROBUST)
_OUTLYING = 3.0  # standard deviations


def robust_deviation(residuals: Array) -> float:
    """Return the standard deviation of normal scatter about zero, from the median of its size."""
    return 1.4826 * float(np.median(np.abs(residuals)))


def robust_threshold(loss: str, residuals: Array, least_deviation: float = 0.0) -> float:
    return _ROBUST[loss][1] * max(robust_deviation(residuals), least_deviation)


def robust_weights(loss: str, residuals: Array) -> Array:
    """Return the weight that the loss leaves to each residual, given in units of its threshold."""
    return np.ones(len(residuals)) if loss == "linear" else _ROBUST[loss][0](residuals**2)


def outlier_weights(sizes: Array) -> Array:
    """Return 1 up to three standard deviations, and beyond that (3/size)²."""
    return 1 / np.maximum(np.abs(sizes) / _OUTLYING, 1) ** 2


def robust_variance(loss: str, residuals: Array, freedom: int) -> float:
    """Return what (JᵀWJ)⁻¹ is scaled by: ⟨w⟩·⟨ψ²⟩/⟨ψ′⟩² with ψ = w·r, which is χ²/ν if w = 1."""
    weights, step = robust_weights(loss, residuals), 1e-6
    pull = weights * residuals
    variance = float(pull @ pull) / freedom
    if loss == "linear":
        return variance
    slope = (robust_weights(loss, residuals + step) * (residuals + step) - pull) / step
    return variance * float(weights.mean() / slope.mean() ** 2)


def has_uncertainty(data: Measurements) -> bool:
    return data.quantity in data.uncertainties


def sigmas(data: Measurements, model: Model | None = None) -> Array:
    """Return the σ of each row, with the set's weight in it.

    With a model, stated errors in the conditions count too, by effective variance.
    """
    if has_uncertainty(data):
        sigma = _completed(data)
        cure = "has no positive uncertainty. Give every row one, in the file or with {option}"
    else:
        size = data.observable.sizes(data.conditions, data.values)
        typical = rms(size) or 1.0
        basis = np.abs(data.values) if data.is_relative else np.full(len(data), typical)
        sigma = nominal_uncertainty(data) * basis
        cure = "is zero, so it has no relative residual. Use absolute residuals"
    if not (usable := sigma > 0).all():
        raise InputError(f"{data.quantity} {cure}.", option=Setting("uncertainty")).at(
            data.place(int(usable.argmin()))
        )
    if model is not None:
        for name in uncertain_conditions(data):
            sigma = np.hypot(
                sigma, np.nan_to_num(data.slope(model, name) * data.uncertainties[name])
            )
    return sigma / np.sqrt(data.weight) * (data.weighing.factor if data.weighing else 1.0)


def grouped_errors(data: Sequence[Measurements], further: int = 0) -> GroupedErrors | None:
    """Return the errors that each source's rows share, or None if all rows are independent.

    So many `further` rows follow those of the data, and share nothing.
    """
    parts = [one.weighing for one in data if one.weighing]
    if len(parts) < len(data) or not any(one.is_compared for one in data):
        return None
    source = np.concatenate([one.source for one in parts])
    shared = np.concatenate([one.shared for one in parts])
    return GroupedErrors(np.pad(source, (0, further)), np.pad(shared, ((0, further), (0, 0))))


def _completed(data: Measurements) -> Array:
    """Return the stated σ. A row that states only that of a condition gets the others' median."""
    sigma = data.uncertainties[data.quantity]
    if not (missing := np.isnan(sigma)).any() or missing.all():
        return sigma
    of_conditions = [data.uncertainties[name] > 0 for name in uncertain_conditions(data)]
    return np.where(missing & np.any(of_conditions, axis=0), _typical(data), sigma)


def with_every_uncertainty(data: Measurements) -> Measurements:
    """Give the rows that state no uncertainty the median of the others, as a first guess."""
    stated = data.uncertainties.get(data.quantity)
    if stated is None or not (missing := np.isnan(stated)).any():
        return data
    if missing.all():
        others = {key: x for key, x in data.uncertainties.items() if key != data.quantity}
        return replace(data, uncertainties=others)
    sigma = np.where(missing, _typical(data), stated)
    return replace(data, uncertainties={**data.uncertainties, data.quantity: sigma})


def _typical(data: Measurements) -> Array:
    """Return for each row the median of the stated σ, as a fraction if residuals are relative."""
    basis = np.abs(data.values) if data.is_relative else np.ones(len(data))
    typical: Array = np.nanmedian(data.uncertainties[data.quantity] / basis) * basis
    return typical


def uncertain_conditions(data: Measurements) -> list[str]:
    if not has_uncertainty(data):
        return []
    return [
        name for name in data.conditions if name in data.uncertainties and not is_fraction(name)
    ]


def weighting_notes(data: Sequence[Measurements]) -> list[Message]:
    notes = []
    for one in data:
        if isinstance(one.observable, AmagatUnits) and "scale" in one.systematic:
            text = "{data}: the size of the Amagat unit is fitted, as a scale."
            notes.append(Message("amagat-unit-fitted", text, data=one.name))
        if has_uncertainty(one) and np.isnan(one.uncertainties[one.quantity]).any():
            notes.append(median_note(one))
        if counted := " and ".join(uncertain_conditions(one)):
            text = "{data}: the errors in {conditions} count, by effective variance."
            notes.append(Message("effective-variance", text, data=one.name, conditions=counted))
        elif not has_uncertainty(one):
            notes.append(_unstated(one, among_others=len(data) > 1 and not one.weighing))
    return notes


def median_note(data: Measurements) -> Message:
    text = "{data}: rows with no uncertainty of {quantity} get the median of the others."
    return Message("median-uncertainty", text, data=data.name, quantity=data.quantity)


def _unstated(data: Measurements, among_others: bool) -> Message:
    text = "{data}: {quantity} has no stated uncertainty; its residuals are {residual}"
    if among_others:
        basis = "each value" if data.is_relative else "its rms"
        text += ", and weigh against the other sets as if it were {percent} % of " + basis
    if data.uncertainties:
        text += f". The errors in {' and '.join(data.uncertainties)} count only beside one"
    return Message(
        "unstated-uncertainty",
        text + ".",
        data=data.name,
        quantity=data.quantity,
        residual="relative" if data.is_relative else "absolute",
        percent=significant(100 * nominal_uncertainty(data), 2),
    )


def nominal_uncertainty(data: Measurements) -> float:
    return data.nominal or data.observable.nominal_uncertainty
