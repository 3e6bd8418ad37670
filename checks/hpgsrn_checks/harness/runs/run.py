"""A problem, a start and a method, with the constants that hold along the whole run."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.method.parameters import converted
from hpgsrn.numerics.arithmetic import Array, Number

from ...cases.building import mu_rule, parameters_of, problem_of, x0_of
from ...cases.corners import switch_fraction
from ...recompute.ball import Ball, ball, least
from ...recompute.point import KnownProblem
from ..claim import Case
from .methods import Method, steps_by

DIGITS = 80
_AFFORDABLE = 500_000
"""Products a step in mpmath, which is then a matter of seconds."""


@dataclass(frozen=True, eq=False)
class Run:
    problem: hpgsrn.Problem
    x0: Any = None
    parameters: hpgsrn.Parameters = field(default_factory=hpgsrn.Parameters)
    mu: Any = None
    method: Method | None = None
    earlier: "Run | None" = None
    """The run that this one continues."""

    @classmethod
    def of(cls, case: Case, method: Method | None = None, digits: int | None = None) -> "Run":
        return cls(problem_of(case, digits), x0_of(case), parameters_of(case), case["mu"], method)

    def steps(self) -> Iterator[hpgsrn.Step]:
        mu = mu_rule(self.mu)
        if self.method is None:
            return hpgsrn.iterate(self.problem, self.x0, self.parameters, mu=mu)
        return steps_by(self.method, self.problem, self.x0, self.parameters, mu)

    def in_mpmath(self, x: Array, columns: Array, mu: Any) -> "Run | None":
        """The run from x on these columns alone, in high precision. None if that is too slow."""
        if _products_of_step(self.problem.A.shape[0], x[columns]) > _AFFORDABLE:
            return None
        digits = max(DIGITS, 2 * (self.problem.digits or 0))
        problem = replace(self.problem, A=self.problem.A[:, columns], digits=digits)
        return replace(self, problem=problem, x0=x[columns], mu=mu, earlier=self)

    @cached_property
    def replay(self) -> "Replay":
        everything = np.arange(self.problem.A.shape[1])
        return Replay(self.in_mpmath(self.problem.start(self.x0), everything, self.mu))

    @cached_property
    def model(self) -> KnownProblem:
        return KnownProblem(self.problem)

    @cached_property
    def p(self) -> hpgsrn.Parameters:
        return converted(self.parameters, self.model.arithmetic)

    @cached_property
    def F0(self) -> Ball:
        return self.earlier.F0 if self.earlier else self.model.at(self.problem.start(self.x0)).F

    @cached_property
    def chi(self) -> Ball:
        return ball(switch_fraction(Ball(self.model.q)))

    @cached_property
    def C(self) -> Ball:
        """The best constant of Lemma 4.1."""
        return ball(best_constant(Ball(self.model.q), self.chi))

    @cached_property
    def printed(self) -> "Printed | None":
        """None for a loss without the constants that they are made of."""
        return Printed(self) if self.model.loss.has_constants else None


def _products_of_step(rows: int, x: Array) -> int:
    size = int(np.count_nonzero(x))
    return rows * (len(x) + size**2) + 4 * size**3


class Replay:
    """A run in mpmath. Each step is taken once, when it is first asked for.

    It ends where it would cost too much, as when the support grows large on the way.
    """

    def __init__(self, run: Run | None) -> None:
        self.run = run
        self._taken: list[hpgsrn.Step] = []
        self._rest = self._steps()

    def step(self, k: int) -> hpgsrn.Step | None:
        """None if the run does not get that far."""
        self._taken += islice(self._rest, max(k + 1 - len(self._taken), 0))
        return self._taken[k] if k < len(self._taken) else None

    def _steps(self) -> Iterator[hpgsrn.Step]:
        if self.run is None:
            return
        rows, spent = self.run.problem.A.shape[0], 0
        with suppress(Exception):  # A reader's method or loss need not work on mpmath numbers.
            for step in self.run.steps():
                if step.x_bar.dtype != object:
                    return
                yield step
                spent += _products_of_step(rows, step.x_next)
                if spent > 2 * _AFFORDABLE:
                    return


def best_constant(q: Any, chi: Any) -> Any:
    return (1 - q * (chi ** (q - 1) - 1) / (2 * (1 - q) * (1 - chi))) / (1 - q / 2)


class Printed:
    """The paper's own constants, from Lemma 3.3 (iii) and the proofs of Lemmas 3.4 to 4.4."""

    def __init__(self, run: Run) -> None:
        model, p = run.model, run.p
        lam, q, loss, A_norm = model.lam, model.q, model.loss, model.A_norm
        height = run.F0 - loss.infimum
        z, slope = loss.on_level_set(height.high)
        tau_0 = A_norm * slope
        tau_bar = (tau_0 + (tau_0**2 + 2 * height.high * p.mu_min) ** 0.5) / p.mu_min
        of_gradient: Number = loss.constants(z, A_norm * tau_bar)[0]
        self.L = of_gradient * A_norm**2
        """L̂."""
        self.L_tilde = Ball(max(p.mu_max + 1, p.tau * (2 * self.L + p.alpha))) * 1
        self.nu = nu = (lam * q * (1 - q) / self.L_tilde) ** (1 / (2 - q))
        # κυ/10, with υ = ν and κ the penalty's third derivative at M = (height/λ)^(1/q).
        self.varpi = (height / lam) ** ((q - 3) / q) * (lam * q * (1 - q) * (2 - q)) * nu / 10
        self.delta = least(nu / 3, self.varpi / (2 * model.third_derivative(nu / 2)))
        self.c2 = nu ** (q - 2) * (lam * q * (1 - q)) + self.L
        of_hessian: Number = loss.constants(z, A_norm * nu.high / 2)[1]
        self.c3 = model.third_derivative(nu / 2) + of_hessian * A_norm**3
