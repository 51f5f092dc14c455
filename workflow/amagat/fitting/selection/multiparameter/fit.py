"""The fit of a multiparameter equation: choose the terms, fit the true residuals, and check."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from amagat.core.amounts import amount
from amagat.core.errors import FitError
from amagat.core.messages import Message, Setting
from amagat.fitting.data.measurements import Measurements, sources
from amagat.fitting.data.weights import robust_deviation
from amagat.fitting.diagnostics.goodness import with_chosen_terms
from amagat.fitting.fit import finished
from amagat.fitting.formulation import build_problem, check_data, counted, fitted_rows
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.selection.multiparameter.anchored import Anchored
from amagat.fitting.selection.multiparameter.checks import checked_range, misbehaviour, unmeasured
from amagat.fitting.selection.multiparameter.dome import Dome
from amagat.fitting.selection.multiparameter.form import Form
from amagat.fitting.selection.multiparameter.initial_estimate import initial_estimate
from amagat.fitting.selection.multiparameter.passes import select_terms
from amagat.fitting.selection.multiparameter.phases import impossible_rows, require_one_phase
from amagat.fitting.solving.solver import FEWEST_TO_CHOOSE, cures, solve
from amagat.fitting.sources.findings import set_aside, without_lost_outliers
from amagat.fitting.sources.layout import without_copies
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.threads import one_thread
from amagat.thermo.model import Model

_FEW = 50  # one point in so many is few enough to be called outliers
_OUTLYING = 6.0  # robust standard deviations
_GAS_ONLY = Message("gas-only", "The data have no liquid, so the equation claims none.")
_RESTRAINED = Message(
    "restrained",
    "Where the data leave it free, the equation is held to how fluids behave. Its standard errors "
    "count on that.",
)


def fit_helmholtz(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings = FitSettings(),  # noqa: B008 (frozen)
    form: Form = Form(),  # noqa: B008 (frozen)
) -> Fit:
    """Fit a multiparameter equation, and check how it behaves.

    `model` gives all but the formula.
    """
    import scipy.optimize  # noqa: F401 (so that its BLAS is held to one thread too)

    data = fitted_rows(model, data)
    check_data(data, settings)
    if not form.terms and (points := sum(map(len, data))) < FEWEST_TO_CHOOSE:
        raise FitError(
            f"{counted(points, 'point')} cannot choose the terms of helmholtz",
            "Add points.{simpler}",
            **cures(model, data),
        ).at(sources(data))
    with one_thread():
        critical = form.critical.state if form.critical else None
        initial = initial_estimate(model, without_copies(data), critical)
        for one in data if model.real_fluid else ():
            require_one_phase(one, initial)
        aside: list[Message] = []
        if not settings.is_plain:
            typical = replace(model, formula=initial)
            data, aside = set_aside(data, [impossible_rows(one, typical) for one in data])
        found = select_terms(model, data, initial, form, settings)
        settings = replace(settings, restraints=found.restraints)
        model = replace(found.model, gas_only=not found.region.has_liquid)
        data, lost = without_lost_outliers(model, found.data, found.nuisances)
        problem = build_problem(model, data, settings)
        first = problem.vector(model.constants | dict(found.nuisances))
        fit = finished(solve(problem, first, settings.loss), settings)
        equation = fit.model.formula
        assert isinstance(equation, Helmholtz)
        region = replace(found.region, dome=Dome(equation, found.region.dome.initial))
        faults = misbehaviour(fit.model, region)
    origin, *notes = _notes(fit, equation, form)
    fit = with_chosen_terms(fit, origin)
    cautions = (*faults, *unmeasured(data, region))
    return replace(
        fit,
        model=fit.model.with_cautions(*cautions),
        warnings=(*aside, *lost, *_outliers(fit), *cautions, *fit.warnings),
        notes=(*fit.notes, *notes, *([] if faults else [checked_range(region)])),
    )


def _outliers(fit: Fit) -> Iterator[Message]:
    """Yield a warning if a few points make most of χ², since so flexible a form bends to them."""
    squares = fit.residuals[: fit.problem.points] ** 2
    worst = np.argsort(-squares)[: 1 + len(squares) // _FEW]
    worst = worst[squares[worst] > (_OUTLYING * robust_deviation(np.sqrt(squares))) ** 2]
    if fit.settings.is_plain and squares[worst].sum() > squares.sum() / 2 and not fit.is_exact:
        ends = np.cumsum([len(one) for one in fit.problem.data])
        data = fit.problem.data[which := int(np.searchsorted(ends, worst[0], "right"))]
        yield Message(
            "outliers",
            "Most of χ² is from {points}, and the equation may bend to follow. The worst is in "
            "{place}. Check it, or fit with {cure}.",
            points=counted(len(worst), "point"),
            place=data.place(int(worst[0] - ends[which]) + len(data)),
            cure=Setting("weights", "sources"),
        )


def _notes(fit: Fit, equation: Helmholtz, form: Form) -> Iterator[Message]:
    real, (T, rho) = fit.model.real_fluid, equation.basis.reducing
    if form.reducing or (form.critical and form.critical.state):
        origin = "as given"
    else:
        is_known = real and not real.is_estimate
        origin = "the fluid's known critical point" if is_known else "estimated from the data"
    yield Message(
        "chosen-terms",
        f"The {'equation has' if form.terms else 'data chose'} {{count}} terms. They are reduced "
        f"by {{T}} and {{rho}}, {origin}.",
        count=len(equation.basis),
        T=amount("T", T),
        rho=amount("rho", rho),
    )
    if fit.model.gas_only:
        yield _GAS_ONLY
    if form.critical:
        yield Message(
            "held-point", "The critical point is held at {T}.", T=amount("T", form.critical.T)
        )
    if len(fit.problem.restraints) >= len(equation.basis):
        yield _RESTRAINED
        if real and not (form.critical or fit.model.gas_only):
            yield Message(
                "known-critical-point",
                f"The fluid's {'estimated' if real.is_estimate else 'known'} critical temperature "
                "counts as one measurement, good to about {percent:g} %.",
                percent=100 * real.temperature_uncertainty,
            )
    for one in fit.problem.data:
        if isinstance(one.observable, Anchored) and one.observable.soft.any():
            text = "{data}: near the critical point, densities are judged by pressure ({points})."
            yield Message(
                "judged-by-pressure",
                text,
                data=one.name,
                points=counted(int(one.observable.soft.sum()), "point"),
            )
