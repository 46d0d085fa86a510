"""Read a chapter's .py file as its text's code, and its exercises with their solutions."""

import ast
import builtins
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import jupytext
from nbformat import NotebookNode

from tools.sources import RUN_FIRST, find, is_solution, prefix_of, tags

from .slicing import Statement, join, needed, statements

ROLES = ("answer", "starter", "self-check")  # the tags of the cells that follow a task
TITLE = re.compile(r"^# (.*)", re.MULTILINE)
HEADING = re.compile(r"^### Exercise (?P<number>\w+\.\d+) \((?P<kind>\w+)\)", re.MULTILINE)
SOLUTION = re.compile(
    r"<details><summary>Solution (?P<number>\w+\.\d+)</summary>(?P<text>.*)</details>", re.DOTALL
)
# A chapter invites its reader to change the parameters. In the homework they are locked.
INVITATION = re.compile(r"  # change any of these.*")
# An equation's number, as in "by (2b.1)". After a letter or a dollar it is mathematics: f(0.5).
CITATION = re.compile(r"(?<![\w$])\((\d+b?\.\d+)\)")
# What opens a line of Markdown in a .py file: "# ", and then "> " inside a block quote.
MARGIN = re.compile(r"^# ?(?:> ?)?", re.MULTILINE)


class Solution(NamedTuple):
    """The chapter's answer to a coding exercise."""

    name: str  #: of the function that answers it
    definitions: list[Statement]  #: the solutions' code that this function depends on
    uses: set[str]  #: the other names that it needs, from the chapter's text or from Python


@dataclass
class Exercise:
    number: str  #: such as 2b.3
    kind: str  #: derivation, code or experiment
    task: str
    cells: dict[str, str] = field(default_factory=dict)  #: answer, starter and self-check, in order
    model: str = ""  #: the solution in words
    worked: list[Statement] = field(default_factory=list)  #: all solutions' code, up to its own

    @property
    def key(self) -> str:
        """The number as part of a Python name: 2b_3."""
        return self.number.replace(".", "_")

    def name_checked_in(self, source: str) -> str:
        """The name on which this source last calls the self-check: f, for `check_2b_3(f)`."""
        names = re.findall(rf"^check_{self.key}\((\w+)\)$", source, re.MULTILINE)
        if not names:
            raise ValueError(
                f"Exercise {self.number}: its self-check and its solution must each end with "
                f"check_{self.key}(a_name)"
            )
        return names[-1]

    checked = name_checked_in  # the name by which released programs call it

    @property
    def function(self) -> ast.FunctionDef:
        """What the student must write."""
        name = self.name_checked_in(self.cells.get("self-check", ""))
        for node in ast.parse(self.cells["starter"]).body:
            if isinstance(node, ast.FunctionDef) and node.name == name:
                return node
        raise ValueError(f"Exercise {self.number}: its starter must define the function {name}")

    def solution(self) -> Solution:
        code = "\n".join(statement.text for statement in self.worked)
        name = self.name_checked_in(code)
        definitions, uses = needed(self.worked, {name})
        return Solution(name, definitions, uses)


@dataclass
class Chapter:
    source: Path
    title: str  #: such as "1. Linear bandits"
    program: list[Statement]  #: the code that is no part of an exercise or a solution
    exercises: list[Exercise]

    @property
    def prefix(self) -> str:
        """As in the file's name: 01, or 02b."""
        return prefix_of(self.source)

    def code_for(self, names: set[str], user: str) -> str:
        """As much of the chapter's code as these names depend on. An error blames `user`."""
        kept, missing = needed(self.program, names)
        unknown = ", ".join(sorted(missing - set(dir(builtins))))
        if unknown:
            raise ValueError(f"{user} needs {unknown}, which {self.source.name} does not define")
        return INVITATION.sub("", join(kept))


def read(source: Path) -> Chapter:
    cells = jupytext.read(source).cells
    page = [cell for cell in cells if not is_solution(cell)]
    solutions = [cell for cell in cells if is_solution(cell)]

    try:
        exercises = read_exercises(page)
        add_solutions(exercises, solutions)
    except ValueError as error:
        raise ValueError(f"{source.name}: {error}") from None
    code = [cell.source for cell in page if cell.cell_type == "code" and not role_of(cell)]
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    title = TITLE.search(prose)
    if not title:
        raise ValueError(f"{source.name} needs a title, such as '# 1. Linear bandits'")
    return Chapter(source, title[1], statements(code), list(exercises.values()))


def role_of(cell: NotebookNode) -> str | None:
    """Which part of an exercise this cell is, if it is one."""
    return next((tag for tag in tags(cell) if tag in ROLES), None)


def read_exercises(cells: list[NotebookNode]) -> dict[str, Exercise]:
    """Each exercise by its number. A cell with a role belongs to the last heading above it."""
    exercises = {}
    current = None
    for cell in cells:
        heading = HEADING.search(cell.source) if cell.cell_type == "markdown" else None
        role = role_of(cell)
        if heading:
            task = cell.source[heading.start() :]
            current = Exercise(heading["number"], heading["kind"], task)
            exercises[current.number] = current
        elif role:
            if current is None:
                raise ValueError(
                    f"a cell tagged '{role}' comes before any heading such as "
                    "'### Exercise 1.2 (code)'"
                )
            # An assignment has its own set-up, and says so.
            current.cells[role] = re.sub(rf"{re.escape(RUN_FIRST)}\n+", "", cell.source)
    return exercises


def add_solutions(exercises: dict[str, Exercise], cells: list[NotebookNode]) -> None:
    """Give each exercise its solution: the folded text with its number, and the code under that.

    One solution may call another, so each also gets the code of all the solutions before it.
    """
    code_so_far = []
    current = None
    for cell in cells:
        if cell.cell_type == "code":
            if current is None:
                raise ValueError("a solution's code comes before any folded 'Solution N.M'")
            code_so_far.append(cell.source)
            current.worked = statements(code_so_far)
            continue
        folded = SOLUTION.search(cell.source)
        if folded:
            if folded["number"] not in exercises:
                raise ValueError(f"Solution {folded['number']} has no exercise of that number")
            current = exercises[folded["number"]]
            current.model = folded["text"].strip()


def equations(text: str) -> list[str]:
    """The displayed equations, of any chapter, that a text cites by number. Each is given once."""
    found = []
    for number in CITATION.findall(text):
        chapter, _, _ = number.partition(".")
        tag = rf"\tag{{{number}}}"
        for display in displays(chapter):
            if tag in display and display not in found:
                found.append(display)
    return found


def displays(chapter: str) -> list[str]:
    """Each `$$...$$` of the chapter with this number, such as "2" or "2b"."""
    found = []
    for source in find([]):
        if prefix_of(source).lstrip("0") != chapter:
            continue
        prose = MARGIN.sub("", source.read_text(encoding="utf-8"))
        formulas = prose.split("$$")[1::2]  # the pieces are text, formula, text, formula, ...
        found += [f"$${formula}$$" for formula in formulas]
    return found
