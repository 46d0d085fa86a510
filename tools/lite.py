"""Build the course as a static JupyterLite site, alone or inside the book."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat

from tools.lite_chapters import LIGHTER_NOTE, NOTE, SETUP, adapt, lower
from tools.publishing import RECORD, publish
from tools.sources import BOOK_ONLY, ROOT, find, manual, prefix_of

__all__ = [
    "BOOK_ONLY",
    "LIGHTER",
    "LIGHTER_NOTE",
    "NOTE",
    "PYODIDE",
    "RECORD",
    "SETUP",
    "adapt",
    "build",
    "lower",
    "publish",
]

#: Whole numbers of a chapter's `parameters` cell to lower in the browser. Others run in full.
LIGHTER: dict[str, dict[str, int]] = {
    "02b": {"REPEATS": 100},
    "08": {"REPEATS": 50},
    "08b": {"REPEATS": 50},
    "09": {"REPEATS": 50},
    "12": {"REPEATS": 20, "HORIZON": 300},
    "13": {"REPEATS": 50},
}

PYODIDE = "0.27.7"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/pyodide.js"
KERNEL = "@jupyterlite/pyodide-kernel-extension"
EXTENSIONS = [KERNEL, "@jupyter-widgets/jupyterlab-manager", "anywidget"]
FROM_PYODIDE = ["ipython", "joblib", "matplotlib", "micropip", "numpy", "pandas", "scipy"]
# These are served by the site, in the versions that are installed here.
FROM_PYPI = ["anywidget", "comm", "ipywidgets", "psygnal", "tqdm", "typing_extensions"]


def write_contents(directory: Path) -> None:
    """The chapters, and the manual beside them as in the repository, so that links hold."""
    chapters = {prefix_of(source): source.with_suffix(".ipynb") for source in find([])}
    unknown = sorted(LIGHTER.keys() - chapters.keys())
    if unknown:
        raise ValueError(f"LIGHTER in tools/lite.py names no such chapter: {unknown}")

    (directory / "notebooks").mkdir(parents=True)
    for prefix, stored in chapters.items():
        notebook = nbformat.read(stored, as_version=4)
        adapt(notebook, LIGHTER.get(prefix, {}))
        # nbformat would write printed text as a list of lines, which JupyterLite joins with commas.
        (directory / "notebooks" / stored.name).write_text(json.dumps(notebook))

    (directory / "docs").mkdir()
    for file in manual():
        shutil.copy(file, directory / "docs")


def write_wheels(directory: Path, scratch: Path) -> None:
    """Write the wheels that the site serves: the library's, and those that Pyodide lacks.

    The library is built from a copy in `scratch`, as setuptools would pack stale files from build/.
    """
    shutil.copytree(ROOT / "ebids_lib", scratch / "ebids_lib")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, scratch)
    run("pip", "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", directory, scratch)
    pins = [f"{name}=={version(name)}" for name in FROM_PYPI]
    pure_python = ["--only-binary", ":all:", "--platform", "any"]
    run("pip", "download", "--no-deps", *pure_python, "--dest", directory, *pins)


def check_pyodide(folder: Path) -> None:
    """Refuse a copy that would build well, and then fail in a student's browser."""
    advice = f"unpack pyodide-{PYODIDE}.tar.bz2 from Pyodide's releases, and name that folder"
    if not all((folder / name).is_file() for name in ("pyodide.js", "pyodide-lock.json")):
        raise ValueError(f"{folder} holds no Pyodide: {advice}")

    lock = json.loads((folder / "pyodide-lock.json").read_bytes())
    release = lock["info"]["version"]
    if release != PYODIDE:
        raise ValueError(f"{folder} holds Pyodide {release}: {advice}")

    files = {name: folder / package["file_name"] for name, package in lock["packages"].items()}
    present = {name for name, file in files.items() if file.exists()}
    missing = [name for name in FROM_PYODIDE if name not in present]
    if missing:
        raise ValueError(f"{folder} lacks {', '.join(missing)}: {advice}")


def page_settings(pyodide: Path | None) -> dict[str, Any]:
    """What the page reads in the browser: its title, and where its kernel finds Python."""
    kernel = {
        "pyodideUrl": "./static/pyodide/pyodide.js" if pyodide else CDN,
        "disablePyPIFallback": True,  # install only the wheels that the site serves
    }
    page = {
        "appName": "Empirical bound IDS",
        "exposeAppInBrowser": True,  # for lite/page.js
        "litePluginSettings": {f"{KERNEL}:kernel": kernel},
    }
    return {"jupyter-lite-schema-version": 0, "jupyter-config-data": page}


def build_settings() -> dict[str, Any]:
    """What JupyterLite's builder reads: JupyterLab alone, with only the extensions that we need."""
    installed = Path(sys.prefix, "share", "jupyter", "labextensions")
    settings = {
        "apps": ["lab"],
        "ignore_sys_prefix": True,  # Jupytext's and nbgrader's extensions need a server
        "federated_extensions": [str(installed / name) for name in EXTENSIONS],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
    }
    return {"LiteBuildConfig": settings}


def build_lite(output: Path, source: Path, pyodide: Path | None) -> None:
    """Lay out `source` as JupyterLite expects it, and build that into `output`."""
    write_contents(source / "files")
    write_wheels(source / "pypi", source / "library")
    shutil.copy(ROOT / "lite" / "overrides.json", source)
    (source / "jupyter-lite.json").write_text(json.dumps(page_settings(pyodide)))
    (source / "jupyter_lite_config.json").write_text(json.dumps(build_settings()))
    run("jupyterlite_core", "build", "--output-dir", output, cwd=source)
    if pyodide:
        shutil.copytree(pyodide, output / "static" / "pyodide")


def add_page_script(output: Path, has_book: bool) -> None:
    """Put lite/page.js in JupyterLite's page. From there, the book is two folders up."""
    page = output / "lab" / "index.html"
    shutil.copy(ROOT / "lite" / "page.js", page.parent)
    book = ' data-book="../../"' if has_book else ""
    html = page.read_text(encoding="utf-8")
    html = html.replace("</head>", f'<script src="page.js"{book}></script></head>')
    page.write_text(html, encoding="utf-8")


def run(module: str, *arguments: str | Path, cwd: Path = ROOT) -> None:
    """Run a tool, and show what it said only if it fails."""
    command = [sys.executable, "-m", module, *arguments]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ChildProcessError(f"{module} failed:\n{done.stdout}{done.stderr}")


def build_book(output: Path, doctrees: Path) -> None:
    """Build the book as `make book` does, with the tag that links each chapter to its live copy."""
    run("sphinx", "-qW", "-t", "lite", "-c", "docs", "-d", doctrees, ".", output)


def build(directory: Path, pyodide: Path | None = None, book: bool = False) -> None:
    """Write the site. With `book`, that is the front page and JupyterLite is in lite/."""
    if pyodide:
        check_pyodide(pyodide)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        site = scratch / "site"
        if book:
            build_book(site, scratch / "doctrees")
        lite = site / "lite" if book else site
        build_lite(lite, scratch / "source", pyodide)
        add_page_script(lite, book)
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
