"""Splitting a part whose columns are each of one gas or phase: 'B(N2)', 'Density (l, kg/m3)'."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from amagat.core.messages import Setting
from amagat.core.options.reading import ReadOptions
from amagat.core.quantities import QUANTITIES, SATURATED
from amagat.tables.layout.captions import Caption, Statement
from amagat.tables.layout.header import Field
from amagat.tables.layout.parts import Part
from amagat.tables.log import Log, quoted
from amagat.tables.text import names
from amagat.tables.text.headings import Heading, read_heading

# Fluids whose properties a table may list for a buoyancy correction or a calibration.
_SURROUNDINGS = re.compile(r"(?i)(?:dry )?air|water|h2o")


def by_gas(part: Part) -> list[Part]:
    """Return a part for each gas that the headings name, and one for any cross coefficient B12."""
    parts = _split(part, "gas", lambda heading: heading.gas)
    if not any("gas" in one.captions for one in parts) or not part.has("B12") or len(parts) < 2:
        return parts

    def is_cross(heading: Heading) -> bool:
        return "B12" in names.quantities_named(heading.name)

    own = [item for item in part.fields if is_cross(item.heading) or item.heading.is_condition]
    pure = [
        replace(one, fields=[item for item in one.fields if not is_cross(item.heading)])
        for one in parts
    ]
    return [*pure, replace(part, fields=own)]


def by_phase(part: Part, options: ReadOptions, log: Log) -> list[Part]:
    """Return a part for each phase, or one part with the densities of the saturation curve."""
    if not any(item.heading.phase for item in part.fields):
        return [part]
    part = part.changed(_with_gas_phase)
    if _is_of_saturation(part, options):
        return [part.changed(_as_saturated)]
    if not part.has("p"):
        part = part.renamed("p_sat", "p")
    part = _with_one_phase_each(part.changed(_as_state), log)
    parts = _split(part, "phase", lambda heading: heading.phase)
    if len(parts) > 1:
        log.note("two-phases", "read as a liquid and a gas row for each line.", part.line)
    return parts


def _with_one_phase_each(part: Part, log: Log) -> Part:
    """Give a lone result beside the columns of two phases to the liquid, and not to both."""
    results = [item.heading for item in part.fields if item.heading.is_result]
    phased = {heading.name for heading in results if heading.phase}
    counts = Counter(heading.name for heading in results)
    lone = [
        heading
        for heading in results
        if heading.name not in phased and counts[heading.name] == 1 and not heading.fault
        if "p" in QUANTITIES[heading.name].conditions and heading.name not in names.SAMPLE
    ]
    if len({heading.phase for heading in results} - {""}) < 2:
        return part
    for heading in lone:
        log.warn(
            "taken-as",
            "Column {text} names no phase, and is taken as the liquid's. If it is the gas's, add "
            "'vapour' to its heading, in the file or with {columns}.",
            text=quoted(heading.text),
            columns=Setting("columns"),
        )
    return part.changed(lambda one: replace(one, phase="liquid") if one in lone else one)


def _with_gas_phase(heading: Heading) -> Heading:
    """Mark a heading like 'Gas density' as of the gas phase, for use beside a liquid's."""
    is_of_gas = heading.is_result and "gas" in names.words_of(heading.text)
    return replace(heading, phase="gas") if is_of_gas and not heading.phase else heading


def _is_of_saturation(part: Part, options: ReadOptions) -> bool:
    """Return whether the columns give the saturation curve, and not a state of each phase."""
    densities = [
        item.heading
        for item in part.fields
        if item.heading.is_quantity and item.heading.name in ("rho", *SATURATED[1:])
    ]
    if options.quantity in SATURATED or any(not heading.phase for heading in densities):
        return True
    if not any(part.has(name) or name in options.given for name in ("p", "p_sat")):
        return True
    if options.quantity or "phase" in options.select or not densities:
        return False
    return not part.has("p") or {heading.name for heading in densities} == set(SATURATED[1:])


def _as_saturated(heading: Heading) -> Heading:
    """Return a phase's density as a saturated one. Its other quantities are not read."""
    if not heading.phase:
        return heading
    if "rho" in names.quantities_named(heading.name) or heading.name in SATURATED:
        return replace(heading, name=names.SATURATED_DENSITIES[heading.phase])
    return Heading(heading.text) if heading.is_quantity else heading


def _as_state(heading: Heading) -> Heading:
    """Return a saturated density, or its uncertainty, as that of a plain density."""
    is_density = set(names.quantities_named(heading.name)) & set(SATURATED[1:])
    return replace(heading, name="rho") if is_density else heading


def _beside_sample(heading: Heading) -> Heading:
    """Return the meaning of a column of another gas or phase, beside the sample's own results.

    Z_CO2 is then a fraction, and anything else, such as the density of air, is not read.
    """
    if heading.role == "other":
        return heading
    if heading.gas and heading.name in ("Z", "phi", "w", "C") and not heading.unit:
        return replace(read_heading(f"x({heading.gas})"), text=heading.text)
    return Heading(heading.text)


def _split(part: Part, label: str, value_of: Callable[[Heading], str]) -> list[Part]:
    """Return a part for each gas or phase that `value_of` finds in the headings.

    Each gets that value as a caption of `label`. A column without a value belongs to every part,
    unless it is repeated or is an unnamed uncertainty; then it goes with the column before it.
    """
    kinds = Counter(
        (item.heading.role, item.heading.name) for item in part.fields if not value_of(item.heading)
    )
    owned: list[tuple[str, Field]] = []
    latest = ""
    for item in part.fields:
        heading = item.heading
        own = value_of(heading) if heading.role != "other" else ""
        latest = own or latest
        follows = heading.role == "uncertainty" and not heading.name
        follows |= (
            heading.role in ("quantity", "uncertainty")
            and not heading.is_condition
            and (kinds[heading.role, heading.name] > 1)
        )
        owned.append((own or (latest if follows else ""), item))
    common = {item.heading.name for value, item in owned if not value and item.heading.is_result}
    values = dict.fromkeys(
        value
        for value, item in owned
        if value and (item.heading.is_result or item.heading.name == "dT")
        if item.heading.name not in common
        if not (common - {"B12"} and (item.heading.fault or _SURROUNDINGS.fullmatch(value)))
    )
    if not values:
        return [
            part.changed(lambda heading: _beside_sample(heading) if value_of(heading) else heading)
        ]
    return [
        replace(
            part,
            fields=[item for owner, item in owned if owner in ("", value)],
            captions=part.captions
            | {label: [Caption(Statement(read_heading(label), label=value), -1, 0)]},
        )
        for value in values
    ]
