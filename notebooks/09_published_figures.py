# %% [markdown]
# # 9. The published figures
#
# In the paper's Figure 2, EBIDS ends with a regret of about 38. The printed formulas, which
# [chapter 8](08_simulation_study.ipynb) ran, give more than three times that. **Where does the
# difference come from, and which conclusions depend on it?**
#
# We can answer because Suder and Laber released their code and the result of every run (GitHub,
# `pmsuder/EBIDS`, commit 90c1f4d). You will learn
#
# - the two ways in which the released variant differs from the printed one;
# - that with those two changes, our independent code matches every published curve's final regret;
# - what the lower regret costs in coverage;
# - which of the paper's conclusions hold under both variants.
#
# Nothing is cached. The chapter runs the study under both variants, so Run All takes a few minutes.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import ebids_lib as eb

eb.plots.use_style()
pd.set_option("display.max_colwidth", None)
SIZE = {"horizon": 500, "repeats": 200, "seed": 0, "n_jobs": 2}

published = eb.study.published_regret()  # the mean and se of the authors' 200 runs, at T = 500
published.loc["2"]

# %% [markdown]
# ## How the released variant differs
#
# **1. The width is squared.** Write $w_t(a) = \sqrt{\phi(a)^\top W_t^{-1}\phi(a)}$ for the width of
# arm $a$, and $\beta_t$ for the squared radius of the confidence ellipsoid. The interval for the
# arm's mean reward is
#
# $$
# \text{printed:}\quad \langle\phi(a), \hat\theta_t\rangle \pm \sqrt{\beta_t}\, w_t(a),
# \qquad
# \text{released:}\quad \langle\phi(a), \hat\theta_t\rangle \pm \sqrt{\beta_t}\, w_t(a)^2. \tag{9.1}
# $$
#
# The release does this for every policy, the competitors included, so no policy is singled out. The
# gap estimates inherit the change. The information gains, $\hat B_t$ and $\tilde B_t$ are as
# printed.
#
# A width soon falls below 1, and then its square is smaller. After $n$ pulls of an arm the printed
# interval has shrunk like $1/\sqrt n$, as the estimate's error does, and the released one like
# $1/n$. Here is one arm with $\phi = 1$ and $\rho = 1$:

# %%
ucb = eb.UCB(1, delta=0.001)
variants = {"printed": ucb, "released": eb.as_released(ucb)}
half_widths = {name: {} for name in variants}
for name, policy in variants.items():
    state = policy.start(np.ones((1, 1)), np.ones(1))
    for pulls in range(1, 501):
        state = policy.learn(state, 0, 0.0)  # the widths do not depend on the rewards
        half_widths[name][pulls] = policy.margins(state).item()

one_arm = pd.DataFrame(half_widths).rename_axis("pulls")
assert np.allclose(one_arm["released"], one_arm["printed"] / np.sqrt(one_arm.index + ucb.gamma))
one_arm["error of a sample mean"] = 1 / np.sqrt(one_arm.index)
one_arm.loc[[1, 5, 20, 100, 500]].round(3)

# %% [markdown]
# By 100 pulls the released half-width is less than one standard error.
#
# **2. One term of OLSOFUL's radius.** NAOFUL and OLSOFUL are due to Gales, Sethuraman and Jun
# (2022). We take both definitions from the EBIDS authors' release, and have not checked them
# against the original paper. Let $V_t$ be the unweighted sum of $\phi\phi^\top$ over the pulls so
# far, and $\tau$ the step at which OLSOFUL's opening ends. Its radius contains $\sqrt G$, where
#
# $$
# \text{our default:}\quad G = \log\frac{\det V_t}{\det V_\tau} + 2\log\frac1\delta,
# \qquad
# \text{released:}\quad G = \log\left(\det V_t - \det V_\tau + 2\log\frac1\delta\right). \tag{9.2}
# $$
#
# The default is our reading: it has the form of the self-normalised bound behind Theorem 2.
#
# `eb.as_released(policy)` makes these two changes and no others. The release differs in smaller
# ways too, such as breaking ties at random, and we leave those out.
#
# ## Running the study as released
#
# The same function will serve for both variants. On the ten arms it also records, at each step, the
# share of arms whose interval misses the true mean reward.


