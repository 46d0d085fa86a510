"""Chapter 2: the numbers in its prose, its agreement with the library, and wrong answers."""

import numpy as np
from numpy.testing import assert_allclose

import ebids_lib as eb


def pin_ucb_prefers_the_new_crop_to_a_pilot_worth_a_hundred(ucb_arms, farm, B):
    assert not np.any(ucb_arms == 2)
    assert np.mean(ucb_arms == 1) > 0.5
    assert_allclose((farm.features[1:, 1] / farm.noise_sd[1:]) ** 2, [0.25, 25])
    assert farm.theta_norm == B == eb.small_example().theta_norm


def pin_the_primer(beliefs, entropy):
    """Bayes' rule and the entropy, summed on a grid."""
    z, step = np.linspace(-20, 20, 40_001, retstep=True)
    likelihoods = [0, (3 - z) ** 2 / 4, (0.75 - z / 2) ** 2 / 0.1**2]
    for (mean, variance), misfit in zip(beliefs.values(), likelihoods, strict=True):
        density = np.exp(-(z**2 / 5 + misfit) / 2) + 1e-300
        density /= density.sum() * step
        moments = step * density @ z, step * density @ (z - mean) ** 2
        assert_allclose(moments, (mean, variance), atol=1e-8)
        assert_allclose(-step * density @ np.log(density), entropy(variance))
    assert_allclose([1 / variance for _, variance in beliefs.values()], [0.2, 0.45, 25.2])


def pin_the_strengths(W, phi, rho):
    strengths = np.diag(phi @ np.linalg.solve(W, phi.T)) / rho**2
    assert strengths[1:].round(2).tolist() == [0.01, 0.99]


def pin_the_worked_decision(leader, gaps, gains, width, widths_after):
    assert leader == 1
    assert gaps[0] < gaps[1] < gaps[2] < 1.1 * gaps[1]
    assert gains[0] == 0
    assert 65 < gains[2] / gains[1] < 75
    assert_allclose(gains, np.log(width / np.array(widths_after)), atol=1e-12)  # (2.3) is (2.2)


def pin_our_gaps_and_gains_are_the_librarys_at_every_step(
    intervals, information_gains, farm, deterministic, randomised, B, GAMMA, DELTA
):
    for bandit, horizon in [(farm, 500), (eb.small_example(), 50)]:
        phi, rho = bandit.features, bandit.noise_sd
        policies = {"deterministic": deterministic, "randomised": randomised}
        result = eb.simulate(bandit, policies, horizon=horizon, repeats=1, record=True)
        for label, trace in result.trace.items():
            W, total = GAMMA * np.eye(2), np.zeros(2)
            for n, arm in enumerate(trace["arms"][0]):
                lower, upper = intervals(np.linalg.solve(W, total), W, phi, B, GAMMA, DELTA)
                leader = eb.first_max(upper)
                gaps, gains = upper[leader] - lower, information_gains(W, phi, rho, leader)
                assert_allclose(
                    (gaps, gains), (trace["gaps"][0, n], trace["gains"][0, n]), atol=1e-9
                )
                assert label == "randomised" or arm == np.argmax(gains / gaps**2)
                W += np.outer(phi[arm], phi[arm]) / rho[arm] ** 2
                total += phi[arm] * trace["rewards"][0, n] / rho[arm] ** 2


def pin_the_gain_is_the_mutual_information_and_obeys_both_facts(information_gains):
    example, W = eb.small_example(), np.array([[3.0, 1], [1, 2]])
    phi, rho = example.features, example.noise_sd
    means = phi @ np.linalg.solve(W, phi.T)
    gains, caps = information_gains(W, phi, rho, 1), np.log1p(np.diag(means) / rho**2) / 2
    correlations = means[1] / np.sqrt(means[1, 1] * (np.diag(means) + rho**2))  # of Z and Y
    assert_allclose(gains, -np.log(1 - correlations**2) / 2)
    assert_allclose(gains[1], caps[1])
    assert np.all(np.delete(gains < caps, 1))
    assert_allclose(  # Exercise 2.5
        information_gains(np.eye(2), np.array([[1, 0], [1, 3**0.5]]), np.array([1, 1e-6]), 0),
        np.log([2, 4 / 3]) / 2,
    )


