"""The problems of the test vectors: the whole set, or one that fits a narrow port."""

from dataclasses import dataclass
from functools import cache
from itertools import product

from hpgsrn import InputError
from hpgsrn.validation import require_between

from ...cases.search import Case
from ..terms import EPSILON
from . import edges, sizes
from .aiming import Family
from .small import PROBLEMS

__all__ = ["PROBLEMS", "STEPS", "Scope", "problems_in"]

STEPS = 25
LOSSES = ("least-squares", "logistic")
_QS = (0.5, 2 / 3, 0.3, 0.9)
_Q_NAMES = {0.5: "half", 2 / 3: "two-thirds"}

# A port has one switch and one search, but may have code of its own for each loss and each q.
_FOR_EACH_Q = (edges.thresholds, edges.switches, edges.tiny_entries)
_FOR_EACH_LOSS = (edges.line_searches, edges.large_margins, sizes.blocks, sizes.large_indefinite)
_ONCE = (
    edges.signs,
    edges.stops,
    edges.newton_steps,
    edges.other_parameters,
    sizes.changes,
    sizes.large_supports,
)


@dataclass(frozen=True)
class Scope:
    """What a port is restricted to."""

    loss: str | None = None
    q: float | None = None
    section5: bool = False
    """Section 5's parameters and its rule for μ_k."""

    def __post_init__(self) -> None:
        if self.loss not in (None, *LOSSES):
            raise InputError(f'loss must be "least-squares" or "logistic", not {self.loss!r}')
        if self.q is not None:
            require_between("q", self.q, 0, 1)
            object.__setattr__(self, "q", float(self.q))
            if not 0.01 <= self.q <= 0.99:
                raise InputError(f"there are test vectors for q from 0.01 to 0.99, not {self.q}")

    def __str__(self) -> str:
        parts = [
            self.loss,
            self.q and f"q = {self.q:.6g}",
            self.section5 and "Section 5's settings",
        ]
        return ", ".join(part for part in parts if isinstance(part, str)) or "the full set"

    @property
    def losses(self) -> tuple[str, ...]:
        return (self.loss,) if self.loss else LOSSES

    def admits(self, case: Case) -> bool:
        is_section5 = not case["parameters"] and case["mu"] is None
        fits = case["loss"] in self.losses and self.q in (None, case["q"])
        return fits and (is_section5 or not self.section5)


@cache
def problems_in(scope: Scope) -> dict[str, Case]:
    """Each case also has its `steps` and `epsilon`."""
    cases, qs = dict(PROBLEMS), (scope.q,) if scope.q else _QS
    for loss, q in product(scope.losses, qs):
        first_loss, first_q = loss == scope.losses[0], q == qs[0]
        groups = _FOR_EACH_Q * first_loss + _FOR_EACH_LOSS * first_q
        for group in groups + _ONCE * (first_loss and first_q):
            for name, case in group(Family(loss, q)):
                cases[f"{loss}-q-{_Q_NAMES.get(q, q)}-{name}"] = case
    defaults = {"steps": STEPS, "epsilon": EPSILON}
    return {name: defaults | case for name, case in cases.items() if scope.admits(case)}
