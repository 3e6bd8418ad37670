"""Run a program under watch, and leave none of its processes behind."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from threading import Event, Thread

from hpgsrn import InputError

_LOOK_EVERY = 0.1
_TAIL_BYTES, _TAIL_LINES = 2000, 10


def run_watched(
    words: Sequence[str], stdout: Path, stderr: Path, is_overdue: Callable[[], bool]
) -> tuple[int | None, float]:
    """The exit status, or None if the program was stopped as overdue; and its wall time."""
    with stdout.open("wb") as out, stderr.open("wb") as errors:
        started = time.perf_counter()
        try:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=out, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot start {words[0]}: {error.strerror}") from None
    has_ended, was_stopped = Event(), Event()

    def watch() -> None:  # In a thread, because a wait that polls would blur the wall time.
        while not has_ended.wait(_LOOK_EVERY):
            if is_overdue():
                was_stopped.set()
                _kill_with_children(process.pid)

    try:
        Thread(target=watch, daemon=True).start()
        status = process.wait()
        seconds = time.perf_counter() - started
    finally:
        has_ended.set()
        _kill_with_children(process.pid)
        process.wait()
    return None if was_stopped.is_set() else status, seconds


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
