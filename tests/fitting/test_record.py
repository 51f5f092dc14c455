"""The `fit` block of fit.json."""

import json

import numpy as np

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import fit_model
from amagat.fitting.record import FitRecord
from amagat.models.empirical.virial import Virial
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable


def bent_isotherm() -> FitRecord:
    p = np.linspace(1e5, 5e6, 20)
    data = Measurements(
        "bent", observable("Z"), {"T": np.full(20, 300.0), "p": p}, 1 + 1e-15 * p**2
    )
    return fit_model(Model(Virial({"B": [0]})), [data]).record


def test_a_record_comes_back_from_its_file_with_the_kinds_of_its_messages() -> None:
    record = bent_isotherm()
    again = FitRecord.from_dict(json.loads(json.dumps(record.to_dict())))
    assert again == record
    assert [note.kind for note in again.notes] == ["unstated-uncertainty"]
    assert "trends" in [warning.kind for warning in again.warnings]


def test_a_record_without_kinds_keeps_its_sentences() -> None:
    record = bent_isotherm()
    content = record.to_dict()
    del content["messages"]
    assert FitRecord.from_dict(content).warnings == record.warnings
