"""What differs on Windows, and under Numba's switch for debugging."""

import json
import ntpath
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


def test_a_trace_finds_its_data_on_another_drive(cli, monkeypatch):
    A = np.random.default_rng(0).standard_normal((200, 60))  # Too large to be copied.
    np.savez("data.npz", A=A, b=A[:, 0])
    Path("out").mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", lambda *_: ntpath.relpath("D:/data.npz", "C:/out"))
        assert cli("solve data.npz --loss least-squares --lam 1 --trace out/t.jsonl").status == 0
    header = json.loads(Path("out/t.jsonl").read_text().splitlines()[0])
    assert Path(header["source"]["data"]["path"]) == Path("data.npz").resolve()
    assert cli("verify out/t.jsonl").status == 0


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_checkout_on_windows_changes_no_sample(cli, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:  # Hooks set these.
        monkeypatch.delenv(name)
    shutil.copytree(ROOT / "tests/samples", "samples")
    shutil.copy(ROOT / ".gitattributes", ".")
    for words in ("init -q", "add -f .", "-c core.autocrlf=true checkout-index -a --prefix=copy/"):
        subprocess.run(["git", *words.split()], check=True)
    assert Path("copy/samples/small.csv").read_bytes() == Path("samples/small.csv").read_bytes()
    assert cli("verify copy/samples/trace-v1-by-reference.jsonl").status == 0


@pytest.mark.parametrize("loss", ["least-squares", "logistic"])
def test_the_fast_solver_runs_uncompiled(cli, regression, loss):
    A, b = regression
    np.savez("data.npz", A=A, b=np.sign(b))
    words = f"solve data.npz --loss {loss} --lam 1 --intercept --solver fast --json"
    command = [sys.executable, "-m", "hpgsrn", *words.split()]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    ran = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    assert json.loads(ran.stdout)["objective"] == pytest.approx(cli(words).json["objective"])
