"""Work the plane or the game as the browser does, and read what they send it."""

import json
from xml.etree import ElementTree


def frame(instrument):
    return json.loads(json.dumps(instrument.children[0].frame, allow_nan=False))


def move(instrument, name, value=None):
    instrument.children[0]._handle_custom_msg([{"name": name, "value": value}], [])
    assert "Not redrawn" not in frame(instrument)["message"]


def panel(instrument, name):
    return next(x for x in frame(instrument)["panels"] if x["name"] == name)


def words(instrument, name):
    picture = ElementTree.fromstring(panel(instrument, name)["svg"])
    return [text.text for text in picture.iter("text")]


def handle(instrument, name):
    handles = (x for one in frame(instrument)["panels"] for x in one["handles"])
    return next(x for x in handles if x["name"] == name)
