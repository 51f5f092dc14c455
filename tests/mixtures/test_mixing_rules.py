"""The equations for mixtures, against teqp, CoolProp and their own identities."""

import json

import numpy as np
import pytest
from pytest import approx

import amagat
from amagat.core.errors import InputError
from amagat.exchange.export import export_model
from amagat.exchange.model_file import load_model
from amagat.fluids.catalogue import coolprop
from amagat.fluids.mixture import Component, Mixture
from amagat.models.registry import create_formula
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent, inversion_curve
from amagat.thermo.model import Model
from amagat.thermo.saturation import saturation
from amagat.thermo.tabulation import tabulate
from amagat.thermo.throttling import throttle

T, P = np.array([250.0, 320.0, 900.0]), np.array([1e6, 9e6, 3e7])
AIR = {"nitrogen": 0.7812, "oxygen": 0.2096, "argon": 0.0092}
PURE = {
    "van-der-waals": [{"a": 0.137, "b": 3.87e-5}, {"a": 0.23, "b": 4.3e-5}],
    "redlich-kwong": [{"a": 1.55, "b": 2.68e-5}, {"a": 3.2, "b": 2.98e-5}],
    "peng-robinson": [
        {"Tc": 126.2, "pc": 3.4e6, "omega": 0.6},  # its attraction passes through zero at 440 K
        {"Tc": 190.6, "pc": 4.6e6, "omega": 0.011},
    ],
    "beattie-bridgeman": [load_model(f"beattie-bridgeman:{gas}").constants for gas in ("N2", "H2")],
}
_BWR = load_model("benedict-webb-rubin:nitrogen").constants
PURE["benedict-webb-rubin"] = [_BWR, {k: 1.3 * x for k, x in _BWR.items()} | {"c": -_BWR["c"]}]


def mixed(equation, pure, kij="constant", **binary):
    names = "abc"[: len(pure)]
    formula = create_formula(equation, {"components": list(names), "kij": kij})
    own = {f"{k}({name})": x for name, one in zip(names, pure, strict=True) for k, x in one.items()}
    mixture = Mixture(tuple(map(Component, names)))
    return Model(formula.with_constants(own | binary), mixture=mixture)


def virial(components, **constants):
    formula = create_formula("virial", {"components": components, "terms": {"B": [0], "C": [0]}})
    values = {f"{name}_0": value for name, value in constants.items()}
    return Model(formula.with_constants(values), mixture=Mixture(tuple(map(Component, components))))


def properties(state):
    return np.array([state.density, state.enthalpy_departure, state.fugacity_coefficient])


@pytest.mark.parametrize("equation", PURE)
def test_each_rule_gives_the_pure_fluids_at_its_ends(equation):
    model = mixed(equation, PURE[equation], "linear", k12=0.1, dk12_dT=1e-4)
    for name, constants in zip("ab", PURE[equation], strict=True):
        pure = Model(create_formula(equation).with_constants(constants)).state(T, P)
        state = model.state(T, P, x={name: 1})
        assert properties(state) == approx(properties(pure), rel=1e-11)
        assert state.fugacity_coefficients[name] == approx(pure.fugacity_coefficient, rel=1e-11)
        assert state.excess_volume == approx(0, abs=1e-17)


@pytest.mark.parametrize("equation", PURE)
def test_no_rule_changes_when_a_component_is_split_in_two(equation):
    a, b = PURE[equation]
    whole = mixed(equation, [a, b], "linear", k12=0.1, dk12_dT=1e-4).state(T, P, x={"b": 0.7})
    k = {"k12": 0.1, "k13": 0.1, "dk12_dT": 1e-4, "dk13_dT": 1e-4}
    split = mixed(equation, [a, b, b], "linear", **k).state(T, P, x={"b": 0.45, "c": 0.25})
    assert properties(split) == approx(properties(whole), rel=1e-11)
    assert split.fugacity_coefficients["c"] == approx(whole.fugacity_coefficients["b"], rel=1e-11)


