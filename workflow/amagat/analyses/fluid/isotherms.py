"""Pressure against volume, with the loops that an equation has below its critical point."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfFluids, fluids_named
from amagat.analyses.display import Display
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.errors import InputError
from amagat.core.grids import combinations, values
from amagat.core.options.declaration import Values
from amagat.numerics.arrays import Array
from amagat.thermo.critical import critical_point
from amagat.thermo.curves import Absent
from amagat.thermo.model import Model
from amagat.thermo.prediction import reference_values
from amagat.thermo.saturation import saturation
from amagat.thermo.state import State


@dataclass(frozen=True, kw_only=True)
class Isotherms(OfFluids):
    """The pressure at each stated temperature and volume, and along the critical isotherm."""

    name = "isotherms"

    T: Values
    v: Values

    def calculate(self, inputs: Inputs) -> Result:
        frames, summary = [], []
        for name, model in fluids_named(inputs, self.models).items():
            display = inputs.display.of(model)
            T = values(self.T, "K", display.conventions)
            v = values(self.v, "m^3/mol", display.conventions)
            if not ((T > 0).all() and (v > 0).all()):
                raise InputError("T and v must be above zero. Correct them.")
            labels = [display.text("T", one, 6) for one in T]
            summary += _coexistence(name, model, T, display)
            critical = critical_point(model)
            if isinstance(critical, Absent):
                summary.append(f"{name} has no critical isotherm: {critical.reason}.")
            else:
                T, labels = np.append(T, critical.temperature), [*labels, "critical"]
            states = combinations({"T": T, "v": v})
            columns = {"model": name, "isotherm": np.repeat(labels, len(v))}
            columns |= display.conditions(states) | _pressures(model, states, display)
            if display.reference and model.fluid:
                referred = reference_values(
                    model.fluid, "p", {"T": states["T"], "rho": 1 / states["v"]}
                )
                columns[f"reference {display.header('p')}"] = display.convert("p", referred)
            frames.append(pd.DataFrame(columns))
        figure = Figure(
            "Isotherms. Where the pressure rises with the volume, the state cannot exist.",
            [Layer("v", "p", by="isotherm")],
            panels="model" if len(frames) > 1 else None,
        )
        return Result("Isotherms", pd.concat(frames, ignore_index=True), summary, figures=[figure])


def _pressures(model: Model, states: Mapping[str, Array], display: Display) -> dict[str, Array]:
    """Return the columns of the equation's pressure, stable or not, and of the ideal gas's."""
    equation, T, rho = model.equation, states["T"], 1 / states["v"]
    within = (equation.density_floor <= rho) & (rho < equation.density_limit)
    with np.errstate(all="ignore"):
        p = np.where(within, State(equation, T, rho).pressure, np.nan)
    ideal = display.convert("p", rho * equation.gas_constant * T)
    return display.columns("p", p) | {f"ideal {display.header('p')}": ideal}


def _coexistence(name: str, model: Model, T: Array, display: Display) -> list[str]:
    """Return a sentence for each temperature at which the model has a liquid beside a gas."""
    both = saturation(model, T)
    if isinstance(both, Absent):
        return []
    return [
        f"At {display.text('T', T[i])} and {display.text('p', both.pressure[i])}, {name} has a "
        f"liquid of {display.text('v', 1 / both.liquid_density[i])} beside a gas of "
        f"{display.text('v', 1 / both.gas_density[i])}."
        for i in np.flatnonzero(np.isfinite(both.pressure))
    ]
