# %% [markdown]
# # 5. The BAM criterion
#
# In [chapter 4](04_ebids_construction.ipynb) we learnt a bound on
# $B^\ast = \lVert\theta^\ast\rVert$ from the data, and found that it waits on one number. Of the
# initial guess $B$, the bound $\tilde B_t$ keeps a share of about $\gamma / \lambda_{\min}(W_t)$.
# To lower the bound we must raise the smallest eigenvalue of $W_t$, the matrix of information
# gathered so far.
#
# A policy that is hunting for the best arm does that only in passing. So for its first $T_B$
# steps, EBIDS makes it an aim, with a second information gain, mixed into the first with a weight
# $\alpha$. **Which arms does this bound-action mixture (BAM) favour, and is it worth the
# trouble?**
#
# You will learn
#
# - what the bound gain $I_t^B$ measures, and how that differs from the rise in $\lambda_{\min}$;
# - how it leads to an *E-optimal design*;
# - how $\alpha$ moves the choice, and what $\alpha$ and $T_B$ do to $\lambda_{\min}$, the bound and
#   regret;
# - how to plug in an information gain of your own;
# - where BAM helps and where it does not, judged by paired experiments.

# %%
from functools import cache

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()

# %% [markdown]
# ## Which pull would lower the bound?
#
# Return to the running example, with $\gamma = 0.2$. A pull of arm $a$, whose features are
# $\phi(a)$ and whose noise level is $\rho(a)$, turns $W_t$ into
#
# $$
# W_t^{+a} = W_t + x_a x_a^\top, \qquad x_a = \frac{\phi(a)}{\rho(a)}.
# \tag{5.1}
# $$
#
# The reward plays no part in this. So we can plan the *shape* of the next ellipse before we pull.
#
# Suppose that we have played arm 0, with $x_0 = (2, 0)$, and arm 2, with $x_2 = (0, 5)$, once each.
# Then $W_t = \mathrm{diag}(4.2,\ 25.2)$. We know much less about $\theta_1$ than about $\theta_2$,
# and the ellipse lies stretched along the first axis. Here is what each arm would do to it.

# %%
GAMMA = 0.2
small = eb.small_example()
X = small.features / small.noise_sd[:, None]  # row a is x_a


def design(X: Array, arms: list[int]) -> Array:
    """W after these pulls."""
    return GAMMA * np.eye(X.shape[1]) + X[arms].T @ X[arms]


def lambda_min(W: Array) -> float:
    return np.linalg.eigvalsh(W)[0]


# %%
BOUND, ACTION = "#882255", "#6699CC"  # the colours of the two gains
W = design(X, [0, 2])
assert_allclose(W, np.diag([4.2, 25.2]))

arrow = {"width": 0.004, "head_width": 0.02, "length_includes_head": True}
fig, axes = plt.subplots(2, 2, figsize=(7.5, 4.8), sharex=True, sharey=True)
for a, ax in enumerate(axes.flat):
    before, after = (np.linalg.cholesky(np.linalg.inv(M)) for M in (W, design(X, [0, 2, a])))
    eb.plots.ellipse(
        ax, (0, 0), before, color="#888888", linestyle="--", label=r"now: $\lambda_{\min} = 4.2$"
    )
    eb.plots.ellipse(ax, (0, 0), after, color=BOUND, fill=True, alpha=0.3, label="after the pull")
    ax.arrow(0, 0, *X[a] / 20, **arrow, color="k", label="arrow: $x_a / 20$")
    smallest = lambda_min(design(X, [0, 2, a]))
    ax.set(aspect="equal", title=rf"after arm {a}: $\lambda_{{\min}} = {smallest:.1f}$")
    ax.set(xlabel=r"$\theta_1 - \hat\theta_1$", ylabel=r"$\theta_2 - \hat\theta_2$")
    ax.label_outer()
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
plt.show()

# %% [markdown]
# The ellipses have radius 1 in the $W$ norm, so the longest semi-axis is $1/\sqrt{\lambda_{\min}}$.
# Each pull squeezes the ellipse in the direction of its arrow. Arm 2 is the quietest and has the
# longest arrow, yet it is useless here: it squeezes the axis that was already short. What counts is
# how much of the arrow lies *along the long axis*.
#
# ## The bound gain
#
# Let $v_t$ be the direction of the long axis: a unit eigenvector of $W_t$ for its smallest
# eigenvalue (the paper's $v_t^{\min}$). The information in that direction is
# $v_t^\top W_t v_t = \lambda_{\min}(W_t)$. By (5.1), a pull raises it to
#
# $$
# v_t^\top W_t^{+a} v_t = \lambda_{\min}(W_t) + \omega_t(a),
# \qquad \omega_t(a) = \langle x_a, v_t\rangle^2.
# \tag{5.2}
# $$
#
# Now draw the chord through the ellipse's centre in the direction $v_t$. A point $s v_t$ is on the
# boundary when $s^2\ v_t^\top W v_t = 1$, so the chord's length is proportional to
# $(v_t^\top W v_t)^{-1/2}$. The **bound gain** is the logarithm of the factor by which the pull
# shortens this chord:
#
# $$
# I_t^B(a) = \frac12 \log\frac{v_t^\top W_t^{+a} v_t}{v_t^\top W_t v_t}
# = \frac12 \log\left(1 + \frac{\omega_t(a)}{\lambda_{\min}(W_t)}\right).
# \tag{5.3}
# $$
#
# A pull that halves the chord has gain $\log 2$, just as a pull that halves the leader's width has
# $I_t^{\text{EB-UCB}} = \log 2$. The two gains are in the same units, so it makes sense to mix
# them.
#
# When $\lambda_{\min}$ is repeated, $v_t$ is not unique. As in chapter 4, we project each $x_a$ on
# the tied eigenspace and take the direction of the longest projection.


# %%
def weakest_direction(W: Array, X: Array) -> Array:
    values, vectors = np.linalg.eigh(W)
    tied = vectors[:, values <= values[0] * (1 + 1e-9)]
    shadows = X @ tied @ tied.T
    longest = shadows[eb.first_max(np.sum(shadows**2, axis=1))]
    return longest / np.linalg.norm(longest)


def bound_gains(W: Array, X: Array) -> Array:
    """Equations 5.2 and 5.3, for every arm."""
    omega = (X @ weakest_direction(W, X)) ** 2
    return 0.5 * np.log1p(omega / lambda_min(W))


