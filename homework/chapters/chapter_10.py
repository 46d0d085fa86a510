"""The tests of homework 10."""

from collections.abc import Callable, Iterator

import numpy as np

import ebids_lib as eb

from .shared import states, unseen

GIVEN = ["B", "GAMMA", "DELTA"]


def visible_10_2(convert: Callable) -> None:
    before, change = eb.small_example(), np.array([[2.0, 30], [-1, 10]])
    after = convert(eb.small_example(), change.copy())
    eb.course.require(isinstance(after, eb.Bandit), "return an eb.Bandit")
    slips = {"did you transpose `change`?": before.features @ change.T}
    eb.course.expect("the feature at ({})", after.features, before.features @ change, slips=slips)
    slips = {
        "θ* must change too": [49, 47, 13, -19],
        "θ* must undo the change, not repeat it": [488, 439, 81, -228],
        "is the inverse on the wrong side of θ*?": [-33.34, -33.77, -11.83, 10.54],
    }
    eb.course.expect("arm {}'s mean", after.means, before.means, slips=slips)
    eb.course.expect("arm {}'s noise level", after.noise_sd, before.noise_sd)


def hidden_10_2(change_units: Callable) -> Iterator:
    for d in 3, 5:
        new = change_units(unseen(d, 7, d), np.random.default_rng(d).normal(size=(d, d)))
        yield np.column_stack([new.features, new.means, new.noise_sd])


def visible_10_3(make: Callable) -> None:
    policy, example = make(0.05), eb.small_example()
    eb.course.require(isinstance(policy, eb.NormFreeIDS), "return an instance of your subclass")
    eb.course.require(policy.delta == 0.05, "pass `delta` on to your policy")
    state = policy.start(np.array([example.features]), np.array([example.noise_sd]))  # one run
    for arm, reward in (0, 2.0), (2, 1.0), (2, 1.2):
        state = policy.learn(state, np.array([arm]), np.array([reward]))
    gaps, gains = policy.gaps_and_gains(state)
    unchanged = eb.NormFreeIDS(delta=0.05).gaps_and_gains(state)[0]
    slips = {"that is still NormFreeIDS's own: override `gaps_and_gains`": unchanged}
    greedily = [3.4492, 2.8696, 3.0910, 5.1398]
    slips["the leader has the highest upper bound, not the highest estimate"] = greedily
    right = [[3.5089, 2.9292, 3.1507, 5.1995]]
    eb.course.expect("the gap at ({})", gaps, right, rtol=1e-3, slips=slips)
    eb.course.expect("the gain at ({})", gains, [[0.34657, 0.07372, 0, 0.14725]], rtol=1e-3)
    eb.simulate(example, {"yours": policy}, horizon=6, repeats=3)  # many runs at once, too


def hidden_10_3(hybrid: Callable) -> Iterator:
    for policy in hybrid(0.2), hybrid(1e-4):
        assert isinstance(policy, eb.NormFreeIDS)
        yield from map(policy.gaps_and_gains, [*states(policy, 20, 4)][6:])
