"""The paper's policies, as printed. A policy is immutable settings; its knowledge is a `State`."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from . import checks, formulas, ids
from .arrays import Array, first_max
from .ridge import State


class Random(Protocol):
    """A policy's source of randomness. Each call gives one draw for each repeat."""

    def random(self) -> Any:
        """Uniform on [0, 1), (...)."""

    def standard_normal(self, size: int) -> Array:
        """Standard normal, (..., size)."""


class Choice(NamedTuple):
    """The arm to play (...), and for IDS the gaps and gains (..., K) that led to it."""

    arm: Array
    gaps: Array | None = None
    gains: Array | None = None


@dataclass(frozen=True)
class Policy:
    """Subclass this and write `choose`: your policy then runs in `simulate` and in `Agent`."""

    def choose(self, state: State, rng: Random) -> Choice:
        """Pick an arm for each repeat."""
        raise NotImplementedError(f"{type(self).__name__} must define choose(state, rng)")

    def start(self, features: Array, noise_sd: Array) -> State:
        """The state before any data: weighted ridge, with the policy's `gamma` or else 0.2."""
        return State.start(features, noise_sd, getattr(self, "gamma", 0.2))

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        """The state after one more reward. It leaves `state` as it was."""
        return state.observe(arm, reward)

    def bound(self, state: State) -> Array | float | None:
        """The bound on ‖θ*‖ in force at this step, if the policy has one."""
        return None

    def radius(self, state: State) -> Array:
        """Widths times this (...) are the margins. The default, 1.96, guarantees nothing."""
        return np.full_like(state.log_det, 1.96)

    def margins(self, state: State) -> Array:
        """The half-width of each arm's interval, (..., K)."""
        return (state.widths.T * self.radius(state)).T

    def intervals(self, state: State) -> tuple[Array, Array]:
        """The lower and upper confidence bounds on each arm's mean reward, (..., K) each."""
        margins = self.margins(state)
        return state.means - margins, state.means + margins

    def _check(self, **rules: Callable[[str, Any], Any]) -> None:
        """Check the named settings, and keep them as plain Python numbers."""
        for name, rule in rules.items():
            object.__setattr__(self, name, rule(name, getattr(self, name)))


def check_policy(name: str, policy: object) -> None:
    """Refuse anything but an instance of `Policy`."""
    if not isinstance(policy, Policy):
        raise TypeError(f"{name} must be a policy such as EBIDS(100), not {policy!r}")


def chosen_arm(choice: Choice, state: State) -> Array:
    """The arm in what a policy's `choose` returned, refused unless it is one of `state`'s."""
    if not isinstance(choice, Choice):
        raise TypeError(f"a policy's choose must return Choice(arm), not {type(choice).__name__}")
    arm, shape = np.asarray(choice.arm), state.noise_sd.shape
    if arm.dtype.kind not in "iu" or arm.shape != shape[:-1]:
        raise TypeError(
            f"a policy must choose one integer arm for each repeat, shape {shape[:-1]}, "
            f"not {arm.dtype} of shape {arm.shape}"
        )
    low, high = (arm.min(), arm.max()) if arm.ndim else (int(arm),) * 2
    if low < 0 or high >= shape[-1]:
        raise ValueError(
            f"a policy chose arm {low if low < 0 else high}, not in 0..{shape[-1] - 1}"
        )
    return arm


@dataclass(frozen=True)
class Optimistic(Policy):
    """Play the arm of highest upper confidence bound. Subclasses supply the radius."""

    def choose(self, state: State, rng: Random) -> Choice:
        return Choice(first_max(state.means + self.margins(state)))

    def information(self, state: State, leader: Array) -> Array:
        """Each arm's gain (..., K), here I^UCB. Override this in an IDS policy to use your own."""
        return formulas.ucb_information(state.whitened, state.variances, state.noise_sd, leader)

    def gaps_and_gains(self, state: State) -> tuple[Array, Array]:
        """What IDS weighs, (..., K) each. Both refer to the leader: the arm that UCB would play."""
        margins = self.margins(state)
        leader = first_max(state.means + margins)
        return formulas.gap_estimates(state.means, margins, leader), self.information(state, leader)


