# %% [markdown]
# # 7. The regret bounds, with their constants
#
# What does the theory promise someone who runs EBIDS for 500 steps?
#
# The paper answers with three propositions, each of which states a rate or a condition. We prove them with every
# constant written out, so that we can put numbers in. We also add a theorem of our own.
#
# | Result | What it says |
# |---|---|
# | Proposition 1 | The regret of phase one grows no faster than about $\sqrt T$, times a factor that contains the norm bound $B$. |
# | Proposition 3 | The same is true of phase two, with the learnt bound in place of $B$. |
# | Theorem E (ours) | With the small penalty $\gamma = 1/B^2$, the norm bound enters the regret bound only through its logarithm. |
# | Proposition 2 | A long enough phase one brings the learnt bound as close as we like to the true norm $B^\ast$. |
#
# We take them in this order, because the first three share one argument. Proposition 2 has a different and longer proof,
# and on a first reading you may stop at its plan.
#
# Equations (6.x) are in [chapter 6](06_lemmas.ipynb), and we recall each one when we use it. The symbols are listed in
# the [notation](../docs/notation.md). The prose describes the default settings.

# %% tags=["hide-input"]
# Imports, the course's style, and the looks of curves that are not policies.
from collections.abc import Callable
from dataclasses import replace

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

import ebids_lib as eb
from ebids_lib import Array, theory
from ebids_lib.plots import plus_minus

eb.plots.use_style()
PURPLE, SKY = "#9449C4", "#56B4E9"
WORST = {"color": eb.plots.OTHER, "linestyle": ":", "label": "always the worst arm"}


# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 30
B = 100
GAMMA = 0.2
DELTA = 0.001
HORIZON = 500

# %% [markdown]
# ## The answer in one picture
#
# We run EBIDS on the paper's ten-arm scenario, in which every run draws its own arms. The theory sees each of these
# bandits through a few numbers only, which the library keeps in a `Setting`.

# %%
policy = eb.EBIDS(B, gamma=GAMMA, delta=DELTA)  # α = 0.5, T_B = 50
problem = eb.scenario("ten_arms")
size = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED}
result = eb.simulate(problem, {"EBIDS": policy}, record=True, **size)

settings = [theory.Setting.of(result.bandit(run)) for run in range(REPEATS)]
largest_gaps = np.array([result.bandit(run).gaps.max() for run in range(REPEATS)])
T_B, B_STAR = policy.bound_steps, problem.theta_norm
eb.course.report("B ≥ B*, which every regret bound on this page assumes", B >= B_STAR)

# %% [markdown]
# Before proving anything, let us see what the propositions will give us. Figure 7.1 draws their regret bound beside the
# measured regret. For scale it adds the regret of always playing the worst arm, which no policy can exceed.

# %% tags=["hide-input"]
# Draw the measured regret under its regret bounds, which the next sections derive.
regret = result.regret["EBIDS"]
learnt = result.trace["EBIDS"]["bounds"][:, min(T_B, HORIZON - 1)]  # B̃ at t = T_B + 1
horizons = np.geomspace(1, 1e7, 141).round()
worst = np.outer(largest_gaps, horizons)
_, ax = plt.subplots()
if B >= B_STAR and learnt.min() >= B_STAR:
    pairs = zip(settings, learnt, strict=True)
    with_learnt = np.array([theory.regret_bound(s, policy, horizons, b) for s, b in pairs])
    with_B = np.array([theory.regret_bound(s, policy, horizons) for s in settings])
    eb.plots.band(ax, with_B, horizons, label="regret bound, with $B$ throughout", color=PURPLE)
    eb.plots.band(ax, with_learnt, horizons, label="regret bound, with the learnt bound", color=SKY)
else:
    ax.set_title("No regret bounds are drawn: B, or a learnt bound, is below B*")
eb.plots.band(ax, worst, horizons, **WORST)
eb.plots.band(ax, regret, label="EBIDS, measured", **eb.plots.style("EBIDS"))
ax.axvline(T_B, color="black", linewidth=0.8, label="end of phase one")
ax.set(xscale="log", yscale="log", xlabel="horizon $T$", ylabel="pseudo-regret (mean, 95% band)")
ax.legend(loc="lower right")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 7.1.** The propositions' regret bound and the measured regret of EBIDS against the horizon, on logarithmic
# axes. After phase one, using the learnt bound (light blue) in place of B (purple) lowers the regret bound about threefold in the long
# run. Both versions lie far above the measured regret (orange), and for tens of thousands of steps they lie above the
# regret of always playing the worst arm (dotted).

# %% [markdown]
# So at 500 steps the theory promises nothing that we did not already know. Its worth is in the *slope* of the curves. The
# regret bounds grow roughly like $\sqrt T$, while the regret of a policy that never learns grows like $T$. They tell us how
# fast the regret can grow, and not how large it is.
#
# The measured curve flattens even more than the regret bounds do, and that is no contradiction. Each of our problems has
# fixed gaps, which EBIDS eventually tells apart. But a regret bound must also cover a problem with a gap as small as
# $1/\sqrt T$. At noise level 1, it takes $T$ pulls to bring a standard error down to that size. Each of those pulls can lose
# $1/\sqrt T$, which makes $\sqrt T$ in all.
#
# ## What every proof starts from
#
# **Assumptions.** Throughout the chapter the noise is subgaussian, as in [chapter 1](01_linear_bandits.ipynb), and the
# norm bound is valid, so that $B \ge B^\ast$. No arm has a feature vector of zero, so every width and every gap estimate is
# positive. If the features do not span the space, we work within their span, as in chapter 4, and $\theta^\ast$ means its projection there.
#
# The problem enters through the following constants, whose values we give for the bandit of our first run.
#
# | Symbol | Meaning | First run |
# |---|---|---|
# | $d$ | the number of features | 5 |
# | $L$, $U$ | the lengths of the shortest and the longest feature vector | 0.33, 0.76 |
# | $\rho_{\min}$, $\rho_{\max}$ | the lowest and the highest noise level | 0.2, 1 |
# | $M = U^2/\rho_{\min}^2$ | the most that one pull can add to the design matrix $W_t$ | 14.5 |
# | $\kappa$ | in any direction, some arm adds at least this much to $W_t$; see (6.9) | 0.17 |
# | $B^\ast$ | the norm of $\theta^\ast$ | 5.77 |
# | $\Delta_{\max}$ | the largest true gap | 4.66 |
#
# **The algorithm.** Recall from [chapter 4](04_ebids_construction.ipynb) that EBIDS plays the arm of lowest information
# ratio $\Psi_t(a) = \hat\Delta_t(a)^2/I_t(a)$, the squared gap estimate over the gain. Its two phases differ in two ways.
#
# | | Steps | Gain $I_t$ | Learnt bound in force, $b_t$ |
# |---|---|---|---|
# | phase one | $t \le T_B$ | $\alpha I_t^B + (1-\alpha) I_t^{\text{EB-UCB}}$ | $\hat B_t$ |
# | phase two | $t \gt T_B$ | $I_t^{\text{EB-UCB}}$ | $\tilde B_t$ |
#
# The action gain $I_t^{\text{EB-UCB}}$ measures what a pull teaches about the UCB arm $\ell$, the arm of highest upper
# confidence bound. The bound gain $I_t^B$ measures what it teaches about the weakest direction. In both phases the
# radius of the confidence ellipsoid is a noise term plus a bias term:
#
# $$
# \sqrt{\beta_t} = \sqrt{2\log(1/\zeta_t) + \Gamma_{t-1}} + \sqrt\gamma\, b_t,
# \qquad \zeta_t = \min(\delta, 1/t^2).
# $$
#
# Here $\Gamma_{t-1} = \log(\det W_t/\det W_1)$, and $\zeta_t$ is the failure probability that EBIDS allows itself at step $t$.
#
# **The good event.** Theorem 2 (the confidence ellipsoid), used with the true norm and the fixed failure probability
# $\delta$, says that the following event has probability at least $1 - \delta$:
#
# $$
# E_\delta: \qquad \lVert\theta^\ast - \hat\theta_t\rVert_{W_t} \le \sqrt{2\log(1/\delta) + \Gamma_{t-1}} + \sqrt\gamma\, B^\ast
# \quad\text{at every step } t.
# $$
#
# Chapter 4 showed that on $E_\delta$ both learnt bounds stay between $B^\ast$ and $B$. Since also $\zeta_t \le \delta$,
# EBIDS's radius is at least the radius in $E_\delta$. So on $E_\delta$ every interval contains its arm's true mean, and no
# gap exceeds its estimate.
#
# Our results are statements about the runs in $E_\delta$. They are *high-probability* regret bounds, which apply to the
# pseudo-regret $\mathcal{PR}_T = \sum_{t \le T}\Delta(A_t)$ of a single run, and say nothing about the unlucky runs outside $E_\delta$.
#
# ## Proposition 1: phase one
#
# We want an upper bound on the sum of the gaps. Theorem 1 (the IDS regret bound) of [chapter 2](02_ids_review.ipynb) gives
# one whenever no gap exceeds its estimate:
#
# $$
# \sum_t \Delta(A_t) \le \sqrt{\sum_t \Psi_t(A_t)}\ \sqrt{\sum_t I_t(A_t)} .
# $$
#
# **The plan** is to find upper bounds on the total information, on each ratio, and on the radius that appears in the ratio.
# We then put all three into Theorem 1.
#
# **Step 1: the total information.** By inequality (6.12), the gains add up to at most half the log-determinant $\Gamma_T$. By
# inequality (6.11), the log-determinant grows only logarithmically:
#
# $$
# \sum_{t=1}^T I_t(A_t) \le \tfrac12\bar\Gamma_T, \qquad\text{where}\quad \bar\Gamma_T = d\log\left(1 + \frac{TM}{d\gamma}\right).
# $$
#
# **Step 2: the ratio.** EBIDS plays the arm of lowest ratio, so the ratio of *any* one arm is an upper bound on
# $\Psi_t(A_t)$. We choose the UCB arm, because its gap estimate and its gain are both simple. Write $w = w_t(\ell)$ for its
# width, and $y = w^2/\rho(\ell)^2$. Its gap estimate is the length of its own interval, $2\sqrt{\beta_t}\, w$. By equation (2.4),
# its action gain is $\frac12\log(1 + y)$.
#
# We repeat the argument of inequality (2.7), but stop while the width is still in view, because Theorem E will need it. Under the action gain alone,
#
# $$
# \begin{aligned}
# \frac{\hat\Delta_t(\ell)^2}{I_t^{\text{EB-UCB}}(\ell)} &= 8\beta_t\,\rho(\ell)^2\,\frac{y}{\log(1 + y)} &&\text{the two formulas above}\\
# &\le 8\beta_t\,\rho(\ell)^2\left(1 + \frac y2\right) &&\text{chapter 1's } y \le (1 + y/2)\log(1 + y)\\
# &\le 8\beta_t\left(\rho_{\max}^2 + \frac{w^2}{2}\right) &&\rho(\ell) \le \rho_{\max} .
# \end{aligned}
# $$
#
# Before any data the squared width is at most $U^2/\gamma$, and widths never grow. So both $w^2$ and $\rho_{\max}^2$ are at most
#
# $$
# V = \max\left(U^2/\gamma,\ \rho_{\max}^2\right),
# $$
#
# and the last bracket is at most $\frac32 V$, which we round up to $2V$. In phase one the action gain has only the weight $1 - \alpha$.
# As inequality (5.6) showed, that
# multiplies our upper bound by $1/(1 - \alpha)$:
#
# $$
# \Psi_t(A_t) \le \Psi_t(\ell) \le \frac{16\, V \beta_t}{1-\alpha}.
# \tag{7.1}
# $$
#
# In particular the ratio is finite, so the arm played has a positive gain, as Theorem 1 requires.
#
# **Step 3: the radius.** The radius depends on the run through $\Gamma_{t-1}$ and $b_t$. At every step $t \le T$ we have
# $\Gamma_{t-1} \le \bar\Gamma_{T-1}$ and $\zeta_t \ge \zeta_T$. So if the learnt bound in force is at most some number $b$, then
#
# $$
# \sqrt{\beta_t} \le \bar\nu_T + \sqrt\gamma\, b, \qquad \bar\nu_T = \sqrt{2\log(1/\zeta_T) + \bar\Gamma_{T-1}} .
# \tag{7.2}
# $$
#
# As in $\bar\Gamma_T$, the bar marks a worst case: $\bar\nu_T$ is the largest that the noise term can be up to step $T$. In phase one we take $b = B$.
#
# **Step 4: put them together.** On $E_\delta$, for $T \le T_B$,
#
# $$
# \begin{aligned}
# \sum_{t=1}^T \Delta(A_t) &\le \sqrt{\sum_{t=1}^T \Psi_t(A_t)}\ \sqrt{\bar\Gamma_T/2} &&\text{Theorem 1 and step 1}\\
# &\le \sqrt{T\,\frac{16\,V\,(\bar\nu_T + \sqrt\gamma\, B)^2}{1-\alpha}}\ \sqrt{\bar\Gamma_T/2} &&\text{steps 2 and 3.}
# \end{aligned}
# $$
#
# Collecting the factors gives the result. ∎
#
# > **Proposition 1 (the regret of phase one).** Let $B \ge B^\ast$. On $E_\delta$, inequality (7.3) holds for all $T \le T_B$.
#
# $$
# \sum_{t=1}^T \Delta(A_t) \le \left(\bar\nu_T + \sqrt\gamma\, B\right) \sqrt{\frac{8\, V\, T\, \bar\Gamma_T}{1-\alpha}} .
# \tag{7.3}
# $$
#
# **In numbers.** On the first run's bandit at $T = 50$, we have $V = 2.9$ and $\bar\Gamma_T = 33$, so the square root is 277.
# The noise term is at most $\bar\nu_T = 7.0$, and the bias term is $\sqrt{0.2} \times 100 = 44.7$. The regret bound is therefore
# $51.7 \times 277$, or about 14,300. Always playing the worst arm would cost only 233.
#
# In words, the regret of phase one is at most the radius times a factor of order $\sqrt{d\,T\log T}$. The noise term
# is itself of order $\sqrt{d\log T}$, which gives the paper's rate, $d\sqrt T\log T$. But at our horizon most of the radius
# is the bias term, which is proportional to the guess $B$.
#
# <details><summary>Note on the paper: a lost factor of 2 in the upper bound on β</summary>
#
# The paper squares inequality (7.2), and loses a factor of 2 on the term in $\log(1/\zeta_T)$. The rate is unharmed, but the
# printed upper bound on $\beta_t$ can be too low. Take one arm with $\phi = \rho = 1$, and $B = 13$. At step 500 the squared
# radius built on $B$ is 133, while the printed upper bound is 122. The library's `theory.beta_cap` computes both versions.
#
# </details>
#
# ## Proposition 3: phase two
#
# The same four steps apply to the steps from $T_B + 1$ to $T$, with three changes.
#
# 1. The sums have $T - T_B$ terms.
# 2. The gain is the action gain alone, so the factor $1 - \alpha$ disappears from inequality (7.1).
# 3. The learnt bound in force is $\tilde B_t$, which never rises. So in inequality (7.2) we may take any $b \ge \tilde B_{T_B+1}$.
#
# > **Proposition 3 (the regret of phase two).** Let $B \ge B^\ast$. On $E_\delta$, if $\tilde B_{T_B+1} \le b$, then
# > inequality (7.4) holds for all $T \gt T_B$.
#
# $$
# \sum_{t=T_B+1}^T \Delta(A_t) \le \left(\bar\nu_T + \sqrt\gamma\, b\right) \sqrt{8\, V\, (T - T_B)\, \bar\Gamma_T} .
# \tag{7.4}
# $$
#
# The third change is the point of EBIDS, for the guess $B$ no longer appears. We may always take $b = B$, but we do better
# with the value of $\tilde B_{T_B+1}$ that the run has learnt. These two choices give the two regret bounds in Figure 7.1.
#
# The whole pseudo-regret is at most the right side of (7.3) at $T_B$, plus the right side of (7.4). This regret bound is
# **anytime**: on the single event $E_\delta$ it holds for every $T$ at once, so the horizon need not be known in advance.
# Here it is in code. We try it on the first run, for which `learnt[0]` is $\tilde B_{T_B+1}$.


