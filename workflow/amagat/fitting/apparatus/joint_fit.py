"""The apparatus and the equation, fitted together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from amagat.core.messages import Message, Setting
from amagat.fitting.apparatus.drift import drift_warnings, reference_drift
from amagat.fitting.apparatus.readings import KINDS, reduced
from amagat.fitting.apparatus.reduction import reduce
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.result import Fit

_FEWEST_TO_JUDGE = 10  # degrees of freedom
_OUTLYING = 8.0  # standard deviations of the other readings
_MISREAD = (
    "this pressure is {percent:.2g} % from what the other readings give. Check it, leave it out, "
    "or fit with {cure}."
)
_UNSTABLE = (
    "The fitted isotherms have a loop at {count} of the readings, where the equation has no stable "
    "state. Its critical point is then not the fluid's."
)


def jointly(data: Sequence[Measurements]) -> list[Measurements]:
    """Reduce the readings of each kind of apparatus together, since they may share unknowns."""
    data = _told_apart(data)
    for own in _by_kind(data):
        if len(own) > 1:
            for index, one in zip(own, reduced([data[i] for i in own]), strict=True):
                data[index] = one
    return data


def with_apparatus_told(fit: Fit, data: Sequence[Measurements]) -> Fit:
    """Return the fit with the notes and warnings that the readings of its apparatus call for."""
    notes, warnings = [], []
    for sets in ([data[i] for i in own] for own in _by_kind(data)):
        notes += [note for one in sets for note in one.instrument.notes]
        warnings += [warning for one in sets for warning in one.instrument.warnings]
        warnings += drift_warnings(sets, fit.values)
        if all(warning.kind != "drift-with-pressure" for warning in warnings):
            warnings += [x for one in sets for x in reference_drift(one, fit.model.fluid)]
    warnings += _misread(fit) + _unstable(fit)
    return replace(fit, notes=(*notes, *fit.notes), warnings=(*warnings, *fit.warnings))


def _misread(fit: Fit) -> list[Message]:
    """Return the worst reading, if a fit without it would miss it by far more than the rest."""
    problem, freedom = fit.problem, fit.degrees_of_freedom - 1
    if not any(one.apparatus for one in problem.data) or fit.settings.loss != "linear":
        return []
    if freedom < _FEWEST_TO_JUDGE or fit.is_exact:
        return []
    slack = np.maximum(1 - np.sum(np.linalg.qr(fit.jacobian * fit.errors)[0] ** 2, axis=1), 1e-6)
    gains = fit.residuals**2 / slack
    for one, own, part, room in zip(
        problem.data,
        *map(problem.split, (gains, fit.residuals * problem.sigma, slack)),
        strict=True,
    ):
        row = int(own.argmax())
        stands_out = own[row] > _OUTLYING**2 * (fit.chi_square - own[row]) / freedom
        if one.apparatus and stands_out and not _suits_its_isotherm(one, row):
            percent = 100 * abs(part[row] / room[row] / one.values[row])
            cure = Setting("loss", "cauchy")
            return [Message("misread", _MISREAD, percent=percent, cure=cure).at(one.place(row))]
    return []


def _suits_its_isotherm(data: Measurements, row: int) -> bool:
    """Return whether a reading agrees with its own isotherm, so that the equation is at fault."""
    found = reduce([data])
    return found is not None and found.freedom > 1 and found.studentised(row) < _OUTLYING / 2


def _unstable(fit: Fit) -> list[Message]:
    sets = [one for one in fit.problem.data if one.apparatus]
    count = sum(int(np.sum(one.slope(fit.model, "rho") <= 0)) for one in sets)
    return [Message("unstable-readings", _UNSTABLE, count=count)] if count else []


def _by_kind(data: Sequence[Measurements]) -> list[list[int]]:
    kinds = [one.apparatus and one.apparatus.key for one in data]
    return [[i for i, own in enumerate(kinds) if own == kind] for kind in KINDS if kind in kinds]


def _told_apart(data: Sequence[Measurements]) -> list[Measurements]:
    """Rename the unknowns that several sets would share, but state differently."""
    said: dict[str, set[str]] = {}
    for name, unknown in (x for one in data if one.apparatus for x in one.apparatus.used.items()):
        said.setdefault(name, set()).add(f"{unknown.stated} ± {unknown.uncertainty}")

    def renamed(one: Measurements) -> Measurements:
        unknowns = {
            f"{name}({one.name})" if len(said.get(name, ())) > 1 else name: unknown
            for name, unknown in one.instrument.unknowns.items()
        }
        return one.observed_as(replace(one.instrument, unknowns=unknowns))

    return [renamed(one) if one.apparatus else one for one in data]
