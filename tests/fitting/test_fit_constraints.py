"""Fixed and bounded constants, and fits that must be refused."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from amagat.core.errors import FitError, InputError
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import fit_model
from amagat.fitting.isotherms import fit_isotherms
from amagat.fitting.result import Constraint, FitSettings
from amagat.thermo.observables.registry import observable
from fitting.gases import blank, measured, published, straight_line

NITROGEN = blank(published("nitrogen"))


def test_a_fixed_constant_stays_and_has_no_error():
    model, data, design = straight_line()
    fit = fit_model(model, [data], FitSettings({"B0": Constraint(3e-5, fixed=True)}))
    slope = design[:, 1] @ (data.values - 3e-5) / (design[:, 1] @ design[:, 1])
    assert fit.model.constants == approx({"B0": 3e-5, "B1": slope}, rel=1e-8)
    assert fit.to_dict()["parameters"]["B0"]["stderr"] is None


def test_a_bound_holds_and_is_reported():
    model, data, _ = straight_line()
    fit = fit_model(model, [data], FitSettings({"B0": Constraint(maximum=3e-5)}))
    assert fit.values["B0"] == approx(3e-5, rel=1e-6)
    assert "B0 ended on its bound" in fit.warnings[0]


def test_a_start_at_zero_moves():
    model, data, design = straight_line()
    fit = fit_model(model, [data], FitSettings({"B0": Constraint(0.0), "B1": Constraint(1e-15)}))
    assert fit.unknowns == approx(np.linalg.lstsq(design, data.values)[0], rel=1e-7)


@pytest.mark.parametrize(
    "settings, message",
    [
        (FitSettings({"A": Constraint(1.0)}), "no constant 'A'"),
        (FitSettings({"a": Constraint(fixed=True)}), "fixed but has no value"),
        (FitSettings({"a": Constraint(2.0, maximum=1.0)}), "outside its bounds"),
        (FitSettings({"a": Constraint(minimum=1.0, maximum=1.0)}), "leave no room"),
        (FitSettings(dict.fromkeys(NITROGEN.formula.units, Constraint(1, True))), "nothing to fit"),
        (FitSettings(loss="hubber"), "Did you mean 'huber'"),
        (FitSettings(scale_covariance=False), "needs a stated uncertainty"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(InputError, match=message):
        fit_model(NITROGEN, [measured("nitrogen")], settings)


def test_too_few_points():
    with pytest.raises(FitError, match=r"made\.csv: four points for five constants"):
        fit_model(NITROGEN, [measured("nitrogen", shape=(2, 2))])


def test_one_isotherm_is_refused_though_its_temperature_wanders():
    data = measured("nitrogen", noise=1e-4, shape=(1, 20))
    data = data.at(T=data.temperatures + np.random.default_rng(0).normal(0, 0.02, 20))
    with pytest.raises(FitError, match=r"one temperature.*model=.virial."):
        fit_model(NITROGEN, [data])


def test_the_constants_that_the_data_cannot_see_are_named():
    with pytest.raises(FitError, match="cannot separate the constants a, b of"):
        fit_model(NITROGEN, [straight_line()[1]])


def test_a_narrow_range_is_not_shown_as_a_success():
    data = measured("nitrogen", noise=1e-3, shape=(100, 40))
    narrow = data.take((abs(data.temperatures - 300) < 8) & (data.conditions["p"] < 1e6))
    fit = fit_model(NITROGEN, [narrow])
    assert fit.status == "poorly determined"
    assert "add data over a wider range" in fit.warnings[-1]


def test_a_missing_uncertainty_names_its_line():
    values = np.array([1.0, 1.1, 1.2])
    data = Measurements(
        "d", observable("B"), {"T": 300 * values}, values, {"B": np.array([1, np.nan, 1])}
    )
    with pytest.raises(InputError, match=r"f\.csv, line 8"):
        fit_model(straight_line()[0], [replace(data, lines=np.array([7, 8, 9]), source="f.csv")])


def test_an_isotherm_with_too_few_points_says_so():
    data = measured("nitrogen", noise=1e-5).take(slice(6, None))
    assert fit_isotherms(NITROGEN, data, 2)["note"][0] == "two points for two constants"
    table = fit_isotherms(NITROGEN, data)
    assert np.isnan(table["B"][0]) and table["note"][0].startswith("too few points of gas")
    assert table["B"][1:].notna().all()
