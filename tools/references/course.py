"""Match each reference in the course with the place that it means."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tools.references.chapters import Chapter, read_chapters
from tools.references.markdown import Edit, apply, markup, one_line
from tools.references.mentions import Mention, mentions
from tools.references.places import Place, places_in
from tools.references.terms import glossary, headword, terms_in
from tools.sources import ROOT

#: What the paper numbers and the course does not, and where the course states it.
STATED_AS = {
    "Algorithm 1": "Algorithm: IDS-UCB",
    "Algorithm 2": "Algorithm: EBIDS",
    "Assumption 1": "Proposition 2",
    "Assumption 2": "Proposition 2",
    "Assumption 3": "Proposition 2",
}
TO_A_CHAPTER = re.compile(r"(?:\.\./)?(?:notebooks/)?(?P<name>\w+)\.ipynb(?:#(?P<fragment>.*))?")
ADVICE = (
    "Correct it. If it is another author's, name them, as in \"Kirschner's Theorem 1\". "
    "If it is a plain number, write it between dollar signs."
)


class Reference(NamedTuple):
    mention: Mention
    place: Place


class Course:
    """The chapters, with all that can be referred to in them."""

    def __init__(self, chapters: list[Chapter], notation: str = "") -> None:
        self.chapters = {chapter.name: chapter for chapter in chapters}
        self.glossary = glossary(notation)
        self.terms = [term for chapter in chapters for term in terms_in(chapter, self.glossary)]
        self.places: dict[str, Place] = {}
        self.repeated: list[Place] = []
        for chapter in sorted(chapters, key=lambda chapter: chapter.is_preview):
            for place in places_in(chapter):
                first = self.places.setdefault(place.label, place)
                if first is not place and not (chapter.is_preview and place.kind == "result"):
                    self.repeated.append(place)
        self.names = [place.label for place in self.places.values() if place.goes_by_name]

    @classmethod
    def read(cls, suffix: str) -> "Course":
        """The course as it stands in its ".py" or its ".ipynb" files."""
        notation = (ROOT / "docs" / "notation.md").read_text(encoding="utf-8")
        return cls(read_chapters(suffix), notation)

    def find(self, label: str) -> Place | None:
        plain = label.removeprefix("printed ")
        candidates = [label, plain, STATED_AS.get(plain)]
        return next((self.places[name] for name in candidates if name in self.places), None)

    def references(self, text: str) -> list[Reference]:
        """The references in a text that can become links."""
        return [
            Reference(mention, place)
            for mention in mentions(text, self.names)
            if mention.within in ("text", "display") and (place := self.find(mention.label))
        ]

    def unlinked(self, text: str) -> str:
        """The text without its links to chapters whose words are one reference and no more."""
        links = [link for link in markup(text, "link") if TO_A_CHAPTER.fullmatch(link["address"])]
        if not links:
            return text
        # The "3" of "[Lemmas 2](...) and [3](...)" is a reference only once both links are gone.
        # So first blank out every link, which leaves each word where it was.
        blanks = [Edit(*link.span(), f" {link['words']}".ljust(len(link[0]))) for link in links]
        found = mentions(apply(text, blanks), self.names)
        spans = {(mention.start, mention.end) for mention in found}
        whole = [link for link in links if link.span("words") in spans]
        return apply(text, [Edit(*link.span(), link["words"]) for link in whole])

    def dead_ends(self, text: str, here: Chapter | None = None) -> Iterator[str]:
        """Say which references in a text, and which links to sections, lead nowhere."""
        text = self.unlinked(text)
        for mention in mentions(text):
            is_fraction = mention.label.startswith("(0.")  # chapter 0 numbers no equations
            if not self.find(mention.label) and not is_fraction:
                around = one_line(text[max(mention.start - 30, 0) : mention.end + 30])
                yield f'{mention.label} leads nowhere, in "{around}". {ADVICE}'
        for link in markup(text, "link"):
            if section := self.section_in(link["address"], here):
                chapter, fragment = section
                if fragment not in [h.fragment for h in chapter.headings if chapter.can_link_to(h)]:
                    yield (
                        f"JupyterLab would find no heading for {link['address']}. After the #, "
                        "write a heading as it stands, with hyphens for its spaces. It can have "
                        "only plain letters, digits, simple formulas and , . : ; ? ! ' -"
                    )

    def section_in(self, address: str, here: Chapter | None) -> tuple[Chapter, str] | None:
        """The chapter and the fragment in a link's address, if it has both."""
        if here and address.startswith("#"):
            return here, address.removeprefix("#")
        parts = TO_A_CHAPTER.fullmatch(address)
        if parts and parts["fragment"] and parts["name"] in self.chapters:
            return self.chapters[parts["name"]], parts["fragment"]
        return None

    def faults(self) -> Iterator[str]:
        """Say what is stated twice, and what the glossary looks for in the wrong chapter."""
        for place in self.repeated:
            first = self.places[place.label].chapter
            yield f"{place.label} is stated in {first.name}, and again in {place.chapter.name}."
        defined = {(headword(term.label), term.chapter.number) for term in self.terms}
        for word, chapters, _ in self.glossary:
            if not any((headword(word), chapter) in defined for chapter in chapters):
                yield f'"{word}" is not in the chapter that the glossary of notation.md gives.'
