import json
import signal
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
import pytest

from hpgsrn_command.main import main


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in a scratch folder. Strings are split into words; paths are not."""
    monkeypatch.chdir(tmp_path)

    def run(*parts):
        words = [w for p in parts for w in (p.split() if isinstance(p, str) else [str(p)])]
        return Ran(main(words), *capsys.readouterr())

    return run


@pytest.fixture
def handled():
    """Give a signal a handler for the length of the test. A background job starts ignoring some."""
    with ExitStack() as stack:
        yield lambda number, new: stack.callback(signal.signal, number, signal.signal(number, new))


@pytest.fixture
def regression():
    """A of shape 30 x 12, and b from three of its columns with a little noise."""
    rng = np.random.default_rng(0)
    A = rng.standard_normal((30, 12))
    return A, A[:, [1, 4, 9]] @ [2, -3, 1.5] + 0.05 * rng.standard_normal(30)
