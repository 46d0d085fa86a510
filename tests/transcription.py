"""Algorithms 1 and 2 as the paper prints them, one arm at a time, sharing nothing with the library.

The tests hold the library to this, and the benchmarks time it. It makes the library's two choices
where the paper leaves one open: which v_min, and B̂_τ (not B̂_t) inside B̃_t's minimum.
"""

from itertools import combinations
from math import log, sqrt

import numpy as np


def norm(x, A):
    return sqrt(x @ A @ x)


def argmax(values):
    top = max(values)
    return next(a for a, value in enumerate(values) if value >= top - 1e-12 * abs(top))


class Algorithm:
    """What both algorithms share. `step` gives the quantities of step t, and `observe` ends it."""

    def __init__(self, phi, rho, B, gamma):
        self.phi, self.rho, self.B, self.gamma = phi, rho, B, gamma
        self.arms, self.d = range(len(phi)), phi.shape[1]
        self.W, self.b, self.t = gamma * np.eye(self.d), np.zeros(self.d), 1

    def W_after(self, a):
        return self.W + np.outer(self.phi[a], self.phi[a]) / self.rho[a] ** 2

    def observe(self, a, Y):
        self.W = self.W_after(a)
        self.b = self.b + self.phi[a] * Y / self.rho[a] ** 2
        self.t += 1

    def beta(self, delta, B):
        ratio = np.linalg.det(self.W) / self.gamma**self.d
        return (sqrt(max(2 * log(1 / delta) + log(ratio), 0)) + sqrt(self.gamma) * B) ** 2

    def ucb_gaps_gains(self, theta, beta):
        phi, inverse = self.phi, np.linalg.inv(self.W)
        u = argmax([phi[a] @ theta + sqrt(beta) * norm(phi[a], inverse) for a in self.arms])
        gains = [
            0.5 * log(norm(phi[u], inverse) ** 2)
            - 0.5 * log(norm(phi[u], np.linalg.inv(self.W_after(a))) ** 2)
            for a in self.arms
        ]
        gaps = [
            (phi[u] - phi[a]) @ theta + sqrt(beta) * (norm(phi[u], inverse) + norm(phi[a], inverse))
            for a in self.arms
        ]
        return u, gaps, gains


def deterministic_ids(gaps, gains):
    return argmax([-(D**2) / max(I, 1e-100) for D, I in zip(gaps, gains, strict=True)])


def randomised_ids(gaps, gains):
    """Try every arm and every pair. Gives (ratio, {arm: probability})."""
    a = deterministic_ids(gaps, gains)
    best = (gaps[a] ** 2 / max(gains[a], 1e-100), {a: 1.0})
    for a, b in combinations(range(len(gaps)), 2):
        dD, dI = gaps[b] - gaps[a], gains[b] - gains[a]
        if dD * dI > 0 and 0 < (p := gaps[a] / dD - 2 * gains[a] / dI) < 1:
            ratio = (gaps[a] + p * dD) ** 2 / (gains[a] + p * dI)
            if ratio < best[0]:
                best = (ratio, {a: 1 - p, b: p})
    return best


class Algorithm1(Algorithm):
    def __init__(self, phi, rho, B, gamma=0.2, delta=lambda t: 1 / t**2):
        super().__init__(phi, rho, B, gamma)
        self.delta = delta

    def step(self):
        theta = np.linalg.solve(self.W, self.b)
        u, gaps, gains = self.ucb_gaps_gains(theta, self.beta(self.delta(self.t), self.B))
        mu = randomised_ids(gaps, gains)[1]
        return {"bound": self.B, "ucb": u, "gaps": gaps, "gains": gains, "mu": mu}


class Algorithm2(Algorithm):
    def __init__(self, phi, rho, B, gamma=0.2, T_B=50, alpha=0.5, delta=1e-3):
        super().__init__(phi, rho, B, gamma)
        self.T_B, self.alpha, self.delta, self.B_tilde = T_B, alpha, delta, B

    def v_min(self, values, vectors):
        tied = vectors[:, values <= values[0] * (1 + 1e-9)]
        projections = [tied @ (tied.T @ self.phi[a]) / self.rho[a] for a in self.arms]
        v = projections[argmax([p @ p for p in projections])]
        return v / np.linalg.norm(v)

    def step(self):
        theta = np.linalg.solve(self.W, self.b)
        zeta = min(self.delta, 1 / self.t**2)
        values, vectors = np.linalg.eigh(self.W)
        length = np.linalg.norm(theta)
        B_hat = min(self.B, length + sqrt(self.beta(zeta, self.B) / values[0]))
        self.B_tilde = min(self.B_tilde, length + sqrt(self.beta(zeta, B_hat) / values[0]))
        bound = B_hat if self.t <= self.T_B else self.B_tilde
        u, gaps, gains = self.ucb_gaps_gains(theta, self.beta(zeta, bound))
        if self.t <= self.T_B:
            v = self.v_min(values, vectors)
            I_B = [0.5 * log(v @ self.W_after(a) @ v) - 0.5 * log(values[0]) for a in self.arms]
            gains = [self.alpha * I_B[a] + (1 - self.alpha) * gains[a] for a in self.arms]
        arm = deterministic_ids(gaps, gains)
        return {"bound": bound, "ucb": u, "gaps": gaps, "gains": gains, "arm": arm}
