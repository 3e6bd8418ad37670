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
        help="check only this claim, such as lemma-2.2, and show it in full; may be repeated",
    )
    add(
        "--parts",
        action="store_true",
        help="list every inequality, and count the cases that did not meet its hypotheses",
    )
    method = check.add_mutually_exclusive_group()
    method.add_argument(
        "--method",
        metavar="NAME",
        help="check another method in place of Algorithm 3.2: authors-variant, which produced the "
        "paper's tables, or your own as module:function",
    )
    method.add_argument(
        "--theta",
        type=float,
        metavar="X",
        help="put X for the 1/2 in (S3), the test by which Algorithm 3.2 chooses a Newton step",
    )
    add("--thorough", action="store_true", help="check a million steps, on all cores")
    add("--seed", type=int, default=0, metavar="N", help="seed of the random problems (default 0)")
    add("--report", type=Path, metavar="FILE.html", help="write the results and plots as one page")
    source = check.add_mutually_exclusive_group()
    source.add_argument(
        "--data",
        type=Path,
        metavar="FILE",
        help="check the claims along one run on your data, and not on random problems",
    )
    problem_options(check, source)
