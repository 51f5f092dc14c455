"""The study that a command line or a call of `amagat.fit` stands for."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from amagat.errors import InputError, suggestion
from amagat.study.definition import FORMAT_VERSION, Study, study_from
from amagat.study.schema import schema

INPUTS = "inputs"  # the folder, beside the study file, for copies of the files that it reads


def requested_study(
    files: Sequence[Path], equations: Sequence[str], options: Mapping[str, Any]
) -> Study:
    """`options` are keys of a study, of its conventions, of a data set or of a model.

    Each file makes a data set, for each sheet and quantity where those options are lists.
    """
    options = {key: value for key, value in options.items() if value not in (None, {}, [], ())}
    rules = schema("study")
    homes = {
        "study": ("fluid", "ideal_gas", "reference"),
        "conventions": rules["properties"]["conventions"]["properties"].keys(),
        "data": rules["$defs"]["data"]["properties"].keys() - {"file", "fluid", "reference_at"},
        "model": ("options", "parameters", "loss", "scale_covariance", "gas_only", "density_limit"),
    }
    known = sorted(key for keys in homes.values() for key in keys)
    for key in options.keys() - set(known):
        raise InputError(f"There is no option '{key}'. {suggestion(key, known)}")
    stated = {home: {k: v for k, v in options.items() if k in keys} for home, keys in homes.items()}
    originals: dict[str, Path] = {}

    def copy_of(path: Path) -> str:
        name = (
            f"{INPUTS}/{_unused(path.stem, (Path(taken).stem for taken in originals))}{path.suffix}"
        )
        originals[name] = path
        return name

    if "errata" in options:
        stated["data"]["errata"] = copy_of(Path(options["errata"]))
    choices = {
        key: list(value) if isinstance(value, list | tuple) else [value]
        for key in ("sheet", "quantity")
        if (value := stated["data"].pop(key, None)) is not None
    }
    data: dict[str, Any] = {}
    for path in files:
        file = copy_of(path)
        for values in product(*choices.values()):
            chosen = dict(zip(choices, values, strict=True))
            telling = [str(value) for key, value in chosen.items() if len(choices[key]) > 1]
            name = _plain_name("-".join([path.stem, *telling]))
            data[_unused(name, data)] = {"file": file} | chosen | stated["data"]
    content = {
        "format_version": FORMAT_VERSION,
        "title": "Fit to " + ", ".join(path.name for path in files),
        **stated["study"],
        **({"conventions": stated["conventions"]} if stated["conventions"] else {}),
        "data": data,
        "models": {
            _plain_name(equation): {"equation": equation, "fit": list(data)} | stated["model"]
            for equation in equations
        },
    }
    return study_from(content, Path("study.yaml"), originals=originals)


def _plain_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-_")[:60] or "data"


def _unused(name: str, taken: Iterable[str]) -> str:
    lowered = {other.lower() for other in taken}
    numbered = (f"{name}-{number}" for number in range(2, len(lowered) + 3))
    return next(free for free in (name, *numbered) if free.lower() not in lowered)
