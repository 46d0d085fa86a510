"""What NormFreeIDS and AutoIDS share: least squares with no penalty, and contrasts between arms.

Both set each arm against the greedy one, the arm of highest estimate. The challenger is the arm
that casts most doubt on the greedy one, and a pull's gain is what it says about those two.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, column, one_hot, pick, vecmat
from ..ridge import State

POWER = 0.75  # τ of Theorem A: any number in (0, 1) is valid, and this one suits d from 2 to 20


class Unpenalised(State):
    """A state whose W is V = Σφφᵀ/ρ². Its `notes` have each arm's `novelty`, (..., K).

    That is the arm's squared distance from the span of those played. The root and the estimate
    speak only for arms whose novelty is 0.
    """

    @property
    def smallest_eigenvalue(self) -> Array:
        """λ_min(V) on the span of the features, (...): 0 until the arms played span it."""
        largest_variance = np.linalg.eigvalsh(self.covariance)[..., -1]
        is_spanned = ~self.notes.novelty.any(axis=-1) & (largest_variance > 0)
        return 1 / np.where(is_spanned, largest_variance, np.inf)


def on_offer(state: State, values: Array) -> Array:
    """Of values for all the arms, (..., K), those of the arms that `state` may choose from."""
    return values if state.offered is None else values[..., state.offered]


def opening_limit(rank: Array) -> Array:
    """The opening plays any arm whose variance is over this many times its ρ²: 2d, (...)."""
    return 2 * rank


def behind_greedy(state: State, greedy: Array) -> Array:
    """m(a), (..., K): how far each arm's estimate is behind the greedy arm's."""
    return np.maximum(column(pick(state.means, greedy)) - state.means, 0)


class Contrasts(NamedTuple):
    """The difference between each arm's mean and the greedy arm's."""

    state: State
    vectors: Array  #: φ(a) − φ(greedy), in coordinates where V is the identity, (..., K, d)
    errors: Array  #: σ(a), the standard error of each difference, (..., K)

    @classmethod
    def of(cls, state: State, greedy: Array) -> "Contrasts":
        vectors = state.whitened - pick(state.whitened, greedy)[..., None, :]
        return cls(state, vectors, np.sqrt(np.einsum("...d,...d", vectors, vectors)))

    def gains(self, challenger: Array) -> Array:
        """(10.7), (..., K): what a pull of each arm says about the challenger's difference."""
        error = _nonzero(pick(self.errors, challenger))
        direction = pick(self.vectors, challenger) / column(error)
        covariances = vecmat(direction, self.state.whitened.mT)  # with each arm's estimate
        return (covariances / self.state.noise_sd) ** 2


class UnrelatedContrasts(NamedTuple):
    """The same for arms that share no feature, in K operations where `Contrasts` takes K²."""

    state: State
    is_greedy: Array  #: (..., K)
    errors: Array

    @classmethod
    def of(cls, state: State, greedy: Array) -> "UnrelatedContrasts":
        is_greedy = one_hot(greedy, state.means.shape[-1])
        variances = state.variances + column(pick(state.variances, greedy))
        return cls(state, is_greedy, np.where(is_greedy, 0, np.sqrt(variances)))

    def gains(self, challenger: Array) -> Array:
        """Only the greedy arm and the challenger say anything about their difference."""
        is_challenger = one_hot(challenger, self.errors.shape[-1])
        is_one_of_the_two = self.is_greedy != is_challenger  # none, if they are the same arm
        error = _nonzero(pick(self.errors, challenger))
        gains = (self.state.variances / column(error) / self.state.noise_sd) ** 2
        return np.where(is_one_of_the_two, gains, 0)


def _nonzero(error: Array) -> Array:
    """1 in place of 0, for a division whose numerator is then 0 too."""
    return error + (error == 0)
