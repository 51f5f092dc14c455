"""What can be asked of a model and of a fit alike."""

import json
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from amagat.analyses.throttling.outlet import OutletTemperature, outlet
from amagat.api.result import Result
from amagat.core.errors import AmagatWarning, InputError
from amagat.core.messages import Message
from amagat.core.options.declaration import SI
from amagat.core.units import parse_value
from amagat.exchange.export import export_model
from amagat.fluids.mixture import fraction_name
from amagat.numerics.arrays import Phase
from amagat.thermo.model import Model
from amagat.thermo.tabulation import tabulate


class ModelMethods(ABC):
    """The keys of each method that gives a Result are those of its kind in a study file."""

    @property
    @abstractmethod
    def _model(self) -> Model: ...

    @abstractmethod
    def _analyse(self, kind: str, keys: Mapping[str, object]) -> Result: ...

    def table(
        self,
        T: ArrayLike,
        p: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        phase: Phase = "stable",
        x: Mapping[str, ArrayLike] | None = None,
    ) -> pd.DataFrame:
        """Every property, with the columns of `amagat eval`. States are in SI, and broadcast."""
        given = {name: v for name, v in (("T", T), ("p", p), ("rho", rho)) if v is not None}
        if len(given) > 2:
            raise InputError("A state takes T with either p or rho.")
        if mixture := x and self._model.at(x).mixture:
            given |= dict(zip(map(fraction_name, mixture.names), mixture.fractions(x), strict=True))
        try:
            arrays = np.broadcast_arrays(*(np.asarray(v, float) for v in given.values()))
        except (TypeError, ValueError):
            raise InputError(
                "A table takes plain numbers in SI, like T=300, p=5e6, or arrays that broadcast."
            ) from None
        phases = (
            phase if isinstance(phase, str) else np.broadcast_to(phase, arrays[0].shape).ravel()
        )
        conditions = {name: v.ravel() for name, v in zip(given, arrays, strict=True)}
        columns, told = tabulate(self._model, conditions, phases)
        _warn(told)
        return pd.DataFrame(columns)

    def throttle(
        self,
        T: float | str,
        p1: float | str,
        p2: float | str,
        phase: str | None = None,
        x: Mapping[str, float] | None = None,
    ) -> OutletTemperature:
        """The outlet of an expansion at constant enthalpy, from one state."""
        if any(map(np.ndim, (T, p1, p2, *(x or {}).values()))):
            raise InputError("This takes one state. For arrays, use amagat.thermo.throttling.")
        T1, inlet, to = (
            parse_value(v if isinstance(v, str) else SI(v), unit, self._model.conventions)
            for v, unit in ((T, "K"), (p1, "Pa"), (p2, "Pa"))
        )
        found = outlet(self._model.at(x), T1, inlet, to, phase)
        _warn(found.warnings)
        return found

    def export(self, library: str, x: Mapping[str, float] | None = None) -> str:
        """The JSON that "coolprop" or "teqp" loads."""
        exported = export_model(self._model.at(x), library.lower())
        _warn(self._model.cautions)
        return json.dumps(exported, indent=1)

    def calculate(self, kind: str, **keys: object) -> Result:
        """Any kind of calculation, such as "landmarks" or "inversion-curve"."""
        return self._analyse(kind, keys)

    def elasticity(self, quantity: str, **keys: object) -> Result:
        """How a quantity answers to each constant, over a field of states."""
        return self.calculate("elasticity", quantity=quantity, **keys)

    def sweep(self, **keys: object) -> Result:
        """Step `constants` or `settings`, and follow the misfit and any `properties`."""
        return self.calculate("sweep", **keys)

    def sobol(self, **keys: object) -> Result:
        """Shares of the variance of `properties`, for constants uniform over their `ranges`."""
        return self.calculate("sobol", **keys)

    def shapley(self, **keys: object) -> Result:
        """Shares of the variance that the fit leaves in `properties`."""
        return self.calculate("shapley", **keys)

    def next_measurement(self, **keys: object) -> Result:
        """Which of the `candidates` would most shrink the uncertainty of a `property`."""
        return self.calculate("next-measurement", **keys)


def _warn(messages: Iterable[Message]) -> None:
    for message in messages:
        warnings.warn(AmagatWarning(message), stacklevel=3)
