# %% [markdown]
# # 7b. EBIDS with a small penalty
#
# *Can a small penalty keep the guess out of EBIDS's regret bound?*
#
# This chapter is optional, and covers no section of the paper. [Chapter 3](03_mis_set_bound.ipynb) set $\gamma = 1/B^2$, which makes
# the bias term $\sqrt\gamma\, B$ equal to 1 however large the guess. We give EBIDS the same penalty, find that the propositions of
# [chapter 7](07_regret_bounds.ipynb) then mislead, and prove a theorem that does not.
#
# We keep that chapter's assumptions, its event $E_\delta$ and its symbols, which are in the [notation](../docs/notation.md). The
# prose describes the default settings.

# %% tags=["hide-input"]
# Imports, the course's style, and the looks of curves that are not policies.
from collections.abc import Callable

import ipywidgets as widgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

import ebids_lib as eb
from ebids_lib import Array, theory
from ebids_lib.plots import plus_minus

eb.plots.use_style()
PURPLE, SKY = "#9449C4", "#56B4E9"
WORST = {"color": eb.plots.OTHER, "linestyle": ":", "label": "always the worst arm"}


# %% tags=["parameters"]
SEED = 0  # change any of these, and run the page again
REPEATS = 30
B = 100
GAMMA = 0.2
DELTA = 0.001
HORIZON = 500

# %% [markdown]
# ## What a small penalty does to the propositions
#
# We run EBIDS on the ten arms with guesses from 10 to 10,000, and with both penalties. Figure 7b.1 compares the measured regret with the
# regret bounds. In phase two we suppose that the norm has been learnt well, and take $b = 2B^\ast$.

# %%
problem = eb.scenario("ten_arms")
size = {"horizon": HORIZON, "repeats": REPEATS, "seed": SEED}
guesses = B * np.array([0.1, 1, 10, 100])
fixed = [eb.EBIDS(guess, gamma=GAMMA, delta=DELTA) for guess in guesses]  # α = 0.5, T_B = 50
scaled = [eb.EBIDS(guess, gamma=1 / guess**2, delta=DELTA) for guess in guesses]
sweep = eb.simulate(problem, {repr(rule): rule for rule in fixed + scaled}, **size)

settings = [theory.Setting.of(sweep.bandit(run)) for run in range(REPEATS)]
largest_gaps = np.array([sweep.bandit(run).gaps.max() for run in range(REPEATS)])
T_B, B_STAR = fixed[0].bound_steps, problem.theta_norm
eb.course.report("every guess is at least B*, as the regret bounds assume", guesses >= B_STAR)


# %% tags=["hide-input"]
# Print the measured regret, and draw it and each phase's regret bound against B.
def propositions(rule: eb.EBIDS, T: int, b: float) -> Array:
    """(7.3) plus (7.4), for each run's bandit. A guess below B* has no regret bound."""
    if rule.norm_bound < B_STAR:
        return np.full(REPEATS, np.nan)
    return np.array([theory.regret_bound(setting, rule, T, b) for setting in settings])


def measures(rule: eb.EBIDS) -> list[Array]:
    first = propositions(rule, T_B, 2 * B_STAR)
    both = propositions(rule, max(HORIZON, T_B + 1), 2 * B_STAR)
    return [first, both - first, sweep.regret[repr(rule)][:, -1]]


families = {f"γ = {GAMMA:g}": fixed, "γ = 1/B²": scaled}
against_B = {k: np.transpose([*map(measures, rules)], (1, 2, 0)) for k, rules in families.items()}
print("Measured, at B =", *(f"{guess:>11,g}" for guess in guesses))
for label, values in against_B.items():
    print(f"{label:16}", *(f"{plus_minus(column):>11}" for column in values[2].T))

titles = (
    "regret bound (7.3),\nphase one",
    "regret bound (7.4),\nphase two",
    "measured,\nboth phases",
)
_, panels = plt.subplots(1, 3, figsize=(8, 3.6), sharey=True)
for (label, values), marker in zip(against_B.items(), "os", strict=True):
    name = f"EBIDS ({label})"
    look = eb.plots.style(name) | {"marker": marker, "markersize": 4, "label": name}
    for ax, samples, title in zip(panels, values, titles, strict=True):
        eb.plots.band(ax, samples, guesses, **look)
        ax.set(xscale="log", yscale="log", xlabel="guess $B$", title=title, xticks=guesses)
