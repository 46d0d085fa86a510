"""Counts and periods: one meaning, whether they come singly, in a table or from a file."""

import copy
import io
import pickle
from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import ebids_lib as eb
from ebids_lib.experiment.history import Log

DAYS = [date(2026, 3, 1), date(2026, 3, 1), date(2026, 3, 2), date(2026, 3, 2)]
DAILY = {"day": DAYS, "page": list("ABAB"), "sales": [50, 68, 0, 1], "visits": [1000, 990, 0, 1]}
NAMED = {"arm": "page", "successes": "sales", "trials": "visits", "period": "day"}


def new(policy=None):
    return eb.Agent(policy or eb.TopTwoIDS(), ["A", "B"], 0.25)


def one_by_one(**options):
    agent = new()
    for day, page, sales, visits in zip(*DAILY.values(), strict=True):
        agent.update(page, successes=sales, trials=visits, period=day, **options)
    return agent


@pytest.mark.parametrize("policy", [eb.AutoIDS(), eb.TopTwoIDS(), eb.LinTS()], ids=repr)
def test_counts_teach_what_their_trials_would(policy):
    counted, singly = new(policy), new(policy)
    for arm, successes in ("A", 3), ("B", 9):
        counted.update(arm, successes=successes, trials=60)
        singly.warm_start((arm, k % 60 < successes) for k in range(0, 60 * 7, 7))
    assert_frame_equal(counted.summary(), singly.summary())
    assert counted.best() == pytest.approx(singly.best())


@pytest.mark.parametrize("minimise", [False, True])
@pytest.mark.parametrize("kind", ["pandas", "dates", "text", "polars", "lazy", "dicts"])
def test_any_table_of_daily_counts_is_its_updates(kind, minimise):
    table, names = pd.DataFrame(DAILY), NAMED
    if kind == "dates":
        table["day"] = pd.to_datetime(table["day"])
    elif kind == "text":
        table = table.astype(str)
    elif kind == "dicts":
        table, names = table.set_axis(["period", "arm", "successes", "trials"], axis=1), {}
        table = table.to_dict("records")
    elif kind != "pandas":
        polars = pytest.importorskip("polars")
        table = (polars.DataFrame if kind == "polars" else polars.LazyFrame)(DAILY)
    agent, expected = new(), one_by_one(minimise=minimise)
    agent.warm_start(table, **names, minimise=minimise)
    assert_frame_equal(agent.log, expected.log)
    assert_frame_equal(agent.summary(), expected.summary())
    assert agent.log["reward"].abs().tolist() == [0.05, 68 / 990, 1]


def test_a_group_with_no_trials_is_no_error_and_no_row():
    agent = new()
    agent.update("A", successes=0, trials=0)
    agent.update("A", np.nan, pulls=0)
    agent.warm_start(pd.DataFrame(DAILY).iloc[[2]].assign(sales=None), **NAMED)
    empty = pd.DataFrame({"arm": ["A"], "reward": np.nan, "n": 0, "sd": np.nan})
    agent.warm_start(empty, pulls="n", sd="sd")
    assert agent.log.empty


@pytest.mark.parametrize(
    "spellings",
    [
        [
            date(2026, 3, 1),
            datetime(2026, 3, 1),
            pd.Timestamp("2026-03-01", tz="Europe/Paris"),
            np.datetime64("2026-03-01"),
            pd.Period("2026-03-01"),
            " 2026-03-01",
            "2026-03-01 00:00:00",
        ],
        [datetime(2026, 3, 1, 9, tzinfo=UTC), "2026-03-01 10:00:00+01:00"],
        [7, 7.0, np.int8(7), "7"],
        [(2026, 9), [2026, 9]],
    ],
    ids=["day", "hour", "number", "tuple"],
)
def test_one_period_however_it_is_spelt(spellings):
    agent = new()
    for period in spellings:
        agent.update("A", 1, period=period)
    assert agent.log["in_period"].nunique() == 1


