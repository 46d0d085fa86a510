# %% [markdown]
# # 10. No bound at all
#
# EBIDS makes a loose bound $B$ much cheaper, but it still asks for one, and its regret still grows
# with $B$. Can we drop the question altogether, and keep a guarantee?
#
# **This chapter goes beyond the paper.** Nothing in it is Suder and Laber's claim, and its proofs,
# though complete and checked numerically, have not been peer reviewed. You will learn
#
# - how to build a confidence ellipsoid with no $B$ and no $\gamma$ in it;
# - how to turn it into an IDS policy, `NormFreeIDS`, and prove a $d\sqrt T$ regret bound;
# - how that policy compares with oracle IDS-UCB and with Thompson sampling, and where it loses.
#
# You need [chapter 1](01_linear_bandits.ipynb) and [chapter 2](02_ids_review.ipynb).

# %%
from itertools import product

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.stats import binomtest

import ebids_lib as eb
from ebids_lib import Array

eb.plots.use_style()

# %% [markdown]
# ## Where $B$ comes from
#
# Theorem 2's radius (1.5) has two terms. One pays for noise. The other, $\sqrt\gamma B$, pays for the
# bias of ridge regression, which pulls $\hat\theta_t$ toward zero. We cannot know the size of that bias
# without knowing how far $\theta^\ast$ is from zero.
#
# So remove the pull. Set $\gamma=0$, and use plain weighted least squares:
#
# $$
# V_t=\sum_{s\lt t}\frac{\phi(A_s)\phi(A_s)^\top}{\rho(A_s)^2},\qquad
# V_t\hat\theta_t=\sum_{s\lt t}\frac{\phi(A_s)Y_s}{\rho(A_s)^2}. \tag{10.1}
# $$
#
# The error $\hat\theta_t-\theta^\ast$ is now made of noise alone. But two things break. At first $V_t$
# is singular, so some arms have no estimate. And the noise term of the radius holds
# $\log(\det W_t/\gamma^d)$, which goes to infinity as $\gamma\to0$.
#
# The first trouble is real: with no bound, nothing can be said about a direction that was never
# played. The second can be mended.
#
# ## A confidence set with no $B$
#
# Call an arm **determined** when its features lie in the span of the arms played so far. For such an
# arm define the width and the relative variance
#
# $$
# w_t(a)=\lVert\phi(a)\rVert_{V_t^{-1}},\qquad v_t(a)=w_t(a)^2/\rho(a)^2,
# $$
#
# with the inverse taken on that span. For any other arm both are infinite, and $\hat\theta_t$ may be
# any solution of (10.1). The **leverage** of pull $t$ is
#
# $$
# u_t=\frac{v_t(A_t)}{1+v_t(A_t)}\in[0,1].
# $$
#
# It is the weight that the new reward gets in its own arm's new estimate. A pull in a new direction
# has $u_t=1$, and the $n$th pull of a lone arm has $u_t=1/n$.
#
# **Theorem A (coverage).** Fix $\lambda$ and $\delta$ in $(0,1)$. Let the noise be subgaussian (1.2), and
# let the arms be chosen by any rule that looks only at the past. With probability at least $1-\delta$,
# at every step $t$,
#
# $$
# \lVert\hat\theta_t-\theta^\ast\rVert_{V_t}^2\le\beta_t,\qquad
# \beta_t=\frac1\lambda\left(2\log\frac1\delta+\sum_{s\lt t}\log\frac1{1-\lambda u_s}\right). \tag{10.2}
# $$
#
# By Cauchy-Schwarz, each arm's mean is then within $\sqrt{\beta_t}\cdot w_t(a)$ of its estimate.
#
# To read (10.2), put $\lambda=1$. The terms become $\log(1+v_s(A_s))$, which add up to the familiar
# log-determinant, and a new direction costs infinity. With $\lambda\lt1$ we pay a little more for
# $\delta$, and no pull can cost more than a constant. We use $\lambda=3/4$ throughout.
#
# We claim no novelty here. This is a variation on the martingale argument of Abbasi-Yadkori, Pál and
# Szepesvári (2011) that lies behind Theorem 2.
#
# ### Proof
#
# Write $Q_t=\lVert\hat\theta_t-\theta^\ast\rVert_{V_t}^2$. Divide pull $t$ by its noise level, to get the
# features $x=\phi(A_t)/\rho(A_t)$ and the noise $z_t=\eta_t/\rho(A_t)$. Let
# $e=\langle x,\hat\theta_t-\theta^\ast\rangle$ be the error of our forecast for it, and $u=u_t$. Both are
# fixed before $z_t$ is drawn.
#
# **Step 1: how $Q_t$ moves.** Least squares splits the noise so far into a fitted part and a residual.
# By Pythagoras, $\sum_{s\lt t}z_s^2=Q_t+R_t$, where $R_t$ is the residual sum of squares. The new reward
# misses the forecast by $z_t-e$. If we answer by moving the estimate by $h$, the sum of squares grows by
#
# $$
# \lVert h\rVert_{V_t}^2+\left(z_t-e-\langle x,h\rangle\right)^2.
# $$
#
# The best $h$ is a multiple of $V_t^{-1}x$, and leaves $(1-u)(z_t-e)^2$. That holds in a new direction
# too, where the reward can be fitted exactly at no cost. So
#
# $$
# Q_{t+1}-Q_t=z_t^2-(1-u)(z_t-e)^2=uz_t^2+2(1-u)ez_t-(1-u)e^2. \tag{10.3}
# $$
#
# **Step 2: a square in the exponent.** Condition (1.2) covers only linear exponents. But if $\xi$ is an
# independent standard normal, then $e^{pz^2/2}=\mathbb E_\xi e^{\sqrt p\xi z}$. So for $0\le p\lt1$ and
# any $q$,
#
# $$
# \mathbb E e^{pz_t^2/2+qz_t}=\mathbb E e^{(\sqrt p\xi+q)z_t}\le\mathbb E e^{(\sqrt p\xi+q)^2/2}
# =\frac1{\sqrt{1-p}}\exp\frac{q^2}{2(1-p)}. \tag{10.4}
# $$
#
# **Step 3: a supermartingale.** Take $p=\lambda u$ and $q=\lambda(1-u)e$. Given the past and $A_t$,
#
# $$
# \mathbb E e^{\lambda(Q_{t+1}-Q_t)/2}\le\frac1{\sqrt{1-\lambda u}}
# \exp\left(-\frac{\lambda(1-\lambda)(1-u)e^2}{2(1-\lambda u)}\right)\le\frac1{\sqrt{1-\lambda u}}.
# $$
#
# Hence $M_t=e^{\lambda Q_t/2}\prod_{s\lt t}\sqrt{1-\lambda u_s}$ is a nonnegative supermartingale, with
# $M_1=1$. By Ville's inequality it stays below $1/\delta$ for ever, with probability at least $1-\delta$.
# Taking logarithms gives (10.2). $\blacksquare$
#
# ### The set in code
#
# We pull the four arms of the running example in turn. The leverage is also $x^\top V_{t+1}^{-1}x$, which
# needs no special case for a new direction.

