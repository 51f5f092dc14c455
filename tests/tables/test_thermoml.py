from pathlib import Path

import numpy as np
import pytest

from amagat.units import MODERN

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
