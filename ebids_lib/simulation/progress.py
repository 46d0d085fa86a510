"""A progress bar that appears after a second and leaves nothing behind, in a notebook either."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm


class _Bar(tqdm):
    monitor_interval = 0  # start no thread: a browser has none, and tqdm would warn of it


class _NotebookLine:
    """A file whose text is one display, rewritten in place and empty at the end.

    Printed text or a widget would stay in the cell's stored output, and differ from run to run.
    """

    encoding = "utf-8"

    def __init__(self) -> None:
        self.handle: Any = None

    def write(self, text: str) -> None:
        if self.handle is None:
            self.handle = sys.modules["IPython.display"].display({}, raw=True, display_id=True)
        self.handle.update({"text/plain": text.strip()} if text.strip() else {}, raw=True)


@contextmanager
def reporter(progress: bool | Callable[[float], object]) -> Iterator[Callable[[float], object]]:
    """A function to call with the share of the work done: `progress` itself, or one with a bar."""
    if callable(progress):
        yield progress
        return
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_notebook = hasattr(shell, "kernel")
    file: Any = _NotebookLine() if in_notebook else sys.stderr
    with _Bar(
        total=1,
        miniters=0,  # look at the clock on every update
        file=file,
        disable=not (progress and (in_notebook or _is_terminal(file))),
        delay=1,
        leave=False,
        ncols=70,
        bar_format="simulating {percentage:3.0f}% |{bar}| {remaining} left",
    ) as bar:
        yield lambda done: bar.update(done - bar.n)


def _is_terminal(file: Any) -> bool:
    try:
        return bool(file.isatty())
    except (AttributeError, ValueError):  # None, as under pythonw; a logger's stand-in; closed
        return False
