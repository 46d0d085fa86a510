"""What chapter 3's prose says, its agreement with the library, and wrong answers."""

import numpy as np
from numpy.testing import assert_allclose

import ebids_lib as eb

PAPER, LONG = "the paper's θ*", "10 × θ*"


def pin_two_wrong_guesses(regret, ten_arms, cautious, oracle, B, B_STAR):
    assert round(B_STAR, 2) == 5.77
    assert round(cautious[:, -1].mean() / oracle[:, -1].mean()) == 7
    for kind in (eb.UCB, eb.IDSUCB):
        told = regret(kind(B_STAR), ten_arms)[:, -1]
        assert eb.mean_interval(regret(kind(B), ten_arms)[:, -1] - told)[2] > 4 * told.mean()
        for gamma in (0.2, 2):
            assert eb.mean_interval(regret(kind(1, gamma=gamma), ten_arms)[:, -1] - told)[3] < 0


def pin_the_radius_is_the_librarys(radius_terms, small, five_each):
    for B in (0.01, 1, 2.5, 10, 100, 1000):
        for gamma in (0.2, 1 / B**2):
            state = eb.State.start(small.features, small.noise_sd, gamma)
            for arm in np.tile(range(4), 5):
                state = state.observe(arm, small.means[arm])
            radii = [kind(B, gamma=gamma).radius(state) for kind in (eb.UCB, eb.IDSUCB)]
            assert_allclose(radii, sum(radius_terms(small, five_each, B, gamma)))
    assert round(sum(radius_terms(small, five_each, 1e4, 0.2)), -2) == 4500
    assert round(sum(radius_terms(small, five_each, 1e4, 1e-8))) == 9


def pin_the_noise_term_makes_up_only_a_small_shortfall(watched, long_arms):
    paper, long = (watched[name].trace["UCB"] for name in (PAPER, LONG))
    assert np.all(paper["true error"][:, 9] <= paper["radius"][:, 9])
    assert np.any(long["true error"] <= long["radius"], axis=1).mean() < 0.5
    assert np.sqrt(0.2) * (long_arms.theta_norm - 1) > 3 * np.median(long["radius"][:, -1])


def pin_the_effective_bound(far, radius_terms):
    for B, next_arm in [(1, 0), (75, 1)]:
        policy = eb.UCB(B)
        state = policy.start(far.features, far.noise_sd).observe(0, far.means[0])
        _, upper = policy.intervals(state)
        noise, _ = radius_terms(far, np.array([1, 0, 0, 0]), B, 0.2)
        assert_allclose(upper[2], B + noise / np.sqrt(0.2))
        assert upper.argmax() == next_arm
        assert round(state.theta[0]) == 57
        assert (round(noise, 1), round(1 + noise / np.sqrt(0.2), 1)) == (2.4, 6.4)
    assert_allclose(far.means[:2], [60, 75])


def pin_the_escape(escape_time, lengths, median, most):
    assert np.all(median > escape_time(lengths))
    assert np.all(most <= (1.5 * escape_time(lengths)).astype(int) + 50)  # every run escaped
    assert 5e5 < escape_time(75) < 2e6
    assert escape_time(100) > 1e10


def pin_locked_runs(regret, locked, long_arms, long_rash, long_oracle):
    ids = [regret(eb.IDSUCB(B), long_arms) for B in (1, long_arms.theta_norm)]
    for guess, oracle in [(long_rash, long_oracle), ids]:
        assert 0.2 < locked(guess).mean() < 0.4
        assert guess[locked(guess), -1].sum() > 0.8 * guess[:, -1].sum()
        assert np.median(guess[:, -1]) < np.median(oracle[:, -1])
        halves = np.diff(guess.mean(axis=0)[[99, 299, 499]])
        assert halves[1] > 0.9 * halves[0]  # a straight line: steps 301-500 cost as much as 101-300


def pin_locked_means_one_wrong_arm(stuck, long_arms, watched):
    result = eb.simulate(long_arms, {"UCB": eb.UCB(1)}, record="arms")
    best = [result.bandit(run).means.argmax() for run in range(200)]
    assert best == [watched[PAPER].bandit(run).means.argmax() for run in range(200)]
    last = result.trace["UCB"]["arms"][:, -100:]
    assert np.array_equal(stuck, np.all(last == last[:, :1], axis=1) & (last[:, 0] != best))
    played = [result.bandit(run).means[last[run, 0]] for run in np.flatnonzero(stuck)]
    assert np.median(played) > 10  # as Exercise 3.2 says


