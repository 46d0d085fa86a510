"""Pictures as SVG text, which is quick enough to follow a drag. Matplotlib is not.

Lengths are in pixels, and y points down. In `look`, write `stroke_width` for "stroke-width".
"""

import html
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array

INK = "currentColor"  # the page's own, so that a dark theme works
PAPER = {"style": "fill: var(--paper, white)"}  # and its background
HALO = {"style": "stroke: var(--paper, white); stroke-width: 3; paint-order: stroke"}
FAINT = "#888888"
DASHED = "5 3"
FONT = {"font_family": "Helvetica, Arial, sans-serif", "font_size": 13}
GRIP = 26  # the size of a handle
LETTER_DROP = 4.5  # from the middle of a line of text to its baseline


class Scale(NamedTuple):
    """A linear map that takes the values `low` and `high` to the pixels `start` and `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: Any) -> Any:
        return self.start + (value - self.low) * (self.end - self.start) / (self.high - self.low)

    def back(self, pixel: float) -> float:
        """The value at a pixel, or at the nearer end if the pixel lies beyond it."""
        share = np.clip((pixel - self.start) / (self.end - self.start), 0, 1)
        return float(self.low + share * (self.high - self.low))


class Panel:
    """One picture, and the handles that lie on it. `label` describes it to a screen reader."""

    def __init__(self, name: str, width: int, height: int, label: str) -> None:
        self.name, self.width, self.height, self.label = name, width, height, label
        self.shapes: list[str] = []
        self.handles: list[dict[str, Any]] = []

    def line(self, x: Any, y: Any, colour: str = INK, **look: Any) -> None:
        """A line through the points, whose coordinates are `x` (n,) and `y` (n,)."""
        points = " ".join(f"{a:.1f},{b:.1f}" for a, b in _pairs(x, y))
        self._add("polyline", {"points": points, "stroke": colour, "fill": "none"} | look)

    def area(self, x: Any, y: Any, colour: str, **look: Any) -> None:
        """The region inside the points, tinted."""
        self.line(x, y, "none", fill=colour, fill_opacity=0.2, **look)

    def circle(self, x: float, y: float, radius: float, **look: Any) -> None:
        self._add("circle", {"cx": x, "cy": y, "r": radius} | look)

    def box(self, x: float, y: float, width: float, height: float, **look: Any) -> None:
        self._add("rect", {"x": x, "y": y, "width": width, "height": height} | look)

    def ticks(self, x: Array, y: float, height: float, colour: str, **look: Any) -> None:
        """A short upright stroke at each `x`, centred on `y`."""
        strokes = "".join(f"M{a:.1f} {y - height / 2:.1f}v{height}" for a in x.tolist())
        self._add("path", {"d": strokes, "stroke": colour} | look)

    def star(self, x: float, y: float, radius: float, **look: Any) -> None:
        angles = np.arange(11) * np.pi / 5
        lengths = radius * np.resize([1, 0.42], 11)
        self.line(x + lengths * np.sin(angles), y - lengths * np.cos(angles), fill=INK, **look)

    def text(self, x: float, y: float, words: str, align: str = "start", **look: Any) -> None:
        """Words whose middle is level with `y`. `align` is "start", "middle" or "end"."""
        place = {"x": x, "y": y + LETTER_DROP, "text_anchor": align}
        self._add("text", place | look, html.escape(words))

    def key(self, x: float, y: float, words: str, colour: str, **look: Any) -> None:
        """One entry of a legend: a short line, and what it stands for."""
        self.line([x, x + 14], [y, y], colour, **{"stroke_width": 2.5} | look)
        self.text(x + 18, y, words)

    def handle(self, name: str, label: str, x: float, y: float, stride: float) -> None:
        """A point that can be dragged, and that an arrow key moves by `stride` pixels."""
        self.pad(name, label, x, y, GRIP, GRIP)
        self.handles[-1]["stride"] = stride

    def pad(self, name: str, label: str, x: float, y: float, width: float, height: float) -> None:
        """A place that can be pressed, centred on (x, y)."""
        place = {"x": float(x), "y": float(y), "width": width, "height": height}
        self.handles.append({"name": name, "label": label} | place)

    def svg(self, left: int = 0) -> str:
        size = {"x": left, "width": self.width, "height": self.height}
        view = {
            "viewBox": f"0 0 {self.width} {self.height}",
            "role": "img",
            "aria_label": self.label,
        }
        return _tag("svg", size | view | FONT | {"fill": INK}, "\n".join(self.shapes))

    def packed(self) -> dict[str, Any]:
        """The panel as the browser gets it."""
        size = {"width": self.width, "height": self.height}
        return {"name": self.name, "svg": self.svg(), "handles": self.handles} | size

    def _add(self, name: str, attributes: dict[str, Any], content: str = "") -> None:
        self.shapes.append(_tag(name, attributes, content))


def side_by_side(panels: Sequence[Panel]) -> str:
    """An SVG file of the panels in a row, in black on white."""
    lefts = np.cumsum([0, *(panel.width for panel in panels)]).tolist()
    width, height = lefts.pop(), max(panel.height for panel in panels)
    paper = _tag("rect", {"width": width, "height": height, "fill": "white"})
    pictures = [panel.svg(left) for panel, left in zip(panels, lefts, strict=True)]
    file = {"xmlns": "http://www.w3.org/2000/svg", "viewBox": f"0 0 {width} {height}"}
    size = {"width": width, "height": height, "color": "black"}
    return _tag("svg", file | size, "\n".join([paper, *pictures]))


def round_up(value: float) -> float:
    """A round number that is at least `value`, and at least 1, to end an axis."""
    unit = 10 ** np.floor(np.log10(max(value, 1)))
    return float(next(k * unit for k in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if k * unit >= value))


def _pairs(x: Any, y: Any) -> Any:
    return np.column_stack([x, y]).tolist()


def _tag(name: str, attributes: dict[str, Any], content: str = "") -> str:
    written = "".join(f' {key.replace("_", "-")}="{_text(x)}"' for key, x in attributes.items())
    return f"<{name}{written}>{content}</{name}>"


def _text(value: Any) -> str:
    return f"{round(value, 2):g}" if isinstance(value, float) else html.escape(str(value))
