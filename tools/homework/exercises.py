"""Read a chapter's .py file as its text's code, and its exercises with their solutions."""

import ast
import builtins
import re
from dataclasses import dataclass, field
from pathlib import Path

import jupytext

from tools.notebooks import NOTEBOOKS

from .slicing import Statement, join, needed, statements

HEADING = re.compile(r"^### Exercise (\w+\.\d+) \((\w+)\)", re.MULTILINE)
SOLUTION = re.compile(r"<details><summary>Solution (\w+\.\d+)</summary>(.*)</details>", re.DOTALL)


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
        return self.number.replace(".", "_")

    def checked(self, source: str) -> str:
        """The name on which this source calls the exercise's self-check."""
        if not (calls := re.findall(rf"^check_{self.key}\((\w+)\)$", source, re.MULTILINE)):
            raise ValueError(
                f"Exercise {self.number}: its self-check and its solution must each end with "
                f"check_{self.key}(a_name)"
            )
        return calls[-1]

    @property
    def function(self) -> ast.FunctionDef:
        """What the student must write."""
        name = self.checked(self.cells.get("self-check", ""))
        for node in ast.parse(self.cells["starter"]).body:
            if isinstance(node, ast.FunctionDef) and node.name == name:
                return node
        raise ValueError(f"Exercise {self.number}: its starter must define the function {name}")

    def solution(self) -> tuple[str, list[Statement], set[str]]:
        """The name of the chapter's answer, what defines it, and the other names that it uses."""
        name = self.checked("\n".join(statement.text for statement in self.worked))
        return name, *needed(self.worked, {name})


@dataclass
class Chapter:
    source: Path
    title: str  #: such as "1. Linear bandits"
    program: list[Statement]  #: the code that is no part of an exercise or a solution
    exercises: list[Exercise]

    @property
    def prefix(self) -> str:
        """As in the file's name: 01, or 02b."""
        return self.source.stem.partition("_")[0]

    def code_for(self, names: set[str], user: str) -> str:
        """As much of the chapter's code as these names depend on."""
        kept, missing = needed(self.program, names)
        if unknown := ", ".join(sorted(missing.difference(dir(builtins)))):
            raise ValueError(f"{user} needs {unknown}, which {self.source.name} does not define")
        return re.sub(r"  # change any of these.*", "", join(kept))  # in homework they are locked


def read(source: Path) -> Chapter:
    cells = jupytext.read(source).cells
    code, worked, exercises, current = [], [], {}, None
    for cell in cells:
        tags = cell.metadata.get("tags", [])
        if "solution" in tags:
            if cell.cell_type == "code":
                worked.append(cell.source)
                current.worked = statements(worked)
            elif match := SOLUTION.search(cell.source):
                current = exercises[match[1]]
                current.model = match[2].strip()
        elif cell.cell_type == "markdown" and (match := HEADING.search(cell.source)):
            task = cell.source[match.start() :]
            current = exercises[match[1]] = Exercise(match[1], match[2], task)
        elif roles := {"answer", "starter", "self-check"}.intersection(tags):
            current.cells[roles.pop()] = cell.source
        elif cell.cell_type == "code":
            code.append(cell.source)
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    title = re.search(r"^# (.*)", prose, re.MULTILINE)[1]
    return Chapter(source, title, statements(code), list(exercises.values()))


def equations(text: str) -> list[str]:
    """The displayed equations, of any chapter, that a text cites by number."""
    found = []
    for number in dict.fromkeys(re.findall(r"(?<![\w$])\((\d+b?\.\d+)\)", text)):
        for source in NOTEBOOKS.glob(f"*{number.partition('.')[0]}_*.py"):
            prose = re.sub(r"(?m)^# ?(?:> ?)?", "", source.read_text(encoding="utf-8"))
            found += [f"$${x}$$" for x in prose.split("$$")[1::2] if rf"\tag{{{number}}}" in x]
    return list(dict.fromkeys(found))
