# %% [markdown]
# # 1. Linear bandits
#
# A grower has four fertiliser recipes and 500 trays of seedlings to raise, one after another. The
# only way to find the best recipe is to use them, and every tray given to a poor one is crop lost.
# Which recipe should the next tray get?
#
# This is a *bandit problem*. She must balance **exploitation**, using what looks best, against
# **exploration**, trying what she knows little about. This chapter builds the classic answer, called
# UCB, on which the rest of the course rests. We go in four stages.
#
# 1. We treat the recipes as unrelated, and find UCB's idea with nothing more than averages.
# 2. We use what the recipes have in common, so that each tray teaches us about all of them.
# 3. We draw an ellipse that says how wrong our estimate may be, and let it choose the recipes.
# 4. We prove that the crop lost in this way grows much more slowly than the number of trays.
#
# This covers the paper's Section 3, and the confidence ellipsoid and UCB of its Section 4.
# You need linear algebra, and probability as far as conditional expectation, but nothing about
# bandits. The prose describes the default settings below, and each setting is explained where we
# first use it. The symbols are collected in the [table of notation](../docs/notation.md).

# %% tags=["hide-input"]
# Import the libraries. `eb` is the course's own, and `Array` means a NumPy array.
from collections.abc import Callable

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import binomtest

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # runs of each simulation
HORIZON = 500  # steps in a run
GAMMA = 0.2  # the ridge penalty γ
DELTA = 0.001  # the failure probability δ
B = 2.5  # the norm bound: our upper bound on the length of θ*, which here is exact

# %% [markdown]
# ## Four unrelated arms
#
# The choices in a bandit problem are called **arms**, after the levers of slot machines, and to choose
# one is to *pull* or *play* it. We write $K$ for the number of arms. The grower has $K=4$, which we
# number from 0 to 3, as Python does.
#
# A pull gives a **reward**, here the tray's extra yield over her usual recipe. The reward of arm $a$
# is its **mean** $m(a)$, which she does not know, plus random noise. For the moment the noise is
# Gaussian, independent from tray to tray, with a standard deviation $\rho(a)$ that we call the arm's **noise level**. We assume that she
# knows the noise levels, and we call an arm *quiet* if its noise level is low.
#
# The **best arm** $a^\ast$ is the one with the highest mean. An arm's **gap**,
# $\Delta(a)=m(a^\ast)-m(a)$, is what one pull of it loses on average, compared with the best arm.
# Since we are simulating, we can look at the means and gaps that are hidden from her.

# %%
bandit = eb.small_example()  # the running example of this chapter
means, rho = bandit.means, bandit.noise_sd
true_gaps = means.max() - means

print("arm  mean  gap  noise level")
for a in range(4):
    print(f"{a:3}  {means[a]:4.1f}  {true_gaps[a]:3.1f}  {rho[a]:11.1f}")

# %% [markdown]
# Arm 1 is the best arm, but it is also the noisiest. Arm 0 is the runner-up, and arm 2 is the quietest.
#
# ### An average, and an interval around it
#
# Suppose that the grower begins by giving each recipe to three trays. Her natural estimate of an
# arm's mean is the *sample mean* $\bar Y(a)$, the average of that arm's rewards.

# %%
rng = np.random.default_rng(SEED)
twelve = np.tile([0, 1, 2, 3], 3)  # the arms pulled: 0, 1, 2, 3, 0, 1, ...
harvest = rng.normal(means[twelve], rho[twelve])  # their twelve rewards
averages = harvest.reshape(3, 4).mean(axis=0)

print("arm 1's rewards:", harvest[twelve == 1].round(2))
print("each arm's average:", averages.round(2))

# %% [markdown]
# Arm 1's average is 2.15, while its true mean is 2.5. Before she acts on an average, she needs to know
# how far off it may be. After $N(a)$ pulls, the average has the standard error
#
# $$
# w(a)=\frac{\rho(a)}{\sqrt{N(a)}}.
# $$
#
# We call this the arm's **width**. For arm 1 it is $1/\sqrt3=0.58$, and for the quiet arm 2 it is
# $0.2/\sqrt3=0.12$.
#
# An error of one width is common, but an error of many widths is very rare. Let $\sqrt\beta$ be the
# number of widths that we allow for. (It is written as a square root because $\beta$ has the simpler
# formula.) The standard inequality for the tails of a Gaussian says that
#
# $$
# \mathbb P\left(\lvert\bar Y(a)-m(a)\rvert\gt\sqrt\beta\cdot w(a)\right)\le2e^{-\beta/2}.
# $$
#
# We choose a small **failure probability** $\delta$, and make the right side equal to it by taking
# $\beta=2\log(2/\delta)$. (All our logarithms are natural.) Then, with probability at least $1-\delta$,
# the arm's mean lies in the **confidence interval**
#
# $$
# \bar Y(a)\pm\sqrt\beta\cdot w(a).
# $$
#
# The two ends of the interval are the arm's **lower** and **upper confidence bounds**. With
# $\delta=0.001$ we get $\sqrt\beta=3.90$. Three sizes are in play here, and the course gives each its
# own name.
#
# | Name | What it is | For arm 1 |
# |:--|:--|:--|
# | **width** | the standard error, $w(a)$ | 0.58 |
# | **margin** | the distance from the estimate to either end, $\sqrt\beta\cdot w(a)$ | 2.25 |
# | **length** of the interval | the distance from end to end, $2\sqrt\beta\cdot w(a)$ | 4.50 |

# %%
plain_widths = rho / np.sqrt(3)
plain_margins = np.sqrt(2 * np.log(2 / DELTA)) * plain_widths
plain_lower = averages - plain_margins
plain_upper = averages + plain_margins

print("widths ", plain_widths.round(2))
print("margins", plain_margins.round(2))
print("lower confidence bounds", plain_lower.round(2))
print("upper confidence bounds", plain_upper.round(2))

# %% [markdown]
# Figure 1.1 puts the four intervals side by side. Before reading on, decide which arm you would pull next.

# %% tags=["hide-input"]
# Draw each arm's rewards, average and interval.
fig, ax = plt.subplots(figsize=(7.5, 3.6))
ax.plot(twelve - 0.13, harvest, "x", color="0.4", label="one reward")
ax.errorbar(range(4), averages, plain_margins, fmt="o", capsize=5, label="average and interval")
ax.plot(np.arange(4) + 0.13, means, "k*", markersize=10, label="true mean (hidden)")
for a, top in enumerate(plain_upper):
    ax.annotate(f"{top:.2f}", (a, top), (0, 4), textcoords="offset points", ha="center")
ax.set_xticks(range(4), [f"arm {a}" for a in range(4)])
ax.set(xlim=(-0.5, 3.5), ymargin=0.1, ylabel="reward", title="Three pulls of each arm")
ax.legend(loc="upper right")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.1.** Each arm's three rewards, their average and its confidence interval, with the upper
# confidence bound written on top. Every interval contains its arm's true mean. The noisy arm 1 has the
# longest interval, and it reaches highest, to 4.41.

# %% [markdown]
# ### UCB's idea: play the arm that could be best
#
# The **upper confidence bound** rule, or **UCB**, plays the arm whose interval reaches highest. It acts
# as if each arm were as good as the data allow, which is called *optimism in the face of uncertainty*.
# Here it plays arm 1, whose upper confidence bound of 4.41 is the highest of the four.
#
# An arm can have a high upper confidence bound for two reasons, and either is a good reason to pull it.
#
# - Its average is high. Then the arm is probably good, and pulling it is exploitation.
# - Its margin is large. Then we know little about the arm, and pulling it is exploration.
#
# Suppose that arm 1 had been unlucky, and had averaged only 1.2. A grower who trusted the averages would
# drop it for arm 0, and might never discover her mistake. But arm 1's upper confidence bound would be
# $1.2+2.25=3.45$, still above arm 0's 2.94, so UCB would try it again.
#
# Optimism also corrects itself when an arm really is poor. Each pull shortens that arm's interval, until
# its upper confidence bound sinks below that of a better arm. UCB then leaves the poor arm alone.
#
# **So far.** We estimate each arm's mean, add a margin for what we do not know, and play the highest
# total. That is the whole idea of UCB, and it will not change. But our intervals have two faults.
#
# 1. **They share nothing.** Each arm learns only from its own pulls. With a thousand recipes and 500
#    trays, the grower could not even try each recipe once.
# 2. **They are valid for one look at one arm**, after a number of pulls that was fixed in advance. UCB looks
#    at every arm at every step, and lets the rewards decide how often each is pulled.
#
# The linear model mends the first fault, and a confidence ellipsoid will mend the second.
#
# ## The linear model
#
# The recipes are not really unrelated, because they are mixtures of the same two nutrients. Describe each
# arm $a$ by a known **feature vector** $\phi(a)$, with $d$ entries. Here $d=2$, and the entries say how
# much more nitrogen and phosphate the recipe has than her usual one.
#
# A **linear bandit** assumes that each feature has a fixed worth per unit, the same in every arm. These
# $d$ unknown worths make up the **parameter** $\theta^\ast$. (Chapter 0 called them weights, but we shall need that
# word for something else.) An arm's mean is then the inner product
# $m(a)=\langle\phi(a),\theta^\ast\rangle=\phi(a)^\top\theta^\ast$.

# %%
phi, theta_star = bandit.features, bandit.theta  # phi has a row for each arm

print("θ* =", theta_star)
for a in range(4):
    print(f"arm {a}: features ({phi[a, 0]:4.1f}, {phi[a, 1]:.1f}), mean {phi[a] @ theta_star:.1f}")

# %% [markdown]
# For example, arm 1 has the features $(0.8,0.6)$ and $\theta^\ast=(2,1.5)$, so its mean is
# $0.8\times2+0.6\times1.5=2.5$. We write $\theta_1$ for a parameter's first entry, the worth of nitrogen, and
# $\theta_2$ for its second, the worth of phosphate. With two features we can draw the whole problem, as in Figure 1.2.

# %% tags=["hide-input"]
# Draw the arms' features and the parameter.
fig, ax = plt.subplots(figsize=(6, 3.7))
eb.plots.arrows(ax, phi, color="C0")
ax.plot(*theta_star, "k*", markersize=12)
ax.annotate("θ* (unknown)", theta_star, (-10, -3), textcoords="offset points", ha="right")
ax.set(xlim=(-1.1, 2.3), ylim=(-0.3, 1.8), aspect="equal", xlabel="nitrogen", ylabel="phosphate")
ax.set_title("The four feature vectors, and the parameter")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.2.** The four arms as arrows of length one, and the unknown parameter θ* as a star. The more
# nearly an arrow points towards θ*, the higher that arm's mean. Arm 1 points straight at θ* and is the
# best arm, while arm 3 is at right angles to θ* and has mean zero.

