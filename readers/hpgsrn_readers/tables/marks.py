"""Tell a table's decimal mark. 1,5 and 0.25 show it, whereas 1,234 and 1.234 could be either."""

from collections import Counter
from collections.abc import Iterator

from hpgsrn import InputError

from ..cells import READERS
from ..remarks import Remarks
from .columns import ParsedColumns, columns_of
from .grid import Grid

_ENOUGH_WITNESSES = 3
_OUTNUMBERED = 10
"""Witnesses may be strays, if this many times more cells would grow 1000-fold on their word."""
_ADVICE = "give --decimal point or --decimal comma"


def columns_under_guessed_mark(grid: Grid, used: list[int], remarks: Remarks) -> ParsedColumns:
    """A column of text has no say in the mark, but only reading the table shows which are text."""
    evidence = _Evidence(grid, used)
    values, words = columns_of(grid, used, evidence.mark, remarks)
    if not evidence.columns.isdisjoint(words):
        of_numbers = _Evidence(grid, [j for j in used if j not in words])
        # A stored trace may rest on a mark that only a cell of text showed.
        suffices_for_trace = remarks.despite_doubts and evidence.witnesses
        if of_numbers.mark != evidence.mark and remarks.corrects("decimal-mark"):
            evidence = of_numbers
            values, words = columns_of(grid, used, evidence.mark, remarks)
        elif not suffices_for_trace:
            evidence = of_numbers
    evidence.require_convincing(grid, remarks)
    if evidence.mark == "comma":
        remarks.note("the decimal mark is a comma (--decimal changes that)")
    return values, words


class _Evidence:
    """The first witnesses, which are numbers under one mark only, and the doubts before them."""

    def __init__(self, grid: Grid, columns: list[int]) -> None:
        self.mark = "point"
        self.columns: set[int] = set()
        self.witnesses: list[str] = []
        self.first_doubt: dict[str, str] = {}
        self.doubts: Counter[str] = Counter()
        for line, j, cell in _cells_with_marks(grid, columns):
            point, comma = READERS["point"](cell), READERS["comma"](cell)
            if point == comma:
                continue
            self.columns.add(j)
            if point is not None and comma is not None:
                sign = "," if "," in cell else "."
                if not self.doubts[sign]:
                    self.first_doubt[sign] = f"line {line}: {cell!r} is {point:g} or {comma:g}"
                self.doubts[sign] += 1
                continue
            if point is None and not self.witnesses:
                self.mark = "comma"
            self.witnesses.append(f"{cell!r} on line {line}")
            if len(self.witnesses) == _ENOUGH_WITNESSES:
                break

    def require_convincing(self, grid: Grid, remarks: Remarks) -> None:
        for sign, doubt in self.first_doubt.items():
            # A point groups thousands only where commas are decimal marks, as semicolons suggest.
            if not self.witnesses and (sign == "," or grid.delimiter == ";"):
                raise InputError(f"{grid.path}, {doubt}; {_ADVICE}")
            if not self.witnesses and grid.delimiter != ",":
                remarks.note(f"{doubt}; the first is taken (--decimal changes that)")
        # Between commas, "1,2" may well be a list, however often it comes.
        are_enough = len(self.witnesses) == _ENOUGH_WITNESSES
        is_settled = self.mark == "point" if grid.delimiter == "," else are_enough
        grouping_sign = "," if self.mark == "point" else "."
        if not is_settled and 0 < _OUTNUMBERED * len(self.witnesses) <= self.doubts[grouping_sign]:
            doubt, witness = self.first_doubt[grouping_sign], self.witnesses[0]
            remarks.doubt(f"{grid.path}, {doubt}, and little but {witness} shows which; {_ADVICE}")


def _cells_with_marks(grid: Grid, columns: list[int]) -> Iterator[tuple[int, int, str]]:
    # Between commas, a cell can hold one only if it is quoted.
    sign_of_comma = '"' if grid.delimiter == "," else ","
    for i, row in enumerate(grid.rows):
        if "." in row or sign_of_comma in row:
            line, cells = grid.lines[i], grid.cells(i)
            yield from ((line, j, cells[j]) for j in columns if "." in cells[j] or "," in cells[j])
