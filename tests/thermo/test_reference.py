import numpy as np
import pytest
from CoolProp.CoolProp import PT_INPUTS, AbstractState, PropsSI

from amagat.thermo.prediction import reference_values
from amagat.thermo.reference import find_reference, reference_citation

ATM = 101325.0


def today(name, fluid="nitrogen", phase="", **conditions):
    arrays = np.broadcast_arrays(*(np.atleast_1d(x).astype(float) for x in conditions.values()))
    return reference_values(fluid, name, dict(zip(conditions, arrays, strict=True)), phase)


def test_the_ways_to_state_a_volume_agree():
    state = {"T": 300, "p": 100 * ATM}
    rho = PropsSI("Dmolar", "T", 300, "P", 100 * ATM, "N2")
    normal = PropsSI("Dmolar", "T", 273.15, "P", ATM, "N2")
    expected = {
        **{"rho": rho, "v": 1 / rho, "pv": 100 * ATM / rho},
        **{"rho_amagat": rho / normal, "v_amagat": normal / rho, "pv_amagat": 100 * normal / rho},
    }
    assert {name: today(name, **state)[0] for name in expected} == pytest.approx(expected)
    assert today("p", T=300, rho=rho) == pytest.approx(100 * ATM)


def test_departures_are_from_the_ideal_gas_at_the_same_pressure():
    R, dilute = PropsSI("gas_constant", "N2"), 0.1
    s, h = (PropsSI(key, "T", 200, "P", [dilute, 1e7], "N2") for key in ("Smolar", "Hmolar"))
    assert today("s_departure", T=200, p=1e7) == pytest.approx(
        s[1] - s[0] + R * np.log(1e7 / dilute)
    )
    assert today("h_departure", T=200, p=1e7) == pytest.approx(h[1] - h[0])
    assert today("entropy_drop", T=200, p1=dilute, p=1e7) == pytest.approx(s[0] - s[1])
    state = AbstractState("HEOS", "N2")
    state.update(PT_INPUTS, 1e7, 200)
    assert today("fugacity", T=200, p=1e7) == pytest.approx(state.fugacity(0))
    assert today("phi", T=200, p=1e7) == pytest.approx(state.fugacity_coefficient(0))


def test_cells_outside_the_stated_range_are_empty():
    # The equation for carbon monoxide holds from 68.16 to 500 K, and to 100 MPa.
    Z = today("Z", "CO", T=[300, 501, 60, 300], p=[1e7, 1e7, 1e7, 1.01e8])
    assert np.isnan(Z).tolist() == [False, True, True, True]
    assert np.isnan(today("B", "CO", T=[300, 501])).tolist() == [False, True]
    assert np.isnan(today("p", "CO", T=300, rho=[1e4, 3e4])).tolist() == [False, True]


@pytest.mark.parametrize("fluid", ["unobtainium", None])
def test_an_unknown_fluid_has_no_values(fluid):
    assert np.isnan(today("Z", fluid, T=[300, 400], p=ATM)).tolist() == [True, True]
    assert find_reference(fluid) is None


def test_a_named_phase_holds_where_it_is_metastable():
    p = 1.02 * PropsSI("P", "T", 280, "Q", 1, "CO2")
    vapour, liquid = PropsSI("Dmolar", "T", 280, "Q", [1, 0], "CO2")
    assert today("rho", "CO2", "gas", T=280, p=p) == pytest.approx(vapour, rel=0.05)
    assert today("rho", "CO2", T=280, p=p) == pytest.approx(liquid, rel=0.01)


def test_an_expansion_from_its_inversion_temperature_does_not_cool():
    pressures = {"p1": [20 * ATM, 100 * ATM], "p2": ATM}
    T1 = today("T_inversion", "hydrogen", **pressures)
    assert today("cooling", "hydrogen", T1=T1, **pressures) == pytest.approx([0, 0], abs=1e-5)
    assert (today("cooling", "hydrogen", T1=T1 - 5, **pressures) > 0).all()


def test_the_inversion_curve_is_where_mu_vanishes():
    reference = find_reference("nitrogen")
    T, p = reference.inversion_curve()
    assert np.abs(PropsSI("d(T)/d(P)|Hmolar", "T", T, "P", p, "N2")).max() < 1e-13
    assert T[0] == pytest.approx(reference.inversion_temperature(), rel=1e-3)
    assert T[-1] < reference.critical_temperature


def test_landmarks_and_citation():
    points = find_reference("N2").landmarks()
    assert today("B", T=points["boyle_temperature"]) == pytest.approx(0, abs=1e-12)
    assert points["critical_temperature"] == pytest.approx(126.192)
    assert "Span" in reference_citation("N2")
