# %% [markdown]
# # 2. Information-directed sampling
#
# The grower of [chapter 1](01_linear_bandits.ipynb) has a new problem. Her standard crop pays a steady
# profit. A new crop might pay more, but its harvests vary wildly. She can also run a *pilot*: the new
# crop at half scale, under glass. The pilot pays poorly, but it gives a very precise reading.
#
# Anyone would run the pilot first. UCB never does. This chapter builds a policy that does,
# **information-directed sampling** (IDS), and you will learn
#
# - how the *information ratio* puts a price on what a pull teaches;
# - why a low ratio means low regret (Theorem 1);
# - why the best random choice needs only two arms, and how to find them;
# - how to assemble IDS-UCB, where it beats UCB, and where it loses.

# %%
from itertools import combinations

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()

# %% [markdown]
# ## An arm that optimism cannot see
#
# As before, arm $a$ pays $\langle\phi(a),\theta^\ast\rangle$ plus noise of size $\rho(a)$, and its
# gap $\Delta(a)$ is how far its mean falls short of the best. The new crop is in truth a little
# worse than the standard one. Every policy in this chapter is told the true length
# $B^\ast=\lVert\theta^\ast\rVert$, and uses the risk $\delta=0.01$ and the penalty $\gamma=0.2$.

# %%
NAMES = ["standard", "new crop", "pilot"]
farm = eb.Bandit(features=[[1, 0], [0, 1], [0, 0.5]], theta=[2, 1.5], noise_sd=[0.2, 2, 0.1])
phi, rho, B_STAR = farm.features, farm.noise_sd, farm.theta_norm
DELTA, GAMMA = 0.01, 0.2

ucb = eb.UCB(B_STAR, delta=DELTA, gamma=GAMMA)
played = eb.simulate(farm, {"UCB": ucb}, record="arms").trace["UCB"]["arms"]
assert not np.any(played == 2)

print("     arm  noise  mean   gap   UCB's pulls in 500 steps (standard error)")
for a, name in enumerate(NAMES):
    pulls, error, _, _ = eb.mean_interval(np.sum(played == a, axis=1))
    print(f"{name:>8}  {rho[a]:5.1f}  {farm.means[a]:4.2f}  {farm.gaps[a]:4.2f}", end="")
    print(f"   {pulls:3.0f} ({error:.0f})")

