"""An agent's file: versioned JSON that holds what happened, and nothing of how it is computed."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import _moved, checks
from ..policies import EBIDS, EBUCB, IDSUCB, UCB, Policy
from ..policies.auto import AutoIDS
from ..policies.baselines import NAOFUL, OLSOFUL, LinTS
from ..policies.bayesian import BayesianIDS
from ..policies.norm_free import NormFreeIDS
from ..policies.released import as_printed, as_released
from ..policies.top_two import TopTwoIDS
from ..ridge import State
from . import files, learning
from .arms import Arms
from .choosing import checked_share
from .history import Row, Rows
from .intake import read_pairs
from .labels import as_label, label_index

FORMAT, VERSION = "ebids-agent", 3
NEW_IN_2 = {"min_share": 0, "retired": [], "feature_names": None}  # and what version 1 means
_OF_THE_PAPER = UCB, IDSUCB, EBUCB, EBIDS, NAOFUL, OLSOFUL
_OTHERS = LinTS, BayesianIDS, NormFreeIDS, AutoIDS, TopTwoIDS
BUILT_IN = {kind.__name__: kind for kind in (*_OF_THE_PAPER, *_OTHERS)}

_OBJECTS = ("policy", "random")
_ARRAYS = ("label_names", "labels", "features", "log", "retired")
_ARRAYS_OR_NULL = ("noise_sd", "feature_names")
_ONE_ENTRY_TO_A_LINE = ("labels", "features", "log")
_GENERATOR_BITS = {"state": 128, "inc": 128, "has_uint32": 1, "uinteger": 32}


class Experiment(NamedTuple):
    """All that a file holds."""

    policy: Policy
    rng: np.random.Generator
    arms: Arms
    rows: Rows
    min_share: float
    retired: frozenset[int]


def save(target: Path, experiment: Experiment) -> None:
    """Write the experiment's file."""
    record = {
        "policy": describe_policy(experiment.policy),
        "random": describe_generator(experiment.rng),
        "min_share": experiment.min_share,
        "retired": [experiment.arms.labels[arm] for arm in sorted(experiment.retired)],
    }
    write(target, record | describe_data(experiment.arms, experiment.rows))


def load(target: Path, policy: Policy | None) -> tuple[Experiment, State]:
    """Read an experiment, and replay its log. A `policy` replaces the saved one."""
    with reading(target) as record:
        is_another_kind = policy is not None and not _is_same_kind(policy, record["policy"])
        policy = policy or rebuild_policy(record["policy"])
        arms = Arms.of_frame(rebuild_features(record), record["noise_sd"])
        learning.check_noise(policy, arms.noise_sd)
        retired = frozenset(arms.find("retired", as_label("retired", x)) for x in record["retired"])
        if len(retired) == len(arms.labels):
            raise ValueError("all its arms are retired")
        share = checked_share(record["min_share"], len(arms.labels) - len(retired))
        rng, rows = rebuild_generator(record["random"]), read_pairs(record["log"], arms)
        if is_another_kind:  # it meets these rows for the first time, and may find them too many
            state = learning.relearn(policy, arms, rows, limit=learning.MOST_REPLAYED)
        else:
            state = learning.relearn(policy, arms, rows)
    return Experiment(policy, rng, arms, rows, share, retired), state


# Each part, to JSON and back


def _is_same_kind(policy: Policy, saved: dict[str, Any]) -> bool:
    return bool(describe_policy(policy)["name"] == saved.get("name"))


def describe_policy(policy: Policy) -> dict[str, Any]:
    """A built-in policy's name and settings. For any other, its name and no settings."""
    inner = as_printed(policy)  # without any `as_released` around it
    name, settings = type(inner).__name__, None
    if BUILT_IN.get(name) is type(inner):
        settings = {field.name: getattr(inner, field.name) for field in fields(inner)}
    return {"name": name, "settings": settings, "as_released": inner is not policy}


def rebuild_policy(saved: dict[str, Any]) -> Policy:
    """The inverse of `describe_policy`."""
    name, settings = saved["name"], saved["settings"]
    if settings is None or name not in BUILT_IN:
        raise ValueError(f"its policy {name!r} is not built in: use Agent.load(path, policy=...)")
    policy = BUILT_IN[name](**settings)
    return as_released(policy) if checks.flag("as_released", saved["as_released"]) else policy


def describe_generator(rng: np.random.Generator) -> dict[str, str]:
    """PCG64's state. The integers are text, as many JSON tools would round their 128 bits."""
    state = rng.bit_generator.state
    numbers = {**state["state"], "has_uint32": state["has_uint32"], "uinteger": state["uinteger"]}
    return {"generator": "PCG64"} | {key: str(value) for key, value in numbers.items()}


