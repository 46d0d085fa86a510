"""Share out many pulls at once, such as a day's visitors: a batch that is chosen in blocks."""

import math
from typing import Any

import numpy as np

from .. import checks
from ..arrays import Array, first_max, one_hot
from ..policies import Policy
from ..ridge import State
from ..tally import Tally
from . import choosing
from .reading import count

BLOCKS = 120  # so shares come in steps of under 1%
BLOCKS_PER_ARM = 4  # if that is more; each of many arms can then have a few


def checked_size(n: Any) -> int:
    """The number of pulls to share out. A forecast such as 2e4 will do, if it is whole."""
    checks.number("n", n)
    return count("n", n)


def split(
    policy: Policy,
    state: State,
    offered: Array | None,
    share: float,
    rng: np.random.Generator,
    size: int,
    has_varied: bool,
) -> Array:
    """Each arm's part of `size` pulls, (K,). `has_varied` is whether any two rewards have differed.

    Each arm on offer first gets its minimum share. The rest goes to the policy's choices, a block
    at a time, and each is chosen as if those before it had given the rewards expected.
    """
    arm_count = len(state.noise_sd)
    arms = np.arange(arm_count) if offered is None else offered
    blocks = len(arms) * max(math.ceil(BLOCKS / len(arms)), BLOCKS_PER_ARM)  # so all can be equal
    counts = np.zeros(arm_count, np.int64)
    if size < len(arms):  # then the minimum shares can only be chances
        np.add.at(counts, choosing.batch(policy, state, offered, share, rng, size), 1)
        return counts

    least = min(math.ceil(round(share * size, 6)), size // len(arms))
    if least:
        counts[arms] = least
        for arm in arms.tolist():
            state = _anticipate(policy, state, arm, least, has_varied)

    left, owed = size - least * len(arms), np.zeros(len(arms))
    for blocks_left in range(min(blocks, left), 0, -1):
        choice = _next(policy, state if offered is None else state.narrow(offered), owed, rng)
        arm, pulls = int(arms[choice]), left // blocks_left
        counts[arm] += pulls
        left -= pulls
        state = _anticipate(policy, state, arm, pulls, has_varied)
    return counts


def _next(policy: Policy, state: State, owed: Array, rng: np.random.Generator) -> int:
    """The arm for the next block. A policy that knows its chances gets them without a draw.

    `owed` is each arm's chances so far, less its blocks, and is changed in place.
    """
    exact = policy.exact_chances(state)
    if exact is None:
        return choosing.choose(policy, state, None, 0, rng)
    owed += choosing.checked_chances(exact, len(owed))
    arm = int(first_max(owed, scale=1e4))  # near ties go to the first arm on every processor
    owed[arm] -= 1
    return arm


def _anticipate(policy: Policy, state: State, arm: int, pulls: int, has_varied: bool) -> State:
    """`Policy.anticipate` for the first pull, and the others in one step."""
    after_one, rest = policy.anticipate(state, arm), pulls - 1
    if not rest or after_one is state:  # or the policy takes no notice of outstanding pulls
        return after_one
    # They vary as much as the policy expects. But its noise level means nothing before any has.
    mean, sd = float(after_one.means[arm]), float(after_one.noise_sd[arm]) * has_varied
    is_it = one_hot(arm, len(state.noise_sd))
    tally = Tally(is_it * float(rest), is_it * mean, is_it * (rest * sd**2))
    return (
        policy.learn_tally(after_one, tally)
        or policy.learn_group(after_one, arm, mean, rest, sd)
        or policy._merged(after_one, tally)
        or after_one.observe_group(arm, mean, rest)  # the estimate alone, for a policy like EBIDS
    )
