"""Let a part of the extension change a chapter before MyST-NB parses it."""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

from sphinx.application import Sphinx

from tools.references.course import Course

Cell = dict[str, Any]  # as it is in the .ipynb file, but with its source in one string
CHAPTERS = "notebooks/"


@cache
def course() -> Course:
    return Course.read(".ipynb")


def on_each_chapter(app: Sphinx, change: Callable[[Sphinx, str, list[Cell]], None]) -> None:
    """Call `change(app, name, cells)` for each chapter. It may alter the cells in place."""

    def read(app: Sphinx, docname: str, source: list[str]) -> None:
        if docname.startswith(CHAPTERS):
            notebook = json.loads(source[0])
            for cell in notebook["cells"]:
                cell["source"] = "".join(cell["source"])
            change(app, docname.removeprefix(CHAPTERS), notebook["cells"])
            source[0] = json.dumps(notebook)

    app.connect("source-read", read)
