"""A job's log."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from amagat.errors import InputError
from amagat.files import write_text
from amagat.messages import STUDY


@contextmanager
def logged(log: Path) -> Iterator[None]:
    """Leave in the log why a job failed: the message for bad input, else the traceback."""
    write_text(log, "Started.\n")
    try:
        yield
    except InputError as error:
        write_text(log, f"Error: {error.message.worded(STUDY)}\n")
        raise
    except Exception:
        write_text(log, traceback.format_exc())
        raise
    write_text(log, "Done.\n")