# %%
example = eb.small_example()
phi, rho = example.features, example.noise_sd
LAMBDA, DELTA = 0.75, 1e-3
policy = eb.NormFreeIDS(delta=DELTA)


def in_turn(learner: eb.Policy, theta: Array, pulls: int) -> tuple[eb.State, Array]:
    """The state after pulling arms 0, 1, 2, 3, 0, ..., and the rewards. The noise is fixed."""
    arms, state = np.arange(pulls) % 4, learner.start(phi, rho)
    rewards = phi[arms] @ theta + rho[arms] * np.random.default_rng(0).standard_normal(pulls)
    for arm, reward in zip(arms, rewards, strict=True):
        state = learner.learn(state, arm, reward)
    return state, rewards


# %%
state, rewards = in_turn(policy, example.theta, 8)
rows, targets = np.tile(phi / rho[:, None], (2, 1)), rewards / np.tile(rho, 2)

V, theta_hat = rows.T @ rows, np.linalg.lstsq(rows, targets)[0]
u = np.array([x @ np.linalg.pinv(rows[:n].T @ rows[:n]) @ x for n, x in enumerate(rows, 1)])
beta = (2 * np.log(1 / DELTA) - np.log(1 - LAMBDA * u).sum()) / LAMBDA

assert_allclose(state.theta, theta_hat)
assert_allclose(state.covariance, np.linalg.inv(V))
assert_allclose(policy.radius(state), np.sqrt(beta))
print("leverages:", " ".join(f"{x:.2f}" for x in u), f"  radius: {np.sqrt(beta):.2f}")

# %% [markdown]
# Now draw it beside Theorem 2's ellipse, on the same data.


# %%
def draw_sets(ax: Axes, length: float, bound: float, pulls: int) -> tuple[Array, Array]:
    """Draw both sets for a θ* of this length. Return their radii, and their distances from θ*."""
    theta, radii, distances = example.theta / example.theta_norm * length, [], []
    sets = [
        ("Theorem 2", eb.UCB(bound, delta=DELTA), "IDS-UCB"),
        ("Theorem A", policy, "NormFreeIDS"),
    ]
    for label, learner, name in sets:
        state, colour = in_turn(learner, theta, pulls)[0], eb.plots.style(name)["color"]
        radii.append(learner.radius(state))
        distances.append(np.linalg.norm(np.linalg.solve(state.root, theta - state.theta)))
        look = {"color": colour, "label": label, "fill": learner is policy}
        shape = eb.plots.ellipse(ax, state.theta, radii[-1] * state.root, **look)
        shape.set_facecolor((colour, 0.2))
    ax.plot(*theta, "k*", markersize=9, label=r"$\theta^*$")
    ax.set(
        xlabel=r"$\theta_1$", ylabel=r"$\theta_2$", title=f"$B^*$ = {length:.4g}, $B$ = {bound:.4g}"
    )
    ax.set_aspect("equal", adjustable="datalim")
    return np.array(radii), np.array(distances)


# %%
fig, axes = plt.subplots(1, 3, figsize=(9.5, 3.5))
for ax, (length, bound) in zip(axes, [(2.5, 2.5), (2.5, 100), (250, 2.5)], strict=True):
    radii, distances = draw_sets(ax, length, bound, pulls=8)
    assert list(distances <= radii) == [bound >= length, True]
    print(f"B* = {length:3}, B = {bound:3}: radius {radii[0]:4.1f} against our {radii[1]:.1f}")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
plt.show()

# %% [markdown]
# With the true length in hand (left), Theorem 2 gives much the same set as ours. With a loose $B$
# (middle) its set is far larger. With too small a $B$ (right) it misses $\theta^\ast$. Our ellipse has the
# same size in all three (the axes differ), and the same position relative to $\theta^\ast$.


