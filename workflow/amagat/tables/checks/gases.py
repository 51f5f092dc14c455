"""Making sure that the rows which are fitted as one gas are of one gas."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from amagat.core.messages import Message, Setting
from amagat.fluids.catalogue import find_fluid, molar_mass
from amagat.fluids.mixture import SAME_COMPOSITION, components_of
from amagat.tables.columns.composition import fractions_in, gas_of, is_component
from amagat.tables.columns.fields import Choice
from amagat.tables.log import Log, listing
from amagat.tables.table import COMPOSITION
from amagat.tables.text.components import GAS, full_name

_MOST_GASES = 200
_TRACE = 5e-5  # by which fractions of one gas may differ, as those of its impurities do


def with_gases_named(
    frame: pd.DataFrame, choices: Sequence[Choice], is_selected: bool
) -> pd.DataFrame:
    """Give each gas one name. A gas that titles mention matters only if they mention several."""
    if "gas" not in frame:
        return frame
    labels = [label for label in frame["gas"].unique() if label][:_MOST_GASES]
    if len(labels) > 1:
        first = {a: next(b for b in labels if a == b or _is_synonym(a, b)) for a in labels}
        frame, labels = frame.assign(gas=frame["gas"].replace(first)), list(set(first.values()))
    mentions = [item.statement for choice in choices for item in choice.captions.get("gas", ())]
    is_mentioned = mentions and all(statement.in_passing for statement in mentions)
    is_stated = is_selected or any("gas" in choice.fields for choice in choices)
    if fractions := list(fractions_in(frame)):  # 'pure methane', over a block among mixtures
        is_unmixed = frame[fractions].isna().all(axis=1).any()
        is_stated |= is_unmixed and any(statement.alone for statement in mentions)
    return (
        frame.drop(columns="gas") if is_mentioned and not is_stated and len(labels) < 2 else frame
    )


def _is_synonym(one: str, other: str) -> bool:
    known = find_fluid(full_name(one))
    return one.lower() == other.lower() or bool(known and known == find_fluid(full_name(other)))


def one_gas(frame: pd.DataFrame, fluid: str | None, is_selected: bool, log: Log) -> pd.DataFrame:
    """Keep, of a table of several gases, the rows of the fluid that is asked for."""
    gases = [gas for gas in frame["gas"].unique() if gas] if "gas" in frame else []
    if len(gases) == 1 and fluid and not is_component(gases[0], fluid) and molar_mass(gases[0]):
        template = "The file says that the gas is {gas}, but {option} says {fluid}."
        log.warn("other-fluid", template, gas=gases[0], option=Setting("fluid"), fluid=fluid)
    if len(gases) < 2 or is_selected:
        return frame
    cure = Setting("select", {"gas": gases[0]})
    if not fluid:
        template = "The table holds several gases ({gases}). For a fit, choose one, like {cure}."
        log.warn("several-gases", template, gases=listing(gases), cure=cure)
        return frame
    chosen = frame["gas"].isin([gas for gas in gases if is_component(gas, fluid)])
    if not chosen.any():
        raise log.error(
            "several-gases",
            "the table holds {gases}, and no {fluid}. Choose one, like {cure}.",
            gases=listing(gases),
            fluid=fluid,
            cure=Setting("fluid", gases[0]) if molar_mass(gases[0]) else cure,
        )
    _note_others(frame[~chosen], log)
    return frame[chosen]


def _note_others(rows: pd.DataFrame, log: Log) -> None:
    gases = listing(gas or "an unnamed gas" for gas in rows["gas"].unique())
    log.note("other-fluid", "the values of {gases} are left out.", rows["line"], gases=gases)


def of_components(
    frame: pd.DataFrame, fluid: str, titles: Sequence[str], source: str, log: Log
) -> pd.DataFrame:
    """Drop the rows of gases that the mixture lacks, and name that of a pure gas's table."""
    components = components_of(fluid)

    def is_foreign(label: str) -> bool:
        names = components_of(label) or (label,)
        others = [name for name in names if not any(is_component(name, one) for one in components)]
        return bool(label) and any(molar_mass(full_name(name)) for name in others)

    if "gas" in frame:
        labels = list(frame["gas"].unique())
        foreign = frame["gas"].isin(list(filter(is_foreign, labels[:_MOST_GASES])))
        if foreign.all():
            template = "the table holds {gases}, and no {fluid}. Check {option}."
            raise log.error(
                "other-fluid", template, gases=listing(labels), fluid=fluid, option=Setting("fluid")
            )
        _note_others(frame[foreign], log)
        return frame[~foreign]
    if any(str(key).startswith(COMPOSITION) for key in frame):
        return frame
    for place, text in (("title", " ".join(titles)), ("name", source.rpartition(".")[0] or source)):
        found = {
            name for gas in re.findall(GAS, text) for name in components if is_component(gas, name)
        }
        if len(found) == 1 and not re.search(r"(?i)mix|blend|%|\+", text):
            log.warn(
                "pure-by-name",
                "No composition is stated. By the file's {place}, it is taken as pure {gas}.",
                place=place,
                gas=(gas := found.pop()),
            )
            return frame.assign(gas=gas)
    return frame


