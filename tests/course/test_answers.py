"""The hidden tests fail each plausible wrong answer, and pass other ways of being right.

The answers are in tests/answers. Most were written by model readers who had not seen the solutions.
A function `wrong_4_2_only_the_axes` is an answer to Exercise 4.2, and so is `right_4_2_by_a_grid`.
Each file is run as a student's cell would be, with the names of its assignment's set-up.
"""

import re
import runpy
from functools import cache

import pytest
from course.test_homework import SOURCES, Marker, variables

from tools.sources import ROOT, prefix_of

pytestmark = pytest.mark.xdist_group("homework")  # one worker, to read the chapters once

LEAST_WRONG = 3  # answers to each exercise
FILES = {
    key: ROOT / "tests" / "answers" / f"chapter_{prefix_of(source)}.py"
    for key, source in SOURCES.items()
}


def named(kind, key):
    text = FILES[key].read_text(encoding="utf-8") if FILES[key].exists() else ""
    return re.findall(rf"^def ({kind}_{key}_\w+)", text, re.MULTILINE)


def each(kind):
    cases = [pytest.param(key, name, id=name) for key in SOURCES for name in named(kind, key)]
    return pytest.mark.parametrize("key, name", cases)


@cache
def answers(file, source):
    set_up = dict(variables(source))
    return runpy.run_path(str(file), init_globals=set_up)


@pytest.mark.parametrize("key", SOURCES)
def test_each_exercise_has_several_wrong_answers_and_a_right_one(key):
    assert len(named("wrong", key)) >= LEAST_WRONG
    assert named("right", key)


@each("wrong")
def test_a_wrong_answer_fails_the_hidden_test(key, name):
    """It must fail on what it returns: an answer that crashes would prove nothing."""
    answer = answers(FILES[key], SOURCES[key])[name]
    with pytest.raises(AssertionError):
        Marker(key).run("hidden", answer)


@each("right")
def test_another_right_answer_passes_both_tests(key, name):
    answer = answers(FILES[key], SOURCES[key])[name]
    for kind in "visible", "hidden":
        Marker(key).run(kind, answer)
