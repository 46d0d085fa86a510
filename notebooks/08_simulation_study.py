# %% [markdown]
# # 8. The simulation study
#
# The regret bounds of [chapter 7](07_regret_bounds.ipynb) say how fast regret can grow, but they do not say
# which policy to use. That takes a simulation. **Does EBIDS beat the other policies that do not know
# $B^\ast = \lVert\theta^\ast\rVert$, and how sure can we be?**
#
# We first run Suder and Laber's study, which is Section 7 of the paper, at full size. Then we go beyond it, with two competitors that it
# leaves out and one kind of problem that it does not try. You will learn
#
# - how to compare two policies with a paired interval;
# - what EBIDS adds to IDS-UCB when all else is equal;
# - why Thompson sampling has far less regret here, and what the frequentist policies buy with theirs;
# - why IDS loses badly to UCB when new arms arrive at every step;
# - how to turn a word such as "competitive" into a claim that data can contradict.
#
# You need chapters 1 to 5, but none of the proofs in chapters 6 and 7. Run All takes about two minutes, and
# the prose describes the default settings.
#
# <details><summary>Note on the paper: why its figures show less regret than ours</summary>
#
# This chapter follows the formulas as the paper prints them. The published figures come from the authors'
# released code, which has narrower intervals and therefore much less regret.
# [Chapter 9](09_published_figures.ipynb) reproduces those figures.
#
# From the released code we take the values of $\gamma$ and $\delta$, and the definitions of the competitors
# NAOFUL and OLSOFUL. We read one term of OLSOFUL in our own way, and chapter 9 gives both forms.
#
# </details>

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200
B = 100

# %% tags=["hide-input"]
# Imports and display settings.
from collections.abc import Callable
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.plots import plus_minus

eb.plots.use_style()
pd.set_option("display.max_colwidth", None, "display.width", 220)

# %% [markdown]
# ## Nine policies on ten arms
#
# The paper's main problem is the one in chapter 0. The parameter is $\theta^\ast = (-5, 1, 1, 1.5, 2)$, so
# $B^\ast = 5.77$. Each repeat draws ten arms, whose features are uniform on $[-1/\sqrt5, 1/\sqrt5]$, and
# keeps those arms for all 500 steps. Five arms are *noisy*, with noise level $\rho = 1$, and five are
# *quiet*, with $\rho = 0.2$. We measure a run by its pseudo-regret, the sum of the true gaps of the arms
# that it played, and call this its regret for short.
#
# The study compares nine policies, which differ in how they get a norm bound and how they choose an arm.
#
# | Policy | Its norm bound | How it chooses |
# |---|---|---|
# | UCB | $B = 100$ throughout | highest upper confidence bound |
# | IDS-UCB | $B = 100$ throughout | randomised IDS |
# | EB-UCB | learnt, starting from $B = 100$ | highest upper confidence bound |
# | EBIDS | learnt, starting from $B = 100$ | deterministic IDS |
# | NAOFUL | none | highest upper confidence bound |
# | OLSOFUL | none | highest upper confidence bound |
# | three oracles | $B^\ast$ itself, which no real user knows | as EBIDS, IDS-UCB and UCB |
#
# Recall that EBIDS has two phases. Phase one lasts for $T_B = 50$ steps, and gives the weight $\alpha = 0.5$ to
# the bound gain, which favours pulls that lower the learnt bound. In phase two, the gain measures only what a
# pull reveals about the UCB arm, which is the arm of highest upper confidence bound. EB-UCB learns its norm bound
# by the same formulas, but never chooses an arm for that purpose.
#
# NAOFUL and OLSOFUL are earlier norm-agnostic versions of UCB. A norm bound is needed only because the ridge
# penalty biases the estimate, so both get rid of the penalty. NAOFUL lets it fade as $1/t^2$. OLSOFUL makes
# some opening pulls, and then uses least squares with no penalty at all. Both treat every arm as if it were
# as noisy as the noisiest.
#
# The other seven policies have the ridge penalty $\gamma = 0.2$. The failure probability is
# $\delta_t = 1/t^2$ for UCB and IDS-UCB, and $\zeta_t = \min(0.001, 1/t^2)$ for EB-UCB and EBIDS. In the
# code, we store each result under the number of the paper's figure that shows it.

# %%
SIZE = {"horizon": 500, "repeats": REPEATS, "seed": SEED, "n_jobs": 2}
ten_arms = eb.scenario("ten_arms")
results = {"2": eb.simulate(ten_arms, eb.study.policies(ten_arms, norm_bound=B), **SIZE)}
results["2"].summary().round(1)

# %% [markdown]
# The table gives each policy's final regret, with its standard error and a 95% interval for the mean. To
# see when that regret is incurred, we draw the whole curves.

# %% tags=["hide-input"]
# Draw the nine regret curves, whole and magnified.
fig, (whole, close) = plt.subplots(1, 2, figsize=(10, 3.8))
results["2"].plot(whole).get_legend().remove()
results["2"].plot(close)
whole.set(title="Nine policies on ten arms", ylabel="regret (mean, 95% band)")
close.set(title="The same curves, magnified", ylim=(0, 190), ylabel="")
close.axvline(50, color="0.4", linestyle=":")
close.annotate("$T_B$", (12, 178))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.1.** Mean regret of the paper's nine policies on ten arms, whole (left) and magnified (right). UCB
# and IDS-UCB, which keep B = 100, are still climbing steeply at step 500, and the three dashed oracles are
# lowest. Between them lie the four norm-agnostic policies, of which EBIDS ends lowest. The dotted line marks the
# end of EBIDS's phase one.

# %% [markdown]
# EBIDS ends lowest of the norm-agnostic policies, but it does not start lowest. Its curve is steep until
# $T_B = 50$, and then bends for two reasons. It stops spending pulls on the learnt bound, and it changes
# from $\hat B_t$ to the tighter $\tilde B_t$ of chapter 4. It then takes about 150 more steps to catch up
# with OLSOFUL.
#
# ## Is the lead real?
#
# EBIDS's mean regret is 133 and EB-UCB's is 164. Could a difference of that size be luck? Each band in
# Figure 8.1 describes one policy alone, so we need an interval for the difference itself.
#
# The simulator helps us here, because in repeat $i$ both policies face the same arms and the same noise.
# Let $X_i$ be EB-UCB's final regret in that repeat, let $Z_i$ be EBIDS's, and put $D_i = X_i - Z_i$. If a
# draw of arms is hard for both policies, it raises both $X_i$ and $Z_i$, and that shared luck cancels in
# $D_i$.
#
# The $n$ repeats are independent, so $D_1, \dots, D_n$ are an ordinary random sample. Write $\bar D$ for
# their mean and $s_D$ for their standard deviation. The usual 95% interval for a mean is then
#
# $$
# \bar D \pm q \, \frac{s_D}{\sqrt n}, \tag{8.1}
# $$
#
# where $q$ is the 97.5% point of Student's distribution with $n - 1$ degrees of freedom. It is called a
# **paired interval**, because each $X_i$ is compared with its own $Z_i$. Let us put the numbers in.


# %%
def extra(result: eb.Result, policy: str, baseline: str) -> Array:
    """D: in each repeat, the final regret of `policy` minus that of `baseline`."""
    return result.regret[policy][:, -1] - result.regret[baseline][:, -1]


D = extra(results["2"], "EB-UCB", "EBIDS")
s_D = D.std(ddof=1)
q = stats.t.ppf(0.975, REPEATS - 1)
half_width = q * s_D / np.sqrt(REPEATS)
print(f"n = {REPEATS}, s_D = {s_D:.1f} and q = {q:.2f}")
print(f"EB-UCB minus EBIDS: {D.mean():.1f} ± {half_width:.1f}")
print(f"EBIDS has the lower regret in {plus_minus(100 * (D > 0))} per cent of the repeats")

# %% [markdown]
# The interval runs from about 21 to 41, well clear of zero, so the lead is real. But it is a statement
# about means. In about one experiment in three, EB-UCB does better than EBIDS.
#
# From here on, a number after "±" is always half the length of a 95% interval. To get the paired interval
# for every policy at once, call `results["2"].summary(against="EBIDS")`.
#
# ### Four more scenarios
#
# A lead on one problem might be an accident of that problem. The paper's supplement therefore keeps
# $\theta^\ast$, and tries four other ways of drawing the arms. We call each such way a *scenario*.
#
# | Scenario | The paper's figure | Arms | Noise levels |
# |---|---|---|---|
# | 10 arms | 2 | ten, as above | five at 1 and five at 0.2 |
# | 10 arms, random ρ | 4a | ten | uniform on $[0.1, 1]$ |
# | 20 arms, random ρ | 4b | twenty | uniform on $[0.1, 1]$ |
# | 20 arms | 4c | twenty | ten at 1 and ten at 0.2 |
# | splines | 4d | 1,000 points $a$ of $[0, 1]$; each feature is a random smooth curve (a cubic spline) in $a$ | $\exp(0.5 - 3a)$ |

# %%
SIX = ["EBIDS", "EB-UCB", "NAOFUL", "OLSOFUL", "IDS-UCB", "UCB"]  # all but the oracles
for figure in ("4a", "4b", "4c", "4d"):
    problem = eb.scenario(eb.study.FIGURES[figure])
    nine = eb.study.policies(problem, norm_bound=B)
    needed = SIX if figure == "4d" else [*SIX, "UCB (oracle)"]  # a later test needs this oracle
    chosen = {label: nine[label] for label in needed}
    results[figure] = eb.simulate(problem, chosen, **SIZE)

