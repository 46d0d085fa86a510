"""Many experiments at once, each played and judged as an `Agent` would do it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.arrays import column, one_hot, pick
from ebids_lib.deciding import coins, linear, normal, periods
from ebids_lib.experiment.splitting import BLOCKS
from ebids_lib.tally import Tally

DELTA = 0.05
GROWTH = 1.01  # we ask for a verdict whenever the pulls have grown by this factor
LONGER_DAYS = 0.02  # of the pulls so far; see `Trial.grows`

Draw = Callable[[Array, int, np.random.Generator], Tally]  # from the pulls and the day's number


@dataclass(frozen=True)
class Trial:
    """A problem, and how it is run. Rewards are normal unless `noise` or `skew` says otherwise."""

    means: Sequence[float]
    longest: int  #: pulls
    noise: float | Sequence[float] | None = 1  #: None for counts; a negative one mirrors the skew
    skew: float | Sequence[float] = 0  #: the σ of lognormal noise, for single pulls
    day: int = 1  #: pulls between updates
    features: Array | None = None  #: with these, `model=True`
    policy: eb.Policy | None = field(default_factory=eb.TopTwoIDS)  #: None splits evenly
    trend: float = 0  #: what each day adds to every mean
    periods: bool = False
    window: int | None = None  #: forget all but this many days
    adding: int | None = None  #: begin with two arms, and add one after each this many days
    retiring: int | None = None  #: retire the arm that looks worst after each this many days
    draw: Draw | None = None  #: makes the rewards, in place of `skew` and `trend`
    plan: Callable[[int], Sequence[int]] | None = None  #: each day's pulls, in place of a policy
    reward_range: tuple[float, float] | None = None
    grows: bool = False  #: whether a day has 2% of the pulls so far, once that is more than `day`


class Day(NamedTuple):
    """What is known after an update, in each run."""

    number: int
    spent: int  #: the pulls so far
    new: Tally  #: (runs, K)
    cells: Tally  #: (runs, P, K), of the arms added so far
    in_use: Array  #: (runs, K), of those arms


class Outcomes(NamedTuple):
    """Each is (runs,)."""

    stopped: Array  #: the pulls to a verdict, or ∞
    wrong: Array  #: whether the loss was ever too small before then
    chose_badly: Array  #: whether it even stopped on a worse arm


def outcomes(trial: Trial, runs: int, seed: int) -> Outcomes:
    stopped, due = np.full(runs, np.inf), 0.0
    wrong, chose_badly = np.zeros((2, runs), bool)
    for _, spent, _, cells, in_use in days(trial, runs, seed):
        live = np.flatnonzero(np.isinf(stopped))
        if len(live) == 0:
            break
        if spent < due:
            continue
        due = spent * GROWTH
        cells, in_use = Tally(*(x[live] for x in cells)), in_use[live]
        means = np.where(in_use, trial.means[: in_use.shape[-1]], -np.inf)
        leader = leaders(trial, cells, in_use)
        true_loss = means.max(axis=-1) - pick(means, leader)
        is_stopped, is_sure = within(trial, cells, leader, in_use, [0 * true_loss, true_loss])
        stopped[live[is_stopped]] = spent
        wrong[live] |= is_sure & (true_loss > 0)
        chose_badly[live] = is_stopped & (true_loss > 0)
    return Outcomes(stopped, wrong, chose_badly)


def leaders(trial: Trial, cells: Tally, in_use: Array) -> Array:
    if trial.features is None:
        means = _tally(trial, cells).mean
    else:
        means = linear.fit(trial.features, cells, trial.periods).means
    return np.where(in_use, means, -np.inf).argmax(axis=-1)


def within(trial: Trial, cells: Tally, leader: Array, in_use: Array, gaps: list[Array]) -> Array:
    """Whether the loss is at most each of the gaps, (gaps, runs)."""
    arms, limits = in_use.shape[-1], np.array(gaps)[..., None]
    if trial.reward_range:
        low, high = trial.reward_range
        cells, limits = (
            cells._replace(mean=(cells.mean - low) / (high - low)),
            limits / (high - low),
        )
    has_coins = trial.noise is None or trial.reward_range
    if has_coins and trial.features is None:  # far quicker than finding each lead
        evidence = _coin_evidence(*_counts(trial, cells, leader), limits)
        is_ruled_out = evidence >= math.log((arms - 1) / DELTA)
    else:
        is_ruled_out = _leads(trial, cells, leader) <= limits
    return np.all(is_ruled_out | ~in_use | one_hot(leader, arms), axis=-1)


def _coin_evidence(leader: coins.Counts, rival: coins.Counts, gaps: Array) -> Array:
    """`coins.evidence`, but 0 for a gap within one standard error, which it never rules out."""
    *counts, gaps = np.broadcast_arrays(*leader, *rival, gaps)
    variance = sum(x.rate * (1 - x.rate) / np.maximum(x.trials, 1) for x in (leader, rival))
    is_far = gaps - (rival.rate - leader.rate) > np.sqrt(variance)
    evidence, far = np.zeros(gaps.shape), [x[is_far] for x in counts]
    evidence[is_far] = coins.evidence(coins.Counts(*far[:2]), coins.Counts(*far[2:]), gaps[is_far])
    return evidence


def _leads(trial: Trial, cells: Tally, leader: Array) -> Array:
    if trial.features is not None:
        return linear.leads(linear.fit(trial.features, cells, trial.periods), cells, leader, DELTA)
    if trial.periods:
        return periods.normal_leads(cells, leader, DELTA)
    return normal.leads(_tally(trial, cells), leader, DELTA)


def _counts(trial: Trial, cells: Tally, leader: Array) -> tuple[coins.Counts, coins.Counts]:
    if trial.periods:
        return periods.matched_counts(cells, leader)
    pulls, rates, _ = _tally(trial, cells)
    each = coins.Counts(pulls * rates, pulls)
    return coins.Counts(*(column(pick(x, leader)) for x in each)), each


def _tally(trial: Trial, cells: Tally) -> Tally:
    return periods.levelled(cells) if trial.periods else Tally(*(x[:, 0] for x in cells))


def days(trial: Trial, runs: int, seed: int) -> Iterator[Day]:
    """Play every run to the end, whatever its verdicts."""
    rng, arms = np.random.default_rng(seed), len(trial.means)
    features = np.eye(arms) if trial.features is None else trial.features
    nothing = tally = Tally(*np.zeros((3, runs, arms)))
    if trial.policy:
        start = trial.policy.start(np.tile(features, (runs, 1, 1)), np.ones((runs, arms)))
    is_kept, history = np.ones((runs, arms), bool), []
    for number, (size, spent) in enumerate(sizes(trial), start=1):
        known = min(2 + (number - 1) // trial.adding, arms) if trial.adding else arms
        if trial.plan:
            pulls = np.tile(np.array(trial.plan(number), float), (runs, 1))
        elif trial.policy:
            if trial.periods and history:
                state = trial.policy.learn_periods(start, Tally(*np.stack(history, axis=2)))
            else:
                state = trial.policy.learn_tally(start, tally)
            pulls = _split(trial.policy, state, size, rng)
        else:
            pulls = _even(is_kept & (np.arange(arms) < known), size, number)
        new = trial.draw(pulls, number, rng) if trial.draw else _rewards(trial, pulls, number, rng)

        if trial.periods or trial.window:
            history.append(new)
        if trial.periods:
            cells = Tally(*np.stack(history, axis=2))
        else:
            tally = nothing if trial.window else tally
            for group in history[-trial.window :] if trial.window else [new]:
                tally = tally.merge(group)
            cells = Tally(*(x[:, None] for x in tally))

        if trial.retiring and number % trial.retiring == 0 and is_kept[0].sum() > 2:
            is_kept = is_kept & ~one_hot(np.where(is_kept, tally.mean, np.inf).argmin(-1), arms)
        yield Day(number, spent, new, Tally(*(x[..., :known] for x in cells)), is_kept[:, :known])


def sizes(trial: Trial) -> Iterator[tuple[int, int]]:
    """Each day's pulls, and the total by its end."""
    size = spent = trial.day
    while spent <= trial.longest:
        yield size, spent
        if trial.grows:
            size = trial.day * max(int(LONGER_DAYS * spent / trial.day), 1)
        spent += size


