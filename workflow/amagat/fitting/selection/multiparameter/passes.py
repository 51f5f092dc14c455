"""From the data to an equation near its minimum, in passes that are each a linear problem.

First the smooth estimate settles. Then the fewest terms are sought that follow it, in the measured
quantities and in the derivatives. Last, those terms are fitted to the data themselves.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from amagat.fitting.data.measurements import Measurements, all_temperatures, take_rows
from amagat.fitting.restraints import Restraints
from amagat.fitting.result import FitSettings
from amagat.fitting.selection.multiparameter import behaviour, conditions
from amagat.fitting.selection.multiparameter.behaviour import Property, Region
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.fitting.selection.multiparameter.form import Form
from amagat.fitting.selection.multiparameter.initial_estimate import initial_estimate, rounded
from amagat.fitting.selection.multiparameter.linearisation import Linearisation
from amagat.fitting.selection.multiparameter.smoothing import Smooth, smooth
from amagat.fitting.sources.layout import Layout
from amagat.models.multiparameter.basis import Basis, Term
from amagat.models.multiparameter.forms import BANK, GAUSSIAN_TERMS
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.least_squares import Linear, bounded_solution
from amagat.numerics.subsets import SubsetSearch
from amagat.thermo.model import Model

_MOST_ROWS = 4000  # of a quantity; the final fit has them all
_MOST_TERMS = 50
_MOST_PASSES = 12
_TIGHTENING = (
    0.2  # a pass that is not linear takes the errors for no less than this share of the last
)
_UNDAMPED = 3  # passes with the chosen terms; later ones, which must be swinging, go half way
_TIGHT_PASSES = 4  # once the sources have been judged
_DISTORTED = 1.3  # times the smooth estimate's misfit
_RESTARTS = 6
_FINEST = 3e-6  # no term is added to explain less than this fraction of the values
_DERIVATIVE_STATES = 100
_DERIVATIVE_WEIGHT = 30.0  # of them all, as of so many points
_PENALTY = 0.5  # of χ² for each term, times ln n; the smooth estimate has no noise to follow
_PENALTY_AMONG_SOURCES = 0.2  # for whom a bias costs so little that it would stand in for a term
_FEWEST_FOR_PENALTY = 20  # points; with fewer, a term costs no less
_ALWAYS_ALLOWED = 8  # terms, even where they are more than half the points
_UNFLOORED = 1e-11  # what stands for _FINEST once the terms are chosen
_GUIDE_WEIGHT = 2  # on the smooth estimate's derivatives, where the errors are correlated
_SMOOTH_SETTLED, _FINAL_SETTLED = 0.1, 0.03  # the relative change at which the passes stop
# The Gaussian terms join the bank if so many points lie within these |T/Tc − 1| and |ρ/ρc − 1|.
_FEWEST_NEAR, _NEAR_T, _NEAR_RHO = 5, 0.1, 0.6
_TELLS_CRITICAL = 1.1  # T/Tc; data colder than this, and denser than ρc, locate the critical point
_CRITICAL_STATES = np.array([0.85, 1, 1.15])  # ρ/ρc, at which the critical isotherm is held
_CRITICAL_SIGMA = (1e-3, 3e-3)  # the range of the σ of the stiffness there
_LITTLE_MORE = 2  # in the χ² of the restraints; plain least squares may stray this much further


class Selection(NamedTuple):
    model: Model  # near its minimum
    nuisances: Mapping[str, float]
    data: list[Measurements]  # every row, with its phase, its weight and its anchor
    restraints: Restraints
    region: Region


def select_terms(
    model: Model,
    data: Sequence[Measurements],
    initial: Helmholtz,
    form: Form,
    settings: FitSettings,
) -> Selection:
    """Choose the terms and the weights, for the final fit. `model` gives all but the formula."""
    by_source = settings.weights == "sources"
    whole = Layout.of(data) if by_source else Layout.pooled(data)
    layout, rows = whole.sample(_MOST_ROWS)
    dome, is_robust = Dome(initial, initial), not settings.is_plain
    step = Linearisation(
        model, take_rows(data, rows), layout, is_robust, dome, initial.basis, _FINEST
    )
    step, estimate = _smoothed(step, form)
    reducing = form.reducing or step.basis.reducing
    terms = form.terms or _chosen(step, estimate, Basis(step.basis.terms, reducing), form)
    basis = Basis(terms, reducing)
    guides = [_critical_rows(step, estimate, basis)]
    # Where errors are correlated, least squares would follow them again.
    if (step.errors.redundancy.max() > 1 or layout.is_compared.any()) and not form.terms:
        guides.append(_derivatives(step, estimate, basis).compressed().times(_GUIDE_WEIGHT))
    start = replace(step, basis=basis, finest=_UNFLOORED, is_held=True)
    settled = partial(_settled, start, form, settings.fixed, Linear.stacked(guides))
    step, held = settled()
    if not form.terms and start.misfit_of(step) > _DISTORTED * start.misfit_of(start):
        # The terms cannot meet the finer bounds. The data come first, and the check will warn.
        other = settled(conditions.bounds(start, form.critical))
        step, held = min((step, held), other, key=lambda one: start.misfit_of(one[0]))
    every = replace(step, sample=data, layout=whole)
    errors = step.errors.extended(whole, rows, every.residuals)
    weighed = (
        errors.with_weighing(every.anchored, every.residuals)
        if by_source
        else errors.with_nominal_sigmas(every.anchored)
    )
    # Equal weights leave the redundancy out of the rows, so the restraints make up for it.
    unit = errors.unit * (1 if by_source else np.sqrt(errors.redundancy.max()))
    restraints = Restraints(tuple(step.dome.estimate.units), *held.times(unit))
    return Selection(step.model, step.nuisances, weighed, restraints, step.region)


def _smoothed(step: Linearisation, form: Form) -> tuple[Linearisation, Smooth]:
    real = step.bare.real_fluid
    if (real is None or real.is_estimate) and not (form.critical and form.critical.state):
        for passes in (1, 2):
            step = _recentred(_ridge_passes(replace(step, basis=_bank(step)), form, passes)[0])
    step, found = _ridge_passes(replace(step, basis=_bank(step)), form)
    if redundant := step.with_redundancy():
        step, found = _ridge_passes(redundant, form)
    if step.layout.is_compiled:
        return _ridge_passes(step.tightened(), form, _TIGHT_PASSES)
    return step, found


def _ridge_passes(
    step: Linearisation, form: Form, most: int = _MOST_PASSES
) -> tuple[Linearisation, Smooth]:
    for _ in range(most):
        held = conditions.held_point(step, form.critical)
        own = Linear.stacked([held, conditions.known_point(step, form.critical)])
        loose = [behaviour.likeness(step.basis, step.region)] * step.region.has_liquid
        found = smooth(
            step.basis,
            step.dome.initial,
            Linear.stacked([step.rows, own, *loose]),
            step.errors.points - len(step.nuisance_names) + len(own.target),
            max(step.least_noise, _TIGHTENING * (not step.is_linear)),
            conditions.bounds(step, form.critical),
            bool(step.layout.is_compared.any()),
        )
        before, step = step, step.following(found.coefficients, found.factor)
        if step.is_near(before, _SMOOTH_SETTLED):
            break
    return step, found


def _bank(step: Linearisation) -> Basis:
    T, rho = all_temperatures(step.data), np.concatenate(step.densities)
    Tc, rhoc = step.dome.critical
    is_near = (
        np.sum((np.abs(T / Tc - 1) < _NEAR_T) & (np.abs(rho / rhoc - 1) < _NEAR_RHO))
        >= _FEWEST_NEAR
    )
    return Basis(BANK + GAUSSIAN_TERMS * bool(is_near), step.dome.initial.basis.reducing)


def _recentred(step: Linearisation) -> Linearisation:
    """Take the estimate's own critical point as reducing state, if the data lie near enough."""
    (Tc, rhoc), region = step.dome.critical, step.region
    if (
        not region.has_liquid
        and not ((_TELLS_CRITICAL * Tc > region.T) & (region.rho > rhoc)).any()
    ):
        return step
    initial = initial_estimate(step.bare, step.sample, rounded(step.dome.critical))
    return replace(step, dome=Dome(step.dome.estimate, initial))


