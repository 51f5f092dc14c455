"""An axis: its scale, limits, ticks and label."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, ScalarFormatter

from amagat.core.formatting import power_of_ten, scientific
from amagat.numerics.arrays import Array
from amagat.report.plots.layout import SLANT
from amagat.report.plots.series import Column
from amagat.report.plots.style import mathtext
from amagat.report.typesetting import name_label, plain, spelt, unit_text, with_unit

_MOST_NAMES = 40  # on an axis; of more, only every second or third is written
_MOST_LEVEL = 50  # characters of names that fit side by side; more are slanted
_MARGIN = 0.05  # of the span of the values, as in Matplotlib
# A log axis gets even ticks up to the first ratio of its ends, and 1, 2, 5 up to the second.
_EVEN_TICKS, _FINE_TICKS = 5, 300
_BAND_REACH = 0.3  # of the span of the values, by which their uncertainties may widen an axis


@dataclass(frozen=True, eq=False)
class Scale:
    """What lies along one axis, and what the figure asks of it."""

    columns: Sequence[Column]
    label: str | None = None
    log: bool = False
    limits: Sequence[float] | None = None

    @cached_property
    def names(self) -> pd.Index | None:
        """The categories if the columns hold text, and else None."""
        if self.columns[0].is_numeric:
            return None
        return pd.Index(np.concatenate([column.values for column in self.columns])).unique()

    @property
    def is_log(self) -> bool:
        if not self.log or self.names is not None or (self.limits and min(self.limits) <= 0):
            return False
        return any((column.values > 0).any() for column in self.columns)

    @property
    def title(self) -> str:
        if self.names is not None:
            return mathtext(with_unit(self.label or "", ""))
        first = self.columns[0]
        name = spelt(first.name) if self.label is None else self.label
        return mathtext(with_unit(name, unit_text(first.unit)))

    def places(self, column: Column) -> Array:
        """Return where each value lies on the axis. A category lies at its number."""
        if self.names is None:
            return column.values
        return self.names.get_indexer(pd.Index(column.values)).astype(float)

    def finish(self, axes: Axes, which: Literal["x", "y"], whole_errors: bool) -> None:
        """Set the label, limits and ticks after drawing. Only `whole_errors` keeps bands whole."""
        axis, set_limits = (
            (axes.xaxis, axes.set_xlim) if which == "x" else (axes.yaxis, axes.set_ylim)
        )
        axis.set_label_text(self.title)
        if (names := self.names) is not None:
            ticks = range(0, len(names), len(names) // _MOST_NAMES + 1)
            labels = [mathtext(name_label(names[at], self.columns[0].name)) for at in ticks]
            crowded = which == "x" and sum(len(names[at]) + 1 for at in ticks) > _MOST_LEVEL
            axis.set_ticks(ticks, labels)
            for label in axis.get_ticklabels() if crowded else ():
                label.set(rotation=SLANT, ha="right", rotation_mode="anchor")
            axis.set_tick_params(length=0)
            set_limits(*(-0.5, len(names) - 0.5)[:: 1 if which == "x" else -1])
            return
        if self.limits:
            set_limits(*self.limits)
        elif not whole_errors and any(column.errors is not None for column in self.columns):
            set_limits(self._near_values(axis))
        set_ticks(axis)

    def _near_values(self, axis: Axis) -> tuple[float, float]:
        """Return limits that keep a wide band from dwarfing the values themselves."""
        values = np.concatenate([column.values for column in self.columns])
        forward = axis.get_transform()
        values = values[np.isfinite(values) & ((values > 0) | (not self.is_log))]
        low, high = forward.transform(np.array([values.min(), values.max()]))
        start, end = axis.get_view_interval()
        if high - low <= 1e-12 * abs(high):
            return start, end
        reach = (_BAND_REACH + _MARGIN) * (high - low)
        least, most = forward.inverted().transform(np.array([low - reach, high + reach]))
        if self.columns[0].name == "p" and low >= 0 and not self.is_log:
            least = max(least, -_MARGIN * high)
        return max(start, least), min(end, most)


class _Formatter(ScalarFormatter):
    def get_offset(self) -> str:
        """Return the axis's power of ten as × 10⁻⁷, rather than 1e−7."""
        _, _, power = super().get_offset().partition("e")
        return power and mathtext(plain(f"× {power_of_ten(int(power.replace('−', '-')))}"))


def set_ticks(axis: Axis) -> None:
    low, high = sorted(axis.get_view_interval())
    axis.set_minor_locator(NullLocator())
    if axis.get_scale() == "log" and high > _EVEN_TICKS * low:
        multiples = (1, 2, 5) if high < _FINE_TICKS * low else (1,)
        axis.set_major_locator(LogLocator(subs=multiples, numticks=9))
        axis.set_major_formatter(
            lambda value, _: mathtext(plain(scientific(value)[0].removeprefix("1 × ")))
        )
    else:
        axis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], min_n_ticks=3))
        axis.set_major_formatter(_Formatter())
