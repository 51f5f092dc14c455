"""The standard uncertainty of one value of a ThermoML file."""

from statistics import NormalDist
from xml.etree.ElementTree import Element

from amagat.tables.formats.thermoml.tree import text_of
from amagat.tables.log import Log

COMBINED = "CombinedUncertainty"
_ASSUMED_COVERAGE = 2.0


def standard_uncertainty(holder: Element, definition: Element, log: Log) -> tuple[str, bool]:
    """And whether it is a combined one, which is preferred. Empty if none is stated."""
    for stated in sorted(holder, key=lambda item: item.tag != COMBINED):
        if not stated.tag.endswith("Uncertainty"):
            continue
        try:
            if standard := _size(stated, "StdUncert"):
                return standard, stated.tag == COMBINED
            if expanded := _size(stated, "ExpandUncert"):
                number = _field(stated, "AssessNum")
                assessments = [
                    item
                    for item in definition.findall(stated.tag)
                    if _field(item, "AssessNum") == number
                ]
                factor = _coverage([stated, *assessments], log)
                return repr(float(expanded) / factor), stated.tag == COMBINED
        except (ValueError, ZeroDivisionError):
            raise log.error(
                "not-a-number",
                "the uncertainty '{text}' or its coverage is no usable number. Correct it.",
                text=_field(stated, "UncertValue"),
            ) from None
    return "", False


def _size(stated: Element, kind: str) -> str:
    """Of an uncertainty that is not symmetric, the larger side."""
    sides = [
        text_of(side, ".").lstrip("-")
        for item in stated
        if item.tag.endswith(kind)
        for side in item
        if side.tag.endswith("Value")
    ]
    return _field(stated, f"{kind}Value") or max(sides, key=float, default="")


def _field(element: Element, ending: str) -> str:
    return next((text_of(item, ".") for item in element if item.tag.endswith(ending)), "")


def _coverage(assessments: list[Element], log: Log) -> float:
    for assessment in assessments:
        if factor := _field(assessment, "CoverageFactor"):
            return float(factor)
        if level := _field(assessment, "LevOfConfid"):
            # By convention 95 % is k = 2, not 1.96.
            k = 2.0 if float(level) == 95 else NormalDist().inv_cdf(0.5 + float(level) / 200)
            template = "Expanded uncertainties at {level} % are divided by {k:.3g}."
            log.note("coverage-factor", template, level=level, k=k)
            return k
    template = "Expanded uncertainties with no coverage factor are divided by {k:g}."
    log.note("coverage-factor", template, k=_ASSUMED_COVERAGE)
    return _ASSUMED_COVERAGE
