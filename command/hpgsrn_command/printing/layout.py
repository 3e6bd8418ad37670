"""Fit text to the width of the terminal."""

import os
import shutil
import sys
import textwrap

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from .streams import as_printed, say

GAP = "  "


def page_width() -> int:
    """A pipe has no edge to fold at, unless the variable COLUMNS gives it one."""
    if sys.stdout.isatty() or os.environ.get("COLUMNS"):
        return shutil.get_terminal_size().columns
    return sys.maxsize


def width_of(text: str) -> int:
    return cell_len(as_printed(text))


def padded(text: str, width: int, *, on_the_left: bool = False) -> str:
    padding = " " * (width - width_of(text))
    return padding + text if on_the_left else text + padding


def folded(text: str, first: str = "", later: str = "") -> str:
    """Broken between words, after the prefix `first` on the first line and `later` on the rest."""
    lines = textwrap.wrap(
        as_printed(text),
        page_width(),
        initial_indent=as_printed(first),
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(lines) or first.rstrip()


def say_pairs(pairs: dict[str, str], least_width: int = 0) -> None:
    """Labels in one column, and their texts in a second."""
    width = max(least_width, *(width_of(label) + 1 for label in pairs))
    for label, text in pairs.items():
        say(folded(text, padded(label, width), " " * width))


def say_with_colour(line: str, word: str, colour: str) -> None:
    """The first occurrence of `word` is coloured, on a terminal."""
    if not (colour and sys.stdout.isatty()):
        say(line)
        return
    before, word, after = as_printed(line).partition(word)
    Console(soft_wrap=True).print(Text.assemble(before, (word, colour), after))
