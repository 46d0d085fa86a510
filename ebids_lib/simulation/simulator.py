"""The simulator: many repeats of several policies, all on the same problems and noise."""

import math
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple, TypeVar

import joblib
import numpy as np

from .. import checks
from ..arrays import Array, pick
from ..policies.protocol import Choice, Policy, check_policy, chosen_arm
from ..ridge import State
from . import _changing, _traces
from ._batches import Batches, Problem, check_problem
from .memory import check_memory
from .problems import Bandit
from .progress import reporter
from .results import Result
from .streams import Streams

T = TypeVar("T")

CHUNK_REPEATS = 256  # enough to spread the cost of a NumPy call
CHUNK_NUMBERS = 350_000  # features in a chunk: few enough to stay in the processor's cache
REPORT_EVERY = 50  # steps


class Step(NamedTuple):
    """One step of a chunk of repeats, as a probe sees it. `state` comes before the reward."""

    policy: Policy
    bandit: Bandit
    state: State
    choice: Choice
    reward: Array


Probe = Callable[[Step], Any]

PROBES: dict[str, Probe] = {
    "arms": lambda step: step.choice.arm,
    "rewards": lambda step: step.reward,
    "bounds": lambda step: step.policy.bound(step.state),
    "smallest_eigenvalues": lambda step: step.state.smallest_eigenvalue,
    "estimates": lambda step: step.state.theta,
    "gaps": lambda step: step.choice.gaps,
    "gains": lambda step: step.choice.gains,
}


def simulate(
    problem: Problem,
    policies: Mapping[str, Policy],
    *,
    horizon: int = 500,
    repeats: int | range = 200,
    seed: int = 0,
    n_jobs: int | None = None,
    record: bool | str | Iterable[str] | Mapping[str, Probe] = False,
    progress: bool | Callable[[float], object] = True,
    batch: int = 1,
) -> Result:
    """Run each labelled policy for `horizon` steps, `repeats` times.

    A repeat's problem and noise depend only on `seed` and its index, so comparisons are paired,
    and no result depends on what else is run, or on `n_jobs`. That is joblib's number of workers:
    by default one, or what `joblib.parallel_config` says. To add to a study, give `repeats` as a
    range of indices, such as `range(200, 400)`.

    `record` fills `result.trace[label][name]`, of shape (repeats, horizon, ...). Give True for all
    of "arms", "rewards", "bounds", "smallest_eigenvalues", "estimates", "gaps" and "gains" (a
    policy's trace omits those it lacks), some of these names, or a dict of your own functions of a
    `Step`. If one of those gives None in place of a real number, NaN is recorded.

    `progress` is True for a bar on long runs, or a function of the share done.

    Rewards arrive `batch` at a time, and each batch is chosen as by `Agent.select_batch`.
    """
    _check_request(problem, policies, n_jobs)
    horizon, repeats = checks.integer("horizon", horizon), _repeats(repeats)
    seed, probes = checks.integer("seed", seed, least=0), _probes(record)
    batches = Batches(problem, seed, repeats)
    run = partial(_run, batches, probes, checks.integer("batch", batch))
    for label, policy in policies.items():
        if batches.is_changing:
            _changing.check_follows(label, policy)
        objection = problem.objection(policy) if isinstance(problem, Bandit) else None
        if objection:
            checks.warn(f"{label}: {objection}")

    # One step of one repeat gives the shape of each result, before any real work is done.
    samples = {label: run(policy, 1, repeats[:1]) for label, policy in policies.items()}
    step_bytes = sum(x.nbytes for one in samples.values() for x in one.values())
    check_memory(step_bytes, horizon, len(repeats))
    runs = {label: _traces.allocate(one, len(repeats), horizon) for label, one in samples.items()}

    workers = joblib.effective_n_jobs(joblib.Parallel(n_jobs).n_jobs)  # Parallel settles a None
    chunks = _chunks(len(repeats), math.prod(batches.shape), math.ceil(workers / len(policies)))
    tasks = [(label, rows) for rows in chunks for label in policies]
    with reporter(progress) as report:
        jobs = [partial(run, policies[label], horizon, repeats[rows]) for label, rows in tasks]
        with closing(_outputs(jobs, workers, report)) as outputs:
            for output, (label, rows) in zip(outputs, tasks, strict=True):
                _traces.store_chunk(runs[label], rows, output)
    regret = {label: trace.pop("regret") for label, trace in runs.items()}
    return Result(problem, dict(policies), seed, regret, runs, repeats)


