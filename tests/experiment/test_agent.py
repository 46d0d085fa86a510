"""The live agent: labels, refusals, and accuracy on hard inputs."""

import warnings

import mpmath as mp
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import ebids_lib as eb

FEATURES = [[1, 0], [0.8, 0.6], [0, 1], [-0.6, 0.8]]
NOISE = [0.5, 1, 0.2, 0.5]


def policies(bound=10):
    return [
        eb.UCB(bound),
        eb.IDSUCB(bound),
        eb.EBUCB(bound),
        eb.EBIDS(bound),
        eb.NAOFUL(),
        eb.OLSOFUL(),
        eb.LinTS(),
        eb.NormFreeIDS(),
        eb.AutoIDS(known_noise=True),
    ]


def name(policy):
    return repr(policy).split("(")[0]


every_policy = pytest.mark.parametrize(
    "policy", [*policies(), eb.as_released(eb.EBIDS(10))], ids=name
)


def labelled(labels, policy=None):
    return eb.Agent(policy or eb.EBIDS(10), pd.DataFrame(FEATURES, index=labels), NOISE)


def play(agent, bandit, steps, available=None, seed=0):
    arms = []
    for luck in np.random.default_rng(seed).standard_normal(steps):
        arms.append(agent.select(available))
        agent.update(arms[-1], bandit.reward(agent.arms.index(arms[-1]), luck))
    return arms


def saved(agent, tmp_path):
    agent.save(tmp_path / "agent.json")
    return (tmp_path / "agent.json").read_bytes(), agent.summary().to_csv()


@pytest.mark.parametrize(
    "policy",
    [p for p in policies() if name(p) not in ("IDSUCB", "LinTS")] + [eb.as_released(eb.EBIDS(10))],
    ids=name,
)
def test_chooses_as_the_simulator_does(policy):
    result = eb.simulate(
        eb.scenario("ten_arms"), {"": policy}, horizon=80, repeats=1, record=["arms", "rewards"]
    )
    bandit, trace = result.bandit(), result.trace[""]
    agent = eb.Agent(policy, bandit.features, bandit.noise_sd)
    for arm, reward in zip(trace["arms"][0], trace["rewards"][0], strict=True):
        assert agent.select() == arm
        agent.update(arm, reward)
    assert agent.state.t == 81


def test_integer_labels_are_never_positions():
    agent = labelled([3, 2, 1, 0])
    agent.update(0, 1.0)
    assert agent.summary()["pulls"].tolist() == [0, 0, 0, 1]
    assert agent.state.theta[0] < 0 < agent.state.theta[1]
    assert agent.select(available=[3]) == 3
    with pytest.raises(ValueError, match="0 is an unknown arm; the labels are 10, 20"):
        labelled([10, 20, 30, 40]).update(0, 1.0)


@pytest.mark.parametrize("kind", [pd.Series, dict])
def test_noise_levels_are_aligned_by_label(kind):
    noise = kind({0: 0.1, 1: 0.2, 2: 0.3, 3: 0.4})
    agent = eb.Agent(eb.UCB(1), pd.DataFrame(FEATURES, index=[3, 1, 0, 2]), noise)
    assert agent.state.noise_sd.tolist() == [0.4, 0.2, 0.1, 0.3]
    with pytest.raises(ValueError, match=r"noise_sd .* lacks \[4\]"):
        eb.Agent(eb.UCB(1), pd.DataFrame(FEATURES, index=[4, 1, 0, 2]), noise)


def test_true_is_not_arm_one():
    factorial = labelled(pd.MultiIndex.from_product([[False, True], [0, 1]]))
    factorial.update((np.True_, np.int8(0)), 1.0)
    assert factorial.summary()["pulls"].tolist() == [0, 0, 1, 0]
    for agent, arm in [(factorial, (1, 0)), (factorial, (True, True)), (labelled(range(4)), True)]:
        with pytest.raises(ValueError, match="unknown arm"):
            agent.update(arm, 1.0)


