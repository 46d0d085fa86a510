"""The tests of homework 7."""

from collections.abc import Callable, Iterator

import numpy as np

import ebids_lib as eb

from .shared import unseen


def hidden_7_2(kappa: Callable) -> Iterator:
    for d in 2, 3, 5:
        bandit, directions = unseen(d, 8, d), np.random.default_rng(d).normal(size=(40, d))
        yield kappa(bandit.features, bandit.noise_sd, directions)


def hidden_7_3(wide_steps: Callable) -> Iterator:
    for d, B, gamma in (2, 20, 0.01), (4, 50, 1e-3), (7, 300, 1e-5):
        bandit = unseen(d, 12, d)
        yield wide_steps(eb.Bandit(bandit.features, bandit.theta, 0.5), eb.EBIDS(B, gamma=gamma))
