"""The manual's examples run, and the deliberate breaks still fit the source."""

import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import ebids_lib as eb
from tools.supported import warning

ROOT = Path(__file__).resolve().parents[2]
TOOL = runpy.run_path(str(ROOT / "tools" / "mutations.py"))


def test_the_library_pages_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    names = {"eb": eb, "__name__": __name__}
    with plt.rc_context():
        exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    plt.close("all")
    assert names["result"].trace["EBIDS"]["bounds"].shape == (50, 100)
    assert len(names["finals"]) == 80 and (tmp_path / "sweep.pdf").exists()


@pytest.mark.filterwarnings("error")
def test_the_experiments_pages_examples_say_what_their_comments_claim(
    tmp_path, monkeypatch, capsys
):
    page, names = (ROOT / "docs" / "experiments.md").read_text(encoding="utf-8"), {}
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert len(eb.Agent.load("trial.json").log) == 20
    assert names["agent"].summary()["observed"].tolist() == [-4, -1.5]
    claims = [
        "Stop, and choose 'new': it is the best, with 95% confidence.",
        "Go on: 'new' leads",
        "old    10000\nnew    10000",
        "'new': it is the best, with 95% confidence. This assumes roughly normal rewards",
        "Go on: 'new' leads, but 'old' may still be better by up to 0.39",
        "It plays second",
        "Adopt hot",
        "Stop, and choose 'both'",
        "Stop, and choose ('phone', 'new')",
        "Stop, and choose ('desk', 'old')",
    ]
    printed = capsys.readouterr().out
    assert [claim for claim in claims if claim not in printed] == []


@pytest.mark.parametrize("name", TOOL["MUTATIONS"])
def test_each_mutation_still_applies(name):
    mutation = TOOL["MUTATIONS"][name]
    assert mutation.new in TOOL["mutated"](mutation)


def test_a_system_outside_the_pins_range_is_told_so():
    assert warning((3, 14), "Darwin", "arm64") == warning((3, 11), "Windows", "AMD64") == ""
    assert "no wheels for Python 3.15" in warning((3, 15), "Linux", "x86_64")
    assert "no wheels for macOS on Intel" in warning((3, 12), "Darwin", "x86_64")
    assert "no wheels for Windows on ARM" in warning((3, 12), "Windows", "ARM64")
