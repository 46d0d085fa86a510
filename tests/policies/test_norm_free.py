"""NormFreeIDS: against a plain refit, through each step of chapter 10's proofs, on hard input."""

from dataclasses import dataclass

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from scipy.stats import binomtest

import ebids_lib as eb
from ebids_lib.policies.norm_free import NormFreeIDS

POWER = 0.75


def random_bandit(seed, arms=8, d=4, rank=4):
    rng = np.random.default_rng(seed)
    features = rng.normal(size=(arms, rank)) @ rng.normal(size=(rank, d))
    return eb.Bandit(features, rng.normal(size=d) / 4, np.exp(rng.normal(size=arms)))


def any_order(bandit, seed, steps=25):
    """A history that no policy chose. It repeats arms before it has spanned them."""
    rng = np.random.default_rng(seed)
    arms = [0, 0, 1, 0, 1, *rng.integers(len(bandit.means), size=steps)]
    return [(int(arm), float(bandit.reward(arm, rng.normal()))) for arm in arms]


def replay(policy, bandit, history):
    states = [policy.start(bandit.features, bandit.noise_sd)]
    for arm, reward in history:
        states.append(policy.learn(states[-1], arm, reward))
    return states


def run(bandit, policy=None, horizon=60, seed=0):
    policies, record = {"it": policy or NormFreeIDS()}, ["arms", "rewards"]
    return eb.simulate(bandit, policies, horizon=horizon, repeats=3, seed=seed, record=record)


def refit(bandit, history, delta):
    """θ̂, V⁺, which arms are determined, β and the last leverage, from their definitions."""
    arms, rewards = map(np.array, zip(*history, strict=True))
    rows = (bandit.features / bandit.noise_sd[:, None])[arms]
    leverages = [rows[n] @ np.linalg.pinv(rows[: n + 1], 1e-10)[:, n] for n in range(len(rows))]
    beta = (2 * np.log(1 / delta) - np.log(1 - POWER * np.array(leverages)).sum()) / POWER
    inverse = np.linalg.pinv(rows, 1e-10)
    determined = np.isclose(bandit.features @ inverse @ rows, bandit.features).all(axis=1)
    theta = inverse @ (rewards / bandit.noise_sd[arms])
    return theta, inverse @ inverse.T, determined, beta, leverages[-1]


@pytest.mark.parametrize("shape", [(8, 4, 4), (8, 5, 3), (3, 6, 6), (4, 1, 1)])
def test_intervals_match_a_refit_after_updates_in_any_order(shape):
    bandit, policy = random_bandit(1, *shape), NormFreeIDS(delta=0.05)
    history = any_order(bandit, 2)
    states = replay(policy, bandit, history)
    assert np.isinf(policy.intervals(states[0])).all()
    for n in range(1, len(states)):
        theta, inverse, determined, beta, _ = refit(bandit, history[:n], 0.05)
        widths = np.sqrt(beta * np.vecdot(bandit.features @ inverse, bandit.features))
        means, margins = bandit.features @ theta, np.where(determined, widths, np.inf)
        assert_allclose(policy.intervals(states[n]), (means - margins, means + margins), rtol=1e-8)


@pytest.mark.parametrize("caution", [0.01, 1])
def test_gaps_gains_and_choices_match_their_definitions(caution):
    bandit, policy = random_bandit(3), NormFreeIDS(caution=caution)
    phi, rho, result = bandit.features, bandit.noise_sd, run(bandit, policy)
    history = list(zip(*(result.trace["it"][x][0] for x in ("arms", "rewards")), strict=True))
    for n, state in list(enumerate(result.states("it")))[8:-1]:
        theta, inverse, _, beta, _ = refit(bandit, history[:n], policy.delta)
        contrasts = phi - phi[np.argmax(phi @ theta)]
        behind, errors = -contrasts @ theta, np.sqrt([x @ inverse @ x for x in contrasts])
        doubts = np.maximum(errors - behind, caution * (np.sqrt(beta) * errors - behind))
        rival = doubts.argmax()
        gaps = behind + doubts[rival]
        gains = (phi @ inverse @ contrasts[rival] / (errors[rival] * rho)) ** 2
        assert_allclose(policy.gaps_and_gains(state), (gaps, gains), rtol=1e-7, atol=1e-20)
        assert history[n][0] == np.argmax(gains / gaps**2)


