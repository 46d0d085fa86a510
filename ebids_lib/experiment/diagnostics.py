"""Signs that the data contradict what a policy was told. Each check gives a message, or None.

The thresholds are set for a look at any time, and tests/experiment/test_warnings.py measures how
often they are crossed by chance.
"""

import math

import numpy as np

from ..arrays import Array
from ..policies import EBUCB, UCB, Policy
from ..policies.baselines import LinTS
from ..policies.bayesian import BayesianIDS
from ..policies.released import as_printed
from ..tally import Tally, noise_variances
from .arms import Arms
from .history import Rows

FALSE_ALARM = 1e-3  # roughly the most that one kind of warning is given in error, in a whole run
ONE_LOOK = FALSE_ALARM / 1000


def findings(policy: Policy, arms: Arms, rows: Rows) -> dict[str, str]:
    """What is wrong, by kind. A cause hides its own side effects."""
    noise_sd = arms.noise_sd if policy.needs_noise else None
    wild = outliers(rows, noise_sd)
    found = {"outlier": _outlier_message(arms, rows, wild)}
    rows = rows.take(kept := np.delete(np.arange(len(rows.arm)), wild))
    found["drift"] = drift(arms, rows, kept)
    if len(rows.arm) and not found["drift"]:
        tally = rows.tally(len(arms.labels))
        found["noise"] = None if noise_sd is None else too_quiet(arms, rows, tally, noise_sd)
        fit = _Fit(arms.features, tally, None if found["noise"] else noise_sd)
        found["fit"] = fit.lacking(arms)
        found["scale"] = None if found["fit"] else fit.too_narrow(policy)
    return {kind: text for kind, text in found.items() if text}


