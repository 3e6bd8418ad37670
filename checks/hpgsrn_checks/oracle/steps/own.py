"""The step that the oracle would take itself, where it has no port's step to judge."""

from dataclasses import dataclass

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ...recompute.point import Point
from ..declared import Declared
from .step_one import Trial, legal_trials
from .step_two import NewtonMove


@dataclass(frozen=True)
class OwnStep:
    trial: Trial
    """What Algorithm 3.1 returned."""
    alpha: float | None
    """None for a proximal-gradient step."""
    x_next: Array


def own_step(here: Point, p: hpgsrn.Parameters, mu: float) -> OwnStep:
    """One legal step, without the test of (S2)."""
    trial = next(legal_trials(here, p, mu, here.x))
    if not trial.switches:
        return OwnStep(trial, None, trial.x)
    alpha, x_next = NewtonMove(here, p, Declared(), here.x).own_step
    return OwnStep(trial, alpha, x_next)
