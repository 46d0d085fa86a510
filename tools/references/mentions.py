"""Find the references in a text, and leave out those to other people's work."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tools.references.markdown import GAP, MARKUP, one_line, running_text
from tools.references.places import NUMBER, RESULT_NUMBER, RESULTS

# The paper numbers its figures 1, 2, 3 and its equations (1), (2), (3), so those never match.
NUMBERED = ["Figure", "Exercise", "Solution"]
KINDS = "|".join(NUMBERED + RESULTS)
AND = rf"(?:(?: *,)?{GAP}(?:and|or|to){GAP}| *,{GAP}| *– *)"
END = r"(?!\w|\.\d|-[A-Z])"
EQUATION = re.compile(rf"(?<![\w\\])\(({NUMBER})\)")

# The course states the paper's results under the paper's numbers, so "the paper's Lemma 2" is ours.
NO_OWNERS = f"{KINDS}|Chapter|Section|Part|Step|Phase|Python|Suder|Laber"
SURNAME = rf"(?!(?:{NO_OWNERS})s?\b)[A-Z][a-zà-ž]+\b"
SOURCE = r"\[[^][]*\]\(https?:(?![^)]*2503\.05098)[^)]*\)"  # a link, but not to the paper
OWNER_BEFORE = re.compile(
    rf"(?:\b{SURNAME}(?:'s|(?<=s)')|\b(?:others'|al\.'s|[Tt]heir|[Hh]is|[Hh]er)|{SOURCE}(?:'s|,)?)"
    r" \(?(?:equations? |inequality )?\Z"
)
OWNER_AFTER = re.compile(rf" (?:of|in) (?:{SURNAME}|{SOURCE}|their |his |her )")
PAPER_BEFORE = re.compile(r"\b(?:paper|preprint|Laber)'s (?:equations? |inequality )?\Z")
PAPER_AFTER = re.compile(r" (?:of|in) the (?:paper|preprint)\b")
WORDS_IN_MATHEMATICS = re.compile(r"\\text\{([^{}$]*)\}")
REACH = 250  # characters on either side in which to look for an owner


class Mention(NamedTuple):
    label: str  # as in "(6.12)" or "Lemma 3", even where the text has "Lemmas 2 and 3"
    start: int
    end: int
    within: str = "text"  # or "display", "link", "heading" or "summary"


def series(kinds: list[str], number: str) -> re.Pattern[str]:
    """Matches "Lemma 2", and also "Lemmas 2 and 3"."""
    one = number + END
    numbers = rf"(?P<numbers>{one}(?(plural)(?:{AND}{one})*))"
    return re.compile(rf"\b(?P<kind>{'|'.join(kinds)})(?P<plural>s)?{GAP}{numbers}")


SERIES = [series(NUMBERED, NUMBER), series(RESULTS, RESULT_NUMBER)]


def is_foreign(text: str, start: int, end: int, is_result: bool) -> bool:
    """Whether the words around a reference give it an owner, as in "Kirschner's Theorem 1"."""
    before = re.sub(GAP, " ", text[max(start - REACH, 0) : start])
    after = re.sub(GAP, " ", text[end : end + REACH])
    if OWNER_BEFORE.search(before) or OWNER_AFTER.match(after):
        return True
    return not is_result and bool(PAPER_BEFORE.search(before) or PAPER_AFTER.match(after))


def search(text: str, visible: str, start: int, end: int, within: str) -> Iterator[Mention]:
    """The references in visible[start:end]. Their owners are looked for in the whole `text`."""
    for match in EQUATION.finditer(visible, start, end):
        if not is_foreign(text, *match.span(), is_result=False):
            yield Mention(match[0], *match.span(), within)

    for match in (match for pattern in SERIES for match in pattern.finditer(visible, start, end)):
        kind = match["kind"]
        if is_foreign(text, *match.span(), is_result=kind in RESULTS):
            continue
        if one_line(text[: match.start()][-REACH:]).endswith("printed"):
            kind = f"printed {kind}"
        first, *others = re.compile(RESULT_NUMBER).finditer(visible, *match.span("numbers"))
        yield Mention(f"{kind} {first[0]}", match.start(), first.end(), within)
        for other in others:
            yield Mention(f"{kind} {other[0]}", *other.span(), within)


def mentions(text: str, names: Iterable[str] = ()) -> list[Mention]:
    """The references in a piece of Markdown, in order. Code and formulas have none.

    `names` are those of the results that have no number, such as "two-arm lemma".
    """
    visible = running_text(text)
    found = list(search(text, visible, 0, len(text), "text"))
    for name in names:
        words = GAP.join(map(re.escape, name.split()))
        for match in re.finditer(rf"(?<![\w-]){words}\b", visible, re.I):
            found.append(Mention(name, *match.span()))
    for match in MARKUP.finditer(text):
        if match["display"]:
            for words in WORDS_IN_MATHEMATICS.finditer(text, *match.span()):
                found += search(text, text, *words.span(1), "display")
        elif match["link"] and not match["address"].startswith("http"):
            found += search(text, text, *match.span("words"), "link")
        elif match["heading"] or match["summary"]:
            found += search(text, text, *match.span(), match.lastgroup)
    return sorted(found, key=lambda mention: mention.start)
