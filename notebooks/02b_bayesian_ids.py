# %% [markdown]
# # 2b. Bayesian IDS
#
# In [chapter 2](02_ids_review.ipynb) the true parameter $\theta^\ast$ was fixed, and we guarded against
# every value in a confidence ellipsoid. Suppose instead that we can say which values are *likely*. Then
# we can ask directly: **what would this pull tell us about which arm is best?**
#
# That is how Russo and Van Roy first posed information-directed sampling. We shall build their policy,
# prove its regret bound, test it against their published results, and set it beside IDS-UCB. We use
# chapter 2's primer on posteriors and entropy throughout.
#
# This chapter is optional, and covers no section of the paper. The prose describes the default settings below,
# and the symbols are listed in the [notation](../docs/notation.md).

# %% tags=["hide-input"]
# Imports, and the style of the figures.
from collections.abc import Callable

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # runs of each simulation
DRAWS = 256  # posterior draws at each step of a simulation: an even number
B = 100  # a cautious norm bound, for the last experiment
GAMMA = 0.2  # the ridge penalty γ; the prior's variance is 1/γ
DELTA = 0.001  # IDS-UCB's failure probability δ
HORIZON = 500  # steps in a run of the last experiment

# %% [markdown]
# ## A cloud of possible worlds
#
# Chapter 2 borrowed two assumptions to find a formula, and then dropped them. Here we keep both. The
# first is that $\theta^\ast$ is drawn from the **prior** $N(0,I/\gamma)$, so that its entries are
# independent with variance $1/\gamma$. The second is that the noise is Gaussian.
#
# As that chapter's primer showed, our belief before step $t$ is then the **posterior**
# $N(\hat\theta_t,W_t^{-1})$. Here $\hat\theta_t$ is the ridge estimate and $W_t$ is the design matrix.
# Under the posterior, the width $w_t(a)$ is the standard deviation of arm $a$'s mean.
#
# We can picture a posterior by drawing many values of $\theta^\ast$ from it. We shall call each value a
# possible *world*. Take the four arms of [chapter 1](01_linear_bandits.ipynb), and suppose that one pull
# of arm 0 gave 2 and one pull of arm 1 gave 2.5. We draw 20,000 worlds, find the best arm in each, and
# show the result in Figure 2b.1.

# %%
example = eb.small_example()
phi, rho = example.features, example.noise_sd
state = eb.State.start(phi, rho, GAMMA)  # keeps θ̂ as `theta`, and W⁻¹ as `covariance`
state = state.observe(0, 2.0).observe(1, 2.5)

rng = np.random.default_rng(SEED)
thetas = rng.multivariate_normal(state.theta, state.covariance, 20_000, method="cholesky")
drawn = thetas @ phi.T  # each arm's mean reward in each world, (worlds, arms)
winners = drawn.argmax(axis=1)  # the best arm in each world
chances = np.bincount(winners, minlength=4) / len(winners)

# %% tags=["hide-input"]
# Draw the worlds, and how each arm's mean depends on which arm is best.
ARM_COLOURS = ["#A6611A", "#8856C7", "#12A5B8", "#D6303A"]

fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 4), width_ratios=[1, 1.15])
for j in np.flatnonzero(chances > 0.005):
    colour = ARM_COLOURS[j]
    left.plot(*thetas[:1500][winners[:1500] == j].T, ".", color=colour, markersize=3, alpha=0.5)
    centre = thetas[winners == j].mean(axis=0)
    look = {"color": colour, "markeredgecolor": "k", "markersize": 5 + 8 * np.sqrt(chances[j])}
    left.plot(*centre, "o", zorder=3, label=f"arm {j} is best: {chances[j]:.0%}", **look)
    right.plot(phi @ (centre - state.theta) / rho, np.arange(4) + 0.2 * (j - 1), "o", **look)
left.set(xlabel="θ₁", ylabel="θ₂", title="Possible worlds, grouped by their best arm")
right.axvline(0, color="0.5", linewidth=1, zorder=1)
right.set_yticks(range(4), [f"arm {a}\n(ρ = {noise:g})" for a, noise in enumerate(rho)])
right.set(xlabel="shift in the arm's mean, in units of its noise", ylim=(3.5, -0.5))
right.set_title("Each arm's mean at the three centres")
right.grid(False, axis="y")
right.hlines([0.5, 1.5, 2.5], 0, 1, color="0.8", lw=0.8, transform=right.get_yaxis_transform())
fig.legend(loc="outside lower center", ncols=4)
fig.get_layout_engine().set(wspace=0.06)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2b.1.** Left: possible worlds, in three groups according to their best arm, with a large dot at
# each group's centre. (Arm 3 is almost never best.) Right: how far each arm's mean in each group lies
# from its mean over all worlds, counted in that arm's noise levels. The three groups lie close together
# for arms 0 and 1, and far apart for arm 2.

