# %% [markdown]
# # 4. Building EBIDS
#
# *Can we start from a cautious norm bound, and let the data lower it, without losing the guarantee?*
#
# The confidence ellipsoid needs a norm bound: a number $B$ that is at least $B^\ast = \lVert\theta^\ast\rVert$.
# In [chapter 3](03_mis_set_bound.ipynb) a small guess voided the guarantee, and a large one cost regret. Yet each
# reward says something about $\theta^\ast$, and so about its length. Suder and Laber's **empirical bound
# information-directed sampling** (EBIDS) uses this.
#
# This chapter covers the paper's Section 5, and builds the whole of EBIDS in a few short cells. First we learn a norm bound from data, and prove that it
# can be trusted. Then we put it inside the IDS of chapter 2, and measure what it saves. The prose describes the
# default settings, and the symbols are listed in the [notation](../docs/notation.md).

# %% tags=["hide-input"]
# Imports, and the course's style.
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count, islice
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

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200
HORIZON = 500
B = 100
GAMMA = 0.2
DELTA = 0.001

# %% [markdown]
# ## Twenty pulls and a bad guess
#
# The running example has four arms in the plane, and $B^\ast = 2.5$. To be safe we guess $B = 100$. We pull each
# arm five times, and fit the weighted ridge regression of [chapter 1](01_linear_bandits.ipynb).
#
# Recall that the fit divides each arm's features and rewards by its noise level, which gives the weighted
# features $x_a = \phi(a)/\rho(a)$. It sums up the pulls before step $t$ in a design matrix $W_t$ and an estimate
# $\hat\theta_t$.


# %%
class Fit(NamedTuple):
    t: int  # the next step
    W: Array  # the weighted design matrix
    theta: Array  # the estimate


def ridge(phi: Array, rho: Array, arms: list[int], rewards: list[float]) -> Fit:
    X = (phi / rho[:, None])[arms]  # a row of weighted features for each pull
    y = np.array(rewards) / rho[arms]
    W = GAMMA * np.eye(phi.shape[1]) + X.T @ X
    theta = np.linalg.solve(W, X.T @ y)
    return Fit(len(arms) + 1, W, theta)


small = eb.small_example()
rng = np.random.default_rng(SEED)
pulls = [0, 1, 2, 3] * 5
readings = [small.reward(arm, rng.standard_normal()) for arm in pulls]
twenty = ridge(small.features, small.noise_sd, pulls, readings)
print(f"the estimate has length {np.linalg.norm(twenty.theta):.2f}")

# %% [markdown]
# That is nowhere near 100, so the data already tell us that our guess was far too high. But the estimate's length
# falls short of $B^\ast$, so it cannot simply replace $B$. We need to allow for the estimate's error, and the
# confidence ellipse does just that.
#
# In the plane, a norm bound is a circle about the origin that contains $\theta^\ast$. The ellipse very probably
# contains $\theta^\ast$, so any circle that encloses the ellipse will do. Figure 4.1 draws such a circle.

# %% tags=["hide-input"]
# Draw the two passes.
LOOKS = {  # the bounds keep these looks throughout the chapter
    "guess": {"color": "#888888", "linestyle": ":", "label": "B"},
    "hat": {"color": "#44AA99", "label": r"$\hat B_t$"},
    "tilde": {"color": "#882255", "label": r"$\tilde B_t$"},
    "first": {"color": "#44AA99", "label": "first pass"},
    "second": {"color": "#882255", "label": "second pass"},
    "star": {"color": "black", "linestyle": "--", "linewidth": 1, "label": "B*"},
}


def draw_plane(ax: Axes, fit: Fit, size: float, **circles: float) -> None:
    """The ellipse whose radius is `size`, θ*, and circles about the origin."""
    root = size * np.linalg.cholesky(np.linalg.inv(fit.W))
    eb.plots.ellipse(ax, fit.theta, root, color="C1", fill=True, alpha=0.3, label="ellipse")
    for name, length in circles.items():
        eb.plots.ellipse(ax, (0, 0), length * np.eye(2), **LOOKS[name])
    ax.plot(*small.theta, "k*", markersize=7, label="θ*", zorder=5)
    ax.set(aspect="equal", xlabel="θ₁", ylabel="θ₂")


(least, _), directions = np.linalg.eigh(twenty.W)
long_axis = directions[:, 0] * np.sign(directions[:, 0] @ twenty.theta)
log_det, level = np.log(np.linalg.det(twenty.W / GAMMA)), min(DELTA, 1 / twenty.t**2)
fig, axes = plt.subplots(1, 3, figsize=(10, 4))
drawn = [B]
for ax, name in zip(axes[1:], ("first", "second"), strict=True):
    size = eb.formulas.radius(log_det, level, GAMMA, min(drawn))
    drawn.append(eb.formulas.ellipsoid_reach(twenty.theta, size, least))
    draw_plane(ax, twenty, size, **{name: drawn[-1]}, star=small.theta_norm)
    walk = [(0, 0), twenty.theta, twenty.theta + size / np.sqrt(least) * long_axis]
    ax.plot(*np.transpose(walk), ".-", color="0.2", label="origin to centre to tip")
    ax.set_title(f"{name.title()} pass: {min(drawn[:-1]):.1f} in, {drawn[-1]:.1f} out")
draw_plane(axes[0], twenty, eb.formulas.radius(log_det, level, GAMMA, B), guess=B, first=drawn[1])
axes[0].set_title(f"The guess: B = {B:g}")
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 4.1.** Two passes on the same twenty pulls, with each panel a closer view than the last. The guess B =
# 100 (left, dotted circle) gives an ellipse that fits inside a circle of radius 11.3 (middle). That new norm
# bound gives a smaller ellipse, which fits inside a circle of radius 4.1 (right). The true θ* (the star, on the
# dashed circle of radius B*) is inside all of them. A bent black path goes from the origin to the ellipse's
# centre, and on to its tip.

# %% [markdown]
# The ellipse built on our guess fits inside a circle of radius 11.3. If the ellipse contains $\theta^\ast$, then
# $B^\ast \le 11.3$: **one norm bound goes in, and a better one comes out.** We shall call this a **pass**. A
# smaller norm bound gives a smaller ellipse, so we make a second pass, starting from 11.3. It returns 4.1, with
# no new data at all.
#
# ## Two passes
#
# Let us turn the picture into formulas. A pass starts from some norm bound $b$, which may be the guess $B$ or the
# result of an earlier pass. By [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence ellipsoid), any fixed $b \ge B^\ast$ gives an ellipsoid
# that very probably contains $\theta^\ast$. The *ellipsoid built on $b$* is the set of $\theta$ with
#
# $$
# \lVert\theta - \hat\theta_t\rVert_{W_t} \le \sqrt{\beta_t(b)}
# = \underbrace{\sqrt{2\log\frac{1}{\zeta_t} + \log\frac{\det W_t}{\det W_1}}}_{\text{noise term}}
# + \underbrace{\sqrt{\gamma}\ b}_{\text{bias term}}.
# \tag{4.1}
# $$
#
# Here $\zeta_t = \min(\delta, 1/t^2)$ is EBIDS's failure probability at step $t$. With $\delta = 0.001$, it
# equals $\delta$ for the first 31 steps, and then falls. We shall see that $\delta$ and $1/t^2$ each serve a
# purpose.
#
# We want an upper bound on the length of every $\theta$ in this ellipsoid. We can go from the origin to any such
# $\theta$ by way of the centre $\hat\theta_t$, so we need to know how far $\theta$ can be from the centre.
#
# Let $\lambda_{\min}(W_t)$ be the smallest eigenvalue of $W_t$. Every vector $y$ satisfies
# $\lVert y\rVert_{W_t}^2 = y^\top W_t y \ge \lambda_{\min}(W_t) \lVert y\rVert^2$. Using this with
# $y = \theta - \hat\theta_t$, we find that
#
# $$
# \begin{aligned}
# \lVert\theta\rVert &\le \lVert\hat\theta_t\rVert + \lVert\theta - \hat\theta_t\rVert &&\text{triangle inequality}\\
# &\le \lVert\hat\theta_t\rVert + \frac{\lVert\theta - \hat\theta_t\rVert_{W_t}}{\sqrt{\lambda_{\min}(W_t)}} &&\text{smallest eigenvalue.}
# \end{aligned}
# $$
#
# Inside the ellipsoid, the last numerator is at most the radius $\sqrt{\beta_t(b)}$. So every $\theta$ in the
# ellipsoid has
#
# $$
# \lVert\theta\rVert \le \lVert\hat\theta_t\rVert + \sqrt{\frac{\beta_t(b)}{\lambda_{\min}(W_t)}} =: f_t(b).
# \tag{4.2}
# $$
#
# We call $f_t(b)$ the ellipsoid's **reach**, which is our own word. Its first term is the distance from the
# origin to the centre. Its second is the *longest semi-axis*, the distance from the centre to the ellipsoid's
# tip. In Figure 4.1, the reach is the length of the bent path, and also the radius of the circle that comes out.


