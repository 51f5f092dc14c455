"""A model as the JSON that CoolProp or teqp loads. Only what the library holds exactly."""

import hashlib
import json
import re

from amagat.core.errors import InputError, suggestion
from amagat.core.files import Json
from amagat.core.messages import Message
from amagat.exchange.export.coolprop import coolprop_fluid
from amagat.exchange.export.ideal_gas import ideal_terms
from amagat.exchange.export.trial import tried_in_coolprop
from amagat.exchange.export.whole_fluid import has_phases, true_critical_point
from amagat.models.library_terms import CUBIC, Block
from amagat.models.multiparameter.basis import Reducing
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model

_LIBRARIES = ("coolprop", "teqp")


def export_model(model: Model, library: str) -> Json:
    if library not in _LIBRARIES:
        raise InputError(f"There is no export to '{library}'. {suggestion(library, _LIBRARIES)}")
    formula = model.equation
    if library == "teqp" and (own := formula.teqp_model()):
        return own
    if formula.shape:
        raise InputError("An export is at one composition. Give numbers, and not arrays.")
    # The libraries expect the densest liquid near three times the reducing density.
    reducing = Reducing(1.0, significant(float(formula.density_limit) / 3, 1))
    reducing = formula.basis.reducing if formula.basis else reducing
    if library == "coolprop" and has_phases(model):  # its solvers take one for the other
        reducing = reducing._replace(T=float(true_critical_point(model).temperature))
    terms = formula.library_terms(reducing)
    if library == "coolprop" and any(block["type"] == CUBIC for block in terms):
        raise InputError(
            f"{formula.name} cannot be exported to CoolProp, whose fluid files have no term for "
            "a cubic equation. Export it to teqp, or fit virial or beattie-bridgeman."
        )
    equation: Block = {
        "gas_constant": model.conventions.gas_constant,
        "molar_mass": model.conventions.molar_mass,
        "STATES": {"reducing": {"T": reducing.T, "rhomolar": reducing.rho}},
        "alphar": terms,
        "alpha0": ideal_terms(model, reducing),
    }
    name = _name(model, equation)
    # CoolProp refuses a second fluid with the same CAS number, so the name stands in for it.
    info = {"NAME": name, "CAS": name, "REFPROP_NAME": "N/A", "ALIASES": []}
    if library == "coolprop":
        return [coolprop_fluid(model, info, equation)]
    return {"kind": "multifluid", "model": {"components": [{"INFO": info, "EOS": [equation]}]}}


def checked_export(model: Model, library: str) -> tuple[Json, list[Message]]:
    """Return the export and its warnings. One for CoolProp is first tried in CoolProp."""
    exported = export_model(model, library)
    tried = tried_in_coolprop(model, exported) if library == "coolprop" else []
    return exported, [*model.cautions, *tried]


def _name(model: Model, equation: Block) -> str:
    """Return a name like 'nitrogen-virial-3fa85f64', whose hash lets two fits be loaded at once."""
    digest = hashlib.sha256(json.dumps(equation).encode()).hexdigest()[:8]
    words = re.findall("[a-z0-9]+", f"{model.fluid or ''} {model.formula.name}".lower())
    return "-".join([*words, digest])
