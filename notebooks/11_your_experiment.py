# %% [markdown]
# # 11. Your own experiment
#
# So far we have made up every problem, so the model was right and the noise levels were known. A real
# experiment promises neither. Does an adaptive policy still pay, and what does it take to run one for
# weeks?
#
# You will learn how to:
#
# - turn a table of past results into a problem, and rehearse policies on it;
# - see which assumptions real data break, and what that costs;
# - run a live experiment, with late rewards and arms that are out of stock;
# - save it, and resume it another day.
#
# If you only want code to copy, go to the template near the end. The prose describes the default settings
# below, and the symbols are in the [table of notation](../docs/notation.md).

# %% tags=["hide-input"]
# Import the libraries, and prepare to print an agent's warnings as ordinary text.
import tempfile
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import ebids_lib as eb
from ebids_lib import Array
from ebids_lib.plots import plus_minus

eb.plots.use_style()


@contextmanager
def printed_warnings() -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for warning in caught:
        print("Warning:", warning.message)


# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 100  # of the main rehearsal
HORIZON = 900  # the factory's budget of runs
B = 100  # a cautious bound on ‖θ*‖
GAMMA = 0.2  # the ridge penalty γ
DELTA = 0.001  # the risk δ that an interval misses

# %% [markdown]
# ## A factory's data
#
# In wave soldering, a circuit board passes over a wave of molten solder. A joint that the solder misses
# is a *skip*. In 1988 an AT&T factory varied the process and counted skips. We use three of its factors:
#
# - `Opening`, the clearance around a pad: large, medium or small;
# - `Solder`, the amount of solder: thick or thin;
# - `Mask`, the type and thickness of the solder mask, of which there are five.
#
# The table's 900 rows come from Terry Therneau's R package `survival`.
#
# Large counts vary much more than small ones, and a square root evens that out somewhat. So our outcome
# is the square root of the number of skips, and we want it low.

# %%
solder = pd.read_csv(eb.course.DATA / "solder.csv")
solder["root_skips"] = np.sqrt(solder["skips"])
FACTORS = ["Opening", "Solder", "Mask"]

solder[[*FACTORS, "skips", "root_skips"]].iloc[::150].round(2)

# %% [markdown]
# ## From a table to a bandit
#
# `eb.TableBandit` makes a problem out of such a table.
#
# - An **arm** $a$ is a combination of levels that occurs in the table. Here 27 of the 30 do.
# - Its **features** $\phi(a)$ have an entry for each level: 1 if the arm uses it, and 0 if not.
# - A **pull** draws one of the arm's own rows at random. The reward is that row's outcome, *negated*,
#   since policies maximise. So the arm's true mean $\mu(a)$ is the mean reward of its rows.
# - Its **noise level** $\rho(a)$ is the standard deviation of its rows, or a floor if that is more.

# %%
problem = eb.TableBandit(solder, FACTORS, "root_skips", minimise=True)
arms = problem.summary().sort_values("mean", ascending=False)

print(problem)
arms.head(5).round(2)

# %% [markdown]
# The column `fit` is the linear model's view, $\langle\phi(a), \theta^\ast\rangle$, where $\theta^\ast$
# is the shortest least-squares fit to the 27 means. With these features the model says that each level
# adds a fixed amount, whatever it is combined with. What is left over is the *misfit* $m(a)$:
#
# $$
# \mu(a) = \langle\phi(a), \theta^\ast\rangle + m(a). \tag{11.1}
# $$
#
# Every earlier chapter assumed $m = 0$. Let us look.

# %% tags=["hide-input"]
# Draw each arm's mean beside its linear fit.
rows, errors = np.arange(len(arms)), arms["sd"] / np.sqrt(arms["rows"])
fig, ax = plt.subplots(figsize=(7.5, 6))
ax.errorbar(arms["mean"], rows, xerr=2 * errors, fmt="o", label="mean, ± 2 standard errors")
ax.plot(arms["fit"], rows, "x", label="linear fit")
ax.set_yticks(rows, [" / ".join(arm) for arm in arms.index])
ax.set(xlabel=r"reward, $-\sqrt{\mathrm{skips}}$", ylabel="opening / solder / mask", ylim=(27, -1))
ax.get_yticklabels()[0].set_fontweight("bold")  # the best arm
ax.legend(loc="upper left", frameon=True, framealpha=1)
plt.show()

