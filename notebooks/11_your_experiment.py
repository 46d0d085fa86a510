# %% [markdown]
# # 11. Your own experiment
#
# So far we have made up every problem. A real experiment comes as a spreadsheet, in its own units. Its results
# arrive in batches, someone mistypes one, a new option turns up halfway, and in the end somebody wants a decision.
#
# **This chapter goes beyond the paper.** It is about doing, and it needs only [chapter 1](01_linear_bandits.ipynb) and
# a little pandas. We use two policies as tools. Neither asks for a norm bound, a prior or a noise level.
#
# | You want to | Use | It is explained in |
# |---|---|---|
# | find the best arm as soon as possible, and then stop | `eb.TopTwoIDS()` | [chapter 13](13_deciding.ipynb) |
# | lose as little as possible while you keep running | `eb.AutoIDS()` | [chapter 12](12_nothing_to_tune.ipynb) |
#
# We begin with a template for an A/B test, which may be all that you need. Then we follow a factory trial from its
# rehearsal to its decision. The prose describes the default settings below.

# %% tags=["hide-input"]
# Import the libraries, and prepare to print warnings as ordinary text.
import tempfile
import textwrap
import warnings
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
        print(textwrap.fill(f"Warning: {warning.message}", 100))


# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 100  # of the rehearsal
HORIZON = 600  # boards in a rehearsal
BATCH = 20  # boards in a shift
B = 100  # a cautious bound on ‖θ*‖, for EBIDS

# %% [markdown]
# ## A template: from daily counts to a decision
#
# A shop is testing three designs of a page. Each evening it adds a row for each page to a CSV file, with that day's
# visitors and sales. The folded cell makes up the first three days of such a file, and shows its first rows. Our
# made-up shop sells more at weekends, on all its pages alike.

# %% tags=["hide-input"]
# Make up a shop, and write its first three days to a file.
folder = tempfile.TemporaryDirectory()  # for a real experiment, use a folder that lasts
csv_file, shop = Path(folder.name) / "pages.csv", np.random.default_rng(SEED)
true_rates = pd.Series({"old": 0.040, "short form": 0.050, "new photo": 0.042})


def add_a_day(day: int, visitors: pd.Series) -> None:
    """Show each page to that many visitors, and add the day's rows to the file."""
    date = pd.Timestamp("2026-03-01") + pd.Timedelta(days=day)
    weekend_lift = 1.3 if date.weekday() >= 5 else 1
    sales = shop.binomial(visitors, weekend_lift * true_rates[visitors.index])
    rows = {"day": date, "page": visitors.index, "visitors": visitors.to_numpy(), "sales": sales}
    pd.DataFrame(rows).to_csv(csv_file, mode="a", header=not csv_file.exists(), index=False)


for day in range(3):
    add_a_day(day, pd.Series(1000, true_rates.index))
pd.read_csv(csv_file).head(4)

# %% [markdown]
# An `eb.Agent` holds a policy, the arms and all the results so far. The function below gives the file to a new agent,
# and asks what to do. To use it on your own test, change the list of pages, the four column names, the tolerance and
# tomorrow's visitors.


# %%
def decide(csv_file: Path, pages: list) -> tuple[eb.Verdict, pd.Series]:
    """What to do now, and how to share tomorrow's visitors if the answer is to go on."""
    counts = pd.read_csv(csv_file, dtype=str)  # add sep=";" for semicolons, skiprows= for a title
    agent = eb.Agent(eb.TopTwoIDS(), pd.Index(pages))
    agent.warm_start(counts, arm="page", successes="sales", trials="visitors", period="day")
    return agent.best(tolerance=0.001), agent.split(3000)


pages = ["old", "short form", "new photo"]
verdict, tomorrow = decide(csv_file, pages)
print(verdict)
print(tomorrow.to_dict())

