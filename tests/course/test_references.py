"""Every reference leads somewhere, and none to the wrong place. This needs no Sphinx."""

import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from tools.references.__main__ import corrections, linked, problems
from tools.references.chapters import Chapter
from tools.references.course import Course
from tools.references.mentions import mentions

LEMMAS = r"""# 6. Lemmas

## Two lemmas

> **Lemma 2, repaired.** A true thing.

> **Lemma 2, as printed in the paper (false).** A false thing.

### Cauchy–Schwarz

**Lemma 3 (a sum).** The **weakest direction** is short:

$$
x \le y. \tag{6.12}
$$

## What $B$ does

> **The small-penalty theorem.** Another true thing.

**Lemma 3 is tight.** This does not state it again.

## Exercises

### Exercise 6.1 (code): a title
"""
TO = "06_lemmas.ipynb#"


def chapter(name, *texts):
    return Chapter(name, new_notebook(cells=[new_markdown_cell(text) for text in texts]))


@pytest.fixture(scope="module")
def course():
    return Course.read(".py")


@pytest.fixture
def small():
    return Course([chapter("06_lemmas", LEMMAS), chapter("07b_next", "# 7b. Next")])


def test_every_reference_in_the_course_leads_somewhere(course):
    assert len(course.places) > 300 and len(course.terms) > 100
    assert problems(course) == []


def test_each_reference_to_another_chapter_links_to_its_section(course):
    stale = [name for name, chapter in course.chapters.items() if corrections(course, chapter)]
    assert stale == [], "run `make links`"


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("By (6.12), and inequality (7b.2).", ["(6.12)", "(7b.2)"]),
        ("Figures 9.7 to 9.10, and Figure 8b.1.", ["Figure 9.7", "Figure 9.10", "Figure 8b.1"]),
        ("Theorems G, H and I", ["Theorem G", "Theorem H", "Theorem I"]),
        ("Lemma 2 and 3 arms", ["Lemma 2"]),
        ("> Theorem\n> 2's radius", ["Theorem 2"]),
        ("the printed Lemma 2", ["printed Lemma 2"]),
        ("the paper's Lemma 2, or Suder and Laber's Theorem 1", ["Lemma 2", "Theorem 1"]),
        ("Theorem 2 of Chapter 1, and AutoIDS's Theorem F", ["Theorem 2", "Theorem F"]),
        (r"$$a &&\text{by (1.2)} \log(0.2) \tag{1.3}$$", ["(1.2)"]),
        (r"`f (1.2)`, $x = (1.2)$ and log(1.2)", []),
        ("the paper's Figure 2, its Figure 1a and its equation (3)", []),
        ("the paper's Figure 2.1, the paper's equation (4.2), and (4.3) of the paper", []),
        ("Kirschner's Theorem 1, and their Lemmas 2 and 3", []),
        ("Theorem 2 of Abbasi-Yadkori, and Exercise 4.1 in Lattimore's book", []),
        ("[Russo](https://example.org), Proposition 1", []),
        ("Lemma 3 of [that book](https://example.org), or [Lemma 1](https://example.org)", []),
    ],
)
def test_only_our_own_things_are_referred_to(text, labels):
    assert [mention.label for mention in mentions(text)] == labels


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("By (6.12).", f"By [(6.12)]({TO}Two-lemmas)."),  # JupyterLab cannot find the dash
        ("Lemmas 2 and 3", f"[Lemmas 2]({TO}Two-lemmas) and [3]({TO}Two-lemmas)"),
        ("Exercise 6.1", f"[Exercise 6.1]({TO}Exercises)"),
        (
            "the small-penalty\ntheorem",
            f"the [small-penalty\ntheorem]({TO}What-$B$-does)",
        ),
        ("[Lemma 3](05_moved.ipynb#Gone)'s sum", f"[Lemma 3]({TO}Two-lemmas)'s sum"),
        ("[chapter 6's Lemma 3](06_lemmas.ipynb)", "[chapter 6's Lemma 3](06_lemmas.ipynb)"),
        (r"$$\text{by (6.12)}$$", r"$$\text{by (6.12)}$$"),
        ("## Proof of Lemma 3", "## Proof of Lemma 3"),
    ],
)
def test_a_link_is_written_or_corrected_once_and_for_all(small, text, right):
    later = small.chapters["07b_next"]
    assert linked(small, later, text) == right
    assert linked(small, later, right) == right
    assert list(small.dead_ends(right)) == []


def test_a_reference_within_a_chapter_stays_plain(small):
    text = f"[Lemma 3]({TO}Two-lemmas) and (6.12)"
    assert linked(small, small.chapters["06_lemmas"], text) == "Lemma 3 and (6.12)"


@pytest.mark.parametrize(
    ("text", "report"),
    [
        ("By (6.13).", "(6.13) leads nowhere"),
        ("Lemmas 3 and 4", "Lemma 4 leads nowhere"),
        (r"$$\text{by Theorem Z}$$", "Theorem Z leads nowhere"),
        ("## On Figure 6.1", "Figure 6.1 leads nowhere"),
        (f"[Exercise 6.2]({TO}Exercises)", "Exercise 6.2 leads nowhere"),
        (f"[there]({TO}two-lemmas)", "would find no heading"),
        (f"[there]({TO}Cauchy–Schwarz)", "would find no heading"),
    ],
)
def test_a_dead_end_is_reported(small, text, report):
    (found,) = small.dead_ends(text)
    assert report in found


def test_only_an_opening_page_may_state_a_result_again(small):
    first, again = small.chapters["06_lemmas"], "# Title\n\n> **Lemma 3.** Again."
    previewed = Course([chapter("00b_hour", again), first])
    assert list(previewed.faults()) == [] and previewed.find("Lemma 3").chapter is first
    (fault,) = Course([first, chapter("07_more", again)]).faults()
    assert fault == "Lemma 3 is stated in 06_lemmas, and again in 07_more."


def test_a_word_of_the_glossary_is_found_in_its_chapter_or_reported(small):
    rows = "## Glossary\n| weakest direction | 6 | a meaning | |\n| sum | 7b | another | |"
    course = Course(list(small.chapters.values()), rows)
    (term,), (fault,) = course.terms, course.faults()
    assert LEMMAS[term.spot.offset :].startswith("**weakest direction**")
    assert '"sum" is not in the chapter' in fault
