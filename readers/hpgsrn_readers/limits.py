"""Sizes that are refused before any memory is spent on them. All exceed the paper's problems."""

import math

from hpgsrn import InputError

MAX_COLUMNS = MAX_ROWS = 50_000_000
MAX_ENTRIES = 1_000_000_000
MAX_DEGREE = 100
_LIMITS = f"the limits are {MAX_COLUMNS:,} rows or columns, and {MAX_ENTRIES:,} stored entries"
_BYTES_PER_COLUMN = 80
"""A solver holds about ten vectors of length n."""


def require_fits(what: str, columns: int, entries: int = 0, rows: int = 0) -> None:
    """Refuse a matrix with too many rows, columns or stored entries."""
    if rows > MAX_ROWS:
        raise InputError(f"{what} has {_count(rows)} rows; {_LIMITS}")
    if columns > MAX_COLUMNS or entries > MAX_ENTRIES:
        gigabytes = (_BYTES_PER_COLUMN * columns + 8 * entries) // 10**9
        raise InputError(
            f"{what} would need {_count(columns)} columns and about {_count(gigabytes)} GB; "
            + _LIMITS
        )


def _count(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"1e{int(math.log10(number))}"
