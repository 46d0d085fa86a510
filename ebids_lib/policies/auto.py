"""IDS with no bound, prior or noise level. This goes beyond the paper; chapter 12 explains it.

All that it learns is a `Tally`, to which `refitting` fits least squares afresh after each reward.
So the order of the rewards does not matter, and a long log costs one fit.
"""

import math
from dataclasses import dataclass

import numpy as np

from .. import checks, ids
from ..arrays import Array, column, largest, pick, smallest
from ..ridge import State
from ..tally import BORROWED, Tally, noise_ceiling, noise_variances
from .protocol import Choice, Policy, Random
from .refitting import Ledger, before_any_data, refitted, spectrum, unweighted
from .unpenalised import (
    POWER,
    Contrasts,
    UnrelatedContrasts,
    behind_greedy,
    on_offer,
    opening_limit,
)

NEGLECT_ONSET = 2  # an arm gets no optimism until the steps are this many times its n(a)
PATIENCE = 50  # told nothing, each estimate must be worth √(t/(PATIENCE·d)) pulls; by simulation
SLACK = 10  # told the noise, the guard ignores errors below this many times ρ_max·√(d/t)
TIED = 1e-8  # scores this close, on their own scale, are tied; far above what new units change
_NO_VARIANCE = 1e-100  # stands for a variance of 0, so that we may divide by it


