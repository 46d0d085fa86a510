"""The course in a real browser: live in JupyterLab, and as the book."""

import shutil
from urllib.parse import urljoin

import jupytext
import pytest
from browser import (
    LOADED,
    assert_a_player_steps,
    assert_a_slider_redraws,
    assert_ran_cleanly,
    assert_stills_say_what_to_do,
    find_chromium,
    make_lab,
    open_page,
    run_all,
)
from matplotlib.figure import Figure
from playwright.sync_api import expect

import ebids_lib as eb
from tools.notebooks import NOTEBOOKS, ROOT

CHAPTER = "02_ids_review"
BOOK = ROOT / "build" / "book"
# Typesetting a page takes half as long when the browser need not lay it out.
NO_LAYOUT = """const sheet = new CSSStyleSheet();
sheet.replaceSync("body { display: none !important }");
document.adoptedStyleSheets = [sheet];"""
SCROLL_THE_WIDE_ONES = """boxes => boxes
    .filter(box => box.scrollWidth > box.clientWidth + 1)
    .map(box => (box.scrollTo({left: box.scrollWidth, behavior: "instant"}), box.scrollLeft))"""


@pytest.fixture
def page(need):
    reason = "Chromium is not installed: install it, or set CHROMIUM to its path"
    with open_page(need(find_chromium(), reason)) as (page, outside_requests):
        yield page
    assert outside_requests == []


@pytest.fixture
def lab(need, page, tmp_path):
    need(shutil.which("make"), "make is not installed")
    with make_lab(tmp_path) as address:
        yield address


@pytest.fixture
def book(need):
    need((BOOK / "index.html").exists(), "the book is not built: run `make book` first")
    return BOOK


def assert_solutions_fold(area):
    solution = area.locator("details", has=area.page.locator("summary", has_text="Solution")).first
    expect(solution.locator("p").first).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("p").first).to_be_visible()


def test_players_start_paused_and_leave_each_other_alone(page):
    colours = ["red", "lime", "blue", "black"]
    film = eb.plots.Animation(Figure.set_facecolor, colours, figsize=(1, 1), seconds=1)
    page.clock.install()
    page.set_content(2 * film._repr_html_())
    page.clock.run_for(10_000)
    assert_a_player_steps(page.locator("body"))
    paused_at = page.get_by_role("slider").first.input_value()
    page.clock.run_for(10_000)
    assert [slider.input_value() for slider in page.get_by_role("slider").all()] == [paused_at, "0"]


def test_lab_runs_a_chapter_and_a_slider_redraws(page, lab, tmp_path):
    assert page.request.get(urljoin(lab, "/api/contents")).status == 403, "the token is off"
    page.goto(lab)
    expect(page.locator(".lm-DockPanel-tabBar .lm-mod-current")).to_contain_text("00_start_here")
    page.locator(f".jp-MarkdownCell a[href*='{CHAPTER}']").first.click()
    notebook = run_all(page, CHAPTER)
    assert_ran_cleanly(notebook, jupytext.read(NOTEBOOKS / f"{CHAPTER}.py").cells)
    assert_solutions_fold(notebook)
    expect(notebook.get_by_text("Not attempted.").first).to_be_visible()
    assert_stills_say_what_to_do(notebook, shown=False)
    assert_a_slider_redraws(notebook)
    assert_a_player_steps(notebook)

    # Saving an unedited chapter must leave its source as it was.
    with page.expect_response(lambda r: r.request.method == "PUT" and "/api/contents/" in r.url):
        page.keyboard.press("ControlOrMeta+s")
    saved = tmp_path / "course" / "notebooks" / f"{CHAPTER}.py"
    assert saved.read_bytes() == (NOTEBOOKS / saved.name).read_bytes()


def assert_captions_describe_the_pictures(page):
    captions = page.locator("article .cell + .figure-caption").all_text_contents()
    described = [image.get_attribute("alt") for image in page.locator(".cell_output img").all()]
    assert described == [" ".join(caption.split()) for caption in captions], page.url
    assert described and all(text.startswith("Figure ") for text in described), page.url


def test_book_renders_every_page_offline_and_describes_its_pictures(page, book):
    failed = []
    page.add_init_script(NO_LAYOUT)
    page.on("requestfailed", lambda request: failed.append(request.url))
    chapters = [book / "notebooks" / f"{path.stem}.html" for path in NOTEBOOKS.glob("[0-9]*.py")]
    for path in sorted([*chapters, *book.glob("docs/*.html")]):
        page.goto(path.as_uri())
        if formulas := page.locator("article .math").count():
            page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")
            assert page.locator("article .math > mjx-container").count() == formulas, path.name
        assert page.locator("mjx-merror").all_inner_texts() == [], path.name
        assert all(image.evaluate(LOADED) for image in page.locator("article img").all())
        if path in chapters:
            assert_captions_describe_the_pictures(page)
    assert failed == []


def test_book_search_leads_to_a_chapter_and_the_reference(page, book):
    page.goto((book / "search.html").as_uri() + "?q=simulate")
    page.locator("#search-results a[href*='reference.html#ebids_lib.simulate']").wait_for()
    page.goto((book / "search.html").as_uri() + "?q=information+ratio")
    page.locator(f"#search-results a[href*='{CHAPTER}']").first.click()
    assert_solutions_fold(page.locator("article"))


def test_book_folds_drawing_code_and_keeps_columns_apart(page, book):
    page.goto((book / "notebooks" / f"{CHAPTER}.html").as_uri())
    cell = page.locator(".cell.tag_hide-input", has=page.locator("img")).first
    expect(cell.locator(".cell_input")).to_be_hidden()
    expect(cell.locator("img").first).to_be_visible()
    expect(page.locator("table.dataframe td").first).not_to_have_css("padding-left", "0px")


def test_book_plays_an_animation_and_scrolls_long_equations_on_a_phone(page, book):
    page.set_viewport_size({"width": 400, "height": 800})
    page.goto((book / "notebooks" / f"{CHAPTER}.html").as_uri())
    page.evaluate("MathJax.startup.promise.then(() => 0)")
    assert_a_player_steps(page.locator("article"))
    long_equations = page.locator("article div.math").evaluate_all(SCROLL_THE_WIDE_ONES)
    assert long_equations and all(scrolled > 0 for scrolled in long_equations)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_books_front_page_shows_the_headline_and_no_table_of_contents(page, book):
    page.goto((book / "docs" / "index.html").as_uri())
    assert page.locator("article img[src$='headline.png']").evaluate(LOADED)
    expect(page.locator("article .figure-caption")).to_have_css("font-size", "14px")
    expect(page.locator("article .toctree-wrapper a")).to_have_count(0)
    expect(page.locator(f".bd-sidebar-primary a[href*='{CHAPTER}']")).to_be_visible()
