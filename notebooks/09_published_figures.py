# %% [markdown]
# # 9. The published figures
#
# In the main experiment of Suder and Laber's paper, EBIDS ends with a regret of about 38. When
# [chapter 8](08_simulation_study.ipynb) ran the same experiment from the paper's formulas, the regret was 133, more
# than three times as much. **Where does the difference come from, and which conclusions depend on it?**
#
# We can answer because the authors released their
# [code and the result of every run](https://github.com/pmsuder/EBIDS). Their code computes its confidence intervals
# differently from the formulas in their paper. So each policy comes in two variants, and we give them names of our own.
#
# - The **printed** variant follows the formulas printed in the paper. It is the one that this course has taught.
# - The **released** variant follows the released code. It is the one behind the published figures.
#
# This chapter covers the figures of the paper's Sections 4 and 7 and of its supplement. You do not need the paper,
# because we redraw each of them. Run All takes a minute or two, and the prose describes the default settings.

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200
B = 100  # the norm bound; the published curves have B = 100, and no other will match them

# %% tags=["hide-input"]
# Imports and display settings.
from collections.abc import Callable
from dataclasses import replace

import ipywidgets as w
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from scipy import stats

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()
pd.set_option("display.max_colwidth", None, "display.width", 120)

# %% [markdown]
# ## How the released variant differs
#
# Recall from [chapter 1](01_linear_bandits.ipynb) that an arm's interval extends by a *margin* on each side of its
# estimated mean. The margin is the radius $\sqrt{\beta_t}$ times the arm's *width*,
# $w_t(a)=\sqrt{\phi(a)^\top W_t^{-1}\phi(a)}$, which acts as a standard error.
#
# The released code leaves out the square root in the width. So its margin uses the **squared width**, and the two
# intervals are
#
# $$
# \begin{aligned}
# \text{printed:}\quad &\langle\phi(a), \hat\theta_t\rangle \pm \sqrt{\beta_t}\, w_t(a),\\
# \text{released:}\quad &\langle\phi(a), \hat\theta_t\rangle \pm \sqrt{\beta_t}\, w_t(a)^2.
# \end{aligned}
# \tag{9.1}
# $$
#
# Squaring makes a small number smaller. So the released interval is the shorter of the two as soon as the width
# is below 1, and the difference grows as the width falls.
#
# To see how much this matters, take a single arm with the feature $\phi=1$ and the noise level $\rho=1$. After
# $n$ pulls, the design matrix is just the number $n+\gamma$, where $\gamma=0.2$ is the ridge penalty. The width
# is then $1/\sqrt{n+\gamma}$, so
#
# $$
# \text{printed margin}=\frac{\sqrt{\beta_t}}{\sqrt{n+\gamma}},\qquad
# \text{released margin}=\frac{\sqrt{\beta_t}}{n+\gamma}.
# $$
#
# The error of an average shrinks like $1/\sqrt n$. The printed margin keeps pace with that error, but the
# released margin shrinks like $1/n$, which is much faster. The library's `eb.as_released` turns a policy into its
# released variant, so we can compute both margins. We use the norm bound $B=1$ and the failure probability
# $\delta=0.001$.


# %%
def margins_of_one_arm(policy: eb.Policy, most_pulls: int) -> list[float]:
    """The margin of an arm with φ = 1 and ρ = 1, after each of its pulls."""
    state = policy.start(np.ones((1, 1)), np.ones(1))
    margins = []
    for _ in range(most_pulls):
        state = policy.learn(state, 0, 0.0)  # any reward will do: the margin does not depend on it
        margins.append(policy.margins(state).item())
    return margins


ucb, pulls = eb.UCB(1, delta=0.001), np.arange(1, 501)
one_arm = pd.DataFrame(index=pd.Index(pulls, name="pulls"))
one_arm["printed"] = margins_of_one_arm(ucb, 500)
one_arm["released"] = margins_of_one_arm(eb.as_released(ucb), 500)
one_arm.assign(standard_error=1 / np.sqrt(pulls)).loc[[1, 5, 20, 100, 500]].round(3)

# %% [markdown]
# After 100 pulls the standard error is 0.1. The printed margin is 0.492, or about five standard errors, while the
# released margin is 0.049, or only half of one. We say that an interval **misses** when it does not contain the
# true mean, which happens when the error exceeds the margin. Figure 9.1 compares both margins with some actual
# errors.

# %% tags=["hide-input"]
# Draw one arm's errors inside the margins of the two variants.
ORANGE = eb.plots.style("EBIDS")["color"]
DARK = tuple(0.45 * np.array(to_rgb(ORANGE)))  # a darker shade, for the printed variant
LOOKS = {"printed": {"color": DARK, "linestyle": ":"}, "released": eb.plots.style("EBIDS")}

fig, ax = plt.subplots(figsize=(7.5, 3.6))
for variant, look in LOOKS.items():
    ax.plot(pulls, one_arm[variant], linewidth=2, label=f"± {variant} margin", **look)
    ax.plot(pulls, -one_arm[variant], linewidth=2, **look)
errors = np.random.default_rng(SEED).standard_normal((20, 500)).cumsum(axis=1) / (pulls + ucb.gamma)
ax.plot(pulls, errors.T, color="0.65", linewidth=0.6, zorder=1.5)[0].set_label("errors of 20 runs")
ax.set(xlabel="pulls", ylabel="estimate minus true mean", xlim=(0, 500), ylim=(-0.7, 0.7))
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 9.1.** The error of one arm's estimated mean in twenty runs (thin grey lines), with the two margins
# drawn above and below zero. The errors stay well inside the printed margin (dotted). The released margin (solid)
# closes in faster than the errors shrink, so most runs end outside it.

