"""Run the notebooks and store their outputs, export their figures, or strip their solutions."""

import argparse
import base64
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

if not __package__:  # run as a script, so Python looks in tools/ and not in the folder above it
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tools.overwriting import write_without_loss
from tools.sources import NOTEBOOKS, ROOT, find, is_solution
from tools.tidying import (
    DRAWING,
    METADATA,
    PICTURE,
    WIDGET_VIEW,
    code_cells,
    fingerprint,
    serialise,
    tidy,
    tidy_outputs,
)

__all__ = [
    "METADATA",
    "NOTEBOOKS",
    "ROOT",
    "WIDGET_VIEW",
    "build",
    "execute",
    "failures",
    "figures",
    "find",
    "is_solution",
    "serialise",
    "student",
    "tidy",
    "tidy_outputs",
]

# In seconds. They end a hung kernel, and are no limit on speed.
CELL_TIMEOUT = 1200
STARTUP_TIMEOUT = 300

AS_BUILT = "ebids_fingerprint"  # the key, in a stored notebook's metadata, of its `fingerprint`

# What a chapter or a folder can cause, and so needs a message and not a traceback.
EXPECTED_ERRORS = (OSError, ValueError, CellExecutionError, CellTimeoutError, DeadKernelError)


def execute(notebook: NotebookNode) -> NotebookNode:
    """Run every cell in a new kernel, in an empty working directory. A failing cell raises."""
    with tempfile.TemporaryDirectory() as directory:
        client = NotebookClient(
            notebook,
            kernel_name="python3",
            timeout=CELL_TIMEOUT,
            startup_timeout=STARTUP_TIMEOUT,
            record_timing=False,
            store_widget_state=False,
        )
        # A kernel talks over local ports, which others on the computer could listen to. "auto"
        # encrypts that traffic if the kernel can.
        return client.execute(cwd=directory, transport_encryption="auto")


def all_outputs(notebook: NotebookNode) -> Iterator[NotebookNode]:
    for cell in notebook.cells:
        yield from cell.get("outputs", [])


def failures(notebook: NotebookNode) -> list[str]:
    """The lines in which a claim is reported not to hold, or a self-check rejects an answer."""
    from ebids_lib.course import FAILED  # only here: `student` and `figures` need no library

    printed = "\n".join(output.get("text", "") for output in all_outputs(notebook))
    return [line for line in printed.splitlines() if FAILED in line]


def take_outputs(notebook: NotebookNode, stored: Path) -> bool:
    """Give `notebook` the stored outputs, and say whether the builder made them from its code."""
    try:
        earlier = nbformat.read(stored, as_version=4)
        for cell, old in zip(code_cells(notebook), code_cells(earlier), strict=True):
            cell.update(outputs=old.outputs, execution_count=old.execution_count)
    except (OSError, ValueError):  # no such file, no notebook, or another number of cells
        return False
    return fingerprint(notebook) == earlier.metadata.get(AS_BUILT)


def build(source: Path, run: bool = False) -> Path:
    """Store a .py notebook, with its outputs, as the .ipynb beside it.

    If no code cell has changed, the stored outputs are kept, unless `run` asks for new ones.
    """
    stored, notebook = source.with_suffix(".ipynb"), jupytext.read(source)
    if run or not take_outputs(notebook, stored):
        execute(notebook)
    else:
        print(
            f"{source.name} has the same code, so its outputs are kept. To run it: RUN=1, or --run."
        )
    tidy(notebook)
    notebook.metadata[AS_BUILT] = fingerprint(notebook)
    failed = failures(notebook)
    if failed:
        raise ValueError("\n".join([f"{stored.name} was not stored, as a check fails:", *failed]))
    stored.write_bytes(serialise(notebook))
    return stored


def figures(stored: Path, directory: Path) -> list[Path]:
    """Write a stored notebook's pictures as PNG or SVG files, numbered in reading order."""
    notebook = nbformat.read(stored, as_version=4)
    bundles = [output.get("data", {}) for output in all_outputs(notebook)]
    pictures = [bundle for bundle in bundles if PICTURE in bundle or DRAWING in bundle]
    directory.mkdir(parents=True, exist_ok=True)
    written = []
    for number, bundle in enumerate(pictures, 1):
        is_png = PICTURE in bundle
        path = directory / f"{stored.stem}_{number:02}.{'png' if is_png else 'svg'}"
        path.write_bytes(base64.b64decode(bundle[PICTURE]) if is_png else bundle[DRAWING].encode())
        written.append(path)
    return written


def student(stored: list[Path], directory: Path) -> list[Path]:
    """Copy stored notebooks without their solutions. If a file would be lost, write nothing."""
    copies = {}
    for path in stored:
        notebook = nbformat.read(path, as_version=4)
        notebook.cells = [cell for cell in notebook.cells if not is_solution(cell)]
        copies[path.name] = serialise(notebook)
    write_without_loss(directory, copies)
    return [directory / name for name in copies]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)

    command = commands.add_parser("build", help="run .py notebooks and store them as .ipynb")
    command.add_argument("numbers", nargs="*", metavar="NN", help="default: every notebook")
    command.add_argument("--run", action="store_true", help="even if no code cell has changed")

    command = commands.add_parser("figures", help="write a stored notebook's pictures as files")
    command.add_argument("numbers", nargs=1, metavar="NN")
    command.add_argument("directory", type=Path)

    command = commands.add_parser("student", help="write the notebooks without their solutions")
    command.add_argument("directory", type=Path)
    command.set_defaults(numbers=[])
    return parser.parse_args()


def run_command(args: argparse.Namespace) -> Iterator[Path]:
    """Give each file as soon as it is written, since building them all takes minutes."""
    sources = find(args.numbers)
    stored = [source.with_suffix(".ipynb") for source in sources]
    if args.command == "build":
        for source in sources:
            yield build(source, args.run)
    elif args.command == "figures":
        for path in stored:
            yield from figures(path, args.directory)
    else:
        yield from student(stored, args.directory)


def main() -> None:
    args = parse_arguments()
    try:
        for path in run_command(args):
            kilobytes = path.stat().st_size / 1000
            print(f"wrote {path} ({kilobytes:.0f} kB)", flush=True)
    except EXPECTED_ERRORS as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
