"""A widget that leaves a still picture behind, for readers who have no kernel."""

import base64
import html
from collections.abc import Callable
from typing import Any

import ipywidgets as w
from IPython import get_ipython
from IPython.display import display

VIEW = "application/vnd.jupyter.widget-view+json"
# A saved notebook outlives its kernel, and Jupyter then shows an error in the widget's place. So a
# still follows the widget as a second output. Its style shows the one or the other, and never both:
# in JupyterLab, a widget is the only kind of output that is an `lm-Panel`.
STILL = """\
<div class="ebids-still" data-of="{live}">
<img alt="{text}" src="data:{kind};base64,{picture}" style="max-width: 100%; height: auto">
<p><em>This is a still picture. To use its controls, run the page: Run ▸ Run All Cells.</em></p>
<style>
body:has(.{live}) [data-of="{live}"],
.jp-OutputArea-child:has(> .lm-Panel):has(+ * [data-of="{live}"]):not(:has(.{live}))
{{ display: none }}
</style>
</div>"""


class WithStill(w.VBox):
    """A box of widgets that is shown together with its `_still`."""

    def _still(self) -> tuple[str, bytes | str]:
        """Text that stands for the widget, and its picture: a PNG's bytes, or an SVG's text."""
        raise NotImplementedError

    @property
    def _ipython_display_(self) -> Callable[[], None] | None:
        return self._show_with_still if hasattr(get_ipython(), "kernel") else None

    def _show_with_still(self) -> None:
        still = self._repr_mimebundle_()
        kind = next(name for name in still if name.startswith("image/"))
        picture = still[kind].encode() if isinstance(still[kind], str) else still[kind]
        live = f"ebids-live-{self.model_id}"
        still["text/html"] = STILL.format(
            live=live,
            text=html.escape(still["text/plain"]),
            kind=kind,
            picture=base64.b64encode(picture).decode(),
        )
        self.add_class(live)
        display({VIEW: still.pop(VIEW)}, still, raw=True)

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        text, picture = self._still()
        kind = "image/svg+xml" if isinstance(picture, str) else "image/png"
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {VIEW: view, kind: picture, "text/plain": text}
