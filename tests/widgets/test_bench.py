"""The bench: its numbers are the library's and its script's, and it stops when it is told to."""

import base64
import io
import re
import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ebids_lib as eb
from ebids_lib.widgets._lab_form import read_values

TEN_ARMS, SMALL_PENALTY = eb.scenario("ten_arms"), "IDS-UCB (γ = 1/B²)"
SIZE = {"horizon": 12, "repeats": 60, "seed": 4}  # two chunks


@dataclass(frozen=True)
class Sometimes(eb.Policy):
    epsilon: float = 1
    name: str = "kept as it is"

    def choose(self, state, rng):
        assert self.name == "mine"
        return eb.Choice(np.where(rng.random() < self.epsilon, 0, eb.first_max(state.means)))


class OwnInit(eb.UCB):
    def __init__(self, on_start=lambda: None):
        super().__init__(3)
        vars(self)["on_start"] = on_start

    def start(self, features, noise_sd):
        self.on_start()
        return super().start(features, noise_sd)


def scripted(lab, /, **names):
    exec(lab.code, names)
    return names["result"]


def assert_same(*results):
    first, *others = (x if isinstance(x, pd.DataFrame) else x.to_frame([1, 12]) for x in results)
    for other in others:
        pd.testing.assert_frame_equal(first, other, check_exact=True)


def status(lab):
    return lab._runner.status.value


def test_the_button_the_script_and_the_library_agree():
    lab = eb.widgets.Lab(**SIZE)
    form = lab._form
    form.problem.value, form.told_noise.value = "twenty_arms", 0.5
    form.ticks["IDS-UCB"].value, form.ticks["UCB (oracle)"].value = False, True
    form.settings["EBIDS"]["alpha"].value = 0.9
    form.settings[SMALL_PENALTY]["norm_bound"].value = 10
    lab._runner.run_button.click()
    policies = {
        "EBIDS": eb.EBIDS(100, alpha=0.9),
        "UCB (oracle)": eb.UCB(TEN_ARMS.theta_norm),
        SMALL_PENALTY: eb.IDSUCB(10, gamma=0.01),
        "LinTS": eb.LinTS(),
    }
    wanted = eb.simulate(eb.scale_told_noise(eb.scenario("twenty_arms"), 0.5), policies, **SIZE)
    assert_same(wanted, lab.result, scripted(lab))
    assert lab.result.policies == policies and "Done." in status(lab)

    form.against.value = "LinTS"
    mean, _, _, high = wanted.summary(against="LinTS").loc["EBIDS"]
    assert lab.table.loc["EBIDS", "minus LinTS"] == f"{mean:.1f} ± {high - mean:.1f}"
    form.sizes["horizon"].value = 5
    assert "have changed" in status(lab)
    assert_same(lab.result, scripted(lab))


def test_a_sweep_of_b_leaves_the_oracle_alone_and_keeps_the_small_penalty_small():
    lab = eb.widgets.Lab(sweep={"norm_bound": [2, 50]}, **SIZE)
    for label, tick in lab._form.ticks.items():
        tick.value = True if label in ("UCB (oracle)", SMALL_PENALTY) else tick.value
    for label in ("EBIDS", "IDS-UCB", "LinTS"):
        lab._form.ticks[label].value = False
    lab.run()

    def policies(norm_bound):
        small = eb.IDSUCB(norm_bound, gamma=1 / norm_bound**2)
        return {"UCB (oracle)": eb.UCB(TEN_ARMS.theta_norm), SMALL_PENALTY: small}

    wanted = eb.sweep(TEN_ARMS, policies, {"norm_bound": [2.0, 50.0]}, **SIZE)
    assert_same(wanted, lab.result, scripted(lab))


@pytest.mark.parametrize("sweep", [None, {"epsilon": [0.1, 0.5]}, {"told_noise": [0.5, 1]}])
def test_your_own_problems_and_policies(sweep, monkeypatch):
    fresh = eb.ChangingBandit(lambda rng: (rng.random((3, 2)), 1), [1, 2])
    policies = {"lab.'{mine}'": Sometimes(0.3, "mine"), "as released": eb.as_released(eb.UCB(5))}
    bench = eb.widgets.Lab({"<fresh>": fresh}, policies, sweep=sweep, **SIZE)
    monkeypatch.setattr(sys.modules["__main__"], "bench", bench, raising=False)
    bench.run()
    assert_same(bench.result, scripted(bench, bench=bench))
    if sweep is None:
        assert_same(bench.result, eb.simulate(fresh, policies, **SIZE))
    else:
        assert bench.result.groupby([*sweep])["regret"].mean().nunique() == 2


