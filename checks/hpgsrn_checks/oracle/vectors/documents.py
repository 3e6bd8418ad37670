"""What the files of the test vectors say, in version 1 of their format."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.storage import dense

from ...cases.building import parameters_of, problem_of, steps_of
from ...cases.search import Case
from ..prox_check import DEFAULT_QS, cached_contest, probes
from ..steps.step_two import own_step
from ..terms import BARZILAI_BORWEIN, EPSILON
from ..traces.header import compressed_columns, inline_header
from ..traces.records import Record
from .aiming import first_point, rows_of
from .sets import Scope

VERSION = 1
PROBLEM_FORMAT = "hpgsrn-problem"
REVISION = 3
"""Of the problems, not of the format. Raise it whenever a digest changes."""

_DIGITS = 50
# These four count the entries of A.
_LARGEST_IN_MPMATH, _LARGEST_WITH_A_STEP = 100, 300_000
_LARGEST_BY_ROWS = 50_000_000
_LARGEST_IN_HEADER = 1000
"""A larger matrix that is mostly zeros goes into a trace in compressed columns."""
_BINDING = ("loss", "lam", "q", "A", "b", "parameters", "x0", "mu", "steps", "epsilon")
"""The fields of a problem that a verdict rests on."""


def documents_of(
    scope: Scope, cases: Mapping[str, Case], in_columns: bool = False
) -> Iterator[tuple[Path, Record]]:
    """Each file of a folder. set.json comes last, to be written when the rest is there."""
    yield Path("prox.json"), _prox_values(scope)
    digests = {}
    for name, case in cases.items():
        document = problem_document(case, in_columns)
        digests[name] = digest(document)
        yield Path("problems", f"{name}.json"), document
    listing = {"format": "hpgsrn-vector-set", "version": VERSION, "revision": REVISION}
    yield Path("set.json"), listing | asdict(scope) | {"problems": digests}


def digest(problem: Record) -> str:
    binding = json.dumps([problem.get(name) for name in _BINDING], sort_keys=True)
    return hashlib.sha256(binding.encode()).hexdigest()


@cache
def _prox_values(scope: Scope) -> Record:
    cases = [
        {"y": y, "weight": weight, "q": q, "prox": float(cached_contest(y, weight, q).winner)}
        for q in ([scope.q] if scope.q else DEFAULT_QS)
        for weight, ys in probes(q)
        for y in ys
    ]
    origin = "bisection in mpmath; within 1e-12 of the threshold either minimiser is legal"
    return {"format": "hpgsrn-prox-vectors", "version": VERSION, "origin": origin, "cases": cases}


def problem_document(case: Case, in_columns: bool = False) -> Record:
    """A problem's file, with A by rows or in compressed columns."""
    arrays = [name for name in ("b", "x0") if isinstance(case[name], np.ndarray)]
    case = case | {name: case[name].tolist() for name in arrays}
    A = case["A"] if sparse.issparse(case["A"]) else np.asarray(case["A"], dtype=float)
    entries = math.prod(A.shape)
    if entries > _LARGEST_BY_ROWS and not in_columns:
        raise InputError(
            f"A has {A.shape[0]:,} x {A.shape[1]:,} entries, and at most {_LARGEST_BY_ROWS:,} are "
            "written by rows; --sparse gives a port A in compressed columns"
        )
    written: Any
    in_header: Any
    if in_columns:
        written = in_header = compressed_columns(A)
    else:
        written = in_header = case["A"] if isinstance(case["A"], list) else rows_of(dense(A))
        if entries > _LARGEST_IN_HEADER and 4 * (A != 0).sum() < entries:
            in_header = compressed_columns(A)

    # No verdict rests on the last two fields, which help a port's author.
    header = inline_header(case | {"A": in_header})
    if case["epsilon"] != EPSILON:
        header["epsilon"] = case["epsilon"]
    document = _problem(case | {"A": written}) | {"trace_header": json.dumps(header)}
    if entries <= _LARGEST_IN_MPMATH:
        document["first_step"] = _first_step_in_mpmath(case)
    elif entries <= _LARGEST_WITH_A_STEP:
        document["first_step"] = _first_step_in_float64(case | {"A": A})
    return document


def _problem(case: Case) -> Record:
    return inline_header(case) | {
        "format": PROBLEM_FORMAT,
        "version": VERSION,
        "x0": case["x0"],
        "mu": case["mu"] or BARZILAI_BORWEIN,
        "steps": case["steps"],
        "epsilon": case["epsilon"],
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
    step = own_step(first_point(case), parameters_of(case), mu)
    return {
        "origin": "regression values: the oracle's own step in float64",
        "mu": mu,
        "mu_bar": step.trial.mu,
        "x_bar": step.trial.x.tolist(),
        "kind": "pg" if step.alpha is None else "newton",
        "alpha": step.alpha,
        "x_next": step.x_next.tolist(),
    }
