"""The apparatus and the equation, fitted together."""

from collections.abc import Sequence
from dataclasses import replace

from amagat.fitting.apparatus.drift import drift_warnings
from amagat.fitting.apparatus.readings import KINDS, reduced
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.result import Fit


def jointly(data: Sequence[Measurements]) -> list[Measurements]:
    """The readings of one kind of apparatus are reduced together, as they may share unknowns."""
    data = _told_apart(data)
    for own in _by_kind(data):
        if len(own) > 1:
            for index, one in zip(own, reduced([data[i] for i in own]), strict=True):
                data[index] = one
    return data


def with_apparatus_told(fit: Fit, data: Sequence[Measurements]) -> Fit:
    """With what the readings alone show."""
    notes, warnings = [], []
    for sets in ([data[i] for i in own] for own in _by_kind(data)):
        notes += [note for one in sets for note in one.instrument.notes]
        warnings += [warning for one in sets for warning in one.instrument.warnings]
        warnings += drift_warnings(sets, fit.values)
    return replace(fit, notes=(*notes, *fit.notes), warnings=(*warnings, *fit.warnings))


def _by_kind(data: Sequence[Measurements]) -> list[list[int]]:
    kinds = [one.apparatus and one.apparatus.name for one in data]
    return [[i for i, own in enumerate(kinds) if own == kind] for kind in KINDS if kind in kinds]


def _told_apart(data: Sequence[Measurements]) -> list[Measurements]:
    """Data sets share an unknown of one name, unless they say different things of it."""
    said: dict[str, set[str]] = {}
    for name, unknown in (x for one in data if one.apparatus for x in one.apparatus.used.items()):
        said.setdefault(name, set()).add(f"{unknown.stated} ± {unknown.uncertainty}")

    def renamed(one: Measurements) -> Measurements:
        unknowns = {
            f"{name}({one.name})" if len(said.get(name, ())) > 1 else name: unknown
            for name, unknown in one.instrument.unknowns.items()
        }
        return one.with_apparatus(replace(one.instrument, unknowns=unknowns))

    return [renamed(one) if one.apparatus else one for one in data]
