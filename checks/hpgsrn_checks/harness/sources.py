"""The sampled sources: scalar proxes, single steps in float64, and whole runs."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np
from scipy import sparse

from hpgsrn.numerics.newton_system import ITERATIVE_FROM

from ..cases.corners import (
    LONG_RUN,
    at_an_extreme,
    in_mixed_units,
    near_a_corner,
    planted_limits,
    sizable,
)
from ..cases.fixed import FOR_LIMITS, FOR_STEPS
from ..cases.recipes import prox_cases, runs
from ..cases.search import Draw, Strategy
from ..recompute.minimiser import tie_point
from .claim import Case, Source
from .runs.audit import Audit, audits
from .runs.following import followed
from .runs.limit import Limit
from .runs.methods import Declined, Method
from .runs.run import Run

STEPS_PER_RUN = 40
STEPS_PER_LARGE_RUN = 6
STEPS_TO_A_LIMIT = 300


def _small_run(draw: Draw, recipe: Strategy) -> Case:
    case = recipe(draw)
    return in_mixed_units(draw, case) if draw.chance("mixed units", 0.25) else case


def _step_cases(draw: Draw) -> Case:
    if draw.chance("corner", 0.25):
        return near_a_corner(draw)
    if draw.chance("extreme", 0.12):
        return at_an_extreme(draw)
    if draw.chance("sizable", 0.05):
        return sizable(draw)
    case = _small_run(draw, runs())
    return case | {"passes": LONG_RUN} if draw.chance("long", 0.1) else case


def _limit_cases(draw: Draw) -> Case:
    if draw.chance("planted", 0.25):
        return planted_limits(draw)
    if draw.chance("extreme", 0.1):
        return at_an_extreme(draw)
    return _small_run(draw, runs(largest=4, brisk=draw.chance("brisk", 0.8)))


def _audited_steps(case: Case, method: Method | None = None) -> Iterator[Audit]:
    is_large = case.get("generate", {}).get("support", 0) >= ITERATIVE_FROM
    most = STEPS_PER_LARGE_RUN if is_large else case.get("passes", STEPS_PER_RUN)
    with suppress(Declined):
        yield from islice(audits(Run.of(case, method)), most)


def _limits(case: Case, method: Method | None = None) -> Iterator[Limit]:
    with suppress(Declined):
        yield followed(Run.of(case, method), STEPS_TO_A_LIMIT)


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
    tags = [limit.run.model.loss.name, limit.ending]
    if len(limit.end.S) >= 2:
        tags.append("|S| ≥ 2")
    return tags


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
    fixed=FOR_STEPS,
    strategy=_step_cases,
    examples=350,
    enough=20,
    tags=branches,
    in_mpmath=Audit.in_mpmath,
    takes_method=True,
)
LIMITS = Source(
    _limits,
    fixed=FOR_LIMITS,
    strategy=_limit_cases,
    examples=50,
    enough=5,
    tags=_limit_tags,
    takes_method=True,
)
