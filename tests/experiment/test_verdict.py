"""`best`: which test it takes, what it says, and inputs that would fool a careless verdict."""

import copy
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from IPython.lib.pretty import pretty

import ebids_lib as eb
from ebids_lib.deciding import coins, normal
from ebids_lib.experiment import verdict
from ebids_lib.tally import Tally

NAMES = ["a", "b", "c"]
pytestmark = pytest.mark.filterwarnings("error")


def new(names=("A", "B"), **options):
    return eb.Agent(eb.AutoIDS(), names, **options)


def sd(wins, n):
    return (wins / n * (1 - wins / n) * n / (n - 1)) ** 0.5


def counted(*results, **options):
    agent = new(list("ABC"[: len(results)]))
    for arm, (wins, n) in zip(agent.arms, results, strict=True):
        agent.update(arm, successes=wins, trials=n, **options)
    return agent


def grouped(*results, digits=16):
    agent = new()
    for arm, (wins, n) in zip("AB", results, strict=True):
        agent.update(arm, wins / n, pulls=n, sd=round(sd(wins, n), digits))
    return agent


# Clicks

CLICKS = [
    ((350, 7000), (140, 1400), "B"),
    ((50, 1000), (53, 1000), None),
    ((61, 9000), (0, 9000), "A"),
    ((600, 10_000), (0, 10_000), "A"),
    ((500, 10_000), (680, 10_000), "B"),
    ((950, 1000), (1000, 1000), "B"),
    ((0, 50), (50, 50), "B"),
    ((20, 1000), (0, 30), None),
]


@pytest.mark.parametrize(("a", "b", "winner"), CLICKS)
def test_clicks_get_the_right_verdict_as_counts_or_as_a_mean_and_an_sd(a, b, winner):
    for agent in counted(a, b), grouped(a, b), grouped(a, b, digits=2):
        found = agent.best()
        assert (found.arm if found else None) == winner and found.loss < 1


def test_a_version_2_file_of_clicks_reaches_a_verdict_and_takes_counts(tmp_path):
    grouped((61, 9000), (0, 9000)).save(path := tmp_path / "agent.json")
    path.write_text(path.read_text().replace('"version": 3', '"version": 2'))
    agent = eb.Agent.load(path)
    assert agent.best() == ("A", 0, True, "B")
    agent.update("B", successes=1, trials=900)
    assert agent.best() == ("A", 0, True, "B") and "log row 0" in str(agent.best())


def test_two_arms_without_a_click_are_alike_within_a_tolerance():
    agent = counted((0, 100_000), (0, 100_000))
    assert agent.best(tolerance=0.01) and not agent.best()


def test_no_faults_in_a_few_trials_are_not_as_good_as_none_in_many(tmp_path):
    counted((0, 20), (0, 100_000), minimise=True).save(tmp_path / "agent.json")
    agent = eb.Agent.load(tmp_path / "agent.json")
    found = agent.best(tolerance=0.01)
    assert (found.arm if found else None) != "A" and agent.summary()["high"].max() == 0


def test_a_group_is_never_taken_for_coins():
    agent = new()
    agent.update("A", 0.95, pulls=10_000, sd=0.218)
    assert str(agent.best(tolerance=0.1)) == "Go on: 'B' has not been played yet."
    assert counted((9500, 10_000), (0, 0)).best(tolerance=0.1)  # no rate can be above 1


@pytest.mark.parametrize("arm", "AB")
def test_a_reward_of_2_among_counts_is_named(arm):
    agent = counted((600, 10_000), (0, 10_000))
    agent.update(arm, 2)
    assert "since log row 2 is not a count" in str(agent.best())
    agent.forget(2)
    assert agent.best() and "log row" not in str(agent.best())


def test_rates_have_intervals_between_0_and_1_from_the_verdict_s_bets():
    table = counted((20, 1000), (0, 0)).summary()
    expected = coins.interval(coins.Counts(np.array([20.0, 0]), np.array([1000.0, 0])), 0.05 / 2)
    assert pytest.approx(np.array(expected)) == table[["low", "high"]].to_numpy().T
    assert 0 < table["low"]["A"] < 0.02 < table["high"]["A"] < 0.05
    negated = counted((20, 1000), (0, 0), minimise=True).summary()
    assert negated["low"].tolist() == (-table["high"]).tolist()


