"""The log of one experiment: its rows, and the growing list of them."""

from array import array
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from .. import _moved
from ..arrays import Array
from ..tally import Tally

# The columns that `Agent.log` has for groups, for counts and for periods.
GROUP = ("group_pulls", "group_sd")
PRIZE, PERIOD = "group_prize", "in_period"
_COLUMN_TYPES = np.intp, float, np.int64, float, np.int8, object  # for the fields of `Row`
_TYPE_CODES = "qdqdb"  # for `array`: q is an integer of 64 bits, d a float, and b a byte


class Row(NamedTuple):
    """One result: a reward, or the mean of a group of them."""

    arm: int  #: by position
    reward: float
    pulls: int = 1
    sd: float = 0.0  #: the group's sample deviation
    prize: int = 0  #: for counts, the reward of a success: 1, or −1 if minimised
    period: Any = None  #: text or a number


class _Columns(NamedTuple):
    arm: Array
    reward: Array
    pulls: Array
    sd: Array
    prize: Array
    period: Array


class Rows(_Columns):
    """Results, oldest first, with a column (n,) for each field of `Row`."""

    __slots__ = ()

    def __new__(
        cls,
        arm: Array,
        reward: Array,
        pulls: Array,
        sd: Array,
        prize: Array | None = None,
        period: Array | None = None,
    ) -> Self:
        prize = np.zeros(len(arm), np.int8) if prize is None else prize
        period = np.full(len(arm), None) if period is None else period
        return super().__new__(cls, arm, reward, pulls, sd, prize, period)

    def each(self) -> Iterator[tuple[int, float, int, float]]:
        """Each row's arm, reward, pulls and sd, as plain numbers."""
        return zip(*(column.tolist() for column in self[:4]), strict=True)

    def take(self, which: Array) -> "Rows":
        """The rows with these numbers, or under this mask."""
        return Rows(*(column[which] for column in self))

    def without(self, numbers: Array) -> "Rows":
        """All but the rows with these numbers."""
        return Rows(*(np.delete(column, numbers) for column in self))

    def negated(self) -> "Rows":
        """For a reward that is to be minimised."""
        return self._replace(reward=0 - self.reward, prize=-self.prize)  # never gives -0.0

    @property
    def counted(self) -> Array:
        """Whether each row came as successes and trials."""
        return self.prize != 0

    @property
    def has_period(self) -> Array:
        """Whether each row has one."""
        return ~pd.isna(self.period)

    @property
    def has_varied(self) -> bool:
        """Whether any two rewards have differed."""
        return bool(self.sd.any() or np.any(self.reward != self.reward[:1]))

    @property
    def period_numbers(self) -> Array:
        """0, 1, 2 and so on, in order of appearance. The rows without a period make up one."""
        return pd.factorize(self.period, use_na_sentinel=False)[0]

    def tally(self, arms: int) -> Tally:
        """The totals of each of that many arms."""

        def sum_by_arm(values: Array) -> Array:
            return np.bincount(self.arm, weights=values, minlength=arms)

        # Measure each arm's rewards from one of them, so that equal rewards give exactly 0.
        anchors = np.zeros(arms)
        anchors[self.arm] = self.reward
        offsets = self.reward - anchors[self.arm]

        pulls = sum_by_arm(self.pulls).astype(float)
        mean_offsets = sum_by_arm(self.pulls * offsets) / np.maximum(pulls, 1)
        between_rows = self.pulls * (offsets - mean_offsets[self.arm]) ** 2
        within_rows = (self.pulls - 1) * self.sd**2
        return Tally(pulls, anchors + mean_offsets, sum_by_arm(between_rows + within_rows))

    def cells(self, arms: int) -> Tally:
        """A tally for each of the `period_numbers`, (P, K). An empty log has one period."""
        numbers = self.period_numbers
        periods = numbers.max(initial=0) + 1
        as_one = self._replace(arm=numbers * arms + self.arm).tally(periods * arms)
        return Tally(*(values.reshape(periods, arms) for values in as_one))


def as_rows(rows: Iterable[Any]) -> Rows:
    """From each `Row`, or a plain tuple of its first fields."""
    cells: list[Any] = []  # one flat list, as a million tuples would keep Python's collector busy
    for row in rows:
        cells += row if isinstance(row, Row) else Row(*row)
    width = len(Row._fields)
    return Rows(*(np.array(cells[i::width], kind) for i, kind in enumerate(_COLUMN_TYPES)))


class Log:
    """Rows that can grow, at 33 bytes each, and 8 more for a period."""

    def __init__(self, rows: Rows | None = None) -> None:
        self.columns: list[array[Any]] = [array(code) for code in _TYPE_CODES]
        self.periods: list[Any] = []  # empty until a row has one
        if rows is not None:
            for column, values in zip(self.columns, rows[:-1], strict=True):
                column.frombytes(np.asarray(values, column.typecode).tobytes())
            if rows.has_period.any():
                self.periods = rows.period.tolist()

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "periods" not in state:  # an earlier release pickled neither counts nor periods
            self.columns, self.periods = [*self.columns, array("b", bytes(len(self)))], []

    def __len__(self) -> int:
        return len(self.columns[0])

    def append(self, row: Any) -> None:
        """Add one row at the end, as for `as_rows`."""
        *numbers, period = Row(*row)
        if self.periods or period is not None:
            self.periods += [None] * (len(self) - len(self.periods)) + [period]
        for column, value in zip(self.columns, numbers, strict=True):
            column.append(value)

    def rows(self, *more: Rows) -> Rows:
        """A copy, with `more` at the end."""
        arm, reward, pulls, sd, prize = (np.array(column) for column in self.columns)
        arm = arm.astype(np.intp, copy=False)  # in a browser, an index has 32 bits
        period = np.array(self.periods, object) if self.periods else None
        own = Rows(arm, reward, pulls, sd, prize, period)
        if not more:
            return own
        return Rows(*(np.concatenate(parts) for parts in zip(own, *more, strict=True)))


_moved.load_on_demand(__name__)