# The confidence set


def test_the_squared_error_grows_as_the_proof_says():
    bandit = random_bandit(4)
    history = any_order(bandit, 5)
    states, gram, before = replay(NormFreeIDS(), bandit, history), np.zeros((4, 4)), 0
    for n, (arm, reward) in enumerate(history):
        x = bandit.features[arm] / bandit.noise_sd[arm]
        z = (reward - bandit.means[arm]) / bandit.noise_sd[arm]
        e, u = x @ (states[n].theta - bandit.theta), refit(bandit, history[: n + 1], 0.1)[-1]
        gram, error = gram + np.outer(x, x), states[n + 1].theta - bandit.theta
        after = error @ gram @ error
        assert after - before == pytest.approx(z**2 - (1 - u) * (z - e) ** 2, abs=1e-8)
        before = after


@pytest.mark.parametrize("noise", ["gaussian", "bounded"])
@pytest.mark.parametrize("pulls", [0, 1, 2, 30])
def test_the_radius_grows_enough_to_make_a_supermartingale(noise, pulls):
    """Average exp(τ(Q - β)/2) over the next reward, through the library's own update."""
    policy, bandit = NormFreeIDS(), eb.Bandit([[1]], [0], 1)

    def level(state):
        return POWER * ((state.t - 1) * state.theta[0] ** 2 - policy.radius(state) ** 2) / 2

    def growth(error):
        state = replay(policy, bandit, [(0, error)] * pulls)[-1]

        def factor(z, log_density):
            return np.exp(level(policy.learn(state, 0, z)) - level(state) + log_density)

        if noise == "bounded":
            return factor(-1, np.log(0.5)) + factor(1, np.log(0.5))
        return quad(lambda z: factor(z, -(z**2 + np.log(2 * np.pi)) / 2), -30, 30)[0]

    growths = [growth(error) for error in (0, 0.3, -1, 3)]
    assert max(growths) <= 1 + 1e-8
    if noise == "gaussian":
        assert growths[0] == pytest.approx(1)  # so no slower growth would do


@dataclass(frozen=True, kw_only=True)
class Overconfident(NormFreeIDS):
    def radius(self, state):
        return super().radius(state) / 2


@pytest.mark.parametrize("noise", ["gaussian", "bounded"])
@pytest.mark.parametrize("delta", [0.1, 0.01])
def test_anytime_coverage_holds_and_fails_at_half_the_radius(noise, delta):
    def missed(step):
        low, high = step.policy.intervals(step.state)
        return ((step.bandit.means < low) | (step.bandit.means > high)).any(axis=-1)

    policies = {"full": NormFreeIDS(delta=delta), "half": Overconfident(delta=delta)}
    problem = eb.scenario("ten_arms", theta=[3, -4], noise=noise)
    trace = eb.simulate(problem, policies, horizon=150, repeats=750, record={"m": missed}).trace
    full, half = (
        binomtest(int(trace[label]["m"].any(axis=1).sum()), 750).proportion_ci()
        for label in policies
    )
    assert full.high < delta < half.low


# The regret bound


