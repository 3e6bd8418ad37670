"""What the files of the test vectors say, in version 1 of their format."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path

from ...cases.building import parameters_of, problem_of, steps_of
from ...cases.search import Case
from ..prox_check import DEFAULT_QS, cached_contest, probes
from ..steps.own import own_step
from ..terms import BARZILAI_BORWEIN
from ..traces.header import inline_header
from ..traces.records import Record
from .aiming import start_of
from .sets import Scope, problems_in

VERSION = 1
PROBLEM_FORMAT = "hpgsrn-problem"
REVISION = 2
"""Of the problems, not of the format. Raise it whenever a digest changes."""

_DIGITS, _LARGEST_IN_MPMATH = 50, 100
_BINDING = ("loss", "lam", "q", "A", "b", "parameters", "x0", "mu", "steps", "epsilon")
"""The fields of a problem that a verdict rests on."""


def documents_of(scope: Scope) -> dict[Path, Record]:
    """Each file of the folder. set.json comes last, to be written when the rest is there."""
    documents = {Path("prox.json"): _prox_values(scope)}
    for name, case in problems_in(scope).items():
        documents[Path("problems", f"{name}.json")] = _problem(case) | _aids(case)
    documents[Path("set.json")] = {
        "format": "hpgsrn-vector-set",
        "version": VERSION,
        "revision": REVISION,
        **asdict(scope),
        "problems": digests_in(scope),
    }
    return documents


def digests_in(scope: Scope) -> dict[str, str]:
    return {name: digest(_problem(case)) for name, case in problems_in(scope).items()}


def digest(problem: Record) -> str:
    binding = json.dumps([problem.get(name) for name in _BINDING], sort_keys=True)
    return hashlib.sha256(binding.encode()).hexdigest()


def _prox_values(scope: Scope) -> Record:
    cases = [
        {"y": y, "weight": weight, "q": q, "prox": float(cached_contest(y, weight, q).winner)}
        for q in ([scope.q] if scope.q else DEFAULT_QS)
        for weight, ys in probes(q)
        for y in ys
    ]
    origin = "bisection in mpmath; within 1e-12 of the threshold either minimiser is legal"
    return {"format": "hpgsrn-prox-vectors", "version": VERSION, "origin": origin, "cases": cases}


def _problem(case: Case) -> Record:
    return inline_header(case) | {
        "format": PROBLEM_FORMAT,
        "version": VERSION,
        "x0": case["x0"],
        "mu": case["mu"] or BARZILAI_BORWEIN,
        "steps": case["steps"],
        "epsilon": case["epsilon"],
    }


def _aids(case: Case) -> Record:
    """The fields that help a port's author, and that no verdict rests on."""
    is_small = len(case["A"]) * len(case["x0"]) <= _LARGEST_IN_MPMATH
    return {
        "trace_header": json.dumps(inline_header(case)),
        "first_step": _first_step_in_mpmath(case) if is_small else _first_step_in_float64(case),
    }


def _first_step_in_mpmath(case: Case) -> Record:
    step = next(steps_of(case, problem_of(case, _DIGITS)))
    return {
        "origin": f"regression values: the reference in mpmath at {_DIGITS} digits",
        "mu": float(step.mu),
        "mu_bar": float(step.mu_bar),
        "x_bar": step.x_bar.astype(float).tolist(),
        "kind": step.kind,
        "alpha": float(step.newton.alpha) if step.newton else None,
        "x_next": step.x_next.astype(float).tolist(),
    }


def _first_step_in_float64(case: Case) -> Record:
    """Not by the reference, whose solve is inexact on a large support."""
    mu = float(case["mu"] or 1)
    step = own_step(start_of(case), parameters_of(case), mu)
    return {
        "origin": "regression values: the oracle's own step in float64",
        "mu": mu,
        "mu_bar": step.trial.mu,
        "x_bar": step.trial.x.tolist(),
        "kind": "pg" if step.alpha is None else "newton",
        "alpha": step.alpha,
        "x_next": step.x_next.tolist(),
    }
