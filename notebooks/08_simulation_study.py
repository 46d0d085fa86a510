# %% [markdown]
# # 8. The simulation study
#
# The regret bounds of [chapter 7](07_regret_bounds.ipynb) are too loose to say which policy to
# use. For that, Suder and Laber turn to simulation. **Does EBIDS beat the other policies that do
# not know $B^\ast = \lVert\theta^\ast\rVert$, and how sure can we be?**
#
# This chapter runs their Figures 2, 3 and 4 at full size. You will learn
#
# - how nine policies compare in five settings;
# - how to compare two policies with a paired interval;
# - how to turn words such as "competitive" into something that data can contradict.
#
# Everything here follows the formulas **as printed** in the paper. The published figures come from
# a variant with narrower confidence intervals, and show much less regret for every policy.
# [Chapter 9](09_published_figures.ipynb) reproduces those.
#
# Nothing is cached, so Run All takes a few minutes. Most of it goes to the 1,000 arms of Figure 4d.

# %%
from collections.abc import Callable

import ipywidgets as w
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import ebids_lib as eb

eb.plots.use_style()
pd.set_option("display.max_colwidth", None)
SIZE = {"horizon": 500, "repeats": 200, "seed": 0, "n_jobs": 2}

# %% [markdown]
# ## The setting and the policies
#
# The parameter is $\theta^\ast = (-5, 1, 1, 1.5, 2)$. Each repeat draws ten new arms, with features
# uniform on $[-1/\sqrt5, 1/\sqrt5]$. Five arms have noise level $\rho = 1$, and five have
# $\rho = 0.2$. We plot pseudo-regret, the sum of the gaps of the arms played. It has the same mean
# as regret, without the noise of the rewards.
#
# | Policy | Its bound on $B^\ast$ | How it chooses |
# |---|---|---|
# | UCB | $B = 100$ throughout | highest upper confidence bound |
# | IDS-UCB | $B = 100$ throughout | randomised IDS |
# | EB-UCB | learnt, from $B = 100$ | highest upper confidence bound |
# | EBIDS | learnt, from $B = 100$ | deterministic IDS, with BAM for the first $T_B$ steps |
# | NAOFUL | none: its ridge penalty fades as $1/t^2$ | highest upper confidence bound, unweighted |
# | OLSOFUL | none: least squares, after opening pulls | highest upper confidence bound, unweighted |
# | three oracles | $B = B^\ast$, which no real user knows | as EBIDS, IDS-UCB and UCB |

# %%
ten_arms = eb.scenario("ten_arms")
print(f"B* = {ten_arms.theta_norm:.2f}")
for label, policy in eb.study.policies(ten_arms).items():
    print(f"{label:17}{policy!r}".replace(repr(ten_arms.theta_norm), "B*"))

# %% [markdown]
# The paper does not state $\gamma$ or $\delta$, so we take them from the authors' released
# experiments. There, UCB and IDS-UCB use $\delta_t = 1/t^2$, written `delta=None`.
#
# NAOFUL and OLSOFUL are due to Gales, Sethuraman and Jun (2022). Our definitions of them also come
# from the EBIDS authors' release, and we have not checked them against the original paper. One term
# of OLSOFUL's radius, $G$, is our own reading: [chapter 9](09_published_figures.ipynb) gives both
# forms.
#
# ## Figure 2: ten arms

# %%
results = {"2": eb.simulate(ten_arms, eb.study.policies(ten_arms), **SIZE)}
results["2"].summary().round(1)

# %%
fig, (whole, close) = plt.subplots(1, 2, figsize=(10, 3.8))
results["2"].plot(whole).get_legend().remove()
results["2"].plot(close)
whole.set(title="Figure 2, as printed")
close.set(title="The same curves, magnified", ylim=(0, 190), ylabel="")
plt.show()

