# %% [markdown]
# # 13. Deciding
#
# So far we have judged a policy by its regret, which is the reward that it loses while it plays. But many
# experiments are run to answer a question. A shop tests three designs of a page so that it can pick one, and a
# factory tries several settings so that it can adopt the best. What matters then is how soon we can stop, and how
# seldom we stop with the wrong answer.
#
# This chapter is about that second aim, which the field calls *best-arm identification*. We ask four questions.
#
# 1. When may we stop, if we look at the results as often as we like?
# 2. How many pulls must any method need?
# 3. Which arms should we play, to get there soon?
# 4. What goes wrong if the means drift from day to day, and how can we mend it?
#
# **This chapter goes beyond the paper.** Its lettered theorems are our own versions of known ideas, and they have
# not been peer reviewed. You need chapters [1](01_linear_bandits.ipynb), [2](02_ids_review.ipynb) and
# [10](10_norm_free.ipynb). From [chapter 12](12_nothing_to_tune.ipynb) we borrow [Theorem C](12_nothing_to_tune.ipynb#Intervals-with-neither-$B$-nor-$\rho$), and the policy AutoIDS.
# Here you need only know that AutoIDS aims at a low regret, and is told neither a norm bound nor the noise levels.
# The prose describes the default settings below.

# %% tags=["hide-input"]
# Import the libraries.
from collections.abc import Callable

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from scipy.special import logsumexp, ndtr
from scipy.stats import binom, binomtest

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.deciding import coins, normal
from ebids_lib.plots import plus_minus
from ebids_lib.tally import Tally

eb.plots.use_style()

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # runs of most simulations
HORIZON = 1500  # steps in a run on three arms; ten arms get twice as many
DELTA = 0.05  # the failure probability δ of a verdict, at the level usual in testing

# %% [markdown]
# ## Earning, or finding out
#
# Our running example has three unrelated arms, with the means 0, 0.5 and 1, and normal noise of level 1. We play
# it with three policies. The **uniform** policy plays the arms in turn. **AutoIDS** tries to lose as little as it
# can. **TopTwoIDS**, which we build in this chapter, tries only to find the best arm. We also try a compromise, in
# which AutoIDS gives a fixed share of its pulls to arms drawn at random.
#
# After every tenth pull we ask a test whether the best arm is now known. The test is the same for every policy,
# and we derive it below. When it first says yes, we have a **verdict**. The policies then play on to the horizon,
# so that we can also compare their regrets over the same number of steps.


# %% tags=["hide-input"]
# Define the uniform policy and the compromise, and find when each run reaches its verdict.
class Uniform(eb.Policy):
    def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
        *runs, arms = state.means.shape
        return eb.Choice(np.full(runs, (state.t - 1) % arms))


def partly_at_random(share: float) -> eb.Policy:
    class PartlyAtRandom(eb.AutoIDS):
        def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
            drawn = np.floor(rng.random() * state.means.shape[-1]).astype(int)
            own = super().choose(state, rng).arm
            return eb.Choice(np.where(rng.random() < share, drawn, own))

    return PartlyAtRandom()


def verdicts(trace: dict[str, Array], arms: int, every: int = 10) -> tuple[Array, Array]:
    """Each run's pulls to a verdict, or infinity if there is none, and the arm that it names."""
    runs, steps = trace["arms"].shape
    tally, times, named = (
        Tally(*np.zeros((3, runs, arms))),
        np.full(runs, np.inf),
        np.full(runs, -1),
    )
    for step in range(steps):
        tally = tally.add(trace["arms"][:, step], trace["rewards"][:, step])
        waiting = np.flatnonzero(np.isinf(times))
        if (step + 1) % every == 0 and len(waiting):
            so_far = Tally(*(values[waiting] for values in tally))
            leader = so_far.mean.argmax(axis=1)
            is_behind = normal.leads(so_far, leader, DELTA) <= 0
            stops = np.all(is_behind | (np.arange(arms) == leader[:, None]), axis=1)
            times[waiting[stops]], named[waiting[stops]] = step + 1, leader[stops]
    return times, named


def race(bandit: eb.Bandit, policies: dict, horizon: int) -> tuple[eb.Result, dict[str, tuple]]:
    """The runs of each policy, and their verdicts."""
    size = {"horizon": horizon, "repeats": REPEATS, "seed": SEED, "progress": False}
    result = eb.simulate(bandit, policies, record=["arms", "rewards"], **size)
    return result, {label: verdicts(x, len(bandit.means)) for label, x in result.trace.items()}


def median_interval(times: Array) -> Array:
    """The median, and the two ends of its 95% interval."""
    ordered, rank = np.sort(times), max(int(binom.ppf(0.025, len(times), 0.5)), 1)
    return np.array([np.median(times), ordered[rank - 1], ordered[-rank]])


def median_text(times: Array) -> str:
    middle, low, high = median_interval(times)
    if np.isinf(middle):
        return f"{np.isfinite(times).sum()} of {len(times)} runs stop"
    return f"{middle:,.0f} ({low:,.0f} to {high:,.0f})"


def rate_text(events: Array) -> str:
    low, high = binomtest(int(events.sum()), len(events)).proportion_ci()
    return f"{events.mean():.1%} ({low:.1%} to {high:.1%})"


# %%
three_arms = eb.Bandit(np.eye(3), [0, 0.5, 1], noise_sd=1)
policies = {
    "uniform": Uniform(),
    "TopTwoIDS": eb.TopTwoIDS(),
    "AutoIDS, 40% at random": partly_at_random(0.4),
    "AutoIDS, 15% at random": partly_at_random(0.15),
    "AutoIDS": eb.AutoIDS(),
}
three_runs, three_verdicts = race(three_arms, policies, HORIZON)

# %% tags=["hide-input"]
# List each policy's time to a verdict and its regret, and draw one against the other.
PURPLE, GREEN, GREY = (eb.plots.style(x)["color"] for x in ("TopTwoIDS", "AutoIDS", "uniform"))
print(f"{'':24}{'median pulls to a verdict':28}{'wrong':7}regret after {HORIZON:,}")
fig, ax = plt.subplots()
for label, (times, named) in three_verdicts.items():
    regret, wrong = three_runs.regret[label][:, -1], np.sum(np.isin(named, [0, 1]))
    print(f"{label:24}{median_text(times):28}{wrong:<7}{plus_minus(regret)}")
    middle, low, high = np.minimum(median_interval(times), HORIZON)
    colour, marker = eb.plots.style(label)["color"], ">" if middle == HORIZON else "o"
    ax.plot([low, high], [regret.mean()] * 2, color=colour)
    ax.plot(middle, regret.mean(), marker, color=colour, markersize=7)
    ax.annotate(label, (middle, regret.mean()), (0, 8), textcoords="offset points", ha="center")
ax.set(xlabel="median pulls to a verdict", ylabel=f"regret after {HORIZON:,} steps")
ax.margins(y=0.12)
ax.set(xlim=(0, 1.08 * HORIZON), ylim=(0, None))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 13.1.** Regret against time to a verdict, on three arms. Lower left is better, and the short lines are 95%
# intervals for the medians. AutoIDS has by far the lowest regret, but none of its runs stops within 1,500 pulls, as
# its arrowhead shows. Random pulls bring its verdict nearer, and raise its regret. TopTwoIDS decides soonest, and the
# uniform policy is worse than it in both respects.

# %% [markdown]
# None of these policies is best in both respects. A low regret means seldom playing the worse arms. But a verdict needs
# evidence that they are worse, and only their own pulls can supply it. We shall prove that every verdict costs some
# regret. (In practice we would play only the winner after the verdict, and so lose less than the figure shows.)
#
# ## A test that survives peeking
#
# ### What a verdict promises
#
# Write $\mu(a)$ for arm $a$'s true mean, and $a^\ast$ for the best arm (if several tie, fix any one). So far arm $a$
# has had $N(a)$ pulls, whose average reward is $\bar Y(a)$. The **leader** $g$ is the arm of highest estimate, which
# chapter 10 called the greedy arm, and the other arms are its **rivals**. As in chapter 10, a rival's *lead* is
# $\mu(a)-\mu(g)$. We hope that every lead is negative.
#
# Our test gives each rival a number $\Lambda(a)$, which is meant as an upper bound on its lead. We need the bound to
# hold for only one rival, the best arm, since its lead is what we lose by choosing the leader. If the leader is itself
# the best arm, we lose nothing. So the test makes this promise:
#
# $$
# \mathbb P\left(\text{at some step, }g\ne a^\ast\text{ and }\mu(a^\ast)-\mu(g)\gt\Lambda(a^\ast)\right)\le\delta. \tag{13.1}
# $$
#
# We do not know which rival is $a^\ast$, so we take the largest $\Lambda(a)$, or zero if all are negative. Call
# that the **loss**. By inequality (13.1), it is the most that we can lose on each future pull by choosing the leader.
#
# We stop as soon as the loss is zero. The chance that we ever stop on a worse arm is then at most $\delta$. If two
# arms are nearly tied, this may take very long, and it hardly matters which we choose. So we may also name a
# *tolerance*, a difference too small to matter, and stop as soon as the loss is within it.
#
# ### Why the usual test fails
#
# The words "at some step" are the hard part of the promise. The usual test divides the observed difference by its
# standard error, and declares a winner if the result $z$ exceeds 1.645. For two equal arms, that declares the first
# arm the winner in 5% of experiments, provided that we look only once.
#
# Looking again and again is called **peeking**, and each look gives luck another chance. To see how much it matters,
# we show two identical pages to visitors, of whom 5% click. We look after every 100 visitors to each page.

# %% tags=["hide-input"]
# Count the runs that have declared the first of two equal arms the winner, under each test.
rng = np.random.default_rng(SEED)
visitors = 100.0 * np.arange(1, 201)
first, second = rng.binomial(100, 0.05, (2, 5 * REPEATS, len(visitors))).cumsum(axis=-1)
shared_rate = (first + second) / (2 * visitors)
z = (first - second) / np.sqrt(np.maximum(2 * visitors * shared_rate * (1 - shared_rate), 1))

