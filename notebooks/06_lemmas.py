# %% [markdown]
# # 6. The lemmas, and how tight they are
#
# The guarantees for EBIDS rest on three lemmas and a handful of small inequalities. Why is each
# one true, and how much does it give away?
#
# We treat each statement in the same way: prove it, measure its slack on real runs, and then
# search for the input that strains it most. You will learn
#
# - why IDS with a mixed gain cannot neglect one part of the mixture (Lemma 1);
# - how pulls along the weakest direction raise $\lambda_{\min}$ (Lemma 2), why the printed constants
#   fail in high dimension, and how to repair them;
# - why a run of any length can gather only a logarithmic amount of information;
# - what a numerical check can show, and what it cannot.
#
# The lemmas are in the paper's supplement. [Chapter 7](07_regret_bounds.ipynb) puts them together,
# and finds that the paper's rates survive the repairs made here.

# %%
from collections.abc import Callable

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

import ebids_lib as eb
from ebids_lib import Array, theory

eb.plots.use_style()

# %% [markdown]
# ## Notation, and a first check
#
# Dividing an arm's features by its noise level gives what one pull adds to $W_t$. We write
#
# $$
# x_t = \frac{\phi(A_t)}{\rho(A_t)}, \qquad W_{t+1} = W_t + x_t x_t^\top, \qquad W_1 = \gamma I .
# \tag{6.1}
# $$
#
# | Symbol | Meaning |
# |---|---|
# | $d$ | the number of features |
# | $L$, $U$ | the least and the greatest length of a feature vector |
# | $M = U^2/\rho_{\min}^2$ | a cap on $\lVert x_t\rVert^2$ |
# | $\lambda_t$, $v_t$ | the smallest eigenvalue of $W_t$, and a unit eigenvector for it |
# | $\omega_t = \langle x_t, v_t\rangle^2$ | the part of pull $t$ that lies along the weakest direction |
#
# Our real runs are 20 runs of EBIDS on the paper's ten-arm scenario, each with its own arms.
# `Setting.of` collects a problem's constants, such as $L$, $U$ and $M$.

# %%
policy = eb.EBIDS(100)  # α = 0.5, T_B = 50, γ = 0.2
problem = eb.scenario("ten_arms")
result = eb.simulate(problem, {"EBIDS": policy}, horizon=200, repeats=20, record=True)
trace = result.trace["EBIDS"]
bandits = [result.bandit(run) for run in range(20)]
settings = [theory.Setting.of(bandit) for bandit in bandits]
histories = [result.states("EBIDS", run) for run in range(20)]

# %% [markdown]
# Every check in `theory` returns an `Inequality`: the claim that `small` $\le$ `large`. Its *slack*
# is the difference, and a negative slack is a violation. We also quote its *tightness*, the largest
# ratio `small / large`. A tightness of 1 means that nothing is given away.
#
# Theorem 1, from [chapter 2](02_ids_review.ipynb), makes a first example. If no gap exceeds its
# estimate, then $\sum_t \Delta(A_t) \le \sqrt{\sum_t \Psi_t(A_t) \sum_t I_t(A_t)}$. We check it on
# the runs. Then we shrink the estimates a hundredfold, to see that the check can fail.


# %%
def tightness(*checks: theory.Inequality) -> float:
    """The largest ratio of the small side to the large one."""
    return max(np.max(check.small / np.maximum(check.large, 1e-300)) for check in checks)


arms = trace["arms"]
true_gaps = np.array([bandit.gaps[played] for bandit, played in zip(bandits, arms, strict=True)])
estimates = np.take_along_axis(trace["gaps"], arms[..., None], -1)[..., 0]
gains = np.take_along_axis(trace["gains"], arms[..., None], -1)[..., 0]
for label, scale in (("as run", 1), ("estimates / 100", 0.01)):
    check = theory.theorem1(true_gaps, scale * estimates, gains)
    print(f"{label:16} holds: {check.holds!s:6} tightness {tightness(check):.2f}")