def proof_ratios(bandit, policy, horizon=120):
    """The largest left side over right side, on one run, of each inequality in the proof."""
    result = run(bandit, policy, horizon)
    states, arms = result.states("it"), result.trace["it"]["arms"][0]
    phi, rho, c = bandit.features, bandit.noise_sd, policy.caution
    d, log_t = np.linalg.matrix_rank(phi), np.log(horizon)
    w = np.array([state.variances / rho**2 for state in states])
    opening = d + np.count_nonzero(w[d:].max(axis=1) > 2 * d)
    assert np.isfinite(policy.margins(states[d])).all()
    beta = 8 / 3 * np.log(1 / policy.delta) + 4 / 3 * d * np.log(4) + d * log_t
    widths = np.sqrt(d * horizon * log_t) + np.sqrt(2 * d) * d * log_t
    bound = 2 * d * bandit.gaps.max() + 4 * rho.max() / c * np.sqrt(beta) * widths
    ratios = {
        "opening": [opening / (2 * d - 1)],
        "volume": [states[n].log_det / (d * np.log(n)) for n in range(d + 1, horizon)],
        "radius": [policy.radius(states[-1]) ** 2 / beta],
        "widths": [np.sqrt(w[np.arange(horizon), arms][opening:]).sum() / widths],
        "regret": [result.regret["it"][0, -1] / bound],
        "gap": [0],
        "ratio": [0],
        "gain": [0],
    }
    for t in range(opening, horizon):
        for name, ratio in step_ratios(policy, states[t]).items():
            ratios[name].append(ratio)
    return {name: max(values) for name, values in ratios.items()}


def step_ratios(policy, state):
    """The one-step inequalities. The gap is each arm's largest over the whole confidence set."""
    (arm, gaps, gains), radius = policy.choose(state, None), policy.radius(state)
    distances = np.linalg.norm(state.whitened[:, None] - state.whitened, axis=-1)
    worst = (state.means - state.means[:, None] + radius * distances).max(axis=1)
    return {
        "gap": np.max(worst / (2 / policy.caution * gaps + 1e-12)),
        "ratio": gaps[arm] ** 2 / (4 * (radius * state.noise_sd.max()) ** 2 * gains[arm] + 1e-24),
        "gain": np.max(gains / (state.variances / state.noise_sd**2 + 1e-24)),
    }


def kahan(d):
    """Arms on which the greedy choice of d spanning pulls leaves one arm very uncertain."""
    triangle = np.tril(-0.7 * np.ones((d, d)), -1) + np.eye(d)
    arms = np.vstack([triangle, -0.7 * np.ones(d)]) * 0.7 ** np.arange(d)
    arms = np.vstack([arms, 1e4 * np.eye(d)])  # noisy arms, which fix the opening's coordinates
    return eb.Bandit(arms, np.zeros(d) + 1e-4, np.repeat([1, 1e6], [d + 1, d]))


@pytest.mark.parametrize("caution", [0.01, 1])
def test_every_inequality_of_the_regret_proof_holds_on_runs(caution):
    bandits = [random_bandit(seed, 12, 5, 1 + seed % 5) for seed in range(10)]
    bandits += [eb.Bandit(np.eye(3), [0.1, 0, 0], 1), eb.Bandit([[1], [-1]], [0.01], 1), kahan(6)]
    runs = [proof_ratios(bandit, NormFreeIDS(caution=caution)) for bandit in bandits]
    worst = {name: max(ratios[name] for ratios in runs) for name in runs[0]}
    assert max(worst.values()) <= 1 + 1e-9, worst
    for name in ("opening", "volume", "radius", "gain"):  # these cannot lose even a tenth
        assert worst[name] > 0.9, worst


def test_the_opening_goes_on_while_an_arm_is_very_uncertain():
    policy, bandit = NormFreeIDS(), kahan(6)
    result = run(bandit, policy)
    states = result.states("it")
    w = [state.variances / bandit.noise_sd**2 for state in states[6:8]]
    assert w[0].max() > 12 >= w[1].max()
    assert result.trace["it"]["arms"][0, 6] == w[0].argmax()


@pytest.mark.parametrize(
    ("features", "name"), [(np.eye(2), "ratio"), ([[0.0], [1.0], [-1.0]], "gap")]
)
def test_the_constants_4_and_2_are_attained(features, name):
    policy, bandit = NormFreeIDS(caution=1), eb.Bandit(features, np.zeros(len(features[0])), 1)
    state = replay(policy, bandit, [(0, 0.0), (1, 0.0)] * 3)[-1]
    assert step_ratios(policy, state)[name] == pytest.approx(1)


def test_the_proof_check_catches_a_greedy_policy():
    class Greedy(NormFreeIDS):
        def gaps_and_gains(self, state):
            return state.means.max(-1, keepdims=True) - state.means, np.ones_like(state.means)

    assert proof_ratios(eb.Bandit(np.eye(3), [0.1, 0, 0], 1), Greedy())["gap"] > 1


