"""What chapter 10's prose says, its agreement with the library, and wrong answers to exercises."""

import numpy as np
from numpy.testing import assert_allclose

import ebids_lib as eb

OURS, SMALL_PENALTY, ORACLE = "NormFreeIDS", "IDS-UCB (γ = 1/B²)", "IDS-UCB (oracle)"


def measure(both_sets, *case):
    """For Theorem 2's set and Theorem A's: θ*'s distance from the centre in radii, and the area."""
    theta, sets = both_sets(*case)
    distances = [np.linalg.norm(np.linalg.solve(root, theta - centre)) for centre, root in sets]
    return np.array(distances), np.array([np.pi * abs(np.linalg.det(root)) for _, root in sets])


def final(regret):
    return regret[:, -1].mean()


def pin_the_first_figure(both_sets, cases):
    distances, areas = np.swapaxes([measure(both_sets, *case, 8) for case in cases], 0, 1)
    assert (distances <= 1).tolist() == [[True, True], [True, True], [False, True]]
    assert_allclose(distances[:, 1], distances[0, 1])
    assert_allclose(areas[:, 1], areas[0, 1])
    assert 1 < areas[0, 0] / areas[0, 1] < 1.5 and areas[1, 0] > 50 * areas[1, 1]


def pin_the_set_is_the_librarys(policy, state, theta_hat, V, beta):
    assert_allclose(state.theta, theta_hat)
    assert_allclose(state.covariance, np.linalg.inv(V))
    assert_allclose(policy.radius(state), np.sqrt(beta))


def pin_the_answers_on_the_sets(both_sets):
    assert 0.85 < measure(both_sets, 100, 1, 20)[0][0] < 1  # as the widget starts
    assert np.divide(*measure(both_sets, 1000, 1000, 20)[1]) > 1000
    assert np.less(*measure(both_sets, 0.1, 0.1, 2)[1])
    distances = [measure(both_sets, 1000, 1, pulls)[0][0] for pulls in (20, 100, 200)]
    assert distances[0] > distances[1] > distances[2] > 1


def pin_coverage_is_confirmed_and_fails_at_half_the_radius(coverage):
    assert len(coverage) == 4
    for (_, delta), (_, high, halved) in coverage.items():
        assert high < delta < 0.5 < halved


def pin_the_gaps_and_gains_are_the_librarys(policy, state, gaps, gains, sigma, m, greedy):
    assert_allclose(policy.gaps_and_gains(state), (gaps, gains))
    assert np.all(sigma <= m) and np.argmin(gaps**2 / gains) == greedy


def pin_the_opening_on_four_arms(policy, example):
    result = eb.simulate(example, {"it": policy}, horizon=2, repeats=2, record="arms")
    assert result.trace["it"]["arms"].tolist() == [[2, 0], [2, 0]]


def pin_the_worked_choice(V, V_inv, phi, rho, differences, challenger, sigma, gains, doubt, beta):
    assert challenger == 2 and gains.argmax() == 0
    assert round(doubt, 3) == 0.003 and round(4 * beta) == 102
    difference = differences[challenger]
    for x, gain in zip(phi / rho[:, None], gains, strict=True):
        after = difference @ np.linalg.solve(V + np.outer(x, x), difference)
        assert_allclose(1 - after / sigma[challenger] ** 2, gain / (1 + x @ V_inv @ x))


def pin_how_a_pull_changes_the_squared_error(rows, rewards, rho, played, example, u):
    """Equation (10.3), on the eight pulls, of which two are in new directions."""
    targets = rewards / rho[played]
    errors = [np.linalg.pinv(rows[:n]) @ targets[:n] - example.theta for n in range(9)]
    Q = [np.sum((rows[:n] @ error) ** 2) for n, error in enumerate(errors)]
    noise, e = targets - rows @ example.theta, np.vecdot(rows, errors[:8])
    change = u * noise**2 + 2 * (1 - u) * e * noise - (1 - u) * e**2
    assert_allclose(np.diff(Q), change, atol=1e-9)


def pin_the_numbers_in_theorem_bs_proof(beta_bar, sum_bound, U, ten_arms, proof, tightness):
    assert round(ten_arms.theta_norm, 1) == 5.8 and round(U.mean(), 2) == 0.74
    assert round(4 * 5 * U.mean() * ten_arms.theta_norm) == 85
    assert round(beta_bar, 1) == 58.7 and np.sqrt(beta_bar) < 7.7
    assert round(sum_bound, 1) == round(124.6 + 98.3, 1)
    assert round(np.mean([500 * proof.bandit(i).gaps.max() for i in range(len(U))]), -2) == 2200
    assert np.all(tightness["2. length of the opening"] == 0.5)


