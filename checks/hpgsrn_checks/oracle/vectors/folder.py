"""The test vectors, version 1, as a folder: set.json, prox.json and problems/*.json."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.validation import real_array, require_between, require_count, require_nonnegative
from hpgsrn_readers.atomic import replacing
from hpgsrn_readers.text import lines

from ...cases.building import parameters_of, problem_of, steps_of
from ...cases.search import Case
from ..declared import Declared
from ..prox_check import DEFAULT_QS, cached_contest, probes
from ..steps.step_one import legal_trials
from ..steps.step_two import NewtonMove
from ..terms import BARZILAI_BORWEIN, EPSILON, Terms
from ..traces.header import FORMAT, Header, inline_header, parse_header, require_version
from ..traces.records import Record, blaming, object_in
from .aiming import start_of
from .sets import PROBLEMS, Scope, problems_in

VERSION = 1
_PROBLEM_FORMAT = "hpgsrn-problem"
_DIGITS, _LARGEST_IN_MPMATH = 50, 100
_BINDING = ("loss", "lam", "q", "A", "b", "parameters", "x0", "mu", "steps", "epsilon")
"""The fields of a problem that a verdict rests on."""


def write_vectors(folder: Path, scope: Scope) -> list[Path]:
    """A file that is there and says something else stops it all."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; the vectors need a folder")
    problems = {name: _problem(case) for name, case in problems_in(scope).items()}
    listing = {name: _digest(problem) for name, problem in problems.items()}
    documents = {folder / "prox.json": _prox_values(scope)}
    documents |= {folder / "problems" / f"{name}.json": p for name, p in problems.items()}
    documents[folder / "set.json"] = {
        "format": "hpgsrn-vector-set",
        "version": VERSION,
        **asdict(scope),
        "problems": listing,
    }
    for path, document in documents.items():
        if path.exists() and not _is_part_of(path, document):
            raise InputError(f"{path} exists and differs; choose an empty folder")
    (folder / "problems").mkdir(parents=True, exist_ok=True)
    for path, document in documents.items():
        with replacing(path) as file:
            file.write(json.dumps(document) + "\n")
    return list(documents)


def _is_part_of(path: Path, document: Record) -> bool:
    """An earlier release wrote fewer fields, and another BLAS rounds a first step otherwise."""
    with suppress(InputError):
        stored = _read(path) | ({"first_step": document["first_step"]} if "A" in document else {})
        return "format" in stored and stored.items() <= document.items()
    return False


def _digest(problem: Record) -> str:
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
    header = inline_header(case)
    is_small = len(case["A"]) * len(case["x0"]) <= _LARGEST_IN_MPMATH
    return header | {
        "format": _PROBLEM_FORMAT,
        "version": VERSION,
        "x0": case["x0"],
        "mu": case["mu"] or BARZILAI_BORWEIN,
        "steps": case["steps"],
        "epsilon": case["epsilon"],
        "trace_header": json.dumps(header),
        "first_step": _in_mpmath(case) if is_small else _in_float64(case),
    }


def _in_mpmath(case: Case) -> Record:
    step = next(steps_of(case, problem_of(case, _DIGITS)))
    return {
        "origin": f"regression values: the reference in mpmath at {_DIGITS} digits",
        "mu": float(step.mu),
        "mu_bar": float(step.mu_bar),
        "x_bar": step.x_bar.astype(float).tolist(),
        "kind": step.kind,
        "alpha": step.newton and float(step.newton.alpha),
        "x_next": step.x_next.astype(float).tolist(),
    }


def _in_float64(case: Case) -> Record:
    """Not by the reference, whose solve is inexact on a large support."""
    here, p, mu = start_of(case), parameters_of(case), float(case["mu"] or 1)
    trial = next(legal_trials(here, p, mu, here.x))
    alpha, x = (
        NewtonMove(here, p, Declared(), here.x).own_step if trial.switches else (None, trial.x)
    )
    return {
        "origin": "regression values: the oracle's own step in float64",
        "mu": mu,
        "mu_bar": trial.mu,
        "x_bar": trial.x.tolist(),
        "kind": "newton" if trial.switches else "pg",
        "alpha": alpha,
        "x_next": x.tolist(),
    }


@dataclass(frozen=True)
class Vector:
    header: Header
    x0: Array
    terms: Terms


@dataclass(frozen=True)
class VectorSet:
    folder: Path
    title: str
    vectors: dict[str, Vector]
    spoilt: list[str]
    """The problems that were written and have since been changed or removed."""

    def prox_cases(self) -> Array:
        """y, the weight and q, a row for each case."""
        with blaming(path := self.folder / "prox.json"):
            try:
                cases = [[case[n] for n in ("y", "weight", "q")] for case in _read(path)["cases"]]
            except (KeyError, TypeError):
                raise InputError('it needs "cases", each with "y", "weight" and "q"') from None
            return real_array("cases", cases).reshape(-1, 3)


def read_vectors(folder: Path) -> VectorSet:
    paths = sorted((folder / "problems").glob("*.json"))
    if not paths:
        raise InputError(f"{folder} has no problems/*.json; `hpgsrn vectors {folder}` writes them")
    vectors, digests = {}, {}
    for path in paths:
        with blaming(path):
            document = _read(path)
            vectors[path.stem], digests[path.stem] = _vector(document, folder), _digest(document)
    if not (path := folder / "set.json").exists():
        if vectors.keys() - PROBLEMS.keys():
            raise InputError(f"{path} is missing; `hpgsrn vectors` writes it beside the problems")
        title = "the first release's small set, which misses many faults; write the vectors again"
        return VectorSet(folder, title, vectors, sorted(PROBLEMS.keys() - vectors.keys()))
    with blaming(path):
        require_version(document := _read(path))
        scope = Scope(document.get("loss"), document.get("q"), bool(document.get("section5")))
        if not isinstance(listing := document.get("problems"), dict):
            raise InputError('it has no object "problems"')
    spoilt = [name for name, digest in listing.items() if digests.get(name) != digest]
    return VectorSet(folder, str(scope), vectors, spoilt)


def _read(path: Path) -> Record:
    return object_in("".join(lines(path)))


def _vector(document: Record, folder: Path) -> Vector:
    if document.get("format") != _PROBLEM_FORMAT:
        raise InputError(f'a problem has "format": "{_PROBLEM_FORMAT}"')
    header = parse_header(document | {"format": FORMAT}, folder)
    steps, epsilon, mu = document.get("steps"), document.get("epsilon", EPSILON), document.get("mu")
    require_count("steps", steps)
    require_nonnegative("epsilon", epsilon)
    if mu != BARZILAI_BORWEIN:
        require_between("mu", mu, 0)
    x0 = header.problem.start(document.get("x0", []))
    return Vector(header, x0, Terms(document["steps"], epsilon, mu))
