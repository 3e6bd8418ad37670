"""`hpgsrn solve`."""

import logging
import re
import time
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

import hpgsrn
from hpgsrn.model.functions import Functions
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.validation import require_count, require_nonnegative
from hpgsrn_readers.atomic import replacing

from ..options.problem import DEFAULT_TOL
from ..options.solve import DEFAULT_FOLDS
from ..printing.progress import status_line
from ..printing.streams import note, print_json, warn
from ..problem import problem_of, read_data, recipe_of, record_of, without_empty_columns
from ..solvers import FAST, load_solver
from ..statuses import FAILED, OK
from . import quality
from .results import print_summary, write_csv
from .units import rescaled
from .validation import cross_validated, draw

if TYPE_CHECKING:
    from hpgsrn_checks.oracle.traces.writer import TraceWriter


def run(arguments: Namespace) -> int:
    _settle(arguments)
    solver = load_solver(arguments.solver)
    with ExitStack() as stack:
        files, used = dict[str, TextIO](), [arguments.data, arguments.labels]
        for option in ("output", "trace", "plot"):
            if path := getattr(arguments, option):
                files[option] = stack.enter_context(replacing(path, used))
                used.append(path)
        stack.enter_context(_solvers_notes())
        summary = _fit(solver, arguments, files)
        if "output" in files:
            intercept = summary["intercept"] if arguments.intercept else None
            write_csv(files["output"], summary["coefficients"], intercept)
    for warning in summary["warnings"]:
        warn(warning)
    if arguments.json:
        print_json(summary)
    else:
        print_summary(
            summary, has_intercept=arguments.intercept, standardized=arguments.standardize
        )
    is_unproved = arguments.certify and not summary["certificate"]["ok"]
    return OK if summary["status"] == hpgsrn.Status.CONVERGED and not is_unproved else FAILED


def _settle(arguments: Namespace) -> None:
    """Fill in the defaults that depend on other options, and refuse what does not go together."""
    arguments.solver = arguments.solver or (FAST if arguments.cv else "hpgsrn")
    if arguments.tol is None and arguments.solver != FAST:
        arguments.tol = DEFAULT_TOL
    require_nonnegative("tol", arguments.tol or 0)
    require_count("max_iterations", arguments.max_iterations)
    if arguments.cv == (arguments.lam is not None or arguments.lam_ratio is not None):
        raise hpgsrn.InputError("give one of --lam X, --lam-ratio X (1e-2 is a fair start) or --cv")
    _require_served_loss(arguments)
    if not arguments.cv and (arguments.plot or arguments.folds is not None):
        raise hpgsrn.InputError("--plot and --folds go with --cv")
    if arguments.folds is not None and arguments.folds < 2:
        raise hpgsrn.InputError(f"--folds must be 2 or more, not {arguments.folds}")
    if arguments.plot and _form_of(arguments.plot) not in ("png", "svg", "pdf"):
        raise hpgsrn.InputError(f"--plot {arguments.plot} must end in .png, .svg or .pdf")
    if arguments.trace and (arguments.intercept or arguments.standardize):
        raise hpgsrn.InputError(
            "--trace does not go with --intercept or --standardize: a trace records the paper's "
            "problem on the file's own columns"
        )
    if arguments.trace and arguments.solver == FAST:
        raise hpgsrn.InputError(
            "--trace needs a solver that takes passes over the whole problem; give --solver hpgsrn"
        )


def _require_served_loss(arguments: Namespace) -> None:
    """The intercept and the fast solver are written for the paper's two losses."""
    if record_of(arguments).build in (hpgsrn.LeastSquares, hpgsrn.Logistic):
        return
    given = {
        "--intercept": arguments.intercept,
        "--cv": arguments.cv,
        "--solver fast": arguments.solver == FAST,
    }
    for option, is_given in given.items():
        if is_given:
            raise hpgsrn.InputError(
                f"{option} needs the least-squares or the logistic loss, not {arguments.loss}"
            )


