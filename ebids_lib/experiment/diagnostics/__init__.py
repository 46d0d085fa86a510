"""Signs that the data contradict what a policy was told: six tests, each with its own wording.

Each test has a file, and gives a message or None. `schedule` says when they are run. Their
thresholds allow for a look at any time, and tests/experiment/test_warnings.py measures how often
they are crossed by chance.
"""

import numpy as np

from ... import _moved
from ...arrays import Array
from ...policies import Policy
from ..arms import Arms
from ..history import Rows
from .averages import Averages
from .changed_means import drift, drift_within_periods, without_levels
from .large_noise import too_quiet
from .misreported import misreported
from .poor_fit import misfit
from .wild_rewards import describe_outliers, outliers
from .wrong_scale import contradicted

OF_THE_DATA = ("totals", "repeat", "formula", "sign", "outlier", "drift")  # whatever the policy


def findings(policy: Policy, arms: Arms, rows: Rows) -> dict[str, str]:
    """What is wrong, by kind. A cause hides the other findings that it would bring about."""
    noise_sd = arms.noise_sd if policy.needs_noise else None
    found = misreported(arms, rows)

    wild = outliers(rows, noise_sd)
    found["outlier"] = describe_outliers(arms, rows, wild)
    row_numbers = np.delete(np.arange(len(rows.arm)), wild)
    rows = rows.take(row_numbers)

    has_period = rows.has_period
    if has_period.any():
        found["drift"] = drift(arms, rows.take(~has_period), row_numbers[~has_period])
        rows = without_levels(rows, len(arms.labels))
        found["drift"] = found["drift"] or drift_within_periods(arms, rows, row_numbers)
    else:
        found["drift"] = drift(arms, rows, row_numbers)
    if len(rows.arm) and not found["drift"]:
        tally = rows.tally(len(arms.labels))
        found["noise"] = None if noise_sd is None else too_quiet(arms, rows, tally, noise_sd)
        trusted_noise_sd = None if found["noise"] else noise_sd
        averages = Averages.of(arms.features, tally, trusted_noise_sd)
        found["fit"] = misfit(arms, averages)
        if not found["fit"]:
            found["scale"] = contradicted(policy, averages)
    return {kind: message for kind, message in found.items() if message}


def drift_without_periods(
    policy: Policy, arms: Arms, rows: Rows, among: Array | None
) -> str | None:
    """The warning of drift in the rows that have no period, for all arms or those `among`."""
    is_tested = ~rows.has_period
    if among is not None:
        is_tested &= np.isin(rows.arm, among)
    if is_tested.any():
        is_tested[outliers(rows, arms.noise_sd if policy.needs_noise else None)] = False
    return drift(arms, rows.take(is_tested), np.flatnonzero(is_tested))


_moved.load_on_demand(__name__)
