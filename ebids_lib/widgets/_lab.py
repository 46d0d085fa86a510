"""The bench: a study that is set up, run and stopped without code."""

import html
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import ipywidgets as w
import pandas as pd

from .. import checks, study
from ..policies import IDSUCB, Policy
from ..policies.baselines import LinTS
from ..simulation._batches import Problem, check_problem
from ..simulation.problems import SCENARIOS, scenario
from ..simulation.results import Result
from ..simulation.simulator import _check_request
from ._lab_form import ROW, SHOWN, Form, in_symbols
from ._lab_report import Report
from ._lab_runner import Runner
from ._lab_study import LAB, Offer, Study, joined, offer
from ._still import WithStill
from ._svg import Panel, side_by_side

SMALL_PENALTY = "IDS-UCB (γ = 1/B²)"
FIRST_CHOSEN = ["EBIDS", "IDS-UCB", SMALL_PENALTY, "LinTS"]
# In a low window, such as a projector's, the results shrink to stay in view with the controls.
IN_VIEW = {"max_height": "max(100vh - 310px, 165px)", "min_width": "0", "align_self": "flex-start"}
PICTURE = IN_VIEW | {"flex": "1 1 240px", "max_width": "660px", "object_fit": "contain"}
TABLE = IN_VIEW | {"flex": "1 1 400px", "max_width": "max-content", "overflow": "auto"}
SCRIPT = """<details style="line-height: 1.3"><summary>A script that gives these numbers</summary>
<pre style="overflow: auto">{}</pre></details>"""
UNRUN = "Choose a problem and some policies, and press Run."
CHANGED = "The settings have changed since these results: press Run."


class Lab(WithStill):
    """A bench on which to compare policies, or sweep one setting, without code.

    `problems` and `policies` are dicts by label, and by default the paper's. The other arguments
    fill in the controls: `sweep` is one setting with its values, as in `{"alpha": [0.1, 0.5]}` or
    `{"told_noise": [0.5, 1, 2]}`.
    """

    problems: dict[str, Problem]  #: those on offer
    policies: dict[str, Policy]  #: those on offer, with their first settings
    result: Result | pd.DataFrame | None  #: of the last run: a `Result`, or a sweep's table

    def __init__(
        self,
        problems: Mapping[str, Problem] | None = None,
        policies: Mapping[str, Policy] | None = None,
        *,
        horizon: int = 500,
        repeats: int = 100,
        seed: int = 0,
        sweep: Mapping[str, Iterable[Any]] | None = None,
    ) -> None:
        self._has_own_problems, self._has_own_policies = problems is not None, policies is not None
        self.problems = _papers_problems() if problems is None else _checked_problems(problems)
        policies = _papers_policies() if policies is None else policies
        _check_request(next(iter(self.problems.values())), policies, None)
        self.policies, self.result = dict(policies), None
        self._done: Study | None = None  # what gave `result`
        self._report: Report | None = None
        self._is_edited = False  # since the last run began

        self._runner = Runner(self._work)
        self._runner.say(UNRUN)
        sizes = {
            "horizon": checks.integer("horizon", horizon),
            "repeats": checks.integer("repeats", repeats, least=2),
            "seed": checks.integer("seed", seed, least=0),
        }
        chosen = self.policies if self._has_own_policies else FIRST_CHOSEN
        self._form = Form(self.problems, self._offers(), chosen, sizes, self._edited)
        self._form.against.observe(self._compare_again, "value")
        if sweep is not None:
            self._form.sweep(*_one_setting(sweep))

        self._picture = w.Image(format="png", layout=PICTURE)
        self._table, self._script = w.HTML(layout=TABLE), w.HTML()
        self._results = w.HBox([self._picture, self._table], layout=ROW | {"display": "none"})
        buttons = w.HBox(self._runner.widgets, layout=ROW)
        super().__init__([*self._form.rows, buttons, self._results, self._script])

    def run(self) -> None:
        """Run the study as it is set, as the Run button does, and wait for it."""
        self._runner.run()

    @property
    def code(self) -> str:
        """A script that puts the numbers of the last run in `result`, or before any, of the next.

        It stands alone, except that it fetches your own problems and classes from this Lab.
        """
        return (self._done or self._study()).script(lab=self._name())

    @property
    def table(self) -> pd.DataFrame | None:
        """The last run's table as it is shown: regrets and paired differences, as text."""
        return self._report.table if self._report else None

    def _offers(self) -> dict[str, Offer]:
        offers = {}
        for label, policy in self.policies.items():
            tied = {} if self._has_own_policies else _tied(label)
            offers[label] = offer(policy, f"{LAB}.policies[{label!r}]", tied)
        return offers

    def _study(self) -> Study:
        name = self._form.problem.value
        problem = (
            f"{LAB}.problems[{name!r}]" if self._has_own_problems else f"eb.scenario({name!r})"
        )
        return self._form.study(problem, self._offers())

    def _name(self) -> str:
        """What the user's notebook or script calls this Lab."""
        names = list(vars(sys.modules["__main__"]).items())
        return next((name for name, x in names if x is self and name[0] != "_"), "lab")

    def _work(self) -> Iterator[float]:
        """Run the study a piece at a time, and keep the repeats that every policy has finished."""
        whole, self._is_edited = self._study(), False
        notes: dict[str, None] = {}

        def run(piece: Study) -> Any:
            with warnings.catch_warnings(record=True) as caught:  # a button's would go unseen
                result = piece.run(self)
            notes.update(dict.fromkeys(str(warning.message) for warning in caught))
            return result

        for label, its_offer in whole.policies.items():  # refuse a bad setting at once
            try:
                run(replace(whole, policies={label: its_offer}, horizon=1, repeats=range(1)))
            except ValueError as error:
                raise ValueError(f"for {label}, {in_symbols(str(error))}") from error
        chunks, done, total = [], 0, len(whole.repeats)
        try:
            for chunk in whole.chunks():
                self._runner.say(f"Running: {done:,} of {total:,} repeats so far.")
                pieces, results = whole.pieces(chunk), list[Any]()
                for piece in pieces:
                    yield (done + len(chunk) * len(results) / len(pieces)) / total
                    if self._runner.is_stopping:
                        return
                    results.append(run(piece))
                chunks.append(results)
                done = chunk.stop
        finally:  # also when the kernel is interrupted
            if chunks:
                self.result, self._done = joined(chunks), replace(whole, repeats=range(done))
                self._show_report()
            changed = [CHANGED] if self._is_edited else []
            self._runner.say(" ".join([_ending(done, total), *notes, *changed]))

    def _edited(self) -> None:
        self._is_edited = True
        if self._done and not self._runner.is_running:
            self._runner.say(CHANGED)

    def _compare_again(self, _: object) -> None:
        if self._done and self._form.against.value in self._done.policies:
            self._show_report()

    def _show_report(self) -> None:
        assert self._done and self.result is not None
        self._report = Report(
            self._done, self.result, self._form.against.value, self._true_length()
        )
        self._picture.value, self._table.value = self._report.png, self._report.html()
        self._script.value = SCRIPT.format(html.escape(self.code))
        self._results.layout.display = SHOWN

    def _true_length(self) -> float | None:
        """B* in the last run, if all its repeats had the same."""
        assert self._done
        try:
            return self.problems[self._done.title].theta_norm
        except ValueError:
            return None

    def _still(self) -> tuple[str, bytes | str]:
        if self._report:
            return (
                f"The bench, with these results:\n{self._report.table.to_string()}",
                self._report.png,
            )
        words = "The bench, before any run"
        panel = Panel("unrun", 300, 40, words)
        panel.text(6, 20, words)
        return words, side_by_side([panel])


