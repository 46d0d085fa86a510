# %% [markdown]
# # 6. The lemmas, and how tight they are
#
# *Why must the smallest eigenvalue grow, and how much can a run learn in all?*
#
# Chapters 4 and 5 built EBIDS and watched it work. [Chapter 7](07_regret_bounds.ipynb) will prove two guarantees
# for it. The first is a regret bound. The second says that a long enough phase one brings the learnt bound close to
# the true norm $B^\ast$.
#
# This chapter covers the parts that they need: *Notation and lemmas*, in the paper's supplement. We prove each part, and
# measure how much it gives away, because every loss here will be carried into chapter 7's constants.
#
# The prose describes the default settings, and the symbols are in the [notation](../docs/notation.md).

# %% tags=["hide-input"]
# Imports, and two helpers for tables and figures.
from collections.abc import Callable

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import spatial

import ebids_lib as eb
from ebids_lib import Array, theory

eb.plots.use_style()


def tightness(*checks: theory.Inequality) -> float:
    """The largest ratio of the small side to the large one."""
    return max(np.max(check.small / np.maximum(check.large, 1e-300)) for check in checks)


def fixed_axes(fig: Figure, columns: int = 1, **margins: float) -> list[Axes]:
    """A row of axes with fixed margins, which redraws faster than an automatic layout."""
    fig.set_layout_engine("none")
    return list(fig.subplots(1, columns, squeeze=False, gridspec_kw=margins)[0])


# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 10
B = 100
GAMMA = 0.2
DELTA = 0.001
HORIZON = 200

# %% [markdown]
# ## What the lemmas are for
#
# We shall test the inequalities on ten runs of EBIDS in the paper's ten-arm scenario. Each run has its own random
# arms, with five features each. The library's module `theory` computes both sides of every inequality, and its
# `Setting` collects the few constants of a bandit that they use.

# %%
policy = eb.EBIDS(B, gamma=GAMMA, delta=DELTA)  # α = 0.5, T_B = 50
problem = eb.scenario("ten_arms")
size = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED}
result = eb.simulate(problem, {"EBIDS": policy}, record=True, **size)

arms = result.trace["EBIDS"]["arms"]  # the arm played, for each run and step
histories = [result.states("EBIDS", run) for run in range(REPEATS)]  # after 0, 1, 2, ... pulls
settings = [theory.Setting.of(result.bandit(run)) for run in range(REPEATS)]

# %% [markdown]
# Recall from [chapter 4](04_ebids_construction.ipynb) that the learnt bound sheds our guess $B$ only as the
# *smallest* eigenvalue of the design matrix $W_t$ grows. Figure 6.1 shows that this growth cannot be taken for granted.

# %% tags=["hide-input"]
# Draw the eigenvalues of one run.
spectrum = 1 / np.linalg.eigvalsh([state.covariance for state in histories[0]])
_, ax = plt.subplots(figsize=(7.5, 3.2))
ax.semilogy(spectrum[:, :-1], color="0.6", linewidth=1, label=["the other four", "", "", ""])
ax.semilogy(spectrum[:, -1], color="C1", linewidth=2, label="the smallest")
ax.axvline(policy.bound_steps, color="black", linestyle=":", label="end of phase one")
ax.set(xlabel="pulls", ylabel="eigenvalues of $W_t$ (one run)", xlim=(0, HORIZON))
ax.yaxis.set_major_formatter("{x:g}")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 6.1.** The five eigenvalues of the design matrix in one run of EBIDS, on a logarithmic scale. The smallest
# (thick, orange) climbs during phase one, and almost stops when that phase ends at step 50. Only the largest keeps
# growing quickly, because EBIDS then plays mostly one arm.

# %% [markdown]
# So a proof can count only on phase one, where the bound gain has a say in the choice. Chapter 7 shows in two steps
# that the smallest eigenvalue grows during that phase. For the regret bound it needs a third fact.
#
# | What chapter 7 needs | Where it comes from |
# |---|---|
# | In phase one, EBIDS keeps pulling along the weakest direction. | Lemma 1 |
# | Such pulls raise the smallest eigenvalue. | Lemma 2 |
# | The gains of a whole run add up to little. | inequality (6.12); the paper uses Lemma 3 |
#
# We need some shorthand. Write $\lambda_t$ for the smallest eigenvalue $\lambda_{\min}(W_t)$, and $v_t$ for its unit
# eigenvector, the weakest direction. The arm played at step $t$ has weighted features $x_t$, and $\omega_t$ is the
# precision that its pull adds along the weakest direction:
#
# $$
# \begin{aligned}
# x_t &= \frac{\phi(A_t)}{\rho(A_t)}, &\qquad \omega_t &= \langle x_t, v_t\rangle^2,\\
# W_{t+1} &= W_t + x_t x_t^\top, & W_1 &= \gamma I .
# \end{aligned}
# \tag{6.1}
# $$
#
# There are $d$ features, and every $\phi(a)$ has a length between $L$ and $U$. No arm is quieter than $\rho_{\min}$,
# so every pull has
#
# $$
# \lVert x_t\rVert^2 \le M, \qquad\text{where}\quad M = U^2/\rho_{\min}^2.
# $$
#
# Thus $M$ is the most that one pull can add to the precision in any direction. (A `Setting` calls it `weight`.) The
# running example, with its four arms in the plane, has $d = 2$, $L = U = 1$ and $\rho_{\min} = 0.2$, so $M = 25$.
#
# ## Lemma 1: a mixture cannot neglect one of its parts
#
# **What chapter 7 needs.** It needs a lower bound on the bound gain of the arm that EBIDS plays. In phase one the
# gain is the bound-action mixture (BAM) of [chapter 5](05_bam_criterion.ipynb), with weight $\alpha$ on the bound
# gain $I^B$ and $1 - \alpha$ on the action gain $I^{\text{EB-UCB}}$. The worry is that IDS might collect only the
# action gain, and so never measure the weakest direction.
#
# **An example.** Here are three made-up arms, with their information ratios $\Psi = \hat\Delta^2 / I$ at three weights.
# IDS plays the lowest ratio, which is in bold. The lemma concerns a single step, so we leave out the subscript $t$.
#
# | Arm | Gap estimate | Bound gain | Action gain | $\Psi$ at $\alpha = 0.5$ | at $0.75$ | at $0.9$ |
# |---|---|---|---|---|---|---|
# | 0 | 1 | 0.1 | 1 | **1.82** | 3.08 | 5.26 |
# | 1 | 1.2 | 0.5 | 0.5 | 2.88 | **2.88** | 2.88 |
# | 2 | 1.5 | 1 | 0.05 | 4.29 | 2.95 | **2.49** |
#
# At $\alpha = 0.5$ the worry is justified, since IDS plays arm 0 and gets a tenth of the bound gain on offer. But at
# larger weights it gets more. Lemma 1 says how much more we can count on.
#
# > **Lemma 1.** Let all gap estimates be positive, and let $0 \lt \alpha \lt 1$. Let $a$ be the arm of lowest ratio
# > under BAM, and let $a'$ be the arm of largest bound gain. Then
# >
# > $$I^B(a) \ge \frac{\hat\Delta(a)^2}{\hat\Delta(a')^2} I^B(a') - \frac{1-\alpha}{\alpha} I^{\text{EB-UCB}}(a). \tag{6.2}$$
#
# The first term on the right is a share of the largest bound gain on offer. That share is small only when the arm
# played is much cheaper than $a'$. The second term is a deduction, because the arm may have won through its action
# gain. The deduction vanishes as $\alpha$ approaches 1.
#
# **Proof.** The plan is to write down that $a$ beat $a'$, and then solve for $I^B(a)$. With $I$ for the mixed gain,
# the ratios satisfy $\hat\Delta(a)^2 / I(a) \le \hat\Delta(a')^2 / I(a')$. Therefore
#
# $$
# \begin{aligned}
# \alpha I^B(a) + (1-\alpha) I^{\text{EB-UCB}}(a) &= I(a) &&\text{the definition of BAM}\\
# &\ge \frac{\hat\Delta(a)^2}{\hat\Delta(a')^2}\ I(a') &&a \text{ has the lower ratio}\\
# &\ge \frac{\hat\Delta(a)^2}{\hat\Delta(a')^2}\ \alpha I^B(a') &&I^{\text{EB-UCB}}(a') \ge 0.
# \end{aligned}
# $$
#
# Subtracting $(1-\alpha) I^{\text{EB-UCB}}(a)$ from both ends, and dividing by $\alpha$, gives inequality (6.2). ∎
#
# **With numbers.** In the example, $a'$ is arm 2. At $\alpha = 0.75$ the arm played is arm 1, and the lemma promises
# a bound gain of at least
#
# $$
# \frac{1.2^2}{1.5^2} \times 1 - \frac{0.25}{0.75} \times 0.5 = 0.64 - 0.17 = 0.47.
# $$
#
# The true value is 0.5, so little is lost. At $\alpha = 0.5$ the arm played is arm 0, and the same formula gives
# $0.44 - 1 = -0.56$. That is true but useless, because no gain is negative. Figure 6.2 makes this comparison at every
# weight. We call the difference between the two sides of an inequality its **slack**.


