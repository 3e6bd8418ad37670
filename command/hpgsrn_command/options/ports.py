"""The options of `verify` and `vectors`."""

import argparse
from fractions import Fraction
from pathlib import Path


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
    narrow = vectors.add_argument_group("for a port that supports only some problems")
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