@pytest.mark.parametrize("equation", PURE)
def test_a_linear_kij_is_a_constant_one_on_each_isotherm(equation):
    linear = mixed(equation, PURE[equation], "linear", k12=0.1, dk12_dT=1e-3).at({"b": 0.4})
    constant = mixed(equation, PURE[equation], k12=0.1 + 1e-3 * (350 - 298.15)).at({"b": 0.4})
    assert linear.state(350, P).density == approx(constant.state(350, P).density, rel=1e-12)


def test_the_virial_series_is_exact_in_composition():
    B11, B12, B22, C111, C112, C122, C222 = -4e-5, 1e-5, 1.4e-5, 2e-9, 1e-9, 7e-10, 3e-10
    model = virial(
        ["a", "b"], B11=B11, B12=B12, B22=B22, C111=C111, C112=C112, C122=C122, C222=C222
    )
    x, y, rho = 0.3, 0.7, 4000.0
    B = x**2 * B11 + 2 * x * y * B12 + y**2 * B22
    C = x**3 * C111 + 3 * x**2 * y * C112 + 3 * x * y**2 * C122 + y**3 * C222
    state, Z = model.state(300, rho=rho, x={"a": x}), 1 + B * rho + C * rho**2
    assert state.compression_factor == approx(Z, rel=1e-14)
    own = 2 * rho * (x * B11 + y * B12) + 1.5 * rho**2 * (
        x**2 * C111 + 2 * x * y * C112 + y**2 * C122
    )
    assert state.fugacity_coefficients["a"] == approx(np.exp(own) / Z, rel=1e-13)
    assert model.formula.cross_virial(np.array(300.0)) == approx(B12, rel=1e-12)
    thin = model.state(300, 0.0, x={"a": x})
    assert thin.excess_volume == approx(x * y * (2 * B12 - B11 - B22), rel=1e-12)

    split = {"B11": B11, "B12": B12, "B13": B12, "B22": B22, "B23": B22, "B33": B22, "C111": C111}
    split |= dict.fromkeys(["C112", "C113"], C112) | dict.fromkeys(["C122", "C123", "C133"], C122)
    split |= dict.fromkeys(["C222", "C223", "C233", "C333"], C222)
    three = virial(["a", "b", "c"], **split).state(300, rho=rho, x={"a": x, "b": 0.2})
    assert three.compression_factor == approx(Z, rel=1e-14)


def test_peng_robinson_agrees_with_teqp():
    teqp = pytest.importorskip("teqp")
    pure = [
        {"Tc": 190.6, "pc": 4.6e6, "omega": 0.011},
        {"Tc": 33.1, "pc": 1.3e6, "omega": -0.22},
        {"Tc": 304.1, "pc": 7.38e6, "omega": 0.224},
    ]
    k = np.array([[0, 0.02, 0.1], [0.02, 0, -0.15], [0.1, -0.15, 0]])
    model = mixed("peng-robinson", pure, k12=k[0, 1], k13=k[0, 2], k23=k[1, 2])
    judge = teqp.canonical_PR(*([one[key] for one in pure] for key in pure[0]), k)
    for x, t, p in (
        ([0.7, 0.2, 0.1], 250.0, 2e7),
        ([0.05, 0, 0.95], 230.0, 1e7),
        ([0.2, 0.3, 0.5], 2500.0, 1e6),
    ):
        state = model.state(t, p, x=dict(zip("abc", x, strict=True)))
        rho, z = float(state.density), np.array(x, float)
        Z = 1 + judge.get_Ar01(t, rho, z)
        assert p == approx(Z * rho * judge.get_R(z) * t, rel=1e-9)
        assert state.enthalpy_departure == approx(
            judge.get_R(z) * t * (judge.get_Ar10(t, rho, z) + Z - 1), rel=1e-9
        )
        phi = judge.get_fugacity_coefficients(t, rho * z)
        assert list(state.fugacity_coefficients.values()) == approx(phi, rel=1e-9)


