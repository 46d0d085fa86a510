# %% [markdown]
# # 7. The regret bounds, with their constants
#
# What does the theory promise someone who runs EBIDS for 500 steps?
#
# The paper has three propositions. The first caps the regret of the first phase. The second says
# that this phase brings the norm bound close to $B^\ast$. The third caps the regret afterwards,
# without $B$. The paper states the two regret bounds as rates, as is usual; the numbers that we put
# in them are ours. You will learn
#
# - how to prove an IDS regret bound from two caps, one on the ratio and one on the information;
# - how far the bound lies above the measured regret, and which steps give most away;
# - where the constants $\kappa, c_0, h_0, u_0, u_1, w_0, w_1, b_0, b_1, b_2$ come from;
# - what $\alpha$ and $T_B$ the theory asks for, and what is enough in practice.
#
# Equations numbered (6.x) are in [chapter 6](06_lemmas.ipynb).

# %%
from dataclasses import replace

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull

import ebids_lib as eb
from ebids_lib import Array, theory

eb.plots.use_style()

# %% [markdown]
# ## A problem in seven numbers
#
# The theory sees a bandit only through its dimension $d$, the least and greatest feature lengths $L$
# and $U$, the noise levels $\rho_{\min}$ and $\rho_{\max}$, the norm $B^\ast$, and $\kappa$. As
# before, $M = U^2/\rho_{\min}^2$, and $\lambda_t$ is the smallest eigenvalue of $W_t$.

# %%
small = eb.small_example()
s = theory.Setting.of(small)
print(f"d = {s.d}, L = {s.shortest:g}, U = {s.longest:g}, ρ from {s.rho_min:g} to {s.rho_max:g}")
print(f"B* = {s.theta_norm:g}, κ = {s.kappa:.2f}, M = {s.weight:g}")

# %% [markdown]
# Only $\kappa$ takes work. By (6.10), $\sqrt\kappa$ is the least, over all directions, of how far the
# points $\pm\phi(a)/\rho(a)$ reach. That is the radius of the largest ball inside their convex hull.

# %%
points = small.features / small.noise_sd[:, None]
points = np.vstack([points, -points])
hull = ConvexHull(points)
assert np.isclose(np.min(hull.equations[:, -1] ** 2), s.kappa)  # distances to the faces

_, ax = plt.subplots(figsize=(5.5, 3.8))
ax.fill(*points[hull.vertices].T, color="0.88", label="convex hull")
ax.plot(*points.T, "o", label=r"$\pm\phi(a)/\rho(a)$")
eb.plots.ellipse(
    ax, [0, 0], np.sqrt(s.kappa) * np.eye(2), color="C1", label=r"radius $\sqrt{\kappa}$"
)
ax.set(xlabel="coordinate 1", ylabel="coordinate 2", aspect="equal", xlim=(-4, 4))
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown]
# If the features do not span $\mathbb{R}^d$, the hull is flat and $\kappa = 0$. The library works in
# their span, where $\kappa > 0$, and `Setting.of` measures $d$ and $B^\ast$ there too.
#
# ## Proposition 1: the first phase
#
# Assume $L > 0$ and $B \ge B^\ast$. As in (4.8), let $E_\delta$ be the event that Theorem 2's
# ellipsoid, built on the true norm $B^\ast$ at level $\delta$, holds $\theta^\ast$ at every step. Its
# probability is at least $1 - \delta$.
#
# EBIDS uses the level $\zeta_t = \min(\delta, 1/t^2) \le \delta$, which only widens the ellipsoid. So
# on $E_\delta$ both $\hat B_t$ and $\tilde B_t$ are at least $B^\ast$, and no gap exceeds its
# estimate. Theorem 1 then applies, and we need caps on $\sum_t I_t$ and on $\Psi_t$.
#
# **The information** is capped by (6.12): it is at most $\bar\Gamma_T/2$, where
# $\bar\Gamma_T = d\log(1 + TM/(d\gamma))$.
#
# **The ratio.** IDS plays the arm of lowest ratio, so any one arm gives a cap. Take the leader, the
# arm that EB-UCB would play, with width $w$ and noise level $\rho$. Write $\beta_t$ for the squared
# radius in use. The leader's gap estimate is $2\sqrt{\beta_t}\, w$, and its $I^{\text{EB-UCB}}$ is
# $\frac12\log(1 + w^2/\rho^2)$.
#
# Let $m = \max(U^2/\gamma, \rho_{\max}^2)$. Then $\rho^2 \le m$, and $w^2 \le m$ by (6.7). Since
# $\log(1 + z) \ge z/2$ on $[0, 1]$, that gain is at least $w^2/(4m)$. BAM keeps a share $1 - \alpha$
# of it, and $w$ cancels:
#
# $$
# \Psi_t(A_t) \le \frac{4\beta_t w^2}{(1-\alpha)\, w^2/(4m)} = \frac{16\, m\, \beta_t}{1-\alpha}.
# \tag{7.1}
# $$
#
# The constant $16m$ is the paper's. The $8C$ of [chapter 2](02_ids_review.ipynb) is a little smaller,
# and would serve as well.
#
# **The radius.** If the norm bound in use is at most $b$, then by (6.8), for all $t \le T$,
#
# $$
# \beta_t \le \bar\beta_T(b) := \left(\sqrt{2\log(1/\zeta_T) + \bar\Gamma_{T-1}} + \sqrt\gamma\, b\right)^2 .
# \tag{7.2}
# $$
#
# > **Proposition 1, with constants.** On $E_\delta$, the pseudo-regret obeys (7.3) for all
# > $T \le T_B$.
#
# $$
# \sum_{t=1}^T \Delta(A_t) \le \sqrt{\frac{8\, m\, T\, \bar\beta_T(B)\, \bar\Gamma_T}{1-\alpha}} .
# \tag{7.3}
# $$
#
# This is Theorem 1 with the three caps put in. Both $\bar\beta_T$ and $\bar\Gamma_T$ grow like $d\log T$,
# so we have the paper's rate, $d\sqrt{T}\log T$.
#
# For the *expected* regret, apply Theorem 2 at each step with that step's own level. The estimates
# fail at step $t$ with chance at most $\zeta_t$, these chances add up to at most $2\sqrt\delta$, and no
# gap exceeds $2UB^\ast$. So add $4UB^\ast\sqrt\delta$ to (7.3).