# %%
def radius(fit: Fit, b: float) -> float:
    """Equation (4.1)."""
    zeta = min(DELTA, 1 / fit.t**2)
    log_det = np.log(np.linalg.det(fit.W / GAMMA))  # log(det W_t / det W_1)
    noise = np.sqrt(2 * np.log(1 / zeta) + log_det)
    return noise + np.sqrt(GAMMA) * b


def smallest_eigenvalue(fit: Fit) -> float:
    return np.linalg.eigvalsh(fit.W).min()


def reach(fit: Fit, b: float) -> float:
    """Equation (4.2)."""
    longest_semi_axis = radius(fit, b) / np.sqrt(smallest_eigenvalue(fit))
    return np.linalg.norm(fit.theta) + longest_semi_axis


first_pass = min(B, reach(twenty, B))
second_pass = reach(twenty, first_pass)
print(f"{B} → {first_pass:.1f} → {second_pass:.1f}")

# %% [markdown]
# We can check the first pass by hand. The twenty pulls give $\lambda_{\min}(W_t) = 30.1$ and a noise term of 5.0.
# With $b = 100$ the bias term is 44.7, so
#
# $$
# f_t(100) = 2.22 + \frac{5.0 + 44.7}{\sqrt{30.1}} \approx 11.3.
# $$
#
# EBIDS keeps two **learnt bounds**, one for each pass. The first, read as "B-hat", is the result of one pass from
# the guess. With few data the reach can exceed $B$, and in that case we keep $B$:
#
# $$
# \hat B_t = \min\lbrace B,\ f_t(B) \rbrace.
# \tag{4.3}
# $$
#
# The second learnt bound makes another pass, starting from $\hat B_t$. The result can rise from one step to the
# next, when the estimate moves outward or the noise term grows. But $B^\ast$ never changes, so an upper bound on
# it that was true yesterday is still true today. So "B-tilde" is the lowest second pass so far:
#
# $$
# \tilde B_t = \min\lbrace \tilde B_{t-1},\ f_t(\hat B_t) \rbrace, \qquad \tilde B_0 = B.
# \tag{4.4}
# $$
#
# ### How much of the guess is left?
#
# Our guess was arbitrary, so we should like the learnt bounds to forget it. To see how fast they do, put the
# radius (4.1) into the reach (4.2). The input $b$ appears only in the bias term, so the reach is a straight line
# in $b$:
#
# $$
# f_t(b) = f_t(0) + q_t b, \qquad q_t = \sqrt{\frac{\gamma}{\lambda_{\min}(W_t)}}.
# \tag{4.5}
# $$
#
# The intercept $f_t(0)$ does not involve the guess. The slope $q_t$ is the share of the input that survives a
# pass. It is at most 1, because $W_t$ starts at $\gamma I$ and only grows.
#
# Suppose that the first pass improves on the guess, so that $\hat B_t = f_t(B)$. The second pass is then
# $f_t(0) + q_t\big(f_t(0) + q_t B\big)$, and so
#
# $$
# \hat B_t = f_t(0) + q_t B, \qquad f_t(\hat B_t) = (1 + q_t) f_t(0) + q_t^2 B.
# \tag{4.6}
# $$
#
# For our twenty pulls, $q_t = \sqrt{0.2/30.1} \approx 0.08$. One pass therefore keeps about 8% of the guess, and
# two passes keep less than 1%.

# %%
intercept = reach(twenty, 0)
slope = np.sqrt(GAMMA / smallest_eigenvalue(twenty))
print(f"first pass:  {intercept:.2f} from the data + {slope * B:.2f} left of B")
print(f"second pass: {(1 + slope) * intercept:.2f} from the data + {slope**2 * B:.2f} left of B")

# %% [markdown]
# Equation (4.6) is the one to remember. If $\lambda_{\min}(W_t)$ grows in proportion to $t$, the first pass
# forgets the guess at the rate $1/\sqrt t$, and the second at the rate $1/t$. If $\lambda_{\min}(W_t)$ stops
# growing, the forgetting stops too. Everything depends on the *least* explored direction, because that is where a
# long $\theta^\ast$ could still be hiding.
#
# ## Why the learnt bounds can be trusted
#
# The argument should make you uneasy. [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) is about a norm bound that is fixed in advance, and we have fed
# it one computed from the same data. We have also taken the least of many random numbers, which is too small if
# any one of them is. Both worries vanish if we use the theorem only once, with the one norm bound that we could
# never compute: $B^\ast$ itself.
#
# > **The learnt-bound lemma.** Let $B \ge B^\ast$. Whatever rule chooses the arms, with probability at least $1 - \delta$, at
# > every step $B^\ast \le \tilde B_t \le \hat B_t \le B$, and the ellipsoids built on both learnt bounds contain
# > $\theta^\ast$.
#
# **Proof.** Call a number $b$ *valid* if $b \ge B^\ast$. The plan is to fix one event of high probability, and to
# show that on this event every pass turns a valid input into a valid output.
#
# $B^\ast$ is unknown, but it is a fixed number and a valid norm bound. So by [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) the event
#
# $$
# \begin{aligned}
# &E_\delta:\ \text{at every step } t,\\
# &\quad\lVert\theta^\ast - \hat\theta_t\rVert_{W_t} \le \sqrt{2\log\frac1\delta + \log\frac{\det W_t}{\det W_1}} + \sqrt\gamma\ B^\ast
# \end{aligned}
# \tag{4.7}
# $$
#
# has probability at least $1 - \delta$. Suppose that this event occurs. No more probability is needed.
#
# 1. *A valid input gives an ellipsoid that contains $\theta^\ast$.* If $b \ge B^\ast$, the radius in equation
#    (4.1) is at least that in the event (4.7), since $\zeta_t \le \delta$. So the ellipsoid built on $b$ contains
#    $\theta^\ast$. We have only compared two numbers, so it does not matter where $b$ came from.
# 2. *Such an ellipsoid gives a valid output.* Inequality (4.2) applies to every point of the ellipsoid, and so to
#    $\theta^\ast$. Hence $b \ge B^\ast$ implies $f_t(b) \ge B^\ast$.
# 3. *Apply this twice.* With $b = B$, part 2 gives $\hat B_t \ge B^\ast$. With $b = \hat B_t$, it gives
#    $f_t(\hat B_t) \ge B^\ast$ at every step, and so $\tilde B_t \ge B^\ast$. By part 1, the ellipsoids built on
#    both contain $\theta^\ast$.
# 4. *The order.* By equation (4.4), $\tilde B_t$ is at most $f_t(\hat B_t)$, and at most its starting value $B$.
#    The function $f_t$ is increasing and $\hat B_t \le B$, so
#    $\tilde B_t \le \min\lbrace B, f_t(\hat B_t)\rbrace \le \min\lbrace B, f_t(B)\rbrace = \hat B_t$.
#    $\blacksquare$
#
# In words: as long as the estimate is as accurate as [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) says, no pass can take us below $B^\ast$. Making
# more passes does not add to the failure probability.
#
# ### Why two learnt bounds?
#
# If $\tilde B_t$ is never larger than $\hat B_t$, is there anything to be said for $\hat B_t$? And what is the
# $1/t^2$ in $\zeta_t$ for, when the proof used only $\zeta_t \le \delta$? Both answers concern the unlucky runs,
# in which the event $E_\delta$ fails.
#
# Recall from chapter 1 that there are two kinds of regret bound. A *high-probability* regret bound is about the
# pseudo-regret $\mathcal{PR}_T$ of one run. It is allowed to fail in a share $\delta$ of the runs, and says
# nothing about those. For this kind, our lemma is all that we need, and the $\delta$ in $\zeta_t$ provides it.
#
# A bound on the *expected* regret $\mathcal R_T$ is about the average over all runs, so it must count the unlucky
# ones too. Call a step **bad** if the ellipsoid in use does not contain $\theta^\ast$. At a bad step, we know
# only that the pull loses at most the largest gap, $\Delta_{\max}$. So we need to know how many bad steps to
# expect.
#
# **$\hat B_t$ recovers from bad luck.** It is computed afresh from $B$ at every step, so it depends on no earlier
# ellipsoid. Apply [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) with $B^\ast$ and the failure probability $\zeta_t$, and repeat the proof above for
# step $t$ alone. This shows that step $t$ is bad with probability at most $\zeta_t \le 1/t^2$. So with
# $\hat B_t$,
#
# $$
# \mathbb E[\text{number of bad steps}] \le \sum_{t=1}^T \frac1{t^2} \lt 2.
# $$
#
# That is the purpose of the $1/t^2$. However long the run, bad steps add at most $2\Delta_{\max}$ to the expected
# regret.
#
# **$\tilde B_t$ may never recover.** One unlucky step can take the running minimum below $B^\ast$, and there it
# stays. Every later step of that run may then be bad. By the lemma, this happens only when $E_\delta$ fails, so
# with $\tilde B_t$,
#
# $$
# \mathbb E[\text{number of bad steps}] \le T \cdot \mathbb P(E_\delta\text{ fails}) \le \delta T.
# $$
#
# With $\delta = 0.001$, that is half a step in a run of 500, but a thousand steps in a run of a million. The
# expected regret bound in [chapter 7](07_regret_bounds.ipynb) has a term for these steps.
#
# **In return, $\tilde B_t$ is smaller, and stays small.** Its second pass leaves only $q_t^2 B$ of the guess. And
# if we stop exploring, the growing noise term pushes $\hat B_t$ back up, whereas the running minimum keeps the
# best norm bound that we have learnt. That is what will let chapter 7 remove the guess from the regret bound for
# the later steps.
#
# | | $\hat B_t$ | $\tilde B_t$ |
# |---|---|---|
# | What is it? | one pass, at this step | the lowest second pass so far |
# | How much of the guess is left? | $q_t B$ | at most $q_t^2 B$ |
# | Can it rise again? | yes | no |
# | How many bad steps do we expect? | fewer than 2 | at most $\delta T$ |
#
# **So far.** A pass turns one norm bound into another. If our guess is valid, then with probability at least
# $1 - \delta$ no pass ever goes below $B^\ast$. The passes forget the guess as $\lambda_{\min}(W_t)$ grows. Of
# the two learnt bounds, $\hat B_t$ is the more forgiving of bad luck, and $\tilde B_t$ is the tighter. We have
# not yet said how to choose the arms.
#
# ## From a learnt bound to a choice
#
# EBIDS is the deterministic IDS of [chapter 2](02_ids_review.ipynb): it plays the arm whose squared gap estimate
# is smallest in proportion to its information gain. So we need a gap estimate and a gain for each arm.
#
# A run has two phases. **Phase one** lasts for $T_B$ steps, a number that the user chooses, and **phase two** is
# the rest of the run. EBIDS builds its ellipsoid on $\hat B_t$ in phase one, and on $\tilde B_t$ in phase two. We
# call whichever is in use the **bound in force**, and write it as $b_t$.
#
# ### The gap estimates and the action gain
#
# These two are the same as in IDS-UCB, except that the radius is built on $b_t$ in place of $B$. Arm $a$ has the
# width $w_t(a) = \lVert\phi(a)\rVert_{W_t^{-1}}$, and its interval extends by the margin
# $\sqrt{\beta_t(b_t)}\ w_t(a)$ to each side of its estimated mean. The UCB arm $\ell$ is the arm of highest upper
# confidence bound. The gap estimate of arm $a$ is the UCB arm's upper confidence bound minus arm $a$'s lower
# confidence bound:
#
# $$
# \hat\Delta_t(a) = \langle\phi(\ell) - \phi(a), \hat\theta_t\rangle + \sqrt{\beta_t(b_t)}\ \big(w_t(\ell) + w_t(a)\big).
# \tag{4.8}
# $$
#
# We could stop here, and always play the UCB arm. That policy is UCB with a learnt bound, and it is called
# **empirical bound UCB**, or EB-UCB.
#
# For IDS we also need to know how much a pull would teach us about the UCB arm's mean. Playing arm $a$ would turn
# $W_t$ into $W_t^{+a} = W_t + x_a x_a^\top$, whatever the reward. The **action gain** compares the UCB arm's
# width before and after that pull:
#
# $$
# I_t^{\text{EB-UCB}}(a) = \log\frac{\lVert\phi(\ell)\rVert_{W_t^{-1}}}{\lVert\phi(\ell)\rVert_{(W_t^{+a})^{-1}}}.
# \tag{4.9}
# $$
#
# This is chapter 2's information gain [(2.2)](02_ids_review.ipynb#What-a-pull-will-teach), which was half the logarithm of a ratio of variances. Each variance
# is a squared width, so the half and the square cancel. The superscript records that $\ell$ is the arm that
# EB-UCB would play.