def pin_the_animation(trace, states, shown, deterministic):
    arms = trace["arms"][0]
    leaders = np.array([eb.first_max(deterministic.intervals(s)[1]) for s in states[:-1]])
    assert arms[:2].tolist() == [0, 2]
    assert np.all(trace["gains"][0, leaders == 0, 1:] < 1e-12)
    assert np.array_equal(arms, 2 * leaders)  # a pilot just when the new crop leads
    assert np.mean(leaders == 0) > 0.98
    assert (np.flatnonzero(arms == 2) + 1).tolist() == [2, 9, 14, 25, 35, 119, 153]
    assert [n + 1 for n in shown] == [*range(3, 22), 25, 35, 119, 153]
    gaps, gains = trace["gaps"][0, shown[-1]], trace["gains"][0, shown[-1]]
    assert gaps.argmax() == 2 and gains[2] > 50 * gains[:2].max()
    assert np.sum(arms[250:] == 2) <= 1
    last, across = states[-2], np.array([1, -1])
    margin = deterministic.radius(last) * np.sqrt(across @ last.covariance @ across)
    assert across @ last.theta > 0.8 * margin  # nearly all of the ellipse is on the right side


def pin_the_chain_and_its_slack(links, paid, learnt, farm, HORIZON):
    assert paid.sum(1).mean() <= np.sqrt((paid**2 / learnt).sum(1).mean() * learnt.sum(1).mean())
    ends = links[..., -1].mean(axis=1)
    estimates, theorem, worst_case = ends[1:] / ends[:-1]
    assert (round(estimates), round(theorem, 1), round(worst_case)) == (20, 1.6, 13)
    assert ends[-1] > HORIZON * farm.gaps.max() == 625


def pin_the_four_made_up_arms(toy_gaps, toy_gains, best_distribution, weights, curve):
    ratios = toy_gaps**2 / toy_gains
    assert_allclose(ratios, eb.ids.information_ratio(toy_gaps, toy_gains))
    assert ratios.argmin() == eb.ids.best_arm(toy_gaps, toy_gains) == 1
    assert 0.5 < toy_gains[:2].mean() / toy_gains[1] < 0.52
    assert 1 / 3 < (toy_gaps[:2].mean() / toy_gaps[1]) ** 2 < 0.36
    assert abs(weights[curve.argmin()] - best_distribution(toy_gaps, toy_gains)[1]) < 0.001


def pin_our_mixture_is_the_librarys_and_unbeaten(best_distribution):
    rng = np.random.default_rng(0)
    for gaps, gains in rng.uniform(0.01, 1, (200, 2, 6)) ** 2:
        mu = best_distribution(gaps, gains)
        cheap, informative, p = eb.ids.best_mixture(gaps, gains)
        assert_allclose(mu, (1 - p) * np.eye(6)[cheap] + p * np.eye(6)[informative], atol=1e-9)
        others = rng.dirichlet(np.full(6, 0.5), 1000)
        assert np.min((others @ gaps) ** 2 / (others @ gains)) >= (mu @ gaps) ** 2 / (mu @ gains)


def pin_things_to_try(best_distribution, toy_gaps, toy_gains):
    def play(gap_0=0.3, gain_0=0.02, gain_1=0.45):
        gaps, gains = np.r_[gap_0, toy_gaps[1:]], np.r_[gain_0, gain_1, toy_gains[2:]]
        mu = best_distribution(gaps, gains)
        return np.flatnonzero(mu).tolist(), mu, gaps**2 / gains

    assert play()[2].argmax() == 3 and round(play()[1][3], 2) == 0.09
    assert play()[0] == play(gain_1=0.57)[0] == [0, 3] and play(gain_1=0.58)[0] == [0, 1]
    assert play(gap_0=0.15)[0] == [0, 3] and play(gap_0=0.1)[0] == [0]
    assert play(gain_0=0.01)[0] == [0, 3] and play(gain_0=0.01)[2].argmin() == 1


def pin_who_wins_each_race(races):
    farm, lucky, four = (race.summary() for race in races.values())
    assert 10 * farm.loc[["IDS-UCB", "deterministic"], "high"].max() < farm.loc["UCB", "low"]
    assert 10 * lucky.loc["UCB", "high"] < lucky.loc["IDS-UCB", "low"]
    assert lucky.loc["IDS-UCB", "high"] < lucky.loc["deterministic", "low"]
    assert np.mean(races["lucky farm"].trace["deterministic"]["arms"] == 2) > 0.95
    assert four.loc["UCB", "high"] < four.loc["deterministic", "low"]
    assert four.loc["deterministic", "high"] < four.loc["IDS-UCB", "low"]
    assert eb.small_example().means.argmax() == eb.small_example().noise_sd.argmax()


