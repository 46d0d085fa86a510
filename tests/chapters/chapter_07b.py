"""Chapter 7b: the numbers in its prose, and Theorem E's steps on other problems."""

import itertools
from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

import ebids_lib as eb
from ebids_lib import theory


def pin_theorem_e_in_numbers(theorem_e, settings, largest_gaps, scaled, T_0):
    s, gap = settings[0], largest_gaps[0]
    log_det, before = 5 * np.log1p(np.array([500, 499]) * s.weight * 100**2 / 5)
    nu = np.sqrt(4 * np.log(500) + before)
    room = np.log(2.5) / nu
    bracket = 1 + gap**2 / (2 * room**2)
    bound = 50 * gap + 2 * (nu + 1) * np.sqrt(bracket * 450 * log_det)
    assert_allclose(theorem_e(s, scaled[1], gap, 500, T_0), bound)
    assert [*map(round, [log_det, room, bracket, bound], [0, 3, -2, -4])] == [82, 0.088, 1400, 16e4]
    assert (round(nu, 1), s.rho_max, round(gap, 2)) == (10.4, 1, 4.66)


def pin_theorem_e_against_the_propositions(near, compare_far, measured):
    far = compare_far(8)
    propositions, ours, worst = (values.mean(0) for values in near.values())
    assert propositions[-1] > 1000 * propositions[0]
    assert ours[-1] < 3 * ours[0]
    assert np.all(ours > 1000 * measured.mean(0))
    assert (propositions < ours).tolist() == [True, False, False, False]
    assert np.all(np.minimum(propositions, ours) > 10 * worst)
    assert np.all(far["Theorem E"] < far["always the worst arm"] / 10)


def pin_theorem_e_has_the_stated_rate(theorem_e, settings, largest_gaps):
    def bound(T, B):
        rule, T_0 = eb.EBIDS(B, gamma=1 / B**2), np.ceil(np.sqrt(T / 0.001))
        return theorem_e(settings[0], rule, largest_gaps[0], T, T_0)

    guesses = np.array([1e6, 1e12, 1e18, 1e24])
    growth = np.diff(np.log([bound(1e8, guess) for guess in guesses]))
    powers = growth / np.diff(np.log(np.log(1e8 * guesses**2)))  # of log(TB²)
    assert np.all(np.diff([1, *powers, 1.5]) > 0)  # they rise towards 3/2 from below
    constants = [bound(T, 100) / (np.sqrt(T) * np.log(T)) for T in (1e8, 1e20, 1e35, 1e50)]
    limit = 2 * np.sqrt((5 + 4) * 5)  # 2·ρ_max·√((d + 4)·d)
    assert np.all(np.diff([*constants, limit]) < 0)  # they fall towards it from above


def pin_theorem_es_steps(key_steps, tightness_of, control_1, control_2, seen, late, settings):
    first, second, as_used = map(tightness_of, key_steps.values())
    assert 0.95 < first < second < 1
    assert round(1 / as_used, -1) == 20
    assert not control_1
    assert not control_2
    assert seen["width"][..., late].max() < min(s.rho_max for s in settings)


def pin_theorem_es_step_3_where_the_ucb_arm_is_wide(sweep, scaled):
    """With the measured room and no first phase, so that the widest steps are tested."""
    for run, rule in itertools.product(range(5), scaled):
        bandit, rule = sweep.bandit(run), replace(rule, bound_steps=0)
        history = eb.simulate(bandit, {"run": rule}, horizon=20, repeats=1, record=True)
        for state, arm in zip(history.states("run"), history.trace["run"]["arms"][0], strict=False):
            (gaps, gains), radius = rule.gaps_and_gains(state), rule.radius(state)
            room = radius - np.linalg.norm(np.linalg.solve(state.root, bandit.theta - state.theta))
            width, reach = state.widths[rule.intervals(state)[1].argmax()], bandit.gaps.max() / room
            assert bandit.gaps[arm] / gaps[arm] * width <= reach
            ratio = bandit.gaps[arm] ** 2 / gains[arm]
            assert ratio <= 8 * radius**2 * (bandit.noise_sd.max() ** 2 + reach**2 / 2)


def pin_theorem_es_second_term_is_the_larger_for_long(
    settings, largest_gaps, scaled, max_noise_term
):
    nu = max_noise_term(settings[0], scaled[1], 1e20)
    assert largest_gaps[0] * nu / (np.sqrt(2) * np.log(1e20)) > settings[0].rho_max


