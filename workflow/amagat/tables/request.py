"""What a caller asks of the reader."""

from dataclasses import dataclass

from amagat.core.options.reading import ReadOptions
from amagat.fluids.mixture import components_of


@dataclass(frozen=True)
class Request:
    """The arguments of `read_table` that decide which columns and rows are needed."""

    options: ReadOptions
    fluid: str | None = None
    states_only: bool = False  # only the states are read: T, with any p or rho
    readings: tuple[str, ...] = ()  # the columns of an apparatus, in place of a measured quantity

    @property
    def is_of_mixture(self) -> bool:
        return bool(components_of(self.fluid))

    @property
    def wants_results(self) -> bool:
        """Whether the table must hold a measured quantity, and not just states or readings."""
        return not self.states_only and not self.readings
