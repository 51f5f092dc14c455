"""The meaning of a ThermoML data set: its compounds, quantity, conditions and phase."""

import re
from dataclasses import dataclass
from functools import cached_property
from math import isclose
from typing import NamedTuple
from xml.etree.ElementTree import Element

from amagat.core.quantities import QUANTITIES, SATURATED
from amagat.fluids.catalogue import find_fluid, identify, molar_mass, same_fluid
from amagat.fluids.formulas import formula_mass
from amagat.tables.formats.thermoml.tree import text_of

_NAMES = ("sCommonName", "sIUPACName", "sCASName")
_KEYS = ("nCompIndex", "RegNum/nOrgNum", "RegNum/nCASRNum")  # by which a data set names a compound

# The quantity for each of ThermoML's names of a property or a variable.
_QUANTITIES = {
    "Temperature": "T",
    "Pressure": "p",
    "Mass density": "rho",
    "Amount density": "rho",
    "Specific volume": "v",
    "Molar volume": "v",
    "Compressibility factor": "Z",
    "2nd virial coefficient": "B",
    "3rd virial coefficient": "C",
    "Interaction virial coefficient": "B12",
    "Molar heat capacity at constant pressure": "cp",
    "Specific heat capacity at constant pressure": "cp",
    "Molar heat capacity at constant volume": "cv",
    "Specific heat capacity at constant volume": "cv",
    "Joule-Thomson coefficient": "mu_JT",
    "Pressure coefficient of molar enthalpy": "-mu_cp",  # (∂h/∂p)_T = −μ·Cp
    "Speed of sound": "w",
    "Isothermal compressibility": "compressibility",
    "Isobaric coefficient of expansion": "expansivity",
    "Vapor or sublimation pressure": "p_sat",
    "Boiling temperature at pressure P": "T",
}
_ISOTOPE = re.compile(r"(?i)(?:helium|neon|argon|krypton|xenon|oxygen|nitrogen)-\d{1,3}")
_FRACTIONS = {"Mole fraction": "x", "Mass fraction": "w"}
_PHASES = {
    "Gas": "gas",
    "Ideal gas": "gas",
    "Liquid": "liquid",
    "Fluid (supercritical or subcritical phases)": "",
}
_OPEN_TO_AIR = "Air at 1 atmosphere"
_SATURATED_DENSITY = {"Liquid": "rho_liquid", "Gas": "rho_vapour"}
_OF_TEMPERATURE = ("B", "C", "B12", *SATURATED)  # the quantities that depend on T alone
_VARIABLES = ("Constraint", "Variable")
# A name and a formula agree if their molar masses do so this closely, as a ratio. That allows for
# other atomic weights, but hardly for another atom.
_MASS_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Compound:
    """A compound of the file, under a name by which amagat can find its molar mass."""

    label: str  # the file's name, mended if it would not give the compound's molar mass
    short_label: str  # fit for a heading
    names: tuple[str, ...]

    def is_called(self, name: str) -> bool:
        return name.lower() in self.names or same_fluid(name, self.label)


def keys_of(element: Element) -> list[tuple[str, str]]:
    """Return the index and registry numbers by which an element refers to a compound."""
    return [(path, text) for path in _KEYS if (text := text_of(element, path))]


def read_compound(element: Element) -> Compound:
    """Identify a compound. An unknown one may be labelled 'name (formula)', for its molar mass."""
    names = [
        name for tag in _NAMES for item in element.findall(tag) if (name := text_of(item, "."))
    ]
    formula, digits = text_of(element, "sFormulaMolec"), text_of(element, "RegNum/nCASRNum")
    inchi = text_of(element, "sStandardInChIKey", "sStandardInChI")
    cas = digits and f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"
    label = next(iter(names), formula or "an unnamed compound")
    # The name goes first, as an InChI does not tell parahydrogen from hydrogen.
    identifiers = filter(None, [*names[:1], inchi, cas, *names[1:]])
    # A formula shows no isotope but deuterium, and would make helium-3 ordinary helium.
    is_isotopic = "/i" in text_of(element, "sStandardInChI") or _ISOTOPE.fullmatch(label)
    formula = "" if is_isotopic and "D" not in formula else formula
    fluid = identify(identifiers, formula)
    if fluid and find_fluid(label) != fluid:
        label = fluid.name
    elif not fluid and (mass := formula_mass(formula)):
        gives_mass = not find_fluid(label) and isclose(
            molar_mass(label) or 0, mass, rel_tol=_MASS_TOLERANCE
        )
        label = label if gives_mass else f"{label} ({formula})"
    is_awkward = fluid and re.search(r"[,+()\[\]]", label)
    return Compound(
        label,
        fluid.name if fluid and is_awkward else label,
        tuple(name.lower() for name in (label, *names, cas) if name),
    )


class Item(NamedTuple):
    """A column of a data set: a property, a variable or a constraint."""

    name: str
    unit: str
    element: Element


