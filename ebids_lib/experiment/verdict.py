"""Which arm is best, and whether one may stop: valid however often it is asked (chapter 11)."""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..tally import Tally, noise_variances
from .history import Rows

PRIOR_PULLS = 10  # any value is valid; this one suits differences of 0.1 to 1 deviations


class Verdict(NamedTuple):
    """What `Agent.best` says."""

    arm: Any  #: the leader
    loss: float  #: no other arm's mean is higher by more than this; it may be infinite
    stop: bool  #: whether that is within the tolerance
    challenger: Any  #: the arm that could be highest, of the others; None if there is none


def coin_prize(rows: Rows) -> int:
    """1 if the rewards are 0s and 1s, with both seen; −1 if they are 0s and −1s; otherwise 0."""
    prize = int(np.sign(rows.reward.sum()))
    means, pulls = prize * rows.reward, rows.pulls
    variances, seen = means * (1 - means), rows.sd**2 * (pulls - 1) / pulls
    fits = np.abs(seen - variances) <= (pulls > 1) * (0.02 + 1 / pulls) * variances  # as rounded
    return prize if fits.all() and np.any(means < 1) else 0


def own_intervals(tally: Tally, delta: float, prize: int = 0) -> tuple[Array, Array]:
    """For each arm, a confidence sequence at level 1 − δ, from its own rewards alone."""
    pulls, mean, squares = tally
    if prize:
        edges = [prize * _coin_edge(pulls, prize * mean, delta, end) for end in (0, 1)]
        return np.minimum(*edges), np.maximum(*edges)
    # Wang and Ramdas's mixture t-test. A larger variance only widens it.
    n, variances = np.maximum(pulls, 1), noise_variances(tally)
    variances = np.maximum(squares / n, variances)
    prior = PRIOR_PULLS / (n + PRIOR_PULLS)
    excess = -np.expm1(np.log(delta**2 * prior) / n)
    known = (1 - excess > prior) & (squares > 0)  # equal rewards say nothing of rare prizes
    margins = np.sqrt(variances * excess / np.where(known, 1 - excess - prior, 1))
    margins[~known] = np.inf
    return mean - margins, mean + margins


def _coin_edge(pulls: Array, mean: Array, delta: float, end: int) -> Array:
    """Toward `end`, the last p with (n + 1)·Binomial(wins; n, p) ≥ δ: Robbins's sequence."""
    from scipy.special import betaln, xlog1py, xlogy  # slow to import

    wins = pulls * np.clip(mean, 0, 1)
    misses = pulls - wins
    least = betaln(wins + 1, misses + 1) + np.log(delta)
    inside, outside = np.clip(mean, 0, 1), np.full(wins.shape, float(end))
    for _ in range(32):
        p = (inside + outside) / 2
        fits = xlogy(wins, p) + xlog1py(misses, -p) >= least
        inside, outside = np.where(fits, p, inside), np.where(fits, outside, p)
    return outside


def judge(labels: list[Any], means: Array, low: Array, high: Array, tolerance: float) -> Verdict:
    """The leader has the highest lower bound or, while its loss is unbounded, the highest mean."""
    if len(labels) == 1:
        return Verdict(labels[0], 0.0, True, None)
    for leader in low.argmax(), means.argmax():
        challenger = np.where(np.arange(len(labels)) == leader, -np.inf, high).argmax()
        if (loss := max(float(high[challenger] - low[leader]), 0.0)) < np.inf:
            break
    return Verdict(labels[leader], loss, loss <= tolerance, labels[challenger])