panels[0].set_ylabel("pseudo-regret (mean, 95% band)")
panels[2].legend(loc="upper left", handlelength=3.5)
plt.show()

# %% [markdown] tags=["caption"]
# **Figure 7b.1.** The two phases' regret bounds and the measured regret of EBIDS, against the guess B. With γ = 0.2 (solid,
# circles) phase two's regret bound is flat, but with γ = 1/B² (dash-dotted, squares) both regret bounds grow at least in
# proportion to B. The measured regret, on the right, ranks the penalties the other way: with γ = 1/B² it is lower, and hardly grows.

# %% [markdown]
# The small penalty helps. A thousandfold guess takes the regret only from $68 \pm 18$ to $98 \pm 23$, whereas at $\gamma = 0.2$ it
# multiplies the regret by about six. Yet the propositions' regret bounds get much worse. Why?
#
# The cause is the constant $V = \max(U^2/\gamma,\ \rho_{\max}^2)$. When $\gamma$ is small, it equals $U^2/\gamma$, the largest squared width before
# any data. At $\gamma = 1/B^2$, inequalities [(7.3)](07_regret_bounds.ipynb#Proposition-1:-phase-one) and [(7.4)](07_regret_bounds.ipynb#The-same-proof-in-phase-two) then contain the factor
#
# $$
# \sqrt V \left(\bar\nu_T + \sqrt\gamma\, b\right) = U \left(\frac{\bar\nu_T}{\sqrt\gamma} + b\right) = U\,(B\, \bar\nu_T + b),
# \tag{7b.1}
# $$
#
# where $\bar\nu_T$ is the largest that the noise term can be. So in that proof, a small penalty only moves $B$ from the radius to the ratio. Even a
# perfectly learnt $b$ does not remove it.
#
# ## Theorem E: a regret bound with only log B in it
#
# When the UCB arm is very wide, the gap *estimates* are huge, and so are the ratios. The *true* gaps are still at most the largest one,
# $\Delta_{\max}$, whatever $B$ is. Chapter 7 replaced each true gap by its estimate, and lost that fact. Chapter 3 kept it.
#
# That argument needs the radius in use to be larger than the estimation error by a known amount. Our word for such an
# excess is **room**. Chapter 3 found room in the bias term, by assuming that $B \ge 2B^\ast$. EBIDS gives
# that room up, since its learnt bound may come very close to $B^\ast$.
#
# But EBIDS has room in its noise term. The event $E_\delta$ needs only the failure probability $\delta$, while after step
# $1/\sqrt\delta$ EBIDS uses the smaller $1/t^2$. So we shall *write off* the first $T_0$ steps, by supposing that each of them loses the full
# $\Delta_{\max}$, and use that room in all the later ones.
#
# The theorem is ours, and has not been peer reviewed. It has the letter E because chapters 10 and 12 take A to D.
#
# > **Theorem E.** Run EBIDS with $B \ge B^\ast$ and any $\gamma \gt 0$. Let $T_0$ be any whole number with $T_0 \ge T_B$ and
# > $T_0 \gt 1/\sqrt\delta$. On $E_\delta$, and so with probability at least $1 - \delta$, inequality (7b.2) holds for all such
# > $T_0$ and all $T \gt T_0$.
#
# $$
# \begin{aligned}
# \mathcal{PR}_T &\le T_0\,\Delta_{\max} + 2\left(\bar\nu_T + \sqrt\gamma\, B\right)\sqrt{V'\,(T - T_0)\,\bar\Gamma_T},\\
# \text{where}\quad V' &= \rho_{\max}^2 + \frac{\Delta_{\max}^2}{2\varepsilon^2}, \qquad \varepsilon = \frac{\log(\delta T_0^2)}{\bar\nu_T}.
# \end{aligned}
# \tag{7b.2}
# $$
#
# Here $\varepsilon$ is the room that we can guarantee after step $T_0$. Compared with inequality [(7.4)](07_regret_bounds.ipynb#The-same-proof-in-phase-two), $V'$ has replaced
# $V$, and $U^2/\gamma$ has gone. At $\gamma = 1/B^2$ the bias term is 1, so $B$ remains only inside
# $\bar\Gamma_T = d\log(1 + TMB^2/d)$ and $\bar\nu_T$, under a logarithm.
#
# The number $T_0$ belongs to the analysis, and EBIDS does not need to know it. With the default settings
# $1/\sqrt\delta$ is about 32, so we may take $T_0 = T_B = 50$.
#
# ### The proof
#
# **The plan.** Step 1 shows that the radius has room of at least $\varepsilon$. Step 2 deduces that a wide UCB arm makes every gap estimate
# much larger than the true gap. Step 3 uses this to find an upper bound on the ratio of the *true* squared gap to the gain, with no
# width in it. Step 4 adds up over time, as [Theorem 1](02_ids_review.ipynb#Why-the-ratio-controls-the-regret) does.
#
# Assume $E_\delta$, and fix a step $t$ with $T_0 \lt t \le T$. Since $t \gt T_B$, the bound in force is $\tilde B_t$, and the gain is the action gain
# alone. Since $t \gt 1/\sqrt\delta$, the failure probability is $\zeta_t = 1/t^2 \lt \delta$.
#
# **Step 1: the radius has room.** We compare EBIDS's radius with the radius in $E_\delta$. Their noise terms are $\sqrt P$ and $\sqrt Q$, where
#
# $$
# P = 2\log t^2 + \Gamma_{t-1}, \qquad Q = 2\log(1/\delta) + \Gamma_{t-1}.
# $$
#
# So $P - Q = 2\log(\delta t^2) \gt 0$, and EBIDS's radius exceeds the radius in $E_\delta$ by
#
# $$
# \begin{aligned}
# &\sqrt P - \sqrt Q + \sqrt\gamma\,(\tilde B_t - B^\ast)\\
# &\quad\ge \sqrt P - \sqrt Q &&\tilde B_t \ge B^\ast \text{ on } E_\delta\\
# &\quad= \frac{P - Q}{\sqrt P + \sqrt Q} &&\text{a difference of squares}\\
# &\quad\ge \frac{\log(\delta t^2)}{\bar\nu_t} &&\sqrt Q \le \sqrt P \le \bar\nu_t\\
# &\quad\ge \frac{\log(\delta T_0^2)}{\bar\nu_T} = \varepsilon &&t \gt T_0 \text{ and } \bar\nu_t \le \bar\nu_T .
# \end{aligned}
# $$
#
# On $E_\delta$, the error $\lVert\theta^\ast - \hat\theta_t\rVert_{W_t}$ is therefore at most $\sqrt{\beta_t} - \varepsilon$. As in inequality [(1.9)](01_linear_bandits.ipynb#From-the-ellipsoid-to-an-interval-for-each-arm), Cauchy–Schwarz turns this into a statement
# about the estimated mean of every arm $a$:
#
# $$
# \left\lvert\langle\phi(a), \hat\theta_t - \theta^\ast\rangle\right\rvert \le \left(\sqrt{\beta_t} - \varepsilon\right) w_t(a).
# \tag{7b.3}
# $$
#
# In words, each true mean lies inside its interval, and at least $\varepsilon$ widths away from either end.
#
# **Step 2: a wide UCB arm inflates every gap estimate.** Let $w = w_t(\ell)$ be the UCB arm's width. The gap estimate of an arm $a$ is the
# UCB arm's upper confidence bound minus arm $a$'s lower confidence bound. By inequality (7b.3),
#
# $$
# \begin{aligned}
# \langle\phi(\ell), \hat\theta_t\rangle + \sqrt{\beta_t}\, w &\ge \langle\phi(\ell), \theta^\ast\rangle + \varepsilon w,\\
# \langle\phi(a), \hat\theta_t\rangle - \sqrt{\beta_t}\, w_t(a) &\le \langle\phi(a), \theta^\ast\rangle .
# \end{aligned}
# $$
#
# Subtract the second line from the first. The UCB arm's true mean minus arm $a$'s is $\Delta(a) - \Delta(\ell)$, and
# $\Delta(\ell) \le \Delta_{\max}$, so
#
# $$
# \hat\Delta_t(a) \ge \Delta(a) - \Delta_{\max} + \varepsilon w .
# \tag{7b.4}
# $$
#
# For example, take $\varepsilon = 0.1$, $\Delta_{\max} = 5$ and $w = 1000$. Then every gap estimate exceeds its true gap by at least 95.
#
# **Step 3: the ratio, with the true gap in it.** Let $\chi = \Delta(A_t)/\hat\Delta_t(A_t)$ be the fraction of the played arm's gap
# estimate that is real. Gap estimates are positive, and on $E_\delta$ no gap exceeds its estimate, so $0 \le \chi \le 1$.
# We first show that $\chi$ is small when $w$ is large:
#
# $$
# \begin{aligned}
# \chi\,\varepsilon w &\le \chi\left(\hat\Delta_t(A_t) - \Delta(A_t) + \Delta_{\max}\right) &&\text{(7b.4) for the arm } A_t\\
# &= (1 - \chi)\,\Delta(A_t) + \chi\,\Delta_{\max} &&\chi\,\hat\Delta_t(A_t) = \Delta(A_t)\\
# &\le \Delta_{\max} &&\Delta(A_t) \le \Delta_{\max} \text{ and } \chi \le 1 .
# \end{aligned}
# $$
#
# Next we need the UCB arm's ratio, with the width still in it. Step 2 of [Proposition 1](07_regret_bounds.ipynb#Proposition-1:-phase-one) found that, under the action gain alone,
#
# $$
# \Psi_t(\ell) \le 8\beta_t\left(\rho_{\max}^2 + \frac{w^2}{2}\right).
# $$
#
# As before, this is finite, so the arm played has a positive gain, and we may divide by it. A large width makes $\Psi_t(\ell)$ large, but it
# makes $\chi^2$ small by the same factor. So their product stays moderate:
#
# $$
# \begin{aligned}
# \frac{\Delta(A_t)^2}{I_t(A_t)} &= \chi^2\,\Psi_t(A_t) &&\text{the definition of } \chi\\
# &\le \chi^2\,\Psi_t(\ell) &&A_t \text{ has the lowest ratio}\\
# &\le 8\beta_t\left(\chi^2\rho_{\max}^2 + \frac{(\chi w)^2}{2}\right) &&\text{the display above}\\
# &\le 8\beta_t\, V' &&\chi \le 1 \text{ and } \chi w \le \Delta_{\max}/\varepsilon .
# \end{aligned}
# $$
#
# **Step 4: add up.** Each of the first $T_0$ steps costs at most $\Delta_{\max}$, whichever phase it is in. For the others, with
# all sums over $T_0 \lt t \le T$,
#
# $$
# \begin{aligned}
# \sum_t \Delta(A_t) &\le \sqrt{\sum_t \frac{\Delta(A_t)^2}{I_t(A_t)}}\ \sqrt{\sum_t I_t(A_t)} &&\text{Cauchy–Schwarz}\\
# &\le \sqrt{8V'\sum_t\beta_t}\ \sqrt{\bar\Gamma_T/2} &&\text{step 3 and (6.12).}
# \end{aligned}
# $$
#
# Since $\tilde B_t \le B$, inequality [(7.2)](07_regret_bounds.ipynb#Proposition-1:-phase-one) says that each of the $T - T_0$ terms $\beta_t$ is at most $(\bar\nu_T + \sqrt\gamma\, B)^2$. This gives inequality (7b.2). ∎
#
# The proof used only that the learnt bound lies between $B^\ast$ and $B$, so it does not depend on [Proposition 2](07_regret_bounds.ipynb#The-statement-and-its-assumptions). For the same reason it
# gives no credit for learning the norm: it would apply equally if EBIDS kept the guess $B$ throughout.
#
# ### What it is worth
#
# **The rate.** A larger $T_0$ writes off more steps, but leaves more room. A good choice for long horizons is
# $T_0 = \lceil\sqrt{T/\delta}\,\rceil$, or $T_B$ if that is larger. Then $\log(\delta T_0^2) \ge \log T$, so
# $\varepsilon \ge (\log T)/\bar\nu_T$. (This choice needs $T$ to be above about $1/\delta$, so that $T_0 \lt T$.)
#
# Hold $\delta$, $T_B$ and the problem's constants fixed. The steps written off then cost only a multiple of $\sqrt T$. For the other steps,
# the square root of a sum is at most the sum of the square roots, so
#
# $$
# \sqrt{V'} \le \rho_{\max} + \frac{\Delta_{\max}\,\bar\nu_T}{\sqrt2\,\log T} .
# $$
#
# In inequality (7b.2) at $\gamma = 1/B^2$, this is multiplied by $2(\bar\nu_T + 1)\sqrt{(T - T_0)\,\bar\Gamma_T}$. For $B \ge 1$, both $\bar\nu_T^2$ and
# $\bar\Gamma_T$ are at most of order $d\log(TB)$. The regret bound is therefore at most of order
#
# $$
# \underbrace{d\,\log(TB)\,\sqrt T}_{\text{from }\rho_{\max}}
# \ +\ \underbrace{\frac{\big(d\log(TB)\big)^{3/2}}{\log T}\,\sqrt T}_{\text{from }\Delta_{\max}/\varepsilon} .
# $$
#
# At a fixed $B$, the first term dominates in the end, and we recover the paper's rate, $d\sqrt T\log T$. That end is far off, once we put
# the constants back. On the first run's bandit, $\Delta_{\max}\,\bar\nu_T/(\sqrt2\,\log T)$ still exceeds $\rho_{\max}$ at $T = 10^{20}$.
#
# At a fixed $T$, the second term dominates as $B$ grows, and it grows only like $(\log B)^{3/2}$. We do not know whether the power $3/2$
# can be lowered to the 1 of chapter 3's regret bound [(3.6)](03_mis_set_bound.ipynb#A-regret-bound-that-is-logarithmic-in-the-guess).
#
# **In numbers.** The first run's bandit has $\rho_{\max} = 1$ and $\Delta_{\max} = 4.66$. Take $B = 100$, $T = 500$ and $T_0 = 50$. Then $\bar\Gamma_T = 82$ and
# $\bar\nu_T = 10.4$, so the room is $\varepsilon = \log(2.5)/\bar\nu_T = 0.088$. That makes $V'$ about 1,400, and the regret
# bound about 160,000. Here is the same sum in code.


