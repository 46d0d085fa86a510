"""What chapter 4's prose says, its agreement with the library, and wrong answers."""

from itertools import islice

import numpy as np
from numpy.testing import assert_allclose

import ebids_lib as eb


def pin_the_twenty_pulls(twenty, small, radius, drawn, first_pass, second_pass, intercept, slope):
    assert np.linalg.norm(twenty.theta) < small.theta_norm == 2.5
    assert 0.89 < 1 - radius(twenty, 0) / radius(twenty, 100) < 0.91
    assert (round(first_pass, 1), round(second_pass, 1)) == (11.3, 4.1)
    assert_allclose(drawn, [100, first_pass, second_pass])
    by_formula = [intercept + slope * 100, (1 + slope) * intercept + slope**2 * 100]
    assert_allclose([first_pass, second_pass], by_formula)


def pin_the_first_pass_by_hand(twenty, radius, smallest_eigenvalue, slope):
    assert round(smallest_eigenvalue(twenty), 1) == 30.1
    assert round(radius(twenty, 0), 1) == 5.0
    assert round(radius(twenty, 100) - radius(twenty, 0), 1) == 44.7
    assert round(slope, 2) == 0.08 and slope**2 < 0.01
    assert (
        eb.formulas.confidence_level(0.001, 31) == 0.001 > eb.formulas.confidence_level(0.001, 32)
    )


def pin_one_decision(decision, ucb_arm, twenty, weakest_direction, small):
    X = small.features / small.noise_sd[:, None]
    v = weakest_direction(twenty, X)
    assert abs(v[0]) > 0.99 and round((X[0] @ v) ** 2, 1) == 4
    assert ucb_arm == 1 and decision["ratio"].idxmin() == 0
    action, bound = decision["action gain"], decision["bound gain"]
    assert action.idxmax() == bound.idxmax() == 0 and round(bound[0], 3) == 0.062
    assert action[2] > action[3] and bound[3] > 10 * bound[2]


def disagreements(ebids, problem, policy, alpha):
    """At how many of 150 steps the page's EBIDS differs from the library's, on the same noise."""
    result = eb.simulate(problem, {"library": policy}, horizon=150, repeats=1, record=True)
    theirs = {name: values[0] for name, values in result.trace["library"].items()}
    bandit, played, arms = result.bandit(), theirs["arms"], []
    luck = iter((theirs["rewards"] - bandit.means[played]) / bandit.noise_sd[played])

    def pull(arm):
        arms.append(arm)
        return bandit.reward(arm, next(luck))

    settings = policy.norm_bound, alpha, policy.bound_steps
    steps = [*islice(ebids(bandit.features, bandit.noise_sd, pull, *settings), 150)]
    ours = {name: [step[name] for step in steps] for name in ("gaps", "gains")}
    ours |= {"bounds": [step["bound"] for step in steps], "arms": arms}
    same = [np.isclose(ours[name], theirs[name], rtol=1e-6, atol=1e-12) for name in ours]
    return [np.sum(~x.reshape(150, -1).all(axis=1)) for x in same]


def pin_the_page_is_the_librarys_ebids(ebids, small, ten_arms):
    for problem, policy in [
        (small, eb.EBIDS(100)),
        (small, eb.EBIDS(10, alpha=0.2, bound_steps=20)),
        (ten_arms, eb.EBIDS(100)),
        (ten_arms, eb.EBIDS(1000, alpha=0.9)),
    ]:
        assert not any(disagreements(ebids, problem, policy, policy.alpha))
    assert all(disagreements(ebids, ten_arms, eb.EBIDS(1000, alpha=0.9), 0.1))  # it can fail


def pin_the_animated_run(run):
    assert run["hat"][1] == run["tilde"][1] == 100 > run["hat"][2]
    assert run["tilde"][3] < 10 and run["tilde"][199] < 1.25 * 2.5
    assert min(run["tilde"]) > 2.5
    assert 0.45 < run["bound"][50] / run["bound"][49] < 0.55


def pin_the_ellipse_shrinks_when_phase_two_begins(run, radius, smallest_eigenvalue):
    pairs = zip(run["fit"][49:51], run["bound"][49:51], strict=True)
    semi_axes = [radius(fit, b) / np.sqrt(smallest_eigenvalue(fit)) for fit, b in pairs]
    assert_allclose(semi_axes, [0.64, 0.52], atol=0.005)


def pin_the_things_to_try(run, play, small, reach, tildes):
    assert np.all(tildes[:, :5] == 100)
    start = reach(run["fit"][49], 0)
    q = reach(run["fit"][49], 1) - start
    predicted = [start + q * 1e4, (1 + q) * start + q**2 * 1e4]
    assert (round(predicted[0], -1), round(predicted[1])) == (350, 15)
    assert_allclose([play(small, 1e4)[x][49] for x in ("hat", "tilde")], predicted, rtol=0.1)
    assert set(play(small, 1)["hat"] + play(small, 1)["tilde"]) == {1}


