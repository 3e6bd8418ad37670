from pathlib import Path

import pytest

from hpgsrn_command.solve import command


@pytest.fixture
def use_solver(monkeypatch):
    """Make `hpgsrn solve` call a function, whatever --solver says."""
    return lambda solver: monkeypatch.setattr(command, "load_solver", lambda name: solver)


@pytest.fixture
def table(cli):
    """One column that is the unit vector, so the problem is (t − 3)²/2 + √|t|."""
    Path("data.csv").write_text("=cmd[/b],y\n1,3\n0,0\n")
    return "data.csv --loss least-squares --lam 1"
