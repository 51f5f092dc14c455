"""What it takes to repeat a report."""

import json
import platform
from importlib.metadata import version

import pandas as pd
import yaml

from amagat.files import file_hash
from amagat.report.document import Block, Code, Fold, Section, Text
from amagat.report.layout import repeating_command
from amagat.report.tables import frame_table
from amagat.study.definition import FAMILIES, Study
from amagat.study.workspace import Workspace

_PACKAGES = ("amagat", "lmfit", "numpy", "scipy", "pandas", "Pint", "CoolProp", "matplotlib")


def provenance_section(workspace: Workspace) -> Section:
    study = workspace.study
    own = (workspace.data_record(name)["citation"] for name in study.data)
    citations = dict.fromkeys(filter(None, [study.settings.get("citation"), *own]))
    command, where = repeating_command(study)
    versions = [f"{name} {version(name)}" for name in _PACKAGES]
    blocks: list[Block] = [Text([f"Source: {citation}" for citation in citations])]
    if files := list(dict.fromkeys(study.files())):
        hashes = pd.DataFrame(
            {"file": files, "SHA-256": [file_hash(study.locate(file)) for file in files]}
        )
        table = frame_table("inputs", "The files that were read.", hashes)
        for row in table.body:
            row.cells[0].style, row.cells[1].style = "text path", "text hash"
        blocks.append(table)
    blocks += [
        Fold("The settings, resolved", [Code(_settings(study))], printed=False),
        Text([f"Made with {', '.join(versions)} and Python {platform.python_version()}."]),
        Text([f"To repeat it, run this in {where}:"]),
        Code(command),
    ]
    return Section("provenance", "Provenance", blocks)


def _settings(study: Study) -> str:
    """With the standard calculations and the main model written out."""
    resolved = {section: entries for section in FAMILIES if (entries := study.results(section))}
    plain = json.loads(json.dumps(study.settings | {"main": study.main} | resolved, default=str))
    return yaml.safe_dump(
        plain, sort_keys=False, allow_unicode=True, default_flow_style=None, width=90
    )
