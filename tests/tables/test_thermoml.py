from pathlib import Path

import numpy as np
import pytest

import amagat
from amagat.core.units import MODERN
from amagat.fluids.catalogue import find_fluid

GASES = (Path(__file__).parent / "gases.xml").read_text()


def test_pure_sets_come_with_uncertainties_and_citation(read):
    table = read(GASES, fluid="nitrogen")
    assert table.measured == ("rho", "B")
    nan = np.nan
    np.testing.assert_allclose(
        table.frame[["T", "p", "rho", "u(rho)", "B"]],
        [
            [300, 1e6, 400, 1, nan],
            [300, 2e6, 800, 2, nan],
            [250, nan, nan, nan, -1.6e-5],
        ],
    )
    assert table.citation == "amagat, A sample of ThermoML for gases, (2000)"
    assert table.fluid == "nitrogen"
    assert all("<NumValues>" in GASES.splitlines()[line - 1] for line in table.frame["line"])


def test_other_sets_are_listed(read):
    notes = " ".join(read(GASES, fluid="nitrogen").notes)
    assert "set 3 (viscosity)" in notes
    assert "nitrogen + phosphine (no mole or mass fractions are given): set 4" in notes


def test_a_gas_that_coolprop_lacks_takes_its_molar_mass_from_the_formula(read):
    table = read(GASES, select={"gas": "phosphine"}, conventions=MODERN)
    assert table.measured == ("rho",)
    assert table.frame["rho"].tolist() == pytest.approx([1.36 / 0.033998], rel=1e-4)


def test_several_gases_by_mass_are_each_converted_with_their_own_molar_mass(read):
    frame = read(GASES, conventions=MODERN).frame
    assert frame["gas"].nunique() > 1
    for gas, rows in frame.dropna(subset="rho").groupby("gas"):
        alone = read(GASES, conventions=MODERN, select={"gas": gas}).frame.dropna(subset="rho")
        assert rows["rho"].tolist() == pytest.approx(alone["rho"].tolist())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><DataReport>&b;</DataReport>',
            "entities",
        ),
        (GASES[:2000], "not well-formed"),
        ("<html><table></table></html>", "not ThermoML"),
        (GASES.replace("11.2", "eleven"), "'eleven'"),
    ],
    ids=["entity", "cut short", "html", "word"],
)
def test_bad_xml_is_refused(refusal, text, expected):
    assert expected in refusal(text, fluid="nitrogen")


def report(compounds, *sets):
    """`compounds` are names with their formulas."""
    listed = "".join(
        f"<Compound><RegNum><nOrgNum>{number}</nOrgNum></RegNum><sCommonName>{name}</sCommonName>"
        f"<sFormulaMolec>{formula}</sFormulaMolec></Compound>"
        for number, (name, formula) in enumerate(compounds.items(), 1)
    )
    return f'<?xml version="1.0"?><DataReport>{listed}{"".join(sets)}</DataReport>'


def data_set(columns, rows, phases=("Gas",), of=None, components=(1,), uncertainty=""):
    """The last of the columns is the property, and `of` its phase."""
    text = "".join(f"<Component>{registered(n)}</Component>" for n in components)
    text += f"<Property><nPropNumber>1</nPropNumber><ePropName>{columns[-1]}</ePropName>"
    text += f"<PropPhaseID><ePropPhase>{of}</ePropPhase></PropPhaseID>" if of else ""
    text += "<ePresentation>Direct value, X</ePresentation></Property>"
    text += "".join(f"<PhaseID><ePhase>{phase}</ePhase></PhaseID>" for phase in phases)
    for number, name in enumerate(columns[:-1]):
        tag = "eComponentComposition" if "fraction" in name else "eMiscellaneous"
        text += (
            f"<Variable><nVarNumber>{number}</nVarNumber><VariableID><VariableType><{tag}>{name}"
            f"</{tag}></VariableType>{registered(components[-1])}</VariableID></Variable>"
        )
    for *conditions, value in rows:
        text += "\n<NumValues>" + "".join(
            f"<VariableValue><nVarNumber>{number}</nVarNumber><nVarValue>{x}</nVarValue>"
            + (standard("VarUncertainty", 0.5) if uncertainty else "")
            + "</VariableValue>"
            for number, x in enumerate(conditions)
        )
        text += f"<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{value}</nPropValue>"
        text += f"{standard(uncertainty, 0.1) if uncertainty else ''}</PropertyValue></NumValues>"
    return f"<PureOrMixtureData>{text}</PureOrMixtureData>"


