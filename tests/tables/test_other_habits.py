"""The same tables as other people write them. The values are those of the files' own digits."""

import pytest
from numpy.testing import assert_allclose

from amagat.core.units import MODERN

BLOCKS = "T/K,p/MPa,Z\n{}\n300,1,0.998\n300,2,0.997\n{}\n300,1,0.990\n300,2,0.981\n"
LABELLED = "Sample,T/K,p/MPa,Z\n{0},300,1,0.998\n{0},300,2,0.997\n{1},300,1,0.99\n{1},300,2,0.98\n"


@pytest.mark.parametrize(
    "text",
    [
        "TempK,PressureBara,DensityKgM3\n300,10,11.2\n300,20,22.4\n",
        '"T..K.","p..MPa.","rho..kg.m3."\n300,1,11.2\n300,2,22.4\n',
        "T/K,p/MPa,rho/(kg/m3),,M =,28.01\n300,1,11.2,,,\n300,2,22.4,,,\n",
        "T,unit,p,unit,rho,unit\n300,K,1,MPa,11.2,kg/m³\n300,K,2,MPa,22.4,kg/m3\n",
        "T in K p in MPa rho in kg/m3\n300 1 11.2\n300 2 22.4\n",
        "T/K & p/MPa & rho/(kg/m3) \\\\\n300 & 1 & 11.2 \\pm 0.1 \\\\\n300 & 2 & 22.4 \\pm 0.1\n",
        "T,p,ρ,ρ\nK,MPa,kg/m3,kg/m3\n,,calc,exp\n300,1,11.3,11.2\n300,2,22.5,22.4\n",
        ",,REFPROP,,Measured\nT/K,p/MPa,w/(m/s),ρ/(kg/m3),ρ/(kg/m3)\n"
        "300,1,355,11.3,11.2\n300,2,357,22.5,22.4\n",
        "T/K,p/MPa,Density (kg/m3),\n,,EOS,measured\n300,1,11.3,11.2\n300,2,22.5,22.4\n",
        "p/MPa,1,2\nρ/(kg/m3) at 300 K,11.2,22.4\n",
        '{"meta": {"units": {"T": "K", "p": "MPa", "rho": "kg/m3"}}, "points": ['
        '{"T": 300, "p": 1, "measured": {"rho": 11.2}, "eos": {"rho": 11.3}},'
        '{"T": 300, "p": 2, "measured": {"rho": 22.4}, "eos": {"rho": 22.5}}]}',
        "p = 10 bar = 1 MPa (Tsat = 104 K)\nT/K,ρ/(kg/m3)\n300,11.2\n"
        "p = 20 bar = 2 MPa (Tsat = 116 K)\n300,22.4\n",
        "T/K,ρ/(kg/m3)\n1000 kPa (104 K)\n300,11.2\n2000 kPa (116 K)\n300,22.4\n",
        "p/MPa,T/K,ρ/(kg/m3)\n1,Sat.†,41.3\n,300,11.2\n2,Sat.†,90.6\n,300,22.4\n",
        "T/K ρ/(kg/m3) ρ/(kg/m3)\nP = 1 MPa (104 K)* P = 2 MPa (116 K)\n300 11.2 22.4\n",
    ],
)
def test_two_densities_however_they_are_written(read, text):
    table = read(text)
    assert table.measured == ("rho",)
    assert_allclose(table.frame[["T", "p", "rho"]], [[300, 1e6, 400], [300, 2e6, 800]])


def test_a_unit_that_changes_from_row_to_row_is_refused(refusal):
    assert "(MPa, bar)" in refusal("T/K,p,unit,Z\n300,1,MPa,0.998\n300,20,bar,0.997\n")


def test_a_word_in_the_first_state_is_warned_of(read):
    table = read("p/MPa,about 1,2,3\nZ,0.998,0.997,0.996\n", given={"T": "300 K"})
    assert [message.kind for message in table.warnings] == ["worded-row"]


def test_a_row_that_is_dropped_still_opens_its_group(read):
    text = "T/K,p/MPa,Z\n300,1,0.998\n,2,0.997\n350,leak,leak\n,2,1.003\n,3,1.005\n"
    table = read(text)
    assert table.frame["T"].tolist() == [300, 300, 350, 350]
    assert "worded-row" in [message.kind for message in table.warnings]


