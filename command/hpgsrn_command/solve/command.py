"""Open the outputs, fit the model, and report it."""

from argparse import Namespace
from contextlib import ExitStack
from typing import TextIO

import hpgsrn
from hpgsrn_readers.atomic import replacing

from ..printing.streams import print_json, warn
from ..solvers import load_solver
from ..statuses import FAILED, OK
from .fitting import fit
from .results import print_summary, write_csv
from .settings import settle
from .watching import solvers_notes


def run(arguments: Namespace) -> int:
    settle(arguments)
    solver = load_solver(arguments.solver)
    with ExitStack() as stack:
        files = _outputs(arguments, stack)
        with solvers_notes():
            summary, ranking = fit(solver, arguments, files.get("trace"), files.get("plot"))
        if "output" in files:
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
    return OK if summary["status"] == hpgsrn.Status.CONVERGED and not is_unproved else FAILED


def _outputs(arguments: Namespace, stack: ExitStack) -> dict[str, TextIO]:
    """By option. They are opened first, so that a bad path costs no work."""
    files = {}
    in_use = [arguments.data, arguments.labels]
    for option in ("output", "trace", "plot"):
        if path := getattr(arguments, option):
            files[option] = stack.enter_context(replacing(path, in_use))
            in_use.append(path)
    return files
