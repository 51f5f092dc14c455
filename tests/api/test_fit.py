import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from lab import write_measurements


@pytest.fixture
def data(tmp_path):
    return write_measurements(tmp_path / "n2.csv")


def test_a_path_a_table_and_a_frame_give_one_fit(data):
    sources = (data, str(data), amagat.read(data), pd.read_csv(data))
    first, *others = (amagat.fit(source, fluid="N2").parameters for source in sources)
    assert list(first) == ["value", "stderr", "unit"]
    for other in others:
        pd.testing.assert_frame_equal(first, other)


def test_a_fit_evaluates_saves_and_loads(data, tmp_path):
    result = amagat.fit(data, "virial", "nitrogen", select={"T": "300 K.."})
    assert len(result.residuals) == result.statistics["points"] == 15
    result.save(tmp_path / "fit.json")
    state = amagat.load(tmp_path / "fit.json").state(T=[310, 390], p=5e6)
    assert state.cp.tolist() == result.state(T=[310, 390], p=5e6).cp.tolist()
    assert state.cp == pytest.approx(PropsSI("Cpmolar", "T", [310, 390], "P", 5e6, "N2"), rel=5e-3)


def test_constants_are_fixed_by_name(data):
    constants = amagat.fit(data, fix={"c": "4.2e4 L*K^3/mol"}).parameters
    assert constants.loc["c", "value"] == pytest.approx(42)
    assert pd.isna(constants.loc["c", "stderr"])


def test_an_option_is_never_ignored(data):
    with pytest.raises(amagat.InputError, match="Did you mean 'select'"):
        amagat.fit(data, selct={"T": "300 K"})
    with pytest.raises(amagat.InputError, match="already read"):
        amagat.fit(amagat.read(data), select={"T": "300 K"})
    with pytest.raises(amagat.FitError, match="five points for five constants"):
        amagat.fit(data, "beattie-bridgeman", select={"T": "300 K"})


@pytest.mark.parametrize("T, p", [(None, 1e6), ([300, 310], [1e6, 2e6, 3e6])])
def test_a_state_takes_numbers_that_broadcast(T, p):
    with pytest.raises(amagat.InputError, match="numbers in SI or with units"):
        amagat.load("beattie-bridgeman:nitrogen").state(T, p)


def test_bare_numbers_are_no_data():
    with pytest.raises(amagat.InputError, match="DataFrame with headers"):
        amagat.fit([[300, 1e6, 400]])


def test_a_table_brings_its_conventions_to_the_fit(data):
    table = amagat.read(data, ice_point="273 K")
    assert amagat.fit(table).model.conventions.ice_point == 273
    with pytest.raises(amagat.InputError, match="another ice_point"):
        amagat.fit(table, ice_point="273.1 K")


def test_an_impossible_heat_capacity_is_refused(data):
    with pytest.raises(amagat.InputError, match="below that of any gas"):
        amagat.fit(data, ideal_gas={"cp": "1.04 J/(mol*K)"})
