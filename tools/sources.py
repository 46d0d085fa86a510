"""Where the chapters are, and what the tags of their cells say."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # lowest.py imports this file before any package is installed
    from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = ROOT / "notebooks"
BOOK_ONLY = ["index.md", "reference.md"]  # pages that only Sphinx can render
#: The first statement of each starter and self-check, which a reader may well run alone.
RUN_FIRST = 'assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."'


def find(prefixes: list[str]) -> list[Path]:
    """The .py notebooks whose names start with these prefixes; all of them if none is given.

    `find(["02"])` gives chapters 2 and 2b, and `find(["02_"])` gives chapter 2 alone.
    """
    chapters = sorted(NOTEBOOKS.glob("[0-9]*.py"))
    found = []
    for prefix in prefixes or [""]:
        matches = [path for path in chapters if path.name.startswith(prefix)]
        if not matches:
            raise FileNotFoundError(f"no notebook matches notebooks/{prefix}*.py")
        found += matches
    return found


def manual() -> list[Path]:
    """The pages and pictures in docs/ that JupyterLab can show."""
    files = [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/*.png")]
    return sorted(file for file in files if file.name not in BOOK_ONLY)


def prefix_of(chapter: Path) -> str:
    """The number that opens a chapter's file name: "02b" for 02b_bayesian_ids.py."""
    return chapter.stem.partition("_")[0]


def tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags") or []


def is_solution(cell: NotebookNode) -> bool:
    return "solution" in tags(cell)
