# %% [markdown]
# # 0. Start here
#
# You have ten recipes to choose from, and 500 batches to bake. Each recipe is a mix of five
# ingredients, and the quality of a batch is a weighted sum of those, plus noise. You do not know
# the weights. Every batch spent on a poor recipe is a loss, but it also teaches you about the
# weights, and so about all the other recipes. Which should you bake next?
#
# This is a **linear bandit**. The recipes are *arms*, their ingredients are *features*, and the
# weights are the unknown parameter $\theta^\ast$. At each *step* you *play*, or *pull*, one arm, and
# the batch's quality is your *reward*. The total reward lost by not always playing the best arm is
# the **regret**. A *policy* is a rule for choosing arms. To keep the regret low, it must balance
# *exploration*, to learn, against *exploitation* of what it knows.
#
# The classic policy, **UCB**, keeps a confidence interval for each arm's mean reward. It plays the arm
# with the highest *upper confidence bound*: the one that could plausibly pay most.
# **Information-directed sampling** (IDS) weighs what each arm costs against what it teaches. Its
# version built on UCB's intervals is **IDS-UCB**.
#
# Both have a *frequentist* guarantee: a limit on the regret that needs no prior distribution. But to
# size their intervals, both ask for a bound $B$ on the length, or norm, of $\theta^\ast$. That is an
# awkward thing to ask of someone who is running the experiment to find $\theta^\ast$. Guess too low,
# and the guarantee is gone. Guess high to be safe, and the intervals are so wide that poor recipes go
# on looking plausible.
#
# A **norm-agnostic** policy does well without a good guess. This course is built around one,
# **EBIDS**, from Piotr Suder and Eric Laber's paper [*Empirical Bound Information-Directed Sampling
# for Norm-Agnostic Bandits*](https://arxiv.org/abs/2503.05098). It starts from the safe guess, and
# shrinks it as the data allow.
#
# ## The result in one picture
#
# In JupyterLab, choose **Run ▸ Run All Cells**. This page takes a few seconds. If Python cannot
# find `ebids_lib`, run `pip install -r requirements.txt` in the course's top folder, and restart the kernel.

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # simulated experiments
HORIZON = 500  # steps in each
B = 100  # the safe guess

# %% [markdown]
# The paper's test problem is like our bakery: ten arms, with five features each. The true length of
# $\theta^\ast$ is $B^\ast\approx5.8$. An *oracle* is a policy that is told $B^\ast$, as no real user
# could be. Each policy also has a *ridge penalty* $\gamma$, which pulls its estimate of $\theta^\ast$
# towards zero. The paper's experiments fix it at 0.2, and we also try $1/B^2$.

# %%
import warnings

import numpy as np
import pandas as pd

import ebids_lib as eb

problem = eb.scenario("ten_arms")
policies = {
    "IDS-UCB": eb.IDSUCB(B),
    "EBIDS": eb.EBIDS(B),
    "IDS-UCB (γ = 1/B²)": eb.IDSUCB(B, gamma=1 / B**2),
    "EBIDS (γ = 1/B²)": eb.EBIDS(B, gamma=1 / B**2),
    "IDS-UCB (oracle)": eb.IDSUCB(problem.theta_norm),
}
result = eb.simulate(
    problem, policies, horizon=HORIZON, repeats=REPEATS, seed=SEED, record="bounds"
)

# %% tags=["hide-input"]
# Draw the regret and the bound, and tabulate the final regret.
import matplotlib.pyplot as plt

eb.plots.use_style()
looks = {label: eb.plots.style(label) for label in policies}
looks["EBIDS (γ = 1/B²)"]["color"], looks["IDS-UCB (oracle)"]["color"] = "C3", "C2"

fig, axes = plt.subplot_mosaic("ab;ac", figsize=(9.5, 4.8), width_ratios=[5, 4])
for row, (label, look) in enumerate(looks.items()):
    eb.plots.band(axes["a"], result.regret[label], label=label, **look)
    mean, _, _, high = eb.mean_interval(result.regret[label][:, -1])
    axes["c"].barh(row, mean, 0.6, xerr=high - mean, color=look["color"], ecolor="0.5")
    axes["c"].annotate(f"  {mean:.0f}", (high, row), va="center", annotation_clip=False)
