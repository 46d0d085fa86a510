# %% [markdown]
# # 4. Building EBIDS
#
# [Chapter 3](03_mis_set_bound.ipynb) left us with a dilemma. The confidence ellipsoid needs a bound
# $B$ on the length $B^\ast = \lVert\theta^\ast\rVert$ of the unknown parameter. Too small a bound
# voids the guarantee, so a careful user names a large one, and then pays for it at every step.
#
# Yet each reward says something about $\theta^\ast$, and so about its length. **Can we start from a
# cautious $B$, and let the data lower it, without losing the guarantee?** We can. Suder and Laber's
# *empirical bound information-directed sampling* (EBIDS) does just that, and by the end of this
# chapter you will have written it yourself.
#
# You will learn
#
# - how to read a bound on $B^\ast$ off the confidence ellipsoid, and why it pays to do so twice;
# - why those bounds, $\hat B_t$ and $\tilde B_t$, hold at every step at no cost in confidence;
# - how they fit into IDS, in two phases, to make the paper's Algorithm 2;
# - which details the paper leaves to the implementer, and how to settle them.

# %%
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import binomtest

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()

# %% [markdown]
# ## Twenty pulls and a bad guess
#
# Take the running example: four arms in the plane, and $\theta^\ast = (2, 1.5)$, so that
# $B^\ast = 2.5$. We do not know this. To be safe we say $B = 100$, and pull each arm five times.
#
# As in [chapter 1](01_linear_bandits.ipynb), arm $a$ has features $\phi(a)$ and noise level
# $\rho(a)$. Before step $t$ we have played $A_1, \dots, A_{t-1}$ and seen the rewards
# $Y_1, \dots, Y_{t-1}$. Weighted ridge regression with penalty $\gamma$ sums them up in
#
# $$
# W_t = \gamma I + \sum_{s \lt t} \frac{\phi(A_s)\phi(A_s)^\top}{\rho(A_s)^2},
# \qquad
# \hat\theta_t = W_t^{-1} \sum_{s \lt t} \frac{\phi(A_s) Y_s}{\rho(A_s)^2}.
# \tag{4.1}
# $$

# %%
GAMMA, DELTA = 0.2, 0.001  # the settings of the authors' experiments


class Fit(NamedTuple):
    t: int
    W: Array
    theta: Array


def ridge(phi: Array, rho: Array, arms: list[int], rewards: list[float]) -> Fit:
    """Equation 4.1. Row a of `phi` holds the features of arm a, and `rho[a]` its noise level."""
    X, y = (phi / rho[:, None])[arms], np.array(rewards) / rho[arms]
    W = GAMMA * np.eye(phi.shape[1]) + X.T @ X
    return Fit(len(arms) + 1, W, np.linalg.solve(W, X.T @ y))


# %%
small, rng = eb.small_example(), np.random.default_rng(0)
arms = [0, 1, 2, 3] * 5
rewards = [small.reward(arm, rng.standard_normal()) for arm in arms]
fit = ridge(small.features, small.noise_sd, arms, rewards)
print(f"estimate ({fit.theta[0]:.2f}, {fit.theta[1]:.2f}), of length {np.hypot(*fit.theta):.2f}")

# %% [markdown]
# The estimate is already close, and its length is nowhere near 100. But we may not simply put
# $\lVert\hat\theta_t\rVert$ in place of $B$. An estimate can fall short of the truth, and ridge
# regression, which shrinks toward zero, invites it to. We need a number that is *at least*
# $B^\ast$.
#
# The tool for that is Theorem 2, equation (1.6). If $b \ge B^\ast$, then with probability at least
# $1 - \delta$, at all steps at once,
# $\lVert\theta^\ast - \hat\theta_t\rVert_{W_t} \le \beta_{t,\delta}^{1/2}(b)$. Chapter 1 kept the
# risk $\delta$ fixed, and chapter 3 let it fall as $1/t^2$. EBIDS takes the smaller of the two,
# $\zeta_t = \min(\delta, 1/t^2)$. We shall feed the radius several different bounds $b$, so we
# keep $b$ in the notation and drop the rest:
#
# $$
# \beta_t^{1/2}(b) = \beta_{t,\zeta_t}^{1/2}(b)
# = \underbrace{\sqrt{2\log\frac{1}{\zeta_t} + \log\frac{\det W_t}{\det W_1}}}_{\text{noise term}}
# \quad + \underbrace{\sqrt{\gamma}\ b}_{\text{bias term}}.
# \tag{4.2}
# $$
#
# Call the set of $\theta$ with $\lVert\theta - \hat\theta_t\rVert_{W_t} \le \beta_t^{1/2}(b)$ the
# *ellipsoid built on $b$*.


# %%
def radius(fit: Fit, b: float) -> float:
    """Equation 4.2."""
    zeta = min(DELTA, 1 / fit.t**2)
    noise = np.sqrt(2 * np.log(1 / zeta) + np.log(np.linalg.det(fit.W / GAMMA)))
    return noise + np.sqrt(GAMMA) * b


print(f"radius built on B = 100: {radius(fit, 100):.1f}, of which noise is {radius(fit, 0):.1f}")
assert 0.89 < 1 - radius(fit, 0) / radius(fit, 100) < 0.91

# %% [markdown]
# ## The first pass: how far does the ellipsoid reach?
#
# Nine tenths of that radius come from our guess. Even so the ellipsoid is far smaller than the
# guess, because its radius is measured in the $W_t$ norm, and $W_t$ grows with every pull. Let
# $\lambda_{\min}(W_t)$ be the smallest eigenvalue of $W_t$. Every vector $x$ has
# $x^\top W_t x \ge \lambda_{\min}(W_t) \lVert x\rVert^2$. So a point $\theta$ of the ellipsoid
# built on $b$ lies within $\beta_t^{1/2}(b) / \sqrt{\lambda_{\min}(W_t)}$ of the centre: that is
# the length of the longest semi-axis.
#
# To get from the origin to $\theta$, walk to the centre, and on from there. By the triangle
# inequality,
#
# $$
# \lVert\theta\rVert \le \lVert\hat\theta_t\rVert + \lVert\theta - \hat\theta_t\rVert
# \le \lVert\hat\theta_t\rVert + \frac{\beta_t^{1/2}(b)}{\sqrt{\lambda_{\min}(W_t)}} =: f_t(b).
# \tag{4.3}
# $$
#
# We call $f_t(b)$ the ellipsoid's *reach*. If $\theta^\ast$ is in the ellipsoid, then
# $B^\ast \le f_t(b)$. **One bound goes in, and another comes out.** Put in $B$, and keep the better
# of the two:
#
# $$
# \hat B_t = \min\lbrace B,\ f_t(B) \rbrace.
# \tag{4.4}
# $$


