"""The parts of a step, and the oracle."""

from itertools import islice

import numpy as np
import pytest

import hpgsrn
from hpgsrn_checks import verify_trace
from hpgsrn_command.main import main
from hpgsrn_timing.problems import dense_problem

pytestmark = pytest.mark.benchmark(max_time=0.5)


@pytest.mark.parametrize("q", [1 / 2, 2 / 3, 0.3], ids=["1/2", "2/3", "general"])
def test_prox(benchmark, q):
    benchmark.group = "prox of 100,000 entries"
    y = 2 * np.random.default_rng(0).standard_normal(100_000)
    x = benchmark(hpgsrn.prox, y, 1, q)
    assert 0 < np.count_nonzero(x) < len(x)


@pytest.mark.parametrize(
    ("support", "kind"),
    [(0, "pg"), (100, "newton"), (499, "newton"), (500, "newton"), (2000, "newton")],
    ids=["pg-5000", "direct-100", "direct-499", "iterative-500", "iterative-2000"],
)
def test_pass(benchmark, support, kind):
    """A Newton step includes the prox step that decides on it."""
    benchmark.group = "one step, 300 rows"
    problem = dense_problem(300, support or 5000)
    x0 = np.linspace(1, 2, support) if support else None
    mu = 1e7 if support else 1e3  # So short a step keeps every sign.
    (step,) = benchmark(lambda: list(islice(hpgsrn.iterate(problem, x0, mu=mu), 1)))
    assert step.kind == kind


def test_oracle(benchmark, tmp_path):
    benchmark.group = "oracle"
    options = "solve --dataset diabetes --degree 2 --loss least-squares --lam-ratio 1e-5 --trace"
    main([*options.split(), str(tmp_path / "trace.jsonl")])
    verdict = benchmark(verify_trace, tmp_path / "trace.jsonl")
    benchmark.extra_info["steps"] = verdict.steps
    assert verdict.ok
