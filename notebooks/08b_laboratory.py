# %% [markdown]
# # 8b. The laboratory
#
# Here are three instruments for testing the paper with your own hands. On **the plane** you drag a bandit about, and
# watch a policy respond. In **the game** you are the policy. On **the bench** you run a proper study, with intervals.
# We then use the bench on three questions that the paper leaves open.
#
# Choose **Run ▸ Run All Cells**, which takes under a minute. No other chapter needs to have been run, and you need only
# these words, which [chapter 0](00_start_here.ipynb) explains at leisure.
#
# - A policy's **regret** is the mean reward that it loses by not always playing the best arm.
# - **UCB** plays the arm that could plausibly be best. **IDS-UCB** plays where information costs least regret.
# - Both must be told a **norm bound** $B$. Their guarantees hold if it is at least $B^\ast$, the true length of the parameter.
# - **EBIDS** is IDS that lowers its guess $B$ as it plays, and **EB-UCB** is UCB that does so. They use a first learnt bound,
#   $\hat B$, for $T_B$ steps, and then a tighter one, $\tilde B$.
# - **LinTS**, or Thompson sampling, plays the best arm for a random guess at the parameter. It often has the least regret, but
#   gives no such guarantee: [chapter 8](08_simulation_study.ipynb#What-the-extra-regret-buys) shows it failing.

# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 200  # simulated experiments in each investigation
B = 100  # the guess at the norm bound in those experiments

# %% [markdown]
# ## The plane
#
# The star is the true parameter $\theta^\ast$, and the numbered discs are the arms' features. An arm's mean reward is the
# inner product of the two, so the best arm is the one that goes farthest in the star's direction. **Drag the star
# or an arm,** and a whole run of 100 steps is played again at once. From the keyboard, Tab to one and use the arrows.

# %%
import ebids_lib as eb

plane = eb.widgets.Plane()
plane

# %% [markdown] tags=["caption"]
# **Figure 8b.1.** The plane, before step 60 of a run of EBIDS. On the left, the confidence ellipse holds θ*, and the
# dotted line is the weakest direction. In the middle, the learnt bounds have come down from the guess B = 100 to 12 and
# 4.45, against the true length 2.5. Below them, EBIDS ends with a regret of 23, and IDS-UCB with 78. On the right is what
# EBIDS weighs for each arm, and the shaded row is the arm that it plays.

# %% [markdown]
# The **Story** menu has six starting points, and a line under the picture says what to see in each. The **step** slider
# moves through the run. In the table, drag a blue dot to change an arm's noise level. The strokes beside it mark the steps
# at which that arm is played, and the other columns are these.
#
# | Column | Meaning |
# |:--|:--|
# | true gap | how far the arm's mean is below the best, which the policy does not know |
# | gap est. | the most that this gap could plausibly be |
# | action gain, or gain | what a pull would reveal about the arm that UCB would play |
# | bound gain | what it would reveal about the weakest direction, in which the ellipse is longest |
# | ratio | the squared gap estimate over the gain: EBIDS plays where this is lowest |
# | chance | how often IDS-UCB would play the arm, since a random mixture of two can have a lower ratio than either |
# | mean est., width, margin | for the other policies: the estimated mean, its standard error, and half its interval |
#
# For its first $T_B$ steps, which are phase one, EBIDS's gain is a mixture called BAM. It gives the weight $\alpha$ to the
# bound gain, and the rest to the action gain. The slider $\gamma$ is the ridge penalty, which pulls the estimate towards
# the origin.
#
# **Things to try.** Make a prediction first.
#
# 1. In the first story, slide the step from 1 upwards. When do the learnt bounds $\hat B$ and $\tilde B$ first move?
# 2. Choose "A small B locks", and change the policy to EBIDS. Does learning the bound break the lock?
# 3. Choose "A poor arm is worth playing", and drag $\theta^\ast$ up and to the left, until arm 1 is the best. Who wins now?
#
# <details><summary>Answers</summary>
#
# 1. They move at step 3. After only one pull, the direction at right angles to that arm is still untried.
# 2. No. A learnt bound can fall below the guess, but never rise above it. EBIDS mends only a guess that is too large.
# 3. UCB wins, by far. This is the last story: IDS prefers measuring the best arm quietly to playing it.
#
# </details>
#
# The picture shows one run, and **New luck** draws another. The bench can tell you what happens on average.
#
# ## The game
#
# Now you choose the arms, and cannot see $\theta^\ast$. After thirty pulls you learn the truth, and what four policies
# did with the same luck. In round two, you only guess the norm bound.

