"""What CoolProp's fluid file demands besides the equation.

CoolProp decides the phase from a critical point and from saturation curves, which only a
multiparameter fit to both phases has. The others get placeholders, far below any state. So CoolProp
takes every state for a single phase, and seeks its density from that of the ideal gas.
"""

from amagat.core.errors import MissingPropertyError
from amagat.core.messages import Setting
from amagat.exchange.export.whole_fluid import has_phases, whole_fluid
from amagat.models.library_terms import Block
from amagat.thermo.model import Model

_PLACEHOLDER_TEMPERATURE = 1.0
_USUAL_COMPRESSION = 0.28  # Z at a critical point
_HIGHEST_TEMPERATURE = 1e4
_HIGHEST_PRESSURE = 1e10


def coolprop_fluid(model: Model, info: Block, equation: Block) -> Block:
    if model.ideal_gas is None or model.conventions.molar_mass is None:
        raise MissingPropertyError(
            "CoolProp needs the ideal-gas heat capacity and the molar mass, and this model lacks "
            "one. Name a fluid that CoolProp knows ({fluid}), or give {cp} and {mass}.",
            fluid=Setting("fluid"),
            cp=Setting("ideal_cp"),
            mass=Setting("molar_mass"),
        )
    reducing = equation["STATES"]["reducing"]
    limits, blocks = whole_fluid(model) if has_phases(model) else _one_phase(reducing["rhomolar"])
    if model.equation.flexible and not model.has_liquid:
        # CoolProp's first density is that of a cubic equation through this point.
        pressure = (
            _USUAL_COMPRESSION * reducing["rhomolar"] * equation["gas_constant"] * reducing["T"]
        )
        reducing = reducing | {"p": pressure}
    limits["STATES"]["reducing"] = limits["STATES"]["reducing"] | reducing
    required = {"pseudo_pure": False, "BibTeX_EOS": "", "BibTeX_CP0": ""}
    return {"INFO": info, "EOS": [equation | limits | required]} | blocks


def _one_phase(rho: float) -> tuple[Block, Block]:
    """Return what `whole_fluid` does, with placeholders for the critical point and saturation."""
    T = _PLACEHOLDER_TEMPERATURE
    critical = {"T": T, "rhomolar": rho, "p": _HIGHEST_PRESSURE, "hmolar": 0.0, "smolar": 0.0}
    lowest = critical | {"T": T / 2, "p": 1e-9}

    def level_curve(kind: str, value: float) -> Block:
        limits = {"Tmin": lowest["T"], "Tmax": T, "T_r": T, "using_tau_r": False}
        return {"type": kind, "reducing_value": value, "n": [0.0], "t": [1.0]} | limits

    limits = {
        "STATES": {"reducing": critical, "sat_min_liquid": lowest, "sat_min_vapor": lowest},
        "T_max": _HIGHEST_TEMPERATURE,
        "p_max": _HIGHEST_PRESSURE,
        "acentric": 0.0,
    }
    return limits, {
        "STATES": {"critical": critical, "triple_liquid": lowest, "triple_vapor": lowest},
        "ANCILLARIES": {
            "pS": level_curve("pL", _HIGHEST_PRESSURE),
            "rhoL": level_curve("rhoLnoexp", rho),
            "rhoV": level_curve("rhoV", rho),
        },
    }
