"""What CoolProp knows of a fluid. Its import takes seconds, so it happens on first use."""

import json
import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any

from amagat.fluids.ideal_gas import IdealGas
from amagat.fluids.real_fluid import RealFluid


@dataclass(frozen=True)
class Fluid:
    name: str  # CoolProp's
    molar_mass: float
    ideal_gas: IdealGas
    real: RealFluid


def coolprop() -> Any:
    from CoolProp import CoolProp

    return CoolProp


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"))).lower()


@cache
def _names() -> dict[str, str]:
    """CoolProp's name for each name, alias, CAS number and unambiguous formula."""
    library = coolprop()
    names: dict[str, str] = {}
    formulas: dict[str, list[str]] = {}
    for name in library.get_global_param_string("FluidsList").split(","):
        aliases = library.get_aliases(name)
        names |= {_key(alias): name for alias in aliases if alias}
        names |= {_key(name): name, _key(library.get_fluid_param_string(name, "CAS")): name}
        formula = library.get_fluid_param_string(name, "formula")
        formulas.setdefault(_key(re.sub(r"_\{1\}|[_{}]", "", formula)), []).append(name)
    names |= {"steam": "Water", "watervapour": "Water", "watervapor": "Water", "dryair": "Air"}
    return {formula: found[0] for formula, found in formulas.items() if len(found) == 1} | names


def nearest_fluid(name: str) -> str | None:
    """The known fluid that `name` may be a misspelling of."""
    close = get_close_matches(_key(name), _names(), n=1, cutoff=0.75)
    return _names()[close[0]] if close else None


@cache
def find_fluid(name: str) -> Fluid | None:
    """A fluid by name, formula or CAS number; None if CoolProp lacks it."""
    known = _names().get(_key(name))
    if known is None:
        return None
    equation = json.loads(coolprop().get_fluid_param_string(known, "JSON"))[0]["EOS"][0]
    keys = ("Tcrit", "pcrit", "rhomolar_critical", "acentric")
    real = RealFluid(*(coolprop().PropsSI(key, known) for key in keys))
    return Fluid(known, equation["molar_mass"], _ideal_gas(known, equation), real)


def same_fluid(first: str | None, second: str | None) -> bool:
    """An unnamed fluid can be any."""
    if first is None or second is None or first.lower() == second.lower():
        return True
    known = find_fluid(first)
    return known is not None and known == find_fluid(second)


def _ideal_gas(name: str, equation: dict[str, Any]) -> IdealGas:
    """cp° = R·(1 − τ²·∂²α°/∂τ²), term by term, from the reference equation's ideal part."""
    reducing = equation["STATES"]["reducing"]["T"]
    powers: list[tuple[float, float]] = [(1.0, 0.0)]
    modes: list[tuple[float, float, float]] = []
    for term in equation["alpha0"]:
        match term["type"].removeprefix("IdealGasHelmholtz"):
            case "Lead" | "EnthalpyEntropyOffset":
                pass  # they set the zero of h and s only
            case "LogTau":
                powers.append((term["a"], 0.0))
            case "Power":
                powers += [(-n * t * (t - 1) * reducing**t, -t) for n, t in _rows(term, "n", "t")]
            case "CP0Constant":
                powers.append((term["cp_over_R"], 0.0))
            case "CP0PolyT":
                powers += [(c * (term["Tc"] / reducing) ** t, t) for c, t in _rows(term, "c", "t")]
            case "PlanckEinstein":
                modes += [(n, t * reducing, 1.0) for n, t in _rows(term, "n", "t")]
            case "PlanckEinsteinFunctionT":
                modes += [(n, v * reducing / term["Tcrit"], 1.0) for n, v in _rows(term, "n", "v")]
            case "PlanckEinsteinGeneralized":
                modes += [
                    (n, abs(t) * reducing, -c / d if t > 0 else -d / c)
                    for n, t, c, d in _rows(term, "n", "t", "c", "d")
                ]
            case "CP0AlyLee":
                a, b, c, d, e = term["c"]
                powers.append((a, 0.0))
                modes += [(b, 2 * c, 1.0), (-d, 2 * e, -1.0)]
            case other:
                raise NotImplementedError(f"CoolProp's ideal-gas term {other} for {name}")
    R = equation["gas_constant"]
    merged: dict[float, float] = {}
    for c, t in powers:
        merged[t + 0.0] = merged.get(t, 0.0) + R * c
    return IdealGas(
        tuple((c, t) for t, c in sorted(merged.items()) if c),
        tuple((R * n, theta, q) for n, theta, q in modes if n and theta),
        f"CoolProp's {name} ({equation['BibTeX_CP0'] or equation['BibTeX_EOS']})",
        (equation["Ttriple"], equation["T_max"]),
    )


def _rows(term: dict[str, Any], *keys: str) -> list[Any]:
    return list(zip(*(term[key] for key in keys), strict=True))
