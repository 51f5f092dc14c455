import numpy as np
import pandas as pd
import pytest

from amagat.analyses.papers.printed import PrintedOptions, read_printed
from amagat.api.study import study_from
from amagat.core.errors import InputError
from amagat.core.quantities import Quantity
from amagat.pipeline.jobs import plan

WIDE = """# A caption
gas,T [degC],B [cm^3/mol],obs depth [K],remark
argon,0,-21.5,120,
argon,100,-43,,read off a graph
neon,0,10.0,35,
"""
ERRATA = """format_version: 1
errata:
  - {file: printed.csv, line: 4, column: B, printed: "-43", corrected: "-4.3", reason: Lost point.}
"""
DEPTH = Quantity("depth", "K", "ε/k", "depth of the well")
CALCULATED = pd.DataFrame(
    {
        "gas": ["neon", "argon", "argon"],
        "T": [273.15, 373.15, 273.15],
        "B": [11e-6, -4.26e-6, -21.45e-6],
        "depth": [36.0, 119.0, 119.0],
    }
)


def printed(folder, text, errata=None, **settings):
    (folder / "printed.csv").write_text(text)
    content = {"models": {"any": {"from": "beattie-bridgeman:argon"}}}
    if errata:
        (folder / "errata.yaml").write_text(errata)
        settings["errata"] = folder / "errata.yaml"
    conventions = study_from(content, folder / "study.yaml", folder).conventions()
    options = PrintedOptions(file=folder / "printed.csv", **settings)
    return read_printed(options, conventions, ("gas", "T"), [DEPTH])


def test_a_wide_table_becomes_one_row_a_cell_in_its_own_units(tmp_path):
    result = printed(tmp_path, WIDE, ERRATA).beside("Title", CALCULATED)
    frame = result.frame
    assert list(frame)[:8] == [
        *("gas", "quantity", "T [degC]"),
        *("obs", "calc", "o-c", "printed calc", "printed o-c"),
    ]
    assert frame["calc"].tolist() == pytest.approx([-21.45, -4.26, 11, 119, 36])
    assert frame["o-c"].tolist()[3:] == [1, -1]
    assert frame["reproduced"].tolist() == ["yes", "yes", "no", "", ""]
    assert frame["repair"].tolist() == ["", "printed calc: -43 → -4.3. Lost point.", "", "", ""]
    assert [(part.start, part.stop, part.symbol) for part in result.parts] == [
        (0, 3, "B"),
        (3, 5, "ε/k"),
    ]
    assert result.summary[0] == (
        "B: 1 of the 2 printed cells that stand as scanned is reproduced within 0.1 cm³/mol. "
        "The one repaired printed cell is reproduced."
    )
    assert len(result.repairs["printed.csv"]) == 1


def test_repeated_repaired_and_circular_cells_are_counted_apart(tmp_path):
    errata = ERRATA.replace("reason:", "evidence: circular, reason:")
    table = printed(tmp_path, WIDE + "neon,0,10.0,,\n", errata, tolerance={"B": 2})
    result = table.beside("Title", CALCULATED)
    cells = result.frame[result.frame["quantity"] == "B"]
    assert cells["standing"].tolist() == ["as scanned", "circular", "as scanned", "repeated"]
    assert cells["to last place"].tolist() == ["yes", "yes", "no", "no"]
    assert result.summary[0] == (
        "B: The 4 printed cells hold 3 distinct values. All 2 values that stand as scanned are "
        "reproduced within 2 cm³/mol, 1 to the last place. 1 more was repaired with the help of "
        "the equation under test, and proves nothing."
    )


def test_a_long_table_keeps_a_cell_that_the_source_lacks(tmp_path):
    text = "gas,quantity,obs,printed calc,unit\nargon,depth,,119,K\nneon,depth,35,40,K\n"
    table = printed(tmp_path, text, tolerance={"depth": "5 %"}, columns="gas")
    result = table.beside("Title", CALCULATED, {"reference": CALCULATED.assign(depth=50.0)})
    np.testing.assert_array_equal(result.frame["o-c"], [np.nan, -1])
    assert result.frame["reproduced"].tolist() == ["yes", "no"]
    assert result.frame["reference"].tolist() == [50, 50]
    assert result.parts[0].columns == "gas"


def test_the_studys_errata_are_an_input_of_a_printed_tables_job(tmp_path):
    content = {
        "models": {"any": {"from": "beattie-bridgeman:argon"}},
        "errata": "errata.yaml",
        "tables": {"points": {"kind": "landmarks", "models": ["any"], "file": "printed.csv"}},
    }
    jobs = plan(study_from(content, tmp_path / "study.yaml", tmp_path), tmp_path)
    assert tmp_path / "errata.yaml" in next(job for job in jobs if job.name == "points").inputs


def test_the_states_are_in_si(tmp_path):
    assert printed(tmp_path, WIDE).states()["T"].tolist() == [273.15, 373.15, 273.15]


@pytest.mark.parametrize(
    ("text", "errata", "message"),
    [
        (WIDE.replace("10.0", "1O.0"), None, "line 5, column B: '1O.0' is not a number"),
        (WIDE.replace("depth", "dept"), None, "Did you mean 'depth'"),
        (WIDE.replace("read off", "read, off"), None, "line 4: 6 cells under 5 headers"),
        (WIDE.replace("-43", "-44"), ERRATA, "errata.yaml"),
        ("B [cm^3/mol]\n1\n", None, "no column tells the rows apart"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, text, errata, message):
    with pytest.raises(InputError, match=message):
        printed(tmp_path, text, errata)
