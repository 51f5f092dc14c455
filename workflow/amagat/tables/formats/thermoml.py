"""ThermoML: the pure-fluid data sets, laid out as a sheet with a header over each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from amagat.tables.formats.sheet import Sheet
from amagat.tables.log import Log, listing

_QUANTITIES = {
    "Temperature": "T",
    "Pressure": "p",
    "Mass density": "rho",
    "Amount density": "rho",
    "Specific volume": "v",
    "Molar volume": "v",
    "Compressibility factor": "Z",
    "2nd virial coefficient": "B",
    "3rd virial coefficient": "C",
    "Molar heat capacity at constant pressure": "cp",
    "Specific heat capacity at constant pressure": "cp",
    "Molar heat capacity at constant volume": "cv",
    "Specific heat capacity at constant volume": "cv",
    "Joule-Thomson coefficient": "mu_JT",
    "Pressure coefficient of molar enthalpy": "-mu_cp",  # (∂h/∂p)_T = −μ·Cp
    "Speed of sound": "w",
}
_PHASES = {
    "Gas": "gas",
    "Ideal gas": "gas",
    "Liquid": "liquid",
    "Fluid (supercritical or subcritical phases)": "",
}
_ASSUMED_COVERAGE = 2.0


@dataclass
class Document:
    """A file's sheets, with what ThermoML says beside the numbers."""

    sheets: list[Sheet]
    citation: str | None = None
    formulas: dict[str, str] = field(default_factory=dict)  # by the name of the compound


class _LineBuilder(TreeBuilder):
    """Drops namespaces, and records the line of each element that starts a row or a header."""

    expat: Any

    def start(self, tag: Any, attrs: Any, /) -> Any:
        name = tag.rpartition("}")[2]
        is_marked = name in ("NumValues", "PureOrMixtureData", "ReactionData")
        return super().start(name, {"line": self.expat.CurrentLineNumber} if is_marked else {})

    def end(self, tag: str, /) -> Any:
        return super().end(tag.rpartition("}")[2])


def is_xml(text: str) -> bool:
    return bool(
        re.match(r"\s*<(?:\?xml|!|(?:\w+:)?(?:DataReport|html|table)\b)", text[:500], re.IGNORECASE)
    )


def read_thermoml(text: str, log: Log) -> Document:
    root = _parse(text, log)
    compounds = {_identity(item): item for item in root.findall("Compound")}
    rows: list[tuple[int, list[str]]] = []
    left_out: dict[str, list[str]] = {}  # the properties, by the reason
    if root.find("ReactionData") is not None:
        left_out["reactions"] = ["all"]
    for number, data in enumerate(root.findall("PureOrMixtureData"), 1):
        components = [_name(compounds.get(_identity(item))) for item in data.findall("Component")]
        for measured in data.findall("Property"):
            if reason := _why_left_out(data, measured, components):
                what = measured.findtext(".//ePropName", "").rsplit(", ", 1)[0].lower()
                kind = f"{' + '.join(components)} ({reason})"
                left_out.setdefault(kind, []).append(f"set {number} ({what})")
            else:
                rows += _rows(data, measured, components[0], number, log)
    reports = [f"Left out, {kind}: {listing(sets)}." for kind, sets in left_out.items()]
    log.notes += reports
    if not rows:
        raise log.error(
            "no data set is of a pure fluid and a quantity that amagat reads, such as density, B, "
            f"cp or the speed of sound. {' '.join(reports)}"
        )
    sheet = Sheet.from_rows(log.source, [cells for _, cells in rows], [line for line, _ in rows])
    formulas = {
        _name(item): item.findtext("sFormulaMolec", "").strip() for item in compounds.values()
    }
    return Document([sheet], _citation(root.find("Citation")), formulas)


def _parse(text: str, log: Log) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser

    builder = _LineBuilder()
    parser = DefusedXMLParser(target=builder)
    builder.expat = parser.parser
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except DefusedXmlException:
        raise log.error("it defines XML entities, which are refused. Remove its DOCTYPE.") from None
    except ParseError as error:
        raise log.error(
            f"not well-formed XML ({error}). Fetch it anew, or save the table as CSV."
        ) from None
    if root.tag != "DataReport":
        raise log.error("this is XML or HTML, but not ThermoML. Save the table as CSV or xlsx.")
    return root


def _identity(element: Element) -> tuple[str, ...]:
    paths = ("nCompIndex", "RegNum/nOrgNum", "RegNum/nCASRNum")
    return next(((path, found.strip()) for path in paths if (found := element.findtext(path))), ())


def _name(compound: Element | None) -> str:
    tags = ("sCommonName", "sIUPACName", "sCASName", "sFormulaMolec")
    found = [compound.findtext(tag, "").strip() for tag in tags] if compound is not None else []
    return next(filter(None, found), "an unnamed compound")


