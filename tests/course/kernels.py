"""Print the choices of every policy, the chapters' own too, on problems that are full of ties.

test_kernels.py runs this in child processes. With the argument `turned`, NumPy's decompositions
give other answers that are just as right: other signs, and another basis wherever values tie.
"""

import ast
import inspect
import json
import sys
import warnings
from itertools import product
from pathlib import Path

import numpy as np

import ebids_lib as eb
from ebids_lib.policies.protocol import Optimistic

NOTEBOOKS = Path(__file__).resolve().parents[2] / "notebooks"
FACTORIAL = np.array([[1, *levels] for levels in product([-1, 1], repeat=3)])
TWO_FACTORS = np.array([[*a, *b] for a in np.eye(2) for b in np.eye(3)])  # of rank 4, not 5
HEXAGON = np.array([[np.cos(k * np.pi / 3), np.sin(k * np.pi / 3)] for k in range(6)])
INVERTS_W = {"chapter 05 TrueRise"}  # so its features must span


class WholeRewards(eb.Bandit):
    """Rewards rounded to whole numbers, so that averages tie too."""

    def reward(self, arm, luck):
        return np.round(super().reward(arm, luck))


DESIGNS = {
    "unrelated": (np.eye(5), [0.5, 0.2, 1, 0, 0.5]),
    "factorial": (FACTORIAL, [0, 0.5, 0.5, 0]),
    "two factors": (TWO_FACTORS, [0.5, 0, 0, 0.5, 0.5]),
    "hexagon": (HEXAGON, [1, 0]),
}
PROBLEMS = {
    f"{name}, {kind.__name__}": kind(features, theta, 1)
    for name, (features, theta) in DESIGNS.items()
    for kind in (eb.Bandit, WholeRewards)
}


def is_policy(kind):
    return inspect.isclass(kind) and issubclass(kind, eb.Policy) and kind is not eb.Policy


def chapter_classes():
    """Each subclass of a policy in the chapters, made without running the rest of its chapter."""
    # Stand-ins for the chapters' variables that those classes read.
    names = {"GAMMA": 0.2, "phi": np.eye(4), "factor": 2, "share": 0.5, "plain": eb.UCB(10)}
    names |= {"np": np, "eb": eb, "Array": eb.Array, "Tally": eb.tally.Tally}
    for chapter in sorted(NOTEBOOKS.glob("[0-9]*.py")):
        for node in ast.walk(ast.parse(chapter.read_text(encoding="utf-8"))):
            if not (isinstance(node, ast.ClassDef) and node.bases):
                continue
            base = ast.unparse(node.bases[0])
            if base.startswith("eb.") or base in names:
                parent = eval(base, names)
                if issubclass(parent, eb.Policy):
                    exec(ast.unparse(node), names)
                    yield f"chapter {chapter.stem.partition('_')[0]} {node.name}", names[node.name]


def policies():
    offered = {name: getattr(eb, name) for name in eb.__all__} | vars(eb.study)
    built_in = {name: x for name, x in offered.items() if is_policy(x)}
    found = {}
    for name, kind in [*built_in.items(), *chapter_classes()]:
        settings = inspect.signature(kind).parameters
        found[name] = kind(10, delta=1e-3) if "norm_bound" in settings else kind()
        if "known_noise" in settings:
            found[f"{name}, told the noise"] = kind(known_noise=True)
        if name in built_in and issubclass(kind, Optimistic):
            found[f"{name}, as released"] = eb.as_released(found[name])
    return found


def turning(values, rng):
    """Orthogonal matrices (..., n, n) that mix only the positions whose `values` (..., n) tie."""
    size = np.abs(values).max(axis=-1)[..., None, None]
    tied = np.abs(values[..., :, None] - values[..., None, :]) <= 1e-14 * size
    return np.linalg.qr(rng.standard_normal(tied.shape) * tied).Q * rng.choice([-1, 1])


def turn_the_decompositions():
    svd, eigh, rng = np.linalg.svd, np.linalg.eigh, np.random.default_rng(0)

    def turned_svd(matrix, **options):
        result = svd(matrix, **options)
        if not options.get("compute_uv", True):
            return result
        turn = turning(result.S, rng)
        return result._replace(U=result.U @ turn, Vh=turn.mT @ result.Vh)

    def turned_eigh(matrix):
        result = eigh(matrix)
        return result._replace(eigenvectors=result.eigenvectors @ turning(result.eigenvalues, rng))

    np.linalg.svd, np.linalg.eigh = turned_svd, turned_eigh


def choices(horizon=25, repeats=8):
    found, players = {}, policies()
    for problem, bandit in PROBLEMS.items():
        spans = np.linalg.matrix_rank(bandit.features) == len(bandit.theta)
        able = {name: x for name, x in players.items() if spans or name not in INVERTS_W}
        result = eb.simulate(bandit, able, horizon=horizon, repeats=repeats, record="arms")
        for policy, trace in result.trace.items():
            found[f"{policy}: {problem}"] = trace["arms"].tolist()
    return found


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if "turned" in sys.argv:
        turn_the_decompositions()
    print(json.dumps(choices()))
