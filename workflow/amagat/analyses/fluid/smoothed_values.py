"""What a correlation gives, across the range of the data of each property."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModel
from amagat.analyses.display import round_values
from amagat.analyses.result import Figure, Layer, Result, scale_for
from amagat.core.grids import combinations
from amagat.core.quantities import QUANTITIES
from amagat.models.correlations.properties import FORMS_OF_DENSITY, PropertyCorrelation
from amagat.numerics.arrays import Array
from amagat.thermo.prediction import predict

_TITLE = "Smoothed values"
_MOST_CURVES, _MOST_POINTS = 6, 25


@dataclass(frozen=True, kw_only=True)
class SmoothedValues(OfModel):
    """Each property of `tait` or `polynomial` at round states, with its standard uncertainty."""

    name = "smoothed-values"

    def calculate(self, inputs: Inputs) -> Result:
        model = inputs.model(self.model)
        correlation, display = model.formula, inputs.display.of(model)
        if not (isinstance(correlation, PropertyCorrelation) and correlation.ranges):
            return Result.not_applicable(_TITLE, "The model is no fitted correlation.")
        if record := inputs.fit_record(self.model):
            for data in record.data:
                units = inputs.data_set(data).measurements.units
                own = {key: unit for key, unit in units.items() if key in correlation.quantities}
                display = display.with_units(own | dict(inputs.display.stated))
        frames, figures = [], []
        for function, ranges in correlation.ranges.items():
            axes = correlation.dependences[function]
            grid: dict[str, Array] = {}
            for axis, (low, high) in ranges.items():
                most = _MOST_POINTS if axes[-1:] == (axis,) else _MOST_CURVES
                middle = np.array([(low + high) / 2])
                grid[axis] = (
                    round_values(display, axis, low, high, most) if axis in axes else middle
                )
            conditions = combinations(grid)
            columns = {"property": function} | display.conditions(conditions)
            for name in correlation.quantities:
                if correlation.origin(name) != function or name in FORMS_OF_DENSITY[1:]:
                    continue
                evaluate = partial(predict, name=name, conditions=conditions)
                values = evaluate(model)
                columns |= display.columns(name, values, model.uncertainty(evaluate))
                # The figures of the residuals already draw a function of one variable.
                if axes and (name != function or name == "rho" or len(axes) > 1):
                    figures.append(_figure(name, function, axes, values))
            frames.append(pd.DataFrame(columns))
        return Result(_TITLE, pd.concat(frames, ignore_index=True), figures=figures)


def _figure(name: str, function: str, axes: tuple[str, ...], values: Array) -> Figure:
    *others, x = axes
    layer = Layer(x, name, by=others[0] if others else None, where={"property": function})
    caption = f"The {QUANTITIES[name].description} against {QUANTITIES[x].description}."
    return Figure(caption, [layer], y_scale=scale_for(values))