# %% [markdown]
# The experiment runs in **steps** $t=1,2,\dots,T$, and the number of steps $T$ is called the
# **horizon**. At step $t$ we pull an arm $A_t$ and see the reward
#
# $$
# Y_t=\langle\phi(A_t),\theta^\ast\rangle+\eta_t, \tag{1.1}
# $$
#
# where $\eta_t$ is the noise. All arms share $\theta^\ast$, so a pull of one arm teaches us about the
# others. Arm 0 measures the worth of nitrogen, and arm 2 measures the worth of phosphate. Together
# they tell us the means of arms 1 and 3, even if we never pull those two.
#
# **Unrelated arms are a special case.** Take $d=K$, and let $\phi(a)=e_a$, the vector with a 1 in place
# $a$ and zeros elsewhere. Then arm $a$'s mean is simply entry $a$ of $\theta^\ast$, and no arm says anything
# about another. We shall test each new formula on this case, where it should give back the averages and
# widths that we already know.
#
# ### The noise
#
# Our noise is **heteroskedastic**, which means that its level $\rho(a)$ differs from arm to arm. You may
# go on thinking of it as Gaussian, but the theory needs less. It needs only **subgaussian** noise, whose
# tails are no heavier than a Gaussian's. The exact condition is that
#
# $$
# \mathbb E\left[e^{q\eta_t}\mid\text{the past},A_t\right]\le e^{q^2\rho(A_t)^2/2}
# \quad\text{for every real number }q. \tag{1.2}
# $$
#
# Gaussian noise with mean zero and standard deviation $\rho(A_t)$ satisfies inequality (1.2) with equality.
# For a large positive $q$, even a small chance of a large $\eta_t$ makes the left side huge. So the condition limits
# the upper tail, and negative values of $q$ limit the lower tail.
#
# The condition must hold whatever happened at earlier steps, and it forces the noise to have mean
# zero. Any noise that has mean zero and stays between $-\rho$ and $\rho$ satisfies it too, such as a fair toss
# of $\pm\rho$.
#
# <details><summary>How condition (1.2) gives Gaussian tails</summary>
#
# We want the tail inequality that gave us our first interval, for one noise term $\eta$ of level $\rho$.
# Markov's inequality says that a nonnegative variable exceeds a positive number with probability at most
# its mean divided by that number. We apply it to $e^{q\eta}$, for any $q\gt0$:
#
# $$
# \begin{aligned}
# \mathbb P\left(\eta\gt\sqrt\beta\rho\right)
# &=\mathbb P\left(e^{q\eta}\gt e^{q\sqrt\beta\rho}\right)&&\text{the exponential is increasing}\\
# &\le e^{-q\sqrt\beta\rho}\,\mathbb E\left[e^{q\eta}\right]&&\text{Markov's inequality}\\
# &\le e^{-q\sqrt\beta\rho+q^2\rho^2/2}&&\text{by (1.2)}\\
# &=e^{-\beta/2}&&\text{choosing }q=\sqrt\beta/\rho.
# \end{aligned}
# $$
#
# The lower tail is the same, so the two tails together have probability at most $2e^{-\beta/2}$. For
# $\sqrt\beta=3.90$ that is 0.001, as it was for Gaussian noise.
#
# </details>
#
# ### Keeping score
#
# A **policy** is a rule that picks $A_t$ from the arms and rewards so far. A **run** is one experiment
# of $T$ steps with that policy. We score a run by adding up the gaps of the arms that were pulled, and
# we call the total its **pseudo-regret**, $\mathcal{PR}_T$. The average over all possible runs is the
# **regret**, or *expected regret*, $\mathcal R_T$:
#
# $$
# \mathcal{PR}_T=\sum_{t=1}^T\Delta(A_t),\qquad \mathcal R_T=\mathbb E\left[\mathcal{PR}_T\right]. \tag{1.3}
# $$
#
# For example, one pull of each arm has the pseudo-regret $0.5+0+1+2.5=4$. The prefix "pseudo" warns that
# we count the arms' means, and not the noisy rewards that actually arrived. A lucky harvest from a
# poor recipe earns no credit. Even so, the pseudo-regret is random, because the noise affects which arms
# the policy goes on to choose.
#
# ## Weighted ridge regression
#
# With unrelated arms we estimated each mean by an average. Here we need one estimate of $\theta^\ast$ that
# uses the rewards of all the arms, and least squares is the natural tool. We adjust it in two ways.
#
# First, a reward from a quiet arm deserves more trust than a reward from a noisy arm. So we divide
# equation (1.1) by the noise level of the arm that was pulled:
#
# $$
# \frac{Y_t}{\rho(A_t)}=\langle x_t,\theta^\ast\rangle+\frac{\eta_t}{\rho(A_t)},
# \qquad\text{where}\quad x_a=\frac{\phi(a)}{\rho(a)}\quad\text{and}\quad x_t=x_{A_t}.
# $$
#
# After this division the noise has level one at every step. We call $x_a$ the arm's **weighted
# features**, and $x_t$ is short for those of the arm played at step $t$. A quiet arm has long weighted
# features: arm 2 has $(0,1)/0.2=(0,5)$, while arm 1 has only $(0.8,0.6)$.
#
# Second, in the first few steps many values of $\theta$ fit the rewards equally well. So we add
# $\gamma\lVert\theta\rVert^2$ to the squared errors, which favours short vectors and makes the answer
# unique. The small number $\gamma\gt0$ is the **ridge penalty**, and we use $\gamma=0.2$. At step $t$ we have
# seen the steps $s\lt t$, and our estimate is
#
# $$
# \hat\theta_t=\arg\min_\theta\ \sum_{s\lt t}\left(\frac{Y_s}{\rho(A_s)}-\langle x_s,\theta\rangle\right)^2+\gamma\lVert\theta\rVert^2 .
# $$
#
# At the minimum the gradient in $\theta$ is zero. With $I$ for the $d\times d$ identity matrix, this gives
#
# $$
# \begin{aligned}
# &-2\sum_{s\lt t}x_s\left(\frac{Y_s}{\rho(A_s)}-x_s^\top\theta\right)+2\gamma\theta=0&&\text{the gradient,}\\
# &\Big(\gamma I+\sum_{s\lt t}x_sx_s^\top\Big)\theta=\sum_{s\lt t}x_s\frac{Y_s}{\rho(A_s)}&&\text{collecting the terms in }\theta.
# \end{aligned}
# $$
#
# Call the matrix on the left $W_t$. Solving for $\theta$ gives the **weighted ridge estimate**,
#
# $$
# \begin{aligned}
# \hat\theta_t&=W_t^{-1}\sum_{s\lt t}\frac{\phi(A_s)Y_s}{\rho(A_s)^2},\\
# W_t&=\gamma I+\sum_{s\lt t}x_sx_s^\top=\gamma I+\sum_{s\lt t}\frac{\phi(A_s)\phi(A_s)^\top}{\rho(A_s)^2}.
# \end{aligned}
# \tag{1.4}
# $$
#
# The $d\times d$ matrix $W_t$ is the **design matrix**. It is also called the *Gram matrix* or *precision
# matrix*. (A regression course gives the name "design matrix" to the table $X$ whose rows are the $x_s$. Ours is
# $\gamma I+X^\top X$.) It starts at $W_1=\gamma I$, and each pull adds one term: $W_{t+1}=W_t+x_tx_t^\top$.


# %%
def ridge(features: Array, noise_sd: Array, rewards: Array) -> tuple[Array, Array]:
    """The estimate and the design matrix of (1.4). Each argument has one row for each pull."""
    x = features / noise_sd[:, None]  # the weighted features
    W = GAMMA * np.eye(x.shape[1]) + x.T @ x
    weighted_sum = x.T @ (rewards / noise_sd)
    return np.linalg.solve(W, weighted_sum), W


theta_hat, W = ridge(phi[twelve], rho[twelve], harvest)
print("estimate", theta_hat.round(2), " truth", theta_star)
print("design matrix", W.round(1), sep="\n")

# %% [markdown]
# The design matrix records how much we have measured in each direction. After the twelve pulls, its diagonal has
# 18.4 for nitrogen and 84.0 for phosphate. The quiet arm 2 supplied most of the second number, since each of
# its three pulls added $5^2=25$.
#
# **Test on unrelated arms.** With $\phi(a)=e_a$, a pull of arm $a$ adds $1/\rho(a)^2$ to diagonal entry $a$
# of $W_t$, and changes nothing else. So $W_t$ is diagonal, and after $N(a)$ pulls of arm $a$, equation (1.4) reads
#
# $$
# (W_t)_{aa}=\gamma+\frac{N(a)}{\rho(a)^2},\qquad
# (\hat\theta_t)_a=\frac{N(a)}{N(a)+\gamma\rho(a)^2}\,\bar Y(a).
# $$
#
# Apart from the small $\gamma$, the design matrix counts the pulls, with each weighted by $1/\rho(a)^2$.
# The estimate is the sample mean, shrunk a little towards zero. For arm 1's three pulls, the shrinking
# factor would be $3/3.2$.
#
# Equation (1.4) gives each pull the **weight** $1/\rho(A_s)^2$. Do these weights matter? To find out, we
# repeat the twelve pulls 1,000 times. We fit each harvest once with
# the weights, and once as if every arm had noise level 1.

# %% tags=["hide-input"]
# Draw the two clouds of estimates.
harvests = rng.normal(means[twelve], rho[twelve], (5 * REPEATS, 12))
clouds = {
    name: np.array([ridge(phi[twelve], noise_sd, rewards)[0] for rewards in harvests])
    for name, noise_sd in [("unweighted", np.ones(12)), ("weighted", rho[twelve])]
}
fig, axes = plt.subplots(1, 2, figsize=(8.5, 3.6), sharex=True, sharey=True)
for ax, (name, cloud) in zip(axes, clouds.items(), strict=True):
    ax.plot(*cloud.T, ".", markersize=3, alpha=0.5, label="one estimate")
    ax.plot(*theta_star, "k*", markersize=12, label="truth θ*")
    ax.set(title=name.capitalize(), xlabel="θ₁ (nitrogen)", ylabel="θ₂ (phosphate)", aspect="equal")
    mean, se, _, _ = eb.mean_interval(np.sum((cloud - theta_star) ** 2, axis=1))
    print(f"{name:>10}: mean squared error {mean:.3f} (standard error {se:.3f})")
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.3.** Estimates of θ* from 1,000 harvests of twelve trays, fitted without weights (left) and
# with them (right). Both clouds surround the truth, but the weighted cloud is much thinner in θ₂, the
# worth of phosphate.

# %% [markdown]
# The weights roughly halve the mean squared error, from 0.121 to 0.064. The quiet arm 2 measures
# phosphate very precisely, and the unweighted fit wastes that precision by trusting the noisy arms just as much.
#
# ## Is an estimate enough?
#
# Since the arms share their information, perhaps we can do without intervals. The **greedy** policy
# pulls each arm once, and from then on plays the **greedy arm**, the one with the highest estimated mean.
# Every policy in this course has a loop like this one: estimate, choose, observe.


# %%
def greedy(features: Array, noise_sd: Array, pull: Callable, horizon: int) -> list[int]:
    """The arms played in one run. `pull(arm)` gives a reward."""
    arms, rewards = [], []
    for t in range(horizon):
        theta_hat, _ = ridge(features[arms], noise_sd[arms], np.array(rewards))
        greedy_arm = int(np.argmax(features @ theta_hat))
        arm = t if t < len(features) else greedy_arm  # an opening round tries each arm once
        arms.append(arm)
        rewards.append(pull(arm))
    return arms


def grow_a_tray(arm: int) -> float:
    return rng.normal(means[arm], rho[arm])


print(greedy(phi, rho, grow_a_tray, horizon=20))

# %% [markdown]
# After its opening round, greedy goes straight to arm 1. Was that luck? We try 200 runs on the running
# example, and 200 on a poorer soil that we chose to be harder. There $\theta^\ast=(0.5,0.5)$, so arm 1 is
# still best, but it leads arms 0 and 2 by only 0.2. We call a run *stuck* if it never pulls the best arm in
# its second half.
#
# Figure 1.4 shows every run. The average of the runs estimates the regret, and the shaded band around it is a 95%
# confidence interval for that estimate at each step.


# %% tags=["hide-input"]
# Run greedy many times on each soil, and draw the runs.
class Greedy(eb.Policy):
    """The same rule, in the form that the library's simulator needs."""

    gamma = GAMMA

    def choose(self, state: eb.State, rng: object) -> eb.Choice:
        best = eb.first_max(state.means, scale=1)  # argmax, with near ties going to the first arm
        return eb.Choice(np.full_like(best, state.t - 1) if state.t <= len(phi) else best)


