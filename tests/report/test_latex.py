"""Tables compiled by pdfLaTeX."""

import os
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from amagat.report.latex.tables import latex_table
from amagat.report.tables import frame_table
from report.pages import Page

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no pdflatex")


def faults(tables, folder):
    """Errors, and whatever runs over the margins of the article class."""
    body = "\n\\clearpage\n".join(tables)
    (folder / "all.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs,longtable}}\begin{{document}}{body}"
        r"\end{document}",
        "utf-8",
    )
    for _ in range(2):  # a longtable finds its widths in the first run
        done = subprocess.run(
            ["pdflatex", "-draftmode", "-interaction=nonstopmode", "all.tex"],
            cwd=folder,
            env=os.environ | {"max_print_line": "999"},
            capture_output=True,
            check=False,
        )
    return re.findall(r"(?m)^(?:!|Overfull|.*too large).*", done.stdout.decode(errors="replace"))


@pytest.fixture(scope="module")
def wide():
    values = np.random.default_rng(0).normal(size=(5, 24)).round(3)
    frame = pd.DataFrame(values, columns=[f"column {number} [cm^3/mol]" for number in range(24)])
    frame.insert(0, "name", list("vwxyz"))
    return frame, latex_table(frame_table("wide", "Wide.", frame))


def test_a_table_wider_than_the_page_goes_on_beneath_with_every_number(wide):
    frame, latex = wide
    rows = re.findall(r"(?m)^v & (.*) \\\\$", latex)
    assert len(rows) > 1
    numbers = " & ".join(rows).replace("$-$", "-").split(" & ")
    assert list(map(float, numbers)) == list(frame.iloc[0, 1:])


@needs_latex
def test_every_table_of_a_report_fits_the_page(built, wide, tmp_path):
    downloads = Page(built("bridgeman-1929") / "report.html").downloads
    tables = [content.decode() for name, content in downloads.items() if name.endswith(".tex")]
    assert len(tables) > 25
    assert faults([*tables, wide[1]], tmp_path) == []


@needs_latex
def test_a_table_that_is_too_wide_would_be_noticed(tmp_path):
    assert faults([r"\noindent\begin{tabular}{l}" + "0" * 80 + r"\end{tabular}"], tmp_path)
