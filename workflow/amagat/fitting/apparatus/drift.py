"""Signs that the apparatus is not as its formula has it. They are sought without the equation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from amagat.core.messages import Message, Setting
from amagat.fitting.apparatus.burnett import Burnett
from amagat.fitting.apparatus.reduction import Reduction, reduce
from amagat.fitting.apparatus.stated import names_by_row
from amagat.fitting.data.measurements import Measurements, sources
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import column_norms
from amagat.thermo.prediction import reference_values

_FEWEST_TO_JUDGE = 4  # degrees of freedom
_FALSE_ALARMS = 0.002  # of each test
_EVIDENCE = 14.0  # a fall in χ² by one unknown, which has about that chance in several tries
_CONTRADICTION = 4.0  # standard errors
_BEYOND_REFERENCE = 3e-4  # in N, which few reference equations could miss
_NEGLIGIBLE = 1e-6  # of the pressure

_CONTRADICTED = (
    "{name} is given as {stated:.7g}{unit}, but these readings give {found:.7g} ± {error:.2g}"
    "{unit}. Check it, or leave it to be fitted."
)
_BIASED = (
    "{name} is fitted as {value:.7g}{unit}, but a series for each isotherm gives {found:.7g} ± "
    "{error:.2g}{unit}. The equation's misfit has probably pushed it off, and every density with "
    "it. Try one of more terms ({model}), or leave out the densest rows ({select})."
)
_BETWEEN_RUNS = (
    "{name} drifts between {parts}, by {spread:.2g} % in all, as a leak, adsorption or a dead "
    "space would make it. B and C may be off by more than their uncertainties. {cure} gives each "
    "its own."
)
_BY_REFERENCE = (
    "by the reference equation of {fluid}, N drifts by {percent:.2g} % from the lowest pressure to "
    "the highest, as distortion ({cure}), a leak, adsorption, a dead space or an impure gas would "
    "make it. The fit has taken that into B and C. The data may yet be right."
)
_WITH_PRESSURE = (
    "N drifts with pressure, as adsorption, a leak, a dead space or an error in the gauge's zero "
    "would make it. B and C may be off by more than their uncertainties. Leave out the lowest "
    "pressures ({select}), or fit the zero ({zero})."
)


def drift_warnings(data: Sequence[Measurements], fitted: Mapping[str, float]) -> list[Message]:
    """Return warnings of drift in the readings of one kind of apparatus.

    `fitted` has the values that its unknowns took in the fit of an equation.
    """
    reduction = reduce([_with_main_unknown_free(one) for one in data])
    if reduction is None or reduction.freedom < _FEWEST_TO_JUDGE:
        return []
    found = [*_contradictions(data, reduction, fitted), *_between_runs(reduction)]
    if isinstance(data[0].apparatus, Burnett) and _drifts_with_pressure(reduction):
        cures = {"select": Setting("select"), "zero": Setting("systematic", ["offset"])}
        found.append(Message("drift-with-pressure", _WITH_PRESSURE, **cures))
    return [warning.at(sources(data)) for warning in found]


def reference_drift(data: Measurements, fluid: str | None) -> list[Message]:
    """Return a warning if, by the reference equation, N drifts in proportion to pressure.

    Such a drift acts as B does, so only a known gas can show it.
    """
    if not isinstance(own := data.apparatus, Burnett):
        return []
    rho = reference_values(fluid, "rho", {"T": data.temperatures, "p": data.values})
    frame = pd.DataFrame(
        {"step": own.readings["step"], "p": data.values, "residual": np.log(own.density / rho)}
    )
    frame = frame.sort_values("step", kind="stable")
    changes = frame.groupby(np.asarray(data.runs)[frame.index]).diff()
    known = (changes["step"] == 1) & changes["residual"].notna()
    if known.sum() < 2 + _FEWEST_TO_JUDGE:
        return []
    p = frame["p"][known]
    (slope, _), covariance = np.polyfit(p / np.ptp(p), changes["residual"][known], 1, cov=True)
    if abs(slope) < _BEYOND_REFERENCE + _CONTRADICTION * covariance[0, 0] ** 0.5:
        return []
    told = {"fluid": fluid, "percent": 100 * float(slope), "cure": Setting("distortion")}
    return [Message("drift-with-pressure", _BY_REFERENCE, **told).at(sources([data]))]


def _with_main_unknown_free(data: Measurements) -> Measurements:
    own = data.instrument
    free = {name: replace(own.unknowns[name], uncertainty=np.inf) for name in own.main_names}
    return data.observed_as(replace(own, unknowns={**own.unknowns, **free}))


def _contradictions(
    data: Sequence[Measurements], free: Reduction, fitted: Mapping[str, float]
) -> Iterator[Message]:
    """Yield a warning wherever the readings alone contradict a stated or a fitted unknown."""
    given = {n: one.instrument.unknowns[n] for one in data for n in one.instrument.main_names}
    longer = free.longer()
    for name in (name for name in given if name in free.errors):
        one, found = given[name], free.unknowns[name].value
        truncation = longer.unknowns[name].value - found
        error = max(np.hypot(longer.errors[name], truncation), _NEGLIGIBLE * found)
        told = {"name": name, "found": found, "error": error, "unit": f" {one.unit}".rstrip()}
        if abs(found - one.stated) > _CONTRADICTION * np.hypot(error, one.uncertainty):
            yield Message("contradicted", _CONTRADICTED, stated=one.stated, **told)
        elif np.isnan(one.stated) and abs(found - fitted.get(name, found)) > _CONTRADICTION * error:
            cures = {"model": Setting("model"), "select": Setting("select")}
            yield Message("biased-apparatus", _BIASED, value=fitted[name], **cures, **told)


def _between_runs(reduction: Reduction) -> Iterator[Message]:
    """Yield a warning if the main unknown differs between runs, or between isotherms."""
    sets = reduction.data
    symbol, is_burnett = sets[0].instrument.main_symbol, isinstance(sets[0].instrument, Burnett)
    slope = np.concatenate([x.instrument.slope(symbol) * x.instrument.values[symbol] for x in sets])
    spreads = {}
    for part in ("isotherm", "run")[: 1 + is_burnett]:
        names = np.concatenate([names_by_row(symbol, f"each-{part}", one) for one in sets])
        changes = _needed(reduction, (np.unique(names)[:, None] == names) * slope)
        spreads[part] = 0.0 if changes is None else 100 * float(np.ptp(changes))
    part = "isotherm" if spreads["isotherm"] > 0.9 * spreads.get("run", 0) else "run"
    if spreads.get(part):
        yield Message(
            "drift-between-runs",
            _BETWEEN_RUNS,
            name=symbol if is_burnett else f"the {symbol}",
            parts="runs at different temperatures" if part == "isotherm" else "runs",
            spread=spreads[part],
            cure=Setting("cell_constant" if is_burnett else "amount", f"each-{part}"),
        )


def _drifts_with_pressure(reduction: Reduction) -> bool:
    """Return whether a drift explains them better than any series does. A long one can mimic it."""
    plain, drifting, cost = [], [], np.log(len(reduction.density))
    for order in range(1, (highest := reduction.orders.max()) + 1):
        one = reduction.solved(np.minimum(reduction.orders, order))
        rho, constants = one.density, cost * one.orders.sum()
        plain.append(len(rho) * np.log(_gain(one, rho[None] * 0).left) + constants)
        # What these do to the density: a fixed amount that is lost or gained; and ln N linear in
        # ln ρ, which is tried only beside the whole series, as it can stand in for the last term.
        changes = [np.ones(len(rho)), rho * np.log(rho) ** 2][: 1 + (order == highest)]
        for change in changes if one.freedom > _FEWEST_TO_JUDGE else ():
            drifting.append(len(rho) * np.log(_gain(one, change[None]).left) + constants)
    return bool(
        min(drifting, default=np.inf) < min(plain) - _EVIDENCE * len(rho) / reduction.freedom
    )


def _needed(reduction: Reduction, densities: Array) -> Array | None:
    """Return the best multiples of these changes in density, if an F-test finds them real."""
    from scipy.special import fdtrc

    multiples, pulls, left = _gain(reduction, densities)
    if not pulls.size or (freedom := reduction.freedom - len(pulls)) < 3:
        return None
    chance = fdtrc(len(pulls), freedom, np.mean(pulls**2) / (left / freedom))
    return multiples if chance < _FALSE_ALARMS else None


class _Gain(NamedTuple):
    multiples: Array  # of the changes
    pulls: Array  # the part of the residuals along each new direction
    left: float  # the sum of squares


def _gain(reduction: Reduction, densities: Array) -> _Gain:
    """Return what a fit would gain from these changes in density (changes × rows)."""
    columns = (densities * reduction.stiffness / reduction.sigma).T
    norms = column_norms(columns)
    basis = np.linalg.qr(reduction.unexplained(reduction.jacobian))[0]
    columns = reduction.unexplained(columns / norms)
    columns -= basis @ (basis.T @ columns)
    directions, singular, right = np.linalg.svd(columns, full_matrices=False)
    new = singular > 1e-7
    pulls = directions[:, new].T @ reduction.residuals
    floor = np.sum((_NEGLIGIBLE * reduction.pressure / reduction.sigma) ** 2)
    left = max(reduction.residuals @ reduction.residuals - pulls @ pulls, floor)
    return _Gain(right[new].T @ (pulls / singular[new]) / norms, pulls, float(left))
