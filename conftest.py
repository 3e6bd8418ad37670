"""Fixtures that the tests and the benchmarks share."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_file():
    """The path of a real data set. A test that asks for a missing one is skipped."""

    def path_of(name):
        folder = os.environ.get("HPGSRN_DATA")
        if not (folder and Path(folder, name).exists()):
            pytest.skip(f"{name} is not in HPGSRN_DATA")
        return Path(folder, name).resolve()

    return path_of