# %% [markdown]
# ## Lemma 1: a mixture cannot neglect one of its parts
#
# BAM mixes two gains. Could IDS collect only the second, and so learn nothing about the bound? The
# lemma answers this for one step, and for any two gains $I^X$ and $I^Y$.
#
# > **Lemma 1.** Let $a$ minimise $\hat\Delta^2 / (\alpha I^X + (1-\alpha) I^Y)$, for positive gap
# > estimates and gains that are not negative. Let $b$ be the arm of largest $I^X$. Then (6.2) holds.
#
# $$
# I^X(a) \ge \frac{\hat\Delta(a)^2}{\hat\Delta(b)^2} I^X(b) - \frac{1-\alpha}{\alpha} I^Y(a).
# \tag{6.2}
# $$
#
# So the chosen arm gets a share of the best $I^X$ on offer. The share is small if the arm is much
# cheaper than $b$, and there is a deduction that vanishes as $\alpha \to 1$.
#
# *Proof.* Arm $a$ has a ratio no higher than that of $b$. Rearranged, this says
#
# $$
# \alpha I^X(a) + (1-\alpha) I^Y(a)
# \ge \frac{\hat\Delta(a)^2}{\hat\Delta(b)^2} \left(\alpha I^X(b) + (1-\alpha) I^Y(b)\right).
# $$
#
# Drop the term in $I^Y(b)$, which is not negative, and divide by $\alpha$. ∎
#
# Here are three arms. Arm 0 is cheap and offers mostly $I^Y$, arm 2 is dear and offers mostly
# $I^X$, and arm 1 lies between them.
#
# | | arm 0 | arm 1 | arm 2 |
# |---|---|---|---|
# | $\hat\Delta$ | 1 | 1.2 | 1.5 |
# | $I^X$ | 0.1 | 0.5 | 1 |
# | $I^Y$ | 1 | 0.5 | 0.05 |


# %%
def fixed_axes(fig: Figure, columns: int = 1, **margins: float) -> list[Axes]:
    """A row of axes with fixed margins, which redraws faster than an automatic layout."""
    fig.set_layout_engine("none")
    return list(fig.subplots(1, columns, squeeze=False, gridspec_kw=margins)[0])


# %%
def draw_lemma1(fig: Figure, dear_gap: float, cheap_gain: float) -> None:
    gaps, x, y = [1, 1.2, dear_gap], [0.1, 0.5, 1], [cheap_gain, 0.5, 0.05]
    alphas = np.linspace(0.05, 0.99, 95)
    checks = [theory.lemma1(gaps, x, y, alpha) for alpha in alphas]
    gain, floor = np.transpose([(check.large, check.small) for check in checks])
    assert all(checks)
    (ax,) = fixed_axes(fig, left=0.16, right=0.72, bottom=0.16, top=0.96)
    ax.plot(alphas, gain, label="gain of the arm played")
    ax.plot(alphas, floor, label="floor (6.2)")
    ax.fill_between(alphas, floor, gain, color="0.6", alpha=0.2, linewidth=0, label="slack")
    ax.set(xlabel="weight α", ylabel="gain $I^X$", ylim=(-1, 1.1), xticks=[0, 0.5, 1])
    ax.set_yticks([-1, 0, *x], ["−1", "", "arm 0: 0.1", "arm 1: 0.5", "arm 2: 1"])
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


draw_lemma1(plt.figure(figsize=(7.5, 3.2)), dear_gap=1.5, cheap_gain=1)
plt.show()

# %% [markdown]
# As $\alpha$ grows, IDS moves from arm 0 to arm 1 to arm 2. The floor is negative, and so says
# nothing, until $\alpha$ is fairly large.
#
# **Things to try**
#
# - The explorer starts with a gap of 2 for arm 2. Why is that arm no longer played as
#   $\alpha \to 1$, and why does the slack no longer vanish?
# - Find the gap at which arms 1 and 2 tie near $\alpha = 1$. Predict it first, from their ratios.
# - Raise $I^Y$ of arm 0. Why does the floor fall?

# %%
lemma1_explorer = eb.widgets.Explorer(
    draw_lemma1,
    {
        "dear_gap": widgets.FloatSlider(2, min=1, max=4, step=0.05, description="gap of arm 2"),
        "cheap_gain": widgets.FloatSlider(1, min=0, max=3, description="second gain of arm 0"),
    },
    figsize=(7.5, 3.2),
)
lemma1_explorer

# %% [markdown]
# In EBIDS, $I^X$ is $I^B$ and $I^Y$ is $I^{\text{EB-UCB}}$. We take both from each step of the
# first phase of our runs.

# %%
first_phase = [state for history in histories for state in history[:50]]
gap_rows, bam_rows = np.swapaxes([policy.gaps_and_gains(state) for state in first_phase], 0, 1)
x_rows = np.array(
    [eb.formulas.bound_information(s.omega, s.smallest_eigenvalue) for s in first_phase]
)
y_rows = np.maximum(2 * bam_rows - x_rows, 0)  # BAM is their average, as α = 0.5

check = theory.lemma1(gap_rows, x_rows, y_rows, policy.alpha, played=arms[:, :50].ravel())
print(f"holds at all {len(first_phase)} steps: {check.holds}, tightness {tightness(check):.2f}")
print(f"the floor is positive at {np.sum(check.small > 1e-9)} of them")