# %% [markdown]
# To read the right panel, take its rightmost dot. In the worlds where arm 2 is best, that arm's mean is on
# average 2.4 higher than it is over all worlds. Its noise level is 0.2, so the dot is at $2.4/0.2=12$.
#
# To play well we do not need to know $\theta^\ast$ exactly. We need only know which group it belongs to,
# since that tells us the best arm. One pull can reveal the group only if the arm's mean differs between
# the groups by several times its noise level.
#
# Arm 1 is the most likely to be best, but its means in the three groups lie within two noise levels of
# each other. Arm 2 is seldom best, but its means are spread over about 19 noise levels, so one pull of it
# would say a good deal about the group. Bayesian IDS is built on this observation.
#
# ## Thompson sampling
#
# Since $\theta^\ast$ is random, so is the best of the $K$ arms, which we write as $A^\ast$. Let $p_t(j)$
# be the posterior probability that $A^\ast=j$. In Figure 2b.1 the draws put these probabilities at 41%,
# 53%, 6% and almost zero, each to within one percentage point.
#
# **Thompson sampling**, which we met in [chapter 0](00_start_here.ipynb), draws one world from the
# posterior and plays that world's best arm. So it plays arm $j$ with probability $p_t(j)$. It is simple
# and often very good, and the library calls it `eb.LinTS`. But like UCB, it asks only whether an arm
# could be the best. It gives arm 2 no credit for what a pull would teach.
#
# ## Information about the best arm
#
# To build an IDS policy we need a gap estimate and an information gain. The posterior gives us a natural
# choice of each.
#
# ### The gap estimate
#
# Write $\mathbb E_t$ for an expectation under the posterior before step $t$. The gap estimate is the
# amount that we expect a pull to lose:
#
# $$
# \hat\Delta_t(a)=\mathbb E_t\langle\phi(A^\ast)-\phi(a),\theta^\ast\rangle. \tag{2b.1}
# $$
#
# To compute it, we find the gap of arm $a$ in each world, and average over the worlds. Chapter 2's gap
# estimate was an upper bound on the gap, whereas this one is its mean.
#
# ### The gain
#
# Our uncertainty about the best arm is measured by its entropy. For a variable with finitely many values,
# the entropy is a sum:
#
# $$
# H_t(A^\ast)=-\sum_jp_t(j)\log p_t(j).
# $$
#
# It is 0 when we are sure which arm is best, and it is largest, at $\log K$, when all $K$ arms are
# equally likely. Unlike the entropy of a density, it is never negative. For the probabilities above it is
# about 0.87, against a largest possible value of $\log4=1.39$.
#
# The gain of arm $a$ is the fall in this entropy that we expect from seeing the arm's reward $Y$. That is
# the **mutual information** between $A^\ast$ and $Y$:
#
# $$
# I_t(a)=H_t(A^\ast)-H_t(A^\ast\mid Y)=h_t(Y)-h_t(Y\mid A^\ast). \tag{2b.2}
# $$
#
# As in chapter 2, $h$ is the entropy of a density, and a conditional entropy is averaged over the
# variable after the bar. The second form says that mutual information is symmetric: the reward tells us
# as much about the best arm as the best arm would tell us about the reward.
#
# <details><summary>Why the two forms agree</summary>
#
# Write $q(y)$ for the reward's density, and $q(y\mid j)$ for its density given that $A^\ast=j$. Let
# $p_t(j\mid y)$ be the probability that $A^\ast=j$ once we have seen the reward $y$. Bayes' rule says
# that $p_t(j\mid y)/p_t(j)=q(y\mid j)/q(y)$. Therefore
#
# $$
# \begin{aligned}
# H_t(A^\ast)-H_t(A^\ast\mid Y)&=\mathbb E_t\log\frac{p_t(A^\ast\mid Y)}{p_t(A^\ast)}&&\text{definition of }H\\
# &=\mathbb E_t\log\frac{q(Y\mid A^\ast)}{q(Y)}&&\text{Bayes' rule}\\
# &=h_t(Y)-h_t(Y\mid A^\ast)&&\text{definition of }h.
# \end{aligned}
# $$
#
# </details>
#
# ### A variance can stand in for the gain
#
# Chapter 2's gain had a simple formula, because every belief in it was Gaussian. Here that is not so.
# Given that $A^\ast=j$, the posterior is a Gaussian cut down to one of the coloured regions of
# Figure 2b.1. The reward is then not Gaussian either, so $h_t(Y\mid A^\ast)$ is hard to compute.
#
# So Russo and Van Roy also offer an easier measure, which is the spread that we saw in the figure's right
# panel. Let $m_j=\mathbb E_t[\theta^\ast\mid A^\ast=j]$ be the centre of the worlds in which arm $j$ is
# best. Learning that $A^\ast=j$ would shift our estimate of arm $a$'s mean by
# $\langle\phi(a),m_j-\hat\theta_t\rangle$. The average squared shift is
#
# $$
# V_t(a)=\sum_jp_t(j)\langle\phi(a),m_j-\hat\theta_t\rangle^2. \tag{2b.3}
# $$
#
# This is the part of the reward's variance that is explained by which arm is best. It can stand in for
# the mutual information, because it gives a lower bound on that information:
#
# $$
# I_t(a)\ge\frac{V_t(a)}{2\left(w_t(a)^2+\rho(a)^2\right)}. \tag{2b.4}
# $$
#
# The denominator is twice the reward's whole variance. In words, a pull is sure to be informative if the
# best arm explains a good share of that variance.
#
# <details><summary>Proof of inequality (2b.4)</summary>
#
# We use the second form in equation (2b.2), so we need $h_t(Y)$ and an upper bound on
# $h_t(Y\mid A^\ast)$.
#
# **Part 1: the reward's entropy.** The reward is the arm's mean plus independent noise, and both are
# Gaussian. So it is Gaussian with variance $\sigma^2=w_t(a)^2+\rho(a)^2$, and
# $h_t(Y)=\frac12\log(2\pi e\sigma^2)$.
#
# **Part 2: split the variance.** Let $\sigma_j^2$ be the reward's variance given that $A^\ast=j$. The law
# of total variance says that the whole variance is the average variance within the groups, plus the
# variance of the groups' means:
#
# $$
# \sigma^2=\sum_jp_t(j)\sigma_j^2+V_t(a).
# $$
#
# **Part 3: the conditional entropy.** We quote one standard fact: no distribution has more entropy than
# the Gaussian of the same variance. Then
#
# $$
# \begin{aligned}
# h_t(Y\mid A^\ast)&\le\sum_jp_t(j)\cdot\tfrac12\log(2\pi e\sigma_j^2)&&\text{that fact, in each group}\\
# &\le\tfrac12\log\left(2\pi e\sum_jp_t(j)\sigma_j^2\right)&&\text{Jensen: log is concave}\\
# &=\tfrac12\log\left(2\pi e(\sigma^2-V_t(a))\right)&&\text{part 2.}
# \end{aligned}
# $$
#
# **Part 4: subtract.**
#
# $$
# \begin{aligned}
# I_t(a)&\ge-\tfrac12\log\left(1-V_t(a)/\sigma^2\right)&&\text{parts 1 and 3}\\
# &\ge\frac{V_t(a)}{2\sigma^2}&&-\log(1-v)\ge v\text{ for }v\lt1.
# \end{aligned}
# $$
#
# This is inequality (2b.4). ∎
#
# </details>
#
# **Variance-based IDS** minimises the information ratio with $V_t(a)$ as its gain. Our arms differ in
# noise, so we use $V_t(a)/\rho(a)^2$ instead. That divisor is our addition, and it changes no choice when
# all the noise levels are equal. It leaves out the $w_t(a)^2$ in inequality (2b.4), so it can overrate a
# very quiet arm, as Exercise 2b.2 shows.
#
# **So far.** Bayesian IDS has the same form as IDS-UCB, with two new ingredients. Its gap estimate is the
# expected gap, and its gain measures information about which arm is best. In practice a variance stands
# in for that information.
#
# ## The policy in a few lines
#
# Both ingredients are averages over the posterior, so we can estimate them by averaging over drawn
# worlds.
#
# > **Algorithm: variance-based Bayesian IDS**
# >
# > **Inputs:** each arm's features $\phi(a)$ and noise level $\rho(a)$, the prior's variance $1/\gamma$, and a number of draws.
# >
# > At each step $t=1,\dots,T$:
# >
# > 1. Draw that many worlds from the posterior $N(\hat\theta_t,W_t^{-1})$, and find the best arm in each.
# > 2. Average over the worlds to find each arm's gap estimate (2b.1), and its variance $V_t(a)$ from equation (2b.3).
# > 3. Take $V_t(a)/\rho(a)^2$ as the gain, and find the distribution $\mu_t$ of lowest information ratio, as in chapter 2.
# > 4. Draw the arm $A_t$ from $\mu_t$, pull it, and update $W_t$ and $\hat\theta_t$ with its reward.
#
# Here are steps 2 and 3, applied to the worlds of Figure 2b.1.


