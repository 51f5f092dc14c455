"""How large U95 is, which cause dominates it, and so what would narrow it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from amagat.analyses.base import Inputs, OfModels, models_named
from amagat.analyses.result import Result
from amagat.core.amounts import amount, number_text
from amagat.core.messages import Message, Setting
from amagat.core.quantities import QUANTITIES
from amagat.numerics.rounding import significant
from amagat.thermo.model import Model
from amagat.thermo.surrogate.posterior import BudgetLine, Part, Surrogate

# Each part's column, how a sentence names it, and what would help
_PARTS: dict[Part, tuple[str, str, str]] = {
    "equation": (
        "equation",
        "the form of the equation",
        "More points would not help, but {other} would. The constants are effective ones, which "
        "belong to this equation and this range.",
    ),
    "scatter": (
        "scatter",
        "the scatter of the data",
        "More points, or more precise ones, would help.",
    ),
    "series": (
        "isotherms and runs",
        "errors that an isotherm or a run shares",
        "More points on the same isotherms would not help, but repeated runs and further isotherms "
        "would.",
    ),
    "source": (
        "data sets",
        "errors that a whole data set shares",
        "More points from the same instrument would not help, but a calibration or another "
        "instrument would.",
    ),
    "stated": (
        "stated",
        "the stated uncertainty that the rows share",
        "More points would not help, but a better calibration or another instrument would.",
    ),
    "gaps": (
        "not measured",
        "what these data cannot tell",
        "Other temperatures and pressures would help, or a measurement of another property.",
    ),
}


@dataclass(frozen=True, kw_only=True)
class UncertaintyBudget(OfModels):
    """The median U95 of each property over the data, and the share of each cause in it."""

    name = "uncertainty-budget"

    def calculate(self, inputs: Inputs) -> Result:
        models, display = models_named(inputs, self.models), inputs.display
        rows, summary = [], []
        for name, model in models.items():
            own, messages = display.of(model), budget_summary(model)
            summary += [text.at(name) for text in messages] if len(models) > 1 else messages
            for quantity, line in _budget(model).items():
                size = (
                    100 * line.median
                    if line.is_relative
                    else own.convert(quantity, line.median, True)
                )
                unit = "%" if line.is_relative else own.unit(quantity)
                shares = {
                    f"{_PARTS[part][0]} [%]": round(100 * x) for part, x in line.shares.items()
                }
                rows.append(
                    {"model": name, "property": quantity, "U95": significant(size, 3), "unit": unit}
                    | shares
                )
        if rows:
            summary.append(
                Message(
                    "budget-legend",
                    "U95 is the half-width that holds the real fluid's value 95 times in 100. The "
                    "table has its median over the states of the data, and each cause's share in "
                    "it.",
                )
            )
        frame = pd.DataFrame(rows, columns=None if rows else ["model", "property", "U95", "unit"])
        return Result("Uncertainty budget", frame, summary)


def budget_summary(model: Model) -> list[Message]:
    """Return messages on the size of U95 and on what would narrow it, or on why there is none."""
    if not (budget := _budget(model)):
        return list(filter(None, [model.why_no_expanded_uncertainty]))
    sizes = {
        name: number_text(100 * line.median, "%", 2)
        if line.is_relative
        else amount(name, line.median, 2, difference=True)
        for name, line in budget.items()
    }
    listed = ", ".join(f"{QUANTITIES[name].symbol} ± {{{name}}}" for name in budget)
    shares = {part: np.mean([line.shares[part] for line in budget.values()]) for part in _PARTS}
    largest = max(shares, key=lambda part: shares[part])
    _, cause, cure = _PARTS[largest]
    # Of the equations for mixtures, the virial series is the one that chooses its terms.
    best = "virial" if model.formula.is_mixture else "helmholtz"
    other: object = Message("equation", "another equation, as with {x},", x=Setting("model", best))
    if model.formula.name == best:
        other = "other terms or a narrower range"
    return [
        Message("typical-U95", f"U95 within the data is typically: {listed}.", **sizes),
        Message(
            "largest-part",
            f"The largest part of U95 ({{share:.0f}} %) is {cause}. {cure}",
            part=largest,
            share=100 * float(shares[largest]),
            other=other,
        ),
    ]


def _budget(model: Model) -> Mapping[str, BudgetLine]:
    return (
        model.statistics.surrogate.budget
        if isinstance(model.statistics.surrogate, Surrogate)
        else {}
    )
