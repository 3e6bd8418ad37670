"""Time and memory of a whole fast solve, at two sizes. It needs about 3 GB.

Run `pytest benchmarks/fast/scale.py`.
"""

from functools import partial

import numpy as np
import pytest

import hpgsrn
import hpgsrn_fast
from benchmarks.reporting import peak_bytes, size_in_bytes
from benchmarks.synthetic import gaussian_problem
from hpgsrn import LeastSquares, Logistic
from hpgsrn_timing.problems import sparse_problem

MATRICES = {
    "wide-1e7": partial(gaussian_problem, 2000, 5000),
    "wide-1e8": partial(gaussian_problem, 2000, 50_000),
    "tall-1e7": partial(gaussian_problem, 100_000, 100),
    "tall-1e8": partial(gaussian_problem, 1_000_000, 100),
    "sparse-1e7": partial(sparse_problem, 16087, 426_567, 10_000_000),
    "sparse-1e8": partial(sparse_problem, 16087, 4_265_669, 100_000_000),
}


@pytest.fixture(scope="module", params=MATRICES)
def drawn(request):
    """One matrix at a time is in memory."""
    return request.param, MATRICES[request.param](LeastSquares)


@pytest.mark.parametrize("kind", [LeastSquares, Logistic], ids=lambda kind: kind.__name__)
def test_fast_solver_at_scale(benchmark, report, drawn, kind):
    benchmark.group = "the fast solver on large problems"
    name, regression = drawn
    A, b = regression.A, regression.loss.b
    problem = hpgsrn.Problem.from_ratio(A, kind(np.sign(b) if kind is Logistic else b), 3e-3)
    hpgsrn_fast.solve(sparse_problem(100, 200, 2000, kind))  # Compiling takes memory too.
    # Tracing slows a run, so the time is that of a second one.
    peak = peak_bytes(hpgsrn_fast.solve, problem)
    result = benchmark.pedantic(hpgsrn_fast.solve, [problem])
    cells = {
        "A": name,
        "shape": "{} x {}".format(*A.shape),
        "loss": kind.__name__,
        "nonzeros": int(np.count_nonzero(result.x)),
        "seconds": f"{benchmark.stats['median']:.2f}" if benchmark.enabled else "-",
        "MB beyond A": f"{peak / 1e6:.0f}",
        "over A's": f"{peak / size_in_bytes(A):.2f}",
    }
    report("The fast solver on large synthetic problems", cells)
    assert result.status == "converged"