def _fit(
    solver: Callable[..., hpgsrn.Result], arguments: Namespace, files: dict[str, TextIO]
) -> dict[str, Any]:
    """The JSON object of a run."""
    whole, base = read_data(arguments)
    dataset = whole if arguments.trace else without_empty_columns(whole)
    columns = rescaled(dataset.A, intercept=arguments.intercept, standardize=arguments.standardize)
    loss = base
    if arguments.intercept:
        assert isinstance(base, hpgsrn.LeastSquares | hpgsrn.Logistic)
        loss = hpgsrn.ModelLoss(base, intercept=True)
    started, curve, x0 = time.perf_counter(), None, None
    if arguments.cv:
        at_any_lam = hpgsrn.Problem(columns.A, loss, 1, arguments.q)
        curve, path = cross_validated(at_any_lam, arguments.folds or DEFAULT_FOLDS)
        arguments.lam = curve["lams"][curve["best"]]
        x0 = path[curve["best"]] if arguments.solver == FAST else None
    problem = problem_of(columns.A, loss, arguments)
    writer = None
    if arguments.trace:
        from hpgsrn_checks.oracle.traces.writer import TraceWriter  # Slow to import.

        writer = TraceWriter(files["trace"], arguments.trace, problem, recipe_of(arguments))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hpgsrn.SolverWarning)
        end, status = _solve(solver, problem, arguments, writer, x0)
    seconds = time.perf_counter() - started
    if writer:
        writer.finish()
    if curve and arguments.plot:
        picture, form = files["plot"].buffer, _form_of(arguments.plot)
        draw(picture, form, curve, path, dataset.name_of, standardized=arguments.standardize)

    cautions = [
        re.sub(r"x\[(\d+)\]", lambda j: f"column {dataset.name_of(int(j[1]))!r}", str(w.message))
        for w in caught
        if w.category is hpgsrn.SolverWarning
    ]
    with np.errstate(all="ignore"):
        z = problem.A @ end.x
        shift = float(loss.intercept_at(z)) if isinstance(loss, hpgsrn.ModelLoss) else 0.0
        x, intercept = columns.in_file_units(end.x, shift)
        scores = quality.scores(base, z + shift)
        if not arguments.intercept:
            cautions += quality.without_intercept(base, z)
        if not arguments.standardize:
            cautions += quality.without_scaling(problem.A, dataset.name_of)
    return {
        "status": status,
        "objective": float(end.objective),
        "nonzeros": int(np.count_nonzero(x)),
        "iterations": end.iterations,
        "newton_steps": end.newton_steps,
        "residual": float(end.residual),
        "lam": float(problem.lam),
        "q": problem.q,
        "solver": arguments.solver,
        "shape": list(whole.A.shape),
        "seconds": seconds,
        **scores,
        "cv": curve,
        "certificate": _certificate(problem, end.x, status) if arguments.certify else None,
        "warnings": cautions,
        "intercept": intercept,
        "coefficients": {dataset.name_of(int(j)): float(x[j]) for j in np.flatnonzero(x)},
    }


def _solve(
    solver: Callable[..., hpgsrn.Result],
    problem: hpgsrn.Problem,
    arguments: Namespace,
    writer: "TraceWriter | None",
    x0: Array | None,
) -> tuple[hpgsrn.Result | hpgsrn.Progress, str]:
    """The result and its status or, after Ctrl-C, the lowest iterate that the solver reported."""
    start = problem.start(x0)
    with np.errstate(all="ignore"):
        best = hpgsrn.Progress(start, Functions(problem).F(start), np.nan, 0, 0)
    with status_line("solving") as show:

        def observe(now: hpgsrn.Progress) -> None:
            nonlocal best
            best = now if now.objective <= best.objective else best
            if writer:
                writer.record(now)
            residual = f"residual {now.residual:.1e}   " * bool(np.isfinite(now.residual))
            show(
                f"k = {now.iterations}   F = {now.objective:.7g}   {residual}"
                f"{np.count_nonzero(now.x)} nonzeros"
            )

        try:
            options = {"max_iterations": arguments.max_iterations, "callback": observe}
            result = solver(problem, arguments.tol, **options, **({} if x0 is None else {"x0": x0}))
        except KeyboardInterrupt:
            return best, "interrupted"
    return result, str(result.status)


def _certificate(problem: hpgsrn.Problem, x: Array, status: str) -> dict[str, Any]:
    """After Ctrl-C, here or in the solver, the fit is still reported."""
    from hpgsrn_checks.certificate import certify  # Only this option needs FLINT.

    if status != "interrupted":
        with suppress(KeyboardInterrupt), status_line("certifying"):
            return certify(problem, x).as_json()
    return {"ok": False, "radius": None, "lambda_min": None, "reason": "interrupted"}


@contextmanager
def _solvers_notes() -> Iterator[None]:
    """Pass on what a solver logs, such as that it is compiling."""

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            note(record.getMessage())

    logger = logging.getLogger("hpgsrn.solvers")
    handler, level = Notes(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _form_of(picture: Path) -> str:
    return picture.suffix[1:].lower()
