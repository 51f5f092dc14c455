"""An axis: its limits, ticks and label, all known before anything is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from amagat.plots.series import Column
from amagat.report.labels import Label, name_label, plain, spelt, unit_text, with_unit
from amagat.report.numbers import exact_decimals, fixed, magnitude, power_of_ten

_MARGIN = 0.05
_BAND_REACH = 0.3  # of the span of the values, by which their uncertainties may widen an axis


@dataclass(frozen=True, eq=False)
class Scale:
    label: Label
    limits: tuple[float, float]
    ticks: Any
    tick_labels: list[Label]
    log: bool = False
    categories: pd.Index | None = None

    def fractions(self, places: Any) -> Any:
        """How far along the axis."""
        forward = np.log if self.log else np.asarray
        low, high = forward(self.limits)
        return (forward(places) - low) / (high - low)

    def place(self, column: Column) -> Any:
        return (
            column.values if self.categories is None else self.categories.get_indexer(column.values)
        )


def category_scale(columns: Sequence[Column], label: str | None, downwards: bool) -> Scale:
    names = pd.Index(np.concatenate([column.values for column in columns])).unique()
    limits = (len(names) - 0.5, -0.5) if downwards else (-0.5, len(names) - 0.5)
    ticks = np.arange(0, len(names), len(names) // 40 + 1)
    labels = [name_label(name, columns[0].name) for name in names[ticks]]
    return Scale(with_unit(label or "", ""), limits, ticks, labels, categories=names)


def number_scale(
    columns: Sequence[Column],
    label: str | None,
    log: bool = False,
    chosen: Sequence[float] | None = None,
    include: Sequence[float] = (),
    margin: float = _MARGIN,
    whole_errors: Sequence[Column] = (),
) -> Scale:
    """The axis holds the values, `include`, and the error bars of `whole_errors`."""
    values = np.concatenate([*(column.values for column in columns), include])
    log = log and bool((values > 0).any()) and (chosen is None or min(chosen) > 0)
    forward = np.log10 if log else np.asarray
    with np.errstate(all="ignore"):
        low, high = _extent(forward(np.concatenate([values, *map(_ends, whole_errors)])))
        outer = _extent(forward(np.concatenate([values, *map(_ends, columns)])))
    if high - low <= 1e-12 * abs(high):
        pad = max(outer[1] - high, 0.5 if log else 0.01 * abs(high)) or 1.0
        low, high = low - pad, high + pad
    reach = _BAND_REACH * (high - low)
    low, high = np.clip(outer[0], low - reach, low), np.clip(outer[1], high, high + reach)
    if columns[0].name == "p" and not log and np.nanmin(values) >= 0:
        low = max(low, 0.0)
    low, high = low - margin * (high - low), high + margin * (high - low)
    limits = tuple(chosen) if chosen else (10**low, 10**high) if log else (low, high)
    ticks, texts, power = (_log_ticks if log else _linear_ticks)(*sorted(limits))
    unit = f"{power_of_ten(power) if power else ''} {unit_text(columns[0].unit)}".strip()
    name = spelt(columns[0].name) if label is None else label
    return Scale(with_unit(name, unit), (limits[0], limits[1]), ticks, list(map(plain, texts)), log)


def _ends(column: Column) -> Any:
    if column.errors is None:
        return []
    return np.concatenate([column.values - column.errors, column.values + column.errors])


def _extent(values: Any) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return finite.min(), finite.max()


def _linear_ticks(low: float, high: float) -> tuple[Any, list[str], int]:
    """With the power of ten that goes into the label."""
    size = magnitude(max(abs(low), abs(high)))
    power = 0 if -3 <= size <= 4 else size
    low, high = low / 10.0**power, high / 10.0**power
    for count in (7, 4):
        ticks = np.asarray(
            MaxNLocator(count, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high)
        )
        ticks = ticks[(ticks >= low - 1e-9 * (high - low)) & (ticks <= high + 1e-9 * (high - low))]
        decimals = max(-magnitude(1.001 * (ticks[1] - ticks[0])), 0) if len(ticks) > 1 else 3
        texts = [fixed(tick, decimals) for tick in ticks]
        if sum(map(len, texts)) <= 42:
            break
    return ticks * 10.0**power, texts, power


def _log_ticks(low: float, high: float) -> tuple[Any, list[str], int]:
    if high < 5 * low:
        return _linear_ticks(low, high)
    powers = np.arange(magnitude(low), magnitude(high) + 1)
    steps = [1, 2, 5] if high < 300 * low else [1]
    ticks = np.outer(10.0 ** powers[:: len(powers) // 8 + 1], steps).ravel()
    ticks = ticks[(ticks >= low) & (ticks <= high)]
    if low >= 1e-4 and high < 1e5:
        return ticks, [fixed(tick, exact_decimals([tick], 2)) for tick in ticks], 0
    if len(steps) == 1:
        return ticks, [power_of_ten(magnitude(1.001 * tick)) for tick in ticks], 0
    power = magnitude(1.001 * ticks[0])
    return ticks, [f"{tick / 10.0**power:g}" for tick in ticks], power
