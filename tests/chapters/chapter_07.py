"""Chapter 7: the numbers in its prose, its agreement with the library, and that its checks bite."""

import itertools
from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

import ebids_lib as eb
from ebids_lib import theory


def digits(values, count):
    return [float(f"{value:.{count}g}") for value in values]


def pin_the_first_runs_numbers(settings, largest_gaps, policy, max_log_det, max_noise_term):
    s, gap = settings[0], largest_gaps[0]
    constants = [s.d, s.shortest, s.longest, s.rho_min, s.rho_max, s.kappa]
    assert digits(constants, 2) == [5, 0.33, 0.76, 0.2, 1, 0.17]
    assert digits([s.weight, s.theta_norm, gap, 50 * gap], 3) == [14.5, 5.77, 4.66, 233]
    V, log_det, nu = s.longest**2 / 0.2, max_log_det(s, policy, 50), max_noise_term(s, policy, 50)
    assert digits([V, log_det, nu, 4 * s.longest * s.theta_norm * 0.001**0.5], 2) == [
        2.9,
        33,
        7,
        0.56,
    ]
    parts = [np.sqrt(8 * V * 50 * log_det / 0.5), nu + np.sqrt(0.2) * 100]
    assert digits([*parts, theory.regret_bound(s, policy, 50)], 3) == [277, 51.7, 14300]


def pin_solution_7_0():
    root = np.sqrt(8 * 4 * 450 * 49)
    assert [(9 + 0.5 * b) * root for b in (100, 10, 0)] == [49_560, 11_760, 7_560]


def pin_each_slip_gets_its_own_hint(check_7_2, check_7_3):
    def hint(check, answer):
        copy = eb.course.SelfCheck(check.test)
        copy(answer)
        return copy.verdicts[0]

    def unit(v):
        return v / np.linalg.norm(v, axis=1, keepdims=True)

    kappas = {
        "whole array": lambda f, s, v: ((v / np.linalg.norm(v) @ f.T / s) ** 2).max(1).min(),
        "ρ² is missing": lambda f, s, v: ((unit(v) @ f.T) ** 2).max(1).min(),
        "not by ρ": lambda f, s, v: ((unit(v) @ f.T) ** 2 / s).max(1).min(),
        "multiplied": lambda f, s, v: ((unit(v) @ f.T * s) ** 2).max(1).min(),
        "square is missing": lambda f, s, v: (unit(v) @ f.T / s).max(1).min(),
        "their sum": lambda f, s, v: ((unit(v) @ f.T / s) ** 2).sum(1).min(),
        "not the maximum": lambda f, s, v: ((unit(v) @ f.T / s) ** 2).max(),
        "arms first": lambda f, s, v: ((unit(v) @ f.T / s) ** 2).min(0).max(),
    }
    for phrase, kappa in kappas.items():
        assert phrase in hint(check_7_2, kappa), phrase

    def counting(is_wide):
        def wide_steps(bandit, policy):
            run = eb.simulate(bandit, {"run": policy}, horizon=100, repeats=1, record=True)
            states = run.states("run")[:-1]
            return sum(is_wide(x, policy.intervals(x)[1].argmax(), x.noise_sd) for x in states)

        return wide_steps

    rules = {
        "greedy": lambda x, arm, rho: x.widths[x.means.argmax()] > rho.max(),
        "not the lowest": lambda x, arm, rho: x.widths[arm] > rho.min(),
        "its square": lambda x, arm, rho: x.variances[arm] > rho.max(),
        "arm's own": lambda x, arm, rho: x.widths[arm] > rho[arm],
    }
    for phrase, is_wide in rules.items():
        assert phrase in hint(check_7_3, counting(is_wide)), phrase


def pin_the_page_has_the_librarys_bound(total_bound, settings, policy, scaled, horizons):
    for setting, rule in itertools.product(settings[:3], (policy, *scaled)):
        library = theory.regret_bound(setting, rule, horizons, 8)
        assert_allclose(total_bound(setting, rule, horizons, 8), library)


def pin_first_figure(with_B, with_learnt, worst, horizons, regret, policy, B_STAR):
    assert round(np.mean(with_B[:, -1] / with_learnt[:, -1])) == 3
    assert 2e4 < horizons[np.argmax(with_learnt < worst, axis=1)].mean() < 1e5
    assert np.all((with_learnt > worst)[:, horizons <= 501])  # no policy could break it
    early, late = np.searchsorted(horizons, [100, 500])
    assert np.mean(regret[:, 499] / regret[:, 99]) < np.mean(with_B[:, late] / with_B[:, early])
    assert round(policy.norm_bound / B_STAR) == 17


