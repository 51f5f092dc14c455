"""The progress bar of long work."""

import sys
from collections.abc import Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
DELAY = 1  # seconds of work before a bar shows


def with_progress(items: Sequence[Item], label: str) -> Iterable[Item]:
    """Iterate with a progress bar on a terminal or in a notebook, and without one elsewhere."""
    in_notebook = hasattr(getattr(sys.modules.get("IPython"), "get_ipython", bool)(), "kernel")
    if not in_notebook and not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    # A notebook shows standard error in the colour of a failure.
    stream = sys.stdout if in_notebook else sys.stderr
    shown: Iterable[Item] = tqdm(items, label, leave=False, delay=DELAY, file=stream)
    return shown
