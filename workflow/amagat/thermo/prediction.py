"""Any quantity by its name, from a model or from the fluid's reference equation."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from amagat.numerics.arrays import Array, Conditions, Phase
from amagat.thermo.arguments import taking_units
from amagat.thermo.model import Model
from amagat.thermo.observables.registry import observable
from amagat.thermo.pressure_series import SERIES_TERMS


@taking_units
def predict(
    model: Model,
    name: str,
    conditions: Mapping[str, ArrayLike],
    phase: Phase = "",
    amagat_reference: tuple[float, float] | None = None,
    method: str = "exact",
    terms: int = SERIES_TERMS,
) -> Array:
    """Calculate any quantity that can be measured.

    Parameters
    ----------
    model : Model
    name : str
        The quantity, such as "rho", "B", "p_sat" or "cooling".
    conditions : mapping of str to array_like
        Those that the quantity needs, such as T and p, or T1, p1 and p2, in SI.
    phase : str or array of str, optional
        "gas", "liquid" or "stable", for all rows or for each. By default it is the gas where the
        model has one, and the stable phase for `helmholtz`.
    amagat_reference : (float, float), optional
        T and p of the state to which Amagat units refer. By default it is 0 °C and 1 atm.
    method : {"exact", "pressure-series"}, optional
        The series gives T2, cooling and T_inversion only.
    terms : int, optional
        The number of terms in that series.

    Returns
    -------
    ndarray
        The values in SI, with NaN where the model has none.

    Examples
    --------
    >>> import amagat
    >>> nitrogen = amagat.load("beattie-bridgeman:nitrogen")
    >>> predict(nitrogen, "cooling", {"T1": [300], "p1": [1e7], "p2": [1e5]}).round()
    array([19.])
    """
    measured = observable(name).with_amagat_reference(amagat_reference).by_method(method, terms)
    given = {key: np.asarray(values) for key, values in conditions.items()}
    return measured.predict(model, given, phase)


def reference_values(
    fluid: str | None, name: str, conditions: Conditions, phase: Phase = ""
) -> Array:
    """Return a quantity by CoolProp's reference equation, with NaN where that has none."""
    return observable(name).reference_values(fluid, conditions, phase)