# %%
def max_log_det(setting: theory.Setting, policy: eb.EBIDS, T: Array) -> Array:
    """Γ̄_T, the largest that the log-determinant can be after T pulls."""
    return setting.d * np.log1p(T * setting.weight / (setting.d * policy.gamma))  # weight is M


def max_noise_term(setting: theory.Setting, policy: eb.EBIDS, T: Array) -> Array:
    """ν̄_T of (7.2), the largest that the radius's noise term can be up to step T."""
    zeta = np.minimum(policy.delta, 1 / T**2)
    return np.sqrt(2 * np.log(1 / zeta) + max_log_det(setting, policy, T - 1))


# %%
def phase_bound(
    setting: theory.Setting, policy: eb.EBIDS, steps: Array, T: Array, b: float
) -> Array:
    """(7.4), for a phase of `steps` steps that ends at T. For (7.3), divide by √(1 − α)."""
    V = max(setting.longest**2 / policy.gamma, setting.rho_max**2)
    radius = max_noise_term(setting, policy, T) + np.sqrt(policy.gamma) * b
    return radius * np.sqrt(8 * V * steps * max_log_det(setting, policy, T))


def total_bound(setting: theory.Setting, policy: eb.EBIDS, T: Array, b: float) -> Array:
    """(7.3) plus (7.4): the propositions' regret bound for the first T steps."""
    early = np.minimum(T, policy.bound_steps)
    first = phase_bound(setting, policy, early, early, policy.norm_bound)
    second = phase_bound(setting, policy, T - early, T, b)
    return first / np.sqrt(1 - policy.alpha) + second


# %%
print(f"The first run, after {HORIZON} steps, has a pseudo-regret of {regret[0, -1]:.0f}.")
for b in (B, learnt[0]):
    promised = total_bound(settings[0], policy, HORIZON, b)
    print(f"With b = {b:.1f}, its regret bound is {promised:,.0f}.")

# %% [markdown]
# So learning the norm halves this run's regret bound, which is still over a hundred times its regret.
#
# We should test the formula, but on ten arms no policy could break it in 500 steps, so a check there would mean nothing.
# Two arms with a large gap, and $B = B^\ast$, make a real test: even choosing by the toss of a coin would fail it. (The
# function `replace` copies a policy with some of its settings changed.)

# %%
two_arms = eb.Bandit([[0.4], [-0.4]], [5], 1)
oracle = replace(policy, norm_bound=5)
T = np.arange(1, 2001)
two_arm_bound = total_bound(theory.Setting.of(two_arms), oracle, T, b=5)
race = eb.simulate(two_arms, {"EBIDS": oracle}, horizon=len(T), repeats=REPEATS, seed=SEED)
coin_toss = len(T) * two_arms.gaps.mean()

print(f"After {len(T):,} steps the regret bound is {two_arm_bound[-1]:,.0f}.")
eb.course.report(f"tossing a coin would cost more, {coin_toss:,.0f}", coin_toss > two_arm_bound[-1])
eb.course.report("EBIDS is under it at every step", race.regret["EBIDS"] <= two_arm_bound)

# %% [markdown]
# ### What about the expected regret?
#
# The expected regret averages over all runs, including those outside $E_\delta$. Our proof used that event only to replace each gap
# by its estimate. So on *every* run, the right side of inequality (7.3) is an upper bound on the sum of the gap estimates.
#
# That pays for every step at which the ellipsoid contains $\theta^\ast$, and we must add the cost of the steps at which it misses.
# Every mean reward lies between $-UB^\ast$ and $UB^\ast$, so a miss costs at most $2UB^\ast$. How many are there on average?
#
# In phase one, $\hat B_t$ is computed afresh from $B$ at every step. Chapter 4 deduced that step $t$ is then a miss with probability at most $\zeta_t$,
# and so that there are fewer than two misses on average. We can do better by using both parts of $\zeta_t = \min(\delta, 1/t^2)$. A sum of terms that
# never rise is at most the matching integral, and we split the integral at $y = 1/\sqrt\delta$, where the two parts are equal:
#
# $$
# \sum_{t \ge 1}\zeta_t \le \int_0^{1/\sqrt\delta} \delta\, dy + \int_{1/\sqrt\delta}^\infty \frac{dy}{y^2} = \sqrt\delta + \sqrt\delta = 2\sqrt\delta .
# $$
#
# So for the expected regret we add $4UB^\ast\sqrt\delta$ to inequality (7.3), which is only 0.56 for the first run's bandit.
#
# Phase two is less forgiving, because $\tilde B_t$ is a running minimum. One miss can pull it below $B^\ast$ for good,
# and then every later step may be wrong. The runs outside $E_\delta$ have probability at most $\delta$, so we add
# $2UB^\ast\delta\,(T - T_B)$ to inequality (7.4). We must also fix $b$ in advance, at a value such as $B$ that is valid on all
# of $E_\delta$. The added term is small, but it is linear in $T$.
#
# <details><summary>Note on the paper: how it states and proves Proposition 3</summary>
#
# The paper takes $b = (1+g)B^\ast$ for a tolerance $g$, and states the rate $d\, U\rho_{\max}(1+g)B^\ast\sqrt{T}\log T$. That
# value of $b$ comes from Proposition 2, and so inherits its assumptions and its repairs. The rate counts phase one as a
# constant, although that constant grows with $B$. It also hides the dependence on $\gamma$.
#
# The paper's proof sums the gaps of the UCB arm, which EBIDS need not play. The comparison
# $\Psi_t(A_t) \le \Psi_t(\ell)$ in inequality (7.1) supplies the missing step.
#
# </details>
#
# **So far.** An upper bound on the ratio and an upper bound on the information give a regret bound of order
# $d\sqrt T\log T$ in each phase. At a fixed $\gamma$, the guess $B$ multiplies the regret bound of phase one. It
# reaches phase two only through the learnt bound.
#
# ## What a small penalty does to the propositions
#
# [Chapter 3](03_mis_set_bound.ipynb) found another remedy for a loose norm bound. Small-penalty IDS-UCB sets
# $\gamma = 1/B^2$, which makes the bias term $\sqrt\gamma\, B$ equal to 1 however large the guess. We can give EBIDS the
# same penalty. Does it help, and do the propositions say so?
#
# We try guesses from 10 to 10,000 with both penalties, and Figure 7.2 compares the regret bounds with the measured regret.
# In phase two we suppose that the norm has been learnt well, and take $b = 2B^\ast$.

