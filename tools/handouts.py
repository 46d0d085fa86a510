"""Print each chapter of the built book to a PDF file, as a browser's own Print would."""

import argparse
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Error, Page, sync_playwright

from tools.sources import ROOT, find

BOOK = ROOT / "build" / "book"
PAPERS = ["A4", "Letter"]
BROWSERS = ["chromium", "chromium-browser", "google-chrome"]
LAYOUT = (ROOT / "tools" / "book" / "layout.js").read_text(encoding="utf-8")
BETWEEN_MARGINS = {"width": 680, "height": 990}  # pixels, on A4; Letter is wider
PATIENCE = 600_000  # milliseconds; it ends a hung browser, and is no limit on speed

# Folded mathematics has not asked for its fonts yet, and printing would not wait for them.
TYPESET = """async () => {
    await window.MathJax?.startup.promise;
    await Promise.allSettled([...document.fonts].map(font => font.load()));
}"""
# A link to another page of the book would name a file on this computer.
DROP_LOCAL_LINKS = """() => {
    for (const link of document.querySelectorAll("a[href]")) {
        if (!/^(#|https?:)/.test(link.getAttribute("href"))) link.removeAttribute("href");
    }
}"""


def find_chromium() -> str:
    names = [os.environ["CHROMIUM"]] if "CHROMIUM" in os.environ else BROWSERS
    for name in names:
        if path := shutil.which(name):
            return path
    raise FileNotFoundError("Chromium is not installed: install it, or set CHROMIUM to its path")


def cut_on_paper(page: Page) -> list[str]:
    """Name whatever would pass the margin when this page is printed."""
    page.emulate_media(media="print")
    page.set_viewport_size(BETWEEN_MARGINS)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")  # which opens the notes
    return page.evaluate(LAYOUT)["cut"]


def print_chapter(page: Page, name: str, directory: Path, paper: str, solutions: bool) -> Path:
    """Write one chapter. A copy with solutions has another name, lest it be handed out in error."""
    source = BOOK / "notebooks" / f"{name}.html"
    if not source.exists():
        raise FileNotFoundError(f"the book has no {source.name}: run `make book` first")
    page.goto(source.as_uri() + ("?solutions" if solutions else ""))
    page.evaluate(TYPESET)
    page.evaluate(DROP_LOCAL_LINKS)
    if cut := cut_on_paper(page):
        raise ValueError(f"{name} was not printed. Shorten what would be cut off: {cut}")
    path = directory / (f"{name}_with_solutions.pdf" if solutions else f"{name}.pdf")
    page.pdf(path=path, format=paper, outline=True, tagged=True)
    return path


def print_chapters(
    numbers: list[str], directory: Path, paper: str, solutions: bool
) -> Iterator[Path]:
    sources, chromium = find(numbers), find_chromium()
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_default_timeout(PATIENCE)
        for source in sources:
            yield print_chapter(page, source.stem, directory, paper, solutions)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.handouts", description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("numbers", nargs="*", metavar="NN", help="default: every chapter")
    parser.add_argument("--paper", type=str.capitalize, choices=PAPERS, default=PAPERS[0])
    parser.add_argument("--solutions", action="store_true", help="print the solutions too")
    args = parser.parse_args()
    try:
        for path in print_chapters(args.numbers, args.directory, args.paper, args.solutions):
            print(f"wrote {path}", flush=True)
    except (OSError, ValueError, Error) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
