from pathlib import Path

import pytest


@pytest.fixture
def table(cli):
    """One column that is the unit vector, so the problem is (t − 3)²/2 + √|t|."""
    Path("data.csv").write_text("=cmd[/b],y\n1,3\n0,0\n")
    return "data.csv --loss least-squares --lam 1"
