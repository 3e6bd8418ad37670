"""Run a port of the zoo on a folder of test vectors, as a port in another language would."""

import json
import os
import shutil
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from hpgsrn_checks.cases.building import parameters_of, problem_of
from hpgsrn_checks.oracle.vectors.ladder import RUNGS

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
SHORT_LADDER = tuple(replace(rung, problems=0, brief=0) for rung in RUNGS)
"""Each rung has only its problem that is sure of a Newton step."""


def needs(program):
    is_missing = not (shutil.which(program) or os.environ.get("CI"))
    return pytest.mark.skipif(is_missing, reason=f"needs {program}")


@cache
def document_of(path):
    return json.loads(path.read_text())


def problem_files(vectors):
    """The small ones come first."""
    return sorted((vectors / "problems").iterdir(), key=lambda path: path.stat().st_size)


def sure_steps(name, case):
    """How many steps of a run are the same on every computer, but for rounding."""
    return case["steps"] if name.endswith("chain") else min(case["steps"], 3)


def first_pairs(iterate, case, steps, constant):
    """(x^k, μ_k) for k = 0 to `steps`. A port that crashes leaves fewer."""
    run = iterate(problem_of(case), case["x0"], parameters_of(case), constant=constant)
    pairs = []
    with np.errstate(all="ignore"), suppress(ArithmeticError, ValueError):
        pairs.extend(islice(run, steps + 1))
    return pairs


def write_trace(iterate, path, folder, declarations=None, digits=17):
    P = document_of(path)
    constant = None if P["mu"] == "barzilai-borwein" else P["mu"]
    header = P["trace_header"][:-1] + "".join(
        f', "{name}": {json.dumps(value)}' for name, value in (declarations or {}).items()
    )
    lines = [header + "}"]
    for k, (x, mu) in enumerate(first_pairs(iterate, P, P["steps"], constant)):
        entries = ",".join(f"{entry:.{digits}g}" for entry in x.tolist())
        lines.append(f'{{"k": {k}, "x": [{entries}], "mu": {mu:.{digits}g}}}')
    trace = folder / f"{path.stem}.jsonl"
    trace.write_text("\n".join(lines) + "\n")
    return trace


def verdict_on(trace, conformance):
    job = conformance.job(trace)
    return job() if callable(job) else job


def write_traces(iterate, vectors, folder, **options):
    return [write_trace(iterate, path, folder, **options) for path in problem_files(vectors)]
