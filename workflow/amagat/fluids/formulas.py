"""Molecular formulas."""

import re
from collections import Counter

NAME_AND_FORMULA = re.compile(r"(.+) \(((?=\w*[\da-z])(?:[A-Z][a-z]?\d*){2,})\)")
_ATOMS = re.compile(r"([A-Z][a-z]?)([1-9]\d{0,2})?")


def atoms_of(formula: str) -> Counter[str]:
    """Count the atoms of a formula like 'CH3OH'. Text that is no plain formula has none."""
    atoms: Counter[str] = Counter()
    if not _ATOMS.sub("", formula):
        for element, count in _ATOMS.findall(formula):
            atoms[element] += int(count or 1)
    return atoms


def hill_formula(formula: str) -> str:
    """Write a formula with C and H first, then by the alphabet: 'CF3CH2F' becomes 'C2H2F4'."""
    atoms = atoms_of(formula)
    first = ("C", "H") if "C" in atoms else ()
    order = sorted(atoms, key=lambda element: (element not in first, element))
    return "".join(f"{element}{atoms[element] if atoms[element] > 1 else ''}" for element in order)


def formula_mass(formula: str) -> float | None:
    """Return the molar mass of a formula in kg/mol, or None if it cannot be read."""
    from chemicals.elements import molecular_weight, nested_formula_parser

    try:
        return float(molecular_weight(nested_formula_parser(formula))) / 1000 or None
    except (ValueError, KeyError, IndexError):
        return None
