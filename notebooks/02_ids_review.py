# %% [markdown]
# # 2. Information-directed sampling
#
# *When is it worth pulling an arm that cannot be the best?*
#
# The grower of [chapter 1](01_linear_bandits.ipynb) has a new problem. Her standard crop gives a steady
# profit. A new crop might give more, but its harvests vary wildly. She can also run a *pilot*: the new
# crop at half scale, under glass. The pilot earns little, but it gives a very precise reading.
#
# Anyone would run the pilot, yet UCB never does. In this chapter we build a policy that does, called
# **information-directed sampling** (IDS). It measures what each pull may cost and what it will teach, and
# weighs the two against each other. We shall prove a regret bound for it, and then see it beat UCB on one
# farm and lose badly on another.
#
# This covers the paper's Section 4, as far as its experiment.
# You need no information theory, as we explain the little that we use. The prose describes the default
# settings below, and the symbols are listed in the [notation](../docs/notation.md).

# %% tags=["hide-input"]
# Imports, and the course's style.
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # runs of each simulation
HORIZON = 500  # steps in a run
B = 2.5  # the norm bound that the policies are given: here it equals ‖θ*‖
GAMMA = 0.2  # the ridge penalty γ
DELTA = 0.001  # the failure probability δ

# %% [markdown]
# ## An arm that UCB never pulls
#
# The model is that of chapter 1. A pull of arm $a$ gives the reward $\langle\phi(a),\theta^\ast\rangle$
# plus noise, and the noise level $\rho(a)$ differs between arms. On this farm $\theta^\ast=(2,1.5)$,
# where the first entry is the standard crop's mean and the second is the new crop's. So the new crop is a
# little worse, though the grower does not know it.
#
# | Arm | Features $\phi(a)$ | Mean reward | Gap $\Delta(a)$ | Noise level $\rho(a)$ |
# |:--|:-:|:-:|:-:|:-:|
# | 0, standard | (1, 0) | 2 | 0 | 0.2 |
# | 1, new crop | (0, 1) | 1.5 | 0.5 | 2 |
# | 2, pilot | (0, 0.5) | 0.75 | 1.25 | 0.1 |
#
# We first let UCB run the farm, and Figure 2.1 shows what it chooses.

# %%
NAMES = ["standard", "new crop", "pilot"]
farm = eb.Bandit(features=[[1, 0], [0, 1], [0, 0.5]], theta=[2, 1.5], noise_sd=[0.2, 2, 0.1])
phi, rho = farm.features, farm.noise_sd

# The library's simulator, with this page's settings filled in.
simulate = partial(eb.simulate, horizon=HORIZON, repeats=REPEATS, seed=SEED, progress=False)
ucb = eb.UCB(B, gamma=GAMMA, delta=DELTA)
ucb_arms = simulate(farm, {"UCB": ucb}, record="arms").trace["UCB"]["arms"]  # (run, step)
eb.course.report("UCB never runs the pilot", ucb_arms != 2)

# %% tags=["hide-input"]
# Draw some harvests, and how UCB shares out its pulls.
ARM_COLOURS = ["#A6611A", "#8856C7", "#12A5B8"]


def draw_pulls(ax: Axes, arms: Array, shift: float = 0, width: float = 0.6, **look: object) -> None:
    """A bar for each arm of the farm: its mean number of pulls in `arms` (run, step)."""
    mean, _, _, high = eb.mean_interval(np.sum(arms[..., None] == range(3), axis=1))
    bars = ax.bar(np.arange(3) + shift, mean, width, yerr=high - mean, **look)
    ax.bar_label(bars, fmt="%.0f", fontsize=9, padding=1)
    ax.set(xticks=range(3), xticklabels=NAMES, ylabel="pulls (mean, 95% interval)")
    ax.margins(y=0.12)


fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 3.2))
for a, luck in enumerate(np.random.default_rng(SEED).standard_normal((3, 40))):
    harvests = farm.reward(a, luck)
    left.plot(a + np.linspace(-0.25, 0.25, 40), harvests, ".", color=ARM_COLOURS[a])
    left.hlines(farm.means[a], a - 0.33, a + 0.33, color="k", linewidth=1)
left.set_xticks(range(3), [f"{x}\nmean {m:g}" for x, m in zip(NAMES, farm.means, strict=True)])
left.set(ylabel="reward", title="Forty harvests of each")
draw_pulls(right, ucb_arms, color=eb.plots.style("UCB")["color"])
right.set_title(f"What UCB plays in {HORIZON} steps")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2.1.** Left: forty rewards from each arm, with a black line at its mean. The new crop's rewards
# are widely scattered, and the pilot's hardly vary. Right: UCB gives about four fifths of its pulls to
# the new crop, and none to the pilot.

# %% [markdown]
# UCB spends most of its time on the new crop, waiting for the noise to average out. The pilot would
# settle the matter far sooner. Recall that a pull of arm $a$ adds $x_ax_a^\top$ to the design matrix
# $W_t$, where $x_a=\phi(a)/\rho(a)$ is the arm's vector of weighted features. A harvest of the new crop
# adds $(1/2)^2=0.25$ to the second diagonal entry, and a pilot adds $(0.5/0.1)^2=25$. One pilot is
# therefore worth a hundred harvests.
#
# Why does UCB ignore it? The pilot's features are half the new crop's, so its upper confidence bound is
# half the new crop's too. As long as those two numbers are positive, the pilot cannot come first.
#
# UCB asks only one question of an arm: could it be the best? IDS asks two: what may a pull cost, and what
# will it teach? We take them in turn.
#
# ## What a pull may cost
#
# The cost of pulling arm $a$ is its gap $\Delta(a)$, the best arm's mean minus the mean of arm $a$. We do
# not know the gap, but the confidence intervals give us an upper bound on it.
#
# Recall from inequality [(1.9)](01_linear_bandits.ipynb#From-the-ellipsoid-to-an-interval-for-each-arm) that arm $a$'s interval is its estimate $\langle\phi(a),\hat\theta_t\rangle$, plus or
# minus the margin $\sqrt{\beta_t}\cdot w_t(a)$. Here $\sqrt{\beta_t}$ is the radius [(1.5)](01_linear_bandits.ipynb#How-large-must-the-radius-be?) of the
# confidence ellipsoid, and $w_t(a)=\lVert\phi(a)\rVert_{W_t^{-1}}$ is the arm's width. We call the arm
# with the highest upper confidence bound the **UCB arm**, since UCB would play it, and write it as
# $\ell$. It can change from step to step. (In the library, and so in our code, it is named `leader`.)
#
# Suppose that every interval contains its arm's true mean. Then the mean of the best arm, $a^\ast$,
# satisfies
#
# $$
# \begin{aligned}
# \langle\phi(a^\ast),\theta^\ast\rangle
# &\le\langle\phi(a^\ast),\hat\theta_t\rangle+\sqrt{\beta_t}\cdot w_t(a^\ast)&&\text{its interval contains its mean}\\
# &\le\langle\phi(\ell),\hat\theta_t\rangle+\sqrt{\beta_t}\cdot w_t(\ell)&&\text{by the choice of }\ell.
# \end{aligned}
# $$
#
# The mean of arm $a$ is at least the lower end of its own interval:
#
# $$
# \langle\phi(a),\theta^\ast\rangle\ge\langle\phi(a),\hat\theta_t\rangle-\sqrt{\beta_t}\cdot w_t(a).
# $$
#
# Subtracting this inequality from the one before shows that $\Delta(a)$ is at most the **gap estimate**
#
# $$
# \hat\Delta_t(a)=\langle\phi(\ell)-\phi(a),\hat\theta_t\rangle+\sqrt{\beta_t}\left(w_t(\ell)+w_t(a)\right). \tag{2.1}
# $$
#
# In words, the gap estimate is the UCB arm's upper confidence bound minus arm $a$'s lower confidence
# bound. It is the most that the pull can cost, if the intervals are right.
#
# Let us work through one decision. Suppose that the grower has had eight standard harvests and one pilot,
# and that each reward happened to equal its mean. We compute the intervals, and draw them in Figure 2.2.


# %%
def intervals(
    theta_hat: Array, W: Array, phi: Array, B: float, gamma: float, delta: float
) -> tuple[Array, Array]:
    """Each arm's lower and upper confidence bound, as in chapter 1."""
    log_det = np.log(np.linalg.det(W / gamma))
    radius = np.sqrt(2 * np.log(1 / delta) + log_det) + np.sqrt(gamma) * B
    widths = np.sqrt(np.diag(phi @ np.linalg.solve(W, phi.T)))
    estimates = phi @ theta_hat
    return estimates - radius * widths, estimates + radius * widths


# %%
history = [0] * 8 + [2]  # the arms pulled so far
rows = phi[history] / rho[history, None]  # their weighted features
W = GAMMA * np.eye(2) + rows.T @ rows
theta_hat = np.linalg.solve(W, rows.T @ (farm.means[history] / rho[history]))

lower, upper = intervals(theta_hat, W, phi, B, GAMMA, DELTA)
leader = eb.first_max(upper)  # the UCB arm: argmax, with ties going to the first arm
gaps = upper[leader] - lower  # equation (2.1)
print("lower", lower.round(2), " upper", upper.round(2), " gap estimates", gaps.round(2))

# %% tags=["hide-input"]
# Draw each gap estimate as the distance between two confidence bounds.
fig, ax = plt.subplots(figsize=(7.5, 3.4))
for a in range(3):
    ax.vlines(a, lower[a], upper[a], color=ARM_COLOURS[a], linewidth=9, alpha=0.6)
    ax.hlines(lower[a], a, a + 0.24, color="0.4", linewidth=0.8)
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", (a + 0.18, lower[a]), (a + 0.18, upper[leader]), arrowprops=arrow)
    ax.text(a + 0.23, lower[a] + gaps[a] / 2, f"gap estimate\n{gaps[a]:.2f}", va="center")
top_label = "the UCB arm's upper confidence bound"
ax.axhline(upper[leader], color="k", linestyle="--", linewidth=1, label=top_label)
ax.plot(farm.means, "k*", markersize=9, label="true mean")
ax.set_xticks(range(3), [f"{x} (UCB arm)" if a == leader else x for a, x in enumerate(NAMES)])
ax.set(xlim=(-0.3, 2.8), ylabel="interval for the mean reward")
ax.grid(False)
fig.legend(loc="outside upper center", ncols=2)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2.2.** The three confidence intervals after eight standard harvests and one pilot. The new
# crop's interval reaches highest, so it is the UCB arm. Each gap estimate is an arrow from that height
# down to the arm's own lower confidence bound: 1.16 for the standard crop, 2.46 for the new crop and 2.59
# for the pilot.

# %% [markdown]
# The gap estimates are cautious, since the true gaps are only 0, 0.5 and 1.25. Even the UCB arm has a
# positive gap estimate, namely the length of its own interval.
#
# Notice that the UCB arm's width, $w_t(\ell)$, appears in every arm's gap estimate. Learning about the
# UCB arm's mean would shrink that term in all of them at once. So we want to measure how much a pull
# teaches about one unknown number. The standard measure comes from information theory, and we pause to
# build it.
#
# ## A primer: posteriors, entropy and information
#
# For the moment we reason as a Bayesian does, and describe our uncertainty about an unknown number by a
# probability distribution. We also take the noise to be Gaussian. Both assumptions will be dropped once
# they have led us to a formula.
#
# ### The posterior of one number
#
# Let $Z$ be the new crop's mean, and go back to a time before any harvest. Our belief at that time is
# called the **prior**. We take it to be $N(0,5)$, the Gaussian with mean 0 and variance 5.
#
# One harvest gives the reward $Y=3$, with noise of variance $2^2=4$. Our belief after seeing it is called
# the **posterior**. By Bayes' rule, the posterior density at a value $z$ is proportional to the prior
# density at $z$, times the density of the observed reward if $Z$ were $z$:
#
# $$
# \text{posterior}(z)\propto\exp\left(-\frac{z^2}{2\cdot5}\right)\cdot\exp\left(-\frac{(3-z)^2}{2\cdot4}\right).
# $$
#
# To recognise this density, we take its logarithm and complete the square. Below, "const" stands for any
# term that does not depend on $z$.
#
# $$
# \begin{aligned}
# -2\log\text{posterior}(z)
# &=\frac{z^2}5+\frac{(3-z)^2}4+\text{const}&&\text{take logarithms}\\
# &=0.45z^2-1.5z+\text{const}&&\text{collect powers of }z\\
# &=0.45\left(z-\frac{0.75}{0.45}\right)^2+\text{const}&&\text{complete the square.}
# \end{aligned}
# $$
#
# A Gaussian density of mean $m$ and variance $\sigma^2$ would give $(z-m)^2/\sigma^2+\text{const}$ here.
# So the posterior is Gaussian, with mean $0.75/0.45=1.67$ and variance $1/0.45=2.22$.
#
# The reciprocal of a variance is called a **precision**, and the calculation shows that *precisions add*.
# The prior's precision was $1/5$, the harvest's was $1/4$, and the posterior's is their sum, 0.45. The
# reward of 3 played no part in that sum. We could have known the posterior's variance before the harvest,
# though not its mean. That mean is an average of the prior's mean and the reward, each weighted by its
# precision: $(0\times\frac15+3\times\frac14)/0.45=1.67$.
#
# Suppose that we had run a pilot instead, and it had given 0.75. The pilot measures $Z/2$ with noise
# level 0.1, so doubling its reward gives a reading of 1.5 for $Z$, with noise level 0.2. The posterior's
# precision would then be $1/5+1/0.2^2=25.2$. Figure 2.3 compares the two posteriors.

