"""The game: it is blind, the luck is shared, and its numbers are the library's."""

import numpy as np
import pytest
from frames import frame, move, words
from numpy.testing import assert_allclose, assert_array_equal

import ebids_lib as eb

ARMS = [0, 1, 2, 3, 4] * 2 + [3] * 20


def test_the_rewards_and_the_scores_are_the_simulators():
    game = eb.widgets.Game(seed=2)
    rewards = [game.pull(arm) for arm in ARMS]
    bandit = game.result.bandit()
    assert_allclose(game.result.trace["you"]["rewards"][0], rewards)
    assert f"you: {bandit.gaps[ARMS].sum():.1f}" in words(game, "score")

    luck = (rewards - bandit.means[ARMS]) / bandit.noise_sd[ARMS]
    rivals = {"UCB": eb.UCB(10), "IDS-UCB": eb.IDSUCB(10), "EBIDS": eb.EBIDS(10)}
    rivals["Thompson sampling"] = eb.LinTS()
    result = eb.simulate(bandit, rivals, horizon=30, repeats=1, seed=2, record=True)
    for label, trace in result.trace.items():
        arms = trace["arms"][0]
        assert_allclose(trace["rewards"][0], bandit.means[arms] + bandit.noise_sd[arms] * luck)
        assert f"{label}: {result.regret[label][0, -1]:.1f}" in words(game, "score")
    beaten = sum(x[0, -1] > bandit.gaps[ARMS].sum() for x in result.regret.values())
    assert frame(game)["message"].startswith(f"You beat {beaten} of the 4 policies")


def test_nothing_secret_is_sent_before_the_end():
    game, other = eb.widgets.Game(), eb.widgets.Game()
    for arm in ARMS[:-1]:
        game.pull(arm)
    bandit = game._bandit
    other._bandit, other._length = eb.Bandit(bandit.features, [5, -7], bandit.noise_sd), 1
    other._arms, other._rewards = game._arms, game._rewards
    for name in ("Go to round two", "Back to round one"):
        move(game, name)
        move(other, name)
        assert frame(game) | {"number": 0} == frame(other) | {"number": 0}
    assert game.result is None and game.costs is None


def test_a_press_too_many_is_ignored_and_a_new_game_differs():
    game = eb.widgets.Game()
    for arm in [*ARMS, 0]:
        move(game, f"recipe {arm}")
    assert_array_equal(game.result.trace["you"]["arms"][0], ARMS)
    with pytest.raises(ValueError, match="all 30 pulls are used"):
        game.pull(0)
    move(game, "New game")
    assert game.result is None
    assert game.pull(0) == eb.widgets.Game(seed=1).pull(0) != eb.widgets.Game().pull(0)
    with pytest.raises(ValueError, match="arm must be from 0 to 4"):
        game.pull(5)


def test_the_cost_of_a_guess_is_a_paired_difference_from_the_oracle():
    game = eb.widgets.Game()
    for name, value in ("Go to round two", None), ("guess", 2000), ("Play this guess", None):
        move(game, name, value)
    message = frame(game)["message"]
    length = float(message.split("B* = ")[1].split(".")[0].replace(",", ""))
    theta = length * np.divide(eb.PAPER_THETA, np.linalg.norm(eb.PAPER_THETA))
    two = {"guess": eb.EBIDS(2000), "oracle": eb.EBIDS(length)}
    result = eb.simulate(eb.scenario("ten_arms", theta=theta), two, horizon=200, repeats=40)
    cost = eb.plots.plus_minus(result.regret["guess"][:, -1] - result.regret["oracle"][:, -1])
    assert f"EBIDS had {cost} more regret." in message and "is safe" in message
