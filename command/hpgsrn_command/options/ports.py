"""The options of `port`, `verify` and `vectors`."""

import argparse
from fractions import Fraction
from pathlib import Path

DEFAULT_TIMEOUT = 300


def port_options(port: argparse.ArgumentParser) -> None:
    add = port.add_argument
    add("--seed", type=int, default=0, metavar="N", help="seed of the drawn problems (default 0)")
    add("--junit", type=Path, metavar="FILE", help="write a JUnit report, a test for each problem")
    add("--problem", type=Path, metavar="FILE", help="run only this problem, to repeat a failure")
    program_options(port)
    _scope_options(port)


def program_options(command: argparse.ArgumentParser) -> None:
    """How a port is started."""
    add = command.add_argument
    add(
        "program",
        nargs="*",
        metavar="-- PROGRAM",
        help="the port and its arguments. With {problem} among them, it is started for each "
        "problem's file, and prints a trace. With {vectors} and {traces}, it is started for a "
        "folder of problems, and writes a folder of traces",
    )
    add(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help=f"the longest that the port may spend on one problem (default {DEFAULT_TIMEOUT})",
    )
    add("--sparse", action="store_true", help="give the port A in compressed columns")


def verify_options(verify: argparse.ArgumentParser) -> None:
    verify.add_argument(
        "traces",
        nargs="+",
        type=Path,
        metavar="TRACE",
        help="a file that records the steps of a run, a folder of such .jsonl files, or a pattern",
    )
    verify.add_argument(
        "--vectors",
        type=Path,
        metavar="DIR",
        help="say whether the port solves all the test problems in DIR as Algorithm 3.2 does",
    )


def vectors_options(vectors: argparse.ArgumentParser) -> None:
    vectors.add_argument("folder", type=Path, metavar="DIR", help="the folder to write them to")
    _scope_options(vectors)


def _scope_options(command: argparse.ArgumentParser) -> None:
    narrow = command.add_argument_group("for a port that supports only some problems")
    narrow.add_argument("--loss", choices=("least-squares", "logistic"), help="only this loss")
    narrow.add_argument("--q", type=_fraction, metavar="X", help="only this q, such as 0.5 or 2/3")
    narrow.add_argument(
        "--section5",
        action="store_true",
        help="only the parameters of the paper's experiments, and their Barzilai-Borwein step",
    )


def _fraction(text: str) -> float:
    try:
        return float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0.5 or 2/3") from None
