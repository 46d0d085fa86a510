"""Lead from the book to the live chapters. `make site` puts those in lite/, and sets the tag."""

import re
from itertools import pairwise

from docutils import nodes
from sphinx.application import Sphinx

from tools.book.reading import CHAPTERS, Cell, on_each_chapter

STILL = 'class="ebids-still"'  # marks the HTML that a widget stores beside its picture
THE_PLANE = "The plane"  # opens the plain text of the laboratory's main instrument
LABORATORY, PLANES_FIGURE = "08b_laboratory", "8b.1"
FIGURE = re.compile(r"\*\*Figure (\w+\.\d+)\.\*\*")


def live_address(name: str) -> str:
    return f"../lite/lab/index.html?path={CHAPTERS}{name}.ipynb"


def note(app: Sphinx, name: str, text: str, caption: str) -> str:
    """What to say under a still in the chapter `name`, given its plain text and its caption."""
    if text.startswith(THE_PLANE):
        live, what, figure = LABORATORY, "the laboratory", PLANES_FIGURE
    else:
        live, what, figure = name, "this chapter", FIGURE.search(caption)[1]
    if app.tags.has("lite"):  # lite/page.js runs the chapter as far as that figure
        how = f'<a href="{live_address(live)}&amp;figure={figure}">run {what} in your browser</a>'
    else:
        command = '<a href="../README.html">run <code>make learn</code></a>'
        how = f"{command}, and open <code>{live}.ipynb</code>"
    return f'<p class="still-note">This is a still picture. To use its controls, {how}.</p>'


def label_stills(app: Sphinx, name: str, cells: list[Cell]) -> None:
    """Show each still as a picture, with a note in place of the one about a notebook's menus."""
    for cell, caption in pairwise(cells):
        notes = []
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            if STILL in "".join(data.get("text/html", "")):
                del data["text/html"]
                notes.append(
                    note(app, name, "".join(data["text/plain"]), "".join(caption["source"]))
                )
        for text in notes:
            shown = {"output_type": "display_data", "data": {"text/html": text}, "metadata": {}}
            cell["outputs"].append(shown)


def link_to_lite(app: Sphinx, doctree: nodes.document) -> None:
    """Under a chapter's title, link to its live copy."""
    if app.env.docname.startswith(CHAPTERS):
        address = live_address(app.env.docname.removeprefix(CHAPTERS))
        link = nodes.reference(text="▶ Run this chapter in your browser", refuri=address)
        title = doctree.next_node(nodes.title)
        paragraph = nodes.paragraph("", "", link, classes=["run-this-chapter"])
        title.parent.insert(title.parent.index(title) + 1, paragraph)


def setup(app: Sphinx) -> None:
    on_each_chapter(app, label_stills)
    if app.tags.has("lite"):
        app.connect("doctree-read", link_to_lite)
