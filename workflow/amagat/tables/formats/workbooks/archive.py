"""The zip archive of an xlsx or ods workbook, and guards against one that is too large."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, XMLPullParser

from amagat.core.errors import InputError
from amagat.tables.formats.limits import MAX_BYTES, check_extent, check_size
from amagat.tables.log import Log

# A workbook is refused if it unpacks to this many times its size, or if its sheet spans this many
# cells for each filled one. Tables of numbers pack to a tenth or so, and are mostly filled.
_MOST_COMPRESSION = 200
_MAX_SPARSENESS = 20
# Below these sizes a workbook is cheap to read, whatever those ratios are.
_HARMLESS_BYTES = 20_000_000
_HARMLESS_CELLS = 2_000_000
_BLOCK_BYTES = 1_000_000  # unpacked at once


class Archive:
    """A zip archive whose members are found in any letter case, and read piece by piece."""

    def __init__(self, raw: bytes, log: Log) -> None:
        self._zip, self.log = zipfile.ZipFile(io.BytesIO(raw)), log
        self.names = {name.lower().replace("\\", "/"): name for name in self._zip.namelist()}
        unpacked = sum(member.file_size for member in self._zip.infolist())
        check_size(log.source, unpacked, MAX_BYTES, "bytes when unpacked")
        if unpacked > max(_HARMLESS_BYTES, _MOST_COMPRESSION * len(raw)):
            raise self.too_large(f"it unpacks to {unpacked // len(raw):,} times its size")

    def blocks(self, name: str) -> Iterator[bytes]:
        """Yield a member's bytes in blocks that end between tags; nothing if it is absent."""
        if name.lower() not in self.names:
            return
        with self._zip.open(self.names[name.lower()]) as stream:
            rest = b""
            while block := stream.read(_BLOCK_BYTES):
                whole, bracket, rest = (rest + block).rpartition(b">")
                if b"<!ENTITY" in whole or b"<\0!\0E\0N" in whole:
                    raise self.log.error(
                        "xml-entities",
                        "it defines XML entities, which are refused. Save it anew as xlsx.",
                    )
                yield whole + bracket

    def elements(self, name: str, *tags: str) -> Iterator[Element]:
        """Yield the elements with these tags as each ends, and then empty it to spare memory."""
        parser: XMLPullParser[Element] = XMLPullParser()
        for block in self.blocks(name):
            parser.feed(block)
            for event in parser.read_events():
                if isinstance(element := event[-1], Element) and tag_of(element) in tags:
                    yield element
                    element.clear()

    def check_spread(self, rows: int, columns: int, filled: int) -> None:
        """Refuse a sheet that is too large, or whose few filled cells span a vast area."""
        if rows * columns > max(_HARMLESS_CELLS, _MAX_SPARSENESS * filled):
            raise self.too_large(
                f"{filled:,} cells spread over {rows:,} rows and {columns:,} columns"
            )
        check_extent(self.log.source, rows, columns)

    def too_large(self, reason: str) -> InputError:
        template = "past the limit of size: {reason}. Save the table alone as CSV."
        return self.log.error("too-large", template, reason=reason)


def tag_of(element: Element) -> str:
    """Return an element's tag without its namespace."""
    return element.tag.rpartition("}")[2]


def attributes_of(element: Element) -> dict[str, str]:
    """Return an element's attributes, by their names without namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
