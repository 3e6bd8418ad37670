"""Data as read from a file: a matrix, a response, and the file's own names for the columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Matrix


@dataclass(frozen=True)
class Remarks:
    """What a reader has to say about the choices that it makes for the user."""

    despite_doubts: bool = False
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def doubt(self, text: str) -> None:
        """Refuse a choice that is probably wrong. A stored trace may rest on it all the same."""
        if not self.despite_doubts:
            raise hpgsrn.InputError(text)
        self.note(text)


@dataclass(frozen=True)
class Dataset:
    A: Matrix
    response: Array
    """Numbers, or the words of two classes."""
    name_of: Callable[[int], str]
    notes: Sequence[str] = ()
    """What the reader assumed, for the user to see."""
