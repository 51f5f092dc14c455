"""A stored fit of each kind gives what it gave to the release that wrote it."""

import json
from pathlib import Path

import pytest
import yaml
from pytest import approx

import amagat
from amagat.thermo.saturation import saturation

pytestmark = pytest.mark.filterwarnings("ignore::amagat.AmagatWarning")

STORED = Path(__file__).parent / "fits"
EXPECTED = yaml.safe_load((STORED / "expected.yaml").read_text("utf-8"))
MIXTURES = [name for name in EXPECTED if name.endswith("-mixture")]


def assert_gives_the_expected_columns(model, name):
    table = model.table(**EXPECTED[name]["state"])
    for column, values in EXPECTED[name]["columns"].items():
        is_uncertainty = column.startswith(("u(", "U95("))
        tolerance = 1e-4 if is_uncertainty else 1e-8
        assert list(table[column]) == approx(values, rel=tolerance, abs=0), column


@pytest.mark.parametrize("name", EXPECTED)
def test_values_and_uncertainties_also_after_saving_again(name, tmp_path):
    model = amagat.load(STORED / f"{name}.json")
    assert_gives_the_expected_columns(model, name)
    model.save(tmp_path / "fit.json")
    assert_gives_the_expected_columns(amagat.load(tmp_path / "fit.json"), name)


@pytest.mark.parametrize("name", EXPECTED)
def test_constants_keep_their_names_and_errors(name):
    model = amagat.load(STORED / f"{name}.json")
    stored = json.loads((STORED / f"{name}.json").read_text("utf-8"))
    parameters = stored["parameters"]
    assert dict(model.constants) == {key: one["value"] for key, one in parameters.items()}
    errors = dict(zip(model.covariance.names, model.covariance.errors, strict=True))
    for key, one in parameters.items():
        if one.get("stderr"):
            assert errors[key] == approx(one["stderr"], rel=1e-9, abs=0)


@pytest.mark.parametrize("name", MIXTURES)
def test_a_state_of_a_mixture(name):
    model, state = amagat.load(STORED / f"{name}.json"), EXPECTED[name]["state"]
    columns = EXPECTED[name]["columns"]
    found = model.state(**state)
    for component in ("methane", *state["x"]):
        assert found.fugacity_coefficients[component] == approx(columns[f"phi({component})"], 1e-8)
    assert found.excess_volume == approx(columns["v_excess [m^3/mol]"], rel=1e-8, abs=0)
    assert found.excess_enthalpy == approx(columns["h_excess [J/mol]"], rel=1e-8)

    first = model.at({component: x[0] for component, x in state["x"].items()})
    density = first.state(state["T"][0], state["p"][0]).density
    assert density == approx(columns["rho [mol/m^3]"][0], rel=1e-8)


def test_a_mixture_of_one_composition_refuses_another():
    with pytest.raises(amagat.InputError):
        amagat.load(STORED / "one-composition.json").state(300, 1e6, x={"nitrogen": 0.6})


def test_helmholtz_keeps_its_saturation():
    model = amagat.load(STORED / "helmholtz.json")
    found = saturation(model, [280.0])
    assert found.pressure == approx([4160784.029], rel=1e-8)
    assert found.gas_density == approx([2765.175667], rel=1e-8)
    assert found.liquid_density == approx([20082.27097], rel=1e-8)
    outlet = model.throttle(280, 6e6, 2e6)
    assert (outlet, outlet.vapour_fraction) == approx((253.6423594, 0.2098671613), rel=1e-7)
