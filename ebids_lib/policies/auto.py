"""IDS with no bound, prior or noise level. This goes beyond the paper; chapter 12 explains it.

All that it learns is a `Tally`, to which it fits least squares afresh after each reward. So the
order of the rewards does not matter, and a long log costs one fit.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .. import checks, ids
from ..arrays import Array, column, matvec, pick, vecmat
from ..ridge import State, span
from ..tally import BORROWED, Tally, noise_ceiling, noise_variances
from .protocol import Choice, Policy, Random

SLACK = 10  # the guard ignores errors below this many times ρ_max·√(d/t)
TIED = 1e-8  # scores this close, on their own scale, are tied; far above what new units change


class Ledger(NamedTuple):
    """What AutoIDS keeps. Its coordinates are those in which Σ_a φφᵀ = I."""

    tally: Tally
    basis: Array  #: takes features to those coordinates, (..., d, n)
    arms: Array  #: the arms in them, (..., K, n)
    rank: Array  #: the dimension of the arms' span, (...)
    unseen: Array  #: the projector on the directions not yet played, (..., n, n)
    novelty: Array  #: each arm's squared distance from the span of those played, (..., K)
    blind: Array  #: whether the noise has no scale yet, as every reward was the same, (...)


class _Refitted(State):
    @property
    def smallest_eigenvalue(self) -> Array:
        """λ_min(V) on the span of the features, (...): 0 until the arms played span it."""
        largest = np.linalg.eigvalsh(self.covariance)[..., -1]
        spanned = ~self.recall(Ledger).novelty.any(axis=-1) & (largest > 0)
        return 1 / np.where(spanned, largest, np.inf)


@dataclass(frozen=True, kw_only=True)
class AutoIDS(Policy):
    """Deterministic IDS that estimates each arm's noise, unless `known_noise`.

    With probability 1 - `delta`, every interval holds at every step. That is proved for Gaussian
    noise of one unknown level, and with `known_noise` for any subgaussian noise. The regret bound
    is proved only with `known_noise`. `state.noise_sd` holds the noise levels in use.
    """

    known_noise: bool = False
    delta: float = 1e-3

    def __post_init__(self) -> None:
        self._check(known_noise=checks.flag, delta=checks.fraction)

    @property
    def needs_noise(self) -> bool:
        return self.known_noise

    def start(self, features: Array, noise_sd: Array) -> State:
        units = np.abs(features).max(axis=-2, keepdims=True)
        units = units + (units == 0)
        values, vectors = span(features / units)  # so that no column passes for rounding error
        basis = vectors / values[..., None, :] / units.mT
        arms, zeros = features @ basis, np.zeros(features.shape[:-1])
        tally, rank = Tally(zeros, zeros, zeros), vectors.any(axis=-2).sum(axis=-1)
        state = _Refitted.from_root(features, zeros + 1, np.zeros_like(basis))
        state.noise_sd = noise_sd if self.known_noise else zeros + 1
        state.notes = Ledger(tally, basis, arms, rank, *_survey(arms, zeros > 0), rank < 0)
        return self.refit(state, tally)

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        return self.refit(state, state.recall(Ledger).tally.add(arm, reward))

    def anticipate(self, state: State, arm: Array | int) -> State:
        """A new direction is expected to pay the arms' average. The noise stays as it is."""
        ledger = state.recall(Ledger)
        pulls, means, _ = ledger.tally
        average = means.sum(axis=-1) / np.maximum(np.count_nonzero(pulls, axis=-1), 1)
        reward = np.where(pick(ledger.novelty, arm) > 0, average, pick(state.means, arm))
        return _refit(state, ledger.tally.add(arm, reward), state.noise_sd, ledger.blind)

    def refit(self, state: State, tally: Tally) -> State:
        """The state whose rewards are those of `tally`, which includes the rewards of `state`."""
        if self.known_noise:
            return _refit(state, tally, state.noise_sd, state.recall(Ledger).blind)
        blind = (variances := self.noise_variances(tally))[..., 0] == 0
        return _refit(state, tally, np.sqrt(variances + column(blind)), blind)

    def noise_variances(self, tally: Tally) -> Array:
        """ρ̂(a)², (..., K): all positive, or all 0 if the rewards show no scale yet."""
        return noise_variances(tally)

    def optimism(self, state: State) -> Array:
        """z(a) of (12.1), (..., K): how many standard errors each arm is given the benefit of."""
        nu = np.maximum(state.variances / state.noise_sd**2, 1e-100)  # 1/ν is its worth in pulls
        freedom, neglect = BORROWED + 1 / nu, np.log(np.maximum(state.t / 2 * nu, 1))
        return np.sqrt(freedom * np.expm1(neglect / freedom))

    def doubts(self, state: State, behind: Array, errors: Array) -> Array:
        """How far each arm may be ahead of the greedy one, (..., K): (12.2)."""
        d = column(state.recall(Ledger).rank)
        widest = np.sqrt(d * math.log(4 ** (4 / 3) * state.t) - 8 / 3 * math.log(self.delta))
        slack = SLACK * _top(state.noise_sd) * np.sqrt(d / state.t)
        hopeful = np.minimum(self.optimism(state), widest) * errors
        return np.maximum(hopeful, widest * (errors - slack)) - behind

    def gaps_and_gains(self, state: State) -> tuple[Array, Array]:
        """What IDS weighs after the opening, (..., K) each. Only the doubt differs from (10.5)."""
        scale = -_top(-state.noise_sd)
        greedy = _first(state.means, scale)
        behind = np.maximum(column(pick(state.means, greedy)) - state.means, 0)
        contrasts = state.whitened - pick(state.whitened, greedy)[..., None, :]
        errors = np.sqrt(np.einsum("...d,...d", contrasts, contrasts))
        doubts = self.doubts(state, behind, errors)
        challenger = _first(doubts, scale)
        doubt, error = np.maximum(pick(doubts, challenger), 0), pick(errors, challenger)
        unit = pick(contrasts, challenger) / column(np.where(doubt > 0, error, np.inf))
        return behind + column(doubt), (vecmat(unit, state.whitened.mT) / state.noise_sd) ** 2

    def choose(self, state: State, rng: Random) -> Choice:
        gaps, gains = self.gaps_and_gains(state)
        ratios = ids.information_ratio(gaps, gains)
        arm = _first(-ratios, -_top(-ratios))
        return Choice(self.opening(state, arm), gaps, gains)

    def opening(self, state: State, arm: Array) -> Array:
        """`arm`, unless chapter 10's opening is under way, or every reward has been the same."""
        ledger, noise = state.recall(Ledger), state.noise_sd**2
        offered = slice(None) if state.offered is None else state.offered
        needs: list[tuple[Array, Array | int]] = [(state.variances / noise, 2 * ledger.rank)]
        if ledger.blind.any():
            fresh = state.variances / (1 + ledger.tally.pulls[..., offered])
            needs.append((fresh * column(ledger.blind), 0))
        if ledger.novelty.any():
            needs.append((ledger.novelty[..., offered] / noise, 0))
        for need, limit in needs:  # the last has the last word
            if (urgent := (most := _top(need))[..., 0] > limit * (1 + TIED)).any():
                arm = np.where(urgent, _first(need, most), arm)
        return arm

    def radius(self, state: State) -> Array:
        """√β̃_t of Theorem C."""
        ledger, noise_sd = state.recall(Ledger), state.noise_sd
        relative = noise_sd / _top(noise_sd) if self.known_noise else 1
        weights = ledger.tally.pulls * noise_sd.shape[-1] / relative**2
        values = np.linalg.svd(ledger.arms * np.sqrt(weights)[..., None], compute_uv=False) ** 2
        unplayed = np.trace(ledger.unseen, axis1=-2, axis2=-1)
        played = np.arange(values.shape[-1])[::-1] > column(unplayed) - 0.5
        least = np.where(played, values, np.inf).min(axis=-1)
        spent = np.log1p(values).sum(axis=-1) + 2 * math.log(2 / self.delta)
        return np.sqrt((1 + 1 / least) * spent)

    def margins(self, state: State) -> Array:
        """Theorem C's interval, widened to centre on the estimate and to allow for unequal noise.

        It is infinite outside the span of the arms played, and until the noise has a ceiling.
        """
        ledger, radius = state.recall(Ledger), column(self.radius(state))
        margins = radius * state.widths
        if not self.known_noise:
            root, theta = _fit(ledger, np.ones_like(state.noise_sd))
            plain = replace(state, root=root, theta=theta)
            ceiling = column(noise_ceiling(ledger.tally, self.delta / 2))
            proved = radius * np.where(plain.widths > 0, ceiling, 0) * plain.widths
            margins = np.maximum(margins, proved) + np.abs(plain.means - state.means)
        return np.where(ledger.novelty > 0, np.inf, margins)