def _citation(citation: Element | None) -> str | None:
    if citation is None:
        return None
    authors = "; ".join(
        re.sub(r"\[.*", "", item.text or "") for item in citation.findall("sAuthor")
    )
    title, journal, volume, pages, year, doi = (
        citation.findtext(tag, "")
        for tag in ("sTitle", "sPubName", "sVol", "sPage", "yrPubYr", "sDOI")
    )
    source = " ".join(filter(None, (journal, volume, year and f"({year})", pages)))
    return (
        " ".join(", ".join(filter(None, (authors, title, source, doi and f"doi:{doi}"))).split())
        or None
    )


def _quantity(element: Element) -> tuple[str | None, str]:
    """The quantity and the unit of a property, a variable or a constraint."""
    paths = (".//ePropName", ".//VariableType/*", ".//ConstraintType/*")
    label = next(filter(None, map(element.findtext, paths)), "")
    name, _, unit = label.strip().partition(", ")
    return _QUANTITIES.get(name), unit


def _conditions(data: Element) -> list[Element]:
    return [item for item in data if item.tag in ("Constraint", "Variable") and _quantity(item)[0]]


def _why_left_out(data: Element, measured: Element, components: list[str]) -> str:
    name, phase = _quantity(measured)[0], measured.findtext(".//ePropPhase", "Gas")
    known = {name, *(_quantity(item)[0] for item in _conditions(data))}
    if len(components) != 1:
        return "a mixture"
    if name in (None, "T") or not measured.findtext("ePresentation", "").startswith("Direct value"):
        return "not a quantity that is read"
    if phase not in _PHASES:
        return f"in the phase {phase.lower()}"
    if "T" not in known:
        return "no temperature is given"
    if name not in ("B", "C") and phase != "Ideal gas" and len(known & {name, "p", "rho"}) < 2:
        return "no pressure is given"
    return "" if data.find("NumValues") is not None else "it has no values"


def _rows(
    data: Element, measured: Element, gas: str, number: int, log: Log
) -> Iterator[tuple[int, list[str]]]:
    items = [*_conditions(data), measured]
    phase = measured.findtext(".//ePropPhase", "Gas")
    at_zero = phase == "Ideal gas"
    items = [item for item in items if not (at_zero and _quantity(item)[0] == "p")]
    header = ["gas", "series", "phase", *["p [Pa]"] * at_zero]
    for name, unit in map(_quantity, items):
        header += [f"{name} [{unit}]", f"u({str(name).lstrip('-')}) [{unit}]"]
    yield int(data.attrib["line"]), header
    for values in data.findall("NumValues"):
        cells = [gas, f"set {number}", _PHASES[phase], *["0"] * at_zero]
        for item in items:
            holder = _holder(item, values)
            tags = ("nConstraintValue", "nVarValue", "nPropValue")
            cells.append(next(filter(None, map(holder.findtext, tags)), ""))
            cells.append(_uncertainty(holder, item, log))
        if cells[-2]:
            yield int(values.attrib["line"]), cells


def _holder(item: Element, values: Element) -> Element:
    """The element that has the item's value in this row."""
    if item.tag == "Constraint":
        return item
    key = "nVarNumber" if item.tag == "Variable" else "nPropNumber"
    matching = (value for value in values if value.findtext(key) == item.findtext(key))
    return next(matching, Element("absent"))


def _uncertainty(holder: Element, definition: Element, log: Log) -> str:
    """The standard uncertainty; the combined one where there is a choice."""
    for stated in sorted(holder, key=lambda item: item.tag != "CombinedUncertainty"):
        if not stated.tag.endswith("Uncertainty"):
            continue
        if standard := _field(stated, "StdUncertValue"):
            return standard
        if expanded := _field(stated, "ExpandUncertValue"):
            number = _field(stated, "AssessNum")
            assessments = [
                item
                for item in definition.findall(stated.tag)
                if _field(item, "AssessNum") == number
            ]
            try:
                return repr(float(expanded) / _coverage([stated, *assessments], log))
            except (ValueError, ZeroDivisionError):
                raise log.error(
                    f"the uncertainty '{expanded}' or its coverage factor is not a usable "
                    "number. Correct it."
                ) from None
    return ""


def _field(element: Element, ending: str) -> str:
    return next(((item.text or "").strip() for item in element if item.tag.endswith(ending)), "")


def _coverage(assessments: list[Element], log: Log) -> float:
    for assessment in assessments:
        if factor := _field(assessment, "CoverageFactor"):
            return float(factor)
        if level := _field(assessment, "LevOfConfid"):
            # By convention 95 % is k = 2, not 1.96.
            factor_of_level = (
                2.0 if float(level) == 95 else NormalDist().inv_cdf(0.5 + float(level) / 200)
            )
            log.note(f"Expanded uncertainties at {level} % are divided by {factor_of_level:.3g}.")
            return factor_of_level
    log.note(
        f"Expanded uncertainties with no coverage factor are divided by {_ASSUMED_COVERAGE:g}."
    )
    return _ASSUMED_COVERAGE
