"""The built book, in a real browser."""

import json
import re
import subprocess
import sys
from collections import Counter

import nbformat
import pytest
from browser import LOADED, assert_a_player_steps, assert_solutions_fold, find_chromium, open_page
from bs4 import BeautifulSoup, SoupStrainer
from playwright.sync_api import expect

from tools.handouts import BOOK, LAYOUT, cut_on_paper
from tools.notebooks import NOTEBOOKS, ROOT, find

CHAPTER = "02_ids_review"
INDEX = "docs/book/results_and_terms.html"
LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 800}

# Typesetting is much quicker with no second copy for screen readers, and with no layout.
NO_COPY = """localStorage.setItem("MathJax-Menu-Settings", '{"assistiveMml": false}')"""
NO_LAYOUT = """const sheet = new CSSStyleSheet();
sheet.replaceSync("body { display: none !important }");
document.adoptedStyleSheets = [sheet];"""
TYPESET = "MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)"
UNFOLD_AND_LAY_OUT = """async () => {
    for (const note of document.querySelectorAll("article details:not(.hide)")) note.open = true;
    await Promise.allSettled([...document.fonts].map(font => font.load()));
    const unpainted = "body { opacity: 0 } * { transition: none !important }";
    document.adoptedStyleSheets[0]?.replaceSync(unpainted);
}"""

LINK_TO_AN_ANCHOR = re.compile(r'href(?:="|\{)([\w./]*)#([\w-]+)["}]')
STILL_NOTE = re.compile(r'<p class="still-note">This is a still picture\.(.*?)</p>')
NOT_RUNNING_TEXT = "a, .cell, .math, code, pre, h1, h2, h3, h4, summary, p > strong:first-of-type"
PLAIN_REFERENCE = re.compile(
    r"(?<!’s )(?<![Tt]heir )(?:Theorem|Lemma|Proposition) [1-3A-I]\b(?! of [A-Z§]| in [A-Z§])"
    r"|(?:Figure|Exercise|equation|inequality)s? \(?\d+b?\.\d+"
)
SCROLL_THE_WIDE_ONES = """boxes => boxes
    .filter(box => box.scrollWidth > box.clientWidth + 1)
    .map(box => (box.scrollTo({left: box.scrollWidth, behavior: "instant"}), box.scrollLeft))"""


@pytest.fixture
def page(need):
    reason = "Chromium is not installed: install it, or set CHROMIUM to its path"
    with open_page(need(find_chromium(), reason)) as (page, outside_requests):
        page.add_init_script(NO_COPY)
        yield page
    assert outside_requests == []


@pytest.fixture
def book(need):
    need((BOOK / "index.html").exists(), "the book is not built: run `make book` first")
    return BOOK


def address(book, name, rest=""):
    return (book / "notebooks" / f"{name}.html").as_uri() + rest


def pages_of(book):
    return [book / "README.html", *sorted(book.glob("docs/**/*.html")), *chapters_of(book)]


def chapters_of(book):
    return [book / "notebooks" / f"{path.stem}.html" for path in find([])]


def assert_captions_describe_the_pictures(page):
    captions = page.locator("article .cell + .figure-caption").all_text_contents()
    described = page.locator(".cell_output img").evaluate_all("all => all.map(image => image.alt)")
    assert described == [" ".join(caption.split()) for caption in captions], page.url
    assert described and all(text.startswith("Figure ") for text in described), page.url


def misfits(page):
    """What does not fit on a laptop or a phone, with every note open. `make pdf` checks paper."""
    page.set_viewport_size(LAPTOP)
    page.evaluate(UNFOLD_AND_LAY_OUT)
    laptop = page.evaluate(LAYOUT)
    page.set_viewport_size(PHONE)
    found = {
        "too wide for a laptop": laptop["wideDisplays"] + laptop["wideTables"],
        "cut on a laptop": laptop["cut"],
        "cut on a phone": page.evaluate(LAYOUT)["cut"],
    }
    return {kind: things for kind, things in found.items() if things}


