"""The one reader of what users bring: tables, their column names, and the numbers in them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from .. import _moved, checks
from ..arrays import Array

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")  # such as 2, -.5 or 1e3
# The `essence` of a name that a spreadsheet gives to a row of totals, such as "Grand Total:".
TOTAL = re.compile(r"((grand|sub)-?)?(totals?|sum|summe|gesamt|overall|mean|.+total):?")
MOST_PULLS = 1e15  # in one group; a float still counts this many exactly
_DOTTED_THOUSANDS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")  # such as 25.000
_EXACT_INTEGERS = 2.0**53  # from here on, a float cannot tell neighbouring integers apart
_LARGEST_INTEGER = 2.0**64  # that a column of integers can hold


def items(name: str, values: Any) -> Iterable[Any]:
    """Refuse what can be looped over, but would give letters, keys or columns."""
    misleads = isinstance(values, (str, bytes, Mapping)) or checks.is_table(values)
    if misleads or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list, not {type(values).__name__}")
    return values


def trimmed(cell: Any) -> Any:
    """Text without the spaces around it, and with its accents in one form. Other cells stay."""
    return normalize("NFC", cell).strip() if isinstance(cell, str) else cell


def essence(name: Any) -> Any:
    """A name without its case, spaces, invisible marks or last full stop; a number as its value.

    So "Dose " and "dose." have one essence, and so do "1,50" and 1.5.
    """
    text = normalize("NFKC", str(name)).casefold().replace(",", ".")
    text = "".join(x for x in text if x.isprintable() and not x.isspace())
    text = text.rstrip(".")
    return Decimal(text) if NUMBER.fullmatch(text) else text


# Finding columns


def with_index_columns(table: pd.DataFrame) -> pd.DataFrame:
    """The table, with each named level of its index as a column too: `groupby` puts them there."""
    for name in table.index.names:
        if isinstance(name, str) and not places(name, table):
            padding = [""] * (table.columns.nlevels - 1)  # under a header of several rows
            table = table.copy()
            table[(name, *padding) if padding else name] = table.index.get_level_values(name)
    return table


def places(name: Any, table: pd.DataFrame) -> list[int]:
    """Where the columns called `name` are: spelt exactly, or else up to case and spaces.

    Under a header of several rows, a column such as ("reward", "mean") answers to "mean" too.
    """
    header = list(enumerate(table.columns))
    exact = [place for place, column in header if column == name]
    alike = [place for place, column in header if essence(_own_name(column)) == essence(name)]
    return exact or alike


def _own_name(column: Any) -> Any:
    """The last part of a column's name that is not empty: "arm" for ("arm", "")."""
    parts = [part for part in column if part != ""] if isinstance(column, tuple) else []
    return parts[-1] if parts else column


def _only_place(name: Any, table: pd.DataFrame, advice: str) -> int:
    """Where the one column called `name` is. If there is no such one, say the likeliest cause."""
    found, header = places(name, table), list(table.columns)
    if len(found) == 1:
        return found[0]
    if isinstance(table.columns, pd.MultiIndex):
        advice = (
            ". Its header has several rows, as after groupby().agg({'reward': [...]}). Name a "
            "column by its last part or in full: reward='mean' or reward=('reward', 'mean'), and "
            "for groups pulls='size', sd='std'."
        )
    elif len(header) == 1 or "Unnamed: 1" in header:
        advice = (
            ". Was the file read with the right sep= and header=? Semicolons or tabs need a sep=, "
            "and lines above the header, such as a title, need skiprows=."
        )
    raise ValueError(f"table has {len(found) or 'no'} columns named {name!r}: {header}{advice}")


def check_index(table: pd.DataFrame) -> None:
    """Refuse a table whose columns seem to have slipped."""
    index = table.index
    if not any(index.names) and index.has_duplicates and index.inferred_type in ("string", "mixed"):
        raise ValueError(
            f"table's index repeats text such as {index[0]!r}. pandas shifts a column there when "
            "rows have more fields than the header, as with decimal commas. If the columns are "
            "right, use table.reset_index(drop=True)."
        )


# Reading cells


def filled_rows(
    table: pd.DataFrame, names: Sequence[Any], advice: str = "", labels: Sequence[Any] = ()
) -> pd.DataFrame:
    """The named columns, without the rows that are empty in all. Any other gap is refused.

    `advice` ends the message about a missing column. A cell of spaces is empty, unless it is one
    of the arms' `labels`.
    """
    found = [_only_place(name, table, advice) for name in names]
    if len(set(found)) < len(names):
        raise ValueError(f"these must be different columns: {list(names)}")
    cells = table.iloc[:, found].set_axis(pd.Index(names, tupleize_cols=False), axis=1)

    is_blank = np.transpose([_is_blank(cells[name], labels) for name in names])
    filled = np.flatnonzero(~is_blank.all(axis=1))
    cells, is_blank = cells.iloc[filled], is_blank[filled]
    for name, is_gap in zip(names, is_blank.T, strict=True):
        gaps = cells.index[is_gap]
        if len(gaps):
            raise ValueError(
                f"column {name!r} has no value in {len(gaps)} otherwise filled rows, first in row "
                f"{gaps[0]}: fill them in or drop them. (pd.read_csv takes a level such as 'None' "
                "or 'NA' for a missing value, unless keep_default_na=False.)"
            )
    return cells