# %%
def reach(fit: Fit, b: float) -> float:
    """Equation 4.3. `eigvalsh` lists the eigenvalues from the smallest up."""
    return np.linalg.norm(fit.theta) + radius(fit, b) / np.sqrt(np.linalg.eigvalsh(fit.W)[0])


first_pass = min(100, reach(fit, 100))
second_pass = reach(fit, first_pass)
print(f"B = 100  ->  {first_pass:.1f}  ->  {second_pass:.1f}      (B* = {small.theta_norm})")

# %% [markdown]
# ## The second pass: do it again
#
# The first pass took us most of the way. But its ellipsoid was built on $B = 100$, and we now know
# better. The cell above therefore went on: it rebuilt the ellipsoid on $\hat B_t$ and measured its
# reach, $f_t(\hat B_t)$. No new data were needed. Here are both passes, each panel a closer view
# than the last.

# %%
LOOKS = {  # the bounds keep these looks throughout the chapter
    "B": {"color": "#888888", "linestyle": ":", "label": "B"},
    "hat": {"color": "#44AA99", "label": r"$\hat B_t$"},
    "tilde": {"color": "#882255", "label": r"$\tilde B_t$"},
    "second": {"color": "#882255", "label": r"$f_t(\hat B_t)$"},
    "star": {"color": "black", "linestyle": "--", "linewidth": 1, "label": "B*"},
}


def draw_plane(ax: Axes, fit: Fit, b: float, **circles: float) -> None:
    """The ellipse built on b, θ*, and circles about the origin of the given radii."""
    root = radius(fit, b) * np.linalg.cholesky(np.linalg.inv(fit.W))
    colour = eb.plots.style("EBIDS")["color"]
    eb.plots.ellipse(ax, fit.theta, root, color=colour, fill=True, alpha=0.3, label="ellipse")
    for name, size in circles.items():
        eb.plots.ellipse(ax, (0, 0), size * np.eye(2), **LOOKS[name])
    ax.plot(*small.theta, "k*", markersize=8, label="θ*", zorder=5)
    ax.set(aspect="equal", xlabel="θ₁", ylabel="θ₂")


def shared_legend(fig: Figure) -> None:
    """One legend under all panels, with each label once."""
    pairs = [zip(*ax.get_legend_handles_labels(), strict=True) for ax in fig.axes]
    entries = {label: handle for pair in pairs for handle, label in pair}
    fig.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=len(entries))


# %%
fig, axes = plt.subplots(1, 3, figsize=(10, 4))
draw_plane(axes[0], fit, 100, B=100, hat=first_pass)
draw_plane(axes[1], fit, 100, hat=first_pass, star=small.theta_norm)
draw_plane(axes[2], fit, first_pass, second=second_pass, star=small.theta_norm)

long_axis = np.linalg.eigh(fit.W).eigenvectors[:, 0]
long_axis *= np.sign(long_axis @ fit.theta)
for ax, size in zip(axes[1:], (first_pass, second_pass), strict=True):
    tip = fit.theta + (size - np.linalg.norm(fit.theta)) * long_axis
    ax.plot(*np.transpose([(0, 0), fit.theta, tip]), ".-", c="#333333", label="the walk in (4.3)")
axes[0].set_title("The guess: $B = 100$")
axes[1].set_title(f"First pass, built on $B$: {first_pass:.1f}")
axes[2].set_title(rf"Second pass, built on $\hat B_t$: {second_pass:.1f}")
shared_legend(fig)
plt.show()

# %% [markdown]
# Each solid circle's radius is the length of the two-legged walk inside it: from the origin to
# $\hat\theta_t$, and on along the long axis. The circle clears the ellipse by a little, because the
# walk has a bend in it; Exercise 4.2 shows that this costs a factor of $\sqrt 2$ at most.
#
# One more improvement is free. $B^\ast$ does not change, so a bound that held yesterday holds
# today. The reach itself can rise, when $\hat\theta_t$ moves outward or the radius grows. So we
# keep the best second pass seen so far:
#
# $$
# \tilde B_t = \min\Big\lbrace B,\ \min_{\tau \le t} f_\tau(\hat B_\tau) \Big\rbrace
# = \min\lbrace \tilde B_{t-1},\ f_t(\hat B_t) \rbrace,
# \qquad \tilde B_0 = B.
# \tag{4.5}
# $$
#
# ### How much of the guess is left?
#
# By (4.2) and (4.3), the reach is a straight line in $b$:
#
# $$
# f_t(b) = c_t + q_t b,
# \qquad c_t = f_t(0),
# \qquad q_t = \sqrt{\frac{\gamma}{\lambda_{\min}(W_t)}} \le 1.
# \tag{4.6}
# $$
#
# The intercept $c_t$ comes from the data alone. The slope $q_t$ is the share of the old bound that
# survives a pass. It is at most 1, because $W_t$ starts at $\gamma I$ and only grows. Once the
# first pass improves on $B$, the two passes give
#
# $$
# \hat B_t = c_t + q_t B,
# \qquad
# f_t(\hat B_t) = (1 + q_t) c_t + q_t^2 B.
# \tag{4.7}
# $$

# %%
c, q = reach(fit, 0), np.sqrt(GAMMA / np.linalg.eigvalsh(fit.W)[0])
assert np.allclose([first_pass, second_pass], [c + q * 100, (1 + q) * c + q**2 * 100])
print(f"q = {q:.3f}")
print(f"first pass:  {c:.2f} from the data + {q * 100:.2f} left of B")
print(f"second pass: {(1 + q) * c:.2f} from the data + {q**2 * 100:.2f} left of B")

