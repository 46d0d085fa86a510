# %% [markdown]
# # 5. The BAM criterion
#
# *Which arms tighten the learnt bound fastest, and is that worth their cost?*
#
# In [chapter 4](04_ebids_construction.ipynb) we began with a cautious guess $B$ at the length of $\theta^\ast$, and
# let the data lower it. How far it falls depends on one number, the smallest eigenvalue of the design matrix $W_t$.
# Equation [(4.6)](04_ebids_construction.ipynb#How-much-of-the-guess-is-left?) showed that the learnt bound $\hat B_t$ keeps a share $\sqrt{\gamma / \lambda_{\min}(W_t)}$ of the
# guess. The tighter learnt bound $\tilde B_t$ keeps at most the square of that share. To be rid of a bad guess, then,
# we must make $\lambda_{\min}(W_t)$ large.
#
# A policy that hunts for the best arm raises that eigenvalue only in passing. So in *phase one*, its first $T_B$
# steps, EBIDS makes it an aim. It mixes two information gains, in the **bound-action mixture** (BAM):
#
# $$
# I_t(a) = \alpha\ \underbrace{I_t^B(a)}_{\text{bound gain}}
# + (1 - \alpha)\ \underbrace{I_t^{\text{EB-UCB}}(a)}_{\text{action gain}}.
# $$
#
# The action gain is chapter 2's. It measures how much a pull of arm $a$ would narrow the interval of the UCB arm,
# the arm of highest upper confidence bound. The bound gain estimates how much the pull would raise
# $\lambda_{\min}(W_t)$. The rest of EBIDS is as stated in chapter 4's algorithm.
#
# This chapter looks closely at that part of the paper's Section 5. We shall find that the mixture reliably tightens the
# learnt bound, but seldom lowers regret.
#
# The prose describes the default settings, and the symbols are in the [notation](../docs/notation.md).

# %% tags=["hide-input"]
# Imports, and the course's style.
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()
BOUND, ACTION = "#AA4499", "#88BBDD"  # the colours of the two gains
WITH_BAM = eb.plots.style("EBIDS")
WITHOUT_BAM = {"color": "#225588", "linestyle": ":", "markerfacecolor": "white"}

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200
HORIZON = 500
B = 100
GAMMA = 0.2
DELTA = 0.001

# %% [markdown]
# ## Which pull would lower the learnt bound?
#
# Recall that an arm's weighted features are $x_a = \phi(a)/\rho(a)$, so a quieter arm has a longer $x_a$. A pull of
# arm $a$ turns $W_t$ into
#
# $$
# W_t^{+a} = W_t + x_a x_a^\top.
# $$
#
# The reward does not appear in this formula. So although we cannot know where the next confidence ellipse will be
# centred, we can plan its *shape*. The four arms of the running example have
#
# $$
# x_0 = (2,\ 0), \qquad x_1 = (0.8,\ 0.6), \qquad x_2 = (0,\ 5), \qquad x_3 = (-1.2,\ 1.6).
# $$
#
# Suppose that we have pulled arms 0 and 2 once each. With $\gamma = 0.2$, the design matrix is
#
# $$
# W_t = \mathrm{diag}(0.2 + 2^2,\ \ 0.2 + 5^2) = \mathrm{diag}(4.2,\ 25.2).
# $$
#
# We know the second coordinate of $\theta^\ast$ much better than the first, and $\lambda_{\min}(W_t) = 4.2$. The
# library's `eb.State` keeps the regression for us, and its method `observe` adds one pull.

# %%
small = eb.small_example()


def after(arms: list[int]) -> eb.State:
    """The library's ridge regression after these pulls. Any rewards would give the same W."""
    state = eb.State.start(small.features, small.noise_sd, GAMMA)
    for arm in arms:
        state = state.observe(arm, reward=0.0)
    return state


before = after([0, 2])
print(f"λ_min = {before.smallest_eigenvalue:.1f}")

# %% [markdown]
# Which arm should we pull next, to raise that number? Figure 5.1 tries all four.

# %% tags=["hide-input"]
# Draw the ellipse before and after each possible pull.
X = small.features / small.noise_sd[:, None]
arrow = {"width": 0.004, "head_width": 0.02, "length_includes_head": True}
fig, axes = plt.subplots(2, 2, figsize=(7.5, 4.8), sharex=True, sharey=True)
for a, ax in enumerate(axes.flat):
    pulled = after([0, 2, a])
    eb.plots.ellipse(ax, (0, 0), before.root, color="0.5", linestyle="--", label="before")
    eb.plots.ellipse(ax, (0, 0), pulled.root, color=BOUND, fill=True, alpha=0.3, label="after")
    ax.arrow(0, 0, *X[a] / 20, **arrow, color="k", label="arrow: $x_a / 20$")
    change = f"{before.smallest_eigenvalue:.1f} → {pulled.smallest_eigenvalue:.1f}"
    ax.set(aspect="equal", title=rf"arm {a}: $\lambda_{{\min}}$ {change}")
    ax.set(xlabel=r"$\theta_1 - \hat\theta_1$", ylabel=r"$\theta_2 - \hat\theta_2$")
    ax.label_outer()
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 5.1.** The confidence ellipse of radius 1, before (dashed) and after (filled) one more pull of each arm.
# Each pull squeezes the ellipse along the arm's weighted features, which the arrow shows at a twentieth of their
# length. Arm 0 shortens the long axis and raises λ_min from 4.2 to 8.2, while arm 2 leaves λ_min unchanged.

# %% [markdown]
# Arm 2 is the quietest and has the longest arrow, yet it is useless here. It squeezes the axis that was already
# short. What counts is the part of $x_a$ that lies along the *long* axis.
#
# The long axis points along the **weakest direction** $v_t$, a unit eigenvector for the smallest eigenvalue. As chapter 4
# showed, a pull adds $\omega_t(a) = \langle x_a, v_t\rangle^2$ to the *precision* $v_t^\top W_t v_t$ in that direction, and the bound gain is
#
# $$
# I_t^B(a) = \frac12 \log\frac{v_t^\top W_t^{+a} v_t}{v_t^\top W_t v_t}
# = \frac12 \log\left(1 + \frac{\omega_t(a)}{\lambda_{\min}(W_t)}\right).
# \tag{5.1}
# $$
#
# In Figure 5.1 the weakest direction is $v_t = (1, 0)$. Arm 0 adds $\omega_t(0) = 2^2 = 4$, so its bound gain is
# $\frac12\log(8.2/4.2) = 0.335$. Arm 2 adds nothing, so its bound gain is zero.
#
# Why take half a logarithm? Walk from the centre of the ellipse along $v_t$. The point $s v_t$ lies on the boundary
# when $s^2\ v_t^\top W_t v_t = 1$, so the distance to the boundary is $s = 1/\sqrt{v_t^\top W_t v_t}$. Therefore
#
# $$
# I_t^B(a) = \log\frac{\text{distance to the boundary along } v_t \text{, before the pull}}
# {\text{distance to the boundary along } v_t \text{, after the pull}}.
# $$
#
# A pull that halves this distance has a bound gain of $\log 2$. Likewise, a pull that halves the UCB arm's width
# has an action gain of $\log 2$. The two gains are in the same units, and so it makes sense to mix them.
#
# ### The bound gain can overstate the rise
#
# The bound gain follows the *old* long axis, but after the pull some other axis may be the longest. The learnt
# bound depends on the new smallest eigenvalue, whatever its direction. To measure that on the same scale, we define
# the **true rise** (the name is ours):
#
# $$
# J_t(a) = \frac12 \log\frac{\lambda_{\min}(W_t^{+a})}{\lambda_{\min}(W_t)}.
# \tag{5.2}
# $$
#
# How does the true rise compare with the bound gain? We need one fact from linear algebra, which we shall use
# several times. The smallest eigenvalue of a symmetric matrix $W$ is the least value of $u^\top W u$ over unit
# vectors $u$. So
#
# $$
# \begin{aligned}
# \lambda_{\min}(W_t) &= \min_u\ u^\top W_t u \\
# &\le \min_u\ \big(u^\top W_t u + \langle x_a, u\rangle^2\big) &&\text{a square is not negative}\\
# &= \lambda_{\min}(W_t^{+a}) &&\text{the same fact, for } W_t^{+a}\\
# &\le v_t^\top W_t^{+a} v_t &&v_t \text{ is only one choice of } u.
# \end{aligned}
# $$
#
# Divide every line by $\lambda_{\min}(W_t)$, and take half the logarithm. The first line becomes 0, the third
# becomes the true rise, and the last becomes the bound gain:
#
# $$
# 0 \le J_t(a) \le I_t^B(a).
# \tag{5.3}
# $$
#
# In words, a pull never lowers the smallest eigenvalue, and never raises it by more than the bound gain suggests.
# To see how far apart the two can be, we compute both for three shapes of ellipse.


# %%
def bound_gains(state: eb.State) -> Array:
    """Equation (5.1), for every arm. `state.omega` has each arm's ω."""
    return 0.5 * np.log1p(state.omega / state.smallest_eigenvalue)


