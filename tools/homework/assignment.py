"""Turn a chapter's exercises into the lecturer's copy of an nbgrader assignment."""

import ast
import re
from collections.abc import Iterator
from textwrap import indent

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ebids_lib import State
from tools.notebooks import METADATA

from .exercises import Chapter, Exercise, equations
from .marking import Tests, parameters
from .slicing import DEFINITIONS, Statement, join, statements

POINTS = {"visible": 1, "hidden": 4, "derivation": 5, "discussion": 2}
SHARES = {"visible": "the visible test", "hidden": "hidden tests", "written": "what you write"}
INTRODUCTION = """\
# Homework {title}

This goes with chapter {number} of *EBIDS notebooks*, `{chapter}`, which the exercises call "the
page". Keep it at hand for its notation and results, but you need not run it. This notebook is worth
{points} points, and runs wherever the chapters do.

- Write where it says `YOUR CODE HERE` or `YOUR ANSWER HERE`. Double-click on text to edit it.
- Each function has a visible test, which is folded, and says what is off. Most of its points come
  from hidden tests, on other inputs.
- Add cells if you like, but keep ours, and give no new values to the names in the set-up.
- Before you hand it in, restart the kernel and run it all. Running stops at a test that fails, so
  run any later cells yourself; marking runs them all. Keep the file's name.

## Set-up

Run these two cells first. The second is the part of the chapter's code that the exercises need."""
IN_BROWSER = """\
import sys

if sys.platform == "emscripten":  # on the course's JupyterLite site, load its library
    import piplite

    await piplite.install("ebids-lib")"""


def cell(kind: str, name: str, source: str, points: int = 0, answer: bool = False) -> NotebookNode:
    """A cell that nbgrader knows by name. It is locked unless it is for an answer."""
    marks = {"grade": bool(points), "solution": answer, "locked": not answer, "task": False}
    marks |= {"grade_id": name, "schema_version": 3} | ({"points": points} if points else {})
    new = new_code_cell if kind == "code" else new_markdown_cell
    return new(source, id=name, metadata={"nbgrader": marks})


def points_of(cell: NotebookNode) -> int:
    return cell.metadata.get("nbgrader", {}).get("points", 0)


def region(kind: str, text: str) -> str:
    return f"### BEGIN {kind}\n{text}\n### END {kind}"


def unlinked(text: str) -> str:
    """Markdown without its links to the course's other files, which are not beside the homework."""
    return re.sub(r"\[([^][]+)\]\((?!https?:)[^\s)]+\.(?:ipynb|md)[^)]*\)", r"\1", text)


def answer_cell(exercise: Exercise) -> NotebookNode:
    """The starter, with the chapter's solution in the place of its `raise`."""
    function, (name, definitions, _) = exercise.function, exercise.solution()
    arguments = parameters(function) + [f"{x.arg}={x.arg}" for x in function.args.kwonlyargs]
    arguments += [f"**{function.args.kwarg.arg}"] if function.args.kwarg else []
    body = f"{join(definitions)}\n\nreturn {name}({', '.join(arguments)})"
    lines, blank = exercise.cells["starter"].splitlines(), function.body[-1]
    lines[blank.lineno - 1 : blank.end_lineno] = [indent(region("SOLUTION", body), "    ")]
    return cell("code", f"answer_{exercise.key}", "\n".join(lines), answer=True)


def marking_cells(exercise: Exercise, tests: Tests) -> list[NotebookNode]:
    visible = cell("code", f"visible_{exercise.key}", tests.visible(exercise), POINTS["visible"])
    visible.metadata.jupyter = {"source_hidden": True}
    notice = f"# Hidden tests of Exercise {exercise.number} run here when your work is marked.\n"
    hidden = notice + region("HIDDEN TESTS", tests.hidden(exercise))
    return [visible, cell("code", f"hidden_{exercise.key}", hidden, POINTS["hidden"])]


def written_cell(exercise: Exercise) -> NotebookNode:
    label = exercise.cells.get("answer", "*Your answer").partition(":")[0].strip("*")
    if exercise.kind == "experiment" and "predict" in exercise.task.lower():
        label = "Your prediction, and then what you found"
    points = POINTS["derivation" if exercise.kind == "derivation" else "discussion"]
    source = f"**{label}:**\n\n{region('SOLUTION', unlinked(exercise.model))}"
    return cell("markdown", f"written_{exercise.key}", source, points, answer=True)


def exercise_cells(exercise: Exercise, tests: Tests) -> list[NotebookNode]:
    # A chapter leaves some questions to think about. For marks, they need a place to answer.
    asks = exercise.kind != "code" or "?" in exercise.task or "answer" in exercise.cells
    cells = []
    for role in dict.fromkeys([*exercise.cells, *["answer"] * asks]):
        if role == "answer":
            cells.append(written_cell(exercise))
        elif role == "starter":
            cells += [answer_cell(exercise), *marking_cells(exercise, tests)]
            if asks:
                cells.append(new_code_cell("# Try your function here.", id=f"try_{exercise.key}"))
    task = [unlinked(exercise.task)]
    if cited := equations(exercise.task):
        task += ["From the course, for reference:", *cited]
    points = [f"{points_of(x)} for {SHARES[x.id.split('_')[0]]}" for x in cells if points_of(x)]
    task.append(f"*Points: {', '.join(points)}.*")
    return [cell("markdown", f"task_{exercise.key}", "\n\n".join(task)), *cells]


def mentioned(exercise: Exercise, program: list[Statement]) -> Iterator[str]:
    """The chapter's names that open a `code span` of the task.

    The starter's arguments do not count. Nor do a loop's variables, or the attributes of a state.
    """
    own = parameters(exercise.function) if "starter" in exercise.cells else []
    others = {*own, *State.__annotations__, *dir(State), "state"}
    last = {name: statement.node for statement in program for name in statement.binds}
    for span in re.findall(r"`([^`]+)`", exercise.task):
        name = re.match(r"\w*=?", span)[0]  # with its `=`, a keyword matches no name
        if name not in others and isinstance(last.get(name), (ast.Assign, *DEFINITIONS)):
            yield name


def set_up(chapter: Chapter, tests: Tests) -> str:
    """The chapter's statements that the tasks, starters, tests and solutions depend on."""
    wanted, own = {"np", "eb", *tests.given}, set()
    for exercise in chapter.exercises:
        wanted.update(mentioned(exercise, chapter.program))
        if "starter" in exercise.cells:
            code = statements([exercise.cells["starter"], tests.visible(exercise)])
            own.update(*(statement.binds for statement in code))
            wanted.update(*(statement.reads - own for statement in code))
            wanted.update(exercise.solution()[2])
    return chapter.code_for(wanted, "the homework's set-up")


def assignment(chapter: Chapter) -> NotebookNode:
    tests = Tests(chapter)
    cells = [made for exercise in chapter.exercises for made in exercise_cells(exercise, tests)]
    introduction = INTRODUCTION.format(
        title=chapter.title,
        number=chapter.prefix.lstrip("0"),
        chapter=chapter.source.with_suffix(".ipynb").name,
        points=sum(map(points_of, cells)),
    )
    opening = [
        cell("markdown", "about", introduction),
        cell("code", "in_browser", IN_BROWSER),
        cell("code", "set_up", set_up(chapter, tests)),
    ]
    return new_notebook(cells=opening + cells, metadata=nbformat.from_dict(METADATA))
