"""The live driver: one real experiment, from its first choice to a decision."""

import copy
import math
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from .. import checks
from ..policies.auto import AutoIDS, Ledger
from ..policies.protocol import Policy, check_policy
from ..ridge import State
from ..simulation.frames import TextFrame
from . import choosing, history, storage
from .arms import Arms
from .diagnostics import findings
from .history import Log, Rows
from .labels import as_label
from .reading import items, number
from .verdict import Verdict, coin_prize, judge, own_intervals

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
        if noise_sd is None and policy.needs_noise:
            raise TypeError(f"{policy!r} needs a noise_sd. If you know none, use eb.AutoIDS().")
        self._policy, self._arms, self._lock = (
            policy,
            Arms.read(features, noise_sd),
            threading.RLock(),
        )
        self._rng = np.random.default_rng(checks.integer("seed", seed, least=0))
        self._state, self._log = self._start(self._arms), Log()
        self._retired: frozenset[int] = frozenset()
        self._warned: frozenset[str] = frozenset()
        self._due, self._usual = 1, (-math.inf, math.inf)  # when to look at the log again
        self._files: dict[Any, Any] = {}  # as they were when last read or written
        self.min_share = min_share

    def __repr__(self) -> str:
        return (
            f"<Agent: {self._policy!r}, {len(self.arms)} arms, {sum(self._log.columns[2])} rewards>"
        )

    def __getstate__(self) -> dict[str, Any]:
        """What `copy` and `pickle` take: all but the lock, and nothing that changes in place."""
        with self._lock:
            own = {"_log": Log(self._log.rows()), "_rng": copy.deepcopy(self._rng), "_lock": None}
            return vars(self) | own

    def __setstate__(self, state: dict[str, Any]) -> None:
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
            self._share = _fair_share(share, len(self.arms) - len(self._retired))

    @property
    def log(self) -> pd.DataFrame:
        """A copy of every update, in order: `arm`, `reward`, and any `group_pulls`, `group_sd`."""
        with self._lock:
            rows, labels = self._log.rows(), pd.Series(self.arms, dtype=object)
        columns = {"arm": labels.iloc[rows.arm].reset_index(drop=True), "reward": rows.reward}
        groups = dict(zip(history.GROUP, rows[2:], strict=True)) if np.any(rows.pulls > 1) else {}
        return TextFrame(columns | groups)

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
            state, batch = self._state, []
            for _ in range(checks.integer("n", n)):
                arm = choosing.choose(self._policy, state, offered, self._share, self._rng)
                state = self._policy.anticipate(state, arm)
                batch.append(self.arms[arm])
            return batch

    def probabilities(
        self, available: Iterable[Any] | None = None, *, draws: int = 2000
    ) -> pd.Series:
        """Each arm's chance at the next `select`, which this call does not affect.

        It is exact for IDSUCB and deterministic policies, and otherwise a share of `draws` trials.
        """
        with self._lock:
            offered = choosing.offer(self._arms, self._retired, available)
            draws = checks.integer("draws", draws)
            chances = choosing.chances(self._policy, self._state, offered, self._share, draws)
            return pd.Series(chances, self._arms.index, name="probability")

    # Learning

    def update(self, arm: Any, reward: float, *, pulls: int = 1, sd: float | None = None) -> None:
        """Learn one reward of any arm, or the mean of `pulls` rewards whose deviation is `sd`."""
        with self._lock:
            size = (1, 0.0) if type(pulls) is int and pulls == 1 else history.group("", pulls, sd)
            row = self._arms.find("arm", arm), number("reward", reward), *size
            if size[0] > 1:
                state = self._learn(self._state, history.as_rows([row]))
            else:
                state = self._policy.learn(self._state, row[0], row[1])
            if (
                len(self._log) + size[0] >= self._due
                or not self._usual[0] <= row[1] <= self._usual[1]
            ):
                self._look(self._log.rows(history.as_rows([row])))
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
        minimise: bool = False,
    ) -> None:
        """`update` with every row of a log: (arm, reward) pairs, or a pandas or polars table.

        The other arguments name the table's columns. `arm` may be a list of factors, and by default
        is "arm", or else the factors that label the arms. `minimise` negates the rewards.
        """
        with self._lock:
            new = history.read(log, self._arms, arm, reward, pulls, sd, minimise)
            state, rows = self._learn(self._state, new), self._log.rows(new)
            self._look(rows)
            self._state, self._log = state, Log(rows)

    def forget(self, rows: int | Iterable[int]) -> None:
        """Take back these rows of `log`, as if they had never been given. The last row is -1."""
        with self._lock:
            count = len(self._log)
            listed = items("rows", rows) if isinstance(rows, Iterable) else [rows]
            numbers = [checks.integer("a row", row, least=-count) for row in listed]
            if numbers and max(numbers) >= count:
                raise ValueError(f"there is no row {max(numbers)}: the log has {count} rows")
            rest = self._log.rows().take(np.delete(np.arange(count), np.array(numbers, int)))
            state = self._learn(self._start(self._arms), rest)
            self._look(rest, afresh=True)
            self._state, self._log = state, Log(rest)

    # Changing the arms

    def add_arms(self, features: Any, noise_sd: Any = None) -> None:
        """Add arms, given as for a new agent. A DataFrame's columns are matched by name."""
        with self._lock:
            arms = self._arms.plus(features, noise_sd)
            _fair_share(self._share, len(arms.labels) - len(self._retired))
            self._state, self._arms = self._learn(self._start(arms), self._log.rows()), arms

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
            _fair_share(self._share, len(self.arms) - len(retired))
            self._retired = retired

    # Reporting

    def summary(self) -> pd.DataFrame:
        """Each arm's pulls, estimate, interval and observed mean, and whether it is unplayed."""
        with self._lock:
            (low, high), bound = self._policy.intervals(self._state), self.bound
            pulls, observed, _ = self._log.rows().tally(len(self.arms))
            columns: dict[str, Any] = {"pulls": pulls.astype(np.int64)}
            columns |= {"estimate": self._state.means, "low": low, "high": high}
            columns |= {} if bound is None else {"norm_bound": bound}
            columns |= {"observed": np.where(pulls, observed, np.nan), "model_only": pulls == 0}
            if self._retired:
                columns["retired"] = [i in self._retired for i in range(len(pulls))]
            return TextFrame(columns, index=self._arms.index)

    def best(self, *, tolerance: float = 0, delta: float = 0.05, model: bool = False) -> Verdict:
        """The leader, the most that choosing it could lose, and whether that is within `tolerance`.

        Ask as often as you like. For a fixed set of arms, whose rewards are all normal or all 0 or
        1, the chance that `loss` is ever too small is at most `delta`. Each arm is judged by its
        own rewards, so all need some: see `min_share`. With `model`, AutoIDS's intervals judge
        instead, and they need a true linear model and normal noise of one level.
        """
        delta = checks.fraction("delta", delta)
        if checks.number("tolerance", tolerance) < 0:
            raise ValueError(f"tolerance must not be negative, but is {tolerance}")
        with self._lock:
            arms, rows = self._arms, self._log.rows()
            used = [i for i in range(len(arms.labels)) if i not in self._retired]
        tally = rows.tally(len(arms.labels))
        if checks.flag("model", model):
            judged = AutoIDS(delta=delta)
            state = judged.refit(judged.start(arms.features, tally.pulls), tally)
            means, (low, high) = state.means, judged.intervals(state)
        else:
            means = np.where(tally.pulls, tally.mean, -np.inf)
            low, high = own_intervals(tally, delta / len(arms.labels), coin_prize(rows))
        return judge([arms.labels[i] for i in used], means[used], low[used], high[used], tolerance)

    def plot(self, ax: "Axes | None" = None, *, top: int = 30) -> "Axes":
        """Draw the summary, for the `top` arms of highest estimate."""
        from ..plots import arm_intervals  # upward, for convenience, and only when called

        return arm_intervals(self.summary(), checks.integer("top", top), ax)

    # The file

    def save(self, path: str | PathLike[str]) -> None:
        """Write the experiment as JSON. If that fails, an earlier file at `path` stays whole."""
        with self._lock:
            storage.warn_if_changed(path, self._files)
            record = {
                "policy": storage.describe_policy(self._policy),
                "random": storage.describe_generator(self._rng),
                "min_share": self._share,
                "retired": [self.arms[i] for i in sorted(self._retired)],
            }
            storage.write(path, record | storage.describe_data(self._arms, self._log.rows()))
            self._files = self._files | storage.stamp(path)

    @classmethod
    def load(cls, path: str | PathLike[str], *, policy: Policy | None = None) -> Self:
        """Resume a saved experiment, by replaying its log.

        `policy` replaces the saved one. A policy of your own must be given, as files hold no code.
        """
        if policy is not None:
            check_policy("policy", policy)
        stamp = storage.stamp(path)
        with storage.reading(path) as record:
            policy = policy or storage.rebuild_policy(record["policy"])
            agent = cls(policy, storage.rebuild_features(record), record["noise_sd"])
            agent._rng, agent._files = storage.rebuild_generator(record["random"]), stamp
            for label in record["retired"]:
                agent.retire(as_label("retired", label))
            agent.min_share = record["min_share"]
            rows = history.read_pairs(record["log"], agent._arms)
            agent._state, agent._log = agent._learn(agent._state, rows), Log(rows)
        agent._look(rows)
        return agent

    @classmethod
    @contextmanager
    def open(
        cls, path: str | PathLike[str], *, policy: Policy | None = None, timeout: float = 60
    ) -> Iterator[Self]:
        """`with Agent.open(path) as agent:` loads, and saves at the end unless the block raises.

        Others who open that file wait their turn, for up to `timeout` seconds.
        """
        with storage.locked(path, timeout):
            agent = cls.load(path, policy=policy)
            try:
                yield agent
            except BaseException as error:
                error.add_note(f"Nothing from this block was saved to {path}.")
                raise
            agent.save(path)

    def _start(self, arms: Arms) -> State:
        noise_sd = np.ones(len(arms.labels)) if arms.noise_sd is None else arms.noise_sd
        return self._policy.start(arms.features, noise_sd)

    def _learn(self, state: State, rows: Rows) -> State:
        """AutoIDS takes all the rows in one fit. Others take a group as its mean, once a pull."""
        policy = self._policy
        if isinstance(policy, AutoIDS) and type(policy).learn is AutoIDS.learn:
            tally = state.recall(Ledger).tally
            return policy.refit(state, tally.merge(rows.tally(len(tally.pulls))))
        for arm, reward, pulls, _ in rows.each():
            for _ in range(pulls):
                state = policy.learn(state, arm, reward)
        return state

    def _look(self, rows: Rows, afresh: bool = False) -> None:
        """Warn of what is new in these rows. It comes before any change, as it may be set to raise.

        The next look is when the log has grown by a share, or at a reward far from the others.
        """
        found = findings(self._policy, self._arms, rows)
        for kind, message in found.items():
            if kind not in self._warned or (afresh and kind == "outlier"):
                warnings.warn(message, stacklevel=3)
        self._warned = frozenset(found) if afresh else self._warned.union(found)
        count = len(rows.arm)
        self._due = count + min(1 + count // 3, 100 + count // 50)
        if count:
            low, high = float(rows.reward.min()), float(rows.reward.max())
            self._usual = low - 4 * (high - low), high + 4 * (high - low)


def _fair_share(share: float, arms: int) -> float:
    if not 0 <= checks.number("min_share", share) <= 1 / arms:
        raise ValueError(f"min_share must be between 0 and 1/{arms} for {arms} arms, not {share}")
    return float(share)