def pin_the_width_after_n_pulls(small):
    history = np.random.default_rng(0).integers(4, size=60)
    state = eb.State.start(small.features, small.noise_sd, 0.2)
    for n, arm in enumerate(history, 1):
        state = state.observe(arm, 0.0)
        assert np.all(
            state.widths * np.sqrt(np.bincount(history[:n], minlength=4)) <= small.noise_sd
        )


def pin_the_allowance_at_100(allowed, easy_guesses):
    pulls = allowed[:, easy_guesses.index(100)].mean()
    assert (round(pulls), round(np.sqrt((pulls - 1) / 0.04), 1)) == (107, 51.5)


def pin_little_better_than_a_coin(wasted):
    assert 225 < wasted[:, -1].mean() < 250


def pin_the_steps_of_the_small_penalty_bound(small):
    """The true gaps' information ratio keeps to an upper bound that the estimates' ratio breaks."""
    B, worst = 1e4, small.gaps.max()
    policy = eb.IDSUCB(B, gamma=1 / B**2, deterministic=True)
    result = eb.simulate(small, {"IDS": policy}, horizon=50, repeats=1, record=["arms", "rewards"])
    *states, last = result.states("IDS")
    overshoots = []
    for state, arm in zip(states, result.trace["IDS"]["arms"][0], strict=True):
        gaps, gains = policy.gaps_and_gains(state)
        leader = policy.intervals(state)[1].argmax()
        assert np.all(gaps >= np.maximum(state.widths[leader] / 2 - worst, small.gaps))
        most = 8 * policy.radius(state) ** 2 * (small.noise_sd.max() ** 2 + 8 * worst**2)
        assert small.gaps[arm] ** 2 / gains[arm] <= most
        overshoots.append(gaps[arm] ** 2 / gains[arm] > most)
    assert any(overshoots)
    assert last.log_det <= 2 * np.log1p(50 * B**2 / small.noise_sd.min() ** 2 / 2)


def pin_the_small_penalty_bound_on_four_arms(small):
    worst, M = small.gaps.max(), 1 / small.noise_sd.min() ** 2
    for B, printed in [(100, 17_000), (10_000, 23_000)]:
        log_det = 2 * np.log1p(500 * M * B**2 / 2)
        radius = 1 + np.sqrt(4 * np.log(500) + log_det)
        root = np.sqrt((small.noise_sd.max() ** 2 + 8 * worst**2) * log_det * 500)
        assert round(2 * worst + 2 * radius * root, -3) == printed
    assert_allclose(500 * worst, 1250)


def pin_the_small_penalty_bound_is_loose(watched, B, HORIZON):
    for bandit in map(watched[PAPER].bandit, range(200)):
        worst, noise = bandit.gaps.max(), bandit.noise_sd
        M = np.square(bandit.features).sum(axis=1).max() / noise.min() ** 2
        budget = 5 * np.log1p(HORIZON * M * B**2 / 5)
        radius = 1 + np.sqrt(4 * np.log(HORIZON) + budget)
        root = np.sqrt((noise.max() ** 2 + 8 * worst**2) * budget * HORIZON)
        assert 2 * worst + 2 * radius * root > 20 * HORIZON * worst


def pin_the_sweep(sweep, guesses, SMALL_PENALTY):
    def means(*key):
        return dict(zip(guesses, sweep[key].mean(axis=0), strict=True))

    fixed, small_penalty = means(LONG, "IDS-UCB (γ = 0.2)"), means(PAPER, SMALL_PENALTY)
    assert min(fixed[10], fixed[100]) > 2.5 * fixed[30]
    assert [round(small_penalty[B]) for B in (100, 1000)] == [88, 103]
    assert [round(fixed[B]) for B in (1, 30, 1000)] == [1039, 107, 4832]
    assert [round(means(LONG, SMALL_PENALTY)[B]) for B in (1, 100, 1000)] == [1773, 124, 138]
    assert means(LONG, SMALL_PENALTY)[1] > fixed[1]


def pin_the_cautious_guess(cautious):
    assert round(cautious[:, -1].mean()) == 540


def pin_things_to_try(guess_runs, locked, stretched):
    def runs(*settings):
        return guess_runs(*settings).regret["your guess"]

    opening = runs(1, 0.2, 45)
    assert locked(opening[:, :80]).all() and not locked(opening).any()
    assert locked(runs(1, 0.2, 75)).all()
    assert not locked(runs(10, 0.2, 75)).any()
    one_look = stretched(75).gaps.sum()
    assert runs(1e4, 0.2, 75)[:, -1].mean() > 10 * one_look
    assert runs(1e4, 1e-8, 75)[:, -1].mean() < 1.2 * one_look
    assert np.all(guess_runs(1, 0.01, 75).trace["your guess"]["arms"][:, 1] != 0)