for label in ("IDS-UCB", "EBIDS", "IDS-UCB (oracle)"):
    eb.plots.band(axes["b"], result.trace[label]["bounds"], **looks[label])
axes["a"].set(xlabel="step $t$", ylabel="regret (mean, 95% band)")
axes["a"].set_title(f"A loose bound, $B={B}$, and two remedies")
axes["a"].legend(title="γ = 0.2 unless marked", title_fontsize=9, alignment="left")
axes["b"].set(title="EBIDS learns a tighter bound", xlabel="step $t$", ylim=(0, None))
axes["b"].set_ylabel(r"bound on $\|\theta^*\|$")
axes["c"].set_yticks(range(len(looks)), looks, fontsize=9)
axes["c"].set(title="Final regret (mean, 95% interval)", ylim=(len(looks) - 0.5, -0.5), xmargin=0.2)
plt.show()
result.summary().round(1)

# %%
bounds = result.trace["EBIDS"]["bounds"]  # a row for each repeat, a column for each step
print(f"B* = {problem.theta_norm:.2f}; EBIDS's bound ends at {bounds[:, -1].mean():.1f} on average")
eb.course.report("EBIDS's bound never falls below B*", bounds >= problem.theta_norm)

# %% [markdown]
# Lower is better, and a curve flattens as its policy stops playing poor arms. The table gives the final
# regret: its mean, standard error and 95% interval.
#
# **The paper's claim holds.** At its $\gamma$, EBIDS cuts the regret from 540 to 133. That is over
# four fifths of the way to the oracle. At the top right, its bound falls from 100 towards the dashed
# $B^\ast$. (For 50 steps EBIDS favours arms that tighten the bound. Then it switches to a sharper
# formula for it: hence the drop.)
#
# **A one-line rival does better here.** IDS-UCB with $\gamma=1/B^2$ never learns the bound, but
# makes a loose one cheap. It keeps its guarantee, and its regret is 88.
# [Chapter 3](03_mis_set_bound.ipynb) explains why.
#
# **EBIDS may take that $\gamma$ too,** and then has a regret of 81. That does not show that learning
# the bound helps, as the two differ in other ways: their intervals have different confidence levels,
# and only the rival uses chance in choosing. Chapter 3 matches them in both, and finds them within a
# few points of each other. [Chapter 8](08_simulation_study.ipynb) makes the full comparison.
#
# The paper's own figures show smaller regrets. We run its printed formulas; its figures come from a
# variant with narrower intervals, which [chapter 9](09_published_figures.ipynb) reproduces.
#
# ## Try it on arms of your own
#
# `simulate` runs many imaginary experiments. An `Agent` runs one, a step at a time: it selects an
# arm, you try that arm, and you tell it the reward.
#
# Type your own arms into the next cell: the features of each, and how noisy its rewards are. With no
# oven at hand, we also make up the true weights. The agent never sees them.

# %%
amounts = {
    "plain": [1.0, 0.2, 0.0],
    "sweet": [0.8, 0.9, 0.1],
    "rich": [0.7, 0.5, 0.9],
    "shortbread": [0.9, 0.3, 0.6],
}
noise_sd = {"plain": 0.2, "sweet": 0.5, "rich": 0.5, "shortbread": 0.3}
true_weights = pd.Series({"flour": 2.0, "sugar": -1.0, "butter": 3.0})

recipes = pd.DataFrame(amounts, index=true_weights.index).T
true_means = recipes @ true_weights

# %%
rng = np.random.default_rng(SEED)
agent = eb.Agent(eb.EBIDS(B), recipes, noise_sd, seed=SEED)
with warnings.catch_warnings(record=True) as alarms:  # it warns if the data contradict B
    for _ in range(200):
        arm = agent.select()
        reward = rng.normal(true_means[arm], noise_sd[arm])  # in real life: bake it and taste it
        agent.update(arm, reward)
for alarm in alarms:
    print("The agent says:", alarm.message)

agent.summary().drop(columns="model_only").assign(true_mean=true_means).round(2)

