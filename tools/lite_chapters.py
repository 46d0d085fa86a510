"""Adapt a stored chapter to run in a browser tab, where there is no library and less speed."""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.sources import tags

FEWEST = 2  # no setting goes lower: an interval needs two repeats

SETUP = """\
# Load the course's library into this browser tab.
%pip install -q ebids-lib
%pip install -q --no-deps ipywidgets anywidget psygnal typing_extensions
import logging

logging.getLogger("matplotlib.font_manager").setLevel("ERROR")  # no news of its font cache"""
NOTE = """\
> **This page runs in your browser,** with nothing to install. Once "Python (Pyodide)" shows at the
> top right, choose **Run ▸ Run All Cells**. It takes longer than the text says. Your work is saved
> as you go, but only in this browser: for a copy, right-click the file at left, and choose
> **Download**."""
LIGHTER_NOTE = """
>
> **To spare you a long wait, it runs a smaller study:** {changes}. The numbers in the text, and the
> outputs shown until you run the page, come from the full study. Yours will differ, with wider
> intervals, and a "✓ Holds" may turn to "✗": a small study can miss a real effect. For the full
> study, change the settings below and run the page again."""


def lower(cell: NotebookNode, name: str, value: int) -> str:
    """Lower one setting of a `parameters` cell, and say what changed.

    `REPEATS = 200  # runs` becomes `REPEATS = 50  # runs; 200 in the full study`.
    """
    whole_number_setting = rf"^{name} = (?P<full>\d[\d_]*) *(?P<comment>#.*)?$"
    line = re.search(whole_number_setting, cell.source, re.MULTILINE)
    if not line or not FEWEST <= value < int(line["full"]):
        raise ValueError(f"cannot lower {name} to {value} in this cell:\n{cell.source}")

    reminder = f"{line['full']} in the full study"
    comment = f"{line['comment']}; {reminder}" if line["comment"] else f"# {reminder}"
    before, after = cell.source[: line.start()], cell.source[line.end() :]
    cell.source = f"{before}{name} = {value}  {comment}{after}"
    return f"`{name}` is {value} in place of {line['full']}"


def adapt(notebook: NotebookNode, settings: dict[str, int]) -> NotebookNode:
    """Open a chapter with a note and a cell that loads the library, and lower these settings."""
    note = NOTE
    if settings:
        (parameters,) = [cell for cell in notebook.cells if "parameters" in tags(cell)]
        changes = [lower(parameters, name, value) for name, value in settings.items()]
        note += LIGHTER_NOTE.format(changes=", and ".join(changes))
    folded = {"tags": ["hide-input"], "jupyter": {"source_hidden": True}}
    opening = [
        new_markdown_cell(note, id="lite-note"),
        new_code_cell(SETUP, id="lite-setup", metadata=folded),
    ]
    notebook.cells = opening + notebook.cells
    notebook.metadata.kernelspec.update(name="python", display_name="Python (Pyodide)")
    return notebook
