"""The game's pictures. Until a round is over, none of them holds anything that is secret."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .._colours import colour_of
from ..simulation.problems import Bandit
from ..simulation.results import Result
from ..simulation.statistics import mean_interval
from ._charts import LEFT, RIGHT, SMALL, draw_badge, draw_rule, regret_chart
from ._numbers import readable, signed
from ._svg import DASHED, FAINT, INK, Panel, Scale

HEIGHT = 270
FIRST_ROW, ROW = 56, 42
QUALITY = Scale(-7, 7, 130, 330)
BLUE = "#1976D2"
COLOURS = {"you": INK, "Thompson sampling": colour_of("LinTS")}


def recipes(bandit: Bandit, is_over: bool) -> Panel:
    """Each recipe's amounts, and at the end the direction of the weights."""
    panel = Panel("recipes", 230, HEIGHT, "Five recipes, each with more or less sugar and butter")
    x, y = Scale(-1, 1, 30, 200), Scale(-1, 1, 225, 55)
    panel.text(115, 14, "What is in each recipe", "middle", font_weight="bold")
    panel.line([x(-1.2), x(1.2)], [y(0)] * 2, FAINT)
    panel.line([x(0)] * 2, [y(-1.15), y(1.15)], FAINT)
    panel.text(x(0), y(1.25), "more butter ↑", "middle", **SMALL)
    panel.text(x(1.25), y(-1.3), "more sugar →", "end", **SMALL)
    if is_over:
        tip = 0.5 * bandit.theta / bandit.theta_norm
        panel.line([x(0), x(tip[0])], [y(0), y(tip[1])], stroke_width=2)
        panel.star(x(tip[0]), y(tip[1]), 9)
        panel.star(16, y(-1.3), 6)
        panel.text(26, y(-1.3), "the true weights", **SMALL)
    for arm, (sugar, butter) in enumerate(bandit.features):
        draw_badge(panel, x(sugar), y(butter), arm)
    return panel


def batches(bandit: Bandit, arms: Sequence[int], rewards: Sequence[float], is_over: bool) -> Panel:
    """A row for each recipe: its button, its noise level, and the rewards that it has given."""
    panel = Panel("batches", 390, HEIGHT, "The quality of each batch, by recipe")
    bottom = FIRST_ROW + ROW * (len(bandit.means) - 0.5)
    panel.text(100, 14, "noise", "middle", font_weight="bold")
    title = "quality (★ true mean)" if is_over else "quality of each batch"
    panel.text(QUALITY(0), 14, title, "middle", font_weight="bold")
    panel.text(388, 14, "average", "end", font_weight="bold")
    for value in (-6, -3, 0, 3, 6):
        panel.line([QUALITY(value)] * 2, [FIRST_ROW - ROW / 2, bottom], FAINT, opacity=0.3)
        panel.text(QUALITY(value), bottom + 10, signed(value, 0), "middle", **SMALL)

    for arm, noise in enumerate(bandit.noise_sd):
        y, own = FIRST_ROW + ROW * arm, np.array(rewards)[np.equal(arms, arm)]
        average = signed(own.mean()) if len(own) else "?"
        panel.box(4, y - 16, 68, 32, rx=6, fill=FAINT if is_over else BLUE)
        panel.text(38, y, f"Bake {arm}", "middle", fill="white", font_weight="bold")
        panel.text(100, y, f"±{readable(noise)}", "middle")
        panel.text(364, y, average, "middle")
        for reward in np.clip(own, QUALITY.low, QUALITY.high):
            panel.circle(QUALITY(reward), y, 4.5, fill=BLUE, opacity=0.5)
        if is_over:
            panel.star(QUALITY(bandit.means[arm]), y - 11, 7)
            continue
        label = f"Bake {arm}: noise {noise}, {len(own)} batches, average {average}"
        panel.pad(f"recipe {arm}", label, 38, y, 76, ROW - 2)
    if arms and not is_over:
        latest = QUALITY(np.clip(rewards[-1], QUALITY.low, QUALITY.high))
        panel.circle(latest, FIRST_ROW + ROW * arms[-1], 7, fill="none", stroke=INK)
    return panel


