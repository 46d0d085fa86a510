"""The variant behind the paper's published figures. It differs from the printed one in two ways.

1. Confidence bounds, and so gap estimates, use the squared width φᵀW⁻¹φ. Gains, B̂ and B̃ do not
   change. Theorem 2 and the propositions do not cover these narrower intervals.
2. OLSOFUL's G takes a difference of determinants, where we read a ratio.
"""

import copy
import math
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from ..arrays import Array
from ..ridge import State
from ..tally import Tally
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


@cache
def _with_released_radius(kind: type) -> type:
    """OLSOFUL or a subclass of it, with the released G beneath whatever the subclass changes."""
    return (
        _ReleasedOLSOFUL if kind is OLSOFUL else type(kind.__name__, (kind, _ReleasedOLSOFUL), {})
    )


@dataclass(frozen=True, repr=False)
class Released(Policy):
    """What `as_released` returns. `policy` holds the settings, and answers every question."""

    policy: Optimistic

    def __repr__(self) -> str:
        return f"as_released({self.policy!r})"

    @property
    def _rule(self) -> Optimistic:
        if not isinstance(self.policy, OLSOFUL):
            return self.policy
        rule = copy.copy(self.policy)
        kind: type = type(rule)
        object.__setattr__(rule, "__class__", _with_released_radius(kind))
        return rule

    @property
    def needs_noise(self) -> bool:
        return self.policy.needs_noise

    @property
    def follows_changing_arms(self) -> bool:
        return self.policy.follows_changing_arms

    def start(self, features: Array, noise_sd: Array) -> State:
        return self._squared(self._rule.start(features, noise_sd))

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        return self._squared(self._rule.learn(state, arm, reward))

    def anticipate(self, state: State, arm: Array | int) -> State:
        return self._squared(self._rule.anticipate(state, arm))

    def _squared(self, state: State) -> State:
        if isinstance(state, _SquaredWidths):
            return state
        if type(state) is not State:
            raise TypeError(
                f"as_released must replace the state, so it cannot keep the {type(state).__name__} "
                f"of {type(self.policy).__name__}. Square the widths in that class instead."
            )
        return _SquaredWidths(*(getattr(state, field.name) for field in fields(State)))

    def choose(self, state: State, rng: Random) -> Choice:
        return self._rule.choose(state, rng)

    def bound(self, state: State) -> Array | float | None:
        return self._rule.bound(state)

    def radius(self, state: State) -> Array:
        return self._rule.radius(state)

    def margins(self, state: State) -> Array:
        return self._rule.margins(state)

    def intervals(self, state: State) -> tuple[Array, Array]:
        return self._rule.intervals(state)

    def learn_group(
        self, state: State, arm: int, mean: float, pulls: int, sd: float
    ) -> State | None:
        return self._rule.learn_group(state, arm, mean, pulls, sd)

    def learn_tally(self, state: State, tally: Tally) -> State | None:
        return self._rule.learn_tally(state, tally)

    def exact_chances(self, state: State) -> Array | None:
        return self._rule.exact_chances(state)

    @property
    def levels_periods(self) -> bool:
        return self.policy.levels_periods

    def learn_periods(self, state: State, cells: Tally) -> State | None:
        return self._rule.learn_periods(state, cells)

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
