"""The notebook builder does what it says, and the chapter checks fail on broken chapters."""

import subprocess
import sys
from xml.etree import ElementTree

import ipywidgets as w
import jupytext
import nbformat
import numpy as np
import pytest
from controls import check_chapter, check_explorers
from shared_runs import sharing
from test_pairs import blemishes, drift

import ebids_lib as eb
from ebids_lib.widgets import Explorer
from tools import notebooks

CHAPTER = """# %%
import ipywidgets as w
from IPython.display import display

import ebids_lib as eb

print("one", flush=True)
display({}, raw=True)
print("two")

# %%
line = eb.widgets.Explorer(lambda fig, n: fig.text(0, 0, 1 / n), {"n": w.IntSlider(1, 1, 2)})
line

# %% tags=["solution", "hide-input"]
print(line.error)
"""


@pytest.fixture
def source(tmp_path):
    (tmp_path / "01_sample.py").write_text(CHAPTER)
    return tmp_path / "01_sample.py"


def test_build_is_repeatable_and_keeps_a_widgets_picture(source, tmp_path):
    first = notebooks.build(source).read_bytes()
    stored = notebooks.build(source, run=True)
    assert stored.read_bytes() == first
    notebook = nbformat.read(stored, as_version=4)
    assert drift(jupytext.read(source), notebook) == blemishes(notebook) == []
    assert [output.text for output in notebook.cells[0].outputs] == ["one\ntwo\n"]
    assert notebook.cells[2].metadata.jupyter.source_hidden
    (picture,) = notebooks.figures(stored, tmp_path / "figures")
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_chapter_is_run_again_only_if_its_outputs_may_be_stale(source, monkeypatch):
    runs = []

    def execute(notebook):
        runs.append(notebook)
        notebook.cells[-1].outputs = [nbformat.v4.new_output("stream", text=f"run {len(runs)}")]

    def built(text, **options):
        source.write_text(text)
        notebook = nbformat.read(notebooks.build(source, **options), as_version=4)
        assert drift(jupytext.read(source), notebook) == []
        return notebook.cells[-1].outputs[0].text

    monkeypatch.setattr(notebooks, "execute", execute)
    assert built("# %% [markdown]\n# Teh text\n\n# %%\nx = 1\n") == "run 1"
    assert (
        built("# %% [markdown]\n# The text\n\n# %% [markdown]\n# More\n\n# %%\nx = 1\n") == "run 1"
    )
    assert built("# %%\nx = 1\n", run=True) == "run 2"
    assert built("# %%\nx = 2\n") == "run 3"
    stored = source.with_suffix(".ipynb")
    stored.write_text(stored.read_text().replace("x = 2", "x = 3"))  # edited in JupyterLab, unrun
    assert built("# %%\nx = 3\n") == "run 4"
    stored.write_text(stored.read_text().replace("run 4", "by hand"))
    assert built("# %%\nx = 3\n") == "run 5"
    assert built("# %%\ny = 0\n\n# %%\nx = 3\n") == "run 6"


def test_student_copies_lack_solutions_and_never_replace_work(source, tmp_path):
    stored, handout = [tmp_path / "a.ipynb", tmp_path / "b.ipynb"], tmp_path / "handout"
    for path in stored:
        nbformat.write(jupytext.read(source), path)
    a, b = notebooks.student(stored, handout)
    assert drift(jupytext.read(source), nbformat.read(a, as_version=4)) == [2]
    assert notebooks.student(stored, handout) == [a, b]
    a.unlink()
    b.write_text("my answers")
    with pytest.raises(FileExistsError, match=r"b\.ipynb"):
        notebooks.student(stored, handout)
    assert b.read_text() == "my answers"
    assert not a.exists()


def test_a_caption_becomes_the_text_alternative_of_the_picture_above():
    new = nbformat.v4

    def drawing():
        picture = new.new_output("display_data", {"image/png": "AAAA"})
        picture.metadata["image/png"] = {"width": 9}
        table = new.new_output("display_data", {"text/plain": "1"})
        return new.new_code_cell("draw()", outputs=[table, picture])

    text = "**Figure 1.1.** θ* and λ_min,\nwith *two* `eb.UCB` runs: θ\\* & B_t < 3."
    caption = new.new_markdown_cell(text, metadata={"tags": ["solution", "caption"]})
    cells = [drawing(), caption, drawing(), new.new_markdown_cell("Not a caption.")]
    notebook = notebooks.tidy(new.new_notebook(cells=cells))
    alt = "Figure 1.1. θ* and λ_min, with two eb.UCB runs: θ* & B_t < 3."
    captioned, _, plain, _ = notebook.cells
    assert [x.metadata for x in captioned.outputs] == [{}, {"image/png": {"width": 9, "alt": alt}}]
    assert [x.metadata for x in plain.outputs] == [{}, {"image/png": {"width": 9}}]

    stored = notebooks.serialise(notebook)
    assert notebooks.serialise(notebooks.tidy(notebook)) == stored
    caption.source = "Reworded."
    notebooks.tidy(notebook)
    assert captioned.outputs[1].metadata["image/png"]["alt"] == "Reworded."


