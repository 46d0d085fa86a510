"""The paper's simulation study: its policies, its published results, and its claims."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.resources import files
from itertools import combinations, permutations

import numpy as np
import pandas as pd

from . import checks, formulas
from .arrays import Array
from .policies import EBIDS, EBUCB, IDSUCB, UCB, Policy
from .policies.baselines import NAOFUL, OLSOFUL
from .policies.released import as_released
from .ridge import State
from .simulation._batches import Problem
from .simulation.problems import SCENARIOS
from .simulation.results import Result
from .simulation.statistics import mean_interval

#: The scenario of each figure that compares the nine policies.
FIGURES = dict(zip(("2", "4a", "4b", "4c", "4d"), SCENARIOS, strict=True))


@dataclass(frozen=True, kw_only=True)
class Twin(IDSUCB):
    """IDS-UCB made like EBIDS in all but one thing: its bound stays at `norm_bound`.

    It never randomises, and its failure probability is EBIDS's, ζ_t(δ). So a race between the two
    shows what learning the bound is worth.
    """

    delta: float = 1e-3
    deterministic: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check(delta=checks.fraction)

    def radius(self, state: State) -> Array:
        delta = formulas.confidence_level(self.delta, state.t)
        return formulas.radius(state.log_det, delta, self.gamma, self.norm_bound)


def policies(
    problem: Problem,
    *,
    norm_bound: float = 100,
    alpha: float = 0.5,
    bound_steps: int = 50,
    released: bool = False,
) -> dict[str, Policy]:
    """The nine policies of Figures 2 and 4, by label. The oracles get `problem`'s own B*."""
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Bandit or a scenario(...), not {problem!r}")
    oracle = checks.positive("problem.theta_norm", problem.theta_norm)
    printed: dict[str, Policy] = {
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


def too_small(*, released: bool = False) -> dict[str, Policy]:
    """Figure 1b's two policies with B = 1, by label. The authors' release gives them γ = 2."""
    printed: dict[str, Policy] = {
        "IDS-UCB (B=1, γ=2)": IDSUCB(1, gamma=2),
        "UCB (B=1, γ=2)": UCB(1, gamma=2),
    }
    return _variant(printed, released)


def published_regret() -> pd.DataFrame:
    """Suder and Laber's regret at T = 500, by figure and policy: scenario, mean and se.

    Each row summarises the 200 runs that the authors released. They match `released=True`.
    """
    with (files("ebids_lib") / "published_regret.csv").open(encoding="utf-8") as file:
        table = pd.read_csv(file, comment="#", dtype={"figure": str})
    return table.set_index(["figure", "policy"])


def claims(results: Mapping[str, Result], *, margin: float = 0.1) -> pd.DataFrame:
    """A verdict on each of the paper's empirical claims, with the comparison that decides it.

    `results` has runs of 500 steps by figure: `FIGURES`, "3" for `ablation`, "1b" for `too_small`.
    A claim puts some ratios of mean regret in a range; ratios within a factor 1 + `margin` of 1
    count as alike. It "holds" if all its paired intervals lie inside that range, "fails" if one
    lies outside, and is otherwise "undecided". Bonferroni's correction gives about 95% confidence
    to one claim's intervals (`alone`), or to the whole table's (`jointly`, with `low` and `high`).
    """
    stated = _stated(_Ratios(results), 1 + checks.positive("margin", margin))
    count = len({name for ratios, _, _ in stated.values() for name in ratios})
    rows = {
        claim: (_judge(ratios, least, most, len(ratios))[0], *_judge(ratios, least, most, count))
        for claim, (ratios, least, most) in stated.items()
    }
    columns = ["alone", "jointly", "comparison", "needs", "ratio", "low", "high"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("claim")


_Named = dict[str, Array]
_OPTIMISTS = ("UCB", "EB-UCB", "NAOFUL", "OLSOFUL")


class _Ratios:
    """Log ratios of mean regret, by name. Each is a number for each repeat, to be averaged."""

    def __init__(self, results: Mapping[str, Result]) -> None:
        if not isinstance(results, Mapping) or not all(
            isinstance(result, Result) for result in results.values()
        ):
            raise TypeError("results must map each figure's name to what simulate returned")
        self.regret = {(f, x): r for f in results for x, r in results[f].regret.items()}
        shapes = sorted({regret.shape for regret in self.regret.values()})
        if len(shapes) != 1 or shapes[0][0] < 2 or shapes[0][1] != 500:
            raise ValueError(f"results must share 2 or more repeats of 500 steps, not {shapes}")

    def log(self, figure: str, label: str, first: int = 1, last: int = 500) -> Array:
        """The log of the mean regret in steps `first` to `last`."""
        regret = self.regret.get((figure, label))
        if regret is None:
            raise ValueError(f"results lacks the policy {label!r} in figure {figure!r}")
        cost = regret[:, last - 1] - (regret[:, first - 2] if first > 1 else 0)
        if not cost.any():
            raise ValueError(f"results: {label} has no regret in steps {first}–{last}; add repeats")
        return _log_mean(cost)

    def stuck(self, figure: str, label: str) -> Array:
        """Regret, over what is left without steps 301–500 of the runs that keep to one arm then."""
        whole, regret = self.log(figure, label), self.regret[figure, label]
        gaps = np.diff(regret[:, 299:])
        stuck = np.isclose(gaps, gaps[:, :1]).all(axis=1)
        return whole - _log_mean(np.where(stuck, regret[:, 299], regret[:, -1]))

    def pairs(self, figure: str, pairs: Iterable[tuple[str, str]]) -> _Named:
        return {f"{figure}: {a} / {b}": self.log(figure, a) - self.log(figure, b) for a, b in pairs}

    def against(self, figure: str, label: str, *others: str) -> _Named:
        return self.pairs(figure, ((label, other) for other in others))

    def steps(self, figure: str, labels: Iterable[str], a: range, b: range) -> _Named:
        return {
            f"{figure}: {x}, steps {a[0]}–{a[-1]} / {b[0]}–{b[-1]}": (
                self.log(figure, x, a[0], a[-1]) - self.log(figure, x, b[0], b[-1])
            )
            for x in labels
        }

    def shifts(self, figures: Iterable[tuple[str, str]], top: str, bottom: str) -> _Named:
        """How top / bottom changes between two figures. A group counts as its geometric mean."""

        def log(figure: str, name: str) -> Array:
            group = {"optimists": _OPTIMISTS, "IDS": ("EBIDS", "IDS-UCB")}.get(name, (name,))
            return np.mean([self.log(figure, label) for label in group], axis=0)

        return {
            f"{top} / {bottom}, in {f} / in {g}": (
                log(f, top) - log(f, bottom) - log(g, top) + log(g, bottom)
            )
            for f, g in figures
        }


def _log_mean(x: Array) -> Array:
    """The delta method: log m + (x − m)/m has the mean log m, and its standard error."""
    return np.log(x.mean()) + x / x.mean() - 1


def _judge(
    ratios: _Named, least: float, most: float, count: int
) -> tuple[str, str, str, float, float, float]:
    """The verdict, allowing for `count` intervals, and the one least favourable to the claim."""
    from scipy.special import stdtrit  # slow to import

    logs = np.column_stack(list(ratios.values()))
    mean, error, _, _ = mean_interval(logs)
    reach = stdtrit(len(logs) - 1, 1 - 0.025 / count) * error
    ratio, low, high = np.exp(np.clip([mean, mean - reach, mean + reach], -99, 99))  # no inf / inf
    outside = np.maximum(least / high, low / most)  # above 1: the whole interval is out of range
    astray = np.maximum(least / low, high / most)  # above 1: some of it is
    verdict = "fails" if outside.max() > 1 else "undecided" if astray.max() >= 1 else "holds"
    i = np.argmax(outside if verdict == "fails" else astray)
    limits = [f"> {least:.2f}"] * (least > 0) + [f"< {most:.2f}"] * (most < np.inf)
    return verdict, list(ratios)[i], ", ".join(limits), ratio[i], low[i], high[i]


def _stated(r: _Ratios, alike: float) -> dict[str, tuple[_Named, float, float]]:
    """Our reading of each claim: its ratios, and the least and the most that it allows them."""
    fixed, small = ("IDS-UCB", "UCB"), list(too_small())
    late, middle, agnostic = range(301, 501), range(101, 301), ("NAOFUL", "OLSOFUL")
    short, long = list(ablation())[:4], list(ablation())[4:]
    twenty = [("4b", "4a"), ("4c", "2")]
    more = [*twenty, ("4d", "2")]
    best = {f: r.against(f, "EBIDS", "IDS-UCB", *_OPTIMISTS) for f in FIGURES}
    oracle = r.pairs("2", [(x, f"{x} (oracle)") for x in fixed])
    trusting = {
        f"1b: {x} / its oracle": r.log("1b", x) - r.log("2", f"{name} (oracle)")
        for x, name in zip(small, fixed, strict=True)
    }
    stuck = {f"1b: {x} / the same without sticking": r.stuck("1b", x) for x in small}
    opening = r.steps("2", agnostic, range(1, 21), range(1, 501))
    alpha = r.pairs("3", [(row[1], x) for row in (short, long) for x in row if x != row[1]])
    rivals = r.log("2", "OLSOFUL") - r.log("2", "EBIDS")  # the lead over the nearest competitor
    spread = {
        f"{name}, over OLSOFUL / EBIDS": logs - rivals
        for name, logs in r.pairs("3", permutations(short + long, 2)).items()
    }
    lowest = r.pairs("3", combinations(short[:2] + long[:2], 2))
    below, at_most, near = (0, 1), (0, alike), (1 / alike, alike)
    return {
        "B = 100 is much worse than the oracle": (oracle, alike, np.inf),
        "B = 100 gives sublinear regret": (r.steps("2", fixed, late, middle), 0, 1 / alike),
        "B = 1 is worse than the oracle": (trusting, 1, np.inf),
        "B = 1 gives linear regret": (stuck, alike, np.inf),
        "IDS-UCB beats UCB at B = 100": (r.against("2", *fixed), *below),
        "NAOFUL's and OLSOFUL's openings are not negligible": (opening, alike - 1, np.inf),
        "EB-UCB is competitive with NAOFUL and OLSOFUL": (
            r.against("2", "EB-UCB", *agnostic),
            *at_most,
        ),
        "EBIDS is well below IDS-UCB and UCB": (r.against("2", "EBIDS", *fixed), 0, 1 / alike),
        **{f"EBIDS is the best non-oracle in Figure {f}": (best[f], *below) for f in FIGURES},
        "Oracle EBIDS beats oracle UCB": (r.against("2", "EBIDS (oracle)", "UCB (oracle)"), *below),
        "Oracle EBIDS and oracle IDS-UCB are alike": (
            r.against("2", "EBIDS (oracle)", "IDS-UCB (oracle)"),
            *near,
        ),
        "T_B = 50 beats T_B = 100": (r.pairs("3", zip(short, long, strict=True)), *below),
        "α = 0.3 is best": (alpha, *below),
        "Tuning matters less than the choice of competitor": (spread, *below),
        "Several tunings are alike": (lowest, *near),
        "EB-UCB is competitive with EBIDS in 4a": (r.against("4a", "EB-UCB", "EBIDS"), *at_most),
        "Random noise levels favour the optimists": (
            r.shifts([("4a", "2"), ("4a", "4c")], "optimists", "IDS"),
            *below,
        ),
        "More arms favour EBIDS": (r.shifts(more, "EBIDS", "optimists"), *below),
        "More arms favour IDS-UCB": (r.shifts(more, "IDS-UCB", "optimists"), *below),
        "Twenty arms bring EBIDS nearer oracle UCB": (
            r.shifts(twenty, "EBIDS", "UCB (oracle)"),
            *below,
        ),
    }


def _variant(printed: dict[str, Policy], released: bool) -> dict[str, Policy]:
    if checks.flag("released", released):
        return {label: as_released(policy) for label, policy in printed.items()}
    return printed
