"""Draw cases, vary them, and shrink one that fails.

A seed fixes every case, on any installation: all choices come from `random.Random.random`, whose
stream Python keeps fixed. Hypothesis cannot promise that, as it mixes in constants from whatever
modules are imported.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from random import Random
from typing import Any, TypeAlias, TypeVar

from hpgsrn import InputError

Case: TypeAlias = dict[str, Any]
"""Plain data, so that it prints as a snippet and goes into JSON."""
T = TypeVar("T")


class Draw(ABC):
    """The named choices behind one case. Our search makes them, or Hypothesis does."""

    @abstractmethod
    def one_of(self, name: str, options: Sequence[T]) -> T: ...

    @abstractmethod
    def chance(self, name: str, probability: float = 0.5) -> bool: ...

    @abstractmethod
    def between(self, name: str, low: float, high: float, places: int = 3) -> float: ...

    def power_of_ten(self, name: str, low: float, high: float) -> float:
        return short(10 ** self.between(name, low, high))


class RandomDraw(Draw):
    """Each choice is a number in [0, 1), made when it is first asked for."""

    def __init__(self, rng: Random, choices: dict[str, float] | None = None) -> None:
        self._rng, self._choices = rng, choices or {}

    def _unit(self, name: str) -> float:
        if name not in self._choices:
            self._choices[name] = self._rng.random()
        return self._choices[name]

    def one_of(self, name: str, options: Sequence[T]) -> T:
        return options[int(self._unit(name) * len(options))]

    def chance(self, name: str, probability: float = 0.5) -> bool:
        return self._unit(f"{name}?") < probability

    def between(self, name: str, low: float, high: float, places: int = 3) -> float:
        return round(low + self._unit(name) * (high - low), places)

    def nudged(self) -> "RandomDraw":
        """A neighbour: up to three choices move, by anything from a thousandth to all the way."""
        rng, choices = self._rng, dict(self._choices)
        for _ in range(1 + int(3 * rng.random())):
            name = list(choices)[int(len(choices) * rng.random())]
            move = (rng.random() - 0.5) * 10 ** (-3 * rng.random() ** 2)
            choices[name] = min(max(choices[name] + move, 0), 1 - 1e-9)
        return RandomDraw(rng, choices)


class _SpreadDraw(RandomDraw):
    """One of `count` draws that share out the range of each choice, in an order of its own."""

    def __init__(self, place: int, count: int, seed: str) -> None:
        self._place, self._count, self._seed = place, count, seed

    def _unit(self, name: str) -> float:
        rng = Random(f"{self._seed} {name}")
        ranks = [rng.random() for _ in range(self._count)]
        offsets = [rng.random() for _ in range(self._count)]
        return (sorted(ranks).index(ranks[self._place]) + offsets[self._place]) / self._count


def spread_draws(count: int, seed: str) -> list[Draw]:
    """A Latin hypercube: however few the draws, they span the whole range of every choice."""
    return [_SpreadDraw(place, count, seed) for place in range(count)]


Strategy: TypeAlias = Callable[[Draw], Case]


def short(number: float, digits: int = 4) -> float:
    return float(f"{number:.{digits}g}")


def random_cases(strategy: Strategy, count: int, seed: int) -> Iterator[Case]:
    rng = Random(seed)
    return (strategy(RandomDraw(rng)) for _ in range(count))


def smallest_failure(
    strategy: Strategy, examples: int, seed: int, failure_of: Callable[[Case], T | None]
) -> T | None:
    """The failure of the first drawn case that fails, once shrunk. None if no case fails."""
    for case in random_cases(strategy, examples, seed):
        if (failure := failure_of(case)) is not None:
            return shrunk(case, failure, failure_of)
    return None


def shrunk(
    case: Case, failure: T, failure_of: Callable[[Case], T | None], attempts: int = 150
) -> T:
    """Simplify a case for as long as it still fails, and return its failure."""
    for simplify in (_with_less_data, _with_fewer_digits):
        candidates = list(simplify(case))
        place = 0
        while place < len(candidates) and attempts > 0:
            attempts -= 1
            found = None
            with suppress(InputError):  # A simpler number may be out of its range.
                found = failure_of(candidates[place])
            if found is None:
                place += 1
                continue
            case, failure = candidates[place], found
            candidates = list(simplify(case))
            if simplify is _with_less_data:
                place = 0
    return failure


def _with_less_data(case: Case) -> Iterator[Case]:
    """A run's case without one column of A, or without one row."""

    def without(entries: list[Any], i: int) -> list[Any]:
        return entries[:i] + entries[i + 1 :]

    A = case.get("A")
    if not isinstance(A, list):
        return
    m, n = len(A), len(A[0])
    if n > 1:
        for j in range(n):
            yield case | {"A": [without(row, j) for row in A], "x0": without(case["x0"], j)}
    if m > 1:
        for i in range(m):
            yield case | {"A": without(A, i), "b": without(case["b"], i)}


def _with_fewer_digits(case: Case) -> Iterator[Case]:
    """The case with one parameter at its default, or with one field rounded."""

    def rounded(value: Any, digits: int) -> Any:
        if isinstance(value, list):
            return [rounded(entry, digits) for entry in value]
        return short(value, digits)

    parameters = case.get("parameters", {})
    for name in parameters:
        yield case | {"parameters": {key: v for key, v in parameters.items() if key != name}}
    for name in ("A", "b", "x0", "lam"):
        if not isinstance(case.get(name), list | float):
            continue
        for digits in (1, 2, 4):
            if (simpler := rounded(case[name], digits)) != case[name]:
                yield case | {name: simpler}