def test_every_page_renders_offline_describes_its_pictures_and_fits(page, book):
    failed, unfit = [], {}
    page.add_init_script(NO_LAYOUT)
    page.on("requestfailed", lambda request: failed.append(request.url))
    page.on("pageerror", lambda error: failed.append(error.message))
    for path in pages_of(book):
        page.goto(path.as_uri())
        if formulas := page.locator("article .math").count():
            page.evaluate(TYPESET)
            assert page.locator("article .math > mjx-container").count() == formulas, path.name
        assert page.locator("mjx-merror").all_inner_texts() == [], path.name
        assert page.locator("article img").evaluate_all(f"all => all.every({LOADED})"), path.name
        if path.parent.name == "notebooks":
            assert_captions_describe_the_pictures(page)
        unfit |= {f"{path.stem}: {kind}": things for kind, things in misfits(page).items()}
    assert failed == []
    assert unfit == {}


def test_what_does_not_fit_is_noticed(page, book):
    page.goto(address(book, "00_start_here"))
    long = " + ".join(40 * "x")
    added = rf"""<div class="math" id="display">\[{long}\]</div>
        <p><span class="math" id="inline">\({long}\)</span></p>"""
    page.locator("article h1").evaluate("(h1, x) => h1.insertAdjacentHTML('afterend', x)", added)
    page.evaluate(TYPESET)
    page.evaluate("MathJax.typesetPromise()")
    assert misfits(page) == {"too wide for a laptop": ["display"], "cut on a laptop": ["inline"]}
    assert cut_on_paper(page) == ["display", "inline"]


def test_every_link_to_a_place_finds_its_anchor_without_mathjax(book):
    texts = {path: path.read_text(encoding="utf-8") for path in pages_of(book)}
    anchors = {path: Counter(re.findall(r' id="([^"]+)"', text)) for path, text in texts.items()}
    links = [
        ((path.parent / file).resolve() if file else path, anchor)
        for path, text in texts.items()
        for file, anchor in LINK_TO_AN_ANCHOR.findall(text)
    ]
    (listed,) = re.findall(r"\[.*\]", (book / "_static" / "places.js").read_text(encoding="utf-8"))
    links += [(book / f"{place['page']}.html", place["anchor"]) for place in json.loads(listed)]
    links = [(path, anchor) for path, anchor in links if path in texts]
    assert len(links) > 1500
    assert [(path.name, anchor) for path, anchor in links if anchors[path][anchor] != 1] == []


def test_no_reference_is_left_without_its_link(book):
    for path in set(pages_of(book)) - {book / INDEX}:  # which quotes headings
        article = BeautifulSoup(
            path.read_bytes(), "html.parser", parse_only=SoupStrainer("article")
        )
        for element in article.select(NOT_RUNNING_TEXT):
            element.replace_with("§")
        assert PLAIN_REFERENCE.findall(article.get_text()) == [], path.name
        assert "double-click here" not in article.get_text(), path.name