@pytest.mark.parametrize("minimise", [False, True])
def test_the_log_and_the_file_keep_counts_and_periods(tmp_path, minimise):
    agent = one_by_one(minimise=minimise)
    agent.update("A", 0)
    agent.update("B", 0, period=3)
    agent.save(tmp_path / "agent.json")
    from_text = new()
    text = agent.log.to_csv(index=False, float_format="%.5f") + ",,,,,\n"
    from_text.warm_start(pd.read_csv(io.StringIO(text)))
    copies = copy.copy(agent), pickle.loads(pickle.dumps(agent))
    for twin in eb.Agent.load(tmp_path / "agent.json"), from_text, *copies:
        assert_frame_equal(twin.log, agent.log, check_exact=True)
        assert twin.best() == agent.best() and twin.split(500).sum() == 500


def test_a_log_pickled_by_an_earlier_release_goes_on():
    agent = new()
    agent.update("A", 2.5)
    old = Log.__new__(Log)
    old.__setstate__({"columns": agent._log.columns[:4]})
    old.append((1, 0.5, 2, 0.7, 1, "Monday"))
    assert [x.tolist() for x in old.rows()[4:]] == [[0, 1], [None, "Monday"]]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"successes": 5}, "both successes= and trials="),
        ({"reward": 5, "trials": 100}, "both successes= and trials="),
        ({"reward": 0.05, "successes": 5, "trials": 100}, "take the place of reward"),
        ({"successes": 0.05, "trials": 100}, "not their rate"),
        ({"successes": -1, "trials": 100}, "whole number from 0"),
        ({"successes": 100, "trials": 5}, "swapped"),
        ({"successes": 15, "trials": 10}, "converted late.*only the latest totals"),
        ({"successes": 1, "trials": "1,000"}, "thousands="),
        ({"reward": 5, "pulls": 100}, "only successes= and trials="),
        ({}, "unless you give successes="),
        ({"reward": 1, "period": pd.NaT}, "period is missing"),
        ({"reward": 1, "period": " "}, "period is missing"),
        ({"reward": 1, "period": date.today}, "period has the label"),
        ({"reward": 1, "minimise": "no"}, "True or False"),
    ],
)
def test_a_slip_in_an_update_is_named(given, message):
    agent = new()
    with pytest.raises((TypeError, ValueError), match=message):
        agent.update("A", **given)
    assert agent.log.empty


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"trials": None}, "both successes= and trials="),
        ({"reward": "sales"}, "take the place of reward"),
        ({"successes": "visits", "trials": "sales"}, "in log row 0, but only 50 trials"),
        ({"period": "date"}, "no columns named 'date'"),
        ({"period": DAYS[0]}, r"table\.assign"),
        ({"successes": None, "trials": None}, "for counts successes= and trials="),
    ],
)
def test_a_slip_in_naming_columns_is_named(changed, message):
    with pytest.raises((TypeError, ValueError), match=message):
        new().warm_start(pd.DataFrame(DAILY), **NAMED | changed)


@pytest.mark.parametrize("minimise", [False, True])
def test_a_problem_from_counts_is_the_problem_from_their_trials(minimise):
    table = pd.DataFrame(DAILY)
    rows = [(x.page, k < x.sales) for x in table.itertuples() for k in range(x.visits)]
    singly = eb.TableBandit(pd.DataFrame(rows), 0, 1, minimise=minimise)
    counted = eb.TableBandit(table, "page", successes="sales", trials="visits", minimise=minimise)
    assert_frame_equal(counted.summary(), singly.summary(), check_names=False)
    luck, arms = np.random.default_rng(0).normal(size=2000), np.arange(2000) % 2
    assert np.array_equal(counted.reward(arms, luck), singly.reward(arms, luck))
    assert counted.dropped == 1
    with pytest.raises(TypeError, match="either the column of outcomes, or both"):
        eb.TableBandit(table, "page", "sales", trials="visits")
    with pytest.raises(ValueError, match="swapped"):
        eb.TableBandit(table, "page", successes="visits", trials="sales")


def test_a_problem_from_counts_holds_no_outcome_for_each_trial():
    table = pd.DataFrame({"page": ["A", "B"], "sales": [1e12, 3e12], "visits": 1e14})
    problem = eb.TableBandit(table, "page", successes="sales", trials="visits")
    assert problem.means.tolist() == [0.01, 0.03]
    assert problem.reward(np.array([0, 1]), np.array([2.0, 2.0])).tolist() == [0, 1]
