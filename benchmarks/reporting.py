"""What every study needs: clocks, a measure of memory, and tables in Markdown."""

import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from scipy import sparse


def markdown(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def cpu_timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """`timed` by this thread's own clock, which other work on the machine disturbs less."""
    started = time.thread_time()
    result = function(*arguments)
    return time.thread_time() - started, result


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[float, Any]:
    """The seconds that a call takes, and its result."""
    started = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - started, result


def peak_bytes(function: Callable[..., Any], *arguments: Any) -> int:
    """The most memory that a call holds at once, in Python's objects and NumPy's arrays."""
    tracemalloc.start()
    try:
        function(*arguments)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def size_in_bytes(A: Any) -> int:
    if sparse.issparse(A):
        return A.data.nbytes + A.indices.nbytes + A.indptr.nbytes
    return A.nbytes
