"""Volumes of an unknown amount of SF6, made with CoolProp."""

import numpy as np
import pandas as pd
import pytest

import amagat
from amagat.core.errors import InputError
from amagat.fluids.catalogue import coolprop
from apparatus.instruments import noisy, piezometer_readings, truth

AMOUNT, VOLUMES = 0.002, np.geomspace(4e-6, 0.6e-6, 14)
SERIES = {"B": [0, 1, 2], "C": [0, 1], "D": [0]}


def readings(temperatures=(323, 333, 343, 353), volumes=VOLUMES, **more):
    return noisy(
        piezometer_readings("SF6", temperatures, AMOUNT, volumes, **more), "p [Pa]", 2e-4, 1
    )


def fitted(frame, **options):
    return amagat.fit(frame, "virial", "SF6", apparatus="piezometer", **options)


def test_the_amount_from_four_isotherms():
    fit = fitted(readings())
    amount = fit.statistics["apparatus"]["amount"]
    assert amount["unit"] == "mol"
    assert amount["value"] == pytest.approx(AMOUNT, rel=0.002)
    assert abs(amount["value"] - AMOUNT) < fit.model.statistics.nuisance_uncertainties["amount"]


@pytest.mark.parametrize("fluid", ["SF6", None])
def test_the_plateau_gives_vapour_pressures(fluid):
    frame = readings((293, 303, 323, 333), np.geomspace(4e-6, 0.3e-6, 18))
    fit = amagat.fit(frame, "virial", fluid, apparatus="piezometer")
    result = fit.calculate("piezometer")
    dew = [coolprop().PropsSI("Dmolar", "T", T, "Q", 1, "SF6") for T in (293, 303)] + [np.inf] * 2
    is_gas = AMOUNT / frame["V [m^3]"] < np.repeat(dew, 18)
    assert ((result.table["phase"] == "gas") == is_gas).all()
    assert fit.statistics["points"] == is_gas.sum()
    told = [
        one["values"] for one in fit.statistics["messages"]["notes"] if one["kind"] == "plateau"
    ]
    expected = coolprop().PropsSI("P", "T", [293, 303], "Q", 1, "SF6")
    assert [one["p"]["Amount"]["value"] for one in told] == pytest.approx(expected, rel=3e-4)
    assert fit.statistics["apparatus"]["amount"]["value"] == pytest.approx(AMOUNT, rel=0.002)


def test_the_amount_may_be_given_as_a_mass():
    fit = fitted(readings(), terms=SERIES, amount="0.292111 g")
    assert fit.statistics["apparatus"]["amount"]["value"] == pytest.approx(AMOUNT, rel=1e-5)
    assert fit.statistics["apparatus"]["amount"]["stderr"] is None
    with pytest.raises(InputError, match="Check its unit"):
        fitted(readings(), amount="2 mol")


def test_van_der_waals_may_have_a_loop_among_the_readings():
    frame = readings((298, 308, 318, 328), np.geomspace(4e-6, 0.3e-6, 17))
    fit = amagat.fit(
        frame, "van-der-waals", "SF6", apparatus="piezometer", given={"amount": "2 mmol"}
    )
    assert "unstable-readings" in [warning.kind for warning in fit.warnings]
    assert fit.statistics["apparatus"]["amount"] == {"value": AMOUNT, "stderr": None, "unit": "mol"}
    assert fit.parameters["value"]["a"] == pytest.approx(0.786, rel=0.1)  # from the critical point


def test_a_dead_volume_is_added():
    frame = readings(dead_volume=0.1e-6)
    B = [
        fitted(frame, **given).state(333, 1).second_virial
        for given in ({}, {"dead_volume": "0.1 mL"})
    ]
    misses = np.abs(B - truth("SF6", "Bvirial", 333))
    assert misses[0] > 20e-6 > 4e-6 > misses[1]


def test_one_isotherm_without_an_amount():
    frame = pd.DataFrame(
        {
            "V (mL)": [4, 3.5, 3, 2.5, 2, 1.5, 1.2, 1, 0.8],
            "p (bar)": [17.27, 19.25, 21.72, 24.87, 28.95, 34.26, 38.02, 40.62, 43.05],
        }
    )
    given = {"T": "328.15 K"}
    with pytest.raises(InputError, match=r"amount.*piezometer"):
        amagat.fit(frame, "virial", "SF6", given=given)
    amount = fitted(frame, given=given).statistics["apparatus"]["amount"]
    assert amount["value"] == pytest.approx(0.003, rel=0.002)
