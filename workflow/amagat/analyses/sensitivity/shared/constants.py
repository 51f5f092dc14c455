"""The values that a user states for a constant."""

from dataclasses import replace

from amagat.core.errors import InputError
from amagat.core.grids import values
from amagat.core.options.declaration import SI, Range, Value, Values
from amagat.core.units import split_value
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model


def constant_values(model: Model, name: str, stated: Values) -> Array:
    """In SI. A percentage is a change from the model's own value."""
    model.with_constants({name: 0.0})  # refuses a misspelt name
    own = float(model.constants[name])

    def absolute(value: Value) -> Value:
        number, unit = split_value(value)
        if unit != "%":
            return value
        if own == 0:
            raise InputError(f"{name} is zero, so a percentage is no change. Give its values.")
        return SI(own + abs(own) * number / 100)

    if isinstance(stated, Range):
        stated = replace(stated, from_=absolute(stated.from_), to=absolute(stated.to))
    else:
        stated = list(map(absolute, [stated] if isinstance(stated, str | int | float) else stated))
    return values(stated, model.units[name], model.conventions)
