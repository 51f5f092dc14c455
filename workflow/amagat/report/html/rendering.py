"""The templates, and what they may call. Everything that they print is escaped."""

import base64
from functools import cache
from pathlib import PurePosixPath

from jinja2 import Environment, PackageLoader, StrictUndefined

from amagat.report.typesetting import prose

_MEDIA = {
    ".csv": "text/csv;charset=utf-8",
    ".tex": "application/x-tex;charset=utf-8",
    ".svg": "image/svg+xml",
    ".pdf": "application/pdf",
}


def _data_url(content: bytes, filename: str) -> str:
    media = _MEDIA[PurePosixPath(filename).suffix]
    return f"data:{media};base64,{base64.b64encode(content).decode()}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("amagat.report.html"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["data_url"] = _data_url
    environment.filters["prose"] = prose
    return environment


def render(template: str, **content: object) -> str:
    return _environment().get_template(template).render(content)