@pytest.mark.parametrize(
    ("labels", "error", "message"),
    [
        (list("abca"), ValueError, r"repeats \['a'\]"),
        ([1.0, 2.0, np.nan, 3.0], ValueError, "missing"),
        (pd.date_range("2025-01-01", periods=4), TypeError, r"Timestamp.*astype\(str\)"),
    ],
)
def test_labels_that_cannot_serve_are_refused_at_once(labels, error, message):
    with pytest.raises(error, match=message):
        labelled(labels)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"policy": eb.EBIDS}, "policy must be a policy"),
        ({"features": [1, 2, 3, 4]}, "features must have shape"),
        ({"features": [[1, np.nan]] * 4}, "features must be finite"),
        ({"noise_sd": [1, 1]}, "noise_sd must be one number"),
        ({"noise_sd": 0}, "noise_sd must be positive"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_settings_are_named(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        eb.Agent(**{"policy": eb.UCB(1), "features": FEATURES, "noise_sd": 1} | change)


def test_lists_and_integers_act_as_floats_and_are_copied():
    bandit = eb.Bandit([[1, 0], [0, 2], [1, 1]], [1, 1], [1, 2, 1])
    mine = bandit.features.copy()
    agents = [eb.Agent(eb.EBIDS(9), x, [1, 2, 1]) for x in (mine, mine.astype(int), mine.tolist())]
    mine[:] = 0
    runs = [play(agent, bandit, 30) for agent in agents]
    assert runs[0] == runs[1] == runs[2] and len(set(runs[0])) > 1


@every_policy
@pytest.mark.parametrize(
    "features",
    [[[1, 2]], [[1], [-2]], [[1, 0, 2], [0, 2, 0]], [[1, 0], [1, 0], [0, 2]], [[0, 0], [1, 1]]],
    ids=["one arm", "d = 1", "few arms", "duplicates", "zero arm and rank 1"],
)
def test_degenerate_designs(policy, features):
    bandit = eb.Bandit(features, np.ones(len(features[0])), 0.1)
    agent = eb.Agent(policy, features, 0.1)
    play(agent, bandit, 30)
    assert not agent.summary().drop(columns="observed").isna().any(axis=None)
    assert agent.summary()["estimate"].idxmax() == bandit.means.argmax()


@every_policy
def test_only_available_arms_are_chosen_in_whatever_order_they_are_listed(policy):
    offers = [["d", "c"], np.array(["c", "d", "c"]), {"c", "d"}]
    runs = [play(labelled(list("abcd"), policy), eb.small_example(), 60, x) for x in offers]
    assert runs[0] == runs[1] == runs[2]
    assert set(runs[0]) <= {"c", "d"} and runs[0].count("c") > 30


@pytest.mark.parametrize(
    "available",
    [[], [7], [True, False, True, False], np.ones(4, bool), "0", 0, {0: False, 1: True}, [[0, 1]]],
    ids=repr,
)
def test_bad_offers_are_refused(available):
    with pytest.raises((TypeError, ValueError), match="available"):
        labelled(range(4)).select(available)


def test_selecting_teaches_nothing():
    fixed, random = labelled(range(4)), labelled(range(4), eb.LinTS())
    assert len({fixed.select() for _ in range(20)}) == 1
    assert len({random.select() for _ in range(20)}) > 1
    assert fixed.state.t == random.state.t == 1


@every_policy
def test_the_order_of_rewards_does_not_change_the_estimate(policy):
    rng = np.random.default_rng(0)
    log = pd.DataFrame({"arm": rng.choice(list("abcd"), 40), "reward": rng.normal(0, 0.2, 40)})
    prompt, warm, late = (labelled(list("abcd"), policy) for _ in range(3))
    for row in log.itertuples():
        prompt.update(row.arm, row.reward)
    warm.warm_start(prompt.log)
    late.warm_start(log.to_numpy()[::-1])
    pd.testing.assert_frame_equal(
        warm.summary(), prompt.summary(), check_exact=name(policy) != "AutoIDS"
    )
    np.testing.assert_allclose(late.state.means, prompt.state.means, atol=1e-9)
    assert late.log["arm"].tolist() == log["arm"].tolist()[::-1]


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("update", ("z", 1.0), "arm: 'z' is an unknown arm"),
        ("update", (["a"], 1.0), "unknown arm"),
        ("update", ("a", np.nan), "reward must be finite"),
        ("update", ("a", -np.inf), "reward must be finite"),
        ("update", ("a", "1,5"), "reward holds the text"),
        ("update", ("a", None), "reward must be a number"),
        ("update", ("a", 1e6), "far from all others"),
        ("warm_start", ([("a", 1.0), ("z", 1.0)],), "log row 1: 'z'"),
        ("warm_start", ([("a", 1.0), ("b", np.nan)],), "reward in log row 1"),
        ("warm_start", ([("a", 1.0), ("b",)],), "log row 1 must be a pair"),
        ("warm_start", ([("a", 1.0), ("b", 1e6)],), "far from all others"),
        ("warm_start", ({"a": 1.0},), "log must be a list"),
        ("warm_start", (pd.DataFrame({"arm": ["a"], "y": [1]}),), "'arm' and 'reward'"),
    ],
)
def test_a_refusal_changes_nothing(tmp_path, method, arguments, message):
    agent = labelled(list("abcd"), eb.IDSUCB(10))
    play(agent, eb.small_example(), 10)
    before = saved(agent, tmp_path)
    for _ in range(2):  # a refused warning must not count as given
        with warnings.catch_warnings(), pytest.raises(Exception, match=message):
            warnings.simplefilter("error")
            getattr(agent, method)(*arguments)
    assert saved(agent, tmp_path) == before


