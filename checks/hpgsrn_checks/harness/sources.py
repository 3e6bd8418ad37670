"""The sampled sources: scalar proxes, single steps in float64, and whole runs in mpmath."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from ..independent.minimiser import tie_point
from ..independent.model import dense
from .audit import Audit, audits
from .claim import Case, Source
from .limit import Limit, limits
from .strategies import LOSSES, parameters_of, problem_of, prox_cases, runs, steps_of

STEPS_PER_RUN = 40

WITNESS_PARAMETERS = {
    "tau": 2,
    "alpha": 1,
    "b1": 2,
    "b2": 1,
    "sigma": 0.5,
    "rho": 1e-4,
    "beta": 0.5,
}


def scalar_run(b: float, x0: float, mu: float, **parameters: Any) -> Case:
    """The run on (t − b)²/2 + √|t|."""
    problem = {"loss": "least-squares", "A": [[1.0]], "b": [b], "lam": 1.0, "q": 0.5}
    return {**problem, "x0": [x0], "mu": mu, "parameters": WITNESS_PARAMETERS | parameters}


RARE_RUNS = {
    "sign flip": scalar_run(-3, 1, 10),
    "second condition alone fails": scalar_run(3, 0.01, 2),
    "prox tie": scalar_run(1.5, 2, 1, alpha=1e-8),
    "x̄ = 0": scalar_run(0.5, 1, 1),
    "α < 1": scalar_run(3, 0.3, 4, b1=1.01, b2=0.001),
    "two PG steps in a row": scalar_run(1, -3, 0.7, alpha=1e-8),
    "ζ > 0": scalar_run(3, 0.3, 4),
}

_SMALL = {
    "A": [[1.0, -2.0], [0.5, 1.0], [2.0, 0.3]],
    "b": [1.0, -1.0, 1.0],
    "lam": 0.05,
    "x0": [1, -1],
}
EACH_LOSS = [scalar_run(0, 0, 4, b2=0.01) | _SMALL | {"loss": loss} for loss in LOSSES]
# The printed δ of Lemma 3.5 (iii) is tiny; heavy damping keeps this run under it for long.
_CREEPING_RUN = scalar_run(3, 2.6954, 2, mu_max=3, b2=3000)


def branches(audit: Audit) -> Iterator[str]:
    """Which kind of problem this step is on, and which rare branches it takes."""
    step, model, newton = audit.step, audit.model, audit.step.newton
    y, error = audit.here.forward(step.mu_bar)
    reached = {
        model.loss.name: True,
        step.kind: True,
        "backtracking": step.backtracks > 0,
        "x̄ = 0": len(audit.bar.S) == 0,
        "prox tie": (abs(abs(y) - tie_point(model.lam / step.mu_bar, model.q)) <= error).any(),
        "second condition alone fails": step.kind == "pg" and audit.same_signs,
    }
    if newton:
        reached["sign flip"] = (step.x * step.x_next < 0).any()
        reached["ζ > 0"] = newton.zeta > 0
        reached["α < 1"] = newton.m > 0
    if audit.newton and len(audit.here.S) > 1:
        columns = dense(model.problem.A[:, audit.here.S])
        reached["rank-deficient A_S"] = np.linalg.matrix_rank(columns) < columns.shape[1]
        reached["duplicate columns"] = len({c.tobytes() for c in columns.T}) < columns.shape[1]
    return (name for name, happened in reached.items() if happened)


def _audited_steps(case: Case) -> Iterator[Audit]:
    problem = problem_of(case)
    return islice(audits(problem, parameters_of(case), steps_of(case, problem)), STEPS_PER_RUN)


def _limit_tags(limit: Limit | None) -> list[str]:
    return [limit.point.model.loss.name] if limit else []


PROXES = Source(
    fixed=[
        {"y": 1.5, "weight": 1.0, "q": 0.5},
        {"y": 1.5 + 2**-52, "weight": 1.0, "q": 0.5},
        {"y": 1.0000000005, "weight": 0.5000000005, "q": 1e-9},  # 1e-33 past its threshold.
        {"y": 10.499999999999991, "weight": 9.999999999999991, "q": 0.95},  # And 1e-62 past.
        *({"y": y, "weight": 0.7, "q": q} for y in (-1.4, 1, 50) for q in (1 / 3, 0.5, 2 / 3)),
        *({"y": -13.5 * 4.0**k, "weight": 27 * 8.0**k, "q": 0.5} for k in (-99, 0, 99)),  # Ties.
    ],
    strategy=prox_cases(),
    examples=250,
    enough=50,
)
STEPS = Source(
    _audited_steps,
    fixed=[*RARE_RUNS.values(), *EACH_LOSS, _CREEPING_RUN],
    strategy=runs(),
    examples=400,
    enough=20,
    tags=branches,
    in_mpmath=Audit.in_mpmath,
)
LIMITS = Source(
    limits,
    fixed=EACH_LOSS,
    strategy=runs(largest=4, brisk=True),
    examples=40,
    enough=5,
    tags=_limit_tags,
)
