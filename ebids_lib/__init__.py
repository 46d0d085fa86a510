"""Information-directed sampling for linear bandits, after Suder and Laber's EBIDS paper.

The paper's algorithms are in five files: `formulas`, `ids`, `ridge`, `policies/fixed_bound` and
`policies/empirical_bound`. The rest runs them, checks them or shows their results. The live
experiment, which is `Agent` and all that serves it, is loaded only when you use it.
"""

from typing import TYPE_CHECKING

from . import _moved, formulas, ids
from .arrays import Array, first_max, pick
from .policies import EBIDS, EBUCB, IDSUCB, UCB, Choice, Policy, Random
from .policies.baselines import NAOFUL, OLSOFUL, LinTS
from .policies.bayesian import BayesianIDS
from .policies.norm_free import NormFreeIDS
from .policies.released import as_released
from .ridge import State
from .simulation._changing import ChangingBandit
from .simulation._misinforming import scale_told_noise
from .simulation._sweeping import sweep
from .simulation.problems import PAPER_THETA, SCENARIOS, Bandit, Scenario, scenario, small_example
from .simulation.results import Result
from .simulation.simulator import Step, simulate
from .simulation.statistics import mean_interval

if TYPE_CHECKING:  # for editors and type checkers; at run time these load on first use
    from . import course as course
    from . import plots as plots
    from . import study as study
    from . import theory as theory
    from . import widgets as widgets
    from .experiment.agent import Agent
    from .experiment.tables import TableBandit
    from .experiment.verdict import Verdict
    from .policies.auto import AutoIDS
    from .policies.top_two import TopTwoIDS

__version__ = "0.2.0"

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
    "AutoIDS",
    "Bandit",
    "BayesianIDS",
    "ChangingBandit",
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
    "TopTwoIDS",
    "Verdict",
    "as_released",
    "first_max",
    "formulas",
    "ids",
    "mean_interval",
    "pick",
    "scale_told_noise",
    "scenario",
    "simulate",
    "small_example",
    "sweep",
]

_moved.load_on_demand(
    __name__,
    {
        "Agent": "experiment.agent",
        "AutoIDS": "policies.auto",
        "TableBandit": "experiment.tables",
        "TopTwoIDS": "policies.top_two",
        "Verdict": "experiment.verdict",
    },
)
