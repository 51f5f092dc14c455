"""Layouts that people keep. The values are CoolProp's, or those of the files' own digits."""

import pytest
from numpy.testing import assert_allclose

from amagat.core.options.reading import ReadOptions
from amagat.core.units import MODERN, Conventions
from amagat.tables.reader import read_table
from projects import PUBLIC_DATA

R = 8.314462618
AMMONIA, ETHANE = Conventions(molar_mass=0.01703052), Conventions(molar_mass=0.03006904)


def kinds(messages):
    return [message.kind for message in messages]


def values(table, *names):
    return table.frame.sort_values(list(names))[list(names)].to_numpy()


SATURATION = (
    "Temperature (K)\tPressure (MPa)\tDensity (l, kg/m3)\tSound Spd. (l, m/s)\t"
    "Surf. Tension (l, N/m)\tDensity (v, kg/m3)\tSound Spd. (v, m/s)\n"
    "220.00\t0.49205\t496.27\t1037.3\t0.0104\t9.0174\t254.65\n"
    "230.00\t0.70018\t481.29\t956.09\t0.0089\t12.676\t254.05\n"
    "305.32\t4.8722\t206.18\t0\t0\t206.18\tundefined\n"
)


def test_a_saturation_table_has_a_row_for_each_phase(read):
    frame = read(SATURATION, conventions=ETHANE).frame
    assert frame["phase"].tolist() == ["liquid"] * 3 + ["gas"] * 3
    expected = [220, 492050, 9.0174 / 0.03006904, 254.65]
    assert_allclose(frame.loc[3, ["T", "p", "rho", "w"]].astype(float), expected)


@pytest.mark.parametrize(
    ("quantity", "expected"),
    [("p_sat", 492050), ("rho_liquid", 496.27 / 0.03006904), ("rho_vapour", 9.0174 / 0.03006904)],
)
def test_a_saturation_table_gives_the_saturation_curve(read, quantity, expected):
    table = read(SATURATION, conventions=ETHANE, quantity=quantity)
    assert table.measured == (quantity,)
    assert table.frame[quantity][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "header",
    ["ρ′/(mol/L),ρ″/(mol/L)", "rho_liq [mol/L],rho_vap [mol/L]", "rhoL (mol/L),rhoV (mol/L)"],
)
def test_saturated_densities_need_no_pressure(read, header):
    table = read(f"T/K,{header}\n220,16.5,0.3\n230,16.0,0.42\n")
    assert_allclose(values(table, "rho_vapour", "rho_liquid"), [[300, 16500], [420, 16000]])


def test_a_saturated_vapour_is_gas(read):
    text = "T/K,p/MPa,Z,Phase\n300,1,0.036,saturated liquid\n300,1,0.81,saturated vapor\n"
    assert read(text, select={"Phase": "gas"}).frame["line"].tolist() == [3]


@pytest.mark.parametrize(
    "heading",
    ["rho(EOS) / mol/m^3", "rho (calc.) [mol/m3]", "rho_virial/(mol/m3)", "Z (lit.)", "D(r) (%)"],
)
def test_a_calculated_column_or_a_deviation_is_skipped(read, heading):
    table = read(f"T / K,p / MPa,w / m/s,{heading}\n280,1,312.220,433.11\n280,3,313.875,1320\n")
    assert (table.measured, table.frame["w"][0]) == (("w",), 312.22)
    assert not table.warnings


def test_words_in_brackets_are_passed_over(read):
    assert read("T [K],B (second virial) [cm3/mol]\n150,-71.77\n").frame["B"][0] == -71.77e-6
    assert read("T/K,p/bar,Z (Michels 1951),Z\n300,1,0.98,0.99\n").frame["Z"][0] == 0.99


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("cp/(J/(mol K))", ("30", "see note")),
        ("cp/(J/(mol K))", ("30", "-1")),
        ("cp/(J/(mol K))", ('"30,5"', "30.1")),
        ("h/(kJ/kg)", ("310", "308")),
        ("w/furlongs", ("1", "2")),
        ("p/barg", ("9", "19")),
        ("V/mL", ("leak", "2")),
        ("rho_air/(kg/m3)", ("1.2", "1.19")),
    ],
)
def test_a_column_that_is_not_needed_never_refuses_a_file(read, heading, cells):
    text = f"T/K,p/MPa,Z,{heading}\n300,1,0.998,{cells[0]}\n300,2,0.997,{cells[1]}\n"
    assert read(text, conventions=MODERN).frame["Z"].tolist() == [0.998, 0.997]


