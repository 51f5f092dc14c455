"""Quantities, uncertainties, selection and the other options."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from amagat.core.errors import MissingPropertyError
from amagat.core.messages import COMMAND
from amagat.core.units import MODERN, Conventions
from amagat.tables.table import Column

GAS = "T/K,p/atm,Z\n250,10,0.991\n250,60,0.96\n300,10,0.998\n400,60,1.02\n"


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("u(rho)/(mol/m3)", 2),
        ("u(ρ)/(mol/L)", 0.002),
        ("u_c(rho) [mol/m3]", 2),
        ("u(rho)", 0.002),
        ("10^3 u(rho)/(mol/L)", 2),
        ("u_r(ρ)", 0.005),
        ("u(ρ)/ρ", 0.005),
        ("100 u(ρ)/ρ", 0.5),
        ("u(rho) [%]", 0.5),
        ("u(rho)/rho [ppm]", 5000),
        ("σ_ρ (mol/L)", 0.002),
        ("rho_err [mol/L]", 0.002),
        ("Density uncertainty (%)", 0.5),
        ("uncertainty (mol/L)", 0.002),
        ("±", 0.002),
        ("u", "±0.002"),
        ("U(ρ) (k=2) [mol/L]", 0.004),
        ('"U(ρ) [mol/L, k = 2]"', 0.004),
        ("U(ρ)/(mol/L) (k = 2)", 0.004),
        ("U95(rho) [%]", 1),
    ],
)
def test_a_column_of_uncertainties(read, heading, cell):
    table = read(f"T/K,p/MPa,rho/(mol/L),{heading}\n300,1,0.4,{cell}\n")
    assert_allclose(table.frame["u(rho)"], 2)
    assert not table.warnings


def test_an_uncertainty_in_celsius_is_a_step(read):
    frame = read("t/°C,u(t)/°C,B/(cm3/mol),u(B)\n25,0.01,-5,0.5\n").frame
    assert_allclose(frame[["u(T)", "u(B)"]], [[0.01, 0.5e-6]])


def test_an_expanded_uncertainty_needs_its_factor(read):
    text = "T/K,u(T)/K,p/MPa,Z,U(Z)\n300,0.01,1,0.998,0.002\n"
    assert "--coverage-factor" in read(text).warnings[0].worded(COMMAND)
    for table in (read(text, coverage_factor=2), read(text + "U is expanded (k = 2).\n")):
        assert_allclose(table.frame[["u(T)", "u(Z)"]], [[0.01, 0.001]])


def test_stated_uncertainties(read):
    stated = {"T": "20 mK", "p": "0.2 %", "pv": "0.0004"}
    text = "t/°C,p/atm,pv [amagat]\n0,10,0.995\n"
    frame = read(text, uncertainty=stated, coverage_factor=2).frame
    assert_allclose(frame[["u(T)", "u(p)", "u(pv_amagat)"]], [[0.01, 1013.25, 0.0002]])


def test_gauge_pressure_takes_the_ambient(read):
    table = read("T/K,p/barg,u(p)/bar,Z\n300,-0.5,0.01,1\n", ambient_pressure="990 hPa")
    assert_allclose(table.frame[["p", "u(p)"]], [[49000, 1000]])


def test_a_constant_column_can_be_given(read):
    table = read("p/atm,cp/(J/mol/K)\n25,30.2\n", given={"t": "59 degC", "observer": "Noell"})
    assert table.frame[["T", "observer"]].to_numpy().tolist() == [[332.15, "Noell"]]
    assert table.columns["T"] == Column("degC", 1, 0)


@pytest.mark.parametrize(
    ("select", "lines"),
    [
        ({"T": "250 K..300 K"}, [2, 3, 4]),
        ({"T": "260..400 K", "p": "..50 atm"}, [4]),
        ({"t": "-23.15 °C"}, [2, 3]),
        ({"T": ["250 K", "350 K.."]}, [2, 3, 5]),
        ({"Z": "1.."}, [5]),
    ],
)
def test_selection_by_range(read, select, lines):
    assert read(GAS, select=select).frame["line"].tolist() == lines


def test_selection_by_label(read):
    text = "gas,observer,T/K,B/(cm3/mol)\nAr,A,300,-15\nN2,A,300,-5\nN2,B,300,-4\nN2,C,300,-6\n"
    table = read(text, select={"gas": "n2", "observer": ["A", "C"]})
    assert (table.frame["line"].tolist(), table.fluid) == ([3, 5], "N2")


@pytest.mark.parametrize(
    "name", ["x1", "x(CO2)", "y_CH4", "mole fraction of CO2", "CO2 (mol%)", "xCO2"]
)
def test_a_varying_composition_is_refused_with_the_way_to_select_one(read, refusal, name):
    text = f"T/K,p/MPa,{name},Z\n300,1,0.25,0.99\n300,2,0.25,0.98\n300,1,0.5,0.98\n"
    key, value = refusal(text).split("--select ")[1].split(";")[0].strip('"').split("=")
    assert read(text, select={key: value}).frame["line"].tolist() == [2, 3]


def test_a_composition_can_stand_over_blocks(read, refusal):
    text = "T/K,p/MPa,Z\nx1 = 0.25\n300,1,0.99\nx1 = 0.5\n300,1,0.98\n"
    assert "composition varies" in refusal(text)
    assert read(text, select={"x1": 0.5}).frame["Z"].tolist() == [0.98]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"select": {"T": "500 K.."}}, "250..400 K"),
        ({"select": {"T": "250..300"}}, "no unit"),
        ({"select": {"observer": "A"}}, "no column 'observer'"),
        ({"select": {"phase": "gas"}}, "--fluid"),
        ({"given": {"T": "300 K"}}, "--given T"),
        ({"uncertainty": {"T": "0.01"}}, "no unit"),
        ({"uncertainty": {"rhoo": "1 %"}}, "'rho'"),
        ({"uncertainty": {"T": "-1 K"}}, "zero or more"),
        ({"coverage_factor": 0}, "--coverage-factor"),
        ({"quantity": "cp"}, "--quantity cp"),
        ({"columns": "T/K,p/atm"}, "names 2 columns"),
        ({"columns": "T,p/atm,Z"}, "'T' has no unit"),
        ({"decimal": ";"}, "--decimal"),
        ({"encoding": "klingon"}, "--encoding"),
        ({"to_its90": True}, "--temperature-scale"),
        ({"temperature_scale": "ITS-27"}, "IPTS-68"),
    ],
)
def test_a_wrong_option_is_explained(refusal, options, expected):
    assert expected in refusal(GAS, **options)


@pytest.mark.parametrize(("decimal", "pressure"), [(",", 1.5e3), (".", 1.5e6)])
def test_the_decimal_option_settles_a_comma(read, decimal, pressure):
    assert read("T/K;p/kPa;Z\n300;1,500;1\n", decimal=decimal).frame["p"].tolist() == [pressure]


@pytest.mark.parametrize("row", ['300,"1,500",0.99', "300;1.500;0,99", "300\t1 500\t0.99"])
def test_thousands_are_known_by_the_other_cells(read, row):
    header = row[3].join(["T/K", "p/kPa", "Z"])
    assert read(f"{header}\n{row}\n").frame["p"].tolist() == [1.5e6]


@pytest.mark.parametrize("scale", ["IPTS-68", "IPTS-48"])
def test_old_scales_put_the_steam_point_at_100_degrees(read, scale):
    """On ITS-90 water boils at 99.974 °C."""
    text = "t/°C,B/(cm3/mol)\n100,6\n"
    assert read(text, temperature_scale=scale).frame["T"][0] == 373.15
    converted = read(text, temperature_scale=scale, to_its90=True)
    assert converted.frame["T"][0] == pytest.approx(373.124, abs=1e-3)


def test_a_header_can_state_the_scale(read, refusal):
    assert read("T68/K,B/(cm3/mol)\n373.15,6\n", to_its90=True).frame["T"][0] < 373.13
    assert "14 to 4300 K" in refusal("T68/K,B/(cm3/mol)\n10,-20\n", to_its90=True)


def test_groups_of_digits_in_aligned_text_are_one_number(read):
    table = read("T/K    p/kPa   Z\n300    1 500   0.997 12\n300      500   0.999 1\n")
    assert table.frame[["p", "Z"]].to_numpy().tolist() == [[1.5e6, 0.99712], [5e5, 0.9991]]


def test_a_change_of_unit_among_the_rows_is_refused(refusal):
    message = refusal("T/K,p/MPa,Z\n300,1,0.998\n,bar,\n350,10,1.001\n")
    assert "line 3, column 'p/MPa'" in message


def test_gauge_pressure_in_a_title_is_a_warning(read):
    assert "barg" in read("All pressures are gauge\nT/K,p/bar,Z\n300,9,0.998\n").warnings[0]


def test_a_stand_in_for_no_value_is_a_warning(read):
    table = read("T/K,B/(cm3/mol)\n200,-35.2\n250,-999\n300,-4.2\n")
    assert table.warnings[0].startswith("Line 3")


def test_throttling_pairs(read):
    table = read("p1/atm,t1/°C,p2/atm,t2/°C\n100,20,1,-2\n")
    assert table.measured == ("T2",)
    assert_allclose(table.frame[["T1", "T2", "p2"]], [[293.15, 271.15, 101325]])


def test_density_can_be_the_condition(read):
    assert read("T/K,rho/(mol/L),Cv/(J/mol/K)\n300,2,21\n").measured == ("cv",)
    assert read("T/K,rho/(mol/L),p/MPa\n300,2,5\n", quantity="p").measured == ("p",)


def test_printed_values_take_the_measured_unit_and_keep_their_rows(read):
    text = "t [degC],p [atm],10^3 mu_JT [K/atm],printed calc,printed o−c [K/bar]\n"
    table = read(text + "0,1,266,274,-0.008\n25,1,,227,\n50,1,,,\n")
    assert_allclose(table.frame["mu_JT"] * 101325, [0.266, np.nan])
    assert_allclose(table.frame["printed calc"] * 101325, [0.274, 0.227])
    assert_allclose(table.frame["printed o-c"] * 1e5, [-0.008, np.nan])
    assert table.columns["mu_JT"] == Column("K/atm", 1e-3, 0)


def test_a_table_of_printed_values_alone(read, refusal):
    text = "p1 [atm],p2 [atm],printed calc [degC],printed o-c\n11,1,-73.5,0.25\n"
    assert "--quantity" in refusal(text)
    table = read(text, quantity="T_inversion", conventions=Conventions(ice_point=273))
    assert_allclose(
        table.frame[["T_inversion", "printed calc", "printed o-c"]], [[np.nan, 199.5, 0.25]]
    )
    assert table.columns["T_inversion"] == Column("degC", 1, 1)


def test_units_by_mass_need_a_molar_mass(read):
    text = "T/K,p/bar,rho/(kg/m3)\n300,1,1.123\n"
    with pytest.raises(MissingPropertyError, match="fluid="):
        read(text, conventions=MODERN)
    assert read(text, conventions=MODERN, states_only=True).frame["p"].tolist() == [1e5]


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("T [K]\n300\n400\n", ["T"]),
        ("T [K],p [bar]\n300,1\n400,1\n", ["T", "p"]),
        ("T [K],v [L/mol],cp\n300,1,\n400,1,x\n", ["T", "rho"]),
    ],
)
def test_states_need_no_result(read, text, columns):
    table = read(text, states_only=True)
    assert (list(table.frame), len(table.frame), table.measured) == (["line", *columns], 2, ())


@pytest.mark.parametrize(
    "wanted, lines", [("300 K", [2, 3, 4]), ("300.02 K", [3]), ("27 C", [2, 3, 4])]
)
def test_one_temperature_is_matched_to_its_last_digit(read, wanted, lines):
    text = "T/K,p/MPa,Z\n299.98,1,0.998\n300.02,2,0.997\n300,3,0.996\n301,3,0.996\n"
    assert list(read(text, select={"T": wanted}).frame["line"]) == lines


def test_a_heat_capacity_over_the_gas_constant(read):
    assert read("T/K,p/MPa,Cp/R\n300,1,2.5\n").frame["cp"][0] == pytest.approx(20.786157)
