"""The ideal, Boyle, Joule-Thomson inversion and Joule inversion curves."""

from dataclasses import dataclass

import pandas as pd

from amagat.analyses.base import Inputs, OfFluids, fluids_named, is_dilute
from amagat.analyses.result import Figure, Layer, Result
from amagat.thermo.characteristic import CURVES, characteristic_curve
from amagat.thermo.curves import Absent

_TITLE = "Characteristic curves"
_NO_STATES = "They need data at several temperatures and pressures."
# The pressure axis reaches by these factors below the lowest peak and above the highest.
# So it shows each arch, but not its long fall to zero pressure.
_BELOW_PEAKS, _ABOVE_PEAKS = 30, 1.5
_SHAPE = (
    "In a real fluid each is one smooth arch. They lie mostly beyond the data, so their shape "
    "tests how the equation extrapolates, and their values should not be quoted."
)


@dataclass(frozen=True, kw_only=True)
class CharacteristicCurves(OfFluids):
    """Brown's four curves of each model, whose shape tests how it extrapolates."""

    name = "characteristic-curves"

    def calculate(self, inputs: Inputs) -> Result:
        models, display = fluids_named(inputs, self.models), inputs.display
        frames, summary = [], [_SHAPE]
        for label, model in models.items():
            if model.isothermal or is_dilute(model):
                return Result.not_applicable(_TITLE, _NO_STATES, columns=())
            own, lacking = display.of(model), []
            for name in CURVES:
                if isinstance(curve := characteristic_curve(model, name), Absent):
                    lacking.append(name)
                    continue
                states = {"T": curve.temperature, "p": curve.pressure, "rho": curve.density}
                frames.append(
                    pd.DataFrame({"model": label, "curve": name} | own.conditions(states))
                )
            if lacking:
                summary.append(f"{label} has no {' curve, and no '.join(lacking)} curve.")
        if not frames:
            return Result(_TITLE, pd.DataFrame(), summary[1:])
        frame = pd.concat(frames, ignore_index=True)
        highest = frame.groupby(["model", "curve"])[display.header("p")].max()
        figure = Figure(
            "Where Z = 1 (ideal), and where Z does not change with p at constant T (Boyle), with T "
            "at constant p (Joule-Thomson inversion) or with T at constant ρ (Joule inversion).",
            [Layer("T", "p", by="curve")],
            panels="model" if len(models) > 1 else None,
            x_scale="log",
            y_scale="log",
            y_range=[highest.min() / _BELOW_PEAKS, _ABOVE_PEAKS * highest.max()],
        )
        return Result(_TITLE, frame, summary, figures=[figure])
