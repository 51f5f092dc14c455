"""Every equation can be fitted with no starting values."""

from dataclasses import replace

import numpy as np
import pytest

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import fit_model
from amagat.models.registry import create_formula
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable
from amagat.thermo.saturation import saturation
from models.examples import EQUATIONS, example, fluid_densities
from projects import PUBLIC_DATA

SECOND_VIRIALS = PUBLIC_DATA / "second-virial"


def blank(model):
    """With only the constants that a fit holds."""
    formula = create_formula(model.formula.name, model.formula.options)
    held = {name: model.formula[name] for name in formula.fixed}
    return replace(model, formula=formula.with_constants(held))


@pytest.mark.parametrize("name", EQUATIONS)
def test_constants_come_back_from_exact_densities(name):
    truth = example(name)
    grid = np.meshgrid([170.0, 200, 240, 290, 350, 420], np.linspace(0.1, 1, 6))
    T, rho = grid[0].ravel(), fluid_densities(truth, grid[1].ravel())
    data = Measurements(
        "exact", observable("rho"), {"T": T, "p": truth.state(T, rho=rho).pressure}, rho
    )
    fitted = fit_model(blank(truth), [data]).model
    # Dalton's terms in (29 K/T)⁶ hardly show at these temperatures.
    tolerance = 1e-3 if name == "kamerlingh-onnes" else 1e-7
    assert fitted.constants == pytest.approx(truth.constants, rel=tolerance, abs=0)


def test_constants_come_back_from_vapour_pressures_alone():
    truth, T = example("peng-robinson"), np.linspace(75, 120, 8)
    data = Measurements("exact", observable("p_sat"), {"T": T}, saturation(truth, T).pressure)
    assert fit_model(blank(truth), [data]).model.constants == pytest.approx(truth.constants)


@pytest.mark.skipif(not SECOND_VIRIALS.is_dir(), reason="the compiled B(T) data are not present")
@pytest.mark.parametrize(("gas", "phi0_k", "sigma"), [("Ar", 118.8, 3.462), ("N2", 95.3, 3.770)])
def test_force_constants_from_measured_second_virials(gas, phi0_k, sigma):
    T, B, error = np.loadtxt(SECOND_VIRIALS / f"all{gas}virialData.txt").T
    data = Measurements(gas, observable("B"), {"T": T}, B * 1e-6, {"B": error * 1e-6})
    formula = create_formula("lennard-jones-virial", {"coefficients": "B"})
    fitted = fit_model(Model(formula), [data]).model.constants
    assert fitted["phi0_k"] == pytest.approx(phi0_k, abs=0.05)
    assert fitted["sigma"] * 1e10 == pytest.approx(sigma, abs=0.0005)