# %% [markdown]
# Equation 4.7 is the one to remember. If $\lambda_{\min}(W_t)$ grows in proportion to $t$, the
# first pass forgets $B$ at the rate $1/\sqrt t$, and the second at the rate $1/t$. If
# $\lambda_{\min}(W_t)$ stops growing, the forgetting stops too. Everything hangs on the *least*
# explored direction, since that is where a long $\theta^\ast$ could still be hiding.
#
# ## Why the bounds hold
#
# The argument should make you uneasy. Theorem 2 is about a bound fixed in advance, and we have fed
# it one computed from the same data. We have also taken the least of many random bounds, which
# usually spoils coverage. Both worries vanish if we use the theorem only once, and with the one
# bound that we could never compute: $B^\ast$ itself.
#
# > **Claim.** Let $B \ge B^\ast$. Whatever rule chooses the arms, with probability at least
# > $1 - \delta$,
# >
# > $B^\ast \le \tilde B_t \le \hat B_t \le B$ at every step $t$,
# >
# > and $\theta^\ast$ lies in the ellipsoids built on $\hat B_t$ and on $\tilde B_t$ at every step.
#
# **Proof.** $B^\ast$ is unknown, but it is a fixed number and a valid bound. So by Theorem 2 the
# event
#
# $$
# E_\delta = \Big\lbrace \lVert\theta^\ast - \hat\theta_t\rVert_{W_t}
# \le \beta_{t,\delta}^{1/2}(B^\ast) \text{ for all } t \Big\rbrace
# \tag{4.8}
# $$
#
# has probability at least $1 - \delta$. Suppose that it holds. No more probability is needed.
#
# 1. *A valid bound gives a valid ellipsoid.* The radius grows when the bound rises and when the
#    failure probability falls, and $\zeta_t \le \delta$. So
#    $\beta_{t,\delta}^{1/2}(B^\ast) \le \beta_t^{1/2}(b)$ for every $b \ge B^\ast$, and
#    $\theta^\ast$ is in the ellipsoid built on $b$. This compares two numbers: it does not matter
#    where $b$ came from.
# 2. *A valid ellipsoid gives a valid bound.* By (4.3), $b \ge B^\ast$ now implies
#    $f_t(b) \ge B^\ast$, at every $t$.
# 3. *Apply this twice.* With $b = B$ it gives $\hat B_t \ge B^\ast$ for every $t$. With
#    $b = \hat B_\tau$ it gives $f_\tau(\hat B_\tau) \ge B^\ast$ for every $\tau$, and so
#    $\tilde B_t \ge B^\ast$. By step 1, the ellipsoids built on both hold $\theta^\ast$.
# 4. *The order.* $f_t$ is increasing and $\hat B_t \le B$, so
#    $\tilde B_t \le \min\lbrace B, f_t(\hat B_t)\rbrace \le \min\lbrace B, f_t(B)\rbrace = \hat B_t$.
#    $\blacksquare$
#
# The proof used only $\zeta_t \le \delta$. The $1/t^2$ is there for *expected* regret: it makes the
# chances of failure at steps $1, 2, \dots$ add up to a finite number, so that the unlucky runs cost
# a constant, not a share $\delta$ of the horizon.
#
# Note also what the claim assumes. EBIDS lowers a bound that is too high. Both (4.4) and (4.5) are
# capped at $B$, so it can never raise one that is too low.
#
# ## From a bound to a choice
#
# Now we can assemble the algorithm. It is deterministic IDS from [chapter 2](02_ids_review.ipynb),
# and so it needs an estimated gap and an information gain for each arm. Both rest on the *bound in
# force*, $b_t$. That is $\hat B_t$ in a first phase of $T_B$ steps, where $T_B$ is ours to choose,
# and $\tilde B_t$ afterwards.
#
# ### The gaps
#
# Over the ellipsoid built on $b_t$, arm $a$'s mean reward stays within the margin
# $m_t(a) = \beta_t^{1/2}(b_t)\ w_t(a)$ of its estimate, where
# $w_t(a) = \lVert\phi(a)\rVert_{W_t^{-1}}$ is the arm's *width*. This is (1.9). The *leader*
# $\ell$ is the arm with the highest upper bound. Always playing it is a policy in its own right,
# *empirical bound UCB*, so the paper writes the leader as $A_t^{\text{EB-UCB}}$.
#
# The gap estimate is (2.5) with the new radius. No arm's mean is above the leader's upper bound,
# and arm $a$'s is not below its own lower bound. So on $E_\delta$ the true gap of $a$ is at most
#
# $$
# \hat\Delta_t(a) = \big[\langle\phi(\ell), \hat\theta_t\rangle + m_t(\ell)\big]
# - \big[\langle\phi(a), \hat\theta_t\rangle - m_t(a)\big].
# \tag{4.9}
# $$


# %%
def leader_and_gaps(fit: Fit, phi: Array, b: float) -> tuple[int, Array]:
    """Equation 4.9. `eb.first_max` is argmax, with ties going to the lowest index."""
    means = phi @ fit.theta
    margins = radius(fit, b) * np.sqrt(np.diag(phi @ np.linalg.solve(fit.W, phi.T)))
    leader = eb.first_max(means + margins)
    return leader, (means + margins)[leader] - (means - margins)


# %% [markdown]
# ### What a pull teaches about the leader
#
# Playing $a$ turns $W_t$ into $W_t^{+a} = W_t + \phi(a)\phi(a)^\top / \rho(a)^2$. We know this
# before we see the reward. The first gain, the *action gain*, is IDS-UCB's (2.6) with our new
# leader: the logarithm of the factor by which the leader's width would shrink.
#
# Write $k(a, a') = \phi(a)^\top W_t^{-1} \phi(a')$, so that the leader's squared width is
# $k(\ell, \ell)$. As in Exercise 2.2, the Sherman–Morrison formula gives the new inverse:
#
# $$
# (W_t^{+a})^{-1} = W_t^{-1} - \frac{W_t^{-1}\phi(a)\phi(a)^\top W_t^{-1}}{\rho(a)^2 + k(a, a)}.
# $$
#
# Multiply by $\phi(\ell)$ on both sides, and the leader's squared width falls by
# $k(\ell, a)^2 / (\rho(a)^2 + k(a, a))$. Hence
#
# $$
# I_t^{\text{EB-UCB}}(a)
# = \log\frac{\lVert\phi(\ell)\rVert_{W_t^{-1}}}{\lVert\phi(\ell)\rVert_{(W_t^{+a})^{-1}}}
# = -\frac12 \log\left(1 - \frac{k(\ell, a)^2}{k(\ell, \ell)\ \big(\rho(a)^2 + k(a, a)\big)}\right).
# \tag{4.10}
# $$


# %%
def action_gains(fit: Fit, phi: Array, rho: Array, leader: int) -> Array:
    """Equation 4.10."""
    k = phi @ np.linalg.solve(fit.W, phi.T)
    return -0.5 * np.log1p(-(k[leader] ** 2) / (k[leader, leader] * (rho**2 + np.diag(k))))