# %%
def widths(W: Array, phi: Array) -> Array:
    return np.sqrt(np.diag(phi @ np.linalg.solve(W, phi.T)))


def ucb_arm_and_gaps(fit: Fit, phi: Array, bound: float) -> tuple[int, Array]:
    """Equation (4.8)."""
    means = phi @ fit.theta
    margins = radius(fit, bound) * widths(fit.W, phi)
    lower, upper = means - margins, means + margins
    ucb_arm = eb.first_max(upper)  # argmax, with ties going to the first arm
    return ucb_arm, upper[ucb_arm] - lower


def action_gains(fit: Fit, phi: Array, rho: Array, ucb_arm: int) -> Array:
    """Equation (4.9)."""
    X = phi / rho[:, None]  # row a is x_a
    before = widths(fit.W, phi)[ucb_arm]
    after = [widths(fit.W + np.outer(x, x), phi)[ucb_arm] for x in X]
    return np.log(before / np.array(after))


# %% [markdown]
# ### The bound gain
#
# By equation (4.6), the learnt bounds forget the guess only as $\lambda_{\min}(W_t)$ grows. The action gain does
# not aim at that. It cares only about the UCB arm's interval, which can be short while the ellipsoid is still
# long in some other direction. So the paper adds a second gain, which favours pulls along the ellipsoid's longest
# axis.
#
# Let $v_t$ be a unit eigenvector of $W_t$ for its smallest eigenvalue. We call it the **weakest direction**,
# since it is the direction about which we know least. What we know along it is measured by the precision
# $v_t^\top W_t v_t = \lambda_{\min}(W_t)$, which plays the part of one over a variance. After a pull of arm $a$,
# that precision would be
#
# $$
# v_t^\top W_t^{+a} v_t = v_t^\top W_t v_t + \langle x_a, v_t\rangle^2 = \lambda_{\min}(W_t) + \omega_t(a),
# $$
#
# where $\omega_t(a) = \langle x_a, v_t\rangle^2$ is what the pull adds. It is large for a quiet arm that points
# along $v_t$. (The smallest eigenvalue itself may rise by less, because another direction may then be the
# weakest.) The **bound gain** compares the precision along $v_t$ after the pull with that before it:
#
# $$
# I_t^B(a) = \frac12 \log\frac{v_t^\top W_t^{+a} v_t}{v_t^\top W_t v_t}
# = \frac12 \log\left(1 + \frac{\omega_t(a)}{\lambda_{\min}(W_t)}\right).
# \tag{4.10}
# $$
#
# After our twenty pulls, the weakest direction is almost the $\theta_1$ axis, as the ellipses of Figure 4.1 show.
# Arm 0 points along that axis and has noise level $1/2$, so $\omega_t(0) \approx 4$. Its bound gain is therefore
# $\frac12\log(1 + 4/30.1) \approx 0.062$.
#
# There is one snag. At the first step $W_1 = \gamma I$, so *every* direction is weakest, and the paper does not
# say which to take. Whenever several directions tie, we take the one to which a single pull can add the largest
# $\omega_t(a)$. To find it, we project each $x_a$ on the eigenspace of the smallest eigenvalue. Within that
# space, $\langle x_a, v_t\rangle^2$ is greatest when $v_t$ points along the projection, and it then equals the
# projection's squared length. So we point $v_t$ along the longest projection. At $t = 1$ this is the direction of
# the longest $x_a$. When there is no tie, the rule gives the usual eigenvector.


# %%
def weakest_direction(fit: Fit, X: Array) -> Array:
    """v_t, with ties settled by the weighted features, which are the rows of X."""
    values, vectors = np.linalg.eigh(fit.W)
    tied = vectors[:, values <= values.min() * (1 + 1e-9)]  # a basis of the weakest directions
    projections = X @ tied @ tied.T
    squared_lengths = np.sum(projections**2, axis=1)
    longest = projections[eb.first_max(squared_lengths)]
    return longest / np.linalg.norm(longest)


def bound_gains(fit: Fit, phi: Array, rho: Array) -> Array:
    """Equation (4.10)."""
    X = phi / rho[:, None]
    omega = (X @ weakest_direction(fit, X)) ** 2
    return 0.5 * np.log1p(omega / smallest_eigenvalue(fit))


