"""Turn a table into a matrix of features and a response."""

import unicodedata
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array, Matrix

from ..dataset import Dataset, Labels, RowsToLabel
from ..remarks import Remarks
from ..responses import Responses
from ..wording import plural, some_of
from .faults import require_usable
from .options import TableOptions
from .table import Table, table_of

_ALL_ROWS = slice(None)


def read_table(
    path: Path, responses: Responses, remarks: Remarks, options: TableOptions, labels: Labels | None
) -> Dataset:
    """With `labels`, every column is a feature."""
    table = table_of(path, responses, remarks, options, has_response=labels is None)
    if table.kept == [table.response]:
        raise InputError(f"{path} needs two columns or more: the features and the response")
    require_usable(table, options, remarks)
    if options.target is None:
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


def read_label_table(
    path: Path, responses: Responses, remarks: Remarks, target: str | None
) -> Array:
    """One column of a table. The others may hold anything."""
    options = TableOptions(target=target)
    table = table_of(path, responses, remarks, options, has_response=True)
    words = {j: words for j, words in table.words.items() if j == table.response}
    kept = [j for j in table.kept if j == table.response]
    table = replace(table, words=words, kept=kept, unnamed=[])
    is_gap = np.isnan(table.values[:, table.response])
    if is_gap.any():
        raise InputError(f"{path}, line {table.grid.lines[is_gap.argmax()]}: the label is missing")
    require_usable(table, options, remarks)
    if target is None:
        _note_guessed_response(table, remarks)
    return table.response_at(_ALL_ROWS)


def _note_guessed_response(table: Table, remarks: Remarks) -> None:
    if table.response is not None:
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