# %% [markdown]
# ### What a pull teaches about the bound
#
# The bound waits on $\lambda_{\min}(W_t)$, and (4.10) does not aim at that. So the paper adds a
# second gain, the *bound gain*. Let $v_t$ be a unit eigenvector of $W_t$ for its smallest
# eigenvalue: the *weakest direction*, along which the ellipsoid is longest. The information in
# that direction is $v_t^\top W_t v_t = \lambda_{\min}(W_t)$, and playing $a$ adds
# $\omega_t(a) = \langle\phi(a), v_t\rangle^2 / \rho(a)^2$ to it. On the same logarithmic scale as
# before, the gain is
#
# $$
# I_t^B(a) = \frac12 \log\frac{v_t^\top W_t^{+a} v_t}{v_t^\top W_t v_t}
# = \frac12 \log\left(1 + \frac{\omega_t(a)}{\lambda_{\min}(W_t)}\right).
# \tag{4.11}
# $$
#
# There is a snag at the very first step: $W_1 = \gamma I$, and *every* direction is weakest. In $d$
# dimensions the smallest eigenvalue is repeated for at least the first $d - 1$ steps. The paper
# does not say which eigenvector to take, and a linear algebra routine's pick depends on the
# coordinates and the machine. We project each $\phi(a)/\rho(a)$ on the tied eigenspace, and take
# the direction of the longest projection: among the weakest directions, the one that we can measure
# best. With no tie this is just the eigenvector.


# %%
def bound_gains(fit: Fit, phi: Array, rho: Array) -> Array:
    """Equation 4.11."""
    values, vectors = np.linalg.eigh(fit.W)
    tied = vectors[:, values <= values[0] * (1 + 1e-9)]
    X = phi / rho[:, None]
    shadows = X @ tied @ tied.T  # each row of X, projected on the tied eigenspace
    longest = shadows[eb.first_max(np.sum(shadows**2, axis=1))]
    v = longest / np.linalg.norm(longest)
    omega = (X @ v) ** 2
    return 0.5 * np.log1p(omega / values[0])


# %% [markdown]
# ### The two phases
#
# EBIDS spends its first $T_B$ steps caring about both gains, with a weight $\alpha$ strictly
# between 0 and 1 on the bound. That blend is the *bound-action mixture*, BAM, and
# [chapter 5](05_bam_criterion.ipynb) is all about it. Afterwards it cares only about the leader.
#
# | Phase | Steps | Bound $b_t$ | Gain $I_t$ |
# |---|---|---|---|
# | bound exploration | $t \le T_B$ | $\hat B_t$ | $\alpha I_t^B + (1 - \alpha) I_t^{\text{EB-UCB}}$ |
# | bound exploitation | $t \gt T_B$ | $\tilde B_t$ | $I_t^{\text{EB-UCB}}$ |
#
# Why act on $\hat B_t$ in phase one, when $\tilde B_t$ is never larger? Our claim would allow
# either. We follow the paper, and chapter 5 measures what the choice costs.
#
# In both phases EBIDS plays the arm with the lowest information ratio:
#
# $$
# A_t = \arg\min_a \Psi_t(a), \qquad \Psi_t(a) = \frac{\hat\Delta_t(a)^2}{I_t(a)}.
# \tag{4.12}
# $$
#
# A gain can be zero. A gap estimate cannot, if $\phi(a) \ne 0$: the leader's upper bound is at
# least that of $a$, and so $\hat\Delta_t(a) \ge 2 m_t(a) \gt 0$. The code therefore maximises
# $1/\Psi_t$ instead. This is the whole of Algorithm 2:

# %%
Pull = Callable[[int, int], float]  # pull(t, arm) plays the arm at step t and returns its reward


def ebids(phi: Array, rho: Array, pull: Pull, B: float, alpha: float, T_B: int, T: int) -> dict:
    """Run EBIDS for T steps, and return what it computed at each. It never sees θ*."""
    arms, rewards, steps, tilde = [], [], [], B
    for t in range(1, T + 1):
        fit = ridge(phi, rho, arms, rewards)  # (4.1)
        hat = min(B, reach(fit, B))  # (4.4)
        tilde = min(tilde, reach(fit, hat))  # (4.5)
        bound = hat if t <= T_B else tilde
        leader, gaps = leader_and_gaps(fit, phi, bound)  # (4.9)
        gains = action_gains(fit, phi, rho, leader)  # (4.10)
        if t <= T_B:
            gains = alpha * bound_gains(fit, phi, rho) + (1 - alpha) * gains  # (4.11), mixed in
        arms.append(eb.first_max(gains / gaps**2))  # (4.12)
        rewards.append(pull(t, arms[-1]))
        seen = {"fits": fit, "hat": hat, "tilde": tilde, "bounds": bound}
        steps.append(seen | {"gaps": gaps, "gains": gains, "arms": arms[-1]})
    return {name: [step[name] for step in steps] for name in steps[0]}


# %% [markdown]
# ## Is it the library's EBIDS?
#
# The library's `eb.EBIDS(B, alpha=0.5, bound_steps=50)` calls $T_B$ `bound_steps`, and is built
# for speed. It runs many repeats at once, updates a square root of $W_t^{-1}$, and shares only the
# tie-breaker with our version. That makes each a good check on the other.
#
# We let the library play one run, and recover the noise that it met. Our version then plays its own
# run against the same noise. One different choice would send the two apart for good.


# %%
def disagreements(problem: eb.Bandit | eb.Scenario, policy: eb.EBIDS, alpha: float) -> dict:
    """At how many of 150 steps our EBIDS, with this alpha, differs from the library's policy."""
    result = eb.simulate(problem, {"library": policy}, horizon=150, repeats=1, record=True)
    theirs = {name: values[0] for name, values in result.trace["library"].items()}
    bandit, played = result.bandit(), theirs["arms"]
    luck = (theirs["rewards"] - bandit.means[played]) / bandit.noise_sd[played]

    def pull(t: int, arm: int) -> float:
        return bandit.reward(arm, luck[t - 1])

    phi, rho = bandit.features, bandit.noise_sd
    ours = ebids(phi, rho, pull, policy.norm_bound, alpha, policy.bound_steps, 150)
    names = ["bounds", "gaps", "gains", "arms"]
    same = {name: np.isclose(ours[name], theirs[name], rtol=1e-6, atol=1e-12) for name in names}
    return {name: int(np.sum(~same[name].reshape(150, -1).all(axis=1))) for name in names}


# %% [markdown]
# We try the small example and the paper's own setting: ten random arms in five dimensions, with
# $B^\ast \approx 5.77$. We vary $\alpha$, since at $\alpha = 0.5$ no test could tell $\alpha$ from
# $1 - \alpha$. In the last row we make that very mistake on purpose, to see that the comparison can
# fail.