# %% [markdown]
# Real runs try only the inputs that happen to arise. An adversary does better. This one keeps 100
# candidates in a unit cube, jiggles them, and accepts each change that raises a score.


# %%
def search(score: Callable[[Array], Array], shape: tuple[int, ...]) -> tuple[float, Array]:
    """The highest score that hill climbing finds on [0, 1]^shape, and where it finds it."""
    rng = np.random.default_rng(0)
    points = rng.random((100, *shape))
    scores = score(points)
    for size in np.geomspace(0.5, 0.01, 200):
        trials = np.clip(points + size * rng.standard_normal(points.shape), 0, 1)
        better = (new := score(trials)) > scores
        points[better], scores[better] = trials[better], new[better]
    return scores.max(), points[scores.argmax()]


# %%
def lemma1_score(points: Array) -> Array:
    """Tightness on four arms, counted only where IDS passes over the arm of largest I^X."""
    gaps, x, y = 0.01 + points[:, 0], 0.01 + points[:, 1], points[:, 2]
    check = theory.lemma1(gaps, x, y, alpha=0.5)
    return np.where(check.large < x.max(-1), check.small / check.large, -1)


best, _ = search(lemma1_score, (3, 4))
assert 0.99 < best <= 1 + 1e-9
print(f"tightness under search: {best:.2f}")

# %% [markdown]
# The search reaches 1 and does not pass it. Lemma 1 cannot be improved in general.
#
# ## Lemma 2: raising the smallest eigenvalue
#
# The margin $\sqrt{\beta_t/\lambda_t}$ in $\hat B_t$ shrinks only when $\lambda_t$ grows. But $I^B$
# rewards $\omega_t$, and a large $\omega_t$ may leave $\lambda_t$ where it was, because another
# direction is just as weak.
#
# Think of the eigenvalues as $d$ buckets. If each pull pours $\omega_t$ into the emptiest one, no
# bucket can run more than one pour ahead of it, and so the lowest level keeps up with the average.
#
# > **Lemma 2, as printed.** For any sequence of arms, (6.3) holds.
#
# $$
# \lambda_{T+1} \ge \gamma - M + \frac1d \sum_{t=1}^T \omega_t .
# \tag{6.3}
# $$
#
# ### Where the buckets leak
#
# The picture is exact when every pull is an eigenvector. Otherwise $x x^\top$ has cross terms that
# turn the eigenvectors, and the paper's proof leaves these out. Take $W = \mathrm{diag}(1, 2)$ and
# $x = (1, 1)$. Then $\omega = 1$, and the proof would put both eigenvalues at 2 or above.

# %%
low, high = np.linalg.eigvalsh(np.diag([1, 2]) + np.outer([1, 1], [1, 1]))
print(f"eigenvalues after the pull: {low:.3f} and {high:.3f}")

# %% [markdown]
# Of the pour of 1, only 0.38 has arrived. The rest has leaked into the fuller bucket. That leaves a
# gap in the proof, but perhaps not in the lemma, which has $M$ to spare.
#
# We set the adversary on it, with $\gamma = M = 1$.


# %%
def lemma2_score(points: Array) -> Array:
    """The worst violation of (6.3) along each sequence of pulls."""
    pulls = 2 * points - 1
    pulls /= np.maximum(1, np.linalg.norm(pulls, axis=-1, keepdims=True))
    return -theory.lemma2(pulls, gamma=1, weight=1, as_printed=True).slack.min(-1)


for d in (2, 3, 4):
    best, _ = search(lemma2_score, (2 * d, d))
    assert best < 0
    print(f"d = {d}: least slack found in {2 * d} pulls {-best:.2f}")

# %% [markdown]
# No violation turns up. The search only matches the slack of $1/d$ that is left by pulling all the
# axes but one. Yet $1/d$ is little room when $d$ is large, so let us exploit the leak on purpose.
#
# ### A counterexample
#
# Take $d = 24$ and $\gamma = M = 1$. The lemma allows any arms in any order, so we may pull any
# vector of length up to 1: it is an arm with $\rho = 1$. After 23 tiny pulls that set the eigenvalues
# slightly apart, so that $v_t$ is unique, play three rounds.
#
# 1. Pull $v_t$, and then the new $v_t$. Two eigenvalues now stand 1 above the rest. Call them *tall*.
# 2. Lift each of the other 22 by exactly $\frac12$, wastefully. Let $w$ be the eigenvector of the
#    lower tall eigenvalue, which stands $h$ above $\lambda_t$. Pull
#    $\sqrt{p}\, v_t + \sqrt{1-p}\, w$ with $p = \frac12 + \frac1{4h}$. The lemma counts
#    $\omega_t = p$, which is more than the $\frac12$ that arrives (Exercise 6.1).
# 3. Pull the current $v_t$, 21 times. This lifts all the low eigenvalues but one, and uses up the spare $M$.

