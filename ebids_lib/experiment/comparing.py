"""Set a leader against the other arms, by whichever test in `deciding` suits the log."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, first_max
from ..deciding import coins, linear, normal, periods
from ..tally import Tally
from .history import Rows
from .outcomes import coin_prize, lent_variances

_TIED = 1e3  # times `arrays.ROUNDING` of the largest reward: a fit's means this close are tied


class Comparison(NamedTuple):
    """Each array is (K,), and speaks only for the arms that were compared."""

    leader: int
    leads: Array  #: how far each arm's mean may be above the leader's
    pulls: Array  #: each arm's
    matched: Array  #: those of them that count against the leader: with periods, not all do
    is_unvaried: Array  #: whether it is in doubt because its rewards have all been the same


def by_own_rewards(
    rows: Rows,
    arm_count: int,
    offered: Array,
    in_use: Array,
    delta: float,
    reward_range: tuple[float, float] | None = None,
) -> Comparison:
    """Among two or more arms `offered`, of which those `in_use` may lead.

    The retired ones keep their part of δ, as they may have been retired for their results. The
    promise is about the best arm offered, and lapses if that one is retired.
    """
    # From here on, the arrays hold only the arms offered.
    whole = rows.tally(arm_count)
    tally = Tally(*(values[offered] for values in whole))
    cells = Tally(*(values[:, offered] for values in rows.cells(arm_count)))
    has_periods = bool(rows.has_period.any())

    means = periods.levelled(cells).mean if has_periods else tally.mean
    leader = _leader(rows, np.where(tally.pulls > 0, means, -np.inf), np.isin(offered, in_use))

    if prize := coin_prize(rows):
        reward_range = reward_range or (min(prize, 0), max(prize, 0))
    if reward_range:
        is_unvaried = np.zeros(len(offered), bool)
        leads = _bounded_leads(cells, has_periods, leader, delta, *reward_range)
    else:
        lent = lent_variances(rows, whole)[offered]
        is_unvaried = _has_never_varied(tally, cells) & (lent == 0)
        cells = cells._replace(squares=cells.squares + lent * cells.pulls)
        leads = _normal_leads(cells, has_periods, leader, delta)
        leads = np.where(is_unvaried | is_unvaried[leader], np.inf, leads)

    def for_all_arms(values: Array) -> Array:
        result = np.zeros(arm_count, values.dtype)
        result[offered] = values
        return result

    matched = np.minimum(cells.pulls, cells.pulls[:, [leader]]).sum(axis=0)
    return Comparison(
        leader=int(offered[leader]),
        leads=for_all_arms(leads),
        pulls=for_all_arms(tally.pulls),
        matched=for_all_arms(matched if has_periods else tally.pulls),
        is_unvaried=for_all_arms(is_unvaried),
    )


def _bounded_leads(
    cells: Tally, has_periods: bool, leader: Array, delta: float, low: float, high: float
) -> Array:
    """By the test for coins, which holds for any rewards once they are rescaled into [0, 1]."""
    rates = cells._replace(mean=np.clip((cells.mean - low) / (high - low), 0, 1))
    if has_periods:
        return (high - low) * periods.coin_leads(rates, leader, delta)
    return (high - low) * coins.leads(_only_period(rates), leader, delta)


def _normal_leads(cells: Tally, has_periods: bool, leader: Array, delta: float) -> Array:
    if has_periods:
        return periods.normal_leads(cells, leader, delta)
    return normal.leads(_only_period(cells), leader, delta)


def _only_period(cells: Tally) -> Tally:
    return Tally(*(values[0] for values in cells))


def _has_never_varied(tally: Tally, cells: Tally) -> Array:
    """Whether each arm's rewards are all equal, or are so within periods that hold several."""
    is_quiet_in_each_period = (cells.squares.sum(axis=0) == 0) & (cells.pulls.max(axis=0) > 2)
    return (tally.squares == 0) | is_quiet_in_each_period


def by_the_model(rows: Rows, features: Array, in_use: Array, delta: float) -> Comparison:
    """By Theorem C, which covers all pairs at once. Every arm's rewards inform the fit."""
    arm_count = len(features)
    cells = rows.cells(arm_count)
    fitted = linear.fit(features, cells, within_periods=bool(rows.has_period.any()))
    leader = _leader(rows, fitted.means, np.isin(np.arange(arm_count), in_use))
    leads, pulls = linear.leads(fitted, cells, leader, delta), cells.pulls.sum(axis=0)
    return Comparison(int(leader), leads, pulls, pulls, np.zeros(arm_count, bool))


def _leader(rows: Rows, means: Array, may_lead: Array) -> Array:
    candidates = np.flatnonzero(may_lead)
    unit = _TIED * np.abs(rows.reward).max(initial=0)
    return np.asarray(candidates[first_max(means[candidates], scale=unit)])