# %% [markdown]
# The squared width affects every policy in the study, EBIDS and its competitors alike. It enters the confidence
# bounds, and through them the gap estimates that IDS uses. It does not enter the information gains, nor EBIDS's
# learnt bounds $\hat B_t$ and $\tilde B_t$.
#
# `eb.as_released` makes one other change, which concerns a single competitor, OLSOFUL. The paper prints no
# formula for that policy, and the released code has one term that we would have written differently.
#
# <details><summary>Note on the paper: where the two changes are in the released code</summary>
#
# **The squared width.** The function `mat_norm`, in the file `bandit_utils.py`, returns a squared norm. Every
# policy multiplies its result by $\sqrt{\beta_t}$ to get a margin.
#
# **One term of OLSOFUL's radius.** OLSOFUL begins with some opening pulls, which end at a step that we call
# $\tau$. It ignores the differences between noise levels, so in place of $W_t$ it uses $V_t$, the plain sum of
# $\phi\phi^\top$ over the pulls so far. Its radius contains a term $\sqrt G$, which plays the part of the noise
# term in chapter 1's radius. The two forms of $G$ are
#
# $$
# \text{our default:}\quad G = \log\frac{\det V_t}{\det V_\tau} + 2\log\frac1\delta,
# $$
#
# $$
# \text{released:}\quad G = \log\left(\det V_t - \det V_\tau + 2\log\frac1\delta\right). \tag{9.2}
# $$
#
# We chose our default because it has the same form as that noise term. It is our reading of the policy, and it is
# what "printed" means for OLSOFUL.
#
# The released code differs from ours in smaller ways too, such as breaking ties at random. `eb.as_released`
# leaves those out.
#
# </details>
#
# ## Does that explain the published numbers?
#
# If these two changes are the whole explanation, then our code with the changes should give the published
# regrets. So we run the whole of chapter 8's study again, as released. Its main problem is the ten arms, which have
# $B^\ast=5.77$. Six policies are given only the cautious norm bound $B=100$, or none, and three *oracles* are told $B^\ast$.
#
# The paper reports its results in four figures. Each curve in them is one policy's regret over 500 steps,
# averaged over 200 runs.
#
# | The paper's figure | Its question | Curves | Our version |
# |:--|:--|--:|:--|
# | 2 | Which of the nine policies is best on the ten arms? | 9 | Figure 9.2 |
# | 1a and 1b | What happens to UCB and IDS-UCB if $B$ is too large, or too small? | 8 | Figures 9.3 and 9.4 |
# | 3 | How much do EBIDS's two tuning parameters matter? | 8 | Figure 9.6 |
# | 4a to 4d | Does the ranking survive in four other scenarios? | 36 | Figures 9.7 to 9.10 |
#
# That makes 61 curves. (The paper's Figure 1a needs no entry in the code, since its Figure 2 has the same policies.)

# %%
ten_arms = eb.scenario("ten_arms")
tunings = {label: replace(policy, norm_bound=B) for label, policy in eb.study.ablation().items()}

plans = {"1b": (ten_arms, eb.study.too_small()), "3": (ten_arms, tunings)}
for figure, name in eb.study.FIGURES.items():  # the paper's Figures 2 and 4a to 4d
    problem = eb.scenario(name)
    plans[figure] = (problem, eb.study.policies(problem, norm_bound=B))

# %%
SIZE = {"horizon": 500, "repeats": REPEATS, "seed": SEED, "n_jobs": 2}

released = {}
for figure, (problem, policies) in plans.items():
    variants = {label: eb.as_released(policy) for label, policy in policies.items()}
    released[figure] = eb.simulate(problem, variants, **SIZE)

# %% [markdown]
# ### What counts as a match?
#
# We compare each curve's *final regret*, its value at step 500. Our random numbers are not the authors', so even
# identical code would not give identical averages. We must ask whether each difference is small compared with its
# standard error (se).
#
# The two averages are independent, so the variance of their difference is the sum of their variances. Measured in
# standard errors, the difference is therefore
#
# $$
# z = \frac{\text{our mean} - \text{their mean}}{\sqrt{(\text{our se})^2 + (\text{their se})^2}}.
# \tag{9.3}
# $$
#
# For example, our IDS-UCB ends at 70.8 on the ten arms and theirs ends at 63.8, each with a standard error of
# 2.2. This gives $z=7.0/\sqrt{2.2^2+2.2^2}$, which is about 2.2.
#
# If the two programs have the same expected regret, then $z$ is approximately a standard Gaussian. For a single
# comparison we might ask for $\lvert z\rvert\le2$. But among 61 comparisons, about three would fail that test by
# chance. So we ask for $\lvert z\rvert\le3.5$, which makes a false alarm unlikely:
#
# $$
# \begin{aligned}
# \mathbb P(\text{some curve has }\lvert z\rvert\gt3.5)&\le61\times\mathbb P(\lvert z\rvert\gt3.5)&&\text{the union bound}\\
# &\approx61\times0.00047&&\text{the Gaussian tail}\\
# &\lt0.03.
# \end{aligned}
# $$
#
# One detail differs between the two studies. We add up the gaps, which gives the pseudo-regret. The authors
# measure each step's loss with the noisy reward, in place of the arm's mean. The noise has mean zero, so both
# totals have the same expectation, and the comparison is fair.

# %%
published = eb.study.published_regret()  # the mean and se of the authors' 200 runs, at step 500


def our_runs(figure: str, label: str) -> Array:
    """Our pseudo-regret for one published curve, with a row for each run."""
    if figure in released and label in released[figure].regret:
        return released[figure].regret[label]
    return released["2"].regret[label]  # the paper's Figure 1 shares policies with its Figure 2


finals = np.column_stack([our_runs(figure, label)[:, -1] for figure, label in published.index])
our_mean, our_se, _, _ = eb.mean_interval(finals)
z = (our_mean - published["mean"]) / np.sqrt(our_se**2 + published["se"] ** 2)

print(f"largest |z|: {z.abs().max():.1f}")
print(f"root mean square of z: {np.sqrt((z**2).mean()):.1f}")
eb.course.report(f"all {len(z)} final regrets match the published ones", z.abs() <= 3.5)

# %% [markdown]
# All 61 final regrets match. The typical size of $z$ is 1.1, close to the 1 that chance alone would give. For
# contrast, the printed variant of EBIDS, with its regret of 133, would have a $z$ of about 19.
#
# This test has two limitations. It checks the end of each curve, and not the whole path. Nor are the 61 checks
# independent, because the policies in one figure face the same draws of arms, both in our study and in the
# authors'. (Their seeding also gives every ten-arm figure the same draws of arms.) A hard set of arms raises many
# curves at once, so the differences within a figure tend to lean the same way.
#
# ## The paper's figures, redrawn
#
# In most figures of this section, the left panel shows our curves, with a diamond at each published final regret, and
# with the oracles dashed. The right panel sets our final regret beside the published one, and is the key to the colours.
#
# ### The main comparison
#
# Figure 9.2 shows the experiment that opened the chapter, in which all nine policies play the ten arms.


