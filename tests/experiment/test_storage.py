"""Saving and loading: the same choices afterwards, clear errors, and no file left half written."""

import json
import os
import stat
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ebids_lib as eb
from ebids_lib.experiment.storage import BUILT_IN

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "agent_v1.json"
VERSION_3 = VERSION_1.with_name("agent_v3.json")
BANDIT = eb.small_example()
POLICIES = [
    eb.UCB(10, gamma=0.3),
    eb.IDSUCB(10, delta=0.05),
    eb.EBUCB(10, bound_steps=5),
    eb.EBIDS(10, alpha=0.3, bound_steps=30),
    eb.NAOFUL(),
    eb.OLSOFUL(delta=0.01),
    eb.LinTS(gamma=2),
    eb.BayesianIDS(gamma=2, draws=64),
    eb.NormFreeIDS(delta=0.01),
    eb.AutoIDS(delta=0.01),
    eb.AutoIDS(known_noise=True),
    eb.TopTwoIDS(),
    eb.as_released(eb.IDSUCB(10)),
    eb.as_released(eb.OLSOFUL()),
]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "agent.json"


def play(agent, steps):
    arms = []
    for luck in np.random.default_rng(agent.state.t).standard_normal(steps):
        arms.append(agent.select())
        agent.update(arms[-1], BANDIT.reward(agent.arms.index(arms[-1]), luck))
    return arms


def started(policy=POLICIES[1], labels=None, steps=20):
    agent = eb.Agent(policy, pd.DataFrame(BANDIT.features, index=labels), BANDIT.noise_sd, seed=3)
    play(agent, steps)
    return agent


def test_every_public_policy_can_be_saved():
    offered = [getattr(eb, name) for name in eb.__all__]
    public = [x for x in offered if isinstance(x, type) and issubclass(x, eb.Policy)]
    assert set(public) - {eb.Policy} == set(BUILT_IN.values()) <= set(map(type, POLICIES))


@pytest.mark.parametrize("steps", [0, 20])
@pytest.mark.parametrize("policy", POLICIES, ids=lambda policy: repr(policy)[:20])
def test_a_loaded_agent_carries_on_identically(path, policy, steps):
    agent = started(policy, steps=steps)
    agent.select()  # a choice whose reward has not come yet
    agent.save(str(path))
    loaded = eb.Agent.load(path)
    assert loaded.policy == policy
    assert play(loaded, 60) == play(agent, 60)
    exact = not isinstance(policy, (eb.AutoIDS, eb.TopTwoIDS))  # which add up a log at once
    pd.testing.assert_frame_equal(loaded.summary(), agent.summary(), check_exact=exact)


@pytest.mark.parametrize(
    "labels",
    [
        pd.Index(["1", "$x$ <b>", 'crème "日本"\n', ""], name="offer"),
        pd.Index([3, 2**70, -1, 0]),
        pd.Index(np.array([3, 2, 1, 0], np.uint8)),
        pd.Index(np.array([0.1, 1, 1e20, -2.5], np.float32)),
        pd.Index([1, "1", 2.5, False], dtype=object),
        pd.Index([np.int64(1), np.float64(2), np.str_("a"), np.False_], dtype=object),
        pd.Index([(1,), (1, 2), ("a", (2.0, True)), "a"], tupleize_cols=False),
        pd.CategoricalIndex(list("dcba")),
        pd.MultiIndex.from_product([["a", "b"], [1, 2]], names=["letter", None]),
        pd.MultiIndex.from_product([[True, False], [0.5, 1.0]]),
        pd.MultiIndex.from_product([list("abcd")], names=["only"]),
    ],
    ids=lambda labels: str(labels.dtype),
)
@pytest.mark.filterwarnings("ignore:.*another spelling")
def test_labels_come_back_as_they_were(path, labels):
    agent = started(labels=labels)
    agent.save(path)
    loaded = eb.Agent.load(path)
    assert list(loaded.arms) == list(labels) == list(loaded.summary().index)
    assert repr(loaded.arms) == repr(agent.arms)  # so 1, 1.0, "1" and True have stayed apart
    assert loaded.summary().index.names == labels.names
    assert loaded.log.equals(agent.log)


def test_version_1_stays_readable():
    """Never rewrite this fixture: it stands for the files that users already have."""
    agent = eb.Agent.load(VERSION_1)
    assert agent.policy == eb.IDSUCB(10, gamma=0.5, delta=0.01)
    assert agent.arms == (("crème", 1), ("crème", 2), ("$5 <b>", 1))
    assert agent.summary()["pulls"].tolist() == [2, 1, 0]
    np.testing.assert_allclose(agent.state.theta, [4 * 3.5 / 8.5, -0.75 / 1.5])


def test_version_1_restores_the_generator():
    class Draw(eb.Policy):
        def choose(self, state, rng):
            draws.append(rng.random())
            return eb.Choice(0)

    draws = []
    eb.Agent.load(VERSION_1, policy=Draw()).select()
    assert draws == [np.random.Generator(np.random.PCG64(7)).random()]


