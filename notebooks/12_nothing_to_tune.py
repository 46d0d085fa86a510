# %% [markdown]
# # 12. Nothing to tune
#
# The paper's point is that nobody knows the norm bound $B$. But nobody knows the noise levels $\rho(a)$ either,
# and every policy so far has asked for them. Can a policy be told nothing but the arms' features, and still keep
# up with Thompson sampling?
#
# We build such a policy, AutoIDS, by changing chapter 10's NormFreeIDS in three ways. First we make it stop
# exploring sooner. Then we let it estimate the noise levels from its own rewards. That second change has a trap
# in it, since the policy can now lock onto a wrong arm for longer than anyone could wait. The third change is the
# cure, and for unrelated arms we prove a limit on how long any arm can be neglected.
#
# Finally we race AutoIDS against the rest of the course, and look for the problems on which it loses.
#
# **This chapter goes beyond the paper.** Nothing in it is Suder and Laber's claim, and its proofs have not been
# peer reviewed.
#
# You need [chapter 10](10_norm_free.ipynb). The last two theorems here also lean on its proofs, and on chapter 1's
# proof of the confidence ellipsoid. If you only want advice, go to "Which policy should I use?" near the end. The
# prose describes the default settings below, which take about two minutes to run. The shared symbols are in the
# [table of notation](../docs/notation.md).

# %% tags=["hide-input"]
# Import the libraries.
import warnings
from collections.abc import Callable, Collection
from functools import cache

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtri
from scipy.stats import binomtest

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.plots import plus_minus

eb.plots.use_style()
pd.set_option("display.width", 120)

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # runs of most simulations
HORIZON = 1000  # steps in a run; long runs have ten times as many
B = 100  # a loose norm bound, for EBIDS

# %% [markdown]
# ## Where NormFreeIDS loses
#
# We will test each policy on thirteen made-up problems, in three families.
#
# - **Seven have twenty arms** with random features in $d=5$ dimensions, drawn afresh for each run. In *unit noise*
#   every noise level is 1, and *short θ\** is the same with smaller gaps. In *quiet best arm* and *noisy best arm*,
#   the best arm differs from all the rest. In *better is noisier* and *better is quieter*, the level changes steadily
#   with the mean. In *scattered noise* the levels are random.
# - **Three have ten unrelated arms**, with equal noise levels, with scattered ones, or with rewards of 0 and 1
#   (*coins*).
# - **Three come from earlier chapters:** five orthogonal arms, the farm, and the paper's ten-arm problem.
#
# The folded cell has the details. It also defines `losses(problem, policy, repeats)`, which gives the final
# pseudo-regret of each run.


# %% tags=["hide-input"]
# Define the thirteen problems, and functions that run a policy on one.
def twenty_arms(noise: Callable, length: float = 5.77) -> eb.Scenario:
    """`noise(height, rng)` gives the noise levels. An arm's height is 0 if worst, and 1 if best."""

    def draw(rng: np.random.Generator) -> eb.Bandit:
        features, theta = rng.uniform(-1, 1, (20, 5)) / np.sqrt(5), rng.standard_normal(5)
        theta *= length / np.linalg.norm(theta)
        means = features @ theta
        return eb.Bandit(features, theta, noise((means - means.min()) / np.ptp(means), rng))

    return eb.Scenario(draw)


def scattered(arms: Array, rng: np.random.Generator) -> Array:
    """Noise levels from 0.01 to 3, uniform in their logarithm."""
    return np.exp(rng.uniform(np.log(0.01), np.log(3), len(arms)))


def unrelated(noise: Callable) -> eb.Scenario:
    arms = np.eye(10)
    return eb.Scenario(lambda rng: eb.Bandit(arms, rng.standard_normal(10), noise(arms, rng)))


class Lottery(eb.Bandit):
    """Unrelated arms. Each pays its prize with its chance, and otherwise 0."""

    def __init__(self, chances: Array, prizes: Array | float = 1) -> None:
        chances, self.prizes = np.broadcast_arrays(chances, prizes)
        deviations = self.prizes * np.sqrt(chances * (1 - chances))
        super().__init__(np.eye(len(chances)), chances * self.prizes, np.maximum(deviations, 1e-3))

    def reward(self, arm: Array, luck: Array) -> Array:
        return self.prizes[arm] * (luck < ndtri(eb.pick(self.means, arm) / self.prizes[arm]))


made_up = {
    "unit noise": twenty_arms(lambda height, rng: 1),
    "short θ*": twenty_arms(lambda height, rng: 1, length=0.5),
    "quiet best arm": twenty_arms(lambda height, rng: np.where(height == 1, 0.001, 1)),
    "noisy best arm": twenty_arms(lambda height, rng: np.where(height == 1, 2, 0.05)),
    "better is noisier": twenty_arms(lambda height, rng: 0.1 + 1.9 * height),
    "better is quieter": twenty_arms(lambda height, rng: 2 - 1.99 * height),
    "scattered noise": twenty_arms(scattered),
    "unrelated": unrelated(lambda arms, rng: 1),
    "unrelated, scattered": unrelated(scattered),
    "coins": eb.Scenario(lambda rng: Lottery(rng.uniform(0, 1, 10))),
    "five orthogonal": eb.Bandit(np.eye(5), [0.5, 0.2, 1, 0, 0.5], 1),
    "farm": eb.Bandit([[1, 0], [0, 1], [0, 0.5]], [2, 1.5], [0.2, 2, 0.1]),
    "the paper's ten arms": eb.scenario("ten_arms"),
}


@cache
def curves(problem: eb.Bandit, policy: eb.Policy, repeats: int, horizon: int) -> Array:
    """Each run's pseudo-regret at each step. All policies meet the same noise, run by run."""
    size = {"horizon": horizon, "repeats": repeats, "seed": SEED, "progress": False}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*too narrow")  # the league will show that
        return eb.simulate(problem, {"it": policy}, **size).regret["it"]


def losses(problem: eb.Bandit, policy: eb.Policy, repeats: int) -> Array:
    """The final pseudo-regret of each run."""
    return curves(problem, policy, repeats, HORIZON)[:, -1]


# %% [markdown]
# Figure 12.1 shows two problems on which NormFreeIDS is well behind linear Thompson sampling, LinTS. It also shows
# where this chapter is going. For now, all three policies are told the noise levels.

# %%
AUTO, TOLD = "AutoIDS", "AutoIDS, told the noise"
auto, told = eb.AutoIDS(), eb.AutoIDS(known_noise=True)
trio = {"NormFreeIDS": eb.NormFreeIDS(), "LinTS": eb.LinTS(), TOLD: told}

weak_spots = {
    name: {label: curves(made_up[name], policy, REPEATS, HORIZON) for label, policy in trio.items()}
    for name in ("quiet best arm", "unrelated")
}


# %% tags=["hide-input"]
# Draw the regret on both problems, and count the pulls of the best arm.
def look(label: str) -> dict:
    """A policy's colour and line. AutoIDS is dashed when it is told the noise."""
    return eb.plots.style(label) | ({"linestyle": "--"} if label == TOLD else {})


def percent_on_best(regret: Array) -> Array:
    return 100 * np.mean(np.diff(regret, prepend=0) == 0, axis=1)


print("Percentage of pulls that go to the best arm")
print(pd.DataFrame(weak_spots).map(lambda regret: plus_minus(percent_on_best(regret))))

fig, axes = plt.subplots(1, 2, figsize=(9, 3.5), sharey=True)
for ax, (name, regrets) in zip(axes, weak_spots.items(), strict=True):
    for label, regret in regrets.items():
        eb.plots.band(ax, regret, label=label, **look(label))
    ax.set(xlabel="step $t$", title=name)
axes[0].set_ylabel("pseudo-regret (mean, 95% band)")
eb.plots.shared_legend(fig, "upper")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 12.1.** Regret on twenty arms whose best is almost free of noise (left), and on ten unrelated arms
# (right). NormFreeIDS (indigo) goes on losing long after LinTS (olive) has slowed down. This chapter's policy
# (dashed green) has the least regret on both.

# %% [markdown]
# To see what goes wrong, we need five terms from chapter 10. Three of the names are our own, so the table also
# gives the words that you will meet elsewhere.
#
# | Term | What it is | In the literature |
# |---|---|---|
# | greedy arm $g$ | the arm of highest estimated mean. Arm $a$ is behind it by $m(a)$, with standard error $\sigma(a)$ | the same |
# | doubt $\epsilon_t$ | the most by which we think that another arm may beat $g$ | the greedy arm's gap estimate |
# | challenger $g'$ | the arm that is responsible for the doubt | the same |
# | safety net | the term of equations [(10.6)](10_norm_free.ipynb#The-gap-estimate) that keeps the doubt positive until the confidence set rules out every other arm | a scaled upper confidence bound |
# | opening | the first pulls, which ignore the rewards | forced exploration |
#
# The cause is the safety net. It keeps the doubt above zero until every other arm is about six standard errors behind
# the greedy arm. On unrelated arms, the only way to get there is to pull each poor arm again and again.
#
# On that problem, both policies give about a sixth of their pulls to poor arms. But LinTS spends them on close rivals,
# while NormFreeIDS keeps returning to arms that are clearly bad. So it loses more on each.
#
# A quiet best arm makes matters worse. One pull tells us almost all about that arm, and what remains in doubt is the
# challenger's mean. So a second pull of the quiet arm has almost no information gain. Its information ratio, the
# squared doubt divided by that gain, is then huge even when the doubt is small. So NormFreeIDS knows which arm is
# best, and yet gives it only about half of the pulls.
#
# We cannot simply drop the safety net, because a good arm with an unlucky first reward would never be tried again.
# We want a doubt that is exactly zero at most steps, but that returns when an arm has been left alone for long.
#
# ## First change: optimism that grows with neglect
#
# We will credit each arm with a lead of $z(a)\sigma(a)-m(a)$ over the greedy arm. From here on, an arm's **lead**
# means this optimistic estimate, and the doubt is the largest lead. The number $z(a)$ is the arm's **optimism**: how
# many standard errors of bad luck we allow for. The literature would call $z(a)\sigma(a)$ an exploration bonus.
# Chapter 10's typical lead has $z=1$ for every arm, and its worst-case lead has $z=\sqrt{\beta_t}$. We now choose $z$
# by weighing two costs.
#
# Suppose that at step $t$ an arm has had $n$ pulls, and seems worse than the greedy arm.
#
# - **Checking it again costs about $n$ poor pulls.** To halve the variance of its estimate, we must double its
#   number of pulls.
# - **Dropping it wrongly costs about $t$ poor pulls.** An experiment that has lasted $t$ steps may well last as
#   long again.
#
# If $p$ is the chance that the arm is really the better one, dropping it costs about $pt$ on average. So we should
# check the arm again when $p$ exceeds $n/t$. This argument is only a guide, and we use the higher threshold
# $\sqrt{2n/t}$, which did better in simulations. For an arm that is $z$ standard errors behind, $p$ is roughly
# $e^{-z^2/2}$. That meets the threshold at $z^2=\log(t/2n)$.
#
# Two adjustments remain. First, arms share their features, so an arm can be well measured without being pulled.
# We therefore replace $n$ by the arm's **effective number of pulls**, also known as its effective sample size:
#
# $$
# n(a)=\frac{\rho(a)^2}{w_t(a)^2}.
# $$
#
# An average of $n(a)$ of the arm's own rewards would have the same standard error, $w_t(a)$, as our estimate has.
# This is the reciprocal of chapter 10's relative variance. For unrelated arms it is just the number of pulls.
#
# Second, a handful of rewards deserves less trust than the normal curve gives it, above all when the noise level is
# itself estimated. So we replace $e^{-z^2/2}$ by $(1+z^2/D)^{-D/2}$, a heavier tail like that of Student's $t$
# distribution with $D$ degrees of freedom. Setting this equal to $\sqrt{2n/t}$ and solving for $z$ gives
#
# $$
# z(a)^2=D\left(\left(\frac t{2n(a)}\right)^{1/D}-1\right),\qquad D=5+n(a). \tag{12.1}
# $$
#
# We take $z(a)=0$ if the right side is negative, which happens when $n(a)$ is more than half of $t$. For example,
# an arm with one pull at step 1,000 has $D=6$, so that $z^2=6(500^{1/6}-1)\approx10.9$ and $z\approx3.3$.


