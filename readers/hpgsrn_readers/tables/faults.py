"""What keeps a table from being used as it stands."""

import re

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from ..cells import fault_of
from ..remarks import Remarks
from ..wording import some_of
from .options import TableOptions
from .table import Table

_TOTAL = re.compile(r"\b(totals?|sum)\b", re.IGNORECASE)


def require_usable(table: Table, options: TableOptions, remarks: Remarks) -> None:
    """One refusal names every option that the table needs."""
    found = [
        _unnamed_column(table),
        _faulty_number(table, response_is_a_guess=options.target is None),
        None if options.one_hot else _text_among_features(table),
        _gap(table, may_drop_rows=options.drop_incomplete),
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


def _faulty_number(table: Table, *, response_is_a_guess: bool) -> str | None:
    numeric = set(table.kept) - set(table.text)
    if table.classes:
        numeric.discard(table.response)
    is_faulty = table.where(np.isinf, list(numeric))
    if not is_faulty.any():
        return None
    fault = _first_of(table, is_faulty)
    first_faulty_row = is_faulty[is_faulty.any(axis=1).argmax()]
    if response_is_a_guess and table.response is not None and first_faulty_row[table.response]:
        fault += "; the last column is the response unless --target names another"
    return fault


def _text_among_features(table: Table) -> str | None:
    if not table.text:
        return None
    names = some_of([repr(table.names[j]) for j in table.text])
    return (
        f"{_first_of(table, table.where(np.isinf, table.text))}. There is text in {names}: "
        "--one-hot gives each value a column, --ignore leaves a column out, and --target makes it "
        "the response"
    )


def _gap(table: Table, *, may_drop_rows: bool) -> str | None:
    is_gap = table.where(np.isnan, table.kept)
    incomplete, rows = np.count_nonzero(is_gap.any(axis=1)), len(is_gap)
    if incomplete == 0 or (may_drop_rows and incomplete < rows):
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
