"""From a file to a Table.

formats: file → sheets of text;  layout: sheet → parts, each a plain long table;
columns: which columns to read, which fluid each row is of, cells → SI;  checks: rows and physics.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.options.reading import ReadOptions
from amagat.core.quantities import QUANTITIES, VOLUMETRIC
from amagat.core.units import MODERN, Conventions
from amagat.fluids.catalogue import molar_mass
from amagat.fluids.mixture import components_of
from amagat.tables.checks.gases import (
    check_one_composition,
    of_components,
    one_gas,
    with_gases_named,
)
from amagat.tables.checks.phases import warn_of_liquid, with_phases
from amagat.tables.checks.physics import check_magnitudes, check_signs, warn_of_gauge
from amagat.tables.checks.reference import check_reference
from amagat.tables.checks.selection import Selection
from amagat.tables.columns.assembly import given_names, joined_frame, part_frame, prose_of
from amagat.tables.columns.composition import fractions_in, with_mole_fractions
from amagat.tables.columns.derived import with_one_form_of_volume
from amagat.tables.columns.fields import Choice, choose_fields
from amagat.tables.columns.garbled import naming_every_garbled_cell
from amagat.tables.columns.labels import label_frame
from amagat.tables.columns.masses import Masses, can_know_masses, molar_masses
from amagat.tables.columns.notation import Notation, ambient_pressure, decimal_mark
from amagat.tables.columns.temperature_scales import convert_scale, scale_to_convert
from amagat.tables.columns.uncertainties import note_uncertainties
from amagat.tables.columns.values import Origins, PartValues, warn_of_unread
from amagat.tables.errata import apply_errata, read_errata
from amagat.tables.formats.dataframe import dataframe_sheet
from amagat.tables.formats.detection import read_sheets
from amagat.tables.formats.sheet import Sheet
from amagat.tables.layout.arrangement import long_tables, table_sheet
from amagat.tables.layout.meanings import given_at_inlet
from amagat.tables.log import Log, listing
from amagat.tables.request import Request
from amagat.tables.table import Repair, Table, is_kept


def read_table(
    data: Path | str | pd.DataFrame,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    conventions: Conventions = MODERN,
    fluid: str | None = None,
    states_only: bool = False,
    readings: tuple[str, ...] = (),
    name: str | None = None,
) -> Table:
    """Read measurements or, with `states_only`, just the states: T, with any p or rho.

    `readings` are the columns of an apparatus, such as T and p, which need no measured quantity
    beside them. `name` is the table's `source`, in place of the file's name.
    """
    path = Path("DataFrame" if isinstance(data, pd.DataFrame) else data)
    source = name or path.name
    log = Log(source, "row" if isinstance(data, pd.DataFrame) else "line")
    options = replace(options, given=given_names(options.given, log), quantity=options.one_quantity)
    request = Request(options, fluid, states_only, readings)
    if isinstance(data, pd.DataFrame):
        sheets = [dataframe_sheet(data, log)]
    else:
        sheets = read_sheets(path, options, fluid, log)
    request = replace(request, fluid=sheets[0].fluid or fluid) if fluid and sheets else request
    sheet = table_sheet(sheets, request, log)
    repairs = _repair(sheet, path, request, log)
    parts = long_tables(sheet, request, log)
    options = replace(options, given=given_at_inlet(options.given, parts))
    request, prose = replace(request, options=options), prose_of(sheet)

    by_mass = can_know_masses(sheet, parts, request, conventions)
    choices = [choose_fields(sheet, part, request, by_mass, log) for part in parts]
    notation = _notation(sheet, choices, options, conventions, log)

    # Rows are chosen by their labels first, so that a faulty cell in any other does no harm.
    selection = Selection(options.select, log)
    selected = list(map(selection.text_columns, choices))
    labels = label_frame(sheet, choices, selected, selection.is_wanted, options, notation, log)
    labels, gas = rows_of_fluid(
        labels, choices, selection, request, conventions, prose, source, log
    )
    masses = molar_masses(labels, choices, gas, options, conventions, log)
    conventions = masses.conventions
    notation = replace(notation, conventions=conventions)

    values = {
        number: PartValues(sheet, choices[number], rows, masses.notation(notation, rows), log)
        for number, rows in _by_part(labels)
    }
    with naming_every_garbled_cell(list(values.values()), path.name):
        for part in values.values():
            part.read()
    frames = [part_frame(part, options, prose) for part in values.values()]
    frame = joined_frame(frames, log)
    frame = with_one_form_of_volume(frame, [choices[n].measured for n in values], conventions, log)
    chosen = [choices[number] for number in frame.index.unique(0)]
    frame = checked_rows(frame, chosen, selection, request, masses, gas, prose, log)
    chosen = [choices[number] for number in frame.index.unique(0)]

    scales = {
        scale for choice in chosen for item in choice.columns if (scale := item.heading.scale)
    }
    scale = scale_to_convert(options.temperature_scale, scales, options.to_its90, log)
    frame = convert_scale(frame, scale, log) if scale else frame
    if states_only and "v" in frame:
        frame = frame.assign(rho=1 / frame["v"]).drop(columns="v")
    note_uncertainties(frame, prose, log)
    warn_of_gauge(frame, prose, notation.ambient_pressure, log)

    measured = _measured(frame, chosen, request, log)
    gases = frame["gas"].unique() if "gas" in frame else []
    return Table(
        source,
        frame[[key for key in frame if is_kept(str(key))]].reset_index(drop=True),
        measured,
        {key: column for part in reversed(values.values()) for key, column in part.columns.items()},
        tuple(log.notes),
        tuple(log.warnings),
        repairs,
        gases[0] if len(gases) == 1 and gases[0] else gas if components_of(gas) else None,
        sheets[0].citation,
        conventions,
        Origins(
            sheet,
            notation,
            {number: part.sources for number, part in values.items()},
            frame.index.get_level_values(0).to_numpy(np.intp),
            frame.index.get_level_values(1).to_numpy(np.intp),
            masses.of(frame),
            scale,
        ),
    )


def with_formula_from(path: Path, fluid: str) -> str:
    """Return a name that no library knows with the formula that a ThermoML file gives it.

    That makes its molar mass known. Any other name stays as it is.
    """
    if components_of(fluid) or molar_mass(fluid):
        return fluid
    with suppress(InputError):  # which the reading proper will report
        for sheet in read_sheets(path, ReadOptions(), fluid, Log(path.name, "line")):
            return sheet.fluid or fluid
    return fluid


def _repair(sheet: Sheet, path: Path, request: Request, log: Log) -> tuple[Repair, ...]:
    errata = request.options.errata
    if not errata or not (entries := read_errata(Path(errata), path)):
        return ()
    return apply_errata(sheet, long_tables(sheet, request, log.quiet()), entries, Path(errata), log)


def _notation(
    sheet: Sheet, choices: list[Choice], options: ReadOptions, conventions: Conventions, log: Log
) -> Notation:
    numeric = [
        (choice.part.rows, item.column, choice.needs(key) or bool(item.heading.fraction))
        for choice in choices
        for key, fields in choice.fields.items()
        for item in fields
        if item.heading.fraction or item.heading.role not in ("label", "composition")
    ]
    try:
        mark = decimal_mark(sheet, [item[:2] for item in numeric], options.decimal, log)
    except InputError:
        mark = decimal_mark(sheet, [item[:2] for item in numeric if item[2]], options.decimal, log)
    headings = [heading for choice in choices for heading in choice.headings()]
    return Notation(
        mark, sheet.typed, conventions, ambient_pressure(options, headings, conventions, log)
    )


def _by_part(labels: pd.DataFrame) -> list[tuple[int, pd.DataFrame]]:
    numbers = labels.index.get_level_values(0).to_numpy()
    found, starts = np.unique(numbers, return_index=True)
    ends = [*starts[1:], len(numbers)]
    return [(int(n), labels.iloc[a:b]) for n, a, b in zip(found, starts, ends, strict=True)]


def _measured(
    frame: pd.DataFrame, choices: list[Choice], request: Request, log: Log
) -> tuple[str, ...]:
    """Return what the rows that are left measure, p-v-T first."""
    stated = dict.fromkeys(name for choice in choices for name in choice.measured if name in frame)
    measured = [name for name in stated if frame[name].notna().any()] or list(stated)
    spare = [name for name in (*VOLUMETRIC, "h", "s") if name in frame and name not in stated]
    if spare and request.wants_results and "p" in frame:
        log.note(
            "spare-quantity",
            "Read, but not counted as measurements: {names}. {option} chooses one.",
            names=listing(spare),
            option=Setting("quantity"),
        )
    measured.sort(key=lambda name: name not in VOLUMETRIC)
    if (first := next(iter(measured), "")) in VOLUMETRIC:
        # Another form of the volume says nothing new in the rows that have the first.
        lacking = frame[first].isna()
        measured = [
            name
            for name in measured
            if name == first or name not in VOLUMETRIC or frame[name][lacking].notna().any()
        ]
        # Where p was worked out from Z and ρ, the uncertainty of Z is that of p at this density.
        is_derived = any(item.name == "p" for choice in choices for item in choice.derived)
        is_only_stated = "u(p)" in frame and f"u({first})" not in frame
        if is_derived and is_only_stated and "rho" in frame and not request.options.quantity:
            measured[0] = "p"
    return tuple(measured)


def rows_of_fluid(
    labels: pd.DataFrame,
    choices: Sequence[Choice],
    selection: Selection,
    request: Request,
    conventions: Conventions,
    prose: Sequence[str],
    source: str,
    log: Log,
) -> tuple[pd.DataFrame, str | None]:
    """Return the rows that their labels select, and their fluid, if they are all of one."""
    labels = selection.apply(with_gases_named(labels, choices, selection.is_by("gas")))
    fluid = request.fluid
    if not request.is_of_mixture:
        labels = one_gas(labels, fluid, "gas" in selection.applied, log)
        gases = labels["gas"].unique() if "gas" in labels else []
        fluid = fluid or (gases[0] or None if len(gases) == 1 else None)
        # A file may name its own mixture, unless the user treats that as one gas.
        if conventions.molar_mass or not components_of(fluid) or not fractions_in(labels):
            return labels, fluid
    assert fluid
    labels = of_components(labels, fluid, prose, source, log)
    exempt = np.array([choice.measured == ("B12",) for choice in choices])
    labels = with_mole_fractions(
        labels, components_of(fluid), exempt[labels.index.get_level_values(0)], prose, log
    )
    return labels[[key for key in map(str, labels) if is_kept(key) and key != "gas"]], fluid


def checked_rows(
    frame: pd.DataFrame,
    choices: Sequence[Choice],
    selection: Selection,
    request: Request,
    masses: Masses,
    fluid: str | None,
    prose: Sequence[str],
    log: Log,
) -> pd.DataFrame:
    """Return the rows that their numbers select, once they have passed the checks of physics."""
    frame = selection.apply(frame, masses.conventions)
    selection.check_words(frame)
    check_one_composition(frame, fluid, selection.ranged, prose, log)
    if masses.fault:
        raise masses.fault
    frame = _without_impossible(frame, choices, masses.conventions, log)
    check_signs(frame, log)
    by_phase, gas = selection.is_by("phase"), None if components_of(fluid) else fluid
    infer, mass = by_phase or not request.states_only, masses.conventions.molar_mass
    frame = selection.finish(with_phases(frame, gas, infer, mass, log))
    if not request.states_only:
        check_magnitudes(frame, masses.conventions, log)
        check_reference(frame, gas, log)
        if not by_phase and "V" not in request.readings:  # a piezometer finds its own plateau
            warn_of_liquid(frame, log)
    return frame


def _without_impossible(
    frame: pd.DataFrame, choices: Sequence[Choice], conventions: Conventions, log: Log
) -> pd.DataFrame:
    """Drop a column of impossible values if nothing needs it, instead of refusing the file."""
    needed = {key for choice in choices for key in choice.needed}
    state = [key for key in ("line", "T", "p") if key in frame]
    spare = [key for key in map(str, frame) if key in QUANTITIES and key not in {*needed, *state}]
    if spare:
        check_signs(frame[state], log)
    for key in spare:
        try:
            check_signs(frame[[*state, key]], log.quiet())
        except InputError:
            wrong = frame[key] <= 0
            template = "{name} cannot be zero or less, and is left out."
            log.warn("impossible-value", template, frame["line"][wrong], name=key)
            frame = frame.assign(**{key: frame[key].mask(wrong)})
        try:
            if key in VOLUMETRIC and not needed.intersection(VOLUMETRIC):
                check_magnitudes(frame[[*state, key]], conventions, log.quiet())
        except InputError as error:
            warn_of_unread(key, error, log)
            frame = frame.drop(columns=[key, f"u({key})"], errors="ignore")
    return frame