# %%
guesses = B * np.array([0.1, 1, 10, 100])
fixed = [replace(policy, norm_bound=guess) for guess in guesses]
scaled = [replace(policy, norm_bound=guess, gamma=1 / guess**2) for guess in guesses]
sweep = eb.simulate(problem, {repr(rule): rule for rule in fixed + scaled}, **size)


# %% tags=["hide-input"]
# Print the measured regret, and draw it and each phase's regret bound against B.
def measures(rule: eb.EBIDS) -> list:
    later = max(HORIZON - T_B, 1)
    first = [total_bound(s, rule, T_B, rule.norm_bound) for s in settings]
    second = [phase_bound(s, rule, later, T_B + later, 2 * B_STAR) for s in settings]
    return [first, second, sweep.regret[repr(rule)][:, -1]]


families = {f"γ = {GAMMA:g}": fixed, "γ = 1/B²": scaled}
against_B = {k: np.transpose([*map(measures, rules)], (1, 2, 0)) for k, rules in families.items()}
print("Measured, at B =", *(f"{guess:>11,g}" for guess in guesses))
for label, values in against_B.items():
    print(f"{label:16}", *(f"{plus_minus(column):>11}" for column in values[2].T))

titles = (
    "regret bound (7.3),\nphase one",
    "regret bound (7.4),\nphase two",
    "measured,\nboth phases",
)
_, panels = plt.subplots(1, 3, figsize=(8, 3.6), sharey=True)
for (label, values), marker in zip(against_B.items(), "os", strict=True):
    name = f"EBIDS ({label})"
    look = eb.plots.style(name) | {"marker": marker, "markersize": 4, "label": name}
    for ax, samples, title in zip(panels, values, titles, strict=True):
        eb.plots.band(ax, samples, guesses, **look)
        ax.set(xscale="log", yscale="log", xlabel="guess $B$", title=title, xticks=guesses)
panels[0].set_ylabel("pseudo-regret (mean, 95% band)")
panels[2].legend(loc="upper left", handlelength=3.5)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 7.2.** The two phases' regret bounds and the measured regret of EBIDS, against the guess B. With γ = 0.2 (solid,
# circles) phase two's regret bound is flat, but with γ = 1/B² (dash-dotted, squares) both regret bounds grow at least in
# proportion to B. The measured regret, on the right, ranks the penalties the other way: with γ = 1/B² it is lower, and hardly grows.

# %% [markdown]
# The small penalty helps. A thousandfold guess takes the regret only from $68 \pm 18$ to $98 \pm 23$, whereas at $\gamma = 0.2$ it
# multiplies the regret by about six. Yet the propositions' regret bounds get much worse. Why?
#
# The cause is $V$. When $\gamma$ is small, $V$ equals $U^2/\gamma$, the largest squared width before any data. Inequalities (7.3) and
# (7.4) then contain the factor
#
# $$
# \sqrt V \left(\bar\nu_T + \sqrt\gamma\, b\right) = U \left(\frac{\bar\nu_T}{\sqrt\gamma} + b\right),
# \qquad\text{which at } \gamma = 1/B^2 \text{ is}\quad U\,(B\, \bar\nu_T + b) .
# \tag{7.5}
# $$
#
# So in this proof, a small penalty only moves $B$ from the radius to the ratio. Even a perfectly learnt $b$ does not remove
# it. But a growing upper bound does not show that the regret itself must grow, and here the fault is in the proof.
#
# ## Theorem E: a regret bound with only log B in it
#
# When the UCB arm is very wide, the gap *estimates* are huge, and so are the ratios. The *true* gaps are still at most
# $\Delta_{\max}$, whatever $B$ is. Our proof replaced each true gap by its estimate, and lost that fact. Chapter 3 kept it, and
# obtained a regret bound for small-penalty IDS-UCB in which $B$ enters only through a logarithm.
#
# That argument needs the radius in use to be larger than the estimation error by a known amount. Our word for such an
# excess is **room**. Chapter 3 found room in the bias term, by assuming that $B \ge 2B^\ast$. EBIDS gives
# that room up, since its learnt bound may come very close to $B^\ast$.
#
# But EBIDS has room in its noise term. The event $E_\delta$ needs only the failure probability $\delta$, while after step
# $1/\sqrt\delta$ EBIDS uses the smaller $1/t^2$. So we shall *write off* the first $T_0$ steps, by supposing that each of them loses the full
# $\Delta_{\max}$, and use that room in all the later ones.
#
# The theorem is ours, not the paper's, and it has not been peer reviewed. It has the letter E because chapters 10 and 12 take A to D.
#
# > **Theorem E.** Run EBIDS with $B \ge B^\ast$ and any $\gamma \gt 0$. Let $T_0$ be any whole number with $T_0 \ge T_B$ and
# > $T_0 \gt 1/\sqrt\delta$. On $E_\delta$, and so with probability at least $1 - \delta$, inequality (7.6) holds for all such
# > $T_0$ and all $T \gt T_0$.
#
# $$
# \mathcal{PR}_T \le T_0\,\Delta_{\max}
# + 2\left(\bar\nu_T + \sqrt\gamma\, B\right)\sqrt{\left(\rho_{\max}^2 + \frac{\Delta_{\max}^2}{2\varepsilon^2}\right)(T - T_0)\,\bar\Gamma_T},
# \qquad \varepsilon = \frac{\log(\delta T_0^2)}{\bar\nu_T}.
# \tag{7.6}
# $$
#
# Here $\varepsilon$ is the room that we can guarantee after step $T_0$. Compare the theorem with inequality (7.4). The
# constant $V$ has gone, and with it $U^2/\gamma$. At $\gamma = 1/B^2$ the bias term is 1, so $B$ remains only inside
# $\bar\Gamma_T = d\log(1 + TMB^2/d)$ and $\bar\nu_T$, under a logarithm.
#
# The number $T_0$ belongs to the analysis, and EBIDS does not need to know it. With the default settings
# $1/\sqrt\delta$ is about 32, so we may take $T_0 = T_B = 50$.
#
# ### The proof
#
# **The plan.** Step 1 shows that the radius has room of at least $\varepsilon$. Step 2 deduces that a wide UCB arm makes every gap estimate
# much larger than the true gap. Step 3 uses this to find an upper bound on the ratio of the *true* squared gap to the gain, with no
# width in it. Step 4 adds up over time, as Theorem 1 does.
#
# Assume $E_\delta$, and fix a step $t$ with $T_0 \lt t \le T$. Since $t \gt T_B$, the bound in force is $\tilde B_t$, and the gain is the action gain
# alone. Since $t \gt 1/\sqrt\delta$, the failure probability is $\zeta_t = 1/t^2 \lt \delta$.
#
# **Step 1: the radius has room.** We compare EBIDS's radius with the radius in $E_\delta$. Their noise terms are $\sqrt P$ and $\sqrt Q$, where
#
# $$
# P = 2\log t^2 + \Gamma_{t-1}, \qquad Q = 2\log(1/\delta) + \Gamma_{t-1}, \qquad\text{so that}\quad P - Q = 2\log(\delta t^2) \gt 0.
# $$
#
# EBIDS's radius exceeds the radius in $E_\delta$ by
#
# $$
# \begin{aligned}
# \sqrt P - \sqrt Q + \sqrt\gamma\,(\tilde B_t - B^\ast)
# &\ge \sqrt P - \sqrt Q &&\tilde B_t \ge B^\ast \text{ on } E_\delta\\
# &= \frac{P - Q}{\sqrt P + \sqrt Q} &&\text{a difference of squares}\\
# &\ge \frac{\log(\delta t^2)}{\bar\nu_t} &&\sqrt Q \le \sqrt P \le \bar\nu_t\\
# &\ge \frac{\log(\delta T_0^2)}{\bar\nu_T} = \varepsilon &&t \gt T_0 \text{ and } \bar\nu_t \le \bar\nu_T .
# \end{aligned}
# $$
#
# On $E_\delta$, the error $\lVert\theta^\ast - \hat\theta_t\rVert_{W_t}$ is therefore at most $\sqrt{\beta_t} - \varepsilon$. As in inequality (1.9), Cauchy–Schwarz turns this into a statement
# about the estimated mean of every arm $a$:
#
# $$
# \left\lvert\langle\phi(a), \hat\theta_t - \theta^\ast\rangle\right\rvert \le \left(\sqrt{\beta_t} - \varepsilon\right) w_t(a).
# \tag{7.7}
# $$
#
# In words, each true mean lies inside its interval, and at least $\varepsilon$ widths away from either end.
#
# **Step 2: a wide UCB arm inflates every gap estimate.** Write $w = w_t(\ell)$ again. The gap estimate of an arm $a$ is the
# UCB arm's upper confidence bound minus arm $a$'s lower confidence bound. By inequality (7.7),
#
# $$
# \begin{aligned}
# \langle\phi(\ell), \hat\theta_t\rangle + \sqrt{\beta_t}\, w &\ge \langle\phi(\ell), \theta^\ast\rangle + \varepsilon w,\\
# \langle\phi(a), \hat\theta_t\rangle - \sqrt{\beta_t}\, w_t(a) &\le \langle\phi(a), \theta^\ast\rangle .
# \end{aligned}
# $$
#
# Subtract the second line from the first. The UCB arm's true mean minus arm $a$'s is $\Delta(a) - \Delta(\ell)$, and
# $\Delta(\ell) \le \Delta_{\max}$, so
#
# $$
# \hat\Delta_t(a) \ge \Delta(a) - \Delta_{\max} + \varepsilon w .
# \tag{7.8}
# $$
#
# For example, take $\varepsilon = 0.1$, $\Delta_{\max} = 5$ and $w = 1000$. Then every gap estimate exceeds its true gap by at least 95.
#
# **Step 3: the ratio, with the true gap in it.** Let $\chi = \Delta(A_t)/\hat\Delta_t(A_t)$ be the fraction of the played arm's gap
# estimate that is real. Gap estimates are positive, and on $E_\delta$ no gap exceeds its estimate, so $0 \le \chi \le 1$.
# We first show that $\chi$ is small when $w$ is large:
#
# $$
# \begin{aligned}
# \chi\,\varepsilon w &\le \chi\left(\hat\Delta_t(A_t) - \Delta(A_t) + \Delta_{\max}\right) &&\text{(7.8) for the arm } A_t\\
# &= (1 - \chi)\,\Delta(A_t) + \chi\,\Delta_{\max} &&\chi\,\hat\Delta_t(A_t) = \Delta(A_t)\\
# &\le \Delta_{\max} &&\Delta(A_t) \le \Delta_{\max} \text{ and } \chi \le 1 .
# \end{aligned}
# $$
#
# Next we need the UCB arm's ratio, with the width still in it. Step 2 of Proposition 1 found that, under the action gain alone,
#
# $$
# \Psi_t(\ell) \le 8\beta_t\left(\rho_{\max}^2 + \frac{w^2}{2}\right).
# $$
#
# As before, this is finite, so the arm played has a positive gain, and we may divide by it. A large width makes $\Psi_t(\ell)$ large, but it
# makes $\chi^2$ small by the same factor. So their product stays moderate:
#
# $$
# \begin{aligned}
# \frac{\Delta(A_t)^2}{I_t(A_t)} &= \chi^2\,\Psi_t(A_t) &&\text{the definition of } \chi\\
# &\le \chi^2\,\Psi_t(\ell) &&A_t \text{ has the lowest ratio}\\
# &\le 8\beta_t\left(\chi^2\rho_{\max}^2 + \frac{(\chi w)^2}{2}\right) &&\text{the display above}\\
# &\le 8\beta_t\left(\rho_{\max}^2 + \frac{\Delta_{\max}^2}{2\varepsilon^2}\right) &&\chi \le 1 \text{ and } \chi w \le \Delta_{\max}/\varepsilon .
# \end{aligned}
# $$
#
# **Step 4: add up.** Each of the first $T_0$ steps costs at most $\Delta_{\max}$, whichever phase it is in. For the others, with
# all sums over $T_0 \lt t \le T$,
#
# $$
# \begin{aligned}
# \sum_t \Delta(A_t) &\le \sqrt{\sum_t \frac{\Delta(A_t)^2}{I_t(A_t)}}\ \sqrt{\sum_t I_t(A_t)} &&\text{Cauchy–Schwarz}\\
# &\le \sqrt{8\left(\rho_{\max}^2 + \frac{\Delta_{\max}^2}{2\varepsilon^2}\right)\sum_t\beta_t}\ \sqrt{\bar\Gamma_T/2} &&\text{step 3 and (6.12).}
# \end{aligned}
# $$
#
# Since $\tilde B_t \le B$, inequality (7.2) says that each of the $T - T_0$ terms $\beta_t$ is at most $(\bar\nu_T + \sqrt\gamma\, B)^2$. This gives inequality (7.6). ∎
#
# In words, a huge width inflates the gap estimates, but not the true gaps, and the regret is made of true gaps.
#
# The proof used only that the learnt bound lies between $B^\ast$ and $B$, so it does not depend on Proposition 2. For the same reason it
# gives no credit for learning the norm: it would apply equally if EBIDS kept the guess $B$ throughout.
#
# ### What it is worth
#
# **The rate.** A larger $T_0$ writes off more steps, but leaves more room. A good choice for long horizons is
# $T_0 = \lceil\sqrt{T/\delta}\,\rceil$, or $T_B$ if that is larger. Then $\log(\delta T_0^2) \ge \log T$, so
# $\varepsilon \ge (\log T)/\bar\nu_T$. (This choice needs $T$ to be above about $1/\delta$, so that $T_0 \lt T$.)
#
# Hold $\delta$, $T_B$ and the problem's constants fixed. The steps written off then cost only a multiple of $\sqrt T$. For the other steps,
# the square root of a sum is at most the sum of the square roots, so
#
# $$
# \sqrt{\rho_{\max}^2 + \frac{\Delta_{\max}^2}{2\varepsilon^2}} \le \rho_{\max} + \frac{\Delta_{\max}\,\bar\nu_T}{\sqrt2\,\log T} .
# $$
#
# In inequality (7.6) at $\gamma = 1/B^2$, this is multiplied by $2(\bar\nu_T + 1)\sqrt{(T - T_0)\,\bar\Gamma_T}$. For $B \ge 1$, both $\bar\nu_T^2$ and
# $\bar\Gamma_T$ are at most of order $d\log(TB)$. The regret bound is therefore at most of order
#
# $$
# \underbrace{d\,\log(TB)\,\sqrt T}_{\text{from }\rho_{\max}}
# \ +\ \underbrace{\frac{\big(d\log(TB)\big)^{3/2}}{\log T}\,\sqrt T}_{\text{from }\Delta_{\max}/\varepsilon} .
# $$
#
# At a fixed $B$, the first term dominates in the end, and we recover the paper's rate, $d\sqrt T\log T$. That end is far off, once we put
# the constants back. On the first run's bandit, $\Delta_{\max}\,\bar\nu_T/(\sqrt2\,\log T)$ still exceeds $\rho_{\max}$ at $T = 10^{20}$.
#
# At a fixed $T$, the second term dominates as $B$ grows, and it grows only like $(\log B)^{3/2}$. We do not know whether the power $3/2$
# can be lowered to the 1 of chapter 3's regret bound (3.6).
#
# **In numbers.** Take the first run's bandit, with $B = 100$, $\gamma = 1/B^2$, $T = 500$ and $T_0 = 50$. Then $\bar\Gamma_T = 82$ and
# $\bar\nu_T = 10.4$, so the room is $\varepsilon = \log(2.5)/\bar\nu_T = 0.088$. The bracket under the square root is about 1,400, and the regret
# bound is about 160,000. The next cell does the same sum for any problem, and chooses $T_0$ for two horizons.


