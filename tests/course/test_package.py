"""Installed in a new environment, with only its own dependencies, the library runs the README.

These tests install from the package index, at the pinned versions.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import pytest

from tools.notebooks import ROOT

pytestmark = pytest.mark.xdist_group("package")  # so that one environment serves both

INSPECT = """
import importlib.metadata, importlib.util, pathlib, ebids_lib
assert importlib.metadata.version("ebids-lib") == ebids_lib.__version__
assert not any(map(importlib.util.find_spec, ["IPython", "ipywidgets", "distributed", "pytest"]))
print(pathlib.Path(ebids_lib.__file__).parent)
"""


def run(*command, cwd):
    env = {k: v for k, v in os.environ.items() if not k.startswith(("GIT_", "PYTHON"))}
    env |= {"MPLBACKEND": "Agg", "PYTHONUTF8": "1"}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def library_files(directory):
    files = [file for file in directory.rglob("*.*") if file.suffix != ".pyc"]
    return {file.relative_to(directory) for file in files}


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    venv = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", "--without-pip", ".", cwd=venv)
    yield venv / ("Scripts" if os.name == "nt" else "bin") / "python"
    shutil.rmtree(venv)


@pytest.fixture
def checkout(tmp_path):
    """A copy of the working tree, so that building leaves nothing in the real one."""
    ignore = shutil.ignore_patterns(".?*", "venv", "build", "dist", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT, tmp_path / "checkout", ignore=ignore)


@cache
def printed_here(code):
    with tempfile.TemporaryDirectory() as directory:
        return run(sys.executable, "-c", code, cwd=directory)


def check_install(python, target, checkout):
    outside = checkout.parent
    pip = [sys.executable, "-m", "pip", "--python", python, "--disable-pip-version-check"]
    run(*pip, "uninstall", "--yes", "ebids-lib", cwd=outside)
    pins = (ROOT / "requirements.txt").read_text(encoding="utf-8").replace("\n-e .\n", "\n")
    (outside / "pins.txt").write_text(pins, encoding="utf-8")
    run(*pip, "install", "--no-compile", "-c", "pins.txt", target, cwd=outside)

    installed = Path(run(python, "-c", INSPECT, cwd=outside).strip())
    assert installed.resolve().is_relative_to(python.parents[1].resolve())
    assert library_files(installed) == library_files(checkout / "ebids_lib") | {Path("py.typed")}

    readme = (checkout / "README.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"^```python\n(.*?)^```", readme, re.DOTALL | re.MULTILINE)
    assert run(python, "-c", example, cwd=outside) == printed_here(example)


def test_wheel(python, checkout):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=checkout)  # the wheel, from the sdist
    (wheel,) = checkout.glob("dist/*.whl")
    check_install(python, wheel, checkout)


def test_git_url(python, checkout, need):
    git = [need(shutil.which("git"), "git is not installed"), "-c", "commit.gpgsign=false"]
    git += ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        run(*git, *step, cwd=checkout)
    check_install(python, f"git+{checkout.as_uri()}", checkout)
