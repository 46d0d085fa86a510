"""What the bench shows of a result: a figure, a table of paired differences, and their files."""

import base64
import html
import io
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from .. import plots
from ..plots.looks import _TRUETYPE
from ..simulation.frames import TextFrame
from ..simulation.results import Result
from ..simulation.statistics import mean_interval
from ._lab_form import SYMBOLS
from ._lab_study import TOLD_NOISE, Study
from ._numbers import readable

FIGURE_SIZE = (5.8, 3)
RESULTS = """\
<div class="ebids-results">{table}
<p>Each ± gives a 95% interval, and differences are paired.<br>Download: {links}.</p>
<style>
.ebids-results {{ font-size: 12px; line-height: 1.35 }}
.ebids-results table {{ border-collapse: collapse }}
.ebids-results :is(th, td) {{ padding: 1px 5px; text-align: right; white-space: nowrap }}
.ebids-results tbody tr:nth-child(odd) {{ background: #8882 }}
.ebids-results p {{ margin: 5px 7px }}
.ebids-results a {{ color: var(--jp-content-link-color); text-decoration: underline }}
</style>
</div>"""


class Report:
    """A finished study, with each policy's regret set against that of the policy `against`."""

    def __init__(
        self, study: Study, result: Result | pd.DataFrame, against: str, length: float | None
    ) -> None:
        self._runs = result.to_frame() if isinstance(result, Result) else result
        self._swept = study.swept
        self._numbers, self._baseline = _paired(self._runs, study, against)
        figure = _drawn(study, result, length)
        self.png = _saved(figure, "png")
        with mpl.rc_context({"pdf.fonttype": _TRUETYPE}):
            self._pdf = _saved(figure, "pdf")

    @property
    def table(self) -> pd.DataFrame:
        numbers = self._numbers
        extras = _with_margins(numbers["extra"], numbers["its margin"])
        return TextFrame(
            {
                "regret": _with_margins(numbers["regret"], numbers["regret margin"]),
                f"minus {self._baseline}": extras.where(numbers["extra"].notna(), ""),
                "worst run": numbers["worst run"].map("{:,.0f}".format),
            }
        )

    def html(self) -> str:
        """The table, and links that download the files."""
        table = self.table.reset_index().rename(columns=SYMBOLS)
        if self._swept:
            table[table.columns[0]] = table.iloc[:, 0].map(_written)
        numbers = self._numbers.rename(columns={"extra": f"minus {self._baseline}"})
        links = [
            _link("table", "lab_table.csv", "text/csv", numbers.to_csv().encode()),
            _link("every run", "lab_runs.csv", "text/csv", self._runs.to_csv(index=False).encode()),
            _link("figure", "lab_figure.pdf", "application/pdf", self._pdf),
        ]
        return RESULTS.format(table=table.to_html(index=False, border=0), links=", ".join(links))


def _drawn(study: Study, result: Result | pd.DataFrame, length: float | None) -> Figure:
    """The figure. `length` is the problem's B*, if it has only one."""
    figure, title = Figure(FIGURE_SIZE, dpi=115, layout="constrained"), str(study.title)
    if isinstance(result, Result):
        ax = result.plot(figure.subplots())
    else:
        setting = str(study.swept)
        ax = plots.regret_against(result, setting, figure.subplots())
        ax.set_xlabel(SYMBOLS.get(setting, setting))
    if length is not None:
        title += f" (B* = {readable(length)})"
    if length and study.swept == "norm_bound":
        ax.axvline(length, color="0.4", linestyle=":")
        ax.annotate(" B*", (length, 1), xycoords=("data", "axes fraction"), va="top")
    if study.told_noise != 1 and study.swept != TOLD_NOISE:
        title += f", told noise × {study.told_noise:g}"
    size = f"{len(study.repeats):,} repeats of {study.horizon:,} steps"
    figure.suptitle(plots.plain(f"{title}: {size}"), fontsize=10)
    return figure


def _paired(runs: pd.DataFrame, study: Study, against: str) -> tuple[pd.DataFrame, str]:
    """The numbers of the table, and what its differences are from.

    In a sweep, that is `against` at the same value. With only one policy, it is one of the values:
    that in the controls if it was tried, and otherwise the first.
    """
    against = against if against in study.policies else next(iter(study.policies))
    is_alone = study.swept and len(study.policies) == 1
    value = study.value_as_set() if study.value_as_set() in study.values else None
    value = study.values[0] if is_alone and value is None else value

    keys = [study.swept, "policy"] if study.swept else ["policy"]
    finals = {key: group["regret"].to_numpy() for key, group in runs.groupby(keys, sort=False)}
    rows = {}
    for key, regret in finals.items():
        base = (value, against) if is_alone else (*key[:-1], against)
        extra = (float("nan"),) * 2 if key == base else _mean_and_margin(regret - finals[base])
        rows[key] = [*_mean_and_margin(regret), *extra, regret.max()]
    index = pd.MultiIndex.from_tuples(list(rows), names=keys)
    columns = ["regret", "regret margin", "extra", "its margin", "worst run"]
    numbers = pd.DataFrame(
        [*rows.values()], index if study.swept else index.get_level_values(0), columns
    )
    return numbers, f"that at {_written(value)}" if is_alone else str(against)


def _written(value: Any) -> str:
    """A swept value in full, since two may differ only in a late digit."""
    return str(value) if isinstance(value, bool) else f"{value:,.10g}"


def _mean_and_margin(samples: Any) -> tuple[float, float]:
    mean, _, _, high = mean_interval(samples)
    return float(mean), float(high - mean)


def _with_margins(means: pd.Series, margins: pd.Series) -> pd.Series:
    return means.map("{:z,.1f}".format) + margins.map(" ± {:,.1f}".format)


def _saved(figure: Figure, kind: str) -> bytes:
    figure.savefig(file := io.BytesIO(), format=kind, dpi="figure")
    return file.getvalue()


def _link(text: str, name: str, kind: str, content: bytes) -> str:
    address = f"data:{kind};base64,{base64.b64encode(content).decode()}"
    return f'<a download="{name}" href="{address}">{html.escape(text)}</a>'
