"""The places at which a researcher changes EBIDS."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ebids_lib as eb

BANDIT = eb.small_example()


def run(policy):
    return eb.simulate(BANDIT, {"it": policy}, horizon=40, repeats=3, record=True)


def reach(policy, state, bound):
    delta = min(policy.delta, 1 / state.t**2)
    radius = np.sqrt(state.log_det - 2 * np.log(delta)) + np.sqrt(policy.gamma) * bound
    return np.linalg.norm(state.theta) + radius / np.sqrt(state.smallest_eigenvalue)


class ToldTheNorm(eb.EBIDS):
    def hat_bound(self, state):
        return np.full_like(state.log_det, 2.5)


class HalfReach(eb.EBIDS):
    def ellipsoid_reach(self, state, bound):
        return super().ellipsoid_reach(state, bound) / 2


class Unchanged(eb.EBIDS):
    def ellipsoid_reach(self, state, bound):
        return super().ellipsoid_reach(state, bound)


class NoBoundGain(eb.EBIDS):
    def bound_information(self, state):
        return np.zeros_like(state.means)


def test_an_overridden_hat_bound_reaches_tilde_in_both_phases():
    policy = ToldTheNorm(100, bound_steps=10)
    states = run(policy).states("it")
    wanted = np.minimum.accumulate([reach(policy, state, 2.5) for state in states])
    assert_allclose([policy.tilde_bound(state) for state in states], wanted)


def test_an_overridden_reach_changes_both_bounds():
    policy = HalfReach(100, bound_steps=10)
    states = run(policy).states("it")
    hats = [min(100, reach(policy, state, 100) / 2) for state in states]
    tildes = np.minimum.accumulate([reach(policy, *x) / 2 for x in zip(states, hats, strict=True)])
    assert_allclose([policy.bound(state) for state in states], [*hats[:10], *tildes[10:]])


def test_an_override_that_changes_nothing_plays_as_ebids():
    ours, theirs = (run(kind(100, bound_steps=10)).trace["it"] for kind in (Unchanged, eb.EBIDS))
    assert_array_equal(ours["arms"], theirs["arms"])
    assert_allclose(ours["bounds"], theirs["bounds"])


def test_an_overridden_bound_gain_is_mixed_in_during_phase_one_only():
    policy, leader = NoBoundGain(100, bound_steps=10, alpha=0.25), np.array(1)
    states = run(policy).states("it")
    for state, share in (states[9], 0.75), (states[10], 1):
        action_gains = eb.EBUCB(100).information(state, leader)
        assert_allclose(policy.information(state, leader), share * action_gains)


@pytest.mark.parametrize("kind", [ToldTheNorm, HalfReach, NoBoundGain])
def test_the_theory_does_not_apply_to_a_variant(kind):
    with pytest.raises(TypeError, match=f"does not apply to {kind.__name__}, which overrides"):
        eb.theory.regret_bound(eb.theory.Setting.of(BANDIT), kind(100), 50)


def test_the_theory_applies_to_a_subclass_that_overrides_nothing():
    class Named(eb.EBIDS):
        nickname = "mine"

    setting = eb.theory.Setting.of(BANDIT)
    ours, theirs = (eb.theory.regret_bound(setting, kind(100), 50) for kind in (Named, eb.EBIDS))
    assert ours == theirs


def test_the_radius_for_any_bound_is_public():
    policy = eb.EBIDS(100)
    state = run(policy).states("it")[40]  # by now 1/t² is below δ
    semi_axis = policy.ellipsoid_radius(state, 7) / np.sqrt(state.smallest_eigenvalue)
    assert_allclose(np.linalg.norm(state.theta) + semi_axis, reach(policy, state, 7))


@pytest.mark.parametrize(
    ("name", "method", "complaint"),
    [
        ("ellipsoid_reach", lambda _, state, bound: np.linalg.norm(state.theta), "axis=-1"),
        ("hat_bound", lambda _, state: state.widths, "shape"),
        ("hat_bound", lambda _, state: None, "not None"),
        ("hat_bound", lambda _, state: state.log_det - 5, "0 or more, not -5"),
        ("hat_bound", lambda _, state: state.log_det * np.nan, "not nan"),
        ("bound_information", lambda _, state: state.log_det, "shape"),
        ("bound_information", lambda _, state: -state.widths, "0 or more"),
    ],
)
def test_an_override_that_can_be_no_bound_or_gain_is_refused_by_name(name, method, complaint):
    with pytest.raises(ValueError, match=f"{name} must return .*{complaint}"):
        run(type("Mine", (eb.EBIDS,), {name: method})(100))