# %% [markdown]
# ### It is not the rise in the smallest eigenvalue
#
# It is tempting to read (5.3) as "the log of the factor by which the longest axis shrinks". That
# would be the **true rise**
#
# $$
# J_t(a) = \frac12 \log\frac{\lambda_{\min}(W_t^{+a})}{\lambda_{\min}(W_t)}.
# \tag{5.4}
# $$
#
# But $I_t^B$ follows the *old* long axis, and after the pull some other direction may be longest.
# Now $\lambda_{\min}(W_t^{+a})$ is the least value of $u^\top W_t^{+a} u$ over all unit vectors
# $u$. A pull lowers none of these values, and $v_t$ gives only one of them. So
#
# $$
# 0 \le J_t(a) \le I_t^B(a).
# \tag{5.5}
# $$
#
# We compare the two after three different histories.


# %%
def true_rises(W: Array, X: Array) -> Array:
    """Equation 5.4, for every arm."""
    return np.array([0.5 * np.log(lambda_min(W + np.outer(x, x)) / lambda_min(W)) for x in X])


histories = {
    "arms 0 and 2 once": [0, 2],
    "arm 0 seven times, arm 2 once": [0] * 7 + [2],
    "none": [],
}
rows = {}
for name, arms in histories.items():
    promised, delivered = bound_gains(design(X, arms), X), true_rises(design(X, arms), X)
    assert np.all((delivered > -1e-12) & (delivered < promised + 1e-12))
    rows[name, "bound gain"], rows[name, "true rise"] = promised, np.abs(delivered)
assert_allclose(rows["none", "true rise"], 0, atol=1e-12)
assert_allclose(design(X, [0] * 7 + [2]), np.diag([28.2, 25.2]))
pd.DataFrame(rows).T.rename_axis(index=["pulls so far", ""], columns="arm").round(3)

# %% [markdown]
# - **When the ellipse is long and thin,** the two nearly agree. They are equal for arm 0, which
#   lies along the long axis. Arm 3 pushes at an angle, and the ellipse escapes a little by turning.
# - **When it is nearly round,** $I_t^B$ promises too much. With $W_t = \mathrm{diag}(28.2,\ 25.2)$,
#   arm 2 adds 25 to the second entry, but $\lambda_{\min}$ rises by only 3. Then the first axis
#   takes over.
# - **When it is exactly round,** no single pull raises $\lambda_{\min}$ at all, because some
#   direction is at right angles to that pull.
#
# The last case shows why the optimism of $I_t^B$ is a virtue. In $d$ dimensions the true rise is
# zero for every arm during the first $d - 1$ steps, and gives no guidance. $I_t^B$ credits a pull
# for dealing with *one* of the weakest directions. The price is that adding up $\omega_t$ does not
# tell us $\lambda_{\min}$. Bridging that gap is the job of the paper's Lemma 2, which
# [chapter 6](06_lemmas.ipynb) examines and repairs.
#
# ## E-optimal design
#
# How fast can $\lambda_{\min}$ grow, if we care for nothing else? Give each arm a share $p(a)$ of
# $n$ pulls. Then $W = \gamma I + n M(p)$, where $M(p) = \sum_a p(a)\ x_a x_a^\top$, and
# $\lambda_{\min}(W) = \gamma + n \lambda_{\min}(M(p))$. The best possible rate is
#
# $$
# \lambda^\ast = \max_p\ \lambda_{\min}(M(p)).
# \tag{5.6}
# $$
#
# Statisticians call the maximiser an **E-optimal design**, with E for eigenvalue. It makes the
# confidence ellipsoid's longest axis as short as it can be.
#
# We can find it by hand for the small example. Arms 0 and 2 lie along the axes, and give
# $M = \mathrm{diag}(4 p(0),\ 25 p(2))$. The two entries are equal when $p(0) = 25/29$ and
# $p(2) = 4/29$, and then both are $100/29$.
#
# No design does better. The smallest eigenvalue is at most each diagonal entry, and so at most any
# weighted average of them. Take the weights $25/29$ and $4/29$:
#
# $$
# \lambda_{\min}(M(p)) \le \sum_a p(a)\ \frac{25 x_{a,1}^2 + 4 x_{a,2}^2}{29}
# \le \max_a \frac{25 x_{a,1}^2 + 4 x_{a,2}^2}{29} = \frac{100}{29}.
# $$
#
# The last step checks the four arms. The numerator is 100 for arms 0 and 2, and less than 50 for
# $x_1 = (0.8,\ 0.6)$ and $x_3 = (-1.2,\ 1.6)$.
#
# Notice that the design gives most of its pulls to the *noisier* of the two arms. It seeks
# balance, not bargains. Does always playing the arm of highest $I_t^B$ find that balance? We allow
# it 58 pulls, a multiple of 29, so that the shares can come out exact.

# %%
BEST_RATE = 100 / 29
assert_allclose(X, [[2, 0], [0.8, 0.6], [0, 5], [-1.2, 1.6]])
assert_allclose(X**2 @ [25, 4], [100, 17.44, 100, 46.24])

greedy = []
for _ in range(58):
    greedy.append(eb.first_max(bound_gains(design(X, greedy), X)))
plans = {"highest bound gain": greedy, "each arm in turn": [n % 4 for n in range(58)]}
growth = {
    name: [lambda_min(design(X, plan[:n])) for n in range(59)] for name, plan in plans.items()
}

fig, ax = plt.subplots(figsize=(7.5, 3.6))
ax.plot(
    GAMMA + BEST_RATE * np.arange(59), "k--", linewidth=1, label=r"the limit, $\gamma + n\lambda^*$"
)
for (name, values), colour in zip(growth.items(), [BOUND, "#888888"], strict=True):
    ax.plot(values, ".-", color=colour, markersize=4, label=name)
    print(f"{name}: pulls {np.bincount(plans[name], minlength=4)}, λ_min = {values[-1]:.1f}")
ax.set(xlabel="number of pulls $n$", ylabel=r"$\lambda_{\min}(W)$")
ax.legend()
plt.show()

assert_allclose(growth["highest bound gain"][-1], GAMMA + 58 * BEST_RATE)