# %% tags=["hide-input"]
# Draw the bound gain of the arm played, and Lemma 1's lower bound on it.
def draw_lemma1(fig: Figure, dear_gap: float, cheap_gain: float) -> None:
    alphas, bound_gains = np.linspace(0.05, 0.99, 95), [0.1, 0.5, 1]
    three_arms = [1, 1.2, dear_gap], bound_gains, [cheap_gain, 0.5, 0.05]
    checks = [theory.lemma1(*three_arms, alpha) for alpha in alphas]
    gain, lower = np.transpose([(check.large, check.small) for check in checks])
    (ax,) = fixed_axes(fig, left=0.1, right=0.71, bottom=0.16, top=0.96)
    ax.plot(alphas, gain, linewidth=2.5, label="the arm played")
    ax.plot(alphas, lower, "--", label="Lemma 1's lower bound")
    ax.fill_between(alphas, lower, gain, color="0.6", alpha=0.2, linewidth=0, label="slack")
    ax.axhline(0, color="black", linewidth=1)
    ax.text(0.06, -0.05, "below zero, the lemma says nothing", va="top", fontsize=9)
    for arm, level in enumerate(bound_gains):
        if np.any(gain == level):
            start, side = alphas[gain == level][0], "right" if arm else "left"
            ax.text(start, level + 0.04, f"arm {arm}", color="C0", ha=side)
    ax.set(xlabel="weight α", ylabel="bound gain", xlim=(0, 1), ylim=(-1, 1.2))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


draw_lemma1(plt.figure(figsize=(7.5, 3.2)), dear_gap=1.5, cheap_gain=1)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 6.2.** The bound gain of the arm that IDS plays in the three-arm example (solid), and Lemma 1's lower bound
# on it (dashed). As α grows, the choice moves from arm 0 to arm 1 and then to arm 2. The lower bound is negative
# until α is about 0.7, and after that it is almost exact.

# %% [markdown]
# In words, IDS must collect a share of the best bound gain, provided that $\alpha$ is large enough. This is why
# chapter 7 will ask for an $\alpha$ close to 1. The widget in Figure 6.3 lets you change two numbers of the example.

# %% tags=["hide-input"]
# The widget for Lemma 1.
lemma1_explorer = eb.widgets.Explorer(
    draw_lemma1,
    {
        "dear_gap": widgets.FloatSlider(2, min=1, max=4, step=0.05, description="gap of arm 2"),
        "cheap_gain": widgets.FloatSlider(1, min=0, max=3, description="action gain of arm 0"),
    },
    figsize=(7.5, 3.2),
)
lemma1_explorer

# %% [markdown] tags=["caption"]
# **Figure 6.3.** The same comparison as in Figure 6.2, with sliders for arm 2's gap estimate and arm 0's action
# gain. It starts with that gap estimate raised to 2. Arm 2 is then never played, and some slack remains even as α
# approaches 1.

# %% [markdown]
# **Things to try**
#
# 1. With a gap estimate of 2 for arm 2, why does the slack not vanish as $\alpha$ approaches 1?
# 2. Predict the gap estimate at which arms 1 and 2 tie near $\alpha = 1$, and then find it with the slider.
# 3. Raise the action gain of arm 0. Why does the lower bound fall?
#
# <details><summary>Answers</summary>
#
# 1. At $\alpha = 1$, arm 1 has the ratio $1.2^2/0.5 = 2.88$ and arm 2 has $2^2/1 = 4$. The proof uses only that the
#    first ratio is no higher than the second, and so it gives away the difference.
# 2. Arm 2's ratio is then its squared gap estimate, so the tie is at $\sqrt{2.88} \approx 1.7$.
# 3. While arm 0 is played, the deduction in inequality (6.2) is proportional to that arm's action gain. Arm 0 also
#    stays the winner up to a larger $\alpha$.
#
# </details>
#
# ### Testing an inequality
#
# A proof can hide a slip, so we also use two kinds of numerical test. The first is to evaluate a lemma on real runs.
# Each lemma in `theory` returns an `Inequality`, which claims that its `small` side is at most its `large` side. It
# also gives the `slack`, and says whether the claim `holds`.
#
# For Lemma 1, the small side is the lower bound, and the large side is the bound gain of the arm played. We try it at
# every step of phase one, in all ten runs.

# %%
phase_one = min(policy.bound_steps, HORIZON)
early = [state for history in histories for state in history[:phase_one]]
played = arms[:, :phase_one].ravel()
eb_ucb = eb.EBUCB(B, gamma=GAMMA, delta=DELTA)  # it has EBIDS's gap estimates and action gains

# Each of these arrays has a row for each step, and a column for each arm.
gaps = np.array([eb_ucb.gaps_and_gains(state)[0] for state in early])
action_gains = np.array([eb_ucb.gaps_and_gains(state)[1] for state in early])
bound_gains = np.array([0.5 * np.log1p(state.omega / state.smallest_eigenvalue) for state in early])

on_runs = theory.lemma1(gaps, bound_gains, action_gains, policy.alpha, played)
eb.course.report(f"Lemma 1, at all {len(early)} steps", on_runs.holds)
print(f"Its lower bound is positive at {np.sum(on_runs.small > 1e-9)} of them.")

# %% [markdown]
# The lemma holds throughout, although at $\alpha = 0.5$ it says something useful at fewer than half of the steps.
#
# Real runs try only the inputs that happen to arise, so our second test searches for the worst input. The function
# below uses random hill climbing. It keeps 100 candidates, each an array of numbers between 0 and 1. It moves every
# candidate by a small random amount, and keeps the move whenever that raises the candidate's score.


# %%
def search(score: Callable[[Array], Array], shape: tuple[int, ...]) -> tuple[float, Array]:
    """The highest score found, and its candidate. `score` maps (100, *shape) to (100,)."""
    rng = np.random.default_rng(SEED)
    points = rng.random((100, *shape))
    scores = score(points)
    for step_size in np.geomspace(0.5, 0.01, 200):
        moves = step_size * rng.standard_normal(points.shape)
        trials = np.clip(points + moves, 0, 1)
        trial_scores = score(trials)
        better = trial_scores > scores
        points[better] = trials[better]
        scores[better] = trial_scores[better]
    return scores.max(), points[scores.argmax()]


# %% [markdown]
# For the score we use the small side divided by the large side. We call the largest such quotient the inequality's
# **tightness** (the term is ours). A tightness above 1 would refute the lemma, and a tightness of exactly 1 means
# that no constant factor could improve it.


# %%
def lemma1_score(points: Array) -> Array:
    """Small side over large side. A candidate has three rows, and a column for each arm."""
    gaps = 0.01 + points[:, 0]  # adding 0.01 keeps us from dividing by zero
    bound_gains = 0.01 + points[:, 1]
    action_gains = points[:, 2]
    check = theory.lemma1(gaps, bound_gains, action_gains, alpha=0.5)
    # The lemma is obvious if IDS plays the arm of largest bound gain, so such cases score −1.
    passed_over = check.large < bound_gains.max(axis=-1)
    return np.where(passed_over, check.small / check.large, -1)


tightest, _ = search(lemma1_score, shape=(3, 4))
eb.course.report(f"Lemma 1 under search, with tightness {tightest:.2f}", tightest <= 1 + 1e-9)

