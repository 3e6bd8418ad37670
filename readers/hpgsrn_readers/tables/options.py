"""What a user may say about a table."""

from collections.abc import Sequence
from typing import NamedTuple


class TableOptions(NamedTuple):
    """A column is picked by its name, or by its number from 1."""

    target: str | None = None
    ignore: Sequence[str] = ()
    header: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    one_hot: bool = False
    drop_incomplete: bool = False
