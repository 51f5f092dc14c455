"""Isenthalps along which μ is exponential in pressure: Burnett's formula for vapour and liquid.

Each isenthalp is known by its temperature T′ on the critical isobar, here as x = T′ − Tc. Those
of the vapour have x > 0, and those of the liquid x < 0.
"""

from functools import cached_property
from typing import Self

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.models.base import Correlation
from amagat.models.correlations.vapour_pressure import VapourPressure
from amagat.numerics.arrays import COMPLEX_STEP, Array, Conditions, Mask, Numbers, Phase, imaginary
from amagat.numerics.implicit import implicit_root

# x/Tc, from T′ = Tc/2 to 5·Tc. It is dense at the critical point, where the isenthalps fold.
_GRID = (np.arange(-32, 65) / 40) ** 3
# Above this T/Tc a liquid may have x > 0, since the vapour pressure need not meet (Tc, pc) exactly.
_NEAR_CRITICAL = 0.998
_SAME_ISENTHALP = 1e-6  # K
# What the fluid itself fixes. The vapour pressure says which phase is the stable one.
_OF_THE_FLUID = {"Tc": "K", "pc": "Pa", **VapourPressure.units}


class ExponentialIsenthalps(Correlation):
    name = "exponential-isenthalps"
    title = "Burnett's isenthalp formula"
    latex = "\n".join(
        [
            r"\mu = \mu' e^{b\,(p - p_c)}, \quad T = T' + \frac{\mu - \mu'}{b},"
            r" \quad x = \frac{T' - T_c}{\mathrm{K}}",
            r"\mu' = m_0 \, 10^{(T_c/T')^2 \, (m_1 - m_2 x^{3/13}) \, x^{1/3}}"
            r" - m_3 \, |1 - T_c/T'|^{52/15}",
            r"b = b_0 \, (T'/T_c)^5 \, e^{-b_1 |x|^{4/9}} + b_2 \, |1 - T_c/T'|^{96/49}",
            VapourPressure.latex,
        ]
    )
    units = {
        **{"m0": "K/Pa", "m1": "", "m2": "", "m3": "K/Pa"},
        **{"b0": "1/Pa", "b1": "", "b2": "1/Pa"},
        **_OF_THE_FLUID,
    }
    fixed = dict.fromkeys(_OF_THE_FLUID, np.nan)
    quantities = ("mu_JT", "T2", "cooling", "p_sat")

    def __init__(self) -> None:
        super().__init__()
        self.constants = {}  # not even the fixed ones have a default

    def __getitem__(self, name: str) -> Numbers:
        if name not in self.constants:
            raise InputError(
                "{model} has no value for {name}. Give it in {fix}.",
                model=self.name,
                name=name,
                fix=Setting("fix"),
            )
        return self.constants[name]

    def predict(self, quantity: str, conditions: Conditions, phase: Phase) -> Array:
        """Return μ, T2, the cooling or the vapour pressure. An unnamed phase is the stable one.

        An outlet in two phases has the temperature of saturation, unless "gas" asks for the
        supersaturated vapour.
        """
        if quantity == "mu_JT" and "p" not in conditions:
            raise InputError(f"{self.name} knows no density. Give the states as T and p.")
        with np.errstate(all="ignore"):
            if quantity == "p_sat":
                T = conditions["T"]
                return np.where(T.real <= self["Tc"].real, self._saturation.pressure(T), np.nan)
            if quantity == "mu_JT":
                return self.course(conditions["T"], conditions["p"], conditions["p"], phase)[1]
            T1, p1, p2 = conditions["T1"], conditions["p1"], conditions["p2"]
            T2 = self.course(T1, p1, p2, phase)[0]
            if (may_split := np.not_equal(phase, "gas")).any():
                wet = may_split & self.has_two_phases(T1, p1, p2, phase)
                T2 = np.where(wet, self.boiling_point(p2), T2)
            T2 = np.where(T2.real > 0, T2, np.nan)
            return T2 if quantity == "T2" else T1 - T2

    def course(self, T1: Array, p1: Array, p2: Array, phase: Phase) -> tuple[Array, Array]:
        """Return T and μ at p2 on the isenthalp through T1 and p1, as if it stayed in one phase."""
        x = self._isenthalp(T1, p1, phase)
        mu, b = self._at_critical_isobar(x)
        p2 = np.where(np.real(p2) >= 0, p2, np.nan)
        return self["Tc"] + self._above_critical(x, p2, mu, b), mu * np.exp(b * (p2 - self["pc"]))

    def has_two_phases(self, T1: Array, p1: Array, p2: Array, phase: Phase) -> Mask:
        """Return whether each outlet lies in the two-phase region.

        Inside the dome, the course runs through the stable states of other isenthalps.
        """
        real, p2 = self._real, np.real(p2)
        x = real._root(np.real(T1), np.real(p1), phase)
        stable = real._root(real._miss(x, 0.0, p2), p2, "stable")
        return np.isfinite(x + p2) & (p2 < real["pc"]) & ~(np.abs(stable - x) < _SAME_ISENTHALP)

    def boiling_point(self, p: Array) -> Array:
        return self._saturation.temperature(p, self["Tc"])

    @cached_property
    def _saturation(self) -> VapourPressure:
        return VapourPressure().with_constants({name: self[name] for name in VapourPressure.units})

    @cached_property
    def _real(self) -> Self:
        return self.unperturbed or self

    def _at_critical_isobar(self, x: Array) -> tuple[Array, Array]:
        """Return μ′ and b of the isenthalp that x labels."""
        sign = np.where(np.real(x) < 0, -1, 1)
        size, reduced = sign * x, 1 + x / self["Tc"]
        distance = size / (self["Tc"] + x)
        decades = (sign * self["m1"] - self["m2"] * size ** (3 / 13)) * size ** (1 / 3) / reduced**2
        mu = self["m0"] * 10**decades - self["m3"] * distance ** (52 / 15)
        b = self["b0"] * reduced**5 * np.exp(-self["b1"] * size ** (4 / 9))
        return mu, b + self["b2"] * distance ** (96 / 49)

    def _above_critical(self, x: Array, p: Array, mu: Array, b: Array) -> Array:
        """T − Tc at p"""
        b = np.where(b == 0, 1e-200, b)
        return x + mu / b * np.expm1(b * (p - self["pc"]))

    def _miss(self, x: Array, T: Numbers, p: Array) -> Array:
        return self._above_critical(x, p, *self._at_critical_isobar(x)) - (T - self["Tc"])

    def _isenthalp(self, T: Array, p: Array, phase: Phase) -> Array:
        """Return the label x of a state's isenthalp, with any complex step in the inputs."""
        real, at = self._real, (np.real(T), np.real(p))
        x = real._root(*at, phase)
        if not np.iscomplexobj(residual := self._miss(x, T, p)):
            return x
        slope = real._miss(x + imaginary(COMPLEX_STEP), *at).imag / COMPLEX_STEP
        return implicit_root(x, residual, slope)

    def _root(self, T: Array, p: Array, phase: Phase) -> Array:
        from scipy.optimize.elementwise import find_root

        def residual(x: Array, T: Array, p: Array, *constants: Array) -> Array:
            return self.with_constants(dict(zip(arrays, constants, strict=True)))._miss(x, T, p)

        arrays = self.arrays
        T = np.where(p >= 0, T, np.nan)
        x: Array = find_root(residual, self._bracket(T, p, phase), args=(T, p, *arrays.values())).x
        return x

    def _bracket(self, T: Array, p: Array, phase: Phase) -> tuple[Array, Array]:
        """Return the range of x in which to seek the isenthalp of this phase.

        Below the critical point several isenthalps pass through one (T, p). The warmest is the
        vapour's, and the coldest the liquid's.
        """
        Tc, named = self["Tc"], np.isin(phase, ("gas", "liquid"))
        subcritical = (Tc > T) & (p < self["pc"])
        liquid = np.where(named, np.equal(phase, "liquid"), p > self._saturation.pressure(T))
        gas, liquid = subcritical & ~liquid, subcritical & liquid
        cold_liquid = liquid & (_NEAR_CRITICAL * Tc > T)
        grid = np.multiply.outer(_GRID, Tc + np.zeros(self.shape))
        mu, b = self._at_critical_isobar(grid)
        cell, was_below = np.array(0), np.array(False)
        for index, x in enumerate(grid):
            residual = self._above_critical(x, p, mu[index], b[index]) - (T - Tc)
            allowed = ~(gas if _GRID[index] <= 0 else cold_liquid) & ~(liquid & (cell > 0))
            cell, was_below = (
                np.where(was_below & (residual >= 0) & allowed, index, cell),
                residual < 0,
            )
        Tc = np.where(cell > 0, Tc, np.nan)
        return Tc * _GRID[cell - 1], Tc * _GRID[cell]
