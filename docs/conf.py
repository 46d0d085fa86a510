"""Sphinx settings for `make book`. The source directory is the repository's root, so a relative
link means the same in the book as on GitHub and in JupyterLab.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # for the extension in tools/book

project = html_title = "Empirical bound IDS"
root_doc = "docs/index"
include_patterns = ["README.md", "docs/*.md", "docs/book/*.md", "notebooks/[0-9]*.ipynb"]
exclude_patterns = [".*", "build"]

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",
    "tools.book",
]
nb_execution_mode = "off"  # show the stored outputs
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
default_role = "code"
autodoc_default_options = {"show-inheritance": True}
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_inherit_docstrings = False
autodoc_typehints = "none"  # the docstrings give shapes, which say more
toc_object_entries_show_parents = "hide"

# Without matchFontHeight, a formula has the same width whatever the reader's fonts.
mathjax3_config = {"chtml": {"matchFontHeight": False, "scale": 1.1}}

html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "navbar_persistent": [],  # the sidebar has the search box
    "use_download_button": False,
    "footer_content_items": [],
}
html_css_files = ["book.css", "print.css"]
SCRIPTS = ["arriving.js", "enlarging.js", "printing.js", "search.js"]
html_js_files = [(name, {"defer": "defer"}) for name in SCRIPTS]
html_static_path = [f"static/{name}" for name in html_css_files + SCRIPTS]
html_extra_path = ["static/index.html"]
html_copy_source = False
html_show_copyright = False