def registered(number):
    return f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>"


def standard(tag, size):
    value = "nCombStdUncertValue" if tag == "CombinedUncertainty" else "nStdUncertValue"
    return f"<{tag}><{value}>{size}</{value}></{tag}>"


T, P, RHO = "Temperature, K", "Pressure, kPa", "Mass density, kg/m3"
CO2, N2 = {"carbon dioxide": "CO2"}, {"nitrogen, diatomic": "N2"}
THIN_N2, THIN_H2 = [(300, 100, 1.1233), (300, 200, 2.2470)], [(300, 100, 0.08077)]
BOTH = ("Gas", "Liquid")


def kinds(messages):
    return [message.kind for message in messages]


def test_the_sets_phase_holds_where_the_property_states_none(read, refusal):
    text = report(CO2, data_set([T, P, RHO], [(260, 5000, 1012.6)], ["Liquid"]))
    assert read(text, conventions=MODERN).frame["phase"].tolist() == ["liquid"]
    assert "no rows" in refusal(text, conventions=MODERN, select={"phase": "gas"})


def test_a_gas_that_is_labelled_liquid_is_told_of(read):
    table = read(
        report(CO2, data_set([T, P, RHO], [(280, 1000, 20.2)], ["Liquid"])), conventions=MODERN
    )
    assert table.frame["phase"].tolist() == ["gas"]
    assert kinds(table.warnings) == ["phase-contradicted"]


def test_a_property_of_two_phases_is_left_out(read, refusal):
    cv = "Molar heat capacity at constant volume, J/K/mol"
    wet = data_set([T, RHO, cv], [(280, 300, 162.5)], BOTH, "Gas")
    assert "two phases" in refusal(report(CO2, wet))
    table = read(report(CO2, wet, data_set([T, P, RHO], [(280, 1000, 20.2)])), conventions=MODERN)
    assert table.measured == ("rho",)
    assert "two phases" in table.notes[0]


def test_saturation_has_quantities_of_its_own(read):
    text = report(
        CO2,
        data_set([T, "Vapor or sublimation pressure, kPa"], [(280, 4160.7)], BOTH, "Liquid"),
        data_set([T, RHO], [(280, 883.6)], BOTH, "Liquid"),
        data_set([T, RHO], [(280, 121.7)], BOTH, "Gas"),
    )
    found = read(text, conventions=MODERN).frame[["p_sat", "rho_liquid", "rho_vapour"]].max()
    assert found.tolist() == pytest.approx([4160700, 883.6 / 0.04401, 121.7 / 0.04401], rel=1e-4)


def test_the_pressure_of_an_isochore_is_no_vapour_pressure(read):
    columns = [T, "Amount density, mol/m3", "Vapor or sublimation pressure, kPa"]
    frame = read(report(N2, data_set(columns, [(300, 401.6, 1000)]))).frame
    assert frame[["T", "p", "rho"]].to_numpy().tolist() == [[300, 1e6, 401.6]]


def test_t_v_and_z_fix_the_pressure(read):
    columns = [T, "Molar volume, m3/mol", "Compressibility factor"]
    frame = read(report(N2, data_set(columns, [(300, 0.001, 0.99686)]))).frame
    assert frame["p"].tolist() == pytest.approx([0.99686 * 8.314462618 * 300 / 0.001])


