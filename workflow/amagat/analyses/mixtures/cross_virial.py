"""The cross second virial coefficients Bij(T), beside those of the components."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModels, models_named
from amagat.analyses.display import Display, round_values
from amagat.analyses.fluid.virial_coefficients import temperatures
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.amounts import amount
from amagat.core.messages import Message
from amagat.core.options.declaration import Names, Values
from amagat.core.quantities import header
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.mixtures.coverage import Coverage
from amagat.models.empirical.virial_mixture import Members, every_group
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model
from amagat.thermo.observables.state import mixture_equation

_MOST_PAIRS = 10  # all those of four components; more would crowd the figures
_TABLE_ROWS = 8  # round temperatures in the printed table, at most


@dataclass(frozen=True, kw_only=True)
class CrossVirial(OfModels):
    """Each Bij that the compositions of the data determine, beside any measured B12."""

    name = "cross-virial"
    takes_fitted_data = True

    data: Names = ()
    T: Values | None = None

    def calculate(self, inputs: Inputs) -> Result:
        models = models_named(inputs, self.models)
        sets = [inputs.data_set(name).measurements for name in self.data]
        title, display = "Cross virial coefficients", inputs.display.by_mole()
        known = {name: pairs for name, model in models.items() if (pairs := _known_pairs(model))}
        if not known:
            return Result.not_applicable(
                title, "The compositions of the data fix no cross coefficient."
            )
        first = models[next(iter(known))]
        T = temperatures(first, self.T, display)
        round_T = T if self.T else round_values(display, "T", T[0], T[-1], _TABLE_ROWS)
        curves, digest = (
            pd.concat(
                [
                    _curve(name, models[name], pair, at, display)
                    for name in known
                    for pair in known[name]
                ]
            )
            for at in (T, round_T)
        )
        frame = pd.concat([curves, *_measured(sets, display)], ignore_index=True)
        cross = list(dict.fromkeys(digest["coefficient"][digest["is cross"]]))
        figure = _figure(cross, len(known) > 1, "measured" in set(frame["basis"]))
        figures = [
            replace(figure, y_range=_whole_band(frame[frame["coefficient"].isin(cross)], display))
        ]
        if len(cross) < digest["coefficient"].nunique():
            where = {"source": next(iter(known))}
            caption = "The second virial coefficients of the components and between them."
            figures.append(Figure(caption, [Layer("T", "B", by="coefficient", where=where)]))
        return Result(
            title,
            frame.drop(columns="is cross"),
            [_numbering(first), *_middle_values(first, next(iter(known.values())), round_T)],
            figures=figures if len(T) > 2 else [],
            digest=digest[digest["is cross"]].drop(columns=["is cross", "basis"]),
        )


def _known_pairs(model: Model) -> list[Members]:
    """Return the pairs of components whose Bij is known, or none if no cross coefficient is.

    A mixing rule gives all of them. A series gives those that the measured compositions determine.
    """
    if not (model.mixture and model.formula.is_mixture):
        return []
    formula = model.equation
    count = len(formula.components)
    pairs = every_group(count, 2)
    if formula.is_cross_only:
        return [(0, 1)]
    if not formula.has_mixing_rule and model.mixture.measured and not formula.has_B12:
        unknown = Coverage(np.array(model.mixture.measured)).open_coefficients
        pairs = [pair for pair in pairs if pair not in unknown]
    return pairs[:_MOST_PAIRS] if any(i != j for i, j in pairs) else []


def _value(pair: Members, T: Array, model: Model) -> Array:
    equation, (i, j) = mixture_equation(model, "B12"), pair
    return equation.cross_virial(T, i, j) if i != j else equation.pure(i).second_virial(T)


def _name(model: Model, pair: Members) -> str:
    return "B" + mixture_equation(model, "B12").indices(pair)


def _curve(name: str, model: Model, pair: Members, T: Array, display: Display) -> pd.DataFrame:
    value = partial(_value, pair, T)
    labels = {"source": name, "basis": "model", "coefficient": _name(model, pair)}
    columns = display.conditions({"T": T}) | display.predicted("B", model, value)
    return pd.DataFrame(labels | columns | {"is cross": pair[0] != pair[1]})


def _measured(sets: Sequence[Measurements], display: Display) -> Iterator[pd.DataFrame]:
    for data in (one.observed() for one in sets if one.quantity == "B12"):
        labels = {"source": data.name, "basis": "measured", "coefficient": "B12"}
        values = display.columns("B", data.values, data.uncertainties.get("B12"))
        yield pd.DataFrame(labels | display.conditions({"T": data.temperatures}) | values)


def _numbering(model: Model) -> str:
    names = mixture_equation(model, "B12").components
    return f"The components are {', '.join(f'{n}: {name}' for n, name in enumerate(names, 1))}."


def _middle_values(model: Model, pairs: Sequence[Members], T: Array) -> Iterator[Message]:
    """Yield a sentence on each cross coefficient at the middle temperature."""
    middle = T[[len(T) // 2]]
    for pair in (pair for pair in pairs if pair[0] != pair[1]):
        value = partial(_value, pair, middle)
        amounts = {"T": amount("T", middle[0]), "B": amount("B", value(model)[0], 4)}
        text = f"{_name(model, pair)} is {{B}} at {{T}}"
        if (width := model.expanded_uncertainty(value)) is not None:
            amounts["U"], text = amount("B", width[0], 2, True), text + ", with a U95 of {U}"
        yield Message("cross-virial", text + ".", **amounts)


def _whole_band(rows: pd.DataFrame, display: Display) -> tuple[float, float] | None:
    """Return limits of the y axis that hold the whole U95 band, or None without one.

    The band is often wider than the rise of the curve, and an axis would otherwise cut it off.
    """
    if (band := header("U95(B)", display.unit("B"))) not in rows:
        return None
    values, widths = rows[display.header("B")], 1.1 * rows[band].fillna(rows[band].median())
    low, high = float((values - widths).min()), float((values + widths).max())
    return (low, high) if low < high else None


def _figure(names: Sequence[str], several_models: bool, has_points: bool) -> Figure:
    line = Layer("T", "B", by="source", where={"basis": "model", "coefficient": list(names)})
    layers = [line if several_models or has_points else replace(line, by="coefficient")]
    layers += [Layer("T", "B", "points", by="source", where={"basis": "measured"})] * has_points
    return Figure(
        "The cross second virial coefficient against temperature.",
        layers,
        panels="coefficient" if len(names) > 1 and several_models else None,
        y_label="B₁₂" if list(names) == ["B12"] else None,
    )
