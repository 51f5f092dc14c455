"""Keeping the rows that the user selects, by any column."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from amagat.core.errors import InputError, suggestion
from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES, SATURATED
from amagat.core.units import MODERN, Conventions, conversion, parse_value, split_value
from amagat.fluids.catalogue import same_fluid
from amagat.fluids.mixture import is_fraction
from amagat.numerics.arrays import Array, Mask, Objects
from amagat.tables.columns.composition import fractions_in, is_component
from amagat.tables.columns.fields import Choice
from amagat.tables.layout.header import Field
from amagat.tables.log import Log, listing
from amagat.tables.table import COMPOSITION, LABELS, SELECTED
from amagat.tables.text import names
from amagat.tables.text.components import full_name, read_fraction, share_of
from amagat.tables.text.headings import read_heading
from amagat.tables.text.units import plain_text

_ROUNDING = 1e-9
_THERMOSTAT = 0.25  # K


class _Entry(NamedTuple):
    key: str
    wanted: list[str]

    @property
    def is_negated(self) -> bool:
        """Whether the entry leaves rows out, as run!=3 does."""
        return self.key.rstrip().endswith("!")


class Selection:
    """The rows that the user chooses. An entry applies as soon as a frame has its column."""

    def __init__(self, select: Mapping[str, str | Sequence[str]], log: Log) -> None:
        self.log = log
        self.pending: dict[str, list[_Entry]] = {}  # by the word for a column
        for key, wanted in select.items():
            texts = list(map(str, wanted if isinstance(wanted, list | tuple) else [wanted]))
            self.pending.setdefault(str(key).rstrip("! "), []).append(_Entry(str(key), texts))
        self.ranged: set[str] = set()  # the keys of which a range was chosen
        self.applied: set[str] = set()
        self._keys: dict[str, str] = {}  # by a word that is a column's own heading
        self._headings: list[str] = []

    def text_columns(self, choice: Choice) -> dict[str, Field]:
        """Return the columns that are named, but that would not be read otherwise."""
        read = {item.column: key for key, found in choice.fields.items() for item in found}
        self._headings += [item.heading.text for item in choice.part.fields]
        columns = {}
        for word in self.pending:
            item = _headed(word, choice.part.fields)
            meant = _meanings(word)
            if item and item.column in read:
                self._keys[word] = read[item.column]
            elif item and item.heading.name == "phase":
                continue  # it is empty in this part, and the numbers may yet fill it
            elif item and not (item.heading.is_quantity and meant & {*choice.fields}):
                self._keys[word], columns[word] = SELECTED + word, item
        return columns

    def apply(self, frame: pd.DataFrame, conventions: Conventions = MODERN) -> pd.DataFrame:
        """Apply every entry except one on the phase, which the numbers may still decide."""
        for word in list(self.pending):
            if (key := self._key(word, frame)) and key != "phase":
                frame = self._selected(frame, word, key, conventions)
        return frame

    def is_wanted(self, word: str, texts: Objects) -> Mask:
        """Return which rows will be kept by a column of text, without applying its entries."""
        wanted = np.ones(len(texts), bool)
        for entry in self.pending[word]:
            column = pd.Series(texts, dtype=object)
            wanted &= (
                matches(column, SELECTED + word, entry.wanted, None, MODERN) ^ entry.is_negated
            )
        return wanted

    def is_by(self, key: str) -> bool:
        return any(key in (self._keys.get(word), *_meanings(word)) for word in self.pending)

    def finish(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Apply the entries that are left, and refuse any that names no column."""
        for word in list(self.pending):
            if key := self._key(word, frame):
                frame = self._selected(frame, word, key, MODERN)
        self.check_words(frame, "")
        return frame

    def check_words(self, frame: pd.DataFrame, waiting: str = "phase") -> None:
        for word in self.pending:
            if waiting in (self._keys.get(word), *_meanings(word)):
                continue
            known = [str(key) for key in frame if key in (*QUANTITIES, *LABELS)]
            raise self.log.error(
                "no-such-column",
                "{option} phase needs a column of phases, or a known fluid ({fluid})."
                if "phase" in _meanings(word)
                else "{option}: the table has no column '{word}'. {hint}",
                option=Setting("select"),
                fluid=Setting("fluid"),
                word=word,
                hint=suggestion(word, filter(None, [*known, *self._headings])),
            )

    def _key(self, word: str, frame: pd.DataFrame) -> str | None:
        if word in self._keys:
            return self._keys[word] if self._keys[word] in frame else None
        meant = _meanings(word)
        keys = [*([word] if word in frame else []), *(key for key in frame if key in meant)]
        keys += [key for key in frame if names.fold(COMPOSITION + word) == names.fold(str(key))]
        keys += [f"{name}1" for name in sorted(meant) if f"{name}1" in frame]  # a throttle's inlet
        if not keys and (wanted := read_fraction(plain_text(word))):
            held = fractions_in(frame) | {
                key: item
                for key in map(str, frame)
                if is_fraction(key) and (item := read_fraction(key))
            }
            keys = [
                key
                for key, item in held.items()
                if (item.basis == wanted.basis or word == wanted.component)
                and (
                    item.component == wanted.component
                    or is_component(item.component, wanted.component)
                )
            ]
        return str(keys[0]) if keys else None

    def _selected(
        self, frame: pd.DataFrame, word: str, key: str, conventions: Conventions
    ) -> pd.DataFrame:
        unit = read_heading(word).unit
        for entry in self.pending.pop(word):
            option = Setting("select", {entry.key: ",".join(entry.wanted)})
            try:
                chosen = matches(frame[key], key, entry.wanted, unit, conventions)
            except InputError as error:
                template = "{option}: {cause}"
                raise self.log.error(
                    "faulty-option", template, option=option, cause=error.message
                ) from None
            if key == "phase" and not (saturated := _is_of_both_phases(frame)).all():
                chosen = chosen & ~saturated
            is_idle, chosen = not chosen.any(), chosen ^ entry.is_negated
            if is_idle or not chosen.any():
                template = "{option} leaves " + ("out " * bool(chosen.any())) + "no rows. {held}"
                held = held_values(frame[key], key, entry.wanted[0], unit, conventions)
                raise self.log.error("no-rows", template, option=option, held=held)
            lines = frame["line"].to_numpy()  # a line of a grid is left out only with all its cells
            gone = lines[~chosen][~np.isin(lines[~chosen], lines[chosen])]
            self.log.note("selected", "left out by {option}.", gone, option=option)
            if not entry.is_negated:
                self.applied.add(key)
                self.ranged |= {key} if any(".." in text for text in entry.wanted) else set()
            frame = frame[chosen]
        return frame