# %% [markdown]
# The search reaches a tightness of 1 and does not pass it. So there are inputs on which Lemma 1 gives nothing away.
#
# ## Lemma 2: raising the smallest eigenvalue
#
# **What chapter 7 needs.** The bound gain of the arm played is $\frac12\log(1 + \omega_t/\lambda_t)$, so Lemma 1 will
# show that the $\omega_t$ cannot all be small. But the learnt bound depends on $\lambda_t$. We need to turn a large
# sum of the $\omega_t$ into a large smallest eigenvalue.
#
# **An example.** One pull may achieve nothing, however large its $\omega_t$. Take $d = 2$ and $\gamma = 1$, and let
# $x_t$ be $(1, 0)$ and $(0, 1)$ in turn. Each pull lies along a weakest direction, which we take as $v_t$, so
# $\omega_t = 1$.
#
# | After this many pulls | 0 | 1 | 2 | 3 | 4 | 100 |
# |---|---|---|---|---|---|---|
# | the eigenvalues | 1, 1 | 2, 1 | 2, 2 | 3, 2 | 3, 3 | 51, 51 |
# | the smallest | 1 | 1 | 2 | 2 | 3 | 51 |
#
# Half of the pulls leave the smallest eigenvalue where it was, because the second direction is just as weak. Yet no
# pull is wasted. The sum of the $\omega_t$ is shared among $d$ eigenvalues, so in the long run the smallest gets about
# $1/d$ of it. Lemma 2 says that something close to this is true for any pulls at all.
#
# > **Lemma 2, repaired.** Let $\sigma = 1 - 1/e \approx 0.63$. Take any sequence of pulls with
# > $\lVert x_t\rVert^2 \le M$, and any choice of $v_t$ where it is not unique. Then after $T$ pulls,
# >
# > $$\lambda_{T+1} \ge \gamma - M \log d + \frac{\sigma}{d} \sum_{t=1}^T \omega_t . \tag{6.3}$$
#
# In words, the smallest eigenvalue gets at least 63% of an equal share of the sum, minus a fixed amount $M\log d$.
# The fixed amount allows for the pulls that have raised other weak directions, and have not yet reached the last one.
#
# In the example $M = 1$, so after 100 pulls the lemma promises $1 - 0.69 + 0.316 \times 100 = 31.9$. The true value is 51.
#
# We call the lemma *repaired* because the paper prints it with other constants. This statement and its proof are ours.
#
# ### The proof
#
# The difficulty is that $\lambda_t$ can stand still while a pull does useful work. So we follow another quantity, a
# *potential*, which responds when *any* small eigenvalue rises. The plan has four steps.
#
# 1. Define a potential $S_t$, which is small only when every eigenvalue is large.
# 2. Show that each pull subtracts something from $S_t$.
# 3. Show that the amount subtracted is a share of $S_t$, in proportion to $\omega_t$.
# 4. Combine the $T$ pulls, and translate back from $S_{T+1}$ to $\lambda_{T+1}$.
#
# **Two tools.** The exponential $e^P$ of a symmetric matrix $P$ has the same eigenvectors as $P$, with each
# eigenvalue replaced by its exponential. Its trace, $\operatorname{tr} e^P$, is the sum of those exponentials.
#
# For matrices, $e^{P+Q}$ need not equal $e^P e^Q$. But the **Golden–Thompson inequality**, a classical result that we
# borrow without proof, says that symmetric matrices always have
#
# $$
# \operatorname{tr} e^{P+Q} \le \operatorname{tr}\left(e^P e^Q\right).
# $$
#
# **Step 1: the potential.** Let $\mu_1, \dots, \mu_d$ be the eigenvalues of $W_t$, and add up the numbers
# $e^{-\mu_i/M}$. The largest of these $d$ terms comes from the smallest eigenvalue. The sum is at least that term,
# and at most $d$ times that term:
#
# $$
# \begin{aligned}
# &S_t = \operatorname{tr} e^{-W_t/M} = \sum_{i=1}^d e^{-\mu_i/M},\\
# &\text{so that}\quad e^{-\lambda_t/M} \le S_t \le d\, e^{-\lambda_t/M}.
# \end{aligned}
# \tag{6.4}
# $$
#
# In the example, the first pull leaves $\lambda_t$ at 1. But it lowers the potential from $2e^{-1} = 0.736$ to
# $e^{-2} + e^{-1} = 0.503$, so the potential does record the progress.
#
# **Step 2: a pull lowers the potential.** To use Golden–Thompson we need the exponential of $-x_t x_t^\top/M$. Put
# $s = \lVert x_t\rVert^2/M$, which lies between 0 and 1. (A pull with $x_t = 0$ changes nothing, so we may ignore it.)
# The matrix $-x_t x_t^\top/M$ has the eigenvalue $-s$ along $x_t$, and 0 in every direction at right angles to $x_t$. Its exponential
# has the eigenvalues $e^{-s}$ and 1 in the same directions. So, with $I$ for the identity matrix,
#
# $$
# e^{-x_t x_t^\top/M} = I - (1 - e^{-s})\ \frac{x_t x_t^\top}{\lVert x_t\rVert^2}
# = I - \frac{1 - e^{-s}}{s} \cdot \frac{x_t x_t^\top}{M}.
# $$
#
# The function $1 - e^{-s}$ is concave, and goes from 0 at $s = 0$ to $\sigma$ at $s = 1$. So it lies above the
# straight line between those points, which means that $1 - e^{-s} \ge \sigma s$. This is where $\sigma$ comes from. Then
#
# $$
# \begin{aligned}
# S_{t+1} &= \operatorname{tr} e^{-W_t/M - x_t x_t^\top/M} &&W_{t+1} = W_t + x_t x_t^\top\\
# &\le \operatorname{tr}\left(e^{-W_t/M}\ e^{-x_t x_t^\top/M}\right) &&\text{Golden–Thompson}\\
# &= \operatorname{tr} e^{-W_t/M} - \frac{1 - e^{-s}}{s M}\operatorname{tr}\left(e^{-W_t/M} x_t x_t^\top\right) &&\text{the display above}\\
# &= S_t - \frac{1 - e^{-s}}{s M}\ x_t^\top e^{-W_t/M} x_t &&\operatorname{tr}(P x x^\top) = x^\top P x\\
# &\le S_t - \frac{\sigma}{M}\ x_t^\top e^{-W_t/M} x_t &&1 - e^{-s} \ge \sigma s.
# \end{aligned}
# $$
#
# **Step 3: it lowers the potential by a share.** We want to bring in $\omega_t$. Let $u_1, \dots, u_d$ be orthogonal
# unit eigenvectors for $\mu_1, \dots, \mu_d$, chosen so that one of them is $v_t$. In that basis,
#
# $$
# \begin{aligned}
# x_t^\top e^{-W_t/M} x_t &= \sum_{i=1}^d \langle x_t, u_i\rangle^2\ e^{-\mu_i/M} \\
# &\ge \omega_t\ e^{-\lambda_t/M} &&\text{keep only the term of } v_t\\
# &\ge \omega_t\ S_t / d &&\text{the upper bound in (6.4).}
# \end{aligned}
# $$
#
# Put this into the last line of step 2, and use the fact that $1 - y \le e^{-y}$ for every number $y$:
#
# $$
# S_{t+1} \le S_t \left(1 - \frac{\sigma \omega_t}{d M}\right) \le S_t\ \exp\left(-\frac{\sigma\omega_t}{dM}\right).
# $$
#
# For the example's first pull, the factor in the middle is $1 - 0.632/2 = 0.684$. Here nothing is given away,
# since $0.736 \times 0.684 = 0.503$ is the potential that we found in step 1.
#
# **Step 4: combine the pulls.** Each pull multiplies the potential by at most the exponential above. So
#
# $$
# \begin{aligned}
# e^{-\lambda_{T+1}/M} &\le S_{T+1} &&\text{the lower bound in (6.4)}\\
# &\le S_1\ \exp\Big(-\frac{\sigma}{dM}\sum_{t=1}^T \omega_t\Big) &&\text{step 3, for each pull}\\
# &= d\ e^{-\gamma/M} \exp\Big(-\frac{\sigma}{dM}\sum_{t=1}^T \omega_t\Big) &&W_1 = \gamma I.
# \end{aligned}
# $$
#
# Take the logarithm of both ends, and multiply by $-M$, which reverses the inequality. The result is inequality (6.3),
# and the factor $d$ in the last line has become its term $-M\log d$. ∎
#
# ### Lemma 2 on real runs
#
# The smallest eigenvalue starts at $\gamma$ and never falls. So a run tests the lemma only once the lower bound has
# risen above $\gamma$, and our short ten-arm runs never get that far. We use the running example instead, and keep
# EBIDS in phase one throughout, with $\alpha = 0.9$.

# %%
small = eb.small_example()
keen = eb.EBIDS(B, alpha=0.9, bound_steps=HORIZON, gamma=GAMMA, delta=DELTA)
keen_runs = eb.simulate(small, {"keen": keen}, record="arms", **size)
weighted_features = small.features / small.noise_sd[:, None]
keen_pulls = weighted_features[keen_runs.trace["keen"]["arms"]]  # x_t, for each run and step

M = theory.Setting.of(small).weight
repaired = theory.lemma2(keen_pulls, GAMMA, weight=M)
eb.course.report("the lower bound ends above γ in every run", repaired.small[:, -1] > GAMMA)
eb.course.report(f"the repaired Lemma 2, with tightness {tightness(repaired):.2f}", repaired.holds)

# %% [markdown]
# Figure 6.4 shows whether the two sides grow in the same way.

# %% tags=["hide-input"]
# Draw the smallest eigenvalue and its lower bound.
_, ax = plt.subplots(figsize=(7.5, 3.2))
eb.plots.band(ax, repaired.large, color="black", label="smallest eigenvalue")
eb.plots.band(ax, repaired.small, color="C2", linestyle="--", label="Lemma 2's lower bound")
ax.axhline(GAMMA, color="0.4", linestyle=":", label="γ, the starting value")
ax.set(xlabel="pulls", ylabel="eigenvalue (mean, 95% band)", xlim=(0, HORIZON))
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 6.4.** The smallest eigenvalue (solid) and the repaired Lemma 2's lower bound on it (dashed), in ten runs
# on the running example. Both grow in proportion to the number of pulls, and the lower bound has about 44% of the
# true slope. The runs differ so little that the 95% bands are hidden behind the lines.