# %%
policy = eb.EBIDS(100)  # α = 0.5, T_B = 50, γ = 0.2, δ = 0.001
T, gamma = policy.bound_steps, policy.gamma
Gamma = s.d * np.log1p(np.arange(T + 1) * s.weight / (s.d * gamma))
zeta, m = min(policy.delta, 1 / T**2), max(s.longest**2 / gamma, s.rho_max**2)
beta = (np.sqrt(2 * np.log(1 / zeta) + Gamma[T - 1]) + np.sqrt(gamma) * policy.norm_bound) ** 2
bound = np.sqrt(8 * m * T * beta * Gamma[T] / (1 - policy.alpha))

assert np.isclose(bound, theory.regret_bound(s, policy, T))
print(f"the bound after {T} steps of the small example: {bound:,.0f}")
print(f"always playing the worst arm would cost {T * small.gaps.max():.0f}")

# %% [markdown]
# The bound is true, but at this horizon it is above what any policy could lose. That is common for
# worst-case bounds, and we will see when this one starts to be informative.
#
# ### Two steps that differ from the paper's proof
#
# The paper caps $\sum_t I_t^B$ with the printed Lemma 2, and then Lemma 3 from a step $T_0$ onwards.
# Lemma 3 needs $c > 0$. There $c = \sum_{t \le T_0}\omega_t - d(M - \gamma)$, and $T_0$ is the last step
# at which this is at most zero. The repaired lemma and a later $T_0$ would mend that route, but (6.12)
# is shorter.
#
# The paper also simplifies (7.2) with $(y + z)^2 \le 2y^2 + 2z^2$, and loses a factor 2 on the term in
# $\log(1/\zeta_T)$. The rate is unharmed, but the printed cap can be too low. Here it is after one
# pull, with a tiny $\delta$ and a $B$ chosen to make $y$ and $z$ nearly equal:

# %%
axes = eb.Bandit(np.eye(5), np.ones(5), noise_sd=1)
wary = eb.EBIDS(np.sqrt(2 * np.log(1e10)), gamma=1, delta=1e-10)
second_step = wary.learn(wary.start(axes.features, axes.noise_sd), arm=0, reward=1.0)
print(f"β at t = 2: {wary.radius(second_step) ** 2:.1f}")
for label, as_printed in (("printed cap", True), ("cap (7.2)", False)):
    print(
        f"{label}: {theory.beta_cap(theory.Setting.of(axes), wary, 2, as_printed=as_printed):.1f}"
    )