winners = {results[figure].summary().loc[SIX, "mean"].idxmin() for figure in eb.study.FIGURES}
eb.course.report("of these six, EBIDS has the lowest mean in all five", winners == {"EBIDS"})

# %% tags=["hide-input"]
# Tabulate the final regrets in the five scenarios.
NAMES = ["10 arms", "10 arms, random ρ", "20 arms, random ρ", "20 arms", "splines"]
SCENARIOS = dict(zip(eb.study.FIGURES, NAMES, strict=True))


def regret_table(runs: dict[str, eb.Result], labels: list[str]) -> pd.DataFrame:
    """A row for each policy, and a column for each scenario."""
    columns = {
        name: {label: plus_minus(runs[figure].regret[label][:, -1]) for label in labels}
        for figure, name in SCENARIOS.items()
    }
    return pd.DataFrame(columns).rename_axis(columns="final regret")


regret_table(results, SIX)

# %% [markdown]
# EBIDS has the lowest mean in every column. To see which of those leads are beyond the noise, we draw the
# paired interval (8.1) for each of its three nearest competitors.


# %% tags=["hide-input"]
# Draw EBIDS's paired lead over its three nearest competitors.
def draw_extra(
    ax: Axes, runs: dict[str, eb.Result], policy: str, baseline: str, shift: float = 0, **look: str
) -> None:
    """A row for each scenario: the paired interval for `policy` minus `baseline`."""
    rows = {name: extra(runs[figure], policy, baseline) for figure, name in SCENARIOS.items()}
    eb.plots.dots(ax, rows, shift, color=eb.plots.style(policy)["color"], **look)
    ax.axvline(0, color="0.4", linewidth=1)


fig, ax = plt.subplots(figsize=(8, 3.2))
for shift, label, marker in ((-0.2, "EB-UCB", "o"), (0, "NAOFUL", "s"), (0.2, "OLSOFUL", "^")):
    draw_extra(ax, results, label, "EBIDS", shift, label=label, fmt=marker)
ax.set(title="EBIDS's lead in five scenarios", xlabel="regret minus EBIDS's (paired 95% interval)")
ax.legend(loc="upper right")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.2.** The final regret of EB-UCB, NAOFUL and OLSOFUL minus that of EBIDS, with paired 95%
# intervals, in the five scenarios. A point to the right of zero favours EBIDS, and all fifteen lie there.
# Only one interval reaches zero, which is EB-UCB's on the splines.

# %% [markdown]
# So the paper's main result stands, although on the splines 200 repeats cannot separate EBIDS from EB-UCB.
#
# The table also shows where the saving comes from. On ten arms, learning the norm bound takes us from UCB's
# 497 to EB-UCB's 164. Choosing by IDS then takes us from 164 to EBIDS's 133. In every scenario, the first of
# these two steps is much the larger.
#
# ## How much does tuning matter?
#
# EBIDS has two settings of its own: the length $T_B$ of phase one, and the weight $\alpha$. Its lead would mean
# little if it depended on a lucky choice of them. The paper's Figure 3 tries eight pairs of values on the ten
# arms, and so shall we.

# %%
tunings = {label: replace(policy, norm_bound=B) for label, policy in eb.study.ablation().items()}
results["3"] = eb.simulate(ten_arms, tunings, **SIZE)

means = results["3"].summary()["mean"]
spread = means.max() - means.min()
lead = extra(results["2"], "OLSOFUL", "EBIDS").mean()
print(f"the worst tuning minus the best: {spread:.0f}")
print(f"OLSOFUL minus EBIDS with its default tuning: {lead:.0f}")

# %% [markdown]
# We draw the eight regrets twice, first on their own and then paired, to show how much pairing can help.

# %% tags=["hide-input"]
# Draw the eight final regrets, on their own and paired with the default tuning.
ALPHAS, DEFAULT = [0.1, 0.3, 0.5, 0.7], "EBIDS (α=0.5, T_B=50)"
fig, axes = plt.subplots(1, 2, figsize=(10, 3.5))
for ax, base in zip(axes, (0, results["3"].regret[DEFAULT][:, -1]), strict=True):
    for steps, shift, marks in ((50, -0.005, "o-"), (100, 0.005, "s:")):
        finals = [results["3"].regret[f"EBIDS (α={x}, T_B={steps})"][:, -1] - base for x in ALPHAS]
        mean, _, _, high = eb.mean_interval(np.column_stack(finals))
        look = {"color": eb.plots.style("EBIDS")["color"], "label": f"EBIDS, $T_B = {steps}$"}
        ax.errorbar(np.add(ALPHAS, shift), mean, high - mean, fmt=marks, **look)
    level = np.column_stack([results["2"].regret["OLSOFUL"][:, -1] - base] * 2)
    eb.plots.band(ax, level, [0.05, 0.75], label="OLSOFUL", **eb.plots.style("OLSOFUL"))
    ax.set(xlabel=r"$\alpha$", xticks=ALPHAS, xlim=(0.05, 0.75))
axes[0].set(title="Each tuning alone", ylabel="final regret (95% interval)")
axes[1].set(title=r"Paired with $\alpha = 0.5$, $T_B = 50$", ylabel="extra regret (95% interval)")
axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.3.** EBIDS's final regret for four values of α, with a phase one of 50 steps (circles) or 100 steps
# (squares). The horizontal band is OLSOFUL. On the right, the default tuning's regret is subtracted in each
# repeat, and EBIDS's intervals become much shorter. The longer phase one costs more at every α.

# %% [markdown]
# On the left of Figure 8.3, many of the intervals overlap, and you might conclude that those tunings cannot be
# told apart. The right panel tells most of them apart from the default, since their intervals exclude zero. The
# same draws of arms are hard for every tuning, and pairing removes that shared luck. OLSOFUL's band does the
# opposite, and grows. Its own regret varies little between repeats, so there is little luck to cancel, and
# subtracting EBIDS's regret only adds variation.
#
# A longer phase one costs more, and so does a large $\alpha$. The worst tuning loses 32 more than the best, which
# is little beside the hundreds that UCB loses. But it is about as large as EBIDS's lead over OLSOFUL, its nearest
# competitor here. Seven tunings have a lower mean than OLSOFUL, and the eighth is level with it.
#
# **So far.** Among the paper's policies that do not know $B^\ast$, EBIDS is the best, and its tuning matters
# only moderately. The next three sections look outside the paper's study, at two other policies and then at
# another kind of problem.
#
# ## A small ridge penalty
#
# The study keeps the ridge penalty at $\gamma = 0.2$. But recall the radius of [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence
# ellipsoid), from equation [(1.5)](01_linear_bandits.ipynb#How-large-must-the-radius-be?). The norm bound enters it only through the bias term $\sqrt\gamma\,B$, which
# here is $\sqrt{0.2}\times100\approx45$.
#
# There are two ways to shrink that product. EBIDS learns a smaller $B$, whereas
# [chapter 3](03_mis_set_bound.ipynb) chose a smaller $\gamma$. **Small-penalty IDS-UCB** is IDS-UCB with
# $\gamma = 1/B^2$, so its bias term is 1. [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) holds for every $\gamma$, so its intervals are still valid.

# %%
SMALL_PENALTY = "IDS-UCB (γ = 1/B²)"


def small_penalty(B: float) -> eb.Policy:
    return eb.IDSUCB(B, gamma=1 / B**2)


# %% [markdown]
# A race between small-penalty IDS-UCB and EBIDS will tell us which wins, but not why. Besides the learning of
# the norm bound, they differ in three ways: in $\gamma$, in their failure probabilities, and in whether they
# randomise. Any of these might decide the race.
#
# To isolate the learning, we need a policy that matches EBIDS in everything else. This is its **twin**
# (our word): deterministic IDS-UCB, with EBIDS's $\gamma$ and EBIDS's failure probability $\zeta_t$. If you take
# EBIDS, remove phase one and leave its norm bound at $B$, you get exactly the twin.
#
# We run EBIDS and its twin at both penalties. We also run EBIDS with $T_B = 0$, which lies between the two: it
# learns the norm bound, but has no phase one.


# %%
def contenders(B: float) -> dict[str, eb.Policy]:
    return {
        "twin (γ = 0.2)": eb.study.Twin(B, gamma=0.2, delta=0.001),
        "EBIDS (γ = 0.2)": eb.EBIDS(B, gamma=0.2, delta=0.001),
        SMALL_PENALTY: small_penalty(B),
        "twin (γ = 1/B²)": eb.study.Twin(B, gamma=1 / B**2, delta=0.001),
        "EBIDS (γ = 1/B²)": eb.EBIDS(B, gamma=1 / B**2, delta=0.001),
        "EBIDS (γ = 1/B², T_B = 0)": eb.EBIDS(B, gamma=1 / B**2, delta=0.001, bound_steps=0),
    }


# %%
fair = {}
for figure, name in eb.study.FIGURES.items():
    repeats = max(2, REPEATS // 4) if name == "splines" else REPEATS  # to save time
    size = SIZE | {"repeats": repeats}
    fair[figure] = eb.simulate(eb.scenario(name), contenders(B), **size)

eb.course.report("B is at least B*, so Theorem 2 applies to all six", ten_arms.theta_norm <= B)
regret_table(fair, list(contenders(B)))

# %% [markdown]
# The splines have only 50 repeats in this table, so EBIDS's mean there differs from its mean in the earlier
# table. We look first at the plain race, between the paper's EBIDS and small-penalty IDS-UCB.

# %% tags=["hide-input"]
# Draw the race between the paper's EBIDS and small-penalty IDS-UCB.
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 3.4))
for runs, label in (fair, "EBIDS (γ = 0.2)"), (fair, SMALL_PENALTY), (results, "IDS-UCB (oracle)"):
    eb.plots.band(left, runs["2"].regret[label], label=label, **eb.plots.style(label))
