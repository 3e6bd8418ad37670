import functools
import os

import pytest

from hpgsrn_checks.claims import CLAIMS, select
from hpgsrn_checks.harness.outcome import Outcome
from hpgsrn_checks.harness.survey import Survey

SEED = int(os.environ.get("HPGSRN_SEED", "0"))


def pytest_generate_tests(metafunc):
    if marker := metafunc.definition.get_closest_marker("claims"):
        metafunc.parametrize("claim", [claim.id for claim in select(marker.args)])


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "outcome" in item.fixturenames:
            item.add_marker("searches")


@functools.cache
def _tallies(source):
    return Survey([claim for claim in CLAIMS.values() if claim.source is source]).run(SEED)


@pytest.fixture
def outcome(claim):
    """Claims that share their runs are checked together, when the first of them is asked for."""
    return Outcome(CLAIMS[claim], _tallies(CLAIMS[claim].source)[claim])
