"""What a file holds, whatever its format."""

from dataclasses import dataclass

from amagat.tables.formats.sheet import Sheet


@dataclass
class Document:
    """A file's sheets, with what ThermoML says beside the numbers."""

    sheets: list[Sheet]
    citation: str | None = None