# %%
PRIOR_VARIANCE = 5


def posterior(reading: float, noise: float) -> tuple[float, float]:
    """The mean and variance of Z, after one reading of it with this noise level."""
    precision = 1 / PRIOR_VARIANCE + 1 / noise**2
    return reading / noise**2 / precision, 1 / precision


beliefs = {
    "prior": (0, PRIOR_VARIANCE),
    "after a harvest": posterior(reading=3, noise=2),
    "after a pilot": posterior(reading=1.5, noise=0.2),
}


# %% tags=["hide-input"]
# Draw the prior and the two posteriors.
def gaussian(z: Array, mean: float, variance: float) -> Array:
    return np.exp(-((z - mean) ** 2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)


fig, ax = plt.subplots(figsize=(7.5, 3.2))
z = np.linspace(-6, 7, 800)
for (name, (mean, variance)), colour in zip(beliefs.items(), ["k", *ARM_COLOURS[1:]], strict=True):
    label = f"{name}: mean {mean:.2f}, variance {variance:.2f}"
    line = "--" if name == "prior" else "-"
    ax.plot(z, gaussian(z, mean, variance), line, color=colour, label=label)
ax.set(xlabel="the new crop's mean, $Z$", ylabel="density")
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2.3.** Three beliefs about the new crop's mean. One noisy harvest moves the prior (dashed) and
# narrows it a little, from a variance of 5 to 2.22. One pilot narrows it to a spike, with a variance of
# 0.04.

# %% [markdown]
# ### Entropy measures uncertainty
#
# We want one number for how spread out a belief is. If $Z$ has the density $q$, its **entropy** is
#
# $$
# h(Z)=-\mathbb E\log q(Z).
# $$
#
# A concentrated belief has a high density at the values where $Z$ usually falls, and so has a low
# entropy. For a Gaussian of mean $m$ and variance $\sigma^2$,
#
# $$
# \begin{aligned}
# h(Z)&=\mathbb E\left[\tfrac12\log(2\pi\sigma^2)+\frac{(Z-m)^2}{2\sigma^2}\right]&&\text{the Gaussian density}\\
# &=\tfrac12\log(2\pi\sigma^2)+\tfrac12&&\mathbb E(Z-m)^2=\sigma^2\\
# &=\tfrac12\log(2\pi e\sigma^2)&&\log e=1.
# \end{aligned}
# $$
#
# A Gaussian's entropy is thus the logarithm of its standard deviation, plus a constant. It can be
# negative, which does no harm, because we shall use only differences of entropies. All our logarithms are
# natural ones.
#
# ### Mutual information is the expected fall in entropy
#
# Once we have seen a reward $Y$, our belief about $Z$ is the posterior, which has an entropy of its own.
# In general that entropy depends on which reward we saw. Its average over the possible rewards is the
# **conditional entropy**, $h(Z\mid Y)$. It is the uncertainty that we expect to have left after the pull.
#
# The **mutual information** between $Z$ and $Y$ is $h(Z)-h(Z\mid Y)$, the uncertainty that we expect the
# pull to remove. In our Gaussian case every reward leaves the same posterior variance, so there is
# nothing to average:
#
# $$
# \begin{aligned}
# h(Z)-h(Z\mid Y)&=\tfrac12\log(2\pi e\cdot\text{variance before})-\tfrac12\log(2\pi e\cdot\text{variance after})\\
# &=\frac12\log\frac{\text{variance before}}{\text{variance after}}.
# \end{aligned}
# $$


# %%
def entropy(variance: float) -> float:
    """The entropy of a Gaussian."""
    return np.log(2 * np.pi * np.e * variance) / 2


for name, (_, variance) in beliefs.items():
    fall = entropy(PRIOR_VARIANCE) - entropy(variance)
    print(f"{name:>15}: entropy {entropy(variance):5.2f}, a fall of {fall:.2f}")

# %% [markdown]
# The harvest takes the variance from 5 to 2.22, so it carries $\frac12\log(5/2.22)=0.41$ of information about
# $Z$. (That the prior's entropy is also 2.22 is a coincidence.) For a sense of scale, halving the standard deviation is worth
# $\log2=0.69$, an amount known as one *bit*.
#
# The pilot carries $\frac12\log(5/0.04)$, or about 2.4, which is as much as a hundred harvests together. That is only six times
# the information in the first harvest, because each further harvest would teach less than the one before.
#
# ### The posterior of a vector
#
# The same calculation works for the whole vector $\theta^\ast$. As the prior, let its entries be
# independent and $N(0,1/\gamma)$, which for $\gamma=0.2$ is the $N(0,5)$ that we used above. Each past
# step $i$ multiplies the density by one Gaussian factor. (The policy's choices add no factor in $\theta$,
# since they depend only on what it has already seen.) So
#
# $$
# \begin{aligned}
# &-2\log\text{posterior}(\theta)\\
# &\quad=\gamma\lVert\theta\rVert^2+\sum_{i\lt t}\frac{\left(Y_i-\langle\phi(A_i),\theta\rangle\right)^2}{\rho(A_i)^2}+\text{const}&&\text{Bayes' rule}\\
# &\quad=\theta^\top W_t\theta-2\theta^\top\sum_{i\lt t}\frac{\phi(A_i)Y_i}{\rho(A_i)^2}+\text{const}&&\text{collect powers of }\theta\\
# &\quad=\theta^\top W_t\theta-2\theta^\top W_t\hat\theta_t+\text{const}&&\text{the ridge estimate (1.4)}\\
# &\quad=(\theta-\hat\theta_t)^\top W_t(\theta-\hat\theta_t)+\text{const}&&\text{complete the square.}
# \end{aligned}
# $$
#
# The last line belongs to a Gaussian with mean $\hat\theta_t$ and covariance matrix $W_t^{-1}$. So the
# posterior is $N(\hat\theta_t,W_t^{-1})$: its mean is chapter 1's ridge estimate, and its precision is
# the design matrix. Under this posterior, arm $a$'s mean has the variance $\phi(a)^\top W_t^{-1}\phi(a)$,
# which is $w_t(a)^2$. The means of two arms $a$ and $b$ have the covariance $\phi(b)^\top W_t^{-1}\phi(a)$.
#
# **So far.** With a Gaussian prior and Gaussian noise, an arm's width is the posterior standard deviation
# of its mean. The information in a pull is half the logarithm of the factor by which a variance shrinks.
# We can compute it before we pull.
#
# ## What a pull will teach
#
# We return to the decision of Figure 2.2. The number that we want to learn is the UCB arm's mean,
# $Z=\langle\phi(\ell),\theta^\ast\rangle$, whose variance is $\phi(\ell)^\top W_t^{-1}\phi(\ell)$. A pull
# of arm $a$ would turn $W_t$ into $W_t+x_ax_a^\top$, whatever the reward. The mutual information between
# that reward and $Z$ is arm $a$'s **information gain**, or *gain* for short:
#
# $$
# \begin{aligned}
# I_t(a)&=\frac12\log\frac{\text{variance before}}{\text{variance after}}\\
# &=\frac12\log\frac{\phi(\ell)^\top W_t^{-1}\phi(\ell)}{\phi(\ell)^\top(W_t+x_ax_a^\top)^{-1}\phi(\ell)}.
# \end{aligned}
# \tag{2.2}
# $$
#
# Two arms appear in this formula: we pull $a$, and we learn about $\ell$. Figure 2.4 shows what each of
# the three possible pulls would do.

# %% tags=["hide-input"]
# Draw the belief about the UCB arm's mean, before and after one more pull.
width = np.sqrt(phi[leader] @ np.linalg.solve(W, phi[leader]))
widths_after = [
    np.sqrt(phi[leader] @ np.linalg.solve(W + np.outer(x_a, x_a), phi[leader]))
    for x_a in phi / rho[:, None]
]
z = np.linspace(-3.5, 3.5, 200) * width
fig, axes = plt.subplots(1, 3, figsize=(8.5, 2.8), sharey=True)
for a, ax in enumerate(axes):
    ax.fill_between(z, gaussian(z, 0, width**2), color="0.85", label="before")
    ax.plot(z, gaussian(z, 0, widths_after[a] ** 2), color=ARM_COLOURS[a], label="after")
    ax.set_title(f"Pull: {NAMES[a]}\nUCB arm's width {width:.3f} → {widths_after[a]:.3f}")
axes[0].set_ylabel("density")
axes[1].set_xlabel("the UCB arm's mean $Z$, minus its estimate")
axes[0].legend(loc="upper left")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2.4.** Our belief about the new crop's mean before one more pull (grey) and after it (line),
# each centred on its own estimate. A standard harvest changes nothing, and a harvest of the new crop
# changes almost nothing. A pilot cuts the width from 0.199 to 0.141.

# %% [markdown]
# ### Why a frequentist may use this formula
#
# In this course $\theta^\ast$ is a fixed vector with no prior, and the noise need not be Gaussian. That
# is the *frequentist* setting, and we return to it here. May we keep a formula that came from Bayesian
# assumptions?
#
# We may, because equation (2.2) can be read with no mention of beliefs. The two variances are squared
# widths, so
#
# $$
# I_t(a)=\log\frac{\text{the UCB arm's width before the pull}}{\text{the same arm's width after the pull}}.
# $$
#
# For the pilot this is $\log(0.199/0.141)$, or about 0.345. Widths are computed from the features and
# noise levels of the arms pulled, and they set the lengths of our confidence intervals. From here on we
# take equation (2.2) as a *definition*. The prior suggested it, but the proofs will use only its algebra.
# ([Chapter 4](04_ebids_construction.ipynb) adds a second gain, and calls this one the *action gain*.)
#
# ### A useful pull is strong and relevant
#
# Equation (2.2) needs a new matrix inverse for each arm, and it hides what makes a gain large. We can
# cure both faults with the **Sherman–Morrison formula**, which you can check by multiplying its right
# side by $W_t+x_ax_a^\top$:
#
# $$
# (W_t+x_ax_a^\top)^{-1}=W_t^{-1}-\frac{W_t^{-1}x_ax_a^\top W_t^{-1}}{1+x_a^\top W_t^{-1}x_a}.
# $$
#
# The gain will turn out to depend on just two numbers. The first, $s$, compares our uncertainty about arm
# $a$ with that arm's noise, and we call it the pull's **strength** (the word is ours). The second, $r$,
# says how relevant arm $a$ is to the UCB arm. It is the correlation between their two means under the
# primer's posterior.
#
# $$
# s=x_a^\top W_t^{-1}x_a=\frac{w_t(a)^2}{\rho(a)^2},\qquad r=\frac{\phi(\ell)^\top W_t^{-1}\phi(a)}{w_t(\ell)w_t(a)}.
# $$
#
# Since $x_a=\phi(a)/\rho(a)$, the definition of $r$ gives $\phi(\ell)^\top W_t^{-1}x_a=r\,w_t(\ell)\,w_t(a)/\rho(a)$.
# By the definition of $s$, this equals $r\sqrt s\cdot w_t(\ell)$. So the variance after the pull is
#
# $$
# \begin{aligned}
# &\phi(\ell)^\top(W_t+x_ax_a^\top)^{-1}\phi(\ell)\\
# &\quad=w_t(\ell)^2-\frac{\left(\phi(\ell)^\top W_t^{-1}x_a\right)^2}{1+s}&&\text{Sherman–Morrison}\\
# &\quad=w_t(\ell)^2-\frac{r^2s\cdot w_t(\ell)^2}{1+s}&&\text{substitute}\\
# &\quad=w_t(\ell)^2\cdot\frac{1+(1-r^2)s}{1+s}&&\text{simplify.}
# \end{aligned}
# $$
#
# The variance before the pull is $w_t(\ell)^2$, which cancels when we put both variances into equation (2.2). That
# leaves
#
# $$
# I_t(a)=\frac12\log\frac{1+s}{1+(1-r^2)s}. \tag{2.3}
# $$
#
# If $s=0$ or $r=0$, the gain is zero, so a useful pull must be both strong and relevant. By the Cauchy–Schwarz
# inequality, $r$ lies between $-1$ and 1, so the denominator in equation (2.3) is at least 1. That denominator
# equals 1 when we pull the UCB arm itself, for which $r=1$. We obtain the only two facts about the gain
# that our regret bounds will need:
#
# $$
# I_t(a)\le\frac12\log\left(1+\frac{w_t(a)^2}{\rho(a)^2}\right),\qquad
# I_t(\ell)=\frac12\log\left(1+\frac{w_t(\ell)^2}{\rho(\ell)^2}\right). \tag{2.4}
# $$


# %%
def information_gains(W: Array, phi: Array, rho: Array, leader: int) -> Array:
    """Each arm's gain, from equation (2.3). `leader` is the index of the UCB arm."""
    covariances = phi @ np.linalg.solve(W, phi.T)  # between the arms' means
    widths = np.sqrt(np.diag(covariances))
    strength = (widths / rho) ** 2
    correlation = covariances[leader] / (widths[leader] * widths)
    return np.log((1 + strength) / (1 + (1 - correlation**2) * strength)) / 2


gains = information_gains(W, phi, rho, leader)


# %% tags=["hide-input"]
# Print the gap estimates and the gains.
def print_decision(gaps: Array, gains: Array) -> None:
    print("     arm  gap estimate     gain  gap²/gain")
    for name, gap, gain in zip(NAMES, gaps, gains, strict=True):
        ratio = f"{gap**2 / gain:,.0f}" if gain > 1e-12 else "∞"
        print(f"{name:>8}  {gap:12.2f}  {abs(gain):7.5f}  {ratio:>9}")


print_decision(gaps, gains)

# %% [markdown]
# The standard crop has the smallest gap estimate, but it is irrelevant to the new crop: $r=0$. The new
# crop has $r=1$, but its pull is weak, with $s=0.01$. The pilot also has $r=1$, and its strength is
# $s=0.99$. So the pilot's gap estimate is only slightly larger than the new crop's, while its gain is
# about seventy times as large.
#
# ## The information ratio, and the algorithm
#
# We have a cost and a gain for each arm, and we need one number by which to choose. IDS uses the last
# column of the table, which is called the **information ratio**:
#
# $$
# \Psi_t(a)=\frac{\hat\Delta_t(a)^2}{I_t(a)}.
# $$
#
# We count the ratio as infinite if the gain is zero. An arm can have a low ratio by costing little, which
# is exploitation, or by teaching much, which is exploration. **Deterministic IDS** plays the arm of
# lowest ratio. In our example that is the pilot, with a ratio of 19 against the new crop's 1,226.
#
# **Randomised IDS** may also draw its arm from a probability distribution $\mu$ over the arms. We give a
# distribution the average gap estimate and the average gain of its arms, and form the ratio from those
# averages:
#
# $$
# \hat\Delta_t(\mu)=\sum_a\mu(a)\hat\Delta_t(a),\qquad I_t(\mu)=\sum_a\mu(a)I_t(a),\qquad
# \Psi_t(\mu)=\frac{\hat\Delta_t(\mu)^2}{I_t(\mu)}.
# $$
#
# IDS is really a family of policies, one for each choice of gap estimates and gains. With our choices,
# equations (2.1) and (2.2), it is called **IDS-UCB**. Here it is in full.
#
# > **Algorithm: IDS-UCB** (the paper's Algorithm 1)
# >
# > **Inputs:** each arm's features $\phi(a)$ and noise level $\rho(a)$, a norm bound $B$, a ridge penalty $\gamma$, and a
# > failure probability $\delta$.
# >
# > Start with $W_1=\gamma I$. At each step $t=1,\dots,T$:
# >
# > 1. Compute the ridge estimate $\hat\theta_t$ by equation [(1.4)](01_linear_bandits.ipynb#Weighted-ridge-regression), the radius $\sqrt{\beta_t}$ by equation [(1.5)](01_linear_bandits.ipynb#How-large-must-the-radius-be?), and each arm's confidence interval [(1.9)](01_linear_bandits.ipynb#From-the-ellipsoid-to-an-interval-for-each-arm).
# > 2. Find the UCB arm $\ell$, which has the highest upper confidence bound.
# > 3. For each arm $a$, compute the gap estimate $\hat\Delta_t(a)$: the upper confidence bound of $\ell$ minus the lower confidence bound of $a$.
# > 4. For each arm $a$, compute the gain $I_t(a)$ by equation (2.3).
# > 5. Choose the arm $A_t$ in one of two ways.
# >    - *Deterministic:* take the arm of lowest ratio $\Psi_t(a)$.
# >    - *Randomised:* find the distribution $\mu_t$ of lowest ratio $\Psi_t(\mu)$, and draw $A_t$ from it.
# > 6. Pull $A_t$ and observe the reward $Y_t$. Add $\phi(A_t)\phi(A_t)^\top/\rho(A_t)^2$ to the design matrix, and
# >    $\phi(A_t)Y_t/\rho(A_t)^2$ to the weighted sum of rewards in equation [(1.4)](01_linear_bandits.ipynb#Weighted-ridge-regression).
#
# UCB is the same algorithm with lines 3 to 5 replaced by the choice $A_t=\ell$. The name *IDS-UCB* alone means the
# randomised version, as it does in the paper. (The paper also lets $\delta$ change with the step, as
# chapter 3 will.) We study the deterministic version first, and come back to why chance can help, and how
# to find $\mu_t$.
#
# ## Watch it run
#
# You will write the deterministic version yourself in Exercise 2.1. Here we run the library's, beside
# UCB.

# %%
deterministic = eb.IDSUCB(B, gamma=GAMMA, delta=DELTA, deterministic=True)
duel = simulate(
    farm,
    {"UCB": ucb, "deterministic": deterministic},
    record=["arms", "rewards", "gaps", "gains"],
)
duel.summary().round(1)  # regret at the horizon, with standard error and 95% interval

# %% [markdown]
# In 500 steps UCB has a regret of about 197, and deterministic IDS-UCB has about 8. To see how it does so
# well, we follow a single run in Figure 2.5.
#
# The figure's right panel draws each arm as a point, with its gap estimate across and its gain up. The
# points that share a ratio $\Psi$ form the parabola $I=\hat\Delta^2/\Psi$, and a lower ratio gives a
# steeper parabola. So IDS plays the arm that lies on the steepest parabola, and the other arms lie below
# that curve.

# %% tags=["hide-input"]
# Animate the first run, from its third step.
trace, states = duel.trace["deterministic"], duel.states("deterministic")
EARLY = min(21, HORIZON)  # after this step we show only the pilots, and zoom in on them
pilot_steps = np.flatnonzero(trace["arms"][0] == 2)
shown = [*range(2, EARLY), *pilot_steps[pilot_steps >= EARLY][:6]]
reach = 1.1 * max(np.abs(deterministic.intervals(states[shown[0]]) - farm.means).max(), 0.1)
ARM_MARKS = [  # the new crop's is large and hollow, so that the pilot's cannot hide it
    {"marker": "o", "markersize": 7},
    {"marker": "s", "markersize": 11, "fillstyle": "none", "markeredgewidth": 1.5},
    {"marker": "^", "markersize": 6},
]


def draw_step(fig: Figure, n: int) -> None:
    state, arm = states[n], trace["arms"][0, n]
    gaps, gains = trace["gaps"][0, n], trace["gains"][0, n]
    in_view = slice(2, EARLY) if n < EARLY else n
    top_gap, top_gain = (trace[name][0, in_view].max() for name in ("gaps", "gains"))
    left, right = fig.add_axes((0.06, 0.15, 0.36, 0.74)), fig.add_axes((0.52, 0.15, 0.46, 0.74))
    root = deterministic.radius(state) * state.root
    eb.plots.confidence_set(left, state.theta, root, farm.theta, color="0.3")
    left.axline((2, 2), slope=1, color="k", linestyle=":", linewidth=1)
    inside = {"transform": left.transAxes}
    left.text(0.03, 0.94, "new crop is best", color=ARM_COLOURS[1], **inside)
    left.text(0.97, 0.03, "standard is best", color=ARM_COLOURS[0], ha="right", **inside)
    left.set(xlim=(2 - reach, 2 + reach), ylim=(1.5 - reach, 1.5 + reach))
    left.set_title(f"Step {n + 1}; pilots so far: {np.sum(trace['arms'][0, :n] == 2)}", y=1)
    left.locator_params(nbins=4)

    for a, name in enumerate(NAMES):
        right.plot(gaps[a], gains[a], ls="", color=ARM_COLOURS[a], label=name, **ARM_MARKS[a])
    ring = {"color": "k", "fillstyle": "none", "markersize": 14}
    right.plot(gaps[arm], gains[arm], "o", label="played", **ring)
    across = np.linspace(0, 1.1 * top_gap, 300)
    right.plot(across, gains[arm] * (across / gaps[arm]) ** 2, color="0.4", linewidth=1, zorder=1)
    right.legend(loc="upper left", frameon=True, labelspacing=0.8, borderpad=0.7)
    right.set(xlabel="gap estimate", ylabel="gain")
    right.set(xlim=(0, 1.1 * top_gap), ylim=(-0.07 * top_gain, 1.25 * top_gain))
    ahead = NAMES[eb.first_max(deterministic.intervals(state)[1])]
    right.set_title(f"UCB arm: {ahead}. IDS plays: {NAMES[arm]}", y=1)
    right.locator_params(nbins=4)


eb.plots.Animation(draw_step, shown, figsize=(8, 3.4), seconds=0.7)

# %% [markdown] tags=["caption"]
# **Figure 2.5.** One run of deterministic IDS-UCB, at steps 3 to 21 and then at its four later pilots. Left:
# the confidence ellipse, with a dot at the estimate, a star at θ*, and a dotted line where the two crops
# are equally good. Right: each arm's gap estimate and gain, with a ring round the arm played and its
# parabola in grey; after step 21 this panel zooms in. At step 153 the pilot has the largest gap estimate,
# but by far the largest gain too, and IDS plays it.

# %% [markdown]
# The run opens with a standard harvest and a pilot, and the animation starts after those two steps. Use the
# step buttons or the slider to find these moments, which are named in the left panel's title.
#
# - **Steps 3 to 8.** The standard crop is the UCB arm, and no other arm has any gain. IDS plays it, which
#   narrows the ellipse from side to side and lowers that crop's upper confidence bound.
# - **Step 9.** The new crop's upper confidence bound is now the higher, so the gains measure information
#   about the new crop. The pilot's point jumps up, and IDS plays the pilot.
# - **Step 10.** The pilot has flattened the ellipse, and the standard crop is the UCB arm again. IDS runs
#   further single pilots at steps 14, 25 and 35, with the same effect.
# - **Steps 119 and 153.** These are the last two of the seven pilots. After them, little doubt remains
#   about which crop is better.
#
# In this run IDS plays a pilot at exactly those steps at which UCB's rule would choose the new crop. Each
# of those pilots is worth a hundred such harvests.
# To move the arms yourself, choose "A poor arm is worth playing" in [the plane](08b_laboratory.ipynb#The-plane).
#
# **So far.** IDS-UCB gives each arm a gap estimate and a gain, and minimises the squared gap estimate
# divided by the gain. On the farm this works very well. We next ask what can be proved about it on any
# linear bandit.
#
# ## Why the ratio controls the regret
#
# Why should the gap estimate be squared? The square lets us write each gap estimate as a product,
# $\hat\Delta_t=\sqrt{\Psi_t}\sqrt{I_t}$, and the Cauchy–Schwarz inequality then separates the ratios from
# the gains. The argument, which the paper credits to Kirschner, works for any policy, any gap estimates
# that are not negative, and any gains.
#
# **Theorem 1 (the IDS regret bound).** Let $G$ be a fixed set of steps, at which the arms played have
# positive gains. For any policy,
#
# $$
# \mathbb E\sum_{t\in G}\hat\Delta_t(A_t)\le\sqrt{\mathbb E\sum_{t\in G}\Psi_t(A_t)}\cdot\sqrt{\mathbb E\sum_{t\in G}I_t(A_t)}. \tag{2.5}
# $$
#
# Moreover, on any run in which $\hat\Delta_t(A_t)\ge\Delta(A_t)$ for all $t\in G$,
#
# $$
# \sum_{t\in G}\Delta(A_t)\le\sqrt{\sum_{t\in G}\Psi_t(A_t)}\cdot\sqrt{\sum_{t\in G}I_t(A_t)}. \tag{2.6}
# $$
#
# We shall use inequality (2.6), which is about a single run. Inequality (2.5) is its counterpart for the
# average over runs. For this chapter, think of $G$ as all the steps from 1 to $T$. The freedom to choose it lets
# [chapter 7](07_regret_bounds.ipynb) treat the phases of a run one at a time.
#
# **Proof.** Write $P=\sum_{t\in G}\Psi_t(A_t)$ for the total of the ratios, and $Q=\sum_{t\in G}I_t(A_t)$
# for the total of the gains. On every run,
#
# $$
# \begin{aligned}
# \sum_{t\in G}\hat\Delta_t(A_t)&=\sum_{t\in G}\sqrt{\Psi_t(A_t)}\sqrt{I_t(A_t)}&&\text{definition of the ratio}\\
# &\le\sqrt P\sqrt Q&&\text{Cauchy–Schwarz for sums.}
# \end{aligned}
# $$
#
# If each true gap is at most its estimate, then the true gaps sum to at most $\sqrt P\sqrt Q$ too, which
# is inequality (2.6). For inequality (2.5), we take expectations of both sides:
#
# $$
# \begin{aligned}
# \mathbb E\sum_{t\in G}\hat\Delta_t(A_t)&\le\mathbb E\left[\sqrt P\sqrt Q\right]&&\text{the display above}\\
# &\le\sqrt{\mathbb EP}\sqrt{\mathbb EQ}&&\text{Cauchy–Schwarz for expectations.}
# \end{aligned}
# $$
#
# This is inequality (2.5). ∎
#
# Over all $T$ steps, inequality (2.6) says that
#
# $$
# \text{pseudo-regret}\le\sqrt{T\times\text{average ratio}\times\text{total gain}}.
# $$
#
# For example, 500 steps with an average ratio of 20 and a total gain of 4 can lose at most
# $\sqrt{500\times20\times4}=200$. In words, a policy with a low ratio cannot lose much without learning
# much. If there is only so much to learn, then there is only so much to lose. A policy can control its
# ratio, and IDS makes the ratio as low as possible at every step.
#
# ## The regret of deterministic IDS-UCB
#
# **Assumptions.** The rewards follow chapter 1's model, and the norm bound is valid:
# $B\ge\lVert\theta^\ast\rVert$. No feature vector is zero, and none is longer than $U$. The noise levels
# lie between $\rho_{\min}$ and $\rho_{\max}$.
#
# **Plan.** To use Theorem 1 we need an upper bound on each ratio, and an upper bound on the total gain.
# Each of the two facts (2.4) about the gain gives one of these.
#
# **Part 1: the ratio is never large.** IDS plays the arm of lowest ratio, so it is enough to find one arm
# whose ratio is moderate. We take the UCB arm. Putting $a=\ell$ in equation (2.1) gives its gap estimate,
# and the second of those facts gives its gain:
#
# $$
# \hat\Delta_t(\ell)=2\sqrt{\beta_t}\cdot w_t(\ell),\qquad I_t(\ell)=\frac12\log\left(1+\frac{w_t(\ell)^2}{\rho(\ell)^2}\right).
# $$
#
# Chapter 1 compared a squared width with this very logarithm. Its inequality [(1.13)](01_linear_bandits.ipynb#Part-4:-from-the-logarithms-to-the-squared-widths) says that
# $w_t(a)^2\le C\log(1+w_t(a)^2/\rho(a)^2)$ for every arm, where $C=\rho_{\max}^2+U^2/(2\gamma)$.
# Therefore
#
# $$
# \begin{aligned}
# \Psi_t(A_t)&\le\Psi_t(\ell)&&\text{IDS minimises the ratio}\\
# &=\frac{8\beta_tw_t(\ell)^2}{\log(1+w_t(\ell)^2/\rho(\ell)^2)}&&\text{the two formulas above}\\
# &\le8C\beta_t&&\text{by (1.13).}
# \end{aligned} \tag{2.7}
# $$
#
# In particular the ratio is finite, so the arm played has a positive gain, as Theorem 1 requires.
#
# **Part 2: the total gain grows slowly.** The [elliptical potential lemma](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) [(1.12)](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) adds up these logarithms
# along any run. Their sum is $\Gamma_T=\log(\det W_{T+1}/\det W_1)$, which grows at most like $d\log T$.
# So
#
# $$
# \begin{aligned}
# \sum_{t=1}^TI_t(A_t)&\le\frac12\sum_{t=1}^T\log\left(1+\frac{w_t(A_t)^2}{\rho(A_t)^2}\right)&&\text{first fact in (2.4)}\\
# &=\frac{\Gamma_T}2&&\text{by (1.12).}
# \end{aligned}
# $$
#
# **Part 3: combine them.** By [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence ellipsoid), with probability at least $1-\delta$
# every interval contains its mean at every step. On such a run each true gap is at most its estimate, so
#
# $$
# \begin{aligned}
# \mathcal{PR}_T&\le\sqrt{\sum_{t=1}^T\Psi_t(A_t)}\cdot\sqrt{\sum_{t=1}^TI_t(A_t)}&&\text{by (2.6)}\\
# &\le\sqrt{8C\beta_TT}\sqrt{\Gamma_T/2}&&\text{parts 1, 2; }\beta_t\le\beta_T\\
# &=2\sqrt{C\beta_T\Gamma_TT}.
# \end{aligned} \tag{2.8}
# $$
#
# In words, with probability at least $1-\delta$ the pseudo-regret grows no faster than $\sqrt T$, up to
# logarithms. This is exactly UCB's regret bound [(1.14)](01_linear_bandits.ipynb#Part-5:-put-the-pieces-together). The proof used only that IDS has a ratio no
# worse than the UCB arm's, so it gives no credit for the pilots.
#
# ### How much does the proof give away?
#
# With the proof of Theorem 1 included, we went from the pseudo-regret up to the regret bound (2.8) by three inequalities:
#
# $$
# \mathcal{PR}_T\le\sum_t\hat\Delta_t(A_t)\le\sqrt{\sum_t\Psi_t(A_t)}\cdot\sqrt{\sum_tI_t(A_t)}\le2\sqrt{C\beta_T\Gamma_TT}.
# $$
#
# We check each of them on the farm, in every run and at every horizon, and draw the four quantities in Figure 2.6.

# %% tags=["hide-input"]
# Compute, check and draw the chain from the pseudo-regret up to its regret bound.
arms, steps = trace["arms"], np.arange(1, HORIZON + 1)
paid, learnt = (np.sum(trace[x] * (arms[..., None] == range(3)), axis=2) for x in ("gaps", "gains"))
pulled = phi[arms] / rho[arms, None]
ledgers = GAMMA * np.eye(2) + np.cumsum(pulled[..., :, None] * pulled[..., None, :], axis=1)
budget = np.log(np.linalg.det(ledgers / GAMMA))  # Γ_t; β_t holds Γ_{t-1}
radii = np.sqrt(np.pad(budget[:, :-1], [(0, 0), (1, 0)]) - 2 * np.log(DELTA)) + np.sqrt(GAMMA) * B
C = rho.max() ** 2 + 1 / (2 * GAMMA)  # U = 1
chain = {
    "pseudo-regret": duel.regret["deterministic"],
    "sum of gap estimates": paid.cumsum(1),
    "Theorem 1's bound (2.6)": np.sqrt((paid**2 / learnt).cumsum(1) * learnt.cumsum(1)),
    "worst-case bound (2.8)": 2 * radii * np.sqrt(C * budget * steps),
}
links = np.array([*chain.values()])
eb.course.report("each gap estimate is at least the true gap", trace["gaps"] >= farm.gaps)
eb.course.report("each quantity is at most the next", links[:-1] <= links[1:] * (1 + 1e-9))

LOOKS = {
    "UCB": eb.plots.style("UCB"),
    "IDS-UCB": eb.plots.style("IDS-UCB"),
    "deterministic": eb.plots.style("IDS-UCB") | {"linestyle": ":"},
}
looks = [LOOKS["deterministic"], *({"color": red} for red in ["#F4A6A0", "#D6303A", "#5C0A14"])]
fig, ax = plt.subplots(figsize=(7.5, 3.4))
for (name, values), look in zip(chain.items(), looks, strict=True):
    mean, error, _, _ = eb.mean_interval(values[:, -1])
    print(f"{name:>24}: {mean:6.1f} (standard error {error:.1f})")
    eb.plots.band(ax, values[:, 1:], steps[1:], label=name, **look)
ax.set(xscale="log", yscale="log", xlabel="horizon $T$", ylabel="total up to $T$ (mean, 95% band)")
ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), reverse=True, labelspacing=1.2)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2.6.** The four quantities in the proof, for deterministic IDS-UCB on the farm, on logarithmic
# axes. The two middle curves, the sum of the gap estimates and Theorem 1's bound on it, stay close
# together. The pseudo-regret (dotted) lies far below them, and the worst-case regret bound lies far
# above.

