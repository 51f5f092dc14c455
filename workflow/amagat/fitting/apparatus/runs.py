"""Which Burnett run each pressure belongs to, and how many expansions came before it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.errors import InputError
from amagat.fitting.apparatus.series import composition
from amagat.fitting.data.measurements import Measurements
from amagat.messages import Message
from amagat.numerics.arrays import Array, Indices

_NEW_ISOTHERM = 1.0  # K from one row to the next
_MOST_STEPS = 8  # between two readings
_NEARLY_IDEAL = 0.25  # in ln Z
_DENSE = 0.7  # in ln Z; beyond it the ratios cannot show a skipped expansion

_OUT_OF_ORDER = (
    "{place}: the readings of this run are out of order. They are taken by falling pressure; check "
    "that they are one run."
)
_BY_STEPS = {
    "repeated-reading": "{place}: the pressure has not fallen, so it is taken as read twice.",
    "skipped-expansion": (
        "{place}: the pressure falls by a factor of {ratio:.4g}, so an expansion was skipped or "
        "not recorded. This step is counted as {steps} expansions."
    ),
    "irregular-ratio": (
        "{place}: the pressure falls by a factor of {ratio:.4g}, which is no whole number of "
        "expansions. A new run is started here; check the reading."
    ),
}


@dataclass(frozen=True, eq=False)
class Runs:
    rows: list[Indices]  # of each run, by falling pressure
    steps: Array  # for each row, the expansions since its run's first
    ratio: float  # roughly the cell constant
    warnings: list[Message]


def find_runs(data: Measurements) -> Runs:
    """A run ends where its label, isotherm or composition changes, or where the pressure rises."""
    log_p, stretches = np.log(data.values), _stretches(data)
    log_N = _usual_fall(data, stretches)
    runs, steps, warnings = [], np.zeros(len(data)), []
    for listed in (run for stretch in stretches for run in _split(stretch, log_p, log_N)):
        run = listed[np.argsort(-log_p[listed], kind="stable")]
        if (astray := listed != run).any():
            place = data.place(int(listed[astray.argmax()]))
            warnings.append(Message("out-of-order", _OUT_OF_ORDER, place=place))
        counts = _expansions(log_p[run], log_N)
        for index in np.flatnonzero(counts != 1):
            count, row = counts[index], int(run[index + 1])
            kind = {0: "repeated-reading", -1: "irregular-ratio"}.get(count, "skipped-expansion")
            ratio = float(data.values[run[index]] / data.values[row])
            told = {"place": data.place(row), "ratio": ratio, "steps": int(count)}
            warnings.append(Message(kind, _BY_STEPS[kind], **told))
        steps[run] = np.cumsum([0, *counts])
        for part in np.split(run, np.flatnonzero(counts < 0) + 1):
            steps[part] -= steps[part[0]]
            runs.append(part)
    if sum(warning.kind == "irregular-ratio" for warning in warnings) > len(data) / 4 + 1:
        raise _no_expansions()
    return Runs(runs, steps, float(np.exp(log_N)), warnings)


def _stretches(data: Measurements) -> list[Indices]:
    """Successive rows of one label, temperature and composition."""
    labels = np.zeros(len(data), int) if data.runs is None else pd.factorize(data.runs)[0]
    rows = np.argsort(labels, kind="stable")
    rows = rows[np.isfinite(data.values[rows])]
    ends = np.abs(np.diff(data.temperatures[rows])) > _NEW_ISOTHERM
    for values in (labels, *composition(data).values()):
        ends |= np.diff(values[rows]) != 0
    return np.split(rows, np.flatnonzero(ends) + 1)


def _usual_fall(data: Measurements, stretches: list[Indices]) -> float:
    """ln N, from the lower pressures, where the gas is nearly ideal."""
    logs = [np.log(data.values[rows]) for rows in stretches]
    logs = logs if data.runs is None else list(map(np.sort, logs))
    falls = np.concatenate([np.abs(np.diff(one)) for one in logs])
    upper = np.concatenate([np.maximum(one[1:], one[:-1]) for one in logs])
    falls, upper = falls[falls > 5e-3], upper[falls > 5e-3]
    if len(falls) < 2:
        raise _no_expansions()
    lower_half = falls[np.argsort(upper)[: max(len(falls) // 2, 3)]]
    return float(np.quantile(lower_half, 0.5, method="lower"))


def _split(stretch: Indices, log_p: Array, log_N: float) -> Iterator[Indices]:
    """At each rise in pressure, unless the rows after it fill the gaps of those before."""

    def is_one_run(rows: Indices) -> bool:
        return bool((np.diff(np.sort(log_p[rows])) > 0.6 * log_N).all())

    changes = np.diff(log_p[stretch])
    upwards = np.sum(changes > 0) > np.sum(changes < 0)  # the file lists its runs backwards
    ends = np.flatnonzero((-changes if upwards else changes) > 0.01 * log_N) + 1
    run, *others = [stretch] if is_one_run(stretch) else np.split(stretch, ends)
    for other in others:
        if is_one_run(np.append(run, other)):
            run = np.append(run, other)
        else:
            yield run
            run = other
    yield run


def _expansions(log_p: Array, log_N: float) -> Indices:
    """Between each reading and the next; −1 where no whole number fits.

    From the lowest pressure upwards, ln Z is extrapolated as a straight line in density.
    """
    rising, counts = log_p[::-1], []
    log_Z, slope = 0.0, 0.0  # the slope by ln ρ
    tried = np.arange(_MOST_STEPS + 1)
    for rise in np.diff(rising):
        expected = tried * log_N + slope * np.expm1(tried * log_N)
        misses = np.abs(rise - expected) / log_N
        best = 1 + int(misses[1:].argmin())
        if abs(log_Z) < _NEARLY_IDEAL and abs(slope) < _NEARLY_IDEAL:
            count = 0 if misses[0] < 0.02 else best if misses[best] < 0.25 else -1
        else:
            is_clear = misses[best] < min(0.3, 0.35 * misses[1]) and misses[1] > 0.4
            count = best if is_clear and abs(log_Z) < _DENSE else 1
        if count > 0:
            change = rise - count * log_N
            log_Z, slope = log_Z + change, -change / np.expm1(-count * log_N)
        counts.append(count)
    return np.array(counts[::-1], int)


def _no_expansions() -> InputError:
    return InputError(
        "the pressures do not fall by a steady ratio, as those of Burnett expansions do. List each "
        "run from its highest pressure down, or label the runs in a column named run."
    )