def test_the_true_cause_is_named_beside_a_deviation(refusal):
    text = "T / K,p / MPa,rho / kg/m^3,D(r) (%)\n280,1,17.3021,-0.003\n"
    message = refusal(text, conventions=MODERN)
    assert "--fluid" in message
    assert "D(r)" not in message


def test_units_may_stand_above_names(read):
    text = "deg_f,psia,lbm_ft3,\ntemperature,pressure,density,z_factor\n60,200,1.00810,0.99655\n"
    table = read(text, conventions=Conventions(molar_mass=0.02801348))
    assert_allclose(values(table, "T", "p", "rho"), [[288.7056, 1378951, 576.44]], rtol=1e-5)


SUPERHEAT = {
    "a saturated row": """,p = 0.2 MPa,,p = 0.4 MPa,
t (C),v (m^3/kg),h (kJ/kg),v (m^3/kg),h (kJ/kg)
Sat.,0.59441,1584.6,0.30936,1605.4
20,0.69946,1674.9,0.34125,1661.1
40,0.75123,1719.7,0.36880,1709.0""",
    "a caption off by one": """,p = 0.2 MPa (-18.8 C),,,,,p = 0.4 MPa (-1.9 C),
Temp,volume,energy,enthalpy,,volume,energy,enthalpy
deg C,v (m^3/kg),u (kJ/kg),h (kJ/kg),,v (m^3/kg),u (kJ/kg),h (kJ/kg)
20,0.69946,1535.050,1674.942,,0.34125,1524.580,1661.080
40,0.75123,1569.430,1719.676,,0.36880,1561.495,1709.014""",
    "captions under the units": """T,v,h,v,h
°C,m3/kg,kJ/kg,m3/kg,kJ/kg
,P = 0.20 MPa (Tsat = -18.8°C),,P = 0.40 MPa (Tsat = -1.9°C),
Sat.,0.59441,1584.6,0.30936,1605.4
20,0.69946,1674.9,0.34125,1661.1
40,0.75123,1719.7,0.36880,1709.0""",
    "bare pressures": """Pressure (MPa),0.2,,0.4,
t (C),v (m^3/kg),h (kJ/kg),v (m^3/kg),h (kJ/kg)
-18.8 (sat),0.59441,1584.6,,
20,0.69946,1674.9,0.34125,1661.1
40,0.75123,1719.7,0.36880,1709.0""",
    "a quantity in each row": """Superheated ammonia
,,,Temperature t/°C,
P/kPa,,sat. vap.,20,40
,V (cm3/g),594.41,699.46,751.23
200,U (kJ/kg),1465.7,1535.0,1569.4
(-18.8),H (kJ/kg),1584.6,1674.9,1719.7
,V (cm3/g),309.36,341.25,368.80
400,U (kJ/kg),1481.7,1524.6,1561.5
(-1.9),H (kJ/kg),1605.4,1661.1,1709.0""",
}


@pytest.mark.parametrize("text", SUPERHEAT.values(), ids=SUPERHEAT)
def test_superheat_tables(read, text):
    table = read(text, conventions=AMMONIA)
    T, p, v = values(table, "T", "p", "v").T
    assert_allclose([T, p], [[293.15, 293.15, 313.15, 313.15], [2e5, 4e5, 2e5, 4e5]])
    assert_allclose(1 / v[:2], [83.948, 172.068], rtol=1e-5)
    assert ("saturation-row" in kinds(table.notes)) == ("Sat." in text or "(sat)" in text)


def test_a_transposed_table_may_be_wrapped(read):
    text = "p/MPa,1,2\nVm/(L/mol),2.66015,1.33035\np/MPa,3,4\nVm/(L/mol),0.88743,0.66623\n"
    table = read(text + "p/MPa,5\nVm/(L/mol),0.53372\n", given={"T": "320 K"})
    assert table.frame["p"].tolist() == [1e6, 2e6, 3e6, 4e6, 5e6]
    assert 1 / table.frame["v"][0] == pytest.approx(375.92, abs=0.01)


