"""Fit a model's constants to measurements, or say plainly why that cannot be done."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from amagat.errors import FitError, InputError, suggestion
from amagat.fitting.linear import LinearProblem, supported_terms
from amagat.fitting.measurements import Measurements
from amagat.fitting.problem import Optimiser, Problem
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.validity import with_validity, without_limits
from amagat.fitting.verdict import Verdict, judge
from amagat.fitting.weights import (
    LOSSES,
    ROBUST_WEIGHTS,
    has_uncertainty,
    robust_deviation,
    sigmas,
    uncertain_conditions,
)
from amagat.models.virial import Virial
from amagat.thermo.model import Covariance, Model

_PILOT_ROWS = 5000  # a larger fit starts from the fit of a sample this big
_TRIAL_ROWS = 200  # enough to rank starting values
_NUMBER_WORDS = "no one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905


def fit_model(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings = FitSettings(),  # noqa: B008 (frozen)
    start: Mapping[str, float] | None = None,
) -> Fit:
    """`start` replaces the search for starting values, as when refitting."""
    problem = _pose(model, [one.observed() for one in data], settings)
    if start is None and max(map(len, problem.data)) > 2 * _PILOT_ROWS:
        sample = [one.take(one.sample_rows(_PILOT_ROWS)) for one in problem.data]
        try:
            pilot = fit_model(model, sample, settings)
            start = dict(zip(pilot.problem.names, pilot.unknowns, strict=True))
        except FitError:
            pass  # the sample may lack what the whole has
    failures = []
    for unknowns in _starts(problem, settings, start):
        try:
            return _fit_from(problem, unknowns, settings)
        except FitError as failure:
            failures.append(failure)
    raise failures[0]


def fit_virial(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings = FitSettings(),  # noqa: B008 (frozen)
) -> Fit:
    """A virial series with the terms that the data support. `model` gives all but the formula."""
    data = [one.observed() for one in data]
    failures = [FitError(f"{_sources(data)}: too few points for a virial fit. Add points.")]
    choices = [Virial(terms) for terms in supported_terms(model, data)]
    allowed = [series for series in choices if settings.constraints.keys() <= series.units.keys()]
    for series in (allowed or choices)[:8]:
        try:
            fit = fit_model(replace(model, formula=series), data, settings)
        except FitError as failure:
            failures.append(failure)
            continue
        chosen = "; ".join(f"{k} with {', '.join(map(str, t))}" for k, t in series.powers.items())
        note = f"Virial terms chosen by BIC, as powers of 1/T: {chosen}."
        if "B" in series.powers and "B0" not in series.units:
            blind = "These data cannot see the constant part of B, so the fit gives no density."
            fit = replace(fit, warnings=(*fit.warnings, blind))
        return replace(fit, notes=(note, *fit.notes))
    raise failures[min(1, len(failures) - 1)]


def _count(number: int, noun: str) -> str:
    word = _NUMBER_WORDS[number] if number < len(_NUMBER_WORDS) else str(number)
    return f"{word} {noun}{'s' * (number != 1)}"


def _sources(data: Sequence[Measurements]) -> str:
    return ", ".join(dict.fromkeys(one.source or one.name for one in data))


def _pose(model: Model, data: Sequence[Measurements], settings: FitSettings) -> Problem:
    formula, constraints = model.formula, settings.constraints
    if settings.loss not in LOSSES:
        raise InputError(f"There is no loss '{settings.loss}'. {suggestion(settings.loss, LOSSES)}")
    formula.with_constants(dict.fromkeys(constraints))  # refuses a misspelt name
    for name, rule in constraints.items():
        if rule.fixed and rule.value is None:
            raise InputError(f"The constant {name} is fixed but has no value. Give it one.")
        if not rule.minimum < rule.maximum:
            raise InputError(f"The bounds of {name} leave no room. Widen them, or fix it.")
        if rule.value is not None and not rule.minimum <= rule.value <= rule.maximum:
            raise InputError(f"The value of {name} is outside its bounds. Move one or the other.")
    held = {name for name in formula.fixed if name not in constraints}
    held |= {name for name, rule in constraints.items() if rule.fixed}
    free = tuple(name for name in formula.units if name not in held)
    if not free:
        raise InputError("Every constant is fixed, so there is nothing to fit. Free one.")
    for one in data:
        if not len(one):
            raise FitError(f"{_sources([one])}: no values of {one.quantity}. Check the selection.")
    given = {name: rule.value for name, rule in constraints.items() if rule.value is not None}
    problem = Problem(
        without_limits(model.with_constants(given)),
        data,
        free,
        np.concatenate([sigmas(one) for one in data]),
        {name: (rule.minimum, rule.maximum) for name, rule in constraints.items()},
    )
    if len(problem.sigma) <= len(problem.names):
        raise FitError(
            f"{_sources(data)}: {_count(len(problem.sigma), 'point')} for "
            f"{_count(len(problem.names), 'constant')}. A fit with errors needs more points than "
            "constants. Add points, fix some constants (--fix), or use --model virial."
        )
    return problem


def _starts(
    problem: Problem, settings: FitSettings, start: Mapping[str, float] | None
) -> Iterator[Any]:
    """Vectors of unknowns, the most promising first."""
    formula = problem.model.formula
    given = {name: r.value for name, r in settings.constraints.items() if r.value is not None}
    if start is not None:
        candidates = [dict(start)]
    else:
        found = formula.starts(LinearProblem(problem.model, problem.data)) or [{}]
        candidates = [formula.constants | values | given for values in found]
    if missing := [name for name in problem.free if name not in candidates[0]]:
        raise InputError(
            f"{formula.name} has no starting value for {', '.join(missing)}. Give each one."
        )
    vectors = [
        np.clip([(problem.systematic | values)[name] for name in problem.names], *problem.limits)
        for values in candidates
    ]
    if len(vectors) == 1:
        return iter(vectors)
    samples = [one.take(one.sample_rows(_TRIAL_ROWS)) for one in problem.data]

    def misfit(vector: Any) -> float:
        model = problem.model_at(vector)
        with np.errstate(all="ignore"):
            total = sum(np.abs((m.predict(model) - m.values) / sigmas(m)).sum() for m in samples)
        return total if np.isfinite(total) else np.inf

    return iter(sorted(vectors, key=misfit))


def _fit_from(problem: Problem, unknowns: Any, settings: FitSettings) -> Fit:
    _require_separable_isotherm(problem, unknowns)
    reweights = settings.loss != "linear" or any(map(uncertain_conditions, problem.data))
    loss, threshold = "linear", 1.0
    for _ in range(30):
        optimiser = Optimiser(problem, unknowns)
        residuals, _ = optimiser.evaluate(optimiser.minimizer.params)
        _require_states(problem, residuals)
        result = optimiser.run(loss, threshold)
        unknowns = optimiser.unknowns(result.params)
        residuals, jacobian = optimiser.evaluate(result.params)
        if not reweights:
            break
        model = problem.model_at(unknowns)
        sigma, scatter = np.concatenate([sigmas(one, model) for one in problem.data]), threshold
        if settings.loss != "linear":
            rounding = 1e-10 * np.abs(problem.observed / sigma).mean()
            scatter = ROBUST_WEIGHTS[settings.loss][1] * max(robust_deviation(residuals), rounding)
        steady = np.allclose(sigma, problem.sigma, 1e-6, 0) and np.isclose(
            scatter, threshold, 0.02, 0
        )
        if steady and loss == settings.loss:
            break
        last, problem = problem, replace(problem, sigma=sigma)
        loss, used, threshold = settings.loss, threshold, scatter
    else:
        problem, threshold = last, used
    calculated = problem.split(problem.observed + residuals * problem.sigma)
    if loss != "linear":
        root = np.sqrt(ROBUST_WEIGHTS[loss][0]((residuals / threshold) ** 2))
        residuals, jacobian = residuals * root, jacobian * root[:, None]
    at_bound = np.isclose(unknowns, problem.limits, 1e-7, 1e-7 * optimiser.scales).any(axis=0)
    signal = float(np.linalg.norm(problem.observed / problem.sigma))
    verdict = judge(problem.names, residuals, jacobian, signal, at_bound)
    _require_success(problem, verdict)
    reduced = float(residuals @ residuals) / (len(residuals) - len(unknowns))
    covariance = verdict.covariance * (reduced if settings.scale_covariance else 1.0)
    count = len(problem.free)
    model = replace(
        with_validity(problem.model_at(unknowns), problem.data),
        covariance=Covariance(problem.free, covariance[:count, :count], settings.scale_covariance),
    )
    fit = Fit(model, problem, settings, unknowns, covariance, jacobian, residuals, calculated)
    return _with_warnings(fit, at_bound)


def _require_states(problem: Problem, residuals: Any) -> None:
    for one, part in zip(problem.data, problem.split(residuals), strict=True):
        if not (finite := np.isfinite(part)).all():
            raise FitError(
                f"{one.place(int(finite.argmin()))}: at its starting values, "
                f"{problem.model.formula.name} has no {one.quantity} here ({(~finite).sum()} rows "
                "in all). Leave out liquid or very dense rows (--select), give starting values, "
                "or choose another equation."
            )


def _require_separable_isotherm(problem: Problem, unknowns: Any) -> None:
    """The scatter of a thermostat must not pass for a range of temperature."""
    T = np.concatenate([one.temperatures for one in problem.data])
    if np.ptp(T) > 1 or any("T" not in one.conditions for one in problem.data):
        return
    level = [
        replace(m, conditions={**m.conditions, "T": np.full(len(m), T[0])}) for m in problem.data
    ]
    residuals, jacobian = replace(problem, data=level).evaluate(unknowns)
    _require_states(problem, residuals)
    if judge(problem.names, residuals, jacobian, 0, np.zeros(len(unknowns), bool)).inseparable:
        raise FitError(
            f"{_sources(problem.data)}: one temperature ({T.mean():.6g} K) cannot separate the "
            f"{_count(len(problem.names), 'constant')} of {problem.model.formula.name}. A virial "
            "fit of the isotherm can be had with --model virial. Or add isotherms, or fix constants."
        )


def _require_success(problem: Problem, verdict: Verdict) -> None:
    sources, equation = _sources(problem.data), problem.model.formula.name
    if verdict.inseparable:
        raise FitError(
            f"{sources}: these data cannot separate the constants {', '.join(verdict.inseparable)} "
            f"of {equation}. Fix one or more of them (--fix), add data of another kind or at "
            "other temperatures, or use --model virial."
        )
    if not verdict.converged:
        raise FitError(
            f"{sources}: the fit of {equation} did not converge. The data may not fix all its "
            "constants: fix or bound some, give starting values, or use --model virial."
        )


def _with_warnings(fit: Fit, at_bound: Any) -> Fit:
    names, problem = np.array(fit.problem.names), fit.problem
    warnings = [
        f"{name} ended on its bound, so the standard errors mislead." for name in names[at_bound]
    ]
    loose = names[(np.sqrt(np.diag(fit.covariance)) > np.abs(fit.unknowns)) & ~at_bound]
    poor = len(loose) > max(1, len(names) / 2)
    if poor:
        warnings.append(
            f"The data barely separate the constants: the errors of {', '.join(loose)} exceed "
            "their values. Fix some, or add data over a wider range."
        )
    elif len(loose):
        warnings.append(f"Not distinguishable from zero: {', '.join(loose)}.")
    reduced = fit.chi_square / fit.degrees_of_freedom
    stated = all(map(has_uncertainty, problem.data))
    if stated and reduced > max(2, 1 + 4 * np.sqrt(2 / fit.degrees_of_freedom)):
        warnings.append(
            f"The residuals are {np.sqrt(reduced):.3g} times the stated uncertainties: the "
            "equation misses the data, or the uncertainties are too small."
        )
    if not stated and not fit.settings.scale_covariance:
        raise InputError(
            f"{_sources(problem.data)}: an unscaled covariance needs a stated uncertainty for "
            "every data set. State them, or let the covariance be scaled."
        )
    return replace(
        fit, warnings=tuple(warnings), status="poorly determined" if poor else "converged"
    )