# %%
def missed(step: eb.Step) -> eb.Array:
    low, high = step.policy.intervals(step.state)
    return ((step.bandit.means < low) | (step.bandit.means > high)).mean(axis=-1)


def run_study(released: bool) -> dict[str, eb.Result]:
    ten_arms = eb.scenario("ten_arms")
    results = {
        "1b": eb.simulate(ten_arms, eb.study.too_small(released=released), **SIZE),
        "3": eb.simulate(ten_arms, eb.study.ablation(released=released), **SIZE),
    }
    for figure, name in eb.study.FIGURES.items():
        problem = eb.scenario(name)
        policies = eb.study.policies(problem, released=released)
        if figure == "4d" and not released:  # slow, and no claim needs these oracles
            policies = {label: p for label, p in policies.items() if "oracle" not in label}
        record = {"missed": missed} if figure == "2" else False
        results[figure] = eb.simulate(problem, policies, record=record, **SIZE)
    return results


# %%
released = run_study(released=True)

# %% [markdown]
# Our random numbers are not the authors', so the two means can agree only to within their standard
# errors. For each published curve we compute
#
# $$
# z = \frac{\text{our mean} - \text{their mean}}{\sqrt{\text{our se}^2 + \text{their se}^2}},
# \tag{9.3}
# $$
#
# and ask for $\lvert z\rvert \le 3.5$. The published curves are realised regret and ours are
# pseudo-regret. The means are the same, but theirs include the noise of the rewards, which is why
# their standard errors tend to be larger.
#
# Apart from its two policies with $B = 1$, Figure 1 shows policies that Figure 2 also has. The
# authors ran them afresh for each figure, and we reuse one run.


# %%
def source(figure: str, label: str) -> eb.Result:
    """Our run of one published curve."""
    ran = figure in released and label in released[figure].regret
    return released[figure if ran else "2"]


ours = pd.DataFrame([source(f, x).summary().loc[x] for f, x in published.index], published.index)
match = pd.concat({"ours": ours[["mean", "se"]], "published": published[["mean", "se"]]}, axis=1)
z = (ours["mean"] - published["mean"]) / np.hypot(ours["se"], published["se"])
match["difference", "z"] = z

assert len(match) == 61 and (z.abs() <= 3.5).all(), match[z.abs() > 3.5]
print(f"{len(match)} curves; the largest |z| is {z.abs().max():.1f}")
print(f"root mean square of z: {np.sqrt((z**2).mean()):.1f} (chance alone gives 1)")
print(f"chance that a right answer fails the check: at most {61 * 2 * stats.norm.sf(3.5):.0%}")

# %% [markdown]
# All 61 agree. This checks the end of each curve, not its whole path.
#
# In the figures below, the left panel shows our curves, with a diamond at each published final
# regret. The right panel sets the two final values side by side, with 95% intervals, and is the
# key to the colours. Oracles are dashed.


# %%
def show(figure: str, title: str) -> pd.DataFrame:
    rows = match.loc[figure].sort_values(("published", "mean"), ascending=False, kind="stable")
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 3.3), width_ratios=(4, 3), dpi=90)
    for i, (label, row) in enumerate(rows.iterrows()):
        look = eb.plots.style(label)
        if figure == "3":  # eight tunings of one policy need colours of their own
            look["color"] = plt.cm.viridis(0.85 * list(released["3"].regret).index(label) / 7)
        eb.plots.band(left, source(figure, label).regret[label], **look)
        left.plot(500, row["published", "mean"], "D", color=look["color"], mec="black", ms=5)
        (mean, se), (their_mean, their_se) = row["ours"], row["published"]
        right.errorbar(mean, i - 0.17, xerr=1.96 * se, fmt="o", color=look["color"], ms=5)
        right.errorbar(their_mean, i + 0.17, xerr=1.96 * their_se, fmt="kD", ms=3.5)
    left.set(title=f"Figure {figure}, as released: {title}", xlabel="step $t$")
    left.set(ylabel="pseudo-regret (mean, 95% band)")
    right.set(title="ours (●) and published (◆)", xlabel="regret at $T = 500$")
    right.set(yticks=range(len(rows)), yticklabels=rows.index, ylim=(len(rows) - 0.5, -0.5))
    plt.show()
    return rows.round(1)