# %% [markdown]
# ### One decision
#
# In phase one, EBIDS uses a weighted average of the two gains, with a weight $\alpha$ on the bound gain. This
# average is the **bound-action mixture**, or BAM. A tighter learnt bound shortens every later interval, so the
# idea is to invest in it early. In phase two, EBIDS uses the action gain alone.
#
# Suppose that EBIDS takes over after our twenty pulls, in phase one, with $\alpha = 0.5$. The bound in force is
# $\hat B_t = 11.3$, and the UCB arm is arm 1. The table shows how EBIDS chooses. Its last column is the
# information ratio, the squared gap estimate divided by the gain.

# %%
phi, rho = small.features, small.noise_sd
ucb_arm, gap_estimates = ucb_arm_and_gaps(twenty, phi, first_pass)
decision = pd.DataFrame({"gap estimate": gap_estimates})
decision["action gain"] = action_gains(twenty, phi, rho, ucb_arm)
decision["bound gain"] = bound_gains(twenty, phi, rho)
decision["BAM"] = 0.5 * decision["bound gain"] + 0.5 * decision["action gain"]
decision["ratio"] = decision["gap estimate"] ** 2 / decision["BAM"]
decision.rename_axis(columns="arm").round(3).round({"gap estimate": 2, "ratio": 0})

# %% [markdown]
# Arm 0 has the lowest information ratio, so EBIDS plays it. It may cost more than arms 1 and 2, but it teaches
# far more, both about the UCB arm and about the weakest direction.
#
# The two gains agree about arm 0, but they need not agree in general. The action gain prefers arm 2 to arm 3. The
# bound gain rates arm 3 about ten times as highly as arm 2, which points almost at right angles to the weakest
# direction.
#
# ### The whole algorithm
#
# We can now state EBIDS in full. It is the paper's Algorithm 2, and the paper calls its two phases *bound
# exploration* and *bound exploitation*.
#
# > **Algorithm: EBIDS**
# >
# > **Inputs:** each arm's features $\phi(a)$ and noise level $\rho(a)$; a norm bound $B$; a penalty
# > $\gamma \gt 0$; a failure probability $\delta$; the length $T_B$ of phase one; a weight $\alpha$ strictly
# > between 0 and 1.
# >
# > Set $\tilde B_0 = B$. Then, at each step $t = 1, 2, \dots, T$:
# >
# > 1. **Fit.** Compute $W_t$ and $\hat\theta_t$ from the pulls so far, and set $\zeta_t = \min(\delta, 1/t^2)$.
# > 2. **Make two passes.** With the reach $f_t$ of equation (4.2), set $\hat B_t = \min\lbrace B, f_t(B)\rbrace$
# >    and $\tilde B_t = \min\lbrace \tilde B_{t-1}, f_t(\hat B_t)\rbrace$.
# > 3. **Choose the bound in force.** Set $b_t = \hat B_t$ if $t \le T_B$, and $b_t = \tilde B_t$ otherwise.
# > 4. **Estimate the gaps.** With the radius $\sqrt{\beta_t(b_t)}$, find the UCB arm $\ell$, and each arm's gap
# >    estimate $\hat\Delta_t(a)$ from equation (4.8).
# > 5. **Compute the gains,** from equations (4.9) and (4.10). Set
# >    $I_t(a) = \alpha I_t^B(a) + (1 - \alpha) I_t^{\text{EB-UCB}}(a)$ if $t \le T_B$, and
# >    $I_t(a) = I_t^{\text{EB-UCB}}(a)$ otherwise.
# > 6. **Play** the arm $A_t$ of lowest information ratio $\Psi_t(a) = \hat\Delta_t(a)^2 / I_t(a)$, and observe
# >    its reward.
#
# Notice that EBIDS updates $\tilde B_t$ from the start, although it is not used until phase two. Our lemma would
# allow us to use it in phase one too. We follow the paper, and [chapter 5](05_bam_criterion.ipynb) measures what
# that costs.
#
# The code below follows the same six instructions. A gain can be zero, whereas a gap estimate is at least the
# length of the arm's own interval. So to avoid dividing by zero, the code maximises $1/\Psi_t$. The function is a
# Python generator: `count(1)` runs through 1, 2, 3 and so on, and after each step `yield` hands out the workings
# for us to draw.


# %%
def ebids(phi: Array, rho: Array, pull: Callable, B: float, alpha: float, T_B: int) -> Iterator:
    """EBIDS. It sees the rewards that `pull(arm)` returns, and never θ*."""
    arms, rewards = [], []
    tilde = B
    for t in count(1):
        fit = ridge(phi, rho, arms, rewards)  # 1. fit
        hat = min(B, reach(fit, B))  # 2. make two passes
        tilde = min(tilde, reach(fit, hat))
        bound = hat if t <= T_B else tilde  # 3. choose the bound in force
        ucb_arm, gaps = ucb_arm_and_gaps(fit, phi, bound)  # 4. estimate the gaps
        gains = action_gains(fit, phi, rho, ucb_arm)  # 5. compute the gains
        if t <= T_B:
            gains = alpha * bound_gains(fit, phi, rho) + (1 - alpha) * gains
        arm = eb.first_max(gains / gaps**2)  # 6. play
        arms.append(arm)
        rewards.append(pull(arm))
        yield {"fit": fit, "hat": hat, "tilde": tilde, "bound": bound, "gaps": gaps, "gains": gains}


# %% [markdown]
# That is all of EBIDS. The library's `eb.EBIDS(B, alpha=0.5, bound_steps=50)` makes the same choices, for many
# runs at once. Its argument `bound_steps` is $T_B$.
#
# ## Watch it run
#
# To see the learnt bounds at work, we play 200 steps of our version on the running example, with the paper's
# $\alpha = 0.5$ and $T_B = 50$. The animation starts at step 4, because the first ellipses are too large to draw.
# Once you have run the page, press Play, or go one frame at a time.


# %% tags=["hide-input"]
# Play one run, and animate it on three scales.
@cache
def play(bandit: eb.Bandit, B: float, T_B: int = 50, T: int = 200) -> dict[str, list]:
    """What `ebids` yields in T steps, by name."""
    luck = np.random.default_rng(SEED)

    def pull(arm: int) -> float:
        return bandit.reward(arm, luck.standard_normal())

    steps = [*islice(ebids(bandit.features, bandit.noise_sd, pull, B, 0.5, T_B), T)]
    return {name: [step[name] for step in steps] for name in steps[0]}


def draw_frame(fig: Figure, t: int) -> None:
    fit, bound, hat, tilde = (run[name][t - 1] for name in ("fit", "bound", "hat", "tilde"))
    margins = {"left": 0.07, "right": 0.98, "bottom": 0.2, "top": 0.85, "wspace": 0.27}
    panels = fig.subplots(1, 3, gridspec_kw=margins)
    semi_axis = radius(fit, bound) / np.sqrt(smallest_eigenvalue(fit))
    views = [
        ("from afar", (0, 0), max(1.06 * run["hat"][3], 12)),
        ("closer", (0, 0), 10),
        (f"zoomed: longest semi-axis {semi_axis:.2f}", fit.theta, 1.2 * semi_axis),
    ]
    for ax, (title, (x, y), half) in zip(panels, views, strict=True):
        draw_plane(ax, fit, radius(fit, bound), hat=hat, tilde=tilde, star=small.theta_norm)
        ax.set(xlim=(x - half, x + half), ylim=(y - half, y + half))
        ax.set_title(title, y=1)
        ax.locator_params(nbins=4, steps=[1, 2, 5, 10])
        ax.grid(False)
    for ax in panels[1:]:
        ax.set_ylabel("")
    phase = "one" if t <= 50 else "two"
    fig.suptitle(f"step {t}, phase {phase}: B-hat {hat:.1f}, B-tilde {tilde:.1f}")
    eb.plots.shared_legend(fig)


run = play(small, B)
for t in (2, 4, 50, 200):
    print(f"t = {t:3}:  B-hat {run['hat'][t - 1]:5.1f},  B-tilde {run['tilde'][t - 1]:5.1f}")
frames = [*range(4, 13), 14, 16, 19, 22, 26, 30, 36, 42, 50, 51, 60, 75, 95, 120, 150, 200]
eb.plots.Animation(draw_frame, frames, figsize=(9.5, 4))

# %% [markdown] tags=["caption"]
# **Figure 4.2.** An animation of one run of EBIDS, from step 4 to step 200, with the ellipse built on the bound
# in force. The left and middle panels have fixed scales, and the right one zooms in as the ellipse shrinks. The
# circles of radius B-hat (green) and B-tilde (dark red) close in on the dashed circle of radius B*, but never
# cross it. The ellipse closes in on θ* (the star).

