"""Threads, repeatability, and what gets compiled and loaded."""

import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from numba.extending import is_jitted
from scipy import sparse
from threadpoolctl import threadpool_info, threadpool_limits

import hpgsrn_fast
from hpgsrn import LeastSquares, Logistic, ModelLoss, Problem


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_overlapping_solves_leave_blas_as_it_was(wide_problem):
    # The first to begin is the first to end, which a saved and restored limit would get wrong.
    problem, first_began, second_began = wide_problem(LeastSquares), Event(), Event()
    hpgsrn_fast.solve(problem)

    def hold_first(_):
        first_began.set()
        second_began.wait(30)

    def hold_second(_):
        second_began.set()
        first.result(30)

    with threadpool_limits(2, "blas"), ThreadPoolExecutor(1) as pool:
        before = blas_threads()
        first = pool.submit(hpgsrn_fast.solve, problem, callback=hold_first)
        first_began.wait(30)
        hpgsrn_fast.solve(problem, callback=hold_second)
        assert blas_threads() == before


def test_ctrl_c_leaves_blas_as_it_was(wide_problem):
    def interrupt(_):
        raise KeyboardInterrupt

    with threadpool_limits(2, "blas"):
        before = blas_threads()
        with pytest.raises(KeyboardInterrupt):
            hpgsrn_fast.solve(wide_problem(Logistic), callback=interrupt)
        assert blas_threads() == before


@pytest.mark.parametrize("loss", [LeastSquares, Logistic])
def test_results_repeat_bit_for_bit_in_threads(wide_problem, loss):
    problem = wide_problem(loss, ratio=1e-3)
    alone = hpgsrn_fast.solve(problem).x
    with ThreadPoolExecutor(4) as pool:
        assert all((r.x == alone).all() for r in pool.map(hpgsrn_fast.solve, [problem] * 8))


def test_no_kind_of_input_compiles_a_second_version(wide_problem):
    for loss in (LeastSquares, Logistic):
        problem = wide_problem(loss)
        wide_indices = sparse.csc_array(problem.A)
        wide_indices.indices = wide_indices.indices.astype(np.int64)
        wide_indices.indptr = wide_indices.indptr.astype(np.int64)
        for A in (problem.A, np.float32(problem.A), sparse.csr_matrix(problem.A), wide_indices):
            x = hpgsrn_fast.solve(replace(problem, A=A)).x
            weighted = ModelLoss(problem.loss, weights=range(80), intercept=True)
            hpgsrn_fast.solve(Problem(A, weighted, 1), x0=x)
            next(hpgsrn_fast.iterate(replace(problem, A=A), x))
    modules = [module for name, module in sys.modules.items() if name.startswith("hpgsrn_fast")]
    kernels = {f for module in modules for f in vars(module).values() if is_jitted(f)}
    assert kernels
    assert [kernel for kernel in kernels if len(kernel.signatures) > 1] == []
