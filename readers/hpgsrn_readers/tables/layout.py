"""Tell from a sample where a table starts, below any titles, and what its columns are called."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hpgsrn import InputError

from ..cells import READERS, fault_of, is_numeral, is_word
from ..remarks import Remarks, plural, some_of
from .grid import DELIMITERS, SAMPLE_ROWS, Grid

_ROWS_COMPARED = 20
_COMMENT = re.compile(r" *#(?!N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)(#*\s|#*$)?", re.IGNORECASE)
"""Without the space, # may also begin a cell such as #12. Excel's errors are cells too."""


class Layout(NamedTuple):
    body: Grid
    names: list[str] | None
    """As typed, if the file has them."""
    has_row_names: bool = False
    names_are_commented: bool = False


def layout_of(whole: Grid, header: str | None, remarks: Remarks) -> Layout:
    if whole.rows[0].startswith("# Created by Octave"):
        remarks.doubt(f"{whole.path} is in Octave's text format; save it with -v7 or -ascii")
    whole = _without_comments(whole, remarks)
    grid = below_titles(whole)
    start = len(whole.rows) - len(grid.rows)
    line_above = whole.rows[start - 1] if start else ""
    layout = _with_names(grid, line_above, header)
    if line_above and header != "no" and not line_above.startswith("#"):
        _doubt_title(whole, start - 1, layout, remarks)
    if not layout.body.rows:
        raise InputError(f"{grid.path} has a header but no rows")

    start -= layout.names_are_commented
    if start:
        remarks.note(f"skipped what stands above line {whole.lines[start]}, as a title")
    name = next((name for name in DELIMITERS if DELIMITERS[name] == grid.delimiter), grid.delimiter)
    role, other = ("names the columns", "no") if layout.names else ("is data, not names", "yes")
    advice = "" if header else f" (--header {other} changes that)"
    remarks.note(
        f"{len(layout.body.rows):,} rows of {grid.width:,} {name}-separated cells; "
        f"line {whole.lines[start]} {role}{advice}"
    )
    return layout


def _without_comments(grid: Grid, remarks: Remarks) -> Grid:
    """Those above the top of the table stay, to be told apart from a header like any title."""
    with_hash = (i for i, row in enumerate(grid.rows) if "#" in row)
    marks = {i: mark for i in with_hash if (mark := _COMMENT.match(grid.rows[i]))}
    unspaced = [i for i in marks if not marks[i][1]]
    if len(unspaced) > len(grid.rows) - len(marks):  # Then they are cells.
        marks = {i: mark for i, mark in marks.items() if mark[1]}
    if len(marks) in (0, len(grid.rows)):
        return grid
    plain = below_titles(grid.without(marks))
    top = int(np.searchsorted(grid.lines, plain.lines[0]))
    top = max((i for i in range(top) if _commented_names(grid.rows[i], plain)), default=top)
    comments = [i for i in marks if i > top]
    like_rows = [i for i in comments if len(grid.split(i)) == plain.width]
    if not comments or len(like_rows) > len(plain.rows) or not remarks.corrects("comments"):
        return grid
    if unclear := [grid.lines[i] for i in like_rows if not marks[i][1]]:
        remarks.doubt(
            f"{grid.path}, line {unclear[0]} may be a comment or a row. Put a space after the #, "
            "or the first cell in quotes"
        )
    lines = grid.lines[comments].tolist()
    remarks.note(f"skipped the comments on {plural('line', len(lines))} {some_of(lines)}")
    return grid.without(comments)


def below_titles(whole: Grid) -> Grid:
    """The width is that of most of the last rows."""
    last_rows = [whole.split(-i) for i in range(1, whole.sample_size + 1)]
    width = Counter(map(len, last_rows)).most_common(1)[0][0]
    grid = whole.below(_count_titles(whole, width))
    seen = [grid.split(0), *last_rows[: len(grid.rows)]]
    last_column_has_content = any(any(row[width - 1 :]) for row in seen)
    return replace(grid, width=width, ends_blank=not last_column_has_content)


def _count_titles(grid: Grid, width: int) -> int:
    """Titles are much shorter than a row, or of any other length if a clear header follows."""
    last = len(grid.rows) - 1
    count = 0
    while count < last and _is_title(grid.split(count), width):
        count += 1
    for i in range(count, min(count + SAMPLE_ROWS, last)):
        cells = grid.split(i)
        if len(cells) == width and not cells[0].startswith("#"):
            if any(map(is_numeral, cells)):
                break
            if any(map(is_numeral, below := grid.split(i + 1))):
                return i
            if grid.lines[i + 1] == grid.lines[i] + 1 or not all(map(is_word, below)):
                break  # Else a blank line sets these words apart from a header.
        if is_numeral(cells[0]):
            break
    return count


def _is_title(cells: list[str], width: int) -> bool:
    if len(cells) != width and cells[0].startswith("#"):
        return True
    filled = [cell for cell in cells if cell]
    if filled and is_numeral(filled[0]):
        return False
    only_first_is_filled = len(filled) == 1 and cells[0] != ""
    return len(cells) < width - 1 or only_first_is_filled


