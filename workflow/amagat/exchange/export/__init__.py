"""A model as the JSON that CoolProp or teqp loads. Only what the library holds exactly."""

import hashlib
import json
import re

from amagat.core.errors import InputError, suggestion
from amagat.core.files import Json
from amagat.exchange.export.coolprop import coolprop_fluid
from amagat.exchange.export.mixtures import as_one_fluid, has_teqp_rule, teqp_cubic
from amagat.exchange.export.terms import Block, Reduction, ideal_terms, residual_terms
from amagat.exchange.export.whole_fluid import has_phases, true_critical_point
from amagat.models.mixing.cubic import CubicMixture
from amagat.models.mixing.rule import MixtureEquation
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

_LIBRARIES = ("coolprop", "teqp")


def export_model(model: Model, library: str) -> Json:
    if library not in _LIBRARIES:
        raise InputError(f"There is no export to '{library}'. {suggestion(library, _LIBRARIES)}")
    formula = model.formula
    if isinstance(formula, CubicMixture) and library == "teqp" and has_teqp_rule(formula):
        return teqp_cubic(formula)
    if isinstance(formula, MixtureEquation):
        model = as_one_fluid(model, formula)
    # The libraries expect the densest liquid near three times the reducing density.
    reduction = Reduction(1.0, significant(float(model.equation.density_limit) / 3, 1))
    if isinstance(model.formula, Helmholtz):
        reduction = Reduction(*model.formula.basis.reducing)
    if library == "coolprop" and has_phases(model):  # its solvers take one for the other
        reduction = reduction._replace(T=float(true_critical_point(model).temperature))
    equation: Block = {
        "gas_constant": model.conventions.gas_constant,
        "molar_mass": model.conventions.molar_mass,
        "STATES": {"reducing": {"T": reduction.T, "rhomolar": reduction.rho}},
        "alphar": residual_terms(model.equation, reduction, with_cubic=library == "teqp"),
        "alpha0": ideal_terms(model, reduction),
    }
    name = _name(model, equation)
    # CoolProp refuses a second fluid with the same CAS number, so the name stands in for it.
    info = {"NAME": name, "CAS": name, "REFPROP_NAME": "N/A", "ALIASES": []}
    if library == "coolprop":
        return [coolprop_fluid(model, info, equation)]
    return {"kind": "multifluid", "model": {"components": [{"INFO": info, "EOS": [equation]}]}}


def _name(model: Model, equation: Block) -> str:
    """Like 'nitrogen-virial-3fa85f64'. The hash lets two fits be loaded at once."""
    digest = hashlib.sha256(json.dumps(equation).encode()).hexdigest()[:8]
    words = re.findall("[a-z0-9]+", f"{model.fluid or ''} {model.formula.name}".lower())
    return "-".join([*words, digest])
