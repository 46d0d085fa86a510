"""What the chapters say to a student: whether a claim holds, and what is off in an answer.

Neither ever raises, so Run All reaches the end of the page whatever has been edited.
"""

import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

DATA = Path(__file__).with_name("data")  # the chapters' real tables; its README gives the sources
FAILED = "✗"  # begins the line of a claim or an answer that fails


def report(claim: str, holds: Any) -> None:
    """Say whether `claim` holds. An array of truth values holds if all of them do."""
    print(f"✓ Holds: {claim}." if np.all(holds) else f"{FAILED} Does not hold here: {claim}.")


class Mistake(Exception):
    """What is off in a student's answer, in words."""


def require(condition: Any, complaint: str) -> None:
    """In a self-check: complain unless `condition` is true throughout."""
    if not np.all(condition):
        raise Mistake(complaint)


def expect(
    name: str, got: Any, right: Any, *, rtol: float = 1e-6, slips: Mapping[str, Any] | None = None
) -> None:
    """In a self-check: complain unless `got` is close to `right`.

    A `{}` in `name` stands for the first wrong entry, as in "arm {}'s gain". `slips` maps a hint to
    the value that a common mistake would give.
    """
    whole, right = name.replace("{}", "…"), np.asarray(right, float)
    require(got is not None, f"{whole} is None: is a `return` missing?")
    try:
        got = np.asarray(got, float)
    except (TypeError, ValueError):
        raise Mistake(f"{whole} should be numeric, not {got!r:.60}") from None
    require(got.shape == right.shape, f"{whole} needs the shape {right.shape}, not {got.shape}")

    def close(target: Any) -> Any:
        return np.isclose(got, target, rtol=rtol, atol=1e-12)

    if len(wrong := np.argwhere(~close(right))):
        at = tuple(wrong[0])
        fault = (
            "too large" if got[at] > right[at] else "too small" if got[at] < right[at] else "NaN"
        )
        hint = next((f": {hint}" for hint, slip in (slips or {}).items() if close(slip).all()), "")
        entry = name.replace("{}", ", ".join(map(str, at)))
        raise Mistake(f"{entry}, {got[at]:.4g}, is {fault}{hint}")


@dataclass
class SelfCheck:
    """Decorate a function that tries an answer with `expect` and `require`, then call it on one.

    An answer that raises NotImplementedError, as each starter does, is not attempted.
    """

    test: Callable[[Any], object]
    verdicts: list[str] = field(default_factory=list)  #: all that it has said

    def __call__(self, answer: Any) -> None:
        try:
            self.test(answer)
            verdict = "✓ Correct."
        except NotImplementedError:
            verdict = "○ Not attempted."
        except Mistake as mistake:
            verdict = f"{FAILED} Not yet: {mistake}" + "." * (str(mistake)[-1] not in ".?")
        except Exception as error:
            frames = [*traceback.walk_tb(error.__traceback__)]
            own = [x for x in frames if x[0].f_globals is self.test.__globals__] or frames
            line = traceback.StackSummary.extract(iter(own))[-1].line
            verdict = f"{FAILED} Not yet: {type(error).__name__}: {error}\n  at: {line}"
        self.verdicts.append(verdict)
        print(verdict)
