"""A study on the bench, as a script. The bench runs this very script, so the two cannot differ."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..policies import Policy
from ..policies.released import Released
from ..simulation._sweeping import changed
from ..simulation.results import Result

LAB = "\0"  # stands in code for the Lab's name. The repr of a label never holds this character.
TOLD_NOISE = "told_noise"
STEPS_IN_A_PIECE = 25_000  # summed over its repeats: a fraction of a second on ten arms
FEWEST_REPEATS, MOST_REPEATS = 5, 50  # in a piece

Settings = dict[str, Any]


class Offer(NamedTuple):
    """How a script builds a policy: `opening`, then its arguments, then `closing`."""

    opening: str
    closing: str
    settings: Settings  #: those that the user may change
    tied: dict[str, str]  #: code for those that follow from others, such as "1 / {norm_bound}**2"

    def code(self, swept: str | None) -> str:
        """A swept setting is left as its name, for `sweep` to fill in."""
        values = {name: name if name == swept else repr(x) for name, x in self.settings.items()}
        values |= {name: code.format(**values) for name, code in self.tied.items()}
        arguments = ", ".join(f"{name}={value}" for name, value in values.items())
        return self.opening + arguments + self.closing


def offer(policy: Policy, place: str, tied: dict[str, str]) -> Offer:
    """Write out a policy of the library's. Any other is fetched from `place`, and then changed."""
    if isinstance(policy, Released):
        inner = offer(policy.policy, f"{place}.policy", tied)
        return inner._replace(
            opening=f"eb.as_released({inner.opening}", closing=f"{inner.closing})"
        )
    settings = {name: x for name, x in _numbers_of(policy).items() if name not in tied}
    if type(policy).__module__.startswith("ebids_lib.policies."):
        return Offer(f"eb.{type(policy).__name__}(", ")", settings, tied)
    return (
        Offer(f"replace({place}, ", ")", settings, tied) if settings else Offer(place, "", {}, {})
    )


def _numbers_of(policy: Policy) -> Settings:
    """The fields that are numbers or flags, in order. Without a safe way to copy it, none."""
    numbers: Settings = {}
    for field in dataclasses.fields(policy):
        value = getattr(policy, field.name) if field.init else None
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, (int, float)) and np.isfinite(value):
            numbers[field.name] = float(value) if field.type in (float, "float") else value
    try:
        changed(policy, numbers)
    except TypeError:
        return {}
    return numbers


@dataclass(frozen=True)
class Study:
    title: str  #: the problem's label
    problem: str  #: code
    policies: dict[str, Offer]
    told_noise: float
    horizon: int
    repeats: range
    seed: int
    swept: str | None
    values: tuple[Any, ...]  #: of the swept setting

    def script(self, lab: str, quiet: bool = False) -> str:
        """Code that puts this study's numbers in `result`, where the Lab has the name `lab`."""
        codes = {label: x.code(self.swept) for label, x in self.policies.items()}
        entries = [f"{label!r}: {code}," for label, code in codes.items()]
        lines = ["import ebids_lib as eb", "", f"problem = {self.problem}"]
        if any("replace(" in x.opening for x in self.policies.values()):
            lines[:0] = ["from dataclasses import replace", ""]
        if self.swept in (None, TOLD_NOISE):
            lines += ["policies = {", *(f"    {entry}" for entry in entries), "}"]
        else:
            lines += ["", "", f"def policies({self.swept}):", "    return {"]
            lines += [*(f"        {entry}" for entry in entries), "    }", "", ""]

        repeats = self.repeats if self.repeats.start else len(self.repeats)
        arguments = [self._told_problem(), "policies"]
        arguments += [repr({self.swept: list(self.values)})] if self.swept else []
        arguments += [f"horizon={self.horizon}, repeats={repeats}, seed={self.seed}"]
        arguments += ["progress=False"] if quiet else []
        lines += [f"result = eb.{'sweep' if self.swept else 'simulate'}("]
        lines += [*(f"    {argument}," for argument in arguments), ")"]
        code = "\n".join([*lines, *([] if quiet else self._showing()), ""])
        note = f"# Here `{lab}` is the Lab that wrote this script.\n" if LAB in code else ""
        return note + code.replace(LAB, lab)

    def _showing(self) -> list[str]:
        if self.swept:
            return [f"print(result.pivot_table('regret', {self.swept!r}, 'policy'))"]
        return ["print(result.summary())"]

    def _told_problem(self) -> str:
        if self.swept == TOLD_NOISE:
            return f"lambda {TOLD_NOISE}: eb.scale_told_noise(problem, {TOLD_NOISE})"
        if self.told_noise != 1:
            return f"eb.scale_told_noise(problem, {self.told_noise!r})"
        return "problem"

    def chunks(self) -> Iterator[range]:
        """The repeats, a few at a time, so that a run can be stopped between them."""
        size = min(max(STEPS_IN_A_PIECE // self.horizon, FEWEST_REPEATS), MOST_REPEATS)
        return (self.repeats[start : start + size] for start in self.repeats[::size])

    def pieces(self, chunk: range) -> list["Study"]:
        """Those repeats as small studies: one for each swept value and policy, in that order."""
        return [
            replace(self, policies={label: its_offer}, values=(value,), repeats=chunk)
            for value in (self.values if self.swept else [None])
            for label, its_offer in self.policies.items()
        ]

    def run(self, lab: object) -> Any:
        """Run the script, and give its `result`."""
        names = {"lab": lab}
        exec(self.script("lab", quiet=True), names)
        return names["result"]

    def value_as_set(self) -> Any:
        """The swept setting's value in the controls, for the first policy."""
        first = next(iter(self.policies.values()))
        return first.settings.get(str(self.swept), self.told_noise)


def joined(chunks: list[list[Any]]) -> Result | pd.DataFrame:
    """The result of a whole study, from those of the `pieces` of each of its first chunks."""
    series = list(zip(*chunks, strict=True))  # each has one piece's repeats, in order
    if isinstance(chunks[0][0], pd.DataFrame):
        return pd.concat([table for tables in series for table in tables], ignore_index=True)
    policies, regret = {}, {}
    for results in series:
        (label,) = results[0].policies
        policies[label] = results[0].policies[label]
        regret[label] = np.concatenate([result.regret[label] for result in results])
    traces: dict[str, Any] = {label: {} for label in regret}
    return replace(
        series[0][0],
        policies=policies,
        regret=regret,
        trace=traces,
        repeats=range(len(regret[label])),
    )
