"""How the port uses the machine: Numba for its loops, and one BLAS thread for its algebra."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from threadpoolctl import ThreadpoolController

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract"},  # Sums are vectorised, but NaN keeps its meaning.
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,  # Kernels allocate nothing, and compile far sooner without reference counts.
}


def kernel(function: _Function) -> _Function:
    """Compile on first use, and keep the code on disk.

    A kernel returns only numbers: Numba garbles a Ctrl-C that comes while it returns an array.
    """
    try:
        compiled = numba.njit(function, cache=True, nogil=True, **_OPTIONS)
    except RuntimeError:  # No folder for the cache is writable.
        compiled = numba.njit(function, nogil=True, **_OPTIONS)
    return cast(_Function, compiled)


def subroutine(function: _Function) -> _Function:
    """For kernels alone to call, which spares compiling an entry from Python."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return cast(_Function, numba.njit(function, **options))


def inlined(function: _Function) -> _Function:
    """A subroutine that runs once for each column. A call would cost as much as a short one."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(_Function, numba.njit(function, **options))


class _Notice(event.Listener):  # type: ignore[misc, unused-ignore]
    is_due = True

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if self.is_due and module.startswith("hpgsrn_fast."):
            self.is_due = False
            message = "compiling the fast solver for later runs too; this can take ten seconds"
            logging.getLogger("hpgsrn.solvers").info(message)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())  # type: ignore[no-untyped-call, unused-ignore]


@cache
def _blas() -> list[Any]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


class _OneThread:
    """On a working set BLAS threads mostly wait, and their number would sway the rounding.

    The limit is the whole process's: the first solve to begin sets it, and the last lifts it.
    """

    def __init__(self) -> None:
        self._lock, self._solves, self._before = threading.Lock(), 0, list[tuple[Any, int]]()

    def __enter__(self) -> None:
        with self._lock:
            if not self._solves:
                self._before = [(blas, n) for blas in _blas() if (n := blas.get_num_threads()) != 1]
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
    """One BLAS thread, and no complaint from NumPy: a trial may overflow, and is then rejected."""
    with _one_thread, np.errstate(all="ignore"):
        yield