# %% [markdown]
# The lemma has the right kind of growth, and loses only a constant factor. The 44% is $0.63 \times 0.7$. The first
# number is $\sigma$, and Exercise 6.2 wins back nearly all that it costs. The second arises because the $\omega_t$ count only
# about 70% of the precision that these pulls add. The rest goes to the other direction, and helps when that becomes the weakest.
#
# ## Why the printed Lemma 2 fails
#
# > **Lemma 2, as printed in the paper (false in general).** For any sequence of pulls,
# >
# > $$\lambda_{T+1} \ge \gamma - M + \frac1d \sum_{t=1}^T \omega_t . \tag{6.5}$$
#
# This version passes on our runs and under our search, but a contrived sequence in 24 dimensions breaks it. Figure 6.5 shows
# that sequence, and the folded note explains it. Only Exercise 6.1 depends on them, so you may go on to Lemma 3.
#
# <details><summary>Note on the paper: the gap in its proof, and a counterexample</summary>
#
# **The paper's argument.** Think of the eigenvalues as the water levels in $d$ buckets, and suppose that each
# pull pours $\omega_t$ into the emptiest bucket. No pour exceeds $M$, so no bucket ever stands more than $M$ above
# the emptiest. The lowest level is therefore at least the average level minus $M$, which is inequality (6.5).
#
# **The missing cross terms.** This assumes that a pull raises the eigenvalue along $v_t$ by the full $\omega_t$, which can fail
# unless $x_t$ is an eigenvector of $W_t$. Take $W = \mathrm{diag}(1, 2)$ and $x = (1, 1)$, so that $\omega = 1$. Then
#
# $$
# W + x x^\top = \begin{pmatrix} 1 & 0 \\ 0 & 2 \end{pmatrix} + \begin{pmatrix} 1 & 1 \\ 1 & 1 \end{pmatrix}
# = \begin{pmatrix} 2 & 1 \\ 1 & 3 \end{pmatrix}.
# $$
#
# The paper's proof leaves out the *cross terms*, the two entries off the diagonal. Without them the eigenvalues
# would be 2 and 3. With them the eigenvalues are 1.38 and 3.62. Only 0.38 reaches the smaller, and we say that the rest
# *leaks* to the larger. Our own proof was safe from this, because Golden–Thompson allows for the cross terms.
#
# **There is little slack to absorb leaks.** Take $\gamma = M = 1$, and make one unit pull along every axis but one, each with
# $\omega_t = 1$. The neglected axis keeps $\lambda_{\min}$ at 1, while the right side of inequality (6.5) reaches $(d-1)/d$. So the slack is
# only $1/d$, and our search below finds none smaller for $d = 2$, 3 and 4. In high dimension we may be able to break the lemma, if we
# first let enough leak away.
#
# **A counterexample.** Take $d = 24$. The lemma allows any arms, so we may pull any vector of length up to 1. We begin
# with tiny pulls that set the eigenvalues slightly apart, so that $v_t$ is unique. We leave their $\omega_t$ out of
# the sum, which can only help the lemma. All 24 eigenvalues are then almost exactly 1, and we play three rounds.
#
# 1. **Make somewhere to leak to.** Pull $v_t$, and then the new $v_t$. Two eigenvalues rise to 2, and we call these
#    two *tall*.
# 2. **Leak.** Raise each of the other 22 eigenvalues from 1 to 1.5, with a pull that leans towards a tall one. Let
#    the smaller tall eigenvalue stand $h$ above $\lambda_t$, and let $u$ be its unit eigenvector. Pull the unit vector
#    $x_t = \sqrt{p}\ v_t + \sqrt{1-p}\ u$. Measured from $\lambda_t$, the two eigenvalues then have the sum $h + 1$ and the
#    product $ph$ (Exercise 6.1). We want them to be $\frac12$ and $h + \frac12$, so we need $ph = \frac12(h + \frac12)$, or
#    $p = \frac12 + \frac1{4h}$. The lemma counts $\omega_t = p$, so the pull leaks $\frac1{4h}$.
# 3. **Neglect one direction.** Pull the current $v_t$, 21 times. This raises all the low eigenvalues but one from
#    1.5 to 2.5, and leaves the smallest at 1.5.
#
# Rounds 1 and 3 add 2 and 21 to the sum of the $\omega_t$. Round 2 raises the low
# eigenvalues by $22 \times \frac12 = 11$ in all. The two tall eigenvalues take turns, so each meets $h = 1, 1.5, \dots, 6$,
# and the leaks $\frac1{4h}$ add up to
#
# $$
# 2 \times \left(\frac14 + \frac16 + \dots + \frac1{24}\right) \approx 2.1.
# $$
#
# Round 2 is therefore counted as $11 + 2.1 = 13.1$, and the printed lemma promises $(2 + 13.1 + 21)/24 \approx 1.504$. But the smallest
# eigenvalue is 1.5.
#
# The violation is not a rounding error: the library's tests repeat the construction with 40 digits. We have never seen EBIDS itself
# break the printed lemma, and we do not know whether the repair needs its factor $\log d$.
#
# </details>


# %% tags=["hide-input"]
# Test the printed lemma on the runs of Figure 6.4, under search, and on the counterexample.
def lemma2_score(points: Array) -> Array:
    """Minus the least slack of the printed lemma. A candidate has a row for each pull."""
    pulls = 2 * points - 1  # each coordinate is now between −1 and 1
    lengths = np.linalg.norm(pulls, axis=-1, keepdims=True)
    pulls = pulls / np.maximum(1, lengths)  # shorten any pull that is longer than 1
    check = theory.lemma2(pulls, gamma=1, weight=1, as_printed=True)
    return -check.slack.min(axis=-1)


def three_rounds(d: int, tall: int) -> tuple[Array, Array]:
    """After each pull: the eigenvalues, lowest first, and the printed lemma's lower bound."""
    W = np.diag(1 + 1e-6 * np.arange(d))  # after the tiny pulls
    rounds = [1] * tall + [2] * (d - tall) + [3] * (d - tall - 1)  # the round of each pull
    eigenvalues, omegas = [], []
    for number in rounds:
        values, vectors = np.linalg.eigh(W)
        v = vectors[:, 0]  # the weakest direction
        u = vectors[:, -tall]  # the direction of the smallest tall eigenvalue
        h = values[-tall] - values[0]
        p = 1 / 2 + 1 / (4 * h) if number == 2 else 1
        x = np.sqrt(p) * v + np.sqrt(1 - p) * u
        W += np.outer(x, x)
        eigenvalues.append(np.linalg.eigvalsh(W))
        omegas.append((x @ v) ** 2)
    return np.array(eigenvalues), np.cumsum(omegas) / d  # as γ − M = 0


printed = theory.lemma2(keen_pulls, GAMMA, weight=M, as_printed=True)
eb.course.report("the printed Lemma 2, on our runs", printed.holds)

least_slack = {d: -search(lemma2_score, shape=(2 * d, d))[0] for d in (2, 3, 4)}
for d, slack in least_slack.items():
    eb.course.report(f"the same under search at d = {d}, with least slack {slack:.2f}", slack >= 0)

buckets, promised = three_rounds(d=24, tall=2)
print(f"λ_min ends at {buckets[-1, 0]:.4f}, and the printed lemma promises {promised[-1]:.4f}.")
eb.course.report("these pulls break the printed Lemma 2", buckets[-1, 0] < promised[-1])


# %% tags=["hide-input"]
# The widget for the counterexample.
def draw_buckets(ax: Axes, levels: Array, lower: float, tall: int) -> None:
    edges = np.arange(len(levels) + 1) + 0.5
    ax.stairs(levels, edges, fill=True, color="C5")
    ax.stairs(levels[-tall:], edges[-tall - 1 :], fill=True, color="C0", label="tall eigenvalues")
    ax.vlines(edges[1:-1], 0, levels[1:], color="white", linewidth=0.7)
    ax.axhline(lower, color="C1", label="printed lower bound")
    ax.set(xlabel="eigenvalues, smallest first", xlim=edges[[0, -1]], xticks=[1, len(levels)])


def draw_lowest(ax: Axes, level: float, lower: float) -> None:
    excess, room = lower - level, 2 * abs(lower - level)
    ax.bar(0, level, color="C5")
    ax.axhline(lower, color="C1")
    if excess > 0:
        ax.bar(0, excess, bottom=level, fill=False, hatch="//", edgecolor="C1")
    verdict = f"short by {excess:.4f}" if excess > 0 else f"{-excess:.4f} to spare"
    ax.text(0, max(level, lower) + room / 10, verdict, ha="center", fontweight="bold")
    ax.set_yticks([level, lower], [f"$λ_{{min}}$ {level:.4f}", f"promised {lower:.4f}"])
    ax.set(xlim=(-0.8, 0.8), xticks=[], ylim=(level - room, level + room))
    ax.set_title("the smallest, magnified", y=1)


