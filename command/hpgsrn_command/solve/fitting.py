"""From the data file to the fitted model, as the JSON object that describes it."""

import time
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array
from hpgsrn_readers.dataset import Dataset
from hpgsrn_readers.responses import two_classes

from ..options.solve import DEFAULT_FOLDS
from ..printing.progress import status_line
from ..problem import problem_of, read_data, recipe_of, record_of, without_empty_columns
from ..solvers import Solver
from . import quality
from .audit import INVALID, audited
from .picture import draw, format_of
from .units import rescaled
from .validation import cross_validated
from .watching import INTERRUPTED, solve_watched, solvers_warnings

if TYPE_CHECKING:
    from hpgsrn_checks.oracle.traces.writer import TraceWriter


def fit(
    solver: Solver, arguments: Namespace, trace: TextIO | None, plot: TextIO | None
) -> tuple[dict[str, Any], list[str]]:
    """The JSON object, and the columns used, by their coefficients' sizes in the solver's units."""
    whole, base = read_data(arguments)
    dataset = whole if trace else without_empty_columns(whole)
    columns = rescaled(dataset.A, intercept=arguments.intercept, standardize=arguments.standardize)
    loss = _with_intercept(base) if arguments.intercept else base

    started = time.perf_counter()
    with solvers_warnings(dataset.name_of) as cautions:
        curve = None
        if arguments.cv:
            at_any_lam = hpgsrn.Problem(columns.A, loss, 1, arguments.q)
            curve = cross_validated(at_any_lam, arguments.folds or DEFAULT_FOLDS)
            # From here on all goes as under --lam, so that the chosen λ gives this model again.
            arguments.lam = curve.lams[curve.best]
        problem = problem_of(columns.A, loss, arguments)
        writer = _trace_writer(trace, problem, dataset, arguments) if trace else None
        end, status = solve_watched(solver, problem, arguments, writer.record if writer else None)
    seconds = time.perf_counter() - started
    if writer:
        writer.finish()
    try:
        end, status = audited(problem, end, status, arguments.tol, cautions)
        if curve and curve.path and plot:
            form = format_of(arguments.plot)
            draw(plot.buffer, form, curve, dataset.name_of, standardized=arguments.standardize)
    except KeyboardInterrupt:  # The fit may have taken hours, and is kept.
        status = INTERRUPTED
        if plot:
            plot.truncate(0)
    if curve and not curve.path:
        status = INTERRUPTED

    with np.errstate(all="ignore"):
        z = problem.A @ end.x
        shift = float(loss.intercept_at(z)) if isinstance(loss, hpgsrn.ModelLoss) else 0.0
        x, intercept = columns.in_file_units(end.x, shift)
        scores = quality.scores(base, z + shift)
        if not arguments.intercept:
            cautions += quality.without_intercept(base, z)
        if not arguments.standardize:
            cautions += quality.without_scaling(problem.A, dataset.name_of)
    summary = {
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
        "labels": _labels(dataset, arguments),
        "cv": curve.as_json() if curve else None,
        "certificate": _certificate(problem, end.x, status) if arguments.certify else None,
        "warnings": cautions,
        "intercept": intercept,
        "coefficients": {dataset.name_of(int(j)): float(x[j]) for j in np.flatnonzero(x)},
    }
    largest_first = sorted(np.flatnonzero(x), key=lambda j: -abs(end.x[j]))
    return summary, [dataset.name_of(int(j)) for j in largest_first]


def _with_intercept(loss: hpgsrn.Loss) -> hpgsrn.Loss:
    assert isinstance(loss, hpgsrn.LeastSquares | hpgsrn.Logistic)  # `_settle` refuses the others.
    return hpgsrn.ModelLoss(loss, intercept=True)


def _trace_writer(
    file: TextIO, problem: hpgsrn.Problem, dataset: Dataset, arguments: Namespace
) -> "TraceWriter":
    from hpgsrn_checks.oracle.traces.writer import TraceWriter  # Slow to import.

    recipe = replace(recipe_of(arguments), corrections=dataset.corrections)
    return TraceWriter(file, arguments.trace, problem, recipe)


def _labels(dataset: Dataset, arguments: Namespace) -> dict[str, str | float] | None:
    if record_of(arguments).responses != "signs":
        return None
    negative, positive = two_classes(dataset.response)
    return {"-1": negative, "+1": positive}


def _certificate(problem: hpgsrn.Problem, x: Array, status: str) -> dict[str, Any]:
    """After Ctrl-C, here or in the solver, the fit is still reported."""
    from hpgsrn_checks.certificate import certify  # Only this option needs FLINT.

    if status not in (INTERRUPTED, INVALID):
        with suppress(KeyboardInterrupt), status_line("certifying"):
            return certify(problem, x).as_json()
        status = INTERRUPTED
    return {"ok": False, "radius": None, "lambda_min": None, "reason": status}
