"""Sphinx settings for `make book`. The source directory is the repository's root, so a relative
link means the same in the book as on GitHub and in JupyterLab.
"""

import re

from docutils import nodes
from sphinx.application import Sphinx

project = html_title = "Empirical bound IDS"
root_doc = "docs/index"
include_patterns = ["README.md", "docs/*.md", "notebooks/[0-9]*.ipynb"]
exclude_patterns = [".*", "build"]

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.viewcode", "sphinx-mathjax-offline"]
nb_execution_mode = "off"  # show the stored outputs
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
autodoc_default_options = {"show-inheritance": True}
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_inherit_docstrings = False
autodoc_typehints = "none"  # the docstrings give shapes, which say more
toc_object_entries_show_parents = "hide"

TO_MOVE = "run the chapter in your browser" if tags.has("lite") else "run <code>make lab</code>"  # noqa: F821
html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "navbar_persistent": [],  # the sidebar has the search box
    "use_download_button": False,
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": f"Interactive figures are stills here. To move them, {TO_MOVE}.",
}
html_static_path = ["static/book.css"]
html_css_files = ["book.css"]
html_extra_path = ["static/index.html"]
html_copy_source = False
html_show_copyright = False


def keep_displays_whole(app: Sphinx, doctree: nodes.document) -> None:
    r"""Pass displayed mathematics on as written. Sphinx would put it where \tag is an error."""
    for node in doctree.findall(nodes.math_block):
        node[:] = [nodes.Text(rf"\[{node.astext()}\]")]
        node["no-wrap"] = node["nowrap"] = True


def escape_docstring(
    app: Sphinx, kind: str, name: str, obj: object, options: object, lines: list[str]
) -> None:
    """Docstrings are plain text with `code`: the signs in θ* and |x| are not markup."""
    parts = re.split(r"(`[^`]*`)", "\n".join(lines))
    parts[::2] = [re.sub(r"([*|_\\])", r"\\\1", text) for text in parts[::2]]
    lines[:] = "".join(parts).split("\n")


def link_to_lite(app: Sphinx, doctree: nodes.document) -> None:
    """Under a chapter's title, link to its live copy. `make site` puts those in lite/."""
    if (name := app.env.docname).startswith("notebooks/"):
        address = f"../lite/lab/index.html?path={name}.ipynb"
        link = nodes.reference(text="▶ Run this chapter in your browser", refuri=address)
        title = doctree.next_node(nodes.title)
        title.parent.insert(title.parent.index(title) + 1, nodes.paragraph("", "", link))


def setup(app: Sphinx) -> None:
    if app.tags.has("lite"):
        app.connect("doctree-read", link_to_lite)
    app.connect("doctree-read", keep_displays_whole)
    app.connect("autodoc-process-docstring", escape_docstring)