# %%
def gaps_and_gains(drawn: Array, rho: Array) -> tuple[Array, Array]:
    """(2b.1), and (2b.3) divided by ρ², from the arms' means in many worlds, (worlds, arms)."""
    best = drawn.argmax(axis=1)
    means = drawn.mean(axis=0)
    gaps = drawn.max(axis=1).mean() - means
    variances = np.zeros_like(means)
    for j in np.unique(best):
        chance = np.mean(best == j)
        shifts = drawn[best == j].mean(axis=0) - means
        variances += chance * shifts**2
    return gaps, variances / rho**2


# %%
def ids_distribution(gaps: Array, gains: Array) -> Array:
    """Each arm's probability in chapter 2's best mixture of two arms."""
    cheap, informative, weight = eb.ids.best_mixture(gaps, gains)
    mu = np.zeros(len(gaps))
    mu[cheap] += 1 - weight
    mu[informative] += weight
    return mu


gaps, gains = gaps_and_gains(drawn, rho)
mixture = ids_distribution(gaps, gains)

# %% tags=["hide-input"]
# Print the decision for the cloud above.
print("arm   gap estimate    gain   Thompson plays   IDS plays")
for a in range(4):
    print(f"{a:3}  {gaps[a]:13.2f}  {gains[a]:6.2f}   {chances[a]:14.0%}   {mixture[a]:9.0%}")
ratios = [eb.ids.information_ratio(mu @ gaps, mu @ gains) for mu in (chances, mixture)]
print(f"information ratio    {ratios[0]:22.3f}   {ratios[1]:9.3f}")

# %% [markdown]
# These gains are the stand-in $V_t(a)/\rho(a)^2$, so they can exceed the best arm's entropy of 0.87, as
# the exact gain cannot. Arm 2's gain is over a hundred times that of arm 0 or arm 1. IDS mixes arm 2 with
# arm 1, which has the smallest gap estimate. So IDS plays arm 2 with probability 22%, against Thompson
# sampling's 6%, and its information ratio is less than half of Thompson sampling's.
#
# The library's `eb.BayesianIDS` does this at every step, with fresh draws. It takes them in *antithetic*
# pairs, which are mirror images about $\hat\theta_t$, and so needs half as many random numbers.
#
# The widget in Figure 2b.2 shows a later decision. Arms 0 and 1 have each been pulled five times, with
# average rewards of 2 and 2.5.


# %% tags=["hide-input"]
# A widget: the decision after more pulls, or with more noise on arm 2.
def decision(pulls: int, noise: float) -> tuple[Array, Array, dict[str, Array]]:
    """The gaps, the gains, and each policy's distribution."""
    noises = np.r_[rho[:2], noise, rho[3]]
    now = eb.State.start(phi, noises, GAMMA)
    for _ in range(pulls):
        now = now.observe(0, 2.0).observe(1, 2.5)
    z = np.random.default_rng(SEED).standard_normal((50_000, 2))
    worlds = now.means + z @ now.whitened.T
    gaps, gains = gaps_and_gains(worlds, noises)
    thompson = np.bincount(worlds.argmax(axis=1), minlength=4) / len(worlds)
    return gaps, gains, {"Thompson (LinTS)": thompson, "BayesianIDS": ids_distribution(gaps, gains)}


def draw_decision(fig: Figure, pulls: int, noise: float) -> None:
    gaps, gains, plays = decision(pulls, noise)
    left, right = fig.subplots(1, 2, width_ratios=[3, 2])
    for k, (label, mu) in enumerate(plays.items()):
        colour, ratio = eb.plots.style(label)["color"], (mu @ gaps) ** 2 / (mu @ gains)
        name = f"{label}: ratio {ratio:.2g}"
        left.plot(mu @ gaps, mu @ gains, "D", color=colour, markersize=9, label=name)
        bars = right.bar(np.arange(4) + 0.42 * k - 0.21, 100 * mu, 0.4, color=colour)
        right.bar_label(bars, fmt=lambda x: f"{x:.0f}" if x > 10 else f"{x:.1f}", fontsize=8)
    eb.plots.gap_gain_plane(left, gaps, gains, ratio=ratio)
    for dot, name, colour in zip(left.lines[2:], left.texts, ARM_COLOURS, strict=False):
        dot.set_color(colour)
        name.set_color(colour)
    left.set(xscale="log", yscale="log", title="On log axes, IDS's parabola is a line")
    left.margins(0.16)
    left.minorticks_off()
    for axis in (left.xaxis, left.yaxis):
        axis.set_major_formatter("{x:g}")
    right.set(xticks=range(4), xlabel="arm", ylabel="chance of being played (%)", ylim=(0, 108))
    fig.legend(loc="outside lower center", ncols=2)


sliders = {
    "pulls": widgets.IntSlider(5, min=1, max=30, description="pulls of arms 0 and 1"),
    "noise": widgets.FloatSlider(0.2, min=0.1, max=2, step=0.1, description="noise of arm 2"),
}
explorer = eb.widgets.Explorer(draw_decision, sliders, figsize=(8.5, 3.8))
explorer

# %% [markdown] tags=["caption"]
# **Figure 2b.2.** Left: each arm's gap estimate and gain, on logarithmic axes. A diamond marks each
# policy's average gap estimate and average gain. Points on the grey line have the same ratio as Bayesian
# IDS, and points below it have a worse one. Right: how often each policy plays each arm. Thompson
# sampling explores mostly with arm 0, which might be best, while Bayesian IDS explores with the
# informative arm 2.