left.set(title="Ten arms", xlabel="step $t$", ylabel="regret (mean, 95% band)")
left.legend(loc="lower right")
draw_extra(right, fair, "EBIDS (γ = 0.2)", SMALL_PENALTY)
right.set(title="EBIDS (γ = 0.2) minus IDS-UCB (γ = 1/B²)")
right.set(xlabel="extra regret (paired 95% interval)")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.4.** On ten arms (left), small-penalty IDS-UCB stays close to the oracle and ends at 88, against
# 133 for the paper's EBIDS. The right panel gives EBIDS's extra regret in all five scenarios. It is clearly
# positive in four of them, and within the noise on 20 arms.

# %% [markdown]
# So a one-line change to IDS-UCB beats the paper's EBIDS in four scenarios of the five. But EBIDS can make
# the same change. In the table, EBIDS with $\gamma = 1/B^2$ has a lower mean than small-penalty IDS-UCB in
# all five.
#
# ### What does EBIDS add?
#
# Now we compare like with like, by subtracting the regret of the twin that has the same $\gamma$. Whatever
# difference remains is due to the learnt bound and phase one.

# %% tags=["hide-input"]
# Draw EBIDS against its twin, at each γ.
SMALL, NO_PHASE = "EBIDS (γ = 1/B²)", "EBIDS (γ = 1/B², T_B = 0)"
HOLLOW = {"markerfacecolor": "white", "label": "EBIDS, $T_B = 0$"}
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 3.4), sharey=True)
draw_extra(left, fair, "EBIDS (γ = 0.2)", "twin (γ = 0.2)")
draw_extra(right, fair, SMALL, "twin (γ = 1/B²)", -0.12, label="EBIDS")
draw_extra(right, fair, NO_PHASE, "twin (γ = 1/B²)", 0.12, fmt="s", **HOLLOW)
left.set(title="Both with γ = 0.2")
right.set(title="Both with γ = 1/B² (note the scale)")
fig.supxlabel("regret minus the twin's (paired 95% interval)", fontsize=10)
right.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.5.** EBIDS's final regret minus its twin's, so that a point to the left of zero is a saving. With γ =
# 0.2 (left), EBIDS saves hundreds in every scenario. With γ = 1/B² (right), it saves a few units at most. EBIDS
# with no phase one (hollow squares) saves a little more.

# %% [markdown]
# **At the paper's $\gamma$, EBIDS adds a great deal.** It saves about 70% or more of its twin's regret in
# every scenario. The bias term starts at 45, and shrinking it is what EBIDS was designed to do.
#
# **At $\gamma = 1/B^2$, it adds little.** The bias term is already 1, so there is not much left to shrink. EBIDS
# saves a few units in the two scenarios with random noise levels, and is within the noise of its twin in the
# other three. With $T_B = 0$ it saves about a tenth of the regret. So the learnt bound is still worth something,
# but phase one costs some or all of that saving.
#
# ### Does the guess matter?
#
# All of this was for the guess $B = 100$. We return to the ten arms, and try guesses from 10 to 10,000.

# %%
GUESSES = [10, 100, 1000, 10_000]
by_guess = eb.sweep(ten_arms, contenders, {"B": GUESSES}, **SIZE)  # a row for each run
final = by_guess.pivot(index="repeat", columns=["policy", "B"], values="regret")

# %% tags=["hide-input"]
# Draw the final regret over B, and the paired differences at γ = 1/B².
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4))
looks = {
    "twin (γ = 0.2)": eb.plots.style("IDS-UCB"),
    "EBIDS (γ = 0.2)": eb.plots.style("EBIDS"),
    SMALL_PENALTY: eb.plots.style(SMALL_PENALTY),
}
for label, look in looks.items():
    eb.plots.band(left, final[label].to_numpy(), GUESSES, label=label, marker="o", **look)
level = np.column_stack([results["2"].regret["OLSOFUL"][:, -1]] * len(GUESSES))
eb.plots.band(left, level, GUESSES, label="OLSOFUL", **eb.plots.style("OLSOFUL"))
left.set(title="Final regret", ylabel="mean, 95% band", xscale="log", yscale="log")
left.set_yticks([100, 200, 500, 1000], ["100", "200", "500", "1,000"])
for label, look in (SMALL, {"marker": "o", "label": "EBIDS"}), (NO_PHASE, {"marker": "s"} | HOLLOW):
    extras = final[label] - final["twin (γ = 1/B²)"]
    eb.plots.band(right, extras.to_numpy(), GUESSES, **look, **eb.plots.style(label))
right.axhline(0, color="0.4", linewidth=1)
right.set(title="Regret minus the twin's, at γ = 1/B²", ylabel="paired 95% band", xscale="log")
for ax in (left, right):
    ax.set(xlabel="the guess $B$")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.6.** The left panel shows final regret on ten arms as the guess B grows, on logarithmic axes. At γ =
# 0.2, EBIDS is well below its twin from B = 100 on, but it keeps rising. Small-penalty IDS-UCB rises only slowly.
# The right panel shows that at γ = 1/B², EBIDS stays close to its twin for every guess, and does best with no
# phase one (hollow squares).

# %% [markdown]
# At $\gamma = 0.2$, EBIDS softens the cost of a wild guess but does not remove it. By $B = 1000$ it has more
# regret than OLSOFUL, which needs no guess. At $B = 10^4$ its regret is 580, against 114 for small-penalty
# IDS-UCB. With a close guess, $B = 10$, there is little to learn, and EBIDS does slightly worse than its
# twin at either $\gamma$.
#
# **What is proved?** The theory agrees that a small penalty makes a large guess cheap. For small-penalty
# IDS-UCB with $B \ge 2B^\ast$, [chapter 3](03_mis_set_bound.ipynb) proves a regret bound in which $B$ appears
# only inside logarithms. [Theorem E](07b_small_penalty.ipynb#Theorem-E:-a-regret-bound-with-only-log-B-in-it) of [chapter 7b](07b_small_penalty.ipynb) proves such a regret bound for
# EBIDS at $\gamma = 1/B^2$.
#
# Chapter 7 presents the paper's own regret bound for EBIDS, which is meant for a fixed $\gamma$. Under the
# paper's assumptions, its rate of growth in phase two does not involve $B$ at all. It does not suit the small
# penalty, however. On one draw of the ten arms, it is over ten times as large at $\gamma = 1/B^2$ as at
# $\gamma = 0.2$.
#
# ## Thompson sampling
#
# Every policy so far is frequentist: it builds confidence intervals, and uses no prior for $\theta^\ast$. The
# best-known alternative, **Thompson sampling**, starts from a prior distribution instead. It had by far the least
# regret in chapter 0, so a fair study must include it.
#
# Our version takes the prior $\theta^\ast\sim\mathcal N(0, I/\gamma)$, and treats the noise as Gaussian.
# Chapter 2 showed that the posterior is then $\mathcal N(\hat\theta_t, W_t^{-1})$. Here $\hat\theta_t$ and
# $W_t$ are the same ridge estimate and design matrix that UCB uses, so only the rule for choosing is new.
#
# > **Algorithm: Thompson sampling** (`LinTS`)
# >
# > Inputs: the arms' features $\phi(a)$ and noise levels $\rho(a)$, and the prior variance $1/\gamma$.
# >
# > At each step $t = 1, 2, \dots$:
# >
# > 1. Draw a parameter $\tilde\theta_t$ from the posterior $\mathcal N(\hat\theta_t, W_t^{-1})$.
# > 2. Play the arm $a$ that maximises $\langle\phi(a), \tilde\theta_t\rangle$.
# > 3. Observe the reward, and update $\hat\theta_t$ and $W_t$ as UCB does.
#
# We try two priors. The default has $\gamma = 0.2$, so each of the five coordinates has variance 5. It expects
# $\theta^\ast$ to have a length of about $\sqrt{5\times5} = 5$, which is close to the true 5.77. That is a
# lucky guess, and the other policies were told only that $B^\ast\le100$. So we also try a **wide prior**,
# with $\gamma = 1/B^2$, in which each coordinate has standard deviation 100.

# %%
WIDE = "LinTS (γ = 1/B²)"
two_priors = {"LinTS": eb.LinTS(gamma=0.2), WIDE: eb.LinTS(gamma=1 / B**2)}

thompson = {}
for figure, name in eb.study.FIGURES.items():
    thompson[figure] = eb.simulate(eb.scenario(name), two_priors, **SIZE)
regret_table(thompson, list(two_priors))

# %% [markdown]
# These regrets are far below any that we have seen in this chapter.
# Figure 8.7 sets them beside the earlier ones.

# %% tags=["hide-input"]
# Draw the final regret of Thompson sampling beside that of two frequentist policies.
fig, ax = plt.subplots(figsize=(9, 3.6))
series = [
    (thompson, "LinTS", {"fmt": "o"}),
    (thompson, WIDE, {"fmt": "s", "markerfacecolor": "white"}),
    (fair, SMALL_PENALTY, {"fmt": "D"}),
    (results, "EBIDS", {"fmt": "^"}),
]
for shift, (runs, label, look) in zip((-0.24, -0.08, 0.08, 0.24), series, strict=True):
    rows = {name: runs[figure].regret[label][:, -1] for figure, name in SCENARIOS.items()}
    eb.plots.dots(ax, rows, shift, color=eb.plots.style(label)["color"], label=label, **look)