# %% [markdown]
# The policies fall into three groups. UCB and IDS-UCB, which keep $B = 100$, are still exploring
# at step 500. The oracles are lowest. Between them lie the four policies that learn a bound or do
# without one, and EBIDS ends lowest of these.
#
# It does not start lowest. NAOFUL and OLSOFUL are cheaper at first, and EBIDS needs time to repay
# what it spent on learning the bound. Its curve bends at $T_B = 50$, where it moves from $\hat B_t$
# to the tighter $\tilde B_t$ and stops paying for information about the norm.

# %%
curve = {label: regret.mean(axis=0) for label, regret in results["2"].regret.items()}
for rival in ("NAOFUL", "OLSOFUL"):
    last_behind = np.flatnonzero(curve["EBIDS"] >= curve[rival])[-1] + 1
    print(f"EBIDS's mean curve stays below {rival}'s after step {last_behind}")

# %% [markdown]
# ## Is the lead real?
#
# Each band above describes one policy. To compare two, use the fact that in repeat $i$ both faced
# the same arms and the same noise. Let $X_i$ be a rival's final regret, $Y_i$ that of EBIDS, and
# $D_i = X_i - Y_i$. The $n$ repeats are independent, so with $\bar D$ and $s_D$ the mean and the
# standard deviation of the $D_i$, a 95% **paired interval** for the mean difference is
#
# $$
# \bar D \pm q \, \frac{s_D}{\sqrt n}, \tag{8.1}
# $$
#
# where $q$ is the 97.5% point of Student's distribution with $n - 1$ degrees of freedom.

# %%
from scipy import stats

final = {label: regret[:, -1] for label, regret in results["2"].regret.items()}
extra = final["EB-UCB"] - final["EBIDS"]
reach = stats.t.ppf(0.975, len(extra) - 1) * extra.std(ddof=1) / np.sqrt(len(extra))

paired = results["2"].summary(against="EBIDS")
assert np.allclose(paired.loc["EB-UCB", ["low", "high"]], extra.mean() + np.array([-reach, reach]))
assert (paired["low"] > 0).sum() == 5 and (paired["high"] < 0).sum() == 3
paired.round(1)

# %% [markdown]
# All five rivals have more regret than EBIDS, and all three oracles have less. That is a statement
# about means. In a single experiment a rival often wins:

# %%
for rival in ("EB-UCB", "NAOFUL", "OLSOFUL"):
    share, error, _, _ = eb.mean_interval(final["EBIDS"] < final[rival])
    print(f"EBIDS beats {rival} in {share:.0%} of repeats (standard error {error:.0%})")

# %% [markdown]
# ## Figure 3: the tuning parameters
#
# EBIDS has two settings of its own: the weight $\alpha$ that BAM gives to learning the bound, and
# the number of steps $T_B$ for which it does so. The paper tries eight pairs.

# %%
results["3"] = eb.simulate(ten_arms, eb.study.ablation(), **SIZE)
DEFAULT = "EBIDS (α=0.5, T_B=50)"
change = results["3"].summary(against=DEFAULT).reindex(results["3"].regret, fill_value=0)
pd.concat({"regret": results["3"].summary(), "less the default's": change}, axis=1).round(1)

# %%
fig, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), width_ratios=(3, 2))
results["3"].plot(left).set(title="Figure 3, as printed")
alphas = [0.1, 0.3, 0.5, 0.7]
for steps, look in ((50, "o-"), (100, "s:")):
    rows = change.loc[[f"EBIDS (α={alpha}, T_B={steps})" for alpha in alphas]]
    bars = {"yerr": rows["high"] - rows["mean"], "color": eb.plots.style("EBIDS")["color"]}
    right.errorbar(alphas, rows["mean"], fmt=look, label=f"$T_B = {steps}$", **bars)
right.set(title=r"Against $\alpha = 0.5$, $T_B = 50$", xlabel=r"$\alpha$", xticks=alphas)
right.set(ylabel="extra regret (paired 95% interval)")
right.legend()
plt.show()

