"""The little that the scanner must know of Markdown."""

import re
from collections.abc import Iterable
from typing import NamedTuple

HIDDEN = "\0"  # stands for each character that is not running text
GAP = r"\s+(?:>\s+)*"  # between two words, which a line break in a quotation may part

LINK = r"(?P<link>!?\[(?P<words>(?:[^][]|\[[^][]*\])*)\]\((?P<address>(?:[^\s()]|\([^\s()]*\))+)\))"
CODE = r"(?P<code>```.*?```|`[^`]*`)"
DISPLAY = r"(?P<display>\$\$.*?\$\$)"
FORMULA = r"(?P<formula>(?<!\\)\$(?:[^$\n]|\n(?!\n))+\$)"
HEADING = r"(?P<heading>^(?P<level>#+) +(?P<title>[^\n]+))"
SUMMARY = r"(?P<summary><summary>.*?</summary>)"
MARKUP = re.compile("|".join([CODE, DISPLAY, FORMULA, LINK, HEADING, SUMMARY]), re.S | re.M)


class Edit(NamedTuple):
    """Put `new` in place of the characters from `start` up to `end`."""

    start: int
    end: int
    new: str


def markup(text: str, kind: str) -> list[re.Match[str]]:
    """Each "link", "display", "heading" or "summary" that is not inside other markup."""
    return [match for match in MARKUP.finditer(text) if match[kind]]


def running_text(text: str) -> str:
    """The text with its markup hidden, and each other character where it was."""
    return MARKUP.sub(lambda match: HIDDEN * len(match[0]), text)


def one_line(text: str) -> str:
    return re.sub(GAP, " ", text).strip()


def apply(text: str, edits: Iterable[Edit]) -> str:
    for edit in sorted(edits, reverse=True):
        text = text[: edit.start] + edit.new + text[edit.end :]
    return text