usual, betting = z > 1.645, np.zeros(z.shape, bool)
is_close_call = z > 1  # elsewhere the bets are far from winning, so we save the work
sizes = np.broadcast_to(visitors, z.shape)[is_close_call]
both = (coins.Counts(clicks[is_close_call], sizes) for clicks in (first, second))
betting[is_close_call] = coins.evidence(*both, 0) >= np.log(1 / DELTA)

fooled = {"the usual test": usual, "the betting test": betting}
print(f"the usual test, at the last look only: {rate_text(usual[:, -1])}")
fig, ax = plt.subplots(figsize=(7.5, 3.2))
for (label, declares), colour in zip(fooled.items(), ["C1", "C0"], strict=True):
    print(f"{label}, at any of 200 looks: {rate_text(declares.any(axis=1))}")
    so_far = 100.0 * np.maximum.accumulate(declares, axis=1)
    eb.plots.band(ax, so_far, x=visitors, color=colour, label=label)
ax.axhline(5, color="black", linestyle=":", label="5%")
ax.set(xlabel="visitors to each page", ylabel="runs fooled so far (%)")
ax.legend()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 13.2.** The share of 1,000 runs in which the first of two identical pages has been declared the winner,
# with 95% bands. The usual test's errors start near 5% at the first look, and keep rising as we peek. The betting test
# of the next section stays below 5%.

# %% [markdown]
# ### Betting against a rate
#
# We begin with rewards of 0 or 1, such as clicks, and call an arm's mean its *rate*. The idea is to test a claim by
# betting against it, at odds that are fair if the claim is true. A gambler in a fair game seldom gets rich, however
# long she plays. So if we do get rich, we may reject the claim.
#
# Suppose that someone claims that an arm's rate is $q$. We pick a number $\lambda$, our **bet**, and start with a
# wealth of 1. Each reward $Y$ multiplies our wealth by
#
# $$
# \frac{e^{\lambda Y}}{1-q+qe^\lambda}. \tag{13.2}
# $$
#
# If the claim is true, the numerator is $e^\lambda$ with probability $q$, and is 1 otherwise. Its mean is then exactly
# the denominator, so the factor has mean 1 and the game is fair. A positive $\lambda$ wins on a success, so it bets
# that the rate is above $q$. A negative $\lambda$ bets that it is below.
#
# For example, take $q=0.05$ and $\lambda=0.3$. A success multiplies our wealth by 1.327, and a failure by 0.983. After
# $S$ successes in $N$ pulls, the product of all the factors is
#
# $$
# G(\lambda,q)=\frac{e^{\lambda S}}{\left(1-q+qe^\lambda\right)^N}. \tag{13.3}
# $$
#
# With 50 successes in 1,000 pulls, just as claimed, our wealth has fallen to 0.1. With 70 successes it has grown to
# 39. By Ville's inequality, from chapters 1 and 10, a true claim lets it ever reach 20 with probability at most 1/20.
#
# ### Betting on two arms
#
# A verdict is about a difference, so we test claims about two arms together. Suppose that the claim gives the leader
# the rate $q$, and a rival the rate $q'$. We want to rule out the claims in which the rival is ahead. So we bet that
# the leader is better than claimed, and that the rival is worse. One purse serves both bets, so the two factors $G_g$
# and $G_a$ from equation (13.3) multiply.
#
# Small bets are best for finding small differences, and large bets for large ones. As we do not know the difference,
# we divide our starting wealth among several pairs of bets $\lambda_i,\lambda_i'\ge0$. Pair $i$ gets the **stake**
# $\pi_i$, and the stakes add up to 1. This is chapter 1's method of mixtures, and our total wealth is
#
# $$
# G_{g,a}(q,q')=\sum_i\pi_iG_g(\lambda_i,q)G_a(-\lambda_i',q'). \tag{13.4}
# $$
#
# We *rule out* the claim $(q,q')$ if this wealth is at least $(K-1)/\delta$, where $K$ counts the arms. The rival's
# upper bound is the largest lead among the claims that remain:
#
# $$
# \Lambda(a)=\sup\left\lbrace q'-q:G_{g,a}(q,q')\lt\frac{K-1}\delta\right\rbrace. \tag{13.5}
# $$
#
# **Theorem G (a verdict for rewards of 0 or 1).** Assume that:
#
# - given the past, a pull of arm $a$ pays 1 with probability $\mu(a)$, and otherwise pays 0;
# - each arm is chosen by some rule that looks only at the past;
# - the bets, the stakes and $\delta$ are fixed in advance.
#
# Then the upper bounds in equation (13.5) keep the promise (13.1).
#
# **Proof.** The plan is to show that the true rates are seldom ruled out. The leader depends on the data, so we
# first treat a fixed arm $b$ in its place, and then allow for every $b$.
#
# *Step 1: the game is fair.* Fix an arm $b\ne a^\ast$, and follow the wealth $G_{b,a^\ast}(\mu(b),\mu(a^\ast))$
# against the true rates. A pull of $b$ or of $a^\ast$ multiplies each term of the sum (13.4) by a factor of the form
# (13.2). Given the past and the arm chosen, that factor has mean 1. A pull of any other arm changes nothing. So the
# wealth is a nonnegative supermartingale that starts at 1, however the arms are chosen.
#
# *Step 2: we seldom get rich.* By Ville's inequality, this wealth ever reaches $(K-1)/\delta$ with probability at most
# $\delta/(K-1)$. There are $K-1$ choices of $b$. By the union bound, with probability at least $1-\delta$, none of
# their wealths ever reaches it.
#
# *Step 3: the truth remains.* On that event, take any step at which $g\ne a^\ast$. The leader is one of the arms $b$,
# so the true claim $(\mu(g),\mu(a^\ast))$ is not ruled out. Its lead is therefore one of the numbers in the supremum
# (13.5), and so $\mu(a^\ast)-\mu(g)\le\Lambda(a^\ast)$. $\blacksquare$
#
# Let us try it on two pages with 10,000 visitors each, of whom 680 and 500 clicked. We use five sizes of bet, and
# stake equally on all 25 pairs of them. The sum (13.4) is then a product of two averages, one for each arm. The code
# works with logarithms, and tries a grid of claims.

# %%
bets = np.array([0.02, 0.05, 0.1, 0.2, 0.5])


def log_wealth(successes: int, pulls: int, rate: Array, bets: Array) -> Array:
    """The logarithm of equation (13.3), with a last axis for the bets."""
    rate = rate[..., None]
    return bets * successes - pulls * np.log(1 - rate + rate * np.exp(bets))


q, q_rival = np.meshgrid(np.linspace(0.04, 0.08, 401), np.linspace(0.04, 0.08, 401))
on_leader = logsumexp(log_wealth(680, 10_000, q, bets), b=1 / len(bets), axis=-1)
on_rival = logsumexp(log_wealth(500, 10_000, q_rival, -bets), b=1 / len(bets), axis=-1)
evidence = on_leader + on_rival  # the logarithm of equation (13.4)

remains = evidence < np.log(1 / DELTA)  # here K − 1 = 1
lead_bound = (q_rival - q)[remains].max()  # equation (13.5)
print(f"observed lead: {0.05 - 0.068:.4f}, and its upper bound: {lead_bound:.4f}")

# %% tags=["hide-input"]
# Draw the claims that remain.
fig, ax = plt.subplots(figsize=(5.5, 4.2))
ax.contourf(100 * q, 100 * q_rival, evidence, [-1e9, np.log(1 / DELTA)], colors=PURPLE, alpha=0.25)
ends = np.array([4, 8])
ax.plot(ends, ends, color="black", label="the two rates are equal")
ax.plot(ends, ends + 100 * lead_bound, "--", color=PURPLE, label="the largest lead that remains")
ax.plot(6.8, 5, "k*", markersize=9, label="the observed rates")
ax.set(xlabel="the leader's rate q (%)", ylabel="the rival's rate q′ (%)", xlim=ends, ylim=ends)
ax.legend(loc="upper left")
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 13.3.** The claims that remain (shaded) after 680 and 500 clicks from 10,000 visitors each. All of them
# lie below the solid line, where the rival's rate is lower than the leader's, so we may stop. The region is open
# to the lower right because we never bet against claims that flatter the leader.

# %% [markdown]
# The rival seems to be 1.8 percentage points behind, and in every claim that remains it is at least 0.75 points
# behind. So the loss is zero. The logarithm of the wealth is called the **evidence** against a claim, and we shall use
# that word from here on.
#
# The library uses more bets, from 0.0001 to 3, and puts extra money on pairs of equal bets, which do well when the
# two arms have had equal pulls. An `Agent` applies the test when you call `best`.

# %%
agent = eb.Agent(eb.TopTwoIDS(), ["old page", "new page"])
agent.update("old page", successes=500, trials=10_000)
agent.update("new page", successes=680, trials=10_000)
verdict = agent.best(delta=DELTA)
print(verdict)

