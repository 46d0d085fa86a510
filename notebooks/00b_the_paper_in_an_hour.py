# %% [markdown]
# # 0b. The paper in an hour
#
# This page is for a reader who knows UCB, and wants Suder and Laber's [*Empirical Bound Information-Directed Sampling for
# Norm-Agnostic Bandits*](https://arxiv.org/abs/2503.05098) in one sitting. It follows the paper's Sections 3 to 7, proves
# nothing, and links each step to the chapter that does.
#
# **The whole idea.** To size its confidence intervals, a frequentist linear bandit must be told a bound $B$ on the length of
# the unknown parameter. A safe guess is a large one, and a large one is expensive. But the confidence set that was built on
# the guess soon lies much nearer the origin than $B$, so it gives a better bound. The paper's algorithm, **EBIDS**, keeps
# replacing the guess in this way. For its first few steps, it also favours the arms that lower the bound fastest.
#
# Choose **Run ▸ Run All Cells** to make the pictures live. It takes a few seconds.

# %% tags=["parameters"]
SEED = 0  # these three are for the study near the end
REPEATS = 200
B = 100

# %% [markdown]
# ## The setting (the paper's Section 3)
#
# Each arm $a$ has known features $\phi(a)\in\mathbb R^d$, and a known noise level $\rho(a)$. At step $t$ we play an arm $A_t$,
# and get the reward
#
# $$
# Y_t=\langle\phi(A_t),\theta^\ast\rangle+\eta_t .
# $$
#
# Given the past, the noise $\eta_t$ has mean zero and is subgaussian with the constant $\rho(A_t)$. So some arms are quiet and
# others noisy, and a policy can make use of that. The parameter $\theta^\ast$ is unknown, and so is its length,
# $B^\ast=\lVert\theta^\ast\rVert$. An arm's *gap* $\Delta(a)$ is how far its mean falls short of the best. We want a small
# *pseudo-regret*, $\mathcal{PR}_T=\sum_{t\le T}\Delta(A_t)$, which we call the regret for short.
#
# We estimate $\theta^\ast$ by ridge regression with the penalty $\gamma$, and weigh each reward by its precision:
#
# $$
# W_t=\gamma I+\sum_{s\lt t}\frac{\phi(A_s)\phi(A_s)^\top}{\rho(A_s)^2},\qquad
# \hat\theta_t=W_t^{-1}\sum_{s\lt t}\frac{\phi(A_s)Y_s}{\rho(A_s)^2} .
# $$
#
# The *design matrix* $W_t$ records how much we have measured in each direction. Now take any **norm bound** $B\ge B^\ast$.
# A classical result, which the paper quotes as its [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?), says that with probability at least $1-\delta$,
# at every step, $\theta^\ast$ lies in the ellipsoid
#
# $$
# \lVert\theta-\hat\theta_t\rVert_{W_t}\le\sqrt{\beta_t(B)}
# =\underbrace{\sqrt{2\log\frac1\delta+\log\frac{\det W_t}{\det W_1}}}_{\text{noise term}}
# +\underbrace{\sqrt\gamma\,B}_{\text{bias term}} .
# $$
#
# The bias term is there because the penalty pulls the estimate towards zero, and a longer $\theta^\ast$ is pulled further. **This
# is the only place where the guess enters.**
#
# The ellipsoid gives each arm the interval $\langle\phi(a),\hat\theta_t\rangle\pm\sqrt{\beta_t}\,w_t(a)$, where the *width*
# $w_t(a)=\lVert\phi(a)\rVert_{W_t^{-1}}$ acts as a standard error. UCB plays the arm whose interval reaches highest. We call
# that arm the *UCB arm*, $\ell$, even when another policy is playing.
# [Chapter 1](01_linear_bandits.ipynb#A-confidence-ellipsoid) builds all this.
#
# ## Information-directed sampling (Section 4)
#
# UCB plays only arms that might be the best. Yet a poor arm can be worth a pull, if it is quiet and its features resemble those of
# a promising, noisy one. **Information-directed sampling** (IDS) allows for this, by asking two things of every arm.
#
# **What might a pull cost?** At most the top of the UCB arm's interval, minus the bottom of this arm's. That is the *gap estimate*:
#
# $$
# \hat\Delta_t(a)=\langle\phi(\ell)-\phi(a),\hat\theta_t\rangle+\sqrt{\beta_t}\left(w_t(\ell)+w_t(a)\right).
# $$
#
# **What would it teach?** A pull of $a$ adds to $W_t$, and so narrows the UCB arm's interval. We know by how much before we see the
# reward. The *action gain* is that narrowing, on a logarithmic scale:
#
# $$
# I_t(a)=\log\frac{\text{the width of }\ell\text{ now}}{\text{the width of }\ell\text{ after a pull of }a} .
# $$
#
# IDS plays where information is cheapest, by minimising the **information ratio**
#
# $$
# \Psi_t(a)=\frac{\hat\Delta_t(a)^2}{I_t(a)} .
# $$
#
# Why the square? While the ellipsoid holds $\theta^\ast$, no gap exceeds its estimate, and each estimate equals
# $\sqrt{\Psi_t}\sqrt{I_t}$. So Cauchy–Schwarz gives [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret):
#
# $$
# \mathcal{PR}_T\le\sqrt{\sum_{t\le T}\Psi_t(A_t)}\ \sqrt{\sum_{t\le T}I_t(A_t)} .
# $$
#
# There is only so much to learn about $d$ numbers, and the gains add up to about $d\log T$. The lowest ratio is at most the UCB arm's. That
# arm's squared gap estimate is $4\beta_tw_t(\ell)^2$, and its gain is about $w_t(\ell)^2/2\rho(\ell)^2$, so its ratio is about a constant times
# $\beta_t$. So the regret is at most of order $\sqrt{\beta_T\,d\,T\log T}$, as UCB's is. Notice that
# this bound is proportional to the radius $\sqrt{\beta_T}$, and so grows with the guess.
#
# This policy is Kirschner and Krause's **IDS-UCB**. It draws its arm at random, from the distribution whose average gap and gain have
# the lowest ratio. EBIDS will simply take the best single arm. [Chapter 2](02_ids_review.ipynb) treats both.
#
# ## Two wrong guesses (Section 4)
#
# **Too large a guess wastes pulls.** The paper's experiments have $B^\ast=5.8$ and guess $B=100$, and the authors' code takes $\gamma=0.2$. The bias term is
# then 45, where the truth would need 2.6, and the noise term stays below 8. Every interval is about five times as long as it need
# be, so a poor arm can need some twenty-five times as many pulls before it is ruled out.
#
# You can see this in two dimensions. In the picture below, the star is $\theta^\ast$ and the numbered discs are the arms' features. Drag
# either, or move a slider, and a run of 100 steps replays. The table at its right has a row for each arm.

