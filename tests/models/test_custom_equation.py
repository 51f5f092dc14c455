"""A typed formula against the built-in equations, and against closed forms."""

import json
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.mathtext import MathTextParser
from numpy.testing import assert_allclose

import amagat
from amagat.core.errors import InputError
from amagat.core.files import write_json
from amagat.exchange.model_file import model_to_dict
from amagat.exchange.shipped import shipped_model
from amagat.models.registry import create_formula
from amagat.thermo.critical import critical_point
from amagat.thermo.model import Model

VAN_DER_WAALS = "-log(1 - b*rho) - a*rho/(R*T)"
UNITS = {"a": "Pa*m^6/mol^2", "b": "m^3/mol"}
VALUES = {"a": 0.137, "b": 3.87e-5}
PROPERTIES = ["density", "cp", "joule_thomson", "second_virial", "third_virial", "entropy"]
# Gas, liquid on either side of the saturation pressure, zero density, and close to the pole.
T = np.array([300, 300, 100, 100, 100, 150, 300, 400.0])
P = np.array([1e5, 2e7, 5e5, 1.1e6, 1.3e6, 6e6, 0, 5e9])
IDEAL_GAS = shipped_model("beattie-bridgeman:nitrogen").ideal_gas


def custom(formula, units=UNITS):
    return create_formula("custom", {"formula": formula, "constants": units})


def model_of(formula, values=VALUES):
    return Model(formula.with_constants(values), ideal_gas=IDEAL_GAS)


@pytest.fixture
def pair():
    return model_of(custom(VAN_DER_WAALS)), model_of(create_formula("van-der-waals"))


@pytest.mark.parametrize("name", PROPERTIES)
def test_van_der_waals_equals_the_built_in_one(pair, name):
    typed, built_in = (getattr(model.state(T, P), name) for model in pair)
    assert not np.isnan(built_in).any()
    assert_allclose(typed, built_in, rtol=1e-11)


def test_derivatives_by_the_constants(pair):
    typed, built_in = (
        model.gradient(lambda m: m.state(T, P).joule_thomson, ["a", "b"])[1] for model in pair
    )
    assert_allclose(typed, built_in, rtol=1e-10, equal_nan=False)


def test_constants_may_be_arrays(pair):
    values = {"a": np.array([[0.1], [0.14]]), "b": np.array([[3e-5], [4e-5]])}
    typed, built_in = (model.with_constants(values).state(T, P).cp for model in pair)
    assert typed.shape == (2, T.size)
    assert_allclose(typed, built_in, rtol=1e-11, equal_nan=False)


def test_the_critical_point_is_the_closed_form(pair):
    found, (a, b) = critical_point(pair[0]), VALUES.values()
    assert found.pressure == pytest.approx(a / (27 * b**2), rel=1e-12)
    assert found.compression_factor == pytest.approx(3 / 8, rel=1e-12)


def test_benedict_webb_rubin_has_the_same_derivatives_to_fourth_order():
    built_in = shipped_model("benedict-webb-rubin:nitrogen").equation
    typed = custom(
        """(B0 - A0/(R*T) - C0/(R*T^3))*rho + (b - a/(R*T))*rho^2/2 + a*alpha*rho**5/(5*R*T)
        + c/(R*T^3*gamma)*(1 - (1 + gamma*ρ^2/2)*exp(−gamma*ρ^2))""",
        built_in.units,
    )
    typed = typed.with_constants(built_in.constants).replace(gas_constant=built_in.gas_constant)
    rho = np.array([0, 50, 9000.0])
    for order, expected in built_in.derivatives(200.0, rho, (2, 4)).items():
        rounding = 1e-14 * np.abs(expected).max()  # some are zero at zero density, by cancellation
        assert_allclose(typed.derivatives(200.0, rho, (2, 4))[order], expected, 1e-10, rounding)
    assert typed.units == built_in.units
    assert typed.empirical


@pytest.mark.parametrize(
    ("formula", "B", "C"),
    [
        ("b*rho*(4 - 3*b*rho)/(1 - b*rho)^2", 4, 10),  # Carnahan and Starling's hard spheres
        ("sinh(b*rho) + cosh(b*rho) - 1", 1, 1),
        ("tanh(b*rho) + atan(2*b*rho)", 3, 0),
        ("sqrt(1 + 2*b*rho) - 1 + ln(1 + pi*b*rho)", 1 + np.pi, -1 - np.pi**2),
        ("2^(b*rho) - 1", np.log(2), np.log(2) ** 2),
        ("(b*rho)^2", 0, 2),
        ("b*rho + (b*rho)^2.5", 1, 0),
    ],
)
def test_virial_coefficients_are_the_taylor_series(formula, B, C):
    state = model_of(custom(formula, {"b": "L/mol"}), {"b": 0.5}).state([200, 300], p=0)
    assert_allclose([state.second_virial, state.third_virial], [[B / 2] * 2, [C / 4] * 2])