# %% [markdown]
# UCB spends most of its time on the new crop, waiting for the noise to average out. Yet one pilot is
# worth a hundred such harvests: it adds $(0.5/0.1)^2=25$ to $W_t$ along $\theta_2$, where a harvest
# adds $(1/2)^2=0.25$.
#
# The trouble is built in. The pilot's features are half the new crop's, so its upper confidence bound
# is half the new crop's too. While that bound is positive, the pilot cannot come first. UCB asks only
# "could this arm be the best?", and never "what would it teach me?"
#
# ## The information ratio
#
# Let us ask both questions. Suppose that at step $t$ we have two numbers for each arm:
#
# - a **gap estimate** $\hat\Delta_t(a)>0$, what a pull may cost;
# - an **information gain** $I_t(a)\ge0$, what a pull will teach.
#
# We shall define them later; the next two sections hold for any choice. We may also pick the arm at
# random, from a distribution $\mu$. Its gap and gain are then the averages
# $\hat\Delta_t(\mu)=\sum_a\mu(a)\hat\Delta_t(a)$ and $I_t(\mu)=\sum_a\mu(a)I_t(a)$. The **information
# ratio** is
#
# $$
# \Psi_t(\mu)=\frac{\hat\Delta_t(\mu)^2}{I_t(\mu)}, \tag{2.1}
# $$
#
# and is infinite if the gain is zero. We write $\Psi_t(a)$ when $\mu$ is a single arm. **Randomised
# IDS** draws $A_t$ from the distribution of lowest ratio, and **deterministic IDS** plays the single
# arm of lowest ratio. The idea is Russo and Van Roy's, for Bayesian bandits. Kirschner and Krause
# (2018) gave the version built on confidence sets that we study here.
#
# Why square the gap? Because of the following theorem.
#
# ## A low ratio means low regret
#
# **Theorem 1** (Kirschner). Let $G$ be a fixed set of steps, at which the arms played have positive
# gains. For any policy,
#
# $$
# \mathbb E\sum_{t\in G}\hat\Delta_t(A_t)\le\sqrt{\mathbb E\sum_{t\in G}\Psi_t(A_t)}\cdot\sqrt{\mathbb E\sum_{t\in G}I_t(A_t)}. \tag{2.2}
# $$
#
# Moreover, on any run in which $\hat\Delta_t(A_t)\ge\Delta(A_t)$ for all $t\in G$,
#
# $$
# \sum_{t\in G}\Delta(A_t)\le\sqrt{\sum_{t\in G}\Psi_t(A_t)}\cdot\sqrt{\sum_{t\in G}I_t(A_t)}. \tag{2.3}
# $$
#
# **Proof.** By (2.1), $\hat\Delta_t(A_t)=\sqrt{\Psi_t(A_t)}\sqrt{I_t(A_t)}$. The Cauchy–Schwarz
# inequality for sums gives, on every run,
#
# $$
# \sum_{t\in G}\hat\Delta_t(A_t)=\sum_{t\in G}\sqrt{\Psi_t(A_t)}\sqrt{I_t(A_t)}\le\sqrt{X}\sqrt{Z},
# \qquad X=\sum_{t\in G}\Psi_t(A_t),\quad Z=\sum_{t\in G}I_t(A_t).
# $$
#
# If each true gap is at most its estimate, (2.3) follows. For (2.2), take expectations and use
# Cauchy–Schwarz again, now for random variables:
# $\mathbb E[\sqrt X\sqrt Z]\le\sqrt{\mathbb EX}\sqrt{\mathbb EZ}$. ∎
#
# Take $G$ to be all $T$ steps, and (2.3) reads
#
# $$
# \text{pseudo-regret}\le\sqrt{T\times\text{average ratio}\times\text{total information}}.
# $$
#
# There is only so much to learn about $d$ numbers: for a sensible gain, the total grows at most
# like $d\log T$, whatever we play. What a policy can control is the ratio, and IDS makes that as
# small as it can at every step. (The freedom to choose $G$ will let
# [chapter 7](07_regret_bounds.ipynb) treat the phases of a run one at a time.)
#
# One detail matters for randomised IDS. It minimises $\Psi_t(\mu_t)$, the ratio of its distribution
# $\mu_t$, and the arm that it happens to draw may have a far higher ratio. But given the past,
# $\hat\Delta_t(A_t)$ and $I_t(A_t)$ have the means $\hat\Delta_t(\mu_t)$ and $I_t(\mu_t)$. So the same
# proof, started from $\hat\Delta_t(\mu_t)=\sqrt{\Psi_t(\mu_t)I_t(\mu_t)}$, gives (2.2) with
# $\Psi_t(\mu_t)$ in place of $\Psi_t(A_t)$.
#
# ## Two arms suffice
#
# Why choose at random at all? Drop the index $t$, and take four arms with made-up gaps and gains.

# %%
toy_gaps, toy_gains = np.array([0.3, 1.6, 1.2, 2.6]), np.array([0.02, 0.8, 0.25, 1.0])

ratios = toy_gaps**2 / toy_gains
assert_allclose(ratios, eb.ids.information_ratio(toy_gaps, toy_gains))
assert ratios.argmin() == eb.ids.best_arm(toy_gaps, toy_gains) == 1
for a, ratio in enumerate(ratios):
    print(f"arm {a}: gap {toy_gaps[a]:.1f}, gain {toy_gains[a]:.2f}, ratio {ratio:.2f}")

gap, gain = toy_gaps[:2].mean(), toy_gains[:2].mean()
print(f"a fair coin for arm 0 or 1: gap {gap:.2f}, gain {gain:.2f}, ratio {gap**2 / gain:.2f}")

