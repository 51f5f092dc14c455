"""What a user must be told of a fit that converged."""

from dataclasses import replace
from typing import Any

import numpy as np

from amagat.fitting.result import Fit
from amagat.fitting.trends import trend_warning
from amagat.fitting.weights import has_uncertainty


def with_warnings(fit: Fit, at_bound: Any) -> Fit:
    names, problem = np.array(fit.problem.names), fit.problem
    warnings = [f"{name} ended on its bound, so the errors mislead." for name in names[at_bound]]
    loose = names[(fit.errors > np.abs(fit.unknowns)) & ~at_bound]
    poor = len(loose) > max(1, len(names) / 2)
    if poor:
        warnings.append(
            f"The data barely separate the constants: the errors of {', '.join(loose)} exceed "
            "their values. Fix some, or add data over a wider range."
        )
    elif len(loose):
        warnings.append(f"Not distinguishable from zero: {', '.join(loose)}.")
    reduced = fit.chi_square / fit.degrees_of_freedom
    stated = all(map(has_uncertainty, problem.data))
    if stated and reduced > max(2, 1 + 4 * np.sqrt(2 / fit.degrees_of_freedom)):
        warnings.append(
            f"The residuals are {np.sqrt(reduced):.3g} times the stated uncertainties: the "
            "equation misses the data, or the uncertainties are too small."
        )
    if not fit.is_exact:
        warnings += filter(None, map(trend_warning, problem.data, problem.split(fit.residuals)))
    status = "poorly determined" if poor else "converged"
    return replace(fit, warnings=tuple(warnings), status=status)