# %% [markdown]
# It does. Of 58 pulls it gives 50 to arm 0 and 8 to arm 2, exactly the E-optimal shares. Each pause
# in its curve is a pull of arm 2, whose promise of 25 is paid out only as arm 0 catches up. This is
# one example and not a theorem, but it shows what $I_t^B$ is after.
#
# ## The mixture
#
# An E-optimal design ignores rewards. Here it never plays the best arm, arm 1. So EBIDS blends
# $I_t^B$ with the gain that does care about the best arm. Recall that the *leader* $\ell$ is the
# arm of highest upper confidence bound, and that $w_t(a) = \lVert\phi(a)\rVert_{W_t^{-1}}$ is an
# arm's width. The **action gain** $I_t^{\text{EB-UCB}}(a)$ is the logarithm of the factor by which
# a pull of $a$ would shrink $w_t(\ell)$. For a weight $\alpha$ strictly between 0 and 1,
#
# $$
# I_t^{\text{BAM}}(a) = \alpha I_t^B(a) + (1 - \alpha) I_t^{\text{EB-UCB}}(a).
# \tag{5.7}
# $$
#
# While $t \le T_B$, EBIDS plays the arm of lowest ratio
# $\Psi_t(a) = \hat\Delta_t(a)^2 / I_t^{\text{BAM}}(a)$. Here $\hat\Delta_t(a)$ is the gap estimate
# (4.9): the leader's upper bound less the lower bound of $a$. The cell below computes all of this
# from a history of arms and rewards, straight from the definitions.


# %%
def ingredients(bandit: eb.Bandit, arms: Array, rewards: Array) -> tuple[Array, Array, Array]:
    """The gaps, bound gains and action gains of phase one, with B = 100 and δ = 0.001."""
    phi, X, t = bandit.features, bandit.features / bandit.noise_sd[:, None], len(arms) + 1
    W = design(X, arms)
    theta = np.linalg.solve(W, X[arms].T @ (rewards / bandit.noise_sd[arms]))
    noise = np.sqrt(2 * np.log(1 / min(0.001, 1 / t**2)) + np.log(np.linalg.det(W / GAMMA)))
    reach = np.linalg.norm(theta) + (noise + GAMMA**0.5 * 100) / lambda_min(W) ** 0.5  # (4.3)
    radius = noise + GAMMA**0.5 * min(100, reach)  # (4.2), built on B-hat

    def widths(W: Array) -> Array:
        return np.sqrt(np.diag(phi @ np.linalg.solve(W, phi.T)))

    means, margins = phi @ theta, radius * widths(W)
    leader = eb.first_max(means + margins)
    narrowed = np.array([widths(W + np.outer(x, x))[leader] for x in X])
    gaps = (means + margins)[leader] - (means - margins)  # (4.9)
    return gaps, bound_gains(W, X), np.log(widths(W)[leader] / narrowed)


# %% [markdown]
# We check it against the library at every step of phase one, for three weights. The second problem
# is the paper's: ten random arms in five dimensions, half of them noisy and half quiet.

# %%
ten_arms, checked = eb.scenario("ten_arms"), 0
for problem in (small, ten_arms):
    for alpha in (0.05, 0.5, 0.8):
        policies = {"EBIDS": eb.EBIDS(100, alpha=alpha)}
        result = eb.simulate(problem, policies, horizon=50, repeats=1, record=True)
        run = {name: values[0] for name, values in result.trace["EBIDS"].items()}
        for n in range(50):
            gaps, bound, action = ingredients(result.bandit(), run["arms"][:n], run["rewards"][:n])
            gains = alpha * bound + (1 - alpha) * action  # (5.7)
            assert_allclose(gaps, run["gaps"][n], rtol=1e-6)
            assert_allclose(gains, run["gains"][n], rtol=1e-6, atol=1e-12)
            assert eb.first_max(gains / gaps**2) == run["arms"][n]
            checked += 1
print(f"gaps, gains and choices agree with the library at all {checked} steps")

# %% [markdown]
# ### How $\alpha$ moves the choice
#
# Turn the ratio upside down. EBIDS plays the arm with the most information for its squared gap:
#
# $$
# \frac{1}{\Psi_t(a)} = \alpha\ \frac{I_t^B(a)}{\hat\Delta_t(a)^2}
# + (1 - \alpha)\ \frac{I_t^{\text{EB-UCB}}(a)}{\hat\Delta_t(a)^2}.
# \tag{5.8}
# $$
#
# For a given history, this is a straight line in $\alpha$. Each arm has its line, and the highest
# line wins. We draw them for one step of a ten-arm run, picked because several arms win in turn.

# %%
result = eb.simulate(ten_arms, {"EBIDS": eb.EBIDS(100)}, horizon=31, repeats=1, record=True)
history = [result.trace["EBIDS"][name][0] for name in ("arms", "rewards")]
gaps, bound, action = ingredients(result.bandit(), *history)
alphas = np.linspace(0, 1, 501)
lines = (np.outer(alphas, bound) + np.outer(1 - alphas, action)) / gaps**2
winners = lines.argmax(axis=1)

fig, ax = plt.subplots()
ax.plot(alphas, 1000 * lines, color="#CCCCCC", linewidth=1)
for arm, colour in zip(dict.fromkeys(winners), ["C0", "C2", "C4", "C1"], strict=True):
    wins = winners == arm
    ax.plot(alphas, 1000 * lines[:, arm], color=colour, linewidth=1)
    ax.plot(alphas[wins], 1000 * lines[wins, arm], color=colour, linewidth=4, label=f"arm {arm}")
    print(f"arm {arm} is played for α from {alphas[wins][0]:.2f} to {alphas[wins][-1]:.2f}")
ax.set(xlabel=r"weight $\alpha$ on the bound gain", ylabel=r"$1000\ /\ \Psi_t(a)$", xlim=(0, 1))
ax.set_title("Ten arms at step 32: the highest line is played")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()
assert (winners[-1], bound.argmax()) == (6, 3)

# %% [markdown]
# The choice stays put over whole ranges of $\alpha$, and then jumps. In the middle, the winner can
# be a compromise that neither gain would pick alone. And at the right-hand end arm 6 wins, though
# arm 3 has the highest bound gain, because the gain is still divided by the squared gap: EBIDS
# shops for *cheap* information about the bound.
#
# Why must $\alpha$ stay below 1? Because the regret guarantee comes from the action gain. The arm
# played has a ratio no higher than the leader's, and $I_t^B \ge 0$, so
#
# $$
# \Psi_t(A_t) \le \frac{\hat\Delta_t(\ell)^2}{I_t^{\text{BAM}}(\ell)}
# \le \frac{1}{1 - \alpha} \cdot \frac{\hat\Delta_t(\ell)^2}{I_t^{\text{EB-UCB}}(\ell)}.
# \tag{5.9}
# $$
#
# The last fraction is the leader's ratio, which (2.7) bounded for IDS-UCB in
# [chapter 2](02_ids_review.ipynb). BAM loosens that bound by a factor $1/(1 - \alpha)$. Theorem 1
# takes the square root, which is where the $1/\sqrt{1 - \alpha}$ in the paper's Proposition 1
# comes from. Its Proposition 2, which promises a $\tilde B_t$ close to $B^\ast$, pulls the other
# way and asks for $\alpha$ close to 1. [Chapter 7](07_regret_bounds.ipynb) works out how close.
#
# ### A whole run
#
# One changed choice changes every later history. Here are three runs on the same ten arms, with the
# same noise.


