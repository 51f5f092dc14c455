"""The kinds that set a model against data, row by row."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Annotated

from amagat.analyses.deviations.comparison import comparison, residuals
from amagat.analyses.deviations.reference import reference_deviations
from amagat.analyses.deviations.table import Calculator, DeviationOptions, Pairing
from amagat.analyses.kinds.entry import (
    Entry,
    Inputs,
    OfModel,
    data_named,
)
from amagat.analyses.mixtures.composition import (
    deviations_by_composition,
)
from amagat.analyses.phases import deviations_by_region
from amagat.analyses.results.result import Result
from amagat.core.errors import InputError
from amagat.core.options.declaration import Bounds, Method, Name, Names


def calculator(inputs: Inputs, name: str) -> Calculator:
    return Calculator(name, inputs.model(name), inputs.fit_record(name))


def residuals_of(inputs: Inputs, name: str, data: Sequence[str]) -> Result:
    """Of a fitted model, on the data sets named."""
    return residuals(calculator(inputs, name), data_named(inputs, data), inputs.display)


@dataclass(frozen=True, kw_only=True)
class ComparisonPart:
    """What it leaves out, it takes from its table."""

    title: str | None = None
    data: Name | None = None
    model: Name | None = None
    also: Names | None = None
    method: Method | None = None
    tolerance: str | float | None = None
    rows: str | None = None
    columns: str | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison(Entry, ComparisonPart):
    printed: bool = True
    parts: Annotated[Sequence[ComparisonPart], Bounds(1)] = (ComparisonPart(),)

    def calculate(self, inputs: Inputs) -> Result:
        return comparison([self._pairing(part, inputs) for part in self.parts], inputs.display)

    def _pairing(self, part: ComparisonPart, inputs: Inputs) -> Pairing:
        own = {one.name: value for one in fields(part) if (value := getattr(part, one.name))}
        whole = replace(self, **own)
        if whole.data is None or whole.model is None:
            raise InputError(f"the key '{'model' if whole.data else 'data'}' is missing. Add it.")
        return Pairing(
            inputs.data_set(whole.data),
            calculator(inputs, whole.model),
            [calculator(inputs, name) for name in whole.also or ()],
            DeviationOptions(whole.method or "exact", whole.tolerance, whole.rows, whole.columns),
            part.title,
            self.printed,
        )


@dataclass(frozen=True, kw_only=True)
class ReferenceDeviations(OfModel):
    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = data_named(inputs, self.data)
        return reference_deviations(calculator(inputs, self.model), sets, inputs.display)


@dataclass(frozen=True, kw_only=True)
class DeviationsByComposition(OfModel):
    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = data_named(inputs, self.data)
        return deviations_by_composition(calculator(inputs, self.model), sets, inputs.display)


@dataclass(frozen=True, kw_only=True)
class DeviationsByRegion(OfModel):
    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = data_named(inputs, self.data)
        return deviations_by_region(calculator(inputs, self.model), sets, inputs.display)