def _outputs(
    jobs: Sequence[Callable[..., T]], workers: int, report: Callable[[float], object]
) -> Generator[T, None, None]:
    """Each job's output, in order. A job that runs in this process reports as it goes."""

    def advance(done: int, share: float = 0) -> None:
        report((done + share) / len(jobs))

    if workers == 1 or len(jobs) == 1:
        outputs = (job(partial(advance, done)) for done, job in enumerate(jobs))
    else:
        outputs = _in_workers(jobs, workers)
    with closing(outputs):
        for done, output in enumerate(outputs, 1):
            advance(done)
            yield output


def _in_workers(jobs: Sequence[Callable[..., T]], workers: int) -> Generator[T, None, None]:
    """Each job's output, in order, from whichever backend joblib has been told to use."""
    backend, _ = joblib.parallel.get_active_backend()
    if backend.supports_return_generator:
        parallel = joblib.Parallel(workers, return_as="generator", batch_size=1)
    else:
        # "multiprocessing" returns all at the end, and unaided cannot send a lambda to a worker.
        parallel = joblib.Parallel(workers, batch_size=1)
        jobs = [joblib.wrap_non_picklable_objects(job, keep_wrapper=False) for job in jobs]
    yield from parallel(joblib.delayed(job)() for job in jobs)


def _run(
    batches: Batches,
    probes: Mapping[str, Probe],
    batch: int,
    policy: Policy,
    horizon: int,
    repeats: range,
    report: Callable[[float], object] | None = None,
) -> dict[str, Array]:
    """One policy on one chunk of repeats: its regret and traces, each (repeats, horizon, ...)."""
    bandits, streams = batches.steps(repeats), Streams(batches.seed, repeats)
    bandit = next(bandits)
    if batches.is_changing:
        state = _changing.start(policy, bandit)
    else:
        state = policy.start(bandit.features, bandit.noise_sd)
    output, gaps, learnt = {"regret": np.empty((len(repeats), horizon))}, bandit.gaps, state
    for t in range(horizon):
        if report and t and t % REPORT_EVERY == 0:
            report(t / horizon)
        if batches.is_changing and t:
            bandit = next(bandits)
            gaps = bandit.gaps
            state, learnt = _changing.offer(state, bandit), _changing.offer(learnt, bandit)
        choice = policy.choose(state, streams)
        arm = chosen_arm(choice, state)
        reward = bandit.reward(arm, next(streams.noise))
        output["regret"][:, t] = pick(gaps, arm)
        for name, probe in probes.items():
            _traces.store_step(output, name, t, probe(Step(policy, bandit, state, choice, reward)))
        learnt = policy.learn(learnt, arm, reward)
        batch_is_full = (t + 1) % batch == 0  # only then do its rewards arrive
        state = learnt if batch_is_full else policy.anticipate(state, arm)
    np.cumsum(output["regret"], axis=1, out=output["regret"])
    return output


def _chunks(repeats: int, numbers: int, at_least: int) -> Iterator[slice]:
    """Nearly equal runs of repeats, small enough for problems of that many feature `numbers`."""
    largest = max(1, min(CHUNK_REPEATS, CHUNK_NUMBERS // numbers))
    count = min(repeats, max(at_least, math.ceil(repeats / largest)))
    return (slice(i * repeats // count, (i + 1) * repeats // count) for i in range(count))


def _repeats(repeats: int | range) -> range:
    if not isinstance(repeats, range):
        return range(checks.integer("repeats", repeats))
    if not repeats or min(repeats[0], repeats[-1]) < 0:
        raise ValueError(f"repeats must hold one index or more, and none below 0, not {repeats}")
    return repeats


def _check_request(problem: object, policies: object, n_jobs: int | None) -> None:
    check_problem("problem", problem)
    if not isinstance(policies, Mapping):
        raise TypeError(f"policies must be a dict like {{'EBIDS': EBIDS(100)}}, not {policies!r}")
    if not policies:
        raise ValueError("policies is empty: give at least one")
    for label, policy in policies.items():
        check_policy(f"policies[{label!r}]", policy)
    if n_jobs is not None and checks.integer("n_jobs", n_jobs, least=-sys.maxsize) == 0:
        raise ValueError("n_jobs must not be 0: give a number of workers, or -1 for every core")


def _probes(record: Any) -> dict[str, Probe]:
    if isinstance(record, bool):
        return PROBES if record else {}
    if isinstance(record, Mapping):
        if "regret" in record or not all(map(callable, record.values())):
            raise TypeError("record must map names, other than 'regret', to functions of a Step")
        return dict(record)
    if not isinstance(record, Iterable):
        raise TypeError(f"record must be True, False, names or a dict of functions, not {record!r}")
    names = [record] if isinstance(record, str) else list(record)
    unknown = [name for name in names if not isinstance(name, str) or name not in PROBES]
    if unknown:
        raise ValueError(
            f"record has the unknown names {unknown}: choose from {list(PROBES)}, "
            "or give one dict of your own functions"
        )
    return {name: PROBES[name] for name in names}