# %% [markdown]
# At step 500, the three inequalities give away very different amounts.
#
# 1. **From the pseudo-regret, 8.2, to the sum of the gap estimates, 162.8,** is a factor of 20. Most
#    pulls go to the best arm and cost nothing, yet the gap estimate of each such pull is the full length
#    of that arm's interval.
# 2. **From 162.8 to Theorem 1's bound, 256.6,** is a factor of only 1.6. The Cauchy–Schwarz step loses
#    little.
# 3. **From 256.6 to the regret bound (2.8), 3,229,** is a factor of 13. The constant $C$ in inequality (2.7) allows
#    for a very wide and very noisy UCB arm at every step. In fact the UCB arm is nearly always the quiet
#    standard crop.
#
# At this horizon the regret bound even exceeds the cost of always playing the worst arm,
# $500\times1.25=625$. Its worth lies in its rate of growth, and in showing what the regret may depend on.
# In particular it grows with our guess $B$, through the term $\sqrt\gamma B$ in $\sqrt{\beta_T}$.
# Chapter 3 takes up that point.
#
# ## A coin can beat every arm
#
# We turn to the randomised version. It may seem that a random choice between two arms could never beat
# the better of them. For the information ratio that is false, as four made-up arms will show.

# %%
toy_gaps = np.array([0.3, 1.6, 1.2, 2.6])
toy_gains = np.array([0.02, 0.8, 0.25, 1.0])
print("ratios of the four arms:", np.round(toy_gaps**2 / toy_gains, 2))

