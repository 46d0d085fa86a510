"""What chapter 5's prose says, its agreement with the library, and wrong answers."""

import numpy as np
from numpy.testing import assert_allclose

import ebids_lib as eb

MEAN, LOW, HIGH = range(3)


def lambda_min(W):
    return np.linalg.eigvalsh(W)[0]


def ingredients(bandit, arms, rewards):
    """Phase one's gaps, bound gains and action gains, from the definitions, with B = 100."""
    phi, X, t = bandit.features, bandit.features / bandit.noise_sd[:, None], len(arms) + 1
    W = 0.2 * np.eye(X.shape[1]) + X[arms].T @ X[arms]
    theta = np.linalg.solve(W, X[arms].T @ (rewards / bandit.noise_sd[arms]))
    values, vectors = np.linalg.eigh(W)
    noise = np.sqrt(2 * np.log(1 / min(0.001, 1 / t**2)) + np.log(np.linalg.det(W / 0.2)))
    reach = np.linalg.norm(theta) + (noise + 0.2**0.5 * 100) / values[0] ** 0.5

    def widths(W):
        return np.sqrt(np.diag(phi @ np.linalg.solve(W, phi.T)))

    means, margins = phi @ theta, (noise + 0.2**0.5 * min(100, reach)) * widths(W)
    leader = eb.first_max(means + margins)
    narrowed = np.array([widths(W + np.outer(x, x))[leader] for x in X])
    tied = vectors[:, values <= values[0] * (1 + 1e-9)]
    shadows = X @ tied @ tied.T
    longest = shadows[eb.first_max(np.sum(shadows**2, axis=1))]
    omega = (X @ longest / np.linalg.norm(longest)) ** 2
    gaps = (means + margins)[leader] - (means - margins)
    return gaps, 0.5 * np.log1p(omega / values[0]), np.log(widths(W)[leader] / narrowed)


def pin_the_library_mixes_as_defined(small, ten_arms, bound_gains):
    for problem in (small, ten_arms):
        for alpha in (0.05, 0.5, 0.8):
            policies = {"run": eb.EBIDS(100, alpha=alpha)}
            result = eb.simulate(problem, policies, horizon=50, repeats=1, record=True)
            run = {name: values[0] for name, values in result.trace["run"].items()}
            for n, state in enumerate(result.states("run")[:50]):
                history = run["arms"][:n], run["rewards"][:n]
                gaps, for_bound, for_action = ingredients(result.bandit(), *history)
                gains = alpha * for_bound + (1 - alpha) * for_action
                assert_allclose(bound_gains(state), for_bound, rtol=1e-6, atol=1e-12)
                assert_allclose(gaps, run["gaps"][n], rtol=1e-6)
                assert_allclose(gains, run["gains"][n], rtol=1e-6, atol=1e-12)
                assert eb.first_max(gains / gaps**2) == run["arms"][n]


def pin_the_three_ellipses(X, shapes, delivered):
    assert_allclose(X, [[2, 0], [0.8, 0.6], [0, 5], [-1.2, 1.6]])
    for name, diagonal in [("thin", [4.2, 25.2]), ("nearly round", [28.2, 25.2])]:
        assert_allclose(np.linalg.inv(shapes[name].covariance), np.diag(diagonal), atol=1e-12)
    assert_allclose(delivered[1, 2], 0.5 * np.log(28.2 / 25.2))
    assert_allclose(delivered[2], 0, atol=1e-12)


def pin_the_e_optimal_design(X, pulls, growth, fastest, small):
    assert_allclose(X**2 @ [25, 4], [100, 17.44, 100, 46.24])
    assert list(np.bincount(pulls, minlength=4)) == [50, 0, 8, 0] and small.means.argmax() == 1
    assert_allclose(growth["highest bound gain"][-1], 0.2 + 58 * 100 / 29)
    assert all(np.all(values <= fastest + 1e-9) for values in growth.values())
    assert growth["each arm in turn"][-1] < fastest[-1] / 2
    assert set(np.diff(np.flatnonzero(np.equal(pulls, 2))) - 1) <= {6, 7}


def pin_step_32(winners, at_32, bound_gains, gaps, action_gains):
    assert list(dict.fromkeys(winners)) == [8, 0, 3, 6] and bound_gains(at_32).argmax() == 3
    gains = (bound_gains(at_32) + action_gains) / 2
    assert gains.argmax() == gaps.argmax() == 3 and winners[250] == 0
    assert round(gains[3] / gains[0]) == 4 and round((gaps[3] / gaps[0]) ** 2) == 5
    assert round(bound_gains(at_32)[3] / bound_gains(at_32)[6]) == 17
    assert round(gaps[3] / gaps[6], 1) == 4.2


