"""A problem whose arms are new at every step, and how a policy follows them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from .. import checks
from ..arrays import Array, matvec
from ..policies import Policy
from ..ridge import State, by_column, feature_units
from . import _noise
from .problems import Bandit


class ChangingBandit:
    """A linear bandit with new arms at every step, which is also called a contextual bandit.

    `draw_arms(rng)` gives one step's features (K, d) and noise levels, (K,) or one number. K must
    stay the same, and all that is random must come from `rng`. `theta` and `noise` are as in
    `Bandit`. A pull's regret is measured from the best arm of its own step.

    This is for `simulate` only, and for policies whose `follows_changing_arms` is true.
    """

    _told_noise = 1.0  # policies are told this multiple of the noise levels

    def __init__(
        self,
        draw_arms: Callable[[np.random.Generator], tuple[Any, Any]],
        theta: Any,
        *,
        noise: Any = "gaussian",
    ) -> None:
        if not callable(draw_arms):
            raise TypeError(f"draw_arms must be a function of rng, not {type(draw_arms).__name__}")
        self.draw_arms, self.noise = draw_arms, _noise.checked(noise)
        self.theta = checks.array("theta", theta)
        self._one_step(np.random.default_rng(0))  # so that bad arms are refused now

    def __repr__(self) -> str:
        return f"<ChangingBandit: {len(self.theta)} features>"

    @property
    def theta_norm(self) -> float:
        """B* = ‖θ*‖, the bound that an oracle is given."""
        return float(np.linalg.norm(self.theta))

    def draw(self, rng: np.random.Generator) -> Self:
        """The problem of one repeat, which is the same in all. Its arms are drawn later."""
        return self

    def _one_step(self, rng: np.random.Generator) -> Bandit:
        """One step's arms as a problem of their own."""
        features, noise_sd = _pair(self.draw_arms(rng))
        return self._as_told(Bandit(features, self.theta, noise_sd, noise=self.noise))

    def _as_told(self, bandit: Bandit) -> Bandit:
        if self._told_noise != 1:
            bandit.true_noise_sd = bandit.true_noise_sd  # fixed, before what it follows is changed
            bandit.noise_sd = self._told_noise * bandit.noise_sd
        return bandit


def steps(
    problems: Sequence[ChangingBandit], rngs: Sequence[np.random.Generator], shape: tuple[int, ...]
) -> Iterator[Bandit]:
    """For each step, every repeat's arms as one bandit. Their features must have this `shape`."""
    theta = np.stack([problem.theta for problem in problems])
    while True:
        features, noise_sd = np.empty((len(rngs), *shape)), np.empty((len(rngs), shape[0]))
        for row, (problem, rng) in enumerate(zip(problems, rngs, strict=True)):
            features[row], noise_sd[row] = _in_shape(problem.draw_arms(rng), shape)
        batch = Bandit.__new__(Bandit)  # its constructor takes one repeat only
        batch.features = checks.array("draw_arms's features", features)
        batch.noise_sd = checks.array("draw_arms's noise levels", noise_sd)
        checks.positive("draw_arms's noise levels", noise_sd.min())
        batch.theta, batch.means, batch.noise = theta, matvec(features, theta), problems[0].noise
        if batch.noise == "bernoulli":
            _noise.check_chances(batch.means)
        yield problems[0]._as_told(batch)


def _pair(drawn: object) -> tuple[Any, Any]:
    if not isinstance(drawn, tuple) or len(drawn) != 2:
        raise TypeError(f"draw_arms must return (features, noise_sd), not {type(drawn).__name__}")
    return drawn


def _in_shape(drawn: object, shape: tuple[int, ...]) -> tuple[Array, Array]:
    features, noise_sd = map(np.asarray, _pair(drawn))
    if features.shape != shape or noise_sd.shape not in ((), shape[:1]):
        raise ValueError(
            f"draw_arms must always give features of one shape, at first {shape}, "
            "with one noise level, or one for each arm"
        )
    return features, noise_sd


def check_follows(label: str, policy: Policy) -> None:
    """Refuse a policy that would go on acting on the first step's arms."""
    if not policy.follows_changing_arms:
        raise ValueError(
            f"policies[{label!r}], {policy!r}, cannot follow changing arms: its `start` may keep "
            "facts about the first ones. If it is your own and keeps none, give its class "
            "`follows_changing_arms = True`."
        )


def start(policy: Policy, bandit: Bandit) -> State:
    """The policy's first state, open to every direction, and not only to those of the first arms.

    A state works in the span of the features that it starts with. So we add an arm on each axis.
    """
    features, noise_sd = bandit.features, bandit.noise_sd
    axes = np.eye(features.shape[-1]) * feature_units(features).max(axis=-1)[..., None, None]
    their_noise = np.repeat(noise_sd.max(axis=-1, keepdims=True), features.shape[-1], axis=-1)
    spanning = np.concatenate([features, axes], axis=-2)
    state = policy.start(spanning, np.concatenate([noise_sd, their_noise], axis=-1))
    return offer(state, bandit)


def offer(state: State, bandit: Bandit) -> State:
    """The same knowledge, with this bandit's arms to choose from."""
    return replace(state, features=by_column(bandit.features), noise_sd=bandit.noise_sd)