# %% tags=["hide-input"]
# Draw the paper's Figure 2 beside the published values.
def draw_finals(ax: Axes, figure: str, labels: list[str]) -> None:
    for row, label in enumerate(labels):
        mean, _, _, high = eb.mean_interval(our_runs(figure, label)[:, -1])
        colour = eb.plots.style(label)["color"]
        ax.errorbar(mean, row - 0.17, xerr=high - mean, fmt="o", color=colour, ms=5)
        theirs = published.loc[figure, label]
        ax.errorbar(theirs["mean"], row + 0.17, xerr=1.96 * theirs["se"], fmt="kD", ms=3.5)
    ax.set(title="Ours (●) and published (◆)", xlabel="final regret (95% interval)")
    ax.set(yticks=range(len(labels)), yticklabels=labels, ylim=(len(labels) - 0.5, -0.5))


def show(figure: str, title: str) -> None:
    ends = published.loc[figure, "mean"].sort_values(ascending=False, kind="stable")
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 3.4), width_ratios=(4, 3), dpi=90)
    for label, end in ends.items():
        curve = eb.plots.band(left, our_runs(figure, label), **eb.plots.style(label))
        left.plot(500, end, "D", color=curve.get_color(), mec="black", ms=5)
    left.set(title=f"The paper's Figure {figure}, as released:\n{title}", xlabel="step $t$")
    left.set(ylabel="pseudo-regret (mean, 95% band)")
    draw_finals(right, figure, list(ends.index))
    plt.show()


show("2", "ten arms")

# %% [markdown] tags=["caption"]
# **Figure 9.2.** The nine policies on the ten arms, as released, with our final regrets close to the published
# ones. UCB and IDS-UCB, which keep the cautious norm bound, end highest, and the three oracles end lowest. Of the
# six policies that a real user could run, EBIDS is lowest, at about 38 in both studies.

# %% [markdown]
# This is the paper's main result, and our code reproduces it. Learning the norm bound takes the regret from
# IDS-UCB's 71 down to EBIDS's 38, while the oracles end near 20.
#
# ### A norm bound that is too large, or too small
#
# The paper motivates EBIDS by showing that a wrong guess of $B$ is harmful in either direction. First it takes
# $B=100$, which is about seventeen times the true length $B^\ast$. Figure 9.3 repeats four of our curves from
# Figure 9.2. The authors ran these policies again for this figure. Even on the same arms, runs differ by chance,
# so the diamonds have moved a little.

# %% tags=["hide-input"]
# Draw the paper's Figure 1a beside the published values.
show("1a", f"a norm bound that is too large, $B = {B}$")

# %% [markdown] tags=["caption"]
# **Figure 9.3.** UCB and IDS-UCB with B = 100 (solid) and their oracles (dashed), as released. The cautious norm
# bound makes both policies explore for longer, and they end with about four times their oracles' regret. All four
# curves flatten, so every policy does go on learning.

# %% [markdown]
# Then it takes $B=1$, which is below $B^\ast$, so that [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence ellipsoid) no longer applies.
# The released code runs these two policies with the ridge penalty $\gamma=2$, in place of the usual 0.2, and we
# do the same in Figure 9.4.

# %% tags=["hide-input"]
# Draw the paper's Figure 1b beside the published values.
show("1b", "a norm bound that is too small, $B = 1$")

# %% [markdown] tags=["caption"]
# **Figure 9.4.** UCB and IDS-UCB with B = 1 (solid) and their oracles (dashed), as released. With the small norm
# bound the curves start low, but then climb almost in straight lines. Their 95% bands are much wider than the
# oracles'.

# %% [markdown]
# Our two solid curves end well below their diamonds. But the published values are as uncertain as ours, as the
# right panel shows, and both differences have $\lvert z\rvert\lt2$.
#
# A straight line means linear regret, and a wide band means that the runs differ greatly. We saw both with the
# greedy policy in chapter 1, where some runs settled on a wrong arm. To see whether that is happening here, we
# call a run *stuck* if it spends all its last 200 steps on one wrong arm. Such a run loses the same positive gap
# at each of those steps, which is what the code looks for.


# %%
def stuck(regret: Array) -> Array:
    """For pseudo-regret of shape (runs, steps), which runs are stuck."""
    late_gaps = np.diff(regret[:, -201:])  # what each of the last 200 steps lost
    unchanging = np.isclose(late_gaps, late_gaps[:, :1]).all(axis=1)
    return unchanging & (late_gaps[:, 0] > 0)


for label in published.loc["1b"].index:
    share, se, _, _ = eb.mean_interval(stuck(our_runs("1b", label)))
    print(f"{label:19} {share:5.1%} of runs are stuck (standard error {se:.1%})")

# %% [markdown]
# With $B=1$ about a quarter of the runs are stuck. (So are a few of the oracles' runs. Their norm bound is valid,
# but their released intervals can still miss, as Figure 9.1 showed.) Figure 9.5 shows what the average was
# hiding, by drawing some of the runs one by one.

# %% tags=["hide-input"]
# Draw single runs of IDS-UCB with B = 1, the stuck ones darker.
runs = released["1b"].regret["IDS-UCB (B=1, γ=2)"][:60]
blue = np.array(to_rgb(eb.plots.style("IDS-UCB")["color"]))
fig, ax = plt.subplots(figsize=(7.5, 3.2), dpi=90)
for name, shade, chosen in (
    ("not stuck", 0.65 + 0.35 * blue, ~stuck(runs)),
    ("stuck", blue, stuck(runs)),
):
    ax.plot(np.arange(1, 501), runs[chosen].T, color=tuple(shade), linewidth=1)
    ax.plot([], color=tuple(shade), label=name)