def test_it_recovers_from_an_unlucky_first_reward():
    def pulls_of_the_best_arm(caution):
        agent = eb.Agent(NormFreeIDS(caution=caution), np.eye(2), 1)
        agent.update(0, -2.0)  # three deviations below its mean of 1
        for _ in range(400):
            arm = agent.select()
            agent.update(arm, 1.0 - arm)
        return agent.summary()["pulls"][0]

    assert pulls_of_the_best_arm(0.01) > 200
    assert pulls_of_the_best_arm(1e-9) == 1


# Invariance and the two drivers


@pytest.mark.parametrize("seed", range(4))
def test_choices_do_not_depend_on_the_basis_or_the_units(seed):
    bandit, rng = random_bandit(seed), np.random.default_rng(seed)
    change = rng.normal(size=(4, 4)) * [1e-3, 1, 1e3, 1e6]
    theta = np.linalg.solve(change, bandit.theta)
    other = eb.Bandit(bandit.features @ change, 50 * theta, 50 * bandit.noise_sd)
    assert_array_equal(run(other).trace["it"]["arms"], run(bandit).trace["it"]["arms"])


def test_an_agent_chooses_as_the_simulator_does_when_ranks_differ_between_repeats():
    problem = eb.Scenario(lambda rng: random_bandit(rng, rank=rng.integers(1, 5)))
    result = run(problem, horizon=30)
    bandits, trace = [result.bandit(repeat) for repeat in range(3)], result.trace["it"]
    assert len({np.linalg.matrix_rank(bandit.features) for bandit in bandits}) > 1
    for bandit, arms, rewards in zip(bandits, trace["arms"], trace["rewards"], strict=True):
        agent = eb.Agent(NormFreeIDS(), bandit.features, bandit.noise_sd)
        for arm, reward in zip(arms, rewards, strict=True):
            assert agent.select() == arm
            agent.update(arm, reward)


def test_the_opening_follows_the_state_and_the_available_arms(tmp_path):
    agent = eb.Agent(NormFreeIDS(), [[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1]], 1)
    agent.warm_start([(0, 5.0)] * 20)
    assert agent.select(available=[0, 1]) == 1
    agent.update(1, -9.0)
    assert np.isfinite(agent.summary()["high"]).tolist() == [True, True, True, False]
    assert agent.select(available=[0, 1, 2]) == 0
    assert agent.select() == 3
    agent.save(tmp_path / "agent.json")
    loaded = eb.Agent.load(tmp_path / "agent.json")
    assert loaded.policy == agent.policy
    assert loaded.summary().equals(agent.summary())


def test_the_smallest_eigenvalue_is_zero_until_the_arms_played_span():
    bandit = eb.Bandit([[1, 0, 0], [0, 3, 0]], [1, 1, 1], 0.5)
    states = replay(NormFreeIDS(), bandit, [(0, 1.0), (0, 1.0), (1, 3.0), (0, 1.0)])
    assert_allclose([state.smallest_eigenvalue for state in states], [0, 0, 0, 8, 12])


def test_learning_leaves_the_old_state_as_it_was():
    policy, bandit = NormFreeIDS(), random_bandit(0)
    history = any_order(bandit, 0, steps=3)
    for n, state in enumerate(replay(policy, bandit, history)):
        fresh = replay(policy, bandit, history[:n])[-1]
        assert_array_equal(policy.intervals(state), policy.intervals(fresh))


# Hard input

