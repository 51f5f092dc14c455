"""The fit of a multiparameter equation: choose the terms, fit the true residuals, and check."""

from collections.abc import Sequence
from dataclasses import replace

from amagat.fitting.data.measurements import Measurements
from amagat.fitting.fit import finished
from amagat.fitting.formulation import fitted_rows, pose
from amagat.fitting.result import Fit, FitSettings
from amagat.fitting.selection.multiparameter.form import Form
from amagat.fitting.selection.multiparameter.passes import select_terms
from amagat.fitting.solving.solver import solve
from amagat.models.multiparameter.helmholtz import Helmholtz
from amagat.numerics.threads import one_thread
from amagat.thermo.model import Model


def fit_helmholtz(
    model: Model,
    data: Sequence[Measurements],
    settings: FitSettings = FitSettings(),  # noqa: B008 (frozen)
    form: Form = Form(),  # noqa: B008 (frozen)
    start: Helmholtz | None = None,
) -> Fit:
    """`model` gives all but the formula."""
    import scipy.optimize  # noqa: F401 (so that its BLAS is held to one thread too)

    data = fitted_rows(model, data)
    fixed = {
        name: settings.given[name] for name, rule in settings.constraints.items() if rule.fixed
    }
    with one_thread():
        chosen = select_terms(model, data, form, settings.loss, fixed, start)
        settings = replace(settings, restraints=chosen.restraints)
        model = replace(model, formula=chosen.equation, gas_only=not chosen.region.has_liquid)
        problem = pose(model, chosen.data, settings)
        first = problem.vector(model.constants | dict(chosen.nuisances))
        return finished(solve(problem, first, settings.loss), settings)