# %%
def theorem_e(setting: theory.Setting, policy: eb.EBIDS, max_gap: float, T: int, T_0: int) -> float:
    """(7.6). It needs T_0 ≥ T_B and T_0 > 1/√δ."""
    if T <= T_0:
        return T * max_gap
    noise_term = max_noise_term(setting, policy, T)
    radius = noise_term + np.sqrt(policy.gamma) * policy.norm_bound
    room = np.log(policy.delta * T_0**2) / noise_term
    bracket = setting.rho_max**2 + max_gap**2 / (2 * room**2)
    log_det = max_log_det(setting, policy, T)
    return T_0 * max_gap + 2 * radius * np.sqrt(bracket * (T - T_0) * log_det)


FAR = 10**8  # a horizon that we cannot simulate
T_0 = max(T_B, int(1 / np.sqrt(DELTA)) + 1)  # the smallest that the theorem allows
T_0_FAR = int(np.ceil(np.sqrt(FAR / DELTA)))

# %% [markdown]
# Figure 7.3 sets Theorem E beside the propositions as the guess grows, at our horizon and at a very long one. We give the
# propositions their best case, a perfectly learnt $b = B^\ast$. In the table, only the first two rows are in
# thousands, so Theorem E's 158 means 158,000.


# %% tags=["hide-input"]
# Print and draw the two regret bounds against B, at γ = 1/B² and two horizons.
def compare(T: int, T_0: int) -> dict[str, Array]:
    """Each curve, with a row for each run and a column for each guess."""
    runs = list(zip(settings, largest_gaps, strict=True))
    curves = {
        "Propositions 1 and 3": [[total_bound(s, x, T, B_STAR) for x in scaled] for s in settings],
        "Theorem E": [[theorem_e(s, x, gap, T, T_0) for x in scaled] for s, gap in runs],
        "always the worst arm": np.outer(T * largest_gaps, np.ones(len(scaled))),
    }
    return {label: np.array(values) for label, values in curves.items()}


near, far = compare(HORIZON, T_0), compare(FAR, T_0_FAR)
measured = against_B["γ = 1/B²"][2]
print(f"{f'T = {HORIZON}, at B =':32}", *(f"{guess:>15,g}" for guess in guesses))
for label in ("Propositions 1 and 3", "Theorem E"):
    thousands = near[label].T / 1000
    print(f"{label + ', thousands':32}", *(f"{plus_minus(x):>15}" for x in thousands))
for label, values in {"always the worst arm": near[WORST["label"]], "measured": measured}.items():
    print(f"{label:32}", *(f"{plus_minus(x):>15}" for x in values.T))

looks = (
    {"color": PURPLE, "marker": "o", "label": "Propositions 1 and 3"},
    {"color": SKY, "marker": "D", "label": "Theorem E"},
    WORST,
)
fig, panels = plt.subplots(1, 2, figsize=(8, 3.8))
for ax, curves, title in zip(panels, (near, far), (f"T = {HORIZON}", "T = 10⁸"), strict=True):
    for look in looks:
        eb.plots.band(ax, curves[look["label"]], guesses, markersize=4, **look)
    ax.set(xscale="log", yscale="log", xlabel="guess $B$", title=title)
name = "EBIDS (γ = 1/B²), measured"
eb.plots.band(panels[0], measured, guesses, label=name, **eb.plots.style(name))
panels[0].set_ylabel("pseudo-regret (mean, 95% band)")
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 7.3.** Two regret bounds for EBIDS with γ = 1/B², against the guess B, at 500 steps (left) and 10⁸ steps (right).
# The propositions' regret bound (purple, circles) grows at least in proportion to B, while Theorem E's (light blue, diamonds) is nearly
# flat, like the measured regret (orange, dash-dotted). At 500 steps both lie far above the regret of always playing the worst
# arm (dotted). At 10⁸ steps Theorem E lies well below it for every guess.

# %% [markdown]
# At 500 steps, a thousandfold guess multiplies the propositions' regret bound by over a thousand, and Theorem E's by less
# than three. So Theorem E has the right shape, but it is no better a forecast: it is over a thousand times the measured regret.
# At $B = 10$ the propositions even give the smaller number.
#
# Like the propositions, Theorem E is a high-probability regret bound. For the expected regret we must add
# $\delta\, T\Delta_{\max}$ for the runs outside $E_\delta$, whereas chapter 3's result needs no such term.
#
# ### Testing the steps on runs
#
# No run could break inequality (7.6) at our horizon, so we test the two steps that carry the proof, each on its own. We
# repeat the 30 runs with $\gamma = 1/B^2$ for each of the four guesses, and record what the proof talks about at every step.


# %% tags=["hide-input"]
# Record the proof's quantities at γ = 1/B². Each has the shape (guess, run, step).
def estimation_error(step: object) -> Array:
    """‖θ* − θ̂‖ in the W norm. The state's `root` is a square root of W⁻¹."""
    difference = step.bandit.theta - step.state.theta
    return np.linalg.norm(np.linalg.solve(step.state.root, difference[..., None]), axis=(-2, -1))


def ucb_arm_width(step: object) -> Array:
    ucb_arm = step.policy.intervals(step.state)[1].argmax(-1)
    return np.take_along_axis(step.state.widths, ucb_arm[..., None], -1)[..., 0]


probes = {
    "error": estimation_error,
    "width": ucb_arm_width,
    "radius": lambda step: step.policy.radius(step.state),
    "log_det": lambda step: step.state.log_det,
    "bound": lambda step: step.policy.bound(step.state),
    "overestimate": lambda step: (step.choice.gaps - step.bandit.gaps).min(-1),
}
traces = eb.simulate(problem, {repr(rule): rule for rule in scaled}, record=probes, **size).trace
seen = {name: np.array([trace[name] for trace in traces.values()]) for name in probes}

t = np.arange(1, HORIZON + 1)
root_gamma = 1 / guesses[:, None, None]
noise_at_delta = eb.formulas.noise_radius(seen["log_det"], DELTA)
event_radius = noise_at_delta + root_gamma * B_STAR
radius_at_delta = noise_at_delta + root_gamma * seen["bound"]
nu = np.array([[max_noise_term(s, rule, t) for s in settings] for rule in scaled])
eb.course.report("every run is in E_δ", seen["error"] <= event_radius)

