"""Column names and symbols as typeset text, for HTML, LaTeX and Matplotlib alike."""

import re
from typing import Literal, NamedTuple

from amagat.analyses.display import setting_name
from amagat.core.quantities import QUANTITIES, split_header
from amagat.core.units import pretty_unit

# A hyphen that stands for a minus sign
_MINUS = re.compile(r"(?<![^\s(\[=])-(?=\d)|(?<=\bo)-(?=c\b)")
# The symbols that are safe to set in italics within a sentence
_PROSE_SYMBOL = (
    r"(?<![\w'’°-])(?<!\w\.)"
    r"(?:(?P<stem>μ?C(?=[pv])|[TpvVZρ](?=c)|[Tρ](?=r)|[TpV](?=[0-2])|[A-Eφ](?=\d))(?P<index>[pvcr\d])"
    r"|(?P<letters>pv|Δ[hs]|[TpvZρφχ]|[Rw](?= [=±])|V(?=/)|μ(?![a-z])|(?<![IVX] )B|C(?=\(T\))))"
    r"(?![A-Za-z0-9_’-]|\.\w|\. [A-Z]\.)"
)
_UNIT = r"× 10|%|°[CF]|(?:K|atm|bar|[kM]?Pa|cal|k?J|[cn]?m|mol|kg|L)(?![A-Za-z])"
# What must stay on one line: a number with its unit, or a flag
_TIED = rf"(?: ± |(?<![\w.]))[−+]?\d[\d.,]* (?:{_UNIT})|± U95|(?<!\S)--[a-z][a-z-]*"
_SPECIAL = re.compile(rf"(?P<measure>{_TIED})|{_PROSE_SYMBOL}")


class Span(NamedTuple):
    """A piece of text in one style."""

    text: str
    style: Literal["roman", "italic", "sub", "sup", "tied"] = "roman"  # tied: kept on one line


Label = tuple[Span, ...]

_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺₀₁₂₃₄₅₆₇₈₉ᵢₛ", "0123456789−+0123456789is")
_SCRIPTS = re.compile("([⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+)|([₀₁₂₃₄₅₆₇₈₉ᵢₛ]+)")
# A lone letter, with any subscript; not an article, the o of o−c, or the unit after a number.
_SYMBOL = re.compile(
    r"(?<![\w'’°.-])(?<!\d )(?!(?<=in | 1/)K)(?!o−c|U95)(?<!o−)(?![aAI] [a-z]{2})"
    r"(?:(?P<stem>μ?C|[TpρvVZ])(?P<index>[pvc])(?<!pv)|(?P<letters>pv|RT|kT|Δ?[A-Za-zα-ω])"
    r"_?(?P<number>\d+(?:\.\d+)?|(?<=_)[a-z]+)?)(?![A-Za-zα-ω\d_'’-])"
)
_OF_COMPONENTS = re.compile(r"([A-Za-zα-ω])(\d+|m)_(\d[\d.]*)")  # like B12_0
_LONGEST_NAME = 60  # characters; a longer one is cut, or it would crowd out its figure
_PROPER_NAMES = (
    "gas",
    "fluid",
    "observer",
    "series",
    "isenthalp",
    "data",
    "part",
    "model",
    "source",
)
_GREEK = {
    "alpha": "α", "gamma": "γ", "epsilon": "ε", "theta": "θ", "sigma": "σ", "phi": "φ",
    "omega": "ω", "rho": "ρ", "mu": "μ", "beta": "β", "eta": "η",
}  # fmt: skip
_SPELLINGS = _GREEK | {name: quantity.symbol for name, quantity in QUANTITIES.items()}


def plain(text: str) -> Label:
    """Return upright text, with Unicode's raised and lowered characters as real scripts."""
    pieces = _SCRIPTS.split(text)
    styles: tuple[Literal["roman", "sup", "sub"], ...] = ("roman", "sup", "sub")
    return tuple(
        Span(piece.translate(_PLAIN), styles[index % 3])
        for index, piece in enumerate(pieces)
        if piece
    )