def _is_of_both_phases(frame: pd.DataFrame) -> Mask:
    """Return the rows that hold nothing but quantities of the saturation curve."""
    others = [
        key for key in frame if key in QUANTITIES and key not in (*SATURATED, *names.CONDITIONS)
    ]
    saturated = frame[[key for key in SATURATED if key in frame]].notna().any(axis=1)
    return (saturated & frame[others].isna().all(axis=1)).to_numpy()


def _meanings(word: str) -> set[str]:
    heading = read_heading(word)
    is_known = heading.role in ("quantity", "label") and not heading.by_dimension
    found = {word} if word in QUANTITIES else {*names.quantities_named(word)}
    found |= {heading.name} if is_known else set()
    return found | {f"{name}_amagat" for name in found}


def _headed(word: str, fields: Iterable[Field]) -> Field | None:
    """Return the column with this heading: exactly, or but for case, marks or its unit."""

    def loose(text: str) -> str:
        return re.sub(r"[#/]", "", names.fold(plain_text(text)))

    def bare(text: str) -> str:
        return loose(re.split(r"(?<=.)[/(\[,]", plain_text(text))[0])

    fields = [item for item in fields if item.heading.text]
    unknown = [item for item in fields if item.heading.role == "other" and not _meanings(word)]
    found = (
        [item for item in fields if item.heading.text == word]
        or [item for item in fields if loose(item.heading.text) == loose(word)]
        or [item for item in unknown if bare(item.heading.text) == loose(word)]
        or [
            item
            for item in unknown
            if loose(word) in map(loose, re.split(r"[ _]", item.heading.text))
        ]
    )
    return found[0] if len({item.heading.text for item in found}) == 1 else None


