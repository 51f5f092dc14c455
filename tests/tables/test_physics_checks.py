"""Numbers that cannot be true of a gas, and states in the liquid."""

import pytest

from amagat.fluids.catalogue import coolprop

ROWS = "300,1,0.4017\n300,4,1.608\n300,10,3.99\n400,1,0.2998\n400,10,2.9\n"


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("T/K,p/kPa,rho/(mol/L)", "near 0.001"),
        ("T/K,p/bar,rho/(mol/L)", "near 0.1"),
        ("T/K,p/MPa,rho/(mol/m3)", "near 1000"),
        ("T/K,p/MPa,rho/(kg/m3)", "near 28"),
    ],
)
def test_a_wrong_unit_shows_in_the_compression_factor(refusal, header, expected):
    assert expected in refusal(f"{header}\n{ROWS}")


def test_a_wrong_pressure_unit_beside_z_shows_in_the_density(refusal):
    assert "density" in refusal("T/K,p/MPa,Z\n300,1000,0.998\n300,4000,0.997\n")


def test_one_wild_row_is_a_warning(read):
    (warning,) = read(f"T/K,p/MPa,rho/(mol/L)\n{ROWS}300,2,0.0804\n").warnings
    assert warning.startswith("Line 7")


def test_real_extremes_pass(read):
    """Liquid hexane at 1 bar, nitrogen at its critical point, and nitrogen at 200 MPa."""
    rows = "298,0.1,7.6\n320,0.1,7.36\n126.2,3.4,11.2\n300,200,25.9\n"
    (warning,) = read(f"T/K,p/MPa,rho/(mol/L)\n{rows}").warnings
    assert warning.startswith("Lines 2-3: these states are liquid")


@pytest.mark.parametrize(
    "text", ["T/K,B/(m3/mol)\n300,-4.5\n", "T/K,p/bar,Cp/(J/mol/K)\n300,1,1.04\n"]
)
def test_an_unusual_magnitude_is_a_warning(read, text):
    assert "Check its unit" in read(text).warnings[0]


def test_a_negative_pressure_may_be_gauge(refusal):
    assert "--ambient-pressure" in refusal("T/K,p/bar,Z\n300,-0.5,1\n")


def test_columns_that_contradict_each_other_are_a_warning(read):
    assert "disagree" in read("T/K,p/MPa,rho/(mol/L),Z\n300,1,0.4017,0.9\n").warnings[0]


def test_liquid_rows_are_marked_and_can_be_left_out(read):
    """Carbon dioxide boils at 41.6 bar at 280 K."""
    text = "T/K,p/bar,w/(m/s)\n280,41,212\n280,42,472\n320,100,220\n"
    table = read(text, fluid="CO2")
    assert table.frame["phase"].tolist() == ["", "liquid", ""]
    assert "Line 3" in table.warnings[0]
    assert read(text, fluid="CO2", select={"phase": "gas"}).frame["line"].tolist() == [2, 4]


def test_the_files_own_phase_is_believed(read):
    table = read("T/K,p/bar,w/(m/s),phase\n280,42,210,Vapor\n", fluid="CO2")
    assert table.frame["phase"].tolist() == ["gas"]


@pytest.mark.parametrize("unit, limit", [("bar", None), ("atm", "1.013")])
def test_z_must_tend_to_one(read, unit, limit):
    states = [(T, p) for T in (250, 300, 350) for p in range(10, 80, 10)]
    density = coolprop().PropsSI
    rows = [f"{T},{p},{density('Dmolar', 'T', T, 'P', p * 1e5, 'N2'):.5g}" for T, p in states]
    warnings = read("\n".join([f"T/K,p/{unit},rho/(mol/m3)", *rows])).warnings
    assert [text.split()[3] for text in warnings] == [limit] * bool(limit)


@pytest.mark.parametrize("heading", ["p_rel (bar)", "Overpressure (bar)", "prel/bar"])
def test_a_pressure_named_as_relative_is_gauge(refusal, heading):
    assert "--ambient-pressure" in refusal(f"T/K,{heading},Z\n300,9,0.998\n")


def test_an_acoustic_coefficient_is_not_b(refusal):
    assert "Not known: 'βa" in refusal("T/K,βa (cm3/mol)\n280,10\n300,12\n")


def test_a_blend_is_gas_only_below_its_dew_point(read):
    """At 280 K, R407C has its dew point at 582 kPa and its bubble point at 705 kPa."""
    text = "T/K,p/kPa,w/(m/s)\n280,300,165\n280,570,158\n280,650,150\n280,690,149\n280,900,558\n"
    assert read(text, fluid="R407C").frame["phase"].tolist()[2:] == ["two-phase"] * 2 + ["liquid"]
    assert read(text, fluid="R407C", select={"phase": "gas"}).frame["p"].tolist() == [3e5, 5.7e5]


@pytest.mark.parametrize(
    "heading, key, second",
    [
        ("B/(m3/mol)", "Bvirial", ("Dmolar", 1e-6)),
        ("C/(m6/mol2)", "Cvirial", ("Dmolar", 1e-6)),
        ("p_sat/Pa", "P", ("Q", 0)),
        ("rho_liquid/(mol/m3)", "Dmolar", ("Q", 0)),
        ("rho/(mol/m3)", "Dmolar", ("P", 1e6)),
        ("Z", "Z", ("P", 1e6)),
        ("w/(m/s)", "A", ("P", 1e6)),
        ("cp/(J/mol/K)", "Cpmolar", ("P", 1e6)),
        ("cv/(J/mol/K)", "Cvmolar", ("P", 1e6)),
        ("mu_JT/(K/Pa)", "d(T)/d(P)|Hmolar", ("P", 1e6)),
    ],
)
def test_data_far_from_the_reference_equation_are_told_how_far(read, heading, key, second):
    def gaps(factor):
        values = {T: coolprop().PropsSI(key, "T", T, *second, "xenon") for T in (240, 260, 280)}
        text = "".join(f"{T},{factor * value:.6g}\n" for T, value in values.items())
        given = {"p": "1 MPa"} if second[0] == "P" else {}
        warnings = read(f"T/K,{heading}\n{text}", fluid="xenon", given=given).warnings
        return [one.values["gap"] for one in warnings if one.kind == "far-from-reference"]

    assert gaps(1.4) == ["40"]
    assert gaps(1.01) == []


def test_a_formula_that_has_isomers_is_not_taken_for_one_in_silence(read):
    (warning,) = read("T/K,p/kPa,Z\n500,10,0.997\n", fluid="C8H18").warnings
    assert warning.kind == "isomers"


def test_long_cells_stay_in_their_columns(read):
    """NumPy 2.2.6 to 2.3.1 scrambled text of more than 15 bytes."""
    rows = [[T, 1e6, 20.9 + T / 7e4, 29.8 + T / 3e4] for T in range(250, 370, 10)]
    text = "".join(",".join(f"{x:.15e}" for x in row) + "\n" for row in rows)
    frame = read("T/K,p/Pa,cv/(J/mol/K),cp/(J/mol/K)\n" + text).frame
    assert frame[["T", "p", "cv", "cp"]].to_numpy().tolist() == list(map(pytest.approx, rows))