# %%
def draw_pulls(ax: Axes, arms: Array, K: int, T_B: int) -> None:
    """Which arm was played at each step, with phase one shaded."""
    ax.axvspan(0.5, T_B + 0.5, color=BOUND, alpha=0.1, linewidth=0)
    ax.plot(np.arange(1, len(arms) + 1), arms, "s", color="#333333", markersize=3)
    ax.set(xlim=(0, len(arms) + 1), ylim=(-0.7, K - 0.3), yticks=range(K), ylabel="arm")
    ax.tick_params(axis="y", labelsize=8)


policies = {f"α = {alpha}": eb.EBIDS(100, alpha=alpha) for alpha in (0.01, 0.5, 0.99)}
result = eb.simulate(ten_arms, policies, horizon=100, repeats=1, record=True)
fig, axes = plt.subplots(3, figsize=(7.5, 6), sharex=True)
for ax, (label, run) in zip(axes, result.trace.items(), strict=True):
    draw_pulls(ax, run["arms"][0], 10, 50)
    smallest, regret = run["smallest_eigenvalues"][0, 50], result.regret[label][0, 49]
    ax.set_title(f"{label} (phase one shaded)", loc="left")
    print(f"{label:8}: after phase one, λ_min = {smallest:.1f} and regret = {regret:.0f}")
ax.set_xlabel("step $t$")
plt.show()
print(f"the best arm is {result.bandit().means.argmax()}; arms 5 to 9 are the quiet ones")
low, high = (result.trace[label] for label in ("α = 0.01", "α = 0.99"))
assert 3 in high["arms"][0, 40:50] and 3 not in low["arms"][0, 40:50]

# %% [markdown]
# Even at $\alpha = 0.01$ the early pulls are spread out: the action gain explores too. At
# $\alpha = 0.99$ the policy keeps returning to arm 3 until phase one ends. It leaves with a larger
# $\lambda_{\min}$, and with more regret. One run proves little, and we shall soon average over
# many.
#
# The explorer below opens up any step of such a run. Its top row is the whole decision: the gains,
# the gaps, and the information per squared gap, whose longest bar is played.


# %%
@cache  # moving t alone does not play the run again
def one_run(alpha: float, T_B: int, problem: str) -> list[Array]:
    """The arms played in 100 steps, and each step's gaps, gains and bound gains."""
    probes = {
        "arms": lambda step: step.choice.arm,
        "gaps": lambda step: step.choice.gaps,
        "gains": lambda step: step.choice.gains,
        "bound": lambda step: eb.formulas.bound_information(
            step.state.omega, step.state.smallest_eigenvalue
        ),
    }
    bandit = {"ten arms": ten_arms, "small example": small}[problem]
    policies = {"run": eb.EBIDS(100, alpha=alpha, bound_steps=T_B)}
    run = eb.simulate(bandit, policies, horizon=100, repeats=1, record=probes).trace["run"]
    return [run[name][0] for name in probes]


# %%
def draw_choice(fig: Figure, alpha: float, T_B: int, t: int, problem: str) -> None:
    run = one_run(alpha, T_B, problem)
    arm, gaps, gains, bound = (values[t - 1] for values in run)
    arms, for_bound = np.arange(len(gaps)), alpha * bound * (t <= T_B)

    fig.set_layout_engine("none")  # fixed margins draw faster, and hold still as you slide
    grid = fig.add_gridspec(2, 3, left=0.06, right=0.96, bottom=0.09, top=0.88, hspace=0.25)
    gain, gap, score, pulls = map(fig.add_subplot, [grid[0, 0], grid[0, 1], grid[0, 2], grid[1, :]])
    gain.hlines(arms, 0, gains, color=ACTION, linewidth=10, label="from the action gain")
    gain.hlines(arms, 0, for_bound, color=BOUND, linewidth=10, label="from the bound gain")
    gap.hlines(arms, 0, gaps, color="#AAAAAA", linewidth=10)
    colours = np.where(arms == arm, "#D55E00", "#AAAAAA")
    score.hlines(arms, 0, gains / gaps**2, color=colours, linewidth=10)
    titles = {gain: "gain", gap: "gap estimate", score: f"gain / gap²: arm {arm} is played"}
    for ax, title in titles.items():
        ax.set_title(title, y=1)
        ax.set(xlim=(0, None), ylim=(-0.7, len(arms) - 0.3), yticks=[])
        ax.locator_params(axis="x", nbins=2)
    gain.set(yticks=arms, ylabel="arm")
    draw_pulls(pulls, run[0], len(arms), T_B)
    pulls.plot(t, arm, "o", color="#D55E00", fillstyle="none", markersize=11, mew=2)
    pulls.set(xlabel="step t (phase one shaded)", xticks=[1, 50, 100])
    fig.legend(loc="upper left", ncols=2)


# %%
choice_explorer = eb.widgets.Explorer(
    draw_choice,
    {
        "alpha": widgets.FloatSlider(0.5, min=0.01, max=0.99, step=0.01, description="weight α"),
        "T_B": widgets.IntSlider(50, min=0, max=100, description="phase one T_B"),
        "t": widgets.IntSlider(32, min=1, max=100, description="step t"),
        "problem": widgets.Dropdown(options=["ten arms", "small example"]),
    },
    figsize=(9, 5.4),
)
choice_explorer

