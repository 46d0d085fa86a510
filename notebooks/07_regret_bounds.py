# %% [markdown]
# # 7. The regret bounds, with their constants
#
# What does the theory promise someone who runs EBIDS for 500 steps?
#
# This chapter covers the paper's Section 6, *Regret analysis of EBIDS algorithm*, and its proofs in the supplement. We prove its
# three propositions with every constant written out, so that we can put numbers in.
#
# | Result | What it says |
# |---|---|
# | Proposition 1 | The regret of phase one grows no faster than about $\sqrt T$, times a factor that contains the norm bound $B$. |
# | Proposition 2 | A long enough phase one brings the learnt bound as close as we like to the true norm $B^\ast$. |
# | Proposition 3 | So phase two has a regret bound that is free of $B$. This is the paper's main result. |
#
# Proposition 2 has much the longest proof. On a first reading you may skip from its plan to Proposition 3.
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
# **The good event.** [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence ellipsoid), used with the true norm and the fixed failure probability
# $\delta$, says that the following event has probability at least $1 - \delta$:
#
# $$
# E_\delta: \qquad \lVert\theta^\ast - \hat\theta_t\rVert_{W_t} \le \sqrt{2\log(1/\delta) + \Gamma_{t-1}} + \sqrt\gamma\, B^\ast
# \quad\text{at every step } t.
# $$
#
# By chapter 4's [learnt-bound lemma](04_ebids_construction.ipynb#Why-the-learnt-bounds-can-be-trusted), on $E_\delta$ both learnt bounds stay between $B^\ast$ and $B$. Since also $\zeta_t \le \delta$,
# EBIDS's radius is at least the radius in $E_\delta$. So on $E_\delta$ every interval contains its arm's true mean, and no
# gap exceeds its estimate.
#
# Our results are statements about the runs in $E_\delta$. They are *high-probability* regret bounds, which apply to the
# pseudo-regret $\mathcal{PR}_T = \sum_{t \le T}\Delta(A_t)$ of a single run, and say nothing about the unlucky runs outside $E_\delta$.
#
# ## Proposition 1: phase one
#
# We want an upper bound on the sum of the gaps. [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) (the IDS regret bound) of [chapter 2](02_ids_review.ipynb) gives
# one whenever no gap exceeds its estimate:
#
# $$
# \sum_t \Delta(A_t) \le \sqrt{\sum_t \Psi_t(A_t)}\ \sqrt{\sum_t I_t(A_t)} .
# $$
#
# **The plan** is to find upper bounds on the total information, on each ratio, and on the radius that appears in the ratio.
# We then put all three into [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret).
#
# **Step 1: the total information.** Let there be $d$ features, let $U$ be the length of the longest feature vector, and let
# $\rho_{\min}$ be the lowest noise level. Then one pull adds at most $M = U^2/\rho_{\min}^2$ to the design matrix. By inequality [(6.12)](06_lemmas.ipynb#The-total-information), the
# gains add up to at most half the log-determinant $\Gamma_T$, which by inequality [(6.11)](06_lemmas.ipynb#The-total-information) grows only logarithmically:
#
# $$
# \sum_{t=1}^T I_t(A_t) \le \tfrac12\bar\Gamma_T, \qquad\text{where}\quad \bar\Gamma_T = d\log\left(1 + \frac{TM}{d\gamma}\right).
# $$
#
# **Step 2: the ratio.** EBIDS plays the arm of lowest ratio, so the ratio of *any* one arm is an upper bound on
# $\Psi_t(A_t)$. We choose the UCB arm, because its gap estimate and its gain are both simple. Write $w = w_t(\ell)$ for its
# width, and $y = w^2/\rho(\ell)^2$. Its gap estimate is the length of its own interval, $2\sqrt{\beta_t}\, w$. By equation [(2.4)](02_ids_review.ipynb#A-useful-pull-is-strong-and-relevant),
# its action gain is $\frac12\log(1 + y)$.
#
# We repeat the argument of inequality [(2.7)](02_ids_review.ipynb#The-regret-of-deterministic-IDS-UCB), with $\rho_{\max}$ for the highest noise level. Under the action gain alone,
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
# As inequality [(5.6)](05_bam_criterion.ipynb#Why-$\alpha$-must-stay-below-1) showed, that
# multiplies our upper bound by $1/(1 - \alpha)$:
#
# $$
# \Psi_t(A_t) \le \Psi_t(\ell) \le \frac{16\, V \beta_t}{1-\alpha}.
# \tag{7.1}
# $$
#
# In particular the ratio is finite, so the arm played has a positive gain, as [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) requires.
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
# **In numbers.** The bandit of our first run has $d = 5$, $U = 0.76$, $\rho_{\min} = 0.2$ and $\rho_{\max} = 1$. So $M = 14.5$ and $V = 2.9$.
# At $T = 50$ we have $\bar\Gamma_T = 33$, and the square root is 277.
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
# ### The same proof in phase two
#
# The same four steps apply to the steps from $T_B + 1$ to $T$, with three changes.
#
# 1. The sums have $T - T_B$ terms.
# 2. The gain is the action gain alone, so the factor $1 - \alpha$ disappears from inequality (7.1).
# 3. The learnt bound in force is $\tilde B_t$, which never rises. So in inequality (7.2) we may take any $b \ge \tilde B_{T_B+1}$.
#
# So on $E_\delta$, for any such $b$ and all $T \gt T_B$,
#
# $$
# \sum_{t=T_B+1}^T \Delta(A_t) \le \left(\bar\nu_T + \sqrt\gamma\, b\right) \sqrt{8\, V\, (T - T_B)\, \bar\Gamma_T} .
# \tag{7.4}
# $$
#
# The guess $B$ now reaches the regret bound only through $b$. Figure 7.1 drew two choices: $b = B$, which is always allowed, and the
# $\tilde B_{T_B+1}$ that each run had learnt. To be rid of the guess, we need a $b$ that is known in advance and does not depend on $B$.
#
# ## Proposition 2: the learnt bound comes close to the truth
#
# Let us measure before we prove. How long must phase one be, to bring $\tilde B_t$ under $2B^\ast$? A single long phase one
# answers this for every $T_B$ at once, since $\tilde B_{T_B+1}$ depends only on the steps before it. Figure 7.2 does so for three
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
# **Figure 7.2.** The learnt bound as a multiple of B* (left) and the regret of phase one (right), against the length of
# that phase. The learnt bound starts above the top of the panel, falls quickly, and then creeps down. It falls furthest with α
# close to 1 (circles) and least with α = 0.1 (triangles), but α close to 1 also costs by far the most regret.

