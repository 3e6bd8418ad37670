"""Data as read from a file: a matrix, a response, and the file's own names for the columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Matrix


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
        shown = [repr(c) if isinstance(c, str) else f"{c:.15g}" for c in classes[:5].tolist()]
        if len(classes) != 2:
            raise hpgsrn.InputError(
                f"the logistic loss needs two classes, but the response has {len(classes)}: "
                + ", ".join(shown + ["..."] * (len(classes) > 5))
            )
        notes = [] if shown == ["-1", "1"] else ["labels: {} -> -1, {} -> +1".format(*shown)]
        return hpgsrn.Logistic(np.where(self.response == classes[0], -1, 1)), notes