def test_a_pole_that_moves_with_temperature_ends_the_states():
    formula = custom("-log(1 - b*(T0/T)^s*rho)", {"b": "m^3/mol", "T0": "K", "s": 1})
    model = model_of(formula, {"b": 4e-5, "T0": 100, "s": 0.5})
    volume = 8.31446261815324 * 400 / 1e9 + 2e-5
    assert model.state(400, p=1e9).volume == pytest.approx(volume, rel=1e-12)
    assert np.isnan(model.state(400, rho=6e4).pressure)


def test_a_deeply_nested_formula_stays_quick_to_differentiate():
    nested = "tanh(" * 25 + "b*rho" + ")" * 25
    equation = custom(nested, {"b": "m^3/mol"}).with_constants({"b": 1.0})
    assert equation.derivatives(300.0, 0.0, (1, 4))[0, 3] == pytest.approx(-2 * 25)


def test_it_is_stored_in_si_and_evaluates_from_its_file(pair, tmp_path):
    model = model_of(custom(VAN_DER_WAALS, {"a": "L^2*atm/mol^2", "b": "cm³/mol"}))
    write_json(tmp_path / "fit.json", model_to_dict(model))
    stored = json.loads((tmp_path / "fit.json").read_text("utf-8"))
    assert stored["options"] == {"formula": VAN_DER_WAALS, "constants": UNITS}
    assert_allclose(amagat.load(tmp_path).state(T, P).cp, pair[1].state(T, P).cp, rtol=1e-11)


def test_the_formula_is_typeset_as_typed():
    assert custom(VAN_DER_WAALS).latex == (
        r"\alpha^\mathrm{r} = -\ln\left(1 - b\,\rho\right) - \frac{a\,\rho}{R\,T}"
    )
    names = ["B0", "Tc", "T_ref_2", "lambda_", "Theta1", "shift", "etas", "x_"]
    formula = "b*rho*(-(1.5e-3^2 - (-2)^3))*2 + sqrt(b*rho + 1) - 1 - (atan(b*rho) - b*rho*-.5)"
    formula += "".join(f" + b*rho*exp({name})^2*{name}^-0.5" for name in names)
    lines = custom(formula, {"b": "L/mol"} | dict.fromkeys(names, 1)).latex.split("\n")
    assert len(lines) > 2
    for line in lines:
        assert MathTextParser("path").parse(f"${line}$").width > 0


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("-log(1 - b*rho) - A*rho/(R*T)", "'A' is not known. Did you mean 'a'"),
        ("-lg(1 - b*rho)", "no function 'lg'. Did you mean 'log'"),
        ("-log(1 - b rho)", "cannot be read near"),
        ("-log(1 - b*rho", "Match the brackets"),
        ("2b*rho", "'2b' is no number"),
        ("b(rho)", "'b' is no function"),
        ("b*rho # - a*rho/(R*T)", "'#' has no meaning"),
        ("open('notes')", "has no meaning"),
        ("rho.real", "not arithmetic"),
        ("b if rho else a", "not arithmetic"),
        ("rho // b", "not arithmetic"),
        ("b*rho*9^9^9", "tower of powers"),
        ("(b*rho)^(1000*1000)", "exponent of"),
        ("b*rho*((9^99)^99)^99", "not a finite real number"),
        ("b*rho*sqrt(-1)", "not a finite real number"),
        ("b*rho + " * 600 + "1", "over 4,000 characters"),
        ("-" * 3900 + "rho", "over 100 terms"),
        ("-log(1 - b*rho)", "a does not appear"),
        ("a/(b*R*T)", "rho does not appear"),
        ("b*rho - a*rho/T", r"'b\*rho' is a pure number and 'a\*rho/T' is in Pa\*m\^3/\(K\*mol\)"),
        ("log(1 - a*rho) + b*rho", "cannot be added"),
        ("a*b*rho", "αʳ = .* must be a pure number"),
        ("b*rho*exp(a/T)", "argument of exp must be a pure number"),
        ("1/(1 - b*rho) - a*rho/(R*T)", "does not vanish at zero density"),
        ("b*rho/(T/T - R/R) - a*rho/(R*T)", "no finite value at zero density"),
        ("log(b*rho) - a*rho/(R*T)", "no finite value at zero density"),
    ],
    ids=lambda text: text[:24],
)
def test_bad_formulas_are_refused(formula, message):
    with pytest.raises(InputError, match=message):
        custom(formula)


@pytest.mark.parametrize(
    ("units", "message"),
    [
        ({"b": "0.04 L/mol"}, "its value goes in start="),
        ({"T": "K"}, "'T' has a meaning of its own"),
        ({"lambda": 1}, "'lambda' has a meaning of its own"),
        ({"b 1": "K"}, "cannot name a constant"),
        (["a", "b"], "needs a formula and its constants"),
    ],
)
def test_bad_constants_are_refused(units, message):
    with pytest.raises(InputError, match=message):
        custom("b*rho", units)


def test_listing_the_equations_does_not_import_sympy():
    script = (
        "import sys; from amagat.models.registry import formula_classes;"
        "sys.exit('custom' not in formula_classes() or 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
