"""The one reader of what users bring: tables, their column names, and the numbers in them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from .. import checks
from ..arrays import Array

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def as_frame(table: Any) -> pd.DataFrame | None:
    """A pandas table as it is, a polars one as pandas, and None for anything else."""
    if type(table).__module__.startswith("polars.") and hasattr(table, "columns"):
        return pd.DataFrame(table.lazy().collect().to_dict(as_series=False))
    return table if isinstance(table, pd.DataFrame) else None


def items(name: str, values: Any) -> Iterable[Any]:
    """Refuse what can be looped over, but would give letters, keys or column names."""
    wrong = (str, bytes, Mapping, pd.DataFrame)
    if isinstance(values, wrong) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a list, not {type(values).__name__}")
    return values


def trimmed(cell: Any) -> Any:
    """Text without the spaces around it, and with its accents in one form. Other cells stay."""
    return normalize("NFC", cell).strip() if isinstance(cell, str) else cell


def essence(name: Any) -> Any:
    """A name without its case, spaces, invisible marks or last full stop; a number as its value."""
    text = normalize("NFKC", str(name)).casefold().replace(",", ".")
    text = "".join(x for x in text if x.isprintable() and not x.isspace()).rstrip(".")
    return Decimal(text) if NUMBER.fullmatch(text) else text


def places(name: Any, table: pd.DataFrame) -> list[int]:
    """Where the columns called `name` are: spelt exactly, or else up to case and spaces."""
    exact = [i for i, x in enumerate(table.columns) if x == name]
    return exact or [i for i, x in enumerate(table.columns) if essence(x) == essence(name)]


def check_index(table: pd.DataFrame) -> None:
    """Refuse a table whose columns seem to have slipped."""
    index = table.index
    if not any(index.names) and index.has_duplicates and index.inferred_type in ("string", "mixed"):
        raise ValueError(
            f"table's index repeats text such as {index[0]!r}. pandas shifts a column there when "
            "rows have more fields than the header, as with decimal commas. If the columns are "
            "right, use table.reset_index(drop=True)."
        )


def filled_rows(
    table: pd.DataFrame, names: Sequence[Any], advice: str = "", labels: Sequence[Any] = ()
) -> pd.DataFrame:
    """The named columns, without the rows that are empty in all. No label counts as empty."""
    header, found = list(table.columns), [places(name, table) for name in names]
    for name, own in zip(names, found, strict=True):
        if len(own) != 1:
            hint = ". Was the file read with the right sep= and header=?"
            raise ValueError(
                f"table has {len(own) or 'no'} columns named {name!r}: {header}"
                + (hint if len(header) == 1 or "Unnamed: 1" in header else advice)
            )
    if len({own[0] for own in found}) < len(names):
        raise ValueError(f"these must be different columns: {list(names)}")
    cells = table.iloc[:, [own[0] for own in found]].set_axis(list(names), axis=1)
    blank = np.transpose([_blank(cells[name], labels) for name in names])
    filled = np.flatnonzero(~blank.all(axis=1))
    cells, blank = cells.iloc[filled], blank[filled]
    for name, gaps in zip(names, blank.T, strict=True):
        if len(rows := cells.index[gaps]):
            raise ValueError(
                f"column {name!r} has no value in {len(rows)} otherwise filled rows, first in row "
                f"{rows[0]}: fill them in or drop them. (pd.read_csv takes a level such as 'None' "
                "or 'NA' for a missing value, unless keep_default_na=False.)"
            )
    return cells


def _blank(column: pd.Series, labels: Sequence[Any]) -> Array:
    if pd.api.types.is_numeric_dtype(column):
        return column.isna().to_numpy()
    spaces = [isinstance(x, str) and not x.strip() and x not in labels for x in column.tolist()]
    return column.isna().to_numpy() | np.array(spaces, bool)


def number(place: str, cell: Any) -> float:
    """A finite number, however it is stored. True and False count as 1 and 0."""
    if isinstance(cell, np.ndarray) and cell.ndim == 0 and not np.ma.is_masked(cell):
        cell = cell.item()
    if isinstance(cell, str) and not NUMBER.fullmatch(cell := cell.strip().replace("−", "-")):
        comma = " For a comma in numbers, say what it means: pd.read_csv(..., decimal=',') or "
        raise ValueError(
            f"{place} holds the text {cell!r}, which is not a plain number."
            + (comma + "thousands=','.") * ("," in cell)
        )
    return checks.number(
        place, float(cell) if isinstance(cell, (str, bool, np.bool_, Decimal)) else cell
    )


def numbers(place: str, column: pd.Series) -> Array:
    """`number` for a whole column. In `place`, `{row}` stands for the row that is at fault."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        values = column.to_numpy(float)
        if np.all(np.abs(values) <= checks.LARGEST):
            return values
    cells = zip(column.index, column.tolist(), strict=True)
    return np.array([number(place.replace("{row}", str(row)), cell) for row, cell in cells], float)