def test_the_loss_is_the_largest_lead_for_either_kind_of_reward():
    pulls, rates = np.array([900.0, 800, 700]), np.array([0.1, 0.12, 0.11])
    tally = Tally(pulls, rates, pulls * rates * (1 - rates))
    results = (90, 900), (96, 800), (77, 700)
    leads = coins.leads(tally, np.array(1), 0.1)
    assert counted(*results).best(delta=0.1) == ("B", pytest.approx(leads[2]), False, "C")
    failures = counted(*((n - wins, n) for wins, n in results), minimise=True)
    assert failures.best(delta=0.1).loss == pytest.approx(leads[2])

    agent = new(NAMES)
    agent.warm_start((x, k / n, n, sd(k, n)) for x, (k, n) in zip(NAMES, results, strict=True))
    assert agent.best(delta=0.1).loss == pytest.approx(normal.leads(tally, np.array(1), 0.1)[2])


# Reports that are misread


def test_a_total_given_as_the_mean_is_named_in_the_verdict_too():
    agent = new()
    with pytest.warns(UserWarning, match="looks like a number of successes"):
        agent.warm_start([("A", 350, 7000, sd(350, 7000)), ("B", 140, 1400, sd(140, 1400))])
    assert "Check this first: in log row 0 and others" in str(agent.best())


def test_a_standard_error_given_as_the_sd_is_named():
    rows = [(arm, k / 1000, 1000, sd(k, 1000) / 1000**0.5) for arm, k in [("A", 50), ("B", 53)]]
    with pytest.warns(UserWarning, match="looks like the standard error"):
        new().warm_start(rows)


def feed(agent, successes, trials):
    for day, (wins, sizes) in enumerate(zip(successes, trials, strict=True)):
        for arm, k, n in zip(agent.arms, wins, sizes, strict=True):
            agent.update(arm, successes=k, trials=n, period=day)


@pytest.mark.parametrize("seed", range(5))
def test_running_totals_are_named_by_the_third_day_and_daily_counts_are_not(seed):
    rng = np.random.default_rng(seed)
    trials = rng.integers(800, 1200, (12, 2))
    successes = rng.binomial(trials, 0.05)
    feed(new(), successes, trials)
    doubling = 100 * 2 ** np.arange(8)[:, None] * [1, 1]
    feed(new(), rng.binomial(doubling, 0.05), doubling)
    with pytest.warns(UserWarning, match="running totals.*each period's own counts"):
        feed(new(), successes[:3].cumsum(axis=0), trials[:3].cumsum(axis=0))


@pytest.mark.parametrize("seed", range(5))
def test_totals_that_start_large_are_named_and_traffic_that_grows_as_slowly_is_not(seed):
    rng, rates = np.random.default_rng(seed), [0.1, 0.1023]
    visitors = np.array([[100_000] * 2] + [[2000] * 2] * 13)
    totals = visitors.cumsum(axis=0)
    feed(new(), rng.binomial(totals, rates), totals)
    with pytest.warns(UserWarning, match="running totals"):
        feed(new(), rng.binomial(visitors, rates).cumsum(axis=0), totals)


@pytest.mark.parametrize(
    ("stray", "message"),
    [
        ("New", "another spelling of 'new'"),
        ("new ", "another spelling"),
        ("Total", "row of totals"),
    ],
)
def test_a_stray_name_among_the_arms_is_named_once(stray, message):
    with pytest.warns(UserWarning, match=message):
        agent = new(["old", "new", stray])
    agent.add_arms(["newer"])
    with pytest.warns(UserWarning, match=message):
        new(["old", "new"]).add_arms([stray])


def test_a_day_that_is_given_twice_is_named_with_its_rows():
    agent = counted((50, 1000), (53, 1000), period="Monday")
    with pytest.warns(UserWarning, match=r"'Monday' .* twice.*forget\(range\(2, 4\)\)"):
        agent.warm_start(agent.log)


def test_counts_that_are_minimised_only_sometimes_are_named():
    agent = counted((50, 1000), (53, 1000), minimise=True)
    with pytest.warns(UserWarning, match="row 0 were given with minimise=True.* row 2 without"):
        agent.update("B", successes=5, trials=100)


def test_the_rate_of_a_few_trials_is_no_wild_reward():
    agent = new()
    feed(agent, 500 + np.arange(16).reshape(8, 2) % 3, np.full((8, 2), 100_000))
    agent.update("A", successes=1, trials=2, period=8)
    assert agent.best().loss < 0.001


# Trends


def shared_trend(seed, has_periods):
    """B is 3% better on every day. The verdict after 25 days."""
    rng, agent = np.random.default_rng(seed), new(seed=seed, min_share=0.05)
    for day in range(25):
        for arm, k in pd.Series(agent.select_batch(40)).value_counts().items():
            wins = rng.binomial(125 * k, (0.05 + 0.001 * day) * (1.03 if arm == "B" else 1))
            agent.update(arm, successes=wins, trials=125 * k, period=day if has_periods else None)
    return agent.best()


