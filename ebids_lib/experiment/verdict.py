"""Which arm is best, whether one may stop, and why: valid however often it is asked.

`comparing` bounds how far each arm may be ahead of the leader. The largest of those bounds is the
most that choosing the leader can lose. Chapter 13 has the proofs.
"""

from typing import Any, NamedTuple, Self

import numpy as np

from .. import _moved
from ..arrays import Array, first_max, is_identity
from ..policies import Policy
from . import comparing, diagnostics
from ._assumptions import assumptions, checked_range
from .arms import Arms
from .comparing import Comparison
from .history import Rows
from .outcomes import coin_prize, first_amount

NEGLECTED = 0.1  # a challenger with less than this share of the leader's pulls is what holds us up
_ENOUGH = 15  # rewards of an arm; about the fewest that give it a margin at the usual δ


class _Values(NamedTuple):
    arm: Any  #: the leader
    loss: float  #: no other arm's mean is higher by more than this; it may be infinite
    stop: bool  #: whether that is within the tolerance
    challenger: Any  #: the arm that could be highest, of the others; None if there is none


class Verdict(_Values):
    """What `Agent.best` says: the tuple (arm, loss, stop, challenger), with its `reason`.

    `arm` is the leader, and `loss` is the most that choosing it could cost. `stop` is whether that
    is within the tolerance, and `challenger` is the arm that could beat it by most. A verdict is
    true if it says stop, and it prints as a sentence.
    """

    reason: str = ""

    def __new__(
        cls, arm: Any, loss: float, stop: bool, challenger: Any, *, reason: str = ""
    ) -> Self:
        verdict = super().__new__(cls, arm, loss, stop, challenger)
        verdict.reason = reason
        return verdict

    def __bool__(self) -> bool:
        return bool(self.stop)

    def __str__(self) -> str:
        *doubts, why = self.reason.split("\n")  # any doubts have lines of their own, and go first
        advice = f"Stop, and choose {self.arm!r}" if self.stop else "Go on"
        return "\n".join([*doubts, f"{advice}: {why}" if why else f"{advice}."])

    def __repr__(self) -> str:
        return f"{super().__repr__().removesuffix(')')}, reason={self.reason!r})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """A notebook shows the sentence too."""
        printer.text(str(self))


def decide(
    policy: Policy,
    arms: Arms,
    rows: Rows,
    offered: Array,
    retired: frozenset[int],
    tolerance: float,
    delta: float,
    model: bool,
    reward_range: Any = None,
) -> Verdict:
    """The verdict among the arms `offered` that are not retired."""
    if tolerance >= 1 and rows.counted.any() and coin_prize(rows):
        raise ValueError(
            f"tolerance={tolerance} allows any difference between two rates. It is in their units, "
            "so one percentage point is 0.01."
        )
    has_range = reward_range is not None
    if has_range:
        if model:
            raise ValueError("reward_range judges each arm by its own rewards: drop model=True")
        reward_range = checked_range(reward_range, arms, rows, offered)
    in_use = np.setdiff1d(offered, list(retired))
    if len(in_use) == 1:
        return _without_a_rival(arms, in_use[0])

    if model:
        found = comparing.by_the_model(rows, arms.features, in_use, delta)
    else:
        arm_count = len(arms.labels)
        found = comparing.by_own_rewards(rows, arm_count, offered, in_use, delta, reward_range)
    rival = _challenger(found, in_use)
    loss = max(float(found.leads[in_use[in_use != found.leader]].max()), 0.0)

    drift = diagnostics.drift_without_periods(policy, arms, rows, None if model else in_use)
    if drift:
        loss, reason = np.inf, f"there can be no verdict, because {drift}"
    elif loss <= tolerance:
        doubts = _doubts(diagnostics.findings(policy, arms, rows), model, has_range)
        has_retired = len(in_use) < len(offered)
        assumed = assumptions(
            rows, in_use, model=model, has_range=has_range, has_retired=has_retired
        )
        reason = _why_stop(loss, delta, doubts, assumed)
    else:
        reason = _why_go_on(arms, rows, found, rival, loss, model)
    if not model and not has_range and (row := first_amount(rows)) is not None:
        reason += (
            f" The counts are judged as amounts, since log row {row} is not a count like them."
        )
    leader, challenger = arms.labels[found.leader], arms.labels[rival]
    return Verdict(leader, loss, bool(loss <= tolerance), challenger, reason=reason)


def _without_a_rival(arms: Arms, arm: int) -> Verdict:
    """If the user has set the other arms aside, that settles it. If there are none, nothing has."""
    label = arms.labels[arm]
    if len(arms.labels) > 1:
        reason = "it is the only arm left, so nothing was compared."
        return Verdict(label, 0.0, True, None, reason=reason)
    reason = f"there is nothing to compare, as {label!r} is the only arm. Add one with add_arms."
    return Verdict(label, np.inf, False, None, reason=reason)


def _challenger(found: Comparison, in_use: Array) -> int:
    """The arm with the largest lead, or the least played of those whose lead has no bound."""
    others = in_use[in_use != found.leader]
    leads = found.leads[others]
    scores = np.where(np.isinf(leads), -found.matched[others], -np.inf)
    return int(others[first_max(scores if np.isinf(leads).any() else leads)])


def _doubts(findings: dict[str, str], model: bool, has_range: bool) -> list[str]:
    """The warnings that a verdict rests on, for whoever did not see them when they were given."""
    kinds = [*diagnostics.OF_THE_DATA, "fit"] if model else list(diagnostics.OF_THE_DATA)
    if has_range:  # the user has said that such a reward can come
        kinds.remove("outlier")
    return [findings[kind] for kind in kinds if kind in findings]


def _why_stop(loss: float, delta: float, doubts: list[str], assumed: list[str]) -> str:
    """A line for each doubt, and then one for the claim."""
    claim = "it is the best" if loss == 0 else f"no other arm is better by more than {loss:.2g}"
    claim = " ".join([f"{claim}, with {100 * (1 - delta):.12g}% confidence.", *assumed])
    if not doubts:
        return claim
    lines = [f"Check this first: {doubt}" for doubt in doubts]
    return "\n".join([*lines, f"if all that is harmless, {claim}"])


def _why_go_on(
    arms: Arms, rows: Rows, found: Comparison, rival: int, loss: float, model: bool
) -> str:
    leader, challenger = arms.labels[found.leader], arms.labels[rival]
    if not found.pulls.any():
        return "there are no rewards yet."
    if model and np.isinf(loss):
        return (
            f"the model cannot yet compare {leader!r} with {challenger!r}. It needs rewards that "
            "show every feature's effect, and repeats of some arms (within a period, if there are "
            "periods) that show the noise."
        )
    reason = f"{leader!r} leads, but {challenger!r} may still be better by up to {loss:.2g}."
    if model:
        return reason

    is_neglected = found.matched[rival] < NEGLECTED * found.pulls[found.leader]
    if obstacle := _obstacle(arms, rows, found, rival, loss):
        reason = obstacle
    elif is_neglected:
        reason += f" Only {found.matched[rival]:,.0f} of its pulls count so far: play it more."
    if is_neglected and not is_identity(arms.features):
        reason += " If you trust the arms' features to speak for it, ask best(model=True)."
    return reason


def _obstacle(arms: Arms, rows: Rows, found: Comparison, rival: int, loss: float) -> str | None:
    """What keeps the leader and the challenger from being compared at all, if anything does."""
    pair = f"{arms.labels[found.leader]!r} and {arms.labels[rival]!r}"
    if found.pulls[rival] == 0:
        return f"{arms.labels[rival]!r} has not been played yet."
    if found.matched[rival] == 0:
        return (
            f"{pair} have never been played in the same period. Play both in the next one. A "
            "period should be long enough for that, such as a day."
        )
    if not np.isinf(loss):
        return None
    for arm in found.leader, rival:
        if found.is_unvaried[arm] and found.pulls[arm] > 1:
            way_out = " If you know that the arm is beaten, retire it." if arm == rival else ""
            return (
                f"the rewards of {arms.labels[arm]!r} have never varied (within a period, if there "
                "are periods), so a rare, very different one cannot be ruled out. If they are "
                "clicks, give them all as successes= and trials=. If you know their limits, give "
                f"reward_range=(low, high).{way_out}"
            )
    if min(found.pulls[found.leader], found.pulls[rival]) < _ENOUGH:
        return f"{pair} have too few rewards to be compared. Each needs about fifteen."
    if rows.has_period.any():
        return (
            f"{pair} have too few rewards side by side to show their noise. Give each of them "
            "several in every period, or use longer periods."
        )
    return f"{pair} have too few rewards for so small a delta, shared among all the arms."


_moved.load_on_demand(__name__)
