"""What the manual of version 0.1.0 names still works. These lists only ever grow."""

import csv
import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest
import yaml

import amagat
from amagat.cli import main
from projects import ROOT, STUDIES, invoke

STORED = ROOT / "tests/formats/v1"
OUTPUTS = yaml.safe_load(Path(__file__).with_name("outputs.yaml").read_text("utf-8"))

LAYOUT = "columns sheet encoding decimal given ambient-pressure select"
READING = f"""{LAYOUT} fluid uncertainty coverage-factor temperature-scale to-its90 errata quantity
    molar-mass gas-constant ice-point calorie"""
FLAGS = {
    "read": READING,
    "fit": f"""{READING} model out fix start terms loss residual systematic scale-covariance
        no-scale-covariance ideal-cp amagat-reference reference""",
    "eval": f"{LAYOUT} at T p rho phase",
    "throttle": "T p to phase",
    "export": "to",
    **dict.fromkeys(["diff", "init", "run"], ""),
}
APPARATUS = "apparatus cell-constant distortion amount dead-volume"
LATER_FLAGS = {
    "read": APPARATUS,
    "fit": f"{APPARATUS} shared-uncertainty pure kij reducing critical-point units citation",
    "eval": "x",
    "throttle": "x given",
    "export": "x given",
    "run": "verbose",
}
ARGUMENTS = {
    "read": "path fluid",
    "fit": "data model fluid",
    "load": "source",
    "model": "equation fluid",
    "compare": "fits",
    "models.reversion.pressure_coefficients": "in_density RT",
    "models.reversion.density_coefficients": "in_pressure RT",
    "thermo.critical.critical_point": "model",
    "thermo.landmarks.landmarks": "model",
    "thermo.saturation.saturation": "model T",
    "thermo.curves.inversion_curve": "model",
    "thermo.curves.inversion_pressure": "model T",
    "thermo.throttling.throttle": "model T1 p1 p2",
    "thermo.throttling.isenthalp": "model T p pressures",
    "thermo.expansion.expansion_inversion_temperature": "model p1 p2 method terms",
    "thermo.expansion.greatest_cooling": "model T1 p2 method terms",
    "thermo.prediction.predict": "model name conditions phase amagat_reference method terms",
}
FIELDS = {
    "thermo.curves.Absent": "reason",
    "thermo.critical.CriticalPoint": "temperature pressure density compression_factor",
    "thermo.saturation.Saturation": "temperature pressure gas_density liquid_density",
    "thermo.curves.InversionCurve": """temperature pressure density nose end
        temperature_uncertainty pressure_uncertainty""",
    "thermo.throttling.Outlet": "temperature pressure cooling vapour_fraction reason warning",
    "thermo.expansion.GreatestCooling": "inlet_pressure cooling",
}
PROPERTIES = """temperature T  pressure p  density rho  compression_factor Z
    second_virial B  third_virial C  cv cv  cp cp  speed_of_sound w  joule_thomson mu_JT
    joule_thomson_cp mu_cp  enthalpy h  entropy s  enthalpy_departure h_departure
    entropy_departure s_departure  fugacity fugacity  fugacity_coefficient phi
    expansivity expansivity  compressibility compressibility"""

SAMPLED = "model properties level seed shards"
PRINTED = "file errata tolerance"
KEYS = {
    "": """title citation comment fluid conventions ideal_gas units reference errata main tables
        calculations sensitivity""",
    "conventions": "gas_constant ice_point calorie molar_mass",
    "ideal_gas": "cp cv",
    "data.x": """file quantity columns sheet encoding decimal given ambient_pressure select
        uncertainty coverage_factor temperature_scale to_its90 errata reference_at fluid phase
        weight residual systematic amagat_reference""",
    "models.x": """equation options from fit parameters loss scale_covariance fluid molar_mass
        ideal_gas gas_only density_limit""",
    "tables.x": "title comment figures data model also tolerance printed method rows columns parts",
    "calculations.properties": "models quantities at phase method",
    "calculations.virial-coefficients": "models data T coefficients",
    "calculations.landmarks": f"models {PRINTED}",
    "calculations.inversion-curve": "models reduced reduce_by reference_fluids",
    "calculations.model-comparison": "models",
    "calculations.isotherms": "models T v",
    "calculations.isenthalps": f"models through data p phase columns {PRINTED}",
    "calculations.greatest-cooling": "model T1 p2 method also",
    "calculations.neighbour-distribution": "models T v",
    "calculations.standard-entropy": "file errata columns models",
    "calculations.absolute-entropy": "file errata data",
    "calculations.reduction": f"columns steps {PRINTED}",
    "sensitivity.profile": "model level title comment figures",
    "sensitivity.bootstrap": f"by draws {SAMPLED}",
    "sensitivity.elasticity": "model quantity at phase",
    "sensitivity.sweep": "model constants refit settings properties shards",
    "sensitivity.sobol": f"ranges samples {SAMPLED}",
    "sensitivity.shapley": f"samples {SAMPLED}",
    "sensitivity.influence": "model by",
    "sensitivity.next-measurement": "model property candidates picks",
}
LATER_KEYS = {
    "ideal_gas": "unit temperature range",
    "data.x": "shared_uncertainty apparatus cell_constant distortion amount dead_volume",
    "models.x": "pure x",
    "calculations.uncertainty-budget": "models",
    "calculations.burnett": "model data",
    "calculations.piezometer": "model data",
    "calculations.ideal-gas": "model data",
    "calculations.cross-virial": "models data T",
    "calculations.composition": "model data T p component",
    "calculations.deviations-by-composition": "model data",
    "calculations.reference-deviations": "model data",
    "calculations.deviations-by-region": "model data",
    "calculations.phase-diagram": "model data",
    "calculations.characteristic-curves": "models",
    "sensitivity.next-measurement": "aim",
}