ax.set(title="Thompson sampling in five scenarios", xlim=(0, None))
ax.set(xlabel="final regret (mean, 95% interval)")
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.7.** Final regret in the five scenarios. Thompson sampling is far to the left in every row, with
# the default prior (LinTS, circles) and with the wide prior (hollow squares). With either prior it has under
# half the regret of small-penalty IDS-UCB (diamonds), and under a third of EBIDS's (triangles). Small-penalty
# IDS-UCB has only 50 repeats on the splines, hence its long interval there.

# %% [markdown]
# The wide prior does nearly as well as the default, so the lucky guess is not the reason for this success.
# The reason is that Thompson sampling explores much less. To see how much less, compare the number that each
# policy maximises over the arms:
#
# $$
# \begin{aligned}
# \text{UCB:}\quad & \langle\phi(a),\hat\theta_t\rangle+\sqrt{\beta_t}\cdot w_t(a),\\
# \text{Thompson sampling:}\quad & \langle\phi(a),\hat\theta_t\rangle+z_t(a)\cdot w_t(a).
# \end{aligned}
# $$
#
# The first line is equation [(1.10)](01_linear_bandits.ipynb#UCB-for-linear-bandits), in which $w_t(a)$ is the arm's width. For the second, note that
# $\langle\phi(a),\tilde\theta_t\rangle$ is normal, with mean $\langle\phi(a),\hat\theta_t\rangle$ and variance
# $\phi(a)^\top W_t^{-1}\phi(a) = w_t(a)^2$. So $z_t(a)$ is a standard normal variable.
#
# Thompson sampling therefore gives up on an arm once its estimate is two or three widths behind. The frequentist
# policies allow $\sqrt{\beta_t}$ widths, and even with the small penalty that is about 10 by step 500. Before
# they give up on an arm, its width must therefore be about a quarter as large. A width falls as one over the
# square root of the number of pulls, so that takes roughly sixteen times as many pulls.
#
# ### What the extra regret buys
#
# The large radius is what makes the intervals valid at every step, for *every* $\theta^\ast$ with
# $\lVert\theta^\ast\rVert\le B$. The posterior makes no such promise. It is right on average over parameters
# drawn from the prior, and can be badly wrong for a parameter that the prior thinks absurd.
#
# To see this happen, we multiply $\theta^\ast$ by 2, 4 and 8, and tell none of the policies. The longest of
# these parameters has $B^\ast = 46$. That is still within the norm bound of 100, but it is nine times the
# length that the default prior expects.
#
# We run EBIDS, small-penalty IDS-UCB, and Thompson sampling with each of its two priors. We also add a fifth
# policy. Thompson sampling does have frequentist regret bounds, but the general ones are proved for an
# **inflated** version, whose random term is multiplied by about $\sqrt{\beta_t}$. That version needs a norm
# bound, just as UCB does. We give it the small penalty, to make the norm bound cheap.
#
# In the code, `state.whitened` holds each arm's vector $S^\top\phi(a)$, for a matrix $S$ with $SS^\top=W_t^{-1}$.
# If $u$ is a standard normal vector, then $\hat\theta_t+Su$ is a draw from the posterior. So the random term
# $z_t(a)\,w_t(a)$ is $\langle\phi(a),Su\rangle$, which is the inner product of $S^\top\phi(a)$ with $u$.


# %%
class InflatedTS(eb.UCB):
    """Thompson sampling, with its random term multiplied by UCB's radius √β."""

    def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
        draw = rng.standard_normal(state.theta.shape[-1])
        random_terms = np.vecdot(state.whitened, draw[..., None, :])  # z(a)·w(a), for each arm
        radius = self.radius(state)[..., None]
        return eb.Choice(eb.first_max(state.means + radius * random_terms))


# %%
THETA = ten_arms.draw(np.random.default_rng(SEED)).theta  # the paper's θ*
five = two_priors | {
    "LinTS (inflated)": InflatedTS(B, gamma=1 / B**2),
    SMALL_PENALTY: small_penalty(B),
    "EBIDS": eb.EBIDS(B),
}
stretched = {}
for factor in (1, 2, 4, 8):
    problem = eb.scenario("ten_arms", theta=factor * THETA)
    stretched[factor] = eb.simulate(problem, five, record="arms", **SIZE)

# %% [markdown]
# A mean can hide a few disasters, so for the longest parameter we also look at the median and the worst run.

# %% tags=["hide-input"]
# Tabulate the final regrets for the longest θ*, and describe Thompson sampling's worst run.
far = stretched[8]
worst = far.regret["LinTS"][:, -1].argmax()
true_means = far.bandit(worst).means
pulls = np.bincount(far.trace["LinTS"]["arms"][worst])
print(
    f"In its worst run, LinTS gave {pulls.max()} of its 500 pulls to an arm of mean "
    f"{true_means[pulls.argmax()]:.1f}. The best arm's mean was {true_means.max():.1f}."
)
rows = {}
for label, regret in far.regret.items():
    final = regret[:, -1]
    rows[label] = {
        "mean": plus_minus(final),
        "median": f"{np.median(final):,.0f}",
        "worst run": f"{final.max():,.0f}",
        "runs above 1,000": f"{np.sum(final > 1000)} of {REPEATS}",
    }
pd.DataFrame(rows).T.rename_axis(columns=f"regret at B* = {far.problem.theta_norm:.0f}")

# %% [markdown]
# Figure 8.8 shows how this trouble sets in as the parameter grows, and how it is spread over the runs.

# %% tags=["hide-input"]
# Draw the mean regret as θ* grows, and every run's regret for the longest θ*.
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4))
lengths = [run.problem.theta_norm for run in stretched.values()]
heights = np.linspace(-0.3, 0.3, REPEATS)  # spreads a row's dots, so that they do not overlap
for row, (label, marker) in enumerate(zip(five, "osvD^", strict=True)):
    look = eb.plots.style(label) | ({"linestyle": ":"} if "inflated" in label else {})
    finals = np.column_stack([run.regret[label][:, -1] for run in stretched.values()])
    eb.plots.band(left, finals, lengths, label=label, marker=marker, **look)
    right.plot(finals[:, -1], row + heights, ".", color=look["color"], markersize=4, alpha=0.6)
left.set(title="Mean regret as θ* grows", xscale="log", yscale="log")
left.set(xlabel=r"true length $B^*$", ylabel="final regret (mean, 95% band)")
left.set_xticks(lengths, [f"{x:.1f}" for x in lengths])
ticks = [20, 50, 100, 200, 500, 1000, 2000]
left.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
left.minorticks_off()
right.set(title=f"Every run at $B^* = {lengths[-1]:.0f}$", xlabel="final regret", xscale="log")
right.set_xticks([1, 10, 100, 1000, 10_000], ["1", "10", "100", "1,000", "10,000"])
right.set_yticks(range(len(five)), five)
right.invert_yaxis()
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.8.** As θ* grows beyond what the default prior expects (left), Thompson sampling (LinTS) goes from
# the best of five policies to much the worst. On the right, each dot is one run at B* = 46, on a logarithmic
# axis. LinTS's runs split into a group that does very well and a group with regrets in the thousands. No run
# of the other four policies exceeds 1,000.

# %% [markdown]
# With the default prior, Thompson sampling's mean regret rises from 19 to about 1,800. Its median is only 147,
# so a typical run looks healthy, but 84 of the 200 runs lose more than 1,000.
#
# The worst run shows what goes wrong. Its first pull happened to go to an arm of mean 9.7. Under the prior, an
# arm's mean has the standard deviation $\sqrt5\,\lVert\phi(a)\rVert$, which is typically 1.3. So no other arm
# seemed at all likely to do better. Thompson sampling played that first arm 500 times, and never found the arm of
# mean 32. This is chapter 3's failure with too small a norm bound, in another form: a narrow prior is also a
# guess that $\theta^\ast$ is short.
#
# EBIDS and small-penalty IDS-UCB have no such runs. Their regrets do grow somewhat, since every gap is eight times as
# large, but the worst of small-penalty IDS-UCB's 200 runs loses only 215.
#
# **The wide prior has no such runs either.** Its mean of 82 is the lowest in the table, and it also has the
# mildest worst run. So this experiment shows the danger of a narrow prior, and not that the frequentist policies do better
# in practice. What the wide prior lacks is a proof that it works on the problems that we have not tried.
#
# Here is what is known about such proofs.
#
# - *On average over the prior,* Thompson sampling has regret of order $d\sqrt T$, up to logarithms. That is
#   the same rate as UCB's, but it promises nothing for one particular $\theta^\ast$.
# - *For every $\theta^\ast$ within a norm bound,* the inflated version has regret of order $d^{3/2}\sqrt T$, up
#   to logarithms ([Agrawal and Goyal](https://proceedings.mlr.press/v28/agrawal13.html);
#   [Abeille and Lazaric](https://arxiv.org/abs/1611.06534)).
# - *The inflation cannot simply be dropped.* [Hamidi and Bayati](https://arxiv.org/abs/2006.06790) construct
#   problems on which, without it, the regret grows linearly for a very long time.
#
# Inflation is expensive. On the paper's own $\theta^\ast$, at the left edge of Figure 8.8, it raises the wide
# prior's regret from 24 to 239. That is well above small-penalty IDS-UCB's 88. So Thompson sampling's lead
# came from its small random term, and is lost when that term is made large enough for the proofs.
#
# **So far.** The frequentist policies spend their extra regret on a guarantee, which applies to every
# $\theta^\ast$ within the norm bound. If you do not need the guarantee, Thompson sampling with a wide prior
# was the better choice on every problem that we ran. [Chapter 10](10_norm_free.ipynb) asks how much of its
# lead a policy with a regret bound can win back.
#
# ## When the arms change
#
# In every problem so far, the same arms were on offer at every step. In many applications they are not. A news
# site chooses among articles for one reader after another, and an arm's features describe both the article and
# the reader. So each step brings new feature vectors, while $\theta^\ast$ stays the same. This is a
# **contextual** linear bandit, and the step's set of arms is called its *context*.
#
# Our policies need no change for this. What they have learnt is held in $\hat\theta_t$ and $W_t$, which can
# give an interval for any feature vector. [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) (the confidence ellipsoid) never assumed that the arms stay
# the same, so those intervals remain valid. The gap of a pull is now measured from the best arm on offer at
# that step.
#
# We keep the paper's $\theta^\ast$ and noise levels, and draw ten **fresh arms** at every step. A `ChangingBandit`
# takes a function that draws one step's features and noise levels.