# %%
def explore_sets(fig: Figure, length: float, bound: float, pulls: int) -> None:
    draw_sets(fig.subplots(), length, bound, pulls)
    fig.legend(loc="outside right upper")


set_explorer = eb.widgets.Explorer(
    explore_sets,
    {
        "length": widgets.FloatLogSlider(2.5, min=-1, max=3, description="true length B*"),
        "bound": widgets.FloatLogSlider(30, min=-1, max=3, description="assumed bound B"),
        "pulls": widgets.IntSlider(8, min=2, max=200, description="pulls"),
    },
)
set_explorer

# %% [markdown]
# **Things to try**
#
# - Set $B^\ast$ and $B$ both to 1,000. Even an oracle pays for a long $\theta^\ast$. Why do we not?
# - Set both to 0.1, with two pulls. Which set is smaller now? A true and tight bound is worth something.
# - Take $B^\ast=1000$ and $B=1$, and add pulls. Does Theorem 2's ellipse reach $\theta^\ast$?
#
# ### Measured coverage
#
# Theorem A is proved, but the code could still be wrong. We run the policy of the next section on the
# paper's ten-arm problem, and count the runs in which $\theta^\ast$ leaves the ellipsoid at *any* of
# 500 steps. A smaller $\delta$ takes more runs to confirm. Bounded
# noise is $\pm\rho(a)$ with equal chances. To see that the check can fail, we also test half the radius.


# %%
def distance(step: eb.Step) -> Array:
    """How far θ* is from the centre, in radii. It is 0 while V is singular."""
    if step.state.t <= step.bandit.theta.shape[-1]:
        return np.zeros(len(step.reward))
    error = (step.state.theta - step.bandit.theta)[..., None]
    white = np.linalg.solve(step.state.root, error)[..., 0]
    return np.linalg.norm(white, axis=-1) / step.policy.radius(step.state)


print("noise     delta   runs   miss rate (95% interval)   at half the radius")
for noise, (delta, repeats) in product(["gaussian", "bounded"], [(0.1, 500), (0.01, 3000)]):
    problem, tested = eb.scenario("ten_arms", noise=noise), {"it": eb.NormFreeIDS(delta=delta)}
    runs = eb.simulate(problem, tested, horizon=500, repeats=repeats, record={"far": distance})
    farthest = runs.trace["it"]["far"].max(axis=1)
    misses, halved = int(np.sum(farthest > 1)), np.mean(farthest > 0.5)
    low, high = binomtest(misses, repeats).proportion_ci()
    assert high < delta < halved
    rate = f"{misses / repeats:.4f} ({low:.4f} to {high:.4f})"
    print(f"{noise:10}{delta:<6}{repeats:6}   {rate}  {halved:.2f}")

# %% [markdown]
# The miss rate is safely below $\delta$, as it should be: the theorem also covers runs that never end.
# Gaussian noise is the hard case, since it makes (10.4) an equality.
#
# ## The policy
#
# From here on $d$ is the dimension of the span of the arms, and the arms are finitely many.
#
# **The opening.** For the first $d$ steps, play the arm whose $\phi(a)/\rho(a)$ is farthest from the span
# of the arms played so far. After that, as long as some arm has $v_t(a)>2d$, play the arm of largest
# $v_t(a)$; this is seldom needed. We measure distance in coordinates where
# $\sum_a\phi(a)\phi(a)^\top=I$, so that no choice of the policy depends on the basis or units of the
# features.
#
# **The gap estimate.** Only differences between arms matter, so compare each arm with the **greedy** arm
# $g$, the one of highest estimate. Arm $a$ seems to be behind by $m(a)$, with standard error $\sigma(a)$:
#
# $$
# m(a)=\langle\phi(g)-\phi(a),\hat\theta_t\rangle,\qquad\sigma(a)=\lVert\phi(a)-\phi(g)\rVert_{V_t^{-1}}.
# $$
#
# Within the confidence set, $a$ could beat $g$ by as much as $\sqrt{\beta_t}\sigma(a)-m(a)$. That is a
# worst case, some six standard errors out, and a policy that takes it at face value explores far too
# much. So we count only a share $c$ of it, the **caution**, or else the lead that one standard error would
# give, if that is more. The **doubt** about the greedy arm is the largest such number:
#
# $$
# \epsilon_t=\max_a\ \max\left\lbrace\sigma(a)-m(a),\ c\left(\sqrt{\beta_t}\sigma(a)-m(a)\right)\right\rbrace,
# \qquad\hat\Delta_t(a)=m(a)+\epsilon_t. \tag{10.5}
# $$
#
# The first term drives the early exploration, much as a posterior draw does in Thompson sampling. The
# second is the safety net. It keeps the doubt above zero until the set has ruled out every other arm.
#
# **The information gain.** The arm $b$ that attains the maximum in (10.5) is the **rival**. The open
# question is whether $b$ beats $g$, so we value a pull by what it says about their difference:
#
# $$
# I_t(a)=\frac{\left((\phi(b)-\phi(g))^\top V_t^{-1}\phi(a)\right)^2}{\sigma(b)^2\rho(a)^2}. \tag{10.6}
# $$
#
# One pull of $a$ cuts the variance $\sigma(b)^2$ by the fraction $I_t(a)/(1+v_t(a))$. The most informative
# arm may be neither $b$ nor $g$.
#
# **The choice** is deterministic IDS: the arm of lowest $\Psi_t(a)=\hat\Delta_t(a)^2/I_t(a)$. When
# $\epsilon_t=0$ there is no question left, and the policy plays $g$.

