"""Signals, and streams that are full or closed, lose no model and leave no draft behind."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from hpgsrn_command import vectors

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and a shell")


@pytest.fixture
def handled():
    """Give a signal a handler for the length of the test."""
    before = {number: signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGHUP)}
    yield signal.signal
    for number, handler in before.items():
        signal.signal(number, handler)


def send(number):
    assert signal.getsignal(number) is not signal.SIG_DFL, "the signal would end pytest"
    signal.raise_signal(number)


@on_posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_sent_twice_lets_any_command_clean_up(cli, monkeypatch, handled, name):
    number, cleaned = signal.Signals[name], []

    def run(arguments):
        try:
            send(number)
        finally:
            send(number)
            cleaned.append(True)

    handled(number, signal.SIG_DFL)
    monkeypatch.setattr(vectors, "run", run)
    ran = cli("vectors v --json")
    assert (ran.status, ran.json, cleaned) == (1, {"error": "interrupted"}, [True])
    assert signal.getsignal(number) is signal.SIG_DFL


@on_posix
def test_nohup_still_shields_a_command(cli, monkeypatch, handled):
    handled(signal.SIGHUP, signal.SIG_IGN)
    monkeypatch.setattr(vectors, "run", lambda arguments: send(signal.SIGHUP) or 0)
    assert cli("vectors v").status == 0


def test_the_command_runs_outside_the_main_thread(cli, table):
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(cli, "solve", table).result().status == 0


def in_a_shell(words):
    if "/dev/full" in words and not Path("/dev/full").exists():
        pytest.skip("needs /dev/full")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    command = ["sh", "-c", f'"$0" -m hpgsrn {words}', sys.executable]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@on_posix
@pytest.mark.parametrize(
    ("redirection", "status"), [(">&- 2>&-", 0), ("2>/dev/full", 0), ("--json >/dev/full", 2)]
)
def test_the_model_is_written_whatever_becomes_of_the_streams(table, redirection, status):
    ran = in_a_shell(f"solve {table} --output model.csv {redirection}")
    assert (ran.returncode, "Traceback" in ran.stderr) == (status, False)
    assert len(Path("model.csv").read_text().splitlines()) == 2


@on_posix
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--version >/dev/full", "hpgsrn: cannot write to standard output"),
        ("solve --json >/dev/full", "hpgsrn: one of the arguments"),
        ("solve 2>/dev/full", ""),
        ("solve 2>&-", ""),
    ],
)
def test_a_failure_has_status_2_though_a_stream_is_lost(words, cause):
    ran = in_a_shell(words)
    assert (ran.returncode, ran.stdout, "Traceback" in ran.stderr) == (2, "", False)
    assert ran.stderr.startswith(cause)
