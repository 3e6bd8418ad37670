"""A claim is a value: a statement, where its cases come from, and how to measure one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

from hypothesis.strategies import SearchStrategy

from .comparison import Comparison

Case: TypeAlias = dict[str, Any]
"""Plain data, so that it prints as a snippet and goes into JSON."""
Verdict: TypeAlias = Literal["holds", "refuted", "untested"]
Measure: TypeAlias = Callable[[Any], Iterable[Comparison]]
"""Yields nothing where the claim's hypotheses fail."""
M = TypeVar("M", bound=Measure)


@dataclass(frozen=True, eq=False)
class Source:
    """A family of cases. Claims that share a source share its runs."""

    subjects: Callable[[Case], Iterable[Any]] = lambda case: [case]
    """What a case unfolds into for measuring, such as the steps of a run."""
    fixed: Sequence[Case] = ({},)
    strategy: SearchStrategy[Case] | None = None
    examples: int = 0
    """How many cases a default check draws from the strategy."""
    enough: int = 1
    """With fewer applicable subjects than this, a claim is untested."""
    tags: Callable[[Any], Iterable[str]] = lambda subject: ()
    in_mpmath: Callable[[Any], Any] = lambda subject: None
    """The same subject computed afresh in high precision, or None."""
    symbolic: bool = False
    reproducible: bool = True
    """Whether a case alone is enough to run it again."""


@dataclass(frozen=True)
class Claim:
    id: str
    statement: str
    hypotheses: str
    source: Source
    measure: Measure
    about_code: bool = False
    """True for a claim on the implementation, which holding in mpmath does not excuse."""

    @property
    def expected(self) -> Verdict:
        return "refuted" if self.id.startswith("erratum-") else "holds"


REGISTERED: dict[str, Claim] = {}


def claim(
    id: str, source: Source, statement: str, given: str = "", *, about_code: bool = False
) -> Callable[[M], M]:
    """Register the decorated measure as a claim."""

    def register(measure: M) -> M:
        if id in REGISTERED:
            raise ValueError(f"two claims have the id {id}")
        REGISTERED[id] = Claim(id, statement, given, source, measure, about_code)
        return measure

    return register


def each(**values: Sequence[Any]) -> Source:
    """The source of a witness: one fixed case for each listed value, or tuple of values."""
    rows = zip(*values.values(), strict=True)
    return Source(fixed=[dict(zip(values, row, strict=True)) for row in rows])


WITNESS = Source()
"""For a measure that holds its own single case."""
ALGEBRA = Source(symbolic=True)