# %% [markdown]
# Here is what each part means.
#
# - We list the `pages` ourselves, and do not take them from the file. Then a misspelt page or a subtotal is refused,
#   with its row, and cannot become an arm. We read the cells as text, so that pandas does not guess what they mean.
# - `successes` and `trials` name the columns of counts. Each row must hold **that day's own counts**, and not the
#   running totals.
# - `period` makes the agent compare the pages within each day. Then a busy weekend cannot flatter the page that
#   happened to get most of it.
# - `best` gives a **verdict**. It names the *leader*, which is the arm that looks best. It also gives the *loss*,
#   which is the most by which another arm may still be better. Here the loss is 0.0079.
# - The **tolerance** is a difference that is too small to matter to you. Here it is one sale in 1,000 visitors. The
#   verdict says stop as soon as the loss is within it.
# - `split` says how many of tomorrow's visitors each page should get. For now it is an even split, because no page is
#   clearly behind.
#
# You may ask for a verdict every day. An ordinary significance test would not allow that, because each look gives luck
# another chance. This test is built for it: the chance that another arm is *ever* better than the leader by more than
# the reported loss is at most 5%.
#
# A verdict says either "Go on" or "Stop". When we speak of reaching a verdict, or of waiting for one, we mean one that
# says stop. Only that kind counts as true in Python. So let us follow the advice, day after day, until it does.

# %%
while not verdict and day < 100:
    day += 1
    add_a_day(day, tomorrow)
    verdict, tomorrow = decide(csv_file, pages)
print(f"After {day + 1} days:", textwrap.fill(str(verdict), 100), sep="\n")

# %% [markdown]
# The short form is indeed the best, since we gave it a weekday rate of 5.0% against 4.0% and 4.2%. If that is all you
# came for, the [manual](../docs/experiments.md) has more recipes of this kind.
#
# ## A factory trial
#
# Our second experiment uses real data, and its rewards are amounts and not counts of successes. In wave soldering, a
# circuit board passes over a wave of molten solder. A joint that the solder misses is a *skip*. In 1988 an AT&T
# factory varied the process and counted skips. Boards with small openings around their pads were the hardest. **For
# those, which amount of solder and which solder mask give the fewest skips?**

# %%
solder = pd.read_csv(eb.course.DATA / "solder.csv")
small = solder[solder["Opening"] == "S"]
FACTORS = ["Solder", "Mask"]

problem = eb.TableBandit(small, FACTORS, "skips", minimise=True)
arms = problem.summary().sort_values("mean", ascending=False, kind="stable")
names = {arm: " / ".join(arm) for arm in arms.index}
groups = dict(list(small.groupby(FACTORS)["skips"]))  # each arm's recorded skips

# %% [markdown]
# `eb.TableBandit` has made a bandit out of the table.
#
# - An **arm** is a combination of solder and mask that occurs in the table. Nine of the ten possible ones do.
# - An arm's **features** have an entry for each amount of solder and each mask: 1 if the arm uses it, and 0 if not. So
#   the linear model says that each choice adds a fixed number of skips, whatever it is combined with.
# - A **pull** draws one of the arm's own rows at random. Policies maximise, so `minimise=True` makes the reward *minus*
#   the number of skips.

# %% tags=["hide-input"]
# Draw every row, each arm's mean, and the linear model's fit to those means.
jitter = np.random.default_rng(0)
fig, ax = plt.subplots(figsize=(7.5, 3.8))
for row, arm in enumerate(arms.index):
    heights = row + jitter.uniform(-0.25, 0.25, len(groups[arm]))
    ax.plot(groups[arm], heights, ".", color="#BBBBBB", label=None if row else "one row")