# %% [markdown]
# ## Proposition 3: the second phase
#
# We take the third proposition next, because its proof is the same. After step $T_B$ the gain is
# $I^{\text{EB-UCB}}$ alone, so the factor $1 - \alpha$ goes. The norm bound is $\tilde B_t$, which
# never rises.
#
# > **Proposition 3, with constants.** On $E_\delta$, if $\tilde B_{T_B+1} \le b$, then (7.4) holds
# > for all $T > T_B$.
#
# $$
# \sum_{t=T_B+1}^T \Delta(A_t) \le \sqrt{8\, m\, (T - T_B)\, \bar\beta_T(b)\, \bar\Gamma_T} .
# \tag{7.4}
# $$
#
# The whole regret is at most (7.3) at $T_B$ plus (7.4). One may always take $b = B$. One may also take
# the value of $\tilde B_{T_B+1}$ that the run has produced. The paper takes $b = (1+g)B^\ast$, which
# Proposition 2 will supply, and then $B$ is gone from (7.4).
#
# Four points need care when you compare this with the printed version.
#
# - **The arm.** The paper's proof sums the gaps of the leader, but Algorithm 2 plays the arm of lowest
#   ratio. The comparison that led to (7.1) closes this gap.
# - **The constant.** The printed rate is $d\, U\rho_{\max}(1+g)B^\ast\sqrt{T}\log T$. It is right in $T$
#   for a fixed problem, but its hidden constant depends on $\gamma$ and on the problem's scale
#   (Exercise 7.1). The line before it in the paper's proof shows this dependence, as (7.4) does.
# - **$B$ is still there.** The first phase is counted as a constant. That constant grows with $B$, and
#   so does the $T_B$ that Proposition 2 asks for.
# - **Expectation.** The bound holds on $E_\delta$. Off it, one bad step can pull the running minimum
#   $\tilde B_t$ below $B^\ast$ for good, so the argument with $\zeta_t$ does not carry over. For a cap
#   on the expected regret, add $2UB^\ast\delta\,(T - T_B)$ as well as the first phase's
#   $4UB^\ast\sqrt\delta$ (`expected=True`). Then $b$ must be fixed in advance, not read from the run.
#
# ## The bounds beside measured regret
#
# We run EBIDS on 30 draws of the paper's ten-arm scenario. Each draw has its own constants, and so its
# own bound. We draw it for $b = B$, and for the *learnt* $b = \tilde B_{T_B+1}$ of that run.

# %%
problem = eb.scenario("ten_arms")
result = eb.simulate(problem, {"EBIDS": policy}, horizon=4000, repeats=30, record=True)
regret, trace = result.regret["EBIDS"], result.trace["EBIDS"]
bandits = [result.bandit(run) for run in range(30)]
settings = [theory.Setting.of(bandit) for bandit in bandits]

learnt = trace["bounds"][:, policy.bound_steps]  # B̃ at t = T_B + 1


def caps(horizon: Array | int, bounds: Array) -> Array:
    """(7.3) + (7.4) for each draw, with its own b."""
    pairs = zip(settings, bounds, strict=True)
    return np.array([theory.regret_bound(setting, policy, horizon, b) for setting, b in pairs])


# %%
horizons = np.geomspace(1, 1e7, 141).round()
with_B, with_learnt = caps(horizons, np.full(30, policy.norm_bound)), caps(horizons, learnt)
worst = np.outer([bandit.gaps.max() for bandit in bandits], horizons)

_, ax = plt.subplots()
eb.plots.band(ax, with_B, horizons, label="bound with $b = B$", color="#332288")
eb.plots.band(ax, with_learnt, horizons, label="bound with $b$ learnt", color="#009E73")
eb.plots.band(ax, worst, horizons, label="always the worst arm", color="0.5")
eb.plots.band(ax, regret, label="EBIDS, measured", **eb.plots.style("EBIDS"))
ax.axvline(policy.bound_steps, color="black", linestyle=":", label="end of the first phase")
ax.set(xscale="log", yscale="log", xlabel="horizon $T$", ylabel="pseudo-regret (mean, 95% band)")
ax.legend(loc="lower right")
plt.show()


# %%
def show(label: str, samples: Array, digits: int = 0) -> None:
    """Print a mean over runs, with the half-width of its 95% interval."""
    mean, _, _, high = eb.mean_interval(samples)
    print(f"{label:44} {mean:9,.{digits}f} ± {high - mean:,.{digits}f}")


