"""Settle the options, open the outputs, fit the model, and report it."""

from argparse import Namespace
from contextlib import ExitStack
from typing import TextIO

from hpgsrn import InputError, LeastSquares, Logistic, Status
from hpgsrn.validation import require_count, require_nonnegative
from hpgsrn_readers.atomic import replacing

from ..options.problem import DEFAULT_TOL
from ..printing.streams import note, print_json, warn
from ..problem import record_of
from ..solvers import FAST, load_solver
from ..statuses import FAILED, OK
from .fitting import fit
from .picture import FORMATS, format_of
from .results import print_summary, write_csv
from .watching import solvers_notes


def run(arguments: Namespace) -> int:
    _settle(arguments)
    solver = load_solver(arguments.solver)
    with ExitStack() as stack:
        files = _outputs(arguments, stack)
        with solvers_notes():
            summary, ranking = fit(solver, arguments, files.get("trace"), files.get("plot"))
        has_converged = summary["status"] == Status.CONVERGED
        if files and not (has_converged or summary["nonzeros"]):
            note("no model was found, so no file is written")
            for file in files.values():
                file.truncate(0)  # `replacing` drops an empty draft.
        elif "output" in files:
            intercept = summary["intercept"] if arguments.intercept else None
            write_csv(files["output"], summary["coefficients"], intercept)

    for warning in summary["warnings"]:
        warn(warning)
    if arguments.json:
        print_json(summary)
    else:
        print_summary(
            summary, ranking, has_intercept=arguments.intercept, standardized=arguments.standardize
        )
    is_unproved = arguments.certify and not summary["certificate"]["ok"]
    return OK if has_converged and not is_unproved else FAILED


def _outputs(arguments: Namespace, stack: ExitStack) -> dict[str, TextIO]:
    """By option. They are opened first, so that a bad path costs no work."""
    files = {}
    in_use = [arguments.data, arguments.labels]
    for option in ("output", "trace", "plot"):
        if path := getattr(arguments, option):
            files[option] = stack.enter_context(replacing(path, in_use))
            in_use.append(path)
    return files


def _settle(arguments: Namespace) -> None:
    """Fill in the defaults that depend on other options, and refuse what does not go together."""
    if not arguments.solver:
        arguments.solver = FAST if arguments.cv else "hpgsrn"
    if arguments.tol is None and arguments.solver != FAST:
        arguments.tol = DEFAULT_TOL
    require_nonnegative("tol", arguments.tol or 0)
    require_count("max_iterations", arguments.max_iterations)
    _require_one_way_to_lam(arguments)
    _require_served_loss(arguments)
    if arguments.trace:
        _require_traceable(arguments)


def _require_one_way_to_lam(arguments: Namespace) -> None:
    given = [arguments.lam is not None, arguments.lam_ratio is not None, arguments.cv]
    if given.count(True) != 1:
        raise InputError("give one of --lam X, --lam-ratio X (1e-2 is a fair start) or --cv")
    if not arguments.cv and (arguments.plot or arguments.folds is not None):
        raise InputError("--plot and --folds go with --cv")
    if arguments.folds is not None and arguments.folds < 2:
        raise InputError(f"--folds must be 2 or more, not {arguments.folds}")
    if arguments.plot and format_of(arguments.plot) not in FORMATS:
        raise InputError(f"--plot {arguments.plot} must end in .png, .svg or .pdf")


def _require_served_loss(arguments: Namespace) -> None:
    """The intercept and the fast solver are written for the paper's two losses."""
    if record_of(arguments).build in (LeastSquares, Logistic):
        return
    given = {
        "--intercept": arguments.intercept,
        "--cv": arguments.cv,
        "--solver fast": arguments.solver == FAST,
    }
    for option, is_given in given.items():
        if is_given:
            raise InputError(
                f"{option} needs the least-squares or the logistic loss, not {arguments.loss}"
            )


def _require_traceable(arguments: Namespace) -> None:
    if arguments.intercept or arguments.standardize:
        raise InputError(
            "--trace does not go with --intercept or --standardize: a trace records the paper's "
            "problem on the file's own columns"
        )
    if arguments.solver == FAST:
        raise InputError(
            "--trace needs the steps of Algorithm 3.2 on all the columns, and the fast solver "
            "takes others; give --solver hpgsrn"
        )
