"""Problems outside the paper's model: wrong noise or means, subclasses, and changing arms."""

from dataclasses import dataclass, replace

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.special import ndtri

import ebids_lib as eb

I3, THETA = np.eye(3), [0.2, 0.5, 0.9]


@dataclass(frozen=True)
class Always(eb.Policy):
    arm: int = 0

    def choose(self, state, rng):
        return eb.Choice(np.full(state.log_det.shape, self.arm))


def run(problem, policy=None, **settings):
    settings = {"horizon": 20, "repeats": 6, "record": ["arms", "rewards"]} | settings
    with joblib.parallel_config(backend="threading"):  # the same chunks, with no processes to start
        return eb.simulate(problem, {"it": policy or eb.UCB(10)}, **settings)


def rewards(problem, arm=0, **settings):
    return run(problem, Always(arm), **settings).trace["it"]["rewards"]


def luck(**settings):
    return rewards(eb.Bandit(I3, [0, 0, 0], 1), **settings)


def test_policies_are_told_noise_sd_and_rewards_follow_the_truth():
    bandit = eb.Bandit(I3, THETA, 1, true_noise_sd=[3, 0, 1], means=[5, 7, 6])
    told = {"told": lambda step: step.state.noise_sd}
    result = run(bandit, Always(0), record=told)
    assert np.all(result.trace["it"]["told"] == 1)
    assert np.all(result.regret["it"][:, -1] == 20 * (7 - 5))
    assert_allclose(rewards(bandit), 5 + 3 * luck())
    assert np.all(rewards(bandit, arm=1) == 7)


def test_the_truth_is_matched_by_label_and_theta_may_be_fitted():
    features = pd.DataFrame({"x": [1.0, 2]}, index=["a", "b"])
    bandit = eb.Bandit(features, None, 1, means={"b": 1, "a": 3}, true_noise_sd={"b": 2, "a": 0})
    assert (bandit.means.tolist(), bandit.true_noise_sd.tolist()) == ([3, 1], [0, 2])
    assert_allclose(bandit.theta, [1])


def test_coins_pay_one_with_their_chance_on_the_same_luck():
    size = {"horizon": 100, "repeats": 100}
    low, high = (rewards(eb.Bandit(I3, THETA, 0.5, noise="bernoulli"), x, **size) for x in (0, 2))
    assert set(np.unique(low)) == {0, 1} and np.all(low <= high)
    assert_allclose([low.mean(), high.mean()], [0.2, 0.9], atol=4 * 0.4 / 100)
    sure = eb.Bandit(np.eye(2), [0, 1], 0.5, noise="bernoulli")
    assert [rewards(sure, arm).mean() for arm in (0, 1)] == [0, 1]


def test_a_distribution_is_standardised_and_keeps_the_lucks_rank():
    skewed = eb.Bandit(I3, THETA, 2, noise=stats.lognorm(1, loc=7, scale=3))
    standard = (np.exp(luck()) - np.exp(0.5)) / np.sqrt(np.e * (np.e - 1))
    assert_allclose(rewards(skewed), 0.2 + 2 * standard)


class Lottery(eb.Bandit):
    """Its `reward` is written for a batch of repeats that share their prizes."""

    def __init__(self, prizes):
        self.prizes = np.asarray(prizes)
        super().__init__(I3, self.prizes / 2, 1)

    def reward(self, arm, luck):
        return self.prizes[arm] * (luck < ndtri(eb.pick(self.means, arm) / self.prizes[arm]))


OWN = {
    "prizes": lambda rng: Lottery(rng.uniform(1, 9, 3)),
    "prizes that are often equal": lambda rng: Lottery([1, 2, rng.choice([3, 9])]),
    "true noise": lambda rng: eb.Bandit(I3, THETA, 1, true_noise_sd=rng.choice([None, 2, 3])),
    "means": lambda rng: eb.Bandit(I3, THETA, 1, means=rng.random(3)),
    "distribution": lambda rng: eb.Bandit(I3, THETA, 1, noise=stats.t(rng.integers(3, 6))),
}


@pytest.mark.parametrize("n_jobs", [1, 2, 12])
@pytest.mark.parametrize("name", OWN)
def test_each_repeat_has_its_own_attributes_with_any_workers(name, n_jobs):
    result = run(eb.Scenario(OWN[name]), repeats=12, n_jobs=n_jobs)
    assert len({joblib.hash(result.bandit(repeat)) for repeat in range(12)}) > 1
    for repeat in range(12):
        alone = run(result.bandit(repeat), repeats=range(repeat, repeat + 1))
        assert_array_equal(result.trace["it"]["rewards"][repeat], alone.trace["it"]["rewards"][0])
        assert_array_equal(result.regret["it"][repeat], alone.regret["it"][0])