def outliers(rows: Rows, noise_sd: Array | None) -> Array:
    """The rows, 100 at most, that are far beyond all others and beyond their own arms' others.

    Far is 20 times the next distance from the median for a well-known arm. For another it is 100
    times, and five rows at most. An arm's only reward may be its true worth, so that counts only
    if two other arms agree against it.
    """
    if len(rows.reward) < 6:
        return np.arange(0)
    distances, most = np.abs(rows.reward - np.median(rows.reward)), min(100, len(rows.reward) // 4)
    top = np.argpartition(-distances, most)[: most + 1]
    top, wild = top[np.argsort(-distances[top])], []
    floor = 0 if noise_sd is None else 3 * noise_sd.max()
    usuals = np.maximum(distances[top[1:]], floor)
    for count in 1 + np.flatnonzero(distances[top[:-1]] > 20 * usuals):
        if floor or np.count_nonzero(distances) > count + 2:
            rest = rows.take(distances <= (usual := usuals[count - 1]))
            for row in top[:count]:
                own = len(np.unique(rest.reward[rest.arm == rows.arm[row]]))
                suspect = (own and count <= 5) or (count == 1 and np.ptp(rest.arm) > 0)
                if own >= 8 or (suspect and distances[row] > 100 * usual):
                    wild.append(row)
    return np.unique(np.array(wild, int))


def _outlier_message(arms: Arms, rows: Rows, wild: Array) -> str | None:
    if not len(wild):
        return None
    rest, first = np.delete(rows.reward, wild), wild[0]
    return (
        f"the reward {rows.reward[first]:g} for {arms.labels[rows.arm[first]]!r} (log row {first}) "
        + f"and {len(wild) - 1} more are" * (len(wild) > 1)
        + "is" * (len(wild) == 1)
        + f" far from all others, which lie between {rest.min():.3g} and {rest.max():.3g}. If that "
        f"is a slip, such as the wrong units, take it back with agent.forget({wild.tolist()})."
    )


def drift(arms: Arms, rows: Rows, numbers: Array) -> str | None:
    """Whether some arm's rewards split into earlier and later ones with different means."""
    pulls = np.bincount(rows.arm, rows.pulls)
    order, ends = np.argsort(rows.arm, kind="stable"), np.cumsum(np.bincount(rows.arm))
    for arm in np.flatnonzero(pulls >= 30):
        own = order[ends[arm - 1] if arm else 0 : ends[arm]]
        _, reward, size, sd = rows.take(own)
        offsets = reward - (mean := np.average(reward, weights=size))
        if len(own) < 2 or np.ptp(reward) == 0:
            continue
        terms = [size, size * offsets, size * offsets**2 + (size - 1) * sd**2]
        sums = np.cumsum(terms, axis=1, dtype=float)
        count, total, squares = np.stack([sums[:, :-1], sums[:, -1:] - sums[:, :-1]], axis=1)
        means = total / count  # (2, splits): before and after each
        variances = np.maximum(squares / count - means**2, sums[2, -1] / pulls[arm])
        scores = (means[0] - means[1]) ** 2 / (variances / count).sum(axis=0)
        split = np.argmax(scores := scores * (count.min(axis=0) >= 10))
        if scores[split] > 22 + 2 * math.log(len(own)):
            (before, after), row = mean + means[:, split], numbers[own[split + 1]]
            return (
                f"the rewards of {arms.labels[arm]!r} have drifted: they averaged {before:.3g} "
                f"before about log row {row}, and {after:.3g} since. The estimates mix old and "
                "new. If the log is in the order of time, and the change will last, drop the old "
                f"rows with agent.forget(range({row}))."
            )
    return None


def too_quiet(arms: Arms, rows: Rows, tally: Tally, noise_sd: Array) -> str | None:
    """Whether an arm's successive rewards differ more than `noise_sd` allows, or all arms' do.

    Each squared step, in units of its variance, is cut off at 9. Chernoff's bound then allows for
    noise of any shape.
    """
    arm, reward, size, sd = rows.take(np.argsort(rows.arm, kind="stable"))
    steps = np.diff(reward) ** 2 / (1 / size[1:] + 1 / size[:-1])
    weights, owners = np.append(np.diff(arm) == 0, np.sqrt(size - 1)), np.append(arm[1:], arm)
    cut = np.minimum(np.append(steps, sd**2) / noise_sd[owners] ** 2 / 9, 1)
    sums = np.array([np.bincount(owners, x, len(noise_sd)) for x in (weights, weights * cut)])
    count, total = np.column_stack([sums, sums.sum(axis=1)])
    share = np.clip(total / np.maximum(count, 1), allowed := 1.5 / 9, 1 - 1e-9)
    surprise = share * np.log(share / allowed) + (1 - share) * np.log((1 - share) / (1 - allowed))
    if np.max(count * surprise) < -math.log(ONE_LOOK):
        return None
    worst = np.argmax(tally.squares / noise_sd**2 - np.maximum(tally.pulls - 1, 0))
    seen = math.sqrt(tally.squares[worst] / max(tally.pulls[worst] - 1, 1))
    return (
        f"noise_sd is too small: the rewards of {arms.labels[worst]!r} have a deviation of about "
        f"{seen:.2g}, not {noise_sd[worst]:.2g}. The intervals are too narrow, and the policy may "
        "stick to a wrong arm. Warm-start a new agent from agent.log, with a larger noise_sd or "
        "with AutoIDS(), which needs none."
    )


class _Fit:
    """Least squares on the arms' averages, with cautious standard errors and no penalty."""

    def __init__(self, features: Array, tally: Tally, noise_sd: Array | None) -> None:
        from scipy.special import stdtrit  # slow to import

        variances = tally.squares / np.maximum(tally.pulls - 1, 1)
        if noise_sd is None:  # an arm's own few rewards must vouch for its error
            variances = np.maximum(variances, noise_variances(tally))
            self.used = np.flatnonzero((tally.pulls > 1) & (variances > 0))
            variances[self.used] *= (stdtrit(tally.pulls[self.used] - 1, 0.999) / 3.09) ** 2
        else:
            variances, self.used = np.maximum(variances, noise_sd**2), np.flatnonzero(tally.pulls)
        self.pulls, self.means = tally.pulls.sum(), tally.mean[self.used]
        errors = np.sqrt(variances[self.used] / tally.pulls[self.used])
        self.errors = np.maximum(errors, 1e-9 * np.abs(self.means).max(initial=0))  # of rounding
        self.rows = features[self.used] / self.errors[:, None]

    def lacking(self, arms: Arms) -> str | None:
        """Whether no θ at all explains the averages."""
        if len(self.used) < 2:
            return None
        units, scores = np.abs(self.rows).max(axis=0), self.means / self.errors
        rows = self.rows / (units + (units == 0))
        theta, _, rank, _ = np.linalg.lstsq(rows, scores)
        residuals = scores - rows @ theta
        if rank == len(rows) or residuals @ residuals < _chi_square(len(rows) - int(rank)):
            return None
        worst = np.abs(residuals).argmax()
        fit = self.means[worst] - residuals[worst] * self.errors[worst]
        return (
            f"the linear model does not fit: {arms.labels[self.used[worst]]!r} averages "
            f"{self.means[worst]:.3g}, but the best fit gives it {fit:.3g}. Do not trust the "
            "estimates, least of all for unplayed arms. Warm-start a new agent from agent.log, "
            "with more features (a square, an interaction), or with unrelated arms: for those, "
            "give agent.summary().index as the features."
        )

    def too_narrow(self, policy: Policy) -> str | None:
        """Whether only a θ beyond the policy's bound, or far out in its prior, explains them.

        For any μ, `misfit(μ)` is the least of ‖error‖² + ‖θ‖²/μ over θ. It is χ² under an N(0, μI)
        prior, and at most χ² + B²/μ if ‖θ*‖ ≤ B.
        """
        policy = as_printed(policy)
        if not isinstance(policy, (UCB, EBUCB, LinTS, BayesianIDS)) or not len(self.used):
            return None
        directions, sizes, _ = np.linalg.svd(self.rows, full_matrices=False)
        squares = (self.means / self.errors @ directions) ** 2 * (sizes > 1e-13 * sizes[0])
        limit = _chi_square(len(sizes))

        def misfit(mu: Array | float) -> Array:
            return (1 / (1 + np.multiply.outer(mu, sizes**2))) @ squares

        if isinstance(policy, (UCB, EBUCB)):
            prices = limit * 2.0 ** np.arange(-8, 30)  # the values of B²/μ
            wrong = np.max(misfit(policy.norm_bound**2 / prices) - prices) > limit
            told, cure = (
                f"norm_bound={policy.norm_bound:g}: the bound",
                "raise norm_bound to B and set gamma to 1/B²",
            )
        else:
            wrong = misfit(1 / policy.gamma) > limit
            told, cure = f"gamma={policy.gamma:g}: the prior", "lower gamma"
        return (
            f"after {self.pulls:.0f} rewards the data contradict {told} is too narrow for these "
            f"units, in which an arm averages {max(self.means, key=abs):.3g}. The choices and "
            f"intervals cannot be trusted. Use AutoIDS(), rescale the rewards, or {cure}."
            if wrong
            else None
        )


def too_narrow(policy: Policy, features: Array, tally: Tally, noise_sd: Array) -> str | None:
    """The check of a bound or a prior, alone."""
    return _Fit(features, tally, noise_sd).too_narrow(policy)


def _chi_square(freedom: int) -> float:
    from scipy.special import chdtri

    return float(chdtri(freedom, ONE_LOOK))