def test_a_shared_trend_crowns_no_wrong_arm():
    assert not shared_trend(4, has_periods=True)
    with pytest.warns(UserWarning, match="drifted.*period="):
        found = shared_trend(4, has_periods=False)
    assert not found and "drifted" in str(found)


def test_a_trend_too_slight_for_any_one_arm_is_seen_in_all_together():
    days = [("A", 500 + 62 * day) for day in range(3)] + [("B", 690 + 70 * day) for day in range(3)]
    rows = [{"arm": arm, "successes": wins, "trials": 10_000} for arm, wins in days]
    new().warm_start(rows[:3])
    new().warm_start(rows[3:])
    agent = new()
    with pytest.warns(UserWarning, match="drifted together.*period="):
        agent.warm_start(rows)
    assert not agent.best()


@pytest.mark.parametrize(("as_counts", "model"), [(True, False), (False, False), (False, True)])
def test_periods_undo_simpson_s_paradox(as_counts, model):
    table = pd.DataFrame(
        {"arm": list("ABAB"), "day": [1, 1, 2, 2], "n": [2000, 18_000, 18_000, 2000]}
    ).assign(rate=[0.1, 0.15, 0.3, 0.35], sd=0.4, wins=lambda x: (x["rate"] * x["n"]).round())
    names = {"reward": "rate", "pulls": "n", "sd": "sd"}
    names = {"successes": "wins", "trials": "n"} if as_counts else names
    agent, blind = new(), new()
    agent.warm_start(table, period="day", **names)
    assert agent.summary()["observed"].idxmax() == "A"
    assert agent.best(model=model) == ("B", 0, True, "A")
    with pytest.warns(UserWarning, match="drifted"):
        blind.warm_start(table, **names)
    assert blind.best(model=model, tolerance=0.9)[1:3] == (np.inf, False)
    blind.forget([0, 1])
    assert blind.best(model=model).arm == "B"


def test_a_retired_arm_s_drift_withholds_nothing():
    agent = counted((500, 10_000), (680, 10_000), (500, 10_000))
    with pytest.warns(UserWarning, match="'C' have drifted"):
        agent.update("C", successes=0, trials=10_000)
    assert not agent.best()
    agent.retire("C")
    assert agent.best() and "assumes that no retired arm is the best" in str(agent.best())


def test_arms_that_swap_are_named_in_spite_of_periods():
    agent, days = new(), [[900, 500]] * 3 + [[500, 900], [501, 900]]
    with pytest.warns(UserWarning, match="drifted against those of the other arms"):
        feed(agent, days, np.full((5, 2), 10_000))
    doubt, advice = str(agent.best(tolerance=0.1)).splitlines()
    assert doubt.startswith("Check this first: the rewards of 'A' have drifted")
    assert advice.startswith("Stop, and choose 'A': if all that is harmless")


def test_periods_that_hold_one_reward_each_are_named():
    agent, rng = eb.Agent(eb.TopTwoIDS(), ["A", "B"]), np.random.default_rng(0)
    times = pd.date_range("2026-03-01", periods=200, freq="s")
    table = pd.DataFrame({"arm": ["A", "B"] * 100, "reward": rng.normal(size=200), "at": times})
    agent.warm_start(table, period="at")
    assert "never been played in the same period" in str(agent.best())


@pytest.mark.parametrize("name", ["Total", "Grand total:", "March total"])
def test_a_row_of_totals_is_not_taken_for_a_period(name):
    table = pd.DataFrame({"arm": ["A", "A"], "day": ["2026-03-01", name], "k": 5, "n": 100})
    agent = new()
    with pytest.raises(ValueError, match=r"column 'day' holds .* a row of totals"):
        agent.warm_start(table, successes="k", trials="n", period="day")
    with pytest.raises(ValueError, match="a row of totals"):
        agent.update("A", 1.0, period=name)
    assert agent.log.empty


def test_rare_clicks_in_periods_set_off_no_alarm():
    rng = np.random.default_rng(0)
    for _ in range(10):
        feed(new(NAMES), rng.binomial(1000, 0.0005, (10, 3)), np.full((10, 3), 1000))
    singly = [{"arm": x, "reward": 0.0, "period": day} for day in (1, 2) for x in "AB" * 300]
    new().warm_start([*singly, {"arm": "B", "reward": 1.0, "period": 2}])


