"""The virial terms that data support."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from amagat.core.errors import FitError
from amagat.core.messages import COMMAND
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import fit_model
from amagat.fitting.result import FitSettings
from amagat.fitting.selection.virial_series import fit_virial
from amagat.fluids.catalogue import coolprop
from amagat.models.empirical.virial import Virial
from amagat.thermo.observables.registry import observable
from fitting.gases import measured, model_of, published, reference_data, relative_rms
from projects import PUBLIC_DATA

SECOND_VIRIAL = PUBLIC_DATA / "second-virial"


def nitrogen():
    return model_of("N2", Virial({"B": [0]}))


@pytest.mark.skipif(not SECOND_VIRIAL.is_dir(), reason="the public B(T) data are not present")
@pytest.mark.parametrize("gas, expected", [("Ar", -15.4), ("N2", -4.6)])
def test_measured_second_virial_coefficients(gas, expected):
    T, B, error = np.loadtxt(SECOND_VIRIAL / f"all{gas}virialData.txt", unpack=True)
    data = Measurements("B", observable("B"), {"T": T}, B * 1e-6, {"B": error * 1e-6})
    model = fit_virial(nitrogen(), [data]).model
    assert list(model.formula.powers) == ["B"]
    assert model.state(300, 0).second_virial * 1e6 == approx(expected, abs=0.3)


def test_one_isotherm_has_no_dependence_on_temperature():
    data = reference_data("N2", [300], np.linspace(1e6, 1e7, 8), noise=1e-4)
    fit = fit_virial(nitrogen(), [data])
    assert fit.model.formula.powers == {"B": [0], "C": [0]}
    assert "B with 0; C with 0" in fit.notes[0]


@pytest.mark.parametrize("noise", [1e-5, 1e-4, 1e-3])
def test_a_wide_range_is_fitted_to_its_noise(noise):
    data = reference_data("N2", np.linspace(150, 600, 10), np.linspace(1e6, 3e7, 15), noise=noise)
    assert 0.8 * noise < relative_rms(fit_virial(nitrogen(), [data])) < 1.5 * noise


def test_exact_data_give_back_their_own_terms():
    terms = {"B": [0, 1, 2], "C": [0, 1]}
    constants = {"B0": 4e-5, "B1": -0.01, "B2": -1.0, "C0": 1e-9, "C1": 2e-7}
    truth = replace(nitrogen(), formula=Virial(terms).with_constants(constants))
    data = measured("nitrogen")
    fit = fit_virial(nitrogen(), [replace(data, values=data.predict(truth))])
    assert fit.model.constants == approx(constants, rel=1e-7)


def test_the_speed_of_sound_alone_gives_the_second_coefficient():
    data = reference_data("N2", np.linspace(220, 450, 6), np.linspace(1e6, 15e6, 8), "w", 1e-4)
    expected = coolprop().PropsSI("Bvirial", "T", 300, "Dmolar", 1e-6, "N2")
    model = fit_virial(nitrogen(), [data]).model
    assert model.state(300, 0).second_virial == approx(expected, abs=3e-7)


def test_heat_capacities_alone_say_that_they_give_no_density():
    fit = fit_virial(published("nitrogen"), [measured("nitrogen", "cp", noise=3e-3)])
    assert "part of the volume is undetermined" in fit.warnings[-1]


def test_one_point_is_too_few():
    with pytest.raises(FitError, match="too few points"):
        fit_virial(nitrogen(), [measured("nitrogen", shape=(1, 1))])


def five_isotherms():
    return reference_data("N2", np.linspace(250, 450, 5), np.linspace(1e6, 1e7, 10), noise=1e-4)


def test_an_error_of_calibration_is_named_or_fitted():
    true = five_isotherms()
    assert not fit_virial(nitrogen(), [true]).model.cautions
    off = replace(true, values=1.001 * true.values)
    assert "--systematic scale" in fit_virial(nitrogen(), [off]).warnings[-1].worded(COMMAND)
    fit = fit_virial(nitrogen(), [replace(off, systematic=("scale",))])
    assert not fit.model.cautions
    assert fit.values["scale(rho)"] == approx(1.001, abs=2e-4)


def test_under_a_robust_loss_outliers_do_not_choose_the_terms():
    true = five_isotherms()
    spoilt = replace(true, values=true.values * np.where(np.arange(50) % 17 == 4, 1.03, 1))
    fit = fit_virial(nitrogen(), [spoilt], FitSettings(loss="cauchy"))
    assert fit.model.formula.powers == fit_virial(nitrogen(), [true]).model.formula.powers


def test_one_isotherm_in_amagat_units_away_from_their_reference():
    data = reference_data("N2", [373.15], np.linspace(1e6, 1e7, 10))
    normal = coolprop().PropsSI("Dmolar", "T", 273.15, "P", 101325, "N2")
    fit = fit_virial(
        nitrogen(),
        [replace(data, observable=observable("rho_amagat"), values=data.values / normal)],
    )
    # The same densities in mol/m³, whose series is cut short alike.
    expected = fit_virial(nitrogen(), [data]).model.constants["B0"]
    assert fit.model.constants["B0"] == approx(expected, abs=3e-8)


def test_a_row_of_vacuum_is_no_obstacle():
    data = reference_data("N2", [300], np.linspace(1e6, 1e7, 8))
    data.conditions["p"][0] = data.values[0] = 0
    assert fit_virial(nitrogen(), [data]).to_dict()["fit"]["points"] == 7


def test_a_row_that_outweighs_all_others_is_named():
    data = five_isotherms()
    sigma = np.where(np.arange(50) == 7, 1e-9, 0.3)
    with pytest.raises(FitError, match="row 8: its uncertainty"):
        fit_model(published("nitrogen"), [replace(data, uncertainties={"rho": sigma})])