# %% [markdown]
# Each test comes with a *control*, a deliberately false version that should fail.
#
# - **Step 1** says that, after step $T_0$, EBIDS's radius exceeds the radius in $E_\delta$ by at least $\log(\delta t^2)/\bar\nu_t$. We call this the
#   *promised room*. The control gives EBIDS $\zeta_t = \delta$, which removes the source of the room.
# - **Step 2** is inequality (7.8), which we rearrange as $\varepsilon w \le \hat\Delta_t(a) - \Delta(a) + \Delta_{\max}$. We call the right side the
#   *allowance*. The control leaves the UCB arm's margin $\sqrt{\beta_t}\, w$ out of the gap estimates.
#
# Step 2 is valid for whatever room there is. So for a harder test we replace $\varepsilon$ by the *measured room*, which is the radius minus the actual
# error. That test uses every arm and every step, including the early ones where the UCB arm is wide.
#
# The code below uses these arrays from the folded cell.
#
# | Array | What it contains |
# |---|---|
# | `t`, `nu` | the step $t$, and $\bar\nu_t$ |
# | `seen["radius"]`, `seen["error"]`, `seen["width"]` | $\sqrt{\beta_t}$, the estimation error, and $w$ |
# | `seen["overestimate"]` | the least value of $\hat\Delta_t(a) - \Delta(a)$ over the arms |
# | `event_radius`, `radius_at_delta` | the radius in $E_\delta$, and EBIDS's radius with $\zeta_t = \delta$ |

# %%
late = t > T_0
promised_room = np.log(DELTA * t**2) / nu
measured_room = seen["radius"] - seen["error"]
allowance = seen["overestimate"] + largest_gaps[:, None]  # Δ̂(a) − Δ(a) + Δ_max, least over arms
margin = seen["radius"] * seen["width"]

# An Inequality(small, large) is the claim that small ≤ large, entry by entry.
step_1 = theory.Inequality(promised_room[..., late], (seen["radius"] - event_radius)[..., late])
control_1 = theory.Inequality(step_1.small, (radius_at_delta - event_radius)[..., late])
step_2 = theory.Inequality(measured_room * seen["width"], allowance)
control_2 = theory.Inequality(step_2.small, allowance - margin)
step_2_as_used = theory.Inequality((promised_room * seen["width"])[..., late], allowance[..., late])


# %% tags=["hide-input"]
# Report the checks, with their tightness, and the controls.
def tightness_of(check: theory.Inequality) -> float:
    return np.max(check.small / check.large, initial=0)


key_steps = {
    "step 1": step_1,
    "step 2 with the measured room": step_2,
    "step 2 with the promised room": step_2_as_used,
}
for claim, check in key_steps.items():
    eb.course.report(f"{claim}, with tightness {tightness_of(check):.3f}", check.holds)
for number, control in enumerate((control_1, control_2), 1):
    broken = (control.slack < 0).any(-1)
    claim = f"the control for step {number} fails, in {broken.sum()} of {broken.size} runs"
    eb.course.report(claim, broken.any())

# %% [markdown]
# As in chapter 6, the **tightness** is the largest value of the small side divided by the large side, so a value above 1 would be a failure.
# Both steps hold, with only about 3% and 0.3% to spare. Both controls fail, so these checks can tell a true step from a false one.
#
# The third line shows one reason why the theorem is so far above the measured regret. After step $T_0$, the promised room times $w$ is at most about
# a twentieth of the allowance. In these runs the UCB arm is never wider than $\rho_{\max}$ after step 50, so the proof is guarding against
# something that does not happen there. Exercise 7.3 counts the steps at which it does happen.
#
# **So far.** We have two regret bounds for EBIDS, both valid for every $\gamma$. The propositions suit a fixed $\gamma$, where
# they show the value of a good learnt bound. Theorem E suits $\gamma = 1/B^2$, where a wild guess adds little to it.
# One question remains: does the learnt bound really come close to $B^\ast$?
#
# ## Proposition 2: the learnt bound comes close to the truth
#
# Let us measure before we prove. How long must phase one be, to bring $\tilde B_t$ under $2B^\ast$? A single long phase one
# answers this for every $T_B$ at once, since $\tilde B_{T_B+1}$ depends only on the steps before it. Figure 7.4 does so for three
# values of $\alpha$, of which the largest is close enough to 1 for the proposition.

# %%
alphas = {"α = 0.1": 0.1, "α = 0.5": 0.5, "α = 1 − 10⁻⁷": 1 - 1e-7}
patient = {k: replace(policy, alpha=alpha, bound_steps=HORIZON) for k, alpha in alphas.items()}
probe = {"tilde": lambda step: step.policy.tilde_bound(step.state)}
long_phase = eb.simulate(problem, patient, record=probe, **size)
overshoot = {label: trace["tilde"] / B_STAR for label, trace in long_phase.trace.items()}
eb.course.report("B̃ never falls below B*", [ratios >= 1 for ratios in overshoot.values()])

# %% tags=["hide-input"]
# Print and draw the learnt bound, and what it costs.
for label, ratios in overshoot.items():
    reached, cost = np.sum(ratios[:, -1] <= 2), plus_minus(long_phase.regret[label][:, -1])
    print(f"{label:13} {reached:2} of {REPEATS} runs reach 2B*; regret at step {HORIZON}: {cost}")
ratio, cost = plus_minus(learnt / B_STAR, 1), plus_minus(regret[:, -1])
print(f"α = 0.5, T_B = {T_B}: B̃/B* is {ratio} after the phase; regret at step {HORIZON}: {cost}")

fig, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.6))
for (label, ratios), marker in zip(overshoot.items(), ("v", "", "o"), strict=True):
    look = eb.plots.style("EBIDS") | {"marker": marker, "markevery": 0.12, "markersize": 5}
    eb.plots.band(left, ratios, np.arange(HORIZON), label=label, **look)
    eb.plots.band(right, long_phase.regret[label], **look)
left.axhline(2, color="black", linestyle=":", label="target, 2B*")
left.set(xlim=(0, HORIZON), ylim=(1, 6), xlabel="length of phase one, $T_B$")
left.set_ylabel(r"$\tilde B_{T_B+1}/B^*$ (mean, 95% band)")
right.set(xlim=(0, HORIZON), xlabel="length of phase one, $T_B$")
right.set_ylabel("pseudo-regret of phase one")
fig.legend(loc="outside lower center", ncols=4)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 7.4.** The learnt bound as a multiple of B* (left) and the regret of phase one (right), against the length of
# that phase. The learnt bound starts above the top of the panel, falls quickly, and then creeps down. It falls furthest with α
# close to 1 (circles) and least with α = 0.1 (triangles), but α close to 1 also costs by far the most regret.

