import numpy as np
import pytest

from amagat.core.errors import InputError
from amagat.tables.errata import cell_value, erratum_line, printed_cell
from amagat.tables.table import Repair

LONG = "# title\nt [degC],p [atm],10^3 mu_JT [K/atm],printed o-c\n0,1,266,1\n25,1,2Z7,\n"
LAYOUTS = {
    "long": "T/K,p/bar,pv [amagat]\n300,1,1.10\n300,2,1.10\n350,1,1.28\n",
    "grid": "Z\np/bar,300 K,350 K\n1,1.00,1.00\n2,0.99,1.00\n",
    "blocks": "p/bar  Z\nT = 300 K\n1      1.00\n2      0.99\nT = 350 K\n1      1.00\n",
    "once a group": "T/K;p/bar;rho/(kg/m3)\n300;1;1,12\n;2;2,25\n350;1;0,96\n;2;1,92\n",
    "side by side": "T/K,p/bar,Z,T/K,p/bar,Z\n300,1,1.00,350,1,1.00\n",
}


@pytest.fixture
def errata(tmp_path):
    def write(*entries):
        path = tmp_path / "errata.yaml"
        path.write_text("\n  ".join(["format_version: 1\nerrata:", *entries]), encoding="utf-8")
        return path

    return write


def entry(line, column, printed, corrected="1", file="data.csv"):
    return (
        f"- {{file: {file}, line: {line}, column: {column}, printed: '{printed}', "
        f"corrected: '{corrected}', reason: why}}"
    )


def test_errata_mend_the_text_and_not_the_file(read, errata, tmp_path):
    repairs = (
        entry(4, "mu_JT", "2Z7", "227"),
        entry(3, "printed o-c", "1", "-1"),
        entry(4, "printed o-c", "", "2"),
    )
    table = read(LONG, errata=errata(*repairs, entry(9, "p", "1", file="other.csv")))
    np.testing.assert_allclose(
        table.frame[["mu_JT", "printed o-c"]] * 101325e3, [[266, -1], [227, 2]]
    )
    assert table.repairs[0] == Repair(4, "mu_JT", "2Z7", "227", "why")
    assert printed_cell(table, 1, "mu_JT") == "227"
    assert (tmp_path / "data.csv").read_text() == LONG


@pytest.mark.parametrize(
    ("text", "erratum", "expected"),
    [
        (LONG, entry(3, "mu_JT", "265"), "the file has '266'"),
        (LONG, entry(30, "mu_JT", "266"), "no such cell"),
        (LONG, entry(3, "cp", "266"), "no such cell"),
        (LONG, entry(3, "mu_JT", "266", file="dta.csv"), "no such file"),
        (LONG, entry(3, "mu_JT", "266").replace("'266'", "266"), "Put it in quotes"),
        (LONG, entry(3, "mu_JT", "266").replace("why", "why, evidense: a"), "'evidence'"),
        (LONG, "- {file: data.csv}", "needs the keys"),
        (LAYOUTS["grid"], entry(3, "Z", "1.00"), "'cell: 2' or 'cell: 3'"),
    ],
    ids=["text", "line", "column", "file", "number", "key", "keys", "twins"],
)
def test_an_erratum_that_does_not_fit_is_an_error(read, errata, text, erratum, expected):
    with pytest.raises(InputError, match=expected):
        read(text, errata=errata(erratum))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_proposed_erratum_changes_its_cell_to_the_foreseen_value(read, errata, layout):
    table = read(LAYOUTS[layout])
    for name in ("T", "p", table.measured[0]):
        for row, before in enumerate(table.frame[name]):
            text = printed_cell(table, row, name)
            assert cell_value(table, row, name, text) == before
            corrected = text.replace("0 K", "1 K") if "K" in text else text[:-1] + "3"
            line = erratum_line(table, row, name, corrected, 'a "reason": with, marks')
            after = read(LAYOUTS[layout], errata=errata(line)).frame[name]
            assert after[row] == cell_value(table, row, name, corrected) != before
            if name == table.measured[0]:
                assert (after != table.frame[name]).sum() == 1


def test_cells_are_found_after_a_selection(read):
    table = read(LAYOUTS["grid"], select={"p": "2 bar"})
    assert [printed_cell(table, row, "Z") for row in (0, 1)] == ["0.99", "1.00"]
