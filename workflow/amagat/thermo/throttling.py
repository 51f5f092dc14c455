"""Expansion at constant enthalpy."""

from typing import Any

import numpy as np

from amagat.thermo.model import Model


def outlet_temperature(model: Model, T1: Any, p1: Any, p2: Any, phase: Any = "gas") -> Any:
    """T2 with h(T2, p2) = h(T1, p1), both in the one `phase`; NaN where there is none."""
    real = model.unperturbed
    inlet = real.state(np.real(T1), np.real(p1), phase=phase)
    enthalpy = inlet.enthalpy
    T2 = np.real(T1) + 0 * (enthalpy + np.real(p2))
    last_good = T2
    for _ in range(60):
        outlet = real.state(T2, np.real(p2), phase=phase)
        step = (outlet.enthalpy - enthalpy) / outlet.cp
        lost = np.isnan(step)
        last_good = np.where(lost, last_good, T2)
        T2 = np.where(lost, (T2 + last_good) / 2, T2 - np.clip(step, -0.3 * T2, 0.3 * T2))
        settled = np.abs(step) <= 1e-9 * T2
        if np.all(settled | (lost & ~(T2 != last_good))):
            break
    T2 = np.where(settled, T2, np.nan)
    miss = model.state(T2, p2, phase=phase).enthalpy - model.state(T1, p1, phase=phase).enthalpy
    return T2 - miss / outlet.cp  # a last Newton step, which also carries any complex step
