"""Fit the cells to a book: captions, printed tables, and no places to answer."""

import html
import re

from docutils import nodes
from sphinx.application import Sphinx

from tools.book.reading import Cell, on_each_chapter

CAPTION = "figure-caption"  # the class of a caption, which book.css styles
ANCHOR = re.compile(r'<span class="place" id="(?P<id>figure-[^"]*)">')
COLUMNS = re.compile(r"\S  +\S")
PLAYER_PICTURE = re.compile(r'class="ebids-player"[^>]*>\s*<img (?P<alt>alt="[^"]*")')


def follow_tags(app: Sphinx, name: str, cells: list[Cell]) -> None:
    """Wrap each caption in a container, as MyST-NB drops its tag. Nobody can answer in a book."""
    for cell in cells:
        tags = cell["metadata"].get("tags", [])
        if "caption" in tags:
            cell["source"] = f"````{{container}} {CAPTION}\n{cell['source']}\n````"
        elif "answer" in tags:
            cell["source"] = ""


def describe_pictures(cell: nodes.Element, caption: nodes.Element) -> None:
    """Make a caption the text alternative of the picture, or the animation, above it."""
    words = [text for text in caption.findall(nodes.Text) if not isinstance(text.parent, nodes.raw)]
    text = " ".join("".join(word.astext() for word in words).split())
    for image in cell.findall(nodes.image):
        image["alt"] = text
    for output in cell.findall(nodes.raw):
        if player := PLAYER_PICTURE.search(output.astext()):
            described = output.astext().replace(player["alt"], f'alt="{html.escape(text)}"', 1)
            output[:] = [nodes.Text(described)]


def move_anchor(cell: nodes.Element, caption: nodes.Element) -> None:
    """Move a figure's anchor up from its caption, so that a link shows the picture."""
    opening, closing, *_ = caption.findall(nodes.raw)
    (outputs,) = [box for box in cell.findall(nodes.container) if "cell_output" in box["classes"]]
    outputs["ids"].append(ANCHOR.match(opening.astext())["id"])
    opening.parent.remove(opening)
    closing.parent.remove(closing)


def join_captions(app: Sphinx, doctree: nodes.document) -> None:
    for caption in doctree.findall(nodes.container):
        if CAPTION in caption["classes"]:
            cell = caption.previous_sibling()
            describe_pictures(cell, caption)
            if ANCHOR.match(caption.astext()):  # the front page's picture has no number
                move_anchor(cell, caption)


def mark_printed_tables(app: Sphinx, doctree: nodes.document) -> None:
    """Printed sentences may wrap on a narrow screen, but columns must not."""
    for block in doctree.findall(nodes.literal_block):
        if "output" in block["classes"] and COLUMNS.search(block.astext()):
            block["classes"].append("printed-table")


def setup(app: Sphinx) -> None:
    on_each_chapter(app, follow_tags)
    app.connect("doctree-read", join_captions)
    app.connect("doctree-read", mark_printed_tables)