# %%
pulls = theory.lemma2_counterexample(d=24, tall=2)
printed = theory.lemma2(pulls, gamma=1, as_printed=True)
assert not printed.holds
print(f"after {len(pulls)} pulls λ_min is {printed.large[-1]:.4f}")
print(f"and (6.3) claims at least {printed.small[-1]:.4f}")

# %% [markdown]
# The violation is small, but it is not rounding: the library's tests repeat the construction with
# 40 digits. So Lemma 2 does not hold as printed, though thousands of trials in low dimension gave no
# sign of it. These pulls are contrived, and we have not seen EBIDS itself break (6.3). But the later
# proofs need a statement that is true.
#
# ### A repair
#
# The idea behind the lemma is sound, and it can be proved at the price of two constants. The
# statement and proof below are ours, not the paper's.
#
# > **Lemma 2, repaired.** Let $\sigma = 1 - 1/e \approx 0.63$. For any sequence of arms, and any
# > choice of $v_t$ where it is not unique, (6.4) holds.
#
# $$
# \lambda_{T+1} \ge \gamma - M \log d + \frac{\sigma}{d} \sum_{t=1}^T \omega_t .
# \tag{6.4}
# $$
#
# *Proof.* We follow a smooth stand-in for the minimum, which notices when *any* low eigenvalue
# rises. For a symmetric matrix $P$, the matrix $e^P$ has the same eigenvectors, and the exponentials
# of its eigenvalues. With $\mu_1, \dots, \mu_d$ the eigenvalues of $W_t$, let
#
# $$
# Z_t = \operatorname{tr} e^{-W_t/M} = \sum_{i=1}^d e^{-\mu_i/M},
# \qquad\text{so that}\qquad e^{-\lambda_t/M} \le Z_t \le d\, e^{-\lambda_t/M}.
# \tag{6.5}
# $$
#
# We borrow one classical fact, the Golden–Thompson inequality:
# $\operatorname{tr} e^{P+Q} \le \operatorname{tr}(e^P e^Q)$ for symmetric $P$ and $Q$. It takes care
# of the cross terms.
#
# On $[0, 1]$ the convex function $e^{-s}$ lies below its chord $1 - \sigma s$. The eigenvalues of
# $x_t x_t^\top / M$ are in $[0, 1]$, so $e^{-x_t x_t^\top/M} \preceq I - \sigma x_t x_t^\top / M$,
# where $P \preceq Q$ means that $Q - P$ is positive semidefinite. Multiplying by a positive definite
# matrix and taking the trace keeps this order. Therefore
#
# $$
# Z_{t+1} \le \operatorname{tr}\left(e^{-W_t/M} e^{-x_t x_t^\top/M}\right)
# \le Z_t - \frac{\sigma}{M} x_t^\top e^{-W_t/M} x_t .
# $$
#
# Expand the last term in eigenvectors and keep only that of $v_t$. By (6.5),
# $x_t^\top e^{-W_t/M} x_t \ge \omega_t e^{-\lambda_t/M} \ge \omega_t Z_t / d$. So
#
# $$
# Z_{t+1} \le Z_t \left(1 - \frac{\sigma \omega_t}{d M}\right) \le Z_t\, e^{-\sigma\omega_t/(dM)} .
# $$
#
# Multiply these together from $Z_1 = d\, e^{-\gamma/M}$, use $e^{-\lambda_{T+1}/M} \le Z_{T+1}$,
# and take logarithms. ∎
#
# We do not know whether the factor $\log d$ is needed. Exercise 6.2 trades one constant against the
# other. Here is (6.4) on the first of our runs, checked against the library.

# %%
run_pulls = [(b.features / b.noise_sd[:, None])[a] for b, a in zip(bandits, arms, strict=True)]
omega = np.array([state.omega[arm] for state, arm in zip(histories[0], arms[0], strict=False)])
d, M = settings[0].d, settings[0].weight
floor = policy.gamma - M * np.log(d) + (1 - 1 / np.e) / d * omega.cumsum()

repaired = theory.lemma2(run_pulls[0], policy.gamma, weight=M)
assert np.allclose(repaired.small, floor)
print(f"M = {M:.1f}; after 200 pulls λ_min = {repaired.large[-1]:.1f}, floor = {floor[-1]:.1f}")

