"""The game: play a bandit blind, and then guess a norm bound."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..policies import EBIDS, IDSUCB, UCB, Choice, Policy, Random
from ..policies.baselines import LinTS
from ..ridge import State
from ..simulation._sweeping import sweep
from ..simulation.problems import PAPER_THETA, Bandit, scenario
from ..simulation.results import Result
from ..simulation.simulator import simulate
from ..simulation.statistics import mean_interval
from . import _game_panels as panels
from ._instrument import Frame, Instrument, button, slider
from ._numbers import readable, signed
from ._replay import Luck

PULLS = 30
NOISE_LEVELS = (0.5, 1, 1, 1.5, 2)
LENGTH = 2  # of θ* in round one
RIVALS_BOUND = 10
RIVALS = {
    "UCB": UCB(RIVALS_BOUND),
    "IDS-UCB": IDSUCB(RIVALS_BOUND),
    "EBIDS": EBIDS(RIVALS_BOUND),
    "Thompson sampling": LinTS(),
}

# In round two, B* lies between these. A much shorter θ* would let every low guess go unpunished.
LENGTHS = 30, 3000
DECADES = [1.0, 10.0, 100.0, 1000.0, 10_000.0, 100_000.0]
GUESSES = [digit * decade for decade in DECADES[:-1] for digit in (1, 2, 5)] + DECADES[-1:]
FIRST_GUESS = 10.0
STEPS, REPEATS = 200, 40


@dataclass(frozen=True)
class Player(Policy):
    """Plays the arms that you played, so that `simulate` can score you as it does the others."""

    arms: tuple[int, ...]

    def choose(self, state: State, rng: Random) -> Choice:
        return Choice(np.full(state.log_det.shape, self.arms[state.t - 1]))


class Game(Instrument):
    """Play a bandit blind for 30 pulls, and see what four policies did on the same luck.

    In round two you only guess the norm bound B. `seed` decides both secrets and the luck, and
    "New game" raises it by one.
    """

    _title = "The game: choose among five recipes, without knowing which is best"

    result: Result | None  #: after the last pull: your run, labelled "you", and the policies'
    costs: pd.DataFrame | None  #: after the guess: a `sweep` over it, B* and other bounds

    def __init__(self, seed: int = 0) -> None:
        self._deal(checks.integer("seed", seed, least=0))
        super().__init__()

    def pull(self, arm: int) -> float:
        """Bake one batch of a recipe, as a click on it does, and give the reward."""
        if checks.integer("arm", arm, least=0) >= len(NOISE_LEVELS):
            raise ValueError(f"arm must be from 0 to {len(NOISE_LEVELS) - 1}, not {arm}")
        if self.result is not None:
            raise ValueError(f"all {PULLS} pulls are used: make a new Game")
        self._pull(arm)
        self._show()
        return self._rewards[-1]

    def guess(self, norm_bound: float) -> None:
        """Play round two with this guess."""
        self._guess = checks.positive("norm_bound", norm_bound)
        self._play_the_guess()
        self._show()

    def _deal(self, seed: int) -> None:
        rng, count = np.random.default_rng(seed), len(NOISE_LEVELS)
        angles = 2 * np.pi * (np.arange(count) + rng.uniform(-0.25, 0.25, count)) / count
        features = rng.uniform(0.7, 1, (count, 1)) * _unit(angles).T
        theta = LENGTH * _unit(rng.uniform(0, 2 * np.pi))
        self._bandit = Bandit(features, theta, rng.permutation(NOISE_LEVELS))
        self._length = float(np.round(np.exp(rng.uniform(*np.log(LENGTHS)))))
        self._seed, self._luck = seed, Luck(seed)
        self._arms: list[int] = []
        self._rewards: list[float] = []
        self._is_round_two, self._guess = False, FIRST_GUESS
        self.result = self.costs = None

    def _pull(self, arm: int) -> None:
        self._arms.append(arm)
        self._rewards.append(float(self._bandit.reward(arm, self._luck.noise())))
        if len(self._arms) == PULLS:
            self.result = simulate(
                self._bandit,
                {"you": Player(tuple(self._arms))} | RIVALS,
                horizon=PULLS,
                repeats=1,
                seed=self._seed,
                record=["arms", "rewards"],
                progress=False,
            )

    def _play_the_guess(self) -> None:
        theta = self._length * np.divide(PAPER_THETA, np.linalg.norm(PAPER_THETA))
        self._is_round_two = True
        self.costs = sweep(
            scenario("ten_arms", theta=theta),
            {"IDS-UCB": IDSUCB(self._guess), "EBIDS": EBIDS(self._guess)},
            {"norm_bound": sorted({*DECADES, self._guess, self._length})},
            horizon=STEPS,
            repeats=REPEATS,
            seed=self._seed,
            progress=False,
        )

    def _act(self, name: str, value: Any) -> None:
        if name.startswith("recipe") and self.result is None:
            self._pull(int(name.split()[1]))
        elif name == "guess" and self.costs is None:
            self._guess = float(value)
        elif name == "Play this guess" and self.costs is None:
            self._play_the_guess()
        elif name in ("Go to round two", "Back to round one"):
            self._is_round_two = name == "Go to round two"
        elif name == "New game":
            self._deal(self._seed + 1)
        elif name == "New secret":
            self._deal(self._seed + 1)
            self._is_round_two = True

    def _frame(self) -> Frame:
        return self._round_two() if self._is_round_two else self._round_one()

    def _round_one(self) -> Frame:
        is_over = self.result is not None
        pictures = [
            panels.recipes(self._bandit, is_over),
            panels.batches(self._bandit, self._arms, self._rewards, is_over),
            panels.score(self.result) if self.result else panels.tally(self._rewards, PULLS),
        ]
        controls = [button("New game"), button("Go to round two")]
        return Frame(controls, pictures, self._news())

    def _news(self) -> str:
        if self.result:
            finals = pd.Series({x: y[0, -1] for x, y in self.result.regret.items()}).round(6)
            beaten = int((finals > finals["you"]).sum())
            return (
                f"You beat {beaten} of the {len(RIVALS)} policies, which had your luck. Recipe "
                f"{self._bandit.means.argmax()} was the best, and your regret of "
                f"{finals['you']:.1f} is the mean quality that you lost by baking others. All but "
                f"Thompson sampling were told B = {RIVALS_BOUND}, and explore with caution. One "
                "game proves little, so play another, or go to round two."
            )
        if self._arms:
            return f"Recipe {self._arms[-1]} gave {signed(self._rewards[-1])}. Choose again."
        return f"Press a Bake button. You have {PULLS} batches, and want their total to be high."

    def _round_two(self) -> Frame:
        is_open = self.costs is None
        controls = [
            slider("guess", "your guess B", GUESSES, self._guess, is_open),
            button("Play this guess", is_open),
            button("New secret"),
            button("Back to round one"),
        ]
        if self.costs is None:
            advice = "Move the slider to your guess, and press “Play this guess”."
            return Frame(controls, [panels.brief(STEPS, REPEATS)], advice)
        finals = self.costs.pivot(index="repeat", columns=["policy", "norm_bound"], values="regret")
        picture = panels.costs(finals, self._guess, self._length)
        return Frame(controls, [picture], _verdict(finals, self._guess, self._length))


def _verdict(finals: pd.DataFrame, guess: float, length: float) -> str:
    """What the guess cost each policy, against being told B*, with paired 95% intervals."""
    parts = []
    for label in ("IDS-UCB", "EBIDS"):
        extra, _, _, high = mean_interval((finals[label, guess] - finals[label, length]).to_numpy())
        change = "more" if extra >= 0 else "less"
        parts.append(f"{label} had {abs(extra):,.0f} ± {high - extra:,.0f} {change} regret")
    if guess < length:
        lesson = "A low guess explores less, which can pay, but it may lock onto a wrong arm."
    else:
        lesson = "A guess of B* or more is safe, but the larger it is, the more pulls are wasted."
    return (
        f"The true length was B* = {readable(length)}. With your guess of {readable(guess)}, "
        f"{parts[0]} than if it had known that, and {parts[1]}. {lesson}"
    )


def _unit(angle: Any) -> Any:
    return np.array([np.cos(angle), np.sin(angle)])
