"""Wrong answers to chapter 7b's exercise, and another way of being right.

Unlike the other files here, this one was written with the solution in view.
"""

import numpy as np


def values(setting, policy, max_gap, T, starts):
    """(7b.2) at each start, whether or not the theorem allows it."""
    T_0, d = np.array(starts, float), setting.d
    before, log_det = d * np.log1p(np.array([T - 1, T]) * setting.weight / (d * policy.gamma))
    nu = np.sqrt(before - 2 * np.log(min(policy.delta, 1 / T**2)))
    bracket = setting.rho_max**2 + (max_gap * nu / np.log(policy.delta * T_0**2)) ** 2 / 2
    radius = nu + np.sqrt(policy.gamma) * policy.norm_bound
    return T_0 * max_gap + 2 * radius * np.sqrt(bracket * (T - T_0) * log_det)


def allowed(policy, starts):
    return [x for x in starts if x >= policy.bound_steps and policy.delta * x**2 > 1]


def wrong_7b_2_any_start(setting, policy, max_gap, T, starts):
    return values(setting, policy, max_gap, T, starts).min()


def wrong_7b_2_ignores_phase_one(setting, policy, max_gap, T, starts):
    kept = [x for x in starts if policy.delta * x**2 > 1]
    return values(setting, policy, max_gap, T, kept).min()


def wrong_7b_2_ignores_delta(setting, policy, max_gap, T, starts):
    kept = [x for x in starts if x >= policy.bound_steps]
    return values(setting, policy, max_gap, T, kept).min()


def wrong_7b_2_only_after_phase_one(setting, policy, max_gap, T, starts):
    kept = [x for x in allowed(policy, starts) if x > policy.bound_steps]
    return values(setting, policy, max_gap, T, kept).min()


def wrong_7b_2_the_latest_start(setting, policy, max_gap, T, starts):
    return values(setting, policy, max_gap, T, [max(starts)]).item()


def wrong_7b_2_the_start_itself(setting, policy, max_gap, T, starts):
    kept = allowed(policy, starts)
    return kept[values(setting, policy, max_gap, T, kept).argmin()]


def right_7b_2_from_the_formula(setting, policy, max_gap, T, starts):
    return values(setting, policy, max_gap, T, allowed(policy, starts)).min()
