"""The dimensions of a formula, as the powers of the SI base units."""

from collections.abc import Mapping

import numpy as np

from amagat.core.errors import InputError
from amagat.core.units import parse_unit
from amagat.models.custom.parser import Node
from amagat.numerics.arrays import Array

_BASES = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[temperature]": "K",
    "[substance]": "mol",
}
_PURE = np.zeros(len(_BASES))
_CURE = "Check the units under 'constants'; a number that has a unit must be a constant too."


def dimensions_of_unit(unit: str) -> Array:
    powers = dict(parse_unit(unit).dimensionality)
    if powers.keys() - _BASES.keys():
        raise InputError(f"'{unit}' is not made of kg, m, s, K and mol. Use a unit that is.")
    return np.array([powers.get(base, 0) for base in _BASES], float)


def si_unit(dimensions: Array) -> str:
    """Return like 'Pa*m^6/mol^2', as the other equations spell their units."""
    powers = dict(zip(_BASES.values(), dimensions, strict=True))
    if np.isclose(powers["s"], -2 * powers["kg"]):
        mass = powers["kg"]
        powers = {"Pa": mass} | powers | {"kg": 0, "m": powers["m"] + mass, "s": 0}

    def factors(sign: int) -> list[str]:
        kept = {base: sign * power for base, power in powers.items() if sign * power > 1e-9}
        return [f"{base}^{power:.12g}".removesuffix("^1") for base, power in kept.items()]

    above, below = "*".join(factors(1)), factors(-1)
    if not below:
        return above
    return f"{above or 1}/" + (below[0] if len(below) == 1 else f"({'*'.join(below)})")


def require_pure_number(node: Node, known: Mapping[str, Array], role: str) -> None:
    """Refuse an expression that has a unit. `known` has the dimensions of each name."""
    if not np.allclose(found := _dimensions(node, known), _PURE):
        raise InputError(
            f"'{node.text}' is in {si_unit(found)}, but {role} must be a pure number. {_CURE}"
        )


def _dimensions(node: Node, known: Mapping[str, Array]) -> Array:
    if node.value is not None:
        return _PURE
    if node.kind == "name":
        return known[node.text]
    first, last = node.operands[0], node.operands[-1]
    match node.kind:
        case "negative":
            return _dimensions(first, known)
        case "sqrt":
            return _dimensions(first, known) / 2
        case "*":
            return _dimensions(first, known) + _dimensions(last, known)
        case "/":
            return _dimensions(first, known) - _dimensions(last, known)
        case "+" | "-":
            left, right = _dimensions(first, known), _dimensions(last, known)
            if not np.allclose(left, right):
                raise InputError(
                    f"'{first.text}' {_described(left)} and '{last.text}' {_described(right)}, so "
                    f"they cannot be added. {_CURE}"
                )
            return left
        case "^" if last.value is not None:
            return _dimensions(first, known) * last.value
        case "^":
            require_pure_number(last, known, "an exponent")
            require_pure_number(first, known, f"what is raised to '{last.text}'")
        case function:
            require_pure_number(first, known, f"the argument of {function}")
    return _PURE


def _described(dimensions: Array) -> str:
    return f"is in {unit}" if (unit := si_unit(dimensions)) else "is a pure number"
