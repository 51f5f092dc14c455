"""One measured quantity at many states: what a fit or a comparison takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Setting
from amagat.core.quantities import QUANTITIES
from amagat.core.units import MODERN, Conventions
from amagat.fluids.mixture import fractions_in, is_fraction
from amagat.numerics.arrays import (
    COMPLEX_STEP,
    Array,
    Indices,
    Mask,
    Numbers,
    Phase,
    Rows,
    Texts,
    imaginary,
)
from amagat.tables.log import line_ranges
from amagat.thermo.model import Model
from amagat.thermo.observables.apparatus import Apparatus
from amagat.thermo.observables.base import Observable
from amagat.thermo.observables.nuisance import NEUTRAL, Nuisance, Offset
from amagat.thermo.observables.registry import observable
from amagat.thermo.pressure_series import SERIES_TERMS

if TYPE_CHECKING:
    import pandas as pd

    from amagat.tables.table import Table

ISOTHERM_GAP = 0.25  # K; closer temperatures are one isotherm, if they span no more than a kelvin


class SharedUncertainty(NamedTuple):
    """The standard uncertainty of an error that every row has, as a fraction or else in SI."""

    column: str
    size: float
    is_relative: bool


@dataclass(frozen=True, eq=False)
class Weighing:
    """What the weighing of the sources has found. All but `unit` are arrays over the rows."""

    unit: float  # the standard deviation of the residuals, once these weights are applied
    source: Indices  # its number, which all the data sets of a fit have in common
    factor: Array  # on the nominal σ
    shared: Array  # rows × the errors that a source's rows share, in units of the resulting σ
    slack: Array  # the shared errors are thought to be so many times as large as the fit allows
    share: Array  # 1/n for each of n readings of one state
    redundancy: Array  # so many states of its source tell as much as one independent measurement
    copies: Indices  # how many rows say exactly the same; 0 in all but the first of them
    is_outlier: Mask  # it contradicts both its own source and the others
    relative_weight: Array  # the weight of its source's rows, beside those of a typical source

    @property
    def for_uncertainty(self) -> "Weighing":
        """The weighing with the whole of each shared error, and with no weight on any copy."""
        root = np.sqrt(np.maximum(self.copies, 1))
        shared, share = self.shared * (root * self.slack)[:, None], self.share * root**2
        return replace(self, factor=self.factor / root, shared=shared, share=share)

    def take(self, rows: Rows) -> "Weighing":
        return replace(self, **{key: x[rows] for key, x in vars(self).items() if key != "unit"})


@dataclass(frozen=True, eq=False)
class Measurements:
    name: str
    observable: Observable
    conditions: Mapping[str, Array]
    values: Array
    uncertainties: Mapping[str, Array] = field(default_factory=dict)  # by quantity or condition
    phase: Phase = ""
    lines: Indices | None = None
    source: str = ""
    weight: float = 1.0  # multiplies each squared residual
    residual: str | None = None  # relative or absolute, where no uncertainty is stated
    systematic: tuple[str, ...] = ()  # scale, offset: observed = scale · true + offset
    units: Mapping[str, str] = field(default_factory=dict)  # in which the source printed each
    conventions: Conventions = MODERN  # the source's
    nominal: float | None = None  # the relative σ, where none is stated and the usual will not do
    runs: Texts | None = None  # the label of each row's run
    observers: Texts | None = None  # and of its source, where one table gathers several
    shared: Mapping[str, SharedUncertainty] = field(default_factory=dict)  # by the user's name
    offsets: Mapping[str, Offset] = field(default_factory=dict)  # from errors of composition
    weighing: Weighing | None = None

    @classmethod
    def from_table(cls, table: "Table", name: str) -> "Measurements":
        """Take every row of a table, in order. `observed` then drops those without a value."""
        frame = table.frame
        columns, kind = list(map(str, frame)), observable(measured := table.measured[0])
        needed = kind.conditions(columns)
        needed += tuple(filter(is_fraction, columns)) if kind.has_composition else ()
        for column in (measured, *needed):
            if column not in frame:
                raise InputError(
                    f"{measured} needs a column of {column}. Add one, or give a constant value "
                    "with {cure}.",
                    cure=Setting("given", {column: "…"}),
                ).at(table.source)
        return cls(
            name,
            kind,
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

    @property
    def quantity(self) -> str:
        return self.observable.name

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
            observable=self.observable.take(rows),
            weighing=self.weighing and self.weighing.take(rows),
            offsets={
                name: Offset(unknown, slopes[rows])
                for name, (unknown, slopes) in self.offsets.items()
                if slopes[rows].any()
            },
        )

    def at(self, **conditions: Array) -> "Measurements":
        return replace(self, conditions={**self.conditions, **conditions})

    def observed(self) -> "Measurements":
        """Return the rows that a fit can use."""
        present = self.observable.is_measured(self.conditions, self.values)
        return self if present.all() else self.take(present)

    @property
    def nuisances(self) -> dict[str, Nuisance]:
        """The unknowns that these data add to a fit."""
        units = {"scale": "", "offset": QUANTITIES[self.quantity].unit}
        own = {systematic_name(k, self): Nuisance(NEUTRAL[k], units[k]) for k in self.systematic}
        own |= {name: one.unknown for name, one in self.offsets.items()}
        return own | dict(self.observable.nuisances)

    @property
    def apparatus(self) -> Apparatus | None:
        """The apparatus that read these pressures, or None if the densities were given."""
        return self.observable if isinstance(self.observable, Apparatus) else None

    @property
    def instrument(self) -> Apparatus:
        """The apparatus, for code that serves only data that have one."""
        assert self.apparatus is not None
        return self.apparatus

    def observed_as(self, observable: Observable) -> "Measurements":
        """Return the same rows with another observable, and any conditions that it derives."""
        conditions = {**self.conditions, **observable.derived_conditions}
        return replace(self, observable=observable, conditions=conditions)

    def calibrated(self, values: Mapping[str, float]) -> "Measurements":
        """Return the rows with these values for the observable's own unknowns."""
        changed = self.observable.with_values(values)
        return self if changed is self.observable else self.observed_as(changed)

    def scale_and_offset(self, values: Mapping[str, float]) -> tuple[float, Numbers]:
        scale, offset = (values.get(systematic_name(k, self), x) for k, x in NEUTRAL.items())
        shifts = (values.get(name, 0.0) * one.slopes for name, one in self.offsets.items())
        return scale, sum(shifts, offset)

    def reading(self, model: Model, values: Mapping[str, float], method: str = "exact") -> Array:
        """Return what the instrument should have shown, with these values of the nuisances."""
        scale, offset = self.scale_and_offset(values)
        with np.errstate(all="ignore"):
            return scale * self.calibrated(values).predict(model, method) + offset

    def nuisance_slopes(
        self, true: Array, model: Model | None = None, scale: float = 1.0
    ) -> dict[str, Array]:
        """Return the derivative of the readings by each nuisance, where the values are `true`.

        Without a model, those by the observable's own unknowns are rough.
        """
        slopes = {
            systematic_name(kind, self): true if kind == "scale" else np.ones(len(self))
            for kind in self.systematic
        } | {name: one.slopes for name, one in self.offsets.items()}
        own = self.observable.nuisance_slopes(model, self.conditions)
        return slopes | {name: scale * slope for name, slope in own.items()}

    def sample_rows(self, most: int) -> slice | Indices:
        """Return up to `most` rows, drawn at random so that a grid's period cannot bias them."""
        if len(self) <= most:
            return slice(None)
        return np.sort(np.random.default_rng(0).choice(len(self), most, replace=False))

    @property
    def source_labels(self) -> Texts:
        """The observer of each row, or the name of the data set where it has none."""
        labels = np.full(len(self), "") if self.observers is None else self.observers
        return np.where(labels == "", self.name, labels)

    @property
    def independent(self) -> float:
        """The number of rows, where those that repeat each other's errors count as one."""
        own = self.weighing
        return float(np.sum(own.share / own.redundancy)) if own else len(self)

    @property
    def is_compared(self) -> bool:
        """Whether the weighing has given its sources errors that all their rows share."""
        return bool(self.weighing and self.weighing.shared.any())

    def place(self, row: int) -> str:
        line = f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"
        return f"{self.source or self.name}, {line}"

    def lines_text(self, rows: Rows) -> str:
        """Return the lines of these rows in their file, as a message names them."""
        if self.lines is None:
            return line_ranges(np.arange(1, len(self) + 1)[rows], "row")
        return line_ranges(self.lines[rows])

    def predict(self, model: Model, method: str = "exact", terms: int = SERIES_TERMS) -> Array:
        """Return the model's value for each row, or NaN where it has none."""
        return self.observable.by_method(method, terms).predict(model, self.conditions, self.phase)

    def reference_values(self, fluid: str | None) -> Array:
        """Return each row's value by the fluid's reference equation, or NaN where it has none."""
        return self.observable.reference_values(fluid, self.conditions, self.phase)

    def slope(self, model: Model, condition: str) -> Array:
        """Return the derivative of the prediction by one of the conditions."""
        stepped = self.at(**{condition: self.conditions[condition] + imaginary(COMPLEX_STEP)})
        with np.errstate(all="ignore"):
            return stepped.predict(model).imag / COMPLEX_STEP

    @property
    def is_relative(self) -> bool:
        return (self.residual or QUANTITIES[self.quantity].residual) == "relative"

    @property
    def has_percentages(self) -> bool:
        """Whether an error can be a fraction of each value, as the quantity never crosses zero."""
        return QUANTITIES[self.quantity].residual == "relative" and bool(self.values.all())

    @property
    def temperatures(self) -> Array:
        """The temperature of each state, or of each inlet."""
        return self.conditions.get("T", self.conditions.get("T1", self.values))

    @property
    def pressures(self) -> Array | None:
        """The pressure of each state or inlet, or None if the pressure is not a condition."""
        return self.conditions.get("p", self.conditions.get("p1"))

    @property
    def columns(self) -> dict[str, Array]:
        """The conditions and the measured values, by name."""
        return {**self.conditions, self.quantity: self.values}

    def isotherms(self) -> tuple[Array, Indices]:
        """Return the mean temperature of each isotherm, and the index of each row's isotherm."""
        return group_temperatures(self.temperatures)

    def compositions(self) -> Indices:
        """Return the index of each row's composition, which is 0 for a pure fluid."""
        if not (x := list(fractions_in(self.conditions).values())):
            return np.zeros(len(self), int)
        return np.unique(np.round(x[::-1], 4), axis=1, return_inverse=True)[1].ravel()

    def by_composition(self) -> list["Measurements"]:
        index = self.compositions()
        return [self.take(index == n) for n in np.unique(index)] if index.any() else [self]

    def compression_factors(self, model: Model, ideal_reference: bool = False) -> Array:
        """Return Z of p-v-T data. An Amagat unit is the model's, or else the ideal gas's."""
        return self.observable.compression_factors(
            model, self.conditions, self.values, ideal_reference
        )

    def states(self, model: Model, ideal_reference: bool = False) -> tuple[Array, Array, Array]:
        """Return the measured T, ρ and Z of p-v-T data."""
        T, Z = self.conditions["T"], self.compression_factors(model, ideal_reference)
        return T, self.columns["p"] / (Z * model.conventions.gas_constant * T), Z


def systematic_name(kind: str, data: Measurements) -> str:
    return f"{kind}({data.name})"


def _phases(column: "pd.Series[str]") -> Phase:
    """Return the rows' phases as one word if they share it, which makes each solve quicker."""
    words = column.fillna("")
    return str(words.iloc[0]) if words.nunique() == 1 else words.to_numpy(str)


def sources(data: Sequence[Measurements]) -> str:
    """Return the files of these data, as a message names them."""
    return ", ".join(dict.fromkeys(one.source or one.name for one in data))


def take_rows(data: Sequence[Measurements], rows: Indices) -> list[Measurements]:
    """Return these rows, which rise and run on from set to set. An emptied set drops out."""
    ends = np.cumsum([len(one) for one in data])
    parts = np.split(rows, np.searchsorted(rows, ends[:-1]))
    return [
        one.take(part - (end - len(one)))
        for one, part, end in zip(data, parts, ends, strict=True)
        if len(part)
    ]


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


def has_liquid(data: Sequence[Measurements]) -> bool:
    """Return whether any row is of the liquid or of saturation."""
    return any(np.any(one.phase == "liquid") or one.observable.is_saturated for one in data)
