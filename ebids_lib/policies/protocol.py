"""What a policy is: immutable settings, and rules that act on its knowledge, a `State`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from .. import formulas
from ..arrays import Array, column, first_max, pick
from ..ridge import State
from ..tally import Tally

DEFAULT_GAMMA = 0.2  # the ridge penalty of the paper's study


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

    @property
    def needs_noise(self) -> bool:
        """Whether `start` uses its `noise_sd`. If not, an `Agent` may be made without one."""
        return True

    @property
    def follows_changing_arms(self) -> bool:
        """Whether it can play a `ChangingBandit`. By default, unless it overrides `start`."""
        return not self._overrides(Policy.start)

    def choose(self, state: State, rng: Random) -> Choice:
        """Pick an arm for each repeat."""
        raise NotImplementedError(f"{type(self).__name__} must define choose(state, rng)")

    def start(self, features: Array, noise_sd: Array) -> State:
        """The state before any data: weighted ridge, with the policy's `gamma` or else 0.2."""
        return State.start(features, noise_sd, getattr(self, "gamma", DEFAULT_GAMMA))

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        """The state after one more reward. It leaves `state` as it was."""
        return state.observe(arm, reward)

    def anticipate(self, state: State, arm: Array | int) -> State:
        """The state to choose from while a pull is outstanding: as if it paid what is expected."""
        return self.learn(state, arm, pick(state.means, arm))

    def bound(self, state: State) -> Array | float | None:
        """The bound on ‖θ*‖ in force at this step, if the policy has one."""
        return None

    def radius(self, state: State) -> Array:
        """Widths times this (...) are the margins. The default, 1.96, guarantees nothing."""
        return np.full_like(state.log_det, 1.96)

    def margins(self, state: State) -> Array:
        """The half-width of each arm's interval, (..., K)."""
        return state.widths * column(self.radius(state))

    def intervals(self, state: State) -> tuple[Array, Array]:
        """The lower and upper confidence bounds on each arm's mean reward, (..., K) each."""
        margins = self.margins(state)
        return state.means - margins, state.means + margins

    # What an `Agent` asks. For a policy that gives None, it makes do without the answer.

    def learn_group(
        self, state: State, arm: int, mean: float, pulls: int, sd: float
    ) -> State | None:
        """The state after `pulls` rewards of one arm, with this mean and deviation, in one step.

        Given None, the agent calls `learn` on the mean, once for each pull. By default that is
        the answer whenever `learn`, or the state's `observe`, does more than ridge regression.
        """
        if self._overrides(Policy.learn) or type(state).observe is not State.observe:
            return None
        return state.observe_group(arm, mean, pulls)

    def learn_tally(self, state: State, tally: Tally) -> State | None:
        """The state after all the rewards of `tally`, for a policy that ignores their order.

        Given None, the agent goes through a log row by row.
        """
        return None

    def exact_chances(self, state: State) -> Array | None:
        """The chance that `choose` gives each arm, (K,). Given None, the agent counts trials."""
        return None

    @property
    def levels_periods(self) -> bool:
        """Whether a log that has periods should go to `learn_periods`."""
        return False

    def learn_periods(self, state: State, cells: Tally) -> State | None:
        """`learn_tally` for a whole log with P periods, from a tally of each: (..., P, K)."""
        return None

    @property
    def assumed_bound(self) -> float | None:
        """The B for which the policy assumes ‖θ*‖ ≤ B. The agent warns if the data disagree."""
        return None

    @property
    def assumed_gamma(self) -> float | None:
        """The γ for which it assumes θ* ~ N(0, I/γ). The agent warns if the data disagree."""
        return None

    def _merged(self, state: State, tally: Tally) -> State | None:
        """`learn_tally` for what is no business of a subclass's `learn`, so that it still counts.

        That is a group's spread, which its mean does not show, and pulls that are only planned.
        """
        return None

    def _overrides(self, method: Callable[..., Any]) -> bool:
        """Whether a subclass has replaced `method`, so that a shortcut for it would be wrong."""
        return getattr(type(self), method.__name__) is not method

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
    if arm.ndim:
        low, high = arm.min(), arm.max()
    else:  # one live experiment, where NumPy's min and max would cost more than the rest
        low = high = int(arm)
    if low < 0 or high >= shape[-1]:
        raise ValueError(
            f"a policy chose arm {low if low < 0 else high}, not in 0..{shape[-1] - 1}"
        )
    return arm


@dataclass(frozen=True)
class Optimistic(Policy):
    """Play the arm of highest upper confidence bound. Subclasses supply the radius.

    The paper's IDS policies are subclasses too: they `choose` by the `gaps_and_gains` here.
    """

    def choose(self, state: State, rng: Random) -> Choice:
        return Choice(first_max(state.means + self.margins(state)))

    def information(self, state: State, leader: Array) -> Array:
        """Each arm's gain (..., K), here I^UCB. Override this in an IDS policy to use your own."""
        return formulas.ucb_information(state.whitened, state.variances, state.noise_sd, leader)

    def gaps_and_gains(self, state: State) -> tuple[Array, Array]:
        """What IDS weighs, (..., K) each. Both refer to `leader`, the arm that UCB would play."""
        margins = self.margins(state)
        leader = first_max(state.means + margins)
        return formulas.gap_estimates(state.means, margins, leader), self.information(state, leader)
