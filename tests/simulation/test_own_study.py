"""Tables, added repeats, sweeps, probes that change as they go, and figures for a journal."""

import io

import joblib
import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import ebids_lib as eb

PROBLEM, SIZE = eb.scenario("ten_arms"), {"horizon": 15, "repeats": 4}
TWO = {"EBIDS": eb.EBIDS(100), "LinTS": eb.LinTS()}


def run(**settings):
    return eb.simulate(PROBLEM, TWO, **SIZE | settings)


def sweep(settings, problem=PROBLEM, policies=TWO, **more):
    return eb.sweep(problem, policies, settings, **SIZE | more)


def test_the_table_has_a_row_for_each_policy_repeat_and_step():
    result = run()
    table = result.to_frame([15, 3])
    assert list(table) == ["policy", "repeat", "step", "regret"] and len(table) == 16
    assert all(
        x.regret == result.regret[x.policy][x.repeat, x.step - 1] for x in table.itertuples()
    )
    assert result.to_frame().values.tolist() == table.query("step == 15").values.tolist()
    assert pd.read_csv(io.StringIO(table.to_csv(index=False))).dtypes.equals(table.dtypes)


def test_a_range_of_repeats_adds_to_a_study():
    whole, first, more = (run(repeats=x, record=True) for x in (7, 4, range(4, 7)))
    joined = pd.concat([first.to_frame(), more.to_frame()]).sort_values(["policy", "repeat"])
    assert joined.values.tolist() == whole.to_frame().values.tolist()
    assert_array_equal(more.bandit(5).features, whole.bandit(5).features)
    assert_array_equal(more.bandit().features, whole.bandit(4).features)
    assert_array_equal(more.states("EBIDS", 5)[-1].theta, whole.states("EBIDS", 5)[-1].theta)


def test_a_sweep_gives_the_numbers_of_simulate_for_every_combination():
    def stretched(factor):
        return eb.scenario("ten_arms", theta=factor * np.array(eb.PAPER_THETA))

    shares = []
    grid = {"factor": [1, 3], "alpha": [0.1, 0.9], "gamma": [0.2, 5]}
    table = sweep(grid, stretched, seed=2, progress=shares.append)
    assert list(table) == ["policy", "repeat", "step", "regret", *grid] and len(table) == 64
    for (factor, alpha, gamma), rows in table.groupby([*grid]):
        two = {"EBIDS": eb.EBIDS(100, alpha=alpha, gamma=gamma), "LinTS": eb.LinTS(gamma=gamma)}
        alone = eb.simulate(stretched(factor), two, seed=2, **SIZE).to_frame()
        assert rows[list(alone)].values.tolist() == alone.values.tolist()
    assert shares == sorted(shares) and shares[-1] == pytest.approx(1)
    assert len(shares) == 8 + 4  # LinTS has no alpha, so half of its runs are spared


def test_a_sweep_builds_policies_from_a_function_and_changes_released_ones():
    def small_penalty(B):
        return {"it": eb.as_released(eb.EBIDS(B, gamma=1 / B**2))}

    with joblib.parallel_config(backend="threading"):
        table = sweep({"B": [9], "alpha": [0.1]}, policies=small_penalty, n_jobs=2, at=[5, 15])
    wanted = {"it": eb.as_released(eb.EBIDS(9, gamma=1 / 81, alpha=0.1))}
    assert_array_equal(
        table["regret"], eb.simulate(PROBLEM, wanted, **SIZE).to_frame([5, 15]).regret
    )


def test_the_plot_has_a_curve_for_each_policy_and_each_value_of_another_setting():
    table = sweep({"norm_bound": [1000, 10], "gamma": [0.2, 5]})
    ax = eb.plots.regret_against(table, "norm_bound", Figure().subplots())
    curves = {curve.get_label(): curve for curve in ax.containers}
    assert len(curves) == 4 and ax.get_xscale() == "log"
    line, _, (bars,) = curves["EBIDS, gamma = 5"]
    own = table.query("policy == 'EBIDS' and gamma == 5")
    mean, _, low, high = eb.mean_interval(own.pivot(index="repeat", columns="norm_bound")["regret"])
    assert_allclose(line.get_xydata(), np.column_stack([[10, 1000], mean]))
    assert_allclose(np.array(bars.get_segments())[..., 1], np.column_stack([low, high]))