def true_rises(state: eb.State) -> Array:
    """Equation (5.2), for every arm."""
    arms = range(len(state.features))
    risen = np.array([state.observe(arm, reward=0.0).smallest_eigenvalue for arm in arms])
    return 0.5 * np.log(risen / state.smallest_eigenvalue)


shapes = {
    "thin": after([0, 2]),
    "nearly round": after([0] * 7 + [2]),  # seven pulls of arm 0, and one of arm 2
    "round": after([]),
}

# %% tags=["hide-input"]
# Tabulate both for the three ellipses.
kinds = {"bound gain": bound_gains, "true rise": true_rises}
rows = {(name, kind): f(state) for name, state in shapes.items() for kind, f in kinds.items()}
promised, delivered = (np.array([rows[name, kind] for name in shapes]) for kind in kinds)
between = (delivered > -1e-12) & (delivered < promised + 1e-12)
eb.course.report("the true rise lies between 0 and the bound gain", between)
pd.DataFrame(rows).T.abs().rename_axis(index=["ellipse", ""], columns="arm").round(3)

# %% [markdown]
# - **The thin ellipse** is that of Figure 5.1, and here the two measures nearly agree. They differ most for arm 3,
#   whose pull turns the ellipse a little, so that the new long axis is not the old one.
# - **The nearly round ellipse** has $W_t = \mathrm{diag}(28.2,\ 25.2)$. Arm 2 raises the second entry from 25.2 to
#   50.2, for a bound gain of 0.345. But the first entry is then the smaller one, so $\lambda_{\min}$ reaches only
#   28.2, and the true rise is 0.056.
# - **The round ellipse** is the one before any pull, when $W_1 = \gamma I$. No single pull raises
#   $\lambda_{\min}$, because the direction at right angles to the pull keeps its precision of $\gamma$. (Every
#   direction is weakest here, and chapter 4's rule for ties puts $v_t$ along arm 2.)
#
# Why, then, does EBIDS not use the true rise? The round ellipse gives one reason. In $d$ dimensions it takes $d$
# pulls to touch every direction, so for the first $d - 1$ steps every arm's true rise is zero. The bound gain still
# gives guidance, because it credits a pull for dealing with *one* of the weakest directions. It is also cheaper to
# compute, as Exercise 5.3 will show.
#
# The drawback is that a pull is credited with $\omega_t(a)$ even when $\lambda_{\min}$ rises by much less. But those
# credits are not empty. [Chapter 6](06_lemmas.ipynb) proves that $\lambda_{\min}$ grows by at least a fixed share of
# their total over the run, minus a constant.
#
# ## How fast can the smallest eigenvalue grow?
#
# To judge the bound gain, we need to know the best that any rule could do. So forget rewards for a moment, and
# suppose that we have $n$ pulls to spend on raising $\lambda_{\min}$. If arm $a$ gets a share $p(a)$ of them, the
# design matrix ends as
#
# $$
# W = \gamma I + n V(p), \qquad\text{where}\quad V(p) = \sum_a p(a)\ x_a x_a^\top.
# $$
#
# Adding $\gamma I$ adds $\gamma$ to every eigenvalue, so $\lambda_{\min}(W) = \gamma + n \lambda_{\min}(V(p))$. The
# best possible growth per pull is therefore
#
# $$
# \lambda^\ast = \max_p\ \lambda_{\min}(V(p)).
# \tag{5.4}
# $$
#
# Statisticians call a choice of shares a *design*. A design that reaches this maximum is **E-optimal**, with E for
# eigenvalue. In the running example we can find one by hand, by making a good guess and then proving it best.
#
# **A good design.** Arms 0 and 2 lie along the two axes, so a design that uses only them has
# $V(p) = \mathrm{diag}(4 p(0),\ 25 p(2))$. Moving pulls from one arm to the other raises one entry and lowers the
# other. The smaller entry is thus greatest when the two are equal:
#
# $$
# p(0) = \frac{25}{29}, \qquad p(2) = \frac{4}{29}, \qquad \lambda_{\min}(V(p)) = \frac{100}{29} \approx 3.45.
# $$
#
# **No design does better.** Take any design $p$, and write $V_{11}$ and $V_{22}$ for the diagonal entries of
# $V(p)$. They are the values of $u^\top V(p)\ u$ along the two axes, so
#
# $$
# \lambda_{\min}(V(p)) \le V_{11} \qquad\text{and}\qquad \lambda_{\min}(V(p)) \le V_{22}.
# $$
#
# Either entry alone can be made large, at the other's expense, so we look at a combination of the two. A pull of arm
# 0 adds 4 to the first entry of the design matrix, and a pull of arm 2 adds 25 to the second. In the combination
# $25\ V_{11} + 4\ V_{22}$, both pulls therefore count as 100, and trading one for the other changes nothing. With
# $x_{a,1}$ and $x_{a,2}$ for the two coordinates of $x_a$,
#
# $$
# \begin{aligned}
# 29\ \lambda_{\min}(V(p)) &\le 25\ V_{11} + 4\ V_{22} &&\text{the two bounds above}\\
# &= \sum_a p(a)\ \big(25\ x_{a,1}^2 + 4\ x_{a,2}^2\big) &&\text{the definition of } V(p)\\
# &= 100\ p(0) + 17.44\ p(1) \\
# &\qquad + 100\ p(2) + 46.24\ p(3) &&\text{the four arms' numbers}\\
# &\le 100 &&\text{the shares add up to 1.}
# \end{aligned}
# $$
#
# So no design has a smallest eigenvalue above $100/29$. Ours reaches that value, and hence $\lambda^\ast = 100/29$.
#
# Notice that the E-optimal design gives most of its pulls to arm 0, the *noisier* of its two arms. It wants to know
# all directions equally well, and a noisy direction takes more pulls.
#
# Does the bound gain find this balance by itself? Let us always play the arm of highest bound gain. We allow
# $58 = 2 \times 29$ pulls, so that the E-optimal design would give exactly 50 to arm 0 and 8 to arm 2.

# %%
pulls: list[int] = []
for _ in range(58):
    state = after(pulls)
    pulls.append(eb.first_max(bound_gains(state)))  # argmax, with ties going to the first arm
print("pulls of each arm:", np.bincount(pulls, minlength=4))

# %% [markdown]
# These are exactly the E-optimal shares. Figure 5.2 shows how close the rule stays to the best growth on the way.

# %% tags=["hide-input"]
# Draw the growth of the smallest eigenvalue.
plans = {"highest bound gain": pulls, "each arm in turn": np.arange(58) % 4}
fig, ax = plt.subplots(figsize=(7.5, 3.3))
fastest = GAMMA + 100 / 29 * np.arange(1, 59)
ax.plot(range(1, 59), fastest, "k--", linewidth=1, label=r"upper bound, $\gamma + n\lambda^*$")
growth = {}
for (name, plan), colour in zip(plans.items(), [BOUND, "0.5"], strict=True):
    added = np.cumsum(X[plan, :, None] * X[plan, None, :], axis=0)
    growth[name] = GAMMA + np.linalg.eigvalsh(added)[:, 0]
    ax.plot(range(1, 59), growth[name], ".-", color=colour, markersize=4, label=name)
ax.set(xlabel="number of pulls $n$", ylabel=r"$\lambda_{\min}(W)$")
ax.legend()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 5.2.** The smallest eigenvalue over 58 pulls of the running example. Playing the highest bound gain
# (purple) stays just under the upper bound that no design can pass (dashed), and meets it at the end. Playing each
# arm in turn (grey) achieves less than half as much.

# %% [markdown]
# The short pauses in the bound gain's curve are the pulls of arm 2. Each comes when the first diagonal entry of
# $W$ has just caught up with the second. It adds 25 to the second entry, but the smallest eigenvalue can rise
# only as far as the first. That entry then climbs by 4 with each of the next six or so pulls of arm 0. This is
# one example and not a theorem, but it shows what the bound gain aims at.
#
# **So far.** The bound gain credits a pull for shortening the ellipsoid's present long axis. It can overstate what
# one pull does for $\lambda_{\min}$, yet in our example it raised $\lambda_{\min}$ as fast as possible. But it takes
# no account of rewards, and it never once played arm 1, which is the best arm.
#
# ## How $\alpha$ moves the choice
#
# EBIDS brings rewards back in two ways. It mixes in the action gain, and it weighs each arm's gain against the
# arm's gap estimate $\hat\Delta_t(a)$. As always in IDS, it plays the arm of lowest information ratio
# $\Psi_t(a) = \hat\Delta_t(a)^2 / I_t(a)$. That is also the arm of highest $1/\Psi_t(a)$, which in phase one is
#
# $$
# \frac{1}{\Psi_t(a)} = \alpha\ \frac{I_t^B(a)}{\hat\Delta_t(a)^2}
# + (1 - \alpha)\ \frac{I_t^{\text{EB-UCB}}(a)}{\hat\Delta_t(a)^2}.
# \tag{5.5}
# $$
#
# Once the history is fixed, the two fractions are fixed numbers, so equation (5.5) is a straight line in $\alpha$.
# Each arm has its own line, and EBIDS plays the arm whose line is highest.
#
# Figure 5.3 draws these lines for one run on the paper's ten random arms in five dimensions, of which arms 0 to 4
# are noisy and the rest are quiet. The history comes from EBIDS with $\alpha = 0.5$, and we picked step 32 because
# several arms win in turn.