def test_summary_by_hand():
    agent = eb.Agent(eb.UCB(3, gamma=1, delta=0.1), pd.DataFrame(np.eye(2), index=["x", "y"]), 0.5)
    agent.warm_start([("x", 1), ("x", 2)])
    radius = np.sqrt(np.log(9 * 100)) + 3
    expected = [[2, 4 / 3, (4 - radius) / 3, (4 + radius) / 3, 3], [0, 0, -radius, radius, 3]]
    np.testing.assert_allclose(agent.summary().loc[["x", "y"]].iloc[:, :5], expected)
    np.testing.assert_array_equal(agent.summary()["observed"], [1.5, np.nan])
    assert agent.summary()["model_only"].tolist() == [False, True]
    assert list(agent.summary())[:5] == ["pulls", "estimate", "low", "high", "norm_bound"]
    assert "norm_bound" not in labelled(range(4), eb.LinTS()).summary()


def test_the_summary_holds_the_learnt_bound():
    agent = labelled(range(4), eb.EBIDS(100))
    play(agent, eb.small_example(), 60)
    assert 2.5 < agent.bound < 10 and (agent.summary()["norm_bound"] == agent.bound).all()


def test_labels_stay_text():
    labels = [r"$5 or $\oops", "_first", "<b>bold</b>", "crème"]
    agent = labelled(labels, eb.UCB(10))
    agent.warm_start(zip(labels, [2, 2.5, 1.5, 0], strict=True))
    for table in (agent.summary().round(2).sort_values("low"), agent.log):
        html = table._repr_html_()
        assert "mathjax_ignore" in html and "&lt;b&gt;bold" in html and "crème" in html
    assert "mathjax_ignore" not in pd.DataFrame(FEATURES)._repr_html_()
    ax = agent.plot(Figure().subplots())
    ax.figure.draw_without_rendering()  # read as mathematics, the first label would raise
    shown = [text.get_text().replace(r"\$", "$") for text in ax.get_yticklabels()]
    assert shown == [labels[i] for i in (1, 0, 2, 3)]


