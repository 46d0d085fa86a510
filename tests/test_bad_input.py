"""Bad input is refused with the argument's name and the cause."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

import ebids_lib as eb

I2, NAN, INF = np.eye(2), float("nan"), float("inf")
FRAME = pd.DataFrame(I2, index=[1, 0], columns=["x", "y"])


@dataclass(frozen=True)
class Returns(eb.Policy):
    make: object

    def choose(self, state, rng):
        return self.make(state)


def run(policy=None, problem=None, **settings):
    settings = {"horizon": 3, "repeats": 2, **settings}
    return eb.simulate(problem or eb.small_example(), {"it": policy or eb.UCB(3)}, **settings)


def uneven(rng):
    return eb.Bandit(np.ones((rng.integers(1, 50), 1)), [rng.random()], 1)


VALUES = {
    r"features must have shape.*\(2,\)": lambda: eb.Bandit([1, 2], [1], 1),
    r"features must have shape.*\(0, 2\)": lambda: eb.Bandit(np.ones((0, 2)), [1, 1], 1),
    "features must be rectangular": lambda: eb.Bandit([[1, 2], [1]], [1, 1], 1),
    r"features\[1, 0\] is nan": lambda: eb.Bandit([[1, 2], [NAN, 1]], [1, 1], 1),
    "features has masked": lambda: eb.Bandit(np.ma.masked_equal(I2, 0), [1, 1], 1),
    r"theta\[1\] is inf": lambda: eb.Bandit(I2, [1, INF], 1),
    "theta must have one entry for each of the 2": lambda: eb.Bandit(I2, [1, 1, 1], 1),
    "theta is matched.*lacks .'y'": lambda: eb.Bandit(FRAME, pd.Series({"x": 1}), 1),
    "noise_sd must be one number": lambda: eb.Bandit(I2, [1, 1], [1, 1, 1]),
    "noise_sd must be positive": lambda: eb.Bandit(I2, [1, 1], [1, 0]),
    "noise_sd is nan": lambda: eb.Bandit(I2, [1, 1], NAN),
    "noise must be 'gaussian'": lambda: eb.scenario("ten_arms", noise="cauchy"),
    "unknown scenario.*ten_arms": lambda: eb.scenario("ten arms"),
    "theta must be a vector": lambda: eb.scenario("ten_arms", theta=3),
    "norm_bound must be positive": lambda: eb.UCB(0),
    "norm_bound must be finite": lambda: eb.EBIDS(INF),
    "norm_bound must be finite.*not inf": lambda: eb.UCB(np.float32(INF)),
    "norm_bound must be finite.*not 1000": lambda: eb.UCB(10**400),
    "gamma must be positive": lambda: eb.IDSUCB(1, gamma=-1),
    "gamma must be finite": lambda: eb.LinTS(gamma=NAN),
    "alpha must lie strictly": lambda: eb.EBIDS(1, alpha=1),
    "delta must lie strictly.*not 0": lambda: eb.UCB(1, delta=0),
    "delta must lie strictly.*not 2": lambda: eb.EBUCB(1, delta=2),
    "bound_steps must be at least 0": lambda: eb.EBIDS(1, bound_steps=-1),
    "horizon must be at least 1": lambda: run(horizon=0),
    "seed must be at least 0": lambda: run(seed=-1),
    "n_jobs must not be 0": lambda: run(n_jobs=0),
    "policies is empty": lambda: eb.simulate(eb.small_example(), {}),
    "record has the unknown names": lambda: run(record=["arm"]),
    "record: 'x' must give one row a repeat": lambda: run(record={"x": lambda step: np.ones(4)}),
    r"80,000\.0 GB.*reduce repeats": lambda: run(horizon=10**7, repeats=10**6),
    "features are too large": lambda: run(problem=eb.Bandit(1e9 * I2, [1, 1], 1e-6)),
    "problem must draw one shape": lambda: run(problem=eb.Scenario(uneven), repeats=9),
    "no single theta_norm": lambda: eb.Scenario(uneven).theta_norm,
    "chose arm -1": lambda: run(Returns(lambda s: eb.Choice(np.full(len(s.theta), -1)))),
    "scores contain NaN": lambda: eb.first_max(np.array([1, NAN])),
    "at is 9, beyond the horizon": lambda: run().summary(at=9),
    "against: 'x' is not one of": lambda: run().summary(against="x"),
    "repeat is 2": lambda: run().bandit(2),
    "states needs the history": lambda: run().states("it"),
}
TYPES = {
    "features must hold real numbers.*'2'": lambda: eb.Bandit([[1, "2"]], [1, 1], 1),
    "theta must hold real numbers": lambda: eb.Bandit(I2, [1, 1j], 1),
    "noise_sd must hold real numbers.*None": lambda: eb.Bandit(I2, [1, 1], None),
    "norm_bound must be a number": lambda: eb.EBIDS("100"),
    "delta must be a number": lambda: eb.EBIDS(1, delta=None),
    "bound_steps must be an integer": lambda: eb.EBIDS(1, bound_steps=2.5),
    "deterministic must be True or False": lambda: eb.IDSUCB(1, deterministic="no"),
    "repeats must be an integer": lambda: run(repeats=True),
    "problem must be a Bandit": lambda: run(problem="ten_arms"),
    "problem must draw a Bandit": lambda: run(problem=eb.Scenario(lambda rng: 3)),
    "policies must be a dict": lambda: eb.simulate(eb.small_example(), [eb.UCB(1)]),
    r"policies\['it'\] must be a policy": lambda: run(eb.NAOFUL),
    r"must return Choice\(arm\)": lambda: run(Returns(lambda s: 0)),
    "one integer arm for each repeat": lambda: run(Returns(lambda s: eb.Choice(s.log_det))),
}


@pytest.mark.parametrize("message", [*VALUES, *TYPES])
def test_bad_input_names_its_cause(message):
    with pytest.raises(ValueError if message in VALUES else TypeError, match=message):
        (VALUES | TYPES)[message]()


def test_series_are_matched_by_label():
    bandit = eb.Bandit(FRAME, pd.Series({"y": 5, "x": 3}), pd.Series([0.1, 0.2]))
    assert list(bandit.means) == [3, 5]
    assert list(bandit.noise_sd) == [0.2, 0.1]
