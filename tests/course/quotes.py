"""Match the patterns of quotes.toml against what the chapters print, and what other pages say."""

import json
import re
import tomllib
from functools import cache
from pathlib import Path

from tools.references.markdown import Edit, apply, markup
from tools.references.mentions import mentions
from tools.sources import NOTEBOOKS, ROOT

TABLE = tomllib.loads(Path(__file__).with_name("quotes.toml").read_text(encoding="utf-8"))

FRACTIONS = {
    "a half": 1 / 2,
    "a third": 1 / 3,
    "a quarter": 1 / 4,
    "a fifth": 1 / 5,
    "a tenth": 0.1,
}
DIGITS = r"(?<![\w.,])\d+(?:[,_]\d{3})*(?:\.\d+)?(?!\d|[.,]\d)"
NUMBER = rf"(?:{DIGITS}|{'|'.join(FRACTIONS)})"
PLACEHOLDER = re.compile(r"(\{[^{}]+\}|#| ?\.\.\. ?)")
NEAR = 0.1  # a fraction in words may be out by this share of itself
INTERVAL = re.compile(rf"({DIGITS})%? ± ({DIGITS})")
NO_QUOTES = re.compile(r"`[^`]*`|[Cc]hapters?(?:,? (?:and |to )?\d+b?\b)+")
LISTING = re.compile(r"^```(?!\{container|\{only)\S+\n.*?^```$", re.S | re.M)
FENCE = re.compile(r"^```.*$", re.M)


def stored_cells(chapter):
    (path,) = NOTEBOOKS.glob(f"{chapter}_*.ipynb")
    return json.loads(path.read_bytes())["cells"]


def flatten(text):
    r"""One line, without listings or addresses, and "$68 \pm 18$" to "68 ± 18"."""
    text = FENCE.sub("", LISTING.sub("", text))  # what a container holds is prose
    text = apply(text, [Edit(*link.span(), link["words"]) for link in markup(text, "link")])
    text = text.replace(r"\pm", " ± ").replace("{,}", ",").replace("$", "").replace("**", "")
    return " ".join(text.split())


@cache
def prose(page):
    """What a page says. `page` is a path, or the number that opens a chapter's file name."""
    if page.endswith(".md"):
        return flatten((ROOT / page).read_text(encoding="utf-8"))
    cells = [cell for cell in stored_cells(page) if cell["cell_type"] == "markdown"]
    return " ".join(flatten("".join(cell["source"])) for cell in cells)


@cache
def printed(page):
    """A chapter's settings and its stored output. A page of measurements counts as output."""
    if page.endswith(".md"):
        return prose(page)
    parts = []
    for cell in stored_cells(page):
        if "parameters" in cell["metadata"].get("tags", []):
            parts.append(cell["source"])
        for output in cell.get("outputs", []):
            parts.append(output.get("text") or output.get("data", {}).get("text/plain", ""))
    return " ".join(" ".join("".join(part) for part in parts).split())


def matches(pattern, text):
    """Each match of a pattern, with a list of (what is in the braces, the number found there)."""
    expression, names = "", []
    for part in PLACEHOLDER.split(" ".join(pattern.split())):
        if part.startswith("{"):
            expression += f"({NUMBER})"
            names.append(part.strip("{}"))
        elif part == "#":
            expression += DIGITS
        else:
            expression += ".*?" if part.strip() == "..." else re.escape(part)
    return [(x, list(zip(names, x.groups(), strict=True))) for x in re.finditer(expression, text)]


def value(number):
    return FRACTIONS.get(number) or float(number.replace(",", ""))


def results(page):
    """The numbers that quotes.toml names in a page's output, each from its first match."""
    found = {}
    for pattern in TABLE["printed"][page]:
        hits = matches(pattern, printed(page))
        assert hits, f'{page} no longer prints "{pattern}": correct quotes.toml'
        found |= {name: value(number) for name, number in hits[0][1]}
    return found


def agrees(quoted, true):
    """Whether a quoted number is the true one, rounded to as many decimals as it has."""
    if quoted in FRACTIONS:
        return abs(true / value(quoted) - 1) <= NEAR
    decimals = len(quoted.partition(".")[2])
    return abs(value(quoted) - true) <= 0.5 * 10**-decimals + 1e-9


def misquotes(pattern, text, known):
    """Say what is wrong with the numbers that a pattern finds in a text."""
    hits = matches(pattern, text)
    if not hits:
        yield f'"{pattern}" is not there: correct quotes.toml'
    for match, numbers in hits:
        for formula, quoted in numbers:
            if formula.startswith("> "):  # as in "over a third"
                true = eval(formula.removeprefix("> "), {}, known)
                is_right = value(quoted) < true <= 1.5 * value(quoted)
            else:
                true = eval(formula, {}, known)
                is_right = agrees(quoted, true)
            if not is_right:
                yield f'"{match[0]}" has {quoted}, but {formula} is {true:g}'


def without(patterns, text):
    """The text, blank wherever one of these patterns matches it."""
    spans = [match.span() for pattern in patterns for match, _ in matches(pattern, text)]
    for start, end in spans:
        text = text[:start] + " " * (end - start) + text[end:]
    return text


def unlisted(text, patterns):
    """The numbers in a text that no pattern covers, apart from code and cross-references."""
    rest = without(patterns, text)
    rest = apply(rest, [Edit(mention.start, mention.end, "") for mention in mentions(rest)])
    rest = NO_QUOTES.sub("", rest)
    return [rest[max(x.start() - 30, 0) : x.end() + 30] for x in re.finditer(NUMBER, rest)]


def stray_intervals(text, own, patterns):
    """Each "133 ± 9" in a text that is neither in the page's `own` output nor in a pattern."""
    known = [(value(mean), value(error)) for mean, error in INTERVAL.findall(own)]
    return [
        quoted[0]
        for quoted in INTERVAL.finditer(without(patterns, text))
        if not any(all(map(agrees, quoted.groups(), interval)) for interval in known)
    ]