# %%
def max_noise_term(setting: theory.Setting, policy: eb.EBIDS, T: Array) -> Array:
    """ν̄_T: the largest radius up to step T, without its bias term."""
    return np.sqrt(theory.beta_cap(setting, policy, T)) - np.sqrt(policy.gamma) * policy.norm_bound


def theorem_e(setting: theory.Setting, policy: eb.EBIDS, max_gap: float, T: int, T_0: int) -> float:
    """(7b.2). It does not check that the theorem allows this T_0."""
    if T <= T_0:
        return T * max_gap
    noise_term = max_noise_term(setting, policy, T)
    radius = noise_term + np.sqrt(policy.gamma) * policy.norm_bound
    room = np.log(policy.delta * T_0**2) / noise_term
    V_prime = setting.rho_max**2 + max_gap**2 / (2 * room**2)
    log_det = setting.d * np.log1p(T * setting.weight / (setting.d * policy.gamma))  # weight is M
    return T_0 * max_gap + 2 * radius * np.sqrt(V_prime * (T - T_0) * log_det)


T_0 = max(T_B, int(1 / np.sqrt(DELTA)) + 1)  # the smallest that the theorem allows

# %% [markdown]
# The widget in Figure 7b.2 sets Theorem E beside the propositions. At our horizon it takes $T_0 = 50$, and at a longer one
# $\lceil\sqrt{T/\delta}\,\rceil$. We give the propositions their best case, a perfectly learnt $b = B^\ast$.