def _split(policy: eb.Policy, state: eb.State, size: int, rng: np.random.Generator) -> Array:
    """`Agent.select` for one pull, and `Agent.split` for more."""
    if size == 1:
        return rng.multinomial(1, policy.exact_chances(state)).astype(float)
    pulls, owed = np.zeros((2, *state.means.shape))
    for blocks_left in range(min(BLOCKS, size), 0, -1):
        owed += policy.exact_chances(state)
        arm, block = owed.argmax(axis=-1), size // blocks_left
        is_it = one_hot(arm, owed.shape[-1])
        owed, pulls, size = owed - is_it, pulls + block * is_it, size - block
        state, rest = policy.anticipate(state, arm), (block - 1.0) * is_it
        noise = np.where(column(state.notes.blind), 0, state.noise_sd)
        state = policy.learn_tally(state, Tally(rest, state.means * is_it, rest * noise**2))
    return pulls


def _even(in_use: Array, size: int, number: int) -> Array:
    """Equal shares. Single pulls go round the arms in turn."""
    if size == 1:
        return 1.0 * in_use * one_hot(number % in_use.shape[-1], in_use.shape[-1])
    return 1.0 * in_use * (size // in_use.sum(axis=-1, keepdims=True))


def _rewards(trial: Trial, pulls: Array, number: int, rng: np.random.Generator) -> Tally:
    means, some = np.add(trial.means, trial.trend * number), np.maximum(pulls, 1)
    if trial.noise is None:
        rates = rng.binomial(pulls.astype(int), means) / some
        return Tally(pulls, rates, pulls * rates * (1 - rates))
    luck, noise = rng.standard_normal(pulls.shape), np.asarray(trial.noise, float)
    if np.any(trial.skew):
        skew = np.maximum(trial.skew, 1e-6)  # which is as good as normal
        luck = np.expm1(skew * luck - skew**2 / 2) / np.sqrt(np.expm1(skew**2))
    squares = noise**2 * rng.gamma((some - 1) / 2, 2)
    return Tally(pulls, (means + noise * luck / np.sqrt(some)) * (pulls > 0), squares)
