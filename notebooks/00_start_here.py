# %% [markdown]
# # 0. Start here
#
# *If you know UCB already, you can go straight to [the paper in an hour](00b_the_paper_in_an_hour.ipynb).*
#
# You have ten recipes to choose from, and 500 batches to bake. Each recipe is a mix of five
# ingredients, and the quality of a batch is a weighted sum of their amounts, plus noise. You do not
# know the weights. Every batch spent on a poor recipe is a loss, but it also teaches you about the
# weights, and so about all the other recipes. Which should you bake next?
#
# This is a **linear bandit**. The recipes are the *arms*, the amounts of their ingredients are their
# *features*, and the weights form an unknown vector, the *parameter* $\theta^\ast$. At each *step* you
# *play*, or *pull*, one arm, and the quality of that batch is your *reward*.
#
# A **policy** is a rule for choosing the next arm from the rewards seen so far. We judge it by its
# **regret**: the mean reward that it loses, in total, by not always playing the best arm. Suppose that
# the best recipe averages 3.0, and you spend 40 batches on one that averages 2.5. Those batches add
# $40\times0.5=20$ to your regret.
#
# ## Play it yourself
#
# Before you meet any policy, be one. This bakery has five recipes, which differ in their sugar and butter, and
# you have thirty batches. In JupyterLab, choose **Run ▸ Run All Cells** first, which takes a few seconds.
#
# **On your own computer, work in your own copy.** Run `make learn` in the course's top folder, today and every
# day. It installs what is needed, and opens the copy in `my_course`, which no update will overwrite.

# %%
import ebids_lib as eb

game = eb.widgets.Game()
game

# %% [markdown] tags=["caption"]
# **Figure 0.1.** The game, before the first batch. Each recipe has a button that bakes it, and a known noise
# level. After thirty batches you see the true means, and your regret beside that of four policies.

# %% [markdown]
# You have just faced the whole difficulty. To keep its regret low, a policy must *explore*, by trying arms
# that it knows little about. It must also *exploit*, by playing the arms that look best. This course is about
# how to balance the two.
#
# ## Three ways to choose an arm
#
# **Be optimistic.** Keep a confidence interval for each arm's mean reward, and play the arm whose
# interval reaches highest. Either that arm really is good, or the pull shortens its interval and you
# learn better. The top of an interval is an *upper confidence bound*, so this policy is called **UCB**.
#
# **Weigh cost against information.** For each arm, estimate how much regret a pull would cost, and how
# much it would teach. Then play where the information is cheapest. This is **information-directed
# sampling** (IDS). Unlike UCB, it may play a recipe that it knows is poor, if that recipe reveals the
# weights clearly. The version that takes its estimates from UCB's intervals is called **IDS-UCB**.
#
# **Act on a random guess.** Before you start, describe the weights that you think likely by a probability
# distribution, called the *prior*. After each reward, Bayes' rule updates that distribution, and the
# result is called the *posterior*. At each step, draw one set of weights from the posterior, and play the
# arm that would be best if they were true. This is **Thompson sampling**. Its draws vary widely at first,
# so it explores, and they settle down as the rewards come in.
#
# ## The number that nobody knows
#
# UCB and IDS-UCB are *frequentist* policies, which means that they use no prior. Each comes with a
# **regret bound**: a theorem that its regret grows only about as fast as the square root of the number of
# steps. The theorem applies to every $\theta^\ast$ that is not too long, however awkward its direction.
#
# But you must say what "too long" means. To size their intervals, both policies ask for a **norm bound**
# $B$: a number that is at least the length, or norm, of $\theta^\ast$. That is an awkward thing to ask of
# someone who is running the experiment to find $\theta^\ast$. If you guess too low, the theorem no longer
# applies, and the policy may settle on a wrong arm. If you guess high to be safe, the intervals are so
# wide that poor recipes go on looking plausible. Round two of the game lets you try your luck at this.
#
# A policy is **norm-agnostic** if it does well without a good guess. We shall meet two such policies on
# this page.
#
# - **EBIDS** starts from the safe guess, and replaces it by a smaller **learnt bound** as the data allow.
#   It comes from Piotr Suder and Eric Laber's paper [*Empirical Bound Information-Directed Sampling for
#   Norm-Agnostic Bandits*](https://arxiv.org/abs/2503.05098). The course is built around that work, and
#   calls it "the paper". This page covers its introduction.
# - **Small-penalty IDS-UCB** (our name) keeps the safe guess, but makes it cheap. It changes one setting of
#   IDS-UCB, called $\gamma$, which decides how much a large $B$ lengthens the intervals.
#   [Chapter 3](03_mis_set_bound.ipynb) explains why it takes $\gamma=1/B^2$.
#
# ## The result in one picture
#
# Let us race these policies, with the settings in the next cell.

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # simulated experiments
HORIZON = 500  # steps in each
B = 100  # the safe guess at the norm bound

