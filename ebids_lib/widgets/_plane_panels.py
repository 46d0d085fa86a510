"""The plane's two pictures: θ* and the arms close up, and the bounds and the regret from afar."""

import numpy as np

from .._colours import colour_of
from ..arrays import Array
from ..policies import EBUCB
from ._charts import ARM_COLOUR, dashes_of, draw_badge, regret_chart
from ._numbers import readable, signed
from ._replay import Run
from ._stories import EDGE, Point, Setup
from ._svg import DASHED, FAINT, HALO, INK, PAPER, Panel, Scale

HEIGHT = 290
X = Scale(-EDGE, EDGE, 13, HEIGHT - 13)
Y = Scale(-EDGE, EDGE, HEIGHT - 13, 13)
STRIDE = X(0.1) - X(0)  # of an arrow key
CIRCLES: dict[str, tuple[str, dict[str, str]]] = {
    "B": (FAINT, {}),
    "B̂": ("#009E73", {}),
    "B̃": ("#C2447C", {}),
    "B*": (INK, {"stroke_dasharray": DASHED}),
}
ANGLES = np.linspace(0, 2 * np.pi, 73)
UNIT_CIRCLE = np.array([np.cos(ANGLES), np.sin(ANGLES)])


def point_at(x: float, y: float) -> Point:
    """The point of the plane under this pixel."""
    return round(X.back(x), 2), round(Y.back(y), 2)


def near(setup: Setup, run: Run) -> Panel:
    """The plane itself, at a fixed scale."""
    state, colour = run.states[setup.step - 1], colour_of(setup.policy)
    label = f"The plane before step {setup.step}. The estimate is {_written(state.theta)}."
    panel = Panel("near", HEIGHT, HEIGHT, label)
    for k in range(-EDGE, EDGE + 1):
        opacity = 0.2 if k else 0.6
        panel.line([X(k), X(k)], [Y.start, Y.end], FAINT, opacity=opacity)
        panel.line([X.start, X.end], [Y(k), Y(k)], FAINT, opacity=opacity)
    for k in (-2, 2):
        panel.text(X(k), Y(0) + 9, signed(k, 0), "middle", fill=FAINT, font_size=11)

    _draw_belief(panel, setup, run, X, Y)
    direction = state.weakest_direction
    direction = direction if direction @ (1, np.pi) > 0 else -direction  # its sign is arbitrary
    ends = state.theta[:, None] + np.outer(direction, [-4 * EDGE, 4 * EDGE])
    panel.line(X(ends[0]), Y(ends[1]), colour, stroke_dasharray="2 3", stroke_width=1.5)
    panel.box(X.start + 1, Y.start - 36, 156, 35, opacity=0.9, **PAPER)
    panel.circle(X.start + 11, Y.start - 26, 3.5, fill=colour)
    panel.text(X.start + 22, Y.start - 26, "estimate and ellipse")
    key = {"stroke_dasharray": "2 3", "stroke_width": 1.5}
    panel.key(X.start + 4, Y.start - 10, "weakest direction", colour, **key)

    for arm, (x, y) in enumerate(setup.features):
        arm_colour = colour if arm == run.arms[setup.step - 1] else ARM_COLOUR
        panel.line([X(0), X(x)], [Y(0), Y(y)], arm_colour, stroke_width=2)
        draw_badge(panel, X(x), Y(y), arm, arm_colour)
        panel.handle(f"arm {arm}", f"arm {arm}, at {_written((x, y))}", X(x), Y(y), STRIDE)
    x, y = X(setup.theta[0]), Y(setup.theta[1])
    panel.star(x, y, 12)
    panel.text(x, y - 21 if y > 28 else y + 21, "θ*", "middle", font_size=15, **HALO)
    panel.circle(X(state.theta[0]), Y(state.theta[1]), 3, fill=colour)
    panel.handle("theta", f"θ*, at {_written(setup.theta)}", x, y, STRIDE)
    return panel


def far(setup: Setup, runs: dict[str, Run]) -> Panel:
    """Above, the same plane, zoomed out until the bounds fit. Below, the regret."""
    run = runs[setup.policy]
    bounds = _bounds(setup, run)
    said = [f"{name} = {readable(value)}" for name, value in bounds.items()]
    finals = [f"{label} has a regret of {x.regret[-1]:.1f}" for label, x in runs.items()]
    panel = Panel("far", 220, HEIGHT, ". ".join(said + finals))

    circles = _circles(setup, run)
    half = max(*circles.values(), np.abs(_ellipse(setup, run)).max(), 1)
    x, y = Scale(-half, half, 14, 114), Scale(-half, half, 114, 14)
    _draw_belief(panel, setup, run, x, y)
    panel.star(x(setup.theta[0]), y(setup.theta[1]), 4)
    panel.text(122, 18, "From afar", font_weight="bold")
    for row, (name, words) in enumerate(zip(bounds, said, strict=True)):
        colour, look = CIRCLES[name]
        panel.key(122, 40 + 20 * row, words, colour if name in circles else "none", **look)

    curves = {label: x.regret for label, x in runs.items()}
    colours = {label: colour_of(label) for label in runs}
    time = regret_chart(panel, curves, colours, top=134, bottom=HEIGHT - 56)
    panel.line([time(setup.step)] * 2, [148, HEIGHT - 56], FAINT)
    for row, (label, regret) in enumerate(curves.items()):
        words = f"{label}: {regret[-1]:,.1f}"
        panel.key(42, HEIGHT - 27 + 16 * row, words, colours[label], **dashes_of(label))
    return panel


def _bounds(setup: Setup, run: Run) -> dict[str, float]:
    """Each norm bound that the policy has before the chosen step, and the true length."""
    policy, state = run.policy, run.states[setup.step - 1]
    bounds = {} if policy.assumed_bound is None else {"B": policy.assumed_bound}
    if isinstance(policy, EBUCB):
        bounds |= {"B̂": float(policy.hat_bound(state)), "B̃": float(policy.tilde_bound(state))}
    return bounds | {"B*": float(np.hypot(*setup.theta))}


def _circles(setup: Setup, run: Run) -> dict[str, float]:
    """The bounds to draw. Learnt ones soon leave the guess B far outside, so then we let it go."""
    bounds = _bounds(setup, run)
    return {name: value for name, value in bounds.items() if name != "B" or "B̂" not in bounds}


def _ellipse(setup: Setup, run: Run) -> Array:
    """Points around the policy's ellipse, (2, n)."""
    state = run.states[setup.step - 1]
    return state.theta[:, None] + run.policy.radius(state) * state.root @ UNIT_CIRCLE


def _draw_belief(panel: Panel, setup: Setup, run: Run, x: Scale, y: Scale) -> None:
    """The ellipse, and a circle for each bound."""
    outline, colour = _ellipse(setup, run), colour_of(setup.policy)
    panel.area(x(outline[0]), y(outline[1]), colour, stroke=colour)
    for name, value in _circles(setup, run).items():
        colour, look = CIRCLES[name]
        panel.circle(
            x(0), y(0), x(value) - x(0), fill="none", stroke=colour, stroke_width=1.5, **look
        )


def _written(point: Point | Array) -> str:
    return f"({signed(point[0], 2)}, {signed(point[1], 2)})"
