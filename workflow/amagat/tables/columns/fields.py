"""Choosing which of a part's columns to read, and as what."""

from dataclasses import dataclass, replace

from amagat.errors import InputError, MissingPropertyError
from amagat.options.reading import ReadOptions
from amagat.quantities import QUANTITIES, VOLUMETRIC
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption
from amagat.tables.layout.parts import Field, Part, describe
from amagat.tables.log import Log, listing
from amagat.tables.table import PRINTED
from amagat.tables.text import names
from amagat.tables.text.headings import NO_UNIT, Heading, read_heading
from amagat.units import is_by_mass, si_unit_of

COMPOSITION = "composition "  # starts the key of a column of composition
BY_MASS = "is by mass, which needs a molar mass"
UNSAVED_FORMULAS = (
    "If the cells are formulas, open the workbook and save it, so that it holds their results."
)


@dataclass
class Choice:
    """By the name that each will have in the frame. A quantity may stand in several columns."""

    fields: dict[str, list[Field]]
    captions: dict[str, list[Caption]]
    measured: tuple[str, ...]


def key_of(heading: Heading) -> str:
    return COMPOSITION + heading.name if heading.role == "composition" else heading.name


def conditions_of(name: str, present: set[str]) -> tuple[str, ...]:
    """What must be known beside a measurement. Density will do for the pressure."""
    needed = QUANTITIES[name].conditions
    by_density = "p" not in present and "rho" in present and name not in VOLUMETRIC
    return ("T", "rho") if needed == ("T", "p") and by_density else needed


def choose_fields(
    sheet: Sheet,
    part: Part,
    options: ReadOptions,
    has_molar_mass: bool,
    states_only: bool,
    log: Log,
) -> Choice:
    has_printed = any(item.heading.role == "printed" for item in part.fields)
    filled = [
        item if has_molar_mass else _without_mass(item)
        for item in part.fields
        if (sheet.sorts[part.rows, item.column] >= Sort.NUMBER).any()
        or (item.heading.is_result and (has_printed or part.is_one_of_several))
    ]
    fields = _quantities_and_labels(filled, part, log)
    if states_only:
        unwanted = {"rho", "v"} if "p" in fields else {"v"} if "rho" in fields else set()
        wanted = {*names.CONDITIONS, "rho", "v", "phase", "gas"} - unwanted
        fields = {key: found for key, found in fields.items() if key in wanted}
    captions = {
        key: found
        for found in part.captions.values()
        if (key := key_of(found[0].statement.heading)) not in (*fields, *options.given)
    }
    present = {*fields, *captions, *options.given}
    measured = () if states_only else _measured(fields, present, options.quantity, has_printed, log)
    lacking = {name: set(conditions_of(name, present)) - present for name in measured}
    complete = tuple(name for name in measured if not lacking[name])
    needed = (
        {"T", "p"}
        if states_only
        else {item for name in complete for item in conditions_of(name, present)}
    )
    captions = {
        key: found for key, found in captions.items() if key in needed or key not in QUANTITIES
    }
    faulty = [item for item in filled if item.heading.fault]
    lost = [
        item for item in faulty if _is_lost(item.heading, present, states_only, options.quantity)
    ]
    if sheet.typed and not (measured or faulty or states_only) and part.has_result:
        raise log.error(f"the measured column is empty. {UNSAVED_FORMULAS}", part.line)
    if lost or not ({"T", "T1"} & present if states_only else complete):
        raise _incomplete(part, lost if complete else faulty, filled, lacking, states_only, log)
    for name in set(measured) - set(complete):
        log.warn(f"{name} is left out, for want of {listing(sorted(lacking[name]))}.")
    if not states_only:
        _add_printed(fields, filled, complete[0], part, log)
        _add_uncertainties(fields, filled, present, log)
        _report_unused(fields, filled, log)
    return Choice(fields, captions, complete)


def _without_mass(item: Field) -> Field:
    heading = item.heading
    if heading.unit and not heading.fault and is_by_mass(heading.unit):
        return Field(item.column, replace(heading, fault=BY_MASS))
    return item