# %% [markdown]
# The coin beats every single arm. Mixing the cheap arm 0 into the informative arm 1 halves the
# gain, from 0.80 to 0.41. The gap falls by less, from 1.6 to 0.95. But the gap is squared, so the
# ratio falls.
#
# With a thousand arms, a search over all distributions sounds hard. It is not.
#
# **Claim.** Some distribution of lowest ratio uses at most two arms.
#
# **Proof.** Take any $\mu$ that gives positive weight to three arms or more, and pick three of them.
# We look for a change $v$ to those three weights that keeps both their total and the gap:
#
# $$
# \sum_av(a)=0,\qquad\sum_av(a)\hat\Delta(a)=0.
# $$
#
# These are two homogeneous equations in three unknowns, so they have a solution $v\ne0$. Since $-v$ is
# a solution too, we may assume that $\sum_av(a)I(a)\ge0$. As $\varepsilon$ grows from zero,
# $\mu+\varepsilon v$ then keeps its gap and loses no gain, so its ratio does not rise. The entries of
# $v$ sum to zero, so one is negative, and in time some weight reaches zero. Stop there: we have a
# distribution that is at least as good, on fewer arms.
#
# Repeat until at most two arms remain. Thus every distribution is matched by a pair. There are
# finitely many pairs, and each has a best weight, which we find next. ∎
#
# ### The best weight for a pair
#
# Call the two arms 0 and 1, with gaps $\hat\Delta_0\le\hat\Delta_1$ and gains $I_0$ and $I_1$.
# (Here the subscript is the arm, not the step.) If $I_1\le I_0$, the dearer arm has nothing to
# offer, and if the gaps are equal we take the larger gain. Otherwise play the dearer arm with
# probability $p$. The mixture has gap $\hat\Delta(p)=\hat\Delta_0+p(\hat\Delta_1-\hat\Delta_0)$ and
# gain $I(p)=I_0+p(I_1-I_0)$, and
#
# $$
# \frac{d}{dp}\log\Psi=\frac{2(\hat\Delta_1-\hat\Delta_0)}{\hat\Delta(p)}-\frac{I_1-I_0}{I(p)}.
# $$
#
# Over the common denominator $\hat\Delta(p)I(p)$, the numerator is
# $(\hat\Delta_1-\hat\Delta_0)(I_1-I_0)p+2I_0(\hat\Delta_1-\hat\Delta_0)-\hat\Delta_0(I_1-I_0)$,
# which increases with $p$. So the ratio falls and then rises, and it is least at the numerator's
# root,
#
# $$
# p^\ast=\frac{\hat\Delta_0}{\hat\Delta_1-\hat\Delta_0}-\frac{2I_0}{I_1-I_0},\quad\text{clipped to }[0,1]. \tag{2.4}
# $$


# %%
def best_distribution(gaps: Array, gains: Array) -> Array:
    """Randomised IDS: try every single arm, and every pair at its weight (2.4)."""
    single = np.eye(len(gaps))
    candidates = list(single)
    for i, j in combinations(np.argsort(gaps), 2):
        if gaps[j] > gaps[i] and gains[j] > gains[i]:
            p = np.clip(gaps[i] / (gaps[j] - gaps[i]) - 2 * gains[i] / (gains[j] - gains[i]), 0, 1)
            candidates.append((1 - p) * single[i] + p * single[j])
    return min(candidates, key=lambda mu: (mu @ gaps) ** 2 / (mu @ gains))


mu = best_distribution(toy_gaps, toy_gains)
ratio = (mu @ toy_gaps) ** 2 / (mu @ toy_gains)
print("weights", *(f"{p:.2f}" for p in mu), f"  ratio {ratio:.2f}")

# %% [markdown]
# We test this on 200 random sets of six arms. The library, which finds the pair without trying them
# all, must give the same distribution. And no random distribution over all six arms may do better.

# %%
rng = np.random.default_rng(0)
for gaps, gains in rng.uniform(0.01, 1, (200, 2, 6)) ** 2:
    mu = best_distribution(gaps, gains)
    cheap, informative, p = eb.ids.best_mixture(gaps, gains)
    assert_allclose(mu, (1 - p) * np.eye(6)[cheap] + p * np.eye(6)[informative], atol=1e-9)

    others = rng.dirichlet(np.full(6, 0.5), 1000)
    assert np.min((others @ gaps) ** 2 / (others @ gains)) >= (mu @ gaps) ** 2 / (mu @ gains)

# %% [markdown]
# ### The picture
#
# Draw each arm as a point, with its gap across and its gain up. A distribution is a weighted average
# of these points, so together the distributions fill the arms' convex hull. The points that share a
# ratio $\Psi$ form the parabola $I=\hat\Delta^2/\Psi$, and a steeper parabola is better.
#
# So start with a tiny $\Psi$, whose parabola hugs the vertical axis, and raise $\Psi$ until the
# parabola first touches the hull. It touches on the boundary, and in the plane a boundary point
# lies between two corners. That is the claim again.


# %%
def draw_plane(ax: Axes, gaps: Array, gains: Array) -> None:
    """The arms, their mixtures, and the parabolas through the two choices of IDS."""
    points, x = np.column_stack([gaps, gains]), np.linspace(0, 3.2, 200)
    for triangle in combinations(points, 3):  # together they cover the hull
        ax.fill(*np.transpose(triangle), color="0.9", zorder=0)
    choices = {"deterministic IDS": np.eye(len(gaps))[np.argmin(gaps**2 / gains)]}
    choices["randomised IDS"] = best_distribution(gaps, gains)
    for (name, mu), colour, size in zip(choices.items(), ["C2", "C0"], [13, 8], strict=True):
        gap, gain = mu @ points
        ax.plot(x, gain * (x / gap) ** 2, color=colour, linewidth=1.2)
        ax.plot(*points[mu > 0].T, color="k", linewidth=1)
        ax.plot(gap, gain, "o", color=colour, ms=size, label=f"{name}: Ψ = {gap**2 / gain:.2f}")
    ax.plot(gaps, gains, "ko", markersize=4)
    for a, point in enumerate(points):
        ax.annotate(f"arm {a}", point, (9, -10), textcoords="offset points")
    ax.set(xlim=(0, 3.3), ylim=(-0.1, 1.3), xlabel="gap estimate", ylabel="gain")
    ax.set(xticks=range(4), yticks=[0, 0.5, 1])
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2)


# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(8.5, 4.2), width_ratios=[3, 2])
draw_plane(left, toy_gaps, toy_gains)
left.set_title("All mixtures (grey), and parabolas of equal ratio")

weights = np.linspace(0, 1, 1001)
mixes = np.column_stack([1 - weights, weights])
curve = (mixes @ toy_gaps[:2]) ** 2 / (mixes @ toy_gains[:2])
assert abs(weights[curve.argmin()] - best_distribution(toy_gaps, toy_gains)[1]) < 0.001
right.plot(weights, curve, color="k", linewidth=1)
right.plot(weights[curve.argmin()], curve.min(), "o", color="C0", markersize=8)
right.plot(1, curve[-1], "o", color="C2", markersize=13)
right.set(xlabel="probability $p$ of arm 1", ylabel=r"ratio $\Psi$", ylim=(0, 4.8))
right.set_title("Along the edge from arm 0 to arm 1")
plt.show()

# %% [markdown]
# Now move arms 0 and 1 yourself.


# %%
def draw_mixture(fig: Figure, gap_0: float, gain_0: float, gap_1: float, gain_1: float) -> None:
    gaps, gains = np.r_[gap_0, gap_1, toy_gaps[2:]], np.r_[gain_0, gain_1, toy_gains[2:]]
    fig.set_layout_engine("none")  # fixed margins redraw faster
    ax = fig.add_axes((0.08, 0.22, 0.89, 0.7))
    draw_plane(ax, gaps, gains)
    shares = [
        f"arm {a} with probability {p:.2f}"
        for a, p in enumerate(best_distribution(gaps, gains))
        if p > 0
    ]
    ax.set_title("Randomised IDS plays " + " and ".join(shares), y=1)


sliders = {}
for a in (0, 1):
    sliders[f"gap_{a}"] = widgets.FloatSlider(
        toy_gaps[a], min=0.05, max=3, step=0.05, description=f"arm {a}: gap"
    )
    sliders[f"gain_{a}"] = widgets.FloatSlider(
        toy_gains[a], min=0.01, max=1.2, step=0.01, description=f"arm {a}: gain"
    )
plane = eb.widgets.Explorer(draw_mixture, sliders, figsize=(7.5, 4.5))
plane

# %% [markdown]
# **Things to try**
#
# 1. Lower arm 0's gap towards zero, as when we grow sure that it is best. How often does IDS still
#    explore?
# 2. Reset, and raise arm 0's gain until the mixing stops. Predict the value first, from (2.4).
# 3. Reset, and lower arm 1's gain until IDS changes partner. It skips arm 2, which is cheaper than
#    arm 3 and has the lower ratio. Why?
# 4. Can you make randomised IDS leave out the arm that deterministic IDS plays?
#
# ## IDS-UCB
#
# It remains to choose the gaps and gains. Kirschner and Krause build both from chapter 1's intervals.
# Recall that arm $a$ has the estimate $\langle\phi(a),\hat\theta_t\rangle$ and the width
# $w_t(a)=\lVert\phi(a)\rVert_{W_t^{-1}}$, and that its interval extends $\sqrt{\beta_t}\cdot w_t(a)$ to each
# side, where $\beta_t=\beta_{t,\delta}(B)$. Call the arm of highest upper bound the **leader**,
# $\ell$. It is the arm that UCB would play.
#
# **The gap.** While the intervals hold, no arm pays more than the leader's upper bound, and arm $a$
# pays at least its own lower bound. The difference is therefore at least $\Delta(a)$, as Theorem 1
# asks:
#
# $$
# \hat\Delta_t(a)=\langle\phi(\ell)-\phi(a),\hat\theta_t\rangle+\sqrt{\beta_t}\left(w_t(\ell)+w_t(a)\right). \tag{2.5}
# $$
#
# **The gain.** The leader's width is in every one of these gaps, so that is the thing to shrink. A pull
# of $a$ would turn $W_t$ into $W_t+\phi(a)\phi(a)^\top/\rho(a)^2$. This does not depend on the reward,
# so we can work out beforehand how much narrower the leader would be:
#
# $$
# I_t^{\mathrm{UCB}}(a)=\frac12\log\frac{\lVert\phi(\ell)\rVert^2_{W_t^{-1}}}{\lVert\phi(\ell)\rVert^2_{(W_t+\phi(a)\phi(a)^\top/\rho(a)^2)^{-1}}}. \tag{2.6}
# $$
#
# A pull that would halve the leader's width has gain $\log2$. IDS with (2.5) and (2.6) is **IDS-UCB**,
# the paper's Algorithm 1. Here are its gaps and gains, straight from the history.