def test_the_script_runs_from_any_folder(tmp_path):
    command = [sys.executable, notebooks.ROOT / "tools" / "notebooks.py", "figures", "00_", "here"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    written = sorted(path.name for path in (tmp_path / "here").iterdir())
    assert written == ["00_start_here_01.svg", "00_start_here_02.png"]


def test_a_failed_check_is_not_stored(source):
    stored = source.with_suffix(".ipynb")
    stored.write_text("as it was")
    source.write_text("# %%\nimport ebids_lib as eb\neb.course.report('1 > 2', 1 > 2)\n")
    with pytest.raises(ValueError, match=r"not stored.*\n✗ Does not hold here: 1 > 2"):
        notebooks.build(source)
    assert stored.read_text() == "as it was"


SELF_CHECK = """
# %%
def blank():
    raise NotImplementedError
@eb.course.SelfCheck
def check_1_{}(answer):
    eb.course.require({}, "it is off")
check_1_{}(blank), check_1_{}(lambda: 1)
"""
HIDDEN = """
def pin_right(line): assert line.error is None
def pin_wrong(line): assert line.error, "wrong" * 2
def wrong_1_1(): return lambda: 2, "is off"
wrong_1_2 = wrong_1_3 = wrong_1_1
"""


def test_a_broken_chapter_fails(tmp_path):
    text = CHAPTER.replace("IntSlider(1, 1, 2)", "IntSlider(1, 0, 2)")
    for n, condition in enumerate(["answer() == 1", "answer() > 0", "answer() == 3"], 1):
        text += SELF_CHECK.format(n, condition, n, n)
    for folder in ("notebooks", "tests/chapters"):
        (tmp_path / folder).mkdir(parents=True)
    nbformat.write(jupytext.reads(text, fmt="py:percent"), tmp_path / "notebooks/01_a.ipynb")
    (tmp_path / "tests/chapters/chapter_01.py").write_text(HIDDEN)
    command = [sys.executable, "-m", "pytest", "-c", notebooks.ROOT / "pyproject.toml"]
    command += ["--rootdir=.", "--nbval", "--nbval-current-env", "--junitxml=report.xml", "."]
    subprocess.run(command, cwd=tmp_path, capture_output=True)
    cases = ElementTree.parse(tmp_path / "report.xml").iterfind(".//testcase[failure]")
    failures = {case.get("name"): case.findtext("failure") for case in cases}
    assert list(failures) == ["pin_wrong", "exercise_1_2", "exercise_1_3", "controls"]
    assert "wrongwrong" in failures["pin_wrong"]
    assert "a wrong answer passed" in failures["exercise_1_2"]
    assert "Not yet: it is off" in failures["exercise_1_3"]
    assert "setting n to 0 raised ZeroDivisionError" in failures["controls"]


def explorer(show, control, **options):
    def draw(fig, value, progress=None):
        fig.text(0, 0.5, str(show(value)))

    return Explorer(draw, {"value": control}, figsize=(1, 0.5), **options)


@pytest.mark.parametrize("run_button", [False, True])
@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: w.IntSlider(2, min=1, max=5), {1, 2, 5}),
        (lambda: w.FloatLogSlider(1, min=-1, max=2), {0.1, 1, 100}),
        (lambda: w.SelectionSlider(options=[1, 2, 3, 4], value=2), {1, 2, 4}),
        (lambda: w.Dropdown(options=[("a", 1), ("b", 2), ("c", 3)]), {1, 2, 3}),
        (lambda: w.SelectMultiple(options=["a", "b"]), {(), ("a",), ("b",)}),
        (w.Checkbox, {False, True}),
        (w.Button, {0, 1}),
    ],
)
def test_every_end_and_choice_is_tried(make, expected, run_button):
    seen = set()
    check_explorers({"a": explorer(lambda v: seen.add(v) or v, make(), run_button=run_button)})
    assert seen == expected


def test_a_control_that_changes_nothing_fails():
    with pytest.raises(AssertionError, match="setting value to 100 gave no new picture"):
        check_explorers({"a": explorer(lambda value: min(value, 50), w.IntSlider(50))})


def test_a_drawing_with_a_memory_fails():
    calls = []
    with pytest.raises(AssertionError, match="differs after a reset"):
        check_explorers({"a": explorer(lambda v: calls.append(v) or len(calls), w.Checkbox())})


def test_explorers_that_share_a_control_fail():
    shared = w.Checkbox()
    with pytest.raises(AssertionError, match=r"also changed \['b'\]"):
        check_explorers({"a": explorer(str, shared), "b": explorer(str, shared)})


def test_an_explorer_with_no_name_fails():
    named, _ = (explorer(str, w.Checkbox()) for _ in range(2))
    with pytest.raises(AssertionError, match="shown but has no name"):
        check_chapter({"named": named})


def test_a_shared_run_is_the_run_that_was_asked_for(tmp_path):
    shared, ten = sharing(eb.simulate, tmp_path), eb.scenario("ten_arms")
    calls = [(ten, eb.UCB(9), 0), (ten, eb.UCB(9), 1), (ten, eb.as_released(eb.UCB(9)), 0)]
    calls += [(ten, eb.UCB(9, gamma=2), 0), (eb.scenario("ten_arms", theta=[1, 2]), eb.UCB(9), 0)]
    for problem, policy, seed in calls * 2:
        size = {"horizon": 20, "repeats": 3, "seed": seed}
        runs = (run(problem, {"it": policy}, **size).regret["it"] for run in (shared, eb.simulate))
        assert np.array_equal(*runs)
    assert len(list(tmp_path.iterdir())) == len(calls)

    mixed = {"mine": type("Mine", (eb.UCB,), {})(9), "it": eb.UCB(9)}
    assert list(shared(ten, mixed, **size).regret) == ["mine", "it"]
    assert shared(ten, mixed, record="arms", **size).trace["it"]["arms"].shape == (3, 20)
    assert len(list(tmp_path.iterdir())) == len(calls)
