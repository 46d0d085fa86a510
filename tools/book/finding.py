"""List the places: in the index of results and terms, and for the search box."""

import json
import re
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

from sphinx.application import Sphinx

from tools.book.links import link
from tools.book.reading import CHAPTERS, course
from tools.references.places import Place
from tools.references.terms import headword

INDEX = "docs/book/results_and_terms"
PLACES_SCRIPT = "places.js"  # which search.js reads


def in_reading_order(*kinds: str) -> list[Place]:
    places = [place for place in course().places.values() if place.kind in kinds]
    return sorted(places, key=lambda place: (place.chapter.name, place.spot))


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def subject(place: Place) -> str:
    """What a place is about: its name, or else the heading of its section."""
    return place.name or place.section.removeprefix(f"{place.label}: ")


def by_label(place: Place) -> tuple[bool, str]:
    return place.goes_by_name, place.label.removeprefix("printed ")


def results() -> str:
    """The theorems and their like by kind and number, and then those that have only a name."""
    rows = []
    for place in sorted(in_reading_order("result"), key=by_label):
        if not place.label.startswith("Algorithm"):
            rows.append([link(place, place.label, INDEX), subject(place), place.chapter.number])
    return table(["Result", "Subject", "Chapter"], rows)


def algorithms() -> str:
    rows = [
        [link(place, place.label.removeprefix("Algorithm: "), INDEX), place.chapter.number]
        for place in in_reading_order("result")
        if place.label.startswith("Algorithm")
    ]
    return table(["Algorithm", "Chapter"], rows)


def terms() -> str:
    """A line for each term. Its first link is to the glossary's chapter, if it has one."""
    lines = []
    ordered = sorted(course().terms, key=lambda place: (headword(place.label), not place.name))
    for _, group in groupby(ordered, key=lambda place: headword(place.label)):
        first, *others = group
        chapters = [link(place, place.chapter.number, INDEX) for place in [first, *others]]
        meaning = f": {first.name}" if first.name else ""
        lines.append(f"- {link(first, first.label, INDEX)} ({', '.join(chapters)}){meaning}")
    return "\n".join(lines)


def fill_index(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == INDEX:
        for make in (results, algorithms, terms):
            source[0] = source[0].replace(f"<!-- {make.__name__} -->", make())


def write_places(app: Sphinx) -> None:
    places = [
        {
            "label": place.label,
            "name": "" if place.kind == "term" else place.name,
            "page": CHAPTERS + place.chapter.name,
            "anchor": place.anchor,
            "where": f"chapter {place.chapter.number}: " + re.sub(r"[$\\]", "", place.section),
        }
        for place in [
            *sorted(course().terms, key=lambda term: not term.name),
            *course().places.values(),
        ]
    ]
    script = Path(app.outdir, "_static", PLACES_SCRIPT)
    script.parent.mkdir(parents=True, exist_ok=True)
    script.write_text(f"const PLACES = {json.dumps(places)};\n", encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.connect("source-read", fill_index)
    app.connect("builder-inited", write_places)
    app.add_js_file(PLACES_SCRIPT, loading_method="defer")
