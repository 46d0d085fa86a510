"""Write an exercise's visible and hidden tests, from the chapter's file in homework/chapters."""

import ast
from textwrap import indent

from tools.notebooks import ROOT

from .exercises import Chapter, Exercise
from .slicing import join, needed, statements

TESTS = ROOT / "homework" / "chapters"


def parameters(function: ast.FunctionDef) -> list[str]:
    return [argument.arg for argument in function.args.args]


def function(name: str, *parts: str) -> str:
    return f"def {name}():\n" + indent("\n\n".join(filter(None, parts)), "    ")


class Tests:
    """A chapter's `hidden_N_M` and `visible_N_M` functions, and its list `GIVEN`."""

    def __init__(self, chapter: Chapter) -> None:
        self.chapter, self.file = chapter, TESTS / f"chapter_{chapter.prefix}.py"
        files = [x for x in (TESTS / "shared.py", self.file) if x.exists()]
        program = statements(x.read_text(encoding="utf-8") for x in files)
        self.program = [x for x in program if not getattr(x.node, "level", 0)]  # `from .shared`
        self.defined = {name: x for x in self.program for name in x.binds}

        coded = {x.key for x in chapter.exercises if "starter" in x.cells}
        if missing := sorted({f"hidden_{key}" for key in coded} - {*self.defined}):
            raise ValueError(f"each starter needs a hidden test: add {missing[0]} to {self.file}")
        for name in self.defined:
            kind, _, key = name.partition("_")
            if kind in ("hidden", "visible") and key not in coded:
                raise ValueError(f"{name}, in {self.file}, fits no exercise that has a starter")

    @property
    def given(self) -> list[str]:
        """The chapter's variables that the tasks need, but do not name."""
        return ast.literal_eval(self.defined["GIVEN"].node.value) if "GIVEN" in self.defined else []

    def visible(self, exercise: Exercise) -> str:
        """The self-check, or its substitute. It only prints a verdict: nbgrader needs an error."""
        name, source = f"check_{exercise.key}", exercise.cells["self-check"]
        if substitute := self.defined.get(f"visible_{exercise.key}"):
            check = substitute.text.replace(f"visible_{exercise.key}", name)
            source = f"\n@eb.course.SelfCheck\n{check}\n\n\n{name}({exercise.function.name})"
        heading = f"# Visible test of Exercise {exercise.number}: run it after your cell."
        verdict = f'assert {name}.verdicts == ["✓ Correct."], "see the verdict above"'
        return "\n".join([heading, source.partition("\n")[2], verdict])

    def hidden(self, exercise: Exercise) -> str:
        """The hidden test and the solution, with a set-up that a student cannot disturb."""
        name, (solved, definitions, uses) = f"hidden_{exercise.key}", exercise.solution()
        variables = parameters(self.defined[name].node)[1:]
        set_up = self.chapter.code_for({*uses, *variables}, f"{name} or its solution")
        returns = f"return [{', '.join([solved, *variables])}]"
        reference = function("reference", set_up, join(definitions), returns)
        test = join(needed(self.program, {name, "compare"})[0])
        call = f"compare({name}, {exercise.function.name}, *reference())"
        return f"{function('run_hidden_tests', test, reference, call)}\n\nrun_hidden_tests()"