def pin_whole_runs(extremes, one_run):
    low, high = (result.trace["run"]["arms"][0] for result in extremes.values())
    assert 3 in high[40:50] and np.flatnonzero(low == 3)[-1] == 25 and len(set(low[:30])) >= 5
    states = extremes[0.99].states("run")
    assert all(states[n].omega.argmax() == 3 for n in np.flatnonzero(high == 3))
    assert list(extremes[0.99].bandit().noise_sd) == [1] * 5 + [0.2] * 5
    gaps = one_run(eb.EBIDS(100)).trace["run"]["gaps"][0]
    assert np.all(gaps[50] < gaps[49])
    restless = one_run(eb.EBIDS(100, alpha=0.99, bound_steps=100)).trace["run"]["arms"][0]
    assert len(set(restless[-20:])) >= 3


def pin_the_ucb_arm_changes_when_phase_two_begins(one_run):
    policy = eb.EBIDS(100)
    states, gains = one_run(policy).states("run"), one_run(policy).trace["run"]["gains"][0]
    assert [policy.intervals(state)[1].argmax() for state in states[49:51]] == [0, 6]
    assert eb.EBIDS(100, bound_steps=51).intervals(states[50])[1].argmax() == 0  # with B-hat
    _, action_gains = eb.EBUCB(100).gaps_and_gains(states[49])
    from_bound_gain = gains[49] - action_gains / 2
    assert np.abs(gains[50] - action_gains).max() > 2 * from_bound_gain.max()


def pin_the_ends_of_the_mixture(ActionOnly, ten_arms):
    class BoundOnly(ActionOnly):
        def information(self, state, leader):
            if state.t > self.bound_steps:
                return super().information(state, leader)
            return 0.5 * np.log1p(state.omega / state.smallest_eigenvalue[..., None])

    policies = {
        "0": ActionOnly(100),
        "near 0": eb.EBIDS(100, alpha=1e-9),
        "near 1": eb.EBIDS(100, alpha=1 - 1e-9),
        "1": BoundOnly(100),
    }
    trace = eb.simulate(ten_arms, policies, horizon=60, repeats=10, record="arms").trace
    zero, near_zero, near_one, one = (run["arms"] for run in trace.values())
    assert np.array_equal(zero, near_zero) and np.array_equal(one, near_one)
    assert not np.array_equal(zero, one)


def pin_a_gain_of_ones_own_runs_in_an_agent(TrueRise, one_run):
    result = one_run(TrueRise(100))
    agent = eb.Agent(TrueRise(100), result.bandit().features, result.bandit().noise_sd)
    for arm, reward in zip(*(result.trace["run"][x][0] for x in ("arms", "rewards")), strict=True):
        assert agent.select() == arm
        agent.update(arm, reward)


def pin_the_weight(by_weight, baselines, effects, alone):
    assert round(baselines["ten arms"]) == 131
    assert all(x["λ_min"][LOW] > 0 > x["bound"][HIGH] for x in by_weight.values())
    assert np.all(np.diff([x["λ_min"][MEAN] for x in by_weight.values()]) > 0)
    assert np.all(np.diff([x["bound"][MEAN] for x in by_weight.values()]) < 0)
    tiny = {0.01: effects(eb.EBIDS(100, alpha=0.01), alone, 51)}
    for alpha, change in (tiny | by_weight).items():
        _, low, high = change["regret"]
        assert low < 0 < high if alpha <= 0.5 else low > 0


def pin_the_length(by_length, from_bam, runs, none, ten_arms):
    for changes in by_length.values():
        assert changes[10]["regret"][LOW] < 0 < changes[10]["regret"][HIGH]
        assert changes[50]["regret"][LOW] > 0 and changes[200]["regret"][LOW] > 0
        assert np.all(np.diff([0] + [x["bound"][MEAN] for x in changes.values()]) < 0)
    bam, alone = ({n: x["regret"][MEAN] for n, x in c.items()} for c in by_length.values())
    assert (round(bam[50], 1), round(alone[50], 1), round(bam[200])) == (7.0, 5.4, 50)
    assert round(100 * bam[50] / runs(none, ten_arms, 200)["regret"][:, -1].mean()) == 6
    assert 0.4 < alone[200] / bam[200] < 0.6
    assert from_bam[50]["regret"][LOW] < 0 < from_bam[50]["regret"][HIGH]
    assert_allclose([from_bam[n]["regret"][MEAN] + alone[n] for n in bam], [*bam.values()])


