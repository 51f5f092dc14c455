"""From a file to a Table.

formats: file → sheets of text;  layout: sheet → parts;  errata: cells corrected;
fields: columns chosen;  values: cells → SI;  assembly: one frame;  selection, physics: checks.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.fluids.catalogue import molar_mass, same_fluid, unknown_fluid
from amagat.options.reading import ReadOptions
from amagat.quantities import VOLUMETRIC
from amagat.tables.checks.physics import warn_of_gauge
from amagat.tables.checks.rows import checked_rows
from amagat.tables.columns.assembly import given_names, joined_frame, part_frame, prose_of
from amagat.tables.columns.fields import COMPOSITION, Choice, choose_fields
from amagat.tables.columns.notation import Notation, decimal_mark
from amagat.tables.columns.origins import Origins
from amagat.tables.columns.temperature_scales import convert_scale, scale_to_convert
from amagat.tables.columns.uncertainties import note_uncertainties
from amagat.tables.columns.values import PartValues
from amagat.tables.errata import apply_errata, read_errata
from amagat.tables.formats.dataframe import dataframe_sheet
from amagat.tables.formats.detection import Document, open_document
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.arrangement import table_sheet
from amagat.tables.layout.parts import Part, find_parts
from amagat.tables.log import Log, listing
from amagat.tables.table import LABELS, Repair, Table
from amagat.units import MODERN, Conventions, is_by_mass, parse_value


def read_table(
    data: Path | str | pd.DataFrame,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    conventions: Conventions = MODERN,
    fluid: str | None = None,
    states_only: bool = False,
    name: str | None = None,
) -> Table:
    """Reads measurements or, with `states_only`, just the states: T, with any p or rho.

    `name` is the table's `source`, in place of the file's name.
    """
    is_frame = isinstance(data, pd.DataFrame)
    path = Path("DataFrame" if isinstance(data, pd.DataFrame) else data)
    source = name or path.name
    log = Log(source, "row" if is_frame else "line")
    options = replace(options, given=given_names(options.given, log))
    if isinstance(data, pd.DataFrame):
        document = Document([dataframe_sheet(data, log)])
    else:
        document = open_document(path, options, fluid, log)
    sheet = table_sheet(document.sheets, options, states_only, log)
    repairs = _repair(sheet, path, options, log)
    parts = find_parts(sheet, options, log)

    gas = fluid or _only_gas(sheet, parts, options)
    if conventions.molar_mass is None and gas and _needs_molar_mass(parts, options, states_only):
        conventions = replace(conventions, molar_mass=_molar_mass(gas, document.molar_masses, log))
    has_molar_mass = conventions.molar_mass is not None
    choices = [
        choose_fields(sheet, part, options, has_molar_mass, states_only, log) for part in parts
    ]
    notation = _notation(sheet, parts, choices, options, conventions, log)
    values = [
        PartValues(sheet, part, notation, log).read(choice)
        for part, choice in zip(parts, choices, strict=True)
    ]
    prose = prose_of(sheet)
    frames = [part_frame(*pair, options, prose) for pair in zip(values, choices, strict=True)]
    frame = checked_rows(
        joined_frame(frames, choices, log), options, conventions, fluid, gas, states_only, log
    )

    in_header = {
        item.heading.scale
        for choice in choices
        for found in choice.fields.values()
        for item in found
    }
    scale = scale_to_convert(
        options.temperature_scale, set(filter(None, in_header)), options.to_its90, log
    )
    frame = convert_scale(frame, scale, log) if scale else frame
    if states_only and "v" in frame:
        frame = frame.assign(rho=1 / frame["v"]).drop(columns="v")
    note_uncertainties(frame, prose, log)
    warn_of_gauge(frame, prose, notation.ambient_pressure, log)

    measured = _measured(frame, choices, log)
    places = (frame.index.get_level_values(level).to_numpy(np.int32) for level in (0, 1))
    gases = frame["gas"].unique() if "gas" in frame else []
    return Table(
        source,
        frame[[key for key in frame if not key.startswith(COMPOSITION)]].reset_index(drop=True),
        measured,
        {key: column for part in reversed(values) for key, column in part.columns.items()},
        tuple(log.notes),
        tuple(log.warnings),
        repairs,
        gases[0] if len(gases) == 1 and gases[0] else None,
        document.citation,
        conventions,
        Origins(
            sheet, notation, [part.sources for part in values], next(places), next(places), scale
        ),
    )


def _repair(sheet: Sheet, path: Path, options: ReadOptions, log: Log) -> tuple[Repair, ...]:
    entries = read_errata(Path(options.errata), path) if options.errata else []
    if not options.errata or not entries:
        return ()
    parts = find_parts(sheet, options, log.quiet())
    return apply_errata(sheet, parts, entries, Path(options.errata), log)


def _only_gas(sheet: Sheet, parts: list[Part], options: ReadOptions) -> str | None:
    """The gas, if the options or the file's labels name just one."""
    if chosen := options.select.get("gas") or options.given.get("gas"):
        return chosen if isinstance(chosen, str) else chosen[0] if len(chosen) == 1 else None
    labels: set[str] = set()
    for part in parts:
        for column in (item.column for item in part.fields if item.heading.name == "gas"):
            labels.update(sheet.cells[part.rows, column].tolist())
        stated = (caption.statement for caption in part.captions.get("gas", ()))
        labels.update(statement.label for statement in stated if not statement.in_passing)
    labels.discard("")
    return labels.pop() if len(labels) == 1 else None


