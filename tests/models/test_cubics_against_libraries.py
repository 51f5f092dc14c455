"""The cubic equations, judged by teqp and CoolProp."""

import numpy as np
import pytest
from CoolProp import CoolProp
from numpy.testing import assert_allclose

from amagat.thermo.critical import critical_point
from amagat.thermo.saturation import saturation
from models.examples import R, build, example


def in_teqp(name):
    teqp = pytest.importorskip("teqp")
    constants = example(name).constants
    if name == "van-der-waals":
        return teqp.make_model({"kind": "vdW1", "model": constants})
    return teqp.canonical_PR(*([value] for value in constants.values()))


@pytest.mark.parametrize("name", ["van-der-waals", "peng-robinson"])
@pytest.mark.parametrize(("T", "rho"), [(300.0, 5e3), (90.0, 2.2e4)])
def test_helmholtz_derivatives_match_teqp(name, T, rho):
    judge, pure = in_teqp(name), np.array([1.0])
    alpha = example(name).equation.derivatives(T, rho, (2, 2))
    # teqp differentiates by 1/T.
    ours = {
        "00": alpha[0, 0],
        "01": rho * alpha[0, 1],
        "02": rho**2 * alpha[0, 2],
        "10": -alpha[1, 0],
        "11": -rho * alpha[1, 1],
        "20": 2 * alpha[1, 0] + alpha[2, 0],
    }
    theirs = {order: getattr(judge, f"get_Ar{order}")(T, rho, pure) for order in ours}
    assert ours == pytest.approx(theirs, rel=1e-10)


def test_saturation_matches_teqps_superancillary():
    T = np.array([40, 70, 100, 125, 126.19])
    found = saturation(example("peng-robinson"), T)
    liquid, gas = np.transpose([in_teqp("peng-robinson").superanc_rhoLV(one) for one in T])
    assert_allclose(found.liquid_density, liquid, rtol=1e-8)
    assert_allclose(found.gas_density, gas, rtol=1e-8)


def test_stable_states_match_coolprop():
    judge = CoolProp.AbstractState("PR", "CO2")
    model = build(
        "peng-robinson",
        {"Tc": judge.T_critical(), "pc": judge.p_critical(), "omega": judge.acentric_factor()},
    )
    for T, p in [(250, 1e6), (250, 3e6), (300, 2e7), (500, 1e7)]:
        judge.update(CoolProp.PT_INPUTS, p, T)
        state = model.state(T, p)
        assert state.density == pytest.approx(judge.rhomolar(), rel=1e-8)
        assert state.fugacity_coefficient == pytest.approx(judge.fugacity_coefficient(0), rel=1e-8)
        assert state.expansivity == pytest.approx(judge.isobaric_expansion_coefficient(), rel=1e-8)


def test_redlich_kwong_pressure_is_the_textbook_form():
    model, T, v = example("redlich-kwong"), 200.0, 1e-4
    a, b = model.constants.values()
    expected = R * T / (v - b) - a / (T**0.5 * v * (v + b))
    assert model.state(T, rho=1 / v).pressure == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    ("name", "Z"),
    [
        ("van-der-waals", 3 / 8),
        ("redlich-kwong", 1 / 3),
        ("peng-robinson", 0.3074013087),
        ("dieterici", 2 / np.e**2),
    ],
)
def test_critical_points_are_where_the_constants_put_them(name, Z):
    model = example(name)
    point = critical_point(model.with_constants(model.equation.constants_for(304.1, 7.38e6)))
    found = (point.temperature, point.pressure, point.compression_factor)
    assert found == pytest.approx((304.1, 7.38e6, Z), rel=1e-9)
