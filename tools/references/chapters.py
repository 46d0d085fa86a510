"""A chapter's prose, and the section in which each part of it lies."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import jupytext
from nbformat import NotebookNode

from tools.references.markdown import markup, running_text
from tools.sources import find

# JupyterLab encodes other characters in a link, and then fails to find the heading.
LINKABLE = re.compile(r"(?:[A-Za-z0-9,.:;?!'-]|\$[A-Za-z0-9\\]+\$)+")


class Spot(NamedTuple):
    """A position in a chapter."""

    cell: int
    offset: int


@dataclass(frozen=True)
class Heading:
    spot: Spot
    level: int
    title: str

    @property
    def fragment(self) -> str:
        """What follows the # in a link to this heading, in JupyterLab."""
        return self.title.replace(" ", "-")


@dataclass(frozen=True, eq=False)
class Chapter:
    name: str  # as in "02b_bayesian_ids"
    notebook: NotebookNode

    @property
    def number(self) -> str:
        """As in "2b"."""
        return self.name.partition("_")[0].removeprefix("0")

    @property
    def is_preview(self) -> bool:
        """Whether this is an opening page, which only restates what later chapters define."""
        return self.name.startswith("00")

    @cached_property
    def prose(self) -> dict[int, str]:
        """The text of each Markdown cell, by the cell's position."""
        cells = enumerate(self.notebook.cells)
        return {index: cell.source for index, cell in cells if cell.cell_type == "markdown"}

    @cached_property
    def running_text(self) -> dict[int, str]:
        return {cell: running_text(text) for cell, text in self.prose.items()}

    @cached_property
    def headings(self) -> list[Heading]:
        return [
            Heading(Spot(cell, match.start()), len(match["level"]), match["title"].strip())
            for cell, text in self.prose.items()
            for match in markup(text, "heading")
        ]

    def headings_over(self, spot: Spot) -> list[Heading]:
        """The headings of the sections that hold a spot, from the innermost to the title."""
        over: list[Heading] = []
        for heading in reversed(self.headings):
            if heading.spot <= spot and (not over or heading.level < over[-1].level):
                over.append(heading)
        return over

    def can_link_to(self, heading: Heading) -> bool:
        """Whether JupyterLab would find this heading. Of two with one title, it finds the first."""
        first = next(other for other in self.headings if other.title == heading.title)
        return heading == first and bool(LINKABLE.fullmatch(heading.fragment))

    def address_of(self, spot: Spot) -> str:
        """A link from another chapter to the smallest section at a spot that JupyterLab finds."""
        for heading in self.headings_over(spot):
            if heading.level > 1 and self.can_link_to(heading):
                return f"{self.name}.ipynb#{heading.fragment}"
        return f"{self.name}.ipynb"


def read_chapters(suffix: str) -> list[Chapter]:
    """Every chapter, from its ".py" or its ".ipynb" file."""
    return [Chapter(path.stem, jupytext.read(path.with_suffix(suffix))) for path in find([])]
