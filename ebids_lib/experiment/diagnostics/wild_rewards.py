"""Is a reward so far from all the others that it may be a slip, such as the wrong units?

Sort the rewards by their distance from the median, farthest first, and look for a cliff: a place
where the distance suddenly falls. Of 2000, 1900, 3, 2.5, 2, ..., the first two are above a cliff.
"""

import numpy as np

from ...arrays import Array
from ..arms import Arms
from ..history import Rows

LEAST_ROWS = 6  # fewer do not show what is usual
MOST_WILD = 100  # rows above a cliff: more are no slip
MOST_WILD_SHARE = 0.25  # of the log, for the same reason
CLIFF = 20  # the distance falls by this factor; a skewed reward seldom does that by chance
WELL_KNOWN = 8  # different rewards, after which an arm's range is known and any cliff will do
HIGH_CLIFF = 100  # the factor for an arm that is less well known
MOST_ABOVE_HIGH_CLIFF = 5  # more such rows may be that arm's true range
USUAL_DEVIATIONS = 3  # a distance within this many of the stated noise levels is usual
LEAST_BELOW = 3  # rewards off the median and below the cliff; with fewer, it may be a lottery
LEAST_WITNESSES = 2  # other arms below the cliff, when an arm has no reward of its own there


def outliers(rows: Rows, noise_sd: Array | None) -> Array:
    """The numbers of the rows that are far beyond all others, in order."""
    if len(rows.reward) < LEAST_ROWS:
        return np.arange(0)
    distances = np.abs(rows.reward - np.median(rows.reward))
    most = min(MOST_WILD, int(MOST_WILD_SHARE * len(distances)))
    farthest = np.argpartition(-distances, most)[: most + 1]
    farthest = farthest[np.argsort(-distances[farthest])]

    always_usual = 0 if noise_sd is None else USUAL_DEVIATIONS * noise_sd.max()
    in_order = distances[farthest]
    next_distances = np.maximum(in_order[1:], always_usual)
    cliffs = np.flatnonzero(in_order[:-1] > CLIFF * next_distances)  # the last place above each

    wild = []
    for cliff in cliffs:
        above, usual_distance = farthest[: cliff + 1], next_distances[cliff]
        varied_below = np.count_nonzero(distances) - len(above)
        if noise_sd is None and varied_below < LEAST_BELOW:
            continue  # nothing gives the usual distance a scale
        below = rows.take(distances <= usual_distance)
        for row in above:
            is_high = distances[row] > HIGH_CLIFF * usual_distance
            if _looks_like_a_slip(rows.arm[row], below, len(above), is_high):
                wild.append(row)
    numbers = np.unique(np.array(wild, int))
    return numbers[~rows.counted[numbers]]  # a rate from a few trials may well be far from the rest


def _looks_like_a_slip(arm: int, below: Rows, rows_above: int, is_high: bool) -> bool:
    """Whether the rows `below` a cliff speak against a reward of `arm` that is above it."""
    own_rewards = len(np.unique(below.reward[below.arm == arm]))
    if own_rewards >= WELL_KNOWN:
        return True
    if own_rewards > 0:
        return is_high and rows_above <= MOST_ABOVE_HIGH_CLIFF
    # An arm's only reward may be its true worth: it must stand alone against other arms.
    return is_high and rows_above == 1 and len(np.unique(below.arm)) >= LEAST_WITNESSES


def describe_outliers(arms: Arms, rows: Rows, wild: Array) -> str | None:
    """The warning about the rows numbered `wild`, if there are any."""
    if not len(wild):
        return None
    first, usual = wild[0], np.delete(rows.reward, wild)
    label = arms.labels[rows.arm[first]]
    subject = f"the reward {rows.reward[first]:g} for {label!r} (log row {first})"
    verb = "is" if len(wild) == 1 else f"and {len(wild) - 1} more are"
    return (
        f"{subject} {verb} far from all others, which lie between {usual.min():.3g} and "
        f"{usual.max():.3g}. If that is a slip, such as the wrong units, take it back with "
        f"agent.forget({wild.tolist()}). If it is real, keep it, and give best() a reward_range."
    )
