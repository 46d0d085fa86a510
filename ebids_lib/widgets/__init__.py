"""Experiments to run by hand. All need ipywidgets, and `Plane` and `Game` need anywidget too."""

from typing import TYPE_CHECKING

from .. import _moved
from ._game import Game
from ._plane import Plane

if TYPE_CHECKING:  # these two load on first use, as a browser is slow to load Matplotlib
    from ._explorer import Explorer
    from ._lab import Lab

__all__ = ["Explorer", "Game", "Lab", "Plane"]

_moved.load_on_demand(__name__, {"Explorer": "widgets._explorer", "Lab": "widgets._lab"})
