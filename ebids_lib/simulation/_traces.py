"""Arrays that keep what probes give, (repeats, horizon, ...), without cutting or rounding it."""

from typing import Any

import numpy as np

from ..arrays import Array

TEXT = "SU"  # NumPy's letters for the kinds of array that hold text


def allocate(sample: dict[str, Array], repeats: int, horizon: int) -> dict[str, Array]:
    """Room for a whole study, in the shapes and types of one step of one repeat."""
    return {name: np.zeros((repeats, horizon, *x.shape[2:]), x.dtype) for name, x in sample.items()}


def store_step(traces: dict[str, Array], name: str, t: int, value: Any) -> None:
    """Keep a probe's value at step `t`, counted from 0. One that is always None leaves no trace."""
    if value is None:
        if name not in traces:
            return
        if traces[name].dtype.kind not in "fO":
            raise TypeError(
                f"record: {name!r} gave None at step {t + 1}, which its {traces[name].dtype} "
                "values cannot show. Give real numbers, and None is recorded as NaN."
            )
        traces[name][:, t] = None  # NaN, among real numbers
        return
    value, shape = np.asarray(value), traces["regret"].shape
    if value.shape[:1] not in ((), shape[:1]):
        raise ValueError(f"record: {name!r} must give one row a repeat, not shape {value.shape}")
    if t == 0:
        traces[name] = np.zeros(shape + value.shape[1:], value.dtype)
    _wide_enough(traces, name, value)[:, t] = value


def store_chunk(traces: dict[str, Array], rows: slice, chunk: dict[str, Array]) -> None:
    """Keep all the traces of a chunk of repeats."""
    for name in traces.keys() - chunk.keys():
        raise _mixed(name)
    for name, values in chunk.items():
        _wide_enough(traces, name, values)[rows] = values


def _wide_enough(traces: dict[str, Array], name: str, values: Array) -> Array:
    """The trace of this name, with longer text or more digits if `values` need them."""
    if name not in traces:
        raise _mixed(name)
    kept, given = traces[name].dtype, values.dtype
    if given != kept:
        would_become_text = kept.kind in TEXT and given.kind not in TEXT
        if would_become_text or not np.can_cast(given, kept, "same_kind"):
            raise _mixed(name)
        traces[name] = traces[name].astype(np.promote_types(kept, given), copy=False)
    return traces[name]


def _mixed(name: str) -> TypeError:
    return TypeError(
        f"record: {name!r} must give the same type of value at every step, from the first. "
        "For a number that is not yet known, give np.nan, and not None."
    )
