"""Put chapter 0's list of routes on the front page, so that there is only one such list."""

import posixpath
import re
from collections.abc import Iterator

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from tools.book.reading import CHAPTERS, course
from tools.references.chapters import Chapter
from tools.references.markdown import Edit, apply, markup, running_text

FRONT_PAGE = "docs/index"
START = "00_start_here"
HEADING = "Routes through the course"
MARKER = "<!-- the routes of chapter 0 -->"
BULLET_LIST = re.compile(r"^- .*(?:\n+(?:- |  ).*)*", re.M)
NUMBER = re.compile(r"\d+b?")
CHAPTER_NUMBERS = re.compile(r"[Cc]hapters?(?:,?\s+(?:and\s+|to\s+)?\d+b?\b)+")


def chapter_links(text: str) -> Iterator[Edit]:
    """Link each number in "chapters 1 to 5", where the list has not done so itself."""
    names = {chapter.number: chapter.name for chapter in course().chapters.values()}
    for series in CHAPTER_NUMBERS.finditer(running_text(text)):
        for number in NUMBER.finditer(text, *series.span()):
            if number[0] not in names:
                raise ExtensionError(f"the routes of {START} name no real chapter in {series[0]!r}")
            yield Edit(*number.span(), f"[{number[0]}](../{CHAPTERS}{names[number[0]]}.ipynb)")


def routes(chapter: Chapter) -> str:
    """The bullet list under the heading, with links that hold from docs/."""
    prose = "\n\n".join(chapter.prose.values())
    section = prose.partition(f"## {HEADING}\n")[2].partition("\n#")[0]
    bullets = BULLET_LIST.search(section)
    if not bullets:
        raise ExtensionError(f'{chapter.name} has no bullet list under "## {HEADING}"')

    edits = list(chapter_links(bullets[0]))
    for link in markup(bullets[0], "link"):
        address = link["address"]
        if address.startswith("#"):
            address = f"{chapter.name}.ipynb{address}"
        if not address.startswith("http"):
            edits.append(Edit(*link.span("address"), posixpath.normpath(f"../{CHAPTERS}{address}")))
    return apply(bullets[0], edits)


def insert_routes(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == FRONT_PAGE:
        source[0] = source[0].replace(MARKER, routes(course().chapters[START]))


def setup(app: Sphinx) -> None:
    app.connect("source-read", insert_routes)