def pin_pilots_go_on_after_the_new_crop_is_ahead(lucky_farm, randomised):
    result = eb.simulate(lucky_farm, {"IDS": randomised}, repeats=20, record=["arms", "estimates"])
    estimates, arms = (result.trace["IDS"][name][:, 50:] for name in ("estimates", "arms"))
    assert np.all(estimates[..., 1] > estimates[..., 0])
    assert np.all(np.sum(arms == 2, axis=1) > 50)


def pin_the_decision_after_a_hundred_pilots(
    lucky_arms, pause, lucky_gaps, lucky_gains, lucky_upper, lucky_beta, races
):
    assert np.sum(lucky_arms[:pause] == 2) == 100 and lucky_arms[pause] == 2
    assert lucky_upper.argmax() == 1
    assert round((lucky_gaps[2] / lucky_gaps[1]) ** 2) == 21
    assert round(lucky_gains[2] / lucky_gains[1]) == 100
    assert_allclose(lucky_gaps[1] ** 2 / lucky_gains[1], 8 * lucky_beta * 2**2, rtol=1e-3)
    pilots = [np.sum(races[x].trace["deterministic"]["arms"] == 2, axis=1).mean() for x in races]
    assert np.round(pilots[:2]).tolist() == [7, 494]


def pin_the_randomised_proof_on_runs(farm, lucky_farm, randomised, C, B, GAMMA, DELTA):
    """Part 2 and the total gain hold on every run, and the claim holds on average."""
    horizon = 200
    log_det = 2 * np.log1p(horizon / (2 * GAMMA * 0.1**2))
    beta = (np.sqrt(log_det - 2 * np.log(DELTA)) + np.sqrt(GAMMA) * B) ** 2
    for bandit in farm, lucky_farm:
        result = eb.simulate(bandit, {"IDS": randomised}, horizon=horizon, repeats=20, record=True)
        arms, gaps, gains = (result.trace["IDS"][x] for x in ("arms", "gaps", "gains"))
        cheap, informative, p = eb.ids.best_mixture(gaps.reshape(-1, 3), gains.reshape(-1, 3))
        mu = (1 - p[:, None]) * np.eye(3)[cheap] + p[:, None] * np.eye(3)[informative]
        mu = mu.reshape(gaps.shape)
        assert np.all(np.sum(mu * gaps, axis=2) ** 2 <= 8 * C * beta * np.sum(mu * gains, axis=2))
        assert np.all(np.sum(np.eye(3)[arms] * gains, axis=(1, 2)) <= log_det / 2)
        estimated = np.sum(np.eye(3)[arms] * gaps, axis=(1, 2)).mean()
        assert result.regret["IDS"][:, -1].mean() <= estimated
        assert estimated <= 2 * np.sqrt(C * beta * log_det * horizon)


def pin_solution_2_0():
    gains = np.log(0.2 / np.array([0.19, 0.1]))
    assert_allclose([gains, np.array([2, 2.5]) ** 2 / gains], [[0.0513, 0.693], [78, 9]], rtol=3e-3)


def pin_ids_wins_ties_and_loses_with_the_tilt(ratios):
    for mean, _, low, high in ratios.values():
        assert np.all(high[:2] < 1) and np.all(low[3:] > 1)
        assert abs(mean[2] - 1) < 0.03
        assert 0.6 < mean[0] < 0.7 and mean[4] > 5


def pin_a_flat_gain_sticks_to_a_wrong_arm(flat):
    late = flat.regret["flat"][:, -1] - flat.regret["flat"][:, -101]
    assert np.mean(np.isclose(late, 0.5 * 100)) > 0.95


def pin_the_pessimist_opens_with_a_pilot(Flat, simulate, farm, B, GAMMA, DELTA):
    policy = Flat(B, gamma=GAMMA, delta=DELTA, deterministic=True)
    result = simulate(farm, {"flat": policy}, record=["arms", "rewards"])
    arms = result.trace["flat"]["arms"]
    assert np.all(arms[:, 0] == 2) and not np.any(arms == 0)
    assert policy.intervals(result.states("flat")[1])[0][0] < -10


