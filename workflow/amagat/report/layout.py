"""Where a report lies among its files: in a project, or in the folder of one `amagat fit`."""

import shlex

from amagat.study.definition import Study


def stands_alone(study: Study) -> bool:
    return study.path == study.root / "study.yaml"


def result_file(study: Study, key: str) -> str:
    """A result's CSV file, from the report's own folder."""
    if not stands_alone(study):
        return f"{key}.csv"
    return "residuals.csv" if key == f"residuals/{study.main}" else f"details/{key}.csv"


def repeating_command(study: Study) -> tuple[str, str]:
    """The command, and where to give it."""
    if stands_alone(study):
        return "amagat run .", "the folder of this report"
    return f"amagat run --config {shlex.quote(f'studies={study.name}')}", "the project's folder"
