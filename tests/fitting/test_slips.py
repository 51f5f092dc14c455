"""Slips in tables: the two of Bridgeman's Table I, and planted ones."""

from pathlib import Path

import numpy as np
import pytest

from amagat.api.study import load_study
from amagat.api.workspace import Workspace
from amagat.core.options.reading import ReadOptions
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.outliers.misprints import other_readings
from amagat.fitting.outliers.screening import suspect_cells
from amagat.fitting.outliers.slips import find_slips
from amagat.fluids.library import coolprop
from amagat.models.empirical.virial import Virial
from amagat.tables.reader import read_table
from amagat.thermo.model import Model

ROOT = Path(__file__).parents[2]
TABLE_I = ROOT / "data/raw/bridgeman-1929/table-1.csv"
TEMPERATURES, PRESSURES = range(200, 451, 50), range(1, 11)


def slips_in(path, errata=None):
    table = read_table(path, ReadOptions(errata=errata))
    return find_slips(table, Model(Virial({"B": [0]})), Measurements.from_table(table, "data"))


def Z(T, p):
    """A gas like nitrogen, with p in MPa. It is no polynomial in 1/T and ρ."""
    return 1 + (5.3 - 1750 / T) * p / T + 0.04 * (np.exp(p / 40) - 1) ** 2


def long_table():
    rows = (f"{T},{p},{Z(T, p):.5f}\n" for T in TEMPERATURES for p in PRESSURES)
    return "T/K,p/MPa,Z\n" + "".join(rows)


@pytest.fixture
def planted(tmp_path):
    """A file of this text, with each key of `slips` misprinted as its value."""

    def write(text, slips={}):
        for right, wrong in slips.items():
            assert text.count(right) == 1
            text = text.replace(right, wrong)
        (tmp_path / "table.csv").write_text(text)
        return tmp_path / "table.csv"

    return write


def errata_of(slips, folder):
    path = folder / "errata.yaml"
    path.write_text("\n".join(["format_version: 1", "errata:", *(s.errata[0] for s in slips)]))
    return path


def test_bridgemans_table_has_two_slips():
    found = [(slip.line, slip.printed, slip.repairs[0]) for slip in slips_in(TABLE_I)]
    assert found == [(17, "1.9817", "0.9817"), (36, "1.1804", "1.1894")]


def test_with_its_errata_it_has_none():
    assert slips_in(TABLE_I, TABLE_I.with_name("errata.yaml")) == []


