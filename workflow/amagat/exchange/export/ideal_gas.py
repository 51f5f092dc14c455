"""A model's ideal gas in the terms of CoolProp and teqp, in τ = Tr/T and δ = ρ/ρr."""

import numpy as np

from amagat.fluids.ideal_gas import ZERO_PRESSURE, ZERO_TEMPERATURE
from amagat.models.library_terms import Block
from amagat.models.multiparameter.basis import Reducing
from amagat.thermo.model import Model


def ideal_terms(model: Model, reducing: Reducing) -> list[Block]:
    """α° = h°/RT − s°/R − 1, with the model's own zero of enthalpy and entropy."""
    if model.ideal_gas is None:
        return []
    R, T0 = model.conventions.gas_constant, ZERO_TEMPERATURE
    c, t = np.array(model.ideal_gas.powers, float).reshape(-1, 2).T
    n, theta, q = np.array(model.ideal_gas.modes, float).reshape(-1, 3).T
    # The libraries integrate the powers from T0, but the modes from 0 K.
    y = q * np.exp(-theta / T0)
    enthalpy = n * theta * y / (1 - y)
    entropy = enthalpy / T0 - n * np.log1p(-y)
    compression = np.log(reducing.rho * R * reducing.T / ZERO_PRESSURE)
    blocks: list[Block] = [
        {
            "type": "IdealGasHelmholtzLead",
            "a1": float(compression - 1 + (entropy.sum() - model.ideal_gas.mixing_entropy) / R),
            "a2": float(-enthalpy.sum() / (R * reducing.T)),
        },
        {"type": "IdealGasHelmholtzLogTau", "a": -1.0},
    ]
    powers = {"c": (c / R).tolist(), "t": t.tolist(), "Tc": reducing.T, "T0": T0, "R": R}
    modes = {
        "n": (n / R).tolist(),
        "t": (-theta / reducing.T).tolist(),
        "c": [1.0] * n.size,
        "d": (-q).tolist(),
    }
    if c.size:
        blocks.append({"type": "IdealGasHelmholtzCP0PolyT"} | powers)
    if n.size:
        blocks.append({"type": "IdealGasHelmholtzPlanckEinsteinGeneralized"} | modes)
    return blocks
