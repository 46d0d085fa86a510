"""What the plane and the game share: Python draws a frame, and the browser sends back moves."""

from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

from ._numbers import readable
from ._still import WithStill
from ._svg import Panel, side_by_side

Control = dict[str, Any]

NEW_ROW: Control = {"kind": "break", "name": "break"}


class Frame(NamedTuple):
    """All that an instrument shows, from top to bottom."""

    controls: list[Control]
    panels: list[Panel]
    message: str


def button(name: str, enabled: bool = True) -> Control:
    return {"kind": "button", "name": name, "label": name, "enabled": enabled}


def menu(name: str, label: str, values: Iterable[str], value: str) -> Control:
    return {"kind": "menu", "name": name, "label": label, "values": [*values], "value": value}


def slider(
    name: str, label: str, stops: Iterable[float], value: float, enabled: bool = True
) -> Control:
    values = sorted({*stops, value})
    return {
        "kind": "slider",
        "name": name,
        "label": label,
        "values": values,
        "texts": [readable(stop) for stop in values],
        "value": value,
        "enabled": enabled,
    }


class Instrument(WithStill):
    """A subclass says what a move does, in `_act`, and what there is to see, in `_frame`."""

    _title = ""  # what the still says of itself

    def __init__(self) -> None:
        from ._canvas import Canvas  # only here, so that the other widgets need no anywidget

        self._canvas, self._numbers = Canvas(), count()
        self._canvas.on_msg(lambda _, moves, __: self._receive(moves))
        self._show()
        super().__init__([self._canvas])

    def _act(self, name: str, value: Any) -> None:
        """Follow one move: a pressed button's None, a control's value, or a handle's [x, y]."""
        raise NotImplementedError

    def _frame(self) -> Frame:
        raise NotImplementedError

    def _receive(self, moves: list[dict[str, Any]]) -> None:
        """Always answer with a frame: the browser waits for one, and Jupyter hides errors."""
        try:
            for move in moves:
                self._act(move["name"], move["value"])
            self._show()
        except Exception as error:
            self._post(self._canvas.frame | {"message": f"Not redrawn: {error}"})

    def _show(self) -> None:
        frame = self._frame()
        self._post(frame._asdict() | {"panels": [panel.packed() for panel in frame.panels]})

    def _post(self, frame: dict[str, Any]) -> None:
        self._canvas.frame = frame | {"number": next(self._numbers)}

    def _still(self) -> tuple[str, str]:
        return self._title, side_by_side(self._frame().panels)
