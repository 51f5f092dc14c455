"""Fits that choose their own terms. The truth is CoolProp's; the libraries judge the exports."""

import json

import numpy as np
import pandas as pd
import pytest
from CoolProp import CoolProp
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from pytest import approx

import amagat
from amagat.core.errors import FitError, InputError
from amagat.fitting.selection.multiparameter.behaviour import Region
from amagat.fitting.selection.multiparameter.checks import misbehaviour
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.models.multiparameter.basis import Reducing
from amagat.models.multiparameter.generic import generic_fluid
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.saturation import saturation

HEADERS = {"Dmolar": "rho [mol/m^3]", "A": "w [m/s]", "Cpmolar": "cp [J/(mol*K)]"}
FLUID = "R125"
TC, PC, RHOC = (PropsSI(key, FLUID) for key in ("Tcrit", "pcrit", "rhomolar_critical"))


def scattered(count, seed, T=(0.68 * TC, 1.2 * TC), p=(0.02 * PC, 6 * PC)):
    random = np.random.default_rng(seed)
    return random.uniform(*T, count), np.exp(random.uniform(*np.log(p), count))


def hot(count, seed):
    return scattered(count, seed, (1.15 * TC, 1.45 * TC), (1e6, 3e7))


def noisy(values, noise=2e-4):
    return values * np.random.default_rng(len(values)).normal(1, noise, len(values))


def measured(T, p, key="Dmolar", noise=2e-4, fluid=FLUID):
    values = noisy(PropsSI(key, "T", T, "P", p, fluid), noise)
    return pd.DataFrame({"T [K]": T, "p [Pa]": p, HEADERS[key]: values})


def saturated(count, header="p_sat [Pa]", key="P", quality=0):
    T = np.linspace(0.68, 0.98, count) * TC
    return pd.DataFrame({"T [K]": T, header: noisy(PropsSI(key, "T", T, "Q", quality, FLUID))})


def errors(fit, T, p):
    """Of ρ, Cp and w, in per cent"""
    state, true = fit.state(T, p), PropsSI(["Dmolar", "Cpmolar", "A"], "T", T, "P", p, FLUID).T
    return 100 * np.abs([state.density, state.cp, state.speed_of_sound] / true - 1)


def kinds(messages):
    return [message.kind for message in messages]


@pytest.fixture(scope="module")
def gas():
    return amagat.fit(measured(*hot(150, 1)), "helmholtz", FLUID)


@pytest.fixture(scope="module")
def whole():
    return amagat.fit([measured(*scattered(300, 2)), saturated(20)], "helmholtz", FLUID)


def test_a_gas_is_fitted_as_well_as_it_was_measured(gas):
    rho, cp, w = errors(gas, *scattered(200, 3, (1.17 * TC, 1.43 * TC), (1.5e6, 2.8e7)))
    assert np.sqrt(np.mean(rho**2)) < 0.02 and np.median(cp) < 0.5 and np.median(w) < 0.2
    assert not gas.warnings


def test_a_gas_claims_no_liquid(gas):
    assert isinstance(saturation(gas.model, 0.8 * TC), Absent)
    assert isinstance(critical_point(gas.model), Absent)
    assert np.isnan(gas.state(0.8 * TC, 2 * PC).density)


def test_a_fit_is_the_same_on_every_run_and_after_storing(gas, tmp_path):
    amagat.fit(measured(*hot(150, 1)), "helmholtz", FLUID).save(tmp_path / "fit.json")
    loaded = amagat.load(tmp_path / "fit.json")
    assert loaded.constants == gas.model.constants
    assert loaded.state(420, 1e7).cp == gas.state(420, 1e7).cp


def test_gas_and_liquid_with_their_saturation(whole):
    rho, cp, w = errors(whole, *scattered(400, 4))
    assert np.median(rho) < 0.02 and rho.max() < 5
    assert np.median(cp) < 0.3 and np.median(w) < 0.3
    T = np.linspace(0.7, 0.97, 7) * TC
    assert_allclose(saturation(whole.model, T).pressure, PropsSI("P", "T", T, "Q", 0, FLUID), 1e-3)
    assert critical_point(whole.model).temperature == approx(TC, abs=2)
    assert not whole.warnings  # nor the reader's, of liquid rows


