"""How a fit went: the `fit` block of fit.json."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Literal, Self, TypeAlias

import numpy as np

from amagat.core.files import Json
from amagat.core.messages import Message
from amagat.core.quantities import QUANTITIES
from amagat.fitting.data.measurements import Measurements
from amagat.numerics.arrays import Array
from amagat.numerics.least_squares import rms
from amagat.numerics.rounding import significant

Status: TypeAlias = Literal["converged", "poorly determined"]

_CONTRADICTING = 1 / 9  # the weight of a source whose errors are three times the typical ones


@dataclass(frozen=True)
class Estimate:
    """An unknown that is not the equation's, in SI. One that was held has no error."""

    value: float
    stderr: float | None
    unit: str


@dataclass(frozen=True)
class Statistics:
    bias: float
    mean_absolute: float
    rms: float
    maximum: float
    median_absolute: float | None = None  # which a file of an earlier version lacks

    @property
    def row(self) -> list[float]:
        """The four that a table of deviations shows."""
        return [self.bias, self.mean_absolute, self.rms, self.maximum]

    @classmethod
    def of(cls, differences: Array) -> Self | None:
        if not differences.size:
            return None
        sizes = np.abs(differences)
        found = differences.mean(), sizes.mean(), rms(sizes), sizes.max(), np.median(sizes)
        return cls(*map(float, found))


@dataclass(frozen=True)
class Deviations:
    """Statistics of obs − calc, in SI and, if the quantity does not cross zero, in per cent."""

    quantity: str
    unit: str
    points: int
    absolute: Statistics | None
    percent: Statistics | None


def deviations(data: Measurements, calculated: Array) -> Deviations:
    both = np.isfinite(data.values) & np.isfinite(calculated)
    observed, difference = data.values[both], (data.values - calculated)[both]
    in_percent = QUANTITIES[data.quantity].residual == "relative" and observed.all()
    return Deviations(
        data.quantity,
        QUANTITIES[data.quantity].unit,
        int(both.sum()),
        Statistics.of(difference),
        Statistics.of(100 * difference / observed) if in_percent else None,
    )


@dataclass(frozen=True)
class SourceWeight:
    """How one source of a data set fared in the weighing."""

    points: int
    weight: float  # of one of its points, beside one of a typical source; the user's is in it
    contradicts: bool  # the other sources
    outliers: list[int]  # the lines of single rows that contradict the rest


def source_weights(data: Measurements) -> dict[str, SourceWeight]:
    """Return each source of a data set by its name, or none if the sources were not weighed."""
    if (weighing := data.weighing) is None:
        return {}
    names, index = np.unique(data.source_labels, return_inverse=True)
    points = np.bincount(index)
    relative_weight = np.exp(np.bincount(index, np.log(weighing.relative_weight)) / points)
    lines = np.arange(1, len(data) + 1) if data.lines is None else data.lines
    lines, owners = lines[weighing.is_outlier], index[weighing.is_outlier]
    return {
        str(name): SourceWeight(
            int(points[number]),
            significant(relative_weight[number] * data.weight, 3),
            bool(relative_weight[number] < _CONTRADICTING),
            lines[owners == number].tolist(),
        )
        for number, name in enumerate(names)
    }


@dataclass(frozen=True)
class FitRecord:
    status: Status
    points: int
    degrees_of_freedom: int
    chi_square: float
    loss: str
    systematic: Mapping[str, Estimate]  # scale(NAME), offset(NAME)
    data: Mapping[str, Deviations]  # by data set
    notes: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
    apparatus: Mapping[str, Estimate] = field(default_factory=dict)  # N, amount, …
    # By fitted constant, in SI: the coarsest step to which it may be rounded for print
    rounding: Mapping[str, float] = field(default_factory=dict)
    # By data set and by name, if the sources were weighed
    sources: Mapping[str, Mapping[str, SourceWeight]] = field(default_factory=dict)

    @property
    def reduced_chi_square(self) -> float:
        return self.chi_square / self.degrees_of_freedom

    @property
    def instrument(self) -> dict[str, Estimate]:
        """What is worth telling of it: all but the density at which each Burnett run began."""
        own = {name: one for name, one in self.apparatus.items() if not name.startswith("rho0(")}
        return own | dict(self.systematic)

    def to_dict(self) -> dict[str, object]:
        """Return the block `fit` of fit.json.

        Notes and warnings are sentences; `messages` has each again, with its kind and values.
        """
        told = {"notes": self.notes, "warnings": self.warnings}
        apparatus = {name: asdict(estimate) for name, estimate in self.apparatus.items()}
        sources = {
            data: {name: asdict(one) for name, one in own.items()}
            for data, own in self.sources.items()
        }
        return {
            "status": self.status,
            "points": self.points,
            "degrees_of_freedom": self.degrees_of_freedom,
            "chi_square": self.chi_square,
            "reduced_chi_square": self.reduced_chi_square,
            "loss": self.loss,
            "systematic": {name: asdict(estimate) for name, estimate in self.systematic.items()},
            **({"apparatus": apparatus} if apparatus else {}),
            "rounding": dict(self.rounding),
            "data": {name: asdict(found) for name, found in self.data.items()},
            **({"sources": sources} if sources else {}),
            **{key: list(map(str, messages)) for key, messages in told.items()},
            "messages": {key: [one.to_dict() for one in told[key]] for key in told},
        }

    @classmethod
    def from_dict(cls, content: Json) -> Self:
        def estimates(key: str) -> dict[str, Estimate]:
            return {name: Estimate(**entry) for name, entry in content.get(key, {}).items()}

        def messages(key: str) -> tuple[Message, ...]:
            return tuple(map(Message.from_dict, content.get("messages", content).get(key, ())))

        def restored(entry: Json) -> Deviations:
            absolute, percent = (
                entry[key] and Statistics(**entry[key]) for key in ("absolute", "percent")
            )
            return Deviations(entry["quantity"], entry["unit"], entry["points"], absolute, percent)

        return cls(
            content["status"],
            content["points"],
            content["degrees_of_freedom"],
            content["chi_square"],
            content["loss"],
            estimates("systematic"),
            {name: restored(entry) for name, entry in content["data"].items()},
            messages("notes"),
            messages("warnings"),
            estimates("apparatus"),
            content.get("rounding", {}),
            {
                data: {name: SourceWeight(**entry) for name, entry in own.items()}
                for data, own in content.get("sources", {}).items()
            },
        )