# %% [markdown]
# **Things to try**
#
# 1. Raise the noise level of arm 2 to 2. Which policy notices?
# 2. Reset the sliders, and raise the pulls to 30. Which policy still plays anything but arm 1, and why?
#
# <details><summary>Answers</summary>
#
# 1. Only IDS notices, and it drops arm 2. That arm has not been pulled, so its noise level has no effect
#    on the posterior. Thompson sampling looks at nothing but the posterior.
# 2. Only Thompson sampling does, playing arm 0 about once in a hundred steps. Arm 1's gap estimate is by
#    then tiny, and its own rewards would expose a mistake. So arm 1 alone has the lowest ratio, and IDS
#    plays nothing else.
#
# </details>
#
# ## The regret bound
#
# A Bayesian judges a policy by its **Bayesian regret**, which is its regret averaged over problems drawn
# from the prior. We shall find an upper bound on it by the method of chapter 2.
#
# **Assumptions.** The parameter $\theta^\ast$ really is drawn from the prior, and the noise is Gaussian.
# Every arm has the same noise level $\rho$, and no feature vector is longer than $U$. The policy draws
# its arm from a distribution $\mu_t$, and computes its posterior averages exactly. As before,
# $\hat\Delta_t(\mu_t)$, $I_t(\mu_t)$ and $V_t(\mu_t)$ denote averages over that draw.
#
# **Plan.** Part 1 shows that the total gain is at most $\log K$. Part 2 turns an upper bound on the ratio
# into a regret bound. Parts 3 and 4 find that upper bound on the ratio.
#
# **Part 1: there is at most $\log K$ to learn.** By its definition (2b.2), $I_t(a)$ is the fall in the
# best arm's entropy that we expect from pulling arm $a$. The policy's random draw of an arm says nothing
# about $\theta^\ast$, so $I_t(\mu_t)$ is the fall that we expect from step $t$. We add up these falls:
#
# $$
# \begin{aligned}
# \mathbb E\sum_{t=1}^TI_t(\mu_t)&=\sum_{t=1}^T\mathbb E\left[H_t(A^\ast)-H_{t+1}(A^\ast)\right]&&\text{by (2b.2)}\\
# &=H_1(A^\ast)-\mathbb EH_{T+1}(A^\ast)&&\text{the other terms cancel}\\
# &\le\log K&&0\le H_t(A^\ast)\le\log K.
# \end{aligned}
# $$
#
# **Part 2: a low ratio gives a low regret.** Suppose that the ratio $\hat\Delta_t(\mu_t)^2/I_t(\mu_t)$
# never exceeds some number $\bar\Psi$. By equation (2b.1), the expected loss at step $t$, given the past,
# is exactly $\hat\Delta_t(\mu_t)$. We average over the past, and argue as we did for randomised IDS-UCB:
#
# $$
# \begin{aligned}
# \text{Bayesian regret}&=\mathbb E\sum_t\hat\Delta_t(\mu_t)&&\text{tower property}\\
# &\le\sqrt{\bar\Psi}\cdot\mathbb E\sum_t\sqrt{I_t(\mu_t)}&&\text{the ratio is at most }\bar\Psi\\
# &\le\sqrt{\bar\Psi T\cdot\mathbb E\sum_tI_t(\mu_t)}&&\text{Cauchy–Schwarz, Jensen.}
# \end{aligned}
# $$
#
# With part 1, this gives
#
# $$
# \text{Bayesian regret}\le\sqrt{\bar\Psi T\log K}. \tag{2b.5}
# $$
#
# **Part 3: one distribution that does well.** IDS minimises its ratio, so we need only find some
# distribution whose ratio is moderate. Chapter 2 used the UCB arm for this. Here we use Thompson
# sampling's distribution $p_t$. With $d$ features, it satisfies
#
# $$
# \hat\Delta_t(p_t)^2\le d\cdot V_t(p_t). \tag{2b.6}
# $$
#
# In words, Thompson sampling can expect a large loss only when the arms that it plays are informative
# about the best arm.
#
# <details><summary>Proof of inequality (2b.6)</summary>
#
# The plan is to write both sides in terms of one matrix of low rank. Define the $K\times K$ matrix $Q$ by
#
# $$
# Q_{aj}=\sqrt{p_t(a)p_t(j)}\,\langle\phi(a),m_j-\hat\theta_t\rangle.
# $$
#
# **The right side.** By equation (2b.3), the squares of the entries of $Q$ add up to
# $\sum_ap_t(a)V_t(a)$, which is $V_t(p_t)$.
#
# **The left side.** The trace of $Q$ is
#
# $$
# \operatorname{tr}Q=\sum_jp_t(j)\langle\phi(j),m_j\rangle-\sum_jp_t(j)\langle\phi(j),\hat\theta_t\rangle.
# $$
#
# The first sum is the expected mean of the best arm, split according to which arm that is. The second is
# the expected mean of the arm that Thompson sampling plays. Their difference is $\hat\Delta_t(p_t)$.
#
# **Comparing them.** Each entry of $Q$ is an inner product in $d$ dimensions, so $Q$ is a $K\times d$
# matrix times a $d\times K$ matrix. Its columns therefore span at most $d$ dimensions. Let $\Pi$ be the
# orthogonal projection onto that span, so that $\Pi Q=Q$. Such a projection is symmetric, and its
# eigenvalues are 0 or 1. So the squares of its entries add up to $\operatorname{tr}\Pi^2$, which is its
# rank. Hence
#
# $$
# \begin{aligned}
# (\operatorname{tr}Q)^2&=(\operatorname{tr}\Pi Q)^2=\left(\sum_{a,j}\Pi_{aj}Q_{aj}\right)^2&&\Pi\text{ is symmetric}\\
# &\le\sum_{a,j}\Pi_{aj}^2\cdot\sum_{a,j}Q_{aj}^2&&\text{Cauchy–Schwarz}\\
# &\le d\cdot V_t(p_t)&&\Pi\text{ has rank at most }d.
# \end{aligned}
# $$
#
# This is inequality (2b.6). ∎
#
# </details>
#
# We can check this inequality on the worlds of Figure 2b.1.

# %%
d = phi.shape[1]
variances = gains * rho**2  # V, without our divisor
left_side = (chances @ gaps) ** 2
right_side = d * (chances @ variances)
claim = f"Thompson sampling obeys inequality (2b.6): {left_side:.2f} ≤ {right_side:.2f}"
eb.course.report(claim, left_side <= right_side)