def test_a_liquid_is_throttled_into_two_phases(whole):
    enthalpy = PropsSI("Hmolar", "T", 300, "P", 3e6, FLUID)
    expected = PropsSI("T", "Hmolar", enthalpy, "P", 4e5, FLUID)
    assert whole.model.throttle(300, 3e6, 4e5) == approx(expected, abs=0.02)


def test_many_states_at_once_are_those_found_one_by_one(whole):
    T, p = scattered(6000, 5)
    p[:40] = saturation(whole.model, T[:40]).pressure * np.repeat([0.9999, 1.0001], 20)
    few = [whole.state(T[rows], p[rows]).density for rows in (slice(100), slice(100, 200))]
    assert_allclose(whole.state(T, p).density[:200], np.concatenate(few), 1e-11)
    alone = saturation(whole.model, T[:50]).liquid_density
    assert_allclose(saturation(whole.model, T[:400]).liquid_density[:50], alone, 1e-9)


def test_a_bootstrap_agrees_with_the_covariance(gas):
    table = gas.bootstrap(draws=30).table
    ratios = (table["high"] - table["low"]) / (table["linear high"] - table["linear low"])
    assert 0.6 < ratios.median() < 1.8


def test_an_unknown_fluid_from_a_mix_of_properties_and_an_outlier():
    densities = measured(*scattered(90, 6))
    densities.loc[7, "rho [mol/m^3]"] *= 1.1
    data = [densities, saturated(8), saturated(7, "rho_liquid [mol/m^3]", "Dmolar")]
    data.append(saturated(6, "rho_vapour [mol/m^3]", "Dmolar", 1))
    fit = amagat.fit(data, "helmholtz", molar_mass="120.02 g/mol", loss="cauchy")
    reducing = fit.model.formula.options["reducing"]
    assert reducing["T"] == approx(TC, rel=0.01) and reducing["rho"] == approx(RHOC, rel=0.1)
    T, p, wrong = densities.loc[7]
    assert fit.state(T, p).density == approx(wrong / 1.1, rel=1e-3)


def test_sound_speeds_and_heat_capacities_join_the_densities():
    data = [measured(*hot(25, 7)), measured(*hot(30, 8), "A"), measured(*hot(12, 9), "Cpmolar")]
    rho, cp, w = np.median(errors(amagat.fit(data, "helmholtz", FLUID), *hot(100, 10)), axis=1)
    assert rho < 0.02 and cp < 0.05 and w < 0.02


def test_a_published_form_gives_back_its_published_coefficients():
    published = json.loads(CoolProp.get_fluid_param_string("Acetone", "JSON"))[0]["EOS"][0]
    (block,), state = published["alphar"], published["STATES"]["reducing"]
    T, p = scattered(80, 11, (350, 600), (1e5, 5e7))
    fit = amagat.fit(
        measured(T, p, noise=0, fluid="Acetone"),
        "helmholtz",
        "acetone",
        terms="span-wagner-polar",
        reducing={"T": state["T"], "rho": state["rhomolar"]},
        gas_constant=f"{published['gas_constant']} J/(mol*K)",
    )
    assert list(fit.parameters["value"]) == approx(block["n"], rel=1e-5)


def test_a_critical_point_that_is_held_is_the_equations_own():
    held = {"T": f"{TC} K", "p": f"{PC} Pa", "rho": f"{RHOC} mol/m3"}
    data = [measured(*scattered(60, 12)), saturated(6)]
    point = critical_point(amagat.fit(data, "helmholtz", FLUID, critical_point=held).model)
    assert (point.temperature, point.pressure) == approx((TC, PC), rel=1e-6)
    assert point.density == approx(RHOC, rel=1e-3)


def test_an_outlier_under_a_plain_loss_is_named():
    data = measured(*hot(60, 13))
    data.loc[20, "rho [mol/m^3]"] *= 1.05
    fit = amagat.fit(data, "helmholtz", FLUID, weights="equal")
    (warning,) = (w for w in fit.warnings if w.kind == "outliers")
    assert warning.values["place"].endswith("line 20")


@pytest.mark.parametrize(
    "change, fault",
    [({}, None), ({"n11": -0.6}, "pressure falls"), ({"n9": 1.0}, "cv is negative")],
)
def test_the_check_says_where_an_equation_is_unphysical(change, fault):
    initial = generic_fluid(Reducing(150.0, 13e3), 0.0)
    equation = initial.with_constants(change)
    region = Region(np.array([110.0, 200.0]), np.array([1e2, 3e4]), Dome(equation, initial), True)
    found = misbehaviour(Model(equation), region)
    assert any(fault in message for message in found) if fault else not found


