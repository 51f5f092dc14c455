"""What a study file may say, and what it is told when it errs."""

import re
from dataclasses import is_dataclass
from typing import get_args

import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from amagat import load
from amagat.api.study import SECTIONS, StudyFile, load_study
from amagat.core.errors import InputError
from amagat.core.messages import COMMAND
from amagat.core.options.declaration import declared
from amagat.core.options.parsing import choices
from amagat.pipeline.jobs import plan
from amagat.pipeline.run import run_stage
from amagat.pipeline.stored import StoredWorkspace
from lab import small_study, write_lab_data, write_measurements, write_study
from projects import ROOT


def changed(path, value):
    content = place = small_study()
    *parents, last = path.split(".")
    for key in parents:
        place = place.setdefault(key, {})
    place[last] = value
    return content


def run(folder, content):
    """Every stage but the report."""
    study = load_study(write_study(write_lab_data(folder), content), folder)
    for job in plan(study, folder / "out")[:-1]:
        run_stage(StoredWorkspace(study, folder / "out"), job.stage, job.name)
    return StoredWorkspace(study, folder / "out")


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("convention", {}, "top level: there is no key 'convention'. Did you mean 'conventions'?"),
        ("data.rho.wieght", 2, "data.rho: there is no key 'wieght'. Did you mean 'weight'?"),
        ("data.rho.weight", -1, "data.rho.weight: -1 is given. Write a number above 0"),
        ("data.rho.file", "gone.csv", "there is no file 'gone.csv'"),
        ("models.first.equation", "beattie-bridgman", "Did you mean 'beattie-bridgeman'?"),
        (
            "models.first.fit",
            ["rh"],
            "models.first: there is no data set 'rh'. Did you mean 'rho'?",
        ),
        ("models.first.fit", "rho", "models.first.fit: 'rho' is given. Write a list"),
        ("models.first.loss", "hubert", "Did you mean 'huber'?"),
        ("models.first.parameters.B_0", 0, "no constant 'B_0'. Did you mean 'B0'?"),
        ("models.first.parameters.B0", 0.05, "models.first: The constant B0: '0.05' has no unit"),
        ("models.first.parameters.B0", "1 atm", "'atm' is the wrong kind of unit"),
        ("models.third", {"equation": "van-der-waals"}, "models.third: no value for a, b"),
        ("models.a/b", {"equation": "virial"}, "'a/b' is not allowed. Use letters"),
        ("tables.t", {"data": "rho", "modle": "first"}, "tables.t: there is no key 'modle'"),
        ("tables.t", {"data": "rho"}, "tables.t: the key 'model' is missing"),
        ("calculations.x", {"kind": "landmark"}, "Did you mean 'landmarks'?"),
        ("calculations.landmark", False, "Did you mean 'landmarks'?"),
        ("fluid", "nitrogn", "Did you mean 'Nitrogen'?"),
        ("models.second.fluid", "argon", "mu.csv is of nitrogen, but the model is of argon"),
        ("conventions.gas_constant", "0.08206 J/(mol*K)", "gas_constant cannot be 0.08206"),
        ("units.p", "K", "units: 'K' is the wrong kind of unit"),
        ("format_version", 2, "newer than this amagat"),
    ],
)
def test_a_mistake_is_named_with_its_place_and_cure(tmp_path, path, value, message):
    with pytest.raises(InputError, match=re.escape(message)) as refusal:
        run(tmp_path, changed(path, value))
    assert "lab.yaml" in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("models: !!python/object/apply:os.getcwd []", "could not determine a constructor"),
        ("models: {}\nmodels: {}", "line 2: the key 'models' is repeated"),
        ("models: [", "line 1"),
        ("", "nothing is given"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1},' * 9}]\n" for n in range(1, 12)),
            "Remove the nested aliases",
        ),
    ],
)
def test_yaml_that_is_no_plain_study_is_refused(tmp_path, text, message):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_study(tmp_path / "study.yaml")


