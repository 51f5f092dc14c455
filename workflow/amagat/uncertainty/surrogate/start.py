"""A first surrogate: the terms made to follow the measured densities, or else the fitted model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from amagat.core.errors import FitError
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.restraints import Restraints
from amagat.fitting.selection.multiparameter.behaviour import (
    COMPRESSION,
    HEAT_CAPACITY,
    columns,
)
from amagat.models.multiparameter.basis import Basis
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Array, Indices
from amagat.numerics.regression import ridge
from amagat.numerics.rounding import significant
from amagat.thermo.density.solver import renamed_phase
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable
from amagat.thermo.saturation import coexistence
from amagat.thermo.surrogate.mixture import MixtureSurrogate
from amagat.uncertainty.surrogate import prior
from amagat.uncertainty.surrogate.mixtures import composition_prior

_MOST_ROWS = 400  # of a data set
_LIQUID = 2.0  # ρ/ρc, above which a state is taken for a liquid's
_MOST_LIQUID_STATES = 40  # at which it is restrained
# How far corresponding states may miss a liquid's residual cv and its density, as fractions
_LOOSE_CV, _LOOSE_DENSITY = 0.15, 0.08
_NO_PART = 1e-14  # the prior deviation of a coefficient that is to be zero


class _States(NamedTuple):
    T: Array
    rho: Array
    Z: Array | None  # where it was measured
    model: Model  # at the composition of these states


class Start(NamedTuple):
    """The equation at first, and the prior of each of its constants."""

    equation: Helmholtz | MixtureSurrogate
    centre: Array
    deviations: Array
    family: Indices  # those of one family are scaled together, as the data ask
    restraints: Restraints = Restraints()  # a further part of the prior
    is_still: bool = False  # it follows the data already, so the regression is made linear about it


def about_model(model: Model, data: Sequence[Measurements]) -> Start:
    """Return a fitted multiparameter equation itself, with the surrogate's terms beside its own.

    The prior is still that of the simple fluid, in which the equation's own terms have no part.
    """
    equation = model.equation
    assert isinstance(equation, Helmholtz)
    own = dict(zip(equation.basis.terms, equation.coefficients, strict=True))
    terms = list(dict.fromkeys([*prior.TERMS, *own]))
    n = np.array([own.get(term, 0.0) for term in terms])
    further = (0, len(terms) - len(prior.TERMS))
    whole = Helmholtz.from_terms(terms, equation.basis.reducing, n)
    is_known = model.real_fluid is not None and not model.real_fluid.is_estimate
    return Start(
        whole.replace(chosen_density_limit=float(equation.density_limit)),
        np.pad(prior.expected_coefficients(), further),
        np.pad(prior.DEVIATIONS, further, constant_values=_NO_PART),
        np.pad(prior.FAMILY, further),
        _like_a_liquid(whole, *_places(_sampled_states(model, data)), is_known),
        is_still=True,
    )


def _like_a_liquid(equation: Helmholtz, T: Array, rho: Array, is_known: bool) -> Restraints:
    """Return rows, each kind worth one rough measurement, that keep a liquid near the fit's.

    The terms alone would allow its cv to be tens of times that of any real liquid. If the critical
    point `is_known`, corresponding states also give its density roughly.
    """
    (Tc, rhoc), basis = equation.basis.reducing, equation.basis
    rows = np.flatnonzero(rho > _LIQUID * rhoc)
    rows = rows[:: len(rows) // _MOST_LIQUID_STATES + 1]
    T, rho, n = T[rows], rho[rows], equation.coefficients
    cv = columns(basis, HEAT_CAPACITY, T, rho)
    parts = [cv / (_LOOSE_CV * (rho / rhoc * (Tc / T) ** 2 + np.abs(cv @ n)))[:, None]]
    if is_known:
        stiffness = np.maximum(equation.isotherm(T)(rho)[1], 1)
        parts.append(columns(basis, COMPRESSION, T, rho) / (_LOOSE_DENSITY * stiffness)[:, None])
    matrix = np.vstack(parts) / np.sqrt(len(rows) or 1)
    return Restraints(tuple(equation.units), matrix, matrix @ n)


def _sampled_states(model: Model, data: Sequence[Measurements]) -> list[_States]:
    with np.errstate(all="ignore"):
        sets = (one.take(one.sample_rows(_MOST_ROWS)) for one in data)
        return [_states(*pair) for one in sets for pair in _fluids(model, one)]


def _places(states: Sequence[_States]) -> tuple[Array, Array]:
    return np.concatenate([one.T for one in states]), np.concatenate([one.rho for one in states])


def first_surrogate(model: Model, data: Sequence[Measurements]) -> Start:
    T, rho = _places(states := _sampled_states(model, data))
    if not T.size:
        raise FitError("the model has no state of one phase at the data, to start a surrogate from")
    excess = np.concatenate([_excess(one) for one in states])
    some = slice(None, None, len(T) // 60 + 1)
    reducing = prior.reducing_state(T[some], rho[some], excess[some])
    basis, monomials = Basis(prior.TERMS, reducing), None
    expected, deviations, family = prior.expected_coefficients(), prior.DEVIATIONS, prior.FAMILY
    rows = [_rows(basis, one) for one in states]
    if model.mixture and model.formula.is_mixture:
        monomials, place, deviations, family = composition_prior(model.mixture)
        at = (np.array(monomials.at(one.model.fractions)) for one in states)
        shares = (np.repeat(values, monomials.counts) for values in at)
        rows = [(own[:, place] * P, y) for (own, y), P in zip(rows, shares, strict=True)]
        basis = Basis([prior.TERMS[index] for index in place], reducing)
        expected = np.pad(expected, (0, len(place) - len(expected)))
    design, target = map(np.concatenate, zip(*rows, strict=True))
    n = expected + deviations * ridge(design * deviations, target - design @ expected)[1]
    equation = (
        MixtureSurrogate(basis, monomials, n)
        if monomials
        else Helmholtz.from_terms(basis.terms, reducing, n)
    )
    limit = max(1.1 * rho.max(), 3.2 * basis.reducing.rho)
    equation = equation.replace(chosen_density_limit=significant(limit, 3))
    return Start(equation, expected, deviations, family)


def _fluids(model: Model, data: Measurements) -> list[tuple[Model, Measurements]]:
    """Return the model and the rows of each composition. B12 stands for B of an equal mixture."""
    if model.mixture and data.quantity == "B12":
        return [(model.at({model.mixture.names[0]: 0.5}), data.observed_as(observable("B")))]
    return [(model.under(one.take(slice(1)).conditions), one) for one in data.by_composition()]


def _states(model: Model, data: Measurements) -> _States:
    T, p, columns = data.temperatures, data.pressures, data.columns
    if data.observable.is_pvT:
        T, rho, Z = data.states(model)
        return _States(T[rho > 0], rho[rho > 0], Z[rho > 0], model)
    if p is not None:
        rho = model.state(T, p, phase=renamed_phase(data.phase, ("",), "gas-first")).density
    elif "rho" in columns:
        rho = columns["rho"]
    elif data.quantity in ("B", "C"):
        rho = 0 * T
    else:
        both = coexistence(model.equation, T)
        T, rho = np.tile(T, 2), np.append(both.gas_density, both.liquid_density)
    return _States(T[np.isfinite(rho)], rho[np.isfinite(rho)], None, model)


def _excess(states: _States) -> Array:
    """Return the measured (Z − 1)/ρ, or the model's where the gas is too thin to measure it."""
    calculated: Array = states.model.equation.derivatives(states.T, states.rho, (0, 1))[0, 1]
    if states.Z is None:
        return calculated
    return np.where(np.abs(states.Z - 1) > 0.1, (states.Z - 1) / states.rho, calculated)


def _rows(basis: Basis, states: _States) -> tuple[Array, Array]:
    """Return rows that hold Z to 0.001 where it was measured, or else the model's derivatives."""
    T, rho, Z, model = states
    if Z is not None:
        weight = 1e3 / (1 + (rho / basis.reducing.rho) ** 2)
        return (weight * rho * basis.derivatives(T, rho, (0, 1))[0, 1]).T, weight * (Z - 1)
    terms, own = basis.derivatives(T, rho, (2, 2)), model.equation.derivatives(T, rho, (2, 2))
    weights = {(i, j): 10 * np.maximum(rho, 0.1 * basis.reducing.rho) ** j for i, j in own}
    return (
        np.vstack([(weights[order] * terms[order]).T for order in own]),
        np.concatenate([weights[order] * own[order] for order in own]),
    )
