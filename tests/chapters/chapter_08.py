"""What chapter 8's prose says, and wrong answers to its exercises."""

import numpy as np
import pytest
from scipy import stats

import ebids_lib as eb

PAPERS, TWIN = "EBIDS (γ = 0.2)", "twin (γ = 0.2)"
SMALL, SMALL_TWIN, NO_PHASE = "EBIDS (γ = 1/B²)", "twin (γ = 1/B²)", "EBIDS (γ = 1/B², T_B = 0)"


def mean(result, label):
    return result.regret[label][:, -1].mean()


def sign(result, label, baseline):
    """1 or -1 if the paired interval for `label` minus `baseline` excludes zero, else 0."""
    row = result.summary(against=baseline).loc[label]
    return int(row["low"] > 0) - int(row["high"] < 0)


def pin_the_setting(ten_arms):
    assert round(ten_arms.theta_norm, 2) == 5.77 and round(0.2**0.5 * 100) == 45


def pin_the_paired_interval_is_the_librarys(results, D, half_width):
    paired = results["2"].summary(against="EBIDS")
    ends = D.mean() + np.array([-half_width, half_width])
    assert np.allclose(paired.loc["EB-UCB", ["low", "high"]], ends)
    assert (paired["low"] > 0).sum() == 5 and (paired["high"] < 0).sum() == 3
    assert 0.5 < (D > 0).mean() < 0.8


def pin_ebids_leads_in_five_settings(results):
    unclear = []
    for figure in eb.study.FIGURES:
        means = results[figure].summary().loc[:"UCB", "mean"]  # oracles aside
        assert means.idxmin() == "EBIDS"
        assert means["UCB"] - means["EB-UCB"] > means["EB-UCB"] - means["EBIDS"]
        unclear += [(figure, x) for x in means.index[1:] if sign(results[figure], x, "EBIDS") < 1]
    assert unclear == [("4d", "EB-UCB")]


def pin_tuning(results, spread, lead):
    means = results["3"].summary()["mean"]
    assert means.idxmax() == "EBIDS (α=0.7, T_B=100)"
    assert lead < spread < 1.25 * lead
    assert results["2"].summary().loc["EB-UCB":"UCB", "mean"].idxmin() == "OLSOFUL"
    olsoful = results["2"].regret["OLSOFUL"][:, -1]
    _, _, low, high = eb.mean_interval(results["3"].regret[means.idxmax()][:, -1] - olsoful)
    assert low < 0 < high and (means < olsoful.mean()).sum() == 7
    assert 2 * means.max() / means.min() < mean(results["2"], "UCB") / olsoful.mean()


def pin_the_twin_is_ebids_with_its_bound_left_alone(ten_arms, contenders):
    class Unlearning(eb.EBIDS):
        def bound(self, state):
            return self.norm_bound

    twin = contenders(100)[SMALL_TWIN]
    two = {"twin": twin, "EBIDS": Unlearning(100, gamma=twin.gamma, bound_steps=0)}
    regret = eb.simulate(ten_arms, two, horizon=150, repeats=10).regret
    assert np.array_equal(regret["twin"], regret["EBIDS"])


def pin_the_race(fair, SMALL_PENALTY):
    assert [sign(run, PAPERS, SMALL_PENALTY) for run in fair.values()] == [1, 1, 1, 0, 1]
    assert [round(mean(fair["2"], x)) for x in (SMALL_PENALTY, PAPERS)] == [88, 133]
    assert all(mean(run, SMALL) < mean(run, SMALL_PENALTY) for run in fair.values())
    assert len(fair["4d"].regret[SMALL_PENALTY]) == 50


def pin_what_ebids_adds(fair):
    assert [sign(run, SMALL, SMALL_TWIN) for run in fair.values()] == [0, -1, -1, 0, 0]
    for run in fair.values():
        assert sign(run, PAPERS, TWIN) == -1 and mean(run, PAPERS) < 0.32 * mean(run, TWIN)
        assert mean(run, SMALL) > 0.9 * mean(run, SMALL_TWIN)
        assert 0.85 < mean(run, NO_PHASE) / mean(run, SMALL_TWIN) < 0.95
        assert mean(run, NO_PHASE) < mean(run, SMALL)


def pin_the_guesses(by_guess, results, SMALL_PENALTY):
    final = by_guess.pivot(index="repeat", columns=["policy", "B"], values="regret")
    olsoful = results["2"].regret["OLSOFUL"][:, -1]
    for guess in (1000, 10_000):
        assert eb.mean_interval(final[PAPERS, guess] - olsoful)[2] > 0
    assert [round(final[x, 10_000].mean()) for x in (PAPERS, SMALL_PENALTY)] == [580, 114]
    for ebids, twin in (PAPERS, TWIN), (SMALL, SMALL_TWIN):
        assert eb.mean_interval(final[ebids, 10] - final[twin, 10])[2] > 0


def pin_the_proved_bound_rises_as_gamma_falls(results):
    setting = eb.theory.Setting.of(results["2"].bandit(0))
    caps = [eb.theory.regret_bound(setting, eb.EBIDS(100, gamma=x), 500) for x in (0.2, 1e-4)]
    assert caps[1] > 10 * caps[0]