# %%
for label, as_printed in (("printed (6.3)", True), ("repaired (6.4)", False)):
    checks = [
        theory.lemma2(x, policy.gamma, weight=setting.weight, as_printed=as_printed)
        for x, setting in zip(run_pulls, settings, strict=True)
    ]
    least = min(check.slack.min() for check in checks)
    idle = sum(check.small[-1] < policy.gamma for check in checks)
    print(f"{label:15} holds: {all(checks)}, least slack {least:4.1f}, ends below γ in {idle} runs")

# %% [markdown]
# On all 20 runs both versions hold with room to spare. After 200 pulls their floors are still
# below $\gamma$, where $\lambda_{\min}$ began, so their use is in the long run. Along the
# counterexample, the printed floor catches up at the very last pull:


# %%
def draw_lemma2(fig: Figure, d: int, tall: int) -> None:
    pulls = theory.lemma2_counterexample(d, tall)
    printed = theory.lemma2(pulls, 1, as_printed=True)  # its floor is Σω/d, as γ = M = 1
    repaired = theory.Inequality(1 - np.log(d) + (1 - 1 / np.e) * printed.small, printed.large)
    shown, steps = slice(d - 2, None), np.arange(d - 1, len(pulls) + 1)  # skip the tiny pulls
    left, right = fixed_axes(fig, 2, left=0.09, right=0.98, bottom=0.23, top=0.92, wspace=0.3)
    left.plot(steps, printed.large[shown], color="black", label="smallest eigenvalue")
    for check, label in ((printed, "printed (6.3)"), (repaired, "repaired (6.4)")):
        left.plot(steps, check.small[shown], label=label)
        right.plot(steps, check.slack[shown])
    right.axhspan(-1, 0, color="0.9", zorder=0)
    right.set_yscale("symlog", linthresh=0.01)
    right.minorticks_off()
    right.set_yticks([-0.01, 0, 0.01, 0.1, 1], ["−0.01", "0", "0.01", "0.1", "1"])
    left.set(xlabel="pulls", ylabel="eigenvalue and its floors", yticks=[-2, -1, 0, 1])
    right.set(xlabel="pulls", ylabel="slack (grey: violated)", ylim=(-0.03, 10))
    titles = f"d = {d}, {tall} tall", f"least slack as printed: {printed.slack.min():+.4f}"
    for ax, title in zip((left, right), titles, strict=True):
        ax.set_xticks([d - 1, 2 * d - 1, len(pulls)])  # the start, and the ends of rounds 2 and 3
        ax.set_title(title, y=1)
    fig.legend(loc="lower center", ncols=3)


# %%
draw_lemma2(plt.figure(figsize=(7.5, 3.6)), d=24, tall=2)
plt.show()

# %% [markdown]
# The right panel is linear near zero and logarithmic elsewhere. Does a smaller $d$ work too?

# %%
broken = [
    (d, tall)
    for d in range(20, 24)
    for tall in (1, 2, 3)
    if not theory.lemma2(theory.lemma2_counterexample(d, tall), 1, as_printed=True)
]
print("(d, tall) that break (6.3), for d from 20 to 23:", broken)

# %% [markdown]
# **Things to try**
#
# - Raise $d$ until the printed slack turns negative. How small a $d$ can you manage?
# - With one tall eigenvalue, $h$ grows fast and each pull leaks little. With many, too few pulls are
#   left to leak. Which number is best at $d = 40$?
# - Watch the repaired slack as $d$ grows. How much of it is the $\log d$?

# %%
lemma2_explorer = eb.widgets.Explorer(
    draw_lemma2,
    {
        "d": widgets.IntSlider(12, min=6, max=40, description="dimension d"),
        "tall": widgets.IntSlider(2, min=1, max=5, description="tall eigenvalues"),
    },
    figsize=(7.5, 3.6),
)
lemma2_explorer

# %% [markdown]
# ## Lemma 3: a sum that grows like a logarithm
#
# Each term of the next sum compares a new contribution with the total so far, as $\omega_t/\lambda_t$
# does. The paper calls the terms $x_t$ and their cap $U$; we use $z_t$ and $m$, to avoid a clash.
#
# > **Lemma 3.** If $c > 0$ and each $z_t$ is in $[0, m]$, then (6.6) holds.
#
# $$
# \sum_{t=1}^T \frac{z_{t+1}}{c + z_1 + \dots + z_t} \le \log T + \frac{m}{c} + 1 .
# \tag{6.6}
# $$
#
# *Proof.* As a function of any one $z_t$, the sum is a linear term plus convex ones. So it is
# largest at a corner, where each $z_t$ is 0 or $m$. There the $k$-th term that is not zero is at most
# $m / (c + (k-1) m)$. The first is at most $m/c$, and the rest add up to at most
# $1 + \frac12 + \dots + \frac1{T-1} \le 1 + \log T$. ∎
#
# The paper reaches the same worst case by swapping neighbours. (Its strict inequality for a swap is
# an equality when $z_t = 0$, which does no harm.)
#
# That worst case is the sequence $0, m, m, \dots$ Does the adversary agree?

