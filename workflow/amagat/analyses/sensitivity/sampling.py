"""What the methods that sample constants share: their ranges, the draws, and shares of variance."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from amagat.analyses.sensitivity.targets import Target
from amagat.core.amounts import number_text
from amagat.core.errors import InputError
from amagat.core.grids import values
from amagat.core.messages import Message
from amagat.core.options.declaration import SI, Range, Value, Values
from amagat.core.units import split_value
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model


def percent(share: float) -> str:
    return number_text(round(100 * share), "%")


def share_findings(
    table: pd.DataFrame,
    targets: Sequence[Target],
    share: str,
    finding: Callable[[str, pd.DataFrame], str],
    lack: str,
) -> tuple[list[str], list[Message]]:
    """Return a finding for each target, and warnings on lost samples.

    `lack` is said of a target whose column `share` is empty.
    """
    summary, losses, lacking = [], [], []
    for target in targets:
        name, rows = target.wording, table[table["property"] == target.name]
        used, lost = map(int, rows[["samples used", "no stable state"]].iloc[0])
        if lost:
            template = (
                "{lost:,} of the {samples:,} samples had no stable state for {name}. The shares "
                "rest on the others, and may be biased."
            )
            losses.append(
                Message("samples-lost", template, lost=lost, samples=used + lost, name=name)
            )
        if rows[share].isna().all():
            lacking.append(Message("no-shares", "{name} {lack}.", name=name, lack=lack))
        else:
            summary.append(finding(name, rows))
    return summary, losses + lacking


def constant_values(model: Model, name: str, stated: Values) -> Array:
    """Return the stated values of a constant, in SI. A percentage is a change from its own."""
    model.with_constants({name: 0.0})  # refuses a misspelt name
    own = float(model.constants[name])

    def absolute(value: Value) -> Value:
        number, unit = split_value(value)
        if unit != "%":
            return value
        if own == 0:
            raise InputError(f"{name} is zero, so a percentage is no change. Give its values.")
        return SI(own + abs(own) * number / 100)

    if isinstance(stated, Range):
        stated = replace(stated, from_=absolute(stated.from_), to=absolute(stated.to))
    else:
        stated = list(map(absolute, [stated] if isinstance(stated, str | int | float) else stated))
    return values(stated, model.units[name], model.conventions)


def sampled_values(
    targets: Sequence[Target], model: Model, names: Sequence[str], samples: Array
) -> Array:
    """Return targets × samples, for constants given as samples × names.

    A value is NaN where the sample has no stable state.
    """
    varied = model.with_constants(dict(zip(names, samples.T, strict=True)))
    values = np.array([np.broadcast_to(target(varied), len(samples)) for target in targets])
    return np.where(np.isfinite(values), values, np.nan).reshape(len(targets), len(samples))


def generator(seed: int, step: int) -> np.random.Generator:
    """Return the random numbers of one step, which do not depend on any other step."""
    return np.random.default_rng([seed, step])