# %%
def fresh_arms(noise_levels: Array | float) -> eb.ChangingBandit:
    def draw_arms(rng: np.random.Generator) -> tuple[Array, Array | float]:
        return rng.uniform(-1, 1, (10, 5)) / 5**0.5, noise_levels

    return eb.ChangingBandit(draw_arms, THETA)


changing = fresh_arms(np.repeat([1.0, 0.2], 5))  # five noisy arms, and five quiet ones

# %% [markdown]
# The folded cell lists some measurements that we shall need, for the simulator to record at each step. We run
# seven policies, each with fixed arms and with fresh ones. Before you read the table, predict which policies
# fresh arms will help.

# %% tags=["hide-input"]
# Say what to record, and define `watch`, which runs policies and records it.
PROBES = {
    "gap": lambda step: eb.pick(step.bandit.gaps, step.choice.arm),
    "greedy gap": lambda step: eb.pick(step.bandit.gaps, eb.first_max(step.state.means)),
    "played quiet": lambda step: eb.pick(step.bandit.noise_sd, step.choice.arm) < 0.5,
    "best is noisy": lambda step: eb.pick(step.bandit.noise_sd, step.bandit.means.argmax(1)) > 0.5,
    "margins": lambda step: step.policy.margins(step.state),
    "λ_min": lambda step: step.state.smallest_eigenvalue,
    "learnt bound": lambda step: step.policy.bound(step.state),
}
WATCHED = ("EBIDS", "EB-UCB", "gain about all of θ*")  # of any other we need only the regret


def watch(problem: eb.Scenario | eb.ChangingBandit, policies: dict[str, eb.Policy]) -> dict:
    """For each policy, its regret and its measurements by name, each (repeats, steps, ...)."""
    runs = {}
    for label, policy in policies.items():
        result = eb.simulate(problem, {label: policy}, record=label in WATCHED and PROBES, **SIZE)
        runs[label] = result.trace[label] | {"regret": result.regret[label]}
    return runs


# %%
seven = {
    "UCB": eb.UCB(B),
    "EB-UCB": eb.EBUCB(B),
    "IDS-UCB": eb.IDSUCB(B),
    SMALL_PENALTY: small_penalty(B),
    "EBIDS": eb.EBIDS(B),
    "EBIDS (T_B = 0)": eb.EBIDS(B, bound_steps=0),
    "LinTS": eb.LinTS(),
}
fixed, fresh = watch(ten_arms, seven), watch(changing, seven)

table = pd.DataFrame(index=list(seven))
table["fixed arms"] = [plus_minus(run["regret"][:, -1]) for run in fixed.values()]
table["fresh arms"] = [plus_minus(run["regret"][:, -1]) for run in fresh.values()]
table

# %% [markdown]
# The column for fresh arms is a surprise. EB-UCB's regret falls from 164 to 26, but EBIDS's falls only
# from 133 to 124. Even plain UCB, with its loose norm bound, now beats every IDS policy in the table.
#
# Phase one is not to blame, since the regret is still 120 without it. To look for the cause, we draw the regret
# beside the smallest eigenvalue of the design matrix, $\lambda_{\min}(W_t)$. Recall that this eigenvalue measures
# how much we know about $\theta^\ast$ in the direction where we know least.

# %% tags=["hide-input"]
# Draw the regret with fixed and with fresh arms, and the growth of λ_min.
fig, axes = plt.subplots(1, 3, figsize=(10.5, 3.7))
axes[1].sharey(axes[0])
for ax, runs, title in (axes[0], fixed, "Fixed arms"), (axes[1], fresh, "Fresh arms"):
    for label in ("EBIDS", "EB-UCB", SMALL_PENALTY, "LinTS"):
        eb.plots.band(ax, runs[label]["regret"], label=label, **eb.plots.style(label))
    ax.set(title=title, xlabel="step $t$")
axes[0].set(ylabel="regret (mean, 95% band)")
for runs, name in (fixed, "fixed arms"), (fresh, "fresh arms"):
    for label in ("EBIDS", "EB-UCB"):
        median = np.median(runs[label]["λ_min"], axis=0)
        axes[2].plot(np.arange(1, 501), median, **eb.plots.style(label))
    axes[2].annotate(name, (500, median[-1] / 2.2), ha="right", va="top")
axes[2].set(title="Smallest eigenvalue", xlabel="step $t$", yscale="log")
axes[2].set(ylabel=r"$\lambda_{\min}(W_t)$ (median)")
axes[2].set_yticks([0.2, 1, 10, 100], ["0.2", "1", "10", "100"])
eb.plots.shared_legend(fig)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 8.9.** With fixed arms (left), EBIDS has less regret than EB-UCB. With fresh arms (middle), EB-UCB's
# curve is soon almost flat, while EBIDS and small-penalty IDS-UCB go on losing. The right panel shows the
# median of λ_min on a logarithmic axis. For both EBIDS and EB-UCB, it ends over fifty times as high with fresh
# arms as with fixed ones.

# %% [markdown]
# There are two things to explain: why fresh arms help UCB so much, and why they fail to help IDS.
#
# ### Why fresh arms help UCB
#
# With fixed arms, a good policy soon plays one arm nearly all the time. Those pulls enlarge $W_t$ in one
# direction only, so $\lambda_{\min}(W_t)$ hardly grows. To learn about the other directions, the policy must
# play worse arms, and that costs regret.
#
# With fresh arms, the best arm points in a different direction at every step. A policy that simply plays the
# best arm therefore measures every direction, and $\lambda_{\min}(W_t)$ grows in proportion to $t$. The
# exploration comes for free. The next table shows what this does for EB-UCB. Recall that an arm's *margin*,
# $\sqrt{\beta_t}\,w_t(a)$, is the distance from its estimate to either end of its interval.

# %% tags=["hide-input"]
# Tabulate what EB-UCB knows at the last step.
columns = {}
for name, run in ("fixed arms", fixed["EB-UCB"]), ("fresh arms", fresh["EB-UCB"]):
    columns[name] = {
        "λ_min (median)": f"{np.median(run['λ_min'][:, -1]):.1f}",
        "learnt bound": plus_minus(run["learnt bound"][:, -1], 2),
        "least margin of the ten arms": plus_minus(run["margins"][:, -1].min(axis=1), 2),
        "greatest margin of the ten arms": plus_minus(run["margins"][:, -1].max(axis=1), 2),
    }
pd.DataFrame(columns).rename_axis(columns="EB-UCB at step 500")

