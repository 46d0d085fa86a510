"""What the hour's page says."""

import numpy as np

import ebids_lib as eb


def pin_the_study(result):
    means = result.summary()["mean"]
    assert round(means["IDS-UCB (oracle)"]) == 76 and means.iloc[:5].idxmin() == "EBIDS"
    assert round(means["EBIDS"] / means["IDS-UCB"], 2) == 0.25


def pin_the_terms_of_the_radius(problem):
    policy, true_bias = eb.IDSUCB(100), 0.2**0.5 * problem.theta_norm
    record = {"radius": lambda step: step.policy.radius(step.state)}
    radii = eb.simulate(problem, {"it": policy}, repeats=10, record=record).trace["it"]["radius"]
    noise = radii[:, -1].mean() - 0.2**0.5 * 100
    assert (round(0.2**0.5 * 100), round(true_bias, 1), round(noise)) == (45, 2.6, 8) and noise < 8
    assert round((noise + 0.2**0.5 * 100) / (noise + true_bias)) == 5


def pin_the_two_planes(wasteful, mixing):
    assert [round(regret[-1]) for regret in wasteful.regret.values()] == [116, 14]
    ebids, ebucb = (regret[-1] for regret in mixing.regret.values())
    assert round(ebids / ebucb) == 3
    policy = mixing.policies["EBIDS"]
    run = eb.simulate(mixing.bandit, mixing.policies, horizon=11, repeats=1, record=True)
    state = run.states("EBIDS")[10]
    assert np.round([policy.hat_bound(state), policy.tilde_bound(state)], 1).tolist() == [9.7, 3.9]
    assert policy.bound_information(state).argmax() == mixing.bandit.gaps.argmax() == 2
    assert run.trace["EBIDS"]["arms"][0, 10] == 2


def pin_the_sheets_formulas_play_as_ebids(result):
    """Follow the sheet line by line, through both phases."""
    bandit, B, gamma, alpha, T_B = result.bandit(0), 100, 0.2, 0.5, 50
    run = eb.simulate(bandit, {"it": eb.EBIDS(B)}, horizon=80, repeats=1, record=True).trace["it"]
    phi, rho = bandit.features, bandit.noise_sd
    W, total, tilde = gamma * np.eye(5), np.zeros(5), B
    for t, (arm, reward) in enumerate(zip(run["arms"][0], run["rewards"][0], strict=True), 1):
        theta, (values, vectors) = np.linalg.solve(W, total), np.linalg.eigh(W)
        widths = np.sqrt(np.vecdot(phi, np.linalg.solve(W, phi.T).T))
        noise = np.sqrt(-2 * np.log(min(0.001, 1 / t**2)) + np.log(values / gamma).sum())
        hat = min(B, np.linalg.norm(theta) + (noise + gamma**0.5 * B) / values[0] ** 0.5)
        tilde = min(tilde, np.linalg.norm(theta) + (noise + gamma**0.5 * hat) / values[0] ** 0.5)
        radius = noise + gamma**0.5 * (hat if t <= T_B else tilde)
        leader = np.argmax(phi @ theta + radius * widths)
        gaps = (phi[leader] - phi) @ theta + radius * (widths[leader] + widths)
        pulled = W + np.einsum("ai,aj,a->aij", phi, phi, rho**-2)
        gains = np.log(widths[leader] / np.sqrt(phi[leader] @ np.linalg.inv(pulled) @ phi[leader]))
        if t <= T_B:
            bound_gains = 0.5 * np.log1p((phi @ vectors[:, 0]) ** 2 / (rho**2 * values[0]))
            gains = alpha * bound_gains + (1 - alpha) * gains
        if t > 5:  # until then the weakest direction is not unique
            assert np.argmin(gaps**2 / gains) == arm
        W, total = pulled[arm], total + phi[arm] * reward / rho[arm] ** 2