def pin_a_coin_helps_by_any_factor():
    for epsilon in (0.3, 0.01):
        p = eb.ids.best_mixture(np.array([epsilon, 1]), np.array([0.0, 1])).weight
        assert_allclose(p, epsilon / (1 - epsilon))
        assert_allclose((epsilon + p * (1 - epsilon)) ** 2 / p, 4 * epsilon * (1 - epsilon))


def pin_the_aimless_gain_is_distracted(trials):
    for trial in trials.values():
        assert trial.summary(against="aimed").loc["aimless", "low"] > 0
        assert np.any(trial.trace["aimless"]["arms"] >= 3)
        assert not np.any(trial.trace["aimed"]["arms"] >= 3)
    means = trials[10].summary()["mean"]
    assert round(means["aimless"] / means["aimed"]) == 8


def pin_the_pilots_stop_near_sixteen_beta(lucky_farm, deterministic):
    probes = {"arms": lambda s: s.choice.arm, "radius": lambda s: s.policy.radius(s.state)}
    result = eb.simulate(
        lucky_farm, {"IDS": deterministic}, horizon=2000, repeats=20, record=probes
    )
    arms, beta = result.trace["IDS"]["arms"], np.mean(result.trace["IDS"]["radius"][:, -1] ** 2)
    assert abs(beta - 45) < 1
    assert 0.8 * 16 * beta < np.sum(arms == 2, axis=1).mean() < 16 * beta
    assert np.mean(arms[:, -500:] == 1) > 0.95
    at_the_stop = np.mean(result.trace["IDS"]["radius"][:, 640] ** 2)
    assert round(at_the_stop, 1) == 45.6
    assert [round(3.7**2 * x) for x in (45, 45.6)] == [616, 624]


def pin_each_slip_in_the_loop_gets_its_own_hint(check_2_1, intervals, information_gains):
    def loop(slip):
        def ids(phi, rho, pull, horizon, B, gamma, delta):
            B = 2.5 if slip == "B" else B
            gamma = 0.2 if slip in ("GAMMA", "both") else gamma
            delta = 0.001 if slip in ("DELTA", "both") else delta
            in_W = {"unweighted": 0, "1/ρ": 1, "plain W": 0}.get(slip, 2)
            in_sum = {"unweighted": 0, "1/ρ": 1, "plain sum": 0, "sum over ρ": 1}.get(slip, 2)
            W, total, arms = (1.0 if slip == "identity" else gamma) * np.eye(3), np.zeros(3), []
            for _ in range(horizon):
                estimate = np.linalg.solve(W, total)
                lower, upper = intervals(estimate, W, phi, B, gamma, delta)
                means = phi @ estimate
                leader = np.argmax(means if slip == "greedy" else upper)
                gaps = {
                    "own interval": upper - lower,
                    "minus estimate": upper[leader] - means,
                    "from estimate": means[leader] - lower,
                    "minus upper": upper[leader] - upper + 1e-12,
                }.get(slip, upper[leader] - lower)
                gains = information_gains(W, phi, rho, leader)
                scores = {"highest": gaps**2 / gains, "gain": gains, "gap": -gaps}
                scores["gain squared"] = gains**2 / gaps
                arms.append(np.argmax(scores.get(slip, gains / gaps**2)))
                W += np.outer(phi[arms[-1]], phi[arms[-1]]) / rho[arms[-1]] ** in_W
                total += phi[arms[-1]] * pull(arms[-1]) / rho[arms[-1]] ** in_sum
            return arms

        return ids

    hints = {
        "none": "Correct",
        "own interval": "not the arm's own",
        "minus estimate": "subtracts the arm's lower",
        "from estimate": "upper confidence bound, not its estimate",
        "minus upper": "as if its gap estimate were zero",
        "greedy": "greedy arm",
        "highest": "highest ratio",
        "gain": "highest gain",
        "gap": "smallest gap",
        "gain squared": "not the gain",
        "unweighted": "in W and in the sum",
        "1/ρ": "each pull by 1/ρ, in place",
        "plain W": "your W lacks",
        "plain sum": "sum of rewards lacks",
        "sum over ρ": "sum of rewards has the weight 1/ρ",
        "identity": "start at γ",
        "B": "argument B",
        "GAMMA": "page's GAMMA",
        "DELTA": "page's DELTA",
        "both": "gamma and delta",
    }
    verdicts = {slip: verdict(check_2_1, loop(slip)) for slip in hints}
    assert {slip: said for slip, said in verdicts.items() if hints[slip] not in said} == {}


