"""Top-two IDS: play to find the best arm soon, whatever that costs on the way (chapter 13).

It learns as AutoIDS does, by fitting least squares to a `Tally`, but has its own rules.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, column, first_max, largest, one_hot, pick, smallest
from ..deciding import normal, periods
from ..ridge import State
from ..tally import Tally
from .auto import AutoIDS
from .protocol import Choice, Policy, Random
from .refitting import Ledger, before_any_data, refitted
from .unpenalised import Contrasts, UnrelatedContrasts, behind_greedy, on_offer

BORROWED = 5  # a young arm's variance includes this many pulls' worth of the arms' average
YOUNG = 30  # pulls; after more, a wild arm must not make a quiet one seem unsettled
CLOSE = 3  # in periods, arms this near the challenger's score are played too; 2 to 6 do alike
_TIED = 1e4  # times `arrays.ROUNDING`: scores within 10⁻⁸ of their unit are tied, in any units
_TINY = 1e-100  # stands for 0, so that we may divide by it


@dataclass(frozen=True)
class TopTwoIDS(Policy):
    """Information-directed selection between a leader and a challenger. It is told nothing.

    Use it when you want a verdict from `Agent.best`. It never settles on the best arm, so its
    regret grows in proportion to time. Its intervals are AutoIDS's.
    """

    # Learning

    @property
    def needs_noise(self) -> bool:
        return False

    @property
    def levels_periods(self) -> bool:
        return True

    def start(self, features: Array, noise_sd: Array) -> State:
        state = before_any_data(features, np.ones(features.shape[:-1]))
        return _refit(state, state.recall(Ledger).tally)

    def learn(self, state: State, arm: Array | int, reward: Array | float) -> State:
        return _refit(state, state.recall(Ledger).tally.add(arm, reward))

    def learn_tally(self, state: State, tally: Tally) -> State | None:
        return None if self._overrides(TopTwoIDS.learn) else self._merged(state, tally)

    def _merged(self, state: State, tally: Tally) -> State:
        return _refit(state, state.recall(Ledger).tally.merge(tally))

    def learn_periods(self, state: State, cells: Tally) -> State | None:
        ledger = state.recall(Ledger)._replace(pulls_by_period=cells.pulls)
        levelled = self.learn_tally(replace(state, notes=ledger), periods.levelled(cells))
        if levelled is None:
            raise TypeError(
                f"{type(self).__name__} overrides learn, which is not told the periods, so it "
                "cannot take out their levels as TopTwoIDS does. Define learn_tally too, which "
                "may call TopTwoIDS().learn_tally. Or set levels_periods = False in the class, and "
                "only the verdict will use them."
            )
        return levelled

    def anticipate(self, state: State, arm: Array | int) -> State:
        """A new direction is expected to pay the average so far. The noise stays as it is."""
        ledger = state.recall(Ledger)
        pulls, means, _ = ledger.tally
        average = np.vecdot(pulls, means) / np.maximum(pulls.sum(axis=-1), 1)
        expected = np.where(pick(ledger.novelty, arm) > 0, average, pick(state.means, arm))
        return refitted(state, ledger.tally.add(arm, expected), state.noise_sd, ledger.blind)

    # Choosing

    def top_two(self, state: State) -> tuple[Array, Array, Array]:
        """The leader and the challenger, (...), and each arm's gain about their difference."""
        leader = _leader(state)
        kind = UnrelatedContrasts if state.recall(Ledger).unrelated else Contrasts
        contrasts = kind.of(state, leader)

        worth = state.noise_sd**2 / np.maximum(state.variances, _TINY)  # in pulls
        challenger = first_max(-_scores(state, leader, contrasts.errors, worth), scale=_TIED)
        return leader, challenger, contrasts.gains(challenger)

    def chances(self, state: State) -> Array:
        """Each arm's chance, (..., K): its share of what is known about that difference.

        An arm's share is its pulls times its gain. One more pull is counted, so that an unplayed
        arm has a chance. But first, each direction that has never been played is played once. And
        while all the rewards are equal, so are the chances.
        """
        ledger = state.recall(Ledger)
        pulls = on_offer(state, ledger.tally.pulls)
        if ledger.unrelated and ledger.pulls_by_period.size:
            weights = 1.0 * _contenders(state, pulls)
        else:
            weights = (pulls + 1) * self.top_two(state)[2]
        weights = np.where(largest(weights) > 0, weights, 1)  # the arms are all the same
        weights = np.where(column(ledger.blind), 1, weights)

        novelty = on_offer(state, ledger.novelty)
        newest = first_max(novelty, scale=_TIED * largest(novelty)[..., 0])
        weights = np.where(largest(novelty) > 0, one_hot(newest, novelty.shape[-1]), weights)
        return weights / weights.sum(axis=-1, keepdims=True)

    def choose(self, state: State, rng: Random) -> Choice:
        running = np.cumsum(self.chances(state), axis=-1)
        draw = column(np.asarray(rng.random())) * running[..., -1:]
        return Choice((running > draw).argmax(axis=-1))

    def exact_chances(self, state: State) -> Array | None:
        return None if self._overrides(TopTwoIDS.choose) else self.chances(state)

    # Intervals

    def radius(self, state: State) -> Array:
        return AutoIDS().radius(state)

    def margins(self, state: State) -> Array:
        return AutoIDS().margins(state)