# %%
import ebids_lib as eb

wasteful = eb.widgets.Plane("A large B wastes")
wasteful

# %% [markdown] tags=["caption"]
# **Figure 0b.1.** IDS-UCB with the guess B = 1,000, when the true length is 2.5. At step 100 its ellipse still covers the whole
# picture, and the table shows that it is still dividing its pulls between the best arm and a poor one. Its regret is 116. The
# oracle, which is the same policy told the true length, has 14.

# %% [markdown]
# **Too small a guess can lock onto a wrong arm.** The ellipsoid may then miss $\theta^\ast$, so that the best arm's whole interval lies
# below another arm's mean. The best arm is not played, the error is not corrected, and the regret grows linearly. To see it, choose "A
# small B locks" in the picture's Story menu.
#
# The two errors are not alike. A large guess keeps the guarantee and is slow, while a small one loses the guarantee. So the paper
# starts from a guess that is surely large enough, and sets out to make it cheap.
# [Chapter 3](03_mis_set_bound.ipynb) measures both failures.
#
# ## The learnt bound (Section 5)
#
# If $\theta^\ast$ is in the ellipsoid, then it is no farther from the origin than the ellipsoid *reaches*. By the triangle inequality, the
# ellipsoid that is built on a norm bound $b$ reaches no farther than its centre's length plus its longest semi-axis:
#
# $$
# f_t(b)=\lVert\hat\theta_t\rVert+\sqrt{\frac{\beta_t(b)}{\lambda_{\min}(W_t)}} .
# $$
#
# So a valid bound $b$ gives another valid bound, $f_t(b)$. We call this a *pass*. The paper makes one pass from the guess to get
# $\hat B_t$. It makes a second pass from $\hat B_t$, and keeps the lowest such value so far as $\tilde B_t$:
#
# $$
# \hat B_t=\min\lbrace B,\ f_t(B)\rbrace,\qquad
# \tilde B_t=\min\lbrace\tilde B_{t-1},\ f_t(\hat B_t)\rbrace,\qquad\tilde B_0=B .
# $$
#
# **Why does a pass help?** The reach is a straight line in $b$, whose slope is $q_t=\sqrt{\gamma/\lambda_{\min}(W_t)}$. Once every direction
# has been measured, that slope is small. If $\gamma=0.2$ and $\lambda_{\min}=20$, then $q_t=0.1$. Of a guess of 100, one pass then leaves
# 10, and two leave 1. The rest of the reach is the estimate's length and its noise, which do not depend on the guess.
#
# **Is it circular,** to size an ellipsoid by a bound that was read from an ellipsoid? No. Apply [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) just once, with the true length
# $B^\ast$, and call the event that it describes $E_\delta$. On that event, the ellipsoid built on *any* $b\ge B^\ast$ holds $\theta^\ast$, even if
# the data chose $b$. So each pass returns at least $B^\ast$, and the passes cost no further probability.
#
# A learnt bound never rises above $B$, so it cannot mend a guess that is too small.
# [Chapter 4](04_ebids_construction.ipynb#Two-passes) has the proof, with numbers.
#
# ## BAM: pulls that lower the bound (Section 5)
#
# The reach is governed by $\lambda_{\min}(W_t)$, which belongs to the *weakest direction*, the ellipsoid's longest axis $v_t$. A policy that has
# found a good arm plays little else, and then that eigenvalue stops growing. So the paper adds a second gain, which rewards measuring along
# $v_t$. This is the *bound gain*:
#
# $$
# I^B_t(a)=\frac12\log\left(1+\frac{\langle\phi(a),v_t\rangle^2/\rho(a)^2}{\lambda_{\min}(W_t)}\right).
# $$
#
# It is large for an arm that is quiet and lies along the weakest direction. The **bound-action mixture**, or BAM, gives it a weight $\alpha$
# between 0 and 1:
#
# $$
# I^{\text{BAM}}_t(a)=\alpha\,I^B_t(a)+(1-\alpha)\,I_t(a).
# $$
#
# IDS still divides the squared gap estimate by this gain, so it lowers the bound only where that is cheap. The weight must stay below 1,
# because the regret bound leans on the action gain's share.

