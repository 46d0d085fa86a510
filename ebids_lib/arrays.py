"""Array conventions, and choosing an arm from an array of scores.

K counts arms and d features. In a shape, "..." is nothing for one live experiment and one axis of
repeats in a simulation, so that the same code serves both.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

ROUNDING = 1e-12  # scores this close, relatively, are tied

_rows = lru_cache(maxsize=8)(np.arange)


def pick(values: Array, arm: Array | int) -> Array:
    """Each repeat's entry for its own arm: values (..., K) or (..., K, d), arm (...)."""
    if isinstance(arm, np.ndarray) and arm.ndim:
        return values[_rows(len(arm)), arm]
    return values[arm]


def first_max(scores: Array) -> Array:
    """The lowest index among the highest scores, up to rounding: (..., K) gives (...).

    Symmetric designs tie exactly, and a plain argmax would leave their choice to rounding errors,
    which differ between machines.
    """
    if scores.ndim == 1:  # one live experiment, where Python's own floats are faster
        top = scores.item(scores.argmax())
        tied = top * (1 - ROUNDING if top > 0 else 1 + ROUNDING)
        undefined = top != top
    else:
        top = pick(scores, scores.argmax(-1))[:, None]
        tied = np.minimum(top * (1 - ROUNDING), top * (1 + ROUNDING))
        undefined = np.isnan(top).any()
    if undefined:
        raise ValueError("scores contain NaN, so no arm is best: check the gaps and the gains")
    return (scores >= tied).argmax(-1)
