"""How soon a verdict comes, and how often it is wrong, over 1,000 runs of each problem."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from honesty import Row, rate
from scipy.stats import binom, bootstrap
from trials import DELTA, Trial, days, leaders, outcomes, sizes, within

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.tally import Tally

RUNS, SEED = 1000, 1
FACTORIAL = np.array([[1.0, *levels] for levels in product([0, 1], repeat=5)])
CLICKS = Trial([0.02, 0.025, 0.03], 250_000, noise=None, day=2000)
TARGETS = {
    "three normal arms": (Trial([0, 0.5, 1], 1200), "250"),
    "ten normal arms": (Trial([0] * 9 + [0.5], 3500), "1,300"),
    "clicks": (CLICKS, "80,000"),
    "clicks, with periods": (replace(CLICKS, periods=True), "80,000"),
    "factorial": (Trial(FACTORIAL @ [0, *[0.5] * 5], 2500, features=FACTORIAL), "1,500"),
}
CLOSE_RATES = Trial([0.1902, 0.182], 600_000, noise=None, day=5000, policy=None)
SPRT_PRIOR = 5000  # users of each arm; about the best choice for CLOSE_RATES

HAIR = 1e-4  # the last arm is best by this much, so that choosing another is wrong
TWO, THREE, SIX = [0, HAIR], [0, 0, HAIR], HAIR * np.arange(6)
TIED_CLICKS = Trial(0.02 + np.array(THREE) / 100, 100_000, noise=None, day=2000)
CUBE = FACTORIAL[:8, [0, 3, 4, 5]]
TIED_MODEL = Trial(CUBE @ [0, 0.5, 0.5, HAIR], 2000, features=CUBE)
DAILY = Trial(TWO, 20_000, day=100, policy=None)
PROVED = {
    "two normal arms": Trial(TWO, 3000),
    "three normal arms": Trial(THREE, 3000),
    "deviations 0.1, 0.1 and 10": Trial(THREE, 3000, noise=[0.1, 0.1, 10]),
    "deviations 10, 10 and 0.1": Trial(THREE, 3000, noise=[10, 10, 0.1]),
    "two rates of 30%": replace(DAILY, means=np.add(TWO, 0.3), noise=None),
    "three rates of 2%": TIED_CLICKS,
    "the same, rising to 7%, with periods": replace(TIED_CLICKS, trend=0.001, periods=True),
    "normal, rising by 3 deviations, with periods": Trial(
        TWO, 3000, day=100, trend=0.1, periods=True
    ),
    "a 2³ factorial, with a model": TIED_MODEL,
}


def loud_on_sundays(pulls: Array, day: int, rng: np.random.Generator) -> Tally:
    noise = 10 if day % 7 == 0 else 1
    squares = noise**2 * rng.chisquare(pulls - 1)
    return Tally(pulls, rng.normal(TWO, noise / np.sqrt(pulls)), squares)


MEASURED = {
    "lognormal": Trial(THREE, 3000, skew=1),
    "lognormal, the worse arm's mirrored": Trial(TWO, 3000, noise=[-1, 1], skew=1),
    "a very skewed best arm against a normal one": Trial(TWO, 3000, skew=[0, 2]),
    "a model, with deviations 0.1 and 3": replace(TIED_MODEL, noise=[0.1] * 7 + [3]),
    "a model, with rates of 10% to 30%": replace(
        TIED_MODEL, means=CUBE @ [0.1, 0.1, 0.1, HAIR], noise=None
    ),
    "forgetting all but 10 of 200 days, normal": replace(DAILY, window=10),
    "forgetting, rates of 30%": replace(DAILY, means=np.add(TWO, 0.3), noise=None, window=10),
    "four arms added, rates of 30%": replace(DAILY, means=SIX + 0.3, noise=None, adding=20),
    "four arms retired, rates of 30%": replace(DAILY, means=SIX + 0.3, noise=None, retiring=5),
    "periods, with ten times the noise on Sundays": replace(
        DAILY, periods=True, draw=loud_on_sundays
    ),
    "three rates rising to 7%, without periods": replace(TIED_CLICKS, trend=0.001),
}


def median(values: Array) -> str:
    """With its 95% interval, from the order statistics."""
    ordered, rank = np.sort(values), int(binom.ppf(0.025, len(values), 0.5))
    return f"{np.median(values):,.0f} ({ordered[rank - 1]:,.0f} to {ordered[-rank]:,.0f})"


def decisions() -> Iterator[Row]:
    for name, (trial, target) in TARGETS.items():
        ours, wrong, _ = outcomes(trial, RUNS, SEED)
        even = outcomes(replace(trial, policy=None, longest=2 * trial.longest), RUNS, SEED).stopped
        tail = f"90% by {np.quantile(ours, 0.9, method='higher'):,.0f}, {wrong.sum()} wrong"
        ratio = f"{np.median(ours) / np.median(even):.2f}×"
        yield name, f"an even split: {median(even)}", f"{median(ours)}; {tail}", ratio, target

    def ratio_of_medians(ours: Array, theirs: Array) -> float:
        return float(np.median(ours) / np.median(theirs))

    pair = outcomes(CLOSE_RATES, RUNS, SEED).stopped, mixture_sprt(CLOSE_RATES)
    low, high = bootstrap(
        pair, ratio_of_medians, paired=True, method="percentile", rng=SEED
    ).confidence_interval
    ratio = f"{ratio_of_medians(*pair):.2f}× ({low:.2f} to {high:.2f})"
    yield "19.0% against 18.2%", f"mixture SPRT: {median(pair[1])}", median(pair[0]), ratio, "1.25×"


def mixture_sprt(trial: Trial) -> Array:
    """The pulls until the usual two-sided normal mixture stops, on the same rewards."""
    stopped = np.full(RUNS, np.inf)
    for day in days(trial, RUNS, SEED):
        n, rates = day.number * trial.day / 2, day.cells.mean[:, 0]
        z_squared = n * np.diff(rates)[:, 0] ** 2 / (rates * (1 - rates)).sum(axis=-1)
        evidence = (z_squared * n / (n + SPRT_PRIOR) - math.log1p(n / SPRT_PRIOR)) / 2
        stopped = np.minimum(stopped, np.where(evidence >= -math.log(DELTA), 2 * n, np.inf))
    return stopped


def errors() -> Iterator[Row]:
    for kind, trials in ("proved", PROVED), ("measured", MEASURED):
        for name, trial in trials.items():
            stopped, wrong, _ = outcomes(trial, RUNS, SEED)
            yield (
                f"near ties: {name}",
                kind,
                f"{np.isfinite(stopped).sum()} stop",
                rate(wrong),
                "5%",
            )


def agreement() -> Iterator[Row]:
    return agreement_on({name: trial for name, (trial, _) in TARGETS.items()} | PROVED)


def agreement_on(trials: dict[str, Trial], runs: int = 3, looks: int = 12) -> Iterator[Row]:
    """Give the same rewards to agents. Each verdict's loss must be where `within` changes."""
    for name, trial in trials.items():
        arms = pd.RangeIndex(len(trial.means)) if trial.features is None else trial.features
        agents, agreed = [eb.Agent(eb.TopTwoIDS(), arms) for _ in range(runs)], []
        settings = {"model": trial.features is not None, "reward_range": trial.reward_range}
        days_between_looks = len(list(sizes(trial))) // looks
        for day in days(trial, runs, SEED):
            for run, agent in enumerate(agents):
                _update(agent, trial, day.number, *(x[run] for x in day.new))
            if day.number % days_between_looks == 0:
                verdicts = [agent.best(delta=DELTA, **settings) for agent in agents]
                agreed += _agree(trial, day.cells, day.in_use, verdicts)
        yield name, "`Agent.best`", f"{sum(agreed)} of {len(agreed)} verdicts agree", "", "all"


def _update(agent: eb.Agent, trial: Trial, number: int, *groups: Array) -> None:
    period = number if trial.periods else None
    with warnings.catch_warnings(action="ignore"):
        for arm, (pulls, mean, squares) in enumerate(zip(*groups, strict=True)):
            if trial.noise is None:
                agent.update(arm, successes=round(pulls * mean), trials=int(pulls), period=period)
            elif pulls:
                sd = math.sqrt(squares / (pulls - 1)) if pulls > 1 else None
                agent.update(arm, mean, pulls=int(pulls), sd=sd, period=period)


def _agree(trial: Trial, cells: Tally, in_use: Array, verdicts: list) -> list[bool]:
    arms, losses, stops, _ = map(np.array, zip(*verdicts, strict=True))
    leader = leaders(trial, cells, in_use)
    finite = np.minimum(losses, 1e9)  # a loss is infinite until every arm has enough rewards
    slack = 0.01 * finite + 1e-5
    gaps = [np.zeros(len(losses)), losses + slack, finite - slack]
    is_stopped, above, below = within(trial, cells, leader, in_use, gaps)
    return [*((arms == leader) & (stops == is_stopped) & above & (stops | ~below))]
