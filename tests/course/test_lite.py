"""The JupyterLite site: what is built, what a build spares, and the chapters in a browser."""

import json
import os
import re
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import nbformat
import psutil
import pytest
from browser import (
    assert_a_slider_redraws,
    assert_ran_cleanly,
    assert_stills_say_what_to_do,
    run_all,
    serve,
)
from hands import (
    assert_the_bench_runs_and_stops,
    assert_the_game_is_played,
    assert_the_plane_follows,
)
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect
from test_browser import page  # noqa: F401
from test_pairs import broken_links

from ebids_lib.course import FAILED
from tools import lite
from tools.notebooks import METADATA, NOTEBOOKS, ROOT, find

# ruff: noqa: F811
pytestmark = pytest.mark.xdist_group("lite")

NAMES = [path.stem for path in find([])]
PICTURES = ROOT / "build" / "tour"
SUB_PATH = "some/class"
SLOW_SAVES = """() => {
    const contents = jupyterapp.serviceManager.contents, save = contents.save.bind(contents);
    const late = saved => new Promise(answer => setTimeout(answer, 3000, saved));
    contents.save = (...what) => save(...what).then(late);
}"""


def read(directory, name):
    return nbformat.read(directory / f"{name}.ipynb", as_version=4)


def settings(cell):
    exec(cell.source, {}, names := {})
    return names


def write(directory, files):
    for name, text in files.items():
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_text(text)
    return directory


def listing(directory):
    files = (p for p in directory.rglob("*") if p.is_file() and p.name != lite.RECORD)
    return {p.relative_to(directory).as_posix(): p.read_text() for p in files}


@pytest.fixture
def site(need):
    need((ROOT / "build/site/index.html").exists(), "the site is not built: run `make site` first")
    return ROOT / "build" / "site"


@pytest.fixture(scope="module")
def offline(tmp_path_factory):
    """A new site with its own Pyodide, some folders below a host's root."""
    if not (pyodide := os.environ.get("PYODIDE")):
        pytest.skip(f"no local Pyodide: set PYODIDE to a folder with Pyodide {lite.PYODIDE}")
    root = tmp_path_factory.mktemp("host")
    lite.build(root / SUB_PATH, Path(pyodide))
    return root


def test_the_copies_change_only_their_settings_and_their_links_hold(tmp_path, monkeypatch):
    monkeypatch.setitem(lite.LIGHTER, "00", {"REPEATS": 7, "HORIZON": 60})
    lite.write_contents(tmp_path)
    for name in NAMES:
        copy = read(tmp_path / "notebooks", name)
        nbformat.validate(copy)
        note, _, *cells = copy.cells
        changed = [
            (a, b) for a, b in zip(cells, read(NOTEBOOKS, name).cells, strict=True) if a != b
        ]
        if lighter := lite.LIGHTER.get(name.partition("_")[0]):
            ((ours, full),) = (map(settings, pair) for pair in changed)
            assert ours == full | lighter
            for key, value in lighter.items():
                assert f"`{key}` is {value} in place of {full[key]}" in note.source
        else:
            assert changed == [] and "smaller study" not in note.source
        prose = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        assert broken_links(prose, tmp_path / "notebooks") == [], name
    for path in tmp_path.glob("docs/*.md"):
        assert broken_links(path.read_text(encoding="utf-8"), path.parent) == [], path.name


@pytest.mark.parametrize(
    ("entry", "complaint"),
    [
        ({"99": {"REPEATS": 5}}, "no such chapter"),
        ({"00": {"REPEATS": 10**6}}, "cannot lower REPEATS"),
        ({"00": {"REPEAT": 5}}, "cannot lower REPEAT "),
    ],
)
def test_a_wrong_entry_in_the_table_is_refused(tmp_path, monkeypatch, entry, complaint):
    monkeypatch.setattr(lite, "LIGHTER", entry)
    with pytest.raises(ValueError, match=complaint):
        lite.write_contents(tmp_path)


@pytest.mark.parametrize(
    ("release", "complaint"),
    [
        (None, "holds no Pyodide"),
        ("0.26.0", "holds Pyodide 0.26.0"),
        (lite.PYODIDE, "lacks .*numpy"),
    ],
)
def test_a_pyodide_that_would_not_run_is_refused(tmp_path, release, complaint):
    lock = {"info": {"version": release}, "packages": {"numpy": {"file_name": "absent.whl"}}}
    write(tmp_path, {"pyodide.js": "", "pyodide-lock.json": json.dumps(lock)} if release else {})
    with pytest.raises(ValueError, match=complaint):
        lite.build(tmp_path / "site", tmp_path)
    assert not (tmp_path / "site").exists()


