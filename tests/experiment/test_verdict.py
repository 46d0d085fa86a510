"""`best`: its intervals against their definitions, and its verdicts when asked at every step."""

import numpy as np
import pytest
from scipy import integrate, stats

import ebids_lib as eb
from ebids_lib.experiment import verdict
from ebids_lib.tally import Tally, noise_variances

NAMES = ["a", "b", "c"]


def test_the_edge_is_where_a_mixture_of_likelihood_ratios_reaches_one_over_delta():
    rewards = np.random.default_rng(0).normal(3, 2, 30)
    tally = Tally(*np.array([[30], [rewards.mean()], [30 * rewards.var()]]))
    (edge,) = verdict.own_intervals(tally, 0.1)[1]
    widening = np.sqrt(noise_variances(tally)[0] / rewards.var())  # the library borrows a little
    x = rewards.mean() + (rewards - rewards.mean()) * max(widening, 1) - edge

    def evidence(effect):
        density = lambda sd: np.prod(stats.norm.pdf(x, effect * sd, sd)) / sd  # noqa: E731
        return integrate.quad(density, 0.5, 10, epsabs=0)[0]

    prior = stats.norm(0, verdict.PRIOR_PULLS**-0.5)
    mixed = integrate.quad(lambda e: evidence(e) * prior.pdf(e), -2, 1, epsabs=0, epsrel=1e-4)[0]
    assert mixed / evidence(0) == pytest.approx(10, rel=1e-3)


def test_clicks_get_robbins_s_exact_sequence():
    pulls, wins = np.array([300.0, 50, 0]), np.array([6.0, 0, 0])
    means = wins / np.maximum(pulls, 1)
    low, high = verdict.own_intervals(Tally(pulls, means, wins * (1 - means)), 0.1, 1)
    for arm, edge in (0, low), (0, high), (1, high):
        assert (pulls[arm] + 1) * stats.binom.pmf(
            wins[arm], pulls[arm], edge[arm]
        ) == pytest.approx(0.1, rel=1e-4)
    assert (low[1], low[2], high[2]) == (0, 0, 1)


def test_clicks_are_recognised_singly_in_groups_and_negated():
    def loss(rows, **options):
        (agent := eb.Agent(eb.AutoIDS(), NAMES[:2])).warm_start(rows, **options)
        return agent.best().loss

    singly = [("a", x % 50 == 0) for x in range(500)] + [("b", 0)] * 20
    exact = loss(singly)
    assert exact == pytest.approx(1 - (0.025 / 21) ** (1 / 20), abs=0.01)  # b's upper edge
    assert loss([("a", 0.02, 500, 0.14), ("b", 0, 20, 0)]) == pytest.approx(exact)
    assert loss([(arm, 1 - x) for arm, x in singly], minimise=True) == pytest.approx(exact)
    assert loss([*singly, ("a", 0.5)]) != pytest.approx(exact, rel=0.1)


def test_no_verdict_without_evidence_and_one_with_it():
    agent = eb.Agent(eb.AutoIDS(), NAMES)
    assert agent.best() == ("a", np.inf, False, "b")
    agent.warm_start([("a", 0), ("b", 0), ("c", 0)] * 50)
    assert not agent.best(tolerance=1e9).stop
    agent = eb.Agent(eb.AutoIDS(), NAMES)
    agent.warm_start([("a", 5, 900, 1), ("b", 5.1, 900, 1)])
    assert agent.best() == ("b", np.inf, False, "c")
    agent.update("c", 3, pulls=50, sd=1)
    leader, loss, stop, challenger = agent.best()
    assert (leader, stop, challenger) == ("b", False, "a") and 0.1 < loss < 0.2
    assert agent.best(tolerance=0.2).stop and agent.best(delta=1e-6).loss > loss
    agent.retire("a")
    assert agent.best() == ("b", 0, True, "c")
    agent.retire("c")
    assert agent.best() == ("b", 0, True, None)


def test_too_little_or_unvarying_evidence_is_not_ruled_out():
    agent = eb.Agent(eb.AutoIDS(), NAMES[:2])
    agent.warm_start([("a", 2, 400, 0.1), ("b", 0, 400, 0)])  # b may be a lottery
    assert agent.best() == ("a", np.inf, False, "b")
    agent = eb.Agent(eb.AutoIDS(), NAMES[:2])
    agent.warm_start([("a", 0, 50, 1), ("b", 10, 4, 1)])
    assert agent.best() == ("b", np.inf, False, "a")


def test_only_a_trusted_model_speaks_for_unplayed_arms():
    agent = eb.Agent(eb.LinTS(), [[1, 0], [1, 1], [1, 2]], 1)
    agent.warm_start([(0, 0, 500, 1), (2, 3, 500, 1)])
    assert not agent.best().stop and agent.best(model=True) == (2, 0, True, 1)


def verdicts(means, draw, runs, steps, share, seed=0):
    """AutoIDS in many runs at once, judged after every reward as `Agent.best` judges one.

    Gives whether each run ever understated its loss, and whether it ever said stop, by step.
    """
    rng, policy, means, arms = (
        np.random.default_rng(seed),
        eb.AutoIDS(),
        np.array(means),
        len(means),
    )
    state = policy.start(np.tile(np.eye(arms), (runs, 1, 1)), np.ones((runs, arms)))
    wrong, stopped = np.zeros(runs, bool), np.full(runs, np.inf)
    for step in range(1, steps + 1):
        forced = (rng.random(runs) / (share or 1e-9)).astype(int)
        arm = np.where(forced < arms, forced, policy.choose(state, None).arm)
        state = policy.learn(state, arm, draw(means[arm], rng))
        low, high = verdict.own_intervals(state.notes.tally, 0.05 / arms, draw is DRAWS["clicks"])
        leader = low.argmax(-1)
        rivals = np.arange(arms) != leader[:, None]
        margin = np.where(rivals, high, -np.inf).max(-1) - eb.pick(low, leader)
        truth = np.where(rivals, means, -np.inf).max(-1) - means[leader]
        wrong |= (truth >= 0) & (margin <= truth)  # so any stop on a tie counts as wrong
        stopped[(margin <= 0) & (stopped > step)] = step
    return wrong, stopped


DRAWS = {
    "normal": lambda means, rng: rng.normal(means),
    "unequal": lambda means, rng: rng.normal(means, 0.1 + 20 * np.abs(means)),
    "skewed": lambda means, rng: means + rng.lognormal(size=means.shape) / 2.16,
    "clicks": lambda means, rng: 1.0 * (rng.random(means.shape) < 0.02 + means / 10),
}


@pytest.mark.parametrize(("kind", "means"), [("normal", [0, 0]), ("unequal", [0, 0, 0.1])])
def test_wrong_verdicts_are_rarer_than_delta(kind, means):
    """`make bench ARGS="--only decisions"` has longer runs, and more kinds."""
    wrong, _ = verdicts(means, DRAWS[kind], 1000, 1000, share=0.1)
    assert wrong.mean() < 0.05


def test_arms_half_a_deviation_apart_get_a_verdict():
    rng, stops = np.random.default_rng(0), []
    for seed in range(10):
        agent = eb.Agent(eb.AutoIDS(), NAMES, seed=seed, min_share=0.05)
        while not agent.best().stop and agent.state.t < 10_000:
            agent.warm_start((x, rng.normal(NAMES.index(x) / 2)) for x in agent.select_batch(100))
        stops.append(agent.best()[:3])
    assert stops == [("c", 0, True)] * 10
