"""The course's figures, in one style."""

from ._sweeps import regret_against
from .animation import Animation
from .curves import arm_intervals, band, dots, plus_minus, regret_curves
from .geometry import arrows, confidence_set, ellipse, gap_gain_plane
from .looks import COLOURS, HUES, OTHER, plain, shared_legend, style, use_style

__all__ = [
    "COLOURS",
    "HUES",
    "OTHER",
    "Animation",
    "arm_intervals",
    "arrows",
    "band",
    "confidence_set",
    "dots",
    "ellipse",
    "gap_gain_plane",
    "plain",
    "plus_minus",
    "regret_against",
    "regret_curves",
    "shared_legend",
    "style",
    "use_style",
]