@pytest.mark.parametrize(
    ("equation", "k12"), [("peng-robinson", 0.1), ("redlich-kwong", 0.1), ("van-der-waals", 0)]
)
def test_teqp_loads_a_cubic_mixture(equation, k12):
    teqp = pytest.importorskip("teqp")
    model = mixed(equation, PURE[equation], k12=k12)
    judge, z = teqp.make_model(export_model(model, "teqp")), np.array([0.3, 0.7])
    state = model.state(300.0, rho=5000.0, x={"b": 0.7})
    phi = judge.get_fugacity_coefficients(300.0, 5000 * z)
    assert list(state.fugacity_coefficients.values()) == approx(phi, rel=1e-10)


def test_coolprop_loads_a_mixture_at_one_composition():
    model = amagat.load("beattie-bridgeman:nitrogen+oxygen+argon")
    with pytest.raises(InputError, match="needs a composition"):
        model.export("coolprop")
    text, state = model.at(AIR).export("coolprop"), model.state(300, 1e7, x=AIR)
    coolprop().add_fluids_as_JSON("HEOS", text)
    name = json.loads(text)[0]["INFO"]["NAME"]
    found = coolprop().PropsSI(["Dmolar", "A", "Smolar", "Hmolar"], "T", 300, "P", 1e7, name)
    own = [state.density, state.speed_of_sound, state.entropy, state.enthalpy]
    assert found == approx(own, rel=1e-9)


def test_shipped_sets_mix_to_air():
    model = load_model("beattie-bridgeman:N2+O2+Ar")
    state = model.state(300, 1e7, x=AIR)

    def misses(state, fluid):
        true = coolprop().PropsSI(["Dmolar", "A", "Cpmolar"], "T", 300, "P", 1e7, fluid)
        return np.abs([state.density, state.speed_of_sound, state.cp] / true - 1)

    # The rule adds under 0.2 % to what the sets of the pure gases miss.
    pure = [misses(load_model(f"beattie-bridgeman:{gas}").state(300, 1e7), gas) for gas in AIR]
    assert (misses(state, "Air") < np.dot(list(AIR.values()), pure) + 2e-3).all()
    assert state.molar_mass == approx(0.0289586, rel=1e-5)
    x = np.array(list(AIR.values()))
    thin = model.state(298.15, 1.0, x=AIR)
    R = model.conventions.gas_constant
    assert thin.entropy == approx(R * (np.log(101325) - x @ np.log(x)), rel=1e-8)
    logs = np.log(list(state.fugacity_coefficients.values()))
    assert x @ logs == approx(np.log(state.fugacity_coefficient), rel=1e-12)


def test_excess_properties_are_reckoned_from_the_pure_gases():
    gases = ["methane", "hydrogen"]
    state = load_model("beattie-bridgeman:methane+hydrogen").state(T, P, x={"hydrogen": 0.25})
    first, second = (load_model(f"beattie-bridgeman:{gas}").state(T, P) for gas in gases)
    assert state.excess_volume == approx(state.volume - 0.75 * first.volume - 0.25 * second.volume)
    ideal = 0.75 * first.enthalpy + 0.25 * second.enthalpy
    assert state.excess_enthalpy == approx(state.enthalpy - ideal)


def test_each_state_may_have_its_own_composition():
    model, x = load_model("beattie-bridgeman:methane+hydrogen"), np.array([0, 0.3, 1])
    columns, _ = tabulate(model, {"T": T, "p": P, "x(hydrogen)": x})
    assert columns["x(methane)"] == approx(1 - x)
    for row in range(3):
        state = model.state(T[row], P[row], x={"H2": x[row]})
        assert columns["w [m/s]"][row] == approx(state.speed_of_sound, rel=1e-12)
        assert columns["phi(hydrogen)"][row] == approx(state.fugacity_coefficients["hydrogen"])
    assert np.isfinite(columns["B12 [m^3/mol]"]).all()


def test_curves_and_throttling_serve_a_mixture_but_phase_equilibrium_does_not():
    model, air = (
        load_model("beattie-bridgeman:N2+O2+Ar").at(AIR),
        load_model("beattie-bridgeman:air"),
    )
    assert throttle(model, 300, 1e7, 1e5).cooling == approx(
        throttle(air, 300, 1e7, 1e5).cooling, rel=0.05
    )
    curve = inversion_curve(model, 20)
    mu = model.state(curve.temperature[1:-1], curve.pressure[1:-1]).joule_thomson
    assert mu == approx(0, abs=1e-14)
    assert isinstance(critical_point(model), Absent) and isinstance(saturation(model, 90.0), Absent)


