"""Write and read the test vectors as a folder: set.json, prox.json and problems/*.json."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.numerics.storage import dense
from hpgsrn.validation import real_array, require_between, require_count, require_nonnegative
from hpgsrn_readers.atomic import replacing
from hpgsrn_readers.text import lines

from ...cases.building import parameters_of, problem_of
from ...cases.search import Case
from ..declared import Declared
from ..terms import BARZILAI_BORWEIN, EPSILON, Terms
from ..traces.header import FORMAT, Header, parse_header, require_version
from ..traces.records import Record, blaming, object_in
from .documents import PROBLEM_FORMAT, REVISION, digest, documents_of
from .ladder import stored_problems
from .sets import PROBLEMS, Scope

_LAST_PROX_DIGIT = 2e-12
"""Earlier releases left the 13th digit of a y in prox.json to the machine."""


@dataclass(frozen=True)
class Vector:
    header: Header
    x0: Array
    terms: Terms

    @classmethod
    def of(cls, case: Case) -> "Vector":
        problem, epsilon = problem_of(case), case["epsilon"]
        header = Header(problem, parameters_of(case), Declared(), 0, case["loss"], epsilon, ())
        terms = Terms(case["steps"], epsilon, case["mu"] or BARZILAI_BORWEIN)
        return cls(header, problem.start(case["x0"]), terms)


@dataclass(frozen=True)
class VectorSet:
    folder: Path
    scope: Scope | None
    """None for the first release's folder, which has no set.json."""
    is_current: bool
    """Whether it holds the problems that this release writes, which climb every rung."""
    vectors: dict[str, Vector]
    spoilt: list[str]
    """The problems that were written and have since been changed or removed."""

    @property
    def title(self) -> str:
        if self.scope is None:
            return (
                "the first release's small set, which misses many faults; write the vectors again"
            )
        return str(self.scope)

    def prox_cases(self) -> Array:
        """y, the weight and q, a row for each case."""
        with blaming(path := self.folder / "prox.json"):
            return _prox_cases(_read(path))


def write_vectors(folder: Path, scope: Scope) -> list[Path]:
    """Add what the folder lacks, and return the set's files. Nothing that is there is lost.

    A file that says something else stops it all. But if the folder holds this set whole, with
    another release's problems, it is left alone so that its traces stay valid. The list is then
    empty.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; the vectors need a folder")
    if _holds_another_revision(folder, scope):
        return []
    documents = {folder / name: each for name, each in documents_of(scope, stored_problems(scope))}
    due = {}
    for path, document in documents.items():
        stored = _stored_form_of(document, path) if path.exists() else {}
        if document.keys() - stored.keys():
            due[path] = document | stored
    (folder / "problems").mkdir(parents=True, exist_ok=True)
    for path, document in due.items():
        with replacing(path) as file:
            file.write(json.dumps(document) + "\n")
    return list(documents)


def _holds_another_revision(folder: Path, scope: Scope) -> bool:
    try:
        if _read(folder / "set.json").get("revision") == REVISION:
            return False
        stored = read_vectors(folder)
    except (InputError, OSError):
        return False
    return stored.scope == scope and not stored.spoilt


def _stored_form_of(document: Record, path: Path) -> Record:
    """What the file holds, provided that it is this document but for rounding or missing fields."""
    refusal = InputError(f"{path} exists and differs; choose an empty folder")
    try:
        stored = _read(path)
        shared = stored.keys() & document.keys()
        agrees = "format" in shared and all(_agree_on(name, stored, document) for name in shared)
    except InputError:
        raise refusal from None
    if not agrees:
        raise refusal
    return stored


def _agree_on(field: str, stored: Record, document: Record) -> bool:
    if field == "first_step":  # Another BLAS rounds it otherwise, and no verdict rests on it.
        return True
    if field == "cases":
        theirs, ours = _prox_cases(stored), _prox_cases(document)  # They may have had fewer.
        closeness = (np.isclose(case, ours, _LAST_PROX_DIGIT, atol=0) for case in theirs)
        return len(theirs) > 0 and all(np.any(close.all(axis=1)) for close in closeness)
    return bool(stored[field] == document[field])


def read_vectors(folder: Path) -> VectorSet:
    paths = sorted((folder / "problems").glob("*.json"))
    if not paths:
        raise InputError(f"{folder} has no problems/*.json; `hpgsrn vectors {folder}` writes them")
    vectors, digests = {}, {}
    for path in paths:
        with blaming(path):
            document = _read(path)
            vectors[path.stem] = _vector(document, folder)
            digests[path.stem] = digest(document)

    path = folder / "set.json"
    if not path.exists():
        if vectors.keys() - PROBLEMS.keys():
            raise InputError(f"{path} is missing; `hpgsrn vectors` writes it beside the problems")
        removed = sorted(PROBLEMS.keys() - vectors.keys())
        return VectorSet(folder, scope=None, is_current=False, vectors=vectors, spoilt=removed)
    with blaming(path):
        document = _read(path)
        require_version(document)
        scope = Scope(document.get("loss"), document.get("q"), bool(document.get("section5")))
        if not isinstance(listing := document.get("problems"), dict):
            raise InputError('it has no object "problems"')
    spoilt = [name for name, written in listing.items() if digests.get(name) != written]
    return VectorSet(folder, scope, document.get("revision") == REVISION, vectors, spoilt)


def read_case(path: Path) -> Case:
    """One problem's file."""
    with blaming(path):
        vector = _vector(_read(path), path.parent)
    header, terms, problem = vector.header, vector.terms, vector.header.problem
    data = {"A": dense(problem.A), "b": vars(problem.loss)["b"].tolist(), "x0": vector.x0.tolist()}
    mu = None if terms.mu == BARZILAI_BORWEIN else terms.mu
    settings = {"parameters": vars(header.parameters), "mu": mu, "epsilon": terms.epsilon}
    objective = {"loss": header.loss, "lam": problem.lam, "q": problem.q}
    return objective | data | settings | {"steps": terms.steps}


def _read(path: Path) -> Record:
    return object_in("".join(lines(path)))


def _prox_cases(document: Record) -> Array:
    try:
        cases = [[case["y"], case["weight"], case["q"]] for case in document["cases"]]
    except (KeyError, TypeError):
        raise InputError('it needs "cases", each with "y", "weight" and "q"') from None
    return real_array("cases", cases).reshape(-1, 3)


def _vector(document: Record, folder: Path) -> Vector:
    if document.get("format") != PROBLEM_FORMAT:
        raise InputError(f'a problem has "format": "{PROBLEM_FORMAT}"')
    header = parse_header(document | {"format": FORMAT}, folder)
    epsilon, mu = document.get("epsilon", EPSILON), document.get("mu")
    require_count("steps", document.get("steps"))
    require_nonnegative("epsilon", epsilon)
    if mu != BARZILAI_BORWEIN:
        require_between("mu", mu, 0)
    x0 = header.problem.start(document.get("x0", []))
    return Vector(header, x0, Terms(document["steps"], epsilon, mu))
