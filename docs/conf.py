"""Sphinx settings for `make book`. The source directory is the repository's root, so a relative
link means the same in the book as on GitHub and in JupyterLab.
"""

import html
import json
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

TO_MOVE = "run the chapter in your browser" if tags.has("lite") else "run <code>make learn</code>"  # noqa: F821
html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "navbar_persistent": [],  # the sidebar has the search box
    "use_download_button": False,
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": f"Widgets are still pictures here. To move them, {TO_MOVE}.",
}
html_static_path = ["static/book.css"]
html_css_files = ["book.css"]
html_extra_path = ["static/index.html"]
html_copy_source = False
html_show_copyright = False

CAPTION = "figure-caption"  # the class of a caption, which book.css styles
PLAYER_PICTURE = re.compile(r'class="ebids-player"[^>]*>\s*<img (?P<alt>alt="[^"]*")')


def keep_displays_whole(app: Sphinx, doctree: nodes.document) -> None:
    r"""Pass displayed mathematics on as written. Sphinx would put it where \tag is an error."""
    for node in doctree.findall(nodes.math_block):
        node[:] = [nodes.Text(rf"\[{node.astext()}\]")]
        node["no-wrap"] = node["nowrap"] = True


def mark_captions(app: Sphinx, docname: str, source: list[str]) -> None:
    """Wrap each cell tagged `caption` in a container. MyST-NB drops a Markdown cell's tags."""
    if not docname.startswith("notebooks/"):
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        if "caption" in cell["metadata"].get("tags", []):
            text = "".join(cell["source"])
            cell["source"] = f"````{{container}} {CAPTION}\n{text}\n````"
    source[0] = json.dumps(notebook)


def show_stills_as_pictures(app: Sphinx, docname: str, source: list[str]) -> None:
    """Drop the HTML around a widget's still, which speaks of a notebook's menus."""
    if not docname.startswith("notebooks/"):
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if 'class="ebids-still"' in "".join(output.get("data", {}).get("text/html", "")):
                del output["data"]["text/html"]
    source[0] = json.dumps(notebook)


def describe_pictures(app: Sphinx, doctree: nodes.document) -> None:
    """Make each caption the text alternative of the picture, or the animation, above it."""
    for caption in doctree.findall(nodes.container):
        if CAPTION not in caption["classes"]:
            continue
        text = " ".join(caption.astext().split())
        cell = caption.previous_sibling()
        for image in cell.findall(nodes.image):
            image["alt"] = text
        for output in cell.findall(nodes.raw):
            player = PLAYER_PICTURE.search(output.astext())
            if player:
                described = output.astext().replace(player["alt"], f'alt="{html.escape(text)}"', 1)
                output[:] = [nodes.Text(described)]


def escape_docstring(
    app: Sphinx, kind: str, name: str, obj: object, options: object, lines: list[str]
) -> None:
    """Docstrings are plain text with `code`: the signs in θ* and |x| are not markup."""
    parts = re.split(r"(`[^`]*`)", "\n".join(lines))
    parts[::2] = [re.sub(r"([*|_\\])", r"\\\1", text) for text in parts[::2]]
    lines[:] = "".join(parts).split("\n")


def link_to_lite(app: Sphinx, doctree: nodes.document) -> None:
    """Under a chapter's title, link to its live copy. `make site` puts those in lite/."""
    name = app.env.docname
    if name.startswith("notebooks/"):
        address = f"../lite/lab/index.html?path={name}.ipynb"
        link = nodes.reference(text="▶ Run this chapter in your browser", refuri=address)
        title = doctree.next_node(nodes.title)
        title.parent.insert(title.parent.index(title) + 1, nodes.paragraph("", "", link))


def setup(app: Sphinx) -> None:
    if app.tags.has("lite"):
        app.connect("doctree-read", link_to_lite)
    app.connect("source-read", mark_captions)
    app.connect("source-read", show_stills_as_pictures)
    app.connect("doctree-read", describe_pictures)
    app.connect("doctree-read", keep_displays_whole)
    app.connect("autodoc-process-docstring", escape_docstring)
