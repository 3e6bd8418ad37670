"""Fixtures that the tests and the benchmarks share."""

import os
from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

pytest_plugins = ["theory_tests.seeding"]

# Tests change their working directory, so a relative path is settled now.
if os.environ.get("HPGSRN_DATA"):
    os.environ["HPGSRN_DATA"] = str(Path(os.environ["HPGSRN_DATA"]).resolve())


@pytest.fixture(scope="module", autouse=True)
def one_blas_thread(request):
    """The tests' matrices are small, and idle BLAS threads spin on the cores of other tests."""
    is_about_speed = request.path.parent.name == "fast" or "benchmarks" in request.path.parts
    with threadpool_limits(None if is_about_speed else 1, "blas"):
        yield


@pytest.fixture(scope="session")
def data_file():
    """The path of a real data set. A test that asks for a missing one is skipped."""

    def path_of(name):
        folder = os.environ.get("HPGSRN_DATA")
        if not (folder and Path(folder, name).exists()):
            pytest.skip(f"{name} is not in HPGSRN_DATA")
        return Path(folder, name)

    return path_of
