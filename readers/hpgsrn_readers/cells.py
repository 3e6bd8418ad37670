"""Numbers and labels as they are typed."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence, Set

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from .responses import Responses

NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "?", "-", "."})
TRUTHS = {"true": 1.0, "false": 0.0}
_NUMBER = re.compile(NUMBER)


def number_in(cell: str) -> float | None:
    """The finite number that a cell spells with a decimal point, or None."""
    cell = cell.replace("\N{MINUS SIGN}", "-")
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell)
    return value if math.isfinite(value) else None


def _reader(decimal: str, group: str) -> Callable[[str], float | None]:
    separators = f"[{group} '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}]"
    grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}({separators}\d{{3}})+(\{decimal}\d*)?")

    def read(cell: str) -> float | None:
        if grouped.fullmatch(cell):
            cell = re.sub(separators, "", cell)
        return None if group in cell else number_in(cell.replace(decimal, "."))

    return read


READERS = {"point": _reader(".", ","), "comma": _reader(",", ".")}
"""By decimal mark. The other mark, or a space, may group thousands."""


def value_of(cell: str, mark: str, missing: Set[str]) -> float:
    """The number in a cell; NaN if it is missing, and infinity if it is anything else."""
    if (number := READERS[mark](cell)) is not None:
        return number
    return np.nan if cell.lower() in missing else np.inf


def is_numeral(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return READERS["point"](cell) is not None or READERS["comma"](cell) is not None


def is_word(cell: str) -> bool:
    return not is_numeral(cell) and cell.lower() not in MISSING


def fault_of(cell: str, missing: Set[str] = MISSING) -> str:
    if cell.lower() in missing:
        return f"the value is missing ({cell!r})" if cell else "the value is missing"
    return f"{cell[:40]!r} is not a finite number"


def composed(word: str) -> str:
    """Unicode writes é as one character, or as e and an accent. This is the first form."""
    return unicodedata.normalize("NFC", word)


def twin_forms(words: Sequence[str]) -> dict[str, str]:
    """Each word that occurs in several Unicode forms, with the one form to use for them all."""
    if all(map(str.isascii, words)):
        return {}
    forms = {word: composed(word) for word in words}
    counts = Counter(forms.values())
    return {word: form for word, form in forms.items() if counts[form] > 1}


def response_from(cells: Sequence[str], responses: Responses, place: Callable[[int], str]) -> Array:
    """Numbers or, for two classes, words. `place` says where a cell is, for the message."""
    numbers = {cell: number_in(cell) for cell in dict.fromkeys(cells)}
    unread = [cell for cell, number in numbers.items() if number is None]
    if not unread:
        return np.array([numbers[cell] for cell in cells])
    may_be_words = responses == "signs" and len(unread) == len(numbers)
    for cell in unread:
        if not may_be_words or (cell.lower() in MISSING and {*unread} != {"+", "-"}):
            raise InputError(f"{place(cells.index(cell))}: {fault_of(cell)}")
    twins = twin_forms(unread)
    return np.array([twins.get(cell, cell) for cell in cells])