# %% tags=["hide-input"]
# The widget: the two regret bounds against B, at γ = 1/B² and two horizons.
def compare(T: int, T_0: int) -> dict[str, Array]:
    """Each curve, with a row for each run and a column for each guess."""
    runs = list(zip(settings, largest_gaps, strict=True))
    return {
        "Propositions 1 and 3": np.column_stack([propositions(x, T, B_STAR) for x in scaled]),
        "Theorem E": np.array([[theorem_e(s, x, gap, T, T_0) for x in scaled] for s, gap in runs]),
        "always the worst arm": np.outer(T * largest_gaps, np.ones(len(scaled))),
    }


def compare_far(power: int) -> dict[str, Array]:
    T = 10.0**power
    return compare(T, max(T_0, np.ceil(np.sqrt(T / DELTA))))


def draw_bounds(fig: Figure, power: int) -> None:
    looks = (
        {"color": PURPLE, "marker": "o", "label": "Propositions 1 and 3"},
        {"color": SKY, "marker": "D", "label": "Theorem E"},
        WORST,
    )
    panels = fig.subplots(1, 2)
    horizons = {f"$T = {HORIZON}$": near, f"$T = 10^{{{power}}}$": compare_far(power)}
    for ax, (title, curves) in zip(panels, horizons.items(), strict=True):
        for look in looks:
            eb.plots.band(ax, curves[look["label"]], guesses, markersize=4, **look)
        ax.set(xscale="log", yscale="log", xlabel="guess $B$", title=title)
    name = "EBIDS (γ = 1/B²), measured"
    eb.plots.band(panels[0], measured, guesses, label=name, **eb.plots.style(name))
    panels[0].set_ylabel("pseudo-regret (mean, 95% band)")
    eb.plots.shared_legend(fig)


