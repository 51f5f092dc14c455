"""A DataFrame is read as a file is, with no file written."""

import numpy as np
import pandas as pd
import pytest

from amagat.core.errors import InputError
from amagat.core.units import Conventions
from amagat.tables.reader import read_table


def test_no_digit_is_lost():
    values = np.random.default_rng(1).uniform(0.9, 1.1, (3, 50)) * [[300], [1e5], [40]]
    frame = pd.DataFrame(dict(zip(["T [K]", "p [Pa]", "rho [mol/m^3]"], values, strict=True)))
    table = read_table(frame, name="run 4", conventions=Conventions(molar_mass=0.028))
    assert np.array_equal(table.frame[["T", "p", "rho"]].to_numpy().T, values)
    assert (table.source, table.conventions.molar_mass) == ("run 4", 0.028)


def test_rows_are_named_by_the_index():
    frame = pd.DataFrame({"T/K": [300, 310, 320], "B/(cm3/mol)": [-4.5, None, "-O.9"]}, [4, 7, 9])
    with pytest.raises(InputError, match="DataFrame, row 9, column 'B/"):
        read_table(frame)
    table = read_table(frame[:2])
    assert table.frame["line"].tolist() == [4]
    assert table.notes[0].startswith("Row 7")


def test_a_named_index_is_a_column_and_units_may_be_a_second_level():
    columns = pd.MultiIndex.from_tuples([("B", "cm3/mol")])
    frame = pd.DataFrame([[-4.5], [3.4]], pd.Index([300.0, 350.0], name="T/K"), columns)
    read = read_table(frame).frame
    assert read["T"].tolist() == [300, 350]
    assert read["B"].tolist() == pytest.approx([-4.5e-6, 3.4e-6])
