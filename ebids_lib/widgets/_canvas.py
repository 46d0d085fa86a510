"""The one widget that needs anywidget: it carries frames to the browser, and moves back."""

from importlib.resources import files

import traitlets

try:
    from anywidget import AnyWidget
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("Plane and Game need anywidget: pip install anywidget") from error


class Canvas(AnyWidget):
    _esm = (files(__package__) / "instrument.js").read_text(encoding="utf-8")
    _css = (files(__package__) / "instrument.css").read_text(encoding="utf-8")
    frame = traitlets.Dict().tag(sync=True)