near, measured = compare(HORIZON, T_0), against_B["γ = 1/B²"][2]
print(f"Regret bounds at T = {HORIZON}, in thousands")
print(f"{'B':>6} {'Propositions 1 and 3':>22} {'Theorem E':>12}")
for guess, theirs, ours, _ in zip(guesses, *(x.T / 1000 for x in near.values()), strict=True):
    print(f"{guess:>6,g} {plus_minus(theirs):>22} {plus_minus(ours):>12}")

power = widgets.IntSlider(8, min=4, max=12, description="log₁₀ T")
bounds_explorer = eb.widgets.Explorer(draw_bounds, {"power": power}, figsize=(8, 3.8))
bounds_explorer

# %% [markdown] tags=["caption"]
# **Figure 7b.2.** Two regret bounds for EBIDS with γ = 1/B², against the guess B, at 500 steps (left) and at a horizon that the slider sets (right).
# The propositions' regret bound (purple, circles) grows at least in proportion to B, while Theorem E's (light blue, diamonds) is nearly
# flat, like the measured regret (orange, dash-dotted). At 500 steps both lie far above the regret of always playing the worst
# arm (dotted). At 10⁸ steps Theorem E lies well below it for every guess.

# %% [markdown]
# At 500 steps, a thousandfold guess multiplies the propositions' regret bound by over a thousand, and Theorem E's by less
# than three. So Theorem E has the right shape, but it is no better a forecast: with this $T_0$ it is over a thousand times the measured regret.
# At $B = 10$ the propositions even give the smaller number.
#
# Theorem E is a high-probability regret bound. For the expected regret we must add
# $\delta\, T\Delta_{\max}$ for the runs outside $E_\delta$, whereas chapter 3's result needs no such term.
#
# **Things to try**
#
# 1. From which horizon does Theorem E beat the worst arm for every guess? When do the propositions?
#
# <details><summary>Answers</summary>
#
# 1. Theorem E does so from $10^6$ steps. At $B = 10{,}000$ the propositions have not done so by $10^{12}$.
#
# </details>
#
# ## Testing the steps on runs
#
# No run could break inequality (7b.2) at our horizon, so we test the two steps that carry the proof, on all our runs with $\gamma = 1/B^2$.
# Each test comes with a *control*, a deliberately false version that should fail.
#
# - **Step 1** promises room of at least $\log(\delta t^2)/\bar\nu_t$ after step $T_0$. The control gives EBIDS $\zeta_t = \delta$, which removes the
#   source of the room.
# - **Step 2** says that $\varepsilon w \le \hat\Delta_t(a) - \Delta(a) + \Delta_{\max}$. It is valid for whatever room there is, so for a harder test we also
#   use the *measured* room, the radius minus the actual error, at every step. The control leaves the UCB arm's margin $\sqrt{\beta_t}\, w$ out of
#   the gap estimates.


