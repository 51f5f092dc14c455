"""Choosing which of a part's columns to read, and as what."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES, VOLUMETRIC
from amagat.core.units import is_by_mass, si_unit_of
from amagat.tables.columns.derived import Derivation, derivations
from amagat.tables.columns.refusals import incomplete
from amagat.tables.columns.uncertainties import uncertainty_fields
from amagat.tables.formats.sheet import Sheet, Sort
from amagat.tables.layout.captions import Caption
from amagat.tables.layout.header import Field
from amagat.tables.layout.parts import Part, describe
from amagat.tables.log import Log, listing
from amagat.tables.request import Request
from amagat.tables.table import COMPOSITION, LABELS, PRINTED
from amagat.tables.text import names
from amagat.tables.text.headings import Heading, read_heading

_BY_MASS = "is by mass, which needs a molar mass"
# Enthalpy and entropy have an arbitrary zero.
_NO_RESULTS = (*names.CONDITIONS, *names.SAMPLE, "h", "s")

Fields = dict[str, list[Field]]


@dataclass
class Choice:
    """The columns and captions to be read, by their names in the frame. One may have several."""

    part: Part
    fields: Fields
    captions: dict[str, list[Caption]]
    measured: tuple[str, ...]
    derived: list[Derivation]
    needed: set[str]  # the keys that the first of `measured` rests on

    @property
    def columns(self) -> list[Field]:
        return [item for found in self.fields.values() for item in found]

    def needs(self, key: str) -> bool:
        return key in self.needed or key in PRINTED or key[2:-1] in self.needed

    def headings(self, keys: Iterable[str] | None = None) -> list[Heading]:
        """Return the headings of the columns and captions that give these keys, or all keys."""
        keys = [*self.fields, *self.captions] if keys is None else list(keys)
        stated = (item.statement.heading for key in keys for item in self.captions.get(key, ()))
        return [*(item.heading for key in keys for item in self.fields.get(key, ())), *stated]


def conditions_of(name: str, present: Iterable[str]) -> tuple[str, ...]:
    """Return what must be known beside a measurement. Density will do for the pressure."""
    needed, present = QUANTITIES[name].conditions, set(present)
    by_density = "p" not in present and "rho" in present and name not in VOLUMETRIC
    return ("T", "rho") if needed == ("T", "p") and by_density else needed


def choose_fields(sheet: Sheet, part: Part, request: Request, by_mass: bool, log: Log) -> Choice:
    """Choose which columns of a part to read.

    Without `by_mass`, a column by mass is chosen only if nothing else will do.
    """
    options = request.options
    has_printed = any(item.heading.role == "printed" for item in part.fields)
    filled = [
        item if by_mass else _without_mass(item)
        for item in part.fields
        if (sheet.sorts[part.rows, item.column] >= Sort.NUMBER).any()
        or (item.heading.is_result and (has_printed or part.is_one_of_several))
    ]
    fields = _named_fields(filled)
    foreign = _add_foreign(fields, filled, part)
    if request.states_only:
        fields = _of_states(fields)
    captions = {
        key: found
        for name, found in part.captions.items()
        if (key := _key_of(replace(found[0].statement.heading, name=name)))
        not in (*fields, *options.given)
    }
    present = {*fields, *captions, *options.given}
    derived = derivations(present, request)
    present |= {item.name for item in derived}
    faulty = [item for item in filled if item.heading.fault]
    lost = [item for item in faulty if _is_lost(item.heading, present, request)]
    lacking = {} if lost else _lacking(fields, derived, present, has_printed, request, log)
    measured = tuple(name for name, wanted in lacking.items() if not wanted)
    if lost or not (not lacking[""] if request.states_only else measured):
        if any(item.heading.fault == _BY_MASS for item in lost or faulty):
            return choose_fields(sheet, part, request, True, log)
        raise incomplete(sheet, part, lost or faulty, filled, lacking, request, log)

    measured = tuple(filter(None, measured))
    needed = _needed(measured[:1], present, derived, request)
    used = _needed(measured, present, derived, request)
    captions = {
        key: found for key, found in captions.items() if key in used or key not in QUANTITIES
    }
    for key in {*names.SAMPLE, *names.FALLS} - used:
        fields.pop(key, None)
    for item in (item for item in foreign if item.heading.name in fields):
        log.note(
            "taken-as",
            "Column {text} is taken as {name}, by its unit.",
            text=describe(item),
            name=QUANTITIES[item.heading.name].description,
        )
    for item in (
        item for key in sorted(used & {*fields}) for item in fields[key] if item.heading.remark
    ):
        template = "Column {text} is taken as the measured {name}."
        log.note("taken-as", template, text=describe(item), name=item.heading.name)
    for name in (name for name, wanted in lacking.items() if wanted):
        template = "{name} is left out, for want of {wanted}."
        log.warn("left-out", template, name=name, wanted=listing(sorted(lacking[name])))
    if not request.states_only:
        _add_printed(fields, filled, measured[0], part, log)
        fields |= uncertainty_fields(fields, filled, present, log)
        _report_unused(fields, filled, options.select, log)
    return Choice(part, fields, captions, measured, derived, needed)


def _key_of(heading: Heading) -> str:
    return COMPOSITION + heading.name if heading.role == "composition" else heading.name


def _without_mass(item: Field) -> Field:
    heading = item.heading
    if heading.unit and not heading.fault and is_by_mass(heading.unit):
        return Field(item.column, replace(heading, fault=_BY_MASS))
    return item


def _named_fields(filled: list[Field]) -> Fields:
    fields: Fields = {}
    for item in filled:
        if item.heading.is_named and item.heading.role not in ("uncertainty", "printed"):
            fields.setdefault(_key_of(item.heading), []).append(item)
    # Words in brackets may mark another's values, so a column without any goes first.
    fields = {
        key: [item for item in found if not item.heading.remark] or found
        for key, found in fields.items()
    }
    numbered = [
        item
        for item in fields.get("gas", ())
        if names.NUMBERED_COMPONENT.fullmatch(names.fold(item.heading.text))
    ]
    fields = {key: found[:1] if key in LABELS else found for key, found in fields.items()}
    if len(numbered) > 1:  # together they name a mixture
        fields["gas"] = sorted(numbered, key=lambda item: names.fold(item.heading.text)[-1])
    return fields


def _add_foreign(fields: Fields, filled: list[Field], part: Part) -> list[Field]:
    """Add the columns that only their unit identifies, where no other has their quantity."""
    usable = [item for item in filled if not item.heading.fault]
    taken = set(fields)
    taken |= {"T", "p"} if taken & {"T1", "p2"} else set()
    taken |= (
        set(VOLUMETRIC) if taken & {*VOLUMETRIC, *names.SATURATED_DENSITIES.values()} else set()
    )
    foreign = [item for item in usable if item.heading.by_dimension]
    has_pressure = "p" in {*fields, *part.captions, *(item.heading.name for item in foreign)}
    results = sum(item.heading.is_result for item in usable)
    added = []
    for column, heading in foreign:
        if heading.name == "v" and not has_pressure:
            heading = replace(heading, name="B")
        if heading.name not in taken and (heading.name not in ("v", "B") or results == 1):
            added.append(Field(column, heading))
            fields.setdefault(heading.name, []).append(added[-1])
    return added


def _of_states(fields: Fields) -> Fields:
    unwanted = {"rho", "v"} if "p" in fields else {"v"} if "rho" in fields else set()
    wanted = {*names.CONDITIONS, "rho", "v", *LABELS} - unwanted
    return {k: found for k, found in fields.items() if k in wanted or k.startswith(COMPOSITION)}


def _lacking(
    fields: Fields,
    derived: list[Derivation],
    present: set[str],
    has_printed: bool,
    request: Request,
    log: Log,
) -> dict[str, set[str]]:
    """Return the conditions that each measured quantity lacks. A bare state has the name ""."""
    if request.states_only:
        return {"": set() if {"T", "T1"} & present else {"T"}}
    if request.readings:
        return {name: set(request.readings) - present for name in request.readings[1:]}
    held = [key for key in (*fields, *(item.name for item in derived)) if key in QUANTITIES]
    if quantity := request.options.quantity:
        name = quantity if quantity in QUANTITIES else read_heading(quantity).name
        name += "_amagat" if f"{name}_amagat" in held else ""
        if name not in QUANTITIES or (name not in held and not has_printed):
            raise log.error(
                "no-such-quantity",
                "{option} is not among the columns ({held}). Name one of them.",
                option=Setting("quantity", quantity),
                held=listing(held),
            )
        measured = [name]
    else:
        # All ways to state a volume say the same, and without p a density is a condition.
        volumetric = [name for name in VOLUMETRIC if name in held][:1]
        others = [name for name in held if name not in (*VOLUMETRIC, *_NO_RESULTS)]
        is_condition = "p" not in present and volumetric == ["rho"]
        measured = others if others and is_condition else volumetric + others
    return {name: set(conditions_of(name, present)) - present for name in measured}


def _needed(
    measured: tuple[str, ...], present: set[str], derived: list[Derivation], request: Request
) -> set[str]:
    if request.states_only:
        return {*names.CONDITIONS, "rho", "v"} - ({"rho"} if "p" in present else set())
    conditions = (item for name in measured for item in conditions_of(name, present))
    needed = set(request.readings) or {*measured, *conditions}
    needed |= present & {"amount"} if "V" in request.readings else set()
    for item in reversed(derived):
        needed |= set(item.inputs) if item.name in needed else set()
    return needed


def _is_lost(heading: Heading, present: set[str], request: Request) -> bool:
    """Return whether going on without this column would lose what the file is chiefly about."""
    is_doubtful = heading.is_mere_letter and heading.fault != _BY_MASS
    if not heading.is_quantity or heading.name in present or is_doubtful:
        return False
    if request.states_only:
        return heading.name in ("p", "rho", "v") and not present & {"p", "rho", "v"}
    if quantity := request.options.quantity:
        return heading.name in (quantity, read_heading(quantity).name)
    return request.wants_results and heading.name in VOLUMETRIC and not present & {*VOLUMETRIC}


def _add_printed(fields: Fields, filled: list[Field], measured: str, part: Part, log: Log) -> None:
    like = fields[measured][0].heading if measured in fields else None
    for name in PRINTED:
        for column, heading in (item for item in filled if item.heading.name == name):
            if heading.unit is None and like:
                multiplier = like.multiplier if heading.multiplier == 1 else heading.multiplier
                heading = replace(
                    like, text=heading.text, role="printed", name=name, multiplier=multiplier
                )
            unit = QUANTITIES[measured].unit
            if heading.fault or si_unit_of(heading.unit or "") != unit:
                reason = heading.fault or f"needs a unit of {measured}, as in '{name} [{unit}]'"
                raise log.error(
                    "faulty-column", "it {reason}.", part.line, heading.text, reason=reason
                )
            fields[name] = [Field(column, heading)]
            like = like or heading


def _report_unused(fields: Fields, filled: list[Field], selected: Iterable[str], log: Log) -> None:
    read = {item.column for found in fields.values() for item in found}
    words = {*map(names.fold, selected)}
    unknown: list[str] = []
    calculated: list[str] = []
    for item in (item for item in filled if item.column not in read):
        heading = item.heading
        is_doubtful = heading.is_mere_letter and heading.fault != _BY_MASS
        if heading.fault and heading.name not in fields and not is_doubtful:
            template = "Column {text} is left out: it {fault}."
            log.warn("faulty-column", template, text=describe(item), fault=heading.fault)
        elif heading.text != "-" and names.fold(heading.text) not in words:
            (calculated if names.is_calculated(heading.text) else unknown).append(describe(item))
    if calculated:
        template = "Columns not used, as calculated values or deviations: {texts}."
        log.note("unused-columns", template, texts=listing(calculated))
    if unknown:
        log.note("unused-columns", "Columns not used: {texts}.", texts=listing(unknown))