def _top(values: Array) -> Array:
    """The largest of each repeat, (..., 1). On a short axis this is faster than `max`."""
    return pick(values, values.argmax(-1))[..., None]


def _first(scores: Array, scale: Array) -> Array:
    """The first of the highest scores. Whole-number rewards tie often, and in any units."""
    return (scores >= _top(scores) - TIED * scale).argmax(-1)


def _refit(state: State, tally: Tally, noise_sd: Array, blind: Array) -> State:
    _, basis, arms, rank, unseen, novelty, _ = state.recall(Ledger)
    if novelty.any():
        unseen, novelty = _survey(arms, tally.pulls > 0)
    ledger = Ledger(tally, basis, arms, rank, unseen, novelty, blind)
    t = int(tally.pulls.reshape(-1, noise_sd.shape[-1])[0].sum()) + 1  # the same in all repeats
    fit, memory = _fit(ledger, noise_sd), {**state.memory}
    return _Refitted(state.features, noise_sd, *fit, state.log_det, t, memory, None, ledger)


def _survey(arms: Array, played: Array) -> tuple[Array, Array]:
    """A ledger's `unseen` and `novelty`."""
    _, values, vectors = np.linalg.svd(arms * played[..., None], full_matrices=False)
    unseen = vectors.mT @ (vectors * (values < TIED)[..., None])
    novelty = np.vecdot(rest := arms @ unseen, rest)
    return unseen, novelty * (~played & (novelty > TIED**2))


