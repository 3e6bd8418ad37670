"""CSV, TSV and the like: which row names the columns, and which column is the response."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hpgsrn import InputError

from .cells import fault_of, response_from
from .dataset import Dataset
from .table_layout import Row, decimal_mark, decoded_lines, is_numeral, number_reader, table_rows


def read_table(
    path: Path,
    loss: str,
    target: str | None,
    ignore: Sequence[str],
    header: str | None,
    decimal: str | None,
    encoding: str | None,
) -> Dataset:
    """Columns are picked by name or by number from 1, which is their name if there is no header."""
    text, notes = decoded_lines(path, encoding)
    rows, delimiter = table_rows(path, text)
    has_header = header == "yes" if header else _starts_with_names(path, rows)
    titles = rows.pop(0).cells if has_header else [str(j + 1) for j in range(len(rows[0].cells))]
    if not rows:
        raise InputError(f"{path} has a header but no rows")
    names = _distinct(titles)
    left_out = {_column(path, names, name, "--ignore") for name in ignore}
    blank = {j for j, title in enumerate(titles) if not (title or any(r.cells[j] for r in rows))}
    kept = [j for j in range(len(names)) if j not in left_out | blank]
    if len(kept) < 2:
        raise InputError(f"{path} needs two columns or more: the features and the response")
    response = kept[-1] if target is None else _column(path, names, target, "--target")
    features = [j for j in kept if j != response]
    if unnamed := [j + 1 for j in kept if not titles[j]]:
        raise InputError(
            f"{path}: column {unnamed[0]} has no name, as row numbers often have. "
            f"Name it, or give --ignore {unnamed[0]}"
        )
    used = ((row.line, row.cells[j]) for row in rows for j in (*features, response))
    read = number_reader(decimal or decimal_mark(path, used, delimiter))

    def place(i: int, j: int = response) -> str:
        return f"{path}, row {rows[i].line}, column {names[j]!r}"

    A = np.array([[read(row.cells[j]) for j in features] for row in rows], dtype=float, order="F")
    for i, column in np.argwhere(np.isnan(A))[:1]:
        j = features[column]
        is_text = np.isnan(A[:, column]).all()
        hint = "; --target makes it the response, --ignore leaves it out" * bool(is_text)
        raise InputError(f"{place(i, j)}: {fault_of(rows[i].cells[j])}{hint}")
    try:
        values = response_from([row.cells[response] for row in rows], loss, place, read)
    except InputError as error:
        hint = "; this last column is the response unless --target names another"
        raise InputError(f"{error}{hint * (target is None)}") from None
    if target is None:
        notes.append(
            f"the response is the last column, {names[response]!r} (--target changes that)"
        )
    return Dataset(A, values, lambda column: names[features[column]], notes)


def _starts_with_names(path: Path, rows: list[Row]) -> bool:
    """Names stand as text above numbers. A first row that is half like the rest is ambiguous."""
    first, below = rows[0].cells, rows[1:20]
    numeric = [j for j in range(len(first)) if any(is_numeral(row.cells[j]) for row in below)]
    words = [j for j in numeric or range(len(first)) if not is_numeral(first[j])]
    if len(words) == len(numeric or first):
        return True
    counts_columns = len(first) > 2 and first == [str(j) for j in range(len(first))]
    if counts_columns and not all(cell.isdigit() for row in below for cell in row.cells):
        doubt = "it counts the columns from 0"
    elif words:
        doubt = f"it has numbers, but in column {words[0] + 1} {fault_of(first[words[0]])}"
    elif strays := [j for j in range(len(first)) if j not in numeric and _is_stray(j, rows)]:
        doubt = f"it has numbers, but {first[strays[0]]!r} occurs in no other row"
    else:
        return False
    raise InputError(
        f"{path}, row {rows[0].line} may be names or data: {doubt}. Give --header yes or no"
    )


def _is_stray(j: int, rows: list[Row]) -> bool:
    """Whether the first row has a third word above a column of two classes."""
    others = {row.cells[j] for row in rows[1:]}
    return len(others) == 2 and rows[0].cells[j] not in others


def _distinct(titles: list[str]) -> list[str]:
    titles = [titles[0].removeprefix("# "), *titles[1:]]  # As numpy.savetxt writes a header.
    counts = Counter(titles)
    return [t if counts[t] == 1 else f"{t} (column {j})" for j, t in enumerate(titles, 1)]


def _column(path: Path, names: list[str], wanted: str, option: str) -> int:
    if wanted in names:
        return names.index(wanted)
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    listed = ", ".join(map(repr, names[:12])) + ", ..." * (len(names) > 12)
    raise InputError(f"{option} {wanted!r} is not a column of {path}, which has {listed}")
