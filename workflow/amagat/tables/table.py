"""A table of measurements as amagat understood it, and the options that guide the reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

PRINTED = ("printed calc", "printed o-c")
LABELS = ("gas", "observer", "series", "phase", "remark")


@dataclass(frozen=True)
class ReadOptions:
    """Each field is a key of a data set in a study file and, with hyphens, a command-line flag."""

    columns: str | None = None  # "T/K,p/kPa,-,rho/(mol/L)", in place of the file's header
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    quantity: str | None = None  # the measured quantity, where the file has several or none
    given: Mapping[str, str] = field(default_factory=dict)  # constant columns: {"T": "59 degC"}
    ambient_pressure: str | None = None  # added to gauge pressures
    uncertainty: Mapping[str, str] = field(default_factory=dict)  # {"T": "0.01 K", "rho": "0.1 %"}
    coverage_factor: float | None = None  # stated uncertainties are divided by it
    temperature_scale: str | None = None  # "ITS-90", "IPTS-68" or "IPTS-48"
    to_its90: bool = False
    select: Mapping[str, Any] = field(default_factory=dict)  # {"p": "..50 atm", "phase": "gas"}
    errata: Path | None = None


@dataclass(frozen=True)
class Column:
    """How the source printed a column: cell · multiplier is the value in `unit`."""

    unit: str
    multiplier: float = 1.0
    decimals: int | None = None


@dataclass(frozen=True)
class Repair:
    """An erratum that was applied."""

    line: int
    column: str
    printed: str
    corrected: str
    reason: str
    evidence: str = "inferred"


@dataclass(frozen=True)
class Table:
    """One row a measurement.

    `frame` has the quantities under their names in `amagat.quantities`, in SI and as measured
    (pv stays pv); `u(name)` for a standard uncertainty; `line`, the row's place in the file; and
    whichever of `PRINTED` (in SI) and `LABELS` (text; phase is gas, liquid or empty) the file has.
    """

    source: str
    frame: pd.DataFrame
    measured: tuple[str, ...]  # the columns that are results and not conditions, p-v-T first
    columns: Mapping[str, Column]
    notes: tuple[str, ...] = ()  # what was assumed, skipped or dropped
    warnings: tuple[str, ...] = ()  # what looks physically wrong
    repairs: tuple[Repair, ...] = ()
    fluid: str | None = None  # as the file names it
    citation: str | None = None
    molar_mass: float | None = None  # that was given, or looked up for units by mass
    origins: Any = field(default=None, repr=False, compare=False)  # for `amagat.tables.errata`
    conventions: Mapping[str, str] = field(default_factory=dict)  # as `amagat.read` was given them
