"""fit.json: a model in SI, with all that it needs to be evaluated."""

import re
from dataclasses import asdict
from pathlib import Path

import numpy as np

from amagat.core.errors import InputError
from amagat.core.files import Json, read_json
from amagat.core.messages import Message
from amagat.core.units import Conventions
from amagat.exchange.shipped import shipped_model, shipped_names
from amagat.exchange.stored_shape import check_shape
from amagat.fluids.ideal_gas import IdealGas
from amagat.fluids.mixture import Component, Mixture
from amagat.fluids.real_fluid import RealFluid
from amagat.models.registry import create_formula, formula_classes
from amagat.numerics.covariance import Covariance
from amagat.thermo.model import Model
from amagat.thermo.statistics import Statistics
from amagat.thermo.surrogate.mixture import MixtureSurrogate
from amagat.thermo.surrogate.posterior import Surrogate

FORMAT_VERSION = 2  # that of a mixture or a fitted ideal gas. Any other model has 1


def model_to_dict(model: Model) -> dict[str, object]:
    formula, covariance, errors = model.formula, model.covariance, model.errors
    constants = model.constants
    real_fluid = asdict(model.real_fluid) if model.real_fluid else None
    dew_curve = real_fluid.pop("dew_curve") if real_fluid else ()  # real_fluid has four fixed keys
    origin = _without_origin(real_fluid)
    return {
        "format_version": 2 if model.mixture or model.ideal_constants else 1,
        "equation": formula.name,
        "options": formula.options,
        "fluid": model.fluid,
        "source": model.source,
        "parameters": {
            name: {"value": constants[name], "stderr": errors.get(name), "unit": unit}
            for name, unit in model.units.items()
        },
        "covariance": covariance
        and {
            "names": covariance.names,
            "matrix": covariance.matrix,
            "correlation": covariance.correlation,
            "scaled": covariance.scaled,
        },
        "conventions": asdict(model.conventions),
        "ideal_gas": model.ideal_gas and asdict(model.ideal_gas),
        "density_limit": getattr(formula, "chosen_density_limit", None),
        "gas_only": model.gas_only,
        "data_range": dict(model.data_range),
        "isothermal": model.isothermal,
        "cautions": model.cautions,
        "caution_records": [caution.to_dict() for caution in model.cautions],
        "real_fluid": real_fluid,
        "dew_curve": dew_curve,
        **({"real_fluid_origin": origin} if origin else {}),
        **_stored_surrogate(model.statistics.surrogate),
        **_stored_mixture(model),
    }


def _without_origin(real_fluid: dict[str, object] | None) -> dict[str, object]:
    """Take out the keys that say where the constants are from. Return them, unless of CoolProp."""
    keys = ("temperature_uncertainty", "origins")
    origin = {key: real_fluid.pop(key) for key in keys} if real_fluid else {}
    return origin if origin.get("origins") else {}


def model_from_dict(content: Json) -> Model:
    formula = create_formula(content["equation"], content["options"])
    for name, unit in formula.units.items():
        if content["parameters"][name]["unit"] != unit:
            raise InputError(f"The constant {name} must be in {unit}. Convert its value.")
    constants = {name: float(entry["value"]) for name, entry in content["parameters"].items()}
    if content["density_limit"]:
        formula = formula.replace(chosen_density_limit=content["density_limit"])
    stored = content["covariance"]
    statistics = Statistics(
        content["source"],
        {name: (low, high) for name, (low, high) in content["data_range"].items()},
        stored
        and Covariance(tuple(stored["names"]), np.array(stored["matrix"], float), stored["scaled"]),
        _surrogate(content),
        _cautions(content),
    )
    model = Model(
        formula,
        Conventions(**content["conventions"]),
        content["ideal_gas"] and IdealGas.from_dict(content["ideal_gas"]),
        content["fluid"],
        content["gas_only"],
        bool(content.get("isothermal")),
        RealFluid(
            **content["real_fluid"],
            dew_curve=content.get("dew_curve", ()),
            **content.get("real_fluid_origin", {}),
        )
        if content.get("real_fluid")
        else None,
        statistics=statistics,
        mixture=_mixture(content["mixture"]) if content.get("mixture") else None,
    )
    return model.with_constants(constants).at(content.get("composition"))


