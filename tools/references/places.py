"""Where each equation, figure, result, exercise and solution is stated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tools.references.chapters import Chapter, Spot
from tools.references.markdown import markup, one_line

NUMBER = r"\d+b?\.\d+"  # as in 6.12 or 7b.2
RESULTS = ["Theorem", "Lemma", "Proposition", "Corollary", "Claim", "Assumption", "Algorithm"]
RESULT_NUMBER = rf"(?:{NUMBER}|\d+|[A-Z])"

TAG = re.compile(rf"\\tag\{{({NUMBER})\}}")
CAPTION = re.compile(rf"\*\*(Figure {NUMBER})\.\*\*")
EXERCISE = re.compile(rf"(?P<label>Exercise {NUMBER})(?: \(.*?\))?:? *(?P<name>.*)")
SOLUTION = re.compile(rf"<summary>(Solution {NUMBER})")
OPENING_BOLD = re.compile(r"(?:\A|\n\n|^>\n)(?:> )?(?P<bold>\*\*[^*]+\*\*)", re.M)

KIND = "|".join(RESULTS)
#: The bold words that open a result. Each gives the `label` by which the text refers to it.
STATEMENTS = [
    rf"(?P<label>(?:{KIND}) {RESULT_NUMBER})(?: \((?P<name>.+)\)|, .+)?\.",
    r"(?P<label>Algorithm: .+)",
    rf"(?P<label>(?:{KIND}) \(.+\))\.",
    r"The (?P<label>[\w' -]+ (?:theorem|lemma|claim))(?: \((?P<name>.+)\))?\.",
]


@dataclass(frozen=True)
class Place:
    kind: str  # "equation", "figure", "result", "exercise", "solution" or "term"
    label: str  # as in "(6.12)", "Theorem 2" or "weakest direction"
    chapter: Chapter
    spot: Spot
    name: str = ""  # as in "the confidence ellipsoid"

    @property
    def anchor(self) -> str:
        """Its id in the book, as in "equation-6-12" or "theorem-2"."""
        words = re.findall(r"\w+", self.label.lower())
        prefix = [self.kind] if self.kind in ("equation", "term") else []
        return "-".join(prefix + words)

    @property
    def goes_by_name(self) -> bool:
        """Whether this is a result with no number, which the text calls "the ... lemma"."""
        return self.kind == "result" and not re.match(rf"(?:printed )?(?:{KIND})\b", self.label)

    @property
    def section(self) -> str:
        return self.chapter.headings_over(self.spot)[0].title


def results(chapter: Chapter, cell: int) -> Iterator[Place]:
    text = chapter.prose[cell]
    for opening in OPENING_BOLD.finditer(chapter.running_text[cell]):
        start, end = opening.span("bold")
        words = one_line(text[start:end].strip("*"))
        for pattern in STATEMENTS:
            if statement := re.fullmatch(pattern, words):
                parts = statement.groupdict()
                label, name = parts["label"], parts.get("name") or ""
                if ", as printed" in words:  # the paper's wording, beside our repair of it
                    label = f"printed {label}"
                yield Place("result", label, chapter, Spot(cell, start), name)


def places_in(chapter: Chapter) -> Iterator[Place]:
    for cell, text in chapter.prose.items():
        yield from results(chapter, cell)
        if caption := CAPTION.match(text):
            yield Place("figure", caption[1], chapter, Spot(cell, 0))
        for display in markup(text, "display"):
            for number in TAG.findall(display[0]):
                yield Place("equation", f"({number})", chapter, Spot(cell, display.start()))
        for summary in markup(text, "summary"):
            if solution := SOLUTION.match(summary[0]):
                yield Place("solution", solution[1], chapter, Spot(cell, summary.end()))
    for heading in chapter.headings:
        if exercise := EXERCISE.match(heading.title):
            yield Place("exercise", exercise["label"], chapter, heading.spot, exercise["name"])
