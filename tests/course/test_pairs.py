"""The stored notebooks agree with their sources, and are fit to publish."""

import copy
import json
import os
import re
import shutil
from itertools import zip_longest
from urllib.parse import unquote

import jupytext
import nbformat
import pytest
from course.chapters import EMBEDDED_PICTURE

from tools.notebooks import AS_BUILT, NOTEBOOKS, ROOT, WIDGET_VIEW, failures
from tools.tidying import fingerprint

NAMES = sorted({path.stem for path in NOTEBOOKS.glob("[0-9]*") if path.suffix in (".py", ".ipynb")})
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
MACHINE_PATH = re.compile(
    r"(?<![\w.])/(?:home|Users|root|work|tmp|var|usr|opt)/|\b[A-Z]:\\\\\w+\\\\|site-packages"
    r"|ipykernel_\d+| at 0x[0-9a-f]+"
)
CODE_OR_MATHS = re.compile(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", re.DOTALL)
LINK = re.compile(r"\]\(([^)\s]+)\)")

every_notebook = pytest.mark.parametrize("name", NAMES)


def source(name):
    return jupytext.read(NOTEBOOKS / f"{name}.py")


def stored(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)


def drift(first, second):
    """The positions of the cells that differ in type, source or tags."""
    cells = [
        [(cell.cell_type, cell.source, cell.metadata.get("tags", [])) for cell in notebook.cells]
        for notebook in (first, second)
    ]
    return [index for index, (a, b) in enumerate(zip_longest(*cells)) if a != b]


def blemishes(notebook):
    """What a stored notebook must not hold."""
    found = failures(notebook) + (["widget state"] if "widgets" in notebook.metadata else [])
    for cell in copy.deepcopy(notebook.cells):
        if cell.cell_type == "code" and cell.source and cell.execution_count is None:
            found.append("a cell that was not run")
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("image/png", None)
            if output.output_type == "error" or output.get("name") == "stderr":
                found.append("an error")
            if WIDGET_VIEW in output.get("data", {}):
                found.append("a live widget")
        text = re.sub(EMBEDDED_PICTURE, "", json.dumps(cell))  # base64 can spell a path by chance
        found += MACHINE_PATH.findall(text.replace("\\n", " "))
    return found


def broken_links(markdown, directory):
    targets = LINK.findall(CODE_OR_MATHS.sub("", markdown))
    files = [unquote(target.partition("#")[0]) for target in targets if ":" not in target]
    return [file for file in files if not (directory / file).exists()]


@every_notebook
def test_pair_agrees(name):
    assert drift(source(name), stored(name)) == [], "run `make notebooks`"


@every_notebook
@pytest.mark.parametrize("older", [".py", ".ipynb"])
def test_a_pair_opens_whichever_file_is_newer(name, older, tmp_path):
    shutil.copy(ROOT / "jupytext.toml", tmp_path)
    (tmp_path / "notebooks").mkdir()
    for file in NOTEBOOKS.glob(f"{name}.*"):
        shutil.copy(file, tmp_path / "notebooks")
    os.utime(tmp_path / "notebooks" / f"{name}{older}", (1e9, 1e9))
    server = jupytext.TextFileContentsManager(root_dir=str(tmp_path))
    opened = server.get(f"notebooks/{name}.ipynb")["content"]
    assert fingerprint(opened) == fingerprint(stored(name))


@every_notebook
def test_stored_notebook_is_clean(name):
    notebook = stored(name)
    nbformat.validate(notebook)
    assert (NOTEBOOKS / f"{name}.ipynb").stat().st_size < 1_500_000
    assert blemishes(notebook) == [], "`make notebooks` stores clean outputs"
    assert notebook.metadata[AS_BUILT] == fingerprint(notebook), "run `make notebooks`"


@every_notebook
def test_notebook_links_resolve(name):
    prose = [cell.source for cell in source(name).cells if cell.cell_type == "markdown"]
    assert [link for text in prose for link in broken_links(text, NOTEBOOKS)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page_links_resolve(page):
    assert broken_links(page.read_text(encoding="utf-8"), page.parent) == []


@pytest.fixture
def sample():
    notebook = jupytext.reads("# %% [markdown]\n# Text\n\n# %%\nx = 1\n", fmt="py:percent")
    notebook.cells[1].execution_count = 1
    return notebook


@pytest.mark.parametrize(
    "change", [{"source": "x = 2"}, {"cell_type": "raw"}, {"metadata": {"tags": ["solution"]}}]
)
def test_a_changed_cell_is_drift(sample, change):
    changed = copy.deepcopy(sample)
    assert drift(sample, changed) == []
    changed.cells[1].update(change)
    assert drift(sample, changed) == [1]


def test_a_missing_cell_is_drift(sample):
    assert drift(sample, nbformat.v4.new_notebook(cells=sample.cells[:1])) == [1]


@pytest.mark.parametrize(
    ("kind", "content", "report"),
    [
        ("stream", {"text": "saved\n/home/me/agent.json"}, "/home/"),
        ("stream", {"text": r"C:\Users\me"}, r"C:\\Users\\"),
        ("stream", {"text": "✗ Does not hold here: x."}, "✗ Does not hold here: x."),
        ("error", {"ename": "ValueError", "evalue": ""}, "an error"),
        ("display_data", {"data": {WIDGET_VIEW: {}}}, "a live widget"),
    ],
)
def test_a_blemish_is_reported(sample, kind, content, report):
    assert blemishes(sample) == []
    sample.cells[1].outputs = [nbformat.v4.new_output(kind, **content)]
    assert blemishes(sample) == [report]


def test_an_embedded_picture_is_not_searched_for_paths(sample):
    html = '<img src="data:image/png;base64,AA+/usr/AA=="> /home/me'
    sample.cells[1].outputs = [nbformat.v4.new_output("display_data", data={"text/html": html})]
    assert blemishes(sample) == ["/home/"]


def test_a_broken_link_is_reported():
    text = "[a](pyproject.toml#top), [b](absent.md), [c](https://example.org), $E[x](t)$"
    assert broken_links(text, ROOT) == ["absent.md"]
