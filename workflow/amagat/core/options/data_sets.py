"""The data sets that one command or call stands for."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from amagat.core.options.fitting import DataOptions
from amagat.core.options.reading import ReadOptions

# Each makes a data set for every one of its values, where it is given a list.
REPEATABLE = ("sheet", "quantity")


@dataclass(frozen=True, kw_only=True)
class DataSetOptions(DataOptions, ReadOptions):
    """All that is said of one table."""


def named_data_sets(
    stems: Sequence[str], stated: Mapping[str, object]
) -> dict[str, tuple[int, dict[str, object]]]:
    """Name each data set, and return by that name the index of its source and its options."""
    lists = {k: x for k in REPEATABLE if isinstance(x := stated.get(k), list | tuple)}
    sets: dict[str, tuple[int, dict[str, object]]] = {}
    for (index, stem), values in product(enumerate(stems), product(*lists.values())):
        chosen = dict(zip(lists, values, strict=True))
        telling = [str(value) for key, value in chosen.items() if len(lists[key]) > 1]
        sets[unused(plain_name("-".join([stem, *telling])), sets)] = (index, {**stated, **chosen})
    return sets


def plain_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-_")[:60] or "data"


def unused(name: str, taken: Iterable[str]) -> str:
    lowered = {other.lower() for other in taken}
    numbered = (f"{name}-{number}" for number in range(2, len(lowered) + 3))
    return next(free for free in (name, *numbered) if free.lower() not in lowered)