def _leader(state: State) -> Array:
    return first_max(state.means, scale=_TIED * smallest(state.noise_sd)[..., 0])


def _scores(state: State, leader: Array, errors: Array, pulls: Array) -> Array:
    """Formula (13.13), (..., K). The challenger's is the lowest.

    It is the evidence against an arm, but at least a floor that rises with the arm's pulls. So two
    arms that are tied cannot take all the pulls for ever.
    """
    z = behind_greedy(state, leader) / np.maximum(errors, _TINY)
    scores = np.maximum(normal.evidence(z, pulls), -np.log(normal.prior_share(pulls)))
    return np.where(errors > 0, scores, np.inf)  # not the leader, or its twin


def _contenders(state: State, pulls: Array) -> Array:
    """The leader, the challenger, and any arm that is CLOSE to being the challenger, (..., K).

    Within a period a pull counts only beside one of the leader's. So these arms share the period
    evenly, and each pull of the leader serves for all the others.
    """
    leader, variances = _leader(state), state.noise_sd**2
    is_leader = one_hot(leader, pulls.shape[-1])
    pairs = np.maximum(_matched_pulls(state, pulls, leader), 1)
    errors = np.sqrt((variances + column(pick(variances, leader))) / pairs)
    scores = _scores(state, leader, np.where(is_leader, 0, errors), pairs)
    return is_leader | (scores <= smallest(scores) + CLOSE)


def _matched_pulls(state: State, pulls: Array, leader: Array) -> Array:
    """Of each arm's pulls, those with one of the leader's in the same period, (..., K)."""
    past = on_offer(state, state.recall(Ledger).pulls_by_period)
    planned = pulls - past.sum(axis=-2)  # for the next period, by a batch that is being chosen
    by_period = np.concatenate([past, planned[..., None, :]], axis=-2)
    leaders = np.take_along_axis(by_period, np.asarray(leader)[..., None, None], axis=-1)
    return np.minimum(by_period, leaders).sum(axis=-2)


def _refit(state: State, tally: Tally) -> State:
    """The state whose rewards are those of `tally`.

    A young arm's variance is shrunk toward the average of those that have varied. So even a very
    quiet arm gets the pulls that a t-test needs. An arm that has not varied takes that average.
    Until one has, the range of the means is the only scale.
    """
    has_varied = tally.squares > 0
    freedom = np.where(has_varied, tally.pulls - 1, 0)
    own = tally.squares / np.maximum(freedom, 1)
    usual = own.sum(axis=-1) / np.maximum(has_varied.sum(axis=-1), 1)

    played_means = np.where(tally.pulls > 0, tally.mean, column(_most_played_mean(tally)))
    usual = np.where(usual > 0, usual, np.ptp(played_means, axis=-1) ** 2)
    blind = usual == 0
    borrowed_pulls = np.where(freedom < YOUNG, BORROWED, 0)
    borrowed_squares = borrowed_pulls * column(np.where(blind, 1.0, usual))
    noise_sd = np.sqrt((tally.squares + borrowed_squares) / (freedom + borrowed_pulls))
    return refitted(state, tally, noise_sd, blind)


def _most_played_mean(tally: Tally) -> Array:
    return pick(tally.mean, tally.pulls.argmax(axis=-1))
