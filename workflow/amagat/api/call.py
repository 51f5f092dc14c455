"""One call of `amagat.fit`, which a sweep repeats with other arguments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from amagat.api.table import Table
from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.core.options.data_sets import DataSetOptions
from amagat.core.options.parsing import keys_of, parsed_arguments, stated_keys, with_changes
from amagat.core.options.reading import ReadOptions
from amagat.core.options.request import Request, requested
from amagat.core.options.substance import ConventionOptions
from amagat.core.units import Conventions
from amagat.fitting.data_set import DataSet, read_data_set
from amagat.fitting.fit_equation import fit_equation
from amagat.fitting.result import Fit
from amagat.fluids.substance import stated_conventions

Source: TypeAlias = Path | pd.DataFrame | Table


@dataclass(frozen=True, eq=False)
class FitCall:
    sources: Sequence[Source]
    arguments: Mapping[str, object]  # with `model` and `fluid`; under `data`, those of single sets

    @property
    def equation(self) -> str:
        return str(self.arguments["model"])

    @property
    def fluid(self) -> str | None:
        return str(fluid) if (fluid := self.arguments.get("fluid")) else None

    @cached_property
    def request(self) -> Request:
        options = {k: x for k, x in self.arguments.items() if k not in ("model", "fluid", "data")}
        for table in (source for source in self.sources if isinstance(source, Table)):
            for key, value in keys_of(ConventionOptions, table.stated).items():
                if options.setdefault(key, value) != value:
                    raise InputError(
                        f"{table.source} was read with another {key}. Use one for all."
                    )
        return requested([_stem(*pair) for pair in enumerate(self.sources, 1)], options)

    @cached_property
    def conventions(self) -> Conventions:
        return stated_conventions(self.request.conventions)

    @cached_property
    def data(self) -> dict[str, DataSet]:
        return {
            name: self._data_set(name).for_equations([self.equation]) for name in self.request.data
        }

    def fit(self) -> Fit:
        data = list(self.data.values())
        return fit_equation(self.equation, data, self.request.model, self.conventions, self.fluid)

    def check(self, changes: Mapping[str, object]) -> None:
        changed = self._changed(changes)
        for name in changed.request.data:
            changed._options(name)

    def __call__(self, changes: Mapping[str, object]) -> Fit:
        return self._changed(changes).fit()

    def _changed(self, changes: Mapping[str, object]) -> "FitCall":
        """A path starts at an argument, like select.p, or is written as in a study file."""
        own: dict[str, object] = {}
        of_sets: dict[str, dict[str, object]] = {}
        for path, value in changes.items():
            match path.split("."):
                case ["data", name, *keys]:
                    if name not in self.request.data:
                        known = suggestion(name, self.request.data)
                        raise InputError(f"There is no data set '{name}'. {known}")
                    of_sets.setdefault(name, {})[".".join(keys)] = value
                case ["models", _, "equation"]:
                    own["model"] = value
                case ["conventions", *keys] | ["models", _, *keys] | keys:
                    own[".".join(keys)] = value
        return FitCall(self.sources, with_changes(self.arguments, own) | {"data": of_sets})

    def _options(self, name: str) -> DataSetOptions:
        index, options = self.request.data[name]
        source, changes = self.sources[index], self.arguments.get("data", {})
        stated = keys_of(DataSetOptions, source.stated) if isinstance(source, Table) else {}
        own = changes.get(name, {}) if isinstance(changes, Mapping) else {}
        if not (stated or own):
            return options
        return parsed_arguments(DataSetOptions, with_changes(stated | stated_keys(options), own))

    def _data_set(self, name: str) -> DataSet:
        source, options = self.sources[self.request.data[name][0]], self._options(name)
        if not isinstance(source, Table):
            return read_data_set(name, source, options, self.conventions, self.fluid)
        # A table that is already read can only be told which of its quantities to fit.
        for key in keys_of(ReadOptions, stated_keys(options)).keys() - {"quantity"}:
            raise InputError(
                "{source} is already read. Give {option} to amagat.read instead.",
                source=source.source,
                option=Setting(key),
            )
        table = replace(source, measured=(options.quantity,)) if options.quantity else source
        return DataSet(name, table, options)


def _stem(number: int, source: Source) -> str:
    if isinstance(source, pd.DataFrame):
        return f"frame-{number}"
    return Path(source.source).stem if isinstance(source, Table) else source.stem