def describe(label: str, regret: Array) -> None:
    mean, se, _, _ = eb.mean_interval(regret[:, -1])
    stuck = np.all(np.diff(regret[:, HORIZON // 2 :]) > 0, axis=1).sum()
    print(f"{label:>23}: regret {mean:4.1f} (standard error {se:.1f}), {stuck} runs stuck")


soils = {"running example": bandit, "poor soil": eb.Bandit(phi, [0.5, 0.5], rho)}
sizes = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED}
steps, greedy_regret = np.arange(1, HORIZON + 1), {}
greedy_look = eb.plots.style("greedy") | {"marker": "o", "markevery": 0.1, "markersize": 5}
fig, axes = plt.subplots(1, 2, figsize=(8.5, 3.5), sharey=True)
for ax, (name, soil) in zip(axes, soils.items(), strict=True):
    regret = greedy_regret[name] = eb.simulate(soil, {"greedy": Greedy()}, **sizes).regret["greedy"]
    single = ax.plot(steps, regret.T, color="0.75", linewidth=0.6)
    single[0].set_label("single runs (many coincide)")
    eb.plots.band(ax, regret, linewidth=2, label="their mean, with its 95% band", **greedy_look)
    ax.set(xlabel="step $t$", title=f"Greedy: {name}")
    describe(name, regret)
axes[0].set_ylabel("pseudo-regret")
axes[0].legend(loc="upper left")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.4.** The pseudo-regret of 200 greedy runs (pale lines) and their mean (with dots), on each
# soil. On the running example, every run is flat after the opening round. On poor soil the runs split: some
# stay flat, while the stuck ones climb in straight lines, mostly to about 100.

# %% [markdown]
# On the running example greedy does very well. Its opening round costs 4, and in all these runs it
# then plays the best arm every time. (Without that round it would stay with arm 0, the first that it tries.)
#
# On poor soil, 79 of the 200 runs are stuck. Most of them underrate nitrogen after an unlucky start, and
# settle on arm 2. Arm 2 has no nitrogen, so its rewards can never correct that mistake. Such a run loses
# 0.2 at every step, and its pseudo-regret grows in proportion to $T$. This is called **linear regret**.
#
# We want **sublinear regret** on every soil, which means that the loss per step, $\mathcal R_T/T$, tends to
# zero. Greedy fails because it has no sense of how wrong its estimate may be. So we do need intervals.
#
# ## A confidence ellipsoid
#
# For one unknown mean, we put an interval around the estimate. For an unknown vector, we want a region
# around $\hat\theta_t$ that very probably contains $\theta^\ast$. Like the weighted cloud in Figure 1.3, the region
# should be thin in the directions that we have measured well. Figure 1.5 shows the region that we are
# about to construct.

# %% tags=["hide-input"]
# Draw the ellipse and two of its shadows. The library does the sums that we derive below.
ucb, state = eb.UCB(B, gamma=GAMMA, delta=DELTA), eb.State.start(phi, rho, GAMMA)
for arm, reward in zip(twelve, harvest, strict=True):
    state = state.observe(arm, reward)


def draw_ellipse(ax: Axes, state: eb.State) -> None:
    eb.plots.confidence_set(ax, state.theta, ucb.radius(state) * state.root, theta_star)


fig, ax = plt.subplots(figsize=(7.5, 3.9))
draw_ellipse(ax, state)
for a, colour in [(0, "C1"), (2, "C2")]:
    ends = np.outer(np.transpose(ucb.intervals(state))[a], phi[a])
    ax.plot(*ends.T, color=colour, linewidth=4, solid_capstyle="butt", label=f"arm {a}'s interval")
    for end in ends:
        ax.axline(end, end + phi[2 - a], color=colour, linestyle=":")
ax.set(title="After three pulls of each arm", xlabel="θ₁ (nitrogen)", ylabel="θ₂ (phosphate)")
ax.margins(0.1)
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.5.** The confidence ellipse after the twelve pulls, which is centred on the estimate and contains
# the truth θ*. Arm 0 has the features (1, 0), so its mean is θ₁, and the ellipse's shadow on the horizontal axis is
# an interval for that mean. The shadow on the vertical axis is a shorter interval for arm 2, whose features are (0, 1).

# %% [markdown]
# ### Measuring an error with the design matrix
#
# For one arm we asked how many widths the error amounts to. For a vector of errors, the design matrix
# lets us ask the same question. For any vector $u$ and positive definite matrix $W$, define the
# **$W$-norm**
#
# $$
# \lVert u\rVert_W=\sqrt{u^\top Wu}.
# $$
#
# To see why this is the right measure, take unrelated arms and ignore $\gamma$. Then $W_t$ is diagonal, with
# the entries $N(a)/\rho(a)^2=1/w(a)^2$, and so
#
# $$
# \lVert\theta^\ast-\hat\theta_t\rVert_{W_t}^2=\sum_a\left(\frac{m(a)-\bar Y(a)}{w(a)}\right)^2.
# $$
#
# Each arm's error is counted in its own widths. In general, the $W_t$-norm counts the error in standard
# errors, so an error in a well-measured direction counts for more.
#
# Our region consists of all $\theta$ with $\lVert\theta-\hat\theta_t\rVert_{W_t}\le\sqrt\beta$. This set is an
# **ellipsoid**, or an ellipse when $d=2$, and we call $\sqrt\beta$ its **radius**. Its axes are the
# eigenvectors of $W_t$. Along an eigenvector with eigenvalue $\lambda$, it extends $\sqrt\beta/\sqrt\lambda$ from its
# centre, so a large eigenvalue means a short axis.
#
# ### How large must the radius be?
#
# Suppose that the arms were fixed in advance, the noise were Gaussian and $\gamma$ were negligible. Then
# the squared $W_t$-norm of the error would be a sum of $d$ squared standard Gaussians. We could look up
# $\beta$ in a table of the $\chi^2$ distribution, as a first course in regression does.
#
# But a policy picks its arms in the light of past noise, and it consults the ellipsoid at every step. The
# next result allows for both, and also for the *bias* that the ridge penalty causes by shrinking the estimate
# towards zero. That bias is greater when $\theta^\ast$ is long. So we must supply a **norm bound** $B$, a number that is at least the true length
# $B^\ast=\lVert\theta^\ast\rVert$.
#
# Our theorems carry their numbers from Suder and Laber's paper, which this course follows. That is why
# Theorem 2 comes first, and [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) waits until the next chapter.
#
# **Theorem 2 (the confidence ellipsoid).** Assume the linear model (1.1), with subgaussian noise (1.2). Choose a
# norm bound $B\ge B^\ast$ and a failure probability $0\lt\delta\lt1$, and define the radius
#
# $$
# \sqrt{\beta_t(B)}=\underbrace{\sqrt{2\log\frac1\delta+\log\frac{\det W_t}{\det W_1}}}_{\text{noise term}}
# +\underbrace{\sqrt\gamma B}_{\text{bias term}}. \tag{1.5}
# $$
#
# Then for any policy, with probability at least $1-\delta$,
#
# $$
# \lVert\theta^\ast-\hat\theta_t\rVert_{W_t}\le\sqrt{\beta_t(B)}\quad\text{at every step }t\ge1. \tag{1.6}
# $$
#
# In words: in all but a share $\delta$ of runs, the ellipsoid contains $\theta^\ast$ from the first step to the
# last. We write $\beta_t$ for $\beta_t(B)$ when the norm bound is clear. The radius has three ingredients,
# which we can evaluate for our twelve pulls.
#
# | Ingredient | What it allows for | Value |
# |:--|:--|:--|
# | $2\log(1/\delta)$ | bad luck, much as in our first interval | 13.8 |
# | the **log-determinant**, $\log(\det W_t/\det W_1)$ | having $d$ directions, choosing arms adaptively and looking at every step | 10.6 |
# | $\sqrt\gamma B$ | the bias from the ridge penalty | 1.12 |
#
# Together they give the radius $\sqrt{13.8+10.6}+1.12$, which is about 6.1. Let us also see how it responds to a more
# cautious $\delta$, and to a more cautious $B$.


# %%
def radius(W: Array, delta: float, B: float) -> float:
    """The square root of β, from (1.5)."""
    log_det = np.log(np.linalg.det(W / GAMMA))  # log(det W / det W₁), as W₁ = γI
    noise_term = np.sqrt(2 * np.log(1 / delta) + log_det)
    bias_term = np.sqrt(GAMMA) * B
    return noise_term + bias_term


print(f"radius: {radius(W, DELTA, B):.1f}")
print(f"with δ a hundred times smaller: {radius(W, DELTA / 100, B):.1f}")
print(f"with B a hundred times larger: {radius(W, DELTA, 100 * B):.1f}")

# %% [markdown]
# Caution about $\delta$ is cheap, because $\delta$ sits inside a logarithm. Caution about $B$ is expensive: a
# norm bound a hundred times too large takes the radius from 6.1 to 116.7. Yet $B$ describes the very
# vector that we are trying to learn, so we can seldom guess it well. Much of this course is about that
# difficulty.
#
# <details><summary>Proof of Theorem 2 (optional: it quotes one fact about martingales)</summary>
#
# We assume the model (1.1), condition (1.2) and $B\ge B^\ast$. The plan is to split the error into a piece caused by the noise
# and a piece caused by the penalty. Part 1 does this, and deals with the penalty. Parts 2 to 4 show that the
# noise's piece is unlikely ever to exceed the noise term of the radius (1.5).
#
# **Part 1: split the error.** Collect all the noise so far in the vector
# $S_t=\sum_{s\lt t}x_s\eta_s/\rho(A_s)$. Then
#
# $$
# \begin{aligned}
# W_t\hat\theta_t&=\sum_{s\lt t}x_s\frac{Y_s}{\rho(A_s)}&&\text{the estimate (1.4)}\\
# &=\sum_{s\lt t}x_sx_s^\top\theta^\ast+S_t&&\text{the model (1.1)}\\
# &=W_t\theta^\ast-\gamma\theta^\ast+S_t&&\text{the definition of }W_t.
# \end{aligned}
# $$
#
# So the error is $\hat\theta_t-\theta^\ast=W_t^{-1}(S_t-\gamma\theta^\ast)$. Any vector $u$ has
# $\lVert W_t^{-1}u\rVert_{W_t}^2=u^\top W_t^{-1}u=\lVert u\rVert_{W_t^{-1}}^2$. This and the triangle inequality give
#
# $$
# \lVert\hat\theta_t-\theta^\ast\rVert_{W_t}\le\lVert S_t\rVert_{W_t^{-1}}+\gamma\lVert\theta^\ast\rVert_{W_t^{-1}}. \tag{1.7}
# $$
#
# The last term is the penalty's piece. Every eigenvalue of $W_t$ is at least $\gamma$, so
#
# $$
# \begin{aligned}
# \gamma\lVert\theta^\ast\rVert_{W_t^{-1}}&\le\gamma\cdot\frac{\lVert\theta^\ast\rVert}{\sqrt\gamma}&&\text{the eigenvalues of }W_t^{-1}\text{ are at most }1/\gamma\\
# &\le\sqrt\gamma B&&\text{since }B^\ast\le B.
# \end{aligned}
# $$
#
# This is the bias term, and it is the only place where the proof uses $B$.
#
# **Part 2: follow the noise in one direction.** We want a quantity that is large when $S_t$ is large, but
# that cannot grow on average. Fix a vector $u$, and define
#
# $$
# G_t(u)=\exp\left(\langle u,S_t\rangle-\tfrac12u^\top(W_t-\gamma I)u\right).
# $$
#
# It starts at $G_1(u)=1$. Step $t$ adds $x_t\eta_t/\rho(A_t)$ to $S_t$, and $x_tx_t^\top$ to $W_t$. So it adds
# $q\eta_t-q^2\rho(A_t)^2/2$ to the exponent, where $q=\langle u,x_t\rangle/\rho(A_t)$. With expectations given the past
# and $A_t$, we get
#
# $$
# \begin{aligned}
# \mathbb E\left[G_{t+1}(u)\right]&=G_t(u)\,e^{-q^2\rho(A_t)^2/2}\,\mathbb E\left[e^{q\eta_t}\right]&&\text{only }\eta_t\text{ is still random}\\
# &\le G_t(u)&&\text{subgaussian noise (1.2).}
# \end{aligned}
# $$
#
# A sequence that cannot grow on average, given its past, is called a **supermartingale**. The inequality
# holds whichever arm was chosen, and that is why the theorem is true for any policy.
#
# **Part 3: average over all directions.** We do not know in advance which way $S_t$ will point. So we average
# $G_t(u)$ over a Gaussian vector $u$, whose entries are independent with mean 0 and variance $1/\gamma$. This is called
# the **method of mixtures**. An average of supermartingales
# is again a supermartingale. The Gaussian density is $(\gamma/2\pi)^{d/2}\exp(-\gamma u^\top u/2)$, so the average is
#
# $$
# \bar G_t=\left(\frac\gamma{2\pi}\right)^{d/2}\int\exp\left(\langle u,S_t\rangle-\tfrac12u^\top W_tu\right)du.
# $$
#
# To do the integral, we complete the square in the exponent:
#
# $$
# \langle u,S_t\rangle-\tfrac12u^\top W_tu=\tfrac12\lVert S_t\rVert_{W_t^{-1}}^2-\tfrac12\lVert u-W_t^{-1}S_t\rVert_{W_t}^2.
# $$
#
# The first term does not depend on $u$. The second gives a Gaussian integral, whose value is
# $(2\pi)^{d/2}/\sqrt{\det W_t}$. Since $\gamma^d=\det W_1$, we are left with
#
# $$
# \bar G_t=\sqrt{\frac{\det W_1}{\det W_t}}\exp\left(\tfrac12\lVert S_t\rVert^2_{W_t^{-1}}\right). \tag{1.8}
# $$
#
# **Part 4: the average seldom becomes large.** Here is the fact that we quote, **Ville's inequality**. A
# nonnegative supermartingale that starts at 1 has probability at most $\delta$ of *ever* reaching $1/\delta$. (A
# gambler in a fair game has at most one chance in a thousand of ever multiplying her money by a thousand.) So with
# probability at least $1-\delta$, at every step,
#
# $$
# \begin{aligned}
# \bar G_t&\lt\frac1\delta&&\text{Ville's inequality,}\\
# \lVert S_t\rVert_{W_t^{-1}}^2&\lt2\log\frac1\delta+\log\frac{\det W_t}{\det W_1}&&\text{taking logarithms in (1.8).}
# \end{aligned}
# $$
#
# The right side is the square of the noise term. Putting this and the bias term into inequality (1.7) proves
# the theorem. ∎
#
# </details>
#
# The literature calls a result like Theorem 2 a **self-normalised bound**. The error is normalised by
# $W_t$, and $W_t$ is itself random, because it is built from the arms that the same run chose.
#
# ### From the ellipsoid to an interval for each arm
#
# To choose an arm, we need an interval for each arm's mean, like the two shadows in Figure 1.5. Suppose that the
# ellipsoid contains $\theta^\ast$. How far can an arm's estimated mean $\langle\phi(a),\hat\theta_t\rangle$ be from its true mean?
#
# We know the size of $\theta^\ast-\hat\theta_t$ in the $W_t$-norm, so we must make that norm appear. Let $W_t^{1/2}$ be
# the symmetric square root of $W_t$, and $W_t^{-1/2}$ its inverse. Then
#
# $$
# \begin{aligned}
# \lvert\langle\phi(a),\theta^\ast-\hat\theta_t\rangle\rvert
# &=\lvert\langle W_t^{-1/2}\phi(a),\ W_t^{1/2}(\theta^\ast-\hat\theta_t)\rangle\rvert&&\text{the two roots cancel}\\
# &\le\lVert W_t^{-1/2}\phi(a)\rVert\cdot\lVert W_t^{1/2}(\theta^\ast-\hat\theta_t)\rVert&&\text{Cauchy–Schwarz}\\
# &=\lVert\phi(a)\rVert_{W_t^{-1}}\cdot\lVert\theta^\ast-\hat\theta_t\rVert_{W_t}&&\text{definition of the norms}\\
# &\le\lVert\phi(a)\rVert_{W_t^{-1}}\cdot\sqrt{\beta_t}&&\text{the ellipsoid (1.6).}
# \end{aligned}
# $$
#
# The first factor is the arm's **width** in the linear model, and we write it $w_t(a)$. We have shown that, for
# all arms at once,
#
# $$
# \begin{aligned}
# &\left\lvert\langle\phi(a),\theta^\ast\rangle-\langle\phi(a),\hat\theta_t\rangle\right\rvert\le\sqrt{\beta_t(B)}\cdot w_t(a),\\
# &w_t(a)=\lVert\phi(a)\rVert_{W_t^{-1}}=\sqrt{\phi(a)^\top W_t^{-1}\phi(a)}.
# \end{aligned}
# \tag{1.9}
# $$
#
# This interval has the same form as our first one: an estimate, plus or minus a margin of $\sqrt{\beta_t}$ widths.
#
# **Test on unrelated arms.** With $\phi(a)=e_a$, the squared width is diagonal entry $a$ of $W_t^{-1}$, so
#
# $$
# w_t(a)=\frac{\rho(a)}{\sqrt{N(a)+\gamma\rho(a)^2}}.
# $$
#
# Apart from the small $\gamma$, this is the standard error $\rho(a)/\sqrt{N(a)}$ with which we began. So the width
# still acts as the standard error of an arm's estimated mean. Here are the widths and intervals that the linear
# model gets from the same twelve rewards.

# %%
estimates = phi @ theta_hat
widths = np.sqrt(np.diag(phi @ np.linalg.inv(W) @ phi.T))
margins = radius(W, DELTA, B) * widths
lower, upper = estimates - margins, estimates + margins

print("widths as unrelated arms  ", plain_widths.round(2))
print("widths in the linear model", widths.round(2))
print("lower confidence bounds", lower.round(1))
print("upper confidence bounds", upper.round(1))
eb.course.report("each arm's interval contains its mean", (lower <= means) & (means <= upper))

# %% [markdown]
# Every width has fallen, and arm 1's has fallen most, from 0.58 to 0.21. That noisy arm borrows precision from the quieter
# arms, which measure the same two nutrients. On the other hand, the margin is now 6.1 widths, where it was 3.9.
# That is the price of intervals that stay valid for every arm, at every step, under any policy.
#
# **So far.** The design matrix $W_t$ takes the place of the counts of pulls, and the ridge estimate $\hat\theta_t$ takes
# the place of the averages. Theorem 2 puts an ellipsoid around that estimate. Whenever the ellipsoid contains
# $\theta^\ast$, each arm's mean is within $\sqrt{\beta_t}\cdot w_t(a)$ of its estimate.
#
# ## Pull the arms yourself
#
# The shape of the ellipse depends on which arms you pull. To get a feeling for this, Figure 1.6 compares three
# ways to spend eight pulls.


# %% tags=["hide-input"]
# Draw the ellipse after each of three plans.
def after(counts: list[int]) -> eb.State:
    """What we know after `counts[a]` pulls of each arm a. Each arm has its own stream of noise."""
    state = eb.State.start(phi, rho, GAMMA)
    for a, count in enumerate(counts):
        for reward in np.random.default_rng([SEED, a]).normal(means[a], rho[a], count):
            state = state.observe(a, reward)
    return state


plans = {"arm 0 only": [8, 0, 0, 0], "arm 1 only": [0, 8, 0, 0], "arms 0 and 2": [4, 0, 4, 0]}
fig, axes = plt.subplots(1, 3, figsize=(8.5, 3.3))
for ax, (name, counts), zoom in zip(axes, plans.items(), [1, 1, 5], strict=True):
    known, used, half = after(counts), np.flatnonzero(counts), 14 / zoom
    draw_ellipse(ax, known)
    eb.plots.arrows(ax, half * 0.45 * phi[used], [f"arm {a}" for a in used], known.theta, "C1")
    xlim, ylim = theta_star[:, None] + [-half, half]
    title = name if zoom == 1 else f"{name}, magnified {zoom}×"
    ax.set(title=title.capitalize(), xlim=xlim, ylim=ylim)
    print(f"{name:>12}: arm 1's interval has length {2 * ucb.margins(known)[1]:4.1f}")
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.6.** The confidence ellipse after eight pulls of arm 0, eight of arm 1, or four each of arms 0
# and 2. Arrows show the directions of the arms pulled. Pulling one arm makes the ellipse thin along that
# arm's direction, but leaves it long at right angles. Pulling two arms makes it small in every direction, so the third
# panel is magnified five times.

# %% [markdown]
# Look at the lengths printed above the figure. The third plan never touches arm 1, yet it gives arm 1 an
# interval of length 2.5. Spending all eight pulls on arm 1 itself gives 3.7. The reason is that arms 0 and 2
# measure the same two nutrients as arm 1, with much less noise. Remember this in chapter 2:
# *the best way to learn about an arm may be to pull others.*
#
# In the widget below, you are the policy. Each arm has been pulled once, and each click is one more pull.


# %% tags=["hide-input"]
# Build the widget: the ellipse, and each arm's interval.
def draw_knowledge(fig: Figure, state: eb.State, counts: Array) -> None:
    fig.set_layout_engine("none")  # fixed margins redraw faster
    left, right = fig.add_axes((0.08, 0.13, 0.38, 0.78)), fig.add_axes((0.54, 0.16, 0.44, 0.75))
    draw_ellipse(left, state)
    left.set(xlim=(-2.5, 5.5), ylim=(-2, 5), xticks=[-2, 0, 2, 4], yticks=[-2, 0, 2, 4])
    left.set_title(f"After {sum(counts)} pulls: pseudo-regret {counts @ true_gaps:.1f}", y=1)
    left.legend(loc="lower left", ncols=2)

    lower, upper = ucb.intervals(state)
    top = eb.first_max(upper)
    eb.plots.arrows(left, 2.2 * phi[[top]], [f"arm {top}"], origin=state.theta, color="C1")
    right.vlines(range(4), lower, upper, ["C1" if a == top else "C0" for a in range(4)], lw=2)
    right.plot(np.arange(4) + 0.15, means, "k*", state.means, "C0.", markersize=9)
    right.set_xticks(range(4), [f"arm {a}\npulls: {n}" for a, n in enumerate(counts)])
    right.set(xlim=(-0.5, 3.5), ylim=(-2.5, 5.5), yticks=[-2, 0, 2, 4], ylabel="mean reward")
    right.set_title(f"Highest upper confidence bound: arm {top}", y=1, color="C1")


def draw_clicks(fig: Figure, **clicks: int) -> None:
    counts = [1 + clicks[f"arm_{a}"] for a in range(4)]
    draw_knowledge(fig, after(counts), counts)


buttons = {f"arm_{a}": widgets.Button(description=f"Pull arm {a}") for a in range(4)}
by_hand = eb.widgets.Explorer(draw_clicks, buttons, figsize=(8.5, 3.8))
by_hand

# %% [markdown] tags=["caption"]
# **Figure 1.7.** A widget with a button for each arm. The left panel shows the confidence ellipse, and the right
# panel shows each arm's interval, with a dot at its estimate and a star beside its true mean. The arm with the
# highest upper confidence bound, arm 1 at the start, has an orange interval, and the arrow on the left shows its direction.

# %% [markdown]
# **Things to try.** Press Reset before each.
#
# 1. Which single pull most shortens arm 1's interval?
# 2. Pull only arm 0, twenty times. Why does arm 2's interval *grow* a little?
# 3. Get arm 3's upper confidence bound below another arm's lower confidence bound. Need you pull arm 3?
# 4. Twenty times, pull the arm with the highest upper confidence bound. Which arms do you use?
#
# <details><summary>Answers</summary>
#
# 1. A pull of arm 0. Most of our uncertainty about arm 1 concerns nitrogen, which arm 0 measures with less noise.
# 2. Arm 0 says nothing about phosphate, so arm 2's width hardly changes. But $\det W_t$ grows, so the
#    radius (1.5) grows, and the margin is the radius times the width.
# 3. No. Four clicks on arm 0 and one on arm 2 will do, since those arms measure both nutrients.
# 4. You nearly always use arm 1, and never arm 2 or arm 3.
#
# </details>
#
# ## UCB for linear bandits
#
# In the last of those experiments you were running UCB. Its rule is the one that we found for unrelated arms,
# applied to the intervals (1.9):
#
# $$
# A_t=\arg\max_a\ \underbrace{\langle\phi(a),\hat\theta_t\rangle}_{\text{estimate}}
# +\underbrace{\sqrt{\beta_t(B)}\cdot w_t(a)}_{\text{margin}}. \tag{1.10}
# $$
#
# We call the arm that attains this maximum the **UCB arm**. In the literature, the linear version of UCB is also
# called **LinUCB** or **OFUL** (optimism in the face of uncertainty, linear). Here is the whole policy in one place.
#
# > **Algorithm: UCB**
# >
# > **Inputs:** the features $\phi(a)$ and noise levels $\rho(a)$ of the $K$ arms, a norm bound $B$, a ridge penalty
# > $\gamma$, a failure probability $\delta$ and a horizon $T$.
# >
# > Start with the design matrix $W_1=\gamma I$. At each step $t=1,\dots,T$:
# >
# > 1. **Estimate.** Compute $\hat\theta_t=W_t^{-1}\sum_{s\lt t}\phi(A_s)Y_s/\rho(A_s)^2$. At the first step this is zero.
# > 2. **Find the radius.** Compute $\sqrt{\beta_t}=\sqrt{2\log(1/\delta)+\log(\det W_t/\det W_1)}+\sqrt\gamma B$.
# > 3. **Find the widths.** For each arm, compute $w_t(a)=\sqrt{\phi(a)^\top W_t^{-1}\phi(a)}$.
# > 4. **Choose.** Play the arm $A_t$ with the highest $\langle\phi(a),\hat\theta_t\rangle+\sqrt{\beta_t}\cdot w_t(a)$, and observe its reward $Y_t$.
# > 5. **Update.** Set $W_{t+1}=W_t+\phi(A_t)\phi(A_t)^\top/\rho(A_t)^2$.
#
# UCB needs no opening round, because an arm that points in an unmeasured direction has a large width already. You
# will write this loop yourself in Exercise 1.3. Here we use the library's version, and let `eb.simulate` run it 200
# times on each of the two soils, which are stored by name in `soils`.

# %%
ucb = eb.UCB(B, gamma=GAMMA, delta=DELTA)
sizes = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED}
results = {
    name: eb.simulate(soil, {"UCB": ucb}, **sizes, record=["arms", "rewards"])
    for name, soil in soils.items()
}
played = results["running example"].trace["UCB"]["arms"][0]  # the first run's arms
states = results["running example"].states("UCB")  # what that run knew after 0, 1, 2, ... pulls

# %% [markdown]
# Figure 1.8 replays the first run on the running example. Once you have run the page, press Play, or step through
# it a frame at a time. The early frames are one pull apart, and the later ones skip more and more pulls.


# %% tags=["hide-input"]
# Animate the first run on the running example.
def draw_frame(fig: Figure, pulls: int) -> None:
    draw_knowledge(fig, states[pulls], np.bincount(played[:pulls], minlength=4))


print("pulls of each arm in this run:", np.bincount(played, minlength=4))
eb.plots.Animation(draw_frame, np.unique(np.geomspace(2, HORIZON, 26).round().astype(int)))

# %% [markdown] tags=["caption"]
# **Figure 1.8.** An animation of one run of UCB, drawn as in Figure 1.7, from 2 pulls to 500. By the last frame the
# ellipse is thin along arm 1's arrow, but still long at right angles to it. Arm 1 has had 484 pulls and has a short
# interval, while arm 3 has had none.

# %% [markdown]
# In the frame "After 2 pulls", UCB has tried arms 0 and 2, and arm 1 already has the highest upper confidence bound.
# From then on UCB plays arm 1, except when arm 0's upper confidence bound edges ahead. In the frame "After 500
# pulls", those two upper confidence bounds are almost equal.
#
# Notice that UCB never pins down the whole of $\theta^\ast$. It learns just enough about each other arm to keep that
# arm's upper confidence bound below the best arm's. Does this cure greedy's trouble? Figure 1.9 compares the two
# policies over all 200 runs.

# %% tags=["hide-input"]
# Compare UCB with greedy.
fig, axes = plt.subplots(1, 2, figsize=(8.5, 3.2))
for ax, (name, result) in zip(axes, results.items(), strict=True):
    eb.plots.band(ax, greedy_regret[name], label="greedy", **greedy_look)
    eb.plots.band(ax, result.regret["UCB"], label="UCB", **eb.plots.style("UCB"))
    ax.set(xlabel="step $t$", title=name.capitalize(), ylim=(0, None))
    describe(f"UCB, {name}", result.regret["UCB"])
axes[0].set_ylabel("pseudo-regret (mean, 95% band)")
axes[1].legend(loc="upper left")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.9.** The mean pseudo-regret of greedy (with dots) and UCB (plain line) over 200 runs; note the different
# vertical scales. On the running example UCB ends slightly above greedy. On poor soil greedy climbs in a straight
# line to 41.6, while UCB's curve bends and ends at 6.0.

# %% [markdown]
# Exploration works like insurance. Where greedy would have been fine, UCB costs a little more, with a regret of 4.8
# against 4.0. Where greedy gets stuck, UCB costs far less, and none of its 200 runs is stuck.
#
# On the running example, 500 steps are too few for UCB's curve to bend much, but its regret is not linear. Ten times as
# many steps only double it, to 10.0 (standard error 0.4).
#
# ### Does the ellipsoid keep its promise?
#
# Theorem 2 claims to be true for any policy. UCB's choices depend on the noise, so it makes a fair test. For this
# test only, we raise $\delta$ to 0.1, so that there may be some failures to count.
#
# We make 1,000 runs, and record the error $\lVert\theta^\ast-\hat\theta_t\rVert_{W_t}$ at every step. The recording is done by
# *probes*, which are functions that the simulator calls at each step, on all runs at once.


# %%
def error_norm(step: eb.Step) -> Array:
    """The left side of (1.6), for each run."""
    error = step.state.theta - theta_star  # the state's `theta` is the estimate
    W = np.linalg.inv(step.state.covariance)  # and its `covariance` is W⁻¹
    squared_norm = np.einsum("...i,...ij,...j", error, W, error)  # errorᵀ W error, run by run
    return np.sqrt(squared_norm)


def log_det_ratio(step: eb.Step) -> Array:
    """log(det W / det W₁) for each run, which the radius (1.5) needs."""
    return step.state.log_det


TEST_DELTA = 0.1
probes = {"error": error_norm, "log_det": log_det_ratio}
tested = {"UCB": eb.UCB(B, gamma=GAMMA, delta=TEST_DELTA)}
trial = eb.simulate(bandit, tested, horizon=HORIZON, repeats=5 * REPEATS, seed=SEED, record=probes)
errors = trial.trace["UCB"]["error"]  # a row for each run, and a column for each step
log_dets = trial.trace["UCB"]["log_det"]

# %% [markdown]
# We say that a radius *fails* in a run if the error exceeds it at any step. To see which parts of Theorem 2's radius
# are needed, we compare three candidates.
#
# 1. The radius from a $\chi^2$ table, which for $d=2$ is $\sqrt{2\log(1/\delta)}$.
# 2. The noise term of equation (1.5), which adds the log-determinant under the square root.
# 3. Theorem 2's whole radius, which also adds the bias term.
#
# The last two depend on the arms pulled, so they differ from run to run. Each run is tested against its own radii,
# and Figure 1.10 draws their medians.


# %% tags=["hide-input"]
# Count and draw the failures of each radius.
def radii(delta: float) -> dict[str, Array]:
    table = np.full_like(log_dets, np.sqrt(2 * np.log(1 / delta)))
    noise = np.sqrt(table**2 + log_dets)
    return {"χ² table": table, "noise term": noise, "Theorem 2": noise + np.sqrt(GAMMA) * B}


fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 3.8))
left.plot(steps, errors[:15].T, color="0.65", linewidth=0.6)[0].set_label("errors of single runs")
failures = {}
for (name, candidate), colour in zip(radii(TEST_DELTA).items(), ["C1", "C2", "C0"], strict=True):
    failed = np.maximum.accumulate(errors > candidate, axis=1)
    left.plot(steps, np.median(candidate, axis=0), color=colour, label=name)
    eb.plots.band(right, failed, color=colour)
    test = failures[name] = binomtest(int(failed[:, -1].sum()), len(failed))
    low, high = test.proportion_ci()
    print(f"{name:>10}: {test.statistic:5.1%} of runs fail (95% interval {low:.1%} to {high:.1%})")
