"""The apparatus and the equation, fitted together."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from amagat.fitting.apparatus.drift import drift_warnings
from amagat.fitting.apparatus.readings import KINDS, reduced
from amagat.fitting.data.measurements import Measurements
from amagat.fitting.result import Fit


def fit_with_apparatus(
    fit: Callable[[Sequence[Measurements]], Fit], data: Sequence[Measurements]
) -> Fit:
    """`fit` is any way to fit an equation. What the readings alone show is told with it."""
    data, notes, warnings = _told_apart(data), [], []
    for kind in KINDS:
        own = [i for i, one in enumerate(data) if one.apparatus and one.apparatus.name == kind]
        if len(own) > 1:
            for index, one in zip(own, reduced([data[i] for i in own]), strict=True):
                data[index] = one
        if sets := [data[i] for i in own]:
            notes += [note for one in sets for note in one.instrument.notes]
            warnings += [warning for one in sets for warning in one.instrument.warnings]
            warnings += drift_warnings(sets)
    found = fit(data)
    return replace(found, notes=(*notes, *found.notes), warnings=(*warnings, *found.warnings))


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