# %%
misfit = problem.means - problem.features @ problem.theta
explained = 1 - misfit.var() / problem.means.var()
print(f"share of the variance between arms that the fit explains: {explained:.0%}")
print(f"largest misfit: {np.abs(misfit).max():.2f}")
print(f"gap between the two best arms: {np.sort(problem.gaps)[1]:.2f}")
print(f"length of θ*: {problem.theta_norm:.1f}")

# %% [markdown]
# The fit has the broad shape, and it picks the right best arm. But it misses some arms by far more than
# the gap between the best two. It even gives the best arm a positive reward, which would take fewer
# than no skips.
#
# ## Rehearse before you run
#
# A classical experiment spreads its runs evenly over the settings. We imitate that with a policy that
# picks an arm uniformly at random. A policy needs only a `choose` method, and this one runs both in the
# simulator and live.


# %%
class Uniform(eb.Policy):
    def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
        count = state.noise_sd.shape[-1]
        return eb.Choice(np.floor(count * rng.random()).astype(int))  # one arm for each repeat


# %% [markdown]
# Each policy gets the factory's budget of 900 runs. (Here a *run* is one pull, and a *repeat* is the whole
# experiment.) EBIDS gets the cautious $B = 100$, and so does [chapter 3](03_mis_set_bound.ipynb)'s rival,
# IDS-UCB with $\gamma=1/B^2$. The oracle is told $\lVert\theta^\ast\rVert$. [Chapter 10](10_norm_free.ipynb)'s
# `NormFreeIDS` and LinTS, linear Thompson sampling, take no bound. Besides regret we record the skips, the
# *favourite* (the arm of highest estimate), and whether every interval holds its arm's true mean.


# %%
def covered(step: eb.Step) -> Array:
    low, high = step.policy.intervals(step.state)
    return ((low <= step.bandit.means) & (step.bandit.means <= high)).all(axis=-1)


PROBES = {
    "skips": lambda step: step.reward**2,
    "favourite": lambda step: eb.first_max(step.state.means),
    "covered": covered,
}

# %%
policies = {
    "uniform": Uniform(),
    "IDS-UCB (γ = 1/B²)": eb.IDSUCB(B, gamma=1 / B**2, delta=DELTA),
    "EBIDS": eb.EBIDS(B, gamma=GAMMA, delta=DELTA),
    "oracle IDS-UCB": eb.IDSUCB(problem.theta_norm, gamma=GAMMA, delta=DELTA),
    "NormFreeIDS": eb.NormFreeIDS(delta=DELTA),
    "LinTS": eb.LinTS(gamma=GAMMA),
}
result = eb.simulate(problem, policies, horizon=HORIZON, repeats=REPEATS, seed=SEED, record=PROBES)


# %% tags=["hide-input"]
# Draw the regret, and tabulate the scores.
result.plot()
plt.show()

for one, other in ("EBIDS", "IDS-UCB (γ = 1/B²)"), ("NormFreeIDS", "LinTS"):
    difference = result.regret[one][:, -1] - result.regret[other][:, -1]
    print(f"regret of {one} less that of {other}:", plus_minus(difference))

best = problem.means.argmax()
scores = {
    label: {
        "regret": plus_minus(result.regret[label][:, -1]),
        "skips": plus_minus(trace["skips"].sum(axis=1)),
        "last favourite is best": (trace["favourite"][:, -1] == best).sum(),
    }
    for label, trace in result.trace.items()
}
pd.DataFrame.from_dict(scores, orient="index")

