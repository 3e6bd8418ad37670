"""Choose a table's delimiter: read a sample in every way, and take the way that explains it best.

Two things count against a reading: lines that do not fit its table, and rows in which it leaves
what look like several cells as one. It is chosen only if it beats every other reading.
"""

import re
from itertools import chain, islice
from operator import le
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hpgsrn import InputError

from ..cells import READERS, is_numeral
from ..dataset import Options
from ..remarks import Remarks
from .grid import DELIMITERS, SAMPLE_ROWS, Grid
from .layout import below_titles

_JUDGED = 100
"""Cells of a row, and characters of a cell."""
_EXCELS_DECLARATION = re.compile(r'"?sep=([^"\n])"?\s*')
_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"')
_TORN = re.compile(r"[-+.\deE]*[,;|]|.*\t.*")
"""What a wrong delimiter leaves: a number with the true one stuck to it, or a tab in a cell."""
_JOINED = re.compile(r"[,;|](?! +[^\W\d])")
"""In prose, a space and a word follow a comma."""
_ONE_PHRASE = re.compile(r"(\S+ )*[^\W\d]\S*( \S+)*")
"""Such as Jan 5 2020, or 12 Main St 4."""
_DECIMAL_COMMA = re.compile(r"(?<![\w.+-])[-+]?\d+,\d")


class _Reading(NamedTuple):
    name: str
    rows: list[list[str]]
    """The sample's cells, below any titles."""
    width: int
    misfits: int
    unsplit: int
    has_fitting_header: bool


def delimiter_of(path: Path, text: list[str], options: Options, remarks: Remarks) -> str:
    """Excel's line sep=; is taken out of `text`."""
    if declaration := text and _EXCELS_DECLARATION.fullmatch(text[0]):
        text[0] = ""
    if options.delimiter not in (None, *DELIMITERS):
        raise InputError(f"--delimiter must be one of {', '.join(DELIMITERS)}")
    if options.delimiter:
        return DELIMITERS[options.delimiter]
    if declaration:
        return declaration[1]

    sample, usual = _sample(text), _first_common_delimiter(text)
    best = _best_readings(path, sample, options) if sample else []
    unquoted = "" if any("'" in line for line in sample) else "\n".join(sample)
    splits_numbers = options.decimal == "comma" and _DECIMAL_COMMA.search(unquoted)
    if splits_numbers and best and not (best := [way for way in best if way.name != "comma"]):
        remarks.doubt(f"{path}: commas cannot end cells and mark decimals too; give --delimiter")
    if len(best) > 1:
        ways = ", or ".join(f"--delimiter {way.name} for {way.rows[-1][:4]}" for way in best)
        remarks.doubt(f"{path}: the rows can be split in several ways. Give {ways}")
    elif best and DELIMITERS[best[0].name] != usual and remarks.corrects("delimiter"):
        return DELIMITERS[best[0].name]
    return usual


def _first_common_delimiter(text: list[str]) -> str:
    """The first that most of the last lines contain. Stored traces rest on this guess."""
    last_lines = islice(filter(str.strip, reversed(text)), SAMPLE_ROWS)
    unquoted = [re.sub(r'"[^"]*"', "x", line).strip(" \n") for line in last_lines]
    for delimiter in DELIMITERS.values():
        found = [delimiter in line for line in unquoted]
        if 2 * sum(found) > len(found) or found[:2] == [True, True]:
            return delimiter
    return ","


def _sample(text: list[str]) -> list[str]:
    """Both ends of the file, without comments, and with ' in place of each quoted cell."""
    count = int(np.clip(50_000 // max(map(len, ["\n", *text[-SAMPLE_ROWS:]])), 10, 200))
    ends = [text[:count], text[count:][-count:]]
    lines = [line for end in ends for line in _QUOTED.sub("'", "".join(end)).split("\n")]
    filled = [line for line in lines if line.strip(" \t,;|#") and not line.startswith("# ")]
    unmarked = [line for line in filled if not line.startswith("#")]
    return unmarked if 2 * len(unmarked) > len(filled) else filled


def _best_readings(path: Path, sample: list[str], options: Options) -> list[_Reading]:
    found = {name: _reading(path, sample, name, options.decimal) for name in DELIMITERS}
    ways = {name: way for name, way in found.items() if way and way.width > 1}
    tab, space, one_column = ways.get("tab"), ways.get("space"), found["semicolon"]
    # Spaces split at tabs too, so they are a rival only where a cell looks like several.
    tab_is_enough = tab and not any(map(_is_spaced, chain(*tab.rows)))
    if tab and space and tab_is_enough and tab.misfits <= space.misfits:
        del ways["space"]
    # Beside a file of labels, 1,5 may be all of a row.
    may_be_one_column = "comma" in ways and options.labels
    if may_be_one_column and one_column and not _unsplit([*chain(*one_column.rows)], "comma"):
        ways["semicolon"] = one_column

    def faults(way: _Reading) -> tuple[int, int]:
        return way.misfits + any(_dismisses(way, other) for other in ways.values()), way.unsplit

    def beats(way: _Reading, other: _Reading) -> bool:
        is_better = faults(way) != faults(other) and all(map(le, faults(way), faults(other)))
        return is_better and not (other.has_fitting_header and _dismisses(way, other))

    return [way for way in ways.values() if not any(beats(other, way) for other in ways.values())]


def _dismisses(way: _Reading, other: _Reading) -> bool:
    """Whether `way` takes for a title a line that the other explains as the top of its table."""
    is_convincing = other.unsplit <= way.unsplit or any(map(is_numeral, other.rows[:2][-1]))
    return len(other.rows) > len(way.rows) and is_convincing


def _reading(path: Path, sample: list[str], name: str, decimal: str | None) -> _Reading | None:
    try:
        grid = below_titles(Grid(path, DELIMITERS[name], sample, np.arange(len(sample))))
        whole_rows = [grid.split(i) for i in range(len(grid.rows))]
    except InputError:  # A cell is longer than any could be.
        return None
    rows = [[cell[:_JUDGED] for cell in row[:_JUDGED]] for row in whole_rows]
    is_torn = [any(map(_TORN.fullmatch, row)) for row in rows]
    fits = [grid.fits(row) and not torn for row, torn in zip(whole_rows, is_torn, strict=True)]
    lower_half = range(len(rows))[-max(len(sample) // 2, 1) :]
    unsplit = min(
        sum(_unsplit(rows[i], mark) if fits[i] else 2 for i in lower_half)
        for mark in ([decimal] if decimal else READERS)
    )
    has_fitting_header = all(map(grid.fits, whole_rows)) and not any(map(is_numeral, rows[0]))
    return _Reading(name, rows, grid.width, fits.count(False), unsplit, has_fitting_header)


def _unsplit(row: list[str], mark: str) -> int:
    """2 if a cell of text seems to hold several, with a number among them; 1 if just words."""
    texts = [cell for cell in row if READERS[mark](cell) is None]
    joined = [cell for cell in texts if _JOINED.search(cell)]
    hides_numbers = any(map(is_numeral, re.split(" *[,;|] *", ",".join(joined))))
    if hides_numbers or any(_is_spaced(cell) and not _ONE_PHRASE.fullmatch(cell) for cell in texts):
        return 2
    return 1 if joined else 0


def _is_spaced(cell: str) -> bool:
    return "  " in cell or sum(map(is_numeral, cell.split(" "))) > 1
