"""What the reader is asked for."""

from dataclasses import dataclass

from amagat.core.options.reading import ReadOptions
from amagat.fluids.mixture import components_of


@dataclass(frozen=True)
class Request:
    options: ReadOptions
    fluid: str | None = None
    states_only: bool = False  # T, with any p or rho
    readings: tuple[str, ...] = ()  # the columns of an apparatus, in place of a measured quantity

    @property
    def is_of_mixture(self) -> bool:
        return bool(components_of(self.fluid))

    @property
    def wants_results(self) -> bool:
        return not self.states_only and not self.readings