def test_a_lone_policy_is_compared_with_itself_at_the_value_in_the_controls():
    lab = eb.widgets.Lab(None, {"it": eb.UCB(5)}, sweep={"told_noise": [0.2, 1]}, **SIZE)
    lab.run()
    finals = lab.result.pivot(index="repeat", columns="told_noise", values="regret")
    extra = eb.plots.plus_minus((finals[0.2] - finals[1]).to_numpy(), 1)
    assert lab.table["minus that at 1"].tolist() == [extra, ""]


def stopping_lab(starts, stop):
    """A bench whose policy calls `stop(lab)` when it is started for that many times."""
    count = iter(range(1, 100))
    policy = OwnInit(lambda: next(count) == starts and stop(lab))
    lab = eb.widgets.Lab(None, {"first": policy, "second": eb.LinTS()}, **SIZE)
    return lab


def test_stop_keeps_the_repeats_that_all_have_finished_and_run_is_not_queued():
    def press_both(lab):
        assert lab._runner.run_button.disabled and lab._runner.bar.value == 50 / 60
        lab._runner.run_button.click()
        lab._runner.stop_button.click()

    lab = stopping_lab(5, press_both)  # `simulate` starts it twice: 5 is in the second chunk
    lab._runner.run_button.click()
    assert "Stopped. The results are for the first 50 of 60 repeats." in status(lab)
    assert lab.result.regret["first"].shape == (50, 12)
    assert_same(lab.result, scripted(lab, lab=lab))
    lab.run()
    assert lab.result.regret["first"].shape == (60, 12)


def test_an_interrupt_stops_it_too():
    def interrupt(_):
        raise KeyboardInterrupt

    lab = stopping_lab(3, interrupt)
    with pytest.raises(KeyboardInterrupt):
        lab.run()
    assert "Stopped before any" in status(lab) and not lab._runner.run_button.disabled


def test_a_bad_setting_is_named_and_the_last_result_is_kept():
    lab = eb.widgets.Lab(**SIZE | {"repeats": 2})
    lab.run()
    kept = lab.result
    lab._form.settings["EBIDS"]["alpha"].value = 7
    lab._runner.run_button.click()
    assert "Not run: for EBIDS, α must" in status(lab) and lab.result is kept
    with pytest.raises(ValueError, match="α must"):
        lab.run()
    for tick in lab._form.ticks.values():
        tick.value = False
    with pytest.raises(ValueError, match="at least one policy"):
        lab.run()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"problems": TEN_ARMS}, "problems must be a dict"),
        ({"problems": {"x": eb.UCB(1)}}, "must be a Bandit"),
        ({"policies": {"x": eb.UCB}}, "must be a policy"),
        ({"sweep": {"B": [1]}}, "not one of the settings .*norm_bound"),
        ({"sweep": {"alpha": 0.5}}, "one setting with its values"),
    ],
)
def test_bad_arguments_are_refused(arguments, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        eb.widgets.Lab(**arguments)


def test_the_downloads_hold_the_table_the_runs_and_the_figure():
    lab = eb.widgets.Lab(**SIZE | {"repeats": 3})
    lab.run()
    table, runs, figure = map(base64.b64decode, re.findall(r'base64,([^"]+)"', lab._table.value))
    table = pd.read_csv(io.BytesIO(table), index_col="policy")
    assert_allclose(table["regret"], lab.result.summary()["mean"])
    assert_array_equal(table.index, [*lab.result.regret])
    assert_allclose(pd.read_csv(io.BytesIO(runs))["regret"], lab.result.to_frame()["regret"])
    assert figure.startswith(b"%PDF") and b"Type3" not in figure


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 10, 100", (1, 10, 100)),
        ("1,10,100", (1, 10, 100)),
        ("[0.5; 1e3  2,]", (0.5, 1000, 2)),
        ("100, 1,000, 10,000", (100, 1000, 10_000)),
        ("10,000", (10_000,)),
        ("0.1,0.05", (0.1, 0.05)),
    ],
)
def test_typed_values_are_read(text, values):
    assert read_values(text, float) == values


@pytest.mark.parametrize("text", ["", "0,1 0,5", "1,10,10,000", "ten", "1, 1", "nan", "2.5"])
def test_typed_values_that_could_be_misread_are_refused(text):
    with pytest.raises(ValueError, match=r"sweep|whole numbers"):
        read_values(text, int)
