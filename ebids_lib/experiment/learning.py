"""Teach a policy the rows of a log, in as few steps as it allows."""

import math

import numpy as np

from ..arrays import one_hot
from ..policies import Policy
from ..ridge import State
from ..tally import Tally
from .arms import Arms
from .history import Log, Rows

MOST_REPLAYED = 1_000_000  # pulls that one call may take one at a time: a minute or two of work


def check_noise(policy: Policy, noise_sd: object) -> None:
    """Refuse to go without noise levels if the policy needs them."""
    if noise_sd is None and policy.needs_noise:
        raise TypeError(f"{policy!r} needs a noise_sd. If you know none, use eb.AutoIDS().")


def start(policy: Policy, arms: Arms) -> State:
    """The policy's state before any data. One that needs no noise levels is given 1s."""
    noise_sd = np.ones(len(arms.labels)) if arms.noise_sd is None else arms.noise_sd
    return policy.start(arms.features, noise_sd)


def learn(policy: Policy, state: State, rows: Rows, limit: float = MOST_REPLAYED) -> State:
    """The state after these rows: all at once, or a row at a time, or else a pull at a time.

    If it comes to that last way, groups of over `limit` pulls in all are refused.
    """
    all_at_once = policy.learn_tally(state, rows.tally(len(state.noise_sd)))
    if all_at_once is not None:
        return all_at_once
    grouped_pulls = rows.pulls[rows.pulls > 1].sum(dtype=float)
    for arm, reward, pulls, sd in rows.each():
        whole_group = policy.learn_group(state, arm, reward, pulls, sd) if pulls > 1 else None
        if whole_group is not None:
            state = whole_group
            continue
        if pulls > 1 and grouped_pulls > limit:
            raise ValueError(
                f"{policy!r} must take a group one pull at a time, so one call may give it at most "
                f"{limit:,} pulls in groups, not {grouped_pulls:,.0f}. Give fewer at a time, or "
                "use eb.AutoIDS(), which takes a group of any size in one step."
            )
        for _ in range(pulls):
            state = policy.learn(state, arm, reward)
        if sd > 0:  # a policy that estimates the noise must not take those rewards to be equal
            is_it = one_hot(arm, len(state.noise_sd))
            spread = Tally(0.0 * is_it, 0.0 * is_it, (pulls - 1) * sd**2 * is_it)
            state = policy._merged(state, spread) or state
    return state


def extend(policy: Policy, arms: Arms, state: State, log: Log, new: Rows) -> State:
    """The state after `new` rows join the log. They move the periods' levels, if those matter."""
    if policy.levels_periods and (log.periods or new.has_period.any()):
        return relearn(policy, arms, log.rows(new))
    return learn(policy, state, new)


def relearn(policy: Policy, arms: Arms, rows: Rows, limit: float = math.inf) -> State:
    """The state after a whole log. By default no group is refused, as all were taken before."""
    state = start(policy, arms)
    if policy.levels_periods and rows.has_period.any():
        levelled = policy.learn_periods(state, rows.cells(len(arms.labels)))
        if levelled is not None:
            return levelled
    return learn(policy, state, rows, limit)
