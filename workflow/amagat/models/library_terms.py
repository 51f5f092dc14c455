"""The kinds of term in which CoolProp and teqp write αʳ, in τ = Tr/T and δ = ρ/ρr."""

from collections.abc import Sequence

from amagat.core.files import Json
from amagat.models.multiparameter.basis import Reducing
from amagat.numerics.arrays import Numbers

Block = dict[str, Json]

CUBIC = "ResidualHelmholtzGenericCubic"  # teqp has it, and CoolProp does not


def power_block(terms: Sequence[tuple[Numbers, int, float]], reducing: Reducing) -> Block:
    """Σ k·ρᵈ·T⁻ᵗ = Σ n·δᵈ·τᵗ, from the (k, d, t) of each term"""
    return {
        "type": "ResidualHelmholtzPower",
        "n": [float(k * reducing.rho**d / reducing.T**t) for k, d, t in terms],
        "d": [d for _, d, _ in terms],
        "t": [t for _, _, t in terms],
        "l": [0] * len(terms),
    }


def cubic_block(
    a: Numbers,
    b: Numbers,
    T0: Numbers,
    alpha: Block,
    shifts: tuple[float, float],
    R: float,
    reducing: Reducing,
) -> Block:
    """p = RT/(v − b) − a·alpha(T/T0)/((v + Δ1·b)·(v + Δ2·b))

    teqp takes a and b as multiples of (R·T0)²/p0 and R·T0/p0, for any p0. Here p0 = R·T0/b.
    """
    return {
        "type": CUBIC,
        "R / J/mol/K": R,
        "Tcrit / K": float(T0),
        "pcrit / Pa": float(R * T0 / b),
        "OmegaA": float(a / (R * T0 * b)),
        "OmegaB": 1.0,
        "Delta1": shifts[0],
        "Delta2": shifts[1],
        "alpha": [alpha],
        "Tred / K": reducing.T,
        "rhored / mol/m^3": reducing.rho,
    }