# %%
def gaps_and_gains(arms: Array, rewards: Array) -> tuple[Array, Array]:
    """(2.5) and (2.6) for each arm of the farm, after these pulls."""
    rows = phi[arms] / rho[arms, None]
    W = GAMMA * np.eye(2) + rows.T @ rows
    estimates = phi @ np.linalg.solve(W, rows.T @ (rewards / rho[arms]))
    log_det = np.log(np.linalg.det(W / GAMMA))
    radius = np.sqrt(2 * np.log(1 / DELTA) + log_det) + np.sqrt(GAMMA) * B_STAR  # (1.5)

    def widths(W: Array) -> Array:
        return np.sqrt(np.diag(phi @ np.linalg.solve(W, phi.T)))

    lower, upper = estimates - radius * widths(W), estimates + radius * widths(W)
    leader = eb.first_max(upper)  # argmax, with ties going to the first arm
    # The leader's width after one more pull, of each arm in turn.
    after = [widths(W + np.outer(row, row))[leader] for row in phi / rho[:, None]]
    return upper[leader] - lower, np.log(widths(W)[leader] / after)


# %% [markdown]
# The name IDS-UCB, alone, will mean the randomised version. We run the library's two versions
# against UCB, and check every step of one run against our own gaps and gains.

# %%
policies = {
    "UCB": ucb,
    "IDS-UCB": eb.IDSUCB(B_STAR, delta=DELTA, gamma=GAMMA),
    "deterministic": eb.IDSUCB(B_STAR, delta=DELTA, gamma=GAMMA, deterministic=True),
}
result = eb.simulate(farm, policies, record=["arms", "rewards", "gaps", "gains"])

for label in ("IDS-UCB", "deterministic"):
    run = {name: values[0] for name, values in result.trace[label].items()}
    for n, arm in enumerate(run["arms"]):
        gaps, gains = gaps_and_gains(run["arms"][:n], run["rewards"][:n])
        assert_allclose((gaps, gains), (run["gaps"][n], run["gains"][n]), atol=1e-9)
        if label == "deterministic":
            assert arm == np.argmax(gains / gaps**2)

# %% [markdown]
# Look at one decision. After one pull of the standard crop, which paid 2, the leader is the untried
# new crop. Its interval is still very wide, so all the gap estimates are large.

# %%
gaps, gains = gaps_and_gains(np.array([0]), np.array([2.0]))
print("     arm    gap   gain  ratio")
for name, gap, gain in zip(NAMES, gaps, gains, strict=True):
    ratio = f"{gap**2 / gain:.0f}" if gain > 1e-12 else "∞"
    print(f"{name:>8}  {gap:5.1f}  {gain:5.2f}  {ratio:>5}")

# %% [markdown]
# The standard crop says nothing about the leader. The pilot says much more about it than a pull of
# the leader itself does, so the pilot has by far the lowest ratio. Here is the effect over 200 runs.


# %%
def draw_race(result: eb.Result) -> None:
    """Each policy's regret, and how it shares out its pulls."""
    _, (left, right) = plt.subplots(1, 2, figsize=(8.5, 3.6), width_ratios=[3, 2])
    looks = [eb.plots.style(name) for name in ("UCB", "IDS-UCB")] + [{"color": "k", "ls": ":"}]
    for k, (label, look) in enumerate(zip(policies, looks, strict=True)):
        name = "IDS-UCB, deterministic" if label == "deterministic" else label
        eb.plots.band(left, result.regret[label], label=name, **look)
        counts = np.sum(result.trace[label]["arms"][..., None] == range(3), axis=1)
        mean, _, _, high = eb.mean_interval(counts)
        bars = right.bar(
            np.arange(3) + 0.3 * (k - 1), mean, 0.28, yerr=high - mean, color=look["color"]
        )
        right.bar_label(bars, fmt="%.0f", fontsize=8, padding=1)
    left.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
    left.legend()
    right.set(xticks=range(3), xticklabels=NAMES, xlabel="arm", ylabel="pulls (mean, 95% interval)")
    plt.show()


draw_race(result)
table = result.summary()
assert 10 * table.loc[["IDS-UCB", "deterministic"], "high"].max() < table.loc["UCB", "low"]
table.round(1)

