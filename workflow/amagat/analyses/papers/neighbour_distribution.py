"""g(r): the density of neighbours at a distance from a molecule, over the mean density."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModels, models_named
from amagat.analyses.result import Figure, Layer, Result
from amagat.core.amounts import number_text
from amagat.core.errors import InputError
from amagat.core.options.declaration import Value
from amagat.core.units import parse_value
from amagat.models.molecular.de_boer_michels import DeBoerMichels
from amagat.models.molecular.lennard_jones import AVOGADRO

_DISTANCES = np.arange(60, 401) / 100  # in σ; any nearer, g is zero


@dataclass(frozen=True, kw_only=True)
class NeighbourDistribution(OfModels):
    """The radial distribution function g(r) of de Boer and Michels, at one state."""

    name = "neighbour-distribution"

    T: Value
    v: Value

    def calculate(self, inputs: Inputs) -> Result:
        frames, summary = [], []
        for name, model in models_named(inputs, self.models).items():
            equation, display = model.equation, inputs.display.of(model)
            if not isinstance(equation, DeBoerMichels):
                raise InputError(
                    f"{equation.name} says nothing of neighbours. Name a model of "
                    f"{DeBoerMichels.name}."
                )
            T = parse_value(self.T, "K", display.conventions)
            v = parse_value(self.v, "m^3/mol", display.conventions)
            coldest, least = equation.temperature_limits[0], float(1 / equation.density_limit)
            if coldest > T or v < least:
                raise InputError(
                    f"{name} holds only from {display.text('T', coldest)} and "
                    f"{display.text('v', least)} upwards. Raise T or v."
                )
            r = _DISTANCES * equation["sigma"]
            g = equation.neighbour_distribution(T, 1 / v, r)
            spacing = (np.sqrt(2) * v / AVOGADRO) ** (1 / 3)  # of close-packed molecules
            frames.append(
                pd.DataFrame({"model": name, "r [nm]": 1e9 * r, "r/a": r / spacing, "g": g})
            )
            summary.append(
                f"At {display.text('T', T)} and {display.text('v', v)}, {name} has its peak of "
                f"g = {number_text(g.max(), digits=3)} at {r[g.argmax()] / spacing:.2f} a."
            )
        figure = Figure(
            "The density of neighbours over the mean density. The unit of distance, a, is that "
            "between nearest neighbours in close packing at the same volume.",
            [Layer("r/a", "g", by="model")],
        )
        frame = pd.concat(frames, ignore_index=True)
        return Result("The distribution of neighbours", frame, summary, figures=[figure])
