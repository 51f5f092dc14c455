"""How often the 95 % intervals hold the truth, in made-up repeats of Bridgeman's p-v-T data.

    python benchmarks/validation/coverage.py [REPETITIONS]

The truth is his published equation for air. Each repetition adds normal noise, of the size of
the real scatter, to its pv at the states of his Table I, and fits the five constants again.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from amagat.analyses.sensitivity.confidence import linear_intervals
from amagat.analyses.sensitivity.sampling import generator
from amagat.analyses.sensitivity.targets import Target, values_of
from amagat.api.study import load_study
from amagat.api.workspace import Workspace
from amagat.core.progress import with_progress
from amagat.fitting.fit import fit_model

ROOT = Path(__file__).parents[2]
NOISE = 0.00025  # Amagat units
ALLOWED = (93, 97)  # per cent


def coverage(repetitions):
    """In per cent, for each constant and for μ at 0 °C and 100 atm."""
    study = load_study(ROOT / "config/studies/bridgeman-1929.yaml", ROOT)
    truth = Workspace(study).given_model("published")
    states = Workspace(study).read("pv").measurements.observed()
    mu = Target("mu_JT", {"T": truth.conventions.ice_point, "p": 100 * 101325.0})
    exact, expected = states.predict(truth), [*truth.constants.values(), *values_of([mu], truth)]
    hits = []
    for number in with_progress(range(repetitions), "Coverage"):
        data = replace(states, values=generator(0, number).normal(exact, NOISE))
        table = linear_intervals(fit_model(truth, [data]), [mu])
        hits.append((table["linear low"] < expected) & (expected < table["linear high"]))
    return dict(zip(table["quantity"], 100 * np.mean(hits, axis=0), strict=True))


if __name__ == "__main__":
    found = coverage(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
    for name, share in found.items():
        print(f"{name:6} {share:.1f} %")
    if not all(ALLOWED[0] <= share <= ALLOWED[1] for share in found.values()):
        sys.exit(f"Some lie outside {ALLOWED[0]} to {ALLOWED[1]} %.")