# %% [markdown]
# Most of the guess is gone within a few pulls. By step 4 the learnt bounds are 23.8 and 9.2, and by step 50 they
# are 6.4 and 3.1. The remaining 150 steps improve them much less.
# In [the plane](08b_laboratory.ipynb#The-plane) you can drag $\theta^\ast$, and watch both follow.
#
# Now compare the frames for steps 50 and 51. The circles hardly move, but the ellipse's longest semi-axis, given
# above the right panel, falls from 0.64 to 0.52. Phase two has begun, so the bound in force has changed from
# $\hat B_t$ to $\tilde B_t$, which halves the bias term of the radius.
#
# The widget below shows the two passes behind any step of this run. To read its left panel, follow the staircase
# from the top right.
#
# 1. Start on the grey diagonal at $b = B$, and drop to the curve of the reach. The height of the green dot is the
#    first pass. If the reach is above the diagonal, EBIDS keeps $B$, and the dot stays on the diagonal.
# 2. Go across to the diagonal, which turns that output into the next input.
# 3. Go to the curve again. The height of the dark red dot is the second pass.


# %% tags=["hide-input"]
# Build the widget: one step's two passes, and the whole run.
def draw_run(fig: Figure, t: int, B: float, T_B: int) -> None:
    run, steps, top = play(small, B, T_B), np.arange(1, 201), 2 * max(B, 10)
    fit, hat = run["fit"][t - 1], run["hat"][t - 1]
    start, q, second = reach(fit, 0), reach(fit, 1) - reach(fit, 0), reach(fit, hat)
    fig.set_layout_engine("none")  # fixed margins draw faster, and hold still as you slide
    margins = {"left": 0.09, "right": 0.98, "bottom": 0.22}
    passes, history = fig.subplots(1, 2, sharey=True, gridspec_kw=margins)
    b = np.geomspace(0.8, top)
    passes.plot(b, b, color="0.7", linewidth=1, label="output = input")
    passes.plot(b, start + q * b, color="C1", label="reach")
    passes.plot([B, B, hat], [B, hat, hat], "o-", color=LOOKS["hat"]["color"], markevery=[1])
    passes.plot([hat, hat], [hat, second], "o-", color=LOOKS["tilde"]["color"], markevery=[1])
    passes.set(xscale="log", yscale="log", xlim=(0.8, top), ylim=(0.8, top))
    passes.set(xlabel="norm bound put in, b", ylabel="norm bound that comes out")
    passes.set_title(f"step {t}: reach = {start:.2f} + {q:.4f} b", y=1)
    for name, in_force in [("hat", steps <= T_B), ("tilde", steps > T_B)]:
        history.plot(steps, run[name], linewidth=1, **LOOKS[name])
        history.plot(steps[in_force], np.array(run[name])[in_force], LOOKS[name]["color"], lw=3.5)
    history.axhline(small.theta_norm, **LOOKS["star"])
    history.axvline(t, color="0.4", linewidth=1, linestyle=":", label="chosen step")
    history.set(xlabel="step t (thick: the bound in force)", xticks=[1, 50, 100, 150, 200])
    history.set_title(f"B-hat {hat:.1f}, B-tilde {run['tilde'][t - 1]:.1f}", y=1)
    for axis in (passes.xaxis, passes.yaxis):
        axis.set_major_formatter("{x:g}")
    passes.set_yticks([x for x in (1, 3, 10, 30, 100, 300, 1000, 3000, 10_000) if x < top])
    passes.minorticks_off()
    eb.plots.shared_legend(fig)


run_explorer = eb.widgets.Explorer(
    draw_run,
    {
        "t": widgets.IntSlider(10, min=1, max=200, description="step t"),
        "B": widgets.FloatLogSlider(B, min=0, max=4, step=0.25, description="guess B"),
        "T_B": widgets.IntSlider(50, min=0, max=200, step=5, description="phase one T_B"),
    },
    figsize=(9, 4.2),
)
run_explorer

# %% [markdown] tags=["caption"]
# **Figure 4.3.** A widget that shows the two passes at a chosen step (left), and both learnt bounds over the
# whole run (right). On the left, a staircase descends from the guess B between the diagonal and the reach, which
# is a straight line that the logarithmic axes make look bent. On the right, both learnt bounds fall quickly and
# then level off above B*. The thick parts mark the bound in force, which changes when phase one ends.

# %% [markdown]
# **Things to try**
#
# 1. Step from $t = 1$ to $t = 3$. Why can the first pull never move the learnt bounds? How many pulls would it
#    take in five dimensions?
# 2. Go to $t = 50$, and read the intercept and slope from the left title. Use equation (4.6) to predict both
#    learnt bounds for $B = 10{,}000$, and then try it.
# 3. Lower $B$ to 1, which is less than $B^\ast$. Do the learnt bounds recover?
#
# <details><summary>Answers</summary>
#
# 1. After one pull, the direction at right angles to that arm is still untried, so $\lambda_{\min}(W_t)$ is still
#    $\gamma$. Then $q_t = 1$, and the reach lies above the diagonal. In five dimensions it takes at least five
#    pulls to leave no direction untried.
# 2. The prediction is about 350 and 15, and the run comes within 10% of both. It need not be exact, since a new
#    $B$ can change which arms are played.
# 3. No. Every pass now returns more than 1, so the minima in equations (4.3) and (4.4) both stay at $B = 1$.
#    EBIDS lowers a guess that is too high, but it never raises one that is too low.
#
# </details>
#
# ## How tight, and how safe?
#
# One run in the plane is an easy test. We turn to the paper's ten random arms in five dimensions, which we met in
# chapter 3. They have $B^\ast \approx 5.77$. Each run has new arms and new noise. We record both learnt bounds
# with probes, which are functions that the simulator calls at every step.

# %%
ten_arms = eb.scenario("ten_arms")
policy = eb.EBIDS(B, gamma=GAMMA, delta=DELTA)
B_STAR = ten_arms.theta_norm
SIZE = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED, "progress": False}
probes = {
    "hat": lambda step: step.policy.hat_bound(step.state),
    "tilde": lambda step: step.policy.tilde_bound(step.state),
}
learnt = eb.simulate(ten_arms, {"EBIDS": policy}, record=probes, **SIZE)
hats = learnt.trace["EBIDS"]["hat"]  # a row for each run, and a column for each step
tildes = learnt.trace["EBIDS"]["tilde"]
eb.course.report("B* ≤ B-tilde ≤ B-hat throughout", (tildes >= B_STAR) & (tildes <= hats))
eb.course.report("B-tilde never rises", np.diff(tildes) <= 0)

# %% [markdown]
# Both learnt bounds were valid in every run, as the lemma led us to expect. To see how tight they are, we draw
# them as multiples of $B^\ast$.

# %% tags=["hide-input"]
# Draw both bounds, as multiples of B*.
fig, ax = plt.subplots(figsize=(7.5, 3.6))
steps = np.arange(1, HORIZON + 1)
for name, bounds in learnt.trace["EBIDS"].items():
    low, median, high = np.quantile(bounds / B_STAR, [0.1, 0.5, 0.9], axis=0)
    ax.plot(steps, median, **LOOKS[name])
    ax.fill_between(steps, low, high, color=LOOKS[name]["color"], alpha=0.18, linewidth=0)
    print(f"final B-{name} / B*: median {median[-1]:.1f},", end=" ")
    print(f"middle 80% of runs {low[-1]:.1f} to {high[-1]:.1f}")
ax.axhline(1, **LOOKS["star"])
ax.axvline(50.5, color="0.5", linewidth=1, linestyle=":", label="end of phase one")
ax.set(xlabel="step $t$", xlim=(0, HORIZON), ylim=0)
ax.set_ylabel("learnt bound / B*\n(median, and middle 80% of runs)")
ax.legend(loc="upper right")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 4.4.** The two learnt bounds on the ten arms, as multiples of B*. Both start at the guess, which is 17
# times B*, and fall steeply during phase one. After that they improve only slowly: the median B-hat (green,
# upper) ends at 4.6 times B*, and the median B-tilde (dark red, lower) at 2.3 times.

# %% [markdown]
# The typical run ends with a bound in force of a little over twice $B^\ast$. Progress in phase two is slow
# because EBIDS then seldom plays the poor arms. The directions that only those arms measure stay weak, so
# $\lambda_{\min}(W_t)$ grows slowly.
#
# Could something simpler be as safe? Two shortcuts are tempting. One is the length of the estimate,
# $\lVert\hat\theta_t\rVert$. The other is the reach with no bias term, $f_t(0)$, which would need no guess at
# all.
#
# We say that a run *fails* for one of these quantities if the quantity ever falls below $B^\ast$ in 200 steps. To
# be fair to the shortcuts, we excuse them for steps 1 to 5, when the pulls cannot yet span the space. To invite
# failures we raise $\delta$ to 0.1, and we also try a $\theta^\ast$ that is ten times as long.