def named(name):
    module, _, last = f"amagat.{name}".rpartition(".")
    return getattr(import_module(module), last)


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    options = main.commands[command].params
    flags = {flag for option in options for flag in (*option.opts, *option.secondary_opts)}
    assert {f"--{name}" for name in FLAGS[command].split()} <= flags
    assert {f"--{name}" for name in LATER_FLAGS.get(command, "").split()} <= flags


@pytest.mark.parametrize("function", ARGUMENTS)
def test_functions_take_their_arguments_in_order(function):
    released = ARGUMENTS[function].split()
    assert list(inspect.signature(named(function)).parameters)[: len(released)] == released


@pytest.mark.parametrize("result", FIELDS)
def test_results_keep_their_fields(result):
    assert set(FIELDS[result].split()) <= set(inspect.signature(named(result)).parameters)


@pytest.mark.parametrize(
    ("place", "released"), [*KEYS.items(), *LATER_KEYS.items()], ids=[*KEYS, *LATER_KEYS]
)
def test_keys_of_a_study(place, released, tmp_path):
    """A key that is unknown is refused before any value is looked at."""

    def refusal(keys):
        entry = dict.fromkeys(keys, ((),))
        for key in reversed(place.split(".") if place else []):
            entry = {key: entry}
        models = {"models": {"m": {"from": "beattie-bridgeman:air"}}}
        (tmp_path / "study.yaml").write_text(json.dumps({"format_version": 1} | models | entry))
        return invoke("run", tmp_path, status=2).stderr

    assert "no key" not in refusal(released.split())
    assert "no key 'never'" in refusal([*released.split(), "never"])


def test_tables_fits_and_models(tmp_path):
    assert issubclass(amagat.FitError, amagat.InputError)
    table = amagat.read(STORED / "densities.csv", "nitrogen", errata=STORED / "errata.yaml")
    assert {"T", "p", "rho", "line"} <= set(table.frame)
    assert (list(table.measured), table.fluid.lower()) == (["rho"], "nitrogen")
    assert not table.citation

    fit = amagat.fit(table, "beattie-bridgeman", fix={"b": 0}, loss="huber")
    assert {"value", "stderr", "unit"} <= set(fit.parameters)
    assert {"obs", "calc", "o-c"} <= set(fit.residuals)
    fit.save(tmp_path / "fit.json")
    stored = json.loads((tmp_path / "fit.json").read_text("utf-8"))
    released = json.loads((STORED / "beattie-bridgeman.json").read_text("utf-8"))
    assert released.keys() <= stored.keys()
    for block in ("fit", "covariance", "conventions"):
        assert released[block].keys() <= stored[block].keys()
    assert released["fit"].keys() <= fit.statistics.keys()

    model = amagat.load(tmp_path / "fit.json")
    assert dict(model.constants) == dict(fit.model.constants)
    assert model.state(300, 1e6, None, "gas").cp == fit.state(T=300, p=1e6).cp
    assert list(model.covariance.names) == ["A0", "a", "B0", "c"]
    assert model.covariance.matrix.shape == model.covariance.correlation.shape == (4, 4)
    assert (model.covariance.errors > 0).all()
    assert model.uncertainty(lambda m: m.state(T=[300], p=1e7).cp)[0] > 0
    assert "density limit" in model.state(T=300, rho=1e7).reason
    beyond = model.range_warnings(T=[2000], p=[1e9])
    assert len(beyond) == 2
    for sentence in (*table.notes, *table.warnings, *fit.warnings, *model.cautions, *beyond):
        assert isinstance(sentence, str)


def test_properties_of_a_state_and_their_columns():
    path, words = STORED / "beattie-bridgeman.json", PROPERTIES.split()
    (row,) = csv.DictReader(invoke("eval", path, "--T", "320K", "--p", "5MPa").stdout.splitlines())
    columns = {header.partition(" ")[0]: cell for header, cell in row.items()}
    state = amagat.load(path).state(320, 5e6)
    assert state.volume == 1 / state.density
    for attribute, column in zip(words[::2], words[1::2], strict=True):
        assert float(columns[column]) == pytest.approx(getattr(state, attribute), rel=1e-9)
        assert column in ("T", "p") or float(columns[f"u({column})"]) > 0


@pytest.mark.parametrize("study", STUDIES)
def test_files_and_columns_of_the_examples(study, built):
    folder = built(study)
    for name, released in OUTPUTS[study].items():
        with (folder / name).open(encoding="utf-8") as file:
            columns = next(csv.reader(file))
        assert [column for column in columns if column in released] == released, name