@pytest.mark.parametrize("n_jobs", [1, 6])
def test_a_probe_sees_each_repeats_own_attributes(n_jobs):
    probe = {"prizes": lambda step: step.bandit.prizes}
    result = run(eb.Scenario(OWN["prizes"]), record=probe, n_jobs=n_jobs)
    assert_array_equal(
        result.trace["it"]["prizes"][:, 0], [result.bandit(r).prizes for r in range(6)]
    )


def test_repeats_that_share_their_attributes_still_run_as_one_batch():
    class BatchOnly(Lottery):
        def reward(self, arm, luck):
            return self.means[np.arange(len(arm)), arm]

    assert np.all(rewards(eb.Scenario(lambda rng: BatchOnly([2, 4, 6])), arm=1) == 2)


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: eb.Bandit(np.ones((rng.integers(2, 9), 1)), [1], 1),
        lambda rng: eb.Bandit(I3, THETA, 1, noise=str(rng.choice(["gaussian", "bounded"]))),
        lambda rng: Lottery([1, 2, 3]) if rng.random() < 0.5 else eb.Bandit(I3, THETA, 1),
    ],
)
def test_what_cannot_run_together_is_refused_alike_with_any_workers(draw):
    messages = set()
    for n_jobs in (1, 2, 20):
        with pytest.raises(ValueError, match="must draw one shape") as refusal:
            run(eb.Scenario(draw), repeats=20, n_jobs=n_jobs)
        messages.add(str(refusal.value))
    assert len(messages) == 1


def two_of_five(rng):
    """Two arms in five dimensions, so that the first step's do not span."""
    return rng.standard_normal((2, 5)), rng.uniform(0.1, 1, 2)


CHANGING = eb.ChangingBandit(two_of_five, eb.PAPER_THETA)
FOLLOWERS = [eb.UCB(9), eb.IDSUCB(9), eb.EBUCB(9), eb.EBIDS(9), eb.LinTS(), eb.BayesianIDS(draws=8)]


@pytest.mark.parametrize("policy", [*FOLLOWERS, eb.as_released(eb.EBIDS(9))], ids=repr)
def test_changing_arms_give_ridge_regression_on_all_that_was_seen(policy):
    result, draws = run(CHANGING, policy, record=True, repeats=3), luck()[2]
    trace, W, total, regret = result.trace["it"], 0.2 * np.eye(5), np.zeros(5), 0
    for t, (arm, reward) in enumerate(zip(trace["arms"][2], trace["rewards"][2], strict=True)):
        assert_allclose(trace["estimates"][2, t], np.linalg.solve(W, total), atol=1e-9)
        bandit = result.bandit(2, step=t + 1)
        x = bandit.features[arm] / bandit.noise_sd[arm]
        assert_allclose(reward, bandit.reward(arm, draws[t]))
        W, total = W + np.outer(x, x), total + x * reward / bandit.noise_sd[arm]
        regret += bandit.gaps[arm]
    assert_allclose(result.regret["it"][2, -1], regret)
    states = result.states("it", 2)
    assert_allclose(states[-1].theta, np.linalg.solve(W, total))
    assert_array_equal(states[9].features, result.bandit(2, step=10).features)


def test_arms_that_never_change_give_the_fixed_problems_runs():
    fixed = eb.small_example()
    same = eb.ChangingBandit(lambda rng: (fixed.features, fixed.noise_sd), fixed.theta)
    for batch in (1, 4):
        ours, theirs = (run(x, eb.EBIDS(9, bound_steps=5), batch=batch) for x in (same, fixed))
        assert_array_equal(ours.trace["it"]["arms"], theirs.trace["it"]["arms"])


def test_changing_arms_do_not_depend_on_the_workers_and_theta_may_be_drawn():
    problem = eb.Scenario(lambda rng: eb.ChangingBandit(two_of_five, rng.standard_normal(5)))
    one, three = (run(problem, n_jobs=n_jobs) for n_jobs in (1, 3))
    assert_array_equal(one.regret["it"], three.regret["it"])
    last = one.bandit(4, step=20)
    assert_allclose(np.diff(one.regret["it"][4])[-1], last.gaps[one.trace["it"]["arms"][4, -1]])


class Counting(eb.UCB):
    def start(self, features, noise_sd):
        return replace(super().start(features, noise_sd), memory={"steps": np.array(0)})


@pytest.mark.parametrize(
    "policy",
    [eb.NAOFUL(), eb.OLSOFUL(), eb.NormFreeIDS(), eb.AutoIDS(), eb.TopTwoIDS(), Counting(9)],
    ids=repr,
)
def test_a_policy_that_cannot_follow_is_refused_by_name(policy):
    with pytest.raises(ValueError, match=f"'it'.*{type(policy).__name__}.*cannot follow"):
        run(CHANGING, policy)


