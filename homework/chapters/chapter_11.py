"""The tests of homework 11."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import ebids_lib as eb

from .shared import unseen


def hidden_11_2(select_batch: Callable) -> Iterator:
    for size in 3, 7:
        agent = eb.Agent(eb.UCB(5), unseen(size, 9).features, unseen(size, 9).noise_sd)
        yield sorted(select_batch(agent, size))
        assert agent.log.empty


def hidden_11_3(best_last: Callable, solder: Any) -> Iterator:
    table = solder.replace({"Solder": {"Thick": "Thin", "Thin": "Thick"}})
    new = best_last(table.assign(root_skips=table["root_skips"] * 2 + 1))
    yield new.means.argmax(), *np.sort(new.means)
