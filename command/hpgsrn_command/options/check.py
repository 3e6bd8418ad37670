"""The options of `check`."""

import argparse
from pathlib import Path

from .problem import problem_options


def check_options(check: argparse.ArgumentParser) -> None:
    add = check.add_argument
    add(
        "--claim",
        action="append",
        default=[],
        metavar="ID",
        help="this claim and its parts, in detail",
    )
    add("--parts", action="store_true", help="list every inequality, and what was set aside")
    method = check.add_mutually_exclusive_group().add_argument
    method("--method", metavar="NAME", help="put the claims to authors-variant, or module:function")
    method("--theta", type=float, metavar="X", help="or to Algorithm 3.2 with X for (S3)'s 1/2")
    add("--thorough", action="store_true", help="check a million steps, on all cores")
    add("--seed", type=int, default=0, metavar="N", help="seed of the search (default 0)")
    add("--report", type=Path, metavar="FILE.html", help="write a self-contained page")
    source = check.add_mutually_exclusive_group()
    source.add_argument(
        "--data", type=Path, metavar="FILE", help="check the claims along a run on it"
    )
    problem_options(check, source)
