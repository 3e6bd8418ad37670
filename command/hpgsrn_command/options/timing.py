"""The options of `time`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from .ports import program_options
from .problem import problem_options


def time_options(time: argparse.ArgumentParser) -> None:
    time.epilog = (
        "Every option of pytest-benchmark works too, such as --benchmark-json=FILE, "
        "--benchmark-save=NAME, --benchmark-compare, --benchmark-compare-fail=min:25% and "
        "--benchmark-histogram=PREFIX. Without data, --loss chooses among the usual problems."
    )
    add = time.add_argument
    add("-k", metavar="WORDS", help='time only the rows with such names, as in "port and digits"')
    add("--plot", type=Path, metavar="FILE.png", help="draw each solver's residual against time")
    program_options(time)
    source = time.add_mutually_exclusive_group()
    source.add_argument(
        "--data", type=Path, metavar="FILE", help="time your own problem, and not the usual ones"
    )
    problem_options(time, source)


def without_benchmark_options(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Our words, and those for pytest-benchmark: each --benchmark-… with the values after it."""
    ours: list[str] = []
    theirs: list[str] = []
    owner = ours
    for place, word in enumerate(words):
        if word == "--":
            return [*ours, *words[place:]], theirs
        if word.startswith("-"):
            owner = theirs if word.startswith("--benchmark-") else ours
        elif owner is theirs and "=" in theirs[-1]:
            owner = ours
        owner.append(word)
    return ours, theirs
