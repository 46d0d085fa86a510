"""Drive the system's Chromium, on a static site or on a JupyterLab started by `make lab`."""

import os
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from playwright.sync_api import TimeoutError, expect, sync_playwright

from tools import handouts
from tools.notebooks import ROOT

PATIENCE = 600  # seconds; it ends a hung test and is no limit on speed
OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1:)")
NO_NAMES = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
ADDRESS = re.compile(r"(http://127\.0\.0\.1:[1-9]\d*/\S*\?token=\w+)\s")
LAB_SETTINGS = {
    "apputils-extension/notification": '{"fetchNews": "false", "checkForUpdates": false}',
    "docmanager-extension/plugin": '{"autosave": false}',  # it would hide a failed Ctrl+S
}
LOADED = "image => image.complete && image.naturalWidth > 0"
PIXELS = """image => {
    const size = {width: image.naturalWidth, height: image.naturalHeight};
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d").drawImage(image, 0, 0);
    return canvas.toDataURL();
}"""


def find_chromium():
    with suppress(FileNotFoundError):
        return handouts.find_chromium()


@contextmanager
def open_page(chromium):
    """A page that can reach nothing outside this computer, and the list of its attempts."""
    attempts = []

    def refuse(route):
        attempts.append(route.request.url)
        route.abort()

    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=[NO_NAMES]) as browser,
    ):
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.set_default_timeout(PATIENCE * 1000)
        expect.set_options(timeout=PATIENCE * 1000)
        page.context.route(OUTSIDE, refuse)  # the context also hears service workers
        yield page, attempts


@contextmanager
def serve(directory):
    """Be a plain static host on loopback. Give its address, and the set of the files it sends."""
    sent = set()

    class Handler(SimpleHTTPRequestHandler):
        def copyfile(self, source, destination):
            sent.add(Path(self.translate_path(self.path)))
            super().copyfile(source, destination)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=directory)) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", sent
        finally:
            server.shutdown()


