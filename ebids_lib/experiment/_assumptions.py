"""What a verdict takes on trust: a range that the user gives, and what a Stop must own up to."""

from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..arrays import Array
from .arms import Arms
from .diagnostics.levels import FALSE_ALARM
from .history import Rows
from .outcomes import coin_prize
from .reading import items

_ROUNDING = 1e-9  # of the range's length; a computed mean may be outside it by this much
_ROUNDED_SD = 1.05  # an sd may be this many times the most that the range allows
_BLOCK = 25  # single rewards for each arm, in a stretch of the log whose shares we compare


def checked_range(given: Any, arms: Arms, rows: Rows, offered: Array) -> tuple[float, float]:
    """The `reward_range` of `Agent.best`, refused if a row of an arm `offered` contradicts it."""
    ends = [checks.number("each end of reward_range", x) for x in items("reward_range", given)]
    if len(ends) != 2 or not ends[0] < ends[1]:
        raise ValueError(f"reward_range must be (low, high), with low below high, not {given}")
    low, high = ends

    slack = _ROUNDING * (high - low)
    room_below, room_above = rows.reward - low + slack, high - rows.reward + slack
    is_outside = (room_below < 0) | (room_above < 0)
    # A group varies most when all its rewards are at the two ends. This is then its variance.
    most_variance = room_below * room_above * rows.pulls / np.maximum(rows.pulls - 1, 1)
    is_too_spread = rows.sd**2 > _ROUNDED_SD**2 * most_variance
    faults = np.flatnonzero((is_outside | is_too_spread) & np.isin(rows.arm, offered))
    if not len(faults):
        return low, high

    row = faults[0]
    found = f"the reward {rows.reward[row]:g}"
    if rows.pulls[row] > 1:
        found = f"a group with the mean {rows.reward[row]:g} and the sd {rows.sd[row]:g}"
    raise ValueError(
        f"log row {row} has {found} for {arms.labels[rows.arm[row]]!r}, which reward_range="
        f"({low:g}, {high:g}) does not allow. The range must hold every single reward that could "
        "ever come. If you gave minimise=True, the rewards are negated: give (-high, -low)."
    )


def assumptions(
    rows: Rows, compared: Array, *, model: bool, has_range: bool, has_retired: bool
) -> list[str]:
    """A sentence for each thing that a Stop among the arms `compared` assumes, if any."""
    is_bounded = has_range or coin_prize(rows)
    if not model:  # a model learns from every arm
        rows = rows.take(np.isin(rows.arm, compared))
    dated, undated = rows.take(rows.has_period), rows.take(~rows.has_period)

    said = []
    if not model and _have_shares_moved(dated, dated.period_numbers):
        said.append("That is an average in which each period counts by the smaller arm's pulls.")
    if model:
        said.append("This assumes a true linear model, and normal noise of one level.")
    elif not is_bounded:
        said.append(
            "This assumes roughly normal rewards: if a rare one could lie far from the rest, "
            "give reward_range=(low, high)."
        )
    if _have_shares_moved(undated, _stretches(undated)):
        said.append(
            "The arms' shares have moved, so this assumes steady means: if they may change with "
            "time, give each result a period=."
        )
    if has_retired:
        said.append("This assumes that no retired arm is the best.")
    return said


def _stretches(rows: Rows) -> Array:
    """For rows without periods, a number for the stretch of time that each seems to be from."""
    length = len(rows.arm)
    if np.count_nonzero(rows.pulls > 1) >= length / 2:  # a report, perhaps sorted by arm
        return pd.Series(rows.arm).groupby(rows.arm).cumcount().to_numpy()
    blocks = max(length // (_BLOCK * len(np.unique(rows.arm))), 2)
    return np.arange(length) * blocks // length


def _have_shares_moved(rows: Rows, stretches: Array) -> bool:
    """Whether the shares differ between stretches by more than chance, by Pearson's χ² test."""
    from scipy.special import chdtri  # slow to import

    pulls = pd.Series(rows.pulls, dtype=float).groupby([stretches, rows.arm]).sum()
    by_stretch, by_arm = pulls.groupby(level=0), pulls.groupby(level=1)
    if by_stretch.ngroups < 2 or by_arm.ngroups < 2:
        return False
    expected = by_stretch.transform("sum") * by_arm.transform("sum") / pulls.sum()
    in_empty_cells = pulls.sum() - expected.sum()
    chi_square = ((pulls - expected) ** 2 / expected).sum() + in_empty_cells
    return bool(chi_square > chdtri((by_stretch.ngroups - 1) * (by_arm.ngroups - 1), FALSE_ALARM))