# %% [markdown]
# The bands on the left overlap heavily, yet the paired intervals on the right are short. Two
# tunings do well and badly on the same problems, and the difference cancels that shared luck.
#
# The pattern is simple. A longer first phase costs more, and so does a large $\alpha$, most of all
# when the two come together. At the low end, $\alpha = 0.1$ and $0.3$ are hard to tell apart.
#
# ## Figure 4: four more settings
#
# The paper's supplement keeps $\theta^\ast$ and changes the arms.
#
# | Figure | Arms | Noise levels |
# |---|---|---|
# | 4a | ten, drawn as above | uniform on $[0.1, 1]$ |
# | 4b | twenty | uniform on $[0.1, 1]$ |
# | 4c | twenty | ten at 1 and ten at 0.2 |
# | 4d | 1,000 points $a$ of $[0, 1]$; each feature is a random cubic spline in $a$ | $\exp(0.5 - 3a)$ |

# %%
SUPPLEMENT = ["4a", "4b", "4c", "4d"]
for figure in SUPPLEMENT:
    problem = eb.scenario(eb.study.FIGURES[figure])
    results[figure] = eb.simulate(problem, eb.study.policies(problem), **SIZE)
pd.concat({f: results[f].summary()[["mean", "se"]] for f in SUPPLEMENT}, axis=1).round(1)

# %%
fig, axes = plt.subplots(2, 2, figsize=(10, 7))
for figure, ax in zip(SUPPLEMENT, axes.flat, strict=True):
    results[figure].plot(ax).get_legend().remove()
    ax.set(title=f"Figure {figure}, as printed: {eb.study.FIGURES[figure].replace('_', ' ')}")
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=5)
plt.show()

# %% [markdown]
# The three groups appear again, and EBIDS has the lowest mean of the policies without $B^\ast$ in
# every setting. Here are its paired leads over its three nearest rivals.

# %%
RIVALS = ["EB-UCB", "NAOFUL", "OLSOFUL"]
leads = pd.concat({f: results[f].summary(against="EBIDS").loc[RIVALS] for f in eb.study.FIGURES})
for figure in eb.study.FIGURES:
    assert results[figure].summary().loc[:"UCB", "mean"].idxmin() == "EBIDS"  # oracles aside
assert leads.index[leads["low"] <= 0].tolist() == [("4d", "EB-UCB")]

fig, ax = plt.subplots(figsize=(7.5, 3.4))
for shift, rival in zip((-0.15, 0, 0.15), RIVALS, strict=True):
    rows = leads.xs(rival, level="policy")
    bars = {"yerr": rows["high"] - rows["mean"], "color": eb.plots.style(rival)["color"]}
    ax.errorbar(np.arange(5) + shift, rows["mean"], fmt="o", label=rival, **bars)
ax.axhline(0, color=eb.plots.style("EBIDS")["color"], label="EBIDS")
ax.set_xticks(range(5), eb.study.FIGURES)
ax.set(xlabel="the paper's figure", ylabel="regret above EBIDS's\n(paired 95% interval)")
ax.legend(loc="upper left", ncols=2)
plt.show()

# %% [markdown]
# One interval reaches zero: on the splines, 200 repeats do not separate EBIDS from EB-UCB. In the
# supplement's settings EB-UCB is the nearest rival throughout. So most of what EBIDS gains over UCB
# comes from learning the bound, and a smaller part from IDS.
#
# ## A playground
#
# Now change the study. First a still picture: the same ten arms, but a user who guessed
# $B = 10^4$.


