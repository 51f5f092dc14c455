"""A fit follows what the data tell, however many rows tell it and whichever of them is wrong."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import amagat

INPUTS = Path(__file__).with_name("inputs")


def fit(names, fluid, **options):
    return amagat.fit([INPUTS / f"{name}.csv" for name in names], "helmholtz", fluid, **options)


def test_repeated_readings_count_as_one():
    found = fit(["replicates"], "argon")
    assert found.state(200, 18e6).cp == approx(PropsSI("Cpmolar", "T", 200, "P", 18e6, "Ar"), 0.01)
    assert len(found.parameters) <= 12
    assert "240 rows are copies or repeated readings" in repr(found)


def test_a_large_biased_source_does_not_bend_the_equation_elsewhere():
    found = fit(["unbalanced-wide", "unbalanced-dense"], "N2")
    assert found.state(180, 28e6).density == approx(18306, 0.003)
    bias = found.calculate("sources").table.set_index("source")["bias [%]"]
    # Two sources that hardly overlap tell which reads higher, but only roughly by how much.
    assert 0.05 < bias["unbalanced-dense"] - bias["unbalanced-wide"] < 0.15


@pytest.mark.parametrize("options", [{}, {"loss": "cauchy", "weights": "equal"}])
def test_a_slipped_decimal_is_named_and_not_followed(options):
    found = fit(["decimal-slip", "co2-vapour-pressure"], "CO2", **options)
    (warning,) = (one for one in found.warnings if one.kind == "impossible-rows")
    assert "decimal-slip.csv: line 112:" in warning
    T, p, _ = pd.read_csv(INPUTS / "decimal-slip.csv").iloc[110]
    assert found.state(T, p).density == approx(PropsSI("Dmolar", "T", T, "P", p, "CO2"), 1e-3)


def test_speeds_of_sound_in_a_liquid_get_an_interval_of_their_own_size():
    T, p = np.array([300, 335, 370.0]), np.array([1e6, 5e7, 9e7])
    table = fit(["liquid-sound"], "nonane").table(T=T, p=p)
    w, U95 = table["w [m/s]"], table["U95(w) [m/s]"]
    assert (0.005 * w > U95).all()
    assert (abs(w - PropsSI("A", "T", T, "P", p, "nonane")) < U95).all()


def test_heat_capacities_along_isochores_are_refused_where_they_are_of_two_phases():
    T, rho = (x.ravel() for x in np.meshgrid(np.arange(100, 200, 5.0), [8e3, 13e3, 18e3]))
    cv = PropsSI("Cvmolar", "T", np.maximum(T, 155), "Dmolar", rho, "argon")
    data = pd.DataFrame({"T [K]": T, "rho [mol/m^3]": rho, "cv [J/(mol*K)]": cv})
    with pytest.raises(amagat.FitError, match="of two phases") as refusal:
        amagat.fit(data, "helmholtz", "argon", quantity="cv")
    assert "151 K.." in str(refusal.value)
    assert amagat.fit(
        data, "helmholtz", "argon", quantity="cv", select={"T": "151 K.."}
    ).parameters.size
