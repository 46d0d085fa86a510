"""The tests of homework 9."""

from collections.abc import Callable, Iterator

import ebids_lib as eb

from .shared import states, unseen

GIVEN = ["B"]


def hidden_9_2(rescaled: Callable) -> Iterator:
    for new in rescaled(unseen(1), 16.0), rescaled(unseen(2, 4, 2), 0.3):
        yield *new.theta, *new.means, *new.noise_sd


def hidden_9_3(narrow: Callable) -> Iterator:
    for policy in narrow(8, 0.7), narrow(200, 0.1):
        assert isinstance(policy, eb.EBIDS)
        yield from map(policy.margins, [*states(policy, 8), *states(policy, 55, 4)])
