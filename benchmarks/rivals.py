"""Other libraries' UCB agents, each as a pair of functions (select, update)."""

from collections.abc import Callable
from functools import partial

import bayesianbandits as bb
import numpy as np
from mabwiser.mab import MAB, LearningPolicy

import ebids_lib as eb

Pair = tuple[Callable[[], int], Callable[[int, float], None]]
CONTEXT = np.ones((1, 1))  # there is none, so a constant stands in


def bayesian(bandit: eb.Bandit) -> Pair:
    """One linear model shared by the arms, like ours. Its bound is a quantile of 1,000 samples."""
    agent = bb.LipschitzContextualAgent(
        [bb.Arm(arm) for arm in range(len(bandit.features))],
        bb.UpperConfidenceBound(),
        bb.FunctionArmFeaturizer(lambda _, arms: bandit.features[list(arms)].T[None]),
        bb.NormalRegressor(alpha=0.2, beta=1.0),
        random_seed=0,
    )
    return lambda: agent.pull(CONTEXT)[0], lambda _, y: agent.update(CONTEXT, np.array([y]))


def mabwiser(policy: tuple, context: tuple, bandit: eb.Bandit) -> Pair:
    """A separate model for each arm: it cannot use the arms' features."""
    arms = list(range(len(bandit.features)))
    agent = MAB(arms, policy)
    agent.fit(arms, bandit.means, *(x.repeat(len(arms), axis=0) for x in context))
    return lambda: agent.predict(*context), lambda a, y: agent.partial_fit([a], [y], *context)


RIVALS = {
    "bayesianbandits UCB": bayesian,
    "mabwiser LinUCB": partial(mabwiser, LearningPolicy.LinUCB(), (CONTEXT,)),
    "mabwiser UCB1": partial(mabwiser, LearningPolicy.UCB1(), ()),
}