# %% [markdown]
# The paper's test problem is like our bakery: it has ten arms, with five features each. The true length
# of $\theta^\ast$ is $B^\ast\approx5.8$, so the guess $B=100$ is about 17 times too large. To see what that
# guess costs, we include an **oracle**: a policy that is told $B^\ast$, as no real user could be.
#
# One experiment can be lucky, so we simulate 200 of them, called *repeats*, and average their regrets.
# In code and in labels, Thompson sampling is `LinTS`, short for linear Thompson sampling.

# %%
import warnings

import numpy as np
import pandas as pd

problem = eb.scenario("ten_arms")
policies = {
    "IDS-UCB": eb.IDSUCB(B),
    "EBIDS": eb.EBIDS(B),
    "IDS-UCB (γ = 1/B²)": eb.IDSUCB(B, gamma=1 / B**2),
    "IDS-UCB (oracle)": eb.IDSUCB(problem.theta_norm),
    "LinTS": eb.LinTS(),
}
result = eb.simulate(
    problem, policies, horizon=HORIZON, repeats=REPEATS, seed=SEED, record="bounds"
)
result.summary().round(1)

# %% [markdown]
# The table gives each policy's final regret: the mean over the repeats, its standard error (`se`), and a
# 95% interval for the mean, from `low` to `high`. Lower is better. Figure 0.2 shows how that regret builds
# up, and a curve flattens when its policy stops playing poor arms.

# %% tags=["hide-input"]
# Draw the regret curves, the norm bounds in use, and the final regrets.
import matplotlib.pyplot as plt

eb.plots.use_style()
fig, axes = plt.subplot_mosaic("ab;ac", figsize=(9.5, 4.8), width_ratios=[5, 4])
names = {"LinTS": "LinTS (Thompson sampling)"}
for row, label in enumerate(policies):
    look = eb.plots.style(label)
    eb.plots.band(axes["a"], result.regret[label], label=names.get(label, label), **look)
    mean, _, _, high = eb.mean_interval(result.regret[label][:, -1])
    bar = {"edgecolor": look["color"], "facecolor": look["color"], "ecolor": "0.5"}
    if "oracle" in label:
        bar |= {"facecolor": "white", "linestyle": look["linestyle"]}
    axes["c"].barh(row, mean, 0.6, xerr=high - mean, **bar)
    axes["c"].annotate(f"  {mean:.0f}", (high, row), va="center", annotation_clip=False)
for label in ("IDS-UCB", "EBIDS", "IDS-UCB (oracle)"):
    eb.plots.band(axes["b"], result.trace[label]["bounds"], **eb.plots.style(label))
axes["a"].set(xlabel="step $t$", ylabel="regret (mean, 95% band)")
axes["a"].set_title(f"Five policies on ten arms, with the guess $B={B}$")
axes["a"].legend(loc="upper left")
axes["b"].set(title="EBIDS learns a smaller norm bound", xlabel="step $t$", ylim=(0, None))
axes["b"].set_ylabel("norm bound in use")
axes["c"].set_yticks(range(len(policies)), policies, fontsize=9)
axes["c"].set(title="Final regret (mean, 95% interval)", xmargin=0.2)
axes["c"].invert_yaxis()
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 0.2.** Mean regret over 500 steps (left), and its final value (bottom right). With the guess
# B = 100, IDS-UCB ends at 540, EBIDS at 133 and small-penalty IDS-UCB (γ = 1/B²) at 88. The oracle ends at
# 76, and Thompson sampling (LinTS) is lowest, at 19. At the top right, EBIDS's learnt bound falls from
# IDS-UCB's fixed 100 towards the oracle's 5.8.

