"""The characteristic curves and the phase diagram, against van der Waals's closed forms."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from amagat.thermo.characteristic import characteristic_curve
from amagat.thermo.curves import Absent

A, B, R = 0.1355, 3.2e-5, 8.314462618
TC = 8 * A / (27 * B * R)


@pytest.fixture(scope="module")
def model():
    return amagat.model("van-der-waals", a=A, b=B)


@pytest.mark.parametrize(
    ("name", "factor", "power"),
    [("ideal", 1, 1), ("Boyle", 1, 2), ("Joule-Thomson inversion", 2, 2)],
)
def test_the_curves_of_van_der_waals(model, name, factor, power):
    curve = characteristic_curve(model, name)
    expected = factor * A / (B * R) * (1 - B * curve.density) ** power
    assert curve.temperature == pytest.approx(expected, rel=1e-9)
    assert curve.density[0] == 0
    assert curve.temperature[-1] < TC  # it runs into the liquid
    assert (curve.pressure >= 0).all()


def test_van_der_waals_has_no_joule_inversion(model):
    assert isinstance(characteristic_curve(model, "Joule inversion"), Absent)
    result = model.calculate("characteristic-curves")
    assert result.summary[-1] == "van-der-waals has no Joule inversion curve."
    assert len(result.plot().axes[0].lines) == 3


def test_the_joule_inversion_curve_of_a_virial_series():
    """Z − 1 = (u/T − v/T²)·ρ + (w/T)·ρ² is stationary in T at T = 2v/(u + w·ρ)."""
    u, v, w = 1e-2, 10.0, 1e-6
    terms = {"B": [1, 2], "C": [1]}
    series = amagat.model("virial", terms=terms, B1=u, B2=-v, C1=w)
    curve = characteristic_curve(series, "Joule inversion")
    assert curve.temperature == pytest.approx(2 * v / (u + w * curve.density), rel=1e-9)
    assert len(curve.density) > 20


def test_the_phase_diagram_obeys_maxwells_rule(model):
    result = model.calculate("phase-diagram")
    T, p, gas, liquid = result.digest.to_numpy().T * np.array([[1], [1e6], [1e3], [1e3]])
    assert len(T) > 5
    for rho in (gas, liquid):
        assert rho * R * T / (1 - B * rho) - A * rho**2 == pytest.approx(p, rel=1e-6)
    work = R * T * np.log((1 / gas - B) / (1 / liquid - B)) + A * (gas - liquid)
    assert work == pytest.approx(p * (1 / gas - 1 / liquid), rel=1e-6)
    assert result.table["T [K]"].max() == pytest.approx(TC)


def test_deviations_by_source_and_region():
    states = {
        "gas": [(120, 0.5), (130, 1.0), (140, 2.0)],
        "liquid": [(110, 10.0), (120, 10.0)],
        "critical": [(155, 5.7)],
        "supercritical": [(250, 5.0), (300, 10.0), (300, 20.0), (400, 20.0)],
    }
    rows = [(region, T, p) for region, own in states.items() for T, p in own]
    regions, T, p = (np.array(column) for column in zip(*rows, strict=True))
    rho = PropsSI("Dmolar", "T", T * 1.0, "P", p * 1e6, "Argon")
    observers = np.where(T == 400, "Bell", "Ames")
    frame = pd.DataFrame({"T [K]": T, "p [MPa]": p, "rho [mol/m3]": rho, "observer": observers})
    fit = amagat.fit(frame, "peng-robinson", "argon", fix={"Tc": "150.7 K", "pc": "4.863 MPa"})
    table = fit.calculate("deviations-by-region").table.set_index(["source", "region"])
    squares = (100 * fit.residuals["o-c"] / fit.residuals["obs"]) ** 2
    expected = squares.groupby([observers, regions]).mean() ** 0.5
    assert table["rms"].to_dict() == pytest.approx(expected.to_dict())
