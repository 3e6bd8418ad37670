"""Whole solves. The real data sets run if HPGSRN_DATA has them."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest

import hpgsrn
from hpgsrn_command.solvers import load_solver

from . import data
from .synthetic import dense_problem, sparse_problem

PROBLEMS = {
    "synthetic-dense": partial(dense_problem, 200, 1000),
    "synthetic-sparse-logistic": partial(sparse_problem, 1000, 3000, 30_000, hpgsrn.Logistic),
    "colon-cancer-1e-2": partial(data.problem, "colon-cancer", 1e-2),
    "space_ga9-1e-3": partial(data.problem, "space_ga9", 1e-3),
}


@cache
def problem_named(name):
    try:
        return PROBLEMS[name]()
    except data.NoData as reason:
        pytest.skip(str(reason))


@pytest.mark.parametrize("solver", ["hpgsrn", "authors-variant", "pgls", "zerofpr", "fast"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_solve(benchmark, name, solver):
    benchmark.group = name
    problem, solve = problem_named(name), load_solver(solver)
    # A fresh copy has to estimate ‖A‖² again, which is part of the cost.
    result = benchmark.pedantic(lambda: solve(replace(problem)), rounds=3)
    benchmark.extra_info.update(
        iterations=result.iterations,
        newton_steps=result.newton_steps,
        objective=float(result.objective),
        nonzeros=int(np.count_nonzero(result.x)),
    )
    assert result.status == "converged"
