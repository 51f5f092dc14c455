"""What users stored with each format version still opens. The files are never renewed."""

import json
import shutil
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from projects import invoke

STORED = Path(__file__).parent / "v1"
FITS = sorted(STORED.glob("*.json"))


@pytest.mark.parametrize("path", FITS, ids=lambda path: path.stem)
def test_a_stored_fit_gives_the_deviations_that_it_recorded(path):
    model = amagat.load(path)
    data = amagat.read(STORED / "densities.csv", errata=STORED / "errata.yaml").frame
    recorded = json.loads(path.read_text("utf-8"))["fit"]["data"]["densities"]["absolute"]
    deviations = data["rho"] - model.state(data["T"], data["p"]).density
    assert deviations.abs().mean() == pytest.approx(recorded["mean_absolute"], rel=1e-7)
    ideal = PropsSI("Cp0molar", "T", 320, "P", 1, "N2")
    assert model.state(T=320, p=0).cp == pytest.approx(ideal, rel=1e-4)
    assert model.uncertainty(lambda m: m.state(T=[320], p=5e6).density)[0] > 0
    assert model.range_warnings(T=[500])


@pytest.mark.usefixtures("no_report")
def test_a_stored_study_and_its_errata_give_the_stored_fits(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "v1")
    invoke("run", folder)
    for path in FITS:
        again = amagat.load(folder / "details/fits" / path.name)
        assert dict(again.constants) == pytest.approx(dict(amagat.load(path).constants), rel=1e-5)


def test_a_stored_mixture_holds_the_real_gas_within_its_u95():
    model = amagat.load(STORED.parent / "v2/mixture.json")
    with pytest.warns(amagat.AmagatWarning, match="no dependence on temperature"):
        row = model.table(T=300, p=5e6, x={"nitrogen": 0.5}).iloc[0]
    true = PropsSI("Dmolar", "T", 300, "P", 5e6, "Methane[0.5]&Nitrogen[0.5]")
    assert abs(row["rho [mol/m^3]"] - true) < row["U95(rho) [mol/m^3]"] < 1e-3 * true


def test_a_stored_ideal_gas_keeps_its_uncertainty():
    with pytest.warns(amagat.AmagatWarning, match="Without p-v-T data"):
        row = amagat.load(STORED.parent / "v2/fitted-ideal-gas.json").table(T=320, p=1).iloc[0]
    true = PropsSI("Cp0molar", "T", 320, "P", 1, "CO2")
    assert abs(row["cp [J/(mol*K)]"] - true) < row["U95(cp) [J/(mol*K)]"] < 1e-2 * true
    assert row["u(cp) [J/(mol*K)]"] > 0


def test_a_fit_of_a_later_version_is_refused(tmp_path):
    later = json.loads(FITS[0].read_text("utf-8")) | {"format_version": 99}
    (tmp_path / "fit.json").write_text(json.dumps(later))
    with pytest.raises(amagat.InputError, match=r"fit\.json.*Upgrade"):
        amagat.load(tmp_path / "fit.json")
