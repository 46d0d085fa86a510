"""A problem for the simulator, made from a table of past results."""

import math
import zlib
from typing import Any

import numpy as np
import pandas as pd

from .. import _moved, checks
from ..arrays import Array
from ..policies import Policy
from ..simulation.frames import TextFrame
from ..simulation.problems import Bandit
from ..tally import Tally
from .diagnostics.wrong_scale import too_narrow
from .labels import as_label, label_index
from .reading import (
    TOTAL,
    check_index,
    counts,
    essence,
    filled_rows,
    label_cells,
    numbers,
    trimmed,
    with_index_columns,
    with_zeros,
)

MOST_LEVELS = 1000  # of one factor; each level is a feature
_LEAST_SUMMED = 3  # rows; with fewer, the next may well equal their sum by chance


class TableBandit(Bandit):
    """Past results as a problem: an arm pays one of its own recorded outcomes, drawn at random.

    Each combination of the `factors` columns that occurs in `table` is an arm, with a 0/1 feature
    for each level. Its reward is the `outcome` column, negated if `minimise`. Its true mean is its
    sample mean, which `features @ theta`, the least-squares fit, only approximates.

    Its noise level is its sample deviation, or the pooled one if it has one row, and at least
    `noise_floor`: by default half the pooled deviation. `design` is the features with their labels,
    for an `Agent`, and `dropped` counts the empty rows.

    For counts, name the columns `successes` and `trials` in place of `outcome`. Each trial is then
    an outcome of 1 or 0.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        factors: Any,
        outcome: Any = None,
        *,
        successes: Any = None,
        trials: Any = None,
        minimise: bool = False,
        noise_floor: float | None = None,
    ) -> None:
        factors = list(factors) if isinstance(factors, (list, tuple, pd.Index)) else [factors]
        frame, results = _as_table(table, factors), _result_columns(outcome, successes, trials)
        if outcome is None:
            cells = _rows_with_trials(frame, factors, successes, trials)
        else:
            cells = filled_rows(frame, [*factors, outcome])
        if cells.empty:
            raise ValueError(f"table has no rows with values in the columns {[*factors, *results]}")
        self._used, self.dropped = len(cells), len(frame) - len(cells)
        levels = [label_cells(cells, name, len(frame)) for name in factors]
        self.design, arm_of_row = _design(factors, levels)
        rewards = numbers(f"column {results[0]!r}, row {{row}},", cells[results[0]])
        _warn_of_totals(cells, factors, rewards)

        repeats = np.ones(len(cells))  # how many outcomes each of the rewards stands for
        if outcome is None:  # each row becomes its successes, and then its failures
            repeats = np.append(rewards, cells[trials] - rewards)
            rewards, arm_of_row = np.repeat([1.0, 0.0], len(cells)), np.tile(arm_of_row, 2)
        if checks.flag("minimise", minimise):
            rewards = 0 - rewards  # a plain minus would turn 0 into -0.0

        # Keep the rewards by arm, and within an arm from worst to best, for `reward` to draw from.
        order = np.lexsort((rewards, arm_of_row))
        self._rewards, arms, repeats = rewards[order], arm_of_row[order], repeats[order]
        self._rows = np.bincount(arms, repeats)
        self._first = np.cumsum(self._rows) - self._rows  # where each arm's outcomes begin
        self._ends = np.cumsum(repeats)  # and where each reward's end
        means, self._sd = _means_and_deviations(arms, self._rewards, repeats)

        noise_sd, self.noise_floor = _noise_levels(results[0], self._rows, self._sd, noise_floor)
        theta, *_ = np.linalg.lstsq(self.design, means)
        super().__init__(self.design, theta, noise_sd)
        self.means = means  # in place of the linear model's, which only approximate them
        # A batch of repeats shares one table. `stack` refuses to mix kinds of noise, so naming the
        # kind after the table's checksum keeps two tables from being mixed.
        checksum = zlib.crc32(np.concatenate([self._rewards, self._rows, self._ends]).tobytes())
        self.noise = f"table {checksum:08x}"

    def __repr__(self) -> str:
        rows = f"{self._used} rows used, {self.dropped} empty rows dropped"
        size = super().__repr__().removesuffix(">")
        return f"{size}, {rows}, noise floor {self.noise_floor:.3g}>"

    def reward(self, arm: Array | int, luck: Array | float) -> Array:
        """The outcome of the arm at position `arm` whose rank matches the normal draw `luck`."""
        from scipy.special import ndtr  # slow to import

        uniform, rows = ndtr(luck), self._rows[arm]
        rank = np.minimum(np.floor(uniform * rows), rows - 1)
        return self._rewards[np.searchsorted(self._ends, self._first[arm] + rank, side="right")]

    def objection(self, policy: Policy) -> str | None:
        """Why the table's own rows contradict this policy's bound or prior, if they do."""
        squares = np.nan_to_num((self._rows - 1) * self._sd**2)  # one row has no deviation
        tally = Tally(self._rows, self.means, squares)
        return too_narrow(policy, self.features, tally, self.noise_sd)

    def summary(self) -> pd.DataFrame:
        """Each arm's rows, mean reward, linear fit, sample deviation and the noise level used."""
        columns = {
            "rows": self._rows.astype(np.int64),
            "mean": self.means,
            "fit": self.features @ self.theta,
            "sd": self._sd,
            "noise_sd": self.noise_sd,
        }
        return TextFrame(columns, index=self.design.index)


