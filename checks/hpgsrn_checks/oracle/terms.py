"""What a test vector asks of a run, beyond legal steps."""

from dataclasses import dataclass

import numpy as np

import hpgsrn

from ..recompute.point import Point
from .verdict import Violation, mismatch

BARZILAI_BORWEIN = "barzilai-borwein"
EPSILON = 1e-6
"""The ε of (S2) in the designed problems, and wherever none is stated."""
LOOSEST_SOLVE = 0.01
"""Under a larger `solve_tolerance`, a wrong G would pass for an inexact solve."""


@dataclass(frozen=True)
class Terms:
    """The defaults ask nothing."""

    steps: int = 0
    """The run takes this many, or ends at a stop. If there are any, its declarations are vetted."""
    epsilon: float | None = None
    mu: float | str | None = None
    """A constant or `BARZILAI_BORWEIN`. None leaves μ_k to the port."""
    may_hide_last_point: bool = False
    """Whether a last iterate that comes with its μ_k may stand for one more step."""
    may_bound_zeta: bool = False
    """Whether an estimate of ζ may give way to the bound that the reference falls back on."""

    def mu_range(
        self, before: Point | None, here: Point, p: hpgsrn.Parameters
    ) -> tuple[float, float] | None:
        """The least and the greatest μ_k that rounding allows, or None if any will do."""
        if self.mu is None:
            return None
        if not isinstance(self.mu, str):
            ends = self.mu, self.mu
        elif before is None:
            ends = 1, 1
        elif quotient := _barzilai_borwein(before, here):
            ends = quotient
        else:  # Section 5 says nothing of 0/0, and ports guard it in many ways.
            return None
        low, high = np.clip(ends, p.mu_min, p.mu_max)
        return low * (1 - here.rounding), high * (1 + here.rounding)

    def wrong_mu(self, expected: float, found: float) -> Violation:
        is_inverse = abs(expected * found - 1) < 1e-3 and abs(expected / found - 1) > 1e-3
        if self.mu != BARZILAI_BORWEIN:
            why = "μ_k is not the problem's constant"
        elif is_inverse:
            why = "the Barzilai-Borwein quotient is inverted"
        else:
            why = "μ_k is not Section 5's: 1 at first, then ⟨Δx, Δ∇ψ⟩/‖Δx‖² over the last step"
        return mismatch("S1", "μ_k", expected, found, why)


def _barzilai_borwein(before: Point, here: Point) -> tuple[float, float] | None:
    """Bounds on ⟨s, y⟩/‖s‖², or None unless it is clearly positive."""
    s, y = here.x - before.x, here.gradient - before.gradient
    s_error = (here.rounding + before.rounding) * (abs(here.x) + abs(before.x))
    y_error = here.gradient_error + before.gradient_error
    doubt = abs(s) @ y_error + s_error @ (abs(y) + y_error)
    if not s @ y > doubt:
        return None
    longest, shortest = abs(s) + s_error, np.maximum(abs(s) - s_error, 0)
    return (s @ y - doubt) / (longest @ longest), (s @ y + doubt) / (shortest @ shortest)