def pin_each_step_is_fairly_tight_but_the_bound_is_not(tightness, proof, regret_bound, betas, T):
    assert all(0.19 < ratio.max() <= 1 for ratio in tightness.values())
    worst = np.array([T * proof.bandit(i).gaps.max() for i in range(len(regret_bound))])
    assert np.all(proof.regret["it"][:, -1] <= worst) and np.all(50 * worst < regret_bound)
    assert 5 < np.sqrt(betas[:, 5:].min()) < np.sqrt(betas.mean()) < 6.5


def pin_theorem_b_where_a_policy_could_break_it(phi, rho):
    bandit, d, T = eb.Bandit(phi, [200, 150], rho), 2, 500
    beta = 8 / 3 * np.log(1000) + 4 / 3 * d * np.log(4) + d * np.log(T)
    widths = np.sqrt(d * T * np.log(T)) + np.sqrt(2) * d**1.5 * np.log(T)
    regret_bound = 4 * d * bandit.theta_norm + 4 * np.sqrt(beta) * widths
    result = eb.simulate(bandit, {"it": eb.NormFreeIDS(caution=1)}, horizon=T, repeats=20)
    assert result.regret["it"].max() <= regret_bound < T * np.sort(bandit.gaps)[1]


def pin_the_five_scenarios(paper, beats, curve):
    for result in paper.values():
        assert beats(result, OURS, ORACLE, 0.5) and beats(result, OURS, "LinTS", 1.5)
        assert final(result.regret[OURS]) < final(result.regret[SMALL_PENALTY]) / 3
    assert 0.45 < curve[4] / curve[-1] < 0.6


def pin_long_parameters(scaled, beats, ten_arms, B):
    for name in ("θ* × 10", "θ* × 100"):
        assert beats(scaled[name], OURS, ORACLE) and beats(scaled[name], OURS, "LinTS", 0.2)
    assert beats(scaled["θ* × 100"], SMALL_PENALTY, OURS) and 100 * ten_arms.theta_norm > B
    long, longest = (scaled[name].regret[OURS] for name in ("θ* × 10", "θ* × 100"))
    assert_allclose(final(longest), 10 * final(long), rtol=0.05)
    assert longest[:, 4].mean() > 0.95 * final(longest)


def pin_the_other_problems(others, beats):
    assert all(beats(result, OURS, ORACLE) for result in others.values())
    assert beats(others["farm"], OURS, "LinTS")
    assert beats(others["d = 20, 20 arms"], "LinTS", OURS)
    ends = [result.summary().loc[[OURS, "LinTS"]] for result in others.values()]
    assert sum(x["low"].max() < x["high"].min() for x in ends) == 4


def pin_the_price_of_boldness(tails, stuck, beats):
    assert stuck[0] < stuck[2] < stuck[1] and (stuck[0], stuck[2]) == (1, 11)
    assert all(beats(tails, "LinTS", label) for label in tails.regret if label != "LinTS")
    thompson, no_net, default, careful = (regret[:, -1] for regret in tails.regret.values())
    assert np.median(no_net) < np.median(thompson) < np.median(default) < np.median(careful)
    assert no_net.max() > 2400 and default.max() < 1000 and careful.max() < default.max()
    assert 0.08 < np.mean(no_net > 2400) < 0.12
    early = tails.summary(at=500, against="LinTS").loc["ξ = 0.01"]
    assert early["low"] < 0 < early["high"]


def pin_the_answers_on_caution(regret_on):
    def ends(problem, caution):
        return regret_on(problem, eb.NormFreeIDS(caution=caution), 500)[:, -1]

    rash, careful = ends("orthogonal", 1e-4), ends("orthogonal", 0.1)
    assert np.median(rash) < np.median(careful) / 3 and rash.max() > max(careful.max(), 240)
    assert np.sum(ends("ten arms", 1e-4) > 150) < np.sum(rash > 150) / 2
    thompson = final(regret_on("ten arms", eb.LinTS(gamma=0.2), 500))
    assert ends("ten arms", 0.1).mean() > thompson
    assert ends("ten arms", 1).mean() > ends("ten arms", 0.1).mean()