def draw_counterexample(fig: Figure, d: int, tall: int, after: int) -> None:
    levels, lower = three_rounds(d, tall)
    pull = {1: tall - 1, 2: d - 1, 3: -1}[after]  # the last pull of that round
    left, right = fixed_axes(fig, 2, left=0.08, right=0.98, bottom=0.16, top=0.9, wspace=0.55)
    draw_buckets(left, levels[pull], lower[pull], tall)
    left.set(ylabel="eigenvalue", ylim=(0, 1.3 * levels.max()))
    left.set_title(f"after round {after}: d = {d}, {tall} tall", y=1)
    left.legend(loc="upper left")
    draw_lowest(right, levels[pull, 0], lower[pull])


lemma2_explorer = eb.widgets.Explorer(
    draw_counterexample,
    {
        "d": widgets.IntSlider(24, min=6, max=40, description="dimension d"),
        "tall": widgets.IntSlider(2, min=1, max=5, description="tall eigenvalues"),
        "after": widgets.IntSlider(3, min=1, max=3, description="after round"),
    },
    figsize=(7.5, 3.2),
)
lemma2_explorer

# %% [markdown] tags=["caption"]
# **Figure 6.5.** A widget that shows the eigenvalues after a round of the counterexample (left), with the smallest magnified
# (right). After round 3 in 24 dimensions, the printed lemma's lower bound (the horizontal line) has passed the one eigenvalue
# that was left behind.

# %% [markdown]
# **Things to try**
#
# 1. In how few dimensions can you make the smallest eigenvalue fall short?
# 2. At $d = 40$, which number of tall eigenvalues gives the largest violation? Why not more, or fewer?
#
# <details><summary>Answers</summary>
#
# 1. With two tall eigenvalues, the lemma first fails at $d = 22$. Another construction might do better.
# 2. Four is best. More tall eigenvalues keep $h$ small for longer, so more leaks. But a tall eigenvalue adds only 1 to
#    the sum of the $\omega_t$, in round 1, where a low one adds 1.5 in rounds 2 and 3, besides its leak. So one more
#    tall eigenvalue helps only if it raises the total leak by over 0.5. The fourth raises it by 0.55, and the fifth by 0.44.
#
# </details>
#
# ## Lemma 3: a sum that grows like a logarithm
#
# **What it is for.** [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) (the IDS regret bound) contains the sum of the gains over the whole run, so we
# need an upper bound on that sum. The paper uses Lemma 3 for the bound gains. Chapter 7 will take a shorter route,
# through inequality (6.12) below, and does not depend on this lemma. But the lemma shows clearly why such sums are small.
#
# Since $\log(1 + y) \le y$, a bound gain is at most $\omega_t/(2\lambda_t)$. For the denominator, we apply Lemma 2
# to the first $t - 1$ pulls, and take out the factor $\sigma/d$:
#
# $$
# \lambda_t \ge \frac{\sigma}{d}\left(c_{\text{start}} + \omega_1 + \dots + \omega_{t-1}\right),
# \qquad\text{where}\quad c_{\text{start}} = \frac{d}{\sigma}(\gamma - M\log d).
# $$
#
# Once this lower bound is positive, we can put it in place of $\lambda_t$:
#
# $$
# I_t^B(A_t) \le \frac{\omega_t}{2\lambda_t}
# \le \frac{d}{2\sigma} \cdot \frac{\omega_t}{c_{\text{start}} + \omega_1 + \dots + \omega_{t-1}}.
# $$
#
# The last fraction is one new number, divided by the total so far. How large can a sum of such fractions be?
#
# **An example.** Let the total start at 1, and let every new number be 1. The first four fractions add up to
#
# $$
# \frac11 + \frac12 + \frac13 + \frac14 \approx 2.08.
# $$
#
# This is the harmonic series, which grows only like a logarithm. A large number makes its own fraction large, but it
# also enlarges every later denominator. Lemma 3 says that no choice of bounded numbers gives a much larger sum.
#
# > **Lemma 3.** Let $c \gt 0$, and let each of the numbers $y_1, \dots, y_{T+1}$ lie between 0 and $M$. Then
# >
# > $$\sum_{t=1}^T \frac{y_{t+1}}{c + y_1 + \dots + y_t} \le \log T + \frac{M}{c} + 1 . \tag{6.6}$$
#
# The first number, $y_1$, is never a numerator, and only adds to the starting total. So our example has $y_1 = 0$,
# followed by four ones, with $c = M = 1$ and $T = 4$. The lemma's upper bound is $\log 4 + 2 = 3.39$, against the true 2.08.
#
# **Proof.** The plan is to show that the worst sequence contains only the values 0 and $M$. For such a sequence we
# can compare the sum with the harmonic series.
#
# **Step 1: move each number to an end of its range.** Fix all the numbers but one, say $y_j$. It appears in the
# numerator of at most one fraction, which is linear in $y_j$. It appears in the denominators of the later fractions,
# each of which is convex in $y_j$. So the whole sum is a convex function of $y_j$.
#
# A convex function on an interval is largest at one of the ends. We can therefore move $y_j$ to 0 or to $M$ without
# lowering the sum. Do this for each number in turn.
#
# **Step 2: add up.** Every numerator is then 0 or $M$, and at most $T$ fractions are not zero. The $k$-th of those
# has at least $k - 1$ earlier copies of $M$ in its denominator. So
#
# $$
# \begin{aligned}
# \text{the sum} &\le \sum_{k=1}^T \frac{M}{c + (k-1) M} \\
# &\le \frac Mc + 1 + \frac12 + \dots + \frac1{T-1} &&\text{drop } c \text{ after the first term}\\
# &\le \frac Mc + 1 + \log T &&\frac1k \le \int_{k-1}^k \frac{dy}{y} \text{ for } k \ge 2.
# \end{aligned}
# $$
#
# This is inequality (6.6). ∎
#
# The first line is an equality for the sequence $0, M, M, \dots$, so that sequence should be the worst. We can ask
# the search to confirm it, with six numbers and $c = M = 1$.


# %%
def lemma3_score(points: Array) -> Array:
    """Minus the slack of Lemma 3, at the end of each sequence. The library calls M `cap`."""
    return -theory.lemma3(points, c=1, cap=1).slack[:, -1]


excess, worst = search(lemma3_score, shape=(6,))
eb.course.report(f"Lemma 3, on the worst sequence found, {worst.round(2).tolist()}", excess <= 0)

# %% [markdown]
# The search finds the same sequence as the proof. Figure 6.6 follows that sequence, and a random one, for much longer.

# %% tags=["hide-input"]
# Draw Lemma 3's sum for two sequences of zeros and ones.
coin = np.random.default_rng(SEED).random(1001)
sequences = {"0, 1, 1, 1, …": np.arange(1001) > 0, "20% ones, at random": coin < 0.2}
sums = {label: theory.lemma3(y, c=1, cap=1) for label, y in sequences.items()}
_, ax = plt.subplots(figsize=(7.5, 3))
ax.semilogx(np.arange(1, 1001), sums["0, 1, 1, 1, …"].large, "k--", label="Lemma 3's upper bound")
for label, check in sums.items():
    ax.semilogx(np.arange(1, 1001), check.small, label=label)
ax.set(xlabel="number of fractions $T$", ylabel="sum of the fractions")
ax.xaxis.set_major_formatter("{x:g}")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 6.6.** Lemma 3's upper bound (dashed) with c = M = 1, above the sums for the worst sequence (blue) and for
# a random sequence of zeros and ones (orange). The horizontal scale is logarithmic, so a straight line means growth
# like log T. The three curves end up parallel, so the lemma gives away only a constant.