def _quantities_and_labels(filled: list[Field], part: Part, log: Log) -> dict[str, list[Field]]:
    usable = [item for item in filled if not item.heading.fault]
    fields: dict[str, list[Field]] = {}
    for item in usable:
        if item.heading.is_named and item.heading.role in ("quantity", "label", "composition"):
            fields.setdefault(key_of(item.heading), []).append(item)
    taken = set(fields)
    taken |= {"T", "p"} if taken & {"T1", "p2"} else set()
    taken |= set(VOLUMETRIC) if taken & set(VOLUMETRIC) else set()
    foreign = [item for item in usable if item.heading.by_dimension]
    has_pressure = "p" in {*fields, *part.captions, *(item.heading.name for item in foreign)}
    results = sum(item.heading.is_result for item in usable)
    for column, heading in foreign:
        if heading.name == "v" and not has_pressure:
            heading = replace(heading, name="B")
        if heading.name not in taken and (heading.name not in ("v", "B") or results == 1):
            fields.setdefault(heading.name, []).append(Field(column, heading))
            description = QUANTITIES[heading.name].description
            log.note(
                f"Column {describe(Field(column, heading))} is taken as {description}, by its unit."
            )
    return fields


def _measured(
    fields: dict[str, list[Field]],
    present: set[str],
    quantity: str | None,
    has_printed: bool,
    log: Log,
) -> tuple[str, ...]:
    if quantity:
        name = quantity if quantity in QUANTITIES else read_heading(quantity).name
        name += "_amagat" if f"{name}_amagat" in fields else ""
        if name not in QUANTITIES or (name not in fields and not has_printed):
            held = listing(key for key in fields if key in QUANTITIES)
            raise log.error(
                f"--quantity {quantity} is not among the columns ({held}). Name one of them."
            )
        return (name,)
    # Enthalpy and entropy have an arbitrary zero, and all ways to state a volume say the same.
    results = [
        key
        for key in fields
        if key in QUANTITIES and key not in (*names.CONDITIONS, "h", "s", "V", "amount")
    ]
    volumetric = [name for name in VOLUMETRIC if name in results][:1]
    others = [name for name in results if name not in VOLUMETRIC]
    return tuple(
        others if others and "p" not in present and volumetric == ["rho"] else volumetric + others
    )


def _is_lost(heading: Heading, present: set[str], states_only: bool, quantity: str | None) -> bool:
    """Whether to go on without this column would leave out what the file is chiefly about."""
    if not heading.is_quantity or heading.name in present or _is_mere_letter(heading):
        return False
    if states_only:
        return heading.name in ("p", "rho", "v") and not present & {"p", "rho", "v"}
    return heading.name in VOLUMETRIC and not present & set(VOLUMETRIC) and not quantity


def _is_mere_letter(heading: Heading) -> bool:
    """A column such as 'd' or 'V [cm3]' may be anything."""
    return heading.fault != BY_MASS and names.words_of(heading.text.split("/")[0]).split()[
        0
    ] in tuple("acdhsuvw")