# %% [markdown]
# **Any rewards in a known range.** Rescale them to lie between 0 and 1. As $e^{\lambda Y}$ is convex in $Y$, it is at
# most $1-Y+Ye^\lambda$, whose mean is the denominator of the factor (13.2). So the game is at best fair, and step 1
# needs no more. Theorem G therefore holds for these rewards too, with $S$ as their sum. This is what
# `best(reward_range=(low, high))` does, for such things as revenue or ratings.
#
# ### Normal rewards
#
# Now let each arm's rewards be normal, with an unknown noise level of its own. A fair bet against a mean would seem
# to need that level. But as in Student's $t$-test, we can measure distances in units of the rewards' own spread, and
# then the level cancels.
#
# Take one arm with $N$ pulls, and let $R$ be the sum of its rewards' squared distances from their average. Suppose
# that a claimed mean lies $s$ deviations from that average, where one deviation is $\sqrt{R/N}$. The optional section
# below shows that a fair mixture of bets against this claim has the wealth
#
# $$
# G=\sqrt h\left(\frac{1+s^2}{1+hs^2}\right)^{N/2},\qquad h=\frac{10}{N+10}. \tag{13.6}
# $$
#
# The 10 sets the typical size of the bets, and any positive number would be valid. With many pulls, $h$ is small. If
# $s$ is small too, the evidence $\log G$ is about $Ns^2/2+\log\sqrt h$. Here $Ns^2$ is the usual $z^2$, and the
# negative term $\log\sqrt h$ is the price of peeking.
#
# That mixture bets in both directions, but we need only one. Take the leader, where we bet that the mean is above the
# claim. (A rival is the mirror image.) Write $G^+$ for the wealth of those bets, and $G^-$ for that of the opposite
# bets, each starting from a wealth of 1. The mixture puts half its money on each, so $G=(G^++G^-)/2$. When the arm's
# average is above the claim, the opposite bets lose, and the optional proof shows that $G^-\le\sqrt h$. Our wealth is
# then $G^+=2G-G^-\ge2G-\sqrt h$.
#
# We will reject the claim when that wealth reaches a threshold $u$, which it has done once $G\ge(u+\sqrt h)/2$.
# Solving equation (13.6) for the distance at which this happens gives the arm's **margin**:
#
# $$
# r(u)=\sqrt{\frac RN}\sqrt{\frac{1-v}{v-h}},\qquad v=\left(\frac{4h}{(u+\sqrt h)^2}\right)^{1/N}. \tag{13.7}
# $$
#
# Say that we bet that the mean is above the claim. Against the true mean, our wealth stays below $u$ for ever, with
# probability at least $1-1/u$. In that case the arm's average is always at most $r(u)$ above its true mean. The
# opposite bet limits how far it is below. The margin grows with $u$. It is infinite if $v\le h$, which happens when
# the arm has had only a few pulls.
#
# For a wrong verdict, the leader must be lucky or the best arm unlucky. One of them may be very far off, or both may
# be somewhat off, but both are seldom very far off together. For clicks we used that fact by multiplying the two arms'
# current wealths. Here we may not. We cancelled the noise level by ignoring the scale of the rewards, so the game
# (13.6) is fair only to someone who cannot see that scale. A policy sees the rewards themselves, and might pull each
# arm just when its next bet is favourable. So the product of two such wealths need not be fair.
#
# We get round this with a number that the policy cannot affect. We imagine each arm's rewards drawn in advance, as an
# endless list. Along the best arm's list, we bet that its rewards run below its true mean. Along every other arm's, we
# bet that they run above it. These are the two kinds of luck that cause a wrong verdict. An arm's *peak* is the
# highest wealth that its bets ever reach. If the peak is $u$, the wealth never passes $u$, so the arm's average is
# never off in that direction by more than $r(u)$. The test never computes a peak. We use the peaks only to work out
# how wide the margins must be.
#
# Multiply the best arm's peak by each other arm's. We can choose a threshold $C$, called the *allowance*, so that all
# these products are below $C$ with probability at least $1-\delta$. Two peaks may come at different times, so $C$ must
# be higher than the $(K-1)/\delta$ that we used for clicks.
#
# Suppose that the products are indeed below $C$, and that the best arm is one of the rivals. If its peak is $u$, the
# leader's is then below $C/u$. So their errors add up to at most $r_a(u)+r_g(C/u)$, where $r_a$ and $r_g$ are the
# margins of that rival and the leader. We do not know $u$, so we take the $u$ that makes this sum largest.
#
# **Theorem H (a verdict for normal rewards).** Assume that:
#
# - given the past, a pull of arm $a$ pays a $N(\mu(a),\rho(a)^2)$ reward, with any unknown $\rho(a)\gt0$;
# - each arm is chosen by some rule that looks only at the past;
# - $\delta$ is fixed in advance.
#
# Let $y\gt1$ solve $(1+\log y)/y=\delta$, and put $C=(K-1)y$. Then the promise (13.1) is kept by
#
# $$
# \Lambda(a)=\bar Y(a)-\bar Y(g)+\max_{1\le u\le C}\left[r_a(u)+r_g(C/u)\right]. \tag{13.8}
# $$
#
# For $\delta=0.05$, the number $y$ is 115. Let us put in two arms, each with 100 pulls and a deviation of 1.


# %%
def margin(pulls: int, squares: float, u: Array) -> Array:
    """Equation (13.7), for an arm that has enough pulls to make it finite."""
    h = 10 / (pulls + 10)
    v = (4 * h / (u + np.sqrt(h)) ** 2) ** (1 / pulls)
    return np.sqrt(squares / pulls * (1 - v) / (v - h))


allowance = normal.allowance(DELTA, rivals=1)
u = np.geomspace(1, allowance, 201)
together = margin(100, 100, u) + margin(100, 100, allowance / u)  # the bracket of equation (13.8)
print(f"allowance: {allowance:.0f}, and the worst u: {u[together.argmax()]:.1f}")
print(f"the two margins: {together.max():.2f}, or {together.max() / 0.02**0.5:.1f} standard errors")