# %%
greedy = np.argmax(phi @ theta_hat)
contrasts, V_inv = phi - phi[greedy], np.linalg.inv(V)
m, sigma = -contrasts @ theta_hat, np.sqrt(np.vecdot(contrasts @ V_inv, contrasts))
doubts = np.maximum(sigma - m, policy.caution * (np.sqrt(beta) * sigma - m))
rival = doubts.argmax()

gaps = m + doubts[rival]
gains = (phi @ V_inv @ contrasts[rival] / (sigma[rival] * rho)) ** 2
assert_allclose(policy.gaps_and_gains(state), (gaps, gains))
assert np.all(sigma <= m) and np.argmin(gaps**2 / gains) == greedy

print(f"caution {policy.caution}: arm {greedy} is greedy, and arm {rival} is its rival")
pd.DataFrame({"gap": gaps, "gain": gains, "ratio": gaps**2 / gains}).rename_axis("arm").round(3)

# %% [markdown]
# Here the greedy arm leads by more than a standard error, so only the safety net is at work. The doubt is
# small, and the policy plays the greedy arm. Each such pull lowers that arm's gain, until another arm has
# the better ratio or the doubt is gone.
#
# ## The regret bound
#
# Let $\rho_{\max}$ be the largest noise level, and $U$ the length of the longest $\phi(a)$.
#
# **Theorem B (regret).** Take $0\lt c\le1$. With probability at least $1-\delta$, for every $T\ge d$,
#
# $$
# \mathcal{PR}_T\le\underbrace{4dUB^\ast}_{\text{opening}}
# +\frac{4\rho_{\max}}c\sqrt{\bar\beta_T}\left(\sqrt{dT\log T}+\sqrt2d^{3/2}\log T\right), \tag{10.7}
# $$
#
# where $\bar\beta_T=\frac83\log\frac1\delta+\frac43d\log4+d\log T$.
#
# The leading term is of order $\rho_{\max}d\sqrt T\log T$. The length $B^\ast$ appears only in the cost of
# the opening, and some such term is unavoidable: the first pull is blind.
#
# ### Proof
#
# Assume that the event of Theorem A holds. Write $\Gamma_n=\sum_{d\lt t\le n}\log(1+v_t(A_t))$. By the
# matrix determinant lemma this is $\log(\det V_{n+1}/\det V_{d+1})$.
#
# **Step 1: $\Gamma_n\le d\log n$.** Work in the opening's coordinates. Apply Gram-Schmidt to its first
# $d$ vectors $\phi/\rho$, and let $r_i$ be the distance of the $i$th from the span of the earlier ones.
# Then $\det V_{d+1}=\prod_ir_i^2$. That pull was the farthest on offer, so no arm's $\phi/\rho$ has an
# $i$th coordinate larger in size than $r_i$. The $i$th diagonal entry of $V_{n+1}$ is therefore at most
# $nr_i^2$. The determinant of a positive definite matrix is at most the product of its diagonal
# (Hadamard's inequality), so $\det V_{n+1}\le n^d\det V_{d+1}$.
#
# **Step 2: the opening is short.** Each of its pulls after the first $d$ adds more than $\log(1+2d)$ to
# $\Gamma$. If it lasted $2d$ steps, we would have $\Gamma_{2d}>d\log(2d)$, against step 1. No gap exceeds
# $2UB^\ast$, so the opening costs at most $4dUB^\ast$. Widths never grow, so from its end on, every arm
# has $v_t(a)\le2d$.
#
# **Step 3: $\beta_t\le\bar\beta_T$ for $t\le T$.** Each of the first $d$ pulls adds $\frac43\log4$ to
# $\beta$. A later pull adds at most $\log(1+v_t(A_t))$, since $1-\lambda u\ge(1-u)^\lambda$. Now use
# step 1.
#
# **Step 4: the true gap is at most $2/c$ times its estimate.** By (10.5), every arm has
# $\sqrt{\beta_t}\sigma(a)\le m(a)+\epsilon_t/c$. So the best arm beats $g$ by at most $\epsilon_t/c$, and
# $g$ beats $a$ by at most $m(a)+\sqrt{\beta_t}\sigma(a)\le2m(a)+\epsilon_t/c$. Adding the two,
#
# $$
# \Delta(a)\le2m(a)+2\epsilon_t/c\le\frac2c\hat\Delta_t(a). \tag{10.8}
# $$
#
# If $\epsilon_t=0$, this shows that $g$ is optimal and the step costs nothing. So let $\epsilon_t>0$.
#
# **Step 5: the information ratio is at most $4\rho_{\max}^2\beta_t$.** As $c\le1\le\beta_t$, both terms of
# (10.5) for the rival are at most $\sqrt{\beta_t}\sigma(b)-m(b)$. (For the second, a positive
# $\epsilon_t$ makes this number positive.) So $\hat\Delta_t(g)\le\hat\Delta_t(b)\le\sqrt{\beta_t}\sigma(b)$.
#
# Next, let $k(a)=(\phi(b)-\phi(g))^\top V_t^{-1}\phi(a)$. Then $k(b)-k(g)=\sigma(b)^2$, so one of $b$ and
# $g$ has $\lvert k\rvert\ge\sigma(b)^2/2$. That arm has $I_t\ge\sigma(b)^2/(4\rho_{\max}^2)$, and so
# $\Psi_t\le4\rho_{\max}^2\beta_t$. The arm that IDS plays does at least as well.
#
# **Step 6: add up.** By Cauchy-Schwarz, $I_t(a)\le v_t(a)$. With steps 4 and 5, after the opening,
#
# $$
# \Delta(A_t)\le\frac2c\sqrt{\Psi_t(A_t)I_t(A_t)}\le\frac{4\rho_{\max}}c\sqrt{\bar\beta_T}\sqrt{v_t(A_t)}.
# $$
#
# Write $\ell=\log(1+v)$. From $\ell\ge v/(1+v)$ we get $v(1-\ell)\le\ell$, and from that
# $\sqrt v\le\sqrt\ell+\sqrt v\cdot\ell$ (which is plain when $\ell\ge1$). Since $v\le2d$, Cauchy-Schwarz gives
#
# $$
# \sum_t\sqrt{v_t(A_t)}\le\sqrt{T\Gamma_T}+\sqrt{2d}\cdot\Gamma_T. \tag{10.9}
# $$
#
# Step 1 turns this into (10.7). $\blacksquare$
#
# ### How tight is each step?
#
# Here is the largest value of left side over right side, on 100 runs of the ten-arm problem.


