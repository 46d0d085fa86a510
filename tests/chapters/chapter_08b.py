"""What the laboratory's prose says."""

import numpy as np
from scipy.optimize import minimize

import ebids_lib as eb


def finals(lab):
    return {label: regret[:, -1] for label, regret in lab.result.regret.items()}


def saving(lab, label, against):
    mean, _, _, high = eb.mean_interval(finals(lab)[against] - finals(lab)[label])
    return round(mean), round(high - mean)


def pin_the_first_story(plane):
    run = eb.simulate(plane.bandit, plane.policies, horizon=100, repeats=1, record=True)
    policy, states = plane.policies["EBIDS"], run.states("EBIDS")
    assert [round(regret[-1]) for regret in plane.regret.values()] == [23, 78]
    before_60 = states[59]
    assert round(policy.hat_bound(before_60).item()) == 12
    assert round(policy.tilde_bound(before_60).item(), 2) == 4.45
    error = np.linalg.solve(before_60.root, plane.bandit.theta - before_60.theta)
    assert np.linalg.norm(error) < policy.radius(before_60) and plane.bandit.theta_norm == 2.5
    for bound in (policy.hat_bound, policy.tilde_bound):
        assert [bound(state) < 100 for state in states[:3]] == [False, False, True]


def pin_things_to_try_on_the_plane():
    lock = eb.widgets.Plane("A small B locks")
    locked = lock.regret["IDS-UCB"][-1]
    lock.change(policy="EBIDS")
    assert lock.regret["EBIDS"][-1] == locked
    farm = eb.widgets.Plane("A poor arm is worth playing")
    farm.change(theta=[1.2, 2.2])
    assert farm.regret["IDS-UCB"][-1] > 10 * farm.regret["UCB"][-1]


def pin_the_first_study(lab):
    ebids, loose, small, thompson = lab.result.summary()["mean"]
    assert thompson < small < ebids < 0.4 * loose


def pin_things_to_try_on_the_bench(lab):
    sweeping = eb.widgets.Lab(horizon=200, repeats=50, sweep={"norm_bound": [1, 1000]})
    sweeping.run()
    means = sweeping.result.pivot_table("regret", "policy", "norm_bound").drop("LinTS")
    assert (means[1000] - means[1]).idxmin() == "IDS-UCB (γ = 1/B²)"
    two = {label: lab.policies[label] for label in ("EBIDS", "OLSOFUL")}
    race = eb.simulate(lab.problems["ten_arms"], two, horizon=500, repeats=50)
    assert race.summary(at=50, against="EBIDS")["high"].item() < 0
    assert race.summary(against="EBIDS")["low"].item() > 0


def pin_the_bound_carries_over(carrying):
    assert [round(x.mean()) for x in finals(carrying).values()] == [734, 302, 239, 19]
    assert saving(carrying, "learns B", "keeps B") == (432, 20) and round(432 / 734, 1) == 0.6
    assert saving(carrying, "keeps B, γ = 1/B²", "learns B")[0] > 0


def pin_the_variants(improving):
    savings = [saving(improving, x, "EBIDS") for x in [*improving.policies][1:]]
    assert savings == [(24, 3), (10, 2), (0, 2), (52, 5)]


def pin_the_formulas_of_the_variants(variants, ten_arms):
    run = eb.simulate(ten_arms, {"it": eb.EBIDS(100)}, horizon=60, repeats=1, record=True)
    state, exact = run.states("it")[-1], variants["farthest point"]
    root = exact.ellipsoid_radius(state, 20) * state.root

    def shortness(u):
        return -np.linalg.norm(state.theta + root @ u / np.linalg.norm(u))

    farthest = -min(minimize(shortness, u).fun for u in (np.ones(5), -np.ones(5)))
    assert farthest <= exact.ellipsoid_reach(state, 20) < 1.01 * farthest
    assert farthest < eb.EBIDS(100).ellipsoid_reach(state, 20)

    after = [np.trace(state.observe(arm, 0).covariance) for arm in range(10)]
    falls = 0.5 * np.log(np.trace(state.covariance) / after)
    np.testing.assert_allclose(variants["A-optimal gain"].bound_information(state), falls)


def pin_the_wrong_noise(misled, too_low):
    regret = misled.result.groupby("told_noise")["regret"]
    assert regret.mean().round().tolist() == [35, 20, 20, 133, 529]
    assert regret.max()[[0.05, 0.2]].round().tolist() == [506, 79]
    assert too_low.sum() == 27 and eb.plots.plus_minus(100 * too_low) == "14 ± 5"


def pin_another_action_gain(ten_arms):
    """The paper map's row: BAM with the gain about all of θ* in place of the action gain."""

    class WholeTheta(eb.EBIDS):
        def information(self, state, leader):
            gains = 0.5 * np.log1p(state.variances / state.noise_sd**2)
            alpha = self.alpha if state.t <= self.bound_steps else 0
            return eb.formulas.bam_information(self.bound_information(state), gains, alpha)

    three = {"mixed": WholeTheta(100), "alone": WholeTheta(100, alpha=1e-9), "EBIDS": eb.EBIDS(100)}
    result = eb.simulate(ten_arms, three, repeats=50, record="bounds")
    mixed, alone = (result.trace[label]["bounds"][:, 50] for label in ("mixed", "alone"))
    assert eb.mean_interval(mixed - alone)[3] < 0 < result.summary(against="EBIDS")["low"]["mixed"]
