"""Write the trace of a run from the command line."""

import json
from pathlib import Path
from typing import Any, TextIO

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.numerics.storage import dense
from hpgsrn_readers.recipe import Recipe

from ...recompute.losses.registry import known_loss
from ..declared import REFERENCE
from .header import data_reference, inline_header

LARGEST_INLINE = 10_000
"""A matrix with more entries is referred to, not copied."""


class TraceWriter:
    def __init__(self, file: TextIO, path: Path, problem: hpgsrn.Problem, recipe: Recipe) -> None:
        self._file = file
        self._last: dict[str, Any] = {"k": 0, "x": _compact(problem.start())}
        loss = known_loss(problem.loss).name
        case = {"loss": loss, "lam": problem.lam, "q": problem.q, "parameters": {}}
        header = inline_header(case | {"A": None, "b": None}) | REFERENCE.departures
        if np.prod(problem.A.shape) <= LARGEST_INLINE:
            header |= {"A": dense(problem.A).tolist(), "b": vars(problem.loss)["b"].tolist()}
        else:
            del header["A"], header["b"]
            header["source"] = data_reference(recipe, path.parent)
        self._write(header)

    def record(self, progress: hpgsrn.Progress) -> None:
        if (step := progress.step) is None:
            raise hpgsrn.InputError(
                "--trace needs a solver that takes passes over the whole problem"
            )
        line = {"k": step.k, "x": _compact(step.x), "mu": step.mu, "mu_bar": step.mu_bar}
        if step.newton:
            line["alpha"] = step.newton.alpha
        self._write(line)
        self._last = {"k": step.k + 1, "x": _compact(step.x_next)}

    def finish(self) -> None:
        self._write(self._last)

    def _write(self, line: dict[str, Any]) -> None:
        self._file.write(json.dumps(line) + "\n")


def _compact(x: Array) -> Any:
    S = np.flatnonzero(x)
    if 2 * len(S) >= len(x):
        return x.tolist()
    return {"index": S.tolist(), "value": x[S].tolist()}