# %% tags=["hide-input"]
# Record the proof's quantities at γ = 1/B². Each has the shape (guess, run, step).
def estimation_error(step: object) -> Array:
    """‖θ* − θ̂‖ in the W norm. The state's `root` is a square root of W⁻¹."""
    difference = step.bandit.theta - step.state.theta
    return np.linalg.norm(np.linalg.solve(step.state.root, difference[..., None]), axis=(-2, -1))


def ucb_arm_width(step: object) -> Array:
    ucb_arm = step.policy.intervals(step.state)[1].argmax(-1)
    return np.take_along_axis(step.state.widths, ucb_arm[..., None], -1)[..., 0]


probes = {
    "error": estimation_error,
    "width": ucb_arm_width,
    "radius": lambda step: step.policy.radius(step.state),
    "log_det": lambda step: step.state.log_det,
    "bound": lambda step: step.policy.bound(step.state),
    "overestimate": lambda step: (step.choice.gaps - step.bandit.gaps).min(-1),
}
traces = eb.simulate(problem, {repr(rule): rule for rule in scaled}, record=probes, **size).trace
seen = {name: np.array([trace[name] for trace in traces.values()]) for name in probes}

t = np.arange(1, HORIZON + 1)
root_gamma = 1 / guesses[:, None, None]
noise_at_delta = eb.formulas.noise_radius(seen["log_det"], DELTA)
event_radius = noise_at_delta + root_gamma * B_STAR
radius_at_delta = noise_at_delta + root_gamma * seen["bound"]
nu = np.array([[max_noise_term(s, rule, t) for s in settings] for rule in scaled])
eb.course.report("every run is in E_δ", seen["error"] <= event_radius)


