"""Ordinary data that break a plain verdict's assumptions, each with its cure and without it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from honesty import Row, rate
from scipy.special import ndtr
from trials import Trial, outcomes
from verdicts import HAIR, RUNS, SEED, agreement_on, median

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.plots import plus_minus
from ebids_lib.tally import Tally

PRIZE, PRIZE_CHANCES = 500, np.array([0, 0.01])
USUAL_MEANS, USUAL_SD = np.array([12.0, 10.0]), 2
STARS, STAR_SHARES = np.array([1, 4, 5]), np.array([0.05, 0.15, 0.8])
BASKETS, BASKET_SHARES = np.array([20, 50, 100, 200]), np.array([0.4, 0.35, 0.2, 0.05])
WEEKEND_LIFT = 0.02


def with_a_prize(pulls: Array, _day: int, rng: np.random.Generator) -> Tally:
    prizes = rng.binomial(pulls.astype(int), PRIZE_CHANCES)
    others = np.maximum(pulls - prizes, 1)
    means = rng.normal(USUAL_MEANS, USUAL_SD / np.sqrt(others)) * (pulls > prizes)
    usual = Tally(pulls - prizes, means, USUAL_SD**2 * rng.gamma((others - 1) / 2, 2))
    return usual.merge(Tally(1.0 * prizes, PRIZE * (prizes > 0), 0.0 * prizes))


def discrete(values: Array, chances: Array, longest: int, **settings: object) -> Trial:
    """Arms that pay these values, with a row of `chances` for each arm."""

    def draw(pulls: Array, _day: int, rng: np.random.Generator) -> Tally:
        counts = rng.multinomial(pulls.astype(int), chances)
        means = counts @ values / np.maximum(pulls, 1)
        return Tally(pulls, means, np.vecdot(counts, (values - means[..., None]) ** 2))

    return Trial(chances @ values, longest, draw=draw, policy=None, **settings)


def stars(gap: float, longest: int, **settings: object) -> Trial:
    """The first arm is better by `gap`, as that share of its ratings have five stars, not four."""
    chances = np.array([STAR_SHARES + gap * np.array([0, -1, 1]), STAR_SHARES])
    return discrete(STARS, chances, longest, **settings)


def is_weekend(day: int) -> bool:
    return day % 7 in (6, 0)  # day 1 is a Monday


def weekly(rates: Sequence[float], days: int) -> Trial:
    """The second arm gets a tenth of 2,000 visitors on weekdays, and nine tenths at weekends."""

    def draw(pulls: Array, day: int, rng: np.random.Generator) -> Tally:
        means = rng.binomial(pulls.astype(int), np.add(rates, WEEKEND_LIFT * is_weekend(day)))
        means = means / np.maximum(pulls, 1)
        return Tally(pulls, means, pulls * means * (1 - means))

    def plan(day: int) -> Sequence[int]:
        return (200, 1800) if is_weekend(day) else (1800, 200)

    return Trial(rates, 2000 * days, noise=None, day=2000, policy=None, draw=draw, plan=plan)


RARE_PRIZE = Trial(
    USUAL_MEANS + PRIZE_CHANCES * (PRIZE - USUAL_MEANS), 2_000_000, draw=with_a_prize, grows=True
)
PRIZE_RANGE, STAR_RANGE = (-10, PRIZE), (1, 5)  # −10 is ten deviations below any mean
FEW_RATINGS = stars(HAIR, 20 * 1005, day=1005, plan=lambda day: (1000, 5))
WEEKS = weekly([0.052, 0.05], days=364)
HAZARDS = {
    "a rare prize": RARE_PRIZE,
    "a rare prize, with its range": replace(RARE_PRIZE, reward_range=PRIZE_RANGE),
    "a rare prize, with its range and an even split": replace(
        RARE_PRIZE, reward_range=PRIZE_RANGE, policy=None, day=2
    ),
    "star ratings": FEW_RATINGS,
    "star ratings, with their range": replace(FEW_RATINGS, reward_range=STAR_RANGE),
    "a weekly cycle": WEEKS,
    "a weekly cycle, with periods": replace(WEEKS, periods=True),
}

# Problems with a clear gap, on which the plain verdict is sound, to show what each cure costs.
BUYING = np.array([0.05, 0.06])
SALES_CHANCES = np.column_stack([1 - BUYING, np.outer(BUYING, BASKET_SHARES)])
SALES = discrete(np.append(0, BASKETS), SALES_CHANCES, 20_000_000, day=100, grows=True)
RATINGS = stars(0.1, 100_000, day=10, grows=True)
LOPSIDED = replace(weekly([0.06, 0.05], days=364), periods=True)
EVEN = replace(LOPSIDED, plan=None, periods=False)
COSTS = {
    "revenue, with the range 0 to 200": (SALES, replace(SALES, reward_range=(0, 200))),
    "revenue, with the range 0 to 2,000": (SALES, replace(SALES, reward_range=(0, 2000))),
    "star ratings, with their range": (RATINGS, replace(RATINGS, reward_range=STAR_RANGE)),
    "a weekly cycle, with periods and an even split": (EVEN, replace(EVEN, periods=True)),
    "a weekly cycle, with periods and lopsided shares": (EVEN, LOPSIDED),
}


def hazards() -> Iterator[Row]:
    for name, trial in HAZARDS.items():
        stopped, wrong, chose_badly = outcomes(trial, RUNS, SEED)
        pulls = f"{np.isfinite(stopped).sum()} stop; median {median(stopped)}"
        yield name, pulls, f"{rate(chose_badly)} on a worse arm", rate(wrong), "5%"
    for name, pair in COSTS.items():
        (plain, _, _), (cured, wrong, _) = (outcomes(trial, RUNS, SEED) for trial in pair)
        ratio = f"{np.median(cured) / np.median(plain):.1f}× the pulls"
        yield name, f"plain: {median(plain)}", f"{median(cured)}; {wrong.sum()} wrong", ratio, ""
    shortened = {name: replace(x, longest=min(x.longest, 56_000)) for name, x in HAZARDS.items()}
    yield from agreement_on(shortened)


class Shop(eb.Bandit):
    """The arms of SALES, for `simulate`."""

    def reward(self, arm: Array | int, luck: Array | float) -> Array:
        limits = np.cumsum(SALES_CHANCES, axis=-1)[arm, :-1]
        return np.append(0.0, BASKETS)[np.sum(ndtr(luck)[..., None] > limits, axis=-1)]


def half_the_range() -> Iterator[Row]:
    """AutoIDS's regret on revenue, when it is told the safe noise level that a range implies."""
    size = {"horizon": 100_000, "repeats": 200, "seed": SEED, "progress": False}

    def regret(policy: eb.Policy, noise_sd: float) -> Array:
        shop = Shop(np.eye(2), SALES.means, noise_sd)
        return eb.simulate(shop, {"it": policy}, **size).regret["it"][:, -1]

    blind = regret(eb.AutoIDS(), noise_sd=1)
    for high in 200, 2000:
        told = regret(eb.AutoIDS(known_noise=True), noise_sd=high / 2)
        each = f"{plus_minus(told)} / {plus_minus(blind)}"
        ratio = f"{told.mean() / blind.mean():.1f}×"
        yield f"revenue, told half the range 0 to {high:,}", "told nothing", each, ratio, ""