def pin_the_verdicts(verdicts, by_problem, baselines, extra):
    assert list(verdicts) == ["cannot tell", "cannot tell", "hurts", "hurts", "helps", "hurts"]
    shares = [change["regret"][MEAN] / baselines[name] for name, change in by_problem.items()]
    assert max(shares) < 0.05 and -0.13 < min(shares) < -0.08
    for paid in list(extra.values())[:3]:
        assert eb.mean_interval(paid[:, 49])[2] > 0  # a cost by the end of phase one,
        assert eb.mean_interval(paid[:, -1] - paid[:, 49])[3] < 0  # and then a saving


def pin_the_lead_needs_no_mixture(ten_arms, baselines):
    fixed = eb.simulate(ten_arms, {"IDS-UCB": eb.IDSUCB(100)}).summary()["mean"]["IDS-UCB"]
    assert 3.5 < fixed / baselines["ten arms"] < 4.5


def pin_patience(ten_arms, bam, alone):
    trial = eb.simulate(ten_arms, {"BAM": bam, "alone": alone}, horizon=2000, repeats=200)
    _, _, low, high = trial.summary(against="alone").loc["BAM"]
    baseline = trial.summary()["mean"]["alone"]
    assert -0.03 * baseline < low < 0 < high < 0.03 * baseline


def pin_the_faint_arm(faint, saving, runs, bam, alone):
    mixed, plain = (runs(policy, faint, 50) for policy in (bam, alone))
    assert saving[HIGH] < 0 and np.all(mixed["bound"][:, -1] < 5)
    assert np.all(plain["bound"] == 100)
    assert_allclose(np.diff(plain["regret"], prepend=0), faint.gaps[1])  # always arm 1
    assert np.all(mixed["regret"][:, -1] == mixed["regret"][:, -100])
    assert mixed["bound"][:, 50].max() < 10 and np.diff(mixed["regret"][:, 250:252]).mean() > 0.2


def pin_the_cause_of_the_faint_arms_regret(faint, trial, contenders):
    assert not trial.regret["EB-UCB"].any() and np.all(trial.trace["EB-UCB"]["bound"] == 100)
    assert round(trial.regret["oracle"][:, -1].mean(), 1) == 81.5
    assert round(1 / (2.56 * (2 / 7) ** 2), 1) == 4.8
    arms = eb.simulate(faint, contenders, repeats=50, record="arms").trace
    waits = {name: 4.8 * run["radius"][:, 250].mean() ** 2 for name, run in trial.trace.items()}
    for name in "with BAM", "oracle":
        assert_allclose(waits[name], np.sum(arms[name]["arms"] == 1) / 50, rtol=0.03)
        assert np.all(arms[name]["arms"][:, 300:] == 0)
    assert np.all(np.sum(arms["with BAM"]["arms"] == 2, axis=1) == 5)
    assert (
        round(waits["without BAM"], -3) == 12_000 and waits["without BAM"] > 40 * waits["with BAM"]
    )


def pin_the_ratios_decide_the_switch(faint, contenders):
    result = eb.simulate(faint, contenders, repeats=3, record=True)
    for name in "with BAM", "without BAM", "oracle":
        policy = contenders[name]
        for run in range(3):
            states = result.states(name, run)
            assert all(policy.intervals(state)[1].argmax() == 0 for state in states)
            gains = result.trace[name]["gains"][run, 100:]
            assert_allclose(gains[:, 1] / gains[:, 0], 2.56, rtol=0.01)
    policy = contenders["with BAM"]
    for run in range(3):
        states = result.states("with BAM", run)
        switch = np.flatnonzero(result.trace["with BAM"]["arms"][run])[-1] + 1
        low, high = policy.intervals(states[switch])
        assert_allclose((high[0] - low[0]) / 2, 2 / 7, rtol=0.06)
        low, high = policy.intervals(states[499])
        assert low[0] < high[1]


def pin_solution_5_0():
    gain, rise = 0.5 * np.log([3, lambda_min(np.diag([6, 3])) / 2])
    mixed = (gain + 0.1) / 2
    assert_allclose([gain, rise, mixed, 4 / mixed / 100], [0.549, 0.203, 0.325, 0.123], atol=5e-4)


def pin_solution_5_1():
    for A in np.random.default_rng(0).standard_normal((200, 5, 4)):
        W, x = np.eye(4) + A[:4].T @ A[:4], A[4]
        values, vectors = np.linalg.eigh(W)
        omega = (x @ vectors[:, 0]) ** 2
        assert lambda_min(W + np.outer(x, x)) <= min(values[0] + omega, values[1]) + 1e-12
        slope = (lambda_min(W + 1e-7 * np.outer(x, x)) - values[0]) / 1e-7
        assert_allclose(slope, omega, atol=1e-4)