@dataclass(frozen=True, eq=False)
class Series:
    """One measured property of one data set, with the variables and constraints of that set."""

    number: int  # of the data set
    data: Element  # the data set
    measured: Element  # the property
    components: tuple[Compound, ...]

    @property
    def title(self) -> str:
        return f"set {self.number} ({_name_and_unit(self.measured)[0].lower()})"

    @cached_property
    def phases(self) -> set[str]:
        """All phases that are present, in ThermoML's words; gas if none is named."""
        named = (*self.data.findall("PhaseID/ePhase"), *self.measured.findall(".//ePropPhase"))
        return {text_of(item, ".") for item in named} - {_OPEN_TO_AIR} or {"Gas"}

    @property
    def is_saturated(self) -> bool:
        return len(self.phases) > 1

    @property
    def is_ideal(self) -> bool:
        return text_of(self.measured, ".//ePropPhase") == "Ideal gas" or self.phases == {
            "Ideal gas"
        }

    @property
    def is_burnett(self) -> bool:
        """Whether the pressures are those of successive Burnett expansions."""
        method = text_of(self.measured, ".//eMethodName", ".//sMethodName").lower()
        is_coupled = "isochor" in method  # its pressures are not those of successive expansions
        return "burnett" in method and not is_coupled and "p" in self._names

    @property
    def phase(self) -> str:
        """The label for the table: gas, liquid, or empty for a fluid or for two phases."""
        if self.is_ideal or self.quantity in ("B", "C", "B12"):
            return "gas"
        return "" if self.is_saturated else _PHASES[min(self.phases)]

    @cached_property
    def quantity(self) -> str:
        """The name of the measured quantity; empty if amagat has none for it."""
        name = _QUANTITIES.get(_name_and_unit(self.measured)[0], "")
        if name == "rho" and self.is_saturated:
            return _SATURATED_DENSITY.get(text_of(self.measured, ".//ePropPhase"), name)
        # The format has no property 'pressure', so that of an isochore goes under this name.
        conditions = {
            _QUANTITIES.get(_name_and_unit(item)[0]) for item in self.data if item.tag in _VARIABLES
        }
        return (
            "p" if name == "p_sat" and not self.is_saturated and conditions & {"rho", "v"} else name
        )

    @property
    def implied_pressure(self) -> str:
        """The pressure in kPa of an ideal gas or of a sample open to the air; else empty."""
        is_open = any(text_of(item, "ePhase") == _OPEN_TO_AIR for item in self.data)
        is_lacking = "p" not in self._names and not self.is_saturated
        return "0" if self.is_ideal else "101.325" if is_open and is_lacking else ""

    @cached_property
    def items(self) -> list[Item]:
        """The columns to read: the conditions other than composition, and last the property."""
        found = []
        for element in (item for item in self.data if item.tag in _VARIABLES):
            label, unit = _name_and_unit(element)
            name = _QUANTITIES.get(label, "")
            if name == "p" and self.quantity == "T":
                name = "p_sat"
            is_unused = name != "T" and (self.is_ideal or self.quantity in _OF_TEMPERATURE)
            if name and not is_unused:
                found.append(Item(name, unit, element))
        return [*found, Item(self.quantity, _name_and_unit(self.measured)[1], self.measured)]

    @cached_property
    def composition(self) -> list[Item]:
        """The columns of composition: the mole fractions x if they suffice, else the w by mass."""
        for name in _FRACTIONS.values():
            own = [item for item in self._stated_composition if item.name == name]
            if own and len(own) >= len(self.components) - 1:
                return own
        return []

    @cached_property
    def _stated_composition(self) -> list[Item]:
        return [
            Item(_FRACTIONS.get(_name_and_unit(element)[0], ""), "", element)
            for element in self.data
            if element.tag in _VARIABLES
            and text_of(element, ".//eComponentComposition", ".//eSolventComposition")
        ]

    @property
    def _names(self) -> set[str]:
        return {item.name for item in self.items}

    @cached_property
    def why_unread(self) -> str:
        """The reason why the series cannot be read; empty if it can."""
        name, names, is_mixture = self.quantity, self._names, len(self.components) > 1
        is_direct = text_of(self.measured, "ePresentation").startswith("Direct value")
        if name.lstrip("-") not in QUANTITIES or not is_direct:
            return "not a quantity that is read"
        if self.measured.find(".//Prediction") is not None:
            return "predicted, not measured"
        if self.measured.find(".//CriticalEvaluation") is not None:
            return "computed from an equation or an evaluation, not measured"
        if others := sorted(self.phases - _PHASES.keys()):
            return f"in the phase {others[0].lower()}"
        if self.is_saturated and not self.is_ideal and (is_mixture or not names & {*SATURATED}):
            return "measured in two phases, such as gas and liquid together"
        if self.is_ideal and name not in ("cp", "cv", "w"):
            return "of the ideal gas"
        if self.data.find("AuxiliarySubstance") is not None:
            return "with an auxiliary substance"
        if is_mixture and not self.composition and name != "B12":
            if unread := [one for one in self._stated_composition if not one.name]:
                kind = _name_and_unit(unread[0].element)[0].lower()
                return (
                    f"its composition is given as {kind}, and only mole or mass fractions are read"
                )
            return "no mole or mass fractions are given"
        if "T" not in names:
            return "no temperature is given"
        is_fixed = len(names & {name, "p", "rho", "v"} - {"T"}) > 1 or self.implied_pressure
        if not is_fixed and not names & {*_OF_TEMPERATURE}:
            return "no pressure is given"
        return "" if self.data.find("NumValues") is not None else "it has no values"


def _name_and_unit(element: Element) -> tuple[str, str]:
    """Return what a property, a variable or a constraint is called, and its unit."""
    kinds = [*element.findall(".//VariableType/*"), *element.findall(".//ConstraintType/*")]
    label = text_of(element, ".//ePropName") or next(
        (text_of(kind, ".") for kind in kinds if kind.tag.startswith("e")), ""
    )
    name, _, unit = label.partition(", ")
    return name, unit