# %% [markdown]
# The leader must be ahead by 0.51, which is 3.6 standard errors of the difference. A single look with the usual test
# would need 1.645 of them. That is what we pay for looking whenever we like, choosing arms as we like, and not
# knowing either noise level. This is the test that we used for Figure 13.1.
#
# <details><summary>Optional: the proof of Theorem H</summary>
#
# **The plan.** Steps 1 to 3 treat one arm alone. They define its peak $H\ge1$, the most wealth that our bets against
# its true mean ever reach, and show that its error never exceeds $r(H)$. Steps 4 and 5 put the arms together.
#
# Imagine that each arm's rewards are drawn in advance, as an endless list, and that a pull reveals the next in the
# list. The lists are independent, and the policy decides only how far down each list we read. So a statement about
# every length $N$ of a list holds under any policy.
#
# **Step 1: a fair game that needs no noise level.** Let $e_i=(Y_i-\mu)/\rho$ be the arm's standardised errors, which
# are independent and standard normal. We cannot compute them, but given $\mu$ we can compute the ratios
# $o_i=e_i/\lvert e_1\rvert$, in which $\rho$ cancels. We bet that the $e_i$ have some mean $\lambda$ other than 0.
#
# The first ratio $o_1$ is just the sign of $e_1$, whose size is $x=\lvert e_1\rvert$. Substitute $e_i=xo_i$, which
# stretches each of $e_2,\dots,e_N$ by $x$, and integrate $x$ out. Let $\varphi$ be the standard normal density. If the
# mean is $\lambda$, the sign $o_1$ and the other ratios have the joint density
#
# $$
# f_\lambda(o_1,\dots,o_N)=\int_0^\infty x^{N-1}\prod_{i\le N}\varphi(xo_i-\lambda)\,dx.
# $$
#
# Our wealth is the likelihood ratio $f_\lambda/f_0$. Each new $o_i$ multiplies this wealth by the conditional density
# of $o_i$ under $\lambda$, divided by its conditional density under 0. When the truth is 0, the mean of that factor is
# the integral of a density, which is 1. So the game is fair.
#
# It is fair given the earlier *ratios*, and need not be given the errors themselves. For example, if the first error
# happened to be small, the later ratios will tend to be large. The odds were set by averaging over the unknown
# $\lvert e_1\rvert$, so they are wrong for someone who knows its value. A policy sees the actual rewards, so it might
# pull an arm just when its next bet is favourable. That is why we use the peaks along whole lists, and not the product
# of the current wealths.
#
# **Step 2: mix the bets.** Write $A=\sum_io_i$ and $Q=\sum_io_i^2$. The product in $f_\lambda$ is a constant times
# $\exp(-x^2Q/2+\lambda xA-N\lambda^2/2)$. We average it over $\lambda\sim N(0,1/10)$, by completing the square as in
# chapter 1. That gives the same constant times
#
# $$
# \sqrt h\exp\left(-\frac{x^2}2\left[Q-\frac{A^2}{N+10}\right]\right).
# $$
#
# For any $c\gt0$, the integral $\int_0^\infty x^{N-1}\exp(-cx^2/2)\,dx$ is proportional to $c^{-N/2}$. In $f_0$ we
# have $c=Q$, and in the mixture $c$ is the square bracket. So the mixture's wealth is
#
# $$
# G=\sqrt h\left(1-\frac{A^2}{(N+10)Q}\right)^{-N/2}.
# $$
#
# Now $\sum_i(Y_i-\mu)^2=R+N(\bar Y-\mu)^2=R(1+s^2)$, so that $A^2/Q=Ns^2/(1+s^2)$. Since $N/(N+10)=1-h$, the
# round bracket is $(1+hs^2)/(1+s^2)$. This is equation (13.6).
#
# **Step 3: keep one direction.** Let $G^+$ be the mixture over the positive $\lambda$ alone, and $G^-$ that over the
# negative ones, each starting from a wealth of 1. Then $G=(G^++G^-)/2$. Let $H$ be the supremum of $G^+$ over all
# $N\ge0$. It is at least 1, and Ville's inequality gives $\mathbb P(H\ge u)\le1/u$.
#
# Suppose that $\bar Y\gt\mu$, so that $A\gt0$. For a negative $\lambda$, the term $\lambda xA$ in the exponent is
# negative, so $f_\lambda\le f_0\exp(-N\lambda^2/2)$. The average of that exponential over the bets is $\sqrt h$, and
# hence $G^-\le\sqrt h$. Therefore $G\le(H+\sqrt h)/2$. As $G$ grows with $s$, equation (13.7) turns this into
# $\bar Y-\mu\le r(H)$, for every $N$. If $\bar Y\le\mu$, that inequality holds anyway.
#
# We apply this to each arm $b\ne a^\ast$. For the best arm we swap the two directions, and get
# $\mu(a^\ast)-\bar Y(a^\ast)\le r_{a^\ast}(H_{a^\ast})$.
#
# **Step 4: two arms are seldom far off together.** Each $H$ depends only on its own arm's list, so they are
# independent. Hence
#
# $$
# \begin{aligned}
# &\mathbb P\left(H_{a^\ast}H_b\ge C\text{ for some }b\right)\\
# &\le\mathbb E\min\left(1,\frac{(K-1)H_{a^\ast}}C\right)&&\text{the union bound, given }H_{a^\ast}\\
# &=\int_0^1\mathbb P\left(H_{a^\ast}\ge yx\right)dx&&\text{a mean is the integral of its tail}\\
# &\le\int_0^1\min\left(1,\frac1{yx}\right)dx&&\text{step 3}\\
# &=\frac{1+\log y}y=\delta.
# \end{aligned}
# $$
#
# **Step 5: add the margins.** Outside that event, put $u=H_{a^\ast}$, which lies between 1 and $C$. Any leader
# $g\ne a^\ast$ has $H_g\lt C/u$. By step 3, the best arm's mean is at most $\bar Y(a^\ast)+r_{a^\ast}(u)$, and the
# leader's is at least $\bar Y(g)-r_g(C/u)$. Their difference is at most $\Lambda(a^\ast)$ in equation (13.8).
# $\blacksquare$
#
# </details>
#
# ### Arms with features
#
# Theorems G and H use only the two arms' own rewards. If we trust a linear model, every pull can teach us about every
# difference. Chapter 12's [Theorem C](12_nothing_to_tune.ipynb#Intervals-with-neither-$B$-nor-$\rho$) then gives what we need, for normal noise of one unknown level. It bounds the
# error of the least-squares estimate $\tilde\theta$ in all directions at once, and so along $\phi(a)-\phi(g)$:
#
# $$
# \Lambda(a)=\langle\phi(a)-\phi(g),\tilde\theta\rangle+\bar\rho\sqrt{\tilde\beta}\,\lVert\phi(a)-\phi(g)\rVert_{X^{-1}}.
# $$
#
# Here $\bar\rho$ is that theorem's upper bound on the noise level, $\sqrt{\tilde\beta}$ is its radius, and $X$ is the
# unweighted design matrix. The difference $\phi(a)-\phi(g)$ must lie in the span of the arms played, and otherwise
# $\Lambda(a)$ is infinite. The theorem covers all pairs at once, so it needs no factor $K-1$. An agent uses this when
# you call `best(model=True)`.
#
# **So far.** We have tests that we may consult after every pull. They are valid under every policy, so a poor policy
# can make a verdict late, but cannot raise its failure probability above $\delta$. We turn to how early it can be.
#
# ## How soon can any method stop?
#
# We want a lower bound on the number of pulls, for every policy and every test. The idea is that a method cannot stop
# while its rewards might well have come from a problem with a different best arm. If it did, it would often stop on
# that other problem too, and be wrong there.
#
# In this section the tolerance is zero, the arms are unrelated, and the noise is normal with known levels $\rho(a)$.
# Knowing them can only help, so the lower bound also applies to methods that do not. Let $\tau$ be the number of
# pulls at which a method stops, and let $n(a)$ be the mean of $N(a)$ at that time. We write
# $\Delta(a)=\mu(a^\ast)-\mu(a)$ for the gaps, as always.
#
# **Theorem (the lower bound, after Garivier and Kaufmann).** Let $\delta\lt1/2$. Assume that on every such problem, a
# method names a worse arm with probability at most $\delta$. Take a problem with a single best arm, on which $\tau$ has
# a finite mean. Then every other arm $a$ has
#
# $$
# \frac{\Delta(a)^2}{2\left(\rho(a^\ast)^2/n(a^\ast)+\rho(a)^2/n(a)\right)}\ge k_\delta,\qquad
# k_\delta=(1-2\delta)\log\frac{1-\delta}\delta. \tag{13.9}
# $$
#
# The bracket is the variance of the difference between two averages, of $n(a^\ast)$ and $n(a)$ rewards. So the left
# side is $z^2/2$ for that difference. For $\delta=0.05$ we have $k_\delta=2.65$, and so $z\ge2.3$. In words, every
# worse arm must be played, on average, until its gap amounts to 2.3 standard errors.
#
# **Proof.** The plan is to compare the true problem with a second one, whose means $\mu'$ have a different best arm.
# Write $\mathbb P'$ for probabilities in that problem. Let $Z$ be the logarithm of the likelihood ratio of all the
# rewards up to the stop, with the true problem in the numerator. We compute the mean of $Z$, then show that it must
# be large, and finally choose the $\mu'$ that makes it smallest. This kind of argument is called a **change of
# measure**.
#
# *Step 1: what each pull adds.* A reward $Y$ from arm $b$ adds to $Z$ the logarithm of a ratio of two normal densities,
#
# $$
# \frac{(Y-\mu'(b))^2-(Y-\mu(b))^2}{2\rho(b)^2},\qquad\text{whose mean is}\qquad\frac{(\mu(b)-\mu'(b))^2}{2\rho(b)^2}.
# $$
#
# The policy's choices add nothing, since it follows the same rule in both problems. Whether a pull happens is settled
# before its reward is drawn, so we may add these means over the pulls (this is Wald's identity):
#
# $$
# \mathbb EZ=\sum_bn(b)\frac{(\mu(b)-\mu'(b))^2}{2\rho(b)^2}. \tag{13.10}
# $$
#
# *Step 2: different answers need a large $Z$.* Let $E$ be any event that is settled when the method stops.
# Multiplying by $e^{-Z}$ turns the true density of the rewards into the other one. So
#
# $$
# \begin{aligned}
# \mathbb P'(E)&=\mathbb P(E)\,\mathbb E\left[e^{-Z}\mid E\right]&&\text{the change of measure}\\
# &\ge\mathbb P(E)\exp\left(-\mathbb E[Z\mid E]\right)&&\text{Jensen's inequality.}
# \end{aligned}
# $$
#
# Taking logarithms gives $\mathbb E[Z\mid E]\ge\log(\mathbb P(E)/\mathbb P'(E))$. We use this for two events: that
# the method names $a^\ast$, and that it names another arm. Say that the first has probability $x$ in the true
# problem, and $x'$ in the other. The second then has probability $1-x$ in the true problem, and at most $1-x'$ in the
# other, where the method might never stop. Averaging over the two,
#
# $$
# \mathbb EZ\ge x\log\frac x{x'}+(1-x)\log\frac{1-x}{1-x'}.
# $$
#
# Naming $a^\ast$ is right in the true problem and wrong in the other, so $x\ge1-\delta$ and $x'\le\delta$. The right
# side grows as $x$ and $x'$ move apart. It is therefore least at $x=1-\delta$ and $x'=\delta$, where it equals
# $k_\delta$.
#
# *Step 3: the nearest other problem.* We lower the best arm's mean by $f\Delta(a)$, for some fraction $f$, and raise
# arm $a$'s by just over $(1-f)\Delta(a)$. Arm $a$ is now the better of the two, so steps 1 and 2 apply. Letting the
# excess tend to zero,
#
# $$
# \frac{\Delta(a)^2}2\left(\frac{f^2}{w_\ast^2}+\frac{(1-f)^2}{w^2}\right)\ge k_\delta,\qquad
# w_\ast^2=\frac{\rho(a^\ast)^2}{n(a^\ast)},\quad w^2=\frac{\rho(a)^2}{n(a)}.
# $$
#
# The bracket is least at $f=w_\ast^2/(w_\ast^2+w^2)$, where it equals $1/(w_\ast^2+w^2)$. That gives inequality
# (13.9). $\blacksquare$
#
# ### The best shares
#
# Write $p(a)=n(a)/\mathbb E\tau$ for arm $a$'s **share** of the pulls. Substituting this in inequality (13.9) gives a
# lower bound on $\mathbb E\tau$ for each worse arm, and the largest of them must hold:
#
# $$
# \mathbb E\tau\ge k_\delta T(p),\qquad
# T(p)=\max_{a\ne a^\ast}\frac2{\Delta(a)^2}\left(\frac{\rho(a^\ast)^2}{p(a^\ast)}+\frac{\rho(a)^2}{p(a)}\right). \tag{13.11}
# $$
#
# The least value of $T(p)$ over all shares is the problem's **characteristic time** $T^\ast$. No method can stop
# sooner on average than $k_\delta T^\ast$. We can find it for our three arms by trying a grid of shares.

# %%
k_delta = (1 - 2 * DELTA) * np.log((1 - DELTA) / DELTA)
steps = np.arange(1, 200)
grid = np.array([(i, j, 200 - i - j) for i in steps for j in steps if i + j < 200]) / 200


def time_for_each(shares: Array, gaps: Array) -> Array:
    """The terms of T(p) in equation (13.11), for noise of level 1. The last arm is the best."""
    return 2 / gaps[:-1] ** 2 * (1 / shares[..., -1:] + 1 / shares[..., :-1])


T = time_for_each(grid, three_arms.gaps).max(axis=1)
best_shares, T_star = grid[T.argmin()], T.min()
T_uniform = time_for_each(np.full(3, 1 / 3), three_arms.gaps).max()
print(f"best shares: {best_shares}, T* = {T_star:.1f}, at least {k_delta * T_star:.0f} pulls")
print(f"equal shares: T = {T_uniform:.1f}, at least {k_delta * T_uniform:.0f} pulls")

# %% [markdown]
# The best shares give the worst arm very little, because it is easy to beat. They divide the rest almost equally
# between the top two arms. The best arm gets less than half of the pulls, which is far from what a low regret would
# need.
#
# ### Why the two aims conflict
#
# We can now see why a low regret delays a verdict. Dropping the best arm's term from inequality (13.9) leaves
# $n(a)\ge2k_\delta\rho(a)^2/\Delta(a)^2$. Each of those pulls loses $\Delta(a)$, so the regret up to the verdict
# satisfies
#
# $$
# \sum_{a\ne a^\ast}n(a)\Delta(a)\ge2k_\delta\sum_{a\ne a^\ast}\frac{\rho(a)^2}{\Delta(a)}. \tag{13.12}
# $$
#
# On our three arms the right side is $5.3\times(1+2)\approx16$. The left side is the regret per pull times the number
# of pulls. So a policy that loses only 0.01 per pull until its verdict needs about 1,600 pulls on average, even with
# a perfect test. **A verdict costs a certain amount of regret, and a policy that pays more slowly must wait longer.**
#
# The widget in Figure 13.4 lets you choose the shares yourself. One slider sets arm 2's share. Another sets arm 0's
# *part* of the remaining pulls.


