"""The log of one experiment, and how a user's results become rows of it."""

import warnings
from array import array
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import checks
from ..arrays import Array
from ..tally import Tally
from .arms import Arms
from .labels import as_label
from .reading import as_frame, check_index, filled_rows, items, number, numbers, places

GROUP = ("group_pulls", "group_sd")  # the columns that a log has for grouped results
Row = tuple[int, float, int, float]


class Rows(NamedTuple):
    """Results, oldest first. A row is one reward, or the mean of a group of them. Each is (n,)."""

    arm: Array  #: by position
    reward: Array
    pulls: Array
    sd: Array  #: the group's sample deviation, and 0 for one reward

    def each(self) -> Iterator[Row]:
        """The rows, as plain numbers."""
        return zip(*(column.tolist() for column in self), strict=True)

    def take(self, which: Array) -> "Rows":
        """The rows with these numbers, or under this mask."""
        return Rows(*(column[which] for column in self))

    def tally(self, arms: int) -> Tally:
        """Each arm's totals. Sums are taken about one of its rewards, so equal ones give 0."""
        anchor = np.zeros(arms)
        anchor[self.arm] = self.reward
        offsets, pulls = self.reward - anchor[self.arm], np.bincount(self.arm, self.pulls, arms)
        shift = np.bincount(self.arm, self.pulls * offsets, arms) / np.maximum(pulls, 1)
        squares = self.pulls * (offsets - shift[self.arm]) ** 2 + (self.pulls - 1) * self.sd**2
        return Tally(pulls.astype(float), anchor + shift, np.bincount(self.arm, squares, arms))


class Log:
    """Rows that can grow, at 32 bytes each."""

    def __init__(self, rows: Rows | None = None) -> None:
        self.columns: list[array[Any]] = [array(kind) for kind in "qdqd"]
        for column, values in zip(self.columns, rows or (), strict=False):
            column.frombytes(np.asarray(values, column.typecode).tobytes())

    def __len__(self) -> int:
        return len(self.columns[0])

    def append(self, row: Row) -> None:
        """Add one row at the end."""
        for column, value in zip(self.columns, row, strict=True):
            column.append(value)

    def rows(self, *more: Rows) -> Rows:
        """A copy, with `more` at the end."""
        own = [np.array(column) for column in self.columns]
        own[0] = own[0].astype(np.intp, copy=False)  # in a browser, an index has 32 bits
        return Rows(*(map(np.concatenate, zip(own, *more, strict=True)) if more else own))


def as_rows(rows: list[Row]) -> Rows:
    """The inverse of `Rows.each`."""
    kinds = np.intp, float, np.int64, float
    return Rows(*(np.array([row[i] for row in rows], kind) for i, kind in enumerate(kinds)))


def group(place: str, pulls: Any, sd: Any) -> tuple[int, float]:
    """The size and the sample deviation of a group of rewards, checked."""
    size = number(f"pulls{place}", pulls)
    if not (size.is_integer() and 1 <= size <= 1e15):
        raise ValueError(f"pulls{place} must be a whole number from 1 to 1e15, not {pulls}")
    if size == 1:
        return 1, 0.0
    if sd is None:
        raise TypeError(
            f"a group{place} needs sd, the sample deviation of its rewards. For n outcomes of 0 or "
            "1 with the mean p, it is √(p·(1 − p)·n/(n − 1))."
        )
    if (spread := number(f"sd{place}", sd)) < 0:
        raise ValueError(f"sd{place} must not be negative, but is {sd}")
    return int(size), spread


def _finder(arms: Arms) -> Callable[[Any, Any], int]:
    """From a log's row and its label to the arm's position, looking each label up only once."""
    found: dict[str, int] = {}  # by repr, which keeps True apart from 1

    def position(row: Any, label: Any) -> int:
        if (key := repr(label)) not in found:
            found[key] = arms.find(f"log row {row}", as_label(f"log row {row}", label))
        return found[key]

    return position


def read_pairs(log: Any, arms: Arms) -> Rows:
    """From (arm, reward) pairs, or (arm, mean, pulls, sd) for a group."""
    position, rows = _finder(arms), []
    for row, cells in enumerate(items("log", log)):
        if not isinstance(cells, (tuple, list, np.ndarray)) or len(cells) not in (2, 4):
            raise TypeError(f"log row {row} must be a pair (arm, reward), not {cells!r}")
        arm = position(row, cells[0])
        if type(reward := cells[1]) is not float or not abs(reward) <= checks.LARGEST:
            reward = number(f"the reward in log row {row}", reward)
        size = group(f" in log row {row}", *cells[2:]) if len(cells) == 4 else (1, 0.0)
        rows.append((arm, reward, *size))
    return as_rows(rows)


def read(log: Any, arms: Arms, arm: Any, reward: Any, pulls: Any, sd: Any, minimise: Any) -> Rows:
    """From pairs, or from the named columns of a table."""
    columns = arm, reward, pulls, sd
    if (table := as_frame(log)) is not None:
        try:
            rows = _table(table, arms, *columns)
        except ValueError:
            check_index(table)  # the likelier cause, if it applies
            raise
    elif columns == (None, "reward", None, None):
        rows = read_pairs(log, arms)
    else:
        raise TypeError("arm, reward, pulls and sd name a table's columns, but log is not a table")
    return rows._replace(reward=0 - rows.reward) if checks.flag("minimise", minimise) else rows


def _table(table: pd.DataFrame, arms: Arms, arm: Any, reward: Any, pulls: Any, sd: Any) -> Rows:
    for name in table.index.names:
        if isinstance(name, str) and name not in table:  # as after a groupby
            table = table.assign(**{name: table.index.get_level_values(name)})
    if arm is None:
        by_factors = all(places(name, table) for name in arms.names) and not places("arm", table)
        arm = arms.names if by_factors else "arm"
    factors = list(arm) if isinstance(arm, (list, tuple, pd.Index)) else [arm]
    if pulls is None and sd is None and places(GROUP[0], table):
        pulls, sd = GROUP
    if pulls is None and sd is None and places("pulls", table) and places("sd", table):
        message = "each row is read as one reward. If they are groups, give pulls='pulls', sd='sd'."
        warnings.warn(message, stacklevel=4)
    if (pulls is None) != (sd is None):
        raise TypeError("grouped results need two columns: name both pulls= and sd=")
    advice = ". A log's columns are 'arm' and 'reward', unless you name others: arm=, reward="
    if pulls is not None and len(at := places(pulls, table) + places(sd, table)) == 2:
        single = table.iloc[:, at[0]].isin([1, "1"])  # a group of one has no deviation
        table = table.copy()
        table[table.columns[at[1]]] = table.iloc[:, at[1]].astype(object).mask(single, 0)
    cells = filled_rows(
        table, [*factors, reward, *([] if pulls is None else [pulls, sd])], advice, arms.labels
    )

    parts = [cells[name].tolist() for name in factors]
    labels = parts[0] if len(parts) == 1 else zip(*parts, strict=True)
    positions = np.fromiter(map(_finder(arms), cells.index, labels), np.intp)
    rewards = numbers("the reward in log row {row}", cells[reward])
    if pulls is None:
        return Rows(positions, rewards, np.ones(len(cells), np.int64), np.zeros(len(cells)))
    sizes = [group(f" in log row {row}", *x) for row, *x in cells[[pulls, sd]].itertuples()]
    counts, spreads = np.reshape(sizes, (-1, 2)).T
    return Rows(positions, rewards, counts.astype(np.int64), spreads)
