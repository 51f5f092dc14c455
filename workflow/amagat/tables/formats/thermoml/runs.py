"""The runs of a Burnett data set. ThermoML does not mark them, and may list one in pieces."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_THERMOSTAT = 0.5  # K
_RATIO_DRIFT = 0.1  # from one expansion to the next


class Point(NamedTuple):
    T: float
    p: float
    composition: tuple[str, ...]


def burnett_runs(points: Sequence[Point]) -> list[list[int]]:
    """The indices of each run's points, from the highest pressure down."""

    def follows(before: int, after: int) -> bool:
        a, b = points[before], points[after]
        return abs(a.T - b.T) < _THERMOSTAT and a.composition == b.composition and a.p > b.p > 0

    def ratio(before: int, after: int) -> float:
        return points[before].p / points[after].p

    order = list(range(len(points)))
    if np.sum(np.sign(np.diff([point.p for point in points]))) > 0:
        order.reverse()
    pieces: list[list[int]] = []
    for index in order:
        if pieces and follows(pieces[-1][-1], index):
            pieces[-1].append(index)
        else:
            pieces.append([index])
    runs: list[list[int]] = []
    for piece in sorted(pieces, key=lambda piece: -points[piece[0]].p):
        continued = [
            run
            for run in runs
            if len(run) > 1
            and follows(run[-1], piece[0])
            and abs(ratio(run[-1], piece[0]) / ratio(*run[-2:]) - 1) < _RATIO_DRIFT
        ]
        if len(continued) == 1:
            continued[0] += piece
        else:
            runs.append(piece)
    return sorted(runs)
