"""Each way of being misled gets one warning that names its cause; sound runs get none."""

import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest

import ebids_lib as eb

NAMES = ["a", "b", "c"]
DOSES = pd.DataFrame({"base": 1, "dose": range(5)})


def play(agent, reward, steps, seed=0):
    """The warnings of a run. `reward(position, step, rng)` is the world."""
    rng = np.random.default_rng(seed)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for step in range(steps):
            arm = agent.select()
            agent.update(arm, reward(agent.arms.index(arm), step, rng))
    assert {warning.filename for warning in caught} <= {__file__}
    return [str(warning.message) for warning in caught]


def normal(means, sd=1):
    return lambda arm, step, rng: rng.normal(means[arm], sd)


@cache
def oats():
    table = pd.read_csv(eb.course.DATA / "Oats.csv")
    return table, eb.TableBandit(table, ["Variety", "nitro"], "yield")


@pytest.mark.parametrize(
    "policy",
    [
        eb.EBIDS(100),
        eb.UCB(100),
        eb.as_released(eb.EBIDS(100)),
        eb.LinTS(),
        eb.BayesianIDS(draws=8),
    ],
    ids=lambda policy: repr(policy)[:12],
)
def test_a_bound_or_prior_in_the_wrong_units(policy):
    (said,) = play(eb.Agent(policy, NAMES, 50), normal([200, 230, 260], 50), 100)
    assert "too narrow for these units" in said and "AutoIDS" in said

    table, problem = oats()
    with pytest.warns(UserWarning, match="too narrow for these units"):
        eb.Agent(policy, problem.design, problem.noise_sd).warm_start(table, reward="yield")
    policies = {"mine": policy, "a": eb.AutoIDS(), "b": eb.EBIDS(200), "c": eb.LinTS(gamma=1e-4)}
    with pytest.warns(UserWarning, match="^mine: .* too narrow for these units") as caught:
        eb.simulate(problem, policies, horizon=2, repeats=2)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(("bound", "count"), [(2.4, 1), (2.5, 0)])
def test_with_enough_data_the_check_of_the_bound_is_sharp(bound, count, recwarn):
    bandit = eb.small_example()  # its θ* has length 2.5
    agent = eb.Agent(eb.UCB(bound), bandit.features, 0.1)
    agent.warm_start((arm, mean, 100, 0.1) for arm, mean in enumerate(bandit.means))
    assert len(recwarn) == count


@pytest.mark.parametrize("policy", [eb.NormFreeIDS(), eb.UCB(1), eb.AutoIDS(known_noise=True)])
@pytest.mark.parametrize("seed", range(3))
def test_a_noise_level_that_is_too_small(policy, seed):
    said = play(eb.Agent(policy, NAMES, 0.2), normal([0, 0.3, 0.6]), 60, seed)
    assert [x[:21] for x in said if "too narrow for" not in x] == ["noise_sd is too small"]


def test_the_one_arm_whose_noise_is_understated_is_named():
    rng = np.random.default_rng(0)
    log = [(arm, rng.normal(0, 5 if arm == "b" else 1)) for arm in ["a"] * 2000 + NAMES * 30]
    with pytest.warns(UserWarning, match=r"'b' have a deviation of about [456].*, not 1\."):
        eb.Agent(eb.NormFreeIDS(), NAMES, 1).warm_start(log)
    with pytest.warns(UserWarning, match="'c' have a deviation of about 5, not 1"):
        eb.Agent(eb.NormFreeIDS(), NAMES, 1).update("c", 0, pulls=500, sd=5)


@pytest.mark.parametrize(("policy", "noise_sd"), [(eb.AutoIDS(), None), (eb.EBIDS(100), 1)])
def test_a_line_through_a_curve(policy, noise_sd):
    agent = eb.Agent(policy, DOSES, noise_sd, min_share=0.05)
    (said,) = play(agent, normal([0, 3, 4, 3, 1]), 300)
    assert said.startswith("the linear model does not fit") and "a square" in said
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mended = eb.Agent(policy, DOSES.assign(square=DOSES["dose"] ** 2), noise_sd)
        mended.warm_start(agent.log)
        eb.Agent(policy, agent.summary().index, noise_sd).warm_start(agent.log)
    assert mended.summary()["estimate"].idxmax() == 2


@pytest.mark.parametrize(("policy", "noise_sd"), [(eb.AutoIDS(), None), (eb.EBIDS(100), 0.5)])
@pytest.mark.parametrize("slips", [[2000], [-2000], [2000, 1900, 1950]], ids=str)
def test_a_wild_reward_is_named_at_once_and_can_be_taken_back(policy, noise_sd, slips):
    agent = eb.Agent(policy, NAMES, noise_sd)
    assert not play(agent, normal([0.5, 1, 1.5], 0.5), 200)
    before, rows = agent.summary(), list(range(200, 200 + len(slips)))
    for _ in range(2):  # once mended, the kind is watched again
        with pytest.warns(UserWarning) as caught:
            agent.warm_start([("a", x) for x in slips]) if slips[1:] else agent.update(
                "a", slips[0]
            )
        (said,) = (str(x.message) for x in caught)
        assert f"{slips[0]} for 'a' (log row 200)" in said and f"agent.forget({rows})" in said
        agent.forget(rows)
        pd.testing.assert_frame_equal(agent.summary(), before)