# %%
mixing = eb.widgets.Plane("BAM picks the long axis")
mixing

# %% [markdown] tags=["caption"]
# **Figure 0b.2.** EBIDS with α = 0.9, before step 11. Arm 2 has much the largest gap, but it lies along the weakest direction (dotted),
# so it has the largest bound gain and the lowest ratio. The learnt bounds are already down from 100 to 9.7 and 3.9. Such pulls are not
# free: here EB-UCB, which is plain UCB with the learnt bound, ends with a third of the regret.

# %% [markdown]
# Slide the step to watch the two learnt bounds close in on $B^\ast$, and then lower $\alpha$.
# [Chapter 5](05_bam_criterion.ipynb) asks when BAM is worth its cost.
#
# ## The algorithm (Section 5)
#
# EBIDS has two phases. **Phase one** lasts $T_B$ steps, and explores for the bound as well as for the best arm. **Phase two** uses the bound,
# and goes on lowering it whenever the data allow.
#
# > **EBIDS**, which is [Algorithm 2](04_ebids_construction.ipynb#The-whole-algorithm) of the paper
# >
# > Inputs: the arms' features and noise levels, a guess $B\ge B^\ast$, and $\gamma$, $\delta$, $\alpha$ and $T_B$. At each step $t$:
# >
# > 1. Compute $W_t$ and $\hat\theta_t$, and from them $\hat B_t$ and $\tilde B_t$.
# > 2. If $t\le T_B$, take the bound $b=\hat B_t$ and the gain $I^{\text{BAM}}_t$. Otherwise take $b=\tilde B_t$ and the action gain $I_t$.
# > 3. With the radius $\sqrt{\beta_t(b)}$, find the UCB arm, and then each arm's gap estimate and gain.
# > 4. Play the arm of lowest ratio, the squared gap estimate over the gain, and observe its reward.
#
# In every radius, EBIDS replaces $\delta$ by $\zeta_t=\min(\delta,1/t^2)$, so that the chances of a miss add up to little over all steps. It makes no
# random choices. If step 4 plays the UCB arm instead, we get the paper's simpler policy, **EB-UCB**. The paper's box and its text define
# $\tilde B_t$ a little differently, and we follow the text. In the first steps several directions tie as the weakest, and any of them will do.
#
# ## The three propositions (Section 6)
#
# All three assume that $B\ge B^\ast$, and hold on the event $E_\delta$, whose probability is at least $1-\delta$. To state them we need three
# quantities. Let $U$ be the length of the longest feature vector, and let the noise levels run from $\rho_{\min}$ to $\rho_{\max}$. Then
# $V=\max(U^2/\gamma,\rho_{\max}^2)$ is a constant of the problem.
# The number $\bar\Gamma_T$ is the most that $\log(\det W_t/\det W_1)$ can reach in $T$ steps, and is of order $d\log T$. The number $\bar\nu_T$ is the most that
# the noise term can reach, and is of order $\sqrt{d\log T}$.
#
# **Phase one is under control.** [Proposition 1](07_regret_bounds.ipynb#Proposition-1:-phase-one) says that for $T\le T_B$,
#
# $$
# \mathcal{PR}_T\le\left(\bar\nu_T+\sqrt\gamma\,B\right)\sqrt{\frac{8\,V\,T\,\bar\Gamma_T}{1-\alpha}} .
# $$
#
# This is the usual rate, $d\sqrt T\log T$, and it still contains the guess. Mixing in the bound gain costs only the factor $1/\sqrt{1-\alpha}$.
#
# **The learnt bound comes close to the truth.** Take any tolerance $g\gt0$, and let the features span the space. [Proposition 2](07_regret_bounds.ipynb#The-statement-and-its-assumptions) says that if
# $T_B$ is large enough, and $\alpha$ is close enough to 1, then
#
# $$
# B^\ast\le\tilde B_t\le(1+g)B^\ast\qquad\text{for all }t\gt T_B .
# $$
#
# The proof is a race. As long as the ellipsoid stays long, BAM keeps pulling a little along its longest axis. The early part of the phase raises
# $\lambda_{\min}(W_t)$ to a multiple of $\log t$, and the late part multiplies it by another. So it grows at least like $(\log t)^2$, while $\beta_t$ grows only like $\log t$. So the longest semi-axis must become short.
#
# **After that, the guess is forgotten.** Put the second result into the proof of the first. Under the same conditions, [Proposition 3](07_regret_bounds.ipynb#Proposition-3:-a-regret-bound-that-is-free-of-B) says that for all $T\gt T_B$,
#
# $$
# \sum_{t=T_B+1}^T\Delta(A_t)\le\left(\bar\nu_T+\sqrt\gamma\,(1+g)B^\ast\right)\sqrt{8\,V\,(T-T_B)\,\bar\Gamma_T} .
# $$
#
# This is the paper's main result: **the right side is free of $B$.** Up to the factor $1+g$, it is the bound of a policy that was told the true
# length. The guess has not vanished, but has moved into phase one: into that phase's regret, and into how long it must be. The required
# $\log T_B$ grows like $\gamma B^2$, and depends on the unknown $B^\ast$ too.
#
# These results describe growth, and the paper does not offer them as advice on settings. On its problem with $g=1$, they ask for $1-\alpha$ below about $10^{-5}$,
# and for $\log T_B$ above about $10^{14}$. The experiments use $\alpha=0.5$ and $T_B=50$, so [Propositions 2](07_regret_bounds.ipynb#The-statement-and-its-assumptions) and [3](07_regret_bounds.ipynb#Proposition-3:-a-regret-bound-that-is-free-of-B) do not cover them. The conditions are far
# too cautious, though: with $\alpha$ near 1, nearly all our runs bring the learnt bound under $2B^\ast$ within 500 steps.
# [Chapter 7](07_regret_bounds.ipynb) proves all three, with the lemmas of [chapter 6](06_lemmas.ipynb).
#
# ## The study (Section 7)
#
# The paper's main problem has ten random arms in five dimensions. Five have the noise level 1, and five have 0.2. Its rivals include EB-UCB, IDS-UCB,
# and two earlier versions of UCB that need no norm bound, NAOFUL and OLSOFUL. All face the same arms and noise in each of 200 repeats.
#
# We add two rivals that the paper leaves out. One is Thompson sampling, `LinTS`, with the prior $\mathcal N(0,I/\gamma)$.
# The other comes from looking again at the bias term,
# $\sqrt\gamma\,B$. EBIDS shrinks it by lowering $B$, but we could simply lower $\gamma$. **Small-penalty IDS-UCB** takes $\gamma=1/B^2$, so its bias term
# is 1 whatever the guess. [Theorem 2](01_linear_bandits.ipynb#How-large-must-the-radius-be?) holds for every $\gamma$, so it keeps its guarantee.

