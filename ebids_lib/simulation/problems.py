"""Bandit problems, and the paper's five scenarios."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Self

import numpy as np
import pandas as pd

from .. import checks
from ..arrays import Array, pick
from ..policies import Policy
from . import _noise

PAPER_THETA = (-5.0, 1.0, 1.0, 1.5, 2.0)


class Bandit:
    """A linear bandit: arm a pays ⟨features[a], theta⟩ plus noise of deviation noise_sd[a].

    Shapes: features (K, d), theta (d,), and each noise level (K,) or one number.

    `noise` is "gaussian"; "bounded", for ±noise_sd with equal chances; "bernoulli", for rewards of
    0 or 1; or a frozen SciPy distribution, which is standardised and then scaled.

    Policies are told `features` and `noise_sd`. To make those wrong, give `means` (K,) or
    `true_noise_sd`: rewards and regret follow them. With `means`, a `theta` of None is their
    least-squares fit.
    """

    _true_noise_sd: Array | None = None

    def __init__(
        self,
        features: Any,
        theta: Any,
        noise_sd: Any,
        *,
        noise: Any = "gaussian",
        true_noise_sd: Any = None,
        means: Any = None,
    ) -> None:
        if checks.is_table(features):
            features = checks.as_frame(features)
        self.features, self.noise_sd = checks.arms(features, noise_sd)
        if means is not None:
            means = _for_each_arm("means", means, features)
            theta = np.linalg.lstsq(self.features, means)[0] if theta is None else theta
        if isinstance(features, pd.DataFrame):
            theta = checks.aligned("theta", theta, features.columns)
        self.theta = checks.array("theta", theta)
        if self.theta.shape != self.features.shape[1:]:
            raise ValueError(
                f"theta must have one entry for each of the {self.features.shape[1]} columns of "
                f"features, but has shape {self.theta.shape}"
            )
        self.means = self.features @ self.theta if means is None else means
        self.noise = _noise.checked(noise)
        if self.noise == "bernoulli":
            _noise.check_chances(self.means)
            if true_noise_sd is not None:
                raise ValueError("true_noise_sd cannot go with 'bernoulli': the means decide it")
        if true_noise_sd is not None:
            self.true_noise_sd = _for_each_arm("true_noise_sd", true_noise_sd, features)
            if self.true_noise_sd.min() < 0:
                raise ValueError(f"true_noise_sd must not be negative, as in {true_noise_sd}")

    def __repr__(self) -> str:
        arms, d = self.features.shape[-2:]
        return f"<{type(self).__name__}: {arms} arms, {d} features>"

    @property
    def theta_norm(self) -> float:
        """B* = ‖θ*‖, the bound that an oracle is given."""
        return float(np.linalg.norm(self.theta, axis=-1).max())

    @property
    def true_noise_sd(self) -> Array:
        """The deviation of each arm's rewards, (..., K). By default, what policies are told."""
        if self._true_noise_sd is not None:
            return self._true_noise_sd
        return (
            np.sqrt(self.means * (1 - self.means)) if self.noise == "bernoulli" else self.noise_sd
        )

    @true_noise_sd.setter
    def true_noise_sd(self, levels: Array) -> None:
        self._true_noise_sd = levels

    @property
    def gaps(self) -> Array:
        """Δ(a): how far each arm's mean falls short of the best, (..., K)."""
        return self.means.max(axis=-1, keepdims=True) - self.means

    def reward(self, arm: Array | int, luck: Array | float) -> Array:
        """The reward of `arm`, given a standard normal draw. Policies that share draws pair up."""
        if self.noise == "bernoulli":
            return _noise.coin(pick(self.means, arm), luck)
        if callable(self.noise):
            luck = self.noise(luck)
        elif self.noise != "gaussian":
            luck = np.sign(luck)
        return pick(self.means, arm) + pick(self.true_noise_sd, arm) * luck

    def objection(self, policy: Policy) -> str | None:
        """A reason for `simulate` to warn of this policy. A problem made from data may have one."""
        return None

    def draw(self, rng: np.random.Generator) -> Self:
        """The problem of one repeat: a fixed bandit is the same in all."""
        return self


def _for_each_arm(name: str, values: Any, features: Any) -> Array:
    """One number for each row of `features`. A Series or a dict is matched to them by label."""
    if isinstance(values, (pd.Series, dict)):
        values = checks.aligned(name, values, pd.DataFrame(features).index)
    numbers, arms = checks.array(name, values), len(features)
    if numbers.shape not in ((), (arms,)):
        raise ValueError(
            f"{name} must be one number, or one for each of the {arms} rows of features, "
            f"but has shape {numbers.shape}"
        )
    return np.broadcast_to(numbers, arms)