def _incomplete(
    part: Part,
    faulty: list[Field],
    filled: list[Field],
    lacking: dict[str, set[str]],
    states_only: bool,
    log: Log,
) -> InputError:
    if faulty and all(item.heading.fault == BY_MASS for item in faulty):
        error = log.error(
            f"its unit {BY_MASS}. Name a known fluid with --fluid, or give --molar-mass.",
            part.line,
            faulty[0].heading.text,
        )
        return MissingPropertyError(str(error))
    cure = f"Name the columns, with the file's own units in place of these: {part.columns_option}"
    faulty = [item for item in faulty if item.heading.fault != BY_MASS]
    if faulty:
        bare = list(
            dict.fromkeys(describe(item) for item in faulty if item.heading.fault == NO_UNIT)
        )
        reasons = (
            [f"no unit is given for column{'s' * (len(bare) > 1)} {listing(bare)}"] if bare else []
        )
        reasons += [
            f"column {describe(item)} {item.heading.fault}"
            for item in faulty
            if item.heading.fault != NO_UNIT
        ]
        return log.error(f"{'; '.join(reasons[:5])}. {cure}", part.line)
    unknown = listing(describe(item) for item in filled if item.heading.role == "other")
    cure = f" Not known: {unknown}. {cure}" if unknown else ""
    if states_only or lacking:
        name, wanted = next(iter(lacking.items()), ("a state", {"T"}))
        first = min(wanted)
        if not cure and any(item.heading.name == f"{first}1" for item in filled):
            cure = f" If {first}1 is no inlet, call it {first} in {part.columns_option}"
        if first == "p" and {"rho", "Z"} <= {item.heading.name for item in filled}:
            return log.error(
                "rho and Z need the pressure beside them. Add a column of p, which is Z·ρRT.",
                part.line,
            )
        example = "300 K" if QUANTITIES[first].unit == "K" else "1 atm"
        return log.error(
            f"{name} needs {listing(sorted(wanted))}, which the table lacks. Add a column, or give "
            f'a constant value like --given "{first}={example}".{cure}',
            part.line,
        )
    has_printed = any(item.heading.role == "printed" for item in filled)
    cure += " Say what the printed values are with --quantity." if has_printed else ""
    if not cure and {item.heading.name for item in filled} == {"T", "p"}:
        cure = f" Add one; or if p is a vapour pressure, call it p_sat in {part.columns_option}"
    return log.error(
        "no column holds a measured quantity, such as rho, Z, B, cp, w, mu_JT, mu_cp, or a "
        f"throttle's T2 or cooling.{cure or ' Add one.'}",
        part.line,
    )


def _add_printed(
    fields: dict[str, list[Field]], filled: list[Field], measured: str, part: Part, log: Log
) -> None:
    like = fields[measured][0].heading if measured in fields else None
    for name in PRINTED:
        for column, heading in (item for item in filled if item.heading.name == name):
            if heading.unit is None and like:
                multiplier = like.multiplier if heading.multiplier == 1 else heading.multiplier
                heading = replace(heading, unit=like.unit, multiplier=multiplier, gauge=like.gauge)
            unit = QUANTITIES[measured].unit
            if heading.fault or si_unit_of(heading.unit or "") != unit:
                reason = heading.fault or f"needs a unit of {measured}, as in '{name} [{unit}]'"
                raise log.error(f"it {reason}.", part.line, heading.text)
            fields[name] = [Field(column, heading)]
            like = like or heading


def _add_uncertainties(
    fields: dict[str, list[Field]], filled: list[Field], present: set[str], log: Log
) -> None:
    read = {item.column: key for key, found in fields.items() for item in found}
    previous = ""
    for column, heading in filled:
        if heading.role != "uncertainty" or heading.fault:
            previous = read.get(column, "")
            continue
        named = [
            name + end for name in names.quantities_named(heading.name) for end in ("", "_amagat")
        ]
        named.sort(
            key=lambda name: (f"u({name})" in fields, name != previous)
        )  # u(c) is of the c beside it
        of = next((name for name in (named if heading.name else [previous]) if name in present), "")
        if of not in QUANTITIES or f"u({of})" in fields:
            continue
        if not heading.unit and not heading.relative and of in fields:
            like = fields[of][0].heading
            multiplier = abs(like.multiplier) if heading.multiplier == 1 else heading.multiplier
            heading = replace(heading, unit=like.unit, multiplier=multiplier)
            if like.unit:
                log.note(
                    f"Column {describe(Field(column, heading))} is taken to be in the unit of {of}."
                )
        if si_unit_of(heading.unit or "") == ("" if heading.relative else QUANTITIES[of].unit):
            fields[f"u({of})"] = [Field(column, heading)]
            if not heading.name:
                log.note(
                    f"Column {describe(Field(column, heading))} is taken as the uncertainty of "
                    f"{of}."
                )


def _report_unused(fields: dict[str, list[Field]], filled: list[Field], log: Log) -> None:
    read = {item.column for found in fields.values() for item in found}
    unknown = []
    for item in (item for item in filled if item.column not in read):
        heading = item.heading
        if heading.fault and heading.name not in fields and not _is_mere_letter(heading):
            log.warn(f"Column {describe(item)} is left out: it {heading.fault}.")
        else:
            unknown.append(describe(item))
    if unknown:
        log.note(f"Columns not used: {listing(unknown)}. To use one, name it with --columns.")