# %%
def optimism(t: Array | int, n: Array | float) -> Array:
    """Equation (12.1), for an arm with n effective pulls at step t."""
    D = 5 + n
    neglect = np.maximum(t / (2 * n), 1)
    return np.sqrt(D * (neglect ** (1 / D) - 1))


# %% tags=["hide-input"]
# Draw the optimism of arms that are left alone.
steps = np.geomspace(2, 10_000, 300)
fig, ax = plt.subplots(figsize=(7.5, 3.3))
for n, hue in zip((1, 3, 10, 100), eb.plots.HUES, strict=False):
    ax.plot(steps[steps >= n], optimism(steps[steps >= n], n), color=hue, label=f"$n$ = {n}")
    print(f"n = {n:3}: the optimism at t = 1,000 is {optimism(1000, n):.1f}")
ax.axhline(1, color="grey", linestyle=":", label="chapter 10's typical lead")
ax.set(xscale="log", xlabel="step $t$", ylabel="optimism $z$, in standard errors")
ax.legend()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 12.2.** The optimism of an arm that stays at 1, 3, 10 or 100 effective pulls while time passes. It rises
# without limit, but slowly, and it is highest for the arm that has had the fewest pulls.

# %% [markdown]
# Consider an arm that has had one pull, and is three standard errors behind. Its lead is negative at first, so it
# adds no doubt and is left alone. At step 489 its optimism passes 3, its lead turns positive, and it becomes the
# challenger. Another pull then lowers both its optimism and its standard error, and the doubt usually returns to zero.
# Whenever the doubt is zero the policy plays the greedy arm, however quiet that arm is.
#
# ## Second change: learning the noise
#
# For each arm we keep three numbers: its number of pulls $N(a)$, its average reward $\bar Y(a)$, and the sum of
# squares $R(a)=\sum(Y-\bar Y(a))^2$ over its rewards. We call these the **tally**; a statistician would call them
# the sufficient statistics. They are all that AutoIDS remembers, so the order of the rewards does not matter.
#
# An arm's own sample variance is $v(a)=R(a)/(N(a)-1)$, which we take to be 0 before its second pull. But most arms
# get only a few pulls, which is too few to trust $v(a)$. So we first estimate one **pooled variance** $s^2$ for all
# the arms, and then move each arm's own variance towards it.
#
# The textbook pooled variance weights each arm by its pulls. It would be ruled by the greedy arm, which has nearly
# all of them. We give an arm the weight $1-1/N(a)$ instead, so that no arm counts for more than 1:
#
# $$
# s^2=\frac{\sum_a\left(1-1/N(a)\right)v(a)+hs_0^2}{\sum_a\left(1-1/N(a)\right)+h}. \tag{12.2}
# $$
#
# Both sums run over the arms whose rewards have varied. At first there are none, so the formula includes a first guess
# $s_0^2$, the sample variance of the played arms' averages (or 0, if only one arm has been played). That guess is
# crude, but it has the right units.
#
# The guess has the weight $h=10/\max\lbrace1,r\rbrace$, where $r$ is the number of pulls so far, not counting each
# arm's first. So $h$ falls like $10/t$.
#
# Each arm then adds five imaginary pulls of variance $s^2$ to its own evidence:
#
# $$
# \hat\rho(a)^2=\frac{R(a)+5s^2}{N(a)-1+5}. \tag{12.3}
# $$
#
# So an arm with a single pull gets $s^2$, and an arm with hundreds gets nearly its own variance. Statisticians call
# this *shrinkage*. An arm that has not been played also gets $s^2$.
#
# One case needs care, and it is common when the rewards are clicks. An arm whose rewards have all been the same may
# be a lottery that has yet to give its prize. From its second pull on, such an arm does not use equation (12.3). The
# **rule for lotteries** gives it $\hat\rho(a)^2=s^2+(\max_b\bar Y(b)-\bar Y(a))^2$, so that it is never more than one
# noise level behind. Among unrelated arms, $N$ such pulls leave it at most $\sqrt N$ standard errors behind. So it
# stays in doubt until $N$ passes about $z^2$.
#
# After each reward we solve the least-squares equation [(10.1)](10_norm_free.ipynb#Where-$B$-comes-from) afresh, with $\hat\rho$ in place of $\rho$. Here are
# the estimates after 30 steps on chapter 1's four arms, for the arms that were played.

# %%
example = eb.small_example()
short = eb.simulate(example, {AUTO: auto}, horizon=30, repeats=1, seed=SEED, record=True)
log = pd.DataFrame({name: short.trace[AUTO][name][0] for name in ("arms", "rewards")})
N, average, v = log.groupby("arms")["rewards"].agg(["size", "mean", "var"]).fillna(0).to_numpy().T

weights = 1 - 1 / N
h = 10 / max(np.sum(N - 1), 1)
pooled = (weights @ v + h * average.var(ddof=1)) / (weights.sum() + h)  # equation (12.2)
rho_hat = np.sqrt(((N - 1) * v + 5 * pooled) / (N - 1 + 5))  # equation (12.3)

played = np.unique(log["arms"])
columns = {"pulls": N.astype(int), "own deviation": np.sqrt(v), "estimate": rho_hat}
print(f"pooled deviation s = {np.sqrt(pooled):.2f}")
pd.DataFrame(columns | {"truth": example.noise_sd[played]}, index=played).round(2)

# %% [markdown]
# The arm with the most pulls is judged mainly by its own rewards, and the others stay close to the pooled level.
# That is reasonable when the arms' noise levels are alike. The next section shows what happens when they are not.
#
# **So far.** An optimism that grows with neglect lets the doubt be zero at most steps. The tally gives each arm a
# noise level, which is borrowed from the other arms until the arm has rewards of its own.
#
# ## The lock
#
# Take two unrelated arms. The *risky* arm has mean 1 and noise level 2. The *steady* arm has mean 0 and noise level
# 0.01. So the risky arm is the better one, but its first reward is negative in 31% of runs.
#
# Suppose that this first reward is −1. The steady arm becomes the greedy arm, and each of its pulls suggests that
# rewards hardly vary. The risky arm has only one pull, so it borrows this low noise level. Let us follow its lead as
# the steady arm's pulls mount up. An `Agent`, from chapter 11, lets us feed rewards to a policy by hand. Here the
# steady arm gets $t-2$ rewards, with the average 0 and the standard deviation 0.01.

# %%
print("       step   estimated noise level   optimism     lead")
for t in 10, 100, 10_000, 1_000_000:
    agent = eb.Agent(auto, ["risky", "steady"])
    agent.update("risky", -1)
    agent.update("steady", 0, pulls=t - 2, sd=0.01)
    sigma = np.hypot(*agent.state.widths)  # the standard error of the difference
    lead = optimism(t, 1) * sigma - 1  # the risky arm is behind by m = 1
    print(f"{t:11,}{agent.state.noise_sd[0]:24.3f}{optimism(t, 1):11.1f}{lead:9.2f}")

# %% [markdown]
# As the first guess $s_0^2=0.5$ loses its weight, the estimated noise level sinks towards 0.01, where the truth is 2.
# The policy comes to believe that the risky arm is a hundred standard errors behind. Its optimism does grow, but only
# like $t^{1/12}$, and it would not reach 100 until after step $10^{19}$.
#
# Only a second pull could correct the noise level, and the wrong noise level is what prevents a second pull. The
# policy is **locked** for all practical purposes. It plays a wrong arm for as long as anyone could wait, and over
# that time its regret grows linearly. This is chapter 3's failure again, with a noise level that is too small in place
# of a norm bound that is too small.
#
# ## Third change: pulls that no estimate can prevent
#
# Any cure that trusts $\hat\rho$ can be fooled in the same way. So we add forced exploration, which for unrelated
# arms depends only on counts of pulls. The **square-root rule** requires of every arm that
#
# $$
# n(a)\ge\sqrt{\frac t{50d}}. \tag{12.4}
# $$
#
# Whenever some arm falls short, we play the arm of smallest $n(a)$. On our two arms $d=2$, so the right side is
# $\sqrt t/10$. The risky arm gets a second pull at step 101, a third at step 401, and a tenth by step 8,101. Its
# second reward is usually far from its first, which reveals its noise and so restores the doubt.
#
# Why a square root? The right side must grow without limit, so that no run of bad luck is final. It must also grow
# more slowly than $t$, so that the forced pulls become a vanishing share of all pulls. The square root does both,
# and we chose the constant 50 by simulation.
#
# We make one smaller repair too. Even after the risky arm has shown its noise, equation (12.3) shrinks its estimate
# towards the level of the quiet arms. So when an arm's sample standard deviation $\sqrt{v(a)}$ exceeds its estimated
# noise level $\hat\rho(a)$, we **stretch** its exploration bonus by their ratio, $c(a)$. The arm's lead, and the
# doubt, are then
#
# $$
# \begin{gathered}
# \epsilon_t(a)=c(a)z(a)\sigma(a)-m(a),\qquad\epsilon_t=\max_a\epsilon_t(a),\\
# c(a)=\max\left\lbrace1,\frac{\sqrt{v(a)}}{\hat\rho(a)}\right\rbrace.
# \end{gathered}
# \tag{12.5}
# $$
#
# The library's `AutoIDS` has both repairs. To see what each does, we take them out again in two subclasses, and run
# for 10,000 steps. We call a run *stuck* if it misses the best arm in most of the last tenth of its steps.