eb.course.report(
    "Theorem 2's radius fails in at most a share δ of the runs",
    failures["Theorem 2"].statistic <= TEST_DELTA,
)
right.axhline(TEST_DELTA, color="k", linestyle=":", label=f"allowed: δ = {TEST_DELTA}")
left.set(xscale="log", xlabel="step $t$", ylabel="distance in the $W_t$-norm")
right.set(xscale="log", xlabel="step $t$", ylabel="share of runs (95% band)")
left.set_title("Errors, and the median of each radius")
right.set_title("Runs that have failed by step $t$")
fig.legend(loc="outside lower center", ncols=5)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.10.** On the left are the errors of fifteen runs, with the median of each candidate radius over all runs. The
# errors keep wandering, and some cross the flat χ² radius. On the right is the share of 1,000 runs in which each radius has failed so far. The χ² radius
# ends up failing in half of the runs, while the other two stay far below the 10% allowed.

# %% [markdown]
# It may surprise you that the errors in Figure 1.10 do not shrink. The estimate does improve, but the $W_t$-norm counts
# the error in standard errors, and those shrink at the same rate. So the counted error keeps wandering, and every
# step gives it another chance to cross a fixed radius. The log-determinant raises the radius slowly, but fast enough
# to stay ahead.
#
# In this example even the noise term alone would do, though nothing guarantees that.
# [Chapter 3](03_mis_set_bound.ipynb) shows when the bias term is vital.
#
# ## UCB's regret bound
#
# Simulation shows that UCB does well on two soils. A **regret bound** is a guarantee for every soil: an upper bound
# on what the policy can lose. We shall prove one that grows roughly like $\sqrt T$. Later chapters reuse each part
# of this proof, so it is worth reading slowly.
#
# **Assumptions.** We assume the linear model (1.1), subgaussian noise (1.2) and $B\ge B^\ast$. We consider a run in which
# the ellipsoid contains $\theta^\ast$ at every step, which by Theorem 2 has probability at least $1-\delta$. In such a run,
# every interval (1.9) contains its arm's mean.
#
# **Plan.** Part 1 shows that a pull can lose much only if the arm's width is large. Part 2 adds up these losses, and finds
# that we need to control the sum of the squared widths. Parts 3 and 4 show that this sum grows only like $\log T$.
# Part 5 puts the pieces together.
#
# ### Part 1: one pull loses at most the length of its interval
#
# How much can one step of UCB lose? Write $\mathrm{LCB}_t(a)$ and $\mathrm{UCB}_t(a)$ for the lower and upper confidence
# bounds of arm $a$, and recall that $m(a)$ is its true mean. For the best arm $a^\ast$, we have
#
# $$
# \begin{aligned}
# m(a^\ast)&\le\mathrm{UCB}_t(a^\ast)&&\text{the best arm's interval contains its mean}\\
# &\le\mathrm{UCB}_t(A_t)&&\text{UCB chose the highest upper confidence bound.}
# \end{aligned}
# $$
#
# The chosen arm's interval contains its mean too, so $m(A_t)\ge\mathrm{LCB}_t(A_t)$. Subtracting this inequality from the
# one above gives
#
# $$
# \begin{aligned}
# \Delta(A_t)=m(a^\ast)-m(A_t)&\le\mathrm{UCB}_t(A_t)-\mathrm{LCB}_t(A_t)\\
# &=2\sqrt{\beta_t}\cdot w_t(A_t).
# \end{aligned}
# \tag{1.11}
# $$
#
# For example, after our twelve pulls the UCB arm is arm 1, whose interval runs from 1.1 to 3.6. No arm's mean can
# exceed 3.6, and arm 1's mean is at least 1.1. So the grower knows that her next pull loses at most 2.5, without knowing
# which arm is best.
#
# In words: a pull loses at most the length of the interval of the arm that is pulled. So UCB can make a large mistake
# only on an arm that it knows little about, and that very pull reduces the arm's width. It remains to show that
# such pulls cannot happen often.
#
# ### Part 2: add up the losses
#
# We sum inequality (1.11) over the steps. The radius never falls, because $\det W_t$ never falls, so $\beta_t\le\beta_T$. Then
#
# $$
# \begin{aligned}
# \mathcal{PR}_T&\le\sum_{t=1}^T2\sqrt{\beta_t}\cdot w_t(A_t)&&\text{by (1.11)}\\
# &\le2\sqrt{\beta_T}\sum_{t=1}^T1\cdot w_t(A_t)&&\text{since }\beta_t\le\beta_T\\
# &\le2\sqrt{\beta_T}\sqrt{T\sum_{t=1}^Tw_t(A_t)^2}&&\text{Cauchy–Schwarz.}
# \end{aligned}
# $$
#
# The last line applies Cauchy–Schwarz to the vector of $T$ ones and the vector of the $T$ widths. What we now need is an
# upper bound on $\sum_tw_t(A_t)^2$, the sum of the squared widths of the arms that were pulled.
#
# Unrelated arms suggest what to expect. Ignoring $\gamma$, an arm with noise level 1 has the squared width $1/N$ after $N$
# pulls. The sum uses the width just *before* each pull, so the arm's second pull contributes 1, its third $1/2$, and so
# on. Leaving aside the first pull, the next $n$ contribute
#
# $$
# 1+\frac12+\frac13+\dots+\frac1n\approx\log n
# $$
#
# to the sum. Even 500 such terms add up to less than 7. In the linear model a count of pulls no longer determines
# a width, since a pull of one arm narrows the others too. We need something to take the place of the count, and the
# determinant of $W_t$ will do it.
#
# ### Part 3: wide pulls make the determinant grow, and it cannot grow much
#
# The next lemma says two things. A pull of a wide arm multiplies $\det W_t$ by a large factor, and yet $\det W_t$ grows no faster
# than a power of $T$. Let $U$ be the length of the longest feature vector, and let $\rho_{\min}$ and $\rho_{\max}$ be the lowest
# and highest noise levels. We write $\Gamma_T$ for the log-determinant after $T$ pulls, $\log(\det W_{T+1}/\det W_1)$.
#
# **The elliptical potential lemma.** For any sequence of arms,
#
# $$
# \begin{aligned}
# \sum_{t=1}^T\log\left(1+\frac{w_t(A_t)^2}{\rho(A_t)^2}\right)&=\log\frac{\det W_{T+1}}{\det W_1}=\Gamma_T\\
# &\le d\log\left(1+\frac{TU^2}{d\gamma\rho_{\min}^2}\right).
# \end{aligned}
# \tag{1.12}
# $$
#
# *Proof of the equality.* We first find what one pull does to the determinant. The pull adds $x_tx_t^\top$ to $W_t$, where
# $x_t=\phi(A_t)/\rho(A_t)$. To factor $W_t$ out of the sum, put $g=W_t^{-1/2}x_t$. Then
#
# $$
# \begin{aligned}
# \det W_{t+1}&=\det\left(W_t^{1/2}\,(I+gg^\top)\,W_t^{1/2}\right)&&\text{since }W_t^{1/2}g=x_t\\
# &=\det W_t\cdot\det(I+gg^\top)&&\text{determinants multiply}\\
# &=\det W_t\cdot\left(1+\lVert g\rVert^2\right)&&\text{see below}\\
# &=\det W_t\cdot\left(1+\frac{w_t(A_t)^2}{\rho(A_t)^2}\right)&&\text{since }\lVert g\rVert^2=x_t^\top W_t^{-1}x_t.
# \end{aligned}
# $$
#
# For the third line, note that $I+gg^\top$ multiplies $g$ by $1+\lVert g\rVert^2$, and leaves every vector orthogonal to $g$
# unchanged. So one eigenvalue is $1+\lVert g\rVert^2$, all the others are 1, and the determinant is their product.
#
# Taking logarithms shows that term $t$ of the sum in the lemma equals $\log\det W_{t+1}-\log\det W_t$. When we add these
# differences, everything cancels except $\log\det W_{T+1}-\log\det W_1$, which is $\Gamma_T$.
#
# *Proof of the inequality.* The determinant is the product of the $d$ eigenvalues, and the trace is their sum. The trace is
# easy to follow: it starts at $d\gamma$, and each pull adds $\lVert x_t\rVert^2$. So
#
# $$
# \begin{aligned}
# \det W_{T+1}&\le\left(\frac{\operatorname{trace}W_{T+1}}d\right)^d&&\text{geometric mean}\le\text{arithmetic mean}\\
# &\le\left(\gamma+\frac{TU^2}{d\rho_{\min}^2}\right)^d&&\text{since }\lVert x_t\rVert^2\le U^2/\rho_{\min}^2.
# \end{aligned}
# $$
#
# Dividing by $\det W_1=\gamma^d$ and taking logarithms gives the lemma's inequality. ∎
#
# In the running example $d=2$, $U=1$ and $\rho_{\min}=\gamma=0.2$, so the lemma gives $\Gamma_{500}\le2\log(1+31{,}250)=20.7$. A pull whose
# width is at least its noise level adds at least $\log2=0.69$ to $\Gamma_T$. So at most 29 of the 500 pulls can be that wide,
# whatever the policy does.
#
# ### Part 4: from the logarithms to the squared widths
#
# Part 2 needs a sum of squared widths, but the lemma controls a sum of terms $\log(1+y)$, with $y=w_t(A_t)^2/\rho(A_t)^2$. For
# small $y$ there is little difference, since $\log(1+y)\approx y$. For large $y$ the logarithm falls behind, and we need a
# factor to make up for it. The following inequality supplies that factor:
#
# $$
# y\le\left(1+\frac y2\right)\log(1+y)\quad\text{for every }y\ge0.
# $$
#
# At $y=1$, for example, it says that $1\le1.04$. To prove it, divide by $1+y/2$, so that the claim becomes
# $\log(1+y)-2y/(2+y)\ge0$. This difference is zero at $y=0$, and it never decreases, because its derivative is
#
# $$
# \frac1{1+y}-\frac4{(2+y)^2}=\frac{y^2}{(1+y)(2+y)^2}\ge0.
# $$
#
# We also need to know that no width is too large. Every eigenvalue of $W_t$ is at least $\gamma$, so
# $w_t(a)^2\le\lVert\phi(a)\rVert^2/\gamma\le U^2/\gamma$. For any arm $a$, with $y=w_t(a)^2/\rho(a)^2$, we therefore have
#
# $$
# \begin{aligned}
# w_t(a)^2&=\rho(a)^2\,y&&\text{definition of }y\\
# &\le\rho(a)^2\left(1+\frac y2\right)\log(1+y)&&\text{the inequality above}\\
# &=\left(\rho(a)^2+\frac{w_t(a)^2}2\right)\log(1+y)&&\text{multiplying out}\\
# &\le\left(\rho_{\max}^2+\frac{U^2}{2\gamma}\right)\log(1+y)&&\text{since }w_t(a)^2\le U^2/\gamma.
# \end{aligned}
# $$
#
# The factor in the last line is a constant, which we call $C$:
#
# $$
# w_t(a)^2\le C\log\left(1+\frac{w_t(a)^2}{\rho(a)^2}\right),\qquad C=\rho_{\max}^2+\frac{U^2}{2\gamma}. \tag{1.13}
# $$
#
# In the running example $C=1+1/0.4=3.5$. Summing inequality (1.13) over the arms that were pulled, and using the
# lemma, gives $\sum_tw_t(A_t)^2\le C\,\Gamma_T$. In words: the squared widths add up to at most a constant times the log-determinant,
# which grows only like $d\log T$.
#
# ### Part 5: put the pieces together
#
# We put $\sum_tw_t(A_t)^2\le C\,\Gamma_T$ into the result of part 2. With probability at least $1-\delta$, UCB's pseudo-regret satisfies
#
# $$
# \mathcal{PR}_T\le2\sqrt{\beta_T}\sqrt{T\sum_{t=1}^Tw_t(A_t)^2}\le2\sqrt{C\beta_T\Gamma_TT}. \tag{1.14}
# $$
#
# To see how fast this grows, keep $\gamma$, $\delta$, $U$ and the noise levels fixed, and ignore constant factors. By the lemma,
# $\Gamma_T$ is at most of order $d\log T$. The radius (1.5) has a log-determinant under its square root, so $\sqrt{\beta_T}$ is at most of order
# $\sqrt{d\log T}+B$. Multiplying this by $\sqrt{\Gamma_TT}$, which is at most of order $\sqrt{dT\log T}$, gives a regret bound of order
#
# $$
# \underbrace{d\sqrt T\log T}_{\text{from the noise term}}+\underbrace{B\sqrt{dT\log T}}_{\text{from the bias term}}. \tag{1.15}
# $$
#
# There are three things to read from this.
#
# - **It is sublinear.** Divided by $T$, it tends to zero, so a run whose ellipsoid never fails cannot stay stuck
#   on a wrong arm, as greedy's runs did.
# - **The number of arms $K$ does not appear.** Only the number of features $d$ matters, so a thousand mixtures of the
#   two nutrients would have a regret bound of the same order as four.
# - **It grows with the norm bound $B$ that we supply**, however short $\theta^\ast$ really is.
#
# ### The proof on one run
#
# Let us check each part of the proof on the run that we animated in Figure 1.8.

