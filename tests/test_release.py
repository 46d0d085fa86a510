"""Programs and files from the release a1b0498 go on working. release.py made the record."""

import json
import pickle
import subprocess
import sys
from dataclasses import dataclass, fields
from functools import reduce
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from release import POLICIES, arguments, seeded, sequel

import ebids_lib as eb

RECORD = Path(__file__).parent / "fixtures" / "a1b0498"
NAMES, SIGNATURES, RESULTS, SEQUELS = (
    json.loads((RECORD / f"{file}.json").read_text())
    for file in ("names", "signatures", "results", "sequels")
)
# None still means one worker, unless joblib has been told otherwise.
NEW_DEFAULTS = {"n_jobs KEYWORD_ONLY 1": "n_jobs KEYWORD_ONLY None"}


def still_accepts(old, new):
    """Whether each old call means the same: new arguments are optional, and take no old place."""
    old = [NEW_DEFAULTS.get(argument, argument) for argument in old]
    old = [next((x for x in new if x.startswith(f"{y} ")), y) for y in old]  # may gain a default
    placed = [argument for argument in old if "POSITIONAL" in argument]
    optional = all(len(x.split()) > 2 or "VAR_" in x for x in new if x not in old)
    return new[: len(placed)] == placed and set(old) <= set(new) and optional


@pytest.mark.parametrize("module", NAMES)
def test_each_import_path_has_its_names(module):
    imported = import_module(module)
    assert [name for name in NAMES[module] if not hasattr(imported, name)] == []
    assert reduce(getattr, module.split(".")[1:], eb) is imported


def test_an_old_path_can_be_the_first_import():
    code = "from ebids_lib.agent import Agent; import ebids_lib.tables as t; t.TextFrame"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("place", SIGNATURES)
def test_each_function_and_method_takes_its_old_arguments(place):
    module, name = place.split(":")
    owner = getattr(import_module(module), name)
    for member, old in SIGNATURES[place].items():
        value = getattr(owner, member) if member else owner
        assert not old or still_accepts(old, arguments(value)), member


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
    for name, row in seeded(scenario).items():
        assert_allclose(row, RESULTS[f"{scenario} {name}"], rtol=1e-6, err_msg=name)


@pytest.mark.parametrize("name", SEQUELS)
def test_a_saved_agent_opens_whole_and_makes_the_same_choices(name):
    path = RECORD / "agents" / f"{name}.json"
    agent = eb.Agent.load(path)
    assert agent.policy == POLICIES[name]
    assert agent.log.to_numpy().tolist() == json.loads(path.read_text())["log"]
    now = sequel(agent)
    assert now["next"] == SEQUELS[name]["next"]
    assert_allclose(now["summary"], SEQUELS[name]["summary"], rtol=1e-6)


def test_a_pickle_finds_a_class_by_its_old_path():
    assert pickle.loads(b"cebids_lib.baselines\nLinTS\n.") is eb.LinTS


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