# %%
class NoStretch(eb.AutoIDS):
    def stretch(self, state: eb.State) -> Array:
        return np.ones_like(state.means)


class NoRepairs(NoStretch):
    def variance_limit(self, state: eb.State) -> Array:
        return np.array(np.inf)  # no limit on 1/n(a), and so no square-root rule


risky_or_steady, LONG = eb.Bandit(np.eye(2), [1, 0], noise_sd=[2, 0.01]), 10 * HORIZON
versions = {"neither repair": NoRepairs(), "square-root rule only": NoStretch(), AUTO: auto}
versions["LinTS, told the noise"] = eb.LinTS()
long_runs = {label: curves(risky_or_steady, x, REPEATS, LONG) for label, x in versions.items()}

# %% tags=["hide-input"]
# Count the runs that are stuck, and draw the regret over time and over runs.
stuck = {}
print(f"{'pseudo-regret at the end':26}{'mean':>12}{'median':>9}{'worst':>9}   runs stuck")
for label, regret in long_runs.items():
    final = regret[:, -1]
    stuck[label] = np.sum(percent_on_best(regret[:, -HORIZON:] - regret[:, [-HORIZON - 1]]) < 50)
    spread = f"{np.median(final):9,.0f}{final.max():9,.0f}"
    print(f"{label:26}{plus_minus(final):>12}{spread}{stuck[label]:6} of {REPEATS}")

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6))
shown = np.geomspace(10, LONG, 100).round().astype(int)
for label in "neither repair", AUTO, "LinTS, told the noise":
    eb.plots.band(left, long_runs[label][:, shown - 1], shown, label=label, **look(label))
    right.ecdf(long_runs[label][:, -1], complementary=True, **look(label))