# %% [markdown]
# A longer phase and a larger $\alpha$ tighten the learnt bound, and both cost regret. The paper's $\alpha = 0.5$ and
# $T_B = 50$ stop at about three times $B^\ast$, down from 17 times. The proposition says that we can get down to $(1+g)B^\ast$, for any
# **tolerance** $g \gt 0$. Our target of $2B^\ast$ has $g = 1$.
#
# ### The statement and its assumptions
#
# > **Proposition 2 (the learnt bound comes close to the true norm).** Let $B^\ast$, $\kappa$ and $g$ be positive, and let
# > Assumptions 1 to 3 hold. Then on $E_\delta$, $B^\ast \le \tilde B_t \le (1+g)B^\ast$ for all $t \gt T_B$.
#
# We may then take $b = (1+g)B^\ast$ in Proposition 3, which gives phase two a regret bound with no trace of the guess $B$.
#
# The condition $\kappa \gt 0$ says that the features span $\mathbb R^d$, so that every direction can be explored. The three
# assumptions are these.
#
# 1. **The norm bound is valid:** $B \ge B^\ast$.
# 2. **Phase one is long enough:** $T_B \ge 4$, and $\log T_B$ reaches a threshold, which inequality (7.9) below will give.
# 3. **The bound gain has nearly all the weight:** $1 - \alpha \lt q/(d + q)$, where $q$ is a small positive constant that measures how fast
#    EBIDS must collect bound gain.
#
# We shall write out the threshold and $q$ once the plan has shown where they come from.
#
# ### The plan
#
# The learnt bound is close to $B^\ast$ when the confidence ellipsoid is small in every direction. Write
# $\lambda_t = \lambda_{\min}(W_t)$, and let $\beta_t$ be built on $\hat B_t$, as it is in phase one. The ellipsoid's longest semi-axis is then
#
# $$
# s_t = \sqrt{\beta_t/\lambda_t} .
# $$
#
# The proof, which follows the paper's, shows that the denominator $\lambda_t$ outgrows the numerator $\beta_t$.
#
# 1. It is enough that $s_t$ is small at one step. We suppose that it never is, and look for a contradiction.
# 2. Call the played arm's bound gain, plus a tiny share of its action gain, the **progress** of step $t$. While $s_t$ is large, the progress is at least $q/t$.
# 3. We split the phase into an early part and a late part. Over each, the progress adds up to a multiple of $\log T_B$, and so do the bound gains.
# 4. The early part raises $\lambda_t$ to a multiple of $\log T_B$. The late part *multiplies* it by another such factor, so
#    $\lambda_{T_B+1}$ is at least of order $(\log T_B)^2$.
# 5. But $\beta_{T_B+1}$ is at most of order $\log T_B$. So $s_{T_B+1}$ is small after all, which is the contradiction.
#
# ### The constants
#
# There is no need to learn this table, since each constant is introduced again at the step that produces it. The values are for the first run's
# bandit, with $g = 1$ and with $1 - \alpha$ at half of what Assumption 3 allows.
#
# | Step | Constant | What it is for | Value |
# |---|---|---|---|
# | 2 | $r = (1-\alpha)/\alpha$ | the weight of the action gain, relative to the bound gain | $2.7 \times 10^{-6}$ |
# | 2 | $q_0 = \dfrac{L^2}{U^2(\gamma + M)(1/\kappa + 1/\gamma)}$ | collects what step 2 needs to know about the arms | $1.2 \times 10^{-3}$ |
# | 2 | $q = q_0/(12 + 32/g^2)$ | step $t$ makes progress of at least $q/t$ | $2.7 \times 10^{-5}$ |
# | 3 | $G = d\log(1 + M/\gamma)$ | the intercept in $\bar\Gamma_T \le d\log T + G$ | 21 |
# | 3 | $u_1 = q - rd/2$ | the slope, in $\log T_B$, of the early part's progress | $2.0 \times 10^{-5}$ |
# | 3 | $u_0 = 2q\log 2 + rG$ | the amount subtracted from the early part's progress | $9.5 \times 10^{-5}$ |
# | 3 | $u_1' = q - rd$ | the slope of the late part's progress | $1.3 \times 10^{-5}$ |
# | 3 | $u_0' = 2q + rG$ | the amount subtracted from the late part's progress | $1.1 \times 10^{-4}$ |
# | 4 | $p = (1 - 1/e)/d$ | the share of each pull along the weakest direction that Lemma 2 credits to $\lambda_t$ | 0.13 |
# | 4 | $m_2 = \gamma p^2 u_1 u_1'$ | the coefficient of $(\log T_B)^2$ in the lower bound on $\lambda_{T_B+1}$ | $8.7 \times 10^{-13}$ |
# | 4 | $m_1$, $m_0$ | the other two coefficients of that quadratic; step 4 has their formulas | $-3.9 \times 10^{-5}$, $-23$ |
# | 5 | $h_1 = 2d + 8$ | the slope of the upper bound on $\beta_{T_B+1}$ | 18 |
# | 5 | $h_0 = 8\log\frac54 + 4\log\frac1\delta + 2G + 2\gamma B^2$ | the intercept of that upper bound, and the only place where $B$ enters | 4,072 |
#
# None of these constants depends on $T_B$. In their terms, Assumption 2 asks that
#
# $$
# \frac{m_2 \log T_B}{h_0 + h_1} \ge \frac{4}{(gB^\ast)^2} + \frac{\lvert m_1\rvert}{h_1} + \frac{\lvert m_0\rvert}{h_0 + h_1} .
# \tag{7.9}
# $$
#
# Assumption 3 makes $m_2$ positive, so every large enough $T_B$ satisfies this inequality.
#
# ### The proof
#
# We work on $E_\delta$. A few lines round further than they need to, so that our constants match the paper's.
#
# **Step 1: it is enough that the ellipsoid is small once.** We already know that $\tilde B_t \ge B^\ast$, so we want an upper bound on $\tilde B_t$.
# The ellipsoid at any step $\tau$ contains $\theta^\ast$, so its centre $\hat\theta_\tau$ is within $s_\tau$ of $\theta^\ast$. By the triangle
# inequality, $\lVert\hat\theta_\tau\rVert \le B^\ast + s_\tau$.
#
# The second pass at step $\tau$ returns that ellipsoid's reach (4.2), which is $\lVert\hat\theta_\tau\rVert + s_\tau$. By its
# definition (4.4), $\tilde B_t$ is at most every second pass so far. Hence
#
# $$
# B^\ast \le \tilde B_t \le \lVert\hat\theta_\tau\rVert + s_\tau \le B^\ast + 2 s_\tau \qquad\text{for all } \tau \le t .
# \tag{7.10}
# $$
#
# So we are done if $s_\tau \le gB^\ast/2$ at some step $\tau \le T_B + 1$. For our target, that is a semi-axis of at most 2.9. From here on we
# **suppose that $s_t \gt gB^\ast/2$ at every step $t \le T_B + 1$**.
#
# **Step 2: each pull makes some progress.** We want a lower bound on the bound gain of the arm played. Lemma 1 (a mixture cannot neglect one of its
# parts) gives one, by comparing $A_t$ with the arm $a'$ of largest bound gain. With $r = (1-\alpha)/\alpha$, its inequality (6.2) reads
#
# $$
# I_t^B(A_t) + r\, I_t^{\text{EB-UCB}}(A_t) \ge \frac{\hat\Delta_t(A_t)^2}{\hat\Delta_t(a')^2}\ I_t^B(a') .
# $$
#
# The left side is the progress of step $t$. As $r$ is tiny, it is nearly the bound gain itself. The right side has three factors, which we take in turn.
#
# First, the played arm's gap estimate cannot be too small:
#
# $$
# \begin{aligned}
# \hat\Delta_t(A_t)^2 &\ge 4\beta_t\, w_t(A_t)^2 &&\text{the lower bound on gap estimates, (6.8)}\\
# &\ge \frac{4\beta_t L^2}{\gamma + (t-1)M} &&\text{the lower bound on widths, (6.7)}\\
# &\ge \frac{4\beta_t L^2}{t\,(\gamma + M)} &&t \ge 1 .
# \end{aligned}
# $$
#
# Second, the gap estimate of $a'$ cannot be too large. By Cauchy–Schwarz, every estimated mean is at most $U\lVert\hat\theta_t\rVert$ in absolute value.
# By inequality (6.7), every margin $\sqrt{\beta_t}\, w_t(a)$ is at most $U\sqrt{\beta_t/\lambda_t} = U s_t$. So every upper or lower confidence bound is at most
# $U(\lVert\hat\theta_t\rVert + s_t)$ in absolute value, and
#
# $$
# \begin{aligned}
# \hat\Delta_t(a')^2 &\le 4U^2\left(\lVert\hat\theta_t\rVert + s_t\right)^2 &&\text{a difference of two confidence bounds}\\
# &\le 4U^2(B^\ast + 2s_t)^2 &&\text{by (7.10)}\\
# &\le 4U^2(3B^{\ast 2} + 6s_t^2) &&2B^\ast s_t \le B^{\ast 2} + s_t^2\\
# &\le 8U^2(2B^{\ast 2} + 3s_t^2) &&\text{rounding } 3B^{\ast 2} \text{ up to } 4B^{\ast 2} .
# \end{aligned}
# $$
#
# Third, the bound gain of $a'$ cannot be too small, because some arm always reaches into the weakest direction:
#
# $$
# \begin{aligned}
# I_t^B(a') &\ge \tfrac12\log\left(1 + \kappa/\lambda_t\right) &&\text{by (6.9)}\\
# &\ge \frac{\kappa}{2(\lambda_t + \kappa)} = \frac{1}{2\lambda_t(1/\kappa + 1/\lambda_t)} &&\log(1+y) \ge y/(1+y)\\
# &\ge \frac{1}{2\lambda_t(1/\kappa + 1/\gamma)} &&\lambda_t \ge \gamma .
# \end{aligned}
# $$
#
# Put the three into Lemma 1. The $\beta_t$ of the first and the $\lambda_t$ of the third combine into $\beta_t/\lambda_t = s_t^2$, and we collect the
# problem's constants in $q_0 = L^2/\big(U^2(\gamma + M)(1/\kappa + 1/\gamma)\big)$:
#
# $$
# I_t^B(A_t) + r\, I_t^{\text{EB-UCB}}(A_t) \ge \frac{q_0\, s_t^2}{4t\,(2B^{\ast 2} + 3s_t^2)}
# = \frac{q_0}{t\,(12 + 8B^{\ast 2}/s_t^2)} .
# \tag{7.11}
# $$
#
# We supposed that $s_t \gt gB^\ast/2$, so $8B^{\ast 2}/s_t^2 \lt 32/g^2$. The progress is therefore at least $q/t$, where
# $q = q_0/(12 + 32/g^2)$. In our example this is only $0.000027/t$, but the sum of $1/t$ diverges, and that is all we need.
#
# **Step 3: add up the progress.** We want lower bounds on the total bound gain in two separate parts of the phase, since step 4 will
# multiply them. Split the phase at $n = \lfloor\sqrt{T_B}\rfloor$, which gives each part about half of the sum of $1/t$. We compare each sum
# with an integral, and then round down to the paper's constants:
#
# $$
# \begin{aligned}
# \sum_{t \le n}\frac1t &\ge \log(n+1) \ge \tfrac12\log T_B - \log 2 &&n + 1 \ge \tfrac12\sqrt{T_B},\\
# \sum_{n \lt t \le T_B}\frac1t &\ge \log\frac{T_B+1}{n+1} \ge \tfrac12\log T_B - 1 &&n + 1 \le 2\sqrt{T_B} \text{ and } \log 2 \lt 1 .
# \end{aligned}
# $$
#
# The progress includes some action gain, which we must subtract. By inequality (6.12), twice the sum of the first $T$ action gains is at most $\bar\Gamma_T$.
# Since $1 + TM/(d\gamma) \le T\,(1 + M/\gamma)$, we have $\bar\Gamma_T \le d\log T + G$, where $G = d\log(1 + M/\gamma)$. For the early part,
#
# $$
# \begin{aligned}
# 2\sum_{t \le n} I_t^B(A_t) &\ge 2q\sum_{t \le n}\frac1t - r\,\bar\Gamma_n &&\text{step 2 and (6.12)}\\
# &\ge q\,(\log T_B - 2\log 2) - r\left(\tfrac d2\log T_B + G\right) &&\log n \le \tfrac12\log T_B\\
# &= u_1\log T_B - u_0 &&\text{naming the coefficients.}
# \end{aligned}
# $$
#
# In the same way, for the late part,
#
# $$
# 2\sum_{n \lt t \le T_B} I_t^B(A_t) \ge q\,(\log T_B - 2) - r\,(d\log T_B + G) = u_1'\log T_B - u_0' .
# $$
#
# The two slopes are $u_1 = q - rd/2$ and $u_1' = q - rd$, and they are useful only if they are positive. **This is the purpose of Assumption 3**, which is the
# inequality $rd \lt q$ solved for $1 - \alpha$.
#
# Step 4 will need these sums in terms of $\omega_t$, the amount that pull $t$ adds to $W_t$ along the weakest direction. By the definition of the bound gain,
# $2I_t^B(A_t) = \log(1 + \omega_t/\lambda_t) \le \omega_t/\lambda_t$. So $\omega_t \ge 2\lambda_t I_t^B(A_t)$. The eigenvalue $\lambda_t$ never falls, so it is at
# least $\gamma$ in the early part and at least $\lambda_{n+1}$ in the late part. Hence
#
# $$
# \sum_{t \le n}\omega_t \ge \gamma\,(u_1\log T_B - u_0), \qquad
# \sum_{n \lt t \le T_B}\omega_t \ge \lambda_{n+1}\,(u_1'\log T_B - u_0') .
# \tag{7.12}
# $$
#
# Notice the factor $\lambda_{n+1}$. The bound gain measures *relative* growth, so the same gain means a larger $\omega_t$ once the eigenvalue is large.
#
# **Step 4: the smallest eigenvalue grows like the square of the logarithm.** The repaired Lemma 2 (the growth of the smallest eigenvalue), inequality (6.3), turns a
# sum of $\omega_t$ into a lower bound on the eigenvalue. With $p = (1 - 1/e)/d$, it says that for every $T$,
#
# $$
# \lambda_{T+1} \ge \gamma - M\log d + p\sum_{t \le T}\omega_t .
# $$
#
# We use it twice. At $T = n$, with the first half of (7.12), it gives a lower bound that we call $F$:
#
# $$
# \lambda_{n+1} \ge F, \qquad\text{where}\quad F = \gamma - M\log d + p\gamma\,(u_1\log T_B - u_0).
# $$
#
# At $T = T_B$, with both halves of (7.12), it gives
#
# $$
# \begin{aligned}
# \lambda_{T_B+1} &\ge F + p\sum_{n \lt t \le T_B}\omega_t &&\text{the early part gives } F \text{ again}\\
# &\ge F + \lambda_{n+1}\,p\,(u_1'\log T_B - u_0') &&\text{the second half of (7.12)}\\
# &= F + \lambda_{n+1}\,(H - 1) &&\text{where } H = 1 + p\,(u_1'\log T_B - u_0').
# \end{aligned}
# $$
#
# We would like to conclude that $\lambda_{T_B+1} \ge FH$, so that $H$ is the factor by which the late part multiplies the eigenvalue. There are two cases.
#
# - If $H \ge 1$, we may replace $\lambda_{n+1}$ by the smaller $F$, which gives $\lambda_{T_B+1} \ge F + F(H - 1) = FH$.
# - If $H \lt 1$, then $\lambda_{T_B+1} \ge \lambda_{n+1} \ge F \ge FH$ all the same, provided that $F \gt 0$. We check this below.
#
# Both $F$ and $H$ are straight lines in $\log T_B$, with the intercepts $F_0 = \gamma - M\log d - p\gamma u_0$ and $H_0 = 1 - p u_0'$. So their product is a quadratic:
#
# $$
# \begin{aligned}
# \lambda_{T_B+1} \ge FH &= m_2\,(\log T_B)^2 + m_1\log T_B + m_0,\\
# \text{where}\quad m_2 &= \gamma p^2 u_1 u_1', \qquad m_1 = p\,(\gamma u_1 H_0 + u_1' F_0), \qquad m_0 = F_0 H_0 .
# \end{aligned}
# $$
#
# *The check that $F \gt 0$.* Regard $F$ and $H$ as functions of $z = \log T_B$. By Assumption 3, $F$ is a rising line. If it were not positive
# at our $z$, it would have a zero there or further on, and so would $FH$. We show that $FH$ has no such zero.
#
# Multiplying inequality (7.9) by $h_0 + h_1$ shows that $m_2 z \gt \lvert m_1\rvert + \lvert m_0\rvert$, and $T_B \ge 4$ makes $z \gt 1$.
# Both facts stay true as $z$ grows. So at our $z$ and beyond,
#
# $$
# FH = m_2 z^2 + m_1 z + m_0 \ge \left(m_2 z - \lvert m_1\rvert - \lvert m_0\rvert\right) z \gt 0 .
# $$
#
# So $F$ has no zero at our $z$ or beyond, and must already be positive.
#
# **Step 5: the squared radius grows only like the logarithm.** It remains to find an upper bound on the numerator of $s_{T_B+1}^2$:
#
# $$
# \begin{aligned}
# \beta_{T_B+1} &\le \left(\bar\nu_{T_B+1} + \sqrt\gamma\, B\right)^2 \le 2\bar\nu_{T_B+1}^2 + 2\gamma B^2 &&\text{(i)}\\
# &\le 4\log\tfrac1\delta + 8\log(T_B + 1) + 2\,(d\log T_B + G) + 2\gamma B^2 &&\text{(ii)}\\
# &\le h_1\log T_B + h_0 &&\text{(iii)}
# \end{aligned}
# $$
#
# Line (i) is inequality (7.2), and the fact that the square of a sum is at most twice the sum of the squares. Line (ii) uses $1/\zeta_t \le t^2/\delta$ and
# $\bar\Gamma_T \le d\log T + G$. Line (iii) uses $T_B + 1 \le \frac54 T_B$, and names the coefficients.
#
# Now divide the lower bound on $\lambda_{T_B+1}$ by this upper bound:
#
# $$
# \begin{aligned}
# \frac{1}{s_{T_B+1}^2} &\ge \frac{m_2\,(\log T_B)^2 + m_1\log T_B + m_0}{h_1\log T_B + h_0} &&\text{steps 4 and 5}\\
# &\ge \frac{m_2\log T_B}{h_0 + h_1} - \frac{\lvert m_1\rvert}{h_1} - \frac{\lvert m_0\rvert}{h_0 + h_1} &&\text{term by term}\\
# &\ge \frac{4}{(gB^\ast)^2} &&\text{Assumption 2.}
# \end{aligned}
# $$
#
# The middle line uses three facts about the denominator, one for each term. Since $\log T_B \gt 1$, the denominator is at most $(h_0 + h_1)\log T_B$, at least
# $h_1\log T_B$, and at least $h_0 + h_1$. **The last line is the purpose of Assumption 2.** It says that $s_{T_B+1} \le gB^\ast/2$, which contradicts what we supposed
# in step 1. ∎
#
# In words, as long as the ellipsoid stays long, EBIDS keeps pulling a little along its longest axis. Those pulls shrink that axis faster than the growing
# radius can stretch it, so the ellipsoid cannot stay long for ever.
#
# <details><summary>Note on the paper: three repairs to Proposition 2, and its letters</summary>
#
# The paper uses Lemma 2 as printed, which chapter 6 showed to be false in high dimension. The repaired lemma changes $m_0$, $m_1$ and $m_2$, and multiplies the
# required $\log T_B$ by only about 2.5. The paper also allows equality in Assumption 3, but then $m_2 = 0$ and no $T_B$ will do. Finally, we have added the check that $F \gt 0$.
#
# The paper and the library's `theory.Requirements` write $c_0$, $w_i$ and $b_i$ for our $q_0$, $u_i'$ and $m_i$.
#
# </details>
#
# ### How much the proofs give away
#
# We measure the tightness of the inequalities that a run can test, in phase one of ten runs. As before, a tightness of 1 means that nothing is given away.

