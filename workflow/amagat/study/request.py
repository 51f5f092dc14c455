"""The study file that `amagat fit` leaves behind, with which its fit can be repeated."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from amagat.core.options.data_sets import plain_name, unused
from amagat.core.options.fitting import FitOptions
from amagat.core.options.parsing import as_stated, stated_keys
from amagat.core.options.request import Request
from amagat.study.definition import Study, study_from
from amagat.study.study_file import FORMAT_VERSION

INPUTS = "inputs"  # the folder, beside the study file, for copies of the files that it reads


def requested_study(
    files: Sequence[Path], models: Mapping[str, FitOptions], fluid: str | None, request: Request
) -> Study:
    """`models` has the options of each equation."""
    originals: dict[str, Path] = {}

    def copy_of(path: Path) -> str:
        stem = unused(path.stem, (Path(taken).stem for taken in originals))
        originals[name := f"{INPUTS}/{stem}{path.suffix}"] = path
        return name

    errata = next(iter(request.data.values()))[1].errata  # all the sets have the same
    mended = {"errata": copy_of(errata)} if errata else {}
    copies = list(map(copy_of, files))
    # All the models hold the same components.
    held = {key: Path(str(x)) for key, x in next(iter(models.values())).pure.items()}
    held = {key: path / "fit.json" if path.is_dir() else path for key, path in held.items()}
    pure = {key: copy_of(path) if path.is_file() else str(path) for key, path in held.items()}
    content = {
        "format_version": FORMAT_VERSION,
        "fluid": fluid,
        "conventions": stated_keys(request.conventions),
        **stated_keys(request.display),
        "data": {
            name: {"file": copies[index]} | stated_keys(options) | mended
            for name, (index, options) in request.data.items()
        },
        "models": {
            plain_name(equation): {"equation": equation, "fit": list(request.data)}
            | stated_keys(replace(options, pure=pure))
            for equation, options in models.items()
        },
    }
    stated = as_stated({key: value for key, value in content.items() if value})
    return study_from(stated, Path("study.yaml"), originals=originals)