# %%
pulled_widths = np.array([states[t].widths[arm] for t, arm in enumerate(played)])
run_radii = np.array([ucb.radius(known) for known in states[:-1]])  # √β at each step
lengths = 2 * run_radii * pulled_widths  # the right side of (1.11)
log_terms = np.log1p(pulled_widths**2 / rho[played] ** 2)  # the terms of the sum in (1.12)

d, U = 2, 1
Gamma = states[-1].log_det
Gamma_at_most = d * np.log1p(HORIZON * U**2 / (d * GAMMA * rho.min() ** 2))
C = rho.max() ** 2 + U**2 / (2 * GAMMA)
regret_bound = 2 * run_radii[-1] * np.sqrt(C * Gamma * HORIZON)

eb.course.report("no pull loses more than its interval's length", true_gaps[played] <= lengths)
eb.course.report("the sum in (1.12) equals Γ", np.isclose(log_terms.sum(), Gamma))
eb.course.report(f"Γ = {Gamma:.1f} is at most {Gamma_at_most:.1f}", Gamma <= Gamma_at_most)
eb.course.report("every pull obeys (1.13)", pulled_widths**2 <= C * log_terms)
print(f"pseudo-regret: {true_gaps[played].sum():.1f}")
print(f"sum of the intervals' lengths (1.11): {lengths.sum():.0f}")
print(f"regret bound (1.14): {regret_bound:.0f}")

