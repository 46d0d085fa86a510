"""Wrong answers to chapter 4's exercises, and unusual right ones."""

import numpy as np

import ebids_lib as eb


def search(centre, S, points=2000, turn=2 * np.pi):
    angles = np.linspace(0, turn, points, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.linalg.norm(centre + circle @ S.T, axis=1).max()


def root(W):
    return np.linalg.cholesky(np.linalg.inv(W))


def wrong_4_2_only_the_ends_of_the_axes(centre, W, size):
    values, vectors = np.linalg.eigh(W)
    return search(centre, size * vectors / np.sqrt(values), points=4)


def wrong_4_2_the_reach(centre, W, size):
    return np.linalg.norm(centre) + size / np.sqrt(np.linalg.eigvalsh(W)[0])


def wrong_4_2_straight_out_from_the_origin(centre, W, size):
    u = centre / np.linalg.norm(centre) if centre.any() else np.array([1, 0])
    return np.linalg.norm(centre) + size * np.sqrt(u @ np.linalg.solve(W, u))


def wrong_4_2_the_root_transposed(centre, W, size):
    return search(centre, size * root(W).T)


def wrong_4_2_the_inverse_of_the_factor(centre, W, size):
    return search(centre, size * np.linalg.inv(np.linalg.cholesky(W)))


def wrong_4_2_half_the_ellipse(centre, W, size):
    return search(centre, size * root(W), turn=np.pi)


def wrong_4_2_a_coarse_search(centre, W, size):
    return search(centre, size * root(W), points=20)


def wrong_4_2_roots_the_size(centre, W, size):
    return search(centre, np.sqrt(size) * root(W))


def wrong_4_2_climbs_to_the_nearest_peak(centre, W, size):
    angles = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    lengths = np.linalg.norm(centre + size * circle @ root(W).T, axis=1)
    i, step = 0, 1 if lengths[1] > lengths[0] else -1
    while lengths[i + step] > lengths[i]:
        i += step
    return lengths[i]


def right_4_2_by_the_widest_shadow(centre, W, size):
    angles = np.radians(np.arange(360))
    u = np.array([np.cos(angles), np.sin(angles)])
    return max(centre @ u + size * np.sqrt(np.sum(u * np.linalg.solve(W, u), axis=0)))


def sweep(problem, guesses, size, policy=eb.EBIDS, record="bounds"):
    return eb.simulate(problem, {f"B = {b}": policy(b) for b in guesses}, record=record, **size)


def wrong_4_3_the_ten_arms(problem, guesses, **size):
    return sweep(eb.scenario("ten_arms"), guesses, size)


def wrong_4_3_the_tasks_guesses(problem, guesses, **size):
    return sweep(problem, [10, 100, 1000, 10_000], size)


def wrong_4_3_sorts_the_guesses(problem, guesses, **size):
    return sweep(problem, sorted(guesses), size)


def wrong_4_3_drops_the_seed(problem, guesses, **size):
    return sweep(problem, guesses, size | {"seed": 0})


def wrong_4_3_records_nothing(problem, guesses, **size):
    return sweep(problem, guesses, size, record=False)


def wrong_4_3_eb_ucb(problem, guesses, **size):
    return sweep(problem, guesses, size, eb.EBUCB)


def wrong_4_3_the_small_penalty(problem, guesses, **size):
    return sweep(problem, guesses, size, lambda b: eb.EBIDS(b, gamma=1 / b**2))


def right_4_3_with_labels_that_sort_backwards(problem, guesses, **size):
    policies = {chr(ord("z") - i): eb.EBIDS(float(guess)) for i, guess in enumerate(guesses)}
    return eb.simulate(problem, policies, record=["arms", "bounds"], **size)


def many_passes(B, slip=None, base=eb.EBIDS, **settings):
    """EBIDS with the limit of the passes, but for the slip named."""

    class Mine(base):
        def bound(self, state):
            zetas = {"fixed": self.delta, "falling": 1 / state.t**2}
            noise = eb.formulas.noise_radius(state.log_det, zetas.get(slip, min(zetas.values())))
            start = eb.formulas.ellipsoid_reach(state.theta, noise, state.smallest_eigenvalue)
            q = (self.gamma / state.smallest_eigenvalue) ** (1 if slip == "no root" else 0.5)
            safe = q != 1 if slip == "rounding" else q < 1
            limit = np.divide(start, 1 - q, out=np.full(np.shape(q), np.inf), where=safe)
            if slip == "phase two" and state.t <= self.bound_steps:
                return self.hat_bound(state)
            if slip == "phase one" and state.t > self.bound_steps:
                return self.tilde_bound(state)
            if slip == "no tilde":
                return np.where(safe, limit, self.tilde_bound(state))
            cap = self.hat_bound(state) if slip == "hat" else self.tilde_bound(state)
            return np.minimum(limit, cap)

    return Mine(B, **settings)


def wrong_4_4_a_fixed_delta(B):
    return many_passes(B, "fixed")


def wrong_4_4_only_one_over_t_squared(B):
    return many_passes(B, "falling")


def wrong_4_4_no_root_in_the_slope(B):
    return many_passes(B, "no root")


def wrong_4_4_a_slope_just_above_one(B):
    return many_passes(B, "rounding")


def wrong_4_4_only_in_phase_two(B):
    return many_passes(B, "phase two")


def wrong_4_4_the_limit_even_if_larger(B):
    return many_passes(B, "no tilde")


def wrong_4_4_hat_for_tilde(B):
    return many_passes(B, "hat")


def wrong_4_4_the_pages_guess(B):
    return many_passes(100)


def wrong_4_4_only_in_phase_one(B):
    return many_passes(B, "phase one")


def wrong_4_4_does_away_with_phase_one(B):
    return many_passes(B, bound_steps=0)


def wrong_4_4_a_subclass_of_eb_ucb(B):
    return many_passes(B, base=eb.EBUCB)


def right_4_4_by_solving_for_the_fixed_point(B):
    class Mine(eb.EBIDS):
        def bound(self, state):
            noise = np.sqrt(state.log_det + 2 * np.log(max(1 / self.delta, state.t**2)))
            scale = np.sqrt(state.smallest_eigenvalue)
            top = scale * np.linalg.norm(state.theta, axis=-1) + noise
            limit = top / np.maximum(scale - np.sqrt(self.gamma), 1e-100)
            return np.minimum(self.tilde_bound(state), limit)

    return Mine(B)
