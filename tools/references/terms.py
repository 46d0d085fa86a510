"""Where each term is defined: those of the glossary, and those that a sentence sets in bold."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tools.references.chapters import Chapter, Spot
from tools.references.markdown import GAP, one_line
from tools.references.places import Place

GLOSSARY_ROW = re.compile(
    r"^\| (?P<words>[^|]+) \| (?P<chapters>\d[\db, ]*) \| (?P<meaning>[^|]+) \|", re.M
)
BOLD = re.compile(r"\*\*([^*]+)\*\*")
TERM = re.compile(r"[^\W\d][\w'–-]*(?: [^\W\d][\w'–-]*){0,3}")  # up to four words
IN_A_SENTENCE = re.compile(r"(?:[\w,.:\0](?: |\n *(?:> )?)|\()\Z")
AFTER_A_LIST_NUMBER = re.compile(r"^[> ]*\d+\. \Z", re.M)
#: In bold, and yet no terms: stressed words, policies in a line-up, and the names of controls.
NO_TERMS = {"lower", "that day's own counts", "uniform", "AutoIDS", "TopTwoIDS"}
NO_TERMS |= {"Run", "Story", "step", "New luck", "Sweep"}


class Entry(NamedTuple):
    """A word of the glossary, and the chapters that are said to define it."""

    word: str
    chapters: list[str]
    meaning: str


def glossary(notation: str) -> list[Entry]:
    """The entries on the notation page. A row may hold several words."""
    return [
        Entry(word, row["chapters"].split(", "), row["meaning"])
        for row in GLOSSARY_ROW.finditer(notation.partition("## Glossary")[2])
        for word in row["words"].split(", ")
    ]


def headword(term: str) -> str:
    """The same for "Learnt bounds" and "learnt bound"."""
    return re.sub(r"(?<!s)s$", "", term.lower())


def bold_terms(chapter: Chapter) -> Iterator[Place]:
    for cell, text in chapter.running_text.items():
        for bold in BOLD.finditer(text):
            term, before = one_line(bold[1]), text[: bold.start()][-20:]
            in_a_sentence = IN_A_SENTENCE.search(before) and not AFTER_A_LIST_NUMBER.search(before)
            if in_a_sentence and TERM.fullmatch(term) and term not in NO_TERMS:
                yield Place("term", term, chapter, Spot(cell, bold.start()))


def definition(word: str, chapter: Chapter) -> Spot | None:
    """The best place in a chapter for a word of the glossary."""
    words = [re.escape(part) for part in headword(word).split()]
    whole = GAP.join(words) + "s?"
    in_bold = rf"\*\*{whole}\*\*"
    in_italics = rf"(?<!\*)\*{whole}\*"
    begun_in_bold = rf"\*\*{words[0]}\b[\w ]*\*\*"  # as in "a step is **bad**", for "bad step"
    anywhere = rf"\**\b{whole}\b"
    for pattern in (in_bold, in_italics, begun_in_bold, anywhere):
        for cell, text in chapter.running_text.items():
            if found := re.search(pattern, text, re.I):
                return Spot(cell, found.start())
    return None


def terms_in(chapter: Chapter, entries: list[Entry]) -> list[Place]:
    """One place for each term that the chapter defines."""
    found: dict[str, Place] = {}
    for entry in entries:
        if chapter.number in entry.chapters and (spot := definition(entry.word, chapter)):
            found[headword(entry.word)] = Place("term", entry.word, chapter, spot, entry.meaning)
    if not chapter.is_preview:
        taken = {place.spot for place in found.values()}
        for place in bold_terms(chapter):
            if place.spot not in taken:
                found.setdefault(headword(place.label), place)
    return list(found.values())