@dataclass(frozen=True)
class UCB(Optimistic):
    """Weighted UCB on Theorem 2's ellipsoid, trusting that ‖θ*‖ ≤ `norm_bound`.

    `gamma` is the ridge penalty and `delta` the failure probability; None means δ_t = 1/t².
    """

    norm_bound: float
    _: KW_ONLY
    gamma: float = 0.2
    delta: float | None = None

    def __post_init__(self) -> None:
        self._check(norm_bound=checks.positive, gamma=checks.positive)
        if self.delta is not None:
            self._check(delta=checks.fraction)

    def bound(self, state: State) -> float:
        return self.norm_bound

    def radius(self, state: State) -> Array:
        delta = self.delta or 1 / state.t**2
        return formulas.radius(state.log_det, delta, self.gamma, self.norm_bound)


@dataclass(frozen=True, kw_only=True)
class IDSUCB(UCB):
    """Algorithm 1: IDS with the gain I^UCB. It mixes two arms unless `deterministic`."""

    deterministic: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(deterministic=checks.flag)

    def choose(self, state: State, rng: Random) -> Choice:
        gaps, gains = self.gaps_and_gains(state)
        if self.deterministic:
            return Choice(ids.best_arm(gaps, gains), gaps, gains)
        cheap, informative, weight = ids.best_mixture(gaps, gains)
        return Choice(np.where(rng.random() < weight, informative, cheap), gaps, gains)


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

    def hat_bound(self, state: State) -> Array:
        """B̂_t: how far the ellipsoid built on B reaches from the origin, or B if that is less."""
        return self._bounds(state, state.smallest_eigenvalue)[0]

    def tilde_bound(self, state: State) -> Array:
        """B̃_t: the least reach so far of the ellipsoids built on B̂_τ, or B if that is less."""
        return state.memory["tilde_bound"]

    def bound(self, state: State) -> Array:
        return self.hat_bound(state) if state.t <= self.bound_steps else self.tilde_bound(state)

    def radius(self, state: State) -> Array:
        return self._radius(state, self.bound(state))

    def start(self, features: Array, noise_sd: Array) -> State:
        return self._tighten(super().start(features, noise_sd))

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        return self._tighten(state.observe(arm, reward))

    def _radius(self, state: State, bound: Array | float) -> Array:
        delta = formulas.confidence_level(self.delta, state.t)
        return formulas.radius(state.log_det, delta, self.gamma, bound)

    def _bounds(self, state: State, smallest_eigenvalue: Array) -> tuple[Array, Array]:
        """B̂_t, and this step's candidate for B̃_t: the same reach, with B̂_t in place of B."""

        def reach(bound: Array | float) -> Array:
            radius = self._radius(state, bound)
            return formulas.ellipsoid_reach(state.theta, radius, smallest_eigenvalue)

        hat = np.minimum(self.norm_bound, reach(self.norm_bound))
        return hat, reach(hat)

    def _tighten(self, state: State) -> State:
        """Bring B̃ up to date.

        Finding λ_min would be half the cost of a step in phase two, where B̃ seldom falls. One
        power iteration on W⁻¹ can only overestimate λ_min, and so underestimate the candidate.
        Only the repeats in which that underestimate beats B̃ need the exact value.
        """
        so_far = state.memory.get("tilde_bound", self.norm_bound)
        if state.t <= self.bound_steps + 1:
            eigenvalue = state.smallest_eigenvalue
            if state.t > self.bound_steps:
                state.memory["axis"] = state.weakest_direction
        else:
            white = np.einsum("...i,...ij", state.memory["axis"], state.root)
            axis = np.einsum("...ij,...j", state.root, white)
            eigenvalue = np.asarray(np.vecdot(axis, axis) ** -0.5)
            state.memory["axis"] = axis * eigenvalue[..., None]
            may_fall = self._bounds(state, eigenvalue)[1] < so_far
            if not np.count_nonzero(may_fall):
                return state
            eigenvalue[may_fall] = formulas.smallest_eigenvalue(state.root[may_fall])
        state.memory["tilde_bound"] = np.minimum(so_far, self._bounds(state, eigenvalue)[1])
        return state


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
        bound_gains = formulas.bound_information(state.omega, state.smallest_eigenvalue)
        return formulas.bam_information(bound_gains, action_gains, self.alpha)

    def choose(self, state: State, rng: Random) -> Choice:
        gaps, gains = self.gaps_and_gains(state)
        return Choice(ids.best_arm(gaps, gains), gaps, gains)
