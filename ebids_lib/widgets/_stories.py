"""What can be set on the plane, and the settings that tell the course's stories."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..policies import EBIDS, EBUCB, IDSUCB, UCB, Policy
from ..policies.baselines import LinTS
from ..simulation.problems import Bandit

HORIZON = 100
EDGE = 3  # of the plane, in each direction
MOST_ARMS = 6
LEAST_NOISE, MOST_NOISE = 0.05, 5
LEAST_BOUND = 0.01  # what the oracle is told if θ* is dragged to the origin
ORACLE = "IDS-UCB (oracle)"

Point = tuple[float, float]


@dataclass(frozen=True)
class Setup:
    theta: Point
    features: tuple[Point, ...]
    noise_sd: tuple[float, ...]
    policy: str
    rival: str
    norm_bound: float
    step: int  #: the picture shows what the policy knows before this step
    gamma: float = 0.2
    alpha: float = 0.5
    bound_steps: int = 50
    seed: int = 0

    @property
    def bandit(self) -> Bandit:
        return Bandit(self.features, self.theta, self.noise_sd)


POLICIES: dict[str, Callable[[Setup], Policy]] = {
    "EBIDS": lambda x: EBIDS(x.norm_bound, gamma=x.gamma, alpha=x.alpha, bound_steps=x.bound_steps),
    "EB-UCB": lambda x: EBUCB(x.norm_bound, gamma=x.gamma, bound_steps=x.bound_steps),
    "IDS-UCB": lambda x: IDSUCB(x.norm_bound, gamma=x.gamma),
    "UCB": lambda x: UCB(x.norm_bound, gamma=x.gamma),
    "LinTS": lambda x: LinTS(gamma=x.gamma),
    ORACLE: lambda x: IDSUCB(max(x.bandit.theta_norm, LEAST_BOUND), gamma=x.gamma),
}


class Story(NamedTuple):
    setup: Setup
    text: str


FOUR_ARMS = Setup(
    theta=(2, 1.5),
    features=((1.6, -0.8), (1, 1.4), (-0.4, 1.7), (-1.5, 0.6)),
    noise_sd=(1, 1, 1, 1),
    policy="EBIDS",
    rival="IDS-UCB",
    norm_bound=100,
    step=60,
)
# Chapter 2's farm, with its features and noise levels doubled to fill the picture.
FARM = Setup(
    theta=(2, 1.5),
    features=((2, 0), (0, 2), (0, 1)),
    noise_sd=(0.4, 4, 0.2),
    policy="IDS-UCB",
    rival="UCB",
    norm_bound=3,
    step=HORIZON,
)

STORIES = {
    "EBIDS learns the bound": Story(
        FOUR_ARMS,
        "From the guess B = 100, the learnt bounds close in on the true length B*. "
        "Drag the star, and then slide the step back to 1.",
    ),
    "A small B locks": Story(
        Setup(
            theta=(1.8, 2.4),
            features=((1.5, 0), (0, 1.5), (-1, 1)),
            noise_sd=(0.5, 0.5, 0.5),
            policy="IDS-UCB",
            rival=ORACLE,
            norm_bound=0.1,
            step=HORIZON,
            gamma=10,
        ),
        "B = 0.1 is too small, so the ellipse misses θ*, and the best arm is never tried. "
        "The oracle is told B*. Raise B until the lock breaks.",
    ),
    "A large B wastes": Story(
        replace(FOUR_ARMS, policy="IDS-UCB", rival=ORACLE, norm_bound=1000, step=HORIZON),
        "B = 1,000 makes the ellipse so large that it covers the plane, and poor arms look "
        "plausible. "
        "The oracle is told B*. Lower B, or lower γ, or change the policy to EBIDS.",
    ),
    "A poor arm is worth playing": Story(
        FARM,
        "Arm 2 is the worst, but it measures quietly what arm 1 measures noisily. IDS plays it to "
        "rule arm 1 out, and UCB plays arm 1 instead. Make arm 2 noisy, or drag it aside.",
    ),
    "BAM picks the long axis": Story(
        Setup(
            theta=(2.6, -0.3),
            features=((2, 0.3), (1.5, -0.8), (0.2, 1.6)),
            noise_sd=(0.5, 0.5, 0.5),
            policy="EBIDS",
            rival="EB-UCB",
            norm_bound=100,
            step=11,
            alpha=0.9,
        ),
        "Arm 2 is poor, but it lies along the weakest direction, so its bound gain is large. "
        "Such pulls lower the learnt bounds, and cost regret. Lower α, and watch both.",
    ),
    "A noisy best arm defeats IDS": Story(
        replace(FARM, theta=(1.5, 2)),
        "Arm 1 is the best, and noisy. IDS goes on measuring it through the poor, quiet arm 2, "
        "while UCB simply plays it. Make arm 1 quieter.",
    ),
}