def rebuild_generator(saved: dict[str, Any]) -> np.random.Generator:
    """The inverse of `describe_generator`."""
    is_sound = saved["generator"] == "PCG64" and all(
        isinstance(saved[key], str) and saved[key].isdecimal() and int(saved[key]) < 2**bits
        for key, bits in _GENERATOR_BITS.items()
    )
    if not is_sound:
        raise ValueError(f"random must be a PCG64 state, with its integers as text, not {saved}")
    state, inc, has_uint32, uinteger = (int(saved[key]) for key in _GENERATOR_BITS)
    bits = np.random.PCG64(0)
    bits.state = {
        "bit_generator": "PCG64",
        "state": {"state": state, "inc": inc},
        "has_uint32": has_uint32,
        "uinteger": uinteger,
    }
    return np.random.Generator(bits)


def describe_data(arms: Arms, rows: Rows) -> dict[str, Any]:
    """The entries for the arms and the log."""
    log = map(Row, *(column.tolist() for column in rows))
    return {
        "label_names": arms.names,
        "labels": arms.labels,
        "feature_names": arms.columns,
        "features": arms.features.tolist(),
        "noise_sd": None if arms.noise_sd is None else arms.noise_sd.tolist(),
        "log": [_describe_row(arms.labels[row.arm], row) for row in log],
    }


def _describe_row(label: Any, row: Row) -> tuple[Any, ...] | dict[str, Any]:
    """A row with counts or a period is the arguments of `Agent.update`. Any other is a list."""
    result: dict[str, Any]
    if row.prize:
        result = {"successes": round(abs(row.reward) * row.pulls), "trials": row.pulls}
    elif row.pulls == 1:
        result = {"reward": row.reward}
    else:
        result = {"reward": row.reward, "pulls": row.pulls, "sd": row.sd}
    if row.prize < 0:
        result["minimise"] = True
    if row.period is not None:
        result["period"] = row.period
    is_plain = not row.prize and row.period is None
    return (label, *result.values()) if is_plain else {"arm": label} | result


def rebuild_features(record: dict[str, Any]) -> pd.DataFrame:
    """The features, with their labels."""
    labels = [as_label("labels", label) for label in record["labels"]]
    table, _ = checks.arms(record["features"], 1)
    names = record["feature_names"]
    if len(labels) != len(table):
        raise ValueError(f"it has {len(labels)} labels for {len(table)} rows of features")
    if names is not None and len(names) != table.shape[1]:
        raise ValueError(f"it has {len(names)} feature_names for {table.shape[1]} features")
    return pd.DataFrame(table, label_index(labels, record["label_names"]), names)


# The text of the file


def write(path: str | os.PathLike[str], record: dict[str, Any]) -> None:
    """Save `record` in ASCII, with a line for each arm and for each reward."""
    entries = []
    for key, value in {"format": FORMAT, "version": VERSION, **NEW_IN_2, **record}.items():
        if key in _ONE_ENTRY_TO_A_LINE and value:
            text = "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        else:
            text = json.dumps(value)
        entries.append(f'  "{key}": {text}')
    content = "{\n" + ",\n".join(entries) + "\n}\n"
    files.replace(files.resolve(path), content.encode("ascii"))


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[dict[str, Any]]:
    """Give a saved record, in today's version.

    Whatever is found wrong with it, here or in the caller's block, becomes a ValueError that
    names the file.
    """
    content = files.read(files.resolve(path))
    try:
        record = _upgraded(_parsed(content))
        _check_types(record)
        yield record
    except KeyError as error:
        raise ValueError(f"cannot load {path}: it lacks the entry {error}") from error
    except (ValueError, TypeError) as error:
        raise ValueError(f"cannot load {path}: {error}") from error


def _parsed(content: bytes) -> dict[str, Any]:
    try:
        record = json.loads(content, object_pairs_hook=_without_repeats)
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise ValueError(f"it is truncated, damaged or not JSON ({error})") from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise ValueError(f'it is JSON, but not a saved agent: "format" is not "{FORMAT}"')
    return record


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        raise ValueError(f"an entry is repeated among {[key for key, _ in pairs]}")
    return entries


def _upgraded(record: dict[str, Any]) -> dict[str, Any]:
    version = checks.integer("version", record["version"])
    if version > VERSION:
        raise ValueError(
            f"its format is version {version}, newer than this library's {VERSION}: "
            "upgrade ebids_lib"
        )
    return NEW_IN_2 | record if version == 1 else record


def _check_types(record: dict[str, Any]) -> None:
    for key in _OBJECTS:
        if not isinstance(record[key], dict):
            raise ValueError(f"{key} must be a JSON object, not {record[key]!r:.60}")
    not_null = [key for key in _ARRAYS_OR_NULL if record[key] is not None]
    for key in (*_ARRAYS, *not_null):
        if not isinstance(record[key], list):
            raise ValueError(f"{key} must be a JSON array, not {record[key]!r:.60}")


_moved.load_on_demand(__name__)
