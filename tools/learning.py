"""Give a learner a copy of the course that is their own. It needs no installed package."""

import argparse
import json
import sys
from pathlib import Path

from tools.overwriting import digest, in_the_way, put, write_without_loss
from tools.sources import NOTEBOOKS, ROOT, manual

RECORD = ".copied.json"  # the hash that each of the course's files had when it was copied
OWN_FOLDER = {
    ".gitignore": b"# This folder is your own, and git leaves it alone.\n*\n",
    "jupytext.toml": b'# These notebooks have no .py files to keep in step with.\nformats = ""\n',
}


def course_files() -> dict[str, Path]:
    """The chapters and the manual, laid out as in the repository so that their links hold."""
    files = [*sorted(NOTEBOOKS.glob("[0-9]*.ipynb")), *manual()]
    return {file.relative_to(ROOT).as_posix(): file for file in files}


def copy_course(directory: Path, files: dict[str, Path]) -> tuple[list[str], list[str]]:
    """Copy the `files` that `directory` lacks, and never replace one.

    Return the names of those copied, and of those kept although the course has changed since.
    """
    record = directory / RECORD
    if record.exists():
        as_copied = json.loads(record.read_bytes())
    else:
        refuse_a_folder_in_use(directory)
        write_without_loss(directory, OWN_FOLDER)
        as_copied = {}

    missing = [name for name in files if not in_the_way(directory / name)]
    for name in missing:
        put(directory / name, files[name])
        as_copied[name] = digest(files[name])
    record.write_text(json.dumps(as_copied, indent=0, sort_keys=True))
    changed = [name for name, file in files.items() if as_copied.get(name) != digest(file)]
    return missing, changed


def refuse_a_folder_in_use(directory: Path) -> None:
    """Its files would be hidden from git too. A copy that lost its record is still a copy."""
    is_a_copy = all((directory / name).is_file() for name in OWN_FOLDER)
    if directory.resolve() == ROOT or (any(directory.glob("*")) and not is_a_copy):
        raise FileExistsError(
            f"{directory} already holds other files. Nothing was written: name a new folder."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path, nargs="?", default=Path("my_course"))
    directory = parser.parse_args().directory
    try:
        copied, changed = copy_course(directory, course_files())
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    print(f"Your copy of the course is in {directory}. Files added: {len(copied)}.")
    if changed:
        print("The course has a newer version of each of these, and yours were kept:")
        print(*(f"  {name}" for name in changed), sep="\n")
        print("To get one, rename or delete yours, and run this again.")


if __name__ == "__main__":
    main()
