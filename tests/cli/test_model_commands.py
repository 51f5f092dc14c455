"""`amagat eval`, `throttle`, `diff` and `init`."""

import io
import re
import subprocess
import sys

import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import amagat
from lab import write_measurements
from projects import invoke

SHIPPED = "beattie-bridgeman:nitrogen"


def stored_fit(folder, name, fluid="nitrogen", **states):
    data = write_measurements(folder / f"{name}.csv", **states)
    amagat.fit(data, fluid=fluid).save(folder / f"{name}.json")
    return folder / f"{name}.json"


def table(done):
    return pd.read_csv(io.StringIO(done.stdout))


def test_eval_gives_holleys_compression_factor():
    row = table(invoke("eval", "beattie-bridgeman:helium", "--T", "300K", "--p", "100atm")).iloc[0]
    assert row["Z"] == pytest.approx(1.05148, abs=1e-5)


def test_eval_gives_the_speed_of_sound():
    row = table(invoke("eval", SHIPPED, "--T", "300K", "--p", "100atm")).iloc[0]
    assert row["w [m/s]"] == pytest.approx(PropsSI("A", "T", 300, "P", 10132500, "N2"), rel=5e-3)


def test_eval_of_a_fit_has_uncertainties_and_is_valid_input(tmp_path):
    model = stored_fit(tmp_path, "n2")
    (tmp_path / "states.csv").write_text("t (°C);p (bar)\n25;0\n25;50,5\n300;50\n")
    done = invoke("eval", model, "--at", tmp_path / "states.csv")
    assert "300 °C is outside the range of the fitted data" in done.stderr
    first = table(done)
    assert first["p [Pa]"].tolist() == [0, 5.05e6, 5e6]
    assert first["u(Z)"][0] == 0 < first["u(Z)"][1] < first["u(Z)"][2]
    (tmp_path / "again.csv").write_text(done.stdout)
    assert invoke("eval", model, "--at", tmp_path / "again.csv").stdout == done.stdout


def test_eval_says_why_a_state_has_no_value():
    done = invoke("eval", "beattie-bridgeman:argon", "--T", "100K", "--p", "60atm")
    assert table(done)["rho [mol/m^3]"].isna().all()
    assert "no gas at this pressure" in done.stderr


def test_eval_leaves_out_what_needs_a_heat_capacity(tmp_path):
    done = invoke("eval", stored_fit(tmp_path, "bare", None), "--T", "300K", "--rho", "1mol/L")
    assert "mu_cp [m^3/mol]" in table(done)
    assert "cp [J/(mol*K)]" not in table(done)
    assert "--ideal-cp" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pandas", "yaml"}),
        (["eval", SHIPPED, "--T", "25degC", "--p", "1atm"], {"CoolProp", "lmfit", "scipy", "pint"}),
    ],
)
def test_quick_commands_import_little(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "amagat", *arguments]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert not unwanted & set(re.findall(r"\| +(\w+)$", report, re.MULTILINE))


def test_throttle_solves_at_constant_enthalpy(tmp_path):
    model = stored_fit(tmp_path, "wide", p=(1, 5, 10, 15, 21))
    done = invoke("throttle", model, "--T", "300K", "--p", "200atm", "--to", "1atm")
    enthalpy = PropsSI("H", "T", 300, "P", 200 * 101325, "Nitrogen")
    expected = PropsSI("T", "H", enthalpy, "P", 101325, "Nitrogen")
    assert float(done.stdout.removesuffix(" K\n")) == pytest.approx(expected, abs=0.3)
    assert "Warning" not in done.stderr
    cold = invoke("throttle", model, "--T", "255K", "--p", "200atm", "--to", "1atm")
    assert "outside the range of the fitted data" in cold.stderr


def test_throttle_says_when_the_outlet_has_two_phases():
    flags = ("--T", "150K", "--p", "100atm", "--to", "10atm")
    done = invoke("throttle", "benedict-webb-rubin:nitrogen", *flags)
    assert "two phases" in done.output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["throttle", SHIPPED, "--T", "300", "--p", "2atm", "--to", "1atm"], "has no unit"),
        (
            ["throttle", SHIPPED, "--T", "300K", "--p", "1atm", "--to", "2atm"],
            "lowers the pressure",
        ),
        (["eval", SHIPPED], "--at FILE"),
        (["eval", "beattie-bridgeman:nitrogn", "--T", "300K"], "nitrogen"),
        (["eval", "missing.json", "--T", "300K"], "missing.json"),
        (["run", "nowhere"], "amagat init"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    assert message in invoke(*arguments, status=2).stderr


def test_diff_gives_moves_in_standard_errors_and_the_largest_changes(tmp_path):
    old, new = stored_fit(tmp_path, "old"), stored_fit(tmp_path, "new", scale=1.0005)
    before, after = amagat.load(old), amagat.load(new)
    text = invoke("diff", old, new).stdout
    moved = (after.constants["A0"] - before.constants["A0"]) / before.covariance.errors[0]
    assert re.search(rf"^A0 .* {re.escape(f'{moved:+.2f}')} ", text, re.MULTILINE)
    assert 0.04 < float(re.search(r"density: (\S+) %", text)[1]) < 0.08
    assert re.search(r"μ: \S+ K/MPa at ", text)
    assert "density: +0 %" in invoke("diff", old, old).stdout


def test_init_overwrites_nothing(tmp_path):
    invoke("init", tmp_path)
    invoke("init", tmp_path)
    (tmp_path / "config/config.yaml").write_text("studies: [mine]\n")
    (tmp_path / "Snakefile").unlink()
    assert "config.yaml exists already" in invoke("init", tmp_path, status=2).stderr
    assert (tmp_path / "config/config.yaml").read_text() == "studies: [mine]\n"
    assert not (tmp_path / "Snakefile").exists()


def test_a_repeated_flag_is_refused():
    done = invoke("eval", SHIPPED, "--T", "300K", "--T=320K", "--p", "1atm", status=2)
    assert "--T is given twice" in done.stderr


def test_flags_take_units_as_tables_spell_them():
    plain = invoke("eval", SHIPPED, "--T", "25C", "--rho", "20kg/m3")
    assert plain.stdout == invoke("eval", SHIPPED, "--T", "25degC", "--rho", "20kg/m^3").stdout


def test_two_names_of_one_fluid_are_no_difference(tmp_path):
    amagat.fit(write_measurements(tmp_path / "a.csv"), fluid="N2").save(tmp_path / "fit.json")
    assert "Warning" not in invoke("diff", SHIPPED, tmp_path / "fit.json").output