# %% tags=["hide-input"]
# Measure five inequalities from the proofs of the propositions.
steps = [
    theory.proof_steps(s, policy, result.states("EBIDS", run)[:T_B])
    for run, s in enumerate(settings[:10])
]
claims = {
    "ratio": "the upper bound on the ratio (7.1)",
    "beta": "the upper bound on the radius (7.2)",
    "tilde_floor": "the lower bound on B̃ in (7.10)",
    "tilde_cap": "the upper bound on B̃ in (7.10)",
    "bound_progress": "the lower bound on the progress (7.11)",
}
tightness = {name: max(tightness_of(run[name]) for run in steps) for name in claims}
for name, claim in claims.items():
    holds = all(run[name] for run in steps)
    eb.course.report(f"{claim}, with tightness {tightness[name]:.2g}", holds)

# %% [markdown]
# Inequality (7.11) is by far the loosest: the real progress is always over a thousand times what it promises. That matters, because $m_2$ is
# proportional to $q^2$, and the required $\log T_B$ is proportional to $1/m_2$.
#
# ### What the assumptions ask for
#
# Let us solve inequality (7.9) with the values in the table. Its right side is $0.126$, and $h_0 + h_1 = 4090$, so we need
#
# $$
# \log T_B \ge \frac{0.126 \times 4090}{8.7 \times 10^{-13}} \approx 6 \times 10^{14} .
# $$
#
# Was the first run's bandit unlucky? We repeat the calculation for every run, again with $g = 1$ and with $1 - \alpha$ at half of what Assumption 3 allows.


# %%
def requirements(setting: theory.Setting, policy: eb.EBIDS, g: float) -> theory.Requirements:
    """Proposition 2's constants, with 1 − α at half of what Assumption 3 allows."""
    allowed = theory.proposition2(setting, policy, g).alpha_margin  # q/(d + q)
    return theory.proposition2(setting, replace(policy, alpha=1 - allowed / 2), g)


needs = [requirements(setting, policy, g=1) for setting in settings]
margins = np.array([need.alpha_margin for need in needs])
log_steps = np.array([need.log_bound_steps for need in needs])
print(f"Over the runs, 1 − α must be below {margins.min():.0e} to {margins.max():.0e},")
print(f"and log T_B must be above {log_steps.min():.0e} to {log_steps.max():.0e}.")

# %% [markdown]
# It is the *logarithm* of $T_B$ that has about fifteen digits. Yet in Figure 7.4, with $\alpha$ close to 1, all but one of the 30 runs met the same target
# within 500 steps. So Proposition 2 shows that a long enough phase one exists. It is not advice on choosing $T_B$, and the paper does not use it as such.
#
# Could a friendlier problem or a looser tolerance bring the requirement within reach? The widget in Figure 7.5 lets you try.

# %% tags=["hide-input"]
# The widget for Assumptions 2 and 3.
PROBLEMS = {
    "ten arms": settings[0],
    "running example": theory.Setting.of(eb.small_example()),
    "two axes, unit noise": theory.Setting.of(eb.Bandit(np.eye(2), [3, 4], 1)),
}


def draw_requirements(fig: Figure, problem: str, g: float, B: float, gamma: float) -> None:
    rule, grid = eb.EBIDS(B, gamma=gamma, delta=DELTA), np.geomspace(0.1, 100, 25)
    asked = [requirements(PROBLEMS[problem], rule, tolerance) for tolerance in (*grid, g)]
    curves = np.transpose([(need.alpha_margin, need.log_bound_steps) for need in asked])
    labels = (
        ("largest 1 − α", "Assumption 3: 1 − α <"),
        ("least log T_B", "Assumption 2: log T_B ≥"),
    )
    fig.set_layout_engine("none")  # fixed margins redraw faster
    frame = {"left": 0.11, "right": 0.98, "bottom": 0.15, "top": 0.91, "wspace": 0.33}
    axes = fig.subplots(1, 2, gridspec_kw=frame)
    for ax, curve, (label, title) in zip(axes, curves, labels, strict=True):
        ax.loglog(grid, curve[:-1], color=PURPLE)
        ax.plot(g, curve[-1], "ko")
        ax.minorticks_off()
        ax.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
        ax.set(xlabel="tolerance g", ylabel=label)
        ax.set_title(f"{title} {curve[-1]:.1e}", y=1)
        ax.locator_params("y", numticks=5)
        ax.yaxis.set_major_formatter("{x:.0e}")


requirements_explorer = eb.widgets.Explorer(
    draw_requirements,
    {
        "problem": widgets.Dropdown(options=list(PROBLEMS)),
        "g": widgets.FloatLogSlider(1, min=-1, max=2, description="tolerance g"),
        "B": widgets.FloatLogSlider(100, min=1, max=4, description="guess B"),
        "gamma": widgets.FloatLogSlider(0.2, min=-4, max=1, description="penalty γ"),
    },
    figsize=(7.5, 3.4),
)
requirements_explorer

# %% [markdown] tags=["caption"]
# **Figure 7.5.** What Proposition 2 asks for, against the tolerance g: the largest 1 − α that Assumption 3 allows (left) and
# the least log T_B that Assumption 2 allows (right). The dot marks the chosen tolerance, and each title gives its value. A looser
# tolerance relaxes both requirements, but they level off far from any setting that one could run.