# %% [markdown]
# With fresh arms, the learnt bound comes down almost to $B^\ast = 5.77$, although EB-UCB never tries to lower
# it. More importantly, the ten margins differ by only about 0.2, where with fixed arms they differ by 2.7.
#
# That similarity is what UCB needs. It ranks the arms by estimate plus
# margin, so any part of the margin that they all share has no effect on its choice. It therefore plays the
# greedy arm, the one of highest estimate, unless another arm is nearly as good.
#
# ### Why they fail to help IDS
#
# For IDS, a shared margin does not cancel. We want to know how poor an arm IDS is willing to play, and a
# simplified picture lets us calculate it. This is an approximation, not a theorem, so we shall test it afterwards.
#
# Suppose that all ten arms have the same small width $w$, and so the same margin $m$. Then the UCB arm $\ell$ is
# also the greedy arm. Suppose that $\ell$ is noisy, as it is at about half the steps. Take a quiet arm $a$,
# whose estimate is lower than that of $\ell$ by an amount $g$. Which of the two will IDS prefer?
#
# **The gap estimates.** By equation [(2.1)](02_ids_review.ipynb#What-a-pull-may-cost), an arm's gap estimate is the upper confidence bound of $\ell$ minus
# the arm's own lower confidence bound. So the two margins add:
#
# $$
# \hat\Delta(\ell)=2m,\qquad\hat\Delta(a)=g+2m.
# $$
#
# **The information gains.** Equation [(2.3)](02_ids_review.ipynb#A-useful-pull-is-strong-and-relevant) gives the gain of $a$ from two numbers. One is the strength of the
# measurement, $s=w^2/\rho(a)^2$. The other is $r$, the correlation between our errors about the means of $a$ and
# $\ell$. The width is small, so $s$ is small, and
#
# $$
# \begin{aligned}
# I(a)&=\tfrac12\log(1+s)-\tfrac12\log\left(1+(1-r^2)s\right) &&\text{equation (2.3)}\\
# &\approx\tfrac12s-\tfrac12(1-r^2)s=\tfrac12r^2s &&\log(1+y)\approx y.
# \end{aligned}
# $$
#
# The same calculation applies to $\ell$ itself, with $r=1$. So the two gains are
#
# $$
# I(\ell)\approx\frac{w^2}{2\rho(\ell)^2},\qquad I(a)\approx\frac{r^2w^2}{2\rho(a)^2}.
# $$
#
# **The comparison.** IDS prefers the arm with the smaller information ratio $\Psi=\hat\Delta^2/I$, so we divide
# one ratio by the other:
#
# $$
# \begin{aligned}
# \frac{\Psi(a)}{\Psi(\ell)}
# &=\frac{\hat\Delta(a)^2}{\hat\Delta(\ell)^2}\cdot\frac{I(\ell)}{I(a)} &&\text{definition of }\Psi\\
# &\approx\frac{(g+2m)^2}{(2m)^2}\cdot\frac{\rho(a)^2}{r^2\rho(\ell)^2} &&\text{gaps and gains above}\\
# &=\left(\frac{g+2m}{10\,\lvert r\rvert\,m}\right)^2 &&\text{as }\rho(\ell)=5\rho(a).
# \end{aligned}
# $$
#
# The quiet arm wins when this is below 1, which is when
#
# $$
# g\lt\left(10\,\lvert r\rvert-2\right)m.
# $$
#
# **With numbers.** Halfway through a run, EBIDS's margins are about $m=0.3$. With a moderate correlation,
# $r=0.5$, IDS prefers the quiet arm until it is $3m=0.9$ behind. The two intervals stop overlapping at
# $g=2m=0.6$, so IDS may play an arm that it knows to be worse.
#
# In words, a quiet reward carries 25 times the information of a noisy one, and IDS will give up several margins
# of reward to get it. This is the weakness that chapter 2 found when the best arm is noisy. With fresh arms,
# there are five new quiet arms to tempt IDS at every step, and the information that they give is hardly needed.
#
# ### Testing the explanation
#
# If this account is right, three things should follow.
#
# 1. EBIDS should play quiet arms more than half the time, and should incur nearly all its regret at the steps
#    where the best arm is noisy. EB-UCB should show neither pattern.
# 2. EBIDS should know which arm is best, and lose by choosing another. So if we note its greedy arm at each
#    step, the gaps of those arms should add up to very little.
# 3. If all arms are equally noisy, EBIDS should lose no more than EB-UCB does. With $\rho(a)=\rho(\ell)$, both
#    factors of $\Psi(a)/\Psi(\ell)$ are at least 1, so in our simplified picture IDS plays the UCB arm.
#
# There is also a competing explanation. The gain measures information about the current UCB arm, and that arm
# will be gone at the next step. Perhaps IDS is simply learning about the wrong thing. If so, it should help to
# measure information about the whole of $\theta^\ast$ instead. That gain is
# $\frac12\log(1+w_t(a)^2/\rho(a)^2)$, and it does not mention the UCB arm.


# %%
class WholeThetaEBIDS(eb.EBIDS):
    """EBIDS whose gain is the information about all of θ*, and not about the UCB arm."""

    def information(self, state: eb.State, leader: Array) -> Array:
        return 0.5 * np.log1p(state.widths**2 / state.noise_sd**2)


equal = {"EBIDS, equal noise": eb.EBIDS(B), "EB-UCB, equal noise": eb.EBUCB(B)}
trials = watch(fresh_arms(0.6), equal)
trials |= watch(changing, {"gain about all of θ*": WholeThetaEBIDS(B)})
for label, run in trials.items():
    print(f"{label}: regret {plus_minus(run['regret'][:, -1], 1)}")

# %% [markdown]
# Those runs test the third prediction and the competing explanation. The runs that we already have test the first two.

# %% tags=["hide-input"]
# Tabulate where the regret comes from, with fresh arms.
diagnosis = {label: fresh[label] for label in ("EB-UCB", "EBIDS")}
diagnosis["gain about all of θ*"] = trials["gain about all of θ*"]
columns = {}
for label, run in diagnosis.items():
    when_noisy = np.sum(run["gap"] * run["best is noisy"], axis=1)
    columns[label] = {
        "pulls of quiet arms, %": plus_minus(100 * run["played quiet"].mean(axis=1), 1),
        "regret at steps with a noisy best arm": plus_minus(when_noisy, 1),
        "regret at steps with a quiet best arm": plus_minus(run["regret"][:, -1] - when_noisy, 1),
        "sum of the greedy arm's gaps": plus_minus(run["greedy gap"].sum(axis=1), 1),
        "mean margin at step 250": plus_minus(run["margins"][:, 249].mean(axis=1), 3),
    }
pd.DataFrame(columns).rename_axis(columns="fresh arms")

# %% [markdown]
# All three predictions come true.
#
# 1. EBIDS gives three quarters of its pulls to quiet arms, and incurs over nine tenths of its regret when the
#    best arm is noisy. For EB-UCB both shares are about a half.
# 2. The gaps of EBIDS's greedy arm add up to only 6, against its regret of 124. EB-UCB's add up to 7, so all of
#    EBIDS's extra information hardly improves its idea of which arm is best.
# 3. With equal noise levels, both policies have a regret of 41. EBIDS does three times as well as before, even
#    though it has lost its quiet arms.
#
# The competing explanation fails its test. With the gain about all of $\theta^\ast$, the regret rises from 124
# to 224, and almost every pull goes to a quiet arm. So aiming at the whole parameter makes matters worse.
# The evidence points to the amount of information, and not to its subject: IDS goes on giving up reward for
# information when it already has enough.
#
# **What is measured, and what is a guess.** We have measured, on this one problem, that the loss comes from
# preferring quiet arms, and that it disappears with equal noise. Our arms are drawn independently and point in
# all directions, which is the kindest case for free exploration. We guess that IDS would compare better if some
# directions appeared only rarely, but we have not tested that. Nor have we extended the regret bounds of
# chapter 7, which assume fixed arms.
#
# We have applied IDS to each context as if it were the only one. [Hao, Lattimore and
# Qin](https://arxiv.org/abs/2205.10895) call this *conditional IDS*, and show that it can be short-sighted.
# Their *contextual IDS* averages over the distribution of contexts in forming the information ratio, so it can
# take future contexts into account. [Kirschner, Lattimore and Krause](https://arxiv.org/abs/2002.11182) extend
# frequentist IDS to contexts. We have run neither method, and do not know whether they would cure this loss.
#
# ## A study of your own
#
# [The laboratory's bench](08b_laboratory.ipynb#The-bench) runs any of these policies with settings that you choose,
# and needs no code.
#
# ## From words to tests
#
# We end by returning to the paper's own study. Like most papers, it reports its results in words: one policy is
# "best", and another is "competitive". How can data confirm or contradict such a word? We need three decisions,
# which would serve for any simulation study. They are our decisions, and not the authors'.
#
# ### A scale
#
# A difference of 10 is large if the regrets are near 20, and small if they are near 500. So we read each claim
# as a statement about a *ratio* of mean regrets, $\bar X/\bar Z$. For example, "EBIDS is best" says that EBIDS's
# mean, divided by each competitor's, is below 1.
#
# We need an interval for such a ratio. The plan is to approximate its logarithm by a plain average over the
# repeats, whose standard error we know how to find. Write $\mu_X$ and $\mu_Z$ for the true mean regrets. The
# error in the logarithm of the ratio is
#
# $$
# \begin{aligned}
# \log\frac{\bar X}{\bar Z}-\log\frac{\mu_X}{\mu_Z}
# &=\log\frac{\bar X}{\mu_X}-\log\frac{\bar Z}{\mu_Z} &&\text{regrouping}\\
# &\approx\left(\frac{\bar X}{\mu_X}-1\right)-\left(\frac{\bar Z}{\mu_Z}-1\right) &&\log y\approx y-1\text{ near }1\\
# &=\frac1n\sum_{i=1}^n\left(\frac{X_i}{\mu_X}-\frac{Z_i}{\mu_Z}\right) &&\text{writing out the means.}
# \end{aligned}
# $$
#
# The last line is an average of $n$ independent terms, so its standard error is their standard deviation divided
# by $\sqrt n$. We do not know the true means, so we put the sample means in their place. With $s_Q$ for the
# standard deviation of the resulting terms $Q_i$,
#
# $$
# \operatorname{se}\left(\log\frac{\bar X}{\bar Z}\right) \approx \frac{s_Q}{\sqrt n},
# \qquad Q_i = \frac{X_i}{\bar X} - \frac{Z_i}{\bar Z}. \tag{8.2}
# $$
#
# This way of finding a standard error is called the **delta method**. For EBIDS over EB-UCB on ten arms, the
# ratio is $133/164=0.81$, and equation (8.2) gives 0.034. A 95% interval for the ratio is therefore
# $0.81\times e^{\pm1.97\times0.034}$, which runs from 0.76 to 0.87. In words, EBIDS has between 13% and 24% less
# regret than EB-UCB.
#
# ### A tolerance
#
# An interval that contains 1 does not show that two policies are alike, because it may just be wide. We must say
# how large a difference we would ignore, and we choose a **tolerance** of 10%. (Statisticians call this an
# equivalence margin, and the library's argument is named `margin`.)
#
# - Two policies are *alike* if the whole interval for their ratio lies between $1/1.1$ and $1.1$.
# - One is *competitive* with another if the whole interval lies below $1.1$.
# - "Much worse" and "well below" mean that the difference exceeds the tolerance.
#
# ### An allowance for asking many questions
#
# A 95% interval misses the truth one time in twenty, so among dozens of intervals we should expect some misses.
# **Bonferroni's correction** builds each of $k$ intervals with the failure probability $0.05/k$. By the union
# bound, the chance that any of them misses is then at most $k\times0.05/k=0.05$.
#
# We give two verdicts on each claim. The verdict `alone` corrects for the comparisons within that claim, and suits
# a reader who came with that one question. The verdict `jointly` corrects for every comparison in the table, and
# suits a reader who scans it for surprises.
#
# ### The verdicts
#
# Each claim now says that certain ratios lie in a certain range. It **holds** if all its intervals lie inside
# that range, and **fails** if one lies wholly outside. Otherwise it is **undecided**, which means that our
# repeats are too few to tell.
#
# Two claims concern the guess $B = 1$, from the paper's Figure 1b. So we first run that figure's two policies,
# with the authors' $\gamma = 2$. Each row of the table shows the `comparison` that is least favourable to its
# claim. It gives the range that this ratio `needs`, and the ratio's joint interval from `low` to `high`.
#
# The table is for looking things up, and you need not read every row. Its comparisons use this shorthand.
#
# | Shorthand | Meaning |
# |---|---|
# | `2: EBIDS / UCB` | EBIDS's mean regret divided by UCB's, in the experiment of the paper's Figure 2 |
# | `steps 301–500 / 101–300` | the regret incurred in the first range of steps, divided by that in the second |
# | `/ the same without sticking` | divided by the mean regret that is left if we excuse steps 301–500 in the runs that spend them all on one wrong arm |
# | `over OLSOFUL / EBIDS` | the ratio before the comma, divided by this ratio from the paper's Figure 2 |
# | `in 4c / in 2` | a ratio in one scenario, divided by the same ratio in another; below 1, the first scenario *favours* the policy in the numerator |
# | `optimists` and `IDS` | the geometric mean of the regrets of UCB, EB-UCB, NAOFUL and OLSOFUL; and of EBIDS and IDS-UCB |