def _as_table(table: Any, factors: list[Any]) -> pd.DataFrame:
    frame = checks.as_frame(table)
    if frame is None:
        kind = f"{type(table).__module__}.{type(table).__name__}".removeprefix("builtins.")
        raise TypeError(f"table must be a DataFrame of pandas or polars, not {kind}")
    if not factors:
        raise ValueError("factors and outcome must be two or more different columns")
    check_index(frame)
    return with_index_columns(frame)


def _result_columns(outcome: Any, successes: Any, trials: Any) -> list[Any]:
    if outcome is not None and successes is None and trials is None:
        return [outcome]
    if outcome is None and successes is not None and trials is not None:
        return [successes, trials]
    raise TypeError("name either the column of outcomes, or both successes= and trials=")


def _rows_with_trials(
    table: pd.DataFrame, factors: list[Any], successes: Any, trials: Any
) -> pd.DataFrame:
    """The named columns, with their counts checked, and without the rows of no trials."""
    names = [successes, trials]
    cells = filled_rows(with_zeros(table, [successes], trials, of=0), [*factors, *names]).copy()
    checked = [counts(f" in row {row}", *both) for row, *both in cells[names].itertuples()]
    cells[successes], cells[trials] = np.reshape(checked, (-1, 2)).T
    return cells[cells[trials] > 0]


def _means_and_deviations(arms: Array, rewards: Array, repeats: Array) -> tuple[Array, Array]:
    """Of each arm, where each reward counts `repeats` times. One outcome has the deviation NaN."""
    if np.all(repeats == 1):
        by_arm = pd.Series(rewards).groupby(arms)
        return by_arm.mean().to_numpy(), by_arm.std().to_numpy()
    sizes = np.bincount(arms, repeats)
    means = np.bincount(arms, repeats * rewards) / sizes
    squares = np.bincount(arms, repeats * (rewards - means[arms]) ** 2)
    return means, np.sqrt(squares / np.where(sizes > 1, sizes - 1, np.nan))


