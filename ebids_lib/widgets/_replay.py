"""One run, with every state kept. It is repeat 0 of `simulate`, without the cost of a batch."""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..policies import Policy
from ..ridge import State
from ..simulation.problems import Bandit
from ..simulation.streams import Streams


class Run(NamedTuple):
    policy: Policy
    states: list[State]  #: what the policy knew before each step
    arms: Array  #: what it played, (horizon,)
    regret: Array  #: cumulative, (horizon,)


class Luck:
    """The noise and a policy's own draws, as the first repeat of `simulate` has them."""

    def __init__(self, seed: int) -> None:
        self._streams = Streams(seed, range(1))

    def noise(self) -> Any:
        return next(self._streams.noise)[0]

    def random(self) -> Any:
        return self._streams.random()[0]

    def standard_normal(self, size: int) -> Array:
        return self._streams.standard_normal(size)[0]


def play(bandit: Bandit, policy: Policy, horizon: int, seed: int) -> Run:
    luck, state = Luck(seed), policy.start(bandit.features, bandit.noise_sd)
    states, arms = [], []
    for _ in range(horizon):
        arm = policy.choose(state, luck).arm[()]
        states.append(state)
        arms.append(arm)
        state = policy.learn(state, arm, bandit.reward(arm, luck.noise()))
    return Run(policy, states, np.array(arms), np.cumsum(bandit.gaps[arms]))