# %%
problem = eb.scenario("ten_arms")
policies = {
    "IDS-UCB": eb.IDSUCB(B),
    "NAOFUL": eb.NAOFUL(),
    "OLSOFUL": eb.OLSOFUL(),
    "EB-UCB": eb.EBUCB(B),
    "EBIDS": eb.EBIDS(B),
    "IDS-UCB (γ = 1/B²)": eb.IDSUCB(B, gamma=1 / B**2),
    "IDS-UCB (oracle)": eb.IDSUCB(problem.theta_norm),
    "LinTS": eb.LinTS(),
}
result = eb.simulate(problem, policies, horizon=500, repeats=REPEATS, seed=SEED)

print(f"{'':20}{'regret':>10}{'minus EBIDS':>14}")  # each with its 95% interval
for label, regret in result.regret.items():
    final, extra = regret[:, -1], regret[:, -1] - result.regret["EBIDS"][:, -1]
    print(f"{label:20}{eb.plots.plus_minus(final):>10}{eb.plots.plus_minus(extra):>14}")

# %% tags=["hide-input"]
# Draw the regret curves.
import matplotlib.pyplot as plt

eb.plots.use_style()
result.plot().set(title=f"Ten arms, from the guess B = {B}", ylim=(0, 260))
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 0b.3.** Mean regret on the paper's problem, with 95% bands. IDS-UCB leaves the top of the picture, and ends at 540. EBIDS ends at
# 133, the lowest of the paper's policies that do not know the true length. Small-penalty IDS-UCB ends at 88, near the oracle's 76, and Thompson
# sampling at 19.

