"""A model's Helmholtz energy in the terms of CoolProp and teqp, in τ = Tr/T and δ = ρ/ρr."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from amagat.core.errors import InputError
from amagat.core.files import Json
from amagat.fluids.ideal_gas import ZERO_PRESSURE, ZERO_TEMPERATURE
from amagat.models.base import Equation
from amagat.models.cubic.peng_robinson import PengRobinson
from amagat.models.cubic.redlich_kwong import RedlichKwong
from amagat.models.cubic.van_der_waals import VanDerWaals
from amagat.models.empirical.benedict_webb_rubin import BenedictWebbRubin
from amagat.models.empirical.power_series import PowerSeries, Term
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.arrays import Numbers
from amagat.thermo.model import Model

Block = dict[str, Json]


class Reduction(NamedTuple):
    T: float
    rho: float


def residual_terms(equation: Equation, reduction: Reduction, with_cubic: bool) -> list[Block]:
    if isinstance(equation, Helmholtz):
        return _multiparameter(equation, reduction.T)
    if isinstance(equation, PowerSeries):
        return [_power(equation.terms(), reduction)]
    if isinstance(equation, BenedictWebbRubin):
        return _benedict_webb_rubin(equation, reduction)
    if not isinstance(equation, VanDerWaals | RedlichKwong | PengRobinson):
        raise InputError(
            f"{equation.name} cannot be exported: there is no exact mapping onto the terms of "
            "CoolProp or teqp. Fit helmholtz, virial, beattie-bridgeman or benedict-webb-rubin, or "
            "tabulate this model."
        )
    if not with_cubic:
        raise InputError(
            f"{equation.name} cannot be exported to CoolProp, whose fluid files have no term for "
            "a cubic equation. Export it to teqp, or fit virial or beattie-bridgeman."
        )
    return _cubic_equation(equation, reduction)


def _power(terms: Sequence[Term], reduction: Reduction) -> Block:
    """Σ k·ρᵈ·T⁻ᵗ = Σ n·δᵈ·τᵗ"""
    return {
        "type": "ResidualHelmholtzPower",
        "n": [float(k * reduction.rho**d / reduction.T**t) for k, d, t in terms],
        "d": [d for _, d, _ in terms],
        "t": [t for _, _, t in terms],
        "l": [0] * len(terms),
    }


def _multiparameter(equation: Helmholtz, T: float) -> list[Block]:
    """Reduced by `T` and its own density. teqp takes each kind of term in a block of its own."""
    ratio = equation.basis.reducing.T / T
    families: dict[tuple[bool, bool], list[Block]] = {}
    for term, n in zip(equation.basis.terms, equation.coefficients.tolist(), strict=True):
        moved = {"n": n * ratio**term.t, "beta": term.beta * ratio**2, "gamma": term.gamma / ratio}
        families.setdefault((term.is_gaussian, term.l > 0), []).append(term._asdict() | moved)
    blocks: list[Block] = []
    for (is_gaussian, _), terms in families.items():
        keys = ("n", "d", "t", *(("eta", "epsilon", "beta", "gamma") if is_gaussian else ("l",)))
        kind = "ResidualHelmholtzGaussian" if is_gaussian else "ResidualHelmholtzPower"
        blocks.append({"type": kind} | {key: [term[key] for term in terms] for key in keys})
    return blocks


def _benedict_webb_rubin(equation: Equation, reduction: Reduction) -> list[Block]:
    names = ("A0", "C0", "a", "c")
    A0, C0, a, c = (equation[name] / equation.gas_constant for name in names)
    gamma = equation["gamma"]
    series = [
        (c / gamma, 0, 3),
        (equation["B0"], 1, 0),
        (-A0, 1, 1),
        (-C0, 1, 3),
        (equation["b"] / 2, 2, 0),
        (-a / 2, 2, 1),
        (a * equation["alpha"] / 5, 5, 1),
    ]
    # Each times exp(−g·δ²)
    damped = _power([(-c / gamma, 0, 3), (-c / 2, 2, 3)], reduction) | {
        "type": "ResidualHelmholtzExponential",
        "g": [float(gamma * reduction.rho**2)] * 2,
        "l": [2, 2],
    }
    return [_power(series, reduction), damped]


def _cubic_equation(equation: Equation, reduction: Reduction) -> list[Block]:
    R, b = equation.gas_constant, float(1 / equation.natural_density_limit())

    def cubic(a: Numbers, T0: Numbers, alpha: Block, shifts: tuple[float, float] = (1, 0)) -> Block:
        """p = RT/(v − b) − a·alpha(T/T0)/((v + Δ1·b)·(v + Δ2·b))

        teqp takes a and b as multiples of (R·T0)²/p0 and R·T0/p0, for any p0. Here p0 = R·T0/b.
        """
        return {
            "type": "ResidualHelmholtzGenericCubic",
            "R / J/mol/K": R,
            "Tcrit / K": float(T0),
            "pcrit / Pa": float(R * T0 / b),
            "OmegaA": float(a / (R * T0 * b)),
            "OmegaB": 1.0,
            "Delta1": shifts[0],
            "Delta2": shifts[1],
            "alpha": [alpha],
            "Tred / K": reduction.T,
            "rhored / mol/m^3": reduction.rho,
        }

    if isinstance(equation, PengRobinson):
        # At Tc, B = b − a/RT and T·dB/dT = (1 + κ)·a/RT.
        Tc = equation["Tc"]
        dilute = equation.derivatives(Tc, 0.0, (2, 2))
        attraction = b - dilute[0, 1]
        alpha = {"type": "Mathias-Copeman", "c": [float(dilute[1, 1] / attraction - 1), 0, 0]}
        return [cubic(attraction * R * Tc, Tc, alpha, (1 + 2**0.5, 1 - 2**0.5))]
    inverse_root = {"type": "Twu", "c": [0, 0.5, 1]}
    if isinstance(equation, RedlichKwong):
        return [cubic(equation["a"], 1.0, inverse_root)]
    # teqp divides by Δ1 − Δ2, which is zero for van der Waals. His attraction is a power term.
    return [cubic(0.0, 1.0, inverse_root), _power([(-equation["a"] / R, 1, 1)], reduction)]


def ideal_terms(model: Model, reduction: Reduction) -> list[Block]:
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
    compression = np.log(reduction.rho * R * reduction.T / ZERO_PRESSURE)
    blocks: list[Block] = [
        {
            "type": "IdealGasHelmholtzLead",
            "a1": float(compression - 1 + (entropy.sum() - model.ideal_gas.mixing_entropy) / R),
            "a2": float(-enthalpy.sum() / (R * reduction.T)),
        },
        {"type": "IdealGasHelmholtzLogTau", "a": -1.0},
    ]
    powers = {"c": (c / R).tolist(), "t": t.tolist(), "Tc": reduction.T, "T0": T0, "R": R}
    modes = {
        "n": (n / R).tolist(),
        "t": (-theta / reduction.T).tolist(),
        "c": [1.0] * n.size,
        "d": (-q).tolist(),
    }
    if c.size:
        blocks.append({"type": "IdealGasHelmholtzCP0PolyT"} | powers)
    if n.size:
        blocks.append({"type": "IdealGasHelmholtzPlanckEinsteinGeneralized"} | modes)
    return blocks