# %% [markdown]
# **Things to try**
#
# 1. Set $t = 1$, where the history is empty, and raise $\alpha$ from 0.01 to 0.99. Which arms win,
#    and are they noisy (0 to 4) or quiet (5 to 9)?
# 2. Reset, and step through phase one. How often is the arm of highest gain *not* the one played?
# 3. Go from $t = 50$ to $t = 51$. Two things change at once: find one in the gains and one in the
#    gaps.
# 4. Set $T_B = 0$ and move $\alpha$. Why does nothing happen? Then set $T_B = 100$ and
#    $\alpha = 0.99$. Does the policy ever settle on one arm?
#
# ## Plugging in your own gain
#
# To ask whether BAM helps, we need EBIDS without it. `eb.EBIDS` refuses $\alpha = 0$ and
# $\alpha = 1$, as the paper does. But its gain is a method, `information(state, leader)`, and a
# subclass can replace that and inherit the rest: the bounds, the gaps and the choice.
#
# The method returns one gain for each arm. In a simulation, every array in `state` has an extra
# first axis for the repeats, so write `...` for the leading axes and the same code serves for one
# run or many. These are the parts of `state` that we need.
#
# | Attribute | Holds |
# |---|---|
# | `t` | the step |
# | `features`, `noise_sd` | $\phi(a)$ and $\rho(a)$, for each arm |
# | `variances` | $w_t(a)^2$, for each arm |
# | `whitened` | for each arm a vector; their inner products are $\phi(a)^\top W_t^{-1} \phi(a')$ |
# | `omega`, `smallest_eigenvalue` | $\omega_t(a)$ for each arm, and $\lambda_{\min}(W_t)$ |
#
# Here are the two ends of the mixture. `eb.formulas.ucb_information` is the action gain (4.10).


# %%
class ActionOnly(eb.EBIDS):
    """α = 0: the learnt bounds, with I^EB-UCB in both phases."""

    def information(self, state: eb.State, leader: Array) -> Array:
        return eb.formulas.ucb_information(state.whitened, state.variances, state.noise_sd, leader)


class BoundOnly(ActionOnly):
    """α = 1: I^B alone in phase one."""

    def information(self, state: eb.State, leader: Array) -> Array:
        if state.t > self.bound_steps:
            return super().information(state, leader)
        return 0.5 * np.log1p(state.omega / state.smallest_eigenvalue[..., None])


# %% [markdown]
# And here is a gain that is not in the paper: BAM with the true rise (5.4) in place of $I_t^B$. It
# takes an eigenvalue problem for each arm, where $I_t^B$ takes one for all. (`state.covariance` is
# $W_t^{-1}$. Inverting it needs arms that span the space, as ours do.)


# %%
class TrueRise(ActionOnly):
    def information(self, state: eb.State, leader: Array) -> Array:
        action = super().information(state, leader)
        if state.t > self.bound_steps:
            return action
        x = state.features / state.noise_sd[..., None]
        after = np.linalg.inv(state.covariance)[..., None, :, :] + x[..., None] * x[..., None, :]
        smallest = np.linalg.eigvalsh(after)[..., 0]  # `after` holds (5.1) for every arm
        rise = 0.5 * np.log(smallest / state.smallest_eigenvalue[..., None])
        return self.alpha * rise + (1 - self.alpha) * action


# %% [markdown]
# These are policies like any other, and they run in both of the library's drivers. In `simulate`,
# we confirm that the first two are the limits of EBIDS. Then we hand the third to an `Agent`, which
# runs one live experiment, and feed it the simulation's rewards. It should make the same choices.

# %%
policies = {
    "α = 0": ActionOnly(100),
    "α near 0": eb.EBIDS(100, alpha=1e-9),
    "α near 1": eb.EBIDS(100, alpha=1 - 1e-9),
    "α = 1": BoundOnly(100),
    "true rise": TrueRise(100),
}
result = eb.simulate(ten_arms, policies, horizon=60, repeats=10, record=["arms", "rewards"])
played = {label: run["arms"] for label, run in result.trace.items()}
assert np.array_equal(played["α = 0"], played["α near 0"])
assert np.array_equal(played["α = 1"], played["α near 1"])
assert not np.array_equal(played["α = 0"], played["α = 1"])

agent = eb.Agent(TrueRise(100), result.bandit().features, result.bandit().noise_sd)
for arm, reward in zip(
    played["true rise"][0], result.trace["true rise"]["rewards"][0], strict=True
):
    assert agent.select() == arm
    agent.update(arm, reward)
print(f"after 60 live steps with our own gain, the agent's bound is {agent.bound:.1f}")

# %% [markdown]
# ## What $\alpha$ and $T_B$ do
#
# BAM rests on a chain of three hopes: more weight on $I_t^B$ raises $\lambda_{\min}$; that lowers
# the bound; and that lowers regret. We test each link on the ten arms, with $B = 100$, 500 steps
# and 200 repeats.
#
# The effects are small beside the differences between one random problem and the next. So we use
# **paired** comparisons. In each repeat all policies meet the same arms and the same noise. We
# take the difference from a baseline within each repeat, and put a 95% interval on the mean of
# those differences. For $\lambda_{\min}$ and the bound we pair the logarithms, and report a
# percentage.
#
# First we vary $\alpha$, with $T_B = 50$. The baseline is `ActionOnly`, and we read
# $\lambda_{\min}$ and the bound at $t = 51$, just after phase one.

# %%
RECORD = {  # eigenvalues are slow to find, so we ask for them only at the steps we report
    "λ_min": lambda step: step.state.smallest_eigenvalue if step.state.t in (51, 500) else np.nan,
    "bound": lambda step: step.policy.bound(step.state),
}


def effects(result: eb.Result, label: str, base: str, t: int) -> Array:
    """Paired changes in λ_min and the bound at step t (%), and in final regret.

    One row for each of the three, holding the mean and the ends of its 95% interval.
    """
    logs = [np.log(result.trace[label][x] / result.trace[base][x])[:, t - 1] for x in RECORD]
    regret = (result.regret[label] - result.regret[base])[:, -1]
    mean, _, low, high = eb.mean_interval(np.column_stack([*logs, regret]))
    rows = np.column_stack([mean, low, high])
    return np.vstack([100 * np.expm1(rows[:2]), rows[2]])


def interval(mean: float, low: float, high: float) -> str:
    return f"{mean:+z.1f} ({low:+z.1f} to {high:+z.1f})"


def tabulate(changes: dict, t: int) -> pd.DataFrame:
    columns = [f"λ_min at t = {t}, %", f"bound at t = {t}, %", "regret at T = 500"]
    cells = {name: [interval(*row) for row in rows] for name, rows in changes.items()}
    return pd.DataFrame(cells, index=columns).T


