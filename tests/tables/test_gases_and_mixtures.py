"""Tables of several gases or compositions, and the choice of rows."""

import pytest
from numpy.testing import assert_allclose

import amagat
from amagat.core.errors import InputError
from amagat.core.units import MODERN

MIXTURE = "methane+hydrogen"
CH4, H2, N2, AR = 0.0160428, 0.00201588, 0.02801348, 0.039948  # kg/mol


def with_column(heading, first, second):
    return f"T/K,p/MPa,{heading},Z\n300,1,{first},0.99\n300,2,{first},0.98\n300,1,{second},0.97\n"


@pytest.mark.parametrize(
    "heading",
    [
        *("CO2", "x_1", "z_1 / mole frac.", "H2(mol fraction)", "mol %", "Ethane", "χ_CO2"),
        *("x_{CO_2}", "R32 (wt%)", "h2_mol_pct", "CO2 vol.-%", "nC4", "x", "Z_CO2", "CH4/H2"),
        *("Mixture", "Molar mass (g/mol)", "hydrogen blend (%)"),
    ],
)
def test_a_varying_composition_is_never_one_gas(refusal, heading):
    assert "composition varies" in refusal(with_column(heading, 0.1, 0.2), fluid="methane")


@pytest.mark.parametrize(
    "text",
    [
        "T/K,p/MPa,Z\n0.9 CH4 + 0.1 H2\n300,1,0.99\nx(H2) = 25 %\n300,1,0.98\n",
        "T/K,p/MPa,Z (x(H2) = 0.1),Z (x(H2) = 0.25)\n300,1,0.99,0.98\n",
        "Z at 300 K\np/MPa,10% H2,25% H2\n1,0.99,0.98\n2,0.98,0.97\n",
        "Hydrogen (1) + methane (2)\n" + with_column("x1", 0.1, 0.25),
        with_column("x2", 0.1, 0.25),
        with_column("H2 (mol %)", 10, 25),
        with_column("CH4,H2", "90,10", "75,25"),
        with_column("C1,H2,N2", "bal.,0.1,0", "0.75,0.25,"),
    ],
)
def test_a_mixture_has_the_mole_fraction_of_each_component(read, refusal, text):
    frame = read(text, fluid=MIXTURE, conventions=MODERN).frame
    assert_allclose(frame["x(hydrogen)"].unique(), [0.1, 0.25])
    assert_allclose(frame["x(methane)"] + frame["x(hydrogen)"], 1)
    assert "composition varies" in refusal(text)


def test_a_pure_block_ends_the_composition_above_it(read, refusal):
    text = "T/K,p/MPa,Z\nx(H2) = 0.1\n300,1,0.99\npure methane\n300,1,0.98\n"
    assert read(text, fluid=MIXTURE).frame["x(hydrogen)"].tolist() == [0.1, 0]
    assert "composition varies" in refusal(text)


def test_units_by_mass_go_by_the_composition_of_each_row(read):
    text = "T/K,p/MPa,w(H2)/%,u(w(H2))/%,rho/(kg/m3)\n300,1,1,0.01,6.05\n300,1,10,0.01,3.8\n"
    frame = read(text, fluid=MIXTURE, conventions=MODERN, uncertainty={"rho": "0.01 kg/m^3"}).frame

    def moles(w):
        return w / H2 + (1 - w) / CH4

    def x(w):
        return w / H2 / moles(w)

    assert_allclose(frame["x(hydrogen)"], [x(0.01), x(0.1)], rtol=1e-5)
    assert_allclose(frame["rho"], [6.05 * moles(0.01), 3.8 * moles(0.1)], rtol=1e-5)
    assert frame["u(rho)"][1] == pytest.approx(0.01 * moles(0.1), rel=1e-5)
    assert frame["u(x(hydrogen))"][0] == pytest.approx(x(0.01005) - x(0.00995), rel=1e-4)


def test_a_composition_and_its_uncertainty_can_be_given(read):
    options = {"given": {"x(H2)": "10 %"}, "uncertainty": {"x(hydrogen)": "0.001"}}
    frame = read("T/K,p/MPa,Z\n300,1,0.99\n", fluid=MIXTURE, **options).frame
    assert_allclose(frame[["x(methane)", "x(hydrogen)", "u(x(hydrogen))"]], [[0.9, 0.1, 0.001]])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (with_column("CH4,H2", "0.9,0.1", "0.7,0.2"), "line 4: the fractions sum to 0.9"),
        (with_column("H2", 0.1, 20), "line 4: the fractions sum to 20"),
        (with_column("H2,N2", "0.1,0", "0.1,0.05"), "--fluid methane+hydrogen+N2"),
        (with_column("mole fraction", 0.1, 0.2), "of which component"),
        (with_column("H2", 0.1, "n/a"), "line 4: no composition"),
    ],
)
def test_a_faulty_composition_is_refused(refusal, text, expected):
    assert expected in refusal(text, fluid=MIXTURE)