# %% [markdown]
# ## Figure 1: a wrong bound
#
# With $B = 100$, both policies explore far more than their oracles.

# %%
show("1a", "$B = 100$")

# %% [markdown]
# With $B = 1$ the curves start low and then climb almost in a straight line. The release runs these
# two policies with $\gamma = 2$, and all others with $\gamma = 0.2$.

# %%
show("1b", "$B = 1$")

# %% [markdown]
# The bands are wide because the mean mixes two kinds of run. Most find the best arm, and some
# settle on a wrong one and supply most of the regret.

# %%
for label, regret in released["1b"].regret.items():
    stuck = (np.diff(regret[:, -101:]) > 0).all(axis=1)  # no best arm in the last 100 steps
    share, error, _, _ = eb.mean_interval(stuck)
    assert share < 0.5 < regret[stuck, -1].sum() / regret[:, -1].sum()
    print(f"{label}: {share:.0%} of runs end stuck (standard error {error:.0%})")

# %% [markdown]
# ## Figure 2: the main comparison

# %%
show("2", "ten arms")

# %% [markdown]
# ## Figure 3: the tuning parameters
#
# The paper's text names $\alpha = 0.3$ as best. In the authors' stored runs $\alpha = 0.1$ ends
# slightly lower, by less than a standard error, and it ends lowest in ours too.

# %%
show("3", "tunings")

# %%
for steps in (50, 100):
    tunings = match.loc["3"].filter(like=f"T_B={steps})", axis=0)
    low, next_up = (f"EBIDS (α={alpha}, T_B={steps})" for alpha in (0.1, 0.3))
    assert tunings["ours", "mean"].idxmin() == tunings["published", "mean"].idxmin() == low
    theirs = tunings["published"]
    assert theirs.loc[next_up, "mean"] - theirs.loc[low, "mean"] < theirs.loc[low, "se"]

# %% [markdown]
# ## Figure 4: the supplement's four settings

# %%
show("4a", "ten arms, random noise levels")

# %%
show("4b", "twenty arms, random noise levels")

# %%
show("4c", "twenty arms")

# %%
show("4d", "splines")

# %% [markdown]
# ## What the lower regret costs
#
# Narrow intervals end exploration early, and in these problems that pays. Here is the study as
# printed, on the same problems and noise, with the ten arms' final regret under each variant.

# %%
printed = run_study(released=False)
both = {"printed": printed, "released": released}
regrets = pd.concat({v: both[v]["2"].summary()[["mean", "se"]] for v in both}, axis=1)
assert (regrets["printed", "mean"] > 3 * regrets["released", "mean"]).all()
regrets.round(1)

# %% [markdown]
# Every policy's regret falls to less than a third. The price is that the intervals no longer do
# what Theorem 2 promises: to hold every arm's mean, at every step, in all but a share $\delta$ of
# runs. For EBIDS, $\delta = 0.001$.

# %%
FIRST = 6  # the first step that we count
fig, axes = plt.subplots(1, 2, figsize=(10, 3.5), sharey=True, dpi=90)
for ax, variant in zip(axes, both, strict=True):
    for label, trace in both[variant]["2"].trace.items():
        percent, steps = 100 * trace["missed"][:, FIRST - 1 :: 5], np.arange(FIRST, 501, 5)
        eb.plots.band(ax, percent, steps, label=label, **eb.plots.style(label))
    ax.set(title=f"Ten arms, as {variant}", xlabel="step $t$")
axes[0].set(ylabel="intervals that miss (%, 95% band)")
axes[0].legend(loc="upper center", ncols=2)
plt.show()

# %% [markdown]
# We count from step 6 to be fair to NAOFUL, whose radius is sure to cover its ridge bias only once
# $t \ge B^\ast \approx 5.8$. The table gives the percentage of intervals that miss, and the
# percentage of runs with at least one miss, with its exact 95% interval.


# %%
def coverage(misses: eb.Array) -> dict[str, float]:
    share, error, _, _ = eb.mean_interval(misses.mean(axis=1))
    runs = stats.binomtest(int(misses.any(axis=1).sum()), len(misses))
    low, high = runs.proportion_ci()
    return {"intervals": share, "se": error, "runs": runs.statistic, "low": low, "high": high}


