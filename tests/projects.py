"""Running amagat as a user would."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from click.testing import CliRunner

from amagat.cli import main

ROOT = Path(__file__).resolve().parents[1]
PUBLIC_DATA = Path(os.environ.get("AMAGAT_PUBLIC_DATA", ROOT.parent / "shared/data"))
STUDIES = ("bridgeman-1929", "dalton-1909", "burnett-1923", "corner-1939", "deming-1934")


def amagat(*arguments, status=0, env={}, cwd=None):
    """In a process of its own."""
    command = [sys.executable, "-m", "amagat", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | env, cwd=cwd)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def invoke(*arguments, status=0):
    """In this process, which spares the imports."""
    done = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def new_project(folder):
    invoke("init", folder)
    return folder


def snakemake(project, *flags):
    command = [sys.executable, "-m", "snakemake", *flags]
    return subprocess.run(command, cwd=project, capture_output=True, text=True)


def on_a_terminal(*arguments):
    """What Python, run with these arguments, shows there."""
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    shown = b""
    with subprocess.Popen([sys.executable, *arguments], stdout=theirs, stderr=theirs) as running:
        os.close(theirs)
        with os.fdopen(ours, "rb", buffering=0) as terminal, suppress(OSError):  # at its end
            while more := terminal.read(4096):
                shown += more
    assert running.returncode == 0, shown
    return shown.decode()