def _papers_problems() -> dict[str, Problem]:
    return {name: scenario(name) for name in SCENARIOS}


def _papers_policies() -> dict[str, Policy]:
    nine = study.policies(scenario(SCENARIOS[0]))
    return nine | {SMALL_PENALTY: IDSUCB(100, gamma=1 / 100**2), "LinTS": LinTS()}


def _tied(label: str) -> dict[str, str]:
    """The settings that keep one of the paper's policies true to its label."""
    if label == SMALL_PENALTY:
        return {"gamma": "1 / {norm_bound}**2"}
    return {"norm_bound": "problem.theta_norm"} if "oracle" in label else {}


def _checked_problems(problems: Any) -> dict[str, Problem]:
    if not isinstance(problems, Mapping) or not problems:
        raise TypeError(f"problems must be a dict like {{'mine': Bandit(...)}}, not {problems!r}")
    for label, problem in problems.items():
        check_problem(f"problems[{label!r}]", problem)
    return dict(problems)


def _one_setting(sweep: Any) -> tuple[str, Iterable[Any]]:
    if isinstance(sweep, Mapping) and len(sweep) == 1:
        ((name, values),) = sweep.items()
        if isinstance(values, Iterable) and not isinstance(values, str):
            return name, values
    raise TypeError(
        f"sweep must be one setting with its values, like {{'alpha': [0.1, 0.5]}}, not {sweep!r}"
    )


def _ending(done: int, total: int) -> str:
    if done == total:
        return "Done."
    if done:
        return f"Stopped. The results are for the first {done:,} of {total:,} repeats."
    return "Stopped before any repeat was complete. Any results below are from the run before."
