"""The compounds of a ThermoML file, under names that amagat knows them by."""

import re
from dataclasses import dataclass
from math import isclose
from xml.etree.ElementTree import Element

from amagat.fluids.catalogue import find_fluid, identify, molar_mass, same_fluid
from amagat.fluids.formulas import formula_mass
from amagat.tables.formats.thermoml.tree import text_of

_NAMES = ("sCommonName", "sIUPACName", "sCASName")
_KEYS = ("nCompIndex", "RegNum/nOrgNum", "RegNum/nCASRNum")


@dataclass(frozen=True)
class Compound:
    label: str  # the file's name, mended if it would not give the compound's molar mass
    short_label: str  # fit for a heading
    names: tuple[str, ...]

    def is_called(self, name: str) -> bool:
        return name.lower() in self.names or same_fluid(name, self.label)


def keys_of(element: Element) -> list[tuple[str, str]]:
    """By which a compound is referred to."""
    return [(path, text) for path in _KEYS if (text := text_of(element, path))]


def read_compound(element: Element) -> Compound:
    names = [
        name for tag in _NAMES for item in element.findall(tag) if (name := text_of(item, "."))
    ]
    formula, digits = text_of(element, "sFormulaMolec"), text_of(element, "RegNum/nCASRNum")
    inchi = text_of(element, "sStandardInChIKey", "sStandardInChI")
    cas = digits and f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"
    label = next(iter(names), formula or "an unnamed compound")
    # The name goes first, as an InChI does not tell parahydrogen from hydrogen.
    fluid = identify(filter(None, [*names[:1], inchi, cas, *names[1:]]), formula)
    if fluid and find_fluid(label) != fluid:
        label = fluid.name
    elif not fluid and (mass := formula_mass(formula)):
        is_true = not find_fluid(label) and isclose(molar_mass(label) or 0, mass, rel_tol=1e-3)
        label = label if is_true else f"{label} ({formula})"
    is_awkward = fluid and re.search(r"[,+()\[\]]", label)
    return Compound(
        label,
        fluid.name if fluid and is_awkward else label,
        tuple(name.lower() for name in (label, *names, cas) if name),
    )