def _stored_mixture(model: Model) -> dict[str, object]:
    if model.mixture is None:
        return {}
    x = dict(zip(model.mixture.names, model.fractions, strict=False))
    mixture = asdict(model.mixture)
    for one in mixture["components"]:
        if origin := _without_origin(one["real_fluid"]):
            one["real_fluid_origin"] = origin
    return {"mixture": mixture, "composition": x or None}


def _mixture(content: Json) -> Mixture:
    components = tuple(
        Component(
            one["name"],
            one["molar_mass"],
            one["ideal_gas"] and IdealGas.from_dict(one["ideal_gas"]),
            one["real_fluid"]
            and RealFluid(**one["real_fluid"], **one.get("real_fluid_origin", {})),
        )
        for one in content["components"]
    )
    return Mixture(components, tuple(map(tuple, content["measured"])))


def _stored_surrogate(surrogate: Surrogate | Message | None) -> dict[str, object]:
    if surrogate is None:
        return {}
    return {"no_surrogate" if isinstance(surrogate, Message) else "surrogate": surrogate.to_dict()}


def _surrogate(content: Json) -> Surrogate | Message | None:
    if stored := content.get("surrogate"):
        return Surrogate.from_dict(stored)
    return Message.from_dict(content["no_surrogate"]) if content.get("no_surrogate") else None


def _cautions(content: Json) -> tuple[Message, ...]:
    """Return the cautions whose sentences are in the file, so that one struck out stays out."""
    records = {str(one): one for one in map(Message.from_dict, content.get("caution_records", ()))}
    return tuple(
        records.get(text) or Message.from_dict(text) for text in content.get("cautions", ())
    )


def load_model(source: str | Path) -> Model:
    """Return a model from its fit.json, or a shipped set by its name."""
    if re.fullmatch(r"[\w -]{2,}:[\w +-]*", str(source)) and not Path(source).exists():
        return shipped_model(str(source))
    if str(source) in formula_classes() and not Path(source).exists():
        raise InputError(
            f"{source} is an equation without constants. Give a fit.json, or a shipped set: "
            f"{', '.join(shipped_names())}."
        )
    path = Path(source) / "fit.json" if Path(source).is_dir() else Path(source)
    content = read_json(path)
    version = content.get("format_version") if isinstance(content, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{path}: it has no format_version. Give a fit.json that amagat wrote.")
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: format version {version} is newer than this amagat. Upgrade.")
    try:
        check_shape(content)
        return _consistent(model_from_dict(content))
    except InputError as error:
        raise error.at(str(path)) from None
    except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
        problem = f"the key {error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{path}: damaged ({problem}). Fit again to write it anew.") from None


def _consistent(model: Model) -> Model:
    """Return a model from a file, unless the sizes or the names of its parts disagree."""
    faults = {
        "parameters": model.units.keys()
        - model.formula.constants.keys()
        - model.ideal_constants.keys()
    }
    if covariance := model.covariance:
        is_square = covariance.matrix.shape == (len(covariance.names),) * 2
        faults["covariance"] = (
            set(covariance.names) - model.units.keys() if is_square else {"matrix"}
        )
    reals = [model.real_fluid]
    if mixture := model.mixture:
        reals += [one.real_fluid for one in mixture.components]
        lengths = {len(mixture.names), *map(len, mixture.measured)}
        is_other = model.formula.is_mixture and tuple(mixture.names) != model.formula.components
        faults["mixture"] = {"components"} if is_other or len(lengths) > 1 else set()
    elif model.formula.is_mixture:
        faults["mixture"] = {"components"}
    surrogate = model.statistics.surrogate
    if isinstance(surrogate, Surrogate) and isinstance(surrogate.equation, MixtureSurrogate):
        components, centre, axes, factors, counts = surrogate.equation.monomials
        is_whole = tuple(components) == model.formula.components
        is_whole &= {len(components)} == {*map(len, [centre, *axes])}
        is_whole &= len(factors) == len(counts) and sum(counts) == len(surrogate.equation.basis)
        is_whole &= all(axis < len(axes) for own in factors for axis in own)
        faults["surrogate"] = set() if is_whole else {"monomials"}
    curves = {len(real.dew_curve) for real in reals if real}
    faults["dew_curve"] = {"its length"} if curves - {0, 4} else set()
    for key, names in faults.items():
        if names:
            raise InputError(
                f"{key} does not fit the rest, by {min(names)}. Fit again to write it anew."
            )
    return model
