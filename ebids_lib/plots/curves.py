"""Means with their uncertainty: curves with bands, and dots with intervals."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from ..arrays import Array
from ..policies import Policy
from ..policies.released import as_printed
from ..simulation.statistics import mean_interval
from .looks import HUES, OTHER, plain, style


def band(ax: Axes, samples: Array, x: Any = None, **line: Any) -> mpl.lines.Line2D:
    """Draw the mean of `samples` (repeats, n) and its pointwise 95% band; `x` defaults to 1..n."""
    x = np.arange(1, np.shape(samples)[1] + 1) if x is None else x
    mean, _, low, high = mean_interval(samples)
    (curve,) = ax.plot(x, mean, **line)
    ax.fill_between(x, low, high, color=curve.get_color(), alpha=0.18, linewidth=0)
    return curve


def plus_minus(samples: Array, digits: int = 0) -> str:
    """The mean of `samples` (repeats,), and the half-width of its 95% interval, as text."""
    mean, _, _, high = mean_interval(samples)
    return f"{mean:,.{digits}f} ± {high - mean:,.{digits}f}"


def dots(ax: Axes, samples: Mapping[str, Array], shift: float = 0, **look: Any) -> None:
    """A row for each label, top to bottom: the mean of its samples (repeats,), and 95% interval.

    Each has its policy's colour, unless `look` gives one. `shift` makes room for a second series.
    """
    for row, (name, values) in enumerate(samples.items()):
        mean, _, _, high = mean_interval(values)
        own = {"fmt": "o", "markersize": 5, "color": style(name)["color"], **look}
        ax.errorbar(mean, row + shift, xerr=high - mean, **own)
        look.pop("label", None)  # one entry in the legend
    ax.set_yticks(range(len(samples)), map(plain, samples))
    ax.set_ylim(len(samples) - 0.5, -0.5)


def regret_curves(
    regret: Mapping[str, Array], policies: Mapping[str, Policy], ax: Axes | None = None
) -> Axes:
    """What `Result.plot` draws. Curves that would look alike take other hues."""
    ax = ax or _new_axes()
    looks = _looks({label: policies[label] for label in regret})
    curves = [band(ax, regret[x], label=plain(x), **looks[x]) for x in regret]
    curves.sort(key=lambda curve: -np.asarray(curve.get_ydata())[-1])  # as they end, top to bottom
    earlier = [x for x in ax.get_legend_handles_labels()[0] if x not in curves]
    legend = ax.legend(
        earlier + curves, [""] * len(earlier + curves), loc="upper left", bbox_to_anchor=(1, 1)
    )
    for text, curve in zip(legend.get_texts(), earlier + curves, strict=True):
        text.set_text(curve.get_label())  # afterwards, or a leading "_" would hide the entry
    ax.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
    ax.margins(x=0)
    return ax


def _new_axes() -> Axes:
    import matplotlib.pyplot as plt  # only here, so that widgets and scripts need no backend

    return plt.subplots(layout="constrained")[1]


def _looks(policies: Mapping[str, Policy | None]) -> dict[str, dict[str, Any]]:
    """Each label's colour and line style: its policy's, or another hue where two would be alike."""
    looks = {}
    for label, policy in policies.items():
        kind = type(policy and as_printed(policy)).__name__
        own = style(f"{kind} 1/B²" if "1/B²" in str(label) else kind)["color"]
        looks[label] = style(label) | ({} if own == OTHER else {"color": own})
    alike = [label for label, look in looks.items() if list(looks.values()).count(look) > 1]
    taken = {look["color"] for label, look in looks.items() if label not in alike}
    for label, hue in zip(alike, cycle([x for x in HUES if x not in taken] or HUES)):
        looks[label]["color"] = hue
    return looks


def arm_intervals(summary: Any, top: int, ax: Axes | None = None) -> Axes:
    """What `Agent.plot` draws: the `top` arms by estimate, with their intervals and pulls."""
    shown = summary.sort_values("estimate", ascending=False, kind="stable").head(top)
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(figsize=(7.5, 1.5 + 0.2 * len(shown)), layout="constrained")
    rows, ends = np.arange(len(shown)), shown[["low", "high"]].to_numpy()
    ax.plot(shown["estimate"].to_numpy(), rows, "o", color="black", markersize=4, zorder=3)
    if "observed" in shown:
        ax.plot(shown["observed"].to_numpy(), rows, "x", color="#D55E00", zorder=2.5)
    bounded = np.isfinite(ends).all(axis=1)
    ax.hlines(rows[bounded], *ends[bounded].T, color="#0072B2", linewidth=2)
    for row in rows[~bounded]:
        ax.axhline(row, color="#0072B2", linestyle=":")
    names = [" / ".join(map(str, x)) if isinstance(x, tuple) else x for x in shown.index]
    ax.set_yticks(rows, map(plain, names))
    pulls = ax.secondary_yaxis("right")
    pulls.set_yticks(rows, [str(x or "0, model only") for x in shown["pulls"]])
    pulls.set_ylabel("pulls")
    title = f"{summary['pulls'].sum():,} rewards"
    if "norm_bound" in summary:
        title += f", norm bound {summary['norm_bound'].iloc[0]:.3g}"
    if len(shown) < len(summary):
        title += f": the top {len(shown)} of {len(summary):,} arms"
    xlabel = "mean reward: estimate •, observed × and interval"
    if not bounded.all():
        xlabel += " (dotted: unbounded)"
    ax.set(title=title, xlabel=xlabel, ylabel="arm", ylim=(len(shown) - 0.5, -0.5))
    return ax