assert theory.Inequality(regret[:, 49::50], caps(np.arange(50, 4001, 50), learnt))
show("T at which the bound beats the worst arm", horizons[np.argmax(with_learnt < worst, axis=1)])
show("what learning b divides it by, at T = 10⁷", with_B[:, -1] / with_learnt[:, -1], 1)
growth = regret[:, 3999] / regret[:, 999], caps(4000, learnt) / caps(1000, learnt)
show("measured exponent of T, from 1,000 to 4,000", np.log(growth[0]) / np.log(4), 2)
show("the same for the bound", np.log(growth[1]) / np.log(4), 2)

# %% [markdown]
# Learning the norm bound improves the guarantee about threefold in the long run. Even so, it takes
# tens of thousands of steps before the guarantee beats that of the worst possible policy.
#
# Measured regret grows more slowly than $\sqrt T$. That is no contradiction: the bound must cover
# problems whose gaps shrink with the horizon, while each of ours has fixed gaps. The bound's own
# exponent is below $\frac12$ over this range only because the first phase's fixed cost still counts.
#
# Where does the slack come from? We follow the proof's chain at $T = 500$, one phase at a time.

# %%
played = trace["arms"][..., None]
estimates, gains = (np.take_along_axis(trace[x], played, -1)[..., 0] for x in ("gaps", "gains"))
gaps = np.array([bandit.gaps[arms] for bandit, arms in zip(bandits, trace["arms"], strict=True)])
phases = [
    theory.theorem1(gaps[:, p], estimates[:, p], gains[:, p]) for p in (slice(50), slice(50, 500))
]
assert all(phases)

show("pseudo-regret", regret[:, 499])
show("sum of the gap estimates", estimates[:, :500].sum(1))
show("Theorem 1, with the run's own Ψ and I", sum(phase.large[:, -1] for phase in phases))
show("(7.3) + (7.4), with b learnt", caps(500, learnt))

