"""Information-directed sampling for linear bandits, after Suder and Laber's EBIDS paper."""

from importlib import import_module
from types import ModuleType

from . import formulas, ids
from .agent import Agent
from .arrays import Array, first_max, pick
from .baselines import NAOFUL, OLSOFUL, LinTS
from .norm_free import NormFreeIDS
from .policies import EBIDS, EBUCB, IDSUCB, UCB, Choice, Policy, Random
from .problems import PAPER_THETA, SCENARIOS, Bandit, Scenario, scenario, small_example
from .released import as_released
from .results import Result, mean_interval
from .ridge import State
from .simulation import Step, simulate
from .tables import TableBandit

__all__ = [
    "EBIDS",
    "EBUCB",
    "IDSUCB",
    "NAOFUL",
    "OLSOFUL",
    "PAPER_THETA",
    "SCENARIOS",
    "UCB",
    "Agent",
    "Array",
    "Bandit",
    "Choice",
    "LinTS",
    "NormFreeIDS",
    "Policy",
    "Random",
    "Result",
    "Scenario",
    "State",
    "Step",
    "TableBandit",
    "as_released",
    "first_max",
    "formulas",
    "ids",
    "mean_interval",
    "pick",
    "scenario",
    "simulate",
    "small_example",
]


def __getattr__(name: str) -> ModuleType:
    """Load these on first use: they are slow to import, and `widgets` needs ipywidgets."""
    if name in ("plots", "study", "theory", "widgets"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
