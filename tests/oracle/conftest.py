import pytest

from hpgsrn_checks.oracle.vectors import ladder
from hpgsrn_checks.oracle.vectors.folder import read_vectors, write_vectors
from hpgsrn_checks.oracle.vectors.sets import Scope

from .running import SHORT_LADDER


@pytest.fixture(autouse=True)
def short_ladder(request, monkeypatch):
    """The whole ladder takes a minute, so test_ladder.py and test_same_bytes.py alone have it."""
    if request.path.stem not in ("test_ladder", "test_same_bytes"):
        monkeypatch.setattr(ladder, "RUNGS", SHORT_LADDER)


def written(factory, scope):
    folder = factory.mktemp("vectors")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ladder, "RUNGS", SHORT_LADDER)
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
