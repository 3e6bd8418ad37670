"""Time per pass and peak memory of the reference on synthetic sparse problems.

Run `python -m benchmarks.scale`. It needs about 4 GB.
"""

import tracemalloc

import hpgsrn

from .reporting import machine, markdown, timed
from .synthetic import sparse_problem

PASSES = 30
# The last shape is also taken with fewer of its columns, for a tenfold range of nonzeros.
SHAPES = {
    "rcv1": (20242, 47236, 1_500_000, hpgsrn.Logistic),
    "news20": (19996, 1355191, 9_100_000, hpgsrn.Logistic),
    "log1p.E2006.train / 10": (16087, 426567, 10_000_000, hpgsrn.LeastSquares),
    "log1p.E2006.train / 3": (16087, 1421890, 33_333_333, hpgsrn.LeastSquares),
    "log1p.E2006.train": (16087, 4265669, 100_000_000, hpgsrn.LeastSquares),
}


def measure(name: str) -> list[str]:
    problem = sparse_problem(*SHAPES[name])
    A = problem.A
    own = A.data.nbytes + A.indices.nbytes + A.indptr.nbytes
    tracemalloc.start()
    hpgsrn.solve(problem, max_iterations=PASSES)
    peak = own + tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # Tracing slows a run, so the time is that of a second one. ‖A‖² is known by now.
    seconds, result = timed(hpgsrn.solve, problem, max_iterations=PASSES)
    per_pass = seconds / result.iterations
    return [
        f"{name}, {A.shape[0]} x {A.shape[1]}",
        f"{A.nnz:.2e}",
        f"{result.iterations}({result.newton_steps})",
        f"{1e3 * per_pass:.0f}",
        f"{1e9 * per_pass / A.nnz:.1f}",
        f"{peak / 1e6:.0f}",
        f"{peak / own:.2f}",
    ]


if __name__ == "__main__":
    header = ["synthetic, in the shape of", "nonzeros", "passes", "ms a pass", "ns a nonzero"]
    print(markdown([*header, "peak MB", "peak / A"], map(measure, SHAPES)), f"\n\n{machine()}")