ax.set(title=f"{len(runs)} runs of IDS-UCB with $B = 1$, as released")
ax.set(xlabel="step $t$", ylabel="pseudo-regret")
ax.legend()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 9.5.** Sixty single runs of IDS-UCB with B = 1, as released. The stuck runs (dark) climb in straight
# lines, each with the gap of its wrong arm as its slope. Most of the other runs (pale) flatten early, with very
# little regret.

# %% [markdown]
# The stuck runs are a minority, but they supply most of the regret. They are the source of the linear regret that
# the authors describe. The mean curve in Figure 9.4 still bends a little, because a few runs do leave their wrong
# arm in the end.
#
# ### The tuning parameters
#
# [Chapter 5](05_bam_criterion.ipynb) studied the weight $\alpha$ and the length $T_B$ of phase one. The paper tries four
# values of $\alpha$ with two values of $T_B$, and names $\alpha=0.3$ as the best.
#
# The eight regret curves lie too close together to tell apart. So Figure 9.6 compares each tuning with the
# paper's favourite, $\alpha=0.3$ and $T_B=50$, by subtracting their final regrets run by run.

# %% tags=["hide-input"]
# Draw the eight tunings, paired with one of them and beside the published values.
ALPHAS, tuned = [0.1, 0.3, 0.5, 0.7], released["3"].regret
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 3.6), dpi=90)
for steps, shift, marks in ((50, -0.005, {"fmt": "o-"}), (100, 0.005, {"fmt": "s:", "mfc": "w"})):
    ends = np.column_stack([tuned[f"EBIDS (α={x}, T_B={steps})"][:, -1] for x in ALPHAS])
    mean, _, _, high = eb.mean_interval(ends - tuned["EBIDS (α=0.3, T_B=50)"][:, -1:])
    look = {"color": ORANGE, "label": f"$T_B = {steps}$", **marks}
    left.errorbar(np.add(ALPHAS, shift), mean, high - mean, **look)
left.axhline(0, color="0.4", linewidth=1)
left.set_title("The paper's Figure 3, as released:\n" r"regret minus that of α = 0.3, $T_B = 50$")
left.set(xlabel=r"$\alpha$", ylabel="extra regret (paired 95% interval)", xticks=ALPHAS)
left.legend()
draw_finals(right, "3", list(tuned))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 9.6.** Eight tunings of EBIDS, as released. On the left, the extra regret over the paper's favourite
# tuning rises with α, and is higher for a phase one of 100 steps (squares) than for one of 50 (circles). On the
# right, our final regrets agree with the published ones, and all lie between about 34 and 45.

# %% [markdown]
# A short phase one and a small $\alpha$ work best here. In our runs $\alpha=0.1$ ends slightly lower than
# $\alpha=0.3$. It does so in the authors' stored runs too, though there the difference is less than one standard
# error.
#
# ### Four other scenarios
#
# A ranking on one problem could be an accident of that problem. So the paper's supplement repeats the main
# comparison in four other *scenarios*, which keep $\theta^\ast$ and draw the arms in other ways. In the first,
# shown in Figure 9.7, each of the ten arms has a noise level drawn uniformly between 0.1 and 1.

# %% tags=["hide-input"]
# Draw the paper's Figure 4a beside the published values.
show("4a", "ten arms, random noise levels")

# %% [markdown] tags=["caption"]
# **Figure 9.7.** The nine policies on ten arms with random noise levels, as released. Oracles aside, EBIDS ends
# lowest, but EB-UCB is very close behind it in both studies.

# %% [markdown]
# The second scenario, in Figure 9.8, has random noise levels too, but twice as many arms.

# %% tags=["hide-input"]
# Draw the paper's Figure 4b beside the published values.
show("4b", "twenty arms, random noise levels")

# %% [markdown] tags=["caption"]
# **Figure 9.8.** The nine policies on twenty arms with random noise levels, as released. Oracles aside, EBIDS
# again ends lowest and EB-UCB comes second. NAOFUL and OLSOFUL are further behind than they were on ten arms.

# %% [markdown]
# The third, in Figure 9.9, also has twenty arms, but goes back to two noise levels. Ten arms have noise level 1,
# and ten have 0.2.

# %% tags=["hide-input"]
# Draw the paper's Figure 4c beside the published values.
show("4c", "twenty arms, two noise levels")

# %% [markdown] tags=["caption"]
# **Figure 9.9.** The nine policies on twenty arms, half noisy and half quiet, as released. EBIDS has a clear lead
# over the other five policies that are not oracles, and it ends close to the oracle version of UCB.

# %% [markdown]
# The last scenario, in Figure 9.10, imitates a continuous choice, such as a dose. Its arms are 1,000 points $a$
# between 0 and 1, and each feature is a random smooth curve in $a$, called a spline. The noise level is
# $\exp(0.5-3a)$, so the arms become quieter as $a$ rises.

# %% tags=["hide-input"]
# Draw the paper's Figure 4d beside the published values.
show("4d", "1,000 arms with spline features")

# %% [markdown] tags=["caption"]
# **Figure 9.10.** The nine policies on 1,000 arms whose features are splines, as released. EBIDS once more ends
# well below the other five policies that are not oracles, and our final regrets again agree with the published
# ones.

# %% [markdown]
# **So far.** With two changes, our independently written code matches all 61 published final regrets. Now we can ask
# what the squared width does to a policy.
#
# ## What the lower regret costs
#
# Shorter intervals rule out poor arms sooner, so a policy explores less. To measure the saving, we run the study
# again by the printed formulas, with the same arms and the same noise. The table gives each policy's final regret
# on the ten arms, with its standard error.

# %%
printed = {}
for figure, (problem, policies) in plans.items():
    unused = []  # to save time, we skip the oracles that nothing below needs
    if figure.startswith("4"):
        unused += ["EBIDS (oracle)", "IDS-UCB (oracle)"]
    if figure == "4d":
        unused += ["UCB (oracle)"]
    needed = {label: policy for label, policy in policies.items() if label not in unused}
    printed[figure] = eb.simulate(problem, needed, **SIZE)

both = {"printed": printed, "released": released}
summaries = {variant: both[variant]["2"].summary()[["mean", "se"]] for variant in both}
regrets = pd.concat(summaries, axis=1)
regrets.round(1)

