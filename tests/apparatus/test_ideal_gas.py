"""Cp° of a gas that is known only by its molar mass, from data made with CoolProp."""

import json

import numpy as np
import pandas as pd
import pytest

import amagat
from amagat.core.errors import InputError
from amagat.fluids.catalogue import coolprop
from apparatus.instruments import noisy, sound_speeds, truth

pytestmark = pytest.mark.filterwarnings("ignore::amagat.core.errors.AmagatWarning")
T, PRESSURES = np.linspace(250, 450, 7), np.linspace(1e5, 1e6, 10)
OPTIONS = {"molar_mass": "44.0098 g/mol", "ideal_cp": "fit"}


@pytest.fixture(scope="module")
def speeds():
    return noisy(sound_speeds("CO2", T, PRESSURES), "w [m/s]", 1e-5, 1)


@pytest.fixture(scope="module")
def fit(speeds):
    return amagat.fit(speeds, "virial", **OPTIONS)


def measured(header, output):
    frame = sound_speeds("CO2", T, PRESSURES[::2]).drop(columns="w [m/s]")
    values = coolprop().PropsSI(
        output, "T", frame["T [K]"].values, "P", frame["p [Pa]"].values, "CO2"
    )
    return noisy(frame.assign(**{header: values}), header, 1e-4, 2)


def test_seven_isotherms_give_the_heat_capacity(fit):
    gas = fit.model.ideal_gas
    assert gas.cp(T) == pytest.approx(truth("CO2", "Cp0molar", T), rel=1e-3)
    assert all(value > 0 for value in gas.constants.values())


def test_U95_holds_it_and_widens_outside(fit):
    at = np.array([200.0, 350, 600])
    table = fit.model.table(T=at, p=1.0)
    widths = table["U95(cp) [J/(mol*K)]"].to_numpy()
    assert (np.abs(table["cp [J/(mol*K)]"] - truth("CO2", "Cp0molar", at)) < widths).all()
    assert 3 * widths[1] < min(widths[0], widths[2])


def test_each_isotherm_gives_its_limits(fit):
    rows = fit.calculate("ideal-gas").table.query("basis == 'isotherm'")
    w0, w = (coolprop().PropsSI("A", "T", T, "P", p + 0 * T, "CO2") for p in (1e-3, 100.0))
    expected = {
        ("w0", "m/s"): w0,
        ("cp_ideal", "J/(mol*K)"): truth("CO2", "Cp0molar", T),
        ("beta_a", "cm^3/mol"): 1e6 * ((w / w0) ** 2 - 1) * 8.31446 * T / 100,
    }
    for (name, unit), values in expected.items():
        assert (np.abs(rows[f"{name} [{unit}]"] - values) < 4 * rows[f"u({name}) [{unit}]"]).all()
    assert rows["calc beta_a [cm^3/mol]"].to_numpy() == pytest.approx(values, abs=0.5)


def test_it_travels_in_fit_json_and_is_exported(fit, tmp_path):
    fit.save(tmp_path / "fit.json")
    assert "cp0" in json.loads((tmp_path / "fit.json").read_text())["covariance"]["names"]
    model = amagat.load(tmp_path / "fit.json")
    table = model.table(T=300, p=1.0)
    pd.testing.assert_frame_equal(table, fit.model.table(T=300, p=1.0))
    assert 1e-5 < table["u(cp) [J/(mol*K)]"][0] / table["cp [J/(mol*K)]"][0] < 1e-3
    text = model.export("coolprop")
    coolprop().add_fluids_as_JSON("HEOS", text)
    w = coolprop().PropsSI("A", "T", 300, "P", 5e5, json.loads(text)[0]["INFO"]["NAME"])
    assert w == pytest.approx(model.state(300, 5e5).speed_of_sound, rel=1e-9)


def test_its_constants_take_part_in_sensitivity_studies(fit):
    target = {"quantity": "cooling", "T1": "350 K", "p1": "1 MPa", "p2": "0.1 MPa"}
    assert "cp0" in set(fit.shapley(properties=[target], samples=512).table["constant"])


@pytest.mark.parametrize(
    ("header", "output"), [("cp [J/(mol*K)]", "Cpmolar"), ("mu_JT [K/Pa]", "d(T)/d(P)|Hmolar")]
)
def test_cp_or_mu_beside_densities(header, output):
    data = [measured("rho [mol/m^3]", "Dmolar"), measured(header, output)]
    gas = amagat.fit(data, "virial", **OPTIONS).model.ideal_gas
    assert gas.cp(T) == pytest.approx(
        truth("CO2", "Cp0molar", T), rel=0.03 if "mu" in header else 1e-3
    )


@pytest.mark.parametrize(
    ("header", "output"), [("rho [mol/m^3]", "Dmolar"), ("mu_JT [K/Pa]", "d(T)/d(P)|Hmolar")]
)
def test_what_cannot_fix_it_is_refused(header, output):
    with pytest.raises(InputError, match=r"alone.*speeds of sound"):
        amagat.fit(measured(header, output), "virial", **OPTIONS)


def test_one_pressure_is_refused(speeds):
    with pytest.raises(InputError, match="at one pressure"):
        amagat.fit(speeds[::10], "virial", **OPTIONS)


def test_sound_speeds_need_the_molar_mass(speeds):
    with pytest.raises(InputError, match="molar_mass="):
        amagat.fit(speeds, "virial", ideal_cp="fit")
