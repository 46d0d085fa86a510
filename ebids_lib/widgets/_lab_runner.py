"""Run and Stop buttons for long work, with its progress and a line that says how it stands."""

import asyncio
import html
from collections.abc import Callable, Iterator
from contextlib import suppress

import ipywidgets as w

PAUSE = 0.01  # seconds between pieces of work, in which the kernel can hear a press of Stop
STATUS = '<div role="status" style="line-height: 1.3; padding: 5px; {look}">{words}</div>'
ALARM = "color: var(--jp-error-color1, #c62828); font-weight: bold"
BUTTON = {"width": "80px"}


class Runner:
    """Runs `work`, a generator that yields the share done, and that ends early if `is_stopping`."""

    def __init__(self, work: Callable[[], Iterator[float]]) -> None:
        self._work = work
        self._task: object = None  # asyncio forgets a task that nobody holds
        self.is_running = self.is_stopping = False
        self.run_button = w.Button(description="Run", button_style="primary", layout=BUTTON)
        self.stop_button = w.Button(description="Stop", disabled=True, layout=BUTTON)
        self.bar = w.FloatProgress(min=0, max=1, layout={"width": "100px"})
        self.status = w.HTML(layout={"flex": "1 1 250px"})
        self.widgets = [self.run_button, self.stop_button, self.bar, self.status]
        self.run_button.on_click(self._press_run)
        self.stop_button.on_click(self._press_stop)

    def say(self, words: str, look: str = "") -> None:
        self.status.value = STATUS.format(words=html.escape(words), look=look)

    def run(self) -> None:
        """Do all the work before returning. A failure is shown, and raised."""
        if self.is_running:
            raise RuntimeError("a run is under way: press Stop, or wait for it")
        self._set_running(True)
        for _ in self._pieces():
            pass

    def _press_run(self, _: object) -> None:
        if self.is_running:
            return
        self._set_running(True)
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # there is no kernel, and so nothing else to listen to
            asyncio.run(self._run_between_messages())
        else:
            self._task = loop.create_task(self._run_between_messages())

    async def _run_between_messages(self) -> None:
        """A browser's Python has no threads, so the work itself makes way for the Stop button."""
        with suppress(Exception, KeyboardInterrupt):  # the status line has said what happened
            for _ in self._pieces():
                await asyncio.sleep(PAUSE)

    def _pieces(self) -> Iterator[None]:
        try:
            for share in self._work():
                self.bar.value = share
                yield
        except Exception as error:
            self.say(f"Not run: {error}", ALARM)
            raise
        finally:
            self._set_running(False)

    def _press_stop(self, _: object) -> None:
        self.is_stopping = self.is_running

    def _set_running(self, is_running: bool) -> None:
        self.is_running, self.is_stopping, self.bar.value = is_running, False, 0
        self.run_button.disabled, self.stop_button.disabled = is_running, not is_running
