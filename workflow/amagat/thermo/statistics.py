"""What a model rests on, and how far it can be trusted. None of it changes a calculated value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypedDict

from amagat.core.messages import Message
from amagat.numerics.covariance import Covariance
from amagat.thermo.surrogate.posterior import Surrogate

_NOT_ESTIMATED = Message(
    "no-U95", "There is no U95: the model was stored without it. Fit the data again to have it."
)
_NOT_FITTED = Message("no-U95", "There is no U95: the constants were given, not fitted to data.")


@dataclass(frozen=True, eq=False)
class Statistics:
    source: str = ""  # the files that were fitted, or a citation
    data_range: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of T and p
    covariance: Covariance | None = None  # of the fitted constants
    surrogate: Surrogate | Message | None = None  # what U95 comes from, or why there is none
    cautions: tuple[Message, ...] = ()  # what whoever evaluates the model must be told

    @property
    def errors(self) -> dict[str, float]:
        """The standard error of each constant that was fitted."""
        covariance = self.covariance
        return dict(zip(covariance.names, covariance.errors, strict=True)) if covariance else {}

    @property
    def nuisance_uncertainties(self) -> Mapping[str, float]:
        """U95 of each unknown that was fitted beside the constants, such as a cell constant."""
        return self.surrogate.nuisances if isinstance(self.surrogate, Surrogate) else {}

    @property
    def why_no_expanded_uncertainty(self) -> Message | None:
        """The reason why the model has no U95, or None if it has one."""
        if self.surrogate is None:
            return _NOT_ESTIMATED if self.covariance else _NOT_FITTED
        return self.surrogate if isinstance(self.surrogate, Message) else None


class StatisticsChanges(TypedDict, total=False):
    """New values for some fields of `Statistics`."""

    source: str
    data_range: Mapping[str, tuple[float, float]]
    covariance: Covariance | None
    surrogate: Surrogate | Message | None
    cautions: tuple[Message, ...]
