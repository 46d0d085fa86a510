"""The course in a real browser: live in JupyterLab."""

import shutil
from urllib.parse import urljoin

import jupytext
import pytest
from browser import (
    assert_a_player_steps,
    assert_a_slider_redraws,
    assert_ran_cleanly,
    assert_solutions_fold,
    assert_stills_say_what_to_do,
    find_chromium,
    make_lab,
    open_page,
    run_all,
)
from matplotlib.figure import Figure
from playwright.sync_api import expect

import ebids_lib as eb
from tools.notebooks import NOTEBOOKS

CHAPTER = "02_ids_review"


@pytest.fixture
def page(need):
    reason = "Chromium is not installed: install it, or set CHROMIUM to its path"
    with open_page(need(find_chromium(), reason)) as (page, outside_requests):
        yield page
    assert outside_requests == []


@pytest.fixture
def lab(need, page, tmp_path):
    need(shutil.which("make"), "make is not installed")
    with make_lab(tmp_path) as address:
        yield address


def test_players_start_paused_and_leave_each_other_alone(page):
    colours = ["red", "lime", "blue", "black"]
    film = eb.plots.Animation(Figure.set_facecolor, colours, figsize=(1, 1), seconds=1)
    page.clock.install()
    page.set_content(2 * film._repr_html_())
    page.clock.run_for(10_000)
    assert_a_player_steps(page.locator("body"))
    paused_at = page.get_by_role("slider").first.input_value()
    page.clock.run_for(10_000)
    assert [slider.input_value() for slider in page.get_by_role("slider").all()] == [paused_at, "0"]


def test_lab_runs_a_chapter_and_a_slider_redraws(page, lab, tmp_path):
    assert page.request.get(urljoin(lab, "/api/contents")).status == 403, "the token is off"
    page.goto(lab)
    expect(page.locator(".lm-DockPanel-tabBar .lm-mod-current")).to_contain_text("00_start_here")
    page.locator(f".jp-MarkdownCell a[href*='{CHAPTER}']").first.click()
    notebook = run_all(page, CHAPTER)
    assert_ran_cleanly(notebook, jupytext.read(NOTEBOOKS / f"{CHAPTER}.py").cells)
    assert_solutions_fold(notebook)
    expect(notebook.get_by_text("Not attempted.").first).to_be_visible()
    assert_stills_say_what_to_do(notebook, shown=False)
    assert_a_slider_redraws(notebook)
    assert_a_player_steps(notebook)

    # Saving an unedited chapter must leave its source as it was.
    with page.expect_response(lambda r: r.request.method == "PUT" and "/api/contents/" in r.url):
        page.keyboard.press("ControlOrMeta+s")
    saved = tmp_path / "course" / "notebooks" / f"{CHAPTER}.py"
    assert saved.read_bytes() == (NOTEBOOKS / saved.name).read_bytes()