# %%
def draw_effects(axes: Array, changes: dict, t: int, xlabel: str, **look: object) -> None:
    titles = [rf"$\lambda_{{\min}}$ at $t = {t}$", f"bound at $t = {t}$", "regret at $T = 500$"]
    for i, ax in enumerate(axes):
        mean, low, high = np.transpose([rows[i] for rows in changes.values()])
        ax.axhline(0, color="k", linewidth=0.8)
        ax.errorbar(
            list(changes), mean, [mean - low, high - mean], fmt="o-", ms=4, capsize=3, **look
        )
        ax.set(title=titles[i], xlabel=xlabel, ylabel="change" if i == 2 else "change, %")


weights = (0.01, 0.1, 0.3, 0.5, 0.7, 0.99)
policies = {"α = 0": ActionOnly(100), "true rise": TrueRise(100)}
policies |= {f"α = {alpha}": eb.EBIDS(100, alpha=alpha) for alpha in weights}
by_weight = eb.simulate(ten_arms, policies, horizon=500, repeats=200, record=RECORD)
changes = {alpha: effects(by_weight, f"α = {alpha}", "α = 0", 51) for alpha in weights}

fig, axes = plt.subplots(1, 3, figsize=(10, 3.4))
draw_effects(axes, changes, 51, r"weight $\alpha$", color=BOUND)
fig.suptitle("EBIDS against the action gain alone, with $T_B = 50$ (paired 95% intervals)")
plt.show()

# %%
# Rows: λ_min, bound, regret. Columns: mean, low end, high end.
assert all(changes[alpha][0, 1] > 0 > changes[alpha][1, 2] for alpha in weights[2:])
assert all(changes[alpha][2, 1] < 0 < changes[alpha][2, 2] for alpha in weights[:4])
assert all(changes[alpha][2, 1] > 0 for alpha in weights[4:])
true_rise = effects(by_weight, "true rise", "α = 0", 51)
assert np.all(np.abs(effects(by_weight, "true rise", "α = 0.5", 51)) < 5)
print(f"the baseline's regret is {by_weight.summary()['mean']['α = 0']:.0f}; changes from it:")
tabulate({f"α = {a}": rows for a, rows in changes.items()} | {"true rise, α = 0.5": true_rise}, 51)

# %% [markdown]
# The first two links hold. As $\alpha$ grows, phase one ends with a larger $\lambda_{\min}$ and a
# lower bound. The third link does not. Up to $\alpha = 0.5$ we cannot tell the regret from the
# baseline's, and from $\alpha = 0.7$ on it is higher. Nothing dramatic happens at either end: near
# 0 the policy is the baseline, and near 1 the damage is limited, because phase one is short. The
# last row is our own gain. It behaves much as $I_t^B$ does at the same weight, so the paper's
# cheaper formula gives up little.
#
# Now the length of phase one. $T_B$ does two jobs: it keeps BAM on, and it keeps the looser bound
# $\hat B_t$ in force. To tell them apart, we vary it both with BAM and without. The baseline is
# $T_B = 0$, which uses $\tilde B_t$ and the action gain from the first step.

# %%
lengths, kinds = (10, 50, 200), {"BAM, α = 0.5": eb.EBIDS, "action gain alone": ActionOnly}
policies = {"no phase one": eb.EBIDS(100, bound_steps=0)}
policies |= {
    f"{name} {n}": kind(100, bound_steps=n) for name, kind in kinds.items() for n in lengths
}
by_length = eb.simulate(ten_arms, policies, horizon=500, repeats=200, record=RECORD)

fig, axes = plt.subplots(1, 3, figsize=(10, 3.7))
changes = {}
for name, colour in zip(kinds, [BOUND, ACTION], strict=True):
    changes[name] = {n: effects(by_length, f"{name} {n}", "no phase one", 500) for n in lengths}
    draw_effects(axes, changes[name], 500, "length $T_B$ of phase one", color=colour, label=name)
fig.suptitle("Against no phase one at all (paired 95% intervals)")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
plt.show()

# %%
for rows in changes.values():
    assert rows[10][2, 1] < 0 < rows[10][2, 2] and all(rows[n][2, 1] > 0 for n in lengths[1:])
    assert np.all(np.diff([rows[n][1, 0] for n in lengths]) < 0)
bam, alone = changes.values()
assert 0.4 < alone[200][2, 0] / bam[200][2, 0] < 0.6
tabulate({(name, f"T_B = {n}"): changes[name][n] for name in kinds for n in lengths}, 500)

# %% [markdown]
# The story repeats. A longer phase one buys a tighter final bound, and costs more regret than the
# tighter bound saves within 500 steps. At $T_B = 200$, about half of that cost is there without
# BAM: it comes from acting on $\hat B_t$ while $\tilde B_t$ is to hand. In regret, we cannot tell
# $T_B = 10$ from no phase one at all.
#
# ## Does BAM help?
#
# So far we have used one scenario. Here is the paper's setting, $\alpha = 0.5$ and $T_B = 50$,
# against the action gain alone, in all five of its scenarios and in our small example. The
# scenarios have ten or twenty random arms, with noise levels that are fixed or drawn at random, or
# else 1,000 arms along a random spline curve. That last one is slow, and gets 50 repeats in place
# of 200. A curve below zero means that BAM is ahead; each panel has its own scale.

# %%
rivals = {"BAM": eb.EBIDS(100), "alone": ActionOnly(100)}
problems = {name.replace("_", " "): eb.scenario(name) for name in eb.SCENARIOS}
problems["small example"] = small
verdicts, extra, baselines = {}, {}, {}
for name, problem in problems.items():
    repeats = 50 if name == "splines" else 200  # its 1,000 arms take longer
    result = eb.simulate(problem, rivals, horizon=500, repeats=repeats, record=RECORD)
    verdicts[name] = effects(result, "BAM", "alone", 51)
    extra[name] = result.regret["BAM"] - result.regret["alone"]
    baselines[name] = f"{result.summary()['mean']['alone']:.0f}"

fig, axes = plt.subplots(2, 3, figsize=(10, 5.2), sharex=True)
for ax, name in zip(axes.flat, problems, strict=True):
    ax.axvspan(0, 50, color=BOUND, alpha=0.1, linewidth=0)
    ax.axhline(0, color="k", linewidth=0.8)
    eb.plots.band(ax, extra[name], color=BOUND)
    ax.set(title=name, xlim=(0, 500))
fig.supxlabel("step $t$ (phase one shaded)", fontsize=10)
fig.supylabel("regret with BAM less regret without (paired 95% band)", fontsize=10)
plt.show()

