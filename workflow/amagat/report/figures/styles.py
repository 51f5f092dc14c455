"""One look for each series of a figure, the same in every layer and panel.

Colours are those of Okabe and Ito, or viridis for an ordered series. Markers and dashes repeat
what colour says.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import ListedColormap

from amagat.quantities import header
from amagat.report.figures.scales import name_label
from amagat.report.figures.series import Column, Trace
from amagat.report.labels import Label, plain, stated, unit_text
from amagat.report.numbers import scientific

INK = "#222222"
SHADES = 12  # of a colour bar
ORDERED = ListedColormap(colormaps["viridis"](np.linspace(0, 0.86, SHADES)))
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", INK)
_MARKERS = "os^Dv<>PX*hp"
_DASHED = (0, (4, 2))
_DASHES = ("-", (0, (6, 1.5, 1, 1.5)), (0, (1, 1.2)), (0, (9, 2)), (0, (4, 1.2, 1, 1.2, 1, 1.2)))
_MOST_NUMBERS = 14  # in a legend; more get a colour bar
_MOST_NAMES = 28
_MOST_CURVES = 60


@dataclass
class Entry:
    """A series, and its line in the legend."""

    label: Label
    colour: Any
    index: int
    look: dict[str, Any] = field(default_factory=dict)  # of its marks, as they are drawn


class Palette:
    def __init__(self, traces: Sequence[Trace]) -> None:
        self.traces = [trace for trace in traces if trace.layer.mark != "map"]
        columns = [trace.by for trace in self.traces if trace.by]
        self.numeric = [column for column in columns if column.is_numeric]
        numbers = np.unique(np.concatenate([[], *(column.values for column in self.numeric)]))
        self.numbers = numbers[np.isfinite(numbers)]
        self.has_bar = len(self.numbers) > _MOST_NUMBERS
        self.entries: dict[Any, Entry] = {}
        if not self.has_bar:
            colours = colormaps["viridis"](np.linspace(0, 0.86, max(len(self.numbers), 2)))
            colours = _COLOURS if len(self.numbers) < 3 else colours
            for index, number in enumerate(self.numbers):
                self.entries[number] = Entry(
                    self._number_label(number, index), colours[index], index
                )
        names = [name for trace in self.traces for name in _names(trace)]
        for name in list(dict.fromkeys(names)):
            index = len(self.entries) - len(self.numbers) * (not self.has_bar)
            colours = _COLOURS if not len(self.numbers) else (INK, "#D55E00", "#CC79A7")
            self.entries[name] = Entry(name_label(name), colours[index % len(colours)], index)
        self._layer_entries: dict[str, Entry] = {}

    @property
    def legend(self) -> list[Entry]:
        """A lone series needs none, unless it tells which isotherm it is."""
        entries = [*self.entries.values(), *self._layer_entries.values()]
        entries = [entry for entry in entries if entry.look]
        unnamed = any(not trace.by and not trace.layer.label for trace in self.traces)
        if len(entries) == 1 and not len(self.numbers) and not unnamed:
            return []
        return entries[:_MOST_NAMES]

    def series(self, trace: Trace) -> Iterator[tuple[Trace, dict[str, Any]]]:
        """Each series of a trace, with its look as Matplotlib's keywords."""
        for rows, entry in self._groups(trace):
            part = trace.take(rows)
            if part.y.is_numeric and not np.isfinite(part.y.values).any():
                continue
            look = self._look(trace, entry, len(part.x.values))
            entry.look = look | entry.look
            if trace.by and (label := trace.layer.label):
                grey = self._look(trace, Entry((), "#555555", 0), 2)
                self._layer_entries.setdefault(label, Entry(plain(label), "#555555", 0, grey))
            yield part, look

    def _groups(self, trace: Trace) -> Iterator[tuple[Any, Entry]]:
        if trace.by is None:
            lone = Entry((), INK if self.entries or self.has_bar else _COLOURS[0], 0)
            yield slice(None), self.entries.get(trace.layer.label, lone)
            return
        values = trace.by.values
        if not (self.has_bar and trace.by.is_numeric):
            for value, rows in pd.Series(values).groupby(values, sort=False).indices.items():
                yield rows, self.entries[value]
            return
        low, high = self.numbers[[0, -1]]
        shades = np.minimum(np.floor((values - low) / (high - low) * SHADES), SHADES - 1)
        keys = shades if trace.layer.mark == "points" else values
        groups = list(pd.Series(keys).groupby(keys).indices.values())
        for rows in groups[:: len(groups) // _MOST_CURVES + 1]:
            yield rows, Entry((), ORDERED(int(shades[rows[0]])), 0)

    def _look(self, trace: Trace, entry: Entry, count: int) -> dict[str, Any]:
        mark, colour = trace.layer.mark, entry.colour
        # Layers that draw the same series with the same mark are told apart by their rank.
        alike = [
            other.layer
            for other in self.traces
            if (other.layer.mark, other.layer.by) == (mark, trace.layer.by)
            and (other.by or other.layer.label == trace.layer.label)
            and other.layer.where == trace.layer.where
        ]
        rank = alike.index(trace.layer)
        if mark == "bars":
            return {"color": colour, "marker": "s", "markersize": 7, "markeredgewidth": 0}
        if mark == "points" or count == 1:
            crowd = sum(len(t.x.values) for t in self.traces if t.layer.mark == "points")
            return {
                "color": colour,
                "marker": _MARKERS[entry.index % len(_MARKERS)],
                "markersize": 4.2 if crowd < 200 else 3 if crowd < 700 else 1.8,
                "markerfacecolor": "none" if rank % 2 else colour,
                "markeredgewidth": 0.8 if rank % 2 else 0.3,
            }
        if mark == "dashed":
            return {"color": colour, "linestyle": _DASHED if not rank else _DASHES[2]}
        named = not (trace.by and trace.by.is_numeric)
        with_points = any(
            t.layer.mark == "points"
            and t.layer.by == trace.layer.by
            and t.layer.where == trace.layer.where
            for t in self.traces
        )
        if named and not with_points and not any(t.layer.mark == "dashed" for t in self.traces):
            rank += entry.index
        elif named:
            rank += entry.index // len(_COLOURS)
        return {"color": colour, "linestyle": _DASHES[rank % len(_DASHES)]}

    def _number_label(self, number: float, index: int) -> Label:
        by, text = self.numeric[0], scientific(number, digits=5)[0]
        if index == 0 or not by.unit:
            return stated(header(by.name, by.unit), text)
        return plain(f"{text} {unit_text(by.unit)}")


def _names(trace: Trace) -> list[str]:
    if trace.by is None:
        return [trace.layer.label] if trace.layer.label else []
    return [] if trace.by.is_numeric else pd.unique(trace.by.values).tolist()


def bar_column(palette: Palette) -> Column:
    """What the colour bar spans."""
    return Column(palette.numeric[0].name, palette.numeric[0].unit, palette.numbers)
