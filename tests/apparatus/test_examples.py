"""The examples of the manual's page, through the command."""

import json

import pandas as pd

from docs.test_manual import run_page


def test_they_print_what_it_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page("docs/apparatus.md", tmp_path)
    for name, unknown, title in (("runs", "N", "Burnett runs"), ("volumes", "amount", "Piezometer")):
        folder = tmp_path / f"{name}-fit"
        stored = json.loads((folder / "fit.json").read_text())["fit"]["apparatus"][unknown]
        assert stored.keys() == {"value", "stderr", "unit"}
        assert "apparatus: " in (folder / "study.yaml").read_text()
        assert title in (folder / "report.html").read_text("utf-8")
        assert pd.read_csv(folder / "residuals.csv")["deviation [%]"].abs().max() < 0.05
    assert "acoustic virial" in (tmp_path / "speeds-fit/report.html").read_text("utf-8")
