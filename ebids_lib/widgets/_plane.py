"""The plane: a bandit in two dimensions, whose whole run replays as you drag it."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from .. import checks
from ..arrays import Array
from ..policies import Policy
from ..simulation.problems import Bandit
from . import _plane_panels as panels
from . import _plane_table as table
from ._instrument import NEW_ROW, Control, Frame, Instrument, button, menu, slider
from ._replay import Run, play
from ._stories import (
    EDGE,
    HORIZON,
    LEAST_NOISE,
    MOST_ARMS,
    MOST_NOISE,
    ORACLE,
    POLICIES,
    STORIES,
    Point,
    Setup,
)

FEWEST_ARMS = 2
NEW_ARM_PLACES = [(1.5, 0), (0, 1.5), (-1.5, 0), (0, -1.5), (1.1, -1.1), (-1.1, -1.1)]
BOUNDS = [float(f"{digit}e{power}") for power in range(-1, 4) for digit in (1, 2, 3, 5)] + [1e4]
GAMMAS = [float(f"{digit}e{power}") for power in range(-6, 1) for digit in (1, 2, 5)] + [10.0]
ALPHAS = [0.01, *(k / 20 for k in range(1, 20)), 0.99]


class Plane(Instrument):
    """A bandit in two dimensions. Drag θ* or an arm, and a run of 100 steps replays.

    `story` is one of the presets in its menu. The run is the one that `simulate` gives for
    `bandit` and `policies` with one repeat and the plane's `seed`, which "New luck" raises by one.
    """

    _title = "The plane: a bandit in which to drag θ* and the arms"

    def __init__(self, story: str = "EBIDS learns the bound") -> None:
        self._story = _one_of("story", story, STORIES)
        self._setup = STORIES[story].setup
        self._played: tuple[Setup, dict[str, Run]] | None = None
        super().__init__()

    @property
    def bandit(self) -> Bandit:
        """The problem as it stands, to pass on to `simulate` or to a `Lab`."""
        return self._setup.bandit

    @property
    def policies(self) -> dict[str, Policy]:
        """The policy and its rival, by label."""
        return {x: POLICIES[x](self._setup) for x in (self._setup.policy, self._setup.rival)}

    @property
    def seed(self) -> int:
        """The seed of the luck."""
        return self._setup.seed

    @property
    def regret(self) -> dict[str, Array]:
        """The two curves in the picture, by label: cumulative pseudo-regret, (100,)."""
        return {label: run.regret for label, run in self._runs().items()}

    def change(self, **settings: Any) -> None:
        """Do from code what the hand does, as in `plane.change(theta=[1, 2], policy="UCB")`.

        The settings are theta, features, noise_sd, policy, rival, norm_bound, gamma, alpha,
        bound_steps, step and seed.
        """
        for name in settings:
            _one_of("a setting", name, [field.name for field in fields(Setup)])
        self._setup = _checked(replace(self._setup, **settings))
        self._show()

    def _act(self, name: str, value: Any) -> None:
        if name == "story":
            self._story = value
        if name in ("story", "Reset"):
            self._setup = STORIES[self._story].setup
        else:
            self._setup = replace(self._setup, **_changes(self._setup, name, value))

    def _runs(self) -> dict[str, Run]:
        whole_run = replace(self._setup, step=HORIZON)  # a move in time needs no replay
        if self._played is None or self._played[0] != whole_run:
            runs = {x: play(self.bandit, y, HORIZON, self.seed) for x, y in self.policies.items()}
            self._played = whole_run, runs
        return self._played[1]

    def _frame(self) -> Frame:
        setup, runs = self._setup, self._runs()
        run = runs[setup.policy]
        pictures = [panels.near(setup, run), panels.far(setup, runs), table.draw(setup, run)]
        return Frame(self._controls(), pictures, STORIES[self._story].text)

    def _controls(self) -> list[Control]:
        setup = self._setup
        playing, arms = {setup.policy, setup.rival}, len(setup.features)
        uses_guess, learns = bool(playing - {"LinTS", ORACLE}), bool(playing & {"EBIDS", "EB-UCB"})
        return [
            menu("story", "Story", STORIES, self._story),
            menu("policy", "Policy", POLICIES, setup.policy),
            menu("rival", "Rival", POLICIES, setup.rival),
            button("Reset", setup != STORIES[self._story].setup),
            NEW_ROW,
            slider("step", "step", range(1, HORIZON + 1), setup.step),
            slider("norm_bound", "B", BOUNDS, setup.norm_bound, uses_guess),
            slider("gamma", "γ", GAMMAS, setup.gamma),
            slider("alpha", "α", ALPHAS, setup.alpha, "EBIDS" in playing),
            slider("bound_steps", "T_B", range(0, HORIZON + 1, 5), setup.bound_steps, learns),
            button("+ Arm", arms < MOST_ARMS),
            button("− Arm", arms > FEWEST_ARMS),
            button("New luck"),
        ]


def _changes(setup: Setup, name: str, value: Any) -> dict[str, Any]:
    """The settings that one move changes."""
    features, noise_sd = setup.features, setup.noise_sd
    match name.split():
        case ["theta"]:
            return {"theta": panels.point_at(*value)}
        case ["arm", arm]:
            return {"features": _with(features, int(arm), panels.point_at(*value))}
        case ["noise", arm]:
            return {"noise_sd": _with(noise_sd, int(arm), table.noise_at(value[0]))}
        case ["+", "Arm"]:
            more = (*features, _roomiest_place(setup)), (*noise_sd, 1)
            return {"features": more[0][:MOST_ARMS], "noise_sd": more[1][:MOST_ARMS]}
        case ["−", "Arm"]:
            kept = max(len(features) - 1, FEWEST_ARMS)
            return {"features": features[:kept], "noise_sd": noise_sd[:kept]}
        case ["New", "luck"]:
            return {"seed": setup.seed + 1}
    return {name: value}


def _with(values: tuple[Any, ...], arm: int, value: Any) -> tuple[Any, ...]:
    return tuple(value if k == arm else old for k, old in enumerate(values))


def _roomiest_place(setup: Setup) -> Point:
    taken = np.array([setup.theta, *setup.features])
    return max(NEW_ARM_PLACES, key=lambda place: np.hypot(*(taken - place).T).min().round(6))


def _checked(setup: Setup) -> Setup:
    """Settings that came from code, as plain numbers. Refuse any that the picture cannot show."""
    bandit = setup.bandit
    arms, d = bandit.features.shape
    if d != 2 or not FEWEST_ARMS <= arms <= MOST_ARMS:
        raise ValueError(
            f"features must hold {FEWEST_ARMS} to {MOST_ARMS} arms in two dimensions, "
            f"not {arms} in {d}"
        )
    if max(np.abs(bandit.features).max(), np.abs(bandit.theta).max()) > EDGE:
        raise ValueError(f"theta and features must lie in the picture, from −{EDGE} to {EDGE}")
    if not LEAST_NOISE <= bandit.noise_sd.min() <= bandit.noise_sd.max() <= MOST_NOISE:
        raise ValueError(f"noise_sd must be from {LEAST_NOISE} to {MOST_NOISE}")
    if checks.integer("step", setup.step) > HORIZON:
        raise ValueError(f"step is {setup.step}, beyond the horizon of {HORIZON}")
    ebids = POLICIES["EBIDS"](setup)  # it has all four settings, and checks them
    ebids.start(bandit.features, bandit.noise_sd)
    return Setup(
        theta=(float(bandit.theta[0]), float(bandit.theta[1])),
        features=tuple((x, y) for x, y in bandit.features.tolist()),
        noise_sd=tuple(bandit.noise_sd.tolist()),
        policy=_one_of("policy", setup.policy, POLICIES),
        rival=_one_of("rival", setup.rival, POLICIES),
        step=int(setup.step),
        seed=checks.integer("seed", setup.seed, least=0),
        **{x: getattr(ebids, x) for x in ("norm_bound", "gamma", "alpha", "bound_steps")},
    )


def _one_of(name: str, value: str, choices: Any) -> str:
    if value not in list(choices):
        raise ValueError(f"{name} must be one of {list(choices)}, not {value!r}")
    return value