def tally(rewards: Sequence[float], pulls: int) -> Panel:
    """How far the round has come, and its rules."""
    left = f"{pulls - len(rewards)} of {pulls} batches left"
    panel = Panel("score", 250, HEIGHT, left)
    panel.text(24, 50, left, font_size=17, font_weight="bold")
    panel.text(24, 78, f"total quality: {signed(sum(rewards))}", font_size=16)
    rules = [
        "Quality is the sugar times one",
        "secret weight, plus the butter",
        "times another, plus noise.",
        "So each batch also tells you",
        "about the other recipes.",
    ]
    for line, words in enumerate(rules):
        panel.text(24, 124 + 18 * line, words)
    return panel


def score(result: Result) -> Panel:
    """Your regret beside the policies', best first."""
    curves = {label: regret[0] for label, regret in result.regret.items()}
    ranked = sorted(curves, key=lambda label: round(curves[label][-1], 6))
    lines = {label: f"{label}: {curves[label][-1]:.1f}" for label in ranked}
    panel = Panel("score", 250, HEIGHT, f"The regrets are {', '.join(lines.values())}")
    colours = {label: COLOURS.get(label, colour_of(label)) for label in curves}
    regret_chart(panel, curves, colours, top=14, bottom=156)
    for row, (label, words) in enumerate(lines.items()):
        panel.key(LEFT, 188 + 17 * row, words, colours[label])
    return panel


def brief(steps: int, repeats: int) -> Panel:
    """The rules of round two."""
    rules = [
        "A new bakery has ten recipes, and five ingredients. Now the policies IDS-UCB",
        f"and EBIDS do the baking: {steps} batches, in each of {repeats} experiments.",
        "",
        "They ask you for a bound B on the length of the secret vector of weights.",
        "If you guess too low, they may settle on a wrong recipe.",
        "If you guess too high, they will go on trying poor ones.",
        "",
        "You have no clue to that length. Before a real experiment, you seldom do.",
    ]
    panel = Panel("costs", 640, 220, " ".join(rules))
    panel.text(6, 22, "Round two: guess the norm bound", font_size=19, font_weight="bold")
    for line, words in enumerate(rules):
        panel.text(6, 56 + 20 * line, words, font_size=15)
    return panel


def costs(finals: pd.DataFrame, guess: float, length: float) -> Panel:
    """Mean regret against B on logarithmic axes. `finals` has a column for each policy and B."""
    panel = Panel("costs", 640, 220, "Each policy's regret against the norm bound that it is given")
    bounds = np.log10(finals["EBIDS"].columns.to_numpy(float))
    means = np.log10(finals.mean().clip(lower=1))
    top, bottom, left = 44, 180, 60
    x = Scale(bounds[0], bounds[-1], left, panel.width - RIGHT - 12)
    y = Scale(means.min() - 0.3, means.max() + 0.15, bottom, top)
    title = f"Mean regret in {len(finals)} experiments, and 95% band"
    panel.text(left, 12, title, font_weight="bold")
    for value in (digit * 10**power for power in range(7) for digit in (1, 3)):
        if y.low <= np.log10(value) <= y.high:
            draw_rule(panel, y(np.log10(value)), value, left)
    for power in range(int(np.ceil(x.low)), int(np.floor(x.high)) + 1):
        panel.text(x(power), bottom + 10, readable(10.0**power), "middle", **SMALL)
    panel.text(panel.width / 2, bottom + 28, "the norm bound B that the policy is given", "middle")

    for row, label in enumerate(("IDS-UCB", "EBIDS")):
        mean, _, low, high = mean_interval(finals[label].to_numpy())
        mean, low, high = (
            y(np.log10(np.clip(v, 10**y.low, 10**y.high))) for v in (mean, low, high)
        )
        panel.area(x(np.append(bounds, bounds[::-1])), np.append(low, high[::-1]), colour_of(label))
        panel.line(x(bounds), mean, colour_of(label), stroke_width=2)
        panel.key(450 + 95 * row, 12, label, colour_of(label))
    marks = [(guess, "your guess", 30, "none"), (length, "true length B*", 44, DASHED)]
    for value, words, height, dashes in marks:
        place = x(np.log10(value))
        panel.line([place] * 2, [height - 5, bottom], stroke_dasharray=dashes)
        is_right = place > panel.width - 120
        panel.text(place + (-4 if is_right else 4), height, words, "end" if is_right else "start")
    return panel