def _needs_molar_mass(parts: list[Part], options: ReadOptions, states_only: bool) -> bool:
    headings = [item.heading for part in parts for item in part.fields if not item.heading.fault]
    if states_only and any(heading.name == "p" for heading in headings):
        return False
    in_options = str(
        [*options.given.values(), *options.uncertainty.values(), *options.select.values()]
    )
    return "g/" in in_options or any(
        is_by_mass(heading.unit) for heading in headings if heading.unit
    )


def _molar_mass(gas: str, stated: dict[str, float], log: Log) -> float:
    in_file = (mass for name, mass in stated.items() if same_fluid(name, gas))
    if (mass := next(in_file, None) or molar_mass(gas)) is None:
        raise log.error("unknown-fluid", "its units are by mass. {why}", why=unknown_fluid(gas))
    template = "Units by mass are converted with {mass:.6g} g/mol, for {gas}."
    log.note("molar-mass", template, mass=1000 * mass, gas=gas)
    return mass


def _notation(
    sheet: Sheet,
    parts: list[Part],
    choices: list[Choice],
    options: ReadOptions,
    conventions: Conventions,
    log: Log,
) -> Notation:
    numeric = [
        (part.rows, item)
        for part, choice in zip(parts, choices, strict=True)
        for key, fields in choice.fields.items()
        for item in fields
        if key not in LABELS
    ]
    mark = decimal_mark(
        sheet, [(rows, item.column) for rows, item in numeric], options.decimal, log
    )
    ambient = None
    if options.ambient_pressure is not None:
        try:
            ambient = parse_value(options.ambient_pressure, "Pa", conventions)
        except InputError as error:
            raise log.error(f"--ambient-pressure: {error}") from None
        stated = (
            item.statement
            for choice in choices
            for found in choice.captions.values()
            for item in found
        )
        if any(item.heading.gauge for _, item in numeric) or any(
            item.heading.gauge for item in stated
        ):
            log.note(f"{options.ambient_pressure} is added to the gauge pressures.")
        else:
            log.warn(
                "--ambient-pressure is not used: no pressure is marked as gauge, as by the "
                "unit barg."
            )
    return Notation(mark, sheet.typed, conventions, ambient)


def _measured(frame: pd.DataFrame, choices: list[Choice], log: Log) -> tuple[str, ...]:
    """What the parts that still have rows measure, p-v-T first."""
    parts = frame.index.get_level_values(0).unique()
    measured = dict.fromkeys(name for part in parts for name in choices[part].measured)
    spare = [name for name in (*VOLUMETRIC, "h", "s") if name in frame and name not in measured]
    if spare and measured and "p" in frame:
        log.note(
            f"Read, but not counted as measurements: {listing(spare)}. --quantity chooses one."
        )
    return tuple(sorted(measured, key=lambda name: name not in VOLUMETRIC))
