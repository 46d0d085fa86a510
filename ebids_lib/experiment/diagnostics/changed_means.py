"""Have the means changed? Look for a step in each arm's rewards, and a slope that all share."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...deciding import linear, periods
from ..arms import Arms
from ..history import Rows

LEAST_PULLS = 30  # of an arm, before its means are near enough to normal to be tested
LEAST_SIDE = 10  # rewards on each side of a split; fewer say too little about their variance
ONE_SPLIT = 22  # a squared z-score; chance passes it about three times in a million
MIRRORED = 0.1  # two means whose sum is under this share of their distance may differ only in sign
_ROUNDING = 1e-9  # of the largest reward


class _Change(NamedTuple):
    arm: int
    first_later_row: int
    before: float
    after: float


def drift(arms: Arms, rows: Rows, numbers: Array) -> str | None:
    """The warning about the first arm whose mean has changed. The log calls the rows `numbers`."""
    change = _first_change(rows)
    if change is None:
        return _shared_trend(rows, len(arms.labels))
    if histogram := _histogram(arms, rows, change.arm):
        return histogram
    row = numbers[change.first_later_row]
    is_mirrored = abs(change.before + change.after) < MIRRORED * abs(change.before - change.after)
    other_cause = " But first check that minimise=True was given with all the rows, or with none."
    return (
        f"the rewards of {arms.labels[change.arm]!r} have drifted: they averaged "
        f"{change.before:.3g} before about log row {row}, and {change.after:.3g} since. "
        "The estimates mix old and new. If the log is in the order of time, and the "
        f"change will last, drop the old rows with agent.forget(range({row})). If all arms move "
        "together, give the results to a new agent with period=, such as the day."
        f"{other_cause if is_mirrored else ''}"
    )


def drift_within_periods(arms: Arms, rows: Rows, numbers: Array) -> str | None:
    """The same for rows `without_levels`, in which a trend that all arms share does not show.

    The levels carry the other arms' noise, so no arm is taken to be quieter than all together.
    """
    tally = rows.tally(len(arms.labels))
    change = _first_change(rows, least_variance=tally.squares.sum() / max(tally.pulls.sum(), 1))
    if change is None:
        return None
    return _histogram(arms, rows, change.arm) or (
        f"the rewards of {arms.labels[change.arm]!r} have drifted against those of the other arms, "
        f"by {change.after - change.before:+.2g} at about log row "
        f"{numbers[change.first_later_row]}. A verdict is about the average over the periods so "
        "far, and the best arm may have changed since."
    )


def _histogram(arms: Arms, rows: Rows, arm: int) -> str | None:
    """The warning for an arm that seems to have drifted, if its rows may be in order of value."""
    own = rows.take(rows.arm == arm)
    if own.counted.any() or own.sd.any() or np.all(own.pulls == 1):
        return None
    return (
        f"the groups of {arms.labels[arm]!r} all have sd=0, like the bars of a histogram, and "
        "their order makes the rewards seem to drift. If they are bars, drop none of them: give a "
        "new agent each whole histogram as one group, with its mean, pulls and sd."
    )


def without_levels(rows: Rows, arms: int) -> Rows:
    """Each reward less its period's level, which is what all the arms had in common then."""
    cells = rows.cells(arms)
    levelled = periods.levelled(cells)
    levels = linear.average(cells.mean - levelled.mean, cells.pulls)
    rewards = rows.reward - levels[rows.period_numbers]
    # What is left of rewards that the fit explains exactly is rounding error, and must not count.
    effects = levelled.mean[rows.arm]
    is_explained = np.abs(rewards - effects) < _ROUNDING * np.abs(rows.reward).max()
    return rows._replace(reward=np.where(is_explained, effects, rewards))


def _shared_trend(rows: Rows, arms: int) -> str | None:
    """A slope in time that is too slight to show in one arm, but shows in all of them together.

    This is what fools a verdict: one arm is played mostly early, and another mostly late.
    """
    tally = rows.tally(arms)
    if np.count_nonzero(tally.pulls >= LEAST_PULLS) < 2:
        return None
    pulls_so_far = np.cumsum(rows.pulls, dtype=float)
    times = (pulls_so_far - rows.pulls / 2) / pulls_so_far[-1]  # from 0 to 1

    # Measure each row from its own arm's averages, so that a gap between arms is not a slope.
    delays = times - rows._replace(reward=times).tally(arms).mean[rows.arm]
    offsets = rows.reward - tally.mean[rows.arm]
    total = np.sum(rows.pulls * delays * offsets)

    # Its variance, from the arms' variances or from the rows' own, in case one row is wild.
    usual_squares = rows.pulls * (tally.squares / np.maximum(tally.pulls, 1))[rows.arm]
    own_squares = rows.pulls * offsets**2 + (rows.pulls - 1) * rows.sd**2
    variance = max(delays**2 @ usual_squares, delays**2 @ own_squares)
    if total**2 <= ONE_SPLIT * variance:
        return None
    return (
        f"the rewards of all the arms have drifted together, by about "
        f"{total / (rows.pulls @ delays**2):+.2g} over the log. That favours whichever arm was "
        "played at the better time. Give the results to a new agent with period=, such as the day."
    )


def _first_change(rows: Rows, least_variance: float = 0) -> _Change | None:
    pulls = np.bincount(rows.arm, rows.pulls)
    by_arm = np.argsort(rows.arm, kind="stable")  # and within an arm, oldest first
    row_counts = np.bincount(rows.arm)
    starts = np.cumsum(row_counts) - row_counts
    for arm in np.flatnonzero(pulls >= LEAST_PULLS):
        own = by_arm[starts[arm] : starts[arm] + row_counts[arm]]
        change = _clearest_change(rows.take(own), least_variance)
        if change:
            return change._replace(first_later_row=own[change.first_later_row])
    return None


def _clearest_change(rows: Rows, least_variance: float) -> _Change | None:
    """The split of one arm's rows whose means differ most surely, unless chance explains it."""
    if np.ptp(rows.reward) == 0:  # one row, or all alike
        return None
    mean = np.average(rows.reward, weights=rows.pulls)
    offsets = rows.reward - mean
    squares = rows.pulls * offsets**2 + (rows.pulls - 1) * rows.sd**2

    counts = _before_and_after(rows.pulls)
    means = _before_and_after(rows.pulls * offsets) / counts
    variances = _before_and_after(squares) / counts - means**2
    # A side may be quiet by chance, so none is taken to vary less than the whole does.
    whole_variance = squares.sum() / rows.pulls.sum(dtype=float)
    variances = np.maximum(variances, max(whole_variance, least_variance))

    scores = (means[0] - means[1]) ** 2 / (variances / counts).sum(axis=0)  # z²
    scores = np.where(counts.min(axis=0) >= LEAST_SIDE, scores, 0)
    split = int(scores.argmax())
    threshold = ONE_SPLIT + 2 * math.log(len(rows.reward))  # a union bound over the splits
    if scores[split] <= threshold:
        return None
    before, after = mean + means[:, split]
    return _Change(rows.arm[0], split + 1, before, after)


def _before_and_after(values: Array) -> Array:
    """The sums on each side of each split: [1, 2, 4] gives [[1, 3], [6, 4]]."""
    running = np.cumsum(values, dtype=float)
    return np.stack([running[:-1], running[-1] - running[:-1]])
