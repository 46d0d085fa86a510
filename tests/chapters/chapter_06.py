"""Chapter 6: the numbers in its prose, its agreement with the library, and that its checks bite."""

import itertools

import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

import ebids_lib as eb
from ebids_lib import theory

SIGMA = 1 - 1 / np.e


def weighted_pulls(result, arms, run):
    bandit = result.bandit(run)
    return (bandit.features / bandit.noise_sd[:, None])[arms[run]]


def pin_theorem1_holds_on_the_runs_and_can_fail(result, arms, gains):
    true_gaps = np.array([result.bandit(run).gaps[played] for run, played in enumerate(arms)])
    gaps = np.take_along_axis(result.trace["EBIDS"]["gaps"], arms[..., None], -1)[..., 0]
    assert theory.theorem1(true_gaps, gaps, gains)
    assert not theory.theorem1(true_gaps, gaps / 100, gains)


def pin_phase_two_plays_mostly_one_arm(arms):
    assert np.bincount(arms[0, 50:]).max() > 0.75 * len(arms[0, 50:])


def pin_lemma1_on_three_arms():
    def lemma(alpha, dear_gap=1.5, cheap_gain=1):
        return theory.lemma1([1, 1.2, dear_gap], [0.1, 0.5, 1], [cheap_gain, 0.5, 0.05], alpha)

    grid = itertools.product(np.linspace(0.05, 0.99, 20), (1, 1.5, 2, 4), (0, 1, 3))
    assert all(lemma(*point) for point in grid)
    assert [lemma(alpha).large for alpha in (0.5, 0.75, 0.9)] == [0.1, 0.5, 1]
    assert lemma(0.5).small < 0 < lemma(0.75).small
    assert [lemma(0.999, gap).large for gap in (1.68, 1.72, 2)] == [1, 0.5, 0.5]
    assert lemma(0.5, cheap_gain=2).small < lemma(0.5).small
    assert lemma(0.75, cheap_gain=2).large == 0.1


def pin_lemma1_with_numbers(on_runs):
    gaps, bound, action = np.array([[1, 1.2, 1.5], [0.1, 0.5, 1], [1, 0.5, 0.05]])
    ratios = [gaps**2 / (alpha * bound + (1 - alpha) * action) for alpha in (0.5, 0.75, 0.9)]
    table = [[1.82, 2.88, 4.29], [3.08, 2.88, 2.95], [5.26, 2.88, 2.49]]
    assert_allclose(ratios, table, atol=0.005)
    lower = [theory.lemma1(gaps, bound, action, alpha).small for alpha in (0.75, 0.5, 0.68, 0.7)]
    assert_allclose(lower[:2], [0.47, -0.56], atol=0.005)
    assert lower[2] < 0 < lower[3] and np.mean(on_runs.small > 1e-9) < 0.5


def pin_lemma1_is_tested_on_what_ebids_saw(result, gaps, bound_gains, action_gains):
    seen = {x: result.trace["EBIDS"][x][:, :50].reshape(-1, 10) for x in ("gaps", "gains")}
    assert_allclose(gaps, seen["gaps"])
    assert_allclose((bound_gains + action_gains) / 2, seen["gains"], atol=1e-12)


def pin_lemma2_with_numbers(repaired):
    check = theory.lemma2(np.tile(np.eye(2), (50, 1)), gamma=1)
    assert_allclose(check.large[[0, 1, 2, 3, 99]], [1, 2, 2, 3, 51])
    assert round(check.small[-1], 1) == 31.9
    before, after = 2 / np.e, np.exp(-2) + np.exp(-1)
    assert_allclose([before, after, after / before], [0.736, 0.503, 0.684], atol=5e-4)
    assert_allclose(after / before, 1 - SIGMA / 2)
    lower, true = (
        np.polyfit(range(200), x.mean(0), 1)[0] for x in (repaired.small, repaired.large)
    )
    assert round(lower / true, 2) == 0.44


