"""The published constants, their check values, and their false liquids and critical points."""

import subprocess
import sys
from dataclasses import astuple

import numpy as np
import pytest
from numpy.testing import assert_allclose

from amagat.core.errors import InputError
from amagat.exchange.model_file import load_model
from amagat.exchange.shipped import shipped_names
from amagat.fluids.catalogue import find_fluid
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.saturation import saturation
from models.examples import ATM


def published(gas):
    return load_model(f"beattie-bridgeman:{gas}")


@pytest.mark.parametrize(
    ("gas", "Z"), [("hydrogen", 1.06217), ("nitrogen", 1.00464), ("helium", 1.05148)]
)
def test_holleys_compression_factors(gas, Z):
    model = published(gas)
    state, (A0, a, B0, b, c) = model.state(300, 100 * ATM), model.constants.values()
    v, RT = state.volume, model.conventions.gas_constant * 300
    as_printed = RT * (1 - c / (v * 300**3)) * (v + B0 * (1 - b / v)) - A0 * (1 - a / v)
    assert as_printed / v**2 == pytest.approx(100 * ATM, rel=1e-13)
    # The exact root for nitrogen is 1.00466, two units above Holley's last digit.
    assert state.compression_factor == pytest.approx(Z, abs=2e-5 if gas == "nitrogen" else 1e-5)


@pytest.mark.parametrize(
    ("equation", "kPa"), [("benedict-webb-rubin", 10009), ("beattie-bridgeman", 10110)]
)
def test_textbook_example(equation, kPa):
    state = load_model(f"{equation}:nitrogen").state(175, rho=1 / 0.10505e-3)
    assert state.pressure / 1e3 == pytest.approx(kPa, abs=1)


@pytest.mark.parametrize("name", shipped_names())
def test_the_real_fluid_is_coolprops(name):
    model = load_model(name)
    *constants, curve = astuple(find_fluid(model.fluid).real)[:5]
    assert astuple(model.real_fluid)[:4] == pytest.approx(constants, 1e-3)
    assert model.real_fluid.dew_curve == pytest.approx(curve, abs=0.01)


@pytest.mark.parametrize("name", shipped_names())
def test_every_set_is_near_todays_gas(name):
    from CoolProp.CoolProp import PropsSI

    model = load_model(name)
    state, fluid = model.state(350, 10 * ATM), find_fluid(model.fluid).name
    Z, cp, w = PropsSI(["Z", "Cpmolar", "A"], "T", 350, "P", 10 * ATM, fluid)
    assert state.compression_factor == pytest.approx(Z, abs=0.003)
    assert (state.cp, state.speed_of_sound) == pytest.approx((cp, w), rel=0.025)
    assert "second hand" in model.source or "scan" in model.source
    assert isinstance(saturation(model, 100), Absent)


@pytest.mark.parametrize(
    "name", ["beattie-bridgeman:CO2", "Beattie-Bridgeman:Carbon Dioxide", "beattie-bridgeman:co2"]
)
def test_other_spellings(name):
    assert load_model(name).fluid == "carbon-dioxide"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("beattie-bridgeman:nitrogn", "Did you mean 'nitrogen'"),
        ("beatie-bridgeman:argon", "Did you mean 'beattie-bridgeman:argon'"),
        ("benedict-webb-rubin:CO2", "Choose from: nitrogen"),
        ("beattie-bridgeman", "without constants.*beattie-bridgeman:air"),
    ],
)
def test_misspelt_names_get_a_suggestion(name, message):
    with pytest.raises(InputError, match=message):
        load_model(name)


def test_a_set_needs_no_heavy_library():
    script = (
        "import sys; from amagat.exchange.model_file import load_model;"
        "load_model('beattie-bridgeman:N2').state(300, 1e6).speed_of_sound;"
        "print(*{'CoolProp', 'pint', 'scipy', 'sympy', 'pandas'} & sys.modules.keys())"
    )
    assert not subprocess.check_output([sys.executable, "-c", script]).strip()


@pytest.mark.parametrize("gas", ["argon", "oxygen"])
def test_no_false_liquid_at_100_K(gas):
    assert 0.95 < published(gas).state(100, ATM).compression_factor < 1
    assert np.isnan(published(gas).state(100, ATM, phase="liquid").density)


@pytest.mark.parametrize("gas", ["carbon-dioxide", "ammonia"])
def test_no_false_loop_or_critical_point_in_the_hot_gas(gas):
    model = published(gas)
    point = critical_point(model)
    assert point.temperature < 350
    T = np.geomspace(1.001 * point.temperature, 1e4, 60)[:, None]
    rho = np.linspace(0, model.equation.density_limit, 60)
    assert np.isfinite(model.state(T, rho=rho).pressure).all()
    # Without the density limit the false loop is there, and is still not taken for the real one.
    unlimited = model.equation.replace(chosen_density_limit=4e4)
    assert (unlimited.isotherm(T)(4 * rho)[1] < 0).any()
    again = critical_point(type(model)(unlimited, model.conventions))
    assert_allclose(again.temperature, point.temperature)


@pytest.mark.parametrize("gas", ["hydrogen", "air"])
def test_no_critical_point(gas):
    assert "loop" in critical_point(published(gas)).reason
