"""Figures and tables over a field of states."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from amagat.quantities import QUANTITIES, header, split_header
from amagat.results.display import Display, number_text
from amagat.results.result import Figure, Layer

_STATE = ("T", "p", "rho", "T1", "p1", "p2")


def with_shown_states(table: pd.DataFrame, display: Display) -> pd.DataFrame:
    """With the columns of states, which the methods give in SI, in the study's units."""
    for name in _STATE:
        if (si := header(name, QUANTITIES[name].unit)) in table:
            ((shown, values),) = display.conditions({name: table[si].to_numpy()}).items()
            table = table.assign(**{si: values}).rename(columns={si: shown})
    return table


def row_place(row: pd.Series) -> str:
    """'0 °C and 100 atm', from the columns of states that the row has."""
    cells = [(*split_header(str(text)), value) for text, value in row.dropna().items()]
    return " and ".join(
        number_text(value, unit, 5) for name, unit, value in cells if name in _STATE
    )


def field_figure(
    caption: str,
    grid: Mapping[str, Any],
    display: Display,
    column: str,
    series: str,
    shown: list[str],
    mark: Any = "line",
) -> Figure:
    """`column` for the `shown` values of `series`: as maps; by `mark` on one axis; else as bars."""
    varying = [name for name, axis in grid.items() if len(axis) > 1]
    where: dict[str, Any] = {series: shown}
    for name in varying[2:]:
        (where[name],) = map(float, display.conditions({name: grid[name][-1]}).values())
        caption += f" It is drawn for {QUANTITIES[name].symbol} = "
        caption += f"{display.text(name, grid[name][-1])}."
    if not varying:
        return Figure(caption, [Layer(series, column, "bars", where=where)])
    if len(varying) == 1:
        layer = Layer(varying[0], column, mark, by=series, where=where)
        return Figure(caption, [layer], zero_line=True)
    figure = Figure(caption, [Layer(varying[0], varying[1], "map", z=column, where=where)])
    return replace(figure, panels=series) if len(shown) > 1 else figure
