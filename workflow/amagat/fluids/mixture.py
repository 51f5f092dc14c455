"""The components of a mixture, and what follows from them alone: molar mass and ideal gas."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from amagat.core.errors import InputError, located
from amagat.core.messages import Message, Setting
from amagat.core.units import parse_value
from amagat.fluids.catalogue import find_fluid, molar_mass, same_fluid
from amagat.fluids.ideal_gas import IdealGas
from amagat.fluids.real_fluid import RealFluid
from amagat.numerics.arrays import Array, Mask, Numbers

Fractions = Sequence[Numbers]  # by the mole, in the order of the components

SAME_COMPOSITION = 1e-3  # mole fractions that differ by less are of one mixture
_ROUNDING = 2e-3  # by which printed fractions may miss a sum of one
_DEW_MARGIN = 0.95


def components_of(fluid: str | None) -> tuple[str, ...]:
    """Split 'methane+hydrogen' into its components. A pure fluid, even (+)-limonene, has none."""
    names = tuple(name.strip() for name in re.split(r"(?<!\()\+(?![^()]*\))", fluid or ""))
    return names if len(names) > 1 else ()


def fraction_name(component: str) -> str:
    return f"x({component})"


def is_fraction(name: str) -> bool:
    return name.startswith("x(") and name.endswith(")")


def fractions_in(columns: Mapping[str, Array]) -> dict[str, Array]:
    return {name: values for name, values in columns.items() if is_fraction(name)}


def stated_fractions(stated: Mapping[str, str | float]) -> dict[str, float]:
    """Parse mole fractions from text like 0.1 or 10 %."""
    found = {}
    for name, text in stated.items():
        with located(f"The mole fraction of {name}"):
            found[name] = parse_value(text, "")
    return found


def onto_span(points: Array, x: Array) -> Array:
    """Return the nearest compositions on the line or plane of the `points`, a row each."""
    if not len(points):
        return x
    centre = points.mean(axis=0)
    _, _, axes = np.linalg.svd(points - centre, full_matrices=False)
    axes = axes[np.ptp(points @ axes.T, axis=0) > SAME_COMPOSITION]
    nearest: Array = centre + (x - centre) @ axes.T @ axes
    return nearest


@dataclass(frozen=True)
class Component:
    name: str
    molar_mass: float | None = None
    ideal_gas: IdealGas | None = None
    real_fluid: RealFluid | None = None

    @classmethod
    def named(cls, name: str) -> "Component":
        if known := find_fluid(name):
            return cls(name, known.molar_mass, known.ideal_gas, known.real)
        return cls(name, molar_mass(name))


@dataclass(frozen=True)
class Mixture:
    components: tuple[Component, ...]
    measured: tuple[tuple[float, ...], ...] = ()  # the compositions on which a model rests

    def __post_init__(self) -> None:
        for index, name in enumerate(self.names):
            if not name or name in self.names[:index]:
                raise InputError(
                    f"'{'+'.join(self.names)}' does not name each component once. Write it like "
                    "methane+hydrogen."
                )

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(one.name for one in self.components)

    def index(self, name: str) -> int:
        """Return the index of a component, by any of its names or by its column x(name)."""
        name = name[2:-1] if is_fraction(name) else name
        if name in self.names:
            return self.names.index(name)
        for index, own in enumerate(self.names):
            if same_fluid(name, own):
                return index
        raise InputError(f"'{name}' is not a component. Choose from: {', '.join(self.names)}.")

    @property
    def most_varied(self) -> int:
        """The component whose fraction spans most; of two, the second."""
        spans = np.ptp(self.measured or [np.zeros(len(self.names))], axis=0).round(6)
        return len(spans) - 1 - int(spans[::-1].argmax())

    def fractions(self, given: Mapping[str, ArrayLike]) -> list[Array]:
        """Return the mole fraction of every component, from those that are given.

        One component that is left out makes up the rest. If several are left out, they are absent.
        """
        try:
            known = {self.index(name): 1.0 * np.asarray(x) for name, x in given.items()}
            total = sum(known.values(), np.zeros(()))
        except (TypeError, AttributeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(
                "A composition is mole fractions by name, as plain numbers or arrays: {example}.",
                example=Setting("x", {self.names[-1]: 0.1}),
            ) from None
        if len(known) < len(given):
            raise InputError("A component is given twice in the composition. Give each once.")
        if len(missing := set(range(len(self.names))) - known.keys()) == 1:
            rest = np.where(total.real > 1, 0, 1 - total)
            known[missing.pop()], total = rest, total + rest
        for index, x in known.items():
            if (wrong := ~((x.real >= 0) & (x.real <= 1))).any():
                raise InputError(
                    f"x({self.names[index]}) cannot be {np.extract(wrong, x.real)[0]:.6g}. Give "
                    "mole fractions from 0 to 1."
                )
        if (wrong := np.abs(total.real - 1) > _ROUNDING).any():
            raise InputError(
                f"The mole fractions sum to {np.extract(wrong, total.real)[0]:.6g}. Give every "
                f"component of {'+'.join(self.names)}, or all but one, so that they sum to 1."
            )
        return [known.get(index, 0.0) / total for index in range(len(self.names))]

    def examples(self, most: int) -> list[tuple[float, ...]]:
        """Return some measured compositions, the mixed ones first, or else equal shares."""
        mixed = [x for x in self.measured if max(x) < 1] or [
            (1 / len(self.names),) * len(self.names)
        ]
        pure = [x for x in self.measured if max(x) == 1]
        every = sorted(
            mixed + pure * (len(mixed + pure) <= most), key=lambda x: x[self.most_varied]
        )
        return [
            every[i] for i in np.unique(np.linspace(0, len(every) - 1, most).round().astype(int))
        ]

    def text(self, x: Iterable[float]) -> str:
        """'x(hydrogen) = 0.1'; the first component is the rest."""
        _, *named = zip(self.names, x, strict=True)
        return ", ".join(f"x({name}) = {value:.4g}" for name, value in named)

    def molar_mass(self, x: Fractions) -> Numbers | None:
        masses = [one.molar_mass for one in self.components if one.molar_mass]
        if len(masses) < len(x):
            return None
        return sum(share * mass for share, mass in zip(x, masses, strict=True))

    @property
    def has_ideal_gas(self) -> bool:
        return all(one.ideal_gas for one in self.components)

    def ideal_gas(self, x: Fractions, gas_constant: float) -> IdealGas | None:
        """cp° = Σ x·cp°, and the entropy of mixing −R·Σ x·ln x"""
        gases = [one.ideal_gas for one in self.components if one.ideal_gas]
        if len(gases) < len(x):
            return None
        parts = [pair for pair in zip(x, gases, strict=True) if np.any(pair[0])]
        ranges = [gas.temperature_range for _, gas in parts if gas.temperature_range]
        mixing = sum(share * np.log(np.where(share.real > 0, share, 1)) for share, _ in parts)
        return IdealGas(
            tuple((share * c, t) for share, gas in parts for c, t in gas.powers),
            tuple((share * n, theta, q) for share, gas in parts for n, theta, q in gas.modes),
            "the components",
            # A component stays a gas below its triple point, where its own range ends.
            (min(low for low, _ in ranges), min(high for _, high in ranges)) if ranges else None,
            mixing_entropy=-gas_constant * mixing,
        )

    def may_condense(self, x: Fractions, T: Array, p: Array) -> Mask:
        """Return whether each state lies beyond the dew point of Raoult's law, Σ x·p/pₛ = 1.

        It errs mostly on the safe side.
        """
        load, condensable = np.zeros(()), np.zeros((), bool)
        for share, one in zip(x, self.components, strict=True):
            if real := one.real_fluid:
                with np.errstate(all="ignore"):
                    load = load + share * p / real.volatility(T)
                condensable = condensable | ((real.critical_temperature > T) & (share > 0))
        return condensable & (load > _DEW_MARGIN)

    @property
    def extrapolation(self) -> Message:
        spans = [
            f"x({name}) = {min(known):.4g}" + f" to {max(known):.4g}" * (len(set(known)) > 1)
            for name, known in zip(self.names, zip(*self.measured, strict=True), strict=True)
        ]
        return Message(
            "extrapolated",
            "The composition is outside the range of the fitted data ({spans}); the result is "
            "extrapolated.",
            spans=", ".join(spans[len(spans) == 2 :]),
        )

    def is_unmeasured(self, x: Fractions) -> Mask:
        """Return whether a fraction lies beyond those measured, or off their line or plane."""
        if not (x and self.measured):
            return np.zeros((), bool)
        rows = np.stack(np.broadcast_arrays(*x), axis=-1)
        off = np.abs(rows - onto_span(np.array(self.measured), rows)).max(axis=-1)
        outside: Mask = off > 2 * SAME_COMPOSITION
        for share, known in zip(x, zip(*self.measured, strict=True), strict=False):
            low, high = min(known) - SAME_COMPOSITION, max(known) + SAME_COMPOSITION
            outside = outside | np.less(share, low) | np.greater(share, high)
        return outside
