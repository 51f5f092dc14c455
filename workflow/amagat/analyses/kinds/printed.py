"""The kinds that can stand beside a table of the source's own results."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TypeVar

from amagat.analyses.kinds.entry import (
    Entry,
    Inputs,
    OfFluids,
    OfModels,
    data_named,
    fluids_named,
    models_named,
)
from amagat.analyses.landmarks import landmark_table, landmarks_beside_printed
from amagat.analyses.printed.absolute_entropy import absolute_entropy
from amagat.analyses.printed.reduction import ReductionOptions, reduction
from amagat.analyses.printed.standard_entropy import standard_entropy
from amagat.analyses.printed.table import PrintedOptions
from amagat.analyses.results.result import Result
from amagat.analyses.throttling.isenthalps import Through, isenthalps, isenthalps_beside_printed
from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.options.declaration import Name, Names, PhaseChoice, Values

Printed = TypeVar("Printed", bound=PrintedOptions)


def _located(options: Printed, inputs: Inputs) -> Printed:
    errata = options.errata and inputs.locate(options.errata)
    return replace(options, file=inputs.locate(options.file), errata=errata)


@dataclass(frozen=True, kw_only=True)
class _MaybePrinted(OfFluids, PrintedOptions):
    file: Path = Path()

    @property
    def has_table(self) -> bool:
        return self.file != Path()


@dataclass(frozen=True, kw_only=True)
class Landmarks(_MaybePrinted):
    def calculate(self, inputs: Inputs) -> Result:
        models = fluids_named(inputs, self.models)
        if self.has_table:
            return landmarks_beside_printed(models, _located(self, inputs), inputs.display)
        return landmark_table(models, inputs.display)


@dataclass(frozen=True, kw_only=True)
class Isenthalps(_MaybePrinted):
    through: Through | None = None
    data: Name | None = None
    p: Values | None = None
    phase: PhaseChoice | None = None

    def __post_init__(self) -> None:
        keys = {one.name: Setting(one.name) for one in fields(self)}
        if sum(map(bool, (self.through, self.data, self.has_table))) != 1:
            raise InputError(
                "give one of {through}, {data} and {file}, to say which isenthalps.", **keys
            )
        if self.has_table and self.p is not None:
            raise InputError("the printed table gives the pressures. Remove {p}.", **keys)
        if not self.has_table and (self.errata or self.tolerance or self.columns):
            raise InputError(
                "{errata}, {tolerance} and {columns} go with a {file}. Add one.", **keys
            )

    def calculate(self, inputs: Inputs) -> Result:
        models, display = fluids_named(inputs, self.models), inputs.display
        if self.has_table:
            return isenthalps_beside_printed(models, _located(self, inputs), self.phase, display)
        through = self.through or inputs.data_set(str(self.data))
        return isenthalps(models, through, self.p, self.phase, display)


@dataclass(frozen=True, kw_only=True)
class StandardEntropy(OfModels, PrintedOptions):
    def calculate(self, inputs: Inputs) -> Result:
        models = models_named(inputs, self.models)
        return standard_entropy(models, _located(self, inputs), inputs.display)


@dataclass(frozen=True, kw_only=True)
class AbsoluteEntropy(Entry, PrintedOptions):
    data: Names

    def calculate(self, inputs: Inputs) -> Result:
        sets = data_named(inputs, self.data)
        return absolute_entropy(sets, _located(self, inputs), inputs.display)


@dataclass(frozen=True, kw_only=True)
class Reduction(Entry, ReductionOptions):
    def calculate(self, inputs: Inputs) -> Result:
        return reduction(_located(self, inputs), inputs.display)
