"""The options of `solve`."""

import argparse
from pathlib import Path

from .problem import problem_options

DEFAULT_FOLDS = 5


def solve_options(solve: argparse.ArgumentParser) -> None:
    source = solve.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "data",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="a table such as CSV, or a LIBSVM, MATLAB, NumPy or Matrix Market file",
    )
    problem_options(solve, source)
    solve.set_defaults(tol=None)  # Its default depends on the solver.

    add = solve.add_argument_group("the model").add_argument
    add("--intercept", action="store_true", help="fit a constant term, with no penalty")
    add("--standardize", action="store_true", help="penalise all columns as if in the same units")
    add("--cv", action="store_true", help="choose lam by cross-validation")
    add(
        "--folds",
        type=int,
        metavar="K",
        help=f"the number of folds for --cv (default {DEFAULT_FOLDS})",
    )

    add = solve.add_argument
    add(
        "--solver",
        help="hpgsrn (the default) is the paper's Algorithm 3.2. fast (the default with --cv) is "
        "the one to use for your own models. authors-variant, pgls and zerofpr are the methods "
        "that the paper's experiments compare",
    )
    add(
        "--certify",
        action="store_true",
        help="prove that the result is near a strict local minimiser",
    )
    add("--output", type=Path, metavar="FILE", help="write the nonzero coefficients as CSV")
    add(
        "--plot",
        type=Path,
        metavar="FILE.png",
        help="with --cv, draw the coefficients and the held-out loss against lam",
    )
    add("--trace", type=Path, metavar="FILE", help="record every step, for 'hpgsrn verify'")