def test_a_state_that_may_condense_gets_a_warning():
    model = load_model("beattie-bridgeman:carbon-dioxide+nitrogen").at({"nitrogen": 0.1})
    dew = coolprop().PropsSI("P", "T", 240, "Q", 1, "CarbonDioxide[0.9]&Nitrogen[0.1]")
    for p, kinds in ((0.8 * dew, []), (dew, ["may-condense"])):
        _, told = tabulate(model, {"T": np.array([240.0]), "p": np.array([p])})
        assert [one.kind for one in told] == kinds
    assert throttle(model, 270, 4e6, 1.5e6).warning.kind == "may-condense"


@pytest.mark.parametrize(
    ("x", "told"),
    [
        (None, "needs a composition"),
        ({"oxygen": 0.2}, "sum to 0.2"),
        ({"nitrogen": 0.9, "oxygen": 0.2}, "sum to 1.1"),
        ({"nitrogen": 79, "oxygen": 21}, "from 0 to 1"),
        ({"helium": 0.1}, "not a component"),
        ({"N2": 0.5, "nitrogen": 0.5}, "twice"),
    ],
)
def test_bad_compositions_are_refused(x, told):
    with pytest.raises(InputError, match=told):
        load_model("beattie-bridgeman:N2+O2+Ar").state(300, 1e6, x=x)


@pytest.mark.parametrize("equation", PURE)
def test_the_slopes_of_the_fugacities_are_those_of_added_amounts(equation):
    model, step = mixed(equation, PURE[equation], "linear", k12=0.04, dk12_dT=1e-4), 1e-5
    amounts = np.array([0.3, 0.7])

    def state(n):
        return model.state(T, P, x={"a": n[0] / n.sum()})

    def logarithms(n):
        return np.log(list(state(n).fugacity_coefficients.values()))

    changes = [logarithms(amounts + dn) - logarithms(amounts - dn) for dn in step * np.eye(2)]
    expected = np.swapaxes(changes, 0, 1) / (2 * step)
    assert state(amounts).fugacity_slopes == approx(expected, rel=1e-5, abs=1e-9)


def test_the_fugacities_of_twenty_components_agree_with_teqp():
    teqp = pytest.importorskip("teqp")
    Tc, pc, omega = np.linspace([190.6, 4.6e6, 0.01], [617.7, 2.1e6, 0.49], 20).T
    names, x = [f"c{n}" for n in range(20)], np.arange(20, 0, -1) / 210
    formula = create_formula("peng-robinson", {"components": names})
    for key, values in {"Tc": Tc, "pc": pc, "omega": omega}.items():
        keys = [f"{key}({name})" for name in names]
        formula = formula.with_constants(dict(zip(keys, values, strict=True)))
    model = Model(formula, mixture=Mixture(tuple(map(Component, names))))
    state = model.state(600, rho=2e3, x=dict(zip(names, x, strict=True)))
    expected = teqp.canonical_PR(Tc, pc, omega).get_fugacity_coefficients(600, 2e3 * x)
    assert list(state.fugacity_coefficients.values()) == approx(expected, rel=1e-9)
    assert x @ state.fugacity_slopes == approx(0, abs=1e-12)  # by Gibbs and Duhem


def test_a_constant_moves_the_fugacities_by_its_exact_derivative():
    model = mixed("peng-robinson", PURE["peng-robinson"], k12=0.04)

    def phi(model):
        return model.state(T, P, x={"a": 0.3}).fugacity_coefficients["b"]

    above, below = (phi(model.with_constants({"k12": 0.04 + step})) for step in (1e-5, -1e-5))
    assert model.gradient(phi, ["k12"])[1][0] == approx((above - below) / 2e-5, rel=1e-6)


def test_a_pure_fluid_has_one_component():
    state = load_model("beattie-bridgeman:nitrogen").state(T, P)
    assert state.fugacity_coefficients["nitrogen"] == approx(state.fugacity_coefficient, rel=1e-12)
    assert state.excess_volume == approx(0, abs=1e-15)