# %% [markdown]
# A longer phase and a larger $\alpha$ tighten the learnt bound, and both cost regret. The paper's $\alpha = 0.5$ and
# $T_B = 50$ stop at about three times $B^\ast$, down from 17 times. The proposition says that we can get down to $(1+g)B^\ast$, for any
# **tolerance** $g \gt 0$. Our target of $2B^\ast$ has $g = 1$.
#
# ### The statement and its assumptions
#
# > **Proposition 2 (the learnt bound comes close to the true norm).** Let $B^\ast$ and $g$ be positive, let the features span
# > $\mathbb R^d$, and let Assumptions 1 to 3 hold. Then on $E_\delta$, $B^\ast \le \tilde B_t \le (1+g)B^\ast$ for all $t \gt T_B$.
#
# 1. **The norm bound is valid:** $B \ge B^\ast$.
# 2. **Phase one is long enough.** Step 5 of the proof finds how large $T_B$ must be.
# 3. **The bound gain has nearly all the weight.** Step 3 finds how close to 1 the weight $\alpha$ must be.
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
# 2. Call the played arm's bound gain, plus a tiny share of its action gain, the **progress** of step $t$. While $s_t$ is large, the progress is at least a constant divided by $t$.
# 3. We split the phase into an early part and a late part. Over each, the progress adds up to a multiple of $\log T_B$, and so do the bound gains.
# 4. The early part raises $\lambda_t$ to a multiple of $\log T_B$. The late part *multiplies* it by another such factor, so
#    $\lambda_{T_B+1}$ is at least of order $(\log T_B)^2$.
# 5. But $\beta_{T_B+1}$ is at most of order $\log T_B$. So $s_{T_B+1}$ is small after all, which is the contradiction.
#
# ### The proof
#
# We work on $E_\delta$. A few lines round further than they need to, so that our constants match the paper's. The numbers are for the first
# run's bandit, which has $B^\ast = 5.77$, and for $g = 1$.
#
# **Step 1: it is enough that the ellipsoid is small once.** We already know that $\tilde B_t \ge B^\ast$, so we want an upper bound on $\tilde B_t$.
# The ellipsoid at any step $\tau$ contains $\theta^\ast$, so its centre $\hat\theta_\tau$ is within $s_\tau$ of $\theta^\ast$. By the triangle
# inequality, $\lVert\hat\theta_\tau\rVert \le B^\ast + s_\tau$.
#
# The second pass at step $\tau$ returns that ellipsoid's reach [(4.2)](04_ebids_construction.ipynb#Two-passes), which is $\lVert\hat\theta_\tau\rVert + s_\tau$. By its
# definition [(4.4)](04_ebids_construction.ipynb#Two-passes), $\tilde B_t$ is at most every second pass so far. Hence
#
# $$
# B^\ast \le \tilde B_t \le \lVert\hat\theta_\tau\rVert + s_\tau \le B^\ast + 2 s_\tau \qquad\text{for all } \tau \le t .
# \tag{7.5}
# $$
#
# So we are done if $s_\tau \le gB^\ast/2$ at some step $\tau \le T_B + 1$. For our target, that is a semi-axis of at most 2.9. From here on we
# **suppose that $s_t \gt gB^\ast/2$ at every step $t \le T_B + 1$**.
#
# **Step 2: each pull makes some progress.** We want a lower bound on the bound gain of the arm played. [Lemma 1](06_lemmas.ipynb#Lemma-1:-a-mixture-cannot-neglect-one-of-its-parts) (a mixture cannot neglect one of its
# parts) gives one, by comparing $A_t$ with the arm $a'$ of largest bound gain. With $r = (1-\alpha)/\alpha$, its inequality [(6.2)](06_lemmas.ipynb#Lemma-1:-a-mixture-cannot-neglect-one-of-its-parts) reads
#
# $$
# I_t^B(A_t) + r\, I_t^{\text{EB-UCB}}(A_t) \ge \frac{\hat\Delta_t(A_t)^2}{\hat\Delta_t(a')^2}\ I_t^B(a') .
# $$
#
# The left side is the progress of step $t$. As $r$ is tiny, it is nearly the bound gain itself. The right side has three factors, which we take in turn.
#
# First, the played arm's gap estimate cannot be too small. With $L$ for the length of the shortest feature vector,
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
# By inequality [(6.7)](06_lemmas.ipynb#Widths), every margin $\sqrt{\beta_t}\, w_t(a)$ is at most $U\sqrt{\beta_t/\lambda_t} = U s_t$. So every upper or lower confidence bound is at most
# $U(\lVert\hat\theta_t\rVert + s_t)$ in absolute value, and
#
# $$
# \begin{aligned}
# \hat\Delta_t(a')^2 &\le 4U^2\left(\lVert\hat\theta_t\rVert + s_t\right)^2 &&\text{a difference of two confidence bounds}\\
# &\le 4U^2(B^\ast + 2s_t)^2 &&\text{by (7.5)}\\
# &\le 4U^2(3B^{\ast 2} + 6s_t^2) &&2B^\ast s_t \le B^{\ast 2} + s_t^2\\
# &\le 8U^2(2B^{\ast 2} + 3s_t^2) &&\text{rounding } 3B^{\ast 2} \text{ up to } 4B^{\ast 2} .
# \end{aligned}
# $$
#
# Third, the bound gain of $a'$ cannot be too small. The features span the space, so in any direction some arm adds at least a positive
# amount $\kappa$ to $W_t$:
#
# $$
# \begin{aligned}
# I_t^B(a') &\ge \tfrac12\log\left(1 + \kappa/\lambda_t\right) &&\text{by (6.9)}\\
# &\ge \frac{\kappa}{2(\lambda_t + \kappa)} = \frac{1}{2\lambda_t(1/\kappa + 1/\lambda_t)} &&\log(1+y) \ge y/(1+y)\\
# &\ge \frac{1}{2\lambda_t(1/\kappa + 1/\gamma)} &&\lambda_t \ge \gamma .
# \end{aligned}
# $$
#
# Put the three into [Lemma 1](06_lemmas.ipynb#Lemma-1:-a-mixture-cannot-neglect-one-of-its-parts). The $\beta_t$ of the first and the $\lambda_t$ of the third combine into $\beta_t/\lambda_t = s_t^2$, and we collect the
# problem's constants in $q_0$:
#
# $$
# \begin{aligned}
# I_t^B(A_t) + r\, I_t^{\text{EB-UCB}}(A_t) &\ge \frac{q_0}{t\,(12 + 8B^{\ast 2}/s_t^2)},\\
# \text{where}\quad q_0 &= \frac{L^2}{U^2(\gamma + M)(1/\kappa + 1/\gamma)} .
# \end{aligned}
# \tag{7.6}
# $$
#
# We supposed that $s_t \gt gB^\ast/2$, so $8B^{\ast 2}/s_t^2 \lt 32/g^2$. The progress is therefore at least $q/t$, where
# $q = q_0/(12 + 32/g^2)$. Our bandit has $L = 0.33$ and $\kappa = 0.17$, so this is only $0.000027/t$. But the sum of $1/t$ diverges, and that is all we need.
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
# The progress includes some action gain, which we must subtract. By inequality [(6.12)](06_lemmas.ipynb#The-total-information), twice the sum of the first $T$ action gains is at most $\bar\Gamma_T$.
# Since $1 + TM/(d\gamma) \le T\,(1 + M/\gamma)$, we have $\bar\Gamma_T \le d\log T + G$, where $G = d\log(1 + M/\gamma)$. For the early part,
#
# $$
# \begin{aligned}
# 2\sum_{t \le n} I_t^B(A_t) &\ge 2q\sum_{t \le n}\frac1t - r\,\bar\Gamma_n &&\text{step 2 and (6.12)}\\
# &\ge q\,(\log T_B - 2\log 2) - r\left(\tfrac d2\log T_B + G\right) &&\log n \le \tfrac12\log T_B\\
# &= u_1\log T_B - u_0,
# \end{aligned}
# $$
#
# where $u_1 = q - rd/2$ and $u_0 = 2q\log 2 + rG$. In the same way, for the late part,
#
# $$
# \begin{aligned}
# 2\sum_{n \lt t \le T_B} I_t^B(A_t) &\ge q\,(\log T_B - 2) - r\,(d\log T_B + G)\\
# &= u_1'\log T_B - u_0',
# \end{aligned}
# $$
#
# where $u_1' = q - rd$ and $u_0' = 2q + rG$. The slopes $u_1$ and $u_1'$ are useful only if they are positive, which needs $rd \lt q$.
# Solving for $1 - \alpha$ gives **Assumption 3**:
#
# $$
# 1 - \alpha \lt \frac{q}{d + q} .
# $$
#
# In our numbers we take $1 - \alpha = 2.7 \times 10^{-6}$, which is half of this limit.
#
# Step 4 will need these sums in terms of $\omega_t$, the amount that pull $t$ adds to $W_t$ along the weakest direction. By the definition of the bound gain,
# $2I_t^B(A_t) = \log(1 + \omega_t/\lambda_t) \le \omega_t/\lambda_t$. So $\omega_t \ge 2\lambda_t I_t^B(A_t)$. The eigenvalue $\lambda_t$ never falls, so it is at
# least $\gamma$ in the early part and at least $\lambda_{n+1}$ in the late part. Hence
#
# $$
# \begin{aligned}
# \sum_{t \le n}\omega_t &\ge \gamma\,(u_1\log T_B - u_0),\\
# \sum_{n \lt t \le T_B}\omega_t &\ge \lambda_{n+1}\,(u_1'\log T_B - u_0') .
# \end{aligned}
# \tag{7.7}
# $$
#
# Notice the factor $\lambda_{n+1}$. The bound gain measures *relative* growth, so the same gain means a larger $\omega_t$ once the eigenvalue is large.
#
# **Step 4: the smallest eigenvalue grows like the square of the logarithm.** The repaired [Lemma 2](06_lemmas.ipynb#Lemma-2:-raising-the-smallest-eigenvalue) (the growth of the smallest eigenvalue), inequality [(6.3)](06_lemmas.ipynb#Lemma-2:-raising-the-smallest-eigenvalue), turns a
# sum of $\omega_t$ into a lower bound on the eigenvalue. With $p = (1 - 1/e)/d$, it says that for every $T$,
#
# $$
# \lambda_{T+1} \ge \gamma - M\log d + p\sum_{t \le T}\omega_t .
# $$
#
# We use it twice. At $T = n$, with the first half of (7.7), it gives a lower bound that we call $F$:
#
# $$
# \lambda_{n+1} \ge F, \qquad\text{where}\quad F = \gamma - M\log d + p\gamma\,(u_1\log T_B - u_0).
# $$
#
# At $T = T_B$, with both halves of (7.7), it gives
#
# $$
# \begin{aligned}
# \lambda_{T_B+1} &\ge F + p\sum_{n \lt t \le T_B}\omega_t &&\text{the early part gives } F \text{ again}\\
# &\ge F + \lambda_{n+1}\,p\,(u_1'\log T_B - u_0') &&\text{the second half of (7.7)}\\
# &= F + \lambda_{n+1}\,(H - 1) &&\text{where } H = 1 + p\,(u_1'\log T_B - u_0').
# \end{aligned}
# $$
#
# We would like to conclude that $\lambda_{T_B+1} \ge FH$, so that $H$ is the factor by which the late part multiplies the eigenvalue. There are two cases.
#
# - If $H \ge 1$, we may replace $\lambda_{n+1}$ by the smaller $F$, which gives $\lambda_{T_B+1} \ge F + F(H - 1) = FH$.
# - If $H \lt 1$, then $\lambda_{T_B+1} \ge \lambda_{n+1} \ge F \ge FH$ all the same, provided that $F \gt 0$. We check this after step 5.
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
# Assumption 3 makes $m_2$ positive. Our numbers are $m_2 = 8.7 \times 10^{-13}$, $m_1 = -3.9 \times 10^{-5}$ and $m_0 = -23$.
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
# $\bar\Gamma_T \le d\log T + G$. Line (iii) takes $T_B \ge 4$, so that $T_B + 1 \le \frac54 T_B$. Its coefficients are
#
# $$
# h_1 = 2d + 8, \qquad h_0 = 8\log\tfrac54 + 4\log\tfrac1\delta + 2G + 2\gamma B^2,
# $$
#
# or 18 and 4,072 in our numbers. The guess $B$ enters no other constant. Now divide the lower bound on $\lambda_{T_B+1}$ by this upper bound:
#
# $$
# \begin{aligned}
# \frac{1}{s_{T_B+1}^2} &\ge \frac{m_2\,(\log T_B)^2 + m_1\log T_B + m_0}{h_1\log T_B + h_0} &&\text{steps 4 and 5}\\
# &\ge \frac{m_2\log T_B}{h_0 + h_1} - \frac{\lvert m_1\rvert}{h_1} - \frac{\lvert m_0\rvert}{h_0 + h_1} &&\text{term by term.}
# \end{aligned}
# $$
#
# The second line uses three facts about the denominator, one for each term. Since $\log T_B \gt 1$, the denominator is at most $(h_0 + h_1)\log T_B$, at least
# $h_1\log T_B$, and at least $h_0 + h_1$.
#
# We want this line to reach $4/(gB^\ast)^2$. So **Assumption 2** is that $T_B \ge 4$ and
#
# $$
# \frac{m_2 \log T_B}{h_0 + h_1} \ge \frac{4}{(gB^\ast)^2} + \frac{\lvert m_1\rvert}{h_1} + \frac{\lvert m_0\rvert}{h_0 + h_1} .
# \tag{7.8}
# $$
#
# None of the constants depends on $T_B$, so every large enough $T_B$ will do. Then $s_{T_B+1} \le gB^\ast/2$, which contradicts what we supposed in step 1.
#
# *The check that $F \gt 0$.* Regard $F$ and $H$ as functions of $z = \log T_B$. By Assumption 3, $F$ is a rising line. If it were not positive
# at our $z$, it would have a zero there or further on, and so would $FH$. We show that $FH$ has no such zero.
#
# Multiplying inequality (7.8) by $h_0 + h_1$ shows that $m_2 z \gt \lvert m_1\rvert + \lvert m_0\rvert$, and $T_B \ge 4$ makes $z \gt 1$.
# Both facts stay true as $z$ grows. So at our $z$ and beyond,
#
# $$
# FH = m_2 z^2 + m_1 z + m_0 \ge \left(m_2 z - \lvert m_1\rvert - \lvert m_0\rvert\right) z \gt 0 .
# $$
#
# So $F$ has no zero at our $z$ or beyond, and must already be positive. ∎
#
# In words, as long as the ellipsoid stays long, EBIDS keeps pulling a little along its longest axis. Those pulls shrink that axis faster than the growing
# radius can stretch it, so the ellipsoid cannot stay long for ever.
#
# <details><summary>Note on the paper: three repairs to Proposition 2, and its letters</summary>
#
# The paper uses [Lemma 2](06_lemmas.ipynb#Lemma-2:-raising-the-smallest-eigenvalue) as printed, which chapter 6 showed to be false in high dimension. The repaired lemma changes $m_0$, $m_1$ and $m_2$, and multiplies the
# required $\log T_B$ by only about 2.5. The paper also allows equality in Assumption 3, but then $m_2 = 0$ and no $T_B$ will do. Finally, we have added the check that $F \gt 0$.
#
# The paper and the library's `theory.Requirements` write $c_0$, $w_i$ and $b_i$ for our $q_0$, $u_i'$ and $m_i$.
#
# </details>
#
# ## Proposition 3: a regret bound that is free of B
#
# Proposition 2 supplies the $b$ that inequality (7.4) was waiting for. On $E_\delta$ we may take $b = (1+g)B^\ast$, and that proves the
# paper's main result.
#
# > **Proposition 3 (a regret bound that is free of B).** Under the hypotheses of Proposition 2, on $E_\delta$, for all $T \gt T_B$,
# >
# > $$\sum_{t=T_B+1}^T \Delta(A_t) \le \left(\bar\nu_T + \sqrt\gamma\,(1+g)B^\ast\right) \sqrt{8\, V\, (T - T_B)\, \bar\Gamma_T} . \tag{7.9}$$
#
# Nothing on the right contains the guess. On the ten arms, with $g = 1$, the bias term is 5.2 whatever we guessed. In phase one it was 44.7.
#
# For the whole pseudo-regret, add the right side of (7.3) at $T_B$. That term and $T_B$ itself depend on $B$, but not on $T$. Both
# $\bar\nu_T^2$ and $\bar\Gamma_T$ are of order $d\log T$, and the paper states the total as a rate. With probability at least $1 - \delta$,
#
# $$
# \mathcal{PR}_T = O\left(d\, U\rho_{\max}\,(1+g)B^\ast\,\sqrt T\log T\right).
# \tag{7.10}
# $$
#
# In words, EBIDS pays for a poor guess once. After that its regret bound is the one that it would have if told the true norm, to within
# the factor $1 + g$. The regret bound is also **anytime**: on the single event $E_\delta$ it holds for every $T$ at once, so the horizon need not be
# known in advance.
#
# <details><summary>Note on the paper: what the rate hides, and a missing step</summary>
#
# The constant in the rate (7.10) includes phase one, and so grows with $B$. It also depends on $\gamma$, as Exercise 7.1 explores.
# The rate multiplies $U$ by $\rho_{\max}$, and the noise term by the bias term, where (7.9) takes a maximum and a sum.
#
# The paper's proof sums the gaps of the UCB arm, which EBIDS need not play. The comparison
# $\Psi_t(A_t) \le \Psi_t(\ell)$ in inequality (7.1) supplies the missing step.
#
# </details>
#
# ### The regret bound in code
#
# Our $\alpha$ and $T_B$ do not meet Proposition 2's assumptions, so the code keeps the general $b$ of inequality (7.4). We try it on the
# first run, for which `learnt[0]` is $\tilde B_{T_B+1}$.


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
# The expected regret averages over all runs, including those outside $E_\delta$. The proof of Proposition 1 used that event only to replace each gap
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
# $2UB^\ast\delta\,(T - T_B)$ to inequality (7.9). The added term is small, but it is linear in $T$.
#
# ## What the assumptions ask for
#
# Proposition 3 is free of $B$ only under Assumptions 2 and 3. Let us solve inequality (7.8) with our numbers. Its right side is $0.126$, and
# $h_0 + h_1 = 4090$, so we need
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
# It is the *logarithm* of $T_B$ that has about fifteen digits. Yet in Figure 7.2, with $\alpha$ close to 1, all but one of the 30 runs met the same target
# within 500 steps. So Proposition 2 shows that a long enough phase one exists. It is not advice on choosing $T_B$, and the paper does not use it as such.
#
# Where is so much lost? We measure the tightness of the inequalities that a run can test, in phase one of ten runs. As in chapter 6, the
# **tightness** is the largest value of the small side divided by the large side.

