"""A Stop says what it assumes, and `reward_range` does without the assumption of normal rewards."""

import numpy as np
import pandas as pd
import pytest

import ebids_lib as eb
from ebids_lib.deciding import coins

PLAIN = "Stop, and choose 'new': it is the best, with 95% confidence."
pytestmark = pytest.mark.filterwarnings("error")


def new(log=(), names=("old", "new"), **options):
    agent = eb.Agent(eb.TopTwoIDS(), names)
    agent.warm_start(log, **options)
    return agent


def daily(visitors, rates, has_periods=False):
    """Rows of counts with no luck in them, from a row of visitors for each day."""
    rates = np.broadcast_to(rates, np.shape(visitors))
    return [
        {
            "arm": arm,
            "successes": round(n * rate),
            "trials": n,
            "period": day if has_periods else None,
        }
        for day, today in enumerate(visitors)
        for arm, n, rate in zip(("old", "new"), today, rates[day], strict=True)
    ]


# A range


def test_a_prize_that_has_not_come_fools_only_the_verdict_without_a_range():
    agent = new([("old", 12, 60, 2), ("new", 10, 60, 2)])
    assert agent.best().arm == "old" and "assumes roughly normal" in str(agent.best())
    assert "reward_range=" in str(agent.best()) and not agent.best(reward_range=(0, 500))
    agent.warm_start([("old", 12, 40_000, 2), ("new", 14.9, 40_000, 48.8)])
    assert str(agent.best(reward_range=(0, 500))) == PLAIN


def test_a_few_good_ratings_crown_no_arm_within_their_range():
    agent = new([("old", 4.65, 4000, 0.91), ("new", 4.95, 40, 0.22)])
    assert agent.best().arm == "new" and agent.best() and not agent.best(reward_range=(1, 5))


@pytest.mark.parametrize("period", [None, "day"])
@pytest.mark.parametrize(("low", "high"), [(0, 1), (1, 5), (-3e9, -1e9), (0, 1e-9)])
def test_rewards_at_the_two_ends_are_coins_in_other_units(low, high, period):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"arm": rng.choice(["old", "new"], 600), "day": np.arange(600) // 200})
    wins = rng.random(600) < 0.4
    expected = new(table.assign(reward=wins), period=period).best()
    amounts = table.assign(reward=np.where(wins, high, low))
    groups = amounts.groupby(["day", "arm"])["reward"].agg(["mean", "size", "std"])
    singly = new(amounts, period=period)
    grouped = new(groups, reward="mean", pulls="size", sd="std", period=period)
    for agent in singly, grouped:
        loss = (high - low) * expected.loss
        found = agent.best(reward_range=(low, high), tolerance=1.01 * loss)
        assert found == (
            expected.arm,
            pytest.approx(loss, rel=1e-3, abs=0),
            True,
            expected.challenger,
        )
        assert not agent.best(reward_range=(low, high), tolerance=0.99 * loss)


def test_the_bets_on_coins_are_at_best_fair_for_any_rewards_from_0_to_1():
    rng = np.random.default_rng(0)
    for values, chances in zip(rng.random((20, 4)), rng.dirichlet(np.ones(4), 20), strict=True):
        mean, one = np.full((4, 1), values @ chances), np.ones((4, 1))
        each = coins.Counts(values[:, None], one)
        wealth = np.exp(coins.joint_evidence(each, coins.Counts(each.successes.T, one), mean, mean))
        assert 0.9 < chances @ wealth @ chances <= 1


def test_arms_that_never_vary_get_a_verdict_within_a_range():
    agent = new([("old", 2, 100, 0), ("new", 4, 100, 0)])
    assert "reward_range=" in str(agent.best()) and agent.best(reward_range=(1, 5))