# %% [markdown]
# As released, every policy has less than a third of its printed regret. Why, then, would anyone use the printed
# formulas?
#
# The answer is that only the printed intervals come with a guarantee. [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) promises that they contain every
# arm's mean, at every step, in all but a share $\delta$ of runs. [Chapter 4](04_ebids_construction.ipynb)
# extended that promise to the learnt bounds of EBIDS and EB-UCB. Figure 9.1 suggests that the released intervals
# break it.
#
# We can test this, since a simulation knows the true means. At each step we divide each arm's error by its
# margin, and record the largest of these quotients:
#
# $$
# \max_a\ \frac{\lvert\text{estimated mean of arm }a-\text{true mean of arm }a\rvert}{\text{margin of arm }a}.
# $$
#
# We call this number the *worst error*. It is above 1 exactly when some arm's interval misses. We record it for
# EBIDS and EB-UCB, which have $\delta=0.001$. For comparison we add OLSOFUL and IDS-UCB, although their promises
# are different: OLSOFUL has its own radius, and IDS-UCB uses the failure probability $1/t^2$ at step $t$.


# %%
def worst_error(step: eb.Step) -> Array:
    """In each run, the largest error of an arm's estimated mean, in units of that arm's margin."""
    errors = abs(step.state.means - step.bandit.means)
    margins = step.policy.margins(step.state)
    return (errors / margins).max(axis=-1)


WATCHED = ["EBIDS", "EB-UCB", "OLSOFUL", "IDS-UCB"]
worst = {}
for variant, results in both.items():
    four = {label: results["2"].policies[label] for label in WATCHED}
    trace = eb.simulate(ten_arms, four, record={"worst": worst_error}, **SIZE).trace
    worst[variant] = {label: trace[label]["worst"] for label in WATCHED}

# %% [markdown]
# Figure 9.11 shows how the worst error develops during a run, and when the first misses occur.

# %% tags=["hide-input"]
# Draw the worst errors, and the share of runs with a miss.
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 3.5), dpi=90)
for variant, look in LOOKS.items():
    low, middle, high = np.quantile(worst[variant]["EBIDS"], [0.05, 0.5, 0.95], axis=0)
    left.plot(np.arange(1, 501), middle, label=variant, **look)
    left.fill_between(np.arange(1, 501), low, high, color=look["color"], alpha=0.18, linewidth=0)
left.axhline(1, color="black", linewidth=1)
left.annotate("above 1, an interval misses", (500, 0.5), ha="right", va="top")
left.set(title="EBIDS: the median run, and the middle 90%", xlabel="step $t$")
left.set(ylabel="worst error, in margins", yscale="log")
left.set_yticks([0.03, 0.1, 0.3, 1, 3, 10], ["0.03", "0.1", "0.3", "1", "3", "10"])
left.legend(loc="lower right", ncols=2)
for label, quotients in worst["released"].items():
    so_far = np.maximum.accumulate(quotients, axis=1) > 1
    eb.plots.band(right, 100.0 * so_far, label=label, **eb.plots.style(label))
right.set(title="As released: runs with a miss so far", xlabel="step $t$")
right.set(ylabel="% of runs (95% band)")
right.legend()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 9.11.** On the left, EBIDS's worst error stays far below 1 by the printed formulas (dotted), but as
# released (solid) it passes 1 in the median run soon after step 50. On the right is the share of released runs
# that have had a miss so far. By step 500 it is over a half for all four policies, and highest for EBIDS.


# %% tags=["hide-input"]
# Tabulate the runs that have a miss at any step.
def runs_with_a_miss(quotients: Array) -> str:
    test = stats.binomtest(int((quotients > 1).any(axis=1).sum()), len(quotients))
    return "{:.0%} ({:.0%} to {:.0%})".format(test.statistic, *test.proportion_ci())


eb.course.report(
    "by the printed formulas, no interval misses in any run",
    [quotients <= 1 for quotients in worst["printed"].values()],
)
misses = {v: {label: runs_with_a_miss(x) for label, x in worst[v].items()} for v in worst}
pd.DataFrame(misses).rename_axis("runs with a miss (exact 95% interval)")

# %% [markdown]
# The printed intervals never miss in these runs, and they have room to spare. That agrees with [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?), though
# 200 runs are too few to confirm a failure probability as low as 0.001. As released, EBIDS has a miss in 96% of
# its runs, where the theorem would allow 0.1%.
#
# The regret bounds of [chapter 7](07_regret_bounds.ipynb) are built on [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?). So they describe the printed
# variant, and they say nothing about the curves in the published figures.
#
# This does not make the released variant a poor policy. Shrinking a cautious interval is a common way to lower
# regret in practice, and a miss need not change which arm is played. But you should not read the released
# intervals as confidence intervals.
#
# The widget below shows the misses in one run of EBIDS under each variant, on the same arms and noise.


# %% tags=["hide-input"]
# Build the widget: one run's intervals, under each variant.
def draw_intervals(fig: Figure, step: int, seed: int) -> None:
    two = {"printed": eb.EBIDS(B), "released": eb.as_released(eb.EBIDS(B))}
    probes = {
        "estimate": lambda now: now.state.means,
        "margin": lambda now: now.policy.margins(now.state),
    }
    run = eb.simulate(ten_arms, two, horizon=step, repeats=1, seed=seed, record=probes)
    ax, truth = fig.subplots(), run.bandit().means
    order, places = np.argsort(-truth), np.arange(10)
    for shift, mark, (variant, trace) in zip((-0.15, 0.15), "so", run.trace.items(), strict=True):
        estimate, margin = (trace[name][0, -1, order] for name in probes)
        missed = np.flatnonzero(abs(estimate - truth[order]) > margin)
        ax.plot(missed + shift, estimate[missed], "ko", markersize=14, fillstyle="none")
        label = f"{variant}: {len(missed)} missed, regret {run.regret[variant][0, -1]:.0f}"
        look = {"fmt": mark, "markersize": 3, "color": LOOKS[variant]["color"], "label": label}
        ax.errorbar(places + shift, estimate, margin, **look)
    ax.hlines(truth[order], places - 0.35, places + 0.35, "k", lw=1, label="true mean")
    ax.set(xlabel="arm, best first", ylabel="mean reward", xticks=places, xticklabels=order)
    fig.legend(loc="outside upper center", ncols=3)


