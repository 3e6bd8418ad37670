"""Sizes that are refused before any memory is spent on them. All exceed the paper's problems."""

import math

from hpgsrn import InputError

MAX_COLUMNS = 50_000_000
MAX_ENTRIES = 1_000_000_000
MAX_DEGREE = 100
_BYTES_PER_COLUMN = 80
"""A solver holds about ten vectors of length n."""


def require_fits(what: str, columns: int, entries: int = 0) -> None:
    """Refuse a matrix with too many columns or stored entries."""
    if columns > MAX_COLUMNS or entries > MAX_ENTRIES:
        gigabytes = (_BYTES_PER_COLUMN * columns + 8 * entries) // 10**9
        raise InputError(
            f"{what} would need {_count(columns)} columns and about {_count(gigabytes)} GB; "
            f"the limits are {MAX_COLUMNS:,} columns and {MAX_ENTRIES:,} stored entries"
        )


def _count(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"1e{int(math.log10(number))}"