# %% [markdown]
# **Part 4: from the variance to the gain.** No eigenvalue of $W_t$ is below $\gamma$, so
# $w_t(a)^2\le U^2/\gamma$ for every arm. Take any distribution $\mu$ that satisfies
# $\hat\Delta_t(\mu)^2\le d\cdot V_t(\mu)$. Then
#
# $$
# \begin{aligned}
# \hat\Delta_t(\mu)^2&\le d\cdot V_t(\mu)\\
# &\le2d\left(\rho^2+U^2/\gamma\right)I_t(\mu)&&\text{by (2b.4), for each arm.}
# \end{aligned}
# $$
#
# So the ratio $\hat\Delta_t(\mu)^2/I_t(\mu)$ is at most $\bar\Psi=2d(\rho^2+U^2/\gamma)$. Parts 1 and 2 apply to any
# policy, even one that never computes this ratio. The regret bound (2b.5) therefore holds with this
# $\bar\Psi$ for three policies.
#
# - *Thompson sampling* satisfies $\hat\Delta_t(\mu)^2\le d\cdot V_t(\mu)$ by part 3.
# - *Variance-based IDS* minimises $\hat\Delta_t(\mu)^2/V_t(\mu)$. Thompson sampling already makes this at
#   most $d$, so the minimum is at most $d$ too.
# - *IDS with the exact gain* (2b.2) has the lowest ratio of all distributions, and so a ratio no higher
#   than Thompson sampling's. ∎
#
# For example, take ten of chapter 1's unrelated arms, whose features $\phi(a)=e_a$ give $K=d=10$ and
# $U=1$. Let $\rho=\gamma=1$. Then $\bar\Psi=40$, and the Bayesian regret in 1,000 steps is at most
# $\sqrt{40\times1000\times\log10}$, or about 303. We shall simulate this very problem next, and find
# regrets of about 60 and 70.
#
# In words, all three policies have a Bayesian regret of order $\sqrt{dT\log K}$ at most. Unequal noise
# levels would change only the constant. Compared with chapter 2, there is no failure probability and no
# $\log T$. In return we assumed that the prior is true, and we get only an average over the prior. The
# proof also ignores the error that comes from using finitely many draws.
#
# ## Two published experiments
#
# To test our implementation, we rerun two experiments from Russo and Van Roy's preprint of July 2014.
# Both have noise level 1. In both, the policies are given the true prior, so $\gamma$ is one over that
# prior's variance rather than our usual 0.2.
#
# - **Ten unrelated arms,** whose means are drawn independently from $N(0,1)$, are played for 1,000
#   steps.
# - **A linear problem** has 30 arms, with features drawn uniformly from $[-1/\sqrt5,1/\sqrt5]^5$ and
#   $\theta^\ast$ drawn from $N(0,10I)$. It is played for 250 steps.
#
# The preprint used 1,000 runs of each. We use 500 and 200, with 256 draws at each step. Those sizes, the
# seed and the test below were fixed before we saw the results. An `eb.Scenario` calls our function to
# draw a new problem for each run. The next cell is slow, and Figure 2b.3 shows its results.


# %%
def unrelated_arms(rng: np.random.Generator) -> eb.Bandit:
    return eb.Bandit(np.eye(10), rng.standard_normal(10), 1)


def linear_arms(rng: np.random.Generator) -> eb.Bandit:
    return eb.Bandit(rng.uniform(-1, 1, (30, 5)) / np.sqrt(5), rng.normal(0, np.sqrt(10), 5), 1)


def bayesians(gamma: float) -> dict[str, eb.Policy]:
    ids = eb.BayesianIDS(gamma=gamma, draws=DRAWS)
    return {"Thompson (LinTS)": eb.LinTS(gamma=gamma), "BayesianIDS": ids}


