"""The options of `verify` and `vectors`."""

import argparse
from fractions import Fraction
from pathlib import Path


def verify_options(verify: argparse.ArgumentParser) -> None:
    verify.add_argument("traces", nargs="+", type=Path, metavar="TRACE")
    verify.add_argument(
        "--vectors",
        type=Path,
        metavar="DIR",
        help="give one verdict: does the port conform on the test vectors in DIR?",
    )


def vectors_options(vectors: argparse.ArgumentParser) -> None:
    vectors.add_argument("folder", type=Path, metavar="DIR")
    narrow = vectors.add_argument_group("a set for a narrow port")
    narrow.add_argument("--loss", choices=("least-squares", "logistic"), help="only this loss")
    narrow.add_argument("--q", type=_fraction, metavar="X", help="only this q, such as 0.5 or 2/3")
    narrow.add_argument(
        "--section5",
        action="store_true",
        help="only Section 5's parameters and its Barzilai-Borwein rule",
    )


def _fraction(text: str) -> float:
    try:
        return float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0.5 or 2/3") from None
