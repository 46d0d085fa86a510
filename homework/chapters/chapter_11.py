"""The tests of homework 11."""

from collections.abc import Callable, Iterator

import numpy as np

import ebids_lib as eb


def hidden_11_2(add_day: Callable) -> Iterator:
    agent = eb.Agent(eb.AutoIDS(), ["x", "y", "z"])
    for day in ("z", 40, 3), ("x", 7, 7), ("z", 900, 61):
        add_day(agent, *day)
    yield agent.log[["reward", "group_pulls", "group_sd"]].to_numpy()
    yield agent.summary()["pulls"].to_numpy()


def hidden_11_3(showdown: Callable) -> Iterator:
    for size, pulls in (7, [15, 800, 800, 800]), (4, [800, 800, 25, 800]):
        agent = eb.Agent(eb.AutoIDS(), np.eye(4))
        agent.warm_start(zip(range(4), [1, 2, 1.2, 1.7], pulls, [2] * 4, strict=True))
        yield showdown(agent, size)
