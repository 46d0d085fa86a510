"""Work the three instruments in a real browser, by pointer, keyboard and touch."""

import re

import pandas as pd
from playwright.sync_api import expect

import ebids_lib as eb


def middle(element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def place_of(handle):
    """The coordinates that a handle tells a screen reader."""
    label = handle.get_attribute("aria-label").replace("−", "-")
    return [float(x) for x in re.findall(r"-?\d\.\d\d", label)]


def settle(instrument):
    expect(instrument).to_have_attribute("aria-busy", "false")


def assert_the_plane_follows(area):
    page = area.page
    plane = area.locator(".ebids-instrument", has_text="Story")
    star, arm = (plane.get_by_role("button", name=re.compile(x)) for x in (r"^θ\*", "^arm 2"))
    x, y = middle(star)
    unit = plane.locator(".ebids-panel").first.bounding_box()["width"] * 44 / 290

    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - unit, y, steps=10)
    expect(star).to_have_attribute("aria-label", re.compile(r"\((1\.0[01]|0\.99), 1\.50"))  # held
    page.mouse.move(x - 3 * unit, y + unit, steps=30)
    page.mouse.up()
    settle(plane)
    theta = place_of(star)
    assert abs(theta[0] + 1) < 0.03 and abs(theta[1] - 0.5) < 0.03

    star.focus()
    for key in ("Tab", "Shift+Tab", "Shift+Tab", "Shift+Tab", *["ArrowRight"] * 3, "Shift+ArrowUp"):
        page.keyboard.press(key)
    settle(plane)
    expect(arm).to_be_focused()
    assert place_of(arm) == [-0.1, 2.2]

    x, y = middle(arm)
    finger = page.context.new_cdp_session(page)
    for kind, drop in ("touchStart", 0), ("touchMove", unit / 2), ("touchMove", unit):
        points = [{"x": x, "y": y + drop}]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(arm).to_have_attribute("aria-label", re.compile(r", 1\.(19|2[01])\)"))

    plane.get_by_role("slider", name="B", exact=True).press("End")
    plane.get_by_label("Rival").select_option("UCB")
    settle(plane)
    expect(plane.locator(".ebids-controls")).to_contain_text("B = 10,000")
    arms = [place_of(x) for x in plane.get_by_role("button", name=re.compile("^arm")).all()]
    policies = {"EBIDS": eb.EBIDS(10_000), "UCB": eb.UCB(10_000)}
    result = eb.simulate(eb.Bandit(arms, theta, 1), policies, horizon=100, repeats=1)
    for label, regret in result.regret.items():
        expect(plane).to_contain_text(f"{label}: {regret[0, -1]:.1f}")


def assert_the_game_is_played(area):
    game = area.locator(".ebids-instrument", has_not_text="Story")
    game.get_by_role("button", name="Bake 3").click()
    expect(game).to_contain_text("29 of 30 batches left")
    for _ in range(29):  # faster than they are answered, and none may be lost
        area.page.keyboard.press("Enter")
    expect(game.get_by_role("status")).to_contain_text("was the best")
    area.page.keyboard.press("Tab")  # the focus has stayed in the game
    expect(game.get_by_role("button", name="New game")).to_be_focused()
    game.get_by_role("button", name="Go to round two").click()
    game.get_by_role("slider").press("End")
    game.get_by_role("button", name="Play this guess").click()
    expect(game.get_by_role("status")).to_contain_text("With your guess of 100,000")


def assert_the_bench_runs_and_stops(area):
    bench = area.locator(".jp-OutputArea", has_text="Compare with").first
    run, stop = (bench.get_by_role("button", name=x, exact=True) for x in ("Run", "Stop"))
    status = bench.get_by_role("status")
    for name, value in ("steps", "20"), ("repeats", "1000000"):
        bench.get_by_label(name, exact=True).fill(value)
        bench.get_by_label(name, exact=True).press("Tab")
    run.dblclick()
    expect(status).to_contain_text(re.compile("Running: [1-9]"))
    expect(run).to_be_disabled()
    stop.press("Enter")
    expect(status).to_contain_text("Stopped. The results are for the first")
    repeats = int(re.search(r"first ([\d,]+)", status.inner_text())[1].replace(",", ""))

    with area.page.expect_download() as download:
        bench.get_by_role("link", name="table").click()
    shown = pd.read_csv(download.value.path(), index_col="policy")["regret"]["EBIDS"]
    result = eb.simulate(
        eb.scenario("ten_arms"), {"it": eb.EBIDS(100)}, horizon=20, repeats=repeats
    )
    assert abs(shown - result.summary()["mean"].item()) < 1e-6
    expect(run).to_be_enabled()
    expect(status).to_contain_text("Stopped.")  # the second click started no second run
