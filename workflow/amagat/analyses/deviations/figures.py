"""The figures of an o−c table: the values beside the calculated curves, and their deviations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from amagat.analyses.deviations.table import DEVIATION, PRESSURE_DROP, DeviationTable
from amagat.analyses.result import Figure, Layer, scale_for
from amagat.core.formatting import counted
from amagat.core.quantities import QUANTITIES, VOLUMETRIC
from amagat.numerics.arrays import Array
from amagat.numerics.rounding import significant

_ABSCISSAE = (PRESSURE_DROP, "p", "p2", "p1", "rho", "T", "T1")
_TEMPERATURES = ("T", "T1")
# A plot of these would show little but the ideal gas, so a report draws only their deviations.
_MOSTLY_IDEAL = (*VOLUMETRIC, "p", "delta_s", "entropy_drop")
_LEAST_POINTS = 5  # fewer read as well in the table
# With more than these, the curves or the panels could not be told apart.
_MOST_CURVES = 20
_MOST_PANELS = 9
_MOST_SOURCES, _NAMED_SOURCES = 12, 6  # of more than the first, only the largest are told apart
_ONE_ISOBAR = 0.3  # of the highest pressure
_IN_VIEW, _ROOM = 0.95, 2.0  # the axis then reaches so many times the size that holds this share


def comparison_figures(parts: Sequence[DeviationTable]) -> list[Figure]:
    """Return, for each part, a figure of its values and one of its deviations."""
    figures = []
    for one in (
        one for one in parts if len(one.frame) >= _LEAST_POINTS and _abscissa(_varying([one]))
    ):
        figures += [] if one.data.quantity in _MOSTLY_IDEAL else _values(one, parts)
        figures += _deviations([one], parts)[:1]
    return figures


def residual_figures(parts: Sequence[DeviationTable]) -> list[Figure]:
    """Return figures of the deviations of each quantity from all sources, then of the values."""
    groups: dict[tuple[str, str], list[DeviationTable]] = {}
    for one in parts:
        unit = "%" if DEVIATION in one.frame else one.unit
        groups.setdefault((one.data.quantity, unit), []).append(one)
    with_values = [
        one
        for one in parts
        if one.data.quantity not in _MOSTLY_IDEAL and len(one.frame) >= _LEAST_POINTS
    ]
    sizes = {key: sum(len(one.frame) for one in group) for key, group in groups.items()}
    drawn = [key for key in groups if sizes[key] >= min(_LEAST_POINTS, max(sizes.values()))]
    if any("observer" in one.keys for one in parts):  # a compilation opens with its chief quantity
        drawn.sort(key=sizes.__getitem__, reverse=True)
    deviations = [figure for key in drawn for figure in _deviations(groups[key], parts)]
    return deviations + [figure for one in with_values for figure in _values(one, parts)]


def value_figures(parts: Sequence[DeviationTable]) -> list[Figure]:
    """Return a figure of the observed and calculated values of each part."""
    return [figure for one in parts for figure in _values(one, parts)]


def _varying(group: Sequence[DeviationTable]) -> list[str]:
    """Return the labels and conditions that differ within a part, or from one part to the next."""
    within = [name for one in group for name in one.keys]
    shared = [name for name in group[0].data.conditions if _in_all(name, group)]
    between = [name for name in shared if len({one.data.conditions[name][0] for one in group}) > 1]
    return [name for name in dict.fromkeys(within + between) if _in_all(name, group)]


def _in_all(name: str, group: Sequence[DeviationTable]) -> bool:
    return all(name in one.data.conditions or name in one.keys for one in group)


def _compositions(varying: Sequence[str]) -> list[str]:
    return [name for name in varying if name.startswith("x(")][::-1]


def _abscissa(varying: Sequence[str]) -> str | None:
    """Return the varying condition that best serves as the x axis, or None if there is none."""
    return next((name for name in (*_ABSCISSAE, *_compositions(varying)) if name in varying), None)


def _against(x: str) -> str:
    known = QUANTITIES[x].description if x in QUANTITIES else x
    return f"against {'the fall in pressure' if x == PRESSURE_DROP else known}"


def _subject(group: Sequence[DeviationTable], parts: Sequence[DeviationTable]) -> str:
    """Return the quantity's symbol, with the parts' titles if other parts measure it too."""
    name = group[0].data.quantity
    namesakes = sum(one.data.quantity == name for one in parts) > len(group)
    return QUANTITIES[name].symbol + f" ({', '.join(one.title for one in group)})" * namesakes


def _values(one: DeviationTable, parts: Sequence[DeviationTable]) -> list[Figure]:
    """Return the figure of one part's values, or no figure if none of its conditions varies."""
    varying = _varying([one])
    if (x := _abscissa(varying)) is None:
        return []
    mixed = [name for name in _compositions(varying) if name != x][:1]
    labels = ("series", *_TEMPERATURES, *mixed, "observer")
    by = next((name for name in labels if name in varying and name != x), None)
    panels = next((name for name in mixed if name != by), None)
    crowded = panels is not None and one.frame[one.keys[panels]].nunique() > _MOST_PANELS
    # Scattered points have no curves to join them.
    curves = 1 if by is None else one.frame[one.keys[by]].nunique()
    curves = len(one.data.isotherms()[0]) if by in _TEMPERATURES else curves
    joined = curves <= min(_MOST_CURVES, len(one.frame) / 2) and not crowded
    where = {"part": one.title} if len(parts) > 1 else {}
    observed = one.frame["obs"].notna().any()
    layers = [Layer(x, "obs" if observed else "printed calc", "points", by=by, where=where)]
    layers += [Layer(x, "calc", by=by, where=where)] * joined
    origin = "the reference equation's" if one.computed else "observed"
    caption = (
        f"{_subject([one], parts)} {_against(x)}: {origin if observed else 'printed'} (points)"
    )
    caption += " and calculated (lines)" * joined
    symbol = QUANTITIES[one.data.quantity].symbol
    return [Figure(f"{caption}.", layers, None if crowded else panels, y_label=symbol)]


