"""The picture of a sweep."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..simulation.statistics import mean_interval
from .curves import _looks, _new_axes
from .looks import plain

LOG_SPAN = 30  # positive settings that differ by this factor get a logarithmic axis
MARKERS = "os^Dv<>PX"  # so that curves differ in more than colour
MOST_TICKS = 10


def regret_against(table: pd.DataFrame, setting: str, ax: Axes | None = None) -> Axes:
    """Mean regret, with 95% intervals, against one `setting` of a table from `sweep`.

    There is a curve for each policy, and for each value of any other setting or step in the table.
    """
    settings = [name for name in table if name not in ("policy", "repeat", "regret")]
    if setting not in settings:
        raise ValueError(f"setting {setting!r} is not one of the table's: {settings}")
    table, is_number = table.reset_index(drop=True), table[setting].dtype.kind in "iuf"
    shown = table[settings].map(_text)
    others = [name for name in settings if name != setting and shown[name].nunique() > 1]
    labels = table["policy"].map(str)
    for name in others:
        labels = labels + f", {name} = " + shown[name]
    x = table[setting] if is_number else shown[setting]
    if pd.concat([labels, x, table["repeat"]], axis=1).duplicated().any():
        raise ValueError("table has a repeat twice, which would make the intervals too short")

    ax, looks = ax or _new_axes(), _looks(dict.fromkeys(labels))
    for (label, look), marker in zip(looks.items(), cycle(MARKERS)):
        groups = table["regret"][labels == label].groupby(x, sort=is_number)
        places = [place for place, _ in groups]
        mean, _, _, high = np.transpose([mean_interval(own.to_numpy()) for _, own in groups])
        look = look if is_number else look | {"linestyle": ""}
        ax.errorbar(places, mean, high - mean, marker=marker, label=plain(label), **look)
    if is_number:
        _scale(ax, np.unique(x))
    ax.set(xlabel=plain(setting), ylabel="pseudo-regret (mean, 95% interval)")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _scale(ax: Axes, values: Any) -> None:
    if values[0] > 0 and values[-1] >= LOG_SPAN * values[0]:
        ax.set_xscale("log")
    if len(values) <= MOST_TICKS:
        ax.set_xticks(values, [f"{value:,.{3 if value < 1000 else 12}g}" for value in values])
        ax.set_xticks([], minor=True)


def _text(value: object) -> str:
    return f"{value:,.10g}" if isinstance(value, float) else str(value)
