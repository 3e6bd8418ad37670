"""Work out how a text table is laid out: its encoding, delimiter, extent and decimal mark."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from hpgsrn import InputError

from .cells import number_in
from .text import has_undecoded_bytes, lines

_DELIMITERS = "\t;,| "
"""In order of preference. A comma may be a decimal mark, and a space may be part of a name."""
_SAMPLE_LINES = 50


class Row(NamedTuple):
    line: int
    cells: list[str]


def decoded_lines(path: Path, encoding: str | None) -> tuple[list[str], list[str]]:
    """The lines of the file, and a note if the encoding had to be guessed."""
    text = list(lines(path, encoding))
    if not any(map(has_undecoded_bytes, text)):
        return text, []
    if encoding:
        line = next(i for i, content in enumerate(text, 1) if has_undecoded_bytes(content))
        raise InputError(f"{path}, line {line}: not in {encoding}; try another --encoding")
    # Digits read the same in every such code page, so only names and labels are at stake.
    note = f"{path} is not UTF-8; its names were read as Windows-1252 (--encoding changes that)"
    return list(lines(path, "cp1252")), [note]


def table_rows(path: Path, text: list[str]) -> tuple[list[Row], str]:
    """The rows from the header on, all of one width, and the delimiter."""
    declared = re.fullmatch(r'"?sep=(.)"?\s*', text[0]) if text else None
    delimiter = declared[1] if declared else _delimiter([t for t in text if t.strip()])
    rows = _split(path, text, delimiter)[bool(declared) :]
    if not rows:
        raise InputError(f"{path} has no rows")
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    while len(rows) > 1 and _is_title(rows[0].cells, width):
        del rows[0]
    for row in rows:
        if any(row.cells[width:]) or (
            len(row.cells) < width and any(r.cells[-1] for r in rows if r is not row)
        ):
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells, where most rows have {width}"
            )
    rows = [Row(row.line, (row.cells + [""] * width)[:width]) for row in rows]
    while not any(row.cells[-1] for row in rows):
        rows = [Row(row.line, row.cells[:-1]) for row in rows]
    return rows, delimiter


def _split(path: Path, text: list[str], delimiter: str) -> list[Row]:
    stripped = (line.strip(" \n") + "\n" for line in text) if delimiter == " " else text
    reader = csv.reader(stripped, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    return [row for row in rows if any(row.cells)]


def _delimiter(text: list[str]) -> str:
    """The first candidate that most of the last lines contain; titles are at the other end."""
    sample = [re.sub(r'"[^"]*"', "x", line).strip(" \n") for line in text[-_SAMPLE_LINES:]]
    for delimiter in _DELIMITERS:
        found = [delimiter in line for line in sample]
        if 2 * sum(found) > len(sample) or (len(found) > 1 and all(found[-2:])):
            return delimiter
    return ","


def _is_title(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells if cell]
    if len(cells) != width and cells[0].startswith("#"):
        return True
    is_short = len(cells) < width - 1 or (len(filled) == 1 and cells[0] != "")
    return is_short and not is_numeral(filled[0])


def is_numeral(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return any(number_reader(mark)(cell) is not None for mark in ("point", "comma"))


def number_reader(mark: str) -> Callable[[str], float | None]:
    """Reads numbers with this decimal mark. The other mark, or a space, may group thousands."""
    return _READERS[mark]


def _reader(decimal: str, group: str) -> Callable[[str], float | None]:
    separators = f"[{group} '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}]"
    grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}({separators}\d{{3}})+(\{decimal}\d*)?")

    def read(cell: str) -> float | None:
        if grouped.fullmatch(cell):
            cell = re.sub(separators, "", cell)
        return None if group in cell else number_in(cell.replace(decimal, "."))

    return read


_READERS = {"point": _reader(".", ","), "comma": _reader(",", ".")}


def decimal_mark(path: Path, cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The mark that the first unambiguous number shows. 1,234 alone could be either."""
    doubtful = None
    for line, cell in cells:
        as_point, as_comma = _READERS["point"](cell), _READERS["comma"](cell)
        if (as_point is None) != (as_comma is None):
            return "point" if as_comma is None else "comma"
        # A point groups thousands only where commas are decimal marks, which semicolons suggest.
        if as_point != as_comma and ("," in cell or delimiter == ";"):
            doubtful = doubtful or f"line {line}: {cell!r} is {as_point:g} or {as_comma:g}"
    if doubtful:
        raise InputError(f"{path}, {doubtful}; give --decimal point or --decimal comma")
    return "point"