# %% [markdown]
# **Things to try**
#
# 1. Multiply $B$ by 10. Why does $\log T_B$ grow about a hundredfold, while the requirement on $\alpha$ does not move?
# 2. At $B = 100$, does the small penalty $\gamma = 1/B^2$ shorten the required phase one?
# 3. Choose the friendliest problem and settings. Does $\log T_B$ ever fall below 20, which is about half a billion steps?
#
# <details><summary>Answers</summary>
#
# 1. The guess enters only through the term $2\gamma B^2$, which is 4,000 of the 4,072 in $h_0$. The required $\log T_B$ is nearly
#    proportional to $h_0$, while Assumption 3 does not involve $h_0$ at all.
# 2. No, $\log T_B$ grows more than a millionfold. A small $\gamma$ does shrink $h_0$. But $q$ is then proportional to $\gamma$, and so
#    $m_2 = \gamma p^2 u_1 u_1'$ is proportional to $\gamma^3$. It is fortunate that Theorem E does not need this proposition.
# 3. No. On a grid over all the controls, it never falls below 1,000.
#
# </details>
#
# ## Takeaways
#
# - An upper bound on the information ratio and an upper bound on the total information make a regret bound. Each phase of EBIDS has one of order
#   $d\sqrt T\log T$, with probability at least $1 - \delta$.
# - At a fixed $\gamma$, phase two's regret bound depends on $B$ only through the learnt bound $\tilde B_{T_B+1}$.
# - At $\gamma = 1/B^2$ the propositions' regret bounds grow at least in proportion to $B$, although the measured regret hardly grows. Our Theorem E removes that
#   factor: its regret bound grows only like $(\log B)^{3/2}$, because true gaps do not grow with $B$.
# - Proposition 2 shows that the learnt bound can be brought close to $B^\ast$, which is what frees Proposition 3 of $B$. It asks for a phase one that nobody
#   could run, so choose $\alpha$ and $T_B$ by experiment.
# - All these regret bounds are far above the real regret at $T = 500$. They describe growth, and cannot tell us which policy to use.
#
# ## Exercises
#
# ### Exercise 7.0 (derivation): what a learnt bound is worth
#
# Take $\gamma = 0.25$, $V = 4$, $T = 500$, $T_B = 50$, $\bar\Gamma_T = 49$ and $\bar\nu_T = 9$. Work out phase two's regret bound (7.4) with $b = 100$, and again
# with $b = 10$. The norm bound has fallen tenfold. By what factor has the regret bound fallen, and why is that factor smaller?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 7.1 (derivation): a change of units
#
# Measure rewards in cents instead of dollars, so that $\theta^\ast$, $B$ and every $\rho(a)$ grow by a factor $k = 100$, while the features stay the same.
#
# 1. How must $\gamma$ change for EBIDS to play the same arms?
# 2. With that $\gamma$, how do the regret and the regret bound (7.3) change?
# 3. The paper gives phase two's regret the rate $d\,U\rho_{\max}B^\ast\sqrt T\log T$. Could the regret be at most one fixed number times this, for all
#    problems and all $\gamma$? Try a very small $k$.
#
# <details><summary>Hint</summary>
#
# The design matrix is $\gamma I$ plus a sum of terms $\phi\phi^\top/\rho^2$. Choose $\gamma$ so that both parts change by the same factor. Then follow that factor through
# the widths, the radius, the gains and the gap estimates.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 7.2 (code): κ by brute force
#
# Proposition 2 depends on $\kappa$, the most that an arm can add to the design matrix in the worst direction:
#
# $$
# \kappa = \min_{\lVert v\rVert = 1}\ \max_a \frac{\langle\phi(a), v\rangle^2}{\rho(a)^2} .
# $$
#
# Write `my_kappa`, which estimates $\kappa$ by taking the minimum over given directions only. The directions need not have length 1, and $K$ is the number of arms. Try 100,000 random
# directions on `result.bandit(0)`, and compare with the exact `settings[0].kappa`. Would the proof still be valid with your estimate in place of $\kappa$?


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_kappa(features: Array, noise_sd: Array, directions: Array) -> float:
    """Shapes: features (K, d), noise_sd (K,), and directions (count, d), none of them zero."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 7.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_7_2(kappa: Callable) -> None:
    features, noise_sd = np.array([[1.0, 0], [0, 1], [0.3, 0.3]]), np.array([0.5, 0.25, 1])
    got = kappa(features, noise_sd, np.array([[3.0, 0], [0, 3], [2.4, -1.8]]))
    slips = {
        "scale each direction to length 1": 36,
        "scale each direction by its own length, not by the norm of the whole array": 4 / 3,
        "divide each direction by its length, not by its squared length": 4 / 9,
        "the division by ρ² is missing": 0.64,
        "divide by ρ², and not by ρ": 1.44,
        "divide by ρ², where you have multiplied": 0.09,
        "the square is missing": 1.6,
        "this is √κ, so square it": 2,
        "take the maximum over arms, not their sum": 4.09,
        "take the minimum over directions, not the maximum": 16,
        "take the maximum over arms, not the minimum": 0,
        "take the maximum over arms first, and then the minimum over directions": 0.0036,
    }
    eb.course.expect("κ on three arms and three directions", got, 4, slips=slips)
    got = kappa(features, noise_sd, np.array([[1.0, 0], [2, -1]]))
    slips = {"only the first direction was used": 4}
    eb.course.expect("κ on two directions of different lengths", got, 3.2, slips=slips)


check_7_2(my_kappa)

# %% [markdown]
# ### Exercise 7.3 (experiment): how long is the UCB arm wide?
#
# The upper bound (7.1) on the ratio needs $V = U^2/\gamma$ only at steps where the UCB arm's width exceeds $\rho_{\max}$. Write `my_wide_steps`, which counts those steps in
# one run of 100 steps with seed 0. Predict how the count grows with $B$ when $\gamma = 1/B^2$, and then try it on `result.bandit(0)`.
#
# To record the run, call `eb.simulate` with `repeats=1` and `record=True`. The result's `states(label)` lists the state before each pull, and one more after the last.
# That last state belongs to no step, so leave it out. In a state, `state.widths` gives the arms' widths, and `policy.intervals(state)` gives their lower and upper
# confidence bounds.

# %% [markdown] tags=["answer"]
# *Your prediction: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_wide_steps(bandit: eb.Bandit, policy: eb.EBIDS) -> int:
    """At how many steps the arm of highest upper confidence bound has a width above ρ_max."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 7.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_7_3(wide_steps: Callable) -> None:
    got = wide_steps(eb.Bandit(np.eye(3), [1, 1, 1], 1), eb.EBIDS(100, gamma=1e-4))
    slips = {
        "count the first step too, before any data": 2,
        "the upper confidence bounds are the second array that `intervals` returns": 1,
        "at each step look at the UCB arm only, not at every arm": 6,
        "count the steps where the width is above ρ_max, not below it": 97,
        "compare the width with ρ_max, not the margin, which is √β times as large": 100,
    }
    eb.course.expect("the count on three orthogonal arms", got, 3, slips=slips)
    first_draw = eb.simulate(problem, {"any": policy}, horizon=1, repeats=1).bandit(0)
    got = wide_steps(first_draw, eb.EBIDS(100, gamma=1e-4))
    slips = {
        "take the UCB arm, not the widest arm": 13,
        "take the UCB arm, which need not be the arm played": 5,
        "take the UCB arm, not the greedy arm": 4,
        "compare with the highest noise level, not the lowest": 32,
    }
    eb.course.expect("the count on ten arms", got, 9, slips=slips)
    modest = eb.EBIDS(100, gamma=1 / 3)  # every width starts at √3, which is below 2
    got = wide_steps(eb.Bandit(np.eye(3), [1, 1, 1], 2), modest)
    eb.course.require(got == 0, "compare the width itself with ρ_max, not its square")
    got = wide_steps(eb.Bandit(np.eye(3), [1, 1, 1], [0.1, 0.1, 2]), modest)
    eb.course.require(got == 0, "compare with the highest noise level, not the UCB arm's own")


check_7_3(my_wide_steps)

# %% [markdown]
# ## Notes and further reading
#
# The proofs of the propositions are in the supplement of [the paper](https://arxiv.org/abs/2503.05098), and the [map of the paper](../docs/paper_map.md) lists our repairs.
# The idea of controlling frequentist regret through an information ratio comes from [Kirschner and Krause](https://proceedings.mlr.press/v75/kirschner18a.html). For why
# $d\sqrt T$ cannot be beaten in general, read [Rusmevichientong and Tsitsiklis](https://doi.org/10.1287/moor.1100.0446). For regret bounds that need no $B$, read
# [Gales, Sethuraman and Jun](https://arxiv.org/abs/2205.01257).
#
# Since the regret bounds cannot rank the policies, we must run them. Next, [chapter 8](08_simulation_study.ipynb) repeats the paper's simulation study.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 7.0</summary>
#
# The square root is $\sqrt{8 \times 4 \times 450 \times 49} = 840$, and $\sqrt\gamma = 0.5$. So the regret bound is
#
# $$
# \begin{aligned}
# (9 + 50) \times 840 &= 49{,}560 &&\text{with } b = 100,\\
# (9 + 5) \times 840 &= 11{,}760 &&\text{with } b = 10 .
# \end{aligned}
# $$
#
# It has fallen by a factor of $59/14$, or about 4.2. Learning the norm shrinks only the bias term, and leaves the noise term at 9. Even $b = 0$ would leave a regret bound of 7,560.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 7.1</summary>
#
# **Part 1.** Each term $\phi\phi^\top/\rho^2$ of the design matrix is divided by $k^2$, so replace $\gamma$ by $\gamma/k^2$. The other quantities then change as follows.
#
# | Quantity | Multiplied by | Reason |
# |---|---|---|
# | $W_t$ and $M$ | $1/k^2$ | both $\gamma$ and $1/\rho^2$ are |
# | widths, $\hat\theta_t$ and the learnt bounds | $k$ | $W_t^{-1}$ is multiplied by $k^2$, and the rewards by $k$ |
# | $\beta_t$, $\bar\nu_T$ and $\bar\Gamma_T$ | 1 | $\det W_t/\det W_1$, $\sqrt\gamma\, b_t$ and $M/\gamma$ do not change |
# | gains | 1 | they are logarithms of ratios of variances |
# | gap estimates | $k$ | they are made of estimated means and margins |
#
# Every information ratio is multiplied by the same $k^2$, so EBIDS plays the same arms.
#
# **Part 2.** The true gaps are multiplied by $k$, and so is the regret. In inequality (7.3) only $V$ changes, by a factor $k^2$. So the regret bound is multiplied by $k$ too, as it should be.
#
# **Part 3.** No. Both $\rho_{\max}$ and $B^\ast$ are multiplied by $k$, so the rate is multiplied by $k^2$, while the regret is multiplied only by $k$. As $k \to 0$,
# the regret divided by the rate grows without limit. So the number in front of the paper's rate must depend on the problem or on $\gamma$.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 7.2</summary>
#
# A minimum over some directions is at least the minimum over all of them, so the estimate can only be too high. On the first five bandits it is too high by 10% to 30%. The
# true minimum lies at a sharp corner of the function, which random directions seldom come near.
#
# The proof would not be valid. Step 2 of Proposition 2 needs some arm to add at least $\kappa$ in *every* direction, so only a lower bound on $\kappa$ may take its place.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 7.2, in code.
def solved_kappa(features: Array, noise_sd: Array, directions: Array) -> float:
    units = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    added = (units @ features.T / noise_sd) ** 2  # (direction, arm)
    return added.max(axis=1).min()


directions = np.random.default_rng(SEED).standard_normal((100_000, 5))
bandits = [result.bandit(run) for run in range(min(REPEATS, 5))]
brute = np.array([solved_kappa(x.features, x.noise_sd, directions) for x in bandits])
excess = brute / [s.kappa for s in settings[:5]] - 1
print("Solution 7.2: on the first bandits, too high by", ", ".join(f"{x:.0%}" for x in excess))
check_7_2(solved_kappa)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 7.3</summary>
#
# The count is a little above $d = 5$, and shows no growth with $B$. Once the arms played span the space, the data set the widths, and a tiny $\gamma$ hardly matters.
#
# At all the other steps, inequality (7.1) holds with $V = \rho_{\max}^2$. So the propositions charge every step for a width that lasts for fewer than ten. One run does not prove that
# the count is always small. Theorem E avoids the question, by showing that the true gap stays moderate relative to the gain even at a wide step.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 7.3, in code.
def solved_wide_steps(bandit: eb.Bandit, policy: eb.EBIDS) -> int:
    run = eb.simulate(bandit, {"run": policy}, horizon=100, repeats=1, seed=0, record=True)
    count = 0
    for state in run.states("run")[:-1]:
        _, upper = policy.intervals(state)
        count += int(state.widths[upper.argmax()] > bandit.noise_sd.max())
    return count


wide = {rule.norm_bound: solved_wide_steps(result.bandit(0), rule) for rule in scaled}
print("Solution 7.3:", "; ".join(f"{count} at B = {guess:,g}" for guess, count in wide.items()))
check_7_3(solved_wide_steps)
