"""Intervals from the profile of χ²: how far each unknown can go, with the others refitted."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs
from amagat.analyses.result import Result
from amagat.analyses.sensitivity import confidence
from amagat.analyses.sensitivity.targets import Sensitivity
from amagat.core.errors import InputError
from amagat.core.messages import Message
from amagat.core.options.declaration import Level
from amagat.core.progress import with_progress
from amagat.fitting.problem import Point
from amagat.fitting.result import Fit
from amagat.numerics.arrays import Array

if TYPE_CHECKING:
    from lmfit import Parameters
    from lmfit.minimizer import MinimizerResult

# lmfit's tolerances are relative, so it is given each unknown as this plus its standard errors
# from the minimum.
_ORIGIN = 10.0
_NO_STATE = 1e3  # such a residual, in units of √χ², turns lmfit back
_MOST_EVALUATIONS = 100  # of one refit, which counts as failed beyond them
_FARTHEST = 15  # standard errors; beyond them an interval counts as open


@dataclass(frozen=True, kw_only=True)
class Profile(Sensitivity):
    """An interval for each unknown. A limit that χ² does not set is empty, and `note` says so."""

    name = "profile"

    level: Level = 0.95

    def calculate(self, inputs: Inputs) -> Result:
        fit, display = inputs.fit(self.model), inputs.display
        if fit.settings.loss != "linear":
            raise InputError(
                "A profile needs a least-squares fit. For a robust loss, use a bootstrap."
            )
        if fit.is_exact:
            raise InputError(
                "The fit is exact to rounding, so χ² has no profile. Fit measured data."
            )
        table = confidence.linear_intervals(fit, level=self.level)
        indices = with_progress(range(len(table)), "Profile")
        limits = [_Profile(fit).limits(index, self.level) for index in indices]
        table = table.join(pd.DataFrame(limits, columns=["low", "high", "note"]))
        table = confidence.in_display_units(table, fit, display)
        remarks = [
            Message("profile-limit", "The profile of {name}: {note}.", name=unknown, note=note)
            for unknown, note in zip(table["quantity"], table["note"], strict=True)
            if note
        ]
        return Result(
            f"Profile intervals of {self.model}",
            table,
            confidence.agreement(table, "profile"),
            remarks + confidence.trend_caveat(fit) + confidence.held_caveat(fit),
            [confidence.limits_figure("profile", self.level)],
            confidence.digest(table),
        )


class _Profile:
    """The profile of χ² along one unknown, which lmfit's `conf_interval` follows."""

    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        self.point = Point(fit.unknowns, fit.residuals, fit.jacobian)
        self.left_the_fluid = False
        self.trials: list[MinimizerResult] = []

    def limits(self, index: int, level: float) -> tuple[float, float, str]:
        """Return the low and high limit of one unknown, NaN where open, and a note."""
        import lmfit

        fit, name = self.fit, f"x{index}"
        lowest, highest = _ORIGIN + (fit.problem.limits - fit.unknowns) / fit.errors
        parameters = lmfit.Parameters()
        for number, (low, high) in enumerate(zip(lowest, highest, strict=True)):
            parameters.add(f"x{number}", _ORIGIN, min=low, max=high)
        # lmfit wants something left to fit: an idle unknown, with a residual of its own.
        parameters.add("idle", _ORIGIN)
        minimizer = lmfit.Minimizer(
            self._residuals, parameters, Dfun=self._jacobian, max_nfev=_MOST_EVALUATIONS
        )
        with warnings.catch_warnings(action="ignore"):  # they are the open limits, noted below
            best = minimizer.leastsq()
            for parameter in best.params.values():
                parameter.stderr = 1.0
            found = lmfit.conf_interval(
                minimizer, best, [name], [level], maxiter=_FARTHEST, prob_func=self._probability
            )
        ends, notes = {"below": found[name][0][1], "above": found[name][-1][1]}, []
        for side, end in ends.items():
            nearest = min(self.trials, key=lambda trial: abs(trial.params[name].value - end))
            if not np.isfinite(end) or nearest.aborted:
                notes.append(f"{'refits failed' if np.isfinite(end) else 'open'} {side}")
                ends[side] = np.nan
        notes += ["some trials had no stable state"] * self.left_the_fluid
        low, high = (fit.unknowns[index] + (x - _ORIGIN) * fit.errors[index] for x in ends.values())
        return low, high, "; ".join(notes)

    def _probability(self, best: "MinimizerResult", trial: "MinimizerResult") -> float:
        """Return the confidence with which the trial is ruled out.

        It is by the F-test, or by χ² where the uncertainties of the data are known.
        """
        from scipy.special import chdtr, fdtr

        self.trials.append(trial)
        rise = max(trial.chisqr - best.chisqr, 0.0)
        if self.fit.settings.scale_covariance:
            freedom = self.fit.degrees_of_freedom  # lmfit would count copies and restraints too
            return float(fdtr(1, freedom, rise * freedom / self.fit.chi_square))
        return float(chdtr(1, rise))

    def _evaluate(self, parameters: "Parameters") -> Point:
        offsets = np.array([parameter.value for parameter in parameters.values()][:-1]) - _ORIGIN
        unknowns = self.fit.unknowns + offsets * self.fit.errors
        if not np.array_equal(unknowns, self.point.unknowns):
            self.point = self.fit.problem.evaluate(unknowns)
        return self.point

    def _residuals(self, parameters: "Parameters") -> Array:
        residuals = self._evaluate(parameters).residuals
        self.left_the_fluid |= not np.isfinite(residuals).all()
        wall = _NO_STATE * np.sqrt(self.fit.chi_square)
        residuals = np.where(np.isfinite(residuals), residuals, wall)
        return np.append(residuals, parameters["idle"].value - _ORIGIN)

    def _jacobian(self, parameters: "Parameters") -> Array:
        slopes = np.nan_to_num(self._evaluate(parameters).jacobian * self.fit.errors)
        slopes = np.pad(slopes, (0, 1))
        slopes[-1, -1] = 1.0
        return slopes[:, [parameter.vary for parameter in parameters.values()]]