@dataclass(frozen=True)
class Scenario:
    """A problem that is drawn anew for each repeat, by `draw(rng)`, always in the same shape."""

    draw: Callable[[np.random.Generator], Any]  #: it gives a `Bandit`, or a `ChangingBandit`

    @property
    def theta_norm(self) -> float:
        """B*, for a scenario such as the paper's, whose ‖θ*‖ is the same in every draw."""
        first, second = (self.draw(np.random.default_rng(seed)).theta_norm for seed in (0, 1))
        if not np.isclose(first, second, rtol=1e-9, atol=0):
            raise ValueError("this scenario has no single theta_norm: it differs between draws")
        return first


def stack(bandits: Sequence[Bandit]) -> Bandit:
    """Bandits of one shape as one, whose arrays have a leading axis of repeats.

    Its noise, and any attribute that a subclass adds, are the first bandit's.
    """
    kinds = {(bandit.features.shape, _noise.kind(bandit.noise)) for bandit in bandits}
    if len(kinds) > 1:
        raise ValueError(f"problem must draw one shape and kind of noise, but drew {sorted(kinds)}")
    batch = copy.copy(bandits[0])
    names = ["features", "theta", "noise_sd", "means"]
    if any(bandit._true_noise_sd is not None for bandit in bandits):
        names.append("true_noise_sd")
    for name in names:
        setattr(batch, name, np.stack([getattr(bandit, name) for bandit in bandits]))
    return batch


def small_example() -> Bandit:
    """The course's running example: four arms in the plane, with B* = 2.5. Arm 1 is best."""
    return Bandit([[1, 0], [0.8, 0.6], [0, 1], [-0.6, 0.8]], [2, 1.5], [0.5, 1, 0.2, 0.5])


def _random_arms(
    arms: int, random_noise: bool, d: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    features = rng.uniform(-1, 1, (arms, d)) / np.sqrt(d)
    return features, rng.uniform(0.1, 1, arms) if random_noise else np.repeat([1, 0.2], arms // 2)


@cache
def _spline_basis() -> tuple[Array, Array]:
    """The 1,000 actions, and at each the 12 cubic B-splines on ten equally spaced knots.

    The authors' knots repeat each end once more, which adds two splines that vanish on [0, 1).
    """
    from scipy.interpolate import BSpline  # slow to import, and only this scenario needs it

    actions = np.arange(1000) / 1000
    knots = np.pad(np.linspace(0, 1, 10), 3, mode="edge")
    return actions, BSpline(knots, np.eye(12), 3)(actions)


def _spline_arms(d: int, rng: np.random.Generator) -> tuple[Array, Array]:
    actions, basis = _spline_basis()
    return basis @ rng.uniform(0, 1, (12, d)), np.exp(0.5 - 3 * actions)


_ARMS: dict[str, Callable[[int, np.random.Generator], tuple[Array, Array]]] = {
    "ten_arms": partial(_random_arms, 10, False),
    "ten_arms_random_noise": partial(_random_arms, 10, True),
    "twenty_arms_random_noise": partial(_random_arms, 20, True),
    "twenty_arms": partial(_random_arms, 20, False),
    "splines": _spline_arms,
}
SCENARIOS = tuple(_ARMS)  # the paper's Figures 2, 4a, 4b, 4c and 4d, in that order


def _draw(name: str, theta: Array, noise: Any, rng: np.random.Generator) -> Bandit:
    features, noise_sd = _ARMS[name](len(theta), rng)
    return Bandit(features, theta, noise_sd, noise=noise)


def scenario(name: str, *, theta: Any = PAPER_THETA, noise: Any = "gaussian") -> Scenario:
    """One of the paper's `SCENARIOS`. Another `theta` changes the dimension with it."""
    if name not in SCENARIOS:
        raise ValueError(
            f"name {name!r} is an unknown scenario: choose from {', '.join(SCENARIOS)}"
        )
    theta = checks.array("theta", theta)
    if theta.ndim != 1 or theta.size == 0:
        raise ValueError(f"theta must be a vector of one entry or more, not of shape {theta.shape}")
    problem = Scenario(partial(_draw, name, theta, _noise.checked(noise)))
    problem.draw(np.random.default_rng(0))  # so that bad settings are refused now
    return problem
