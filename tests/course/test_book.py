"""The built book, in a real browser."""

import pytest
from browser import LOADED, assert_a_player_steps, assert_solutions_fold, find_chromium, open_page
from playwright.sync_api import expect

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
def book(need):
    need((BOOK / "index.html").exists(), "the book is not built: run `make book` first")
    return BOOK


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
