"""Turn a table into a matrix of features and a response."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array, Matrix

from ..cells import fault_of
from ..dataset import Dataset, Labels, Options, RowsToLabel
from ..remarks import Remarks, plural, some_of
from .table import Table, table_of

_ALL_ROWS = slice(None)
_TOTAL = re.compile(r"\b(totals?|sum)\b", re.IGNORECASE)


def read_table(path: Path, options: Options, remarks: Remarks, labels: Labels | None) -> Dataset:
    """With `labels`, every column is a feature."""
    table = table_of(path, options, remarks, has_response=labels is None)
    if table.kept == [table.response]:
        raise InputError(f"{path} needs two columns or more: the features and the response")
    _require_usable(table, remarks)
    _note_guessed_response(table, remarks)
    rows = _complete_rows(table, remarks)
    if truths := [repr(table.names[j]) for j, words in table.words.items() if words.are_truths]:
        remarks.note(f"True and False are 1 and 0 in {some_of(truths)}")
    table.grid.rows.clear()  # The text is about as large as the matrix.

    if labels:
        response = labels(RowsToLabel(len(table.values), path.name))[rows]
    else:
        response = table.response_at(rows)
    A, names = _features(table, rows, remarks)
    return Dataset(A, response, names.__getitem__)


def read_label_table(path: Path, options: Options, remarks: Remarks) -> Array:
    """One column of a table. The others may hold anything."""
    table = table_of(path, options, remarks, has_response=True)
    words = {j: words for j, words in table.words.items() if j == table.response}
    kept = [j for j in table.kept if j == table.response]
    table = replace(table, words=words, kept=kept, unnamed=[])
    is_gap = np.isnan(table.values[:, table.response])
    if is_gap.any():
        raise InputError(f"{path}, line {table.grid.lines[is_gap.argmax()]}: the label is missing")
    _require_usable(table, remarks)
    _note_guessed_response(table, remarks)
    return table.response_at(_ALL_ROWS)


def _note_guessed_response(table: Table, remarks: Remarks) -> None:
    if table.response is not None and table.options.target is None:
        name = table.names[table.response]
        remarks.note(f"the response is the last column, {name!r} (--target changes that)")


def _complete_rows(table: Table, remarks: Remarks) -> Array | slice:
    is_incomplete = np.asarray(table.where(np.isnan, table.kept).any(axis=1))
    if not is_incomplete.any():
        return _ALL_ROWS  # Unlike a mask, a slice copies nothing.
    lines = table.grid.lines[is_incomplete].tolist()
    remarks.note(
        f"left out {len(lines):,} of {len(is_incomplete):,} rows as incomplete: "
        f"{plural('line', len(lines))} {some_of(lines)}"
    )
    return ~is_incomplete


def _features(table: Table, rows: Array | slice, remarks: Remarks) -> tuple[Matrix, list[str]]:
    """The columns of numbers, and then a column of zeros and ones for each value of a text."""
    numeric = sorted(set(table.kept) - {table.response, *table.text})
    are_leading = numeric == list(range(len(numeric)))  # Then nothing need be copied.
    columns = table.values[:, : len(numeric)] if are_leading else table.values[:, numeric]
    numbers = np.asfortranarray(columns[rows])
    names = [table.names[j] for j in numeric]
    if not table.text:
        return numbers, names

    parts = [sparse.csc_array(numbers)]
    for j in table.text:
        words = table.words[j]
        present, codes = np.unique(words.codes[rows], return_inverse=True)
        levels = words.levels[present].tolist()
        parts.append(sparse.csc_array(sparse.eye_array(len(levels), format="csr")[codes]))
        names += [f"{table.names[j]}={level}" for level in levels]
        remarks.note(
            f"{table.names[j]!r} became a column for each of its {len(levels):,} values: "
            + _listed(levels)
        )
    return sparse.hstack(parts, "csc"), names


def _listed(levels: list[str]) -> str:
    """A few values, and any that may be two spellings of one."""
    text = some_of([repr(level[:30]) for level in levels[:5]], 4)
    plain = [unicodedata.normalize("NFKC", level).casefold().rstrip(".") for level in levels]
    counts = Counter(plain)
    alike = [ascii(level) for level, key in zip(levels, plain, strict=True) if counts[key] > 1]
    if alike:
        text += f". These look alike, but are kept apart: {some_of(alike)}"
    return text


def _require_usable(table: Table, remarks: Remarks) -> None:
    """One refusal names every option that the table needs."""
    found = [
        _unnamed_column(table),
        _faulty_number(table),
        _text_among_features(table),
        _gap(table),
    ]
    if faults := [fault for fault in found if fault]:
        raise InputError(f"{table.grid.path}, " + "\n  Also, ".join(faults))
    if _ends_with_totals(table):
        place = f"{table.grid.path}, line {table.grid.lines[-1]}"
        remarks.doubt(f"{place} is a row of totals, not a sample; delete it")


def _unnamed_column(table: Table) -> str | None:
    if not table.unnamed:
        return None
    number = table.unnamed[0] + 1
    return f"column {number} has no name. Name it, or give --ignore {number}"


def _faulty_number(table: Table) -> str | None:
    numeric = set(table.kept) - set(table.text)
    if table.classes:
        numeric.discard(table.response)
    is_faulty = table.where(np.isinf, list(numeric))
    if not is_faulty.any():
        return None
    fault = _first_of(table, is_faulty)
    first_faulty_row = is_faulty[is_faulty.any(axis=1).argmax()]
    response_is_a_guess = table.response is not None and table.options.target is None
    if response_is_a_guess and first_faulty_row[table.response]:
        fault += "; the last column is the response unless --target names another"
    return fault


def _text_among_features(table: Table) -> str | None:
    if not table.text or table.options.one_hot:
        return None
    names = some_of([repr(table.names[j]) for j in table.text])
    return (
        f"{_first_of(table, table.where(np.isinf, table.text))}. There is text in {names}: "
        "--one-hot gives each value a column, --ignore leaves a column out, and --target makes it "
        "the response"
    )


def _gap(table: Table) -> str | None:
    is_gap = table.where(np.isnan, table.kept)
    incomplete, rows = np.count_nonzero(is_gap.any(axis=1)), len(is_gap)
    if incomplete == 0 or (table.options.drop_incomplete and incomplete < rows):
        return None
    fault = (
        f"{_first_of(table, is_gap)}. --drop-incomplete leaves out each row with a gap: "
        f"{incomplete:,} of {rows:,}"
    )
    if incomplete == rows:
        fault += ", so --ignore the emptiest columns"
    return fault


def _first_of(table: Table, is_faulty: Array) -> str:
    i = int(is_faulty.any(axis=1).argmax())
    j = int(is_faulty[i].argmax())
    cell = table.grid.cells(i)[j]
    return f"row {table.grid.lines[i]}, column {table.names[j]!r}: {fault_of(cell)}"


def _ends_with_totals(table: Table) -> bool:
    """Whether the last row says so, and half of its numbers are the sums of their columns."""
    if len(table.values) <= 2 or not _TOTAL.search(table.grid.rows[-1]):
        return False
    numeric = [j for j in table.kept if np.isfinite(table.values[-1, j])]
    if not numeric:
        return False
    with np.errstate(all="ignore"):
        sums = np.nansum(table.values[:-1, numeric], axis=0)
        is_sum = np.isclose(sums, table.values[-1, numeric], rtol=1e-2, atol=0)
    return 2 * int(is_sum.sum()) >= len(numeric)