# %%
def slack(step: eb.Step) -> Array:
    """For each run: v_t(A_t), whether the opening is over, and the ratios of steps 4 and 5."""
    (arm, gaps, gains), state = step.choice, step.state
    v = state.variances / state.noise_sd**2
    over = (state.t > 5) & (v.max(axis=1) <= 10)
    gap = step.bandit.gaps / (2 / policy.caution * gaps + 1e-12)
    ratio = eb.pick(eb.ids.information_ratio(gaps, gains), arm) / (4 * policy.radius(state) ** 2)
    return np.column_stack([eb.pick(v, arm), over, gap.max(axis=1) * over, ratio * over])


ten_arms, d, T = eb.scenario("ten_arms"), 5, 500  # here the largest noise level is 1
probes = {"slack": slack, "beta": lambda step: policy.radius(step.state) ** 2}
probes["reach"] = lambda step: np.linalg.norm(step.bandit.features, axis=-1).max(axis=-1)
runs = eb.simulate(ten_arms, {"NormFreeIDS": policy}, repeats=100, record=probes)
trace = runs.trace["NormFreeIDS"]
v, over, gap_ratio, psi_ratio = np.moveaxis(trace["slack"], -1, 0)

# %%
beta_bar = 8 / 3 * np.log(1 / DELTA) + 4 / 3 * d * np.log(4) + d * np.log(T)
widths = np.sqrt(d * T * np.log(T)) + np.sqrt(2) * d**1.5 * np.log(T)
opening_cost = 4 * d * trace["reach"][:, 0] * ten_arms.theta_norm
regret_bound = opening_cost + 4 / policy.caution * np.sqrt(beta_bar) * widths
ratios = {
    "1. log-determinant": np.log1p(v[:, d:]).sum(axis=1) / (d * np.log(T)),
    "2. length of the opening": (1 - over).sum(axis=1) / (2 * d),
    "3. radius": trace["beta"] / beta_bar,
    "4. true gap": gap_ratio,
    "5. information ratio": psi_ratio,
    "6. sum of widths": (np.sqrt(v) * over).sum(axis=1) / widths,
    "Theorem B": runs.regret["NormFreeIDS"][:, -1] / regret_bound,
}
for name, ratio in ratios.items():
    assert ratio.max() <= 1
    print(f"{name:26}{ratio.max():.2g}")
print(f"the bound itself is about {round(regret_bound.mean(), -4):,.0f}")

# %% [markdown]
# Every step holds, and each comes within a small factor of equality at some moment. But those moments
# differ, and the proof charges the worst case at every step, with the factor $1/c=100$ on top. So the
# bound is useless as a forecast: it is far more than the worst arm could lose in 500 steps. What it gives
# is the rate, for every $\theta^\ast$ however long. For the size of the regret we must simulate.
#
# ## How well it does
#
# The form of the policy, and the defaults $\lambda=3/4$ and $c=0.01$, were chosen by simulation on seeds
# of 1000 and up, and then frozen. All that follows uses seed 0, and $\delta=0.001$. The design runs did
# include these kinds of problem, so the draws are new but the families are not.
#
# There are two yardsticks. *Oracle IDS-UCB* is the paper's Algorithm 1 as printed, told the true
# $B^\ast$. *LinTS* is linear Thompson sampling, the usual choice in practice: it draws $\theta$ from the
# posterior under an $N(0,I/\gamma)$ prior, with $\gamma=0.2$, and plays the best arm for the draw.


# %%
def race(problem: eb.Bandit | eb.Scenario, horizon: int = 500, repeats: int = 200) -> eb.Result:
    oracle = eb.IDSUCB(problem.theta_norm)
    policies = {"NormFreeIDS": policy, "LinTS": eb.LinTS(), "IDS-UCB (oracle)": oracle}
    return eb.simulate(problem, policies, horizon=horizon, repeats=repeats)


def table(results: dict[str, eb.Result]) -> pd.DataFrame:
    """Final regret, with the half-width of its 95% interval."""
    cell = "{0.mean:.1f} ± {1:.1f}".format
    rows = {
        name: {row.Index: cell(row, row.high - row.mean) for row in result.summary().itertuples()}
        for name, result in results.items()
    }
    return pd.DataFrame(rows).T


