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

MOST_FEATURES = 5_000  # a state holds matrices of d² numbers: 200 MB each at this size
MOST_NUMBERS = 100_000_000  # arms times features: 800 MB
_LABELS_SHOWN = 8  # in a message
_ANY_NOISE = 1  # lets `checks.arms` check the features alone


@dataclass(frozen=True, eq=False)
class Arms:
    """A value: `plus` returns a new one."""

    labels: tuple[Any, ...]
    names: list[str | None]  #: of the parts of a label, such as ["oven", "minutes"]
    features: Array  #: (K, d)
    columns: list[str] | None  #: the features' names, if they have any
    noise_sd: Array | None  #: (K,), if the user gave them

    @classmethod
    def read(cls, features: Any, noise_sd: Any) -> "Arms":
        """From a matrix, a table, or a list of names, which each get a feature."""
        names = _as_names(features)
        if names is not None:
            _check_size(len(names), len(names))
            frame = pd.DataFrame(np.eye(len(names)), names, list(map(str, names)))
        else:
            frame = _as_table(features)
            _check_size(*frame.shape)
        return cls.of_frame(frame, noise_sd)

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, noise_sd: Any) -> "Arms":
        """From a table of any size, whose index has the labels."""
        if frame.index.has_duplicates:
            repeated = frame.index[frame.index.duplicated()].unique().tolist()
            raise ValueError(f"features' index must name each arm once, but repeats {repeated}")
        features, noise = checks.arms(frame, _ANY_NOISE if noise_sd is None else noise_sd)
        columns = [str(name) for name in frame.columns]
        are_numbered = isinstance(frame.columns, pd.RangeIndex)
        are_distinct = len(set(columns)) == len(columns)
        return cls(
            labels=tuple(as_label("features' index", label) for label in frame.index),
            names=[None if name is None else str(name) for name in frame.index.names],
            features=np.ascontiguousarray(features),
            columns=columns if are_distinct and not are_numbered else None,
            noise_sd=None if noise_sd is None else np.ascontiguousarray(noise),
        )

    @property
    def index(self) -> pd.Index:
        """The labels, for a table."""
        return label_index(self.labels, self.names)

    # Adding arms

    def plus(self, features: Any, noise_sd: Any) -> "Arms":
        """These arms and then the new ones. A feature that is new is 0 for the old arms."""
        new = Arms.read(features, noise_sd)
        if self.noise_sd is not None and new.noise_sd is None:
            raise TypeError("the other arms have a noise_sd, so the new ones need one too")
        if self.noise_sd is None and new.noise_sd is not None:
            checks.warn("the other arms have no noise_sd, so that of the new ones is not kept.")
        are_names = _as_names(features) is not None
        are_labelled = are_names or isinstance(features, pd.DataFrame)
        labels = self.labels + self._new_labels(new, are_labelled)

        old_columns = self.columns or [str(place) for place in range(self.features.shape[1])]
        new_columns = _new_columns(old_columns, new, are_names, by_name=self.columns is not None)
        added = [name for name in new_columns if name not in old_columns]
        columns = old_columns + added
        _check_size(len(labels), len(columns))

        old_rows = np.pad(self.features, [(0, 0), (0, len(added))])
        new_rows = pd.DataFrame(new.features, columns=new_columns)
        table = np.vstack([old_rows, new_rows.reindex(columns=columns, fill_value=0)])
        header = columns if self.columns or added else None  # numbered features stay so
        frame = pd.DataFrame(table, label_index(labels, self.names), header)
        if self.noise_sd is None or new.noise_sd is None:
            return Arms.of_frame(frame, None)
        return Arms.of_frame(frame, np.append(self.noise_sd, new.noise_sd))

    def _new_labels(self, new: "Arms", are_labelled: bool) -> tuple[Any, ...]:
        """The new arms' own labels. Without any, they continue the numbers 0, 1, 2 of the old."""
        count = len(self.labels)
        if not are_labelled:
            if self.labels != tuple(range(count)):
                raise TypeError(
                    "the new arms need labels: give a pandas DataFrame, or a list of names"
                )
            return tuple(range(count, count + len(new.labels)))
        taken = [label for label in new.labels if label in self._positions]
        if taken:
            raise ValueError(f"there are arms called {taken} already")
        return new.labels

    # Finding an arm

    def find(self, place: str, arm: Any) -> int:
        """An arm's position, by its label or by what a CSV file makes of it. True is not arm 1."""
        try:
            position = self._positions[arm]
        except (KeyError, TypeError):  # unknown, or a list, which cannot be a key
            pass
        else:
            label = self.labels[position]
            if arm is label or flags(arm) == flags(label):  # a dict takes True for 1
                return position

        spelt_alike = self._spellings.get(_spelling(arm), set())
        if len(spelt_alike) == 1:
            return next(iter(spelt_alike))
        known = [repr(label) for label in self.labels[:_LABELS_SHOWN]]
        if len(self.labels) > _LABELS_SHOWN:
            known.append("...")
        raise ValueError(
            f"{place}: {arm!r} is an unknown arm; the labels are {', '.join(known)}. "
            "A new arm needs add_arms first. Mend a misspelling, and drop a total or a stray row."
        )

    @cached
    def _positions(self) -> dict[Any, int]:
        return {label: position for position, label in enumerate(self.labels)}

    @cached
    def _spellings(self) -> dict[Any, set[int]]:
        """The arms with each spelling. A file may hold a tuple part by part, or as one text."""
        spellings: dict[Any, set[int]] = {}
        for position, label in enumerate(self.labels):
            for form in (label, str(label)):
                spellings.setdefault(_spelling(form), set()).add(position)
        return spellings