def _chosen(smoothed: Linearisation, estimate: Smooth, bank: Basis, form: Form) -> list[Term]:
    step = smoothed if bank.reducing == smoothed.basis.reducing else replace(smoothed, basis=bank)
    held = conditions.held_point(step, form.critical)
    rows = [step.smoothed_rows(), held, behaviour.likeness(bank, step.region)]
    rows += [conditions.known_point(step, form.critical), _derivatives(smoothed, estimate, bank)]
    rows.append(_critical_rows(smoothed, estimate, bank))
    search = SubsetSearch(
        Linear.stacked(rows).compressed(),
        None,
        (_PENALTY_AMONG_SOURCES if step.layout.is_compared.any() else _PENALTY)
        * np.log(max(step.points, _FEWEST_FOR_PENALTY)),
        min(
            _MOST_TERMS, max(step.points // 2, _ALWAYS_ALLOWED) + len(held.target), step.points - 2
        ),
    )
    found = replace(search, bounds=conditions.bounds(step, form.critical)).stepwise(
        search.stepwise().chosen, _RESTARTS
    )
    chosen = (bank.terms[column] for column in found.chosen)
    return sorted(chosen, key=lambda term: (term.is_gaussian, term.l, term.eta, *term))


def _like_the_smooth(
    step: Linearisation, estimate: Smooth, basis: Basis, what: Property, T: Numbers, rho: Array
) -> tuple[Linear, Array]:
    """Return rows for a property of the smooth estimate, and its uncertainty in each."""
    own = behaviour.columns(step.basis, what, T, rho)
    sigma = estimate.noise * np.linalg.norm(own @ estimate.factor, axis=1)
    return Linear(behaviour.columns(basis, what, T, rho), own @ estimate.coefficients), sigma


def _derivatives(step: Linearisation, estimate: Smooth, basis: Basis) -> Linear:
    """Return rows that hold cv, ∂p/∂T and ∂p/∂ρ to the smooth estimate, at some measured states."""
    region, parts = step.region, []
    some = np.random.default_rng(0).permutation(np.flatnonzero(region.rho > 0))[:_DERIVATIVE_STATES]
    for what in (behaviour.HEAT_CAPACITY, behaviour.THERMAL_PRESSURE, behaviour.STIFFNESS):
        rows, sigma = _like_the_smooth(
            step, estimate, basis, what, region.T[some], region.rho[some]
        )
        parts.append(rows.times(np.sqrt(_DERIVATIVE_WEIGHT / (3 * _DERIVATIVE_STATES)) / sigma))
    return Linear.stacked(parts)


def _critical_rows(step: Linearisation, estimate: Smooth, basis: Basis) -> Linear:
    """Return rows that hold the critical isotherm to the smooth estimate's.

    A few terms would put the critical point almost anywhere in a gap of the data.
    """
    if not step.region.has_liquid:
        return conditions.no_rows(basis)
    T, rho = step.dome.critical.T, step.dome.critical.rho * _CRITICAL_STATES
    rows, sigma = _like_the_smooth(step, estimate, basis, behaviour.STIFFNESS, T, rho)
    return rows.times(1 / np.clip(sigma, *_CRITICAL_SIGMA))


def _settled(
    step: Linearisation,
    form: Form,
    fixed: Mapping[str, float],
    guides: Linear,
    held_bounds: Linear | None = None,
) -> tuple[Linearisation, Linear]:
    for number in range(_MOST_PASSES):
        held = conditions.held_point(step, form.critical)
        rows = Linear.stacked([step.rows, held, conditions.held_constants(step.basis, fixed)])
        known = Linear.stacked([conditions.known_point(step, form.critical), guides])
        loose = behaviour.likeness(step.basis, step.region)
        bounds = held_bounds or conditions.bounds(step, form.critical, 2)
        found = bounded_solution(Linear.stacked([rows, known, loose]), bounds)
        coefficients = found.coefficients
        if number >= _UNDAMPED:
            coefficients = (coefficients + step.dome.estimate.coefficients) / 2
        before, step = step, step.following(coefficients, found.factor)
        if number and step.is_near(before, _FINAL_SETTLED):
            break
    # Plain least squares will do if it breaks no bound, and strays little more from the aids.
    aids = Linear.stacked([known, loose])
    plain = bounded_solution(rows, bounds)
    strays, least = (np.sum(aids.residuals(one.coefficients) ** 2) for one in (plain, found))
    if plain.active.size or not strays < least + _LITTLE_MORE:
        held = Linear.stacked([held, known, loose.compressed(), bounds.take(found.active)])
    # A triangle's last row is what nothing can mend.
    return step, held.take(np.flatnonzero(held.matrix.any(axis=1)))
