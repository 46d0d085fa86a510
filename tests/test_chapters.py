"""Run what nbval cannot see: the code in the solutions, and the widgets off their defaults."""

import re
import subprocess
import sys
import textwrap

import jupytext
import pytest
from nbformat.v4 import new_code_cell

from tools.notebooks import NOTEBOOKS, ROOT, execute, is_solution

FENCE = re.compile(r"^ *```python\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
MOVE_CONTROLS = """
import runpy as _runpy
from ebids_lib.widgets import Explorer as _Explorer

_shown = [value for value in Out.values() if isinstance(value, _Explorer)]
_named = {{k: v for k, v in globals().items() if isinstance(v, _Explorer) and k[0] != "_"}}
assert _named, "no Explorer is bound to a top-level name"
assert all(e in _named.values() for e in _shown), "an Explorer is shown but has no name"
_runpy.run_path({path!r})["check_explorers"](_named)
"""


def solution_code(notebook):
    cells = [c for c in notebook.cells if is_solution(c) and c.cell_type == "markdown"]
    return [textwrap.dedent(code) for cell in cells for code in FENCE.findall(cell.source)]


def has_explorer(notebook):
    return any("Explorer(" in cell.source for cell in notebook.cells if cell.cell_type == "code")


def lint(code):
    """Ruff's complaints about a solution, which takes names from its notebook and gives some."""
    command = [sys.executable, "-m", "ruff", "check", "--quiet", "--ignore", "F821,F401"]
    command += ["--stdin-filename", "notebooks/solution.py", "-"]
    done = subprocess.run(command, input=code, cwd=ROOT, capture_output=True, encoding="utf-8")
    return done.stdout + done.stderr if done.returncode else ""


def check_chapter(notebook):
    solutions = solution_code(notebook)
    complaints = "".join(map(lint, solutions))
    assert not complaints, complaints
    extra = list(solutions)
    if has_explorer(notebook):
        extra.append(MOVE_CONTROLS.format(path=str(ROOT / "tests" / "controls.py")))
    notebook.cells += [new_code_cell(code) for code in extra]
    execute(notebook)


def chapters():
    """The notebooks with something to check here; nbval alone runs the rest."""
    for path in sorted(NOTEBOOKS.glob("[0-9]*.py")):
        notebook = jupytext.read(path)
        if solution_code(notebook) or has_explorer(notebook):
            yield pytest.param(notebook, id=path.stem)


@pytest.mark.parametrize("notebook", list(chapters()))
def test_solutions_run_and_controls_redraw(notebook):
    check_chapter(notebook)
