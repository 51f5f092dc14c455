"""A formula with its constants and all else that evaluating it takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from amagat.errors import InputError
from amagat.fluids.ideal_gas import IdealGas
from amagat.fluids.real_fluid import RealFluid
from amagat.models.base import COMPLEX_STEP, Equation, Formula
from amagat.quantities import QUANTITIES
from amagat.thermo.density import Reason, renamed_phase, solve_density
from amagat.thermo.state import State
from amagat.units import MODERN, Conventions


@dataclass(frozen=True, eq=False)
class Covariance:
    names: tuple[str, ...]
    matrix: Any
    scaled: bool = True  # by the reduced χ²

    @property
    def errors(self) -> Any:
        return np.sqrt(np.diag(self.matrix))

    @property
    def correlation(self) -> Any:
        with np.errstate(invalid="ignore"):
            return self.matrix / np.outer(self.errors, self.errors)

    def factor(self) -> Any:
        """L with L·Lᵀ = matrix, taken from the correlations since the constants' sizes differ."""
        values, vectors = np.linalg.eigh(np.nan_to_num(self.correlation))
        return self.errors[:, None] * vectors * np.sqrt(np.maximum(values, 0))


@dataclass(frozen=True, eq=False)
class Model:
    formula: Formula
    conventions: Conventions = MODERN
    ideal_gas: IdealGas | None = None
    fluid: str | None = None
    gas_only: bool = False  # a liquid root is then taken only when asked for by name
    covariance: Covariance | None = None
    data_range: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    source: str = ""
    isothermal: bool = False  # it says nothing of how anything changes with temperature
    cautions: tuple[str, ...] = ()  # what whoever evaluates it must be told
    real_fluid: RealFluid | None = None

    def __post_init__(self) -> None:
        R = self.conventions.gas_constant
        if self.formula.gas_constant != R:
            object.__setattr__(self, "formula", self.formula.replace(gas_constant=R))

    @property
    def equation(self) -> Equation:
        if not isinstance(self.formula, Equation):
            raise InputError(
                f"{self.formula.name} is a correlation, and this needs an equation of state."
            )
        return self.formula

    @property
    def constants(self) -> dict[str, Any]:
        return {name: self.formula[name] for name in self.formula.units}

    @property
    def errors(self) -> dict[str, float]:
        """The standard error of each constant that was fitted."""
        covariance = self.covariance
        return dict(zip(covariance.names, covariance.errors, strict=True)) if covariance else {}

    @property
    def has_liquid(self) -> bool:
        return self.equation.has_liquid and not self.gas_only

    @property
    def unperturbed(self) -> "Model":
        """The model without its complex step, if it carries one."""
        real = self.formula.unperturbed
        return self if real is None else replace(self, formula=real)

    def with_constants(self, constants: Mapping[str, Any]) -> "Model":
        return replace(self, formula=self.formula.with_constants(constants))

    def state(self, T: Any, p: Any = None, rho: Any = None, phase: Any = "stable") -> State:
        """The state at T and p, or at T and rho: SI scalars, or arrays that broadcast.

        Where there are several densities, `phase` picks "gas", "liquid" or the "stable" one.
        """
        if (p is None) == (rho is None):
            raise InputError("A state takes T with either p or rho.")
        T, other = _numbers(T, rho if p is None else p)
        if p is None:
            rho, reason = self._stable_only(T, other)
        else:
            p = other
            if not self.has_liquid:
                phase = renamed_phase(phase, ("stable", "gas-first"), "gas")
            rho, reason = solve_density(self.equation, T, p, phase)
        if reason.any():
            T = np.where(T.real > 0, T, np.nan)
        mass = self.conventions.molar_mass
        return State(
            self.equation, T[()], rho[()], self.ideal_gas, mass, p, reason, self.isothermal
        )

    def _stable_only(self, T: Any, rho: Any) -> tuple[Any, Any]:
        with np.errstate(all="ignore"):
            _, stiffness = self.equation.isotherm(T)(rho)
        reason = np.select(
            [
                ~((T.real > 0) & (rho.real >= 0)),
                rho.real > self.equation.density_limit,
                rho.real < self.equation.density_floor,
                ~(np.real(stiffness) > 0),
            ],
            [Reason.BAD_INPUT, Reason.TOO_DENSE, Reason.TOO_DILUTE, Reason.UNSTABLE],
        )
        return np.where(reason == Reason.NONE, rho, np.nan), reason

    def gradient(self, function: Callable[["Model"], Any], names: Sequence[str]) -> tuple[Any, Any]:
        """A function's values (n) and its exact derivatives by the named constants (names × n)."""
        with np.errstate(all="ignore"):
            stepped = function(replace(self, formula=self.formula.perturbed(names)))
        stepped = stepped + np.zeros((len(names), 1))
        values = stepped[0].real
        return values, np.where(np.isfinite(values), stepped.imag / COMPLEX_STEP, np.nan)

    def uncertainty(self, function: Callable[["Model"], Any]) -> Any:
        """The standard uncertainty that the covariance gives a function's values (n), else None."""
        if self.covariance is None:
            return None
        _, gradient = self.gradient(function, self.covariance.names)
        return np.linalg.norm(self.covariance.factor().T @ gradient, axis=0)

    def range_warnings(self, **values: Any) -> list[str]:
        """A sentence for each of T and p that leaves the range on which the model rests."""
        ranges = [(name, limits, "the fitted data") for name, limits in self.data_range.items()]
        if self.ideal_gas and self.ideal_gas.temperature_range:
            ranges.append(("T", self.ideal_gas.temperature_range, "the ideal-gas heat capacity"))
        warnings = []
        for name, (low, high), basis in ranges:
            given = np.atleast_1d(values.get(name, low))
            # Towards zero pressure every equation becomes the ideal gas, which needs no data.
            below = given < low * (1 - 1e-9) if name == "T" else False
            if (outside := below | (given > high * (1 + 1e-9))).any():
                unit, size = ("MPa", 1e6) if name == "p" else (QUANTITIES[name].unit, 1)
                more = f" and {outside.sum() - 1:,} more are" if outside.sum() > 1 else " is"
                span = f"{low / size:.6g} to {high / size:.6g} {unit}"
                warnings.append(
                    f"{name} = {given[outside][0] / size:.6g} {unit}{more} outside the range of "
                    f"{basis} ({span if high else 'virial coefficients, for the thin gas only'}); "
                    "the result is extrapolated."
                )
        return warnings


def _numbers(*values: Any) -> list[Any]:
    try:
        arrays = list(map(np.asarray, values))
        np.broadcast(*arrays)
        return [x if x.dtype.kind == "c" else x.astype(float, copy=False) for x in arrays]
    except (ValueError, TypeError):
        raise InputError(
            "A state takes plain numbers in SI, like T=300, p=5e6, or arrays that broadcast."
        ) from None