def test_one_row_that_is_pasted_twice_is_named_unless_an_arm_has_several_in_a_period():
    agent = new()
    feed(agent, [[50, 80], [52, 77]], np.full((2, 2), 1000))
    hourly = copy.deepcopy(agent)
    with pytest.warns(UserWarning, match=r"twice.*forget\(range\(4, 5\)\)"):
        agent.update("B", successes=77, trials=1000, period=1)
    for successes in 81, 77:
        hourly.update("B", successes=successes, trials=1000, period=1)


def test_a_forgotten_minimise_is_suggested_for_amounts():
    agent = new()
    agent.update("A", 5, pulls=50, sd=0.5, minimise=True)
    with pytest.warns(UserWarning, match="check that minimise=True was given with all"):
        agent.update("A", 5.1, pulls=50, sd=0.5)


def test_a_late_leader_is_played_beside_an_arm_that_it_has_never_met():
    agent = eb.Agent(eb.TopTwoIDS(), NAMES)
    for arm, successes, day in ("a", 100, 1), ("b", 500, 1), ("b", 505, 2), ("c", 900, 2):
        agent.update(arm, successes=successes, trials=10_000, period=day)
    assert "'c' and 'a' have never been played in the same period" in str(agent.best())
    shares = agent.split(10_000)
    for arm, rate in zip(NAMES, (0.01, 0.05, 0.09), strict=True):
        agent.update(arm, successes=round(rate * shares[arm]), trials=shares[arm], period=3)
    assert agent.best()[:3] == ("c", 0, True)


def test_a_wild_arm_that_holds_up_the_verdict_gets_the_pulls():
    agent = eb.Agent(eb.TopTwoIDS(), NAMES)
    agent.warm_start([("a", 0, 30, 20), ("b", 10, 200, 0.001), ("c", 9.9, 200, 0.01)])
    assert agent.best().challenger == "a" and agent.split(100)["a"] > 90


@pytest.mark.parametrize("arms", [3, 7, 50])
def test_the_first_day_is_split_evenly(arms):
    shares = eb.Agent(eb.TopTwoIDS(), np.eye(arms)).split(10_000)
    assert shares.max() - shares.min() <= 0.01 * shares.max()


def test_with_periods_a_rate_s_interval_is_about_its_estimate():
    agent = eb.Agent(eb.TopTwoIDS(), ["A", "B"])
    feed(agent, [[40, 450], [810, 100]], [[1000, 9000], [9000, 1000]])
    assert agent.summary().eval("low < estimate < high").all()


def test_arms_that_vary_only_between_periods_are_said_never_to_have_varied():
    agent = new()
    for day in 1, 2, 3:
        agent.update("A", 3 + day, pulls=100, sd=0, period=day)
        agent.update("B", 5 + day, pulls=100, sd=0, period=day)
    assert "'B' have never varied" in str(agent.best()) and "retire" not in str(agent.best())


def test_a_tolerance_in_percent_is_refused_for_counts():
    with pytest.raises(ValueError, match=r"one percentage point is 0\.01"):
        counted((50, 1000), (53, 1000)).best(tolerance=1)


# Which arms are compared


def test_no_verdict_without_evidence_and_one_with_it():
    agent = new(NAMES)
    assert agent.best() == ("a", np.inf, False, "b") and "no rewards yet" in str(agent.best())
    agent.warm_start([("a", 0), ("b", 0), ("c", 0)] * 50)
    assert not agent.best(tolerance=1e9)
    agent = new(NAMES)
    agent.warm_start([("a", 5, 900, 1), ("b", 5.1, 900, 1)])
    assert agent.best() == ("b", np.inf, False, "c")
    agent.update("c", 3, pulls=50, sd=1)
    leader, loss, stop, challenger = agent.best()
    assert (leader, stop, challenger) == ("b", False, "a") and 0.05 < loss < 0.15
    assert agent.best(tolerance=0.15) and agent.best(delta=1e-6).loss > loss
    agent.retire("c")
    assert agent.best().loss == loss  # a retired arm keeps its part of δ
    assert agent.best(available=["a", "b"]).loss < loss  # but one that is not on offer has none
    agent.retire("a")
    assert agent.best() == ("b", 0, True, None)