# %%
low, high = np.transpose([rows[2, 1:] for rows in verdicts.values()])
verdict = np.select([high < 0, low > 0], ["helps", "hurts"], "cannot tell")
assert list(verdict) == ["cannot tell", "cannot tell", "hurts", "hurts", "helps", "hurts"]
assert all(rows[0, 1] > 0 > rows[1, 2] for rows in verdicts.values())
share = np.array([verdicts[name][2, 0] / float(baselines[name]) for name in problems])
assert share.max() < 0.05 and -0.13 < share.min() < -0.08
for name in list(problems)[:3]:
    assert eb.mean_interval(extra[name][:, 49])[2] > 0  # a cost by the end of phase one,
    assert eb.mean_interval(extra[name][:, -1] - extra[name][:, 49])[3] < 0  # and then a saving
tabulate(verdicts, 51).assign(**{"regret without BAM": baselines, "verdict": verdict})

# %% [markdown]
# **BAM tightens the bound in all six problems, but it clearly lowers regret in only one.** With the
# 1,000 spline arms it saves about a tenth of the regret. In three problems it costs a little, under
# 5%, and in two we cannot tell. (Each interval stands alone; we have not corrected for making
# several comparisons.)
#
# The figure's top row shows the bargain that BAM offers. It pays extra regret in phase one, and
# wins some of it back afterwards with a tighter bound. Whether that comes out ahead depends on the
# problem, and it may depend on the horizon too: we have stopped at $T = 500$, and Exercise 5.5
# goes on.
#
# All of these differences are small beside the fourfold lead over IDS-UCB that we saw in chapter 4.
# On the ten arms, EBIDS keeps that lead without the mixture. The paper finds, as we do, that regret
# is not very sensitive to $\alpha$; its ablation starts at $\alpha = 0.1$.
#
# ### A problem made for BAM
#
# Why does the action gain do so well alone? Here is a likely reason. A poorly known direction
# usually makes some arm's interval wide. A wide interval makes that arm the leader, and the action
# gain then explores it. So BAM should matter most when the weakest direction makes *no* arm wide.
#
# Let us build such a problem. Two ordinary arms lie along the first axis. A third, *faint* arm is
# the only one to touch the second axis, and its feature is tiny. Its interval is narrow and its
# reward near zero, so it never leads. But it is very precise, and one pull would pin down
# $\theta_2^\ast$.

# %%
faint = eb.Bandit([[1, 0], [0.8, 0], [0, 0.01]], theta=[2, 1.5], noise_sd=[1, 0.5, 0.002])
result = eb.simulate(faint, rivals, horizon=500, repeats=50, record=["bounds", "arms"])

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.7))
for label, name, colour in zip(rivals, kinds, [BOUND, ACTION], strict=True):
    eb.plots.band(left, result.trace[label]["bounds"], color=colour, label=name)
    eb.plots.band(right, result.regret[label], color=colour)
left.axhline(faint.theta_norm, color="k", linestyle="--", linewidth=1, label="$B^*$")
left.set(xlabel="step $t$", ylabel="bound in force (mean, 95% band)", yscale="log")
left.yaxis.set_major_formatter("{x:g}")
right.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
fig.legend(loc="outside lower center", ncols=3)
plt.show()

mean, _, low, high = result.summary(against="alone").loc["BAM"]
print(f"regret with BAM less regret without: {interval(mean, low, high)}")
assert high < 0 and (result.trace["BAM"]["bounds"][:, -1] < 5).all()
assert (result.trace["alone"]["arms"] == 1).all() and (result.trace["alone"]["bounds"] == 100).all()

# %% [markdown]
# Without BAM the faint arm is never played, and the bound stays at 100 to the end. With so wide a
# radius the policy cannot separate the two ordinary arms, and it keeps to the quieter, poorer one.
# BAM pays for a few pulls of the faint arm, and the bound collapses. In time the narrower intervals
# reveal the best arm, and the regret levels off.
#
# We built this problem to make the point, so it says that BAM *can* help, not that it usually does.
# It also shows why the paper's analysis wants BAM: a proof that the bound becomes tight must cover
# problems like this one. Think of BAM as insurance. In the paper's scenarios the premium is small.
# Exercise 5.4 finds a problem where it is all of the regret.
#
# ## Takeaways
#
# - $I_t^B$ measures how much a pull shortens the ellipsoid along its *present* long axis.
#   **Proved:** it is at least the true rise in $\frac12\log\lambda_{\min}$. It can be far more.
# - Following $I_t^B$ aims at an E-optimal design. IDS tempers that by dividing by the squared gap.
# - For a given history, each arm's $1/\Psi_t$ is a line in $\alpha$, and the highest line is
#   played. **Proved:** mixing loosens the bound on the information ratio by at most
#   $1/(1 - \alpha)$.
# - **Measured,** on the paper's scenarios with $B = 100$ and $T = 500$: BAM raises $\lambda_{\min}$
#   and lowers the bound in all five. It lowers regret with the spline arms, and raises it slightly
#   or has no clear effect in the other four. On the ten arms, a large $\alpha$ or a long phase one
#   costs regret.
# - BAM can pay when some direction matters to the bound and to no leader.
# - To try a gain of your own, subclass `eb.EBIDS` and override `information`.
#
# ## Exercises

