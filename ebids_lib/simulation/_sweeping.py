"""A study over a grid of settings."""

import dataclasses
import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..policies import Policy
from ..policies.released import Released, as_printed, as_released
from ._batches import Problem
from .progress import reporter
from .simulator import _check_request, simulate

COLUMNS = ("policy", "repeat", "step", "regret")  # those of `Result.to_frame`

Policies = Mapping[str, Policy]


def sweep(
    problem: Problem | Callable[..., Problem],
    policies: Policies | Callable[..., Policies],
    settings: Mapping[str, Iterable[Any]],
    *,
    horizon: int = 500,
    repeats: int | range = 200,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool | Callable[[float], object] = True,
    batch: int = 1,
    at: int | Iterable[int] | None = None,
) -> pd.DataFrame:
    """Simulate every combination of `settings`, such as `{"alpha": [0.1, 0.5]}`.

    A setting changes each policy that has a field of its name. `problem` and `policies` may
    instead be functions that build them, and then get the settings that their arguments name.

    The result is `Result.to_frame(at)`, with a column for each setting. A repeat has the same luck
    in all its rows, so they are paired. The other arguments are those of `simulate`.
    """
    grid, at = _grid(settings), _steps(at, horizon)
    # Build everything first, so that a bad setting is refused before any time is spent.
    combinations = product(*(range(len(values)) for values in grid.values()))
    points = [_Point(problem, policies, grid, places) for places in combinations]
    _check_used(grid, points)

    run = partial(simulate, horizon=horizon, repeats=repeats, seed=seed, n_jobs=n_jobs, batch=batch)
    done: dict[object, pd.DataFrame] = {}  # a policy that a setting leaves alone runs only once
    total, tables = len({key for point in points for key in point.keys.values()}), []
    with reporter(progress) as report:
        for point in points:
            new = {x: policy for x, policy in point.policies.items() if point.keys[x] not in done}
            if new:
                share = partial(_report_part, report, len(done) / total, len(new) / total)
                table = run(point.problem, new, progress=share).to_frame(at)
                rows = np.split(np.arange(len(table)), len(new))  # it has one policy after another
                done |= {point.keys[x]: table.iloc[own] for x, own in zip(new, rows, strict=True)}
            tables += [_labelled(done[key], point.values) for key in point.keys.values()]
    return pd.concat(tables, ignore_index=True)


class _Point:
    """One combination of the settings, at these `places` in their lists, and what it runs."""

    def __init__(
        self, problem: Any, policies: Any, grid: dict[str, list[Any]], places: tuple[int, ...]
    ) -> None:
        place = dict(zip(grid, places, strict=True))
        self.values = {name: grid[name][place[name]] for name in grid}
        self.problem, self.used = _built("problem", problem, self.values)
        self.policies, for_all = _built("policies", policies, self.values)
        _check_request(self.problem, self.policies, None)
        shared, self.keys = self.used | for_all, {}
        self.used, self.policies = set(shared), dict(self.policies)
        for label, policy in self.policies.items():
            own = (grid.keys() - for_all) & settings_of(policy)
            _check_none_is_missed(label, policy, grid.keys() - shared - own)
            self.policies[label] = changed(policy, {name: self.values[name] for name in own})
            self.keys[label] = (label, frozenset((name, place[name]) for name in shared | own))
            self.used |= own


def _check_none_is_missed(label: str, policy: Policy, names: set[str]) -> None:
    """Refuse a setting that the policy has, but not as a field: it would silently stay as it is."""
    for name in names:
        if hasattr(policy, name) and not callable(getattr(policy, name)):
            raise TypeError(
                f"policies[{label!r}] has {name!r}, but not as a field that can be changed: put "
                "@dataclass(frozen=True) above its class, or give policies as a function"
            )


def settings_of(policy: Policy) -> set[str]:
    """The names of a policy's fields."""
    return {field.name for field in dataclasses.fields(as_printed(policy)) if field.init}


def changed(policy: Policy, settings: Mapping[str, Any]) -> Policy:
    """A copy of `policy` with these settings."""
    if not settings:
        return policy
    if isinstance(policy, Released):
        return as_released(changed(policy.policy, settings))
    constructor = next(kind for kind in type(policy).__mro__ if "__init__" in vars(kind))
    if "__dataclass_fields__" not in vars(constructor):
        raise TypeError(
            f"{type(policy).__name__} has an __init__ of its own, so a copy might lose its "
            "settings: make it a dataclass, or give policies as a function that builds it"
        )
    return dataclasses.replace(policy, **settings)


def _built(name: str, given: Any, values: dict[str, Any]) -> tuple[Any, set[str]]:
    """What a function builds from the settings that it names, and those names."""
    if not callable(given):
        return given, set()
    arguments = inspect.signature(given).parameters.values()
    takes_all = any(argument.kind is argument.VAR_KEYWORD for argument in arguments)
    taken = values.keys() if takes_all else values.keys() & {x.name for x in arguments}
    chosen = {key: values[key] for key in taken}
    try:
        inspect.signature(given).bind(**chosen)
    except TypeError as error:
        raise TypeError(
            f"{name} is a function of more than settings {[*values]}: {error}"
        ) from None
    return given(**chosen), set(taken)


def _grid(settings: Any) -> dict[str, list[Any]]:
    if not isinstance(settings, Mapping) or not settings:
        raise TypeError(f"settings must be a dict like {{'alpha': [0.1, 0.5]}}, not {settings!r}")
    grid = {}
    for name, values in settings.items():
        if name in COLUMNS:
            raise ValueError(f"settings: {name!r} is a column of the table, so choose another name")
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise TypeError(f"settings[{name!r}] must be a list of values, not {values!r}")
        grid[name] = list(values)
        numbers = [value for value in grid[name] if np.isscalar(value)]
        if not grid[name] or len(set(numbers)) < len(numbers):
            raise ValueError(f"settings[{name!r}] must hold one value or more, and each only once")
    return grid


def _steps(at: int | Iterable[int] | None, horizon: int) -> list[int]:
    horizon = checks.integer("horizon", horizon)
    steps = [horizon] if at is None else list(at) if isinstance(at, Iterable) else [at]
    for step in steps:
        if checks.integer("at", step) > horizon:
            raise ValueError(f"at is {step}, beyond the horizon of {horizon}")
    return steps


def _check_used(grid: dict[str, list[Any]], points: list[_Point]) -> None:
    unused = [name for name in grid if not any(name in point.used for point in points)]
    if unused:
        known = sorted({name for x in points[0].policies.values() for name in settings_of(x)})
        raise ValueError(
            f"settings {unused} would change nothing. The policies have {known}. For any other "
            "setting, give problem or policies as a function with an argument of that name."
        )


def _report_part(
    report: Callable[[float], object], start: float, size: float, share: float
) -> None:
    report(min(start + size * share, 1))


def _labelled(table: pd.DataFrame, values: dict[str, Any]) -> pd.DataFrame:
    return table.assign(**{name: [value] * len(table) for name, value in values.items()})