# %% [markdown]
# **The paper's claim stands.** Learning the bound removes three quarters of IDS-UCB's regret. EBIDS also beats EB-UCB by 31 ± 10 and OLSOFUL by
# 27 ± 10, where each ± is a paired 95% interval. [Chapter 8](08_simulation_study.ipynb) finds that it has the lowest mean of the paper's rivals in all five
# scenarios, and a clear lead in four. Most of the saving comes from the learnt bound, which EB-UCB shares, and less from choosing by IDS.
#
# ## What we repaired, and what we found against the paper
#
# All three propositions hold for the pseudo-regret, after repairs that leave their rates alone: the noise must be subgaussian given the whole past, the
# features must span the space, and two constants in the proofs must change. The published figures come from code that puts $w_t^2$ in place of each width $w_t$,
# which the theory does not cover. [Chapter 9](09_published_figures.ipynb) reproduces them that way. With the printed formulas the main comparison survives, but
# the paper's example of too small a guess, $B=1$, does no harm. **Our main reservation is that a one-line change does better.** Small-penalty IDS-UCB learns
# nothing about the norm, yet beats the paper's EBIDS by 44 ± 5 here, and clearly in four scenarios of five. EBIDS can take the same penalty, but learning the bound
# then saves under a tenth of the regret.
#
# The bounds above do not suit that penalty, since $V$ then grows like $B^2$. With other proofs, which are ours and have not been peer reviewed, chapters
# [3](03_mis_set_bound.ipynb) and [7b](07b_small_penalty.ipynb) give both policies regret bounds with $B$ only inside logarithms. Thompson sampling has less regret
# than either, but its guarantee is only an average over its prior. And IDS can lose badly to UCB when the best arm is the noisiest, as the plane's last story shows.
# The [paper map](../docs/paper_map.md) gives a verdict on each claim.
#
# ## Notes and further reading
#
# Our letters differ a little from [the paper](https://arxiv.org/abs/2503.05098)'s, which writes $I_t^{\text{EB-UCB}}$ for the action gain. The
# [notation page](../docs/notation.md) sets them side by side. The paper states its propositions as rates, for the expected regret too, and the third for both phases
# together. The constants here are from its proofs, as repaired.
# To test the method yourself, go to [the laboratory](08b_laboratory.ipynb). To do without $B$ altogether, read [chapter 10](10_norm_free.ipynb).
#
# ## EBIDS on one sheet
#
# In the book and the handouts, this section prints on a page of its own. The algorithm and the results are Suder and Laber's.
#
# | The model | |
# |:--|:--|
# | reward | $Y_t=\langle\phi(A_t),\theta^\ast\rangle+\eta_t$, with noise level $\rho(A_t)$ and $B^\ast=\lVert\theta^\ast\rVert\le B$ |
# | design matrix | $W_t=\gamma I+\sum_{s\lt t}\phi(A_s)\phi(A_s)^\top/\rho(A_s)^2$, with least eigenvalue $\lambda_t$ along $v_t$ |
# | estimate, width | $\hat\theta_t=W_t^{-1}\sum_{s\lt t}\phi(A_s)Y_s/\rho(A_s)^2$, and $w_t(a)=\lVert\phi(a)\rVert_{W_t^{-1}}$ |
# | radius | $\sqrt{\beta_t(b)}=\sqrt{2\log(1/\zeta_t)+\log(\det W_t/\det W_1)}+\sqrt\gamma\,b$, with $\zeta_t=\min(\delta,1/t^2)$ |
#
# | The algorithm | |
# |:--|:--|
# | reach | $f_t(b)=\lVert\hat\theta_t\rVert+\sqrt{\beta_t(b)/\lambda_t}$ |
# | learnt bounds | $\hat B_t=\min\lbrace B,f_t(B)\rbrace$, and $\tilde B_t=\min\lbrace\tilde B_{t-1},f_t(\hat B_t)\rbrace$ from $\tilde B_0=B$ |
# | UCB arm | $\ell$ maximises $\langle\phi(a),\hat\theta_t\rangle+\sqrt{\beta_t(b)}\,w_t(a)$ |
# | gap estimate | $\hat\Delta_t(a)=\langle\phi(\ell)-\phi(a),\hat\theta_t\rangle+\sqrt{\beta_t(b)}\,(w_t(\ell)+w_t(a))$ |
# | action gain | $I_t(a)=\log w_t(\ell)-\log(\text{that width after a pull of }a)$ |
# | bound gain | $I^B_t(a)=\frac12\log\left(1+\langle\phi(a),v_t\rangle^2/(\rho(a)^2\lambda_t)\right)$ |
# | steps $t\le T_B$ | with $b=\hat B_t$, minimise $\hat\Delta_t(a)^2/\left(\alpha I^B_t(a)+(1-\alpha)I_t(a)\right)$ |
# | steps $t\gt T_B$ | with $b=\tilde B_t$, minimise $\hat\Delta_t(a)^2/I_t(a)$ |
#
# | The results | All at once, with probability at least $1-\delta$ |
# |:--|:--|
# | [Proposition 1](07_regret_bounds.ipynb#Proposition-1:-phase-one) | Up to $T\le T_B$, the regret is at most $(\bar\nu_T+\sqrt\gamma\,B)\sqrt{8VT\bar\Gamma_T/(1-\alpha)}$. |
# | [Proposition 2](07_regret_bounds.ipynb#The-statement-and-its-assumptions) | If the arms span, $T_B$ is large and $\alpha$ is near 1, then $B^\ast\le\tilde B_t\le(1+g)B^\ast$ for $t\gt T_B$. |
# | [Proposition 3](07_regret_bounds.ipynb#Proposition-3:-a-regret-bound-that-is-free-of-B) | Then phase two's regret is at most $(\bar\nu_T+\sqrt\gamma(1+g)B^\ast)\sqrt{8V(T-T_B)\bar\Gamma_T}$. |
# | constants | $U=\max_a\lVert\phi(a)\rVert$, $V=\max(U^2/\gamma,\rho_{\max}^2)$, $\bar\Gamma_T=d\log\left(1+TU^2/(d\gamma\rho_{\min}^2)\right)$, and $\bar\nu_T=\sqrt{2\log(1/\zeta_T)+\bar\Gamma_{T-1}}$ |
#
# **Measured** on ten arms, with $B=100$ and $\gamma=0.2$, and for EBIDS $\delta=0.001$, $\alpha=0.5$ and $T_B=50$. After 500 steps, the regret is 540 ± 39 for IDS-UCB and 133 ± 9 for
# EBIDS. It is 88 ± 8 for IDS-UCB with $\gamma=1/B^2$, and 19 ± 2 for Thompson sampling.
