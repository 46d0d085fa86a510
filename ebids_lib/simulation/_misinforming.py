"""Any problem, with its policies told the wrong noise levels."""

import copy
from functools import partial

import numpy as np

from .. import checks
from ..arrays import Array
from ._batches import Problem, check_problem
from ._changing import ChangingBandit
from .problems import Bandit, Scenario


def scale_told_noise(problem: Problem, factor: float) -> Scenario:
    """The same problem, with the same rewards, but policies are told `factor` times its noise."""
    check_problem("problem", problem)
    return Scenario(partial(_draw, problem, checks.positive("factor", factor)))


def _draw(problem: Problem, factor: float, rng: np.random.Generator) -> Bandit | ChangingBandit:
    truth = problem.draw(rng)
    if isinstance(truth, ChangingBandit):
        changing = copy.copy(truth)
        changing._told_noise = factor * truth._told_noise
        return changing
    told = Bandit(truth.features, truth.theta, factor * truth.noise_sd, means=truth.means)
    told.true_noise_sd, told.noise = truth.true_noise_sd, truth.noise
    return told if type(truth).reward is Bandit.reward else _Front(told, truth)


class _Front(Bandit):
    """What policies are told of a bandit with a `reward` of its own, which may read `noise_sd`."""

    def __init__(self, told: Bandit, truth: Bandit) -> None:
        vars(self).update(vars(told), _truth=truth)

    def reward(self, arm: Array | int, luck: Array | float) -> Array:
        return np.vectorize(vars(self)["_truth"].reward, otypes=[float])(arm, luck)
