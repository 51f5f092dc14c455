"""A study with some settings changed. A setting is named by its path, like data.pv.weight."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from amagat.errors import InputError, suggestion
from amagat.study.definition import SUBSTANCE_KEYS, Study, named, study_from


def variant(study: Study, model: str, changes: Mapping[str, Any]) -> Study:
    """What bears on one model, as if the file had these values. None takes a key out."""
    kept = {key: study.settings[key] for key in (*SUBSTANCE_KEYS, "data") if key in study.settings}
    # Through JSON, so that entries which the file shares by an alias come apart.
    content = json.loads(json.dumps(kept | {"models": {model: study.models[model]}}, default=str))
    for path, value in changes.items():
        *parents, key = path.split(".")
        place = content
        for parent in parents:
            place = place.setdefault(parent, {})
            if not isinstance(place, dict):
                raise InputError(f"'{parent}' in {path} is no mapping. Step '{parent}' whole.")
        if value is None:
            place.pop(key, None)
        else:
            place[key] = json.loads(json.dumps(value, default=str))
    return study_from(content, study.path, study.root, study.originals)


def require_bearing(study: Study, model: str, changes: Mapping[str, Any]) -> None:
    """Refuse a path that cannot change the model."""
    data = usable_data(study, model, changes)
    starts = [*SUBSTANCE_KEYS, f"models.{model}", *(f"data.{name}" for name in data)]
    for path in changes:
        if not any(f"{path}.".startswith(f"{start}.") for start in starts):
            start = ".".join(path.split(".")[: 1 + path.startswith(("data.", "models."))])
            raise InputError(f"'{start}' has no bearing on {model}. {suggestion(start, starts)}")


def stepped_files(study: Study, stepped: Mapping[str, Any]) -> list[Path]:
    """The files among the values, of which `stepped` has a list for each path."""
    found = named(dict(stepped), "files")
    for path, listed in stepped.items():
        if re.fullmatch(r"data\.[^.]+(\.file|\.errata)?|models\.[^.]+\.from", path):
            found += [value for value in listed if isinstance(value, str)]
    return [path for path in map(study.locate, found) if path.is_file()]


def usable_data(study: Study, model: str, changes: Mapping[str, Any]) -> list[str]:
    """The data sets that a variant of the model may be fitted to."""
    if changes.keys() & {f"models.{model}", f"models.{model}.fit"}:
        return list(study.data)
    return study.models[model].get("fit", [])
