"""Timing, checking that two sides agree, and a row of the table."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np


class Timing(NamedTuple):
    seconds: float
    answer: Any


@dataclass(frozen=True)
class Clock:
    cpu: bool

    def now(self) -> float:
        if not self.cpu:
            return time.perf_counter()
        used = os.times()
        return time.process_time() + used.children_user + used.children_system

    def best(self, rounds: int, *sides: Callable[[], Any]) -> list[Timing]:
        """The shortest run of each side. They take turns, so that a busy spell slows them all."""
        timings = [Timing(np.inf, None)] * len(sides)
        for _ in range(rounds):
            for number, side in enumerate(sides):
                start = self.now()
                answer = side()
                timings[number] = Timing(min(self.now() - start, timings[number].seconds), answer)
        return timings


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    against: str
    theirs: str
    ratio: str
    target: str
    met: bool

    def markdown(self) -> str:
        cells = [self.work, self.ours, self.against, self.theirs, self.ratio, self.target]
        return f"| {' | '.join(cells)} | {'yes' if self.met else '**no**'} |"


def faster(work: str, ours: Timing, against: str, theirs: Timing, times: float) -> Row:
    ratio = theirs.seconds / ours.seconds
    target = f"{times:g} times faster" if times > 1 else "faster"
    sides = _duration(ours), against, _duration(theirs)
    return Row(work, *sides, f"{ratio:.1f} times faster", target, ratio >= times)


def at_most(work: str, ours: Timing, against: str, theirs: Timing, times: float) -> Row:
    ratio = ours.seconds / theirs.seconds
    sides = _duration(ours), against, _duration(theirs)
    return Row(work, *sides, f"{ratio:.3g} times as long", f"at most {times:g}", ratio <= times)


def require_agreement(rival: str, ours: Any, theirs: Any, allowed: Any) -> None:
    worst = np.max(np.asarray(np.abs(np.subtract(ours, theirs)) / allowed))
    if not worst <= 1:
        raise SystemExit(f"amagat and {rival} differ by {worst:.3g} times what is allowed.")


def _duration(timing: Timing) -> str:
    return (
        f"{timing.seconds * 1e3:.3g} ms" if timing.seconds < 0.9995 else f"{timing.seconds:.3g} s"
    )