# %% [markdown]
# Every inequality holds, but the regret bound of 1,911 is far above the actual pseudo-regret of 8.5. Indeed, playing the worst arm
# throughout would cost only $500\times2.5=1{,}250$. Figure 1.11 shows where the slack comes from.

# %% tags=["hide-input"]
# Draw the two sides of part 1, and of part 4, along the run.
fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 3.5))
lost = true_gaps[played] > 0
left.plot(steps, lengths, ".", markersize=4, label="length of the pulled arm's interval")
left.plot(steps[lost], true_gaps[played][lost], "x", color="C1", label="its gap, when not zero")
left.set(title="Part 1: each pull's loss", xlabel="step $t$", yscale="log", ylabel="reward")
left.set_yticks([0.5, 1, 2, 5, 10, 20], ["0.5", "1", "2", "5", "10", "20"])
left.legend(loc="upper right")
right.plot(steps, C * log_terms.cumsum(), label=r"$C\,\Gamma_t$")
right.plot(steps, np.cumsum(pulled_widths**2), "--", color="C1", label="sum of the squared widths")
right.set(title="Part 4: the squared widths", xlabel="step $t$", ylabel="total so far")
right.set_ylim(0, None)
right.legend(loc="center right")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 1.11.** Two parts of the proof along one run of UCB. On the left, each pull's interval (dots, on a log scale) is longer
# than its gap, and only 16 of the 500 pulls have any gap at all (crosses). On the right, the sum of the squared widths (dashed)
# rises quickly and then hardly grows, staying well below its upper bound CΓ (solid).

