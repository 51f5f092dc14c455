"""How a quantity answers to each constant, over a field of states."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from amagat.errors import InputError
from amagat.quantities import header, quantity
from amagat.results.display import Display, number_text
from amagat.results.grids import combinations
from amagat.results.result import Result
from amagat.sensitivity.local import elasticities
from amagat.sensitivity.targets import Target
from amagat.study.sensitivity.fields import field_figure, row_place, with_shown_states
from amagat.study.sensitivity.subjects import extrapolations, stated_grid
from amagat.study.workspace import Workspace
from amagat.thermo.model import Model

_MOST_DRAWN = 12  # constants


def calculate(workspace: Workspace, settings: Mapping[str, Any]) -> Result:
    model, name = workspace.model(settings["model"]), settings["quantity"]
    display, symbol = workspace.display(model), quantity(name).symbol
    grid = stated_grid(settings, model, display)
    field = Target(name, combinations(grid), phase=settings.get("phase", "stable"))
    wide = elasticities(model, field)
    values = wide[header(name, field.unit)]
    if values.isna().all():
        raise InputError(f"the model has no {name} at any of these states. Choose others.")
    states = with_shown_states(wide[list(field.state_columns)], display)
    table = pd.concat(
        [states.join(_columns(wide, constant, field, display)) for constant in model.constants]
    )
    crosses_zero = values.min() < 0 < values.max()
    by_change = bool(model.covariance) and (crosses_zero or quantity(name).residual == "absolute")
    column = header("change", display.unit(name)) if by_change else "elasticity"
    sizes = table[column].abs().groupby(table["constant"], sort=False).max().dropna()
    drawn = list(sizes.nlargest(_MOST_DRAWN).index)
    caption = (
        f"The change in {symbol} when one constant rises by its standard error, the others held."
        if by_change
        else f"The elasticity of {symbol}: its change in per cent when a constant grows by 1 %."
    )
    warnings = extrapolations(model, [field]) if "at" in settings else []
    if lost := values.isna().sum():
        warnings.append(f"The model has no {symbol} at {lost:,} of the {len(values):,} states.")
    if crosses_zero:
        warnings.append(f"{symbol} crosses zero in this field, and there no elasticity is finite.")
    # The findings are of the state where the constants' errors weigh most, or else of the last.
    apart = wide.get(header("u if independent", field.unit))
    row = values.last_valid_index() if apart is None else apart.idxmax()
    place, there = row_place(states.loc[row]), table.loc[[row]]
    return Result(
        f"How {symbol} from {settings['model']} answers to each constant",
        table.reset_index(drop=True),
        _findings(model, there, name, place, display),
        warnings,
        [field_figure(caption, grid, display, column.partition(" [")[0], "constant", drawn)],
        there[[*states, "constant", *there.filter(regex="^(elasticity|change)")]],
    )


def _columns(wide: pd.DataFrame, constant: str, field: Target, display: Display) -> pd.DataFrame:
    name, unit = field.quantity, display.unit(field.quantity)
    columns = {"constant": constant, "elasticity": wide[f"elasticity {constant}"]}
    sources = {"change": f"change {constant}", f"u({name})": f"u({name})"}
    sources["u if independent"] = "u if independent"
    if header(f"u({name})", field.unit) in wide:
        for shown, source in sources.items():
            si = wide.get(header(source, field.unit), float("nan"))  # a fixed constant has none
            columns[header(shown, unit)] = display.convert(name, si, True)
    value = display.convert(name, wide[header(name, field.unit)])
    return pd.DataFrame({display.header(name): value} | columns | {"note": wide["note"]})


def _findings(
    model: Model, there: pd.DataFrame, name: str, place: str, display: Display
) -> list[str]:
    symbol, unit, found = quantity(name).symbol, display.unit(name), []
    sizes = there.set_index("constant")["elasticity"].dropna()
    if sizes.any():
        top = sizes.abs().idxmax()
        found.append(
            f"At {place}, {symbol} answers most to {top}: 1 % more of it changes {symbol} by "
            f"{number_text(sizes[top], '%', 3)}."
        )
    if model.covariance:
        joint, apart = (
            number_text(there[header(column, unit)].iloc[0], unit, 2)
            for column in (f"u({name})", "u if independent")
        )
        found.append(
            f"The standard uncertainty of {symbol} there is {joint}. Were the errors of the "
            f"constants independent, it would be {apart}."
        )
    return found