def test_the_proposed_lines_are_valid_errata(tmp_path):
    assert slips_in(TABLE_I, errata_of(slips_in(TABLE_I), tmp_path)) == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/studies/*.yaml")), ids=lambda p: p.stem)
def test_the_studies_raise_no_alarm(path):
    study = load_study(path, ROOT)
    for name in (name for name, entry in study.data.items() if entry.file):
        assert suspect_cells(Workspace(study).read(name)) == []


@pytest.mark.parametrize(
    ("right", "wrong", "quantity", "repair"),
    [
        ("250,5,0.96671", "250,5,0.96971", "Z", "0.96671"),
        ("250,5,0.96671", "250,5,0.69671", "Z", "0.96671"),
        ("250,5,0.96671", "250,5,9.6671", "Z", "0.96671"),
        ("200,1,0.98278", "200,1,0.93278", "Z", "0.98278"),
        ("250,5,0.96671", "250,8,0.96671", "p", "5"),
        ("250,5,0.96671", "280,5,0.96671", "T", "250"),
    ],
    ids=["digit", "swap", "decimal mark", "corner", "pressure", "temperature"],
)
def test_a_planted_slip_is_repaired(planted, right, wrong, quantity, repair):
    (slip,) = slips_in(planted(long_table(), {right: wrong}))
    assert (slip.quantity, slip.repairs[0]) == (quantity, repair)


def test_a_lost_sign(planted):
    rows = (f"{T},{44 - 14600 / T:.2f}\n" for T in range(150, 501, 25))
    (slip,) = slips_in(planted("T/K,B/(cm3/mol)\n" + "".join(rows), {"-14.40": "14.40"}))
    assert slip.repairs[0] == "-14.40"


def test_neighbouring_slips_do_not_hide_each_other(planted):
    wrong = {f"{Z(250, 5):.5f}": "0.99671", f"{Z(250, 6):.5f}": "0.86025"}
    assert [slip.printed for slip in slips_in(planted(long_table(), wrong))] == [*wrong.values()]


def test_a_value_that_no_one_slip_explains_gets_no_repair(planted):
    (slip,) = slips_in(planted(long_table(), {"0.96671": "0.51234"}))
    assert (slip.printed, slip.errata) == ("0.51234", ())


def test_a_slip_in_a_grid_is_repaired_in_its_cell(planted, tmp_path):
    top = ",".join(["p/MPa", *(f"{T} K" for T in TEMPERATURES)])
    rows = [",".join([str(p), *(f"{Z(T, p):.5f}" for T in TEMPERATURES)]) for p in PRESSURES]
    path = planted("\n".join(["Z", top, *rows]), {"0.96671": "0.96761"})
    (slip,) = slips_in(path)
    assert (slip.line, slip.repairs[0]) == (7, "0.96671")
    assert slips_in(path, errata_of([slip], tmp_path)) == []


def test_scatter_is_no_slip(planted):
    noise = np.random.default_rng(0).normal
    rows = (f"{T},{p},{noise(Z(T, p), 1e-3):.5f}\n" for T in TEMPERATURES for p in PRESSURES)
    assert slips_in(planted("T/K,p/MPa,Z\n" + "".join(rows))) == []


def burnett_runs(gas, random):
    """Few points, far apart, each with 0.01 % of noise"""
    for T in 353.2, 393.2, 433.2:
        for rho in coolprop().PropsSI("Dmolar", "T", T, "P", 9e7, gas) / 1.7 ** np.arange(7):
            p = coolprop().PropsSI("P", "T", T, "Dmolar", rho, gas)
            yield f"{T},{p / 1e6:.4f},{rho * random.normal(1, 1e-4):.5g}"


@pytest.mark.parametrize("seed", range(3))
def test_sparse_isotherms_of_two_gases_raise_no_alarm(planted, seed):
    """The gases go by names that no reference equation answers to."""
    random, gases = np.random.default_rng(seed), {"first": "nitrogen", "second": "hydrogen"}
    rows = (f"{row},{label}\n" for label in gases for row in burnett_runs(gases[label], random))
    assert slips_in(planted("T/K,p/MPa,rho/(mol/m3),gas\n" + "".join(rows))) == []


def test_each_observer_is_judged_by_their_own_scatter(planted):
    noise = np.random.default_rng(0).normal
    rows = (
        f"{T},{p},{noise(Z(T, p), scatter):.6f},{observer}\n"
        for observer, scatter, temperatures in [
            ("A", 1e-6, range(200, 451, 10)),
            ("B", 1e-3, TEMPERATURES),
        ]
        for T in temperatures
        for p in PRESSURES
    )
    assert slips_in(planted("T/K,p/MPa,Z,observer\n" + "".join(rows))) == []


def test_one_slip_in_a_large_table(planted):
    states = [(T, p) for T in range(200, 400) for p in np.arange(1, 101) / 10]
    text = "T/K,p/MPa,Z\n" + "".join(f"{T},{p},{Z(T, p):.5f}\n" for T, p in states)
    (slip,) = slips_in(planted(text, {"250,5.0,0.96671": "250,5.0,0.99671"}))
    assert slip.repairs[0] == "0.96671"


def test_other_readings_are_one_slip_away():
    readings = other_readings("1,25(3)")
    assert readings["1,52(3)"] == "two swapped digits"
    assert readings["7,25(3)"] == "one wrong digit"
    assert readings["-1,25(3)"] == "a lost or stray sign"
    assert not {"1,25(3)", "1,25(4)", "7,52(3)"} & readings.keys()
