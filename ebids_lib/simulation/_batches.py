"""Many repeats of a problem as one bandit, whose arrays have a leading axis of repeats."""

import pickle
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any

import joblib
import numpy as np

from ..arrays import Array
from . import _changing, _noise
from ._changing import ChangingBandit
from .problems import Bandit, Scenario, stack
from .streams import PROBLEM, generator

Problem = Bandit | Scenario | ChangingBandit

#: What `stack` gives a row for each repeat. It copies any other attribute from the first.
STACKED = {"features", "theta", "noise_sd", "_true_noise_sd", "means"}


def check_problem(name: str, problem: object) -> None:
    """Refuse anything that `simulate` cannot draw from."""
    if not isinstance(problem, Problem):
        raise TypeError(f"{name} must be a Bandit, ChangingBandit or Scenario, not {problem!r}")


class Batches:
    """Draws the repeats of one study, in any chunks, and treats them alike whatever the chunks.

    Whether repeats can share their other attributes is settled once, over all of them. Each chunk
    is then held to the study's first repeat, and not to its own.
    """

    def __init__(self, problem: Problem, seed: int, repeats: range) -> None:
        self.problem, self.seed = problem, seed
        first = self._draw(generator(seed, repeats[0], PROBLEM))
        self.is_changing = isinstance(first, ChangingBandit)
        self.shape = _arms(first).features.shape
        self.kind = _kind(first)
        self.are_alike = first is problem or _is_plain(first) or self._all_like(first, repeats)
        if self.is_changing and not self.are_alike:
            raise ValueError("problem must draw one noise for all its ChangingBandits")

    def steps(self, repeats: range) -> Iterator[Bandit]:
        """The bandit that this chunk of repeats meets at each step."""
        rngs = [generator(self.seed, number, PROBLEM) for number in repeats]
        drawn = [self._draw(rng) for rng in rngs]
        if any(_kind(one) != self.kind for one in drawn):
            raise ValueError(
                "problem must draw one shape, class and kind of noise, "
                f"but not every repeat is like the first: {self.kind}"
            )
        if self.is_changing:
            return _changing.steps(drawn, rngs, self.shape)
        return repeat(stack(drawn) if self.are_alike else _Apart(drawn))

    def _draw(self, rng: np.random.Generator) -> Any:
        drawn = self.problem.draw(rng)
        if not isinstance(drawn, (Bandit, ChangingBandit)):
            raise TypeError(f"problem must draw a Bandit, not {type(drawn).__name__}")
        return drawn

    def _all_like(self, first: Bandit, repeats: range) -> bool:
        rest = (self._draw(generator(self.seed, number, PROBLEM)) for number in repeats[1:])
        return all(_same(_others(first), _others(one)) for one in rest)


class _Apart(Bandit):
    """Repeats that differ in attributes of their own. Each is asked for its reward in turn."""

    def __init__(self, bandits: Sequence[Bandit]) -> None:
        self._bandits = bandits
        self.true_noise_sd = np.stack([bandit.true_noise_sd for bandit in bandits])

    def __getattr__(self, name: str) -> Array:
        if name == "_bandits":  # as while it is being copied
            raise AttributeError(name)
        values = vars(self)[name] = np.stack([getattr(bandit, name) for bandit in self._bandits])
        return values

    @property
    def gaps(self) -> Array:
        return self.__getattr__("gaps")

    def reward(self, arm: Array | int, luck: Array | float) -> Array:
        pulls = zip(self._bandits, np.asarray(arm), np.asarray(luck), strict=True)
        return np.array([bandit.reward(its_arm, its_luck) for bandit, its_arm, its_luck in pulls])


def _arms(drawn: Bandit | ChangingBandit) -> Bandit:
    return drawn._one_step(np.random.default_rng(0)) if isinstance(drawn, ChangingBandit) else drawn


def _kind(drawn: Bandit | ChangingBandit) -> tuple[Any, ...]:
    """What all repeats must have in common to run together."""
    shape = drawn.features.shape if isinstance(drawn, Bandit) else drawn.theta.shape
    return type(drawn).__name__, shape, _noise.kind(drawn.noise)


def _others(drawn: Bandit | ChangingBandit) -> dict[str, Any]:
    """The attributes that `stack` would take from the first repeat, but for a noise's name."""
    skipped = {*STACKED, "draw_arms"} | ({"noise"} if isinstance(drawn.noise, str) else set())
    return {name: value for name, value in vars(drawn).items() if name not in skipped}


def _is_plain(drawn: Bandit | ChangingBandit) -> bool:
    return type(drawn) in (Bandit, ChangingBandit) and not _others(drawn)


def _same(first: dict[str, Any], second: dict[str, Any]) -> bool:
    if first.keys() != second.keys():
        return False
    distinct = [name for name in first if first[name] is not second[name]]
    try:
        return all(joblib.hash(first[name]) == joblib.hash(second[name]) for name in distinct)
    except (pickle.PicklingError, TypeError):  # such as two lambdas, which may well differ
        return False
