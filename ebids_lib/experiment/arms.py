"""The arms of one experiment: their labels, features and noise levels."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..arrays import Array, cached
from .labels import as_label, flags, label_index
from .reading import NUMBER, trimmed


@dataclass(frozen=True, eq=False)
class Arms:
    """A value: `plus` returns a new one."""

    labels: tuple[Any, ...]
    names: list[str | None]  #: of the parts of a label
    features: Array  #: (K, d)
    columns: list[str] | None  #: the features' names, if they have any
    noise_sd: Array | None  #: (K,), if the user gave them

    @classmethod
    def read(cls, features: Any, noise_sd: Any) -> "Arms":
        """From a matrix, a DataFrame, or a list of names, which each get a feature."""
        if _are_names(features):
            index = features if isinstance(features, pd.Index) else pd.Index(list(features))
            features = pd.DataFrame(np.eye(len(index)), index, list(map(str, index)))
        if isinstance(features, pd.DataFrame) and features.index.has_duplicates:
            repeated = features.index[features.index.duplicated()].unique().tolist()
            raise ValueError(f"features' index must name each arm once, but repeats {repeated}")
        given = 1 if noise_sd is None else noise_sd
        table, noise = (np.ascontiguousarray(x) for x in checks.arms(features, given))
        frame = features if isinstance(features, pd.DataFrame) else pd.DataFrame(table)
        labels = tuple(as_label("features' index", label) for label in frame.index)
        names = [None if name is None else str(name) for name in frame.index.names]
        columns = [str(name) for name in frame.columns]
        named = len(set(columns)) == len(columns) and not isinstance(frame.columns, pd.RangeIndex)
        return cls(
            labels, names, table, columns if named else None, None if noise_sd is None else noise
        )

    @property
    def index(self) -> pd.Index:
        """The labels, for a table."""
        return label_index(self.labels, self.names)

    def plus(self, features: Any, noise_sd: Any) -> "Arms":
        """These arms and then the new ones. A feature that is new is 0 for the old arms."""
        new, (count, d) = Arms.read(features, noise_sd), self.features.shape
        if self.noise_sd is not None and new.noise_sd is None:
            raise TypeError("the other arms have a noise_sd, so the new ones need one too")
        labels, only_names = new.labels, _are_names(features)
        if not (only_names or isinstance(features, pd.DataFrame)):
            if self.labels != tuple(range(count)):
                raise TypeError("the new arms need labels: give a DataFrame, or a list of names")
            labels = tuple(range(count, count + len(labels)))
        if taken := [label for label in labels if label in self._positions]:
            raise ValueError(f"there are arms called {taken} already")
        old = self.columns or [str(column) for column in range(d)]
        if only_names or (self.columns and new.columns):
            own = new.columns or []
            if only_names:
                own = [name if name not in old else f"{name} ({len(old)})" for name in own]
            elif missing := [name for name in old if name not in own]:
                raise ValueError(f"the new arms lack the features {missing}: give each, even if 0")
            columns = old + [name for name in own if name not in old]
            rows = pd.DataFrame(new.features, columns=own).reindex(columns=columns, fill_value=0)
        elif new.features.shape[1] == d:
            columns, rows = old, pd.DataFrame(new.features)
        else:
            raise ValueError(f"the new arms need {d} features, not {new.features.shape[1]}")
        table = np.vstack([np.pad(self.features, [(0, 0), (0, len(columns) - d)]), rows])
        names = columns if self.columns or len(columns) > d else None
        frame = pd.DataFrame(table, label_index(self.labels + labels, self.names), names)
        if self.noise_sd is None or new.noise_sd is None:
            return Arms.read(frame, None)
        return Arms.read(frame, np.append(self.noise_sd, new.noise_sd))

    def find(self, place: str, arm: Any) -> int:
        """An arm's position, by its label or by what a CSV file makes of it. True is not arm 1."""
        try:
            position = self._positions[arm]
            if arm is self.labels[position] or flags(arm) == flags(self.labels[position]):
                return position
        except (KeyError, TypeError):
            pass
        if len(alike := self._spellings.get(_spelling(arm), ())) == 1:
            return min(alike)
        known = ", ".join(map(repr, self.labels[:8])) + ", ..." * (len(self.labels) > 8)
        raise ValueError(f"{place}: {arm!r} is an unknown arm; the labels are {known}")

    @cached
    def _positions(self) -> dict[Any, int]:
        return {label: position for position, label in enumerate(self.labels)}

    @cached
    def _spellings(self) -> dict[Any, set[int]]:
        spellings: dict[Any, set[int]] = {}
        for position, label in enumerate(self.labels):
            for form in (label, str(label)):
                spellings.setdefault(_spelling(form), set()).add(position)
        return spellings


def _are_names(features: Any) -> bool:
    if isinstance(features, str):
        raise TypeError(f"features must be a list of names, such as [{features!r}], or a matrix")
    kinds = (list, tuple, np.ndarray, pd.Index, pd.Series, pd.api.extensions.ExtensionArray)
    listed = isinstance(features, kinds) and getattr(features, "ndim", 1) == 1 and len(features)
    return bool(listed) and (
        isinstance(features, pd.Index) or all(isinstance(x, str) for x in features)
    )


def _spelling(label: Any) -> Any:
    """What a label shares with its copy in a file: 1, 1.0 and " 1" have one spelling."""
    if isinstance(label, tuple):
        return tuple(map(_spelling, label))
    text = trimmed(str(label))
    return Decimal(text) if NUMBER.fullmatch(text) else text