def pin_how_tight(hats, tildes, B_STAR):
    assert round(B_STAR, 2) == 5.77 and 17 < 100 / B_STAR < 17.5
    assert 0.45 < np.median(tildes[:, 50]) / np.median(hats[:, 49]) < 0.55
    assert 2 < np.median(tildes[:, -1]) / B_STAR < 2.5
    assert np.median(tildes[:, -1]) > 0.8 * np.median(tildes[:, 50])


def pin_the_smallest_eigenvalue_grows_slowly(ten_arms, policy):
    result = eb.simulate(ten_arms, {"EBIDS": policy}, repeats=20, record="smallest_eigenvalues")
    least = result.trace["EBIDS"]["smallest_eigenvalues"]
    assert np.median(least[:, 499] / least[:, 49]) < 3  # in ten times as many steps


def pin_how_safe(counts):
    assert (counts.iloc[:2] == 0).all(axis=None) and (counts.iloc[2] > 100).all()
    assert counts.iloc[3, 0] < 0.1 * 200 < counts.iloc[3, 1]


def pin_what_it_buys(finals):
    final = finals["ten arms"]
    mean = {name: values.mean() for name, values in final.items()}
    assert [round(x) for x in mean.values()] == [133, 164, 540, 497, 76]
    assert 3.5 < mean["IDS-UCB"] / mean["EBIDS"] < 4.5
    assert mean["IDS-UCB"] - mean["EB-UCB"] > 0.8 * (mean["IDS-UCB"] - mean["EBIDS"])
    assert eb.mean_interval(final["EB-UCB"] - final["EBIDS"])[2] > 0


def pin_the_order_on_the_running_example(finals):
    final = finals["running example"]
    ebids, eb_ucb, ids_ucb, ucb, _ = (values.mean() for values in final.values())
    assert [round(ebids), round(eb_ucb, 1), round(ids_ucb), round(ucb)] == [76, 7.5, 305, 43]
    assert eb.mean_interval(final["UCB"] - final["EBIDS"])[3] < 0


def pin_the_green_dot_is_on_the_diagonal_when_the_reach_is_above_it(play, small, reach):
    for B, t in (100, 1), (1, 10):
        run = play(small, B)
        assert run["hat"][t - 1] == B < reach(run["fit"][t - 1], B)


def pin_the_box_and_the_text_nearly_agree(play, ten_arms, reach):
    run = play(ten_arms.draw(np.random.default_rng(0)), 100, T=500)
    start = np.array([reach(fit, 0) for fit in run["fit"]])
    q = np.array([reach(fit, 1) for fit in run["fit"]]) - start
    boxed = [min(100, *(start[:t] + q[:t] * run["hat"][t - 1])) for t in range(51, 501)]
    assert 0 < np.abs(np.divide(boxed, run["tilde"][50:]) - 1).max() < 0.01


def pin_only_the_library_works_in_the_span(play, small):
    padded = eb.Bandit(np.pad(small.features, ((0, 0), (0, 1))), [2, 1.5, 30], small.noise_sd)
    assert play(padded, 100, T_B=0)["tilde"][-1] == 100
    policies = {"EBIDS": eb.EBIDS(100, bound_steps=0)}
    bounds = [
        eb.simulate(x, policies, horizon=200, repeats=1, record="bounds").trace["EBIDS"]["bounds"]
        for x in (padded, small)
    ]
    assert_allclose(*bounds)


def pin_solution_4_1(twenty, reach, intercept, slope, second_pass):
    limit = intercept / (1 - slope)
    for bound in (100, 1e9):
        for _ in range(30):
            bound = reach(twenty, bound)
        assert_allclose(bound, limit)
    assert 2.5 < limit < second_pass and round(limit, 1) == 3.4


def pin_solution_4_2(slack):
    assert min(slack) > 1 - 1e-9 and 1.01 < max(slack) < 1.05


def pin_solution_4_3(by_guess, ends, B_STAR):
    assert np.all(eb.mean_interval(np.diff(ends))[2] > 0)
    assert 4 < ends["B = 10000"].mean() / ends["B = 10"].mean() < 9
    assert np.median(by_guess.trace["B = 10000"]["bounds"][:, -1]) > 10 * B_STAR