def test_a_build_replaces_its_own_files_and_no_others(tmp_path):
    site = write(tmp_path / "site", {"CNAME": "mine"})
    lite.publish(write(tmp_path / "1", {"a/page": "1", "stale": "1", "edited": "1"}), site)
    write(site, {"edited": "mine"})
    lite.publish(write(tmp_path / "2", {"a/page": "2"}), site)
    assert listing(site) == {"CNAME": "mine", "edited": "mine", "a/page": "2"}

    before = listing(write(site, {"a/page": "mine"}))
    with pytest.raises(FileExistsError, match="different CNAME, a/page"):
        lite.publish(write(tmp_path / "3", {"a/page": "3", "CNAME": "3", "new": "3"}), site)
    assert listing(site) == before


def test_a_simulation_starts_no_thread():
    """A browser has none. This runs in a new process, where tqdm has not yet started its own."""
    code = """import threading, ebids_lib as eb
threading.Thread.start = None
eb.simulate(eb.scenario("ten_arms"), {"UCB": eb.UCB(10)}, horizon=2, repeats=2)"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_site_serves_the_library_with_its_tables(site):
    (wheel,) = site.glob("lite/pypi/ebids_lib-*.whl")
    tables = {p.relative_to(ROOT).as_posix() for p in ROOT.glob("ebids_lib/**/*.csv*")}
    with zipfile.ZipFile(wheel) as archive:
        assert tables and tables <= set(archive.namelist())


def test_the_book_links_to_each_chapter_only_in_the_site(site, need):
    book = ROOT / "build" / "book"
    need((book / "index.html").exists(), "the book is not built: run `make book` first")
    for name in NAMES:
        alone, within = ((x / f"notebooks/{name}.html").read_text("utf-8") for x in (book, site))
        assert "lite/lab" not in alone
        assert f'href="../lite/lab/index.html?path=notebooks/{name}.ipynb"' in within
        assert (site / f"lite/files/notebooks/{name}.ipynb").exists()


def wait_until_saved(page):
    page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")


def test_a_reload_keeps_the_chapter_and_the_work_and_there_is_a_way_back(site, page):
    page.context.route("**/pyodide.js", lambda route: route.abort())  # none of this needs Python
    tab = page.locator(".lm-DockPanel-tabBar .lm-mod-current")
    with serve(site.parent) as (host, _):
        book = f"{host}/{site.name}/notebooks"
        page.goto(f"{book}/00_start_here.html")
        page.get_by_text("▶ Run this chapter in your browser").click()
        page.locator(".jp-MarkdownCell a[href*='06_lemmas']").first.click()
        expect(tab).to_contain_text("06_lemmas")
        page.locator(".jp-CodeCell .cm-line:visible", has_text="SEED = ").first.click()
        page.evaluate(SLOW_SAVES)
        page.keyboard.type(" # my own words")
        wait_until_saved(page)
        expect(page.locator(".jp-Dialog")).to_have_count(0, timeout=1)  # "File Changed"
        page.reload()
        expect(tab).to_contain_text("06_lemmas")
        page.get_by_text("my own words").wait_for()
        assert (
            page.get_by_text("Back to the book").evaluate("a => a.href") == f"{book}/06_lemmas.html"
        )
        page.go_back()
        assert page.url == f"{book}/00_start_here.html"


def test_a_student_runs_a_chapter_and_moves_a_slider(offline, page):
    with serve(offline) as (host, _):
        page.goto(f"{host}/{SUB_PATH}/lab/index.html?path=notebooks/00_start_here.ipynb")
        cells = read(NOTEBOOKS, "00_start_here").cells
        printed = [o.text for c in cells for o in c.get("outputs", []) if "text" in o]
        shown = page.locator("[data-mime-type$='jupyter.stdout']")
        expect(shown).to_have_count(len(printed))
        assert [x.split() for x in shown.all_text_contents()] == [x.split() for x in printed]
        page.locator(".jp-MarkdownCell a[href*='notation.md']").first.click()
        page.locator(".jp-MarkdownViewer table mjx-container").first.wait_for()
        page.locator(".lm-DockPanel-tabBar").get_by_text("00_start_here").click()
        page.locator(".jp-MarkdownCell a[href*='06_lemmas']").first.click()
        notebook = run_all(page, "06_lemmas")
        assert_ran_cleanly(
            notebook, read(offline / SUB_PATH / "files/notebooks", "06_lemmas").cells
        )
        expect(notebook.get_by_text("○ Not attempted.").first).to_be_visible()
        expect(notebook.get_by_text("✓ Correct.").first).to_be_visible()
        assert_a_slider_redraws(notebook)

        # The note at the top of each chapter says to get a copy like this.
        page.locator(".jp-DirListing-item", has_text="06_lemmas").click(button="right")
        with page.expect_download() as download:
            page.locator(".lm-Menu").get_by_text("Download", exact=True).click()
        assert download.value.suggested_filename == "06_lemmas.ipynb"

        wait_until_saved(page)
        page.reload()
        assert_stills_say_what_to_do(page.locator(".jp-NotebookPanel"))


def test_a_link_to_a_figure_runs_the_laboratory_and_its_instruments_work(offline, page):
    with serve(offline) as (host, _):
        page.goto(
            f"{host}/{SUB_PATH}/lab/index.html?path=notebooks/08b_laboratory.ipynb&figure=8b.3"
        )
        notebook = page.locator(".jp-NotebookPanel")
        notebook.get_by_text("Compare with").wait_for()
        assert "figure=" not in page.url, "a reload would run the page again"
        assert notebook.locator("[data-mime-type$='jupyter.stderr']").all_inner_texts() == []
        assert_the_plane_follows(notebook)
        assert_the_game_is_played(notebook)
        assert_the_bench_runs_and_stops(notebook)


def test_the_manuals_first_example_runs_twice(offline, page):
    manual = (ROOT / "docs" / "experiments.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1]
    count = new_code_cell("print('rewards in the file:', len(eb.Agent.load('trial.json').log))")
    cells = [new_code_cell(example), new_code_cell(example), count]
    own = lite.adapt(new_notebook(cells=cells, metadata=METADATA), {})
    # Stand in for a chapter, as the site opens only the files in its own list.
    stand_in = offline / SUB_PATH / "files/notebooks/09_published_figures.ipynb"
    chapter = stand_in.read_bytes()
    try:
        stand_in.write_text(json.dumps(own))
        with serve(offline) as (host, _):
            page.goto(f"{host}/{SUB_PATH}/lab/index.html?path=notebooks/{stand_in.name}")
            notebook = run_all(page, stand_in.stem)
            assert notebook.locator("[data-mime-type$='jupyter.stderr']").all_inner_texts() == []
            expect(notebook.get_by_text("rewards in the file: 40")).to_be_visible()
    finally:
        stand_in.write_bytes(chapter)


def processor_seconds():
    """Of the browser, and of the driver that started it."""
    return sum(sum(child.cpu_times()[:4]) for child in psutil.Process().children(recursive=True))


@pytest.mark.tour
@pytest.mark.parametrize("name", NAMES)
def test_tour(offline, page, name):
    """Print a chapter's cost and its failed claims, and leave its picture in build/tour."""
    cells = read(offline / SUB_PATH / "files/notebooks", name).cells
    with serve(offline) as (host, sent):
        wall, processor = time.monotonic(), processor_seconds()
        page.goto(f"{host}/{SUB_PATH}/lab/index.html?path=notebooks/{name}.ipynb")
        notebook = run_all(page, name)
        wall, processor = time.monotonic() - wall, processor_seconds() - processor
        size = sum(path.stat().st_size for path in sent) / 1e6
        text = "\n".join(notebook.locator(".jp-OutputArea-output").all_inner_texts())
        print(f"\n{name}: {wall:.0f} s, {processor:.0f} s of CPU, {size:.0f} MB")
        print(*re.findall(f"{FAILED}.*", text), sep="\n")

        PICTURES.mkdir(parents=True, exist_ok=True)
        (PICTURES / f"{name}.txt").write_text(text, encoding="utf-8")
        scroller = notebook.locator(".jp-WindowedPanel-outer")
        height, step = scroller.evaluate("area => [area.scrollHeight, area.clientHeight]")
        for top in range(0, height, step):
            scroller.evaluate(f"area => area.scrollTo(0, {top})")
            scroller.screenshot(path=PICTURES / f"{name}_{top // step:02}.png")

        assert_ran_cleanly(notebook, cells)
        assert f"{FAILED} Not yet" not in text, "a self-check rejects its solution"
        stills = sum("ebids-still" in str(cell.get("outputs")) for cell in cells)
        expect(notebook.locator("[class*=ebids-live-]")).to_have_count(stills)