# %% tags=["hide-input"]
# Measure five inequalities from the proofs of the propositions.
steps = [
    theory.proof_steps(s, policy, result.states("EBIDS", run)[:T_B])
    for run, s in enumerate(settings[:10])
]
claims = {
    "ratio": "the upper bound on the ratio (7.1)",
    "beta": "the upper bound on the radius (7.2)",
    "tilde_floor": "the lower bound on B̃ in (7.5)",
    "tilde_cap": "the upper bound on B̃ in (7.5)",
    "bound_progress": "the lower bound on the progress (7.6)",
}
tightness = {x: max(np.max(run[x].small / run[x].large) for run in steps) for x in claims}
for name, claim in claims.items():
    holds = all(run[name] for run in steps)
    eb.course.report(f"{claim}, with tightness {tightness[name]:.2g}", holds)

# %% [markdown]
# Inequality (7.6) is by far the loosest: the real progress is always over a thousand times what it promises. That matters, because $m_2$ is
# proportional to $q^2$, and the required $\log T_B$ is proportional to $1/m_2$.
#
# Could a friendlier problem or a looser tolerance bring the requirement within reach? The widget in Figure 7.3 lets you try.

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
# **Figure 7.3.** What Proposition 2 asks for, against the tolerance g: the largest 1 − α that Assumption 3 allows (left) and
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
#    $m_2 = \gamma p^2 u_1 u_1'$ is proportional to $\gamma^3$.
# 3. No. On a grid over all the controls, it never falls below 1,000.
#
# </details>
#
# ## Takeaways
#
# - An upper bound on the information ratio and an upper bound on the total information make a regret bound. Each phase of EBIDS has one of order
#   $d\sqrt T\log T$, with probability at least $1 - \delta$.
# - Phase two's regret bound depends on $B$ only through the learnt bound. Proposition 2 brings that within a factor $1 + g$ of $B^\ast$, and so
#   Proposition 3 is free of $B$.
# - Proposition 2 asks for a phase one that nobody could run, so choose $\alpha$ and $T_B$ by experiment.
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
# The optional [chapter 7b](07b_small_penalty.ipynb) proves a regret bound that suits the small penalty $\gamma = 1/B^2$. But regret bounds cannot rank
# the policies, so next [chapter 8](08_simulation_study.ipynb) runs them.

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
# the count is always small. [Theorem E](07b_small_penalty.ipynb#Theorem-E:-a-regret-bound-with-only-log-B-in-it) of [chapter 7b](07b_small_penalty.ipynb) avoids the question.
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


guesses = B * np.array([0.1, 1, 10, 100])
scaled = [replace(policy, norm_bound=guess, gamma=1 / guess**2) for guess in guesses]
wide = {rule.norm_bound: solved_wide_steps(result.bandit(0), rule) for rule in scaled}
print("Solution 7.3:", "; ".join(f"{count} at B = {guess:,g}" for guess, count in wide.items()))
check_7_3(solved_wide_steps)