def test_virial_coefficients_of_the_components_and_of_the_pair(read):
    text = "T/K,B11/(cm3/mol),B12/(cm3/mol),B22/(cm3/mol)\n300,-42,6,14\n"
    frame = read(text, fluid=MIXTURE, quantity="B").frame
    assert_allclose(frame[["x(hydrogen)", "B"]], [[0, -42e-6], [1, 14e-6]])
    assert read(text, fluid=MIXTURE, quantity="B12").frame["B12"].tolist() == [6e-6]


def test_traces_and_counters_are_no_composition(read):
    assert len(read(with_column("O2 [ppm]", 3, 5)).frame) == 3
    assert len(read(with_column("x", 12, 13)).frame) == 3


def test_a_mixture_under_the_name_of_a_pure_fluid_is_warned_of(read):
    (warning,) = read("T/K,p/MPa,x(Ar),Z\n300,1,0.3,0.997\n", fluid="nitrogen").warnings
    assert warning.kind == "other-fluid"


SEVERAL = {
    "a column": "gas,T/K,p/MPa,rho (kg/m3)\nN2,300,1,11.25\nargon,300,1,16.11\n",
    "an unknown heading": "Name,T/K,p/MPa,rho (kg/m3)\nN2,300,1,11.25\nargon,300,1,16.11\n",
    "a grid": "Density (kg/m3) at 1 MPa\n,300 K,400 K\nN2,11.25,\nAr,16.11,\n",
    "blocks": "T/K,p/MPa,rho (kg/m3)\nNitrogen\n300,1,11.25\nArgon\n300,1,16.11\n",
    "headings": "T/K,p/MPa,rho(N2) (kg/m3),rho(Ar) (kg/m3)\n300,1,11.25,16.11\n",
    "a title": "Density (kg/m3)\nT/K,p/MPa,N2,Ar\n300,1,11.25,16.11\n",
}


@pytest.mark.parametrize("text", SEVERAL.values(), ids=SEVERAL)
def test_several_gases_are_read_gas_by_gas(read, text):
    assert_allclose(read(text, conventions=MODERN).frame["rho"], [11.25 / N2, 16.11 / AR])
    table = read(text, conventions=MODERN, select={"gas": "nitrogen"})
    assert_allclose(table.frame["rho"], [11.25 / N2])
    assert table.conventions.molar_mass == pytest.approx(N2)


def test_several_gases_are_never_fitted_as_one(tmp_path):
    rows = (f"{T},{-1e4 / T + 30},{-1.4e4 / T + 30}" for T in range(250, 400, 20))
    (path := tmp_path / "B.csv").write_text("\n".join(["T/K,N2 (cm3/mol),Ar (cm3/mol)", *rows]))
    with pytest.raises(InputError, match="several gases") as refused:
        amagat.fit(path, model="virial")
    fit = amagat.fit(path, model="virial", select=refused.value.message.values["cure"].value)
    assert fit.model.state(T=300, p=1e5).second_virial == pytest.approx((30 - 1e4 / 300) * 1e-6)


SAMPLES = """Sample ID,Author,Dataset,Cell No.,#T(K),P(MPa),H2(mol %),Z
lean,Kell (1975),A1,1,300,1,10,0.99
sour,Kelly (1989),A12,2,310,2,20,0.98
rich,Smith,B,10,320,3,30,4O.1
"""


@pytest.mark.parametrize(
    ("word", "value"),
    [
        *(("Sample ID", "lean"), ("sample_id", "LEAN"), ("sample", "lean"), ("Dataset", "A1")),
        *(("observer", "Kell"), ("cell no", "1.0"), ("Cell No.", "..1"), ("H2", "10")),
        *(("x(hydrogen)", "0.1"), ("H2(mol %)", "10"), ("hydrogen", "5..15 %"), ("line", "2")),
        ("Sample ID!", "sour,rich"),
    ],
)
def test_any_column_selects_and_other_rows_do_no_harm(read, word, value):
    assert read(SAMPLES, select={word: value}).frame["line"].tolist() == [2]


@pytest.mark.parametrize(("word", "value"), [("P(MPa)", "..1.5"), ("temperature", "300 K")])
def test_a_quantity_selects_by_its_heading_or_its_name(read, word, value):
    text = SAMPLES.replace("4O.1", "0.97")
    assert read(text, select={word: value}).frame["line"].tolist() == [2]


def test_a_misspelt_column_is_the_cause_that_is_named(refusal):
    text = SAMPLES.replace("4O.1", "0.97")
    assert "Did you mean 'Dataset'" in refusal(text, select={"Datset": "A1"})
