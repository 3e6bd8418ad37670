"""The options of `solve`."""

import argparse
from pathlib import Path

from .problem import problem_options

DEFAULT_FOLDS = 5


def solve_options(solve: argparse.ArgumentParser) -> None:
    source = solve.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "data", nargs="?", type=Path, metavar="FILE", help="a table, LIBSVM, .mat, .npz or .mtx"
    )
    problem_options(solve, source)
    solve.set_defaults(tol=None)  # Its default depends on the solver.

    add = solve.add_argument_group("the model").add_argument
    add("--intercept", action="store_true", help="fit a constant term, with no penalty")
    add("--standardize", action="store_true", help="penalise all columns as if in the same units")
    add("--cv", action="store_true", help="choose lambda by cross-validation")
    add("--folds", type=int, metavar="K", help=f"for --cv (default {DEFAULT_FOLDS})")

    add = solve.add_argument
    add(
        "--solver",
        help="hpgsrn (default), fast (default with --cv), authors-variant, pgls or zerofpr",
    )
    add("--certify", action="store_true", help="prove that a strict local minimiser is near")
    add("--output", type=Path, metavar="FILE", help="write the nonzero coefficients as CSV")
    add("--plot", type=Path, metavar="FILE.png", help="draw the path and the curve of --cv")
    add("--trace", type=Path, metavar="FILE", help="write the iterates, for 'hpgsrn verify'")
