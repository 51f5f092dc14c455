"""Published sets of constants, by names such as `beattie-bridgeman:nitrogen`."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from amagat.core.errors import InputError, suggestion
from amagat.core.files import Json
from amagat.core.units import Conventions
from amagat.fluids.ideal_gas import IdealGas
from amagat.fluids.mixture import components_of
from amagat.fluids.real_fluid import RealFluid
from amagat.models.registry import create_formula
from amagat.thermo.mixing import mixed_model
from amagat.thermo.model import Model
from amagat.thermo.statistics import Statistics


@cache
def _catalogue() -> Json:
    return tomllib.loads(files(__package__).joinpath("shipped.toml").read_text(encoding="utf-8"))


def shipped_names() -> list[str]:
    sets = _catalogue()["sets"]
    return sorted(f"{equation}:{gas}" for equation in sets for gas in sets[equation])


def shipped_model(name: str) -> Model:
    """Return a shipped set. The gas goes by its name or formula; gases joined by + are mixed."""
    equation, _, fluid = name.partition(":")
    if gases := components_of(fluid):
        pure = [shipped_model(f"{equation}:{gas}") for gas in gases]
        return mixed_model([str(one.fluid) for one in pure], pure)
    catalogue, (equation, gas) = _catalogue(), _find(name)
    published = dict(catalogue["sets"][equation][gas])
    source, formula = catalogue["sources"][published.pop("source")], create_formula(equation)
    constants = {
        key: value * _to_si(formula.units[key], source) for key, value in published.items()
    }
    R = source["gas_constant"] * source["pressure"] * source["volume"]
    if "heat_capacity" in source:
        conventions = Conventions(R, **source["conventions"])
        ideal_gas = _ideal_gas(source["heat_capacity"], conventions)
    else:
        conventions = Conventions(R, molar_mass=catalogue["gases"][gas]["molar_mass"])
        ideal_gas = IdealGas.from_dict(catalogue["gases"][gas]["ideal_gas"])
    ranges = {key: tuple(limits) for key, limits in source.get("data_range", {}).items()}
    return Model(
        formula.with_constants(constants),
        conventions,
        ideal_gas,
        gas,
        gas_only=True,
        statistics=Statistics(source["text"], ranges),
        real_fluid=RealFluid(*catalogue["real_fluids"][gas]),
    )


def _find(name: str) -> tuple[str, str]:
    sets = _catalogue()["sets"]
    equation, _, gas = name.lower().partition(":")
    if equation not in sets:
        raise InputError(f"There is no shipped set '{name}'. {suggestion(name, shipped_names())}")
    by_formula = {one["formula"].lower(): key for key, one in _catalogue()["gases"].items()}
    by_letters = {key.replace("-", ""): key for key in sets[equation]}
    gas = (by_formula | by_letters).get(re.sub(r"[\s_-]", "", gas), gas)
    if gas not in sets[equation]:
        raise InputError(f"There is no shipped set '{name}'. {suggestion(gas, sets[equation])}")
    return equation, gas


def _to_si(unit: str, source: Json) -> float:
    """Convert a constant to SI. Its unit is a product of a pressure, molar volumes and kelvins."""
    metres = re.search(r"m\^(\d+)", unit)
    volumes = int(metres[1]) // 3 if metres else 0
    return float(source["pressure"] ** ("Pa" in unit) * source["volume"] ** volumes)


def _ideal_gas(capacity: Json, conventions: Conventions) -> IdealGas:
    """Return the ideal gas of a cp or cv in cal/(g·K), given as a polynomial in t/°C."""
    assert conventions.molar_mass is not None
    molar = conventions.calorie * 1e3 * conventions.molar_mass
    cp = [molar * c for c in capacity.get("cp") or capacity["cv"]]
    cp[0] += conventions.gas_constant * ("cv" in capacity)
    return IdealGas.from_polynomial(cp, conventions.ice_point, tuple(capacity["range"]))
