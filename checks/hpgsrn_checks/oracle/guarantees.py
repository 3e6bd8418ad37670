"""Which of the paper's guarantees the iterates kept, whatever steps led to them."""

from dataclasses import dataclass

import numpy as np

import hpgsrn

from ..recompute.ball import surely_below
from ..recompute.point import Point
from .declared import Iterate
from .verdict import Guarantees


@dataclass
class Watch:
    """Follows a run a step at a time."""

    p: hpgsrn.Parameters
    steps: int = 0
    rises_at: int | None = None
    settled_steps: int = 0
    mu_needed: float = 0
    """The least μ̄ under which every step's smallest entry is on or above the floor."""
    needed_at: int | None = None

    def see(self, told: Iterate, here: Point, there: Point) -> None:
        self.steps += 1
        if self.rises_at is None and surely_below(here.F, there.F):
            self.rises_at = told.k
        keeps_support = np.array_equal(here.S, there.S)
        self.settled_steps = self.settled_steps + 1 if keeps_support else 0
        needed = _mu_for_the_floor(here, there, keeps_support)
        if needed > max(self.mu_needed, told.mu or 0):
            self.mu_needed, self.needed_at = needed, told.k

    def guarantees(self, last: Point) -> Guarantees:
        # Algorithm 3.1 accepts any μ from L + α̃ on, so μ̄ is μ_k or is below τ̃ times that.
        L = last.model.L
        is_under = L is not None and self.mu_needed > self.p.tau * (L + self.p.alpha)
        under_floor_at = self.needed_at if is_under else None
        return Guarantees(self.steps, self.rises_at, under_floor_at, self.settled_steps)


def _mu_for_the_floor(here: Point, there: Point, keeps_support: bool) -> float:
    """The least μ̄ under which this step keeps Lemma 3.5, rounded down.

    A PG step lands above one floor, and a Newton step starts above a lower one.
    """
    lam, q = here.model.lam, here.model.q
    needed = 2 * lam * (1 - q) * there.sizes.min(initial=np.inf) ** (q - 2)
    if keeps_support and len(here.S):
        as_newton_step = 4 * lam * q * (1 - q) / (2 + q) * here.sizes.min() ** (q - 2)
        needed = min(needed, as_newton_step)
    return float(needed / (1 + 16 * here.rounding))