# %% [markdown]
# Cauchy–Schwarz, the step inside Theorem 1, costs little. The two large losses are that the gap
# estimates are pessimistic, and that the caps allow for the worst arm and the widest interval at
# every step.
#
# ## Proposition 2: the bound comes close to the truth
#
# > **Proposition 2.** Let $B^\ast > 0$, and fix a tolerance $g > 0$. Under Assumptions 1 to 3 below,
# > on $E_\delta$, $B^\ast \le \tilde B_t \le (1+g)B^\ast$ for all $t > T_B$.
#
# The assumptions are made of constants that arise in the proof, so we give the proof first. It follows
# the paper's. The plan: while the ellipsoid is long, BAM keeps buying some $I^B$. That makes
# $\lambda_t$ grow like $(\log t)^2$, while $\beta_t$ grows only like $\log t$, so the ellipsoid cannot
# stay long.
#
# Below, $\beta_t$ is built on $\hat B_t$, and $r = (1-\alpha)/\alpha$. The paper's constants $w_0, w_1$
# and $b_0, b_1, b_2$ have nothing to do with the width $w$ or the bound $b$.
#
# **Step 1: it is enough that the ellipsoid is small once.** Its longest semi-axis is
# $\ell_t = \sqrt{\beta_t/\lambda_t}$, and on $E_\delta$ the estimate is within $\ell_t$ of
# $\theta^\ast$. Hence
#
# $$
# B^\ast \le \tilde B_t \le B^\ast + 2\ell_\tau \qquad\text{for all } \tau \le t .
# \tag{7.5}
# $$
#
# We are done if $\ell_t \le gB^\ast/2$ at some $t \le T_B + 1$. Suppose not. Then
# $\lambda_t/\beta_t < 4/(gB^\ast)^2$ throughout, and we look for a contradiction.
#
# **Step 2: each pull makes some progress.** Lemma 1 needs three ingredients.
#
# - The played arm has $\hat\Delta_t^2 \ge 4\beta_t L^2 / (t(\gamma + M))$, by (6.11) and (6.7).
# - Every arm has $\hat\Delta_t \le 2U(\lVert\hat\theta_t\rVert + \ell_t) \le 2U(B^\ast + 2\ell_t)$,
#   and so $\hat\Delta_t^2 \le 8U^2(2B^{\ast 2} + 3\ell_t^2)$, as
#   $2B^\ast\ell_t \le B^{\ast 2} + \ell_t^2$.
# - Some arm has $I_t^B \ge 1/(2\lambda_t(1/\kappa + 1/\gamma))$, by (6.10) and
#   $\log(1+z) \ge z/(1+z)$.
#
# Put into (6.2), they give
#
# $$
# I_t^B(A_t) + r I_t^{\text{EB-UCB}}(A_t) \ge \frac{c_0}{t\,(12 + 8B^{\ast 2}\lambda_t/\beta_t)},
# \qquad c_0 = \frac{L^2}{U^2(\gamma + M)(1/\kappa + 1/\gamma)} .
# \tag{7.6}
# $$
#
# By our supposition the right side is at least $c/t$, where $c = c_0/(12 + 32/g^2)$.
#
# **Step 3: add up the progress.** Let $x = \log T_B$, and split the phase at
# $n = \lfloor\sqrt{T_B}\rfloor$. For $T_B \ge 4$, the sum of $1/t$ is at least $x/2 - \log 2$ over the
# early part and $x/2 - 1$ over the late part. By (6.12), the first $k$ values of
# $2I^{\text{EB-UCB}}$ add up to at most $d\log k + G$, where $G = d\log(1 + M/\gamma)$. Finally
# $\omega_t \ge 2\lambda_t I_t^B$, by (5.3) and $\log(1+z) \le z$. Here $\lambda_t$ is at least $\gamma$ in
# the early part and $\lambda_{n+1}$ in the late part. So summing (7.6) gives
#
# $$
# \sum_{t \le n}\omega_t \ge \gamma\,(u_1 x - u_0), \qquad
# \sum_{n < t \le T_B}\omega_t \ge \lambda_{n+1}(w_1 x - w_0),
# \tag{7.7}
# $$
#
# $$
# u_0 = 2c\log 2 + rG, \qquad u_1 = c - \frac{rd}{2}, \qquad w_0 = 2c + rG, \qquad w_1 = c - rd .
# $$
#
# **Step 4: use Lemma 2 twice.** Write it as $\lambda_{T+1} \ge \gamma - D + p\sum_t\omega_t$. The
# repaired lemma has $D = M\log d$ and $p = (1 - 1/e)/d$; the printed one has $D = M$ and $p = 1/d$.
# The early part gives $\lambda_{n+1} \ge F := \gamma - D + p\gamma(u_1 x - u_0)$. The two parts together
# give $\lambda_{T_B+1} \ge F + p\lambda_{n+1}(w_1 x - w_0)$. So, provided that $F \ge 0$,
#
# $$
# \lambda_{T_B+1} \ge F \cdot \bigl(1 + p\,(w_1 x - w_0)\bigr) =: b_2 x^2 + b_1 x + b_0 .
# \tag{7.8}
# $$
#
# (If $w_1 x - w_0$ is negative, this follows from $\lambda_{T_B+1} \ge \lambda_{n+1} \ge F$ instead.)
# Multiplying out defines $b_0$, $b_1$ and $b_2 = \gamma p^2 u_1 w_1$. With the printed $D$ and $p$ they are the paper's.
#
# **Step 5: a square outgrows a line.** From (7.2), $\beta_{T_B+1} \le (2d + 8)x + h_0$, where
#
# $$
# h_0 = 8\log\tfrac54 + 4\log\tfrac1\delta + 2G + 2\gamma B^2 .
# $$
#
# Divide (7.8) by this. As $x \ge 1$, the quotient $\lambda_{T_B+1}/\beta_{T_B+1}$ is at least
# $(b_2 x - \lvert b_0\rvert)/(h_0 + 2d + 8) - \lvert b_1\rvert/(2d + 8)$. The assumptions make that
# at least $4/(gB^\ast)^2$, which is the contradiction. ∎
#
# | | It asks that | Why |
# |---|---|---|
# | Assumption 1 | $B \ge B^\ast$ | the first ellipsoid must be valid |
# | Assumption 2 | $T_B \ge 4$, and (7.9) | step 5 |
# | Assumption 3 | $1 - \alpha < c/(d + c)$ | it makes $w_1$, $u_1$ and $b_2$ positive |
#
# $$
# \log T_B \ge \frac{h_0 + 2d + 8}{b_2}
# \left(\frac{4}{(gB^\ast)^2} + \frac{\lvert b_1\rvert}{2d + 8} + \frac{\lvert b_0\rvert}{h_0 + 2d + 8}\right).
# \tag{7.9}
# $$
#
# Step 4 assumed $F \ge 0$, a point that the paper leaves implicit. By (7.9),
# $x > (\lvert b_1\rvert + \lvert b_0\rvert)/b_2$, which with $x \ge 1$ is beyond both roots of (7.8).
# Both factors rise with $x$, so both are positive there.
#
# The paper allows equality in Assumption 3. We do not, as then $b_2 = 0$ and (7.9) divides by zero.
#
# So Proposition 2 is proved, with the repaired Lemma 2 and a strict Assumption 3. First we check the
# steps that a run can test, with $\alpha$ close to 1 so that (7.6) leans on $I^B$. In order,
# they are (7.1), (7.2), the two sides of (7.5), and (7.6).

