"""What Sobol indices and Shapley effects share."""

import pandas as pd

from amagat.study.display import number_text
from amagat.study.sensitivity.subjects import worded


def percent(share: float) -> str:
    return number_text(round(100 * share), "%")


def lost_samples(table: pd.DataFrame) -> list[str]:
    found = []
    for name, rows in table.groupby(table["property"].map(worded), sort=False):
        used, lost = rows[["samples used", "no stable state"]].iloc[0]
        if lost:
            found.append(
                f"{lost:,} of the {used + lost:,} samples had no stable state for {name}. The "
                "shares rest on the others, and may be biased."
            )
    return found
