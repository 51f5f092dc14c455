"""Sentences about a fit and its model, which the page, the notebook and the terminal share."""

import math
from collections.abc import Mapping

import numpy as np

from amagat.analyses.display import Display
from amagat.core.amounts import number_text
from amagat.core.formatting import counted, listed, scientific
from amagat.core.quantities import QUANTITIES
from amagat.fitting.record import Estimate, FitRecord
from amagat.models.correlations.properties import PropertyCorrelation
from amagat.report.typesetting import unit_text
from amagat.thermo.model import Model

_NOUNS = ("equation", "formula", "series", "coefficients", "correlation")
_COMMON_WORDS = ("Virial", "Custom", "Multiparameter", "Polynomial")
_MOST_MEDIANS = 6  # data sets that one sentence can tell of


def convergence_text(name: str, fit: FitRecord, model: Model) -> str:
    """Return sentences on how the fit ended, and on what its standard errors rest."""
    outcome = "converged" if fit.status == "converged" else f"is {fit.status}"
    loss = "" if fit.loss == "linear" else f" under the {fit.loss} loss"
    freedom = counted(fit.degrees_of_freedom, "degree")
    named = f" “{name}”" * bool(name)
    text = f"The fit{named} {outcome}{loss}, with {freedom} of freedom. "
    return text + origin_of_errors(fit, bool(model.covariance and model.covariance.scaled))


def instrument(fit: FitRecord, model: Model) -> list[str]:
    """Return a sentence on any fitted apparatus constants, scales and offsets."""
    found = [
        f"{label} is {_with_error(one, model.statistics.nuisance_uncertainties.get(label))}"
        for label, one in fit.instrument.items()
        if one.stderr is not None
    ]
    return [f"The fitted {listed(found)}."] if found else []


def origin_of_errors(fit: FitRecord, scaled: bool) -> str:
    """Return a sentence on whether the standard errors are scaled by the reduced χ²."""
    chi_square = number_text(fit.reduced_chi_square, digits=3)
    if not scaled:
        return f"The reduced χ² is {chi_square}; the standard errors are not scaled by it."
    if sum(note.kind == "unstated-uncertainty" for note in fit.notes) == len(fit.data):
        # χ² would measure the residuals against a nominal weight, and say nothing.
        return "The values state no uncertainty, so the standard errors are scaled to the scatter."
    return f"The standard errors are scaled by the reduced χ², {chi_square}."


def _with_error(found: Estimate, expanded: float | None) -> str:
    numbers = filter(None, scientific(found.value, expanded or found.stderr or np.nan))
    return f"{' ± '.join(numbers)} {unit_text(found.unit)}".strip() + " (U95)" * bool(expanded)


def equation_phrase(model: Model) -> str:
    """Return the equation's name for use in a sentence, like 'the Peng-Robinson equation'."""
    title = model.formula.title
    title = title[0].lower() + title[1:] if title.startswith(_COMMON_WORDS) else title
    if not any(noun in title for noun in _NOUNS):
        return f"the {title} equation"
    return title if "'s " in title else f"the {title}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def fit_finding(
    model: Model, record: FitRecord, displays: Mapping[str, Display], name: str = ""
) -> str:
    """Return how closely the equation fits the data. `displays` has each data set's units."""
    deviations = [
        f"{values} with an rms deviation of {rms} (at most {most})"
        for values, rms, most in _deviations(record, displays)
    ]
    if len(deviations) > 1:
        deviations[1:] = [
            text.replace("with an rms deviation of", "with") for text in deviations[1:]
        ]
    matched = listed(_medians(record) or deviations or [_in_all(record)])
    what = equation_phrase(model) + f" (the model “{name}”)" * bool(name)
    if record.status != "converged":
        return (
            f"The constants of {what} are {record.status}, and should not be used as they stand. "
            f"They match {matched}."
        )
    return f"{capitalised(what)} {_fits(model)} {matched}."


def fit_in_short(model: Model, record: FitRecord, displays: Mapping[str, Display]) -> str:
    """Return how closely the equation fits the data, as one line for the terminal."""
    if record.status != "converged":
        return f"The constants of {equation_phrase(model)} are {record.status}."
    own = [f"{values} to {rms} rms" for values, rms, _ in _deviations(record, displays)]
    matched = own[0] if len(own) == 1 else _in_all(record)
    return f"{capitalised(equation_phrase(model))} {_fits(model)} {matched}."


def _fits(model: Model) -> str:
    return "fit" if equation_phrase(model).endswith("coefficients") else "fits"


def _in_all(record: FitRecord) -> str:
    return f"{counted(record.points, 'point')} in {counted(len(record.data), 'data set')}"