def pin_the_escape_with_a_guess_of_ten(guess_runs, far, radius_terms):
    def effective_bound(step):
        return sum(radius_terms(far, np.array([step - 1, 0, 0, 0]), 10, 0.2)) / np.sqrt(0.2)

    assert round(effective_bound(2)) == 15
    assert effective_bound(29) < 20 < effective_bound(31)
    for length in (75, 10**1.875):  # as the prose says, and the slider's nearest stop
        arms = guess_runs(10, 0.2, length).trace["your guess"]["arms"]
        escapes = 1 + np.argmax(arms != 0, axis=1)
        assert np.all(abs(escapes - 66) <= 2)


def pin_the_alarm(rang, stuck):
    assert rang["rash"][stuck].all()
    assert not rang["oracle"].any()


def pin_the_best_penalty(by_penalty, tried, excess):
    mean = by_penalty.mean(axis=0)
    assert tried[mean.argmin()] == 1e-4
    assert round(mean[0] / mean.min()) == 5
    assert eb.mean_interval(excess[:, mean.argmin()])[2] > 0


def wrong_3_2():
    def longest_axis(theta, covariance, radius, B):
        return np.linalg.norm(theta) - radius * np.sqrt(np.linalg.eigvalsh(covariance)[-1]) > B

    return longest_axis, "not the longest axis"


def wrong_3_3():
    def default_penalty(problem, B, gammas, **size):
        regret = eb.simulate(problem, {"UCB": eb.UCB(B)}, **size).regret["UCB"]
        return np.column_stack([regret[:, -1] for _ in gammas])

    return default_penalty, "did you give each policy its γ?"


def pin_each_slip_in_the_alarm_gets_its_cause(check_3_2):
    def alarm(lower):
        def answer(theta, covariance, radius, B):
            length = np.linalg.norm(theta)
            return lower(length, theta / length, covariance, radius) > B

        return answer

    check = eb.course.SelfCheck(check_3_2.test)
    for phrase, lower in {
        "left out the margin": lambda n, u, V, r: n,
        "added the margin": lambda n, u, V, r: n + r * np.sqrt(u @ V @ u),
        "used its square": lambda n, u, V, r: n - r * (u @ V @ u),
        "left out the radius": lambda n, u, V, r: n - np.sqrt(u @ V @ u),
        "its root again": lambda n, u, V, r: n - np.sqrt(r * u @ V @ u),
        "you used β": lambda n, u, V, r: n - r**2 * np.sqrt(u @ V @ u),
        "you used W": lambda n, u, V, r: n - r * np.sqrt(u @ np.linalg.solve(V, u)),
        "the estimate itself": lambda n, u, V, r: n - r * n * np.sqrt(u @ V @ u),
        "both in": lambda n, u, V, r: n**2 - r * n * np.sqrt(u @ V @ u),
        "shortest axis": lambda n, u, V, r: n - r * np.sqrt(np.linalg.eigvalsh(V)[0]),
        "contains the origin": lambda n, u, V, r: abs(n - r * np.sqrt(u @ V @ u)),
    }.items():
        check(alarm(lower))
        assert phrase in check.verdicts[-1], check.verdicts[-1]


def pin_each_slip_in_the_sweep_gets_its_cause(check_3_3, solved_regrets):
    def runs(problem, policies, **size):
        result = eb.simulate(problem, {repr(x): x for x in policies}, **size)
        return np.stack([*result.regret.values()], axis=1)

    def fixed_delta(problem, B, gammas, **size):
        return runs(problem, [eb.UCB(B, gamma=x, delta=0.001) for x in gammas], **size)[..., -1]

    def summed(problem, B, gammas, **size):
        return runs(problem, [eb.UCB(B, gamma=x) for x in gammas], **size).sum(axis=-1)

    check = eb.course.SelfCheck(check_3_3.test)
    for phrase, answer in {
        "transpose": lambda *given, **size: solved_regrets(*given, **size).T,
        "their mean": lambda *given, **size: solved_regrets(*given, **size).mean(axis=0),
        "not 100": lambda problem, B, gammas, **size: solved_regrets(problem, 100, gammas, **size),
        "leave δ": fixed_delta,
        "running total": summed,
    }.items():
        check(answer)
        assert phrase in check.verdicts[-1], check.verdicts[-1]
