"""The import paths of the flat layout, such as `ebids_lib.agent`, which go on working."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

#: Each old module: the one that stands in for it, and then those that took some of its names.
MOVED = {
    "agent": [
        "experiment.agent",
        "experiment.diagnostics",
        "experiment.choosing",
        "experiment.labels",
    ],
    "baselines": ["policies.baselines"],
    "norm_free": ["policies.norm_free"],
    "policies": ["policies", "policies.protocol"],
    "problems": ["simulation.problems"],
    "progress": ["simulation.progress"],
    "released": ["policies.released"],
    "results": ["simulation.results"],
    "simulation": ["simulation", "simulation.simulator"],
    "storage": ["experiment.storage", "policies.released"],
    "streams": ["simulation.streams"],
    "tables": ["experiment.tables", "experiment.reading"],
}


def adopt(names: dict[str, Any], other: ModuleType) -> None:
    """Give a module's `names` the public ones of `other` that they lack."""
    names.update({name: x for name, x in vars(other).items() if name[0] != "_"} | names)


def install() -> None:
    """Register each old path, with every name that it had."""
    for old, homes in MOVED.items():
        module, *others = (import_module(f".{home}", __package__) for home in homes)
        for other in others:
            adopt(vars(module), other)
        sys.modules[f"{__package__}.{old}"] = module
        setattr(sys.modules[__package__], old, module)
