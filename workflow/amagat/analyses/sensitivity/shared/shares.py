"""Shares of a variance, in words."""

from collections.abc import Callable, Sequence

import pandas as pd

from amagat.analyses.sensitivity.targets import Target
from amagat.core.amounts import number_text
from amagat.core.messages import Message


def percent(share: float) -> str:
    return number_text(round(100 * share), "%")


def findings(
    table: pd.DataFrame,
    targets: Sequence[Target],
    share: str,
    finding: Callable[[str, pd.DataFrame], str],
    lack: str,
) -> tuple[list[str], list[Message]]:
    """A finding for each target, and warnings. `lack` is said of one whose `share` is empty."""
    summary, losses, lacking = [], [], []
    for target in targets:
        name, rows = target.wording, table[table["property"] == target.name]
        used, lost = map(int, rows[["samples used", "no stable state"]].iloc[0])
        if lost:
            template = (
                "{lost:,} of the {samples:,} samples had no stable state for {name}. The shares "
                "rest on the others, and may be biased."
            )
            losses.append(
                Message("samples-lost", template, lost=lost, samples=used + lost, name=name)
            )
        if rows[share].isna().all():
            lacking.append(Message("no-shares", "{name} {lack}.", name=name, lack=lack))
        else:
            summary.append(finding(name, rows))
    return summary, losses + lacking
