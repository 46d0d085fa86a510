"""The pieces from which the chapters' figures are made."""

import base64
import io
import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from PIL import Image, ImageSequence

import ebids_lib as eb


def test_an_animation_is_a_png_of_its_frames_in_order():
    colours = ["red", "lime", "blue"]
    film = eb.plots.Animation(Figure.set_facecolor, colours, figsize=(0.2, 0.1))
    frames = ImageSequence.Iterator(Image.open(io.BytesIO(film.png)))
    assert_allclose([x.convert("RGB").getpixel((3, 3)) for x in frames], 255 * np.eye(3))
    with pytest.raises(ValueError, match="frames is empty"):
        eb.plots.Animation(Figure.set_facecolor, [])


def test_an_animations_player_holds_its_frames_and_its_still_is_the_last():
    def film():
        return eb.plots.Animation(Figure.set_facecolor, ["red", "lime", "blue"], figsize=(0.2, 0.1))

    def colour(png):
        return Image.open(io.BytesIO(png)).convert("RGB").getpixel((3, 3))

    html = film()._repr_html_()
    *frames, still = map(base64.b64decode, re.findall(r'base64,([^" ]+)', html))
    assert_allclose([colour(png) for png in frames], 255 * np.eye(3))
    assert still == frames[-1] == film()._repr_png_()
    assert html == film()._repr_html_(), "the same frames must store the same bytes"
    assert repr(film()) == "Animation of 3 frames"


def test_dots_show_each_mean_and_interval():
    ax, samples = Figure().subplots(), {"EBIDS": np.array([1, 2, 6]), "UCB": np.array([4, 5, 6])}
    eb.plots.dots(ax, samples, label="once")
    for row, (bar, values) in enumerate(zip(ax.containers, samples.values(), strict=True)):
        _, _, low, high = eb.mean_interval(values)
        assert_allclose(bar[2][0].get_segments()[0], [[low, row], [high, row]])
    assert ax.get_legend_handles_labels()[1] == ["once"]


def test_the_plane_shows_the_arms_and_a_parabola_of_equal_ratio():
    ax = Figure().subplots()
    eb.plots.gap_gain_plane(ax, [1, 2], [0.1, 0.8], ratio=5)
    *arms, parabola = (line.get_xydata() for line in ax.lines)
    assert_allclose(np.vstack(arms), [[1, 0.1], [2, 0.8]])
    assert_allclose(eb.ids.information_ratio(*parabola.T), 5)
    assert ax.get_xlim()[1] < 3


def test_arrows_and_a_confidence_set_are_in_view():
    ax = Figure().subplots()
    eb.plots.arrows(ax, np.array([[3, 0], [0, -4]]), ["a", "b"])
    eb.plots.confidence_set(ax, (0, 0), np.diag([5, 1]), truth=(0, 2))
    assert_allclose(ax.dataLim.extents, [-5, -4, 5, 2], atol=0.01)
    assert [text.get_text() for text in ax.texts if text.get_text()] == ["a", "b"]


def test_policies_that_share_a_figure_differ_in_hue():
    policies = {"IDS-UCB": eb.IDSUCB(9), "IDS-UCB (γ = 1/B²)": eb.IDSUCB(9, gamma=1 / 81)}
    policies |= {f"α = {alpha}": eb.EBIDS(9, alpha=alpha) for alpha in (0.1, 0.5, 0.9)}
    ax = eb.simulate(eb.small_example(), policies, horizon=3, repeats=2).plot(Figure().subplots())
    assert len({line.get_color() for line in ax.lines} & set(eb.plots.HUES)) == 5


def test_a_shared_legend_has_each_label_once():
    fig = Figure(layout="constrained")
    for ax, labels in zip(fig.subplots(1, 2), ["ab", "bc"], strict=True):
        ax.plot(np.eye(2), label=list(labels))
    eb.plots.shared_legend(fig)
    assert [text.get_text() for text in fig.legends[0].texts] == ["a", "b", "c"]


def test_plus_minus_gives_students_interval():
    assert eb.plots.plus_minus(np.array([999, 1001]), 1) == "1,000.0 ± 12.7"
