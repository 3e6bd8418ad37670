"""The sampled sources: scalar proxes, single steps in float64, and whole runs."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeVar

import numpy as np
from scipy import sparse

from ..cases.corners import (
    WITNESS_PARAMETERS,
    after_a_tie,
    barely_accepted,
    barely_rejected,
    generated,
    held_back,
    near_a_corner,
    planted,
    planted_limits,
    sizable,
    switch_fraction,
    toward_one,
)
from ..cases.corners import scalar_run as scalar_run
from ..cases.recipes import prox_cases, runs
from ..cases.search import Draw
from ..recompute.losses.registry import LOSSES
from ..recompute.minimiser import tie_point
from .claim import Case, Source
from .runs.audit import Audit, audits
from .runs.limit import Limit, followed
from .runs.methods import Declined, Method
from .runs.newton import INEXACT_FROM
from .runs.run import Run

T = TypeVar("T")

STEPS_PER_RUN = 40
STEPS_PER_LARGE_RUN = 6
STEPS_TO_A_LIMIT = 300

RARE_RUNS = {
    "sign flip": scalar_run(-3, 1, 10),
    "second condition alone fails": scalar_run(3, 0.01, 2),
    "prox tie": scalar_run(1.5, 2, 1, alpha=1e-8),
    "x̄ = 0": scalar_run(0.5, 1, 1),
    "α < 1": scalar_run(3, 0.3, 4, b1=1.01, b2=0.001),
    "two PG steps in a row": scalar_run(1, -3, 0.7, alpha=1e-8),
    "ζ > 0": scalar_run(3, 0.3, 4),
}


def corners(q: float) -> dict[str, Case]:
    """Within a few parts in 10,000 of where the sharp bounds are attained, or 3 in 1000."""
    y = switch_fraction(q)
    return {
        "just switches": toward_one(q, y * (1 + 1e-4)),
        "just fails to switch": toward_one(q, y * (1 - 1e-4)),
        "fails to switch after a tie": after_a_tie(toward_one(q, y * (1 - 1e-4))),
        "enters after a PG step": after_a_tie(toward_one(q, 0, alpha=(1 - q) * (1 - 1e-4))),
        "unit step just refused": barely_rejected(q),
        "damping outweighs H": toward_one(q, 2, over=1e4, b2=1e7),
    }


_SMALL = {"A": [[1.0, -2.0], [0.5, 1.0], [2.0, 0.3]], "lam": 0.05, "x0": [1, -1]}
EACH_LOSS = [
    scalar_run(0, 0, 4, b2=0.01, mu_min=4, mu_max=5)
    | _SMALL
    | {"loss": name, "b": [1.0, 0.0, 4.0] if record.responses == "counts" else [1.0, -1.0, 1.0]}
    for name, record in LOSSES.items()
]
SIZABLE = [
    generated("least-squares", (600, 520), 500, 0.05),
    generated("logistic", (200, 530), 510, 0.05, q=0.3),  # Fewer rows than entries, so ζ > 0.
    generated("least-squares", (12, 400), 3, 0.5, lam=0.1, mu=None),
    generated("logistic", (15, 300), 4, 0.3, lam=0.1, mu=None),
]
# With ϱ near 1/2 a Newton step gains little more than it promises. The start is far from the limit.
_STRICT = [scalar_run(10, 1, 1.2, alpha=0.1, rho=0.499, b2=0.01) | {"q": q} for q in (0.3, 0.5)]
_BOLD = WITNESS_PARAMETERS | {"rho": 0.45, "b2": 0.1}
PLANTED = [
    planted("manifold", [[1, 0], [0, 1]], [3, 3], [-0.3, -0.2], parameters=_BOLD),
    planted("valley", [[1, 0.2], [-0.1, 1]], [3, 3], [0.3, 0.4], power=4, parameters=_BOLD, q=0.7),
]


def _step_cases(draw: Draw) -> Case:
    if draw.chance("corner", 0.25):
        return near_a_corner(draw)
    return sizable(draw) if draw.chance("sizable", 0.05) else runs()(draw)


def _limit_cases(draw: Draw) -> Case:
    if draw.chance("planted", 0.25):
        return planted_limits(draw)
    return runs(largest=4, brisk=draw.chance("brisk", 0.8))(draw)


def _audited_steps(case: Case, method: Method | None = None) -> Iterator[Audit]:
    is_large = case.get("generate", {}).get("support", 0) >= INEXACT_FROM
    steps = audits(Run.of(case, method))
    return islice(_unless_declined(steps), STEPS_PER_LARGE_RUN if is_large else STEPS_PER_RUN)


def _limits(case: Case, method: Method | None = None) -> Iterator[Limit]:
    return _unless_declined(followed(run, STEPS_TO_A_LIMIT) for run in [Run.of(case, method)])


def _unless_declined(subjects: Iterator[T]) -> Iterator[T]:
    with suppress(Declined):
        yield from subjects


def branches(audit: Audit) -> Iterator[str]:
    """Which kind of problem this step is on, and which rare branches it takes."""
    step, model, A_S = audit.step, audit.model, audit.here.A_S
    y, error = audit.here.forward(step.mu_bar)
    reached = {
        model.loss.name: True,
        step.kind: True,
        "n ≥ 2": len(y) >= 2,
        "n ≫ m": len(y) >= 10 * A_S.shape[0],
        "sparse A": sparse.issparse(A_S),
        "backtracking": step.backtracks > 0,
        "x̄ = 0": len(audit.bar.S) == 0,
        "prox tie": (abs(abs(y) - tie_point(model.lam / step.mu_bar, model.q)) <= error).any(),
        "second condition alone fails": step.kind == "pg" and audit.same_signs,
    }
    if step.newton:
        newton = audit.newton
        reached["sign flip"] = (step.x * step.x_next < 0).any()
        reached["ζ > 0"] = newton.zeta > 0
        reached["α < 1"] = newton.record.alpha < 1
        reached["Lanczos and CG"] = newton.inexact
        reached["Lanczos and CG with ζ > 0"] = newton.inexact and reached["ζ > 0"]
        if 1 < A_S.shape[1] < 10 and not reached["sparse A"]:
            columns = A_S.astype(float)
            reached["rank-deficient A_S"] = np.linalg.matrix_rank(columns) < columns.shape[1]
            reached["duplicate columns"] = len({c.tobytes() for c in columns.T}) < columns.shape[1]
    return (name for name, happened in reached.items() if happened)


def _limit_tags(limit: Limit) -> list[str]:
    return [limit.run.model.loss.name, limit.ending, *["|S| ≥ 2"] * (len(limit.end.S) >= 2)]


PROXES = Source(
    fixed=[
        {"y": 1.5, "weight": 1.0, "q": 0.5},
        {"y": 1.5 + 2**-52, "weight": 1.0, "q": 0.5},
        {"y": 1.0000000005, "weight": 0.5000000005, "q": 1e-9},  # 1e-33 past its threshold.
        {"y": 10.499999999999991, "weight": 9.999999999999991, "q": 0.95},  # And 1e-62 past.
        *({"y": y, "weight": 0.7, "q": q} for y in (-1.4, 1, 50) for q in (1 / 3, 0.5, 2 / 3)),
        *({"y": -13.5 * 4.0**k, "weight": 27 * 8.0**k, "q": 0.5} for k in (-99, 0, 99)),  # Ties.
    ],
    strategy=prox_cases,
    examples=200,
    enough=50,
)
STEPS = Source(
    _audited_steps,
    fixed=[
        *RARE_RUNS.values(),
        *EACH_LOSS,
        *(case for q in (0.5, 0.99, 0.05) for case in corners(q).values()),
        barely_accepted(),
        scalar_run(1.6, 1.1, 1.2, tau=1.1, alpha=1e-3, mu_max=1.2),  # The printed δ is 1e-5 here.
        *(
            held_back(toward_one(0.9, switch_fraction(0.9, theta) * 1.0001), passes)
            for theta in (0.1, 0.5)
            for passes in range(1, 6)
        ),
        *SIZABLE,
    ],
    strategy=_step_cases,
    examples=350,
    enough=20,
    tags=branches,
    in_mpmath=Audit.in_mpmath,
    takes_method=True,
)
LIMITS = Source(
    _limits,
    fixed=[*_STRICT, *EACH_LOSS, *PLANTED, SIZABLE[2]],
    strategy=_limit_cases,
    examples=50,
    enough=5,
    tags=_limit_tags,
    takes_method=True,
)
