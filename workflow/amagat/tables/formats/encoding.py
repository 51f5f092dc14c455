"""From a file's bytes to its text."""

import codecs
import re

from amagat.core.messages import Setting
from amagat.tables.log import Log
from amagat.tables.text.names import quantities_named

_MARKS = (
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
_EXPECTED = re.compile(
    r"(?:[°º](?= ?[CFKR])|(?<=[a-zL])[²³¹]|(?<=\w)·(?=\w)"
    r"|(?<![^\x00-\x7f])[ρμµ℃±×−–—\xa0](?![^\x00-\x7f])"
    r"|(?<=[a-zA-Z])[äöüßéèêàáâãçíñóôúåø]|[ÄÖÜÉéà](?=[a-z ]))"
)
_SAMPLE = 200_000


def decode(raw: bytes, encoding: str | None, log: Log) -> str:
    encoding = encoding or _marked(raw) or _unmarked(raw, log)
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


def _marked(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 3 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unmarked(raw: bytes, log: Log) -> str:
    if raw.isascii() or b"\0" in raw or _decoded(raw, "utf-8") is not None:
        return "utf-8" if b"\0" not in raw.rstrip(b"\0") else "latin-1"
    first = re.search(rb"[\x80-\xff]", raw)
    start = raw.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = b"\n".join(raw[start : start + _SAMPLE].splitlines()[:1000])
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
    if text is None:
        return -1.0
    words = re.findall(r"[^\W\d\x00-\x7f]{2,40}", text)
    known = sum(len(word) for word in words if quantities_named(word))
    return (known + len(_EXPECTED.findall(text))) / max(1, len(re.findall(r"[^\x00-\x7f]", text)))
