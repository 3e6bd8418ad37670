"""Make every request to stop unwind the stack, which removes drafts and ends child processes."""

import signal
import sys
import time
from _thread import interrupt_main
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import Timer
from typing import Any


@contextmanager
def ending_like_ctrl_c() -> Iterator[None]:
    """SIGTERM and SIGHUP raise `KeyboardInterrupt` too."""
    latest: int = signal.SIGINT
    deaf_until, usual_hook = time.monotonic(), sys.unraisablehook

    def interrupt(number: int, _: object) -> None:
        nonlocal latest, deaf_until
        # `timeout` and a closing terminal signal twice, and the second must not end the cleanup.
        if time.monotonic() >= deaf_until:
            latest, deaf_until = number, time.monotonic() + 1
            raise KeyboardInterrupt

    def repeat_if_lost(dropped: Any) -> None:
        """Python drops what is raised in a callback from C, as while Numba compiles."""
        nonlocal deaf_until
        if dropped.exc_type is KeyboardInterrupt:
            deaf_until = time.monotonic()
            timer = Timer(0.05, interrupt_main, [latest])
            stack.callback(timer.cancel)
            timer.start()
        else:
            usual_hook(dropped)

    with ExitStack() as stack:
        sys.unraisablehook = repeat_if_lost
        stack.callback(setattr, sys, "unraisablehook", usual_hook)
        for number in signal.Signals:
            # One that is ignored, as under `nohup`, stays so. Windows has no SIGHUP.
            if number.name in ("SIGTERM", "SIGHUP") and signal.getsignal(number) is signal.SIG_DFL:
                with suppress(ValueError):  # Only the main thread may set a handler.
                    stack.callback(signal.signal, number, signal.signal(number, interrupt))
        yield
