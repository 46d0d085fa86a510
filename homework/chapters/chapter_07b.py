"""The tests of homework 7b."""

from collections.abc import Callable, Iterator

import ebids_lib as eb

from .shared import unseen


def hidden_7b_2(best_bound: Callable) -> Iterator:
    bandit = unseen(3, 8, 3)
    setting, max_gap = eb.theory.Setting.of(bandit), bandit.gaps.max()

    def lowest(delta: float, bound_steps: int, starts: list[int]) -> float:
        policy = eb.EBIDS(30, gamma=0.01, delta=delta, bound_steps=bound_steps)
        return best_bound(setting, policy, max_gap, 10**7, starts)

    yield lowest(1e-6, 0, [2, 1500, 100, 3000])  # the starts that are too early look best
    yield lowest(0.05, 0, [20, 8, 6])  # all are allowed, though not at the default δ or T_B
    yield lowest(0.01, 10, [5_000_000, 20, 100_000, 300])  # the best is in the middle
    yield lowest(0.01, 2_000_000, [100_000, 2_000_000, 5_000_000])  # the best is T_B itself
