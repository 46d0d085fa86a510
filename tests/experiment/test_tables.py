"""Problems made from tables: right on clean ones, and right or refused on untidy ones."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

import ebids_lib as eb

CSV = """oven,minutes,score
warm,10,1.5
hot,10,1
hot,20,4
hot,10,3
hot,20,4
hot,10,8
warm,10,2.5
warm,20,7
"""
POOLED = np.sqrt((26 + 0 + 0.5) / 4)


def problem(text=CSV, reading=None, **settings):
    table = pd.read_csv(io.StringIO(text), **reading or {})
    return eb.TableBandit(table, ["oven", "minutes"], "score", **settings)


def test_by_hand():
    bandit = problem()
    table = bandit.summary()
    assert list(table.index) == [("hot", 10), ("hot", 20), ("warm", 10), ("warm", 20)]
    assert list(bandit.design) == ["oven=hot", "oven=warm", "minutes=10", "minutes=20"]
    assert bandit.features.tolist() == [[1, 0, 1, 0], [1, 0, 0, 1], [0, 1, 1, 0], [0, 1, 0, 1]]
    assert table["rows"].tolist() == [3, 2, 2, 1]
    np.testing.assert_allclose(table["mean"], [4, 4, 2, 7])
    np.testing.assert_allclose(table["fit"], [2.75, 5.25, 3.25, 5.75])
    np.testing.assert_allclose(bandit.gaps, [3, 3, 5, 0])  # regret comes from the real means
    # Its own deviation; the floor, for a constant arm and a quiet one; pooled, for a single row.
    np.testing.assert_allclose(table["noise_sd"], [np.sqrt(13), POOLED / 2, POOLED / 2, POOLED])
    np.testing.assert_allclose(problem(noise_floor=3).noise_sd, [np.sqrt(13), 3, 3, 3])


def test_minimising_negates_the_rewards():
    bandit = problem(minimise=True)
    np.testing.assert_allclose(bandit.gaps, [2, 2, 0, 5])
    assert bandit.reward(3, 0.0) == -7


def test_each_row_is_equally_likely_and_more_luck_never_pays_less():
    luck = ndtri((np.arange(600) + 0.5) / 600)
    assert problem().reward(0, luck).tolist() == [1] * 200 + [3] * 200 + [8] * 200
    assert problem().reward(np.array([0, 0, 3, 3]), np.array([-40, 40] * 2)).tolist() == [
        1,
        8,
        7,
        7,
    ]


def test_the_simulator_resamples_real_outcomes():
    policies = {"LinTS": eb.LinTS(), "UCB": eb.UCB(100)}
    result = eb.simulate(problem(), policies, horizon=30, repeats=20, record=["arms", "rewards"])
    arms, rewards = (result.trace["UCB"][key] for key in ("arms", "rewards"))
    assert [set(rewards[arms == a]) for a in range(4)] == [{1, 3, 8}, {4}, {1.5, 2.5}, {7}]
    np.testing.assert_allclose(result.regret["UCB"], np.array([3, 3, 5, 0])[arms].cumsum(axis=1))
    fewer = eb.simulate(problem(), policies, horizon=30, repeats=3)
    np.testing.assert_array_equal(fewer.regret["LinTS"], result.regret["LinTS"][:3])


def test_a_scenario_cannot_mix_tables_unnoticed():
    mixed = eb.Scenario(lambda rng: problem(CSV.replace("8", str(rng.random()))))
    with pytest.raises(ValueError, match="kind of noise"):
        eb.simulate(mixed, {"UCB": eb.UCB(100)}, horizon=2, repeats=2)


@pytest.mark.parametrize(
    "policy",
    [
        *(kind(20) for kind in (eb.UCB, eb.IDSUCB, eb.EBUCB, eb.EBIDS)),
        *(kind() for kind in (eb.NAOFUL, eb.OLSOFUL, eb.LinTS, eb.NormFreeIDS)),
    ],
    ids=lambda policy: type(policy).__name__,
)
def test_an_agent_finds_a_best_arm_that_has_one_row(policy):
    bandit = problem(CSV.replace("hot,20,4", "hot,20,9").replace("20,7", "20,12"))
    agent = eb.Agent(policy, bandit.design, bandit.noise_sd)
    for luck in np.random.default_rng(0).standard_normal(200):
        arm = agent.select()
        agent.update(arm, bandit.reward(agent.arms.index(arm), luck))
    assert agent.summary()["estimate"].idxmax() == ("warm", 20)
    assert not agent.summary().drop(columns="observed").isna().any(axis=None)


@pytest.mark.parametrize(
    ("text", "reading", "dropped"),
    [
        (CSV + ",,\n , ,\n", {}, 2),
        (CSV + ",,\n", {}, 1),
        (CSV + ",,\n", {"keep_default_na": False, "dtype": {"minutes": "Int64"}}, 1),
        (CSV, {"dtype": {"score": str}}, 0),
        (CSV.replace("oven", "OVEN").replace(",", ", "), {}, 0),
        (CSV, {"dtype": {"oven": "category", "score": "Float32"}}, 0),
        (CSV, {"dtype_backend": "numpy_nullable"}, 0),
        (CSV.replace("hot,10,3", " hot\xa0,10,\xa0+3e0"), {}, 0),
        (CSV.replace(",", ";").replace(".", ","), {"sep": ";", "decimal": ","}, 0),
        ("\n".join(["oven,minutes,score", *CSV.split()[:0:-1]]), {}, 0),
    ],
)
def test_untidy_tables_give_the_same_problem(text, reading, dropped):
    bandit = problem(text, reading)
    assert bandit.summary().to_csv() == problem().summary().to_csv()
    assert bandit.dropped == dropped and f"{dropped} empty rows dropped" in repr(bandit)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("score", "scores", "no columns named 'score'.*'scores'"),
        (",", ";", "no columns named 'oven'.*sep="),
        ("hot,10,3", "hot.,10,3", "'oven' has the levels"),
        ("10,3", "10,", "'score' has no value in 1 otherwise filled rows, first in row 3"),
        ("hot,10,3", ",10,3", "'oven' has no value"),
        ("hot,10,3", "None,10,3", "'oven' has no value.*keep_default_na"),
        ("10,3", "10,inf", "'score', row 3, must be finite"),
        ("10,3", "inf,3", "'minutes' has the label inf"),
        ("10,3", '10,"3,5"', "'score', row 3, holds the text '3,5'.*decimal=','"),
        ("10,3", '10,"1,000"', "'1,000'.*thousands"),
        ("10,3", "10,1_000", "'1_000'"),
        ("10,3", "10,3%", "'3%'"),
        ("10,3", "10,<0.1", "'<0.1'"),
        (".", ",", "more fields than the header"),
        ("hot,10,3", "Hot,10,3", "'oven' has the levels 'Hot' and 'hot'"),
        ("hot,10,3", "h ot,10,3", "'oven' has the levels"),
        ("hot,10,3", "hot\u200b,10,3", "'oven' has the levels"),
        ("hot,10,3", 'hot,"10,0",3', "'minutes' has the levels '10' and '10,0'"),
        ("warm,20,7", "oven,minutes,score", "holds the text 'score'"),
    ],
)
def test_doubtful_cells_are_refused_with_the_column_and_cause(old, new, message):
    text = (
        CSV.replace(old, new) if old != "." else CSV.replace("10,2.5", "10,2,5").replace(".", ",")
    )
    with pytest.raises(ValueError, match=message):
        problem(text)


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ([1, "1"], "differ only"),
        ([True, 1], "mixes True"),
        (list(pd.date_range("2025-01-01", periods=2)), "astype"),
        (list(range(1001)), "1001 levels"),
    ],
)
def test_doubtful_levels_are_refused(levels, message):
    table = pd.DataFrame({"x": pd.Series(levels, dtype=object), "y": 1.0})
    with pytest.raises((TypeError, ValueError), match=f"column 'x' .*{message}"):
        eb.TableBandit(table, "x", "y", noise_floor=1)


def test_typographic_spellings_are_read():
    table = pd.DataFrame({"x": ["caf\u00e9", "cafe\u0301"], "y": ["\u22121.5", "0.5"]})
    assert eb.TableBandit(table, "x", "y").summary()["mean"].to_dict() == {"caf\u00e9": -0.5}


def test_one_factor_gives_plain_labels_and_yes_or_no_counts_as_one_or_zero():
    table = pd.DataFrame({"offer": ["$5 or $6", "<b>", "<b>"], "sold": [True, False, True]})
    bandit = eb.TableBandit(table, "offer", "sold")
    assert bandit.summary()["mean"].to_dict() == {"$5 or $6": 1, "<b>": 0.5}
    for shown in (bandit.summary(), bandit.design):
        assert "mathjax_ignore" in shown._repr_html_() and "&lt;b&gt;" in shown._repr_html_()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"table": "results.csv"}, "must be a DataFrame"),
        ({"table": pd.DataFrame(columns=["x", "y"])}, "no rows"),
        ({"table": pd.DataFrame([[1, 2, 3]], columns=["x", "y", "y"])}, "2 columns named 'y'"),
        ({"factors": []}, "different columns"),
        ({"factors": ["x", "y"]}, "different columns"),
        ({"minimise": "no"}, "minimise must be True or False"),
        ({"noise_floor": 0}, "noise_floor must be positive"),
        ({"noise_floor": None}, "'y' never varies within an arm.*noise_floor"),
    ],
)
def test_bad_arguments_are_named(change, message):
    table = pd.DataFrame({"x": list("aaab"), "y": [0.1, 0.1, 0.1, 2]})
    with pytest.raises((TypeError, ValueError), match=message):
        eb.TableBandit(
            **{"table": table, "factors": "x", "outcome": "y", "noise_floor": 1} | change
        )
