"""A problem for the simulator, made from a table of past results."""

import math
import re
import warnings
import zlib
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..arrays import Array
from ..policies import Policy
from ..simulation.frames import TextFrame
from ..simulation.problems import Bandit
from ..tally import Tally
from .diagnostics import too_narrow
from .labels import as_label, label_index
from .reading import as_frame, check_index, essence, filled_rows, numbers, trimmed

TOTAL = re.compile(r"((grand|sub)-?)?(totals?|sum|summe|gesamt|overall|mean):?|.+total")
MOST_LEVELS = 1000  # of one factor; each level is a feature


class TableBandit(Bandit):
    """Past results as a problem: an arm pays one of its own recorded outcomes, drawn at random.

    Each combination of the `factors` columns that occurs in `table` is an arm, with a 0/1 feature
    for each level. Its reward is the `outcome` column, negated if `minimise`. Its true mean is its
    sample mean, which `features @ theta`, the least-squares fit, only approximates.

    Its noise level is its sample deviation, or the pooled one if it has one row, and at least
    `noise_floor`: by default half the pooled deviation. `design` is the features with their labels,
    for an `Agent`, and `dropped` counts the empty rows.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        factors: Any,
        outcome: Any,
        *,
        minimise: bool = False,
        noise_floor: float | None = None,
    ) -> None:
        factors = list(factors) if isinstance(factors, (list, tuple, pd.Index)) else [factors]
        cells = _filled_rows(table, factors, outcome)
        self.dropped = len(table) - len(cells)
        levels, codes = zip(*(_levels(name, cells[name]) for name in factors), strict=True)
        rewards = numbers(f"column {outcome!r}, row {{row}},", cells[outcome])
        _warn_of_totals(cells, factors, rewards)
        rewards = 0 - rewards if checks.flag("minimise", minimise) else rewards

        arms, arm_of_row = np.unique(np.transpose(codes), axis=0, return_inverse=True)
        order = np.lexsort((rewards, arm_of_row.ravel()))  # by arm, and then worst to best
        self._rewards = rewards[order]
        groups = pd.Series(self._rewards).groupby(arm_of_row.ravel()[order])
        self._rows, means, self._sd = groups.agg(["size", "mean", "std"]).to_numpy().T
        self._first = np.cumsum(self._rows) - self._rows
        noise_sd, self.noise_floor = _noise_levels(outcome, self._rows, self._sd, noise_floor)

        labels = [tuple(own[i] for own, i in zip(levels, arm, strict=True)) for arm in arms]
        self.design: pd.DataFrame = TextFrame(
            np.hstack([np.eye(len(own))[i] for own, i in zip(levels, arms.T, strict=True)]),
            index=label_index(labels if len(factors) > 1 else levels[0], factors),
            columns=[f"{name}={x}" for name, own in zip(factors, levels, strict=True) for x in own],
        )
        super().__init__(self.design, np.linalg.lstsq(self.design, means)[0], noise_sd)
        self.means = means
        # A batch of repeats shares one table, and `stack` refuses to mix kinds of noise.
        self.noise = f"table {zlib.crc32(np.append(self._rewards, self._rows).tobytes()):08x}"

    def __repr__(self) -> str:
        rows = f"{len(self._rewards)} rows used, {self.dropped} empty rows dropped"
        return f"{super().__repr__()[:-1]}, {rows}, noise floor {self.noise_floor:.3g}>"

    def reward(self, arm: Array | int, luck: Array | float) -> Array:
        """The outcome of the arm at position `arm` whose rank matches the normal draw `luck`."""
        from scipy.special import ndtr  # slow to import

        rank = np.minimum(np.floor(ndtr(luck) * self._rows[arm]), self._rows[arm] - 1)
        return self._rewards[(self._first[arm] + rank).astype(int)]

    def objection(self, policy: Policy) -> str | None:
        """Why the table's own rows contradict this policy's bound or prior, if they do."""
        tally = Tally(self._rows, self.means, np.nan_to_num((self._rows - 1) * self._sd**2))
        return too_narrow(policy, self.features, tally, self.noise_sd)

    def summary(self) -> pd.DataFrame:
        """Each arm's rows, mean reward, linear fit, sample deviation and the noise level used."""
        columns = {"rows": self._rows.astype(int), "mean": self.means}
        columns |= {"fit": self.features @ self.theta, "sd": self._sd, "noise_sd": self.noise_sd}
        return TextFrame(columns, index=self.design.index)