# %%
eager = eb.EBIDS(100, alpha=1 - 1e-7)
runs = eb.simulate(problem, {"EBIDS": eager}, horizon=100, repeats=10, record=True)
steps = [theory.proof_steps(settings[run], eager, runs.states("EBIDS", run)) for run in range(10)]
for name in ("ratio", "beta", "tilde_floor", "tilde_cap", "bound_progress"):
    checks = [run[name] for run in steps]
    closest = max(np.max(check.small / check.large) for check in checks)
    print(f"{name:15} holds: {all(checks)}, largest small/large {closest:.2g}")

# %% [markdown]
# Step 2 is by far the loosest, and every later constant is built on it.
#
# ## What the theory asks for
#
# Take the first ten-arm draw and $g = 1$, which asks only that $\tilde B_t \le 2B^\ast$. We put
# $1 - \alpha$ at half of what Assumption 3 allows.


# %%
def requirements(
    setting: theory.Setting,
    policy: eb.EBIDS,
    g: float,
    share: float = 0.5,
    as_printed: bool = False,
) -> theory.Requirements:
    """Proposition 2's constants, when 1 − α is this share of what Assumption 3 allows."""
    margin = theory.proposition2(setting, policy, g).alpha_margin
    return theory.proposition2(
        setting, replace(policy, alpha=1 - share * margin), g, as_printed=as_printed
    )


printed, repaired = (
    requirements(settings[0], policy, 1, as_printed=flag) for flag in (True, False)
)
print(f"κ = {settings[0].kappa:.3f}\n{'':16}{'printed':>10}{'repaired':>10}")
for name in printed._fields[:-1]:
    print(f"{name:16}{getattr(printed, name):10.2g}{getattr(repaired, name):10.2g}")

# %%
needs = [requirements(s, policy, 1) for s in settings]
before = np.array([requirements(s, policy, 1, as_printed=True).log_bound_steps for s in settings])
log_steps = np.array([need.log_bound_steps for need in needs])
rows = {"1 − α below": [need.alpha_margin for need in needs], "log T_B above": log_steps}
print("over the 30 draws:     least   median  greatest")
for label, values in (rows | {"repaired / printed": log_steps / before}).items():
    print(f"{label:19}", *(f"{value:8.2g}" for value in np.quantile(values, [0, 0.5, 1])))
met = theory.proposition2(settings[0], policy, 1).assumptions
print("the paper's α and T_B meet Assumptions 1, 2, 3:", met)

# %% [markdown]
# Read that carefully: it is the *logarithm* of $T_B$ that has about fifteen digits. The repair to
# Lemma 2 multiplies it here by about $1/(1 - 1/e)^2 = 2.5$, which hardly matters at this size.
# Proposition 2 shows that a long enough first phase exists. It is not advice on how to choose one,
# and the paper does not use it as such.

# %%
PROBLEMS = {
    "ten arms": settings[0],
    "twenty arms": theory.Setting.of(eb.scenario("twenty_arms").draw(np.random.default_rng(0))),
    "small example": theory.Setting.of(small),
    "two axes, unit noise": theory.Setting.of(eb.Bandit(np.eye(2), [3, 4], 1)),
}


# %%
def draw_requirements(
    fig: Figure, problem: str, g: float, B: float, gamma: float, share: float
) -> None:
    setting, policy, grid = PROBLEMS[problem], eb.EBIDS(B, gamma=gamma), np.geomspace(0.1, 100, 25)
    need = requirements(setting, policy, g, share)
    fig.set_layout_engine("none")  # fixed margins redraw faster
    margins = {"left": 0.11, "right": 0.98, "bottom": 0.15, "top": 0.91, "wspace": 0.33}
    left, right = fig.subplots(1, 2, gridspec_kw=margins)
    for label, as_printed in (("printed", True), ("repaired", False)):
        needs = [requirements(setting, policy, x, share, as_printed) for x in grid]
        right.loglog(grid, [x.log_bound_steps for x in needs], label=f"{label} Lemma 2")
    left.loglog(grid, [x.alpha_margin for x in needs], color="0.4")
    for ax, value, label, title in (
        (left, need.alpha_margin, "largest 1 − α", "Assumption 3: 1 − α <"),
        (right, need.log_bound_steps, "least log T_B", "Assumption 2: log T_B ≥"),
    ):
        ax.plot(g, value, "ko")
        ax.minorticks_off()
        ax.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
        ax.set(xlabel="tolerance g", ylabel=label)
        ax.set_title(f"{title} {value:.1e}", y=1)
        ax.locator_params("y", numticks=5)
        ax.yaxis.set_major_formatter("{x:.0e}")
    right.legend(loc="upper right")