# %% [markdown]
# **Back to the bound gains.** We would like to use Lemma 3 with the $\omega_t$ as its numbers, and with $c_{\text{start}}$ as its $c$.
# But $c_{\text{start}}$ is usually negative, because $M\log d$ is usually larger than $\gamma$. So we split the run at the
# first step where Lemma 2's lower bound on $\lambda_t$ exceeds $\gamma$.
#
# - From that step on, Lemma 3 applies. We take $c$ to be the whole denominator at that step, which exceeds $d\gamma/\sigma$.
#   The numbers are $y_1 = 0$, followed by the remaining $\omega_t$.
# - Before that step, the $\omega_t$ add up to at most $(d/\sigma) M\log d$, plus $M$ for the last pull. Each bound gain is at
#   most $\omega_t/(2\gamma)$, so these steps add only a constant to the sum.
#
# So the sum of the bound gains grows only like a logarithm.
#
# ## The supporting inequalities
#
# Chapter 7 needs a few more facts, all with short proofs. They hold at every step, whatever arms were played before.
#
# We shall try each one on the state that opened chapter 5. There the running example has had one pull each of arms 0
# and 2, so $t = 3$ and $W_t = \mathrm{diag}(4.2,\ 25.2)$. Recall that $\gamma = 0.2$, $L = U = 1$ and $M = 25$.
#
# ### Widths
#
# An arm's width is $w_t(a) = \lVert\phi(a)\rVert_{W_t^{-1}}$. Chapter 7 needs an upper bound on it to control the
# information ratio, and a lower bound to show that no gap estimate is tiny.
#
# Both come from the eigenvalues of $W_t$. The smallest is $\lambda_t$. The largest starts at $\gamma$, and each of
# the $t - 1$ pulls so far has added at most $M$ to it. The eigenvalues of $W_t^{-1}$ are the reciprocals, so
#
# $$
# \frac{\lVert\phi(a)\rVert^2}{\gamma + (t-1)M} \le \phi(a)^\top W_t^{-1} \phi(a) \le \frac{\lVert\phi(a)\rVert^2}{\lambda_t}.
# $$
#
# The middle term is the squared width, and $\lVert\phi(a)\rVert$ lies between $L$ and $U$. Therefore
#
# $$
# \frac{L^2}{\gamma + (t-1) M} \le w_t(a)^2 \le \frac{U^2}{\lambda_t} .
# \tag{6.7}
# $$
#
# In the example, every squared width must lie between $1/50.2 = 0.020$ and $1/4.2 = 0.238$. Arm 2 has 0.040, and
# arm 0 has exactly 0.238, because it points along the weakest direction.
#
# ### Gap estimates
#
# Lemma 1 is useful only if the arm played is not too cheap, so chapter 7 needs a lower bound on every gap estimate.
# A gap estimate is the highest upper confidence bound of any arm, minus the arm's own lower confidence bound. The
# highest upper confidence bound is at least the arm's own. So the gap estimate is at least the length of the arm's interval:
#
# $$
# \hat\Delta_t(a) \ge 2\sqrt{\beta_t}\, w_t(a) .
# \tag{6.8}
# $$
#
# Here $\sqrt{\beta_t}$ is the radius in use, and the UCB arm has equality. If the radius were 5 in the example, arm
# 0's gap estimate would be at least $2 \times 5 \times \sqrt{0.238} = 4.9$, even if it were the best arm.
#
# ### Some arm always has a bound gain
#
# Lemma 1 promises a share of the *largest* bound gain on offer, so chapter 7 also needs that gain not to be tiny. We
# cannot know in advance which direction will be weakest, so we prepare for the worst one.
#
# For each direction $v$, find the arm that adds the most precision along $v$. Let $\kappa$ be what that arm adds, for
# the direction in which this is least. Whatever $v_t$ is, some arm then has $\omega_t(a) \ge \kappa$:
#
# $$
# \begin{aligned}
# \kappa &= \min_{\lVert v\rVert = 1} \max_a \frac{\langle\phi(a), v\rangle^2}{\rho(a)^2},\\
# \text{so}\quad \max_a I_t^B(a) &\ge \tfrac12\log\left(1 + \frac{\kappa}{\lambda_t}\right).
# \end{aligned}
# \tag{6.9}
# $$
#
# There is a way to see $\kappa$. Mark each arm's weighted features $x_a = \phi(a)/\rho(a)$, and also $-x_a$. Their
# *convex hull* is the smallest convex set that contains them all. Its shadow on the line through $v$ reaches
# $\max_a \lvert\langle x_a, v\rangle\rvert$ on each side of the origin, so the shortest shadow reaches $\sqrt\kappa$.
#
# Now grow a ball about the origin until it touches a face of the hull, as in Figure 6.7. The hull contains the ball, so
# every shadow reaches at least the ball's radius. The shadow on the line at right angles to that face reaches no further,
# because the whole hull lies on one side of the face. So the ball's radius is $\sqrt\kappa$.

# %% tags=["hide-input"]
# Draw κ for the running example.
tips, kappa = np.vstack([weighted_features, -weighted_features]), theory.Setting.of(small).kappa
hull = spatial.ConvexHull(tips)
_, ax = plt.subplots(figsize=(6.5, 4.2))
ax.fill(*tips[hull.vertices].T, color="0.88", label="convex hull")
ax.plot(*weighted_features.T, "o", color="C0", label="$x_a$")
ax.plot(*-weighted_features.T, "o", color="C0", markerfacecolor="white", label="$-x_a$")
for arm, tip in enumerate(weighted_features):
    offset = [(12, -3), (-9, -11), (12, -3), (-12, 2)][arm]
    ax.annotate(f"$x_{arm}$", tip, offset, textcoords="offset points", ha="center")
circle = np.sqrt(kappa) * np.eye(2)
eb.plots.ellipse(ax, [0, 0], circle, color="C1", label=r"circle of radius $\sqrt{\kappa}$")
ax.set(title=f"running example: κ = {kappa:.2f}", aspect="equal", xlim=(-4, 4))
ax.set(xlabel="coordinate 1", ylabel="coordinate 2")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 6.7.** The weighted features of the running example's four arms (filled dots), their negatives (open dots),
# and the convex hull of all eight (grey). The largest circle inside the hull has radius √κ, with κ = 3.45. It touches
# the hull in the directions that are hardest to measure with a single pull.

# %% [markdown]
# The circle touches the edge from $(2, 0)$ to $(0, 5)$, whose distance from the origin is $10/\sqrt{29}$. So
# $\kappa = 100/29 \approx 3.45$.
#
# In the example, inequality (6.9) promises some arm a bound gain of at least $\frac12\log(1 + 3.45/4.2) = 0.300$.
# Chapter 5 found that arm 0 has 0.335. (There 3.45 was also the best growth per pull, $\lambda^\ast$. The two numbers
# agree in this example, but need not in others.)
#
# The number $\kappa$ is positive exactly when the features span all $d$ dimensions. Otherwise some direction is at
# right angles to every arm, and the hull is flat. This is why the library works within the span of the features.
#
# ### The total information
#
# Last comes the upper bound on the sum of the gains, which [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) needs. The plan is to compare each gain with the
# growth of $\log\det W_t$, and then to bound the growth of the determinant over the whole run.
#
# **Step 1: one pull.** Each of our two gains measures what a pull teaches about *one* direction. We show that neither
# can exceed $\frac12\log(1 + \lVert x_a\rVert^2_{W_t^{-1}})$, which counts every direction. For the bound gain, expand $x_a$ in the
# eigenvectors $u_i$ of $W_t$, whose eigenvalues are $\mu_i$:
#
# $$
# \lVert x_a\rVert^2_{W_t^{-1}} = \sum_{i=1}^d \frac{\langle x_a, u_i\rangle^2}{\mu_i}
# \ge \frac{\langle x_a, v_t\rangle^2}{\lambda_t} = \frac{\omega_t(a)}{\lambda_t}.
# $$
#
# So $I_t^B(a) \le \frac12\log(1 + \lVert x_a\rVert^2_{W_t^{-1}})$. The action gain has the same upper bound, by
# inequality [(2.4)](02_ids_review.ipynb#A-useful-pull-is-strong-and-relevant) of [chapter 2](02_ids_review.ipynb), since $w_t(a)^2/\rho(a)^2 = \lVert x_a\rVert^2_{W_t^{-1}}$.
# And in proving the [elliptical potential lemma](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much),
# [chapter 1](01_linear_bandits.ipynb) showed that a pull multiplies $\det W_t$ by $1 + \lVert x_a\rVert^2_{W_t^{-1}}$. Together,
#
# $$
# \begin{aligned}
# \max\left\lbrace I_t^{\text{EB-UCB}}(a),\ I_t^B(a)\right\rbrace
# &\le \tfrac12 \log\left(1 + \lVert x_a\rVert^2_{W_t^{-1}}\right)\\
# &= \tfrac12 \log\frac{\det(W_t + x_a x_a^\top)}{\det W_t} .
# \end{aligned}
# \tag{6.10}
# $$
#
# In the example, $x_3 = (-1.2,\ 1.6)$ has $\lVert x_3\rVert^2_{W_t^{-1}} = 1.44/4.2 + 2.56/25.2 = 0.343 + 0.102$.
# Its bound gain of 0.147 uses only the first term. Both terms together give the upper bound, 0.184.
#
# **Step 2: the determinant.** The [elliptical potential lemma](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much) also gave an upper bound on the log-determinant
# $\Gamma_T$, in inequality [(1.12)](01_linear_bandits.ipynb#Part-3:-wide-pulls-make-the-determinant-grow,-and-it-cannot-grow-much). We write it with $M$ in place of $U^2/\rho_{\min}^2$, and call it $\bar\Gamma_T$,
# because chapter 7 uses it often:
#
# $$
# \Gamma_T = \log\frac{\det W_{T+1}}{\det W_1} \le \bar\Gamma_T := d \log\left(1 + \frac{TM}{d\gamma}\right).
# \tag{6.11}
# $$
#
# After the example's two pulls, $\Gamma_2 = \log(4.2 \times 25.2 / 0.2^2) = 7.88$, and $\bar\Gamma_2 = 2\log 126 = 9.67$.
#
# **Step 3: add up.** Let $I_t$ be either gain, or any mixture of the two. A weighted average of two numbers is at
# most the larger one, so inequality (6.10) applies to $I_t$ as well. Then
#
# $$
# \begin{aligned}
# \sum_{t=1}^T I_t(A_t) &\le \tfrac12 \sum_{t=1}^T \log\frac{\det W_{t+1}}{\det W_t} &&\text{step 1}\\
# &= \tfrac12 \Gamma_T &&\text{inner terms cancel}\\
# &\le \tfrac12 \bar\Gamma_T &&\text{step 2.}
# \end{aligned}
# \tag{6.12}
# $$
#
# In the running example, the total gain is below 10.4 after 500 pulls, and below 12.7 after 5,000. Whatever we play, the
# total information grows only like $d\log T$. This one inequality serves both gains and both phases of EBIDS.
#
# <details><summary>Note on the paper: its route to the total bound gain</summary>
#
# The paper bounds $\sum_t I_t^B$ through its Lemmas 2 and 3. That route inherits the fault in the printed Lemma 2.
# It also applies Lemma 3 with an offset $c$ which, as the paper defines it, is not positive. Inequality (6.12) avoids
# both difficulties, and gives the same order, $d\log T$.
#
# </details>
#
# ### How tight are they?
#
# We measure each supporting inequality at every step of the ten-arm runs.

