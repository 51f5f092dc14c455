"""What each key of a fit.json must hold, so that an edited file is refused by the key's name."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from amagat.core.errors import InputError


class Leaf(NamedTuple):
    wanted: str
    allows: Callable[[object], bool]


class Each(NamedTuple):
    """A list or a mapping whose items all have one shape."""

    kind: type
    item: "Shape"
    length: int | None = None


class OrNull(NamedTuple):
    shape: "Shape"


# A mapping gives the shape of each key, if that key is present.
Shape: TypeAlias = "Leaf | Each | OrNull | Mapping[str, Shape]"


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _numbers(length: int | None = None) -> Each:
    return Each(list, _NUMBER, length)


_NUMBER = Leaf("a plain number in SI", _is_number)
_POSITIVE = Leaf("a plain number above zero, in SI", lambda x: _is_number(x) and x > 0)  # type: ignore[operator]
_WHOLE = Leaf("a whole number", lambda x: type(x) is int and x >= 0)
_TEXT = Leaf("text in quotes", lambda x: isinstance(x, str))
_FLAG = Leaf("true or false", lambda x: isinstance(x, bool))
_IDEAL_GAS = OrNull(
    {
        "powers": Each(list, _numbers(2)),
        "modes": Each(list, _numbers(3)),
        "temperature_range": OrNull(_numbers(2)),
        "mixing_entropy": _NUMBER,
        "fitted": _FLAG,
    }
)
_REAL_FLUID = OrNull(
    {f"critical_{name}": _POSITIVE for name in ("temperature", "pressure", "density")}
    | {"acentric_factor": _NUMBER, "dew_curve": _numbers()}
)
_MESSAGE = {"kind": _TEXT, "template": _TEXT}
_FIT_JSON: Shape = {
    "equation": _TEXT,
    "options": {},
    "fluid": OrNull(_TEXT),
    "source": _TEXT,
    "parameters": Each(dict, {"value": _NUMBER, "unit": _TEXT}),
    "covariance": OrNull(
        {"names": Each(list, _TEXT), "matrix": Each(list, _numbers()), "scaled": _FLAG}
    ),
    "conventions": dict.fromkeys(("gas_constant", "ice_point", "calorie"), _POSITIVE)
    | {"molar_mass": OrNull(_POSITIVE)},
    "ideal_gas": _IDEAL_GAS,
    "density_limit": OrNull(_POSITIVE),
    "gas_only": _FLAG,
    "isothermal": _FLAG,
    "data_range": Each(dict, _numbers(2)),
    "cautions": Each(list, _TEXT),
    "caution_records": Each(list, _MESSAGE),
    "real_fluid": _REAL_FLUID,
    "dew_curve": _numbers(),
    "real_fluid_origin": {"temperature_uncertainty": _POSITIVE},
    "composition": OrNull(Each(dict, _NUMBER)),
    "mixture": OrNull(
        {
            "measured": Each(list, _numbers()),
            "components": Each(
                list,
                {
                    "name": _TEXT,
                    "molar_mass": OrNull(_POSITIVE),
                    "ideal_gas": _IDEAL_GAS,
                    "real_fluid": _REAL_FLUID,
                },
            ),
        }
    ),
    "surrogate": OrNull(
        {
            "reducing": {"T": _POSITIVE, "rho": _POSITIVE},
            "density_limit": _POSITIVE,
            "others": Each(dict, _NUMBER),
            "nuisances": Each(dict, OrNull(_NUMBER)),
            "monomials": {
                "components": Each(list, _TEXT),
                "centre": _numbers(),
                "axes": Each(list, _numbers()),
                "factors": Each(list, Each(list, _WHOLE)),
                "counts": Each(list, _WHOLE),
            },
        }
    ),
}


def check_shape(content: object, shape: Shape = _FIT_JSON, key: str = "") -> None:
    """Raise an InputError that names the first key whose value is of the wrong kind."""

    def require(holds: bool, wanted: str) -> None:
        if not holds:
            raise InputError(f"{key[1:]} is {content!r:.40}, but must be {wanted}. Correct it.")

    if isinstance(shape, Leaf):
        require(shape.allows(content), shape.wanted)
    elif isinstance(shape, OrNull):
        if content is not None:
            check_shape(content, shape.shape, key)
    elif isinstance(shape, Each):
        size = f" of {shape.length} items" if shape.length else ""
        wanted = f"a list{size}" if shape.kind is list else "a mapping"
        require(isinstance(content, shape.kind), wanted)
        assert isinstance(content, list | dict)
        require(shape.length in (None, len(content)), wanted)
        for name, item in content.items() if isinstance(content, dict) else enumerate(content):
            check_shape(item, shape.item, f"{key}.{name}")
    else:
        require(isinstance(content, dict), "a mapping")
        assert isinstance(content, dict)
        for name in (name for name in shape if name in content):
            check_shape(content[name], shape[name], f"{key}.{name}")