# %% tags=["hide-input"]
# A widget: the pulls needed to beat each worse arm, under any shares.
def explore_shares(fig: Figure, best: float, worst: float, middle_mean: float) -> None:
    gaps = 1 - np.array([0, middle_mean, 1])
    shares = np.array([(1 - best) * worst, (1 - best) * (1 - worst), best])
    slowest = time_for_each(grid, gaps).max(axis=1)
    left, right = fig.subplots(1, 2)
    left.bar(np.arange(3) - 0.2, shares, 0.4, color=GREY, label="your shares")
    left.bar(np.arange(3) + 0.2, grid[slowest.argmin()], 0.4, color=PURPLE, label="the best shares")
    left.set_xticks(range(3), [f"arm {arm}\nmean {1 - gap:.1f}" for arm, gap in enumerate(gaps)])
    left.set(ylim=(0, 1), title=f"your regret per pull: {shares @ gaps:.2f}")
    left.legend(loc="upper left")
    needed = k_delta * time_for_each(shares, gaps)
    right.bar_label(right.bar(["to beat arm 0", "to beat arm 1"], needed, color=GREY), fmt="%.0f")
    least = k_delta * slowest.min()
    right.axhline(least, color=PURPLE, linestyle="--", label=f"with the best shares: {least:.0f}")
    right.set(ylim=(0, 1.35 * needed.max()), title="lower bound on the total pulls")
    right.legend(loc="upper left")


share_explorer = eb.widgets.Explorer(
    explore_shares,
    {
        "best": widgets.FloatSlider(
            0.34, min=0.1, max=0.98, step=0.02, description="arm 2's share"
        ),
        "worst": widgets.FloatSlider(
            0.5, min=0.02, max=0.9, step=0.02, description="arm 0's part of the rest"
        ),
        "middle_mean": widgets.FloatSlider(0.5, min=0, max=0.9, description="arm 1's mean"),
    },
    figsize=(8, 3.4),
)
share_explorer

# %% [markdown] tags=["caption"]
# **Figure 13.4.** A widget that shows your shares beside the best ones (left), and how many pulls in all they need to
# beat each worse arm (right). A verdict must wait for the taller bar. It starts with nearly equal shares, which beat
# arm 0 long before they beat arm 1.

# %% [markdown]
# **Things to try**
#
# 1. Give arm 2 a share of 0.48, and lower arm 0's part until the taller bar is as short as you can make it. What do you
#    notice about the two bars?
# 2. Raise arm 2's share to 0.98. What happens to the regret per pull, and to the bars?
# 3. Reset, and raise arm 1's mean from 0.5 to 0.9. By what factor does the wait grow?
#
# <details><summary>Answers</summary>
#
# 1. They are nearly equal, when arm 0's part is about 0.14, which is a share of $0.14\times0.52\approx0.07$. If one
#    bar were much shorter, we could move pulls from its arm to the other, and stop sooner.
# 2. The regret per pull falls to about 0.01, and the taller bar grows about twentyfold. The best arm's mean is now
#    known very well, but that is of little use while its rivals' means are not.
# 3. It grows 25 times, since the gap is a fifth of what it was and the wait goes as $1/\Delta^2$. This is why near
#    ties need a tolerance.
#
# </details>
#
# ## Top-two IDS
#
# The best shares depend on the means, which we do not know. But the widget suggests a way to reach them without
# solving for them. At each step, we find the rival that is least clearly beaten, and work on that one comparison.
# This keeps the evidence against all the rivals about equal. Policies of this kind are called **top-two** policies.
#
# ### Which rival?
#
# As in chapter 10, let $m(a)$ be how far arm $a$'s estimate is behind the leader's, and let $\sigma(a)$ be the
# standard error of that difference. Put $z(a)=m(a)/\sigma(a)$. The lower bound suggests that we pick the rival of
# smallest $z(a)^2/2$. We make two changes to that.
#
# First, our test cannot dismiss an arm that has had few pulls, however large its $z(a)$ is. So we replace $z(a)^2/2$
# by a rough stand-in for the test's evidence. We treat the comparison as if it were one arm with the rival's $N$
# pulls. Since $Ns^2$ played the part of $z^2$ in equation (13.6), we put $s^2=z(a)^2/N$ there and take $\log G$. With
# many pulls this evidence grows much like $z(a)^2/2$. With a few it stays small, because equation (13.6) has a ceiling
# as $s$ grows: with 5 pulls, the evidence is 0.5 at $z(a)=4$, and is below 1 for any $z(a)$. So even a hopeless arm
# gets the pulls that the test needs to dismiss it.
#
# Second, a rival that is tied with the leader would keep the lowest evidence for ever. It would take all the pulls,
# and a best arm whose first rewards were unlucky would never be tried again. So a much-played rival's score must rise
# even if its evidence does not, to give the others a turn. We put a floor under the evidence, which starts at 0 and
# grows as slowly as the logarithm of the rival's pulls. Each rival's score is
#
# $$
# \max\left\lbrace\log G,\ \log\frac{N(a)+10}{10}\right\rbrace. \tag{13.13}
# $$
#
# The rival of lowest score is the **challenger** $g'$. For example, a tied rival with 200 pulls has the score
# $\log21$. It then gives way to any less played rival against which our wealth is still below 21.
#
# ### Which of the two?
#
# We now want to learn the difference between the leader and the challenger. Chapter 10's information gain $I(a)$, in
# equation [(10.7)](10_norm_free.ipynb#The-information-gain), is roughly the fraction of that difference's variance that one pull of $a$ would remove. Regret
# does not matter here, so there is no gap estimate to weigh it against.
#
# So we do not minimise an information ratio, as information-directed *sampling* does. We use a different rule with
# the same initials, which is built from the same gains.
#
# **Information-directed selection** draws arm $a$ with probability $N(a)I(a)$. These probabilities add up to 1. To
# see why, write $c=\phi(g')-\phi(g)$, and recall the weighted features $x_a=\phi(a)/\rho(a)$. The design matrix is
# $V=\sum_aN(a)x_ax_a^\top$, and the variance of the difference is $\sigma(g')^2=c^\top V^{-1}c$. In equation [(10.7)](10_norm_free.ipynb#The-information-gain),
# $k(a)/\rho(a)$ is $c^\top V^{-1}x_a$. So $I(a)=(c^\top V^{-1}x_a)^2/\sigma(g')^2$, and
#
# $$
# \sum_aN(a)I(a)=\frac{c^\top V^{-1}VV^{-1}c}{\sigma(g')^2}=\frac{c^\top V^{-1}c}{\sigma(g')^2}=1.
# $$
#
# Now divide by the number $t$ of pulls so far. The present gains $I(a)$, weighted by the shares $N(a)/t$, have the
# average $1/t$. An arm whose gain is above that average is drawn more often than its present share $N(a)/t$, so its
# share rises. An arm whose gain is below it loses share. If the leader and the challenger stayed the same, the shares
# would settle where no arm in use teaches more than another. Nothing is then gained by moving pulls between them.
#
# For unrelated arms, only the two arms themselves have any gain. Each is then drawn in proportion to the variance of
# its own average:
#
# $$
# N(g)I(g)=\frac{\rho(g)^2/N(g)}{\rho(g)^2/N(g)+\rho(g')^2/N(g')}. \tag{13.14}
# $$
#
# For example, let the noise levels be equal, and let the leader have 60 pulls and the challenger 20. The challenger's
# average has three times the leader's variance, so we play the challenger with probability 3/4.
#
# ### The whole algorithm
#
# The noise levels are unknown, so the policy estimates them. A few rewards can make an arm look too quiet. So an arm
# with few pulls adds five imaginary ones, which have the average variance of all the arms.
#
# > **Algorithm: TopTwoIDS**
# >
# > **Inputs:** the arms' features, or just their names. It needs no norm bound, noise level or failure probability.
# >
# > At each step:
# >
# > 1. **Opening.** If some arm lies outside the span of those played, play the farthest such arm, as in chapter 10,
# >    and go to 6. For unrelated arms, this plays each arm once. Then, for as long as all the rewards are equal, draw
# >    the arms with equal probability.
# > 2. **Estimate.** Let $\bar v$ be the average sample variance of the arms whose rewards have varied. Estimate each
# >    arm's noise by $\rho(a)^2=(R(a)+5\bar v)/(N(a)-1+5)$, and fit weighted least squares with these levels. There
# >    are three special cases:
# >    - an arm whose rewards are all equal takes $\rho(a)^2=\bar v$;
# >    - any other arm with over 30 pulls drops the imaginary ones, and takes its own sample variance;
# >    - if no arm's rewards have varied yet, $\bar v$ is the squared range of the arms' averages.
# > 3. **Leader.** Let $g$ be the arm of highest estimated mean.
# > 4. **Challenger.** Let $g'$ be the rival of lowest score in formula (13.13). With features, replace $N$ there by
# >    $1/(x_a^\top V^{-1}x_a)$, which is the number of pulls that the arm's estimate is worth. Pass over any arm that
# >    has the leader's own features.
# > 5. **Select.** Draw arm $a$ with probability proportional to $(N(a)+1)I(a)$, and play it. The extra 1 gives a
# >    chance to an arm that is informative but has never been played.
# > 6. **Update.** Add the reward to that arm's $N$, $\bar Y$ and $R$.
#
# The policy never stops by itself, and it goes on playing the rivals even when the best arm is clear. You ask for a
# verdict when you like, and stop when you get one. Let us see whether it finds the best shares, and then try it on ten
# arms, of which one is 0.5 above the rest.

# %%
played = three_runs.trace["TopTwoIDS"]["arms"]
found_shares = np.bincount(played.ravel()) / played.size
print(f"TopTwoIDS's shares: {found_shares.round(2)}, and the best: {best_shares.round(2)}")

ten_arms = eb.Bandit(np.eye(10), [0] * 9 + [0.5], noise_sd=1)
contest = {"uniform": Uniform(), "TopTwoIDS": eb.TopTwoIDS()}
_, ten_verdicts = race(ten_arms, contest, 2 * HORIZON)
for label, (times, _) in ten_verdicts.items():
    print(f"ten arms, {label}: {median_text(times)} pulls")