@pytest.mark.parametrize(
    "points, options, said",
    [
        (5, {}, "five points cannot choose"),
        (10, {"terms": "span-wagner-polar"}, "ten points for twelve constants"),
        (30, {"terms": "span-wagner"}, "Did you mean"),
        (30, {"reducing": {"T": "300 K"}}, "takes T and rho"),
        (30, {"fix": {"n1": 1}}, "until its terms are chosen"),
    ],
)
def test_what_cannot_be_fitted_is_refused(points, options, said):
    with pytest.raises(InputError, match=said):
        amagat.fit(measured(*hot(points, 14)), "helmholtz", FLUID, **options)


def test_another_equation_that_misses_says_so_first():
    fit = amagat.fit(measured(*hot(150, 1)), "beattie-bridgeman", FLUID)
    assert fit.warnings[0].kind == "poor-form" and "helmholtz" in repr(fit).splitlines()[1]
    thin = measured(*scattered(150, 15, (1.2 * TC, 1.4 * TC), (1e5, 1e6)))
    assert "poor-form" not in kinds(amagat.fit(thin, "beattie-bridgeman", FLUID).warnings)


def test_an_equation_that_cannot_follow_a_liquid_names_one_that_can():
    with pytest.raises(FitError, match=r"dieterici cannot follow .* model=\"helmholtz\""):
        amagat.fit(measured(*scattered(300, 2)), "dieterici", FLUID)


def in_coolprop(model):
    text = model.export("coolprop")
    if (name := json.loads(text)[0]["INFO"]["NAME"]) not in CoolProp.FluidsList():
        CoolProp.add_fluids_as_JSON("HEOS", text)
    return name


def test_coolprop_gets_a_whole_fluid(whole):
    name, point, (T, p) = in_coolprop(whole.model), critical_point(whole.model), scattered(60, 16)
    assert PropsSI("Tcrit", name) == approx(point.temperature, rel=1e-12)
    assert PropsSI("acentric", name) == approx(PropsSI("acentric", FLUID), abs=0.01)
    state = whole.state(T, p)
    assert_allclose(PropsSI("Dmolar", "T", T, "P", p, name), state.density, 1e-8)
    assert_allclose(PropsSI("A", "T", T, "P", p, name), state.speed_of_sound, 1e-7)
    assert_allclose(PropsSI("T", "P", p, "Hmolar", state.enthalpy, name), T, 1e-7)
    assert_allclose(PropsSI("T", "P", p, "Smolar", state.entropy, name), T, 1e-7)

    both = saturation(whole.model, point.temperature * np.array([0.7, 0.8, 0.9, 0.99, 0.999]))
    assert_allclose(PropsSI("P", "T", both.temperature, "Q", 0, name), both.pressure, 1e-7)
    phases = whole.state(both.temperature, rho=np.array([both.gas_density, both.liquid_density]))
    for key, (vapour, liquid) in (("Hmolar", phases.enthalpy), ("Smolar", phases.entropy)):
        wet = 0.3 * vapour + 0.7 * liquid
        assert_allclose(PropsSI("Q", "P", both.pressure, key, wet, name), 0.3, 1e-4)


def test_coolprop_gets_a_gas(gas):
    T, p = hot(60, 17)
    found = PropsSI("Cpmolar", "T", T, "P", p, in_coolprop(gas.model))
    assert_allclose(found, gas.state(T, p).cp, 1e-8)


def test_teqp_loads_it_and_finds_the_same_critical_point(whole):
    teqp = pytest.importorskip("teqp")
    loaded, pure = teqp.make_model(json.loads(whole.model.export("teqp"))), np.array([1.0])
    state = whole.state(*scattered(20, 18))
    theirs = [
        1 + loaded.get_Ar01(*x, pure) for x in zip(state.temperature, state.density, strict=True)
    ]
    assert_allclose(theirs, state.compression_factor, 1e-8)
    point = critical_point(whole.model)
    assert loaded.solve_pure_critical(TC, RHOC) == approx((point.temperature, point.density))
