"""One solver on one row, with a time limit. Finished runs are kept, so that a study resumes."""

import json
import time
import warnings
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import hpgsrn
from hpgsrn_checks.certificate import certify
from hpgsrn_command.solvers import load_solver
from hpgsrn_readers.atomic import replacing

SOLVERS = {
    "authors-variant": load_solver("authors-variant"),
    "zerofpr": load_solver("zerofpr"),
    "pgls": load_solver("pgls"),
    "hpgsrn": load_solver("hpgsrn"),
    "pgls, τ̃ = 10": partial(load_solver("pgls"), parameters=hpgsrn.Parameters(tau=10)),
}


@dataclass(frozen=True)
class TimedRun:
    status: str
    iterations: int
    newton_steps: int
    seconds: float
    objective: float
    nonzeros: int
    history: list[tuple[float, float]]
    """Pairs of seconds and residual."""
    certificate: dict[str, Any] | None = None
    """That of `certify`, as JSON, if the run converged."""


class _OutOfTime(Exception):
    """Carries the progress so far."""


def perturbed(problem: hpgsrn.Problem, seed: int) -> hpgsrn.Problem:
    """Move each entry of A by −1, 0 or 1 times eps, relatively. Seed 0 is the data itself."""
    if seed == 0:
        return replace(problem)
    A = problem.A.copy() if sparse.issparse(problem.A) else problem.A.copy(order="F")
    entries = A.data if sparse.issparse(A) else A.T
    entries *= 1 + 2.0**-52 * np.random.default_rng(seed).integers(-1, 2, entries.shape, np.int8)
    return replace(problem, A=A)


def run(
    problem: hpgsrn.Problem, solver: str, limit: float, show: Callable[[str], None]
) -> TimedRun:
    """The time includes the estimate of ‖A‖², and not the certificate."""
    history: list[tuple[float, float]] = []
    started = time.perf_counter()

    def observe(now: hpgsrn.Progress) -> None:
        history.append((time.perf_counter() - started, float(now.residual)))
        show(f"k = {now.iterations}, residual {now.residual:.1e}")
        if history[-1][0] > limit:
            raise _OutOfTime(now)

    try:
        with warnings.catch_warnings(action="ignore", category=hpgsrn.SolverWarning):
            end = SOLVERS[solver](problem, callback=observe)
        status = str(end.status)
    except _OutOfTime as stop:
        end, status = stop.args[0], "time-limit"
    seconds, nonzeros = time.perf_counter() - started, int(np.count_nonzero(end.x))
    thinned = history[:: 1 + len(history) // 300] + history[-1:]
    proof = certify(problem, end.x).as_json() if status == "converged" else None
    counts = end.iterations, end.newton_steps
    return TimedRun(status, *counts, seconds, end.objective, nonzeros, thinned, proof)


def kept_run(path: Path, limit: float, compute: Callable[[], TimedRun]) -> TimedRun:
    """The run stored at `path`, unless a longer limit could take it further."""
    if path.exists():
        stored = TimedRun(**json.loads(path.read_text()))
        if stored.status != "time-limit" or stored.seconds >= limit:
            return stored
    found = compute()
    with replacing(path) as file:
        json.dump(asdict(found), file)
    return found
