"""The variant behind the paper's published figures. It differs from the printed one in two ways.

1. Confidence bounds, and so gap estimates, use the squared width φᵀW⁻¹φ. Gains, B̂ and B̃ do not
   change. Theorem 2 and the propositions do not cover these narrower intervals.
2. OLSOFUL's G takes a difference of determinants, where we read a ratio.
"""

import math
from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Array
from ..ridge import State
from .baselines import OLSOFUL, Opening
from .protocol import Choice, Optimistic, Policy, Random, check_policy


class _SquaredWidths(State):
    @property
    def widths(self) -> Array:
        return self.variances


class _ReleasedOLSOFUL(OLSOFUL):
    def _log_det_term(self, state: State) -> Array:
        """√G with G = log(det V_t − det V_τ + 2·log(1/δ)), worked in logarithms."""
        opening = state.recall(Opening)
        share = -np.expm1(opening.log_det_tau - state.log_det)
        with np.errstate(divide="ignore"):  # at t = τ the difference is 0
            difference = opening.log_det_1 + state.log_det + np.log(share)
        return np.sqrt(np.maximum(np.logaddexp(difference, math.log(-2 * math.log(self.delta))), 0))


@dataclass(frozen=True, repr=False)
class Released(Policy):
    """What `as_released` returns. `policy` holds the settings."""

    policy: Optimistic

    def __repr__(self) -> str:
        return f"as_released({self.policy!r})"

    @property
    def _rule(self) -> Optimistic:
        policy = self.policy
        return _ReleasedOLSOFUL(delta=policy.delta) if type(policy) is OLSOFUL else policy

    @property
    def follows_changing_arms(self) -> bool:
        return self.policy.follows_changing_arms

    def start(self, features: Array, noise_sd: Array) -> State:
        state = self.policy.start(features, noise_sd)
        return _SquaredWidths(*(getattr(state, field.name) for field in fields(State)))

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        return self.policy.learn(state, arm, reward)

    def choose(self, state: State, rng: Random) -> Choice:
        return self._rule.choose(state, rng)

    def bound(self, state: State) -> Array | float | None:
        return self.policy.bound(state)

    def radius(self, state: State) -> Array:
        return self._rule.radius(state)

    def learn_group(
        self, state: State, arm: int, mean: float, pulls: int, sd: float
    ) -> State | None:
        return self.policy.learn_group(state, arm, mean, pulls, sd)

    def exact_chances(self, state: State) -> Array | None:
        return self._rule.exact_chances(state)

    @property
    def assumed_bound(self) -> float | None:
        return self.policy.assumed_bound

    @property
    def assumed_gamma(self) -> float | None:
        return self.policy.assumed_gamma


def as_released(policy: Policy) -> Released:
    """The variant of `policy` behind the published figures: less regret, and no guarantee."""
    if isinstance(policy, Released):
        return policy
    check_policy("policy", policy)
    if not isinstance(policy, Optimistic):
        raise ValueError(f"policy {type(policy).__name__} is not in the paper's released study")
    return Released(policy)


def as_printed(policy: Policy) -> Policy:
    """The policy inside `as_released`, which holds the settings; any other as it is."""
    return policy.policy if isinstance(policy, Released) else policy