def test_the_plot_shows_the_summary():
    agent = labelled(list("abcd"), eb.EBIDS(100))
    play(agent, eb.small_example(), 60)
    table = agent.summary().nlargest(3, "estimate")
    ax = agent.plot(Figure().subplots(), top=3)
    np.testing.assert_array_equal(ax.lines[0].get_xdata(), table["estimate"])
    ends = np.array(ax.collections[0].get_segments())[..., 0]
    np.testing.assert_array_equal(ends, table[["low", "high"]])
    np.testing.assert_array_equal(ax.lines[1].get_xdata(), table["observed"])
    pulls = [x.get_text() for x in ax.child_axes[0].get_yticklabels()]
    assert pulls == [str(x) if x else "0, model only" for x in table["pulls"]]
    assert ax.get_title() == f"60 rewards, norm bound {agent.bound:.3g}: the top 3 of 4 arms"


@every_policy
def test_an_arm_that_is_never_played_keeps_a_wide_interval(policy):
    bandit = eb.Bandit(np.eye(3), [1, 0.5, 2], 0.5)
    agent = eb.Agent(policy, bandit.features, 0.5)
    play(agent, bandit, 200, available=[0, 1])
    table = agent.summary()
    assert table["pulls"][2] == 0 and table["low"][2] < 2 < table["high"][2]
    assert 2 in [agent.select() for _ in range(50)]
    ax = agent.plot(Figure().subplots())
    assert ("unbounded" in ax.get_xlabel()) == isinstance(policy, (eb.NormFreeIDS, eb.AutoIDS))


# Hard inputs, against 60-digit arithmetic.

_rng = np.random.default_rng(0)
BASE, COMMON = _rng.uniform(-1, 1, (6, 3)), _rng.uniform(1, 2, (6, 1))
HARD = {
    "collinear": eb.Bandit(1e9 * COMMON + BASE, [1, -2, 1], 1),
    "collinear, huge rewards": eb.Bandit(1e9 * COMMON + BASE, [1, -2, 1.5], 1),
    "common offset": eb.Bandit(1e9 + BASE, [1, -2, 1], 1),
    "a large column": eb.Bandit(BASE * [1, 1e6, 1], [1, -2e-6, 1], 0.5),
    "a small column": eb.Bandit(BASE * [1, 1e-6, 1], [1, -2e6, 1], 0.5),
    "noise rising": eb.Bandit(BASE, [1, -2, 1], np.logspace(-6, 3, 6)),
    "noise falling": eb.Bandit(BASE, [1, -2, 1], np.logspace(3, -6, 6)),
}


def exact_fit(policy, bandit, log):
    """θ̂, the means and the matrix of φᵀW⁻¹φ', solved afresh with the policy's own penalty."""
    features, d = mp.matrix(bandit.features.tolist()), len(bandit.theta)
    weights, gram = (
        [mp.mpf(x) ** -2 for x in bandit.noise_sd],
        mp.eye(d) * getattr(policy, "gamma", 0),
    )
    if isinstance(policy, eb.NAOFUL):
        gram = mp.eye(d) * d * (mp.mpf(bandit.noise_sd.max()) / (len(log) + 1)) ** 2
    if isinstance(policy, eb.OLSOFUL):
        gram = features.T * features * 1e-10
    total = mp.zeros(d, 1)
    for arm, rewards in log.groupby("arm")["reward"]:
        weight = 1 if isinstance(policy, (eb.NAOFUL, eb.OLSOFUL)) else weights[arm]
        gram += features[arm, :].T * features[arm, :] * weight * len(rewards)
        total += features[arm, :].T * weight * mp.fsum(rewards)
    theta = gram**-1 * total
    return theta, features * theta, features * gram**-1 * features.T


def floats(values):
    return np.array([float(x) for x in values])