# %%
game = eb.widgets.Game(seed=SEED + 1)
game

# %% [markdown] tags=["caption"]
# **Figure 8b.2.** The game, before the first pull. The five arms are recipes, with more or less sugar and butter (left).
# Each has a button that bakes one batch, and a known noise level.

# %% [markdown]
# ## The bench
#
# Choose a problem and some policies, and press **Run**. All the policies meet the same arms and the same noise, so the
# table can compare them repeat by repeat. To see how one setting matters, choose it under **Sweep**. The problems are
# [the paper's five](08_simulation_study.ipynb#Four-more-scenarios), and "told noise" misleads the policies about the noise levels.

# %%
eb.plots.use_style()
lab = eb.widgets.Lab(horizon=200, repeats=50, seed=SEED)
lab.run()  # as the button does
lab

# %% [markdown] tags=["caption"]
# **Figure 8b.3.** The bench, after a short study on the paper's ten arms. From the guess B = 100, EBIDS has well under
# half the regret of IDS-UCB. IDS-UCB with the small penalty γ = 1/B² has less still, and Thompson sampling (LinTS) has least.

# %% [markdown]
# After a run, `lab.result` holds its numbers, and `lab.code` is a script that gives them again. The bench also takes
# problems and policies of your own. To study whatever you have built on the plane, run this in a new cell:
#
# ```python
# eb.widgets.Lab({"my plane": plane.bandit}, plane.policies, horizon=100)
# ```
#
# **Things to try**
#
# 1. Sweep B. Whose regret grows most slowly with the guess, apart from LinTS, which takes none?
# 2. Sweep nothing, and race EBIDS against OLSOFUL, which needs no guess. Who wins after 50 steps, and who after 500?
#
# <details><summary>Answers</summary>
#
# 1. That of IDS-UCB with the small penalty. EBIDS softens the cost of a wild guess, but does not remove it.
#    The guess $B=1$ does best of all here, although it is too small and voids the guarantee. The plane showed the risk.
# 2. OLSOFUL wins the short race, and EBIDS the long one. EBIDS pays for its learnt bound early, in phase one.
#
# </details>
#
# ## Does the learnt bound carry over?
#
# The paper suggests that any algorithm that needs $B$ could use the learnt bound, but it tries only UCB and IDS. So take
# another. Thompson sampling has a frequentist guarantee if its random term is *inflated*, that is, multiplied by UCB's
# radius. That radius grows with $B$.
#
# A subclass of `UCB` keeps the guess, and a subclass of `EBUCB` learns the bound. We give both the same way of choosing.
#
# **Predict.** In [chapter 8](08_simulation_study.ipynb), the learnt bound cuts UCB's regret from 497 to 164.
# Will it do as much for a policy that chooses at random?

# %%
import numpy as np


class InflatedTS(eb.UCB):
    def choose(self, state: eb.State, rng: eb.Random) -> eb.Choice:
        draw = rng.standard_normal(state.theta.shape[-1])
        random_terms = np.vecdot(state.whitened, draw[..., None, :])  # one for each arm
        return eb.Choice(eb.first_max(state.means + self.radius(state)[..., None] * random_terms))


class LearntTS(eb.EBUCB):
    choose = InflatedTS.choose


# %%
samplers = {
    "keeps B": InflatedTS(B),
    "learns B": LearntTS(B),
    "keeps B, γ = 1/B²": InflatedTS(B, gamma=1 / B**2),
    "LinTS": eb.LinTS(),
}
carrying = eb.widgets.Lab(policies=samplers, repeats=REPEATS, seed=SEED)
carrying.run()
carrying