# %% [markdown]
# Most of the slack enters in part 1, which counts a whole interval for every pull, even for the 484 pulls of the best arm, which lose
# nothing. From 8.5 to 536 is a factor of 63, while the other parts, from 536 to 1,911, give away a factor of only 3.6.
# So a regret bound tells us how fast the loss can grow at
# worst. To learn the size of the loss on a given problem, we simulate.
#
# ### Two kinds of regret bound
#
# Guarantees come in two kinds, and later chapters use both. Let $F$ stand for a number that does not depend on the run.
#
# | Kind | What it says | What it leaves open |
# |:--|:--|:--|
# | **high-probability regret bound** | $\mathcal{PR}_T\le F$ with probability at least $1-\delta$ | how bad the remaining runs are |
# | **expected regret bound** | $\mathcal R_T=\mathbb E[\mathcal{PR}_T]\le F$ | how far one run may be from the average |
#
# Inequality (1.14) is of the first kind. (To get an $F$ that does not depend on the run, replace its log-determinants by their upper bound
# from the lemma.) This kind suits the grower, who has only one run. An average can hide a great deal: greedy's regret on poor soil was 41.6, yet
# two runs in five lost about 100.
#
# To turn the first kind into the second, we must account for the runs in which the ellipsoid fails. Such a run may lose as much as the largest gap,
# $\Delta_{\max}$, at every step. Splitting the average between the two sorts of run gives
#
# $$
# \mathcal R_T\le\underbrace{F}_{\text{the ellipsoid never fails}}+\underbrace{\delta\cdot T\Delta_{\max}}_{\text{it fails at some step}}.
# $$
#
# For the grower, the second term is only $0.001\times500\times2.5=1.25$. But with $\delta$ fixed, that term is linear in $T$. So a sublinear
# *expected* regret bound needs a failure probability that shrinks, and there are two usual ways to arrange it.
#
# - If the horizon is known, take $\delta=1/T$. The second term is then just $\Delta_{\max}$.
# - Otherwise, use the failure probability $\delta_t=1/t^2$ in the radius at step $t$. We apply Theorem 2
#   separately for each $t$, with $\delta=\delta_t$. It says that the ellipsoid of step $t$ misses $\theta^\ast$
#   with probability at most $1/t^2$. The expected number of steps with a miss is at most $\sum_t1/t^2\lt2$, so those steps cost less than
#   $2\Delta_{\max}$ on average. Inequality (1.11) is true at all the other steps, so our proof covers those.
#
# Either choice adds only a multiple of $\log T$ under the radius's square root, so the order (1.15) does not change.
#
# ## Takeaways
#
# - UCB gives each arm an estimate and a margin, and plays the arm with the highest total. The margin is a radius $\sqrt{\beta_t}$ times
#   a width $w_t(a)$, and the width acts as a standard error.
# - In a linear bandit the arms share one parameter, so a pull of one arm teaches us about others. The design matrix $W_t$ records
#   how much we have measured in each direction, with more weight for quiet arms.
# - Greedy can do well, but it can also stay with a wrong arm for ever.
# - If $B\ge B^\ast$, then with probability at least $1-\delta$, Theorem 2's ellipsoid contains $\theta^\ast$ at every step, for any policy.
# - A pull of UCB loses at most the length of its interval, and the squared widths add up to only a logarithm. So UCB's regret bound grows like
#   $\sqrt T$, up to logarithms. It also grows linearly in the norm bound $B$, which we must guess.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1.0 (derivation): one step of UCB by hand
#
# Arm 0 has the features $(1,0)$, and arm 1 has $(0,1)$. At some step the estimate is $\hat\theta_t=(1,2)$ and the radius is
# $\sqrt{\beta_t}=4$. The design matrix is diagonal, with the entries 4 and 25.
#
# Use equation (1.9) to find each arm's width, margin and interval. Which arm is the greedy arm, and which does UCB play? By inequality (1.11),
# what is the most that UCB's pull can lose, if both intervals contain their means?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 1.1 (derivation): the best weights
#
# Independent rewards $Y_1,\dots,Y_n$ share one mean, and have the standard deviations $\rho_1,\dots,\rho_n$. Among the weighted averages
# $\sum_ip_iY_i$ with $\sum_ip_i=1$, which has the smallest variance?
#
# In the running example, arm 1 has noise level 1 and arm 2 has noise level 0.2. How many rewards of arm 1 must you average to get the
# variance of a single reward of arm 2?
#
# <details><summary>Hint</summary>
#
# Write $1=\sum_i(p_i\rho_i)(1/\rho_i)$, and apply the Cauchy–Schwarz inequality. It is an equality when the two vectors are parallel.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 1.2 (code): the optimist's world
#
# Each $\theta$ in the ellipsoid $\lVert\theta-\hat\theta_t\rVert_{W_t}\le\sqrt{\beta_t}$ is a plausible value of $\theta^\ast$. Write a function that returns
# the one at which a given arm's mean $\langle\phi(a),\theta\rangle$ is highest. Is that mean equal to the arm's upper confidence bound from
# inequality (1.9), or is the interval longer than it need be?
#
# <details><summary>Hint</summary>
#
# Cauchy–Schwarz is an equality when its two vectors point the same way. In the derivation of the interval, those vectors were
# $W_t^{-1/2}\phi(a)$ and $W_t^{1/2}(\theta-\hat\theta_t)$. This gives the direction of $\theta-\hat\theta_t$, which you can then scale to reach the boundary.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_best_case(feature: Array, theta_hat: Array, W: Array, sqrt_beta: float) -> Array:
    """The θ (d,) that maximises ⟨feature, θ⟩, within `sqrt_beta` of theta_hat in the W-norm."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 1.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_1_2(best_case: Callable) -> None:
    def close(got: float, wanted: float) -> bool:
        return bool(np.isclose(got, wanted, rtol=1e-3))

    def parallel(one: Array, other: Array) -> bool:
        return np.linalg.matrix_rank([one, other], tol=1e-9) < 2

    rng = np.random.default_rng(0)
    for d in (2, 3):
        feature, centre, root = rng.normal(size=d), rng.normal(size=d), rng.normal(size=(d, d))
        W, width = np.linalg.inv(root @ root.T), np.linalg.norm(feature @ root)
        point = best_case(feature.copy(), centre.copy(), W.copy(), 3.0)
        eb.course.require(np.shape(point) == (d,), f"return one point, of shape ({d},)")
        step = point - centre
        distance, rise = np.sqrt(step @ W @ step), feature @ step
        slips = {
            "you returned the estimate itself, without moving from it": distance == 0,
            "you returned only the step: add the estimate to it": close(point @ W @ point, 9),
            "you stepped along the feature itself, but the ellipsoid is not round, so another "
            "direction raises the mean more": parallel(step, feature),
            "your direction has W where it needs the inverse of W": parallel(step, W @ feature),
            "your direction does not make Cauchy–Schwarz an equality": not close(
                abs(rise), distance * width
            ),
            "you found the lowest mean: step the other way": rise < 0,
            "you did not divide the direction by its W-norm": close(distance, 3 * width),
            "you divided by the squared width: take its square root": close(distance, 3 / width),
            "you scaled the step by its ordinary length, not its W-norm": close(step @ step, 9),
            "you did not multiply the step by `sqrt_beta`": close(distance, 1),
            "`sqrt_beta` is the radius already: take no square root": close(distance**2, 3),
            f"your point is {distance:.3g} from the estimate in the W-norm, but the radius is 3": (
                not close(distance, 3)
            ),
        }
        if not (close(distance, 3) and close(rise, 3 * width)):
            raise eb.course.Mistake(next((x for x in slips if slips[x]), "the mean can go higher"))


check_1_2(my_best_case)

# %% [markdown]
# ### Exercise 1.3 (code): write UCB
#
# Write the UCB algorithm as a loop like `greedy`, without using the page's functions or the library's policies. Keep
# the design matrix and the sum in equation (1.4) as running totals. At each step, compute the estimate, the radius (1.5) and the widths (1.9).
# Then choose an arm by the rule (1.10), call `pull` once, and update the two totals. Return the list of arms played.


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_ucb(
    phi: Array, rho: Array, pull: Callable, horizon: int, B: float, gamma: float, delta: float
) -> list[int]:
    """The `horizon` arms that UCB plays. phi has a row for each arm; `pull(arm)` gives a reward."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 1.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def replay(policy: eb.Policy, problem: eb.Bandit, told: Array, luck: Array) -> list[int]:
    """The arms that a library policy plays, if it is told that the noise levels are `told`."""
    state, arms = policy.start(problem.features, told), []
    for draw in luck:
        arms.append(int(policy.choose(state, None).arm))
        state = policy.learn(state, arms[-1], problem.reward(arms[-1], draw))
    return arms


def unseen_bandit() -> eb.Bandit:
    """Eight arms in three dimensions. Their lengths differ, so that there are no ties."""
    rng = np.random.default_rng(0)
    return eb.Bandit(rng.normal(size=(8, 3)), [0.3, -0.2, 0.1], rng.uniform(0.2, 2, 8))


@eb.course.SelfCheck
def check_1_3(run: Callable) -> None:
    problem, rng, pulled, luck = unseen_bandit(), np.random.default_rng(1), [], []

    def pull(arm: int) -> float:
        pulled.append(int(arm))
        luck.append(rng.standard_normal())
        return float(problem.reward(arm, luck[-1]))

    arms = run(problem.features.copy(), problem.noise_sd.copy(), pull, 100, 3.0, 0.5, 0.05)
    eb.course.require(len(pulled) == 100, f"100 steps need 100 calls of `pull`, not {len(pulled)}")
    eb.course.require(np.array_equal(arms, pulled), "return the arms that you pulled, in order")

    class Squared(eb.UCB):
        def margins(self, state: eb.State) -> Array:
            return super().margins(state) * state.widths

    class NoLogDet(eb.UCB):
        def radius(self, state: eb.State) -> Array:
            return super().radius(self.start(state.features, state.noise_sd))

    class RawRewards(eb.UCB):
        def learn(self, state: eb.State, arm: int, reward: float) -> eb.State:
            return super().learn(state, arm, reward * eb.pick(state.noise_sd, arm) ** 2)

    def plays(kind: type = eb.UCB, power: float = 1, B: float = 3.0, **changed: float) -> list:
        policy = kind(B, **{"gamma": 0.5, "delta": 0.05} | changed)
        return replay(policy, problem, problem.noise_sd**power, luck)

    if pulled != (right := plays()):
        slips = {  # a changed B or δ gives the same radius as the slip does
            "the widths need a square root": plays(Squared),
            "the radius lacks its bias term √γ·B": plays(B=1e-12),
            "the bias term is √γ·B, and you used γ·B": plays(B=3 * 0.5**0.5),
            "the radius lacks its log-determinant": plays(NoLogDet),
            "divide the determinant by det W₁ = γᵈ": plays(delta=0.05 / 0.5**1.5),
            "log(1/δ) lacks its factor of 2": plays(delta=0.05**0.5),
            "weight each pull by 1/ρ²": plays(power=0),
            "you divided by ρ in place of ρ²": plays(power=0.5),
            "the sum of rewards needs the weights 1/ρ², just as W does": plays(RawRewards),
            "use the argument `gamma`, not the page's GAMMA": plays(gamma=GAMMA),
            "use the argument `delta`, not the page's DELTA": plays(delta=DELTA),
            "use the arguments, not GAMMA and DELTA": plays(gamma=GAMMA, delta=DELTA),
        }
        hint = "print that step's estimate, radius and widths, and compare them with the algorithm"
        hint = next((text for text, slip in slips.items() if slip == pulled), hint)
        t = np.argmax(np.not_equal(pulled, right))
        raise eb.course.Mistake(f"step {t + 1} should play arm {right[t]}, not {pulled[t]}: {hint}")


