"""Each export is loaded in the real library, which is then the judge."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from CoolProp import CoolProp
from numpy.testing import assert_allclose

from amagat.core.errors import InputError
from amagat.core.units import Conventions
from amagat.exchange.export import export_model
from amagat.exchange.shipped import shipped_model, shipped_names
from amagat.fluids.ideal_gas import IdealGas
from amagat.models.registry import create_formula
from amagat.thermo.model import Model
from projects import invoke

# Every kind of term: whole, fractional and negative powers, and both signs of mode.
IDEAL_GAS = IdealGas(
    ((28.0, 0.0), (2e-3, 1.0), (0.01, 0.5), (40.0, -1.0), (900.0, -2.0)),
    ((8.4, 3364.0, 1.0), (-2.0, 900.0, -1.0)),
)
ONE_FLUID = np.array([1.0])


def made(equation, constants, options={}):
    formula = create_formula(equation, options).with_constants(constants)
    return Model(formula, Conventions(8.3, molar_mass=0.028), IDEAL_GAS, "N₂ (cylinder #2)")


SERIES = {name: shipped_model(name) for name in shipped_names()} | {
    "virial": made(
        "virial",
        {"B0": 4.1e-5, "B1.5": -0.24, "C0": 1.4e-9, "C-1": 1e-13},
        {"terms": {"B": [0, 1.5], "C": [0, -1]}},
    ),
    "negative gamma": shipped_model("benedict-webb-rubin:N2").with_constants({"gamma": -2e-9}),
}
CUBICS = {
    "van der Waals": made("van-der-waals", {"a": 0.137, "b": 3.87e-5}),
    "Redlich-Kwong": made("redlich-kwong", {"a": 1.56, "b": 2.68e-5}),
    # teqp's own Peng-Robinson changes its κ above ω = 0.491.
    "Peng-Robinson": made("peng-robinson", {"Tc": 126.2, "pc": 3.4e6, "omega": 0.6}),
}


def load_in_coolprop(text):
    name = json.loads(text)[0]["INFO"]["NAME"]
    if name not in CoolProp.FluidsList():
        CoolProp.add_fluids_as_JSON("HEOS", text)
    return name


def in_coolprop(model):
    return load_in_coolprop(json.dumps(export_model(model, "coolprop"), allow_nan=False))


def gas_states(model):
    T, p = (x.ravel() for x in np.meshgrid([220, 290, 450, 900], [1e3, 1e5, 5e5, 4e6, 2e7]))
    exists = np.isfinite(model.state(T, p).density)
    assert exists.sum() > 12
    return model.state(T[exists], p[exists])


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize(("key", "given"), [("P", "pressure"), ("Dmolar", "density")])
def test_coolprop_gives_the_same_properties(name, key, given):
    state, fluid = gas_states(SERIES[name]), in_coolprop(SERIES[name])
    outputs = {
        "P": state.pressure,
        "Dmolar": state.density,
        "Cpmolar": state.cp,
        "d(T)/d(P)|Hmolar": state.joule_thomson,
        "speed_of_sound": state.speed_of_sound,
        "Hmolar": state.enthalpy,
        "Smolar": state.entropy,
    }
    theirs = CoolProp.PropsSI(
        list(outputs), "T", state.temperature, key, getattr(state, given), fluid
    )
    assert_allclose(theirs.T, list(outputs.values()), rtol=1e-9)


@pytest.mark.parametrize("name", SERIES | CUBICS)
def test_teqp_gives_the_same_residual_derivatives(name):
    teqp = pytest.importorskip("teqp")
    model = (SERIES | CUBICS)[name]
    loaded = teqp.make_model(json.loads(json.dumps(export_model(model, "teqp"), allow_nan=False)))
    assert loaded.get_R(ONE_FLUID) == model.conventions.gas_constant
    for T, rho in [(250.0, 40.0), (300.0, 3000.0), (700.0, 9000.0)]:
        ours = model.equation.derivatives(T, rho, (2, 2))
        in_inverse_T = {
            (0, 0): ours[0, 0],
            (0, 1): rho * ours[0, 1],
            (0, 2): rho**2 * ours[0, 2],
            (1, 0): -ours[1, 0],
            (1, 1): -rho * ours[1, 1],
            (2, 0): ours[2, 0] + 2 * ours[1, 0],
        }
        for order, value in in_inverse_T.items():
            theirs = loaded.get_Arxy(*order, T, rho, ONE_FLUID)
            assert theirs == pytest.approx(value, rel=1e-9, abs=1e-15), order


def test_teqp_can_take_the_ideal_gas_from_the_export():
    teqp = pytest.importorskip("teqp")
    model = shipped_model("beattie-bridgeman:carbon-dioxide")
    (component,) = export_model(model, "teqp")["model"]["components"]
    ideal = teqp.IdealHelmholtz([teqp.convert_CoolProp_idealgas(json.dumps(component), 0)])
    cp = model.conventions.gas_constant * (1 - ideal.get_Aig20(400.0, 1.0, ONE_FLUID))
    assert cp == pytest.approx(model.ideal_gas.cp(400.0), rel=1e-9)


def test_two_fits_of_one_fluid_load_side_by_side():
    first = shipped_model("beattie-bridgeman:nitrogen")
    second = first.with_constants({"B0": first.constants["B0"] * 1.001})
    names = [in_coolprop(model) for model in (first, second)]
    for name, model in zip(names, (first, second), strict=True):
        density = CoolProp.PropsSI("Dmolar", "T", 300, "P", 1e7, name)
        assert density == pytest.approx(model.state(300, 1e7).density, rel=1e-9)
    assert CoolProp.PropsSI("Tcrit", "Nitrogen") == pytest.approx(126.192)


def test_the_command_prints_what_coolprop_loads():
    printed = invoke("export", "beattie-bridgeman:argon", "--to", "CoolProp")
    name = load_in_coolprop(printed.stdout)
    assert name.startswith("argon-beattie-bridgeman-")
    assert CoolProp.PropsSI("gas_constant", name) == pytest.approx(0.08206 * 101.325, rel=1e-15)


def test_export_does_not_import_coolprop():
    script = (
        "import sys, amagat, amagat.exchange.export as export;"
        "export.export_model(amagat.load('beattie-bridgeman:argon'), 'coolprop');"
        "sys.exit('CoolProp' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_only_coolprop_needs_the_ideal_gas():
    teqp = pytest.importorskip("teqp")
    bare = replace(SERIES["virial"], ideal_gas=None, conventions=Conventions(), fluid=None)
    B = teqp.make_model(export_model(bare, "teqp")).get_B2vir(300.0, ONE_FLUID)
    assert pytest.approx(4.1e-5 - 0.24 / 300**1.5, rel=1e-9) == B
    with pytest.raises(InputError, match="ideal_cp=… and molar_mass=…"):
        export_model(bare, "coolprop")


@pytest.mark.parametrize(
    ("model", "library", "message"),
    [
        (CUBICS["Peng-Robinson"], "coolprop", "Export it to teqp"),
        (made("dieterici", {"theta": 505.0, "b": 4.2e-5}), "teqp", "dieterici cannot be exported"),
        (SERIES["virial"], "refprop", "no export to 'refprop'"),
    ],
)
def test_refusals(model, library, message):
    with pytest.raises(InputError, match=message):
        export_model(model, library)
