"""One table in many files, the bad ones, and real exports."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from amagat.core.errors import InputError
from amagat.core.messages import COMMAND
from amagat.core.options.reading import ReadOptions
from amagat.tables.output import si_csv
from amagat.tables.reader import read_table
from projects import PUBLIC_DATA

INPUTS = Path(__file__).parent / "inputs"
needs_public_data = pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason=f"{PUBLIC_DATA} is absent")


def in_order(frame):
    return sorted(frame.iloc[:, :3].round(6).to_numpy().tolist())


@pytest.mark.parametrize(
    "name", sorted(path.name for path in INPUTS.glob("*.*") if path.suffix != ".md")
)
def test_every_layout_gives_the_same_states(name):
    columns = "T/K,p/kPa,rho/(mol/L)" if name == "no-header.dat" else None
    table = read_table(INPUTS / name, ReadOptions(columns=columns), fluid="nitrogen")
    found, expected = pd.read_csv(io.StringIO(si_csv(table))), pd.read_csv(INPUTS / "expected.csv")
    assert list(found)[:3] == list(expected)
    np.testing.assert_allclose(in_order(found), in_order(expected), rtol=1e-6)
    assert not table.warnings


def test_uncertainties_in_the_cells():
    frame = read_table(INPUTS / "uncertainty-in-cell.csv").frame
    np.testing.assert_allclose(frame[["u(T)", "u(p)", "u(rho)"]], [[0.01, 500, 0.2]] * 16)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("no-units.csv", ["'T', 'P', 'RHO'", '--columns "T/K,p/kPa,rho/(mol/L)"']),
        ("gauge-pressure.csv", ["gauge", "--ambient-pressure"]),
        ("celsius-labelled-kelvin.csv", ["line 2:", "-50 K", "°C"]),
        ("kilopascal-labelled-megapascal.csv", ["near 1000", "a unit is wrong"]),
        ("letter-in-number.csv", ["line 12", "p [bar]", "7O.0"]),
        ("absent.csv", ["Check the path"]),
    ],
)
def test_bad_files_are_refused_with_the_cure(name, expected):
    with pytest.raises(InputError) as error:
        read_table(INPUTS / "bad" / name, fluid="nitrogen")
    for part in (name, *expected):
        assert part in error.value.message.worded(COMMAND)


def test_common_files_load_no_slow_library():
    script = f"""
import sys
from amagat.tables.reader import read_table
for name in ("expected.csv", "grid.csv"):
    read_table({str(INPUTS)!r} + "/" + name, states_only=True)
read_table({str(INPUTS / "expected.csv")!r})
print(*{{"pint", "CoolProp", "charset_normalizer", "scipy", "yaml"}} & set(sys.modules))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.strip() == ""


@needs_public_data
def test_webbook_with_phases():
    path = PUBLIC_DATA / "webbook/hexane_nist.csv"
    table = read_table(path, ReadOptions(select={"phase": "gas"}))
    assert table.measured == ("rho", "cv", "cp", "w", "mu_JT")
    assert len(table.frame) == path.read_text().count("vapor")
    first = table.frame.loc[0, ["T", "p", "rho", "cp", "mu_JT"]].to_numpy(float)
    np.testing.assert_allclose(first, [450, 1e4, 2.6774, 201.76, 11.204e-6])


@needs_public_data
def test_webbook_with_a_quoted_header():
    table = read_table(PUBLIC_DATA / "webbook/hydrogen-298.csv")
    assert table.measured == ("rho",)
    assert table.frame["rho"][0] == pytest.approx(4.03574370741)


@needs_public_data
def test_second_virial_coefficients():
    path = PUBLIC_DATA / "second-virial/allArvirialData.txt"
    frame = read_table(path, ReadOptions(columns="T/K,B/(cm3/mol),u(B)/(cm3/mol)")).frame
    np.testing.assert_allclose(frame[["T", "B", "u(B)"]], np.loadtxt(path) * [1, 1e-6, 1e-6])


@needs_public_data
def test_the_thermoml_sample_is_valid():
    import xmlschema

    xmlschema.validate(Path(__file__).parent / "gases.xml", PUBLIC_DATA / "thermoml/ThermoML.xsd")
