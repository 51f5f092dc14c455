"""Sets of terms: the bank from which a fit chooses, the published forms, and a user's own list."""

from collections.abc import Mapping, Sequence
from itertools import chain
from numbers import Real

import numpy as np

from amagat.core.errors import InputError, suggestion
from amagat.models.multiparameter.basis import Term

# Span and Wagner, Int. J. Thermophys. 24 (2003), parts II and III: (d, t, l), as CoolProp's files
# of n-pentane and R123 have them.
# fmt: off
FORMS = {
    "span-wagner-nonpolar": tuple(Term(*term) for term in (
        (1, 0.25), (1, 1.125), (1, 1.5), (2, 1.375), (3, 0.25), (7, 0.875),
        (2, 0.625, 1), (5, 1.75, 1), (1, 3.625, 2), (4, 3.625, 2), (3, 14.5, 3), (4, 12.0, 3),
    )),
    "span-wagner-polar": tuple(Term(*term) for term in (
        (1, 0.25), (1, 1.25), (1, 1.5), (3, 0.25), (7, 0.875), (1, 2.375, 1),
        (2, 2.0, 1), (5, 2.125, 1), (1, 3.5, 2), (1, 6.5, 2), (4, 4.75, 2), (2, 12.5, 3),
    )),
}
# fmt: on

# By l: the powers of δ, and of τ
_GRIDS = {
    0: (range(1, 9), np.arange(0, 3.1, 0.25)),
    1: (range(1, 7), np.arange(0.5, 5.1, 0.5)),
    2: (range(1, 6), np.arange(1, 8.1, 1)),
    3: (range(1, 6), np.arange(3, 15.1, 3)),
}
_GRID = [Term(d, float(t), l) for l, (ds, ts) in _GRIDS.items() for d in ds for t in ts]  # noqa: E741
BANK = tuple(dict.fromkeys(chain(*FORMS.values(), _GRID)))
# For data near the critical point: broad ones, and narrow ones that flatten the critical isotherm
GAUSSIAN_TERMS = tuple(
    Term(d, t, 0, *shape)
    for shape in (
        *((1.0, epsilon, 1.2, gamma) for epsilon in (0.7, 1.3, 1.9) for gamma in (0.8, 1.2)),
        *((4.0, epsilon, 20.0, 1.15) for epsilon in (0.7, 1.1, 1.5)),
        *((12.0, epsilon, 150.0, 1.16) for epsilon in (0.8, 1.0, 1.2)),
        *((20.0, epsilon, 325.0, 1.12) for epsilon in (0.9, 1.1)),
    )
    for d, t in ((1, 1.0), (3, 1.0), (2, 3.0))
)

_HIGHEST_POWER = 20
_EXAMPLE = "[[1, 0.25, 0], [2, 3.5, 1]], or {d: 1, t: 2, eta: 1, epsilon: 0.7, beta: 1, gamma: 1.2}"


def checked_terms(terms: object) -> tuple[Term, ...]:
    """Return the terms of a named form, or of a list of [d, t, l] or of mappings.

    The form "auto" has none until a fit chooses them.
    """
    if isinstance(terms, str):
        if terms not in ("auto", *FORMS):
            raise InputError(f"There are no terms '{terms}'. {suggestion(terms, ['auto', *FORMS])}")
        return FORMS.get(terms, ())
    if not isinstance(terms, Sequence) or not terms:
        raise InputError(
            f"The terms of helmholtz are auto, {', '.join(FORMS)}, or a list of [d, t, l], like "
            f"{_EXAMPLE}."
        )
    found = tuple(_checked_term(term, number) for number, term in enumerate(terms, 1))
    for number, term in enumerate(found, 1):
        if term in found[: number - 1]:
            raise InputError(f"Term {number} repeats term {found.index(term) + 1}. List it once.")
    return found


def _checked_term(given: object, number: int) -> Term:
    values: dict[str, object] = {}
    if isinstance(given, Mapping):
        values = dict(given)
    elif isinstance(given, list | tuple) and len(given) in (2, 3, len(Term._fields)):
        values = dict(zip(Term._fields, given, strict=False))
    for key in values.keys() - Term._fields:
        raise InputError(f"Term {number} has no '{key}'. {suggestion(str(key), Term._fields)}")
    numbers = {
        key: float(x) for key, x in values.items() if isinstance(x, Real) and np.isfinite(float(x))
    }
    if numbers.keys() != values.keys() or not {"d", "t"} <= values.keys():
        raise InputError(f"Term {number} needs the numbers d, t and perhaps l, like {_EXAMPLE}.")
    d, l = numbers.pop("d"), numbers.pop("l", 0)  # noqa: E741
    if d not in range(1, _HIGHEST_POWER + 1) or l not in range(_HIGHEST_POWER + 1):
        raise InputError(
            f"Term {number} has d = {d:g} and l = {l:g}. Make them whole numbers up to "
            f"{_HIGHEST_POWER}, d at least 1 and l at least 0."
        )
    term = Term(int(d), l=int(l), **numbers)
    if term.eta < 0 or term.beta < 0 or (term.l and term.is_gaussian):
        raise InputError(f"Term {number} is no Gaussian. Give eta and beta above zero, and no l.")
    return term


def stored_terms(terms: Sequence[Term]) -> list[dict[str, float]]:
    """Return the terms as fit.json stores them, and as `checked_terms` reads them."""
    gaussian = ("d", "t", "eta", "epsilon", "beta", "gamma")
    return [
        {key: getattr(term, key) for key in (gaussian if term.is_gaussian else ("d", "t", "l"))}
        for term in terms
    ]
