"""How far may each arm be ahead of a leader? The mathematics of a verdict (chapter 13).

Each of the four files has a function `leads`. It gives an upper bound on each arm's mean less the
leader's. The bound for the best arm holds at all times at once, with chance 1 − δ, whoever leads.
So the largest lead is the most that choosing the leader can lose.

`coins` is for rewards of 0 or 1, and `normal` for normal ones. `periods` compares either kind
within periods, and `linear` trusts a linear model. Shapes follow `ebids_lib.arrays`.
"""

from .. import _moved

_moved.load_on_demand(__name__)
