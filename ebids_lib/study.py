"""The paper's simulation study: its policies, and its published results."""

from importlib.resources import files

import pandas as pd

from . import checks
from .baselines import NAOFUL, OLSOFUL
from .policies import EBIDS, EBUCB, IDSUCB, UCB, Policy
from .problems import Bandit, Scenario
from .released import as_released


def policies(
    problem: Bandit | Scenario,
    *,
    norm_bound: float = 100,
    alpha: float = 0.5,
    bound_steps: int = 50,
    released: bool = False,
) -> dict[str, Policy]:
    """The nine policies of Figures 2 and 4, by label. The oracles get `problem`'s own B*."""
    if not isinstance(problem, (Bandit, Scenario)):
        raise TypeError(f"problem must be a Bandit or a scenario(...), not {problem!r}")
    oracle = checks.positive("problem.theta_norm", problem.theta_norm)
    printed = {
        "EBIDS": EBIDS(norm_bound, alpha=alpha, bound_steps=bound_steps),
        "EB-UCB": EBUCB(norm_bound, bound_steps=bound_steps),
        "NAOFUL": NAOFUL(),
        "OLSOFUL": OLSOFUL(),
        "IDS-UCB": IDSUCB(norm_bound),
        "UCB": UCB(norm_bound),
        "EBIDS (oracle)": EBIDS(oracle, alpha=alpha, bound_steps=bound_steps),
        "IDS-UCB (oracle)": IDSUCB(oracle),
        "UCB (oracle)": UCB(oracle),
    }
    return _variant(printed, released)


def ablation(*, released: bool = False) -> dict[str, Policy]:
    """The eight settings of Figure 3, by label: four values of α at T_B = 50, then at 100."""
    printed: dict[str, Policy] = {
        f"EBIDS (α={alpha}, T_B={steps})": EBIDS(100, alpha=alpha, bound_steps=steps)
        for steps in (50, 100)
        for alpha in (0.1, 0.3, 0.5, 0.7)
    }
    return _variant(printed, released)


def published_regret() -> pd.DataFrame:
    """Suder and Laber's regret at T = 500, by figure and policy: scenario, mean and se.

    Each row summarises the 200 runs that the authors released. They match `released=True`.
    """
    with (files("ebids_lib") / "published_regret.csv").open(encoding="utf-8") as file:
        table = pd.read_csv(file, comment="#", dtype={"figure": str})
    return table.set_index(["figure", "policy"])


def _variant(printed: dict[str, Policy], released: bool) -> dict[str, Policy]:
    if checks.flag("released", released):
        return {label: as_released(policy) for label, policy in printed.items()}
    return printed
