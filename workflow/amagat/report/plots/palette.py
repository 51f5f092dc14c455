"""One look for each series of a figure, the same in every layer and panel.

Colours are those of Okabe and Ito, or viridis for an ordered series. Markers and dashes repeat
what colour says.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Required, TypedDict

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.typing import ColorType, LineStyleType

from amagat.core.formatting import scientific
from amagat.core.quantities import header
from amagat.numerics.arrays import Rows
from amagat.report.plots.series import Column, Trace
from amagat.report.plots.style import INK
from amagat.report.typesetting import Label, name_label, plain, stated, unit_text

_DARKEST_YELLOW = 0.88  # of viridis; beyond it a line fades into the page
ORDERED = ListedColormap(colormaps["viridis"](np.linspace(0, _DARKEST_YELLOW, 12)))
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", INK)
_BESIDE_ORDERED = (INK, "#D55E00", "#CC79A7", "#E69F00")
_GREY, _FAINT = "#666666", "#BBBBBB"
# Each marker, with the scale at which it looks as large as the circle
_MARKERS = list(
    zip(
        "os^Dv<>PX*hp", (1, 0.9, 1.15, 0.85, 1.15, 1.15, 1.15, 1.2, 1.2, 1.5, 1.1, 1.1), strict=True
    )
)
_SOLID: Sequence[LineStyleType] = (
    "-",
    (0, (6, 1.5, 1, 1.5)),
    (0, (1, 1.2)),
    (0, (9, 2)),
    (0, (4, 1.2, 1, 1.2, 1, 1.2)),
)
_DASHED: Sequence[LineStyleType] = ((0, (4, 2)), (0, (1, 1.5)), (0, (2, 2)))
_MOST_NUMBERS = 16  # in a legend; more get a colour bar
_MOST_NAMES = 28  # in a legend; the style sheet has a rule for each
_MOST_CURVES = 60  # more would merge, so only some are drawn
_MOST_KEPT_COLOURS = 5  # models; more would leave too few colours for the other series
_HIDDEN_SHARE = 0.1  # of the points; if more lie on those of another series, all are hollow
# The size of a marker in points, for a figure of fewer than so many
_MARKER_SIZES = ((200, 5), (700, 3.8), (np.inf, 2.4))


class Look(TypedDict, total=False):
    """Keywords of Matplotlib's Line2D."""

    color: Required[ColorType]
    linestyle: Required[LineStyleType]
    marker: str
    markersize: float
    markerfacecolor: ColorType
    markeredgecolor: ColorType
    markeredgewidth: float


@dataclass(eq=False)
class LegendEntry:
    """The label, colour, marker and dash of one series."""

    label: Label
    colour: ColorType
    marker: int = 0
    dash: int = 0
    look: Look | None = None  # of its marks, once they are drawn


