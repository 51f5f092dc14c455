"""Throttling by a truncated series in pressure, at a constant heat capacity.

With pv = RT + B′·p + C′·p² + …, the enthalpy departure is

    (B′ − T·dB′/dT)·p + (C′ − T·dC′/dT)·p²/2 + …

The cooling is its change at the inlet temperature, over the ideal-gas cp there.
"""

from math import factorial

import numpy as np

from amagat.core.errors import InputError
from amagat.models.reversion import pressure_coefficients
from amagat.numerics.arrays import Array
from amagat.numerics.jet import Jet, variables
from amagat.thermo.model import Model
from amagat.thermo.state import State

SERIES_TERMS = 4


def series_enthalpy_slope(
    model: Model, T: Array, p1: Array, p2: Array, terms: int = SERIES_TERMS
) -> Array:
    """Return (h(T, p1) − h(T, p2))/(p1 − p2), which is (∂h/∂p)T where the two are equal."""
    if terms < 1:
        raise InputError("A series in pressure needs at least one term.")
    T = 1.0 * T
    alpha = model.equation.derivatives(T, 0.0, (1, terms + 1))
    in_density = [
        Jet({(0, 0): alpha[0, n], (1, 0): alpha[1, n]}, (1, 0)) / factorial(n - 1)
        for n in range(1, terms + 1)
    ]
    RT = model.equation.gas_constant * variables(T, 0.0, (1, 0))[0]
    first, *others = (
        (c.value - c.derivative(1, 0)) / n * sum(p1**i * p2 ** (n - 1 - i) for i in range(n))
        for n, c in enumerate(pressure_coefficients(in_density, RT), 1)
    )
    return np.asarray(sum(others, first))[()]


def series_cooling(
    model: Model, T1: Array, p1: Array, p2: Array, terms: int = SERIES_TERMS
) -> Array:
    """T1 − T2"""
    cp = State.dilute(model.equation, T1, model.ideal_gas).cp
    return series_enthalpy_slope(model, T1, 1.0 * p1, 1.0 * p2, terms) * (p2 - p1) / cp
