"""What reaches a terminal, a notebook or a redirected stream."""

import io
import re
import sys
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from amagat.cli import main
from amagat.core.progress import with_progress
from projects import ROOT, invoke


def printed_in(code_page, *arguments):
    done = CliRunner(charset=code_page).invoke(main, arguments, catch_exceptions=False)
    assert done.exit_code == 0
    return done.stdout_bytes.decode(code_page)


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "shift_jis"])
def test_help_loses_nothing_in_a_legacy_code_page(code_page):
    for command in main.commands:
        assert "?" not in printed_in(code_page, command, "--help")


def test_what_a_code_page_lacks_is_spelt_out():
    fit = str(ROOT / "tests/formats/v1/beattie-bridgeman.json")
    assert "?" not in printed_in("cp1252", "diff", fit, "beattie-bridgeman:nitrogen")
    assert "Δρ = −2 × 10⁻⁷ m³".encode("cp1252", "amagat-spelt-out").decode("cp1252") == (
        "Deltarho = -2 × 10^-7 m³"
    )


@pytest.mark.parametrize(
    ("place", "stream"), [("terminal", "stderr"), ("notebook", "stdout"), ("pipe", None)]
)
def test_long_work_shows_a_bar(place, stream, monkeypatch):
    streams = {"stdout": io.StringIO(), "stderr": io.StringIO()}
    streams["stderr"].isatty = lambda: place == "terminal"
    shell = SimpleNamespace(kernel=True) if place == "notebook" else None
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setattr("amagat.core.progress.DELAY", 0)
    for name, text in streams.items():
        monkeypatch.setattr(sys, name, text)
    assert list(with_progress(range(3), "Work")) == [0, 1, 2]
    for name, text in streams.items():
        assert bool(re.search(r"Work: +\d+%", text.getvalue())) == (name == stream)


def test_messages_use_the_users_own_units(tmp_path):
    fit, file = ROOT / "tests/formats/v1/beattie-bridgeman.json", tmp_path / "isotherm.csv"
    assert "T = 900 °F is" in invoke("eval", fit, "--T", "900degF", "--p", "0").stderr
    hard = ("--T", "50degC", "--p", "500bar", "--to", "1bar")
    assert "p = 500 bar is" in invoke("throttle", fit, *hard).stderr
    rows = [f"900,{100 * n},{0.21 * n}" for n in range(1, 8)]
    file.write_text("\n".join(["t [degF],p [psi],rho [lb/ft^3]", *rows]))
    assert "T = 900 °F and" in invoke("eval", fit, "--at", file).stderr
    nitrogen = (file, "--fluid", "N2")
    assert re.search(r"it is [\d.]+ lb/ft³, against", invoke("read", *nitrogen).stderr)
    assert (
        "within 100..700 psi" in invoke("read", *nitrogen, "--select", "p=..5psi", status=2).stderr
    )
    refusal = invoke("fit", *nitrogen, "--model", "beattie-bridgeman", status=2).stderr
    assert "one temperature (900 °F)" in refusal