def pin_solution_4_4(many_passes, many, ends, ten_arms, B_STAR):
    regret = many_passes.summary()["mean"]
    assert regret["B = 10000"] < ends["B = 10000"].mean() / 3
    assert abs(regret["B = 10000"] / regret["B = 100"] - 1) < 0.02
    again = eb.simulate(ten_arms, {"many": many["B = 10000"]}, repeats=50, record="bounds")
    assert again.trace["many"]["bounds"].min() >= B_STAR


def wrong_4_2():
    def the_reach(centre, W, size):
        return np.linalg.norm(centre) + size / np.sqrt(np.linalg.eigvalsh(W)[0])

    return the_reach, "that is the reach"


def wrong_4_3():
    def unrecorded(problem, guesses, **size):
        return eb.simulate(problem, {str(guess): eb.EBIDS(guess) for guess in guesses}, **size)

    return unrecorded, "did you record the bounds?"


def wrong_4_4():
    return lambda B: eb.EBIDS(B, bound_steps=0), "only two passes"


def pin_an_unguarded_limit_is_refused(check_4_4):
    class Unguarded(eb.EBIDS):
        def bound(self, state):
            level = eb.formulas.confidence_level(self.delta, state.t)
            noise, least = eb.formulas.noise_radius(state.log_det, level), state.smallest_eigenvalue
            with np.errstate(divide="ignore"):
                gain = 1 / (1 - np.sqrt(self.gamma / least))
            limit = gain * eb.formulas.ellipsoid_reach(state.theta, noise, least)
            return np.minimum(self.tilde_bound(state), limit)

    check = eb.course.SelfCheck(check_4_4.test)
    check(Unguarded)
    assert "rounding can put q just above 1" in check.verdicts[0]


def pin_each_slip_in_the_distance_gets_its_cause(check_4_2, solved_farthest):
    def search(root):
        def answer(centre, W, size):
            angles = np.linspace(0, 2 * np.pi, 4000)
            circle = np.column_stack([np.cos(angles), np.sin(angles)])
            return np.linalg.norm(centre + size * circle @ root(W).T, axis=1).max()

        return answer

    def ends(centre, W, size):
        values, vectors = np.linalg.eigh(W)
        axis = size * vectors[:, 0] / np.sqrt(values[0])
        return max(np.linalg.norm(centre + axis), np.linalg.norm(centre - axis))

    def in_line(centre, W, size):
        return np.linalg.norm(centre) * (1 + size / np.sqrt(centre @ W @ centre))

    check = eb.course.SelfCheck(check_4_2.test)
    for phrase, answer in {
        "its inverse belongs": search(np.linalg.cholesky),
        "not by W⁻¹": search(np.linalg.inv),
        "transposed": search(lambda W: np.linalg.cholesky(np.linalg.inv(W)).T),
        "invert W first": search(lambda W: np.linalg.inv(np.linalg.cholesky(W))),
        "different directions": lambda centre, W, size: (
            np.linalg.norm(centre) + size / np.sqrt(np.linalg.eigvalsh(W)[0])
        ),
        "longest axis": ends,
        "in line": in_line,
        "left out the centre": lambda centre, W, size: solved_farthest(0 * centre, W, size),
        "squared distance": lambda *given: solved_farthest(*given) ** 2,
        "left out `size`": lambda centre, W, size: solved_farthest(centre, W, 1),
        "took its root": lambda centre, W, size: solved_farthest(centre, W, size**0.5),
        "squared it": lambda centre, W, size: solved_farthest(centre, W, size**2),
    }.items():
        check(answer)
        assert phrase in check.verdicts[-1], check.verdicts[-1]


def pin_each_slip_in_the_limit_gets_its_cause(check_4_4):
    def slipped(failure=min, slope=np.sqrt, keep=min):
        class Slipped(eb.EBIDS):
            def bound(self, state):
                zeta, least = failure(self.delta, 1 / state.t**2), state.smallest_eigenvalue
                noise = eb.formulas.noise_radius(state.log_det, zeta)
                start = eb.formulas.ellipsoid_reach(state.theta, noise, least)
                if self.gamma / least > 1 - 1e-9:
                    return self.tilde_bound(state)
                return keep(start / (1 - slope(self.gamma / least)), self.tilde_bound(state))

        return Slipped

    check = eb.course.SelfCheck(check_4_4.test)
    for phrase, answer in {
        "not overridden": eb.EBIDS,
        "no bias term": slipped(slope=lambda ratio: 0),
        "square root": slipped(slope=lambda ratio: ratio),
        "you used δ": slipped(failure=lambda delta, falling: delta),
        "you used 1/t²": slipped(failure=lambda delta, falling: falling),
        "B-tilde is smaller": slipped(keep=lambda limit, tilde: limit),
    }.items():
        check(answer)
        assert phrase in check.verdicts[-1], check.verdicts[-1]
