"""From a policy's rule to an experiment's choices: among some arms, with a share for each."""

import warnings
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from .. import ids
from ..arrays import Array
from ..policies import IDSUCB, Policy
from ..policies.protocol import chosen_arm
from ..policies.released import as_printed
from ..ridge import State
from .arms import Arms
from .reading import items


def offer(arms: Arms, retired: frozenset[int], available: Iterable[Any] | None) -> Array | None:
    """The positions to choose among, or None for all."""
    if available is None:
        return np.delete(np.arange(len(arms.labels)), list(retired)) if retired else None
    listed, advice = list(items("available", available)), ""
    bits = [x for x in listed if isinstance(x, (Real, np.bool_)) and x in (0, 1)]
    if len(bits) == len(listed) == len(arms.labels):
        advice = "available looks like a mask, but is read as labels: list the arms themselves"
    try:
        named = {arms.find("available", arm) for arm in listed}
    except ValueError as error:
        raise ValueError(f"{error}. {advice}".rstrip(". ")) from None
    if not (offered := sorted(named - retired)):
        raise ValueError("available is empty, but for any retired arms: offer at least one arm")
    if advice and len(named) < len(listed):
        warnings.warn(f"{advice}. It offers {[arms.labels[i] for i in offered]}.", stacklevel=3)
    return np.array(offered)


def choose(
    policy: Policy, state: State, offered: Array | None, share: float, rng: np.random.Generator
) -> int:
    """One arm's position. Each offered arm has the chance `share`, and the policy has the rest."""
    state = state if offered is None else state.narrow(offered)
    # The draw's later digits: a user's simulated rewards may come from the very same seed.
    if not share or (arm := int(rng.random() * 2**20 % 1 / share)) >= len(state.noise_sd):
        arm = int(chosen_arm(policy.choose(state, rng), state))
    return arm if offered is None else int(offered[arm])


def chances(policy: Policy, state: State, offered: Array | None, share: float, draws: int) -> Array:
    """The chance that `choose` gives each arm, (K,). For most randomised rules it is estimated."""
    result, rng = np.zeros(len(state.noise_sd)), np.random.default_rng(0)
    state, unused = state if offered is None else state.narrow(offered), rng.bit_generator.state
    choice, count = policy.choose(state, rng), len(state.noise_sd)
    own: Array
    if rng.bit_generator.state == unused:
        own = np.bincount([chosen_arm(choice, state)], [1.0], count)
    elif type(as_printed(policy)).choose is IDSUCB.choose and choice.gaps is not None:
        *pair, weight = ids.best_mixture(choice.gaps, np.asarray(choice.gains))
        own = np.bincount(pair, [1 - weight, weight], count)
    else:
        drawn = [chosen_arm(policy.choose(state, rng), state) for _ in range(draws)]
        own = np.bincount(drawn, minlength=count) / draws
    result[slice(None) if offered is None else offered] = share + (1 - count * share) * own
    return result