def pin_thompson_sampling_leads_in_five_scenarios(thompson, results, fair, WIDE, SMALL_PENALTY):
    for figure, run in thompson.items():
        assert mean(run, "LinTS") < mean(run, WIDE) < 1.3 * mean(run, "LinTS")
        assert mean(run, WIDE) < mean(fair[figure], SMALL_PENALTY) / 2
        assert mean(run, WIDE) < mean(results[figure], "EBIDS") / 3


def pin_the_radius_is_about_ten(ten_arms, small_penalty):
    probe = {"radius": lambda step: step.policy.radius(step.state)}
    run = eb.simulate(ten_arms, {"small": small_penalty(100)}, repeats=20, record=probe)
    assert round(run.trace["small"]["radius"][:, -1].mean()) == 10


def pin_a_parameter_outside_the_prior(stretched, WIDE, SMALL_PENALTY):
    near, far = stretched[1], stretched[8]
    labels = "LinTS", WIDE, "LinTS (inflated)", SMALL_PENALTY
    assert [round(mean(near, x)) for x in labels] == [19, 24, 239, 88]
    finals = {label: regret[:, -1] for label, regret in far.regret.items()}
    narrow = finals.pop("LinTS")
    assert round(narrow.mean(), -2) == 1800 and round(np.median(narrow)) == 147
    assert (narrow > 1000).sum() == 84 and all(x.max() < 1000 for x in finals.values())
    assert round(finals[WIDE].mean()) == 82 and round(finals[SMALL_PENALTY].max()) == 215
    assert min(finals, key=lambda label: finals[label].max()) == WIDE
    assert all(
        sign(run, WIDE, x) == -1 for run in stretched.values() for x in (SMALL_PENALTY, "EBIDS")
    )
    features = np.concatenate([far.bandit(repeat).features for repeat in range(200)])
    assert round(np.sqrt(5 * np.vecdot(features, features).mean()), 1) == 1.3


def pin_fresh_arms(fixed, fresh):
    before, after = ({x: runs[x]["regret"][:, -1] for x in runs} for runs in (fixed, fresh))
    assert [round(x["EB-UCB"].mean()) for x in (before, after)] == [164, 26]
    assert [round(x["EBIDS"].mean()) for x in (before, after)] == [133, 124]
    assert round(after["EBIDS (T_B = 0)"].mean()) == 120
    assert all(eb.mean_interval(after[x] - after["UCB"])[2] > 0 for x in after if "IDS" in x)
    for label in "EBIDS", "EB-UCB":
        low, high = (np.median(runs[label]["λ_min"], axis=0) for runs in (fixed, fresh))
        assert high[-1] > 50 * low[-1] and 1.8 < high[-1] / high[249] < 2.2
    spreads = [np.ptp(x["EB-UCB"]["margins"][:, -1], axis=1).mean() for x in (fixed, fresh)]
    assert np.round(spreads, 1).tolist() == [2.7, 0.2]


def pin_why_ids_loses_with_fresh_arms(fresh, trials):
    def when_noisy(run):
        return (run["gap"] * run["best is noisy"]).sum() / run["gap"].sum()

    ids, ucb = fresh["EBIDS"], fresh["EB-UCB"]
    assert round(ids["margins"][:, 249].mean(), 1) == 0.3
    assert [round(x["played quiet"].mean(), 2) for x in (ids, ucb)] == [0.75, 0.5]
    assert when_noisy(ids) > 0.9 and round(when_noisy(ucb), 1) == 0.5
    assert [round(x["greedy gap"].sum(axis=1).mean()) for x in (ids, ucb)] == [6, 7]
    assert [round(x["regret"][:, -1].mean()) for x in trials.values()] == [41, 41, 224]


def pin_the_threshold_for_a_quiet_arm():
    """With r = 0.5, the library's ratios are level when the quiet arm is three margins behind."""
    width, margin = 0.003, 0.3
    whitened = width * np.array([[1, 0], [0.5, 0.75**0.5]])
    noise_sd, first = np.array([1, 0.2]), np.array(0)
    gains = eb.formulas.ucb_information(whitened, np.full(2, width**2), noise_sd, first)
    gaps = eb.formulas.gap_estimates(np.array([0, -3 * margin]), np.full(2, margin), first)
    noisy, quiet = eb.ids.information_ratio(gaps, gains)
    assert quiet == pytest.approx(noisy, rel=1e-3)


def pin_the_worked_intervals(ours, theirs, solved_log_ratio_error):
    ratio, error = ours.mean() / theirs.mean(), solved_log_ratio_error(ours, theirs)
    assert np.round(ratio * np.exp([-1.97 * error, 0, 1.97 * error]), 2).tolist() == [
        0.76,
        0.81,
        0.87,
    ]
    x, z = np.array([[150, 90, 210, 120, 180], [130, 80, 180, 110, 150]])
    assert eb.plots.plus_minus(x - z, 1) == "20.0 ± 12.4" and eb.plots.plus_minus(x) == "150 ± 59"


