# %% [markdown]
# # 10. No bound at all
#
# EBIDS makes a loose norm bound $B$ much cheaper, and so does the small ridge penalty $\gamma=1/B^2$. But both
# still ask for a $B$, and their guarantees fail if it is too small. Can we drop the question altogether, and keep
# a guarantee?
#
# In this chapter we build one, NormFreeIDS, in three stages. First we find a confidence set that needs no $B$
# (Theorem A). Then we design a gap estimate and an information gain for that set, and prove a regret bound of
# order $d\sqrt T$, up to logarithms (Theorem B). Finally we simulate the policy, to find where it wins and where
# it loses.
#
# **This chapter covers no section of the paper.** Nothing in it is Suder and Laber's claim, which is why its theorems have
# letters and not numbers. Its proofs are complete and have been checked numerically, but they have not been peer
# reviewed.
#
# You need chapters [1](01_linear_bandits.ipynb) to [3](03_mis_set_bound.ipynb). On a first reading, you may read
# just the plan of each proof and go on to the next section. The prose describes the default settings below, and
# the shared symbols are in the [table of notation](../docs/notation.md).

# %% tags=["hide-input"]
# Import the libraries.
from collections.abc import Callable
from functools import cache

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import binomtest

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.plots import plus_minus

eb.plots.use_style()
pd.set_option("display.width", 120)

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # runs of most simulations
HORIZON = 500  # steps in a run; long runs have ten times as many
DELTA = 0.001  # the failure probability δ of a confidence set
B = 100  # a loose norm bound, for the policies that need one
GAMMA = 0.2  # the ridge penalty γ, for those that have one

# %% [markdown]
# ## An ellipse that ignores $B$
#
# Before any theory, let us see what we are aiming for. We pull each of chapter 1's four arms twice, and draw two
# confidence sets from the same eight rewards. One comes from [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence ellipsoid) of that
# chapter, which needs a norm bound $B$ that is at least the true length $B^\ast=\lVert\theta^\ast\rVert$. The
# other comes from this chapter's Theorem A, which is never told $B$.
#
# We do this three times, with the same noise: with $B$ exactly right, with $B$ far too large, and with
# $\theta^\ast$ stretched until $B$ is far too small.

# %%
example = eb.small_example()
phi, rho = example.features, example.noise_sd
policy = eb.NormFreeIDS(delta=DELTA)


def in_turn(learner: eb.Policy, theta: Array, pulls: int) -> tuple[eb.State, Array]:
    """The state after pulling arms 0, 1, 2, 3, 0, ..., and the rewards. The noise is fixed."""
    arms = np.arange(pulls) % 4
    noise = rho[arms] * np.random.default_rng(SEED).standard_normal(pulls)
    rewards = phi[arms] @ theta + noise
    state = learner.start(phi, rho)
    for arm, reward in zip(arms, rewards, strict=True):
        state = learner.learn(state, arm, reward)
    return state, rewards


# %% tags=["hide-input"]
# Draw both sets: for an exact B, a loose one, and one that is too small.
INDIGO, GREY = (eb.plots.style(label)["color"] for label in ("NormFreeIDS", "UCB"))


def both_sets(length: float, bound: float, pulls: int) -> tuple[Array, list[tuple[Array, Array]]]:
    """A θ* of this length, and the centre and axes of Theorem 2's ellipse and of Theorem A's."""
    theta = example.theta / example.theta_norm * length
    learners = eb.UCB(bound, gamma=GAMMA, delta=DELTA), policy
    states = {learner: in_turn(learner, theta, pulls)[0] for learner in learners}
    return theta, [(x.theta, learner.radius(x) * x.root) for learner, x in states.items()]


def draw_sets(ax: Axes, length: float, bound: float, pulls: int) -> None:
    theta, (ridge, ours) = both_sets(length, bound, pulls)
    eb.plots.ellipse(ax, *ridge, color=GREY, label="Theorem 2 (needs B)")
    eb.plots.ellipse(ax, *ours, fill=True, fc=(INDIGO, 0.2), ec=INDIGO, label="Theorem A (no B)")
    ax.plot(*theta, "k*", markersize=5, label="truth θ*")
    ax.set(xlabel="θ₁", ylabel="θ₂", title=f"B* = {length:.4g}, B = {bound:.4g}")
    ax.set_aspect("equal", adjustable="datalim")


cases = [(2.5, 2.5), (2.5, B), (250, 2.5)]
print("   B*      B   Theorem 2's area   Theorem A's area")
for length, bound in cases:
    areas = [np.pi * abs(np.linalg.det(root)) for _, root in both_sets(length, bound, 8)[1]]
    print(f"{length:5}{bound:7}{areas[0]:19.1f}{areas[1]:19.1f}")

fig, axes = plt.subplots(1, 3, figsize=(9.5, 3.5))
for ax, case in zip(axes, cases, strict=True):
    draw_sets(ax, *case, pulls=8)
