"""Record what a release promises: its names, arguments, seeded results and saved agents.

On a release's commit, `python tests/release.py tests/fixtures/COMMIT` writes the record that
test_release.py holds every later library to.
"""

import ast
import inspect
import io
import json
import pickle
import re
import sys
import warnings
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import ebids_lib as eb

ROOT = Path(__file__).resolve().parents[1]
PRINTED = {
    "UCB": eb.UCB(10),
    "IDSUCB": eb.IDSUCB(10),
    "IDSUCB_deterministic": eb.IDSUCB(10, delta=0.05, deterministic=True),
    "EBUCB": eb.EBUCB(100, bound_steps=10),
    "EBIDS": eb.EBIDS(100, bound_steps=10, alpha=0.7),
    "NAOFUL": eb.NAOFUL(),
    "OLSOFUL": eb.OLSOFUL(),
}
POLICIES = {**PRINTED, "LinTS": eb.LinTS(), "NormFreeIDS": eb.NormFreeIDS()}
POLICIES |= {f"released_{name}": eb.as_released(policy) for name, policy in PRINTED.items()}
POLICIES |= {
    "BayesianIDS": eb.BayesianIDS(draws=16),
    "AutoIDS": eb.AutoIDS(),
    "AutoIDS_told": eb.AutoIDS(known_noise=True),
    "TopTwoIDS": eb.TopTwoIDS(),
}
ARMS = pd.DataFrame(eb.small_example().features, index=["a", "b", "c", "d"])
RATES = {"old": 0.10, "new": 0.13, "other": 0.11}
TRIALS = [
    f"{name} {kind}"
    for name in ("TopTwoIDS", "AutoIDS", "LinTS")
    for kind in ("counts", "counts_in_periods", "groups", "groups_in_periods")
]
FIRST_DAYS, LATER_DAYS = range(1, 5), range(5, 9)  # before a trial is saved, and after


def arguments(function):
    """Each argument's name, kind and default, as text."""
    rows = inspect.signature(function).parameters.values()
    return [
        f"{p.name} {p.kind.name}" + f" {p.default!r}" * (p.default is not p.empty) for p in rows
    ]


def ours(value):
    return getattr(value, "__module__", "").startswith("ebids_lib")


def describe(value):
    """A function's arguments, or a class's with those of its public members."""
    if not inspect.isclass(value):
        return {"": arguments(value)} if inspect.isfunction(value) else {}
    names = {name for kind in value.__mro__ if ours(kind) for name in vars(kind) if name[0] != "_"}
    members = {name: getattr(value, name) for name in sorted(names)}
    found = {
        name: arguments(x) if inspect.isroutine(x) and callable(x) else []
        for name, x in members.items()
    }
    inherited = issubclass(value, (pd.DataFrame, Exception))  # so its arguments are not ours
    return {"": [] if inherited else arguments(value), **found}


def defined(file):
    """The names that a file defines or exports. One that it merely imports is not among them."""
    names = set()
    for node in ast.parse(file.read_text(encoding="utf-8")).body:
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            names.add(node.name)
        elif isinstance(node, ast.ImportFrom):
            names |= {alias.name for alias in node.names if alias.asname == alias.name}
        elif isinstance(node, (ast.Assign, ast.AnnAssign)):
            (left,) = getattr(node, "targets", None) or [node.target]
            targets = {x.id for x in ast.walk(left) if isinstance(x, ast.Name)}
            names |= set(ast.literal_eval(node.value)) if targets == {"__all__"} else targets
    return {name for name in names if name[0] != "_"}


def modules():
    """The library's files by import path, without the private ones."""
    found = {}
    for file in sorted(ROOT.glob("ebids_lib/**/*.py")):
        path = ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        if "._" not in path:
            found[path] = file
    return found


def promised():
    """By module, the names that the reference lists."""
    page, files = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8"), modules()
    return {
        module: sorted(getattr(import_module(module), "__all__", None) or defined(files[module]))
        for module in re.findall(r"automodule:: (\S+)", page)
    }


def signatures():
    return {
        f"{module}:{name}": describe(getattr(import_module(module), name))
        for module, names in promised().items()
        for name in names
    }


def pickled():
    """By module, the names that pickles of policies, results and agents ask for."""
    asked = {}

    class Listener(pickle.Unpickler):
        def find_class(self, module, name):
            if module.startswith("ebids_lib"):
                asked.setdefault(module, set()).add(name)
            return super().find_class(module, name)

    size = {"horizon": 3, "repeats": 2, "record": ["arms", "rewards"]}
    results = [eb.simulate(eb.scenario(name), POLICIES, **size) for name in eb.SCENARIOS]
    states = [results[0].states(name) for name in POLICIES]
    agent = eb.Agent(eb.EBIDS(9), ARMS, 1)
    Listener(io.BytesIO(pickle.dumps([results, states, agent, agent.summary()]))).load()
    return {module: sorted(names) for module, names in sorted(asked.items())}