def pin_the_omegas_count_seven_tenths_of_the_precision(repaired, keen_pulls, M, GAMMA):
    counted = (repaired.small[:, -1] - GAMMA + M * np.log(2)) / (SIGMA / 2)  # Σω
    assert round(counted.sum() / np.sum(keen_pulls**2), 2) == 0.70


def pin_each_step_of_lemma2s_proof():
    def exp(P):
        values, vectors = np.linalg.eigh(P)
        return vectors * np.exp(values) @ vectors.T

    for A in np.random.default_rng(0).standard_normal((200, 5, 4)):
        W, x = np.eye(4) + A[:4].T @ A[:4], A[4]
        M = x @ x + A[0, 0] ** 2
        s, pull, E = x @ x / M, np.outer(x, x) / M, exp(-W / M)
        S, omega = np.trace(E), (x @ np.linalg.eigh(W)[1][:, 0]) ** 2
        assert_allclose(exp(-pull), np.eye(4) - (1 - np.exp(-s)) / s * pull, atol=1e-12)
        chain = [
            np.trace(exp(-W / M - pull)),
            np.trace(E @ exp(-pull)),
            S - SIGMA / M * x @ E @ x,
            S * (1 - SIGMA * omega / (4 * M)),
        ]
        assert np.all(np.diff(chain) >= -1e-12)


def pin_the_supporting_examples(small, kappa, M):
    state = eb.State.start(small.features, small.noise_sd, 0.2).observe(0, 0.0).observe(2, 0.0)
    assert_allclose([M, *state.variances[[0, 2]], 1 / 50.2], [25, 0.238, 0.040, 0.020], atol=5e-4)
    assert (round(10 * state.widths[0], 1), round(kappa, 2)) == (4.9, 3.45)
    terms = np.array([kappa / 4.2, state.omega[3] / 4.2, state.variances[3] / 0.5**2])
    assert_allclose(0.5 * np.log1p(terms), [0.300, 0.147, 0.184], atol=5e-4)
    assert_allclose([state.log_det, 2 * np.log1p(2 * M / 0.4)], [7.88, 9.67], atol=0.005)
    assert list(np.ceil(10 * np.log1p(np.array([500, 5000]) * M / 0.4))) == [104, 127]
    check = theory.lemma3([0, 1, 1, 1, 1], c=1, cap=1)
    assert_allclose([check.small[-1], check.large[-1]], [2.08, 3.39], atol=0.005)


