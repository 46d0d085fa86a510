"""Hand the mathematics to MathJax in a form that it sets well."""

import re

from docutils import nodes
from sphinx.application import Sphinx

STOP = re.compile(r"[.,;:?)]+")


def keep_displays_whole(app: Sphinx, doctree: nodes.document) -> None:
    r"""Pass displayed mathematics on as written. Sphinx would put it where \tag is an error."""
    for node in doctree.findall(nodes.math_block):
        node[:] = [nodes.Text(rf"\[{node.astext()}\]")]
        node["no-wrap"] = node["nowrap"] = True


def keep_stops_with_formulas(app: Sphinx, doctree: nodes.document) -> None:
    """A browser may break a line after any formula, even before a full stop. Bind the two."""
    for formula in list(doctree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and (stop := STOP.match(after)):
            position = formula.parent.index(formula)
            pair = nodes.inline("", "", formula.deepcopy(), nodes.Text(stop[0]))
            pair["classes"].append("formula-and-stop")
            formula.parent[position : position + 2] = [pair, nodes.Text(after[stop.end() :])]


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", keep_displays_whole)
    app.connect("doctree-read", keep_stops_with_formulas)