ax.plot(-arms["mean"].to_numpy(), range(9), "o", label="mean")
ax.plot(-arms["fit"].to_numpy(), range(9), "x", markersize=8, label="linear fit")
ax.set_yticks(range(9), names.values())
ax.set(xlabel="skips", ylabel="solder / mask", ylim=(8.5, -0.5))
ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 11.1.** Skips on boards with small openings, for the nine combinations of solder and mask, with the best at
# the top. Grey dots are single boards, blue circles are the arms' means, and orange crosses are the linear model's fit.
# The means run from about 1 skip for Thick / A1.5 to about 30 for Thin / B6, and the worse arms are also more spread
# out. The fit follows the means only roughly, and is below zero for the best arm.

# %% [markdown]
# Nothing here is as the theory wants it. The skips are skewed, the worst arm is over ten times as noisy as the best,
# and the model is only roughly right. So before we trust a policy with real boards, we try it on the table.
#
# ## Rehearse
#
# The factory plans a shift of 20 boards at a time, and learns the results when the shift ends. With `batch=20`,
# `simulate` does the same. We compare AutoIDS with two policies that you need not know yet: the paper's EBIDS
# (chapter 4), and linear Thompson sampling, or LinTS (chapter 2b). Those two are given noise levels estimated from
# the table. We also add a classical experiment, `Uniform`, which picks its arms at random.


# %% tags=["hide-input"]
# Define a policy that picks each arm with the same probability.
class Uniform(eb.Policy):
    needs_noise = False

    def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
        count = state.noise_sd.shape[-1]
        return eb.Choice(np.floor(count * rng.random()).astype(int))  # one arm for each repeat


# %%
policies = {
    "uniform": Uniform(),
    "EBIDS": eb.EBIDS(B),
    "LinTS": eb.LinTS(),
    "AutoIDS": eb.AutoIDS(),
}
size = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED}
with printed_warnings():  # shows them as plain text; your own code can do without it
    result = eb.simulate(problem, policies, batch=BATCH, **size)

# %% tags=["hide-input"]
# List the final regret, and draw it over time.
for label, regret in result.regret.items():
    print(f"{label:8}{plus_minus(regret[:, -1]):>12} avoidable skips")
result.plot().set(
    yscale="log", ylim=(100, None), xlabel="boards", ylabel="avoidable skips (mean, 95% band)"
)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 11.2.** Mean regret in the rehearsal, over 600 boards, on a logarithmic axis. AutoIDS (green) ends lowest,
# followed by LinTS (olive), and both are nearly flat after two shifts. EBIDS (orange) is worse than uniform
# allocation (grey) for about 300 boards, and ends only a little below it.

# %% [markdown]
# Regret now has units: it counts the skips that the best setting would have avoided. AutoIDS has about a twenty-fifth
# of the uniform policy's regret, and most of that comes from its first shift, in which it knows nothing. EBIDS, with
# its default penalty and a cautious norm bound, saves only about a quarter.
#
# The warning shows that we set up LinTS badly. LinTS reads the ridge penalty $\gamma$ as a belief, or *prior*, that
# each entry of $\theta^\ast$ is about $1/\sqrt\gamma$ in size. With its default $\gamma=0.2$ that is about 2 skips,
# but on these boards a change of mask can add 20. LinTS gets away with it here, but on other tables it does not
# (chapter 12).
#
# ## Run it in shifts
#
# Now for the live experiment. The factory must go on making boards, so we start with AutoIDS. Mask A1.5 is out of
# stock, and we leave out its two arms. The agent lives in a file between shifts. The function `factory` stands in for
# the world: it takes a list of arms, and returns the shift's results as a table.

# %%
path, world = Path(folder.name) / "solder.json", np.random.default_rng(SEED)

# `problem.design` is the table of features. Drop the two rows with mask A1.5, and their column.
in_stock = problem.design.query("Mask != 'A1.5'").drop(columns="Mask=A1.5")
eb.Agent(eb.AutoIDS(), in_stock, seed=SEED).save(path)


def factory(batch: list, rng: np.random.Generator) -> pd.DataFrame:
    rows = [(*arm, rng.choice(groups[arm])) for arm in batch]
    return pd.DataFrame(rows, columns=[*FACTORS, "skips"])


