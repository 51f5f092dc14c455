"""Fits, against the script that a user would write: lmfit, with brentq for each point."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import lmfit
import numpy as np
from scipy.optimize import brentq

import amagat
from amagat.analyses.display import Display
from amagat.analyses.sensitivity.bootstrap import Bootstrap, BootstrapSteps
from amagat.analyses.sensitivity.sampling import generator
from amagat.api.study import load_study
from amagat.api.workspace import Workspace
from amagat.core.files import project_template
from amagat.fitting.solving.solver import solve
from amagat.numerics.arrays import Array
from amagat.uncertainty.expanded import with_expanded_uncertainty
from timed.clock import Clock, Row, Timing, at_most, faster, require_agreement
from timed.measurements import TRUTH, write_densities

POINTS, DRAWS = 2000, 1000
RIVAL = "lmfit and `brentq`"
ATM = 101325.0
# The script works in litres and atmospheres. These turn its constants into SI.
TO_SI = {"A0": ATM * 1e-6, "a": 1e-3, "B0": 1e-3, "b": 1e-3, "c": 1e-3}
SI = np.array(list(TO_SI.values()))
R = TRUTH.conventions.gas_constant / ATM * 1e3


def one_fit(clock: Clock) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "nitrogen.csv"
        T, p, density = write_densities(path, POINTS).to_numpy().T
        table = amagat.read(path, "nitrogen")
    states = list(zip(T.tolist(), (p / ATM).tolist(), strict=True))
    # amagat finds its own start. The script is given Bridgeman's constants for air.
    start = np.array(list(amagat.load("beattie-bridgeman:air").constants.values())) / SI

    def script() -> Any:
        return _minimise(lambda k: _densities(k, states) / (density / 1e3) - 1, start)

    def fit() -> Any:
        R_text = f"{TRUTH.conventions.gas_constant!r} J/(mol*K)"
        return amagat.fit(table, "beattie-bridgeman", "nitrogen", gas_constant=R_text)

    ours, theirs = clock.best(7, fit, script)
    found = ours.answer.parameters
    require_agreement(RIVAL, found["value"], theirs.answer * SI, 0.01 * found["stderr"])
    yield faster(f"Beattie-Bridgeman fit of {POINTS:,} points", ours, RIVAL, theirs, 50)


def u95(clock: Clock) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "nitrogen.csv"
        tables = [write_densities(path, points) for points in (200, 2000, 20000)]
    fits = [amagat.fit(table, "beattie-bridgeman", "nitrogen")._fit for table in tables]
    timings = clock.best(3, *(partial(with_expanded_uncertainty, fit) for fit in fits))
    for timing in timings:
        model = timing.answer.model
        width = model.expanded_uncertainty(lambda one: one.state([300.0], 5e6).density)
        ours, true = (one.state(300.0, 5e6).density for one in (model, TRUTH))
        require_agreement("the true density", ours, true, width)
    yield at_most("U95 of a fit of 200 points", timings[0], "its allowance", Timing(0.5, None), 1)
    yield at_most("U95 of 2,000 points", timings[1], "200 points", timings[0], 10)
    yield at_most("U95 of 20,000 points", timings[2], "2,000 points", timings[1], 10)


def bootstrap(clock: Clock) -> Iterator[Row]:
    project = project_template()
    study = load_study(project / "config/studies/bridgeman-1929.yaml", project)
    fit = Workspace(study).solve("refit")
    options = Bootstrap(kind="bootstrap", model="refit", draws=DRAWS)
    resampling = BootstrapSteps(fit, [], options, Display())
    (data,) = fit.problem.data
    states = np.column_stack([data.conditions["T"], data.conditions["p"] / ATM])
    reference = (fit.model.conventions.ice_point, 1 / 0.76)
    start = np.array(list(fit.model.constants.values())) / SI

    def refit(draw: int) -> Any:
        """To the same points as amagat draws. pv is relative to that at 0 °C and 1 m Hg."""
        times = generator(0, draw).multinomial(len(data), np.full(len(data), 1 / len(data)))
        drawn, observed = np.repeat(states, times, axis=0), np.repeat(data.values, times)
        rows = [reference, *drawn.tolist()]

        def residuals(constants: Sequence[float]) -> Any:
            density = _densities(constants, rows)
            return drawn[:, 1] / density[1:] / (reference[1] / density[0]) - observed

        return _minimise(residuals, start)

    ours, theirs = clock.best(
        1,
        lambda: np.concatenate(resampling.shard(0, 1)),
        lambda: [refit(draw) for draw in range(DRAWS)],
    )
    require_agreement(RIVAL, ours.answer, theirs.answer * SI, 0.01 * fit.model.covariance.errors)
    yield faster(f"{DRAWS:,} bootstrap refits of the air data", ours, RIVAL, theirs, 20)


def refits(clock: Clock) -> Iterator[Row]:
    """Why a refit tries plain Gauss-Newton steps before lmfit."""
    project = project_template()
    study = load_study(project / "config/studies/bridgeman-1929.yaml", project)
    fit = Workspace(study).solve("refit")
    every = np.arange(fit.problem.points)
    problems = [fit.problem.take(np.delete(every, row)) for row in every]

    def solved(near: bool) -> Array:
        return np.array([solve(one, fit.unknowns, near=near).unknowns for one in problems])

    ours, theirs = clock.best(5, partial(solved, True), partial(solved, False))
    require_agreement("lmfit", ours.answer, theirs.answer, 0.01 * fit.errors)
    yield faster(f"{len(every)} refits, each without one point", ours, "lmfit alone", theirs, 1)


def _densities(constants: Sequence[float], states: Sequence[Any]) -> Any:
    """In Python's own floats, which are quicker here than NumPy's, and from a close bracket."""
    A0, a, B0, b, c = constants

    def excess(rho: float, T: float, p: float) -> float:
        repulsion = R * T * (1 - c * rho / T**3) * (1 / rho + B0 * (1 - b * rho))
        return rho**2 * (repulsion - A0 * (1 - a * rho)) - p

    return np.array(
        [brentq(excess, 0.7 * p / (R * T), 1.5 * p / (R * T), (T, p)) for T, p in states]
    )


def _minimise(residuals: Callable[[Sequence[float]], Any], start: Any) -> Any:
    parameters = lmfit.create_params(**dict(zip(TO_SI, start.tolist(), strict=True)))
    found = lmfit.minimize(lambda trial: residuals([float(x) for x in trial.values()]), parameters)
    return np.array([parameter.value for parameter in found.params.values()])
