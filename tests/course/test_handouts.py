"""A printed chapter has its notes and no solutions, in black on white, and within the margins."""

import re
import shutil
import subprocess
import sys

import matplotlib.pyplot as plt
import pytest
from browser import find_chromium, open_page

from tools.handouts import BOOK, TYPESET
from tools.sources import ROOT

CHAPTER = "11_your_experiment"  # short, with hints, long lines of code and wide tables
RIGHT_MARGIN = 42  # points, as in print.css


@pytest.fixture(autouse=True)
def chromium(need):
    need((BOOK / "index.html").exists(), "the book is not built: run `make book` first")
    need(shutil.which("pdftotext"), "pdftotext is not installed: it comes with Poppler")
    return need(find_chromium(), "Chromium is not installed: install it, or set CHROMIUM")


def output_of(*command):
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout


def text_of(pdf):
    return " ".join(output_of("pdftotext", pdf, "-").split())


def assert_within_the_margins(pdf, width):
    boxes = output_of("pdftotext", "-bbox", pdf, "-")
    assert {round(float(x)) for x in re.findall(r'<page width="([\d.]+)"', boxes)} == {width}
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < width - RIGHT_MARGIN + 1


def test_the_switch_adds_the_solutions_with_their_code_and_output(tmp_path):
    options = ["11", "--solutions", "--paper", "letter"]
    output_of(sys.executable, "-m", "tools.handouts", tmp_path, *options)
    (pdf,) = tmp_path.iterdir()
    assert pdf.name == f"{CHAPTER}_with_solutions.pdf"
    solutions = text_of(pdf).partition("Solution 11.0")[2]
    assert "def " in solutions and "Correct." in solutions
    assert b"file://" not in pdf.read_bytes()
    assert_within_the_margins(pdf, width=612)


def test_printing_from_the_dark_theme_gives_a_handout_and_leaves_the_page_alone(chromium, tmp_path):
    pdf = tmp_path / "page.pdf"
    with open_page(chromium) as (page, _):
        page.emulate_media(color_scheme="dark")
        page.goto((BOOK / "notebooks" / f"{CHAPTER}.html").as_uri())
        page.evaluate(TYPESET)
        hint = page.locator("details:has(summary:text('Hint')) p").first.text_content()
        page.pdf(path=pdf, format="A4", print_background=True)
        assert page.locator("html[data-theme=dark]").count() == 1
        assert page.locator("article details[open]").count() == 0

    text = text_of(pdf)
    assert " ".join(hint.split()[:4]) in text
    unwanted = ["Solution 11", "Correct.", "Not attempted.", "Show the code", "double-click"]
    assert [words for words in unwanted if words in text] == []
    assert_within_the_margins(pdf, width=596)

    output_of("pdftoppm", "-png", "-singlefile", "-r", "150", pdf, tmp_path / "first")
    brightness = plt.imread(tmp_path / "first.png")[..., :3].mean(axis=-1)
    assert (brightness > 0.9).mean() > 0.8 and (brightness < 0.1).mean() > 0.005