draw_requirements(plt.figure(figsize=(7.5, 3.4)), "ten arms", g=1, B=100, gamma=0.2, share=0.5)
plt.show()

# %% [markdown]
# **Things to try**
#
# - Multiply $B$ by 10. Why does $\log T_B$ grow about a hundredfold, while $\alpha$ is unaffected?
# - Use nearly all of the margin on $1 - \alpha$. Which constant is heading for zero?
# - Choose the friendliest problem and settings you can. Does $\log T_B$ ever fall below 20?
# - Add `theory.Setting.of` a bandit of your own to `PROBLEMS`, and run the next cell again.

# %%
requirements_explorer = eb.widgets.Explorer(
    draw_requirements,
    {
        "problem": widgets.Dropdown(options=list(PROBLEMS), value="small example"),
        "g": widgets.FloatLogSlider(1, min=-1, max=2, description="tolerance g"),
        "B": widgets.FloatLogSlider(100, min=1, max=4, description="assumed bound B"),
        "gamma": widgets.FloatLogSlider(0.2, min=-2, max=1, description="penalty γ"),
        "share": widgets.FloatSlider(
            0.5, min=0.01, max=0.99, step=0.01, description="(1 − α) / margin"
        ),
    },
    figsize=(7.5, 3.4),
)
requirements_explorer

# %% [markdown]
# ## What works
#
# How long must the first phase really be? One long first phase answers this for every $T_B$ at once,
# since $\tilde B_{T_B+1}$ depends only on the steps before it. The largest $\alpha$ here meets
# Assumption 3 on all 30 draws.

# %%
alphas = {"0.1": 0.1, "0.5": 0.5, "0.9": 0.9, "1 − 10⁻⁷": eager.alpha}
assert all(theory.proposition2(s, eager, 1).assumptions[2] for s in settings)
long_phase = eb.simulate(
    problem,
    {f"α = {name}": eb.EBIDS(100, alpha=alpha, bound_steps=1001) for name, alpha in alphas.items()},
    horizon=1001,
    repeats=30,
    record={"tilde": lambda step: step.policy.tilde_bound(step.state)},
)
ratios = {label: x["tilde"][:, 1:] / problem.theta_norm for label, x in long_phase.trace.items()}
assert all(ratio.min() >= 1 for ratio in ratios.values())

# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.8))
for (label, ratio), colour in zip(ratios.items(), plt.cm.viridis([0, 0.3, 0.6, 0.85]), strict=True):
    eb.plots.band(left, ratio, color=colour, label=label)
    eb.plots.band(right, long_phase.regret[label], color=colour)
left.axhline(2, color="black", linestyle=":", label="target for $g = 1$")
left.set(xscale="log", xlim=(10, 1000), ylim=(1, 7), xlabel="$T_B$")
left.set_ylabel(r"$\tilde B_{T_B+1}/B^*$ (mean, 95% band)")
right.set(xscale="log", xlim=(10, 1000), xlabel="$T_B$", ylabel="pseudo-regret of the first phase")
fig.legend(loc="outside lower center", ncols=5)
plt.show()

# %%
print("runs of 30 with B̃ ≤ 2B* after T_B =   50  200 1000     regret by step 1000")
for label, ratio in ratios.items():
    counts = "".join(f"{np.sum(ratio[:, T - 1] <= 2):5}" for T in (50, 200, 1000))
    show(f"{label:35}{counts}", long_phase.regret[label][:, 999])

# %% [markdown]
# The proposition's message is borne out: a larger $\alpha$ and a longer phase both tighten the bound.
# With $\alpha$ as the theory wants it, a few hundred steps reach the target in most runs.
#
# But a tight bound is only a means. Chasing it costs regret, as the right panel shows. The paper's
# $\alpha = 0.5$ and $T_B = 50$ seldom reach $2B^\ast$ and do not need to: they bring $B$ down from 17
# times $B^\ast$ to about 3 times, and from then on no regret is spent on the bound.

# %%
show("B̃ / B* after the paper's first phase", ratios["α = 0.5"][:, 49], 1)
show("its regret by step 1000, with T_B = 50", regret[:, 999])
assert round(policy.norm_bound / problem.theta_norm) == 17

