"""Each chapter has the parts that docs/development.md describes."""

import re

import jupytext
import nbformat
import pytest

from tools.notebooks import ROOT, find, is_solution
from tools.sources import RUN_FIRST
from tools.tidying import DRAWING, PICTURE

SOURCES = {path.stem: path for path in find([])}
MOST_LINES = 20  # in a visible cell; most have about a dozen
DRAWS = re.compile(r"plt\.|\bax\.|\bfig\b|Explorer\(|Animation\(")
ADDRESS = re.compile(r"https?://[^\s)>]+")

pytestmark = pytest.mark.parametrize("name", SOURCES)


def cells(name, kind=None):
    return [c for c in jupytext.read(SOURCES[name]).cells if kind in (None, c.cell_type)]


def tags(cell):
    return cell.metadata.get("tags", [])


def test_visible_cells_are_short_and_do_not_draw(name):
    for cell in cells(name, "code"):
        code = cell.source.replace(RUN_FIRST, "")
        assert not re.search(r"^\s*assert", code, re.MULTILINE), cell.source
        if "hide-input" in tags(cell):
            assert cell.source.startswith("# "), f"say what a folded cell does:\n{cell.source}"
        else:
            assert not DRAWS.search(cell.source), cell.source
            assert len([*filter(None, cell.source.splitlines())]) <= MOST_LINES, cell.source


def test_an_exercises_cell_that_is_run_alone_says_what_to_do(name):
    for cell in cells(name, "code"):
        if {"starter", "self-check"} & {*tags(cell)}:
            with pytest.raises(AssertionError, match="Run All Above"):
                exec(cell.source, {})


def test_folded_cells_are_folded_for_jupyterlab_too(name):
    for cell in nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4).cells:
        assert ("hide-input" in tags(cell)) == ("jupyter" in cell.metadata)


def test_each_exercise_has_a_place_to_answer_and_a_folded_solution(name):
    letters = {"answer": "a", "starter": "s", "self-check": "c"}
    outline, asked, solved = "", [], []
    for cell in cells(name):
        if is_solution(cell):
            folded = {"hide-input", "caption"} & {*tags(cell)} or cell.source.endswith("</details>")
            assert folded or cell.source.startswith("## Solutions"), cell.source
            solved += re.findall(r"<summary>Solution (\w+\.\d+)", cell.source)
        else:
            asked += (numbers := re.findall(r"### Exercise (\w+\.\d+)", cell.source))
            outline += "E" * len(numbers) + "".join(letters.get(tag, "") for tag in tags(cell))
    assert re.fullmatch("(E(a|a?sca?))*", outline), outline
    assert asked == solved
    assert len(asked) >= 3 or name.startswith(("00", "08b"))  # the laboratory has projects


def test_things_to_try_have_folded_answers(name):
    prose = "\n".join(cell.source for cell in cells(name, "markdown"))
    assert prose.count("**Things to try") == prose.count("<summary>Answers</summary>")


def test_the_sources_are_in_the_bibliography(name):
    prose = "\n".join(cell.source for cell in cells(name, "markdown"))
    listed = ADDRESS.findall((ROOT / "docs" / "bibliography.md").read_text(encoding="utf-8"))
    assert ADDRESS.findall(prose.partition("## Notes and further reading")[2])
    assert set(ADDRESS.findall(prose)) <= set(listed)


def pictures(cell):
    return [x for x in cell.get("outputs", []) if {PICTURE, DRAWING} & x.get("data", {}).keys()]


def test_each_figure_is_followed_by_its_numbered_caption(name):
    stored = nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4).cells
    chapter = name.partition("_")[0].removeprefix("0")
    drawn = [place for place, cell in enumerate(stored) if pictures(cell)]
    captions = [place for place, cell in enumerate(stored) if "caption" in tags(cell)]
    assert captions == [place + 1 for place in drawn]
    for number, place in enumerate(drawn, 1):
        figure, caption = stored[place : place + 2]
        assert pictures(figure) == figure.outputs[-1:], f"end with one picture:\n{figure.source}"
        assert caption.source.startswith(f"**Figure {chapter}.{number}.** "), caption.source
        assert is_solution(caption) == is_solution(figure), caption.source
