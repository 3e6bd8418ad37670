"""On housing7: the reference against bare products with A, and the oracle against the reference.

Run `python -m benchmarks.overhead`.
"""

import sys
import tempfile
import tracemalloc
from pathlib import Path
from statistics import median

import hpgsrn
from hpgsrn_checks import verify_trace
from hpgsrn_checks.oracle.traces.writer import TraceWriter

from . import data
from .reporting import machine, markdown, timed


def peak_megabytes(trace: Path) -> float:
    tracemalloc.start()
    verify_trace(trace)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(ratio: float, folder: Path) -> list[str]:
    problem, trace = data.problem("housing7", ratio, download=True), folder / "whole.jsonl"
    with trace.open("w") as file:
        writer = TraceWriter(file, trace, problem, data.recipe("housing7"))
        solving, result = timed(hpgsrn.solve, problem, callback=writer.record)
        writer.finish()
    product = median(timed(problem.A.T.dot, problem.loss.b)[0] for _ in range(50))
    verifying, verdict = timed(verify_trace, trace)
    lines, start = trace.read_text().splitlines(keepends=True), folder / "start.jsonl"
    start.write_text("".join(lines[: len(lines) // 10]))
    return [
        f"{ratio:g}",
        f"{result.status}, {result.iterations} passes, {solving:.1f} s",
        f"{solving / (result.iterations * product):.2f}",
        verdict.explain(most=0).splitlines()[0],
        f"{verifying / solving:.2f}",
        f"{peak_megabytes(start):.0f}, {peak_megabytes(trace):.0f}",
    ]


if __name__ == "__main__":
    header = ["λc", "the reference", "time / (passes × Aᵀw)", "the oracle", "verify / solve"]
    with tempfile.TemporaryDirectory() as scratch:
        try:
            rows = [measure(ratio, Path(scratch)) for ratio in (1e-3, 1e-4)]
        except data.NoData as reason:
            sys.exit(str(reason))
    print(markdown([*header, "oracle's MB: first tenth, whole"], rows), f"\n\n{machine()}")
