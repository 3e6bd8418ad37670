"""Data and x⁰ that send the first step to a chosen place, under Section 5's μ₀ = 1.

Whatever decides a problem's bytes takes its powers, exponentials and sums from `portable`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hpgsrn.numerics.arithmetic import Array, Number

from ...cases.building import problem_of
from ...cases.search import Case
from ...recompute.point import KnownProblem, Point
from ..portable import DIGITS, exp, power, tanh

PAPER_LOSSES = ("least-squares", "logistic")
"""The paper's two, which are all that a `Family` can aim."""
_HALVINGS = 46
"""The closest edge, 1% of α̃ = 1e-8, needs a setting under 30 to about 1e-12."""


@dataclass(frozen=True)
class Family:
    """Problems with one loss and one q, whose λ gives the prox at μ = 1 this threshold."""

    loss: str
    q: float
    threshold: float = 0.05
    """Small enough that the logistic loss is nearly quadratic over such a distance."""

    @property
    def jump(self) -> float:
        """The smallest nonzero value of the prox."""
        return self.threshold * (2 - 2 * self.q) / (2 - self.q)

    @property
    def lam(self) -> float:
        return power(self.jump, 2 - self.q) / (2 - 2 * self.q)

    def concavity(self, size: float) -> float:
        """λq(1 − q)·size^(q−2)."""
        return self.q / 2 * power(self.jump / size, 2 - self.q)

    def size_with(self, concavity: float) -> float:
        return self.jump * power(self.q / 2 / concavity, 1 / (2 - self.q))

    def case(self, A: Any, b: Any, x0: Any, steps: int = 3) -> Case:
        data = {"A": rows_of(A), "b": np.asarray(b).tolist(), "x0": np.asarray(x0).tolist()}
        settings: Case = {"mu": None, "parameters": {}, "steps": steps}
        return {"loss": self.loss, "lam": self.lam, "q": self.q} | data | settings

    def towards(self, x0: Any, x_bar: Any, curvature: Any = 0.8) -> Case:
        """A problem whose first trial is x̄. It is accepted if no curvature is above 1."""
        return self.through(x0, [self._y_for(float(entry)) for entry in x_bar], curvature)

    def _y_for(self, entry: float) -> float:
        """A y whose prox is this entry."""
        if entry == 0:
            return 0
        shrinkage = self.lam * self.q * power(abs(entry), self.q - 1)
        return entry + shrinkage if entry > 0 else entry - shrinkage

    def through(self, x0: Any, y: Any, curvature: Any = 0.8) -> Case:
        """A separable problem with x⁰ − ∇ψ(x⁰) = y, and about this diagonal for ∇²ψ."""
        x0 = np.asarray(x0, dtype=float)
        with_slope = {"least-squares": _parabolas, "logistic": _tilted_bowls}[self.loss]
        A, b = with_slope(x0, x0 - y, np.sqrt(curvature) * np.ones(len(x0)))
        return self.case(A, b, x0)


def _parabolas(x0: Array, gradient: Array, root_curvature: Array) -> tuple[Array, Array]:
    return np.diag(root_curvature), root_curvature * x0 - gradient / root_curvature


def _tilted_bowls(x0: Array, gradient: Array, root_curvature: Array) -> tuple[Array, Array]:
    """Two rows with opposite labels make a bowl. A third, with entry t, tilts it."""
    a = root_curvature * np.sqrt(2)
    t = tilt = gradient - a * tanh(a * x0 / 2)
    for _ in range(60):  # The third row's slope is t/(1 + exp(−t·x⁰)).
        t, before = tilt * (1 + exp(-t * x0)), t
        if np.array_equal(t, before):
            break
    return np.vstack([np.diag(a), np.diag(a), np.diag(t)]), np.repeat([1, -1, -1], len(x0))


def rows_of(A: Any) -> list[list[float]]:
    """A as it is written: 0 is shorter than 0.0, and most entries of a large A are 0."""
    A = np.asarray(A, dtype=float)
    written = np.full(A.shape, 0, dtype=object)
    written[A != 0] = A[A != 0]
    return list(written.tolist())


def in_units(case: Case, factor: float) -> Case:
    """The same F with A this much larger, x this much smaller, and so μ̄ larger by its square."""
    return case | {
        "A": rows_of(np.array(case["A"]) * factor),
        "x0": (np.array(case["x0"]) / factor).tolist(),
        "lam": case["lam"] * power(factor, case["q"]),
    }


def first_point(case: Case, digits: int | None = None) -> Point:
    problem = problem_of(case, digits)
    return KnownProblem(problem).at(problem.start(case["x0"]))


def tuned(
    make: Callable[[float], Case], excess: Callable[[Point], Number], low: float, high: float
) -> Case:
    """The case, for a setting between `low` and `high`, at whose x⁰ the excess changes sign.

    The excess is evaluated in mpmath, so every computer bisects alike.
    """

    def is_over(setting: float) -> bool:
        return bool(excess(first_point(make(setting), DIGITS)) > 0)

    is_over_at_low = is_over(low)
    if is_over(high) == is_over_at_low:
        raise RuntimeError(f"a bug in the test vectors: no edge lies between {low} and {high}")
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if is_over(middle) == is_over_at_low:
            low = middle
        else:
            high = middle
    return make(low)