# %% tags=["hide-input"]
# Count the failures of the two learnt bounds and the two shortcuts.
def no_bias(step: eb.Step) -> Array:
    noise = eb.formulas.noise_radius(step.state.log_det, min(0.1, 1 / step.state.t**2))
    return eb.formulas.ellipsoid_reach(step.state.theta, noise, step.state.smallest_eigenvalue)


def failures(scale: float) -> dict[str, int]:
    problem = eb.scenario("ten_arms", theta=scale * np.array(eb.PAPER_THETA))
    shortcuts = {
        "length of the estimate": lambda step: np.linalg.norm(step.state.theta, axis=-1),
        "reach with no bias term": no_bias,
    }
    record = {f"B-{name}": probe for name, probe in probes.items()} | shortcuts
    lax = {"lax": eb.EBIDS(B, gamma=GAMMA, delta=0.1)}
    trace = eb.simulate(problem, lax, record=record, **SIZE | {"horizon": 200}).trace["lax"]
    judged = {name: trace[name][:, 5 if name in shortcuts else 0 :] for name in record}
    return {name: np.sum(x.min(axis=1) < problem.theta_norm) for name, x in judged.items()}


def share(failed: int) -> str:
    low, high = binomtest(failed, REPEATS).proportion_ci()
    return f"{failed / REPEATS:.0%} ({low:.0%} to {high:.0%})"


eb.course.report("B is a valid norm bound even for the longer θ*", B >= 10 * B_STAR)
counts = pd.DataFrame({"the paper's θ*": failures(1), "ten times as long": failures(10)})
counts.map(share).rename_axis(columns="runs that fail (95% interval)")

# %% [markdown]
# The learnt bounds never fail here, although the lemma would allow them to fail in one run in ten. There are
# three reasons for this. [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) is cautious, $\zeta_t$ soon falls far below $\delta$, and the reach assumes
# that the error points in the worst direction.
#
# Neither shortcut is safe. The length of the estimate makes no allowance for error, so noise alone can take it
# below $B^\ast$.
#
# The reach with no bias term does allow for noise, but not for the ridge penalty, which pulls the estimate
# towards zero. The longer $\theta^\ast$ is, the larger that error. This shortcut failed in none of our runs with
# the paper's $\theta^\ast$, but in nearly half of those with the long one. A long $\theta^\ast$ is the very case
# that we cannot rule out.
#
# ## What it saves
#
# Finally we come to the regret. We compare EBIDS with four other policies, on the ten arms and on the running example.
# IDS-UCB and UCB keep the guess $B = 100$. EB-UCB learns the norm bound as EBIDS does, but always plays the UCB arm.
# Oracle IDS-UCB is told $B^\ast$. As in chapter 3, UCB and IDS-UCB use the failure probability $\delta_t = 1/t^2$.


# %%
def rivals(problem: eb.Bandit | eb.Scenario) -> dict[str, eb.Policy]:
    return {
        "EB-UCB": eb.EBUCB(B, gamma=GAMMA, delta=DELTA),
        "IDS-UCB": eb.IDSUCB(B, gamma=GAMMA),
        "UCB": eb.UCB(B, gamma=GAMMA),
        "oracle IDS-UCB": eb.IDSUCB(problem.theta_norm, gamma=GAMMA),
    }


regrets = {
    "ten arms": learnt.regret | eb.simulate(ten_arms, rivals(ten_arms), **SIZE).regret,
    "running example": eb.simulate(small, {"EBIDS": policy} | rivals(small), **SIZE).regret,
}

# %% tags=["hide-input"]
# Draw the final regrets, and print their differences from EBIDS's, run by run.
finals = {where: {name: x[:, -1] for name, x in runs.items()} for where, runs in regrets.items()}
print(f"{'minus EBIDS (95%)':17}", *(f"{where:>16}" for where in finals))
for name in rivals(small):
    differences = [final[name] - final["EBIDS"] for final in finals.values()]
    print(f"{name:17}", *(f"{eb.plots.plus_minus(x, 1):>16}" for x in differences))

fig, axes = plt.subplots(1, 2, figsize=(8.5, 3))
for ax, (where, final) in zip(axes, finals.items(), strict=True):
    eb.plots.dots(ax, final)
    ax.containers[-1][0].set_markerfacecolor("white")  # the oracle
    for row, values in enumerate(final.values()):
        mean, _, _, high = eb.mean_interval(values)
        label = f"{mean:.1f}" if mean < 10 else f"{mean:.0f}"
        ax.annotate(label, (high, row), (8, 0), textcoords="offset points", va="center")
    ax.margins(x=0.15)
    ax.set(xlim=0, title=where.capitalize())
    ax.label_outer()
fig.supxlabel(f"regret after {HORIZON} steps (mean, 95% interval)", fontsize=10)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 4.5.** The final regret of five policies, with 95% intervals. On the ten arms (left), learning the norm bound
# takes the regret from IDS-UCB's 540 to 133 for EBIDS, and from UCB's 497 to 164 for EB-UCB. It helps both on the
# running example too (right), but there even plain UCB beats EBIDS.

# %% [markdown]
# At the paper's penalty, $\gamma = 0.2$, learning the norm bound cuts IDS-UCB's regret to a quarter. EB-UCB
# achieves most of the same saving. So most of the credit belongs to the learnt bound, whichever rule then chooses
# the arms.
#
# EBIDS beats EB-UCB on the ten arms. On the running example its regret is 76, against 7.5 for EB-UCB and 43 for
# UCB. That is the pattern that we saw in chapter 2, where IDS lost when the best arm was the noisy one.
#
# [Chapter 8](08_simulation_study.ipynb) compares EBIDS with chapter 3's remedy, the small penalty, which beats it on the ten arms.
#
# <details><summary>Note on the paper: why its regrets are lower than ours</summary>
#
# We use the formulas as the paper prints them. Its published figures come from a variant with narrower intervals,
# and [chapter 9](09_published_figures.ipynb) explains the difference.
#
# </details>
#
# ## If the arms do not span the space
#
# Suppose that some direction is at right angles to every arm's features. No pull ever adds to $W_t$ in that
# direction, so $\lambda_{\min}(W_t) = \gamma$ for ever. Then $q_t = 1$, and both learnt bounds are stuck at $B$.
#
# This is common in practice. Let each arm pair one of two crops with one of two soils, and let four features mark
# which were chosen. For example, the first crop on the second soil has $\phi = (1, 0, 0, 1)$. Every arm is then
# at right angles to $(1, 1, -1, -1)$, and adding any multiple of that vector to $\theta^\ast$ changes no mean
# reward. So no amount of data can tell us how long $\theta^\ast$ is.
#
# The cure is to write the features in an orthonormal basis of their span, and to run EBIDS in those fewer
# coordinates. In effect we replace $\theta^\ast$ by its projection on that span. The projection gives the same
# mean rewards and cannot be longer, so $B$ is still a valid norm bound for it. The library does this, but our
# short version does not.
#
# <details><summary>Note on the paper: two definitions of B-tilde</summary>
#
# Written without the recursion, equation (4.4) says that $\tilde B_t$ is the least of $B$ and the numbers
# $f_s(\hat B_s)$, for all steps $s \le t$. The second pass at step $s$ starts from the first pass of that same
# step. This is the definition in the paper's text.
#
# The paper's algorithm box has $f_s(\hat B_t)$ in place of $f_s(\hat B_s)$. At every step $t$, it would redo each
# earlier second pass, starting from the current first pass $\hat B_t$.
#
# Our proof applies to both definitions, since either input is valid on $E_\delta$. On one run of the ten arms,
# they differed by under 1% throughout phase two. We follow the text, because it needs only one stored number,
# whereas the box needs a record of every past step.
#
# </details>
#
# ## Takeaways
#
# - A pass turns one norm bound into another, the reach of the ellipsoid built on it. One pass gives $\hat B_t$,
#   and the lowest second pass so far is $\tilde B_t$.
# - **Proved:** if $B \ge B^\ast$, then with probability at least $1 - \delta$ both learnt bounds are at least
#   $B^\ast$ at all steps. After bad luck $\hat B_t$ recovers, but $\tilde B_t$ may not.
# - What is left of the guess is $q_t B$ after one pass, and $q_t^2 B$ after two, where $q_t$ shrinks as
#   $\lambda_{\min}(W_t)$ grows. A guess that is too small is never repaired.
# - EBIDS is deterministic IDS. It uses $\hat B_t$ and the mixture of two gains for $T_B$ steps, and then
#   $\tilde B_t$ and the action gain alone.
# - **Measured** on the ten arms: at $\gamma = 0.2$, EBIDS has a quarter of IDS-UCB's regret. On the running example
#   it loses to plain UCB.
#
# ## Exercises