def beats(result: eb.Result, winner: str, loser: str, factor: float = 1) -> bool:
    """Whether the winner's regret is below `factor` times the loser's, by a paired 95% interval."""
    excess = result.regret[winner][:, -1] - factor * result.regret[loser][:, -1]
    return bool(eb.mean_interval(excess)[3] < 0)


# %% [markdown]
# ### The paper's five scenarios
#
# Each has 200 repeats of 500 steps, except the slower splines, with 50. Each cell is the mean regret
# and the half-width of its 95% interval. The last column divides our regret by the oracle's.

# %%
paper = {x: race(eb.scenario(x), repeats=50 if x == "splines" else 200) for x in eb.SCENARIOS}
assert all(beats(result, "NormFreeIDS", "IDS-UCB (oracle)", 0.6) for result in paper.values())
assert all(beats(result, "NormFreeIDS", "LinTS", 1.5) for result in paper.values())

means = pd.DataFrame({name: result.summary()["mean"] for name, result in paper.items()}).T
table(paper).assign(ratio=(means["NormFreeIDS"] / means["IDS-UCB (oracle)"]).round(2))

# %%
ebids = eb.simulate(ten_arms, {"EBIDS (B = 100)": eb.EBIDS(100)})
curves = paper["ten_arms"].regret | ebids.regret
ax = eb.plots.regret_curves(curves, paper["ten_arms"].policies | ebids.policies)
ax.set_title("Ten arms")
plt.show()

print(f"EBIDS: {table({'': ebids}).iloc[0, 0]}")
opening = curves["NormFreeIDS"][:, d - 1].mean() / curves["NormFreeIDS"][:, -1].mean()
print(f"share of NormFreeIDS's regret that falls in its first {d} pulls: {opening:.0%}")

# %% [markdown]
# Knowing nothing about $B^\ast$, the policy has about a third of the oracle's regret or less, and is close to
# Thompson sampling. About half of what it loses is the opening.
#
# The lead over the oracle has two sources, which Exercise 10.3 separates. Our radius is smaller: it has no
# bias term, and its $\delta$ is fixed where the oracle's shrinks as $1/t^2$. And the gap estimate (10.5) is
# bolder, for which we paid with a much worse constant in the guarantee.
#
# ### Longer and shorter $\theta^\ast$
#
# Now multiply $\theta^\ast$ by a factor. The oracle is told the new length. LinTS keeps its prior, as it
# would in the hands of someone who had misjudged the scale.

# %%
factors = [0.1, 1, 10, 100]
thetas = {f"θ* × {k}": k * np.array(eb.PAPER_THETA) for k in factors}
scaled = {name: race(eb.scenario("ten_arms", theta=theta)) for name, theta in thetas.items()}
for name in ("θ* × 10", "θ* × 100"):
    assert beats(scaled[name], "NormFreeIDS", "IDS-UCB (oracle)")
    assert beats(scaled[name], "NormFreeIDS", "LinTS", 0.2)
table(scaled)

# %%
fig, ax = plt.subplots()
for label in ("LinTS", "IDS-UCB (oracle)", "NormFreeIDS"):
    finals = np.column_stack([result.regret[label][:, -1] for result in scaled.values()])
    eb.plots.band(ax, finals, factors, marker="o", label=label, **eb.plots.style(label))
ax.set(xscale="log", yscale="log", xlabel=r"length of $\theta^*$, relative to the paper's")
ax.set(ylabel="regret at $T=500$ (mean, 95% band)", title="Ten arms, 200 repeats")
ax.legend()
plt.show()

# %% [markdown]
# A prior is a norm bound in disguise. When $\theta^\ast$ is much longer than its prior expects, LinTS
# settles on the first good arm it meets, sure that the untried directions cannot hold anything better.
# Our regret grows too, in proportion to $B^\ast$, but that is the price of the opening and is paid once.
#
# ### Other problems, and where it loses
#
# We try a longer run, other dimensions (keeping the paper's $B^\ast$), and two problems unlike
# the paper's. One is the farm of chapter 2, whose poor arm is the informative one. The other has five
# orthogonal arms, so that no arm says anything about another. Rows have 100 repeats, or 50 at $d=20$.


# %%
def forty_arms(d: int) -> eb.Scenario:
    """Arms drawn as in the paper, half of them noisy, and θ* in a random direction."""
    length, noise_sd = ten_arms.theta_norm, np.repeat([1, 0.2], 20)

    def draw(rng: np.random.Generator) -> eb.Bandit:
        features, theta = rng.uniform(-1, 1, (40, d)) / np.sqrt(d), rng.standard_normal(d)
        return eb.Bandit(features, length * theta / np.linalg.norm(theta), noise_sd)

    return eb.Scenario(draw)


farm = eb.Bandit([[1, 0], [0, 1], [0, 0.5]], [2, 1.5], [0.2, 2, 0.1])
orthogonal = eb.Bandit(np.eye(5), [0.5, 0.2, 1, 0, 0.5], 1)

