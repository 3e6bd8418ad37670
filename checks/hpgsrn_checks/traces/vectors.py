"""The test vectors, version 1: problems that reach every branch, and values to compare with."""

import json
from pathlib import Path
from typing import Any

import hpgsrn

from ..files.atomic import replacing
from ..harness.claim import Case
from ..harness.strategies import problem_of, steps_of
from ..independent.minimiser import contest
from ..oracle.problems import PROBLEMS, STEPS
from ..oracle.prox_check import DEFAULT_QS, probes
from .header import inline_header

VERSION = 1
_DIGITS = 50


def write_vectors(folder: Path) -> list[Path]:
    """Write prox.json and problems/*.json. A file that is there and differs stops it all."""
    documents = {folder / "prox.json": _prox_values()}
    documents |= {folder / "problems" / f"{n}.json": _problem(c) for n, c in PROBLEMS.items()}
    texts = {path: json.dumps(document) + "\n" for path, document in documents.items()}
    for path, text in texts.items():
        if path.exists() and path.read_bytes() != text.encode():
            raise hpgsrn.InputError(f"{path} exists and differs; choose an empty folder")
    (folder / "problems").mkdir(parents=True, exist_ok=True)
    for path, text in texts.items():
        with replacing(path) as file:
            file.write(text)
    return list(texts)


def _prox_values() -> dict[str, Any]:
    cases = [
        {"y": y, "weight": weight, "q": q, "prox": float(contest(y, weight, q).winner)}
        for q in DEFAULT_QS
        for weight, ys in probes(q)
        for y in ys
    ]
    origin = "bisection in mpmath; within 1e-12 of the threshold either minimiser is legal"
    return {"format": "hpgsrn-prox-vectors", "version": VERSION, "origin": origin, "cases": cases}


def _problem(case: Case) -> dict[str, Any]:
    header = inline_header(case)
    step = next(steps_of(case, problem_of(case, _DIGITS)))
    return header | {
        "format": "hpgsrn-problem",
        "version": VERSION,
        "x0": case["x0"],
        "mu": case["mu"] or "barzilai-borwein",
        "steps": STEPS,
        "trace_header": json.dumps(header),
        "first_step": {
            "origin": f"regression values: the reference in mpmath at {_DIGITS} digits",
            "mu": float(step.mu),
            "mu_bar": float(step.mu_bar),
            "x_bar": step.x_bar.astype(float).tolist(),
            "kind": step.kind,
            "alpha": step.newton and float(step.newton.alpha),
            "x_next": step.x_next.astype(float).tolist(),
        },
    }