# %% tags=["hide-input"]
# Replay one run, and draw each arm's line at step 32.
def ebids(kind: type = eb.EBIDS, **settings: float) -> eb.EBIDS:
    """EBIDS, or a subclass, with this page's B, γ and δ."""
    return kind(B, gamma=GAMMA, delta=DELTA, **settings)


@cache
def one_run(policy: eb.EBIDS) -> eb.Result:
    size = {"horizon": 100, "repeats": 1, "seed": SEED, "progress": False}
    return eb.simulate(ten_arms, {"run": policy}, record=True, **size)


ten_arms = eb.scenario("ten_arms")
at_32 = one_run(ebids()).states("run")[31]
gaps, action_gains = ebids(eb.EBUCB).gaps_and_gains(at_32)
alphas = np.linspace(0, 1, 501)
lines = (np.outer(alphas, bound_gains(at_32)) + np.outer(1 - alphas, action_gains)) / gaps**2
winners = lines.argmax(axis=1)

fig, ax = plt.subplots()
others = ax.plot(alphas, 1000 * lines, color="0.8", linewidth=1)
others[0].set_label("other arms")
for k, arm in enumerate(dict.fromkeys(winners)):
    wins = winners == arm
    ax.plot(alphas, 1000 * lines[:, arm], color=f"C{k}", linewidth=1)
    ax.plot(alphas[wins], 1000 * lines[wins, arm], color=f"C{k}", linewidth=4, label=f"arm {arm}")
    middle = np.flatnonzero(wins)[wins.sum() // 2]
    place = alphas[middle], 1000 * lines[middle, arm]
    ax.annotate(str(arm), place, (0, 8), textcoords="offset points", color=f"C{k}", weight="bold")
ax.set(xlabel=r"weight $\alpha$ on the bound gain", ylabel=r"$1000\ /\ \Psi_t(a)$", xlim=(0, 1))
ax.set_title("Ten arms at step 32: the highest line is played")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 5.3.** Each arm's gain per squared gap estimate, times 1,000, as the weight α goes from 0 to 1. A line is
# thick where it is the highest, so that its arm is played. As α rises, the choice passes from arm 8 to arms 0, 3 and 6.

# %% [markdown]
# The choice stays the same over whole ranges of $\alpha$, and then jumps. Here are the numbers behind the four
# winning lines. The last three columns give $1000/\Psi_t(a)$, the line's height in the figure, at three weights.

# %% tags=["hide-input"]
# Tabulate the arms that win at some weight.
at_step = {"gap estimate": gaps.round(1), "action gain": action_gains.round(4)}
at_step["bound gain"] = bound_gains(at_32).round(4)
at_step |= {f"α = {alphas[k]:g}": (1000 * lines[k]).round(2) for k in (0, 250, 500)}
pd.DataFrame(at_step).loc[[*dict.fromkeys(winners)]].rename_axis(columns="arm")

# %% [markdown]
# At $\alpha = 0.5$ the winner is arm 0, a compromise that neither gain would choose alone. At $\alpha = 1$ the
# winner is arm 6, although arm 3 has 17 times its bound gain. The reason is that arm 3's gap estimate is 4.2 times
# as large, and the square of 4.2 is nearly 18. So EBIDS does not seek the most information about the weakest
# direction. It seeks the *cheapest*.
# To see such choices in two dimensions, choose "BAM picks the long axis" in [the plane](08b_laboratory.ipynb#The-plane).
#
# ### Why $\alpha$ must stay below 1
#
# By [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) (the IDS regret bound), a regret bound needs an upper bound on the ratio of the arm played.
# [Chapter 2](02_ids_review.ipynb) found one by comparing that arm with the UCB arm $\ell$. The same comparison works for the mixture:
#
# $$
# \begin{aligned}
# \Psi_t(A_t) &\le \Psi_t(\ell) &&A_t \text{ minimises } \Psi_t\\
# &= \frac{\hat\Delta_t(\ell)^2}{\alpha I_t^B(\ell) + (1 - \alpha) I_t^{\text{EB-UCB}}(\ell)} &&\text{the definition}\\
# &\le \frac{1}{1 - \alpha} \cdot \frac{\hat\Delta_t(\ell)^2}{I_t^{\text{EB-UCB}}(\ell)} &&I_t^B(\ell) \ge 0.
# \end{aligned}
# \tag{5.6}
# $$
#
# The last fraction is the UCB arm's ratio under the action gain alone, which inequality [(2.7)](02_ids_review.ipynb#The-regret-of-deterministic-IDS-UCB) bounds by a constant
# times $\beta_t$. So mixing multiplies our upper bound on the ratio by $1/(1 - \alpha)$. Chapter 6 will show that
# our upper bound on the sum of the gains does not change. Phase one's regret bound is therefore multiplied by
# $1/\sqrt{1 - \alpha}$.
#
# At $\alpha = 0.5$ the regret bound grows by a factor of $\sqrt 2 \approx 1.4$, and at $\alpha = 0.99$ by a factor
# of 10. At $\alpha = 1$ this argument gives nothing.
#
# Besides its regret bound, EBIDS has a guarantee that $\tilde B_t$ comes close to the true norm $B^\ast$. That proof
# needs the bound gain to steer the choice, and so asks for $\alpha$ near 1. The two guarantees pull in opposite directions, and
# [chapter 7](07_regret_bounds.ipynb) works out what each requires.
#
# ### A whole run
#
# Up to here we have held the history fixed, but one changed choice changes all that follows. Figure 5.4 compares
# two whole runs, which have the same arms and the same noise but very different weights.


# %% tags=["hide-input"]
# Draw the arm played at each step, for a small and a large weight.
def draw_pulls(ax: Axes, result: eb.Result) -> None:
    arms, bandit = result.trace["run"]["arms"][0], result.bandit()
    best, quiet = bandit.means.argmax(), bandit.noise_sd[arms] < 1
    look = {"color": WITH_BAM["color"], "markersize": 3.8}
    ax.plot(np.flatnonzero(quiet) + 1, arms[quiet], "o", **look, label="quiet arm")
    ax.plot(np.flatnonzero(~quiet) + 1, arms[~quiet], "s", mfc="white", **look, label="noisy arm")
    ax.axhline(best, color="k", linewidth=0.7, zorder=1.5)
    end = result.policies["run"].bound_steps + 0.5
    ax.axvline(end, color="0.3", linestyle=":", label="end of phase one")
    ax.set_yticks(range(10), [f"best: {a}" if a == best else a for a in range(10)], fontsize=8)
    ax.set(xlim=(0, 101), ylim=(-0.7, 9.7), ylabel="arm")


fig, axes = plt.subplots(2, figsize=(7.5, 4.8), sharex=True)
extremes = {alpha: one_run(ebids(alpha=alpha)) for alpha in (0.01, 0.99)}
for ax, (alpha, result) in zip(axes, extremes.items(), strict=True):
    draw_pulls(ax, result)
    ax.set_title(f"α = {alpha}", loc="left")
    least, lost = result.trace["run"]["smallest_eigenvalues"][0, 50], result.regret["run"][0, 49]
    print(f"α = {alpha}: after phase one, λ_min = {least:.1f} and pseudo-regret = {lost:.0f}")
ax.set_xlabel("step $t$")
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 5.4.** The arm that EBIDS plays at each of 100 steps, with α = 0.01 (top) and α = 0.99 (bottom). Filled
# circles are pulls of quiet arms, open squares are pulls of noisy arms, and the horizontal line marks the best arm.
# With the small weight, EBIDS drops arm 3 half way through phase one. With the large weight, it keeps returning to
# arm 3 until that phase ends at step 50.

# %% [markdown]
# Even at $\alpha = 0.01$ the early pulls are spread over many arms, because the action gain explores too. At
# $\alpha = 0.99$ the policy returns to arm 3 for its bound gain. At each of those steps that gain is the highest
# of all, by enough to make up for the arm's gap estimate. This run ends phase one with a larger $\lambda_{\min}$
# (7.3 against 4.9), and also with more pseudo-regret (129 against 103).
#
# The widget in Figure 5.5 lets you choose the weight yourself, and look inside the decision at any step.


# %% tags=["hide-input"]
# The widget: one step's gains, gap estimates and choice.
def draw_choice(fig: Figure, alpha: float, T_B: int, t: int) -> None:
    result = one_run(ebids(alpha=alpha, bound_steps=T_B))
    arm, gaps, gains = (result.trace["run"][x][0, t - 1] for x in ("arms", "gaps", "gains"))
    arms, for_bound = np.arange(10), alpha * bound_gains(result.states("run")[t - 1]) * (t <= T_B)
    fig.set_layout_engine("none")  # fixed margins draw faster, and hold still as you slide
    grid = fig.add_gridspec(2, 3, left=0.09, right=0.96, bottom=0.09, top=0.88, hspace=0.25)
    gain, gap, score, run = map(fig.add_subplot, [grid[0, 0], grid[0, 1], grid[0, 2], grid[1, :]])
    gain.hlines(arms, 0, gains, color=ACTION, linewidth=10, label="from the action gain")
    gain.hlines(arms, 0, for_bound, color=BOUND, linewidth=10, label="from the bound gain")
    gap.hlines(arms, 0, gaps, color="0.7", linewidth=10)
    score.hlines(arms, 0, gains / gaps**2, color=np.where(arms == arm, "k", "0.7"), linewidth=10)
    titles = {gain: "gain", gap: "gap estimate", score: f"gain / gap²: arm {arm} is played"}
    for ax, title in titles.items():
        ax.set_title(title, y=1)
        ax.set(xlim=(0, None), ylim=(-0.7, 9.7), yticks=[])
        ax.locator_params(axis="x", nbins=3)
    gain.set(yticks=arms, ylabel="arm")
    draw_pulls(run, result)
    run.plot(t, arm, "ko", fillstyle="none", markersize=11, markeredgewidth=1.5)
    run.set(xlabel="step t", xticks=[1, 25, 50, 75, 100])
    fig.legend(loc="upper center", ncols=5)


choice_explorer = eb.widgets.Explorer(
    draw_choice,
    {
        "alpha": widgets.FloatSlider(0.5, min=0.01, max=0.99, step=0.01, description="weight α"),
        "T_B": widgets.IntSlider(50, min=0, max=100, description="phase one T_B"),
        "t": widgets.IntSlider(32, min=1, max=100, description="step t"),
    },
    figsize=(9, 5.4),
)
choice_explorer

# %% [markdown] tags=["caption"]
# **Figure 5.5.** One decision of EBIDS, at first that of step 32 with α = 0.5. The top row gives each arm's gain,
# split into its two weighted parts, then its gap estimate, and then its gain per squared gap estimate, with the arm
# played in black. The bottom panel shows the whole run, with a ring round the chosen step.

# %% [markdown]
# **Things to try**
#
# 1. At $t = 32$, arm 3 has by far the highest gain. Why is it not played?
# 2. Go from $t = 50$ to $t = 51$. What changes in the gains, and what in the gap estimates?
# 3. Set $T_B = 0$ and move $\alpha$. Then set $T_B = 100$ and $\alpha = 0.99$. Does the policy settle on one arm?
#
# <details><summary>Answers</summary>
#
# 1. Its gap estimate is the largest too, and the gap estimate is squared. Arm 3 has about four times arm 0's gain,
#    but about five times its squared gap estimate.
# 2. Phase two begins, so the bound gain drops out, and the tighter $\tilde B_t$ lowers every gap estimate. The largest
#    change is in the action gains. With shorter intervals the UCB arm is arm 6 in place of arm 0, so the gains now
#    measure what a pull teaches about arm 6.
# 3. With no phase one, $\alpha$ is never used, so nothing changes. With a long phase one the policy does not
#    settle, because measuring the weakest direction soon makes another direction the weakest.
#
# </details>
#
# ## What $\alpha$ and $T_B$ do to the regret
#
# To ask whether BAM helps, we need a version of EBIDS without it. The class `eb.EBIDS` refuses $\alpha = 0$, as the
# paper does. So we write a subclass that overrides `information`, and inherits the learnt bounds, the gap estimates
# and the choice of arm. From here on, "without BAM" means this policy.


# %%
class ActionOnly(eb.EBIDS):
    """EBIDS without BAM (α = 0): the learnt bounds, with the action gain in both phases."""

    def information(self, state: eb.State, leader: Array) -> Array:
        # The library's form of the action gain. `leader` is its name for the UCB arm.
        return eb.formulas.ucb_information(state.whitened, state.variances, state.noise_sd, leader)


# %% [markdown]
# The case for BAM is a chain of three claims, and we can test each one on the ten arms.
#
# 1. Weight on the bound gain raises $\lambda_{\min}$.
# 2. A larger $\lambda_{\min}$ lowers the learnt bound.
# 3. The lower learnt bound saves more regret than it cost to obtain.
#
# These effects are small beside the differences between one random problem and the next, so we make **paired**
# comparisons. In each of 200 repeats, both policies meet the same arms and the same noise. We take their difference
# within each repeat, which cancels the luck that they share, and put a 95% interval on the mean difference.
#
# For $\lambda_{\min}$ and the learnt bound we take the difference of their logarithms, and report a mean difference
# $D$ as the percentage change $100\ (e^D - 1)$. We always read them in phase two, so the learnt bound is $\tilde B_t$.
#
# ### The weight
#
# First we vary $\alpha$, and keep the paper's $T_B = 50$. Figure 5.6 has one panel for each claim.

# %% tags=["hide-input"]
# Measure paired effects, and draw those of the weight.
AFTER, FEWER = min(51, HORIZON), max(REPEATS // 4, 2)
RECORD = {  # eigenvalues are slow to find, so we ask for them only at the steps we report
    "λ_min": lambda s: s.state.smallest_eigenvalue if s.state.t in (AFTER, HORIZON) else np.nan,
    "bound": lambda s: s.policy.bound(s.state),
}


@cache
def runs(policy: eb.EBIDS, problem: eb.Bandit | eb.Scenario, repeats: int) -> dict[str, Array]:
    """λ_min, the learnt bound in force and the regret, each (run, step)."""
    size = {"horizon": HORIZON, "repeats": repeats, "seed": SEED, "progress": False}
    result = eb.simulate(problem, {"run": policy}, record=RECORD, **size)
    return result.trace["run"] | {"regret": result.regret["run"]}


def effects(policy: eb.EBIDS, base: eb.EBIDS, t: int, *where: object) -> dict[str, Array]:
    """The mean, low and high end of each change: in % at step t, and in final regret."""
    new, old = (runs(x, *(where or (ten_arms, REPEATS))) for x in (policy, base))
    changes = {x: np.log(new[x] / old[x])[:, t - 1] for x in RECORD}
    changes["regret"] = (new["regret"] - old["regret"])[:, -1]
    ends = {x: np.delete(eb.mean_interval(change), 1) for x, change in changes.items()}
    return ends | {x: 100 * np.expm1(ends[x]) for x in RECORD}


def interval(ends: Array) -> str:
    return "{:+z.1f} ({:+z.1f} to {:+z.1f})".format(*ends)


def draw_effects(axes: Array, changes: dict, t: int, xlabel: str, **look: object) -> None:
    titles = {"λ_min": rf"$\lambda_{{\min}}$ at step {t}", "bound": f"learnt bound at step {t}"}
    for ax, name in zip(axes, [*RECORD, "regret"], strict=True):
        mean, low, high = np.transpose([change[name] for change in changes.values()])
        ax.axhline(0, color="k", linewidth=0.8)
        errors = [mean - low, high - mean]
        ax.errorbar([*changes], mean, errors, marker="o", ms=5, capsize=3, **look)
        ax.set(title=titles.get(name, f"regret at step {HORIZON}"), xlabel=xlabel)
        ax.set_ylabel("change, %" if name in RECORD else "change")


bam, alone = ebids(), ebids(ActionOnly)
by_weight = {x: effects(ebids(alpha=x), alone, AFTER) for x in (0.1, 0.3, 0.5, 0.7, 0.99)}
mean, _, low, high = eb.mean_interval(runs(alone, ten_arms, REPEATS)["regret"][:, -1])
print(f"Without BAM the regret is {mean:.0f} (95% interval {low:.0f} to {high:.0f}).")
for alpha in (0.5, 0.7, 0.99):
    print(f"α = {alpha:<4} changes it by {interval(by_weight[alpha]['regret'])}")
fig, axes = plt.subplots(1, 3, figsize=(10, 3.3))
draw_effects(axes, by_weight, AFTER, r"weight $\alpha$", **WITH_BAM)
fig.suptitle("EBIDS with BAM, against EBIDS without it (paired 95% intervals)")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 5.6.** What BAM changes on the ten arms, at five weights, where zero means no change from EBIDS without
# BAM. More weight raises λ_min (left) and lowers the learnt bound (middle). The regret (right) shows no clear change
# up to α = 0.5, and rises after that.

# %% [markdown]
# The first two claims hold, but the third finds no support. Up to $\alpha = 0.5$ the interval for the change in regret
# contains zero, and from $\alpha = 0.7$ the regret is clearly higher with BAM.
#
# ### The length of phase one
#
# A longer phase one changes two things at once. It keeps BAM switched on for longer. It also keeps the looser
# learnt bound $\hat B_t$ in force for longer, since EBIDS turns to $\tilde B_t$ only in phase two.
#
# To tell these effects apart, Figure 5.7 varies $T_B$ both with BAM and without. The baseline is $T_B = 0$, which
# uses $\tilde B_t$ and the action gain from the very first step.

# %% tags=["hide-input"]
# Draw the effects of the length of phase one.
NAMES, LENGTHS = ["with BAM", "without BAM"], (10, 50, 200)
fig, axes = plt.subplots(1, 3, figsize=(10, 3.6))
by_length, none = {}, ebids(bound_steps=0)
for name, kind, look in zip(NAMES, [eb.EBIDS, ActionOnly], [WITH_BAM, WITHOUT_BAM], strict=True):
    by_length[name] = {n: effects(ebids(kind, bound_steps=n), none, HORIZON) for n in LENGTHS}
    draw_effects(axes, by_length[name], HORIZON, "length $T_B$", **look, label=name)
for ax in axes:
    ax.set_xticks(LENGTHS)
fig.suptitle("EBIDS with a phase one, against EBIDS with none (paired 95% intervals)")
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 5.7.** What a phase one of 10, 50 or 200 steps changes by the end of the run, with BAM at α = 0.5 (solid)
# and without BAM (dotted). A longer phase one leaves a larger λ_min and a lower learnt bound, most of all with BAM.
# It also adds regret, even without BAM.

# %% [markdown]
# Even without BAM, a longer phase one raises $\lambda_{\min}$. The likely reason is that the looser $\hat B_t$ makes
# the intervals longer, so that the policy explores more.
#
# The table splits the extra regret of the right-hand panel into its two causes. The first column is the cost of
# acting on $\hat B_t$ when the tighter $\tilde B_t$ is available, which is the dotted curve. The second is what BAM
# adds to that cost, and their total is the solid curve.

# %% tags=["hide-input"]
# Tabulate the extra regret, with paired 95% intervals.
from_bam = {
    n: effects(ebids(bound_steps=n), ebids(ActionOnly, bound_steps=n), HORIZON) for n in LENGTHS
}
causes = {
    "from using B-hat": by_length["without BAM"],
    "from BAM": from_bam,
    "total extra regret": by_length["with BAM"],
}
pd.DataFrame(causes).map(lambda change: interval(change["regret"])).rename_axis(columns="T_B")

# %% [markdown]
# None of these lengths shows a saving, and a phase of ten steps makes no clear difference. **The paper's own choice,
# $T_B = 50$, adds 7.0 to the regret,** which is about 6%. Most of that comes from using $\hat B_t$, and BAM's part
# cannot be told from zero. In the longest phase, the two causes are about equally to blame.
#
# ## Does BAM help on other problems?
#
# That was one scenario, and the paper has five. Four have ten or twenty random arms, with fixed or random noise
# levels. The fifth has 1,000 arms whose features lie along a smooth random curve. That curve is made of *splines*,
# which are polynomial pieces joined end to end.
#
# We add the running example as a sixth problem, and compare EBIDS with and without BAM, at $\alpha = 0.5$ and
# $T_B = 50$. The splines are slow to simulate, so they get a quarter of the repeats (`FEWER` in the code).
# First, does BAM still do its own job? The table gives its effects just after phase one, with paired 95% intervals.

# %% tags=["hide-input"]
# Run the six problems, and tabulate what BAM does to λ_min and the learnt bound.
problems = {name.replace("_", " "): eb.scenario(name) for name in eb.SCENARIOS}
problems |= {"ten arms": ten_arms, "running example": small}
by_problem, extra, baselines = {}, {}, {}
for name, problem in problems.items():
    where = problem, FEWER if name == "splines" else REPEATS
    by_problem[name] = effects(bam, alone, AFTER, *where)
    extra[name] = runs(bam, *where)["regret"] - runs(alone, *where)["regret"]
    baselines[name] = runs(alone, *where)["regret"][:, -1].mean()

tighter = [x["λ_min"][1] > 0 > x["bound"][2] for x in by_problem.values()]
eb.course.report("in all six, BAM raises λ_min and lowers the learnt bound", tighter)
table = pd.DataFrame(by_problem).T.map(interval)
table[["λ_min", "bound"]].set_axis(["λ_min, %", "learnt bound, %"], axis=1)

# %% [markdown]
# It does, in every problem. To see what happens to the regret, Figure 5.8 follows the difference between the two
# policies through the whole run.

# %% tags=["hide-input"]
# Draw the extra regret of BAM in the six problems.
fig, axes = plt.subplots(2, 3, figsize=(10, 5.2), sharex=True)
for ax, name in zip(axes.flat, problems, strict=True):
    ax.axvline(50.5, color="0.3", linestyle=":")
    ax.axhline(0, color="k", linewidth=0.8)
    eb.plots.band(ax, extra[name], **WITH_BAM)
    ax.set(title=name, xlim=(0, HORIZON))
fig.suptitle("Below zero, BAM is ahead. Each panel has its own scale.")
fig.supxlabel("step $t$ (dotted: end of phase one)", fontsize=10)
fig.supylabel("regret with BAM minus regret without", fontsize=10)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 5.8.** The regret of EBIDS with BAM minus its regret without, in six problems, with paired 95% bands. In
# the top row BAM adds regret during phase one, and then wins some of it back. Only with the splines does the
# difference end clearly below zero.

# %% [markdown]
# The next table reads off the end of each curve. Its verdict is "cannot tell" when the interval contains zero. (We
# have not widened the intervals to allow for making six comparisons.)

# %% tags=["hide-input"]
# Tabulate the final change in regret, and the verdicts.
_, low, high = np.transpose([x["regret"] for x in by_problem.values()])
verdicts = np.select([high < 0, low > 0], ["helps", "hurts"], "cannot tell")
shares = [f"{extra[name][:, -1].mean() / baselines[name]:+.1%}" for name in problems]
pd.DataFrame({"change in regret": table["regret"], "as a share": shares, "BAM": verdicts})

# %% [markdown]
# **BAM tightens the learnt bound in all six problems, but it clearly lowers regret in only one.** With the splines
# it saves about a tenth of the regret. In three problems it adds under 5%, and in two we cannot tell.
#
# The top row of Figure 5.8 suggests that BAM might come out ahead in a longer run. So we also ran the ten arms for
# 2,000 steps, in an experiment not shown here. The interval for BAM's effect still contains zero, and both its ends
# are within 3% of the regret.
#
# Chapter 4 found that EBIDS has a quarter of IDS-UCB's regret on the ten arms. The same is true of EBIDS without
# BAM. That large saving comes from learning the norm bound, and it does not need the mixture.
#
# ## A problem made for BAM
#
# Why does the action gain do so well alone? Here is a likely reason, which we have not proved. A poorly known
# direction usually gives some arm a long interval. That arm becomes the UCB arm, so the action gain explores the
# direction without being told to.
#
# If that is right, BAM should matter most when the weakest direction gives *no* arm a long interval. We can build
# such a problem, with $\theta^\ast = (2,\ 1.5)$ and three arms.
#
# | Arm | Features $\phi(a)$ | Mean reward | Noise $\rho(a)$ | Weighted features $x_a$ |
# |---|---|---|---|---|
# | 0, the best arm | $(1,\ 0)$ | 2 | 1 | $(1,\ 0)$ |
# | 1, the quiet arm | $(0.8,\ 0)$ | 1.6 | 0.5 | $(1.6,\ 0)$ |
# | 2, the faint arm | $(0,\ 0.01)$ | 0.015 | 0.002 | $(0,\ 5)$ |
#
# Only the faint arm measures the second coordinate. Its features are so small that it never becomes the UCB arm.
# But its noise is smaller still, so a few pulls of it would pin down $\theta_2^\ast$.
#
# We run EBIDS with and without BAM, and add two policies that will help to explain the result. The *oracle* is EBIDS
# without BAM, but given the true norm $B^\ast = 2.5$ in place of $B$. The other is chapter 4's EB-UCB.
# Figure 5.9 follows all four, again with a quarter of the repeats.

# %%
faint = eb.Bandit([[1, 0], [0.8, 0], [0, 0.01]], theta=[2, 1.5], noise_sd=[1, 0.5, 0.002])
contenders = {
    "with BAM": eb.EBIDS(B, gamma=GAMMA, delta=DELTA),
    "without BAM": ActionOnly(B, gamma=GAMMA, delta=DELTA),
    "oracle": ActionOnly(faint.theta_norm, gamma=GAMMA, delta=DELTA),
    "EB-UCB": eb.EBUCB(B, gamma=GAMMA, delta=DELTA),
}
probes = {
    "bound": lambda step: step.policy.bound(step.state),
    "radius": lambda step: step.policy.radius(step.state),
}
trial = eb.simulate(faint, contenders, horizon=HORIZON, repeats=FEWER, seed=SEED, record=probes)

# %% tags=["hide-input"]
# Draw the learnt bound and the regret on the faint-arm problem.
difference = trial.regret["with BAM"] - trial.regret["without BAM"]
saving = np.delete(eb.mean_interval(difference[:, -1]), 1)
print(f"BAM changes the regret by {interval(saving)}")
looks = [WITH_BAM, WITHOUT_BAM | {"zorder": 3}, {"color": "0.35", "linestyle": "--"}]
looks += [eb.plots.style("EB-UCB")]
fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
for name, look in zip(contenders, looks, strict=True):
    label = name if name == "EB-UCB" else f"EBIDS, {name}"
    eb.plots.band(left, trial.trace[name]["bound"], **look, label=label)
    eb.plots.band(right, trial.regret[name], **look)
    end = HORIZON, trial.regret[name][:, -1].mean()
    right.annotate(name, end, (0, 4), textcoords="offset points", ha="right", fontsize=9)
for name, text in [("with BAM",) * 2, ("oracle",) * 2, ("EB-UCB", "without BAM, and EB-UCB")]:
    end = HORIZON, trial.trace[name]["bound"][:, -1].mean()
    left.annotate(text, end, (0, 3), textcoords="offset points", ha="right", fontsize=9)
for ax in (left, right):
    ax.margins(y=0.08)
left.set(xlabel="step $t$", ylabel="learnt bound in force (mean, 95% band)", yscale="log")
left.set_yticks([2.5, 5, 10, 25, 50, 100], ["B* = 2.5", "5", "10", "25", "50", "100"])
left.minorticks_off()
right.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 5.9.** The learnt bound (left) and the pseudo-regret (right) on the faint-arm problem, over 50 runs. With
# BAM (dark orange) the learnt bound falls nearly to the oracle's (grey, dashed), and the regret levels off before step 300.
# Without BAM (blue, dotted) the learnt bound stays at 100, and the regret keeps rising. EB-UCB's (yellow) also stays at
# 100, and yet it has no regret at all.

# %% [markdown]
# The left panel is as we planned. The faint arm says nothing about the other two arms, so its action gain is zero.
# Without BAM that arm is never played, $\lambda_{\min}$ stays at $\gamma$, and the learnt bound stays at 100. With BAM the
# faint arm is played five times, and the learnt bound falls to about 3. The regret falls too, from 200 to 119.
#
# ### Where the regret comes from
#
# It is tempting to blame the regret on the loose norm bound, but the right panel shows that this cannot be the whole
# story. The oracle has a perfect norm bound, and loses plenty. EB-UCB has the loose one, and loses nothing. That is
# because arm 1's features are 0.8 times arm 0's, and so is its upper confidence bound. The UCB arm is therefore always
# arm 0, which is the best arm.
#
# The cause is the weakness of IDS that we met in chapter 2: **the best arm is noisy, and a worse arm teaches more
# about it.** A loose norm bound only makes that weakness last longer. Let us work out how much longer.
#
# **The gains.** The action gain is about the UCB arm's mean, which is $\theta_1^\ast$. A pull of arm 0 adds $1^2 = 1$ to the
# precision of that coordinate, while a pull of arm 1 adds $1.6^2 = 2.56$. Write $P$ for the precision so far.
# It is soon large, and $\log(1 + y) \approx y$ for small $y$, so the action gains are
#
# $$
# I_t^{\text{EB-UCB}}(0) = \frac12\log\frac{P + 1}{P} \approx \frac{1}{2P}, \qquad
# I_t^{\text{EB-UCB}}(1) = \frac12\log\frac{P + 2.56}{P} \approx \frac{2.56}{2P}.
# $$
#
# However long we play, arm 1 has about 2.56 times the action gain of arm 0.
#
# **The gap estimates.** Write $m = \sqrt{\beta_t}\ w_t(0)$ for arm 0's margin. Arm 1's features are 0.8 times as
# long, so its margin is $0.8m$. The two estimated means soon settle near 2 and 1.6. A gap estimate is the highest
# upper confidence bound minus the arm's own lower confidence bound, so
#
# $$
# \begin{aligned}
# \hat\Delta_t(0) &\approx (2 + m) - (2 - m) = 2m, \\
# \hat\Delta_t(1) &\approx (2 + m) - (1.6 - 0.8m) = 0.4 + 1.8m.
# \end{aligned}
# $$
#
# **The choice.** IDS prefers the best arm only when that arm has the lower ratio, which requires
#
# $$
# \begin{aligned}
# \hat\Delta_t(0)^2 &\lt \hat\Delta_t(1)^2 / 2.56 &&\text{arm 1 has 2.56 times the gain}\\
# 1.6 \times 2m &\lt 0.4 + 1.8m &&\text{square roots, and the gap estimates}\\
# m &\lt 2/7 \approx 0.29 &&\text{solving for } m.
# \end{aligned}
# $$
#
# **The wait.** After $n$ pulls of arm 1 the precision is $P \approx 2.56n$, and arm 0's width is $1/\sqrt P$. So its
# margin is $m \approx \sqrt{\beta_t / (2.56n)}$, which falls to $2/7$ when
#
# $$
# n \approx \frac{\beta_t}{2.56 \times (2/7)^2} \approx 4.8\ \beta_t.
# $$
#
# In words, IDS plays the wrong arm about $4.8\beta_t$ times, and loses 0.4 each time. The learnt bound
# matters only through the radius $\sqrt{\beta_t}$, whose bias term is 44.7 while the learnt bound is 100.
#
# The table tests this prediction, with a 95% interval on each measured mean. The radius changes slowly, so we read it
# half way through the run.

# %% tags=["hide-input"]
# Compare the predicted pulls of arm 1 with those measured (means, with 95% intervals).
waits = {}
for name, regret in trial.regret.items():
    radius = trial.trace[name]["radius"][:, HORIZON // 2].mean()
    wrong = np.isclose(np.diff(regret, prepend=0), faint.gaps[1]).sum(axis=1)
    waits[name] = {
        "radius": f"{radius:.1f}",
        "predicted pulls": "not IDS" if name == "EB-UCB" else f"{4.8 * radius**2:,.0f}",
        "pulls of arm 1": eb.plots.plus_minus(wrong),
        "regret": eb.plots.plus_minus(regret[:, -1], 1),
    }
pd.DataFrame(waits).T

# %% [markdown]
# The prediction is within 3% for both the oracle and EBIDS with BAM. Without BAM the formula gives about 12,000 pulls, far
# beyond our horizon, so the policy plays arm 1 at all 500 steps. BAM helps by cutting the radius from 50 to
# 7.5, which shortens the predicted wait more than fortyfold.
#
# Notice that IDS does not wait for the two intervals to separate. That would need $2 - m \gt 1.6 + 0.8m$, or
# $m \lt 0.22$, and with BAM they still overlap at step 500. The switch is decided by the two ratios.
#
# We built this problem to favour BAM, so it shows only that BAM *can* help. But it also shows why the theory needs
# BAM. Without the mixture the learnt bound may never move, so no proof could show that it always comes close to $B^\ast$.
#
# ## Takeaways
#
# - The bound gain measures how much a pull shortens the ellipsoid along its *present* long axis. **Proved:** it is
#   at least the true rise of the smallest eigenvalue.
# - On its own, the bound gain found an E-optimal design in our example. IDS divides it by the squared gap estimate,
#   and so prefers arms that measure the weakest direction cheaply.
# - **Proved:** mixing multiplies the upper bound on the information ratio by $1/(1 - \alpha)$, so the regret bound
#   needs $\alpha \lt 1$.
# - **Measured:** BAM tightens the learnt bound in all six problems, and clearly lowers regret in one. On the ten
#   arms, the paper's 50 steps of phase one cost more regret than having no phase one.
# - BAM can help when the weakest direction gives no arm a long interval. In our example it shortened, but did not
#   cure, IDS's habit of playing a quiet arm in place of a noisy best arm.
#
# ## Exercises

# %% [markdown]
# ### Exercise 5.0 (derivation): one pull, by hand
#
# Let $W_t = \mathrm{diag}(2,\ 3)$, and take an arm with weighted features $x_a = (2,\ 0)$.
#
# 1. Find the weakest direction $v_t$, then $\omega_t(a)$, and then the bound gain (5.1).
# 2. Write down $W_t^{+a}$, and find the true rise (5.2). Why is it smaller than the bound gain?
# 3. The arm's action gain is 0.1 and its gap estimate is 2. Find its information ratio under BAM, with $\alpha = 0.5$.

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 5.1 (derivation): when is the bound gain a good guide?
#
# Let $\lambda_1 \lt \lambda_2$ be the two smallest eigenvalues of a design matrix $W$, and let $v$ be a unit
# eigenvector for $\lambda_1$. A pull has weighted features $x$, and $\omega = \langle x, v\rangle^2$.
#
# 1. Show that $\lambda_{\min}(W + x x^\top) \le \min(\lambda_1 + \omega,\ \lambda_2)$.
# 2. Show that $\omega$ is the derivative of $\lambda_{\min}(W + \varepsilon x x^\top)$ at $\varepsilon = 0$. You
#    may assume that this eigenvalue and its unit eigenvector are differentiable there.
# 3. When, then, is the bound gain a good guide to the true rise?
#
# <details><summary>Hint</summary>
#
# For part 1, every unit vector $u$ gives an upper bound, $u^\top W u + \langle x, u\rangle^2$. One good choice is
# $u = v$. For another, look in the plane spanned by the eigenvectors for $\lambda_1$ and $\lambda_2$. Any plane
# through the origin contains a unit vector at right angles to $x$. How large can $u^\top W u$ be in this plane?
#
# For part 2, write the eigenvalue as $u^\top (W + \varepsilon x x^\top) u$, where the unit eigenvector $u$ depends on
# $\varepsilon$. Differentiate this, and also differentiate $u^\top u = 1$.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 5.2 (derivation): turning up the weight
#
# Fix a history in phase one, so that EBIDS plays the arm that maximises expression (5.5). Show that as $\alpha$ rises, the
# value of $I_t^B / \hat\Delta_t^2$ for the arm played never falls. Does it follow that the bound gain $I_t^B$ of the
# arm played never falls?
#
# <details><summary>Hint</summary>
#
# Divide equation (5.5) by $1 - \alpha$, so that the weight appears in only one term. Take two weights, and the arm that wins
# at each. Write one inequality to say that the first winner is at least as good as the second at the first weight.
# Write the matching inequality at the second weight, and add the two.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 5.3 (code): mix in the true rise
#
# Would EBIDS do better with the true rise (5.2) in place of the bound gain? Write a subclass of `ActionOnly` that
# overrides `information(self, state, leader)`, and return an instance of it.
#
# In phase one, which is `state.t <= self.bound_steps`, your method should give the true rise the weight
# `self.alpha`, and the action gain the rest. In phase two it should return the action gain alone. You can get the
# action gain from `super().information(state, leader)`. Then compare your policy with `eb.EBIDS` on `ten_arms`.
#
# With $K$ arms and $d$ features, the state of one run has these parts.
#
# | Part | Meaning | Shape |
# |---|---|---|
# | `state.features` | each arm's $\phi(a)$ | (K, d) |
# | `state.noise_sd` | each arm's $\rho(a)$ | (K,) |
# | `state.covariance` | the *inverse* of $W_t$ | (d, d) |
# | `state.smallest_eigenvalue` | $\lambda_{\min}(W_t)$ | () |
#
# In a simulation each part has an extra first axis, for the runs, which the page's `true_rises` cannot handle. Your
# method must accept both forms, and return one gain for each arm of each run.
#
# <details><summary>Hint</summary>
#
# Count axes from the end, with `...`, and the same code will serve one run or many. If `x` has the shape
# (..., K, d), then `x[..., :, None] * x[..., None, :]` is every arm's $x_a x_a^\top$, with the shape (..., K, d, d).
# You can add `W[..., None, :, :]` to that. Both `np.linalg.inv` and `np.linalg.eigvalsh` accept stacks of matrices,
# and `eigvalsh` lists the eigenvalues from the smallest up.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_true_rise(B: float, alpha: float) -> eb.EBIDS:
    """An instance of your subclass, with these settings."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 5.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_5_3(true_rise: Callable) -> None:
    policy, require, expect = true_rise(30, 0.3), eb.course.require, eb.course.expect
    require(isinstance(policy, eb.EBIDS), "return an instance of your subclass")
    require((policy.norm_bound, policy.alpha) == (30, 0.3), "pass on B and alpha")
    state = policy.start(small.features, small.noise_sd)
    for arm in [0] * 7 + [2]:
        state = policy.learn(state, arm, small.means[arm])
    rises, action = true_rises(state), eb.EBUCB(30).information(state, 1)
    mixture = 0.3 * bound_gains(state) + 0.7 * action
    design, least = np.linalg.inv(state.covariance), state.smallest_eigenvalue

    def mixed(matrix: Array, power: int = 1, which: int = 0, old: float = least) -> Array:
        """The gains, if the true rise is computed from these ingredients."""
        scaled = small.features / small.noise_sd[:, None] ** power
        new = np.array([np.linalg.eigvalsh(matrix + np.outer(x, x))[which] for x in scaled])
        return 0.15 * np.log(new / old) + 0.7 * action

    uninverted = "`state.covariance` is the inverse of W, so invert it first"
    largest = "that uses the largest eigenvalue, and `eigvalsh` lists the smallest first"
    slips = [
        ("that is still the bound gain", mixture),
        ("you have swapped α and 1 − α", 0.7 * rises + 0.3 * action),
        ("the ½ of the true rise is missing", 0.6 * rises + 0.7 * action),
        ("that is the true rise alone, so mix in the action gain", rises),
        ("the action gain needs the weight 1 − α", 0.3 * rises + action),
        ("that is the action gain alone: override `information`, and mix in phase one", action),
        ("subclass `ActionOnly`, as EBIDS's gain already has BAM", 0.3 * rises + 0.7 * mixture),
        ("divide each arm's features by its noise level ρ", mixed(design, power=0)),
        ("divide the features by ρ, and not by ρ²", mixed(design, power=2)),
        ("divide the new λ_min by the old one, inside the logarithm", mixed(design, old=1)),
        (uninverted, mixed(state.covariance)),
        (uninverted, mixed(state.covariance, old=np.linalg.eigvalsh(state.covariance)[0])),
        (largest, mixed(design, which=-1)),
        (largest, mixed(design, which=-1, old=np.linalg.eigvalsh(design)[-1])),
    ]
    try:
        result = eb.simulate(small, {"yours": policy}, horizon=6, repeats=3, record=True)
    except Exception as error:  # a slip can make a gain negative, so look for the slip first
        result = error
    try:
        got = policy.information(state, 1)
    except (IndexError, ValueError):
        if isinstance(result, Exception):
            raise
        require(False, "many runs work, but one does not: index with `...`, not `:`")
    right = 0.3 * rises + 0.7 * action
    for hint, slip in slips:
        require(np.shape(got) != slip.shape or not np.allclose(got, slip), hint)
    expect("arm {}'s gain", got, right)
    last = policy.information(replace(state, t=policy.bound_steps), 1)
    expect("at t = T_B, arm {}'s gain", last, got, slips={"step T_B is in phase one": action})
    later = policy.information(replace(state, t=policy.bound_steps + 1), 1)
    expect("in phase two, arm {}'s gain", later, action, slips={"stop mixing after T_B": right})
    many = f"one run works, but many do not ({result}): count axes from the end, with `...`"
    require(not isinstance(result, Exception), many)
    _, singly = policy.gaps_and_gains(result.states("yours", 2)[5])
    together = result.trace["yours"]["gains"][2, 5]
    expect("with many runs at once, arm {}'s gain", together, singly)


check_5_3(my_true_rise)

# %% [markdown]
# ### Exercise 5.4 (experiment): when BAM is wasted
#
# BAM helped on the faint-arm problem because IDS had a costly habit, which a tighter norm bound could shorten. Take
# the habit away, by changing only the noise levels. Your new problem must meet two conditions over 60 steps.
#
# 1. `ActionOnly(100)` plays the best arm at every step from the second on. (Its first pull is made with no data, so
#    we do not judge it.)
# 2. `eb.EBIDS(100)` has more regret than `ActionOnly(100)`.
#
# Predict both policies' learnt bounds and regrets after 500 steps. Then measure them, with `eb.simulate` and
# `record="bounds"`. A bandit is built as `eb.Bandit(features, theta, noise_sd)`, and has attributes of those names.
#
# <details><summary>Hint</summary>
#
# IDS preferred arm 1 because $x_1$ was longer than $x_0$. Which noise levels would make $x_0$ clearly the longer?
#
# </details>

# %% [markdown] tags=["answer"]
# *Your prediction: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_wasted(problem: eb.Bandit) -> eb.Bandit:
    """A bandit with the features and θ* of `problem`, whose arms are ordered as in `faint`."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 5.4: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_5_4(wasted: Callable) -> None:
    given = eb.Bandit([[1, 0], [0.8, 0], [0, 0.01]], [2, 1.5], [1, 0.5, 0.002])
    problem, require = wasted(given), eb.course.require
    require(isinstance(problem, eb.Bandit), "return an `eb.Bandit`")
    same = [np.array_equal(getattr(problem, x), getattr(given, x)) for x in ("features", "theta")]
    require(same, "change only the noise levels")

    def judge(noise_sd: Array) -> tuple[int, bool]:
        """ActionOnly's wrong pulls after its first pull, and whether BAM has more regret."""
        bandit = eb.Bandit(given.features, given.theta, noise_sd)
        pair = {"BAM": eb.EBIDS(100), "alone": ActionOnly(100)}
        regret = eb.simulate(bandit, pair, horizon=60, repeats=3).regret
        mistakes = np.count_nonzero(np.diff(regret["alone"]), axis=1).max()
        return mistakes, np.all(regret["BAM"][:, -1] > regret["alone"][:, -1])

    mistakes, costly = judge(problem.noise_sd)
    best, other = given.features[:2, 0] / problem.noise_sd[:2]
    seen = f"ActionOnly plays a worse arm at {mistakes} of steps 2 to 60. "
    seen += f"Your x₀ has length {best:.3g} and x₁ has {other:.3g}, so "
    if other >= best:
        cause = "arm 1 still teaches at least as much as the best arm"
    else:
        cause = "arm 1 teaches nearly as much as the best arm. While the intervals are long, "
        cause += "it also has the smaller gap estimate. Make x₀ longer still"
    require(mistakes == 0, seen + cause)
    if not costly:
        _, with_old_faint_arm = judge([*problem.noise_sd[:2], given.noise_sd[2]])
        seen = "BAM adds no regret, because "
        require(not with_old_faint_arm, seen + "your faint arm is too noisy to be worth a pull")
        require(False, seen + "your best arm is so quiet that its ratio is always the lowest")


check_5_4(my_wasted)

# %% [markdown]
# ## Notes and further reading
#
# BAM is from [Suder and Laber](https://arxiv.org/abs/2503.05098). Their own study of $\alpha$ starts at 0.1, and
# [chapter 8](08_simulation_study.ipynb) reruns it. The comparisons with $\alpha = 0$ and the faint-arm problem are ours.
#
# For optimal design, read chapter 21 of [Lattimore and Szepesvári](https://tor-lattimore.com/downloads/book/book.pdf).
# It treats two relatives of the E-optimal design. A D-optimal design minimises the ellipsoid's volume, and a
# G-optimal design minimises the largest width of any arm.
# [Kirschner, Lattimore, Vernade and Szepesvári](https://proceedings.mlr.press/v134/kirschner21a.html) design an
# information gain for another purpose, which is asymptotically optimal regret.
#
# Next, [chapter 6](06_lemmas.ipynb) proves the lemmas behind the guarantees for EBIDS.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 5.0</summary>
#
# 1. The smaller entry of $W_t$ is the first, so $\lambda_{\min}(W_t) = 2$ and $v_t = (1, 0)$. Then
#    $\omega_t(a) = 2^2 = 4$, and the bound gain is $\frac12\log(1 + 4/2) = 0.549$.
# 2. The pull gives $W_t^{+a} = \mathrm{diag}(6,\ 3)$, so the true rise is $\frac12\log(3/2) = 0.203$. It is smaller
#    because the second axis has become the weakest, and the pull did nothing for that axis.
# 3. The mixed gain is $0.5 \times 0.549 + 0.5 \times 0.1 = 0.325$, so the ratio is $2^2 / 0.325 = 12.3$.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 5.1</summary>
#
# **Part 1.** Every unit vector $u$ gives $\lambda_{\min}(W + x x^\top) \le u^\top W u + \langle x, u\rangle^2$. The
# choice $u = v$ makes the right side $\lambda_1 + \omega$.
#
# For the other upper bound, let $v_2$ be a unit eigenvector for $\lambda_2$. As the angle $\tau$ goes from 0 to
# $\pi$, the unit vector $u = v\cos\tau + v_2\sin\tau$ turns from $v$ to $-v$. So $\langle x, u\rangle$ is zero
# at some angle, and at that angle
#
# $$
# \begin{aligned}
# \lambda_{\min}(W + x x^\top) &\le u^\top W u &&\langle x, u\rangle = 0\\
# &= \lambda_1\cos^2\tau + \lambda_2\sin^2\tau &&\text{the eigenvectors are orthogonal}\\
# &\le \lambda_2 &&\lambda_1 \lt \lambda_2.
# \end{aligned}
# $$
#
# So one pull can never lift the smallest eigenvalue past the second smallest.
#
# **Part 2.** Write $\lambda(\varepsilon) = u^\top (W + \varepsilon x x^\top) u$, where $u$ is the unit eigenvector,
# and let $\dot u$ be the derivative of $u$ at $\varepsilon = 0$. There $u = v$, so differentiating $u^\top u = 1$
# gives $\dot u^\top v = 0$. Therefore
#
# $$
# \begin{aligned}
# \lambda'(0) &= \langle x, v\rangle^2 + 2\ \dot u^\top W v &&\text{the product rule}\\
# &= \omega + 2\lambda_1\ \dot u^\top v &&Wv = \lambda_1 v\\
# &= \omega &&\dot u^\top v = 0.
# \end{aligned}
# $$
#
# **Part 3.** The bound gain takes the new smallest eigenvalue to be $\lambda_1 + \omega$. By part 2 that is right
# to first order, and by part 1 it must be wrong once $\omega$ exceeds $\lambda_2 - \lambda_1$. A small $\omega$
# is not enough, though. Part 2 shrinks the whole of $x$, including the part at right angles to $v$, which helps
# to turn the ellipse.
#
# So the bound gain is a good guide when $\lVert x\rVert^2$ is small beside $\lambda_2 - \lambda_1$, which means a
# small pull and a thin ellipse. It therefore becomes a worse guide as it succeeds, because raising the smallest
# eigenvalue tends to make the ellipse round.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 5.2</summary>
#
# Write $h = I_t^B / \hat\Delta_t^2$ and $g = I_t^{\text{EB-UCB}} / \hat\Delta_t^2$. Dividing equation (5.5) by
# $1 - \alpha$ shows that the arm played maximises $k h + g$, where $k = \alpha / (1 - \alpha)$ rises with $\alpha$.
# Let arm $a$ win at $k$, and arm $a'$ at some $k' \gt k$. Then
#
# $$
# \begin{aligned}
# k\ h(a) + g(a) &\ge k\ h(a') + g(a') &&a \text{ wins at } k\\
# k' h(a') + g(a') &\ge k' h(a) + g(a) &&a' \text{ wins at } k'\\
# (k' - k)\ h(a') &\ge (k' - k)\ h(a) &&\text{add the two, and } g \text{ cancels.}
# \end{aligned}
# $$
#
# Since $k' - k$ is positive, $h(a') \ge h(a)$. More weight never lowers the bound gain per squared gap estimate.
#
# The same does not follow for the bound gain itself. The new winner may have a smaller bound gain, if its gap
# estimate is much smaller too. In Figure 5.3, arm 6 takes over from arm 3 in just this way.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 5.3</summary>
#
# Form $W_t^{+a}$ for every run and arm at once, and take the smallest eigenvalue of each. That is $K$ eigenvalue
# problems at each step, where the bound gain needs only one.
#
# The new policy behaves much as BAM does. Its learnt bound is about 1% looser after phase one, and we cannot tell
# its regret from BAM's. So the paper's cheaper formula gives up little.
#
# Not every gain would do as well. We also tried $\frac12\log(\det W_t^{+a} / \det W_t)$, which rewards shrinking the
# ellipsoid's volume, as a D-optimal design does. In an experiment not shown here, it left a looser learnt bound than
# BAM and cost more regret.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 5.3, in code.
class TrueRise(ActionOnly):
    def information(self, state: eb.State, leader: Array) -> Array:
        action = super().information(state, leader)
        if state.t > self.bound_steps:
            return action
        x = state.features / state.noise_sd[..., None]  # (..., K, d)
        W = np.linalg.inv(state.covariance)  # (..., d, d)
        pulled = W[..., None, :, :] + x[..., :, None] * x[..., None, :]  # (..., K, d, d)
        risen = np.linalg.eigvalsh(pulled)[..., 0]  # (..., K)
        rises = 0.5 * np.log(risen / state.smallest_eigenvalue[..., None])
        return self.alpha * rises + (1 - self.alpha) * action


def solved_true_rise(B: float, alpha: float) -> eb.EBIDS:
    return TrueRise(B, alpha=alpha)


on_delivery = effects(ebids(TrueRise), bam, AFTER)
print("Solution 5.3: changes from BAM, with 95% intervals")
print(f"learnt bound after phase one, %: {interval(on_delivery['bound'])}")
print(f"final regret: {interval(on_delivery['regret'])}")
check_5_3(solved_true_rise)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 5.4</summary>
#
# Swap the noise levels of arms 0 and 1, so that $x_0 = (2, 0)$ and $x_1 = (0.8, 0)$. The best arm is then also the
# most informative about its own mean, so the action gain plays it from the start. Without BAM the learnt bound stays
# at 100, and the regret is zero.
#
# BAM still pulls the faint arm seven times, and each pull costs almost 2. It brings the learnt bound down to about
# 3, but here the loose norm bound was doing no harm. A tight norm bound is only a means to low regret.
#
# Other answers work too. But $x_0$ must be clearly longer than $x_1$, and a near tie is not enough. While the margin
# $m$ is large, arm 1's gap estimate of about $1.8m$ is smaller than arm 0's $2m$, and that counts in arm 1's favour.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 5.4, in code.
def solved_wasted(problem: eb.Bandit) -> eb.Bandit:
    return eb.Bandit(problem.features, problem.theta, problem.noise_sd[[1, 0, 2]])


easy = solved_wasted(faint)
print("Solution 5.4: final means, with 95% intervals")
for policy, name in zip([bam, alone], NAMES, strict=True):
    finals = runs(policy, easy, FEWER)
    bound, regret = (eb.plots.plus_minus(finals[x][:, -1], 1) for x in ("bound", "regret"))
    print(f"{name}: learnt bound {bound}, regret {regret}")
check_5_4(solved_wasted)
