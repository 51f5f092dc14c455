"""The constants that `chemicals` gives a fluid that CoolProp lacks."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

import amagat
from amagat.fluids.catalogue import critical_constants, ideal_gas_of
from amagat.fluids.tabulated import tabulated_constants, tabulated_ideal_gas
from liquids import compressed, note


@pytest.mark.parametrize("fluid, cas", [("Toluene", "108-88-3"), ("n-Hexane", "110-54-3")])
def test_the_tables_agree_with_coolprop_where_both_have_a_fluid(fluid, cas):
    real, T = tabulated_constants(cas), np.array([250.0, 400.0, 600.0])
    found = (real.critical_temperature, real.critical_pressure, real.critical_density)
    expected = [PropsSI(key, fluid) for key in ("Tcrit", "pcrit", "rhomolar_critical")]
    assert_allclose(found, expected, rtol=0.01)
    assert real.acentric_factor == pytest.approx(PropsSI("acentric", fluid), abs=0.005)
    ideal = PropsSI("Cp0molar", "T", T, "Dmolar", 1e-3, fluid)
    assert_allclose(tabulated_ideal_gas(cas).cp(T), ideal, rtol=0.01)


@pytest.mark.parametrize("name", ["furan", "110-00-9", "2-methylfuran (C5H6O)"])
def test_a_measured_critical_point_is_no_estimate(name):
    real = critical_constants(name)
    assert (real.is_estimate, real.temperature_uncertainty) == (False, 0.002)


@pytest.mark.parametrize("name", ["butanol", "C4H4O", "our sample (C4H4O)", "furan (C5H6O)"])
def test_a_name_that_may_be_of_another_compound_brings_nothing(name):
    assert critical_constants(name) is ideal_gas_of(name) is None


def test_a_fit_says_what_is_estimated_and_keeps_its_constants(tmp_path):
    T, p = (axis.ravel() for axis in np.meshgrid([450.0, 500.0, 550.0], [2e4, 5e4, 1e5, 2e5]))
    data = pd.DataFrame({"T [K]": T, "p [Pa]": p, "rho [mol/m^3]": p / (8.3145 * T - 1e-3 * p)})
    fit = amagat.fit(data, "virial", "1-amino-2-propanol")
    assert fit.constants == amagat.fit(data, "virial").constants
    told = note(fit, "tabulated-constants")
    assert "Take Tc, pc, ρc and ω as estimated" in told
    assert "Joback's method (in chemicals), which is an estimate" in told
    fit.save(tmp_path / "fit.json")
    assert amagat.load(tmp_path / "fit.json").real_fluid == fit.real_fluid
    assert fit.real_fluid.is_estimate


def test_a_correlation_does_not_load_the_tables(monkeypatch):
    monkeypatch.setattr("amagat.fluids.catalogue.cas_number", None)
    assert amagat.fit(compressed(), "tait", "furan").real_fluid is None
