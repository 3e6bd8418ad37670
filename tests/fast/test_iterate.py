"""`iterate` is Algorithm 3.2."""

from dataclasses import replace
from itertools import islice

import numpy as np
from scipy import sparse

import hpgsrn
import hpgsrn_fast
from hpgsrn_checks import port_checks, verify_port
from hpgsrn_checks.oracle.vectors import ladder
from hpgsrn_fast.algorithm import newton_system
from hpgsrn_fast.numerics.proximal import prox
from tests.oracle.running import SHORT_LADDER


def test_the_oracle_passes_it_with_nothing_declared():
    # One test, so that the checks share their run under pytest-xdist too.
    for check in port_checks(hpgsrn_fast.iterate, prox=prox, examples=100):
        check.values[0]()


def test_the_oracle_passes_it_on_sparse_matrices(monkeypatch):
    monkeypatch.setattr(ladder, "RUNGS", SHORT_LADDER)

    def on_sparse(problem, x0, parameters):
        return hpgsrn_fast.iterate(replace(problem, A=sparse.csr_array(problem.A)), x0, parameters)

    verdict = verify_port(on_sparse, examples=20)
    assert verdict.ok, verdict.explain()


def test_large_supports_go_to_lanczos_and_cg(monkeypatch, wide_problem):
    problem = wide_problem(hpgsrn.LeastSquares, ratio=1e-5)
    problem, x0 = (
        replace(problem, A=problem.A[:, :600]),
        np.random.default_rng(0).uniform(1, 2, 600),
    )
    steps = islice(hpgsrn_fast.iterate(problem, x0), 200)
    direct = next(step for step in steps if step.kind == "newton")
    monkeypatch.setattr(newton_system, "LARGEST_DIRECT", 499)
    iterative = next(hpgsrn_fast.iterate(problem, direct.x))
    assert np.count_nonzero(direct.x) >= 500
    np.testing.assert_allclose(iterative.x_next, direct.x_next, atol=1e-3 * abs(direct.x).max())
