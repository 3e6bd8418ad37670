"""Turn a table into a matrix of features and a response."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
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
from .totals import row_of_totals

_ALL_ROWS = slice(None)


def read_table(path: Path, options: Options, remarks: Remarks, labels: Labels | None) -> Dataset:
    """With `labels`, every column is a feature."""
    table = table_of(path, options, remarks, has_response=labels is None)
    if table.kept == [table.response]:
        raise InputError(f"{path} needs two columns or more, but has one; see --delimiter")
    _require_usable(table)
    if not options.keep_totals and (i := row_of_totals(table)) is not None:
        remarks.doubt(
            f"{path}, line {table.grid.lines[i]} is a row of totals, since it sums other rows. "
            "Delete it, or give --keep-totals if it is a sample"
        )
    rows = _complete_rows(table, remarks)
    if truths := [repr(table.names[j]) for j, words in table.words.items() if words.are_truths]:
        remarks.note(f"True and False are 1 and 0 in {some_of(truths)}")
    table.grid.rows.clear()  # The text is about as large as the matrix.

    samples = RowsToLabel(len(table.values), path.name)
    response = labels(samples)[rows] if labels else table.response_at(rows)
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
    _require_usable(table)
    return table.response_at(_ALL_ROWS)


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
    return f"{text}. These look alike, but are kept apart: {some_of(alike)}" if alike else text


def _require_usable(table: Table) -> None:
    """One refusal names every option that the table needs."""
    if faults := list(_faults(table)):
        raise InputError(f"{table.grid.path}, " + "\n  Also, ".join(faults))


def _faults(table: Table) -> Iterator[str]:
    for j in table.unnamed[:1]:
        yield f"column {j + 1} has no name. Name it, or give --ignore {j + 1}"

    numeric = set(table.kept) - {*table.text, table.response if table.classes else None}
    if (is_faulty := table.where(np.isinf, list(numeric))).any():
        first_faulty_row = is_faulty[is_faulty.any(axis=1).argmax()]
        is_guess = table.response is not None and table.options.target is None
        blames_guess = is_guess and first_faulty_row[table.response]
        advice = "; the last column is the response unless --target names another"
        yield _first_of(table, is_faulty) + (advice if blames_guess else "")

    if table.text and not table.options.one_hot:
        yield (
            f"{_first_of(table, table.where(np.isinf, table.text))}. There is text in "
            f"{some_of([repr(table.names[j]) for j in table.text])}: --one-hot gives each value a "
            "column, --ignore leaves a column out, and --target makes it the response"
        )

    is_gap = table.where(np.isnan, table.kept)
    incomplete, rows = np.count_nonzero(is_gap.any(axis=1)), len(is_gap)
    if incomplete == rows or (incomplete and not table.options.drop_incomplete):
        advice = ", so --ignore the emptiest columns" if incomplete == rows else ""
        yield (
            f"{_first_of(table, is_gap)}. --drop-incomplete leaves out each row with a gap: "
            f"{incomplete:,} of {rows:,}{advice}. --missing says which cells mark a gap"
        )


def _first_of(table: Table, is_faulty: Array) -> str:
    i = int(is_faulty.any(axis=1).argmax())
    j = int(is_faulty[i].argmax())
    fault = fault_of(table.grid.cells(i)[j], table.grid.missing)
    return f"row {table.grid.lines[i]}, column {table.names[j]!r}: {fault}"