one_run = eb.widgets.Explorer(
    draw_intervals,
    {"step": w.IntSlider(200, min=10, max=500, step=10), "seed": w.IntSlider(SEED, min=0, max=20)},
    figsize=(7.5, 3.6),
)
one_run

# %% [markdown] tags=["caption"]
# **Figure 9.12.** A widget that shows each arm's true mean (a horizontal line) and two of EBIDS's intervals for
# it, the printed one (dark, with a square) beside the released one (orange, with a dot). A ring marks an interval
# that misses. At the default step, 200, the only miss is the best arm's released interval, which has shrunk
# almost to a point.

# %% [markdown]
# **Things to try**
#
# 1. Move from step 50 to step 60. What happens to the intervals, and why?
# 2. Go to step 500, and try several seeds. Must a run with a miss have high regret?
#
# <details><summary>Answers</summary>
#
# 1. The intervals of both variants shrink sharply. Phase one ends at step 50, and EBIDS then changes from the
#    learnt bound $\hat B_t$ to the tighter $\tilde B_t$, which reduces the radius. Many released runs have their
#    first miss just then, which explains the jump in Figure 9.11.
# 2. No. Nearly every released run has a miss, and yet nearly every one has less regret than the printed run with
#    the same seed. A small miss is harmless if it leaves the best arm on top. A miss does harm when it makes the
#    best arm look worse than another arm.
#
# </details>
#
# ## Which conclusions hold under both variants?
#
# The paper draws its conclusions from the released variant, and proves its theorems for the printed one. A
# conclusion is most useful if it is true of both, since we can then have it together with the guarantee.
#
# [Chapter 8](08_simulation_study.ipynb) turned the paper's claims into statements about ratios of mean regret.
# For example, "EBIDS is the best non-oracle" says that EBIDS's regret, divided by each competitor's, is below 1.
# A word such as "alike" or "competitive" allows a *tolerance* of 10%, which the code passes as `margin=0.1` (no
# relation to an interval's margin). We put a confidence interval around each ratio, and give one of three
# verdicts.
#
# - A claim **holds** if all its intervals lie in the range that it asserts.
# - It **fails** if one of its intervals lies wholly outside that range.
# - Otherwise it is **undecided**, which means that our 200 runs are too few to tell.
#
# The table gives each verdict twice. The column `alone` suits a reader who came to ask about that one claim. The
# column `jointly` uses longer intervals, which allow for testing all the claims at once. The figure numbers in
# the table are the paper's, and "the optimists" are UCB, EB-UCB, NAOFUL and OLSOFUL. A change of scenario
# *favours* a policy if it lowers the ratio of that policy's regret to its competitors'.

# %%
try:
    claims = {variant: eb.study.claims(results, margin=0.1) for variant, results in both.items()}
    columns = {variant: table[["alone", "jointly"]] for variant, table in claims.items()}
    verdicts = pd.concat(columns, axis=1)
except ValueError as error:  # a few repeats may leave no regret to compare
    verdicts = f"No verdicts: {error}"
verdicts

# %% [markdown]
# Read down the two columns headed `jointly`, and four things stand out.
#
# 1. **The main claim never fails.** EBIDS has the lowest mean regret of the six non-oracles in all five
#    scenarios, under both variants. Its lead is established under both in the paper's Figures 2 and 4b, and under
#    one variant in each of the other three.
# 2. **The two claims about $B=1$ hold as released, but fail by the printed formulas.** With the printed
#    intervals, $B=1$ does no harm on this problem. [Chapter 3](03_mis_set_bound.ipynb) shows problems on which a
#    norm bound that is too small does real harm to the printed variant.
# 3. **Three patterns across the scenarios are established only as released.** These are the claims that random
#    noise levels favour the optimists, and that more arms favour EBIDS and IDS-UCB. By the printed formulas they
#    are undecided, and the one about IDS-UCB fails if it is judged alone.
# 4. **As released, only one claim fails, and narrowly.** It says that $\alpha=0.3$ is best, but with $T_B=100$
#    the choice $\alpha=0.1$ is better. The difference is under 10%, but the word "best" allows no tolerance.
#
# ### Two closer looks
#
# The table leaves it undecided whether IDS-UCB beats UCB by the printed formulas. More runs can settle that, so
# we repeat the comparison with five times as many.
#
# We also ask whether small-penalty IDS-UCB, which beat EBIDS on the ten arms in chapter 8, does so as released.


# %%
def difference(two: dict[str, eb.Policy], variant: str, repeats: int) -> pd.Series:
    """The first policy's final regret minus the second's, with a paired 95% interval."""
    first, second = two
    if variant == "released":
        two = {label: eb.as_released(policy) for label, policy in two.items()}
    result = eb.simulate(ten_arms, two, **SIZE | {"repeats": repeats})
    row = result.summary(against=second).loc[first]
    return row.rename(f"{first} minus {second}, {variant}")


pair = {"IDS-UCB": eb.IDSUCB(B), "UCB": eb.UCB(B)}
race = {"EBIDS": eb.EBIDS(B), "IDS-UCB (γ = 1/B²)": eb.IDSUCB(B, gamma=1 / B**2)}
rows = [
    difference(pair, "printed", 5 * REPEATS),
    difference(pair, "released", REPEATS),
    difference(race, "printed", REPEATS),
    difference(race, "released", REPEATS),
]
differences = pd.DataFrame(rows)
differences.round(1)

# %% [markdown]
# A positive number means that the first policy has more regret, and the columns `low` and `high` give a 95%
# interval. None of the four intervals contains zero.
#
# The order of IDS-UCB and UCB depends on the variant. By the printed formulas IDS-UCB has about 55 more regret
# than UCB, but as released it has about 23 less. The order of the other pair does not depend on the variant.
# EBIDS has more regret than small-penalty IDS-UCB under both, by about 44 as printed and about 15 as released.
#
# ## Takeaways
#
# - **The published results can be reproduced.** With a squared width, and the released form of one term in
#   OLSOFUL, all 61 final regrets agree with the authors' to within sampling error.
# - **The low regret and the guarantee belong to different variants.** The released margins shrink faster than the
#   errors do, so the released intervals usually miss at some step. Use the printed variant when you need the
#   intervals or the theory, and use `eb.as_released` to compare with the published figures.
# - **The paper's main conclusion does not depend on the variant.** Under both, EBIDS has the lowest mean regret
#   of the paper's non-oracles in all five scenarios, though its lead is not always established. Under both,
#   small-penalty IDS-UCB beats EBIDS on the ten arms.
# - **Some smaller conclusions do depend on the variant.** As released, $B=1$ gives linear regret on the ten arms,
#   and IDS-UCB beats UCB at $B=100$. The printed formulas reverse both findings.
#
# ## Exercises

