"""Which Burnett run each pressure belongs to, and how many expansions came before it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.fitting.apparatus.series import composition
from amagat.fitting.data.measurements import Measurements, sources
from amagat.numerics.arrays import Array, Indices

_NEW_ISOTHERM = 1.0  # K from one row to the next
_MOST_STEPS = 8  # between two readings
_NEAR = 0.25  # of an expansion
_COARSE = 0.3  # in ln N; with finer steps the noise would swamp an extrapolation
_NEARLY_IDEAL = 0.25  # in ln Z
_DENSE = 0.7  # in ln Z; beyond it the ratios cannot show a skipped expansion

_OUT_OF_ORDER = (
    "{place}: the readings of this run are out of order. They are taken by falling pressure; check "
    "that they are one run."
)
_BACKWARDS = "every run is listed by rising pressure, and is taken the other way round."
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
    faults: list[Message]  # of how they are listed

    def recounted(self, rows: Indices) -> Iterator["Runs"]:
        """Yield each way to count one expansion more or fewer before one of these rows."""
        for run in self.rows:
            for index in np.flatnonzero(np.isin(run[1:], rows)) + 1:
                count = self.steps[run[index]] - self.steps[run[index - 1]]
                for change in (1, -1)[: 1 + (count > 1)]:
                    steps = self.steps.copy()
                    steps[run[index:]] += change
                    yield replace(self, steps=steps)

    def parted(self, row: int, fault: Message) -> "Runs":
        """Return the runs with a new one that starts after this reading."""
        runs, steps = [], self.steps.copy()
        for run in self.rows:
            is_later = (self.steps[run] > self.steps[row]) & (row in run)
            runs += [part for part in (run[~is_later], run[is_later]) if part.size]
            steps[run[is_later]] -= self.steps[run[is_later]].min(initial=np.inf)
        return replace(self, rows=runs, steps=steps, faults=[*self.faults, fault])

    def warnings(self, data: Measurements) -> list[Message]:
        pairs = (pair for run in self.rows for pair in pairwise(run.tolist()))
        counts = {(a, b): int(self.steps[b] - self.steps[a]) for a, b in pairs}
        odd = [_of_step(data, *pair, count) for pair, count in counts.items() if count != 1]
        return self.faults + odd


def find_runs(data: Measurements) -> Runs:
    """Divide the readings into runs, and count the expansions in each.

    A run ends where its label, isotherm or composition changes, or where the pressure rises.
    """
    log_p, stretches = np.log(data.values), _stretches(data)
    log_N = _usual_fall(data, stretches)
    lists = [run for stretch in stretches for run in _split(stretch, log_p, log_N)]
    runs, steps, disorder, breaks = [], np.zeros(len(data)), [], []
    for listed in lists:
        run = listed[np.argsort(-log_p[listed], kind="stable")]
        if (astray := listed != run).any():
            place = data.place(int(listed[astray.argmax()]))
            disorder.append(Message("out-of-order", _OUT_OF_ORDER, place=place))
        counts = _expansions(log_p[run], log_N)
        breaks += [_of_step(data, run[at], run[at + 1], -1) for at in np.flatnonzero(counts < 0)]
        steps[run] = np.cumsum([0, *counts])
        for part in np.split(run, np.flatnonzero(counts < 0) + 1):
            steps[part] -= steps[part[0]]
            runs.append(part)
    if len(breaks) > len(data) / 4 + 1:
        raise _no_expansions()
    if len(disorder) > 1 and all((np.diff(log_p[listed]) > 0).all() for listed in lists):
        disorder = [Message("out-of-order", _BACKWARDS).at(sources([data]))]
    return Runs(runs, steps, float(np.exp(log_N)), disorder + breaks)


def _of_step(data: Measurements, before: int, row: int, count: int) -> Message:
    kind = {0: "repeated-reading", -1: "irregular-ratio"}.get(count, "skipped-expansion")
    ratio = float(data.values[before] / data.values[row])
    return Message(kind, _BY_STEPS[kind], place=data.place(row), ratio=ratio, steps=count)


def _stretches(data: Measurements) -> list[Indices]:
    """Return successive rows of one label, temperature and composition."""
    labels = np.zeros(len(data), int) if data.runs is None else pd.factorize(data.runs)[0]
    rows = np.argsort(labels, kind="stable")
    rows = rows[np.isfinite(data.values[rows])]
    ends = np.abs(np.diff(data.temperatures[rows])) > _NEW_ISOTHERM
    for values in (labels, *composition(data).values()):
        ends |= np.diff(values[rows]) != 0
    return np.split(rows, np.flatnonzero(ends) + 1)


def _usual_fall(data: Measurements, stretches: list[Indices]) -> float:
    """Return ln N, from the lower pressures, where the gas is nearly ideal."""
    logs = [np.log(data.values[rows]) for rows in stretches]
    logs = logs if data.runs is None else list(map(np.sort, logs))
    falls = np.concatenate([np.abs(np.diff(one)) for one in logs])
    upper = np.concatenate([np.maximum(one[1:], one[:-1]) for one in logs])
    falls, upper = falls[falls > 5e-3], upper[falls > 5e-3]
    if len(falls) < 2:
        raise _no_expansions()
    lower_half = falls[np.argsort(upper)[: max(len(falls) // 2, 3)]]
    usual = float(np.quantile(lower_half, 0.5, method="lower"))
    # ln Z grows as the density does, so the two lowest steps of a run point to the limit.
    ends = [
        np.abs(np.diff(one if one[0] < one[-1] else one[::-1]))[:2] for one in logs if len(one) > 2
    ]
    sound = [end for end in ends if (np.abs(end / usual - 1) < _NEAR).all()]
    limits = [last - (before - last) / np.expm1(last) for last, before in sound]
    return float(np.median(limits)) if limits and usual > _COARSE else usual


def _split(stretch: Indices, log_p: Array, log_N: float) -> Iterator[Indices]:
    """Split rows into runs at each rise in pressure, unless later rows fill earlier gaps."""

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
    """Count the expansions between each reading and the next; −1 where no whole number fits.

    From the lowest pressure upwards, ln Z is extrapolated as a parabola in density. How far that
    departs from a straight line shows how little it can be trusted.
    """
    rho, log_Z, counts = [1.0], [0.0], []
    tried = np.arange(_MOST_STEPS + 1)
    for rise in np.diff(log_p[::-1]):
        ahead = np.exp(tried * log_N)
        line, parabola = (
            np.polyval(
                np.polyfit(np.divide(rho[-n:], rho[-1]), log_Z[-n:], len(rho[-n:]) - 1), ahead
            )
            for n in (2, 3)
        )
        margins = (np.abs(parabola - line) + 0.1 * np.abs(line - log_Z[-1])) / log_N
        errors = np.abs(rise - tried * log_N - (parabola - log_Z[-1])) / log_N
        best, is_thin = 1 + int(errors[1:].argmin()), np.ptp(log_Z) < _NEARLY_IDEAL
        if is_thin and errors[0] < 0.02:
            count = 0
        elif errors[1] < _NEAR + 3 * margins[1] or np.ptp(log_Z) > _DENSE:
            count = 1
        elif errors[best] < min(_NEAR + margins[best], 0.4 * errors[1]):
            count = best
        else:
            count = -1 if is_thin else 1
        if count > 0:
            rho.append(rho[-1] * ahead[count])
            log_Z.append(log_Z[-1] + rise - count * log_N)
        elif count < 0:
            rho, log_Z = [1.0], [0.0]
        counts.append(count)
    return np.array(counts[::-1], int)


def _no_expansions() -> InputError:
    return InputError(
        "the pressures do not fall by a steady ratio, as those of Burnett expansions do. List each "
        "run from its highest pressure down, or label the runs in a column named run."
    )
