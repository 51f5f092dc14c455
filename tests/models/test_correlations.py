import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from amagat.core.errors import InputError
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import fit_model
from amagat.models.registry import create_formula
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable
from amagat.thermo.prediction import predict

ATM = 101325.0
KEYES = {"A": 12.0722, "B": 1496.7, "C": 2.8458e-2, "D": 3.64e-5}
SHAPE = {"m0": 0.605 / ATM, "m1": 0.17, "m2": 0.0765, "m3": 1 / ATM}
SHAPE |= {"b0": -0.04267 / ATM, "b1": 0.37, "b2": 0.0337 / ATM}
FLUID = KEYES | {"Tc": 304.1, "pc": 72.9 * ATM}
BURNETT = Model(create_formula("exponential-isenthalps").with_constants(SHAPE | FLUID))


def mu(T, p, phase="", model=BURNETT):
    return predict(model, "mu_JT", {"T": T, "p": np.multiply(p, ATM)}, phase) * ATM


def outlet(T1, p1, p2, phase="", model=BURNETT):
    conditions = {"T1": T1, "p1": np.multiply(p1, ATM), "p2": np.multiply(p2, ATM)}
    return predict(model, "T2", conditions, phase)


def test_keyes_equation_meets_the_triple_and_critical_points():
    keyes = create_formula("vapour-pressure").with_constants(KEYES)
    assert keyes.pressure(np.array([216.9, 304.1])) / ATM == pytest.approx([5.149, 72.87], 1e-4)
    assert keyes.temperature(5.149 * ATM, 304.1) == pytest.approx(216.9, abs=0.005)


@pytest.mark.parametrize(
    ("fluid", "low", "high"), [("Nitrogen", 65, 120), ("Water", 280, 400), ("Propane", 200, 360)]
)
def test_the_vapour_pressure_of_any_liquid_is_fitted_without_a_start(fluid, low, high):
    T = np.linspace(low, high, 15)
    data = Measurements(fluid, observable("p_sat"), {"T": T}, PropsSI("P", "T", T, "Q", 0, fluid))
    fitted = fit_model(Model(create_formula("vapour-pressure")), [data]).model
    assert data.predict(fitted) == pytest.approx(data.values, rel=2e-3)


def test_mu_on_the_critical_isobar():
    assert mu([360, 304.1, 280, 249.1], 72.9) == pytest.approx(
        [0.52006, 0.605, 0.04543, 0], abs=1e-5
    )
    T = np.arange(305, 310, 0.01)
    assert T[mu(T, 72.9).argmax()] == pytest.approx(307.0, abs=0.1)
    assert mu(T, 72.9).max() == pytest.approx(0.7634, abs=1e-4)


def test_an_expansion_follows_mu_and_can_be_retraced():
    T2 = outlet(340.0, 72.9, 20)
    assert (T2, mu(T2, 20)) == pytest.approx((296.99, 1.0906), rel=5e-5)
    assert outlet(T2, 20, 72.9) == pytest.approx(340, abs=1e-9)
    assert np.diff(outlet(340.0, 72.9, [19.99, 20.01])) / 0.02 == pytest.approx(mu(T2, 20))


def test_the_vapour_pressure_picks_the_phase_unless_one_is_named():
    # His Table VIII: at 280 K the liquid boils at 41 atm.
    assert mu(280.0, [40, 60]) == pytest.approx([1.3470, 0.0515], rel=0.013)
    assert mu(280.0, 40, "liquid") < 0.1 < 1 < mu(280.0, 42, "gas")
    assert np.isnan(
        [mu(240.0, 60, "gas"), mu(300.0, 20, "liquid"), mu(100.0, 60), mu(300.0, -1)]
    ).all()


def test_every_state_beside_saturation_has_its_isenthalp():
    T = np.linspace(200, 304.09, 2000)
    saturation = predict(BURNETT, "p_sat", {"T": T}) / ATM
    assert (mu(T, saturation * 0.9999) > 0.5).all()
    assert np.isfinite(mu(T, saturation * 1.0001)).all()


def test_an_outlet_in_two_phases_boils():
    # His Table VIII: 254.1 K at 20 atm. Table VII: the vapour would reach 237.43 K.
    assert outlet([310.0, 280.0, 303.5], 72.9, 20) == pytest.approx(254.1, abs=0.01)
    assert outlet(310.0, 72.9, 20, "gas") == pytest.approx(237.43, abs=0.05)


@pytest.mark.parametrize("name", [*SHAPE, "Tc", "pc", "B"])
def test_derivatives_by_the_constants_match_differences(name):
    def outlets(model):
        return outlet([340.0, 310.0, 280.0, 280.0], [60, 75, 65, 65], [20, 55, 50, 20], "", model)

    value = BURNETT.constants[name]
    ends = [outlets(BURNETT.with_constants({name: value * k})) for k in (1 - 1e-6, 1 + 1e-6)]
    slope = BURNETT.gradient(outlets, [name])[1][0] * value
    assert slope == pytest.approx((ends[1] - ends[0]) / 2e-6, rel=1e-5, abs=1e-6)


def test_constants_may_be_arrays():
    stack = BURNETT.with_constants({"m1": np.array([[0.17], [0.18]])})
    rows = [mu([340.0, 280.0], 60, model=BURNETT.with_constants({"m1": m})) for m in (0.17, 0.18)]
    assert mu([340.0, 280.0], 60, model=stack) == pytest.approx(np.array(rows))


def test_a_fit_recovers_the_constants_that_made_the_data():
    T1, p2 = (x.ravel() for x in np.meshgrid([260.0, 285, 300, 315, 340, 400], [55, 65, 90]))
    conditions = {"T1": T1, "p1": np.full(18, 100 * ATM), "p2": p2 * ATM}
    data = Measurements("made", observable("T2"), conditions, predict(BURNETT, "T2", conditions))
    start = BURNETT.with_constants({name: 1.05 * value for name, value in SHAPE.items()})
    found = fit_model(start, [data]).model.constants
    assert found == pytest.approx(SHAPE | FLUID, rel=1e-5)


def test_the_critical_point_has_no_default():
    model = Model(create_formula("exponential-isenthalps").with_constants(SHAPE | KEYES))
    with pytest.raises(InputError, match="no value for Tc"):
        mu(300.0, 1, model=model)