# %% [markdown]
# ### Exercise 9.0 (derivation): the two margins
#
# At some step the radius is $\sqrt{\beta_t}=5$, and three arms have the widths 2, 1 and 0.1. Use equation (9.1)
# to find each arm's printed margin and released margin. For which arms is the released interval the shorter?
#
# The third arm's estimated mean is off by 0.1, which is an ordinary error of one width. Which of its two
# intervals contains its true mean?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 9.1 (derivation): how often does the squared width miss?
#
# Pull one arm $n$ times, where $n$ is fixed in advance. The arm has the feature $\phi=1$, a true mean of 0, and
# Gaussian noise of level $\rho=1$.
#
# 1. For each of the two intervals in equation (9.1), find the probability that it misses after pull $n$.
# 2. The squared radius $\beta_t$ grows like $\log n$. What is the limit of each probability as $n$ grows?
# 3. Evaluate both probabilities at $n=500$, with $\gamma=0.2$ and $\sqrt{\beta_t}=5.1$.
#
# <details><summary>Hint</summary>
#
# The ridge estimate is the sum of the $n$ rewards, divided by $n+\gamma$. Find its standard deviation, and
# express each margin as a multiple of that.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 9.2 (code): change the units
#
# A sensible policy should make the same choices whether we weigh a harvest in pounds or in ounces. Write a
# function that returns the same bandit in smaller units, so that every reward is `factor` times as large. Leave
# $\theta^\ast$ as it is, so that the same norm bound still applies. A bandit has the attributes `features`,
# `theta` and `noise_sd`, and `eb.Bandit(features, theta, noise_sd)` builds a new one.
#
# Then try a factor of 16. Does each variant of EBIDS have the same regret as before, once you convert it back to
# the old units? To simulate the rescaled ten arms, pass
# `eb.Scenario(lambda rng: my_rescaled(ten_arms.draw(rng), 16))` to `eb.simulate` as its problem.
#
# <details><summary>Hint</summary>
#
# A reward is a mean plus noise, and both parts must grow. With $\theta^\ast$ fixed, what else sets the mean?
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_rescaled(bandit: eb.Bandit, factor: float) -> eb.Bandit:
    """A bandit with the same θ*, whose every reward is `factor` times as large."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 9.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_9_2(rescaled: Callable) -> None:
    old = ten_arms.draw(np.random.default_rng(0))
    new, expect = rescaled(old, 3.0), eb.course.expect
    eb.course.require(isinstance(new, eb.Bandit), "return an eb.Bandit")
    slips = {"leave θ* alone, and scale the features": 3 * old.theta}
    expect("entry {} of θ*", new.theta, old.theta, slips=slips)
    slips = {
        "the means have not changed: scale the features": old.means,
        "you divided by `factor`, but smaller units make larger numbers": old.means / 3,
        "use `factor`, not a fixed 16": 16 * old.means,
    }
    expect("arm {}'s mean", new.means, 3 * old.means, slips=slips)
    slips = {
        "the noise is in the same units as the reward, so scale it too": old.noise_sd,
        "you squared `factor`, but ρ is a standard deviation, not a variance": 9 * old.noise_sd,
        "you took the root of `factor`, but it is the variance that grows by its square": (
            3**0.5 * old.noise_sd
        ),
        "you divided the noise levels by `factor`": old.noise_sd / 3,
    }
    expect("arm {}'s noise level", new.noise_sd, 3 * old.noise_sd, slips=slips)


check_9_2(my_rescaled)

# %% [markdown]
# ### Exercise 9.3 (experiment): shorten the intervals another way
#
# Is it the square that lowers the regret, or would any shorter interval do? To find out, make a variant of EBIDS
# whose margins are a fixed share of the printed ones.
#
# 1. Write a subclass of `eb.EBIDS` that overrides the method `margins(self, state)`, which returns every arm's
#    margin. Let `my_narrow` return an instance of it.
# 2. For a share of a quarter, predict the regret and the share of runs with a miss, compared with the released variant.
# 3. Run it on `ten_arms` with `record={"worst": worst_error}`, as the chapter did, and test your prediction.
#
# <details><summary>Hint</summary>
#
# Define the class inside `my_narrow`, so that its method can use `share`. Inside the method,
# `super().margins(state)` gives the printed margins.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your prediction: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_narrow(norm_bound: float, share: float) -> eb.Policy:
    """EBIDS(norm_bound), but with `share` times its margins."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 9.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_9_3(narrow: Callable) -> None:
    policy, plain = narrow(30, 0.4), eb.EBIDS(30)
    eb.course.require(not isinstance(policy, type), "you returned the class: return an instance")
    eb.course.require(isinstance(policy, eb.EBIDS), "return an instance of your subclass of EBIDS")
    eb.course.require(policy.norm_bound == 30, "pass on `norm_bound` as it is")
    state = eb.simulate(ten_arms, {"": plain}, horizon=20, repeats=1, record=True).states("")[-1]
    low, high = plain.intervals(state)
    margins = (high - low) / 2
    slips = {
        "these are the printed margins: override `margins`, and use `share` in it": margins,
        "you divided by `share`: multiply by it": margins / 0.4,
        "use `share`, not a fixed quarter": margins / 4,
        "`share` is the part to keep, not the part to remove": 0.6 * margins,
        "you scaled the widths, but a margin is the radius times the width": 0.4 * state.widths,
        "you applied `share` twice": 0.4**2 * margins,
    }
    eb.course.expect("arm {}'s margin", policy.margins(state), 0.4 * margins, slips=slips)


check_9_3(my_narrow)