def seeded(scenario):
    """By policy: three repeats' final regrets, and the first one's last estimate."""
    problem = eb.scenario(scenario)
    result = eb.simulate(problem, POLICIES, horizon=80, repeats=3, seed=7, record="estimates")
    return {
        name: [*result.regret[name][:, -1], *result.trace[name]["estimates"][0, -1]]
        for name in POLICIES
    }


def play(agent, steps, seed):
    """The arms that `agent` chooses on the running example."""
    bandit, arms = eb.small_example(), ""
    for luck in np.random.default_rng(seed).standard_normal(steps):
        arms += agent.select()
        agent.update(arms[-1], round(float(bandit.reward(agent.arms.index(arms[-1]), luck)), 2))
    return arms


def sequel(agent):
    """What a loaded agent knows, and does next."""
    table = agent.summary().drop(columns=["observed", "model_only"], errors="ignore")
    return {"summary": table.to_numpy().tolist(), "next": play(agent, 30, seed=1)}


def experiment(name):
    """What an agent on 40 named arms chooses, says and decides, through most of its methods."""
    names, rng = [f"arm {k}" for k in range(40)], np.random.default_rng(2)
    agent, chosen = eb.Agent(POLICIES[name], names, 1, seed=3, min_share=0.002), []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for day in range(12):
            chosen += agent.select_batch(10, names[day:] if day % 2 else None)
            for arm in chosen[-10:]:
                agent.update(arm, rng.normal(names.index(arm) / 10))
        agent.update("arm 39", 3.8, pulls=200, sd=1.1)
        agent.update("arm 39", 5000)  # a slip
        agent.forget(-1)
        agent.update("arm 38", 60, pulls=50, sd=9)  # too large, and too noisy
        agent.warm_start((arm, k / 10, 30, 1) for k, arm in enumerate(names))
        agent.retire("arm 38")
        agent.add_arms(["late"], 2)
        agent.update("late", 1, pulls=40, sd=2)
    chosen += agent.select_batch(10)
    verdicts = [agent.best(), agent.best(model=True, tolerance=1)]
    numbers = [*agent.summary()[["estimate", "low", "high"]].to_numpy()[-3:].flat]
    numbers += [agent.probabilities(draws=20).max(), *(x.loss for x in verdicts)]
    words = [str(x.message) for x in caught] + [f"{x.arm} {x.stop}" for x in verdicts]
    return {"chosen": " ".join(x[-2:].strip() for x in chosen), "words": words, "numbers": numbers}


def run_days(agent, kind, days):
    """Each day's `split`, and the verdict after its results, which are given as `kind` says."""
    story = []
    for day in days:
        rng, split = np.random.default_rng(day), agent.split(3000)
        period = f"2026-03-{day:02}" if "periods" in kind else None
        for arm, pulls in split[split > 0].items():
            rate = RATES[arm] + (0.02 * (day % 3) if period else 0)
            if "counts" in kind:
                successes = int(rng.binomial(pulls, rate))
                agent.update(arm, successes=successes, trials=pulls, period=period)
            else:
                mean = round(rng.normal(rate, 0.3 / pulls**0.5), 4)
                agent.update(arm, mean, pulls=pulls, sd=0.3 * (pulls > 1), period=period)
        story.append([split.tolist(), *agent.best(tolerance=0.002)])
    return story


def trial(key, path):
    """Run the A/B test that `key` names, as "TopTwoIDS counts" does, and save it at `path`."""
    name, kind = key.split()
    agent = eb.Agent(POLICIES[name], list(RATES), 0.3, seed=4, min_share=0.02)
    story = run_days(agent, kind, FIRST_DAYS)
    agent.save(path)
    return story + run_days(agent, kind, LATER_DAYS)


def record(folder):
    (folder / "agents").mkdir(parents=True)
    (folder / "trials").mkdir()
    sequels = {}
    for name, policy in POLICIES.items():
        agent = eb.Agent(policy, ARMS, eb.small_example().noise_sd, seed=5)
        play(agent, 15, seed=0)
        agent.save(folder / "agents" / f"{name}.json")
        sequels[name] = sequel(agent)
    results = {f"{s} {name}": row for s in eb.SCENARIOS for name, row in seeded(s).items()}
    files = {"names": promised(), "signatures": signatures(), "results": results}
    files["sequels"] = sequels
    files["experiments"] = {name: experiment(name) for name in POLICIES}
    files["trials"] = {key: trial(key, trial_file(folder, key)) for key in TRIALS}
    files["pickled"] = pickled()
    for file, content in files.items():
        write(folder / f"{file}.json", content)


def trial_file(folder, key):
    return folder / "trials" / f"{key.replace(' ', '_')}.json"


def write(path, content):
    """JSON with one entry to a line."""
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