# %%
ten_arms = eb.scenario("ten_arms")
assert round(ten_arms.theta_norm, 2) == 5.77

trials = {
    "small, α = 0.5": (small, eb.EBIDS(100), 0.5),
    "small, α = 0.2, B = 10, T_B = 20": (small, eb.EBIDS(10, alpha=0.2, bound_steps=20), 0.2),
    "ten arms, α = 0.5": (ten_arms, eb.EBIDS(100), 0.5),
    "ten arms, α = 0.9, B = 1000": (ten_arms, eb.EBIDS(1000, alpha=0.9), 0.9),
    "ten arms, α = 0.9 against 0.1": (ten_arms, eb.EBIDS(1000, alpha=0.9), 0.1),
}
table = pd.DataFrame({name: disagreements(*trial) for name, trial in trials.items()}).T
assert (table.iloc[:-1] == 0).all(axis=None) and (table.iloc[-1] > 0).all()
table.rename_axis(columns="steps that differ in")

# %% [markdown]
# The bounds, gaps and gains agree to six digits, and the choices exactly. You have implemented
# EBIDS.
#
# ## Watching a run
#
# Here is our version at work on the small example, with $B = 100$, $\alpha = 0.5$ and $T_B = 50$.
# Each panel shows the ellipse that the algorithm acts on, the one built on $b_t$. Mind the scales.


# %%
def play(bandit: eb.Bandit, B: float = 100, T_B: int = 50, T: int = 200, seed: int = 0) -> dict:
    """One run of our EBIDS, with α = 0.5."""
    luck = np.random.default_rng(seed).standard_normal(T)
    phi, rho = bandit.features, bandit.noise_sd
    return ebids(phi, rho, lambda t, arm: bandit.reward(arm, luck[t - 1]), B, 0.5, T_B, T)


def draw_step(ax: Axes, run: dict, t: int) -> None:
    fit, bound, hat, tilde = (run[name][t - 1] for name in ("fits", "bounds", "hat", "tilde"))
    draw_plane(ax, fit, bound, hat=hat, tilde=tilde, star=small.theta_norm)
    ax.set_title(f"t = {t}:  B-hat {hat:.1f},  B-tilde {tilde:.1f}", y=1)
    ax.locator_params(nbins=4)


# %%
run = play(small)
fig, axes = plt.subplots(2, 2, figsize=(7.5, 7.5))
for ax, t in zip(axes.flat, (2, 4, 20, 200), strict=True):
    draw_step(ax, run, t)
    print(f"t = {t:3}:  B-hat {run['hat'][t - 1]:5.1f},  B-tilde {run['tilde'][t - 1]:5.1f}")
shared_legend(fig)
plt.show()

assert run["tilde"][1] == 100 and run["tilde"][3] < 10 and run["tilde"][199] < 1.25 * 2.5
assert 0.45 < run["bounds"][50] / run["bounds"][49] < 0.55  # the change of phase halves the bound

# %% [markdown]
# After one pull ($t = 2$) the ellipse is a long sliver. One direction is wholly unexplored, so
# $q_t = 1$ and both bounds are still 100. By $t = 4$ both directions have been measured, and
# $\tilde B_t$ is below 10. By $t = 200$ it is less than 25% above $B^\ast$, while $\hat B_t$ still
# carries its share $q_t$ of the guess.
#
# Now scrub through a run yourself. The right panel follows both bounds, and highlights the one in
# force. Its title gives $c_t$ and $q_t$ of (4.6).


# %%
@cache  # moving t alone does not play the run again
def small_run(B: float, T_B: int, seed: int) -> dict:
    return play(small, B, T_B, seed=seed)


def draw_run(fig: Figure, t: int, B: float, T_B: int, seed: int) -> None:
    run, steps = small_run(B, T_B, seed), np.arange(1, 201)
    fig.set_layout_engine("none")  # fixed margins draw faster, and hold still as you slide
    plane, history = fig.subplots(1, 2, gridspec_kw={"left": 0.08, "right": 0.98, "bottom": 0.2})
    draw_step(plane, run, t)
    history.plot(steps, run["bounds"], color="#F0E442", linewidth=7, label="bound in force")
    for name in ("hat", "tilde"):
        history.plot(steps, run[name], **LOOKS[name])
    history.axhline(small.theta_norm, **LOOKS["star"])
    history.axvline(t, color="#888888", linewidth=1)
    history.set(xlabel="step t", ylabel="bound", yscale="log", ylim=(0.8, 1.5 * max(B, 10)))
    history.set_xticks([1, 50, 100, 150, 200])
    history.yaxis.set_major_formatter("{x:g}")
    history.minorticks_off()
    fit, arm = run["fits"][t - 1], run["arms"][t - 1]
    c, q = reach(fit, 0), reach(fit, 1) - reach(fit, 0)  # (4.6)
    history.set_title(f"c = {c:.2f},  q = {q:.3f};  plays arm {arm}", y=1)
    shared_legend(fig)


# %%
run_explorer = eb.widgets.Explorer(
    draw_run,
    {
        "t": widgets.IntSlider(10, min=1, max=200, description="step t"),
        "B": widgets.FloatLogSlider(100, min=0, max=4, step=0.25, description="guess B"),
        "T_B": widgets.IntSlider(50, min=0, max=200, step=5, description="phase one T_B"),
        "seed": widgets.IntSlider(1, min=0, max=20, description="noise seed"),
    },
    figsize=(9, 4.4),
)
run_explorer

# %% [markdown]
# **Things to try**
#
# 1. Step from $t = 1$ to $t = 5$. Why can no single pull move the bounds? How many would it take
#    in five dimensions?
# 2. Go from $t = 50$ to $t = 51$. The bound in force halves, yet only one reward has arrived. What
#    happened?
# 3. At $t = 50$, read off $c_t$ and $q_t$, and use (4.7) to predict both bounds for $B = 10000$.
#    Then try it. Why is the prediction not exact?
# 4. Lower $B$ to 1, which is less than $B^\ast$. What do the bounds do? Is $\theta^\ast$ still in
#    the ellipse? The claim no longer promises it, but the noise term of (4.2) has room to spare.
#
# ## How tight, and how safe?
#
# One run in the plane is a kind test. We turn to the paper's ten arms, and to the library for 200
# repeats, each with new arms and new noise. Two probes, like those of chapter 1, record the bounds
# at each step.