# %% [markdown]
# The table gives the regret at $T=500$, with its standard error and 95% interval. IDS-UCB runs a few
# pilots, settles the question, and goes back to the standard crop. It loses less than a tenth of what
# UCB does.
#
# ## The regret of IDS-UCB
#
# Theorem 1 needs two bounds, and chapter 1 has done the work for both.
#
# **The ratio.** IDS could always play the leader, so its ratio is at most the leader's. For
# $a=\ell$, (2.5) is $2\sqrt{\beta_t}\cdot w_t(\ell)$, and (2.6) is
# $\frac12\log(1+w_t(\ell)^2/\rho(\ell)^2)$ by Exercise 2.2. With the constant
# $C=\rho_{\max}^2+U^2/(2\gamma)$ of (1.13), where $U$ is the longest feature length,
#
# $$
# \min_\mu\Psi_t(\mu)\le\min_a\Psi_t(a)\le\Psi_t(\ell)=\frac{8\beta_tw_t(\ell)^2}{\log(1+w_t(\ell)^2/\rho(\ell)^2)}\le8C\beta_t. \tag{2.7}
# $$
#
# **The total information.** A pull teaches no more about the leader than about the arm pulled:
# $I_t^{\mathrm{UCB}}(a)\le\frac12\log(1+w_t(a)^2/\rho(a)^2)$, again by Exercise 2.2. By (1.12) the gains
# then sum to at most $\Gamma_T/2$, where $\Gamma_T=\log(\det W_{T+1}/\det W_1)$.
#
# Put both into (2.3). With probability at least $1-\delta$, deterministic IDS-UCB has
#
# $$
# \mathcal{PR}_T\le\sqrt{8C\beta_TT}\sqrt{\Gamma_T/2}=2\sqrt{C\beta_T\Gamma_TT}. \tag{2.8}
# $$
#
# This is exactly UCB's bound (1.14). The argument used only the leader, a single arm, so it gives no
# credit for mixing or for pilots. Let us check each link, on all 200 runs and for every horizon up
# to 500.

# %%
trace = result.trace["deterministic"]
arms = trace["arms"]  # (run, step)
chosen = arms[..., None] == range(3)  # (run, step, arm): true for the arm played
gap, gain = np.sum(trace["gaps"] * chosen, axis=2), np.sum(trace["gains"] * chosen, axis=2)
psi, steps = gap**2 / gain, np.arange(1, 501)

rows = phi[arms] / rho[arms, None]
W = GAMMA * np.eye(2) + np.cumsum(rows[..., :, None] * rows[..., None, :], axis=1)  # W_{t+1}
budget = np.log(np.linalg.det(W / GAMMA))  # Γ_t
before = np.pad(budget[:, :-1], [(0, 0), (1, 0)])  # Γ_{t-1}, which is in β_t
beta = (np.sqrt(before - 2 * np.log(DELTA)) + np.sqrt(GAMMA) * B_STAR) ** 2
C = rho.max() ** 2 + 1 / (2 * GAMMA)  # U = 1

# %%
chain = {
    "pseudo-regret": np.cumsum(farm.gaps[arms], axis=1),
    "sum of gap estimates": np.cumsum(gap, axis=1),
    "Theorem 1's bound (2.3)": np.sqrt(np.cumsum(psi, axis=1) * np.cumsum(gain, axis=1)),
    "worst-case bound (2.8)": 2 * np.sqrt(C * beta * budget * steps),
}
links = np.array(list(chain.values()))
assert np.all(gap >= farm.gaps[arms])  # the condition for (2.3)
assert np.all(links[:-1] <= links[1:] * (1 + 1e-9))  # each link is below the next
assert gap.sum(1).mean() <= np.sqrt(psi.sum(1).mean() * gain.sum(1).mean())  # (2.2)

fig, ax = plt.subplots()
for (name, values), colour in zip(chain.items(), ["k", "C2", "C3", "0.5"], strict=True):
    eb.plots.band(ax, values[:, 1:], steps[1:], color=colour)
    mean, error, _, _ = eb.mean_interval(values[:, -1])
    ax.annotate(name, (500, mean), (6, -3), textcoords="offset points", color=colour)
    print(f"{name:>24}: {mean:6.1f} (standard error {error:.1f})")
ax.set(xscale="log", yscale="log", xlim=(2, 500), xlabel="horizon $T$", ylabel="mean, 95% band")
ax.set_title("From the regret of deterministic IDS-UCB up to its bound")
plt.show()

