"""The small inequalities from which the propositions are built, measured along a run."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from .. import formulas, ids
from ..arrays import first_max
from ..policies.empirical_bound import EBIDS, LearntBound
from ..ridge import State
from .lemmas import Inequality
from .propositions import beta_cap, log_det_cap, proposition2, ratio_cap
from .setting import Setting, check_setting


def proof_steps(setting: Setting, policy: EBIDS, states: Sequence[State]) -> dict[str, Inequality]:
    """Each step of the proofs, by name, with a row for each of `states = result.states(label)`.

    "bound_progress" has rows for the first phase only. It, "tilde_floor" and "tilde_cap" assume
    B ≥ B* and Theorem 2's event; the others hold on every run. Chapters 6 and 7 state them all.

    This only measures, so it takes a subclass too, and shows which steps that breaks.
    """
    printed = _without_overrides(policy)
    check_setting(setting, printed)
    if not isinstance(states, Sequence) or not states or not all(map(_of_one_run, states)):
        raise TypeError("states must be a list of one EBIDS run's states: use result.states(label)")
    c0 = proposition2(setting, printed, g=1).c0  # the same for every g
    rows = [_sides(setting, policy, printed, state, c0) for state in states]
    sides = {name: [row[name] for row in rows if name in row] for name in rows[0]}
    return {name: Inequality(*np.swapaxes(pairs, 0, 1)) for name, pairs in sides.items()}


def _without_overrides(policy: EBIDS) -> EBIDS:
    """EBIDS itself with a subclass's settings, for the constants. Anything else as it is."""
    if not isinstance(policy, EBIDS):
        return policy
    return EBIDS(**{field.name: getattr(policy, field.name) for field in fields(EBIDS)})


def _of_one_run(state: object) -> bool:
    return (
        isinstance(state, State) and state.theta.ndim == 1 and isinstance(state.notes, LearntBound)
    )


def _sides(
    setting: Setting, policy: EBIDS, printed: EBIDS, state: State, c0: float
) -> dict[str, tuple[Any, Any]]:
    """The small and the large side of each inequality at one step."""
    t, gamma, smallest, variances = (
        state.t,
        policy.gamma,
        state.smallest_eigenvalue,
        state.variances,
    )
    gaps, gains = policy.gaps_and_gains(state)
    arm, leader = ids.best_arm(gaps, gains), first_max(policy.intervals(state)[1])
    action_gains = formulas.ucb_information(state.whitened, variances, state.noise_sd, leader)
    bound_gains = formulas.bound_information(state.omega, smallest)
    full_gains = 0.5 * np.log1p(variances / state.noise_sd**2)
    beta, share = policy.radius(state) ** 2, 1 - policy.alpha * (t <= policy.bound_steps)
    level, tilde = formulas.confidence_level(policy.delta, t), policy.tilde_bound(state)
    axis = formulas.radius(state.log_det, level, gamma, policy.hat_bound(state)) / np.sqrt(smallest)
    largest = gamma + (t - 1) * setting.weight  # caps λ_max
    sides: dict[str, tuple[Any, Any]] = {
        "width_floor": (setting.shortest**2 / largest, variances.min()),
        "width_cap": (variances.max(), setting.longest**2 / smallest),
        "log_det": (state.log_det, log_det_cap(setting, gamma, t - 1)),
        "action_gain": (action_gains, full_gains),
        "bound_gain": (bound_gains, full_gains),
        "best_bound_gain": (0.5 * np.log1p(setting.kappa / smallest), bound_gains.max()),
        "gap_floor": (2 * np.sqrt(beta * variances), gaps),
        "beta": (beta, beta_cap(setting, printed, t)),
        "ratio": (
            ids.information_ratio(gaps, gains)[arm],
            ratio_cap(setting, gamma) * beta / share,
        ),
        "tilde_floor": (setting.theta_norm, tilde),
        "tilde_cap": (tilde, setting.theta_norm + 2 * axis),
    }
    if t <= policy.bound_steps:
        due = c0 / (t * (12 + 8 * setting.theta_norm**2 * smallest / beta))
        sides["bound_progress"] = (due, bound_gains[arm] + share / policy.alpha * action_gains[arm])
    return sides
