"""What every study needs: clocks, tables, and a line on the machine."""

import os
import platform
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from io import StringIO
from typing import Any

from rich.console import Console
from rich.table import Column, Table
from scipy import sparse
from threadpoolctl import threadpool_info

WIDTH = 100


def markdown(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def plain_table(rows: Sequence[dict[str, Any]]) -> str:
    """The keys are the header. Numbers are set to the right, and long cells fold to fit WIDTH."""
    columns = [
        Column(name, justify="right" if _is_number(cell) else "left", overflow="fold")
        for name, cell in rows[0].items()
    ]
    table, page = Table(*columns, box=None, pad_edge=False), StringIO()
    for row in rows:
        table.add_row(*map(str, row.values()))
    Console(file=page, width=WIDTH, color_system=None, markup=False).print(table)
    return "\n".join(line.rstrip() for line in page.getvalue().splitlines())


def _is_number(cell: Any) -> bool:
    return str(cell)[:1].isdigit()


def machine() -> str:
    threads = max((pool["num_threads"] for pool in threadpool_info()), default=1)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    return (
        f"{platform.machine()}, {os.cpu_count()} cores, BLAS threads: {threads}; "
        f"Python {platform.python_version()}, {libraries}"
    )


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