@mp.workdps(60)
@pytest.mark.parametrize("case", HARD)
@pytest.mark.parametrize("kind", range(len(policies())), ids=map(name, policies()))
@pytest.mark.filterwarnings("error", "ignore:.*the prior is too narrow")
def test_hard_inputs_match_an_exact_solve(kind, case):
    bandit = HARD[case]
    policy = policies(2 * bandit.theta_norm)[kind]
    try:
        agent = eb.Agent(policy, bandit.features, bandit.noise_sd)
    except ValueError as error:
        assert isinstance(policy, eb.OLSOFUL) and bandit.features.min() > 1e8
        assert "rounding would swamp" in str(error)
        return
    for steps in (8, 60, 100):
        play(agent, bandit, steps, seed=steps)
        if agent.state.t == 9:  # so that least squares has a solution, whatever was chosen
            agent.warm_start(enumerate(bandit.means))
        _, means, products = exact_fit(policy, bandit, agent.log)
        widths = floats(mp.sqrt(products[a, a]) for a in range(6))
        np.testing.assert_allclose(agent.state.widths, widths, rtol=0.01)
        assert np.all(np.abs(agent.summary()["estimate"] - floats(means)) < 0.05 * widths)
        assert np.isfinite(agent.summary()[["low", "high"]]).all(axis=None)


@mp.workdps(60)
@pytest.mark.parametrize("case", HARD)
@pytest.mark.parametrize("ids", [False, True], ids=["EBUCB", "EBIDS"])
def test_hard_inputs_get_the_exact_choice(ids, case):
    bandit, arms = HARD[case], range(6)
    policy = (eb.EBIDS if ids else eb.EBUCB)(2 * bandit.theta_norm, bound_steps=0)
    agent = eb.Agent(policy, bandit.features, bandit.noise_sd)
    for step in range(25):
        _, means, g = exact_fit(policy, bandit, agent.log)
        margins = [float(policy.radius(agent.state)) * mp.sqrt(g[a, a]) for a in arms]
        top = max(arms, key=lambda a: means[a] + margins[a])
        gaps = [means[top] + margins[top] - means[a] + margins[a] for a in arms]
        share = [g[a, top] ** 2 / g[top, top] / (bandit.noise_sd[a] ** 2 + g[a, a]) for a in arms]
        ratios = [gaps[a] ** 2 / -mp.log1p(-share[a]) for a in arms]
        (arm,) = play(agent, bandit, 1, seed=step)
        if ids:
            assert ratios[arm] <= 1.001 * min(ratios)
        else:
            assert means[top] + margins[top] - means[arm] - margins[arm] <= 0.001 * margins[top]


def test_inputs_beyond_double_precision_are_refused():
    with pytest.raises(ValueError, match="features are too large"):
        eb.Agent(eb.EBIDS(10), 1e9 + BASE, 1e-6)


@mp.workdps(60)
@pytest.mark.parametrize("policy", {type(p).learn: p for p in policies()}.values(), ids=name)
def test_no_drift_after_100_000_updates(policy):
    """One policy for each distinct `learn`: those that share one get the same estimate."""
    bandit = eb.scenario("ten_arms").draw(rng := np.random.default_rng(0))
    arms = np.where(rng.random(100_000) < 0.999, 7, rng.integers(10, size=100_000))  # as in a run
    rewards = rng.normal(bandit.means[arms], bandit.noise_sd[arms])
    agent = eb.Agent(policy, bandit.features, bandit.noise_sd)
    for arm, reward in zip(arms.tolist(), rewards.tolist(), strict=True):
        agent.update(arm, reward)
    theta, _, products = exact_fit(policy, bandit, pd.DataFrame({"arm": arms, "reward": rewards}))
    np.testing.assert_allclose(agent.state.theta, floats(theta), rtol=1e-8)
    variances = floats(products[a, a] for a in range(10))
    np.testing.assert_allclose(agent.state.variances, variances, rtol=1e-8)
