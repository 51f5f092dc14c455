"""Bridgeman's air in his own conventions, and made-up measurements of other gases."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from amagat.core.options.reading import ReadOptions
from amagat.core.units import Conventions
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import fit_model
from amagat.fluids.catalogue import coolprop, find_fluid
from amagat.fluids.ideal_gas import IdealGas
from amagat.models.empirical.beattie_bridgeman import BeattieBridgeman
from amagat.models.empirical.virial import Virial
from amagat.tables.reader import read_table
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable

RAW = Path(__file__).parents[2] / "data/raw/bridgeman-1929"
ATM = 101325.0
R = 0.08206 * ATM / 1000
ICE = 273.13
CAL_PER_GRAM = 1.1960 * ATM / 1000  # in J/mol
BRIDGEMAN = Conventions(R, ICE, CAL_PER_GRAM / 28.960, 0.028960)
AMAGAT_REFERENCE = (ICE, ATM / 0.76)
NAMES = ("A0", "a", "B0", "b", "c")
TO_SI = np.array([ATM * 1e-6, 1e-3, 1e-3, 1e-3, 1e-3])  # from atm, L, mol and K

# A0, a, B0, b, c; the molar mass; cp°/R; and a range of T and p in which each is a gas
PUBLISHED = {
    "helium": ((0.0216, 0.05984, 0.01400, 0, 40), 4.003, 2.5, (30, 400), 100),
    "hydrogen": ((0.1975, -0.00506, 0.02096, -0.04359, 504), 2.016, 3.4, (80, 450), 100),
    "nitrogen": ((1.3445, 0.02617, 0.05046, -0.00691, 4.20e4), 28.01, 3.5, (180, 600), 100),
    "carbon dioxide": ((5.0065, 0.07132, 0.10476, 0.07235, 6.60e5), 44.01, 4.7, (320, 600), 70),
    "ammonia": ((2.3930, 0.17031, 0.03415, 0.19112, 476.87e4), 17.03, 4.6, (400, 620), 50),
}


def blank_air():
    cv = CAL_PER_GRAM * np.array([0.1714, 2.3e-5, -1.0e-8])
    ideal_gas = IdealGas.from_polynomial([cv[0] + R, *cv[1:]], ICE)
    return Model(BeattieBridgeman(), BRIDGEMAN, ideal_gas)


def bridgeman_table(number, errata=True):
    options = ReadOptions(errata=RAW / "errata.yaml" if errata else None)
    return read_table(RAW / f"table-{number}.csv", options, conventions=BRIDGEMAN)


def air_pv(errata=True):
    data = Measurements.from_table(bridgeman_table(1, errata), "pv")
    return replace(
        data,
        residual="absolute",
        observable=data.observable.with_amagat_reference(AMAGAT_REFERENCE),
    )


def air_mu():
    return Measurements.from_table(bridgeman_table(2), "mu")


def published(gas):
    constants, mass, cp, *_ = PUBLISHED[gas]
    formula = BeattieBridgeman().with_constants(dict(zip(NAMES, TO_SI * constants, strict=True)))
    conventions = Conventions(R, molar_mass=mass / 1000)
    return Model(formula, conventions, IdealGas.from_polynomial([cp * R]))


def blank(model):
    """The model without the values of its constants."""
    return replace(model, formula=type(model.formula)(**model.formula.options))


def grid(temperatures, pressures):
    T, p = np.meshgrid(temperatures, pressures, indexing="ij")
    return {"T": T.ravel().astype(float), "p": p.ravel().astype(float)}


def measured(gas, quantity="rho", noise=0.0, seed=0, shape=(6, 8)):
    """What the published equation gives on a grid, with relative noise."""
    *_, temperatures, most = PUBLISHED[gas]
    pressures = np.linspace(most / shape[1], most, shape[1]) * ATM
    states = grid(np.linspace(*temperatures, shape[0]), pressures)
    if quantity in ("T2", "cooling"):
        states = {"T1": states["T"], "p1": states["p"], "p2": states["p"] / 2}
    data = Measurements(
        quantity, observable(quantity), states, np.zeros(shape).ravel(), source="made.csv"
    )
    scatter = np.random.default_rng(seed).normal(0, noise, len(data))
    return replace(data, values=data.predict(published(gas)) * (1 + scatter))


def constants_of(model):
    return np.array(list(model.constants.values()))


def straight_line(seed=0, points=12, stated=False):
    """B = B0 + B1/T with normal noise: a linear problem, whose every answer has a closed form."""
    T = np.linspace(200, 600, points)
    B = 4e-5 - 0.014 / T + np.random.default_rng(seed).normal(0, 1e-6, points)
    errors = {"B": np.full(points, 1e-6)} if stated else {}
    data = Measurements("B", observable("B"), {"T": T}, B, errors, source="line.csv")
    return Model(Virial({"B": [0, 1]})), data, np.column_stack([np.ones(points), 1 / T])


def reference_data(fluid, temperatures, pressures, quantity="rho", noise=0.0):
    """Values of CoolProp's reference equation, with relative noise."""
    keys = {"rho": "Dmolar", "mu_JT": "d(T)/d(P)|Hmolar", "cp": "Cpmolar", "w": "A"}
    states = grid(temperatures, pressures)
    values = coolprop().PropsSI(keys[quantity], "T", states["T"], "P", states["p"], fluid)
    values *= 1 + np.random.default_rng(0).normal(0, noise, len(values))
    return Measurements(quantity, observable(quantity), states, values, source="made.csv")


def model_of(fluid, formula):
    known = find_fluid(fluid)
    return Model(formula, Conventions(molar_mass=known.molar_mass), known.ideal_gas)


def relative_rms(fit):
    return np.sqrt(np.mean((fit.calculated[0] / fit.problem.data[0].values - 1) ** 2))


@cache
def air_refit():
    return fit_model(blank_air(), [air_pv()])
