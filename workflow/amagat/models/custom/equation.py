"""The equation of state whose αʳ(T, ρ) is a formula in the study file."""

import keyword
import re
from collections.abc import Mapping
from functools import lru_cache, reduce

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.models.base import DENSITY_CEILING, Equation, Isotherm
from amagat.models.custom.dimensions import dimensions_of_unit, require_pure_number, si_unit
from amagat.models.custom.latex import helmholtz_latex
from amagat.models.custom.parser import RESERVED, parse
from amagat.models.custom.steps import Program, Steps, Term
from amagat.numerics.arrays import Array, Numbers
from amagat.numerics.jet import Operand, Order, from_derivatives, orders_up_to

_BUILT_IN = {"T": "K", "rho": "mol/m^3", "R": "J/(mol*K)"}
_EXAMPLE = (
    "options: {formula: -log(1 - b*rho) - a*rho/(R*T), constants: {a: Pa*m^6/mol^2, b: m^3/mol}}"
)


class Custom(Equation):
    name = "custom"
    title = "Custom equation"

    def __init__(self, formula: str = "", constants: Mapping[str, str] = {}) -> None:
        super().__init__()
        if not (isinstance(formula, str) and formula and isinstance(constants, Mapping)):
            raise InputError(
                f"A custom equation needs a formula and its constants, in a study file: {_EXAMPLE}"
            )
        self.text = " ".join(formula.split())
        self.units = {name: _unit(name, unit) for name, unit in constants.items()}
        try:
            self.latex = self._compiled.latex
        except InputError as error:
            raise InputError("In the formula, {fault}", fault=error.message) from None

    @property
    def options(self) -> dict[str, object]:
        return {"formula": self.text, "constants": dict(self.units)}

    @property
    def _compiled(self) -> "_Compiled":
        return _compile(self.text, tuple(self.units.items()))

    @property
    def empirical(self) -> bool:  # type: ignore[override]
        return not self._compiled.has_pole

    def _given(self, T: Operand) -> dict[str, Operand | Numbers]:
        # As NumPy's numbers, which give NaN where Python's raise an error.
        values = self.constants | {"R": self.gas_constant}
        return {name: np.add(value, 0.0) for name, value in values.items()} | {"T": T}

    def helmholtz(self, T: Operand, rho: Operand) -> Operand:
        return from_derivatives(self.derivatives, T, rho)

    def derivatives(self, T: Numbers, rho: Numbers, limit: Order) -> dict[Order, Array]:
        T, rho = np.add(T, 0.0), np.add(rho, 0.0)
        values = self._compiled.derivatives(limit).bind(self._given(T))(rho)
        zero = 0 * T * rho  # gives each the shape of the states, and their NaNs
        return {
            (i, j): (T**i * value if i else value) + zero
            for (i, j), value in zip(orders_up_to(limit), values, strict=True)
        }

    def isotherm(self, T: Array) -> Isotherm:
        T = np.add(T, 0.0)
        at_density = self._compiled.isotherm.bind(self._given(T))
        _, _, *dilute = at_density(np.zeros(()))

        def pressure_and_stiffness(rho: Array) -> tuple[Array, Array]:
            slope, curvature, *factors = at_density(np.add(rho, 0.0))
            # The derivative of a logarithm goes on beyond its end, but there are no states there.
            excess = rho * slope + 0 * T
            for factor, at_zero in zip(factors, dilute, strict=True):
                excess = np.where(np.real(factor) * np.real(at_zero) < 0, np.nan, excess)
            return rho * (1 + excess), 1 + 2 * excess + rho * rho * curvature

        return pressure_and_stiffness

    def natural_density_limit(self) -> Numbers:
        pole = self._compiled.first_pole(self._given(np.array(np.nan)))
        return np.where(np.isfinite(pole), pole, DENSITY_CEILING)[()]


