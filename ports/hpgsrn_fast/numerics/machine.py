"""The state of the process while a solve runs: few threads, and no floating-point warnings."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController


@cache
def _blas() -> list[Any]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


class _OneThread:
    """On a working set BLAS threads mostly wait, and their number would sway the rounding.

    The limit is the whole process's: the first solve to begin sets it, and the last lifts it.
    Apple's Accelerate is out of threadpoolctl's reach, and keeps its threads.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._solves = 0
        self._before: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._solves:
                counts = [(blas, blas.get_num_threads()) for blas in _blas()]
                self._before = [(blas, threads) for blas, threads in counts if threads != 1]
                for blas, _ in self._before:
                    blas.set_num_threads(1)
            self._solves += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._solves -= 1
            if not self._solves:
                for blas, threads in self._before:
                    blas.set_num_threads(threads)


_one_thread = _OneThread()


@contextmanager
def solving() -> Iterator[None]:
    """Limit BLAS, and let NumPy raise no complaint: a trial may overflow, and is then rejected."""
    with _one_thread, np.errstate(all="ignore"):
        yield