# %%
results["1b"] = eb.simulate(ten_arms, eb.study.too_small(), **SIZE)
try:
    claims = eb.study.claims(results, margin=0.1).round(2)
except ValueError as error:  # a few repeats may leave no regret to compare
    claims = f"No verdicts: {error}"
claims

# %% [markdown]
# To read a row, take "EBIDS is the best non-oracle in Figure 2", where the figure is the paper's. The least
# favourable of its five ratios still has its whole interval below 1, so the claim holds. That is the paper's
# main claim. Judged alone, it holds in four scenarios and is undecided on the splines, as Figure 8.2 suggested.
#
# Three claims fail when judged alone. Two say that $B = 1$ does harm, whereas here it beats the oracle, as in
# chapter 3. The third says that more arms favour IDS-UCB. The paper made these claims about its published curves,
# which come from narrower intervals than ours, and chapter 9 finds that all three hold there.
#
# Notice also how many verdicts are undecided. All four claims that say "alike" or "competitive" are undecided
# jointly, and all four would hold with a tolerance of 20%. Such a word means little until its tolerance is stated.
#
# <details><summary>Note on the paper: how we read its less obvious claims</summary>
#
# | Claim | We read it as |
# |---|---|
# | sublinear regret | Steps 301–500 cost less than steps 101–300, by more than the tolerance. A finite run cannot prove a rate. |
# | linear regret | Some runs stick to one wrong arm throughout steps 301–500, and those steps raise the mean regret by more than the tolerance. |
# | the openings are not negligible | The first 20 steps, which are 4% of the run, cost over 10% of its regret. |
# | tuning matters less than the competitor | No two tunings differ by as large a factor as OLSOFUL and EBIDS do. This is the strict reading: with UCB as the competitor, the claim holds easily. |
# | several tunings are alike | All four tunings with $\alpha \le 0.3$ are alike. These are the lowest in the authors' runs. |
# | IDS-UCB beats UCB | The ratio is below 1. The published figures show this, but the paper's text does not say it. |
#
# We chose the readings of linear regret and of tuning after seeing the runs.
#
# </details>
#
# ## Takeaways
#
# - **The paper's main claim holds in its own study.** At $\gamma = 0.2$ and $B = 100$, EBIDS has the lowest mean
#   regret of the paper's policies that do not know $B^\ast$. That is so in all five scenarios, and the lead is
#   clear in four. The worst of eight tunings gives up the lead over OLSOFUL.
# - **A small ridge penalty does better still.** Small-penalty IDS-UCB clearly beats the paper's EBIDS in four
#   scenarios. EBIDS can use that penalty too, and both then have regret bounds with $B$ only inside logarithms.
# - **What EBIDS adds depends on the bias term $\sqrt\gamma\,B$.** It saves most of its twin's regret when that
#   term is 45, and under a tenth when it is 1.
# - **Thompson sampling has much less regret, and a weaker guarantee.** With too narrow a prior it can stick to a
#   wrong arm. A wide prior cured that in our runs, but the version with a frequentist regret bound loses the lead.
# - **With fresh arms and unequal noise, UCB beats IDS.** The changing arms explore for free, yet IDS goes on giving up
#   reward for quiet measurements. EBIDS has a regret of 124, against EB-UCB's 26.
# - **In a study of your own,** pair the runs, match the settings, look at the worst runs, and state a tolerance.
#   Each of these can change the answer.
#
# ## Exercises
#
# ### Exercise 8.0 (derivation): a paired interval by hand
#
# Two policies are run on the same five repeats, with these final regrets.
#
# | Repeat | 1 | 2 | 3 | 4 | 5 |
# |---|---|---|---|---|---|
# | $X_i$ | 150 | 90 | 210 | 120 | 180 |
# | $Z_i$ | 130 | 80 | 180 | 110 | 150 |
#
# Put $D_i = X_i - Z_i$, and compute the paired interval $\bar D\pm q\,s_D/\sqrt n$ of equation (8.1). For five
# repeats, $q = 2.78$, and the variance $s_D^2$ has the divisor $n - 1 = 4$. Is the second policy's lead beyond the
# noise?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 8.1 (derivation): when does pairing help?
#
# In one repeat, two policies have the final regrets $X$ and $Z$. These have the standard deviations $\sigma_X$ and
# $\sigma_Z$, and the correlation $\operatorname{corr}(X,Z)$. We estimate the mean difference by $\bar X - \bar Z$,
# from $n$ repeats.
#
# Find the variance of $\bar X - \bar Z$ when the runs are paired, and when each policy has its own $n$ independent
# repeats. By what factor does pairing multiply the variance? Can pairing do harm?
#
# <details><summary>Hint</summary>
#
# Start from $\operatorname{Var}(X-Z)=\operatorname{Var}X+\operatorname{Var}Z-2\operatorname{Cov}(X,Z)$. Independent
# runs are the case in which the covariance is zero.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 8.2 (code): the error of a ratio
#
# You are given two policies' final regrets on the same repeats. Return the standard error of
# $\log(\bar X/\bar Z)$. You may use the delta method of equation (8.2). Or you may use a bootstrap: draw $n$ of the
# $n$ repeats with replacement, compute the logarithm of the ratio, and take its standard deviation over a few
# thousand such draws.


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_log_ratio_error(x: Array, z: Array) -> float:
    """The standard error of log(mean x / mean z), for paired x and z of shape (repeats,)."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 8.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_8_2(log_ratio_error: Callable) -> None:
    luck, own_x, own_z = np.random.default_rng(0).uniform(1, 3, (3, 200))
    x, z = 60 * luck**4 * own_x, 10 * luck**4 * own_z
    got = log_ratio_error(x, z)
    right = np.sqrt(199) * np.log((x.sum() - x) / (z.sum() - z)).std()  # the jackknife
    slips = {
        "did you keep each x with its z?": np.hypot(*stats.variation([x, z], axis=1)) / 200**0.5,
        "take the ratio of the means, not of each pair": stats.sem(np.log(x / z)),
        "did you divide by √n?": right * 200**0.5,
        "that is the error of the ratio, not of its logarithm": right * x.mean() / z.mean(),
        "that is the error of the mean of x/z, not of a log ratio of means": stats.sem(x / z),
        "divide by √n, not by n": right / 200**0.5,
        "that is the variance, so take its square root": right**2,
        "divide each sample by its own mean before you subtract": stats.sem(x - z),
        "Q subtracts the two terms, but you added them": stats.sem(x / x.mean() + z / z.mean()),
        "that is the error of one mean alone, but Q needs both": stats.sem(x / x.mean()),
        "that is the logarithm of the ratio, not its standard error": np.log(x.mean() / z.mean()),
    }
    eb.course.expect("the standard error", got, right, rtol=0.07, slips=slips)


check_8_2(my_log_ratio_error)

# %% [markdown]
# ### Exercise 8.3 (experiment): why does IDS help with fixed arms?
#
# With fixed arms, EBIDS has less regret than EB-UCB. The paper suggests that IDS earns this lead by seeking out the
# quiet arms. If so, what should happen to the lead when all ten fixed arms have $\rho = 0.6$? Make a prediction, and
# then run the experiment.
#
# Return the result of simulating `eb.EBIDS(100)` and `eb.EBUCB(100)`, labelled `"EBIDS"` and `"EB-UCB"`. Each repeat
# should draw its own ten arms, the same for both policies, and keep them for all 500 steps. You will need three tools:
#
# - `ten_arms.draw(rng)` draws one bandit, which has the attributes `features` and `theta`;
# - `eb.Bandit(features, theta, noise_sd)` builds another bandit, and `noise_sd` may be a single number;
# - `eb.Scenario(draw)` makes a problem for `eb.simulate` from your own function `draw(rng)`, which returns a bandit.
#   Draw from that `rng` alone, or the two policies will meet different arms.

# %% [markdown] tags=["answer"]
# *Your prediction: double-click here to write.*


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_equal_noise(rho: float, repeats: int, seed: int) -> eb.Result:
    """EBIDS and EB-UCB for 500 steps on the ten arms, with the noise level `rho` on every arm."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 8.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_8_3(equal_noise: Callable) -> None:
    result, require = equal_noise(0.4, 3, 1), eb.course.require
    require(result is not None, "the function returned None: is a `return` missing?")
    require(isinstance(result, eb.Result), "return the Result of eb.simulate, not a part of it")
    two = {"EBIDS": eb.EBIDS(100), "EB-UCB": eb.EBUCB(100)}
    require(result.policies.keys() == two.keys(), 'use just the labels "EBIDS" and "EB-UCB"')
    for label, policy in two.items():
        require(result.policies[label] == policy, f"{label} is not eb.{type(policy).__name__}(100)")
    repeats, steps = result.regret["EBIDS"].shape
    require(repeats == 3, "pass `repeats` on to eb.simulate")
    require(result.seed == 1, "pass `seed` on to eb.simulate")
    require(steps == 500, f"run 500 steps, not {steps}")
    first, second = result.bandit(0), result.bandit(1)
    require(first.noise_sd.shape == (10,), "draw the arms from `ten_arms`")
    slips = {
        "these are still the paper's noise levels": np.repeat([1, 0.2], 5),
        "use the argument `rho`, not 0.6": 0.6,
        "`noise_sd` is a standard deviation, so do not square `rho`": 0.16,
    }
    eb.course.expect("arm {}'s noise level", first.noise_sd, np.full(10, 0.4), slips=slips)
    eb.course.expect("entry {} of θ*", first.theta, [-5, 1, 1, 1.5, 2])
    require(isinstance(result.problem, eb.Scenario), "each repeat needs new arms: use a Scenario")
    differ = np.any(first.features != second.features)
    require(differ, "every repeat has the same arms: draw them from the `rng` that `draw` is given")


