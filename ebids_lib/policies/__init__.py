"""The policies, a family to a file. `fixed_bound` and `empirical_bound` are the paper's."""

from .. import _moved
from .empirical_bound import EBIDS as EBIDS
from .empirical_bound import EBUCB as EBUCB
from .fixed_bound import IDSUCB as IDSUCB
from .fixed_bound import UCB as UCB
from .protocol import Choice as Choice
from .protocol import Policy as Policy
from .protocol import Random as Random

_moved.load_on_demand(__name__)
