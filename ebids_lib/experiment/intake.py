"""How a user's results, one at a time, as a list or as a table, become checked rows of the log."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from .. import checks
from ..arrays import Array
from .arms import Arms
from .history import GROUP, PERIOD, PRIZE, Row, Rows, as_rows
from .labels import as_label, as_period
from .reading import (
    TOTAL,
    check_index,
    count,
    counts,
    essence,
    filled_rows,
    items,
    label_cells,
    number,
    numbers,
    optional_cells,
    places,
    with_index_columns,
    with_zeros,
)

_T = TypeVar("_T")

_KEYS = ("arm", "reward", "pulls", "sd", "successes", "trials", "period", "minimise")
_COUNTS_ADVICE = "For clicks or other outcomes of yes or no, give only successes= and trials=."
_NAMING_ADVICE = (
    ". A log's columns are 'arm' and 'reward', unless you name others: arm=, reward=, or for "
    "counts successes= and trials="
)


# One result


def read_result(
    position: int,
    place: str,
    reward: Any = None,
    pulls: Any = 1,
    sd: Any = None,
    successes: Any = None,
    trials: Any = None,
    period: Any = None,
    minimise: Any = False,
) -> Row | None:
    """From the arguments of `Agent.update`, or None if there was no pull.

    `place` is "" or such as " in log row 3".
    """
    is_single = type(pulls) is int and pulls == 1  # the usual case, which needs no more checks
    is_counted = successes is not None or trials is not None
    if is_counted:
        _check_counts_are_alone(successes, trials, reward is None and is_single and sd is None)
        reward, pulls, sd = as_group(*counts(place, successes, trials))
    elif reward is None:
        raise TypeError(f"reward{place} must be a number, unless you give successes= and trials=")
    elif is_single:
        if isinstance(sd, Real) and float(sd) > 0:
            checks.warn("this counts as one reward, which has no sd. For a group, give pulls= too.")
        sd = 0.0
    else:
        pulls, sd = group(place, pulls, sd)
    if pulls == 0:
        return None

    reward, prize = number(f"reward{place}", reward), int(is_counted)
    if minimise is not False and checks.flag("minimise", minimise):
        reward, prize = 0 - reward, -prize  # a plain minus would turn 0 into -0.0
    if period is not None:
        period = _read_period(f"period{place}", period)
    return Row(arm=position, reward=reward, pulls=pulls, sd=sd, prize=prize, period=period)


def _read_period(place: str, given: Any) -> Any:
    period = as_period(place, given)
    if isinstance(period, str) and TOTAL.fullmatch(str(essence(period))):
        raise ValueError(
            f"{place} holds {given!r}, which looks like a row of totals. That would count every "
            "reward twice: drop the row."
        )
    return period


def _check_counts_are_alone(successes: Any, trials: Any, nothing_else: bool) -> None:
    if successes is None or trials is None:
        raise TypeError("counts need both successes= and trials=")
    if not nothing_else:
        raise TypeError("successes and trials take the place of reward, pulls and sd: drop those")


def as_group(successes: int, trials: int) -> tuple[float, int, float]:
    """The mean, size and sample deviation of that many 1s among 0s."""
    if trials <= 1:
        return float(successes), trials, 0.0
    squares = successes * (trials - successes) / trials
    return successes / trials, trials, math.sqrt(squares / (trials - 1))


def group(place: str, pulls: Any, sd: Any) -> tuple[int, float]:
    """A group's size and sample deviation, checked. `place` is "" or such as " in log row 3"."""
    size = count(f"pulls{place}", pulls)
    if size <= 1:
        return size, 0.0
    if sd is None:
        raise TypeError(
            f"a group{place} needs sd, the sample deviation of its rewards. {_COUNTS_ADVICE}"
        )
    deviation = number(f"sd{place}", sd)
    if deviation < 0:
        raise ValueError(f"sd{place} must not be negative, but is {sd}")
    return size, deviation


def row_numbers(rows: Any, length: int) -> Array:
    """From the argument of `Agent.forget`, for a log of this length. The last row is -1."""
    listed = items("rows", rows) if isinstance(rows, Iterable) else [rows]
    chosen = [checks.integer("a row", row, least=-length) for row in listed]
    if chosen and max(chosen) >= length:
        raise ValueError(f"there is no row {max(chosen)}: the log has {length} rows")
    return np.array(chosen, int)


# Many results


class _Names(NamedTuple):
    """The columns that the user has named. None stands for one that was not."""

    arm: Any = None
    reward: Any = "reward"
    pulls: Any = None
    sd: Any = None
    successes: Any = None
    trials: Any = None
    period: Any = None

    def are_unset(self, *fields: str) -> bool:
        has_no_reward = isinstance(self.reward, str) and self.reward == "reward"
        return has_no_reward and all(getattr(self, field) is None for field in fields)