coin = np.array([0.5, 0.5, 0, 0])  # a fair coin chooses between arms 0 and 1
coin_gap, coin_gain = coin @ toy_gaps, coin @ toy_gains
print(f"the coin: gap {coin_gap:.2f}, gain {coin_gain:.2f}, ratio {coin_gap**2 / coin_gain:.2f}")

# %% [markdown]
# The best single arm is arm 1, with the ratio $1.6^2/0.8=3.2$. Tossing a coin between it and the cheap
# arm 0 gives $0.95^2/0.41=2.2$. The coin about halves arm 1's gain, but it cuts the *squared* gap
# estimate by nearly two thirds. The square is what makes mixing worthwhile.
#
# ### Finding the best distribution
#
# There are infinitely many distributions, but we need search only a few of them.
#
# **The two-arm lemma.** Some distribution of lowest ratio uses at most two arms.
#
# **Proof.** Draw each arm as a point, with its gap estimate across and its gain up, as in Figure 2.7
# below. A distribution's point is a weighted average of the arms' points. These averages fill a convex
# polygon, whose corners are arms.
#
# From the point of any distribution, move straight up until you reach the polygon's boundary. The gap
# estimate stays the same and the gain does not fall, so the ratio does not rise. The point that you reach
# lies on an edge between two corners, so it is a mixture of at most two arms. ∎
#
# It remains to find the best mixture of a given pair. Let one arm have the gap estimate $\hat\Delta$ and
# the gain $I$, and the other $\hat\Delta'$ and $I'$. If one of them has no larger a gap estimate and no
# smaller a gain, we should play it alone. So suppose that the second arm costs more and teaches more:
# $\hat\Delta'\gt\hat\Delta$ and $I'\gt I$. If we play it with probability $p$, the mixture has
#
# $$
# \hat\Delta(p)=\hat\Delta+p(\hat\Delta'-\hat\Delta),\qquad I(p)=I+p(I'-I),\qquad\Psi(p)=\frac{\hat\Delta(p)^2}{I(p)}.
# $$
#
# To find the lowest ratio we differentiate, using the quotient rule, and then substitute for
# $\hat\Delta(p)$ and $I(p)$ inside the bracket:
#
# $$
# \begin{aligned}
# \frac{d\Psi}{dp}&=\frac{\hat\Delta(p)}{I(p)^2}\left[2(\hat\Delta'-\hat\Delta)I(p)-(I'-I)\hat\Delta(p)\right]\\
# &=\underbrace{\frac{\hat\Delta(p)}{I(p)^2}(\hat\Delta'-\hat\Delta)(I'-I)}_{\text{positive}}
# \left[p-\left(\frac{\hat\Delta}{\hat\Delta'-\hat\Delta}-\frac{2I}{I'-I}\right)\right].
# \end{aligned}
# $$
#
# The derivative has the sign of the last square bracket, which is $p$ minus a constant. So the ratio
# falls while $p$ is below that constant, and rises once $p$ is above it. The best $p$ is the constant
# itself, or the nearer end of $[0,1]$ if the constant lies outside:
#
# $$
# p^\ast=\frac{\hat\Delta}{\hat\Delta'-\hat\Delta}-\frac{2I}{I'-I},\quad\text{clipped to }[0,1]. \tag{2.9}
# $$
#
# For arms 0 and 1 this gives $p^\ast=0.3/1.3-0.04/0.78=0.18$. To find the best distribution of all, we
# try every pair in this way. Figure 2.7 shows the result.


