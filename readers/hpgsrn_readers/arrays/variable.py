"""A variable of a file, known by its shape until it is used."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from hpgsrn.numerics.arithmetic import Matrix

NUMBERS, WORDS = "numbers", "words"


@dataclass(frozen=True)
class Variable:
    shape: tuple[int, ...]
    kind: str
    """NUMBERS, WORDS, or else what it is that cannot be read."""
    load: Callable[[], Matrix] = lambda: None
    entries: int = 0
    """How many numbers loading would store, where the file tells."""
    is_secondary: bool = False
    """MATLAB's fields, cells and text are chosen unasked only if no plain variable would do."""
    fields: Callable[[], Iterable[tuple[str, "Variable"]]] | None = None
    """For a large struct, which has to be loaded to learn what is in it."""

    @property
    def is_readable(self) -> bool:
        return self.kind in (NUMBERS, WORDS)

    @property
    def length(self) -> int | None:
        """That of a vector, or None for anything else."""
        size = math.prod(self.shape)
        is_vector = size == max(self.shape, default=0) and self.is_readable
        return size if is_vector else None

    def __str__(self) -> str:
        sizes = " x ".join(map(str, self.shape))
        if self.kind == NUMBERS:
            return sizes or "1"
        return f"{sizes}, {self.kind}" if sizes else self.kind