def pin_only_shared_noise_breaks_theorem2():
    n, gamma = 10, 0.2
    edge = eb.formulas.radius(np.log1p(n / gamma), 0.001, gamma, bound=0.1) * np.sqrt(gamma + n)
    independent = 2 * stats.norm.sf(edge / np.sqrt(n))
    heads = np.arange(n // 2 + 1, n + 1)  # the total is Z·(2·heads − n); double for more tails
    shared = 2 * np.sum(stats.binom.pmf(heads, n, 0.5) * 2 * stats.norm.sf(edge / (2 * heads - n)))
    assert (round(independent, 5), round(shared, 4)) == (0.00002, 0.0043)


def pin_searches(tightest, least_slack, worst):
    assert 0.99 < tightest <= 1 + 1e-9
    assert_allclose(list(least_slack.values()), [1 / 2, 1 / 3, 1 / 4], atol=0.005)
    assert_allclose(worst, [0, 1, 1, 1, 1, 1], atol=0.005)


def pin_the_leak():
    assert np.linalg.eigvalsh([[2, 1], [1, 3]]).round(2).tolist() == [1.38, 3.62]


def pin_counterexample_is_the_librarys(buckets, promised):
    pulls = theory.lemma2_counterexample(24, 2)
    printed = theory.lemma2(pulls, 1, as_printed=True)
    assert not printed
    assert_allclose(printed.large[23:], buckets[:, 0], atol=1e-4)
    assert_allclose(printed.small[23:], promised, atol=1e-4)
    assert np.flatnonzero(buckets[:, 0] < promised).tolist() == [len(promised) - 1]
    assert round(24 * (promised[23] - promised[1]), 1) == 13.1
    leaks = 1 / (4 * np.repeat(np.arange(1, 6.5, 0.5), 2))
    assert_allclose(24 * np.diff(promised[1:24]), 0.5 + leaks, atol=1e-3)
    assert_allclose(buckets[23, :22], 1.5, atol=1e-3)
    assert_allclose(buckets[-1, 1:22], 2.5, atol=1e-3)


def pin_counterexample_widget(three_rounds):
    def shortfall(d, tall):
        levels, floors = three_rounds(d, tall)
        return floors[-1] - levels[-1, 0]

    grid = itertools.product(range(6, 23), range(1, 6))
    assert [point for point in grid if shortfall(*point) > 0] == [(22, 2)]
    assert max(range(1, 6), key=lambda tall: shortfall(40, tall)) == 4
    extra_leaks = 40 * np.diff([shortfall(40, tall) for tall in (3, 4, 5)]) + 0.5
    assert_allclose(extra_leaks, [0.55, 0.44], atol=0.005)


def pin_repaired_floor_is_the_formula(result, arms, histories, settings, policy):
    omega = [state.omega[arm] for state, arm in zip(histories[0], arms[0], strict=False)]
    d, M = settings[0].d, settings[0].weight
    library = theory.lemma2(weighted_pulls(result, arms, 0), policy.gamma, weight=M)
    assert_allclose(library.small, policy.gamma - M * np.log(d) + SIGMA / d * np.cumsum(omega))


def pin_short_ten_arm_runs_cannot_test_lemma2(result, arms, settings, policy):
    for run, setting in enumerate(settings):
        check = theory.lemma2(weighted_pulls(result, arms, run), 0.2, weight=setting.weight)
        assert check.small.max() < policy.gamma


def pin_lemma2_check_fails_for_a_broken_constant(repaired, printed, M, GAMMA):
    assert printed
    start = GAMMA - M * np.log(2)
    total = (repaired.small - start) / (SIGMA / 2)  # Σω
    assert not theory.Inequality(start + total, repaired.large)  # no σ/d
    assert not theory.Inequality(start + 3 * SIGMA / 2 * total, repaired.large)
    assert not theory.Inequality(repaired.small - start + GAMMA, repaired.large)  # no M·log d


def pin_lemma3(sums, coin, histories, arms, settings):
    assert all(sums.values())
    for c, share in itertools.product((0.1, 1, 100), (0.05, 0.5, 0.95, 1)):
        assert theory.lemma3(coin < share, c, cap=1)
    for history, played, setting in zip(histories, arms, settings, strict=True):
        omega = [state.omega[arm] for state, arm in zip(history, played, strict=False)]
        assert theory.lemma3(omega, c=setting.weight, cap=setting.weight)


def pin_kappa_is_the_ball_in_the_hull(hull, kappa):
    assert_allclose(np.min(hull.equations[:, -1] ** 2), kappa)


def pin_five_of_seven_are_tight(steps, supporting, tightness):
    assert sum(tightness(*(run[name] for run in steps)) > 0.995 for name in supporting) == 5


def pin_the_lower_bound_on_the_widths_is_exact_only_at_first(steps):
    shares = np.array([run["width_floor"].small / run["width_floor"].large for run in steps])
    assert_allclose(shares[:, 0], 1)
    assert shares[:, 1:].max() < 0.5 and shares[:, -1].max() < 1 / 7


def pin_solution_6_0(solved_floor):
    assert round(solved_floor(400, 2, 0.2, 25, 1)) == 109
    assert solved_floor(4 * 13, 2, 0.2, 25, 1) < 0.2 < solved_floor(4 * 14, 2, 0.2, 25, 1)


def pin_solution_6_1():
    assert_allclose(np.cumsum(1 / np.arange(1, 32))[-2:], [3.995, 4.027], atol=5e-4)
    for d in (10, 30, 31):
        slack = (4 - np.sum(1 / np.arange(1, d + 1))) / (2 * d)
        check = theory.lemma2(theory.lemma2_counterexample(d, tall=1), 1, as_printed=True)
        assert abs(check.slack[-1] - slack) < 5e-5
        assert check.holds == (slack > 0) == (d < 31)


def pin_solution_6_2(solved_floor, shares):
    check = theory.lemma2(np.tile(np.eye(4), (1000, 1)), gamma=1)
    assert_allclose([check.small[-1], check.large[-1]], [solved_floor(4000, 4, 1, 1, 1), 1001])
    assert (round(shares[-1], 2), round(max(shares), 2)) == (0.63, 0.95)


def pin_solution_6_3(search, false_excess):
    assert search(lambda points: false_excess(points, 0.5), (3, 2))[0] > 0.1
    assert_allclose(false_excess(np.array([[[0.99, 0.99], [0, 1], [1.1, 0]]]), 0.5), 0.45)


def verdict(check, answer):
    copy = eb.course.SelfCheck(check.test)  # which keeps its own verdicts
    copy(answer)
    return copy.verdicts[0]


def pin_check_6_2_names_each_slip(check_6_2):
    def answer(change):
        def lower_bound(total, d, gamma, M, r):
            terms = {"start": gamma, "fixed": M * np.log(d) / r, "slope": -np.expm1(-r) / r / d}
            terms |= change(d, gamma, M, r)
            return terms["start"] - terms["fixed"] + terms["slope"] * total

        return lower_bound

    for change, phrase in [
        (lambda d, g, M, r: {"fixed": M, "slope": 1 / d}, "printed lemma"),
        (lambda d, g, M, r: {"fixed": M / r}, "no log d"),
        (lambda d, g, M, r: {"fixed": np.log(d) / r}, "no M"),
        (lambda d, g, M, r: {"slope": 1 / d}, "factor σ"),
        (lambda d, g, M, r: {"slope": np.exp(-r) / r / d}, "not 1/e"),
        (lambda d, g, M, r: {"slope": -np.expm1(-r) / r}, "sum by d"),
        (lambda d, g, M, r: {"slope": -np.expm1(-r) / r / d / M}, "M cancels"),
        (lambda d, g, M, r: {"start": 0}, "starting value"),
        (lambda d, g, M, r: {"fixed": M * np.log(d), "slope": SIGMA / d}, "not depend on r"),
        (lambda d, g, M, r: {"slope": -np.expm1(-r) / d}, "slope by r"),
        (lambda d, g, M, r: {"fixed": M * np.log(d), "slope": -np.expm1(-r) / d}, "you have"),
        (lambda d, g, M, r: {"start": g / r}, "γ is not divided"),
        (lambda d, g, M, r: {"slope": SIGMA / r / d}, "σ must change"),
        (lambda d, g, M, r: {"slope": SIGMA / d}, "redo step 2"),
    ]:
        assert phrase in verdict(check_6_2, answer(change)), phrase


def pin_check_6_3_names_each_cause(check_6_3):
    for found, phrase in [
        ([[1, 0, 1.1], [1, 1, 0]], "a column"),
        ([[0, 1], [0, 1], [1.1, 0]], "must be positive"),
        ([[0.1, 1], [0.5, 1], [0, 0]], "no action gain"),
        ([[1, 1], [0, 1], [4.1, 3]], "drops arm 1's action gain"),
        ([[1, 1], [0, 1], [10, 0]], "wins too easily"),
    ]:
        assert phrase in verdict(check_6_3, lambda _, found=found: found), phrase


def wrong_6_2():
    def floor(total, d, gamma, M, r):
        return gamma - M * np.log(d) + (1 - np.exp(-r)) / r * total / d

    return floor, "divide M·log d by r"


def wrong_6_3():
    return lambda alpha: [[1, 1], [0, 1], [0.9 * alpha / (1 - alpha), 0]], "largest bound gain"