# %%
probes = {
    "hat": lambda step: step.policy.hat_bound(step.state),
    "tilde": lambda step: step.policy.tilde_bound(step.state),
}
trace = eb.simulate(ten_arms, {"EBIDS": eb.EBIDS(100)}, record=probes).trace["EBIDS"]
assert (trace["tilde"] <= trace["hat"]).all() and (np.diff(trace["tilde"]) <= 0).all()

fig, ax = plt.subplots()
steps, ratios = np.arange(1, 501), {}
for name, bounds in trace.items():
    ratios[name] = np.quantile(bounds / ten_arms.theta_norm, [0.1, 0.5, 0.9], axis=0)
    low, median, high = ratios[name]
    ax.plot(steps, median, **LOOKS[name])
    ax.fill_between(steps, low, high, color=LOOKS[name]["color"], alpha=0.15, linewidth=0)
ax.axhline(1, **LOOKS["star"])
ax.axvline(50.5, color="#888888", linewidth=1)
ax.text(55, 16.5, r"$T_B = 50$: EBIDS changes from $\hat B_t$ to $\tilde B_t$", color="#555555")
ax.set(xlabel="step $t$", ylabel="bound / $B^*$ (median, middle 80% of runs)", xlim=(0, 500))
ax.set_ylim(0, 18)
ax.legend(loc="upper right")
plt.show()

for name, t in [("hat", 50), ("tilde", 50), ("tilde", 51), ("tilde", 500)]:
    low, median, high = ratios[name][:, t - 1]
    print(f"B-{name:5} / B* at t = {t:3}: median {median:.1f}, middle 80% {low:.1f} to {high:.1f}")
assert 0.45 < ratios["tilde"][1, 50] / ratios["hat"][1, 49] < 0.55
assert 2 < ratios["tilde"][1, -1] < 2.5 and 17 < 100 / ten_arms.theta_norm < 17.5

# %% [markdown]
# The guess was 17 times $B^\ast$; the typical run ends with a little over twice $B^\ast$. At the
# end of phase one EBIDS steps from the upper curve to the lower, and its bound halves. That comes
# from changing formula, not from new data: $\tilde B_t$ was there all along. Later progress is
# slow. Once EBIDS has found the good arms it seldom plays the others, so $\lambda_{\min}(W_t)$
# nearly stops growing.
#
# Next, safety. We count the runs in which a bound *ever* falls below $B^\ast$ in 200 steps, at the
# lax level $\delta = 0.1$. To see what a failure looks like we also track two tempting shortcuts:
# the estimate's own length, and the reach $c_t = f_t(0)$ without the bias term. And we do it all
# again with $\theta^\ast$ ten times as long, which $B = 100$ still covers. We judge the shortcuts
# only after five pulls, one for each dimension.


# %%
def failures(theta: Array) -> dict[str, int]:
    """In how many of 200 runs each candidate bound ever falls below B*."""

    def no_bias(step: eb.Step) -> Array:
        noise = eb.formulas.noise_radius(step.state.log_det, min(0.1, 1 / step.state.t**2))
        return eb.formulas.ellipsoid_reach(step.state.theta, noise, step.state.smallest_eigenvalue)

    candidates = {
        "B-hat": probes["hat"],
        "B-tilde": probes["tilde"],
        "length of the estimate": lambda step: np.linalg.norm(step.state.theta, axis=-1),
        "reach without the bias term": no_bias,
    }
    problem, policy = eb.scenario("ten_arms", theta=theta), eb.EBIDS(100, delta=0.1)
    trace = eb.simulate(problem, {"EBIDS": policy}, horizon=200, record=candidates).trace["EBIDS"]
    start = {name: 0 if name.startswith("B-") else 5 for name in trace}
    below = {name: trace[name][:, start[name] :] < problem.theta_norm for name in trace}
    return {name: int(below[name].any(axis=1).sum()) for name in candidates}


# %%
def share(count: int) -> str:
    low, high = binomtest(count, 200).proportion_ci()
    return f"{count / 200:.0%}  ({low:.0%} to {high:.0%})"


theta = np.array(eb.PAPER_THETA)
counts = pd.DataFrame(
    {"the paper's θ*": failures(theta), "ten times as long": failures(10 * theta)}
)
assert (counts.iloc[:2] == 0).all(axis=None) and (counts.iloc[2] > 100).all()
assert counts.iloc[3, 0] < 0.1 * 200 < counts.iloc[3, 1]
counts.map(share).rename_axis(columns="runs that fail (95% interval)")

# %% [markdown]
# $\hat B_t$ and $\tilde B_t$ never fail, though the claim allows them to in one run in ten. They
# have three sources of slack: Theorem 2 is cautious, $\zeta_t$ soon falls far below $\delta$, and
# the reach assumes that the error points straight away from the origin along the longest axis.
#
# The shortcuts are not bounds at all. The estimate's length falls short in most runs. Dropping the
# bias term can look harmless, as it does in the left column. It fails when $\theta^\ast$ is long,
# and that is the case that a norm-agnostic method exists for.
#
# ## What it buys
#
# Finally, regret. IDS-UCB keeps $B = 100$ throughout; its oracle is told $B^\ast$. EB-UCB has the
# learnt bounds but plays the leader, so it shows what the bounds achieve without IDS.

# %%
fig, axes = plt.subplots(1, 2, figsize=(10, 4))
results = {}
for ax, (name, problem) in zip(axes, {"ten arms": ten_arms, "small": small}.items(), strict=True):
    policies = {
        "IDS-UCB": eb.IDSUCB(100),
        "EB-UCB": eb.EBUCB(100),
        "EBIDS": eb.EBIDS(100),
        "oracle IDS-UCB": eb.IDSUCB(problem.theta_norm),
    }
    results[name] = eb.simulate(problem, policies, horizon=500, repeats=200)
    results[name].plot(ax).get_legend().remove()
axes[0].set_title("The paper's ten arms")
axes[1].set_title("The small example")
shared_legend(fig)
plt.show()

# %%
paired = {name: result.summary(against="EBIDS") for name, result in results.items()}
final = {name: result.summary()["mean"] for name, result in results.items()}
assert all(3.5 < regret["IDS-UCB"] / regret["EBIDS"] < 4.5 for regret in final.values())
assert paired["ten arms"].low["EB-UCB"] > 0 > paired["ten arms"].high["oracle IDS-UCB"]
assert paired["small"].high["EB-UCB"] < 0 < paired["small"].low["oracle IDS-UCB"]
print("EBIDS at T = 500:", ", ".join(f"{name} {x['EBIDS']:.0f}" for name, x in final.items()))
print("Each other policy's regret less EBIDS's, run by run, with its 95% interval:")
pd.concat(paired).round(1)

