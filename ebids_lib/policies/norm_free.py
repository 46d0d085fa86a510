"""IDS with no bound on ‖θ*‖. This goes beyond the paper; chapter 10 has the proofs.

The estimate is weighted least squares with no penalty, updated one reward at a time. `unpenalised`
has what this policy shares with AutoIDS.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .. import checks, ids
from ..arrays import Array, first_max, matvec, pick, smallest
from ..ridge import State, feature_units, span
from .protocol import Choice, Policy, Random
from .unpenalised import (
    POWER,
    Contrasts,
    Unpenalised,
    behind_greedy,
    on_offer,
    opening_limit,
)

_RANGE = 1e13  # the largest ratio of two sizes that leaves a few digits after rounding


class Survey(NamedTuple):
    """What NormFreeIDS keeps: the cost of its fit, and the directions that it has yet to play."""

    spent: Array  #: Σ −log(1 − τ·leverage) over the pulls so far, (...)
    units: Array  #: the largest size of each feature, (..., d)
    rank: Array  #: the dimension of the arms' span, (...)
    missing: Array  #: how many of those dimensions are unplayed, (...)
    unseen: Array  #: the projector on the unplayed directions, (..., d, d)
    novelty: Array  #: each arm's squared distance from the span of those played, (..., K)


@dataclass(frozen=True, kw_only=True)
class NormFreeIDS(Policy):
    """Deterministic IDS on a confidence set that needs no norm bound, penalty or T_B.

    With probability 1 - `delta`, every interval holds at every step. `caution`, in (0, 1], is the
    share of the greedy arm's worst plausible gap that the gap estimates count. The regret bound is
    proportional to 1/`caution`: a higher value explores more, and recovers sooner from bad luck.
    """

    delta: float = 1e-3
    caution: float = 0.01

    def __post_init__(self) -> None:
        self._check(delta=checks.fraction, caution=checks.positive)
        if self.caution > 1:
            raise ValueError(f"caution must be at most 1, not {self.caution}")

    def start(self, features: Array, noise_sd: Array) -> State:
        units = feature_units(features)
        scaled = features / units[..., None, :]
        reached = span(scaled)[1].any(axis=-2)
        values = np.linalg.svd(scaled / noise_sd[..., None], compute_uv=False)
        is_swamped = values * _RANGE < values[..., :1]  # by the largest singular value
        _check_range(reached & is_swamped)
        d, rank = features.shape[-1], reached.sum(axis=-1)
        state = Unpenalised.from_root(features, noise_sd, np.zeros((*rank.shape, d, d)))
        unseen = np.eye(d) + np.zeros_like(state.root)  # one for each repeat
        novelty = _distances(scaled, unseen, rank)
        spent = np.zeros(rank.shape)
        state.notes = Survey(spent, units, rank, missing=rank, unseen=unseen, novelty=novelty)
        return state

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        survey = state.recall(Survey)
        is_new = pick(survey.novelty, arm) > 0
        # ν: the variance of the arm's estimate, in units of that of one reward.
        nu = pick(state.variances, arm) / pick(state.noise_sd, arm) ** 2
        _check_range(nu > _RANGE**2)
        after = state.observe(arm, reward)
        leverage = np.where(is_new, 1, nu / (1 + nu))
        after.notes = survey._replace(spent=survey.spent - np.log1p(-POWER * leverage))
        return _extend(state, after, arm, reward, is_new) if is_new.any() else after

    def learn_group(
        self, state: State, arm: int, mean: float, pulls: int, sd: float
    ) -> State | None:
        if self._overrides(NormFreeIDS.learn):
            return None
        state = self.learn(state, arm, mean)  # only the first pull can be a new direction
        if pulls == 1:
            return state
        survey, nu = state.recall(Survey), state.variances[arm] / state.noise_sd[arm] ** 2
        after = state.observe_group(arm, mean, pulls - 1)
        after.notes = survey._replace(spent=survey.spent + _spent_on_repeats(nu, pulls - 1))
        return after

    def radius(self, state: State) -> Array:
        """√β_t: θ* is within this of θ̂, in the V norm."""
        return np.sqrt((state.recall(Survey).spent - 2 * math.log(self.delta)) / POWER)

    def margins(self, state: State) -> Array:
        """The half-width of each arm's interval: infinite outside the span of the arms played."""
        novelty = on_offer(state, state.recall(Survey).novelty)
        return np.where(novelty > 0, np.inf, super().margins(state))

    def gaps_and_gains(self, state: State) -> tuple[Array, Array]:
        """What IDS weighs after the opening, (..., K) each: (10.6) and (10.7)."""
        greedy = first_max(state.means, scale=smallest(state.noise_sd)[..., 0])
        behind, contrasts = behind_greedy(state, greedy), Contrasts.of(state, greedy)
        likely_lead = contrasts.errors - behind  # by one standard error
        plausible_lead = self.radius(state)[..., None] * contrasts.errors - behind
        doubts = np.maximum(likely_lead, self.caution * plausible_lead)
        challenger = first_max(doubts)
        return behind + pick(doubts, challenger)[..., None], contrasts.gains(challenger)

    def choose(self, state: State, rng: Random) -> Choice:
        """The opening first spans the arms, then plays any whose variance exceeds 2d·ρ²."""
        survey, noise_variance = state.recall(Survey), state.noise_sd**2
        gaps, gains = self.gaps_and_gains(state)
        arm = ids.best_arm(gaps, gains)
        arm = _neediest(state.variances / noise_variance, opening_limit(survey.rank), arm)
        arm = _neediest(on_offer(state, survey.novelty) / noise_variance, 0, arm)
        return Choice(arm, gaps, gains)


