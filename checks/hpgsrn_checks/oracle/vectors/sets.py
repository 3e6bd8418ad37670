"""The designed problems: the whole set, or one that fits a narrow port."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product

from hpgsrn import InputError
from hpgsrn.validation import require_between

from ...cases.search import Case
from ..terms import EPSILON
from . import edges, speedups
from .aiming import PAPER_LOSSES, Family
from .design import Design, Designs, require_edge
from .small import PROBLEMS, Q_NAMES

__all__ = ["PROBLEMS", "USUAL_STEPS", "Scope", "designed_problems"]

USUAL_STEPS = 25
_QS = (0.5, 2 / 3, 0.3, 0.9)

# A port has one switch and one search, but may have code of its own for each loss and each q.
_FOR_EACH_Q = (edges.thresholds, edges.switches, edges.tiny_entries)
_FOR_EACH_LOSS = (
    edges.line_searches,
    edges.large_margins,
    speedups.late_columns,
    speedups.blocks,
    speedups.large_indefinite,
)
_ONCE = (
    edges.signs,
    edges.stops,
    edges.newton_steps,
    edges.other_parameters,
    speedups.after_a_newton_step,
    speedups.chain,
    speedups.large_supports,
)


@dataclass(frozen=True)
class Scope:
    """What a port is restricted to."""

    loss: str | None = None
    q: float | None = None
    section5: bool = False
    """Section 5's parameters and its rule for μ_k."""

    def __post_init__(self) -> None:
        if self.loss not in (None, *PAPER_LOSSES):
            raise InputError(f'loss must be "least-squares" or "logistic", not {self.loss!r}')
        if self.q is not None:
            require_between("q", self.q, 0, 1)
            object.__setattr__(self, "q", float(self.q))
            if not 0.01 <= self.q <= 0.99:
                raise InputError(f"there are test vectors for q from 0.01 to 0.99, not {self.q}")

    def __str__(self) -> str:
        limits = []
        if self.loss:
            limits.append(self.loss)
        if self.q:
            limits.append(f"q = {self.q:.6g}")
        if self.section5:
            limits.append("Section 5's settings")
        return ", ".join(limits) or "the full set"

    @property
    def losses(self) -> tuple[str, ...]:
        return (self.loss,) if self.loss else PAPER_LOSSES

    @property
    def qs(self) -> tuple[float, ...]:
        return (self.q,) if self.q else _QS

    def admits(self, case: Case) -> bool:
        has_other_settings = bool(case["parameters"]) or case["mu"] is not None
        if self.section5 and has_other_settings:
            return False
        return case["loss"] in self.losses and case["q"] in self.qs


@cache
def designed_problems(scope: Scope) -> dict[str, Case]:
    """Each case also has its `steps` and `epsilon`."""
    cases = {name: case for name, case in PROBLEMS.items() if scope.admits(case)}
    for design in _designs_in(scope):
        loss, q = design.case["loss"], design.case["q"]
        cases[f"{loss}-q-{Q_NAMES.get(q, q)}-{design.name}"] = design.case
    defaults = {"steps": USUAL_STEPS, "epsilon": EPSILON}
    return {name: defaults | case for name, case in cases.items()}


def _designs_in(scope: Scope) -> Iterator[Design]:
    for loss, q in product(scope.losses, scope.qs):
        is_first_loss, is_first_q = loss == scope.losses[0], q == scope.qs[0]
        groups: list[Callable[[Family], Designs]] = []
        if is_first_loss:
            groups += _FOR_EACH_Q
        if is_first_q:
            groups += _FOR_EACH_LOSS
        if is_first_loss and is_first_q:
            groups += _ONCE
        for group in groups:
            designs = _checked(group, Family(loss, q))
            yield from (design for design in designs if scope.admits(design.case))


@cache
def _checked(group: Callable[[Family], Designs], family: Family) -> list[Design]:
    designs = list(group(family))
    for design in designs:
        require_edge(design)
    return designs