# %% [markdown]
# ### Exercise 4.0 (derivation): two passes by hand
#
# At some step the estimate has length 3, the noise term is 6, and $\lambda_{\min}(W_t) = 25$. The penalty is
# $\gamma = 0.25$, and the guess is $B = 100$.
#
# 1. Use equations (4.1) and (4.2) to write the reach $f_t(b)$ as a straight line in $b$.
# 2. Find $\hat B_t$ from equation (4.3), and then the second pass $f_t(\hat B_t)$.
# 3. Suppose that $\tilde B_{t-1} = 5.5$. What is $\tilde B_t$, by equation (4.4)?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 4.1 (derivation): why stop at two passes?
#
# Fix a step at which $q_t \lt 1$, and keep making passes: $b^{(0)} = B \ge B^\ast$, and
# $b^{(k+1)} = f_t(b^{(k)})$. Show that on the event $E_\delta$ every $b^{(k)}$ is at least $B^\ast$, and find the
# limit as $k \to \infty$. How does the limit depend on $B$?
#
# <details><summary>Hint</summary>
#
# Use equation (4.5) to write out the first three passes, and look for a geometric series.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 4.2 (code): the price of the triangle inequality
#
# The reach (4.2) can overstate the distance from the origin to an ellipse's farthest point. Write a function that
# returns that distance, to within 0.1%; a numerical search will do. Then prove that the reach is at most
# $\sqrt 2$ times that distance, in any dimension.
#
# <details><summary>Hint</summary>
#
# For the search, find a matrix $S$ with $SS^\top = W^{-1}$, as `np.linalg.cholesky` does. It maps the unit circle
# to the set of $y$ with $\lVert y\rVert_W = 1$.
#
# For the proof, you need only one point of the ellipsoid that is far enough from the origin. Try the two ends of
# the longest axis, and use $(p + s)^2 \le 2(p^2 + s^2)$, which holds for all numbers $p$ and $s$.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_farthest(centre: Array, W: Array, size: float) -> float:
    """The greatest ‖θ‖ with ‖θ − centre‖_W ≤ size. Shapes: centre (2,) and W (2, 2)."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 4.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_4_2(farthest: Callable) -> None:
    turn = np.array([[0.8, -0.6], [0.6, 0.8]])
    W = turn @ np.diag([1, 4]) @ turn.T  # with size 2, the semi-axes are 2 and 1
    slips = {
        "that is the reach, which adds two lengths that point in different directions": 3.2,
        "you used W where its inverse belongs": 5.2,
        "you left out the centre": 2,
        "that is the squared distance, so take its root": 5.92,
        "the farthest point need not be in line with the centre": 2.2,
        "the farthest point need not be an end of the longest axis": 2.3324,
        "the circle must be mapped by a square root of W⁻¹, and not by W⁻¹": 2.3529,
        "your Cholesky factor is transposed": 2.6735,
        "the inverse of W's Cholesky factor must be transposed, or else invert W first": 2.7153,
        "you left out `size`": 1.7088,
        "`size` is the radius, and you took its root": 1.9799,
        "`size` is the radius, and you squared it": 4.2332,
    }
    got = farthest(1.2 * turn[:, 1], W, 2.0)
    eb.course.expect("the distance", got, np.sqrt(5.92), rtol=1e-3, slips=slips)
    got = farthest(-5 * turn[:, 0], W, 3.0)
    eb.course.expect("the distance when the long axis points at the origin", got, 8, rtol=1e-3)


check_4_2(my_farthest)

# %% [markdown] tags=["answer"]
# *Your proof: double-click here to write.*

# %% [markdown]
# ### Exercise 4.3 (experiment): does a large guess still cost regret?
#
# Use equation (4.6) to predict how EBIDS's final learnt bound and its regret change on `ten_arms`, as $B$ goes
# through 10, 100, 1,000 and 10,000.
#
# Then measure them. Your function should make one call to `eb.simulate`, and return the result. Give that call a
# dictionary with one `eb.EBIDS(guess)` for each guess, in order, and pass `record="bounds"`.
#
# Does each tenfold rise in $B$ cost regret? To compare each guess with the one before it, use the result's
# `summary(against=label)`. It subtracts the regret of the policy with that label from every policy's, run by run.
# The bounds in force are in `trace[label]["bounds"]`, with a row for each run and a column for each step.

# %% [markdown] tags=["answer"]
# *Your prediction: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_sweep(problem: eb.Scenario, guesses: list[float], **size: int) -> eb.Result:
    """Pass `size` (the horizon, repeats and seed) on to `eb.simulate`."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 4.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_4_3(sweep: Callable) -> None:
    problem, require = eb.scenario("twenty_arms"), eb.course.require
    result = sweep(problem, [7, 70], horizon=4, repeats=3, seed=5)
    require(isinstance(result, eb.Result), "return what `eb.simulate` returns")
    require(result.problem is problem, "simulate the problem that you are given")
    policies = [*result.policies.values()]
    require(len(policies) == 2, "run one policy for each guess, each with a label of its own")
    require([type(x) is eb.EBIDS for x in policies], "each policy should be an `eb.EBIDS`")
    given = [x.norm_bound for x in policies]
    require(sorted(given) == [7, 70], "give each policy its own guess as its norm bound")
    require(given == [7, 70], "keep the guesses in their order")
    repeats, horizon = next(iter(result.regret.values())).shape
    require(horizon == 4, "pass on the horizon, with `**size`")
    require(repeats == 3, "pass on the number of repeats, with `**size`")
    require(result.seed == 5, "pass on the seed, with `**size`")
    require(["bounds" in x for x in result.trace.values()], "did you record the bounds?")


check_4_3(my_sweep)