# %% [markdown]
# On both problems, EBIDS has about a quarter of the regret of IDS-UCB with the same guess. On the
# paper's ten arms it also beats EB-UCB, though it does not catch the oracle. (These are the
# formulas as printed. The published figures have lower regret for every policy;
# [chapter 9](09_published_figures.ipynb) explains why.)
#
# The small example holds two surprises. The first is that EBIDS ends below the oracle. But the two
# differ in more than the bound: IDS-UCB randomises, and EBIDS does not. Against a deterministic
# oracle, the expected order returns.

# %%
alike = {"EBIDS": eb.EBIDS(100), "oracle": eb.IDSUCB(small.theta_norm, deterministic=True)}
mean, _, low, high = eb.simulate(small, alike, repeats=50).summary(against="EBIDS").loc["oracle"]
print(f"the oracle's regret less EBIDS's: {mean:+.1f} (95% interval {low:+.1f} to {high:+.1f})")
assert high < 0

# %% [markdown]
# The second is that EB-UCB is far ahead of both. Why? The best arm there happens to be the
# noisiest, so it keeps a wide interval. Optimism is drawn to wide intervals and is right by luck,
# while IDS pays to learn about that arm through quieter, poorer ones. If that is the reason,
# making the best arm the quietest should turn the tables.

# %%
quiet_best = eb.Bandit(small.features, small.theta, noise_sd=[1, 0.2, 0.5, 0.5])
turned = eb.simulate(quiet_best, {"EBIDS": eb.EBIDS(100), "EB-UCB": eb.EBUCB(100)}, repeats=50)
mean, _, low, high = turned.summary(against="EBIDS").loc["EB-UCB"]
print(f"EB-UCB's regret less EBIDS's: {mean:+.0f} (95% interval {low:+.0f} to {high:+.0f})")
assert low > 0

# %% [markdown]
# It does, which supports the explanation without proving it. The learnt bound and the rule that
# uses it are separate ideas, and you can take one without the other.
#
# ## Choices that the paper leaves open
#
# To turn the paper into a program we had to settle four points. Two you have seen: a repeated
# smallest eigenvalue, and tied arms, where we take the lowest index among scores that are equal up
# to rounding. (In the small example all four arms tie for leader at $t = 1$.) Here are the other
# two.
#
# ### Which $\hat B$ goes into $\tilde B_t$?
#
# The paper's text defines $\tilde B_t$ as we did, with $f_\tau(\hat B_\tau)$ inside the minimum.
# The box of Algorithm 2 has $f_\tau(\hat B_t)$: every past ellipsoid is rebuilt on *today's* first
# pass. Step 2 of our proof covers both, since $\hat B_t \ge B^\ast$ too. We follow the text, as the
# paper's proofs do. It needs one stored number, where the box needs the whole history, and it never
# rises. How much does the choice matter?

# %%
run = play(ten_arms.draw(np.random.default_rng(0)), T=500)
c = np.array([reach(fit, 0) for fit in run["fits"]])
q = np.array([reach(fit, 1) for fit in run["fits"]]) - c
boxed = np.array([min(100, *(c[:t] + q[:t] * run["hat"][t - 1])) for t in range(51, 501)])
change = boxed / run["tilde"][50:] - 1
print(f"in phase two of this run, the two differ by at most {np.abs(change).max():.1%}")
assert 0 < np.abs(change).max() < 0.01

# %% [markdown]
# Very little, on this run. The first pass changes slowly in phase two, and by (4.6) only a share
# $q_\tau$ of any change reaches the second.
#
# ### What if the arms do not span the space?
#
# Give the small example a third feature that is zero for every arm. No reward changes. But no pull
# ever says anything about $\theta_3^\ast$, so $\lambda_{\min}(W_t) = \gamma$ and $q_t = 1$ for
# ever. The bound is stuck at $B$, and rightly so: $\theta_3^\ast$ could be anything. This is no
# rare case. One-hot codes for two or more factors always leave such a direction, and so does having
# fewer arms than features.
#
# The cure is to ask for less. Replace $\theta^\ast$ by its projection on the span of the features.
# That changes no mean reward and cannot lengthen $\theta^\ast$, so all of this chapter applies
# within the span. The library works there of its own accord; our short version does not.

# %%
padded = eb.Bandit(np.pad(small.features, ((0, 0), (0, 1))), [2, 1.5, 30], small.noise_sd)
ours = play(padded, T_B=0)["tilde"][-1]


def last_bound(bandit: eb.Bandit) -> float:
    policies = {"EBIDS": eb.EBIDS(100, bound_steps=0)}
    result = eb.simulate(bandit, policies, horizon=200, repeats=1, record="bounds")
    return result.trace["EBIDS"]["bounds"][0, -1]


print(f"B-tilde at t = 200:  ours {ours:.1f},  the library's {last_bound(padded):.1f}")
assert ours == 100 and np.isclose(last_bound(padded), last_bound(small))

# %% [markdown]
# The library's bound is the same as without the idle feature. It bounds the part of $\theta^\ast$
# that affects rewards, whose length is still 2.5, and not the whole vector. (We set $T_B = 0$
# because our `bound_gains` would divide by zero here: no arm has any projection on the weakest
# direction.)
#
# ## Takeaways
#
# - A confidence ellipsoid turns one bound on $B^\ast$ into another, its reach
#   $f_t(b) = c_t + q_t b$. One pass from $B$ gives $\hat B_t$; the best second pass so far is
#   $\tilde B_t$.
# - **Proved:** if $B \ge B^\ast$, both bounds hold at all steps with probability $1 - \delta$. It
#   takes one event, Theorem 2's at $B^\ast$, and no union bound.
# - The guess survives as $q_t B$ in $\hat B_t$ and $q_t^2 B$ in $\tilde B_t$, where
#   $q_t^2 = \gamma / \lambda_{\min}(W_t)$. EBIDS depends on $B$ less than IDS-UCB does, but it
#   still depends on it, and it cannot repair a $B$ that is too small.
# - EBIDS is deterministic IDS with $\hat B_t$ and the BAM gain for $T_B$ steps, and then with
#   $\tilde B_t$ and $I_t^{\text{EB-UCB}}$.
# - **Measured:** on the paper's ten arms, the bound falls from 17 times $B^\ast$ to about twice
#   $B^\ast$, and regret to about a quarter of IDS-UCB's.
#
# ## Exercises

