"""How a quantity responds to each constant over a grid of states, from exact derivatives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs
from amagat.analyses.display import Display
from amagat.analyses.result import Result
from amagat.analyses.sensitivity.fields import field_axes, field_figure, row_place
from amagat.analyses.sensitivity.targets import Sensitivity, Target, extrapolations
from amagat.core.amounts import number_text
from amagat.core.errors import InputError
from amagat.core.grids import combinations
from amagat.core.messages import Message
from amagat.core.options.declaration import Grid, PhaseChoice
from amagat.core.quantities import header, quantity, split_header
from amagat.thermo.model import Model

_MOST_DRAWN = 12  # constants; more would crowd the figure


@dataclass(frozen=True, kw_only=True)
class Elasticity(Sensitivity):
    """∂ln y/∂ln θ of one quantity y, for each constant θ and each state of a grid."""

    name = "elasticity"

    quantity: str
    at: Grid | None = None
    phase: PhaseChoice = "stable"

    def calculate(self, inputs: Inputs) -> Result:
        model = inputs.model(self.model)
        display, followed = inputs.display.of(model), quantity(self.quantity)
        grid, symbol = field_axes(followed.name, self.at, model, display), followed.symbol
        field = Target(followed.name, combinations(grid), self.phase)
        values, unit = field(model), display.unit(followed.name)
        lost = np.isnan(values)
        if lost.all():
            raise InputError(
                f"the model has no {followed.name} at any of these states. Choose others."
            )
        table = _elasticities(model, field, display)
        crosses_zero = np.nanmin(values) < 0 < np.nanmax(values)
        by_change = bool(model.covariance) and (crosses_zero or followed.residual == "absolute")
        column = header("change", unit) if by_change else "elasticity"
        sizes = table[column].abs().groupby(table["constant"], sort=False).max().dropna()
        drawn = list(sizes.nlargest(_MOST_DRAWN).index)
        caption = (
            f"The change in {symbol} when one constant rises by its standard error, the others "
            "held."
            if by_change
            else f"The elasticity of {symbol}: its change in per cent when a constant grows by 1 %."
        )
        warnings = [] if self.at is None else extrapolations(model, [field])
        if lost.any():
            template = "The model has no {symbol} at {lost:,} of the {states:,} states."
            warnings.append(
                Message(
                    "states-lost", template, symbol=symbol, lost=int(lost.sum()), states=len(lost)
                )
            )
        if crosses_zero:
            template = "{symbol} crosses zero in this field, and there no elasticity is finite."
            warnings.append(Message("crosses-zero", template, symbol=symbol))
        # The findings are of the state where the constants' errors weigh most, or else of the last.
        apart = table.get(header("u if independent", unit))
        there = table.loc[[np.flatnonzero(~lost)[-1] if apart is None else apart.idxmax()]]
        states = list(map(display.header, grid))
        return Result(
            f"How {symbol} from {self.model} answers to each constant",
            table.reset_index(drop=True),
            _findings(model, there, followed.name, row_place(there[states].iloc[0]), display),
            warnings,
            [field_figure(caption, grid, display, split_header(column)[0], "constant", drawn)],
            there[[*states, "constant", *there.filter(regex="^(elasticity|change)")]],
        )


def _elasticities(model: Model, field: Target, display: Display) -> pd.DataFrame:
    """Return ∂ln y/∂ln θ for each constant θ and each state, indexed by the state's number.

    A fitted model adds the change in y for one standard error of each constant, which stays
    finite where y crosses zero; and y's uncertainty, with the correlations and without.
    """
    name, constants, errors = field.quantity, model.constants, model.errors
    values, gradient = model.gradient(field, list(constants))
    slopes = dict(zip(constants, gradient, strict=True))
    changes = {key: slopes[key] * errors.get(key, np.nan) for key in constants}  # NaN if fixed
    spreads = {
        f"u({name})": field.uncertainty(model),
        "u if independent": np.linalg.norm([changes[key] for key in errors], axis=0),
    }
    states = pd.DataFrame(display.conditions(field.states) | display.columns(name, values))
    nonzero, tables = np.where(values == 0, np.nan, values), []
    for key, slope in slopes.items():
        table = states.assign(constant=key, elasticity=slope * constants[key] / nonzero)
        if errors:
            for column, si in ({"change": changes[key]} | spreads).items():
                table[header(column, display.unit(name))] = display.convert(name, si, True)
        tables.append(table.assign(note=np.where(np.isnan(values), "no stable state", "")))
    return pd.concat(tables)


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
