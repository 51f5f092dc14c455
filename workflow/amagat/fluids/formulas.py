"""Molecular formulas."""

import re
from collections import Counter

NAME_AND_FORMULA = re.compile(r"(.+) \(((?=\w*[\da-z])(?:[A-Z][a-z]?\d*){2,})\)")
_ATOMS = re.compile(r"([A-Z][a-z]?)([1-9]\d{0,2})?")


def atoms_of(formula: str) -> Counter[str]:
    """'CH3OH' → C: 1, H: 4, O: 1. Empty if the text is no plain formula."""
    atoms: Counter[str] = Counter()
    if not _ATOMS.sub("", formula):
        for element, count in _ATOMS.findall(formula):
            atoms[element] += int(count or 1)
    return atoms


def hill_formula(formula: str) -> str:
    """Carbon, hydrogen, and then the rest by the alphabet: 'CF3CH2F' → 'C2H2F4'."""
    atoms = atoms_of(formula)
    first = ("C", "H") if "C" in atoms else ()
    order = sorted(atoms, key=lambda element: (element not in first, element))
    return "".join(f"{element}{atoms[element] if atoms[element] > 1 else ''}" for element in order)


def formula_mass(formula: str) -> float | None:
    """In kg/mol."""
    from chemicals.elements import molecular_weight, nested_formula_parser

    try:
        return float(molecular_weight(nested_formula_parser(formula))) / 1000 or None
    except (ValueError, KeyError, IndexError):
        return None
