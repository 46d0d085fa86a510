"""`update`, `warm_start` and `TableBandit` read the same things, and blame the same cell."""

import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import ebids_lib as eb

CSV = "arm,reward\na,1.5\nb,2\na,0\nb,3\nb,1\n"
ROWS = [["a", 1.5], ["b", 2], ["a", 0], ["b", 3], ["b", 1]]


def table(text=CSV, **options):
    return pd.read_csv(io.StringIO(text), **options)


def fresh(features=("a", "b")):
    return eb.Agent(eb.AutoIDS(), features)


@pytest.mark.parametrize(
    "one",
    [True, np.True_, Decimal("1.0"), np.array(1.0), np.array(True), np.float32(1), " 1"],
    ids=repr,
)
def test_a_number_is_read_however_it_is_stored(one):
    frame = pd.DataFrame({"arm": ["a", "a"], "reward": pd.Series([one, 0], dtype=object)})
    agent = fresh()
    agent.update("a", one), agent.warm_start([("a", one)]), agent.warm_start(frame)
    assert agent.log["reward"].tolist() == [1, 1, 1, 0]
    assert eb.TableBandit(frame, "arm", "reward").means.tolist() == [0.5]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (CSV.replace("arm,reward", "Arm,Reward"), {}),
        (CSV.replace(",", ", "), {}),
        (CSV.replace("\na", "\n a\xa0"), {}),
        (CSV.replace("b,2\n", "b,2\n,\n , \n"), {}),
        (CSV.replace("arm,reward", "page,sales"), {"arm": "page", "reward": "sales"}),
    ],
)
def test_untidy_logs_give_the_same_rows(text, names):
    (agent := fresh()).warm_start(table(text), **names)
    assert agent.log.to_numpy().tolist() == ROWS


@pytest.mark.parametrize(
    "labels",
    [
        pd.Index(["1", "02", "3.5"]),
        pd.Index([1, "one", 2.5], dtype=object),
        pd.Index([True, False, "maybe"], dtype=object),
        pd.Index(["x", " x", "x "]),
        pd.MultiIndex.from_tuples([("it's", 1.5), ("b, c", 2), ("é", 2)]),
        pd.interval_range(0, 3),
    ],
    ids=lambda labels: str(labels[1]),
)
@pytest.mark.parametrize("index", [False, True])
@pytest.mark.filterwarnings("ignore:.*another spelling")
def test_a_log_survives_a_trip_through_csv(labels, index):
    first, second = (fresh(pd.DataFrame(np.eye(3), labels)) for _ in range(2))
    first.warm_start(zip(labels, [0.5, 1, 2], strict=True))
    first.update(labels[1], 1.25, pulls=40, sd=0.5)
    second.warm_start(table(first.log.to_csv(index=index)))
    assert repr(second.log.to_numpy().tolist()) == repr(first.log.to_numpy().tolist())


def test_a_log_may_be_the_table_that_built_the_problem():
    solder = pd.read_csv(eb.course.DATA / "solder.csv")
    solder["Panel"] = pd.cut(solder["Panel"] * 4, [0, 4, 10, 12])
    problem = eb.TableBandit(solder, ["Panel", "Solder"], "skips", minimise=True)
    assert list(problem.design.index.unique(0)) == ["(0, 4]", "(4, 10]", "(10, 12]"]
    for names in {}, {"arm": ["panel", "solder"]}:
        agent = fresh(pd.DataFrame(np.eye(6), problem.design.index))
        agent.warm_start(
            solder.sample(frac=1, random_state=0), reward="skips", minimise=True, **names
        )
        np.testing.assert_allclose(agent.summary()["observed"], problem.means)


def test_the_totals_of_a_groupby_are_a_log():
    rows, one, other = table(CSV + "c,4\n"), fresh(list("abc")), fresh(list("abc"))
    totals = rows.groupby("arm")["reward"].agg(["mean", "size", "std"])
    one.warm_start(rows), other.warm_start(totals, reward="mean", pulls="size", sd="std")
    assert_frame_equal(one.summary(), other.summary())
    assert totals["std"].isna().sum() == 1  # the caller's table is left as it was


def test_columns_that_look_like_groups_are_not_dropped_in_silence():
    with pytest.warns(UserWarning, match="read as one reward") as caught:
        fresh().warm_start(table().assign(pulls=100, sd=1))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("by_day_and_arm", [False, True])
def test_any_index_and_any_label_will_do_for_a_log(by_day_and_arm):
    log = pd.DataFrame({"arm": ["", "b"], "reward": [1, 2]}, index=["Monday"] * 2)
    if by_day_and_arm:
        log = log.rename_axis("day").set_index("arm", append=True, drop=False)
    (agent := fresh(["", "b"])).warm_start(log)
    assert agent.log.to_numpy().tolist() == [["", 1], ["b", 2]]


def test_polars_tables_are_read():
    polars = pytest.importorskip("polars")
    frame, agent = polars.read_csv(io.StringIO(CSV + ",\n")), fresh()
    agent.warm_start(frame)
    assert agent.log.to_numpy().tolist() == ROWS
    assert eb.TableBandit(frame, "arm", "reward").means.tolist() == [0.75, 2]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("b,1", "b,#DIV/0!", "row 4,? holds the text '#DIV/0!'"),
        ("b,1", "b,inf", "row 4,? must be finite"),
        ("b,1", "b,", "'reward' has no value .* row 4"),
        ("b,1", ",1", "'arm' has no value .* row 4"),
        (",", ";", "sep="),
        ("reward", "sales", "no columns named 'reward'"),
        ("1.5", "1,5", "decimal commas"),
    ],
)
def test_both_readers_blame_the_real_cell(old, new, message):
    frame = table(CSV.replace(old, new))
    for read in fresh().warm_start, lambda x: eb.TableBandit(x, "arm", "reward"):
        with pytest.raises(ValueError, match=message):
            read(frame)
