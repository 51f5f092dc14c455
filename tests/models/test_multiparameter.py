"""The kernel of the multiparameter equation, against jets and CoolProp."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from amagat.core.errors import InputError
from amagat.fluids.catalogue import coolprop
from amagat.models.base import Equation
from amagat.models.multiparameter.basis import Reducing, Term
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import COMPLEX_STEP

T, RHO = np.array([200.0, 370.0, 380.0, 600.0]), np.array([15e3, 5e3, 0.0, 2e3])


@pytest.fixture(scope="module")
def propane():
    """CoolProp's reference equation, which has Gaussian terms."""
    stored = json.loads(coolprop().get_fluid_param_string("Propane", "JSON"))[0]["EOS"][0]
    terms, coefficients = [], []
    for block in stored["alphar"]:
        keys = [key for key in Term._fields if key in block]
        rows = zip(*(block[key] for key in keys), strict=True)
        terms += [Term(**dict(zip(keys, row, strict=True))) for row in rows]
        coefficients += block["n"]
    state = stored["STATES"]["reducing"]
    return Helmholtz.from_terms(terms, Reducing(state["T"], state["rhomolar"]), coefficients)


def test_it_gives_coolprops_helmholtz_energy(propane):
    expected = coolprop().PropsSI("alphar", "T|gas", T, "Dmolar", RHO + 1e-12, "Propane")
    assert_allclose(propane.helmholtz(T, RHO), expected, rtol=1e-12, atol=1e-14)


def test_its_derivatives_are_those_of_jets(propane):
    expected = Equation.derivatives(propane, T, RHO, (3, 4))
    for order, values in propane.derivatives(T, RHO, (3, 4)).items():
        assert_allclose(values, expected[order], rtol=1e-9)


def test_a_complex_step_is_carried_as_by_complex_arithmetic(propane):
    stepped = propane.perturbed(["n2", "n13", "n18"])
    steps = 1j * COMPLEX_STEP * np.array([[1.0], [-2.0], [0.5]])
    state = T + 3 * steps, RHO + 100 * steps[::-1]
    expected = Equation.derivatives(stepped, *state, (2, 2))
    for order, values in stepped.derivatives(*state, (2, 2)).items():
        assert_allclose(values.real, expected[order].real, rtol=1e-9, atol=1e-100)
        assert_allclose(values.imag, expected[order].imag, rtol=1e-9)


def test_its_options_build_it_again(propane):
    assert Helmholtz(**json.loads(json.dumps(propane.options))).basis.terms == propane.basis.terms


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ("span-wagner", "Did you mean"),
        ([], "a list of"),
        ([[1, 0.5, 0], [1, 0.5]], "Term 2 repeats term 1"),
        ([[0, 1, 0]], "d at least 1"),
        ([[1.5, 1, 0]], "whole numbers"),
        ([[1, "a"]], "needs the numbers"),
        ([{"d": 1, "t": 1, "c": 2}], "has no 'c'"),
        ([{"d": 1, "t": 1, "eta": -1}], "no Gaussian"),
    ],
)
def test_bad_terms_are_refused(terms, words):
    with pytest.raises(InputError, match=words):
        Helmholtz(terms, {"T": 300, "rho": 1e4})