def _filled_rows(table: Any, factors: list[Any], outcome: Any) -> pd.DataFrame:
    if (frame := as_frame(table)) is None:
        kind = f"{type(table).__module__}.{type(table).__name__}".removeprefix("builtins.")
        raise TypeError(f"table must be a DataFrame of pandas or polars, not {kind}")
    if not factors:
        raise ValueError("factors and outcome must be two or more different columns")
    check_index(frame)
    if (cells := filled_rows(frame, [*factors, outcome])).empty:
        raise ValueError(f"table has no rows with values in the columns {[*factors, outcome]}")
    return cells


def _warn_of_totals(cells: pd.DataFrame, factors: list[Any], rewards: Array) -> None:
    """A level named like a total; or a last row, alone in its level, that adds up the others."""
    adds_up = len(rewards) > 3 and rewards[-1] != 0 and np.isclose(rewards[:-1].sum(), rewards[-1])
    for name in factors:
        for level, rows in cells[name].astype(str).value_counts().items():
            last = adds_up and rows == 1 and level == str(cells[name].iloc[-1])
            if last or TOTAL.fullmatch(str(essence(level))):
                warnings.warn(
                    f"column {name!r} has the level {level!r}, which looks like a row of totals. "
                    "It has been read as an arm: if it is not one, drop it from the table.",
                    stacklevel=3,
                )
                return


def _levels(name: Any, column: pd.Series) -> tuple[list[Any], list[int]]:
    """A factor's levels, sorted, and each row's place among them. Look-alikes are refused."""
    cells = [as_label(f"column {name!r}", trimmed(cell)) for cell in column.tolist()]
    ends = {str(x): x.left for x in column.tolist() if isinstance(x, pd.Interval)}
    if all(isinstance(cell, float) and cell.is_integer() for cell in cells):
        cells = [int(cell) for cell in cells]  # an empty row makes pandas read 1 as 1.0
    if len({isinstance(cell, bool) for cell in cells}) > 1:
        raise ValueError(f"column {name!r} mixes True or False with other levels")
    levels = sorted(
        set(cells),
        key=lambda x: (0, x) if isinstance(x, (int, float)) else (1, ends.get(x, str(x))),
    )
    if len(levels) > MOST_LEVELS:
        raise ValueError(f"column {name!r} has {len(levels)} levels: group them, as with pd.cut")
    seen: dict[Any, Any] = {}
    for level in levels:
        if (other := seen.setdefault(essence(level), level)) is not level:
            raise ValueError(
                f"column {name!r} has the levels {other!r} and {level!r}, which differ only in "
                "case, spaces or how they are written: spell them alike, or rename one"
            )
    places = {level: place for place, level in enumerate(levels)}
    return levels, [places[cell] for cell in cells]


def _noise_levels(name: Any, rows: Array, sd: Array, floor: float | None) -> tuple[Array, float]:
    pooled = math.sqrt(np.nansum((rows - 1) * sd**2) / max(np.sum(rows - 1), 1))
    if floor is None and pooled == 0:
        raise ValueError(
            f"column {name!r} never varies within an arm, so the noise cannot be estimated: "
            "state it with noise_floor"
        )
    floor = checks.positive("noise_floor", pooled / 2 if floor is None else floor)
    return np.maximum(np.where(rows > 1, sd, pooled), floor), floor