def test_constants_can_be_fixed_and_bounded(tmp_path):
    rules = {"b": {"value": 0, "fixed": True}, "a": {"max": "0.01 L/mol"}}
    workspace = run(tmp_path, changed("models.first.parameters", rules))
    model = workspace.model("first")
    assert (model.constants["b"], model.constants["a"]) == (0, pytest.approx(1e-5))
    assert "b" not in model.covariance.names
    assert any(text.kind == "on-bound" for text in workspace.fit_record("first").warnings)


def test_a_laboratorys_scale_error_is_found_and_taken_out_of_its_residuals(tmp_path):
    write_measurements(tmp_path / "other.csv", p=(1.5, 3, 5, 7), scale=1.004)
    content = changed("data.other", {"file": "other.csv", "systematic": ["scale"]})
    content["models"]["first"]["fit"] = ["rho", "other"]
    workspace = run(tmp_path, content)
    found = workspace.fit_record("first").systematic["scale(other)"]
    assert found.value == pytest.approx(1.004, abs=1e-4)
    assert workspace.result("residuals/first").frame["deviation [%]"].abs().max() < 0.05


def test_a_gas_that_coolprop_lacks_needs_only_a_molar_mass(tmp_path):
    content = changed("conventions.molar_mass", "28.0 g/mol") | {"fluid": "our mixture"}
    del content["models"]["second"], content["calculations"]
    properties = run(tmp_path, content).result("derived/properties")
    assert "Z" in properties.frame
    assert not any(column.startswith("cp") for column in properties.frame)
    assert "--ideal-cp" in properties.summary[0].worded(COMMAND)


def test_each_gas_of_a_study_has_its_own_molar_mass_and_heat_capacity(tmp_path):
    content = changed("conventions.molar_mass", "28.5 g/mol")
    content["ideal_gas"] = {"cv": "5 cal/(mol*K)"}
    grid = {"T": ["300 K", "350 K", "400 K"], "p": {"from": "1 MPa", "to": "5 MPa", "points": 5}}
    content["data"]["argon"] = {"fluid": "Ar", "quantity": "rho", "reference_at": grid}
    content["models"]["third"] = {"equation": "virial", "fit": ["argon"]}
    workspace = run(tmp_path, content)
    assert workspace.model("first").state(300, 0).cv == pytest.approx(5 * 4.184)
    sound = workspace.model("third").state(320, 3e6).speed_of_sound
    assert sound == pytest.approx(PropsSI("A", "T", 320, "P", 3e6, "Argon"), rel=1e-3)


def test_a_table_takes_the_sources_units_and_the_reference_values(tmp_path):
    content = changed("tables.check", {"data": "mu", "model": "shipped"}) | {"reference": True}
    content["models"]["shipped"] = {"from": "beattie-bridgeman:nitrogen"}
    run(tmp_path, content)
    cells = pd.read_csv(tmp_path / "out/tables/check.csv")
    assert set(cells["unit"]) == {"K/MPa"}
    assert cells["reference"].tolist() == pytest.approx(cells["obs"].tolist(), rel=1e-5)
    state = load("beattie-bridgeman:nitrogen").state(cells["T [K]"], cells["p [MPa]"] * 1e6)
    assert cells["calc"].tolist() == pytest.approx(state.joule_thomson * 1e6)


def keys_within(hint):
    for kind, _ in choices(hint):
        if is_dataclass(kind):
            for key, (_, inner) in declared(kind).items():
                yield from [key, *keys_within(inner)]
        elif get_args(kind) and not isinstance(get_args(kind)[-1], str):
            yield from keys_within(get_args(kind)[-1])


def test_the_manual_names_every_key():
    manual = (ROOT / "config/README.md").read_text() + (ROOT / "docs/uncertainty.md").read_text()
    kinds = SECTIONS["calculations"] | SECTIONS["sensitivity"]
    words = {
        *kinds,
        *keys_within(StudyFile),
        *(key for x in kinds.values() for key in keys_within(x)),
    }
    spans = " ".join(re.findall(r"`[^`\n]+`", manual))
    assert {word for word in words if not re.search(rf"\b{word}\b", spans)} == set()
