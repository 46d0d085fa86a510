# %% [markdown]
# # 3. When the bound is wrong
#
# UCB and IDS-UCB both ask for a norm bound: a number $B$ that is at least $B^\ast=\lVert\theta^\ast\rVert$. So
# far we have chosen $B$ with $\theta^\ast$ in plain view. A policy that is told $B^\ast$ itself is called an
# **oracle**. A real user has no such knowledge, and must guess. Should she guess high, to be safe, or low? And
# can she make a bad guess cheap?
#
# We shall find that the two mistakes do different kinds of harm. A guess that is too small can trap a policy on a
# wrong arm, while a guess that is too large makes it explore for too long. The second mistake turns out to have a
# one-line remedy.
#
# This chapter covers the experiment that ends the paper's Section 4. The remedy and its regret bound are ours.

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again; the prose describes the defaults
REPEATS = 200
HORIZON = 500
B = 100  # the cautious guess
GAMMA = 0.2

# %% tags=["hide-input"]
# Import what the page needs, and set its looks.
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
SMALL_PENALTY = "IDS-UCB (γ = 1/B²)"
TEAL = "#44AA99"  # for marks that are not policies


def share_text(events: Array) -> str:
    """The share of runs in which something happened, and its exact 95% interval."""
    test = binomtest(int(events.sum()), len(events))
    return "{:.0%} ({:.0%} to {:.0%})".format(test.statistic, *test.proportion_ci())


# %% [markdown]
# ## Two wrong guesses
#
# We begin with the paper's test problem, which we call *the ten arms*. It has $d=5$ features and
# $\theta^\ast=(-5,1,1,1.5,2)$, so $B^\ast\approx5.8$. The arms are drawn anew for each run, with every feature
# uniform on $[-1/\sqrt5,1/\sqrt5]$. Five of them have noise level 1, and the other five have 0.2.
#
# In this chapter UCB and IDS-UCB let the failure probability fall with time, as in the authors' experiments. At
# step $t$ they use $\delta_t=1/t^2$ in place of a fixed $\delta$. As chapter 1 showed, if $B\ge B^\ast$, the
# ellipsoid then misses $\theta^\ast$ at fewer than two steps on average, however long the run.
#
# Figure 3.1 compares IDS-UCB with three norm bounds: the cautious guess $B=100$, the oracle's $B^\ast$, and the
# rash guess $B=1$.

# %%
ten_arms = eb.scenario("ten_arms")
B_STAR = ten_arms.theta_norm
SIZE = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED}


@cache  # remember each answer, so that nothing is simulated twice
def regret(policy: eb.Policy, problem: eb.Scenario) -> Array:
    """Pseudo-regret, with a row for each run and a column for each step."""
    return eb.simulate(problem, {"policy": policy}, **SIZE).regret["policy"]


cautious = regret(eb.IDSUCB(B, gamma=GAMMA), ten_arms)
oracle = regret(eb.IDSUCB(B_STAR, gamma=GAMMA), ten_arms)
rash = regret(eb.IDSUCB(1, gamma=GAMMA), ten_arms)

# %% tags=["hide-input"]
# Draw the three regrets.
fig, ax = plt.subplots(figsize=(7.5, 3.6))
for name, runs, look in [
    (f"cautious, B = {B}", cautious, eb.plots.style("IDS-UCB")),
    (f"oracle, B = {B_STAR:.1f}", oracle, eb.plots.style("oracle IDS-UCB")),
    ("rash, B = 1", rash, eb.plots.style("IDS-UCB") | {"linestyle": ":"}),
]:
    eb.plots.band(ax, runs, label=name, **look)
    print(f"{name:18} final regret {plus_minus(runs[:, -1])}")
for name, guess in ("UCB, oracle", B_STAR), ("UCB, B = 1", 1):
    finals = regret(eb.UCB(guess, gamma=GAMMA), ten_arms)[:, -1]
    print(f"{name:18} final regret {plus_minus(finals)}")
