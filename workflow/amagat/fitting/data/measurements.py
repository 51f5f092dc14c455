"""One measured quantity at many states: what a fit or a comparison takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES, VOLUMETRIC, quantity
from amagat.core.units import MODERN, STANDARD_ATMOSPHERE, Conventions
from amagat.fitting.data.instrument import Apparatus
from amagat.fitting.data.nuisance import NEUTRAL, Nuisance, Offset
from amagat.fluids.mixture import fractions_in, is_fraction
from amagat.models.base import COMPLEX_STEP
from amagat.numerics.arrays import Array, Indices, Numbers, Phase, Rows, Texts, imaginary
from amagat.thermo.model import Model
from amagat.thermo.prediction import predict, pressure_along_loops
from amagat.thermo.pressure_series import SERIES_TERMS

if TYPE_CHECKING:
    import pandas as pd

    from amagat.tables.table import Table

ISOTHERM_GAP = 0.25  # K; closer temperatures are one isotherm, if they span no more than a kelvin


class SharedUncertainty(NamedTuple):
    """Of one error that is in every row: a fraction of each value, or else in SI."""

    column: str
    size: float
    is_relative: bool


@dataclass(frozen=True, eq=False)
class Measurements:
    name: str
    quantity: str
    conditions: Mapping[str, Array]
    values: Array
    uncertainties: Mapping[str, Array] = field(default_factory=dict)  # by quantity or condition
    phase: Phase = ""
    lines: Indices | None = None
    source: str = ""
    weight: float = 1.0  # multiplies each squared residual
    residual: str | None = None  # relative or absolute, where no uncertainty is stated
    systematic: tuple[str, ...] = ()  # scale, offset: observed = scale · true + offset
    amagat_reference: tuple[float, float] | None = None
    units: Mapping[str, str] = field(default_factory=dict)  # in which the source printed each
    conventions: Conventions = MODERN  # the source's
    nominal: float | None = None  # the relative σ, where none is stated and the usual will not do
    runs: Texts | None = None  # the label of each row's run
    observers: Texts | None = None  # and of its source, where one table gathers several
    apparatus: Apparatus | None = None  # the condition rho then follows from its unknowns
    shared: Mapping[str, SharedUncertainty] = field(default_factory=dict)  # by the user's name
    offsets: Mapping[str, Offset] = field(default_factory=dict)  # from errors of composition

    @classmethod
    def from_table(cls, table: "Table", name: str) -> "Measurements":
        """Every row of the table, in order; `observed` drops those without a value."""
        frame = table.frame
        measured = table.measured[0]
        needed = quantity(measured).conditions
        if needed == ("T", "p") and "p" not in frame and measured not in VOLUMETRIC:
            needed = ("T", "rho")
        needed += () if measured == "B12" else tuple(filter(is_fraction, map(str, frame)))
        for column in (measured, *needed):
            if column not in frame:
                raise InputError(
                    f"{measured} needs a column of {column}. Add one, or give a constant value "
                    "with {cure}.",
                    cure=Setting("given", {column: "…"}),
                ).at(table.source)
        return cls(
            name,
            measured,
            {column: frame[column].to_numpy(float) for column in needed},
            frame[measured].to_numpy(float),
            {
                column: frame[f"u({column})"].to_numpy(float)
                for column in (measured, *needed)
                if f"u({column})" in frame
            },
            _phases(frame["phase"]) if "phase" in frame else "",
            frame["line"].to_numpy(),
            table.source,
            units={name: column.unit for name, column in table.columns.items()},
            conventions=table.conventions,
            runs=frame["run"].to_numpy(str) if "run" in frame else None,
            observers=frame["observer"].to_numpy(str) if "observer" in frame else None,
        )

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: Rows) -> "Measurements":
        return replace(
            self,
            conditions={name: values[rows] for name, values in self.conditions.items()},
            values=self.values[rows],
            uncertainties={name: values[rows] for name, values in self.uncertainties.items()},
            phase=self.phase if isinstance(self.phase, str) else self.phase[rows],
            lines=None if self.lines is None else self.lines[rows],
            runs=None if self.runs is None else self.runs[rows],
            observers=None if self.observers is None else self.observers[rows],
            apparatus=self.apparatus and self.apparatus.take(rows),
            offsets={
                name: Offset(unknown, slopes[rows])
                for name, (unknown, slopes) in self.offsets.items()
                if slopes[rows].any()
            },
        )

    def at(self, **conditions: Array) -> "Measurements":
        return replace(self, conditions={**self.conditions, **conditions})

    def observed(self) -> "Measurements":
        """The rows with a value. That a vacuum has no density is no measurement."""
        present = np.isfinite(self.values)
        if self.quantity in ("rho", "rho_amagat"):
            present &= (self.values != 0) | (self.conditions["p"] != 0)
        if self.apparatus:
            present &= self.apparatus.is_gas
        return self if present.all() else self.take(present)

    @property
    def nuisances(self) -> dict[str, Nuisance]:
        """The unknowns that these data add to a fit."""
        units = {"scale": "", "offset": QUANTITIES[self.quantity].unit}
        own = {systematic_name(k, self): Nuisance(NEUTRAL[k], units[k]) for k in self.systematic}
        own |= {name: one.unknown for name, one in self.offsets.items()}
        apparatus = self.apparatus.used if self.apparatus else {}
        return own | {name: one for name, one in apparatus.items() if not one.is_held}

    @property
    def instrument(self) -> Apparatus:
        """The apparatus, for code that serves only data that have one."""
        assert self.apparatus is not None
        return self.apparatus

    def with_apparatus(self, apparatus: Apparatus) -> "Measurements":
        conditions = {**self.conditions, "rho": apparatus.density}
        return replace(self, conditions=conditions, apparatus=apparatus)

    def calibrated(self, values: Mapping[str, float]) -> "Measurements":
        """At the densities that these values of the nuisances give."""
        return self.with_apparatus(self.apparatus.with_values(values)) if self.apparatus else self

    def scale_and_offset(self, values: Mapping[str, float]) -> tuple[float, Numbers]:
        scale, offset = (values.get(systematic_name(k, self), x) for k, x in NEUTRAL.items())
        shifts = (values.get(name, 0.0) * one.slopes for name, one in self.offsets.items())
        return scale, sum(shifts, offset)

    def reading(self, model: Model, values: Mapping[str, float], method: str = "exact") -> Array:
        """What the instrument should have shown, with these values of the nuisances."""
        scale, offset = self.scale_and_offset(values)
        with np.errstate(all="ignore"):
            return scale * self.calibrated(values).predict(model, method) + offset

    def nuisance_slopes(self, true: Array, stiffness: Array | None = None) -> dict[str, Array]:
        """∂reading by each nuisance, from the true values and, with an apparatus, the ∂p/∂ρ."""
        slopes = {
            systematic_name(kind, self): true if kind == "scale" else np.ones(len(self))
            for kind in self.systematic
        } | {name: one.slopes for name, one in self.offsets.items()}
        if self.apparatus:
            by_density = self.apparatus.stiffness if stiffness is None else stiffness
            slopes |= {name: by_density * x for name, x in self.apparatus.gradient().items()}
        return slopes

    def sample_rows(self, most: int) -> slice | Indices:
        """Up to `most` rows, scattered so that the period of a grid cannot bias them."""
        if len(self) <= most:
            return slice(None)
        return np.sort(np.random.default_rng(0).choice(len(self), most, replace=False))

    def place(self, row: int) -> str:
        line = f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"
        return f"{self.source or self.name}, {line}"

    def predict(self, model: Model, method: str = "exact", terms: int = SERIES_TERMS) -> Array:
        if self.apparatus:
            return pressure_along_loops(
                model.under(self.conditions), self.temperatures, self.conditions["rho"]
            )
        return predict(
            model, self.quantity, self.conditions, self.phase, self.amagat_reference, method, terms
        )

    def slope(self, model: Model, condition: str) -> Array:
        """Of the quantity, by one of its conditions."""
        stepped = self.at(**{condition: self.conditions[condition] + imaginary(COMPLEX_STEP)})
        with np.errstate(all="ignore"):
            return stepped.predict(model).imag / COMPLEX_STEP

    @property
    def is_relative(self) -> bool:
        return (self.residual or QUANTITIES[self.quantity].residual) == "relative"

    @property
    def temperatures(self) -> Array:
        """Of the state, or of the inlet"""
        return self.conditions.get("T", self.conditions.get("T1", self.values))

    @property
    def pressures(self) -> Array | None:
        """Of the state, or of the inlet; None where the pressure is no condition"""
        return self.conditions.get("p", self.conditions.get("p1"))

    @property
    def columns(self) -> dict[str, Array]:
        """The conditions and the values, by name"""
        return {**self.conditions, self.quantity: self.values}

    def isotherms(self) -> tuple[Array, Indices]:
        """The mean temperature of each isotherm, and the index of each row's isotherm."""
        return group_temperatures(self.temperatures)

    def compositions(self) -> Indices:
        """The index of each row's composition; 0 for a pure fluid."""
        if not (x := list(fractions_in(self.conditions).values())):
            return np.zeros(len(self), int)
        return np.unique(np.round(x[::-1], 4), axis=1, return_inverse=True)[1].ravel()

    def by_composition(self) -> list["Measurements"]:
        index = self.compositions()
        return [self.take(index == n) for n in np.unique(index)] if index.any() else [self]

    def compression_factors(self, model: Model, ideal_reference: bool = False) -> Array:
        """Z of p-v-T data. Amagat units take their reference state from the model or ideal gas."""
        R, name, values = model.conventions.gas_constant, self.quantity, self.values
        RT = R * self.conditions["T"]
        if name == "p":
            return values / (self.conditions["rho"] * RT)
        p = self.conditions["p"]
        if name.endswith("_amagat"):
            T0, p0 = self.amagat_reference or (model.conventions.ice_point, STANDARD_ATMOSPHERE)
            real = (
                None if ideal_reference else model.under(self.conditions).state(T0, p0, phase="gas")
            )
            rho0 = real.density if real else p0 / (R * T0)
            name = name.removesuffix("_amagat")
            values = values * {"rho": rho0, "v": 1 / rho0, "pv": p0 / rho0}[name]
        if name == "rho":
            with np.errstate(invalid="ignore"):
                return p / (values * RT)
        return {"v": values * p / RT, "pv": values / RT, "Z": values}[name]


def systematic_name(kind: str, data: Measurements) -> str:
    return f"{kind}({data.name})"


def _phases(column: "pd.Series[str]") -> Phase:
    """One word if all rows share it, which spares each solve a pass over strings."""
    words = column.fillna("")
    return str(words.iloc[0]) if words.nunique() == 1 else words.to_numpy(str)


def sources(data: Sequence[Measurements]) -> str:
    """The files that a message about these data names."""
    return ", ".join(dict.fromkeys(one.source or one.name for one in data))


def all_temperatures(data: Sequence[Measurements]) -> Array:
    return np.concatenate([one.temperatures for one in data])


def count_isotherms(data: Sequence[Measurements]) -> int:
    return len(group_temperatures(all_temperatures(data))[0])


def group_temperatures(T: Array) -> tuple[Array, Indices]:
    distinct, row_index = np.unique(T, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) > ISOTHERM_GAP
    span = np.floor(distinct - distinct[starts][np.cumsum(starts) - 1])
    index = (np.cumsum(starts | (np.diff(span, prepend=0) > 0)) - 1)[row_index]
    return np.bincount(index, T) / np.bincount(index), index
