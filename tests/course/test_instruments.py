"""The widgets in JupyterLab: by hand, in a dark theme, and on a projector."""

import re
import shutil

import jupytext
import pytest
from browser import assert_stills_say_what_to_do, find_chromium, make_lab, open_page, run_all
from hands import (
    assert_the_bench_runs_and_stops,
    assert_the_game_is_played,
    assert_the_plane_follows,
    middle,
)
from playwright.sync_api import expect

pytestmark = pytest.mark.xdist_group("instruments")

PROJECTOR = {"width": 853, "height": 480}  # 1280 × 720, at a zoom of 150%
NOTEBOOK = """# %%
import time

import ipywidgets as w

import ebids_lib as eb

eb.widgets.Plane()

# %%
eb.widgets.Game()

# %%
lab = eb.widgets.Lab(horizon=20, repeats=2)
lab.run()
lab

# %%
def draw(fig, n, B, other):
    time.sleep(0.3)
    drawn.value += f" {n}"

drawn = w.Label("drawn:")
controls = {"n": w.IntSlider(0, 0, 200), "B": w.FloatLogSlider(1e4), "other": w.FloatSlider()}
eb.widgets.Explorer(draw, controls, figsize=(9, 4.5))

# %%
drawn
"""


@pytest.fixture(scope="module")
def notebook(need, tmp_path_factory):
    need(shutil.which("make"), "make is not installed")
    folder = tmp_path_factory.mktemp("instruments")
    (folder / "course" / "notebooks").mkdir(parents=True)
    made = jupytext.reads(NOTEBOOK, "py:percent")
    made.metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    jupytext.write(made, folder / "course" / "notebooks" / "99_hands.ipynb")
    chromium = need(find_chromium(), "Chromium is not installed")
    with make_lab(folder) as address, open_page(chromium) as (page, outside_requests):
        page.goto(address.replace("00_start_here", "99_hands"))
        yield run_all(page, "99_hands")
    assert outside_requests == []


def test_the_plane(notebook):
    assert_stills_say_what_to_do(notebook, shown=False)
    assert_the_plane_follows(notebook)


def test_the_game(notebook):
    assert_the_game_is_played(notebook)


def test_the_bench(notebook):
    assert_the_bench_runs_and_stops(notebook)


def test_an_explorer_follows_a_held_slider_and_skips_stale_values(notebook):
    explorer = notebook.locator(".jp-OutputArea", has=notebook.page.locator(".widget-slider"))
    drawn, mouse = notebook.locator(".widget-label", has_text="drawn:"), notebook.page.mouse
    expect(explorer).to_contain_text("10,000")
    x, y = middle(explorer.get_by_role("slider").first)
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + 400, y, steps=200)
    expect(drawn).to_have_text(re.compile(" 200$"))
    mouse.up()
    assert len(drawn.inner_text().split()) < 60, "of about a hundred values passed"


def test_controls_and_picture_fit_a_projector_and_a_dark_theme_has_light_ink(notebook):
    page = notebook.page
    page.get_by_role("menuitem", name="Settings", exact=True).click()
    for item in ("Theme", "JupyterLab Dark"):
        page.locator(".lm-Menu").get_by_text(item, exact=True).click()
    words = notebook.locator(".ebids-instrument text", has_text="Regret in this run").first
    expect(words).to_have_css("fill", "rgb(255, 255, 255)")

    page.keyboard.press("ControlOrMeta+b")  # put the file browser away
    page.set_viewport_size(PROJECTOR)
    widgets = notebook.locator("[class*=ebids-live-]")
    expect(widgets).to_have_count(4)
    page.wait_for_function("area => area.clientHeight < 400", arg=notebook.element_handle())
    room = notebook.locator(".jp-WindowedPanel-outer").bounding_box()["height"]
    for widget in widgets.all():
        assert widget.bounding_box()["height"] <= room, widget.inner_text()[:40]
        assert widget.evaluate("box => box.scrollWidth <= box.clientWidth + 1")
