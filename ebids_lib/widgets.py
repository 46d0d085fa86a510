"""Controls that redraw a figure. Needs ipywidgets."""

import base64
import html
import io
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import ipywidgets as w
from IPython import get_ipython
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

_VIEW = "application/vnd.jupyter.widget-view+json"
# A saved notebook outlives its kernel, and Jupyter then shows an error in the widget's place. So a
# still follows the widget as a second output. Its style shows the one or the other, and never both:
# in JupyterLab, a widget is the only kind of output that is an `lm-Panel`.
_STILL = """\
<div class="ebids-still" data-of="{live}">
<img alt="{text}" src="data:image/png;base64,{png}" style="max-width: 100%; height: auto">
<p><em>This is a still picture. To use its controls, run the page: Run ▸ Run All Cells.</em></p>
<style>
body:has(.{live}) [data-of="{live}"],
.jp-OutputArea-child:has(> .lm-Panel):has(+ * [data-of="{live}"]):not(:has(.{live}))
{{ display: none }}
</style>
</div>"""


class Explorer(w.VBox):
    """Call `draw(fig, **values)` on a fresh figure whenever one of the named `controls` changes.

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
        self.image = w.Image(format="png", layout={"max_width": "100%", "align_self": "flex-start"})
        self.run_button = (
            w.Button(description="Run", button_style="primary") if run_button else None
        )
        self._message, self._bar = w.HTML(), w.FloatProgress(min=0, max=1)
        self._defaults = {k: c.value for k, c in controls.items() if not isinstance(c, w.Button)}
        self._clicks = dict.fromkeys(controls.keys() - self._defaults.keys(), 0)
        self._paused = False
        for name, control in controls.items():
            self._connect(name, control)
        reset = w.Button(description="Reset")
        reset.on_click(lambda _: self.reset())
        buttons = [reset]
        if self.run_button:
            self.run_button.on_click(lambda _: self._refresh())
            buttons = [self.run_button, self._bar, reset]
        self._render()  # unguarded: a broken drawing must fail its cell
        panel = w.HBox([*controls.values(), *buttons], layout={"flex_flow": "row wrap"})
        super().__init__([panel, self._message, self.image])

    def reset(self) -> None:
        """Put every control back to its first value, and redraw once."""
        self._paused = True
        for name, value in self._defaults.items():
            self.controls[name].value = value
        self._clicks, self._paused = dict.fromkeys(self._clicks, 0), False
        self._refresh()

    def _connect(self, name: str, control: Any) -> None:
        control.description = control.description or name
        if isinstance(control, w.Button):
            control.layout.width = "auto"
            control.on_click(partial(self._click, name))
            return
        control.style.description_width = "initial"
        if control.has_trait("continuous_update"):
            control.continuous_update = False
        control.layout.width = control.layout.width or "360px"
        control.observe(lambda _: self._changed(), "value")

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
        try:
            self._render()
            self.error, self._message.value = None, ""
        except Exception as error:
            self.error = error
            self._message.value = f"<b>Not redrawn.</b> {html.escape(repr(error))}"

    def _render(self) -> None:
        values = {name: self.controls[name].value for name in self._defaults} | self._clicks
        if self.run_button:
            self._bar.value = 0
            values["progress"] = partial(setattr, self._bar, "value")
        figure, png = Figure(self.figsize, dpi=100, layout="constrained"), io.BytesIO()
        self.draw(figure, **values)
        FigureCanvasAgg(figure).print_png(png)  # savefig would draw it twice
        self.image.value, self._bar.value = png.getvalue(), 0

    @property
    def _ipython_display_(self) -> Callable[[], None] | None:
        return self._show_with_still if hasattr(get_ipython(), "kernel") else None

    def _show_with_still(self) -> None:
        still = self._repr_mimebundle_()
        live, png = f"ebids-live-{self.model_id}", base64.b64encode(still["image/png"]).decode()
        text = html.escape(still["text/plain"])
        still["text/html"] = _STILL.format(live=live, text=text, png=png)
        self.add_class(live)
        display({_VIEW: still.pop(_VIEW)}, still, raw=True)

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        text = f"Interactive figure with controls for {', '.join(self.controls)}"
        still = {"image/png": bytes(self.image.value), "text/plain": text}
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {_VIEW: view, **still}
