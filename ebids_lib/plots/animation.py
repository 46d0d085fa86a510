"""A moving figure that a reader can pause and step through, with no kernel and no network."""

import base64
import io
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

SCRIPT = Path(__file__).with_name("player.js")
LAST_FRAME_SECONDS = 3  # in `png`, which loops: time to see the end before it starts again

# The script builds the controls and removes the notice. So a viewer that strips scripts, as Jupyter
# does until you have run the cell yourself, is left with one still picture and what to do about it.
# The script cannot ask where it stands, as nbclassic runs it elsewhere: it looks for new players.
PLAYER = """\
<div class="ebids-player" data-seconds="{seconds}" data-frames="{frames}">
<img alt="{description}" src="{still}" style="max-width: 100%; height: auto">
<p><em>This is the animation's last frame. To play it, run the page: Run ▸ Run All Cells.</em></p>
<script>
(() => {{
{script}
document.querySelectorAll(".ebids-player[data-frames]").forEach(addControls);
}})();
</script>
</div>"""


class Animation:
    """Call `draw(fig, frame)` on a fresh figure for each of `frames`, and show them in a player.

    The player starts paused on the first frame. It has buttons to play and to step, and a slider.
    When it plays, each frame is shown for `seconds`. A viewer that runs no scripts, such as GitHub,
    shows the last frame. `png` is the content of an animated PNG file that loops through them all.
    """

    def __init__(
        self,
        draw: Callable[[Figure, Any], object],
        frames: Iterable[Any],
        *,
        figsize: tuple[float, float] = (8.5, 3.8),
        seconds: float = 0.4,
    ) -> None:
        drawings = [_render(draw, frame, figsize) for frame in frames]
        if not drawings:
            raise ValueError("frames is empty: give at least one")
        pictures = _share_a_palette(drawings)
        self.frames = len(pictures)
        self.png = _looping_png(pictures, seconds)
        self._stills = [_png(picture, optimize=True) for picture in pictures]
        self._seconds = float(seconds)

    def __repr__(self) -> str:
        return f"Animation of {self.frames} frames"

    def _repr_html_(self) -> str:
        addresses = [_data_address(still) for still in self._stills]
        return PLAYER.format(
            description=repr(self),
            still=addresses[-1],
            script=SCRIPT.read_text(encoding="utf-8"),
            frames=" ".join(addresses),
            seconds=self._seconds,
        )

    def _repr_png_(self) -> bytes:
        return self._stills[-1]


def _render(
    draw: Callable[[Figure, Any], object], frame: Any, figsize: tuple[float, float]
) -> np.ndarray:
    """One frame's pixels, with shape (height, width, 3)."""
    canvas = FigureCanvasAgg(Figure(figsize, dpi=90))
    canvas.figure.set_layout_engine("none")  # so that nothing jumps between frames
    draw(canvas.figure, frame)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3]


def _share_a_palette(drawings: list[np.ndarray]) -> list[Image.Image]:
    """Reduce the frames to the same 255 colours, which makes them a third of the size."""
    strip = Image.fromarray(np.vstack(drawings)).quantize(255, Image.Quantize.MAXCOVERAGE)
    height, width, _ = drawings[0].shape
    tops = range(0, strip.height, height)
    return [strip.crop((0, top, width, top + height)) for top in tops]


def _looping_png(pictures: list[Image.Image], seconds: float) -> bytes:
    first, *rest = pictures
    milliseconds = [1000 * seconds] * len(rest) + [1000 * LAST_FRAME_SECONDS]
    return _png(first, save_all=True, append_images=rest, duration=milliseconds, loop=0)


def _png(picture: Image.Image, **options: Any) -> bytes:
    file = io.BytesIO()
    picture.save(file, "PNG", **options)
    return file.getvalue()


def _data_address(png: bytes) -> str:
    """An address that holds the picture itself, so that showing it fetches nothing."""
    return "data:image/png;base64," + base64.b64encode(png).decode()
