"""What a reader has to say about the choices that it makes for the user."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Literal

from hpgsrn import InputError

Correction = Literal[
    "comments", "decimal-mark", "delimiter", "not-missing", "true-among-numbers", "unicode-forms"
]
"""The ways in which an earlier release misread a file. Traces store these names."""


@dataclass(frozen=True)
class Remarks:
    despite_doubts: bool = False
    """Whether the file is read for a stored trace, which needs it just as it was read then."""
    stored_corrections: Collection[str] = ()
    notes: list[str] = field(default_factory=list)
    corrections: set[str] = field(default_factory=set)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def doubt(self, text: str) -> None:
        """Refuse a choice that is probably wrong. A stored trace may rest on it all the same."""
        if not self.despite_doubts:
            raise InputError(text)
        self.note(text)

    def corrects(self, correction: Correction) -> bool:
        """Whether to depart from an earlier release's reading. Ask only where the two differ."""
        if self.despite_doubts and correction not in self.stored_corrections:
            return False
        self.corrections.add(correction)
        return True


def some_of(items: Sequence[object], most: int = 8) -> str:
    return ", ".join(map(str, items[:most])) + (", ..." if len(items) > most else "")


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"