# %% [markdown]
# The shares are close to the best ones, although the policy never solves for them. On ten arms it needs about three
# fifths of the uniform policy's pulls.
#
# Two results temper this. On three arms, its median verdict in Figure 13.1 takes over twice the lower bound on the
# mean, which is 91 pulls. That bound holds for every method, but it charges nothing for peeking or for not knowing the
# noise, and our test pays for both. The bound is known to be tight only as $\delta$ tends to zero.
#
# And where equal shares are already the best ones, TopTwoIDS is slightly *slower* than the uniform policy. An example
# is a *factorial design*, whose arms are all the combinations of several on/off settings. Suppose that the settings'
# effects add up, and that both the policy and the test use that linear model. If the effects are equally large, each
# setting needs as much study as the next. The page on [performance](../docs/performance.md) has that case, and others
# with clicks.
#
# ## When the means drift
#
# ### Simpson's paradox
#
# Every theorem so far assumes that each arm's mean stays fixed. Real rates change with the day of the week, the
# season and the news. We might hope that a change does no harm if it lifts all the arms alike. Here are two days that
# show otherwise.
#
# | | Page A | Page B |
# |---|---|---|
# | a day of few clicks | 40 of 1,000, or 4% | 450 of 9,000, or **5%** |
# | a day of many clicks | 810 of 9,000, or 9% | 100 of 1,000, or **10%** |
# | both days | 850 of 10,000, or **8.5%** | 550 of 10,000, or 5.5% |
#
# Page B is better on each day, yet page A is far better in total. This reversal is called **Simpson's paradox**. It
# happens because A had most of its visitors on the day when everybody clicked more. Fixed shares would prevent it,
# but every adaptive policy changes its shares.
#
# ### Comparing within periods
#
# The cure is to compare arms only within a **period**, such as a day, during which the means stay fixed. Let $N_j(a)$
# and $\bar Y_j(a)$ be arm $a$'s pulls and average reward in period $j$.
#
# First we need a leader, and the table shows that the highest overall average can be a poor choice. So we fit each
# reward by least squares as an arm's effect plus a period's level, and let the arm of highest effect lead. In the
# table, that is page B. The test below is valid for any choice of leader, but a poor one would delay the verdict.
#
# To compare a rival with the leader, we count both as having had the smaller of their two numbers of pulls in each
# period. We call these their **matched** pulls:
#
# $$
# \begin{gathered}
# n_j=\min\left(N_j(g),N_j(a)\right),\qquad n=\sum_jn_j,\\
# S(a)=\sum_jn_j\bar Y_j(a),\qquad S(g)=\sum_jn_j\bar Y_j(g).
# \end{gathered}
# \tag{13.15}
# $$
#
# Each period now has the same weight for both arms, so whatever lifts both alike cancels from their difference. In
# the table, $n_j$ is 1,000 on both days. Page A gets $40+90=130$ matched successes, and page B gets $50+100=150$. So
# B leads by one percentage point, as it should.
#
# **Theorem I (a verdict within periods).** Assume that:
#
# - given the earlier periods, the rewards in period $j$ are independent, and arm $a$'s are 1 with probability
#   $\mu_j(a)$ and otherwise 0;
# - the means may change in any way between periods, but the same arm $a^\ast$ is best in all of them;
# - each period's means, and its numbers of pulls, are settled before any of its rewards are seen;
# - we look only at the ends of periods.
#
# Compute $\Lambda(a)$ by equations (13.3) to (13.5), with the matched successes $S$ out of $n$ pulls for each of the
# two arms. Then the promise (13.1) is kept, where each of the two means is the weighted average
# $\bar\mu=\sum_jn_j\mu_j/n$. In particular, with a tolerance of 0, we stop on an arm that is always worse with
# probability at most $\delta$.
#
# So the loss now bounds a weighted average of the gaps so far, in which a period counts by the smaller arm's pulls. If
# one page is seldom shown at weekends, a large gap at weekends hardly counts. The loss speaks for all the visitors, or
# for later periods, only if the gap stays the same.
#
# **Proof.** The plan is to repeat the proof of Theorem G, with one period in place of one pull. We need two new
# facts. Matching does not tilt the game in our favour, and neither does replacing the periods' rates by their
# average.
#
# *Step 1: matching.* Take one arm and one period, and let $Y$ be one of its $N_j$ rewards. Each reward counts for the
# fraction $f=n_j/N_j\le1$ of a pull, and this is fixed before the period. For a bet $\lambda$ of either sign,
#
# $$
# \begin{aligned}
# \mathbb E\exp\left(\lambda n_j\bar Y_j\right)&=\left(\mathbb E\left[(e^{\lambda Y})^f\right]\right)^{N_j}&&\text{the rewards are independent}\\
# &\le\left(\mathbb Ee^{\lambda Y}\right)^{fN_j}&&\text{Jensen's inequality, as }x^f\text{ is concave}\\
# &=\left(1-\mu_j+\mu_je^\lambda\right)^{n_j}.
# \end{aligned}
# $$
#
# So a gambler who knew each period's rate would have a game that is at best fair. Her wealth on this arm would be
# $e^{\lambda S}$, divided by the product of these right sides over the periods. The two arms' rewards are
# independent, so her mixture (13.4) is a supermartingale. As in Theorem G, with probability at least $1-\delta$ it
# never reaches $(K-1)/\delta$, for any arm $b$ in the leader's place.
#
# *Step 2: averaging.* The function $\log(1-q+qe^\lambda)$ is concave in $q$. So by Jensen's inequality again, with
# the weights $n_j/n$,
#
# $$
# \prod_j\left(1-\mu_j+\mu_je^\lambda\right)^{n_j}\le\left(1-\bar\mu+\bar\mu e^\lambda\right)^n.
# $$
#
# The left side is her denominator, and the right side is ours when we bet against the claim $\bar\mu$. So our wealth
# is at most hers, and the claim $(\bar\mu(g),\bar\mu(a^\ast))$ is never ruled out. Step 3 of Theorem G's proof
# finishes the argument. $\blacksquare$
#
# For other rewards between 0 and 1, the last equality of step 1 becomes $\le$, so the theorem covers a known range too.
#
# <details><summary>Optional: Theorem I for normal rewards</summary>
#
# Keep the last three assumptions, and let arm $a$'s rewards in period $j$ be independent and $N(\mu_j(a),\rho(a)^2)$.
# Put $D_j=\bar Y_j(a)-\bar Y_j(g)$, and let $\bar D=\sum_jn_jD_j/n$. Write $\rho_+^2=\rho(a)^2+\rho(g)^2$, and
# $\delta'=\delta/(2(K-1))$. Then the promise (13.1) is kept by
#
# $$
# \Lambda(a)=\bar D+\frac{\bar\rho_+}n\sqrt{(n+10)\left(\log\frac{n+10}{10}+2\log\frac{1+1/\delta'}2\right)},
# $$
#
# where $\bar\rho_+$ is the upper bound on $\rho_+$ from step 2 below. As before, we fix an arm $b$ in the leader's
# place, and take $a=a^\ast$. Each of the two steps fails with probability at most $\delta'$, and the union bound over
# the $K-1$ arms $b$ gives $\delta$.
#
# **Step 1: the error, in units of $\rho_+$.** Given the past, $D_j$ is normal, with a variance of at most
# $\rho_+^2/n_j$. Let $A=\sum_jn_j(\mathbb ED_j-D_j)/\rho_+$. Then $\exp(\lambda A-\lambda^2n/2)$ is a supermartingale
# for every $\lambda$. Its average over $\lambda\sim N(0,1/10)$ is
#
# $$
# G=\sqrt{\frac{10}{n+10}}\exp\frac{A^2}{2(n+10)}.
# $$
#
# As in step 3 of Theorem H's proof, the half with $\lambda\gt0$ seldom reaches $1/\delta'$, and the other half is at
# most 1 when $A\gt0$. So $G\lt(1+1/\delta')/2$ whenever $A\gt0$. Solving for $A$ gives the formula above, with
# $\rho_+$ in place of $\bar\rho_+$.
#
# **Step 2: the noise cannot hide.** Let $v_j(a)$ be an arm's sample variance in period $j$. Over the periods with
# $n_j\ge1$, put
#
# $$
# \begin{aligned}
# R&=\sum_j(n_j-1)\left(v_j(a)+v_j(b)\right)+\sum_jn_j(D_j-\bar D)^2,\\
# F&=\sum_j(n_j-1)+\sum_j\frac{n_j}{\max(N_j(a),N_j(b))}-1-\log n.
# \end{aligned}
# $$
#
# Here $R$ is a sum of squares, and $F$ is a cautious count of its degrees of freedom. Each term of $F$ will come from
# the two items below. We argue as in step 1 of [Theorem C](12_nothing_to_tune.ipynb#Intervals-with-neither-$B$-nor-$\rho$)'s proof, in chapter 12. Fix a number $q\gt0$, which here is
# not a rate. We show that $(1+q)^{F/2}\exp(-qR/(2\rho_+^2))$ never exceeds a certain supermartingale that starts at 1.
#
# We take one fact from that proof. If $\xi$ is standard normal, $e$ is fixed and $0\le w\le1$, then the factor
# $(1+q)^{w/2}\exp(-qw(\xi-e)^2/2)$ has a mean of at most 1. A running product of such factors is a supermartingale. So
# we need only write $R/\rho_+^2$ as a sum of terms $w(\xi-e)^2$, and add up their weights $w$.
#
# - A sample variance is $\rho(a)^2$ times the average of $N_j(a)-1$ squared standard normals, which are independent
#   of the period's averages. So arm $a$ supplies $N_j(a)-1$ terms of the first sum, each of weight
#   $\frac{n_j-1}{N_j(a)-1}\cdot\frac{\rho(a)^2}{\rho_+^2}\le1$, and arm $b$ does likewise. As
#   $\rho(a)^2+\rho(b)^2=\rho_+^2$, all these weights add up to $n_j-1$.
# - Let $n'$ be the matched pulls up to and including period $j$. That period adds $n_j(1-n_j/n')$ times the squared
#   distance of $D_j$ from the old $\bar D$ to the second sum. (This is the rule for merging two sums of squares, from
#   [Exercise 12.2](12_nothing_to_tune.ipynb#Exercises).) It is one term, whose weight is $w=n_j(1-n_j/n')\operatorname{Var}(D_j)/\rho_+^2$. The variance of
#   $D_j$ lies between $\rho_+^2/\max(N_j(a),N_j(b))$ and $\rho_+^2/n_j$. So $w$ is at most 1, and at least
#   $n_j/\max(N_j(a),N_j(b))-n_j/n'$.
#
# The first period's fraction $n_j/n'$ is 1. Each later one is at most $\log n'-\log(n'-n_j)$, which is that period's
# rise in the logarithm of the matched pulls. So the fractions add up to at most $1+\log n$, and all the weights add up
# to at least $F$. Ville's inequality for each $q$ in [Theorem C](12_nothing_to_tune.ipynb#Intervals-with-neither-$B$-nor-$\rho$)'s set $\mathcal Q$ then shows that $\rho_+^2$ is at
# most
#
# $$
# \bar\rho_+^2=\min_{q\in\mathcal Q}\frac{qR}{F\log(1+q)-2\log(\lvert\mathcal Q\rvert/\delta')},
# $$
#
# where the minimum is over the $q$ with a positive denominator. $\blacksquare$
#
# </details>
#
# <details><summary>Optional: periods with a linear model</summary>
#
# Let each mean in period $j$ be $\langle\phi(a),\theta^\ast\rangle$ plus a level that all the arms share, with normal
# noise of one level throughout. Keep Theorem I's last two assumptions. From each pull's features we subtract the
# average of the features in its period. These new features are known before the period begins. They add up to zero
# over it, so the shared level cancels from the least-squares estimate.
#
# So the bound $\Lambda(a)$ of the section *Arms with features* still keeps the promise (13.1), with two changes. We
# compute $\tilde\theta$ and $X$ from the new features, and steps 2 and 3 of [Theorem C](12_nothing_to_tune.ipynb#Intervals-with-neither-$B$-nor-$\rho$)'s proof apply to those
# unchanged. And we compute $\bar\rho$ as if each arm in each period were an arm of its own, so that step 1 applies
# too. This is what `best(model=True)` does when there are periods.
#
# </details>
#
# ### Does it matter in practice?
#
# The table was made to mislead, so let us try a more ordinary case. Two pages share 5,000 visitors a day for 40 days.
# Page A's rate climbs steadily from 5% to 9%, and page B's is always 1.03 times A's. Each evening we apply two tests
# to the same data: Theorem G's, which *pools* all the days, and Theorem I's, within periods.
#
# We try two ways of sharing the visitors. One is an even split. The other is adaptive: each morning it gives B a
# share equal to its apparent chance of being better, as Thompson sampling would, but keeps that between 5% and 95%.


