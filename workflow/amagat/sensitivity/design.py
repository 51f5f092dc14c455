"""Where to measure next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.quantities import header
from amagat.sensitivity.targets import Target, covariance_of
from amagat.thermo.model import Model


@dataclass(frozen=True, eq=False)
class Candidates:
    """Measurements of one kind that could be made, and their standard uncertainty."""

    field: Target
    uncertainty: float
    relative: bool = False


def next_measurements(
    model: Model, target: Target, candidates: Sequence[Candidates], picks: int = 5
) -> pd.DataFrame:
    """A row a candidate, best first: the target's uncertainty had that one been measured too.

    `pick` numbers a series of measurements, each the best after those before it.
    """
    covariance = covariance_of(model, "Choosing measurements")
    # In these coordinates the constants have unit covariance.
    factor = covariance.factor()
    wanted = factor.T @ model.gradient(target, covariance.names)[1][:, 0]
    if not np.linalg.norm(wanted) > 0:
        raise InputError(f"{target.name} has no stable state, or no uncertainty. Choose another.")
    tables, informs = [], []
    for kind in candidates:
        if not kind.uncertainty > 0:
            raise InputError(f"The uncertainty of {kind.field.name} is not positive. Make it so.")
        values, gradient = model.gradient(kind.field, covariance.names)
        sigma = kind.uncertainty * (np.abs(values) if kind.relative else 1.0)
        informs.append((factor.T @ gradient / np.where(sigma > 0, sigma, np.nan)).T)
        columns = {"measurement": kind.field.name} | kind.field.state_columns
        tables.append(pd.DataFrame(columns | {"note": _notes(model, kind.field, values)}))
    table, rows = pd.concat(tables, ignore_index=True), np.concatenate(informs)
    notes = table.pop("note")
    after = _uncertainty_after(wanted, rows, np.eye(len(wanted)))
    table[header("u now", target.unit)] = np.linalg.norm(wanted)
    table[header("u after", target.unit)] = after
    table["reduction [%]"] = 100 * (1 - after / np.linalg.norm(wanted))
    series = pd.DataFrame(
        _series(wanted, rows, picks), columns=["row", "pick", header("u after picks", target.unit)]
    )
    table = table.join(series.set_index("row").astype({"pick": "Int64"})).assign(note=notes)
    return table.sort_values("reduction [%]", ascending=False, kind="stable", ignore_index=True)


def _uncertainty_after(wanted: Any, rows: Any, covariance: Any) -> Any:
    """g·C·g − (g·C·j)²/(1 + j·C·j) is the variance after a measurement with weighted gradient j."""
    spread = rows @ covariance
    gain = (spread @ wanted) ** 2 / (1 + np.sum(spread * rows, axis=1))
    return np.sqrt(np.maximum(wanted @ covariance @ wanted - gain, 0))


def _series(wanted: Any, rows: Any, picks: int) -> list[tuple[int, int, float]]:
    rows, covariance, series = rows.copy(), np.eye(len(wanted)), []
    for pick in range(1, min(picks, np.isfinite(rows).all(axis=1).sum()) + 1):
        after = _uncertainty_after(wanted, rows, covariance)
        best = int(np.nanargmin(after))
        series.append((best, pick, after[best]))
        spread = covariance @ rows[best]
        covariance = covariance - np.outer(spread, spread) / (1 + spread @ rows[best])
        rows[best] = np.nan  # each state is picked once
    return series


def _notes(model: Model, field: Target, values: Any) -> Any:
    outside = np.zeros(len(values), bool)
    for name, x in field.states.items():
        low, high = model.data_range.get(name.rstrip("12"), (0, np.inf))
        outside |= (x > high * (1 + 1e-9)) | (name.startswith("T") & (x < low * (1 - 1e-9)))
    return np.select([np.isnan(values), outside], ["no stable state", "beyond the fitted data"], "")