@pytest.mark.parametrize("period", [None, 1])
@pytest.mark.parametrize(
    ("a", "b", "reason"),
    [
        ((2, 400, 0.1), (0, 400, 0), "'B' have never varied"),
        ((0.8, 9000, 6), (0, 4000, 0), "'B' have never varied"),
        ((0, 400, 1), (3, 400, 0), "'B' have never varied"),
        ((0, 50, 1), (10, 2, 1), "too few rewards"),
    ],
)
def test_an_infinite_loss_has_its_reason(a, b, reason, period):
    agent = new()
    for arm, (mean, pulls, deviation) in zip("AB", (a, b), strict=True):
        agent.update(arm, mean, pulls=pulls, sd=deviation, period=period)
    assert agent.best().loss == np.inf and reason in str(agent.best())


def test_a_neglected_challenger_is_named():
    assert "Only 200 of its pulls" in str(counted((500, 10_000), (8, 200)).best())


def test_only_a_trusted_model_speaks_for_unplayed_arms():
    agent = eb.Agent(eb.LinTS(), [[1, 0], [1, 1], [1, 2]], 1)
    agent.update(0, 0, pulls=500, sd=1)
    assert "the model cannot yet compare" in str(agent.best(model=True))
    agent.update(2, 3, pulls=500, sd=1)
    assert not agent.best() and "ask best(model=True)" in str(agent.best())
    assert agent.best(model=True) == (2, 0, True, 1)
    assert agent.best(model=True, available=[0, 1]) == (1, 0, True, 0)


def test_each_segment_gets_its_own_verdict():
    arms = pd.MultiIndex.from_product([["phone", "desk"], ["A", "B"]])
    agent = eb.Agent(eb.TopTwoIDS(), arms)
    for arm, successes in zip(arms, [100, 200, 900, 700], strict=True):
        agent.update(arm, successes=successes, trials=5000, period=1)
    assert agent.best(available=arms[:2]) == (("phone", "B"), 0, True, ("phone", "A"))
    assert agent.best(available=arms[2:]).arm == ("desk", "A")
    with pytest.raises(ValueError, match="unknown arm"):
        agent.best(available=["phone"])


@pytest.mark.parametrize("model", [False, True])
def test_top_two_reaches_a_verdict_by_itself_with_an_added_arm(model):
    rng = np.random.default_rng(0)
    arms = pd.DataFrame([[1, 0], [1, 1], [1, 2]], NAMES) if model else NAMES
    agent = eb.Agent(eb.TopTwoIDS(), arms[:2])

    def play(pulls):
        agent.warm_start((x, rng.normal(NAMES.index(x) / 2)) for x in agent.select_batch(pulls))

    play(20)
    agent.add_arms(arms[2:])
    while not agent.best(model=model) and agent.state.t < 2000:
        play(40)
    assert agent.best(model=model)[:3] == ("c", 0, True)


# The verdict itself


def test_a_verdict_says_what_to_do_and_is_true_if_that_is_to_stop():
    stop, go_on = counted((500, 10_000), (680, 10_000)).best(), counted((5, 99), (6, 99)).best()
    assert str(stop) == pretty(stop) == "Stop, and choose 'B': it is the best, with 95% confidence."
    assert f"{go_on}" == f"Go on: 'B' leads, but 'A' may still be better by up to {go_on.loss:.2g}."
    assert stop and not go_on


def test_a_verdict_is_still_a_named_tuple_of_four():
    found = counted((500, 10_000), (680, 10_000)).best()
    values = ("B", 0.0, True, "A")
    assert found == values == eb.Verdict(*values) == eb.Verdict._make(values)
    assert hash(found) == hash(values) and json.dumps(found) == json.dumps(values)
    assert list(found._asdict()) == list(pd.DataFrame([found])) == list(found._fields)
    assert str(found._replace(stop=False)) == "Go on."
    for twin in (
        copy.deepcopy(found),
        pickle.loads(pickle.dumps(found)),
        eval(repr(found), {"Verdict": eb.Verdict}),
    ):
        assert (twin, twin.reason) == (found, found.reason)
    match found:
        case eb.Verdict(arm, _, True, challenger="A"):
            assert arm == "B"
        case _:
            pytest.fail("it does not match its pattern")
    with pytest.raises(AttributeError):
        found.stop = False


def test_a_program_may_still_judge_by_separate_intervals():
    tally = Tally(np.array([900.0, 900]), np.array([0, 1.0]), np.array([900.0, 900]))
    low, high = verdict.own_intervals(tally, 0.025)
    p = verdict.PRIOR_PULLS / (900 + verdict.PRIOR_PULLS)
    q = (p * 0.025**2) ** (1 / 900)
    assert high - tally.mean == pytest.approx([np.sqrt((1 - q) / (q - p))] * 2, rel=1e-3)
    assert verdict.judge(["A", "B"], tally.mean, low, high, 0) == ("B", 0, True, "A")
