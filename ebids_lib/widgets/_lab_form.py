"""The bench's controls, and the study that they describe."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import ipywidgets as w

from .. import checks
from ._lab_study import TOLD_NOISE, Offer, Study

SYMBOLS = {
    "norm_bound": "B",
    "bound_steps": "T_B",
    "gamma": "γ",
    "delta": "δ",
    "alpha": "α",
    TOLD_NOISE: "told noise ×",
}
SUGGESTED = {
    "norm_bound": "1, 10, 100, 1000",
    "bound_steps": "0, 25, 50, 100",
    "gamma": "0.0001, 0.01, 1",
    "delta": "0.000001, 0.001, 0.1",
    "alpha": "0.1, 0.5, 0.9",
    TOLD_NOISE: "0.1, 0.3, 1, 3",
}
NO_SWEEP = "nothing"
ROW = {"flex_flow": "row wrap", "flex": "none"}
SHOWN = "flex"  # None would say the same, but JupyterLite does not pass it on
WHOLE_LABEL = {"description_width": "initial"}
GAP = "1px 8px 1px 0"  # so that a label is nearer its own box than the one before
IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")


class Form:
    """`rows` are to be shown. `study` reads them, and `on_change` is called after each edit."""

    def __init__(
        self,
        problems: Iterable[str],
        offers: Mapping[str, Offer],
        chosen: Iterable[str],
        sizes: Mapping[str, int],
        on_change: Callable[[], None],
    ) -> None:
        self._on_change, self._is_arranging = on_change, False
        self.problem = _menu("Problem", problems)
        self.problem.layout.max_width = "180px"
        self.told_noise = _box(SYMBOLS[TOLD_NOISE], 1.0)
        self.sizes = {name: _box(name.replace("horizon", "steps"), x) for name, x in sizes.items()}
        self.ticks = {label: _box(str(label), label in chosen) for label in offers}
        self.settings = {
            label: {name: _box(SYMBOLS.get(name, name), x) for name, x in offer.settings.items()}
            for label, offer in offers.items()
        }
        self.swept, self.against = _menu("Sweep", [NO_SWEEP]), _menu("Compare with", [])
        self.values = w.Text(
            description="over", style=WHOLE_LABEL, layout={"width": "200px", "margin": GAP}
        )

        policy_rows = []
        for label, tick in self.ticks.items():
            tick.layout.width = "170px"
            policy_rows.append(w.HBox([tick, *self.settings[label].values()], layout=ROW))
        self._policies = w.Accordion(
            [w.VBox(policy_rows)], selected_index=None, layout={"flex": "none"}
        )
        horizon, repeats, seed = self.sizes.values()
        self.rows = [
            w.HBox([self.problem, self.told_noise, horizon, repeats], layout=ROW),
            self._policies,
            w.HBox([self.swept, self.values, self.against, seed], layout=ROW),
        ]

        self._arrange()
        self.swept.observe(self._suggest, "value")
        boxes = [box for own in self.settings.values() for box in own.values()]
        others = [self.problem, self.told_noise, self.swept, self.values]
        for control in [*boxes, *others, *self.sizes.values(), *self.ticks.values()]:
            control.observe(self._changed, "value")

    def sweep(self, name: str, values: Iterable[Any]) -> None:
        """Choose a setting to sweep, and its values."""
        if name not in self._sweepable():
            raise ValueError(f"sweep: {name!r} is not one of the settings {self._sweepable()}")
        self.swept.value = name
        self.values.value = ", ".join(map(str, values))

    def study(self, problem: str, offers: Mapping[str, Offer]) -> Study:
        """The study as set, given the code for the chosen problem."""
        if not self._chosen():
            raise ValueError("choose at least one policy")
        policies = {}
        for label in self._chosen():
            settings = {name: box.value for name, box in self.settings[label].items()}
            policies[label] = offers[label]._replace(settings=settings)
        swept = None if self.swept.value == NO_SWEEP else self.swept.value
        return Study(
            self.problem.value,
            problem,
            policies,
            told_noise=checks.positive("told noise", self.told_noise.value),
            horizon=checks.integer("steps", self.sizes["horizon"].value),
            repeats=range(checks.integer("repeats", self.sizes["repeats"].value, least=2)),
            seed=self.sizes["seed"].value,
            swept=swept,
            values=read_values(self.values.value, type(self._box_of(swept).value)) if swept else (),
        )

    def _chosen(self) -> list[str]:
        return [label for label, tick in self.ticks.items() if tick.value]

    def _sweepable(self) -> list[str]:
        names = [name for label in self._chosen() for name in self.settings[label]]
        return [*dict.fromkeys(names), TOLD_NOISE]

    def _box_of(self, name: str) -> Any:
        """The first box that holds this setting."""
        boxes = (
            self.settings[label][name] for label in self._chosen() if name in self.settings[label]
        )
        return next(boxes, self.told_noise)

    def _changed(self, _: object) -> None:
        if not self._is_arranging:
            self._is_arranging = True  # a menu's value flickers while its options are replaced
            self._arrange()
            self._is_arranging = False
            self._on_change()

    def _arrange(self) -> None:
        """Offer only what the chosen policies have, and grey out the setting that is swept."""
        chosen = self._chosen()
        _offer(self.swept, {SYMBOLS.get(x, x): x for x in [NO_SWEEP, *self._sweepable()]})
        _offer(self.against, {str(label): label for label in chosen})
        self._policies.set_title(
            0, f"Choose policies and settings (now {' · '.join(map(str, chosen)) or 'none'})"
        )
        self.values.layout.display = "none" if self.swept.value == NO_SWEEP else SHOWN
        self.told_noise.disabled = self.swept.value == TOLD_NOISE
        for label, boxes in self.settings.items():
            for name, box in boxes.items():
                box.layout.display = SHOWN if label in chosen else "none"
                box.disabled = name == self.swept.value

    def _suggest(self, _: object) -> None:
        name = None if self._is_arranging else self.swept.value
        if name in SUGGESTED:
            self.values.value = SUGGESTED[name]
        elif name not in (NO_SWEEP, None):
            now = self._box_of(name).value
            around = [False, True] if isinstance(now, bool) else [type(now)(now / 2), now, 2 * now]
            self.values.value = ", ".join(map(str, dict.fromkeys(around)))


def in_symbols(message: str) -> str:
    """One of the library's messages, with each setting called what its box is."""
    return re.sub(r"\w+", lambda word: SYMBOLS.get(word[0], word[0]), message)


