"""Tell from a sample where a table starts, below any titles, and what its columns are called."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from hpgsrn import InputError

from ..cells import is_numeral
from ..remarks import Remarks
from .grid import DELIMITERS, SAMPLE_ROWS, Grid
from .header import (
    commented_names,
    has_row_names_under_empty_name,
    has_row_names_under_short_header,
    rises,
    starts_with_names,
)


class Layout(NamedTuple):
    body: Grid
    names: list[str] | None
    """As typed, if the file has them."""
    has_row_names: bool = False
    names_are_commented: bool = False


def layout_of(whole: Grid, header: str | None, remarks: Remarks) -> Layout:
    if whole.rows[0].startswith("# Created by Octave"):
        remarks.doubt(f"{whole.path} is in Octave's text format; save it with -v7 or -ascii")
    grid = _below_titles(whole)
    start = len(whole.rows) - len(grid.rows)
    line_above = whole.rows[start - 1] if start else ""
    layout = _with_names(grid, line_above, header)
    if line_above and header != "no" and not line_above.startswith("#"):
        _doubt_title(whole, start - 1, layout, remarks)
    if not layout.body.rows:
        raise InputError(f"{grid.path} has a header but no rows")

    if layout.names_are_commented:
        start -= 1
    if start:
        remarks.note(f"skipped what stands above line {whole.lines[start]}, as a title")
    remarks.note(_in_words(layout, whole.lines[start], is_guess=not header))
    return layout


def _below_titles(whole: Grid) -> Grid:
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
            is_above_numbers = any(map(is_numeral, grid.split(i + 1)))
            is_clear_header = is_above_numbers and not any(map(is_numeral, cells))
            return i if is_clear_header else count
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
        if not has_row_names_under_short_header(body):
            raise InputError(
                f"{grid.path}, line {grid.lines[0]} has {len(first)} names, "
                f"but the rows have {grid.width} cells. Name every column"
            )
        return Layout(body, ["", *first], has_row_names=True)

    names = commented_names(line_above, grid)
    first_row_is_meant = header and rises(first)
    if names and header != "no" and not first_row_is_meant:
        return Layout(grid, names, names_are_commented=True)

    has_names = header == "yes" if header else starts_with_names(grid)
    if not has_names:
        return Layout(grid, None)
    body, names = grid.below(1), grid.cells(0)
    return Layout(body, names, bool(body.rows) and has_row_names_under_empty_name(body, names))


def _doubt_title(whole: Grid, i: int, layout: Layout, remarks: Remarks) -> None:
    """Words right above the data may be a header with too few names, unless they read as prose."""
    title = whole.split(i)
    if len(title) < 2 or not all(title) or any(map(is_numeral, title)):
        return
    if layout.names:
        names_are_mostly_numbers = 2 * sum(map(is_numeral, layout.names)) > len(layout.names)
        is_header = names_are_mostly_numbers and not rises(layout.names)
    else:
        is_header = not _is_prose(whole, i)
    mismatch = (
        f"{whole.path}, line {whole.lines[i]} has {len(title)} names, "
        f"but the rows have {layout.body.width} cells"
    )
    if is_header:
        remarks.doubt(f"{mismatch}. Name every column, or give --header no to skip the line")
    elif not layout.names:
        remarks.note(f"{mismatch}, so it is not taken for a header")


def _is_prose(whole: Grid, i: int) -> bool:
    """Prose has a space after its commas, where the rows of data have none."""
    if whole.delimiter == " ":
        return True
    spaced_delimiter = f"{whole.delimiter} "
    return spaced_delimiter in whole.rows[i] and spaced_delimiter not in whole.rows[-1]


def _in_words(layout: Layout, first_line: int, *, is_guess: bool) -> str:
    body = layout.body
    delimiter_names = {delimiter: name for name, delimiter in DELIMITERS.items()}
    delimiter = delimiter_names.get(body.delimiter, body.delimiter)
    role = "names the columns" if layout.names else "is data, not names"
    text = (
        f"{len(body.rows):,} rows of {body.width:,} {delimiter}-separated cells; "
        f"line {first_line} {role}"
    )
    if is_guess:
        text += f" (--header {'no' if layout.names else 'yes'} changes that)"
    return text