# %%
def draw_study(
    fig: Figure,
    scenario: str = "ten_arms",
    policies: tuple[str, ...] = ("EBIDS", "EB-UCB", "OLSOFUL", "IDS-UCB (oracle)"),
    variant: str = "printed",
    norm_bound: float = 100,
    alpha: float = 0.5,
    bound_steps: int = 50,
    progress: Callable[[float], object] | bool = False,
    **size: int,
) -> eb.Result | None:
    if not policies:
        fig.text(0.5, 0.5, "Choose at least one policy in the list, then press Run.", ha="center")
        return None
    problem = eb.scenario(scenario)
    tuning = {"norm_bound": norm_bound, "alpha": alpha, "bound_steps": bound_steps}
    nine = eb.study.policies(problem, released=variant == "released", **tuning)
    result = eb.simulate(problem, {x: nine[x] for x in policies}, progress=progress, **size)
    result.plot(fig.subplots()).set(title=f"{scenario}, as {variant}, B = {norm_bound:,.5g}")
    return result


# %%
wild_guess = draw_study(plt.figure(), norm_bound=1e4, repeats=50, horizon=500, seed=0)
plt.show()
assert wild_guess.summary(against="EBIDS").loc["OLSOFUL", "high"] < 0
wild_guess.summary().round(1)

# %% [markdown]
# The order has changed. EBIDS pays for a large $B$ while it learns a better one, and OLSOFUL, which
# takes no $B$, now wins. The paper's ranking belongs to $B = 100$.
#
# Set the controls and press **Run**. Hold Ctrl or ⌘ to choose several policies. The splines are by
# far the slowest scenario, so begin with few repeats there.

# %%
labels = list(results["2"].regret)
playground = eb.widgets.Explorer(
    draw_study,
    {
        "scenario": w.Dropdown(options=eb.SCENARIOS),
        "variant": w.Dropdown(options=["printed", "released"]),
        "norm_bound": w.FloatLogSlider(100, min=0, max=4, step=0.25, description="B"),
        "alpha": w.FloatSlider(0.5, min=0.05, max=0.95, step=0.05, description="α"),
        "bound_steps": w.IntSlider(50, min=0, max=200, step=10, description="T_B"),
        "repeats": w.IntSlider(20, min=5, max=200, step=5),
        "horizon": w.IntSlider(200, min=50, max=1000, step=50),
        "seed": w.IntSlider(0, min=0, max=20),
        "policies": w.SelectMultiple(options=labels, value=list(wild_guess.regret), rows=9),
    },
    run_button=True,
)
playground

# %% [markdown]
# **Things to try**
#
# - Raise $B$ from 100 with the horizon at 500. Where does OLSOFUL overtake EBIDS? Does a longer
#   horizon move that point?
# - Add UCB and IDS-UCB, and lower $B$ to 10. How much is left to gain by learning the bound?
# - Set the repeats to 5 and step through some seeds. How often does the order of the curves change?
# - Switch to `released`, and watch the vertical axis.
#
# ## The paper's claims, one by one
#
# The paper reports its findings in words. To test them we need three decisions, and they are ours,
# not the authors'.
#
# **A scale.** We read each claim as a range for one or more *ratios* of mean regret. "EBIDS is
# best" says that five ratios, EBIDS over each rival, are below 1. With $X_i$ and $Y_i$ two final
# regrets in repeat $i$, the delta method gives the paired standard error
#
# $$
# \operatorname{se}\left(\log\frac{\bar X}{\bar Y}\right) \approx \frac{s_Z}{\sqrt n},
# \qquad Z_i = \frac{X_i}{\bar X} - \frac{Y_i}{\bar Y}. \tag{8.2}
# $$
#
# **A margin.** An interval that contains 1 does not show that two policies are alike: it may just
# be wide. We fix a margin of 10%. Two policies are *alike*, our word for "indistinguishable", if
# the whole interval lies between $1/1.1$ and $1.1$. One is *competitive* with another if the whole
# interval lies below $1.1$. "Much worse" and "well below" mean by more than the margin.
#
# **An allowance for asking many questions.** Among a hundred 95% intervals, about five will miss.
# Bonferroni's correction builds each of $m$ intervals at the level $1 - 0.05/m$, so that all hold
# at once with 95% confidence. We give two verdicts. `alone` corrects for the comparisons within one
# claim, and suits a reader who came with that one question. `jointly` corrects for every comparison
# in the table, and suits a reader who scans it for surprises.
#
# A claim **holds** if all its intervals lie inside its range, and **fails** if one lies wholly
# outside. Otherwise it is **undecided**, which says that 200 repeats are too few to tell, and
# nothing against the claim.
#
# Some claims need a further reading:
#
# | Claim | We read it as |
# |---|---|
# | linear or sublinear regret | steps 301–500 cost as much as steps 101–300, to within the margin, or they cost less. A finite run cannot prove a rate. |
# | the openings are not negligible | the first 20 steps, 4% of the run, cost over 10% of its regret |
# | tuning matters less than the competitor | no two tunings differ by as large a factor as UCB and OLSOFUL do |
# | several tunings are alike | all four with $\alpha \le 0.3$ are, these being the lowest in the authors' runs |
# | a setting favours a policy | its ratio to the others falls from one figure to the other. "Optimists" is the geometric mean of UCB, EB-UCB, NAOFUL and OLSOFUL, and "IDS" that of EBIDS and IDS-UCB. |
# | IDS-UCB beats UCB | as it stands. The published figures show it; the text does not say it. |
#
# The claims about $B = 1$ come from the paper's Figure 1b, the subject of
# [chapter 3](03_mis_set_bound.ipynb), so we run its two policies too, with the release's
# $\gamma = 2$. Each row shows the comparison least favourable to its claim (led by its figure), the
# range that the ratio `needs`, and its joint interval from `low` to `high`.

