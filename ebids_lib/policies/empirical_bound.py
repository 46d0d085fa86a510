"""The policies that learn the bound: EB-UCB, and the paper's Algorithm 2, EBIDS."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import checks, formulas, ids
from ..arrays import Array, column
from ..ridge import State
from .protocol import Choice, Optimistic, Random


class LearntBound(NamedTuple):
    """What EB-UCB and EBIDS carry from step to step."""

    tilde: Array  #: B̃_t, (...)
    axis: Array | None = None  #: in phase two, a guess at v_min (..., d), which only saves time


@dataclass(frozen=True)
class EBUCB(Optimistic):
    """UCB with a learnt norm bound: B̂_t for the first `bound_steps` steps (T_B), then B̃_t."""

    norm_bound: float
    _: KW_ONLY
    bound_steps: int = 50
    gamma: float = 0.2
    delta: float = 1e-3

    def __post_init__(self) -> None:
        self._check(norm_bound=checks.positive, gamma=checks.positive, delta=checks.fraction)
        self._check(bound_steps=lambda name, value: checks.integer(name, value, least=0))

    @property
    def assumed_bound(self) -> float:
        return self.norm_bound

    @property
    def follows_changing_arms(self) -> bool:
        return not self._overrides(EBUCB.start)

    def ellipsoid_radius(self, state: State, bound: Array | float) -> Array:
        """√β_t(bound), (...): the radius in the W norm of the ellipsoid built on `bound`."""
        delta = formulas.confidence_level(self.delta, state.t)
        return formulas.radius(state.log_det, delta, self.gamma, bound)

    def ellipsoid_reach(self, state: State, bound: Array | float) -> Array:
        """How far from the origin the ellipsoid built on `bound` may reach, (...).

        Both B̂ and B̃ are made of this, so override it to change both.
        """
        return self._reach(state, bound, state.smallest_eigenvalue)

    def hat_bound(self, state: State) -> Array:
        """B̂_t: the reach of the ellipsoid built on B, or B if that is less. B̃ is built on it."""
        return np.minimum(self.norm_bound, self.ellipsoid_reach(state, self.norm_bound))

    def tilde_bound(self, state: State) -> Array:
        """B̃_t: the least reach so far of the ellipsoids built on B̂_τ, or B if that is less."""
        return state.recall(LearntBound).tilde

    def bound(self, state: State) -> Array:
        return self.hat_bound(state) if state.t <= self.bound_steps else self.tilde_bound(state)

    def radius(self, state: State) -> Array:
        return self.ellipsoid_radius(state, self.bound(state))

    def start(self, features: Array, noise_sd: Array) -> State:
        return self._tighten(super().start(features, noise_sd))

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        return self._tighten(state.observe(arm, reward))

    def _reach(self, state: State, bound: Array | float, eigenvalue: Array) -> Array:
        """‖θ̂_t‖ + √(β_t(bound) / λ_min), where `eigenvalue` is λ_min."""
        return formulas.ellipsoid_reach(
            state.theta, self.ellipsoid_radius(state, bound), eigenvalue
        )

    def _tighten(self, state: State) -> State:
        """B̃_t = min(B̃_{t−1}, the reach of the ellipsoid built on B̂_t), from B̃_0 = B."""
        state.notes = before = state.notes or LearntBound(np.asarray(self.norm_bound))
        if self._overrides(EBUCB.hat_bound) or self._overrides(EBUCB.ellipsoid_reach):
            reach, axis = self._checked_reach(state), None
        elif state.t <= self.bound_steps:
            reach, axis = self.ellipsoid_reach(state, self.hat_bound(state)), None
        else:
            reach, axis = _sparing_eigenvalues(partial(self._candidate, state), state, before)
        state.notes = LearntBound(np.minimum(before.tilde, reach), axis)
        return state

    def _checked_reach(self, state: State) -> Array:
        """The reach of the ellipsoid built on B̂_t, for a subclass that has changed either."""
        shape = state.log_det.shape
        _check_override("ellipsoid_reach", self.ellipsoid_reach(state, self.norm_bound), shape)
        hat = self.hat_bound(state)
        _check_override("hat_bound", hat, shape if np.ndim(hat) else ())  # one number may serve all
        return self.ellipsoid_reach(state, hat)

    def _candidate(self, state: State, eigenvalue: Array) -> Array:
        """The reach of the ellipsoid built on B̂_t, if λ_min were `eigenvalue`."""
        hat = np.minimum(self.norm_bound, self._reach(state, self.norm_bound, eigenvalue))
        return self._reach(state, hat, eigenvalue)


@dataclass(frozen=True, kw_only=True)
class EBIDS(EBUCB):
    """Algorithm 2: deterministic IDS with a learnt norm bound.

    For the first `bound_steps` steps the gain is BAM, which gives weight `alpha` to shrinking the
    bound. After them it is I^EB-UCB alone.
    """

    alpha: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(alpha=checks.fraction)

    def information(self, state: State, leader: Array) -> Array:
        action_gains = super().information(state, leader)
        if state.t > self.bound_steps:
            return action_gains
        bound_gains = self.bound_information(state)
        if self._overrides(EBIDS.bound_information):
            _check_override("bound_information", bound_gains, action_gains.shape)
        return formulas.bam_information(bound_gains, action_gains, self.alpha)

    def bound_information(self, state: State) -> Array:
        """Each arm's bound gain I^B, (..., K). Override this to mix another gain into BAM."""
        return formulas.bound_information(state.omega, state.smallest_eigenvalue)

    def choose(self, state: State, rng: Random) -> Choice:
        gaps, gains = self.gaps_and_gains(state)
        return Choice(ids.best_arm(gaps, gains), gaps, gains)


def _check_override(name: str, values: Array | None, shape: tuple[int, ...]) -> None:
    """Refuse what would mix the repeats, or could be no length or gain."""
    if values is None or np.shape(values) != shape:
        given = "None" if values is None else f"the shape {np.shape(values)}"
        raise ValueError(
            f"{name} must return an array of shape {shape} here, not {given}. The first axis of "
            "each array holds the repeats, so sum or take norms with axis=-1."
        )
    if not np.all(values >= 0):
        raise ValueError(f"{name} must return numbers of 0 or more, not {np.min(values)}")


def _sparing_eigenvalues(
    candidate: Callable[[Array], Array], state: State, before: LearntBound
) -> tuple[Array, Array]:
    """`candidate(λ_min)`, exact wherever it is below B̃, and the next guess at v_min.

    Finding λ_min would be half the cost of a step in phase two, where B̃ seldom falls. One power
    iteration on W⁻¹ can only overestimate λ_min, and so underestimate the candidate. Only the
    repeats in which that underestimate beats B̃ need the exact value.
    """
    if before.axis is None:
        return candidate(state.smallest_eigenvalue), state.weakest_direction
    white = np.einsum("...i,...ij", before.axis, state.root)
    axis = np.einsum("...ij,...j", state.root, white)
    eigenvalue = np.asarray(np.vecdot(axis, axis) ** -0.5)
    axis, reach = axis * column(eigenvalue), candidate(eigenvalue)
    may_fall = reach < before.tilde
    if np.count_nonzero(may_fall):
        eigenvalue[may_fall] = formulas.smallest_eigenvalue(state.root[may_fall])
        reach = candidate(eigenvalue)
    return reach, axis
