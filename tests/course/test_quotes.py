"""A number that is quoted outside its chapter is the one that the chapter prints."""

import pytest
from quotes import (
    TABLE,
    matches,
    misquotes,
    printed,
    prose,
    results,
    stray_intervals,
    unlisted,
)

from tools.sources import ROOT, find, prefix_of

MANUAL = [path.relative_to(ROOT).as_posix() for path in sorted(ROOT.glob("docs/*.md"))]
CHAPTERS = [prefix_of(path) for path in find([])]


@pytest.fixture(scope="module")
def known():
    named = [item for page in TABLE["printed"] for item in results(page).items()]
    assert len(dict(named)) == len(named), "quotes.toml gives one name to two numbers"
    return dict(named)


def patterns_of(page):
    sections = ("quoted", "no_results", "worked_out")
    return [pattern for section in sections for pattern in TABLE[section].get(page, [])]


def slightly_wrong(number):
    """133 becomes 138, and 1.21 becomes 1.26."""
    return number[:-1] + str((int(number[-1]) + 5) % 10) if number[-1].isdigit() else "a tenth"


def faults(page, text, known):
    return [x for pattern in TABLE["quoted"][page] for x in misquotes(pattern, text, known)]


@pytest.mark.parametrize("page", TABLE["quoted"])
def test_each_quote_is_what_its_chapter_prints(page, known):
    assert faults(page, prose(page), known) == []


@pytest.mark.parametrize("page", TABLE["no_results"])
def test_no_number_on_an_opening_page_is_forgotten(page):
    assert unlisted(prose(page), patterns_of(page)) == [], "list these in tests/course/quotes.toml"


@pytest.mark.parametrize("page", MANUAL + CHAPTERS)
def test_an_interval_is_printed_on_its_own_page_or_is_a_listed_quote(page):
    has_results = page in CHAPTERS or page in TABLE["printed"]
    stray = stray_intervals(prose(page), printed(page) if has_results else "", patterns_of(page))
    assert stray == [], "correct these, or list them in tests/course/quotes.toml"


@pytest.mark.parametrize("page", TABLE["quoted"])
def test_changing_any_one_quoted_number_is_noticed(page, known):
    text = prose(page)
    for pattern in TABLE["quoted"][page]:
        for match, numbers in matches(pattern, text):
            for group, (_, quoted) in enumerate(numbers, 1):
                start, end = match.span(group)
                other = slightly_wrong(quoted)
                changed = text[:start] + other + text[end:]
                assert list(misquotes(pattern, changed, known)), (pattern, other)


def test_a_new_number_or_interval_is_noticed():
    text = "In chapters 8 and 9, Figure 8.1 has `f(2)` at 133 ± 9, or a fifth of 540 ± 39."
    assert len(unlisted(text, ["at {x} ± {y}"])) == 3
    assert stray_intervals(text, "EBIDS 132.6 ± 9.4", []) == ["540 ± 39"]
