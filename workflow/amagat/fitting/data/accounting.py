"""Which of a file's measurements a data set holds, and a warning for each that it leaves out."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Message, Setting
from amagat.core.options.fitting import DataOptions
from amagat.core.quantities import QUANTITIES, VOLUMETRIC
from amagat.fitting.data import extent
from amagat.fitting.data.measurements import has_liquid
from amagat.fitting.data_set import DataSet
from amagat.fluids.mixture import components_of
from amagat.numerics.least_squares import rms
from amagat.tables.checks.phases import LIQUID_ROWS, TWO_PHASE
from amagat.tables.columns.fields import conditions_of
from amagat.tables.table import Table
from amagat.tables.text.names import CONDITIONS, PRINTED, SAMPLE
from amagat.thermo.observables.volumetric import AmagatUnits
from amagat.thermo.reference import find_reference

NOT_FITTED = "not-fitted"
_CLEARLY_CLOSER = 3  # times, that densities must lie to one Amagat unit than to the other
_THIN_ROWS = 20  # those of lowest pressure, by which that unit is judged


def of_one_quantity(
    options: DataOptions,
    quantity: str | None,
    read: Callable[[str | None], DataSet],
    is_in_file: bool,
) -> DataSet:
    """Return the rows in one phase of this quantity, or else of the first, and warn of the rest.

    `read` reads the file for one quantity, or with None for all that it has. `is_in_file` says that
    the set is an entry of a study file, where each quantity needs an entry of its own.
    """
    data = read(quantity)
    whole, first = data.table, data.table.measured[0]
    if quantity and not options.apparatus:
        with suppress(InputError):  # the file may be readable only with its quantity named
            whole = read(None).table
    others = [] if options.apparatus else _other_quantities(whole, first)
    is_printed = any(name in whole.frame for name in PRINTED)
    if others and not (quantity or is_printed) and whole.frame[first].isna().any():
        data = read(first)  # so that the reader's own warnings are of the rows that stay
    table, warnings = data.table, [_not_fitted(whole, name, first, is_in_file) for name in others]
    warnings += [note for note in table.notes if note.kind == "left-out"]
    # What is passed over only because another quantity is named has its warning above.
    passed_over = {"spare-quantity", "skipped-table"} if others else set()
    dropped = {"left-out"} | (passed_over - {note.kind for note in whole.notes})
    notes = tuple(note for note in table.notes if note.kind not in dropped)
    if "phase" in table.frame and not data.options.phase:
        is_wet = table.frame["phase"] == TWO_PHASE
        table = replace(table, frame=table.frame[~is_wet]) if is_wet.any() else table
    elif data.options.phase:
        kept = (one for one in table.warnings if one.kind != "two-phase-rows")
        table = replace(table, warnings=tuple(kept))
    return replace(data, table=replace(table, notes=notes, warnings=(*table.warnings, *warnings)))


def left_out_quantities(table: Table) -> list[str]:
    """Return the quantities of the file that, by the table's warnings, its data set lacks."""
    return [str(one.values["quantity"]) for one in table.warnings if one.kind == NOT_FITTED]


def _other_quantities(table: Table, first: str) -> list[str]:
    """Return the independent measured quantities beside `first`, but for h and s."""
    frame, ignored = table.frame, {first, *CONDITIONS, *SAMPLE, "h", "s"}
    if first not in frame:  # its name has made the reader take a column for something else
        return []
    if first in (*VOLUMETRIC, "p") or "p" not in frame:  # other forms say the same, or a condition
        is_new = frame[first].isna()
        ignored |= {
            name for name in VOLUMETRIC if name in frame and frame[name][is_new].isna().all()
        }
    ignored |= {"T2", "cooling"} if first in ("T2", "cooling") else set()
    names = [name for name in map(str, frame) if name in QUANTITIES and name not in ignored]
    repeats = [name for name in VOLUMETRIC if name in names][1:]
    return [
        name
        for name in names
        if name not in repeats and frame[name].notna().any() and _has_conditions(table, name)
    ]


def _has_conditions(table: Table, name: str) -> bool:
    return set(conditions_of(name, map(str, table.frame))) <= set(table.frame)


def _not_fitted(table: Table, name: str, first: str, is_in_file: bool) -> Message:
    count = int(table.frame[name].notna().sum())
    return Message(
        NOT_FITTED,
        f"{{count:,}} value{'s' * (count > 1)} of {{quantity}} {'are' if count > 1 else 'is'} left "
        "out, since only {first} is fitted. To fit both, "
        + ("list another data set of this file, with {cure}." if is_in_file else "give {cure}."),
        count=count,
        quantity=name,
        first=first,
        is_default=name == table.measured[0],  # a set that names no quantity would have it
        cure=Setting("quantity", name if is_in_file else "all"),
    )


def with_missing_reference(data: DataSet) -> DataSet:
    """Warn that the column of reference values will be empty, if the fluid has no such equation."""
    if find_reference(fluid := data.table.fluid):
        return data
    why = "it is for pure fluids only" if components_of(fluid) else "CoolProp lacks this fluid"
    template = "The column of {option} is empty: " + (f"{why}." if fluid else "no fluid is named.")
    return _warned(data, Message("no-reference", template, option=Setting("reference")))


def with_liquid_first(data: DataSet, every: Sequence[DataSet]) -> DataSet:
    """Make the set's first warning the advice to use auto, if any of the sets has a liquid."""
    sets = [one.measurements.observed() for one in every]
    if not (has_liquid(sets) or extent.is_liquid(sets, data.table.fluid)):
        return data
    template = "The data have a liquid, and the default equation is for gases. Fit with {model}."
    general = Message(LIQUID_ROWS, template, model=Setting("model", "auto"))
    advice = next((one for one in data.table.warnings if one.kind == LIQUID_ROWS), general)
    others = (one for one in data.table.warnings if one is not advice)
    return replace(data, table=replace(data.table, warnings=(advice, *others)))


def with_amagat_checked(data: DataSet) -> DataSet:
    """Warn if values in Amagat units suit the ideal gas's unit better than the real gas's."""
    if not (data.table.measured[0].endswith("_amagat") and _is_in_ideal_amagat(data)):
        return data
    template = (
        "These values suit an Amagat unit that is the ideal gas's, 44.615 mol/m³, better than the "
        "real gas's, which is assumed. B would be far off. If that is so, give {cure}."
    )
    return _warned(data, Message("ideal-amagat", template, cure=Setting("ideal_amagat", True)))


def _warned(data: DataSet, warning: Message) -> DataSet:
    return replace(data, table=replace(data.table, warnings=(*data.table.warnings, warning)))


def _is_in_ideal_amagat(data: DataSet) -> bool:
    rows = data.measurements.observed()
    if not isinstance(rows.observable, AmagatUnits) or rows.observable.is_ideal or rows.systematic:
        return False
    rows = rows.take(np.argsort(rows.conditions["p"], kind="stable")[:_THIN_ROWS])
    assert isinstance(rows.observable, AmagatUnits)
    readings = (rows, rows.observed_as(replace(rows.observable, is_ideal=True)))
    with np.errstate(all="ignore"):
        real, ideal = (rows.values / one.reference_values(data.table.fluid) - 1 for one in readings)
    known = np.isfinite(real + ideal)
    return bool(known.any() and _CLEARLY_CLOSER * rms(ideal[known]) < rms(real[known]))
