"""The few numbers through which a problem enters the theory."""

from dataclasses import dataclass
from inspect import isfunction
from typing import Self

import numpy as np

from .. import checks
from ..arrays import Array
from ..policies import EBIDS, EBUCB, Policy
from ..policies.protocol import Optimistic
from ..ridge import span
from ..simulation._changing import ChangingBandit
from ..simulation.problems import Bandit

MOST_FACES = 10**6  # a convex hull that could have more faces takes too long to find
_ROUNDING = 1e-9  # of the largest term of ⟨φ, θ⟩: a mean that is off by less is linear
_COIN_CONSTANT = 0.5  # a reward of 0 or 1 is subgaussian with this constant (Hoeffding)


@dataclass(frozen=True, kw_only=True)
class Setting:
    """A problem's constants. Take them from a bandit with `Setting.of`, or state your own."""

    d: int  #: the dimension
    shortest: float  #: L, at most the length of any φ(a)
    longest: float  #: U, at least the length of any φ(a)
    rho_min: float  #: the lowest noise level
    rho_max: float  #: the highest
    kappa: float  #: κ, or a lower bound: along every unit v, some arm has ⟨φ/ρ, v⟩² ≥ κ
    theta_norm: float  #: B*

    def __post_init__(self) -> None:
        checks.integer("d", self.d)
        for name in ("longest", "rho_min", "rho_max"):
            checks.positive(name, getattr(self, name))
        for name in ("shortest", "kappa", "theta_norm"):
            if checks.number(name, getattr(self, name)) < 0:
                raise ValueError(f"{name} must not be negative, not {getattr(self, name)}")
        for low, high in (("shortest", "longest"), ("rho_min", "rho_max")):
            if getattr(self, low) > getattr(self, high):
                raise ValueError(f"{low} must not exceed {high}, as it does in {self}")

    @classmethod
    def of(cls, bandit: Bandit) -> Self:
        """The constants of one bandit, on the span of its features, where the policies work.

        κ is exact while (2K)^⌊d/2⌋ ≤ 10⁶, as for 500 arms in five dimensions. On a larger problem
        it is the lower bound λ_min(Σφφᵀ/ρ²)/K, which every statement accepts in its place.
        """
        if isinstance(bandit, ChangingBandit):
            raise TypeError("the bound does not apply to a ChangingBandit: it assumes fixed arms")
        if not isinstance(bandit, Bandit) or bandit.features.ndim != 2:
            raise TypeError(f"bandit must be one Bandit, like result.bandit(0), not {bandit!r}")
        _check_model(bandit)
        _, basis = span(bandit.features)
        basis = basis[:, basis.any(axis=0)]
        if basis.size == 0:
            raise ValueError("bandit has only zero features, so there is nothing to learn")
        lengths = np.linalg.norm(bandit.features, axis=1)
        return cls(
            d=basis.shape[1],
            shortest=float(lengths.min()),
            longest=float(lengths.max()),
            rho_min=float(bandit.noise_sd.min()),
            rho_max=float(bandit.noise_sd.max()),
            kappa=_kappa(bandit.features @ basis / bandit.noise_sd[:, None]),
            theta_norm=float(np.linalg.norm(bandit.theta @ basis)),
        )

    @property
    def weight(self) -> float:
        """M = U²/ρ_min²: the most that one pull can add to the trace of W."""
        return (self.longest / self.rho_min) ** 2


def check_setting(setting: object, policy: object) -> None:
    """Refuse anything but a `Setting` and the policy that the propositions are about."""
    if not isinstance(setting, Setting):
        raise TypeError(f"setting must be a Setting, like Setting.of(bandit), not {setting!r}")
    if not isinstance(policy, EBIDS):
        raise TypeError(f"policy must be EBIDS as printed, which the theory covers, not {policy!r}")
    inherited = vars(Policy) | vars(Optimistic) | vars(EBUCB) | vars(EBIDS)
    changed = [
        name
        for name, rule in inherited.items()
        if isfunction(rule) and not name.startswith("__") and policy._overrides(rule)
    ]
    if changed:
        raise TypeError(
            f"the bound does not apply to {type(policy).__name__}, which overrides "
            f"{', '.join(changed)}: it is proved for EBIDS as printed"
        )


def _check_model(bandit: Bandit) -> None:
    """Refuse a bandit whose rewards are not as the propositions assume."""
    errors = np.abs(bandit.means - bandit.features @ bandit.theta)
    if errors.max() > _ROUNDING * np.abs(bandit.features * bandit.theta).max():
        raise ValueError(
            "the bound does not apply, as the means are not linear: "
            f"arm {errors.argmax()}'s differs from ⟨φ, θ*⟩ by {errors.max():.3g}"
        )
    if not isinstance(bandit.noise, str):
        raise ValueError(
            f"the bound does not apply unless the noise, {bandit.noise}, is subgaussian with the "
            "constant noise_sd. If you know that it is, take the Setting of a Gaussian bandit."
        )
    needed = _COIN_CONSTANT if bandit.noise == "bernoulli" else bandit.true_noise_sd
    too_low = bandit.noise_sd < needed
    if too_low.any():
        raise ValueError(
            f"the bound does not apply, as arm {too_low.argmax()}'s noise_sd is below the true "
            f"noise level, which for 'bernoulli' counts as {_COIN_CONSTANT}"
        )


def _kappa(points: Array) -> float:
    """The squared radius of the largest ball inside the hull of ±points (K, d), which span."""
    from scipy.spatial import ConvexHull  # slow to import

    arms, d = points.shape
    if d == 1:
        return float(np.max(points**2))
    rounded, stretch, _ = np.linalg.svd(points, full_matrices=False)
    if (2 * arms) ** (d // 2) > MOST_FACES:
        return float(stretch[-1] ** 2 / arms)  # the largest ⟨x, v⟩² is at least the average
    # A thin hull defeats Qhull, so find the faces of a rounded one and stretch them back.
    faces = ConvexHull(np.vstack([rounded, -rounded])).equations
    return float(np.min(faces[:, -1] ** 2 / np.sum((faces[:, :-1] / stretch) ** 2, axis=1)))