def test_a_prize_within_the_range_raises_no_doubt():
    rng = np.random.default_rng(0)
    usual = [(arm, rng.normal(mean)) for _ in range(50) for arm, mean in [("old", 9), ("new", 9)]]
    with pytest.warns(UserWarning, match="far from all others.*keep it.*reward_range"):
        agent = new([*usual, ("new", 500)])
    assert str(agent.best(tolerance=99)).startswith("Check this first: the reward 500")
    assert str(agent.best(tolerance=99, reward_range=(0, 500))).startswith("Stop")


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        (("new", 5.1), {}, r"log row 1 has the reward 5\.1 for 'new'.*\(1, 5\)"),
        (("new", -3), {}, r"minimise=True.*\(-high, -low\)"),
        (("new", 4.9, 100, 1), {}, r"log row 1 has a group with the mean 4\.9 and the sd 1"),
        (("new", 3), {"reward_range": (5, 1)}, "low below high"),
        (("new", 3), {"reward_range": (1, 3, 5)}, r"must be \(low, high\)"),
        (("new", 3), {"reward_range": 5}, "reward_range must be a list"),
        (("new", 3), {"reward_range": (0, np.inf)}, "reward_range must be finite"),
        (("new", 3), {"model": True}, "drop model=True"),
    ],
)
def test_a_range_that_cannot_be_right_is_refused(row, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        new([("old", 3), row]).best(**{"reward_range": (1, 5)} | options)


def test_a_range_binds_only_the_arms_compared_and_forgives_rounding():
    rows = [("a", 3, 2, 2.83), ("b", 0.1 * 3 / 0.06), ("c", 99)]
    assert new(rows, list("abc")).best(reward_range=(1, 5), available=["a", "b"]).loss <= 4


# Shares that move


def test_shares_that_follow_the_week_are_named_with_their_cure():
    is_weekend = np.arange(28)[:, None] % 7 >= 5
    visitors = np.where(is_weekend, [200, 1800], [1800, 200]).tolist()
    rates = [0.052, 0.05] + 0.02 * is_weekend
    fooled = new(daily(visitors, rates)).best()
    assert (
        fooled.arm == "new" and "assumes steady means" in str(fooled) and "period=" in str(fooled)
    )
    cured = new(daily(visitors, rates, has_periods=True)).best()
    assert cured.arm == "old" and not cured


@pytest.mark.parametrize("has_periods", [False, True])
@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.9, 0.1)])
def test_counts_at_steady_shares_get_the_short_sentence(shares, has_periods):
    rng = np.random.default_rng(0)
    visitors = rng.multinomial(rng.integers(5000, 20_000, 14), shares).tolist()
    rows = daily(visitors, [0.05, 0.07], has_periods)
    assert str(new(rows).best()) == str(new(rows[::2] + rows[1::2]).best()) == PLAIN


@pytest.mark.parametrize(("chances", "has_moved"), [((0.3, 0.3), False), ((0.2, 0.8), True)])
def test_the_shares_of_single_rewards_are_watched_too(chances, has_moved):
    rng = np.random.default_rng(0)
    is_new = rng.random(4000) < np.tile(np.repeat(chances, 200), 10)
    clicks = rng.random(4000) < np.where(is_new, 0.3, 0.2)
    found = new(pd.DataFrame({"arm": np.where(is_new, "new", "old"), "reward": clicks})).best()
    assert found and ("shares have moved" in str(found)) == has_moved


def test_a_verdict_on_periods_of_uneven_weight_names_the_weights():
    is_weekend = np.arange(14)[:, None] % 7 >= 5
    visitors = np.where(is_weekend, [19_900, 100], [10_000, 10_000]).tolist()
    rates = np.where(is_weekend, [0.02, 0.06], [0.02, 0.0201])
    found = new(daily(visitors, rates, has_periods=True)).best(tolerance=0.005)
    assert found and "each period counts by the smaller arm's pulls" in str(found)


def test_a_model_is_named_as_an_assumption():
    found = new([("old", 1, 99, 1), ("new", 3, 99, 1)]).best(model=True)
    assert found and "assumes a true linear model" in str(found)


# The true reason for having no verdict


def test_one_arm_is_nothing_to_compare():
    found = new([("old", 1, 99, 1)], ["old"]).best(tolerance=9)
    assert found == ("old", np.inf, False, None) and "nothing to compare" in str(found)


@pytest.mark.parametrize("own_pulls", [1, 2])
def test_one_reward_a_day_beside_many_is_named_and_its_cure_works(own_pulls):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"arm": ["old", "new"] * 365, "day": np.arange(730) // 2, "sd": 1})
    table["n"] = [own_pulls, 100] * 365
    table["reward"] = rng.normal([0, 5] * 365, table["n"] ** -0.5)
    said = str(new(table, pulls="n", sd="sd", period="day").best())
    assert ("several in every period" if own_pulls == 1 else PLAIN) in said


def test_a_tiny_delta_is_named():
    assert "so small a delta" in str(new([("old", 0, 20, 1), ("new", 9, 20, 1)]).best(delta=1e-30))


@pytest.mark.parametrize("period", [None, 1])
@pytest.mark.parametrize("counts", [(50, 10, 40, 150, 750), (100, 150, 200, 250, 300)])
def test_the_bars_of_a_histogram_are_not_to_be_forgotten(counts, period):
    bars = [
        {"arm": arm, "reward": stars, "pulls": n, "sd": 0, "period": period}
        for arm in ("old", "new")
        for stars, n in enumerate(counts, start=1)
    ]
    with pytest.warns(UserWarning, match="histogram as one group") as caught:
        agent = new(bars)
    assert len(caught) == 1 and "forget" not in f"{caught[0].message} {agent.best()}"