# %% [markdown]
# Each ± is a 95% interval over 100 repeats. EBIDS is within 30% of the oracle, and has under a third of the
# regret that IDS-UCB would have at the same $B$ and $\gamma$ (about 1,070, not shown). So the paper's story
# carries over. But just by shrinking $\gamma$, **the rival comes within 3% of EBIDS's regret**, with about as
# many skips. `NormFreeIDS` and Thompson sampling do far better than either.
# Thompson sampling's prior, with a standard deviation of $1/\sqrt{0.2} \approx 2.2$ for each level,
# happens to suit this outcome's scale.
#
# By the last column, uniform allocation finds the best arm too, in every repeat. What adapting buys here is
# fewer skips along the way. If bad outcomes cost you nothing, or you want to know *every* arm
# well, a balanced design remains a fine choice.
#
# ## What the theory does not cover
#
# No theorem in this course applies to this rehearsal, for three reasons.
#
# ### The model is only approximate
#
# The intervals shrink with more data, and the misfit does not (Exercise 11.1). To see what that does,
# we run two of the policies on a replica of the problem in which the linear model is exactly right and the
# noise is Gaussian. We count the repeats in which all 27 intervals held at every step.

# %%
replica = eb.Bandit(problem.features, problem.theta, problem.noise_sd)
proved = {label: policies[label] for label in ("EBIDS", "NormFreeIDS")}
ideal = eb.simulate(
    replica, proved, horizon=HORIZON, repeats=REPEATS, seed=SEED, record={"covered": covered}
)

# %% tags=["hide-input"]
# Count the repeats in which every interval held.
held = {
    name: {label: run.trace[label]["covered"].all(axis=1).sum() for label in proved}
    for name, run in {"linear replica": ideal, "real data": result}.items()
}
nearly_all = min(held["linear replica"].values()) >= 0.99 * REPEATS
eb.course.report("on the replica, every interval holds in at least 99% of repeats", nearly_all)
pd.DataFrame(held).rename_axis(columns=f"of {REPEATS} repeats")

# %% [markdown]
# On the replica the intervals hold, as promised. On the real data, in most repeats, some interval sooner or
# later misses its arm's true mean. The policies still chose well, because the fit happens to rank the
# best arm first. Had an interaction between factors hidden the best arm, they could have missed it for
# good. If you expect an interaction, give it a feature of its own.
#
# ### The noise levels are estimated
#
# The theory takes each $\rho(a)$ as known, and as a subgaussian constant: a bound on the tails. We gave
# it a standard deviation, estimated from 30 or 60 rows. For an outcome that is mostly 0 with a rare
# jump, as here, the subgaussian constant is larger than the standard deviation.
#
# Our rehearsal is also kind to the policies. Their noise levels come from the very rows that they are
# then tested on, and nothing drifts from one week to the next.
#
# ### The best arm's deviation is 0
#
# The best arm had no skips in any of its 30 rows. Taken at its word, that means $\rho = 0$, and an
# infinite weight $1/\rho^2$ on a single reward. Yet 30 clean rows are weak evidence of perfection:

# %%
runner_up = solder.set_index(FACTORS).sort_index().loc[arms.index[1], "skips"]
print(f"95% upper bound on the best arm's chance of any skip: {1 - 0.05 ** (1 / 30):.1%}")
print(f"share of the second-best arm's rows with any skip:    {(runner_up > 0).mean():.1%}")

# %% [markdown]
# So the table cannot even tell us that its best arm is the factory's best. This is why noise levels have
# a floor. By default it is half the standard deviation pooled over all arms, which is a rule of thumb
# and no more. Here is what other floors would do.