# %%
def best_distribution(gaps: Array, gains: Array) -> Array:
    """Randomised IDS: try every single arm, and every pair at its best weight (2.9)."""
    single = np.eye(len(gaps))  # row a is the distribution that always plays arm a
    candidates = list(single)
    for cheap, costly in combinations(np.argsort(gaps), 2):
        extra_gap = gaps[costly] - gaps[cheap]
        extra_gain = gains[costly] - gains[cheap]
        if extra_gap > 0 and extra_gain > 0:
            p = np.clip(gaps[cheap] / extra_gap - 2 * gains[cheap] / extra_gain, 0, 1)
            candidates.append((1 - p) * single[cheap] + p * single[costly])
    # A gain may be zero, so we maximise 1/ratio rather than minimise the ratio.
    return max(candidates, key=lambda mu: (mu @ gains) / (mu @ gaps) ** 2)


print("the best distribution:", best_distribution(toy_gaps, toy_gains).round(2))

# %% tags=["hide-input"]
# Draw the four arms, their mixtures, and the two choices of IDS.
CHOICES = {
    "deterministic IDS": LOOKS["deterministic"] | {"marker": "s", "ms": 13, "fillstyle": "none"},
    "randomised IDS": LOOKS["IDS-UCB"] | {"marker": "o", "ms": 8},
}


def draw_plane(ax: Axes, gaps: Array, gains: Array) -> None:
    points, x = np.column_stack([gaps, gains]), np.linspace(0, 3.2, 200)
    for triangle in combinations(points, 3):  # together they cover the polygon
        ax.fill(*np.transpose(triangle), color="0.9", zorder=0)
    best_arm = np.eye(len(gaps))[np.argmin(gaps**2 / gains)]
    plays = [best_arm, best_distribution(gaps, gains)]
    for (name, look), mu in zip(CHOICES.items(), plays, strict=True):
        gap, gain = mu @ points
        line = {"color": look["color"], "linestyle": look["linestyle"]}
        ax.plot(x, gain * (x / gap) ** 2, linewidth=1.3, **line)
        ax.plot(*points[mu > 0].T, color="k", linewidth=1)
        ax.plot(gap, gain, label=f"{name}: Ψ = {gap**2 / gain:.2f}", **look)
    ax.plot(gaps, gains, "ko", markersize=4)
    for a, point in enumerate(points):
        ax.annotate(f"arm {a}", point, (10, -11), textcoords="offset points")
    ax.set(xlim=(0, 3.3), ylim=(-0.1, 1.3), xlabel="gap estimate", ylabel="gain")
    ax.set(xticks=range(4), yticks=[0, 0.5, 1])
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, handlelength=3.5)


fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 4.2), width_ratios=[3, 2])
draw_plane(left, toy_gaps, toy_gains)
left.set_title("The best parabola just touches the mixtures (grey)")
weights = np.linspace(0, 1, 1001)
curve = np.interp(weights, [0, 1], toy_gaps[:2]) ** 2 / np.interp(weights, [0, 1], toy_gains[:2])
right.plot(weights, curve, color="k", linewidth=1)
right.plot(weights[curve.argmin()], curve.min(), **CHOICES["randomised IDS"])
right.plot(1, curve[-1], **CHOICES["deterministic IDS"])
right.set(xlabel="probability $p$ of arm 1", ylabel=r"ratio $\Psi$", ylim=(0, 4.8))
right.set_title("Along the edge from arm 0 to arm 1")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2.7.** Left: the four made-up arms, and the grey polygon of their mixtures. Deterministic IDS
# (square, dotted parabola) plays arm 1, while randomised IDS (disc, solid parabola) reaches a steeper
# parabola on the edge from arm 0 to arm 1. Right: the ratio along that edge is lowest, at 1.78, when arm
# 1 has probability 0.18.

# %% [markdown]
# The widget in Figure 2.8 lets you move arms 0 and 1 yourself. Arm 1 starts with a smaller gain than it
# had above.


# %% tags=["hide-input"]
# Build the sliders.
def draw_mixture(fig: Figure, gap_0: float, gain_0: float, gap_1: float, gain_1: float) -> None:
    gaps, gains = np.r_[gap_0, gap_1, toy_gaps[2:]], np.r_[gain_0, gain_1, toy_gains[2:]]
    fig.set_layout_engine("none")  # fixed margins redraw faster
    ax = fig.add_axes((0.08, 0.22, 0.89, 0.7))
    draw_plane(ax, gaps, gains)
    mu = best_distribution(gaps, gains)
    shares = [f"arm {a} with probability {p:.2f}" for a, p in enumerate(mu) if p > 0]
    ax.set_title("Randomised IDS plays " + " and ".join(shares), y=1)


gap_slider = partial(widgets.FloatSlider, min=0.05, max=3, step=0.05)
gain_slider = partial(widgets.FloatSlider, min=0.01, max=1.2, step=0.01)
sliders = {
    "gap_0": gap_slider(0.3, description="arm 0: gap"),
    "gain_0": gain_slider(0.02, description="arm 0: gain"),
    "gap_1": gap_slider(1.6, description="arm 1: gap"),
    "gain_1": gain_slider(0.45, description="arm 1: gain"),
}
plane = eb.widgets.Explorer(draw_mixture, sliders, figsize=(7.5, 4.5))
plane

# %% [markdown] tags=["caption"]
# **Figure 2.8.** The plane of gap estimates and gains again, with sliders for arms 0 and 1. At the
# starting values, deterministic IDS plays arm 0, for a ratio of 4.50. Randomised IDS mixes arm 0 with a
# little of arm 3, for a ratio of 2.38.

# %% [markdown]
# **Things to try**, resetting the sliders each time
#
# 1. Arm 3 has the worst ratio of the four. Why does randomised IDS use it? Raise arm 1's gain until arm 1
#    takes its place.
# 2. Lower arm 0's gap estimate, as happens when we grow sure that an arm is best. Does IDS still explore?
# 3. Make randomised IDS leave out the arm that deterministic IDS plays.
#
# <details><summary>Answers</summary>
#
# 1. The best partner for arm 0 is the arm that adds the most gain for each unit of extra gap. That is the
#    arm whose edge from arm 0 is steepest. Arm 1 rises above the edge to arm 3 when its gain reaches
#    0.58.
# 2. It explores less and less. By equation (2.9), arm 3's probability falls from 0.09 to zero when arm
#    0's gap estimate reaches 0.10. Arm 0's own small gain is then enough to give it the lowest ratio.
# 3. Lower arm 0's gain to 0.01. Arm 1 is then the best single arm, but the best mixture still uses arms 0
#    and 3.
#
# </details>
#
# ## The regret of randomised IDS-UCB
#
# Our proof of inequality (2.8) does not apply to the randomised version. Part 1 said that the arm played has a ratio
# no higher than the UCB arm's. The *distribution* $\mu_t$ has such a ratio, but the arm drawn from it may
# not, and may even have no gain at all.
#
# The remedy is to average over the draw. We shall get an upper bound on the regret $\mathcal R_T$, which
# is the mean of the pseudo-regret over all runs. By contrast, inequality (2.8) is a statement about each
# single run, outside a set of runs of probability at most $\delta$.
#
# **Assumptions.** We assume the same as before, and write $\Delta_{\max}$ for the largest true gap. Both
# $\Gamma_T$ and $\beta_T$ vary from run to run, so we replace them by upper bounds that do not. The
# [elliptical potential lemma](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) [(1.12)](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) gives the first, and putting that into the radius [(1.5)](01_linear_bandits.ipynb#How-large-must-the-radius-be?) gives the
# second:
#
# $$
# \bar\Gamma=d\log\left(1+\frac{TU^2}{d\gamma\rho_{\min}^2}\right),\qquad
# \sqrt{\bar\beta}=\sqrt{2\log\frac1\delta+\bar\Gamma}+\sqrt\gamma B.
# $$
#
# **The randomised-IDS theorem.** Randomised IDS-UCB has
#
# $$
# \mathcal R_T\le2\sqrt{C\bar\beta\,\bar\Gamma T}+\delta T\Delta_{\max}. \tag{2.10}
# $$
#
# **Plan.** We show that the arm drawn and its distribution can be exchanged inside an expectation. We
# then repeat the Cauchy–Schwarz argument for the distributions. Last, we allow for the runs on which an
# interval misses its mean.
#
# **Part 1: average over the draw.** Once the past before step $t$ is given, all the gap estimates, all
# the gains and $\mu_t$ are fixed. Only the draw of $A_t$ is still random, so
#
# $$
# \mathbb E\left[\hat\Delta_t(A_t)\mid\text{the past}\right]=\sum_a\mu_t(a)\hat\Delta_t(a)=\hat\Delta_t(\mu_t).
# $$
#
# The *tower property* says that the expectation of a conditional expectation is the plain expectation. We
# apply it to this equation, and argue in the same way for the gain:
#
# $$
# \mathbb E\hat\Delta_t(A_t)=\mathbb E\hat\Delta_t(\mu_t),\qquad\mathbb EI_t(A_t)=\mathbb EI_t(\mu_t).
# $$
#
# **Part 2: the distribution's ratio is never large.** One of the distributions that IDS considers puts
# all its weight on the UCB arm. Hence $\Psi_t(\mu_t)\le\Psi_t(\ell)$, and inequality (2.7) showed that
# $\Psi_t(\ell)\le8C\beta_t$. As $\beta_t\le\bar\beta$, the definition of the ratio gives
#
# $$
# \hat\Delta_t(\mu_t)=\sqrt{\Psi_t(\mu_t)I_t(\mu_t)}\le\sqrt{8C\bar\beta}\sqrt{I_t(\mu_t)}.
# $$
#
# **Part 3: add up the gap estimates.** With all sums running from $t=1$ to $T$,
#
# $$
# \begin{aligned}
# \mathbb E\sum_t\hat\Delta_t(A_t)&=\mathbb E\sum_t\hat\Delta_t(\mu_t)&&\text{part 1}\\
# &\le\sqrt{8C\bar\beta}\cdot\mathbb E\sum_t\sqrt{I_t(\mu_t)}&&\text{part 2}\\
# &\le\sqrt{8C\bar\beta}\cdot\mathbb E\sqrt{T\sum_tI_t(\mu_t)}&&\text{Cauchy–Schwarz}\\
# &\le\sqrt{8C\bar\beta}\cdot\sqrt{T\cdot\mathbb E\sum_tI_t(\mu_t)}&&\text{Jensen's inequality}\\
# &=\sqrt{8C\bar\beta}\cdot\sqrt{T\cdot\mathbb E\sum_tI_t(A_t)}&&\text{part 1 again}\\
# &\le2\sqrt{C\bar\beta\,\bar\Gamma T}&&\text{total gain}\le\bar\Gamma/2.
# \end{aligned}
# $$
#
# Jensen's inequality says here that the mean of a square root is at most the square root of the mean. The
# last line uses part 2 of the deterministic proof, which holds for any sequence of arms.
#
# **Part 4: pass to the true gaps.** Let $F$ be the event that some interval misses its mean at some step.
# Outside $F$, the pseudo-regret is at most the sum of the gap estimates. Inside $F$, it is still at most
# $T\Delta_{\max}$. Gap estimates are never negative, so on every run
#
# $$
# \mathcal{PR}_T\le\sum_t\hat\Delta_t(A_t)+T\Delta_{\max}\cdot\mathbf 1_F,
# $$
#
# where $\mathbf 1_F$ is 1 if $F$ occurs and 0 otherwise. Take expectations. Part 3 deals with the sum,
# and [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) says that $F$ has probability at most $\delta$. This gives inequality (2.10). ∎
#
# On the farm, the second term of inequality (2.10) is $0.001\times500\times1.25$, which is less than 1. For a fixed
# $\delta$ it does grow in proportion to $T$. But choosing $\delta=1/T$ reduces it to $\Delta_{\max}$, and
# puts only a further logarithm of $T$ into $\bar\beta$. In words, randomised IDS-UCB has on average the
# same $\sqrt T$ guarantee that the deterministic version has with high probability.
#
# **So far.** Both versions of IDS-UCB have regret bounds of the same order as UCB's. So the regret bounds
# cannot tell us which policy to prefer, and for that we must experiment.
#
# ## When IDS wins, and when it loses
#
# We built the farm to suit IDS, so we should also try a farm that does not. On the *lucky farm* the two
# entries of $\theta^\ast$ are swapped, so that the noisy new crop really is the best. The means are then
# 1.5 for the standard crop, 2 for the new crop and 1 for the pilot, so each pilot loses 1. We run all three
# policies on both farms, and on the four arms of chapter 1. Figure 2.9 shows the two farms.