eb.plots.shared_legend(fig, "upper")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 10.1.** Two confidence sets from the same eight pulls: [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s (grey outline) and Theorem A's
# (shaded indigo), with a star at θ*. With an exact norm bound (left) the two are much alike. With a loose one
# (middle) [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s is far larger, and with one that is too small (right) it misses θ*. Theorem A's set
# contains θ* and has the same size in all three panels, whose scales differ.

# %% [markdown]
# Theorem A's ellipse has an area of 3.1 each time, while a loose norm bound swells [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s from 4.3 to 295.
# When we stretch $\theta^\ast$ a hundredfold, Theorem A's ellipse simply moves along with it. To build such a
# set, we must first see why [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) needed $B$.
#
# ## Where $B$ comes from
#
# Take the simplest case: a single arm with feature 1 and noise level 1, so that $\theta^\ast$ is just its mean
# reward. After $n$ pulls with average reward $\bar Y$, the ridge estimate is $\hat\theta=n\bar Y/(n+\gamma)$. Its
# error has two parts:
#
# $$
# \hat\theta-\theta^\ast=\underbrace{\frac n{n+\gamma}\left(\bar Y-\theta^\ast\right)}_{\text{noise}}-\underbrace{\frac\gamma{n+\gamma}\theta^\ast}_{\text{bias}}.
# $$
#
# The penalty shrinks the estimate towards zero, and the resulting bias is proportional to $\theta^\ast$. With
# $n=2$ and $\gamma=0.2$, the estimate is too small by 0.2 on average if $\theta^\ast=2.2$, but by 20 if
# $\theta^\ast=220$. An interval around it must allow for the bias, and so we must say how large $\theta^\ast$ can
# be. That is the only job of $B$, and of the term $\sqrt\gamma B$ in [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s radius.
#
# [Chapter 3](03_mis_set_bound.ipynb) made the bias small by taking $\gamma=1/B^2$. Here we remove it by taking
# $\gamma=0$. For the single arm, the estimate is then the plain average $\bar Y$, whose error does not depend on
# $\theta^\ast$.
#
# The same works in $d$ dimensions. Recall the weighted features $x_a=\phi(a)/\rho(a)$, and that $x_t$ stands for
# those of the arm played at step $t$. Write $V_t$ for the design matrix $W_t$ without its penalty $\gamma I$. The
# **weighted least-squares estimate** $\hat\theta_t$ is then defined by
#
# $$
# V_t=\sum_{s\lt t}x_sx_s^\top,\qquad
# V_t\hat\theta_t=\sum_{s\lt t}x_s\frac{Y_s}{\rho(A_s)}. \tag{10.1}
# $$
#
# Its error comes from the noise alone. But the penalty was doing two useful things, and without it we have two
# problems.
#
# 1. **At first $V_t$ is not invertible.** Equation (10.1) then has many solutions, which disagree about the
#    directions that have not been played. This cannot be mended: with no norm bound, an unplayed direction could
#    be worth anything. Our policy will have to begin by playing every direction once.
# 2. **[Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s radius becomes infinite.** Its noise term contains $\log(\det W_t/\gamma^d)$, which tends to
#    infinity as $\gamma\to0$. This is only a weakness of that theorem, and the next section mends it.
#
# ## A confidence set with no $B$
#
# ### How new is a pull?
#
# [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s radius grows with every pull, and grows most when the pull is in a direction that we know little
# about. Ours will do the same, so we need a measure of how new a pull is. We start from an arm's width $w_t(a)$,
# which acts as the standard error of its estimated mean. The arm's **relative variance** $r_t(a)$ compares the
# variance of that estimate with the variance of a single reward:
#
# $$
# w_t(a)=\lVert\phi(a)\rVert_{V_t^{-1}},\qquad r_t(a)=\frac{w_t(a)^2}{\rho(a)^2}=x_a^\top V_t^{-1}x_a.
# $$
#
# So $r_t(a)=1/4$ means that we know the arm's mean as well as four of its own rewards would tell us. Chapter 2
# met the same number as the *strength* $s$ of a pull.
#
# These formulas need a convention while $V_t$ is not invertible. If $\phi(a)$ lies in the span of the arms played
# so far, we invert $V_t$ on that span. All solutions of equation (10.1) give such an arm the same estimated mean,
# so $\hat\theta_t$ may be any of them. If $\phi(a)$ lies outside the span, we call it a *new direction*, and set
# $w_t(a)=r_t(a)=\infty$.
#
# To avoid infinities, we map the relative variance of the arm played into $[0,1]$. The result is the **leverage**
# of pull $t$, a term from regression:
#
# $$
# u_t=\frac{r_t(A_t)}{1+r_t(A_t)},\qquad\text{with }u_t=1\text{ in a new direction}.
# $$
#
# The leverage is the weight that the new reward gets in its own arm's updated estimate. For example, before the
# $n$th pull of a single arm we have $r=1/(n-1)$. So that pull has leverage $1/n$, which is indeed the weight of
# one reward in an average of $n$.
#
# ### The theorem
#
# The theorem has one free constant, $\tau$, whose purpose we explain after the statement.
#
# **Theorem A (a confidence set with no norm bound).** Assume that:
#
# - the rewards follow the linear model [(1.1)](01_linear_bandits.ipynb#The-linear-model), for any $\theta^\ast$ whatever;
# - the noise is subgaussian with the known levels $\rho(a)$, as in inequality [(1.2)](01_linear_bandits.ipynb#The-noise);
# - each arm is chosen by some rule that looks only at the past;
# - the constant $\tau$ and the failure probability $\delta$ lie in $(0,1)$, and are fixed in advance.
#
# Then with probability at least $1-\delta$, at every step $t$ at once,
#
# $$
# \lVert\hat\theta_t-\theta^\ast\rVert_{V_t}^2\le\beta_t,\qquad
# \beta_t=\frac1\tau\left(2\log\frac1\delta+\sum_{s\lt t}\log\frac1{1-\tau u_s}\right). \tag{10.2}
# $$
#
# In words, the ellipsoid of radius $\sqrt{\beta_t}$ around the least-squares estimate contains $\theta^\ast$ at
# all times. Its radius depends on $\delta$ and on the leverages, and neither $B$ nor $\gamma$ appears. A sequence
# of sets that all contain the truth, with probability at least $1-\delta$, is called a **confidence sequence**.
# [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s ellipsoids are another example.
#
# As in chapter 1, the Cauchy–Schwarz inequality turns the ellipsoid into an interval for each arm. The arm's true
# mean is within the margin $\sqrt{\beta_t}\cdot w_t(a)$ of its estimated mean.
#
# **What is $\tau$ for?** Suppose that we could put $\tau=1$ in formula (10.2). Pull $s$ would then add
#
# $$
# \log\frac1{1-u_s}=\log\left(1+r_s(A_s)\right)
# $$
#
# to the sum. These are the terms that add up to the log-determinant in chapter 1's [elliptical potential lemma](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much), so
# we would be back at [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s noise term. In particular, a new direction would add infinity.
#
# With $\tau\lt1$, no pull can add more than $\log(1/(1-\tau))$ to the sum. In exchange, the whole sum and
# the term in $\delta$ are multiplied by $1/\tau$. We use $\tau=3/4$ throughout, so a new direction adds
# $\log4\approx1.39$, and the multiplier is $4/3$. Exercise 10.1 shows that this is a good compromise.
#
# ### The set in code
#
# Let us compute the set for the eight pulls of Figure 10.1. Pull $t$ turns $V_t$ into $V_{t+1}=V_t+x_tx_t^\top$.
# With $r$ for $r_t(A_t)$, chapter 2's Sherman–Morrison formula therefore gives
#
# $$
# x_t^\top V_{t+1}^{-1}x_t=r-\frac{r^2}{1+r}=\frac r{1+r}=u_t.
# $$
#
# The code finds the leverage from the left side, because that gives 1 in a new direction with no special case.

# %%
TAU = 0.75
state, rewards = in_turn(policy, example.theta, 8)
played = np.arange(8) % 4
rows = phi[played] / rho[played, None]  # the weighted features x_1, ..., x_8

V = rows.T @ rows
theta_hat = np.linalg.solve(V, rows.T @ (rewards / rho[played]))  # equation (10.1)

u = np.zeros(8)
for pull, x in enumerate(rows):
    so_far = rows[: pull + 1]
    u[pull] = x @ np.linalg.pinv(so_far.T @ so_far) @ x  # pinv inverts on the span

from_delta = 2 * np.log(1 / DELTA)
from_pulls = np.log(1 / (1 - TAU * u)).sum()
beta = (from_delta + from_pulls) / TAU  # formula (10.2)

print("leverages:", u.round(2))
print(f"β = ({from_delta:.1f} + {from_pulls:.1f}) / {TAU} = {beta:.1f}")
print(f"radius: {np.sqrt(beta):.2f}")

# %% [markdown]
# The first two pulls are in new directions, so they have leverage 1. The third has leverage 0.99, because the
# quiet arm 2 measures $\theta_2$ far better than the first two pulls did. The later pulls matter less. The radius
# is 5.05, so each arm's interval extends about five standard errors to either side of its estimate.
#
# ### Proof of Theorem A
#
# The proof is a variation on the argument behind [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?), and we claim no novelty for it. It uses one tool from
# probability. A random sequence $S_1,S_2,\dots$ is a **supermartingale** if, given the past, its next value is on
# average no larger than its present one. Think of a gambler's wealth in a game that is at best fair. **Ville's
# inequality** says that such a gambler seldom gets rich: if $S_1=1$ and $S_t$ is never negative, then
#
# $$
# \mathbb P\left(S_t\ge1/\delta\text{ at some step }t\right)\le\delta.
# $$
#
# This is Markov's inequality, strengthened to apply to all steps at once.
#
# **The plan.** We want an upper bound on the squared error $Q_t=\lVert\hat\theta_t-\theta^\ast\rVert_{V_t}^2$,
# and we get it in four steps. (Within our two proofs, a *step* is a part of the argument, and we count time in
# pulls.)
#
# 1. We find exactly how one pull changes $Q_t$. The change is a quadratic function of that pull's noise.
# 2. We bound the mean of the exponential of any such quadratic.
# 3. We deduce that $\exp(\tau Q_t/2)$, times a known correction, is a supermartingale.
# 4. We apply Ville's inequality, and take logarithms.
#
# **Notation.** Divide each reward and its noise by the noise level, to get $\tilde Y_t=Y_t/\rho(A_t)$ and
# $\tilde\eta_t=\eta_t/\rho(A_t)$. The model then reads $\tilde Y_t=\langle x_t,\theta^\ast\rangle+\tilde\eta_t$,
# with noise of level one. Before pull $t$, our forecast of $\tilde Y_t$ is $\langle x_t,\hat\theta_t\rangle$. The
# forecast exceeds the true mean by $e_t=\langle x_t,\hat\theta_t-\theta^\ast\rangle$, and so the reward exceeds
# the forecast by $\tilde\eta_t-e_t$.
#
# **Step 1: how one pull changes $Q_t$.** The estimate $\hat\theta_t$ minimises a sum of squares, whose least
# value is called the residual sum of squares, $\mathrm{RSS}_t$. That sum is a quadratic in $\theta$ with matrix
# $V_t$, so completing the square gives, for every $\theta$,
#
# $$
# \sum_{s\lt t}\left(\tilde Y_s-\langle x_s,\theta\rangle\right)^2=\mathrm{RSS}_t+\lVert\theta-\hat\theta_t\rVert_{V_t}^2.
# $$
#
# At $\theta=\theta^\ast$, this identity reads $\sum_{s\lt t}\tilde\eta_s^2=\mathrm{RSS}_t+Q_t$. Pull $t$ adds
# $\tilde\eta_t^2$ to the left side, and therefore
#
# $$
# Q_{t+1}-Q_t=\tilde\eta_t^2-\left(\mathrm{RSS}_{t+1}-\mathrm{RSS}_t\right).
# $$
#
# So we need to know how much the residual sum of squares grows. Suppose that we respond to the new reward by
# moving the estimate to $\hat\theta_t+h$. By the same identity, the old rewards' sum of squares rises by
# $\lVert h\rVert_{V_t}^2$. The new reward adds its own square, $(\tilde\eta_t-e_t-j)^2$, where
# $j=\langle x_t,h\rangle$ is how far the forecast has moved. Least squares chooses the best $h$. Writing $r$
# for $r_t(A_t)$,
#
# $$
# \begin{aligned}
# \mathrm{RSS}_{t+1}-\mathrm{RSS}_t&=\min_h\left[\lVert h\rVert_{V_t}^2+(\tilde\eta_t-e_t-j)^2\right]\\
# &=\min_j\left[j^2/r+(\tilde\eta_t-e_t-j)^2\right]&&\text{(i)}\\
# &=\left[u_t^2/r+(1-u_t)^2\right](\tilde\eta_t-e_t)^2&&\text{(ii)}\\
# &=(1-u_t)(\tilde\eta_t-e_t)^2&&\text{(iii)}.
# \end{aligned}
# $$
#
# - (i) Cauchy–Schwarz gives $j^2\le r\lVert h\rVert_{V_t}^2$, with equality when $h$ is parallel to
#   $V_t^{-1}x_t$. So the cheapest way to move the forecast by $j$ costs $j^2/r$.
# - (ii) The derivative in $j$ is zero at $j=u_t(\tilde\eta_t-e_t)$. The forecast moves the fraction $u_t$ of the
#   way to the reward, which is why we called the leverage a weight.
# - (iii) The definition of the leverage gives $u_t/r=1-u_t$. So the square bracket is $u_t(1-u_t)+(1-u_t)^2$,
#   which is $1-u_t$.
#
# In a new direction, we can take $h$ at right angles to all the earlier pulls. That changes no old forecast, and
# the right length of $h$ fits the new reward exactly. The growth is then zero, and the last line is still right
# because $u_t=1$. Substituting the growth and expanding the square gives
#
# $$
# \begin{aligned}
# Q_{t+1}-Q_t&=\tilde\eta_t^2-(1-u_t)(\tilde\eta_t-e_t)^2\\
# &=u_t\tilde\eta_t^2+2(1-u_t)e_t\tilde\eta_t-(1-u_t)e_t^2.
# \end{aligned} \tag{10.3}
# $$
#
# Subgaussian noise of level one has mean zero and a variance of at most 1. On average, then, the first term adds
# at most $u_t$, the second adds nothing, and the third can only subtract. So a pull in a new direction adds about
# 1 to $Q_t$, and the hundredth pull of an arm adds at most about 0.01. This is why the radius can be built from
# the leverages.
#
# **Step 2: a square in the exponent.** Our supermartingale will be built from $\exp(\tau Q_t/2)$, so we need
# the mean of the exponential of a quadratic in $\tilde\eta_t$. In this step and the next, every mean is taken
# given the past and the arm $A_t$. The subgaussian assumption deals only with exponents that are linear in the
# noise:
#
# $$
# \mathbb E\exp(q\tilde\eta_t)\le\exp(q^2/2)\quad\text{for every real }q.
# $$
#
# The trick is to make the square linear, with the help of an independent standard normal variable $G$. For a
# normal variable, the inequality above is an equality. So for any $p\ge0$, averaging over $G$ alone gives
# $\mathbb E_G\exp(\sqrt p\tilde\eta_tG)=\exp(p\tilde\eta_t^2/2)$. Hence, for $0\le p\lt1$ and any $q$,
#
# $$
# \begin{aligned}
# &\mathbb E\exp\left(\tfrac12p\tilde\eta_t^2+q\tilde\eta_t\right)\\
# &\quad=\mathbb E_G\mathbb E\exp\left((\sqrt pG+q)\tilde\eta_t\right)&&\text{the trick}\\
# &\quad\le\mathbb E_G\exp\left(\tfrac12(\sqrt pG+q)^2\right)&&\text{subgaussian noise}\\
# &\quad=\frac1{\sqrt{1-p}}\exp\frac{q^2}{2(1-p)}&&\text{a Gaussian integral}.
# \end{aligned}
# \tag{10.4}
# $$
#
# <details><summary>The Gaussian integral</summary>
#
# The density of $G$ is $\exp(-G^2/2)/\sqrt{2\pi}$. Add its exponent to ours, and complete the square in $G$:
#
# $$
# \tfrac12(\sqrt pG+q)^2-\tfrac12G^2=-\frac{1-p}2\left(G-\frac{\sqrt pq}{1-p}\right)^2+\frac{q^2}{2(1-p)}.
# $$
#
# The first term on the right is the exponent of a normal density with variance $1/(1-p)$. Its exponential
# therefore integrates to $\sqrt{2\pi/(1-p)}$. Dividing by $\sqrt{2\pi}$ leaves the last line of inequality
# (10.4).
#
# </details>
#
# The integral is infinite at $p=1$. We are about to take $p=\tau u_t$, and $u_t$ can be 1, so this is where we
# need $\tau\lt1$.
#
# **Step 3: a supermartingale.** Multiply equation (10.3), the change in $Q_t$, by $\tau/2$. With
# $p=\tau u_t$ and $q=\tau(1-u_t)e_t$, it becomes
#
# $$
# \tfrac12\tau(Q_{t+1}-Q_t)=\tfrac12p\tilde\eta_t^2+q\tilde\eta_t-\tfrac12qe_t.
# $$
#
# Both $u_t$ and $e_t$ are fixed before the noise $\tilde\eta_t$ is drawn, so we may treat $p$ and $q$ as
# constants. Then
#
# $$
# \begin{aligned}
# \mathbb E\exp\frac{\tau(Q_{t+1}-Q_t)}2&\le\frac1{\sqrt{1-p}}\exp\left(\frac{q^2}{2(1-p)}-\frac{qe_t}2\right)&&\text{inequality (10.4)}\\
# &=\frac1{\sqrt{1-p}}\exp\left(\frac{qe_t}2\left[\frac{\tau-p}{1-p}-1\right]\right)&&\text{as }q=(\tau-p)e_t\\
# &\le\frac1{\sqrt{1-\tau u_t}}&&\text{see below}.
# \end{aligned}
# $$
#
# For the last line, $qe_t=\tau(1-u_t)e_t^2$ is never negative, while the square bracket is negative because
# $\tau\lt1$. So the exponential is at most 1. Notice that the unknown forecast error $e_t$ has disappeared.
#
# We have shown that a pull multiplies $\exp(\tau Q_t/2)$ by at most $1/\sqrt{1-\tau u_t}$ on average.
# Dividing out these known factors leaves a supermartingale:
#
# $$
# S_t=\exp\left(\frac{\tau Q_t}2\right)\prod_{s\lt t}\sqrt{1-\tau u_s}.
# $$
#
# **Step 4: Ville's inequality.** The sequence $S_t$ is never negative, and $S_1=1$ because $V_1=0$ makes $Q_1=0$.
# So with probability at least $1-\delta$, we have $S_t\lt1/\delta$ for every $t$. Taking logarithms,
#
# $$
# \frac{\tau Q_t}2-\frac12\sum_{s\lt t}\log\frac1{1-\tau u_s}\lt\log\frac1\delta.
# $$
#
# Solving for $Q_t$ gives inequality (10.2). $\blacksquare$
#
# The length of $\theta^\ast$ never entered the proof, since only the error $\hat\theta_t-\theta^\ast$ appears in
# it. Use the widget in Figure 10.2 to find out when that helps, and when [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) does better.


# %% tags=["hide-input"]
# A widget: both sets, for any true length, norm bound and number of pulls.
def explore_sets(fig: Figure, length: float, bound: float, pulls: int) -> None:
    draw_sets(fig.subplots(), length, bound, pulls)
    fig.legend(loc="outside right upper")


set_explorer = eb.widgets.Explorer(
    explore_sets,
    {
        "length": widgets.FloatLogSlider(100, min=-1, max=3, description="true length B*"),
        "bound": widgets.FloatLogSlider(1, min=-1, max=3, description="norm bound B"),
        "pulls": widgets.IntSlider(20, min=2, max=200, description="pulls"),
    },
    figsize=(7.5, 3.5),
)
set_explorer

# %% [markdown] tags=["caption"]
# **Figure 10.2.** A widget that draws [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s set (grey outline) and Theorem A's (shaded indigo) for a chosen
# true length, norm bound and number of pulls. It starts with a true length of 100, a norm bound of only 1, and 20
# pulls. The ridge penalty has then dragged [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s ellipse towards the origin, so that θ* (the star) is near
# its edge.

# %% [markdown]
# **Things to try**
#
# 1. Set $B^\ast$ and $B$ both to 1,000. The norm bound is exact, so why is [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s set so much larger than
#    Theorem A's?
# 2. Set both to 0.1, with two pulls. Which set is smaller?
# 3. Take $B^\ast=1000$ and $B=1$, and add pulls. Does [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s ellipse reach $\theta^\ast$?
#
# <details><summary>Answers</summary>
#
# 1. The bias of ridge regression grows with $\theta^\ast$, and [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s radius must allow for it through the
#    term $\sqrt\gamma B$. The error of least squares does not depend on $\theta^\ast$ at all.
# 2. [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)'s set is smaller. Knowing that $\theta^\ast$ is short is real information, and Theorem A does not
#    use it.
# 3. It does not within 200 pulls, though it draws nearer as the data outweigh the penalty.
#
# </details>
#
# ### Does the set keep its promise?
#
# A simulation cannot prove Theorem A, but it could expose a slip in the proof or in the code. We use the paper's
# **ten-arm problem**, in which each run draws ten random arms in $d=5$ dimensions. Five arms have noise level 1
# and five have 0.2, and $B^\ast\approx5.8$. The arms are chosen by the policy of the next section, so the choices
# do depend on past noise.
#
# We say that a run *misses* if $\theta^\ast$ is ever outside the ellipsoid. **For this test only we raise
# $\delta$**, to 0.1 and to 0.01, so that there are misses to count. The theorem allows any rule for choosing
# arms, so the same runs can test both values. We try Gaussian noise, and also bounded noise that equals
# $\pm\rho(a)$ with equal chances.

# %%
ten_arms, d = eb.scenario("ten_arms"), 5
testers = {delta: eb.NormFreeIDS(delta=delta) for delta in (0.1, 0.01)}


def distance(step: eb.Step) -> Array:
    """How far θ* is from the centre, in radii, for each run and δ. Above 1 is a miss."""
    if step.state.t <= d:  # V is not yet invertible, so we do not measure
        return np.zeros((len(step.reward), len(testers)))
    error = step.state.theta - step.bandit.theta
    # root @ root.T is V⁻¹, so this gives the error's length in the V norm.
    rescaled = np.linalg.solve(step.state.root, error[..., None])
    length = np.linalg.norm(rescaled, axis=(1, 2))
    return np.column_stack([length / tester.radius(step.state) for tester in testers.values()])


# %% tags=["hide-input"]
# Count the misses, under two kinds of noise.
coverage = {}
print("noise     δ       runs   miss rate (95% interval)   at half the radius")
for noise, count in ("gaussian", 10 * REPEATS), ("bounded", 3 * REPEATS):
    size = {"horizon": HORIZON, "repeats": count, "seed": SEED}
    problem = eb.scenario("ten_arms", noise=noise)
    runs = eb.simulate(problem, {"it": testers[0.01]}, record={"far": distance}, **size)
    for delta, farthest in zip(testers, runs.trace["it"]["far"].max(axis=1).T, strict=True):
        rate, halved = np.mean(farthest > 1), np.mean(farthest > 0.5)
        low, high = binomtest(int(np.sum(farthest > 1)), count).proportion_ci()
        coverage[noise, delta] = rate, high, halved
        print(f"{noise:10}{delta:<6}{count:6}   {rate:.4f} ({low:.4f} to {high:.4f})  {halved:.2f}")

below = [rate <= delta for (_, delta), (rate, _, _) in coverage.items()]
eb.course.report("every miss rate is at most its δ", below)

# %% [markdown]
# Every miss rate is below its $\delta$, and so is the whole of its 95% interval. The set is not wastefully large,
# either: the last column shows that half the radius would miss in most runs. Gaussian noise misses more often
# than bounded noise, as we might expect, since it makes inequality (10.4) an equality.
#
# **So far.** Theorem A gives least squares a confidence sequence with no $B$. But that set says nothing about a
# direction until the direction has been played.
#
# ## The policy
#
# Recall from chapter 2 that deterministic IDS plays the arm of lowest information ratio, which is the squared gap
# estimate divided by the information gain. So we must supply a way to start, a gap estimate and a gain. We could
# reuse IDS-UCB's gap estimate and gain, and Exercise 10.3 does. Here we design a pair that explores less.
#
# From here on, there are finitely many arms, and their features span $\mathbb R^d$. If they span only a subspace,
# we work in that subspace and let $d$ be its dimension.
#
# ### The opening
#
# The policy begins with a few pulls that ignore the rewards. We call them the **opening**; the field's term is
# *forced exploration*. The opening has two parts.
#
# The first part makes $V_t$ invertible, in exactly $d$ pulls. At each of these steps, we play the arm whose
# weighted features $x_a$ are farthest from the span of the arms already played. This favours arms that are quiet,
# and that point in a direction we have not seen. On chapter 1's four arms, it plays the quietest, arm 2, and then
# arm 0, which is perpendicular to arm 2.
#
# Distances depend on the units of the features, but the policy's choices should not. So before measuring, we
# multiply every feature vector by the inverse square root of $\sum_a\phi(a)\phi(a)^\top$, a matrix that is
# invertible because the features span $\mathbb R^d$. In these new coordinates the same sum equals $I$. With that
# convention, the policy plays the same arms in any units and any basis (Exercise 10.2).
#
# The second part makes sure that no arm's estimate is still very poor. As long as some arm has a relative
# variance $r_t(a)\gt2d$, we play the arm of largest $r_t(a)$. The threshold $2d$ comes from the proof of the
# regret bound, and this part is seldom needed in practice.
#
# ### The gap estimate
#
# To choose well we need only the differences between the arms' means. So we compare every arm with the **greedy
# arm** $g$, the arm of highest estimated mean. Arm $a$ seems to be behind $g$ by an amount $m(a)\ge0$, and this
# estimated difference has the standard error $\sigma(a)$:
#
# $$
# m(a)=\langle\phi(g)-\phi(a),\hat\theta_t\rangle,\qquad\sigma(a)=\lVert\phi(a)-\phi(g)\rVert_{V_t^{-1}}.
# $$
#
# Take care that in this chapter $m(a)$ is an estimated difference, and not the true mean as it was in chapter 1.
# All of $g$, $m$ and $\sigma$ change from step to step, but we leave off the subscript $t$.
#
# An arm's true gap is the sum of two differences: how far it is behind $g$, and how far $g$ is behind the best
# arm. We estimate the first by $m(a)$. For the second, we ask how large each arm's *lead* might really be,
# meaning its true mean minus that of $g$.
#
# Theorem A gives one answer. When its ellipsoid contains $\theta^\ast$, Cauchy–Schwarz shows that each estimated
# difference is wrong by at most $\sqrt{\beta_t}$ standard errors:
#
# $$
# \left\lvert\langle\phi(g)-\phi(a),\theta^\ast\rangle-m(a)\right\rvert\le\sqrt{\beta_t}\sigma(a). \tag{10.5}
# $$
#
# So arm $a$'s lead is at most $\sqrt{\beta_t}\sigma(a)-m(a)$. We call this its *worst-case lead*, since it is the
# worst case for someone who plays $g$. But so large a lead takes an error of five or six standard errors, and a
# policy that always expects such an error explores far too much. A typical error is just one standard error,
# which gives a second answer, the *typical lead* $\sigma(a)-m(a)$.
#
# We count the typical lead in full, and only a small fraction $\xi$ of the worst-case lead.
# We call $\xi$ the **caution**; it is an exploration parameter, and its default is 0.01. Each arm is credited
# with the larger of the two amounts, $\epsilon_t(a)$. The largest of these, $\epsilon_t$, is our estimate of how
# far $g$ is behind the best arm:
#
# $$
# \begin{aligned}
# \epsilon_t(a)&=\max\left\lbrace\sigma(a)-m(a),\ \xi\left(\sqrt{\beta_t}\sigma(a)-m(a)\right)\right\rbrace,\\
# \epsilon_t&=\max_a\epsilon_t(a),\\
# \hat\Delta_t(a)&=m(a)+\epsilon_t.
# \end{aligned} \tag{10.6}
# $$
#
# We call $\epsilon_t$ the **doubt**. The word is ours, and in the field's terms it is simply the gap estimate of
# the greedy arm, since $m(g)=0$. It is never negative, because $\epsilon_t(g)=0$.
#
# To see how the two terms share the work, take an arm with $\sigma(a)=1$, and let $\sqrt{\beta_t}=5$ and
# $\xi=0.01$.
#
# | The arm is behind by $m(a)$ | First term | Second term | $\epsilon_t(a)$ | So the arm adds |
# |---|---|---|---|---|
# | 0.4 | 0.6 | 0.046 | 0.6 | much doubt |
# | 3 | −2 | 0.02 | 0.02 | a little doubt |
# | 6 | −5 | −0.01 | −0.01 | no doubt |
#
# The first term drives the early exploration, much as the random draw does in Thompson sampling. But it gives up
# on an arm as soon as that arm is one standard error behind, which can easily happen to the best arm by bad luck.
# The second term stays positive until the confidence set has ruled the arm out. We call this second term the
# **safety net**. It is the upper confidence bound on the arm's lead, scaled down by $\xi$.
#
# Unlike chapter 2's gap estimate, ours is not an upper bound on the true gap. We shall prove that the safety net
# keeps it from being too small by more than a factor of $2/\xi$, and that is enough for a regret bound.
#
# ### The information gain
#
# Suppose that the doubt is positive. The arm $g'$ of largest $\epsilon_t(a)$ is responsible for it, and we call
# that arm the **challenger**. It is the arm that seems best placed to beat the greedy arm. The open question is
# whether $g'$ does beat $g$, so we value a pull by what it tells us about the difference between their means.
#
# Our estimate of that difference has the variance $\sigma(g')^2$. Its covariance with arm $a$'s estimated mean is
#
# $$
# k(a)=(\phi(g')-\phi(g))^\top V_t^{-1}\phi(a).
# $$
#
# A pull of arm $a$ adds $x_ax_a^\top$ to $V_t$. Chapter 2's Sherman–Morrison formula gives the new inverse, and
# hence the new variance of the difference:
#
# $$
# \begin{aligned}
# V_{t+1}^{-1}&=V_t^{-1}-\frac{V_t^{-1}x_ax_a^\top V_t^{-1}}{1+r_t(a)},\\
# \lVert\phi(g')-\phi(g)\rVert_{V_{t+1}^{-1}}^2&=\sigma(g')^2-\frac{k(a)^2/\rho(a)^2}{1+r_t(a)}.
# \end{aligned}
# $$
#
# Once an arm is well measured, its $r_t(a)$ is small, and the denominator $1+r_t(a)$ is close to 1. We drop
# that denominator, which will simplify the proof of the regret bound. We then define the information gain as the
# fall in the variance divided by the variance itself:
#
# $$
# I_t(a)=\frac{k(a)^2}{\sigma(g')^2\rho(a)^2}. \tag{10.7}
# $$
#
# So $I_t(a)$ is roughly the fraction of the variance that one pull of $a$ would remove; the exact fraction is
# $I_t(a)/(1+r_t(a))$. While that fraction is small, chapter 2's logarithmic gain would be about half of it, and
# a constant factor does not change which arm IDS plays. An arm has a large gain if it is quiet, and if it bears
# on the difference between the challenger and the greedy arm.
#
# ### The whole algorithm
#
# > **Algorithm: NormFreeIDS**
# >
# > **Inputs:** the features $\phi(a)$ and noise levels $\rho(a)$, a failure probability $\delta$, and a caution
# > $0\lt\xi\le1$. There is no norm bound and no ridge penalty, and $\tau=3/4$.
# >
# > Start with $V_1=0$. At each step $t=1,2,\dots$, choose the arm $A_t$ by the first of rules 1 to 3 that
# > applies, and then do 4.
# >
# > 1. **Opening, first part.** If $t\le d$, choose the arm whose $x_a$ is farthest from the span of the arms
# >    played so far. Measure distance in coordinates where $\sum_a\phi(a)\phi(a)^\top=I$.
# > 2. **Opening, second part.** If some arm has $r_t(a)\gt2d$, choose the arm of largest $r_t(a)$.
# > 3. **IDS.** Otherwise:
# >    - Compute the least-squares estimate $\hat\theta_t$ from equation (10.1), and $\beta_t$ from formula
# >      (10.2).
# >    - Find the greedy arm $g$. For each arm, compute how far it is behind, $m(a)$, and the standard error
# >      $\sigma(a)$.
# >    - Compute the doubt $\epsilon_t$ and the gap estimates $\hat\Delta_t(a)=m(a)+\epsilon_t$ from equations
# >      (10.6).
# >    - If $\epsilon_t=0$, choose $g$.
# >    - If $\epsilon_t\gt0$, find the challenger $g'$, and compute the gains $I_t(a)$ from equation (10.7).
# >      Choose the arm of lowest information ratio $\Psi_t(a)=\hat\Delta_t(a)^2/I_t(a)$, where a gain of zero
# >      makes the ratio infinite.
# > 4. **Update.** Pull $A_t$ and observe $Y_t$. Record the leverage $u_t$, and add the pull to both sums in
# >    equation (10.1).
#
# Let us follow rule 3 once, from the eight pulls of Figure 10.1. We list the numbers behind the choice, and draw
# each arm's lead in Figure 10.3.

# %%
greedy = np.argmax(phi @ theta_hat)
V_inv = np.linalg.inv(V)
differences = phi - phi[greedy]
m = (phi[greedy] - phi) @ theta_hat
sigma = np.sqrt(np.vecdot(differences @ V_inv, differences))

typical_lead = sigma - m
worst_lead = np.sqrt(beta) * sigma - m
credits = np.maximum(typical_lead, policy.caution * worst_lead)
doubt = credits.max()
gaps = m + doubt  # equations (10.6)

credits[greedy] = -np.inf  # an arm cannot challenge itself
challenger = credits.argmax()
covariances = phi @ V_inv @ differences[challenger]
gains = covariances**2 / (sigma[challenger] * rho) ** 2  # equation (10.7)

# %% tags=["hide-input"]
# List the numbers behind the choice, and draw each arm's lead over the greedy arm.
print("arm      m      σ   gap estimate    gain      ratio")
for arm, (gap, gain) in enumerate(zip(gaps, gains, strict=True)):
    print(f"{arm:3}{m[arm]:7.3f}{sigma[arm]:7.3f}{gap:15.4f}{gain:8.3f}{gap**2 / gain:11.4f}")

roles = {greedy: ", greedy", challenger: ", challenger"}
fig, ax = plt.subplots(figsize=(7.5, 2.8))
bars = {"x": -m, "y": range(4), "fmt": "none", "color": INDIGO}
ax.errorbar(**bars, xerr=np.sqrt(beta) * sigma, lw=1, capsize=4, label="worst case: ± √β σ")
ax.errorbar(**bars, xerr=sigma, lw=7, label="typical: ± σ")
ax.plot(-m, range(4), "o", color=INDIGO, mfc="white", ms=5, zorder=3, label="estimate: −m")
ax.axvline(0, color="black", linewidth=1)
ax.set_yticks(range(4), [f"arm {arm}{roles.get(arm, '')}" for arm in range(4)])
ax.set(xlabel="the arm's mean minus the greedy arm's", ylim=(3.5, -0.5))
fig.legend(loc="outside upper center", ncols=3)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 10.3.** Each arm's lead over the greedy arm, arm 1, after eight pulls. A circle marks the estimate, a
# thick bar extends one standard error to either side, and a thin bar shows all that the confidence set allows. No
# thick bar reaches zero. Only arm 2's thin bar crosses zero, so only arm 2 could still be better than the greedy
# arm, and it is the challenger.

# %% [markdown]
# In Figure 10.3 every other arm is more than one standard error behind, so all of the doubt comes from the safety
# net. Arm 2 has $m=0.833$ and $\sigma=0.231$, and the radius is 5.05. Therefore
#
# $$
# \epsilon_t=0.01\times(5.05\times0.231-0.833)\approx0.003.
# $$
#
# The most informative arm is arm 0, with a gain of 0.315, although it is neither the greedy arm nor the
# challenger. That is because arms 1 and 2 differ mostly in the first feature, which arm 0 measures well. But arm
# 0's gap estimate is 0.65, against the greedy arm's 0.003, and the ratio squares the gap. So the greedy arm has
# by far the lowest ratio, and the policy plays it.
#
# **So far.** After a short opening, NormFreeIDS compares every arm with the greedy arm. It plays another arm only
# when that is a cheap way to learn whether the challenger is better. It remains to show that so little
# exploration is enough.
#
# ## The regret bound
#
# Write $\rho_{\max}$ for the largest noise level, and $U$ for the length of the longest feature vector $\phi(a)$.
#
# **Theorem B (the regret of NormFreeIDS).** Assume that:
#
# - the rewards follow the linear model, with subgaussian noise of known levels, as in Theorem A;
# - there are finitely many arms, and their features span $d$ dimensions;
# - NormFreeIDS is run with $\tau=3/4$, a failure probability $0\lt\delta\lt1$ and a caution $0\lt\xi\le1$.
#
# Then with probability at least $1-\delta$, for every horizon $T\ge d$, the pseudo-regret satisfies
#
# $$
# \mathcal{PR}_T\le\underbrace{4dUB^\ast}_{\text{opening}}
# +\frac{4\rho_{\max}}\xi\sqrt{\bar\beta_T}\left(\sqrt{dT\log T}+\sqrt2d^{3/2}\log T\right), \tag{10.8}
# $$
#
# where $\bar\beta_T=\frac83\log\frac1\delta+\frac43d\log4+d\log T$ is an upper bound on the squared radius.
#
# This is a high-probability regret bound, like chapter 1's for UCB: it speaks of single runs, and not of their
# mean. Since $\bar\beta_T$ is of order $d\log T$, the leading term of inequality (10.8) is of order
# $d\sqrt T\log T$. This matches the noise term of UCB's regret bound [(1.15)](01_linear_bandits.ipynb#Part-5:-put-the-pieces-together). But UCB's regret bound has a second
# term, $B\sqrt{dT\log T}$, which grows with our guess $B$ and with the horizon.
#
# Here that term is replaced by the cost of the opening, which depends on the true length $B^\ast$ and is incurred
# only once. No policy can avoid some such term. The first pull is made with no data, and it may lose an amount
# proportional to $B^\ast$.
#
# ### Proof of Theorem B
#
# We work on the event that Theorem A's ellipsoid contains $\theta^\ast$ for every $t$, which has probability at
# least $1-\delta$. Nothing else in the proof involves chance.
#
# **The plan.** The idea is that of [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) (the IDS regret bound) in chapter 2. If the information ratio is
# always small, then a large loss must come with a large gain, and there is only so much information to be had.
# There are six steps.
#
# 1. The log-determinant, which measures the total information, grows only like $d\log T$.
# 2. Therefore the opening is short, and costs at most $4dUB^\ast$.
# 3. For the same reason, the squared radius $\beta_t$ is at most $\bar\beta_T$.
# 4. Every true gap is at most $2/\xi$ times its estimate.
# 5. The arm played has an information ratio of at most $4\rho_{\max}^2\beta_t$.
# 6. Steps 3 to 5 bound the loss of each later pull, and step 1 bounds the sum of these losses.
#
# Chapter 1's log-determinant started from $W_1=\gamma I$. We have $V_1=0$, so we start ours from the first
# invertible matrix, $V_{d+1}$. As in the [elliptical potential lemma](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) [(1.12)](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much), each later pull multiplies the
# determinant by $1+r_t(A_t)$. So after $n\ge d$ pulls, the log-determinant is
#
# $$
# \Gamma_n=\log\frac{\det V_{n+1}}{\det V_{d+1}}=\sum_{t=d+1}^n\log\left(1+r_t(A_t)\right).
# $$
#
# **Step 1: the log-determinant satisfies $\Gamma_n\le d\log n$.** If the first $d$ pulls were nearly parallel,
# $\det V_{d+1}$ would be tiny, and $\Gamma_n$ could be huge. We must show that playing the farthest arm prevents
# this.
#
# A linear change of coordinates multiplies both determinants in $\Gamma_n$ by the same number, so we may choose
# convenient coordinates. Start from those in which the opening measures distance. Rotate them so that the first
# pull lies along the first axis, the second lies in the plane of the first two axes, and so on. (This is the
# Gram–Schmidt process.)
#
# Let $H_i$ be the distance of the $i$th pull's weighted features from the span of the earlier pulls. In our
# coordinates, that span consists of the first $i-1$ axes. Two facts follow.
#
# - The matrix whose rows are the first $d$ pulls' weighted features is triangular, and its diagonal entries have
#   sizes $H_1,\dots,H_d$. The matrix $V_{d+1}$ is its transpose times itself, so $\det V_{d+1}=\prod_iH_i^2$.
# - For every arm, the $i$th coordinate of $x_a$ is at most $H_i$ in size. Otherwise that arm would have been
#   farther than $H_i$ from the span, and the opening would have played it instead.
#
# We also need **Hadamard's inequality**: the determinant of a positive definite matrix is at most the product of
# its diagonal entries. Writing $x_{t,i}$ for the $i$th coordinate of $x_t$,
#
# $$
# \begin{aligned}
# \det V_{n+1}&\le\prod_{i=1}^d\ \sum_{t=1}^nx_{t,i}^2&&\text{Hadamard's inequality}\\
# &\le\prod_{i=1}^dnH_i^2&&\text{the second fact}\\
# &=n^d\det V_{d+1}&&\text{the first fact}.
# \end{aligned}
# $$
#
# Taking logarithms gives $\Gamma_n\le d\log n$. On the ten-arm problem, with $d=5$ and 500 pulls, this is
# $5\log500\approx31.1$. However the later arms are chosen, the total information grows only logarithmically.
#
# **Step 2: the opening takes fewer than $2d$ pulls.** Every pull in the second part of the opening has
# $r_t(A_t)\gt2d$, so it adds a lot to the log-determinant. Step 1 leaves no room for $d$ such pulls. Indeed, if
# pulls $d+1$ to $2d$ all belonged to the opening, we would have
#
# $$
# \begin{aligned}
# \Gamma_{2d}&\gt d\log(1+2d)&&d\text{ pulls, each with }r_t(A_t)\gt2d\\
# &\gt d\log(2d)\\
# &\ge\Gamma_{2d}&&\text{step 1},
# \end{aligned}
# $$
#
# which is impossible. Widths never grow, so once every arm has $r_t(a)\le2d$, this stays true and the opening
# never resumes.
#
# Every mean reward lies between $-UB^\ast$ and $UB^\ast$, by Cauchy–Schwarz, so no gap exceeds $2UB^\ast$. The
# opening therefore costs at most $2d\times2UB^\ast=4dUB^\ast$. On the ten-arm problem $U$ is typically 0.74, and
# this comes to about 85.
#
# **Step 3: the squared radius satisfies $\beta_t\le\bar\beta_T$ for all $t\le T$.** We must bound the sum over
# pulls in formula (10.2). Each of the first $d$ pulls has leverage 1, and adds $\log4$ to that sum. For a later
# pull, we use $(1-u)^\tau\le1-\tau u$, which holds because the concave function $(1-u)^\tau$ lies below
# its tangent at $u=0$. It gives
#
# $$
# \log\frac1{1-\tau u_s}\le\tau\log\frac1{1-u_s}=\tau\log\left(1+r_s(A_s)\right).
# $$
#
# So the later pulls together add at most $\tau\Gamma_T$, and
#
# $$
# \begin{aligned}
# \beta_t&\le\frac1\tau\left(2\log\frac1\delta+d\log4+\tau\Gamma_T\right)&&\text{formula (10.2)}\\
# &\le\frac83\log\frac1\delta+\frac43d\log4+d\log T=\bar\beta_T&&\tau=\tfrac34\text{, and step 1}.
# \end{aligned}
# $$
#
# With $\delta=0.001$, $d=5$ and $T=500$, we get $\bar\beta_T\approx18.4+9.2+31.1=58.7$. So the radius never
# exceeds 7.7.
#
# **Step 4: every true gap is at most $2/\xi$ times its estimate.** From here on, we consider a pull $t$ after the
# opening. The policy sees only gap estimates, while the regret is made of true gaps, so we must connect the two.
# This is the job of the safety net. By equations (10.6), the doubt is at least
# $\xi(\sqrt{\beta_t}\sigma(a)-m(a))$ for every arm $a$. Rearranged, that says
#
# $$
# \sqrt{\beta_t}\sigma(a)\le m(a)+\epsilon_t/\xi.
# $$
#
# Inequality (10.5) says that $m(a)$ is wrong by at most $\sqrt{\beta_t}\sigma(a)$. We apply both facts first to
# the best arm $a^\ast$, and then to any arm $a$:
#
# $$
# \begin{aligned}
# \langle\phi(a^\ast)-\phi(g),\theta^\ast\rangle&\le-m(a^\ast)+\sqrt{\beta_t}\sigma(a^\ast)\le\epsilon_t/\xi,\\
# \langle\phi(g)-\phi(a),\theta^\ast\rangle&\le m(a)+\sqrt{\beta_t}\sigma(a)\le2m(a)+\epsilon_t/\xi.
# \end{aligned}
# $$
#
# The two left sides add up to the true gap of arm $a$. Therefore
#
# $$
# \begin{aligned}
# \Delta(a)&\le2m(a)+2\epsilon_t/\xi&&\text{add the two lines}\\
# &\le\frac2\xi\left(m(a)+\epsilon_t\right)&&\text{as }\xi\le1\text{ and }m(a)\ge0\\
# &=\frac2\xi\hat\Delta_t(a)&&\text{equations (10.6)}.
# \end{aligned} \tag{10.9}
# $$
#
# At the default caution, this allows a true gap to be up to 200 times its estimate. That factor is large, but it
# does not grow with $T$.
#
# If the doubt is zero, the policy plays $g$, whose gap estimate is zero. Inequality (10.9) then shows that $g$ is
# a best arm, and the pull costs nothing. So in the last two steps of the proof we may assume that
# $\epsilon_t\gt0$.
#
# **Step 5: the information ratio is at most $4\rho_{\max}^2\beta_t$.** IDS plays the arm of lowest ratio, so it
# is enough to find one arm whose ratio is this small. We show that the greedy arm and the challenger both have
# small gap estimates, and that at least one of them has a large gain.
#
# *Both gap estimates are small.* The doubt equals one of the challenger's two terms in equations (10.6), and
# neither term can exceed the challenger's worst-case lead:
#
# $$
# \begin{aligned}
# \sigma(g')-m(g')&\le\sqrt{\beta_t}\sigma(g')-m(g')&&\text{(i)},\\
# \xi\left(\sqrt{\beta_t}\sigma(g')-m(g')\right)&\le\sqrt{\beta_t}\sigma(g')-m(g')&&\text{(ii)}.
# \end{aligned}
# $$
#
# - (i) We have $\beta_t\ge1$, because the very first pull adds $\frac43\log4\approx1.85$ to it.
# - (ii) We have $\xi\le1$, and the worst-case lead is positive. If it were not, neither term would be positive,
#   whereas $\epsilon_t\gt0$.
#
# So $\epsilon_t\le\sqrt{\beta_t}\sigma(g')-m(g')$, and adding $m(g')$ to both sides gives
#
# $$
# \hat\Delta_t(g)\le\hat\Delta_t(g')=m(g')+\epsilon_t\le\sqrt{\beta_t}\sigma(g').
# $$
#
# *One of the two gains is large.* The gain (10.7) is built on the covariance $k(a)$, which is linear in
# $\phi(a)$. Hence
#
# $$
# k(g')-k(g)=(\phi(g')-\phi(g))^\top V_t^{-1}(\phi(g')-\phi(g))=\sigma(g')^2.
# $$
#
# Two numbers that differ by $\sigma(g')^2$ cannot both be smaller in size than $\sigma(g')^2/2$. So let
# $\tilde a$ be one of $g$ and $g'$ that has $\lvert k(\tilde a)\rvert\ge\sigma(g')^2/2$. Its gain is
#
# $$
# I_t(\tilde a)=\frac{k(\tilde a)^2}{\sigma(g')^2\rho(\tilde a)^2}\ge\frac{\sigma(g')^2}{4\rho_{\max}^2}.
# $$
#
# *The ratio.* When we divide the squared gap estimate by the gain, the standard error cancels:
#
# $$
# \begin{aligned}
# \Psi_t(A_t)&\le\frac{\hat\Delta_t(\tilde a)^2}{I_t(\tilde a)}&&\text{IDS plays the lowest ratio}\\
# &\le\frac{\beta_t\sigma(g')^2}{\sigma(g')^2/(4\rho_{\max}^2)}&&\text{the two parts above}\\
# &=4\rho_{\max}^2\beta_t.
# \end{aligned}
# $$
#
# Let us check this on the example of Figure 10.3, where $\rho_{\max}=1$ and $\sigma(g')=0.231$. One of the two
# gains must be at least $0.231^2/4\approx0.013$. The challenger's is only 0.007, but the greedy arm's is 0.046.
# With $\beta_t=25.5$, the arm played must have a ratio of at most about 102, and in fact its ratio is 0.0002.
#
# In plain words, the more uncertain the comparison, the larger the two gap estimates can be, but the more a pull
# of $g$ or $g'$ teaches. The two effects cancel, so information is always available at a bounded price.
#
# **Step 6: add up the losses.** We first bound the loss of one pull. Cauchy–Schwarz gives
# $k(a)^2\le\sigma(g')^2w_t(a)^2$, so the gain (10.7) is at most the relative variance: $I_t(a)\le r_t(a)$. Then
#
# $$
# \begin{aligned}
# \Delta(A_t)&\le\frac2\xi\hat\Delta_t(A_t)&&\text{step 4}\\
# &=\frac2\xi\sqrt{\Psi_t(A_t)}\sqrt{I_t(A_t)}&&\text{definition of the ratio}\\
# &\le\frac{4\rho_{\max}}\xi\sqrt{\bar\beta_T}\sqrt{I_t(A_t)}&&\text{steps 5 and 3}\\
# &\le\frac{4\rho_{\max}}\xi\sqrt{\bar\beta_T}\sqrt{r_t(A_t)}&&\text{as }I_t\le r_t.
# \end{aligned}
# $$
#
# So a pull can lose much only if its arm is poorly measured. We now need the sum of $\sqrt{r_t(A_t)}$ over the
# pulls. What step 1 controls is the sum of $y_t=\log(1+r_t(A_t))$, so we must bound the square root in terms of
# the logarithm.
#
# The leverage connects them. Write $r$ for $r_t(A_t)$, and recall that $u_t=r/(1+r)$. So
# $1-u_t=1/(1+r)$, and $y_t=-\log(1-u_t)$. The familiar inequality $\log(1-u)\le-u$ then gives $u_t\le y_t$.
# Hence
#
# $$
# \begin{aligned}
# \sqrt r&=\frac{\sqrt r}{1+r}+\sqrt r\cdot u_t&&\text{as }\frac1{1+r}+u_t=1\\
# &\le\sqrt{u_t}+\sqrt r\cdot u_t&&\text{as }1+r\ge\sqrt{1+r}\\
# &\le\sqrt{y_t}+\sqrt{2d}\cdot y_t&&u_t\le y_t\text{, and }r\le2d.
# \end{aligned}
# $$
#
# The last line is the reason for the second part of the opening, which ensures that $r\le2d$. Sum over the
# pulls after the opening, up to $T$. There are at most $T$ of them, and their $y_t$ add up to at most $\Gamma_T$.
# So, by Cauchy–Schwarz,
#
# $$
# \begin{aligned}
# \sum_t\sqrt{r_t(A_t)}&\le\sqrt{T\sum_ty_t}+\sqrt{2d}\sum_ty_t\\
# &\le\sqrt{T\Gamma_T}+\sqrt{2d}\cdot\Gamma_T.
# \end{aligned} \tag{10.10}
# $$
#
# Finally, we add the cost of the opening to the later losses:
#
# $$
# \begin{aligned}
# \mathcal{PR}_T&\le4dUB^\ast+\frac{4\rho_{\max}}\xi\sqrt{\bar\beta_T}\sum_t\sqrt{r_t(A_t)}&&\text{step 2}\\
# &\le4dUB^\ast+\frac{4\rho_{\max}}\xi\sqrt{\bar\beta_T}\left(\sqrt{T\Gamma_T}+\sqrt{2d}\cdot\Gamma_T\right)&&\text{by (10.10)}.
# \end{aligned}
# $$
#
# Step 1 lets us replace $\Gamma_T$ by $d\log T$, and the result is inequality (10.8). $\blacksquare$
#
# ### How tight is each step?
#
# For each step of the proof we divide its left side by its right side, and print the largest value found in 100 runs of
# the ten-arm problem. A value above 1 would contradict the step.


# %% tags=["hide-input"]
# Measure both sides of each step of the proof. The largest noise level here is 1.
def proof_terms(step: eb.Step) -> Array:
    """For each run: r_t(A_t), whether the opening is over, β_t, and the ratios of steps 4 and 5."""
    (arm, gaps, gains), state = step.choice, step.state
    r, beta = state.variances / state.noise_sd**2, policy.radius(state) ** 2
    over = (state.t > d) & (r.max(axis=1) <= 2 * d)
    gap = (step.bandit.gaps / (2 / policy.caution * gaps + 1e-12)).max(axis=1)
    ratio = eb.pick(eb.ids.information_ratio(gaps, gains), arm) / (4 * beta)
    return np.column_stack([eb.pick(r, arm), over, beta, gap * over, ratio * over])


T, HALF = HORIZON, max(2, REPEATS // 2)
size = {"horizon": T, "repeats": HALF, "seed": SEED}
proof = eb.simulate(ten_arms, {"it": policy}, record={"terms": proof_terms}, **size)
r, over, betas, gap_ratio, psi_ratio = np.moveaxis(proof.trace["it"]["terms"], -1, 0)

beta_bar = 8 / 3 * np.log(1 / DELTA) + 4 / 3 * d * np.log(4) + d * np.log(T)
sum_bound = np.sqrt(d * T * np.log(T)) + np.sqrt(2) * d**1.5 * np.log(T)
tightness = {
    "1. log-determinant": np.log1p(r[:, d:]).sum(axis=1) / (d * np.log(T)),
    "2. length of the opening": (1 - over).sum(axis=1) / (2 * d),
    "3. squared radius": betas / beta_bar,
    "4. true gap": gap_ratio,
    "5. information ratio": psi_ratio,
    "6. sum of √r": (np.sqrt(r) * over).sum(axis=1) / sum_bound,
}
for name, ratio in tightness.items():
    print(f"{name:26}{ratio.max():.2f}")
eb.course.report("all six steps, in every run", [x.max() <= 1 for x in tightness.values()])

U = np.array([np.linalg.norm(proof.bandit(i).features, axis=1).max() for i in range(HALF)])
regret_bound = 4 * d * U * ten_arms.theta_norm + 4 / policy.caution * np.sqrt(beta_bar) * sum_bound
print(f"Theorem B's regret bound is about {round(regret_bound.mean(), -4):,.0f}")

# %% [markdown]
# All six steps hold, and each comes within a factor of about five of equality in some run. The 0.50 for step 2
# means that the opening always ended after its first $d$ pulls. Yet the regret bound itself is enormous. With the
# numbers that we have collected, inequality (10.8) reads
#
# $$
# \mathcal{PR}_{500}\le85+\frac4{0.01}\times\sqrt{58.7}\times(124.6+98.3)\approx680{,}000.
# $$
#
# Always playing the worst arm would lose only about 2,200. The proof assumes the worst case of every inequality
# at every pull, and these factors multiply, with $1/\xi=100$ among them.
#
# So Theorem B tells us nothing useful about the size of the regret after 500 steps. The results in the rest of the
# chapter are measured, and not proved.

# %% [markdown]
# ## How well it does
#
# We compare NormFreeIDS with three other policies.
#
# - **Small-penalty IDS-UCB** is chapter 3's IDS-UCB with the loose norm bound $B=100$ and the ridge penalty
#   $\gamma=1/B^2$. The figures label it "IDS-UCB (γ = 1/B²)".
# - **Oracle IDS-UCB** keeps $\gamma=0.2$, and is told the true length $B^\ast$, which no real user would know.
# - **Thompson sampling**, labelled "LinTS", draws a $\theta$ from its posterior at each step, and plays the best
#   arm for that draw. Its prior is $N(0,I/\gamma)$ with $\gamma=0.2$. Chapter 0 introduced it, and the optional
#   [chapter 2b](02b_bayesian_ids.ipynb) says more.
#
# Both versions of IDS-UCB use our fixed $\delta$, where chapter 3 lowered $\delta$ at every step, so their
# regrets are a little below that chapter's.
#
# The comparison favours NormFreeIDS in one way. We used simulations to design it, and to choose $\tau=3/4$ and
# $\xi=0.01$. They had other seeds, but the same kinds of problem. We did not tune any of the other three
# policies.

# %%
OURS, ORACLE, SMALL_PENALTY = "NormFreeIDS", "IDS-UCB (oracle)", "IDS-UCB (γ = 1/B²)"
QUARTER = max(2, REPEATS // 4)  # runs of a slow problem
LONG = 10 * HORIZON  # steps in a long run


def race(
    problem: eb.Bandit | eb.Scenario, repeats: int, horizon: int = HORIZON, all_four: bool = True
) -> eb.Result:
    """Run the policies on the same arms and the same noise."""
    policies = {
        OURS: policy,
        "LinTS": eb.LinTS(gamma=GAMMA),
        ORACLE: eb.IDSUCB(problem.theta_norm, gamma=GAMMA, delta=DELTA),
    }
    if all_four:
        policies[SMALL_PENALTY] = eb.IDSUCB(B, gamma=1 / B**2, delta=DELTA)
    return eb.simulate(problem, policies, horizon=horizon, repeats=repeats, seed=SEED)


# %% [markdown]
# ### The paper's five scenarios
#
# [Chapter 8](08_simulation_study.ipynb) describes these problems. We run four of them 200 times for 500 steps, and the
# slower splines 30 times. Figure 10.4 shows how the regret builds up on the ten-arm problem.

# %%
counts = dict.fromkeys(eb.SCENARIOS, REPEATS)
counts["splines"] = max(2, 3 * REPEATS // 20)
paper = {name: race(eb.scenario(name), count) for name, count in counts.items()}

# %% tags=["hide-input"]
# Draw the regret on the ten-arm problem.
curve = paper["ten_arms"].regret[OURS].mean(axis=0)
print(f"NormFreeIDS incurs {curve[d - 1] / curve[-1]:.0%} of its regret in its first {d} pulls.")
paper["ten_arms"].plot().set_title("The ten-arm problem")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 10.4.** Mean pseudo-regret on the ten-arm problem over 200 runs, with 95% bands. NormFreeIDS (indigo)
# rises steeply during its opening, and then stays close to Thompson sampling (olive), ending near 20. Oracle
# IDS-UCB (blue, dashed) and small-penalty IDS-UCB (black, dash-dotted) go on exploring, and end three to four
# times as high.

# %% [markdown]
# The table gives the final regret in all five scenarios. Here and below, ± gives a 95% confidence interval for
# the mean.


# %% tags=["hide-input"]
# Tabulate the final regret in the five scenarios.
def table(results: dict[str, eb.Result], digits: int = 1) -> pd.DataFrame:
    rows = {
        name: {label: plus_minus(x[:, -1], digits) for label, x in result.regret.items()}
        for name, result in results.items()
    }
    return pd.DataFrame(rows).T


def beats(result: eb.Result, winner: str, loser: str, factor: float = 1) -> bool:
    """Whether the winner's regret is below `factor` times the loser's, by a paired 95% interval."""
    excess = result.regret[winner][:, -1] - factor * result.regret[loser][:, -1]
    return bool(eb.mean_interval(excess)[3] < 0)


ahead = [beats(x, OURS, other, 0.5) for x in paper.values() for other in (SMALL_PENALTY, ORACLE)]
eb.course.report("in all five, NormFreeIDS has under half the regret of either IDS-UCB", ahead)
table(paper).rename(index=lambda name: name.replace("_", " "))

# %% [markdown]
# NormFreeIDS knows nothing about $B^\ast$, and yet it has less than a third of the regret of small-penalty
# IDS-UCB in every row. It is well ahead of the oracle too, and close to Thompson sampling. On the ten-arm
# problem, about half of what it loses is the cost of the opening.
#
# Exercise 10.3 splits its advantage over small-penalty IDS-UCB into two parts. One comes with Theorem A's radius, which
# has no bias term and no log-determinant that swells as $\gamma$ shrinks. The other comes from the low caution, whose price is
# the factor $1/\xi$ in the regret bound.
#
# ### Longer and shorter $\theta^\ast$
#
# A norm-agnostic policy should cope when we have misjudged the scale of the problem. To test this, we multiply
# $\theta^\ast$ in the ten-arm problem by 0.1, 10 and 100. The oracle is told the new length. Thompson sampling
# keeps its prior and small-penalty IDS-UCB keeps $B=100$, as they would in the hands of a user who did not know.
# Figure 10.5 shows the final regrets.

# %%
factors = [0.1, 1, 10, 100]
scaled = {}
for factor in factors:
    problem = eb.scenario("ten_arms", theta=factor * np.array(eb.PAPER_THETA))
    already_run = factor == 1
    scaled[f"θ* × {factor}"] = paper["ten_arms"] if already_run else race(problem, REPEATS)

# %% tags=["hide-input"]
# Draw the final regret against the length of θ*.
fig, ax = plt.subplots()
for label, marker in zip(("LinTS", ORACLE, SMALL_PENALTY, OURS), "D^so", strict=True):
    finals = np.column_stack([result.regret[label][:, -1] for result in scaled.values()])
    eb.plots.band(ax, finals, factors, marker=marker, label=label, **eb.plots.style(label))
ax.axvline(B / ten_arms.theta_norm, color=eb.plots.looks.OTHER, linestyle=":", label="B* = B")
ax.set(xscale="log", yscale="log", xlabel="length of θ*, relative to the paper's")
ax.set(ylabel="final regret (mean, 95% band)", title="The ten-arm problem")
ax.xaxis.set_major_formatter("{x:g}")
ax.yaxis.set_major_formatter("{x:,.0f}")
ax.legend()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 10.5.** Regret after 500 steps as θ* is scaled from a tenth to a hundred times its usual length, on
# logarithmic axes. Thompson sampling (olive diamonds) does well at the two shorter lengths, and is by far the
# worst at the two longer ones. NormFreeIDS (indigo circles) is lowest or nearly so until the longest, where
# small-penalty IDS-UCB (black squares) beats it. To the right of the dotted line, the norm bound of 100 is too
# small.

# %% tags=["hide-input"]
# Tabulate the final regret at each length.
table(scaled, digits=0)

# %% [markdown]
# Thompson sampling asks for no norm bound, but its prior plays the same part. In five dimensions, a draw from
# $N(0,I/0.2)$ has a length of about $\sqrt{5/0.2}=5$, which happens to suit the paper's $B^\ast\approx5.8$. When
# $\theta^\ast$ is ten times as long, Thompson sampling's regret rises from 19 ± 2 to 2,526 ± 460. The likely
# cause is that its first good reward is far above anything that the prior expects of an untried direction. The
# policy then sees little reason to try one. (Chapter 8 met the same failure, and cured it with a much wider
# prior. We have kept the default prior here.)
#
# The regret of NormFreeIDS grows too, from 114 ± 5 to 1,122 ± 53 between the last two rows. That is in proportion
# to $B^\ast$, like the first term of Theorem B's regret bound. With gaps this large, nearly all of the regret
# comes from the opening, which plays $d$ arms whatever their rewards.
#
# The opening is not the cheapest way to start. **At the longest $\theta^\ast$, small-penalty IDS-UCB beats
# NormFreeIDS**, with a regret of 803 ± 37. It does so although its norm bound is too small there, so that its
# guarantee does not apply.
#
# ### Other problems, and where it loses
#
# Four of the paper's five scenarios are much alike, so we try six other settings:
#
# - the ten-arm problem, run for ten times as long;
# - 40 random arms in 2 dimensions, with the paper's $B^\ast$;
# - the same in 20 dimensions;
# - 20 random arms in 20 dimensions;
# - chapter 2's farm, where a pilot earns little but gives precise information about a noisy crop;
# - five orthogonal arms, none of which says anything about another.
#
# Each gets 100 runs, or 50 if it is long or has $d=20$. Of the two versions of IDS-UCB we keep only the oracle,
# which was the stronger in the paper's scenarios.


# %%
def forty_arms(d: int) -> eb.Scenario:
    """Arms drawn as in the paper, half of them noisy, and θ* in a random direction."""
    length, noise_sd = ten_arms.theta_norm, np.repeat([1, 0.2], 20)

    def draw(rng: np.random.Generator) -> eb.Bandit:
        features = rng.uniform(-1, 1, (40, d)) / np.sqrt(d)
        direction = rng.standard_normal(d)
        theta = length * direction / np.linalg.norm(direction)
        return eb.Bandit(features, theta, noise_sd)

    return eb.Scenario(draw)


square = eb.scenario("twenty_arms", theta=np.tile(eb.PAPER_THETA, 4) / 2)  # 20 arms, d = 20
farm = eb.Bandit([[1, 0], [0, 1], [0, 0.5]], theta=[2, 1.5], noise_sd=[0.2, 2, 0.1])
orthogonal = eb.Bandit(np.eye(5), theta=[0.5, 0.2, 1, 0, 0.5], noise_sd=1)

# %% tags=["hide-input"]
# Run the three policies on each problem, and tabulate the final regret.
contests = {
    f"ten arms, T = {LONG:,}": (ten_arms, QUARTER, LONG),
    "d = 2, 40 arms": (forty_arms(2), HALF),
    "d = 20, 40 arms": (forty_arms(20), QUARTER),
    "d = 20, 20 arms": (square, QUARTER),
    "farm": (farm, HALF),
    "orthogonal": (orthogonal, HALF),
}
others = {name: race(*contest, all_four=False) for name, contest in contests.items()}
table(others)

# %% [markdown]
# NormFreeIDS stays ahead of the oracle in every row. On the farm it also beats Thompson sampling, and in four
# other rows the intervals of the two policies overlap.
#
# But **Thompson sampling wins clearly with 20 arms in 20 dimensions**, by 58 ± 5 against 155 ± 16. These 20
# feature vectors are linearly independent, so some $\theta$ fits any 20 mean rewards whatever. Least squares
# therefore learns nothing about one arm from the others, and the opening must play every arm. A prior adds the
# belief that $\theta^\ast$ is short, and hence that arms with similar features have similar means. When that
# belief is right, it saves exploration.
#
# ### The risk of exploring so little
#
# A low mean regret can hide a policy that is nearly greedy: excellent in most runs, and stuck on a wrong arm in a
# few. Orthogonal arms are the hard case, because an unlucky first reward can be corrected only by playing the
# same arm again. This is the danger that the safety net is there to meet.
#
# So we look at the whole distribution of the pseudo-regret, over 250 long runs on the five orthogonal arms. We
# try three values of the caution. The smallest, $\xi=10^{-6}$, has in effect no safety net. Figure 10.6 draws the
# results, on logarithmic axes.

# %%
cautions = (1e-6, 0.01, 0.1)
contenders = {"LinTS": eb.LinTS(gamma=GAMMA)}
for caution in cautions:
    contenders[f"ξ = {caution:g}"] = eb.NormFreeIDS(delta=DELTA, caution=caution)
tails = eb.simulate(orthogonal, contenders, horizon=LONG, repeats=REPEATS + QUARTER, seed=SEED)


# %% tags=["hide-input"]
# Draw the distribution of the pseudo-regret at two horizons.
def draw_tail(ax: Axes, regret: Array, **look: object) -> None:
    """The share of runs whose final pseudo-regret is above each amount."""
    runs, steps = regret.shape
    ax.ecdf(regret[:, -1] + 1e-9, complementary=True, **look)
    ax.set(yscale="log", ylim=(0.8 / runs, 1.1), xlabel=f"pseudo-regret at $T$ = {steps:,}")
    ax.set_ylabel(f"share of the {runs} runs that lose more")
    ax.yaxis.set_major_formatter("{x:.0%}")


own = eb.plots.style(OURS)
looks = [eb.plots.style("LinTS"), own | {"linestyle": ":"}, own, own | {"alpha": 0.35, "lw": 3}]
fig, axes = plt.subplots(1, 2, figsize=(9, 3.8))
for ax, at in zip(axes, (HORIZON, LONG), strict=True):
    for (label, regret), look in zip(tails.regret.items(), looks, strict=True):
        name = label if label == "LinTS" else f"{OURS}, {label}"
        draw_tail(ax, regret[:, :at], label=name, **look)
    ax.set(xscale="log", xlim=(3, at))
    ticks = [x for x in (3, 10, 30, 100, 300, 1000, 3000) if x <= at]
    ax.set_xticks(ticks, [f"{x:,}" for x in ticks])
eb.plots.shared_legend(fig, "upper")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 10.6.** The share of runs on orthogonal arms that lose more than each amount, after 500 steps (left)
# and 5,000 (right); a curve farther left is better, and its lowest part rests on very few runs. With almost no
# safety net (dotted), most runs lose very little, but about one in ten stays stuck, which makes the long flat
# shelf. With the default caution of 0.01 (solid indigo) such runs recover in the end, though the tail is heavier
# than Thompson sampling's (olive). With a caution of 0.1 (thick and pale), the runs are much alike, but the
# typical one loses more.

# %% tags=["hide-input"]
# Summarise the four distributions, and count the bad runs.
print(f"{'':10}{f'T = {HORIZON:,}':>28}{f'T = {LONG:,}':>28}")
print(f"{'':10}" + "        mean  median   worst" * 2)
for label, regret in tails.regret.items():
    ends = regret[:, HORIZON - 1], regret[:, -1]
    cells = [f"{plus_minus(x, 0):>12}{np.median(x):8.0f}{x.max():8.0f}" for x in ends]
    print(f"{label:10}" + "".join(cells))

print(f"\nRuns that lose over {0.3 * HORIZON:.0f} by T = {HORIZON:,} (95% interval for the share)")
stuck = [int(np.sum(regret[:, HORIZON - 1] > 0.3 * HORIZON)) for regret in tails.regret.values()]
for label, count in zip(tails.regret, stuck, strict=True):
    low, high = binomtest(count, REPEATS + QUARTER).proportion_ci()
    print(f"{label:10}{count:4} of {REPEATS + QUARTER}  ({low:.1%} to {high:.1%})")

# %% [markdown]
# **Without the safety net**, the typical run is the best of all, with a median of 13 at both horizons. But the
# unlucky runs do not recover. The second-best arms have a gap of 0.5, so staying on one for 5,000 steps costs
# 2,500, which is about what the worst run loses.
#
# **With the default, $\xi=0.01$**, the unlucky runs recover, but slowly. At $T=500$ the mean is 43 ± 6, which
# matches Thompson sampling's 44 ± 3. However, **NormFreeIDS has more very bad runs**: 11 of the 250 lose over
# 150, against one for Thompson sampling.
#
# **With $\xi=0.1$**, only one run loses that much, but the mean nearly doubles, to 83 ± 2. So raise `caution` if
# one bad run matters more to you than the average does.
#
# By $T=5000$, Thompson sampling has the lowest mean of all: 64 ± 3, against 109 ± 6 for the default caution. The
# safety net goes on testing a challenger until the confidence set rules it out. Thompson sampling, whose prior
# suits this problem, stops testing much sooner, and is usually right to. [Chapter 12](12_nothing_to_tune.ipynb)
# returns to this weakness. Meanwhile, the widget in Figure 10.7 lets you try other cautions and problems.


# %% tags=["hide-input"]
# A widget: NormFreeIDS at any caution, against Thompson sampling.
@cache
def regret_on(problem: str, learner: eb.Policy, horizon: int) -> Array:
    chosen = {"ten arms": ten_arms, "orthogonal": orthogonal, "farm": farm}[problem]
    size = {"horizon": horizon, "repeats": HALF, "seed": SEED}
    return eb.simulate(chosen, {"it": learner}, progress=False, **size).regret["it"]


def explore_caution(fig: Figure, problem: str, caution: float, horizon: int) -> None:
    left, right = fig.subplots(1, 2)
    pair = {"LinTS": eb.LinTS(gamma=GAMMA), OURS: eb.NormFreeIDS(delta=DELTA, caution=caution)}
    for label, learner in pair.items():
        regret = regret_on(problem, learner, horizon)
        eb.plots.band(left, regret, label=label, **eb.plots.style(label))
        draw_tail(right, regret, **eb.plots.style(label))
    left.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
    left.set_title(f"{problem}, ξ = {caution:.2g}")
    left.legend(loc="lower right")


caution_explorer = eb.widgets.Explorer(
    explore_caution,
    {
        "problem": widgets.Dropdown(options=["ten arms", "orthogonal", "farm"]),
        "caution": widgets.FloatLogSlider(0.1, min=-4, max=0, step=0.5, description="caution ξ"),
        "horizon": widgets.IntSlider(500, min=100, max=1000, step=100),
    },
    figsize=(9, 3.6),
)
caution_explorer

# %% [markdown] tags=["caption"]
# **Figure 10.7.** A widget that compares NormFreeIDS (indigo) with Thompson sampling (olive), for a chosen
# problem, caution and horizon. The left panel shows the mean pseudo-regret, and the right shows the share of runs
# that lose more than each amount. It starts on the ten-arm problem with a caution of 0.1, ten times the default,
# where NormFreeIDS has the higher mean.

# %% [markdown]
# **Things to try**
#
# 1. On orthogonal arms, lower the caution from 0.1 to 0.0001. What happens to the typical run, and to the worst?
# 2. Do the same on ten arms. Why is a nearly greedy policy safer when the arms share their features?
# 3. Still on ten arms, set the caution to 1, where Theorem B's regret bound is smallest. What happens to the
#    regret?
#
# <details><summary>Answers</summary>
#
# 1. The median falls to less than a third of what it was. The worst runs get worse, because they stay on a wrong
#    arm.
# 2. Fewer runs go badly wrong than on orthogonal arms. A pull of one arm also corrects the estimates of others,
#    so an unlucky arm can recover without being played.
# 3. The regret rises. The caution that gives the best regret bound is not the one that gives the least regret.
#
# </details>
#
# ## Takeaways
#
# - A norm bound is needed only to allow for the bias of ridge regression. Least squares has no penalty, and
#   Theorem A gives it a confidence sequence with no $B$. The price is an opening of forced exploration, which
#   plays every direction once.
# - A gap estimate need not be an upper bound on the true gap. If it is too small by at most a constant factor,
#   the regret bound keeps its rate, and the policy can explore far less.
# - *We proved* that the regret of NormFreeIDS is at most of order $d\sqrt T\log T$, with high probability, and
#   that $B^\ast$ enters only through the opening.
# - *We measured, but did not prove,* that in the paper's scenarios its regret is near Thompson sampling's, and
#   far below that of small-penalty IDS-UCB.
# - Small-penalty IDS-UCB won when $\theta^\ast$ was so long that the opening made up nearly all of NormFreeIDS's
#   regret.
# - With a prior that suited the problem, Thompson sampling won on 20 arms in 20 dimensions. On orthogonal arms it
#   had fewer very bad runs, and won in the long run. With a prior that was much too narrow, it did far worse.
# - NormFreeIDS still trusts the linear model, and must still be told the noise levels $\rho(a)$.
#
# ## Exercises
#
# ### Exercise 10.0 (derivation): a radius by hand
#
# Two arms have the features $(1,0)$ and $(0,1)$, and both have noise level 1. Take $\tau=3/4$ and
# $\delta=0.001$, so that $2\log(1/\delta)\approx13.82$.
#
# 1. Pull each arm once. Both pulls are in new directions, so both have leverage 1. Use formula (10.2) to find the
#    radius $\sqrt{\beta_3}$.
# 2. Pull the first arm again, which has leverage $1/2$. What is the radius now?
# 3. After $n$ pulls, that arm has the width $1/\sqrt n$. Find its margin, which is the radius times the width,
#    before and after its second pull.

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 10.1 (derivation): the best $\tau$
#
# Just after the first $d$ pulls, every leverage so far is 1. So the squared radius $\beta$ in formula (10.2)
# depends only on $\tau$, $d$ and $\delta$.
#
# 1. Show that at the $\tau$ that minimises it, $\beta=d/(1-\tau)$.
# 2. Take $\delta=0.001$, and find the best $\tau$ numerically for each $d$ from 2 to 20. How much larger than
#    the best radius is the radius at $\tau=3/4$?
# 3. May we choose $\tau$ after seeing the rewards?
#
# <details><summary>Hint</summary>
#
# For part 1, do not try to solve for $\tau$. Multiply the formula for $\beta$ by $\tau$, and differentiate
# both sides. At the minimum, the derivative of $\beta$ is zero.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 10.2 (code): change the units
#
# Measuring a feature in grams instead of kilograms does not change the problem, so ideally it should not change
# what a policy does. Write `change_units(bandit, change)`, where `change` is an invertible $d\times d$ matrix. It
# returns `eb.Bandit(features, theta, noise_sd)` with the features `bandit.features @ change`. Choose the new
# `theta` so that every arm keeps its mean reward, and keep the noise levels as they are.
#
# Then draw a bandit with `ten_arms.draw(np.random.default_rng(SEED))`, and change its units by
# `np.diag([0.1, 1, 1, 10, 1000])`. Use `plays` on the bandit before and after the change. Does `eb.NormFreeIDS()`
# play the same arms in both? Does `eb.EBIDS(B)`?
#
# <details><summary>Hint</summary>
#
# The mean rewards are `features @ theta`. What must you do to `theta` to cancel a matrix that has been inserted
# between the two?
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def change_units(bandit: eb.Bandit, change: Array) -> eb.Bandit:
    """The same problem in other coordinates. `change` is (d, d)."""
    raise NotImplementedError


def plays(learner: eb.Policy, bandit: eb.Bandit) -> Array:
    """The arms that a policy plays in five runs, (5, HORIZON)."""
    size = {"horizon": HORIZON, "repeats": 5, "seed": SEED}
    result = eb.simulate(bandit, {"it": learner}, record="arms", **size)
    return result.trace["it"]["arms"]


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 10.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_10_2(convert: Callable) -> None:
    before, change = eb.small_example(), np.array([[2.0, 30], [-1, 10]])
    after, wanted = convert(eb.small_example(), change.copy()), before.features @ change
    eb.course.require(isinstance(after, eb.Bandit), "return an eb.Bandit")
    inverse, theta = np.linalg.inv(change), before.theta
    slips = {
        "the features have not changed": before.features,
        "you multiplied the features by the transpose of `change`": before.features @ change.T,
        "you multiplied the features by the inverse of `change`": before.features @ inverse,
    }
    eb.course.expect("the feature at ({})", after.features, wanted, slips=slips)
    slips = {
        "θ* must change too": wanted @ theta,
        "θ* must undo the change, and `change @ theta` repeats it": wanted @ change @ theta,
        "θ* must undo the change, and a transpose is not an inverse": wanted @ change.T @ theta,
        "the inverse belongs on the left of θ*, not on its right": wanted @ inverse.T @ theta,
        "`1 / change` inverts each entry, and not the matrix": wanted @ (1 / change) @ theta,
    }
    eb.course.expect("arm {}'s mean", after.means, before.means, slips=slips)
    eb.course.require(
        np.allclose(after.noise_sd, before.noise_sd),
        "the noise levels have changed: pass on `bandit.noise_sd` as it is",
    )


check_10_2(change_units)

# %% [markdown]
# ### Exercise 10.3 (experiment): which idea earns what?
#
# NormFreeIDS differs from IDS-UCB in its confidence set, and also in its gap estimates and gains. To separate the
# two changes, build a hybrid. It has Theorem A's set and our opening, but IDS-UCB's gap estimates and gains from
# chapter 2.
#
# Subclass `eb.NormFreeIDS`, and override its method `gaps_and_gains(self, state)`. The arrays in `state` have a
# row for each run. Your method should do four things.
#
# 1. Compute the margins, `self.radius(state)[..., None] * state.widths`.
# 2. Find each run's UCB arm, by applying `eb.first_max` to the upper confidence bounds. The estimated means are
#    `state.means`, and the library calls the UCB arm `leader`.
# 3. Get the gap estimates from `eb.formulas.gap_estimates(means, margins, leader)`, and the gains from
#    `eb.formulas.ucb_information(whitened, variances, noise_sd, leader)`. The first three arguments of the second
#    function are attributes of `state`.
# 4. Return the gap estimates and the gains, in that order.
#
# Then write `hybrid(delta)`, which returns an instance of your subclass with that failure probability. Use
# `eb.simulate` on `ten_arms` to compare it with `eb.NormFreeIDS(caution=1)`, with the default `eb.NormFreeIDS()`,
# and with small-penalty IDS-UCB, which is `eb.IDSUCB(B, gamma=1 / B**2, delta=DELTA)`. Predict the order of the
# four regrets before you run them.


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def hybrid(delta: float) -> eb.Policy:
    """IDS-UCB's gap estimates and gains, on Theorem A's set at this δ."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 10.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_10_3(make: Callable) -> None:
    theirs, plain, bandit = make(0.05), eb.NormFreeIDS(delta=0.05), eb.small_example()
    eb.course.require(isinstance(theirs, eb.NormFreeIDS), "return an instance of your subclass")
    eb.course.require(theirs.delta == 0.05, "pass `delta` on to your policy")

    # Three runs. In the first, the UCB arm is not the greedy arm.
    state = plain.start(np.array([bandit.features] * 3), np.array([bandit.noise_sd] * 3))
    for arm, rewards in (0, [2, 0.3, -1]), (2, [1, 2, 0.5]), (2, [1.2, 2.4, 0.1]):
        state = plain.learn(state, np.full(3, arm), np.array(rewards))
    pair = theirs.gaps_and_gains(state)
    eb.course.require(
        isinstance(pair, tuple | list) and len(pair) == 2, "`gaps_and_gains` must return a pair"
    )

    def gaps_from(margins: Array) -> Array:
        return (state.means + margins).max(axis=1, keepdims=True) - (state.means - margins)

    def gains_from(arm: Array, variances: Array, noise_sd: Array) -> Array:
        return eb.formulas.ucb_information(state.whitened, variances, noise_sd, arm)

    margins, radius = plain.margins(state), plain.radius(state)[:, None]
    low, high = state.means - margins, state.means + margins
    top, greedy = high.argmax(axis=1), state.means.argmax(axis=1)
    gains, unchanged = gains_from(top, state.variances, state.noise_sd), plain.gaps_and_gains(state)
    slips = {
        "that is still NormFreeIDS's own: override `gaps_and_gains`": unchanged[0],
        "you returned the gains first, and the gap estimates second": gains,
        "you used the greedy arm, and not the UCB arm": eb.pick(high, greedy)[:, None] - low,
        "you used the widths as margins, without the radius": gaps_from(state.widths),
        "you squared the radius, which is already √β": gaps_from(radius**2 * state.widths),
        "your margins use the variances, and not the widths": gaps_from(radius * state.variances),
    }
    eb.course.expect("the gap estimate at ({})", pair[0], gaps_from(margins), slips=slips)
    slips = {
        "that is still NormFreeIDS's own gain": unchanged[1],
        "you used the greedy arm for the gains": gains_from(
            greedy, state.variances, state.noise_sd
        ),
        "you passed the widths, and not the variances": gains_from(
            top, state.widths, state.noise_sd
        ),
        "you squared the noise levels": gains_from(top, state.variances, state.noise_sd**2),
    }
    eb.course.expect("the gain at ({})", pair[1], gains, slips=slips)
    eb.simulate(bandit, {"yours": theirs}, horizon=6, repeats=3)  # from the first step, too


check_10_3(hybrid)

# %% [markdown] tags=["answer"]
# *Your prediction, and what you found: double-click here to write.*

# %% [markdown]
# ## Notes and further reading
#
# **Other norm-agnostic methods.** [Suder and Laber](https://arxiv.org/abs/2503.05098) compare EBIDS with NAOFUL
# and OLSOFUL, two policies by [Gales, Sethuraman and Jun](https://arxiv.org/abs/2205.01257). OLSOFUL is the
# nearest relative of NormFreeIDS. As [chapter 8](08_simulation_study.ipynb) runs it, it too begins with forced
# exploration and then uses least squares. But it chooses arms by optimism, and does not weight the rewards by
# their noise levels. [Ghosh, Sankararaman and Ramchandran](https://proceedings.mlr.press/v130/ghosh21a.html)
# adapt to the norm in phases, under a more specialised model.
#
# **Confidence sequences.** Theorem A is a variation on the self-normalised bound of
# [Abbasi-Yadkori, Pál and Szepesvári](https://papers.nips.cc/paper/4417-improved-algorithms-for-linear-stochastic-bandits),
# which chapter 20 of [Lattimore and Szepesvári](https://tor-lattimore.com/downloads/book/book.pdf) teaches. The
# recipe of our proof, to find a nonnegative supermartingale and apply Ville's inequality, is very general.
# Howard, Ramdas, McAuliffe and Sekhon use it to
# [unify many tail inequalities](https://projecteuclid.org/euclid.ps/1589940218), and to build
# [intervals that are valid at all times](https://arxiv.org/abs/1810.08240).
#
# **Other gap estimates and gains.** Ours aim at a low regret in short runs.
# [Kirschner, Lattimore, Vernade and Szepesvári](https://proceedings.mlr.press/v134/kirschner21a.html) design a
# gain that makes IDS asymptotically optimal, meaning that its regret on each problem grows as slowly as possible
# in the long run. We make no such claim for NormFreeIDS.
#
# Next, [chapter 11](11_your_experiment.ipynb) takes one experiment from a spreadsheet to a decision.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 10.0</summary>
#
# A pull of leverage 1 adds $\log(1/(1-3/4))=\log4\approx1.386$ to the sum in formula (10.2). A pull of leverage
# $1/2$ adds $\log(1/(1-3/8))\approx0.470$. So
#
# $$
# \begin{aligned}
# \beta_3&=\tfrac43(13.82+2\times1.386)\approx22.1,&\sqrt{\beta_3}&\approx4.70,\\
# \beta_4&=\tfrac43(13.82+2\times1.386+0.470)\approx22.7,&\sqrt{\beta_4}&\approx4.77.
# \end{aligned}
# $$
#
# The first arm's margin falls from $4.70\times1=4.70$ to $4.77/\sqrt2\approx3.37$. The pull raised the radius
# slightly, but it lowered the width by much more. We needed no norm bound, and we did not even need the rewards.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 10.1</summary>
#
# **Part 1.** All $d$ leverages are 1, so formula (10.2) gives the first line below. Differentiating it in
# $\tau$ gives the second:
#
# $$
# \begin{aligned}
# \tau\beta&=2\log(1/\delta)-d\log(1-\tau),\\
# \beta+\tau\frac{\partial\beta}{\partial\tau}&=\frac d{1-\tau}.
# \end{aligned}
# $$
#
# Since $\beta$ tends to infinity as $\tau$ tends to 0 or to 1, its minimum lies in between. There the
# derivative is zero, which leaves $\beta=d/(1-\tau)$.
#
# **Part 2.** A search over a grid shows that the best $\tau$ falls from 0.90 at $d=2$ to 0.63 at $d=20$. But
# the minimum is flat, and $\tau=3/4$ gives a radius that is at most about 4% larger than the best.
#
# **Part 3.** We may not. Each $\tau$ has its own supermartingale, and so its own event of failure, with
# probability up to $\delta$. If we choose among them after seeing the rewards, we may fail whenever any one of
# those events occurs. We may choose $\tau$ from $d$ and $\delta$, because they are known in advance.
#
# </details>

# %% tags=["solution", "hide-input"]
# Solution 10.1, in code.
grid, dimensions = np.linspace(0.001, 0.999, 999), np.arange(2, 21)
opening_betas = (2 * np.log(1 / DELTA) - dimensions[:, None] * np.log(1 - grid)) / grid
best_taus = grid[opening_betas.argmin(axis=1)]
widening = np.sqrt(opening_betas[:, np.abs(grid - TAU).argmin()] / opening_betas.min(axis=1))
print(f"Solution 10.1: the best τ runs from {best_taus[0]:.2f} to {best_taus[-1]:.2f},")
print(f"and τ = {TAU} enlarges the radius by at most {widening.max() - 1:.1%}.")

# %% [markdown] tags=["solution"]
# <details><summary>Solution 10.2</summary>
#
# Write $C$ for the matrix `change`. Each arm's row of features $\phi(a)^\top$ becomes $\phi(a)^\top C$. So we
# take $C^{-1}\theta^\ast$ as the new parameter, and the mean reward $\phi(a)^\top CC^{-1}\theta^\ast$ is
# unchanged.
#
# NormFreeIDS plays the same arms. The design matrix becomes $C^\top V_tC$, and the estimate becomes
# $C^{-1}\hat\theta_t$. So the estimated means are unchanged, and for any two arms $a$ and $a'$,
#
# $$
# \phi(a)^\top C\left(C^\top V_tC\right)^{-1}C^\top\phi(a')=\phi(a)^\top V_t^{-1}\phi(a').
# $$
#
# The widths, leverages, standard errors and gains are all built from these products, so none of them changes. The
# opening's distances do not change either, because it first moves to coordinates where
# $\sum_a\phi(a)\phi(a)^\top=I$.
#
# EBIDS plays different arms. Its design matrix becomes $\gamma I+C^\top V_tC$, from which $C$ does not cancel.
# Its norm bound also means something else in the new units, since $C^{-1}\theta^\ast$ has a different length.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 10.2, in code.
def solved_change_units(bandit: eb.Bandit, change: Array) -> eb.Bandit:
    theta = np.linalg.solve(change, bandit.theta)
    return eb.Bandit(bandit.features @ change, theta, bandit.noise_sd)


first = ten_arms.draw(np.random.default_rng(SEED))
second = solved_change_units(first, np.diag([0.1, 1, 1, 10, 1000]))
same_arms = {
    label: np.array_equal(plays(learner, first), plays(learner, second))
    for label, learner in {OURS: policy, "EBIDS": eb.EBIDS(B, gamma=GAMMA, delta=DELTA)}.items()
}
print("Solution 10.2: the same arms in both units?", same_arms)
check_10_2(solved_change_units)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 10.3</summary>
#
# The regret roughly halves twice: once on moving to the hybrid, and again on lowering the caution.
#
# | Policy | Regret | What has changed from the row above |
# |---|---|---|
# | small-penalty IDS-UCB | 82.4 ± 7.3 | |
# | the hybrid | 42.6 ± 4.5 | Theorem A's set, the opening, and a deterministic choice |
# | NormFreeIDS with $\xi=1$ | 46.5 ± 4.7 | this chapter's gap estimates and gains |
# | NormFreeIDS with $\xi=0.01$ | 20.8 ± 1.6 | a lower caution |
#
# The second row makes three changes at once, since IDS-UCB draws its arm at random and the hybrid does not. So
# this experiment cannot credit all of that saving to the smaller set. The third row is about level with the
# second, so comparing arms with the greedy arm saves nothing by itself. What the new gap estimate gives us is the
# freedom to lower the caution and keep a guarantee.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 10.3, in code.
class Hybrid(eb.NormFreeIDS):
    def gaps_and_gains(self, state: eb.State) -> tuple[Array, Array]:
        margins = self.radius(state)[..., None] * state.widths
        leader = eb.first_max(state.means + margins)
        gains = eb.formulas.ucb_information(state.whitened, state.variances, state.noise_sd, leader)
        return eb.formulas.gap_estimates(state.means, margins, leader), gains


def solved_hybrid(delta: float) -> eb.Policy:
    return Hybrid(delta=delta)


between = {"hybrid": solved_hybrid(DELTA), "ξ = 1": eb.NormFreeIDS(delta=DELTA, caution=1)}
ablation = eb.simulate(ten_arms, between, horizon=HORIZON, repeats=REPEATS, seed=SEED).regret
ablation |= paper["ten_arms"].regret
print("Solution 10.3: regret on ten arms")
for label in (SMALL_PENALTY, *between, OURS):
    print(f"  {label:20}{plus_minus(ablation[label][:, -1], 1)}")
check_10_3(solved_hybrid)
