"""Ordinary files are read whole and right, or refused for their true reason."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import amagat
from projects import invoke

INPUTS = Path(__file__).with_name("inputs")


@pytest.mark.parametrize(
    ("file", "fluid", "options", "rows"),
    [
        ("two-fluid-columns.csv", "methane+ethane", {}, 3),
        ("plus-in-name.xml", "D(+)-xylose (C5H10O5)+water", {}, 12),
        ("density-and-vapour-pressure.xml", None, {"select": {"phase": "gas"}}, 16),
        ("formula-in-brackets.xml", None, {}, 9),
        ("zero-fraction.xml", None, {}, 4),
        ("name-in-file-only.xml", "tris(2-ethylhexyl) phosphate+hexane", {}, 6),
        ("list-cells.csv", None, {"select": {"type": "PRhoT"}}, 3),
        ("specific-heat-capacity.csv", None, {}, 4),
        ("aligned-grid.txt", "argon", {}, 36),
    ],
)
def test_every_row_is_read(file, fluid, options, rows):
    table = amagat.read(INPUTS / file, fluid, **options)
    assert table.frame[table.measured[0]].notna().sum() == len(table.frame) == rows


def test_thermoml_is_read_as_nists_service_wraps_it(tmp_path):
    text = (INPUTS / "api-object.json").read_text("utf-8")
    (tmp_path / "measured.json").write_text(text.replace("CriticalEvaluation", "Remark"), "utf-8")
    assert amagat.read(tmp_path / "measured.json").measured == ("rho",)


def test_mole_fractions_are_taken_beside_mass_fractions():
    assert "x(nitrogen)" in amagat.read(INPUTS / "x-with-w.xml").frame


def test_a_numbered_fraction_is_of_the_rows_own_component():
    frame = amagat.read(INPUTS / "two-fluid-columns.csv", "nitrogen+ethane+methane").frame
    x = frame[["x(methane)", "x(ethane)", "x(nitrogen)"]].to_numpy()[::3]
    assert x == approx(np.array([[0.4, 0.6, 0], [0.4, 0, 0.6], [0, 0.4, 0.6]]))


def test_each_cross_coefficient_keeps_its_own_pair():
    gases = amagat.read(INPUTS / "b12-three-pairs.xml").gases
    assert [gas.count("+") for gas in gases] == [1, 1, 1]
    assert set(amagat.read(INPUTS / "b12-three-pairs.xml", gases[1]).frame["series"]) == {"set 2"}


def test_one_speed_of_sound_is_not_of_both_phases():
    frame = amagat.read(INPUTS / "saturation-table.csv", "nitrogen").frame
    assert set(frame["phase"][frame["w"].notna()]) == {"liquid"}


@pytest.mark.parametrize("file", ["lower-case-u95.csv", "two-coverage-factors.csv"])
def test_an_expanded_uncertainty_is_halved(file):
    assert amagat.read(INPUTS / file, "N2").frame["u(rho)"][0] == approx(0.002 / 0.0280135)


def test_an_uncertainty_may_have_its_quantity_in_the_middle():
    table = amagat.read(INPUTS / "long-headings.csv", "argon", coverage_factor=2)
    assert table.frame["u(rho)"][0] == approx(0.015 / 0.039948)


def test_a_title_is_no_header():
    frame = amagat.read(INPUTS / "aligned-grid.txt", "argon").frame.set_index(["T", "p"])
    assert frame["mu_JT"][273.15, 101325] * 101325 == approx(0.4399)


@pytest.mark.parametrize(
    ("file", "reason"),
    [("computed-values.xml", "computed from an equation"), ("volume-fraction.xml", "volume frac")],
)
def test_a_refusal_gives_the_true_reason(file, reason):
    with pytest.raises(amagat.InputError, match=reason):
        amagat.read(INPUTS / file)


def test_a_count_is_never_offered_as_a_measurement():
    with pytest.raises(amagat.InputError) as refused:
        amagat.read(INPUTS / "count-column.csv", "propane+dodecane")
    assert "columns=" not in str(refused.value)


@pytest.mark.parametrize(("start", "cure"), [(b"%PDF-1.4", "pdftotext"), (b"\x89PNG", "tesseract")])
def test_a_document_or_a_picture_says_how_to_get_its_text(start, cure, tmp_path):
    (tmp_path / "table").write_bytes(start + bytes(50))
    with pytest.raises(amagat.InputError, match=cure):
        amagat.read(tmp_path / "table")


@pytest.mark.parametrize("first", ["format_version", "- {file"])
def test_one_run_names_every_garbled_cell_with_errata_that_work(first, tmp_path):
    told = invoke("read", INPUTS / "scanned.csv", "--fluid", "N2", status=2).output
    (tmp_path / "errata.yaml").write_text(told[told.index(first) :], "utf-8")
    frame = amagat.read(INPUTS / "scanned.csv", "N2", errata=tmp_path / "errata.yaml").frame
    assert frame["Z"][[1, 5, 9]].tolist() == [0.9893, 1.0089, 1.0095]
    assert frame["p"][10] == 1e7


def test_the_scale_of_1948_is_converted_by_way_of_that_of_1968():
    frame = pd.DataFrame({"t [degC]": [750.0], "B [cm3/mol]": [20.0]})
    table = amagat.read(frame, temperature_scale="IPTS-48", to_its90=True)
    assert table.frame["T"][0] == approx(1023.71, abs=0.01)
