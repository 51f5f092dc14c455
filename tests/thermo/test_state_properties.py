"""Properties at a state, against Bridgeman's paper and CoolProp."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose, assert_array_equal

from amagat.core.errors import InputError, MissingPropertyError
from amagat.exchange.model_file import load_model
from amagat.fluids.catalogue import find_fluid
from amagat.thermo.density.solver import BLOCK
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict
from models.examples import ATM, example

AIR = load_model("beattie-bridgeman:air")
ICE = 273.13


def test_zero_pressure_follows_bridgemans_equation_4():
    T = np.array([250.0, 400.0, 900.0])
    litres = 2 * 1.0763 / (0.08206 * T) - 0.04070 + 4 * 0.12e6 / T**3
    state = AIR.state(T, 0)
    assert_allclose(state.joule_thomson_cp * 1e3, litres, rtol=1e-12)
    assert_allclose(state.cp, AIR.ideal_gas.cp(T))
    assert_array_equal([state.compression_factor, state.fugacity_coefficient], 1)
    assert_array_equal([state.enthalpy_departure, state.entropy_departure], 0)


def test_check_values_for_air():
    mu = AIR.state(ICE + np.array([0, 100]), ATM * np.array([1, 100])).joule_thomson * ATM
    assert_allclose(mu, [0.27413, 0.08709], atol=5e-6)
    mu = AIR.state(ICE, ATM * np.array([50, 100, 150])).joule_thomson * ATM
    assert_allclose(mu, [0.2342, 0.1901, 0.1496], atol=5e-5)
    assert AIR.state(ICE, ATM / 0.76).pressure_volume / ATM * 1e3 == pytest.approx(
        22.39576, abs=5e-6
    )
    cp = AIR.state(ICE + np.array([0, 25, 280]), ATM * np.array([100, 220, 220])).cp
    assert_allclose(cp / (28.96 * AIR.conventions.calorie), [0.298, 0.327, 0.260], atol=1e-3)


def test_changes_along_an_isotherm_are_integrals_of_the_volume():
    nodes, weights = np.polynomial.legendre.leggauss(40)
    p, dp = 6e6 + 4e6 * nodes, 4e6 * weights
    path, ends = AIR.state(300, p), {"T": 300, "p1": 2e6, "p": 1e7}
    drop = dp @ (path.volume * path.expansivity)
    assert predict(AIR, "entropy_drop", ends) == pytest.approx(drop, rel=1e-10)
    assert predict(AIR, "delta_h", ends) == pytest.approx(dp @ path.volume - 300 * drop, rel=1e-9)


@pytest.mark.parametrize(
    "fluid", ["Air", "Nitrogen", "Hydrogen", "CO2", "Ammonia", "Helium", "n-Hexane", "R134a", "D6"]
)
def test_ideal_gas_from_coolprop_has_its_heat_capacity(fluid):
    ideal, T = find_fluid(fluid).ideal_gas, np.array([300.0, 450.0])
    expected = PropsSI("Cp0molar", "T", T, "Dmolar", 1e-3, fluid)
    assert_allclose(ideal.cp(T), expected, rtol=1e-9)
    assert_allclose(ideal.enthalpy(T + 1e-3) - ideal.enthalpy(T - 1e-3), 2e-3 * expected)
    assert_allclose(ideal.entropy(T + 1e-3) - ideal.entropy(T - 1e-3), 2e-3 * expected / T)


def test_many_states_agree_with_few():
    random = np.random.default_rng(2)
    T, p = random.uniform(70, 400, (3, BLOCK)), random.uniform(0, 1e7, BLOCK)
    model = example("peng-robinson")
    many, few = model.state(T, p), model.state(T[:, ::400], p[::400])
    assert_allclose(many.joule_thomson[:, ::400], few.joule_thomson, rtol=1e-10)


@pytest.mark.parametrize("gas", ["air", "nitrogen+oxygen"])
def test_a_long_row_of_states_agrees_with_a_short_one(gas):
    T, p, x = np.random.default_rng(3).uniform([200, 0, 0], [400, 1e7, 1], (BLOCK + 9, 3)).T
    T[0] = -1
    model = load_model(f"beattie-bridgeman:{gas}")
    many, few = (
        model.state(T[::step], p[::step], x={"oxygen": x[::step]} if "+" in gas else None)
        for step in (1, 200)
    )
    for name in ("cv", "cp", "joule_thomson", "speed_of_sound"):
        assert_allclose(getattr(many, name)[::200], getattr(few, name), rtol=1e-10)


def test_a_changed_copy_forgets_the_old_constants():
    before = AIR.state(300, 1e7).second_virial, AIR.equation.density_limit
    changed = AIR.with_constants({"B0": 2 * AIR.formula["B0"]})
    assert changed.state(300, 1e7).second_virial == pytest.approx(before[0] + 40.70e-6)
    assert changed.equation.density_limit == pytest.approx(before[1] / 2)


def test_what_is_missing_is_named():
    bare = Model(example("van-der-waals").formula)
    with pytest.raises(MissingPropertyError, match="ideal-gas heat capacity"):
        _ = bare.state(300, 1e5).cp
    with pytest.raises(MissingPropertyError, match="molar mass"):
        _ = Model(bare.formula, ideal_gas=AIR.ideal_gas).state(300, 1e5).speed_of_sound
    with pytest.raises(InputError, match="either p or rho"):
        bare.state(300)
