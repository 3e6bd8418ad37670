"""Run a program under watch, and leave none of its processes behind."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from hpgsrn import InputError

_LOOK_EVERY = 0.1
_TAIL_BYTES, _TAIL_LINES = 2000, 10


def run_watched(
    words: Sequence[str], stdout: Path, stderr: Path, is_overdue: Callable[[], bool]
) -> tuple[int | None, float]:
    """The exit status, or None if the program was stopped as overdue; and its wall time."""
    process, is_over = None, False

    # In another thread, Ctrl-C cannot lose a process that has just started, and polling does not
    # blur the wall time.
    def run() -> tuple[int, float]:
        nonlocal process
        started = time.perf_counter()
        process = _start(words, stdout, stderr)
        if is_over:
            _kill_with_children(process.pid)
        return process.wait(), time.perf_counter() - started

    with ThreadPoolExecutor(1) as other_thread:
        try:
            running, is_stopped = other_thread.submit(run), False
            while not (is_stopped or wait([running], _LOOK_EVERY).done):
                is_stopped = is_overdue()
        finally:
            is_over = True
            if process:
                _kill_with_children(process.pid)
    status, seconds = running.result()
    return None if is_stopped else status, seconds


def _start(words: Sequence[str], stdout: Path, stderr: Path) -> subprocess.Popen[bytes]:
    with stdout.open("wb") as out, stderr.open("wb") as errors:
        try:
            return subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=out, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot start {words[0]}: {error.strerror}") from None


def _kill_with_children(pid: int) -> None:
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
    else:
        with suppress(ProcessLookupError, PermissionError):  # They have all ended.
            os.killpg(pid, signal.SIGKILL)


def ending(status: int) -> str:
    if status < 0:
        return f"death by signal {-status} ({signal.strsignal(-status)})"
    return f"exit status {status}"


def tail(path: Path) -> str:
    """A file's last lines."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        lines = file.read().decode(errors="replace").splitlines()
    return "\n".join(lines[-_TAIL_LINES:])
