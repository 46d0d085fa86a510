"""Frames a second under a dragging pointer: the plane, beside a release's widget of chapter 4.

Both run in one JupyterLab and one Chromium, and take turns. Run it with the environment's Python.
"""

import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import jupytext
import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import Locator, Page

ROOT = Path(__file__).resolve().parents[1]
sys.path += [str(ROOT), str(ROOT / "tests" / "course")]
from browser import find_chromium, make_lab, open_page, run_all  # noqa: E402
from hands import middle  # noqa: E402

from tools.tidying import METADATA  # noqa: E402

RELEASE = "c6232c5"
CHAPTER = "notebooks/04_ebids_construction.py"
ROUNDS, SECONDS = 5, 4
SWING = 90  # pixels from side to side
LEFT, RIGHT = -1, 1  # the way in which a handle has room to go
COUNT_FRAMES = """(picture, attribute) => {
    window.counter?.disconnect();
    window.framesShown = 0;
    window.counter = new MutationObserver(() => window.framesShown++);
    window.counter.observe(picture, {attributeFilter: [attribute]});
}"""


def released_widget(folder: Path) -> list[str]:
    """The chapter's code as far as its widget, on the release's library, and freed to follow."""
    archive = folder / "release.zip"
    subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
    with zipfile.ZipFile(archive) as files:
        files.extractall(folder / "release")
    cells = jupytext.read(folder / "release" / CHAPTER).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    last = next(place for place, source in enumerate(code) if "Explorer(" in source)
    opening = f"import sys; sys.path.insert(0, {str(folder / 'release')!r})"
    freed = "run_explorer.controls['t'].continuous_update = True"  # as released, it waits
    return [opening, *code[: last + 1], freed]


def frames_a_second(
    page: Page, handle: Locator, picture: Locator, attribute: str, way: int
) -> float:
    x, y = middle(handle)
    picture.evaluate(COUNT_FRAMES, attribute)
    page.mouse.move(x, y)
    page.mouse.down()
    start, moves = time.monotonic(), 0
    while time.monotonic() - start < SECONDS:
        moves += 1
        page.mouse.move(x + way * abs((3 * moves + SWING) % (2 * SWING) - SWING), y)
    rate = page.evaluate("framesShown") / (time.monotonic() - start)
    page.mouse.move(x, y)
    page.mouse.up()
    return rate


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        notebooks = folder / "course" / "notebooks"
        notebooks.mkdir(parents=True)
        plane = "import ebids_lib as eb; eb.widgets.Plane()"
        for title, code in ("old", released_widget(folder)), ("new", [plane]):
            notebook = new_notebook(cells=[*map(new_code_cell, code)], metadata=METADATA)
            nbformat.write(notebook, notebooks / f"{title}.ipynb")

        with make_lab(folder) as address, open_page(find_chromium()) as (page, _):
            page.goto(address.replace("00_start_here", "old"))
            old = run_all(page, "old")
            page.locator(".jp-DirListing-item", has_text="new.ipynb").dblclick()
            new = run_all(page, "new")
            drags = {
                "old": (
                    old.locator(".noUi-handle").first,
                    old.locator("img.widget-image"),
                    "src",
                    RIGHT,
                ),
                "new": (
                    new.locator("[data-name=theta]"),
                    new.locator(".ebids-instrument"),
                    "data-frame",
                    LEFT,
                ),
            }
            rates: dict[str, list[float]] = {title: [] for title in drags}
            for _ in range(ROUNDS):
                for title, drag in drags.items():
                    page.locator(".lm-DockPanel-tabBar").get_by_text(f"{title}.ipynb").click()
                    rates[title].append(frames_a_second(page, *drag))
    before, after = map(statistics.median, rates.values())
    print(f"the plane: {after:.1f} frames a second; {RELEASE}'s widget: {before:.1f}")
    print(f"ratio: {after / before:.1f}, from the medians of {ROUNDS} drags of {SECONDS} s each")


if __name__ == "__main__":
    main()
