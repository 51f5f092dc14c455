"""Values from CoolProp's reference equations. NaN outside an equation's stated range."""

from collections.abc import Callable

import numpy as np

from amagat.fluids.catalogue import find_fluid
from amagat.fluids.library import coolprop
from amagat.numerics.arrays import Array, Numbers, Phase

_DILUTE = 1e-3  # Pa; CoolProp takes no pressure of zero
_OUTPUTS = {
    "rho": "Dmolar",
    "Z": "Z",
    "cv": "Cvmolar",
    "cp": "Cpmolar",
    "w": "speed_of_sound",
    "mu_JT": "d(T)/d(P)|Hmolar",
    "h_departure": "Hmolar_residual",
    "expansivity": "isobaric_expansion_coefficient",
    "compressibility": "isothermal_compressibility",
}


class Reference:
    def __init__(self, name: str) -> None:
        """Take the reference equation of the fluid that CoolProp calls `name`."""
        self.name = name
        self.critical_temperature = self.constant("Tcrit")
        self.critical_pressure = self.constant("pcrit")

    def constant(self, key: str) -> float:
        return float(coolprop().PropsSI(key, self.name))

    def _call(self, output: str, first: str, x: Numbers, second: str, y: Numbers) -> Array:
        x, y = np.broadcast_arrays(np.atleast_1d(x), y)
        found, usable = np.full(x.shape, np.nan), np.isfinite(x + y)
        try:
            found[usable] = coolprop().PropsSI(
                output, first, x[usable], second, y[usable], self.name
            )
        except ValueError:  # raised only when every state fails
            return found
        return np.where(np.isfinite(found), found, np.nan)

    def _within(self, T: Numbers) -> Array:
        return np.where((self.constant("Tmin") <= T) & (self.constant("Tmax") >= T), T, np.nan)

    def at(self, output: str, T: Numbers, p: Numbers, phase: Phase = "") -> Array:
        """Return one of CoolProp's outputs. A named phase holds even where it is metastable."""
        T, p, phase = np.broadcast_arrays(np.atleast_1d(self._within(T)), p, phase)
        p = np.where(p <= self.constant("pmax"), np.maximum(p, _DILUTE), np.nan)
        found = np.full(T.shape, np.nan)
        phase = np.where((self.critical_temperature > T) & (p < self.critical_pressure), phase, "")
        for name in np.unique(phase):
            rows, imposed = phase == name, f"|{name}" if name in ("gas", "liquid") else ""
            found[rows] = self._call(output, "T", T[rows], f"P{imposed}", p[rows])
        return found

    def state_property(self, name: str, T: Numbers, p: Numbers, phase: Phase = "") -> Array | None:
        """Return a property of a state by its name here, or None if CoolProp has no such one.

        It has no h or s, whose zeros are arbitrary.
        """
        R = self.constant("gas_constant")

        def at(output: str) -> Array:
            return self.at(output, T, p, phase)

        match name:
            case "p":
                return np.asarray(p)
            case "v":
                return 1 / at("Dmolar")
            case "pv":
                return at("Z") * R * T
            case "mu_cp":
                return at(_OUTPUTS["mu_JT"]) * at("Cpmolar")
            case "s_departure":  # CoolProp's residuals are from the ideal gas of equal density
                return at("Smolar_residual") + R * np.log(at("Z"))
            case "phi" | "fugacity":
                phi = np.exp(at("Gmolar_residual") / (R * T)) / at("Z")
                return phi if name == "phi" else phi * p
        return at(_OUTPUTS[name]) if name in _OUTPUTS else None

    def dilute(self, output: str, T: Numbers) -> Array:
        return self._call(output, "T|gas", self._within(T), "Dmolar", 1e-6)

    def pressure(self, T: Numbers, rho: Array) -> Array:
        p = self._call("P", "T", self._within(T), "Dmolar", rho)
        return np.where(p <= self.constant("pmax"), p, np.nan)

    def vapour_pressure(self, T: Numbers) -> Array:
        return self._call("P", "T", self._within(T), "Q", 0.0)

    def saturated_density(self, T: Numbers, vapour: bool) -> Array:
        return self._call("Dmolar", "T", self._within(T), "Q", float(vapour))

    def outlet_temperature(self, T1: Numbers, p1: Numbers, p2: Numbers, phase: Phase = "") -> Array:
        """Return T2 of a throttle. An outlet in two phases is at the saturation temperature."""
        enthalpy = self.at("Hmolar", T1, p1, phase)
        return self._within(self._call("T", "Hmolar", enthalpy, "P", np.maximum(p2, _DILUTE)))

    def finite_inversion_temperature(self, p1: Numbers, p2: Numbers) -> Array:
        def warming(T: Numbers, p1: Numbers, p2: Numbers) -> Array:
            return self.at("Hmolar", T, p1) - self.at("Hmolar", T, p2)

        hottest = min(self.constant("Tmax"), 12 * self.critical_temperature)
        return _root(warming, 2 * self.critical_temperature, hottest, p1, p2)

    def inversion_curve(self, points: int = 40) -> tuple[Array, Array]:
        """Return T and p, from the hot end down to saturation or to the equation's limits."""
        hottest = self.inversion_temperature()
        hottest = self.constant("Tmax") if np.isnan(hottest) else hottest * (1 - 1e-4)
        T = np.geomspace(hottest, 0.75 * self.critical_temperature, points)
        p = self.inversion_pressure(T)
        return T[np.isfinite(p)], p[np.isfinite(p)]

    def inversion_pressure(self, T: Numbers) -> Array:
        lowest = np.nan_to_num(self.vapour_pressure(T) * 1.01, nan=1.0)
        highest = min(self.constant("pmax"), 25 * self.critical_pressure)
        # Cold fluids freeze below that pressure, and their curve lies far lower still.
        highest = highest * np.minimum(1, T / self.critical_temperature / 1.5) ** 2
        return _root(lambda p, T: self.at(_OUTPUTS["mu_JT"], T, p), lowest, highest, T)

    def landmarks(self) -> dict[str, float]:
        """Return the Boyle, inversion and critical points, named as in `thermo.landmarks`."""
        T, p, rho = (
            self.critical_temperature,
            self.critical_pressure,
            self.constant("rhomolar_critical"),
        )
        return {
            "boyle_temperature": self._dilute_root(lambda T: self.dilute("Bvirial", T)),
            "inversion_temperature": self.inversion_temperature(),
            "critical_temperature": T,
            "critical_pressure": p,
            "critical_density": rho,
            "critical_compression_factor": p / (rho * self.constant("gas_constant") * T),
        }

    def inversion_temperature(self) -> float:
        return self._dilute_root(
            lambda T: T * self.dilute("dBvirial_dT", T) - self.dilute("Bvirial", T)
        )

    def _dilute_root(self, function: Callable[..., Array]) -> float:
        hottest = min(self.constant("Tmax"), 15 * self.critical_temperature)
        return float(_root(function, np.array([self.critical_temperature]), hottest)[0])


def _root(function: Callable[..., Array], low: Numbers, high: Numbers, *args: Numbers) -> Array:
    from scipy.optimize.elementwise import find_root

    found = find_root(function, (low, high), args=args, tolerances={"xrtol": 1e-9})
    return np.where(found.success, found.x, np.nan)


def find_reference(fluid: str | None) -> Reference | None:
    known = find_fluid(fluid) if fluid else None
    return Reference(known.name) if known else None


def reference_citation(fluid: str) -> str | None:
    if (known := find_fluid(fluid)) is None:
        return None
    key = coolprop().get_fluid_param_string(known.name, "BibTeX-EOS")
    return f"CoolProp's reference equation for {known.name} ({key})"
