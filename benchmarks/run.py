"""Speed and memory, each beside its comparison in one run, or counts of errors. Prints a table."""

import argparse
import platform
import sys
import tempfile
import threading
import time
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import psutil
from hazards import half_the_range, hazards
from honesty import Row, alarms, batches
from released import release
from stress import stress
from threadpoolctl import threadpool_limits
from timing import SIZES, Timer, draw, fresh_agent, live, side_by_side, wall
from verdicts import agreement, decisions, errors

import ebids_lib as eb

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from transcription import Algorithm2


def faster(work: str, against: str, ours: float, theirs: float, target: str) -> Row:
    times = f"{ours * 1e6:,.1f} / {theirs * 1e6:,.0f} µs a step"
    return work, against, times, f"{theirs / ours:,.1f}× faster", target


def batched(
    problem: eb.Scenario, policy: eb.Policy, repeats: int = 200, horizon: int = 500
) -> float:
    start = time.process_time()
    eb.simulate(problem, {"it": policy}, repeats=repeats, horizon=horizon, progress=False)
    return (time.process_time() - start) / (repeats * horizon)


def literal(bandit: eb.Bandit, steps: int) -> float:
    """The transcription, with the same tenth of its steps in phase one as in the paper."""
    paper = Algorithm2(bandit.features, bandit.noise_sd, 100, T_B=steps // 10)
    return live(bandit, lambda: paper.step()["arm"], paper.observe, steps)


def batching() -> Iterator[Row]:
    for name, steps, target in [("ten_arms", 500, "100×"), ("splines", 50, "500×")]:
        ours = partial(batched, eb.scenario(name), eb.EBIDS(100))
        times = side_by_side(ours, partial(literal, draw(name), steps))
        yield faster(f"EBIDS, {SIZES[name]}", "literal transcription", *times, target)
    rules = [eb.IDSUCB(100), eb.IDSUCB(100, deterministic=True)]
    mixed, single = side_by_side(*(partial(batched, eb.scenario("splines"), p) for p in rules))
    times, ratio = f"{mixed * 1e6:.0f} / {single * 1e6:.0f} µs a step", mixed / single
    yield "randomised IDS-UCB, 1,000 arms", "deterministic", times, f"{ratio:.1f}× the cost", "≤ 3×"


def agents() -> Iterator[Row]:
    from rivals import RIVALS  # only now, so that their imports do not count as our memory

    for name, steps in [("ten_arms", 500), ("splines", 20)]:
        bandit = draw(name)
        ucb, ebids, *others = side_by_side(
            *(partial(fresh_agent, bandit, policy) for policy in (eb.UCB(100), eb.EBIDS(100))),
            *(lambda b=bandit, m=make, n=steps: live(b, *m(b), n) for make in RIVALS.values()),
        )
        for rival, theirs in zip(RIVALS, others, strict=True):
            yield faster(f"`Agent` with UCB, {SIZES[name]}", rival, ucb, theirs, "10×")
            yield faster(f"`Agent` with EBIDS, {SIZES[name]}", rival, ebids, theirs, "")

    bandit = draw("ten_arms")
    young, old = (eb.Agent(eb.EBIDS(100), bandit.features, bandit.noise_sd) for _ in range(2))
    live(bandit, old.select, old.update, 100_000)
    late, early = side_by_side(
        *(partial(live, bandit, a.select, a.update, 500) for a in (old, young))
    )
    times, ratio = (
        f"{late * 1e6:.0f} / {early * 1e6:.0f} µs a step",
        f"{late / early:.2f}× the cost",
    )
    yield "`Agent` with EBIDS after 100,000 updates", "a new one", times, ratio, "≤ 1×"


def auto() -> Iterator[Row]:
    def arms(count: int) -> eb.Scenario:
        return eb.Scenario(lambda rng: eb.Bandit(rng.normal(size=(count, 5)), eb.PAPER_THETA, 1))

    def row(work: str, against: str, timers: list[Timer], target: str) -> Row:
        ours, theirs = side_by_side(*timers, rounds=7)
        times = f"{ours * 1e6:,.1f} / {theirs * 1e6:,.1f} µs a step"
        return f"AutoIDS, {work}", against, times, f"{ours / theirs:.1f}× the cost", target

    pair = eb.AutoIDS(), eb.NormFreeIDS()
    for (name, size), repeats in zip(SIZES.items(), (200, 20), strict=True):
        timers = [partial(batched, eb.scenario(name), policy, repeats) for policy in pair]
        yield row(f"`simulate`, {size}", "NormFreeIDS", timers, "≤ 3×")
        timers = [partial(fresh_agent, draw(name), policy) for policy in pair]
        yield row(f"`Agent`, {size}", "NormFreeIDS", timers, "≤ 3×")
    timers = [partial(batched, arms(count), pair[0], 10, 200) for count in (10_000, 1000)]
    yield row("10,000 arms", "1,000", timers, "≤ 12×")


def loading() -> Iterator[Row]:
    rng, names, rows = np.random.default_rng(0), list("abcdefghij"), 1_000_000
    log = pd.DataFrame({"arm": rng.choice(names, rows), "reward": rng.normal(size=rows)})
    one, other, third = (eb.Agent(eb.AutoIDS(), names) for _ in range(3))
    singly = wall(lambda: all(one.update(*row) is None for row in log.itertuples(index=False)))
    with tempfile.TemporaryDirectory() as folder:
        one.save(path := Path(folder, "agent.json"))
        times = {"warm_start": wall(partial(other.warm_start, log))}
        times["load"] = wall(partial(eb.Agent.load, path))
    for call, seconds in times.items():
        both, ratio = f"{seconds:.1f} / {singly:.0f} s", f"{singly / seconds:.0f}× faster"
        yield f"AutoIDS, `{call}` of a million rows", "`update` for each", both, ratio, "20×"
    with tempfile.TemporaryDirectory() as folder:
        hours = pd.Timestamp("2026-03-01") + pd.to_timedelta(np.arange(rows) // 1000, "h")
        dated = eb.Agent(eb.AutoIDS(), names)
        dated.warm_start(log.assign(hour=hours), period="hour")
        dated.save(path := Path(folder, "agent.json"))
        seconds = wall(partial(eb.Agent.load, path))
    both, ratio = (
        f"{seconds:.1f} / {times['load']:.1f} s",
        f"{seconds / times['load']:.1f}× the time",
    )
    yield "the same `load`, with 1,000 periods", "none", both, ratio, ""
    tracemalloc.start()
    third.warm_start(log)
    (kept, peak), own = np.divide(tracemalloc.get_traced_memory(), rows), 16
    tracemalloc.stop()
    sizes = f"{kept:.0f} bytes a row kept, {peak:.0f} at the peak"
    yield "its memory", "two numbers a row", sizes, f"{kept / own:.1f}×", ""


def splitting() -> Iterator[Row]:
    for policy in eb.AutoIDS(), eb.TopTwoIDS():
        agent, name = eb.Agent(policy, ["a", "b", "c"]), type(policy).__name__
        for arm, successes in zip(agent.arms, (20, 25, 30), strict=True):
            agent.update(arm, successes=successes, trials=1000)
        calls = (agent.split, 20_000), (agent.split, 20_000_000), (agent.select_batch, 20_000)
        usual, huge, singly = side_by_side(*(partial(wall, partial(*call)) for call in calls))
        times, ratio = f"{usual:.3f} / {singly:.1f} s", f"{singly / usual:.0f}× faster"
        yield f"{name}, `split(20_000)`", "`select_batch`", times, ratio, ""
        times, ratio = f"{huge:.3f} / {usual:.3f} s", f"{huge / usual:.1f}× the time"
        yield f"{name}, `split(20_000_000)`", "`split(20_000)`", times, ratio, "about 1×"


def scaling() -> Iterator[Row]:
    def seconds(arms: int = 10, repeats: int = 200, horizon: int = 500) -> float:
        def bandit(rng: np.random.Generator) -> eb.Bandit:
            features = rng.uniform(-1, 1, (arms, 5)) / np.sqrt(5)
            return eb.Bandit(features, eb.PAPER_THETA, np.repeat([1, 0.2], arms // 2))

        return batched(eb.Scenario(bandit), eb.EBIDS(100), repeats, horizon) * repeats * horizon

    def average(size: dict[str, int]) -> float:
        """One short run would feel a passing change in the machine's speed far more."""
        return float(np.mean([seconds(**size) for _ in range(5)]))

    for work, against, large, usual in [
        ("2,000 repeats", "200", {"repeats": 2000}, {}),
        ("horizon 5,000", "500", {"horizon": 5000}, {}),
        ("100 arms", "10", {"arms": 100}, {}),
        ("10,000 arms", "1,000", {"arms": 10_000, "repeats": 20}, {"arms": 1000, "repeats": 20}),
    ]:
        big, small = side_by_side(partial(seconds, **large), partial(average, usual))
        times, ratio = f"{big:.1f} / {small:.2f} s", f"{big / small:.1f}× the time"
        yield f"EBIDS, {work}", against, times, ratio, "≤ 12×"


def study() -> Iterator[Row]:
    """Figures 2, 3 and 4, with one worker and two in turns. Results are kept, as in a notebook."""
    me, peaks, done, results = psutil.Process(), [], threading.Event(), {}

    def watch() -> None:
        while not done.wait(0.5):
            peaks.append(sum(p.memory_info().rss for p in [me, *me.children(recursive=True)]))

    def run(figure: int, n_jobs: int) -> None:
        results[figure] = eb.simulate(*studies[figure], n_jobs=n_jobs, progress=False)

    studies = [(p, eb.study.policies(p)) for p in map(eb.scenario, eb.SCENARIOS)]
    studies.append((eb.scenario("ten_arms"), eb.study.ablation()))
    threading.Thread(target=watch, daemon=True).start()
    times = [[wall(partial(run, i, n_jobs)) for n_jobs in (1, 2)] for i in range(len(studies))]
    done.set()
    (one, two), work = np.sum(times, axis=0), "full study, `n_jobs=2`"
    yield work, "`n_jobs=1`", f"{two:.0f} / {one:.0f} s", f"{one / two:.2f}× faster", "1.6×"
    yield work, "1 GB", f"{max(peaks) / 1e6:.0f} MB at its peak", f"{max(peaks) / 1e9:.2f}×", "< 1×"

    # The most that two cores can give here: two equal jobs, at once or one after the other.
    jobs = [joblib.delayed(batched)(eb.scenario("splines"), eb.UCB(100), 70)] * 2
    one, two = side_by_side(*(partial(wall, partial(joblib.Parallel(n), jobs)) for n in (1, 2)))
    yield (
        "two equal jobs at once",
        "in turn",
        f"{two:.1f} / {one:.1f} s",
        f"{one / two:.2f}× faster",
        "",
    )


TIMINGS = study, batching, scaling, agents, auto, loading, splitting, release
PARTS = {part.__name__: part for part in TIMINGS}
COUNTS = {  # run only on request
    part.__name__: part
    for part in (alarms, decisions, errors, hazards, agreement, batches, stress, half_the_range)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS | COUNTS, help="run one part")
    only = parser.parse_args().only
    print(f"{platform.machine()}, {psutil.cpu_count()} cores, Python {platform.python_version()},")
    print(f"NumPy {np.__version__}\n")
    print("| Work | Against | Measured | Ratio | Target |\n|---|---|---|---|---|")
    with threadpool_limits(1):
        for name in [only] if only else PARTS:
            for row in (PARTS | COUNTS)[name]():
                print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
