"""Write the trace of a run from the command line."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, TextIO

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.numerics.storage import dense
from hpgsrn_readers.recipe import Recipe

from ...recompute.losses.registry import known_loss
from ..declared import REFERENCE
from .header import inline_header

LARGEST_INLINE = 10_000
"""A matrix with more entries is referred to, not copied."""


class TraceWriter:
    def __init__(self, file: TextIO, path: Path, problem: hpgsrn.Problem, recipe: Recipe) -> None:
        self._file = file
        loss = known_loss(problem.loss).name
        case = {"loss": loss, "lam": problem.lam, "q": problem.q, "parameters": {}}
        header = inline_header(case | {"A": None, "b": None}) | REFERENCE.departures
        if np.prod(problem.A.shape) <= LARGEST_INLINE:
            header |= {"A": dense(problem.A).tolist(), "b": vars(problem.loss)["b"].tolist()}
        else:
            del header["A"], header["b"]
            header["source"] = _data_reference(recipe, path.parent)
        self._write(header)
        self._reached = file.tell(), 0, problem.start()

    def record(self, progress: hpgsrn.Progress) -> None:
        if (step := progress.step) is None:
            raise hpgsrn.InputError("--trace needs a solver that takes steps on the whole problem")
        line = {"k": step.k, "x": _compact(step.x), "mu": step.mu, "mu_bar": step.mu_bar}
        if step.newton:
            line["alpha"] = step.newton.alpha
        self._write(line)
        self._reached = self._file.tell(), step.k + 1, step.x_next

    def finish(self) -> None:
        """End with the last iterate, in place of any line that Ctrl-C cut short."""
        position, k, x = self._reached
        self._file.truncate(self._file.seek(position))
        self._write({"k": k, "x": _compact(x)})

    def _write(self, line: dict[str, Any]) -> None:
        self._file.write(json.dumps(line) + "\n")


def _data_reference(recipe: Recipe, folder: Path) -> dict[str, Any]:
    """The options that read the data again, with each file's path from `folder` and its hash."""
    reference = {}
    for field in fields(recipe):
        value = getattr(recipe, field.name)
        if isinstance(value, Path):
            path = value.resolve()
            with suppress(ValueError):  # No relative path leads to another Windows drive.
                path = Path(os.path.relpath(path, folder.resolve()))
            with value.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            reference[field.name] = {"path": path.as_posix(), "sha256": digest}
        elif field.name != "responses" and value != field.default and value != []:
            reference[field.name] = value
    return reference


def _compact(x: Array) -> Any:
    S = np.flatnonzero(x)
    if 2 * len(S) >= len(x):
        return x.tolist()
    return {"index": S.tolist(), "value": x[S].tolist()}
