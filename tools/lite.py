"""Build the course as a static JupyterLite site, alone or inside the book."""

import argparse
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.notebooks import ROOT, find

#: Whole numbers of a chapter's `parameters` cell to lower in the browser. Others run in full.
LIGHTER: dict[str, dict[str, int]] = {
    "02b": {"REPEATS": 100},
    "08": {"REPEATS": 50},
    "09": {"REPEATS": 50},
    "12": {"REPEATS": 20, "HORIZON": 300},
}

PYODIDE = "0.27.7"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/pyodide.js"
KERNEL = "@jupyterlite/pyodide-kernel-extension"
EXTENSIONS = [KERNEL, "@jupyter-widgets/jupyterlab-manager"]
FROM_PYODIDE = ["ipython", "joblib", "matplotlib", "micropip", "numpy", "pandas", "scipy"]
FROM_PYPI = ["comm", "filelock", "ipywidgets", "tqdm"]  # served by the site, as installed here
BOOK_ONLY = ["index.md", "reference.md"]  # pages that only Sphinx can render
RECORD = ".built.json"  # the hash of each file that the last build wrote

SETUP = """\
# Load the course's library into this browser tab.
%pip install -q ebids-lib
%pip install -q --no-deps ipywidgets
import logging
import warnings

with warnings.catch_warnings(action="ignore"):  # a tab has no system locks, and needs none
    import filelock
logging.getLogger("matplotlib.font_manager").setLevel("ERROR")  # no news of its font cache"""
NOTE = """\
> **This page runs in your browser,** with nothing to install. Once "Python (Pyodide)" shows at the
> top right, choose **Run ▸ Run All Cells**. It takes longer than the text says. Your edits are kept
> only in this browser: for a copy, save, right-click the file at left, and choose **Download**."""
LIGHTER_NOTE = """
>
> **To spare you a long wait, it runs a smaller study:** {changes}. The numbers in the text, and the
> outputs shown until you run the page, come from the full study. Yours will differ, with wider
> intervals, and a "✓ Holds" may turn to "✗": a small study can miss a real effect. For the full
> study, change the settings below and run the page again."""


def lower(cell: NotebookNode, name: str, value: int) -> str:
    """Lower one setting of a `parameters` cell, and say what changed."""
    line = re.search(rf"(?m)^{name} = (\d[\d_]*) *(#.*)?$", cell.source)
    if not line or not 2 <= value < int(line[1]):
        raise ValueError(f"cannot lower {name} to {value} in this cell:\n{cell.source}")
    lowered = f"{name} = {value}  {line[2] + ';' if line[2] else '#'} {line[1]} in the full study"
    cell.source = cell.source[: line.start()] + lowered + cell.source[line.end() :]
    return f"`{name}` is {value} in place of {line[1]}"


def adapt(notebook: NotebookNode, settings: dict[str, int]) -> NotebookNode:
    """Open a chapter with a note and a cell that loads the library, and lower these settings."""
    note = NOTE
    if settings:
        (cell,) = (c for c in notebook.cells if "parameters" in c.metadata.get("tags", []))
        changes = [lower(cell, name, value) for name, value in settings.items()]
        note += LIGHTER_NOTE.format(changes=", and ".join(changes))
    folded = {"tags": ["hide-input"], "jupyter": {"source_hidden": True}}
    notebook.cells[:0] = [
        new_markdown_cell(note, id="lite-note"),
        new_code_cell(SETUP, id="lite-setup", metadata=folded),
    ]
    notebook.metadata.kernelspec.update(name="python", display_name="Python (Pyodide)")
    return notebook


def write_contents(directory: Path) -> None:
    """The chapters, and the manual beside them as in the repository, so that links hold."""
    chapters = {path.stem.partition("_")[0]: path.with_suffix(".ipynb") for path in find([])}
    if unknown := LIGHTER.keys() - chapters.keys():
        raise ValueError(f"LIGHTER in tools/lite.py names no such chapter: {sorted(unknown)}")
    for folder in ("notebooks", "docs"):
        (directory / folder).mkdir(parents=True)
    for number, path in chapters.items():
        notebook = adapt(nbformat.read(path, as_version=4), LIGHTER.get(number, {}))
        # nbformat would write printed text as a list of lines, which JupyterLite joins with commas.
        (directory / "notebooks" / path.name).write_text(json.dumps(notebook))
    for page in ROOT.glob("docs/*.md"):
        if page.name not in BOOK_ONLY:
            shutil.copy(page, directory / "docs")


def write_wheels(directory: Path, scratch: Path) -> None:
    """The library is built from a copy, as setuptools would pack stale files from build/."""
    shutil.copytree(ROOT / "ebids_lib", scratch / "ebids_lib")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, scratch)
    pins = [f"{name}=={version(name)}" for name in FROM_PYPI]
    run("pip", "wheel", "--no-deps", "--no-build-isolation", "-w", directory, scratch, *pins)


