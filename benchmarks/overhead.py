"""On housing7: the reference against bare products with A, and the oracle against the reference.

Run `pytest benchmarks/overhead.py`.
"""

from statistics import median

import pytest

import hpgsrn
from benchmarks.reporting import peak_bytes, timed
from hpgsrn_checks import verify_trace
from hpgsrn_checks.oracle.traces.writer import TraceWriter
from hpgsrn_timing import data


@pytest.mark.parametrize("ratio", [1e-3, 1e-4])
def test_overhead(benchmark, report, tmp_path, ratio):
    benchmark.group = "the oracle on housing7"
    try:
        problem = data.problem("housing7", ratio, download=True)
    except data.NoData as reason:
        pytest.fail(str(reason), pytrace=False)
    trace, first_tenth = tmp_path / "whole.jsonl", tmp_path / "start.jsonl"
    with trace.open("w") as file:
        writer = TraceWriter(file, trace, problem, data.recipe("housing7"))
        solving, result = timed(hpgsrn.solve, problem, callback=writer.record)
        writer.finish()
    lines = trace.read_text().splitlines(keepends=True)
    first_tenth.write_text("".join(lines[: len(lines) // 10]))

    product = median(timed(problem.A.T.dot, problem.loss.b)[0] for _ in range(50))
    verifying, verdict = benchmark.pedantic(timed, [verify_trace, trace])
    cells = {
        "λc": ratio,
        "steps": result.iterations,
        "seconds": f"{solving:.1f}",
        "a step, in products": f"{solving / (result.iterations * product):.2f}",
        "verify / solve": f"{verifying / solving:.2f}",
        "oracle's MB": f"{peak_bytes(verify_trace, trace) / 1e6:.0f}",
        "on a tenth": f"{peak_bytes(verify_trace, first_tenth) / 1e6:.0f}",
    }
    report("The reference and the oracle on housing7", cells)
    assert result.status == "converged"
    assert verdict.ok
