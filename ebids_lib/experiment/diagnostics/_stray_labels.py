"""Is an arm's name a slip? Names that are taken from a file can include any stray row of it."""

from collections.abc import Sequence
from typing import Any

from ... import checks
from ..reading import TOTAL, essence

_ADVICE = "It will be played like any other arm. If it is a slip, list the arms yourself."


def warn_of_stray_labels(labels: Sequence[Any], known: int = 0) -> None:
    """Warn of the first label, after the `known` ones, that is like a total or an earlier label."""
    seen: dict[tuple[Any, ...], Any] = {}
    for position, label in enumerate(labels):
        parts = label if isinstance(label, tuple) else (label,)
        key = tuple(map(essence, parts))
        if position >= known and key in seen:
            checks.warn(
                f"the arm {label!r} looks like another spelling of {seen[key]!r}. {_ADVICE}"
            )
            return
        if position >= known and any(TOTAL.fullmatch(str(part)) for part in key):
            checks.warn(f"the arm {label!r} looks like a row of totals. {_ADVICE}")
            return
        seen.setdefault(key, label)
