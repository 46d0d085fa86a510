"""A pytest plugin. After nbval has run a chapter, check in the same kernel what the page omits.

That is each widget off its defaults, and the functions in the chapter's file in tests/chapters:
`pin_...` asserts a number in the prose, or that the page agrees with the library, and `wrong_N_M`
gives a plausible wrong answer to Exercise N.M, with a phrase that its self-check must say.
Their arguments are the notebook's variables of the same names.
"""

import os
import re
import sys
import tempfile
from pathlib import Path

import pytest

from tools.tidying import LIVE_NAME

HERE = Path(__file__).resolve().parent
# An animation's HTML holds its frames. Pixels differ between machines, so nbval must not compare
# them. It still compares the rest of that HTML, and with it the number of frames.
EMBEDDED_PICTURE = r"data:image/(?:png|svg\+xml);base64,[A-Za-z0-9+/]+=*"

# jsonschema would spend seconds, in each process, building a parser for a format that we never use.
sys.modules.setdefault("rfc3987_syntax", None)


class InKernel(pytest.Item):
    """Call a function of a file on the chapter's variables. It passes if it does not raise."""

    def __init__(self, *, file, function, arguments=(), **place):
        super().__init__(**place)
        runner = f"__import__('runpy').run_path({str(file)!r})[{function!r}]"
        self.code = f"{runner}(globals(), *{arguments!r})"

    def runtest(self):
        reply = self.parent.kernel.kc.execute_interactive(
            self.code,
            stop_on_error=False,
            timeout=self.config.option.nbval_cell_timeout,
            output_hook=lambda message: None,
        )["content"]
        if reply["status"] != "ok":
            pytest.fail("\n".join(reply["traceback"]), pytrace=False)

    def reportinfo(self):
        return self.path, 0, f"{self.path.name}::{self.name}"


def items(collector, cells):
    def item(name, file, function, *arguments):
        place = {"file": HERE / file, "function": function, "arguments": arguments}
        return InKernel.from_parent(collector, name=name, **place)

    yield item("start", "shared_runs.py", "install")
    yield from cells
    number = collector.path.stem.partition("_")[0]
    hidden = collector.path.parents[1] / "tests" / "chapters" / f"chapter_{number}.py"
    text = hidden.read_text(encoding="utf-8") if hidden.exists() else ""
    code = "\n".join(cell.source for cell in collector.nb.cells if cell.cell_type == "code")
    for name in re.findall(r"^def (pin_\w+)", text, re.MULTILINE):
        yield item(name, "pins.py", "check_pin", str(hidden), name)
    for name in re.findall(r"SelfCheck\ndef check_(\w+)", code):
        yield item(f"exercise_{name}", "pins.py", "check_exercise", str(hidden), name)
    if "Explorer(" in code:
        yield item("controls", "controls.py", "check_chapter")


def pytest_configure(config):
    if not hasattr(config, "workerinput"):  # xdist's workers inherit the folder
        folder = tempfile.TemporaryDirectory()
        config.add_cleanup(folder.cleanup)
        os.environ["EBIDS_SHARED_RUNS"] = folder.name


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if report.passed and hasattr(collector, "nb"):
        collector.sanitize_patterns[EMBEDDED_PICTURE] = "a picture"
        collector.sanitize_patterns[LIVE_NAME] = "a widget"
        report.result = [*items(collector, report.result)]
        for item in report.result:  # one kernel, so one worker
            item.add_marker(pytest.mark.xdist_group(collector.path.stem))
    return report
