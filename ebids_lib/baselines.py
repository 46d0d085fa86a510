"""Policies to compare with: Thompson sampling, and the paper's two norm-agnostic competitors.

NAOFUL and OLSOFUL are due to Gales, Sethuraman and Jun (AISTATS 2022). We follow the definitions in
the EBIDS authors' released experiments, and have not checked them against that paper. Both ignore
the differences in noise: they fit unweighted, and use R = max ρ(a) for every arm.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from . import checks, formulas
from .arrays import Array, first_max, pick
from .policies import Choice, Optimistic, Policy, Random
from .ridge import State, span


@dataclass(frozen=True, kw_only=True)
class LinTS(Policy):
    """Weighted linear Thompson sampling, with an N(0, I/γ) prior and Gaussian noise.

    Its intervals are 95% credible intervals under that prior, with no frequentist guarantee.
    """

    gamma: float = 0.2

    def __post_init__(self) -> None:
        self._check(gamma=checks.positive)

    def choose(self, state: State, rng: Random) -> Choice:
        draw = rng.standard_normal(state.theta.shape[-1])
        return Choice(first_max(state.means + np.vecmat(draw, state.whitened.mT)))


@dataclass(frozen=True)
class NAOFUL(Optimistic):
    """UCB whose ridge penalty, λ_t = R²d/t², fades until the norm of θ* no longer matters."""

    def start(self, features: Array, noise_sd: Array) -> State:
        d = features.shape[-1]
        noise = noise_sd.max(axis=-1)
        root = np.eye(d) / (noise * math.sqrt(d))[..., None, None]
        state = State.from_root(features, np.ones_like(noise_sd), root)
        state.memory.update(noise=noise, data=np.zeros((*noise.shape, d + 1, d + 1)))
        return state

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        """Refit, as λ_t has changed. `data` is the triangular factor of the rows (φ, Y) so far."""
        d, t = state.theta.shape[-1], state.t + 1
        row = np.concatenate([pick(state.features, arm), np.asarray(reward)[..., None]], axis=-1)
        data = _triangle(state.memory["data"], row[..., None, :])
        penalty_root = state.memory["noise"][..., None] * math.sqrt(d) / t
        fit = _triangle(data, penalty_root[..., None] * np.eye(d, d + 1))
        root = np.linalg.inv(fit[..., :d, :d])
        log_det = -2 * np.log(np.abs(np.linalg.diagonal(root)) * penalty_root).sum(axis=-1)
        theta = np.matvec(root, fit[..., :d, d])
        memory = {**state.memory, "data": data}
        return replace(state, root=root, theta=theta, log_det=log_det, t=t, memory=memory)

    def radius(self, state: State) -> Array:
        noise_term = formulas.noise_radius(state.log_det, 6 / (math.pi * state.t) ** 2)
        return state.memory["noise"] * (noise_term + math.sqrt(state.theta.shape[-1]))


@dataclass(frozen=True, kw_only=True)
class OLSOFUL(Optimistic):
    """UCB on ordinary least squares, after an opening that ends once every width is at most 1.

    The radius is R·(√G + √(d·log 4 + 4·log(1/δ))), where G = log(det V_t / det V_τ) + 2·log(1/δ)
    and τ is the end of the opening. This G is our reading: it is the self-normalised form.
    """

    delta: float = 1e-3

    def __post_init__(self) -> None:
        self._check(delta=checks.fraction)

    def start(self, features: Array, noise_sd: Array) -> State:
        """Least squares as the limit of ridge, with the negligible penalty 10⁻¹⁰·Σ_a φφᵀ."""
        values, basis = span(features)
        scales = 1e-5 * values
        root = (basis / scales[..., None, :]) @ basis.mT
        root += np.eye(root.shape[-1]) * ~root.any(
            axis=(-2, -1), keepdims=True
        )  # if all arms are 0
        state = State.from_root(features, np.ones_like(noise_sd), root)
        state.memory.update(
            noise=noise_sd.max(axis=-1),
            owed=_opening_pulls(features),
            opening=np.ones_like(state.log_det, dtype=bool),
            log_det_1=2 * np.sum(np.log(scales) * basis.any(axis=-2), axis=-1),
            log_det_tau=state.log_det,
        )
        return state

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        state = state.observe(arm, reward)
        if (opening := state.memory["opening"]).any():
            played = np.arange(state.means.shape[-1]) == np.asarray(arm)[..., None]
            owed = np.maximum(state.memory["owed"] - played, 0)
            state.memory.update(
                owed=owed,
                opening=opening & (owed.any(axis=-1) | _too_wide(state)),
                log_det_tau=np.where(opening, state.log_det, state.memory["log_det_tau"]),
            )
        return state

    def choose(self, state: State, rng: Random) -> Choice:
        arm = super().choose(state, rng).arm
        if state.memory["opening"].any():
            owed = state.memory["owed"] > 0
            owed = owed if state.offered is None else owed[..., state.offered]
            arm = np.where(_too_wide(state), first_max(state.variances), arm)
            arm = np.where(owed.any(axis=-1), owed.argmax(axis=-1), arm)
        return Choice(arm)

    def radius(self, state: State) -> Array:
        opening = math.sqrt(state.theta.shape[-1] * math.log(4) - 4 * math.log(self.delta))
        return state.memory["noise"] * (self._first_root(state) + opening)

    def _first_root(self, state: State) -> Array:
        return formulas.noise_radius(state.log_det - state.memory["log_det_tau"], self.delta)


def _triangle(top: Array, bottom: Array) -> Array:
    return np.asarray(np.linalg.qr(np.concatenate([top, bottom], axis=-2), mode="r"))


def _too_wide(state: State) -> Array:
    return state.variances.max(axis=-1) > 1 + 1e-6


def _opening_pulls(features: Array) -> Array:
    """How often OLSOFUL's opening plays each arm, (..., K).

    With more than 2d arms: d times, play the two extreme arms along a direction orthogonal to the
    differences of the pairs so far (Betke-Henk; Kumar-Yıldırım). Any such direction is allowed, and
    we take that of the longest remaining arm.
    """
    arms, d = features.shape[-2:]
    if arms <= 2 * d:
        return np.ones(features.shape[:-1], dtype=int)
    pulls, rest = np.zeros(features.shape[:-1], dtype=int), features
    for _ in range(d):
        along = np.matvec(rest, pick(rest, first_max(np.vecdot(rest, rest))))
        high, low = first_max(along), first_max(-along)
        for arm in (high, low):
            pulls += np.arange(arms) == arm[..., None]
        difference = pick(rest, high) - pick(rest, low)
        dual = difference / np.maximum(np.vecdot(difference, difference), 1e-300)[..., None]
        rest = rest - np.matvec(rest, dual)[..., None] * difference[..., None, :]
        rest = rest * (np.abs(rest) > 1e-13 * np.abs(features).max(axis=(-2, -1), keepdims=True))
    return pulls