def test_version_3_stays_readable_and_is_written_alike(path):
    """Never rewrite this fixture: it stands for the files that users already have."""
    agent = eb.Agent.load(VERSION_3)
    assert agent.policy == eb.TopTwoIDS()
    assert agent.summary()["pulls"].tolist() == [1502, 1240]
    assert agent.summary()["observed"].tolist() == pytest.approx([77 / 1502, 82 / 1240])
    assert agent.log["in_period"].tolist() == [None, None, "2026-03-01", "2026-03-01", 2, 2]
    assert agent.log["group_prize"].tolist() == [0, 0, 1, 1, 0, 0]
    agent.save(path)
    assert path.read_text() == VERSION_3.read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"successes": 50', '"successes": 5000', "5,000 successes in log row 2, but only 1,000"),
        ('"successes": 50', '"wins": 50', "log row 2 .* 'wins'"),
        ('"successes": 50, ', "", "both successes= and trials="),
        ('"period": 2', '"period": {}', "period in log row 4"),
        ('{"arm": "new", ', "{", "log row 3 .* the key 'arm'"),
    ],
)
def test_damage_to_counts_and_periods_is_named(path, old, new, message):
    path.write_text(VERSION_3.read_text().replace(old, new))
    with pytest.raises(ValueError, match=f"cannot load .*{message}"):
        eb.Agent.load(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_other_tools_still_loads(path, encoding):
    record = json.loads(VERSION_1.read_bytes())
    text = json.dumps(record, indent="\t", sort_keys=True, ensure_ascii=False)
    path.write_text(text, encoding=encoding, newline="\r\n")
    assert eb.Agent.load(path).summary().equals(eb.Agent.load(VERSION_1).summary())


def test_a_policy_of_ones_own_must_be_passed_in(path):
    @dataclass(frozen=True)
    class EBIDS(eb.EBIDS):  # the built-in name must not pass for the built-in policy
        def choose(self, state, rng):
            return eb.Choice(int(4 * rng.random()))

    agent = started(EBIDS(10))
    agent.save(path)
    with pytest.raises(ValueError, match=r"'EBIDS' is not built in.*policy="):
        eb.Agent.load(path)
    with pytest.raises(TypeError, match="policy must be a policy"):
        eb.Agent.load(path, policy=EBIDS)
    assert play(eb.Agent.load(path, policy=EBIDS(10)), 20) == play(agent, 20)


def test_loading_warns_again_unless_the_bound_is_raised(path, recwarn):
    with pytest.warns(UserWarning, match="contradict"):
        started(eb.UCB(0.5), steps=100).save(path)
    with pytest.warns(UserWarning, match="contradict"):
        eb.Agent.load(path)
    assert eb.Agent.load(path, policy=eb.UCB(10)).bound == 10 and not recwarn


def test_every_truncation_is_refused(path):
    content = VERSION_1.read_bytes().rstrip()
    for length in range(len(content)):
        path.write_bytes(content[:length])
        with pytest.raises(ValueError, match=r"agent\.json: it is truncated"):
            eb.Agent.load(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x80\x04\x95 a pickle", "not JSON"),
        (b"arm,reward\na,1\n", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"[1, 2]", "not a saved agent"),
        (b'{"cells": [], "version": 1}', "not a saved agent"),
        (b'{"format": "ebids-agent", "version": 4}', "version 4, newer .* upgrade"),
        (b'{"format": "ebids-agent", "log": [], "log": []}', "repeated"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_foreign_and_newer_files_are_refused(path, content, message):
    path.write_bytes(content)
    with pytest.raises(ValueError, match=message):
        eb.Agent.load(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": "1"', "version must be an integer"),
        ('"log"', '"history"', "lacks the entry 'log'"),
        ('"IDSUCB"', '"os.system"', "not built in"),
        ('"gamma": 0.5', '"gamma": -1', "gamma must be positive"),
        ('"gamma"', '"gama"', "gama"),
        ('"as_released": false', '"as_released": "false"', "as_released"),
        ('"has_uint32": "0"', '"has_uint32": 0', "integers as text"),
        ('"state": "', '"state": "999999', "random"),
        ('["flavour", "dose"]', '"fd"', "label_names must be a JSON array"),
        ('["flavour", "dose"]', '["a", "b", "c"]', "one part for each"),
        ("[0.5, 1.0, 2.0]", "[0.5, 1.0]", "noise_sd"),
        (',\n    ["$5 <b>", 1]', "", "2 labels for 3 rows"),
        ("-0.75", "NaN", "reward in log row 1"),
        ("-0.75", '"-0,75"', "reward in log row 1"),
        ("2], -0.75", "3], -0.75", "log row 1: .* unknown arm"),
    ],
)
def test_damage_is_named(path, old, new, message):
    path.write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(ValueError, match=f"cannot load .*{message}"):
        eb.Agent.load(path)


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
@pytest.mark.parametrize("call", ["fsync", "replace"])
def test_a_failed_save_leaves_the_old_file_whole(path, monkeypatch, call, error):
    def fail(*_):
        raise error

    started().save(path)
    before = path.read_bytes()
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(error):
        started(steps=30).save(path)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


def test_running_out_of_room_part_way_leaves_the_old_file_whole(path):
    resource = pytest.importorskip("resource")
    agent = started()
    agent.save(path)
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    play(agent, 100)
    try:
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) // 2, limits[1]))
        with pytest.raises(OSError, match="too large"):
            agent.save(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


@posix
def test_saving_keeps_permissions_and_links(path, tmp_path):
    (plain := tmp_path / "plain").touch()
    started().save(path)
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o640)
    (link := tmp_path / "link.json").symlink_to(path.name)
    started(steps=30).save(link)
    assert link.is_symlink() and stat.S_IMODE(path.stat().st_mode) == 0o640
    assert len(eb.Agent.load(path).log) == 30


def test_bad_paths_are_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"no folder .*absent"):
        started().save(tmp_path / "absent" / "agent.json")
    with pytest.raises(OSError, match="not a regular file"):
        started().save(tmp_path)
    with pytest.raises(TypeError, match="path must be"):
        started().save(None)
    with pytest.raises(FileNotFoundError):
        eb.Agent.load(tmp_path / "absent.json")