# %%
best, worst = search(lambda z: -theory.lemma3(z, c=1, cap=1).slack[:, -1], (6,))
print(f"worst sequence found: {worst.round(2).tolist()}, with slack {-best:.2f}")

omegas = [
    [s.omega[a] for s, a in zip(*run, strict=False)] for run in zip(histories, arms, strict=True)
]
checks = [theory.lemma3(z, c=s.weight, cap=s.weight) for z, s in zip(omegas, settings, strict=True)]
print(f"on the runs' ω, with c = m = M: holds {all(checks)}, tightness {tightness(*checks):.2f}")


# %%
def draw_lemma3(fig: Figure, c: float, share: float) -> None:
    chance = np.random.default_rng(0).random(1001)
    sequences = {"worst case": np.arange(1001) > 0, f"{share:.0%} ones": chance < share}
    (ax,) = fixed_axes(fig, left=0.09, right=0.8, bottom=0.16, top=0.9)
    lengths = np.arange(1, 1001)
    for label, z in sequences.items():
        check = theory.lemma3(z, c, cap=1)
        assert check.holds
        ax.semilogx(lengths, check.small, label=label)
    ax.semilogx(lengths, check.large, color="black", label="cap (6.6)")
    ax.set(xlabel="length T", ylabel="sum in (6.6)")
    ax.set_title(f"Sequences of zeros and ones, c = {c:.3g}", y=1)
    ax.set_xticks([1, 10, 100, 1000], ["1", "10", "100", "1000"])
    ax.minorticks_off()
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


draw_lemma3(plt.figure(figsize=(7.5, 3.2)), c=1, share=0.2)
plt.show()

# %% [markdown]
# The curves end up parallel: the lemma has the right growth, and gives away only a constant.
#
# **Things to try**
#
# - Make $c$ small. One term then dominates the sum: which one?
# - Make $c$ large. The slack grows; at roughly what $T$ does the sum start to climb?

# %%
lemma3_explorer = eb.widgets.Explorer(
    draw_lemma3,
    {
        "c": widgets.FloatLogSlider(10, min=-1, max=2, description="offset c"),
        "share": widgets.FloatSlider(
            0.5, min=0.05, max=0.95, step=0.05, description="share of ones"
        ),
    },
    figsize=(7.5, 3.2),
)
lemma3_explorer

# %% [markdown]
# ## The supporting inequalities
#
# Seven more facts hold for every arm at every step, whatever was played. Each has a name, under
# which `theory.proof_steps` measures it.
#
# **Widths** (`width_floor`, `width_cap`). Every eigenvalue of $W_t$ lies between $\lambda_t$ and
# $\gamma + (t-1)M$, so
#
# $$
# \frac{L^2}{\gamma + (t-1) M} \le \lVert\phi(a)\rVert^2_{W_t^{-1}} \le \frac{U^2}{\lambda_t} .
# \tag{6.7}
# $$
#
# **Volume** (`log_det`). After $n$ pulls the eigenvalues add up to at most $d\gamma + nM$, and their
# product is largest when they are equal. This is (1.12), and a little sharper than the paper's cap:
#
# $$
# \log\frac{\det W_{n+1}}{\det W_1} \le \bar\Gamma_n := d \log\left(1 + \frac{nM}{d\gamma}\right).
# \tag{6.8}
# $$
#
# **Gains** (`action_gain`, `bound_gain`). What a pull $x = \phi(a)/\rho(a)$ teaches about one
# direction is at most what it teaches about all of $\theta^\ast$:
#
# $$
# I_t^{\text{EB-UCB}}(a),\ I_t^B(a) \le \tfrac12 \log\left(1 + \lVert x\rVert^2_{W_t^{-1}}\right)
# = \tfrac12 \log\frac{\det(W_t + x x^\top)}{\det W_t} .
# \tag{6.9}
# $$
#
# For $I^B = \frac12\log(1 + \langle x, v_t\rangle^2/\lambda_t)$, the fraction is one term of
# $\lVert x\rVert^2_{W_t^{-1}}$ in the basis of eigenvectors. For $I^{\text{EB-UCB}}$, the
# Sherman–Morrison formula and Cauchy–Schwarz show that a pull divides no squared width by more than
# $1 + \lVert x\rVert^2_{W_t^{-1}}$.
#
# **A useful arm always exists** (`best_bound_gain`). Let $\kappa$ be how well the best arm probes the
# worst direction. It is positive exactly when the features span $\mathbb{R}^d$.
#
# $$
# \kappa = \min_{\lVert v\rVert = 1} \max_a \frac{\langle\phi(a), v\rangle^2}{\rho(a)^2},
# \qquad\text{so}\qquad \max_a I_t^B(a) \ge \tfrac12\log\left(1 + \frac{\kappa}{\lambda_t}\right).
# \tag{6.10}
# $$
#
# **Gaps** (`gap_floor`). A gap estimate runs from the arm's lower confidence bound to the highest
# upper one, so it spans at least the arm's own interval. With $\beta_t$ the squared radius in use,
#
# $$
# \hat\Delta_t(a) \ge 2\sqrt{\beta_t}\, \lVert\phi(a)\rVert_{W_t^{-1}} .
# \tag{6.11}
# $$