# %% [markdown] tags=["caption"]
# **Figure 8b.4.** Inflated Thompson sampling on ten arms. Keeping B = 100, its regret is 734, and with the learnt bound
# it is 302. The small penalty gives 239. Ordinary Thompson sampling (LinTS), which has no such guarantee, has 19.

# %% [markdown]
# **It does carry over.** The learnt bound saves 432 ± 20, where the ± gives a paired 95% interval. That is three fifths of
# the regret, and for UCB it was two thirds. But the simplest rival again does better: keep the guess, and use the small
# penalty $\gamma=1/B^2$. We have measured this on one problem, and have proved no regret bound for `LearntTS`.
#
# ## Can a better bound or gain improve EBIDS?
#
# We try three changes, one at a time. The first and the last tighten the learnt bound, and the second changes the bound gain.
#
# **More passes.** EBIDS builds an ellipsoid on $B$, and takes the ellipsoid's *reach* from the origin as a new bound. It
# makes this pass twice, but nothing stops us from going on.
#
# **An A-optimal gain.** The bound gain rewards shortening the ellipsoid's longest axis. We can reward shortening them all,
# by the fall in the logarithm of the trace of $W^{-1}$, the matrix that shapes the ellipsoid.
# A pull of $\phi$ with noise level $\rho$ lowers that trace by
# $\lVert W^{-1}\phi\rVert^2/(\rho^2+\phi^\top W^{-1}\phi)$.


# %%
class TenPasses(eb.EBIDS):
    def hat_bound(self, state: eb.State) -> eb.Array:
        bound = self.norm_bound
        for _ in range(10):
            bound = np.minimum(bound, self.ellipsoid_reach(state, bound))
        return bound


class AOptimal(eb.EBIDS):
    def bound_information(self, state: eb.State) -> eb.Array:
        pulled = state.features @ state.covariance  # W⁻¹φ, for each arm
        fall = np.vecdot(pulled, pulled) / (state.noise_sd**2 + state.variances)
        return -0.5 * np.log1p(-fall / np.linalg.trace(state.covariance)[..., None])


# %% [markdown]
# **The farthest point.** The paper's reach is the length of the estimate plus the longest semi-axis. That is too much,
# unless the two point the same way. Let the semi-axes be $a_i$, and let the centre have the coordinates $c_i$ along them.
# The ellipsoid's points are then $c_i+a_iu_i$, with $\sum_iu_i^2\le1$. For any $\mu$ above every $a_i^2$, Cauchy–Schwarz gives
# $(c_i+a_iu_i)^2\le\mu c_i^2/(\mu-a_i^2)+\mu u_i^2$. Summing over $i$, every point $\theta$ has
#
# $$
# \lVert\theta\rVert^2\le\mu\left(1+\sum_i\frac{c_i^2}{\mu-a_i^2}\right).
# $$
#
# So every $\mu$ gives a safe reach, and the best gives the farthest point. We take the best of a grid, which comes close.


# %%
class FarthestPoint(eb.EBIDS):
    def ellipsoid_reach(self, state: eb.State, bound: eb.Array) -> eb.Array:
        variances, axes = np.linalg.eigh(state.covariance)  # the longest axis comes last
        c = np.vecdot(axes.mT, state.theta[..., None, :])
        a_squared = self.ellipsoid_radius(state, bound)[..., None] ** 2 * variances
        mu = np.multiply.outer(1 + np.geomspace(0.01, 100, 25), a_squared[..., -1])
        squares = mu * (1 + np.sum(c**2 / (mu[..., None] - a_squared), axis=-1))
        return np.sqrt(squares.min(axis=0))


# %% [markdown]
# **Predict.** Rank the three changes. Will any of them save as much as the small penalty does?

# %%
variants = {
    "EBIDS": eb.EBIDS(B),
    "ten passes": TenPasses(B),
    "farthest point": FarthestPoint(B),
    "A-optimal gain": AOptimal(B),
    "EBIDS (γ = 1/B²)": eb.EBIDS(B, gamma=1 / B**2),
}
improving = eb.widgets.Lab(policies=variants, repeats=REPEATS, seed=SEED)
improving.run()
improving

