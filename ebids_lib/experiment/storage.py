"""An agent's file: versioned JSON that holds what happened, and nothing of how it is computed."""

import json
import os
import secrets
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..policies import EBIDS, EBUCB, IDSUCB, UCB, Policy
from ..policies.auto import AutoIDS
from ..policies.baselines import NAOFUL, OLSOFUL, LinTS
from ..policies.bayesian import BayesianIDS
from ..policies.norm_free import NormFreeIDS
from ..policies.released import as_printed, as_released
from .arms import Arms
from .history import Rows
from .labels import as_label, label_index

FORMAT, VERSION = "ebids-agent", 2
NEW_IN_2 = {"min_share": 0, "retired": [], "feature_names": None}  # and what version 1 means
BUILT_IN = {
    kind.__name__: kind
    for kind in (
        UCB,
        IDSUCB,
        EBUCB,
        EBIDS,
        NAOFUL,
        OLSOFUL,
        LinTS,
        BayesianIDS,
        NormFreeIDS,
        AutoIDS,
    )
}


def describe_policy(policy: Policy) -> dict[str, Any]:
    """A built-in policy's name and settings. For any other, its name and no settings."""
    inner = as_printed(policy)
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
    sizes = {"state": 128, "inc": 128, "has_uint32": 1, "uinteger": 32}  # in bits
    if saved["generator"] != "PCG64" or not all(
        isinstance(saved[key], str) and saved[key].isdecimal() and int(saved[key]) < 2**size
        for key, size in sizes.items()
    ):
        raise ValueError(f"random must be a PCG64 state, with its integers as text, not {saved}")
    state, inc, has_uint32, uinteger = (int(saved[key]) for key in sizes)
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
    return {
        "label_names": arms.names,
        "labels": arms.labels,
        "feature_names": arms.columns,
        "features": arms.features.tolist(),
        "noise_sd": None if arms.noise_sd is None else arms.noise_sd.tolist(),
        "log": [(arms.labels[x[0]], *x[1 : 4 if x[2] > 1 else 2]) for x in rows.each()],
    }


def rebuild_features(record: dict[str, Any]) -> pd.DataFrame:
    """The features, with their labels."""
    labels = [as_label("labels", label) for label in record["labels"]]
    table, names = checks.arms(record["features"], 1)[0], record["feature_names"]
    if len(labels) != len(table):
        raise ValueError(f"it has {len(labels)} labels for {len(table)} rows of features")
    if names is not None and len(names) != table.shape[1]:
        raise ValueError(f"it has {len(names)} feature_names for {table.shape[1]} features")
    return pd.DataFrame(table, label_index(labels, record["label_names"]), names)


def write(path: str | os.PathLike[str], record: dict[str, Any]) -> None:
    """Save `record` in ASCII, with a line for each arm and for each reward."""
    entries = []
    for key, value in {"format": FORMAT, "version": VERSION, **NEW_IN_2, **record}.items():
        if key in ("labels", "features", "log") and value:
            text = "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        else:
            text = json.dumps(value)
        entries.append(f'  "{key}": {text}')
    _replace(_path(path), ("{\n" + ",\n".join(entries) + "\n}\n").encode("ascii"))


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[dict[str, Any]]:
    """Give a saved record. Whatever is wrong with it becomes a ValueError that names the file."""
    content = _path(path).read_bytes()
    try:
        try:
            record = json.loads(content, object_pairs_hook=_without_repeats)
        except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
            raise ValueError(f"it is truncated, damaged or not JSON ({error})") from None
        if not isinstance(record, dict) or record.get("format") != FORMAT:
            raise ValueError(f'it is JSON, but not a saved agent: "format" is not "{FORMAT}"')
        if checks.integer("version", record["version"]) > VERSION:
            raise ValueError(
                f"its format is version {record['version']}, newer than this library's {VERSION}: "
                "upgrade ebids_lib"
            )
        record = NEW_IN_2 | record if record["version"] == 1 else record
        optional = [key for key in ("noise_sd", "feature_names") if record[key] is not None]
        lists = ["label_names", "labels", "features", "log", "retired", *optional]
        for key in ("policy", "random", *lists):
            kind, name = (dict, "object") if key in ("policy", "random") else (list, "array")
            if not isinstance(record[key], kind):
                raise ValueError(f"{key} must be a JSON {name}, not {record[key]!r:.60}")
        yield record
    except KeyError as error:
        raise ValueError(f"cannot load {path}: it lacks the entry {error}") from error
    except (ValueError, TypeError) as error:
        raise ValueError(f"cannot load {path}: {error}") from error


@contextmanager
def locked(path: str | os.PathLike[str], timeout: float) -> Iterator[None]:
    """Hold the lock beside `path`. The system lets it go if this process dies."""
    from filelock import FileLock, Timeout  # slow to import

    target = _path(path).resolve(strict=True)
    lock = FileLock(target.with_name(f"{target.name}.lock"))
    try:
        lock.acquire(timeout=checks.positive("timeout", timeout))
    except Timeout:
        raise TimeoutError(f"{path} is still open elsewhere, after {timeout:g} s") from None
    try:
        yield
    finally:
        lock.release()


def stamp(path: str | os.PathLike[str]) -> dict[Path, tuple[int, ...]]:
    """By the file's place, what changes whenever it is saved. Empty if the file is missing."""
    with suppress(OSError):
        status = (target := _path(path).resolve()).stat()
        return {target: (status.st_ino, status.st_mtime_ns, status.st_size)}
    return {}


def warn_if_changed(path: str | os.PathLike[str], seen: dict[Path, tuple[int, ...]]) -> None:
    """Warn if `seen` has a `stamp` of this same file, from before someone else saved it."""
    if any(seen.get(place, now) != now for place, now in stamp(path).items()):
        warnings.warn(
            f"{path} has changed since this agent read it, and saving replaces those changes. To "
            "share a file, use `with Agent.open(path) as agent:`.",
            stacklevel=3,
        )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        raise ValueError(f"an entry is repeated among {[key for key, _ in pairs]}")
    return entries


def _path(path: Any) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"path must be a file's name, not {type(path).__name__}")
    return Path(path).expanduser()


def _replace(path: Path, content: bytes) -> None:
    """Write a new file beside the old, force it to disk, and only then swap it in."""
    target = Path(os.path.realpath(path))  # through a symbolic link, which stays a link
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot save {path}: there is no folder {target.parent}")
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(f"cannot save {path}: it is read-only, or not a regular file")
    draft = target.with_name(f".agent-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
    with suppress(OSError):  # make the swap itself durable, where folders can be opened
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
