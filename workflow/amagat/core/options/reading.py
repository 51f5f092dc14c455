"""How a table is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Literal

from amagat.core.options.declaration import Flag, Positive, Text


@dataclass(frozen=True, kw_only=True)
class LayoutOptions:
    """The options of reading that also apply to a table of states without measured values."""

    columns: Annotated[str | None, Flag('In place of the header: "T/K,p/kPa,-,rho/(mol/L)".')] = (
        None
    )
    sheet: Annotated[Text | None, Flag("The workbook's sheet; fit takes several.")] = None
    encoding: Annotated[str | None, Flag("The text's encoding, like cp1252.")] = None
    decimal: Annotated[Literal[".", ","] | None, Flag("The decimal mark.")] = None
    given: Annotated[Mapping[str, Text], Flag('A column that is constant: "T=25 degC".')] = field(
        default_factory=dict
    )
    ambient_pressure: Annotated[str | None, Flag("Added to gauge pressures.")] = None
    select: Annotated[
        Mapping[str, Text | Sequence[Text]],
        Flag('Keep some rows, by any column: "T=250..400 K", "phase=gas".', "NAME=RANGE"),
    ] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class ReadOptions(LayoutOptions):
    quantity: Annotated[
        str | None,
        Flag("What was measured, where the file has several things; fit takes several, or all."),
    ] = None
    uncertainty: Annotated[Mapping[str, Text], Flag('For every row: "T=0.01 K", "rho=0.1 %".')] = (
        field(default_factory=dict)
    )
    coverage_factor: Annotated[Positive | None, Flag("Of the stated uncertainties.")] = None
    temperature_scale: Annotated[
        Literal["ITS-90", "IPTS-68", "IPTS-48"] | None,
        Flag("The scale of the file's temperatures."),
    ] = None
    to_its90: Annotated[bool, Flag("Convert from that scale.")] = False
    errata: Annotated[Path | None, Flag("A file of repairs to apply.")] = None

    @property
    def one_quantity(self) -> str | None:
        """The quantity that is named, or None where it is left to the file or is "all"."""
        return None if self.quantity == "all" else self.quantity
