"""The examples of docs/architecture.md work in a copy of the package, with no other change."""

import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.constants import R

from projects import ROOT

EXAMPLE = r"^```python (file|row)=(\S+)\n(.*?)^```"


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    package = shutil.copytree(ROOT / "workflow/amagat", folder / "amagat")
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    examples = re.findall(EXAMPLE, page, re.MULTILINE | re.DOTALL)
    assert len(examples) == 3
    for kind, name, text in examples:
        if kind == "row":
            table = (package / name).read_text("utf-8")
            text = table.replace("\n)}\n", f"\n    {text.strip()},\n)}}\n")
        (package / name).write_text(text, "utf-8")
    return folder


def python(folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def fitted(folder, frame, *flags):
    """Fit by the command, which also estimates U95 and writes the report."""
    frame.to_csv(folder / "data.csv", index=False)
    python(folder, "-m", "amagat", "fit", "data.csv", "--out", flags[1], *flags)
    stored = json.loads((folder / flags[1] / "fit.json").read_text("utf-8"))
    assert "surrogate" in stored
    return {name: one["value"] for name, one in stored["parameters"].items()}


def test_a_new_equation_and_its_mixing_rule_take_one_file(extended):
    T, rho, x = (a.ravel() for a in np.meshgrid([250, 300, 400], [1e3, 3e3, 6e3], [0, 0.3, 0.7, 1]))
    a = 0.14 * (1 - x) ** 2 + 2 * x * (1 - x) * 0.95 * np.sqrt(0.14 * 0.24) + 0.24 * x**2
    y = rho * (4.4e-5 * (1 - x) + 5.8e-5 * x) / 4
    p = rho * R * T * (1 + y + y**2 - y**3) / (1 - y) ** 3 - a * rho**2
    frame = pd.DataFrame({"T [K]": T, "p [Pa]": p, "x(methane)": x, "rho [mol/m^3]": rho})
    found = fitted(extended, frame, "--model", "hard-spheres", "--fluid", "argon+methane")
    true = {"a(argon)": 0.14, "b(argon)": 4.4e-5, "a(methane)": 0.24, "b(methane)": 5.8e-5}
    assert found == approx(true | {"k12": 0.05}, rel=1e-6)


def test_a_new_quantity_takes_a_row_and_one_file(extended):
    T = np.linspace(90, 135, 10)
    heat = PropsSI("Hmolar", "T", T, "Q", 1, "Argon") - PropsSI("Hmolar", "T", T, "Q", 0, "Argon")
    frame = pd.DataFrame({"T [K]": T, "h_vap [kJ/mol]": heat / 1e3})
    held = ["--fix", "Tc=150.687 K", "--fix", "pc=4.863 MPa"]
    found = fitted(extended, frame, "--model", "peng-robinson", "--fluid", "argon", *held)
    assert found["omega"] == approx(PropsSI("acentric", "Argon"), abs=0.03)
