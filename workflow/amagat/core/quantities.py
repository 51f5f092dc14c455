"""Every quantity that can be read, fitted or printed: its column name, SI unit and symbol."""

from dataclasses import dataclass
from typing import Literal

from amagat.core.errors import InputError, suggestion


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    symbol: str
    description: str
    attribute: str | None = None  # of State, where the quantity is a property of one state
    conditions: tuple[str, ...] = ("T", "p")
    residual: Literal["relative", "absolute"] = "relative"  # absolute where it can cross zero
    difference: bool = False  # a temperature difference: °C converts without the ice point
    axis: Literal["T", "p", ""] = ""  # where it is the temperature or the pressure of some state


_THROTTLE = ("T1", "p1", "p2")
_CAPACITY = "J/(mol*K)"

# fmt: off
QUANTITIES = {quantity.name: quantity for quantity in (
    Quantity("T", "K", "T", "temperature", "temperature", axis="T"),
    Quantity("p", "Pa", "p", "pressure", "pressure", ("T", "rho"), axis="p"),
    Quantity("rho", "mol/m^3", "ρ", "density", "density"),
    Quantity("v", "m^3/mol", "v", "volume", "volume"),
    Quantity("pv", "J/mol", "pv", "product of pressure and volume", "pressure_volume"),
    Quantity("Z", "", "Z", "compression factor", "compression_factor"),
    Quantity("rho_amagat", "amagat", "ρ", "density over that at the reference state"),
    Quantity("v_amagat", "amagat", "v", "volume over that at the reference state"),
    Quantity("pv_amagat", "amagat", "pv", "pv over that at the reference state"),
    Quantity("B", "m^3/mol", "B", "second virial coefficient", "second_virial", ("T",), "absolute"),
    Quantity("C", "m^6/mol^2", "C", "third virial coefficient", "third_virial", ("T",), "absolute"),
    Quantity("cv", _CAPACITY, "Cv", "isochoric heat capacity", "cv"),
    Quantity("cp", _CAPACITY, "Cp", "isobaric heat capacity", "cp"),
    Quantity("w", "m/s", "w", "speed of sound", "speed_of_sound"),
    Quantity("mu_JT", "K/Pa", "μ", "Joule-Thomson coefficient", "joule_thomson",
             residual="absolute", difference=True),
    Quantity("mu_cp", "m^3/mol", "μCp", "isothermal throttling coefficient μ·Cp",
             "joule_thomson_cp", residual="absolute"),
    Quantity("h", "J/mol", "h", "enthalpy", "enthalpy", residual="absolute"),
    Quantity("s", _CAPACITY, "s", "entropy", "entropy", residual="absolute"),
    Quantity("h_departure", "J/mol", "h − h°", "enthalpy departure", "enthalpy_departure",
             residual="absolute"),
    Quantity("s_departure", _CAPACITY, "s − s°", "entropy departure", "entropy_departure",
             residual="absolute"),
    Quantity("fugacity", "Pa", "f", "fugacity", "fugacity"),
    Quantity("phi", "", "φ", "fugacity coefficient", "fugacity_coefficient"),
    Quantity("expansivity", "1/K", "α", "isobaric expansivity", "expansivity", difference=True),
    Quantity("compressibility", "1/Pa", "κ", "isothermal compressibility", "compressibility"),
    Quantity("T1", "K", "T₁", "inlet temperature", axis="T"),
    Quantity("p1", "Pa", "p₁", "initial pressure", axis="p"),
    Quantity("p2", "Pa", "p₂", "final pressure", axis="p"),
    Quantity("T2", "K", "T₂", "outlet temperature of a throttle", None, _THROTTLE, "absolute",
             axis="T"),
    Quantity("cooling", "K", "T₁ − T₂", "cooling in a throttle", None, _THROTTLE, "absolute", True),
    Quantity("T_inversion", "K", "Tᵢ", "inlet temperature at which an expansion does not cool",
             None, ("p1", "p2"), "absolute"),
    Quantity("delta_h", "J/mol", "Δh", "change of enthalpy from p1 to p along an isotherm",
             None, ("T", "p1", "p"), "absolute"),
    Quantity("delta_s", _CAPACITY, "Δs", "change of entropy from p1 to p along an isotherm",
             None, ("T", "p1", "p"), "absolute"),
    Quantity("entropy_drop", _CAPACITY, "−Δs", "fall of entropy from p1 to p along an isotherm",
             None, ("T", "p1", "p"), "absolute"),
    Quantity("p_sat", "Pa", "pₛ", "vapour pressure", None, ("T",), axis="p"),
    Quantity("rho_liquid", "mol/m^3", "ρ′", "density of the saturated liquid", None, ("T",)),
    Quantity("rho_vapour", "mol/m^3", "ρ″", "density of the saturated vapour", None, ("T",)),
    Quantity("B12", "m^3/mol", "B₁₂", "cross second virial coefficient", None, ("T",), "absolute"),
    Quantity("v_excess", "m^3/mol", "vᴱ", "excess volume", residual="absolute"),
    Quantity("h_excess", "J/mol", "hᴱ", "excess enthalpy", residual="absolute"),
    Quantity("cp_ideal", _CAPACITY, "Cp°", "ideal-gas heat capacity", None, ("T",)),
    Quantity("beta_a", "m^3/mol", "βa", "second acoustic virial coefficient", None, ("T",),
             "absolute"),
    Quantity("V", "m^3", "V", "volume of the sample"),
    Quantity("amount", "mol", "n", "amount of gas"),
)}
# fmt: on

TEMPERATURES, PRESSURES = (
    tuple(name for name, one in QUANTITIES.items() if one.axis == axis) for axis in ("T", "p")
)
# The ways to state a p-v-T measurement. A fit keeps the one that was measured.
VOLUMETRIC = ("rho", "v", "pv", "Z", "rho_amagat", "v_amagat", "pv_amagat")
# What is measured of gas and liquid in equilibrium
SATURATED = ("p_sat", "rho_liquid", "rho_vapour")


def quantity(name: str) -> Quantity:
    """Return a row of QUANTITIES, or else a component's x(name) or phi(name)."""
    symbol, _, component = name.removesuffix(")").partition("(")
    if component and symbol == "x":
        return Quantity(name, "", name, f"mole fraction of {component}", residual="absolute")
    if component and symbol == "phi":
        return Quantity(name, "", f"φ({component})", f"fugacity coefficient of {component}")
    if name not in QUANTITIES:
        raise InputError(f"There is no quantity '{name}'. {suggestion(name, QUANTITIES)}")
    return QUANTITIES[name]


def header(name: str, unit: str) -> str:
    """Return `name [unit]`, or the name alone for a pure number."""
    return f"{name} [{unit}]" if unit else name


def split_header(text: str) -> tuple[str, str]:
    """Split `name [unit]` into the name and the unit, which is empty if there is none."""
    name, bracket, unit = text.rpartition(" [")
    return (name, unit[:-1]) if bracket and unit.endswith("]") else (text, "")
