"""The commands, each with its options."""

import argparse
from importlib.metadata import version
from typing import Any, NoReturn

from .check import check_options
from .ports import port_options, vectors_options, verify_options
from .solve import solve_options
from .timing import time_options, without_benchmark_options


class UsageError(Exception):
    """The command cannot run as given."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **options)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """A command refuses an unknown option itself, so that the error names its own help."""
        if self.prog == "hpgsrn time":  # It hands pytest-benchmark's options on unread.
            args, theirs = without_benchmark_options(args)
            namespace = argparse.Namespace(benchmark_options=theirs)
        arguments, unknown = super().parse_known_args(args, namespace)
        if unknown:
            self.error(f"unrecognized arguments: {' '.join(unknown)}")
        return arguments, unknown

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see '{self.prog} --help')")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="hpgsrn",
        description="Wu, Pan and Yang's regularized Newton method for the sparse problem "
        "min f(Ax) + lam * sum |x_i|^q with 0 < q < 1, and checks of their paper.",
        epilog="The exit status is 0 if all is as expected, 1 if a check failed or the solver did "
        "not converge, and 2 for bad input.",
    )
    top.add_argument("--version", action="version", version=f"hpgsrn {version('hpgsrn')}")
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.add_argument(
            "--json", action="store_true", help="print the result as one JSON object"
        )
        return added

    check_options(command("check", "check the paper's claims"))
    solve_options(command("solve", "fit a sparse model to data"))
    port_options(command("port", "run your own program for Algorithm 3.2, and judge every step"))
    time_options(command("time", "time the solvers, and your own program for Algorithm 3.2"))
    verify_options(
        command("verify", "check that each recorded step of a run is one of Algorithm 3.2")
    )
    vectors_options(
        command("vectors", "write test problems for a port, your own code for Algorithm 3.2")
    )
    return top
