"""The Sphinx extension that turns the chapters into the book. Each module does one job."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from tools.book import cells, docstrings, finding, links, mathematics, routes, stills


def setup(app: Sphinx) -> ExtensionMetadata:
    for part in (routes, links, finding, cells, stills, mathematics, docstrings):
        part.setup(app)
    return {"parallel_read_safe": True}
