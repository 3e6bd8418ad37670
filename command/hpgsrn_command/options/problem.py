"""The options that describe a problem and its file."""

import argparse
from pathlib import Path
from typing import Any

DEFAULT_TOL = 1e-3


def problem_options(command: argparse.ArgumentParser, source: Any) -> None:
    source.add_argument(
        "--dataset",
        metavar="NAME",
        help="in place of a file, one of scikit-learn's data sets: diabetes, breast-cancer, wine, "
        "iris or digits",
    )
    _objective_options(command.add_argument_group("the problem, min f(Ax) + lam * sum |x_i|^q"))
    _file_options(command.add_argument_group("reading the file"))


def _objective_options(group: Any) -> None:
    add = group.add_argument
    add(
        "--loss",
        metavar="NAME",
        help="the loss f, such as least-squares to predict a number, or logistic for two classes",
    )
    penalty = group.add_mutually_exclusive_group()
    penalty.add_argument(
        "--lam",
        type=float,
        metavar="X",
        help="the weight of the penalty; a larger one keeps fewer columns",
    )
    penalty.add_argument(
        "--lam-ratio",
        type=float,
        metavar="X",
        help="that weight relative to the size of the data, as in the paper; try 1e-2",
    )
    add("--q", type=float, default=0.5, help="the exponent, between 0 and 1 (default 0.5)")
    add(
        "--degree",
        type=int,
        metavar="D",
        help="use all products of up to D columns as the features, and a constant",
    )
    add(
        "--tol",
        type=float,
        default=DEFAULT_TOL,
        metavar="X",
        help="stop when the residual, which measures how far a step would still move x, is below X "
        "(default 1e-3)",
    )
    add(
        "--max-iterations",
        type=int,
        default=50_000,
        metavar="N",
        help="stop after N steps (default 50000)",
    )


def _file_options(group: Any) -> None:
    add = group.add_argument
    add("--target", metavar="NAME", help="the column or variable to predict (default: last column)")
    add("--labels", type=Path, metavar="FILE", help="a second file with the values to predict")
    add("--ignore", action="append", default=[], metavar="NAME", help="leave out a table's column")
    add("--one-hot", action="store_true", help="give each value of a text column its own column")
    add("--drop-incomplete", action="store_true", help="leave out rows with a missing value")
    add(
        "--missing",
        action="append",
        default=[],
        metavar="TEXT",
        help="a cell that marks a missing value, such as -999, in place of NA, ? and the like",
    )
    add("--keep-totals", action="store_true", help="fit a row even if it is the sum of other rows")
    add("--header", choices=["yes", "no"], help="whether a table's first row holds names")
    add(
        "--delimiter",
        choices=["tab", "semicolon", "comma", "bar", "space"],
        help="what separates a table's cells",
    )
    add("--decimal", choices=["point", "comma"], help="a table's decimal mark")
    add("--encoding", help="the encoding of a text file, such as cp1250")
    add("--index-base", type=int, choices=[0, 1], help="the first index of a LIBSVM file")
    add("--matrix", metavar="NAME", help="the variable that holds A, in .mat or .npz")
    add("--transpose", action="store_true", help="the matrix has one sample in each column")
