"""Compiled kernels are reused, but never when they are out of date or damaged."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

import hpgsrn_fast
from hpgsrn_fast.numerics.compiling import kernel

CALLEE = """
from .numerics.compiling import subroutine

@subroutine
def release():
    return {}
"""
CALLER = """
import logging, sys
from .callee import release
from .numerics.compiling import kernel

@kernel
def ask():
    return release()

logging.basicConfig(level="INFO")
print(ask())
assert "sklearn" not in sys.modules
"""


def test_an_upgrade_of_a_subroutine_in_another_file_is_compiled_and_announced(tmp_path):
    package = tmp_path / "hpgsrn_fast"
    source = Path(hpgsrn_fast.__file__).parent
    shutil.copytree(source, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "caller.py").write_text(CALLER)

    def run(release):
        (package / "callee.py").write_text(CALLEE.format(release))
        command = [sys.executable, "-c", "import hpgsrn_fast.caller"]
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": ""}
        done = subprocess.run(command, env=environment, capture_output=True, check=True)
        return int(done.stdout), done.stderr.count(b"hpgsrn.solvers:compiling")

    assert [run(1), run(1), run(20)] == [(1, 1), (1, 0), (20, 1)]


def double(x):
    return 2 * x


def is_loaded_from_disk():
    """Run the kernel as a new process would."""
    compiled = kernel(double)
    assert compiled(21) == 42
    return bool(compiled.stats.cache_hits)


@pytest.fixture
def cached_file(monkeypatch, tmp_path):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert not is_loaded_from_disk()
    (file,) = tmp_path.rglob("*.nbc")
    return file


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:500] + bytes([content[500] ^ 1]) + content[501:],
    ],
    ids=["emptied", "cut", "one bit"],
)
def test_a_damaged_file_is_replaced(cached_file, damage):
    cached_file.write_bytes(damage(cached_file.read_bytes()))
    assert not is_loaded_from_disk()
    assert is_loaded_from_disk()


def test_a_file_that_cannot_be_read_or_written_is_passed_by(cached_file):
    # Unlike a permission, a folder in its place stops the superuser too.
    cached_file.unlink()
    cached_file.mkdir()
    assert not is_loaded_from_disk()
    assert list(cached_file.parent.iterdir()) == [cached_file]


def test_a_kernel_runs_where_no_folder_is_writable(monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr(os, "makedirs", refuse)
    assert not is_loaded_from_disk()
    assert not is_loaded_from_disk()
