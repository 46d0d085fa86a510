"""The tests of homework 3."""

from collections.abc import Callable, Iterator

import numpy as np

import ebids_lib as eb

from .shared import ellipsoids

GIVEN = ["B", "GAMMA", "B_STAR"]


def hidden_3_2(alarm: Callable) -> None:
    # Between "must ring" and "must not" either answer is right, so B is put just outside that.
    for centre, covariance, radius in ellipsoids(2, 2, 3, 3, 4, 5):
        u = centre / np.linalg.norm(centre)
        step = radius * covariance @ u / np.sqrt(u @ covariance @ u)
        theta = 1.5 * np.linalg.norm(step) * u
        assert alarm(theta.copy(), covariance.copy(), radius, 0.95 * u @ (theta - step))
        assert not alarm(theta.copy(), covariance, radius, 1.05 * np.linalg.norm(theta - step))


def visible_3_3(regrets: Callable) -> None:
    got = regrets(eb.scenario("ten_arms"), 30, [1, 1e-3], horizon=40, repeats=3, seed=7)
    right = [[30.253, 27.936], [114.129, 32.493], [45.867, 21.756]]
    slips = {"did you give each policy its γ?": [[33.448], [95.648], [37.405]]}
    fixed_delta = [[28.729, 29.433], [114.129, 33.761], [45.867, 25.900]]
    slips["did you set δ? Its default is this chapter's 1/t²"] = fixed_delta
    eb.course.expect("the regret at [{}]", got, right, rtol=1e-4, slips=slips)


def hidden_3_3(regrets: Callable) -> Iterator:
    yield regrets(eb.scenario("twenty_arms"), 12, [2, 1e-4, 0.05], horizon=70, repeats=4, seed=11)