@contextmanager
def make_lab(directory, target="lab"):
    """Run `make lab` on a copy in this directory; give the address it prints, with its token."""
    course, settings, log = directory / "course", directory / "jupyter", directory / "lab.log"
    for name in ("notebooks", "tools"):
        shutil.copytree(ROOT / name, course / name, dirs_exist_ok=True)
    for name in ("Makefile", "jupytext.toml"):
        shutil.copy(ROOT / name, course)
    for name, content in LAB_SETTINGS.items():
        path = settings / f"lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(content)
    env = {k: v for k, v in os.environ.items() if not k.startswith(("JUPYTER", "MAKE"))}
    env |= {f"JUPYTER_{kind}_DIR": str(settings) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = ["make", "--assume-old=setup", target, f"PY={sys.executable}", "ARGS=--no-browser"]
    with log.open("w") as output:
        server = subprocess.Popen(
            command, cwd=course, env=env, stdout=output, stderr=output, start_new_session=True
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while not (address := ADDRESS.search(log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield address[1]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGTERM)  # the server then stops its kernels
        server.wait(PATIENCE)


def run_all(page, name):
    """Wait for a notebook to open, clear it, choose Run All Cells, and wait for the end."""
    tab = page.locator(".lm-DockPanel-tabBar .lm-mod-current", has_text=name)
    notebook = page.locator(f".jp-NotebookPanel[id='{tab.get_attribute('data-id')}']")
    idle = notebook.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]")
    prompts = notebook.locator(".jp-CodeCell .jp-InputPrompt")
    numbered = prompts.filter(has_text=re.compile(r"\d"))

    def choose(menu, item):
        page.get_by_role("menuitem", name=menu, exact=True).click()
        page.locator(".lm-Menu").get_by_text(item, exact=True).click()

    # On a busy machine a new kernel is not always shown as idle, so do not insist on it.
    notebook.locator(".jp-Toolbar-kernelName", has_text="Python").wait_for()
    with suppress(TimeoutError):
        idle.wait_for(timeout=30_000)
    choose("Edit", "Clear Outputs of All Cells")
    expect(numbered).to_have_count(0)
    choose("Run", "Run All Cells")
    numbered.first.wait_for()
    expect(prompts.filter(has_text="*")).to_have_count(0)
    idle.wait_for()
    return notebook


def assert_ran_cleanly(notebook, cells):
    """No error or warning shows, the mathematics is typeset, and the right cells are folded."""
    assert notebook.locator("[data-mime-type$='jupyter.stderr']").all_inner_texts() == []
    notebook.locator("mjx-container").first.wait_for()
    assert notebook.locator("mjx-merror").all_inner_texts() == []
    folded = sum("hide-input" in cell.metadata.get("tags", []) for cell in cells)
    expect(notebook.locator(".jp-InputPlaceholder")).to_have_count(folded)


def assert_solutions_fold(area):
    solution = area.locator("details", has=area.page.locator("summary", has_text="Solution")).first
    expect(solution.locator("p").first).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.locator("p").first).to_be_visible()


def assert_a_player_steps(area):
    """Work the first animation in `area` by the keyboard alone, as far as its last frame."""
    keyboard, player = area.page.keyboard, area.locator(".ebids-player").first
    picture, slider = player.locator("img"), player.get_by_role("slider", name="Frame")
    play, pause = (player.get_by_role("button", name=name) for name in ("Play", "Pause"))
    expect(player).to_contain_text("Frame 1 of")
    first, last = picture.get_attribute("src"), int(slider.get_attribute("max"))

    def press(*keys, reaches):
        for key in keys:
            keyboard.press(key)
        expect(slider).to_have_value(str(reaches))

    play.focus()
    press("Tab", "Enter", reaches=0)  # Back, with nowhere to go
    press("Tab", "Enter", reaches=1)  # Forward
    expect(picture).not_to_have_attribute("src", first)
    press("Space", reaches=2)
    press("Shift+Tab", "Enter", reaches=1)  # Back
    press("Tab", "Tab", "ArrowLeft", reaches=0)  # the slider
    expect(picture).to_have_attribute("src", first)
    press("End", "ArrowDown", reaches=last - 1)
    play.focus()
    press("Enter", reaches=last)
    expect(play).to_be_visible()  # it stops at the end
    keyboard.press("Enter")  # and from there it starts again
    expect(pause).to_be_visible()
    keyboard.press("Enter")
    expect(play).to_be_visible()
    assert int(slider.input_value()) < last
    area.page.wait_for_function(LOADED, arg=picture.element_handle())


def assert_stills_say_what_to_do(area, shown=True):
    """Each widget's still is there in its place, with no error; or else each is hidden."""
    area.locator(".ebids-still").first.wait_for(state="attached")
    for still in area.locator(".ebids-still").all():
        expect(still.locator("img")).to_be_visible(visible=shown)
        expect(still.get_by_text("run the page")).to_be_visible(visible=shown)
    dead = area.get_by_text(re.compile("Error displaying widget|Loading widget"))
    expect(dead.filter(visible=True)).to_have_count(0)


def assert_a_slider_redraws(notebook):
    page = notebook.page

    def pixels():
        page.wait_for_function(LOADED, arg=picture.element_handle())
        return picture.evaluate(PIXELS)

    explorer = notebook.locator(".jp-OutputArea", has=page.locator(".widget-slider")).first
    picture, handle = explorer.locator("img:visible"), explorer.get_by_role("slider").first
    expect(picture).to_have_count(1)
    before, source = pixels(), picture.get_attribute("src")
    at_the_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    track = explorer.locator(".noUi-base").first
    x = 1 if at_the_end else track.bounding_box()["width"] - 1
    handle.drag_to(track, target_position={"x": x, "y": 1})
    expect(picture).not_to_have_attribute("src", source)
    assert pixels() != before