# %% [markdown]
# A learnt bound is safe only while it stays above the true length $B^\ast$. The next cell checks that it
# did, at every step of every repeat.

# %%
bounds = result.trace["EBIDS"]["bounds"]  # a row for each repeat, a column for each step
print(f"B* = {problem.theta_norm:.2f}")
print(f"EBIDS's learnt bound ends at {eb.plots.plus_minus(bounds[:, -1], 1)} (mean, 95% interval)")
eb.course.report("EBIDS's learnt bound never falls below B*", bounds >= problem.theta_norm)

# %% [markdown]
# Figure 0.2 has four lessons, and the course explains each of them.
#
# **A safe guess is expensive.** IDS-UCB and the oracle are the same policy, and differ only in the norm
# bound that they were given. The guess of 100 raises the regret from 76 to 540, about sevenfold.
#
# **The data can repair the guess.** EBIDS starts from the same guess, and its regret is 133. It thus saves
# over four fifths of what the guess cost. For its first 50 steps, it favours arms that help to lower the
# learnt bound. It then changes to a sharper formula for the learnt bound, which explains the drop at step 50
# in the top right panel. Chapters [4](04_ebids_construction.ipynb) and [5](05_bam_criterion.ipynb) build this policy.
#
# **A small penalty repairs it too.** Small-penalty IDS-UCB never learns anything about the norm bound, yet
# its regret is only 88. It also keeps a regret bound, which [chapter 3](03_mis_set_bound.ipynb) proves.
#
# **Thompson sampling beats them all here, even the oracle.** Its regret is 19, a quarter of the oracle's.
# The frequentist policies need intervals that very probably contain the true means at every step, for every
# $\theta^\ast$ that the norm bound allows. Such intervals are long, so those policies explore a great deal.
# Thompson sampling explores only as much as its posterior suggests, which is far less.
#
# ## Why not always use Thompson sampling?
#
# Often you should: it is simple, and on problems like this one it is hard to beat. But it too rests on a
# guess, which is its prior. Ours says that each of the five weights is normal, with mean 0 and variance 5.
# So it expects $\theta^\ast$ to have a length of about $\sqrt{5\times5}=5$, which happens to be nearly right.
#
# [Chapter 8](08_simulation_study.ipynb) makes $\theta^\ast$ eight times as long, and tells none of the
# policies. Thompson sampling then sticks to a wrong arm in many repeats, and its mean regret is over a
# thousand. EBIDS and small-penalty IDS-UCB have no such disasters, because that $\theta^\ast$ is still
# shorter than $B$.
#
# In fairness, a much wider prior also cures the trouble in that experiment, and costs little. What the
# wider prior does not give you is a theorem. Thompson sampling does have regret bounds that cover
# every linear bandit and every $\theta^\ast$ up to a given length. But they are for a version that explores
# more, and that version has much more regret.
#
# So the frequentist policies buy a **guarantee** with their extra regret. For every $\theta^\ast$ no longer
# than $B$, their intervals can be trusted and their regret is provably controlled. This course shows how
# such a guarantee is proved, what it costs, and how to bring the cost down. By
# [chapter 10](10_norm_free.ipynb) we shall have a policy that keeps a regret bound, needs no $B$, and comes
# close to Thompson sampling on this problem.
#
# <details><summary>Note on the paper: how these numbers relate to its own</summary>
#
# You can skip this note, as nothing later depends on it.
#
# *The paper's figures show smaller regrets than ours.* We run the formulas as the paper prints them. Its
# figures come from the authors' released code, which uses narrower intervals.
# [Chapter 9](09_published_figures.ipynb) reproduces those figures, and explains the difference.
#
# *Small-penalty IDS-UCB is not in the paper.* EBIDS can use the small penalty too, and its regret is then
# 81, against small-penalty IDS-UCB's 88. That does not show that learning the norm bound helps, because the
# learnt bound is not their only difference. Their intervals allow different chances of missing a true mean.
# Also, IDS-UCB draws its arm at random, favouring cheap information, while EBIDS makes no random choices.
# With those two differences removed, their regrets are within 5 of
# each other. [Chapter 8](08_simulation_study.ipynb) makes that comparison.
#
# </details>
#
# ## Try it on arms of your own
#
# The function `simulate` runs many imaginary experiments at once. To run one real experiment, you use an
# `Agent`. At each step it selects an arm, you try that arm, and you tell it the reward.
#
# The next cell describes four recipes, which you can replace with your own. Each has its amounts of flour,
# sugar and butter, and a *noise level*, which is the standard deviation of its rewards. With no oven at
# hand, we also make up the true weights. The agent never sees them.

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

