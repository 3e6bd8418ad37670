"""Data as read from a file: a matrix, a response, and the file's own names for the columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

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

    def loss(self, name: str) -> tuple[hpgsrn.LeastSquares | hpgsrn.Logistic, list[str]]:
        """The named loss for this response, and a note if labels were mapped to ±1."""
        if name == "least-squares":
            return hpgsrn.LeastSquares(self.response), []
        classes = np.unique(self.response)
        shown = [repr(c) if isinstance(c, str) else f"{c:.15g}" for c in classes[:6].tolist()]
        if len(classes) != 2:
            raise hpgsrn.InputError(
                f"the logistic loss needs two classes, but the response has {len(classes)}: "
                + some_of(shown, 5)
            )
        notes = [] if shown == ["-1", "1"] else ["labels: {} -> -1, {} -> +1".format(*shown)]
        return hpgsrn.Logistic(np.where(self.response == classes[0], -1, 1)), notes


def some_of(items: Sequence[object], most: int = 8) -> str:
    return ", ".join(map(str, items[:most])) + ", ..." * (len(items) > most)
