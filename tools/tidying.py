"""The form in which a notebook is stored, so that the same source always gives the same bytes."""

import hashlib
import json
import re
from collections import Counter
from itertools import pairwise

import nbformat
from markdown_it import MarkdownIt  # comes with Jupytext
from nbformat import NotebookNode

from tools.sources import tags

PICTURE = "image/png"
DRAWING = "image/svg+xml"  # the still of the plane, or of the game
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
FOLDED = {"jupyter": {"source_hidden": True}}  # the metadata by which JupyterLab folds a cell
# Jupytext opens a newer .ipynb only if it gives back the .py exactly, blank lines included.
BLANK_LINES = "lines_to_next_cell"
LIVE_NAME = r"ebids-live-\w+"  # by which a widget's still knows it; each run gives another
FORMAT_WITH_IDS = 5  # cells have ids from nbformat 4.5
ID_LENGTH = 12  # hexadecimal digits: enough that two cells of a chapter do not share an id


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Remove all that varies between runs, and describe each picture by its caption, in place."""
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.nbformat_minor = FORMAT_WITH_IDS
    copies: Counter[str] = Counter()
    for cell in notebook.cells:
        copies[cell.source] += 1
        cell.id = stable_id(cell.source, copies[cell.source])
        cell.metadata = tidy_metadata(cell)
        if cell.cell_type == "code":
            cell.outputs = tidy_outputs(cell.outputs)
    for cell, following in pairwise(notebook.cells):
        if "caption" in tags(following):
            describe_pictures(cell, plain_text(following.source))
    return notebook


def stable_id(source: str, copy: int) -> str:
    """An id made from a cell's text, where Jupyter's is random. `copy` tells equal cells apart."""
    digest = hashlib.sha256(f"{copy} {source}".encode()).hexdigest()
    return digest[:ID_LENGTH]


def tidy_metadata(cell: NotebookNode) -> NotebookNode:
    """Only the cell's tags, whether it is folded, and the blank lines that follow it."""
    metadata = {}
    if BLANK_LINES in cell.metadata:
        metadata[BLANK_LINES] = cell.metadata[BLANK_LINES]
    if tags(cell):
        metadata["tags"] = tags(cell)
    if "hide-input" in tags(cell):  # the book folds by the tag, and JupyterLab does not
        metadata.update(FOLDED)
    return nbformat.from_dict(metadata)


def tidy_outputs(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Drop what needs a live kernel, and join text that arrived in pieces.

    A widget keeps the picture that came with it. A finished progress bar leaves nothing.
    """
    kept: list[NotebookNode] = []
    for output in outputs:
        if "data" in output:
            output.data.pop(WIDGET_VIEW, None)
            if not output.data:
                continue
            if "text/html" in output.data:
                html = output.data["text/html"]
                output.data["text/html"] = re.sub(LIVE_NAME, "ebids-live-none", html)
        if kept and same_stream(kept[-1], output):
            kept[-1].text += output.text
        else:
            kept.append(output)
    return kept


def same_stream(first: NotebookNode, second: NotebookNode) -> bool:
    """Whether both outputs are printed text, and both on stdout or both on stderr."""
    return first.output_type == second.output_type == "stream" and first.name == second.name


def describe_pictures(cell: NotebookNode, text: str) -> None:
    """Give a cell's pictures a text alternative, where IPython's `Image(alt=...)` would put it."""
    for output in cell.get("outputs", []):
        for kind in {PICTURE, DRAWING} & output.get("data", {}).keys():
            output.metadata.setdefault(kind, NotebookNode())["alt"] = text


def plain_text(markdown: str) -> str:
    """One line without markup: "**Figure 1.** Where θ* lies" gives "Figure 1. Where θ* lies"."""
    one_line = " ".join(markdown.split())
    (line,) = MarkdownIt().parseInline(one_line)
    words = [token.content for token in line.children if token.type in ("text", "code_inline")]
    return "".join(words)


def fingerprint(notebook: NotebookNode) -> str:
    """A hash of the code and what it showed. Prose, and so each picture's caption, is left out."""
    runs = [
        [cell.source, cell.execution_count, [{**x, "metadata": None} for x in cell.outputs]]
        for cell in code_cells(notebook)
    ]
    return hashlib.sha256(json.dumps(runs, sort_keys=True).encode()).hexdigest()


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def serialise(notebook: NotebookNode) -> bytes:
    """The content of the notebook's file, with the same line ends on every system."""
    return (nbformat.writes(notebook) + "\n").encode()
