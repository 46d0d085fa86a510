"""Write the chapters' exercises as an nbgrader course."""

import argparse
import os
import sys
from pathlib import Path

from tools.notebooks import ROOT, find, serialise

from .assignment import assignment
from .exercises import read

CONFIG = ROOT / "homework" / "nbgrader_config.py"
SAFEGUARD = b"without_hidden_tests"  # a lecturer's own settings will do, so long as they keep this


def in_the_way(path: Path, content: bytes) -> Path | None:
    """What stops us from writing this file without loss, if anything does."""
    there = next(x for x in (path, *path.parents) if os.path.lexists(x))
    if there != path:
        return None if there.is_dir() else there
    if not path.is_file():
        return path
    held = path.read_bytes()
    return None if held == content or (path.name == CONFIG.name and SAFEGUARD in held) else path


def write(sources: list[Path], directory: Path) -> list[Path]:
    """Write the files that the course lacks. If one would be lost, write nothing."""
    files = {}
    for chapter in map(read, sources):
        if chapter.exercises:
            name = f"homework_{chapter.prefix}"
            files[directory / "source" / name / f"{name}.ipynb"] = serialise(assignment(chapter))
    if not files:
        raise ValueError(f"there are no exercises in {', '.join(x.name for x in sources)}")
    files[directory / CONFIG.name] = CONFIG.read_bytes()
    if clashes := sorted({str(x) for file in files.items() if (x := in_the_way(*file))}):
        own_settings = str(directory / CONFIG.name) in clashes
        raise FileExistsError(
            f"these differ from what would be written: {', '.join(clashes)}. Nothing was written: "
            "move them, choose another directory, or name other chapters."
            + f" To keep your {CONFIG.name}, copy the settings of {CONFIG} into it."
            * own_settings
        )
    new = [path for path in files if not path.exists()]
    for path in new:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(files[path])
    return new


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.homework", description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("numbers", nargs="*", metavar="NN", help="default: every chapter")
    args = parser.parse_args()
    try:
        written = write(find(args.numbers), args.directory.expanduser())
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    print("\n".join(f"wrote {path}" for path in written) or f"{args.directory} is up to date")


if __name__ == "__main__":
    main()
