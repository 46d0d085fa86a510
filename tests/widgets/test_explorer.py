"""The Explorer itself. The chapters' own widgets are moved by course/controls.py."""

import subprocess
import sys

import ipywidgets as w
import pytest
from IPython.core.formatters import DisplayFormatter

import ebids_lib as eb


def explorer(seen, **settings):
    def draw(fig, size, clicks, progress=None):
        seen.append((size, clicks))
        fig.text(0.1, 0.5, f"{1 / size} {clicks}")

    controls = {"size": w.IntSlider(2, min=0, max=5), "clicks": w.Button()}
    return eb.widgets.Explorer(draw, controls, figsize=(1, 1), **settings)


def test_controls_redraw_and_reset_restores_the_first_picture():
    widget = explorer(seen := [])
    first = widget.image.value
    widget.controls["size"].value = 4
    widget.controls["clicks"].click()
    assert widget.image.value != first
    widget.reset()
    assert widget.image.value == first
    assert seen == [(2, 0), (4, 0), (4, 1), (2, 0)]


def test_a_run_button_holds_the_drawing_back():
    widget = explorer(seen := [], run_button=True)
    widget.controls["size"].value = 4
    assert seen == [(2, 0)]
    widget.run_button.click()
    assert seen == [(2, 0), (4, 0)]


def test_a_failed_redraw_is_shown_and_keeps_the_last_picture():
    widget = explorer([])
    first = widget.image.value
    widget.controls["size"].value = 0
    assert isinstance(widget.error, ZeroDivisionError)
    assert "ZeroDivisionError" in widget.children[1].value
    assert widget.image.value == first
    widget.controls["size"].value = 1
    assert widget.error is None


def test_a_failed_first_drawing_raises():
    with pytest.raises(ZeroDivisionError):
        eb.widgets.Explorer(lambda fig: 1 / 0, {})


def test_jupyter_is_given_both_the_widget_and_its_still():
    widget = explorer([])
    shown, _ = DisplayFormatter().format(widget)
    assert shown["image/png"] == widget.image.value
    assert shown["application/vnd.jupyter.widget-view+json"]["model_id"] == widget.model_id


def test_it_says_that_it_is_busy_only_while_it_draws():
    said = []
    widget = explorer([])
    widget.draw = lambda fig, **_: said.append(widget._busy.value)
    widget.controls["size"].value = 4
    assert (said, widget._busy.value) == (["Drawing…"], "")


def test_a_logarithmic_slider_is_read_out_in_plain_digits():
    guess = w.FloatLogSlider(10_000, min=-4, max=4)
    for _ in range(2):  # as when its cell is run again, with the same slider
        widget = eb.widgets.Explorer(lambda fig, guess: None, {"guess": guess}, figsize=(1, 1))
    slider, readout = widget.children[0].children[0].children
    assert slider is guess and not guess.readout and readout.value == "10,000"
    guess.value = 1e-4
    assert readout.value == "0.0001"


def test_only_the_plane_and_the_game_need_anywidget():
    code = """import sys; sys.modules["anywidget"] = None
from ebids_lib.widgets import *
Explorer(lambda fig: None, {}), Lab()
print("so far so good")
Plane()"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "so far so good\n" and "pip install anywidget" in done.stderr