# %%
randomised = eb.IDSUCB(B, gamma=GAMMA, delta=DELTA)
policies = {"UCB": ucb, "IDS-UCB": randomised, "deterministic": deterministic}
lucky_farm = eb.Bandit(phi, [1.5, 2], rho)
problems = {"farm": farm, "lucky farm": lucky_farm, "four arms": eb.small_example()}
races = {
    name: simulate(problem, policies, record=["arms", "rewards"])
    for name, problem in problems.items()
}

# %% tags=["hide-input"]
# Print the regret on all three problems, and draw the two farms.
print("regret (standard error)" + "".join(f"{label:>15}" for label in policies))
for name, race in races.items():
    entries = [f"{row.mean:.1f} ({row.se:.1f})" for row in race.summary().itertuples()]
    print(f"{name:<23}" + "".join(f"{entry:>15}" for entry in entries))

LABELS = {"UCB": "UCB", "IDS-UCB": "IDS-UCB", "deterministic": "deterministic IDS-UCB"}
fig, axes = plt.subplots(2, 2, figsize=(8.5, 5.8), sharey="row")
for (top, bottom), name, best in zip(axes.T, ["farm", "lucky farm"], NAMES, strict=False):
    for k, (label, look) in enumerate(LOOKS.items()):
        dotted = label == "deterministic"
        regret, played = races[name].regret[label], races[name].trace[label]["arms"]
        eb.plots.band(top, regret, label=LABELS[label], linewidth=3 if dotted else 1.5, **look)
        bar = {"facecolor": "w", "hatch": "...."} if dotted else {"facecolor": look["color"]}
        bar |= {"edgecolor": look["color"], "label": LABELS[label]}
        draw_pulls(bottom, played, 0.3 * (k - 1), 0.27, **bar)
    top.set(title=f"{name.capitalize()}: {best} is best", xlabel="step $t$")
axes[0, 0].set_ylabel("regret (mean, 95% band)")
axes[0, 0].legend(loc="upper left")
axes[1, 0].legend(loc="upper right")
axes[1, 0].set_ylim(0, 1.4 * HORIZON)
axes[1, 1].set_ylabel("")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2.9.** The regret (top) and the pulls of each arm (bottom) on the two farms. On the first farm,
# the two versions of IDS-UCB have almost the same low curve, far below UCB's grey one. On the lucky farm
# the order is reversed. UCB loses almost nothing, while deterministic IDS-UCB (dotted) plays the pilot in
# 494 of its 500 steps.

# %% [markdown]
# On the lucky farm UCB has a regret of 1, since the arm that it hopes is best really is best. Randomised
# IDS-UCB loses 157, and the deterministic version loses 497. Both also lose to UCB on chapter 1's four
# arms, where again the best arm is the noisiest.
# You can watch this in [the plane](08b_laboratory.ipynb#The-plane), under "A noisy best arm defeats IDS".
#
# ### Why does IDS go on running pilots?
#
# A regret of 497 against 1 needs an explanation. Let us stop the first deterministic run on the lucky
# farm after its hundredth pilot, and look at the decision that it faces.

# %%
lucky_race = races["lucky farm"]
lucky_arms = lucky_race.trace["deterministic"]["arms"][0]
pause = min(np.searchsorted(np.cumsum(lucky_arms == 2), 100) + 1, HORIZON)  # pulls so far
paused = lucky_race.states("deterministic")[pause]  # what the policy knew then

lucky_lower, lucky_upper = deterministic.intervals(paused)
lucky_gaps, lucky_gains = deterministic.gaps_and_gains(paused)
lucky_beta = deterministic.radius(paused) ** 2

# %% tags=["hide-input"]
# Print that decision.
print(f"After {pause} pulls, β = {lucky_beta:.1f} and the intervals are")
for name, low, high in zip(NAMES, lucky_lower, lucky_upper, strict=True):
    print(f"{name:>8}  [{low:.2f}, {high:.2f}]")
print()
print_decision(lucky_gaps, lucky_gains)
print("\nrandomised IDS would draw from", best_distribution(lucky_gaps, lucky_gains).round(2))

# %% [markdown]
# The new crop is the UCB arm. Its interval is [1.88, 2.14] and the pilot's is [0.94, 1.07], so the policy
# knows perfectly well that the pilot is the worse arm. But IDS compares ratios. The pilot's squared gap
# estimate is 21 times the new crop's, and its gain is 100 times the new crop's. The pilot's ratio is
# therefore the lower, 290 against 1,371, and IDS runs yet another pilot.
#
# The trouble lies in the gain (2.2). It credits any narrowing of the UCB arm's interval, whether or not
# that narrowing could change which arm we prefer. Here the doubt that remains is about the standard crop, whose
# interval still reaches 2.12. No pilot can shorten that interval, and the one pull that could has a gain of zero.
#
# We might hope that the new crop's ratio will fall as its interval shrinks, but it will not. The
# logarithm of one plus a small number is close to that number. So once the UCB arm's width is small
# beside its noise level,
#
# $$
# \begin{aligned}
# \Psi_t(\ell)&=\frac{8\beta_tw_t(\ell)^2}{\log(1+w_t(\ell)^2/\rho(\ell)^2)}&&\text{as in (2.7)}\\
# &\approx\frac{8\beta_tw_t(\ell)^2}{w_t(\ell)^2/\rho(\ell)^2}&&w_t(\ell)\text{ is small}\\
# &=8\beta_t\rho(\ell)^2&&\text{the width cancels.}
# \end{aligned}
# $$
#
# Here that is $8\times42.9\times2^2$, or about 1,370, as in the table. A noisy UCB arm keeps a high
# ratio, however well we know its mean. The pilot's ratio does rise, because each pilot teaches less than
# the one before. The pilots stop only when their ratio has risen to meet the new crop's, which takes more
# than our 500 steps. Exercise 2.4 finds out when, and shows that the straight line in Figure 2.9 does not
# contradict the regret bound (2.8).
#
# Randomised IDS loses less because it can mix the pilot with the cheap new crop. Faced with this same
# decision, it would run a pilot only about one time in four.
#
# On the first farm the same habit was a help. There the new crop only *looked* as if it might be best,
# and about seven pilots showed that it was not.
#
# ### Is this peculiar to the farm?
#
# To find out, we draw ten random arms in five dimensions, as Suder and Laber do in their experiments. We
# then set the noise levels so that the best arm is `tilt` times as noisy as the worst, with the others in
# order between them. A tilt below 1 makes the better arms quieter, as the better crop was on the first
# farm. A tilt above 1 makes them noisier, as the better crop was on the lucky farm.
#
# These problems have a longer $\theta^\ast$, so we scale $B$ up to match. Every policy meets the same
# arms and the same luck, and Figure 2.10 compares their regrets.

# %%
ten_arms = eb.scenario("ten_arms")


def tilted_arms(tilt: float, rng: np.random.Generator) -> eb.Bandit:
    """Ten random arms, of which the best is `tilt` times as noisy as the worst."""
    bandit = ten_arms.draw(rng)
    rank = bandit.means.argsort().argsort() / 9  # 0 for the worst arm, 1 for the best
    return eb.Bandit(bandit.features, bandit.theta, np.sqrt(0.2) * tilt ** (rank - 0.5))


# %% tags=["hide-input"]
# Run the three policies at five tilts, and compare their regrets.
def paired_ratio(ours: Array, theirs: Array) -> Array:
    """Samples whose mean is the ratio of the two means, and whose spread gives its error."""
    ratio = ours.mean() / theirs.mean()
    return ratio + (ours - ratio * theirs) / theirs.mean()  # the delta method


