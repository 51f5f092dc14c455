"""A table, with the part that it is to take in a fit or a comparison."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.messages import Message, Setting
from amagat.core.options.data_sets import DataSetOptions
from amagat.core.options.fitting import DataOptions
from amagat.core.units import MODERN, Conventions, parse_value
from amagat.fitting.apparatus.readings import KINDS, of_apparatus, without_density
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.data.shared_uncertainty import shared_uncertainties
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.mixture import Component, Mixture, components_of, fraction_name, is_fraction
from amagat.fluids.substance import with_molar_mass
from amagat.tables.log import listing
from amagat.tables.reader import read_table, with_formula_from
from amagat.tables.table import Table


@dataclass(frozen=True, eq=False)
class DataSet:
    name: str
    table: Table
    options: DataOptions = DataOptions()  # noqa: RUF009 (frozen)
    computed: bool = False  # by a reference equation, and not measured

    @cached_property
    def measurements(self) -> Measurements:
        options, reference = self.options, None
        if state := options.amagat_reference:
            T = parse_value(state.T, "K", self.table.conventions)
            reference = (T, parse_value(state.p, "Pa"))
        data = Measurements.from_table(
            without_density(self.table) if options.apparatus else self.table,
            self.name,
        )
        data = replace(
            data,
            weight=options.weight,
            residual=options.residual,
            systematic=tuple(options.systematic),
            observable=data.observable.with_amagat_reference(reference, options.ideal_amagat),
        )
        data = replace(data, shared=shared_uncertainties(options.shared_uncertainty, data))
        if options.apparatus:
            return of_apparatus(data, self.table, options)
        return replace(data, phase=options.phase) if options.phase else data

    def without_warnings(self, is_settled: Callable[[Message], bool]) -> "DataSet":
        """Drop the reader's warnings that the rest of a study has made needless."""
        kept = tuple(one for one in self.table.warnings if not is_settled(one))
        if len(kept) == len(self.table.warnings):
            return self
        return replace(self, table=replace(self.table, warnings=kept))

    def of_fluid(self, fluid: str | None) -> "DataSet":
        """Check that the set is of this fluid.

        For a mixture, give it every component's fraction.
        """
        if len(gases := self.table.gases) > 1 and not components_of(fluid):
            raise InputError(
                "{source} holds several gases ({gases}), and a model is of one. Choose one, like "
                "{cure}.",
                source=self.table.source,
                gases=listing(gases),
                cure=Setting("select", {"gas": gases[0]}),
            )
        own, names, frame = self.table.fluid, components_of(fluid), self.table.frame
        members = components_of(own) or [own]
        if not all(any(same_fluid(one, name) for name in names or [fluid]) for one in members):
            raise InputError(
                f"{self.table.source} is of {own}, but the model is of {fluid}. Use a model and "
                "data of one fluid."
            )
        given = [name for name in map(str, frame) if is_fraction(name)]
        columns = list(map(fraction_name, names))
        if not names or given == columns or not (given or (own and len(members) == 1)):
            return self
        mixture = Mixture(tuple(map(Component, names)))
        x = mixture.fractions({name: frame[name] for name in given} or {str(own): 1.0})
        errors = {f"u({name})": f"u({columns[mixture.index(name)]})" for name in given}
        frame = frame.drop(columns=given).rename(columns=errors)
        frame = frame.assign(
            **{c: v + np.zeros(len(frame)) for c, v in zip(columns, x, strict=True)}
        )
        return replace(self, table=replace(self.table, frame=frame, fluid=fluid))


def fluid_of(data: Sequence[DataSet]) -> str | None:
    """Return the fluid that the tables name: the one of most components, or else the first."""
    named = [one.table.fluid for one in data if one.table.fluid]
    return max(named, key=lambda name: len(components_of(name)), default=None)


def read_data_set(
    name: str,
    source: Path | pd.DataFrame,
    options: DataSetOptions,
    conventions: Conventions = MODERN,
    fluid: str | None = None,
) -> DataSet:
    if fluid and isinstance(source, Path) and not conventions.molar_mass:
        fluid = with_formula_from(source, fluid)
    table = read_table(
        source,
        options,
        conventions=with_molar_mass(conventions, fluid),
        fluid=fluid,
        readings=KINDS[options.apparatus].columns if options.apparatus else (),
        name=name if isinstance(source, pd.DataFrame) else None,
    )
    return DataSet(name, replace(table, fluid=fluid or table.fluid), options)