# %%
results["1b"] = eb.simulate(ten_arms, eb.study.too_small(), **SIZE)
claims = eb.study.claims(results, margin=0.1)
claims.round(2)

# %% [markdown]
# The next cell counts the verdicts, and checks those that the takeaways rely on.

# %%
best = claims.filter(like="best non-oracle", axis=0)
assert best["alone"].tolist() == ["holds"] * 4 + ["undecided"]
assert best["jointly"].tolist() == ["holds"] * 3 + ["undecided"] * 2
failed = claims.index[claims["jointly"] == "fails"].tolist()
assert failed == ["B = 1 is worse than the oracle", "B = 1 gives linear regret"]
assert claims.index[claims["alone"] == "fails"].tolist() == [*failed, "More arms favour IDS-UCB"]
assert claims.loc["T_B = 50 beats T_B = 100", "jointly"] == "holds"
assert claims.loc["Tuning matters less than the choice of competitor", "jointly"] == "holds"
assert claims.loc["α = 0.3 is best", "alone"] == "undecided"
claims[["alone", "jointly"]].apply(pd.Series.value_counts)

# %% [markdown]
# ## Takeaways
#
# - **The main claim stands up.** As printed, EBIDS has the lowest mean regret of the policies
#   without $B^\ast$ in all five settings. Taken one setting at a time, the lead is clear in four.
#   On the splines EB-UCB is within the noise, and the joint verdict leaves Figure 4c open too.
# - **Tuning matters little** beside the choice of policy. $T_B = 50$ beats $T_B = 100$, and the
#   data do not single out $\alpha = 0.3$.
# - **The claims about $B = 1$ fail as printed.** In this setting a bound of 1 does better than the
#   oracle. [Chapter 3](03_mis_set_bound.ipynb) explains why, and finds where it does real harm.
#   Judged alone, the claim that more arms favour IDS-UCB fails as well. The paper made all three
#   about its published curves, to which we turn next.
# - **The ranking depends on $B$ and on the horizon.** With a far larger $B$, or a short run, a
#   policy that needs no bound wins. [Chapter 10](10_norm_free.ipynb) follows that lead.
# - To show that two policies are alike takes a margin, and more repeats than one expects.
#
# ## Exercises
#
# ### Exercise 8.1 (derivation): when does pairing help?
#
# Let $X$ and $Y$ have standard deviations $\sigma_X$ and $\sigma_Y$, and correlation $r$. By what
# factor does pairing multiply the variance of $\bar X - \bar Y$, compared with independent runs?
# Evaluate it for $\alpha = 0.3$ against $0.5$ at $T_B = 50$, and for EBIDS against EB-UCB on the
# splines.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Paired, the variance is $(\sigma_X^2 + \sigma_Y^2 - 2r\sigma_X\sigma_Y)/n$. Independent runs have
# $r = 0$, so the factor is $1 - 2r\sigma_X\sigma_Y/(\sigma_X^2 + \sigma_Y^2)$, or $1 - r$ when the
# deviations are equal.
#
# For the two tunings it is below 0.05: pairing is worth over twenty times the repeats. On the
# splines it is above 1, because the problems that are hard for EB-UCB are not those that are hard
# for EBIDS. The paired interval is still valid there; it is just no shorter.
#
# ```python
# def factor(result: eb.Result, first: str, second: str) -> float:
#     x, y = result.regret[first][:, -1], result.regret[second][:, -1]
#     formula = 1 - 2 * np.corrcoef(x, y)[0, 1] * x.std() * y.std() / (x.var() + y.var())
#     assert np.isclose(formula, np.var(x - y) / (x.var() + y.var()))
#     return formula
#
#
# assert factor(results["3"], "EBIDS (α=0.3, T_B=50)", DEFAULT) < 0.05
# assert factor(results["4d"], "EBIDS", "EB-UCB") > 1
# ```
#
# </details>

