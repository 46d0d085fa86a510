"""One live experiment: the agent, its arms, log, warnings, verdict and file, and past tables."""

from .. import _moved

_moved.load_on_demand(__name__)
