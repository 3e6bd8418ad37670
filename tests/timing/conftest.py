import json
import sys
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

import hpgsrn


@pytest.fixture
def problem(regression):
    A, b = regression
    return hpgsrn.Problem(A, hpgsrn.LeastSquares(b), lam=1)


@pytest.fixture
def replay(problem, tmp_path):
    """`replay(edit)` is the command of a port that recites the reference's run on `problem`."""

    def words(edit="", places=("{problem}",), **options):
        steps = islice(hpgsrn.iterate(problem, **options), 2000)
        lines = [{"k": step.k, "x": step.x.tolist(), "mu": float(step.mu)} for step in steps]
        (tmp_path / "run.json").write_text(json.dumps(lines))
        script = str(Path(__file__).with_name("replay.py"))
        return [sys.executable, "-S", script, str(tmp_path / "run.json"), edit, *places]

    return words


@pytest.fixture
def own_data(regression, tmp_path):
    """The options of `hpgsrn time` that give `problem`, and few rounds."""
    A, b = regression
    np.savez(tmp_path / "own.npz", A=A, b=b)
    rounds = "--benchmark-max-time=0 --benchmark-min-rounds 2"
    return f"--data own.npz --loss least-squares --lam 1 {rounds}"