def optional_cells(table: pd.DataFrame, name: Any, beside: Any) -> pd.Series:
    """A column whose cells may be missing, in the rows where the column `beside` is filled."""
    column, other = (table.iloc[:, _only_place(x, table, "")] for x in (name, beside))
    return column.mask(_is_blank(column, ()))[~_is_blank(other, ())]


def _is_blank(column: pd.Series, labels: Sequence[Any]) -> Array:
    is_missing = column.isna().to_numpy()
    if pd.api.types.is_numeric_dtype(column):
        return is_missing
    is_spaces = [isinstance(x, str) and not x.strip() and x not in labels for x in column.tolist()]
    return is_missing | np.array(is_spaces, bool)


def label_cells(cells: pd.DataFrame, name: Any, rows_given: int) -> list[Any]:
    """A column of `filled_rows` that labels arms, from a table that had `rows_given` rows.

    An empty row makes pandas hold integers as floats. Refuse those that may have merged.
    """
    column = cells[name]
    may_be_rounded = len(cells) < rows_given and pd.api.types.is_float_dtype(column)
    if may_be_rounded and column.abs().between(_EXACT_INTEGERS, _LARGEST_INTEGER).any():
        raise ValueError(
            f"column {name!r} has labels above 2⁵³ and an empty row, so pandas has rounded them, "
            f"and some may have merged: read it with dtype={{{name!r}: 'Int64'}}"
        )
    return column.tolist()


def number(place: str, cell: Any) -> float:
    """A finite number, however it is stored. True and False count as 1 and 0."""
    if isinstance(cell, np.ndarray) and cell.ndim == 0 and not np.ma.is_masked(cell):
        cell = cell.item()
    if isinstance(cell, str):
        cell = _from_text(place, cell)
    elif isinstance(cell, (bool, np.bool_, Decimal)):
        cell = float(cell)
    return checks.number(place, cell)


def _from_text(place: str, cell: str) -> float:
    text = cell.strip().replace("−", "-")  # a typeset minus sign
    if NUMBER.fullmatch(text):
        return float(text)
    message = f"{place} holds the text {text!r}, which is not a plain number."
    if "," in text:
        message += (
            " For a comma in numbers, say what it means: pd.read_csv(..., decimal=',') or "
            "thousands=','."
        )
    raise ValueError(message)


def numbers(place: str, column: pd.Series) -> Array:
    """`number` for a whole column. In `place`, `{row}` stands for the row that is at fault."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":  # plain numbers
        values = column.to_numpy(float)
        if np.all(np.abs(values) <= checks.LARGEST):
            return values
    cells = zip(column.index, column.tolist(), strict=True)
    return np.array([number(place.replace("{row}", str(row)), cell) for row, cell in cells], float)


# Counts


def count(place: str, cell: Any, advice: str = "") -> int:
    """A whole number that may be 0."""
    if isinstance(cell, str) and _DOTTED_THOUSANDS.fullmatch(cell.strip()):
        raise ValueError(
            f"{place} holds the text {cell!r}, whose dot may mark thousands or decimals. Write "
            "counts in digits alone."
        )
    value = number(place, cell)
    if not (value.is_integer() and 0 <= value <= MOST_PULLS):
        raise ValueError(f"{place} must be a whole number from 0 to 1e15, not {cell}{advice}")
    return int(value)


def counts(place: str, successes: Any, trials: Any) -> tuple[int, int]:
    """Successes and trials, checked. `place` is "" or such as " in log row 3"."""
    advice = (
        ". Give the number of them, and not their rate. Amounts are a reward, with pulls and sd."
    )
    wins, size = count(f"successes{place}", successes, advice), count(f"trials{place}", trials)
    if wins > size:
        raise ValueError(
            f"there are {wins:,} successes{place}, but only {size:,} trials. Are the two swapped? "
            "If one trial can succeed twice, count the trials that succeeded at all. If these are "
            "differences of running totals, earlier visitors may have converted late: give a new "
            "agent only the latest totals."
        )
    return wins, size


def with_zeros(table: pd.DataFrame, names: Sequence[Any], size: Any, of: int) -> pd.DataFrame:
    """A copy with 0 in the gaps of these columns, wherever the column `size` holds `of`.

    A report leaves out the successes of no trials, and `groupby` the deviation of one reward.
    """
    found = [places(name, table) for name in (size, *names)]
    if any(len(where) != 1 for where in found):
        return table  # `filled_rows` will say what is wrong
    is_that_size = table.iloc[:, found[0][0]].map(trimmed).isin([of, str(of)]).to_numpy()
    table = table.copy()
    for (place,) in found[1:]:
        cells = table.iloc[:, place].astype(object)  # so that a column of text can take a 0
        table[table.columns[place]] = cells.mask(is_that_size & _is_blank(cells, ()), 0)
    return table


_moved.load_on_demand(__name__)