# %% [markdown]
# Each row shows how often an arm was played, its estimated mean reward, a confidence interval
# for that mean, and the average that was `observed`. The best recipe got most of the pulls. `norm_bound` is the bound that EBIDS has
# learnt, starting from 100.
#
# **Things to try.** Predict first, then run the two cells again.
#
# 1. Add a recipe that is nearly the best: `[0.7, 0.55, 0.9]` in `amounts`, and 0.5 in `noise_sd`. How
#    many of the 200 pulls does it get?
# 2. Instead, make "sweet" almost noiseless: 0.01. Is it played more, or less?
# 3. On the original recipes, replace `eb.EBIDS(B)` by `eb.UCB(B)`, and then by `eb.NormFreeIDS()`,
#    which needs no bound.
#
# <details><summary>Answers</summary>
#
# 1. It gets 37. Close arms are slow to tell apart, but confusing them costs little.
# 2. Less: once, not four times. One clean reading all but settles its mean.
# 3. UCB gives the best recipe 147 pulls, against EBIDS's 177, and NormFreeIDS gives it 197. These are
#    single runs: to rank policies, use `simulate`.
#
# </details>
#
# ## How the pages work
#
# - **Settings.** A cell at the top of each chapter holds numbers for you to change. The prose
#   describes the defaults.
# - **Folded cells** draw the figures. You can skip their code, or click to open it.
# - **Reports.** A line that starts with ✓ is a claim that the page has just tested. If your settings
#   break it, the line says so, and the page runs on. Try `B = 1` above.
# - **Exercises** have a cell for your answer. For code, a self-check below it tells you what is off.
#   Solutions are folded at the end of the chapter.
#
# Throughout, we keep three kinds of statement apart: what is proved, what was checked numerically,
# and what is only our guess.
#
# ## The map of the course
#
# You need linear algebra (eigenvalues, positive definite matrices), basic probability and some
# NumPy. Every chapter runs on its own.
#
# | Chapter | The question it answers |
# |:--|:--|
# | **Foundations** | |
# | [1. Linear bandits](01_linear_bandits.ipynb) | What do noisy rewards say about $\theta^\ast$, and how sure can we be? |
# | [2. Information-directed sampling](02_ids_review.ipynb) | When is a poor arm worth playing? |
# | [2b. Bayesian IDS](02b_bayesian_ids.ipynb) (optional) | What changes if we have a prior? |
# | [3. When the bound is wrong](03_mis_set_bound.ipynb) | What does a bad guess of $B$ cost, and is there a cheap remedy? |
# | **The paper's method** | |
# | [4. Building EBIDS](04_ebids_construction.ipynb) | How can the data tighten the bound? |
# | [5. The BAM criterion](05_bam_criterion.ipynb) | Which arms tighten the bound fastest, and is that worth their cost? |
# | **Its theory** | |
# | [6. The lemmas](06_lemmas.ipynb) | Which inequalities hold, and with how much slack? |
# | [7. The regret bounds](07_regret_bounds.ipynb) | What do the propositions promise, in numbers? |
# | **Its experiments** | |
# | [8. The simulation study](08_simulation_study.ipynb) | Do the paper's claims hold, and how does the rival compare? |
# | [9. The published figures](09_published_figures.ipynb) | Can we reproduce the published curves? |
# | **Beyond the paper** | |
# | [10. No bound at all](10_norm_free.ipynb) | Can we do without $B$, and keep a guarantee? |
# | [11. Your experiment](11_your_experiment.ipynb) | How do I take a real experiment from a spreadsheet to a decision? |
# | [12. Nothing to tune](12_nothing_to_tune.ipynb) | Can we do without the noise levels too, and which policy should I use? |
#
# **To learn the subject,** read chapters 1 to 5 in order. **To judge the paper,** read 3, 4 and then 6
# to 9. **To run an experiment,** go to 11; the end of 12 says which policy to choose.
#
# ## Notes and further reading
#
# You will not need [the paper](https://arxiv.org/abs/2503.05098) open. The
# [notation](../docs/notation.md) sets our symbols beside its own and the code's, and the
# [bibliography](../docs/bibliography.md) lists every source. For a textbook, take Lattimore and
# Szepesvári's [*Bandit Algorithms*](https://tor-lattimore.com/downloads/book/book.pdf).
#
# Now turn to [chapter 1](01_linear_bandits.ipynb).