# %% tags=["hide-input"]
# Simulate the drifting pages, and count the verdicts of the pooled test and of the matched one.
def drifting(least_share: float, days: int = 40) -> dict[str, Array]:
    """For each test, the page that each run has chosen by each evening, or −1 if none."""
    rng, runs = np.random.default_rng(SEED), 5 * REPEATS
    rates = np.linspace(0.05, 0.09, days)[:, None] * [1, 1.03]
    chosen = {label: np.full((runs, days), -1) for label in ("pooled", "within periods")}
    sums = {label: np.zeros((2, 2, runs)) for label in chosen}  # each page's successes and trials
    share_of_b = np.full(runs, 0.5)
    for day in range(days):
        shown = np.round(5000 * np.array([1 - share_of_b, share_of_b]))
        averages = rng.binomial(shown.astype(int), rates[day, :, None]) / shown
        matched = np.broadcast_to(shown.min(axis=0), shown.shape)  # equations (13.15)
        for label, pulls in zip(chosen, (shown, matched), strict=True):
            sums[label] += np.stack([pulls * averages, pulls], axis=1)
            a, b = sums[label]
            b_leads = b[0] / b[1] > a[0] / a[1]
            leader, rival = np.where(b_leads, [b, a], [a, b])
            evidence = coins.evidence(coins.Counts(*leader), coins.Counts(*rival), 0)
            stops = (chosen[label][:, day] < 0) & (evidence >= np.log(1 / DELTA))
            chosen[label][stops, day:] = b_leads[stops, None]

        a, b = (coins.Counts(*counts) for counts in sums["pooled"])
        error = np.sqrt(sum(x.rate * (1 - x.rate) / x.trials for x in (a, b)))
        share_of_b = np.clip(ndtr((b.rate - a.rate) / error), least_share, 1 - least_share)
    return chosen


choices = {f"adaptive, {label}": x for label, x in drifting(0.05).items()}
choices["even split, either test"] = drifting(0.5)["within periods"]  # the two tests then agree

print(f"{'':27}{'stops on A, wrongly':26}stops on B")
fig, ax = plt.subplots(figsize=(7.5, 3.2))
for (label, chosen), colour in zip(choices.items(), ["C1", "C0", GREY], strict=True):
    print(f"{label:27}{rate_text(chosen[:, -1] == 0):26}{rate_text(chosen[:, -1] == 1)}")
    eb.plots.band(ax, 100.0 * (chosen == 0), color=colour, label=label)
ax.axhline(100 * DELTA, color="black", linestyle=":", label="δ")
ax.set(xlabel="day", ylabel="wrong verdicts so far (%)")
ax.legend()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 13.5.** The share of 1,000 runs that have stopped on the worse page, with 95% bands, while both rates rise.
# With adaptive shares, the test that pools all the days is wrong far more often than δ allows. The test within
# periods makes no mistake, and nor does either test with an even split, so those two lines lie on zero.

# %% [markdown]
# With adaptive shares, the pooled test picks the worse page in about a fifth of the runs. Whichever page leads early
# gets most of the later and better days, which widens its lead. The same effect, and not better evidence, lies behind
# most of its stops on B. (This is the bare test. An `Agent` also watches for drift, and gives no verdict once it has
# seen some.)
#
# Matching is safe, but it has a price: a pull counts only if the other arm has one in the same period. With lopsided
# shares, the matched test hardly ever stops. With an even split it finds page B in about one run in eight. That is
# still few, since 40 days are too short for so small a difference.
#
# Theorem I needs a period's pulls to be chosen before its rewards are seen. So with periods, ask the agent for a whole
# period's pulls at once, with `split`, and give it their rewards afterwards.
#
# TopTwoIDS allows for the periods in two ways. First, it takes the trend out of its estimates. It fits the periods'
# levels as we did to choose the leader, and subtracts them from the rewards.
#
# Second, matching favours even shares. So for unrelated arms, it divides the period's pulls evenly among the leader
# and the rivals that are still close. Each pull of the leader then serves all those comparisons at once. To judge
# which are close, it computes each rival's score (13.13) from that rival's matched pulls with the leader. A rival is
# close if its score is within 3 of the lowest; we chose that number by simulation.
#
# To give an agent the periods, name their column in `warm_start`, as [chapter 11](11_your_experiment.ipynb) does, or
# pass `period=` to `update`.
#
# ## What is not proved
#
# - **Speed.** We have proved when a verdict may be trusted, and a lower bound on the pulls that it needs. How soon
#   TopTwoIDS reaches it is only measured.
# - **Other noise.** Theorem H needs normal rewards. If the best arm pays rare large prizes, it looks both poor and
#   quiet until the first prize comes. With a prize on one pull in a hundred, most of our runs stopped on the worse
#   arm. No test is valid for all kinds of noise, so give a `reward_range` if you know one.
# - **Changing the question.** The promise is for one set of arms, and all their rewards. Adding arms, or forgetting
#   old rewards, gives luck new chances. So does a new test on only the arms that did well, since its smaller $K$
#   forgets how many arms had a chance to be lucky. To drop poor arms, *retire* them: the agent stops playing them, but
#   still counts them in $K$. That keeps the promise, unless the best arm is among those retired.
# - **Adapting within a period.** Theorem I needs each period's pulls to be fixed in advance. If they respond to that
#   period's rewards, its averages are biased, and over many short periods the bias can produce a wrong verdict.
# - **Arms that trade places.** Periods remove a drift that the arms share. If different arms are best on different
#   days, there is no one answer to find.
#
# The [page on performance](../docs/performance.md) counts the wrong verdicts with skewed noise and rare prizes, and
# with forgotten rows and added or retired arms.
#
# ## Takeaways
#
# - A low regret and a quick verdict are different aims. A verdict needs pulls of the worse arms, and those are just
#   what a low regret avoids.
# - The usual test fails under peeking. A test that bets against each claim stays valid at every step, under any
#   policy, as long as the means stay fixed.
# - With unrelated arms, normal rewards and no tolerance, no method can stop sooner on average than $k_\delta T^\ast$.
#   The wait grows as $1/\Delta^2$, so near ties need a tolerance.
# - TopTwoIDS works on the comparison that is least settled, and draws the arms by their information gain. Its shares
#   come close to the best ones.
# - Adaptive shares turn a shared drift into a false difference. Comparing arms within periods removes it.
#
# ## Exercises
#
# ### Exercise 13.0 (derivation): a bet by hand
#
# Someone claims that a coin is fair, so that $q=1/2$. You bet against the claim, with $e^\lambda=3$.
#
# 1. Use formula (13.2) to find what a success does to your wealth, and what a failure does. Check that the game is
#    fair if the claim is true.
# 2. You see a failure, and then nine successes. May you reject the claim at $\delta=0.05$?
# 3. You decide to toss once more, and get a success. May you reject it now, although you went on only because you
#    were close?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 13.1 (derivation): the best shares by hand
#
# 1. Two arms have the gap $\Delta$, and the noise levels $\rho_1$ and $\rho_2$. Find the shares that minimise $T(p)$
#    in equation (13.11), and find $T^\ast$.
# 2. Suppose that each arm's probability in equation (13.14) equals its share of the pulls so far, so that the shares
#    have settled. Show that they are the shares of part 1.
# 3. Now take $K$ arms of noise level 1, with one arm $\Delta$ above all the rest. Find the best arm's share and
#    $T^\ast$. For our ten arms, compare $T^\ast$ with $T(p)$ at equal shares. In our simulation TopTwoIDS saved more
#    than this suggests. Can you see why?
#
# <details><summary>Hint</summary>
#
# In part 3, the worse arms should have equal shares. If the best arm has the share $p$, each of them has
# $(1-p)/(K-1)$. Compare the result with part 1.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 13.2 (code): undo the paradox
#
# Write `matched_difference(successes, trials)`. Both arguments have a row for each period, and a column for each of
# two arms. Return the second arm's matched rate minus the first's, where an arm's matched rate is $S/n$ in equation
# (13.15). In some periods an arm may have no trials, but there is always a period in which both have some.
#
# On the table of Simpson's paradox, your function should give 0.01.


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def matched_difference(successes: Array, trials: Array) -> float:
    """The second arm's matched rate minus the first's. Both arguments are (periods, 2)."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 13.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_13_2(difference: Callable) -> None:
    successes, trials = np.array([[10.0, 60], [100, 35]]), np.array([[100.0, 300], [200, 50]])
    slips = {
        "you pooled the periods, which is what causes the paradox": 95 / 350 - 110 / 300,
        "you gave the periods equal weights, and not their matched pulls": 0.15,
        "you weighted each period by its total trials, and not the smaller number": 90 / 650,
        "you weighted each period by the larger number of trials, and not the smaller": 0.14,
        "you subtracted the second arm from the first": -2 / 15,
        "that is the difference in matched successes: divide it by the matched pulls": 20,
    }
    answer = difference(successes.copy(), trials.copy())
    eb.course.expect("the difference", answer, 2 / 15, slips=slips)
    with np.errstate(all="ignore"):
        answer = difference(np.vstack([successes, [7, 0]]), np.vstack([trials, [40, 0]]))
    eb.course.require(np.isfinite(answer), "a period in which an arm has no trials gives 0/0")
    eb.course.expect("with a period that only one arm was in, the difference", answer, 2 / 15)


check_13_2(matched_difference)

# %% [markdown]
# ### Exercise 13.3 (experiment): is a fair coin as good?
#
# A simpler top-two policy tosses a fair coin between the leader and the challenger. Write `fair_coin()`, which
# returns such a policy for unrelated arms. Subclass `eb.TopTwoIDS`, and override its method `chances(self, state)`.
# That returns each arm's probability, in an array of the same shape as `state.means`, which has a row for each run.
#
# 1. During the opening, when `state.t` is at most the number of arms, return `super().chances(state)`.
# 2. After that, `self.top_two(state)` gives each run's leader, its challenger and the gains. Give each of the two
#    arms the probability 1/2.
#
# Then use `race` and `median_text` to compare it with `eb.TopTwoIDS()`, on `three_arms` and on
# `eb.Bandit(np.eye(3), [0, 0, 1], [0.3, 0.3, 3])`. Predict first on which problem the coin will do worse, and use
# your answer to Exercise 13.1.
#
# <details><summary>Hint</summary>
#
# With $K$ arms, `np.eye(K)[leader]` has a row for each run, with a 1 in the leader's column.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def fair_coin() -> eb.Policy:
    """Top-two sampling that gives the leader and the challenger equal chances."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 13.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_13_3(make: Callable) -> None:
    theirs, plain = make(), eb.TopTwoIDS()
    eb.course.require(isinstance(theirs, eb.TopTwoIDS), "return an instance of your subclass")
    state = plain.start(np.array([np.eye(3)] * 2), np.ones((2, 3)))  # two runs
    pulls = np.array([[60.0, 20, 30], [4, 90, 50]])
    later = plain.learn_tally(
        state, eb.tally.Tally(pulls, np.array([[1, 0.9, -2], [0, 0.1, 1]]), pulls)
    )
    slips = {
        "that is still TopTwoIDS's own: override `chances`": plain.chances(later),
        "the two chances must add up to 1": [[1, 1, 0], [1, 0, 1]],
        "you took the second highest mean, and not the challenger": [[0.5, 0.5, 0], [0, 0.5, 0.5]],
    }
    right = [[0.5, 0.5, 0], [0.5, 0, 0.5]]
    eb.course.expect("the chance at ({})", theirs.chances(later), right, slips=slips)
    for arm in range(3):
        is_kept = np.allclose(theirs.chances(state), plain.chances(state))
        eb.course.require(is_kept, "keep the opening, until every arm has been played once")
        state = plain.learn(state, np.full(2, arm), np.array([1.0, -1]) * arm)