def read_values(text: str, kind: type) -> tuple[Any, ...]:
    """A typed list of this kind of value. "10, 10,000" holds two numbers, and so does "10,20"."""
    words = [
        word.strip(",") for word in re.split(r"[\s;]+", text.strip(" []()")) if word.strip(",")
    ]
    if len(words) == 1 and not re.search(r",0\d", words[0]):
        words = words[0].split(",")
    values = tuple(_read_value(word, kind) for word in words)
    if not values or len(set(values)) < len(values):
        raise ValueError("give the sweep some values, and each only once, as in 1, 10, 100")
    return values


def _read_value(word: str, kind: type) -> Any:
    if kind is bool and word.lower() in ("true", "false"):
        return word.lower() == "true"
    try:
        number = float(word.replace(",", "") if IN_THOUSANDS.fullmatch(word) else word)
    except ValueError:
        raise ValueError(
            f"cannot read {word!r} in the sweep: write values as in 0.5, 10, 100"
        ) from None
    if kind(checks.number("a value of the sweep", number)) != number:
        raise ValueError(
            f"this setting takes {'True or False' if kind is bool else 'whole numbers'}, not {word}"
        )
    return kind(number)


def _menu(description: str, options: Iterable[Any]) -> w.Dropdown:
    named = [(str(option), option) for option in options]
    return w.Dropdown(
        options=named,
        description=description,
        style=WHOLE_LABEL,
        layout={"width": "auto", "margin": GAP},
    )


def _box(description: str, value: float) -> Any:
    """A place to tick a flag or type a number."""
    if isinstance(value, bool):
        return w.Checkbox(value, description=description, indent=False, layout={"width": "auto"})
    kind = w.IntText if isinstance(value, int) else w.FloatText
    width = f"calc({0.8 * len(description):.1f}ch + 72px)"
    return kind(
        value, description=description, style=WHOLE_LABEL, layout={"width": width, "margin": GAP}
    )


def _offer(menu: w.Dropdown, options: dict[str, Any]) -> None:
    """Give a menu new options, and keep its value if that is among them."""
    if list(menu.options) != list(options.items()):
        kept = menu.value if menu.value in options.values() else next(iter(options.values()), None)
        menu.options = list(options.items())
        menu.value = kept