def check_one_composition(
    frame: pd.DataFrame, fluid: str | None, ranged: set[str], prose: Sequence[str], log: Log
) -> None:
    """Refuse several compositions, unless the user has selected their range to count as one."""
    keys = [key for key in map(str, frame) if key.startswith(COMPOSITION)]
    if not keys or ranged.intersection(keys):
        return
    has_several = "gas" in frame and len({*frame["gas"].unique()} - {""}) > 1
    for _, rows in frame.groupby("gas", sort=False) if has_several else [("", frame)]:
        varying = [key for key in keys if _varies(rows[key])]
        if varying:
            cause = _varying(rows, varying, prose)
            raise log.error(cause.kind, "{cause}", cause=cause)
    fractions = {key: item for key, item in fractions_in(frame).items() if frame[key].notna().any()}
    fixed = {key: float(frame[key].median()) for key in fractions}
    if not fixed or has_several:
        return
    stated = listing(f"{fractions[key].name} = {value:g}" for key, value in fixed.items())
    log.note("one-composition", "The composition is fixed, with {stated}.", stated=stated)
    if fluid and (known := find_fluid(fluid)) and not known.is_blend:
        gases = {key: gas_of(item, prose) for key, item in fractions.items()}
        if any(
            min(
                abs(value - pure)
                for pure in ([is_component(gases[key], fluid)] if gases[key] else (0, 1))
            )
            > SAME_COMPOSITION
            for key, value in fixed.items()
        ):
            template = "The file is of a mixture, with {stated}, but {fluid} is a pure fluid."
            log.warn("other-fluid", template, stated=stated, fluid=fluid)


def _varies(column: "pd.Series[float] | pd.Series[str]") -> bool:
    if pd.api.types.is_numeric_dtype(column):
        return bool(np.ptp(column.fillna(0).to_numpy(float)) > _TRACE)
    return column.nunique() > 1


def _varying(rows: pd.DataFrame, keys: list[str], prose: Sequence[str]) -> Message:
    def text(value: object) -> str:
        if pd.isna(value) or value == "":
            return "none"
        return f"{value:.10g}" if isinstance(value, float) else str(value)

    # As few columns as single out the composition of the first row that states one
    first = rows.loc[(rows[keys].notna() & (rows[keys] != "")).sum(axis=1).idxmax()]
    select, left = {}, rows
    for key in keys:
        if _varies(left[key]) and text(first[key]) != "none":
            select[key.removeprefix(COMPOSITION)] = text(first[key])
            left = left[left[key] == first[key]]
    fractions = fractions_in(rows)
    gases = [gas_of(item, prose) for item in fractions.values()]
    is_whole = all(gases) and np.allclose(
        rows[list(fractions)].sum(axis=1), 1, atol=2 * SAME_COMPOSITION
    )
    return Message(
        "varying-composition",
        "the composition varies: {name} is {values}. It cannot be read as one gas. Choose one "
        "composition, like {select}; or name "
        + ("the mixture: {fluid}." if is_whole else "all components with {fluid}, joined by +."),
        name=keys[0].removeprefix(COMPOSITION),
        values=listing(map(text, rows[keys[0]].unique()[:50])),
        select=Setting("select", select),
        fluid=Setting("fluid", "+".join(map(full_name, gases)) if is_whole else None),
    )
