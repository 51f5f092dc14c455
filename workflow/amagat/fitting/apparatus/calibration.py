"""The apparatus alone, for a model that was fitted without some of its readings, or to none."""

from collections.abc import Mapping

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import sigmas
from amagat.thermo.model import Model

_STEPS = 6


def calibrated(data: Measurements, model: Model, fitted: Mapping[str, float]) -> Measurements:
    """Give an apparatus its `fitted` values, and fit its other unknowns to the model."""
    if data.apparatus is None:
        return data
    apart = {name: f"{name}({data.name})" for name in data.apparatus.unknowns}
    known = dict(fitted) | {name: fitted[own] for name, own in apart.items() if own in fitted}
    return data.calibrated(_completed(data, model, known))


def _completed(data: Measurements, model: Model, known: dict[str, float]) -> dict[str, float]:
    others = {name: one for name, one in data.instrument.used.items() if name not in known}
    values = {name: one.value for name, one in others.items()} | known
    # Whatever the user has stated is taken as it is.
    stated = {name: one.stated for name, one in others.items() if np.isfinite(one.stated)}
    values, free = values | stated, [name for name in others if name not in stated]
    data = data.observed()
    sigma = sigmas(data)
    for _ in range(_STEPS if free else 0):
        here = data.calibrated(values)
        residuals = (data.values - data.reading(model, values)) / sigma
        slopes = here.nuisance_slopes(data.values, model)
        matrix = np.array([slopes.get(name, 0) * values[name] / sigma for name in free]).T
        rows = np.isfinite(residuals + matrix.sum(axis=1))
        steps = np.linalg.lstsq(matrix[rows], residuals[rows])[0].clip(-0.2, 0.2)
        values |= {name: values[name] * (1 + x) for name, x in zip(free, steps, strict=True)}
    return values
