"""A problem with a statement of what its first steps show, and the check that they do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...cases.building import parameters_of, problem_of
from ...cases.search import Case
from ..declared import Declared, Iterate
from ..steps.ruling import Legal, Referee
from ..steps.single import model_for
from ..steps.step_two import OwnStep, own_step
from ..terms import BARZILAI_BORWEIN, EPSILON, Terms


@dataclass(frozen=True)
class Design:
    name: str
    case: Case
    opening: Sequence[set[str]] = ()
    """For each of the first steps, branches that it takes beyond doubt."""
    shows: Callable[[list[OwnStep]], bool] | None = None
    """What else holds of those steps."""
    precision: str = "float32"
    """The coarsest in which they are beyond doubt."""


Designs: TypeAlias = Iterator[Design]


def require_edge(design: Design) -> None:
    """Raise unless the problem opens as designed. This chooses nothing, so it may use floats."""
    steps: list[OwnStep] = []
    for wanted, (step, taken) in zip(design.opening, _decided_steps(design), strict=False):
        has_stray_tie = "prox-tie" in taken - wanted
        if has_stray_tie or not wanted <= taken:
            raise _missing(design, f"step {len(steps)} takes {sorted(taken)}, not {sorted(wanted)}")
        steps.append(step)
    if len(steps) < len(design.opening):
        raise _missing(design, f"step {len(steps)} is undecided in {design.precision}")
    if design.shows and not design.shows(steps):
        raise _missing(design, "its first steps do not show what they were built for")


def _decided_steps(design: Design) -> Iterator[tuple[OwnStep, set[str]]]:
    """The run's steps with their branches, for as long as rounding leaves no doubt."""
    case, declared = design.case, Declared(design.precision)
    p, terms = parameters_of(case), Terms(mu=case["mu"] or BARZILAI_BORWEIN)
    referee, model = Referee(p, declared, EPSILON), model_for(problem_of(case), declared)
    before, here = None, model.at(np.array(case["x0"], dtype=float))
    while mu_range := terms.mu_range(before, here, p):
        mu = sum(mu_range) / 2
        with np.errstate(all="ignore"):
            step = own_step(here, p, mu)
            stops = step.trial.gap.value <= EPSILON
            x_next = here.x if stops else step.x_next
            ruling = referee.ruling(here, Iterate(0, here.x, mu), x_next, is_last=stops)
        if not (isinstance(ruling, Legal) and ruling.decided):
            return
        yield step, set(ruling.branches)
        before, here = here, model.at(x_next)


def _missing(design: Design, why: str) -> RuntimeError:
    loss, q = design.case["loss"], design.case["q"]
    return RuntimeError(f'a bug in the test vector "{design.name}" ({loss}, q = {q}): {why}')
