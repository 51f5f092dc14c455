"""A model of a mixture from models of its components."""

from collections.abc import Mapping, Sequence

import numpy as np

from amagat.core.units import Conventions
from amagat.fluids.mixture import Component, Mixture
from amagat.models.base import Equation
from amagat.models.empirical.virial_terms import named_exponents, series_terms
from amagat.models.registry import create_formula
from amagat.numerics.covariance import Covariance
from amagat.thermo.model import Model
from amagat.thermo.statistics import Statistics


def component_of(name: str, pure: Model) -> Component:
    return Component(name, pure.conventions.molar_mass, pure.ideal_gas, pure.real_fluid)


def mixed_model(names: Sequence[str], pure: Sequence[Model]) -> Model:
    """Return the mixture of these pure models by their equation's rule, with every kij zero."""
    first, mixture = pure[0], Mixture(tuple(map(component_of, names, pure)))
    formula = create_formula(first.formula.name, {"components": names}).as_equation()
    constants, covariance = pure_constants(formula, dict(enumerate(pure)))
    sources = "; ".join(dict.fromkeys(one.source for one in pure))
    return Model(
        formula.with_constants(constants),
        Conventions(first.conventions.gas_constant),
        fluid="+".join(names),
        gas_only=any(one.gas_only for one in pure),
        mixture=mixture,
        statistics=Statistics(f"{sources}; mixed with kij = 0", covariance=covariance),
    )


def pure_constants(
    formula: Equation, pure: Mapping[int, Model]
) -> tuple[dict[str, float], Covariance | None]:
    """Return the constants of a mixture that models of its components fix, and their covariance.

    `pure` has those models by the index of the component.
    """
    constants: dict[str, float] = {}
    blocks = []
    for index, model in pure.items():
        names = formula.component_constants(index, model.formula)
        constants |= {name: model.constants.get(own, 0.0) for name, own in names.items()}
        if covariance := model.covariance:
            kept = {name: own for name, own in names.items() if own in covariance.names}
            rows = [covariance.names.index(own) for own in kept.values()]
            blocks.append(Covariance(tuple(kept), covariance.matrix[np.ix_(rows, rows)]))
    return constants, _joined(blocks) if blocks else None


def held_virial_terms(pure: Mapping[int, Model]) -> dict[int, dict[tuple[int, float], float]]:
    """Return the constants of each component's virial series, by the (d, t) of ρᵈ·T⁻ᵗ."""
    return {
        index: {
            term: model.constants[name]
            for name, term in named_exponents(series_terms(model.formula)).items()
        }
        for index, model in pure.items()
    }


def _joined(blocks: Sequence[Covariance]) -> Covariance:
    names = tuple(name for block in blocks for name in block.names)
    matrix, first = np.zeros((len(names), len(names))), 0
    for block in blocks:
        rows = slice(first, first := first + len(block.names))
        matrix[rows, rows] = block.matrix
    return Covariance(names, matrix)
