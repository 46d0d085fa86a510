"""What chapter 11's prose says, and wrong answers to its exercises."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose


def pin_the_template(verdict, day, true_rates):
    assert verdict.stop and verdict.arm == true_rates.idxmax() == "short form" and 2 < day < 100


def pin_the_template_on_files_as_people_keep_them(decide):
    clean = (
        "day,page,visitors,sales\n1,old,5000,200\n1,new,5000,330\n2,old,5000,210\n2,new,5000,320\n"
    )

    def result(text, pages=("old", "new")):
        verdict, tomorrow = decide(io.StringIO(text), list(pages))
        return pages.index(verdict.arm), verdict.stop, tomorrow.tolist()

    numbered = clean.replace("old", "0").replace("new", "1")
    assert result(numbered, (0, 1)) == result(numbered, ("0", "1")) == (1, True, [1500, 1500])
    for text in clean + ",,,\n", clean + "3,new ,100,6\n", clean.replace("page", "Page"):
        assert result(text) == (1, True, [1500, 1500])
    refused = {
        clean + "3,New,100,6\n": "row 4: 'New' is an unknown arm",
        clean + "1,Total,10000,530\n": "row 4: 'Total' is an unknown arm",
        clean + "1,unassigned,3,0\n": "row 4: 'unassigned' is an unknown arm",
        clean + "3,new,5.000,0\n": "row 4 .* may mark thousands",
        clean.replace(",", ";"): "Semicolons or tabs need a sep=",
        clean.replace(",", "\t"): "Semicolons or tabs need a sep=",
        "Sales by page\n" + clean: "a title, need skiprows=",
        "Sales by page,,,\n" + clean: "a title, need skiprows=",
    }
    for text, cause in refused.items():
        with pytest.raises(ValueError, match=cause):
            result(text)


def pin_the_table(arms):
    assert len(arms) == 9 and arms["fit"].iloc[0] > 0
    assert arms["mean"].iloc[[0, -1]].round().tolist() == [-1, -30]
    assert 10 < arms["sd"].iloc[-1] / arms["sd"].iloc[0] < 11


def pin_the_rehearsal(result, BATCH):
    regret = result.summary()["mean"]
    assert regret.sort_values().index.tolist() == ["AutoIDS", "LinTS", "EBIDS", "uniform"]
    assert 23 < regret["uniform"] / regret["AutoIDS"] < 27
    assert result.summary(at=BATCH).loc["AutoIDS", "mean"] > 0.7 * regret["AutoIDS"]
    assert 0.72 < regret["EBIDS"] / regret["uniform"] < 0.78


def pin_the_trial(victim, judge, arms, plan):
    verdict = judge.best()
    assert (verdict.arm, victim) == tuple(arms.index[:2]) == (("Thick", "A1.5"), ("Thick", "A3"))
    assert "roughly normal" in str(verdict) and "steady means" in str(verdict)
    assert verdict.stop and plan.loc["Thin / A1.5", :16].sum() == 0
    assert plan.loc[:, 2:11].idxmax().eq("Thick / A3").all()
    assert plan.loc[:, 13:16].idxmax().eq("Thick / A1.5").all()


def pin_the_price_of_a_verdict(to_a_verdict, players):
    def costs(player, tolerance=0):
        runs = [to_a_verdict(players[player], seed, tolerance) for seed in range(5)]
        return np.array([(50 * len(run), run[-1, 1]) for run in runs])

    top_two, auto, uniform = map(costs, players)
    assert (top_two[:, 0].min(), top_two[:, 0].max()) == (250, 350)
    assert_allclose(auto.mean(axis=0), [1500, 600], rtol=0.05)
    assert_allclose(auto[:, 1].mean() / top_two[:, 1].mean(), 1 / 4, rtol=0.05)
    assert_allclose(uniform.mean(axis=0) / top_two.mean(axis=0), [2, 2.85], rtol=0.05)
    assert 0.4 < costs("uniform", 3)[:, 0].mean() / uniform[:, 0].mean() < 0.55


def pin_solution_3(costs):
    boards, skips = costs["the showdown"].mean(axis=1) / costs["TopTwoIDS"].mean(axis=1)
    assert round(boards, 1) == 1.8 and 1 < skips < 1.2


def wrong_11_2():
    def row_above(totals):
        counts = totals[["visitors", "sales"]]
        return totals.assign(**(counts - counts.shift(fill_value=0)))

    return row_above, "the same page's last row"


def wrong_11_3():
    def runner_up(agent, size):
        return (agent.summary()["observed"].nlargest(2).index.tolist() * size)[:size]

    return runner_up, "need not be the runner-up"
