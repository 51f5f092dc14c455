"""Kinds of calculation on a van der Waals gas, whose answers have closed forms."""

import numpy as np
import pytest

from amagat.api.study import study_from
from amagat.core.errors import InputError
from amagat.pipeline.jobs import plan
from amagat.pipeline.run import run_stage
from amagat.pipeline.stored import StoredWorkspace

R, A, B = 8.31446261815324, 0.1355, 3.2e-5
TC, PC = 8 * A / (27 * R * B), A / (27 * B**2)
MODELS = {
    "waals": {
        "equation": "van-der-waals",
        "fluid": "argon",
        "parameters": {"a": f"{A} Pa*m^6/mol^2", "b": f"{B} m^3/mol"},
    },
    "hydrogen": {"from": "beattie-bridgeman:hydrogen"},
}
ENTROPIES = "gas,T [K],obs s_ideal [J/(mol*K)]\nargon,300,154.97\nargon,600,169.38\n"


@pytest.fixture
def calculate(tmp_path):
    def run(kind, entry, files={}, **study):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        content = {"models": MODELS, "units": {"T": "K", "p": "Pa", "v": "m^3/mol"}} | study
        content["calculations"] = {"wanted": {"kind": kind} | entry}
        workspace = StoredWorkspace(
            study_from(content, tmp_path / "study.yaml", tmp_path), tmp_path
        )
        for job in plan(workspace.study, tmp_path):
            if job.stage in ("ingest", "fit") or job.name == "wanted":
                run_stage(workspace, job.stage, job.name)
        return workspace.result("derived/wanted")

    return run


def test_isotherms_keep_their_loops_and_stop_at_the_pole(calculate):
    volumes = [f"{v} m^3/mol" for v in (0.9 * B, 2.5 * B, 3 * B, 4 * B)]
    result = calculate("isotherms", {"models": ["waals"], "T": f"{0.9 * TC} K", "v": volumes})
    frame = result.frame
    T, v = frame["T [K]"], frame["v [m^3/mol]"]
    expected = (R * T / (v - B) - A / v**2).where(v > B)
    assert frame["p [Pa]"].to_numpy() == pytest.approx(expected, nan_ok=True)
    assert frame["ideal p [Pa]"].to_numpy() == pytest.approx(R * T / v)
    assert frame.query("isotherm == 'critical'")["p [Pa]"].iloc[2] == pytest.approx(PC)
    assert f"{0.646998 * PC / 1e6:.3f} MPa" in result.summary[0]  # Maxwell's rule at 0.9 Tc


def test_isotherms_say_why_there_is_no_critical_one(calculate):
    result = calculate("isotherms", {"models": ["hydrogen"], "T": "300 K", "v": "1 L/mol"})
    assert result.frame["isotherm"].tolist() == ["300 K"]
    assert "no critical isotherm" in result.summary[0]


def test_the_greatest_cooling_is_from_the_inversion_pressure(calculate):
    theta = np.array([2, 3, 5])
    result = calculate("greatest-cooling", {"model": "waals", "T1": [f"{x * TC} K" for x in theta]})
    expected = PC * (24 * np.sqrt(3 * theta) - 12 * theta - 27)
    assert result.frame["p1 [Pa]"].to_numpy() == pytest.approx(expected)
    assert (result.frame["cooling [K]"] > 0).all()


def test_a_gas_that_only_warms_has_no_greatest_cooling(calculate):
    result = calculate("greatest-cooling", {"model": "hydrogen", "T1": "300 K"})
    assert result.frame.empty
    assert "has none" in result.summary[0]


def test_an_inversion_curve_is_reduced_by_a_stated_point(calculate):
    point = {"T": f"{2 * TC} K", "p": f"{3 * PC} Pa"}
    frame = calculate("inversion-curve", {"models": ["waals"], "reduce_by": {"waals": point}}).frame
    assert (frame["T/Tc"].max(), frame["p/pc"].max()) == pytest.approx((6.75 / 2, 9 / 3))


def test_printed_landmarks_go_to_the_model_of_their_gas(calculate):
    files = {"points.csv": "gas,obs Tc [K],vc [cm^3/mol]\nH2,33,65\nAr,151,96\n"}
    result = calculate("landmarks", {"models": ["waals", "hydrogen"], "file": "points.csv"}, files)
    assert result.frame["calc"].tolist() == pytest.approx([np.nan, TC, np.nan, 96], nan_ok=True)
    assert result.frame["reproduced"].tolist() == ["", "", "no", "yes"]
    assert "H2 has no critical temperature" in result.warnings[0]


def test_properties_say_how_far_they_are_from_the_reference(calculate):
    entry = {
        "models": ["waals"],
        "quantities": ["Z"],
        "at": {"T": "300 K", "p": ["1 MPa", "9 MPa"]},
    }
    result = calculate("properties", entry, reference=True)
    gap = 100 * (result.frame["Z"] / result.frame["reference Z"] - 1).abs().max()
    assert f"by up to {gap:.2g} %, at 300 K and 9 MPa" in result.summary[0]


def test_standard_entropy_fits_one_constant_to_the_heat_capacity(calculate):
    result = calculate(
        "standard-entropy", {"models": ["waals"], "file": "s.csv"}, {"s.csv": ENTROPIES}
    )
    assert result.frame["calc"].diff().iloc[1] == pytest.approx(2.5 * R * np.log(2), rel=1e-5)
    assert result.frame["o-c"].sum() == pytest.approx(0, abs=1e-9)


def absolute_entropy(calculate, start="1 atm", fluid="argon"):
    changes = "T [K],p [atm],delta_s [J/(mol*K)]\n300,10,-19.4\n400,10,-19.3\n"
    data = {"changes": {"file": "changes.csv", "fluid": fluid, "given": {"p1": start}}}
    files = {"s.csv": ENTROPIES, "changes.csv": changes}
    return calculate("absolute-entropy", {"file": "s.csv", "data": ["changes"]}, files, data=data)


def test_absolute_entropy_leaves_out_isotherms_without_a_start(calculate):
    result = absolute_entropy(calculate)
    assert result.frame["s [J/(mol*K)]"].tolist() == pytest.approx([154.97, 154.97 - 19.4])
    assert "left out at 400 K" in result.summary[0]


@pytest.mark.parametrize(
    ("change", "message"), [({"start": "2 atm"}, "from 1 atm"), ({"fluid": "neon"}, "its fluid")]
)
def test_absolute_entropy_refuses_changes_that_do_not_fit_the_table(calculate, change, message):
    with pytest.raises(InputError, match=message):
        absolute_entropy(calculate, **change)


@pytest.mark.parametrize(
    ("kind", "entry", "message"),
    [
        ("neighbour-distribution", {"T": "300 K", "v": "1 L/mol"}, "model of de-boer-michels"),
        ("isotherms", {"T": "300 K", "v": 0}, "above zero"),
        ("inversion-curve", {"reduce_by": {"wals": "fluid"}}, "Did you mean 'waals'"),
        ("inversion-curve", {"reduce_by": {"waals": "real"}}, "Choose from: fluid"),
        (
            "standard-entropy",
            {"file": "s.csv", "models": ["hydrogen"]},
            "no model serves for argon",
        ),
    ],
)
def test_bad_settings_are_refused_with_the_cure(calculate, kind, entry, message):
    with pytest.raises(InputError, match=f"calculations.wanted.*{message}"):
        calculate(kind, {"models": ["waals"]} | entry, {"s.csv": ENTROPIES})
