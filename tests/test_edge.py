"""The library's edge: what is public, and what is loaded only when it is used."""

import re
import subprocess
import sys

import pytest
from release import ROOT, defined, modules, promised
from test_release import RELEASES, recorded

import ebids_lib as eb

LIVE = re.compile(r"ebids_lib\.(experiment|deciding|policies\.(auto|top_two|refitting))\b")
THE_PAPER = """
problem = eb.scenario("ten_arms")
policies = eb.study.policies(problem) | {"LinTS": eb.LinTS(), "no bound": eb.NormFreeIDS()}
result = eb.simulate(problem, policies, horizon=5, repeats=2, record=True)
result.summary(), result.plot(), eb.theory, eb.course, dir(eb)
"""


def fresh(code):
    """What this code prints in a new process, which has imported only `eb`."""
    command = [sys.executable, "-c", f"import sys\nimport ebids_lib as eb\n{code}"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_simulating_the_papers_policies_loads_nothing_of_the_live_experiment():
    before, after = fresh(
        f"{THE_PAPER}print(*sys.modules); eb.Agent; print(*sys.modules)"
    ).splitlines()
    assert LIVE.findall(before) == []
    assert "ebids_lib.experiment.agent" in after


@pytest.mark.parametrize(
    "code",
    [
        "print(eb.experiment.separate.judge.__name__)",
        "print(eb.deciding.coins.leads and eb.policies.top_two and eb.agent and 'judge')",
        "from ebids_lib.experiment.verdict import judge; print(judge.__name__)",
        "from ebids_lib import *; print(TopTwoIDS is eb.TopTwoIDS and 'judge')",
    ],
)
def test_the_live_experiment_is_reached_as_if_it_were_loaded(code):
    assert fresh(code) == "judge\n"


def test_completion_offers_the_names_that_are_not_yet_loaded():
    offered = fresh("print(*dir(eb))").split()
    assert {*eb.__all__, "experiment", "plots", "theory"} <= set(offered)


def test_an_unknown_name_is_refused_in_the_usual_words():
    with pytest.raises(AttributeError, match="module 'ebids_lib' has no attribute 'Agnet'"):
        _ = eb.Agnet
    with pytest.raises(ModuleNotFoundError, match=r"ebids_lib\.agnet"):
        import ebids_lib.agnet  # noqa: F401


def test_a_name_that_a_module_merely_imported_is_not_lent_to_others():
    assert not hasattr(eb.experiment.agent, "re")


def test_a_type_checker_sees_the_names_that_load_on_first_use():
    pytest.importorskip("mypy")
    code = "import ebids_lib as eb; eb.Agent(eb.TopTwoIDS(), ['a']).select_batch('two')"
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--config-file=",
        "--follow-imports=silent",
        "-c",
        code,
    ]
    said = subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout
    assert 'Argument 1 to "select_batch" of "Agent" has incompatible type "str"' in said
    assert "Found 1 error" in said


@pytest.mark.parametrize("module", modules())
def test_a_new_name_is_in_the_reference_or_is_private(module):
    listed = {name for names in promised().values() for name in names}
    released = {name for release in RELEASES for name in recorded(release, "names").get(module, [])}
    assert defined(modules()[module]) - listed - released == set()