X = np.array([0.0, 1, 2, 3, 5])
HARD = {
    "one arm": ([[1, 2]], [1, 1], 1),
    "one zero arm": ([[0, 0]], [1, 1], 1),
    "d = 1": ([[1], [-2], [3]], [1], 0.3),
    "fewer arms than dimensions": ([[1, 0, 2, 1], [0, 1, 1, 3]], [1, 1, 0, 1], 0.3),
    "duplicates": ([[1, 0], [1, 0], [0, 1], [0, 1]], [0, 2], [0.3, 0.3, 1, 0.1]),
    "the zero arm is best": ([[1, 0], [0, 0], [0, 1]], [-2, -3], 0.3),
    "the zero arm is worst": ([[0, 0], [1, 0], [0, 1]], [2, 4], 0.3),
    "rank-deficient": (np.c_[X, 2 * X, 0 * X, 1 + 0 * X], [1, 0, 7, -3], 0.3),
    "collinear at 1e9": (np.c_[1e9 + X, 1e9 + 0 * X], [1, -1], 0.3),
    "collinear, rewards of 1e9": (np.c_[1e9 + X, 1e9 - X, 1e9 + X**2], [1, -1, 1], 0.3),
    "columns 1e6 apart": (np.c_[1e6 * X, X**2], [4e-6, -1], 0.1),
    "columns 1e20 apart": (np.c_[1e10 * X, 1e-10 * X**2], [4e-10, -1e10], 0.1),
    "noise 1e-6 to 1e3": (np.c_[1 + 0 * X, X, X**2], [1, 4, -1], [1e3, 1e-6, 1, 1e-3, 1e-6]),
    "one direction at 1e-6, one at 1e3": ([[1, 1], [1, -1]], [5e3, 4e3], [1e-6, 1e3]),
    "long theta": (np.c_[X, X**2], [4e6, -1e6], 1),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_problems_end_on_the_best_arm(name):
    bandit = eb.Bandit(*HARD[name])
    result = run(bandit, horizon=100)
    assert np.mean(bandit.gaps[result.trace["it"]["arms"][:, 50:]] == 0) > 0.9
    for state in result.states("it"):
        low, high = NormFreeIDS().intervals(state)
        assert np.all((low <= bandit.means) & (bandit.means <= high))


@pytest.mark.parametrize("name", [x for x in HARD if "1e" in x])
def test_hard_warm_starts_match_a_fit_at_80_digits(name):
    bandit = eb.Bandit(*HARD[name])
    history = any_order(bandit, 0)
    state = replay(NormFreeIDS(), bandit, history)[-1]
    with mpmath.workdps(80):
        phi, rho = mpmath.matrix(bandit.features.tolist()), bandit.noise_sd.tolist()
        rows = mpmath.matrix([(phi[arm, :] / rho[arm]).tolist()[0] for arm, _ in history])
        targets = mpmath.matrix([mpmath.mpf(y) / rho[arm] for arm, y in history])
        solver = phi * (rows.T * rows) ** -1 * rows.T
        means = np.array([float(x) for x in solver * targets])
        widths = np.array([float(mpmath.norm(solver[a, :])) for a in range(len(rho))])
    assert_allclose(state.widths, widths, rtol=1e-3)
    assert np.all(np.abs(state.means - means) <= 1e-2 * widths)


def test_collinear_arms_are_estimated_well_while_another_is_never_played():
    agent = eb.Agent(NormFreeIDS(), [[1e9, 1e9, 1e9], [1e9 + 1, 1e9, 1e9], [1e9, 1e9 + 1, 1e9]], 1)
    agent.warm_start([(0, 1e9), (1, 1e9 + 2), (0, 1e9 + 1)])
    assert_allclose(agent.summary()["estimate"][:2] - 1e9, [0.5, 2], atol=1e-4)
    assert np.isinf(agent.summary()["high"]).tolist() == [False, False, True]


def test_what_rounding_would_swamp_is_refused():
    with pytest.raises(ValueError, match=r"collinear.*noise_sd"):
        eb.Agent(NormFreeIDS(), [[1e9, 1e9], [1e9 + 1, 1e9]], [1e-6, 1e3])
    agent = eb.Agent(NormFreeIDS(), [[1], [1]], [1e9, 1e-9])
    agent.update(0, 3e8)
    with pytest.raises(ValueError, match=r"collinear.*noise_sd"):
        agent.update(1, 1.0)


@pytest.mark.parametrize(
    "setting", [{"delta": 0}, {"delta": 1}, {"caution": 0}, {"caution": 1.5}, {"caution": np.nan}]
)
def test_bad_settings_are_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        NormFreeIDS(**setting)
