"""Two phases, and expansions that may end in them."""

from dataclasses import replace

import numpy as np
import pytest
from CoolProp import CoolProp
from numpy.testing import assert_allclose

from amagat.core.errors import InputError
from amagat.exchange.model_file import load_model
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent, inversion_pressure
from amagat.thermo.expansion import expansion_inversion_temperature, greatest_cooling
from amagat.thermo.prediction import predict
from amagat.thermo.saturation import saturation
from amagat.thermo.throttling import isenthalp, throttle
from models.examples import ATM, EQUATIONS, example

CUBIC = example("peng-robinson")


@pytest.mark.parametrize("name", [name for name in EQUATIONS if example(name).has_liquid])
def test_saturated_phases_have_equal_pressure_and_fugacity(name):
    model = example(name)
    T = critical_point(model).temperature * np.array([0.9, 0.97, 0.99999, 1.001])
    found = saturation(model, T)
    gas, liquid = (model.state(T[:3], rho=x[:3]) for x in (found.gas_density, found.liquid_density))
    assert (liquid.density > 1.005 * gas.density).all()
    assert_allclose([gas.pressure, liquid.pressure], [found.pressure[:3]] * 2, rtol=1e-9)
    assert_allclose(gas.fugacity, liquid.fugacity, rtol=1e-10)
    assert np.isnan(found.pressure[3])
    assert isinstance(saturation(model, T[3]), Absent)


def test_van_der_waals_vapour_pressure():
    model = example("van-der-waals")
    point = critical_point(model)
    pressure = predict(model, "p_sat", {"T": point.temperature * np.array([0.9, 0.5])})
    assert_allclose(pressure / point.pressure, [0.64700, 0.027789], rtol=2e-5)


def test_throttling_keeps_the_enthalpy_in_one_phase_or_two():
    # Gas, gas that condenses, liquid that flashes, liquid, and two near the critical point
    critical = isenthalp(CUBIC, 126.201, 3.4002e6, 1e7).temperature
    T1 = np.array([300, 140, 100, 80, critical, critical])
    p2 = np.array([1e5, 1e5, 1e5, 2e6, 3.39e6, 3.41e6])
    outlet = throttle(CUBIC, T1, 1e7, p2)
    assert list(outlet.two_phase) == [False, True, True, False, True, False]
    x = outlet.vapour_fraction
    one, gas, liquid = (
        CUBIC.state(outlet.temperature, p2, phase=phase) for phase in ("stable", "gas", "liquid")
    )
    enthalpy = np.where(
        outlet.two_phase, x * gas.enthalpy + (1 - x) * liquid.enthalpy, one.enthalpy
    )
    assert_allclose(enthalpy, CUBIC.state(T1, 1e7).enthalpy, rtol=1e-8)
    assert_allclose(gas.fugacity[outlet.two_phase], liquid.fugacity[outlet.two_phase], rtol=1e-9)
    assert_allclose(outlet.cooling, T1 - outlet.temperature)


def test_every_outlet_near_the_critical_point_is_found():
    T1, p2 = np.linspace(150, 158, 60)[:, None], np.linspace(3.3e6, 3.7e6, 9)
    assert np.isfinite(throttle(CUBIC, T1, 1.09e7, p2).temperature).all()


@pytest.mark.parametrize("quantity", ["p_sat", "T2", "T_inversion"])
def test_constants_may_be_arrays(quantity):
    conditions, Tc = {"T": [100.0], "T1": [300.0], "p1": [1e7], "p2": [1e5]}, np.array([120, 130.0])
    each = [predict(CUBIC.with_constants({"Tc": one}), quantity, conditions)[0] for one in Tc]
    assert_allclose(predict(CUBIC.with_constants({"Tc": Tc}), quantity, conditions), each)


def test_outlet_of_real_nitrogen():
    h = CoolProp.PropsSI("H", "T", 300, "P", 200 * ATM, "Nitrogen")
    expected = CoolProp.PropsSI("T", "H", h, "P", ATM, "Nitrogen")
    outlet = throttle(load_model("benedict-webb-rubin:N2"), 300, 200 * ATM, ATM)
    assert outlet.temperature == pytest.approx(expected, abs=1)
    assert (outlet.two_phase, outlet.reason, outlet.warning) == (False, "", "")


def test_a_model_of_the_gas_says_when_it_has_left_the_gas():
    outlet = throttle(load_model("benedict-webb-rubin:N2"), [300, 155, 140, 110], 1e7, ATM)
    assert list(outlet.two_phase) == [False, True, False, False]
    assert "beyond the model's own saturation" in outlet.warning[1]
    assert "gas ends" in outlet.reason[2]
    assert outlet.reason[3].startswith("at the inlet")
    assert np.isnan(outlet.temperature[2:]).all()
    without_saturation = load_model("beattie-bridgeman:N2")
    assert "real fluid's boiling point" in throttle(without_saturation, 155, 1e7, ATM).warning
    unnamed = replace(without_saturation, real_fluid=None)
    assert "cannot tell" in throttle(unnamed, 155, 1e7, ATM).warning
    assert "gas ends" in throttle(without_saturation, 140, 1e7, ATM).reason


def test_a_throttle_cannot_raise_the_pressure():
    with pytest.raises(InputError, match="lowers the pressure"):
        throttle(CUBIC, 300, 1e5, 1e6)


def test_an_isenthalp_peaks_on_the_inversion_curve():
    top = inversion_pressure(CUBIC, 400.0)
    T = isenthalp(CUBIC, 400.0, top, top * np.array([0, 0.99, 1, 1.01, 2])).temperature
    assert T.argmax() == 2
    assert T[2] == pytest.approx(400)


def test_an_expansion_at_its_inversion_temperature_does_not_cool():
    p1 = np.array([1e5, 1e6, 3e7, 1e9])
    T = expansion_inversion_temperature(CUBIC, p1, 1e5)
    assert_allclose(throttle(CUBIC, T[:3], p1[:3], 1e5).cooling, 0, atol=1e-8)
    assert inversion_pressure(CUBIC, T[0]) == pytest.approx(1e5)
    assert np.isnan(T[3])
    assert isinstance(expansion_inversion_temperature(CUBIC, 1e9, 1e5), Absent)


@pytest.mark.parametrize("method", ["exact", "pressure-series"])
def test_greatest_cooling_is_greatest(method):
    best = greatest_cooling(CUBIC, 520, ATM, method)
    conditions = {"T1": 520, "p1": best.inlet_pressure * np.array([0.999, 1, 1.001]), "p2": ATM}
    cooling = predict(CUBIC, "cooling", conditions, method=method)
    assert cooling.argmax() == 1
    assert cooling[1] == pytest.approx(best.cooling)
    assert isinstance(greatest_cooling(CUBIC, 900, ATM, method), Absent)


@pytest.mark.parametrize(
    ("quantity", "method"),
    [
        ("p_sat", "exact"),
        ("T_inversion", "exact"),
        ("T_inversion", "pressure-series"),
        ("cooling", "pressure-series"),
    ],
)
def test_roots_carry_the_complex_step(quantity, method):
    conditions = {"T": [80, 120], "T1": [250, 300], "p1": [1e6, 1e7], "p2": 1e5}

    def values(model):
        return predict(model, quantity, conditions, method=method)

    _, gradient = CUBIC.gradient(values, list(CUBIC.constants))
    for slope, (name, value) in zip(gradient, CUBIC.constants.items(), strict=True):
        below, above = (values(CUBIC.with_constants({name: value * k})) for k in (0.9999, 1.0001))
        assert_allclose(slope * value * 2e-4, above - below, rtol=1e-5, atol=1e-11)
