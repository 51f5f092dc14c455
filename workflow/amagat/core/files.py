"""Reading settings safely, and writing results whole or not at all."""

import hashlib
import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from amagat.core.errors import InputError

if TYPE_CHECKING:
    from yaml import Node

# What json and yaml load. Its shape is checked by whoever reads it.
Json: TypeAlias = Any

MAX_YAML_BYTES = 2_000_000
MAX_YAML_NODES = 200_000
MAX_YAML_DEPTH = 40


def project_template() -> Path:
    """Return the folder with the Snakefile, rules, schemas and examples: in the wheel, or the
    checkout.
    """
    package = Path(__file__).resolve().parents[1]
    return package / "project" if (package / "project").is_dir() else package.parents[1]


def read_text(path: Path) -> str:
    """Return a settings file's text: UTF-8, or UTF-16 with a byte-order mark."""
    try:
        raw = path.read_bytes()
        return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 text. Save it as UTF-8.") from None


def read_yaml(path: Path) -> Json:
    """Load YAML with the safe loader, refusing repeated keys and aliases that expand hugely."""
    import yaml

    if path.is_file() and path.stat().st_size > MAX_YAML_BYTES:
        raise InputError(f"{path}: larger than {MAX_YAML_BYTES:,} bytes. Split it.")
    text = read_text(path)
    try:
        root = _checked_nodes(path, text)
        return root and yaml.SafeLoader("").construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{path}, line {line}: {error.problem}. Check the indentation, and put quotes "
            "round text that holds a colon, a comma or a bracket."
        ) from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: not readable as YAML ({error}). Simplify it.") from None


@lru_cache(16)  # every data set of a study reads its errata
def _checked_nodes(path: Path, text: str) -> "Node | None":
    from yaml import MappingNode, SafeLoader, ScalarNode, SequenceNode, compose

    root: Node | None = compose(text, Loader=SafeLoader)
    pending, seen = [(root, 0)] if root else [], 0
    while pending:
        node, depth = pending.pop()
        seen += 1
        if seen > MAX_YAML_NODES or depth > MAX_YAML_DEPTH:
            raise InputError(
                f"{path}: expands to more than {MAX_YAML_NODES:,} items or {MAX_YAML_DEPTH} "
                "levels. Remove the nested aliases."
            )
        if isinstance(node, SequenceNode):
            pending += [(child, depth + 1) for child in node.value]
        elif isinstance(node, MappingNode):
            keys = set()
            for key, value in node.value:
                if isinstance(key, ScalarNode) and key.value in keys:
                    raise InputError(
                        f"{path}, line {key.start_mark.line + 1}: the key '{key.value}' is "
                        "repeated. Remove or rename one."
                    )
                keys.add(key.value if isinstance(key, ScalarNode) else None)
                pending += [(key, depth + 1), (value, depth + 1)]
    return root


def read_json(path: Path) -> Json:
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not JSON ({error.msg}). Write it anew with amagat."
        ) from None


def file_hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block finishes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.partial")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, content: object) -> None:
    write_text(path, json.dumps(_plain(content), indent=1, ensure_ascii=False) + "\n")


def _plain(value: object) -> object:
    """Convert to built-in types, with None for NaN and infinity, which JSON lacks."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