# %% tags=["hide-input"]
# State each step and its control, and report them with their tightness.
late = t > T_0
promised_room = np.log(DELTA * t**2) / nu
measured_room = seen["radius"] - seen["error"]
allowance = seen["overestimate"] + largest_gaps[:, None]  # Δ̂(a) − Δ(a) + Δ_max, least over arms
margin = seen["radius"] * seen["width"]

# An Inequality(small, large) is the claim that small ≤ large, entry by entry.
step_1 = theory.Inequality(promised_room[..., late], (seen["radius"] - event_radius)[..., late])
control_1 = theory.Inequality(step_1.small, (radius_at_delta - event_radius)[..., late])
step_2 = theory.Inequality(measured_room * seen["width"], allowance)
control_2 = theory.Inequality(step_2.small, allowance - margin)
step_2_as_used = theory.Inequality((promised_room * seen["width"])[..., late], allowance[..., late])


def tightness_of(check: theory.Inequality) -> float:
    return np.max(check.small / check.large, initial=0)


key_steps = {
    "step 1": step_1,
    "step 2 with the measured room": step_2,
    "step 2 with the promised room": step_2_as_used,
}
for claim, check in key_steps.items():
    eb.course.report(f"{claim}, with tightness {tightness_of(check):.3f}", check.holds)
for number, control in enumerate((control_1, control_2), 1):
    broken = (control.slack < 0).any(-1)
    claim = f"the control for step {number} fails, in {broken.sum()} of {broken.size} runs"
    eb.course.report(claim, broken.any())

# %% [markdown]
# A tightness above 1 would be a failure. Both steps hold, with only about 3% and 0.3% to spare. Both controls fail, so these checks can tell a
# true step from a false one.
#
# The third line shows one reason why the theorem is so far above the measured regret: with the promised room, step 2 is loose by a factor of
# about twenty. In these runs the UCB arm is never wider than $\rho_{\max}$ after step 50, so the proof is guarding against
# something that does not happen there.
#
# ## Takeaways
#
# - At $\gamma = 1/B^2$ the propositions' regret bounds grow at least in proportion to $B$, although the measured regret hardly grows.
# - **Proved (Theorem E):** EBIDS then has a regret bound that grows only like $(\log B)^{3/2}$, because true gaps do not grow with $B$.
# - Theorem E needs no long phase one, and gives no credit for learning the norm.
#
# ## Exercises
#
# ### Exercise 7b.0 (derivation): room by hand
#
# Take $\delta = 0.01$, $\bar\nu_T = 10$, $\rho_{\max} = 1$ and $\Delta_{\max} = 2$. Find $\varepsilon$ and $V'$ in inequality (7b.2) for $T_0 = 20$, and for $T_0 = 200$.

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 7b.1 (derivation): a policy that keeps its guess
#
# Give EBIDS no phase one, and let it keep the guess $B \ge 2B^\ast$ throughout, with $\gamma = 1/B^2$. Show that it has room from the first
# step, and find the regret bound that replaces (7b.2). How does that grow with $B$?
#
# <details><summary>Hint</summary>
#
# Only step 1 of the proof changes. Compare the two bias terms.
#
# </details>

# %% [markdown] tags=["answer"]
# *Your answer: double-click here to write.*