@dataclass(frozen=True, kw_only=True)
class AutoIDS(Policy):
    """Deterministic IDS that estimates each arm's noise, unless `known_noise`.

    With probability 1 - `delta`, every interval holds at every step. That is proved for Gaussian
    noise of one unknown level, and with `known_noise` for any subgaussian noise. On unrelated arms
    of any finite variances, the regret per step tends to 0 (Theorem F). A regret bound for a given
    horizon is proved only with `known_noise`. `state.noise_sd` holds the noise levels in use.
    """

    known_noise: bool = False
    delta: float = 1e-3

    def __post_init__(self) -> None:
        self._check(known_noise=checks.flag, delta=checks.fraction)

    # Learning

    @property
    def needs_noise(self) -> bool:
        return self.known_noise

    def start(self, features: Array, noise_sd: Array) -> State:
        if not self.known_noise:
            noise_sd = np.ones(features.shape[:-1])
        state = before_any_data(features, noise_sd)
        return self.refit(state, state.recall(Ledger).tally)

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        return self.refit(state, state.recall(Ledger).tally.add(arm, reward))

    def learn_tally(self, state: State, tally: Tally) -> State | None:
        return None if self._overrides(AutoIDS.learn) else self._merged(state, tally)

    def _merged(self, state: State, tally: Tally) -> State:
        return self.refit(state, state.recall(Ledger).tally.merge(tally))

    def anticipate(self, state: State, arm: Array | int) -> State:
        """A new direction is expected to pay the arms' average. The noise stays as it is."""
        ledger = state.recall(Ledger)
        arms_played = np.count_nonzero(ledger.tally.pulls, axis=-1)
        average = ledger.tally.mean.sum(axis=-1) / np.maximum(arms_played, 1)
        is_new = pick(ledger.novelty, arm) > 0
        expected = np.where(is_new, average, pick(state.means, arm))
        return refitted(state, ledger.tally.add(arm, expected), state.noise_sd, ledger.blind)

    def refit(self, state: State, tally: Tally) -> State:
        """The state whose rewards are those of `tally`, which includes the rewards of `state`."""
        if self.known_noise:
            return refitted(state, tally, state.noise_sd, state.recall(Ledger).blind)
        variances = self.noise_variances(tally)
        blind = variances[..., 0] == 0  # and then all are 0, so any one level will do
        noise_sd = np.where(column(blind), 1.0, np.sqrt(variances))
        return refitted(state, tally, noise_sd, blind)

    def noise_variances(self, tally: Tally) -> Array:
        """ρ̂(a)², (..., K): all positive, or all 0 if the rewards show no scale yet."""
        return noise_variances(tally)

    # Choosing

    def optimism(self, state: State) -> Array:
        """z(a) of equation (12.1), (..., K): the standard errors by which to favour each arm."""
        # n(a): its estimate is as precise as the mean of this many of its own rewards.
        worth = 1 / np.maximum(state.variances / state.noise_sd**2, _NO_VARIANCE)
        freedom = BORROWED + worth
        neglect = np.log(np.maximum(state.t / (NEGLECT_ONSET * worth), 1))
        return np.sqrt(freedom * np.expm1(neglect / freedom))

    def stretch(self, state: State) -> Array:
        """c(a) of equation (12.5), (..., K): an arm's own deviation over its ρ̂, but at least 1.

        ρ̂ borrows from the other arms, which must not make a wild arm pass for a quiet one.
        """
        pulls, _, squares = state.recall(Ledger).tally
        own_variances = on_offer(state, squares / np.maximum(pulls - 1, 1))
        return np.maximum(np.sqrt(own_variances) / state.noise_sd, 1)

    def doubts(self, state: State, behind: Array, errors: Array) -> Array:
        """How far each arm may be ahead of the greedy one, (..., K).

        Its estimate is `behind` the greedy arm's, and that difference has standard error `errors`.
        This is equation (12.5) or, with `known_noise`, equation (12.10).
        """
        if not self.known_noise:
            return self.optimism(state) * self.stretch(state) * errors - behind
        d = column(state.recall(Ledger).rank)
        widest = np.sqrt(_largest_beta(d, state.t, self.delta))
        hopeful = np.minimum(self.optimism(state), widest) * errors
        overlooked = SLACK * largest(state.noise_sd) * np.sqrt(d / state.t)
        guard = widest * (errors - overlooked)
        return np.maximum(hopeful, guard) - behind

    def gaps_and_gains(self, state: State) -> tuple[Array, Array]:
        """What IDS weighs if no arm is forced, (..., K) each: chapter 10's, with our doubt."""
        scale = smallest(state.noise_sd)
        greedy = _first_best(state.means, scale)
        behind = behind_greedy(state, greedy)
        kind = UnrelatedContrasts if state.recall(Ledger).unrelated else Contrasts
        contrasts = kind.of(state, greedy)

        doubts = self.doubts(state, behind, contrasts.errors)
        challenger = _first_best(doubts, scale)
        doubt = column(np.maximum(pick(doubts, challenger), 0))
        gains = np.where(doubt > 0, contrasts.gains(challenger), 0)  # no doubt, nothing to learn
        return behind + doubt, gains

    def choose(self, state: State, rng: Random) -> Choice:
        gaps, gains = self.gaps_and_gains(state)
        ratios = ids.information_ratio(gaps, gains)
        arm = _first_best(-ratios, scale=smallest(ratios))
        return Choice(self.opening(state, arm), gaps, gains)

    def variance_limit(self, state: State) -> Array:
        """The largest relative variance 1/n(a) that an arm may have and not be forced, (...).

        Told nothing, this is the square-root rule (12.4). It falls to 0 whatever the rewards, so a
        noise level that is badly underestimated cannot keep an arm out for ever.
        """
        rank = state.recall(Ledger).rank
        return opening_limit(rank) if self.known_noise else np.sqrt(PATIENCE * rank / state.t)

    def opening(self, state: State, arm: Array) -> Array:
        """`arm`, unless a rule of forced exploration names another, as it may at any step.

        These are rules 1 to 3 of chapter 12's algorithm, and the first that applies decides. We go
        through them backwards, so that each overwrites the choice of those that it outranks.
        """
        ledger, noise_variance = state.recall(Ledger), state.noise_sd**2

        # Rule 3: play an arm whose estimate is worth too few rewards of its own.
        relative_variances = state.variances / noise_variance
        arm = _neediest(relative_variances, self.variance_limit(state), otherwise=arm)

        # Rule 2: while every reward has been the same, take turns. The least known arm is next.
        # Dividing by its pulls gives a turn also to arms that are known only through others.
        # An arm whose features are all 0 has no variance, and so it is given one turn outright.
        if ledger.blind.any():
            pulls = on_offer(state, ledger.tally.pulls)
            has_no_claim = (state.variances == 0) & (pulls == 0)
            claims_to_a_turn = np.where(has_no_claim, 1, state.variances / (1 + pulls))
            claims_to_a_turn = np.where(column(ledger.blind), claims_to_a_turn, 0)
            arm = _neediest(claims_to_a_turn, limit=0, otherwise=arm)

        # Rule 1: play a direction that has never been played, the farthest from the rest first.
        if ledger.novelty.any():
            squared_distances = on_offer(state, ledger.novelty) / noise_variance
            arm = _neediest(squared_distances, limit=0, otherwise=arm)
        return arm

    # Intervals

    def radius(self, state: State) -> Array:
        """√β̃_t of Theorem C, whose λ_i are the eigenvalues of K·Σφφᵀ over the pulls.

        It rests on all K arms, whichever are on offer.
        """
        ledger = state.recall(Ledger)
        weights = ledger.tally.pulls * ledger.noise_sd.shape[-1]
        if self.known_noise:
            weights = weights / (ledger.noise_sd / largest(ledger.noise_sd)) ** 2
        eigenvalues, least_played = spectrum(ledger, weights)
        with_penalty = np.log1p(eigenvalues).sum(axis=-1) + 2 * math.log(2 / self.delta)
        return np.sqrt((1 + 1 / least_played) * with_penalty)

    def margins(self, state: State) -> Array:
        """Theorem C's interval, widened to centre on the estimate and to allow for unequal noise.

        It is infinite outside the span of the arms played, and until the noise has a ceiling.
        """
        ledger, radius = state.recall(Ledger), column(self.radius(state))
        margins = radius * state.widths
        if not self.known_noise:
            plain = unweighted(state)  # the fit that the theorem is about
            ceiling = column(noise_ceiling(ledger.tally, self.delta / 2))
            ceiling = np.where(plain.widths > 0, ceiling, 0)  # or ∞ times 0 would be NaN
            proved = radius * ceiling * plain.widths
            margins = np.maximum(margins, proved) + np.abs(plain.means - state.means)
        return np.where(on_offer(state, ledger.novelty) > 0, np.inf, margins)


def _largest_beta(d: Array, t: int, delta: float) -> Array:
    """β̄_t of Theorem B: the most that Theorem A's squared radius can be at step t."""
    from_delta = 2 * math.log(1 / delta) / POWER
    from_each_new_direction = math.log(1 / (1 - POWER)) / POWER
    return from_delta + d * (from_each_new_direction + math.log(t))


def _first_best(scores: Array, scale: Array) -> Array:
    """The first of the highest scores (..., K), counting those within TIED·`scale` (..., 1).

    Whole-number rewards tie often, and must still tie after a change of units.
    """
    return (scores >= largest(scores) - TIED * scale).argmax(-1)


def _neediest(needs: Array, limit: Array | int, otherwise: Array) -> Array:
    """The arm of greatest need (..., K) if that is over `limit`, and else the arm `otherwise`."""
    greatest = largest(needs)
    is_urgent = greatest[..., 0] > limit * (1 + TIED)
    if not is_urgent.any():
        return otherwise
    return np.where(is_urgent, _first_best(needs, scale=greatest), otherwise)