check_1_3(my_ucb)

# %% [markdown]
# ### Exercise 1.4 (experiment): what are the weights worth?
#
# Suppose that we tell UCB that every arm is as noisy as the noisiest. Its intervals stay valid, since overstating a noise level keeps
# condition (1.2) true. But it now gives every reward the same weight.
#
# 1. Predict which arms of the running example it will pull more often than before.
# 2. Write `my_duel`, which runs `my_ucb` twice on `problem`, with the page's `B`, `GAMMA` and `DELTA`. Tell the first run the true noise
#    levels, and tell the second the highest noise level for every arm. Return the two pseudo-regrets. For a fair comparison, both runs
#    take their noise from `luck`, an array of standard normal draws: pull number `t`, counted from 0, gives the reward
#    `problem.reward(arm, luck[t])`.
# 3. Try it on `bandit`, with ten different arrays `luck`, each of length `HORIZON`. To test your prediction, let
#    `my_duel` also print `np.bincount(arms)` for each run, which counts the pulls of each arm.
#
# <details><summary>Hint</summary>
#
# Your `pull` must remember how often it has been called. Make `draws = iter(luck)` afresh for each run, and let `pull` use `next(draws)`.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your prediction: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_duel(problem: eb.Bandit, luck: Array) -> tuple[float, float]:
    """Pseudo-regret after len(luck) steps: told the true noise levels, and told the worst for all.

    `problem` has `features`, `noise_sd` and `gaps`.
    """
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 1.4: run it after your cell, and after the previous self-check.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_1_4(duel: Callable) -> None:
    problem, luck = unseen_bandit(), np.random.default_rng(2).standard_normal(100)
    pair = duel(unseen_bandit(), luck.copy())
    eb.course.require(np.shape(pair) == (2,), "return two numbers")

    def loss(world: eb.Bandit, told: Array, luck: Array = luck) -> float:
        return world.gaps[replay(eb.UCB(B, gamma=GAMMA, delta=DELTA), world, told, luck)].sum()

    true, worst = problem.noise_sd, np.full(8, problem.noise_sd.max())
    weighted, unweighted = loss(problem, true), loss(problem, worst)
    slips = {
        "the two are in the wrong order": unweighted,
        "add up the gaps, and do not average them": weighted / 100,
        "your `pull` uses luck[0] at every step": loss(problem, true, np.full(100, luck[0])),
    }
    eb.course.expect("the first pseudo-regret", pair[0], weighted, slips=slips)
    noisier = eb.Bandit(problem.features, problem.theta, worst)
    slips = {
        "change only what UCB is told, and not the real noise": loss(noisier, worst),
        "the highest noise level need not be 1": loss(problem, np.ones(8)),
        "you used the lowest noise level": loss(problem, np.full(8, true.min())),
        "the second run was told the true noise levels too": weighted,
    }
    eb.course.expect("the second pseudo-regret", pair[1], unweighted, slips=slips)


check_1_4(my_duel)

# %% [markdown]
# ## Notes and further reading
#
# - **The textbook** is Lattimore and Szepesvári's
#   [*Bandit Algorithms*](https://tor-lattimore.com/downloads/book/book.pdf). Its chapter 19 analyses UCB for linear bandits,
#   and its chapter 20 gives the method of mixtures in full. What we called unrelated arms is usually called the *multi-armed bandit*.
# - **Theorem 2** is due to
#   [Abbasi-Yadkori, Pál and Szepesvári (2011)](https://papers.nips.cc/paper/4417-improved-algorithms-for-linear-stochastic-bandits),
#   with weights added by [Kirschner and Krause (2018)](https://proceedings.mlr.press/v75/kirschner18a.html).
#   [Suder and Laber (2025)](https://arxiv.org/abs/2503.05098) build on it.
# - **LinUCB** chose news articles in [Li et al. (2010)](https://arxiv.org/abs/1003.0146). That bandit
#   is *contextual*, which means that the arms' features change with each visitor.
# - **Can any policy do much better?** In the worst case, no. On some sets of arms, every policy has regret of order $d\sqrt T$ or
#   more for some $\theta^\ast$: see the textbook's chapter 24, and
#   [Rusmevichientong and Tsitsiklis (2010)](https://doi.org/10.1287/moor.1100.0446). Yet on a given
#   problem, optimism can be far from the best strategy, as
#   [Lattimore and Szepesvári (2017)](https://arxiv.org/abs/1610.04491) show.
# - **When greedy suffices.** If the features vary enough from step to step, that variety can do the exploring.
#   [Bastani, Bayati and Khosravi (2021)](https://arxiv.org/abs/1704.09011) prove this for two arms. Their result
#   does not apply to our fixed features.
#
# UCB pulls an arm only if that arm might be the best. [Chapter 2](02_ids_review.ipynb) builds a policy that
# will also pull an arm for what it can teach about the others.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# Click on a solution to open it. The code of each solution is folded too, with its output shown below it.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 1.0</summary>
#
# The inverse of the design matrix is diagonal, with the entries $1/4$ and $1/25$. The widths are their square roots, and each margin
# is 4 times a width.
#
# | Arm | Estimate | Width | Margin | Interval |
# |:--|:--|:--|:--|:--|
# | 0 | 1 | 0.5 | 2 | from −1 to 3 |
# | 1 | 2 | 0.2 | 0.8 | from 1.2 to 2.8 |
#
# Arm 1 is the greedy arm, since it has the higher estimate. UCB plays arm 0, whose upper confidence bound of 3 is above 2.8. By inequality
# (1.11), this pull loses at most the length of arm 0's interval, which is 4.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 1.1</summary>
#
# The rewards are independent, so the weighted average has the variance $\sum_ip_i^2\rho_i^2$. We want a lower bound on this variance that
# some choice of weights attains. We have
#
# $$
# \begin{aligned}
# 1&=\Big(\sum_ip_i\rho_i\cdot\frac1{\rho_i}\Big)^2&&\text{the weights add up to 1}\\
# &\le\Big(\sum_ip_i^2\rho_i^2\Big)\Big(\sum_i\frac1{\rho_i^2}\Big)&&\text{Cauchy–Schwarz.}
# \end{aligned}
# $$
#
# So the variance is at least $1/\sum_i\rho_i^{-2}$. Equality needs $p_i\rho_i$ to be proportional to $1/\rho_i$, so the best weights $p_i$ are
# proportional to $1/\rho_i^2$. These are the weights of the ridge estimate (1.4).
#
# One reward of arm 2 has the variance $0.2^2=1/25$, and an average of $n$ rewards of arm 1 has the variance $1/n$. So it takes 25 pulls of
# arm 1 to match one pull of arm 2.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 1.2</summary>
#
# Cauchy–Schwarz is an equality when $W_t^{1/2}(\theta-\hat\theta_t)$ points along $W_t^{-1/2}\phi(a)$. Multiplying both vectors by $W_t^{-1/2}$ shows
# that $\theta-\hat\theta_t$ must point along $W_t^{-1}\phi(a)$. The $W_t$-norm of this direction is $\sqrt{\phi(a)^\top W_t^{-1}\phi(a)}=w_t(a)$. Scaling it to
# reach the boundary gives
#
# $$
# \theta=\hat\theta_t+\sqrt{\beta_t}\,\frac{W_t^{-1}\phi(a)}{w_t(a)},\qquad
# \langle\phi(a),\theta\rangle=\langle\phi(a),\hat\theta_t\rangle+\sqrt{\beta_t}\,\frac{w_t(a)^2}{w_t(a)}.
# $$
#
# This mean is exactly the arm's upper confidence bound, so the interval is no longer than the ellipsoid requires. UCB acts as if the most favourable
# plausible value of $\theta$ were the true one.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 1.2, in code.
def solved_best_case(feature: Array, theta_hat: Array, W: Array, sqrt_beta: float) -> Array:
    direction = np.linalg.solve(W, feature)
    width = np.sqrt(feature @ direction)
    return theta_hat + sqrt_beta * direction / width


dream = solved_best_case(phi[1], theta_hat, W, radius(W, DELTA, B))
print(f"Solution 1.2: after the twelve pulls, arm 1's best case is θ = {dream.round(2)}.")
print(f"Its mean there is {phi[1] @ dream:.2f}, and its upper confidence bound is {upper[1]:.2f}.")
check_1_2(solved_best_case)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 1.3</summary>
#
# The code below follows the chapter's numbered algorithm. The two running totals are all that UCB needs to remember, so a step takes
# the same time however long the run has been.
#
# In the running example all four arms have length one, so they tie at the first step. Rounding may therefore start your run on
# another arm than ours. The self-check uses arms that have no ties.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 1.3, in code.
def solved_ucb(
    phi: Array, rho: Array, pull: Callable, horizon: int, B: float, gamma: float, delta: float
) -> list[int]:
    W, total, arms = gamma * np.eye(phi.shape[1]), np.zeros(phi.shape[1]), []
    for _ in range(horizon):
        inverse = np.linalg.inv(W)
        theta_hat = inverse @ total
        log_det = np.log(np.linalg.det(W / gamma))
        sqrt_beta = np.sqrt(2 * np.log(1 / delta) + log_det) + np.sqrt(gamma) * B
        widths = np.sqrt(np.diag(phi @ inverse @ phi.T))
        arm = int(eb.first_max(phi @ theta_hat + sqrt_beta * widths))  # argmax; the first if tied
        W += np.outer(phi[arm], phi[arm]) / rho[arm] ** 2
        total += phi[arm] * pull(arm) / rho[arm] ** 2
        arms.append(arm)
    return arms


rng = np.random.default_rng(SEED)
opening = solved_ucb(phi, rho, lambda arm: rng.normal(means[arm], rho[arm]), 20, B, GAMMA, DELTA)
print("Solution 1.3: UCB begins", opening)
check_1_3(solved_ucb)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 1.4</summary>
#
# The unweighted UCB pulls the quiet arms 0 and 2 more often. It believes them to be as noisy as arm 1, so their widths shrink more slowly, and
# it needs more pulls to rule them out.
#
# Its regret is about six times as large, 34.5 against 5.4, though ten runs give that ratio only roughly. The two policies share their luck, so
# we also take their difference in each run. The line marked "extra" gives the mean of those differences, with its 95% interval.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 1.4, in code.
def duel_arms(problem: eb.Bandit, luck: Array) -> list[list[int]]:
    def play(told: Array) -> list[int]:
        draws = iter(luck)

        def pull(arm: int) -> float:
            return problem.reward(arm, next(draws))

        return solved_ucb(problem.features, told, pull, len(luck), B, GAMMA, DELTA)

    return [play(problem.noise_sd), play(np.full_like(problem.noise_sd, problem.noise_sd.max()))]


def solved_duel(problem: eb.Bandit, luck: Array) -> tuple[float, float]:
    weighted, unweighted = problem.gaps[duel_arms(problem, luck)].sum(axis=1)
    return weighted, unweighted


lucks = np.random.default_rng(SEED).standard_normal((max(2, REPEATS // 20), HORIZON))
duelled = np.array([duel_arms(bandit, luck) for luck in lucks])  # (run, policy, step)
duels = bandit.gaps[duelled].sum(axis=2)
print(f"Solution 1.4: regret in {len(duels)} runs, with 95% intervals")
for name, sample in zip(
    ["weighted", "unweighted", "extra"], [*duels.T, duels @ [-1, 1]], strict=True
):
    mean, _, low, high = eb.mean_interval(sample)
    print(f"{name:>12} {mean:4.1f} ({low:.1f} to {high:.1f})")
for name, arms in [("weighted", duelled[:, 0]), ("unweighted", duelled[:, 1])]:
    print(f"{name:>12} pulls of each arm, over all runs:", np.bincount(arms.ravel(), minlength=4))
check_1_4(solved_duel)
