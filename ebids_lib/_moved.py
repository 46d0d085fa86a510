"""Paths that load on demand: those of earlier releases, and the parts that few readers need."""

import pkgutil
import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: Each old path, and where it leads now. A colon sets a name apart from its module.
OLD_PATHS = {
    "agent": "experiment.agent",
    "baselines": "policies.baselines",
    "norm_free": "policies.norm_free",
    "problems": "simulation.problems",
    "progress": "simulation.progress",
    "released": "policies.released",
    "results": "simulation.results",
    "storage": "experiment.storage",
    "streams": "simulation.streams",
    "tables": "experiment.tables",
    "experiment.agent:FALSE_ALARM": "experiment.diagnostics.levels",
    "experiment.diagnostics:FALSE_ALARM": "experiment.diagnostics.levels",
    "experiment.diagnostics:ONE_LOOK": "experiment.diagnostics.levels",
    "experiment.diagnostics:too_narrow": "experiment.diagnostics.wrong_scale",
    "experiment.history:group": "experiment.intake",
    "experiment.history:read": "experiment.intake",
    "experiment.history:read_pairs": "experiment.intake",
    "experiment.reading:as_frame": "checks",
    "experiment.storage:locked": "experiment.files",
    "experiment.storage:stamp": "experiment.files",
    "experiment.storage:warn_if_changed": "experiment.files",
    "experiment.tables:NUMBER": "experiment.reading",
    "experiment.tables:TOTAL": "experiment.reading",
    "experiment.verdict:PRIOR_PULLS": "tally",
    "experiment.verdict:judge": "experiment.separate",
    "experiment.verdict:own_intervals": "experiment.outcomes",
    "policies:Optimistic": "policies.protocol",
    "policies:check_policy": "policies.protocol",
    "policies:chosen_arm": "policies.protocol",
    "simulation:CHUNK_NUMBERS": "simulation.simulator",
    "simulation:CHUNK_REPEATS": "simulation.simulator",
    "simulation:PROBES": "simulation.simulator",
    "simulation:Probe": "simulation.simulator",
    "simulation:Step": "simulation.simulator",
    "simulation:simulate": "simulation.simulator",
}
NEEDS_AN_EXTRA = {"widgets"}  # `help` fetches all that `dir` lists, so these are left out of it


def load_on_demand(path: str, names: Mapping[str, str] | None = None) -> None:
    """Have the module at `path` fetch its old names and its submodules when they are first used.

    `names` adds others, each with the module that defines it.
    """
    module = sys.modules[path]
    prefix = f"{_short(path)}:"
    moved = {old.removeprefix(prefix): x for old, x in OLD_PATHS.items() if old.startswith(prefix)}
    homes = {**moved, **(names or {})}

    def submodules() -> set[str]:
        return {found.name for found in pkgutil.iter_modules(vars(module).get("__path__", []))}

    def fetch(name: str) -> Any:
        if name in homes:
            return getattr(_load(homes[name]), name)
        if name in submodules() or _short(f"{path}.{name}") in OLD_PATHS:
            return import_module(f"{path}.{name}")
        raise AttributeError(f"module {path!r} has no attribute {name!r}")

    def listing() -> list[str]:
        return sorted({*vars(module), *homes, *(submodules() - NEEDS_AN_EXTRA)})

    vars(module).update(__getattr__=fetch, __dir__=listing)


class OldModules:
    """An import hook, by which `import ebids_lib.agent` gives `ebids_lib.experiment.agent`."""

    def find_spec(self, path: str, *_: object) -> ModuleSpec | None:
        is_old = path.startswith(f"{__package__}.") and _short(path) in OLD_PATHS
        return ModuleSpec(path, self) if is_old else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module, which `exec_module` then replaces."""

    def exec_module(self, empty: ModuleType) -> None:
        sys.modules[empty.__name__] = _load(OLD_PATHS[_short(empty.__name__)])


def _short(path: str) -> str:
    return path.removeprefix(f"{__package__}.")


def _load(short_path: str) -> ModuleType:
    return import_module(f"{__package__}.{short_path}")


sys.meta_path.append(OldModules())
