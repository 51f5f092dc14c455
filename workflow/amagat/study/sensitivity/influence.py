"""Which points or isotherms move each constant most."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from amagat.errors import InputError
from amagat.results.display import Display, number_text
from amagat.results.result import Figure, Layer, Result
from amagat.sensitivity.influence import isotherm_influence, point_influence
from amagat.study.models import stored_fit
from amagat.study.sensitivity.fields import row_place, with_shown_states
from amagat.study.workspace import Workspace

_MOST_DRAWN = 10
_DISTANCE = "Cook's distance"


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    fit, by = stored_fit(workspace, settings["model"]), settings.get("by", "points")
    if fit.is_exact:
        raise InputError("the fit is exact to rounding, so no point moves it. Fit measured data.")
    display = workspace.display(fit.model)
    if by == "points":
        wide = _points(point_influence(fit), display)
    else:
        wide = _isotherms(isotherm_influence(fit), display)
    shifts = {f"shift {name}": name for name in fit.problem.names}
    about = [column for column in wide if column not in (*shifts, "note")]
    table = pd.concat(
        wide[about].assign(constant=name, shift=wide[column], note=wide["note"])
        for column, name in shifts.items()
    ).sort_index(kind="stable", ignore_index=True)
    known, unknown = wide.dropna(subset=_DISTANCE), wide[wide[_DISTANCE].isna()]
    greatest = table.loc[
        table["shift"].abs().dropna().groupby(table["constant"], sort=False).idxmax()
    ]
    summary = _findings(known, greatest) if len(known) else []
    if by == "points" and len(wide) < len(fit.residuals):
        summary.append(f"Listed are the {len(wide):,} most influential of {len(fit.residuals):,}.")
    drawn = {"left out": list(known["left out"].head(_MOST_DRAWN))}
    figure = Figure(
        f"The {by} of most influence, greatest first: how far each constant moves when one is left "
        "out, in its standard errors.",
        [Layer("constant", "left out", "map", z="shift", where=drawn)],
    )
    return Result(
        f"The influence of the {by} on {settings['model']}",
        table,
        summary,
        [
            f"No shifts for {len(rows)} of the {by}, such as {rows['left out'].iloc[0]} ({note})."
            for note, rows in unknown.groupby("note", sort=False)
        ],
        [figure],
        greatest[["constant", "left out", "shift", _DISTANCE]],
    )


def _points(table: pd.DataFrame, display: Display) -> pd.DataFrame:
    table = with_shown_states(table, display)
    names = [f"{row['data']} at {row_place(row)}" for _, row in table.iterrows()]
    return _named(table, names, ", line " + table["line"].astype(str))


def _isotherms(table: pd.DataFrame, display: Display) -> pd.DataFrame:
    names = []
    for data, mean, low, high in table[["data", "T [K]", "lowest T [K]", "highest T [K]"]].values:
        span = [low, high] if high - low > 1 else [mean]
        names.append(f"{data} at " + " to ".join(display.text("T", T, 5) for T in span))
    table = with_shown_states(table.drop(columns=["lowest T [K]", "highest T [K]"]), display)
    return _named(table, names, "")


def _named(table: pd.DataFrame, names: list[str], detail: Any) -> pd.DataFrame:
    """`detail` tells apart the rows that have one name."""
    plain = pd.Series(names, name="left out")
    plain = plain.mask(plain.duplicated(keep=False), plain + detail)
    repeat = plain.groupby(plain).cumcount()  # a grid has several cells on a line
    return pd.concat(
        [plain.mask(repeat > 0, plain + " #" + (repeat + 1).astype(str)), table], axis=1
    )


def _findings(known: pd.DataFrame, greatest: pd.DataFrame) -> list[str]:
    first, top = known.iloc[0], greatest.loc[greatest["shift"].abs().idxmax()]
    return [
        f"Leaving out {first['left out']} moves the constants most as a whole: Cook's distance is "
        f"{number_text(first[_DISTANCE], digits=2)}.",
        f"The largest single shift is that of {top['constant']}, by "
        f"{number_text(top['shift'], digits=2)} standard errors, without {top['left out']}.",
    ]