def _as_names(features: Any) -> pd.Index | None:
    """The arms' names, if `features` is a pandas Index or a flat list of text."""
    if isinstance(features, str):
        raise TypeError(f"features must be a list of names, such as [{features!r}], or a matrix")
    if isinstance(features, pd.Index) and len(features):
        return features
    is_list = isinstance(features, (list, tuple, range))
    is_column = len(getattr(features, "shape", ())) == 1  # of NumPy, pandas or polars
    entries = list(features) if is_list or is_column else []
    if not entries or not all(map(np.isscalar, entries)):
        return None
    if all(isinstance(entry, str) for entry in entries):
        return pd.Index(entries)
    first = [as_label("features", entry) for entry in entries[:2]]
    raise ValueError(
        "features must have shape (arms, dimensions), or be names, and a flat list with numbers "
        f"could mean either. To name unrelated arms by them, give pd.Index({first}) with all your "
        f"values. For one feature of each arm, give a row for each, as in {[[x] for x in first]}."
    )


def _as_table(features: Any) -> pd.DataFrame:
    """A table as pandas, or a matrix as a table whose rows and columns are numbered."""
    frame = checks.as_frame(features)
    return pd.DataFrame(checks.arms(features, _ANY_NOISE)[0]) if frame is None else frame


def _check_size(arms: int, features: int) -> None:
    if features > MOST_FEATURES:
        raise ValueError(
            f"an agent takes at most {MOST_FEATURES:,} features, not {features:,}, and each named "
            "arm is a feature. Describe the arms by fewer features that they share, or run the "
            "experiment on fewer arms."
        )
    if arms * features > MOST_NUMBERS:
        raise ValueError(
            f"an agent takes at most {MOST_NUMBERS:,} numbers, not {arms:,} arms times "
            f"{features:,} features. Use fewer of either."
        )


def _new_columns(old: list[str], new: Arms, are_names: bool, by_name: bool) -> list[str]:
    """What each of the new arms' features is called among the `old` ones."""
    if are_names:  # each gets a feature of its own, with a suffix if an old one has its name
        return [f"{name} ({len(old)})" if name in old else name for name in new.columns or []]
    if by_name and new.columns:
        missing = [name for name in old if name not in new.columns]
        if missing:
            raise ValueError(f"the new arms lack the features {missing}: give each, even if 0")
        return new.columns
    if new.features.shape[1] != len(old):
        raise ValueError(f"the new arms need {len(old)} features, not {new.features.shape[1]}")
    return old


def _spelling(label: Any) -> Any:
    """What a label shares with its copy in a file: 1, 1.0 and " 1" have one spelling.

    This is stricter than `reading.essence`, since "a" and "A" may be two arms.
    """
    if isinstance(label, tuple):
        return tuple(map(_spelling, label))
    text = trimmed(str(label))
    return Decimal(text) if NUMBER.fullmatch(text) else text