def _deviations(group: Sequence[DeviationTable], parts: Sequence[DeviationTable]) -> list[Figure]:
    """Return a figure of the deviations of one quantity.

    Where the colours stand for sources or compositions, a second figure runs against temperature.
    """
    varying = _varying(group)
    if {"observer", "T", "p"} <= set(varying):
        # The ambient pressures of several laboratories differ, but are one isobar.
        p = np.hstack([one.data.conditions["p"] for one in group])
        varying = [name for name in varying if name != "p" or np.ptp(p) > _ONE_ISOBAR * p.max()]
    x = _abscissa(varying) or next(iter(group[0].data.conditions))
    if not any(one.frame["obs"].notna().any() for one in group):
        return []
    labels = [name for name in ("series", "observer", *_compositions(varying)) if name in varying]
    labels = ["part"] * (len(group) > 1) + [name for name in labels if name != x]
    thermal = [name for name in _TEMPERATURES if name in varying and name != x]
    by = next(iter(labels + thermal), None)
    where = {"part": [one.title for one in group]} if len(parts) > 1 else {}
    y, label = ("deviation", "(obs − calc)/obs") if DEVIATION in group[0].frame else ("o-c", None)
    layers, limits, remark = [Layer(x, y, "points", by=by, where=where)], None, ""
    if "observer" in labels:
        frame = pd.concat([one.frame for one in group])
        if (count := frame["observer"].nunique()) > len(group) > 1:  # finer than the parts
            layers = [replace(layers[0], by="observer")]
        if count > _MOST_SOURCES:
            layers = _by_source(replace(layers[0], by="observer"), frame["observer"])
            limits, remark = _without_outliers(
                frame.get(DEVIATION, frame["o-c"]).dropna().to_numpy()
            )
    return [
        Figure(
            f"Deviations of {_subject(group, parts)} {_against(name)}.{remark}",
            [replace(layer, x=name) for layer in layers],
            y_label=label or "obs − calc",
            y_range=limits,
            x_scale=scale_for(np.hstack([one.data.conditions.get(name, 0) for one in group])),
            zero_line=True,
        )
        for name in [x, *(thermal if set(labels) - {"series"} else ())]
    ]


def _by_source(layer: Layer, observers: "pd.Series[str]") -> list[Layer]:
    """Return a layer of all the lesser sources together, and one that tells the largest apart."""
    names = list(observers.value_counts().index)
    largest, others = names[:_NAMED_SOURCES], names[_NAMED_SOURCES:]
    label = f"{len(others)} other sources"
    return [
        replace(layer, by=None, where={**layer.where, "observer": others}, label=label, faint=True),
        replace(layer, where={**layer.where, "observer": largest}),
    ]


def _without_outliers(deviations: Array) -> tuple[list[float] | None, str]:
    """Return limits that a few gross deviations do not stretch, and a sentence on those."""
    reach = significant(_ROOM * np.quantile(np.abs(deviations), _IN_VIEW), 2)
    if not (reach and (beyond := int(np.sum(np.abs(deviations) > reach)))):
        return None, ""
    return [-reach, reach], f" The axis leaves out {counted(beyond, 'point')}."
