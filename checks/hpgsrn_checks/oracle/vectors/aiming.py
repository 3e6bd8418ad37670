"""Data and x⁰ that send the first step to a chosen place, under Section 5's μ₀ = 1."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from scipy.optimize import brentq

from hpgsrn.numerics.arithmetic import Array

from ...cases.building import problem_of
from ...cases.search import Case
from ...recompute.point import KnownProblem, Point

Named: TypeAlias = Iterator[tuple[str, Case]]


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
        return float(self.jump ** (2 - self.q) / (2 - 2 * self.q))

    def concavity(self, size: float) -> float:
        """λq(1 − q)·size^(q−2)."""
        return float(self.q / 2 * (self.jump / size) ** (2 - self.q))

    def size_with(self, concavity: float) -> float:
        return float(self.jump * (self.q / 2 / concavity) ** (1 / (2 - self.q)))

    def case(self, A: Any, b: Any, x0: Any, steps: int = 3) -> Case:
        # A whole number is shorter to write, and most entries of a large A are 0.
        rows = [[entry or 0 for entry in row] for row in np.asarray(A, dtype=float).tolist()]
        data = {"A": rows, "b": np.asarray(b).tolist(), "x0": np.asarray(x0).tolist()}
        settings: Case = {"mu": None, "parameters": {}, "steps": steps}
        return {"loss": self.loss, "lam": self.lam, "q": self.q} | data | settings

    def towards(self, x0: Any, x_bar: Any, curvature: Any = 0.8) -> Case:
        """A problem whose first trial is x̄. It is accepted if no curvature is above 1."""
        x_bar = np.asarray(x_bar, dtype=float)
        sizes = np.where(x_bar == 0, 1, abs(x_bar))
        y = x_bar + np.sign(x_bar) * self.lam * self.q * sizes ** (self.q - 1)
        return self.through(x0, y, curvature)

    def through(self, x0: Any, y: Any, curvature: Any = 0.8) -> Case:
        """A separable problem with x⁰ − ∇ψ(x⁰) = y, and about this diagonal for ∇²ψ."""
        x0 = np.asarray(x0, dtype=float)
        gradient, a = x0 - y, np.sqrt(curvature) * np.ones(len(x0))
        if self.loss == "least-squares":
            return self.case(np.diag(a), a * x0 - gradient / a, x0)
        # Two rows with opposite labels make a bowl. A third, with entry t, tilts it.
        a *= np.sqrt(2)
        t = tilt = gradient - a * np.tanh(a * x0 / 2)
        for _ in range(60):
            t = tilt * (1 + np.exp(-t * x0))
        A = np.vstack([np.diag(a), np.diag(a), np.diag(t)])
        return self.case(A, np.repeat([1, -1, -1], len(x0)), x0)


def in_units(case: Case, factor: float) -> Case:
    """The same F with A this much larger, x this much smaller, and so μ̄ larger by its square."""
    return case | {
        "A": (np.array(case["A"]) * factor).tolist(),
        "x0": (np.array(case["x0"]) / factor).tolist(),
        "lam": case["lam"] * factor ** case["q"],
    }


def start_of(case: Case) -> Point:
    x0: Array = np.array(case["x0"], dtype=float)
    return KnownProblem(problem_of(case)).at(x0)


def tuned(
    make: Callable[[float], Case], excess: Callable[[Point], float], low: float, high: float
) -> Case:
    """The case, for a setting between `low` and `high`, at whose x⁰ the excess is 0."""
    return make(brentq(lambda setting: excess(start_of(make(setting))), low, high, xtol=1e-15))
