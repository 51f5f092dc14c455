"""The manual's commands and examples run, and print what it says."""

import re
import shlex
import shutil
import subprocess

import pytest

from projects import ROOT, invoke

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    """Each fenced block, with the words after its fence."""
    return re.findall(r"^```(.+?)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def output_of(command):
    program, *arguments = shlex.split(command)
    if program == "amagat":
        return invoke(*arguments).output
    return subprocess.run([program, *arguments], check=True, capture_output=True, text=True).stdout


def test_the_tutorial(tmp_path, monkeypatch):
    shutil.copy(ROOT / "docs/nitrogen.xlsx", tmp_path)
    monkeypatch.chdir(tmp_path)
    for kind, text in blocks(ROOT / "docs/tutorial.md"):
        if kind != "console":
            (tmp_path / kind.partition("file=")[2]).write_text(text, "utf-8")
            continue
        for line in text.splitlines():
            if line.startswith("$ "):
                output = output_of(line[2:])
            else:
                pattern = ".*".join(map(re.escape, line.split("…")))
                assert re.search(f"^{pattern}$", output, re.MULTILINE), f"{line}\n\n{output}"
    assert "62.176" in (tmp_path / "lab/data/derived/nitrogen/report.html").read_text("utf-8")


def test_the_python_example(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (code,) = (text for kind, text in blocks(ROOT / "docs/python.md") if kind == "python")
    exec(code, {})
    assert float(capsys.readouterr().out.split()[-1]) == pytest.approx(1.0046, abs=1e-3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
