"""What Sobol indices and Shapley effects share."""

from collections.abc import Callable

import pandas as pd

from amagat.results.display import number_text
from amagat.study.sensitivity.subjects import worded


def percent(share: float) -> str:
    return number_text(round(100 * share), "%")


def findings(
    table: pd.DataFrame, share: str, finding: Callable[[str, pd.DataFrame], str], lack: str
) -> tuple[list[str], list[str]]:
    """A finding for each property, and warnings. `lack` is said of one whose `share` is empty."""
    summary, losses, lacking = [], [], []
    for name, rows in table.groupby(table["property"].map(worded), sort=False):
        used, lost = rows[["samples used", "no stable state"]].iloc[0]
        if lost:
            losses.append(
                f"{lost:,} of the {used + lost:,} samples had no stable state for {name}. The "
                "shares rest on the others, and may be biased."
            )
        if rows[share].isna().all():
            lacking.append(f"{name} {lack}.")
        else:
            summary.append(finding(name, rows))
    return summary, losses + lacking
