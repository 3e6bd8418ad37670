"""Tell a row of names from a row of data, and a column of row names from a feature."""

import re
from itertools import pairwise

from hpgsrn import InputError

from ..cells import READERS, fault_of, is_numeral
from .grid import Grid

_ROWS_COMPARED = 20


def starts_with_names(grid: Grid) -> bool:
    """Names stand as text above numbers. A first row that is half like the rest is refused."""
    first, *below = grid.sample()[:_ROWS_COMPARED]
    columns = range(len(first))
    numeric = [j for j in columns if any(is_numeral(row[j]) for row in below)]
    words = [j for j in numeric or columns if not is_numeral(first[j])]
    if numeric and words == numeric:
        return True
    if not numeric and len(words) == len(first):
        # Where all is text, a name is a word that does not come again below.
        comes_again = any(first[j] and first[j] == row[j] for row in below for j in columns)
        return not comes_again
    if _is_above_row_numbers(grid, first, below):
        return True

    counts_columns = len(first) > 2 and first == [str(j) for j in columns]
    if counts_columns and not all(cell.isdigit() for row in below for cell in row):
        raise _names_or_data(grid, "it counts the columns from 0")
    if words:
        j = words[0]
        raise _names_or_data(grid, f"it has numbers, but in column {j + 1} {fault_of(first[j])}")
    for j in sorted(set(columns) - set(numeric)):
        if _is_third_class(grid, j, first[j]):
            raise _names_or_data(grid, f"it has numbers, but {first[j]!r} occurs in no other row")
    return False


def _names_or_data(grid: Grid, doubt: str) -> InputError:
    return InputError(
        f"{grid.path}, row {grid.lines[0]} may be names or data: {doubt}. Give --header yes or no"
    )


def _is_above_row_numbers(grid: Grid, first: list[str], below: list[list[str]]) -> bool:
    """pandas numbers the rows from 0, and R from 1 in quotes, both under an empty name."""
    start = 1 if grid.rows[0].startswith('""') else 0
    are_numbered = all(row[0] == str(number) for number, row in enumerate(below, start))
    return first[0] == "" and len(below) > 1 and are_numbered


def _is_third_class(grid: Grid, j: int, word: str) -> bool:
    """Whether `word` stands above a column that has just two other values."""
    others = set()
    for i in range(1, len(grid.rows)):
        others.add(grid.cells(i)[j])
        if word in others or len(others) > 2:
            return False
    return len(others) == 2


def rises(cells: list[str]) -> bool:
    """Whether the numbers of a row increase, as years do in a header and a sample seldom does."""
    numbers = [number for number in map(READERS["point"], cells) if number is not None]
    return all(a < b for a, b in pairwise(numbers))


def commented_names(line: str, grid: Grid) -> list[str] | None:
    """The names in a comment above a row of numbers, as numpy.savetxt writes them."""
    if not (line.startswith("#") and all(map(is_numeral, grid.split(0)))):
        return None
    is_spaced = grid.delimiter.isspace() and "," not in line
    names = re.split(r"\s+" if is_spaced else r"\s*,\s*", line.lstrip("#").strip())
    if len(names) == grid.width and all(names) and not any(map(is_numeral, names)):
        return names
    return None


def has_row_names_under_short_header(body: Grid) -> bool:
    """R's write.table gives row names no heading. They are distinct words, quoted, or a count."""
    labels = [row[0] for row in body.sample()]
    if body.rows[0].startswith('"') or not any(map(is_numeral, labels)):
        return len(set(labels)) > 0.9 * len(labels)
    return all(map(str.isdecimal, labels)) and all(int(a) < int(b) for a, b in pairwise(labels))


def has_row_names_under_empty_name(body: Grid, names: list[str]) -> bool:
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