def pin_solution_0():
    policy = eb.NormFreeIDS(delta=0.001)
    state, found = policy.learn(policy.start(np.eye(2), np.ones(2)), 0, 0.0), []
    for arm in 1, 0:
        state = policy.learn(state, arm, 0.0)
        found += [policy.radius(state), policy.margins(state)[0]]
    assert_allclose(found, [4.70, 4.70, 4.77, 3.37], atol=0.005)


def pin_solution_1(opening_betas, best_taus, dimensions, widening):
    assert_allclose(opening_betas.min(axis=1), dimensions / (1 - best_taus), rtol=0.01)
    assert widening.max() < 1.05


def pin_solution_2(same_arms, solved_change_units, plays, policy, first):
    assert same_arms == {OURS: True, "EBIDS": False}
    change = np.random.default_rng(0).normal(size=(5, 5)) * [0.1, 1, 1, 10, 1000]
    assert np.array_equal(plays(policy, first), plays(policy, solved_change_units(first, change)))


def pin_solution_3(ablation):
    means = {label: final(regret) for label, regret in ablation.items()}
    assert_allclose([means["hybrid"], means["ξ = 1"]], 45, rtol=0.15)
    assert means["hybrid"] < means[ORACLE] and round(means[SMALL_PENALTY]) == 82
    printed = [eb.plots.plus_minus(ablation[x][:, -1], 1) for x in ("hybrid", "ξ = 1", OURS)]
    assert printed == ["42.6 ± 4.5", "46.5 ± 4.7", "20.8 ± 1.6"]
    assert 0.4 < means[OURS] / means["ξ = 1"] < 0.6


def verdict(check, answer):
    """What a self-check says to an answer, without adding to its record."""
    fresh = eb.course.SelfCheck(check.test)
    fresh(answer)
    return fresh.verdicts[0]


def slips_10_2():
    """Wrong answers, by the phrase that each must get."""
    inv = np.linalg.inv

    def answer(features=lambda C: C, theta=inv, noise=1):
        return lambda bandit, C: eb.Bandit(
            bandit.features @ features(C), theta(C) @ bandit.theta, noise * bandit.noise_sd
        )

    return {
        "have not changed": lambda bandit, C: bandit,
        "by the transpose": answer(features=np.transpose),
        "by the inverse": answer(features=inv),
        "must change too": answer(theta=lambda C: np.eye(2)),
        "repeats it": answer(theta=lambda C: C),
        "a transpose is not": answer(theta=np.transpose),
        "on the left": answer(theta=lambda C: inv(C).T),
        "each entry": answer(theta=lambda C: 1 / C),
        "noise levels have changed": answer(noise=2),
    }


def slips_10_3():
    """Wrong answers, by the phrase that each must get."""

    def answer(slip):
        class Slipped(eb.NormFreeIDS):
            def gaps_and_gains(self, state):
                radius = self.radius(state)[..., None] ** {"β": 2, "bare": 0}.get(slip, 1)
                margins = radius * (state.variances if slip == "variances" else state.widths)
                arm = eb.first_max(state.means + margins * (slip != "greedy"))
                gaps = eb.formulas.gap_estimates(state.means, margins, arm)
                gains = eb.formulas.ucb_information(
                    state.whitened,
                    state.widths if slip == "widths" else state.variances,
                    state.noise_sd ** (2 if slip == "noise" else 1),
                    eb.first_max(state.means) if slip == "greedy gains" else arm,
                )
                if slip == "own gains":
                    gains = super().gaps_and_gains(state)[1]
                return (gains, gaps) if slip == "order" else (gaps, gains)

        return lambda delta: Slipped(delta=delta)

    return {
        "the gains first": answer("order"),
        "and not the UCB arm": answer("greedy"),
        "without the radius": answer("bare"),
        "squared the radius": answer("β"),
        "margins use the variances": answer("variances"),
        "own gain": answer("own gains"),
        "greedy arm for the gains": answer("greedy gains"),
        "passed the widths": answer("widths"),
        "squared the noise": answer("noise"),
    }


def pin_each_slip_gets_its_own_hint(check_10_2, check_10_3):
    for check, slips in (check_10_2, slips_10_2()), (check_10_3, slips_10_3()):
        for phrase, answer in slips.items():
            assert phrase in verdict(check, answer), phrase


def wrong_10_2():
    def same_theta(bandit, change):
        return eb.Bandit(bandit.features @ change, bandit.theta, bandit.noise_sd)

    return same_theta, "θ* must change too"


def wrong_10_3():
    return lambda delta: eb.NormFreeIDS(delta=delta), "override `gaps_and_gains`"
