"""`auto` on each pure fluid that has 15 rows or more in a file of a ThermoML archive.

    python benchmarks/validation/auto.py

It gets no option but the fluid's name. The target is that three in four come within a median 0.5 %
in every property, or 3 % in a heat capacity. The rules of `auto` were developed on every second
file, so the other half is reported apart.
"""

import os
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import amagat
from amagat.fluids.formulas import NAME_AND_FORMULA

PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", Path(__file__).parents[3] / "shared/data"))
FEWEST_ROWS = 15
LIMITS = {"cp": 3.0, "cv": 3.0}  # per cent
USUAL_LIMIT = 0.5
RICH_DEGREE = 5


def pure_fluids(file: Path) -> Iterator[str]:
    """Yield the bare name of each pure fluid that has rows enough in the file."""
    try:
        frame = amagat.read(file).frame
    except amagat.InputError:
        return
    if "gas" in frame and not any(str(name).startswith("x(") for name in frame):
        counts = frame["gas"].value_counts(sort=False)
        for label in map(str, counts.index[counts >= FEWEST_ROWS]):
            parts = NAME_AND_FORMULA.fullmatch(label)
            yield parts[1] if parts else label


def scatter(rows: pd.DataFrame) -> float:
    """Return the median deviation, in per cent, from a needlessly rich curve of ln y in 1/T."""
    x, y = 1 / rows["T"], np.log(rows["obs"])
    curve = np.polynomial.Polynomial.fit(x, y, min(RICH_DEGREE, x.nunique() - 1))
    return float(100 * np.median(np.abs(curve(x) - y)))


def outcome(file: Path, fluid: str) -> dict[str, object]:
    try:
        fit = amagat.fit(file, "auto", fluid)
    except amagat.InputError as error:
        print(f"  refused, {fluid}: {error}", flush=True)
        return {"equation": "refused", "within": False, "scatters": False}
    misses = {}
    for quantity, rows in fit.residuals.groupby("quantity"):
        median = 100 * (rows["o-c"] / rows["obs"]).abs().median()
        if not median <= (limit := LIMITS.get(str(quantity), USUAL_LIMIT)):
            misses[quantity] = scatter(rows) > limit
            print(
                f"  missed, {file.name}, {fluid}: {quantity} by {median:.2f} %, and by "
                f"{scatter(rows):.2f} % with six constants",
                flush=True,
            )
    return {
        "equation": fit.formula.name,
        "within": not misses,
        "scatters": bool(misses) and all(misses.values()),
        "has p_sat": "p_sat" in set(fit.residuals["quantity"]),
    }


def main() -> None:
    archives = sorted((PUBLIC_DATA / "thermoml-archive").glob("*.tgz"))
    if not archives:
        print("Skipped: there is no thermoml-archive under AMAGAT_PUBLIC_DATA.")
        return
    with tempfile.TemporaryDirectory() as folder:
        for archive in archives:
            with tarfile.open(archive) as packed:
                packed.extractall(folder, filter="data")
        found = pd.DataFrame(
            {"half": "unseen" if index % 2 else "development", **outcome(file, fluid)}
            for index, file in enumerate(sorted(Path(folder).rglob("*.xml")))
            for fluid in pure_fluids(file)
        )
    groups = {
        **dict(list(found.groupby("half"))),
        "all": found,
        "with vapour pressures": found[found["has p_sat"].eq(True)],
        "without": found[found["has p_sat"].eq(False)],
    }
    for name, own in groups.items():
        print(
            f"{name}: {own['within'].sum()} of {len(own)} within the limits "
            f"({100 * own['within'].mean():.0f} %); {own['scatters'].sum()} scatter by more; "
            f"{own['equation'].value_counts().to_dict()}"
        )


if __name__ == "__main__":
    main()