def _neediest(needs: Array, limit: Array | int, otherwise: Array) -> Array:
    """The arm of greatest need (..., K) if that is over `limit`, and else the arm `otherwise`.

    AutoIDS has a rule like this, with wider ties. Sharing one would change seeded choices.
    """
    is_urgent = needs.max(axis=-1) > limit
    return np.where(is_urgent, first_max(needs), otherwise) if is_urgent.any() else otherwise


def _spent_on_repeats(nu: float, pulls: int) -> float:
    """Σ −log(1 − τ·leverage) over more pulls of an arm whose variance is now ν·ρ².

    With n = 1/ν, the j-th of them has the leverage 1/(n + j). The sum telescopes into ratios of
    gamma functions: poch(x, τ) is Γ(x + τ)/Γ(x).
    """
    from scipy.special import poch  # slow to import

    if nu < _RANGE**-2:  # an arm whose features are all 0, or as good as that
        return 0.0
    start = 1 / nu + 1 - POWER
    return math.log(poch(start + pulls, POWER) / poch(start, POWER))


def _distances(scaled: Array, unseen: Array, missing: Array) -> Array:
    """Each arm's novelty, in coordinates where Σ_a φφᵀ = I.

    Those make the opening, like the rest of the policy, the same in every basis.
    """
    outside = scaled @ unseen  # each arm's part outside the span of those played
    is_outside = np.vecdot(outside, outside) * _RANGE**2 > np.vecdot(scaled, scaled)
    # The rows of U are those parts in whitened coordinates, so their squared lengths are leverages.
    white = np.linalg.svd(outside * is_outside[..., None], full_matrices=False).U
    is_missing = np.arange(white.shape[-1]) < missing[..., None, None]  # the rest is rounding
    novelty = np.maximum(np.vecdot(white, white * is_missing), _RANGE**-2)
    return np.where(is_outside & (missing[..., None] > 0), novelty, 0)


def _extend(
    state: State, after: State, arm: Array | int, reward: Array | float, is_new: Array
) -> State:
    """Where the arm `is_new`, replace `after` by the fit that passes exactly through its reward."""
    survey = after.recall(Survey)
    # The new direction is the arm's part outside the old span. Project twice, for rounding.
    scaled = pick(state.features, arm) / survey.units
    outside = matvec(survey.unseen, matvec(survey.unseen, scaled)) * is_new[..., None]
    length = np.sqrt(np.where(is_new, np.vecdot(outside, outside), 1))[..., None]
    direction = outside / length

    # Moving θ by `step` adds 1 to this arm's mean, and 0 to those of the arms played before.
    step = direction / (length * survey.units)
    surprise = reward - pick(state.means, arm)
    theta = state.theta + step * surprise[..., None]
    # The same move changes this arm's row of `whitened`, and no row of an arm played before. Make
    # it ρ·direction: the variance of its one reward, and no covariance with those arms.
    correction = pick(state.noise_sd, arm)[..., None] * direction - pick(state.whitened, arm)
    root = state.root + step[..., None] * correction[..., None, :]

    missing = survey.missing - is_new
    unseen = survey.unseen - direction[..., None] * direction[..., None, :]
    novelty = _distances(state.features / survey.units[..., None, :], unseen, missing)
    return replace(
        after,
        root=np.where(is_new[..., None, None], root, after.root),
        theta=np.where(is_new[..., None], theta, after.theta),
        log_det=np.where(is_new, state.log_det, after.log_det),
        notes=survey._replace(missing=missing, unseen=unseen, novelty=novelty),
    )


def _check_range(exceeded: Array) -> None:
    if exceeded.any():
        raise ValueError(
            "features are too nearly collinear for the range of noise_sd: one direction is known "
            f"over {_RANGE:.0e} times as precisely as another, and rounding would swamp the "
            "estimate. Centre the features, drop a redundant column, or raise the least noise_sd."
        )
