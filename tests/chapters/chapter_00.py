"""What chapter 0's prose says."""

import numpy as np
import pandas as pd

import ebids_lib as eb


def pin_the_headline(result, problem, bounds):
    loose, ebids, small, oracle, thompson = result.summary()["mean"]
    assert [round(x) for x in (loose, ebids, small, oracle, thompson)] == [540, 133, 88, 76, 19]
    assert round(loose / oracle) == 7 and round(oracle / thompson) == 4
    assert 0.8 < (loose - ebids) / (loose - oracle) < 1
    assert result.summary(against="EBIDS").loc["IDS-UCB (γ = 1/B²)", "high"] < 0
    assert round(problem.theta_norm, 1) == 5.8
    assert 2 < bounds[:, -1].mean() / problem.theta_norm < 3
    assert np.diff(bounds.mean(axis=0)[20:]).argmin() + 21 == 50  # the drop after step 50


def pin_the_guesses(problem, policies, B):
    assert round(B / problem.theta_norm) == 17
    assert 1 / policies["LinTS"].gamma == 5


def pin_matched_policies_are_within_a_few_points(problem, B):
    """The twin is IDS-UCB with EBIDS's failure probability, and no randomising."""
    two = {"EBIDS": eb.EBIDS(B, gamma=1 / B**2), "twin": eb.study.Twin(B, gamma=1 / B**2)}
    ebids, twin = eb.simulate(problem, two).summary()["mean"]
    assert round(ebids) == 81 and abs(ebids - twin) < 5


def pin_what_later_chapters_find(result, problem, B):
    far = eb.scenario("ten_arms", theta=8 * result.bandit(0).theta)
    two = {"LinTS": eb.LinTS(), "wide": eb.LinTS(gamma=1 / B**2)}
    usual, wide = eb.simulate(far, two).summary()["mean"]
    assert far.theta_norm < B and usual > 1000 and wide < 100
    free = eb.simulate(problem, {"NormFreeIDS": eb.NormFreeIDS()}).summary()["mean"].item()
    assert free < 1.2 * result.summary().loc["LinTS", "mean"]


def pin_things_to_try(agent, amounts, noise_sd, true_weights, B):
    def pulls(policy, amounts=amounts, noise_sd=noise_sd):
        recipes = pd.DataFrame(amounts, index=true_weights.index).T
        means, rng = recipes @ true_weights, np.random.default_rng(0)
        baker = eb.Agent(policy, recipes, noise_sd, seed=0)
        for _ in range(200):
            arm = baker.select()
            baker.update(arm, rng.normal(means[arm], noise_sd[arm]))
        return baker.summary()["pulls"]

    assert agent.summary()["pulls"][["rich", "sweet"]].tolist() == [177, 4]
    added = pulls(eb.EBIDS(B), amounts | {"new": [0.7, 0.55, 0.9]}, noise_sd | {"new": 0.5})
    assert added["new"] == 37
    assert pulls(eb.EBIDS(B), noise_sd=noise_sd | {"sweet": 0.01})["sweet"] == 1
    assert pulls(eb.UCB(B))["rich"] == 147
    assert pulls(eb.NormFreeIDS())["rich"] == 197