columns = {
    variant: {x: coverage(t["missed"][:, FIRST - 1 :]) for x, t in results["2"].trace.items()}
    for variant, results in both.items()
}
misses = 100 * pd.concat({v: pd.DataFrame(rows).T for v, rows in columns.items()}, axis=1)
assert (misses["printed", "runs"] == 0).all() and misses.loc["EBIDS", ("released", "runs")] > 90
assert misses.loc[:"UCB", ("released", "intervals")].idxmax() == "EBIDS"
misses.round(1)

# %% [markdown]
# As printed, no interval misses in any run. That agrees with the theorem, though 200 runs are too
# few to confirm a rate as low as 0.001. As released, EBIDS has a miss in over nine runs of ten, and
# the misses grow more common as the run goes on. Of the policies without $B^\ast$, it has the lowest
# regret and also the most misses.
#
# So Theorem 2, and the propositions built on it, describe the printed algorithm and not the curves
# in the published figures. This does not make the released variant a poor policy. A miss need not
# change which arm is played, and shrinking a cautious interval is a common way to lower regret in
# practice. But it is a heuristic, and its intervals should not be reported as confidence intervals.
#
# ## Which conclusions hold under both?
#
# We judge the paper's claims under each variant, by the rules of
# [chapter 8](08_simulation_study.ipynb): paired intervals for ratios of mean regret, and a margin of
# 10% for "alike" and "competitive". `alone` allows for the comparisons within one claim, and
# `jointly` for all those made on one variant. "Undecided" means that 200 repeats cannot tell.

# %%
claims = {variant: eb.study.claims(results, margin=0.1) for variant, results in both.items()}
verdicts = pd.concat({v: table[["alone", "jointly"]] for v, table in claims.items()}, axis=1)
verdicts

# %%
joint = verdicts.xs("jointly", axis=1, level=1)
groups = {
    "Holds under both": (joint == "holds").all(axis=1),
    "Holds under one, undecided under the other": joint.apply(set, axis=1)
    == {"holds", "undecided"},
    "Undecided under both": (joint == "undecided").all(axis=1),
    "Fails as printed": joint["printed"] == "fails",
    "Fails as released": joint["released"] == "fails",
}
for heading, members in groups.items():
    print(f"{heading} (jointly):", *joint.index[members], sep="\n    ")

# %% [markdown]
# The next cell checks what the takeaways say.

# %%
for results in both.values():
    for figure in eb.study.FIGURES:
        assert results[figure].summary().loc[:"UCB", "mean"].idxmin() == "EBIDS"  # oracles aside
best = joint.filter(like="best non-oracle", axis=0) == "holds"
assert best.any(axis=1).all() and best.all(axis=1).tolist() == [True, False, True, False, False]
assert joint.index[groups["Fails as printed"]].str.startswith("B = 1 ").sum() == 2
assert joint.index[groups["Fails as released"]].tolist() == ["α = 0.3 is best"]
alpha = claims["released"].loc["α = 0.3 is best"]
assert alpha["comparison"].endswith("(α=0.1, T_B=100)") and alpha["high"] < 1.1
assert joint.loc["B = 1 gives linear regret", "released"] == "undecided"
only_released = joint.index[(joint["released"] == "holds") & (joint["printed"] != "holds")]
assert only_released.str.contains("IDS-UCB beats UCB|favour|B = 1 is worse").sum() == 5