def typeset(text: str) -> Label:
    """Return a short label with its symbols in italics, like 'A0', 'T/Tc' or 'rms of μ'."""
    spans: list[Span] = []
    end = 0
    for match in _SYMBOL.finditer(text):
        spans += [
            *plain(text[end : match.start()]),
            Span(match["stem"] or match["letters"], "italic"),
        ]
        if script := match["index"] or match["number"]:
            spans.append(Span(script, "sub"))
        end = match.end()
    return (*spans, *plain(text[end:]))


def spelt(name: str) -> str:
    """Return a column's name with symbols for the quantities in it: 'u(mu_JT)' → 'u(μ)'."""

    def symbol(word: re.Match[str]) -> str:
        if word[0].endswith("_k") and word[0][:-2].rstrip("0") in _GREEK:  # an energy in kelvins
            return f"{spelt(word[0][:-2])}/k"
        stem = word[0].rstrip("0123456789")
        return _SPELLINGS.get(word[0], _GREEK.get(stem, stem) + word[0][len(stem) :])

    name = re.sub(r"\b([Tp]\d)-(?=[Tp]\d\b)", r"\1 − ", setting_name(name).replace("o-c", "o−c"))
    return re.sub(r"(?<![\w-])\w+(?![\w-])", symbol, name)


def unit_text(unit: str) -> str:
    return "Amagat units" if unit == "amagat" else pretty_unit(unit)


def with_unit(name: str, unit: str) -> Label:
    """Return the label 'name [unit]'. The unit is taken as it is written."""
    return typeset(name) + plain(f" [{unit}]" if unit else "")


def heading(header: str) -> Label:
    """Return a column's header as a typeset label, with its symbols and its unit."""
    name, unit = split_header(header)
    if not unit and (match := _OF_COMPONENTS.fullmatch(spelt(name))):
        return Span(match[1], "italic"), Span(f"{match[2]},{match[3]}", "sub")
    return with_unit(spelt(name), unit_text(unit))


def fluid_text(name: str) -> str:
    """Return a fluid's name with subscripts: 'CO2+N2' → 'CO₂ + N₂'. But R23 is no formula."""
    lowered = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
    return " + ".join(
        one.translate(lowered)
        if re.fullmatch(r"(?!R|HF|CFC|HCF|MD|D[4-6])([A-Z][a-z]?\d{0,2})+", one)
        else one
        for one in name.split("+")
    )


def name_label(name: str, column: str = "") -> Label:
    """Return the label of a series or a row: a symbol, if it names a constant or a quantity."""
    if len(name) > _LONGEST_NAME:
        return plain(name[: _LONGEST_NAME - 1] + "…")
    if column in ("gas", "fluid"):
        return plain(fluid_text(name))
    if column in ("series", "run") and name.isdigit():
        return plain(f"{column} {name}")
    return plain(name) if column in _PROPER_NAMES else heading(name)


def stated(header: str, value: str) -> Label:
    """Return a column's value as a label, like 'T = 25 °C'."""
    name, unit = split_header(header)
    return typeset(spelt(name)) + plain(f" = {value} {unit_text(unit)}".rstrip())


def prose(text: str) -> Label:
    """Return a sentence with true minus signs, italic symbols, and each number tied to its unit."""
    text = _MINUS.sub("−", text)
    spans: list[Span] = []
    end = 0
    for match in _SPECIAL.finditer(text):
        spans += plain(text[end : match.start()])
        if match["measure"]:  # or a flag
            spans.append(Span(match[0], "tied"))
        else:
            spans.append(Span(match["stem"] or match["letters"], "italic"))
            spans += [Span(match["index"], "sub")] if match["index"] else []
        end = match.end()
    return (*spans, *plain(text[end:]))