def _medians(record: FitRecord) -> list[str]:
    """Return texts of each set's median deviation, if some sources or rows contradict the rest.

    An rms would then tell only how wrong those are.
    """
    sources = [one for own in record.sources.values() for one in own.values()]
    medians = {name: x.percent and x.percent.median_absolute for name, x in record.data.items()}
    is_told = len(medians) <= _MOST_MEDIANS and None not in medians.values()
    if not (is_told and any(one.contradicts or one.outliers for one in sources)):
        return []
    texts: list[str] = []
    for name, one in record.data.items():
        has_namesake = sum(other.quantity == one.quantity for other in record.data.values()) > 1
        values = f"{counted(one.points, 'value')} of {QUANTITIES[one.quantity].symbol}"
        size = "a median deviation of " * (not texts) + number_text(medians[name] or 0, "%", 2)
        texts.append(f"{values}{f' ({name})' * has_namesake} with {size}")
    return texts


def _deviations(record: FitRecord, displays: Mapping[str, Display]) -> list[tuple[str, str, str]]:
    """Return, for each quantity, texts of the count, the rms and the largest deviation."""
    texts = []
    for quantity in dict.fromkeys(found.quantity for found in record.data.values()):
        sets = {name: one for name, one in record.data.items() if one.quantity == quantity}
        relative = all(one.percent for one in sets.values())
        own = [
            (one.points, found)
            for one in sets.values()
            if (found := one.percent if relative else one.absolute)
        ]
        if points := sum(count for count, _ in own):
            rms = math.sqrt(sum(count * found.rms**2 for count, found in own) / points)
            display = displays[next(iter(sets))]
            usual, most = (
                number_text(x, "%", 2) if relative else display.text(quantity, x, 2, True)
                for x in (rms, max(found.maximum for _, found in own))
            )
            texts.append(
                (f"{counted(points, 'value')} of {QUANTITIES[quantity].symbol}", usual, most)
            )
    return texts


def against_stated(record: FitRecord) -> str:
    """Return a sentence that compares the deviations with the stated uncertainty.

    It is empty unless every data set states one, and a least-squares fit converged.
    """
    unstated = any(note.kind == "unstated-uncertainty" for note in record.notes)
    if unstated or record.loss != "linear" or record.status != "converged":
        return ""
    ratio = math.sqrt(record.reduced_chi_square)
    if ratio <= 1:
        return " That is within the stated uncertainty."
    return f" That is {number_text(ratio, digits=2)} times the stated uncertainty."


def data_range(model: Model, display: Display) -> list[str]:
    """Return a sentence on the range of the model's data, if it has one."""
    if isinstance(model.formula, PropertyCorrelation) and model.formula.ranges:
        return [_correlated_range(model.formula, display)]
    limits = []
    if "T" in model.data_range:
        low, high = (display.text("T", T, 5) for T in model.data_range["T"])
        limits.append(f"at {low}" if low == high else f"from {low} to {high}")
    if "p" in model.data_range and model.data_range["p"][1] > 0:
        limits.append(f"up to {display.text('p', model.data_range['p'][1])}")
    if (mixture := model.mixture) and mixture.measured:
        _, *others = zip(mixture.names, zip(*mixture.measured, strict=True), strict=True)
        for name, shares in others:
            ends = dict.fromkeys(number_text(x, digits=3) for x in (min(shares), max(shares)))
            limits.append(f"at x({name}) = {' to '.join(ends)}")
    return [f"It rests on data {listed(limits)}, and is extrapolated elsewhere."] if limits else []


def _correlated_range(correlation: PropertyCorrelation, display: Display) -> str:
    spans: dict[str, list[str]] = {}
    for name, ranges in correlation.ranges.items():
        ends = ([display.text(axis, x, 5) for x in limits] for axis, limits in ranges.items())
        text = listed(f"at {low}" if low == high else f"from {low} to {high}" for low, high in ends)
        spans.setdefault(text, []).append(QUANTITIES[name].symbol)
    told = "; ".join(f"of {listed(symbols)} {text}" for text, symbols in spans.items())
    is_limited = any(map(correlation.limits, correlation.ranges))
    elsewhere = (
        "A property of one isobar or isotherm has no value off it."
        if is_limited
        else "It is extrapolated elsewhere."
    )
    return f"It rests on data {told}. {elsewhere}"


def conventions(model: Model) -> str:
    """Return a sentence on the ice point, molar mass, ideal gas and components of the model."""
    own = model.conventions
    facts = [f"an ice point of {number_text(own.ice_point, 'K', 6)}"]
    if own.molar_mass:
        facts.append(f"a molar mass of {number_text(1000 * own.molar_mass, 'g/mol', 7)}")
    if model.ideal_gas:
        source = model.ideal_gas.source
        facts.append(
            f"the ideal-gas heat capacity of {'the study' if source == 'polynomial' else source}"
        )
    if model.mixture:
        names = [f"{number}: {name}" for number, name in enumerate(model.mixture.names, 1)]
        facts.append(f"the components {listed(names)}")
    return f"The model takes {listed(facts)}."


def paragraphs(text: str) -> list[str]:
    """Split a text at its blank lines, and put each paragraph on one line."""
    return [" ".join(part.split()) for part in text.split("\n\n") if part.strip()]