def _with_names(grid: Grid, line_above: str, header: str | None) -> Layout:
    first = grid.split(0)
    has_numbers = any(map(is_numeral, first))
    may_be_names = header == "yes" if header else not has_numbers
    # A delimiter may end every line, or only the rows.
    lacks_only_last_delimiter = grid.ends_blank and first[-1] != ""
    is_one_short = len(first) == grid.width - 1 and not lacks_only_last_delimiter
    if is_one_short and may_be_names and len(grid.rows) > 1:
        body = grid.below(1)
        if not _has_row_names_under_short_header(body):
            raise InputError(
                f"{grid.path}, line {grid.lines[0]} has {len(first)} names, "
                f"but the rows have {grid.width} cells. Name every column"
            )
        return Layout(body, ["", *first], has_row_names=True)

    names = _commented_names(line_above, grid)
    first_row_is_meant = header and _rises(first)
    if names and header != "no" and not first_row_is_meant:
        return Layout(grid, names, names_are_commented=True)

    has_names = header == "yes" if header else _starts_with_names(grid)
    if not has_names:
        return Layout(grid, None)
    body, names = grid.below(1), grid.cells(0)
    return Layout(body, names, bool(body.rows) and _has_row_names_under_empty_name(body, names))


def _doubt_title(whole: Grid, i: int, layout: Layout, remarks: Remarks) -> None:
    """Words right above the data may be a header with too few names, unless they read as prose."""
    title = whole.split(i)
    if len(title) < 2 or not all(title) or any(map(is_numeral, title)):
        return
    if layout.names:
        names_are_mostly_numbers = 2 * sum(map(is_numeral, layout.names)) > len(layout.names)
        is_header = names_are_mostly_numbers and not _rises(layout.names)
    else:
        # Prose has a space after its commas, where the rows of data have none.
        spaced = f"{whole.delimiter} "
        is_prose = spaced in whole.rows[i] and spaced not in whole.rows[-1]
        is_header = whole.delimiter != " " and not is_prose
    mismatch = (
        f"{whole.path}, line {whole.lines[i]} has {len(title)} names, "
        f"but the rows have {layout.body.width} cells"
    )
    if is_header:
        remarks.doubt(f"{mismatch}. Name every column, or give --header no to skip the line")
    elif not layout.names:
        remarks.note(f"{mismatch}, so it is not taken for a header")


def _starts_with_names(grid: Grid) -> bool:
    """Names stand as text above numbers. A first row that is half like the rest is refused."""
    first, *below = grid.sample()[:_ROWS_COMPARED]
    columns = range(len(first))
    numeric = [j for j in columns if any(is_numeral(row[j]) for row in below)]
    words = [j for j in numeric or columns if not is_numeral(first[j])]
    if numeric and words == numeric:
        return True
    if not numeric and len(words) == len(first):
        # Where all is text, a name is a word that does not come again below.
        return not any(first[j] and first[j] == row[j] for row in below for j in columns)
    # pandas numbers the rows from 0, and R from 1 in quotes, both under an empty name.
    numbered = enumerate(below, 1 if grid.rows[0].startswith('""') else 0)
    if first[0] == "" and len(below) > 1 and all(row[0] == str(i) for i, row in numbered):
        return True

    counts_columns = len(first) > 2 and first == [str(j) for j in columns]
    textual = sorted(set(columns) - set(numeric))
    odd = (first[j] for j in textual if _is_third_class(grid, j, first[j]))
    if counts_columns and not all(cell.isdigit() for row in below for cell in row):
        doubt = "it counts the columns from 0"
    elif words:
        doubt = f"it has numbers, but in column {words[0] + 1} {fault_of(first[words[0]])}"
    elif (word := next(odd, None)) is not None:
        doubt = f"it has numbers, but {word!r} occurs in no other row"
    else:
        return False
    place = f"{grid.path}, row {grid.lines[0]}"
    raise InputError(f"{place} may be names or data: {doubt}. Give --header yes or no")


def _is_third_class(grid: Grid, j: int, word: str) -> bool:
    """Whether `word` stands above a column that has just two other values."""
    others = set()
    for i in range(1, len(grid.rows)):
        others.add(grid.cells(i)[j])
        if word in others or len(others) > 2:
            return False
    return len(others) == 2


def _rises(cells: list[str]) -> bool:
    """Whether the numbers of a row increase, as years do in a header and a sample seldom does."""
    numbers = [number for number in map(READERS["point"], cells) if number is not None]
    return all(a < b for a, b in pairwise(numbers))


def _commented_names(line: str, grid: Grid) -> list[str] | None:
    """The names in a comment above a row of numbers, as numpy.savetxt writes them."""
    if not (line.startswith("#") and all(map(is_numeral, grid.split(0)))):
        return None
    is_spaced = grid.delimiter.isspace() and "," not in line
    names = re.split(r"\s+" if is_spaced else r"\s*,\s*", line.lstrip("#").strip())
    fits = len(names) == grid.width and all(names) and not any(map(is_numeral, names))
    return names if fits else None


def _has_row_names_under_short_header(body: Grid) -> bool:
    """R's write.table gives row names no heading. They are distinct words, quoted, or a count."""
    labels = [row[0] for row in body.sample()]
    if body.rows[0].startswith('"') or not any(map(is_numeral, labels)):
        return len(set(labels)) > 0.9 * len(labels)
    return all(map(str.isdecimal, labels)) and all(int(a) < int(b) for a, b in pairwise(labels))


def _has_row_names_under_empty_name(body: Grid, names: list[str]) -> bool:
    """R's write.csv and pandas' to_csv give row names an empty heading.

    They are distinct words or whole numbers, or a count that starts again where tables were joined.
    """
    if names[0]:
        return False
    labels = [row[0] for row in body.sample()]
    is_quoted = body.rows[0].startswith('"')  # R calls a repeated row "3.1".
    has_measurements = any(is_numeral(label) and not label.isdecimal() for label in labels)
    if not all(labels) or (has_measurements and not is_quoted):
        return False
    if len(set(labels)) == len(labels):
        return True
    if not all(map(str.isdecimal, labels)) or labels[:3] != ["0", "1", "2"]:
        return False
    return all(int(b) in (0, int(a) + 1) for a, b in pairwise(labels))
