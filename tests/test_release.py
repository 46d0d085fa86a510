"""Programs and files from each release go on working. release.py made the records."""

import json
import pickle
import subprocess
import sys
from dataclasses import dataclass, fields
from functools import cache, reduce
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from release import (
    LATER_DAYS,
    POLICIES,
    arguments,
    experiment,
    run_days,
    seeded,
    sequel,
    trial,
    trial_file,
)

import ebids_lib as eb

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = ("a1b0498", "eb355e8", "c6232c5")
NEW_DEFAULTS = {
    # None still means one worker, unless joblib has been told otherwise.
    "n_jobs KEYWORD_ONLY 1": "n_jobs KEYWORD_ONLY None",
    # None means the first repeat, which is repeat 0 in any result that a release could make.
    "repeat POSITIONAL_OR_KEYWORD 0": "repeat POSITIONAL_OR_KEYWORD None",
}
# Told nothing, this release's AutoIDS could lock onto a wrong arm. Of all the records, the cure
# changes only this policy's long experiment. The next release's record holds the corrected one.
CORRECTED = ("eb355e8", "AutoIDS")

experiment_now = cache(experiment)


def recorded(release, file):
    return json.loads((FIXTURES / release / f"{file}.json").read_text())


def each_entry(file, releases=RELEASES, but=None):
    """Run a test on each `key` and `old` value of that file, in each `release`'s record."""
    rows = [
        pytest.param(release, key, old, id=f"{release}-{key}")
        for release in releases
        for key, old in recorded(release, file).items()
        if (release, key) != but
    ]
    return pytest.mark.parametrize(("release", "key", "old"), rows)


def still_accepts(old, new):
    """Whether each old call means the same: new arguments are optional, and take no old place."""
    old = [NEW_DEFAULTS.get(argument, argument) for argument in old]
    old = [next((x for x in new if x.startswith(f"{y} ")), y) for y in old]  # may gain a default
    placed = [argument for argument in old if "POSITIONAL" in argument]
    optional = all(len(x.split()) > 2 or "VAR_" in x for x in new if x not in old)
    return new[: len(placed)] == placed and set(old) <= set(new) and optional


@each_entry("names")
def test_each_import_path_has_its_names(release, key, old):
    imported = import_module(key)
    assert [name for name in old if not hasattr(imported, name)] == []
    by_attribute = reduce(getattr, key.split(".")[1:], eb)
    assert by_attribute is imported or by_attribute.__module__ == key  # a namesake hides it


def test_an_old_path_can_be_the_first_import():
    code = "from ebids_lib.agent import Agent; import ebids_lib.tables as t; t.TextFrame"
    subprocess.run([sys.executable, "-c", code], check=True)


@each_entry("signatures")
def test_each_function_and_method_takes_its_old_arguments(release, key, old):
    module, name = key.split(":")
    owner = getattr(import_module(module), name)
    for member, taken in old.items():
        value = getattr(owner, member) if member else owner
        assert not taken or still_accepts(taken, arguments(value)), member


@pytest.mark.parametrize(
    ("new", "fine"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, True),
        (lambda a, c=2, b=1: 0, False),
        (lambda a, b=2: 0, False),
        (lambda x, b=1: 0, False),
        (lambda a, b=1, *, c: 0, False),
    ],
)
def test_a_changed_argument_is_noticed(new, fine):
    assert still_accepts(arguments(lambda a, b=1: 0), arguments(new)) == fine


@pytest.mark.parametrize("scenario", eb.SCENARIOS)
def test_seeded_results_are_the_same(scenario):
    now = seeded(scenario)
    for release in RELEASES:
        for key, old in recorded(release, "results").items():
            where, name = key.split()
            if where == scenario:
                assert_allclose(now[name], old, rtol=1e-6, err_msg=f"{release} {name}")


