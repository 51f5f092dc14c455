"""Decoding a file's bytes, and guessing the encoding where none is given."""

import codecs
import re

from amagat.core.messages import Setting
from amagat.tables.log import Log
from amagat.tables.text.names import quantities_named

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A table has too few letters for statistics to tell code pages apart. The right one is that
# which turns its few other bytes into the signs and words that tables have.
_CODE_PAGES = (
    "cp1252",
    "gb18030",
    "cp932",
    "cp949",
    "big5",
    "cp1251",
    "cp1253",
    "mac_roman",
    "cp850",
)
# Characters beyond ASCII in the places where a table would have them: °C, m³, ρ, accents.
_EXPECTED = re.compile(
    r"(?:[°º](?= ?[CFKR])|(?<=[a-zL])[²³¹]|(?<=\w)·(?=\w)"
    r"|(?<![^\x00-\x7f])[ρμµ℃±×−–—\xa0](?![^\x00-\x7f])"
    r"|(?<=[a-zA-Z])[äöüßéèêàáâãçíñóôúåø]|[ÄÖÜÉéà](?=[a-z ]))"
)
# How much of a file each guess looks at. More would be slower, and headings come early.
_SAMPLE_BYTES = 200_000
_SAMPLE_LINES = 1000
_UTF16_SAMPLE_BYTES = 2000
# ASCII text in UTF-16 has a zero in every other byte, so half of its bytes are zeros in either the
# even or the odd places, and none in the others. These bounds allow for some other characters.
_MIN_ZERO_SHARE, _MAX_ZERO_SHARE = 1 / 3, 1 / 20


def decode(raw: bytes, encoding: str | None, log: Log) -> str:
    """Return the text of a file, in the given encoding or else in that which its bytes suggest."""
    encoding = encoding or _evident_encoding(raw) or _guessed_encoding(raw, log)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise log.error(
            "encoding",
            "'{encoding}' is not a known encoding. Give {cure} a name such as cp1252.",
            encoding=encoding,
            cure=Setting("encoding"),
        ) from None
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise log.error(
            "encoding",
            "not {encoding} text. Name its encoding with {cure}.",
            line,
            encoding=encoding,
            cure=Setting("encoding"),
        ) from None
    text = text.removeprefix("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise log.error(
            "unknown-format", "not a text file or a workbook. Save the table as CSV or xlsx."
        )
    return text


def _evident_encoding(raw: bytes) -> str | None:
    """Return the encoding that a byte-order mark or a pattern of zeros proves; else None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:_UTF16_SAMPLE_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > _MIN_ZERO_SHARE * len(start) and min(even, odd) < _MAX_ZERO_SHARE * len(
        start
    ):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guessed_encoding(raw: bytes, log: Log) -> str:
    """Return UTF-8 if the bytes are valid in it, or else the likeliest code page, with a note."""
    if raw.isascii() or b"\0" in raw or _decoded(raw, "utf-8") is not None:
        return "utf-8" if b"\0" not in raw.rstrip(b"\0") else "latin-1"
    first = re.search(rb"[\x80-\xff]", raw)
    start = raw.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = b"\n".join(raw[start : start + _SAMPLE_BYTES].splitlines()[:_SAMPLE_LINES])
    shares = {page: _expected_share(_decoded(sample, page)) for page in _CODE_PAGES}
    encoding = max(shares, key=shares.__getitem__)
    if shares[encoding] == 0:
        from charset_normalizer import from_bytes

        best = from_bytes(sample).best()
        encoding = best.encoding if best else "latin-1"
    log.note(
        "encoding",
        "Not UTF-8: read as {encoding}. If that is wrong, give {cure}.",
        encoding=encoding,
        cure=Setting("encoding"),
    )
    return encoding


def _decoded(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeError:
        return None


def _expected_share(text: str | None) -> float:
    """Return the share of the characters beyond ASCII that a table would have; −1 for None."""
    if text is None:
        return -1.0
    words = re.findall(r"[^\W\d\x00-\x7f]{2,40}", text)
    known = sum(len(word) for word in words if quantities_named(word))
    return (known + len(_EXPECTED.findall(text))) / max(1, len(re.findall(r"[^\x00-\x7f]", text)))