# %% [markdown]
# ### Exercise 7b.2 (code): how many steps to write off
#
# Write a function that returns the lowest value of (7b.2) over those of the given `starts` that Theorem E allows as $T_0$. All are below $T$, and at
# least one is allowed. You may call `theorem_e`.
#
# Try it on `settings[0]`, `scaled[1]` and `largest_gaps[0]`, with $T = 500$ and every $T_0$ from 1 to 499. Does the best choice beat the worst arm?


# %% tags=["starter"]
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


def my_best_bound(
    setting: theory.Setting, policy: eb.EBIDS, max_gap: float, T: int, starts: list[int]
) -> float:
    """The policy's T_B is `policy.bound_steps`, and its δ is `policy.delta`."""
    raise NotImplementedError


# %% tags=["self-check", "hide-input"]
# Self-check for Exercise 7b.2: run it after your cell.
assert "eb" in globals(), "First choose Run ▸ Run All Above Selected Cell."


@eb.course.SelfCheck
def check_7b_2(best_bound: Callable) -> None:
    setting = theory.Setting.of(eb.small_example())

    def try_on(bound_steps: int, starts: list[int], best: int, wrong: dict[str, int]) -> None:
        given = setting, eb.EBIDS(100, gamma=1e-4, bound_steps=bound_steps), 2.5, 10**6
        slips = {hint: theorem_e(*given, start) for hint, start in wrong.items()}
        slips["return the regret bound, and not its T₀"] = best
        got, right = best_bound(*given, starts), theorem_e(*given, best)
        eb.course.expect(f"the regret bound at T_B = {bound_steps}", got, right, slips=slips)

    wrong = {"T₀ must exceed 1/√δ": 1, "take the lowest value, not the first allowed": 40}
    try_on(0, [1, 40, 100], 100, wrong)
    wrong = {"T₀ must be at least T_B": 50_000, "T₀ may equal T_B": 600_000}
    try_on(400_000, [50_000, 400_000, 600_000], 400_000, wrong)


check_7b_2(my_best_bound)

# %% [markdown]
# ## Notes and further reading
#
# [Suder and Laber's](https://arxiv.org/abs/2503.05098) regret bounds are meant for a fixed penalty, so nothing here contradicts them. Next,
# [chapter 8](08_simulation_study.ipynb) measures what learning the norm bound adds at each penalty.

# %% [markdown] tags=["solution"]
# ## Solutions
#
# The code is folded, and its output shows.

# %% [markdown] tags=["solution"]
# <details><summary>Solution 7b.0</summary>
#
# For $T_0 = 20$, $\varepsilon = (\log 4)/10 = 0.139$, and $V' = 1 + 2/\varepsilon^2 = 105$. For $T_0 = 200$, $\varepsilon = (\log 400)/10 = 0.599$, and $V' = 6.6$.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 7b.1</summary>
#
# The policy's bias term is 1, while that of $E_\delta$ is $B^\ast/B \le 1/2$. Its noise term is no smaller, as $\zeta_t \le \delta$. So every step has the room
# $\varepsilon = 1/2$, and steps 2 to 4 go through with $T_0 = 0$:
#
# $$
# \mathcal{PR}_T \le 2\,(\bar\nu_T + 1)\sqrt{\left(\rho_{\max}^2 + 2\Delta_{\max}^2\right) T\,\bar\Gamma_T}.
# $$
#
# This grows only like $\log B$, because the room no longer shrinks as $\bar\nu_T$ grows.
#
# </details>

# %% [markdown] tags=["solution"]
# <details><summary>Solution 7b.2</summary>
#
# No. The best choice is $T_0 = 499$, which writes off all but one step. It gives about 3,600, far less than the 160,000 of $T_0 = 50$, but always
# playing the worst arm costs only about 2,300.
#
# </details>


# %% tags=["solution", "hide-input"]
# Solution 7b.2, in code.
def solved_best_bound(
    setting: theory.Setting, policy: eb.EBIDS, max_gap: float, T: int, starts: list[int]
) -> float:
    allowed = [x for x in starts if x >= policy.bound_steps and x > 1 / np.sqrt(policy.delta)]
    return min(theorem_e(setting, policy, max_gap, T, start) for start in allowed)


lowest = solved_best_bound(settings[0], scaled[1], largest_gaps[0], 500, [*range(1, 500)])
print(f"Solution 7b.2: {lowest:,.0f}, against {500 * largest_gaps[0]:,.0f} for the worst arm.")
check_7b_2(solved_best_bound)
