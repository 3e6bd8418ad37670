"""The first line of a trace: the problem, the parameters and what the port declares."""

import hashlib
import os
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import hpgsrn
from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array, Matrix
from hpgsrn.validation import real_array, real_vector
from hpgsrn_readers.recipe import Recipe
from hpgsrn_readers.responses import as_kind

from ...cases.search import Case
from ...recompute.losses.record import KnownLoss
from ...recompute.losses.registry import record_named
from ..declared import Declared
from .records import Record, is_blank, misspellings

FORMAT, PROX_FORMAT, VERSION = "hpgsrn-trace", "hpgsrn-prox-trace", 1
_DECLARATIONS = [field.name for field in fields(Declared)]
_PROBLEM_FIELDS = ["loss", "lam", "q", "A", "b", "source", "parameters"]
_FIELDS = ["format", "version", *_PROBLEM_FIELDS, "index_base", "epsilon", *_DECLARATIONS]
_FILES = ("data", "labels")
_COLUMN_PARTS = ("shape", "start", "index", "value")


@dataclass(frozen=True)
class Header:
    problem: hpgsrn.Problem
    parameters: hpgsrn.Parameters
    declared: Declared
    index_base: int
    loss: str
    epsilon: float | None
    warnings: tuple[str, ...]


def inline_header(case: Case) -> Record:
    problem = {name: case[name] for name in ("loss", "lam", "q", "A", "b")}
    parameters = asdict(hpgsrn.Parameters(**case["parameters"]))
    return {"format": FORMAT, "version": VERSION, **problem, "parameters": parameters}


def compressed_columns(A: Any) -> Record:
    """Column j has the values at start[j] up to start[j + 1], in the rows that `index` gives."""
    columns = sparse.csc_array(A, dtype=float).sorted_indices()
    parts = {"start": columns.indptr, "index": columns.indices, "value": columns.data}
    return {"shape": list(columns.shape)} | {name: part.tolist() for name, part in parts.items()}


def parse_header(line: Record, folder: Path) -> Header:
    """Fields that this version does not know are passed over."""
    if line.get("format") != FORMAT:
        raise InputError(
            f'a trace starts with a header that has "format": "{FORMAT}" or "{PROX_FORMAT}"'
        )
    require_version(line)
    warnings = tuple(misspellings(line, _FIELDS))
    line = _without_blanks(line)
    needed = ["loss", "lam", "q"]
    if "source" not in line:
        needed += ["A", "b"]
    if missing := [name for name in needed if name not in line]:
        raise InputError(f"the header has no {', '.join(map(repr, missing))}")
    record = record_named(line["loss"], only_offered=True)
    if (index_base := line.get("index_base", 0)) not in (0, 1):
        raise InputError(f"index_base must be 0 or 1, not {index_base!r}")
    parameters = hpgsrn.Parameters(**_options(line, "parameters", hpgsrn.Parameters))
    declared = declared_in(line)
    A, b = _referenced(line, record, folder) if "source" in line else _inline(line)
    problem = hpgsrn.Problem(A, record.build(b), line["lam"], line["q"])
    epsilon = _epsilon_in(line)
    return Header(problem, parameters, declared, int(index_base), record.name, epsilon, warnings)


def _epsilon_in(line: Record) -> float | None:
    """The first release passed over a field of this name, so no value of it is refused."""
    epsilon = line.get("epsilon")
    if isinstance(epsilon, int | float) and 0 <= epsilon < np.inf:
        return epsilon
    return None


def require_version(line: Record) -> None:
    if line.get("version") != VERSION:
        raise InputError(f"this release reads version {VERSION}, not {line.get('version')!r}")


def declared_in(line: Record) -> Declared:
    return Declared(**_without_blanks({name: line.get(name) for name in _DECLARATIONS}))


def _without_blanks(record: Record) -> Record:
    return {name: value for name, value in record.items() if not is_blank(value)}


def _options(line: Record, key: str, kind: Any, *others: str) -> Record:
    options = line.get(key, {})
    if not isinstance(options, dict):
        raise InputError(f"{key} must be an object")
    if unknown := set(options) - {field.name for field in fields(kind)} - set(others):
        raise InputError(f"{key} has no field {min(unknown)!r}")
    return _without_blanks(options)


def _inline(line: Record) -> tuple[Matrix, Array]:
    b = real_vector("b", line["b"])
    if isinstance(line["A"], dict):
        return _from_compressed_columns(line["A"]), b
    A = real_array("A", line["A"])
    if A.ndim < 2:  # MATLAB writes a row, a column and a scalar without nesting.
        A = np.reshape(A, (1, -1) if len(b) == 1 else (-1, 1))
    return A, b


def _from_compressed_columns(A: Record) -> Matrix:
    if missing := [name for name in _COLUMN_PARTS if name not in A]:
        raise InputError(f"A is in compressed columns, but has no {missing[0]!r}")
    *counts, value = (real_array(f"A.{name}", A[name]).ravel() for name in _COLUMN_PARTS)
    if any((part % 1).any() or (abs(part) > 2**53).any() for part in counts):
        raise InputError("A.shape, A.start and A.index must be whole numbers")
    shape, start, index = (part.astype(int) for part in counts)
    try:
        return sparse.csc_array((value, index, start), shape=tuple(shape))
    except (TypeError, ValueError) as error:
        raise InputError(f"the compressed columns of A do not fit together: {error}") from None


def _referenced(line: Record, record: type[KnownLoss], folder: Path) -> tuple[Matrix, Array]:
    options = _options(line, "source", Recipe, "loss")
    options.pop("loss", None)  # The header's own loss is the one that counts.
    try:
        options |= {name: _located(name, options, folder) for name in _FILES if name in options}
        dataset = Recipe(record.responses, **options).load(despite_doubts=True)
    except (TypeError, KeyError, AttributeError) as error:
        raise InputError(f"source has a missing field or one of the wrong type: {error}") from None
    return dataset.A, as_kind(dataset.response, record.responses)


def _located(name: str, options: Record, folder: Path) -> Path:
    reference = options[name]
    if not (isinstance(reference, dict) and "path" in reference and "sha256" in reference):
        raise InputError(f'source.{name} must be {{"path": …, "sha256": …}}, not {reference!r}')
    path = Path(reference["path"])
    places = [folder / path, folder / path.name, Path(os.environ.get("HPGSRN_DATA", ""), path.name)]
    present = [place for place in places if place.is_file()]
    for place in present:
        if _sha256(place) == reference["sha256"]:
            return place
    if present:
        raise InputError(f"{present[0]} has changed since the trace was written: its hash differs")
    raise InputError(f"the data file {path} is missing; put it beside the trace or in HPGSRN_DATA")


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
