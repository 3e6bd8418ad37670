"""Give every benchmark here the report's tables, and one BLAS thread."""

import shlex
from functools import partial

import pytest
from threadpoolctl import threadpool_limits

from hpgsrn import InputError
from hpgsrn_checks.oracle.program import Program
from hpgsrn_checks.oracle.vectors.sets import Scope
from hpgsrn_command.options.ports import DEFAULT_TIMEOUT
from hpgsrn_timing.plan import Plan
from hpgsrn_timing.plugin import Report
from hpgsrn_timing.problems import usual_problems


def pytest_addoption(parser):
    add = parser.getgroup("hpgsrn", "timing a port, as `hpgsrn time` does").addoption
    add("--program", type=shlex.split, help="the port and its arguments, as one string")
    add("--program-timeout", type=float, default=DEFAULT_TIMEOUT, help="seconds for one run")
    add("--program-sparse", action="store_true", help="give the port A in compressed columns")


def pytest_configure(config):
    given = config.option
    try:
        program = None
        if given.program is not None:
            scope = Scope(q=0.5, section5=True)
            program = Program(given.program, given.program_timeout, given.program_sparse, scope)
    except InputError as error:
        raise pytest.UsageError(str(error)) from None
    problems = partial(usual_problems, for_a_program=program is not None)
    config.pluginmanager.register(Report(Plan(problems, program)))


@pytest.fixture(autouse=True)
def one_blas_thread():
    with threadpool_limits(1):
        yield
