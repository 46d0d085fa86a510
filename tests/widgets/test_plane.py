"""The plane: its numbers are the library's, and its stories are true."""

import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from frames import frame, handle, move, panel, words
from numpy.testing import assert_allclose

import ebids_lib as eb
from ebids_lib.widgets._stories import POLICIES, STORIES


def simulated(plane, repeats=1):
    size = {"horizon": 100, "repeats": repeats, "seed": plane.seed}
    return eb.simulate(plane.bandit, plane.policies, record=["arms", "rewards"], **size)


def drag(plane, name, dx, dy):
    place = handle(plane, name)
    move(plane, name, [place["x"] + dx * place["stride"], place["y"] + dy * place["stride"]])


@pytest.mark.parametrize("policy", POLICIES)
def test_the_run_is_the_simulators(policy):
    plane = eb.widgets.Plane("A poor arm is worth playing")
    plane.change(policy=policy, rival="EBIDS", seed=3, norm_bound=20, bound_steps=10, gamma=1)
    for label, regret in simulated(plane).regret.items():
        assert_allclose(plane.regret[label], regret[0])
        assert f"{label}: {regret[0, -1]:.1f}" in words(plane, "far")


def test_the_table_and_the_bounds_are_the_policys():
    plane = eb.widgets.Plane("BAM picks the long axis")
    result, policy = simulated(plane), plane.policies["EBIDS"]
    state, arms = result.states("EBIDS")[10], result.trace["EBIDS"]["arms"][0]
    gaps, gains = policy.gaps_and_gains(state)
    bound_gains = policy.bound_information(state)
    action_gains = (gains - 0.9 * bound_gains) / 0.1
    columns = [range(3), plane.bandit.noise_sd, np.bincount(arms[:10]), plane.bandit.gaps]
    columns += [gaps, action_gains, bound_gains, gaps**2 / gains]
    shown = [x.replace(",", "") for x in words(plane, "table") if re.fullmatch(r"[\d.,]+", x)]
    assert_allclose(np.array(shown, float), np.ravel(columns, "F"), rtol=0.005, atol=0.0005)
    assert f"At step 11, in phase one, EBIDS plays arm {arms[10]}." in words(plane, "table")
    bounds = {f"B̂ = {policy.hat_bound(state):.3g}", f"B̃ = {policy.tilde_bound(state):.3g}"}
    assert bounds <= set(words(plane, "far"))


def test_the_ellipse_is_the_confidence_set():
    plane = eb.widgets.Plane()
    state, star = simulated(plane).states("EBIDS")[59], handle(plane, "theta")
    shapes = ElementTree.fromstring(panel(plane, "near")["svg"])
    (outline,) = (x.get("points") for x in shapes if x.get("fill-opacity"))
    pixels = np.array([point.split(",") for point in outline.split()], float)
    points = plane.bandit.theta + (pixels - [star["x"], star["y"]]) * [0.1, -0.1] / star["stride"]
    lengths = np.linalg.norm(np.linalg.solve(state.root, (points - state.theta).T), axis=0)
    assert_allclose(lengths, plane.policies["EBIDS"].radius(state), rtol=0.01)


def test_moves_change_what_they_name_and_reset_undoes_them():
    plane = eb.widgets.Plane()
    first = frame(plane)["panels"]
    drag(plane, "theta", -5, -2)
    drag(plane, "arm 1", 1000, 0)
    drag(plane, "noise 2", -10, 3)
    move(plane, "norm_bound", 10)
    move(plane, "New luck")
    assert plane.bandit.theta.tolist() == [1.5, 1.7]
    assert plane.bandit.features[1].tolist() == [3, 1.4], "it stops at the edge"
    assert plane.bandit.noise_sd.tolist() == [1, 1, 0.1, 1]
    assert (plane.policies["EBIDS"], plane.seed) == (eb.EBIDS(10), 1)
    for name, arms in ("+ Arm", 6), ("− Arm", 2):
        for _ in range(5):
            move(plane, name)
        assert len(np.unique(plane.bandit.features, axis=0)) == arms
    move(plane, "arm 5", [0, 0])  # a move that was waiting when its arm went
    move(plane, "Reset")
    assert frame(plane)["panels"] == first


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "corner",
    [
        {"theta": [0, 0], "features": [[0, 0], [0, 0]], "noise_sd": 1, "step": 1},
        {"features": [[1, 1], [2, 2]], "noise_sd": [0.05, 5], "norm_bound": 1e4, "gamma": 10},
        {"theta": [-3, 3], "noise_sd": 0.05, "gamma": 1e-6, "norm_bound": 0.1, "bound_steps": 0},
    ],
)
def test_every_corner_can_be_drawn(policy, corner):
    plane = eb.widgets.Plane()
    plane.change(policy=policy, rival=policy, **corner)
    assert not re.search(r"\b(nan|inf)\b", str(frame(plane)))


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"B": 3}, "one of .*norm_bound"),
        ({"theta": [9, 0]}, "lie in the picture"),
        ({"theta": [1, 0, 0], "features": np.eye(4, 3)}, "two dimensions"),
        ({"noise_sd": 50}, "noise_sd must be from"),
        ({"step": 101}, "beyond the horizon"),
        ({"alpha": 2}, "alpha"),
        ({"rival": "Thompson"}, "rival must be one of"),
    ],
)
def test_a_bad_setting_is_refused_and_changes_nothing(settings, complaint):
    plane = eb.widgets.Plane()
    before = frame(plane)
    with pytest.raises(ValueError, match=complaint):
        plane.change(**settings)
    move(plane, "step", 60)
    assert frame(plane)["panels"] == before["panels"]


def test_each_story_holds_on_average_and_not_only_for_its_own_luck():
    def told(story):
        result = simulated(eb.widgets.Plane(story), repeats=50)
        (label, own), (_, rival) = result.regret.items()
        shares = np.bincount(result.trace[label]["arms"].ravel(), minlength=3) / 5000
        return own[:, -1].mean() / rival[:, -1].mean(), shares

    learns, locks, wastes, poor, bam, noisy = map(told, STORIES)
    assert learns[0] < 0.5
    assert locks[0] > 3 and locks[1][1] == 0
    assert wastes[0] > 3
    assert poor[0] < 0.3 and poor[1][2] > 0.02 > poor[1][1]
    assert bam[0] > 2 and bam[1][2] > 0.03
    assert noisy[0] > 10 and noisy[1][2] > 0.3


def test_the_plane_loads_neither_matplotlib_nor_scipy():
    """Each takes seconds to load in a browser."""
    code = "import sys, ebids_lib as eb; eb.widgets.Plane(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "anywidget" in loaded and not {"matplotlib", "scipy"} & {*loaded}
