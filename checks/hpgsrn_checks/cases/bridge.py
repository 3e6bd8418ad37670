"""Let Hypothesis make a recipe's choices, so that it draws, steers and shrinks the same cases."""

import math
from collections.abc import Sequence
from functools import cache
from typing import TypeVar

from hypothesis import strategies as st

from .search import Case, Draw, Strategy

T = TypeVar("T")

_BASE = 100
"""Hypothesis draws integers under this size evenly, and mixes no constants of ours into them."""
_integers = cache(st.integers)


class _HypothesisDraw(Draw):
    """It shrinks to the first option, to "no", and to round numbers near 0."""

    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def one_of(self, name: str, options: Sequence[T]) -> T:
        return options[self._index(len(options))]

    def chance(self, name: str, probability: float = 0.5) -> bool:
        return self._index(_BASE) >= _BASE * (1 - probability)

    def between(self, name: str, low: float, high: float, places: int = 3) -> float:
        """Two leading digits, and then two more."""
        unit = 10.0 ** math.ceil(math.log10(max(abs(low), abs(high)) / (_BASE - 1)))
        leading = self._draw(_integers(math.ceil(low / unit), math.floor(high / unit)))
        number = (leading + self._index(_BASE) / _BASE) * unit
        return round(min(number, high), places)

    def _index(self, size: int) -> int:
        if size <= _BASE:
            return self._draw(_integers(0, size - 1))
        hundreds = self._index(math.ceil(size / _BASE))
        return (hundreds * _BASE + self._index(_BASE)) % size


@st.composite
def cases_from(draw: st.DrawFn, recipe: Strategy) -> Case:
    return recipe(_HypothesisDraw(draw))
