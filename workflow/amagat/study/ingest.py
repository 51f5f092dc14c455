"""A study's data sets, from their files or from a reference equation."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.fitting.measurements import Measurements
from amagat.fluids.catalogue import same_fluid
from amagat.options.reading import ReadOptions
from amagat.results.grids import axes, combinations, require_conditions
from amagat.study.definition import Study
from amagat.study.substance import study_conventions
from amagat.tables.reader import read_table
from amagat.tables.table import Table
from amagat.thermo.reference import reference_citation, reference_values
from amagat.units import parse_value

READING_KEYS = tuple(option.name for option in fields(ReadOptions))


def read_data(study: Study, name: str) -> Table:
    entry, fluid = study.data[name], study.fluid_of_data(name)
    conventions = study_conventions(study, fluid)
    if "file" not in entry:
        with study.at("data", name):
            return _reference_table(study, name)
    options = {key: _as_text(entry[key]) for key in READING_KEYS if key in entry}
    options |= {key: entry[key] for key in ("coverage_factor", "to_its90") if key in entry}
    if "errata" in entry:
        options["errata"] = study.locate(entry["errata"])
    path = study.locate(entry["file"])
    table = read_table(path, ReadOptions(**options), conventions=conventions, fluid=fluid)
    return replace(table, fluid=fluid or table.fluid)


def _as_text(value: Any) -> Any:
    """YAML turns `0.0002` and `sheet: 2020` into numbers, which the reader takes as text."""
    if isinstance(value, Mapping):
        return {key: _as_text(item) for key, item in value.items()}
    return list(map(str, value)) if isinstance(value, list) else str(value)


def _reference_table(study: Study, name: str) -> Table:
    entry, fluid = study.data[name], study.fluid_of_data(name)
    measured = entry["quantity"]
    if fluid is None:
        raise InputError("'reference_at' needs a fluid. Name one.")
    conditions = combinations(axes(entry["reference_at"], study_conventions(study, fluid)))
    require_conditions(measured, conditions)
    frame = pd.DataFrame(conditions | {measured: reference_values(fluid, measured, conditions)})
    frame["line"] = np.arange(len(frame)) + 1
    kept = frame.dropna().reset_index(drop=True)
    if kept.empty:
        raise InputError(
            f"CoolProp has no {measured} of {fluid} at these states. Check the fluid and the range."
        )
    notes = ["Computed with CoolProp's reference equation, not measured."]
    if left_out := len(frame) - len(kept):
        notes.append(f"{left_out} states outside that equation's range are left out.")
    citation = reference_citation(fluid)
    return Table(name, kept, (measured,), {}, tuple(notes), fluid=fluid, citation=citation)


def as_measurements(study: Study, name: str, table: Table) -> Measurements:
    entry = study.data[name]
    settings: dict[str, Any] = {key: entry[key] for key in ("weight", "residual") if key in entry}
    settings["systematic"] = tuple(entry.get("systematic", ()))
    if state := entry.get("amagat_reference"):
        conventions = study_conventions(study)
        with study.at("data", name, "amagat_reference"):
            T, p = parse_value(state["T"], "K", conventions), parse_value(state["p"], "Pa")
        settings["amagat_reference"] = (T, p)
    data = Measurements.from_table(table, name, **settings)
    return replace(data, phase=entry["phase"]) if "phase" in entry else data


def require_one_fluid(fluid: str | None, table: Table) -> None:
    if not same_fluid(fluid, table.fluid):
        raise InputError(
            f"{table.source} is of {table.fluid}, but the model is of {fluid}. Use a model and "
            "data of one fluid."
        )
