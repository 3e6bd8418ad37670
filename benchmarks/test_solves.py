"""Whole solves, by every solver in the entry-point group `hpgsrn.solvers` and by skglm."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import entry_points
from importlib.util import find_spec

import numpy as np
import pytest

import hpgsrn
from hpgsrn.porting import MAX_ITERATIONS
from hpgsrn_checks import certify
from hpgsrn_command.solvers import load_solver

from . import data
from .answers import TITLE
from .fast.problems import problem_named
from .synthetic import dense_problem, sparse_problem

TOL = 1e-3
"""That of the paper's Section 5."""
SKGLM_SECONDS = 5


def bundled(name: str, ratio: float) -> hpgsrn.Problem:
    problem = problem_named(name)
    return replace(problem, lam=ratio * problem.lam)


def is_at_hand(name: str) -> bool:
    try:
        data.recipe(name)
    except data.NoData:
        return False
    return True


PROBLEMS = {
    "synthetic-dense": partial(dense_problem, 200, 1000),
    "synthetic-sparse-logistic": partial(sparse_problem, 1000, 3000, 30_000, hpgsrn.Logistic),
    "breast-cancer-1e-2": partial(bundled, "breast cancer", 1e-2),
    "diabetes3-1e-2": partial(bundled, "diabetes3", 1e-2),
    "digits-1e-2": partial(bundled, "digits", 1e-2),
}
if is_at_hand("colon-cancer"):
    PROBLEMS["colon-cancer-1e-2"] = partial(data.problem, "colon-cancer", 1e-2)
if is_at_hand("space_ga9"):
    PROBLEMS["space_ga9-1e-3"] = partial(data.problem, "space_ga9", 1e-3)

REGISTERED = sorted(entry_points(group="hpgsrn.solvers").names)
PEERS = ["skglm"] if find_spec("skglm") and "skglm" not in REGISTERED else []


@cache
def built(name: str) -> hpgsrn.Problem:
    return PROBLEMS[name]()


def registered_run(solver: str, problem: hpgsrn.Problem) -> Callable[[], hpgsrn.Result]:
    solve = load_solver(solver)
    # A fresh copy has to estimate ‖A‖² again, which is part of the cost.
    return lambda: solve(replace(problem), TOL, max_iterations=MAX_ITERATIONS, callback=None)


def skglm_run(problem: hpgsrn.Problem) -> Callable[[], np.ndarray]:
    """At its quickest setting that meets the same tolerance, which is found before the timing."""
    from .fast.peer import Peer

    peer = Peer(problem, [problem.lam])
    setting, _ = peer.best_setting(SKGLM_SECONDS)
    return lambda: peer.run(setting, SKGLM_SECONDS)[1][0]


@pytest.mark.filterwarnings("ignore::hpgsrn.SolverWarning")
@pytest.mark.parametrize("solver", REGISTERED + PEERS)
@pytest.mark.parametrize("name", PROBLEMS)
def test_solve(benchmark, report, name, solver):
    benchmark.group = name
    problem, row = built(name), {"problem": name, "solver": solver}
    if solver in PEERS:
        from .fast.peer import residual

        with warnings.catch_warnings(action="ignore"):
            x = benchmark(skglm_run(problem))
        status = "converged" if residual(problem, problem.lam, x) <= TOL else "unconverged"
    else:
        run = registered_run(solver, problem)
        try:
            if benchmark.enabled:
                run()  # A warm-up, in which the solver loads, compiles and fills its caches.
            result = benchmark(run)
        except (hpgsrn.InputError, NotImplementedError) as refusal:
            reason = str(refusal) or type(refusal).__name__
            report(TITLE, row | {"skipped": reason})
            pytest.skip(f"{solver} declines {name}: {reason}")
        x, status = np.asarray(result.x, dtype=float), str(result.status)
        row |= {"iterations": int(result.iterations), "newton_steps": int(result.newton_steps)}

    # Every answer is valued here, whatever its solver says of it.
    objective = problem.loss.value(problem.A @ x) + problem.lam * (abs(x) ** problem.q).sum()
    row |= {
        "seconds": benchmark.stats["median"] if benchmark.enabled else None,
        "objective": float(objective),
        "nonzeros": int(np.count_nonzero(x)),
        "certified": certify(problem, x).ok,
        "status": status,
    }
    report(TITLE, row)
    assert status == "converged" or solver in PEERS
