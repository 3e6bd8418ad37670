"""Steps judged per second, on the reference's runs of the stored problems of a rung.

This times one core. From 8, 32 and 128 nonzeros, version 0.2.0 has 1.11, 0.98 and 0.97 times the
rate of 0.1.0, so `hpgsrn port` owes its speed to judging on every core.
"""

import json
from itertools import islice

import pytest

from hpgsrn_checks import verify_trace
from hpgsrn_checks.cases.building import problem_of, steps_of
from hpgsrn_checks.oracle.declared import REFERENCE
from hpgsrn_checks.oracle.traces.header import inline_header
from hpgsrn_checks.oracle.vectors.ladder import RUNGS, problems_on
from hpgsrn_checks.oracle.vectors.sets import Scope

MOST_STEPS = 40


def write_trace(case, path):
    header = inline_header(case) | REFERENCE.departures
    steps = islice(steps_of(case, problem_of(case)), min(case["steps"], MOST_STEPS))
    lines = [header, *({"k": step.k, "x": step.x, "mu": step.mu} for step in steps)]
    path.write_text("".join(json.dumps(line, default=list) + "\n" for line in lines))
    return path


@pytest.mark.parametrize("rung", RUNGS[3:9:2], ids=lambda rung: f"{rung.least}-nonzeros")
def test_judging(benchmark, tmp_path, rung):
    benchmark.group = "oracle"
    cases = problems_on(rung, Scope(), seed=None)
    traces = [write_trace(case, tmp_path / f"{name}.jsonl") for name, case in cases.items()]
    verdicts = benchmark.pedantic(lambda: list(map(verify_trace, traces)), rounds=3)
    assert not any(verdict.violations for verdict in verdicts)
    steps = benchmark.extra_info["steps"] = sum(verdict.steps for verdict in verdicts)
    if benchmark.stats:
        benchmark.extra_info["steps_per_second"] = rate = round(steps / benchmark.stats["min"])
        print(f"\n{rate} steps a second, from {rung.least} nonzeros")