# %% [markdown]
# A shift takes three calls. `Agent.open` loads the file, and saves it again at the end of the block. `select_batch`
# gives an arm for each board. And `warm_start` adds a table of results to those that the agent already has, finding
# each row's arm by its solder and mask. So give it each row only once. (The template made a new agent each day, and
# so gave it the whole file.)


# %%
def shift() -> eb.Agent:
    with eb.Agent.open(path) as agent:
        results = factory(agent.select_batch(BATCH), world)
        agent.warm_start(results, reward="skips", minimise=True)
    return agent


with printed_warnings():
    for _ in range(10):
        agent = shift()
agent.summary().sort_values("estimate", ascending=False, kind="stable").round(1)

# %% [markdown]
# After ten shifts, nearly all the boards have gone to thick solder with mask A3. The table shows rewards, so −3 means
# three skips. The column `observed` is the arm's own average. The `estimate`, and the interval from `low` to `high`,
# come through the linear model, which lets the arms share what they learn. The intervals are cautious, like chapter
# 1's, and do not know that skips cannot be negative. (An arm that had never been played would be `model_only`.)
#
# ### A slip of the keyboard
#
# In the next shift, someone types a board's serial number into the column for skips.

# %%
with printed_warnings(), eb.Agent.open(path) as agent:
    results = factory(agent.select_batch(BATCH), world)
    results.loc[results.index[-1], "skips"] = 40_417
    agent.warm_start(results, reward="skips", minimise=True)

victim = agent.log["arm"].iloc[-1]
print(f"{names[victim]} now seems to average {-agent.summary()['observed'][victim]:.0f} skips.")

# %% [markdown]
# Unnoticed, that one cell would have condemned the best setting in stock. The agent does not drop it for us, since
# only we can know that it is a slip. Opening the file warns again, and then we take the last row back.

# %%
with printed_warnings(), eb.Agent.open(path) as agent:
    agent.forget(-1)
print(f"{names[victim]} averages {-agent.summary()['observed'][victim]:.1f} skips.")

# %% [markdown]
# The agent also watches for rewards that drift, for a model that does not fit, and for other faults. The
# [manual](../docs/experiments.md) lists each warning with its cure. But **silence proves nothing.** The checks are
# set to give few false alarms, and our own model's misfit, which is plain in Figure 11.1, has not set them off.
#
# ### A new arm
#
# Mask A1.5 arrives. We add its two arms, keep all that was learnt, and run five more shifts.

# %%
with eb.Agent.open(path) as agent:
    agent.add_arms(problem.design.query("Mask == 'A1.5'"))

with printed_warnings():
    for _ in range(5):
        agent = shift()
agent.log["arm"].tail(5 * BATCH).map(names).value_counts().to_frame("boards in five shifts")

# %% [markdown]
# The new mask, with thick solder, has taken over. The factory would like to order a year's supply of it. May we stop?
#
# ## Decide

# %%
print(textwrap.fill(str(agent.best()), 100))

# %% [markdown]
# By default, a verdict judges each arm by its own rewards, and does not trust the linear model. That suits us, as our
# model is only roughly right. But AutoIDS did trust it, and so it has never tried thin solder with the new mask. It
# has also dropped the poor arms after a few boards, which is how it keeps its regret low. But to *prove* an arm worse,
# the test must learn that arm's noise level. That takes at least fifteen rewards or so, however poor they are.
#
# Our aim has changed, so we change the policy. `agent.log` lists every board's arm and reward, and we give it to a new
# agent with TopTwoIDS, in a new file. Its rewards are already minus the skips, so we need no `minimise`. We give the
# new agent only the arms' names and not their features, so that it does not trust the model either.

# %%
judge = eb.Agent(eb.TopTwoIDS(), agent.summary().index, seed=SEED)
judge.warm_start(agent.log)
path = path.with_name("deciding.json")  # from now on, `shift` opens this file
judge.save(path)

