"""What it takes to repeat a report."""

import platform
from importlib.metadata import version

import pandas as pd
import yaml

from amagat.report.content import ReportContent
from amagat.report.document import Block, Code, Fold, Section, Text
from amagat.report.tables import frame_table

_PACKAGES = ("amagat", "lmfit", "numpy", "scipy", "pandas", "Pint", "CoolProp", "matplotlib")
_MOST_UNFOLDED = 3  # files


def provenance_section(content: ReportContent) -> Section:
    provenance, blocks = content.provenance, list[Block]()
    blocks.append(Text([f"Source: {one}" for one in content.citations if one != content.byline]))
    if provenance.hashes:
        hashes = pd.DataFrame(list(provenance.hashes.items()), columns=["file", "SHA-256"])
        table = frame_table("inputs", "The files that were read.", hashes)
        for row in table.body:
            row.cells[0].style, row.cells[1].style = "text path", "text hash"
        is_short = len(hashes) <= _MOST_UNFOLDED
        blocks.append(table if is_short else Fold(f"The {len(hashes)} files", [table]))
    if provenance.settings:
        settings = yaml.safe_dump(
            dict(provenance.settings),
            sort_keys=False,
            allow_unicode=True,
            default_flow_style=None,
            width=90,
        )
        blocks.append(Fold("The settings, resolved", [Code(settings)], printed=False))
    versions = [f"{name} {version(name)}" for name in _PACKAGES]
    blocks.append(
        Text([f"Made with {', '.join(versions)} and Python {platform.python_version()}."])
    )
    if provenance.command:
        blocks += [
            Text([f"To repeat it, run this in {provenance.where}:"]),
            Code(provenance.command),
        ]
    return Section("provenance", "Provenance", blocks)
