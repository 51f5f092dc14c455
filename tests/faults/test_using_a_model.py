"""A state, an outlet or an export is right, or says why it may not be."""

import json
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pint
import pytest
from CoolProp.CoolProp import PropsSI, add_fluids_as_JSON
from pytest import approx

import amagat
from amagat.exchange.export import export_model
from amagat.exchange.export.trial import tried_in_coolprop
from amagat.thermo.prediction import predict
from amagat.thermo.saturation import saturation

INPUTS = Path(__file__).with_name("inputs")


@pytest.fixture(scope="module", params=["CO2", "water"])
def whole_fluid(request):
    files = [
        INPUTS / f"{request.param.lower()}-{name}.csv" for name in ("density", "vapour-pressure")
    ]
    return amagat.fit(files, "helmholtz", request.param)


def test_a_density_in_two_phases_has_no_single_state(whole_fluid):
    both = saturation(whole_fluid.model, T := 0.82 * whole_fluid.real_fluid.critical_temperature)
    inside = np.linspace(both.gas_density, both.liquid_density, 30)
    state = whole_fluid.state(T, rho=inside)
    assert np.isnan(state.pressure[1:-1]).all()
    assert state.pressure[[0, -1]] == approx(both.pressure)
    assert "two phases" in whole_fluid.state(T, rho=1.01 * both.gas_density).reason
    assert whole_fluid.state(T, rho=1.01 * both.gas_density, phase="gas").pressure > both.pressure


def test_coolprop_flashes_an_export_in_two_phases_up_to_the_critical_point(whole_fluid):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        text = whole_fluid.export("coolprop")
    add_fluids_as_JSON("HEOS", text)
    name = json.loads(text)[0]["INFO"]["NAME"]
    T = PropsSI("Tcrit", name) * np.array([0.7, 0.89, 0.99, 0.9998])
    h, s = (PropsSI(key, "T", T, "Q", 0.85, name) for key in "HS")
    assert PropsSI("T", "H", h, "S", s, name) == approx(T, rel=1e-6)
    liquid = saturation(whole_fluid.model, T).liquid_density
    assert PropsSI("Dmolar", "T", T, "Q", 0, name) == approx(liquid, rel=1e-5)


def test_the_trial_of_an_export_finds_a_flash_that_fails(whole_fluid):
    (fluid,) = export_model(whole_fluid.model, "coolprop")
    for piece in fluid["EOS"][0]["SUPERANCILLARY"]["jexpansions_rhoL"]:
        piece["coef"][0] *= 1.05
    fluid["INFO"]["NAME"] += "-spoilt"
    assert any("(T, Q)" in told for told in tried_in_coolprop(whole_fluid.model, [fluid]))


def test_a_state_within_U95_of_saturation_says_so():
    fit = amagat.fit(INPUTS / "co2-density.csv", "helmholtz", "CO2")
    with pytest.warns(amagat.AmagatWarning, match="within U95 of the vapour pressure"):
        fit.table(T=232, p=0.9675e6)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        fit.table(T=[260, 320], p=1e6)


def test_an_outlet_below_the_triple_point_says_so():
    model = amagat.model("peng-robinson", "CO2", Tc=304.13, pc=7.377e6, omega=0.224)
    with pytest.warns(amagat.AmagatWarning) as told:
        model.throttle("313.15 K", "200 bar", "1 atm")
    assert any("triple point" in str(one.message) for one in told)


def test_an_ideal_gas_holds_from_the_lowest_temperature_of_its_source():
    model = amagat.model("peng-robinson", "R114", Tc=418.83, pc=3.257e6, omega=0.25)
    assert model.range_warnings(T=185)
    assert not model.range_warnings(T=PropsSI("Tmin", "R114"))


def test_values_may_be_text_or_quantities_of_pint():
    Q, model = pint.UnitRegistry().Quantity, amagat.load("beattie-bridgeman:nitrogen")
    rho = model.state(300, 5e6).density
    assert model.state(T=Q(26.85, "degC"), p=Q(50, "bar")).density == approx(rho)
    assert model.state("300 K", ["50 bar", Q(5, "MPa")]).density == approx(rho)
    assert model.table(Q([300], "K"), "50 bar")["rho [mol/m^3]"][0] == approx(rho)
    assert model.state(300, rho=Q(rho * model.conventions.molar_mass, "g/L")).pressure == approx(
        5e6
    )
    assert model.throttle(Q(300, "K"), Q(50, "bar"), "1 bar") == model.throttle(300, 5e6, 1e5)
    assert predict(model, "rho", {"T": "300 K", "p": Q(50, "bar")}) == approx(rho)
    argon = amagat.model("peng-robinson", Tc=Q(150.7, "K"), pc=Q(48.63, "bar"), omega=0)
    assert argon.constants["pc"] == approx(4.863e6)
    assert saturation(argon, Q(-153.15, "degC")).pressure == approx(saturation(argon, 120).pressure)
    for wrong in ({"T": None, "p": 1e6}, {"T": Q(50, "bar"), "p": 1e6}):
        with pytest.raises(amagat.InputError):
            model.table(**wrong)


def test_a_fit_has_the_attributes_of_its_model(whole_fluid):
    def density(model):
        return model.state([400.0], 1e5).density

    assert whole_fluid.constants == whole_fluid.model.constants
    assert 0 < whole_fluid.uncertainty(density) < whole_fluid.expanded_uncertainty(density)


@pytest.mark.parametrize("name", ["ideal-gas", "peng-robinson-mixture"])
def test_no_edit_of_one_field_of_a_stored_fit_gives_a_traceback(name, tmp_path):
    text = (INPUTS.parents[1] / f"formats/fits/{name}.json").read_text("utf-8")

    def places(node, keys=()):
        if isinstance(node, dict | list):
            for key in node if isinstance(node, dict) else range(len(node))[:1]:
                if key not in ("fit", "budget", "correlation"):
                    yield (*keys, key)
                    yield from places(node[key], (*keys, key))

    for *keys, last in places(json.loads(text)):
        for wrong in ("44.01 g/mol", None, [], -1):
            holder = content = json.loads(text)
            for key in keys:
                holder = holder[key]
            holder[last] = wrong
            (tmp_path / "fit.json").write_text(json.dumps(content), "utf-8")
            with suppress(amagat.InputError), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                model = amagat.load(tmp_path / "fit.json")
                x = {model.mixture.names[0]: 0.5} if model.needs_composition else None
                assert len(model.table(T=300, p=1e6, x=x)) == 1