TILTS = {"1/25": 1 / 25, "1/5": 1 / 5, "1": 1, "5": 5, "25": 25}
longer = B * ten_arms.theta_norm / farm.theta_norm  # B, scaled to these arms' ‖θ*‖
rescaled = {label: replace(policy, norm_bound=longer) for label, policy in policies.items()}
sweep = [
    simulate(eb.Scenario(partial(tilted_arms, tilt)), rescaled, repeats=max(REPEATS // 2, 2)).regret
    for tilt in TILTS.values()
]

fig, ax = plt.subplots(figsize=(7.5, 3.8))
print("regret divided by UCB's (standard error), at tilts", ", ".join(TILTS))
ratios = {}
markers = {"IDS-UCB": {"marker": "o"}, "deterministic": {"marker": "s", "markerfacecolor": "w"}}
for label, shift in [("IDS-UCB", -0.05), ("deterministic", 0.05)]:
    samples = np.transpose([paired_ratio(x[label][:, -1], x["UCB"][:, -1]) for x in sweep])
    mean, error, _, high = ratios[label] = eb.mean_interval(samples)
    look = LOOKS[label] | markers[label]
    ax.errorbar(np.arange(5) + shift, mean, high - mean, label=LABELS[label], **look)
    print(f"{label:>13}", *(f" {x:.2f} ({e:.2f})" for x, e in zip(mean, error, strict=True)))
ax.axhline(1, linewidth=1, label="UCB", **LOOKS["UCB"])
ax.annotate("↑ IDS loses", (-0.3, 1), (0, 5), textcoords="offset points")
ax.annotate("↓ IDS wins", (-0.3, 1), (0, -13), textcoords="offset points")
notes = ["\ngood arms quiet", "", "\nequal noise", "", "\ngood arms noisy"]
ax.set_xticks(range(5), [tilt + note for tilt, note in zip(TILTS, notes, strict=True)])
ax.set(xlabel="tilt: the best arm's noise ÷ the worst arm's", xlim=(-0.4, 4.4))
ax.set(yscale="log", ylabel="regret ÷ UCB's (95% interval)")
ax.yaxis.set_major_locator(plt.LogLocator(base=2))
ax.yaxis.set_major_formatter("{x:g}")
ax.minorticks_off()
ax.set_ylim(bottom=min(0.5, ax.get_ylim()[0]))
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2.10.** The regret of each version of IDS-UCB divided by UCB's, on ten random arms, at five
# tilts of the noise. Both versions have about two thirds of UCB's regret when the good arms are much
# quieter than the poor ones. They tie with UCB under equal noise, and have over five times its regret
# when the good arms are much noisier.

# %% [markdown]
# The pattern of the two farms appears again, though it takes a strong tilt to matter much. In these
# experiments, **IDS-UCB wins when the noisy arms are poor, ties with UCB under equal noise, and loses
# when the noisy arms are best.** This is an observation, and not a theorem. It reminds us that the lowest
# ratio need not give the lowest regret, since the ratio controls only an upper bound on the regret.
#
# ## A gain of your own
#
# Theorem 1 holds for any gain, so we are free to design our own, as later chapters will. In the library,
# you do this by subclassing `eb.IDSUCB` and overriding its method `information`. The argument `state` has
# arrays such as `widths` and `noise_sd`, with a row for each run and a column for each arm. The method
# must return the gains in that same shape.
#
# As an example, here is a deliberately poor gain, which says that every pull teaches the same amount.


# %%
class Flat(eb.IDSUCB):
    def information(self, state: eb.State, leader: Array) -> Array:
        return np.ones_like(state.widths)  # every pull counts the same


flat = simulate(farm, {"flat": Flat(B, gamma=GAMMA, delta=DELTA, deterministic=True)})
flat.summary().round(1)

# %% [markdown]
# With equal gains, the lowest ratio belongs to the smallest gap estimate, and so to the arm with the
# highest *lower* confidence bound. This policy is a pessimist, which shuns whatever it has not measured.
#
# It starts with a pilot, because the shortest feature vector has the shortest interval. That pull measures
# the new crop well, while the standard crop's lower confidence bound stays far below zero. So the policy
# settles on the new crop without ever trying the standard one, and loses 0.5 at nearly every step.
#
# Theorem 1 still holds, but it promises nothing useful. The total gain is $T$, so the right side of inequality (2.6)
# is $T\sqrt{\text{average ratio}}$, which allows linear regret. A good gain must have a total that grows
# slowly, as part 2 of our deterministic proof showed for the gain (2.2).
#
# ## Takeaways
#
# - IDS minimises the information ratio, which is the squared gap estimate divided by the gain. So it may
#   pull an arm that cannot be the best.
# - IDS-UCB's gain is the logarithm of the factor by which a pull narrows the UCB arm's width. A Bayesian
#   would call it a mutual information, but neither the policy nor its proof needs a prior.
# - The pseudo-regret is at most the square root of the total ratio times the total gain. This gives
#   deterministic IDS-UCB the same regret bound as UCB, and the randomised version a similar one on
#   average.
# - A random choice can have a lower ratio than any single arm, and the best one mixes at most two arms.
# - IDS wins when what its gain measures is worth knowing. It can lose badly when the best arm is also the
#   noisiest.
#
# ## Exercises

# %% [markdown]
# ### Exercise 2.0 (derivation): one decision by hand
#
# There are two arms. Arm 0 has the confidence interval $[1,3]$, and arm 1 has $[0.5,1.5]$. Arm 0's width
# is 0.2. A pull of arm 0 would reduce that width to 0.19, while a pull of the much quieter arm 1 would
# reduce it to 0.1.
#
# Find each arm's gap estimate (2.1), gain (2.2) and information ratio. Which arm does UCB play, and which
# does deterministic IDS-UCB play?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 2.1 (code): IDS in ten lines
#
# Write deterministic IDS-UCB as a loop, following the chapter's numbered algorithm. Keep $W_t$ and the
# weighted sum of rewards in equation [(1.4)](01_linear_bandits.ipynb#Weighted-ridge-regression) as running totals, as you did for UCB in chapter 1. Use the page's
# `intervals` and `information_gains`, but no policy from the library. Call `pull(arm)` once at each step
# to get the reward, and return the list of arms played.
#
# <details><summary>Hint</summary>
#
# Some gains may be zero, so dividing by them is unsafe. The arm of lowest ratio is also the arm with the
# highest value of `gains / gaps**2`.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_ids(
    phi: Array, rho: Array, pull: Callable, horizon: int, B: float, gamma: float, delta: float
) -> list[int]:
    """The `horizon` arms played, given phi (K, d) and rho (K,)."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 2.1: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def follows(bandit: eb.Bandit, seen: list, **slip: object) -> list[bool]:
    """At each step of a run, is the arm the one that IDS would play, if it made this slip?"""
    own = {"B": 1, "gamma": 0.5, "delta": 0.1, "W_power": 2, "sum_power": 2} | slip
    settings = own["B"], own["gamma"], own["delta"]
    features, noise, agrees = bandit.features, bandit.noise_sd, []
    arms, rewards = (np.array(column) for column in zip(*seen, strict=True))
    for t, arm in enumerate(arms):
        past, levels = features[arms[:t]].T, noise[arms[:t]]
        matrix = own.get("start", own["gamma"]) * np.eye(3)
        matrix += past / levels ** own["W_power"] @ past.T
        centre = np.linalg.solve(matrix, past / levels ** own["sum_power"] @ rewards[:t])
        low, high = intervals(centre, matrix, features, *settings)
        target = eb.first_max(own.get("rank", lambda low, high: high)(low, high))
        cost = own.get("gap", lambda low, high, top: high[top] - low)(low, high, target)
        worth = information_gains(matrix, features, noise, target)
        score = own.get("score", lambda cost, worth, high: worth / cost**2)(cost, worth, high)
        agrees.append(score[arm] >= score.max() - 1e-6 * abs(score.max()))
    return agrees


SLIPS_2_1 = {
    "did you square the gap?": {"score": lambda cost, worth, high: worth / cost},
    "you always play the UCB arm, as if its gap estimate were zero": {
        "score": lambda cost, worth, high: high
    },
    "you play the highest ratio": {"score": lambda cost, worth, high: -worth / cost**2},
    "you play the highest gain, whatever its gap": {"score": lambda cost, worth, high: worth},
    "you play the smallest gap, whatever its gain": {"score": lambda cost, worth, high: -cost},
    "square the gap only, not the gain": {"score": lambda cost, worth, high: worth**2 / cost},
    "every gap estimate starts from the UCB arm's upper confidence bound, not the arm's own": {
        "gap": lambda low, high, top: high - low
    },
    "a gap estimate subtracts the arm's lower confidence bound, not its estimate": {
        "gap": lambda low, high, top: high[top] - (low + high) / 2
    },
    "a gap estimate starts from the UCB arm's upper confidence bound, not its estimate": {
        "gap": lambda low, high, top: (low + high)[top] / 2 - low
    },
    "your `leader` is the greedy arm, but should have the highest upper confidence bound": {
        "rank": lambda low, high: np.round(low + high, 12)
    },
    "weight each pull by 1/ρ², in W and in the sum of rewards": {"W_power": 0, "sum_power": 0},
    "you weight each pull by 1/ρ, in place of 1/ρ²": {"W_power": 1, "sum_power": 1},
    "your sum of rewards lacks the weight 1/ρ²": {"sum_power": 0},
    "your sum of rewards has the weight 1/ρ, in place of 1/ρ²": {"sum_power": 1},
    "your W lacks the weight 1/ρ²": {"W_power": 0},
    "W should start at γ times the identity": {"start": 1},
    "use the argument B, not the page's": {"B": B},
    "use the arguments gamma and delta, not the page's": {"gamma": GAMMA, "delta": DELTA},
    "use the argument gamma, not the page's GAMMA": {"gamma": GAMMA},
    "use the argument delta, not the page's DELTA": {"delta": DELTA},
}


@eb.course.SelfCheck
def check_2_1(ids: Callable) -> None:
    rng, seen = np.random.default_rng(0), []
    bandit = eb.Bandit(rng.normal(size=(8, 3)), [0.5, -0.5, 0.3], np.geomspace(0.1, 2, 8))

    def pull(arm: int) -> float:
        seen.append((arm, bandit.reward(arm, rng.standard_normal())))
        return seen[-1][1]

    played = ids(bandit.features, bandit.noise_sd, pull, 60, 1, 0.5, 0.1)
    eb.course.require(len(seen) == 60, f"60 steps need 60 calls of `pull`, not {len(seen)}")
    eb.course.require(played is not None, "return the list of the arms that you played")
    pulled = [arm for arm, _ in seen]
    eb.course.require(np.array_equal(played, pulled), "return the arms that you pulled, in order")
    right = follows(bandit, seen)
    if not all(right):
        # Two slips can play the very same arms, so we name every slip that fits the run.
        causes = [hint for hint, slip in SLIPS_2_1.items() if all(follows(bandit, seen, **slip))]
        hint = "; or else ".join(causes) or "check that step's gap estimates and gains by hand"
        raise eb.course.Mistake(f"step {np.argmin(right) + 1} misses the lowest ratio: {hint}")


check_2_1(my_ids)

# %% [markdown]
# ### Exercise 2.2 (derivation): how much can a coin help?
#
# One arm has the gap estimate $\varepsilon$, where $0\lt\varepsilon\lt1/2$, and a gain of 0. Another has
# a gap estimate of 1 and a gain of 1. Find the lowest ratio of a single arm. Then use equation (2.9) to
# find the lowest ratio of a mixture. How do the two compare as $\varepsilon\to0$?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 2.3 (code): a gain with no aim
#
# IDS-UCB's gain is aimed at one number, the UCB arm's mean. We could instead value all information about
# $\theta^\ast$ alike, by using the gain
#
# $$
# \frac12\log\left(1+\frac{w_t(a)^2}{\rho(a)^2}\right).
# $$
#
# This is the right side of inequality (2.4). It is also the mutual information between the reward
# and the whole of $\theta^\ast$.
#
# 1. Write a subclass of `eb.IDSUCB` with this gain, as in the section "A gain of your own". Return a
#    deterministic instance of it.
# 2. Does the regret bound (2.8) still hold for your policy? Check parts 1 and 2 of its proof.
# 3. The bandit `cluttered_farm(10)` is the farm with ten more arms. Each is quiet, has a mean reward of
#    zero, and measures a coordinate of $\theta^\ast$ that no other arm depends on. Predict how your
#    policy and `deterministic` will treat these arms. Then run both with `simulate`, and compare their
#    regrets.


# %%
def cluttered_farm(extra: int) -> eb.Bandit:
    """The farm, with `extra` worthless arms that each measure a new coordinate."""
    features = np.zeros((3 + extra, 2 + extra))
    features[:3, :2] = phi
    features[3:, 2:] = 0.1 * np.eye(extra)
    theta = [*farm.theta] + [0] * extra
    noise_sd = [*rho] + [0.1] * extra
    return eb.Bandit(features, theta, noise_sd)


# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_aimless(B: float, gamma: float, delta: float) -> eb.IDSUCB:
    """An instance of your subclass, with these settings."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 2.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_2_3(aimless: Callable) -> None:
    policy, example = aimless(3, 0.5, 0.1), eb.small_example()
    eb.course.require(isinstance(policy, eb.IDSUCB), "return an instance of your subclass")
    eb.course.require(policy.deterministic, "pass deterministic=True")
    eb.course.require(policy.norm_bound == 3, "pass on the argument B")
    eb.course.require(policy.gamma == 0.5, "pass on the argument gamma")
    eb.course.require(policy.delta == 0.1, "pass on the argument delta")
    state = policy.start(example.features, example.noise_sd).observe(0, 2.0).observe(3, 0.0)
    growth = np.array([state.observe(a, 0.0).log_det for a in range(4)]) - state.log_det
    strength, noise = np.expm1(growth), example.noise_sd
    slips = {
        "did you forget the ½?": growth,
        "did you divide by ρ²?": np.log1p(strength * noise**2) / 2,
        "you divide by ρ, in place of ρ²": np.log1p(strength * noise) / 2,
        "square both the width and ρ": np.log1p(np.sqrt(strength)) / 2,
        "did you square the width?": np.log1p(np.sqrt(strength) / noise) / 2,
        "did you add 1 inside the logarithm?": np.log(strength) / 2,
        "use the natural logarithm, not base 2": growth / np.log(4),
        "did you override `information`?": eb.IDSUCB(3).information(state, 1),
    }
    eb.course.expect("arm {}'s gain", policy.information(state, 1), growth / 2, slips=slips)
    eb.simulate(example, {"yours": policy}, horizon=2, repeats=3)  # many runs at once, too


check_2_3(my_aimless)

# %% [markdown]
# ### Exercise 2.4 (experiment): when do the pilots stop?
#
# On the lucky farm, the regret of deterministic IDS-UCB looked like a straight line. Yet inequality (2.8)
# says that it must bend. We shall predict where.
#
# 1. After $n$ pilots, one more multiplies the variance of the new crop's mean by about $n/(n+1)$, so its
#    gain is about $1/(2n)$. Take the pilot's gap estimate to be its true gap. The new crop's ratio is
#    about $8\beta_t\rho(\ell)^2$. At what $n$ are the two ratios equal?
# 2. Write a function that returns this prediction, together with the number of pilots in each of 20 runs
#    of `deterministic`. It should work for any farm whose arm 1 is the new crop and whose arm 2 is the
#    pilot. Use `simulate` with `record="arms"`, and take the true gap from `bandit.gaps`.
# 3. Try it on `lucky_farm`, with 2,000 steps and $\beta_t=45$. The prediction will be somewhat too high.
#    Improve it by hand, by putting the two margins of equation (2.1) back into the pilot's gap estimate.
#
# <details><summary>Hint</summary>
#
# For part 3, $n$ pilots give the pilot a width of about $0.1/\sqrt n$, and the new crop twice that. Take
# square roots of both ratios, and you will have a linear equation in $\sqrt n$.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your prediction: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_pilots(bandit: eb.Bandit, horizon: int, beta: float) -> tuple[float, Array]:
    """Part 1's prediction, and the pulls of arm 2 in each of 20 runs, of shape (20,)."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 2.4: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_2_4(pilots: Callable) -> None:
    require, expect = eb.course.require, eb.course.expect
    trial_farm = eb.Bandit(phi, [1.4, 1.4], [0.2, 3, 0.1])  # the pilot's gap is 0.7
    pair = pilots(trial_farm, 60, 50)
    two_parts = isinstance(pair, tuple | list) and len(pair) == 2
    require(two_parts, "return two things: the prediction, and the counts")
    prediction, counts = pair

    right = 3673.47
    slips = {
        "the pilot's gain is 1/(2n), not 1/n": 2 * right,
        "you are out by a factor of 2: the new crop's ratio is 8βρ²": right / 2,
        "did you square the pilot's gap?": right * 0.7,
        "the pilot's gap is not always 1: take it from `bandit.gaps`": right * 0.7**2,
        "did you square the new crop's noise level?": right / 3,
        "ρ(ℓ) is the new crop's noise level, not the pilot's": right * (0.1 / 3) ** 2,
        "the ratio has β in it, not √β": right / np.sqrt(50),
        "use the argument `beta`, not 45": right * 45 / 50,
        "use the argument `bandit`, not the lucky farm": 800,
        "compute it from the arguments, so that it suits any farm": 720,
    }
    expect("the prediction", prediction, right, rtol=0.01, slips=slips)

    require(np.ndim(counts) > 0, "return a count for each run, not their mean or total")
    require(np.shape(counts) != (60,), "you counted over the runs: count over the steps instead")
    require(np.ndim(counts) > 1 or len(counts) == 20, "pass repeats=20 to `simulate`")
    require(np.max(counts) <= 60, "a count exceeds the horizon: did you pass `horizon` on?")

    def tally(bandit: eb.Bandit, label: str) -> Array:
        runs = simulate(bandit, {label: policies[label]}, horizon=60, repeats=20, record="arms")
        return np.array([list(run).count(2) for run in runs.trace[label]["arms"]])

    slips = {
        "did you run the randomised version?": tally(trial_farm, "IDS-UCB"),
        "simulate the argument `bandit`, not the lucky farm": tally(lucky_farm, "deterministic"),
    }
    require(np.any(counts), "every count is 0: count arm 2, in runs of `deterministic`")
    expect("run {}'s count", counts, tally(trial_farm, "deterministic"), slips=slips)


check_2_4(my_pilots)

# %% [markdown]
# ### Exercise 2.5 (derivation): a perfect instrument
#
# Let an arm's noise level tend to zero, so that its strength $s$ tends to infinity in equation (2.3). For
# which correlations $r$ does its gain tend to infinity? Could a noiseless arm with $r=0.5$ teach more
# than a pull of the UCB arm with $s=1$?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ## Notes and further reading
#
# - [Russo and Van Roy](https://arxiv.org/abs/1403.5556) invented IDS for Bayesian bandits. Their gain
#   measures information about *which arm is best*, so it runs out once that question is settled.
# - [Kirschner and Krause](https://proceedings.mlr.press/v75/kirschner18a.html) gave the frequentist
#   version, for noise that differs between arms. IDS-UCB is theirs. We follow the account in
#   [Suder and Laber's paper](https://arxiv.org/abs/2503.05098), whose own policy, EBIDS, builds on
#   deterministic IDS.
# - [The End of Optimism?](https://arxiv.org/abs/1610.04491) shows that policies like UCB can be
#   arbitrarily far from the lowest regret that is possible in the long run.
#   [Asymptotically optimal IDS](https://proceedings.mlr.press/v134/kirschner21a.html) attains that lowest
#   regret, with a gain derived from the lower bound on the regret.
# - In [partial monitoring](https://arxiv.org/abs/2002.11182), what you observe need not be what you earn.
#   IDS carries over to that setting, because it already treats cost and information separately.
#
# The optional [chapter 2b](02b_bayesian_ids.ipynb) keeps the primer's prior, and builds Bayesian IDS on
# it. No later chapter needs it. In this chapter we gave every policy the true length of $\theta^\ast$ as
# its norm bound. [Chapter 3](03_mis_set_bound.ipynb) asks what happens when we must guess.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code of each solution is folded, and its output is shown.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2.0</summary>
#
# Arm 0 has the higher upper confidence bound, 3, so it is the UCB arm and UCB plays it. Each gap estimate
# is 3 minus the arm's own lower confidence bound. Each gain is the logarithm of arm 0's width before the
# pull divided by its width afterwards.
#
# | Arm | Gap estimate | Gain | Ratio |
# |:-:|:-:|:-:|:-:|
# | 0 | $3-1=2$ | $\log(0.2/0.19)=0.0513$ | $2^2/0.0513=78$ |
# | 1 | $3-0.5=2.5$ | $\log(0.2/0.1)=0.693$ | $2.5^2/0.693=9.0$ |
#
# Deterministic IDS-UCB plays arm 1, which may cost a little more but teaches far more.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2.1</summary>
#
# The loop keeps $W_t$ and the weighted sum of the rewards, exactly as UCB's does. Only the choice of arm
# differs. UCB plays the UCB arm, while IDS uses that arm to compute every gap estimate and every gain. We
# maximise the gain divided by the squared gap estimate, which picks the arm of lowest ratio and never
# divides by zero.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 2.1, in code.
def solved_ids(
    phi: Array, rho: Array, pull: Callable, horizon: int, B: float, gamma: float, delta: float
) -> list[int]:
    W, total, arms = gamma * np.eye(phi.shape[1]), np.zeros(phi.shape[1]), []
    for _ in range(horizon):
        lower, upper = intervals(np.linalg.solve(W, total), W, phi, B, gamma, delta)
        leader = eb.first_max(upper)
        gaps, gains = upper[leader] - lower, information_gains(W, phi, rho, leader)
        arm = eb.first_max(gains / gaps**2)
        W += np.outer(phi[arm], phi[arm]) / rho[arm] ** 2
        total += phi[arm] * pull(arm) / rho[arm] ** 2
        arms.append(arm)
    return arms


weather = np.random.default_rng(SEED)
seasons = solved_ids(phi, rho, lambda a: farm.reward(a, weather.normal()), 60, B, GAMMA, DELTA)
print("Solution 2.1: sixty steps on the farm (· standard, N new crop, P pilot)")
print("".join("·NP"[arm] for arm in seasons))
check_2_1(solved_ids)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2.2</summary>
#
# The first arm has no gain, so its ratio is infinite. The best single arm is therefore the second, with a
# ratio of 1.
#
# In equation (2.9) we have $\hat\Delta=\varepsilon$, $I=0$ and $\hat\Delta'=I'=1$, so the best weight is
# $p^\ast=\varepsilon/(1-\varepsilon)$. This is below 1, because $\varepsilon\lt1/2$. The mixture's gap
# estimate is $\varepsilon+p^\ast(1-\varepsilon)=2\varepsilon$, and its gain is $p^\ast$. Its ratio is
#
# $$
# \frac{(2\varepsilon)^2}{\varepsilon/(1-\varepsilon)}=4\varepsilon(1-\varepsilon).
# $$
#
# This tends to zero with $\varepsilon$, while the best single arm's ratio stays at 1. So a coin can lower
# the ratio by as large a factor as we like.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2.3</summary>
#
# **The regret bound still holds.** Part 1 of its proof used only the UCB arm's gain, and by the second
# of the facts (2.4) that gain has not changed. Part 2 needed the gains to sum to at most $\Gamma_T/2$, and the new
# gains sum to exactly that. So inequality (2.8) follows as before.
#
# **The policy is worse here.** An extra arm tells us nothing about either crop, so deterministic IDS-UCB
# gives it no gain and never pulls it. The aimless policy values information about any coordinate, and
# pulls each extra arm two or three times on average, at a cost of 2 a pull. With ten extra arms, its
# regret is about eight times as large. Two gains can share a regret bound, and still behave very
# differently.
#
# **Why this is the information about the whole of $\theta^\ast$.** Along the eigenvectors of $W_t$, the
# posterior $N(\hat\theta_t,W_t^{-1})$ consists of $d$ independent Gaussians, whose precisions are the
# eigenvalues. The entropies of independent numbers add, and here their total is a constant minus
# $\frac12\log\det W_t$. The proof of the [elliptical potential lemma](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) [(1.12)](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) showed that a
# pull multiplies the determinant by $1+w_t(a)^2/\rho(a)^2$. So the entropy falls by half the logarithm of
# that factor.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 2.3, in code.
class Aimless(eb.IDSUCB):
    def information(self, state: eb.State, leader: Array) -> Array:
        return np.log1p((state.widths / state.noise_sd) ** 2) / 2


def solved_aimless(B: float, gamma: float, delta: float) -> eb.IDSUCB:
    return Aimless(B, gamma=gamma, delta=delta, deterministic=True)


aims = {"aimed": deterministic, "aimless": solved_aimless(B, GAMMA, DELTA)}
trials = {
    extra: simulate(cluttered_farm(extra), aims, repeats=max(REPEATS // 4, 2), record="arms")
    for extra in (1, 10)
}
print("Solution 2.3: means, with standard errors")
for extra, trial in trials.items():
    for label in aims:
        wasted = np.sum(trial.trace[label]["arms"] >= 3, axis=1)
        mean, error, _, _ = eb.mean_interval(np.c_[trial.regret[label][:, -1], wasted])
        print(f"{extra:2} extra, {label:>7}: regret {mean[0]:4.1f} ({error[0]:.1f}),", end=" ")
        print(f"pulls of the extra arms {mean[1]:4.1f} ({error[1]:.1f})")
check_2_3(solved_aimless)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2.4</summary>
#
# **The prediction.** Write $\Delta$ for the pilot's true gap. After $n$ pilots, its ratio is about
# $\Delta^2$ divided by $1/(2n)$. The two ratios are equal when
#
# $$
# 2n\Delta^2=8\beta_t\rho(\ell)^2,\qquad\text{that is,}\qquad n=\frac{4\beta_t\rho(\ell)^2}{\Delta^2}.
# $$
#
# The lucky farm has $\Delta=1$ and $\rho(\ell)=2$, so we predict $16\times45=720$ pilots. The simulation
# gives about 626.
#
# **The improvement.** The two widths are about $0.1/\sqrt n$ and $0.2/\sqrt n$, so the pilot's gap
# estimate (2.1) is about $1+0.3\sqrt{\beta_t/n}$. We equate the square roots of the two ratios, and
# solve:
#
# $$
# \begin{aligned}
# \sqrt{2n}\left(1+0.3\sqrt{\beta_t/n}\right)&=\sqrt{32\beta_t}\\
# \sqrt n+0.3\sqrt{\beta_t}&=4\sqrt{\beta_t}&&\text{divide by }\sqrt2\\
# n&=3.7^2\beta_t.
# \end{aligned}
# $$
#
# With $\beta_t=45$ this gives 616. When the pilots stop, $\beta_t$ is in fact 45.6, which gives 624. That
# is very close to the count.
#
# From then on the policy plays the new crop at nearly every step. A further pilot is needed only as
# $\beta_t$ grows, and $\beta_t$ grows at most like $\log t$. So the straight line does bend, in keeping
# with the regret bound (2.8).
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 2.4, in code.
def solved_pilots(bandit: eb.Bandit, horizon: int, beta: float) -> tuple[float, Array]:
    predicted = 4 * beta * bandit.noise_sd[1] ** 2 / bandit.gaps[2] ** 2
    result = simulate(bandit, {"IDS": deterministic}, horizon=horizon, repeats=20, record="arms")
    return predicted, np.sum(result.trace["IDS"]["arms"] == 2, axis=1)


predicted_pilots, counted_pilots = solved_pilots(lucky_farm, 2000, 45)
mean, error, _, _ = eb.mean_interval(counted_pilots)
print(f"Solution 2.4: {predicted_pilots:.0f} pilots predicted by part 1")
print(f"{mean:.0f} pilots counted in 2,000 steps (standard error {error:.1f})")
check_2_4(solved_pilots)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2.5</summary>
#
# Divide the top and bottom of the fraction in equation (2.3) by $s$. If $r^2\lt1$, then as $s\to\infty$,
#
# $$
# I_t(a)=\frac12\log\frac{1/s+1}{1/s+1-r^2}\to\frac12\log\frac1{1-r^2},
# $$
#
# which is finite. The gain tends to infinity only if $r^2=1$. That happens when the arm's features are
# parallel to the UCB arm's, as the pilot's are to the new crop's.
#
# With $r=0.5$ the limit is $\frac12\log\frac43=0.14$. A pull of the UCB arm with $s=1$ gains
# $\frac12\log2=0.35$, which is more. No amount of precision makes up for measuring the wrong thing.
#
# </details>