# %%
names = [
    "width_floor",
    "width_cap",
    "log_det",
    "action_gain",
    "bound_gain",
    "best_bound_gain",
    "gap_floor",
]
steps = [theory.proof_steps(s, policy, h) for s, h in zip(settings, histories, strict=True)]
print("inequality       holds  tightness  ratio at t = 200 (median run, tightest arm)")
for name in names:
    checks = [run[name] for run in steps]
    late = np.median([np.max(check.small[199] / check.large[199]) for check in checks])
    print(f"{name:16} {all(checks)!s:6} {tightness(*checks):9.2f}  {late:.2f}")

# %% [markdown]
# Five of the seven reach a tightness of 1, so no constant factor can improve them. The floor under the
# widths is exact at $t = 1$ but gives away most by $t = 200$, because it imagines that every pull was
# as strong as possible and pointed the same way.
#
# The right side of (6.9) telescopes. Any mixture of the two gains therefore obeys
#
# $$
# \sum_{t=1}^T I_t(A_t) \le \tfrac12 \log\frac{\det W_{T+1}}{\det W_1} \le \tfrac12 \bar\Gamma_T .
# \tag{6.12}
# $$
#
# The paper reaches a cap of this order on $\sum_t I_t^B$ through Lemmas 2 and 3. The route through
# (6.9) needs neither, so Proposition 1 does not depend on the repair.

# %%
caps = np.array([run["log_det"].large[1:] for run in steps])  # (6.8), for n = 1, ..., 200
budget = theory.Inequality(gains.cumsum(-1), caps / 2)
print(f"(6.12) holds: {budget.holds}, tightness {tightness(budget):.2f}")

# %% [markdown]
# ## One hypothesis to strengthen
#
# Theorem 2, the confidence ellipsoid of [chapter 1](01_linear_bandits.ipynb), needs the noise to be
# subgaussian *given the whole past*. The paper's set-up conditions only on the current arm, and asks
# of the past only that the mean be zero. That is not quite enough.
#
# Draw one $Z \sim N(0, 1)$, and let the noise at each step be $+Z$ or $-Z$ by the toss of a coin. Each
# term is standard normal and has mean zero given the past. But a large $Z$ stays large for ever.
#
# Take one arm with $\phi = \rho = 1$, and let $\theta^\ast = 0$ and $B = 0.1$. After $n$ pulls the
# ellipsoid misses when the total noise exceeds $\sqrt{\beta (\gamma + n)}$ in size. Theorem 2 allows
# this a chance of $\delta$. We compute it exactly, for independent noise and for the shared $Z$.

