"""The claims about steps and limits, along one run on a reader's problem."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.method.step_size import MuRule
from hpgsrn.model.functions import Functions
from hpgsrn.numerics.arithmetic import Number
from hpgsrn.section5.driver import MAX_ITERATIONS
from hpgsrn.section5.stopping import gamma_at, residual
from hpgsrn.validation import require_count, require_nonnegative

from ..certificate import certify
from ..harness.outcome import Outcome
from ..harness.runs.audit import audits
from ..harness.runs.following import followed
from ..harness.runs.limit import Limit
from ..harness.runs.methods import Method, method_from
from ..harness.runs.run import Run
from ..harness.sources import LIMITS, STEPS
from .runner import about_runs, on_source


def check_problem(
    problem: hpgsrn.Problem,
    tol: Number = 1e-3,
    *,
    claims: str | Iterable[str] = (),
    x0: Any = None,
    parameters: hpgsrn.Parameters | None = None,
    mu: MuRule | Number = hpgsrn.barzilai_borwein,
    max_iterations: int = MAX_ITERATIONS,
    method: Method | str | None = None,
) -> list[Outcome]:
    """Check the paper's claims along one run on your own problem.

    The claims about steps follow the run of `hpgsrn.solve` with the same arguments. Those about
    limits follow it further, until rounding takes over, and then in mpmath.

    Parameters
    ----------
    problem : hpgsrn.Problem
    tol : float, default 1e-3
        The residual at which the claims about steps stop.
    claims : str or iterable of str, optional
        Ids, as in `check`. By default, all claims about runs.
    x0, parameters, mu, max_iterations : optional
        As in `hpgsrn.solve`.
    method : Variant, callable or "authors-variant", optional
        A method to run in place of Algorithm 3.2, as in `check`.

    Returns
    -------
    list of Outcome
        A claim is "untested" if this run seldom meets its hypotheses.

    Examples
    --------
    >>> import hpgsrn
    >>> from hpgsrn_checks import check_problem
    >>> problem = hpgsrn.Problem([[1, 2], [3, -1], [0, 1]], hpgsrn.LeastSquares([5, 1, 2]), 0.1)
    >>> [outcome.verdict for outcome in check_problem(problem, claims="lemma-4.5")]
    ['holds']
    """
    run = Run(problem, x0, parameters or hpgsrn.Parameters(), mu, method_from(method))
    return OwnRun(run, tol, max_iterations).outcomes(claims)


@dataclass(frozen=True)
class OwnRun:
    run: Run
    tol: Number = 1e-3
    max_iterations: int = MAX_ITERATIONS

    def __post_init__(self) -> None:
        require_nonnegative("tol", self.tol)
        require_count("max_iterations", self.max_iterations)

    @cached_property
    def limit(self) -> Limit:
        with np.errstate(all="ignore"):
            return followed(self.run, self.max_iterations)

    def outcomes(self, names: str | Iterable[str]) -> list[Outcome]:
        # A claim with cases of its own is about those problems, whatever the method.
        chosen = [c for c in about_runs(names, self.run.method) if c.source in (STEPS, LIMITS)]
        if not chosen:
            raise hpgsrn.InputError("that claim is about planted problems, so it takes no data")
        once: dict[str, Any] = {"fixed": [{}], "strategy": None, "reproducible": False}
        sources = {
            STEPS: replace(
                STEPS, subjects=lambda _: audits(self.run, self._steps()), enough=3, **once
            ),
            LIMITS: replace(LIMITS, subjects=lambda _: [self.limit], enough=1, **once),
        }
        found = {
            outcome.id: outcome
            for usual, own in sources.items()
            for outcome in on_source([claim for claim in chosen if claim.source is usual], own)
        }
        return [found[claim.id] for claim in chosen]

    def _steps(self) -> Iterator[hpgsrn.Step]:
        functions = Functions(self.run.problem)
        for step in islice(self.run.steps(), self.max_iterations):
            gamma = gamma_at(functions, step.x, step.mu_bar)
            gradient = functions.grad_psi(step.x) if step.gradient is None else step.gradient
            if step.k > 0 and residual(functions, step.x, gradient, gamma).meets(self.tol):
                return
            yield step

    @cached_property
    def measured(self) -> dict[str, Any]:
        """What the theorems speak of, as it came out on this run."""
        limit, x = self.limit, np.zeros(self.run.problem.A.shape[1])
        support = limit.strides[-1].support if limit.strides else limit.end.S
        x[support] = limit.end.u
        with np.errstate(all="ignore"):
            return {
                "ending": limit.ending,
                "steps": len(limit.strides),
                "nonzeros": len(limit.end.S),
                "k_hat": limit.k_hat if limit.tail else None,
                "least_cosine": limit.least_cosine,
                "order": limit.order,
                "expected_order": 1 + float(self.run.p.sigma),
                "certificate": certify(self.run.problem, x).as_json(),
            }


def describe(measured: dict[str, Any]) -> dict[str, str]:
    """`OwnRun.measured`, in words."""
    k_hat, cosine, order = (measured[key] for key in ("k_hat", "least_cosine", "order"))
    proof = measured["certificate"]
    words = {
        "the run": "{ending}, after {steps} steps, with {nonzeros} nonzeros".format(**measured),
        "k̂": "the support has not settled",
        "least cosine": "not measured",
        "order": "not measured",
        "certificate": f"none: {proof['reason']}",
    }
    if k_hat is not None:
        words["k̂"] = f"{k_hat}: from this step on, only Newton steps that keep the signs"
    if cosine is not None:
        words["least cosine"] = f"{cosine:.3g}, between the Newton direction and −∇F, from k̂ on"
    if order is not None:
        words["order"] = f"{order:.4f}, where Theorem 4.9 gives {measured['expected_order']:g}"
    if proof["ok"]:
        words["certificate"] = "x = 0 is a strict local minimiser"
    if proof["ok"] and measured["nonzeros"]:
        words["certificate"] = (
            "a strict local minimiser lies within {radius:.1e}, "
            "and its curvature is at least {lambda_min:.3g}"
        ).format(**proof)
    return words
