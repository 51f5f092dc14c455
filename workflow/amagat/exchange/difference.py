"""What changed between two models of one fluid."""

import numpy as np

from amagat.core.amounts import amount
from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.core.units import pretty_unit
from amagat.fluids.catalogue import same_fluid
from amagat.numerics.arrays import Array
from amagat.thermo.model import Model

_GRID = 41
_ROW = "{:<9}{:>15}{:>15}{:>14}{:>14}  {}"


def describe_difference(old: Model, new: Model) -> list[str]:
    lines: list[str] = []
    if not same_fluid(old.fluid, new.fluid):
        text = "Warning: the old model is of {old}, and the new one of {new}."
        lines.append(Message("other-fluid", text, old=old.fluid, new=new.fluid))
    if old.formula.name == new.formula.name:
        lines += _constants(old, new)
    else:
        lines.append(
            f"The equations differ ({old.formula.name}, then {new.formula.name}), so only their "
            "properties are compared."
        )
    if not (old.has_states and new.has_states):
        return lines
    mixture = next((one.mixture for one in (old, new) if one.needs_composition), None)
    if mixture is None:
        return [*lines, "", *_properties(old, new)]
    for x in mixture.examples(3):
        at = dict(zip(mixture.names, x, strict=True))
        both = (one.at(at) if one.needs_composition else one for one in (old, new))
        lines += ["", f"At {mixture.text(x)}:", *_properties(*both)]
    return lines


def _constants(old: Model, new: Model) -> list[str]:
    lines = [_ROW.format("constant", "old", "new", "moved/σ(old)", "moved/σ(new)", "unit")]
    for name, unit in (old.units | new.units).items():
        before, after = (model.constants.get(name, np.nan) for model in (old, new))
        cells = [f"{value:.7g}" if np.isfinite(value) else "absent" for value in (before, after)]
        moves = [(after - before) / (model.errors.get(name) or np.nan) for model in (old, new)]
        steps = [f"{move:+.2f}" if np.isfinite(move) else "" for move in moves]
        lines.append(_ROW.format(name, *cells, *steps, pretty_unit(unit)))
    return [
        *lines,
        "σ is the constant's own standard error; a constant that was not fitted has none.",
    ]


def _properties(old: Model, new: Model) -> list[str]:
    ranges = [model.data_range for model in (old, new) if "T" in model.data_range]
    if not ranges:
        raise InputError("Neither model has a range of data to compare over. Give a fit.json.")
    low, high = max(r["T"][0] for r in ranges), min(r["T"][1] for r in ranges)
    scope = "the range that both cover" if len(ranges) == 2 else "the range of the data"
    if low > high:
        low, high = min(r["T"][0] for r in ranges), max(r["T"][1] for r in ranges)
        scope = "both ranges, which do not overlap"
    # Virial coefficients alone have no range of pressure.
    highest = min(r["p"][1] for r in ranges) or 1e5
    T, p = (
        x.ravel()
        for x in np.meshgrid(np.linspace(low, high, _GRID), np.linspace(0, highest, _GRID))
    )
    before, after = old.state(T, p), new.state(T, p)

    def largest(change: Array, what: str, unit: str) -> str:
        if np.isnan(change).all():
            return f"  {what}: the models share no state"
        at = np.nanargmax(np.abs(change))
        return Message(
            "largest-change",
            f"  {what}: {{change:+.3g}} {unit} at {{T}} and {{p}}",
            change=float(change[at]),
            T=amount("T", T[at], 5),
            p=amount("p", p[at], 4),
        )

    lines: list[str] = [
        Message(
            "range-compared",
            f"Largest change over {scope} ({{low}} to {{high}}, up to {{p}}):",
            low=amount("T", low, 5),
            high=amount("T", high, 5),
            p=amount("p", highest, 4),
        )
    ]
    with np.errstate(invalid="ignore"):
        lines.append(largest(100 * (after.density / before.density - 1), "density", "%"))
    if old.isothermal or new.isothermal:
        lines.append("  μ: not compared, since a model has no dependence on temperature")
    elif old.ideal_gas and new.ideal_gas:
        lines.append(largest(1e6 * (after.joule_thomson - before.joule_thomson), "μ", "K/MPa"))
    else:
        lines.append("  μ: not compared, since a model has no ideal-gas heat capacity")
    if lost := np.isnan(before.density + after.density).sum():
        lines.append(f"  At {lost} of the {T.size} states tried, a model has no stable state.")
    return lines
