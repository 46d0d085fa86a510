"""Check every reference, and link each one that leads to another chapter, for JupyterLab."""

import argparse
import ast
import sys
from collections.abc import Iterator

import jupytext

from tools.notebooks import EXPECTED_ERRORS, build
from tools.references.chapters import Chapter
from tools.references.course import Course
from tools.references.markdown import Edit, apply
from tools.sources import ROOT, find

HAS_A_DOCSTRING = (ast.Module, ast.ClassDef, ast.FunctionDef)


def other_texts() -> Iterator[tuple[str, str]]:
    """The manual's pages and the library's docstrings, each with the name of its file."""
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]:
        yield page.relative_to(ROOT).as_posix(), page.read_text(encoding="utf-8")
    for module in sorted(ROOT.glob("ebids_lib/**/*.py")):
        for node in ast.walk(ast.parse(module.read_bytes())):
            if isinstance(node, HAS_A_DOCSTRING):
                yield module.relative_to(ROOT).as_posix(), ast.get_docstring(node) or ""


def problems(course: Course) -> list[str]:
    """All that would stop the book's build."""
    found = list(course.faults())
    for chapter in course.chapters.values():
        for text in chapter.prose.values():
            found += [f"{chapter.name}: {fault}" for fault in course.dead_ends(text, chapter)]
    for file, text in other_texts():
        found += [f"{file}: {fault}" for fault in course.dead_ends(text)]
    return found


def linked(course: Course, chapter: Chapter, text: str) -> str:
    """A cell's text, in which each reference to another chapter links to its section."""
    text = course.unlinked(text)
    edits = []
    for mention, place in course.references(text):
        if mention.within == "text" and place.chapter is not chapter:
            words, address = text[mention.start : mention.end], place.chapter.address_of(place.spot)
            edits.append(Edit(mention.start, mention.end, f"[{words}]({address})"))
    return apply(text, edits)


def corrections(course: Course, chapter: Chapter) -> dict[int, str]:
    """The new text of each cell that has a missing or a stale link."""
    texts = {cell: linked(course, chapter, text) for cell, text in chapter.prose.items()}
    return {cell: text for cell, text in texts.items() if text != chapter.prose[cell]}


def write_links(course: Course, numbers: list[str]) -> None:
    for source in find(numbers):
        chapter = course.chapters[source.stem]
        if texts := corrections(course, chapter):
            for cell, text in texts.items():
                chapter.notebook.cells[cell].source = text
            jupytext.write(chapter.notebook, source, fmt="py:percent")
            build(source)
            print(f"corrected the links of {source.name}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.references", description=__doc__)
    parser.add_argument("numbers", nargs="*", metavar="NN", help="default: every chapter")
    parser.add_argument("--check", action="store_true", help="only check, and change no file")
    args = parser.parse_args()
    try:
        course = Course.read(".py")
        if found := problems(course):
            sys.exit("\n".join(f"error: {problem}" for problem in found))
        if not args.check:
            write_links(course, args.numbers)
    except EXPECTED_ERRORS as error:
        sys.exit(f"error: {error}")
    print("Every reference leads somewhere.")


if __name__ == "__main__":
    main()
