"""The kinds of noise. Each is a function of one standard normal draw, so that runs stay paired."""

from typing import Any

import numpy as np

from ..arrays import Array

NAMES = ("gaussian", "bounded", "bernoulli")


class Standardised:
    """A frozen SciPy distribution, moved and scaled to the mean 0 and the deviation 1."""

    def __init__(self, distribution: Any) -> None:
        self.distribution = distribution
        self.mean, self.deviation = distribution.mean(), distribution.std()
        if np.ndim(self.mean):
            raise ValueError("noise must be one distribution: true_noise_sd scales it for each arm")
        if not (np.isfinite(self.mean) and 0 < self.deviation < np.inf):
            raise ValueError(
                f"noise must have a finite mean and a finite, positive deviation, but {self} has "
                f"the mean {self.mean} and the deviation {self.deviation}"
            )

    def __repr__(self) -> str:
        named = [f"{name}={value}" for name, value in self.distribution.kwds.items()]
        settings = ", ".join([*map(str, self.distribution.args), *named])
        return f"{self.distribution.dist.name}({settings})"

    def __call__(self, luck: Array | float) -> Array:
        """The value that has the same rank here as `luck` has in the normal distribution."""
        from scipy.special import ndtr  # slow to import

        return (self.distribution.ppf(ndtr(luck)) - self.mean) / self.deviation


def checked(noise: Any) -> str | Standardised:
    """One of `NAMES` as it is, or a frozen distribution standardised."""
    if isinstance(noise, Standardised) or (isinstance(noise, str) and noise in NAMES):
        return noise
    if hasattr(noise, "dist") and hasattr(noise, "ppf"):
        return Standardised(noise)
    raise ValueError(
        "noise must be 'gaussian', 'bounded', 'bernoulli' or a frozen SciPy distribution, "
        f"such as scipy.stats.t(3), not {noise!r}"
    )


def kind(noise: str | Standardised) -> str:
    """What two repeats must have in common to run together."""
    return noise if isinstance(noise, str) else "a distribution"


def check_chances(means: Array) -> None:
    """Refuse means that a coin cannot have."""
    impossible = (means < 0) | (means > 1)
    if impossible.any():
        raise ValueError(
            "noise='bernoulli' needs each arm's mean to be a chance, from 0 to 1, "
            f"but arm {np.argwhere(impossible)[0, -1]} has the mean {means[impossible][0]:.6g}"
        )


def coin(chance: Array, luck: Array | float) -> Array:
    """1 with this chance, and otherwise 0. As with any other noise, high luck pays more."""
    from scipy.special import ndtri  # slow to import

    return np.asarray(luck > -ndtri(chance), dtype=float)