unrelated, thirty_arms = eb.Scenario(unrelated_arms), eb.Scenario(linear_arms)
ten = eb.simulate(unrelated, bayesians(1), horizon=1000, repeats=5 * REPEATS // 2, seed=SEED)
linear = eb.simulate(thirty_arms, bayesians(0.1), horizon=250, repeats=REPEATS, seed=SEED)

# %% tags=["hide-input"]
# Draw and print our results beside the preprint's.
PUBLISHED = {  # by problem: the policy, the step, the regret, and its standard error if we have it
    "Ten unrelated arms": [
        ("Thompson (LinTS)", 1000, 66.84, 0.97),
        ("BayesianIDS", 1000, 53.66, 1.66),
    ],
    "The linear problem": [
        ("Thompson (LinTS)", 250, 45.3, None),
        ("BayesianIDS", 250, 31.63, None),
        ("BayesianIDS", 25, 10.1, None),
    ],
}
fig, axes = plt.subplots(1, 2, figsize=(8.5, 3.6))
for ax, (title, rows), result in zip(axes, PUBLISHED.items(), [ten, linear], strict=True):
    print(f"{title + ' (± one standard error)':46}ours        preprint")
    for label, regret in result.regret.items():
        eb.plots.band(ax, regret, label=label, **eb.plots.style(label))
    for label, step, value, error in rows:
        ax.plot(step, value, "D", color=eb.plots.style(label)["color"], markeredgecolor="k")
        mean, se = result.summary(at=step).loc[label, ["mean", "se"]]
        theirs = f"{value} ± {error}" if error else value
        print(f"  {f'{label}, at step {step}':42}{mean:4.1f} ± {se:.1f}    {theirs}")
    mean, se = result.summary(against="BayesianIDS").iloc[0][["mean", "se"]]
    print(f"  {'Thompson minus IDS, run by run':42}{mean:4.1f} ± {se:.1f}")
    for label, regret in result.regret.items():
        median, worst = np.quantile(regret[:, -1], [0.5, 1])
        print(f"  {label}: median run {median:.0f}, worst run {worst:.0f}")
    ax.set(title=title, xlabel="step $t$")
axes[0].plot([], [], "D", color="w", markeredgecolor="k", label="the preprint")
axes[0].set_ylabel("pseudo-regret (mean, 95% band)")
axes[0].legend(loc="lower right")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2b.3.** Our regret curves for Thompson sampling (olive, upper) and Bayesian IDS (wine red,
# lower), with diamonds at the preprint's values. On the ten unrelated arms, both diamonds lie inside
# our bands. On the linear problem only the final value for Bayesian IDS does.

# %% [markdown]
# Our estimate and the preprint's each have a standard error. The standard error of their difference is
# the square root of the sum of the two squares. On the unrelated arms, we count a result as reproduced if
# the difference is within 3.5 of these combined standard errors. The folded cell above keeps the
# preprint's numbers in `PUBLISHED`.

# %%
for label, _, published, published_error in PUBLISHED["Ten unrelated arms"]:
    mean, error, _, _ = eb.mean_interval(ten.regret[label][:, -1])
    allowed = 3.5 * np.hypot(error, published_error)
    claim = f"{label}'s {mean:.1f} is within {allowed:.1f} of the published {published}"
    eb.course.report(claim, abs(mean - published) <= allowed)

# %% [markdown]
# **The results for unrelated arms reproduce.** The two policies meet the same problems, so we can also
# subtract their regrets run by run. IDS wins by 10.6, with a standard error of 3.5. But our test of IDS
# is a weak one, since it allows a difference of 12.9. That is nearly the whole published difference
# between the two policies. Raise `REPEATS` for a sharper test.
#
# The standard error of IDS is large because a few of its runs go very badly. Its median run loses 39
# against Thompson sampling's 64, but its worst loses 981 against 332. Our guess is that IDS is slower to
# return to an arm that began unluckily, for the reason that Exercise 2b.1 explores.
#
# **The linear problem does not reproduce as a whole.** IDS ends near the published value. But at step 25
# it has lost 17.1 (standard error 0.7), where the preprint has 10.1. And our Thompson sampling ends at
# 38.7 (standard error 1.1), below the 45.3 that we read from the preprint's Figure 3. We do not know why.
# At step 250, our runs are too few to separate the two policies.
#
# ## Bayesian and frequentist IDS, side by side
#
# Both policies minimise a squared gap estimate divided by a gain. They differ in what they assume, and so
# in how they measure those two things.
#
# | | Bayesian IDS | IDS-UCB |
# |---|---|---|
# | The parameter $\theta^\ast$ is | drawn from a known prior | fixed, with $\lVert\theta^\ast\rVert\le B$ |
# | The noise is | of a known distribution | subgaussian, at known levels |
# | The gap estimate is | the expected gap | an upper bound on the gap |
# | The gain is information about | which arm is best | the UCB arm's mean |
# | The total gain is | at most $\log K$, on average | at most of order $d\log T$ |
# | A regret bound of about $\sqrt T$ holds | on average over the prior | for each such $\theta^\ast$ |
# | Each step needs | many posterior draws | a few formulas |
#
# How much does the choice matter in practice? We try both on two problems with five features. Our usual
# $\gamma=0.2$ corresponds to the prior $N(0,5I)$, and we choose one problem that fits this prior and one
# that does not.
#
# - **The prior fits.** These are Suder and Laber's ten random arms, on which chapter 2's last comparison
#   was based. Here $\theta^\ast$ has length 5.8, which is typical of the prior.
# - **The prior is wrong.** There are five unrelated arms, with means near 40. That is about 18 of the
#   prior's standard deviations, and it makes $\theta^\ast$ about 90 long.
#
# A narrow prior is much like a small norm bound, so a fair comparison needs a confident and a cautious
# policy of each kind.
#
# - **The confident policies** are Thompson sampling and Bayesian IDS with the prior $N(0,5I)$, and
#   IDS-UCB with $B=10$. A draw from that prior is longer than 10 about once in a thousand times.
# - **The cautious policies** take $B=100$ and $\gamma=1/B^2$. For Bayesian IDS this means a prior with
#   standard deviation 100. For IDS-UCB it gives chapter 0's small-penalty IDS-UCB, whose tiny $\gamma$
#   keeps a large norm bound from inflating its radius. (Here it has chapter 2's fixed $\delta$, so its
#   regret differs a little from that in chapter 0.)
#
# Figure 2b.4 compares all five.


# %%
def distant_arms(rng: np.random.Generator) -> eb.Bandit:
    return eb.Bandit(np.eye(5), 40 + rng.standard_normal(5), 1)


policies = bayesians(GAMMA) | {
    "IDS-UCB (B = 10)": eb.IDSUCB(10, gamma=GAMMA, delta=DELTA),
    "BayesianIDS (γ = 1/B²)": eb.BayesianIDS(gamma=1 / B**2, draws=DRAWS),
    "IDS-UCB (γ = 1/B²)": eb.IDSUCB(B, gamma=1 / B**2, delta=DELTA),
}
near, far = (
    eb.simulate(problem, policies, horizon=HORIZON, repeats=REPEATS, seed=SEED)
    for problem in (eb.scenario("ten_arms"), eb.Scenario(distant_arms))
)

# %% tags=["hide-input"]
# Print and draw the final regret on both problems.
print("± one standard error       prior fits    prior is wrong")
for label in policies:
    cells = [result.summary().loc[label] for result in (near, far)]
    print(f"{label:22}", *(f"{cell['mean']:8.1f} ± {cell['se']:4.1f}" for cell in cells))

fig, axes = plt.subplots(1, 2, figsize=(8.5, 3), sharey=True)
titles = ["The prior fits: ten random arms", "The prior is wrong: means near 40"]
for ax, title, result in zip(axes, titles, [near, far], strict=True):
    eb.plots.dots(ax, {label: regret[:, -1] for label, regret in result.regret.items()})
    ax.axhline(2.5, color="0.6", linestyle=":")
    ax.set(title=title, xlabel=f"regret at step {HORIZON} (mean, 95% interval)", xlim=(0, None))
for row, name in [(1, "confident"), (3.5, "cautious")]:
    axes[1].text(1.02, row, name, transform=axes[1].get_yaxis_transform(), rotation=90, va="center")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 2b.4.** The regret of five policies when the prior fits (left) and when it is wrong (right);
# note the different scales. When the prior fits, the three Bayesian policies lose under 20 and the two
# versions of IDS-UCB lose over 80. When it is wrong, the three confident policies each lose about 600,
# and the two cautious ones lose far less.

# %% [markdown]
# When the prior fits, the Bayesian policies have less than a quarter of IDS-UCB's regret. They act on
# what is likely, while IDS-UCB allows for every value in its confidence ellipsoid.
#
# When the prior is wrong, all three confident policies fail in the same way. The first reward, near 40,
# is far above anything that they think another arm could give. So they never try another. We can check
# this: a policy that keeps to its first arm has a final regret of exactly `HORIZON` times its first
# step's.

# %%
confident = [far.regret[label] for label in list(policies)[:3]]  # each is (run, step)
stuck = [np.isclose(regret[:, -1], HORIZON * regret[:, 0]) for regret in confident]
eb.course.report("on the second problem, no confident policy improves on its first arm", stuck)

# %% [markdown]
# The regret of these three policies grows linearly, and differs only by the luck of that first arm. No
# theorem is broken, because each one's assumption was false. The parameter did not come from the prior,
# and it was far longer than $B=10$.
#
# Both cautious policies avoid this trap, and the Bayesian one does better on both problems. That is an
# observation, and not a guarantee. The regret bound (2b.5) is an average over the prior, and does not
# promise a low regret on any particular problem. A frequentist regret bound holds for every $\theta^\ast$
# within its norm bound, and that assurance is what IDS-UCB's extra regret buys.
#
# ## Takeaways
#
# - Thompson sampling plays each arm with its posterior probability of being the best.
# - Bayesian IDS weighs an arm's expected gap against the information that it gives about the best arm. A
#   variance, easily estimated from posterior draws, can stand in for that information.
# - Its regret bound rests on two facts: its ratio is no worse than Thompson sampling's, and there is at
#   most $\log K$ to learn. That regret bound is an average over the prior.
# - A prior that is too narrow fails in the same way as a norm bound that is too small.
#
# ## Exercises

# %% [markdown]
# ### Exercise 2b.0 (derivation): two worlds
#
# Suppose that only two worlds are possible, and that they are equally likely. There are three arms, with
# these means and noise levels.
#
# | | Arm 0 | Arm 1 | Arm 2 |
# |:--|:-:|:-:|:-:|
# | mean in the first world | 1 | 0 | 0.5 |
# | mean in the second world | 0 | 1 | −0.5 |
# | noise level $\rho(a)$ | 1 | 1 | 0.1 |
#
# You need no features here. The shift in equation (2b.3) is the arm's mean in one world, minus its average
# over both worlds. Find each arm's gap estimate (2b.1), its variance $V_t(a)$, and its information
# ratio with the gain $V_t(a)/\rho(a)^2$. Which arm has the lowest ratio? How often would Thompson
# sampling play that arm?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 2b.1 (derivation): a safe arm and a doubtful one
#
# A safe arm is known to have mean 0. A doubtful arm has the mean $Z$, whose posterior is $N(-s,1)$ for
# some $s\gt0$. So the doubtful arm is probably the worse of the two.
#
# 1. Find both gap estimates in terms of $s$ and $g=\mathbb E\max(Z,0)$.
# 2. Use equation [(2.9)](02_ids_review.ipynb#Finding-the-best-distribution), chapter 2's best weight for a pair of arms, to find how often Bayesian IDS plays
#    the doubtful arm. Does the size of that arm's gain matter?
# 3. Compare your answer with Thompson sampling when $s=2$. In that case $g=0.0085$ and
#    $\mathbb P(Z\gt0)=0.023$.
#
# <details><summary>Hint</summary>
#
# The best arm's mean is $\max(Z,0)$. A pull of the safe arm can teach us nothing, so its gain is zero.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 2b.2 (code): the information itself
#
# Suppose that there are only a few possible worlds, each with a different best arm. World $j$ has
# probability `chances[j]`. In that world, our arm's reward is `centres[j]` plus $N(0,\rho^2)$ noise.
# Return the mutual information (2b.2) to within 1%, using natural logarithms.
#
# Then try two equally likely worlds with the centres $\pm1$, at several noise levels. When is the
# information close to $V/(2\rho^2)$, where $V$ is the variance of the centres?
#
# <details><summary>Hint</summary>
#
# Use the form $h(Y)-h(Y\mid A^\ast)$. Given the world, the reward is Gaussian, so the second term has a
# formula. For the first term, the reward's density is a weighted sum of Gaussian densities. Integrate
# numerically, on a fine grid that reaches several times $\rho$ beyond the lowest and highest centres.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_information(chances: Array, centres: Array, rho: float) -> float:
    """The mutual information between the world and one reward. Both arrays are (worlds,)."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 2b.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_2b_2(information: Callable) -> None:
    cases = [  # chances, centres, ρ, the information, and what equal chances would give
        ([0.5, 0.5], [-1, 1], 1.0, 0.33683, 0.33683),
        ([0.2, 0.3, 0.5], [-3, 0, 4], 0.2, 1.02965, 1.09861),
        ([0.8, 0.2], [10, 12], 2.0, 0.0737, 0.11142),
    ]
    for chances, centres, rho, right, if_equal in cases:
        got = information(np.array(chances), np.array(centres, float), rho)
        spread = np.cov(centres, aweights=chances, ddof=0)
        slips = {
            "did you use bits, not natural logarithms?": right / np.log(2),
            "did you subtract the noise's entropy?": right + np.log(2 * np.pi * np.e * rho**2) / 2,
            "is ρ in the noise's entropy?": right + np.log(rho),
            "the noise's variance is ρ², not ρ": right + np.log(rho) / 2,
            "the reward is a mixture, not one Gaussian": np.log1p(spread / rho**2) / 2,
            "the noise's entropy has 2πe in it, not 2π": right + 0.5,
            "subtract the noise's entropy from the reward's, not the reverse": -right,
            "weight each world's density by its chance": if_equal,
            "that is V/(2ρ²), which only approximates the information": spread / (2 * rho**2),
            "that is the best arm's entropy before the pull": -np.dot(chances, np.log(chances)),
        }
        name = f"the information for the centres {centres} and ρ = {rho}"
        eb.course.expect(name, got, right, rtol=0.01, slips=slips)


check_2b_2(my_information)

# %% [markdown]
# ### Exercise 2b.3 (experiment): an arm that is never best
#
# Three arms have one feature each: $1$, $-1$ and $0.5$. The first two have noise level 5. The third is a
# pilot, like the one on chapter 2's farm, and its noise level is `pilot_noise`. In each run,
# $\theta^\ast$ is a single number drawn from the prior $N(0,5)$.
#
# 1. Predict how often Thompson sampling will play the pilot. Above what noise level will Bayesian IDS
#    stop playing it?
# 2. Write a function that runs `eb.LinTS` and `eb.BayesianIDS` on this problem, both with the true prior.
#    Keep the arms in the order above, and label the policies as you like. Draw the problems with an
#    `eb.Scenario`, and return the result of `eb.simulate`.
# 3. Test your predictions over 100 steps, with the pilot's noise level at 0.5 and at 3. To count the
#    pilots, pass `record="arms"` as in chapter 2.
#
# <details><summary>Hint</summary>
#
# With one feature, $V_t(a)$ in equation (2b.3) is $\phi(a)^2$ times a number that is the same for all
# arms. So compare $\phi(a)^2/\rho(a)^2$ between the arms.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_race(pilot_noise: float, horizon: int, repeats: int) -> eb.Result:
    """Thompson sampling and Bayesian IDS on the three arms, of which the pilot is arm 2."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 2b.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_2b_3(race: Callable) -> None:
    result, require, expect = race(0.7, 2, 300), eb.course.require, eb.course.expect
    require(isinstance(result, eb.Result), "return what `eb.simulate` returns")
    kinds = {type(policy) for policy in result.policies.values()}
    require(kinds == {eb.LinTS, eb.BayesianIDS}, "run `eb.LinTS` and `eb.BayesianIDS`")
    wrong_gammas = {
        "γ is one over the prior's variance": 5,
        "γ is one over the prior's variance, not its standard deviation": 1 / np.sqrt(5),
        "the prior's variance is 5, not 25": 1 / 25,
    }
    for label, policy in result.policies.items():
        runs, steps = result.regret[label].shape
        require(steps == 2, "pass on `horizon`")
        require(runs == 300, "pass on `repeats`")
        expect("γ", policy.gamma, 0.2, slips=wrong_gammas)
    expect("arm {}'s feature", result.bandit().features.ravel(), [1, -1, 0.5])
    noise = result.bandit().noise_sd
    slips = {"`eb.Bandit` takes standard deviations, not variances": [25, 25]}
    expect("arm {}'s noise level", noise[:2], [5, 5], slips=slips)
    require(np.isclose(noise[2], 0.7), "the pilot's noise level should be `pilot_noise`")
    square = np.mean([result.bandit(repeat).theta ** 2 for repeat in range(300)])
    varies = result.bandit(0).theta != result.bandit(1).theta
    require(varies, "θ* never changes: draw it from the `rng` of an `eb.Scenario`")
    slips = {
        "5 is its variance, not its standard deviation": 25,
        "you drew it from N(0, 1), in place of N(0, 5)": 1,
        "its variance is 1/γ = 5, not γ": 0.2,
    }
    expect("the mean square of θ*", square, 5, rtol=0.4, slips=slips)


check_2b_3(my_race)

# %% [markdown]
# ## Notes and further reading
#
# - [Russo and Van Roy (2018)](https://arxiv.org/abs/1403.5556) introduce IDS. Read their paper for
#   examples in which UCB and Thompson sampling fall far behind it. Our published numbers come from its
#   preprint of July 2014, and other versions may differ.
# - [Russo and Van Roy (2016)](https://arxiv.org/abs/1403.5341) give a regret bound for Thompson sampling
#   in terms of the entropy of the best arm. Chapter 36 of
#   [Lattimore and Szepesvári](https://tor-lattimore.com/downloads/book/book.pdf) gives a textbook
#   account.
# - The [tutorial by Russo and others](https://arxiv.org/abs/1707.02038) teaches Thompson sampling by
#   example. For its frequentist regret in linear bandits, read
#   [Abeille and Lazaric](https://arxiv.org/abs/1611.06534).
# - [Kirschner and Krause](https://proceedings.mlr.press/v75/kirschner18a.html) replace the prior by a
#   confidence ellipsoid, as chapter 2 did. [Suder and Laber](https://arxiv.org/abs/2503.05098) then learn
#   that ellipsoid's norm bound from the data.
#
# We return to the frequentist setting in [chapter 3](03_mis_set_bound.ipynb), which measures what a wrong
# norm bound costs.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code of each solution is folded, and its output is shown.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2b.0</summary>
#
# The best arm has mean 1 in both worlds. So each gap estimate is 1 minus the arm's average mean. Each
# arm's mean lies 0.5 above its average in one world and 0.5 below it in the other, so every arm has
# $V_t(a)=0.5^2=0.25$.
#
# | Arm | Gap estimate | Gain $V_t(a)/\rho(a)^2$ | Ratio |
# |:-:|:-:|:-:|:-:|
# | 0 or 1 | $1-0.5=0.5$ | $0.25/1^2=0.25$ | $0.5^2/0.25=1$ |
# | 2 | $1-0=1$ | $0.25/0.1^2=25$ | $1^2/25=0.04$ |
#
# Arm 2 has by far the lowest ratio, since one pull of it would all but reveal the world. It is best in
# neither world, so Thompson sampling never plays it.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2b.1</summary>
#
# 1. The best arm's mean is $\max(Z,0)$, whose expectation is $g$. Subtracting each arm's expected mean
#    gives the gap estimates: $g$ for the safe arm, and $g+s$ for the doubtful one.
# 2. In equation [(2.9)](02_ids_review.ipynb#Finding-the-best-distribution), the safe arm has $\hat\Delta=g$ and $I=0$, and the doubtful arm has
#    $\hat\Delta'=g+s$. The equation's second term is zero, which leaves $p^\ast=\min(g/s,1)$. The
#    doubtful arm's gain has dropped out, so its size does not matter.
# 3. At $s=2$, IDS plays the doubtful arm with probability $0.0085/2$, or 0.4%. Thompson sampling plays it
#    with probability 2.3%, which is five times as often.
#
# Thompson sampling counts only the chance that the doubtful arm is better. IDS also counts how little
# that arm would win if it were, and how much a try is likely to cost. This is usually wise, but it may
# make IDS slow to correct itself when the doubtful arm really is the best.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2b.2</summary>
#
# We use the form $h(Y)-h(Y\mid A^\ast)$. The reward's density $q$ is a weighted sum of Gaussian
# densities, and we find $h(Y)$ by summing $-q\log q$ on a grid. Given the world, only the noise is left,
# so $h(Y\mid A^\ast)=\frac12\log(2\pi e\rho^2)$.
#
# The information is close to $V/(2\rho^2)$ when the noise level is large compared with the spread of the
# centres. As the noise level falls, the two part company. The information can never exceed the entropy of
# the best arm, here $\log2=0.693$, while $V/(2\rho^2)$ tends to infinity. So our variance-based gain
# overrates a very quiet arm.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 2b.2, in code.
def solved_information(chances: Array, centres: Array, rho: float) -> float:
    y, step = np.linspace(centres.min() - 8 * rho, centres.max() + 8 * rho, 4001, retstep=True)
    bumps = np.exp(-(((y[:, None] - centres) / rho) ** 2) / 2) / (rho * np.sqrt(2 * np.pi))
    density = np.maximum(bumps @ chances, 1e-300)
    return -step * density @ np.log(density) - np.log(2 * np.pi * np.e * rho**2) / 2


print("Solution 2b.2: two equally likely worlds, with centres ±1")
for noise in (5, 2, 1, 0.2):
    exact = solved_information(np.array([0.5, 0.5]), np.array([-1.0, 1.0]), noise)
    print(f"  ρ = {noise:3}: information {exact:.3f}, V/(2ρ²) {0.5 / noise**2:6.3f}")
check_2b_2(solved_information)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 2b.3</summary>
#
# The three means are $\theta^\ast$, $-\theta^\ast$ and $\theta^\ast/2$, so the pilot's mean always lies
# between the other two. It is never the best arm, and Thompson sampling never plays it, whatever its
# noise level.
#
# For the same reason, one of the other arms always has a gap estimate at least as small as the pilot's.
# So IDS has a use for the pilot only if its gain is the highest. With one feature, an arm's gain is
# proportional to $\phi(a)^2/\rho(a)^2$. That is $1/25$ for the first two arms, and $0.25/\rho^2$ for a
# pilot with noise level $\rho$. The pilot's gain is the highest just when $\rho\lt2.5$.
#
# With a quiet pilot, IDS has about a seventh of Thompson sampling's regret. With the noise level at 3, it
# ignores the pilot. The other two arms teach equally, so IDS simply plays the greedy arm, the one with
# the higher estimate. That still beats Thompson sampling, whose pulls of the other arm cost more and
# teach nothing extra.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 2b.3, in code.
def solved_race(pilot_noise: float, horizon: int, repeats: int) -> eb.Result:
    def draw(rng: np.random.Generator) -> eb.Bandit:
        return eb.Bandit([[1], [-1], [0.5]], rng.normal(0, np.sqrt(5), 1), [5, 5, pilot_noise])

    sizes = {"horizon": horizon, "repeats": repeats, "seed": SEED}
    return eb.simulate(eb.Scenario(draw), bayesians(0.2), record=["arms", "rewards"], **sizes)


print("Solution 2b.3: means over 100 steps, ± one standard error")
races = {noise: solved_race(noise, 100, REPEATS) for noise in (0.5, 3)}
for noise, race in races.items():
    for label, (mean, se, _, _) in race.summary().iterrows():
        pilots, error, _, _ = eb.mean_interval(np.sum(race.trace[label]["arms"] == 2, axis=1))
        print(f"  noise {noise:3}, {label:16}: regret {mean:4.1f} ± {se:.1f},", end=" ")
        print(f"pilots {pilots:.1f} ± {error:.1f}")
check_2b_3(solved_race)
