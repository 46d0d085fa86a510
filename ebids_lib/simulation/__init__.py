"""Problems, many repeats of policies on them at once, and the results."""

from .. import _moved

_moved.load_on_demand(__name__)
