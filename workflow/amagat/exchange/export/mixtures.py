"""A cubic mixture as teqp's own, and any mixture at one composition as a pure fluid."""

from dataclasses import replace

from amagat.core.errors import InputError
from amagat.core.units import MODERN
from amagat.exchange.export.terms import Block
from amagat.models.base import Equation
from amagat.models.cubic.peng_robinson import PengRobinson
from amagat.models.cubic.redlich_kwong import RedlichKwong
from amagat.models.cubic.van_der_waals import VanDerWaals
from amagat.models.mixing.cubic import CubicMixture, VanDerWaalsMixture
from amagat.models.mixing.rule import MixtureEquation, OneFluid
from amagat.thermo.model import Model


def as_one_fluid(model: Model, equation: MixtureEquation) -> Model:
    """With the molar mass and the ideal gas of the model's composition."""
    fluid: Equation
    if isinstance(equation, OneFluid):
        fluid = equation.one_fluid.replace(
            name=equation.name, chosen_density_limit=equation.density_limit
        )
    elif isinstance(equation, VanDerWaalsMixture) and equation.kij != "linear":
        a, _ = equation.quadratic_mean(equation.of_each("a"), k=True)
        fluid = VanDerWaals().with_constants({"a": a, "b": equation.covolume})
    else:
        raise InputError(
            f"This mixture by {equation.name} cannot be exported so: CoolProp's fluid files have "
            "no term for a cubic equation, and teqp's cubics take a constant kij. Export it to "
            "teqp with a constant kij, or fit virial or beattie-bridgeman."
        )
    if equation.shape:
        raise InputError("An export is at one composition. Give numbers, and not arrays.")
    return replace(model, formula=fluid, mixture=None)


def has_teqp_rule(equation: CubicMixture) -> bool:
    """teqp's van der Waals mixture has no kij."""
    return not isinstance(equation, VanDerWaalsMixture) or not any(
        any(equation.binary(*pair)) for pair in equation.pairs
    )


def teqp_cubic(equation: CubicMixture) -> Block:
    """For every composition."""
    if any(equation.binary(*pair)[1] for pair in equation.pairs):
        raise InputError("teqp's cubics take a constant kij. Fit with one, or tabulate this model.")
    if equation.gas_constant != MODERN.gas_constant:
        raise InputError("teqp's cubics have the SI gas constant. Fit without another.")
    if not all(
        min(pure.constants.values()) > 0
        for pure in equation.pure_equations
        if not isinstance(pure, PengRobinson)
    ):
        raise InputError("teqp's cubics need a positive a and b. Bound them, and fit again.")
    T, p, alpha = zip(*map(_critical_form, equation.pure_equations), strict=True)
    critical = {"Tcrit / K": list(T), "pcrit / Pa": list(p)}
    if isinstance(equation, VanDerWaalsMixture):
        return {"kind": "vdW", "model": critical}
    k = [[0.0] * len(T) for _ in T]
    for i, j in equation.pairs:
        k[i][j] = k[j][i] = float(equation.binary(i, j)[0])
    kind = "PR" if equation.equation is PengRobinson else "SRK"
    # The acentric factors are required, but the alpha functions stand in for them.
    rest = {"acentric": [0.0] * len(T), "alpha": list(alpha), "kmat": k}
    return {"kind": "cubic", "model": {"type": kind} | critical | rest}


def _critical_form(pure: Equation) -> tuple[float, float, Block]:
    """Tc, pc and a(T)/a(Tc)"""
    if isinstance(pure, PengRobinson):
        alpha = {"type": "Mathias-Copeman", "c": [float(pure.kappa), 0, 0]}
        return float(pure["Tc"]), float(pure["pc"]), alpha
    assert isinstance(pure, VanDerWaals | RedlichKwong)
    Tc = float(pure.temperature_scale)
    pc = pure.constants_for(Tc, 1.0)["b"] / float(pure["b"])
    return Tc, pc, {"type": "Twu", "c": [0, 0.5, 1]}