# %% [markdown]
# ## Takeaways
#
# - **The published results reproduce.** With a squared width, and the released form of one term in
#   OLSOFUL, all 61 final regrets agree with the authors' to within sampling error.
# - **The main conclusion does not depend on the variant.** Under both, EBIDS has the lowest mean
#   regret of the policies without $B^\ast$ in all five settings. The lead is established under both
#   in Figures 2 and 4b, and under one of them in each of the other three.
# - **Some lesser findings are established only as released**: that $B = 1$ does harm in this
#   setting, that IDS-UCB beats UCB at $B = 100$, and the patterns across noise levels and numbers of
#   arms. The first is reversed as printed. As released, the $B = 1$ curves are too noisy for our
#   test of linear growth to decide.
# - **As released, $\alpha = 0.1$ beats $0.3$** at $T_B = 100$, though by less than the margin.
# - **The low regret and the guarantee belong to different variants.** Use the printed one when you
#   need the intervals or the theory, and `as_released` to compare with the published figures.
#
# ## Exercises
#
# ### Exercise 9.1 (derivation): how often does the squared width miss?
#
# Pull one arm $n$ times, with $\phi = 1$, $\rho = 1$, a true mean of 0 and Gaussian noise. Find the
# chance that each interval of (9.1) misses at that moment. What is its limit as $n$ grows? Evaluate
# both at $n = 500$ from the table `one_arm`.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Here $W = n + \gamma$, and $\hat\theta$ is normal with mean 0 and deviation $\sqrt n/(n + \gamma)$.
# An interval of half-width $h$ misses with probability $2\Phi(-h(n + \gamma)/\sqrt n)$, where $\Phi$
# is the standard normal distribution function.
#
# As printed, $h = \sqrt{\beta/(n + \gamma)}$, and the chance is at most $2\Phi(-\sqrt\beta)$. As
# released, $h = \sqrt\beta/(n + \gamma)$, and it is $2\Phi(-\sqrt{\beta/n})$. Since $\beta$ grows
# only like $\log n$, the first tends to 0 and the second to 1. At $n = 500$ they are below
# $10^{-6}$ and above 0.8.
#
# ```python
# chance = 2 * stats.norm.sf(one_arm.loc[500, ["printed", "released"]] * 500.2 / np.sqrt(500))
# assert chance[0] < 1e-6 and chance[1] > 0.8
# ```
#
# </details>

# %% [markdown]
# ### Exercise 9.2 (code): change the units
#
# Measure the rewards in sixteenths: multiply the features and the noise levels by 16,
# and keep $\theta^\ast$. The problem is the same. Does each variant of EBIDS play the same arms?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# $W_t$, $\hat\theta_t$ and $\beta_t$ do not change, while the means and the widths grow 16-fold. As
# printed, every gap estimate grows by that factor, and the choices stay the same. A squared width
# grows 256-fold, so the released variant explores more: here its regret, in the old units, more
# than doubles. How well it does depends on the units of the rewards.
#
# ```python
# def rescaled(rng: np.random.Generator) -> eb.Bandit:
#     bandit = eb.scenario("ten_arms").draw(rng)
#     return eb.Bandit(16 * bandit.features, bandit.theta, 16 * bandit.noise_sd)
#
#
# two = {"printed": eb.EBIDS(100), "released": eb.as_released(eb.EBIDS(100))}
# scaled = eb.simulate(eb.Scenario(rescaled), two, **SIZE).regret
# assert np.allclose(scaled["printed"] / 16, printed["2"].regret["EBIDS"])
# assert scaled["released"][:, -1].mean() / 16 > 2 * regrets.loc["EBIDS", ("released", "mean")]
# ```
#
# </details>

# %% [markdown]
# ### Exercise 9.3 (experiment): narrow the intervals another way
#
# Is it the square that lowers the regret, or would any narrower interval do? Subclass `eb.EBIDS` so
# that its `margins` are a quarter of the printed ones. On the ten arms, compare its regret and its
# misses with the released variant's.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# A constant factor does as well here. The mean regret is within 10% of the released variant's, and
# fewer than one run in ten has a miss, since these intervals still shrink at the right rate. The
# printed radius is simply cautious on these problems. The factor of a quarter has no guarantee
# either, and another problem may need a different one.
#
# ```python
# class Narrow(eb.EBIDS):
#     def margins(self, state: eb.State) -> eb.Array:
#         return super().margins(state) / 4
#
#
# narrow = eb.simulate(
#     eb.scenario("ten_arms"), {"narrow": Narrow(100)}, record={"missed": missed}, **SIZE
# )
# ratio = narrow.regret["narrow"][:, -1].mean() / regrets.loc["EBIDS", ("released", "mean")]
# assert 0.9 < ratio < 1.1
# assert coverage(narrow.trace["narrow"]["missed"])["high"] < 0.1
# ```
#
# </details>

# %% [markdown]
# Next: [chapter 10](10_norm_free.ipynb) looks for low regret with the guarantee kept, and with no
# $B$ at all.