# %% [markdown]
# Now we let EBIDS choose 200 batches, one at a time, starting from the same safe guess.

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
# Each row is a recipe. It shows the number of `pulls`, the agent's `estimate` of the mean reward, and a
# confidence interval from `low` to `high`. The column `observed` is the plain average of that recipe's own
# rewards. The estimate can differ from it, because the estimate also uses what the other recipes revealed
# about the weights.
#
# The agent gave 177 of its 200 pulls to "rich", which has the highest `true_mean`. Along the way, its
# learnt bound, in the column `norm_bound`, fell far below the guess of 100.
#
# **Things to try.** Make a prediction first, and then run the two cells again.
#
# 1. Add a recipe that is nearly the best: `[0.7, 0.55, 0.9]` in `amounts`, and 0.5 in `noise_sd`. How
#    many of the 200 pulls does it get?
# 2. Remove that recipe, and make "sweet" almost noiseless, with a noise level of 0.01. Is "sweet" played
#    more often, or less?
# 3. Return to the original recipes. Replace `eb.EBIDS(B)` by `eb.UCB(B)`, and then by `eb.NormFreeIDS()`,
#    which is chapter 10's policy. How many pulls does "rich" get?
#
# <details><summary>Answers</summary>
#
# 1. It gets 37. Two arms with close means take a long time to tell apart, but confusing them costs little.
# 2. It is played less: once, where before it was played four times. One clean reading all but settles its
#    mean.
# 3. UCB gives "rich" 147 pulls and NormFreeIDS gives it 197, against EBIDS's 177. These are single runs, so
#    they prove little. To rank policies, use `simulate`.
#
# </details>
#
# ## How the pages work
#
# Every chapter is a notebook that runs on its own, and they all use the same few devices.
#
# - **Settings.** A cell near the top has numbers for you to change. The prose describes the defaults.
# - **Folded code** draws the figures. You can skip it, or click to open it.
# - **Captions.** Each figure has a numbered caption, which says what is drawn and what to see in it.
# - **Widgets** are figures that redraw as you move a control. They respond only in a running notebook, so in the
#   book you see a still picture. Most come with things to try.
# - **Animations** start paused. You can play them, move one frame at a time, or drag the slider. Until you
#   run the page, you may see only the last frame.
# - **Reports.** A line that starts with ✓ is a claim that the page has just tested. If your settings break
#   the claim, the line says so, and the page runs on. To see this, set `B = 1` above.
# - **Exercises** have a cell for your answer, and the first in each chapter takes about five minutes. Under
#   a coding exercise, a self-check tells you what is off. An exercise that needs a trick has a folded
#   **hint**, and the solutions are folded at the end of the chapter.
# - **Notes on the paper** are folded, like the one above. They record where we differ from the paper, and
#   you can skip them all without losing the thread.
#
# Throughout, we keep three kinds of statement apart: what is proved, what was checked numerically, and what
# is only our guess.
#
# ## The map of the course
#
# You need not have met bandits before, but you will need three things.
#
# - **Linear algebra:** eigenvalues, positive definite matrices and least squares.
# - **Probability:** conditional expectation, the tails of the Gaussian distribution, and the union bound.
#   Martingales help with the proofs in chapters 1, 10, 12 and 13.
# - **NumPy:** enough to change a short function.
#
# | Chapter | The question it answers |
# |:--|:--|
# | [0b. The paper in an hour](00b_the_paper_in_an_hour.ipynb) | What does the paper say, if I already know UCB? |
# | **Foundations** | |
# | [1. Linear bandits](01_linear_bandits.ipynb) | What do noisy rewards say about $\theta^\ast$, and how sure can we be? |
# | [2. Information-directed sampling](02_ids_review.ipynb) | When is a poor arm worth playing? |
# | [2b. Bayesian IDS](02b_bayesian_ids.ipynb) (optional) | What changes if we have a prior? |
# | [3. When the bound is wrong](03_mis_set_bound.ipynb) | What does a bad guess of $B$ cost, and is there a cheap remedy? |
# | **The paper's method** | |
# | [4. Building EBIDS](04_ebids_construction.ipynb) | How can the data lower the norm bound? |
# | [5. The BAM criterion](05_bam_criterion.ipynb) | Which arms lower the learnt bound fastest, and are they worth their cost? |
# | **Its theory** | |
# | [6. The lemmas](06_lemmas.ipynb) | Which inequalities do the proofs rest on, and how tight are they? |
# | [7. The regret bounds](07_regret_bounds.ipynb) | What is EBIDS guaranteed to achieve, in numbers? |
# | [7b. EBIDS with a small penalty](07b_small_penalty.ipynb) (optional) | Can a small penalty keep the guess out of the regret bound? |
# | **Its experiments** | |
# | [8. The simulation study](08_simulation_study.ipynb) | Which policy wins, where does Thompson sampling fail, and what if the arms change? |
# | [8b. The laboratory](08b_laboratory.ipynb) | What happens if I move an arm, or change the algorithm? |
# | [9. The published figures](09_published_figures.ipynb) | Can we reproduce the published curves? |
# | **Beyond the paper** | |
# | [10. No bound at all](10_norm_free.ipynb) | Can we do without $B$, and keep a guarantee? |
# | [11. Your own experiment](11_your_experiment.ipynb) | How do I take a real experiment from a spreadsheet to a decision? |
# | [12. Nothing to tune](12_nothing_to_tune.ipynb) | Can we do without the noise levels too, and which policy should I use? |
# | [13. Deciding](13_deciding.ipynb) | How do we find the best arm soon, and when may we stop? |
#
# ## Routes through the course
#
# You do not have to read them all.
#
# - **To understand the paper in one sitting,** if you know UCB, read [the paper in an hour](00b_the_paper_in_an_hour.ipynb).
# - **To test it with your hands,** go to [the laboratory](08b_laboratory.ipynb).
# - **To learn the subject,** read chapters 1 to 5 in order, and then chapter 8.
# - **To judge the paper,** start with that hour, and keep [the paper map](../docs/paper_map.md) beside you. Chapters 4 and 5
#   have the method, chapters 6 and 7 the proofs, and chapters 8 and 9 the experiments.
# - **To run an experiment,** go to chapter 11. Chapters 12 and 13 explain the tools that it uses.
# - **To teach,** see [Teaching](../docs/teaching.md) and [Homework](../docs/homework.md).
#
# ## Notes and further reading
#
# You will not need to have [the paper](https://arxiv.org/abs/2503.05098) open. The
# [notation page](../docs/notation.md) sets our symbols beside the paper's and the code's, and the
# [bibliography](../docs/bibliography.md) lists every source. For a textbook, take Lattimore and
# Szepesvári's [*Bandit Algorithms*](https://tor-lattimore.com/downloads/book/book.pdf). For more on
# Thompson sampling, read the [tutorial](https://arxiv.org/abs/1707.02038) by Russo and his co-authors.
#
# Now turn to [chapter 1](01_linear_bandits.ipynb), which builds the confidence intervals and UCB.