def pin_solution_5_2(bound_gains, at_32, gaps, winners):
    assert np.all(np.diff((bound_gains(at_32) / gaps**2)[winners]) >= 0)
    for alpha, winner in [(0.1, 1), (0.9, 0)]:
        mixed = eb.formulas.bam_information(np.array([1, 2]), np.array([0, 4]), alpha)
        assert eb.ids.best_arm(np.array([1, 2]), mixed) == winner


def pin_solution_5_3(on_delivery, ActionOnly, effects, bam, ten_arms):
    assert np.all(np.abs([*on_delivery.values()]) < 5)

    class Volume(ActionOnly):
        def information(self, state, leader):
            action = super().information(state, leader)
            if state.t > self.bound_steps:
                return action
            volume = 0.5 * np.log1p(state.variances / state.noise_sd**2)
            for_bound = eb.formulas.bound_information(state.omega, state.smallest_eigenvalue)
            assert np.all(volume >= np.maximum(action, for_bound) - 1e-9)
            return self.alpha * volume + (1 - self.alpha) * action

    change = effects(Volume(100), bam, 51, ten_arms, 200)
    assert change["λ_min"][HIGH] < 0 < change["bound"][LOW] and change["regret"][LOW] > 0


def pin_check_5_3_explains_a_missing_run_axis(check_5_3, TrueRise):
    class ManyOnly(TrueRise):
        def information(self, state, leader):
            return super().information(state, leader)[:, :]

    check = eb.course.SelfCheck(check_5_3.test)  # a copy, which keeps its own verdicts
    check(lambda B, alpha: ManyOnly(B, alpha=alpha))
    assert "many runs work, but one does not" in check.verdicts[0]


def verdict(check, answer):
    copy = eb.course.SelfCheck(check.test)  # which keeps its own verdicts
    copy(answer)
    return copy.verdicts[0]


def pin_check_5_3_names_each_slip(check_5_3, ActionOnly, true_rises):
    def answer(base=ActionOnly, power=1, invert=True, which=0, own=False, last=0, single=False):
        class Attempt(base):
            def information(self, state, leader):
                action = super().information(state, leader)
                if state.t > self.bound_steps + last:
                    return action
                x = state.features / state.noise_sd[..., None] ** power
                W = np.linalg.inv(state.covariance) if invert else state.covariance
                new = np.linalg.eigvalsh(W[..., None, :, :] + x[..., None] * x[..., None, :])
                old = np.linalg.eigvalsh(W)[..., which] if own else state.smallest_eigenvalue
                rises = 0.5 * np.log(new[..., which] / old[..., None])
                rises = true_rises(state) if single else rises
                return self.alpha * rises + (1 - self.alpha) * action

        return lambda B, alpha: Attempt(B, alpha=alpha)

    for slip, phrase in [
        ({}, "Correct"),
        ({"base": eb.EBIDS}, "subclass `ActionOnly`"),
        ({"power": 0}, "by its noise level"),
        ({"power": 2}, "not by ρ²"),
        ({"invert": False}, "invert it first"),
        ({"invert": False, "own": True}, "invert it first"),
        ({"which": -1}, "largest eigenvalue"),
        ({"which": -1, "own": True}, "largest eigenvalue"),
        ({"last": -1}, "T_B is in phase one"),
        ({"last": 1000}, "stop mixing"),
        ({"single": True}, "one run works, but many do not"),
    ]:
        assert phrase in verdict(check_5_3, answer(**slip)), slip


def pin_check_5_4_names_each_cause(check_5_4):
    for noise, phrase in [
        ([1, 1, 0.002], "Correct"),
        ([0.5, 0.5, 0.002], "Correct"),
        ([1, 0.5, 0.002], "at least as much"),
        ([1, 0.85, 0.002], "nearly as much"),
        ([0.5, 1, 1], "faint arm is too noisy"),
        ([0.001, 1, 0.002], "best arm is so quiet"),
    ]:
        said = verdict(check_5_4, lambda x, noise=noise: eb.Bandit(x.features, x.theta, noise))
        assert phrase in said, (noise, said)


def pin_solution_5_4(easy, runs, bam, alone):
    mixed, plain = (runs(policy, easy, 50) for policy in (bam, alone))
    assert plain["regret"].max() == 0 and plain["bound"].min() == 100
    assert mixed["bound"][:, -1].max() < 5 and eb.mean_interval(mixed["regret"][:, -1])[2] > 10
    assert_allclose(mixed["regret"][:, -1], 7 * easy.gaps[2])


def wrong_5_3():
    return lambda B, alpha: eb.EBIDS(B, alpha=alpha), "still the bound gain"


def wrong_5_4():
    def all_quieter(problem):
        return eb.Bandit(problem.features, problem.theta, problem.noise_sd / 2)

    return all_quieter, "still teaches at least as much"
