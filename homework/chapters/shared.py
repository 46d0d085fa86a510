"""What the hidden tests share. docs/homework.md says how to write one.

Each hidden test is copied into its assignment, with whatever it uses of this file.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

import ebids_lib as eb


class Within(NamedTuple):
    """Yield this to choose the relative tolerance."""

    value: Any
    rtol: float = 1e-4


def compare(test: Callable, answer: Callable, solution: Callable, *variables: Any) -> None:
    """Run a hidden test on the answer and on the solution. What it yields must agree."""
    outcomes = ([*(test(function, *variables) or ())] for function in (answer, solution))
    for pair in zip(*outcomes, strict=True):
        (got, _), (right, rtol) = (x if isinstance(x, Within) else Within(x) for x in pair)
        assert np.shape(got) == np.shape(right), f"shape {np.shape(got)}, not {np.shape(right)}"
        np.testing.assert_allclose(np.asarray(got, float), right, rtol, atol=1e-9, equal_nan=False)


def unseen(seed: int, arms: int = 6, d: int = 3) -> eb.Bandit:
    """A random bandit, so that no two arms tie."""
    rng = np.random.default_rng([2025, seed])
    return eb.Bandit(rng.normal(size=(arms, d)), rng.normal(0, 0.5, d), rng.uniform(0.2, 2, arms))


def ellipsoids(*dimensions: int) -> Iterator[tuple[eb.Array, eb.Array, float]]:
    """A centre, a positive definite matrix and a radius, in each of these dimensions."""
    rng = np.random.default_rng(2025)
    for d in dimensions:
        root = rng.normal(size=(d, d + 1))
        yield rng.normal(0, 2, d), root @ root.T, rng.uniform(0.5, 4)


def unaided(answer: Callable, *arguments: Any) -> Any:
    """Call an answer that must use the student's own loop, and not a policy of the library."""
    refusal = AssertionError("the task asks for your own loop, not a library policy")
    with mock.patch.object(eb.Policy, "start", side_effect=refusal):
        return answer(*arguments)


def played(loop: Callable, seed: int, *settings: float) -> list[list[int]]:
    """The arms that a loop returns, and those that it pulls."""
    bandit, rng, pulled = unseen(seed, 5 + seed, 1 + seed), np.random.default_rng(seed), []

    def pull(arm: int) -> float:
        pulled.append(int(arm))
        return float(bandit.reward(arm, rng.standard_normal()))

    return [unaided(loop, bandit.features.copy(), bandit.noise_sd.copy(), pull, *settings), pulled]


def states(policy: eb.Policy, steps: int, *runs: int) -> Iterator[eb.State]:
    """What a policy knows after each of some random pulls, in one run or in `runs` at once."""
    rng = np.random.default_rng(2025)
    state = policy.start(rng.normal(size=(*runs, 6, 3)), rng.uniform(0.2, 2, (*runs, 6)))
    for step in range(steps):
        state = policy.learn(state, np.full(runs, step % 6), rng.normal(size=runs))
        yield state