# %% tags=["hide-input"]
# Measure each inequality at every step of the ten-arm runs.
steps = [theory.proof_steps(s, policy, h) for s, h in zip(settings, histories, strict=True)]
supporting = {
    "width_floor": "the lower bound (6.7) on the widths",
    "width_cap": "the upper bound (6.7) on the widths",
    "gap_floor": "the lower bound (6.8) on the gap estimates",
    "best_bound_gain": "the lower bound (6.9) on the largest bound gain",
    "action_gain": "the upper bound (6.10) on the action gain",
    "bound_gain": "the upper bound (6.10) on the bound gain",
    "log_det": "the upper bound (6.11) on the log-determinant",
}
for name, claim in supporting.items():
    checks = [run[name] for run in steps]
    eb.course.report(f"{claim}, with tightness {tightness(*checks):.2f}", all(checks))

# %% [markdown]
# Five of the seven reach a tightness of 1 at some step, so no constant factor can improve them. They may still be loose
# at other steps. For example, the lower bound (6.7) is exact only before the first pull. By the end of these runs, it is
# less than a seventh of every squared width.
#
# Finally, we check the main consequence of these inequalities, the upper bound (6.12), after every number of pulls.

# %%
all_gains = result.trace["EBIDS"]["gains"]  # for each run, step and arm
gains = np.take_along_axis(all_gains, arms[..., None], axis=-1)[..., 0]  # of the arms played

T = np.arange(1, HORIZON + 1)
gamma_bars = np.array([s.d * np.log1p(T * s.weight / (s.d * GAMMA)) for s in settings])
total = theory.Inequality(small=gains.cumsum(axis=-1), large=gamma_bars / 2)
claim = f"the upper bound on the total information, with tightness {tightness(total):.2f}"
eb.course.report(claim, total.holds)

# %% [markdown]
# At its closest, a run of EBIDS collects about three quarters of the information that the inequality allows.
#
# Chapter 7 uses one more ingredient, which is already proved: [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence ellipsoid), from chapter 1.
#
# <details><summary>Note on the paper: the noise condition in Theorem 2</summary>
#
# [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) needs the noise to be subgaussian *given the whole past*, which is how condition [(1.2)](01_linear_bandits.ipynb#The-noise) states it. The
# paper asks for subgaussian noise given only the current arm, and for a mean of zero given the past. Here is an
# example to show that this is not quite enough.
#
# Draw one standard normal number $Z$. At each step toss a fair coin, and let the noise be $+Z$ for heads and $-Z$ for
# tails. Each noise term is standard normal, and has mean zero given the past. But if $Z$ happens to be large, then
# the noise is large at every step.
#
# Take one arm with $\phi = \rho = 1$, and let $\theta^\ast = 0$ and $B = 0.1$. After $n$ pulls the design matrix is
# the number $\gamma + n$, and the estimate is the total noise divided by $\gamma + n$. So the ellipsoid fails to
# contain $\theta^\ast$ when
#
# $$
# \lvert\text{total noise}\rvert \gt \sqrt{\gamma + n} \cdot \sqrt{\beta_{n+1}}.
# $$
#
# [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) allows this a probability of $\delta = 0.001$, and we can compute the probability exactly for $n = 10$.
# With independent noise the total is normal with variance 10, and the probability is 0.00002. With the shared $Z$
# the total is $Z$ times the number of heads minus tails. Averaging over the coins then gives 0.0043, which is too large.
#
# This is a matter of wording, and the stronger condition was surely the one intended. Independent noise meets it, so
# no experiment in the paper or in this course is affected.
#
# </details>
#
# ## Takeaways
#
# - **Proved (Lemma 1):** the arm that EBIDS plays in phase one collects a share of the largest bound gain, minus a
#   deduction. The lower bound can be negative unless $\alpha$ is close to 1.
# - **Proved (Lemma 2, repaired):** the smallest eigenvalue grows at least in proportion to $\sum_t \omega_t$, apart
#   from a fixed amount. The paper's version has a steeper slope, but is false in high dimension.
# - **Proved (Lemma 3):** if we divide each bounded number by the total before it, the fractions add up to at most
#   $\log T$ plus a constant.
# - **Proved:** the gains of $T$ steps add up to at most $\bar\Gamma_T/2$, which is of order $d \log T$.
# - A numerical test can refute a statement, but cannot prove it. The printed Lemma 2 passed on our runs and under
#   our search, and it is still false.
#
# ## Exercises

# %% [markdown]
# ### Exercise 6.0 (derivation): Lemma 2 with numbers
#
# The running example has $d = 2$, $\gamma = 0.2$ and $M = 25$. Suppose that every pull has $\omega_t = 4$.
#
# 1. What does the repaired Lemma 2, inequality (6.3), promise for the smallest eigenvalue after 100 pulls?
# 2. We always know that the smallest eigenvalue is at least $\gamma$. After how many pulls does the lemma first tell
#    us more than that?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 6.1 (derivation): a counterexample by hand
#
# Play the three rounds of the folded counterexample in $d$ dimensions, with only *one* tall eigenvalue. Take $\gamma = M = 1$, and
# ignore the tiny pulls. So round 1 pulls $v_t$ once, and round 3 pulls $v_t$ a further $d - 2$ times.
#
# Between them, round 2 has $d - 1$ pulls of $\sqrt p\ v_t + \sqrt{1-p}\ u$, with $p = \frac12 + \frac1{4h}$. Here $u$
# is the unit eigenvector of the tall eigenvalue, which stands $h$ above $\lambda_t$.
#
# 1. Show that each pull of round 2 raises one low eigenvalue and the tall eigenvalue by $\frac12$ each.
# 2. Find the final slack of the printed lemma, inequality (6.5), as a formula in $d$.
# 3. For which $d$ is that slack negative? You will need a calculator, or one line of code.
#
# <details><summary>Hint</summary>
#
# The pull changes nothing at right angles to $v_t$ and $u$. So work with a $2 \times 2$ matrix in that basis, and
# subtract $\lambda_t$ from its diagonal. Two eigenvalues are fixed by their sum, which is the trace, and their
# product, which is the determinant. For part 2, list the values that $h$ takes during round 2.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 6.2 (code): win back the slope
#
# The factor $\sigma$ in inequality (6.3) came from our choice of potential. Repeat the proof with
# $S_t = \operatorname{tr} e^{-r W_t/M}$, where $r$ is any positive number, and return the lower bound that results.
# At $r = 1$ it should agree with the repaired Lemma 2.
#
# Then take 4,000 unit pulls that go round the four axes of $\mathbb{R}^4$ in turn, with $\gamma = M = 1$ and every
# $\omega_t = 1$. Maximise your lower bound over $r$. What share of the true smallest eigenvalue does it reach?
#
# <details><summary>Hint</summary>
#
# There are two main changes. In step 2, find the straight line through the values of $1 - e^{-rs}$ at $s = 0$ and
# $s = 1$. In step 4, after taking logarithms, you must multiply by something other than $-M$.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_floor(total: float, d: int, gamma: float, M: float, r: float) -> float:
    """The lower bound on λ_min, after pulls whose ω add up to `total`."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 6.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_6_2(lower_bound: Callable) -> None:
    slips = {
        "that is the printed lemma, so start from the repaired one": 0.5,
        "the fixed amount is M·log d, and yours has no log d": -0.971518,
        "the fixed amount is M·log d, and yours has no M": 1.929870,
        "the slope needs the factor σ": 0.105551,
        "σ is 1 − 1/e, and not 1/e": -2.422931,
        "divide the sum by d": 3.690998,
        "M cancels from the slope when you multiply through in step 4": -3.262329,
        "add the starting value γ": -1.865967,
    }
    at_one = lower_bound(12.0, 3, 0.5, 4.0, 1.0)
    library = theory.lemma2(2 * np.eye(3), 0.5).small[-1]
    eb.course.expect("the lower bound at r = 1", at_one, library, rtol=1e-5, slips=slips)
    slips = {
        "your answer does not depend on r": 60.939467,
        "step 4 multiplies by −M/r, so divide M·log d by r": 92.88999,
        "step 4 multiplies by −M/r, so divide the slope by r": -17.70963,
        "step 4 multiplies by −M/r, and you have multiplied by −M": 7.243669,
        "S₁ has r in its exponent too, so γ is not divided by r": 72.43669,
        "the straight line of step 2 changes with r, so σ must change too": 604.89467,
        "the slope depends on r too: redo step 2 for 1 − exp(−rs)": 35.98617,
    }
    at_tenth = lower_bound(400.0, 4, 0.5, 2.0, 0.1)
    eb.course.expect("the lower bound at r = 0.1", at_tenth, 67.93669, rtol=1e-5, slips=slips)


check_6_2(my_floor)

# %% [markdown]
# ### Exercise 6.3 (experiment): catch a false lemma
#
# Could Lemma 1 manage with half its deduction? Suppose that the last term of inequality (6.2) were
# $\frac{1-\alpha}{2\alpha} I^{\text{EB-UCB}}(a)$. For a given $\alpha$, return two arms that break this claim. Then
# explain what your two arms have that makes the claim fail.
#
# You can find them with the page's `search`, or by hand. The function `eb.ids.best_arm(gaps, gains)` gives the arm of
# lowest ratio, for one candidate or for many at once.
#
# <details><summary>Hint</summary>
#
# The proof of Lemma 1 has two inequalities, and the whole deduction is needed when both are nearly equalities. To
# search, score each candidate by the false lower bound minus the bound gain of the arm played. You can get both from
# `theory.lemma1`, if you halve the action gains and pass the arm that IDS really plays as `played`.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_violation(alpha: float) -> Array:
    """Shape (3, 2): the two arms' gap estimates, their bound gains, and their action gains."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 6.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_6_3(violation: Callable) -> None:
    require = eb.course.require
    for alpha in (0.5, 0.8):
        found = violation(alpha)
        require(np.shape(found) != (2, 3), "give each arm a column, and not a row")
        require(np.shape(found) == (3, 2), "return three rows of two numbers")
        gaps, bound, action = np.asarray(found, float)
        require(gaps > 0, "the gap estimates, in the first row, must be positive")
        require((bound >= 0) & (action >= 0), "a gain cannot be negative")
        arm = eb.ids.best_arm(gaps, eb.formulas.bam_information(bound, action, alpha))
        other, seen = 1 - arm, f"at α = {alpha}, IDS plays arm {arm}"
        hint = f"{seen}, which has the largest bound gain, so the claim is bound to hold"
        require(bound[arm] < bound[other], hint)
        if theory.lemma1(gaps, bound, action / 2, alpha, played=arm).holds:
            require(action[arm] > 0, f"{seen}, which has no action gain, so no deduction is halved")
            dropped = (gaps[arm] / gaps[other]) ** 2 * action[other]
            hint = f"{seen}, and the claim holds because the proof drops arm {other}'s action gain"
            require(dropped < action[arm] / 2, f"{hint}: make that gain smaller")
            require(False, f"{seen}, which wins too easily: bring the two ratios closer")


