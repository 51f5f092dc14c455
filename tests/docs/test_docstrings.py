"""Every public call has its parameters and an example in its docstring, and the example runs."""

import doctest
import inspect
import shutil
from importlib import import_module

import pytest

import amagat
from amagat.api.fit import FitResult
from amagat.api.model import Model
from amagat.api.result import Result
from projects import ROOT

FUNCTIONS = {
    "models.reversion": "pressure_coefficients density_coefficients",
    "thermo.critical": "critical_point",
    "thermo.curves": "inversion_curve inversion_pressure",
    "thermo.expansion": "expansion_inversion_temperature greatest_cooling",
    "thermo.landmarks": "landmarks",
    "thermo.prediction": "predict",
    "thermo.saturation": "saturation",
    "thermo.throttling": "throttle isenthalp",
}
CALLS = [
    *(getattr(amagat, name) for name in ("read", "fit", "load", "model", "compare")),
    *(one for name, one in inspect.getmembers(FitResult, inspect.isfunction) if name[0] != "_"),
    *(Model.state, Model.save, Model.uncertainty, Model.expanded_uncertainty, Model.range_warnings),
    Result.plot,
    *(
        getattr(import_module(f"amagat.{module}"), name)
        for module, names in FUNCTIONS.items()
        for name in names.split()
    ),
]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__qualname__)
def test_a_public_call_names_its_parameters_and_its_example_runs(call, tmp_path, monkeypatch):
    text = inspect.getdoc(call)
    described = text.partition("Parameters\n")[2].partition("Examples\n")[0]
    headings = [line.partition(" : ")[0] for line in described.splitlines() if line[:1] != " "]
    names = {name.strip("* ") for heading in headings for name in heading.split(",")}
    signature = inspect.signature(call)
    assert names >= signature.parameters.keys() - {"self"}
    assert ("Returns" in names) == (signature.return_annotation is not None)

    shutil.copy(ROOT / "docs/nitrogen.xlsx", tmp_path)
    monkeypatch.chdir(tmp_path)
    known = dict(vars(inspect.getmodule(call)))
    example = doctest.DocTestParser().get_doctest(text, known, call.__qualname__, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed
