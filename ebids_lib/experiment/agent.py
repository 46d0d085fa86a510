"""The live driver: one real experiment, from its first choice to a decision.

`Agent` only holds the parts of an experiment, and the files beside this one do the work. Each
method first works out all that may fail, warnings included, and only then changes the agent.
"""

import copy
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from .. import _moved, checks
from ..policies.protocol import Policy, check_policy
from ..ridge import State
from . import choosing, files, intake, learning, reports, splitting, storage
from .arms import Arms
from .diagnostics._stray_labels import warn_of_stray_labels
from .diagnostics.schedule import Watch
from .history import Log, Rows, as_rows
from .verdict import Verdict, decide

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Agent:
    """Run `policy` on your own arms: `select` one, try it, and `update` with its reward.

    `features` is a list of names, or is (K, d): a DataFrame's index labels the arms, and otherwise
    they are 0..K-1. `noise_sd` is one number, K of them, or a Series or dict by label; `AutoIDS`
    needs none. Each arm has at least the chance `min_share`. Higher rewards are better.

    A call that is refused changes nothing, and threads may share an agent.
    """

    def __init__(
        self,
        policy: Policy,
        features: Any,
        noise_sd: Any = None,
        seed: int = 0,
        *,
        min_share: float = 0,
    ) -> None:
        check_policy("policy", policy)
        learning.check_noise(policy, noise_sd)
        arms = Arms.read(features, noise_sd)
        rng = np.random.default_rng(checks.integer("seed", seed, least=0))
        share = choosing.checked_share(min_share, len(arms.labels))
        experiment = storage.Experiment(policy, rng, arms, as_rows([]), share, retired=frozenset())
        warn_of_stray_labels(arms.labels)
        self._hold(experiment, learning.start(policy, arms))

    def _hold(self, experiment: storage.Experiment, state: State) -> None:
        self._policy, self._state = experiment.policy, state
        self._arms, self._retired = experiment.arms, experiment.retired
        self._rng, self._share = experiment.rng, experiment.min_share
        self._log = Log(experiment.rows)
        self._watch = Watch()
        self._files: files.Stamps = {}  # as they were when last read or written
        self._lock = threading.RLock()

    def __repr__(self) -> str:
        rewards = sum(self._log.rows().pulls.tolist())
        return f"<Agent: {self._policy!r}, {len(self.arms)} arms, {rewards} rewards>"

    def __getstate__(self) -> dict[str, Any]:
        """What `copy` and `pickle` take: all but the lock, and nothing that changes in place."""
        with self._lock:
            own = {"_log": Log(self._log.rows()), "_rng": copy.deepcopy(self._rng), "_lock": None}
            return vars(self) | own

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._watch = Watch()  # an earlier release pickled none
        vars(self).update(state, _lock=threading.RLock())

    @property
    def policy(self) -> Policy:
        """The rule that chooses."""
        return self._policy

    @property
    def arms(self) -> tuple[Any, ...]:
        """The arms' labels, retired ones too, in the order of the features."""
        return self._arms.labels

    @property
    def state(self) -> State:
        """What the policy knows: `state.theta` is θ̂, and `state.t` the number of the next step."""
        return self._state

    @property
    def bound(self) -> float | None:
        """The bound on ‖θ*‖ now in force, if the policy has one."""
        bound = self._policy.bound(self._state)
        return None if bound is None else float(bound)

    @property
    def min_share(self) -> float:
        """The least chance of each arm on offer, whatever the policy thinks. You may set it."""
        return self._share

    @min_share.setter
    def min_share(self, share: float) -> None:
        with self._lock:
            self._share = choosing.checked_share(share, len(self.arms) - len(self._retired))

    @property
    def log(self) -> pd.DataFrame:
        """A copy of every update, in order: `arm`, `reward`, and columns for groups and periods."""
        with self._lock:
            return reports.log_table(self._arms, self._log.rows())

    # Choosing

    def select(self, available: Iterable[Any] | None = None) -> Any:
        """The label of the arm to try next, among all or those `available`.

        Only `update` teaches the agent. Until the next one, a deterministic policy gives the same
        answer again: to choose several at once, use `select_batch`.
        """
        with self._lock:
            offered = choosing.offer(self._arms, self._retired, available)
            arm = choosing.choose(self._policy, self._state, offered, self._share, self._rng)
            return self._arms.labels[arm]

    def select_batch(self, n: int, available: Iterable[Any] | None = None) -> list[Any]:
        """`n` arms to try together, repeats allowed. Each allows for those before it."""
        with self._lock:
            offered = choosing.offer(self._arms, self._retired, available)
            size = checks.integer("n", n)
            arms = choosing.batch(self._policy, self._state, offered, self._share, self._rng, size)
            return [self.arms[arm] for arm in arms]

    def split(self, n: int, available: Iterable[Any] | None = None) -> pd.Series:
        """How many of the next `n` pulls each arm should get, such as a day's visitors.

        It is a `select_batch` made in blocks, so its cost does not grow with `n`.
        """
        with self._lock:
            offered = choosing.offer(self._arms, self._retired, available)
            size, has_varied = splitting.checked_size(n), self._log.rows().has_varied
            chooser = self._policy, self._state, offered, self._share, self._rng
            counts = splitting.split(*chooser, size, has_varied)
            return pd.Series(counts, self._arms.index, name="pulls")

    def probabilities(
        self, available: Iterable[Any] | None = None, *, draws: int = 2000
    ) -> pd.Series:
        """Each arm's chance at the next `select`, which this call does not affect.

        It is exact for deterministic policies, and for those with `exact_chances`, such as IDSUCB.
        Otherwise it is a share of `draws` trials.
        """
        with self._lock:
            offered = choosing.offer(self._arms, self._retired, available)
            draws = checks.integer("draws", draws)
            chances = choosing.chances(self._policy, self._state, offered, self._share, draws)
            return pd.Series(chances, self._arms.index, name="probability")

    def reseed(self, seed: int | None = None) -> Self:
        """Draw afresh from here on, by default from the system's randomness. It returns the agent.

        A loaded agent resumes the saved draws, so each process that only reads the file needs this.
        """
        with self._lock:
            checked = None if seed is None else checks.integer("seed", seed, least=0)
            self._rng = np.random.default_rng(checked)
            return self

    # Learning

    def update(
        self,
        arm: Any,
        reward: float | None = None,
        *,
        pulls: int = 1,
        sd: float | None = None,
        successes: int | None = None,
        trials: int | None = None,
        period: Any = None,
        minimise: bool = False,
    ) -> None:
        """Learn one reward of any arm, or the mean of `pulls` rewards whose deviation is `sd`.

        For outcomes of yes or no, give `successes` and `trials` instead. `period` is such as the
        day: `best` then compares arms within periods. `minimise` negates the reward.
        """
        with self._lock:
            row = intake.read_result(
                self._arms.find("arm", arm),
                place="",
                reward=reward,
                pulls=pulls,
                sd=sd,
                successes=successes,
                trials=trials,
                period=period,
                minimise=minimise,
            )
            if row is None:  # a group with no pulls
                return
            if row.pulls == 1 and period is None and not self._log.periods:  # the quick, usual case
                state = self._policy.learn(self._state, row.arm, row.reward)
            else:
                state = self._extended(as_rows([row]))
            length = len(self._log) + row.pulls  # so that a large group is due at once
            if self._watch.is_due(length, row.reward):
                self._diagnose(self._log.rows(as_rows([row])))
            self._state = state
            self._log.append(row)

    def warm_start(
        self,
        log: Any,
        *,
        arm: Any = None,
        reward: Any = "reward",
        pulls: Any = None,
        sd: Any = None,
        successes: Any = None,
        trials: Any = None,
        period: Any = None,
        minimise: bool = False,
    ) -> None:
        """`update` with every row of a log: (arm, reward) pairs, or a pandas or polars table.

        The other arguments name the table's columns. `arm` may be a list of factors, and by default
        is "arm", or else the factors that label the arms. `minimise` negates the rewards.
        """
        with self._lock:
            new = intake.read(
                log,
                self._arms,
                arm=arm,
                reward=reward,
                pulls=pulls,
                sd=sd,
                successes=successes,
                trials=trials,
                period=period,
                minimise=minimise,
            )
            state = self._extended(new)
            rows = self._log.rows(new)
            self._diagnose(rows)
            self._state, self._log = state, Log(rows)

    def forget(self, rows: int | Iterable[int]) -> None:
        """Take back these rows of `log`, as if they had never been given. The last row is -1."""
        with self._lock:
            rest = self._log.rows().without(intake.row_numbers(rows, len(self._log)))
            state = learning.relearn(self._policy, self._arms, rest)
            self._diagnose(rest, afresh=True)
            self._state, self._log = state, Log(rest)

    def _extended(self, new: Rows) -> State:
        return learning.extend(self._policy, self._arms, self._state, self._log, new)

    def _diagnose(self, rows: Rows, afresh: bool = False) -> None:
        """Warn of anything new that these rows contradict. This raises if warnings are set to."""
        self._watch = self._watch.look(self._policy, self._arms, rows, afresh=afresh)

    # Changing the arms

    def add_arms(self, features: Any, noise_sd: Any = None) -> None:
        """Add arms, given as for a new agent. A DataFrame's columns are matched by name."""
        with self._lock:
            arms = self._arms.plus(features, noise_sd)
            choosing.checked_share(self._share, len(arms.labels) - len(self._retired))
            state = learning.relearn(self._policy, arms, self._log.rows())
            warn_of_stray_labels(arms.labels, known=len(self.arms))
            self._state, self._arms = state, arms

    def retire(self, arm: Any) -> None:
        """Never select this arm again, or name it best. Its rewards, late ones too, still count."""
        with self._lock:
            retired = self._retired | {self._arms.find("arm", arm)}
            if len(retired) == len(self.arms):
                raise ValueError(f"{arm!r} is the last arm in use: add another first")
            self._retired = retired

    def restore(self, arm: Any) -> None:
        """Undo `retire`."""
        with self._lock:
            retired = self._retired - {self._arms.find("arm", arm)}
            choosing.checked_share(self._share, len(self.arms) - len(retired))
            self._retired = retired

    # Reporting

    def summary(self) -> pd.DataFrame:
        """Each arm's pulls, estimate, interval and observed mean, and whether it is unplayed."""
        with self._lock:
            rows = self._log.rows()
            return reports.summary_table(self._policy, self._state, self._arms, rows, self._retired)

    def best(
        self,
        *,
        tolerance: float = 0,
        delta: float = 0.05,
        model: bool = False,
        available: Iterable[Any] | None = None,
        reward_range: tuple[float, float] | None = None,
    ) -> Verdict:
        """The leader, the most that choosing it could lose, and whether that is within `tolerance`.

        Ask as often as you like. For a fixed set of arms, whose rewards are all normal or all 0 or
        1, the chance that `loss` is ever too small is at most `delta`. Arms are compared by their
        own rewards. With `model`, a linear fit compares them, which needs a true model and normal
        noise of one level.

        Other rewards, such as revenue or ratings, can make a verdict wrong far more often. For
        those give `reward_range=(low, high)`, limits that no single reward can ever pass. The
        promise then holds whatever their distribution. After `minimise`, negate the limits too.

        If there are periods, arms are compared within them, and each counts by the smaller arm's
        pulls. The promise then needs each period's pulls to be settled before its rewards are seen,
        as by one `split`, and holds at its end.

        `available` limits the verdict to some arms, such as one segment's. Choose them without
        regard to the results: to drop an arm for its results, `retire` it.
        """
        delta = checks.fraction("delta", delta)
        if checks.number("tolerance", tolerance) < 0:
            raise ValueError(f"tolerance must not be negative, but is {tolerance}")
        model = checks.flag("model", model)
        with self._lock:
            offered = choosing.named(self._arms, self._retired, available)
            return decide(
                self._policy,
                self._arms,
                self._log.rows(),
                offered=offered,
                retired=self._retired,
                tolerance=tolerance,
                delta=delta,
                model=model,
                reward_range=reward_range,
            )

    def plot(self, ax: "Axes | None" = None, *, top: int = 30) -> "Axes":
        """Draw the summary, for the `top` arms of highest estimate."""
        from ..plots import arm_intervals  # upward, for convenience, and only when called

        return arm_intervals(self.summary(), checks.integer("top", top), ax)

    # The file

    def save(self, path: str | PathLike[str]) -> None:
        """Write the experiment as JSON. If that fails, an earlier file at `path` stays whole."""
        target = files.resolve(path)
        with self._lock:
            files.warn_if_changed(target, self._files)
            experiment = storage.Experiment(
                self._policy, self._rng, self._arms, self._log.rows(), self._share, self._retired
            )
            storage.save(target, experiment)
            self._files = self._files | files.stamp(target)

    @classmethod
    def load(cls, path: str | PathLike[str], *, policy: Policy | None = None) -> Self:
        """Resume a saved experiment, by replaying its log.

        `policy` replaces the saved one. A policy of your own must be given, as files hold no code.
        """
        if policy is not None:
            check_policy("policy", policy)
        target = files.resolve(path)
        stamp = files.stamp(target)  # before reading, so that a save in between is noticed
        experiment, state = storage.load(target, policy)
        agent = cls.__new__(cls)
        agent._hold(experiment, state)
        agent._files = stamp
        agent._diagnose(experiment.rows)
        return agent

    @classmethod
    @contextmanager
    def open(
        cls, path: str | PathLike[str], *, policy: Policy | None = None, timeout: float = 60
    ) -> Iterator[Self]:
        """`with Agent.open(path) as agent:` loads, and saves at the end unless the block raises.

        Others who open that file wait their turn, for up to `timeout` seconds.
        """
        target = files.resolve(path)  # once, as the block may change the working folder
        with files.locked(target, timeout):
            agent = cls.load(target, policy=policy)
            try:
                yield agent
            except BaseException as error:
                error.add_note(f"Nothing from this block was saved to {path}.")
                raise
            agent.save(target)


_moved.load_on_demand(__name__)