@pytest.mark.parametrize(
    "text",
    [
        BLOCKS.format("CO2/N2 25:75", "CO2/N2 50:50"),
        BLOCKS.format("CH4 (0.9) + H2 (0.1)", "CH4 (0.8) + H2 (0.2)"),
        BLOCKS.format("CO2 mole fraction 0.25", "CO2 mole fraction 0.5"),
        BLOCKS.format("Gas A", "Gas B"),
        '[{"T_K": 300, "p_MPa": 1, "Z": 0.998, "mole_fractions": [0.9, 0.1]},'
        '{"T_K": 300, "p_MPa": 1, "Z": 0.99, "mole_fractions": [0.8, 0.2]}]',
        LABELLED.format("90% CH4 + 10% H2", "80% CH4 + 20% H2"),
        LABELLED.format(0.1, 0.3).replace("Sample", "Fraction molaire"),
    ],
)
def test_mixtures_are_not_read_as_one_gas(refusal, text):
    assert "the composition varies" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        BLOCKS.format("CH4 (0.9) + H2 (0.1)", "CH4 (0.8) + H2 (0.2)"),
        LABELLED.format("90% CH4 + 10% H2", "methane with 20 mol % H2"),
    ],
)
def test_labels_give_the_fractions_of_a_named_mixture(read, text):
    frame = read(text, fluid="methane+hydrogen", conventions=MODERN).frame
    assert_allclose(frame["x(hydrogen)"], [0.1, 0.1, 0.2, 0.2])


def test_a_form_above_the_table_names_the_gas(read):
    table = read("Gas,Argon\nTemperature,300,K\np/MPa,ρ/(kg/m3)\n1,16.11\n", conventions=MODERN)
    assert_allclose(table.frame["rho"], [16.11 / 0.039948])


@pytest.mark.parametrize("gases", [("7727-37-9", "7440-37-1"), ("HFC-32", "HFO-1234yf")])
def test_gases_are_told_by_their_numbers(read, gases):
    assert tuple(read(LABELLED.format(*gases)).frame["gas"].unique()) == gases


def test_a_title_with_as_many_words_as_columns_is_no_header(read):
    text = (
        "Second virial coefficients B in cm3/mol\nT (K)  He  Ar  N2  CO2\n300  12 -15  -5  -121\n"
    )
    assert_allclose(read(text, select={"gas": "CO2"}).frame["B"], [-121e-6])


def test_a_throttle_with_a_column_for_each_gas(read):
    text = "Δp (bar),ΔT CO2 (K),ΔT N2 (K)\n0.2,0.23,0.04\n0.4,0.45,0.09\n"
    table = read(text, given={"T": "295 K", "p2": "1 atm"}, select={"gas": "N2"})
    assert_allclose(table.frame["cooling"], [0.04, 0.09])


def test_the_negative_of_a_derivative(read):
    table = read("T/K,p/MPa,-(∂H/∂p)T (J/mol/MPa)\n300,1,60.7\n300,2,58.9\n")
    assert_allclose(table.frame["mu_cp"], [60.7e-6, 58.9e-6])


@pytest.mark.parametrize("headings", [("", ""), ("p (MPa)", "Z")])
def test_a_wrapped_table_need_not_repeat_its_headings_to_the_letter(read, headings):
    text = "p/MPa,1,2\nZ,0.998,0.997\n{},3,4\n{},0.996,0.995\n".format(*headings)
    assert_allclose(read(text, given={"T": "300 K"}).frame["p"], [1e6, 2e6, 3e6, 4e6])


def test_lists_of_json_are_named_by_their_keys(read):
    rows = '[{"T_K": 300, "p_MPa": 1, "Z": 0.998}]'
    assert read(f'{{"N2": {rows}, "Ar": {rows}}}').frame["gas"].tolist() == ["N2", "Ar"]
    table = read(f'{{"measured": {rows}, "calculated": {rows}}}')
    assert table.frame["series"].tolist() == ["measured", "calculated"]
    assert "several-lists" in [message.kind for message in table.warnings]


def test_the_units_that_are_offered_go_together(refusal):
    assert "T/K,p/MPa,rho/(kg/m^3)" in refusal("T,P,D\n300,1,11.25\n300,2,22.52\n350,1,9.6\n")