left.set(xscale="log", yscale="log", xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
right.set(xscale="log", xlabel=f"pseudo-regret at step {LONG:,}", ylabel="share of runs above it")
eb.plots.shared_legend(fig, "upper")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 12.3.** The lock and its cure, on the risky arm and the steady one. With neither repair (grey), the mean
# regret grows in proportion to time (left, on logarithmic axes), because about a third of the runs lose at almost
# every step (right). AutoIDS (green) frees those runs, and its curve flattens. It still loses far more than LinTS
# (olive), which is told the noise levels.

# %% [markdown]
# With neither repair, 64 runs of 200 are stuck at the end, and the mean pseudo-regret is 3,210. Notice that the median
# is only 8, so a typical run gives no hint of trouble. The square-root rule frees all 64, and the stretch lowers the
# mean a little further, to 76. The cure is not quick in every run, since the worst still loses 2,837.
#
# ## The whole algorithm
#
# One case is left. While all the rewards are equal, as with clicks before the first click, we cannot estimate the
# noise at all. We then set every noise level to 1, and let the arms take turns. That is rule 2 below.
#
# > **Algorithm: AutoIDS**
# >
# > **Input:** the features $\phi(a)$ of $K$ arms, which span $d$ dimensions.
# >
# > Start with an empty tally. At each step $t=1,2,\dots$, choose the arm $A_t$ by the first of rules 1 to 4 that
# > applies, and then do 5. Ties go to the arm that is listed first.
# >
# > 1. **Play every direction.** If some arm is outside the span of those played, choose the arm whose
# >    $\phi(a)/\hat\rho(a)$ is farthest from that span, with distance measured as in chapter 10.
# > 2. **Take turns.** If all the rewards so far are equal, they show no scale for the noise. Choose the arm of
# >    largest $w_t(a)^2/(1+N(a))$, which favours arms that are poorly measured and seldom pulled.
# > 3. **The square-root rule.** If some arm has $n(a)\lt\sqrt{t/(50d)}$, choose the arm of smallest $n(a)$.
# > 4. **IDS.** Otherwise:
# >    - Find the greedy arm $g$. For each arm, compute how far it is behind, $m(a)$, and the standard error
# >      $\sigma(a)$.
# >    - Compute each arm's optimism from equation (12.1), and the leads and the doubt $\epsilon_t$ from equations
# >      (12.5).
# >    - If $\epsilon_t=0$, choose $g$.
# >    - If $\epsilon_t\gt0$, the challenger $g'$ is the arm of largest lead. Compute the gains $I_t(a)$ from
# >      equation [(10.7)](10_norm_free.ipynb#The-information-gain), and choose the arm of lowest information ratio $(m(a)+\epsilon_t)^2/I_t(a)$. A gain of
# >      zero makes the ratio infinite.
# > 5. **Update.** Pull $A_t$, and add its reward to the tally. Estimate the noise levels $\hat\rho(a)$ by equations
# >    (12.2) and (12.3) and the rule for lotteries, or take them all to be 1 while all the rewards are equal. Solve
# >    equation [(10.1)](10_norm_free.ipynb#Where-$B$-comes-from) with these levels, which stand for $\rho(a)$ in every formula.
#
# (An arm whose features are all 0 has the width 0, so rule 2's formula would never choose it. Yet it may be the best
# arm, so the library gives it one pull under that rule anyway.)
#
# None of the constants has units. So the choices stay the same if we multiply the rewards by a positive number, or
# change the basis of the features. They also stay the same if we add a number to every reward, provided that the
# features can fit a constant.
#
# If you do know the noise levels, `AutoIDS(known_noise=True)` uses them, and then a wrong estimate cannot lock it. It
# skips rule 2, and in rule 3 it asks only for $n(a)\ge1/(2d)$, as chapter 10's opening does. Its lead has no stretch,
# but has an extra term that we give with Theorem D.
#
# ## AutoIDS does not stay locked
#
# One simulation shows that the cure works on one problem. The next theorem covers every problem with unrelated arms
# whose rewards have finite variances. (We call it F, as chapters 7 and 10 have used A, B and E, and C and D come
# later in this chapter.)
#
# **Theorem F (the long-run regret, told nothing).** Assume that:
#
# - there are $K$ unrelated arms, so that $d=K$ and each arm has a feature of its own;
# - given the past and the arm chosen, each reward is a draw from that arm's own fixed distribution, which has a
#   finite variance (possibly 0) and need not be subgaussian;
# - AutoIDS is told nothing, starts with an empty tally, makes every choice, may choose any arm, and sees each reward
#   before its next choice.
#
# Then, whatever the rewards, every arm has had at least $\sqrt{(t-K)/(50K)}$ pulls before each step $t\gt K$. And with
# probability 1,
#
# $$
# \lim_{T\to\infty}\frac{\mathcal{PR}_T}{\sqrt T}=\frac1{\sqrt{50K}}\sum_a\Delta(a). \tag{12.6}
# $$
#
# In particular, the pseudo-regret per step, $\mathcal{PR}_T/T$, tends to 0 with probability 1.
#
# In words, almost every run eventually finds a best arm, and from then on its only losses are the forced pulls. For
# the risky and the steady arm, equation (12.6) suggests a pseudo-regret near $\sqrt T/10$, which is 10 at step 10,000.
# That is exactly AutoIDS's median in the table above.
#
# **The plan.** Call an arm *poor* if its gap $\Delta(a)$ is positive. The proof has five parts.
#
# 1. Forced exploration gives every arm at least about $\sqrt{t/(50K)}$ pulls.
# 2. So every average tends to its arm's mean, and the estimated noise levels stay bounded.
# 3. So every exploration bonus tends to 0.
# 4. So from some time on, rule 4 never chooses a poor arm.
# 5. A poor arm then gets only its forced pulls, which we count.
#
# Write $N_t(a)$ for arm $a$'s number of pulls before step $t$. For unrelated arms, least squares estimates each mean
# by the arm's own average $\bar Y(a)$, with the width $w_t(a)=\hat\rho(a)/\sqrt{N_t(a)}$. Hence $n(a)=N_t(a)$. The
# estimated noise level has cancelled, and that is why it cannot interfere with rule 3.
#
# **Part 1: every arm gets its pulls.** Rules 1, 2 and 3 all choose an arm with the fewest pulls. Rule 1 chooses an
# unplayed arm, rule 2 maximises $1/(N_t(a)(1+N_t(a)))$, and rule 3 minimises $N_t(a)$.
#
# We claim that for each $k\ge0$, every arm has more than $k$ pulls once step $50Kk^2+K$ is over. For $k=0$ this is
# true by rule 1. Now let $k\ge1$, and suppose that the claim is true for $k-1$. Then every arm has at least $k$ pulls
# once step $50Kk^2$ is over, because $50K(k-1)^2+K\le50Kk^2$.
#
# At any later step we have $\sqrt{t/(50K)}\gt k$. So as long as some arm has only $k$ pulls, rule 2 or rule 3 applies
# and chooses such an arm. There are at most $K$ of these arms, so $K$ steps suffice, and the claim is true for $k$.
#
# Given a step $t\gt K$, apply the claim to the largest $k$ with $50Kk^2+K\lt t$. The next number, $k+1$, fails that
# test, which says that $k+1\ge\sqrt{(t-K)/(50K)}$. Every arm has at least $k+1$ pulls, and therefore
#
# $$
# N_t(a)\ge\sqrt{\frac{t-K}{50K}}\quad\text{for every arm }a. \tag{12.7}
# $$
#
# **Part 2: the estimates settle.** Imagine that each arm's rewards are drawn in advance, as an endless list, and that
# each pull reads the next entry. By the strong law of large numbers, with probability 1, the averages along every
# list tend to the arm's mean. Since the variances are finite, the sample variances converge too. We fix such lists,
# and nothing in the rest of the proof involves chance.
#
# By part 1, the policy reads ever further down every list. So each $\bar Y(a)$ tends to the arm's true mean, and each
# $v(a)$ converges. A convergent sequence is bounded, so all the averages and all the $v(a)$ are bounded over time.
#
# The pooled variance (12.2) is a weighted average of the $v(a)$ and of $s_0^2$, so it is bounded as well. In turn,
# $\hat\rho(a)^2$ is a weighted average of $v(a)$ and $s^2$, or else is $s^2$ plus a squared distance between two
# averages. So there is a number $C$, which depends on the lists, with $\hat\rho(a)\le C$ for every arm at every step.
#
# If all the rewards are equal for ever, then all the means are equal, and both sides of equation (12.6) are 0.
# Otherwise two rewards differ at some step. From then on $s^2\gt0$, so every $\hat\rho(a)$ is positive, and rule 2
# never applies again. We consider only such steps from here on.
#
# **Part 3: every exploration bonus tends to 0.** The bonus $c(a)z(a)\sigma(a)$ has three factors, and we bound each.
# Write $M_t$ for the right side of inequality (12.7), which grows like $\sqrt t$.
#
# *The stretch.* If $v(a)=0$, then $c(a)=1$. Otherwise $N_t(a)\ge2$, and dropping $5s^2$ from equation (12.3) gives
#
# $$
# \hat\rho(a)^2\ge\frac{N_t(a)-1}{N_t(a)+4}v(a)\ge\frac{v(a)}6,\qquad\text{so that }c(a)\le\sqrt6.
# $$
#
# *The optimism.* Put $y=(\log t)/D$. Since $D\gt M_t$, we have $y\le1$ for all large $t$, and then
#
# $$
# \begin{aligned}
# z(a)^2&\le D\left(t^{1/D}-1\right)&&\text{equation (12.1), with }2n(a)\ge1\\
# &=D\left(e^y-1\right)&&\text{definition of }y\\
# &\le2Dy=2\log t&&\text{as }e^y-1\le2y\text{ for }0\le y\le1.
# \end{aligned}
# $$
#
# *The standard error.* For unrelated arms, $\sigma(a)^2=w_t(a)^2+w_t(g)^2$ if $a\ne g$, and $\sigma(g)=0$. By parts 1
# and 2, this is at most $2C^2/M_t$. Multiplying the three bounds,
#
# $$
# c(a)z(a)\sigma(a)\le C\sqrt{\frac{24\log t}{M_t}}.
# $$
#
# The right side tends to 0, because $\sqrt t$ grows faster than $\log t$.
#
# **Part 4: rule 4 stops choosing poor arms.** The averages tend to the means, so from some step on the greedy arm is a
# best arm. For a poor arm, $m(a)$ then tends to $\Delta(a)\gt0$, while the bonus tends to 0. So there is a step
# $t_0$, later than the last use of rules 1 and 2, from which the greedy arm is a best arm and every poor arm has a
# negative lead.
#
# Suppose that rule 4 applies at a step $t\ge t_0$. If the doubt is zero, it chooses the greedy arm, which is a best
# arm. If the doubt is positive, the challenger has a positive lead, so it is a best arm too.
#
# A pull of any third arm says nothing about these two, since the arms are unrelated. Its gain [(10.7)](10_norm_free.ipynb#The-information-gain) is zero, and its
# information ratio is infinite. The greedy arm and the challenger have positive gains and finite ratios, so rule 4
# chooses one of them.
#
# **Part 5: count the pulls of a poor arm.** From step $t_0$ on, a poor arm can be chosen only by rule 3. It must then
# have fewer than $\sqrt{t/(50K)}$ pulls, and the step adds one. Together with inequality (12.7), this gives
#
# $$
# \sqrt{\frac{T+1-K}{50K}}\le N_{T+1}(a)\le\max\left\lbrace t_0,\ \sqrt{\frac T{50K}}+1\right\rbrace.
# $$
#
# Divide by $\sqrt T$. Both ends tend to $1/\sqrt{50K}$, because $t_0$ does not depend on $T$. Finally, the
# pseudo-regret is $\mathcal{PR}_T=\sum_a\Delta(a)N_{T+1}(a)$, and equation (12.6) follows. $\blacksquare$
#
# <details><summary>The proof and the computer's arithmetic</summary>
#
# The proof assumes exact arithmetic, and the library makes two concessions to rounding. It counts two estimated
# means, or two leads, as tied if they differ by at most $10^{-8}$ times the smallest estimated noise level, and other
# scores as tied if they agree to one part in $10^8$. It also uses $10^{-100}$ in place of a gain of zero.
#
# </details>
#
# **What Theorem F does not say.** It gives no bound on $t_0$, so it promises nothing for a given horizon. The unlucky
# runs of Figure 12.3 reach $t_0$ late, which is why the mean there is 76 and not 10. The theorem also says nothing of
# arms that share features, where $n(a)$ does depend on the estimated noise levels.
#
# A limit alone would be little comfort. Even the policy with neither repair returns to the risky arm after step
# $10^{19}$, so its regret per step may tend to 0 as well. What the square-root rule adds is inequality (12.7), which
# limits the wait in every run, whatever the estimated noise levels.
#
# Equation (12.6) shows the price of the cure as well. On a fixed problem with normal rewards, the best policies have a
# regret that grows only like $\log T$, even if they are not told the noise. AutoIDS never stops checking, so its regret
# grows like $\sqrt T$.
#
# ## The league
#
# How does AutoIDS fare on ordinary problems? To the thirteen made-up ones we add eight tables of real data, each in
# its own units. A pull of an arm draws one of its recorded outcomes, as in [chapter 11](11_your_experiment.ipynb). The
# constants of AutoIDS were chosen on other problems and seeds, though on problems of the same kinds as these.
#
# We also add two simple rivals, to see whether IDS is needed at all. *Greedy* keeps rules 1 to 3 of AutoIDS, but in
# rule 4 it always chooses the greedy arm. *Flat-prior TS* is Thompson sampling with no prior that could be wrong. It
# is told the noise levels, and begins with chapter 10's opening. Then it draws a $\theta$ from
# $N(\hat\theta_t,V_t^{-1})$, and plays the arm that is best for that draw.


# %%
class Greedy(eb.AutoIDS):
    def doubts(self, state: eb.State, behind: Array, errors: Array) -> Array:
        return -behind  # no exploration bonus, so the doubt is always zero


# %% tags=["hide-input"]
# Define flat-prior Thompson sampling.
class FlatTS(eb.AutoIDS):
    def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
        # Draw the means from N(their estimates, C), where C = whitened @ whitened.T is the
        # estimates' covariance. C @ shocks has just that covariance.
        pulls = state.notes.tally.pulls
        shocks = rng.standard_normal(pulls.shape[-1]) * np.sqrt(pulls) / state.noise_sd
        shift = state.whitened @ (state.whitened.mT @ shocks[..., None])
        drawn = state.means + shift[..., 0]
        return eb.Choice(self.opening(state, eb.first_max(drawn)))


# %% [markdown]
# Regrets in different units cannot be added. So on each problem we divide a policy's regret at step 1,000 by that of a
# *reference policy*, and take the geometric mean of these ratios. On the made-up problems the reference is LinTS, whose
# prior $N(0,5I)$ suits them. That prior is in the wrong units for the real tables, so there we use NormFreeIDS.

# %% tags=["hide-input"]
# Load the real tables, and run the league.
recipes = {  # the file, the columns that define an arm, the outcome, and whether less is better
    "solder skips": ("solder", ["Opening", "Solder", "Mask"], "skips", True),
    "oat yields": ("Oats", ["Variety", "nitro"], "yield", False),
    "tooth growth": ("ToothGrowth", ["supp", "dose"], "len", False),
    "breaks in yarn": ("warpbreaks", ["wool", "tension"], "breaks", True),
    "pea yields": ("npk", ["N", "P", "K"], "yield", False),
    "insect sprays": ("InsectSprays", ["spray"], "count", True),
    "chick weights": ("chickwts", ["feed"], "weight", False),
    "survival times": ("poisons", ["poison", "treat"], "time", False),
}
real = {
    name: eb.TableBandit(pd.read_csv(eb.course.DATA / f"{file}.csv"), by, outcome, minimise=low)
    for name, (file, by, outcome, low) in recipes.items()
}

FEW = max(2, REPEATS // 5)
entrants = {  # the policy, what it is told, and its runs on each made-up and each real problem
    AUTO: (auto, "nothing", REPEATS, REPEATS),
    "greedy": (Greedy(), "nothing", FEW, FEW),
    TOLD: (told, "the noise", REPEATS, FEW),
    "flat-prior TS": (FlatTS(known_noise=True), "the noise", FEW, FEW),
    "NormFreeIDS": (eb.NormFreeIDS(), "the noise", FEW, REPEATS),
    "LinTS": (eb.LinTS(), "the noise and a prior", REPEATS, FEW),
    "EBIDS": (eb.EBIDS(B), "the noise and B", FEW, FEW),
}
league = {
    label: {name: losses(problem, policy, made_up_runs) for name, problem in made_up.items()}
    | {name: losses(problem, policy, real_runs) for name, problem in real.items()}
    for label, (policy, _, made_up_runs, real_runs) in entrants.items()
}


# %% tags=["hide-input"]
# Compare each policy with the reference policy, and draw the league.
def versus(label: str, reference: str, names: Collection) -> Array:
    """The geometric mean of the ratios of regret, and a 95% interval from resampling the runs."""
    pair = [np.transpose([league[x][name] for name in names]) for x in (label, reference)]
    runs = min(map(len, pair))
    resamples = np.random.default_rng(SEED).multinomial(runs, np.full(runs, 1 / runs), 1000)
    counts = np.vstack([np.ones(runs), resamples])  # the first row is the runs as they were
    ours, theirs = (counts @ finals[:runs] + 1e-9 for finals in pair)
    means = np.exp(np.log(ours / theirs).mean(axis=1))
    return np.array([means[0], *np.quantile(means[1:], [0.025, 0.975])])


def draw_ratios(ax: Axes, ratios: dict[str, Array], colours: list, ticks: list) -> None:
    """A row for each ratio, with its interval, on a logarithmic axis."""
    for row, (ratio, low, high) in enumerate(ratios.values()):
        ax.plot([low, high], [row, row], color=colours[row])
        ax.plot(ratio, row, "o", color=colours[row])
        beside = {"xytext": (6, 0), "textcoords": "offset points", "va": "center", "size": 9}
        backing = {"color": "white", "pad": 0.5}  # so that the black line does not cross the number
        ax.annotate(f"{ratio:.2f}", (max(high, ratio), row), bbox=backing, **beside)
    ax.axvline(1, color="black", linewidth=1, zorder=1)
    ax.set(xscale="log", ylim=(len(ratios) - 0.5, -0.5))
    ax.set_yticks(range(len(ratios)), ratios)
    ax.set_xticks(ticks, map(str, ticks))
    ax.margins(x=0.15)
    ax.minorticks_off()


divisions = {"made-up problems": ("LinTS", made_up), "real tables": ("NormFreeIDS", real)}
standings = {
    title: {label: versus(label, reference, names) for label in league}
    for title, (reference, names) in divisions.items()
}
print("Regret over the reference policy's: the geometric mean, with its 95% interval")
print(pd.DataFrame(standings).map(lambda x: "{:.2f} ({:.2f} to {:.2f})".format(*x)))
no_farm = versus(TOLD, "LinTS", [name for name in made_up if name != "farm"])
print("\n{}, without the farm: {:.2f} ({:.2f} to {:.2f})".format(TOLD, *no_farm))

fig, axes = plt.subplots(1, 2, figsize=(9.5, 3.4), sharey=True)
for ax, (title, (reference, _)) in zip(axes, divisions.items(), strict=True):
    draw_ratios(ax, standings[title], [look(x)["color"] for x in league], [0.5, 1, 2, 4, 8])
    ax.axhline(1.5, color="grey", linestyle=":")
    ax.set(title=title, xlabel=f"regret over {reference}'s (less is better)")
rows = [f"{label.partition(',')[0]}, told {entry[1]}" for label, entry in entrants.items()]
axes[0].set_yticks(range(len(rows)), rows)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 12.4.** The league at step 1,000. Each dot is a policy's regret as a multiple of the reference policy's,
# with a 95% interval, so a dot to the left of the black line beats the reference. Only the two policies above the
# dotted line are told nothing. AutoIDS's dots rest on 200 runs of each problem, except when it is told the noise on
# the real tables. That dot, and all the others, rest on 40.

# %% [markdown]
# Start with the made-up problems, on the left. Told the noise, AutoIDS has 0.64 of LinTS's regret. Much of that comes
# from one problem, the farm, and without it the ratio is 0.77. Told nothing, AutoIDS has 1.21 times LinTS's regret.
# So not knowing the noise nearly doubles its regret, and leaves it level with NormFreeIDS, which does know.
#
# On the real tables, AutoIDS has 0.78 of NormFreeIDS's regret when it is told nothing, and gains little from being
# told. LinTS does badly there, because its prior is in the wrong units. EBIDS must use the one guess $B=100$ on every
# problem, and it is last in both panels.
#
# The simple rivals teach two lessons. Greedy loses clearly more than AutoIDS, so forced exploration alone is not
# enough. But flat-prior TS beats the untold AutoIDS on the made-up problems, and is level with it on the real tables.
# So if you know the noise levels, flat-prior TS is a simple policy that works in any units. **AutoIDS does better
# still when it is told them.** It loses about a third less on the made-up problems, and about a tenth less on the real
# tables.
#
# An average can hide a bad case, so Figure 12.5 shows AutoIDS, told nothing, on each problem by itself.

# %% tags=["hide-input"]
# Draw AutoIDS's ratio on each problem, in order.
by_problem = {}
fig, axes = plt.subplots(1, 2, figsize=(9.5, 4.2))
for ax, (title, (reference, names)) in zip(axes, divisions.items(), strict=True):
    ratios = {name: versus(AUTO, reference, [name]) for name in names}
    ratios = dict(sorted(ratios.items(), key=lambda item: item[1][0]))
    draw_ratios(ax, ratios, [look(AUTO)["color"]] * len(ratios), [0.5, 1, 2, 4])
    ax.set(title=title, xlabel=f"AutoIDS's regret over {reference}'s")
    (best, *_, worst), by_problem = ratios, by_problem | ratios
    print(f"{title}: from {ratios[best][0]:.1f} ({best}) to {ratios[worst][0]:.1f} ({worst})")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 12.5.** AutoIDS, told nothing, against a reference policy that is told the noise levels, with 95% intervals
# from 200 runs. On the made-up problems it is ahead or level where the arms are about equally noisy, and it is
# farthest behind when the best arm is the only noisy one. On the real tables it is ahead on six of the eight.

# %% [markdown]
# ## Where AutoIDS loses
#
# AutoIDS is behind LinTS mainly where the arms' noise levels differ, since it must learn what LinTS is told. The
# worst problem in Figure 12.5 is the noisy best arm, which is the risky arm again among nineteen steady ones. The
# widget in Figure 12.6 lets you set the noise level of the best arm, and that of the others.


# %% tags=["hide-input"]
# A widget: one best arm with a noise level of its own.
def duel(best: float, rest: float, **options: object) -> eb.Result:
    problem = twenty_arms(lambda height, rng: np.where(height == 1, best, rest))
    players = {AUTO: auto, TOLD: told, "LinTS": eb.LinTS()}
    size = {"horizon": HORIZON // 2, "repeats": max(2, REPEATS // 2), "seed": SEED}
    return eb.simulate(problem, players, **size, **options)


def explore_noise(fig: Figure, best: float, rest: float, progress: Callable) -> None:
    left, right = fig.subplots(1, 2)
    for label, regret in duel(best, rest, progress=progress).regret.items():
        eb.plots.band(left, regret, label=label, **look(label))
        right.ecdf(regret[:, -1] + 1e-9, complementary=True, **look(label))
    left.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
    left.set_title(f"noise {best:.2g} on the best arm, {rest:.2g} on the rest")
    right.set(xscale="log", xlabel="final pseudo-regret", ylabel="share of runs above it")
    eb.plots.shared_legend(fig, "upper")


noise_explorer = eb.widgets.Explorer(
    explore_noise,
    {
        "best": widgets.FloatLogSlider(2, min=-2, max=0.7, description="best arm's noise"),
        "rest": widgets.FloatLogSlider(0.05, min=-2, max=0.7, description="others' noise"),
    },
    figsize=(9, 3.5),
    run_button=True,
)
noise_explorer

# %% [markdown] tags=["caption"]
# **Figure 12.6.** A widget that runs three policies on twenty arms, and shows their mean regret (left) and its spread
# over 100 runs (right). It starts with a noise level of 2 on the best arm and 0.05 on the others. AutoIDS, told nothing
# (solid green), then loses about three times as much as the two policies that are told the noise.

# %% [markdown]
# **Things to try**
#
# 1. Look at the right panel. Is AutoIDS behind in a typical run, or only in a few bad ones? Why?
# 2. Set both levels to 1, and press Run. How much does it help to know the noise now?
# 3. Make the best arm the quiet one, at 0.01, with the others at 1. Predict the order of the three policies first.
#
# <details><summary>Answers</summary>
#
# 1. It is behind in both. A typical run loses about twice as much, because the policy must learn that the other arms
#    are quiet. A few runs lose far more, because the best arm's first reward was poor and it waits for a forced pull.
# 2. Hardly at all. When the arms are equally noisy, the pooled level is soon close to the truth, and the two green
#    curves end near each other.
# 3. AutoIDS loses least when it is told the noise, and LinTS loses most. Told nothing, AutoIDS overestimates the best
#    arm's noise at first. That costs it extra pulls, but it cannot cause a lock.
#
# </details>
#
# Real rewards are often far from Gaussian, so here are four awkward kinds, on unrelated arms. In a `Lottery`, each arm
# gives its prize with the stated chance, and otherwise gives 0. LinTS is told each arm's true standard deviation, or
# 0.001 if it has none, and on these problems that is a large hint.

# %%
awkward = {
    "clicks, near 2%": Lottery([0.015, 0.02, 0.03]),
    "rare large prizes": Lottery([0.1, 0.05, 0.1], prizes=[10, 40, 5]),
    "sure thing or bet": Lottery([1, 0.5], prizes=[1, 3]),
    "no noise": Lottery([1, 1, 1], prizes=[1, 2, 3]),
}

# %% tags=["hide-input"]
# List the regret on each, beside that of playing at random.
oddities = pd.DataFrame(
    {
        label: {name: losses(problem, policy, REPEATS) for name, problem in awkward.items()}
        for label, policy in {AUTO: auto, "LinTS": eb.LinTS()}.items()
    }
)
at_random = [f"{HORIZON * problem.gaps.mean():,.0f}" for problem in awkward.values()]
oddities.map(lambda x: plus_minus(x, int(x.mean() < 10))).assign(**{"at random": at_random})

# %% [markdown]
# AutoIDS beats playing at random on all four, and is level with LinTS on clicks. But on the rare large prizes, and on
# the sure thing or bet, it loses over twice what LinTS does. An arm that has given nothing so far shows no sign of its
# prize. And with no noise at all, it spends some pulls on making sure that the poor arms are not lotteries.
#
# **The worst case that we have found is not in this table.** It sets a rare prize against a steady arm. The steady arm
# always gives about 0. The other arm gives 19 one time in ten, and otherwise $-1$, so its mean is 1 and it is the
# better arm. But until the first prize, all that the policy sees is a steady $-1$. The rule for lotteries keeps it in
# doubt for a few pulls, and after that only the square-root rule returns to it.
#
# By step 10,000 it has had only ten pulls in all, which is the least that this rule allows. These all miss the prize
# with probability $0.9^{10}\approx0.35$, so about a third of the runs are still stuck.
#
# Theorem F holds, but slowly. By step 100,000 the arm has had 32 pulls, and $0.9^{32}$ is still 3%. Any policy that
# is told nothing must choose how long to persist with an arm that has only ever done badly.
#
# So if you expect rare prizes, say so. If the rewards always lie in some interval, half of its length is a valid noise
# level, wherever their mean lies. (This is Hoeffding's lemma, which we quote without proof.) For rewards from $-1$ to
# 19, you would write `eb.Agent(eb.AutoIDS(known_noise=True), arms, noise_sd=10)`. But this is insurance, and it has a
# price. If the range is far wider than the noise, as it often is for revenue, the policy explores far too long, and can
# lose much more than it would if told nothing.
#
# The page on [performance](../docs/performance.md) measures both cases, and eleven other harsh ones. They include heavy
# tails, batches, late arms, and noise levels that differ by a factor of 10,000.
#
# **So far.** Told nothing, AutoIDS cannot stay locked on unrelated arms, and on ordinary problems it is not far behind
# policies that know the noise. Two questions remain. Can AutoIDS also report a confidence interval for each mean? And
# what can be proved about its regret at a given horizon?
#
# ## Intervals with neither $B$ nor $\rho$
#
# When you report an experiment, you will want an interval for each arm's mean. This section builds them. They play no
# part in choosing arms. Their failure probability $\delta$ is the policy's setting `delta`, which is 0.001 by default.
#
# [Theorem A](10_norm_free.ipynb#The-theorem) needs each reward's weight, $1/\rho(a)^2$, to be fixed before the reward is seen. Our weights
# $1/\hat\rho(a)^2$ are computed from the very rewards that they weigh, so that theorem does not apply. We therefore
# build the intervals on *unweighted* least squares, whose design matrix and estimate are given by
#
# $$
# X_t=\sum_{s\lt t}\phi(A_s)\phi(A_s)^\top,\qquad X_t\tilde\theta_t=\sum_{s\lt t}\phi(A_s)Y_s.
# $$
#
# As in chapter 10, we invert $X_t$ on the span of the arms played, and use coordinates in which
# $\sum_a\phi(a)\phi(a)^\top=I$. The proof will borrow a small ridge penalty, $1/K$, so we measure $X_t$ in units of
# it. Let $\lambda_1,\lambda_2,\dots$ be the positive eigenvalues of $KX_t$, and let $\lambda_{\min}$ be the smallest
# of these. For unrelated arms, each is $K$ times the number of pulls of one arm.
#
# An arm's margin will be the product of three things. They are an upper bound $\bar\rho_t$ on the noise level, a
# radius $\sqrt{\tilde\beta_t}$, and $\lVert\phi(a)\rVert_{X_t^{-1}}$, which is the width that the arm would have at
# the noise level 1.
#
# The upper bound rests on the sums of squares, and on a count of their degrees of freedom,
# $F_t=\sum_a\left(N(a)-1-\log N(a)\right)$. That sum runs over the arms played. Each arm gives up $\log N(a)$ from the
# usual $N(a)-1$, which is the price of a bound that holds at every step.
#
# **Theorem C (intervals with an unknown noise level).** Assume that:
#
# - the rewards follow the linear model [(1.1)](01_linear_bandits.ipynb#The-linear-model), for any $\theta^\ast$ whatever;
# - given the past and the arm chosen, the noise is $N(0,\rho^2)$, with one unknown level $\rho\gt0$ for all the arms;
# - each arm is chosen by some rule that looks only at the past;
# - the $K$ arms, the failure probability $0\lt\delta\lt1$ and a finite set $\mathcal Q$ of positive numbers are fixed
#   in advance.
#
# Define
#
# $$
# \begin{gathered}
# \bar\rho_t^2=\min_{q\in\mathcal Q}\frac{q\sum_aR(a)}{F_t\log(1+q)-2\log(2\lvert\mathcal Q\rvert/\delta)},\\
# \tilde\beta_t=\left(1+\frac1{\lambda_{\min}}\right)\left(2\log\frac2\delta+\sum_i\log(1+\lambda_i)\right).
# \end{gathered}
# \tag{12.8}
# $$
#
# The minimum is over the $q$ that make the denominator positive, and is infinite if there are none. Then with
# probability at least $1-\delta$, at every step $t$ and for every vector $x\ne0$ in the span of the arms played,
#
# $$
# \lvert\langle x,\tilde\theta_t-\theta^\ast\rangle\rvert\le\bar\rho_t\sqrt{\tilde\beta_t}\lVert x\rVert_{X_t^{-1}}. \tag{12.9}
# $$
#
# With $x=\phi(a)$, this is an interval for an arm's mean. With $x=\phi(a)-\phi(b)$, it is an interval for the
# difference between two arms. All these intervals hold at once, so we may choose $x$ after seeing the data.
#
# The numbers $q$ are tuning constants of the proof. A large $q$ gives a finite bound soonest, and a small $q$ gives the
# tightest bound in the long run. The library tries $\mathcal Q=\lbrace\frac1{16},\frac14,1,4,16,64\rbrace$. For
# example, take $\delta=0.001$ and one arm with 100 pulls and a sample variance of 1. Then $R=99$ and $F_t\approx94.4$.
# The best $q$ is 1, and $\bar\rho_t^2\approx99/(65.4-18.8)$, so that $\bar\rho_t\approx1.46$.
#
# **The plan.** Step 1 shows that $\rho\le\bar\rho_t$. Step 2 bounds the accumulated noise in units of $\rho$, using
# chapter 1's argument with a small penalty. Each may fail with probability $\delta/2$. Step 3 removes the penalty.
#
# **Step 1: the sums of squares cannot stay much too small.** Suppose that a pull is its arm's $j$th, and put $p=1-1/j$.
# The pull adds $p(Y-\bar Y)^2$ to that arm's $R$, where $\bar Y$ is the old average. (This is a case of Exercise 12.2.)
#
# Write $Y-\bar Y=\rho(Z-e)$. Here $Z$ is the new noise in units of $\rho$, which is standard normal. The number $e$ is
# the old average's error in the same units, and it is fixed before the pull. A first pull has $p=0$, and any $e$ will
# do. Given the past,
#
# $$
# \begin{aligned}
# \mathbb E\exp\left(-\tfrac12qp(Z-e)^2\right)&=\frac1{\sqrt{1+qp}}\exp\frac{-qpe^2}{2(1+qp)}&&\text{a Gaussian integral}\\
# &\le\frac1{\sqrt{1+qp}}&&\exp(-x)\le1\\
# &\le(1+q)^{-p/2}&&(1+q)^p\le1+qp.
# \end{aligned}
# $$
#
# The last line needs $0\le p\le1$. So each pull multiplies $\exp(-q\sum_aR(a)/(2\rho^2))$ by at most $(1+q)^{-p/2}$ on average. Let $P_t$ be the sum of
# $p$ over the pulls before step $t$. Dividing out the known factors leaves a supermartingale that starts at 1:
#
# $$
# \exp\left(\frac{P_t}2\log(1+q)-\frac q{2\rho^2}\sum_aR(a)\right).
# $$
#
# By Ville's inequality, it ever reaches $2\lvert\mathcal Q\rvert/\delta$ with probability at most
# $\delta/(2\lvert\mathcal Q\rvert)$. By the union bound, with probability at least $1-\delta/2$ it stays below that
# level for every $q$ in $\mathcal Q$. An arm with $N$ pulls adds $N-(1+\frac12+\dots+\frac1N)\ge N-1-\log N$ to $P_t$,
# so $P_t\ge F_t$. Taking logarithms, we get
#
# $$
# F_t\log(1+q)-2\log\frac{2\lvert\mathcal Q\rvert}\delta\le\frac q{\rho^2}\sum_aR(a).
# $$
#
# Whenever the left side is positive we can solve for $\rho^2$, and the result is $\rho\le\bar\rho_t$.
#
# **Step 2: the accumulated noise, in units of $\rho$.** Let $S_t=\sum_{s\lt t}\phi(A_s)\eta_s$. The noise $\eta_s/\rho$
# has level 1, so we may apply Ville's inequality to chapter 1's supermartingale [(1.8)](01_linear_bandits.ipynb#How-large-must-the-radius-be?), with the penalty $\gamma=1/K$.
# Its ratio of determinants is $\det(I+KX_t)=\prod_i(1+\lambda_i)$. So with probability at least $1-\delta/2$, at every
# step,
#
# $$
# \lVert S_t\rVert^2_{(X_t+I/K)^{-1}}\le\rho^2\left(2\log\frac2\delta+\sum_i\log(1+\lambda_i)\right).
# $$
#
# **Step 3: remove the penalty.** The vector $S_t$ lies in the span of the arms played. Along the $i$th eigenvector in
# that span, $X_t^{-1}$ multiplies by $K/\lambda_i$, and $(X_t+I/K)^{-1}$ multiplies by $K/(1+\lambda_i)$. The first is
# $1+1/\lambda_i$ times the second, and that factor is at most $1+1/\lambda_{\min}$. Therefore
#
# $$
# \begin{aligned}
# \lvert\langle x,\tilde\theta_t-\theta^\ast\rangle\rvert&=\lvert x^\top X_t^{-1}S_t\rvert&&\text{as }X_t(\tilde\theta_t-\theta^\ast)=S_t\\
# &\le\lVert S_t\rVert_{X_t^{-1}}\lVert x\rVert_{X_t^{-1}}&&\text{Cauchy–Schwarz}\\
# &\le\rho\sqrt{\tilde\beta_t}\lVert x\rVert_{X_t^{-1}}&&\text{that factor, and step 2}\\
# &\le\bar\rho_t\sqrt{\tilde\beta_t}\lVert x\rVert_{X_t^{-1}}&&\text{step 1}.
# \end{aligned}
# $$
#
# Steps 1 and 2 both hold with probability at least $1-\delta$, so this proves inequality (12.9). $\blacksquare$
#
# The library widens these intervals in two ways, so the theorem still covers it. First, an arm may seem noisier than
# the rest. Its width $w_t(a)$, which includes its own estimated noise level, can then exceed
# $\bar\rho_t\lVert\phi(a)\rVert_{X_t^{-1}}$, and the library uses the larger of the two. Second, it centres the
# interval on its weighted estimate, and so it adds the distance between the two estimates to the margin.
#
# If it is told the noise levels, it multiplies each arm's features and rewards by $\rho_{\max}/\rho(a)$. Every arm
# then has the known level $\rho_{\max}$, which replaces $\bar\rho_t$. So step 1 is not needed, and steps 2 and 3 hold
# for any subgaussian noise.
#
# Step 1 needs the Gaussian shape, and Exercise 12.1 shows that some such assumption is unavoidable. So let us measure
# what happens without it. We count the runs of 300 steps in which any interval ever misses its arm's mean. **For this
# test only we raise $\delta$ to 0.1**, so that there are misses to count.


# %% tags=["hide-input"]
# Count the runs with a miss, under six kinds of noise.
class Skewed(eb.Bandit):
    def reward(self, arm: Array, luck: Array) -> Array:
        lognormal = (np.exp(luck) - np.exp(0.5)) / np.sqrt(np.e * (np.e - 1))  # mean 0, variance 1
        return eb.pick(self.means, arm) + lognormal


def farthest(step: eb.Step) -> Array:
    """The largest error of any arm's estimate, in margins. An interval misses if this exceeds 1."""
    return (np.abs(step.state.means - step.bandit.means) / step.policy.margins(step.state)).max(-1)


orthogonal = made_up["five orthogonal"]
noises = {
    "Gaussian, one level": made_up["unit noise"],
    "skewed (lognormal)": Skewed(orthogonal.features, orthogonal.theta, 1),
    "binary (coins)": made_up["coins"],
    "binary (clicks)": awkward["clicks, near 2%"],
    "unequal (scattered)": made_up["scattered noise"],
    "unequal (noisy best arm)": made_up["noisy best arm"],
}
coverage = {}
size = {"horizon": 3 * HORIZON // 10, "repeats": REPEATS, "seed": SEED}
print(f"{'noise':26}miss rate (95% interval)   at a third of the margin")
for name, problem in noises.items():
    runs = eb.simulate(problem, {AUTO: eb.AutoIDS(delta=0.1)}, record={"far": farthest}, **size)
    worst = runs.trace[AUTO]["far"].max(axis=1)
    low, high = binomtest(int(np.sum(worst > 1)), REPEATS).proportion_ci()
    coverage[name] = rate, thinner = np.mean(worst > 1), np.mean(worst > 1 / 3)
    print(f"{name:26}{rate:.3f} ({low:.3f} to {high:.3f}){thinner:9.2f}")
eb.course.report(
    "in Theorem C's case, the miss rate is at most δ", coverage["Gaussian, one level"][0] <= 0.1
)

# %% [markdown]
# With equal or similar noise levels no run missed, even when the noise was skewed or binary. The intervals are
# cautious, although the last column shows that a third of the margin would be too little. **With very unequal noise
# they miss in about one run in six**, which is more than $\delta$ allows. The cause is the one behind the lock: a
# noisy arm with a single pull is taken for a quiet one. So read an arm's interval with care until the arm has a few
# rewards of its own.
#
# ## A regret bound when the noise is known
#
# Theorem F speaks only of the limit. If AutoIDS is told the noise levels, we can also bound its regret at every
# horizon, by following the proof of [Theorem B](10_norm_free.ipynb#The-regret-bound). That proof used the safety net to show that no gap estimate is far too
# small. Optimism alone cannot promise this, because $z(a)$ is usually well below the radius of the confidence set.
#
# So `AutoIDS(known_noise=True)` has a second term in each arm's lead, which we call the **guard**. It is the largest
# error in $m(a)$ that the confidence set allows, minus an allowance $\tau_t$ that shrinks with time.
#
# Write $\bar\beta_t$ for [Theorem B](10_norm_free.ipynb#The-regret-bound)'s upper bound on the squared radius, at the failure probability $\delta$. We also
# limit the optimism to $\sqrt{\bar\beta_t}$, so that no lead exceeds what the confidence set allows. The lead (12.5)
# is then replaced by
#
# $$
# \begin{gathered}
# \epsilon_t(a)=\max\Bigl\lbrace\min\bigl\lbrace z(a),\sqrt{\bar\beta_t}\bigr\rbrace\sigma(a),\ \underbrace{\sqrt{\bar\beta_t}\sigma(a)-\tau_t}_{\text{the guard}}\Bigr\rbrace-m(a),\\
# \tau_t=10\rho_{\max}\sqrt{\frac{d\bar\beta_t}t}.
# \end{gathered}
# \tag{12.10}
# $$
#
# The idea is that we can afford to overlook a loss of $\tau_t$ at step $t$, since these losses add up to only about
# $\sqrt T$. The guard is positive only for an arm whose standard error exceeds $10\rho_{\max}\sqrt{d/t}$. With $d=5$
# and $\rho_{\max}=1$, that threshold is 2.2 at step 100, and 0.71 at step 1,000.
#
# **Theorem D (the regret, told the noise).** Assume that:
#
# - the rewards follow the linear model, with subgaussian noise of known levels, as in [Theorem A](10_norm_free.ipynb#The-theorem);
# - there are finitely many arms, and their features span $d$ dimensions;
# - `AutoIDS(known_noise=True)` makes every choice, may choose any arm, and sees each reward before its next choice.
#
# Then with probability at least $1-\delta$, for every horizon $T\ge d$,
#
# $$
# \mathcal{PR}_T\le4dUB^\ast+4\rho_{\max}\sqrt{\bar\beta_T}\left(\sqrt{dT\log T}+\sqrt2d^{3/2}\log T+10\sqrt{dT}\right). \tag{12.11}
# $$
#
# This has the same order as [Theorem B](10_norm_free.ipynb#The-regret-bound)'s regret bound, $d\sqrt T\log T$. The factor $1/\xi=100$ has gone, and the term
# $10\sqrt{dT}$ is new. The bound is still very loose. With $d=5$, $\rho_{\max}=1$, $\delta=0.001$ and $T=1000$ it
# exceeds 30,000, while the regret in Figure 12.1 is under 100.
#
# **The plan.** We follow [Theorem B](10_norm_free.ipynb#The-regret-bound)'s six steps, on the event that [Theorem A](10_norm_free.ipynb#The-theorem)'s ellipsoid always contains
# $\theta^\ast$. The opening is the same, so steps 1 to 3 need no change. They show that the opening costs at most
# $4dUB^\ast$, and that $\beta_t\le\bar\beta_t$ after it. We redo the other three steps, for a pull $t$ after the
# opening.
#
# **Step 4: every true gap is at most twice its estimate, plus $2\tau_t$.** The doubt is at least every arm's lead, so
# the guard gives $\sqrt{\bar\beta_t}\sigma(a)\le m(a)+\epsilon_t+\tau_t$. By inequality [(10.5)](10_norm_free.ipynb#The-gap-estimate), each $m(a)$ is wrong
# by at most $\sqrt{\bar\beta_t}\sigma(a)$. We apply both facts to the best arm $a^\ast$, and then to any arm $a$:
#
# $$
# \begin{aligned}
# \langle\phi(a^\ast)-\phi(g),\theta^\ast\rangle&\le-m(a^\ast)+\sqrt{\bar\beta_t}\sigma(a^\ast)\le\epsilon_t+\tau_t,\\
# \langle\phi(g)-\phi(a),\theta^\ast\rangle&\le m(a)+\sqrt{\bar\beta_t}\sigma(a)\le2m(a)+\epsilon_t+\tau_t.
# \end{aligned}
# $$
#
# The left sides add up to the true gap. With the gap estimate $\hat\Delta_t(a)=m(a)+\epsilon_t$, the sum of the two
# lines is $\Delta(a)\le2\hat\Delta_t(a)+2\tau_t$.
#
# **Step 5: the arm played has a small gap estimate.** If the doubt is zero, the policy plays the greedy arm, whose
# gap estimate is zero. Otherwise, neither term in the maximum of equation (12.10) exceeds
# $\sqrt{\bar\beta_t}\sigma(a)$; this is why we limited the optimism there. So the challenger has
# $\hat\Delta_t(g')\le\sqrt{\bar\beta_t}\sigma(g')$.
#
# That is the only fact about the doubt that [Theorem B](10_norm_free.ipynb#The-regret-bound)'s step 5 used, so the arm played has an information ratio of at
# most $4\rho_{\max}^2\bar\beta_t$. Its gain is at most its relative variance $r_t(A_t)$. In both cases, therefore,
# $\hat\Delta_t(A_t)\le2\rho_{\max}\sqrt{\bar\beta_t\,r_t(A_t)}$.
#
# **Step 6: add up the losses.** Summing over the pulls after the opening, up to $T$,
#
# $$
# \begin{aligned}
# \sum_t\Delta(A_t)&\le\sum_t\left(4\rho_{\max}\sqrt{\bar\beta_t\,r_t(A_t)}+2\tau_t\right)&&\text{steps 4 and 5}\\
# &\le4\rho_{\max}\sqrt{\bar\beta_T}\left(\sum_t\sqrt{r_t(A_t)}+5\sqrt d\sum_t\frac1{\sqrt t}\right)&&\bar\beta_t\le\bar\beta_T\\
# &\le4\rho_{\max}\sqrt{\bar\beta_T}\left(\sqrt{T\Gamma_T}+\sqrt{2d}\cdot\Gamma_T+10\sqrt{dT}\right)&&\text{by (10.10).}
# \end{aligned}
# $$
#
# The second line writes out $\tau_t$, and the third also uses $\sum_t1/\sqrt t\le2\sqrt T$. Step 1 lets us replace $\Gamma_T$ by $d\log T$. Adding the cost of the opening gives inequality (12.11).
# $\blacksquare$
#
# ### What Theorem D does not explain
#
# The proof rests on the guard, and it would be just as valid with no optimism at all. So does the guard ever act? We
# remove it, together with the limit on the optimism, and repeat the runs of Figure 12.1.


# %%
class NoGuard(eb.AutoIDS):
    def doubts(self, state: eb.State, behind: Array, errors: Array) -> Array:
        return self.optimism(state) * errors - behind


changed = {}
for name, regrets in weak_spots.items():
    unguarded = curves(made_up[name], NoGuard(known_noise=True), REPEATS, HORIZON)
    changed[name] = np.any(unguarded != regrets[TOLD], axis=1).sum()
    print(f"{name}: the guard changed a choice in {changed[name]} runs of {REPEATS}")

# %% [markdown]
# The guard changed no choice in 200 runs of 1,000 steps, on either problem. **So Theorem D does not explain the low
# regret that we measured.** That comes from the optimism, for which we have only a rough argument and simulations.
# The theorem says that if the optimism ever fails badly, the guard will limit the damage.
#
# Theorem D also does not cover three options of chapter 11's `Agent`. These are batches, a list of `available` arms,
# and a `min_share` of the pulls for each arm. Each breaks the theorem's third assumption, and Theorem F's too.
# Theorem C does cover all three, since it allows any rule that looks only at the past. None of the three theorems
# covers arms that are added during the run.
#
# ## Which policy should I use?
#
# | If | Use |
# |---|---|
# | you want to find the best arm and then stop, whatever the regret | `TopTwoIDS()`, from [chapter 13](13_deciding.ipynb) |
# | you want a low regret, and have only the arms' features or just their names | `AutoIDS()` |
# | you know the noise levels; or you need a proved regret bound for a given horizon | `AutoIDS(known_noise=True)` |
# | you suspect that the best arm is far noisier than the rest, or gives rare large prizes | the same, with levels that err on the high side, but not far: too high a level wastes pulls |
# | you have a prior that you trust, and the noise levels | `BayesianIDS` from [chapter 2b](02b_bayesian_ids.ipynb), or `LinTS` for less computing |
# | you want to study or reproduce the paper | `EBIDS(B)`, beside `IDSUCB(B, gamma=1 / B**2)` |
#
# None of them mends a linear model that is wrong. [Chapter 11](11_your_experiment.ipynb) shows how to notice that.
#
# ## Takeaways
#
# - An optimism that grows with neglect keeps the doubt at zero for most steps, so the policy can use what it has
#   learnt.
# - A policy that estimates its own noise levels can lock onto a wrong arm, because the wrong estimate prevents the pull
#   that would correct it. Short runs and typical runs both hide this.
# - Forced exploration cures the lock. *Proved,* on unrelated arms: every arm has at least about $\sqrt{t/(50K)}$
#   pulls by step $t$, and if the variances are finite, the pseudo-regret per step tends to 0 with probability 1
#   (Theorem F).
# - *Also proved:* intervals that need neither $B$ nor $\rho$, for Gaussian noise of one level (Theorem C). Told the
#   noise, the regret is of order $d\sqrt T\log T$ at most (Theorem D).
# - *Measured, and not proved:* told the noise, AutoIDS has on average 0.64 of LinTS's regret on our made-up problems,
#   or 0.77 without the farm. Told nothing, it has about a fifth more than LinTS.
# - Told nothing, AutoIDS loses most when the best arm is far noisier than the others, or gives rare large prizes.
#
# ## Exercises
#
# ### Exercise 12.0 (derivation): the square-root rule by hand
#
# AutoIDS plays four unrelated arms, so that $d=4$ and $n(a)$ is an arm's number of pulls. One arm has had a single
# pull, and looks so poor that only the square-root rule (12.4) will ever choose it. The other three arms always have
# enough pulls.
#
# 1. At which step does that arm get its second pull? At which step does it get its third?
# 2. How many pulls has it had after 20,000 steps, and after 2,000,000? What share of all the pulls is that, in each
#    case?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 12.1 (derivation): why some assumption is needed
#
# Suppose that a rule claims to give an upper bound on the standard deviation of *any* bounded rewards. It claims to
# be wrong with probability at most $\delta$, where $\delta\lt1/2$. After seeing $n$ rewards that are all 0, it names
# a finite bound $C$.
#
# 1. Find an arm whose standard deviation exceeds $C$, but whose first $n$ rewards are all 0 with probability above
#    $\delta$.
# 2. Which of AutoIDS's rules make it return to such an arm?
#
# <details><summary>Hint</summary>
#
# Try a lottery that gives a prize $H$ with a small probability $p$. Choose $p$ first, using $(1-p)^n\ge1-np$, and
# then $H$.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 12.2 (code): two tallies in one
#
# Two sites have each tallied their rewards from the same arm, as (pulls, average, sum of squares about that average).
# Write `combine(first, second)`, which returns the tally of all their rewards. Either site, but not both, may have no
# pulls, and its tally is then `(0, 0, 0)`. Use no library function for it.
#
# <details><summary>Hint</summary>
#
# Find the joint average first. A group's sum of squares about any number $y$ is its sum of squares about its own
# average $\bar Y$, plus $N(\bar Y-y)^2$.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def combine(first: tuple, second: tuple) -> tuple:
    """The (pulls, average, sum of squares) of two groups of rewards, taken together."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 12.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_12_2(join: Callable) -> None:
    def tallied(rewards: list) -> tuple:
        return (
            (len(rewards), np.mean(rewards), len(rewards) * np.var(rewards))
            if rewards
            else (0, 0, 0)
        )

    for one, other in ([1, 2, 6], [10, 14]), ([], [3, 5]), ([7], [7, 7]):
        first, second, whole = tallied(one), tallied(other), tallied(one + other)
        got = join(first, second)
        eb.course.require(np.shape(got) == (3,), "return three numbers")
        eb.course.expect("the number of pulls", got[0], whole[0])
        slips = {"weight each average by its pulls": (first[1] + second[1]) / 2}
        eb.course.expect("the average", got[1], whole[1], slips=slips)
        slips = {"the distance between the averages counts too": first[2] + second[2]}
        eb.course.expect("the sum of squares", got[2], whole[2], slips=slips)


check_12_2(combine)

# %% [markdown]
# ### Exercise 12.3 (experiment): is there really nothing to tune?
#
# Write `scaled(factor)`. It returns a policy like `eb.AutoIDS()`, whose optimism is `factor` times that of equation
# (12.1). Subclass `eb.AutoIDS`, and override `optimism(self, state)`; inside it, `super().optimism(state)` gives the
# usual values.
#
# Then try factors of 0.5, 1 and 2 on the five orthogonal arms, with `losses(orthogonal, scaled(factor), REPEATS)`.
# Predict which factor has the lowest median pseudo-regret, and which has the lowest mean.


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def scaled(factor: float) -> eb.Policy:
    """AutoIDS, with its optimism multiplied by `factor`."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 12.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_12_3(make: Callable) -> None:
    agent = eb.Agent(eb.AutoIDS(), np.eye(3))
    agent.warm_start([(0, 1.0), (1, 0.2), (2, -0.4), *[(0, 1 + x / 20) for x in range(-9, 10)]])
    plain = eb.AutoIDS().optimism(agent.state)
    for factor, theirs in [(x, make(x)) for x in (0.5, 3)]:
        eb.course.require(isinstance(theirs, eb.AutoIDS), "return an instance of your subclass")
        eb.course.require(not theirs.known_noise, "do not tell it the noise")
        slips = {"that is still AutoIDS's own: override `optimism`": plain}
        eb.course.expect(
            "arm {}'s optimism", theirs.optimism(agent.state), factor * plain, slips=slips
        )


check_12_3(scaled)

# %% [markdown] tags=["answer"]
# *Your prediction, and what you found: double-click here to write.*

# %% [markdown]
# ## Notes and further reading
#
# **Equation (12.1)** joins two ideas from bandits with unrelated arms. Letting exploration depend on the time *per
# pull* is how the MOSS policy of [Audibert and Bubeck](https://hal.archives-ouvertes.fr/hal-00834882) removes a
# logarithm from UCB's regret; chapter 9 of
# [Lattimore and Szepesvári](https://tor-lattimore.com/downloads/book/book.pdf) teaches it. For normal rewards of
# unknown variance, [Cowan, Honda and Katehakis](https://www.jmlr.org/papers/v18/15-154.html) prove that an inflated
# sample mean is asymptotically optimal. We explore less than such proofs ask, and claim no optimality.
#
# **Forced exploration** is an old remedy, and we claim no novelty for it. Theorem F's proof uses little about IDS,
# and it applies to the league's greedy policy as well. What IDS adds is a lower regret at the horizons that we can
# simulate.
#
# **Intervals with unknown noise.** [Wang and Ramdas](https://arxiv.org/abs/2310.03722) study confidence sequences for
# one Gaussian mean, and [Lindon, Ham, Tingley and Bojinov](https://arxiv.org/abs/2210.08589) for linear models in
# randomised experiments.
#
# **The real tables** come from the R packages `datasets`, `survival`, `nlme` and `boot`, through
# [Rdatasets](https://vincentarelbundock.github.io/Rdatasets/). The `README.md` in the folder `eb.course.DATA` credits
# each. We minimise skips, breaks and insects, and maximise the other outcomes.
#
# Next, [chapter 13](13_deciding.ipynb) turns from earning to finding out.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 12.0</summary>
#
# 1. Here $50d=200$, so an arm with $k$ pulls is forced as soon as $\sqrt{t/200}\gt k$, that is, once $t\gt200k^2$. It
#    gets its second pull at step 201, and its third at step 801.
# 2. After 20,000 steps it has had $\sqrt{100}=10$ pulls, which is 0.05% of them. After 2,000,000 steps it has had
#    100, which is 0.005%. So the arm is never given up, and yet its share of the pulls tends to 0.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 12.1</summary>
#
# 1. Let the arm give $H$ with probability $p=1/(2n)$, and otherwise 0. Its first $n$ rewards are all 0 with
#    probability $(1-p)^n\ge1-np=1/2\gt\delta$. Its standard deviation, $H\sqrt{p(1-p)}$, exceeds $C$ once $H$ is
#    large enough. So the rule is wrong more often than it claims.
# 2. No policy can be safe from every such lottery at a given horizon, but AutoIDS takes two precautions. An arm whose
#    rewards have all been equal gets a noise level of at least its distance behind the highest average. Among
#    unrelated arms, $N$ such pulls leave it at most $\sqrt N$ standard errors behind, so it stays in doubt until $N$
#    passes about $z^2$. And the square-root rule goes on pulling it for ever, so its prize is found in the end.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 12.2</summary>
#
# About the joint average, each group's sum of squares grows by its pulls times the square of its own average's
# distance. The two terms add up to $N_1N_2(\bar Y_1-\bar Y_2)^2/(N_1+N_2)$. This is how an agent takes a day's totals
# in one step.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 12.2, in code.
def solved_combine(first: tuple, second: tuple) -> tuple:
    (n1, y1, r1), (n2, y2, r2) = first, second
    pulls = n1 + n2
    return pulls, (n1 * y1 + n2 * y2) / pulls, r1 + r2 + n1 * n2 * (y1 - y2) ** 2 / pulls


check_12_2(solved_combine)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 12.3</summary>
#
# A factor of 0.5 has the lowest median, since a typical run needs little exploration. But it is slow to return to a
# best arm that began badly, and those few runs raise its mean above that of a factor of 1. (The two intervals
# overlap, so 200 runs make this likely and not certain.) A factor of 2 explores too much in every run. So there is
# still something to tune, and our constants are a compromise between the typical run and the unlucky one.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 12.3, in code.
def solved_scaled(factor: float) -> eb.Policy:
    class Scaled(eb.AutoIDS):
        def optimism(self, state: eb.State) -> Array:
            return factor * super().optimism(state)

    return Scaled()


by_factor = {x: losses(orthogonal, solved_scaled(x), REPEATS) for x in (0.5, 1, 2)}
for factor, final in by_factor.items():
    print(
        f"Solution 12.3: factor {factor}, median {np.median(final):.0f}, mean {plus_minus(final)}"
    )
check_12_3(solved_scaled)