# %%
FEW = max(2, REPEATS // 5)  # repeats at each floor
floors = [0.001, 0.01, 0.1, problem.noise_floor, 1, 3]
contenders = {label: policies[label] for label in ("EBIDS", "NormFreeIDS", "LinTS")}


def rehearse(floor: float, policies: dict[str, eb.Policy], **options: object) -> eb.Result:
    floored = eb.TableBandit(solder, FACTORS, "root_skips", minimise=True, noise_floor=floor)
    return eb.simulate(floored, policies, horizon=HORIZON, repeats=FEW, seed=SEED, **options)


runs = [rehearse(floor, contenders, record="arms") for floor in floors]

# %% tags=["hide-input"]
# Draw regret against the floor, and tabulate it.
finals = {x: np.column_stack([run.regret[x][:, -1] for run in runs]) for x in contenders}
fig, ax = plt.subplots()
for label, samples in finals.items():
    eb.plots.band(ax, samples, floors, marker="o", label=label, **eb.plots.style(label))
ax.axvline(problem.noise_floor, color="grey", linestyle=":", label="default floor")
ax.set(xscale="log", xlabel="noise floor", ylabel="final regret (mean, 95% band)")
ax.set_ylim(bottom=0)
ax.legend()
plt.show()

by_floor = {label: [plus_minus(x) for x in samples.T] for label, samples in finals.items()}
pd.DataFrame(by_floor, index=pd.Index([f"{floor:.2g}" for floor in floors], name="floor")).T

# %% [markdown]
# A high floor hurts every policy, as they all discount good data. A low floor hurts the two IDS
# policies, for a less obvious reason. They believe that one pull has told them all about the best arm,
# so a second would gain them nothing. They go on paying for information elsewhere, and rarely cash in.
#
# In the widget, the right panel shows where the last 100 runs went.


# %% tags=["hide-input"]
# A widget: rehearse with any floor and any bound.
def draw(fig: Figure, floor: float, bound: float, progress: Callable[[float], object]) -> None:
    pair = {
        "EBIDS": eb.EBIDS(bound, gamma=GAMMA, delta=DELTA),
        "NormFreeIDS": policies["NormFreeIDS"],
    }
    run = rehearse(floor, pair, record="arms", progress=progress)
    left, right = fig.subplots(1, 2)
    rank = problem.gaps.argsort().argsort()
    for label, shift in zip(pair, (-0.2, 0.2), strict=True):
        look = eb.plots.style(label)
        eb.plots.band(left, run.regret[label], label=label, **look)
        late = np.bincount(rank[run.trace[label]["arms"][:, -100:]].ravel(), minlength=27)
        right.bar(np.arange(1, 28) + shift, late / late.sum(), 0.4, color=look["color"])
    left.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
    right.set(xlabel="arm, from best to worst", ylabel="share of the last 100 runs", ylim=(0, 1))
    right.set_xticks([1, 5, 10, 15, 20, 27])
    left.legend()


controls = {
    "floor": widgets.FloatLogSlider(0.4, min=-3, max=0.5, description="noise floor"),
    "bound": widgets.FloatLogSlider(B, min=-1, max=4, description="EBIDS's bound B"),
}
floor_explorer = eb.widgets.Explorer(draw, controls, figsize=(8, 3.5), run_button=True)
floor_explorer

# %% [markdown]
# **Things to try**
#
# 1. Take the floor down to 0.001, and press Run. How often does EBIDS still play the best arm?
# 2. Raise the floor to 3. Which arms get the extra runs?
# 3. Reset, and lower $B$ to 0.1, far below $\lVert\theta^\ast\rVert$. Predict the regret first. Would you
#    have dared to choose that $B$ without a rehearsal?
#
# <details><summary>Answers</summary>
#
# 1. Hardly ever, in the last 100 runs. Most go to the next three arms.
# 2. Middling ones. EBIDS spreads its runs over the better half of the arms, since every interval is wider.
# 3. EBIDS's regret *falls*, by over a quarter: narrower intervals explore less, and here that does no harm.
#    Nothing promised it, and [chapter 3](03_mis_set_bound.ipynb) shows what a small $B$ can cost.
#
# </details>
#
# ## Running it live
#
# In a live experiment the world supplies the rewards, and an `eb.Agent` holds the policy's knowledge.
# It takes features as a DataFrame whose index names the arms, and `problem.design` is one.
#
# The function `factory` stands in for the world. We begin with a *warm start*: a log of earlier runs,
# here one for each of nine settings. An agent may warn, as we shall see, and `printed_warnings` shows any
# warning as ordinary text. Your own code can do without it.

# %%
agent = eb.Agent(policies["EBIDS"], problem.design, problem.noise_sd, seed=SEED)
world = np.random.default_rng(SEED)


def factory(arm: tuple[str, str, str]) -> float:
    return problem.reward(agent.arms.index(arm), world.standard_normal())


with printed_warnings():
    agent.warm_start([(arm, factory(arm)) for arm in agent.arms[::3]])
agent.log.tail(3).round(2)

# %% [markdown]
# Real experiments are untidy. Suppose that mask A1.5 is out of stock for the first 40 runs, and that each
# board waits for inspection until five more have been made. We tell `select` which arms are available,
# and call `update` whenever a result comes in.

# %%
in_stock = [arm for arm in agent.arms if arm[2] != "A1.5"]
waiting = deque()
with printed_warnings():
    for board in range(300):
        waiting.append(agent.select(available=in_stock if board < 40 else None))
        if len(waiting) > 5:
            arm = waiting.popleft()
            agent.update(arm, factory(arm))
    for arm in reversed(waiting):  # the last few come back out of order
        agent.update(arm, factory(arm))

agent.summary().nlargest(5, "estimate").round(2)

# %% tags=["hide-input"]
# Draw every arm's interval, with agent.plot().
agent.plot()
plt.show()

# %% [markdown]
# EBIDS's bound has come down from 100 to under 10. Some arms were never played, and still have an estimate,
# because they share their levels with arms that were. That is the linear model's doing, so trust those
# estimates only as far as you trust the model.
#
# Note that `select` answers "what should I try next?", and may name a poor arm because it is informative.
# For "which arm is best?", read the estimates.
#
# Only `update` teaches the agent. While results are outstanding, a deterministic policy such as EBIDS
# names the same arm again and again. Exercise 11.2 spreads a batch over several arms.
#
# ### When $B$ is too small
#
# If $\lVert\theta^\ast\rVert \le B$, then $\theta^\ast$ lies both in the ball of radius $B$ and, with
# high probability, in the ellipsoid of [chapter 1](01_linear_bandits.ipynb). So when the two do not meet,
# something is wrong, and the agent says so. Here is the same log, given to a policy with $B = 1$.

# %%
rash = eb.Agent(eb.EBIDS(1), problem.design, problem.noise_sd)
with printed_warnings():
    rash.warm_start(agent.log)

# %% [markdown]
# Silence does not prove $B$ right. A policy that has locked onto one arm may never collect the data that
# would contradict it, as [chapter 3](03_mis_set_bound.ipynb) shows.
#
# ## A template
#
# **Once:** describe your arms, choose a policy, and save. Put a column of ones among numeric features,
# so that the model has an intercept. If you are unsure of a noise level, err on the high side.

# %%
features = pd.DataFrame(
    {"base": 1, "discount": [0, 0.5, 0, 0.5], "free delivery": [0, 0, 1, 1]},
    index=["no offer", "$5 off", "free delivery", "$5 off, $0 delivery"],
)
noise_sd = pd.Series(1.0, index=features.index)

folder = tempfile.TemporaryDirectory()  # for a real experiment, use a folder that lasts
path = Path(folder.name) / "experiment.json"
if not path.exists():  # so that running this cell again cannot wipe your results
    eb.Agent(eb.NormFreeIDS(), features, noise_sd, seed=SEED).save(path)

# %% [markdown]
# **Each day:** resume, select, measure, update and save. Replace `measure` by your experiment. If lower
# is better, negate the outcome.


# %%
def measure(arm: str) -> float:
    return features.loc[arm] @ [3, -2, 1] + world.standard_normal()


for _day in range(30):
    mine = eb.Agent.load(path)
    arm = mine.select()
    mine.update(arm, measure(arm))
    mine.save(path)

mine.summary().round(2)

# %% [markdown]
# The file is plain JSON, and a save that fails leaves the previous file whole. A loaded agent carries on
# exactly as the saved one would have. The [manual](../docs/experiments.md) has the details.

# %%
resumed = eb.Agent.load(path)
eb.course.report("the loaded agent selects the same arm", resumed.select() == mine.select())
folder.cleanup()

# %% [markdown]
# ## Takeaways
#
# - `TableBandit` lets you rehearse on past results, so that a poor policy costs you seconds and not weeks.
# - On the solder data, adaptive policies cause far fewer skips than uniform allocation. All that uniform
#   allocation gives up is reward during the experiment: it finds the best arm too.
# - With a cautious $B$, IDS-UCB with $\gamma=1/B^2$ nearly matches EBIDS here, and `NormFreeIDS` beats both.
# - Real data void the guarantees. A policy can choose well while its intervals are wrong.
# - Never believe an estimated noise level of 0. Set a floor, and check how much it matters.
# - A live experiment is four calls: `load`, `select`, `update` and `save`.
#
# ## Exercises
#
# ### Exercise 11.1 (derivation): misfit does not average out
#
# Under (11.1), the misfit of the arms $A_1, \dots, A_n$ played so far moves the weighted ridge estimate by
#
# $$
# e = W^{-1} \sum_{s=1}^n \frac{\phi(A_s) m(A_s)}{\rho(A_s)^2},
# \qquad\text{where}\quad W = \gamma I + \sum_{s=1}^n \frac{\phi(A_s)\phi(A_s)^\top}{\rho(A_s)^2}.
# $$
#
# Show that $\lvert\langle x, e\rangle\rvert \le D \lVert x\rVert_{W^{-1}}$ for every $x$, with
# $D^2 = \sum_s m(A_s)^2/\rho(A_s)^2$. How does this bound change with $n$?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 11.2 (code): a batch of different arms
#
# The factory can run several settings at once. Write `select_batch(agent, size)`, which returns a list of
# that many different arms, by their labels. The agent's policy must choose each of them, and you may not give
# it any made-up rewards. What does your method ignore?


# %% tags=["starter"]
def select_batch(agent: eb.Agent, size: int) -> list:
    """The labels of `size` different arms to try next."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 11.2: run it after your cell.
@eb.course.SelfCheck
def check_11_2(select: Callable) -> None:
    class Quietest(eb.Policy):
        def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
            return eb.Choice(state.noise_sd.argmin(axis=-1))

    require, design = eb.course.require, pd.DataFrame(np.eye(6), index=list("abcdef"))
    for size in (4, 1, 6):
        tester = eb.Agent(Quietest(), design, [5, 3, 6, 1, 4, 2])
        batch = select(tester, size)
        require(isinstance(batch, list | tuple), "return a list")
        require(tester.log.empty, "the agent has been given rewards: do not call `update`")
        require(len(batch) == size, f"asked for {size} arms, and got {len(batch)}")
        require(set(batch) <= set(tester.arms), "return labels, as in `agent.arms`")
        require(len(set(batch)) == size, "an arm repeats: can you limit what `select` may choose?")
        require(
            set(batch) == set("dfbeac"[:size]), "these are not the arms that the policy prefers"
        )


check_11_2(select_batch)

# %% [markdown]
# ### Exercise 11.3 (experiment): did the best arm have a head start?
#
# Arms are sorted by their labels, and ties go to the first arm. By luck of the alphabet, our best arm is
# the first. Write `best_last(table)`, for any table with the columns of `solder`. It renames levels, in a
# copy, so that the best arm comes last, and returns the `eb.TableBandit` made as `problem` was. Then run the
# two policies in `proved` on `best_last(solder)`. Does the comparison survive?


# %% tags=["starter"]
def best_last(table: pd.DataFrame) -> eb.TableBandit:
    """The same problem, with its levels renamed so that the best arm is the last."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 11.3: run it after your cell.
@eb.course.SelfCheck
def check_11_3(reorder: Callable) -> None:
    require = eb.course.require
    swapped = solder.replace({"Opening": {"L": "M", "M": "L"}})  # its best arm has another name
    for name, table in ("`solder`", solder), ("a table with another best arm", swapped):
        new = reorder(given := table.copy())
        require(isinstance(new, eb.TableBandit), "return an eb.TableBandit")
        require(given.equals(table), "your function changed its table: rename in a copy")
        require(new.features.shape == problem.features.shape, "keep all the levels, and add none")
        slips = {"did you forget `minimise=True`?": np.sort(-problem.means)}
        eb.course.expect("a mean reward", np.sort(new.means), np.sort(problem.means), slips=slips)
        place = new.means.argmax() + 1
        require(place == 27, f"for {name}, the best arm is number {place} of 27, not the last")


check_11_3(best_last)

# %% [markdown] tags=["answer"]
# *What you found: double-click here to write.*

# %% [markdown]
# ## Notes and further reading
#
# - **The data** were collected at AT&T in 1988, and come to us through Terry M. Therneau's `survival` package.
#   Its [help page](https://rdocumentation.org/packages/survival/versions/3.8-3/topics/solder) describes the
#   experiment, and says that Chambers and Hastie's *Statistical Models in S* analyses a balanced part of it.
#   The square root, and the use as a bandit, are ours.
# - [Suder and Laber](https://arxiv.org/abs/2503.05098) test EBIDS on simulated problems. The rehearsal here is
#   no claim of theirs.
# - [Li, Chu, Langford and Schapire](https://arxiv.org/abs/1003.0146) evaluate bandit policies on a log of
#   random choices among news articles. Read them for a rehearsal on a far larger scale.
# - [Howard, Ramdas, McAuliffe and Sekhon](https://arxiv.org/abs/1810.08240) build intervals that stay valid
#   however often you look, under nonparametric conditions. Start there if you doubt your noise model.
#
# This is the end of the course. The [map](00_start_here.ipynb) leads back to any chapter.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 11.1</summary>
#
# Put $u = W^{-1}x$. By the Cauchy–Schwarz inequality,
#
# $$
# \langle x, e\rangle^2
# = \left(\sum_s \frac{\langle u, \phi(A_s)\rangle}{\rho(A_s)} \cdot \frac{m(A_s)}{\rho(A_s)}\right)^2
# \le D^2 u^\top (W - \gamma I) u
# \le D^2 x^\top W^{-1} x.
# $$
#
# So adding $D$ to the radius $\sqrt\beta$ would cover $\langle x, \theta^\ast\rangle$ again. But $D$
# grows like $\sqrt n$, while the width $\lVert x\rVert_{W^{-1}}$ falls like $1/\sqrt n$ at best. Their
# product does not vanish. Nor does the shift itself: repeat the plays of `agent.log` 100 times,
# and it stays.
#
# </details>

# %% tags=["solution", "hide-input"]
# Solution 11.1, in code.
played = [agent.arms.index(arm) for arm in agent.log["arm"]]
phi, rho = problem.features, problem.noise_sd[played]
X, m = phi[played] / rho[:, None], misfit[played] / rho
shifts, caps = {}, {}
for copies in (1, 100):
    inverse = np.linalg.inv(GAMMA * np.eye(10) + copies * X.T @ X)
    shifts[copies] = np.abs(phi @ inverse @ (copies * X.T @ m))
    caps[copies] = np.sqrt(copies * m @ m) * np.sqrt(np.diag(phi @ inverse @ phi.T))
    print(
        f"Solution 11.1: with the log × {copies}, the largest shift is {shifts[copies].max():.2f}"
    )
eb.course.report("no arm's shift exceeds its bound", [shifts[n] <= caps[n] for n in shifts])

# %% [markdown] tags=["solution"]
# <details><summary>Solution 11.2</summary>
#
# Offer only the arms that are not yet in the batch.
#
# Each choice ignores what the others in the batch will reveal, so two similar arms may both be picked.
# And once the best arm is clear, all but one run of each batch go to worse ones. Use this early on, and let
# arms repeat later.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 11.2, in code.
def solved_batch(agent: eb.Agent, size: int) -> list:
    batch = []
    for _ in range(size):
        batch.append(agent.select(available=[arm for arm in agent.arms if arm not in batch]))
    return batch


print("Solution 11.2:", ", ".join("/".join(arm) for arm in solved_batch(agent, 4)))
check_11_2(solved_batch)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 11.3</summary>
#
# Put a late letter before each of the best arm's levels. The comparison survives:
# each policy's regret moves by less than 15%. Ties matter in the first few steps, when the
# policies are trying out every level anyway.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 11.3, in code.
def solved_best_last(table: pd.DataFrame) -> eb.TableBandit:
    levels = table.groupby(FACTORS)["root_skips"].mean().idxmin()
    renames = {factor: {x: f"z{x}"} for factor, x in zip(FACTORS, levels, strict=True)}
    return eb.TableBandit(table.replace(renames), FACTORS, "root_skips", minimise=True)


reordered = solved_best_last(solder)
again = eb.simulate(reordered, proved, horizon=HORIZON, repeats=max(2, REPEATS // 2), seed=SEED)
for label in proved:
    before, after = (plus_minus(run.regret[label][:, -1]) for run in (result, again))
    print(f"Solution 11.3: {label} has {before} with the best arm first, and {after} with it last")
check_11_3(solved_best_last)