@each_entry("experiments", RELEASES[1:], but=CORRECTED)
def test_an_agent_chooses_warns_and_estimates_the_same(release, key, old):
    now = experiment_now(key)
    assert now["chosen"] == old["chosen"]
    for said, said_before in zip(now["words"], old["words"], strict=True):
        assert said.startswith(said_before)  # a warning may go on to name another cure
    assert_allclose(now["numbers"][:-2], old["numbers"][:-2], rtol=1e-6)


@each_entry("experiments", RELEASES[2:])  # eb355e8's losses were corrected: they were too wide
def test_an_agent_decides_the_same(release, key, old):
    now = experiment_now(key)
    assert now["words"][-2:] == old["words"][-2:]  # each verdict's arm, and whether to stop
    assert_allclose(now["numbers"][-2:], old["numbers"][-2:], rtol=1e-6)  # and its loss


def assert_same_days(now, old):
    for (split, arm, loss, *rest), before in zip(now, old, strict=True):
        assert [split, arm, pytest.approx(loss, rel=1e-6), *rest] == before


@each_entry("trials", RELEASES[2:])
def test_counts_and_periods_give_the_same_splits_and_verdicts(release, key, old, tmp_path):
    assert_same_days(trial(key, tmp_path / "trial.json"), old)


@each_entry("trials", RELEASES[2:])
def test_a_saved_trial_opens_whole_and_goes_on_the_same(release, key, old, tmp_path):
    path = trial_file(FIXTURES / release, key)
    agent = eb.Agent.load(path)
    agent.save(tmp_path / "again.json")
    assert (
        json.loads((tmp_path / "again.json").read_text())["log"]
        == json.loads(path.read_text())["log"]
    )
    assert_same_days(run_days(agent, key.split()[1], LATER_DAYS), old[-len(LATER_DAYS) :])


@each_entry("sequels")
def test_a_saved_agent_opens_whole_and_makes_the_same_choices(release, key, old):
    path = FIXTURES / release / "agents" / f"{key}.json"
    agent = eb.Agent.load(path)
    assert agent.policy == POLICIES[key]
    assert agent.log.to_numpy().tolist() == json.loads(path.read_text())["log"]
    now = sequel(agent)
    assert now["next"] == old["next"]
    assert_allclose(now["summary"], old["summary"], rtol=1e-6)


def unpickled(module, name):
    return pickle.loads(f"c{module}\n{name}\n.".encode())


@each_entry("pickled", RELEASES[2:])
def test_a_pickle_finds_all_that_it_asks_for(release, key, old):
    assert [unpickled(key, name).__name__ for name in old] == old


def test_a_pickle_finds_a_class_and_a_scenario_by_their_old_paths():
    assert unpickled("ebids_lib.baselines", "LinTS") is eb.LinTS
    assert unpickled("ebids_lib.problems", "_draw") is eb.scenario("ten_arms").draw.func


@pytest.mark.parametrize("name", POLICIES)
def test_memory_is_left_to_the_user_and_carried_along(name):
    policy, bandit = POLICIES[name], eb.small_example()
    state = policy.start(bandit.features, bandit.noise_sd)
    state.memory["mine"] = np.array(3)
    for arm in [0, 1, 2, 3] * 4:
        before, state = state, policy.learn(state, arm, 1.0)
    assert state.memory == {"mine": 3}
    assert state.memory is not before.memory


def test_a_subclass_may_bring_its_own_state():
    class Mine(eb.State):
        pass

    @dataclass(frozen=True)
    class Copied(eb.EBIDS):
        def start(self, features, noise_sd):
            state = super().start(features, noise_sd)
            return Mine(*(getattr(state, field.name) for field in fields(eb.State)))

    result = eb.simulate(eb.small_example(), {"a": Copied(9), "b": eb.EBIDS(9)}, repeats=2)
    assert np.array_equal(*result.regret.values())


def test_another_policys_state_is_refused():
    with pytest.raises(TypeError, match="holds no LearntBound: make it with this policy's start"):
        eb.EBIDS(9).tilde_bound(eb.NAOFUL().start(np.eye(2), np.ones(2)))