# %%
square = eb.scenario("twenty_arms", theta=np.tile(eb.PAPER_THETA, 4) / 2)
others = {
    "ten arms, T = 5,000": race(ten_arms, horizon=5000, repeats=100),
    "d = 2, 40 arms": race(forty_arms(2), repeats=100),
    "d = 20, 40 arms": race(forty_arms(20), repeats=50),
    "d = 20, 20 arms": race(square, repeats=50),
    "farm": race(farm, repeats=100),
    "orthogonal": race(orthogonal, repeats=100),
}
assert all(beats(result, "NormFreeIDS", "IDS-UCB (oracle)") for result in others.values())
assert beats(others["farm"], "NormFreeIDS", "LinTS")
assert beats(others["d = 20, 20 arms"], "LinTS", "NormFreeIDS")
table(others)

# %% [markdown]
# The policy stays ahead of the oracle in every row, and it beats both rivals on the farm. In most other
# rows its interval overlaps that of LinTS.
#
# But **Thompson sampling wins when its prior fits** and the arms are hardly more than the dimensions. With
# 20 arms in 20 dimensions, some change of basis makes the arms orthogonal. Our policy is the same in every
# basis, so it can learn nothing about one arm from the others. A prior does tie them together: it says that
# arms with similar features pay alike. The next experiment shows a second loss, in long runs.
#
# ### The price of boldness
#
# A mean can hide a policy that is nearly greedy: fine in most runs, and stuck on a wrong arm in a few.
# Orthogonal arms are the hard case, since an unlucky first reward is corrected only by playing that arm
# again. The figure shows the whole distribution of regret for three values of the caution. The smallest
# has in effect no safety net.


# %%
def draw_tails(ax: Axes, result: eb.Result, at: int) -> None:
    """The share of runs whose pseudo-regret after `at` steps is above each level, by policy."""
    for label, line in zip(result.regret, ["-", "-", ":", "-."], strict=False):
        look = eb.plots.style(label) | {"linestyle": line}
        ax.ecdf(result.regret[label][:, at - 1] + 1e-9, complementary=True, label=label, **look)
    runs = len(result.regret[label])
    ax.set(yscale="log", ylim=(0.8 / runs, 1.1), xlabel=f"pseudo-regret at $T$ = {at:,}")
    ax.set_ylabel(f"share of the {runs} runs above it")


cautions = {f"NormFreeIDS, c = {c:g}": eb.NormFreeIDS(caution=c) for c in (0.01, 1e-6, 0.1)}
tails = eb.simulate(orthogonal, {"LinTS": eb.LinTS()} | cautions, horizon=5000, repeats=250)

fig, axes = plt.subplots(1, 2, figsize=(9, 3.8))
for ax, at in zip(axes, (500, 5000), strict=True):
    draw_tails(ax, tails, at)
    ax.set(xscale="log", xlim=(3, at))
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
plt.show()

# %%
print(f"{'':24}{'T = 500':>28}{'T = 5,000':>28}\n{'':24}" + "        mean  median   worst" * 2)
for label, regret in tails.regret.items():
    line = f"{label:24}"
    for final in regret[:, 499], regret[:, -1]:
        mean, _, _, high = eb.mean_interval(final)
        line += f"{mean:7.0f} ±{high - mean:3.0f}{np.median(final):8.0f}{final.max():8.0f}"
    print(line)

stuck = [int(np.sum(regret[:, 499] > 150)) for regret in tails.regret.values()]
print("runs of the 250 that lose over 150 by T = 500, in that order:", stuck)
assert stuck[0] < stuck[1] < stuck[2]

_, default, no_net, careful = (regret[:, -1] for regret in tails.regret.values())
assert beats(tails, "LinTS", "NormFreeIDS, c = 0.01")
assert np.median(no_net) < np.median(default) < np.median(careful)
assert no_net.max() > 2400 and default.max() < 1000 and careful.max() < default.max()

# %% [markdown]
# Without the net, the typical run is the best of all, and the unlucky ones never recover: a gap of 0.5
# for 5,000 steps costs 2,500. The default gives up something in the typical run, and its unlucky runs
# do recover, but slowly: some are still on a wrong arm at $T=500$. So at that horizon its mean matches
# Thompson sampling's, but **its tail is heavier**. At $c=0.1$ the runs are all much alike,
# and all dearer. If one bad run matters more to you than the average, raise `caution`.
#
# By $T=5000$ Thompson sampling, whose prior fits here, is clearly ahead of all three. Our safety net goes
# on testing a rival until the set rules it out. LinTS loses interest much sooner, and is usually right to.


# %%
def explore_caution(fig: Figure, problem: str, caution: float, horizon: int) -> None:
    chosen = {"orthogonal": orthogonal, "ten arms": ten_arms, "farm": farm}[problem]
    policies = {"LinTS": eb.LinTS(), "NormFreeIDS": eb.NormFreeIDS(caution=caution)}
    result = eb.simulate(chosen, policies, horizon=horizon, repeats=100, progress=False)
    left, right = fig.subplots(1, 2)
    for label, regret in result.regret.items():
        eb.plots.band(left, regret, label=label, **eb.plots.style(label))
    left.set(xlabel="step $t$", ylabel="pseudo-regret (mean, 95% band)")
    left.legend(loc="upper left")
    draw_tails(right, result, horizon)


caution_explorer = eb.widgets.Explorer(
    explore_caution,
    {
        "problem": widgets.Dropdown(options=["orthogonal", "ten arms", "farm"]),
        "caution": widgets.FloatLogSlider(0.01, min=-4, max=0, step=0.5),
        "horizon": widgets.IntSlider(500, min=100, max=1000, step=100),
    },
    figsize=(9, 3.6),
)
caution_explorer