def pin_theorem1_holds_in_each_phase(result):
    trace = result.trace["EBIDS"]
    arms = trace["arms"]
    gaps, gains = (
        np.take_along_axis(trace[x], arms[..., None], -1)[..., 0] for x in ("gaps", "gains")
    )
    true_gaps = np.array([result.bandit(run).gaps[played] for run, played in enumerate(arms)])
    for phase in (slice(50), slice(50, None)):
        assert theory.theorem1(true_gaps[:, phase], gaps[:, phase], gains[:, phase])


def pin_the_beta_example_meets_the_papers_hypothesis():
    one_arm, modest = theory.Setting.of(eb.Bandit([[1]], [13], 1)), eb.EBIDS(13)
    log_det = np.log1p(499 / modest.gamma)
    beta = eb.formulas.radius(log_det, 1 / 500**2, modest.gamma, bound=13) ** 2
    printed = theory.beta_cap(one_arm, modest, 500, as_printed=True)
    assert np.round([beta, printed]).tolist() == [133, 122]
    assert 500**2 >= (modest.bound_steps + 1) ** 2 >= 1 / modest.delta
    assert_allclose(beta, theory.beta_cap(one_arm, modest, 500))


def pin_regret_check_fails_for_a_broken_policy(two_arms, two_arm_bound):
    class Contrary(eb.EBIDS):
        def choose(self, state, rng):
            return eb.Choice(state.means.argmin(-1))

    class Coin(eb.Policy):
        def choose(self, state, rng):
            return eb.Choice((rng.random() < 0.5).astype(int))

    broken = {"contrary": Contrary(5), "coin": Coin()}
    for regret in eb.simulate(two_arms, broken, horizon=2000, repeats=2).regret.values():
        assert np.all(regret[:, -1] > two_arm_bound[-1])


def pin_step_checks_fail_for_a_broken_policy_or_constant(problem, settings, steps, policy):
    class Timid(eb.EBIDS):
        def information(self, state, leader):
            return 1 / (1e-9 + super().information(state, leader))

    def first_phases(rule):
        runs = eb.simulate(problem, {"run": rule}, horizon=49, repeats=10, record=True)
        return [theory.proof_steps(settings[k], rule, runs.states("run", k)) for k in range(10)]

    def survives(runs, name, factor):
        return all(theory.Inequality(run[name].small, factor * run[name].large) for run in runs)

    assert not survives(first_phases(Timid(100)), "bound_progress", 1)
    assert not survives(steps, "ratio", 1 / 16)  # the 16 of (7.1) is forgotten
    assert not survives(steps, "beta", 0.9)
    assert not survives(steps, "tilde_floor", 0.5)
    assert not survives(steps, "tilde_cap", 0.5)
    # With α close to 1 the same slip would pass, which is why the page checks at α = 0.5.
    eager = first_phases(replace(policy, alpha=1 - 1e-7))
    assert survives(eager, "ratio", 1e-6)
    assert all(all(run.values()) for run in eager)


def pin_step_2_is_by_far_the_loosest(tightness):
    first, second, *_ = sorted(tightness.values())
    assert first < 1e-3
    assert tightness["bound_progress"] == first < second / 100


def pin_proposition_3_is_free_of_b(phase_bound, settings, policy, guesses, B_STAR):
    rules = [replace(policy, norm_bound=guess) for guess in guesses]
    assert len({phase_bound(settings[0], rule, 450, 500, 2 * B_STAR) for rule in rules}) == 1
    assert digits(np.sqrt(policy.gamma) * np.array([2 * B_STAR, 100]), 3) == [5.16, 44.7]


def pin_only_assumption_2_depends_on_b(settings, policy, requirements):
    needs = [requirements(settings[0], replace(policy, norm_bound=B), 1) for B in (100, 1e3, 1e4)]
    logs = np.array([need.log_bound_steps for need in needs])
    assert_allclose(logs[1:] / logs[:-1], 95, atol=5)
    assert len({need.alpha_margin for need in needs}) == 1


def pin_long_phase(overshoot, long_phase, patient, settings, learnt, B_STAR):
    ends = [ratios[:, -1].mean() for ratios in overshoot.values()]
    costs = [regret[:, -1].mean() for regret in long_phase.regret.values()]
    assert ends == sorted(ends, reverse=True)
    assert costs == sorted(costs)
    assert_allclose(overshoot["α = 0.5"][:, 50], learnt / B_STAR)
    assert round(learnt.mean() / B_STAR) == 3
    assert all(theory.proposition2(s, patient["α = 1 − 10⁻⁷"], 1).assumptions[2] for s in settings)


