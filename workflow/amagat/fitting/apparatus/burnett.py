"""Burnett's two vessels: each expansion divides the density by the cell constant N."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from amagat.core.errors import InputError
from amagat.core.messages import Message, Setting
from amagat.core.options.apparatus import ApparatusOptions
from amagat.core.units import parse_value
from amagat.fitting.apparatus.leaks import find_leak
from amagat.fitting.apparatus.reduction import reduce
from amagat.fitting.apparatus.runs import Runs, find_runs
from amagat.fitting.apparatus.stated import SHARINGS, names_by_row, stated
from amagat.fitting.data.measurements import Measurements
from amagat.numerics.arrays import Array, Texts
from amagat.tables.table import Table
from amagat.thermo.observables.apparatus import Apparatus
from amagat.thermo.observables.nuisance import Nuisance

_SUSPECT = 5e-4  # a scatter of the pressures that an apparatus seldom has
_CONVINCING = 2.5  # by which a new count must lower it
_MOST_TRIED = 16  # of the highest pressures on an isotherm
_MOST_RECOUNTS, _MOST_LEAKS = 4, 3
_LEAK = (
    "{place}: by the other readings, {percent:.2g} % of the gas was {change} in the expansion "
    "after this one, or the pressure was misread. A new run is started there; check the reading."
)


class Burnett(Apparatus):
    key = "burnett"
    main_symbol = "N"

    def formula(self, symbols: Mapping[str, Array]) -> Array:
        """ρⱼ = ρ₀·N⁻ʲ, times the correction for the vessels' distortion"""
        return symbols["rho0"] * symbols["N"] ** -self.readings["step"] * self.readings["strain"]


def burnett(data: Measurements, table: Table, options: ApparatusOptions) -> Measurements:
    runs = find_runs(data)
    build = partial(_with_runs, replace(data, runs=_labels(data, runs)), options)
    for _ in range(_MOST_RECOUNTS):
        if (better := _recounted(runs, build)) is None:
            break
        runs = better
    for _ in range(_MOST_LEAKS):
        built = build(runs)
        if (found := reduce([built])) is None or (leak := find_leak(found)) is None:
            return built
        row = int(np.flatnonzero(np.isfinite(built.values))[leak.row])
        told = {"percent": 100 * abs(leak.loss), "change": "lost" if leak.loss > 0 else "gained"}
        runs = runs.parted(row, Message("leak", _LEAK, place=data.place(row), **told))
        build = partial(_with_runs, replace(data, runs=_labels(data, runs)), options)
    return build(runs)


def _recounted(runs: Runs, build: Callable[[Runs], Measurements]) -> Runs | None:
    """Return the runs with one expansion more or fewer, if that fits far better; else None.

    In a dense gas the pressure ratios cannot show a skipped expansion, but the misfit of a series
    can.
    """
    data = build(runs)
    if (found := reduce([data])) is None or found.relative_scatter < _SUSPECT:
        return None
    worst = max(found.series, key=lambda rows: np.abs(found.residuals[rows]).max())
    rows = np.flatnonzero(np.isfinite(data.values))[worst]
    best, least = None, found.relative_scatter / _CONVINCING
    for trial in runs.recounted(rows[np.argsort(-data.values[rows])][:_MOST_TRIED]):
        if (
            (other := reduce([build(trial)]))
            and other.freedom > 2
            and other.relative_scatter < least
        ):
            best, least = trial, other.relative_scatter
    return best


def _with_runs(data: Measurements, options: ApparatusOptions, runs: Runs) -> Measurements:
    text = options.cell_constant or "fit"
    N = Nuisance(runs.ratio) if text in SHARINGS else _stated_constant(text, runs.ratio)
    symbols = {"N": names_by_row("N", text, data), "rho0": names_by_row("rho0", "each-run", data)}
    ideal = data.values / (data.conventions.gas_constant * data.temperatures)
    unknowns = dict.fromkeys(symbols["N"].tolist(), N) | {
        str(symbols["rho0"][last]): Nuisance(ideal[last] * N.value ** runs.steps[last], "mol/m^3")
        for last in (rows[-1] for rows in runs.rows)
    }
    coefficients = [parse_value(text, "1/Pa") for text in options.distortion] or [0.0]
    readings = {"step": runs.steps, **_distortion(data.values, runs, coefficients)}
    apparatus = Burnett.of(unknowns, symbols, readings)
    return data.observed_as(replace(apparatus, warnings=tuple(runs.warnings(data))))


def _distortion(p: Array, runs: Runs, coefficients: Sequence[float]) -> dict[str, Array]:
    """Return each reading's corrections for vessels that swell under pressure.

    The first vessel swells by a, and both together by b.

    The `swelling` of N at a reading is (1 + b·pⱼ)/(1 + a·pⱼ₋₁), and the `strain` is 1/Π of those.
    """
    a, b, swelling, strain = coefficients[0], coefficients[-1], np.ones(len(p)), np.ones(len(p))
    if max(abs(a), abs(b)) * np.nanmax(p) > 0.05:
        raise InputError(
            "{option} would change the volume by over 5 %. Check its unit.",
            option=Setting("distortion"),
        )
    for rows in runs.rows:
        steps = runs.steps[rows].astype(int)
        every = np.exp(np.interp(np.arange(steps[-1] + 1), steps, np.log(p[rows])))
        factors = np.append(1, (1 + b * every[1:]) / (1 + a * every[:-1]))
        swelling[rows], strain[rows] = factors[steps], 1 / np.cumprod(factors)[steps]
    return {"swelling": swelling, "strain": strain}


def _labels(data: Measurements, runs: Runs) -> Texts:
    """Return each row's run: the file's own labels made distinct, or else 1, 2, …

    A row without a pressure joins the first run.
    """
    numbers = map(str, range(1, len(runs.rows) + 1))
    own = list(numbers) if data.runs is None else [str(data.runs[rows[0]]) for rows in runs.rows]
    total, seen, labels = Counter(own), Counter[str](), np.empty(len(data), object)
    for label, rows in zip(own, runs.rows, strict=True):
        seen[label] += 1
        labels[rows] = label if total[label] == 1 else f"{label}/{seen[label]}"
    return np.where(np.isfinite(data.values), labels, labels[runs.rows[0][0]]).astype(str)


def _stated_constant(text: str, ratio: float) -> Nuisance:
    N = stated("cell_constant", text, "")
    if not 0.6 < np.log(max(N.value, 1)) / np.log(ratio) < 1.6:
        raise InputError(
            "{option} does not fit pressures that fall by about {ratio:.3g} a step. N is the "
            "volume of both vessels over that of the first.",
            option=Setting("cell_constant", text),
            ratio=ratio,
        )
    return N