# %%
n, gamma, delta = 10, 0.2, 1e-4
limit = eb.formulas.radius(np.log1p(n / gamma), delta, gamma, bound=0.1) * np.sqrt(gamma + n)
heads = np.arange(n // 2 + 1, n + 1)  # the total is Z·(2·heads − n); double for more tails
shared = 2 * np.sum(stats.binom.pmf(heads, n, 0.5) * 2 * stats.norm.sf(limit / (2 * heads - n)))
independent = 2 * stats.norm.sf(limit / np.sqrt(n))
assert independent < delta < shared
print(
    f"chance of a miss: allowed {delta:.0e}, independent {independent:.0e}, shared Z {shared:.0e}"
)

# %% [markdown]
# This is a matter of wording. Condition on the history as well, as (1.2) does and as was surely
# meant, and Theorem 2 stands. Independent noise meets the stronger condition, so no experiment in the
# paper or in this course is affected.
#
# ## Takeaways
#
# - Lemma 1 holds and is tight. Its floor can be negative unless $\alpha$ is close to 1.
# - Lemma 2 fails as printed in high dimension. It holds with $M \log d$ for $M$ and a factor 0.63
#   on the sum, which keeps its message: $\lambda_{\min}$ grows in step with $\sum_t \omega_t$.
# - Lemma 3 holds, and gives away only a constant.
# - All the information of $T$ steps is at most $\bar\Gamma_T/2$, of order $d \log T$.
# - A check can refute a statement. Passing it, even under search, is no proof.
#
# ## Exercises
#
# ### Exercise 6.1 (derivation): a counterexample by hand
#
# Follow the three rounds with *one* tall eigenvalue, and ignore the tiny pulls. Show that each pull
# of round 2 lifts the low eigenvalue and the tall one by $\frac12$ each. Find the final slack of (6.3)
# as a formula in $d$. For which $d$ is it negative?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# In the plane of $v_t$ and $w$, measure heights from $\lambda_t$. The matrix
# $\mathrm{diag}(0, h) + x x^\top$ has trace $h + 1$ and determinant $p h = \frac12 (h + \frac12)$, so
# its eigenvalues are $\frac12$ and $h + \frac12$.
#
# Round 2 therefore meets $h = k/2$ for $k = 2, \dots, d$, and is credited with
# $\frac12 + \frac1{2k}$ each time. Rounds 1 and 3 add $1$ and $d - 2$. With
# $H_d = 1 + \frac12 + \dots + \frac1d$, the total is $\sum_t \omega_t = (3d + H_d - 4)/2$. At the end
# $\lambda_{\min} = \frac32$, so the slack is $(4 - H_d)/(2d)$. It is negative from $d = 31$ on.
#
# ```python
# for d in (10, 30, 31):
#     slack = (4 - np.sum(1 / np.arange(1, d + 1))) / (2 * d)
#     check = theory.lemma2(theory.lemma2_counterexample(d, tall=1), 1, as_printed=True)
#     assert abs(check.slack[-1] - slack) < 5e-5
#     assert check.holds == (slack > 0) == (d < 31)
# ```
#
# </details>

# %% [markdown]
# ### Exercise 6.2 (code): win back the slope
#
# Repeat the proof of (6.4) with $Z_t = \operatorname{tr} e^{-r W_t/M}$, for any $r > 0$. Code the
# floor that results, and maximise it over $r$. Test it on 4,000 pulls that go round the axes of
# $\mathbb{R}^4$, with $\gamma = M = 1$. What share of $\lambda_{\min}$ does it reach?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The chord of $e^{-rs}$ on $[0, 1]$ is $1 - (1 - e^{-r}) s$, and the rest of the proof is unchanged:
#
# $$
# \lambda_{T+1} \ge \gamma - \frac{M \log d}{r} + \frac{1 - e^{-r}}{r} \cdot \frac1d \sum_t \omega_t .
# $$
#
# As the sum grows, the best $r$ shrinks and the slope tends to the paper's $1/d$. Here the floor
# reaches about 95% of $\lambda_{\min}$, against 63% for $r = 1$.
#
# ```python
# check = theory.lemma2(np.tile(np.eye(4), (1000, 1)), gamma=1)
# r = np.geomspace(1e-3, 1, 200)
# floors = 1 - np.log(4) / r - np.expm1(-r) / r * 4000 / 4  # every ω is 1
# assert np.isclose(floors[-1], check.small[-1])
# assert round(floors[-1] / check.large[-1], 2) == 0.63
# assert round(floors.max() / check.large[-1], 2) == 0.95
# ```
#
# </details>

# %% [markdown]
# ### Exercise 6.3 (experiment): can the adversary catch a false lemma?
#
# Halve the deduction in Lemma 1, so that it reads $\frac{1-\alpha}{2\alpha} I^Y(a)$. Use `search` to
# look for a violation with two arms and $\alpha = \frac12$. Then find one by hand.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The search finds one at once. By hand: give both arms a gap of 1, and let $I^X = (0, 1)$ and
# $I^Y = (1.1, 0)$. IDS plays arm 0, whose $I^X$ is 0, while the false floor is $1 - 0.55$.
#
# ```python
# def violation(points: Array) -> Array:
#     gaps, x, y = 0.01 + points[:, 0], points[:, 1], points[:, 2]
#     played = eb.ids.best_arm(gaps, (x + y) / 2)
#     return -theory.lemma1(gaps, x, y / 2, 0.5, played=played).slack
#
#
# assert search(violation, (3, 2))[0] > 0.1
# assert np.isclose(violation(np.array([[[0.99, 0.99], [0, 1], [1.1, 0]]])), 0.45)
# ```
#
# </details>

# %% [markdown]
# Next, [chapter 7](07_regret_bounds.ipynb) builds the regret bounds from these parts.
