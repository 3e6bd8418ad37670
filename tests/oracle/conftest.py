import pytest

from hpgsrn_checks.oracle.vectors.folder import read_vectors, write_vectors
from hpgsrn_checks.oracle.vectors.sets import Scope


def written(factory, scope):
    folder = factory.mktemp("vectors")
    write_vectors(folder, scope)
    return read_vectors(folder)


@pytest.fixture(scope="session")
def full(tmp_path_factory):
    return written(tmp_path_factory, Scope())


@pytest.fixture(scope="session")
def narrow(tmp_path_factory):
    return written(tmp_path_factory, Scope("least-squares", 0.5, section5=True))


@pytest.fixture(scope="session")
def narrow_logistic(tmp_path_factory):
    return written(tmp_path_factory, Scope("logistic", 0.7, section5=True))
