"""How the port's loops are compiled by Numba."""

import logging
import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from .code_cache import CodeCache

_Function = TypeVar("_Function", bound=Callable[..., Any])
_IS_COMPILED = not numba.config.DISABLE_JIT  # type: ignore[attr-defined, unused-ignore]
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract"},  # Without "reassoc", which would undo brackets that avoid overflow.
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,  # Kernels allocate nothing, and compile far sooner without reference counts.
}


def kernel(function: _Function) -> _Function:
    """Compile on first use, and keep the code on disk.

    A kernel returns only numbers: Numba garbles a Ctrl-C that comes while it returns an array.
    """
    compiled: Any = numba.njit(function, nogil=True, **_OPTIONS)
    with suppress(RuntimeError):  # No folder for the cache is writable.
        compiled._cache = CodeCache(function)
    return cast(_Function, compiled)


def subroutine(function: _Function) -> _Function:
    """For kernels alone to call, which spares compiling an entry from Python."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return cast(_Function, numba.njit(function, **options))


def inlined(function: _Function) -> _Function:
    """A subroutine that runs once for each column. A call would cost as much as a short one."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(_Function, numba.njit(function, **options))


@intrinsic  # type: ignore[untyped-decorator, unused-ignore]
def _plus(typing_context: Any, total: Any, term: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fadd(*arguments, flags=("reassoc", "contract"))

    return numba.float64(numba.float64, numba.float64), generate


plus = cast(Callable[[float, float], float], _plus if _IS_COMPILED else operator.add)
"""total + term in a kernel, for a sum whose terms may be added in any order, and so vectorised."""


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
