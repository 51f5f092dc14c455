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
from amagat.exchange.export import checked_export
from amagat.fluids.mixture import fraction_name
from amagat.numerics.arrays import Phase
from amagat.thermo.arguments import taking_units
from amagat.thermo.model import Model
from amagat.thermo.tabulation import tabulate


class ModelMethods(ABC):
    """The methods that a model and a fit share."""

    @property
    @abstractmethod
    def _model(self) -> Model: ...

    @abstractmethod
    def _analyse(self, kind: str, keys: Mapping[str, object]) -> Result: ...

    @taking_units
    def table(
        self,
        T: ArrayLike,
        p: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        phase: Phase = "stable",
        x: Mapping[str, ArrayLike] | None = None,
    ) -> pd.DataFrame:
        """Tabulate every property, with the columns of `amagat eval`.

        Parameters
        ----------
        T : array_like
            The temperature in K.
        p, rho : array_like, optional
            The pressure in Pa or the density in mol/m³. They broadcast with T.
        phase : {"stable", "gas", "liquid"}, optional
            Which density is taken, where T and p allow several.
        x : mapping of str to array_like, optional
            The mole fractions of a mixture, by component. One may be left out.

        Returns
        -------
        DataFrame
            It has a row for each state, and u and U95 beside each property of a fitted model.

        Examples
        --------
        >>> import amagat
        >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
        >>> nitrogen.table(T=[250, 300], p=1e7)["Z"].round(2).tolist()
        [0.96, 1.0]
        """
        given = {name: v for name, v in (("T", T), ("p", p), ("rho", rho)) if v is not None}
        if len(given) > 2 or T is None:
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

    @taking_units
    def throttle(
        self,
        T: float | str,
        p1: float | str,
        p2: float | str,
        phase: str | None = None,
        x: Mapping[str, float] | None = None,
    ) -> OutletTemperature:
        """Find the outlet temperature of an expansion at constant enthalpy.

        Parameters
        ----------
        T, p1 : float or str
            The inlet, in SI or with units.
        p2 : float or str
            The pressure at the outlet.
        phase : {"gas", "liquid"}, optional
            That of the inlet, if it is not the stable one.
        x : mapping of str to float, optional
            The mole fractions of a mixture.

        Returns
        -------
        float
            The temperature in K. It also has a `vapour_fraction` and an `uncertainty`.

        Examples
        --------
        >>> import amagat
        >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
        >>> round(nitrogen.throttle("300 K", "100 bar", "1 bar"))
        281
        """
        if any(map(np.ndim, (T, p1, p2, *(x or {}).values()))):
            raise InputError("This takes one state. For arrays, use amagat.thermo.throttling.")
        if None in (T, p1, p2):
            raise InputError("A throttle takes T and p1 at the inlet, and p2 at the outlet.")
        found = outlet(self._model.at(x), float(T), float(p1), float(p2), phase)
        _warn(found.warnings)
        return found

    @taking_units
    def export(self, library: str, x: Mapping[str, float] | None = None) -> str:
        """Write the model in the JSON that another library loads.

        Parameters
        ----------
        library : {"coolprop", "teqp"}
        x : mapping of str to float, optional
            The composition at which a mixture is exported as one fluid.

        Returns
        -------
        str

        Examples
        --------
        >>> import amagat
        >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
        >>> text = nitrogen.export("coolprop")
        """
        exported, told = checked_export(self._model.at(x), library.lower())
        _warn(told)
        return json.dumps(exported, indent=1)

    def calculate(self, kind: str, **keys: object) -> Result:
        """Run any kind of calculation that a study file can ask for.

        Parameters
        ----------
        kind : str
            Such as "landmarks" or "inversion-curve".
        **keys
            The keys of that kind; config/README.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
        >>> points = nitrogen.calculate("landmarks").table
        """
        return self._analyse(kind, keys)

    def elasticity(self, quantity: str, **keys: object) -> Result:
        """Find how a quantity responds to each constant, over a field of states.

        Parameters
        ----------
        quantity : str
            Such as "Z" or "mu_JT".
        **keys
            The keys of the kind `elasticity` in a study file; docs/uncertainty.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
        >>> found = nitrogen.elasticity("Z", at={"T": [300], "p": [1e6, 5e6]})
        """
        return self.calculate("elasticity", quantity=quantity, **keys)

    def sweep(self, **keys: object) -> Result:
        """Step `constants` or `settings`, and follow the misfit and any `properties`.

        Parameters
        ----------
        **keys
            The keys of the kind `sweep` in a study file; docs/uncertainty.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> found = fit.sweep(settings={"select.p": ["..5 MPa", "..8 MPa"]})
        """
        return self.calculate("sweep", **keys)

    def sobol(self, **keys: object) -> Result:
        """Share out the variance of `properties` among constants that span their `ranges`.

        Parameters
        ----------
        **keys
            The keys of the kind `sobol` in a study file; docs/uncertainty.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> gas = amagat.model("van-der-waals", "argon", a=0.1355, b=3.2e-5)
        >>> ranges = {"a": [0.13, 0.14], "b": [3e-5, 3.4e-5]}
        >>> B = {"quantity": "B", "T": 300}
        >>> found = gas.sobol(ranges=ranges, properties=[B])
        """
        return self.calculate("sobol", **keys)

    def shapley(self, **keys: object) -> Result:
        """Share out among the constants the variance that the fit leaves in `properties`.

        Parameters
        ----------
        **keys
            The keys of the kind `shapley` in a study file; docs/uncertainty.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> found = fit.shapley(properties=[{"quantity": "B", "T": 300}])
        """
        return self.calculate("shapley", **keys)

    def next_measurement(self, **keys: object) -> Result:
        """Find which of the `candidates` would most shrink the uncertainty of a `property`.

        Parameters
        ----------
        **keys
            The keys of the kind `next-measurement` in a study file; docs/uncertainty.md lists them.

        Returns
        -------
        Result

        Examples
        --------
        >>> import amagat
        >>> fit = amagat.fit("nitrogen.xlsx", "beattie-bridgeman", "nitrogen", fix={"b": 0})
        >>> B = {"quantity": "B", "T": 300}
        >>> candidates = [{"quantity": "rho", "uncertainty": "0.01 %"}]
        >>> found = fit.next_measurement(property=B, candidates=candidates)
        """
        return self.calculate("next-measurement", **keys)


def _warn(messages: Iterable[Message]) -> None:
    for message in messages:
        warnings.warn(AmagatWarning(message), stacklevel=4)  # past taking_units