def matches(
    column: "pd.Series[float] | pd.Series[str]",
    key: str,
    wanted: list[str],
    unit: str | None,
    conventions: Conventions,
) -> Mask:
    """Return which cells of a column are wanted. `unit` is that of a range that states none."""
    if key == "phase":
        phases = {names.PHASE_WORDS.get(names.fold(text)) for text in wanted}
        if not phases <= {"gas", "liquid"}:
            raise InputError("the phases are gas, which includes supercritical states, and liquid.")
        return column.isin(phases | {""} if "gas" in phases else phases).to_numpy()
    if not pd.api.types.is_numeric_dtype(column):
        held = list(map(str, column.unique()))
        chosen = [label for text in wanted for label in _labels(held, text, key == "gas")]
        return column.isin(chosen).to_numpy()
    values = column.to_numpy(float)
    texts = [piece for text in wanted for piece in text.split(",")]
    return np.any([_within(values, text, key, unit, conventions) for text in texts], axis=0)


def _labels(held: list[str], text: str, are_gases: bool) -> list[str]:
    """Return the labels that the text names, in the strictest sense in which it names any."""
    senses = (
        lambda label: label.lower() == text.strip().lower(),
        lambda label: _is_number_in(label, text),
        lambda label: names.fold(label) == names.fold(text) and not re.fullmatch(r"[-\d.,]+", text),
        lambda label: are_gases and bool(label) and same_fluid(full_name(label), full_name(text)),
    )
    for sense in senses:
        if found := [label for label in held if sense(label)]:
            return found
    if "," in text:
        return [label for piece in text.split(",") for label in _labels(held, piece, are_gases)]
    start = re.compile(
        rf"(?i){re.escape(text.strip())}(?![^\W\d])(?!(?<=\d)[.,]?\d)"
    )  # Kell, of Kell (1975)
    return [label for label in held if text.strip() and not are_gases and start.match(label)]


def _is_number_in(label: str, text: str) -> bool:
    low, dots, high = text.partition("..")
    try:
        ends = (float(low or "-inf"), float(high or "inf")) if dots else (float(low), float(low))
        return ends[0] <= float(label.replace(",", ".")) <= ends[1]
    except ValueError:
        return False


def _within(values: Array, text: str, key: str, unit: str | None, conventions: Conventions) -> Mask:
    """Return which values lie in a range like '250..400 K', '..50 atm' or '300 K'.

    A bare fraction that fits no row is per cent.
    """
    low, dots, high = (end.strip() for end in text.partition(".."))
    ends = [low, high if dots else low]
    units = [split_value(end)[1] if end else "" for end in ends]
    ends = [
        f"{end} {units[1] or unit or ''}" if end and not own else end
        for end, own in zip(ends, units, strict=True)
    ]

    def value(end: str) -> float:
        if key not in QUANTITIES:
            try:
                return share_of(end)
            except ValueError:
                raise InputError("'{text}' is not a number.", text=end) from None
        quantity = QUANTITIES[key]
        return parse_value(end.strip(), quantity.unit, conventions, difference=quantity.difference)

    least, most = value(ends[0]) if ends[0] else -np.inf, value(ends[1]) if ends[1] else np.inf
    if key in names.TEMPERATURES and not dots:
        # An isotherm scatters about the round number by which it is known.
        decimals = re.search(r"\.(\d*)|$", text)
        reach = min(0.5 * 10.0 ** -len((decimals and decimals[1]) or ""), _THERMOSTAT)
        least, most = least - reach, most + reach
    chosen = (values >= least - _ROUNDING * abs(least)) & (values <= most + _ROUNDING * abs(most))
    if key not in (*QUANTITIES, "line") and not any([*units, unit]) and not chosen.any():
        return _within(values, text, key, "%", conventions)
    return chosen


def held_values(
    column: "pd.Series[float] | pd.Series[str]",
    key: str,
    asked: str,
    unit: str | None,
    conventions: Conventions,
) -> str:
    """Return what there is to choose from, in the unit in which it was asked for."""
    if not pd.api.types.is_numeric_dtype(column):
        return f"The table has: {listing(str(label) or 'none' for label in column.unique())}."
    if key not in (*QUANTITIES, "line"):
        return f"The table has: {listing(f'{x:.10g}' for x in column.dropna().unique()[:50])}."
    ends = np.array([column.min(), column.max()])
    if key in QUANTITIES:
        last, own = re.split(r"\.\.|,", asked.strip(". "))[-1], QUANTITIES[key]
        unit = (split_value(last)[1] if last else "") or unit or own.unit
        ends = conversion(unit, own.unit, conventions, difference=own.difference).from_si(ends)
    unit = f" {unit or ''}".rstrip()
    return f"Choose a range within {ends[0]:.8g}..{ends[1]:.8g}{unit}."