check_6_3(my_violation)

# %% [markdown]
# ## Notes and further reading
#
# The three lemmas are in the supplement of [Suder and Laber's paper](https://arxiv.org/abs/2503.05098). Their Lemma 1
# is stated for any two gains, and our proof used nothing special about ours. The counterexample to Lemma 2 is ours.
#
# For the argument with determinants, read chapter 19 of
# [Lattimore and Szepesvári](https://tor-lattimore.com/downloads/book/book.pdf). Their chapter 20 proves the
# self-normalised inequality of
# [Abbasi-Yadkori, Pál and Szepesvári](https://papers.nips.cc/paper/4417-improved-algorithms-for-linear-stochastic-bandits),
# on which [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) rests.
#
# Next, [chapter 7](07_regret_bounds.ipynb) builds the guarantees for EBIDS from these parts.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 6.0</summary>
#
# 1. The fixed amount is $M\log d = 25\log 2 = 17.33$, and each pull adds $\sigma\omega_t/d = 0.632 \times 4/2 = 1.264$
#    to the lower bound. After 100 pulls the lemma promises $0.2 - 17.33 + 126.4 \approx 109$.
# 2. The lower bound passes $\gamma$ when $1.264\ T \gt 17.33$, which first happens at $T = 14$.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 6.1</summary>
#
# **Part 1.** In the plane of $v_t$ and $u$, and with $\lambda_t$ subtracted from the diagonal, the new design matrix is
#
# $$
# \begin{pmatrix} 0 & 0 \\ 0 & h \end{pmatrix} + x x^\top
# = \begin{pmatrix} p & \sqrt{p(1-p)} \\ \sqrt{p(1-p)} & h + 1 - p \end{pmatrix}.
# $$
#
# Its trace is $h + 1$, and its determinant is $ph = \frac12 (h + \frac12)$. The numbers $\frac12$ and $h + \frac12$
# have this sum and this product, so they are the eigenvalues. Before the pull they were 0 and $h$, so each has risen by $\frac12$.
#
# **Part 2.** Round 2 starts with $h = 1$, and each pull adds $\frac12$ to $h$. So its pulls have $h = k/2$ for
# $k = 2, \dots, d$, and are counted as $p = \frac12 + \frac1{2k}$. With $H_d = 1 + \frac12 + \dots + \frac1d$,
#
# $$
# \sum_t \omega_t = \underbrace{1}_{\text{round 1}} + \underbrace{\frac{d-1}2 + \frac{H_d - 1}2}_{\text{round 2}}
# + \underbrace{d - 2}_{\text{round 3}} = \frac{3d + H_d - 4}{2}.
# $$
#
# The smallest eigenvalue ends at $\frac32$, and $\gamma - M = 0$. So the slack is
#
# $$
# \frac32 - \frac{3d + H_d - 4}{2d} = \frac{4 - H_d}{2d}.
# $$
#
# **Part 3.** We have $H_{30} = 3.995$ and $H_{31} = 4.027$, so the slack is negative from $d = 31$ on.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 6.2</summary>
#
# The chord of the concave function $1 - e^{-rs}$, between $s = 0$ and $s = 1$, is the line $(1 - e^{-r})\ s$. So steps
# 2 and 3 go through with $1 - e^{-r}$ in place of $\sigma$, and step 4 becomes
#
# $$
# e^{-r\lambda_{T+1}/M} \le d\ e^{-r\gamma/M} \exp\Big(-\frac{1 - e^{-r}}{dM}\sum_t \omega_t\Big).
# $$
#
# Taking logarithms, and multiplying by $-M/r$, gives
#
# $$
# \lambda_{T+1} \ge \gamma - \frac{M \log d}{r} + \frac{1 - e^{-r}}{r} \cdot \frac1d \sum_t \omega_t .
# $$
#
# A smaller $r$ makes the fixed amount larger, but brings the factor $(1 - e^{-r})/r$ closer to 1. The longer the run,
# the less the fixed amount matters. So in the long run we recover the printed lemma's slope, $1/d$.
#
# After the 4,000 pulls, each axis has had 1,000, and the smallest eigenvalue is 1,001. The best $r$ reaches 95% of
# that, where $r = 1$ reaches 63%.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 6.2, in code.
def solved_floor(total: float, d: int, gamma: float, M: float, r: float) -> float:
    return gamma - M * np.log(d) / r + (1 - np.exp(-r)) / r * total / d


shares = [solved_floor(4000, 4, 1, 1, r) / 1001 for r in np.geomspace(1e-3, 1, 200)]
print(f"Solution 6.2: {max(shares):.0%} of λ_min at the best r, and {shares[-1]:.0%} at r = 1.")
check_6_2(solved_floor)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 6.3</summary>
#
# We score each candidate by how far the false lower bound lies above the bound gain of the arm played. The search
# ends with one arm that has only action gain, and one that has only bound gain. Their ratios tie, or nearly so, and
# IDS plays the first.
#
# Both inequalities in the proof of Lemma 1 are then equalities: the two ratios are equal, and the arm $a'$ has no
# action gain to drop. The proof gives nothing away, so the whole deduction is needed.
#
# Here is such a pair by hand, for $\alpha = \frac12$. Give both arms a gap estimate of 1. Let arm 0 have only an
# action gain, of 1.1, and let arm 1 have only a bound gain, of 1. IDS plays arm 0, whose bound gain is 0. But the
# false lemma promises $1 - 1.1/2 = 0.45$.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 6.3, in code.
def false_excess(points: Array, alpha: float) -> Array:
    gaps, bound, action = 0.01 + points[:, 0], points[:, 1], points[:, 2]
    arm = eb.ids.best_arm(gaps, alpha * bound + (1 - alpha) * action)
    return -theory.lemma1(gaps, bound, action / 2, alpha, played=arm).slack


def solved_violation(alpha: float) -> Array:
    _, point = search(lambda points: false_excess(points, alpha), (3, 2))
    return point + np.array([[0.01], [0], [0]])  # the 0.01 that the score added to the gaps


print("Solution 6.3: gap estimates, bound gains and action gains at α = 0.5")
print(solved_violation(0.5).round(2))
check_6_3(solved_violation)