def test_a_reference_that_leads_nowhere_fails_the_build(tmp_path):
    pytest.importorskip("myst_nb")
    (tmp_path / "index.md").write_text("# Title\n\nBy Theorem 2, Figure 1.99 is right.")
    settings = ["-C", "-D", "extensions=myst_parser,sphinx.ext.autodoc,tools.book"]
    command = [sys.executable, "-m", "sphinx", "-qW", *settings, tmp_path, tmp_path / "out"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode and done.stderr.count("WARNING") == 1
    assert "Figure 1.99 leads nowhere" in done.stderr


def test_a_link_leads_to_its_place_and_opens_a_folded_note(page, book):
    page.goto(address(book, "11_your_experiment", "#solution-11-1"))
    solution = page.locator("details:has(#solution-11-1)")
    expect(solution.locator("p").first).to_be_in_viewport()
    expect(solution).not_to_have_css("border-left-width", "0px")

    page.goto((book / INDEX).as_uri())
    page.get_by_role("link", name="weakest direction").click()
    page.wait_for_load_state()
    page.evaluate(TYPESET)
    expect(page.locator("#term-weakest-direction + strong")).to_be_in_viewport()
    page.locator("a[href='#equation-4-2']").last.evaluate("link => link.click()")
    expect(page.locator("#equation-4-2")).to_be_in_viewport()


def test_search_leads_first_to_the_exact_place(page, book):
    firsts = {
        "6.12": "06_lemmas.html#equation-6-12",
        "weakest direction": "04_ebids_construction.html#term-weakest-direction",
        "theorem 2": "01_linear_bandits.html#theorem-2",
        "Fig. 4.3": "04_ebids_construction.html#figure-4-3",
        "ebids_lib.simulate": "reference.html#ebids_lib.simulate",
    }
    for query, first in firsts.items():
        page.goto((book / "search.html").as_uri() + f"?q={query}")
        assert page.locator("#search-results li > a").first.get_attribute("href").endswith(first)


def test_search_lists_the_chapters_before_the_reference(page, book):
    page.goto((book / "search.html").as_uri() + "?q=information+ratio")
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    found = page.locator("#search-results li > a").evaluate_all("all => all.map(a => a.pathname)")
    in_a_chapter = ["/notebooks/" in path for path in found]
    assert in_a_chapter == sorted(in_a_chapter, reverse=True)
    assert found[-1].endswith("reference.html")
    assert CHAPTER in found[0]


def test_each_still_says_so_and_says_where_it_is_live(book, need):
    site = ROOT / "build" / "site"
    need((site / "index.html").exists(), "the site is not built: run `make site` first")
    stills = 0
    for path in chapters_of(book):
        stored = nbformat.read(NOTEBOOKS / f"{path.stem}.ipynb", as_version=4)
        outputs = [x.get("data", {}) for cell in stored.cells for x in cell.get("outputs", [])]
        texts = [x["text/plain"] for x in outputs if "ebids-still" in x.get("text/html", "")]
        live = ["08b_laboratory" if text.startswith("The plane") else path.stem for text in texts]
        alone, within = (
            STILL_NOTE.findall((root / "notebooks" / path.name).read_text(encoding="utf-8"))
            for root in (book, site)
        )
        for name, plain, linked in zip(live, alone, within, strict=True):
            assert "make learn" in plain and name in plain
            figure = f"figure={name.partition('_')[0].removeprefix('0')}."
            assert (
                f'href="../lite/lab/index.html?path=notebooks/{name}.ipynb&amp;{figure}' in linked
            )
        stills += len(live)
    assert stills > 10


def test_book_folds_drawing_code_and_keeps_columns_apart(page, book):
    page.goto(address(book, "11_your_experiment"))
    assert_solutions_fold(page.locator("article"))
    cell = page.locator(".cell.tag_hide-input", has=page.locator("img")).first
    expect(cell.locator(".cell_input")).to_be_hidden()
    expect(cell.locator("img").first).to_be_visible()
    expect(page.locator("table.dataframe td").first).not_to_have_css("padding-left", "0px")


def test_a_phone_plays_an_animation_scrolls_long_equations_and_enlarges_a_figure(page, book):
    page.set_viewport_size(PHONE)
    page.goto(address(book, CHAPTER))
    page.evaluate(TYPESET)
    assert_a_player_steps(page.locator("article"))
    long_equations = page.locator("article div.math").evaluate_all(SCROLL_THE_WIDE_ONES)
    assert long_equations and all(scrolled > 0 for scrolled in long_equations)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    tables = page.locator("article .printed-table pre").evaluate_all(SCROLL_THE_WIDE_ONES)
    assert tables and all(scrolled > 0 for scrolled in tables), "columns must scroll, and not wrap"

    picture, enlarged = page.locator(".cell_output img").first, page.locator("dialog.enlarged img")
    picture.press("Enter")
    assert enlarged.bounding_box()["width"] > 2 * picture.bounding_box()["width"]
    assert enlarged.get_attribute("alt") == picture.get_attribute("alt")
    page.get_by_role("button", name="✕ Close").click()
    expect(enlarged).to_be_hidden()


def test_books_front_page_shows_the_headline_and_no_table_of_contents(page, book):
    page.goto((book / "docs" / "index.html").as_uri())
    assert page.locator("article img[src$='headline.png']").evaluate(LOADED)
    expect(page.locator("article .figure-caption")).to_have_css("font-size", "14px")
    expect(page.locator("article .toctree-wrapper a")).to_have_count(0)
    expect(page.locator(f".bd-sidebar-primary a[href*='{CHAPTER}']")).to_be_visible()


def test_the_front_page_has_the_routes_of_chapter_0(page, book):
    routes = []
    for path in (book / "notebooks" / "00_start_here.html", book / "docs" / "index.html"):
        page.goto(path.as_uri())
        routes.append(page.locator("#routes-through-the-course li").all_inner_texts())
    assert routes[0] == routes[1] and len(routes[0]) >= 3
    assert page.locator("#routes-through-the-course li:not(:has(a))").count() == 0
