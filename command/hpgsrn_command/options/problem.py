"""The options that describe a problem and its file."""

import argparse
from pathlib import Path
from typing import Any

DEFAULT_TOL = 1e-3


def problem_options(command: argparse.ArgumentParser, source: Any) -> None:
    source.add_argument(
        "--dataset", metavar="NAME", help="scikit-learn's diabetes, breast-cancer, ..."
    )
    problem = command.add_argument_group("the problem")
    problem.add_argument(
        "--loss", metavar="NAME", help="the loss f, such as least-squares or logistic"
    )
    penalty = problem.add_mutually_exclusive_group()
    penalty.add_argument("--lam", type=float, metavar="X", help="the weight of the penalty")
    penalty.add_argument(
        "--lam-ratio", type=float, metavar="X", help="the paper's lambda_c, e.g. 1e-2"
    )
    add = problem.add_argument
    add("--q", type=float, default=0.5, help="the exponent, between 0 and 1 (default 0.5)")
    add("--degree", type=int, metavar="D", help="use all monomials up to degree D, 1 included")
    add(
        "--tol",
        type=float,
        default=DEFAULT_TOL,
        metavar="X",
        help="on Section 5's residual (default 1e-3)",
    )
    add("--max-iterations", type=int, default=50_000, metavar="N", help="default 50000")

    add = command.add_argument_group("reading the file").add_argument
    add("--target", metavar="NAME", help="the response's column or variable (default: last column)")
    add("--ignore", action="append", default=[], metavar="NAME", help="leave out a table's column")
    add("--one-hot", action="store_true", help="give each value of a text column its own column")
    add("--drop-incomplete", action="store_true", help="leave out rows with a missing value")
    add("--header", choices=["yes", "no"], help="whether a table's first row holds names")
    add("--delimiter", choices=["tab", "semicolon", "comma", "bar", "space"], help="of a table")
    add("--decimal", choices=["point", "comma"], help="a table's decimal mark")
    add("--encoding", help="of a text file, e.g. cp1250")
    add("--index-base", type=int, choices=[0, 1], help="the first index of a LIBSVM file")
    add("--matrix", metavar="NAME", help="the variable that holds A, in .mat or .npz")
    add("--labels", type=Path, metavar="FILE", help="a second file that holds the response")
    add("--transpose", action="store_true", help="the matrix has one sample in each column")
