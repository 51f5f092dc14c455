"""A fluid is found by any of its names, and never passed off for another."""

import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from amagat.fluids.catalogue import find_fluid, identify, molar_mass, same_fluid, unknown_fluid

NAMES = {
    "Nitrogen": [
        "nitrogen, diatomic",
        "dinitrogen",
        "N₂",
        "CAS 7727-37-9",
        "Nitrogen (N2)",
        "InChI=1S/N2/c1-2",
        "IJGRMHOSHXDMSA-UHFFFAOYSA-N",
    ],
    "R236EA": ["propane, 1,1,1,2,3,3-hexafluoro-", "1,1,1,2,3,3-hexafluoropropane"],
    "R134a": ["1,1,1,2-tetrafluoroethane", "HFC-134a", "R-134a", "811-97-2"],
    "R1234yf": ["1-propene, 2,3,3,3-tetrafluoro-", "HFO-1234yf"],
    "R1234ze(Z)": ["cis-1,3,3,3-tetrafluoropropene"],
    "R1234ze(E)": ["InChI=1S/C3H2F4/c4-2-1-3(5,6)7/h1-2H/b2-1+"],
    "Ethylene": ["ethene", "C2H4"],
    "R23": ["trifluoromethane", "CHF3"],
    "IsoButane": ["2-methylpropane"],
    "DimethylEther": ["methoxymethane", "CH3OCH3"],
    "SulfurHexafluoride": ["sulphur hexafluoride", "sulfur fluoride (SF6)"],
}


@pytest.mark.parametrize("fluid", NAMES)
def test_names(fluid):
    assert {find_fluid(name).name for name in NAMES[fluid]} == {fluid}


@pytest.mark.parametrize(
    "name", ["C2H6O", "c2h6o", "C4H10", "C2H2F4", "xylene", "2-butene", "tetrafluoroethane"]
)
def test_what_may_be_either_isomer_is_neither(name):
    assert molar_mass(name) is None
    assert unknown_fluid(name).kind == "ambiguous-fluid"


@pytest.mark.parametrize(
    "name",
    [
        "natural gas",
        "natural gas (CH4)",
        "butane (C4H8)",
        "biogas",
        "petroleum ether",
        "R410B",
        "R236cb",
        "undecene",
        "butine",
    ],
)
def test_another_fluid_is_neither_taken_nor_hinted_at(name):
    assert find_fluid(name) is None
    assert not unknown_fluid(name).values.get("hint")


@pytest.mark.parametrize("name, hint", [("metane", "Methane"), ("C02", "CarbonDioxide")])
def test_a_slip_of_the_finger_gets_a_hint(name, hint):
    assert f"'{hint}'" in unknown_fluid(name)


def test_a_gas_that_coolprop_lacks_has_a_molar_mass():
    assert find_fluid("1,1,2,2-tetrafluoroethane") is None
    assert molar_mass("1,1,2,2-tetrafluoroethane") == pytest.approx(0.10203, rel=1e-4)
    assert molar_mass("NF3") == pytest.approx(0.071002, rel=1e-4)
    assert same_fluid("phosphine", "7803-51-2") and same_fluid("phosphine", "InChI=1S/H3P/h1H3")
    assert not same_fluid("1,1,2,2-tetrafluoroethane", "R134a")


def test_a_files_formula_checks_the_name_and_replaces_it_only_without_isomers():
    assert identify(["Stickstoff"], "N2").name == "Nitrogen"
    assert identify(["our sample"], "C2H2F4") is None
    assert identify(["butane"], "C4H8") is None


@pytest.mark.parametrize("gas, T", [("hydrogen", [14.5, 20, 30]), ("helium", [2.3, 3, 4.5])])
def test_cold_gases_condense_at_their_vapour_pressure(gas, T):
    T = np.array(T)
    p = PropsSI("P", "T", T, "Q", 1, gas)
    for real in find_fluid(gas).real, amagat.load(f"beattie-bridgeman:{gas}").real_fluid:
        assert real.vapour_pressure(T) == pytest.approx(p, rel=0.005)
        assert real.is_liquid(T, 1.02 * p).all()
        assert not real.is_liquid(T, p).any()


def test_a_blend_condenses_at_its_dew_point():
    assert find_fluid("R407C").real.vapour_pressure(280.0) == pytest.approx(582e3, rel=0.005)


def test_coolprop_loaded_in_part_is_silent_and_gives_the_same_numbers():
    numbers = '(find_fluid("CO2"), coolprop().PropsSI("Dmolar", "T", 304.1, "Q", 0, "CO2"))'
    program = f"""
import os, sys
from amagat.fluids.catalogue import find_fluid
from amagat.fluids.library import coolprop, load_only_what_is_used
load_only_what_is_used()
print({numbers})
assert "chemicals" not in sys.modules and not any("COOLPROP" in name for name in os.environ)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    expected = (find_fluid("CO2"), PropsSI("Dmolar", "T", 304.1, "Q", 0, "CO2"))
    assert (done.stdout, done.stderr) == (f"{expected}\n", "")