def test_a_stray_number_in_the_header(read):
    table = read("0.25,T (K),p (atm),mu (K/atm)\n,295,1,1.1383\n,295,4,1.1399\n")
    assert_allclose(values(table, "T", "p", "mu_JT")[0], [295, 101325, 1.1234e-5], rtol=1e-4)


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("T (K),dp (bar),dT (K)\n295,2,2.270\n", {"p2": "1 atm"}),
        ("T (K),Δp (bar),ΔT (K)\n295,-2,-2.270\n", {"p2": "1 atm"}),
        ("T = 295 K\nΔp (bar),ΔT (K),u(ΔT)/K\n2,2.270,0.01\n", {"p2": "1 atm"}),
        ("Δp (bar),ΔT (K)\n2,2.270\n", {"T": "295 K", "p2": "1 atm"}),
        ("T (K),p (kPa),Δp (bar),ΔT (K)\n295,301.325,2,2.270\n", {}),
    ],
)
def test_the_falls_across_a_throttle(read, text, given):
    table = read(text, given=given)
    assert_allclose(values(table, "T1", "p1", "p2", "cooling"), [[295, 301325, 101325, 2.27]])
    assert "sign-of-cooling" in kinds(table.notes)
    assert ("u(cooling)" in table.frame) == ("u(" in text)


def test_beside_a_result_the_falls_are_deviations(read):
    assert read("T/K,p/bar,Z,dp/kPa,dT/mK\n300,1,0.99,0.1,2\n").measured == ("Z",)


def test_a_volume_needs_its_amount(read, refusal):
    text, given = "V (mL),p (bar)\n4,17.27\n3,21.72\n", {"T": "328.15 K"}
    message = refusal(text, given=given)
    assert "amount of gas" in message
    assert "--apparatus piezometer" in message
    for amount in ("0.003 mol", "0.084 g"):
        assert_allclose(1 / read(text, given=given | {"amount": amount}).frame["v"], [750, 1000])


def test_an_apparatus_needs_no_measured_quantity(tmp_path):
    (path := tmp_path / "runs.csv").write_text(
        "Run,T/K,p/MPa\n1,300,9\n,300,6\n2,300,8\n,300,5.3\n"
    )
    table = read_table(path, readings=("T", "p"))
    assert (table.measured, table.frame["run"].tolist()) == (("p",), ["1", "1", "2", "2"])


def test_the_pressure_follows_from_density_and_z(read):
    frame = read("T/K,rho/(mol/L),Z,u(Z)\n300,0.4,0.998,0.000998\n").frame
    assert_allclose(frame[["p", "u(p)"]], [[0.998 * 400 * R * 300, 0.000998 * 400 * R * 300]])


@pytest.mark.parametrize(
    ("heading", "cell", "name", "expected"),
    [
        ("Z-1", "-0.002", "Z", 0.998),
        ("10³(Z − 1)", "-2", "Z", 0.998),
        ("1-Z", "0.002", "Z", 0.998),
        ("(∂h/∂p)T / (J/(mol MPa))", "-60", "mu_cp", 60e-6),
        ("(dH/dP)_T [kJ/(kg bar)]", "-0.2", "mu_cp", 56e-6),
    ],
)
def test_other_forms_of_a_quantity(read, heading, cell, name, expected):
    assert read(f"T/K,p/MPa,{heading}\n300,1,{cell}\n").frame[name][0] == pytest.approx(expected)


@pytest.mark.parametrize("header", ["p / MPa T / K   Z Author", "p/MPa T/K Z"])
def test_a_last_column_of_free_text(read, header):
    text = (
        f"{header}\n1.5 300 0.99 KELL et al. (1989) 001\n10.25 310.5 0.98 SMITH & KEYES (1934) 12\n"
    )
    frame = read(text).frame
    assert frame["Z"].tolist() == [0.99, 0.98]
    assert frame["observer"].tolist() == ["KELL et al. (1989)", "SMITH & KEYES (1934)"]


def test_words_between_numbers_stay_a_column_of_their_own(read):
    frame = read("T/K p/MPa phase Z run\n300 1 gas 0.99 1\n300.5 2 gas 0.98 2\n").frame
    assert (frame["Z"].tolist(), frame["run"].tolist()) == ([0.99, 0.98], ["1", "2"])


@pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data are absent")
@pytest.mark.parametrize(
    ("name", "columns", "measured", "rows", "sources"),
    [
        ("H2OPV.txt", None, "p_sat", 433, 6),
        ("H2ODV.txt", None, "rho_vapour", 335, 1),
        ("H2OPVT.txt", "p/MPa,rho/(mol/L),T/K,observer", "rho", 2699, 18),
    ],
)
def test_measured_water(name, columns, measured, rows, sources):
    table = read_table(PUBLIC_DATA / "water" / name, ReadOptions(columns=columns))
    assert (table.measured, len(table.frame)) == ((measured,), rows)
    assert table.frame["observer"].nunique() >= sources
