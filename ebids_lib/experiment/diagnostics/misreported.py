"""Do the groups look like a report that was misread? Each of these slips can crown a wrong arm."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ..arms import Arms
from ..history import Rows
from .levels import FALSE_ALARM

LEAST_TOTALS = 3  # rows of an arm, before they can look like running totals
GROWTH = 2  # running totals grow at least this much; and no step is this many times the usual one
LARGE_GROUP = 100  # pulls; smaller groups often agree, or fit a formula, by chance
NEAR = 0.02  # an sd within this share of a formula's may have come from it

_LEAST_STEPS = 4  # in fewer, a mean may well stay the same because counts are whole numbers
_COUNTS_ADVICE = "If these are counts, forget those rows, and give successes= and trials= instead."


def misreported(arms: Arms, rows: Rows) -> dict[str, str | None]:
    """The warnings by kind."""
    numbers = np.flatnonzero(rows.pulls > 1)
    if not len(numbers):
        return {}
    groups = rows.take(numbers)
    return {
        "totals": _running_totals(arms, groups.take(groups.counted | (groups.sd > 0))),
        "repeat": _repeated_period(groups, numbers),
        "formula": _mistaken_formula(groups, numbers),
        "sign": _mixed_signs(groups, numbers),
    }


def _running_totals(arms: Arms, groups: Rows) -> str | None:
    """No arm's pulls or sum ever fall, and they grow in even steps or keep their means too well."""
    row_counts = np.bincount(groups.arm)
    if np.count_nonzero(row_counts >= LEAST_TOTALS) < min(2, len(arms.labels)):
        return None
    groups = groups.take(np.argsort(groups.arm, kind="stable"))
    is_step = np.diff(groups.arm) == 0  # between two rows of one arm
    sums = np.round(np.abs(groups.reward) * groups.pulls, 6)
    if np.any(is_step & ((np.diff(groups.pulls) < 0) | (np.diff(sums) < 0))):
        return None

    played = row_counts[row_counts > 0]
    ends = np.cumsum(played)[played >= LEAST_TOTALS] - 1  # each such arm's last row
    lengths = played[played >= LEAST_TOTALS]
    pulls = groups.pulls.astype(float)
    first, before, last = pulls[ends - lengths + 1], pulls[ends - 1], pulls[ends]
    usual_step = np.sum(before / (lengths - 1))
    grow_evenly = last.sum() >= GROWTH * first.sum() and np.sum(last - before) < GROWTH * usual_step
    has_grown = is_step & (np.diff(pulls) > 0) & (np.diff(sums) > 0)
    if not grow_evenly and not _are_too_steady(groups, has_grown):
        return None
    return (
        "the groups look like running totals: those of "
        f"{arms.labels[groups.arm[ends[0]]]!r} have grown "
        f"from {first[0]:,.0f} pulls to {last[0]:,.0f}, and no arm's has ever shrunk. That would "
        "count each reward many times. If so, forget them, and give each period's own counts. If "
        "your traffic has simply grown, all is well."
    )


def _are_too_steady(groups: Rows, has_grown: Array) -> bool:
    """Whether growing groups' means move less than chance would move them, were they separate.

    Totals that start large share most of their rewards, so their means hardly move at all.
    """
    from scipy.special import chdtr  # slow to import

    mean_variances = groups.sd**2 / groups.pulls
    step_variances = mean_variances[1:] + mean_variances[:-1]
    is_telling = has_grown & (step_variances > 0)
    z_squares = np.diff(groups.reward)[is_telling] ** 2 / step_variances[is_telling]
    # Successive steps share a row. So their sum is small about as seldom as half of a χ² is.
    return (
        len(z_squares) >= _LEAST_STEPS and chdtr(len(z_squares), 2 * z_squares.sum()) < FALSE_ALARM
    )


def _repeated_period(groups: Rows, numbers: Array) -> str | None:
    """Large groups that are in the log twice, where that can hardly be chance.

    It is so if all of a period's groups are, or if each arm otherwise has one row in each period.
    """
    is_telling = groups.has_period & (groups.pulls >= LARGE_GROUP) & (groups.sd > 0)
    groups, numbers = groups.take(is_telling), numbers[is_telling]
    periods = groups.period_numbers
    table = pd.DataFrame(np.transpose([periods, *groups[:4]]))
    is_again = table.duplicated().to_numpy()
    if not is_again.any():
        return None
    has_single = np.bincount(periods, ~table.duplicated(keep=False)) > 0
    has_several = np.bincount(periods, ~is_again) > 1
    is_whole_period = (has_several & ~has_single)[periods]
    is_one_row_each = periods.max() > 0 and not table[~is_again].duplicated([0, 1]).any()
    again = np.flatnonzero(is_again & (is_whole_period | is_one_row_each))
    if not len(again):
        return None
    return (
        f"rows of the period {groups.period[again[0]]!r} seem to have been given twice, which "
        "would count their rewards twice. Give each row only once, and take back the copies with "
        f"agent.forget({_as_code(numbers[again])})."
    )


def _as_code(numbers: Array) -> str:
    is_a_run = len(numbers) == numbers[-1] - numbers[0] + 1
    return f"range({numbers[0]}, {numbers[-1] + 1})" if is_a_run else str(numbers.tolist())


def _mistaken_formula(groups: Rows, numbers: Array) -> str | None:
    """Every large group fits the same slip in working out a mean and an sd from counts."""
    is_telling = ~groups.counted & (groups.pulls >= LARGE_GROUP) & (groups.sd > 0)
    if np.count_nonzero(is_telling) < 2:
        return None
    _, reward, pulls, sd, *_ = groups.take(is_telling)

    def all_fit(successes: Array, divisor: Array | int) -> bool:
        rates = np.clip(successes / pulls, 0, 1)
        is_whole = np.abs(successes - np.rint(successes)) < 1e-6
        is_near = np.abs(sd - np.sqrt(rates * (1 - rates) / divisor)) <= NEAR * sd
        return bool(np.all(is_whole & is_near))

    if all_fit(np.abs(reward), divisor=1):
        slip = "reward looks like a number of successes, but it must be their mean"
    elif all_fit(np.abs(reward) * pulls, divisor=pulls):
        slip = "sd looks like the standard error of a rate, but it must be that of one reward"
    else:
        return None
    return f"in log row {numbers[is_telling][0]} and others, the {slip}. {_COUNTS_ADVICE}"


def _mixed_signs(groups: Rows, numbers: Array) -> str | None:
    signs = groups.prize
    if not signs.min() < 0 < signs.max():
        return None
    return (
        f"the counts in log row {numbers[signs.argmin()]} were given with minimise=True, and those "
        f"in row {numbers[signs.argmax()]} without it. Forget the wrong rows, and give them again."
    )
