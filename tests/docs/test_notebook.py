"""The example notebook runs, and each cell shows what a notebook would."""

import ast
import json

import pytest
from CoolProp.CoolProp import PropsSI
from matplotlib.figure import Figure

from projects import ROOT


def shown_by(source, names):
    """The value of a cell's last line, if that is an expression."""
    statements = ast.parse(source).body
    last = statements.pop().value if isinstance(statements[-1], ast.Expr) else ast.Constant(None)
    exec(compile(ast.Module(statements, []), "cell", "exec"), names)
    return eval(ast.unparse(last), names)


@pytest.mark.filterwarnings("error::amagat.AmagatWarning")
def test_the_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells, names = json.loads((ROOT / "docs/example.ipynb").read_text("utf-8"))["cells"], {}
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    _, fit, residuals, table, comparison, sobol, bars = (shown_by(text, names) for text in code)
    assert all("<table" in one._repr_html_() for one in (fit, table, comparison, sobol))
    assert all(isinstance(one, Figure) for one in (residuals, bars))
    expected = PropsSI("d(T)/d(P)|Hmolar", "T", table["T [K]"].values, "P", 5e6, "Argon")
    assert (abs(table["mu_JT [K/Pa]"] - expected) < table["U95(mu_JT) [K/Pa]"]).all()
    assert sobol.table.set_index("constant")["total"].idxmax() == "A0"
    assert not list(tmp_path.iterdir())
