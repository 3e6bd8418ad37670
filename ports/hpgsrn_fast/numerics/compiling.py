"""How the port's loops are compiled by Numba."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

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