def pin_theorem_es_steps_at_the_edges(max_noise_term):
    """With the promised room and T₀ = 2, so that wide steps fall after T₀."""
    rng, T, T_0, wide = np.random.default_rng(0), 25, 2, 0
    for rank, factor, bound_steps in itertools.product((1, 3, 6), (1, 1e4), (0, 2)):
        features = rng.normal(size=(8, rank)) @ rng.normal(size=(rank, 6))
        bandit = eb.Bandit(features, rng.normal(size=6), rng.uniform(0.05, 2, 8))
        s, theta = theory.Setting.of(bandit), np.linalg.pinv(features) @ bandit.means
        B = factor * s.theta_norm
        rule = eb.EBIDS(B, gamma=1 / B**2, delta=0.26, bound_steps=bound_steps)
        run = eb.simulate(bandit, {"run": rule}, horizon=T, repeats=1, record=True)
        arms, states = run.trace["run"]["arms"][0], run.states("run")[:T]
        room = np.log(rule.delta * T_0**2) / max_noise_term(s, rule, T)
        bracket = s.rho_max**2 + bandit.gaps.max() ** 2 / (2 * room**2)
        for state, arm in zip(states, arms, strict=True):
            x = (features / bandit.noise_sd[:, None])[arms[: state.t - 1]]
            miss = theta - state.theta
            error = np.sqrt(rule.gamma * miss @ miss + np.sum((x @ miss) ** 2))
            if error > eb.formulas.radius(state.log_det, rule.delta, rule.gamma, s.theta_norm):
                break  # this run has left E_δ
            if state.t > T_0:
                (_, gains), radius = rule.gaps_and_gains(state), rule.radius(state)
                assert error <= radius - room
                assert bandit.gaps[arm] ** 2 <= 8 * radius**2 * bracket * gains[arm]
                wide += state.widths[rule.intervals(state)[1].argmax()] > bandit.gaps.max() / room
    assert wide > 0


def pin_dependence_on_gamma(against_B, settings, scaled, B_STAR):
    (_, fixed_second, fixed_regret), (first, second, regret) = against_B.values()
    assert_allclose(fixed_second / fixed_second[:, :1], 1)
    for bound in (first, second):
        assert np.all(bound[:, 1:] > 10 * bound[:, :-1])
    assert regret.mean(0)[[0, -1]].round(-1).tolist() == [70, 100]
    assert round(fixed_regret[:, -1].mean() / fixed_regret[:, 0].mean()) == 6
    s, rule = settings[0], scaled[1]  # (7b.1)
    volume = s.d * np.log1p(np.array([499, 500]) * s.weight / (s.d * rule.gamma))
    factor = s.longest * (rule.norm_bound * np.sqrt(4 * np.log(500) + volume[0]) + 2 * B_STAR)
    assert_allclose(second[0, 1], factor * np.sqrt(8 * 450 * volume[1]))


def pin_things_to_try(compare_far):
    def beats_the_worst_arm(label, power):
        means = {name: values.mean(0) for name, values in compare_far(power).items()}
        return means[label] < means["always the worst arm"]

    powers = range(4, 13)
    assert [x for x in powers if beats_the_worst_arm("Theorem E", x).all()] == [*range(6, 13)]
    assert not any(beats_the_worst_arm("Propositions 1 and 3", x)[-1] for x in powers)


def pin_solution_7b_0():
    rooms = np.log(0.01 * np.array([20, 200]) ** 2) / 10
    assert rooms.round(3).tolist() == [0.139, 0.599]
    assert_allclose(1 + 2**2 / (2 * rooms**2), [105, 6.6], rtol=0.005)


def pin_solution_7b_1(sweep, B_STAR):
    """At the least guess that the exercise allows, every step has step 3's ratio with ε = 1/2."""
    twin = eb.study.Twin(2 * B_STAR, gamma=1 / (2 * B_STAR) ** 2)
    for bandit in map(sweep.bandit, range(5)):
        run = eb.simulate(bandit, {"run": twin}, horizon=30, repeats=1, record=True)
        bracket = bandit.noise_sd.max() ** 2 + 2 * bandit.gaps.max() ** 2
        for state, arm in zip(run.states("run"), run.trace["run"]["arms"][0], strict=False):
            (_, gains), radius = twin.gaps_and_gains(state), twin.radius(state)
            error = np.linalg.norm(np.linalg.solve(state.root, bandit.theta - state.theta))
            assert error <= radius - 0.5
            assert bandit.gaps[arm] ** 2 <= 8 * radius**2 * bracket * gains[arm]


def pin_solution_7b_2(lowest, theorem_e, settings, scaled, largest_gaps):
    assert lowest == theorem_e(settings[0], scaled[1], largest_gaps[0], 500, 499)
    assert np.round([lowest, 500 * largest_gaps[0]], -2).tolist() == [3600, 2300]


def wrong_7b_2(theorem_e):
    def any_start(setting, policy, max_gap, T, starts):
        return min(theorem_e(setting, policy, max_gap, T, start) for start in starts)

    return any_start, "must exceed 1/√δ"
