"""AutoIDS's estimate: weighted least squares on a `Tally`, fitted afresh after each reward.

There are two ways to the same fit. Arms with features need a QR factorisation. Unrelated arms, each
with a feature of its own, need only their own means, which is far quicker when there are many.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, cached, column, diagonal, is_identity, largest, matvec
from ..ridge import State, by_column, feature_units, span
from ..tally import Tally
from .unpenalised import Unpenalised

NEGLIGIBLE = 1e-8  # a length below this is rounding error, in coordinates where Σ_a φφᵀ = I
MANY_ARMS = 30  # with more than this, most are unplayed, and leaving them out of the fit saves time


class Ledger(NamedTuple):
    """What AutoIDS keeps. Its coordinates are those in which Σ_a φφᵀ = I; there are min(K, d)."""

    tally: Tally
    basis: Array  #: takes features to those coordinates, (..., d, n)
    arms: Array  #: the arms in them, (..., K, n)
    rank: Array  #: the dimension of the arms' span, (...)
    unseen: Array  #: the projector on the directions not yet played, (..., n, n)
    novelty: Array  #: each arm's squared distance from the span of those played, (..., K)
    blind: Array  #: whether the noise has no scale yet, as every reward was the same, (...)
    unrelated: bool = False  #: whether the features are the identity matrix
    noise_sd: Array = np.empty(0)  #: the fit's noise levels, which `narrow` leaves whole, (..., K)
    pulls_by_period: Array = np.empty(0)  #: TopTwoIDS's, if the log has periods, (..., P, K)


class _DiagonalRoot(Unpenalised):
    """The state of unrelated arms. Its root is diagonal, which spares a product of matrices."""

    @cached
    def variances(self) -> Array:
        own_variances = np.linalg.diagonal(self.root) ** 2
        return np.einsum("...kd,...kd,...d->...k", self.features, self.features, own_variances)


def before_any_data(features: Array, noise_sd: Array) -> State:
    """A state that holds an empty ledger, ready for `refitted`."""
    zeros = np.zeros(features.shape[:-1])
    unrelated = is_identity(features)
    if unrelated:
        basis = arms = features
        rank = np.full(features.shape[:-2], features.shape[-1])
    else:
        units = feature_units(features)
        values, vectors = span(features / units[..., None, :])
        whitening = vectors / values[..., None, :]  # of the scaled features
        basis = whitening / units[..., None]
        arms = features @ basis
        is_reached = vectors.any(axis=-2)  # `span` gives a zero vector for any other direction
        rank = is_reached.sum(axis=-1)
    unseen, novelty = _unplayed(arms, zeros > 0, unrelated)
    blind = np.zeros(rank.shape, bool)
    ledger = Ledger(
        Tally(zeros, zeros, zeros), basis, arms, rank, unseen, novelty, blind, unrelated, noise_sd
    )
    root, theta = np.zeros(basis.shape), np.zeros(basis.shape[:-1])
    return State(by_column(features), noise_sd, root, theta, np.zeros(rank.shape), notes=ledger)


def refitted(state: State, tally: Tally, noise_sd: Array, blind: Array) -> State:
    """The state whose rewards are those of `tally`, weighted by these noise levels."""
    ledger = state.recall(Ledger)._replace(tally=tally, blind=blind, noise_sd=noise_sd)
    if ledger.novelty.any():
        unseen, novelty = _unplayed(ledger.arms, tally.pulls > 0, ledger.unrelated)
        ledger = ledger._replace(unseen=unseen, novelty=novelty)
    root, theta = _fit(ledger, noise_sd)
    first_run = tally.pulls.reshape(-1, noise_sd.shape[-1])[0]  # all have had as many pulls
    t = int(first_run.sum()) + 1
    kind = _DiagonalRoot if ledger.unrelated else Unpenalised
    log_det = state.log_det  # stays 0: with no penalty, there is no W_1 to measure it from
    return kind(state.features, noise_sd, root, theta, log_det, t, {**state.memory}, notes=ledger)


def unweighted(state: State) -> State:
    """The same rewards, fitted as if every arm's noise level were 1."""
    ledger = state.recall(Ledger)
    root, theta = _fit(ledger, np.ones_like(ledger.noise_sd))
    return replace(state, root=root, theta=theta)