# %% [markdown]
# ### Exercise 8.2 (code): audit the table
#
# Check (8.2) for EBIDS over EB-UCB in Figure 2 with a bootstrap that resamples whole repeats. Then
# recompute the table with a margin of 20%. Which undecided claims now hold jointly?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The two standard errors agree to within 5%. With the wider margin, all four claims that say
# "alike" or "competitive" hold. The same data support them at 20% and cannot settle them at 10%,
# which is why a margin must be stated.
#
# ```python
# x, y = final["EBIDS"], final["EB-UCB"]
# picks = np.random.default_rng(0).integers(len(x), size=(5000, len(x)))
# bootstrap = np.log(x[picks].mean(axis=1) / y[picks].mean(axis=1)).std()
# assert np.isclose(bootstrap, stats.sem(x / x.mean() - y / y.mean()), rtol=0.05)
#
# wider = eb.study.claims(results, margin=0.2)
# gained = claims.index[(claims["jointly"] == "undecided") & (wider["jointly"] == "holds")]
# assert len(gained) == 4 and gained.str.contains("alike|competitive").all()
# ```
#
# </details>

# %% [markdown]
# ### Exercise 8.3 (experiment): where does the gain from IDS come from?
#
# The paper suggests that IDS gains by seeking out the arms with little noise. If so, what should
# happen to the lead of EBIDS over EB-UCB when all ten arms have $\rho = 0.6$? Predict, then run it.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The lead should vanish, and it does. With unequal noise it was over 20; now its whole interval
# lies between $-1$ and $1$. This supports the authors' explanation.
#
# ```python
# def equal_noise(rng: np.random.Generator) -> eb.Bandit:
#     bandit = ten_arms.draw(rng)
#     return eb.Bandit(bandit.features, bandit.theta, 0.6)
#
#
# two = {"EBIDS": eb.EBIDS(100), "EB-UCB": eb.EBUCB(100)}
# lead = eb.simulate(eb.Scenario(equal_noise), two, **SIZE).summary(against="EBIDS").loc["EB-UCB"]
# assert paired.loc["EB-UCB", "low"] > 20
# assert -1 < lead["low"] < lead["high"] < 1
# ```
#
# </details>

# %% [markdown]
# Next: [chapter 9](09_published_figures.ipynb) reproduces the figures as they were published.