# %% [markdown]
# Theorem 1 itself, the step from the sum of gap estimates up to (2.3), gives away little. It is an
# equality when the gain is proportional to the gap at every step. Most of the slack is in the other
# two steps. The gap estimates are cautious: they charge even the best arm the whole length of its
# interval. And (2.7) assumes the noisiest arm at every step.
#
# ## When IDS-UCB loses
#
# We built the farm to suit IDS. Now swap the two entries of $\theta^\ast$, so that the noisy new crop
# really is the best.

# %%
lucky_farm = eb.Bandit(phi, [1.5, 2], rho)
reverse = eb.simulate(lucky_farm, policies, record="arms")
draw_race(reverse)
table = reverse.summary()
assert 10 * table.loc["UCB", "high"] < table.loc["IDS-UCB", "low"]
assert table.loc["IDS-UCB", "high"] < table.loc["deterministic", "low"]
table.round(1)

# %% [markdown]
# The result is reversed. UCB's hope in the new crop is now well placed, and costs it next to
# nothing. IDS-UCB goes on paying for pilots long after they have shown which crop is best.
#
# The cause is in (2.5) and (2.6). They count the leader's width as a cost, and any narrowing of it as
# a gain, even when that can no longer change the decision. By (2.7), a narrow leader has a ratio of
# about $8\beta_t\rho(\ell)^2$, which is large for a noisy arm. Deterministic IDS stays with the pilot
# until the pilot's ratio is worse than that (Exercise 2.4). Randomised IDS can dilute the pilot with
# the cheap leader, and so loses much less.
#
# This is no freak. In chapter 1's four-arm example the best arm is also the noisiest, and there too
# IDS-UCB loses. This time the deterministic version is the better of the two. (UCB's regret differs
# a little from chapter 1's, as $\delta$ is smaller here and there are fewer runs.)

# %%
table = eb.simulate(eb.small_example(), policies, repeats=50).summary()  # its B* is 2.5 too
assert table.loc["UCB", "high"] < table.loc["deterministic", "low"]
assert table.loc["deterministic", "high"] < table.loc["IDS-UCB", "low"]
table.round(1)

# %% [markdown]
# So the lowest ratio at each step need not give the lowest regret: the ratio controls only a bound. On
# the paper's random problems, which [chapter 3](03_mis_set_bound.ipynb) takes up, IDS-UCB and UCB are
# far closer than in any of these.
#
# Deterministic IDS is the simpler and cheaper version, and it suits applications that forbid
# choosing at random. It is the one that EBIDS, the paper's new algorithm, builds on.
#
# ## Takeaways
#
# - IDS minimises squared gap over information gain. It will pull an arm that cannot be the best, if
#   that arm teaches enough.
# - Theorem 1 is Cauchy–Schwarz: regret is at most the root of total ratio times total information. It
#   holds for any gain, which leaves us free to design one.
# - The best distribution mixes at most two arms, with the weight (2.4).
# - Theorem 1 gives IDS-UCB the same bound as UCB. In practice it can be far better or far worse,
#   according to whether what its gain measures is worth knowing.
#
# ## Exercises

