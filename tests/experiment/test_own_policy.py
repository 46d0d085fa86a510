"""A user's policy gets all that a built-in one does, by answering the same questions."""

import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import ebids_lib as eb

ARMS = ["a", "b"]


@dataclass(frozen=True)
class Greedy(eb.Policy):
    def choose(self, state, rng):
        return eb.Choice(eb.first_max(state.means))


class Counting(Greedy):
    """It keeps more than the ridge estimate, so the default shortcut would miss something."""

    def learn(self, state, arm, reward):
        after = state.observe(arm, reward)
        after.memory["seen"] = state.memory.get("seen", 0) + 1
        return after


class CountingGroups(Counting):
    def learn_group(self, state, arm, mean, pulls, sd):
        after = state.observe_group(arm, mean, pulls)
        after.memory["seen"] = state.memory.get("seen", 0) + pulls
        return after


@pytest.mark.parametrize("policy", [Greedy(), CountingGroups()], ids=repr)
def test_it_takes_a_large_group_in_one_step(policy):
    agent = eb.Agent(policy, ARMS, 1)
    agent.update("b", 0.5, pulls=10**12, sd=1)
    assert agent.state.means == pytest.approx([0, 0.5])


def test_its_own_learning_is_never_skipped():
    agent = eb.Agent(Counting(), ARMS, 1)
    agent.update("b", 0.5, pulls=30, sd=1)
    assert agent.state.memory["seen"] == 30


@pytest.mark.parametrize("parent", [eb.AutoIDS, eb.NormFreeIDS, eb.NAOFUL, eb.OLSOFUL])
def test_nor_is_that_of_a_subclass_of_a_built_in_policy(parent):
    seen = []

    class Listening(parent):
        def learn(self, state, arm, reward):
            seen.append(reward)
            return super().learn(state, arm, reward)

    eb.Agent(Listening(), ARMS, 1).update("b", 0.5, pulls=30, sd=1)
    assert seen == [0.5] * 30


def passing_on(parent, **more):
    """A subclass whose `learn` only calls its parent's."""

    def learn(self, state, arm, reward):
        return parent.learn(self, state, arm, reward)

    return type("PassingOn", (parent,), {"learn": learn, **more})


def after_two_days(policy, periods=(None, None)):
    agent = eb.Agent(policy, ARMS, 3)
    for period, sizes, level in zip(periods, [(10, 90), (90, 10)], (0, 0.3), strict=True):
        for arm, pulls, mean, sd in zip(ARMS, sizes, (0.1, 0.2), (1, 3), strict=True):
            agent.update(arm, level + mean, pulls=pulls, sd=sd, period=period)
    return agent


def assert_alike(agent, other):
    assert_frame_equal(agent.summary(), other.summary())
    assert agent.split(1000).tolist() == other.split(1000).tolist()


@pytest.mark.parametrize("parent", [eb.AutoIDS, eb.TopTwoIDS, eb.OLSOFUL, eb.LinTS])
def test_a_subclass_that_changes_nothing_learns_groups_and_splits_as_its_parent(parent):
    assert_alike(after_two_days(passing_on(parent)()), after_two_days(parent()))


def test_periods_are_refused_to_a_subclass_that_cannot_level_them_and_both_cures_work():
    with pytest.raises(TypeError, match=r"Define learn_tally.*levels_periods = False"):
        after_two_days(passing_on(eb.TopTwoIDS)(), periods=(1, 2))
    levelling = passing_on(eb.TopTwoIDS, learn_tally=staticmethod(eb.TopTwoIDS().learn_tally))
    parent = after_two_days(eb.TopTwoIDS(), periods=(1, 2))
    assert_alike(after_two_days(levelling(), periods=(1, 2)), parent)
    pooling = after_two_days(passing_on(eb.TopTwoIDS, levels_periods=False)(), periods=(1, 2))
    assert pooling.best() == parent.best() and not parent.state.memory


def test_as_released_treats_an_empty_subclass_as_its_parent():
    class Mine(eb.OLSOFUL):
        pass

    mine, parent = (after_two_days(eb.as_released(x(delta=0.1))) for x in (Mine, eb.OLSOFUL))
    assert_alike(mine, parent)
    assert mine.policy.radius(mine.state) != eb.OLSOFUL(delta=0.1).radius(mine.state)


@pytest.mark.parametrize("parent", [eb.OLSOFUL, eb.NAOFUL])
def test_as_released_keeps_what_a_subclass_overrides(parent):
    class Wider(parent):
        def margins(self, state):
            return 2 * super().margins(state)

        def anticipate(self, state, arm):
            return state

    wider, usual = (after_two_days(eb.as_released(kind())) for kind in (Wider, parent))
    widths = [agent.summary().eval("high - low").to_numpy() for agent in (wider, usual)]
    assert widths[0] == pytest.approx(2 * widths[1])
    assert wider.policy.anticipate(wider.state, 0) is wider.state


def test_as_released_refuses_a_state_that_it_would_discard():
    class Own(eb.State):
        pass

    class Mine(eb.UCB):
        def start(self, features, noise_sd):
            return Own.start(features, noise_sd, self.gamma)

    with pytest.raises(TypeError, match="cannot keep the Own of Mine"):
        eb.Agent(eb.as_released(Mine(1)), ARMS, 1)


@dataclass(frozen=True)
class Coin(eb.Policy):
    claimed: tuple = (1 / 3, 2 / 3)

    def choose(self, state, rng):
        return eb.Choice(np.int64(rng.random() > 1 / 3))

    def exact_chances(self, state):
        return np.array(self.claimed)


def test_its_exact_chances_are_used_and_checked():
    assert eb.Agent(Coin(), ARMS, 1).probabilities().tolist() == [1 / 3, 2 / 3]
    with pytest.raises(ValueError, match=r"exact_chances must give 2 chances.*add up to 1"):
        eb.Agent(Coin((0.5, 0.6)), ARMS, 1).probabilities()


@pytest.mark.parametrize(
    ("assumption", "complaint"), [("assumed_bound", "norm_bound=1"), ("assumed_gamma", "gamma=1")]
)
def test_it_is_warned_when_the_data_contradict_what_it_assumes(assumption, complaint):
    modest = type("Modest", (Greedy,), {assumption: 1.0})
    with pytest.warns(UserWarning, match=f"contradict {complaint}"):
        eb.Agent(modest(), ARMS, 1).update("a", 500.0, pulls=100, sd=1)
    with warnings.catch_warnings(action="error"):
        eb.Agent(Greedy(), ARMS, 1).update("a", 500.0, pulls=100, sd=1)
