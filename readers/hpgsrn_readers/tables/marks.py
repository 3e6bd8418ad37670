"""Tell a table's decimal mark. 1,5 and 0.25 show it, whereas 1,234 and 1.234 could be either."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from hpgsrn import InputError

from ..cells import READERS
from ..remarks import Remarks
from .columns import ParsedColumns, columns_of
from .grid import Grid

_ENOUGH_WITNESSES = 3
_OUTNUMBERED = 10
"""Witnesses may be strays, if this many times more cells would grow 1000-fold on their word."""
_ADVICE = "give --decimal point or --decimal comma"


@dataclass(frozen=True)
class _Numeral:
    line: int
    column: int
    cell: str
    as_point: float | None
    as_comma: float | None

    def __str__(self) -> str:
        return f"line {self.line}: {self.cell!r} is {self.as_point:g} or {self.as_comma:g}"


@dataclass
class _Evidence:
    witnesses: list[_Numeral] = field(default_factory=list)
    """The first few that are numbers under one mark only."""
    ambiguous: dict[str, _Numeral] = field(default_factory=dict)
    """Of those before that which are two numbers, the first with "." and the first with ","."""
    ambiguous_count: dict[str, int] = field(default_factory=lambda: {".": 0, ",": 0})
    columns: set[int] = field(default_factory=set)
    """Where they all stand."""

    @property
    def mark(self) -> str:
        shows_comma = self.witnesses and self.witnesses[0].as_point is None
        return "comma" if shows_comma else "point"


def columns_under_guessed_mark(grid: Grid, used: list[int], remarks: Remarks) -> ParsedColumns:
    """A column of text has no say in the mark, but only reading the table shows which are text."""
    evidence = _evidence(grid, used)
    columns = columns_of(grid, used, evidence.mark, remarks)
    if not evidence.columns.isdisjoint(columns.words):
        of_numbers = _evidence(grid, [j for j in used if j not in columns.words])
        # A stored trace may rest on a mark that only a cell of text showed.
        suffices_for_trace = remarks.despite_doubts and evidence.witnesses
        if of_numbers.mark != evidence.mark and remarks.corrects("decimal-mark"):
            evidence = of_numbers
            columns = columns_of(grid, used, evidence.mark, remarks)
        elif not suffices_for_trace:
            evidence = of_numbers
    _require_convincing(grid, evidence, remarks)
    if evidence.mark == "comma":
        remarks.note("the decimal mark is a comma (--decimal changes that)")
    return columns


def _evidence(grid: Grid, columns: list[int]) -> _Evidence:
    evidence = _Evidence()
    for numeral in _numerals_with_marks(grid, columns):
        evidence.columns.add(numeral.column)
        if numeral.as_point is None or numeral.as_comma is None:
            evidence.witnesses.append(numeral)
            if len(evidence.witnesses) == _ENOUGH_WITNESSES:
                break
        else:
            sign = "," if "," in numeral.cell else "."
            evidence.ambiguous.setdefault(sign, numeral)
            evidence.ambiguous_count[sign] += 1
    return evidence


def _numerals_with_marks(grid: Grid, columns: list[int]) -> Iterator[_Numeral]:
    # Between commas, a cell can hold one only if it is quoted.
    sign_of_comma = '"' if grid.delimiter == "," else ","
    for i, row in enumerate(grid.rows):
        if "." not in row and sign_of_comma not in row:
            continue
        cells = grid.cells(i)
        for j in columns:
            cell = cells[j]
            if "." in cell or "," in cell:
                as_point, as_comma = READERS["point"](cell), READERS["comma"](cell)
                if as_point != as_comma:
                    yield _Numeral(grid.lines[i], j, cell, as_point, as_comma)


def _require_convincing(grid: Grid, evidence: _Evidence, remarks: Remarks) -> None:
    # A point groups thousands only where commas are decimal marks, as semicolons suggest.
    suggests_comma = grid.delimiter == ";"
    if not evidence.witnesses:
        for sign, numeral in evidence.ambiguous.items():
            if sign == "," or suggests_comma:
                raise InputError(f"{grid.path}, {numeral}; {_ADVICE}")
        return
    if grid.delimiter == ",":
        # Here "1,2" may well be a list, however often it comes.
        is_settled = evidence.mark == "point"
    else:
        is_settled = len(evidence.witnesses) == _ENOUGH_WITNESSES
    if is_settled:
        return
    grouping_sign = "," if evidence.mark == "point" else "."
    if evidence.ambiguous_count[grouping_sign] >= _OUTNUMBERED * len(evidence.witnesses):
        witness = evidence.witnesses[0]
        remarks.doubt(
            f"{grid.path}, {evidence.ambiguous[grouping_sign]}, and little but {witness.cell!r} "
            f"on line {witness.line} shows which; {_ADVICE}"
        )
