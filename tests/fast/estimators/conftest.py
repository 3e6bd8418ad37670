import pytest

from .table import made_up_table


@pytest.fixture
def table():
    return made_up_table()