# %% [markdown]
# ### Exercise 5.1 (derivation): promise and delivery
#
# Let $\lambda_1 \lt \lambda_2$ be the two smallest eigenvalues of $W$, let $v$ be the unit
# eigenvector for $\lambda_1$, and let $\omega = \langle x, v\rangle^2$.
#
# 1. Show that $\lambda_{\min}(W + x x^\top) \le \min(\lambda_1 + \omega,\ \lambda_2)$.
# 2. Show that $\omega$ is the derivative of $\lambda_{\min}(W + \varepsilon x x^\top)$ at
#    $\varepsilon = 0$. When, then, is $I_t^B$ a good guide to the true rise?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# 1. The first bound is (5.2) with (5.5). For the second, the eigenvectors for $\lambda_1$ and
#    $\lambda_2$ span a plane, and that plane holds a unit vector $u$ at right angles to $x$. Then
#    $u^\top (W + x x^\top) u = u^\top W u \le \lambda_2$.
# 2. A simple eigenvalue and its unit eigenvector $u(\varepsilon)$ vary smoothly. Differentiate
#    $\lambda(\varepsilon) = u^\top (W + \varepsilon x x^\top) u$ at zero, where $u = v$:
#    $\lambda' = \langle x, v\rangle^2 + 2 u'^\top W v = \omega + 2 \lambda_1 u'^\top v$. The last
#    term is zero, because $u$ keeps its length.
#
# So $I_t^B$ is the first-order approximation to the true rise. It is good when $\lVert x\rVert^2$
# is small beside $\lambda_2 - \lambda_1$. An E-optimal design tends to close that very gap, as it
# did in the small example.
#
# ```python
# for A in np.random.default_rng(0).standard_normal((200, 5, 4)):
#     W, x = np.eye(4) + A[:4].T @ A[:4], A[4]
#     values, vectors = np.linalg.eigh(W)
#     omega = (x @ vectors[:, 0]) ** 2
#     assert lambda_min(W + np.outer(x, x)) <= min(values[0] + omega, values[1]) + 1e-12
#     slope = (lambda_min(W + 1e-7 * np.outer(x, x)) - values[0]) / 1e-7
#     assert_allclose(slope, omega, atol=1e-4)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 5.2 (derivation): turning up the weight
#
# Fix a history. Show that as $\alpha$ rises, the chosen arm's $I_t^B / \hat\Delta_t^2$ never falls.
# Does it follow that its $I_t^B$ never falls?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Write $h = I_t^B / \hat\Delta_t^2$ and $g = I_t^{\text{EB-UCB}} / \hat\Delta_t^2$. Dividing (5.8)
# by $1 - \alpha$, the chosen arm maximises $k h + g$, where $k = \alpha / (1 - \alpha)$ rises with
# $\alpha$. Let $a$ win at $k$, and $a'$ at $k' \gt k$. Then
#
# $$
# k h(a) + g(a) \ge k h(a') + g(a'), \qquad k' h(a') + g(a') \ge k' h(a) + g(a).
# $$
#
# Adding these gives $(k' - k)(h(a') - h(a)) \ge 0$.
#
# It does not follow for $I_t^B$ itself, since the new winner may have less gain and a much smaller
# gap. Take two arms with gaps $(1, 2)$, bound gains $(1, 2)$ and action gains $(0, 4)$. The second
# wins at $\alpha = 0.1$, and the first at $\alpha = 0.9$.
#
# ```python
# assert np.all(np.diff((bound / gaps**2)[winners]) >= 0)  # along the figure's highest line
#
# for alpha, winner in [(0.1, 1), (0.9, 0)]:
#     mixed = eb.formulas.bam_information(np.array([1, 2]), np.array([0, 4]), alpha)
#     assert eb.ids.best_arm(np.array([1, 2]), mixed) == winner
# ```
#
# </details>

# %% [markdown]
# ### Exercise 5.3 (code): volume instead of length
#
# A *D-optimal* design shrinks the ellipsoid's volume, not its longest axis. Its gain is
# $\frac12 \log(\det W_t^{+a} / \det W_t)$. Simplify this, and write a policy that uses it in phase
# one in place of $I_t^B$. Check that it is at least as large as both of BAM's gains, and compare
# the policy with EBIDS on the ten arms.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# By the matrix determinant lemma the gain is $\frac12 \log(1 + x_a^\top W_t^{-1} x_a)$. Expanding
# $x_a$ in the eigenvectors of $W_t$ shows that
# $x_a^\top W_t^{-1} x_a \ge \omega_t(a) / \lambda_{\min}(W_t)$: the bound gain keeps just one term
# of the sum. The action gain is no larger either, by Exercise 2.2. This is why each of the two
# gains adds up to at most $\frac12 \log(\det W_{T+1} / \det W_1)$ over a run.
#
# ```python
# class Volume(ActionOnly):
#     def information(self, state: eb.State, leader: Array) -> Array:
#         action = super().information(state, leader)
#         if state.t > self.bound_steps:
#             return action
#         volume = 0.5 * np.log1p(state.variances / state.noise_sd**2)
#         bound = eb.formulas.bound_information(state.omega, state.smallest_eigenvalue)
#         assert np.all(volume >= np.maximum(action, bound) - 1e-9)
#         return self.alpha * volume + (1 - self.alpha) * action
#
#
# pair = {"BAM": eb.EBIDS(100), "volume": Volume(100)}
# trial = eb.simulate(ten_arms, pair, repeats=100, record=RECORD)
# change = effects(trial, "volume", "BAM", 51)
# assert change[0, 2] < 0 < change[1, 1] and change[2, 1] > 0
# ```
#
# It ends phase one with a smaller $\lambda_{\min}$ and a looser bound than BAM does, since volume
# can be lost along any axis, and its regret is higher. If we are to pay for a second gain here,
# $I_t^B$ is the better buy.
#
# </details>

# %% [markdown]
# ### Exercise 5.4 (experiment): when the premium is wasted
#
# Change the faint-arm problem so that the action gain alone finds the best arm at once, whatever
# the bound. Predict what BAM does there, and measure it with a paired interval.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Make the best arm the quieter of the two ordinary ones. It is then both the cheapest and the most
# informative about the leader, so the action gain plays it from the start, and a loose bound does
# no harm. BAM still pays for pulls of the faint arm, to tighten a bound that nobody needs.
#
# ```python
# easy = eb.Bandit(faint.features, faint.theta, noise_sd=[0.5, 1, 0.002])
# trial = eb.simulate(easy, rivals, repeats=50, record="bounds")
# assert trial.regret["alone"].max() == 0 and trial.trace["alone"]["bounds"].min() == 100
# assert trial.trace["BAM"]["bounds"][:, -1].max() < 5
# assert trial.summary(against="alone").low["BAM"] > 10
# ```
#
# Without BAM the bound stays at 100 and the regret is zero. With it the bound falls below 5, and
# the regret is over 10. A tight bound is a means, not the goal.
#
# </details>

# %% [markdown]
# ### Exercise 5.5 (experiment): does patience pay?
#
# On the ten arms, BAM had won back most of its early cost when we stopped at 500 steps. Run four
# times as long. Does it come out ahead? State what your interval rules out, and what it does not.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# trial = eb.simulate(ten_arms, rivals, horizon=2000, repeats=200)
# _, _, low, high = trial.summary(against="alone").loc["BAM"]
# baseline = trial.summary()["mean"]["alone"]
# assert -0.03 * baseline < low < 0 < high < 0.03 * baseline
# ```
#
# At $T = 2000$ the paired interval still holds zero, so we cannot say which is ahead. That is not
# the same as learning nothing: the interval puts the difference within 3% of the regret, either
# way. It says nothing about other scenarios, or about much longer runs.
#
# </details>

# %% [markdown]
# Next: [chapter 6](06_lemmas.ipynb) takes up the lemmas behind the paper's guarantees, and tests
# how tight they are.