# %% [markdown]
# ## Notes and further reading
#
# - The figures that we redraw are those of [Suder and Laber](https://arxiv.org/abs/2503.05098). We used two
#   commits of [their release](https://github.com/pmsuder/EBIDS): the published values summarise the runs stored
#   at 90c1f4d, and we read the code at f4797c2. Without that release, this chapter could not have been written.
# - NAOFUL and OLSOFUL are due to [Gales, Sethuraman and Jun](https://arxiv.org/abs/2205.01257), whose paper is
#   the place to settle which form of OLSOFUL's radius was intended. We take both policies from the EBIDS authors'
#   release, and have not checked them against the original paper.
# - [Howard, Ramdas, McAuliffe and Sekhon](https://arxiv.org/abs/1810.08240) build intervals that are valid
#   at all times at once. Read them if you need short intervals that keep a guarantee.
#
# We have seen low regret without a guarantee, and a guarantee with higher regret.
# [Chapter 10](10_norm_free.ipynb) looks for a policy that has both low regret and a guarantee, and that needs no
# norm bound at all.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# Click on a solution to open it. The code of each solution is folded too, with its output shown below it.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 9.0</summary>
#
# The printed margin is 5 times the width, and the released margin is 5 times the squared width.
#
# | Width | Printed margin | Released margin |
# |--:|--:|--:|
# | 2 | 10 | 20 |
# | 1 | 5 | 5 |
# | 0.1 | 0.5 | 0.05 |
#
# The released interval is shorter only for the third arm, whose width is below 1. That arm's error of 0.1 is
# within the printed margin of 0.5, but beyond the released margin of 0.05. So its printed interval contains the
# true mean, and its released interval misses.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 9.1</summary>
#
# The estimate is the sum of $n$ standard Gaussians, divided by $n+\gamma$. So its error is Gaussian, with mean 0
# and standard deviation $\sqrt n/(n+\gamma)$. Write $\Phi$ for the standard Gaussian distribution function. An
# interval whose margin is $h$ standard deviations misses with probability $2\Phi(-h)$, so we divide each margin
# by the standard deviation:
#
# $$
# \begin{aligned}
# \text{printed:}\quad h&=\frac{\sqrt{\beta_t}}{\sqrt{n+\gamma}}\cdot\frac{n+\gamma}{\sqrt n}=\sqrt{\beta_t}\,\sqrt{\frac{n+\gamma}n},\\
# \text{released:}\quad h&=\frac{\sqrt{\beta_t}}{n+\gamma}\cdot\frac{n+\gamma}{\sqrt n}=\sqrt{\frac{\beta_t}n}.
# \end{aligned}
# $$
#
# The printed $h$ is at least $\sqrt{\beta_t}$, which grows without end, so the probability of a miss tends to 0.
# The released $h$ is of order $\sqrt{(\log n)/n}$, which tends to 0, so the probability of a miss tends to
# $2\Phi(0)=1$.
#
# At $n=500$ the printed $h$ is 5.1, and a miss has a probability of about $3\times10^{-7}$. The released $h$ is
# 0.23, and a miss has the probability 0.82. In words, more data make the released interval *less* likely to
# contain the truth.
#
# </details>

# %% tags=["solution", "hide-input"]
# Solution 9.1, at n = 500.
chance = 2 * stats.norm.sf(one_arm.loc[500] * (500 + ucb.gamma) / np.sqrt(500))
print("Solution 9.1: the chance of a miss is {:.0e} printed, and {:.2f} released".format(*chance))

# %% [markdown] tags=["solution"]
# <details><summary>Solution 9.2</summary>
#
# Multiply both the features and the noise levels by 16. The weighted features $x_a=\phi(a)/\rho(a)$ do not
# change, and neither do the weighted rewards $Y_t/\rho(A_t)$. The table follows the consequences.
#
# | Quantity | Multiplied by |
# |:--|--:|
# | design matrix, estimate $\hat\theta_t$, radius and information gains | 1 |
# | estimated means and widths | 16 |
# | printed margins | 16 |
# | released margins | $16^2=256$ |
#
# By the printed formulas, every gap estimate is multiplied by 16. All the information ratios are then multiplied
# by the same number, so EBIDS plays the same arms. Its regret, in the old units, stays at 133.
#
# As released, the margins grow 16 times as much as the means do. The policy therefore explores far more, and its
# regret in the old units rises from 38 to 244. So the low regret of the released variant depends on the units in
# which the rewards happen to be measured.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 9.2, in code.
def solved_rescaled(bandit: eb.Bandit, factor: float) -> eb.Bandit:
    return eb.Bandit(factor * bandit.features, bandit.theta, factor * bandit.noise_sd)


sixteenths = eb.Scenario(lambda rng: solved_rescaled(ten_arms.draw(rng), 16))
scaled = eb.simulate(sixteenths, {v: both[v]["2"].policies["EBIDS"] for v in both}, **SIZE)
for variant, (mean, se, _, _) in (scaled.summary() / 16).iterrows():
    before = regrets.loc["EBIDS", (variant, "mean")]
    print(f"Solution 9.2: {variant} regret goes from {before:.0f} to {mean:.0f} (se {se:.0f})")
check_9_2(solved_rescaled)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 9.3</summary>
#
# A constant factor does as well as the square here. With a quarter of the printed margins, the regret is 37,
# against the released variant's 38, and each has a standard error of about 1.
#
# Yet only about 2% of the runs have a miss, against 96% as released. The reason is that these margins still
# shrink like $1/\sqrt n$, at the same rate as the errors. The printed radius is simply more cautious than this
# problem needs. But the factor of a quarter has no guarantee either, and another problem may need a different
# factor.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 9.3, in code.
def solved_narrow(norm_bound: float, share: float) -> eb.Policy:
    class Narrow(eb.EBIDS):
        def margins(self, state: eb.State) -> Array:
            return share * super().margins(state)

    return Narrow(norm_bound)


quarter = {"quarter": solved_narrow(B, 0.25)}
narrowed = eb.simulate(ten_arms, quarter, record={"worst": worst_error}, **SIZE)
print("Solution 9.3: regret {mean:.0f} (se {se:.0f})".format(**narrowed.summary().loc["quarter"]))
print("runs with a miss:", runs_with_a_miss(narrowed.trace["quarter"]["worst"]))
check_9_3(solved_narrow)
