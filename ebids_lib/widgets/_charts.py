"""The parts of a picture that the instruments share."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ._numbers import readable
from ._svg import DASHED, FAINT, Panel, Scale, round_up

LEFT, RIGHT = 42, 16  # the margins of a chart
ARM_COLOUR = "#6B7280"
SMALL: dict[str, Any] = {"font_size": 12}


def draw_badge(panel: Panel, x: float, y: float, arm: int, colour: str = ARM_COLOUR) -> None:
    """An arm's number in a disc."""
    panel.circle(x, y, 10, fill=colour)
    panel.text(x, y, str(arm), "middle", fill="white", font_weight="bold")


def draw_rule(panel: Panel, y: float, value: float, left: int = LEFT) -> None:
    """A level line across a chart, with its value at the left."""
    panel.line([left, panel.width - RIGHT], [y, y], FAINT, opacity=0.3 if value else 1)
    panel.text(left - 4, y, readable(value), "end", **SMALL)


def dashes_of(label: str) -> dict[str, Any]:
    """An oracle is dashed, as in the course's figures."""
    return {"stroke_dasharray": DASHED} if "oracle" in label else {}


def regret_chart(
    panel: Panel, curves: Mapping[str, Array], colours: Mapping[str, str], top: int, bottom: int
) -> Scale:
    """Draw the regret of one run of each labelled policy, and give the scale of the steps."""
    horizon = len(next(iter(curves.values())))
    most = round_up(max(regret[-1] for regret in curves.values()))
    x, y = Scale(0, horizon, LEFT, panel.width - RIGHT), Scale(0, most, bottom, top + 14)
    panel.text(LEFT, top, "Regret in this run", font_weight="bold")
    for value in (0, most / 2, most):
        draw_rule(panel, y(value), value)
    for place, words in (0, "0"), (horizon / 2, "step"), (horizon, str(horizon)):
        panel.text(x(place), bottom + 10, words, "middle", **SMALL)
    for label, regret in reversed([*curves.items()]):  # so that the first lies on top
        steps, regret = np.arange(horizon + 1), np.append(0, regret)
        panel.line(x(steps), y(regret), colours[label], stroke_width=2, **dashes_of(label))
    return x