def pin_each_slip_gets_its_own_hint(check_8_2):
    slips = {
        "mean of x/z": lambda x, z: stats.sem(x / z),
        "not of each pair": lambda x, z: stats.sem(np.log(x / z)),
        "did you divide by √n": lambda x, z: np.std(x / x.mean() - z / z.mean()),
        "not by n": lambda x, z: np.std(x / x.mean() - z / z.mean()) / len(x),
        "square root": lambda x, z: np.var(x / x.mean() - z / z.mean()) / len(x),
        "its own mean": lambda x, z: stats.sem(x - z),
        "you added": lambda x, z: stats.sem(x / x.mean() + z / z.mean()),
        "one mean alone": lambda x, z: stats.sem(z) / z.mean(),
        "not its standard error": lambda x, z: np.log(x.mean() / z.mean()),
    }
    for hint, answer in slips.items():
        with pytest.raises(eb.course.Mistake, match=hint):
            check_8_2.test(answer)


def pin_each_slip_in_the_experiment_is_named(check_8_3, ten_arms):
    def answer(noise=lambda rho: rho, source=lambda rng: rng, norm_bound=100, **size):
        def run(rho, repeats, seed):
            def draw(rng):
                bandit = ten_arms.draw(source(rng))
                return eb.Bandit(bandit.features, bandit.theta, noise(rho))

            two = {"EBIDS": eb.EBIDS(norm_bound), "EB-UCB": eb.EBUCB(100)}
            return eb.simulate(eb.Scenario(draw), two, **{"repeats": repeats, "seed": seed} | size)

        return run

    slips = {
        "not 0.6": answer(noise=lambda rho: 0.6),
        "do not square": answer(noise=np.square),
        "the same arms": answer(source=lambda rng: np.random.default_rng(0)),
        "is not eb.EBIDS": answer(norm_bound=10),
        "`seed`": answer(seed=0),
        "`repeats`": answer(repeats=2),
        "500 steps": answer(horizon=50),
    }
    for hint, wrong in slips.items():
        with pytest.raises(eb.course.Mistake, match=hint):
            check_8_3.test(wrong)


def pin_things_to_try(results, ten_arms, SIZE):
    behind = results["2"].regret["EBIDS"] - results["2"].regret["OLSOFUL"]
    assert 190 < np.flatnonzero(behind.mean(axis=0) >= 0)[-1] < 210
    assert eb.mean_interval(behind[:, 99])[2] > 0
    assert 0.18 < (behind[:, -1].reshape(-1, 5).mean(axis=1) > 0).mean() < 0.27
    two = {"EBIDS": eb.EBIDS(10), "IDS-UCB": eb.IDSUCB(10)}
    assert sign(eb.simulate(ten_arms, two, **SIZE), *two) == 0


def pin_the_verdicts(claims, results):
    best = claims.filter(like="best non-oracle", axis=0)
    assert best["alone"].tolist() == ["holds"] * 4 + ["undecided"]
    assert best["jointly"].tolist() == ["holds"] * 3 + ["undecided"] * 2
    failed = claims.index[claims["jointly"] == "fails"].tolist()
    assert failed == ["B = 1 is worse than the oracle", "B = 1 gives linear regret"]
    alone = claims.index[claims["alone"] == "fails"].tolist()
    assert alone == [*failed, "More arms favour IDS-UCB"]
    assert claims.loc["T_B = 50 beats T_B = 100", "jointly"] == "holds"
    assert claims.loc["Tuning matters less than the choice of competitor", "alone"] == "undecided"
    assert claims.loc["α = 0.3 is best", "alone"] == "undecided"
    wider = eb.study.claims(results, margin=0.2)
    gained = claims.index[(claims["jointly"] == "undecided") & (wider["jointly"] == "holds")]
    assert len(gained) == 4 and gained.str.contains("alike|competitive").all()


def pin_the_solutions(results, two_tunings, on_splines, bootstrap, equal_lead):
    x, z = (results["4d"].regret[label][:, -1] for label in ("EBIDS", "EB-UCB"))
    assert on_splines == pytest.approx(np.var(x - z) / (x.var() + z.var()))
    assert two_tunings < 0.05 and on_splines > 1
    x, z = (results["2"].regret[label][:, -1] for label in ("EBIDS", "EB-UCB"))
    assert bootstrap == pytest.approx(stats.sem(x / x.mean() - z / z.mean()), rel=0.05)
    assert eb.mean_interval(z - x)[2] > 20
    assert -1 < equal_lead["low"] < equal_lead["high"] < 1


def wrong_8_2():
    def unpaired(x, z):
        return np.hypot(stats.sem(x) / x.mean(), stats.sem(z) / z.mean())

    return unpaired, "keep each x with its z"


def wrong_8_3(ten_arms):
    def one_set_of_arms(rho, repeats, seed):
        bandit = ten_arms.draw(np.random.default_rng(seed))
        two = {"EBIDS": eb.EBIDS(100), "EB-UCB": eb.EBUCB(100)}
        return eb.simulate(
            eb.Bandit(bandit.features, bandit.theta, rho), two, repeats=repeats, seed=seed
        )

    return one_set_of_arms, "each repeat needs new arms"
