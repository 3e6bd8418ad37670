"""The options of every command."""

import argparse
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn


class UsageError(Exception):
    """The command cannot run as given."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see '{self.prog} --help')")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="hpgsrn",
        description="Wu, Pan and Yang's method for min f(Ax) + lam * sum |x_i|^q, and its checks.",
        epilog="Exit status: 0 as expected; 1 a check failed or no convergence; 2 bad input.",
    )
    top.add_argument("--version", action="version", version=f"hpgsrn {version('hpgsrn')}")
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.add_argument("--json", action="store_true", help="print one JSON object, and no more")
        return added

    _check_options(command("check", "check the paper's claims"))
    _solve_options(command("solve", "fit a sparse model to data"))
    verify = command("verify", "judge each step of a port's traces")
    verify.add_argument("traces", nargs="+", type=Path, metavar="TRACE")
    vectors = command("vectors", "write test problems for a port in any language")
    vectors.add_argument("folder", type=Path, metavar="DIR")
    return top


def _check_options(check: argparse.ArgumentParser) -> None:
    add = check.add_argument
    add(
        "--claim",
        action="append",
        default=[],
        metavar="ID",
        help="this claim and its parts, in detail",
    )
    add("--thorough", action="store_true", help="check a million steps, on all cores")
    add("--seed", type=int, default=0, metavar="N", help="seed of the search (default 0)")
    add("--report", type=Path, metavar="FILE.html", help="write a self-contained page")
    source = check.add_mutually_exclusive_group()
    source.add_argument("--data", type=Path, metavar="FILE", help="check the steps of a run on it")
    _problem_options(check, source)


def _solve_options(solve: argparse.ArgumentParser) -> None:
    source = solve.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "data", nargs="?", type=Path, metavar="FILE", help="LIBSVM, CSV, TSV, .mat or .npz"
    )
    _problem_options(solve, source)
    add = solve.add_argument
    add(
        "--solver",
        default="hpgsrn",
        help="hpgsrn (default), fast, authors-variant, pgls or zerofpr",
    )
    add("--output", type=Path, metavar="FILE", help="write the nonzero coefficients as CSV")
    add("--trace", type=Path, metavar="FILE", help="write the iterates, for 'hpgsrn verify'")


def _problem_options(command: argparse.ArgumentParser, source: Any) -> None:
    source.add_argument(
        "--dataset", metavar="NAME", help="scikit-learn's diabetes, breast-cancer, ..."
    )
    problem = command.add_argument_group("the problem")
    problem.add_argument("--loss", choices=["least-squares", "logistic"])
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
        default=1e-3,
        metavar="X",
        help="on Section 5's residual (default 1e-3)",
    )
    add("--max-iterations", type=int, default=50_000, metavar="N", help="default 50000")

    add = command.add_argument_group("reading the file").add_argument
    add("--target", metavar="NAME", help="the response's column or variable (default: last column)")
    add("--ignore", action="append", default=[], metavar="NAME", help="leave out a table's column")
    add("--header", choices=["yes", "no"], help="whether a table's first row holds names")
    add("--decimal", choices=["point", "comma"], help="a table's decimal mark")
    add("--encoding", help="of a text file, e.g. cp1250")
    add("--index-base", type=int, choices=[0, 1], help="the first index of a LIBSVM file")
    add("--matrix", metavar="NAME", help="the variable that holds A, in .mat or .npz")
    add("--labels", type=Path, metavar="FILE", help="a second .mat or .npz that holds the response")
    add("--transpose", action="store_true", help="the matrix has one sample in each column")
