"""Coming back to the course: after a save, a restart, another editor and a pull."""

import re
import shutil
import subprocess
import sys

import jupytext
import nbformat
import pytest
from browser import (
    assert_a_player_steps,
    assert_a_slider_redraws,
    assert_stills_say_what_to_do,
    make_lab,
    run_all,
)
from playwright.sync_api import expect
from test_browser import page  # noqa: F401
from test_pairs import broken_links

from tools import learning, notebooks

# ruff: noqa: F811
CHAPTER = "notebooks/04_ebids_construction.ipynb"
MOVING_FIGURES = """# %%
import ipywidgets as w

import ebids_lib as eb

print("before the widget")
eb.widgets.Explorer(lambda fig, n: fig.text(0, 0.5, n), {"n": w.IntSlider(1, 1, 9)}, figsize=(1, 1))

# %%
eb.plots.Animation(lambda fig, n: fig.text(0, 0.5, n), range(6), figsize=(1, 1), seconds=1)
"""


def learn(clone):
    command = [sys.executable, "-m", "tools.learning"]
    return subprocess.run(command, cwd=clone, check=True, capture_output=True, text=True).stdout


def test_an_answer_survives_another_editor_and_a_pull(need, tmp_path):
    def git(*words, cwd):
        who = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        command = [program, *who, "-c", "commit.gpgsign=false", *words]
        return subprocess.run(command, cwd=cwd, check=True, capture_output=True).stdout

    program = need(shutil.which("git"), "git is not installed")
    origin, clone = tmp_path / "origin", tmp_path / "clone"
    for name in ("notebooks", "docs", "tools"):
        shutil.copytree(notebooks.ROOT / name, origin / name)
    for name in ("jupytext.toml", ".gitignore"):
        shutil.copy(notebooks.ROOT / name, origin)
    for step in (["init"], ["add", "."], ["commit", "-m", "First"], ["clone", ".", clone]):
        git(*step, cwd=origin)

    learn(clone)
    mine = clone / "my_course" / CHAPTER
    mine.write_bytes(mine.read_bytes().replace(b"raise NotImplementedError", b"return 42"))
    for root, path in (clone / "my_course", CHAPTER), (clone, f"my_course/{CHAPTER}"):
        server = jupytext.TextFileContentsManager(root_dir=str(root))
        server.save(server.get(path), path)
    assert list(mine.parent.glob("*.py")) == []
    assert git("status", "--porcelain", cwd=clone) == b""

    answered = mine.read_bytes()
    assert b"return 42" in answered
    shutil.copy(origin / CHAPTER, origin / "notebooks/14_new.ipynb")
    (origin / CHAPTER).write_bytes((origin / CHAPTER).read_bytes().replace(b"twenty", b"20"))
    for step in (["add", "."], ["commit", "-m", "Second"]):
        git(*step, cwd=origin)
    git("pull", cwd=clone)
    assert re.findall(r"\S+\.(?:ipynb|md)", learn(clone)) == [CHAPTER]
    assert mine.read_bytes() == answered
    assert (mine.parent / "14_new.ipynb").exists()

    mine.rename(mine.with_stem("my answers"))
    assert CHAPTER not in learn(clone)
    assert mine.read_bytes() == (origin / CHAPTER).read_bytes()


def test_the_copys_links_stay_inside_it(tmp_path):
    learning.copy_course(tmp_path, learning.course_files())
    for path in tmp_path.glob("notebooks/*"):
        cells = nbformat.read(path, as_version=4).cells
        prose = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        assert broken_links(prose, path.parent) == []
    for path in tmp_path.glob("docs/*.md"):
        assert broken_links(path.read_text(encoding="utf-8"), path.parent) == []


def test_a_folder_with_other_files_is_not_taken_for_the_copy(tmp_path):
    (tmp_path / "thesis.tex").touch()
    with pytest.raises(FileExistsError, match="holds other files"):
        learning.copy_course(tmp_path, learning.course_files())
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]


def test_moving_figures_before_a_run_after_a_restart_and_in_nbclassic(need, page, tmp_path):
    need(shutil.which("make"), "make is not installed")
    source = tmp_path / "course" / "notebooks" / "99_moving.py"
    source.parent.mkdir(parents=True)
    source.write_text(MOVING_FIGURES)
    notebooks.build(source)
    path = "notebooks/99_moving.ipynb"

    with make_lab(tmp_path, "learn") as address:
        host, token = re.fullmatch(r"(http://[^/]+)/.*token=(\w+)", address).groups()
        page.goto(f"{host}/lab/tree/{path}?token={token}")
        assert_stills_say_what_to_do(page.locator(".jp-Notebook"))
        expect(page.locator(".ebids-player")).to_contain_text("To play it, run the page")

        notebook = run_all(page, source.stem)
        assert_stills_say_what_to_do(notebook, shown=False)
        expect(notebook.locator(".ebids-player")).not_to_contain_text(
            "run the page", use_inner_text=True
        )
        with page.expect_response(lambda r: r.request.method == "PUT" and path in r.url):
            page.keyboard.press("ControlOrMeta+s")
        assert notebooks.WIDGET_VIEW in (tmp_path / "course/my_course" / path).read_text()

        page.goto("about:blank")
        key = {"Authorization": f"token {token}"}
        for session in page.request.get(f"{host}/api/sessions", headers=key).json():
            page.request.delete(f"{host}/api/sessions/{session['id']}", headers=key)
        page.goto(f"{host}/lab/tree/{path}")
        page.get_by_text("model not found").wait_for(state="attached")
        assert_stills_say_what_to_do(page.locator(".jp-Notebook"))
        expect(page.locator(".jp-OutputArea").get_by_text("before the widget")).to_be_visible()
        assert_a_slider_redraws(run_all(page, source.stem))

        page.on("dialog", lambda dialog: dialog.accept())  # leave without saving
        page.goto(f"{host}/nbclassic/notebooks/{path}")
        assert_a_player_steps(page.locator("#notebook"))