def _design(factors: list[Any], columns: list[list[Any]]) -> tuple[pd.DataFrame, Array]:
    """The arms' labelled features, and each row's arm, from the cells of each factor's column."""
    levels, codes = [], []  # for each factor: its levels, and each row's place among them
    for name, cells in zip(factors, columns, strict=True):
        own_levels, own_codes = _levels(name, cells)
        levels.append(own_levels)
        codes.append(own_codes)
    arm_codes, arm_of_row = np.unique(np.transpose(codes), axis=0, return_inverse=True)

    blocks, header, label_parts = [], [], []
    for name, own_levels, own_codes in zip(factors, levels, arm_codes.T, strict=True):
        blocks.append(np.eye(len(own_levels))[own_codes])
        header += [f"{name}={level}" for level in own_levels]
        label_parts.append([own_levels[code] for code in own_codes])
    labels = label_parts[0] if len(factors) == 1 else list(zip(*label_parts, strict=True))
    return TextFrame(np.hstack(blocks), label_index(labels, factors), header), arm_of_row.ravel()


def _levels(name: Any, cells: list[Any]) -> tuple[list[Any], list[int]]:
    """A factor's levels, sorted, and each row's place among them."""
    labels = [as_label(f"column {name!r}", trimmed(cell)) for cell in cells]
    if all(isinstance(label, float) and label.is_integer() for label in labels):
        labels = [int(label) for label in labels]  # an empty row makes pandas read 1 as 1.0
    are_flags = [isinstance(label, bool) for label in labels]
    if any(are_flags) and not all(are_flags):
        raise ValueError(f"column {name!r} mixes True or False with other levels")

    left_ends = {str(cell): cell.left for cell in cells if isinstance(cell, pd.Interval)}

    def order(level: Any) -> tuple[int, Any]:
        """Numbers come first, by value. Then intervals by their left ends, or text by alphabet."""
        if isinstance(level, (int, float)):
            return 0, level
        return 1, left_ends.get(level, str(level))

    levels = sorted(set(labels), key=order)
    if len(levels) > MOST_LEVELS:
        raise ValueError(f"column {name!r} has {len(levels)} levels: group them, as with pd.cut")
    _refuse_look_alikes(name, levels)
    places = {level: place for place, level in enumerate(levels)}
    return levels, [places[label] for label in labels]


def _refuse_look_alikes(name: Any, levels: list[Any]) -> None:
    seen: dict[Any, Any] = {}
    for level in levels:
        key = essence(level)
        if key in seen:
            raise ValueError(
                f"column {name!r} has the levels {seen[key]!r} and {level!r}, which differ only in "
                "case, spaces or how they are written: spell them alike, or rename one"
            )
        seen[key] = level


def _warn_of_totals(cells: pd.DataFrame, factors: list[Any], rewards: Array) -> None:
    """A level named like a total; or a last row, alone in its level, that adds up the others."""
    others, last = rewards[:-1], rewards[-1]
    adds_up = len(others) >= _LEAST_SUMMED and last != 0 and np.isclose(others.sum(), last)
    for name in factors:
        last_level = str(cells[name].iloc[-1])
        for level, rows in cells[name].astype(str).value_counts().items():
            is_named_like_one = TOTAL.fullmatch(str(essence(level)))
            is_a_last_sum = adds_up and rows == 1 and level == last_level
            if is_named_like_one or is_a_last_sum:
                checks.warn(
                    f"column {name!r} has the level {level!r}, which looks like a row of totals. "
                    "It has been read as an arm: if it is not one, drop it from the table."
                )
                return


def _noise_levels(name: Any, rows: Array, sd: Array, floor: float | None) -> tuple[Array, float]:
    """Each arm's noise level, from its number of `rows` and their `sd`; and the floor used."""
    freedom = rows - 1
    pooled = math.sqrt(np.nansum(freedom * sd**2) / max(freedom.sum(), 1))
    if floor is None and pooled == 0:
        raise ValueError(
            f"column {name!r} never varies within an arm, so the noise cannot be estimated: "
            "state it with noise_floor"
        )
    floor = checks.positive("noise_floor", pooled / 2 if floor is None else floor)
    own_or_pooled = np.where(rows > 1, sd, pooled)
    return np.maximum(own_or_pooled, floor), floor


_moved.load_on_demand(__name__)