ax.set(title="IDS-UCB on ten arms", xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
ax.legend()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 3.1.** The mean pseudo-regret of IDS-UCB on the ten arms, for three norm bounds. The cautious guess
# (solid) is still climbing steeply after 500 steps. The oracle (dashed) and the rash guess (dotted) soon level
# off, and the rash guess is the lowest of the three.

# %% [markdown]
# Each ± in this chapter gives a 95% interval for a mean over runs. Caution costs seven times the oracle's regret.
# More surprisingly, the rash guess *beats* the oracle, although it has no guarantee at all. The same is true of
# UCB. Before we conclude that guessing low is wise, we had better find out what $B$ does.
#
# <details><summary>Note on the paper: its result for B = 1</summary>
#
# This experiment is the paper's Figure 1, which shows linear regret for $B=1$. That curve comes from a variant
# with narrower intervals, which [chapter 9](09_published_figures.ipynb) reproduces. We keep to the printed
# formulas, because the theory is about them. (For $B=1$ the authors' code also takes $\gamma=2$. With the printed
# formulas, that setting too beats the oracle.) The paper is right that a small $B$ can be ruinous, as this
# chapter will show.
#
# </details>
#
# ## Where the norm bound enters
#
# Both policies rest on [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence ellipsoid) from [chapter 1](01_linear_bandits.ipynb). They treat
# as plausible every $\theta$ with $\lVert\theta-\hat\theta_t\rVert_{W_t}\le\sqrt{\beta_t}$, where $\hat\theta_t$
# is the ridge estimate and $W_t$ is the design matrix. The guess $B$ appears in only one place, which is the
# radius of this ellipsoid:
#
# $$
# \sqrt{\beta_t}=\nu_t+\sqrt\gamma B,\qquad \nu_t=\sqrt{2\log\frac1{\delta_t}+\log\frac{\det W_t}{\det W_1}}. \tag{3.1}
# $$
#
# The **noise term**, which we shall call $\nu_t$, allows for bad luck in the rewards. The **bias term**
# $\sqrt\gamma B$ allows for the ridge penalty $\gamma$, which drags the estimate towards zero. The longer
# $\theta^\ast$ is, the larger the error that this causes, and that is why the policy needs a norm bound.
#
# Which of the two terms matters more? Here they are on chapter 1's four arms, after five pulls of each.


# %%
def radius_terms(bandit: eb.Bandit, pulls: Array, B: float, gamma: float) -> tuple[float, float]:
    """The noise and bias terms of (3.1), after `pulls[a]` pulls of each arm a."""
    weighted = bandit.features / bandit.noise_sd[:, None]  # row a is x_a = φ(a)/ρ(a)
    W = gamma * np.eye(weighted.shape[1]) + weighted.T @ np.diag(pulls) @ weighted
    log_det = np.log(np.linalg.det(W / gamma))  # log(det W_t / det W_1)
    t = pulls.sum() + 1
    delta = 1 / t**2
    noise = np.sqrt(2 * np.log(1 / delta) + log_det)
    bias = np.sqrt(gamma) * B
    return noise, bias


small = eb.small_example()
five_each = np.full(4, 5)
for guess in (0.01, 1, 10, 100, 10_000):
    noise, bias = radius_terms(small, five_each, guess, GAMMA)
    print(f"B = {guess:<6} noise term {noise:.1f}, bias term {bias:6.1f}")

# %% [markdown]
# The two terms are about equal at $B=10$. Well below that, the guess hardly moves the radius. Well above it, the
# radius is nearly proportional to the guess, and so is the length of every arm's interval.
#
# ## Too small: sometimes harmless
#
# With $B\lt B^\ast$, [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) promises nothing about our ellipsoid. It does still hold for the true norm. With
# probability at least $1-\delta_t$, the estimate's error therefore satisfies
#
# $$
# \lVert\theta^\ast-\hat\theta_t\rVert_{W_t}\ \le\ \nu_t+\sqrt\gamma B^\ast
# \ =\ \underbrace{\nu_t+\sqrt\gamma B}_{\text{our radius}}\ +\ \underbrace{\sqrt\gamma\,(B^\ast-B)}_{\text{shortfall}}.
# $$
#
# The **shortfall** is our name for the amount by which the radius is too small for the theorem. A positive
# shortfall need not be fatal, because the theorem is cautious, and the actual error is usually well below its
# upper bound. If the error is lower by more than the shortfall, our ellipsoid contains $\theta^\ast$ after all.
#
# With $B=1$ and $\gamma=0.2$, the shortfall on the ten arms is $\sqrt{0.2}\times(5.77-1)\approx2.1$. If we make
# $\theta^\ast$ ten times as long, the shortfall becomes 25.3. To see which of these a policy can survive, we run
# UCB on both problems, and compare its error with its radius in Figure 3.2. (A range in brackets after a
# percentage is its 95% interval.)

# %% tags=["hide-input"]
# Run UCB with B = 1 on both problems, and draw its true error against its radius.
long_arms = eb.scenario("ten_arms", theta=10 * np.array(eb.PAPER_THETA))
problems = {"the paper's θ*": ten_arms, "10 × θ*": long_arms}


def error_norm(step: eb.Step) -> Array:
    miss = step.state.theta - step.bandit.theta
    return np.linalg.norm(np.linalg.solve(step.state.root, miss[..., None]), axis=(-2, -1))


probes = {"true error": error_norm, "radius": lambda step: step.policy.radius(step.state)}
steps, watched = np.arange(1, HORIZON + 1), {}
fig, axes = plt.subplots(1, 2, figsize=(8.5, 3.5), sharey=True)
for ax, (name, problem) in zip(axes, problems.items(), strict=True):
    watched[name] = eb.simulate(problem, {"UCB": eb.UCB(1, gamma=GAMMA)}, record=probes, **SIZE)
    trace = watched[name].trace["UCB"]
    for key, look in zip(probes, [{"color": TEAL}, eb.plots.style("UCB")], strict=True):
        low, middle, high = np.quantile(trace[key], [0.1, 0.5, 0.9], axis=0)
        ax.plot(steps, middle, label=f"{key} (median, and middle 80% of runs)", **look)
        ax.fill_between(steps, low, high, color=look["color"], alpha=0.18, linewidth=0)
    shortfall = np.sqrt(GAMMA) * (problem.theta_norm - 1)
    ax.set(xscale="log", xlabel="step $t$", title=f"{name}: shortfall {shortfall:.1f}")
    inside = trace["true error"][:, -1] <= trace["radius"][:, -1]
    print(f"{name}: the last ellipsoid contains θ* in {share_text(inside)} of runs")
axes[0].set(ylabel="distance in the $W_t$ norm", ylim=(0, None))
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 3.2.** The true error of the estimate (green) and the radius (grey), for UCB with B = 1. The ellipsoid
# contains θ* whenever the error is below the radius. With the paper's θ* (left), the radius overtakes the error
# within a few steps. With a θ* ten times as long (right), the error stays far above the radius.

# %% [markdown]
# The left panel explains why the rash guess won. After the first few steps its intervals contain the true means,
# and they are shorter than the oracle's, so it wastes fewer pulls. In the right panel the shortfall is several
# times the noise term. In most of those runs the ellipsoid never contains $\theta^\ast$ at any step.
#
# ## Far too small: locked onto a wrong arm
#
# An ellipsoid that misses $\theta^\ast$ does lasting harm if it keeps the policy from the very pulls that would
# correct it. We can watch this happen in the plane. Take the four arms, and stretch their parameter
# $\theta^\ast=B^\ast\cdot(0.8,0.6)$ to the length $B^\ast=75$.
#
# Two of the arms matter here. Arm 1, with $\phi=(0.8,0.6)$, is still the best, and its mean is 75. Arm 0, with
# $\phi=(1,0)$, has the mean 60. For a general $\theta$, arm 1 beats arm 0 when
#
# $$
# 0.8\,\theta_1+0.6\,\theta_2\gt\theta_1,\qquad\text{that is, when}\qquad\theta_2\gt\theta_1/3.
# $$
#
# At the first step the estimate is zero and all four widths are equal, so the arms tie, and UCB takes arm 0.
# Figure 3.3 shows what it believes after that one pull.


# %% tags=["hide-input"]
# Draw the ellipse after one pull of arm 0, for a rash guess and for the oracle.
def stretched(length: float) -> eb.Bandit:
    """The four arms, with θ* at this length."""
    return eb.Bandit(small.features, small.theta * length / small.theta_norm, small.noise_sd)


def draw_belief(ax: Axes, bandit: eb.Bandit, policy: eb.UCB, state: eb.State) -> None:
    """The policy's ellipse, over the region where arm 1 beats arm 0."""
    size = bandit.theta_norm
    x = np.array([0, 1.4 * size])
    ax.fill_between(x, x / 3, 1.2 * size, color="#F7EFCB", zorder=0, label="arm 1 beats arm 0")
    root = policy.radius(state) * state.root
    eb.plots.ellipse(ax, state.theta, root, fill=True, color=TEAL, alpha=0.6, label="the ellipse")
    ax.plot(*bandit.theta, "k*", markersize=9, label="truth θ*")
    ax.set(xlim=x, ylim=(-1.2 * size, 1.2 * size), xlabel="θ₁", ylabel="θ₂")


far = stretched(75)
fig, axes = plt.subplots(1, 2, figsize=(8.5, 4), sharey=True)
for ax, guess in zip(axes, [1, 75], strict=True):
    policy = eb.UCB(guess, gamma=GAMMA)
    state = policy.start(far.features, far.noise_sd).observe(0, far.means[0])
    draw_belief(ax, far, policy, state)
    _, upper = policy.intervals(state)
    ax.set_title(f"$B^*=75$, $B={guess}$: UCB's next arm is {upper.argmax()}")
    print(
        f"B = {guess:2}: arms 0 to 3 have the upper confidence bounds", *(f"{u:.0f}" for u in upper)
    )
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 3.3.** UCB's confidence ellipse after one pull of arm 0, when B* = 75. Arm 1 beats arm 0 in the shaded
# region, where the true θ* (the star) lies. With the rash guess B = 1 (left), the ellipse is tiny and stops short
# of that region. The oracle's ellipse (right) extends far into the region, and contains θ*.

# %% [markdown]
# The pull shows that $\theta_1\approx0.8B^\ast$, and says nothing about $\theta_2$. (The ridge penalty shrinks
# the estimate of $\theta_1$ a little, from 60 to 57.) In the direction of $\theta_2$ the estimate is still zero,
# and the eigenvalue of $W_t$ is still $\gamma$. Recall that along an eigenvector, the ellipse extends by its
# radius over the square root of the eigenvalue. So the top of the ellipse is at the height
#
# $$
# \frac{\sqrt{\beta_t}}{\sqrt\gamma}=B+\frac{\nu_t}{\sqrt\gamma}. \tag{3.2}
# $$
#
# We call this the **effective norm bound**. It is the largest value that the policy thinks plausible for
# $\theta^\ast$ in a direction that it has never tried. After one pull the noise term is 2.4, so with $B=1$ the
# effective norm bound is $1+2.4/\sqrt{0.2}\approx6.4$.
#
# For arm 1 to look promising, the ellipse must rise into the shaded region. Above the estimate, that region
# begins at the height $\theta_1/3\approx0.8B^\ast/3=4B^\ast/15$, which is 20. The oracle's ellipse rises far
# beyond 20, so the oracle tries arm 1. The rash ellipse stops at 6.4, so UCB pulls arm 0 again, and again learns
# nothing about $\theta_2$.
# To spring the trap yourself, choose "A small B locks" in [the plane](08b_laboratory.ipynb#The-plane).
#
# ### For how long?
#
# The trap is not quite permanent, because the noise term creeps upwards and lifts the top of the ellipse. We want
# to know when the top reaches $4B^\ast/15$, so we need $\nu_t$ as a function of $t$.
#
# Arm 0 has noise level $1/2$, so each of its pulls adds $1/(1/2)^2=4$ to the first diagonal entry of $W_t$. After
# $t-1$ such pulls, $W_t$ is a diagonal matrix with the entries $\gamma+4(t-1)$ and $\gamma$. Hence
#
# $$
# \begin{aligned}
# \nu_t^2&=2\log t^2+\log\frac{\gamma+4(t-1)}\gamma&&\text{by (3.1), with }\delta_t=1/t^2\\
# &\approx4\log t+\log t+\log\frac4\gamma&&\text{as }\gamma+4(t-1)\approx4t\\
# &=5\log t+\log\frac4\gamma.
# \end{aligned}
# $$
#
# So the $5\log t$ is made of $4\log t$ from the falling failure probability, and $\log t$ from the determinant.
# UCB escapes at about the step when the effective norm bound (3.2) equals $4B^\ast/15$, which means that
#
# $$
# 5\log t+\log\frac4\gamma\ \approx\ \nu_t^2\ =\ \gamma\left(\frac{4B^\ast}{15}-B\right)^2.
# $$
#
# Solving for $t$ gives the prediction
#
# $$
# t_{\text{escape}}\approx\left(\frac\gamma4\right)^{1/5}\exp\left[\frac\gamma5\left(\frac{4B^\ast}{15}-B\right)^2\right]. \tag{3.3}
# $$
#
# With $\gamma=0.2$, $B=1$ and $B^\ast=75$, this is $0.55\exp(0.04\times19^2)$, or about a million steps. We test
# the formula on shorter parameters, for which the wait is short enough to simulate.


# %% tags=["hide-input"]
# Compare (3.3) with the step at which UCB first leaves arm 0.
def escape_time(length: Array | float) -> Array:
    """(3.3), for B = 1."""
    return (GAMMA / 4) ** 0.2 * np.exp(GAMMA / 5 * (4 * length / 15 - 1) ** 2)


lengths = np.array([35, 40, 45, 50, 55]) * np.sqrt(0.2 / GAMMA)  # short enough to simulate
escapes, few = [], SIZE | {"repeats": max(2, REPEATS // 10)}
for length in lengths:
    size = few | {"horizon": int(1.5 * escape_time(length)) + 50}
    trial = eb.simulate(stretched(length), {"UCB": eb.UCB(1, gamma=GAMMA)}, record="arms", **size)
    escapes.append(1 + np.cumprod(trial.trace["UCB"]["arms"] == 0, axis=1).sum(axis=1))
least, median, most = np.quantile(escapes, [0, 0.5, 1], axis=1)

fig, ax = plt.subplots(figsize=(7.5, 3.2))
grid = np.linspace(0.85 * lengths[0], 1.4 * lengths[-1])
ax.plot(grid, escape_time(grid), color=TEAL, label="prediction (3.3)")
label = f"UCB: median and range of {few['repeats']} runs"
look = eb.plots.style("UCB") | {"linestyle": "none", "marker": "o"}
ax.errorbar(lengths, median, [median - least, most - median], label=label, **look)
ax.set(yscale="log", xlabel="true length $B^*$", ylabel="first step away from arm 0")
ax.set_title("How long UCB with $B=1$ stays on the wrong arm")
ax.legend()
ratio = median / escape_time(lengths)
eb.course.report("(3.3) is within a factor of two of each median", (ratio > 0.5) & (ratio < 2))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 3.4.** The step at which UCB with B = 1 first leaves arm 0, against the true length B*. The simulated
# runs (dots) lie just above the prediction (line), and vary so little that the dots hide their range. The
# vertical scale is logarithmic, and yet the curve still bends upwards.

# %% [markdown]
# The prediction is a little early. It ignores arm 0's own margin, which arm 1's upper confidence bound must also
# overcome. But it has the right shape: the wait is exponential in the *square* of the length. Until it escapes,
# UCB loses the same gap at every step, so over any practical horizon its regret is linear.
#
# ### How often?
#
# We built that trap by hand, so we should ask whether it also arises among random arms. Return to the ten arms,
# with the long $\theta^\ast$. We call a run **locked** if it spends the whole last fifth of its steps on one
# wrong arm. A mean can hide such runs, so we also draw the runs one by one.


# %% tags=["hide-input"]
# Find the locked runs, and draw the mean regret beside each run's.
def locked(runs: Array) -> Array:
    """For each row of pseudo-regret: is the same positive gap lost throughout its last fifth?"""
    lost = np.diff(runs, prepend=0)[:, -max(1, runs.shape[1] // 5) :]
    return (np.ptp(lost, axis=1) < 1e-7) & (lost[:, 0] > 1e-7)


long_rash = watched["10 × θ*"].regret["UCB"]
long_oracle = regret(eb.UCB(long_arms.theta_norm, gamma=GAMMA), long_arms)
stuck = locked(long_rash)

fig, (left, *singles) = plt.subplots(1, 3, figsize=(10, 3.6))
for name, runs in [("UCB, B = 1", long_rash), ("oracle UCB", long_oracle)]:
    eb.plots.band(left, runs, label=name, **eb.plots.style(name))
    print(f"{name}: mean {plus_minus(runs[:, -1])}, median {np.median(runs[:, -1]):.0f},", end=" ")
    print("locked", share_text(locked(runs)))
for ax, rows, name in zip(singles, [stuck, ~stuck], ["locked", "other"], strict=True):
    ax.plot(steps, long_rash[rows].T, linewidth=0.7, **eb.plots.style("UCB"))
    ax.set(title=f"$B=1$: the {rows.sum()} {name} runs", xlabel="step $t$", ylabel="pseudo-regret")
    ax.set_ylim(0, 1.05 * long_rash.max())
left.set(title="UCB on 10 × θ*", xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
left.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 3.5.** UCB on the ten arms, with a θ* ten times as long as the paper's. On the left, the mean
# pseudo-regret with B = 1 (solid) is nearly a straight line, far above the oracle's (dashed). The other panels
# show the single runs behind that mean. The locked runs (middle) climb steadily, while most of the others (right)
# lie flat along the bottom.

# %% [markdown]
# Here is the linear regret that a small $B$ can cause. About three runs in ten are locked, and they account for
# most of the mean. (A few of the other runs do as badly, but do not count as locked, because they change arm in
# the end.) IDS-UCB locks about as often as UCB does.
#
# Yet the *median* run, with a regret of 76, beats the oracle's median of 149. This is what makes a small $B$
# treacherous. If you try it once, it will probably look fine.
#
# **So far.** The guess enters only through the bias term of the radius. A guess that is a little too small often
# does no harm, because [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) is cautious. A guess that is far too small can lock a run onto a wrong arm. As
# we do not know $B^\ast$, we cannot tell in advance which case we are in, so it seems wise to guess high.
#
# ## Too large: wasted pulls
#
# A guess that is too high keeps the guarantee, but it lengthens every interval. To measure the cost, we shall
# count how often UCB can pull a poor arm $a$. The plan is to show that UCB pulls the arm only while its interval
# is long, and that each pull shortens the interval.
#
# **A poor arm needs a long interval.** Suppose that the ellipsoid contains $\theta^\ast$ at every step. Chapter
# 1's inequality [(1.11)](01_linear_bandits.ipynb#Part-1:-one-pull-loses-at-most-the-length-of-its-interval) says that a pull by UCB loses at most the length of the pulled arm's interval. So UCB can
# pull arm $a$ at step $t$ only if
#
# $$
# \Delta(a)\le2\sqrt{\beta_t}\cdot w_t(a),
# $$
#
# where $\Delta(a)$ is the arm's gap, and $w_t(a)=\lVert\phi(a)\rVert_{W_t^{-1}}$ is its width.
#
# **Pulls shorten the interval.** The average of $n$ rewards has the standard error $\rho(a)/\sqrt n$. The width
# plays the part of a standard error, so after $n$ pulls of arm $a$ we expect that $w_t(a)\le\rho(a)/\sqrt n$. To
# prove it, recall that $W_t$ is $\gamma I$ plus one term $x_sx_s^\top$ for each past step $s$, where
# $x_s=\phi(A_s)/\rho(A_s)$. Put $g=W_t^{-1}\phi(a)$, a vector chosen so that both $g^\top W_tg$ and
# $\langle\phi(a),g\rangle$ equal $w_t(a)^2$. Then
#
# $$
# \begin{aligned}
# w_t(a)^2=g^\top W_tg&=\gamma\lVert g\rVert^2+\sum_{s\lt t}\langle x_s,g\rangle^2&&\text{writing out }W_t\\
# &\ge\frac n{\rho(a)^2}\langle\phi(a),g\rangle^2&&\text{keeping only the pulls of }a\\
# &=\frac n{\rho(a)^2}\,w_t(a)^4&&\text{by the choice of }g.
# \end{aligned}
# $$
#
# Dividing by $w_t(a)^2$ and rearranging gives $w_t(a)^2\le\rho(a)^2/n$, as we expected.
#
# **The count.** Put the two facts together. If UCB pulls arm $a$ again after $n$ earlier pulls, then
#
# $$
# \Delta(a)^2\le4\beta_t\,w_t(a)^2\le\frac{4\beta_t\,\rho(a)^2}n,\qquad\text{and so}\qquad n\le\frac{4\beta_t\,\rho(a)^2}{\Delta(a)^2}.
# $$
#
# Apply this to the arm's last pull, and use $\beta_t\le\beta_T$. The number of its pulls in $T$ steps, which we
# call $N_T(a)$, then satisfies
#
# $$
# N_T(a)\le1+\frac{4\beta_T\rho(a)^2}{\Delta(a)^2},\qquad\beta_T\approx\gamma B^2\text{ for large }B. \tag{3.4}
# $$
#
# In words, the number of wasted pulls can grow with the *square* of the guess. We try this on an easy problem:
# two unrelated arms with the means 2 and 1, and noise level 0.1. One reward from each would tell anyone which is
# better. But with $B=100$ the radius grows to about 51.5, and inequality (3.4) allows
# $1+4\times51.5^2\times0.1^2\approx107$ pulls of the worse arm. How many does UCB really make?

# %% tags=["hide-input"]
# Count UCB's pulls of the worse arm, and draw them against (3.4).
easy, easy_guesses = eb.Bandit(np.eye(2), [2, 1], 0.1), [3, 10, 30, 100, 300, 1000, 10_000]
wasted, allowed = np.zeros((2, few["repeats"], len(easy_guesses)))  # each is (run, guess)
for k, guess in enumerate(easy_guesses):
    trial = eb.simulate(easy, {"UCB": eb.UCB(guess, gamma=GAMMA)}, record="arms", **few)
    for run, arms in enumerate(trial.trace["UCB"]["arms"]):
        beta = sum(radius_terms(easy, np.bincount(arms[:-1], minlength=2), guess, GAMMA)) ** 2
        wasted[run, k] = np.sum(arms == 1)
        allowed[run, k] = 1 + 4 * beta * easy.noise_sd[1] ** 2 / easy.gaps[1] ** 2

fig, ax = plt.subplots(figsize=(7.5, 3.2))
ax.plot(easy_guesses, allowed.mean(axis=0), color=TEAL, label="the upper bound (3.4)")
look = eb.plots.style("UCB") | {"marker": "o"}
eb.plots.band(ax, wasted, easy_guesses, label="UCB (mean, 95% band)", **look)
ax.axhline(HORIZON / 2, color="#AA4499", linestyle=":", label="half of all pulls")
ax.set(xscale="log", yscale="log", ylim=(0.7, 3 * HORIZON), xlabel="guess $B$")
ax.set(ylabel="pulls of the worse arm", title=f"Wasted pulls in {HORIZON} steps")
ax.legend(loc="lower right")
for guess, pulls in zip(easy_guesses, wasted.T, strict=True):
    print(f"B = {guess:<6} wasted pulls {plus_minus(pulls, 1):>11}")
eb.course.report("no run exceeds the upper bound (3.4)", wasted <= allowed)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 3.6.** UCB's pulls of the worse of two easy arms, against the guess B, on logarithmic scales. The count
# (grey dots) stays under the upper bound (3.4) (green line), and at first climbs alongside it. It then levels off
# at half of all pulls (dotted line), which is what tossing a coin would give.

# %% [markdown]
# At $B=100$, UCB wastes about 18 pulls where one would have done. At $B=10{,}000$ it wastes about 241 of its 500,
# and so does little better than a coin. IDS-UCB suffers in the same way, as Figure 3.1 showed, because its gap
# estimates are built from the same margins $\sqrt{\beta_t}\cdot w_t(a)$.
# You can watch the waste in [the plane](08b_laboratory.ipynb#The-plane), under "A large B wastes".
#
# ## A one-line remedy
#
# All of this harm comes through the bias term $\sqrt\gamma B$, which is a product of two numbers. We dare not
# lower $B$, but we are free to lower $\gamma$, since [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) holds for *any* penalty that is fixed in advance.
# So choose
#
# $$
# \gamma=1/B^2.
# $$
#
# The guarantee stands, and the bias term equals 1, however large the guess. We call IDS-UCB with this choice
# **small-penalty IDS-UCB**. The name is ours, and figures label it "IDS-UCB (γ = 1/B²)". Here are the two terms
# of the radius again, for the same twenty pulls as before.

# %%
for guess in (10, 100, 10_000):
    noise, bias = radius_terms(small, five_each, guess, gamma=1 / guess**2)
    print(f"B = {guess:<6} noise term {noise:.1f}, bias term {bias:.1f}")

# %% [markdown]
# At $B=10{,}000$ the radius has fallen from about 4,500 to about 9. The remedy is not entirely free, for the
# noise term has risen from 4.9 to 7.6. It rises because it contains $\log(\det W_t/\det W_1)$, and a smaller
# penalty makes $\det W_1=\gamma^d$ smaller.
#
# How fast can that log-determinant grow with $B$? Let $M=U^2/\rho_{\min}^2$, where $U$ is the length of the
# longest feature vector and $\rho_{\min}$ is the lowest noise level. No pull adds more than $M$ to the trace of
# $W_t$. Chapter 1's [elliptical potential lemma](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) [(1.12)](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) says that after $T$ pulls the log-determinant is at most
# $d\log(1+TM/(d\gamma))$. With $\gamma=1/B^2$, this reads
#
# $$
# \Gamma_T=\log\frac{\det W_{T+1}}{\det W_1}\le d\log\left(1+\frac{TMB^2}d\right). \tag{3.5}
# $$
#
# The guess now sits inside a logarithm. As $B$ grows, $\beta_T$ grows like $2d\log B$, where with a fixed penalty
# it grew like $\gamma B^2$.
#
# It may seem that we have made the policy rash, but we have not. In an untried direction its effective norm bound
# (3.2) is $B+\nu_tB$, which is well above $B$. What has changed is how quickly the caution ends. After a single
# pull of an arm, its width is at most $\rho(a)$, so its margin is at most $(\nu_t+1)\rho(a)$. Roughly, our
# ignorance of the norm now costs one pull in each direction.
#
# ### A regret bound that is logarithmic in the guess
#
# We would like a regret bound that shows this saving. The regret bound [(2.8)](02_ids_review.ipynb#The-regret-of-deterministic-IDS-UCB) of [chapter 2](02_ids_review.ipynb)
# does not. It contains the constant $C=\rho_{\max}^2+U^2/(2\gamma)$, where $\rho_{\max}$ is the highest noise
# level. The second term of $C$ allows for the greatest possible width at every step. With $\gamma=1/B^2$ that
# term is $U^2B^2/2$, so the guess comes back as a factor. A better argument uses the fact that no pull can lose
# more than the largest true gap, however wide the arm.
#
# To state the result, write $\Delta_{\max}$ for the largest true gap, and $\bar\Gamma_T$ for the right-hand side
# of inequality (3.5). Put $\sqrt{\bar\beta_T}=1+\sqrt{4\log T+\bar\Gamma_T}$. By equation (3.1), no radius in the
# first $T$ steps exceeds $\sqrt{\bar\beta_T}$.
#
# > **The small-penalty theorem.** Let $B\ge2B^\ast$, $\gamma=1/B^2$ and $\delta_t=1/t^2$. Then the expected regret of UCB, and that
# > of IDS-UCB, satisfies
# >
# > $$
# > \mathcal R_T\le2\Delta_{\max}+2\sqrt{\left(\rho_{\max}^2+8\Delta_{\max}^2\right)\bar\beta_T\bar\Gamma_TT}. \tag{3.6}
# > $$
#
# **The guess enters only through a logarithm**, inside $\bar\beta_T$ and $\bar\Gamma_T$. On the four arms, with
# $T=500$, the right-hand side is about 17,000 at $B=100$. A guess a hundred times as large raises it only to
# about 23,000.
#
# Like the earlier regret bounds, this one tells us a rate, and is no guide to the size of the regret. Always
# playing the worst of the four arms would cost only 1,250. On the ten arms, too, the regret bound is over twenty
# times the cost of the worst arm.
#
# The proof rests on one idea, which [chapter 7b](07b_small_penalty.ipynb) will use again. The policy's bias term is
# 1, but [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) needs only $\sqrt\gamma B^\ast=B^\ast/B$, which is at most $1/2$ because $B\ge2B^\ast$. We call
# the spare half of the bias term **room**. A margin is the radius times a width, so the room keeps each arm's
# true mean at least half a width below its upper confidence bound.
#
# Now suppose that the UCB arm is very wide. Its upper confidence bound is far above its own mean, and so far
# above every true mean, since no two differ by more than $\Delta_{\max}$. The gap estimates are then far larger
# than the true gaps, and the policy loses much less than those estimates suggest.
#
# <details><summary>Proof of the regret bound (3.6), optional</summary>
#
# **Assumptions and notation.** We have $B\ge2B^\ast$, $\gamma=1/B^2$ and $\delta_t=1/t^2$. Write
# $m(a)=\langle\phi(a),\theta^\ast\rangle$ for an arm's true mean, and
# $\hat m(a)=\langle\phi(a),\hat\theta_t\rangle$ for its estimate at step $t$. Let $\ell$ be the UCB arm, the one
# of highest upper confidence bound, and let $w=w_t(\ell)$ be its width.
#
# The policy draws its arm from a distribution $\mu_t$, which for UCB puts all its weight on $\ell$. As in chapter
# 2, $\Delta(\mu_t)$, $\hat\Delta_t(\mu_t)$ and $I_t(\mu_t)$ are the averages under $\mu_t$ of the true gap, the
# gap estimate and the information gain.
#
# **Plan.** We want to show that the squared *true* gap is at most a constant times the gain, with no power of $B$
# in the constant. Cauchy–Schwarz will then finish the proof, as it did for [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) (the IDS regret bound).
# There are five parts.
#
# 1. Set aside the few steps at which the estimate is unusually poor.
# 2. At the other steps, use the room to show that a large $w$ makes every gap estimate large.
# 3. Bound the information ratio in terms of $w$.
# 4. Combine parts 2 and 3, so that $w$ drops out.
# 5. Add up over time.
#
# **Part 1: bad steps are few.** Call step $t$ *good* if
# $\lVert\theta^\ast-\hat\theta_t\rVert_{W_t}\le\nu_t+\sqrt\gamma B^\ast$, and *bad* otherwise. Apply [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?)
# with the norm bound $B^\ast$ and the failure probability $\delta_t$. It says that step $t$ is bad with
# probability at most $1/t^2$. So
#
# $$
# \mathbb E\sum_{t\text{ bad}}\Delta(A_t)\le\Delta_{\max}\sum_{t=1}^\infty\frac1{t^2}\le2\Delta_{\max}.
# $$
#
# This is the purpose of $\delta_t=1/t^2$: however long the run, it has fewer than two bad steps on average.
#
# **Part 2: the room makes the gap estimates large.** At a good step,
#
# $$
# \begin{aligned}
# \lVert\theta^\ast-\hat\theta_t\rVert_{W_t}&\le\nu_t+B^\ast/B&&\text{as }\sqrt\gamma=1/B\\
# &\le\nu_t+\tfrac12&&\text{as }B\ge2B^\ast\\
# &=\sqrt{\beta_t}-\tfrac12&&\text{as }\sqrt{\beta_t}=\nu_t+1.
# \end{aligned}
# $$
#
# Chapter 1's inequality [(1.9)](01_linear_bandits.ipynb#From-the-ellipsoid-to-an-interval-for-each-arm) turned a radius into an interval for each arm. With this smaller radius it gives
# $\lvert\hat m(a)-m(a)\rvert\le(\sqrt{\beta_t}-\frac12)\,w_t(a)$. So every true mean lies inside its interval, at
# least half a width from each end.
#
# The gap estimate [(2.1)](02_ids_review.ipynb#What-a-pull-may-cost) is the UCB arm's upper confidence bound minus arm $a$'s lower confidence bound.
# Therefore, for every arm $a$,
#
# $$
# \begin{aligned}
# \hat\Delta_t(a)&=\left[\hat m(\ell)+\sqrt{\beta_t}\,w\right]\\
# &\qquad-\left[\hat m(a)-\sqrt{\beta_t}\,w_t(a)\right]\\
# &\ge\left[m(\ell)+w/2\right]-m(a)&&\text{by the room}\\
# &\ge w/2-\Delta_{\max}&&\text{as }m(a)-m(\ell)\le\Delta_{\max}.
# \end{aligned}
# $$
#
# We also have $\hat\Delta_t(a)\ge\Delta(a)$, as always when the intervals contain the true means. Both
# inequalities hold for every arm, so they also hold for averages under $\mu_t$.
#
# **Part 3: the information ratio.** UCB plays $\ell$, and IDS-UCB minimises the ratio over distributions that
# include playing $\ell$. So for both policies,
#
# $$
# \begin{aligned}
# \frac{\hat\Delta_t(\mu_t)^2}{I_t(\mu_t)}&\le\frac{\hat\Delta_t(\ell)^2}{I_t(\ell)}\\
# &=\frac{4\beta_tw^2}{\frac12\log\left(1+w^2/\rho(\ell)^2\right)}&&\text{by (2.1) and (2.4)}\\
# &\le8\beta_t\left(\rho(\ell)^2+w^2/2\right)&&\text{see below}\\
# &\le8\bar\beta_T\left(\rho_{\max}^2+w^2/2\right).
# \end{aligned}
# $$
#
# The third line is chapter 1's inequality $y\le(1+y/2)\log(1+y)$, applied to the number $y=w^2/\rho(\ell)^2$.
# Chapter 1 went on to replace $w$ by its greatest possible value, which gave the constant $C$. We shall get rid
# of $w$ in another way.
#
# **Part 4: the width drops out.** We claim that at every good step
#
# $$
# \Delta(\mu_t)^2\le8\bar\beta_T\,C'\,I_t(\mu_t),\qquad\text{where }C'=\rho_{\max}^2+8\Delta_{\max}^2.
# $$
#
# First suppose that the UCB arm is narrow, in the sense that $w\le4\Delta_{\max}$. Then
#
# $$
# \begin{aligned}
# \Delta(\mu_t)^2&\le\hat\Delta_t(\mu_t)^2&&\text{by part 2}\\
# &\le8\bar\beta_T\left(\rho_{\max}^2+w^2/2\right)I_t(\mu_t)&&\text{by part 3}\\
# &\le8\bar\beta_T\,C'\,I_t(\mu_t)&&\text{as }w^2/2\le8\Delta_{\max}^2.
# \end{aligned}
# $$
#
# Now suppose instead that $w\gt4\Delta_{\max}$. Part 2 gives $\hat\Delta_t(\mu_t)\ge w/2-w/4=w/4$, so the gap
# estimate grows with $w$, while the true gap cannot. Hence
#
# $$
# \begin{aligned}
# \Delta(\mu_t)^2&\le\Delta_{\max}^2\\
# &\le\frac{16\Delta_{\max}^2}{w^2}\,\hat\Delta_t(\mu_t)^2&&\text{as }\hat\Delta_t(\mu_t)\ge w/4\\
# &\le8\bar\beta_T\left(\frac{16\Delta_{\max}^2}{w^2}\,\rho_{\max}^2+8\Delta_{\max}^2\right)I_t(\mu_t)&&\text{by part 3}\\
# &\le8\bar\beta_T\,C'\,I_t(\mu_t)&&\text{as }16\Delta_{\max}^2\lt w^2.
# \end{aligned}
# $$
#
# In the third line, the $w^2$ from part 3 has cancelled against the $1/w^2$ that the room supplied.
#
# **Part 5: the sum.** Whether a step is good is settled before its arm is drawn. Given the past, the drawn arm's
# gap averages to $\Delta(\mu_t)$, and its gain to $I_t(\mu_t)$. By the tower property of conditional expectation,
# we may therefore exchange $A_t$ and $\mu_t$ inside an expected sum over good steps:
#
# $$
# \begin{aligned}
# \mathbb E\sum_{t\text{ good}}\Delta(A_t)&=\mathbb E\sum_{t\text{ good}}\Delta(\mu_t)&&\text{tower property}\\
# &\le\sqrt{8\bar\beta_TC'}\ \mathbb E\sum_{t\text{ good}}\sqrt{I_t(\mu_t)}&&\text{by part 4}\\
# &\le\sqrt{8\bar\beta_TC'}\,\sqrt{T\ \mathbb E\sum_{t\text{ good}}I_t(\mu_t)}&&\text{Cauchy–Schwarz, Jensen}\\
# &=\sqrt{8\bar\beta_TC'}\,\sqrt{T\ \mathbb E\sum_{t\text{ good}}I_t(A_t)}&&\text{tower property}\\
# &\le\sqrt{8\bar\beta_TC'}\,\sqrt{T\,\bar\Gamma_T/2}&&\text{total information.}
# \end{aligned}
# $$
#
# The last line uses chapter 2's result that the gains of a run add up to at most $\Gamma_T/2$, together with
# inequality (3.5). It simplifies to $2\sqrt{C'\bar\beta_T\bar\Gamma_TT}$. Adding the $2\Delta_{\max}$ from part 1
# gives the regret bound (3.6). ∎
#
# </details>
#
# ### Does it work in practice?
#
# A loose regret bound cannot tell us whether the remedy helps in 500 steps. So we run IDS-UCB over a range of
# guesses, once with the fixed penalty and once with the small one.

# %% tags=["hide-input"]
# Sweep the guess for both lengths of θ*, with a fixed γ and with γ = 1/B².
guesses, sweep = [1, 10, 30, 100, 1000], {}
penalties = {
    f"IDS-UCB (γ = {GAMMA})": [GAMMA] * len(guesses),
    SMALL_PENALTY: [1 / x**2 for x in guesses],
}
fig, axes = plt.subplots(1, 2, figsize=(9, 3.9), sharey=True)
for ax, (name, problem) in zip(axes, problems.items(), strict=True):
    for label, gammas in penalties.items():
        swept = [eb.IDSUCB(x, gamma=gamma) for x, gamma in zip(guesses, gammas, strict=True)]
        sweep[name, label] = np.column_stack([regret(x, problem)[:, -1] for x in swept])
        look = eb.plots.style(label) | {"marker": "."}
        eb.plots.band(ax, sweep[name, label], guesses, label=label, **look)
    ax.axvline(problem.theta_norm, color=TEAL, linestyle=":", label="$B=B^*$")
    ax.set(xscale="log", yscale="log", xlabel="guess $B$")
    ax.set_title(f"{name}: $B^*={problem.theta_norm:.1f}$")
    ax.set_xticks(guesses, [f"{x:,}" for x in guesses])
    ax.yaxis.set_major_locator(plt.LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.minorticks_off()
axes[0].set_ylabel("final regret (mean, 95% band)")
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 3.7.** The final regret of IDS-UCB against the guess B, on logarithmic scales, for the paper's θ*
# (left) and for one ten times as long (right). With the fixed penalty (blue, solid), the regret climbs steeply
# once B passes B* (the dotted vertical line). With γ = 1/B² (black, dash-dotted), it is nearly flat there. In the
# right panel, both do badly at B = 1.

# %% tags=["hide-input"]
# Tabulate the final regrets of Figure 3.7.
pd.DataFrame(
    {key: [*map(plus_minus, finals.T)] for key, finals in sweep.items()},
    pd.Index(guesses, name="B"),
)

# %% [markdown]
# Look first at the right panel, where $B^\ast=57.7$. With the fixed penalty $\gamma=0.2$, the regret is low only
# near $B=30$, where it is 107. A guess of 1 gives 1,039, because some runs lock onto a wrong arm. A guess of
# 1,000 gives 4,832, because the intervals are too long. So with a fixed penalty, we must already know $B^\ast$
# roughly.
#
# With $\gamma=1/B^2$, guessing too high costs very little. From $B=100$ to $B=1{,}000$, the regret goes only from
# 124 to 138. On the paper's problem, in the left panel, it goes from 88 to 103.
#
# Guessing far too low is still dangerous. The bias term is now 1, where [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) needs
# $\sqrt\gamma B^\ast=B^\ast/B$. With the long $\theta^\ast$ and $B=1$ that is 57.7, and the regret is 1,773,
# which is worse than with the fixed penalty.
#
# So our advice is to **guess high, and set $\gamma=1/B^2$.**
#
# The paper's remedy, EBIDS, lowers the other factor of $\sqrt\gamma B$ instead.
# [Chapter 8](08_simulation_study.ipynb) compares the two remedies.
#
# ## Make your own guess
#
# The widget runs UCB on the four arms with your guess, beside an oracle that has the same penalty. You can also
# stretch $\theta^\ast$. The ellipse is drawn at the step when the first run leaves arm 0, or at the end if it
# never does.


# %% tags=["hide-input"]
# Build the widget.
def guess_runs(guess: float, gamma: float, length: float) -> eb.Result:
    pair = {"your guess": eb.UCB(guess, gamma=gamma), "oracle": eb.UCB(length, gamma=gamma)}
    size = {"horizon": 300, "repeats": 20, "seed": SEED}
    return eb.simulate(stretched(length), pair, record=["arms", "rewards"], progress=False, **size)


def draw_guess(fig: Figure, guess: float, gamma: float, length: float) -> None:
    result = guess_runs(guess, gamma, length)
    fig.set_layout_engine("none")  # fixed margins redraw faster
    left, right = fig.add_axes((0.09, 0.21, 0.38, 0.71)), fig.add_axes((0.6, 0.21, 0.38, 0.71))
    stay = np.cumprod(result.trace["your guess"]["arms"][0] == 0).sum()
    state = result.states("your guess")[stay]
    draw_belief(left, result.problem, result.policies["your guess"], state)
    left.set_title(f"B* = {length:.3g}: the first run's ellipse at step {stay + 1}", y=1)
    for name, label in [("your guess", "UCB, your guess"), ("oracle", "oracle UCB")]:
        eb.plots.band(right, result.regret[name], label=label, **eb.plots.style(label))
    right.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
    trapped = locked(result.regret["your guess"]).sum()
    right.set_title(f"B = {guess:.3g}: {trapped} of 20 runs end locked", y=1)
    for ax in (left, right):
        ax.locator_params(nbins=6)
    fig.legend(loc="lower center", ncols=5)


controls = {
    "guess": widgets.FloatLogSlider(1, min=-1, max=4, step=0.05, description="guess B"),
    "gamma": widgets.FloatLogSlider(GAMMA, min=-8, max=1, description="penalty γ"),
    "length": widgets.FloatLogSlider(45, min=0, max=3, step=0.025, description="true length B*"),
}
guessing = eb.widgets.Explorer(draw_guess, controls, figsize=(8.5, 4.2))
guessing

# %% [markdown] tags=["caption"]
# **Figure 3.8.** A widget that shows UCB's ellipse in one run (left), and the mean pseudo-regret of 20 runs
# beside the oracle's (right). At the opening settings, B = 1 and B* = 45, UCB stays on arm 0 for about a hundred
# steps, and its regret climbs in a straight line. Then the top of the ellipse enters the shaded region where arm
# 1 is better, and the regret stops growing.

# %% [markdown]
# **Things to try**
#
# 1. Set $B^\ast=75$, and raise $B$ until no run ends locked. Must $B$ reach $B^\ast$?
# 2. Go on to $B=10{,}000$. Why is the regret large again? Cure it by changing $\gamma$.
# 3. Return to $B=1$, and set $\gamma=0.01$. Why is no run locked?
#
# <details><summary>Answers</summary>
#
# 1. No, $B=10$ is enough. It is the effective norm bound (3.2), and not $B$ itself, that must reach
#    $4B^\ast/15=20$. It is only about 15 after the first pull, but the noise term lifts it to 20 at about step
#    30, as equation (3.3) predicts. Arm 1 must also overcome arm 0's own margin, so the escape comes later: every
#    run leaves arm 0 within two steps of step 66.
# 2. The margins are far larger than the gaps, so UCB keeps pulling poor arms. With $\gamma=1/B^2=10^{-8}$, it
#    needs hardly more than one pull of each.
# 3. The effective norm bound includes $\nu_t/\sqrt\gamma$, which is now $10\nu_t$. That is above 20 after the
#    first pull, so UCB leaves arm 0 at once.
#
# </details>
#
# ## Takeaways
#
# - The guess $B$ enters UCB and IDS-UCB only through the bias term $\sqrt\gamma B$ of the radius.
# - A guess that is too small loses the guarantee. The noise term can make up for a small shortfall, but a large
#   one locks some runs onto a wrong arm.
# - With a fixed penalty, a guess that is too large can waste a number of pulls that grows like $B^2$.
# - **Proved:** with $\gamma=1/B^2$ and $B\ge2B^\ast$, the guess enters the regret bound only through a logarithm.
# - **Measured** on the ten arms with $B=100$: the small penalty cuts IDS-UCB's regret from 540 to 88. Any
#   cleverer method should be compared with this simple one.
#
# ## Exercises

# %% [markdown]
# ### Exercise 3.0 (derivation): a radius by hand
#
# Suppose that $\gamma=0.25$, that the noise term is $\nu_t=5$, and that $B^\ast=30$.
#
# 1. Use equation (3.1) to find the radius for the guesses $B=2$ and $B=200$.
# 2. For $B=2$, find the effective norm bound (3.2). If $\theta^\ast$ points in an untried direction, does the
#    ellipsoid contain it?
# 3. For $B=200$, change the penalty to $\gamma=1/B^2$, and suppose that this raises the noise term to 7. Find the
#    radius and the effective norm bound.

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 3.1 (derivation): the best penalty
#
# A smaller penalty lowers the bias term of the radius (3.1), but raises the noise term $\nu_t$. Hold the pulls
# fixed, and suppose that every eigenvalue of $W_t-\gamma I$ is far above $\gamma$. Show that the radius is least
# when $\sqrt\gamma B\approx d/\nu_t$. How close to the best is $\gamma=1/B^2$, if $d=5$ and $\nu_t\approx9$?
#
# <details><summary>Hint</summary>
#
# The matrix $W_t-\gamma I$ depends only on the pulls, so its eigenvalues $\lambda_1,\dots,\lambda_d$ do not
# change with $\gamma$. Write $\log(\det W_t/\det W_1)$ in terms of them, and then differentiate the radius with
# respect to $\gamma$.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 3.2 (code): an alarm
#
# The data can contradict the guess. If every point of the ellipsoid is longer than $B$, we have good evidence
# that $B$ is too small. Write an alarm for this, with two properties.
#
# - It never rings if the ellipsoid contains a point of norm at most $B$.
# - It always rings if $\langle u,\theta\rangle\gt B$ for every $\theta$ in the ellipsoid, where $u$ is the unit
#   vector along $\hat\theta_t$.
#
# Then predict, without simulating, whether it would ring in the locked runs of Figure 3.5. In those runs $B=1$,
# and the arm that is played typically has a mean reward above 10.
#
# <details><summary>Hint</summary>
#
# Think of $u$ as the feature vector of an extra arm. What is that arm's lower confidence bound?
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_alarm(theta: Array, covariance: Array, radius: float, B: float) -> bool:
    """True to ring. `theta` (d,) is a nonzero estimate, `covariance` (d, d) W⁻¹, `radius` √β."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 3.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_3_2(alarm: Callable) -> None:
    turn = np.array([[0.6, -0.8], [0.8, 0.6]])

    def rings(along: float, across: float, B: float) -> bool:
        """Try an ellipse of radius 3, centred 20 from the origin, with these two widths."""
        said = alarm(20 * turn[:, 0], turn @ np.diag([along, across]) ** 2 @ turn.T, 3.0, B)
        eb.course.require(isinstance(said, bool | np.bool_), "return True or False")
        return said

    def last_ring(along: float, across: float) -> float:
        """The largest B at which the alarm rings, by bisection."""
        low, high = 0.0, 1000.0
        for _ in range(25):
            middle = (low + high) / 2
            low, high = (middle, high) if rings(along, across, middle) else (low, middle)
        return low

    backwards = "it rings for a huge B: the alarm is for a B that is too small"
    eb.course.require(not rings(0.25, 2, 1000.0), backwards)
    name = "with the nearest point at {}, the largest B that rings".format
    slips = {
        "you compared the estimate's length with B, and left out the margin": 20,
        "you added the margin, which gives the far side of the ellipse": 20.75,
        "the width is a square root, and you used its square": 19.8125,
        "the margin is the width times the radius, and you left out the radius": 19.75,
        "`radius` is √β already, and you took its root again": 19.567,
        "the margin needs √β, and you used β": 17.75,
        "you used W where W⁻¹ belongs, but `covariance` is W⁻¹ already": 8,
        "only the width along u matters, not the longest axis": 14,
        "u must be a unit vector, and you used the estimate itself": 5,
        "u must be a unit vector, both in ⟨u, θ⟩ and in the width": 385,
    }
    eb.course.expect(name(19.25), last_ring(0.25, 2), 19.25, rtol=1e-3, slips=slips)
    slips = {"only the width along u matters, not the shortest axis": 19.25}
    eb.course.expect(name(14), last_ring(2, 0.25), 14, rtol=1e-3, slips=slips)
    eb.course.require(not rings(9, 9, 4.0), "it rang although the ellipse contains the origin")


check_3_2(my_alarm)

# %% [markdown]
# ### Exercise 3.3 (experiment): why stop at 1/B²?
#
# If a small penalty is good, is a tiny one better? Predict UCB's regret on `ten_arms`, with $B=100$, as $\gamma$
# falls through $0.2$, $10^{-2}$, $10^{-4}$, $10^{-8}$ and $10^{-16}$. Then measure it. Does any of these match
# the oracle UCB, which has $B=B^\ast$ and $\gamma=0.2$?
#
# The policy `eb.UCB(B, gamma=gamma)` uses $\delta_t=1/t^2$ by default. `eb.simulate` takes a problem and a
# dictionary of labelled policies. In its result, `regret[label]` is the pseudo-regret so far, with a row for each
# run and a column for each step.

# %% [markdown] tags=["answer"]
# *Your prediction: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_regrets(problem: eb.Scenario, B: float, gammas: list[float], **size: int) -> Array:
    """UCB's final pseudo-regrets, (repeats, len(gammas)). Pass `**size` on to `eb.simulate`."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 3.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_3_3(regrets: Callable) -> None:
    size = {"horizon": 40, "repeats": 3, "seed": 7}

    def runs(make: Callable) -> Array:
        """The pseudo-regret of `make(gamma)`, by run, penalty and step."""
        result = eb.simulate(ten_arms, {str(x): make(x) for x in (1, 1e-3)}, **size)
        return np.stack([*result.regret.values()], axis=1)

    got = regrets(ten_arms, 30, [1, 1e-3], **size)
    eb.course.require(np.shape(got) != (2, 3), "transpose it, so that each run has a row")
    eb.course.require(np.shape(got) != (2,), "return every run's regret, and not their mean")
    right = runs(lambda gamma: eb.UCB(30, gamma=gamma))
    mistakes = {
        "did you give each policy its γ?": lambda gamma: eb.UCB(30),
        "leave δ at its default, 1/t²": lambda gamma: eb.UCB(30, gamma=gamma, delta=0.001),
        "use the B that you are given, and not 100": lambda gamma: eb.UCB(100, gamma=gamma),
    }
    slips = {hint: runs(make)[..., -1] for hint, make in mistakes.items()}
    slips["`regret` is a running total already, so take its last column"] = right.sum(axis=-1)
    eb.course.expect("the regret at [{}]", got, right[..., -1], slips=slips)


check_3_3(my_regrets)

# %% [markdown]
# ## Notes and further reading
#
# The experiment with two wrong guesses comes from [the paper](https://arxiv.org/abs/2503.05098). Chapter 20 of
# [*Bandit Algorithms*](https://tor-lattimore.com/downloads/book/book.pdf) derives the confidence ellipsoid.
# Methods that need no good guess of the norm are called **norm-agnostic**.
#
# - [Gales, Sethuraman and Jun](https://arxiv.org/abs/2205.01257) give two that take no norm bound, NAOFUL and
#   OLSOFUL, and chapter 8 runs both. Suder and Laber note that these leave the early regret uncontrolled, and do
#   not exploit unequal noise.
# - [Ghosh, Sankararaman and Ramchandran](https://proceedings.mlr.press/v130/ghosh21a.html) adapt to the norm in
#   phases, under a more specialised model.
# - [Chapter 10](10_norm_free.ipynb) builds a version of IDS that has no $B$ at all.
#
# Small-penalty IDS-UCB never revises its guess, although its own ellipsoid soon shows how long $\theta^\ast$ can
# be. [Chapter 4](04_ebids_construction.ipynb) feeds that knowledge back into the radius, and so arrives at EBIDS.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 3.0</summary>
#
# 1. As $\sqrt\gamma=0.5$, the radius is $5+0.5\times2=6$ for $B=2$, and $5+0.5\times200=105$ for $B=200$.
# 2. The effective norm bound is $6/0.5=12$. In an untried direction the ellipsoid extends only 12 from zero, so
#    it misses a $\theta^\ast$ of length 30.
# 3. The bias term is now 1, so the radius is $7+1=8$. The effective norm bound is $8\times200=1{,}600$.
#
# The small penalty has cut the radius from 105 to 8, and yet the policy is more cautious than ever about the
# directions that it has not tried.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 3.1</summary>
#
# We find where the derivative of the radius with respect to $\gamma$ is zero. Let $\lambda_1,\dots,\lambda_d$ be
# the eigenvalues of $W_t-\gamma I$. Then $W_t$ has the eigenvalues $\gamma+\lambda_i$, and $\det W_1=\gamma^d$,
# so
#
# $$
# \nu_t^2=2\log\frac1{\delta_t}+\sum_{i=1}^d\log\left(1+\frac{\lambda_i}\gamma\right).
# $$
#
# Differentiate both sides, and use the assumption that each $\lambda_i$ is far above $\gamma$:
#
# $$
# 2\nu_t\frac{\partial\nu_t}{\partial\gamma}=-\frac1\gamma\sum_{i=1}^d\frac{\lambda_i}{\gamma+\lambda_i}\approx-\frac d\gamma.
# $$
#
# So the radius has the derivative
#
# $$
# \frac\partial{\partial\gamma}\left(\nu_t+\sqrt\gamma B\right)\approx-\frac d{2\gamma\nu_t}+\frac B{2\sqrt\gamma}=\frac1{2\gamma}\left(\sqrt\gamma B-\frac d{\nu_t}\right).
# $$
#
# This turns from negative to positive at $\sqrt\gamma B=d/\nu_t$, which is therefore the best bias term. With
# $d=5$ and $\nu_t\approx9$ it is about 0.56, so the best penalty is about $0.3/B^2$.
#
# Moving there from $1/B^2$ lowers the bias term by 0.44. It also adds $5\log(1/0.3)\approx6$ to $\nu_t^2$, which
# raises $\nu_t$ by about $6/(2\times9)\approx0.33$. The net saving is about 1% of the radius, so $1/B^2$ is
# nearly the best. It also has the merit of being fixed in advance, as [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) demands, whereas $\nu_t$ depends
# on the data.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 3.2</summary>
#
# The least value of $\langle u,\theta\rangle$ on the ellipsoid is the lower confidence bound of an arm with
# features $u$. As $\langle u,\hat\theta_t\rangle=\lVert\hat\theta_t\rVert$, the alarm should ring when
#
# $$
# \lVert\hat\theta_t\rVert-\sqrt{\beta_t}\,\lVert u\rVert_{W_t^{-1}}\gt B.
# $$
#
# This has the second property by construction. It has the first because $u$ is a unit vector: when the alarm
# rings, every point of the ellipsoid has $\lVert\theta\rVert\ge\langle u,\theta\rangle\gt B$. If $B\ge B^\ast$, a
# false alarm at step $t$ needs the ellipsoid to miss $\theta^\ast$, which has probability at most $\delta_t$.
#
# We should expect it to ring in a locked run. None of the ten arms has a feature vector longer than 1, so a
# $\theta$ of length at most $B=1$ cannot give a mean reward above 1. Yet the run has measured its arm's mean
# well, and typically found it above 10.
#
# Indeed, at the last step the alarm rings in every locked run, and in none of the oracle's.
# [Chapter 4](04_ebids_construction.ipynb) uses the far side of the ellipsoid in the same way, to find an upper
# bound on $B^\ast$.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 3.2, in code.
def solved_alarm(theta: Array, covariance: Array, radius: float, B: float) -> bool:
    length = np.linalg.norm(theta)
    u = theta / length
    return bool(length - radius * np.sqrt(u @ covariance @ u) > B)


def last_alarm(step: eb.Step) -> Array:
    """A probe that tries the alarm on each run, at the last step only."""
    state, policy = step.state, step.policy
    if state.t < HORIZON:
        return np.zeros(len(state.theta), bool)
    runs = zip(state.theta, state.covariance, policy.radius(state), strict=True)
    return np.array([solved_alarm(*run, policy.norm_bound) for run in runs])


pair = {"rash": eb.UCB(1, gamma=GAMMA), "oracle": eb.UCB(long_arms.theta_norm, gamma=GAMMA)}
traces = eb.simulate(long_arms, pair, record={"alarm": last_alarm}, **SIZE).trace
rang = {name: trace["alarm"][:, -1] for name, trace in traces.items()}
print(
    f"Solution 3.2: it rings in {rang['rash'][stuck].sum()} of {stuck.sum()} locked runs,", end=" "
)
print(f"and in {rang['oracle'].sum()} of the oracle's {REPEATS}.")
check_3_2(solved_alarm)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 3.3</summary>
#
# The regret falls, and then slowly rises again. Once the bias term is small, a smaller penalty has nothing left
# to save. Meanwhile the log-determinant in the noise term goes on growing, like $d\log(1/\gamma)$.
#
# Of these five values, $10^{-4}=1/B^2$ is the best, as Exercise 3.1 suggests. It cuts the regret from 497 to 94,
# or to about a fifth. That is still $12\pm3$ more than the oracle's, so none of the five quite matches the
# oracle.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 3.3, in code.
def solved_regrets(problem: eb.Scenario, B: float, gammas: list[float], **size: int) -> Array:
    result = eb.simulate(problem, {str(gamma): eb.UCB(B, gamma=gamma) for gamma in gammas}, **size)
    return np.column_stack([result.regret[str(gamma)][:, -1] for gamma in gammas])


tried = [0.2, 1e-2, 1e-4, 1e-8, 1e-16]
by_penalty = solved_regrets(ten_arms, B, tried, **SIZE)
excess = by_penalty - regret(eb.UCB(B_STAR, gamma=GAMMA), ten_arms)[:, -1:]
print("Solution 3.3: UCB's final regret, and its excess over the oracle's, run by run")
for gamma, own, extra in zip(tried, by_penalty.T, excess.T, strict=True):
    print(f"γ = {gamma:<7g} {plus_minus(own):>10} {plus_minus(extra):>12}")
check_3_3(solved_regrets)