def read(
    log: Any,
    arms: Arms,
    arm: Any,
    reward: Any,
    pulls: Any,
    sd: Any,
    minimise: Any,
    successes: Any = None,
    trials: Any = None,
    period: Any = None,
) -> Rows:
    """From the arguments of `Agent.warm_start`: a list, or the named columns of a table."""
    names = _Names(arm, reward, pulls, sd, successes, trials, period)
    table = checks.as_frame(log)
    if table is not None:
        try:
            rows = _read_table(with_index_columns(table), arms, names)
        except ValueError:
            check_index(table)  # the likelier cause, if it applies
            raise
    elif names.are_unset("arm", "pulls", "sd", "successes", "trials", "period"):
        rows = read_pairs(log, arms)
    else:
        raise TypeError(
            "arm, reward, period and the like name a table's columns, but log is not a table. For "
            "a file, give pd.read_csv(path)."
        )
    return rows.negated() if checks.flag("minimise", minimise) else rows


def read_pairs(log: Any, arms: Arms) -> Rows:
    """From (arm, reward) pairs, (arm, mean, pulls, sd) groups, or dicts of `update`'s arguments."""
    return as_rows(row for row in _each_row(log, arms) if row.pulls > 0)


def _each_row(log: Any, arms: Arms) -> Iterator[Row]:
    position_of, period_of = _finder(arms), _once_each(_read_any_period)
    for index, entry in enumerate(items("log", log)):
        place = f"log row {index}"
        if isinstance(entry, (tuple, list, np.ndarray)) and len(entry) in (2, 4):
            arm, reward = position_of(place, entry[0]), _read_reward(place, entry[1])
            pulls, sd = group(f" in {place}", *entry[2:]) if len(entry) == 4 else (1, 0.0)
            yield Row(arm, reward, pulls, sd)
            continue

        given = _as_arguments(place, entry)
        arm, period = position_of(place, given.pop("arm")), given.pop("period", None)
        if len(given) == 1 and "reward" in given:  # the usual case in a long log
            yield Row(arm, _read_reward(place, given["reward"]), period=period_of(place, period))
        elif row := read_result(arm, f" in {place}", **given):
            yield row._replace(period=period_of(place, period))


def _read_reward(place: str, cell: Any) -> float:
    is_clean = type(cell) is float and abs(cell) <= checks.LARGEST  # spares a long log
    return cell if is_clean else number(f"the reward in {place}", cell)


def _read_any_period(place: str, cell: Any) -> Any:
    return None if cell is None else _read_period(f"period in {place}", cell)


def _as_arguments(place: str, entry: Any) -> dict[str, Any]:
    if not isinstance(entry, (dict, Mapping)):  # the test for a dict is quicker
        raise TypeError(f"{place} must be a pair (arm, reward), not {entry!r}")
    if "arm" not in entry or entry.keys() - _KEYS:
        raise TypeError(
            f"{place} must be a pair (arm, reward), or have the key 'arm' and others among "
            f"{list(_KEYS[1:])}, not {list(entry)}"
        )
    return dict(entry)


def _finder(arms: Arms) -> Callable[[str, Any], int]:
    """From a place in a log and the label there to the arm's position."""
    return _once_each(lambda place, label: arms.find(place, as_label(place, label)))


def _once_each(read_cell: Callable[[str, Any], _T]) -> Callable[[str, Any], _T]:
    """The same function of a place and a cell, but reading each different cell only once."""
    found: dict[str, _T] = {}

    def read_or_recall(place: str, cell: Any) -> _T:
        key = repr(cell)  # == would confuse True with 1, and the two hours when clocks go back
        if key not in found:
            found[key] = read_cell(place, cell)
        return found[key]

    return read_or_recall


# A table


def _read_table(table: pd.DataFrame, arms: Arms, names: _Names) -> Rows:
    """First find the columns, and then read the arms, the results and the periods from them."""
    factors = _arm_columns(table, arms, names.arm)
    are_counts = names.successes is not None or names.trials is not None
    table, results = _count_columns(table, names) if are_counts else _reward_columns(table, names)
    period = [] if names.period is None else [_period_column(names.period)]
    cells = filled_rows(table, [*factors, *results.values(), *period], _NAMING_ADVICE, arms.labels)

    parts = [label_cells(cells, name, len(table)) for name in factors]
    labels: Iterable[Any] = parts[0] if len(parts) == 1 else zip(*parts, strict=True)
    where = (f"log row {row}" for row in cells.index)
    positions = np.fromiter(map(_finder(arms), where, labels), np.intp)

    by_role = cells[list(results.values())].set_axis(list(results), axis=1)
    rows = _read_counts(positions, by_role) if are_counts else _read_rewards(positions, by_role)

    if period:
        rows = rows._replace(period=_read_periods(cells[names.period]))
    elif places(PERIOD, table):  # an agent's own log, in which a row may have none
        own = optional_cells(table, PERIOD, beside=names.successes if are_counts else names.reward)
        rows.period[own.notna().to_numpy()] = _read_periods(own.dropna())
    return rows.take(rows.pulls > 0)


