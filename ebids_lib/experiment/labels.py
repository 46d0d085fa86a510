"""The names of arms, kept exactly as the user gave them, and the names of periods."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd

_WHOLE_NUMBER = re.compile(r"-?\d+(\.0)?")
_DECIMAL = re.compile(r"-?\d+\.\d+")
_DATE_AND_TIME = re.compile(
    r"""
    \d{4}-\d\d-\d\d [ T] \d\d
    ( :\d\d (?P<seconds> :\d\d (\.\d{1,9})? )? )?
    # A zone. A minus begins one only after seconds, since "14:00-16:00" is a slot of two hours.
    ( Z | [ ]? (?(seconds) [+-] | [+]) (0\d|1[0-4]) (:?\d\d)? )?
    """,
    re.VERBOSE,
)


def as_label(name: str, label: Any) -> Any:
    """A label in plain Python, which a saved file can give back exactly."""
    if isinstance(label, (tuple, list)):
        return tuple(as_label(name, part) for part in label)
    if isinstance(label, pd.Interval):  # as from pd.cut
        return str(label)
    if isinstance(label, (np.str_, np.bool_, np.integer, np.floating)):
        label = label.item()
    if isinstance(label, float) and not math.isfinite(label):
        raise ValueError(f"{name} has the label {label}, which is missing or not finite")
    if not isinstance(label, (str, int, float)):
        raise TypeError(
            f"{name} has the label {label!r}, but a label must be text, a number or a tuple of "
            f"those, not {type(label).__name__}: convert it with .astype(str)"
        )
    return label


def as_period(place: str, period: Any) -> str | int | float:
    """A period as text or a number, which is the same however it was typed or stored.

    So a `date`, that day's midnight and the text "2026-03-01" are one period, as are 7 and "7".
    Files and logs hold the result and are read by this function too, so it must leave its own
    results as they are.
    """
    plain = _plain_period(place, period)
    if plain == "":
        raise ValueError(f"{place} is missing: it holds {period!r}")
    return str(plain) if isinstance(plain, tuple) else plain


def _plain_period(place: str, period: Any) -> Any:
    if pd.api.types.is_scalar(period) and pd.isna(period):
        raise ValueError(f"{place} is missing: it holds {period!r}")
    if isinstance(period, (tuple, list)):  # such as (year, week)
        return tuple(_plain_period(place, part) for part in period)
    if isinstance(period, (timedelta, np.timedelta64)):
        with suppress(ValueError):  # a month has no fixed length
            period = pd.Timedelta(period)
        return str(period)
    if isinstance(period, (str, pd.Period, time)):
        period = _from_text(str(period).strip())
    if isinstance(period, (datetime, np.datetime64)):
        return _iso_text(pd.Timestamp(period))
    if isinstance(period, date):
        return period.isoformat()
    label = as_label(place, period)
    return int(label) if isinstance(label, float) and label.is_integer() else label


def _from_text(text: str) -> str | float | pd.Timestamp:
    if _WHOLE_NUMBER.fullmatch(text):
        return int(text.removesuffix(".0"))
    if _DECIMAL.fullmatch(text) and str(float(text)) == text:  # the week "2026.10" is not 2026.1
        return float(text)
    if _DATE_AND_TIME.fullmatch(text):
        with suppress(ValueError):
            datetime.fromisoformat(text)  # which refuses a 13th month, where pandas would guess
            return pd.Timestamp(text)
    return text


def _iso_text(moment: pd.Timestamp) -> str:
    """Midnight stands for its day. Any other time that has a zone is given in UTC.

    Midnight in UTC stays a time. It is 01:00 in Berlin, and must not merge with the hour before.
    """
    is_midnight = moment.time() == time() and moment.nanosecond == 0
    if is_midnight and moment.utcoffset() != timedelta(0):
        return moment.date().isoformat()
    return (moment.astimezone(UTC) if moment.tzinfo else moment).isoformat()


def label_index(labels: Sequence[Any], names: Sequence[Any]) -> pd.Index:
    """An index of exactly these labels, with a level for each name: 1 beside 2.5 stays 1."""
    if len(names) == 1:
        are_mixed = len({type(label) for label in labels}) > 1
        dtype: Any = object if are_mixed else None  # or pandas would give them all one type
        return pd.Index(labels, dtype=dtype, name=names[0], tupleize_cols=False)
    if not all(isinstance(label, tuple) and len(label) == len(names) for label in labels):
        raise ValueError(f"each label must have one part for each of the names {names}")
    parts = zip(*labels, strict=True)  # all the first parts, then all the second, and so on
    levels = [label_index(part, [name]) for part, name in zip(parts, names, strict=True)]
    return pd.MultiIndex.from_arrays(levels)


def flags(label: Any) -> Any:
    """Which parts of a label are True or False, which Python holds equal to 1 and 0."""
    if isinstance(label, tuple):
        return [flags(part) for part in label]
    return isinstance(label, (bool, np.bool_))