# %% [markdown]
# ## Takeaways
#
# - A cap on the ratio and a cap on the information make a regret bound. Both phases of EBIDS have
#   one of order $d\sqrt T\log T$, and neither needs Lemma 2.
# - Like most worst-case bounds, it is far above the real regret at $T = 500$. Its value is the rate,
#   and the way it shows which quantities matter.
# - The second phase depends on $B$ only through $\tilde B_{T_B+1}$. The first phase still pays for it.
# - Proposition 2 holds after two small repairs, but asks for a $T_B$ that no one could run. Choose
#   $\alpha$ and $T_B$ by experiment.
#
# ## Exercises
#
# ### Exercise 7.1 (derivation): a change of units
#
# Measure rewards in cents instead of dollars, so that $\theta^\ast$, $B$ and every $\rho(a)$ grow by a
# factor $k = 100$. How must $\gamma$ change for EBIDS to play the same arms? How do the regret, the
# bound (7.3) and the product $U\rho_{\max}B^\ast$ of the printed Proposition 3 change?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Take $\gamma/k^2$. Then $W_t$ is divided by $k^2$, while $\beta_t$, $\bar\Gamma_T$ and the gains stay the
# same. Every gap estimate grows by $k$, so the choices do not change and the regret grows by $k$. So
# does (7.3), through $\sqrt m$.
#
# The product $U\rho_{\max}B^\ast$ grows by $k^2$. Let $k \to 0$, and it falls below any fixed multiple
# of the regret. The printed rate's constant therefore cannot be the same for all problems and all
# $\gamma$.
#
# ```python
# cents = eb.Bandit(small.features, 100 * small.theta, 100 * small.noise_sd)
# found = []
# for bandit, rule in ((small, eb.EBIDS(100)), (cents, eb.EBIDS(100 * 100, gamma=0.2 / 100**2))):
#     run = eb.simulate(bandit, {"EBIDS": rule}, horizon=50, repeats=3)
#     cap = theory.regret_bound(theory.Setting.of(bandit), rule, 50)
#     found.append(np.append(run.regret["EBIDS"][:, -1], cap))
# assert np.allclose(found[1], 100 * found[0])
# ```
#
# </details>

# %% [markdown]
# ### Exercise 7.2 (code): κ by brute force
#
# Estimate $\kappa$ for the first five ten-arm draws by trying 100,000 random directions in (6.10).
# Compare with the exact values. On which side is the error, and is that the safe side?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# A minimum over some directions is at least the minimum over all. Here it is more than 10% too high on
# average, because the true minimum sits at a sharp point. That is the unsafe side: the proof needs a
# *lower* bound on $\kappa$.
#
# ```python
# directions = np.random.default_rng(0).standard_normal((100_000, 5))
# directions /= np.linalg.norm(directions, axis=1, keepdims=True)
# excess = []
# for bandit, setting in zip(bandits[:5], settings, strict=False):
#     probes = (directions @ bandit.features.T / bandit.noise_sd) ** 2
#     excess.append(probes.max(1).min() / setting.kappa - 1)
# assert min(excess) > 0
# assert np.mean(excess) > 0.1
# ```
#
# </details>

# %% [markdown]
# ### Exercise 7.3 (experiment): what a loose B still costs
#
# Run EBIDS on the ten-arm scenario for 500 steps with $B = 10^2$, $10^3$ and $10^4$. Does the regret
# depend on $B$? Compare its growth with that of (7.3), and with that of the $\log T_B$ in (7.9).

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Each factor of 10 in $B$ multiplies the regret by between 1.3 and 3. It multiplies (7.3) by nearly 10,
# and $\log T_B$ by nearly 100. So EBIDS does still pay for $B$, though far less than the theory allows.
# [Chapter 10](10_norm_free.ipynb) removes $B$ altogether.
#
# ```python
# rules = {f"B = {B}": eb.EBIDS(B) for B in (100, 1000, 10000)}
# means = eb.simulate(problem, rules, horizon=500, repeats=30).summary()["mean"].to_numpy()
# limits = np.array([theory.regret_bound(settings[0], rule, 50) for rule in rules.values()])
# logs = np.array([requirements(settings[0], rule, 1).log_bound_steps for rule in rules.values()])
# for values, low, high in ((means, 1.3, 3), (limits, 8, 10), (logs, 90, 100)):
#     growth = values[1:] / values[:-1]
#     assert np.all((low < growth) & (growth < high)), growth
# ```
#
# </details>

# %% [markdown]
# Next, [chapter 8](08_simulation_study.ipynb) runs the paper's simulation study.
