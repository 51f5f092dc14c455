"""A model of a mixture from models of its components."""

from collections.abc import Mapping, Sequence

import numpy as np

from amagat.core.units import Conventions
from amagat.fluids.mixture import Component, Mixture
from amagat.models.empirical.virial import Virial
from amagat.models.mixing.rule import MixingRule, MixtureEquation
from amagat.models.mixing.virial import VirialMixture
from amagat.models.registry import create_formula
from amagat.numerics.covariance import Covariance
from amagat.thermo.model import Model


def component_of(name: str, pure: Model) -> Component:
    return Component(name, pure.conventions.molar_mass, pure.ideal_gas, pure.real_fluid)


def mixed_model(names: Sequence[str], pure: Sequence[Model]) -> Model:
    """By the equation's own rule, with every kij zero."""
    first, mixture = pure[0], Mixture(tuple(map(component_of, names, pure)))
    formula = create_formula(first.formula.name, {"components": names})
    assert isinstance(formula, MixingRule)
    constants, covariance = pure_constants(formula, dict(enumerate(pure)))
    return Model(
        formula.with_constants(constants),
        Conventions(first.conventions.gas_constant),
        fluid="+".join(names),
        gas_only=any(one.gas_only for one in pure),
        covariance=covariance,
        source="; ".join(dict.fromkeys(one.source for one in pure)) + "; mixed with kij = 0",
        mixture=mixture,
    )


def pure_constants(
    formula: MixtureEquation, pure: Mapping[int, Model]
) -> tuple[dict[str, float], Covariance | None]:
    """The constants of a mixture that these models of its components fix, by index."""
    constants: dict[str, float] = {}
    blocks = []
    for index, model in pure.items():
        names = _own_names(formula, index, model)
        constants |= {name: model.constants.get(own, 0.0) for name, own in names.items()}
        if covariance := model.covariance:
            kept = {name: own for name, own in names.items() if own in covariance.names}
            rows = [covariance.names.index(own) for own in kept.values()]
            blocks.append(Covariance(tuple(kept), covariance.matrix[np.ix_(rows, rows)]))
    return constants, _joined(blocks) if blocks else None


def held_virial_terms(pure: Mapping[int, Model]) -> dict[int, dict[tuple[int, float], float]]:
    """Each component's constants by (d, t)."""
    return {
        index: {term: model.constants[name] for name, term in model.formula.exponents.items()}
        for index, model in pure.items()
        if isinstance(model.formula, Virial)
    }


def _own_names(formula: MixtureEquation, index: int, pure: Model) -> dict[str, str]:
    """The name that each of a component's constants has in its own equation."""
    if isinstance(formula, VirialMixture):
        assert isinstance(pure.formula, Virial)
        own = {term: name for name, term in pure.formula.exponents.items()}
        return {
            name: own.get((d, t), "")
            for name, (d, t, members) in formula.exponents.items()
            if set(members) == {index}
        }
    return {f"{name}({formula.components[index]})": name for name in pure.formula.units}


def _joined(blocks: Sequence[Covariance]) -> Covariance:
    names = tuple(name for block in blocks for name in block.names)
    matrix, first = np.zeros((len(names), len(names))), 0
    for block in blocks:
        rows = slice(first, first := first + len(block.names))
        matrix[rows, rows] = block.matrix
    return Covariance(names, matrix)
