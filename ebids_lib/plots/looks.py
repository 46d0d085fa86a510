"""One style: each policy keeps its colour-blind-safe colour, and oracles are dashed."""

from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

from .._colours import COLOURS as COLOURS
from .._colours import OTHER as OTHER
from .._colours import colour_of, words_of

#: For curves that are not different policies. The first seven are Matplotlib's C0 to C6 here.
HUES = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999933"]
_TRUETYPE = 42  # Matplotlib would embed Type 3 fonts, which many journals refuse


def use_style() -> None:
    """Set Matplotlib's defaults to the course's. A saved PDF then embeds TrueType fonts."""
    settings: Any = {
        "figure.figsize": (7.5, 4),
        "figure.dpi": 100,
        "figure.constrained_layout.use": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": 11,
        "axes.prop_cycle": cycler(color=HUES[:7]),
        "grid.color": "#E8E8E8",
        "legend.frameon": False,
        "legend.fontsize": 9,
        "pdf.fonttype": _TRUETYPE,
        "ps.fonttype": _TRUETYPE,
    }
    mpl.rcParams.update(settings)


def style(label: str) -> dict[str, Any]:
    """The colour and line style of the policy that `label` names, as keywords for `ax.plot`.

    A label with "1/B²" in it, for that choice of γ, is dash-dotted; IDS-UCB's is also black.
    """
    words, colour = words_of(label), colour_of(label)
    if "1/B²" in str(label):
        return {"color": "#000000" if "idsucb" in words else colour, "linestyle": "-."}
    return {"color": colour, "linestyle": "--" if "oracle" in words else "-"}


def plain(label: object) -> str:
    """A label that Matplotlib shows as it is, without reading `$...$` as mathematics."""
    return str(label).replace("$", r"\$")


def shared_legend(fig: Figure, side: str = "lower") -> None:
    """One row of legend for all the panels, with each label once; `side` may be "upper"."""
    pairs = (zip(*ax.get_legend_handles_labels(), strict=True) for ax in fig.axes)
    entries = {label: handle for pair in pairs for handle, label in pair}
    place: Any = f"outside {side} center"
    fig.legend([*entries.values()], [*entries], loc=place, ncols=len(entries))
