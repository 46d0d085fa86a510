"""Turn the library's plain docstrings into reStructuredText, with their references as links."""

import re

from sphinx.application import Sphinx
from sphinx.util import logging

from tools.book.links import address
from tools.book.reading import course
from tools.references.markdown import Edit, apply, one_line

logger = logging.getLogger(__name__)


def escape(text: str) -> str:
    """Docstrings are plain text with `code`: the signs in θ* and |x| are not markup."""
    parts = re.split(r"(`[^`]*`)", text)
    parts[::2] = [re.sub(r"([*|_\\])", r"\\\1", part) for part in parts[::2]]
    return "".join(parts)


def convert(
    app: Sphinx, kind: str, name: str, obj: object, options: object, lines: list[str]
) -> None:
    text, edits = escape("\n".join(lines)), []
    for fault in course().dead_ends(text):
        logger.warning(f"{name}: {fault}")
    for mention, place in course().references(text):
        words = one_line(text[mention.start : mention.end])
        link = rf"\ `{words} <{address(place, app.env.docname)}>`__\ "  # "\ " shows as nothing
        edits.append(Edit(mention.start, mention.end, link))
    lines[:] = apply(text, edits).split("\n")


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", convert)