def spectrum(ledger: Ledger, weights: Array) -> tuple[Array, Array]:
    """The eigenvalues (..., n) of Σ_a weight(a)·φφᵀ, in the ledger's coordinates, largest first.

    With them comes the least (...) of those in directions that have been played.
    """
    if ledger.unrelated:
        values = np.sort(weights)[..., ::-1]
    else:
        values = np.linalg.svd(ledger.arms * np.sqrt(weights)[..., None], compute_uv=False) ** 2
    directions = values.shape[-1]
    unplayed = np.rint(np.trace(ledger.unseen, axis1=-2, axis2=-1))  # a projector's rank
    is_played = np.arange(directions) < directions - column(unplayed)
    return values, np.where(is_played, values, np.inf).min(axis=-1)


def _unplayed(arms: Array, is_played: Array, unrelated: bool) -> tuple[Array, Array]:
    """A ledger's `unseen` and `novelty`, given which arms have been played, (..., K)."""
    if unrelated:
        novelty = np.where(is_played, 0.0, 1.0)
        return diagonal(novelty), novelty
    _, values, directions = np.linalg.svd(arms * is_played[..., None], full_matrices=False)
    is_unseen = values < NEGLIGIBLE
    unseen = directions.mT @ (directions * is_unseen[..., None])
    outside = arms @ unseen
    novelty = np.vecdot(outside, outside)
    is_new = ~is_played & (novelty > NEGLIGIBLE**2)
    return unseen, np.where(is_new, novelty, 0)


def _fit(ledger: Ledger, noise_sd: Array) -> tuple[Array, Array]:
    """A root of V⁻¹, and θ̂: least squares on the arms' means, with 0 in unplayed directions."""
    pulls, means, _ = ledger.tally
    if ledger.unrelated:
        errors = np.where(pulls > 0, noise_sd / np.sqrt(np.maximum(pulls, 1)), 0)
        return diagonal(errors), means

    rows, basis = _weighted_rows(ledger, noise_sd), ledger.basis
    if ledger.unseen.any():
        # Add rows that say "θ is 0 in the unplayed directions", so that the fit is unique.
        # Then take those directions out of the basis, so that the root says nothing of them.
        zero_rewards = np.zeros_like(ledger.unseen[..., :1])
        pretended = np.concatenate([ledger.unseen, zero_rewards], axis=-1)
        pretended = pretended / largest(noise_sd)[..., None]  # as large as the other rows
        rows = np.concatenate([rows, pretended], axis=-2)
        basis = basis - basis @ ledger.unseen

    # The QR factor of the rows (φ, Y) holds R with RᵀR = V, and beside it z with Rθ̂ = z.
    n = ledger.arms.shape[-1]
    triangle = np.asarray(np.linalg.qr(rows, mode="r"))
    root = basis @ np.linalg.inv(triangle[..., :n, :n])
    return root, matvec(root, triangle[..., :n, n])


def _weighted_rows(ledger: Ledger, noise_sd: Array) -> Array:
    """For each arm, its features and then its mean, over that mean's standard error."""
    arms, means = ledger.arms, ledger.tally.mean
    weights = np.sqrt(ledger.tally.pulls) / noise_sd
    if weights.shape[-1] > MANY_ARMS:
        most_arms = np.count_nonzero(weights, axis=-1).max()  # that any repeat has played
        played_first = np.argsort(weights == 0, kind="stable")
        kept = played_first[..., :most_arms]
        arms = np.take_along_axis(arms, kept[..., None], axis=-2)
        means = np.take_along_axis(means, kept, axis=-1)
        weights = np.take_along_axis(weights, kept, axis=-1)
    return np.concatenate([arms, means[..., None]], axis=-1) * weights[..., None]
