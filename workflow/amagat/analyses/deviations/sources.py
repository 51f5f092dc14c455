"""The table of sources that a reference paper has, with CoolProp's equation beside the fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel, data_named
from amagat.analyses.deviations.table import CalibratedModel
from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.amounts import number_text
from amagat.core.formatting import counted, listed
from amagat.core.options.declaration import Names
from amagat.core.quantities import QUANTITIES, header
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.weights import robust_deviation
from amagat.fitting.data_set import DataSet
from amagat.fitting.record import SourceWeight
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import rms
from amagat.tables.log import line_ranges
from amagat.thermo.reference import reference_citation

_OUTLYING, _FEWEST_TO_JUDGE = 6.0, 5  # robust standard deviations, in a source of so many rows
_MOST_DRAWN = 25  # sources of a quantity; the largest are drawn
_BIAS, _SCATTER = "bias [%]", "scatter [%]"
_REFERENCE = "reference "
_MEANING = (
    "The bias is the mean of (obs − calc)/obs, and the scatter the standard deviation about it, "
    "both without gross outliers. The weight is that of one point, beside one of a typical source."
)


@dataclass(frozen=True, kw_only=True)
class Sources(OfModel):
    """A row for each source and quantity, with its range, bias, scatter and weight."""

    name = "sources"
    takes_fitted_data = True

    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        fit = CalibratedModel.named(inputs, self.model)
        rows = pd.concat([_rows(fit, one) for one in data_named(inputs, self.data)])
        groups = rows.groupby(["quantity", "source"], sort=False)
        table = pd.DataFrame([_source(own, inputs.display) for _, own in groups])
        table = table.sort_values(["quantity", "points"], ascending=[True, False], kind="stable")
        table = table.reset_index(drop=True)
        summary = [*_medians(rows), *_contradictions(table, rows), _MEANING]
        if rows["reference"].notna().any():
            summary.append(f"The reference is {reference_citation(str(fit.model.fluid))}.")
        else:
            table = table.drop(columns=[_REFERENCE + _BIAS, _REFERENCE + _SCATTER])
        return Result("Sources", table, summary, figures=list(_figures(table)), digest=table)


def _rows(fit: CalibratedModel, one: DataSet) -> pd.DataFrame:
    """Return each measured row with its deviations in per cent, and its weight."""
    data = fit.calibrated(one.of_fluid(fit.model.fluid).measurements.observed())
    weighed = fit.record.sources.get(one.name, {}) if fit.record else {}
    labels, unweighed = pd.Series(data.source_labels), SourceWeight(0, data.weight, False, [])
    found = {name: weighed.get(name, unweighed) for name in labels.unique()}
    outliers = [line for own in found.values() for line in own.outliers]
    return pd.DataFrame(
        {
            "source": labels,
            "quantity": data.quantity,
            "file": data.source or data.name,
            "line": data.lines,
            "T": data.temperatures,
            "p": data.columns.get("p_sat", data.columns.get("p", data.pressures)),
            "fit": _percent(data, fit.predict(data, "exact")),
            "reference": _percent(data, data.reference_values(fit.model.fluid)),
            "weight": labels.map({name: own.weight for name, own in found.items()}),
            "contradicts": labels.map({name: own.contradicts for name, own in found.items()}),
            "is_outlier": data.lines is not None and np.isin(data.lines, outliers),
        }
    ).astype({"p": float})


def _percent(data: Measurements, calculated: Array) -> Array:
    """Return obs − calc in per cent of obs, or of its rms if the quantity can cross zero."""
    basis = data.values if data.has_percentages else rms(data.values)
    return 100 * (data.values - calculated) / basis


def _source(rows: pd.DataFrame, display: Display) -> dict[str, object]:
    """Return the row of the table for one source's values of one quantity."""
    found: dict[str, object] = {key: rows[key].iloc[0] for key in ("source", "quantity")}
    found["points"] = len(rows)
    for name in ("T", "p"):
        for end, value in (("lowest", rows[name].min()), ("highest", rows[name].max())):
            found[header(f"{end} {name}", display.unit(name))] = display.convert(name, value)
    found[_BIAS], found[_SCATTER] = _bias_and_scatter(rows["fit"])
    found["weight"] = float(rows["weight"].mean())
    found[_REFERENCE + _BIAS], found[_REFERENCE + _SCATTER] = _bias_and_scatter(rows["reference"])
    outliers = rows["line"][rows["is_outlier"]]
    remarks = ["all"] * bool(rows["contradicts"].all()) or [*map(str, outliers)]
    return found | {"contradicting": " ".join(remarks)}


def _bias_and_scatter(column: "pd.Series[float]") -> tuple[float, float]:
    if not (values := column.dropna().to_numpy()).size:
        return np.nan, np.nan
    gaps = values - np.median(values)
    if len(values) >= _FEWEST_TO_JUDGE and (spread := robust_deviation(gaps)):
        values = values[np.abs(gaps) <= _OUTLYING * spread]
    return float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else np.nan


def _medians(rows: pd.DataFrame) -> Iterator[str]:
    for quantity, own in rows.groupby("quantity"):
        both = own.dropna(subset=["fit", "reference"])
        sizes = (both if len(both) else own)[["fit", "reference"]].abs().median()
        ours, theirs = (number_text(size, "%", 2) for size in sizes)
        yield (
            f"{QUANTITIES[str(quantity)].symbol} has {counted(len(own), 'point')} from "
            f"{counted(own['source'].nunique(), 'source')}. Its median deviation is {ours}"
            + (f", and {theirs} by the reference equation." if len(both) else ".")
        )


def _contradictions(table: pd.DataFrame, rows: pd.DataFrame) -> Iterator[str]:
    """Yield a sentence on each quantity's contradicting sources, and on each file's single rows."""
    for quantity, own in table[table["contradicting"] == "all"].groupby("quantity"):
        yield (
            f"In {QUANTITIES[str(quantity)].symbol}, these contradict the rest: "
            f"{listed(map(_off_by, own['source'], own[_BIAS], own[_SCATTER]))}."
        )
    for file, own in rows[rows["is_outlier"] & ~rows["contradicts"]].groupby("file"):
        yield f"In {file}, single rows contradict the rest: {line_ranges(own['line'].to_numpy())}."


def _off_by(source: str, bias: float, scatter: float) -> str:
    if scatter > abs(bias):
        return f"{source} (scatter {number_text(scatter, '%', 2)})"
    if np.isnan(bias):
        return f"{source} (no such state)"
    return f"{source} ({number_text(abs(bias), '%', 2)} {'high' if bias > 0 else 'low'})"


def _figures(table: pd.DataFrame) -> Iterator[Figure]:
    """Yield for each quantity a figure of the bias of its largest sources that agree."""
    for quantity, own in table.groupby("quantity"):
        names: Sequence[str] = list(own["source"][own["contradicting"] != "all"][:_MOST_DRAWN])
        if len(names) < 2:
            continue
        where = {"quantity": str(quantity), "source": names}
        layers = [Layer("source", "bias", "points", where=where, label="from the fit")]
        if _REFERENCE + _BIAS in table:
            label = "from the reference equation"
            layers.append(Layer("source", _REFERENCE + "bias", "points", where=where, label=label))
        which = "each source"
        if len(names) < len(own):
            which = f"{len(names)} of the {len(own)} sources, the largest that agree with the rest"
        symbol = QUANTITIES[str(quantity)].symbol
        yield Figure(f"Bias in {symbol} of {which}.", layers, y_label="bias", zero_line=True)