# %% [markdown]
# ### Exercise 2.1 (derivation): how much can a coin help?
#
# One arm has gap $\varepsilon\lt1/2$ and gain 0. Another has gap 1 and gain 1. Find the lowest ratio of
# a single arm, and of a mixture. What happens as $\varepsilon\to0$?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The first arm's ratio is infinite, so deterministic IDS plays the second, at ratio 1. By (2.4) the
# best mixture has $p^\ast=\varepsilon/(1-\varepsilon)$. Its gap is $2\varepsilon$ and its gain is
# $p^\ast$, so its ratio is $4\varepsilon(1-\varepsilon)$. This tends to zero: a coin can help by any
# factor.
#
# ```python
# for epsilon in (0.3, 0.01):
#     gaps, gains = np.array([epsilon, 1]), np.array([0.0, 1])
#     p = eb.ids.best_mixture(gaps, gains).weight
#     assert_allclose(p, epsilon / (1 - epsilon))
#     assert_allclose((epsilon + p * (1 - epsilon)) ** 2 / p, 4 * epsilon * (1 - epsilon))
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2.2 (derivation): the gain without an inverse
#
# Let $c=\phi(\ell)^\top W_t^{-1}\phi(a)/(w_t(\ell)w_t(a))$, the correlation between the estimates of
# the two arms, and let $x=w_t(a)^2/\rho(a)^2$. Use the Sherman–Morrison formula,
# $(W+vv^\top)^{-1}=W^{-1}-W^{-1}vv^\top W^{-1}/(1+v^\top W^{-1}v)$, to show that
#
# $$
# I_t^{\mathrm{UCB}}(a)=\frac12\log\frac{1+x}{1+(1-c^2)x}.
# $$
#
# Deduce the two facts that we used for (2.8). Can a noiseless arm have an infinite gain?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# With $v=\phi(a)/\rho(a)$ we have $v^\top W_t^{-1}v=x$ and
# $(\phi(\ell)^\top W_t^{-1}v)^2=c^2xw_t(\ell)^2$. So the pull multiplies the leader's squared width by
# $1-c^2x/(1+x)$, and the formula follows.
#
# The denominator is at least 1, which gives $I_t^{\mathrm{UCB}}(a)\le\frac12\log(1+x)$. Equality
# holds when $c^2=1$, as for $a=\ell$. As the noise vanishes, $x\to\infty$ and the gain tends to
# $-\frac12\log(1-c^2)$. That is finite unless the arm is parallel to the leader, as the pilot is to
# the new crop.
#
# ```python
# example, policy = eb.small_example(), eb.IDSUCB(2.5)
# state = policy.start(example.features, example.noise_sd).observe(0, 2.0).observe(3, 0.0)
# leader = eb.first_max(policy.intervals(state)[1])
# c = example.features @ state.covariance @ example.features[leader]
# c /= state.widths * state.widths[leader]
# x = (state.widths / example.noise_sd) ** 2
# assert_allclose(policy.gaps_and_gains(state)[1], np.log((1 + x) / (1 + (1 - c**2) * x)) / 2)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2.3 (code): a gain with no aim
#
# The upper bound $\frac12\log(1+w_t(a)^2/\rho(a)^2)$ is itself a gain. It values all knowledge of
# $\theta^\ast$, whether or not it bears on the leader. Subclass `eb.IDSUCB` and override
# `information(state, leader)` to use it. Does (2.8) still hold for the deterministic version? Try it on
# the first farm, with one more arm added: a quiet, worthless one that measures a third, irrelevant
# coordinate.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The leader's gain is unchanged, and the gains sum to exactly $\Gamma_T/2$, so (2.8) holds with the
# same proof. But the policy now finds the irrelevant arm interesting. It pulls that arm more often
# than IDS-UCB does, and has more regret.
#
# ```python
# class Aimless(eb.IDSUCB):
#     def information(self, state: eb.State, leader: Array) -> Array:
#         return np.log1p((state.widths / state.noise_sd) ** 2) / 2
#
#
# features = [[1, 0, 0], [0, 1, 0], [0, 0.5, 0], [0, 0, 0.1]]
# distracted = eb.Bandit(features, [2, 1.5, 0], [0.2, 2, 0.1, 0.1])
# rivals = {
#     "aimed": policies["deterministic"],
#     "aimless": Aimless(B_STAR, delta=DELTA, deterministic=True),
# }
# duel = eb.simulate(distracted, rivals, repeats=50, record="arms")
# assert duel.summary(against="aimed").loc["aimless", "low"] > 0
# assert np.sum(duel.trace["aimless"]["arms"] == 3) > np.sum(duel.trace["aimed"]["arms"] == 3)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 2.4 (experiment): when do the pilots stop?
#
# On the second farm, deterministic IDS-UCB spent most of its 500 steps on the pilot. Is its regret
# linear? After $n$ pilots, one more has a gain of about $1/(2n)$. Predict the $n$ at which it turns to
# the new crop, and then run 2,000 steps.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The pilot's gap is $\Delta=1$, so its ratio is about $2n\Delta^2$. The leader's is about
# $8\beta_t\rho(\ell)^2$. They meet at $n\approx4\beta_t\rho(\ell)^2/\Delta^2=16\beta_t$, which is
# several hundred pulls. The true count is a little lower, as the pilot's estimated gap is a little
# over 1. From then on the policy plays the new crop nearly always, since $\beta_t$ grows only like
# $\log t$. So its regret is not linear, in keeping with (2.8).
#
# ```python
# probes = {"arms": lambda s: s.choice.arm, "radius": lambda s: s.policy.radius(s.state)}
# alone = {"IDS": policies["deterministic"]}
# long = eb.simulate(lucky_farm, alone, horizon=2000, repeats=20, record=probes).trace["IDS"]
# pilots, predicted = np.sum(long["arms"] == 2, axis=1), 16 * long["radius"][:, -1] ** 2
# assert 0.8 * predicted.mean() < pilots.mean() < predicted.mean()
# assert np.mean(long["arms"][:, -500:] == 1) > 0.95
# ```
#
# </details>

# %% [markdown]
# All through this chapter we gave the policies the true $B^\ast$, which nobody knows in practice.
# [Chapter 3](03_mis_set_bound.ipynb) shows what a wrong guess costs.
