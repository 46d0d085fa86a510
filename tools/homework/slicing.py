"""Cut a program down to the top-level statements that some names depend on."""

import ast
import dis
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from types import CodeType

LOADS = {"LOAD_NAME", "LOAD_GLOBAL", "LOAD_FROM_DICT_OR_GLOBALS"}
DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
IMPORTS = (ast.Import, ast.ImportFrom)


@dataclass(frozen=True, eq=False)
class Statement:
    text: str  #: as written, with its comments
    node: ast.stmt
    cell: int
    reads: set[str]
    binds: set[str]
    alters: set[str]  #: in place, as `x[0] = 1` and `x.append(1)` do


def names(code: CodeType) -> tuple[set[str], set[str]]:
    """The globals that compiled code reads before it binds them, and those that it binds."""
    reads, binds = set(), set()
    for step in dis.get_instructions(code):
        if step.opname in LOADS and step.argval not in binds:
            reads.add(step.argval)
        elif step.opname == "STORE_NAME":
            binds.add(step.argval)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            reads |= names(inner)[0] - (binds if code.co_name == "<module>" else set())
    return reads, binds


def altered(node: ast.AST) -> Iterator[str]:
    """The names whose entries or attributes are set, or whose method is called for its effect."""
    if isinstance(node, DEFINITIONS):
        return
    target = None
    if isinstance(node, ast.Subscript | ast.Attribute) and isinstance(node.ctx, ast.Store):
        target = node
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        target = getattr(node.value.func, "value", None)
    while isinstance(target, ast.Subscript | ast.Attribute):
        target = target.value
    if isinstance(target, ast.Name):
        yield target.id
    for child in ast.iter_child_nodes(node):
        yield from altered(child)


def statements(cells: Iterable[str]) -> list[Statement]:
    found, variables = [], set()
    for cell, source in enumerate(cells):
        lines, end, body = source.splitlines(), 0, ast.parse(source).body
        for node in body:
            start = min(x.lineno for x in [node, *getattr(node, "decorator_list", [])]) - 1
            while end and start > end and lines[start - 1].startswith("#"):
                start -= 1  # a comment that opens the cell is about all of it, and is left out
            text = "\n".join(lines[start : (end := node.end_lineno)])
            reads, binds = names(compile(text, "<cell>", "exec"))
            variables |= set() if isinstance(node, IMPORTS) else binds
            shown = node is body[-1] and isinstance(node, ast.Expr)  # a table, or a plot
            alters = set() if shown else variables.intersection(altered(node))
            found.append(Statement(text, node, cell, reads, binds, alters))
    return found


def needed(program: list[Statement], wanted: set[str]) -> tuple[list[Statement], set[str]]:
    """The statements that give `wanted` their last values, and the names that none of them bind."""
    kept, missing = [], set(wanted)
    for statement in reversed(program):
        if missing & (statement.binds | statement.alters):
            kept.insert(0, statement)
            missing = missing - statement.binds | statement.reads
    # A function may use a name that is bound, or bound again, further down.
    used = missing.union(*(x.reads for x in kept if isinstance(x.node, DEFINITIONS)))
    if later := {name for statement in program for name in statement.binds & used} - wanted:
        return needed(program, wanted | later)
    return kept, missing - {name for statement in kept for name in statement.binds}


def join(program: list[Statement]) -> str:
    """The statements' text, with a blank line around each definition and between cells."""
    text = ""
    for before, statement in zip([None, *program], program, strict=False):
        if before:
            defines = any(isinstance(x.node, DEFINITIONS) for x in (before, statement))
            text += "\n\n" if defines or before.cell != statement.cell else "\n"
        text += statement.text
    return text