def pin_the_proofs_constants_are_the_librarys(settings, policy, needs):
    """The proof's constants, and their values. Here y is the page's u′, and x is log T_B."""
    s, need, gamma = settings[0], needs[0], policy.gamma
    d, M, alpha = s.d, s.weight, 1 - need.alpha_margin / 2
    r, G = (1 - alpha) / alpha, d * np.log1p(M / gamma)
    q0 = s.shortest**2 / (s.longest**2 * (gamma + M) * (1 / s.kappa + 1 / gamma))
    q, D, p = q0 / (12 + 32), M * np.log(d), (1 - 1 / np.e) / d
    u1, u0, y1, y0 = q - r * d / 2, 2 * q * np.log(2) + r * G, q - r * d, 2 * q + r * G
    F, H = [p * gamma * u1, gamma - D - p * gamma * u0], [p * y1, 1 - p * y0]
    m2, m1, m0 = np.polymul(F, H)
    h1 = 2 * d + 8
    h0 = 8 * np.log(5 / 4) - 4 * np.log(policy.delta) + 2 * G + 2 * gamma * policy.norm_bound**2
    x = (h0 + h1) / m2 * (4 / s.theta_norm**2 + abs(m1) / h1 + abs(m0) / (h0 + h1))
    assert_allclose(need[:-1], [q0, h0, u0, u1, y0, y1, m0, m1, m2, q / (d + q), x], rtol=1e-9)
    assert_allclose([m1, m0], [p * (gamma * u1 * H[1] + y1 * F[1]), F[1] * H[1]])
    assert min(np.polyval(F, x), np.polyval(H, x)) > 0
    assert digits([1 - alpha, q, m2, m1, m0], 2) == [2.7e-6, 2.7e-5, 8.7e-13, -3.9e-5, -23]
    assert (h1, round(h0)) == (18, 4072)
    assert digits([x * m2 / (h0 + h1)], 3) + digits([x], 1) == [0.126, 6e14]


def pin_what_the_assumptions_ask_for(settings, policy, margins, log_steps):
    assert len(str(int(np.median(log_steps)))) == 15
    printed = [
        theory.proposition2(s, replace(policy, alpha=1 - margin / 2), 1, as_printed=True)
        for s, margin in zip(settings, margins, strict=True)
    ]
    assert_allclose(log_steps / [need.log_bound_steps for need in printed], 2.5, atol=0.1)
    assert theory.proposition2(settings[0], policy, 1).assumptions == (True, False, False)


def pin_widget_answers(requirements, PROBLEMS):
    def asked(setting, g, B, gamma):
        return requirements(setting, eb.EBIDS(B, gamma=gamma), g)

    usual, small, smaller = (asked(PROBLEMS["ten arms"], 1, 100, x) for x in (0.2, 1e-3, 1e-4))
    assert smaller.log_bound_steps > 1e6 * usual.log_bound_steps
    assert_allclose([small.c0 / smaller.c0, small.b2 / smaller.b2], [10, 1000], rtol=0.02)
    grid = itertools.product(
        PROBLEMS.values(), (0.1, 1, 100), (10, 1e4), np.geomspace(1e-4, 10, 26)
    )
    assert min(asked(*point).log_bound_steps for point in grid) > 1000


def pin_solution_7_1():
    dollars = eb.small_example()
    cents = eb.Bandit(dollars.features, 100 * dollars.theta, 100 * dollars.noise_sd)
    found = []
    for bandit, rule in ((dollars, eb.EBIDS(100)), (cents, eb.EBIDS(1e4, gamma=0.2 / 100**2))):
        run = eb.simulate(bandit, {"EBIDS": rule}, horizon=50, repeats=3)
        bound = theory.regret_bound(theory.Setting.of(bandit), rule, 50)
        found.append(np.append(run.regret["EBIDS"][:, -1], bound))
    assert_allclose(found[1], 100 * found[0])


def pin_solutions_7_2_and_7_3(excess, wide):
    assert excess.min() > 0
    assert excess.mean() > 0.1
    assert all(5 < count < 10 for count in wide.values())
    assert wide[10_000] <= wide[10]


def wrong_7_2():
    def kappa(features, noise_sd, directions):
        return ((directions @ features.T / noise_sd) ** 2).max(1).min()

    return kappa, "length 1"


def wrong_7_3():
    def wide_steps(bandit, policy):
        run = eb.simulate(bandit, {"run": policy}, horizon=100, repeats=1, record=True)
        return sum(state.widths.max() > bandit.noise_sd.max() for state in run.states("run"))

    return wide_steps, "widest arm"