# %% [markdown]
# **Things to try**
#
# - On orthogonal arms, lower the caution. Does the mean curve end flatter or steeper? Which runs do that?
# - Do the same on ten arms. Why is greed safer when arms share their features?
# - Set the caution to 1, where Theorem B's constant is best. What happens to the regret?
#
# ## Takeaways
#
# - $B$ pays for the bias of ridge regression. Least squares has no such bias, and Theorem A gives it an
#   anytime confidence set, at the price of an opening that spans the arms.
# - A gap estimate need not be an upper bound. One that is right up to a constant factor keeps the
#   $d\sqrt T$ rate, and can explore far less.
# - *Proved:* coverage, and a regret bound with $B^\ast$ only in the opening. *Measured, not proved:* that the
#   regret is near Thompson sampling's in the paper's scenarios.
# - Thompson sampling is better when its prior fits and the arms are few for their dimension, or the run is
#   long. It has fewer very bad runs on orthogonal arms. It is far
#   worse when its prior is much too narrow.
# - The policy still trusts the linear model and the noise levels $\rho(a)$.
#
# ## Exercises
#
# ### Exercise 10.1 (derivation): the best $\lambda$
#
# Just after the first $d$ pulls, $\beta$ depends only on $\lambda$, $d$ and $\delta$. Show that at the best
# $\lambda$ it equals $d/(1-\lambda)$. How much wider than the best is the radius at $\lambda=3/4$, for $d$ from
# 2 to 20 and $\delta=0.001$? May we pick $\lambda$ after seeing the rewards?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# All $d$ leverages are 1, so $\lambda\beta=2\log(1/\delta)-d\log(1-\lambda)$. Differentiate both sides in
# $\lambda$, and set $\beta'=0$: this leaves $\beta=d/(1-\lambda)$. The minimum is flat, and $\lambda=3/4$ widens
# the radius by less than 5%. We may not pick $\lambda$ afterwards: each value has its own supermartingale, and
# Ville's inequality covers the one that was fixed in advance.
#
# ```python
# grid = np.linspace(0.001, 0.999, 999)
# for dimension in range(2, 21):
#     betas = (2 * np.log(1 / DELTA) - dimension * np.log(1 - grid)) / grid
#     assert_allclose(betas.min(), dimension / (1 - grid[betas.argmin()]), rtol=0.01)
#     assert np.sqrt(np.interp(0.75, grid, betas) / betas.min()) < 1.05
# ```
#
# </details>

# %% [markdown]
# ### Exercise 10.2 (code): change the units
#
# Draw one ten-arm problem. Multiply its features by an invertible matrix, and $\theta^\ast$ by the inverse, so
# that no mean reward changes. Check that `NormFreeIDS` plays exactly the same arms. Does `EBIDS(100)`?

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# Estimated means, widths and leverages are all unchanged by a change of basis, and so are the opening's
# distances. EBIDS changes its choices, because the penalty $\gamma I$ and the ball of radius $B$ mean
# something else in the new coordinates.
#
# ```python
# rng = np.random.default_rng(0)
# first, change = ten_arms.draw(rng), rng.normal(size=(5, 5)) * [0.1, 1, 1, 10, 1000]
# second = eb.Bandit(first.features @ change, np.linalg.solve(change, first.theta), first.noise_sd)
# pair = {"ours": policy, "EBIDS": eb.EBIDS(100)}
# one, two = (eb.simulate(x, pair, repeats=5, record="arms").trace for x in (first, second))
# assert np.array_equal(one["ours"]["arms"], two["ours"]["arms"])
# assert not np.array_equal(one["EBIDS"]["arms"], two["EBIDS"]["arms"])
# ```
#
# </details>

# %% [markdown]
# ### Exercise 10.3 (experiment): which idea earns what?
#
# On the ten-arm problem, compare three policies: IDS-UCB with its radius and estimate replaced by
# Theorem A's, `NormFreeIDS(caution=1)`, and the default. For the first, subclass `NormFreeIDS` and override
# `gaps_and_gains` with (2.5) and (2.6). Predict the order before you run it.

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# The paper's gaps and gains on the new set have a regret of about 45, well below the oracle's 80 or so.
# With `caution=1`, the gaps and gains of this chapter do about as well. Lowering the caution to its default
# then halves the regret.
#
# ```python
# class PaperGaps(eb.NormFreeIDS):
#     def gaps_and_gains(self, state: eb.State) -> tuple[Array, Array]:
#         margins = self.radius(state)[..., None] * state.widths
#         leader = eb.first_max(state.means + margins)
#         gains = eb.formulas.ucb_information(state.whitened, state.variances, state.noise_sd, leader)
#         return eb.formulas.gap_estimates(state.means, margins, leader), gains
#
#
# steps = {"paper's gaps": PaperGaps(), "caution 1": eb.NormFreeIDS(caution=1), "default": policy}
# regrets = eb.simulate(ten_arms, steps).summary()["mean"]
# assert_allclose(regrets[["paper's gaps", "caution 1"]], 45, rtol=0.15)
# assert regrets["paper's gaps"] < means.loc["ten_arms", "IDS-UCB (oracle)"]
# assert 0.4 < regrets["default"] / regrets["caution 1"] < 0.6
# ```
#
# </details>

# %% [markdown]
# [Chapter 11](11_your_experiment.ipynb) puts these policies to work on real data, and on an experiment of
# your own.
