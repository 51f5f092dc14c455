"""Residuals that run in trends, which make the standard errors too small."""

import numpy as np

from amagat.core.messages import Message
from amagat.core.units import conversion, pretty_unit
from amagat.fitting.data.measurements import Measurements
from amagat.numerics.arrays import Array, Indices

_FEWEST_POINTS = 5
_FALSE_ALARMS = 0.01  # of data sets whose residuals are independent
# With many points a faint trend is significant, yet hardly changes the errors.
_HIGHEST_RATIO = 1.5
_MOST_NAMED = 6


def trend_warning(data: Measurements, residuals: Array) -> Message | None:
    """Warn of trends along the isotherms, or with temperature if that is the only condition."""
    along = next((name for name in ("p", "rho", "p1") if name in data.conditions), None)
    if along is None:
        found = _trending(data.compositions(), data.temperatures, residuals)
        where = "with temperature"
    else:
        temperatures, index = data.isotherms()
        index = index + len(temperatures) * data.compositions()
        found = np.unique(_trending(index, data.conditions[along], residuals) % len(temperatures))
        named = _temperatures_text(temperatures[found[:_MOST_NAMED]], data) if found.size else ""
        more = f" and {len(found) - _MOST_NAMED} more" if len(found) > _MOST_NAMED else ""
        plural = "s" * (len(found) > 1)
        where = f"with the inlet{plural}" if along == "p1" else f"along the isotherm{plural}"
        where += f" at {named}{more}"
    if not found.size:
        return None
    return Message(
        "trends",
        "{data}: the residuals run in trends {where}. The equation or the data have a systematic "
        "error there, so the standard errors are too small.",
        data=data.name,
        where=where,
    )


def _temperatures_text(T: Array, data: Measurements) -> str:
    """List temperatures in the source's own unit."""
    unit = data.units.get("T") or data.units.get("T1") or "K"
    values = np.round(conversion(unit, "K", data.conventions).from_si(T), 2) + 0.0  # −0 becomes 0
    return ", ".join(f"{value:.5g} {pretty_unit(unit)}" for value in values).replace("-", "−")


def _trending(series: Indices, position: Array, residuals: Array) -> Indices:
    """Return the series whose Durbin-Watson ratio Σ(Δr)²/Σr² is too low to be chance."""
    from scipy.special import betainc

    order = np.lexsort((position, series))
    series, residuals = series[order], residuals[order]
    steps = np.where(np.diff(series, prepend=-1) == 0, np.diff(residuals, prepend=0), 0)
    n, squares = np.bincount(series), np.bincount(series, residuals**2)
    tested = np.flatnonzero((n >= _FEWEST_POINTS) & (squares > 0))
    n, ratio = n[tested], np.bincount(series, steps**2)[tested] / squares[tested]
    # A quarter of the ratio lies in (0, 1), close to the beta law with its exact mean and variance.
    mean = (n - 1) / (2 * n)
    variance = ((6 * n - 8) / 16 - n * mean**2) * 2 / (n * (n + 2.0))
    size = mean * (1 - mean) / variance - 1
    chance = betainc(mean * size, (1 - mean) * size, ratio / 4)
    return tested[(chance * len(tested) < _FALSE_ALARMS) & (ratio < _HIGHEST_RATIO)]