def test_a_setting_need_not_be_a_number():
    table = sweep({"theta": [(1, 2), (3, 4)]}, lambda theta: eb.scenario("ten_arms", theta=theta))
    ax = eb.plots.regret_against(table, "theta", Figure().subplots())
    assert [label.get_text() for label in ax.get_xticklabels()] == ["(1, 2)", "(3, 4)"]


def test_a_saved_pdf_embeds_truetype_fonts():
    with mpl.rc_context():
        eb.plots.use_style()
        run().plot(Figure().subplots()).figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert b"/FontFile2" in pdf.getvalue() and b"/Type3" not in pdf.getvalue()


def probed(probe, **settings):
    with joblib.parallel_config(backend="threading"):
        return eb.simulate(PROBLEM, {"it": eb.UCB(9)}, record={"x": probe}, **SIZE | settings)


def test_a_number_that_turns_to_none_is_recorded_as_nan():
    trace = probed(lambda step: 1.5 if step.state.t < 3 else None).trace["it"]["x"]
    assert np.all(trace[:, :2] == 1.5) and np.isnan(trace[:, 2:]).all()


@pytest.mark.parametrize("n_jobs", [1, 4])
def test_text_and_digits_are_kept_whole(n_jobs):
    arms = probed(lambda step: step.choice.arm).trace["it"]["x"]
    text = probed(lambda step: ["x" * arm for arm in step.choice.arm], n_jobs=n_jobs)
    assert_array_equal(np.strings.str_len(text.trace["it"]["x"]), arms)
    wider = probed(lambda step: np.int8(1) if step.state.t == 1 else 1000, n_jobs=n_jobs)
    assert wider.trace["it"]["x"][0, -1] == 1000


class OwnInit(eb.UCB):
    def __init__(self, norm_bound, extra=0):
        super().__init__(norm_bound)


BAD = {
    "gave None at step 2": lambda: probed(lambda step: 1 if step.state.t == 1 else None),
    "same type of value": lambda: probed(lambda step: "one" if step.state.t == 1 else 2),
    "from the first": lambda: probed(lambda step: None if step.state.t == 1 else 2),
    "one index or more": lambda: run(repeats=range(4, 4)),
    "none below 0": lambda: run(repeats=range(-1, 4)),
    "repeat is 0, but they run from 4 to 6": lambda: run(repeats=range(4, 7)).bandit(0),
    "at is 16": lambda: run().to_frame([1, 16]),
    "each once": lambda: run().to_frame([1, 1]),
    "settings must be a dict": lambda: sweep([0.1]),
    "must be a list of values": lambda: sweep({"alpha": 0.1}),
    "each only once": lambda: sweep({"alpha": [0.1, 0.1]}),
    "is a column of the table": lambda: sweep({"step": [1]}),
    r"\['B'\] would change nothing.*norm_bound": lambda: sweep({"B": [1]}),
    "alpha must lie": lambda: sweep({"alpha": [0.5, 2]}, progress=pytest.fail),
    "at is 99": lambda: sweep({"alpha": [0.5]}, at=99, progress=pytest.fail),
    "problem is a function of more.*'size'": lambda: sweep({"alpha": [0.5]}, lambda size: PROBLEM),
    "an __init__ of its own": lambda: sweep({"gamma": [1]}, policies={"it": OwnInit(1, 2)}),
    "'beta' is not one of": lambda: eb.plots.regret_against(run().to_frame(), "beta"),
    "a repeat twice": lambda: eb.plots.regret_against(pd.concat([run().to_frame()] * 2), "step"),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_names_its_cause(message):
    with pytest.raises((ValueError, TypeError), match=message):
        BAD[message]()


def test_a_setting_that_the_problem_takes_still_reaches_the_policies():
    def problem(norm_bound):
        return eb.scenario("ten_arms", theta=[norm_bound, 0])

    table = sweep({"norm_bound": [2]}, problem, {"UCB": eb.UCB(100)})
    wanted = eb.simulate(problem(2), {"UCB": eb.UCB(2)}, **SIZE).to_frame()
    assert_array_equal(table["regret"], wanted["regret"])


def test_a_setting_that_is_no_field_is_not_passed_over():
    class Undecorated(eb.UCB):
        alpha: float = 0.5

    with pytest.raises(TypeError, match=r"'mine'.*@dataclass"):
        sweep({"alpha": [0.1]}, policies=TWO | {"mine": Undecorated(100)})