check_13_3(fair_coin)

# %% [markdown] tags=["answer"]
# *Your prediction, and what you found: double-click here to write.*

# %% [markdown]
# ## Notes and further reading
#
# **The lower bound** is due to [Garivier and Kaufmann](https://proceedings.mlr.press/v49/garivier16a.html). They also
# give a method that attains it as $\delta$ tends to zero, by tracking the best shares for the estimated means.
# Chapter 33 of [Lattimore and Szepesvári](https://tor-lattimore.com/downloads/book/book.pdf) teaches the subject.
#
# **Top-two policies** come from [Russo](https://proceedings.mlr.press/v49/russo16.html), whose coin between the two
# arms has a bias that must be tuned.
# [Jourdan, Degenne, Baudry, de Heide and Kaufmann](https://arxiv.org/abs/2206.05979) analyse other choices of leader
# and challenger, including the arm of highest average as the leader.
# [You, Qin, Wang and Yang](https://proceedings.mlr.press/v195/you23a.html) replace the coin by information-directed
# selection. They prove that top-two Thompson sampling is then asymptotically optimal for normal rewards. Our policy
# picks its two arms differently and learns the noise, so their theorem does not cover it.
#
# **Tests that survive peeking.** [Johari, Pekelis and Walsh](https://arxiv.org/abs/1512.04922) describe their use in
# commercial A/B testing. A wealth from fair bets is known as an *e-value*, and
# [Turner, Ly and Grünwald](https://arxiv.org/abs/2106.02693) build such values for comparing rates.
# [Turner and Grünwald](https://proceedings.mlr.press/v206/turner23a.html) do so for counts in strata, which our periods
# resemble. [Kaufmann and Koolen](https://jmlr.org/papers/v22/18-798.html) multiply the arms' mixtures to stop an
# adaptive experiment, as Theorem G does.
#
# **Unknown noise.** Equation (13.6) is the test martingale of [Wang and Ramdas](https://arxiv.org/abs/2310.03722). Step
# 4 of Theorem H's proof is Fisher's way of combining two independent $p$-values, which here are one over each peak.
# [Jourdan, Degenne and Kaufmann](https://proceedings.mlr.press/v201/jourdan23a.html) give stopping rules and a top-two
# policy for normal arms of unknown variances.
#
# This is the end of the course. To run an experiment of your own, see [chapter 11](11_your_experiment.ipynb) and
# [the manual](../docs/experiments.md).

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 13.0</summary>
#
# 1. The denominator is $\frac12+\frac32=2$. So a success multiplies your wealth by $3/2$, and a failure by $1/2$. If
#    the coin is fair, the mean of these two factors is 1.
# 2. Your wealth is $1.5^9\times0.5\approx19.2$. That is just short of $1/\delta=20$, so you may not.
# 3. Your wealth is now about 28.8, and you may. Ville's inequality bounds the chance of *ever* reaching 20, so your
#    reason for going on does not matter. What you may not do is change the bet $\lambda$ on tosses that you have
#    already seen.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 13.1</summary>
#
# **Part 1.** If the first arm has the share $p$, we must minimise $\rho_1^2/p+\rho_2^2/(1-p)$. The derivative is zero
# when $\rho_1/p=\rho_2/(1-p)$. So
#
# $$
# p=\frac{\rho_1}{\rho_1+\rho_2},\qquad T^\ast=\frac{2(\rho_1+\rho_2)^2}{\Delta^2}.
# $$
#
# Each arm's share is proportional to its noise level, whichever arm is the better.
#
# **Part 2.** By equation (13.14), the ratio of the two probabilities is $(\rho_1^2/N_1)/(\rho_2^2/N_2)$. Setting this
# equal to $N_1/N_2$ gives $N_1^2/N_2^2=\rho_1^2/\rho_2^2$. So the pulls are proportional to the noise levels, as in
# part 1.
#
# **Part 3.** We must minimise $1/p+(K-1)/(1-p)$, which is part 1 with $\rho_1=1$ and $\rho_2=\sqrt{K-1}$. Hence
#
# $$
# p=\frac1{1+\sqrt{K-1}},\qquad T^\ast=\frac{2\left(1+\sqrt{K-1}\right)^2}{\Delta^2}.
# $$
#
# For ten arms and $\Delta=0.5$, the best arm gets a quarter of the pulls, and $T^\ast=128$. Equal shares give
# $T=4K/\Delta^2=160$, which is only a quarter more. TopTwoIDS saved more than that in our simulation, because it also
# responds to luck. It gives extra pulls to whichever rival happens to look good, while the uniform policy must wait
# for the luckiest of nine.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 13.2</summary>
#
# The matched pulls are the smaller number of trials in each row. The answer is the average of the periods'
# differences, with those weights. A period in which an arm has no trials gets the weight 0, but we must still avoid
# dividing by zero there.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 13.2, in code.
def solved_matched_difference(successes: Array, trials: Array) -> float:
    averages = successes / np.maximum(trials, 1)
    return np.average(averages[:, 1] - averages[:, 0], weights=trials.min(axis=1))


table = np.array([[40, 450], [810, 100]]), np.array([[1000, 9000], [9000, 1000]])
print(f"Solution 13.2: in the table, B leads by {solved_matched_difference(*table):.2f}.")
check_13_2(solved_matched_difference)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 13.3</summary>
#
# With equal noise levels, the best shares of the top two arms are nearly equal, so the fair coin does about as well
# as TopTwoIDS. With a noisy best arm, Exercise 13.1 says that this arm should get most of the pulls. The coin can
# give it only half, and so it needs clearly more pulls.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 13.3, in code.
def solved_fair_coin() -> eb.Policy:
    class FairCoin(eb.TopTwoIDS):
        def chances(self, state: eb.State) -> Array:
            arms = state.means.shape[-1]
            if state.t <= arms:
                return super().chances(state)
            leader, challenger, _ = self.top_two(state)
            return (np.eye(arms)[leader] + np.eye(arms)[challenger]) / 2

    return FairCoin()


noisy_best = eb.Bandit(np.eye(3), [0, 0, 1], [0.3, 0.3, 3])
selections, coin_times = {"fair coin": solved_fair_coin(), "TopTwoIDS": eb.TopTwoIDS()}, {}
for name, bandit in {"equal noise": three_arms, "noisy best arm": noisy_best}.items():
    for label, (times, _) in race(bandit, selections, HORIZON // 3)[1].items():
        coin_times[name, label] = times
        print(f"Solution 13.3: {name}, {label}: {median_text(times)} pulls")
check_13_3(solved_fair_coin)