def pin_each_slip_in_the_gain_gets_its_own_hint(check_2_3):
    gains = {
        "the ½": lambda w, rho: np.log1p(w**2 / rho**2),
        "in place of ρ²": lambda w, rho: np.log1p(w**2 / rho) / 2,
        "square both": lambda w, rho: np.log1p(w / rho) / 2,
        "square the width": lambda w, rho: np.log1p(w / rho**2) / 2,
        "add 1": lambda w, rho: np.log(w**2 / rho**2) / 2,
        "base 2": lambda w, rho: np.log2(1 + w**2 / rho**2) / 2,
    }
    for hint, gain in gains.items():

        class Slipped(eb.IDSUCB):
            def information(self, state, leader, gain=gain):
                return gain(state.widths, state.noise_sd)

        def answer(B, gamma, delta, kind=Slipped):
            return kind(B, gamma=gamma, delta=delta, deterministic=True)

        assert hint in verdict(check_2_3, answer)


def pin_each_slip_with_the_pilots_gets_its_own_hint(
    check_2_4, simulate, deterministic, ucb, lucky_farm
):
    def answer(formula=lambda beta, rho, gap: 4 * beta * rho[1] ** 2 / gap**2, **slip):
        def pilots(bandit, horizon, beta):
            policy = {"IDS": slip.get("policy", deterministic)}
            sizes = {"horizon": horizon, "repeats": slip.get("repeats", 20)}
            result = simulate(slip.get("bandit", bandit), policy, record="arms", **sizes)
            pulls = result.trace["IDS"]["arms"] == slip.get("arm", 2)
            return formula(beta, bandit.noise_sd, bandit.gaps[2]), pulls.sum(slip.get("axis", 1))

        return pilots

    for hint, pilots in [
        ("not 1/n", answer(lambda beta, rho, gap: 8 * beta * rho[1] ** 2 / gap**2)),
        ("square the pilot's gap", answer(lambda beta, rho, gap: 4 * beta * rho[1] ** 2 / gap)),
        ("not always 1", answer(lambda beta, rho, gap: 4 * beta * rho[1] ** 2)),
        ("square the new crop's", answer(lambda beta, rho, gap: 4 * beta * rho[1] / gap**2)),
        ("not the pilot's", answer(lambda beta, rho, gap: 4 * beta * rho[2] ** 2 / gap**2)),
        ("suits any farm", answer(lambda *_: 720)),
        ("over the steps", answer(axis=0)),
        ("repeats=20", answer(repeats=30)),
        ("not the lucky farm", answer(bandit=lucky_farm)),
        ("count arm 2", answer(arm=1)),
        ("runs of `deterministic`", answer(policy=ucb)),
    ]:
        assert hint in (said := verdict(check_2_4, pilots)), (hint, said)


def verdict(check, answer):
    """What a self-check says, without adding to its record."""
    fresh = eb.course.SelfCheck(check.test)
    fresh(answer)
    return fresh.verdicts[-1]


def wrong_2_1():
    def unsquared(phi, rho, pull, horizon, B, gamma, delta):
        policy = eb.IDSUCB(B, gamma=gamma, delta=delta)
        state, arms = policy.start(phi, rho), []
        for _ in range(horizon):
            gaps, gains = policy.gaps_and_gains(state)
            arms.append(np.argmax(gains / gaps))
            state = state.observe(arms[-1], pull(arms[-1]))
        return arms

    return unsquared, "did you square the gap?"


def wrong_2_3():
    class Unweighted(eb.IDSUCB):
        def information(self, state, leader):
            return np.log1p(state.widths**2) / 2

    def unweighted(B, gamma, delta):
        return Unweighted(B, gamma=gamma, delta=delta, deterministic=True)

    return unweighted, "did you divide by ρ²?"


def wrong_2_4(simulate, randomised):
    def mixed(bandit, horizon, beta):
        result = simulate(bandit, {"IDS": randomised}, horizon=horizon, repeats=20, record="arms")
        prediction = 4 * beta * bandit.noise_sd[1] ** 2 / bandit.gaps[2] ** 2
        return prediction, np.sum(result.trace["IDS"]["arms"] == 2, axis=1)

    return mixed, "randomised"