check_8_3(my_equal_noise)

# %% [markdown]
# ## Notes and further reading
#
# - The study of nine policies in five scenarios is from [Suder and Laber](https://arxiv.org/abs/2503.05098). The
#   comparisons with the small penalty, the twin and Thompson sampling are ours, as are the fresh arms and the tests.
# - NAOFUL and OLSOFUL are due to [Gales, Sethuraman and Jun](https://arxiv.org/abs/2205.01257). Read them for regret
#   bounds that need no norm bound. We have not checked our definitions against their paper.
# - [Kirschner and Krause](https://proceedings.mlr.press/v75/kirschner18a.html) brought IDS to arms with unequal noise
#   levels, which is the subject of Exercise 8.3.
# - The [tutorial](https://arxiv.org/abs/1707.02038) by Russo and his co-authors is the place to start on Thompson
#   sampling. [Hamidi and Bayati](https://arxiv.org/abs/2006.06790) set its Bayesian and frequentist regret bounds side
#   by side. Our inflated version shows the idea of the analysed ones, but does not copy their constants.
# - For contextual bandits in use, read [Li, Chu, Langford and Schapire](https://arxiv.org/abs/1003.0146) on
#   recommending news. [Bastani, Bayati and Khosravi](https://arxiv.org/abs/1704.09011) show that with varied enough
#   contexts, even a greedy policy can do well.
# - For IDS with contexts, begin with [Hao, Lattimore and Qin](https://arxiv.org/abs/2205.10895). Kirschner, Lattimore
#   and Krause treat contexts within a more general model, linear partial monitoring, in
#   [their paper of 2020](https://arxiv.org/abs/2002.11182) and [a later survey](https://arxiv.org/abs/2302.03683).
#
# Next, [chapter 9](09_published_figures.ipynb) reproduces the paper's figures as they were published.
# [Chapter 10](10_norm_free.ipynb) takes the small penalty further, and drops $B$ altogether.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 8.0</summary>
#
# The differences are 20, 10, 30, 10 and 30, so $\bar D = 20$. Their deviations from 20 are 0, −10, 10, −10 and 10.
# Hence $s_D^2 = 400/4 = 100$, and the interval is
#
# $$
# 20\pm2.78\times\frac{10}{\sqrt5}=20\pm12.4.
# $$
#
# It runs from 7.6 to 32.4 and does not contain zero, so the lead is beyond the noise. Without pairing you could not
# have seen this, as the interval for the mean of $X$ alone is $150\pm59$.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 8.1</summary>
#
# With pairing, $\bar X-\bar Z$ is the mean of $n$ independent copies of $X-Z$. So
#
# $$
# \begin{aligned}
# \operatorname{Var}(\bar X-\bar Z)
# &=\frac1n\operatorname{Var}(X-Z) &&\text{independent repeats}\\
# &=\frac1n\left(\sigma_X^2+\sigma_Z^2-2\sigma_X\sigma_Z\operatorname{corr}(X,Z)\right) &&\text{variance of a difference.}
# \end{aligned}
# $$
#
# Independent runs have no correlation, so their variance is $(\sigma_X^2+\sigma_Z^2)/n$. Dividing the first variance
# by the second, pairing multiplies the variance by
#
# $$
# 1-\frac{2\sigma_X\sigma_Z}{\sigma_X^2+\sigma_Z^2}\operatorname{corr}(X,Z).
# $$
#
# When the two standard deviations are equal, this factor is $1-\operatorname{corr}(X,Z)$. Pairing helps when the
# correlation is positive, and does harm when it is negative.
#
# Both cases occur in our runs. For two tunings of EBIDS the factor is below 0.05, so pairing is worth over twenty
# times as many repeats. For EBIDS and EB-UCB on the splines the factor is above 1, because their regrets are
# negatively correlated. The paired interval is still valid there, but it is a little longer.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 8.1, on our runs.
def pairing_factor(result: eb.Result, first: str, second: str) -> float:
    x, z = result.regret[first][:, -1], result.regret[second][:, -1]
    return 1 - 2 * np.cov(x, z)[0, 1] / (x.var(ddof=1) + z.var(ddof=1))


two_tunings = pairing_factor(results["3"], "EBIDS (α=0.3, T_B=50)", DEFAULT)
on_splines = pairing_factor(results["4d"], "EBIDS", "EB-UCB")
print(f"Solution 8.1: {two_tunings:.2f} for α = 0.3 and 0.5, and {on_splines:.2f} on the splines")

# %% [markdown] tags=["solution"]
# <details><summary>Solution 8.2</summary>
#
# Equation (8.2) takes three steps. Divide each sample by its own mean, subtract repeat by repeat to get the $Q_i$, and
# take the usual standard error of their mean.
#
# A bootstrap must resample whole repeats, so that each $X_i$ stays with its $Z_i$. Resampling the two policies
# separately would throw the pairing away. For EBIDS over EB-UCB, the two methods agree to within 5%.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 8.2, in code.
def solved_log_ratio_error(x: Array, z: Array) -> float:
    return stats.sem(x / x.mean() - z / z.mean())


ours, theirs = (results["2"].regret[label][:, -1] for label in ("EBIDS", "EB-UCB"))
picks = np.random.default_rng(SEED).integers(REPEATS, size=(5000, REPEATS))
bootstrap = np.log(ours[picks].mean(axis=1) / theirs[picks].mean(axis=1)).std()
print(f"Solution 8.2: {solved_log_ratio_error(ours, theirs):.3f}; by bootstrap, {bootstrap:.3f}")
check_8_2(solved_log_ratio_error)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 8.3</summary>
#
# If the lead comes from seeking out quiet arms, it should vanish when no arm is quieter than another, and it does. With
# unequal noise the lead was over 20. With equal noise, its whole interval lies between $-1$ and $1$, which supports the
# authors' explanation.
#
# Compare this with the fresh arms, where equal noise removed EBIDS's loss. In these experiments, the preference for
# quiet arms is what sets IDS apart from UCB. It helped with fixed arms, where information is scarce, and did harm
# with fresh arms, where information comes for free.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 8.3, in code.
def solved_equal_noise(rho: float, repeats: int, seed: int) -> eb.Result:
    def draw(rng: np.random.Generator) -> eb.Bandit:
        bandit = ten_arms.draw(rng)
        return eb.Bandit(bandit.features, bandit.theta, rho)

    two = {"EBIDS": eb.EBIDS(100), "EB-UCB": eb.EBUCB(100)}
    return eb.simulate(eb.Scenario(draw), two, repeats=repeats, seed=seed)


equal_lead = solved_equal_noise(0.6, REPEATS, SEED).summary(against="EBIDS").loc["EB-UCB"]
print(
    "Solution 8.3: EB-UCB minus EBIDS is {mean:.1f} ({low:.1f} to {high:.1f})".format(**equal_lead)
)
check_8_3(solved_equal_noise)