# %% [markdown]
# ### Exercise 4.1 (derivation): why stop at two passes?
#
# Fix a step $t$ with $q_t \lt 1$, and keep going: $b^{(0)} = B$ and $b^{(k+1)} = f_t(b^{(k)})$.
# Show that on $E_\delta$ every $b^{(k)}$ is a valid bound, and find the limit. How does it depend
# on $B$? Evaluate it for the twenty pulls at the start of the chapter.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Step 2 of the proof says that $f_t$ maps valid bounds to valid bounds, so induction covers every
# pass. By (4.6), $b^{(k)} = c_t (1 + q_t + \dots + q_t^{k-1}) + q_t^k B$, which tends to
#
# $$
# b_t^\infty = \frac{c_t}{1 - q_t}.
# $$
#
# The limit does not depend on $B$ at all. Nor does its proof need one: step 2 with $b = B^\ast$
# says $B^\ast \le c_t + q_t B^\ast$, and we can solve that for $B^\ast$. So as soon as the pulls
# span the space, the data alone bound $B^\ast$. This goes beyond the paper;
# [chapter 10](10_norm_free.ipynb) takes the thought further.
#
# ```python
# twenty = ridge(small.features, small.noise_sd, arms, rewards)
# limit = reach(twenty, 0) / (1 - np.sqrt(GAMMA / np.linalg.eigvalsh(twenty.W)[0]))
# for guess in (100, 1e9):
#     b = guess
#     for _ in range(30):
#         b = reach(twenty, b)
#     assert np.isclose(b, limit)
# assert small.theta_norm < limit < second_pass and round(limit, 1) == 3.4
# ```
#
# For the twenty pulls the limit is 3.4.
#
# </details>

# %% [markdown]
# ### Exercise 4.2 (code): the price of the triangle inequality
#
# The reach is only an upper bound on the distance from the origin to the ellipsoid's farthest
# point. Compute that distance for an ellipse by walking round its boundary. Over a run on the small
# example, how much larger does $f_t(B)$ get? Then prove that the ratio is at most $\sqrt 2$, in any
# dimension.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Let $s$ be the longest semi-axis and $v$ its direction, with the sign that makes
# $\langle\hat\theta_t, v\rangle \ge 0$. The point $\hat\theta_t + s v$ is in the ellipsoid, and its
# squared length is at least
# $\lVert\hat\theta_t\rVert^2 + s^2 \ge (\lVert\hat\theta_t\rVert + s)^2 / 2$. So the farthest point
# is at least $f_t(b)/\sqrt 2$ away.
#
# ```python
# def farthest(fit: Fit, b: float) -> float:
#     angles = np.linspace(0, 2 * np.pi, 4000)
#     root = radius(fit, b) * np.linalg.cholesky(np.linalg.inv(fit.W))
#     boundary = fit.theta + np.column_stack([np.cos(angles), np.sin(angles)]) @ root.T
#     return np.linalg.norm(boundary, axis=1).max()
#
#
# slack = [reach(fit, 100) / farthest(fit, 100) for fit in play(small)["fits"]]
# assert min(slack) > 1 - 1e-9 and 1.01 < max(slack) < 1.05
# ```
#
# On this run the reach is never 5% above the exact distance. The triangle inequality costs little;
# the second pass gains far more.
#
# </details>

# %% [markdown]
# ### Exercise 4.3 (experiment): does EBIDS still pay for $B$?
#
# Run EBIDS on the ten arms with $B = 10, 100, 1000$ and $10000$. Use (4.7) to predict what happens
# to the final bound and to regret, and test each step up with a paired interval.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The term $q_t^2 B = \gamma B / \lambda_{\min}(W_t)$ is a hundred times larger at $B = 10000$ than
# at $B = 100$, unless $\lambda_{\min}$ grows to match. It does grow, since wider intervals make the
# policy explore more, but that exploration is regret.
#
# ```python
# guesses = {str(B): eb.EBIDS(B) for B in (10, 100, 1000, 10000)}
# by_guess = eb.simulate(ten_arms, guesses, repeats=50, record="bounds")
# for lower, higher in [("10", "100"), ("100", "1000"), ("1000", "10000")]:
#     assert by_guess.summary(against=lower).low[higher] > 0
# regret = by_guess.summary()["mean"]
# assert 4 < regret["10000"] / regret["10"] < 9
# assert np.median(by_guess.trace["10000"]["bounds"][:, -1]) > 10 * ten_arms.theta_norm
# ```
#
# Every tenfold rise in $B$ costs regret. Over the whole thousandfold range, regret grows by a
# factor between 4 and 9, and at $B = 10000$ the typical final bound is still over ten times
# $B^\ast$.
#
# </details>

# %% [markdown]
# ### Exercise 4.4 (code): a policy with infinitely many passes
#
# Subclass `eb.EBIDS` and override `bound(state)`, to use the limit from Exercise 4.1 whenever it is
# below $\tilde B_t$. A `state` has `theta`, `log_det`, `t` and `smallest_eigenvalue`, with a
# leading axis of repeats. Does your policy's regret still depend on $B$?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The least of two bounds that hold on $E_\delta$ holds on $E_\delta$, so the claim carries over.
#
# ```python
# class ManyPasses(eb.EBIDS):
#     def bound(self, state: eb.State) -> Array:
#         noise = eb.formulas.noise_radius(state.log_det, min(self.delta, 1 / state.t**2))
#         c = eb.formulas.ellipsoid_reach(state.theta, noise, state.smallest_eigenvalue)
#         q = np.sqrt(self.gamma / state.smallest_eigenvalue)
#         limit = np.divide(c, 1 - q, out=np.full_like(c, np.inf), where=q < 1 - 1e-9)
#         return np.minimum(self.tilde_bound(state), limit)
#
#
# rivals = {"EBIDS": eb.EBIDS(10000), "B = 100": ManyPasses(100), "B = 10000": ManyPasses(10000)}
# passes = eb.simulate(ten_arms, rivals, repeats=50, record="bounds")
# assert passes.trace["B = 10000"]["bounds"].min() >= ten_arms.theta_norm
# regret = passes.summary()["mean"]
# assert regret["B = 10000"] < regret["EBIDS"] / 3
# assert abs(regret["B = 10000"] / regret["B = 100"] - 1) < 0.02
# ```
#
# Hardly. At $B = 10000$ its regret is within 2% of its regret at $B = 100$, and under a third of
# EBIDS's. That is a measurement on one scenario, with 50 repeats.
#
# </details>

# %% [markdown]
# Next: [chapter 5](05_bam_criterion.ipynb) looks inside the gain $I_t^B$, and asks whether it earns
# its place.
