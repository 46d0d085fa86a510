"""Give each place an anchor, and make each reference a link to it. One that leads nowhere warns."""

import html

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.osutil import relative_uri

from tools.book.reading import CHAPTERS, Cell, course, on_each_chapter
from tools.references.chapters import Chapter
from tools.references.markdown import Edit, apply, markup
from tools.references.places import EXERCISE, TAG, Place

logger = logging.getLogger(__name__)


def address(place: Place, docname: str) -> str:
    """The link to a place from a page of the book."""
    page = relative_uri(f"{docname}.html", f"{CHAPTERS}{place.chapter.name}.html")
    return f"{page}#{place.anchor}"


def anchor(place: Place) -> str:
    return f'<span class="place" id="{place.anchor}"></span>'


def link(place: Place, words: str, docname: str) -> str:
    """A link in HTML, which MyST passes on. Its tooltip is the name of the result."""
    has_a_plain_name = place.kind != "term" and place.name and "$" not in place.name
    tooltip = f' title="{html.escape(place.name)}"' if has_a_plain_name else ""
    return f'<a class="to-place" href="{address(place, docname)}"{tooltip}>{words}</a>'


def with_links(text: str, docname: str, here: Chapter | None = None) -> str:
    """Markdown in which each reference leads to its exact place, and not just to its section."""
    for fault in course().dead_ends(text, here):
        logger.warning(fault, location=docname)

    text, edits = course().unlinked(text), []
    for mention, place in course().references(text):
        if text[: mention.start].removesuffix("The ").endswith(f"{anchor(place)}**"):
            continue  # this is the place itself
        words = text[mention.start : mention.end]
        if mention.within == "display":  # the words are inside a \text{...}
            new = rf"}}\href{{{address(place, docname)}}}{{\text{{{words}}}}}\text{{"
        else:
            new = link(place, words, docname)
        edits.append(Edit(mention.start, mention.end, new))

    for match in markup(text, "link"):  # JupyterLab and Sphinx spell a heading's id differently
        if section := course().section_in(match["address"], here):
            _, fragment = section
            end = match.end("address")
            edits.append(Edit(end - len(fragment), end, nodes.make_id(fragment)))
    return apply(text, edits)


def anchors_in_prose(chapter: Chapter, cell: int) -> list[Edit]:
    """Anchors for the places that are not a whole display or section."""
    return [
        Edit(place.spot.offset, place.spot.offset, anchor(place))
        for place in [*course().places.values(), *course().terms]
        if place.chapter is chapter and place.spot.cell == cell
        if place.kind not in ("equation", "exercise")
    ]


def link_chapter(app: Sphinx, name: str, cells: list[Cell]) -> None:
    chapter = course().chapters[name]
    for cell, text in chapter.prose.items():
        anchored = apply(text, anchors_in_prose(chapter, cell))
        cells[cell]["source"] = with_links(anchored, CHAPTERS + name, chapter)


def link_page(app: Sphinx, docname: str, source: list[str]) -> None:
    if not docname.startswith(CHAPTERS):
        source[0] = with_links(source[0], docname)


def anchor_blocks(app: Sphinx, doctree: nodes.document) -> None:
    """Anchor the displays and the exercises. MathJax's own ids exist only once it has run."""
    if not app.env.docname.startswith(CHAPTERS):
        return
    places = course().places
    for display in doctree.findall(nodes.math_block):
        display["ids"] += [places[f"({number})"].anchor for number in TAG.findall(display.astext())]
    for section in doctree.findall(nodes.section):
        if exercise := EXERCISE.match(section[0].astext()):
            section["ids"].append(places[exercise["label"]].anchor)


def report_faults(app: Sphinx, *_: object) -> None:
    for fault in course().faults():
        logger.warning(fault)


def setup(app: Sphinx) -> None:
    app.connect("env-before-read-docs", report_faults)
    on_each_chapter(app, link_chapter)
    app.connect("source-read", link_page)
    app.connect("doctree-read", anchor_blocks)
