"""Time per step and peak memory of the reference on synthetic sparse problems.

Run `pytest benchmarks/scale.py`. It needs about 4 GB.
"""

import pytest

import hpgsrn
from benchmarks.reporting import peak_bytes, size_in_bytes
from hpgsrn_timing.problems import sparse_problem

MOST_STEPS = 30
# The last shape is also taken with fewer of its columns, for a tenfold range of nonzeros.
SHAPES = {
    "rcv1": (20242, 47236, 1_500_000, hpgsrn.Logistic),
    "news20": (19996, 1355191, 9_100_000, hpgsrn.Logistic),
    "log1p.E2006.train / 10": (16087, 426567, 10_000_000, hpgsrn.LeastSquares),
    "log1p.E2006.train / 3": (16087, 1421890, 33_333_333, hpgsrn.LeastSquares),
    "log1p.E2006.train": (16087, 4265669, 100_000_000, hpgsrn.LeastSquares),
}


@pytest.mark.parametrize("name", SHAPES)
def test_reference_at_scale(benchmark, report, name):
    benchmark.group = f"the reference, up to {MOST_STEPS} steps"
    problem = sparse_problem(*SHAPES[name])
    A = problem.A

    def run():
        return hpgsrn.solve(problem, max_iterations=MOST_STEPS)

    # Tracing slows a run, so the time is that of a second one. ‖A‖² is known by then.
    peak = size_in_bytes(A) + peak_bytes(run)
    result = benchmark.pedantic(run)
    per_step = benchmark.stats["median"] / result.iterations if benchmark.enabled else float("nan")
    cells = {
        "shaped like": name,
        "entries": f"{A.nnz:.1e}",
        "steps (Newton)": f"{result.iterations} ({result.newton_steps})",
        "ms a step": f"{1e3 * per_step:.0f}",
        "ns an entry": f"{1e9 * per_step / A.nnz:.1f}",
        "peak MB": f"{peak / 1e6:.0f}",
        "over A's": f"{peak / size_in_bytes(A):.2f}",
    }
    report("The reference on large synthetic problems", cells)
    assert result.x.any()