def _fit(ledger: Ledger, noise_sd: Array) -> tuple[Array, Array]:
    """A root of V⁻¹, and θ̂: least squares on the arms' means, with 0 in unplayed directions."""
    arms, means, weights = ledger.arms, ledger.tally.mean, np.sqrt(ledger.tally.pulls) / noise_sd
    if weights.shape[-1] > 30:  # most arms are then unplayed, and would only slow it
        most = np.count_nonzero(weights, axis=-1).max()
        played = np.argsort(weights == 0, kind="stable")[..., :most]
        means, weights = (np.take_along_axis(x, played, -1) for x in (means, weights))
        arms = np.take_along_axis(arms, played[..., None], -2)
    rows, basis = np.concatenate([arms, means[..., None]], -1) * weights[..., None], ledger.basis
    if ledger.unseen.any():  # pretend to know that θ is 0 there
        zeros = np.concatenate([ledger.unseen, 0 * ledger.unseen[..., :1]], -1)
        rows = np.concatenate([rows, zeros / _top(noise_sd)[..., None]], -2)
        basis = basis - basis @ ledger.unseen
    triangle, n = np.asarray(np.linalg.qr(rows, mode="r")), arms.shape[-1]
    root = basis @ np.linalg.inv(triangle[..., :n, :n])
    return root, matvec(root, triangle[..., :n, n])
