"""fit.json holds all that a model needs."""

import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from amagat.core.errors import InputError
from amagat.core.files import write_json
from amagat.exchange.model_file import load_model, model_to_dict
from amagat.numerics.covariance import Covariance
from models.examples import EQUATIONS, example


@pytest.mark.parametrize("name", EQUATIONS)
def test_round_trip(name, tmp_path):
    model = example(name)
    first = next(iter(model.constants))
    model = model.with_statistics(covariance=Covariance((first,), np.array([[1e-30]])))
    write_json(tmp_path / "fit.json", model_to_dict(model))
    loaded = load_model(tmp_path)

    def sound(model):
        return model.state([300.0], 5e7 if model.equation.density_floor else 1e7).speed_of_sound

    assert np.isfinite(sound(model))
    assert_array_equal(sound(loaded), sound(model))
    assert_array_equal(loaded.uncertainty(sound), model.uncertainty(sound))
    for field in ("conventions", "ideal_gas", "fluid", "gas_only", "data_range", "source"):
        assert getattr(loaded, field) == getattr(model, field)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda c: c.pop("format_version"), "no format_version"),
        (lambda c: c.update(format_version=99), "newer than this amagat"),
        (lambda c: c.update(equation="van-der-wals"), "Did you mean 'van-der-waals'"),
        (lambda c: c["parameters"].pop("b"), "'b' is missing"),
        (lambda c: c["parameters"]["b"].update(unit="L/mol"), r"b must be in m\^3/mol"),
        (lambda c: c["parameters"]["b"].update(value="large"), "parameters.b.value is 'large'"),
    ],
)
def test_damage_is_named(damage, message, tmp_path):
    content, path = model_to_dict(example("van-der-waals")), tmp_path / "fit.json"
    damage(content)
    path.write_text(json.dumps(content))
    with pytest.raises(InputError, match=f"fit.json: .*{message}"):
        load_model(path)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.json.*Check the path"):
        load_model(tmp_path / "absent.json")
