"""Problems built to lock AutoIDS onto a wrong arm: its regret over time, and the runs left stuck.

Running this part also redraws docs/stress.png.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from honesty import Row
from matplotlib.axes import Axes
from scipy import stats
from scipy.special import ndtri

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.plots import plus_minus

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "stress.png"
HORIZON, REPEATS, SEED = 10_000, 200, 3
LAST_STEPS = HORIZON // 10  # a run is stuck if it misses the best arm in most of these
LATE = 1000  # the step at which a late arm is first offered

Schedule = Callable[[int], Array]  # the arms on offer at a step; arm 0 is the best


class Unforced(eb.AutoIDS):
    """AutoIDS without the square-root rule."""

    def variance_limit(self, state: eb.State) -> Array:
        return np.array(np.inf)


@dataclass(frozen=True)
class Restricted(eb.Policy):
    """A policy that must choose among the arms on offer, as in `Agent.select(available)`."""

    policy: eb.Policy
    schedule: Schedule

    def start(self, features: Array, noise_sd: Array) -> eb.State:
        return self.policy.start(features, noise_sd)

    def learn(self, state: eb.State, arm: Array | int, reward: Array | float) -> eb.State:
        return self.policy.learn(state, arm, reward)

    def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
        offered = self.schedule(state.t)
        return eb.Choice(offered[self.policy.choose(state.narrow(offered), rng).arm])


class RarelyGood(eb.Bandit):
    """Arm 0 keeps its mean and deviation, but owes them to a prize that it pays one time in ten."""

    def reward(self, arm: Array | int, luck: Array | float) -> Array:
        is_prize = luck > ndtri(0.9)
        return super().reward(arm, np.where(arm == 0, np.where(is_prize, 3, -1 / 3), luck))


def noisy_best_arm(rng: np.random.Generator) -> eb.Bandit:
    """The problem of that name in chapter 12."""
    features, theta = rng.uniform(-1, 1, (20, 5)) / np.sqrt(5), rng.standard_normal(5)
    theta *= 5.77 / np.linalg.norm(theta)
    means = features @ theta
    return eb.Bandit(features, theta, np.where(means == means.max(), 2, 0.05))


def late(t: int) -> Array:
    return np.arange(1 if t < LATE else 0, 5)


def three_at_random(t: int) -> Array:
    return np.sort(np.random.default_rng([SEED, t]).choice(5, 3, replace=False))


class Case(NamedTuple):
    problem: eb.Bandit | eb.Scenario
    batch: int = 1
    schedule: Schedule | None = None


def two_arms(risky: float, steady: float, kind: Callable[..., eb.Bandit] = eb.Bandit) -> Case:
    return Case(kind(np.eye(2), [1, 0], [risky, steady]))


FIVE = eb.Bandit(np.eye(5), [1, 0, -0.5, 0.3, -1], [3, 0.02, 0.02, 0.02, 0.02])
CASES = {
    "two arms, noise 2 and 2": two_arms(2, 2),
    "two arms, noise 2 and 0.01": two_arms(2, 0.01),
    "two arms, noise 2 and 0.0002": two_arms(2, 0.0002),
    "two arms, noise 10 and 0.001": two_arms(10, 0.001),
    "two arms, rarely good": two_arms(6, 0.01, RarelyGood),
    "two arms, heavy tails": two_arms(3, 0.01, partial(eb.Bandit, noise=stats.t(3))),
    "five arms": Case(FIVE),
    "five arms, batches of 5": Case(FIVE, batch=5),
    "five arms, batches of 100": Case(FIVE, batch=100),
    "five arms, the best comes late": Case(FIVE, schedule=late),
    "five arms, three available": Case(FIVE, schedule=three_at_random),
    "twenty arms, noisy best arm": Case(eb.Scenario(noisy_best_arm)),
}
POLICIES = {
    "AutoIDS": eb.AutoIDS(),
    "AutoIDS without the square-root rule": Unforced(),
    "LinTS, told the noise": eb.LinTS(),
}


def run(case: Case, policy: eb.Policy) -> tuple[Array, int]:
    """Each run's regret against the best arm on offer, (repeats, horizon), and the runs stuck."""
    player = Restricted(policy, case.schedule) if case.schedule else policy
    size = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED, "batch": case.batch}
    regret = eb.simulate(case.problem, {"it": player}, progress=False, **size).regret["it"]
    losses = np.diff(regret, prepend=0)
    best_is_offered = np.ones(HORIZON, bool)
    if case.schedule:
        steps = range(1, HORIZON + 1)
        unavoidable = np.array([FIVE.gaps[case.schedule(t)].min() for t in steps])
        regret, best_is_offered = regret - unavoidable.cumsum(), unavoidable == 0
    last_losses = losses[:, -LAST_STEPS:][:, best_is_offered[-LAST_STEPS:]]
    share_wrong = np.mean(last_losses > 0, axis=1)
    return regret, int(np.sum(share_wrong > 0.5))


class Forewarned(eb.AutoIDS):
    """Told that every arm's noise level is half of the largest prize, as chapter 12 advises."""

    def start(self, features: Array, noise_sd: Array) -> eb.State:
        return super().start(features, np.full(noise_sd.shape, 10.0))


def advice() -> Row:
    name = "two arms, rarely good"
    regret, stuck = run(CASES[name], Forewarned(known_noise=True))
    counts = f"{stuck} of {REPEATS} stuck; worst run {regret[:, -1].max():,.0f}"
    return f"AutoIDS told a noise of 10: {name}", "", plus_minus(regret[:, -1]), counts, ""


def draw(ax: Axes, regret: Array, label: str) -> None:
    steps = np.geomspace(HORIZON // 100, HORIZON, 80).round().astype(int)
    look = eb.plots.style(label)
    if isinstance(POLICIES[label], Unforced):
        look["linestyle"] = ":"
    eb.plots.band(ax, regret[:, steps - 1], steps, label=label, **look)


def stress() -> Iterator[Row]:
    eb.plots.use_style()
    fig, axes = plt.subplots(4, 3, figsize=(9.5, 9.5), sharex=True, sharey=True)
    for ax, (name, case) in zip(axes.flat, CASES.items(), strict=True):
        finals, worst, stuck = [], [], []
        for label, policy in POLICIES.items():
            regret, count = run(case, policy)
            draw(ax, regret, label)
            finals.append(plus_minus(regret[:, -1]))
            worst.append(f"{regret[:, -1].max():,.0f}")
            stuck.append(str(count))
        ax.set(xscale="log", yscale="log", ylim=(1, 2 * HORIZON), title=name)
        counts = f"{' / '.join(stuck)} of {REPEATS} stuck; worst runs {' / '.join(worst)}"
        yield f"AutoIDS: {name}", "no square-root rule, and LinTS", " / ".join(finals), counts, ""
    fig.supxlabel("step")
    fig.supylabel("pseudo-regret (mean, 95% band)")
    eb.plots.shared_legend(fig, "upper")
    fig.savefig(PICTURE)
    plt.close(fig)
    yield advice()
