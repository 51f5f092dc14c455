"""One model of every equation, most of them a gas like nitrogen."""

from dataclasses import replace

import numpy as np

from amagat.core.units import Conventions
from amagat.exchange.model_file import load_model
from amagat.fluids.ideal_gas import IdealGas
from amagat.models.base import Equation
from amagat.models.molecular.lennard_jones import AVOGADRO
from amagat.models.registry import create_formula, formula_classes
from amagat.thermo.model import Model

ATM = 101325.0
R = 8.31446261815324
IDEAL_GAS = IdealGas(((28.0, 0.0), (4e-3, 1.0)))
PHI0_K, V0 = 95.0, 3.2e-5
LENNARD_JONES = {"phi0_k": PHI0_K, "sigma": (V0 / AVOGADRO) ** (1 / 3)}

EQUATIONS = [
    name
    for name, formula in formula_classes().items()
    if issubclass(formula, Equation) and name != "custom"
]


def build(name, constants, **options):
    formula = create_formula(name, options).with_constants(constants)
    return Model(formula, Conventions(molar_mass=0.028), IDEAL_GAS)


# Span and Wagner's n-pentane, as CoolProp has it
# fmt: off
PENTANE = {f"n{number}": value for number, value in enumerate((
    1.0968643, -2.9988888, 0.99516887, -0.16170709, 0.1133446, 0.00026760595,
    0.40979882, -0.040876423, -0.38169482, -0.10931957, -0.032073223, 0.016877016,
), 1)}
# fmt: on

EXAMPLES = {
    model.formula.name: model
    for model in (
        load_model("beattie-bridgeman:nitrogen"),
        replace(load_model("benedict-webb-rubin:nitrogen"), gas_only=False),
        load_model("kamerlingh-onnes:hydrogen"),
        build("van-der-waals", {"a": 0.137, "b": 3.87e-5}),
        build("dieterici", {"theta": 318.0, "b": 4.2e-5, "s": 1.5}),
        build("redlich-kwong", {"a": 1.555, "b": 2.68e-5}),
        build("peng-robinson", {"Tc": 126.2, "pc": 3.4e6, "omega": 0.037}),
        build("lennard-jones-devonshire", LENNARD_JONES),
        build(
            "helmholtz", PENTANE, terms="span-wagner-nonpolar", reducing={"T": 126.2, "rho": 11184}
        ),
        build("de-boer-michels", LENNARD_JONES),
        build("lennard-jones-virial", LENNARD_JONES),
        build(
            "virial",
            {"B0": 4e-5, "B1": -1e-2, "B2": -1.1, "C0": 9e-10, "C1": 1.5e-7},
            terms={"B": [0, 1, 2], "C": [0, 1]},
        ),
        build(
            "pressure-virial",
            {"B0": 4e-5, "B1": -1e-2, "B2": -1.1, "C1": 1e-11, "C2": 4e-8, "C3": -3e-6},
        ),
    )
}


def example(name):
    assert name in EXAMPLES, f"Add a model of {name} to EXAMPLES, so that it is tested."
    return EXAMPLES[name]


def fluid_densities(model, fractions):
    """From the model's lowest density to a dense gas."""
    return model.equation.density_floor + 8e3 * np.asarray(fractions)
