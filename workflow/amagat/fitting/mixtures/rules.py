"""Fit an equation with a mixing rule, holding whatever the compositions cannot fix."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from amagat.core.errors import FitError, InputError
from amagat.core.messages import Message, Setting
from amagat.exchange.shipped import shipped_model
from amagat.fitting.data.measurements import Measurements, all_temperatures, sources
from amagat.fitting.fit import finished, fit_model
from amagat.fitting.formulation import build_problem, fitted_rows, require_range_of_temperature
from amagat.fitting.mixtures.coverage import Coverage, is_pure
from amagat.fitting.mixtures.held import holding
from amagat.fitting.result import Constraint, Fit, FitSettings
from amagat.fitting.solving.solver import solve
from amagat.fitting.solving.starts import typical_gas
from amagat.fluids.mixture import Component
from amagat.models.base import Equation
from amagat.models.mixing import MixingRule
from amagat.thermo.model import Model

_SCARCE = 0.7  # a component that never has a larger mole fraction
_ESTIMATED = (
    "The data do not fix the constants of {names}, so they are held at usual values, which may be "
    "far off for the pure gas. To do better, add a file of it, or hold its own fit with {pure}."
)
_UNSEPARATED = (
    "Add compositions or files of the pure gases, or hold components with {pure}.{simpler}"
)


def coverage_of(model: Model, data: Sequence[Measurements], settings: FitSettings) -> Coverage:
    """Return the compositions that the fit knows. A held or fixed component counts as measured."""
    assert model.mixture is not None
    fixed = [name for name, rule in settings.constraints.items() if rule.fixed]
    names = model.mixture.names
    known = [i for i, name in enumerate(names) if any(one.endswith(f"({name})") for one in fixed)]
    return Coverage.of(data, len(names)).with_pure({*known, *settings.pure})


def fit_rule(
    like: Model | None, model: Model, data: Sequence[Measurements], settings: FitSettings
) -> Fit:
    """Fit a mixing rule, starting from each component's usual constants.

    If that fails, the scarcest components are held at those values, one after another.
    """
    formula, mixture = model.formula, model.mixture
    assert isinstance(formula, MixingRule)
    assert mixture is not None
    coverage, settings = coverage_of(model, data, settings), holding(settings, formula)
    usual = [_usual_constants(formula, one, model, data) for one in mixture.components]
    model = model.with_constants({name: x for own in usual for name, x in own.items()})
    start = (
        like.constants
        if like
        else {k: float(x) for k, x in model.formula.constants.items()} | settings.given
    )
    most = coverage.points.max(axis=0, initial=0)
    spare = [i for i in most.argsort(kind="stable").tolist() if usual[i] and most[i] < 1]

    def with_held(held: Sequence[int]) -> FitSettings:
        fixed = {name: Constraint(x, fixed=True) for i in held for name, x in usual[i].items()}
        fixed |= _open_kij(formula, coverage.with_pure(held), data)
        return replace(settings, constraints=fixed | dict(settings.constraints))

    failure = None
    for held in (spare[:count] for count in range(len(spare) + 1)):
        try:
            own = with_held(held)
            problem = build_problem(model, fitted_rows(model, data), own)
            if like and not set(problem.free) <= like.errors.keys() and held != spare:
                continue  # a refit holds what the first fit held
            # Before a plentiful component is given up, other starts are tried.
            is_last = (most[spare[len(held) :]] > _SCARCE).all()
            if is_last or not set(problem.free) <= start.keys():
                fit = fit_model(model, data, own, start)
            else:
                require_range_of_temperature(problem, vector := problem.vector(start))
                fit = finished(solve(problem, vector, own.loss, near=bool(like)), own)
            return _with_estimates(fit, [mixture.names[i] for i in held])
        except FitError as error:
            failure = failure or error
        except InputError:
            if failure is None:
                raise
    assert failure is not None
    raise failure


def _open_kij(
    formula: MixingRule[Equation], coverage: Coverage, data: Sequence[Measurements]
) -> dict[str, Constraint]:
    """Fix at zero each kij that the compositions cannot tell from the other constants."""
    groups = coverage.groups(2, is_second=True)
    if sum(map(is_pure, groups)) < len(formula.components):
        has_liquid = any(np.any(one.phase == "liquid") for one in data)
        virial = Setting("model", "virial")
        raise FitError(
            "these compositions cannot separate the constants of the components",
            _UNSEPARATED,
            pure=Setting("pure"),
            simpler="" if has_liquid else Message("cure", " Or use {model} instead.", model=virial),
        ).at(sources(data))
    names = [n for pair in formula.pairs if pair not in groups for n in formula.binary_names(*pair)]
    return dict.fromkeys(names, Constraint(0.0, fixed=True))


def _usual_constants(
    formula: MixingRule[Equation], component: Component, model: Model, data: Sequence[Measurements]
) -> dict[str, float]:
    """Return a component's constants from a shipped set, or else from its critical point."""
    pure, own = formula.equation, {}
    with suppress(InputError):
        own = shipped_model(f"{formula.name}:{component.name}").constants
    if not own and (real := component.real_fluid):
        own = pure.usual_constants(
            real.critical_temperature, real.critical_pressure, real.acentric_factor
        )
        if not own:
            critical = real.critical_temperature, 1 / real.critical_density
            own = pure.starts(typical_gas(model, all_temperatures(data), *critical))[0]
    return {f"{name}({component.name})": value for name, value in own.items()}


def _with_estimates(fit: Fit, names: Sequence[str]) -> Fit:
    if not names:
        return fit
    caution = Message("usual-constants", _ESTIMATED, names=", ".join(names), pure=Setting("pure"))
    return replace(fit, model=fit.model.with_cautions(caution), warnings=(caution, *fit.warnings))
