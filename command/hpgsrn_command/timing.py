"""Time the solvers, and the user's program, with pytest-benchmark."""

import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from importlib.resources import files
from unittest.mock import patch

import pytest

import hpgsrn
from hpgsrn import InputError
from hpgsrn.validation import require_between
from hpgsrn_checks.oracle.program import Program
from hpgsrn_checks.oracle.vectors.sets import Scope
from hpgsrn_readers.atomic import replacing
from hpgsrn_timing.plan import Histories, Plan
from hpgsrn_timing.plugin import Report
from hpgsrn_timing.problems import usual_problems

from .options.timing import time_options
from .printing.streams import print_json
from .problem import read_problem, record_of
from .statuses import FAILED, OK

_PICTURES = (".png", ".svg", ".pdf")
_NEED_NO_DATA = {"k", "plot", "program", "timeout", "sparse", "loss", "q", "tol", "max_iterations"}


def run(arguments: Namespace) -> int:
    with ExitStack() as stack:
        if arguments.plot:
            if arguments.plot.suffix.lower() not in _PICTURES:
                raise InputError(f"--plot needs a name that ends in {' or '.join(_PICTURES)}")
            picture = stack.enter_context(
                replacing(arguments.plot, [arguments.data, arguments.labels])
            )
        plan = _plan(arguments)
        report = Report(plan)
        with redirect_stdout(sys.stderr if arguments.json else sys.stdout):
            is_ok = _passes(report, arguments)
        if arguments.plot:
            from hpgsrn_timing.picture import residuals_against_time  # Matplotlib is slow to load.

            if not plan.histories:
                raise InputError("no solver converged, so there is nothing to draw")
            figure = residuals_against_time(plan.histories, plan.tol)
            figure.savefig(picture.buffer, format=arguments.plot.suffix[1:].lower(), dpi=130)
    if arguments.json:
        print_json({"ok": is_ok, "rows": [row for rows in report.tables.values() for row in rows]})
    return OK if is_ok else FAILED


def _plan(arguments: Namespace) -> Plan:
    require_between("--tol", arguments.tol, 0)
    require_between("--max-iterations", arguments.max_iterations, 0)
    program = None
    if arguments.program:
        _require_only_the_port(arguments.program)
        scope = Scope(q=arguments.q, section5=True)
        program = Program(arguments.program, arguments.timeout, arguments.sparse, scope)
    problems = _own_problem(arguments) if arguments.data or arguments.dataset else _usual(arguments)
    histories: Histories | None = {} if arguments.plot else None
    return Plan(lambda: problems, program, arguments.tol, arguments.max_iterations, histories)


def _require_only_the_port(words: list[str]) -> None:
    if len(words) == 1 and os.path.isfile(words[0]) and not os.access(words[0], os.X_OK):
        raise InputError(f"{words[0]} is no program; to time that data, give --data {words[0]}")
    for word in words:
        if word.startswith(("--benchmark-compare", "--benchmark-save", "--benchmark-json")):
            raise InputError(f"{word} would go to the port; put it before --")


def _own_problem(arguments: Namespace) -> dict[str, hpgsrn.Problem]:
    name = arguments.data.stem if arguments.data else arguments.dataset
    return {name: read_problem(arguments)}


def _usual(arguments: Namespace) -> dict[str, hpgsrn.Problem]:
    time_options(parser := ArgumentParser())
    for name, default in vars(parser.parse_args([])).items():
        if name not in _NEED_NO_DATA and getattr(arguments, name) != default:
            raise InputError(f"--{name.replace('_', '-')} needs --data FILE or --dataset NAME")
    kind = record_of(arguments).build if arguments.loss else None
    return {
        name: replace(problem, q=arguments.q)
        for name, problem in usual_problems(for_a_program=bool(arguments.program)).items()
        if kind in (None, type(problem.loss))
    }


def _passes(report: Report, arguments: Namespace) -> bool:
    """Run pytest on the installed benchmarks, deaf to the user's settings and plugins for it."""
    package = files("hpgsrn_timing")
    words = [str(package / "solves.py"), "-c", str(package / "pytest.ini")]
    words += [f"-k={arguments.k or ''}", *arguments.benchmark_options]
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    with patch.dict(os.environ, kept, clear=True, PYTEST_DISABLE_PLUGIN_AUTOLOAD="1"):
        status = pytest.main(words, plugins=[report])
    if status == pytest.ExitCode.INTERRUPTED:
        raise KeyboardInterrupt
    if status == pytest.ExitCode.NO_TESTS_COLLECTED:
        hint = "" if arguments.program else "; for a row named port, name your program after --"
        raise InputError(f"-k {arguments.k!r} matches no solver or problem{hint}")
    if status == pytest.ExitCode.USAGE_ERROR:
        raise InputError(report.refusal or "nothing was timed, for the reason above")
    return status == pytest.ExitCode.OK