def test_a_block_of_slips_is_named_and_one_that_remains_is_named_again():
    agent, rng = eb.Agent(eb.AutoIDS(), NAMES), np.random.default_rng(0)
    agent.warm_start((arm, rng.normal(1)) for arm in NAMES * 100)
    with pytest.warns(UserWarning, match=r"\(log row 300\) and 6 more"):
        agent.warm_start(("a", rng.normal(1000, 100)) for _ in range(7))
    with pytest.warns(UserWarning, match=r"forget\(\[300\]\)"):
        agent.forget(range(300, 306))


def test_a_wild_first_reward_is_named_once_the_others_agree():
    agent = eb.Agent(eb.AutoIDS(), NAMES)
    (said,) = play(agent, lambda arm, step, rng: rng.normal(1, 0.5) if step else -2000, 30)
    assert "-2000 for 'a' (log row 0)" in said


@pytest.mark.parametrize(("policy", "noise_sd"), [(eb.AutoIDS(), None), (eb.LinTS(), 1)])
@pytest.mark.parametrize("seed", range(3))
def test_two_arms_that_swap(policy, noise_sd, seed):
    agent = eb.Agent(policy, NAMES[:2], noise_sd)
    (said,) = play(agent, lambda arm, step, rng: rng.normal(arm != (step < 500)), 1000, seed)
    row = int(said.partition("range(")[2].partition(")")[0])
    assert "have drifted" in said and 450 < row < 550


def test_drift_shows_in_daily_totals_too():
    days = [("a", rate, 9000, (rate * (1 - rate)) ** 0.5) for rate in [0.02] * 5 + [0.03] * 5]
    with pytest.warns(UserWarning, match=r"0\.02 before about log row 5, and 0\.03 since"):
        eb.Agent(eb.AutoIDS(), NAMES).warm_start(days)


def test_a_mask_is_not_taken_for_labels_in_silence(recwarn):
    agent = eb.Agent(eb.AutoIDS(), np.eye(4))
    assert agent.select([0, 1]) == eb.Agent(eb.AutoIDS(), np.eye(2)).select([1, 0]) == 0
    assert not recwarn
    for call in agent.select, agent.probabilities, lambda x: agent.select_batch(2, x):
        with pytest.warns(UserWarning, match=r"looks like a mask.* offers \[0, 1\]"):
            call(np.array([0, 0, 1, 1]))
    with pytest.raises(ValueError, match="looks like a mask"):
        eb.Agent(eb.AutoIDS(), NAMES).select([True, False, True])


@pytest.mark.parametrize(("label", "value"), [("Total", 24), (" grand total", 7), ("Итого", 24)])
def test_a_row_of_totals_is_named(label, value):
    table = pd.DataFrame({"arm": [*"aabb", label], "reward": [3, 5, 9, 7, value]})
    with pytest.warns(UserWarning, match=f"{label}', which looks like a row of totals"):
        eb.TableBandit(table, "arm", "reward")
    with pytest.raises(ValueError, match=f"log row 4: '{label}' is an unknown arm"):
        eb.Agent(eb.AutoIDS(), NAMES).warm_start(table)


def bandit_world(make):
    def world(rng):
        bandit = make(rng)
        return (
            bandit.features,
            bandit.noise_sd,
            lambda arm, _, rng: bandit.reward(arm, rng.normal()),
        )

    return world


def own_world(sd, reward):
    return lambda rng: (np.eye(3), sd, lambda arm, _, rng: reward(arm, rng))


SOUND = {  # each gives features, true deviations and rewards
    "the paper's": bandit_world(eb.scenario("twenty_arms_random_noise").draw),
    "little noise": bandit_world(
        lambda rng: eb.Bandit(rng.normal(size=(8, 3)), rng.normal(size=3), 0.002)
    ),
    "scattered noise": bandit_world(
        lambda rng: eb.Bandit(
            rng.normal(size=(8, 3)), rng.normal(size=3), 10 ** rng.uniform(-2, 0.5, 8)
        )
    ),
    "tied": own_world(1, lambda arm, rng: rng.normal()),
    "clicks": own_world(0.14, lambda arm, rng: rng.random() < 0.02),
    "skewed": own_world(2.2, lambda arm, rng: arm / 3 + rng.lognormal()),
    "mostly zero": own_world(0.85, lambda arm, rng: (rng.random() < 0.1) * rng.lognormal()),
}


def false_alarms(world, runs, steps, first_seed=0):
    """The warnings of each run. Policies take turns, and every other one has a minimum share."""
    said = []
    for seed in range(first_seed, first_seed + runs):
        features, sd, reward = SOUND[world](np.random.default_rng([seed, 1]))
        policy = [eb.AutoIDS(), eb.EBIDS(6), eb.LinTS()][seed % 3]
        agent = eb.Agent(policy, features, sd, seed, min_share=seed % 2 * 0.02)
        said.append(play(agent, reward, steps, seed))
    return said


def test_sound_runs_are_seldom_warned():
    """`make bench ARGS="--only alarms"` makes a larger count."""
    said = [run for world in SOUND for run in false_alarms(world, 42, 300)]
    assert np.mean([len(run) > 0 for run in said]) < 0.01, [*filter(None, said)]
