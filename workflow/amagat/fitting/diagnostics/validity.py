"""Where a fitted model may be used: its range, its density limit and whether it has a liquid."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from amagat.core.messages import Message
from amagat.core.quantities import PRESSURES, TEMPERATURES
from amagat.fitting.data.measurements import Measurements, has_liquid
from amagat.models.base import DENSITY_CEILING
from amagat.thermo.density.solver import renamed_phase
from amagat.thermo.model import Model

_MOST_TRIED = 2000  # rows of a data set
_MISFILED = 0.03  # of the rows of a compilation
_HEADROOM = 1.25  # an empirical equation reaches at least this far beyond its densest point


def _is_empirical(model: Model) -> bool:
    return model.formula.is_equation and model.equation.empirical


def without_limits(model: Model) -> Model:
    """Lift an empirical equation's density limit, which during a fit must not cut off data."""
    if not _is_empirical(model) or model.formula.flexible:
        return model
    formula = model.formula.replace(chosen_density_limit=DENSITY_CEILING)
    return replace(model, formula=formula, gas_only=False)


def with_own_phases(model: Model, data: Sequence[Measurements]) -> Model:
    """Keep a model to the gas, or caution its user, if its stable phases are not the data's.

    A fit takes each row's own root, but a user gets the stable one.
    """
    if not model.formula.is_equation or not (model.has_liquid or has_liquid(data)):
        return model
    tried = astray = 0
    for one in (one.take(one.sample_rows(_MOST_TRIED)) for one in data):
        if (p := one.pressures) is not None:
            phase = renamed_phase(one.phase, ("", "gas"), "gas-first")
            there = model.under(one.conditions)
            own = there.state(one.temperatures, p, phase=phase).density
            stable = there.state(one.temperatures, p).density
            tried += len(one)
            astray += int(np.sum(np.isfinite(own) & ~np.isclose(own, stable, 1e-6, 0)))
    # Among many sources, a few rows are always misfiled or lie a hair beyond saturation.
    if astray <= _MISFILED * tried * any(one.is_compared for one in data):
        return model
    if not has_liquid(data):
        gas = replace(model, gas_only=True)
        if all(np.isfinite(one.predict(gas)).all() for one in data):
            return gas
    caution = Message(
        "other-phase",
        "By its own account the model puts {astray:,} of {tried:,} fitted points in another phase "
        "than the data do. Name the phase when you evaluate it, and do not trust its saturation.",
        astray=astray,
        tried=tried,
    )
    return model.with_cautions(caution)


def with_validity(model: Model, data: Sequence[Measurements]) -> Model:
    data = [one.take(~one.weighing.is_outlier) if one.weighing else one for one in data]
    data = list(filter(len, data))  # a misprint must not widen the range
    columns = [one.columns for one in data]
    ranges = {}
    for name, aliases in (("T", TEMPERATURES), ("p", PRESSURES)):
        if parts := [values[key] for values in columns for key in aliases if key in values]:
            ranges[name] = (float(min(map(np.min, parts))), float(max(map(np.max, parts))))
    # Virial coefficients alone speak of the limit of zero pressure.
    model = model.with_statistics(data_range={"p": (0.0, 0.0)} | ranges)
    if not _is_empirical(model):
        return model
    densest, liquid, roomy = 0.0, has_liquid(data), True
    natural = replace(model, formula=model.formula.replace(chosen_density_limit=None))
    for one, values in zip(data, columns, strict=True):
        density = values.get("rho", values.get("rho_liquid"))
        if (p := one.pressures) is not None:
            phase = renamed_phase(one.phase, ("", "stable"), "gas")
            there = model.under(one.conditions)
            density = there.state(one.temperatures, p, phase=phase).density
            if np.isnan(density).any():
                liquid = True
                density = there.state(one.temperatures, p, phase="gas-first").density
        if density is not None:
            densest = max(densest, float(np.nanmax(density, initial=0)))
            limit = natural.under(one.conditions).equation.density_limit
            roomy &= not np.any(_HEADROOM * density > limit)
    formula = model.formula.replace(chosen_density_limit=None if roomy else _HEADROOM * densest)
    return replace(model, formula=formula, gas_only=not liquid)