def _unit(name: object, unit: object) -> str:
    """Return the SI unit of a constant that is declared in any unit."""
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)):
        raise InputError(f"'{name}' cannot name a constant. Use a letter, then letters or digits.")
    if name in (*_BUILT_IN, *RESERVED) or keyword.iskeyword(name):
        raise InputError(f"'{name}' has a meaning of its own. Give the constant another name.")
    try:
        return si_unit(dimensions_of_unit("" if unit in (None, 1, "1") else str(unit)))
    except InputError as error:
        raise InputError(
            "The constant {name}: {fault} Only its unit goes under 'constants' (1 for a pure "
            "number); its value goes in {start}.",
            name=name,
            fault=error.message,
            start=Setting("start"),
        ) from None


class _Compiled:
    """What follows from a formula, whatever the values of its constants."""

    def __init__(self, text: str, units: Mapping[str, str]) -> None:
        units = {**_BUILT_IN, **units}
        tree = parse(text, units)
        used = {node.text for node in tree.walk() if node.kind == "name"}
        for name in sorted(units.keys() - used - {"T", "R"}):
            cure = "Write αʳ as a function of T and rho" if name == "rho" else "Use or remove it"
            raise InputError(f"{name} does not appear. {cure}.")
        dimensions = {name: dimensions_of_unit(unit) for name, unit in units.items()}
        require_pure_number(tree, dimensions, "αʳ = (a − a°)/RT")
        self.latex = helmholtz_latex(tree)

        self._steps = steps = Steps(tree)
        self._programs: dict[Order, Program] = {}
        factors = steps.singular_factors()
        self.isotherm = steps.program([self._derivative(0, 1), self._derivative(0, 2), *factors])
        slopes = {factor: steps.derivative(factor, steps.rho) for factor in factors}
        self._straight_factors = [
            steps.program([factor, slope])
            for factor, slope in slopes.items()
            if steps.T not in steps.variables(factor) and not steps.variables(slope)
        ]
        # Unrelated values, so that nothing cancels by chance; complex, so that any root exists.
        trial = {name: np.array(1 + 0.3 * np.sin(n), complex) for n, name in enumerate(units, 1)}
        self._check_ideal_gas_limit(trial)
        self.has_pole = bool(np.isfinite(self.first_pole(trial)))

    def derivatives(self, limit: Order) -> Program:
        """∂ⁱ⁺ʲαʳ/∂Tⁱ∂ρʲ, in the order of `orders_up_to`"""
        if limit not in self._programs:
            terms = [self._derivative(*order) for order in orders_up_to(limit)]
            self._programs[limit] = self._steps.program(terms)
        return self._programs[limit]

    def first_pole(self, given: Mapping[str, Numbers]) -> Array:
        """Return the lowest density at which a singular factor like 1 − b·ρ vanishes, else
        infinity.
        """
        with np.errstate(all="ignore"):
            lines = [program.bind(given)(np.zeros(())) for program in self._straight_factors]
            zeros = [np.real(-value / slope) for value, slope in lines]
        poles = [np.where(zero > 0, zero, np.inf) for zero in zeros]
        return reduce(np.minimum, poles, np.array(np.inf))

    def _derivative(self, in_T: int, in_rho: int) -> Term:
        steps = self._steps
        return reduce(steps.derivative, [steps.rho] * in_rho + [steps.T] * in_T, steps.formula)

    def _check_ideal_gas_limit(self, trial: Mapping[str, Numbers]) -> None:
        with np.errstate(all="ignore"):
            at_density = self.derivatives((0, 2)).bind(trial)
            alpha, B, C = at_density(np.zeros(()))
        if not np.isfinite([alpha, B, C]).all():
            raise InputError(
                "αʳ, B or C has no finite value at zero density. Leave out the ideal gas's "
                "log(rho), do not divide by rho or zero, and raise rho only to whole numbers."
            )
        if abs(alpha) > 1e-12:
            raise InputError(
                "αʳ does not vanish at zero density, where every gas is ideal. It is "
                "∫ (Z − 1)/ρ dρ from 0, not Z or p: subtract its value at rho = 0."
            )


@lru_cache(maxsize=64)
def _compile(text: str, units: tuple[tuple[str, str], ...]) -> _Compiled:
    return _Compiled(text, dict(units))
