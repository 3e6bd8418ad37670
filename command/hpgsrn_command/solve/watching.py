"""Follow a solver as it runs: its progress, its notes and warnings, and Ctrl-C."""

import logging
import re
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

import hpgsrn
from hpgsrn.model.functions import Functions

from ..printing.progress import status_line
from ..printing.streams import note
from ..solvers import Solver

INTERRUPTED = "interrupted"


def solve_watched(
    solver: Solver,
    problem: hpgsrn.Problem,
    arguments: Namespace,
    record: Callable[[hpgsrn.Progress], None] | None,
) -> tuple[hpgsrn.Result | hpgsrn.Progress, str]:
    """The result and its status or, after Ctrl-C, the lowest iterate that the solver reported."""
    start = problem.start()
    with np.errstate(all="ignore"):
        best = hpgsrn.Progress(start, Functions(problem).F(start), np.nan, 0, 0)
    with status_line("solving") as show:

        def observe(now: hpgsrn.Progress) -> None:
            nonlocal best
            if now.objective <= best.objective:
                best = now
            if record:
                record(now)
            show(_in_words(now))

        try:
            result = solver(
                problem, arguments.tol, max_iterations=arguments.max_iterations, callback=observe
            )
        except KeyboardInterrupt:
            return best, INTERRUPTED
    return result, str(getattr(result, "status", None))


def _in_words(now: hpgsrn.Progress) -> str:
    parts = [f"step {now.iterations}", f"objective {now.objective:.7g}"]
    if np.isfinite(now.residual):
        parts.append(f"residual {now.residual:.1e}")
    parts.append(f"{np.count_nonzero(now.x)} nonzeros")
    return "   ".join(parts)


@contextmanager
def solvers_warnings(name_of: Callable[[int], str]) -> Iterator[list[str]]:
    """A list that holds them once the block ends, with each x[j] called by its column's name."""
    texts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hpgsrn.SolverWarning)
        yield texts
    for warning in caught:
        if warning.category is hpgsrn.SolverWarning:
            message = str(warning.message)
            text = re.sub(r"x\[(\d+)\]", lambda j: f"column {name_of(int(j[1]))!r}", message)
            if text not in texts:
                texts.append(text)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def solvers_notes() -> Iterator[None]:
    """Pass on what a solver logs, such as that it is compiling."""
    logger = logging.getLogger("hpgsrn.solvers")
    handler, level = _Notes(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
