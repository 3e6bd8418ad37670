"""Tell from a sample where a table starts, what its columns are called, and its decimal mark."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from hpgsrn import InputError

from ..cells import READERS, fault_of, is_numeral
from ..dataset import Remarks
from .grid import DELIMITERS, SAMPLE_ROWS, Grid


class Layout(NamedTuple):
    body: Grid
    names: list[str] | None
    """As typed, if the file has them."""
    has_row_names: bool = False


def layout_of(whole: Grid, header: str | None, remarks: Remarks) -> Layout:
    if whole.rows[0].startswith("# Created by Octave"):
        remarks.doubt(f"{whole.path} is in Octave's text format; save it with -v7 or -ascii")
    tail = [whole.split(i) for i in range(-1, -whole.sample_size - 1, -1)]
    width = Counter(map(len, tail)).most_common(1)[0][0]
    start = _count_titles(whole, width)
    first = whole.split(start)
    ends_blank = not any(any(row[width - 1 :]) for row in (first, *tail[: len(whole.rows) - start]))
    grid = replace(whole.below(start), width=width, ends_blank=ends_blank)
    above = whole.rows[start - 1] if start else ""
    may_be_names = header == "yes" or not (header or any(map(is_numeral, first)))
    # R's header has no name for the first column. A delimiter may end every line, or only the rows.
    is_short = len(first) == width - 1 and not (ends_blank and first[-1])

    if is_short and may_be_names and len(grid.rows) > 1:
        if not _has_row_names(grid):
            raise InputError(
                f"{grid.path}, line {grid.lines[0]} has {width - 1} names, "
                f"but the rows have {width} cells. Name every column"
            )
        layout = Layout(grid.below(1), ["", *first], has_row_names=True)
    elif (names := _commented(above, grid)) and header != "no" and not (header and _rises(first)):
        layout, start = Layout(grid, names), start - 1
    elif header == "yes" if header else _starts_with_names(grid):
        layout = Layout(grid.below(1), grid.cells(0))
    else:
        layout = Layout(grid, None)
    if above and header != "no" and not above.startswith("#"):
        _doubt_title(whole, start - 1, layout, remarks)
    if not layout.body.rows:
        raise InputError(f"{grid.path} has a header but no rows")

    if start:
        remarks.note(f"skipped what stands above line {whole.lines[start]}, as a title")
    called = {mark: name for name, mark in DELIMITERS.items()}.get(grid.delimiter, grid.delimiter)
    role, other = ("names the columns", "no") if layout.names else ("is data, not names", "yes")
    remarks.note(
        f"{len(layout.body.rows):,} rows of {width:,} {called}-separated cells; "
        f"line {whole.lines[start]} {role}" + f" (--header {other} changes that)" * (not header)
    )
    return layout


def _count_titles(grid: Grid, width: int) -> int:
    """Titles are much shorter than a row, or of any other length if a clear header follows."""
    last = len(grid.rows) - 1
    count = next((i for i in range(last) if not _is_title(grid.split(i), width)), last)
    for i in range(count, min(count + SAMPLE_ROWS, last)):
        cells = grid.split(i)
        if len(cells) == width and not cells[0].startswith("#"):
            has_numbers = [any(map(is_numeral, row)) for row in (cells, grid.split(i + 1))]
            return i if has_numbers == [False, True] else count
        if is_numeral(cells[0]):
            break
    return count


def _is_title(cells: list[str], width: int) -> bool:
    filled = [cell for cell in cells if cell] or [""]
    if len(cells) != width and cells[0].startswith("#"):
        return True
    is_short = len(cells) < width - 1 or (len(filled) == 1 and cells[0] != "")
    return is_short and not is_numeral(filled[0])


def _doubt_title(whole: Grid, i: int, layout: Layout, remarks: Remarks) -> None:
    """Words right above the data may be a header with too few names, unless they read as prose."""
    title, mark = whole.split(i), whole.delimiter
    if len(title) < 2 or not all(title) or any(map(is_numeral, title)):
        return
    if names := layout.names:
        is_header = 2 * sum(map(is_numeral, names)) > len(names) and not _rises(names)
    else:
        is_header = mark != " " and (f"{mark} " in whole.rows[i]) <= (f"{mark} " in whole.rows[-1])
    mismatch = (
        f"{whole.path}, line {whole.lines[i]} has {len(title)} names, "
        f"but the rows have {layout.body.width} cells"
    )
    if is_header:
        remarks.doubt(f"{mismatch}. Name every column, or give --header no to skip the line")
    elif not layout.names:
        remarks.note(f"{mismatch}, so it is not taken for a header")


def _rises(cells: list[str]) -> bool:
    """Whether the numbers of a row increase, as years do in a header and a sample seldom does."""
    numbers = [number for number in map(READERS["point"], cells) if number is not None]
    return all(a < b for a, b in pairwise(numbers))


def _commented(line: str, grid: Grid) -> list[str] | None:
    """The names in a comment above a row of numbers, as numpy.savetxt writes them."""
    if line.startswith("#") and all(map(is_numeral, grid.split(0))):
        gap = r"\s+" if grid.delimiter.isspace() and "," not in line else r"\s*,\s*"
        names = re.split(gap, line.lstrip("#").strip())
        if len(names) == grid.width and all(names) and not any(map(is_numeral, names)):
            return names
    return None


def _has_row_names(grid: Grid) -> bool:
    """R leaves row names out of the header. They are distinct, and words, quoted, or a count."""
    labels = [row[0] for row in grid.below(1).sample()]
    if grid.rows[1].startswith('"') or not any(map(is_numeral, labels)):
        return len(set(labels)) > 0.9 * len(labels)
    return all(map(str.isdecimal, labels)) and all(int(a) < int(b) for a, b in pairwise(labels))


def _starts_with_names(grid: Grid) -> bool:
    """Names stand as text above numbers. A first row that is half like the rest is ambiguous."""
    first, *below = grid.sample()[:20]
    columns = range(len(first))
    numeric = [j for j in columns if any(is_numeral(row[j]) for row in below)]
    words = [j for j in numeric or columns if not is_numeral(first[j])]
    if len(words) == len(numeric or first):
        # Where all is text, a name is a word that does not come again below.
        return bool(numeric) or not any(first[j] and first[j] == r[j] for r in below for j in words)
    counts_columns = len(first) > 2 and first == list(map(str, columns))
    if counts_columns and not all(cell.isdigit() for row in below for cell in row):
        doubt = "it counts the columns from 0"
    elif words:
        doubt = f"it has numbers, but in column {words[0] + 1} {fault_of(first[words[0]])}"
    elif strays := [j for j in sorted(set(columns) - set(numeric)) if _is_stray(grid, j, first[j])]:
        doubt = f"it has numbers, but {first[strays[0]]!r} occurs in no other row"
    else:
        return False
    raise InputError(
        f"{grid.path}, row {grid.lines[0]} may be names or data: {doubt}. Give --header yes or no"
    )


def _is_stray(grid: Grid, j: int, word: str) -> bool:
    """Whether `word` is a third one, above a column of two classes."""
    others = set()
    for i in range(1, len(grid.rows)):
        others.add(grid.cells(i)[j])
        if word in others or len(others) > 2:
            return False
    return len(others) == 2


def decimal_mark(grid: Grid, columns: list[int]) -> str:
    """The mark that the first unambiguous number shows. 1,234 alone could be either."""
    doubtful, comma_sign = None, '"' if grid.delimiter == "," else ","
    for i, row in enumerate(grid.rows):
        if "." not in row and comma_sign not in row:
            continue
        cells = grid.cells(i)
        for cell in (cells[j] for j in columns if "." in cells[j] or "," in cells[j]):
            as_point, as_comma = READERS["point"](cell), READERS["comma"](cell)
            if (as_point is None) != (as_comma is None):
                return "point" if as_comma is None else "comma"
            # A point groups thousands only where commas are decimal marks, as semicolons suggest.
            if as_point != as_comma and ("," in cell or grid.delimiter == ";") and not doubtful:
                doubtful = f"line {grid.lines[i]}: {cell!r} is {as_point:g} or {as_comma:g}"
    if doubtful:
        raise InputError(f"{grid.path}, {doubtful}; give --decimal point or --decimal comma")
    return "point"