@pytest.mark.parametrize(
    "tag, expected",
    [("CombinedUncertainty", {"u(rho)"}), ("PropUncertainty", {"u(T)", "u(p)", "u(rho)"})],
)
def test_a_combined_uncertainty_holds_those_of_t_and_p(read, tag, expected):
    frame = read(report(N2, data_set([T, P, RHO], THIN_N2, uncertainty=tag))).frame
    assert {name for name in frame if name.startswith("u(")} == expected
    assert frame["u(rho)"].tolist() == pytest.approx([0.1 / 0.028] * 2)


@pytest.mark.parametrize(
    "name, formula, fluid, mass",
    [
        ("1,1,1,2-tetrafluoroethane", "C2H2F4", "R134a", 0.102032),
        ("propane, 1,1,1,2,3,3-hexafluoro-", "C3H2F6", "R236EA", 0.152038),
        ("1,1,2,2-tetrafluoroethane", "C2H2F4", None, 0.102031),
        ("sample 7", "C5F10O", None, 0.266037),
        ("butane", "C4H8", None, 0.056106),
    ],
)
def test_the_compound_is_known_by_its_name_and_weighed_by_its_formula(
    read, name, formula, fluid, mass
):
    ideal = mass * 1e3 / (8.314 * 400)
    table = read(
        report({name: formula}, data_set([T, P, RHO], [(400, 1, ideal)])), conventions=MODERN
    )
    assert table.frame["rho"].tolist() == pytest.approx([ideal / mass], rel=1e-4)
    assert getattr(find_fluid(table.fluid), "name", None) == fluid


TWO_GASES = report(
    N2 | {"hydrogen": "H2"},
    data_set([T, P, RHO], THIN_N2),
    data_set([T, P, RHO], THIN_H2, components=[2]),
    data_set([T, P, "Mole fraction", RHO], [(300, 100, 0.25, 0.8624)], components=[1, 2]),
)


def test_several_gases_are_read_each_with_its_molar_mass(read):
    table = read(TWO_GASES, conventions=MODERN)
    assert table.frame["rho"].tolist() == pytest.approx([40.10, 80.21, 40.07], abs=0.01)
    assert len(read(TWO_GASES, conventions=MODERN, select={"gas": "nitrogen"}).frame) == 2


def test_several_gases_are_never_fitted_as_one(tmp_path):
    (path := tmp_path / "two.xml").write_text(TWO_GASES)
    with pytest.raises(amagat.InputError, match="hydrogen"):
        amagat.fit(path, model="virial")


def test_a_mixture_comes_with_its_pure_gases(read):
    frame = read(TWO_GASES, conventions=MODERN, fluid="nitrogen+hydrogen").frame
    assert frame["x(hydrogen)"].tolist() == [0, 0, 1, 0.25]
    assert frame["rho"].tolist() == pytest.approx([40.10, 80.21, 40.07, 40.09], abs=0.01)


def test_a_compound_that_no_list_has_is_fitted_with_the_mass_of_its_formula(tmp_path):
    rows = [
        (T, p, round(p * 1e3 / (8.314 * T) * (1 + p / T / 9), 4))
        for T in (350, 400)
        for p in (10, 20, 30)
    ]
    odd = data_set([T, P, "Amount density, mol/m3"], rows)
    (path := tmp_path / "odd.xml").write_text(report({"sample 7": "C5F10O"}, odd))
    fit = amagat.fit(path, model="virial", select={"gas": "sample 7"})
    assert fit.model.conventions.molar_mass == pytest.approx(0.266037, rel=1e-4)
    assert amagat.fit(path, "virial", "sample 7").constants == fit.constants
    assert amagat.read(path, "sample 7").fluid == "sample 7 (C5F10O)"


def test_a_mixture_of_such_compounds_is_weighed_too(read):
    mixed = data_set([T, P, "Mole fraction", RHO], [(400, 10, 0.5, 0.442)], components=[1, 2])
    frame = read(report({"odd": "CH2N", "1,2-odd": "C5F10O"}, mixed), conventions=MODERN).frame
    assert frame["rho"].tolist() == pytest.approx([0.442 / 0.147035], rel=1e-4)
