"""A claim is a value: a statement, where its cases come from, and how to measure one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

from ..cases.search import Case as Case
from ..cases.search import Strategy
from .comparison import Comparison

Conclusion: TypeAlias = Literal["holds", "refuted", "untested"]
Measure: TypeAlias = Callable[[Any], Iterable[Comparison]]
M = TypeVar("M", bound=Measure)
T = TypeVar("T")


class SetAside(Exception):
    """A hypothesis fails on this subject. The message says which."""


class Undecided(Exception):
    """The hypotheses may hold, but the checks cannot judge this subject. The message says why."""


class NotRounding(Exception):
    """A violation stands without a rerun in mpmath. The message says why."""


def given(value: T | None, otherwise: str) -> T:
    """A hypothesis. Where it is false or None, the subject is set aside for that reason."""
    if not value:
        raise SetAside(otherwise)
    return value


def known(value: T | None, otherwise: str) -> T:
    """Something that the checks need. Where it is None, the subject is undecided."""
    if value is None:
        raise Undecided(otherwise)
    return value


@dataclass(frozen=True, eq=False)
class Source:
    """A family of cases. Claims that share a source share its runs."""

    subjects: Callable[..., Iterable[Any]] = lambda case: [case]
    """What a case unfolds into for measuring, such as the steps of a run."""
    fixed: Sequence[Case] = ({},)
    strategy: Strategy | None = None
    examples: int = 0
    """How many cases a default check draws from the strategy."""
    enough: int = 1
    """With fewer applicable subjects than this, a claim is untested."""
    tags: Callable[[Any], Iterable[str]] = lambda subject: ()
    in_mpmath: Callable[[Any], Any] | None = None
    """The same subject computed afresh in high precision, or `Undecided` or `NotRounding`."""
    symbolic: bool = False
    takes_method: bool = False
    """Whether `subjects` has the keyword `method`, for another method than the reference."""
    reproducible: bool = True
    """Whether a claim's id and a case are enough to run it again."""


@dataclass(frozen=True)
class Claim:
    id: str
    title: str
    statement: str
    """In words. It is empty where the names of the parts say it all."""
    hypotheses: str
    source: Source
    measure: Measure
    about_code: bool = False
    """True for a claim on the implementation, which holding in mpmath does not excuse."""
    expected: Conclusion = "holds"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Hypothesis and IPython would print every field, down to the source's cases."""
        printer.text(f"<claim {self.id}>")


REGISTERED: dict[str, Claim] = {}


def claim(
    id: str,
    source: Source,
    statement: str = "",
    given: str = "",
    *,
    title: str = "",
    about_code: bool = False,
) -> Callable[[M], M]:
    """Register the decorated measure as a claim. Its docstring is the title."""

    def register(measure: M) -> M:
        if id in REGISTERED:
            raise ValueError(f"two claims have the id {id}")
        words = title or measure.__doc__ or measure.__name__.replace("_", " ").capitalize()
        expected: Conclusion = "refuted" if id.startswith("erratum-") else "holds"
        words = words.splitlines()[0].removesuffix(".")
        REGISTERED[id] = Claim(id, words, statement, given, source, measure, about_code, expected)
        return measure

    return register


def each(**values: Sequence[Any]) -> Source:
    """The source of a witness: one fixed case for each listed value, or tuple of values."""
    rows = zip(*values.values(), strict=True)
    return Source(fixed=[dict(zip(values, row, strict=True)) for row in rows])


WITNESS = Source()
"""For a measure that holds its own single case."""
ALGEBRA = Source(symbolic=True)