def check_pyodide(folder: Path) -> None:
    """Refuse a copy that would build well, and then fail in a student's browser."""
    advice = f"unpack pyodide-{PYODIDE}.tar.bz2 from Pyodide's releases, and name that folder"
    if not all((folder / name).is_file() for name in ("pyodide.js", "pyodide-lock.json")):
        raise ValueError(f"{folder} holds no Pyodide: {advice}")
    lock = json.loads((folder / "pyodide-lock.json").read_bytes())
    if (found := lock["info"]["version"]) != PYODIDE:
        raise ValueError(f"{folder} holds Pyodide {found}: {advice}")
    present = {name for name, p in lock["packages"].items() if (folder / p["file_name"]).exists()}
    if missing := [name for name in FROM_PYODIDE if name not in present]:
        raise ValueError(f"{folder} lacks {', '.join(missing)}: {advice}")


def build_lite(output: Path, source: Path, pyodide: Path | None) -> None:
    """Lay out `source` as JupyterLite expects it, and build that into `output`."""
    write_contents(source / "files")
    write_wheels(source / "pypi", source / "library")
    shutil.copy(ROOT / "lite" / "overrides.json", source)
    kernel = {"pyodideUrl": "./static/pyodide/pyodide.js" if pyodide else CDN}
    page = {
        "appName": "Empirical bound IDS",
        "litePluginSettings": {f"{KERNEL}:kernel": kernel | {"disablePyPIFallback": True}},
    }
    settings = {"jupyter-lite-schema-version": 0, "jupyter-config-data": page}
    (source / "jupyter-lite.json").write_text(json.dumps(settings))
    installed = Path(sys.prefix, "share", "jupyter", "labextensions")
    build = {
        "apps": ["lab"],
        "ignore_sys_prefix": True,  # Jupytext's and nbgrader's extensions need a server
        "federated_extensions": [str(installed / name) for name in EXTENSIONS],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
    }
    (source / "jupyter_lite_config.json").write_text(json.dumps({"LiteBuildConfig": build}))
    run("jupyterlite_core", "build", "--output-dir", output, cwd=source)
    if pyodide:
        shutil.copytree(pyodide, output / "static" / "pyodide")


def run(module: str, *arguments: str | Path, cwd: Path = ROOT) -> None:
    """Run a tool, and show what it said only if it fails."""
    command = [sys.executable, "-m", module, *arguments]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ChildProcessError(f"{module} failed:\n{done.stdout}{done.stderr}")


def publish(built: Path, directory: Path) -> None:
    """Replace what the last build wrote, and only that. If a file would be lost, write nothing."""

    def digest(path: Path) -> str:
        return hashlib.sha256(path.read_bytes()).hexdigest()

    record = directory / RECORD
    old = json.loads(record.read_bytes()) if record.exists() else {}
    new = {p.relative_to(built).as_posix(): digest(p) for p in built.rglob("*") if p.is_file()}
    found = {name: digest(directory / name) for name in old | new if (directory / name).exists()}
    ours = {name for name in found if found[name] in (old.get(name), new.get(name))}
    if clashes := sorted(found.keys() & new.keys() - ours):
        more = f" and {len(clashes) - 5} more" if len(clashes) > 5 else ""
        raise FileExistsError(
            f"{directory} already holds a different {', '.join(clashes[:5])}{more}. "
            "Nothing was written: move those files or choose another directory."
        )
    for name in ours - new.keys():
        (directory / name).unlink()
    shutil.copytree(built, directory, dirs_exist_ok=True)
    record.write_text(json.dumps(new, indent=0, sort_keys=True))


def build(directory: Path, pyodide: Path | None = None, book: bool = False) -> None:
    """Write the site. With `book`, that is the front page and JupyterLite is in lite/."""
    if pyodide:
        check_pyodide(pyodide)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        site = scratch / "site"
        if book:
            run("sphinx", "-qW", "-t", "lite", "-c", "docs", "-d", scratch / "doctrees", ".", site)
        build_lite(site / "lite" if book else site, scratch / "source", pyodide)
        (site / ".nojekyll").touch()  # or GitHub Pages leaves out folders such as _static
        publish(site, directory)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--pyodide", type=Path, help="a folder to copy; default: use the CDN")
    parser.add_argument("--book", action="store_true", help="build the book around the site")
    args = parser.parse_args()
    try:
        build(args.directory, args.pyodide, args.book)
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    print(f'To try it: python3 -m http.server --bind 127.0.0.1 --directory "{args.directory}"')


if __name__ == "__main__":
    main()