def _arm_columns(table: pd.DataFrame, arms: Arms, arm: Any) -> list[Any]:
    """The columns that name a row's arm: those given, or "arm", or the factors of the labels."""
    if isinstance(arm, (list, tuple, pd.Index)):
        return list(arm)
    if arm is not None:
        return [arm]
    has_factors = all(places(name, table) for name in arms.names)  # never, if a name is None
    return list(arms.names) if has_factors and not places("arm", table) else ["arm"]


def _period_column(period: Any) -> Any:
    if not isinstance(period, (str, int, tuple)):
        raise TypeError(
            f"period must name a column of the table, not be a {type(period).__name__}. To put all "
            "its rows in one period, add a column: table.assign(day=...), with period='day'."
        )
    return period


def _count_columns(table: pd.DataFrame, names: _Names) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table without the gaps that are no fault, and its columns of results by their roles."""
    _check_counts_are_alone(names.successes, names.trials, names.are_unset("pulls", "sd"))
    table = with_zeros(table, [names.successes], names.trials, of=0)
    return table, {"successes": names.successes, "trials": names.trials}


def _reward_columns(table: pd.DataFrame, names: _Names) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The same for rewards. The roles are fields of `Row`."""
    columns = {"reward": names.reward}
    if of_groups := _group_columns(table, names.pulls, names.sd):
        pulls, sd = of_groups
        table = with_zeros(table, [sd], pulls, of=1)
        table = with_zeros(table, [names.reward, sd], pulls, of=0)
        columns |= {"pulls": pulls, "sd": sd}
        if places(PRIZE, table):  # an agent's own log
            columns["prize"] = PRIZE
    return table, columns


def _group_columns(table: pd.DataFrame, pulls: Any, sd: Any) -> list[Any]:
    """The columns of the groups' sizes and deviations, or none if each row is one reward."""
    if pulls is not None and sd is not None:
        return [pulls, sd]
    if pulls is not None or sd is not None:
        raise TypeError(
            f"grouped results need two columns: name both pulls= and sd=. {_COUNTS_ADVICE}"
        )
    if places(GROUP[0], table):  # an agent's own log
        return list(GROUP)
    if places("pulls", table) and places("sd", table):
        checks.warn(
            "each row is read as one reward. If they are groups, give pulls='pulls', sd='sd'."
        )
    return []


def _read_counts(positions: Array, cells: pd.DataFrame) -> Rows:
    rows = []
    for arm, (index, successes, trials) in zip(positions, cells.itertuples(), strict=True):
        rate, pulls, sd = as_group(*counts(f" in log row {index}", successes, trials))
        rows.append(Row(arm=arm, reward=rate, pulls=pulls, sd=sd, prize=1))
    return as_rows(rows)


def _read_rewards(positions: Array, cells: pd.DataFrame) -> Rows:
    rewards = numbers("the reward in log row {row}", cells["reward"])
    if "pulls" not in cells:
        return Rows(positions, rewards, np.ones(len(cells), np.int64), np.zeros(len(cells)))
    lines = zip(positions, rewards, cells.itertuples(), strict=True)
    return as_rows(_read_group(arm, mean, line) for arm, mean, line in lines)


def _read_group(arm: int, mean: float, line: Any) -> Row:
    """From a table's `line`, which has pulls and an sd. In an agent's own log it has a prize."""
    place = f" in log row {line.Index}"
    pulls, sd = group(place, line.pulls, line.sd)
    prize = int(np.sign(number(f"{PRIZE}{place}", getattr(line, "prize", 0))))
    if prize:  # a trip through a file may have rounded the rate: go back to whole successes
        rate, _, sd = as_group(*counts(place, round(prize * mean * pulls), pulls))
        mean = 0 + prize * rate
    return Row(arm=arm, reward=mean, pulls=pulls, sd=sd, prize=prize)


def _read_periods(column: pd.Series) -> Array:
    place, period_of = f"column {column.name!r}", _once_each(_read_period)
    if pd.api.types.is_object_dtype(column):
        return np.array([period_of(place, cell) for cell in column], object)
    codes, different = pd.factorize(column)  # far quicker, and safe for cells of one type
    return np.array([period_of(place, cell) for cell in different], object)[codes]
