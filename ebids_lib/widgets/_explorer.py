"""Controls that redraw a Matplotlib figure."""

import html
import io
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as w
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ._numbers import readable
from ._still import WithStill

# In a low window, such as a projector's, the picture shrinks to stay in view with its controls.
# JupyterLab's own bars take about 125 pixels.
MOST_HEIGHT = "max(100vh - 125px, 320px)"
SHRINKS = {
    "max_width": "100%",
    "min_height": "0",
    "flex": "0 1 auto",
    "align_self": "flex-start",
    "object_fit": "contain",
    "object_position": "left top",
}
KEEPS_ITS_SIZE = {"flex": "none"}
SHARES_A_ROW = {"flex": "1 1 250px", "width": "auto", "max_width": "360px"}
READ_OUT = "ebids-read-out"  # marks a slider whose own readout an Explorer has turned off
BUSY = "Drawing…"


class Explorer(WithStill):
    """Call `draw(fig, **values)` on a fresh figure whenever one of the named `controls` changes.

    The figure follows a dragged slider as fast as it can be drawn, and skips the values between.
    A Button's value is how often it was clicked. With `run_button`, the figure is redrawn only on
    request, and `draw` also gets `progress`, to pass on to `simulate`. Where the widget cannot run,
    as on GitHub or without its kernel, the first drawing is shown instead.
    """

    def __init__(
        self,
        draw: Callable[..., object],
        controls: Mapping[str, Any],
        *,
        figsize: tuple[float, float] = (7.5, 4),
        run_button: bool = False,
    ) -> None:
        self.draw, self.controls, self.figsize = draw, dict(controls), figsize
        self.error: Exception | None = None
        self.image = w.Image(format="png", layout=SHRINKS)
        self.run_button = (
            w.Button(description="Run", button_style="primary") if run_button else None
        )
        self._message, self._bar = w.HTML(layout=KEEPS_ITS_SIZE), w.FloatProgress(min=0, max=1)
        self._busy = w.Label(layout={"width": "70px"})
        self._defaults = {k: c.value for k, c in controls.items() if not isinstance(c, w.Button)}
        self._clicks = dict.fromkeys(controls.keys() - self._defaults.keys(), 0)
        self._paused = False
        shown = [self._connect(name, control) for name, control in controls.items()]
        reset = w.Button(description="Reset", layout={"width": "auto"})
        reset.on_click(lambda _: self.reset())
        buttons = [reset]
        if self.run_button:
            self.run_button.on_click(lambda _: self._refresh())
            buttons = [self.run_button, self._bar, reset]
        self._render()  # unguarded: a broken drawing must fail its cell
        last = w.HBox([*buttons, self._busy])
        panel = w.HBox([*shown, last], layout={"flex_flow": "row wrap", **KEEPS_ITS_SIZE})
        super().__init__([panel, self._message, self.image], layout={"max_height": MOST_HEIGHT})

    def reset(self) -> None:
        """Put every control back to its first value, and redraw once."""
        self._paused = True
        for name, value in self._defaults.items():
            self.controls[name].value = value
        self._clicks, self._paused = dict.fromkeys(self._clicks, 0), False
        self._refresh()

    def _connect(self, name: str, control: Any) -> w.Widget:
        """Have a control redraw the figure, and give what stands for it in the panel."""
        control.description = control.description or name
        if isinstance(control, w.Button):
            control.layout.width = "auto"
            control.on_click(partial(self._click, name))
            return control
        control.style.description_width = "initial"
        # A dragged slider needs no queue here: ipywidgets holds back all but its latest value until
        # the kernel is idle. Half-typed text, though, is no value to draw.
        if control.has_trait("continuous_update") and not control.has_trait("readout"):
            control.continuous_update = False
        shown = _with_readout(control) if _is_hard_to_read(control) else control
        if control.layout.width in (None, "auto", "100%"):  # no width of the user's own
            control.layout.width = "100%"
            for key, value in SHARES_A_ROW.items():
                setattr(shown.layout, key, value)
        control.observe(lambda _: self._changed(), "value")
        return shown

    def _click(self, name: str, _: object) -> None:
        self._clicks[name] += 1
        self._changed()

    def _changed(self) -> None:
        if self.run_button:
            self._message.value = "Settings changed: press Run."
        elif not self._paused:
            self._refresh()

    def _refresh(self) -> None:
        """Redraw, and show a failure: Jupyter would hide one raised in a callback."""
        self._busy.value = BUSY
        try:
            self._render()
            self.error, self._message.value = None, ""
        except Exception as error:
            self.error = error
            self._message.value = f"<b>Not redrawn.</b> {html.escape(repr(error))}"
        finally:
            self._busy.value = ""

    def _render(self) -> None:
        values = {name: self.controls[name].value for name in self._defaults} | self._clicks
        if self.run_button:
            self._bar.value = 0
            values["progress"] = partial(setattr, self._bar, "value")
        figure, png = Figure(self.figsize, dpi=100, layout="constrained"), io.BytesIO()
        self.draw(figure, **values)
        FigureCanvasAgg(figure).print_png(png)  # savefig would draw it twice
        self.image.value, self._bar.value = png.getvalue(), 0

    def _still(self) -> tuple[str, bytes]:
        text = f"Interactive figure with controls for {', '.join(self.controls)}"
        return text, bytes(self.image.value)


def _is_hard_to_read(control: Any) -> bool:
    """Whether it is a slider that would show ten thousand as 1.00e+4."""
    if not isinstance(control, w.FloatLogSlider):
        return False
    return READ_OUT in control._dom_classes or (control.readout and control.readout_format == ".3g")


def _with_readout(slider: w.FloatLogSlider) -> w.HBox:
    """The slider beside a readout of ours. Its own can be edited, and would read 10,000 as 10."""
    slider.readout = False
    slider.add_class(READ_OUT)
    readout = w.Label(layout={"min_width": "72px", "justify_content": "center", **KEEPS_ITS_SIZE})
    w.dlink((slider, "value"), (readout, "value"), readable)
    return w.HBox([slider, readout])