with printed_warnings():
    while not judge.best() and len(judge.log) < 3000:
        judge = shift()
print(f"After {len(judge.log)} boards:", textwrap.fill(str(judge.best()), 100), sep="\n")

# %% tags=["hide-input"]
# Draw where each shift's boards went.
boards = np.delete(np.arange(len(judge.log) + 1), 11 * BATCH - 1)  # one was taken back
log = judge.log.assign(arm=judge.log["arm"].map(names), shift=boards // BATCH + 1)
plan = pd.crosstab(log["arm"], log["shift"]).reindex(names.values(), fill_value=0)

fig, ax = plt.subplots(figsize=(8, 3.6))
for label, shifts in ("AutoIDS", plan.loc[:, :16]), ("TopTwoIDS", plan.loc[:, 17:]):
    rows, places = np.nonzero(shifts.to_numpy())
    areas = 120 / BATCH * shifts.to_numpy()[rows, places]
    ax.scatter(shifts.columns[places], rows, areas, color=eb.plots.style(label)["color"], lw=0)
for at, event in (0.5, "AutoIDS"), (11.5, "new mask"), (16.5, "TopTwoIDS"):
    ax.axvline(at, color="grey", linestyle=":")
    ax.text(at + 0.2, -0.7, event, size=9)
ax.set_yticks(range(9), names.values())
ax.set(xlabel="shift", ylim=(8.6, -1.3))
plt.show()
folder.cleanup()

# %% [markdown] tags=["caption"]
# **Figure 11.3.** The whole trial, with a row for each arm and the best at the top. A dot's area shows how many
# boards the arm got in that shift. AutoIDS (green) gives nearly all of them to Thick / A3, and to Thick / A1.5 once
# that arrives. TopTwoIDS (purple) goes back to the neglected arms, until each is clearly beaten.

# %% [markdown]
# **The decision is thick solder with mask A1.5**, which is indeed the table's best.
#
# How far can we trust this verdict? It names two assumptions. The first is normal rewards. Our skips are skewed, and
# we also added two arms, so its 5% is an approximation. **When an arm's mean rests on rare large rewards, as revenue
# often does, such a verdict can be wrong in most runs.** For those, give `best` a `reward_range` that no reward can
# leave. The 5% then holds for rewards of any shape, though the verdict may take far longer.
#
# The second assumption is that the factory did not change while we measured it. If it might have, give each row its
# shift as the `period`.
#
# A verdict has a price, since the poor arms must be played. The widget in Figure 11.4 shows it. It reruns the trial
# five times, with all nine arms from the start and with shifts of 50 boards.


# %% tags=["hide-input"]
# A widget: the loss and the regret, shift by shift, in five trials.
def to_a_verdict(
    policy: eb.Policy, seed: int, tolerance: float = 0, plan: Callable = eb.Agent.select_batch
) -> Array:
    """A row for each 50 boards, with the loss and the regret, until a verdict or 1,500 boards.

    `plan(agent, size)` gives the next batch.
    """
    mine, rng = eb.Agent(policy, problem.design.index, seed=seed), np.random.default_rng(seed)
    rows, loss = [], np.inf
    while len(rows) < 30 and loss > tolerance:
        mine.warm_start(factory(plan(mine, 50), rng), reward="skips", minimise=True)
        loss = mine.best().loss
        rows.append((loss, mine.summary()["pulls"] @ problem.gaps))
    return np.array(rows)


players = {"TopTwoIDS": eb.TopTwoIDS(), "AutoIDS": eb.AutoIDS(), "uniform": Uniform()}


def explore_price(fig: Figure, player: str, tolerance: float, progress: Callable) -> None:
    left, right = fig.subplots(1, 2, sharex=True)
    look = eb.plots.style(player) | {"alpha": 0.6, "marker": "o", "markevery": [-1]}
    for run in range(5):
        loss, regret = to_a_verdict(players[player], SEED + run, tolerance).T
        boards = 50 * np.arange(1, len(loss) + 1)
        left.plot(boards, np.minimum(loss, 20), **look)
        right.plot(boards, regret, **look)
        progress((run + 1) / 5)
    left.axhline(tolerance, color="grey", linestyle=":")
    left.set(xlabel="boards", ylabel="loss, in skips (cut off at 20)", xlim=(0, 1550))
    left.set(ylim=(-1, 21), title=f"{player}, tolerance {tolerance:g}")
    right.set(xlabel="boards", ylabel="avoidable skips", ylim=(0, None))


controls = {
    "player": widgets.Dropdown(options=list(players), description="policy"),
    "tolerance": widgets.FloatSlider(0, min=0, max=5, step=0.5, description="tolerance"),
}
price_explorer = eb.widgets.Explorer(explore_price, controls, figsize=(8.5, 3.3), run_button=True)
price_explorer

# %% [markdown] tags=["caption"]
# **Figure 11.4.** A widget that runs five trials, for a chosen policy and tolerance; a dot marks where each ends. On
# the left, the verdict's loss is off the scale for the first 200 boards, and then drops quickly to the tolerance
# (dotted). On the right are the avoidable skips so far. With TopTwoIDS and no tolerance, the verdicts come after 250
# to 350 boards.

# %% [markdown]
# **Things to try**
#
# 1. Choose AutoIDS, and press Run. What happens to the avoidable skips, and to the verdict?
# 2. Choose the uniform policy. Does its verdict take more boards than TopTwoIDS's? More skips?
# 3. Keep the uniform policy, and set the tolerance to 3 skips. How much sooner may you stop?
#
# <details><summary>Answers</summary>
#
# 1. It has only about 600 avoidable skips in 1,500 boards, a quarter of what TopTwoIDS has on its way to a verdict.
#    But its own verdict never comes, because the poor arms get too few boards.
# 2. It takes about twice the boards, and nearly three times the skips. It goes on playing the worst arms long
#    after they are beaten.
# 3. After about half as many boards, since we no longer wait to separate the best two arms. A tolerance matters most
#    when two arms are nearly tied: without one, that verdict may never come.
#
# </details>
#
# ## Takeaways
#
# - For an A/B test, give the agent each day's own counts, with the day as the period. Then ask `best` as often as you
#   like.
# - Rehearse on past results, in your own units and batches. A poor policy then costs you seconds, and not weeks.
# - Read the warnings, but do not take silence for proof.
# - Low regret and a quick verdict are different aims. Use AutoIDS for the first, and TopTwoIDS for the second.
#
# ## Exercises
#
# ### Exercise 11.0 (derivation): reading a verdict
#
# After a week, a shop's verdict is "Go on: 'B' leads, but 'A' may still be better by up to 0.003." The rewards are
# sales, and the shop will have 200,000 visitors before it next changes its page.
#
# 1. By this verdict, what is the most that adopting B now could lower the shop's expected sales?
# 2. The shop does not care about a difference of under 1,000 sales. What tolerance should it give, and what is the
#    verdict then?
# 3. Does that verdict say that B is better than A?

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 11.1 (derivation): why running totals mislead
#
# A page gets $n$ visitors on each of the days $j=1,\dots,D$. Their rewards are independent, and each has the variance
# $\rho^2$. By mistake, someone gives the agent each evening's *running totals*, as if they were that day's own
# counts.
#
# 1. How many times is a visitor from day $j$ counted? How many visitors does the agent think that there were?
# 2. The agent takes the variance of its average to be $\rho^2$ over that number. Find the true variance of its average.
# 3. After 13 days, by what factor is the agent's standard error too small?
#
# <details><summary>Hint</summary>
#
# The sum of the first $D$ whole numbers is $D(D+1)/2$, and the sum of their squares is $D(D+1)(2D+1)/6$.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 11.2 (code): from running totals to daily counts
#
# Many dashboards export only running totals. Write `daily(totals)`, which takes a table with the columns `day`,
# `page`, `visitors` and `sales`, in order of day. It returns a new table with the same rows and columns, in which
# `visitors` and `sales` are each day's own counts. A page may join the test late, and it may have no row on a day
# when it was not shown. Leave `totals` unchanged. (This needs each sale to fall on the day of its visit. If people buy
# days later, give the agent only the latest totals.)
#
# <details><summary>Hint</summary>
#
# `totals.groupby("page")[["visitors", "sales"]].shift(fill_value=0)` gives, for each row, the same page's row before
# it.
#
# </details>


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def daily(totals: pd.DataFrame) -> pd.DataFrame:
    """The same table, with each day's own visitors and sales in place of the running totals."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 11.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_11_2(convert: Callable) -> None:
    totals = pd.DataFrame(
        {"day": [1, 1, 2, 2], "page": list("ABAB"), "visitors": [100, 80, 250, 200]}
    ).assign(sales=[5, 8, 11, 9])
    given = totals.copy()
    got = convert(given)
    eb.course.require(isinstance(got, pd.DataFrame), "return a table")
    eb.course.require(given.equals(totals), "leave `totals` unchanged: work on a copy")
    eb.course.require(got.shape == totals.shape, "keep all the rows and all the columns")
    eb.course.require(got.notna().all(axis=None), "a page's first row keeps its counts")
    slips = {"subtract the same page's last row, and not the row above": [100, -20, 170, -50]}
    eb.course.expect("row {}'s visitors", got["visitors"], [100, 80, 150, 120], slips=slips)
    slips = {"the sales are running totals too": totals["sales"]}
    eb.course.expect("row {}'s sales", got["sales"], [5, 8, 6, 1], slips=slips)


check_11_2(daily)

# %% [markdown]
# ### Exercise 11.3 (experiment): a simpler way to a verdict
#
# A verdict also names a **challenger**, `verdict.challenger`. That is the arm that may still beat the leader,
# `verdict.arm`, by the most. Why not simply play those two? Write `showdown(agent, size)`. It returns a list of
# `size` arms that alternates the leader and the challenger of `agent.best()`, starting with the leader. Give the arms
# as the verdict names them, such as `('Thick', 'A3')`, and do so whether or not it says stop.
#
# The widget's function `to_a_verdict` runs one trial. It returns a row for each shift of 50 boards until the verdict,
# so 50 times its length is the number of boards. With `plan=showdown`, your function chooses each shift's boards in
# place of the policy.
#
# Compare `to_a_verdict(eb.TopTwoIDS(), seed)` with `to_a_verdict(eb.TopTwoIDS(), seed, plan=showdown)`, over several
# seeds. Predict first which needs fewer boards.


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def showdown(agent: eb.Agent, size: int) -> list:
    """The leader, the challenger, the leader, and so on: `size` arms in all."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 11.3: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_11_3(plan: Callable) -> None:
    tester = eb.Agent(eb.AutoIDS(), ["near", "wide", "top"])
    tester.warm_start([("near", 4.5, 900, 1), ("wide", 4, 20, 3), ("top", 5, 900, 1)])
    for size in (5, 2):
        batch = plan(tester, size)
        eb.course.require(isinstance(batch, list), "return a list")
        eb.course.require(len(batch) == size, f"asked for {size} arms, and got {len(batch)}")
        eb.course.require(
            set(batch[::2]) == {"top"}, "every other arm, from the first, is the leader"
        )
        eb.course.require(set(batch[1::2]) == {"wide"}, "the challenger need not be the runner-up")


check_11_3(showdown)

# %% [markdown] tags=["answer"]
# *Your prediction, and what you found: double-click here to write.*

# %% [markdown]
# ## Notes and further reading
#
# - **The solder data** were collected at AT&T in 1988, and come to us through Terry M. Therneau's `survival` package.
#   Its [help page](https://rdocumentation.org/packages/survival/versions/3.8-3/topics/solder) describes the
#   experiment. Their use as a bandit, and the story of the shifts, are ours. The shop is made up.
# - [Suder and Laber](https://arxiv.org/abs/2503.05098) test EBIDS on simulated problems. The rehearsal here is
#   no claim of theirs.
# - [Howard, Ramdas, McAuliffe and Sekhon](https://arxiv.org/abs/1810.08240) build intervals that hold at every look
#   under nonparametric conditions. Start there if you doubt that your rewards are near normal.
# - [Li, Chu, Langford and Schapire](https://arxiv.org/abs/1003.0146) evaluate bandit policies on a log of
#   random choices among news articles. Read them for a rehearsal on a far larger scale.
#
# Next, [chapter 12](12_nothing_to_tune.ipynb) explains how AutoIDS manages with so little, and
# [chapter 13](13_deciding.ipynb) explains the verdict and TopTwoIDS.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 11.0</summary>
#
# 1. A's rate is at most 0.003 above B's, so adopting B lowers the expected sales by at most $0.003\times200{,}000=600$.
# 2. The tolerance is $1{,}000/200{,}000=0.005$. The loss of 0.003 is within it, so the verdict is to stop and choose B.
# 3. No. It says only that A is not better by enough to matter. A may well be slightly better.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 11.1</summary>
#
# 1. A visitor from day $j$ is in the totals of days $j$ to $D$, and so is counted $D-j+1$ times. The agent thinks
#    that there were $M=nD(D+1)/2$ visitors.
# 2. Its average gives that visitor's reward the weight $(D-j+1)/M$. The rewards are independent, so the variance is
#    $\rho^2$ times the sum of the squared weights:
#
#    $$
#    \frac{\rho^2}{M^2}\cdot\frac{nD(D+1)(2D+1)}6=\frac{\rho^2}M\cdot\frac{2D+1}3.
#    $$
#
# 3. With $D=13$, the true variance is 9 times what the agent thinks. So its standard error is too small by a factor
#    of 3, and a difference of one true standard error passes for three.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 11.2</summary>
#
# From each row, subtract the same page's previous row. A page's first row has none, so it keeps its counts.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 11.2, in code.
def solved_daily(totals: pd.DataFrame) -> pd.DataFrame:
    columns = ["visitors", "sales"]
    before = totals.groupby("page")[columns].shift(fill_value=0)
    own = totals.copy()
    own[columns] = totals[columns] - before
    return own


check_11_2(solved_daily)

# %% [markdown] tags=["solution"]
# <details><summary>Solution 11.3</summary>
#
# The showdown needs about 1.8 times the boards of TopTwoIDS, and slightly more skips. Each shift tests only one
# challenger, and gives it 25 boards whether or not it needs them. The other 25 go to the leader, whose mean is soon
# well known. Its verdict is just as valid, because the test allows any way of choosing the arms.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 11.3, in code.
def solved_showdown(agent: eb.Agent, size: int) -> list:
    verdict = agent.best()
    return ([verdict.arm, verdict.challenger] * size)[:size]


costs = {}
for name, rule in {"the showdown": solved_showdown, "TopTwoIDS": eb.Agent.select_batch}.items():
    seeds = range(SEED, SEED + max(2, REPEATS // 5))
    runs = [to_a_verdict(eb.TopTwoIDS(), seed, plan=rule) for seed in seeds]
    costs[name] = used, skips = np.transpose([(50 * len(x), x[-1, 1]) for x in runs])
    print(f"Solution 11.3: {name} takes {plus_minus(used)} boards, and {plus_minus(skips)} skips")
check_11_3(solved_showdown)