class Palette:
    """Assigns colours, markers and dashes to the series of one figure, and keeps its legend."""

    def __init__(self, traces: Sequence[Trace], models: Sequence[str]) -> None:
        self.traces = [trace for trace in traces if trace.layer.mark != "map"]
        self.omissions: dict[str, None] = {}  # sentences for the caption
        self.bar: Column | None = None
        self.entries: dict[str | float | None, LegendEntry] = {}
        self._layer_entries: dict[str, LegendEntry] = {}
        self._crowd = sum(len(t.x.values) for t in self.traces if t.layer.mark == "points")
        self._stacked = [trace for trace in self.traces if _hides_points(trace)]
        if numeric := [t.by for t in self.traces if t.by and t.by.is_numeric]:
            self._add_numbers(numeric)
        self._add_names(models, _BESIDE_ORDERED if numeric else _COLOURS)

    def _add_numbers(self, columns: Sequence[Column]) -> None:
        name, unit = columns[0].name, columns[0].unit
        numbers = np.unique(np.concatenate([column.values for column in columns]))
        numbers = numbers[np.isfinite(numbers)]
        if len(numbers) > _MOST_NUMBERS:
            self.bar = Column(name, unit, numbers)
            return
        shades = colormaps["viridis"](np.linspace(0, _DARKEST_YELLOW, len(numbers)))
        for index, number in enumerate(numbers):
            text = scientific(number, digits=5)[0]
            label = (
                plain(f"{text} {unit_text(unit)}") if index else stated(header(name, unit), text)
            )
            self.entries[number] = LegendEntry(
                label, tuple(shades[index]) if len(numbers) > 2 else _COLOURS[2 * index], index
            )

    def _add_names(self, models: Sequence[str], colours: Sequence[str]) -> None:
        names = list(dict.fromkeys(name for trace in self.traces for name in _names(trace)))
        marked = [name for t in self.traces if t.layer.mark == "points" for name in _names(t)]
        marked = list(dict.fromkeys(marked))
        few = len(models) <= _MOST_KEPT_COLOURS
        kept = {name: at for at, name in enumerate(models) if name in names and few}
        free = (at for at in count() if at not in kept.values())
        # The dashes tell lines apart unless markers do, or the figure gives dashes a meaning.
        by_dash = not any(trace.layer.mark == "dashed" for trace in self.traces)
        lines = [name for name in names if name not in marked]
        columns = {name: t.by.name for t in self.traces if t.by for name in _names(t)}
        faint = [name for trace in self.traces if trace.layer.faint for name in _names(trace)]
        for order, name in enumerate(name for name in names if name not in faint):
            turn, colour = divmod(kept[name] if name in kept else next(free), len(colours))
            dash = lines.index(name) if by_dash and name in lines else turn
            marker = marked.index(name) if name in marked else order
            label = name_label(name, columns.get(name, ""))
            self.entries[name] = LegendEntry(label, colours[colour], marker, dash)
        self.entries |= {name: LegendEntry(name_label(name), _FAINT) for name in faint}
        if len(marked) == 1 < len(names) <= len(colours) - 1:
            self.entries[marked[0]].colour = INK  # the data, among curves
        if len(names) > _MOST_NAMES:
            self.omissions[f"The legend names {_MOST_NAMES} of the {len(names):,} series."] = None

    @property
    def legend(self) -> list[LegendEntry]:
        """The entries of the series that have been drawn."""
        entries = [entry for entry in self.entries.values() if entry.look][:_MOST_NAMES]
        return [*entries, *self._layer_entries.values()]

    def series(self, trace: Trace) -> Iterator[tuple[Trace, LegendEntry, Look]]:
        """Split a trace into its series, and yield each with its entry and its look."""
        for rows, entry in self._groups(trace):
            part = trace.take(rows)
            if not (known := int(pd.notna(part.y.values).sum())):
                continue
            look = self._look(trace, entry, alone=known == 1)
            entry.look = _joined(entry.look or look, look)
            if trace.by and (label := trace.layer.label):
                grey = self._look(trace, LegendEntry((), _GREY), alone=False)
                self._layer_entries.setdefault(
                    label, LegendEntry(name_label(label), _GREY, look=grey)
                )
            yield part, entry, look

    def _groups(self, trace: Trace) -> Iterator[tuple[Rows, LegendEntry]]:
        if trace.by is None:
            unnamed = LegendEntry((), INK if self.entries or self.bar else _COLOURS[0])
            yield slice(None), self.entries.get(trace.layer.label, unnamed)
            return
        values = trace.by.values
        if not (self.bar and trace.by.is_numeric):
            for value, rows in pd.Series(values).groupby(values, sort=False).indices.items():
                yield rows, self.entries[value]
            return
        low, high = self.bar.values[[0, -1]]
        shades = np.minimum(np.floor((values - low) / (high - low) * ORDERED.N), ORDERED.N - 1)
        keys = shades if trace.layer.mark == "points" else values
        groups = list(pd.Series(keys).groupby(keys).indices.values())
        if (step := len(groups) // _MOST_CURVES + 1) > 1:
            self.omissions[f"One curve in {step} is drawn."] = None
        for rows in groups[::step]:
            yield rows, LegendEntry((), ORDERED(int(shades[rows[0]])))

    def _look(self, trace: Trace, entry: LegendEntry, alone: bool) -> Look:
        mark, colour, rank = trace.layer.mark, entry.colour, self._rank(trace)
        if mark == "bars":
            return {"color": colour, "linestyle": "none", "marker": "s", "markersize": 7}
        if mark == "points" or alone:
            marker, scale = _MARKERS[entry.marker % len(_MARKERS)]
            size = next(size for count, size in _MARKER_SIZES if self._crowd < count)
            hollow = rank % 2 == 1 or trace in self._stacked
            return {
                "color": colour,
                "linestyle": "none",
                "marker": marker,
                "markersize": scale * size * (1.35 if hollow else 1),
                "markerfacecolor": "none" if hollow else colour,
                "markeredgecolor": colour if hollow else tuple(0.65 * np.array(to_rgb(colour))),
                "markeredgewidth": 0.7 if hollow else 0.1 * size,
            }
        dashes = _DASHED if mark == "dashed" else _SOLID
        return {"color": colour, "linestyle": dashes[(entry.dash + rank) % len(dashes)]}

    def _rank(self, trace: Trace) -> int:
        """Return the trace's number among the layers that draw its series with the same mark."""
        alike = []
        for other in self.traces:
            shared = set(_names(other)) & set(_names(trace)) or not (_names(other) or _names(trace))
            differs = (other.layer.y, other.layer.source, other.layer.label) not in alike
            same_kind = (other.layer.mark, bool(other.by)) == (trace.layer.mark, bool(trace.by))
            if shared and differs and same_kind:
                alike.append((other.layer.y, other.layer.source, other.layer.label))
        return alike.index((trace.layer.y, trace.layer.source, trace.layer.label))


def _joined(first: Look, second: Look) -> Look:
    """Return the look in the legend of a series that has both points and a line."""
    joined = second | first
    if first["linestyle"] == "none":
        joined["linestyle"] = second["linestyle"]
    return joined


def _hides_points(trace: Trace) -> bool:
    """Return whether many points of one named series lie on those of another."""
    if trace.layer.mark != "points" or trace.by is None or trace.by.is_numeric:
        return False
    points = pd.DataFrame({"x": trace.x.values, "y": trace.y.values, "by": trace.by.values})
    return bool(points.drop_duplicates().duplicated(["x", "y"]).mean() > _HIDDEN_SHARE)


def _names(trace: Trace) -> list[str]:
    if trace.by is None:
        return [trace.layer.label] if trace.layer.label else []
    return [] if trace.by.is_numeric else pd.unique(trace.by.values).tolist()
