"""Each arm's count, mean and sum of squares, and what they say about the noise (chapter 12)."""

import math
from typing import NamedTuple

import numpy as np

from .arrays import Array, column, pick

BORROWED = 5  # an arm's variance starts with this many pulls' worth of the pooled one
GUESS = 10  # at first the spread between arms counts as this many arms' worth of noise
RATES = 4.0 ** np.arange(-2, 4)  # the values of q in Theorem C


class Tally(NamedTuple):
    """All that order-free estimates need from a log. Each is (..., K), and 0 if never played."""

    pulls: Array
    mean: Array
    squares: Array  #: Σ(Y − mean)², exactly 0 while an arm's rewards are all the same

    def add(self, arm: Array | int, reward: Array | float) -> "Tally":
        """With one more reward (Welford's update)."""
        count = self.pulls + (hit := np.arange(self.pulls.shape[-1]) == column(np.asarray(arm)))
        surprise = reward - pick(self.mean, arm)
        step = surprise / pick(count, arm)
        squares = self.squares + hit * column(surprise * (surprise - step))
        return Tally(count, self.mean + hit * column(step), squares)

    def merge(self, other: "Tally") -> "Tally":
        """With all the rewards of another tally."""
        count, apart = self.pulls + other.pulls, other.mean - self.mean
        share = other.pulls / np.maximum(count, 1)
        squares = self.squares + other.squares + self.pulls * share * apart**2
        return Tally(count, self.mean + share * apart, squares)


def pooled_variance(tally: Tally) -> Array:
    """s² of (12.3), (...): an average over arms, so that the most played cannot outvote the rest.

    It is 0 only while every reward has been the same.
    """
    count, mean, squares = tally
    played = count > 0
    arms, pulls = played.sum(axis=-1), np.maximum(count, 1)
    offsets = (mean - column(pick(mean, played.argmax(-1)))) * played  # exact, if all are equal
    spread = np.vecdot(offsets, offsets) - offsets.sum(axis=-1) ** 2 / np.maximum(arms, 1)
    guess = GUESS / np.maximum(count.sum(axis=-1) - arms, 1)
    total = (squares / pulls).sum(axis=-1) + guess * spread / np.maximum(arms - 1, 1)
    return total / (np.vecdot(1 - 1 / pulls, squares > 0) + guess)


def noise_variances(tally: Tally) -> Array:
    """ρ̂(a)² of (12.4), (..., K): each arm's own variance, shrunk toward the pooled one.

    Equal rewards may be the blanks of a lottery. So an arm that has never varied takes the pooled
    variance, plus the square of its distance behind the best average.
    """
    count, mean, squares = tally
    pooled, varied = column(pooled_variance(tally)), squares > 0
    own = (squares + BORROWED * pooled) / ((count - 1) * varied + BORROWED)
    if not (blank := (count > 1) & ~varied).any():
        return own
    behind = np.where(count > 0, mean, -np.inf).max(axis=-1, keepdims=True) - mean
    return own + blank * behind**2


def noise_ceiling(tally: Tally, delta: float) -> Array:
    """ρ̄ of Theorem C, (...). With chance 1 − δ, Gaussian noise of one level never exceeds it."""
    pulls, squares = np.maximum(tally.pulls, 1), tally.squares.sum(axis=-1)
    freedom = (pulls - 1 - np.log(pulls)).sum(axis=-1)
    room = (column(freedom) * np.log1p(RATES) - 2 * math.log(len(RATES) / delta)) / RATES
    known = (room.max(axis=-1) > 0) & (squares > 0)
    return np.where(known, np.sqrt(squares / np.where(known, room.max(axis=-1), 1)), np.inf)
