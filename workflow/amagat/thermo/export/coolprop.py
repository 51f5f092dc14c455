"""What CoolProp's fluid file demands besides the equation.

CoolProp decides the phase from a critical point and from saturation curves, which most of these
models lack. Those given here are placeholders at the reducing temperature, far below any state. So
CoolProp takes every state for a single phase, and seeks its density from that of the ideal gas.
"""

from amagat.errors import MissingPropertyError
from amagat.messages import Setting
from amagat.thermo.export.terms import Block
from amagat.thermo.model import Model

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
    T, rho = (equation["STATES"]["reducing"][key] for key in ("T", "rhomolar"))
    critical = {"T": T, "rhomolar": rho, "p": _HIGHEST_PRESSURE, "hmolar": 0.0, "smolar": 0.0}
    lowest = critical | {"T": T / 2, "p": 1e-9}

    def level_curve(kind: str, value: float) -> Block:
        limits = {"Tmin": lowest["T"], "Tmax": T, "T_r": T, "using_tau_r": False}
        return {"type": kind, "reducing_value": value, "n": [0.0], "t": [1.0]} | limits

    required = {
        "STATES": {"reducing": critical, "sat_min_liquid": lowest, "sat_min_vapor": lowest},
        "T_max": _HIGHEST_TEMPERATURE,
        "p_max": _HIGHEST_PRESSURE,
        "acentric": 0.0,
        "pseudo_pure": False,
        "BibTeX_EOS": "",
        "BibTeX_CP0": "",
    }
    return {
        "INFO": info,
        "EOS": [equation | required],
        "STATES": {"critical": critical, "triple_liquid": lowest, "triple_vapor": lowest},
        "ANCILLARIES": {
            "pS": level_curve("pL", _HIGHEST_PRESSURE),
            "rhoL": level_curve("rhoLnoexp", rho),
            "rhoV": level_curve("rhoV", rho),
        },
    }