# %% [markdown] tags=["caption"]
# **Figure 8b.5.** EBIDS and four variants on ten arms. Ten passes and the farthest point each lower the regret a little,
# and the small penalty γ = 1/B² lowers it most. The curve of the A-optimal gain lies on top of EBIDS's own.

# %% [markdown]
# **A better bound helps a little, and this other gain does not.** Of EBIDS's 133, ten passes save 24 ± 3, and the farthest
# point saves 10 ± 2. The bands in the picture overlap, but these paired differences are clear. The A-optimal gain
# changes the regret by 0.4 ± 2.2, so BAM works as well with it. The small penalty saves 52 ± 5, which is more than any of them.
#
# ## What if the noise level is wrong?
#
# EBIDS does without a good guess at the norm, but it still trusts the noise levels $\rho$. We now tell it a multiple of
# the true levels. The rewards stay as they were.
#
# **Predict.** Which costs more: being told three times the noise, or a fifth of it?

# %%
FACTORS = [0.02, 0.05, 0.2, 1, 3]
misled = eb.widgets.Lab(
    policies={"EBIDS": eb.EBIDS(B)}, sweep={"told_noise": FACTORS}, repeats=REPEATS, seed=SEED
)
misled.run()
misled

# %% [markdown] tags=["caption"]
# **Figure 8b.6.** EBIDS's regret when it is told a multiple of the true noise levels. Told the truth, it has 133. Told three
# times as much, it has 529, and told a fifth, only 20. Below a twentieth, the regret rises again.

# %% [markdown]
# **Understating the noise pays, at first.** The intervals that the theory needs are far longer than a typical run needs, and
# a smaller $\rho$ shortens them. But the guarantee is then void. The next cell counts the runs in which the learnt bound
# falls below the true length $B^\ast$, from where it can never recover.

# %%
ten_arms = eb.scenario("ten_arms")
for factor in (1, 0.2, 0.05):
    told = eb.scale_told_noise(ten_arms, factor)
    runs = eb.simulate(told, {"EBIDS": eb.EBIDS(B)}, repeats=REPEATS, seed=SEED, record="bounds")
    too_low = runs.trace["EBIDS"]["bounds"].min(axis=1) < ten_arms.theta_norm
    print(f"told {factor} times the noise: below B* in {too_low.sum()} of {REPEATS} runs")

# %% [markdown]
# Told a twentieth of the noise, the learnt bound falls below $B^\ast$ in 27 runs of 200, or 14 ± 5%. The mean regret is still 20, which
# hides the damage: the worst run has a regret of 506, against 79 at a fifth. So on this problem the noise level matters as much as
# the norm bound. [Chapter 12](12_nothing_to_tune.ipynb) estimates it from the rewards.
#
# ## Projects
#
# We do not know the answers to these. [The library's manual](../docs/library.md) has a recipe for each kind of change.
#
# 1. **Stop phase one by itself.** $T_B$ is one more guess. End the phase when the learnt bound stops falling, and compare
#    your rule with the best fixed $T_B$ for guesses from 10 to 10,000.
# 2. **Let the bound rise.** Detect that the estimate has outgrown $B$, and double the guess. Does that break the plane's lock,
#    and what does it cost when the guess was right?
# 3. **Heavy tails.** Give the ten arms Student's noise with three degrees of freedom. How often does the learnt bound fall
#    below $B^\ast$, and what told noise level makes it safe?
# 4. **Rescue IDS from a noisy best arm.** Find a gain that wins both of the plane's stories about a poor arm and a noisy
#    best arm, which differ only in $\theta^\ast$. Then try to break it on a `ChangingBandit`.
# 5. **Prove it.** Does `LearntTS` have a regret bound that is free of $B$ in the end?
#
# ## Notes and further reading
#
# The paper's two suggestions are in its Section 5. The inflated sampler is due to
# [Agrawal and Goyal](https://proceedings.mlr.press/v28/agrawal13.html), and
# [Abeille and Lazaric](https://arxiv.org/abs/1611.06534) explain why it works. [Chapter 4](04_ebids_construction.ipynb)
# derives the passes, and [chapter 5](05_bam_criterion.ipynb) the bound gain.
