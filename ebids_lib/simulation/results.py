"""What a simulation returns."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .. import checks
from ..arrays import Array
from ..policies import Policy
from ..ridge import State
from . import _changing
from ._batches import Problem
from ._changing import ChangingBandit
from .frames import TextFrame
from .problems import Bandit
from .statistics import mean_interval
from .streams import PROBLEM, generator

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Every repeat of every policy in one call of `simulate`."""

    problem: Problem
    policies: dict[str, Policy]
    seed: int
    regret: dict[str, Array]  #: by label: cumulative pseudo-regret, (repeats, horizon)
    trace: dict[str, dict[str, Array]]  #: by label, then by name: what was recorded
    repeats: range = range(0)  #: the index of the repeat in each row; if empty, 0, 1, 2, ...

    def __repr__(self) -> str:
        repeats, horizon = self._shape
        return f"<Result: {repeats} repeats of {horizon} steps, for {list(self.regret)}>"

    def summary(self, *, at: int | None = None, against: str | None = None) -> pd.DataFrame:
        """Regret after `at` steps (the last by default): mean, se, and 95% interval low to high.

        With `against`, the same for each other policy's regret less that one's, repeat by repeat.
        """
        at = self._step("at", self._shape[1] if at is None else at)
        base = 0 if against is None else self.regret[self._known("against", against)][:, at - 1]
        rows = {
            label: [float(x) for x in mean_interval(regret[:, at - 1] - base)]
            for label, regret in self.regret.items()
            if label != against
        }
        columns = ["mean", "se", "low", "high"]
        return TextFrame(
            [*rows.values()], pd.Index(list(rows), name="policy", tupleize_cols=False), columns
        )

    def to_frame(self, at: int | Iterable[int] | None = None) -> pd.DataFrame:
        """A tidy table with the columns policy, repeat, step and regret, which is cumulative.

        `at` is one step or several, counted from 1. By default it is the last.
        """
        at = self._shape[1] if at is None else at
        steps = [self._step("at", step) for step in (at if isinstance(at, Iterable) else [at])]
        if not steps or len(set(steps)) < len(steps):
            raise ValueError(f"at must name one step or more, and each once, not {steps}")
        labels = pd.Index(list(self.regret), tupleize_cols=False)
        rows = pd.MultiIndex.from_product([labels, self._indices, steps])
        table = TextFrame(rows.to_frame(index=False, name=["policy", "repeat", "step"]))
        columns = np.subtract(steps, 1)
        table["regret"] = np.ravel([regret[:, columns] for regret in self.regret.values()])
        return table

    def plot(self, ax: "Axes | None" = None, *, labels: Iterable[str] | None = None) -> "Axes":
        """Mean regret with pointwise 95% bands, for all policies or those in `labels`."""
        from ..plots import regret_curves  # upward, for convenience, and only when called

        shown = [self._known("labels", x) for x in (self.regret if labels is None else labels)]
        return regret_curves({label: self.regret[label] for label in shown}, self.policies, ax)

    def bandit(self, repeat: int | None = None, *, step: int = 1) -> Bandit:
        """The problem that every policy faced in the repeat of that index, by default the first.

        `step` matters only for a `ChangingBandit`, whose arms at that step it gives.
        """
        return next(islice(self._bandits(repeat), self._step("step", step) - 1, None))

    def states(self, label: str, repeat: int | None = None) -> list[State]:
        """Replay one recorded run: entry n is the policy's state after n rewards, at t = n + 1."""
        trace, row = self.trace[self._known("label", label)], self._row(repeat)
        if not {"arms", "rewards"} <= trace.keys():
            raise ValueError("states needs the history: simulate with record=['arms', 'rewards']")
        policy, bandits = self.policies[label], self._bandits(repeat)
        first, is_changing = next(bandits), isinstance(self._drawn(repeat)[0], ChangingBandit)
        if is_changing:
            states = [_changing.start(policy, first)]
        else:
            states = [policy.start(first.features, first.noise_sd)]
        for arm, reward in zip(trace["arms"][row], trace["rewards"][row], strict=True):
            state = policy.learn(states[-1], arm, reward)
            states.append(_changing.offer(state, next(bandits)) if is_changing else state)
        return states

    def _drawn(self, repeat: int | None) -> tuple[Bandit | ChangingBandit, np.random.Generator]:
        """One repeat's problem, and the stream from which it may go on to draw arms."""
        rng = generator(self.seed, self._indices[self._row(repeat)], PROBLEM)
        return self.problem.draw(rng), rng

    def _bandits(self, repeat: int | None) -> Iterator[Bandit]:
        """The arms of one repeat, step after step."""
        drawn, rng = self._drawn(repeat)
        while True:
            yield drawn._one_step(rng) if isinstance(drawn, ChangingBandit) else drawn

    def _row(self, repeat: int | None) -> int:
        indices = self._indices
        index = indices[0] if repeat is None else checks.integer("repeat", repeat, least=0)
        if index not in indices:
            raise ValueError(f"repeat is {index}, but they run from {indices[0]} to {indices[-1]}")
        return indices.index(index)

    def _step(self, name: str, value: int) -> int:
        if checks.integer(name, value) > self._shape[1]:
            raise ValueError(f"{name} is {value}, beyond the horizon of {self._shape[1]}")
        return int(value)

    @property
    def _indices(self) -> range:
        return self.repeats or range(self._shape[0])

    @property
    def _shape(self) -> tuple[int, ...]:
        return next(iter(self.regret.values())).shape

    def _known(self, name: str, label: str) -> str:
        if label not in self.regret:
            raise ValueError(f"{name}: {label!r} is not one of the policies {list(self.regret)}")
        return label
