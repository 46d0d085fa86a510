"""The plane's table: each arm's noise, pulls and gap, and what the policy weighs at one step."""

from typing import Any

import numpy as np

from .. import ids
from .._colours import colour_of
from ..arrays import first_max
from ..policies import EBIDS, EBUCB, IDSUCB, Policy
from ..policies.protocol import Optimistic
from ..ridge import State
from ._charts import ARM_COLOUR, SMALL, draw_badge
from ._numbers import readable, signed
from ._plane_panels import HEIGHT
from ._replay import Run
from ._stories import HORIZON, LEAST_NOISE, MOST_NOISE, Setup
from ._svg import FAINT, INK, Panel, Scale

WIDTH, FIRST_ROW, ROW = 392, 58, 34
NOISE = Scale(np.log10(LEAST_NOISE), np.log10(MOST_NOISE), 38, 82)
NOISE_STRIDE = NOISE(0.1) - NOISE(0)  # ten presses of an arrow key multiply it by ten
PULLS = Scale(1, HORIZON, 96, 150)
FIRST_COLUMN, COLUMN = 176, 48  # where the columns of numbers are centred


def noise_at(x: float) -> float:
    """The noise level under this pixel, to two digits."""
    return float(f"{10 ** NOISE.back(x):.2g}")


def columns(policy: Policy, state: State) -> dict[str, Any]:
    """What the policy weighs, by heading: a number for each arm."""
    if not isinstance(policy, Optimistic):
        return {"mean est.": state.means, "width": state.widths}
    upper = policy.intervals(state)[1]
    if not isinstance(policy, (EBIDS, IDSUCB)):
        return {"mean est.": state.means, "margin": policy.margins(state), "upper bound": upper}
    gaps, gains = policy.gaps_and_gains(state)
    ratio = {"ratio": ids.information_ratio(gaps, gains)}
    if isinstance(policy, IDSUCB):
        return {"gap est.": gaps, "gain": gains} | ratio | {"chance": policy.exact_chances(state)}
    if state.t <= policy.bound_steps:
        action_gains = Optimistic.information(policy, state, first_max(upper))
        two_gains = {"action gain": action_gains, "bound gain": policy.bound_information(state)}
        return {"gap est.": gaps} | two_gains | ratio
    return {"gap est.": gaps, "action gain": gains} | ratio


def draw(setup: Setup, run: Run) -> Panel:
    state, played = run.states[setup.step - 1], run.arms[setup.step - 1]
    numbers = {"true gap": setup.bandit.gaps} | columns(run.policy, state)
    pulls = np.bincount(run.arms[: setup.step - 1], minlength=len(setup.features))
    decision = _decision(setup, run)
    panel = Panel(
        "table", WIDTH, HEIGHT, f"The arms' pulls so far are {pulls}. {' '.join(decision)}"
    )

    places = {"noise": 60, "pulls so far": 123}
    places |= {name: FIRST_COLUMN + COLUMN * k for k, name in enumerate(numbers)}
    for heading, x in places.items():
        for line, words in enumerate(reversed(heading.split(" ", 1))):
            panel.text(x, 32 - 14 * line, words, "middle", font_weight="bold", font_size=11)

    for arm, noise in enumerate(setup.noise_sd):
        y, colour = FIRST_ROW + ROW * arm, colour_of(setup.policy)
        if arm == played:
            panel.box(2, y - ROW / 2, WIDTH - 4, ROW, rx=5, fill=colour, opacity=0.15)
        draw_badge(panel, 16, y, arm, colour if arm == played else ARM_COLOUR)
        _draw_noise(panel, y, arm, noise)

        steps = 1 + np.flatnonzero(run.arms == arm)
        panel.text(places["pulls so far"], y - 8, str(pulls[arm]), "middle")
        panel.ticks(PULLS(steps[: pulls[arm]]), y + 8, 10, INK, stroke_width=0.7)
        panel.ticks(PULLS(steps[pulls[arm] :]), y + 8, 10, FAINT, stroke_width=0.7, opacity=0.4)
        panel.line([PULLS.start, PULLS.end], [y + 13] * 2, FAINT, opacity=0.5)
        for heading, values in numbers.items():
            panel.text(places[heading], y, _short(values[arm]), "middle", **SMALL)

    for line, words in enumerate(decision):
        panel.text(6, y + ROW / 2 + 12 + 16 * line, words)
    return panel


def _draw_noise(panel: Panel, y: float, arm: int, noise: float) -> None:
    x = NOISE(np.log10(noise))
    panel.text(60, y - 8, readable(noise), "middle")
    panel.line([NOISE.start, NOISE.end], [y + 8] * 2, FAINT, stroke_width=3, opacity=0.6)
    panel.circle(x, y + 8, 6, fill="#1976D2")
    panel.handle(f"noise {arm}", f"noise of arm {arm}: {readable(noise)}", x, y + 8, NOISE_STRIDE)


def _decision(setup: Setup, run: Run) -> tuple[str, str]:
    """What the policy does at the chosen step, and why, in two lines."""
    policy, when = run.policy, f"At step {setup.step}"
    if isinstance(policy, EBUCB):
        when += f", in phase {'one' if setup.step <= policy.bound_steps else 'two'}"
    if isinstance(policy, EBIDS):
        gain = "BAM's gain" if setup.step <= policy.bound_steps else "action gain"
        why = f"It has the lowest ratio, (gap est.)² / {gain}."
    elif isinstance(policy, IDSUCB):
        why = "These chances give the mixture of lowest ratio."
    elif isinstance(policy, Optimistic):
        why = "It has the highest upper bound."
    else:
        why = "It is the best arm for one draw from the posterior."
    return f"{when}, {setup.policy} plays arm {run.arms[setup.step - 1]}.", why


def _short(value: float) -> str:
    """A number in about six characters, to fit a column."""
    if value >= 1e9:
        return "huge"
    if value >= 1e6:
        return f"{readable(value / 1e6)}M"
    if value >= 1e4:
        return f"{readable(value / 1e3)}k"
    if abs(value) < 1e-9:
        return "0"
    if abs(value) < 5e-4:
        return "tiny"
    decimals = next(k for k, least in enumerate((100, 10, 1, 0)) if abs(value) >= least)
    return signed(value, decimals)