# %% [markdown]
# ### Exercise 4.4 (code): infinitely many passes
#
# Build a version of EBIDS that uses the limit from Exercise 4.1. In `eb.EBIDS`, the method `bound(state)` returns
# the bound in force $b_t$, and `tilde_bound(state)` returns $\tilde B_t$. Write a subclass whose `bound` returns
# the smaller of the limit and $\tilde B_t$, in both phases. While $q_t = 1$ there is no limit, so return
# $\tilde B_t$ alone, and beware that rounding can put $q_t$ just above 1. Does your policy's regret on `ten_arms`
# still depend on $B$?
#
# The policy has the attributes `self.gamma` and `self.delta`. A `state` has `t`, `theta`, `log_det` and
# `smallest_eigenvalue`, and it may describe one run or many at once. Two functions in `eb.formulas` handle either
# case:
#
# - `noise_radius(log_det, delta)` is the noise term of equation (4.1), if you pass it
#   $\zeta_t = \min(\delta, 1/t^2)$;
# - `ellipsoid_reach(theta, radius, smallest_eigenvalue)` is the reach (4.2).
#
# <details><summary>Hint</summary>
#
# To get $f_t(0)$, pass the noise term alone as the radius. An `if` cannot test many runs at once, but `np.divide`
# can: its `where` argument picks the entries to divide, and its `out` argument supplies the others.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_many_passes(B: float) -> eb.EBIDS:
    """An instance of your subclass, with this guess and the default settings."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 4.4: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_4_4(many_passes: Callable) -> None:
    def passes(bound: float, intercept: float, slope: float) -> float:
        """Simply make the passes, and keep the lowest."""
        for _ in range(200):
            bound = min(bound, intercept + slope * bound)
        return bound

    def data_term(state: eb.State, failure: float) -> float:
        noise = eb.formulas.noise_radius(state.log_det, failure)
        return eb.formulas.ellipsoid_reach(state.theta, noise, state.smallest_eigenvalue)

    for guess in (10_000, 2):
        policy = many_passes(guess)
        eb.course.require(isinstance(policy, eb.EBIDS), "return an instance of your subclass")
        eb.course.require(policy.norm_bound == guess, "pass B on to your subclass")
        state = policy.start(small.features, small.noise_sd)
        for arm in [0, 1, 2, 3] * 10:
            tilde, q = policy.tilde_bound(state), np.sqrt(policy.gamma / state.smallest_eigenvalue)
            start = data_term(state, min(policy.delta, 1 / state.t**2))
            fixed, falling = data_term(state, policy.delta), data_term(state, 1 / state.t**2)
            name, got = f"with B = {guess}, the bound at step {state.t}", policy.bound(state)
            eb.course.require(0 < got < np.inf, f"{name} is {got}: what happens while q = 1?")
            slips = {
                "that is B-tilde, which makes only two passes": tilde,
                "that is B-hat, so you have not overridden `bound`": policy.hat_bound(state),
                "that is the reach with no bias term, which is not the limit": start,
                "you left out the square root in q": passes(tilde, start, q**2),
                "the noise term needs ζ_t, and you used δ": passes(tilde, fixed, q),
                "the noise term needs ζ_t, and you used 1/t²": passes(tilde, falling, q),
                "B-tilde is smaller here, so return that": passes(1e6, start, q),
            }
            eb.course.expect(name, got, passes(tilde, start, q), slips=slips)
            state = policy.learn(state, arm, small.means[arm])
    many = {"yours": many_passes(100)}
    trace = eb.simulate(ten_arms, many, horizon=6, repeats=20, record="bounds").trace["yours"]
    eb.course.require(trace["bounds"] > 0, "a bound is negative: rounding can put q just above 1")


check_4_4(my_many_passes)

# %% [markdown]
# ## Notes and further reading
#
# The two learnt bounds and EBIDS are from [Suder and Laber](https://arxiv.org/abs/2503.05098). The words *pass*,
# *reach* and *bound in force* are ours, and so is the rule for ties. The confidence ellipsoid goes back to
# [Abbasi-Yadkori, Pál and Szepesvári](https://papers.nips.cc/paper/4417-improved-algorithms-for-linear-stochastic-bandits).
# Our proof needs it to contain $\theta^\ast$ at all times at once, and
# [Howard and others](https://arxiv.org/abs/1810.08240) develop such *confidence sequences* in general. For other
# ways to cope with an unknown norm, read [Gales, Sethuraman and Jun](https://arxiv.org/abs/2205.01257), and
# [Ghosh, Sankararaman and Ramchandran](https://proceedings.mlr.press/v130/ghosh21a.html).
#
# We added the bound gain because it seemed a good way to make $\lambda_{\min}(W_t)$ grow.
# [Chapter 5](05_bam_criterion.ipynb) asks whether it does so, and whether it is worth its cost.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 4.0</summary>
#
# 1. The radius is $6 + 0.5b$, and $\sqrt{\lambda_{\min}(W_t)} = 5$. So $f_t(b) = 3 + (6 + 0.5b)/5 = 4.2 + 0.1b$.
# 2. The first pass is $f_t(100) = 14.2$, which is below $B$, so $\hat B_t = 14.2$. The second pass is
#    $f_t(14.2) = 5.62$.
# 3. This second pass is a little higher than the lowest earlier one, so $\tilde B_t$ stays at 5.5.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 4.1</summary>
#
# Part 2 of the learnt-bound lemma's proof says that on $E_\delta$, the inequality $b \ge B^\ast$ implies $f_t(b) \ge B^\ast$.
# We start from $B \ge B^\ast$, so by induction every $b^{(k)}$ is at least $B^\ast$.
#
# By equation (4.5), each pass multiplies by $q_t$ and then adds $f_t(0)$. So
#
# $$
# b^{(k)} = f_t(0) \left(1 + q_t + \dots + q_t^{k-1}\right) + q_t^k B \ \longrightarrow\ \frac{f_t(0)}{1 - q_t}.
# $$
#
# This is the point where the reach meets the diagonal in Figure 4.3. For the twenty pulls it is 3.4, where two
# passes gave 4.1.
#
# The limit does not depend on $B$ at all. Nor do we need a guess to prove that it is valid. Part 2 with
# $b = B^\ast$ says that
#
# $$
# B^\ast \le f_t(0) + q_t B^\ast, \qquad\text{and so}\qquad B^\ast \le \frac{f_t(0)}{1 - q_t}.
# $$
#
# So as soon as the pulls span the space, the data alone give an upper bound on $B^\ast$. This goes beyond the
# paper, and [chapter 10](10_norm_free.ipynb) takes the thought further.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 4.2</summary>
#
# Take $S$ with $SS^\top = W^{-1}$. To get the boundary of the ellipse, map the unit circle by $S$, scale it by
# the radius, and add the centre. The code does this for 4,000 points of the circle, and returns the greatest
# norm.
#
# For the proof, we show that one end of the longest axis is already far enough from the origin. Let $s$ be the
# length of the longest semi-axis, so that $f_t(b) = \lVert\hat\theta_t\rVert + s$. Its direction is $v_t$, and we
# choose the sign so that $\langle\hat\theta_t, v_t\rangle \ge 0$. The point $\hat\theta_t + s v_t$ is in the
# ellipsoid, and
#
# $$
# \begin{aligned}
# \lVert\hat\theta_t + s v_t\rVert^2 &= \lVert\hat\theta_t\rVert^2 + 2s\langle\hat\theta_t, v_t\rangle + s^2 &&\text{as } \lVert v_t\rVert = 1\\
# &\ge \lVert\hat\theta_t\rVert^2 + s^2 &&\text{by the choice of sign}\\
# &\ge \tfrac12\big(\lVert\hat\theta_t\rVert + s\big)^2 &&\text{as } \big(\lVert\hat\theta_t\rVert - s\big)^2 \ge 0.
# \end{aligned}
# $$
#
# So the farthest point is at least $f_t(b)/\sqrt 2$ from the origin. In practice the loss is much smaller. On the
# animated run, the triangle inequality adds under 5% to the first pass, which is far less than the second pass
# removes.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 4.2, in code.
def solved_farthest(centre: Array, W: Array, size: float) -> float:
    angles = np.linspace(0, 2 * np.pi, 4000)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    boundary = centre + size * circle @ np.linalg.cholesky(np.linalg.inv(W)).T
    return np.linalg.norm(boundary, axis=1).max()


slack = [reach(fit, B) / solved_farthest(fit.theta, fit.W, radius(fit, B)) for fit in run["fit"]]
print(f"Solution 4.2: over the run, the reach is at most {max(slack):.3f} times the distance")
check_4_2(solved_farthest)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 4.3</summary>
#
# By equation (4.6), what is left of the guess after two passes is $q_t^2 B = \gamma B / \lambda_{\min}(W_t)$. A
# tenfold rise in $B$ multiplies this by ten, unless $\lambda_{\min}(W_t)$ grows to match. Longer intervals do
# make the policy explore more, which raises $\lambda_{\min}(W_t)$, but that exploration itself costs regret.
#
# So we should expect both the learnt bound and the regret to rise with $B$, and they do. Each tenfold rise adds
# regret, by many times its standard error. At $B = 10{,}000$ the typical final learnt bound is still over ten
# times $B^\ast$. (To save time the code makes only 50 runs, so its regret at $B = 100$ differs from that in
# Figure 4.5.)
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 4.3, in code.
def solved_sweep(problem: eb.Scenario, guesses: list[float], **size: int) -> eb.Result:
    policies = {f"B = {guess}": eb.EBIDS(guess) for guess in guesses}
    return eb.simulate(problem, policies, record="bounds", **size)


FEWER = SIZE | {"repeats": max(REPEATS // 4, 2)}
by_guess = solved_sweep(ten_arms, [10, 100, 1000, 10_000], **FEWER)
ends = pd.DataFrame({label: x[:, -1] for label, x in by_guess.regret.items()})
print("Solution 4.3: means, with standard errors")
for label, rise in ends.diff(axis=1).items():
    median = np.median(by_guess.trace[label]["bounds"][:, -1]) / B_STAR
    step = "" if rise.isna().all() else f", up by {rise.mean():.0f} ({rise.sem():.0f})"
    print(f"{label:>9}: median final bound {median:4.1f} B*,", end=" ")
    print(f"regret {ends[label].mean():.0f} ({ends[label].sem():.0f}){step}")
check_4_3(solved_sweep)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 4.4</summary>
#
# On $E_\delta$, both $\tilde B_t$ and the limit $f_t(0)/(1 - q_t)$ are at least $B^\ast$. So the smaller of the
# two is also a valid norm bound, and the ellipsoid built on it contains $\theta^\ast$. While $q_t = 1$, the code
# treats the limit as infinite, and so keeps $\tilde B_t$.
#
# The regret now hardly depends on the guess. At $B = 10{,}000$ it is within 2% of its value at $B = 100$, and
# under a third of EBIDS's regret in Solution 4.3. This is a measurement on one problem, and not a proof.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 4.4, in code.
class ManyPasses(eb.EBIDS):
    def bound(self, state: eb.State) -> Array:
        noise = eb.formulas.noise_radius(state.log_det, min(self.delta, 1 / state.t**2))
        start = eb.formulas.ellipsoid_reach(state.theta, noise, state.smallest_eigenvalue)
        q = np.sqrt(self.gamma / state.smallest_eigenvalue)
        limit = np.divide(start, 1 - q, out=np.full_like(start, np.inf), where=q < 1 - 1e-9)
        return np.minimum(self.tilde_bound(state), limit)


many = {f"B = {guess}": ManyPasses(guess) for guess in (100, 10_000)}
many_passes = eb.simulate(ten_arms, many, **FEWER)
print("Solution 4.4: mean regret, with its standard error")
for label, row in many_passes.summary().iterrows():
    print(f"{label:>9}: {row['mean']:.0f} ({row['se']:.0f})")
check_4_4(ManyPasses)
