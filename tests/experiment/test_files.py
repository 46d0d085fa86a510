"""A saved file stays the same file: whatever the folder, the user, or who else is reading it."""

import codecs
import os
import stat
import sys
import tempfile
import time
import traceback
from pathlib import Path

import pytest

import ebids_lib as eb
from ebids_lib.experiment import files

TEAM, FIRST, SECOND = 61000, 61001, 61002  # a group and two of its users; none need exist
as_root = pytest.mark.skipif(
    sys.platform != "linux" or os.geteuid() != 0, reason="only root can act as other users"
)
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


def saved(path):
    eb.Agent(eb.AutoIDS(), ["a", "b"]).save(path)
    return path


def add_a_reward(path):
    with eb.Agent.open(path, timeout=5) as agent:
        agent.update("a", 1.0)


def rewards(path):
    return len(eb.Agent.load(path).log)


def access(path):
    status = os.stat(path)
    return status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)


def test_a_change_of_folder_does_not_move_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "elsewhere").mkdir()
    with eb.Agent.open(saved("c.json")) as agent:
        os.chdir("elsewhere")
        agent.update("a", 1.0)
    assert rewards(tmp_path / "c.json") == 1
    assert os.listdir(tmp_path / "elsewhere") == []


@posix
def test_a_link_that_is_pointed_elsewhere_does_not_move_the_file(tmp_path):
    one, other, link = saved(tmp_path / "one"), saved(tmp_path / "other"), tmp_path / "current"
    link.symlink_to(one)
    with eb.Agent.open(link) as agent:
        link.unlink()
        link.symlink_to(other)
        agent.update("a", 1.0)
    assert (rewards(one), rewards(other)) == (1, 0)


@posix
@pytest.mark.parametrize("mode", [0o600, 0o660, 0o666])
def test_the_lock_and_the_new_file_have_the_old_files_mode(tmp_path, mode):
    path = saved(tmp_path / "c.json")
    path.chmod(mode)
    before = access(path)
    add_a_reward(path)
    assert access(path) == access(f"{path}.lock") == before


@pytest.fixture
def team_file():
    """A file of FIRST's that the team may write, in the team's folder."""
    with tempfile.TemporaryDirectory() as folder:  # pytest's own folders shut out other users
        add_a_reward(saved(Path(folder, "warm.json")))  # import, as root, all that is needed
        path = saved(Path(folder, "c.json"))
        for place, mode in (folder, 0o770), (path, 0o660):
            os.chown(place, FIRST, TEAM)
            os.chmod(place, mode)
        yield path


def as_user(user, work):
    """Do the work in a child process, whose own group is not the team's, and whose umask is 022."""
    child = os.fork()
    if child == 0:
        try:
            os.setgroups([TEAM])
            os.setgid(user)
            os.setuid(user)
            os.umask(0o022)
            work()
            os._exit(0)
        except BaseException:
            traceback.print_exc()
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0


@as_root
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_two_users_of_a_group_take_turns(team_file):
    for user in FIRST, SECOND, FIRST:
        as_user(user, lambda: add_a_reward(team_file))
        assert access(team_file) == (user, TEAM, 0o660)
    assert rewards(team_file) == 3


@as_root
def test_root_does_not_take_the_file_or_its_lock(team_file):
    add_a_reward(team_file)
    assert access(team_file) == access(f"{team_file}.lock") == (FIRST, TEAM, 0o660)


@as_root
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_root_and_the_owner_take_turns_in_a_folder_like_tmp(team_file):
    codecs.lookup("ascii")  # import, as root, what filelock needs in such a folder
    os.chown(team_file.parent, 0, 0)
    team_file.parent.chmod(0o1777)
    team_file.chmod(0o600)
    for user in 0, 0, FIRST, 0:
        as_user(user, lambda: add_a_reward(team_file))
    assert rewards(team_file) == 4 and access(team_file)[::2] == (FIRST, 0o600)


def test_a_save_removes_a_killed_writer_s_draft_and_nothing_else(tmp_path):
    killed, in_use = (tmp_path / f".agent-{digit * 16}.tmp" for digit in "01")
    not_ours = tmp_path / ".agent-notes.tmp"
    for file, age in (killed, 7200), (in_use, 60), (not_ours, 7200):
        file.touch()
        os.utime(file, (time.time() - age,) * 2)
    path = saved(tmp_path / "c.json")
    assert set(tmp_path.iterdir()) == {path, in_use, not_ours}


def refuse_to_replace(monkeypatch, times):
    """Have `os.replace` fail that many times, as on Windows while someone reads the file."""
    replace, refusals = os.replace, iter(range(times))

    def reluctant(source, target):
        if next(refusals, None) is not None:
            raise PermissionError("the file is in use by another process")
        replace(source, target)

    monkeypatch.setattr(os, "replace", reluctant)
    monkeypatch.setattr(files, "RETRY_WAITS", [0] * len(files.RETRY_WAITS))


def test_a_save_waits_for_a_reader_to_finish(tmp_path, monkeypatch):
    path = saved(tmp_path / "c.json")
    refuse_to_replace(monkeypatch, times=3)
    add_a_reward(path)
    assert rewards(path) == 1


def test_a_reader_who_never_finishes_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    path = saved(tmp_path / "c.json")
    agent = eb.Agent.load(path)
    agent.update("a", 1.0)
    refuse_to_replace(monkeypatch, times=1000)
    with pytest.raises(PermissionError, match="in use"):
        agent.save(path)
    assert (rewards(path), os.listdir(tmp_path)) == (0, ["c.json"])


def test_a_browser_tab_locks_without_a_file(tmp_path, monkeypatch):
    path = saved(tmp_path / "c.json")
    add_a_reward(saved(tmp_path / "warm.json"))  # import all that is needed on the true platform
    monkeypatch.setattr(sys, "platform", "emscripten")
    with eb.Agent.open(path), pytest.raises(TimeoutError, match="on this page"):
        add_a_reward(path)
    add_a_reward(path)
    add_a_reward(path)
    assert rewards(path) == 2
    assert not Path(f"{path}.lock").exists()