def test_a_policy_with_its_own_start_may_say_that_it_follows():
    class Follows(Counting):
        follows_changing_arms = True

    assert_array_equal(run(CHANGING, Follows(10)).regret["it"], run(CHANGING).regret["it"])


def later(bad):
    """Arms that are fine at the constructor's look, and go wrong at some later step."""

    def draw_arms(rng):
        return bad if rng.random() < 0.1 else (I3, 1)

    return eb.ChangingBandit(draw_arms, THETA, noise="bernoulli")


BAD = {
    "means must be one number, or one for each": lambda: eb.Bandit(I3, THETA, 1, means=[1, 2]),
    "true_noise_sd must not be negative": lambda: eb.Bandit(I3, THETA, 1, true_noise_sd=-1),
    "arm 1 has the mean 2": lambda: eb.Bandit(I3, [0, 2, 0], 1, noise="bernoulli"),
    "the means decide": lambda: eb.Bandit(I3, THETA, 1, noise="bernoulli", true_noise_sd=1),
    r"t\(2\) has.*deviation inf": lambda: eb.Bandit(I3, THETA, 1, noise=stats.t(2)),
    "frozen SciPy": lambda: eb.Bandit(I3, THETA, 1, noise=stats.t),
    "one distribution": lambda: eb.Bandit(I3, THETA, 1, noise=stats.t([3, 4, 5])),
    "draw_arms must be a function": lambda: eb.ChangingBandit(I3, THETA),
    r"must return \(features, noise_sd\)": lambda: eb.ChangingBandit(lambda rng: I3, THETA),
    "theta must have one entry": lambda: eb.ChangingBandit(two_of_five, THETA),
    "features of one shape": lambda: run(later((I3[:2], 1))),
    "noise levels must be positive": lambda: run(later((I3, 0))),
    "features must be finite": lambda: run(later((np.nan * I3, 1))),
    "to be a chance": lambda: run(later((9 * I3, 1))),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_names_its_cause(message):
    with pytest.raises((ValueError, TypeError), match=message):
        BAD[message]()


@pytest.mark.parametrize(
    "problem",
    [
        eb.Bandit(I3, THETA, 1, means=[0.2, 0.5, 1]),
        eb.Bandit(I3, THETA, 1, true_noise_sd=[1, 1, 1.1]),
        eb.Bandit(I3, THETA, 0.3, noise="bernoulli"),
        eb.Bandit(I3, THETA, 1, noise=stats.t(3)),
        CHANGING,
    ],
)
def test_the_theory_does_not_apply_outside_the_model(problem):
    with pytest.raises((ValueError, TypeError), match="the bound does not apply"):
        eb.theory.Setting.of(problem)


def test_the_theory_applies_when_the_truth_is_within_the_model():
    plain = eb.theory.Setting.of(eb.Bandit(I3, THETA, 0.5))
    for truth in {"means": THETA}, {"true_noise_sd": 0.1}, {"noise": "bernoulli"}:
        assert eb.theory.Setting.of(eb.Bandit(I3, THETA, 0.5, **truth)) == plain


def test_high_luck_is_good_luck_for_a_coin_too():
    fair = eb.Bandit(I3, [0.5, 0, 0], 0.5, noise="bernoulli")
    assert_array_equal(rewards(fair), luck() > 0)


class Doubled(eb.Bandit):
    def reward(self, arm, luck):
        return eb.pick(self.means, arm) + 2 * eb.pick(self.noise_sd, arm) * luck


@pytest.mark.parametrize(
    "problem",
    [
        eb.scenario("ten_arms_random_noise", noise=stats.t(3)),
        eb.Bandit(I3, THETA, 1, true_noise_sd=2, means=[3, 1, 2]),
        eb.Bandit(I3, THETA, 0.5, noise="bernoulli"),
        Doubled(I3, THETA, 1),
        eb.Scenario(lambda rng: Doubled(I3, THETA, rng.uniform(1, 2))),
        eb.ChangingBandit(lambda rng: (rng.random((4, 3)), rng.uniform(1, 2, 4)), THETA),
    ],
)
def test_scaling_the_told_noise_changes_what_is_told_and_nothing_else(problem):
    record = {"told": lambda step: step.state.noise_sd, "rewards": lambda step: step.reward}
    scaled = eb.scale_told_noise(eb.scale_told_noise(problem, 0.5), 0.5)
    honest, misled = (run(x, Always(1), record=record, n_jobs=2) for x in (problem, scaled))
    assert_allclose(misled.trace["it"]["told"], honest.trace["it"]["told"] / 4)
    assert_allclose(misled.trace["it"]["rewards"], honest.trace["it"]["rewards"])
    assert_array_equal(misled.regret["it"], honest.regret["it"])
